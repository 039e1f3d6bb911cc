"""Flexure and shear by ACI 318, in SI and inch-pound constants, and by NSCP 2015."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import cbrt, maximum, minimum, sqrt

from ...mechanics.flexure import StressBlock, Ultimate
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import (
    AreaPerLength,
    Constant,
    Force,
    Length,
    Moment,
    Number,
    Stress,
    called,
    formula,
    part,
)
from ...model.tolerance import is_above, is_below
from ...model.topics import TORSION_TOPICS, Topic
from ..combinations import ROOF, Combination, newer_aci, older_aci
from ..inputs import Materials
from .rules import (
    BentSection,
    Hinge,
    Limit,
    ShearedSection,
    ShearStrength,
    StrengthRules,
    block_stress,
    has_spare_third,
    maximum_spacing,
    slab_steel,
    stirrup_strength,
    web_ratio,
)

PHI_SHEAR = 0.75


class ShearConstants(NamedTuple):
    """The constants of one-way shear. The factors are for the units of the edition; the limits are in MPa and mm."""

    # The factor on λ √f′c bw d that gives Vc.
    concrete: float
    # Av,min/s is the larger of `minimum_root` √f′c and `minimum_floor`, times bw/fyt.
    minimum_root: float
    minimum_floor: float
    max_fc: float
    max_fyt: float
    max_spacing: float
    # A beam up to this depth needs no minimum stirrups; or up to the second depth, if it is cast with a slab.
    shallow_depth: float
    shallow_depth_with_slab: float


_SHEAR = {
    "SI": ShearConstants(
        concrete=0.17,
        minimum_root=0.062,
        minimum_floor=0.35,
        max_fc=8.3**2,
        max_fyt=420,
        max_spacing=600,
        shallow_depth=250,
        shallow_depth_with_slab=600,
    ),
    "US": ShearConstants(
        concrete=2,
        minimum_root=0.75,
        minimum_floor=50,
        max_fc=10_000 * u.PSI,
        max_fyt=60_000 * u.PSI,
        max_spacing=24 * u.INCH,
        shallow_depth=10 * u.INCH,
        shallow_depth_with_slab=24 * u.INCH,
    ),
}
# The maximum fy that flexure may use. The older limit still applies to minimum steel.
_MAX_FY = {"SI": 550, "US": 80_000 * u.PSI}
_MAX_FY_2019 = {"SI": 690, "US": 100_000 * u.PSI}


@formula("beta_1", u.NUMBER, Topic.BLOCK_DEPTH, "SI")
def block_share(f_c: Stress, f_0: Constant, step: Constant) -> Array:
    """Stress block depth factor."""
    return minimum(maximum(0.85 - 0.05 * (f_c - f_0) / step, 0.65), 0.85)


@formula("eps_t", u.STRAIN, Topic.DUCTILITY)
def tensile_strain(eps_cu: Number, d_t: Length, c: Length) -> Array:
    """Strain in the outermost bars."""
    return eps_cu * (d_t - c) / c


@formula("phi", u.NUMBER, Topic.RESISTANCE_FACTOR)
def strength_factor(phi_max: Constant, eps_t: Number, eps_ty: Number, eps_tc: Number) -> Array:
    """Strength reduction factor."""
    return minimum(maximum(0.65 + (phi_max - 0.65) * (eps_t - eps_ty) / (eps_tc - eps_ty), 0.65), phi_max)


@formula("r_max", u.SHARE, Topic.REDISTRIBUTION)
def strain_redistribution(eps_t: Number) -> Array:
    """Maximum redistribution, by the strain in the bars."""
    return minimum(10 * eps_t, 0.2)


def redistribution_by_strain(crushing_strain: Array, hinge: Hinge) -> Array:
    """1000 εt per cent, up to 20%. None is allowed if εt is below 0.0075 (6.6.5)."""
    strain = tensile_strain(crushing_strain, hinge.dt, hinge.c)
    is_ductile = ~is_below(strain, 0.0075)
    with part(rows=is_ductile):
        return called("r_max", np.where(is_ductile, strain_redistribution(strain), 0))


@formula("φM_n", u.MOMENT, Topic.FLEXURE)
def design_moment(phi: Number, M_n: Moment) -> Array:
    """Design moment strength."""
    return phi * M_n


@formula("A_s,min", u.AREA, Topic.MINIMUM_STEEL, "SI")
def beam_steel(k: Constant, f_c: Stress, floor: Constant, b_w: Length, d: Length, f_y: Stress) -> Array:
    """Minimum steel in a beam."""
    return maximum(k * sqrt(f_c), floor) * b_w * d / f_y


@formula("V_c", u.FORCE, Topic.CONCRETE_SHEAR, "SI")
def root_shear(k: Constant, lam: Number, f_c: Stress, b_w: Length, d: Length) -> Array:
    """Shear strength of the concrete."""
    return k * lam * sqrt(f_c) * b_w * d


@formula("lambda_s", u.NUMBER, Topic.SIZE_EFFECT, "SI")
def size_factor(k: Constant, d: Length) -> Array:
    """Size effect factor."""
    return minimum(sqrt(2 / (1 + k * d)), 1)


@formula("V_c", u.FORCE, Topic.CONCRETE_SHEAR, "SI")
def shear_without_stirrups(
    k: Constant, lam_s: Number, rho_w: Number, cap: Constant, lam: Number, f_c: Stress, b_w: Length, d: Length
) -> Array:
    """Shear strength of the concrete, without the minimum stirrups."""
    return minimum(k * lam_s * cbrt(rho_w), cap) * lam * sqrt(f_c) * b_w * d


@formula("V_c", u.FORCE, Topic.CONCRETE_SHEAR, "SI")
def shear_with_floor(V_c: Force, k: Constant, lam: Number, f_c: Stress, b_w: Length, d: Length) -> Array:
    """Shear strength of the concrete, with its lower limit."""
    return maximum(V_c, k * lam * sqrt(f_c) * b_w * d)


@formula("V_s", u.FORCE, Topic.STIRRUP_SHEAR)
def stirrup_shear(a_v: AreaPerLength, f_yt: Stress, d: Length) -> Array:
    """Shear strength of the stirrups."""
    return a_v * f_yt * d


@formula("V_s,max", u.FORCE, Topic.MAXIMUM_SHEAR, "SI")
def maximum_stirrup_shear(k: Constant, f_c: Stress, b_w: Length, d: Length) -> Array:
    """Maximum shear strength of the stirrups."""
    return k * sqrt(f_c) * b_w * d


@formula("φV_n", u.FORCE, Topic.SHEAR)
def design_shear(phi: Constant, V_c: Force, V_s: Force, V_max: Force) -> Array:
    """Design shear strength."""
    return phi * (V_c + minimum(V_s, V_max))


@formula("a_v,min", u.AREA_PER_LENGTH, Topic.MINIMUM_STIRRUPS, "SI")
def minimum_stirrups(k: Constant, f_c: Stress, floor: Constant, b_w: Length, f_yt: Stress) -> Array:
    """Minimum stirrups."""
    return maximum(k * sqrt(f_c), floor) * b_w / f_yt


def shrinkage_ratio(fy: Array, year: int, system: u.System) -> Array:
    """The ratio of shrinkage and temperature steel (24.4.3), which is also a slab's minimum for flexure."""
    if year >= 2019:
        return np.full_like(fy, 0.0018)
    grade = 420 if system == "SI" else 60_000 * u.PSI
    return np.where(is_below(fy, grade), 0.002, maximum(0.0018 * grade / fy, 0.0014))


@dataclass(frozen=True)
class AciStrength(StrengthRules):
    """ACI 318's strength rules. Clause numbers in the docstrings are those of ACI 318-19."""

    year: int = 2014
    # Whether a member in US units takes the inch-pound constants.
    inch_pound: bool = True
    # The roof loads that its combinations have.
    roof: tuple[str, ...] = ROOF

    # φ for a tension-controlled section.
    max_phi = 0.9

    def _system(self, batch: Batch) -> u.System:
        return batch.choices.units if self.inch_pound else "SI"

    def combinations(self, batch: Batch) -> list[Combination]:
        """They are the same for every member."""
        return self._combinations()

    def lateral_combinations(self) -> list[Combination]:
        """Those that have a term for wind or earthquake."""
        return [terms for terms in self._combinations() if any(term.keys() & {"W", "E"} for term in terms)]

    def _combinations(self) -> list[Combination]:
        """Table 5.3.1."""
        return older_aci("f1") if self.year < 2011 else newer_aci(self.roof)

    def reference_combinations(self) -> dict[str, list[Combination]]:
        """The older ACI set, with 0.5 on accompanying live load."""
        return {"ACI, older": older_aci(0.5)}

    def block(self, batch: Batch, materials: Materials) -> StressBlock:
        """0.85 f′c over β1 c, at a crushing strain of 0.003 (22.2.2)."""
        system = self._system(batch)
        fc = batch["concrete.fc"]
        # From ACI 318M-14, the SI table steps down to 0.65 at 55 MPa, a little before its formula gets there.
        stepped = (fc >= 55) & (system == "SI" and self.year >= 2014)
        first_strength, step = (28, 7) if system == "SI" else (4000, 1000)
        with part(rows=~stepped):
            beta_1 = block_share.using(system)(fc, first_strength, step)
        beta_1 = called("beta_1", np.where(stepped, 0.65, beta_1))
        max_fy = _MAX_FY_2019[system] if self.year >= 2019 else _MAX_FY[system]
        fy = called("f_y", minimum(batch["steel.fy"], max_fy))
        return StressBlock(block_stress(0.85, fc), beta_1, batch.full(0.003), fy, materials.Es)

    def _strain_limits(self, block: StressBlock, yield_strain: Array) -> tuple[Array, Array]:
        """The net tensile strain from which a section is tension-controlled, and the minimum that is allowed."""
        if self.year >= 2019:
            tension_controlled = yield_strain + 0.003
            return tension_controlled, tension_controlled
        return np.full_like(yield_strain, 0.005), np.full_like(yield_strain, 0.004)

    def flexure(self, batch: Batch, block: StressBlock, section: BentSection, state: Ultimate) -> tuple[Array, Limit]:
        """φMn, with φ by Table 21.2.2, and the minimum net tensile strain of 9.3.3.1."""
        strain = tensile_strain(block.strain, section.dt, state.depth)
        yield_strain = block.fy / block.Es
        tension_controlled, minimum_strain = self._strain_limits(block, yield_strain)
        phi = strength_factor(self.max_phi, strain, yield_strain, tension_controlled)
        ductility = Limit(strain, minimum_strain, u.STRAIN, is_minimum=True, note="the strain in the outermost bars")
        return design_moment(phi, state.moment), ductility

    def redistribution_limit(self, batch: Batch, block: StressBlock, hinge: Hinge) -> Array:
        """The limit by the net tensile strain (6.6.5)."""
        return redistribution_by_strain(block.strain, hinge)

    def minimum_steel(self, batch: Batch, materials: Materials, section: BentSection, resistance: Array) -> Limit:
        """As,min of a slab (7.6.1.1) or of a beam (9.6.1.2)."""
        system = self._system(batch)
        fy = called("f_y", minimum(batch["steel.fy"], _MAX_FY[system]))
        if batch.choices.is_slab:
            limit = slab_steel(shrinkage_ratio(fy, self.year, system), section.b, section.h)
            return Limit(section.area, limit, u.AREA, is_minimum=True)
        root_factor, floor = (0.25, 1.4) if system == "SI" else (3, 200)
        # A statically determinate beam with its flange in tension takes a wider web.
        width = np.where(section.determinate, minimum(section.flange, 2 * section.b), section.b)
        limit = beam_steel.using(system)(root_factor, batch["concrete.fc"], floor, width, section.d, fy)
        return Limit(section.area, limit, u.AREA, is_minimum=True, waived=has_spare_third(section, resistance))

    def slab_spacing(self, batch: Batch, h: Array, at_peak: bool) -> Array:
        """The smaller of 3h and 450 mm or 18 in (7.7.2.3)."""
        return maximum_spacing(3, h, batch.full(450 if self._system(batch) == "SI" else 18 * u.INCH))

    def _shear_constants(self, batch: Batch) -> ShearConstants:
        return _SHEAR[self._system(batch)]

    def _stirrup_limits(self, batch: Batch, lam: Array, section: ShearedSection) -> tuple[Array, Array]:
        """The maximum Vs that counts (22.5.1.2), and the Vs above which the spacing limits are halved."""
        system = self._system(batch)
        factor = 0.66 if system == "SI" else 8
        max_Vs = maximum_stirrup_shear.using(system)(factor, batch["concrete.fc"], section.b, section.d)
        return max_Vs, max_Vs / 2

    def _without_stirrups(self, batch: Batch, lam: Array, section: ShearedSection) -> tuple[Array, Array]:
        """Vc with less than the minimum stirrups (22.5.5.1), and the Vu/φ above which a beam needs them (9.6.3.1)."""
        system = self._system(batch)
        constants = self._shear_constants(batch)
        fc = minimum(batch["concrete.fc"], constants.max_fc)
        b, d = section.b, section.d
        if self.year < 2019:
            Vc = root_shear.using(system)(constants.concrete, lam, fc, b, d)
            return Vc, Vc / 2
        factor, size_constant, cap, threshold_factor = (0.66, 0.004, 0.42, 0.083) if system == "SI" else (8, 0.1, 5, 1)
        lam_s = size_factor.using(system)(size_constant, d)
        rho_w = web_ratio(section.area, b, d)
        threshold_rule = root_shear.using(system).named(
            "V_0", "Nominal shear above which a beam needs stirrups", Topic.MINIMUM_STIRRUPS
        )
        with part(rows=np.full(batch.rows, not batch.choices.is_slab)):
            threshold = threshold_rule(threshold_factor, lam, fc, b, d)
        Vc = shear_without_stirrups.using(system)(factor, lam_s, rho_w, cap, lam, fc, b, d)
        if self.year >= 2025:
            # ACI 318-25 22.5.5.1.1 gives a lower limit.
            Vc = shear_with_floor.using(system)(Vc, 0.083 if system == "SI" else 1, lam, fc, b, d)
        return Vc, threshold

    def _is_exempt(self, batch: Batch, section: ShearedSection) -> Mask:
        """Whether the member needs no minimum stirrups while the concrete carries the shear (Table 9.6.3.1)."""
        constants = self._shear_constants(batch)
        depth_with_slab = minimum(maximum(2.5 * section.slab, section.b / 2), constants.shallow_depth_with_slab)
        shallow = ~is_above(section.h, constants.shallow_depth)
        shallow_with_slab = (section.slab > 0) & (section.h <= depth_with_slab)
        return shallow | shallow_with_slab | section.is_slab_or_rib

    def shear(self, batch: Batch, materials: Materials, section: ShearedSection) -> ShearStrength:
        """φ(Vc + Vs) by 22.5, with the minimum stirrups of 9.6.3 and the spacing limits of 9.7.6.2.2."""
        system = self._system(batch)
        constants = self._shear_constants(batch)
        fc = batch["concrete.fc"]
        fyt = minimum(stirrup_strength(batch), constants.max_fyt)
        lam = materials.lightweight
        b, d = section.b, section.d
        has_stirrups = section.stirrups > 0

        with part(rows=has_stirrups):
            minimum_area = minimum_stirrups.using(system)(constants.minimum_root, fc, constants.minimum_floor, b, fyt)
            Vs = stirrup_shear(section.stirrups, fyt, d)
            max_Vs, high_Vs = self._stirrup_limits(batch, lam, section)
        has_minimum = ~is_below(section.stirrups, minimum_area)
        with part(rows=~has_minimum):
            Vc_without, threshold = self._without_stirrups(batch, lam, section)
        with part(rows=has_minimum):
            # A beam with the minimum stirrups may use √f′c above the usual limit (22.5.3.2).
            fc_with = minimum(fc, constants.max_fc) if batch.choices.is_slab else fc
            Vc_with = root_shear.using(system)(constants.concrete, lam, fc_with, b, d)
        resistance = design_shear(PHI_SHEAR, np.where(has_minimum, Vc_with, Vc_without), Vs, max_Vs)

        required_Vn = section.demand / PHI_SHEAR
        required_Vs = required_Vn - Vc_with
        needed_above = np.where(self._is_exempt(batch, section), Vc_without, minimum(Vc_without, threshold))
        spacing_factor = np.where(required_Vs > high_Vs, 0.5, 1)
        with part(rows=has_stirrups):
            spacing_rule = maximum_spacing.named(clause=Topic.STIRRUP_SPACING)
            max_spacing = spacing_rule(spacing_factor / 2, d, spacing_factor * constants.max_spacing)
        return ShearStrength(
            resistance=resistance,
            maximum=PHI_SHEAR * (Vc_with + max_Vs),
            concrete=Vc_with,
            needs_stirrups=required_Vn > needed_above,
            required_stirrups=required_Vs / (fyt * d),
            minimum_stirrups=minimum_area,
            max_spacing=max_spacing,
            max_leg_spacing=spacing_factor * minimum(d, constants.max_spacing) if self.year >= 2019 else None,
        )


_CLAUSES_2008 = {
    Topic.COMBINATIONS: "9.2.1",
    Topic.STRESS_BLOCK: "10.2.7.1",
    Topic.BLOCK_DEPTH: "10.2.7.3",
    Topic.FLEXURE: "10.2",
    Topic.RESISTANCE_FACTOR: "9.3.2",
    Topic.DUCTILITY: "10.3.5",
    Topic.MINIMUM_STEEL: "10.5.1",
    Topic.SLAB_STEEL: "10.5.4",
    Topic.SLAB_SPACING: "10.5.4",
    Topic.REDISTRIBUTION: "8.4",
    Topic.SHEAR: "11.1",
    Topic.CRITICAL_SHEAR: "11.1.3",
    Topic.CONCRETE_SHEAR: "11.2.1.1",
    Topic.STIRRUP_SHEAR: "11.4.7.2",
    Topic.MAXIMUM_SHEAR: "11.4.7.9",
    Topic.MINIMUM_STIRRUPS: "11.4.6.3",
    Topic.STIRRUP_SPACING: "11.4.5",
    **dict.fromkeys(TORSION_TOPICS, "11.5"),
}
_CLAUSES_2014 = {
    Topic.COMBINATIONS: "Table 5.3.1",
    Topic.STRESS_BLOCK: "22.2.2.4.1",
    Topic.BLOCK_DEPTH: "Table 22.2.2.4.3",
    Topic.FLEXURE: "22.2",
    Topic.RESISTANCE_FACTOR: "Table 21.2.2",
    Topic.DUCTILITY: "9.3.3.1",
    Topic.SLAB_DUCTILITY: "7.3.3.1",
    Topic.MINIMUM_STEEL: "9.6.1.2",
    Topic.SLAB_STEEL: "7.6.1.1",
    Topic.SLAB_SPACING: "7.7.2.3",
    Topic.REDISTRIBUTION: "6.6.5",
    Topic.SHEAR: "22.5",
    Topic.CRITICAL_SHEAR: "9.4.3.2",
    Topic.CONCRETE_SHEAR: "22.5.5.1",
    Topic.STIRRUP_SHEAR: "22.5",
    Topic.MAXIMUM_SHEAR: "22.5.1.2",
    Topic.MINIMUM_STIRRUPS: "Table 9.6.3.3",
    Topic.STIRRUP_SPACING: "Table 9.7.6.2.2",
    Topic.TORSION: "22.7",
    Topic.MINIMUM_TORSION: "9.6.4",
    Topic.TORSION_STIRRUPS: "9.7.6.3",
    Topic.TORSION_BARS: "9.7.5",
}
_CLAUSES_2019 = _CLAUSES_2014 | {
    Topic.SIZE_EFFECT: "22.5.5.1.3",
    Topic.STIRRUP_SHEAR: "22.5.8.5.3",
    Topic.MINIMUM_STIRRUPS: "Table 9.6.3.4",
}
_UNCONFIRMED = {
    2008: ("In strength: β1 in SI units, and the limit on fy.",),
    2011: ("In strength: ACI 318-11 is taken as equal to 318-08 except for wind, with its β1 and its limit on fy.",),
    2014: ("In strength: the limit on fy.",),
    2019: ("In strength: the limit on fy in SI units.",),
    2025: (
        "In strength: the limit on fy and the lower limit on Vc in SI units. φ and ductility are taken from 318-19.",
        "Snow is a service load, so it keeps the higher load factors of 318-19.",
    ),
}


def aci_strength(year: int) -> AciStrength:
    """The strength rules of the edition of ACI 318 from that year."""
    clauses = _CLAUSES_2008
    if year >= 2019:
        clauses = _CLAUSES_2019
    elif year >= 2014:
        clauses = _CLAUSES_2014
    return AciStrength(f"ACI 318-{year % 100:02}", clauses, _UNCONFIRMED[year], year)


def in_nscp(clause: str) -> str:
    """NSCP 2015 numbers ACI 318M-14's chapters from 400, so 9.6.1.2 becomes 409.6.1.2."""
    return re.sub(r"\d+", lambda chapter: f"4{chapter[0]:0>2}", clause, count=1)


NSCP_STRENGTH = AciStrength(
    "NSCP 2015",
    {topic: in_nscp(clause) for topic, clause in _CLAUSES_2014.items()} | {Topic.COMBINATIONS: "203.3.1"},
    ("The strength rules are taken from ACI 318M-14, with its clauses renumbered.",),
    inch_pound=False,
    roof=("Lr", "R"),
)
