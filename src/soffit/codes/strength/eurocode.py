"""Flexure and shear by EN 1992-1-1:2004, under the combinations of EN 1990."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import cbrt, maximum, minimum, sqrt

from ...mechanics.flexure import StressBlock, Ultimate
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import AreaPerLength, Force, Length, Number, Stress, formula, given, part
from ...model.tolerance import TOLERANCE, is_below
from ...model.topics import Topic
from ..combinations import Combination, Factor, any_of
from ..inputs import Materials
from .rules import (
    BentSection,
    Hinge,
    Limit,
    ShearedSection,
    ShearStrength,
    StrengthRules,
    block_stress,
    depth_ratio,
    maximum_spacing,
    stirrup_strength,
    web_ratio,
)


class Annex(NamedTuple):
    """National values: αcc for bending, and the factor ξ on dead load in Eq. 6.10b."""

    alpha_cc: float
    xi: float


ANNEXES = {"recommended": Annex(alpha_cc=1.0, xi=0.85), "UK": Annex(alpha_cc=0.85, xi=0.925)}


@formula("f_cd", u.STRESS, Topic.DESIGN_STRENGTH)
def design_strength(alpha_cc: Number, f_c: Stress, gamma_c: Number) -> Array:
    """Design strength of the concrete."""
    return alpha_cc * f_c / gamma_c


@formula("f_yd", u.HIGH_STRESS, Topic.RESISTANCE_FACTOR)
def design_yield(f_yk: Stress, gamma_s: Number) -> Array:
    """Design yield strength of the bars."""
    return f_yk / gamma_s


@formula("x/d_max", u.NUMBER, Topic.DUCTILITY)
def maximum_neutral_axis(k_1: Number, eps_cu: Number) -> Array:
    """Maximum x/d with no redistribution."""
    return (1 - k_1) / (1.25 * (0.6 + 0.0014 / eps_cu))


@formula("r_max", u.SHARE, Topic.REDISTRIBUTION)
def depth_redistribution(k_1: Number, eps_cu: Number, x: Length, d: Length, k_5: Number) -> Array:
    """Maximum redistribution, 1 − δ."""
    return maximum(1 - maximum(k_1 + 1.25 * (0.6 + 0.0014 / eps_cu) * x / d, k_5), 0)


@formula("A_s,min", u.AREA, Topic.MINIMUM_STEEL)
def minimum_area(f_ctm: Stress, f_yk: Stress, b_t: Length, d: Length) -> Array:
    """Minimum steel."""
    return maximum(0.26 * f_ctm / f_yk, 0.0013) * b_t * d


@formula("k", u.NUMBER, Topic.CONCRETE_SHEAR, "SI")
def depth_factor(d: Length) -> Array:
    """Size factor."""
    return minimum(1 + sqrt(200 / d), 2)


@formula("V_Rd,c", u.FORCE, Topic.CONCRETE_SHEAR, "SI")
def resistance_without_stirrups(gamma_c: Number, k: Number, rho: Number, f_c: Stress, b_w: Length, d: Length) -> Array:
    """Shear resistance without stirrups."""
    return maximum(0.18 / gamma_c * k * cbrt(100 * minimum(rho, 0.02) * f_c), 0.035 * k**1.5 * sqrt(f_c)) * b_w * d


@formula("nu", u.NUMBER, Topic.MAXIMUM_SHEAR, "SI")
def strut_factor(f_c: Stress) -> Array:
    """Strength reduction factor for cracked struts."""
    return 0.6 * (1 - f_c / 250)


@formula("V_Rd,s", u.FORCE, Topic.STIRRUP_SHEAR)
def stirrup_resistance(a_v: AreaPerLength, d: Length, f_ywd: Stress, cotθ: Number) -> Array:
    """Shear resistance of the stirrups."""
    return a_v * 0.9 * d * f_ywd * cotθ


@formula("V_Rd,max", u.FORCE, Topic.MAXIMUM_SHEAR)
def strut_resistance(b_w: Length, d: Length, nu: Number, f_cd: Stress, cotθ: Number) -> Array:
    """Shear resistance of the struts."""
    return b_w * 0.9 * d * nu * f_cd / (cotθ + 1 / cotθ)


@formula("V_Rd", u.FORCE, Topic.SHEAR)
def resistance_with_stirrups(V_c: Force, V_s: Force, V_max: Force) -> Array:
    """Design shear resistance."""
    return maximum(V_c, minimum(V_s, V_max))


@formula("a_v,min", u.AREA_PER_LENGTH, Topic.MINIMUM_STIRRUPS, "SI")
def minimum_stirrups(f_c: Stress, b_w: Length, f_ywk: Stress) -> Array:
    """Minimum stirrups."""
    return 0.08 * sqrt(f_c) * b_w / f_ywk


def compression_factor(batch: Batch) -> Array:
    """αcc: the user's, or that of the national annex."""
    return batch.get("eurocode.alpha_cc", ANNEXES[batch.choices.eurocode.annex].alpha_cc)


@dataclass(frozen=True)
class EurocodeStrength(StrengthRules):
    """The strength rules of EN 1992-1-1:2004."""

    is_nominal = False
    checks_face = True
    max_span_ratio = 2
    moment_symbol = "M_Rd"
    factored_moment_symbol = "M_Ed"
    factored_shear_symbol = "V_Ed"

    def combinations(self, batch: Batch) -> list[Combination]:
        """EN 1990 Eq. 6.10, or Eq. 6.10a and 6.10b. Dead load is also taken at 1.0, for where it helps."""
        choices = batch.choices.eurocode
        dead = batch["eurocode.gamma_G"]
        leading = batch["eurocode.gamma_Q"]
        accompanying = leading * batch["eurocode.psi0"]
        combinations: list[Combination] = []
        if choices.combination != "6.10":
            combinations.append([{"D": dead}, {"L": accompanying}, any_of(accompanying)])
            dead = dead * batch.get("eurocode.xi", ANNEXES[choices.annex].xi)
        dead_factors: tuple[Factor, ...] = dead, 1.0
        for factor in dead_factors:
            combinations.append([{"D": factor}, {"L": leading}, any_of(accompanying)])
            combinations.append([{"D": factor}, any_of(leading), {"L": accompanying}])
        return combinations

    def not_covered(self, batch: Batch, materials: Materials) -> Iterator[tuple[str, Mask]]:
        """Lightweight concrete, and concrete above C90."""
        yield "Section 11's rules for lightweight concrete are not applied", is_below(materials.lightweight, 1)
        yield "Eurocode 2 applies only up to 90 MPa", batch["concrete.fc"] > 90

    def design_strength(self, batch: Batch, bending: bool) -> Array:
        """fcd. The UK annex lowers αcc for bending, but not for shear."""
        is_unreduced = batch.choices.eurocode.annex == "UK" and not bending
        alpha_cc = batch.full(1) if is_unreduced else compression_factor(batch)
        return design_strength(alpha_cc, batch["concrete.fc"], batch["eurocode.gamma_c"])

    def block(self, batch: Batch, materials: Materials) -> StressBlock:
        """η fcd over λx (3.1.7), at the crushing strain εcu3 of Table 3.1."""
        above_c50 = np.clip(batch["concrete.fc"] - 50, 0, 40)
        eta = given("eta", 1 - above_c50 / 200, u.NUMBER, "Factor on fcd", Topic.STRESS_BLOCK)
        lam = given("lambda", 0.8 - above_c50 / 400, u.NUMBER, "Stress block depth factor", Topic.STRESS_BLOCK)
        strain = np.where(above_c50 > 0, (2.6 + 35 * ((40 - above_c50) / 100) ** 4) / 1000, 0.0035)
        given("eps_cu", strain, u.STRAIN, "Crushing strain", Topic.MODULUS)
        fyd = design_yield(batch["steel.fy"], batch["eurocode.gamma_s"])
        return StressBlock(block_stress(eta, self.design_strength(batch, bending=True)), lam, strain, fyd, materials.Es)

    def _k_1(self, batch: Batch) -> Array:
        """The constant term of 5.5(4): k1, or above C50 k3."""
        return np.where(batch["concrete.fc"] > 50, 0.54, 0.44)

    def flexure(self, batch: Batch, block: StressBlock, section: BentSection, state: Ultimate) -> tuple[Array, Limit]:
        """MRd, which is already factored, and the limit on x/d of 5.5(4) with no redistribution.

        That limit is for continuous members. It is advisory on a statically determinate span whose bars yield.
        """
        limit = maximum_neutral_axis(self._k_1(batch), block.strain)
        ratio = depth_ratio.named("x/d")(state.depth, section.d)
        bars_yield = ratio <= block.strain / (block.strain + block.fy / block.Es)
        waived = bars_yield & ~section.may_be_continuous
        waiver = "x/d; advisory, because the span is statically determinate and its bars yield"
        return state.moment, Limit(ratio, limit, u.NUMBER, is_minimum=False, note="x/d", waived=waived, waiver=waiver)

    def redistribution_limit(self, batch: Batch, block: StressBlock, hinge: Hinge) -> Array:
        """δ ≥ k1 + k2 xu/d, and δ ≥ 0.7 for bars of class B or C, or 0.8 for class A (5.5(4))."""
        lowest = batch.full(0.7 if batch.choices.steel.ductility_class in ("B", "C") else 0.8)
        return depth_redistribution(self._k_1(batch), block.strain, hinge.c, hinge.d, lowest)

    def redistribution_note(self, batch: Batch) -> str:
        """Says which ductility class is assumed, if the grade of the bars does not give one."""
        if batch.choices.steel.ductility_class:
            return ""
        return 'The bars are taken as class A, which allows 20% redistribution. For class B, write fy = "B500B".'

    def minimum_steel(self, batch: Batch, materials: Materials, section: BentSection, resistance: Array) -> Limit:
        """As,min of 9.2.1.1(1), for beams and slabs alike."""
        limit = minimum_area(section.fr, batch["steel.fy"], section.tension_width, section.d)
        return Limit(section.area, limit, u.AREA, is_minimum=True)

    def maximum_steel(self, gross_area: Array) -> Array:
        """0.04 Ac (9.2.1.1(3))."""
        return 0.04 * gross_area

    def slab_spacing(self, batch: Batch, h: Array, at_peak: bool) -> Array:
        """2h and 250 mm at the sections of maximum moment; elsewhere 3h and 400 mm (9.3.1.1(3))."""
        return maximum_spacing(2, h, batch.full(250)) if at_peak else maximum_spacing(3, h, batch.full(400))

    def shear(self, batch: Batch, materials: Materials, section: ShearedSection) -> ShearStrength:
        """The larger of VRd,c (6.2.2) and the resistance with stirrups at the best strut angle (6.2.3)."""
        fc = batch["concrete.fc"]
        max_cot = batch["eurocode.cot_theta"]
        b, d = section.b, section.d
        has_stirrups = section.stirrups > 0
        rho = web_ratio(section.area, b, d)
        nu = strut_factor(fc)
        fcd = self.design_strength(batch, bending=False)
        VRd_c = resistance_without_stirrups(batch["eurocode.gamma_c"], depth_factor(d), rho, fc, b, d)
        # VRd,max is this force over (cot θ + tan θ), so at 45° it is half of it.
        strut_force = 0.9 * b * d * nu * fcd
        max_VRd = strut_force / 2
        # The floor of 1 N keeps the ratios below finite where there is no shear.
        at_face = maximum(section.at_face, 1)

        with part(rows=has_stirrups):
            yield_rule = design_yield.named("f_ywd", "Design yield strength of the stirrups")
            fywd = yield_rule(stirrup_strength(batch), batch["eurocode.gamma_s"])
            # The best angle uses the stirrups at this section and the struts at the face to the same ratio.
            share_of_face = minimum(maximum(section.demand, 1) / at_face, 1)
            balance = b * nu * fcd / maximum(section.stirrups * fywd, TOLERANCE) * share_of_face
            cot = minimum(sqrt(maximum(balance - 1, 1)), max_cot)
            given("cotθ", cot, u.NUMBER, "Strut angle that gives the most resistance", Topic.STIRRUP_SHEAR)
            VRd_max = strut_resistance(b, d, nu, fcd, cot)
            resistance = resistance_with_stirrups(VRd_c, stirrup_resistance(section.stirrups, d, fywd, cot), VRd_max)
            minimum_area = minimum_stirrups(fc, b, stirrup_strength(batch))

        # The flattest struts that can carry the shear at the face need the fewest stirrups.
        spare = maximum(max_VRd / at_face, 1)
        flattest_cot = minimum(spare + sqrt(spare**2 - 1), max_cot)
        concrete_is_enough = section.demand <= VRd_c
        # Where the concrete is enough, the limit at the face is 0.5 bw d ν fcd (6.2.2(6)).
        limit_at_face = np.where(concrete_is_enough, strut_force / 1.8, np.where(has_stirrups, VRd_max, max_VRd))
        max_spacing = 0.75 * d
        return ShearStrength(
            resistance=resistance,
            maximum=max_VRd,
            concrete=VRd_c,
            needs_stirrups=~concrete_is_enough | ~section.is_slab_or_rib,
            required_stirrups=np.where(concrete_is_enough, 0, section.demand / (0.9 * d * fywd * flattest_cot)),
            minimum_stirrups=minimum_area,
            max_spacing=max_spacing,
            max_leg_spacing=minimum(max_spacing, 600),
            limit_at_face=limit_at_face,
        )


EUROCODE_STRENGTH = EurocodeStrength(
    "EN 1990",
    {
        Topic.COMBINATIONS: "EN 1990, 6.4.3.2",
        Topic.DESIGN_STRENGTH: "3.1.6(1)",
        Topic.STRESS_BLOCK: "3.1.7(3)",
        Topic.FLEXURE: "6.1",
        Topic.RESISTANCE_FACTOR: "2.4.2.4",
        Topic.DUCTILITY: "5.5(4)",
        Topic.MINIMUM_STEEL: "9.2.1.1(1)",
        Topic.SLAB_STEEL: "9.2.1.1(1)",
        Topic.MAXIMUM_STEEL: "9.2.1.1(3)",
        Topic.SLAB_SPACING: "9.3.1.1(3)",
        Topic.REDISTRIBUTION: "5.5(4)",
        Topic.SHEAR: "6.2",
        Topic.CRITICAL_SHEAR: "6.2.1(8)",
        Topic.CONCRETE_SHEAR: "6.2.2(1)",
        Topic.STIRRUP_SHEAR: "6.2.3(3)",
        Topic.MAXIMUM_SHEAR: "Eq. 6.9",
        Topic.MINIMUM_STIRRUPS: "9.2.2(5)",
        Topic.STIRRUP_SPACING: "9.2.2(6), (8)",
        Topic.TORSION: "6.3",
        Topic.TORSION_STIRRUPS: "9.2.3",
        Topic.TORSION_BARS: "9.2.3",
    },
    ("In strength: slab bar spacing; the links for torsion; and Eq. 6.10a and b, with ψ0 and ξ.",),
)
