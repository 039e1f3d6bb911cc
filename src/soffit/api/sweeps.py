"""Checks many variants of one member, given arrays in place of some of its numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..engine.batches import batch_size
from ..engine.by_column import figure_columns
from ..engine.calculation import ERROR, STATUSES
from ..engine.order import calculate
from ..model.batch import Batch
from ..reading.member.file import data_of
from ..reading.member.variation import read_variation
from .members import MemberLike, as_member


def sweep(
    member: MemberLike,
    keys: Mapping[str, Any] | None = None,
    /,
    *,
    estimate: bool = False,
    grid: bool = False,
    strength: bool = False,
    **more: Any,
) -> dict[str, NDArray[Any]]:
    """Check a member for many values of some of its keys. Returns columns that pandas or Polars accept directly.

    Give each varied key a pair (array, "unit"), a Pint array or a list of strings, such as h=([500, 600], "mm").
    The arrays are read row by row, with NumPy's broadcasting. With `grid`, every combination of values is checked.

    The columns are the varied keys (in the units that you gave), then `status`, `governing` and `ratio`, then the
    numeric results in mm, MPa and kN·m. A row that is not a possible member has the status "error", and `governing`
    names the key at fault. With `strength`, or if strength governs the member's verdict, the column `strength` has
    the verdict in flexure and shear. With `estimate`, the best estimate is included.
    """
    variation = read_variation(as_member(member), {**(keys or {}), **more}, grid)
    data = data_of(variation.base)
    count = variation.count
    status = np.empty(count, dtype=np.int8)
    governing = np.full(count, "", dtype=object)
    figures: dict[str, NDArray[Any]] = {"ratio": np.empty(count)}
    verdicts = {"status": status}
    if strength or data.strength.governs:
        verdicts["strength"] = status.copy()
    size = batch_size(data, estimate)
    # Once it has freed a block this large, glibc keeps each batch's memory for the next, which saves page faults.
    np.empty(4_000_000)
    for start in range(0, count, size):
        rows = slice(start, min(start + size, count))
        calculation = calculate(
            Batch([data], rows.stop - start, variation.columns(rows)), estimate, remarks=False, strength=strength
        )
        check_index, _, ratio = calculation.governing
        status[rows] = calculation.status
        figures["ratio"][rows] = ratio
        if "strength" in verdicts:
            verdicts["strength"][rows] = calculation.strength_status
        ids = np.array([*[finding.id for finding in calculation.made], ""], dtype=object)
        governing[rows] = ids[np.where(np.isnan(ratio), -1, check_index)]
        for key, members in calculation.refused_keys():
            governing[rows][members] = key
        for name, column in figure_columns(calculation).items():
            if name not in figures:
                figures[name] = np.full(count, np.nan)
            figures[name][rows] = column
    for key, implausible in variation.implausible.items():
        status[implausible] = ERROR
        governing[implausible] = key
        for column in figures.values():
            column[implausible] = np.nan
    words = {
        name: np.array(STATUSES, dtype=object)[np.where(status == ERROR, ERROR, verdict)]
        for name, verdict in verdicts.items()
    }
    return variation.given | words | {"governing": governing} | figures
