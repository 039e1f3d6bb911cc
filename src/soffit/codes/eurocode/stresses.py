"""Stress limits by EN 1992-1-1, 7.2."""

from functools import partial

from ...model import units as u
from ...model.batch import Array, Batch
from ...model.formula import Constant, Stress, formula
from ...model.ledger import Ledger
from ...model.topics import Topic
from ..inputs import TensionFace


@formula("sigma_max", u.STRESS, Topic.STRESS_LIMITS)
def stress_limit(k: Constant, f: Stress) -> Array:
    """Stress limit."""
    return k * f


def check_stress_limits(batch: Batch, log: Ledger, face: TensionFace, exposure: str) -> None:
    """Check the concrete under the full and the quasi-permanent load, and the bars under the full load."""
    fck = batch["concrete.fc"]
    check = partial(log.check, clause=Topic.STRESS_LIMITS, section=face.name, rows=face.rows)

    aggressive = exposure.startswith(("XD", "XF", "XS"))
    limit = stress_limit.named(title="Limit on concrete stress")(batch["eurocode.k1"], fck)
    note = "" if aggressive else "this limit governs only in exposure classes XD, XF and XS"
    check("stress_concrete", "Concrete stress", face.fc, limit, u.STRESS, governs=aggressive, note=note)

    limit = stress_limit.named(title="Limit on sustained concrete stress")(batch["eurocode.k2"], fck)
    title = "Sustained concrete stress"
    note = "above this limit, creep is non-linear"
    check("stress_concrete_sustained", title, face.fc_sustained, limit, u.STRESS, governs=False, note=note)

    limit = stress_limit.named(title="Limit on steel stress")(batch["eurocode.k3"], batch["steel.fy"])
    check("stress_steel", "Steel stress", face.fs, limit, u.HIGH_STRESS)
