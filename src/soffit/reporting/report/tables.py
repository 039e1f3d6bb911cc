"""Tables that let a checker follow the numerical analysis: the live load patterns and the curvature integration."""

from collections.abc import Sequence

import numpy as np

from ...engine.calculation import Calculation
from ...model import units as u
from ...model.batch import Array
from ..wording import Grid, length_text

STATIONS = 9


def _numbers(values: Array, kind: u.Kind, system: u.System) -> list[str]:
    """Values as text in display units. Round-off that is negligible beside the maximum value is shown as 0."""
    scaled = values / kind.unit(system).size
    return [u.figure(value if abs(value) > 1e-6 * np.abs(scaled).max() else 0, 4) for value in scaled.tolist()]


def patterns(calculation: Calculation, spans: Sequence[int]) -> list[Grid]:
    """For each main section of the `spans`, the spans that carry live load in its worst case, with the end forces.

    The list is empty for a member with one span or with no loads.
    """
    if not calculation.analysis or calculation.batch.spans == 1 or not spans:
        return []
    source = calculation.analysis.envelopes.source
    system = calculation.log.system
    rows = []
    dead = source.dead()
    live = source.live(source.each_span)
    right_end = calculation.sections.get("right")
    for row in spans:
        for key in ("left", "mid", "right"):
            section = calculation.sections.get(key)
            # A pinned support has the same moment on both sides, so it is listed only once.
            already_listed = (
                key == "left"
                and row - 1 in spans
                and right_end
                and right_end.rows[row - 1]
                and source.frame.ends[row] == "pin"
            )
            if not section or not section.rows[row] or already_listed:
                continue
            x = section.place.x[None]
            effects = live.moment(x)[:, 0, row] * (1 if section.sagging else -1)
            adverse = effects > 1e-9 * np.abs(effects).max()

            # Three moments (left, at the section, right) and two reactions, with a column for each load case.
            dead_forces, live_forces = (
                np.array([load.left, load.moment(x)[:, 0], load.right, *load.reactions])[..., row]
                for load in (dead, live)
            )
            moments, forces = np.split(dead_forces[:, 0] + live_forces[:, adverse].sum(axis=1), [3])
            loaded = ", ".join(map(str, np.flatnonzero(adverse) + 1)) or "none"
            rows.append(
                [
                    f"Span {row + 1}, {key}",
                    loaded,
                    *_numbers(moments, u.MOMENT, system),
                    *_numbers(forces, u.FORCE, system),
                ]
            )
    moment = u.MOMENT.unit(system).label
    force = u.FORCE.unit(system).label
    header = [
        "Section",
        "Live load on spans",
        f"M left, {moment}",
        "M at section",
        "M right",
        f"R left, {force}",
        "R right",
    ]
    return [Grid("Governing live load patterns, with the span's end moments and reactions", header, rows)]


def integrations(calculation: Calculation, spans: Sequence[int], for_comparison: bool = False) -> list[Grid]:
    """A table for each of the `spans` whose deflection was found by integration, under its worst live load pattern.

    Each table shows a few of the stations. With `for_comparison`, a span also gets a table if the deflection from its
    average Ie is only compared with an integration.
    """
    analysis = calculation.analysis
    if not analysis:
        return []
    system = calculation.log.system
    grids = []
    for row in spans:
        shown = (for_comparison and analysis.deflected.integrated) or analysis.deflected.shown(row)
        if not shown.settled:
            continue
        load, solutions = shown.settled
        worst = max(solutions, key=lambda solution: solution.deflection[:, row].max())
        picked = np.linspace(0, len(worst.moment) - 1, STATIONS).round().astype(int)
        lines = [
            [f"{name}, {kind.unit(system).label}", *_numbers(values[picked, row], kind, system)]
            for name, kind, values in (("At", u.SPAN, shown.x), ("Moment", u.MOMENT, worst.moment))
        ]
        curvature = _numbers(1e6 * worst.curvature[picked, row], u.CURVATURE, system)
        lines.append([f"Curvature, 10⁻⁶{u.CURVATURE.unit(system).label}", *curvature])
        deflections = [length_text(value, system) for value in worst.deflection[picked, row]]
        lines.append([f"Deflection, {u.LENGTH.unit(system).label}", *deflections])
        title = f"Span {row + 1}: integration" if calculation.batch.spans > 1 else "Integration"
        grids.append(Grid(f"{title} under {load}, at {STATIONS} of {len(worst.moment)} stations", lines[0], lines[1:]))
    return grids
