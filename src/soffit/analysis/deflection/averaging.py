"""Deflection under a code with an effective inertia: by the span's average Ie, checked against integration."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy import maximum

from ...codes.interface import MultiplierCode
from ...model import units as u
from ...model.batch import Array, Mask, anywhere
from ...model.formula import Constant, Length, formula, is_recording, part, recording
from ..sections.critical import Sections
from .by_average import by_average
from .by_integration import Integration
from .figures import SUBSCRIPTS, Deflected
from .long_term import Multipliers
from .segments import SegmentedBeam
from .stiffness import AVERAGING, Stiffness

# Even where the code's average applies, its deflection is raised to at least this fraction of the integrated one.
MIN_SHARE = 0.87
# An integrated deflection below this fraction of the span is too small for that to matter.
SLIGHT = 1 / 1200
_INTEGRATED = "Deflection, with Ie integrated along the member"
_COMPARED = ("dead", "sustained", "immediate", "live", "long_term", "total", "after_attachment")


@formula("delta", u.LENGTH)
def larger_deflection(delta_avg: Length, k: Constant, delta_int: Length) -> Array:
    """The larger of the deflections by the average Ie and by integration."""
    return maximum(delta_avg, k * delta_int)


class InertiaMethod:
    """Deflection by an effective inertia and a long-term multiplier.

    With `may_skip`, the member is not integrated where a bound shows that this cannot raise its deflection.
    """

    def __init__(self, segmented: SegmentedBeam, sections: Sections, code: MultiplierCode, may_skip: bool) -> None:
        self.may_skip = may_skip
        self.segmented = segmented
        self.beam = beam = segmented.beam
        self.envelopes = segmented.envelopes
        self.choice = beam.batch.choices.deflection.averaging
        self.stiffness = Stiffness(segmented.source, sections, users_average=self.choice in AVERAGING)
        if self.choice == "integrated":
            beam.log.assume("Deflection is by the code's Ie at each station, integrated along the member, as asked.")
        else:
            self.stiffness.assume()
        with part("Deflection"):
            self.multipliers = Multipliers(beam, code, sections, self.envelopes.loads)

    @cached_property
    def integration(self) -> Integration:
        """The same member with Ie at each station."""
        return Integration(self.segmented, self.multipliers)

    def deflect(self, preloaded: bool) -> Deflected:
        """The deflections. If `preloaded`, the member is as cracked at every load level as under the full load."""
        if self.choice == "integrated":
            self.stiffness.of_sections("immediate")
            with part(_INTEGRATED):
                integrated = self.integration.deflected(self.integration.curves(preloaded))
            return replace(integrated, integrated=integrated, integrated_rows=self.beam.log.everywhere)
        with part("Deflection"):
            averaged = by_average(self.envelopes, self.stiffness, self.multipliers, preloaded)
        return self._made_safe(averaged, self.stiffness, preloaded) if self.choice == "code" else averaged

    def by_default(self, preloaded: bool) -> Deflected | None:
        """The deflections that the default would give, if the user chose another average; otherwise None."""
        if not self.stiffness.users_average:
            return None
        stiffness = Stiffness(self.segmented.source, self.stiffness.sections, users_average=False)
        return self._made_safe(by_average(self.envelopes, stiffness, self.multipliers, preloaded), stiffness, preloaded)

    def _outside_the_average(self, stiffness: Stiffness) -> dict[str, Mask]:
        """Each feature that the code's average is not meant for, with the rows that have it."""
        batch = self.beam.batch
        frame = self.segmented.frame
        rigidity = batch.by_member(frame.rigidity)
        has_overhang = np.full(batch.rows, "free" in frame.ends and batch.spans > 1)
        return {
            "an overhang": has_overhang,
            "spans of different sections": (rigidity.max(axis=1) > 1.01 * rigidity.min(axis=1)).repeat(batch.spans),
            "springs or columns": np.full(batch.rows, "spring" in frame.ends),
            "bars that stop": batch.on_any_span(self.beam.bars.stops),
            "an end that gives little restraint": stiffness.weakly_restrained & ~has_overhang,
        }

    def _made_safe(self, averaged: Deflected, stiffness: Stiffness, preloaded: bool) -> Deflected:
        """The larger of the `averaged` deflections and the integrated ones.

        Taking the larger means that less steel or less restraint never gives less deflection. A switch from one method
        to the other would allow that.
        """
        choices = self.beam.batch.choices
        features = self._outside_the_average(stiffness)
        outside = anywhere(np.array(list(features.values())))
        # For a simple span or a cantilever, one Ie is the code's own rule and is on the safe side. A span by
        # coefficients has no neighbours to integrate.
        given_with_restraint = choices.has_moments and choices.supports not in ("simple", "cantilever")
        compared = outside | self.segmented.frame.redundant | given_with_restraint
        if not compared.any():
            return averaged
        needed = None
        if self.may_skip and self.segmented.frame.redundant:
            needed = self.beam.batch.on_any_span(outside | ~self._cannot_govern(stiffness))
            if not needed.any():
                return averaged
        curves = self.integration.curves(preloaded, needed)
        with recording(None):
            integrated = self.integration.deflected(curves)
        share = np.select([outside, compared], [1, MIN_SHARE], 0)
        slight = np.where(outside, 1e-6, SLIGHT * MIN_SHARE * self.beam.layout.length)
        raised = {
            name: share * integrated.figures[name] > np.maximum(averaged.figures[name], slight) for name in _COMPARED
        }
        any_raised = anywhere(np.array(list(raised.values())))
        figures = dict(averaged.figures)
        with part(_INTEGRATED, outside | any_raised):
            if is_recording():
                self.integration.deflected(curves)
            for name in _COMPARED:
                with part(rows=raised[name]):
                    rule = larger_deflection.named(f"delta_{SUBSCRIPTS[name]}")
                    # The copy has no symbol yet, so the report prints it as δavg.
                    larger = rule(averaged.figures[name].copy(), share, integrated.figures[name])
                figures[name] = np.where(raised[name], larger, figures[name])
        upward = {
            name: np.where(outside, np.minimum(rise, integrated.upward[name]), rise)
            for name, rise in averaged.upward.items()
        }
        if self.choice == "code" and preloaded == (choices.deflection.history == "preloaded"):
            self._state_method(features, outside, raised, any_raised)
        governs = raised["after_attachment"] | raised["total"]
        return replace(averaged, figures=figures, upward=upward, integrated=integrated, integrated_rows=governs)

    def _cannot_govern(self, stiffness: Stiffness) -> Mask:
        """The rows on which `MIN_SHARE` of the integrated deflection is known to raise no deflection.

        The integrated deflection is no more than that of the same member with its lowest Ie at every station. So it
        cannot govern if that Ie is close to the highest Ig, or if even that deflection is slight.
        """
        batch = self.beam.batch
        sections = stiffness.sections

        def highest_in_member(values: list[Array]) -> Array:
            return batch.by_member(np.max(values, axis=0)).max(axis=1).repeat(batch.spans)

        Ie = stiffness.of_sections("immediate")
        lowest_Ie = 1 / highest_in_member([np.where(section.rows, 1 / Ie[key], 0) for key, section in sections.items()])
        highest_Ig = highest_in_member([np.where(item.rows, item.uncracked.inertia, 0) for item in sections.values()])
        shape = self.envelopes.levels["immediate"].shape.max(axis=0)
        total = (1 + self.multipliers.final) * shape / (self.beam.materials.Ec * lowest_Ie)
        is_slight = highest_in_member([total / self.beam.layout.length]) < SLIGHT
        return (lowest_Ie > MIN_SHARE * highest_Ig) | is_slight

    def _state_method(
        self, features: dict[str, Mask], outside: Mask, raised: dict[str, Mask], any_raised: Mask
    ) -> None:
        def why(row: int) -> str:
            has = ", ".join(feature for feature, rows in features.items() if rows[row])
            return (
                f"The code's single Ie for a span is not meant for this member, which has {has}. So each deflection is "
                "the larger of two values: with that Ie, and with Ie integrated along the member."
            )

        def which(row: int) -> str:
            names = [name.replace("_", " ") for name, rows in raised.items() if rows[row]]
            return f"Integration governs these deflections: {', '.join(names)}." if names else "The single Ie governs."

        log = self.beam.log
        log.assume(why, outside)
        log.assume(which, outside)
        log.assume(
            f"The code's average Ie underestimates this span's deflection, so the deflection is raised to "
            f"{MIN_SHARE:.0%} of the value with Ie integrated along the member.",
            any_raised & ~outside,
        )
