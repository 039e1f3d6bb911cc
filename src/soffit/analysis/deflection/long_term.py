"""From the immediate deflection at each load level to the long-term deflections, by the code's multiplier."""

from collections.abc import Mapping

import numpy as np

from ...codes.interface import MultiplierCode
from ...model import units as u
from ...model.batch import Array
from ...model.formula import Area, Formula, Length, Number, called, formula, given
from ...model.topics import Topic
from ..loads.service import ServiceLoads
from ..member.beam import Beam
from ..sections.critical import Sections, of_span
from .figures import Deflected, at_peak, lifts, live_deflection, total_deflection


@formula("rho'", u.SHARE, Topic.LONG_TERM)
def compression_ratio(A_sc: Area, b: Length, d: Length) -> Array:
    """Compression steel ratio."""
    return A_sc / (b * d)


@formula("delta_LT", u.LENGTH, Topic.LONG_TERM)
def long_term_deflection(lam: Number, delta_sus: Length) -> Array:
    """Deflection added by creep and shrinkage."""
    return lam * delta_sus


@formula("delta_att", u.LENGTH, Topic.DEFLECTION_LIMITS)
def attached_deflection(delta_LT: Length, delta_full: Length, delta_0: Length) -> Array:
    """Deflection after attachment."""
    return delta_LT + delta_full - delta_0


@formula("delta_att", u.LENGTH, Topic.DEFLECTION_LIMITS)
def later_attached_deflection(delta_LT: Length, delta_full: Length, lam_0: Number, delta_0: Length) -> Array:
    """Deflection after attachment, without the creep before attachment."""
    return delta_LT + delta_full - (1 + lam_0) * delta_0


class Multipliers:
    """The long-term multiplier λ at the end of the time under load, and at the time when the partitions are built."""

    def __init__(self, beam: Beam, code: MultiplierCode, sections: Sections, loads: ServiceLoads) -> None:
        self.beam = beam
        self.attached_level = loads.attached_level
        self.sections = sections
        duration = beam.duration
        area, width, depth = of_span(sections, lambda section: section.compression_ratio_terms)
        ratio = compression_ratio(called("A'_s", area), width, depth)
        xi = given("xi", code.time_factor(duration), u.NUMBER, "Time factor", Topic.LONG_TERM)
        self.final = final = code.multiplier(xi, ratio)
        beam.log.assume(
            lambda row: (
                f"Sustained load acts for {u.show_age(duration[row])}: the long-term multiplier is {final[row]:.3g}."
            )
        )
        # None if the partitions are built before any creep.
        self.at_attachment = None
        if loads.history.wait is not None:
            xi = code.time_factor(loads.history.wait)
            given("xi_0", xi, u.NUMBER, "Time factor at attachment", Topic.LONG_TERM)
            self.at_attachment = code.multiplier(xi, ratio, "lambda_0", "Multiplier at attachment")

    def _combined(self, levels: Mapping[str, Array]) -> dict[str, Array]:
        """The values at each load level, with the live, long-term, total and after-attachment values added."""
        long_term = self.final * levels["sustained"]
        total = levels["immediate"] + long_term
        before_partitions = levels[self.attached_level]
        if self.at_attachment is not None:
            before_partitions = (1 + self.at_attachment) * before_partitions
        return {
            **levels,
            "live": levels["immediate"] - levels["dead"],
            "long_term": long_term,
            "total": total,
            "after_attachment": total - before_partitions,
        }

    def deflected(self, levels: Mapping[str, Array], figures: dict[str, Array], x: Array) -> Deflected:
        """All the deflections, from each load level's immediate curve at the positions `x` and its largest value."""
        curves = self._combined(levels)
        may_lift = self.beam.batch.choices.may_lift

        def work_out(name: str, rule: Formula[...], *operands: str | Array) -> None:
            has_limit = name in ("live", "after_attachment")
            figures[name] = at_peak(rule, curves, name, x, *operands, lifts=may_lift and has_limit)

        work_out("live", live_deflection, "immediate", "dead")
        work_out("long_term", long_term_deflection, self.final, "sustained")
        work_out("total", total_deflection, "immediate", "long_term")
        base = self.attached_level
        if self.at_attachment is None:
            work_out("after_attachment", attached_deflection, "long_term", "immediate", base)
        else:
            work_out("after_attachment", later_attached_deflection, "long_term", "immediate", self.at_attachment, base)

        def root_moments() -> dict[str, Array]:
            moments = of_span(self.sections, lambda section: np.array([section.moments[name] for name in levels]))
            return self._combined(dict(zip(levels, moments, strict=True)))

        return Deflected(figures, lifts(curves) if may_lift else {}, curves, x, self.final, root_moments)
