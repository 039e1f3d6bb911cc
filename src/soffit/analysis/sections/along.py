"""The factored moments and shears along each span, with the resistance that meets them.

Arrays along the span are (stations, rows).
"""

import copy
from functools import cached_property

import numpy as np

from ...codes.detailing.rules import Web
from ...mechanics.flexure import StressBlock
from ...model import units as u
from ...model.batch import Array
from ...model.formula import recording
from ..member.beam import Beam
from ..reinforcement.curtailment import SupportZones
from .critical import Sections, supports_that_hog
from .factored import FactoredLoads
from .resistance import ReinforcedSection
from .shear import ShearPlaces, Stirrups

INTERVALS = 96


class StrengthAlong:
    """A member under its factored loads, at the stations `x`. A `side` is "top", for hogging, or "bottom"."""

    def __init__(
        self, beam: Beam, sections: Sections, loads: FactoredLoads, block: StressBlock, shear_places: ShearPlaces
    ) -> None:
        assert loads.envelopes
        self.beam = beam
        self.loads = loads
        self.block = block
        self.shear_places = shear_places
        self.source = loads.envelopes.source
        self.frame = self.source.frame
        self.faces = self.source.faces
        self.hogs = supports_that_hog(beam, sections)
        self.zones = {"top": beam.bars.hogging_zones(*self.hogs), "bottom": beam.bars.sagging_zones}
        # What torsion takes, once it has been checked: At/s of each outer leg, and the area at the top and the bottom.
        self.torsion_leg = beam.batch.full(0)
        self.torsion_bars = beam.batch.full(0)

    @cached_property
    def x(self) -> Array:
        """Evenly spaced stations, and those at the faces of the supports and wherever a load may cause a peak."""
        even = np.linspace(0, 1, INTERVALS + 1)[:, None] * self.beam.layout.length
        return np.sort(np.concatenate([even, np.array(self.faces), *self.source.marks]), axis=0)

    @cached_property
    def _moments(self) -> dict[str, Array]:
        sagging, hogging = self.loads.moment_envelopes(self.x)
        return {"bottom": sagging, "top": hogging}

    def signed_moment(self, side: str) -> Array:
        """The maximum factored moment that puts this side in tension. It is negative where no load does so."""
        return self._moments[side]

    def at(self, values: Array, x: Array) -> Array:
        """The `values` along the span, interpolated at one position on each row."""
        after = np.clip((self.x < x).sum(axis=0), 1, len(self.x) - 1)
        rows = np.arange(len(x))
        start = self.x[after - 1, rows]
        fraction = np.nan_to_num((x - start) / (self.x[after, rows] - start))
        return values[after - 1, rows] + fraction * (values[after, rows] - values[after - 1, rows])

    def with_zones(self, zones: dict[str, SupportZones]) -> "StrengthAlong":
        """The same member and loads, with the support bars of each side stopping elsewhere."""
        other = copy.copy(self)
        other.zones = zones
        return other

    def section_at(self, x: Array, side: str) -> ReinforcedSection:
        """The section at one position on each row, with this side in tension."""
        beam = self.beam
        x = np.clip(x, 1e-9 * beam.layout.length, (1 - 1e-9) * beam.layout.length)
        with recording(None):
            bars = beam.bars.at(x, self.zones[side])
            return ReinforcedSection.of(beam, self.block, side == "bottom", bars, ~beam.log.everywhere)

    def web_at(self, x: Array, d: Array) -> Web:
        """The web at `x`, under the shear at the face of the nearer support, which is the most that it meets."""
        left, right = self.faces
        nudge = 1e-6 * self.beam.layout.length
        is_left = np.where(self.frame.overhang, self.frame.free_right, x < self.beam.layout.length / 2)
        with recording(None):
            shear = self.loads.worst(
                self.loads.shears_at(np.where(is_left, left + nudge, right - nudge)), u.FORCE
            ).value
        return Web(d, self.beam.outline.h, shear, self.left_for_shear(self.shear_places.stirrups_at(x)).per_length)

    def left_for_shear(self, stirrups: Stirrups) -> Stirrups:
        """These stirrups, less the area that torsion takes."""
        for_torsion = stirrups.legs * self.torsion_leg * stirrups.spacing
        return stirrups._replace(area=np.maximum(stirrups.area - for_torsion, 1e-6 * stirrups.area))

    def stretches(self, side: str) -> list[tuple[Array, Array, ReinforcedSection]]:
        """The start and the end of each length over which the bars do not change, with its section."""
        extents = self.beam.bars.stretches(self.zones[side], "top", "bottom")
        return [(start, end, self.section_at((start + end) / 2, side)) for start, end in extents]

    def needed_with(self, section: ReinforcedSection, side: str) -> Array:
        """The area that flexure and torsion need at each station, if the bars lie as they do in this `section`."""
        share = section.share_needed(np.maximum(self.signed_moment(side), 0))
        return section.tension.total_area * share + self.torsion_bars

    def needed_area(self, side: str) -> Array:
        """The area of this side's bars that is needed at each station. Bars in a flange take their share."""
        needed = np.full_like(self.x, np.nan)
        # Where a span has no bars on this side, the need is measured with the section that has the most.
        without_bars = np.zeros_like(self.x)
        most = np.zeros(self.x.shape[1])
        for start, end, section in self.stretches(side):
            area = section.tension.total_area + np.zeros_like(most)
            by_section = self.needed_with(section, side)
            has_bars = (area > 0) & (end > start)
            needed = np.where(has_bars & (self.x >= start) & (self.x <= end), np.fmax(needed, by_section), needed)
            without_bars = np.where(has_bars & (area > most), by_section, without_bars)
            most = np.where(has_bars, np.maximum(most, area), most)
        return np.where(np.isnan(needed), without_bars, needed)
