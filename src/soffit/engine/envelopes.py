"""One member's factored moments and shears along each span, with the resistance, as columns of numbers."""

import numpy as np

from ..analysis.sections.along import StrengthAlong
from ..checks.shear import shear_at
from ..model.batch import Array
from ..model.formula import recording
from ..model.units import KILONEWTON_METRE

_INTERVALS = 48


def _stations(along: StrengthAlong, intervals: int) -> Array:
    """Evenly spaced stations, and one on each side of each point where the bars, the stirrups or the loads change."""
    length = along.beam.layout.length
    places = along.shear_places
    changes = np.concatenate([np.array([places.left.reach, length - places.right.reach]), *along.beam.bars.marks])
    changes = np.concatenate([changes, np.array(along.zones["top"]), *along.source.marks])
    even = np.linspace(0, 1, intervals + 1)[:, None] * length
    at_supports = np.array([*along.faces, places.left.critical, places.right.critical])
    x = np.concatenate([even, at_supports, changes - 1e-5 * length, changes + 1e-5 * length])
    return np.sort(np.clip(x, 0, length), axis=0)


def _shears(along: StrengthAlong, x: Array) -> tuple[Array, Array]:
    """The factored shear and the resistance at each station."""
    places = along.shear_places
    distinct, station = np.unique(np.clip(x, places.left.critical, places.right.critical), axis=0, return_inverse=True)
    shears = [shear_at(along.beam, along.loads, places.at(position)) for position in distinct]
    demand = np.array([shear.demand.value for shear in shears])
    return demand[station.ravel()], np.array([shear.strength.resistance for shear in shears])[station.ravel()]


def strength_envelopes(along: StrengthAlong, shear_intervals: int = _INTERVALS) -> list[dict[str, list[float]]]:
    """For each span, the columns `x` in mm, the moments in kN·m and the shears in kN. All are magnitudes.

    Between a support and its critical section for shear, the shear is that at the critical section. Shears take
    long to find, so they may have fewer intervals, between which they are interpolated.
    """
    beam = along.beam
    with np.errstate(all="ignore"), recording(None):
        x = _stations(along, _INTERVALS)
        columns = {"x": x}
        for name, side, moment in zip(
            ("sagging", "hogging"), ("bottom", "top"), along.loads.moment_envelopes(x), strict=True
        ):
            resistance = np.zeros_like(x)
            for start, end, section in along.stretches(side):
                resistance = np.where((x >= start) & (x <= end) & (end > start), section.resistance, resistance)
            # A moment under 1 N·mm is only the rounding error at a pin.
            columns[name] = np.where(moment > 1, moment, 0) / KILONEWTON_METRE
            columns[f"{name}_resistance"] = resistance / KILONEWTON_METRE
        sheared_at = _stations(along, shear_intervals)
        shears = dict(zip(("shear", "shear_resistance"), _shears(along, sheared_at), strict=True))
    by_span = []
    for span in range(beam.batch.spans):
        positions, distinct = np.unique(x[:, span], return_index=True)
        by_span.append({name: values[distinct, span].tolist() for name, values in columns.items()})
        for name, values in shears.items():
            by_span[-1][name] = (np.interp(positions, sheared_at[:, span], values[:, span]) / 1e3).tolist()
    return by_span
