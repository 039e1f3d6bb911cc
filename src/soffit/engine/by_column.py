"""A batch's results as columns, with one value for each member."""

from dataclasses import fields

import numpy as np

from ..model import results as r
from ..model import units as u
from ..model.batch import Array, Mask
from .calculation import ERROR, Calculation


def figure_columns(calculation: Calculation) -> dict[str, Array]:
    """The main results, and each check's ratio as ratio_<id> or advisory_<id>. Each is the member's largest value."""
    columns: dict[str, Array] = {}

    def add(name: str, values: Array, rows: Mask | None = None) -> None:
        values = values if rows is None else np.where(rows, values, np.nan)
        columns[name] = np.fmax(columns[name], values) if name in columns else values

    if analysis := calculation.analysis:
        for field in fields(r.Deflections):
            add(f"deflection_{field.name}", analysis.deflected.figures[field.name])
        if analysis.estimated:
            for name in ("immediate", "total", "low", "high"):
                add(f"estimate_{name}", analysis.estimated.figures[name])
        if analysis.frequency is not None:
            add("frequency", analysis.frequency)
    for section in calculation.sections.values():
        add("Ma", section.moments["immediate"] / u.KILONEWTON_METRE, section.rows)
        add("fc", section.face.fc, section.rows)
        add("fs", section.face.fs, section.rows)
    for finding in calculation.made:
        assert finding.ratio is not None
        for prefix, rows in (("ratio", finding.governs), ("advisory", finding.rows & ~finding.governs)):
            if rows.any():
                add(f"{prefix}_{finding.id}", finding.ratio, rows)
    if calculation.strength and calculation.strength.stirrups is not None:
        add("stirrups_needed_at", calculation.strength.stirrups)
    by_member = {name: _largest(calculation, column) for name, column in columns.items()}
    if calculation.strength:
        by_member["strength_ratio"] = calculation.in_strength.ratio
    return by_member


def _largest(calculation: Calculation, column: Array) -> Array:
    """Each member's largest value over its spans; NaN for a member with an error."""
    worst = column if calculation.batch.spans == 1 else np.fmax.reduce(calculation.batch.by_member(column), axis=1)
    return np.where(calculation.status == ERROR, np.nan, worst)
