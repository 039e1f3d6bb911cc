"""The forces at the stations along a beam, and the ways of cutting and turning such a list."""

from itertools import pairwise
from typing import NamedTuple

# Stations that are within this many mm of a point are at that point.
NEAR = 5.0


class Station(NamedTuple):
    """The forces at a distance `x` from the start of a beam.

    Moments are sagging positive, shears are positive where the moment rises, and axial forces are tension positive.
    """

    x: float
    dead: float
    live: float
    dead_shear: float
    live_shear: float
    dead_torque: float = 0
    live_torque: float = 0
    dead_axial: float = 0
    live_axial: float = 0
    # The moment about the weak axis, under dead and live load.
    weak_moment: float = 0
    # The envelope of the model's combinations. All but the two moments are magnitudes.
    factored_max: float = 0
    factored_min: float = 0
    factored_shear: float = 0
    factored_torque: float = 0
    factored_tension: float = 0
    factored_compression: float = 0
    factored_weak_moment: float = 0
    # The largest magnitudes under the cases of wind and of earthquake that are in none of those combinations.
    wind: float = 0
    wind_shear: float = 0
    wind_torque: float = 0
    earthquake: float = 0
    earthquake_shear: float = 0
    earthquake_torque: float = 0

    @property
    def moment(self) -> float:
        """The moment under dead and live load."""
        return self.dead + self.live

    @property
    def shear(self) -> float:
        """The shear under dead and live load."""
        return self.dead_shear + self.live_shear


_MOMENTS = ("dead", "live", "factored_max", "factored_min", "wind", "earthquake")


def shifted(stations: list[Station], distance: float) -> list[Station]:
    """The stations, measured from a point that is this `distance` before the start of their beam."""
    return [Station(max(station.x + distance, 0), *station[1:]) for station in stations]


def turned(stations: list[Station], length: float) -> list[Station]:
    """The stations, measured from the other end of their beam."""
    return [
        station._replace(x=length - station.x, dead_shear=-station.dead_shear, live_shear=-station.live_shear)
        for station in reversed(stations)
    ]


def with_slopes(stations: list[Station]) -> list[Station]:
    """The stations of a table that has no shears, each with the slope of the moment after it as its shear."""
    slopes = [[(b.moment - a.moment) / (b.x - a.x)] if b.x > a.x else [] for a, b in pairwise(stations)]
    beside = zip(stations, [[], *slopes], [*slopes, []], strict=True)
    return [station._replace(dead_shear=[*after, *before, 0.0][0]) for station, before, after in beside]


def cut_at(stations: list[Station], x: float) -> tuple[list[Station], list[Station]]:
    """The stations before and after a support at `x`. If it lies among the stations, each side gets one at it."""
    before = [station for station in stations if station.x < x - NEAR]
    after = [station for station in stations if station.x > x + NEAR]
    # An export rounds its stations.
    there = [station._replace(x=x) for station in stations[len(before) : len(stations) - len(after)]]
    if not before or not after:
        return (before + there[:1], []) if before else ([], there[-1:] + after)
    if len(there) > 1:
        return [*before, there[0]], [there[-1], *after]
    left = _carried_to(x, before[::-1])
    right = _carried_to(x, after)
    if there:
        # One station has the moments of both sides, but the shears of only one.
        moments = {name: getattr(there[0], name) for name in _MOMENTS}
        is_left = abs(there[0].shear - left.shear) < abs(there[0].shear - right.shear)
        left = there[0] if is_left else left._replace(**moments)
        right = right._replace(**moments) if is_left else there[0]
    return [*before, left], [right, *after]


def _carried_to(x: float, stations: list[Station]) -> Station:
    """The forces at `x`, carried on from these `stations`, which are in order from the nearest."""
    nearest = stations[0]
    further = next((station for station in stations if abs(station.x - nearest.x) > NEAR), None)
    step = x - nearest.x
    station = nearest._replace(x=x)
    if further:
        fraction = step / (nearest.x - further.x)
        station = Station(*[near + fraction * (near - far) for near, far in zip(nearest, further, strict=True)])
    dead = nearest.dead + step * (nearest.dead_shear + station.dead_shear) / 2
    live = nearest.live + step * (nearest.live_shear + station.live_shear) / 2
    highest, lowest = max(station.factored_max, station.factored_min), min(station.factored_max, station.factored_min)
    return station._replace(dead=dead, live=live, factored_max=highest, factored_min=lowest)
