"""Chooses which drawings and charts are made for a member."""

from collections.abc import Iterable

from ...engine.calculation import Calculation
from ...estimate.curves import Curves, find_curves
from . import charts, drawings
from .elevation import elevation
from .svg import Drawing


def governing_span(calculation: Calculation) -> int:
    """The index, from 0, of the span that has the governing check."""
    return int(calculation.governing[1][0])


def curves_of(calculation: Calculation, spans: Iterable[int]) -> list[Curves]:
    """The best estimate's curves for the spans with the given indices. The estimate must have been made."""
    analysis = calculation.analysis
    assert analysis
    assert analysis.estimated
    return find_curves(analysis.estimated, spans)


def member_figures(calculation: Calculation) -> dict[str, Drawing]:
    """A member's drawings and charts, by name.

    The sections and the curves are those of the governing span. A member with no loads gets no elevation and no charts.
    """
    span = governing_span(calculation)
    system = calculation.batch.choices.units
    figures = {}
    drawn = set()
    for name, section in calculation.sections.items():
        # Two supports with the same cracked inertia and steel stress are drawn only once.
        signature = f"{section.cracked.inertia[span]:.6g} {section.face.fs[span]:.6g}"
        if section.rows[span] and len(section.steel.area) and signature not in drawn:
            figures[f"section {name}"] = drawings.section(calculation, section, span)
            drawn.add(signature)
    if (analysis := calculation.analysis) is None:
        return figures
    figures["elevation"] = elevation(calculation)
    figures |= {"deflections": charts.deflections(calculation), "moments": charts.moments(calculation)}
    figures["shears"] = charts.shears(calculation)
    if analysis.estimated:
        curves = curves_of(calculation, [span])[0]
        where = f", span {span + 1}" if calculation.batch.spans > 1 else ""
        figures["moment-curvature"] = charts.moment_curvature(curves, system, where)
        figures["load-deflection"] = charts.load_deflection(curves, system, where)
        figures["time"] = charts.deflection_in_time(curves, system, where)
    return figures
