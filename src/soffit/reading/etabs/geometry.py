"""What the model's geometry shows under each beam: columns, walls, restraints, other beams, or the soil."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

import numpy as np

from ...model.batch import Array
from .frame import Beam, Geometry, Panel, Point, Support

# Two things meet if they are within this many mm of each other.
TOUCHING = 25.0
# Two beams are in line if they are within 15° of a straight line.
IN_LINE = math.cos(math.radians(15))
# Beams are compared with the things around them this many at a time, which bounds the memory that is needed.
_AT_ONCE = 250


class Bearing(NamedTuple):
    """A length of a beam, from `start` to `end`, that lies on something. At a single point, the two are equal."""

    start: float
    end: float
    support: Support
    # The name of the model's joint there, if it has one.
    point: str = ""


def _feet(geometry: Geometry) -> list[float]:
    """The level at which each line of columns, or each part of a wall, starts."""
    feet = [geometry.points[foot] for foot in geometry.columns.values() if foot in geometry.points]
    feet += [(wall.x1, wall.y1, wall.foot) for wall in geometry.walls]
    lowest: dict[tuple[int, int], float] = {}
    for x, y, z in feet:
        in_plan = round(x / 1000), round(y / 1000)
        lowest[in_plan] = min(z, lowest.get(in_plan, z))
    return list(lowest.values())


def _levels_of(geometry: Geometry, joints: Iterable[str]) -> set[int]:
    """The levels of some joints, in steps of TOUCHING, each with the steps beside it."""
    steps = {round(geometry.points[joint][2] / TOUCHING) for joint in joints if joint in geometry.points}
    return {step + beside for step in steps for beside in (-1, 0, 1)}


def ground_level(geometry: Geometry) -> float | None:
    """The level at which most of the columns and walls start from the ground. None if the geometry has none.

    Those that start at a level with restraints come first. Those that start on top of others are on a transfer floor.
    """
    feet = _feet(geometry)
    restrained, floors = _levels_of(geometry, geometry.restrained), _levels_of(geometry, geometry.columns)
    on_restraints = [z for z in feet if round(z / TOUCHING) in restrained]
    off_floors = [z for z in feet if round(z / TOUCHING) not in floors]
    return median_low(on_restraints or off_floors or feet) if feet else None


def walls_that_stand(geometry: Geometry, beams: Sequence[Beam]) -> set[Panel]:
    """The panels of the walls that start on the ground or on a floor. Any other hangs, as a fascia does."""
    ground = ground_level(geometry)
    floors = _levels_of(geometry, [*geometry.restrained, *geometry.columns, *[beam.points[0] for beam in beams]])
    floors |= {round(wall.top / TOUCHING) for wall in geometry.walls}

    def corners(wall: Panel) -> list[tuple[int, ...]]:
        ends = (wall[:2], wall[2:4])
        return [tuple(round(value / TOUCHING) for value in (*end, z)) for end in ends for z in (wall.foot, wall.top)]

    def starts_firmly(wall: Panel) -> bool:
        return ground is None or wall.foot <= ground + TOUCHING or round(wall.foot / TOUCHING) in floors

    standing = set(filter(starts_firmly, geometry.walls))
    # A panel over a door starts in the air, but is joined to panels that stand.
    firm_corners = {corner for wall in standing for corner in corners(wall)}
    others = [wall for wall in geometry.walls if wall not in standing]
    while joined := [wall for wall in others if not firm_corners.isdisjoint(corners(wall))]:
        standing.update(joined)
        firm_corners.update(corner for wall in joined for corner in corners(wall))
        others = [wall for wall in others if wall not in standing]
    return standing


def columns_that_carry(geometry: Geometry, beams: Sequence[Beam]) -> set[str]:
    """The tops of the columns that go down to the ground, or that lift the beams there.

    Any other column is a hanger, or a tie between two floors.
    """
    ground = ground_level(geometry)
    beams_at: dict[str, list[tuple[Beam, int]]] = {}
    for beam in beams if geometry.columns else ():
        for side, point in enumerate(beam.points):
            beams_at.setdefault(point, []).append((beam, side))

    def reaches_the_ground(foot: str) -> bool:
        if foot in geometry.restrained:
            return True
        if ground is None or foot not in geometry.points:
            return foot not in beams_at
        return geometry.points[foot][2] <= ground + TOUCHING

    def lifts(top: str) -> bool:
        ends = beams_at.get(top, [])
        reaction = sum(-beam.stations[-1].shear if side else beam.stations[0].shear for beam, side in ends)
        return reaction > 0.05 * max((abs(station.shear) for beam, _ in ends for station in beam.stations), default=0)

    return {top for top, foot in _lowest_feet(geometry.columns).items() if reaches_the_ground(foot) or lifts(top)}


def _lowest_feet(columns: dict[str, str]) -> dict[str, str]:
    """For the top of each column, the foot of the whole stack of columns under it."""
    feet: dict[str, str] = {}
    for top in columns:
        stack = [top]
        while stack[-1] in columns and stack[-1] not in feet and columns[stack[-1]] not in stack:
            stack.append(columns[stack[-1]])
        foot = feet.get(stack[-1], stack[-1])
        feet |= {joint: foot for joint in stack if joint in columns}
    return feet


def ends_of(beam: Beam, geometry: Geometry) -> tuple[Point, Point] | None:
    """The coordinates of a beam's I and J ends, if they are known and differ."""
    first, last = (geometry.points.get(point) for point in beam.points)
    return (first, last) if first and last and first != last else None


def find_bearings(beams: Sequence[Beam], geometry: Geometry) -> dict[Beam, list[Bearing]]:
    """For each beam, whatever lies under it or meets it, in order along the beam."""
    firm = dict.fromkeys(columns_that_carry(geometry, beams), Support.COLUMN)
    firm |= dict.fromkeys(geometry.restrained, Support.RESTRAINT)
    bearings: dict[Beam, list[Bearing]] = {beam: [] for beam in beams}
    by_level: dict[int, list[Beam]] = {}
    for beam in beams:
        if ends := ends_of(beam, geometry):
            by_level.setdefault(round(ends[0][2] / 1000), []).append(beam)
            continue
        # Without coordinates, only the names of its two joints are known.
        for x, point in zip((0, beam.extent), beam.points, strict=True):
            if point in firm:
                bearings[beam].append(Bearing(x, x, firm[point], point))
    if by_level:
        things = _Things(geometry, firm, [beam for on_level in by_level.values() for beam in on_level])
        for on_level in by_level.values():
            for start in range(0, len(on_level), _AT_ONCE):
                for beam, bearing in things.under(on_level[start : start + _AT_ONCE]):
                    bearings[beam].append(bearing)
    for found in bearings.values():
        found.sort()
    return bearings


class _Things:
    """Everything that a beam may rest on, each as a line in plan between two levels. A joint is a line of no length."""

    def __init__(self, geometry: Geometry, firm: dict[str, Support], beams: list[Beam]) -> None:
        self.geometry = geometry
        rows = []
        self.supports: list[Support] = []
        self.points: list[tuple[str, str]] = []
        for name, support in firm.items():
            if name in geometry.points:
                x, y, z = geometry.points[name]
                rows.append((x, y, x, y, z - TOUCHING, z + TOUCHING))
                self.supports.append(support)
                self.points.append((name, name))
        standing = walls_that_stand(geometry, beams)
        for wall in geometry.walls:
            # A wall that starts at the level of a beam stands on the beam, and does not carry it.
            rows.append((*wall[:4], wall.foot + TOUCHING, wall.top + TOUCHING))
            self.supports.append(Support.WALL if wall in standing else Support.BEAM)
            self.points.append(("", ""))
        for beam in beams:
            (x1, y1, z1), (x2, y2, z2) = (geometry.points[point] for point in beam.points)
            rows.append((x1, y1, x2, y2, min(z1, z2) - TOUCHING, max(z1, z2) + TOUCHING))
            self.supports.append(Support.BEAM)
            self.points.append(beam.points)
        self.table = np.array(rows)
        self.is_beam = np.array([support is Support.BEAM for support in self.supports])

    def under(self, beams: list[Beam]) -> Iterator[tuple[Beam, Bearing]]:
        """Each bearing of these beams, which are at about one level. Arrays are (beams, things)."""
        first, last = (np.array([self.geometry.points[beam.points[side]] for beam in beams]) for side in (0, 1))
        levels = np.concatenate([first[:, 2], last[:, 2]])
        near = np.flatnonzero((self.table[:, 4] <= levels.max()) & (self.table[:, 5] >= levels.min()))
        x1, y1, x2, y2, lowest, highest = self.table[near].T
        in_plan = np.maximum(np.hypot(*(last - first)[:, :2].T), 1e-6)[:, None]
        cos, sin = ((last - first)[:, [axis]] / in_plan for axis in (0, 1))

        def along_and_across(x: Array, y: Array) -> tuple[Array, Array]:
            dx, dy = x - first[:, [0]], y - first[:, [1]]
            across = dy * cos - dx * sin
            return dx * cos + dy * sin, np.where(np.abs(across) < TOUCHING, 0, across)

        along_1, across_1 = along_and_across(x1, y1)
        along_2, across_2 = along_and_across(x2, y2)
        is_parallel = (across_1 == 0) & (across_2 == 0)
        crossing = along_1 + (along_2 - along_1) * across_1 / np.where(across_1 == across_2, 1, across_1 - across_2)
        start = np.where(is_parallel, np.minimum(along_1, along_2), crossing)
        end = np.where(is_parallel, np.maximum(along_1, along_2), crossing)
        meets = (across_1 * across_2 <= 0) & (end > -TOUCHING) & (start < in_plan + TOUCHING)
        is_in_line = np.abs(along_2 - along_1) > IN_LINE * np.hypot(x2 - x1, y2 - y1)
        meets &= ~(self.is_beam[near] & is_in_line)
        start, end = (np.clip(values / in_plan, 0, 1) for values in (start, end))
        level = first[:, [2]] + (last - first)[:, [2]] * (start + end) / 2
        rows, columns = np.nonzero(meets & (level >= lowest) & (level <= highest))

        found = (values[rows, columns].tolist() for values in (start, end, across_1 == 0, across_2 == 0))
        for row, thing, first_share, last_share, at_its_start, at_its_end in zip(
            rows.tolist(), near[columns].tolist(), *found, strict=True
        ):
            beam = beams[row]
            point = self.points[thing][at_its_end] if at_its_start or at_its_end else ""
            yield beam, Bearing(first_share * beam.extent, last_share * beam.extent, self.supports[thing], point)


class Foundations:
    """Tells the beams that lie on the soil from those that span."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.ground = ground_level(geometry)
        # On a sloping site, there may be foundations up to this level.
        self.highest = median_low(_feet(geometry) or [0])
        levels = [geometry.points[name][2] for name in geometry.restrained if name in geometry.points]
        self.is_restrained = self.ground is not None and any(level <= self.ground + TOUCHING for level in levels)

    def is_at_the_ground(self, beam: Beam) -> bool | None:
        """Whether a beam is no higher than the feet of the columns and walls. None if that is not known."""
        ends = ends_of(beam, self.geometry)
        if ends is None or self.ground is None:
            return None
        level = max(ends[0][2], ends[1][2]) - TOUCHING
        return None if self.ground < level <= self.highest else level <= self.ground

    def reason(self, beam: Beam) -> str:
        """Why a beam is taken to lie on the soil, as the start of a sentence. It is empty if the beam spans."""
        is_at_the_ground = self.is_at_the_ground(beam)
        on_springs = is_at_the_ground is not False and not self.geometry.on_springs.isdisjoint(beam.points)
        if beam.has_springs or on_springs:
            return "The beam rests on springs"
        if is_at_the_ground is False:
            return ""
        if is_at_the_ground and not self.is_restrained:
            return "The beam is at the foundations, and the export shows no restraint there"
        # Where its level is not known, only a beam that is pressed up more than it is pressed down is on the soil.
        share = 0.25 if is_at_the_ground else 1.25
        is_pressed_up = _is_pressed_up(beam, share, []) and _is_pressed_up(beam, share, self._restraints_along(beam))
        return "The beam is pressed up along its length, as a foundation beam is" if is_pressed_up else ""

    def _restraints_along(self, beam: Beam) -> list[float]:
        """The distances along a beam of the restraints that lie on it."""
        if not (ends := ends_of(beam, self.geometry)):
            return []
        first, last = ends
        points = (self.geometry.points[name] for name in self.geometry.restrained if name in self.geometry.points)
        length = math.dist(first, last)
        return [math.dist(first, at) for at in points if math.dist(first, at) + math.dist(at, last) < length + 1]


def _is_pressed_up(beam: Beam, share: float, restraints: list[float]) -> bool:
    """Whether a beam has upward load in several places, of more than this `share` of its downward load.

    The reactions of the `restraints` at these distances along it do not count.
    """
    steps = [
        second.shear - first.shear
        for first, second in pairwise(beam.stations)
        if not any(first.x - TOUCHING <= x <= second.x + TOUCHING for x in restraints)
    ]
    upward = [step for step in steps if step > 0]
    return len(upward) > 1 and sum(upward) > share * (sum(upward) - sum(steps)) + 1
