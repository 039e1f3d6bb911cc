"""A moment diagram through moments given at stations, each array (stations, rows)."""

import numpy as np

from ..model.batch import Array
from .bending import Diagram
from .frame import Frame
from .loading import RAMP, Loading, Term


def _agreed(first: Array, second: Array) -> Array:
    """The smaller of two estimates, or 0 if they differ in sign. An estimate that is NaN is ignored."""
    first, second = np.where(np.isnan(first), second, first), np.where(np.isnan(second), first, second)
    return np.where(first * second > 0, np.where(np.abs(first) < np.abs(second), first, second), 0)


def _line_loads(slope: Array, gap: Array) -> Array:
    """The line load on each interval that the bends at both its ends agree on, so that a point load is not smeared."""
    bends = 2 * (slope[:-1] - slope[1:]) / (gap[:-1] + gap[1:])
    beyond = (bends[1:2], bends[-2:-1]) if len(bends) > 1 else (np.full_like(gap[:1], np.nan),) * 2
    return _agreed(np.concatenate([beyond[0], bends]), np.concatenate([bends, beyond[1]]))


def through_stations(frame: Frame, loading: Loading, x: Array, moment: Array, shear: Array | None) -> Diagram:
    """Between stations the diagram follows the shears; or else the loads' shape, and what bend is left over.

    Two stations at one place make a step. The outermost intervals carry on to the span's ends.
    """
    length, gap = frame.length, np.diff(x, axis=0)
    gap = np.where(gap > 1e-9 * length, gap, np.nan)
    if shear is not None:
        loading = Loading(0 * length)
    rest = moment - loading.free_moment(length, x)
    slope = np.diff(rest, axis=0) / gap
    if shear is None:
        load, growth = _line_loads(slope, gap), 0 * slope
        rise = slope + load * gap / 2
    else:
        rise, growth = shear[:-1], 6 * (2 * slope - shear[:-1] - shear[1:]) / gap**2
        load = (shear[:-1] - shear[1:]) / gap - growth * gap / 2
    # An interval's moment and its three derivatives, at its start.
    starts = np.nan_to_num([rest[:-1], rise, -load, -growth])

    def carried(values: Array, by: Array) -> Array:
        m, v, w, g = values
        return np.array([m + by * (v + by * (w / 2 + by * g / 6)), v + by * (w + by * g / 2), w + by * g, g])

    steps = carried(starts, np.nan_to_num(gap))[:, :-1] - starts[:, 1:]
    left, reaction, bend, twist = carried(starts[:, 0], -x[0])
    terms = [Term(kind, size, at) for kind, sizes in enumerate(steps) for size, at in zip(sizes, x[1:-1], strict=True)]
    terms.append(Term(RAMP, -twist, 0 * length))
    added = Loading(-bend, tuple(term for term in terms if term.size.any()))
    right = left + reaction * length - added.integral(length, 0)
    return Diagram(frame, loading + added, np.ones((1, len(length))), left[None], right[None])
