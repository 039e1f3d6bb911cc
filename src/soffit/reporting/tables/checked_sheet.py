"""A checked schedule as a table: the user's own columns, then the results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...model import units as u
from ...model.batch import Array
from ...model.headings import FIGURES, GOVERNING, RATIO, REMARKS, STRENGTH, STRENGTH_RATIO, VERDICT


@dataclass(frozen=True)
class CheckedSheet:
    """One sheet's rows with their results. `figures` are in mm, MPa and kN·m, and NaN where a row has none.

    `stale`, `numeric` and `shares` hold column indices: the results of an earlier check, the columns of numbers, and
    the columns of percentages.
    """

    name: str
    titles: Sequence[str]
    rows: Sequence[Sequence[Any]]
    stale: frozenset[int]
    numeric: frozenset[int]
    shares: frozenset[int]
    status: Sequence[str]
    strength: Sequence[str]
    governing: Sequence[str]
    ratio: Array
    figures: Mapping[str, Array]
    remarks: Sequence[str]
    system: u.System
    # Each row's mark, storey and size.
    about: Sequence[Sequence[str]]
    # The member file key of each column that has one, by column index.
    choices: Mapping[int, str]
    # More result columns by heading, such as those that describe a design.
    added: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    # Whether the user's columns are all text, which wraps in its cells.
    wraps: bool = False

    def results(self) -> dict[str, Sequence[Any]]:
        """The result columns that are added to the right of the user's columns, by heading."""
        columns: dict[str, Sequence[Any]] = {VERDICT: self.status, GOVERNING: self.governing}
        columns[RATIO] = _ratios(self.ratio)
        columns[STRENGTH] = self.strength
        columns[STRENGTH_RATIO] = _ratios(self.figures.get("strength_ratio", self.ratio * np.nan))
        columns |= self.added
        for name, (title, kind) in FIGURES.items():
            if name in self.figures:
                label, size = kind.unit(self.system)
                scale = (u.KILONEWTON_METRE if kind is u.MOMENT else 1) / size
                columns[f"{title} ({label})"] = (self.figures[name] * scale).round(3).tolist()
        for prefix in ("ratio_", "advisory_"):
            for name in (name for name in self.figures if name.startswith(prefix)):
                columns[name.replace("_", ": ", 1).replace("_", " ").capitalize()] = _ratios(self.figures[name])
        return columns | {REMARKS: self.remarks}

    def user_columns(self) -> list[int]:
        """The indices of the user's columns, except empty ones and an earlier check's results."""
        filled = [i for i, title in enumerate(self.titles) if title or any(row[i] != "" for row in self.rows)]
        return [index for index in filled if index not in self.stale]


def _ratios(ratios: Array) -> list[float]:
    """Ratios to three decimals, rounded up so that a failure never reads as 1.

    A check with no capacity at all has no ratio to show. The remarks say what is wrong.
    """
    ratios = np.where(np.isinf(ratios), np.nan, ratios)
    return (-((-ratios * 1000 + 1e-6) // 1) / 1000 + 0.0).tolist()


class Summary(CheckedSheet):
    """The workbook's summary sheet: the members of every sheet, with only the columns that fit on a page."""

    @classmethod
    def of(cls, sheets: Sequence[CheckedSheet]) -> "Summary":
        """Join the rows of all the `sheets` into one summary."""

        def joined(name: str) -> list[Any]:
            return [item for sheet in sheets for item in getattr(sheet, name)]

        places = [sheet.name if len(sheets) > 1 else "" for sheet in sheets for _ in sheet.rows]
        rows = [
            [mark, level or place, size] for (mark, level, size), place in zip(joined("about"), places, strict=True)
        ]
        return cls(
            name="Summary",
            titles=["Mark", "Where" if any(row[1] for row in rows) else "", "Size"],
            rows=rows,
            stale=frozenset(),
            numeric=frozenset(),
            shares=frozenset(),
            status=joined("status"),
            strength=joined("strength"),
            governing=joined("governing"),
            ratio=np.concatenate([sheet.ratio for sheet in sheets]),
            figures={},
            remarks=joined("remarks"),
            system="SI",
            about=[],
            choices={},
        )

    def results(self) -> dict[str, Sequence[Any]]:
        """The summary's result columns, by heading."""
        columns = {VERDICT: self.status, STRENGTH: self.strength, GOVERNING: self.governing}
        return columns | {RATIO: _ratios(self.ratio), REMARKS: self.remarks}
