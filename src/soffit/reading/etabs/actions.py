"""What a span's forces mean beyond its bending: its torque, its factored envelope, and the forces that hold it."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ...codes import CODES
from ...model import units as u
from .cases import Cases
from .frame import Beam, Hold
from .stations import Station

# The axial forces that may be ignored in service. These limits are Soffit's own. The compression is a fraction of
# fc Ag. The tension is a fraction of √fc Ag, and is about a tenth of the force that cracks the section.
COMPRESSION = 0.05
TENSION = 0.06
# Factored forces may be this many times as large.
FACTORED = 2
# Bending about the weak axis may be ignored up to the larger of two stresses: this fraction of √fc, and this fraction
# of the stress about the strong axis.
WEAK_AXIS = (0.1, 0.2)
# A beam is turned if its axes are at more than this many degrees.
TURNED = 5
# A torque is only rounding error if it is less than this fraction of √fc Acp²/pcp, or 1% of the cracking torque.
TRACE_OF_TORQUE = 0.0033
_LOADS = ("dead", "live", "wind", "earthquake")
# Gravity has one direction, but wind and earthquake have both.
_OPPOSITE = np.array([[-1], [-1], [1], [1]])


class Concrete(NamedTuple):
    """A span's width, depth and concrete strength."""

    b: float
    h: float
    fc: float


Columns = dict[str, tuple[float, ...]]


def columns_of(beam: Beam) -> Columns:
    """A beam's stations as a column for each field of `Station`."""
    return dict(zip(Station._fields, zip(*beam.stations, strict=True), strict=True))


def _largest(values: tuple[float, ...]) -> float:
    return max(max(values), -min(values))


def _hold_for_weak_axis(beam: Beam, forces: Columns, concrete: Concrete, system: u.System) -> Iterator[Hold]:
    b, h, fc = concrete
    for name, factor in (("weak_moment", 1), ("factored_weak_moment", FACTORED)):
        weak = _largest(forces[name])
        if weak * 6 / (h * b**2) <= factor * WEAK_AXIS[0] * math.sqrt(fc):
            continue
        strong = max(abs(station.moment) for station in beam.stations)
        if factor > 1:
            strong = max(1.4 * strong, _largest(forces["factored_max"]), _largest(forces["factored_min"]))
        if weak / b > WEAK_AXIS[1] * strong / h:
            reason = f"bending about the weak axis is not checked, and M2 is {u.MOMENT.show(weak, system, 3)}"
            yield Hold(f'{reason}: --ignore "weak axis" releases this hold', "weak axis", is_of_strength=factor > 1)
            return


def holds_for_forces(beam: Beam, forces: Columns, concrete: Concrete, system: u.System) -> Iterator[Hold]:
    """The holds for the forces that Soffit does not check: axial force, and bending about the weak axis."""
    b, h, fc = concrete
    if abs(beam.angle) > TURNED:
        yield Hold(
            "the beam is turned about its own axis, so it does not bend as its section is drawn: check it by hand"
        )
    yield from _hold_for_weak_axis(beam, forces, concrete, system)

    in_service = [*forces["dead_axial"], *map(sum, zip(forces["dead_axial"], forces["live_axial"], strict=True))]
    for name, force, factored, limit in (
        ("tension", max(in_service), max(forces["factored_tension"]), TENSION * math.sqrt(fc) * b * h),
        ("compression", -min(in_service), max(forces["factored_compression"]), COMPRESSION * fc * b * h),
    ):
        release = "--ignore axial releases this hold"
        if force > limit:
            amounts = f"{u.FORCE.show(force, system, 3)} is over {u.FORCE.show(limit, system, 3)}"
            yield Hold(f"axial force is not checked, and the {name} of {amounts}: {release}", "axial")
        elif factored > FACTORED * limit:
            reason = f"axial force is not checked, and the factored {name} is too large to ignore: {release}"
            yield Hold(reason, "axial", is_of_strength=True)


@cache
def _lateral_factors(code: str) -> np.ndarray:
    """The code's combinations with wind or earthquake, each as its factors on D, L, W and E."""
    rows = set()
    for combination in CODES[code].strength.lateral_combinations():
        for loads in product(*[term.items() for term in combination]):
            # The factor f1 on live load is taken as 1, which is the larger of its two values.
            factors = {symbol: 1.0 if isinstance(factor, str) else float(factor) for symbol, factor in loads}
            if factors.keys() & {"W", "E"}:
                rows.add(tuple(factors.get(symbol, 0.0) for symbol in "DLWE"))
    return np.array(sorted(rows))


def lateral_hold(cases: Cases, code: str) -> Hold | None:
    """The hold on strength if the model's wind or earthquake cannot be combined under this code."""
    if not cases.lateral or len(_lateral_factors(code)):
        return None
    reason = (
        "the model's wind or earthquake is in no combination that was exported, and Soffit has none for this code: "
        "export the combinations for strength, or name those to use with --strength"
    )
    return Hold(reason, is_of_strength=True)


def with_lateral_loads(forces: Columns, cases: Cases, code: str) -> Columns:
    """The forces, with the code's combinations of the model's wind and earthquake added to their factored envelope."""
    factors = _lateral_factors(code)
    if not cases.lateral or not len(factors):
        return forces
    # As (loads, moments and shears and torques at the stations). Live load acts only where it makes things worse.
    loads = np.array([forces[load] + forces[f"{load}_shear"] + forces[f"{load}_torque"] for load in _LOADS])
    loads[2:] = np.abs(loads[2:])
    opposite = loads * _OPPOSITE
    loads[1] = np.maximum(loads[1], 0)
    opposite[1] = np.maximum(opposite[1], 0)
    # The maxima in one direction and in the other, each as (moment, shear and torque; stations).
    highest = (factors @ loads).max(axis=0).reshape(3, -1)
    lowest = (factors @ opposite).max(axis=0).reshape(3, -1)
    sagging, hogging, (shear, torque) = highest[0], -lowest[0], np.maximum(highest[1:], lowest[1:]).tolist()
    envelope = {"factored_max": sagging.tolist(), "factored_min": hogging.tolist()}
    envelope |= {"factored_shear": shear, "factored_torque": torque}
    if not cases.strength:
        return forces | {name: tuple(values) for name, values in envelope.items()}
    return forces | {
        name: tuple(map(min if name == "factored_min" else max, values, forces[name]))
        for name, values in envelope.items()
    }


def torques(forces: Columns, concrete: Concrete) -> dict[str, float]:
    """A span's largest torques, by the keys of `loads.torsion`. It is empty if there is only a trace of torque."""
    b, h, fc = concrete
    largest = {name: _largest(forces[f"{name}_torque"]) for name in ("dead", "live", "factored")}
    factored = max(1.6 * (largest["dead"] + largest["live"]), largest["factored"])
    is_trace = factored < TRACE_OF_TORQUE * math.sqrt(fc) * (b * h) ** 2 / (2 * (b + h))
    return {} if is_trace else largest
