"""Axial force and torsion, which are not checked: how much of each keeps a member from passing."""

import math

from ..codes.common import factored_torsion, threshold_torsion
from ..model import units as u

# The compression that may be ignored, as a fraction of fc Ag.
COMPRESSION = 0.05
# The tension that may be ignored, as a fraction of √fc Ag. It is about a tenth of the force that cracks the section.
TENSION = 0.06


def axial_doubt(minimum: float, maximum: float, area: float, fc: float, system: u.System) -> str:
    """Why a member's axial force keeps it from passing; empty if the force is small enough to ignore.

    `minimum` and `maximum` are the extremes of the service force in N, tension positive.
    """
    for name, force, stress in (
        ("tension", maximum, TENSION * math.sqrt(fc)),
        ("compression", -minimum, COMPRESSION * fc),
    ):
        if force > stress * area:
            amounts = f"{u.FORCE.show(force, system, 3)} is over {u.FORCE.show(stress * area, system, 3)}"
            return f"axial force is not checked, and the {name} of {amounts}: --ignore axial releases this hold"
    return ""


def torsion_doubt(dead: float, live: float, b: float, h: float, fc: float, system: u.System) -> str:
    """Why a member's dead and live torques, in N·mm, keep it from passing; empty if they are small enough to ignore."""
    torsion = factored_torsion(dead, live)
    threshold = threshold_torsion(b, h, fc)
    if torsion <= threshold:
        return ""
    amounts = f"{u.MOMENT.show(torsion, system, 3)} is over {u.MOMENT.show(threshold, system, 3)}"
    return f"torsion is not checked, and the factored torque of {amounts}: --ignore torsion releases this hold"
