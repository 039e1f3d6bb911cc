"""One member's factored moments and shears along each span, with the resistance, as columns of numbers."""

import numpy as np

from ..analysis.sections.along import StrengthAlong
from ..checks.shear import shear_at
from ..model.batch import Array
from ..model.formula import recording
from ..model.units import KILONEWTON_METRE


def _stations(along: StrengthAlong) -> Array:
    """Every other station, and one on each side of each point where the bars or the stirrups change."""
    length = along.beam.layout.length
    places = along.shear_places
    changes = np.concatenate([np.array([places.left.reach, length - places.right.reach]), *along.beam.bars.marks])
    changes = np.concatenate([changes, np.array(along.beam.bars.hogging_zones(*along.hogs)), *along.source.marks])
    even = np.linspace(0, 1, 49)[:, None] * length
    x = np.concatenate([even, np.array(along.faces), changes - 1e-5 * length, changes + 1e-5 * length])
    return np.sort(np.clip(x, 0, length), axis=0)


def strength_envelopes(along: StrengthAlong) -> list[dict[str, list[float]]]:
    """For each span, the columns `x` in mm, the moments in kN·m and the shears in kN. All are magnitudes.

    Between a support and its critical section for shear, the shear is that at the critical section.
    """
    beam = along.beam
    places = along.shear_places
    with np.errstate(all="ignore"), recording(None):
        x = _stations(along)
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
        checked_at = np.clip(x, places.left.critical, places.right.critical)
        shears = [shear_at(beam, along.loads, places.at(position)) for position in checked_at]
    columns["shear"] = np.array([shear.demand.value for shear in shears]) / 1e3
    columns["shear_resistance"] = np.array([shear.strength.resistance for shear in shears]) / 1e3
    by_span = []
    for span in range(beam.batch.spans):
        _, distinct = np.unique(x[:, span], return_index=True)
        by_span.append({name: values[distinct, span].tolist() for name, values in columns.items()})
    return by_span
