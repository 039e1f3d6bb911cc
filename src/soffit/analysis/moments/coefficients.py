"""Moments by ACI 318's coefficients, for one span among similar spans."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...codes.common import BUILT_INTO, END_SPAN_SHEAR, MAX_LIVE_TO_DEAD, MAX_SPAN_RATIO, MOMENT_COEFFICIENTS
from ...mechanics.bending import Diagram, through
from ...mechanics.loading import Loading
from ...model import units as u
from ...model.batch import Array, Mask, anywhere
from ...model.tolerance import is_above
from ...model.topics import Topic
from ..loads.service import ServiceLoads
from ..member.beam import Beam
from .at_faces import SupportMoments
from .source import MomentSource


class CoefficientMoments(MomentSource):
    """Moments as fractions of w·ln². An end span's continuous end is at the left, and its outer end at the right."""

    clause = Topic.COEFFICIENTS
    reaches_centres = False

    def __init__(self, beam: Beam, loads: ServiceLoads) -> None:
        super().__init__(beam, loads, ("pin", "pin"))
        self.length = beam.layout.clear
        member = beam.batch.choices
        self.is_end_span = member.supports == "one end continuous"
        outer = member.spans[0].right
        # What an end span's outer end is built into. A monolithic support is taken as a column, which hogs more.
        self.built_into = None
        if self.is_end_span and outer.is_monolithic:
            self.built_into = "spandrel beam" if outer.spandrel else "column"
        self.divisors = BUILT_INTO[self.built_into] if self.built_into else MOMENT_COEFFICIENTS[member.supports or ""]
        # The hogging moment at each end, under a line load of 1.
        self.left_hogging = self._hogging_at_continuous_end("left")
        if not self.is_end_span:
            self.right_hogging = self._hogging_at_continuous_end("right")
        else:
            self.right_hogging = self.length**2 / (self.divisors.outer_end or np.inf)
        self._screen_loads()
        self._assume()

    def _hogging_at_continuous_end(self, side: str) -> Array:
        """ln² over the coefficient's divisor. ln is the mean of the two clear spans, if the other one is known."""
        log = self.beam.log
        key = f"{side}.adjacent_clear_span"
        if not self.beam.batch.has(key):
            return self.length**2 / self.divisors.continuous_end
        adjacent = self.beam.batch[key]
        mean = (self.length + adjacent) / 2
        log.assume(
            lambda row: f"At the {side} end, ln is the mean of the two clear spans, {log.show(mean[row], u.SPAN)}."
        )
        too_different = is_above(np.maximum(self.length / adjacent, adjacent / self.length), MAX_SPAN_RATIO)
        reason = "adjacent spans differ by more than 20%, so the moment coefficients do not apply: list the spans"
        log.skip("coefficients", "Moment coefficients", reason, Topic.INPUT, rows=too_different)
        return mean**2 / self.divisors.continuous_end

    def _screen_loads(self) -> None:
        log = self.beam.log
        loads = self.loads
        if local_loads := [term.size != 0 for loading in (loads.dead, loads.live) for term in loading.terms]:
            text = (
                f"the moment coefficients for {self.beam.batch.choices.supports!r} apply only to uniform load, not to "
                "point, partial or panel loads: give [moments] from your analysis, or list the spans"
            )
            log.refuse("supports", text, anywhere(np.array(local_loads)))
        text = "The live load is over three times the dead load, which is outside the range of the moment coefficients."
        log.warn(text, loads.live.uniform > MAX_LIVE_TO_DEAD * loads.dead.uniform)

    def _assume(self) -> None:
        log = self.beam.log
        divisors = self.divisors
        ends = "the left end" if self.is_end_span else "each end"
        log.assume(
            f"No moments are given, so ACI 318's moment coefficients are used: wln²/{divisors.continuous_end} at "
            f"{ends} and wln²/{divisors.midspan} at midspan. They assume three or more spans that differ by at most "
            "20% and are built into their inner supports. List the spans if there are only two, because they hog "
            "more; or if they rest on walls or beams, because they sag more."
        )
        if self.built_into:
            log.assume(f"The right end is built into a {self.built_into}, and hogs by wln²/{divisors.outer_end}.")
        elif self.is_end_span:
            log.assume("The right end is free to rotate. If it is built in, set joints.2.monolithic = true.")

    def under(self, loading: Loading, cases: Array | None = None) -> Diagram:
        """The diagram with the coefficient's midspan moment, and separately the coefficients' support moments.

        The maximum sagging and hogging never act together, so the sagging diagram has the end moments of statics.
        The two ends share those in the ratio of their coefficients.
        """
        w_ln2 = loading.uniform * self.length**2
        midspan = w_ln2 / self.divisors.midspan
        both_ends = 2 * (midspan - w_ln2 / 8)
        left = both_ends * self.left_hogging / (self.left_hogging + self.right_hogging)
        sagging = through(self.frame, loading, (left, midspan, both_ends - left))
        at_supports = -loading.uniform[None] * self.left_hogging, -loading.uniform[None] * self.right_hogging
        return replace(sagging, at_supports=at_supports).scaled(cases)

    @cached_property
    def at_supports(self) -> SupportMoments:
        """The coefficients give the moments at the faces, and need no other minimum."""
        return SupportMoments(self.beam, by_code=False)

    def read_at(self, x: Array) -> Array:
        """The diagrams are those of the clear span, stretched over the whole span."""
        return np.clip((x - self.faces[0]) / self.length, 0, 1) * self.frame.length

    def design_shear(self, diagram: Diagram, x: Array) -> Array:
        """w·ln/2 at the face, and 15% more at the first interior support, falling by w with distance."""
        assert diagram.at_supports
        load = -diagram.at_supports[0] / self.left_hogging
        at_first_interior = (x < self.frame.length / 2) & self.is_end_span
        factor = np.where(at_first_interior, END_SPAN_SHEAR, 1)
        return load[:, None] * (factor * self.length / 2 - (x - self.faces[0]))

    def restrains(self) -> Mask:
        """Every continuous end is taken to restrain the span well."""
        return np.array([self.beam.layout.continuous_left, self.beam.layout.continuous_right])
