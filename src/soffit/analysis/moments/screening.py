"""Given moments that are impossible, unusual, or too few to check a span by."""

import numpy as np

from ...model import units as u
from ...model.batch import Array, Mask, anywhere
from ...model.ledger import Text
from ...model.tolerance import is_above
from ...model.topics import Topic
from .given import GivenMoments

STATICS_TOLERANCE = 0.05
# Moments cannot include their loads if those give this multiple of their free moment.
LOADS_LEFT_OUT = 1.35
# A point load may be this fraction of the span from its step in the shears, which may be measured from a face.
NEAR_THE_LOAD = 0.06
# As fractions of the span: the maximum distance from an end to the nearest station, and between two stations.
END_GAP = 0.15
STATION_GAP = 0.51
_SIGNS = "moments are sagging positive, so hogging moments at supports are negative"


def screen(given: GivenMoments) -> None:
    """Record an error, a hold or a warning for each thing that is wrong with the given moments."""
    if given.beam.batch.has("moments.total"):
        _refuse_unsplit(given)
    _screen_signs(given, _compare_with_statics(given))
    if given.stations is not None:
        _screen_stations(given, given.stations)
        for case in ("dead", "live"):
            _screen_shears(given, given.stations, case)
            _screen_point_loads(given, given.stations, case)


def _hold(given: GivenMoments, reason: Text, rows: Mask) -> None:
    given.beam.log.skip("given_moments", "Given moments", reason, Topic.INPUT, rows=rows)


def _refuse_unsplit(given: GivenMoments) -> None:
    """A total moment needs loads, to be split into dead and live."""
    batch = given.beam.batch
    log = given.beam.log
    loads = batch.choices.spans[0].loads
    if not (batch.has("loads.dead") or batch.has("loads.live") or loads.point or loads.partial):
        text = "there are no loads to split the total by: give [loads], or give moments.dead and moments.live"
        log.refuse(given.key, text)
    statical = given.statical(given.loads.dead) + given.statical(given.loads.live)
    text = "the loads are zero, so the total cannot be split: give moments.dead and moments.live"
    log.refuse(given.key, text, statical <= 0)


def _compare_with_statics(given: GivenMoments) -> Mask | None:
    """Warn where the moments do not agree with the loads, and return those rows. Returns None if there are no loads."""
    batch = given.beam.batch
    log = given.beam.log

    def differs(subject: str, from_moments: Array, from_loads: Array) -> Mask:
        def text(row: int) -> str:
            return (
                f"The given {subject} differ from statics by over 5%: their free moment is "
                f"{log.show(from_moments[row], u.MOMENT)}, and the loads give {log.show(from_loads[row], u.MOMENT)}."
            )

        rows = np.abs(from_moments - from_loads) > STATICS_TOLERANCE * from_loads
        log.warn(text, rows)
        return rows

    dead = given.statical(given.loads.dead)
    live = given.statical(given.loads.live)
    if batch.has("moments.total"):
        _hold_if_left_out(given, "load", dead + live, given.free)
        return differs("moments", given.free, dead + live)
    _hold_for_loads_left_out(given, dead, live)
    differences = []
    if batch.has("loads.dead"):
        differences.append(differs("dead moments", given.statical_of(given.dead()), dead))
    if batch.has("loads.live"):
        differences.append(differs("live moments", given.statical_of(given.live()), live))
    return anywhere(np.array(differences)) if differences else None


def _hold_for_loads_left_out(given: GivenMoments, dead: Array, live: Array) -> None:
    """Loads are not added to dead and live moments. `dead` and `live` are the free moments of the loads."""
    batch = given.beam.batch
    loads = batch.choices.spans[0].loads
    are_local = bool(loads.point or loads.partial)
    for case, from_loads, moments in (("dead", dead, given.dead), ("live", live, given.live)):
        if not getattr(batch.choices.moments, case):
            continue
        if not batch.has(f"loads.{case}"):
            text = (
                f"point and partial loads are not added to given moments: to show that the {case} moments include "
                f"them, give the uniform load that they were found with, as loads.{case}"
            )
            _hold(given, text, _has_local_load(given, case))
        if are_local or batch.has(f"loads.{case}"):
            _hold_if_left_out(given, f"{case} load", from_loads, given.statical_of(moments()))


def _has_local_load(given: GivenMoments, case: str) -> Mask:
    """The rows that have a "dead" or a "live" point load or partial load."""
    points, partials = given.loads.points, given.loads.partials
    sizes = getattr(points, case), getattr(partials, case), getattr(partials, f"{case}_end")
    return (np.nan_to_num(np.concatenate(sizes)) != 0).any(axis=0)


def _hold_if_left_out(given: GivenMoments, load: str, from_loads: Array, from_moments: Array) -> None:
    # Hogging moments may be those at the faces of the supports, and then have the free moment of the clear span.
    at_faces = (1 + STATICS_TOLERANCE) * (given.length / given.beam.layout.clear) ** 2
    allowed = np.maximum(LOADS_LEFT_OUT, np.where(given.whole[[0, -1]].min(axis=0) < 0, at_faces, 0))
    text = f"the {load} is more than the given moments include, and is not added to them: correct one of them"
    _hold(given, text, (from_loads > 0) & (from_loads > allowed * from_moments))


def _screen_signs(given: GivenMoments, off_statics: Mask | None) -> None:
    """Moments with reversed signs are an error. Moments that are only unusual get a warning."""
    log = given.beam.log
    left = given.whole[0]
    right = given.whole[-1]
    if given.frame.overhang.any():
        root, tip = (right, left) if given.root_is_right else (left, right)
        log.refuse(given.key, f"the root does not hog: {_SIGNS}", root >= 0)
        log.refuse(given.key, "the free end hogs more than the root: give the moments from left to right", tip < root)
        return
    largest = np.abs(given.whole).max(axis=0)
    no_end_hogs = np.minimum(left, right) >= 0
    log.refuse(given.key, f"these moments cannot come from downward load: {_SIGNS}", no_end_hogs & (given.free <= 0))
    upward = np.minimum(given.statical_of(given.dead()), given.statical_of(given.live())) < -0.01 * largest
    log.warn("Some of the given moments are those of upward load on the span: check their signs.", upward)
    log.warn("The given moments sag at an end: check their signs.", np.maximum(left, right) > 0.25 * largest)
    if given.beam.batch.choices.supports == "simple":
        return
    log.warn("Neither end hogs under the given moments, so neither end restrains the span.", no_end_hogs)
    doubtful = no_end_hogs & (np.maximum(left, right) > 0.5 * largest)
    if off_statics is None:
        advice = 'if the ends really do sag, give the loads too, or set supports = "simple"'
        _hold(given, f"no end hogs, but {_SIGNS}; {advice}", doubtful)
    else:
        text = f"no end hogs, and the moments do not agree with the loads: {_SIGNS}"
        log.refuse(given.key, text, doubtful & off_statics)


def _screen_stations(given: GivenMoments, x: Array) -> None:
    batch = given.beam.batch
    log = given.beam.log
    length = given.length
    log.refuse("moments.at", "a station lies off the span: measure it from the left end", is_above(x[-1], length))
    end_gap = np.maximum(x[0], length - x[-1])
    stops_short = (end_gap > END_GAP * length) & ~given.covers_clear_span
    _hold(given, "the stations stop short of a support, so its moment is not known: give a station there", stops_short)
    text = "The outermost stations are taken as the supports' faces. If the faces are further apart, give clear_span."
    log.warn(text, ~given.beam.supports.has_faces & ~stops_short & (end_gap > END_GAP / 2 * length))
    (span,) = batch.choices.spans
    is_bearing = np.array([[span.left.monolithic is False], [span.right.monolithic is False]])
    misses_centre = is_bearing & (np.array([x[0], length - x[-1]]) > 1) & (given.whole[[0, -1]] < 0)
    text = (
        "a support that is not monolithic is checked at its centre, but the stations stop short: give a station there"
    )
    _hold(given, text, anywhere(misses_centre))
    moments = batch.choices.moments
    if not moments.dead_shear or (moments.live and not moments.live_shear):
        too_far_apart = np.diff(x, axis=0).max(axis=0) > STATION_GAP * length
        _hold(given, "over half of the span has no station: give a station there", too_far_apart)


def _screen_shears(given: GivenMoments, x: Array, case: str) -> None:
    """Between two stations, the moment must change at a rate that lies between their two shears."""
    shears = given.shears(case)
    if shears is None:
        return
    moments = given.values(case)
    gap = np.diff(x, axis=0)
    from_mean_shear = np.abs(np.diff(moments, axis=0) - gap * (shears[:-1] + shears[1:]) / 2)
    excess = from_mean_shear - gap * np.abs(np.diff(shears, axis=0)) / 2
    # 0.01 kN·m allows for the rounding of small moments.
    allowed = STATICS_TOLERANCE * np.abs(moments).max(axis=0) + 1e4
    text = f"moments.{case}_shear does not agree with the moments: check its unit, or remove it"
    _hold(given, text, anywhere((gap > 0) & (excess > allowed)))


def _screen_point_loads(given: GivenMoments, x: Array, case: str) -> None:
    """Near each point load, the given shear must fall by at least the loads that are stated there."""
    shears = given.shears(case)
    if shears is None:
        return
    points = given.loads.points
    forces = np.nan_to_num(getattr(points, case))
    spread = given.loads.spread[case].line if given.beam.batch.has(f"loads.{case}") else 0
    near = NEAR_THE_LOAD * given.length
    ends = given.beam.batch.choices.ends
    # Beyond a free end there is no shear. A load at a support need not show.
    first = np.where(ends[0] == "free", -np.inf, x[0])
    last = np.where(ends[1] == "free", np.inf, x[-1])
    x = np.concatenate([first[None], x, last[None]])
    shears = np.concatenate([shears[:1] * (ends[0] != "free"), shears, shears[-1:] * (ends[1] != "free")])
    text = f"moments.{case}_shear does not show a point load, which is not added to given forces: correct one of them"
    for at, force in zip(points.at, forces, strict=True):
        is_near = (x[:-1] <= at + near) & (x[1:] >= at - near)
        fall = (-np.diff(shears, axis=0) * is_near).sum(axis=0)
        length = (np.diff(np.clip(x, 0, given.length), axis=0) * is_near).sum(axis=0)
        beside = (forces * (np.abs(points.at - at) <= near) * (first < points.at) * (points.at < last)).sum(axis=0)
        stated = (1 - 2 * STATICS_TOLERANCE) * (beside + spread * length)
        _hold(given, text, (force > 0) & (first + near < at) & (at < last - near) & (fall < stated))
