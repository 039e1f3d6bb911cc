"""Chooses which drawings and charts are made for a member."""

from collections.abc import Iterable
from functools import cached_property
from itertools import count, product
from string import ascii_uppercase

from ...design.bar_list import BarLists
from ...design.reasons import size_name
from ...engine.by_member import result_of
from ...engine.calculation import Calculation
from ...estimate.curves import Curves, find_curves
from .. import wording
from ..designs import to_confirm
from . import charts
from .cross_sections import Cut, cut_at, remarks_on, section, sections_together
from .elevation import TRUE_SCALE, Mark, elevations, outlines
from .resistance import resistance_charts
from .shapes import GREY, WIDE, Drawing
from .stresses import stressed_section

# A section at a support is cut this fraction of the clear span from its face.
_FROM_THE_FACE = 0.04


def curves_of(calculation: Calculation, spans: Iterable[int]) -> list[Curves]:
    """The best estimate's curves for the spans with the given indices. The estimate must have been made."""
    analysis = calculation.analysis
    assert analysis
    assert analysis.estimated
    return find_curves(analysis.estimated, spans)


def before_design(calculation: Calculation) -> list[Drawing]:
    """The outline and the factored envelopes of a member whose bars are only trial bars."""
    if calculation.batch.choices.kind == "section":
        return []
    return [*outlines(BarLists(calculation)), *resistance_charts(calculation, None).values()]


class Figures:
    """The drawings and charts of a calculation of one member. Each is made only when it is asked for."""

    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.system = calculation.batch.choices.units
        self.has_span = calculation.batch.choices.kind != "section"
        self.governing_span = int(calculation.governing.span[0])
        self.lists = BarLists(calculation)
        self.bars = self.lists.of(0)

    @cached_property
    def _cuts(self) -> tuple[dict[str, Cut], list[Mark]]:
        """Each different section by its letter, and where they are cut: at midspan, and by a support if it differs."""
        letters = ("".join(name) for length in count(1) for name in product(ascii_uppercase, repeat=length))
        names: dict[Cut, str] = {}
        marks = []
        beam = self.calculation.beam
        for row, length in enumerate(self.lists.main.lengths):
            step = _FROM_THE_FACE * float(beam.layout.clear[row]) if self.has_span else 0
            left, right = beam.supports.inset[:, row].tolist()
            cuts = {x: cut_at(self.lists, self.bars, row, x) for x in (left + step, length / 2, length - right - step)}
            for x, cut in cuts.items():
                if x == length / 2 or cut != cuts[length / 2]:
                    if cut not in names:
                        names[cut] = next(letters)
                    marks.append(Mark(names[cut], row, x))
        return {name: cut for cut, name in names.items()}, marks

    def every_drawing(self, with_estimate: bool = True) -> list[Drawing]:
        """All of the member's drawings and charts. The best estimate's curves take the longest to make."""
        estimates = self.estimates() if with_estimate else []
        return [*self.elevations(), *self.sections(with_stresses=True), *self.diagrams(full=True), *estimates]

    def elevations(self, true_size: bool = False) -> list[Drawing]:
        """The elevation, in as many pieces as it needs. A single section has none."""
        return elevations(self.lists, self.bars, self._cuts[1], true_size) if self.has_span else []

    def sections(self, with_stresses: bool) -> list[Drawing]:
        """One drawing of all of the sections, and if asked, the sections of the governing span with their stresses.

        If that drawing leaves half of the page empty, one section with its stresses fills it.
        """
        together = sections_together(self._cuts[0], self.system)
        if with_stresses:
            return [together, *self._stresses()]
        return [together, *(self._stresses()[:1] if together.width < WIDE else [])]

    def at_true_size(self, where: str) -> list[list[Drawing]]:
        """For CAD, rows of drawings: the member's title and verdict, its elevation, and its sections."""
        result = result_of(self.calculation, 0)
        title = Drawing(WIDE, 0, result.name, TRUE_SCALE)
        verdict = wording.verdict(result.status, result.strength)[0].upper()
        size = size_name(self.calculation.batch.choices)
        y = title.paragraph(6, f"{where} {result.name}: {size}, {result.code}. {verdict}".strip())
        for remark in (*wording.headline(result).splitlines(), *to_confirm(result), result.scope):
            y = title.paragraph(y, remark, GREY)
        title.height = y - 8
        sections = [
            section(cut, name, self.system, None, remarks_on(cut, self.system)) for name, cut in self._cuts[0].items()
        ]
        return [[title], self.elevations(True), sections]

    def _stresses(self) -> list[Drawing]:
        """The sections of the governing span with their stresses. Two supports that are alike are drawn only once."""
        span = self.governing_span
        different = {
            f"{critical.cracked.inertia[span]:.6g} {critical.face.fs[span]:.6g}": critical
            for critical in reversed(self.calculation.sections.values())
            if critical.rows[span] and len(critical.steel.area)
        }
        return [stressed_section(self.lists, self.bars, critical, span) for critical in reversed(different.values())]

    def diagrams(self, full: bool) -> list[Drawing]:
        """The diagrams along the member. Service shear is drawn only in `full`, or if strength was not checked."""
        calculation = self.calculation
        in_strength = list[Drawing](resistance_charts(calculation, self.lists.main.zones).values())
        if calculation.analysis is None:
            return in_strength
        shears = [charts.shears(calculation)] if full or not in_strength else []
        return [*in_strength, charts.moments(calculation), *shears, charts.deflections(calculation)]

    def estimates(self) -> list[Drawing]:
        """The best estimate's curves for the governing span, if the estimate was made."""
        if not (self.calculation.analysis and self.calculation.analysis.estimated):
            return []
        curves = curves_of(self.calculation, [self.governing_span])[0]
        where = f", span {self.governing_span + 1}" if self.calculation.batch.spans > 1 else ""
        makers = charts.moment_curvature, charts.load_deflection, charts.deflection_in_time
        return [make(curves, self.system, where) for make in makers]
