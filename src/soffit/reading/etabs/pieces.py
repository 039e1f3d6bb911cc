"""Divides each of a model's objects at the supports that lie under it."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from .frame import Beam, Support
from .geometry import TOUCHING, Bearing
from .stations import NEAR, Station, cut_at, shifted

# Between two lengths of beam, a support lifts them by at least this fraction of their largest shear.
LEAST_LIFT = 0.2
# Another beam explains a lift that the forces show, if it is within this many mm of it.
_BESIDE = 300


class Piece(NamedTuple):
    """An object, or a length of it between two supports."""

    beam: Beam
    whole: Beam
    # Whether it starts where the piece before it ends, with no length of wall between them.
    follows_on: bool = False


def divide(beam: Beam, bearings: list[Bearing]) -> list[Piece]:
    """The pieces of an object, each with the supports at its ends. Any length that lies along a wall is left out."""
    length = beam.extent
    left = _at_end(bearings, 0, beam.points[0])
    right = _at_end(bearings, length, beam.points[1])
    firm = _merged([bearing for bearing in bearings if bearing.support.is_firm])
    inner = [bearing for bearing in firm if bearing.end > TOUCHING and bearing.start < length - TOUCHING]
    inner = [bearing for bearing in inner if not _hangs(beam.stations, bearing)]
    inner = sorted([*inner, *_lifts(beam.stations, firm, bearings)])
    if not inner:
        beam.supports = left.support, right.support
        return [Piece(beam, beam)]

    pieces: list[Piece] = []
    for before, after in pairwise([left, *inner, right]):
        if after.start - before.end < 2 * TOUCHING:
            continue
        stations = beam.stations if before is left else cut_at(beam.stations, before.end)[1]
        stations = stations if after is right else cut_at(stations, after.start)[0]
        piece = replace(
            beam,
            stations=shifted(stations, -before.end),
            length=after.start - before.end,
            points=(before.point, after.point),
            supports=(before.support, after.support),
        )
        follows_on = bool(pieces) and before.end - before.start < 2 * TOUCHING
        pieces.append(Piece(piece, beam, follows_on))
    return pieces


def _hangs(stations: list[Station], bearing: Bearing) -> bool:
    """Whether a column or a wall at one point pulls the beam down: the beam sags there, and its shear steps down."""
    there = [station for station in stations if abs(station.x - bearing.start) <= TOUCHING]
    if bearing.support is Support.RESTRAINT or bearing.end - bearing.start > 2 * TOUCHING or len(there) < 2:
        return False
    largest_shear = max(abs(station.shear) for station in stations)
    return there[0].shear - there[-1].shear > 0.05 * largest_shear and min(station.moment for station in there) > 0


def _at_end(bearings: list[Bearing], x: float, point: str) -> Bearing:
    """What is at the end of an object at `x`. A firm support comes before another beam."""
    supports = [bearing.support for bearing in bearings if bearing.start - TOUCHING <= x <= bearing.end + TOUCHING]
    return Bearing(x, x, max(supports, key=lambda support: support.is_firm, default=Support.NONE), point)


def _merged(bearings: list[Bearing]) -> list[Bearing]:
    """The bearings, with those that touch made into one. A wall is drawn as many small panels."""
    merged: list[Bearing] = []
    for bearing in bearings:
        if merged and bearing.start <= merged[-1].end + 2 * TOUCHING:
            if bearing.end > merged[-1].end + TOUCHING:
                merged[-1] = Bearing(merged[-1].start, bearing.end, Support.WALL)
        else:
            merged.append(bearing)
    return merged


def _lifts(stations: list[Station], firm: list[Bearing], bearings: list[Bearing]) -> list[Bearing]:
    """The supports that only the forces show: the beam hogs there, and its shear jumps up through zero."""
    shears = [station.dead_shear + station.live_shear for station in stations]
    least = LEAST_LIFT * max(map(abs, shears))
    lifts = []
    for index in range(2, len(stations) - 1):
        before, after = shears[index - 1], shears[index]
        if not (after - before > least and before < 0.1 * least and after > -0.1 * least):
            continue
        first, second = stations[index - 1], stations[index]
        is_known = any(bearing.start - NEAR <= second.x and first.x <= bearing.end + NEAR for bearing in firm)
        if is_known or max(first.moment, second.moment) >= 0:
            continue
        # The support is where the two slopes of the moment diagram meet.
        x = (second.moment - first.moment + before * first.x - after * second.x) / (before - after)
        x = min(max(x, first.x), second.x)
        beams = [bearing for bearing in bearings if bearing.support is Support.BEAM]
        beside = [bearing for bearing in beams if first.x - _BESIDE <= bearing.start <= second.x + _BESIDE]
        lifts.append(Bearing(x, x, Support.BEAM, beside[0].point) if beside else Bearing(x, x, Support.INFERRED))
    return lifts
