"""Where shear is checked: near each support, and wherever the stirrups or the bars in tension change."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model.batch import Array, Batch, Mask, anywhere
from ...model.formula import recording
from ...model.ledger import Position, Text
from ..member.beam import Beam
from ..moments.envelopes import Envelopes
from ..moments.source import MomentSource
from ..reinforcement.bars import PlacedBars, place_bars
from ..reinforcement.curtailment import USUAL_REACH, FaceBars, Faces, SupportZones, Zone
from .critical import Sections, of_span, supports_that_hog
from .resistance import anchored_bar


class Stirrups(NamedTuple):
    """The stirrups at one point of each span. `area` is that of all the legs. All are NaN where there are none."""

    area: Array
    spacing: Array
    diameter: Array
    legs: Array

    @property
    def per_length(self) -> Array:
        """Av/s in mm²/mm; 0 where there are none."""
        return np.nan_to_num(self.area / self.spacing)


class ShearPlace(NamedTuple):
    """A place where shear is checked, on the `rows` that have it."""

    # Its name in the results, and its heading in the report.
    name: Text
    title: str
    rows: Mask
    # Its position, and the position of the face of the support that its shear goes to.
    x: Array
    face: Array
    # The depth and the area of the bars in tension there.
    d: Array
    area: Array
    stirrups: Stirrups
    # Whether it is the critical section next to a support.
    at_support: bool = False


@dataclass(frozen=True)
class _End:
    """The left or the right end of each span."""

    zone: Zone
    # The position of the support's centre, and the sign of a step from there into the span.
    centre: Array
    inward: int
    # False at the free end of a cantilever.
    supported: Mask
    face: Array
    # The checked section that is nearest to this end. At a free end, it is the end itself.
    critical: Array
    # The reach that the user gave (NaN if none), and the length that this end's stirrups cover.
    given_reach: Array
    reach: Array
    # The fields of `Stirrups`, as (4, rows).
    stirrups: Array

    @property
    def side(self) -> str:
        return self.zone.name.lower()

    def covers(self, x: Array) -> Mask:
        """Whether this end's stirrups reach the position `x`."""
        return self.inward * (x - self.centre) < self.reach


def stirrups_of(batch: Batch, name: str) -> Array:
    """The fields of `Stirrups` for one zone, as (4, rows)."""
    layers = batch.layers(name)
    if not len(layers.area):
        return np.full((4, batch.rows), np.nan)
    return np.array([layers.area, layers.spacing, layers.diameter, layers.diameter_sum / layers.diameter])[:, 0]


def _service_shear(source: MomentSource, x: Array) -> Array:
    """The shear under dead and live load on every span, at positions of (points, rows)."""
    return source.design_shear(source.dead(), x)[0] + source.design_shear(source.live(), x)[0]


def _has_hidden_point_load(source: MomentSource, face: Array, offset: Array) -> Mask:
    """Whether the shear falls much faster within `offset` of the face than beyond, as under a concentrated load."""
    x = face + np.arange(3)[:, None] * offset
    shears = [] if source.beam.batch.choices.moments.is_factored_only else [_service_shear(source, x)]
    if source.envelope:
        shears.append(source.envelope.shear(x)[0])
    at_face, at_offset, beyond = np.swapaxes(shears, 0, 1)
    return anywhere(np.abs(at_face - at_offset) > 1.5 * np.abs(at_offset - beyond) + 0.02 * np.abs(at_face))


def _critical_position(beam: Beam, envelopes: Envelopes, d: Array, face: Array, inward: int) -> Array:
    """The critical section for shear: at the code's distance (d or dv) from the face of the support.

    It is at the face itself if a concentrated load lies within that distance, or if the load hangs from the bottom of
    the beam, as on an inverted T.
    """
    batch = beam.batch
    with recording(None):
        offset = np.minimum(beam.code.strength.shear_depth(d, beam.outline.h), beam.layout.clear / 2)
    load_position, dead, live = envelopes.loads.points
    from_face = inward * (load_position - face)
    at_face = anywhere((dead + live > 0) & (from_face > 0) & (from_face <= offset))
    at_face |= batch.shaped("inverted T")
    if batch.choices.moments.at or len(envelopes.loads.partials[0]):
        at_face |= _has_hidden_point_load(envelopes.source, face, inward * offset)
    return np.where(at_face, face, face + inward * (offset - 1e-6 * beam.layout.length))


def _start_of_sagging(envelopes: Envelopes, start: Array, inward: int) -> Array:
    """The last hogging point before the moment turns to sagging, going inward from `start`. NaN if there is none."""
    source = envelopes.source
    length = source.frame.length
    x = start + inward * np.linspace(0, 0.5, 25)[:, None] * length
    on_diagram = source.read_at(np.clip(x, 0, length))
    moment = source.dead().moment(on_diagram)[0] + source.live().moment(on_diagram)[0]
    sags = (moment > 0) & (x > 0) & (x < length)
    last_hogging = x[sags.argmax(axis=0) - 1, np.arange(len(start))]
    return np.where(sags.any(axis=0) & ~sags[0], last_hogging, np.nan)


class ShearPlaces:
    """Finds the places for shear, with the bars and stirrups at each."""

    def __init__(self, beam: Beam, envelopes: Envelopes, sections: Sections) -> None:
        self.beam = beam
        self.envelopes = envelopes
        self.sections = sections
        # A step that is just enough to pass a point where something changes.
        self.nudge = 1e-6 * beam.layout.length
        self.span_depth = of_span(sections, lambda section: section.face.d)
        self.span_stirrups = stirrups_of(beam.batch, "stirrups")
        self.left = self._end(Zone.LEFT)
        self.right = self._end(Zone.RIGHT)
        # The bars that have been placed already, by the identity of their layers.
        self._placed = {
            id(bars.layers): bars for section in sections.values() for bars in (section.tension, section.compression)
        }

    def _end(self, zone: Zone) -> _End:
        beam = self.beam
        source = self.envelopes.source
        length = beam.layout.length
        if zone is Zone.LEFT:
            index, inward, supported = 0, 1, ~source.frame.free_left
        else:
            index, inward, supported = 1, -1, ~source.frame.free_right
        face = source.faces[index] + inward * self.nudge
        critical = face
        if supported.any():
            d = self.span_depth
            if hogging := self.sections.get(zone.name.lower()):
                d = np.where(hogging.rows, hogging.face.d, d)
            critical = np.where(supported, _critical_position(beam, self.envelopes, d, face, inward), face)
        given_reach = beam.bars.reach[index]
        reach = np.where(supported, np.where(np.isnan(given_reach), USUAL_REACH * length, given_reach), 0)
        stirrups = stirrups_of(beam.batch, zone.face_name("stirrups"))
        return _End(zone, index * length, inward, supported, face, critical, given_reach, reach, stirrups)

    def _stirrups_at(self, x: Array, end: _End) -> Stirrups:
        """The stirrups at `x`. Where the zones of the two ends overlap, those of `end`."""
        other = self.right if end is self.left else self.left
        beyond_this_end = np.where(other.covers(x), other.stirrups, self.span_stirrups)
        return Stirrups(*np.where(end.covers(x), end.stirrups, beyond_this_end))

    def stirrups_at(self, x: Array) -> Stirrups:
        """The stirrups at any position."""
        is_left = x < self.beam.layout.length / 2
        return Stirrups(*np.where(is_left, self._stirrups_at(x, self.left), self._stirrups_at(x, self.right)))

    def at(self, x: Array) -> ShearPlace:
        """A place at any position, on every row."""
        frame = self.envelopes.source.frame
        is_left = np.where(frame.overhang, frame.free_right, x < frame.length / 2)
        d, area = self._tension_bars(x, self._bars_at(x))
        face = np.where(is_left, self.left.face, self.right.face)
        return ShearPlace("", "", self.beam.log.everywhere, x, face, d, area, self.stirrups_at(x))

    @cached_property
    def _hogging_zones(self) -> SupportZones:
        return self.beam.bars.hogging_zones(*supports_that_hog(self.beam, self.sections))

    def _bars_at(self, x: Array) -> Faces:
        bars = self.beam.bars
        if not bars.curtailed:
            return bars.in_zone(Zone.SPAN, x)
        return Faces(top=bars.at(x, self._hogging_zones).top, bottom=bars.at(x, bars.sagging_zones).bottom)

    def _place_bars(self, face: FaceBars) -> PlacedBars:
        if id(face.layers) not in self._placed:
            with recording(None):
                self._placed[id(face.layers)] = place_bars(self.beam, face, ~self.beam.log.everywhere)
        return self._placed[id(face.layers)]

    def _tension_bars(self, x: Array, bars: Faces, sagging: bool = False) -> tuple[Array, Array]:
        """The depth and area of the bars in tension at `x`.

        These are the top bars where the span hogs or has no bottom bars, and otherwise the bottom bars. With `sagging`,
        the span is taken to sag there.
        """
        full = self.envelopes.levels["immediate"]
        station = np.abs(self.envelopes.x - x).argmin(axis=0), np.arange(len(x))
        hogs = (-full.hogging[station] > full.sagging[station] + 1e3) & (not sagging)
        top = self._place_bars(bars.top)
        bottom = self._place_bars(bars.bottom)
        on_top = (top.total_area > 0) & (hogs | ~(bottom.total_area > 0))
        d = self.beam.outline.h - np.where(on_top, top.centroid, bottom.centroid)
        area = np.where(on_top, top.total_area, bottom.total_area)
        d = np.where(area > 0, d, self.span_depth)
        beam = self.beam
        if beam.code.detailing.shear_needs_anchored_bars and beam.batch.choices.is_drawn and beam.bars.curtailed:
            area = np.minimum(area, np.where(on_top, self._anchored(x, d, top), self._anchored(x, d, bottom)))
        return d, area

    def _anchored(self, x: Array, d: Array, bars: PlacedBars) -> Array:
        """The area of a face's bars that are still there ld + d past `x`, on the side where their moment falls."""
        beam = self.beam
        frame = self.envelopes.source.frame
        if not len(bars.area):
            return beam.batch.full(0)
        with recording(None):
            bar = anchored_bar(beam, bars, self.stirrups_at(x).per_length)
            distance = d + np.nan_to_num(beam.code.detailing.development(beam.batch, beam.materials, bar))
        inward = np.where(np.where(frame.overhang, frame.free_right, x < frame.length / 2), 1, -1)
        further = x + distance * (inward if bars.face.side == "top" else -inward)
        there = self._bars_at(np.clip(further, self.nudge, frame.length - self.nudge))
        return self._place_bars(getattr(there, bars.face.side)).total_area

    def _between_critical_sections(self, x: Array) -> Mask:
        return (x > self.left.critical) & (x < self.right.critical - 2 * self.nudge)

    def from_end(self, end: _End) -> Iterator[ShearPlace]:
        """The critical section at one end, the point just past its bars and stirrups, and the start of sagging."""
        beam = self.beam
        side = end.side

        def place(name: str, title: str, rows: Mask, x: Array, bars: Faces, sagging: bool = False) -> ShearPlace:
            d, area = self._tension_bars(x, bars, sagging)
            return ShearPlace(name, title, rows, x, end.face, d, area, self._stirrups_at(x, end))

        past_its_bars = np.abs(end.critical - end.centre) > end.given_reach
        zone = np.where(past_its_bars, Zone.SPAN, end.zone) if past_its_bars.any() else end.zone
        bars = beam.bars.in_zone(zone, end.critical)
        yield place(side, f"Shear at the {side} support", end.supported, end.critical, bars)._replace(at_support=True)

        has_own_stirrups = end.supported & anywhere(np.fmax(end.stirrups, 0) != np.fmax(self.span_stirrups, 0))
        text = "The supports' own stirrups are taken to cover a quarter of the span."
        beam.log.assume(text, has_own_stirrups & np.isnan(end.given_reach))
        x = end.centre + end.inward * (end.reach + self.nudge)
        rows = end.supported & (has_own_stirrups | np.isfinite(end.given_reach)) & self._between_critical_sections(x)
        if rows.any():
            yield place(f"{side} span", f"Shear past the {side} support's bars", rows, x, self._bars_at(x))

        # Where sagging starts, the bottom bars may be fewer or less deep than the top bars at the support. In an
        # ordinary beam under uniform load, the shear has fallen by more than enough to cover that.
        may_govern = self.envelopes.source.marks or beam.batch.choices.is_slab or beam.bars.curtailed
        if may_govern and side in self.sections:
            x = _start_of_sagging(self.envelopes, end.critical, end.inward)
            rows = end.supported & self.sections[side].rows & np.isfinite(x)
            if rows.any():
                x = np.where(rows, x, end.critical)
                title = f"Shear where sagging starts, from the {side}"
                yield place(f"{side} sagging", title, rows, x, self._bars_at(x), sagging=True)

    def where_extra_bars_stop(self) -> Iterator[ShearPlace]:
        """The points just past each end of a set of extra bars, where the bars in tension become fewer or less deep.

        Shear falls with distance from a support, so only the side of each point that is further from it is checked.
        """
        system = self.beam.log.system
        stops = [stop for extent in self.beam.bars.extents.values() for stop in (*extent.start, *extent.end)]
        for number, (stop, end) in enumerate(product(stops, (self.left, self.right)), 1):
            after = stop + end.inward * self.nudge
            before = stop - end.inward * self.nudge
            goes_to_this_end = end.inward * _service_shear(self.envelopes.source, after[None])[0] > 0
            rows = self._between_critical_sections(after) & goes_to_this_end
            if not rows.any():
                continue
            d, area = self._tension_bars(after, self._bars_at(after))
            d_before, area_before = self._tension_bars(before, self._bars_at(before))
            rows &= (d < d_before - 1e-6) | (area < area_before - 1e-6)
            if not rows.any():
                continue
            name = Position("", stop, system)
            title = f"Shear where extra bars start or stop, {number}"
            yield ShearPlace(name, title, rows, after, end.face, d, area, self._stirrups_at(after, end))

    def __iter__(self) -> Iterator[ShearPlace]:
        """Every place that is checked: those from the left end, from the right end, and where extra bars stop."""
        for end in (self.left, self.right):
            if end.supported.any():
                yield from self.from_end(end)
        yield from self.where_extra_bars_stop()
