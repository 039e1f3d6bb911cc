"""The effective inertia of each section, and its average over a span."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy import minimum

from ...codes.common import END_WEIGHTS
from ...model import units as u
from ...model.batch import Array, Mask, anywhere
from ...model.formula import Constant, Inertia, either, formula, part
from ...model.topics import Topic
from ..moments.envelopes import LEVEL_TITLES, LEVELS
from ..moments.source import MomentSource
from ..sections.critical import Sections, of_span
from ..sections.places import Location

AVERAGING = {
    "mean": "the mean of the values at midspan and at the supports",
    "weighted": "a weighted average, with 0.15 for each continuous end",
    "midspan": "the value at midspan",
}
_SUBSCRIPTS = {Location.LEFT: "e1", Location.MID: "em", Location.RIGHT: "e2"}


@formula("I_e", u.INERTIA, Topic.AVERAGING)
def two_end_inertia(k_m: Constant, I_em: Inertia, k: Constant, I_e1: Inertia, I_e2: Inertia) -> Array:
    """Average inertia."""
    return k_m * I_em + k * (I_e1 + I_e2)


@formula("I_e", u.INERTIA, Topic.AVERAGING)
def one_end_inertia(k_m: Constant, I_em: Inertia, k: Constant, I_e1: Inertia) -> Array:
    """Average inertia."""
    return k_m * I_em + k * I_e1


@formula("I_e", u.INERTIA, Topic.AVERAGING)
def lesser_inertia(I_with: Inertia, I_without: Inertia) -> Array:
    """The smaller average, with and without the ends that give little restraint."""
    return minimum(I_with, I_without)


class Stiffness:
    """The effective inertia of each section and each span at a load level. Each value is calculated only once.

    With `users_average`, the user's choice of average is used as it is. Otherwise the code's average is used, but an
    end that gives little restraint may only lower it.
    """

    def __init__(self, source: MomentSource, sections: Sections, users_average: bool) -> None:
        self.source = source
        self.beam = source.beam
        self.sections = sections
        self.users_average = users_average
        self.rule: str = self.beam.batch.choices.deflection.averaging if users_average else self.beam.code.averaging
        self._of_sections: dict[str, dict[str, Array]] = {}
        self._of_spans: dict[str, Array] = {}

    def assume(self) -> None:
        """Record which average is used on the continuous spans."""
        beam = self.beam
        if len(self.sections) > 1:
            beam.log.assume(f"The span's Ie is {AVERAGING[self.rule]}.", beam.layout.continuous)
            if self.rule == "midspan" and not beam.code.allows_midspan:
                text = f"{beam.code.name} is not known to allow the midspan Ie to be used for the whole span."
                beam.log.warn(text, beam.layout.continuous)

    def span(self, level: str) -> Array:
        """Each span's average Ie at a load level."""
        if level not in self._of_spans:
            self._of_spans[level] = self._average(self.of_sections(level), level)
        return self._of_spans[level]

    def of_sections(self, level: str) -> dict[str, Array]:
        """Each section's Ie at a load level, by its key."""
        if level not in self._of_sections:
            inertias = self._of_sections[level] = {}
            for key, section in self.sections.items():
                subscript = _SUBSCRIPTS.get(section.place.location, "e") if len(self.sections) > 1 else "e"
                with part(section.title, section.rows):
                    inertias[key] = self.beam.code.effective_inertia(
                        section.Mcr,
                        section.moments[level],
                        section.uncracked.inertia,
                        section.cracked.inertia,
                        f"I_{subscript},{LEVELS[level]}",
                    )
        return self._of_sections[level]

    def _hogs(self, end: Location) -> Mask:
        section = self.sections.get(end)
        if section is None:
            return np.zeros_like(self.beam.layout.cantilever)
        return section.rows & (section.moments["immediate"] > 0) & ~self.beam.layout.cantilever

    @cached_property
    def _ends(self) -> tuple[Mask, Mask]:
        """The ends that may count in the average, and the ends that certainly do.

        Each is (2, rows), left then right.
        """
        layout = self.beam.layout
        hogs = np.array([self._hogs(Location.LEFT), self._hogs(Location.RIGHT)])
        continuous = hogs & [layout.continuous_left, layout.continuous_right]
        # An overhang cracks its support, but does not stiffen the span behind it.
        possible = hogs if self.beam.batch.spans > 1 else continuous
        if self.users_average or not continuous.any():
            return possible, continuous
        return possible, continuous & self.source.restrains()

    @cached_property
    def weakly_restrained(self) -> Mask:
        """The spans with an end that hogs but gives little restraint."""
        possible, certain = self._ends
        return anywhere(possible != certain)

    def _average(self, inertias: dict[str, Array], level: str) -> Array:
        midspan = of_span(self.sections, lambda section: inertias[section.key])
        if self.rule == "midspan" or Location.MID not in self.sections or len(self.sections) == 1:
            return midspan
        at_left = inertias.get(Location.LEFT, midspan)
        at_right = inertias.get(Location.RIGHT, midspan)
        weights = END_WEIGHTS[self.rule]
        title = f"Average inertia under {LEVEL_TITLES[level]}"

        def average(ends: Mask, symbol: str) -> Array:
            def with_one(end: Array) -> Callable[[], Array]:
                weight = weights.one_continuous
                return lambda: one_end_inertia.named(symbol, title)(1 - weight, midspan, weight, end)

            def with_both() -> Array:
                weight = weights.both_continuous
                return two_end_inertia.named(symbol, title)(1 - 2 * weight, midspan, weight, at_left, at_right)

            left, right = ends
            return either(
                left & right,
                with_both,
                lambda: either(left, with_one(at_left), lambda: either(right, with_one(at_right), lambda: midspan)),
            )

        possible, certain = self._ends
        symbol = f"I_e,{LEVELS[level]}"
        return either(
            self.weakly_restrained,
            lambda: lesser_inertia.named(symbol)(average(possible, "I_e,with"), average(certain, "I_e,without")),
            lambda: average(certain, symbol),
        )
