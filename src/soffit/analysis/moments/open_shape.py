"""The point loads that given moments could hide, where they leave the shape of the diagram open."""

import numpy as np

from ...mechanics.fitting import possible_point_loads, remainder
from ..loads.service import PointLoads
from .given import GivenMoments

# A shape that raises the moment by less than this fraction of the largest one is not worth a second check.
NEGLIGIBLE = 0.02


def hidden_point_loads(given: GivenMoments) -> PointLoads | None:
    """Point loads that would give the same moments, and the least favourable diagram between them.

    Their force is 0 on the rows where the member's own loads settle the shape. Returns None if no row can hide any.
    """
    if given.beam.batch.has("moments.total"):
        # A total is split in the ratio of the loads, so the loads give its shape.
        return None
    if given.stations is not None:
        return _between_stations(given)
    return _at_the_tip(given) if given.frame.overhang.any() else None


def _at_the_tip(given: GivenMoments) -> PointLoads:
    """The load at a cantilever's tip that would give the part of its root moment that its own loads do not."""
    loads = given.loads
    unexplained = np.array(
        [
            given.statical_of(given.dead()) - given.statical(loads.dead),
            given.statical_of(given.live()) - given.statical(loads.live),
        ]
    ).clip(min=0)
    has_midspan_moment = (given.values("dead")[1] != 0) & ((given.values("live")[1] != 0) | (unexplained[1] == 0))
    is_open = ~has_midspan_moment & (unexplained.sum(axis=0) > NEGLIGIBLE * given.free)
    dead, live = np.where(is_open, unexplained / given.length, 0)[:, None]
    tip = np.zeros_like(given.length) if given.root_is_right else given.length
    return PointLoads(tip[None], dead, live)


def _between_stations(given: GivenMoments) -> PointLoads | None:
    """One dead and one live point load in each interval, where the shear falls by more than the loads explain."""
    x = given.stations
    assert x is not None
    by_case = []
    added_moment = np.zeros_like(x[1:])
    for case, loading in (("dead", given.loads.dead), ("live", given.loads.live)):
        if (shears := given.shears(case)) is None:
            continue
        at, force = possible_point_loads(x, remainder(given.length, loading, x, given.values(case), shears))
        # Under a point load, the diagram rises twice as far above its chord as under the same load spread evenly.
        added_moment += np.nan_to_num(force * (at - x[:-1]) * (x[1:] - at) / (x[1:] - x[:-1]) / 2)
        no_force = np.zeros_like(force)
        by_case.append([at, force, no_force] if case == "dead" else [at, no_force, force])
    if not by_case:
        return None
    at, dead, live = np.concatenate(by_case, axis=1)
    is_open = added_moment.max(axis=0) > NEGLIGIBLE * np.abs(given.whole).max(axis=0)
    return PointLoads(at.clip(0, given.length), np.where(is_open, dead, 0), np.where(is_open, live, 0))
