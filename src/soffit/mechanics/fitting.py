"""A moment diagram through moments that are given at stations. Arrays along the span are (stations, rows)."""

from typing import NamedTuple

import numpy as np

from ..model.batch import Array
from .bending import Diagram
from .frame import Frame
from .loading import RAMP, Loading, Term


class Remainder(NamedTuple):
    """The part of the given moments that the loads do not explain.

    `gap` is the length of each interval between stations, NaN for a step, and `slope` is the mean slope over it.
    """

    moment: Array
    shear: Array | None
    gap: Array
    slope: Array


def remainder(length: Array, loading: Loading, x: Array, moment: Array, shear: Array | None) -> Remainder:
    """The given moments and shears at the stations `x`, less those of the loading on a simple span."""
    gap = np.diff(x, axis=0)
    gap = np.where(gap > 1e-9 * length, gap, np.nan)
    rest = moment - loading.free_moment(length, x)
    slope = np.diff(rest, axis=0) / gap
    if shear is None:
        return Remainder(rest, None, gap, slope)
    # A shear that is given under a point load may be that on either side of it. The side is taken that leaves the
    # remainder smoother.
    reaction = loading.integral(length, 0) / length
    left, right = (shear - reaction + loading.integral(x + step * length, -1) for step in (-1e-7, 1e-7))
    missing = np.full_like(slope[:1], np.nan)
    before = np.concatenate([missing, slope])
    after = np.concatenate([slope, missing])
    expected = (np.where(np.isnan(before), after, before) + np.where(np.isnan(after), before, after)) / 2
    return Remainder(rest, np.where(np.abs(right - expected) < np.abs(left - expected), right, left), gap, slope)


def _agreed(first: Array, second: Array) -> Array:
    """The smaller of two estimates, or 0 if they differ in sign. An estimate that is NaN is ignored."""
    first, second = np.where(np.isnan(first), second, first), np.where(np.isnan(second), first, second)
    return np.where(first * second > 0, np.where(np.abs(first) < np.abs(second), first, second), 0)


def _line_loads(slope: Array, gap: Array) -> Array:
    """The line load on each interval that the bends at both its ends agree on, so that a point load is not smeared."""
    bends = 2 * (slope[:-1] - slope[1:]) / (gap[:-1] + gap[1:])
    beyond = (bends[1:2], bends[-2:-1]) if len(bends) > 1 else (np.full_like(gap[:1], np.nan),) * 2
    return _agreed(np.concatenate([beyond[0], bends]), np.concatenate([bends, beyond[1]]))


def _interval_curves(rest: Remainder) -> Array:
    """Each interval's moment and its three derivatives at its start, as (4, intervals, rows)."""
    gap = rest.gap
    if rest.shear is None:
        load = _line_loads(rest.slope, gap)
        growth = np.zeros_like(load)
        rise = rest.slope + load * gap / 2
    else:
        rise = rest.shear[:-1]
        growth = 6 * (2 * rest.slope - rest.shear[:-1] - rest.shear[1:]) / gap**2
        load = (rest.shear[:-1] - rest.shear[1:]) / gap - growth * gap / 2
    return np.nan_to_num([rest.moment[:-1], rise, -load, -growth])


def _carried(curve: Array, by: Array) -> Array:
    """A moment and its three derivatives, a distance `by` further along the same cubic."""
    moment, slope, bend, twist = curve
    return np.array(
        [
            moment + by * (slope + by * (bend / 2 + by * twist / 6)),
            slope + by * (bend + by * twist / 2),
            bend + by * twist,
            twist,
        ]
    )


def through_stations(frame: Frame, loading: Loading, x: Array, moment: Array, shear: Array | None) -> Diagram:
    """The diagram of the loads, with a smooth curve added in each interval so that it meets the moments and shears.

    Two stations at one position make a step. The outermost intervals carry on to the span's ends.
    """
    length = frame.length
    rest = remainder(length, loading, x, moment, shear)
    starts = _interval_curves(rest)
    steps = _carried(starts, np.nan_to_num(rest.gap))[:, :-1] - starts[:, 1:]
    left, reaction, bend, twist = _carried(starts[:, 0], -x[0])
    terms = [Term(kind, size, at) for kind, sizes in enumerate(steps) for size, at in zip(sizes, x[1:-1], strict=True)]
    terms.append(Term(RAMP, -twist, 0 * length))
    added = Loading(-bend, tuple(term for term in terms if term.size.any()))
    right = left + reaction * length - added.integral(length, 0)
    return Diagram(frame, loading + added, np.ones((1, len(length))), left[None], right[None])


def possible_point_loads(x: Array, rest: Remainder) -> tuple[Array, Array]:
    """The position and the force of the one point load in each interval that would explain its fall in shear.

    That gives the highest diagram that the stations allow. The force is 0 where no downward load could do so.
    """
    assert rest.shear is not None
    force = rest.shear[:-1] - rest.shear[1:]
    fraction = (rest.slope - rest.shear[1:]) / force
    is_possible = (force > 0) & (fraction > 0) & (fraction < 1)
    return x[:-1] + np.where(is_possible, fraction * rest.gap, 0), np.where(is_possible, force, 0)
