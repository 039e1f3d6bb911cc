"""Working stress design, as in Section 429 of NSCP 2015. Any member may ask for it."""

from dataclasses import dataclass

import numpy as np
from numpy import maximum, rint, sqrt

from ..model import units as u
from ..model.batch import Array, Batch
from ..model.formula import Length, Number, Stress, formula
from ..model.topics import Topic
from .inputs import Materials


@dataclass(frozen=True)
class Allowable:
    """Allowable stresses: `concrete` as a fraction of f′c, and `steel` in MPa."""

    concrete: float
    steel: Array
    concrete_clause: Topic = Topic.WORKING_CONCRETE
    steel_clause: Topic = Topic.WORKING_STEEL


@formula("n_w", u.NUMBER, Topic.WORKING_RATIO)
def working_ratio(E_s: Stress, E_c: Stress) -> Array:
    """Modular ratio for working stresses."""
    return maximum(rint(E_s / E_c), 6)


@formula("n_w", u.NUMBER, Topic.WORKING_RATIO, "SI")
def normal_weight_ratio(E_s: Stress, f_c: Stress) -> Array:
    """Modular ratio for working stresses, as for normal-weight concrete."""
    return maximum(rint(E_s / (4700 * sqrt(f_c))), 6)


@formula("f'_s", u.HIGH_STRESS, Topic.WORKING_SECTION)
def compression_steel_stress(n: Number, sigma_c: Stress, kd: Length, d_c: Length) -> Array:
    """Stress in the compression steel, with a modular ratio of 2n."""
    return 2 * n * sigma_c * (kd - d_c) / kd


def modular_ratio(batch: Batch, materials: Materials) -> Array:
    """The modular ratio n of 429.6.4.

    Lightweight concrete takes the n of normal-weight concrete, unless Ec is given.
    """
    if batch.has("concrete.density") and not batch.has("concrete.Ec"):
        return normal_weight_ratio(materials.Es, batch["concrete.fc"])
    return working_ratio(materials.Es, materials.Ec)


def allowable_stresses(batch: Batch) -> Allowable:
    """The allowable stresses of 429.4: 0.45 f′c, and 140 MPa in the bars, or 170 MPa from Grade 420."""
    # Grade 420 bars are also sold as 414 MPa and as 60 ksi.
    return Allowable(0.45, np.where(batch["steel.fy"] >= 413, 170.0, 140.0))
