"""Flexure by CSA A23.3, and shear by its simplified method."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy import maximum, minimum, sqrt

from ...mechanics.flexure import StressBlock, Ultimate
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import AreaPerLength, Constant, Force, Length, Number, Stress, called, formula, part
from ...model.tolerance import is_above, is_below
from ...model.topics import Topic
from ..combinations import Combination, any_of
from ..inputs import Materials
from .aci import redistribution_by_strain
from .rules import (
    BentSection,
    Hinge,
    Limit,
    ShearedSection,
    ShearStrength,
    StrengthRules,
    depth_ratio,
    has_spare_third,
    maximum_spacing,
    slab_steel,
    stirrup_strength,
)

# The resistance factors of concrete and of bars.
PHI_C = 0.65
PHI_S = 0.85
# The maximum fy that design may use, in MPa (8.5.1). This is unconfirmed, and is stricter than ACI 318's limit.
MAX_FY = 500
# The simplified method takes the struts at 35°.
COT_THETA = float(1 / np.tan(np.radians(35)))


@formula("sigma_c", u.STRESS, Topic.STRESS_BLOCK, "SI")
def factored_block_stress(f_c: Stress, phi_c: Constant) -> Array:
    """Stress in the stress block."""
    return maximum(0.85 - 0.0015 * f_c, 0.67) * phi_c * f_c


@formula("beta_1", u.NUMBER, Topic.STRESS_BLOCK, "SI")
def csa_block_share(f_c: Stress) -> Array:
    """Stress block depth factor."""
    return maximum(0.97 - 0.0025 * f_c, 0.67)


@formula("f_yr", u.HIGH_STRESS, Topic.RESISTANCE_FACTOR)
def factored_steel(phi_s: Constant, f_y: Stress) -> Array:
    """Factored yield strength."""
    return phi_s * f_y


@formula("c/d_max", u.NUMBER, Topic.DUCTILITY, "SI")
def maximum_depth_ratio(k: Constant, f_y: Stress) -> Array:
    """Maximum c/d."""
    return k * 700 / (700 + f_y)


@formula("r_max", u.SHARE, Topic.REDISTRIBUTION)
def csa_redistribution(c: Length, d: Length, r_ACI: Number) -> Array:
    """Maximum redistribution: the stricter of the limit by c/d and that of ACI 318."""
    return maximum(minimum(0.3 - 0.5 * c / d, r_ACI), 0)


@formula("A_s,min", u.AREA, Topic.MINIMUM_STEEL, "SI")
def csa_beam_steel(f_c: Stress, b_t: Length, h: Length, f_y: Stress) -> Array:
    """Minimum steel in a beam."""
    return 0.2 * sqrt(f_c) * b_t * h / f_y


@formula("d_v", u.LENGTH, Topic.SHEAR)
def effective_shear_depth(d: Length, h: Length) -> Array:
    """Effective shear depth."""
    return maximum(0.9 * d, 0.72 * h)


@formula("beta", u.NUMBER, Topic.SHEAR_BETA, "SI")
def beta_with_stirrups(f_y: Stress) -> Array:
    """Shear factor, with the minimum stirrups and bars above 400 MPa."""
    return 0.4 / (1 + f_y / 320)


@formula("beta", u.NUMBER, Topic.SHEAR_BETA, "SI")
def beta_without_stirrups(k: Constant, s_ze: Length) -> Array:
    """Shear factor, without the minimum stirrups."""
    return maximum(k / (1000 + s_ze), 0.05)


@formula("V_c", u.FORCE, Topic.CONCRETE_SHEAR, "SI")
def csa_concrete_shear(phi_c: Constant, lam: Number, beta: Number, f_c: Stress, b_w: Length, d_v: Length) -> Array:
    """Shear resistance of the concrete."""
    return phi_c * lam * beta * minimum(sqrt(f_c), 8) * b_w * d_v


@formula("V_s", u.FORCE, Topic.STIRRUP_SHEAR)
def csa_stirrup_shear(phi_s: Constant, a_v: AreaPerLength, f_yt: Stress, d_v: Length, cot: Constant) -> Array:
    """Shear resistance of the stirrups, with struts at 35°."""
    return phi_s * a_v * f_yt * d_v * cot


@formula("V_r", u.FORCE, Topic.SHEAR)
def csa_shear(V_c: Force, V_s: Force, phi_c: Constant, f_c: Stress, b_w: Length, d_v: Length) -> Array:
    """Factored shear resistance."""
    return minimum(V_c + V_s, 0.25 * phi_c * f_c * b_w * d_v)


@formula("a_v,min", u.AREA_PER_LENGTH, Topic.MINIMUM_STIRRUPS, "SI")
def csa_minimum_stirrups(f_c: Stress, b_w: Length, f_yt: Stress) -> Array:
    """Minimum stirrups."""
    return 0.06 * sqrt(f_c) * b_w / f_yt


def stirrup_yield(batch: Batch) -> Array:
    """The stirrups' yield strength that design may use."""
    return minimum(stirrup_strength(batch), MAX_FY)


@dataclass(frozen=True)
class CsaStrength(StrengthRules):
    """The strength rules of CSA A23.3, with the load combinations of the National Building Code of Canada."""

    year: int

    is_nominal = False
    moment_symbol = "M_r"
    factored_moment_symbol = "M_f"
    factored_shear_symbol = "V_f"

    def combinations(self, batch: Batch) -> list[Combination]:
        """1.4D; then 1.25D and 0.9D, each with live load leading and with snow leading."""
        companion = 0.5 if self.year < 2014 else 1.0
        live_leads: Combination = [{"L": 1.5}, {"Lr": 1.5, "S": companion, "R": companion}]
        snow_leads: Combination = [any_of(1.5, ("S", "R")), {"L": companion}]
        dead_only: Combination = [{"D": 1.4}]
        return [dead_only] + [[{"D": dead}, *rest] for dead in (1.25, 0.9) for rest in (live_leads, snow_leads)]

    def not_covered(self, batch: Batch, materials: Materials) -> Iterator[tuple[str, Mask]]:
        """Concrete that is too strong for the simplified method of shear."""
        if batch.choices.kind != "section":
            yield "above 60 MPa, shear needs CSA A23.3's general method", batch["concrete.fc"] > 60

    def block(self, batch: Batch, materials: Materials) -> StressBlock:
        """α1 φc f′c over β1 c, at a crushing strain of 0.0035, with φs on the bars (10.1.7)."""
        fc = batch["concrete.fc"]
        fy = factored_steel(PHI_S, called("f_y", minimum(batch["steel.fy"], MAX_FY)))
        Es = factored_steel.named("E_sr", "Factored modulus of the bars")(PHI_S, called("E_s", materials.Es))
        return StressBlock(factored_block_stress(fc, PHI_C), csa_block_share(fc), batch.full(0.0035), fy, Es)

    def flexure(self, batch: Batch, block: StressBlock, section: BentSection, state: Ultimate) -> tuple[Array, Limit]:
        """Mr, which is already factored, and the limit on c/d (10.5.2)."""
        limit = maximum_depth_ratio(0.8 if self.year >= 2019 else 1, batch["steel.fy"])
        return state.moment, Limit(depth_ratio(state.depth, section.d), limit, u.NUMBER, is_minimum=False, note="c/d")

    def redistribution_limit(self, batch: Batch, block: StressBlock, hinge: Hinge) -> Array:
        """(30 − 50 c/d) per cent, up to 20%. That rule is unconfirmed, so the limit of ACI 318 applies too."""
        by_aci = redistribution_by_strain(called("eps_cu", batch.full(0.003)), hinge)
        return csa_redistribution(hinge.c, hinge.d, called("r_ACI", by_aci))

    def redistribution_note(self, batch: Batch) -> str:
        """Says that two rules apply."""
        return "CSA A23.3's limit on redistribution is unconfirmed, so the stricter of it and ACI 318's is used."

    def minimum_steel(self, batch: Batch, materials: Materials, section: BentSection, resistance: Array) -> Limit:
        """0.002 Ag for a slab (7.8.1), and Eq. 10.4 for a beam."""
        if batch.choices.is_slab:
            return Limit(section.area, slab_steel(batch.full(0.002), section.b, section.h), u.AREA, is_minimum=True)
        width = minimum(section.flange, np.where(section.one_sided, 1.5, 2.5) * section.b)
        limit = csa_beam_steel(batch["concrete.fc"], width, section.h, minimum(batch["steel.fy"], MAX_FY))
        return Limit(section.area, limit, u.AREA, is_minimum=True, waived=has_spare_third(section, resistance))

    def slab_spacing(self, batch: Batch, h: Array, at_peak: bool) -> Array:
        """The smaller of 3h and 500 mm (7.4.1.2)."""
        return maximum_spacing(3, h, batch.full(500))

    def shear_depth(self, d: Array, h: Array) -> Array:
        """The critical section is dv from the face (11.3.2)."""
        return effective_shear_depth(d, h)

    def shear(self, batch: Batch, materials: Materials, section: ShearedSection) -> ShearStrength:
        """Vr = Vc + Vs by the simplified method (11.3.6.3), with the stirrup rules of 11.2.8 and 11.3.8."""
        fc = batch["concrete.fc"]
        fy = batch["steel.fy"]
        fyt = stirrup_yield(batch)
        aggregate = batch.get("concrete.aggregate", 20)
        lam = materials.lightweight
        b = section.b
        dv = effective_shear_depth(section.d, section.h)
        has_stirrups = section.stirrups > 0

        with part(rows=has_stirrups):
            minimum_area = csa_minimum_stirrups(fc, b, fyt)
            Vs = csa_stirrup_shear(PHI_S, section.stirrups, fyt, dv, COT_THETA)
        has_minimum = ~is_below(section.stirrups, minimum_area)
        with part(rows=~has_minimum):
            crack_spacing = np.where(aggregate >= 20, dv, 35 * dv / (15 + aggregate))
            beta = beta_without_stirrups(minimum(230, 520 / (1 + fy / 320)), crack_spacing)
            Vc_without = csa_concrete_shear(PHI_C, lam, beta, fc, b, dv)
        high_grade = fy > 400
        with part(rows=has_minimum & high_grade):
            beta = np.where(high_grade, beta_with_stirrups(fy), 0.18)
        with part(rows=has_minimum):
            Vc_with = csa_concrete_shear(PHI_C, lam, beta, fc, b, dv)
        resistance = csa_shear(np.where(has_minimum, Vc_with, Vc_without), Vs, PHI_C, fc, b, dv)

        web_crushing = PHI_C * fc * b * dv
        spacing_factor = np.where(section.demand > 0.125 * lam * web_crushing, 0.5, 1)
        with part(rows=has_stirrups):
            spacing_rule = maximum_spacing.named(clause=Topic.STIRRUP_SPACING)
            max_spacing = spacing_rule(0.7 * spacing_factor, dv, 600 * spacing_factor)
        deep_beam = is_above(section.h, 750) & (not batch.choices.is_slab)
        return ShearStrength(
            resistance=resistance,
            maximum=0.25 * web_crushing,
            concrete=Vc_with,
            needs_stirrups=(section.demand > Vc_without) | deep_beam,
            required_stirrups=(section.demand - Vc_with) / (PHI_S * fyt * dv * COT_THETA),
            minimum_stirrups=minimum_area,
            max_spacing=max_spacing,
        )


_CLAUSES = {
    Topic.COMBINATIONS: "NBCC Table 4.1.3.2.-A",
    Topic.STRESS_BLOCK: "10.1.7",
    Topic.FLEXURE: "10.1",
    Topic.RESISTANCE_FACTOR: "8.4.3",
    Topic.DUCTILITY: "10.5.2",
    Topic.MINIMUM_STEEL: "Eq. 10.4",
    Topic.SLAB_STEEL: "7.8.1",
    Topic.SLAB_SPACING: "7.4.1.2",
    Topic.REDISTRIBUTION: "9.2.4; ACI 318-19 6.6.5",
    Topic.SHEAR: "11.3.3",
    Topic.CRITICAL_SHEAR: "11.3.2",
    Topic.SHEAR_BETA: "11.3.6.3",
    Topic.CONCRETE_SHEAR: "11.3.4",
    Topic.STIRRUP_SHEAR: "11.3.5.1",
    Topic.MINIMUM_STIRRUPS: "11.2.8",
    Topic.STIRRUP_SPACING: "11.3.8",
    Topic.TORSION: "11.3.8.3",
}
_UNCONFIRMED = (
    "In strength: the edition from which the limit on c/d has its 0.8; the waiver of minimum steel, and the width bt; "
    "slab bar spacing; the limits on fy and on redistribution; the cracking torque; and the companion loads of "
    "NBCC 2005 and 2015.",
    "For bars above 400 MPa, β is taken from A23.3-24, which is lower. The companion factor is not increased for "
    "storage loads.",
)


def csa_strength(year: int) -> CsaStrength:
    """The strength rules of the edition of CSA A23.3 from that year."""
    return CsaStrength("NBCC", _CLAUSES, _UNCONFIRMED, year)
