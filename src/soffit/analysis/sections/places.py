"""Where sections are checked in bending: at the supports, at the maximum sagging moment, and where bars stop."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from ...model.batch import Array, Mask
from ...model.ledger import Position, Text
from ..member.beam import Beam
from ..moments.envelopes import Effect, Envelopes
from ..reinforcement.curtailment import Extent, Faces, Zone


class Location(StrEnum):
    """The kinds of place along a span. Each value is the section's name in the results."""

    # Hogging at a support, and the maximum sagging in the span.
    LEFT = "left"
    MID = "mid"
    RIGHT = "right"
    # The same points under a moment of the other sign.
    LEFT_BOTTOM = "left bottom"
    MID_TOP = "mid top"
    RIGHT_BOTTOM = "right bottom"
    # The maximum moment in a stretch between two points where bars stop.
    BAR_STOP = "stop"


# These places are always checked. In service, the others are checked only where they crack.
MAIN = (Location.LEFT, Location.MID, Location.RIGHT)


@dataclass(frozen=True)
class Place:
    """A place where a section is checked for sagging, or else for hogging, on the `rows` that have it."""

    location: Location
    title: str
    sagging: bool
    rows: Mask
    bars: Faces
    # The stations over which its maximum moment is sought: one by its index, a mask of (stations, rows), or all.
    stations: int | Mask | None = None
    # None for a single section, which has no span.
    envelopes: Envelopes | None = None
    # Tells the places where bars stop from one another.
    number: int = 0

    @property
    def key(self) -> str:
        """A name that is unique within the span and the same on every row."""
        return f"{self.location} {self.number}" if self.is_bar_stop else self.location.value

    @property
    def is_main(self) -> bool:
        """Whether this is a support's hogging section or the span's sagging section."""
        return self.location in MAIN

    @property
    def is_bar_stop(self) -> bool:
        """Whether this place is checked because bars stop near it."""
        return self.location is Location.BAR_STOP

    @property
    def has_tension_bars(self) -> Mask:
        """The rows on which the face in tension has bars."""
        return self.bars.tension(self.sagging).present

    def along(self, effect: Effect) -> Array:
        """A load's envelope of moment on this place's side, as (stations, rows), sagging positive."""
        return effect.sagging if self.sagging else effect.hogging

    def moment(self, effect: Effect) -> Array:
        """The magnitude of a load's moment here; 0 if the moment has the other sign."""
        moments = self.along(effect)
        if isinstance(self.stations, int):
            extreme = moments[self.stations]
        else:
            if self.stations is not None:
                moments = np.where(self.stations, moments, 0)
            extreme = moments.max(axis=0) if self.sagging else moments.min(axis=0)
        magnitude = np.maximum(extreme if self.sagging else -extreme, 0)
        if self.end is None or effect.minimum is None:
            return magnitude
        return np.maximum(magnitude, effect.minimum[self.end])

    @property
    def end(self) -> int | None:
        """0 for the hogging section at the left support, 1 for that at the right, and None for any other place."""
        if self.envelopes is None:
            return None
        return {Location.LEFT: 0, Location.RIGHT: 1}.get(self.location)

    @cached_property
    def x(self) -> Array:
        """The position of the section under full service load, from the span's left end."""
        if self.envelopes is None:
            return np.zeros(len(self.rows))
        return _peak_position(self.envelopes, self.sagging, self.stations)

    @property
    def name(self) -> Text:
        """The section's name in the results. Where bars stop, it is the face and the position: "top at 1.8 m"."""
        if not self.is_bar_stop or self.envelopes is None:
            return self.key
        return Position("bottom" if self.sagging else "top", self.x, self.envelopes.source.beam.log.system)


def _peak_position(envelopes: Envelopes, sagging: bool, stations: int | Mask | None) -> Array:
    """The position of the maximum sagging or hogging moment among these stations, under full service load."""
    x = envelopes.source.checked_at(envelopes.x)
    if isinstance(stations, int):
        return x[stations]
    full = envelopes.levels["immediate"]
    moments = full.sagging if sagging else -full.hogging
    if stations is not None:
        moments = np.where(stations, moments, -np.inf)
    return x[moments.argmax(axis=0), np.arange(x.shape[1])]


def between(envelopes: Envelopes, start: Array, end: Array) -> Mask:
    """The stations from `start` to `end`, both included, as (stations, rows)."""
    slack = 1e-9 * envelopes.x[-1]
    return (envelopes.x >= start - slack) & (envelopes.x <= end + slack)


def _inside(x: Array, start: Array, end: Array) -> Array:
    """`x`, moved just inside a stretch. At the very ends of a stretch, its neighbours' bars are present too."""
    return np.clip(x, start + 1e-6 * (end - start), end - 1e-6 * (end - start))


def _within_span(x: Array, length: Array) -> Array:
    return np.clip(x, 1e-9 * length, (1 - 1e-9) * length)


def main_places(beam: Beam, envelopes: Envelopes) -> dict[str, Place]:
    """The places at the two supports and in the span, by key. A place that no row has is left out."""
    layout = beam.layout
    full = envelopes.levels["immediate"]
    # A moment below this is only rounding.
    negligible = 1e-6 * np.maximum(full.sagging.max(axis=0), -np.minimum(full.hogging[0], full.hogging[-1]))
    left_restrained, right_restrained = beam.supports.restrained
    left_reach, right_reach = beam.bars.reach
    no_reach = (left_restrained & np.isnan(left_reach)) | (right_restrained & np.isnan(right_reach))
    beam.log.assume("Support bars are taken to run as far as the hogging moment does.", no_reach)

    places = (
        _support_place(beam, envelopes, Location.LEFT, left_restrained, negligible),
        None if layout.cantilever.all() else _span_place(beam, envelopes, negligible),
        _support_place(beam, envelopes, Location.RIGHT, right_restrained, negligible),
    )
    return {place.key: place for place in places if place and place.rows.any()}


def _support_place(
    beam: Beam, envelopes: Envelopes, location: Location, restrained: Mask, negligible: Array
) -> Place | None:
    """A support is checked where it hogs, and also where it has top bars and is restrained or may hog."""
    zone, station = (Zone.LEFT, 0) if location is Location.LEFT else (Zone.RIGHT, -1)
    hogs = -envelopes.levels["immediate"].hogging[station] > negligible
    if envelope := envelopes.source.envelope:
        restrained = restrained | (-envelope.minimum[station] > 0.02 * np.abs(envelope.maximum).max(axis=0))
    if not (hogs | restrained).any():
        return None
    x = _peak_position(envelopes, sagging=False, stations=station)
    # Support bars may stop before they reach the face.
    stops_short = np.abs(x - envelopes.x[station]) > beam.bars.reach[station]
    bars = beam.bars.in_zone(
        np.where(stops_short, Zone.SPAN, zone) if stops_short.any() else zone, _within_span(x, beam.layout.length)
    )
    rows = hogs | (restrained & (beam.layout.cantilever | bars.top.present))
    title = "Section at the root" if beam.layout.cantilever.all() else f"Section at the {location} support"
    return Place(location, title, sagging=False, rows=rows, bars=bars, stations=station, envelopes=envelopes)


def _span_place(beam: Beam, envelopes: Envelopes, negligible: Array) -> Place:
    """The place of the maximum sagging moment. Where bars stop, it covers only the stretch that this moment is in."""
    length = beam.layout.length
    stations = None
    bars = beam.bars.in_zone(Zone.SPAN, length / 2)
    if beam.bars.curtailed:
        zones = beam.bars.sagging_zones
        x = _within_span(_peak_position(envelopes, sagging=True, stations=None), length)
        start = np.zeros_like(length)
        end = length
        for stretch in beam.bars.stretches(zones, "bottom"):
            has_peak = (stretch.start <= x) & (x < stretch.end)
            start = np.where(has_peak, stretch.start, start)
            end = np.where(has_peak, stretch.end, end)
        stations = between(envelopes, start, end)
        bars = beam.bars.at(_inside(x, start, end), zones)
    sags = envelopes.levels["immediate"].sagging.max(axis=0) > negligible
    unloaded = negligible <= 0
    rows = ~beam.layout.cantilever & (sags | bars.bottom.present | unloaded)
    title = "Section in the span"
    return Place(Location.MID, title, sagging=True, rows=rows, bars=bars, stations=stations, envelopes=envelopes)


def hogging_ends(beam: Beam, main: Mapping[str, Place]) -> tuple[Mask, Mask]:
    """The rows that have a hogging section at the left support, and those that have one at the right."""
    nowhere = np.zeros(beam.batch.rows, dtype=bool)
    left, right = (main[end].rows if end in main else nowhere for end in (Location.LEFT, Location.RIGHT))
    return left, right


def midspan_hogging(beam: Beam, envelopes: Envelopes, rows: Mask, stations: int | Mask) -> Place:
    """The place at which the top bars at midspan are checked, under the maximum hogging moment among `stations`."""
    middle = beam.layout.length / 2
    bars = beam.bars.at(middle, beam.bars.sagging_zones)
    title = "Section at midspan, hogging"
    return Place(Location.MID_TOP, title, sagging=False, rows=rows, bars=bars, stations=stations, envelopes=envelopes)


def support_sagging(beam: Beam, envelopes: Envelopes, end: Zone, rows: Mask) -> Place:
    """The place at which the bottom bars at the left or the right support are checked for sagging."""
    location, station = (Location.LEFT_BOTTOM, 0) if end is Zone.LEFT else (Location.RIGHT_BOTTOM, -1)
    bars = beam.bars.in_zone(end, envelopes.x[station])
    title = f"Section at the {end.name.lower()} support, sagging"
    return Place(location, title, sagging=True, rows=rows, bars=bars, stations=station, envelopes=envelopes)


def other_places(beam: Beam, envelopes: Envelopes, main: Mapping[str, Place]) -> Iterator[Place]:
    """The places, other than the `main` ones, where the moment may reverse or may meet different bars."""
    choices = beam.batch.choices
    if choices.may_lift:
        yield from _reversed_places(beam, envelopes)
    # Given moments may also peak away from the main places.
    if beam.bars.curtailed or choices.moments.at or (choices.has_moments and beam.layout.cantilever.all()):
        yield from _bar_stop_places(beam, envelopes, main)


def _reversed_places(beam: Beam, envelopes: Envelopes) -> Iterator[Place]:
    """Midspan in hogging, and a support with its own bottom bars in sagging.

    With a reach, `_bar_stop_places` serves.
    """
    batch = beam.batch
    both_reaches_given = np.isfinite(beam.bars.reach).all(axis=0)
    yield midspan_hogging(beam, envelopes, ~beam.layout.cantilever & ~both_reaches_given, envelopes.middle)
    for end, reach in zip((Zone.LEFT, Zone.RIGHT), beam.bars.reach, strict=True):
        has_own_bars = [getattr(span.bars, end.face_name("bottom")) != span.bars.bottom for span in batch.every_span]
        if any(has_own_bars):
            yield support_sagging(beam, envelopes, end, np.tile(has_own_bars, batch.copies) & np.isnan(reach))


def _bar_stop_places(beam: Beam, envelopes: Envelopes, main: Mapping[str, Place]) -> Iterator[Place]:
    """The maximum moment in each stretch over which the bottom bars, and then the top bars, do not change."""
    number = 0
    for sagging, side in ((True, "bottom"), (False, "top")):
        zones = beam.bars.sagging_zones if sagging else beam.bars.hogging_zones(*hogging_ends(beam, main))
        for stretch in beam.bars.stretches(zones, side):
            number += 1
            stations = between(envelopes, *stretch)
            x = _inside(_peak_position(envelopes, sagging, stations), *stretch)
            place = Place(
                Location.BAR_STOP,
                f"Section where {side} bars change, {number}",
                sagging=sagging,
                rows=stretch.end > stretch.start,
                bars=beam.bars.at(x, zones),
                stations=stations,
                envelopes=envelopes,
                number=number,
            )
            yield replace(place, rows=place.rows & ~_is_covered(beam, envelopes, place, stretch, main))


def _is_covered(beam: Beam, envelopes: Envelopes, place: Place, stretch: Extent, main: Mapping[str, Place]) -> Mask:
    """The rows on which a main place already checks this stretch, under at least as much moment."""
    full = envelopes.levels["immediate"]
    covered = np.zeros(beam.batch.rows, dtype=bool)
    envelope = envelopes.source.envelope
    factored = envelopes.factored if envelope else full
    covered_in_envelope = np.full(beam.batch.rows, not envelope)
    for other in main.values():
        if other.sagging == place.sagging:
            in_stretch = (other.x >= stretch.start) & ((other.x < stretch.end) | (stretch.end >= beam.layout.length))
            covered |= other.rows & in_stretch & (place.moment(full) <= other.moment(full) * (1 + 1e-9))
            if envelope:
                covered_in_envelope |= other.rows & in_stretch & (place.moment(factored) <= other.moment(factored) + 1)
    return covered & covered_in_envelope
