"""Flexure and shear by KDS 14 20 20 and 14 20 22, which have ACI 318's form."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy import maximum, minimum

from ...mechanics.flexure import StressBlock
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import Length, Moment, Stress, called, formula, given
from ...model.topics import TORSION_TOPICS, Topic
from ..combinations import Combination, korean
from ..inputs import Materials
from .aci import AciStrength, ShearConstants
from .rules import BentSection, Limit, ShearedSection, block_stress, has_spare_third, maximum_spacing, slab_steel

# KDS 14 20 20 Table 4.1-2: η and β1 at each fck.
_STRENGTHS = (40, 50, 60, 70, 80, 90)
_ETA = (1.00, 0.97, 0.95, 0.91, 0.87, 0.84)
_BETA = (0.80, 0.80, 0.76, 0.74, 0.72, 0.70)
_SHEAR = ShearConstants(
    concrete=1 / 6,
    minimum_root=0.0625,
    minimum_floor=0.35,
    max_fc=8.4**2,
    max_fyt=500,
    max_spacing=600,
    shallow_depth=250,
    shallow_depth_with_slab=np.inf,
)


@formula("eps_cu", u.STRAIN, Topic.STRESS_BLOCK, "SI")
def crushing_strain(f_c: Stress) -> Array:
    """Crushing strain."""
    return minimum(0.0033, 0.0033 - (f_c - 40) / 100000)


@formula("M_min", u.MOMENT, Topic.MINIMUM_STEEL)
def minimum_moment(M_cr: Moment) -> Array:
    """Minimum design moment strength."""
    return 1.2 * M_cr


@formula("V_s,max", u.FORCE, Topic.MAXIMUM_SHEAR, "SI")
def strut_limit(f_c: Stress, b_w: Length, d: Length) -> Array:
    """Maximum shear strength of the stirrups."""
    return 0.2 * (1 - f_c / 250) * f_c * b_w * d


def shrinkage_ratio(fy: Array, h: Array) -> Array:
    """The ratio of shrinkage and temperature steel, by grade and up to 1800 mm²/m (KDS 14 20 50, 4.6.2)."""
    return minimum(maximum(0.002 * minimum(400 / fy, 1), 0.0014), 1.8 / h)


@dataclass(frozen=True)
class KdsStrength(AciStrength):
    """The Korean strength rules. Whatever is not given here is the same as in ACI 318M-14."""

    key = "KDS 14 20 20"
    max_phi = 0.85

    def _combinations(self) -> list[Combination]:
        """KDS 14 20 10, 4.2.2."""
        return korean()

    def reference_combinations(self) -> dict[str, list[Combination]]:
        """There are none."""
        return {}

    def not_covered(self, batch: Batch, materials: Materials) -> Iterator[tuple[str, Mask]]:
        """Concrete that is stronger than the table of the stress block."""
        yield "above 90 MPa, KDS 14 20 20 needs tests to find the stress block", batch["concrete.fc"] > 90

    def block(self, batch: Batch, materials: Materials) -> StressBlock:
        """η 0.85 fck over β1 c, with fy up to 600 MPa (KDS 14 20 20, 4.1.1)."""
        fc = batch["concrete.fc"]
        eta = given("eta", np.interp(fc, _STRENGTHS, _ETA), u.NUMBER, "Factor on 0.85 fck", Topic.STRESS_BLOCK)
        beta_1 = np.interp(fc, _STRENGTHS, _BETA)
        given("beta_1", beta_1, u.NUMBER, "Stress block depth factor", Topic.STRESS_BLOCK)
        fy = called("f_y", minimum(batch["steel.fy"], 600))
        return StressBlock(block_stress(0.85 * eta, fc), beta_1, crushing_strain(fc), fy, materials.Es)

    def _strain_limits(self, block: StressBlock, yield_strain: Array) -> tuple[Array, Array]:
        high_grade = block.fy > 400
        return np.where(high_grade, 2.5 * yield_strain, 0.005), np.where(high_grade, 2 * yield_strain, 0.004)

    def minimum_steel(self, batch: Batch, materials: Materials, section: BentSection, resistance: Array) -> Limit:
        """For a slab, a ratio by grade, up to 1800 mm²/m (KDS 14 20 50, 4.6.2). For a beam, φMn ≥ 1.2 Mcr."""
        if batch.choices.is_slab:
            limit = slab_steel(shrinkage_ratio(batch["steel.fy"], section.h), section.b, section.h)
            return Limit(section.area, limit, u.AREA, is_minimum=True)
        return Limit(
            resistance,
            minimum_moment(section.Mcr),
            u.MOMENT,
            is_minimum=True,
            note="the design moment strength is compared with 1.2 Mcr",
            waived=has_spare_third(section, resistance),
        )

    def slab_spacing(self, batch: Batch, h: Array, at_peak: bool) -> Array:
        """2h and 300 mm at the sections of maximum moment; elsewhere 3h and 450 mm (KDS 14 20 70, 4.1.1.3)."""
        return maximum_spacing(2, h, batch.full(300)) if at_peak else maximum_spacing(3, h, batch.full(450))

    def _shear_constants(self, batch: Batch) -> ShearConstants:
        return _SHEAR

    def _stirrup_limits(self, batch: Batch, lam: Array, section: ShearedSection) -> tuple[Array, Array]:
        fc = batch["concrete.fc"]
        return strut_limit(fc, section.b, section.d), lam * np.sqrt(fc) * section.b * section.d / 3


_CLAUSES = {
    Topic.COMBINATIONS: "14 20 10, 4.2.2",
    Topic.STRESS_BLOCK: "14 20 20, 4.1.1(8)",
    Topic.FLEXURE: "14 20 20, 4.1.1",
    Topic.RESISTANCE_FACTOR: "14 20 10, 4.2.3(2)",
    Topic.DUCTILITY: "14 20 20, 4.1.2(5)",
    Topic.MINIMUM_STEEL: "14 20 20, 4.2.2",
    Topic.SLAB_STEEL: "14 20 50, 4.6.2",
    Topic.SLAB_SPACING: "14 20 70, 4.1.1.3",
    Topic.REDISTRIBUTION: "14 20 10, 4.3.2",
    Topic.SHEAR: "14 20 22, 4.1.1",
    Topic.CRITICAL_SHEAR: "14 20 22, 4.1.1(5)",
    Topic.CONCRETE_SHEAR: "14 20 22, Eq. 4.2-1",
    Topic.STIRRUP_SHEAR: "14 20 22, Eq. 4.3-3",
    Topic.MAXIMUM_SHEAR: "14 20 22, 4.3.4(9)",
    Topic.MINIMUM_STIRRUPS: "14 20 22, 4.3.3(3)",
    Topic.STIRRUP_SPACING: "14 20 22, 4.3.2",
    **dict.fromkeys(TORSION_TOPICS, "14 20 22, 4.4 and 4.5"),
}


def kds_strength(prefix: str = "") -> KdsStrength:
    """The strength rules of KDS. When another edition borrows them, `prefix` names KDS before each clause."""
    clauses = {topic: prefix + clause for topic, clause in _CLAUSES.items()}
    unconfirmed = ("In strength: η and β1 are interpolated in Table 4.1-2, although the clause does not say so.",)
    return KdsStrength("KDS 14 20 10", clauses, unconfirmed, inch_pound=False)
