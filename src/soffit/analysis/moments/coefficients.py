"""Moments by ACI 318's coefficients, for one span among similar spans."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...codes.common import END_SPAN_SHEAR, MAX_LIVE_TO_DEAD, MOMENT_COEFFICIENTS
from ...mechanics.bending import Diagram, through
from ...mechanics.loading import Loading
from ...model.batch import Array, Mask, anywhere
from ...model.topics import Topic
from ..beam import Beam
from ..loads import ServiceLoads
from .at_faces import SupportMoments
from .source import MomentSource


class CoefficientMoments(MomentSource):
    """Moments as fractions of w·ln². An end span's continuous end is at the left."""

    clause = Topic.COEFFICIENTS
    reaches_centres = False

    def __init__(self, beam: Beam, loads: ServiceLoads) -> None:
        super().__init__(beam, loads, ("pin", "pin"))
        self.length = beam.layout.clear
        log = beam.log
        supports = beam.batch.choices.supports
        self.divisors = MOMENT_COEFFICIENTS[supports or ""]
        if local_loads := [term.size != 0 for loading in (loads.dead, loads.live) for term in loading.terms]:
            text = (
                f"the moment coefficients for {supports!r} apply only to uniform load, not to point, partial or panel "
                "loads: give [moments] from your analysis, or list the spans"
            )
            log.refuse("supports", text, anywhere(np.array(local_loads)))
        ends = "each end" if supports == "both ends continuous" else "the left end"
        log.assume(
            f"No moments are given, so ACI 318's moment coefficients are used: wln²/{self.divisors.continuous_end} at "
            f"{ends} and wln²/{self.divisors.midspan} at midspan. They assume three or more spans that differ by at "
            "most 20% and are built into columns. List the spans if there are only two, because they hog more; or if "
            "they rest on walls or beams, because they sag more."
        )
        text = "The live load is over three times the dead load, which is outside the range of the moment coefficients."
        log.warn(text, loads.live.uniform > MAX_LIVE_TO_DEAD * loads.dead.uniform)

    def under(self, loading: Loading, cases: Array | None = None) -> Diagram:
        """The diagram with the coefficient's midspan moment, and separately the coefficients' support moments.

        The maximum sagging and hogging never act together, so the sagging diagram has the end moments of statics.
        """
        both_continuous = self.beam.layout.continuous_right
        w_ln2 = loading.uniform * self.length**2
        midspan = w_ln2 / self.divisors.midspan
        left = (midspan - w_ln2 / 8) * np.where(both_continuous, 1, 2)
        sagging = through(self.frame, loading, (left, midspan, np.where(both_continuous, left, 0)))
        at_support = -w_ln2[None] / self.divisors.continuous_end
        return replace(sagging, at_supports=(at_support, np.where(both_continuous, at_support, 0))).scaled(cases)

    @cached_property
    def at_supports(self) -> SupportMoments:
        """The coefficients give the moments at the faces, and need no other minimum."""
        return SupportMoments(self.beam, has_minimum=False)

    def read_at(self, x: Array) -> Array:
        """The diagrams are those of the clear span, stretched over the whole span."""
        return np.clip((x - self.faces[0]) / self.length, 0, 1) * self.frame.length

    def design_shear(self, diagram: Diagram, x: Array) -> Array:
        """w·ln/2 at the face, and 15% more at the first interior support, falling by w with distance."""
        assert diagram.at_supports
        load = -diagram.at_supports[0] * self.divisors.continuous_end / self.length**2
        at_first_interior = (x < self.frame.length / 2) & ~self.beam.layout.continuous_right
        factor = np.where(at_first_interior, END_SPAN_SHEAR, 1)
        return load[:, None] * (factor * self.length / 2 - (x - self.faces[0]))

    def design_sagging(self, moments: Array, middle: int) -> Array:
        """No more than the coefficient's own moment, although an end span's diagram peaks a little off its middle."""
        return np.minimum(moments, np.abs(moments[middle]))

    def restrains(self) -> Mask:
        """Every continuous end is taken to restrain the span well."""
        return np.array([self.beam.layout.continuous_left, self.beam.layout.continuous_right])
