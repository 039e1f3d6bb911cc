"""Detailing by ACI 318, in SI and inch-pound constants, and by NSCP 2015. Clause numbers are those of ACI 318-19."""

from dataclasses import dataclass

import numpy as np
from numpy import maximum, minimum, sqrt

from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import AreaPerLength, Constant, Force, Length, Moment, Number, Stress, called, formula, part
from ...model.tolerance import is_above, is_below
from ...model.topics import Topic
from ..inputs import Materials
from ..strength.aci import PHI_SHEAR, in_nscp, shrinkage_ratio
from ..strength.rules import maximum_spacing, slab_steel
from .rules import AnchoredBar, CrossBars, DetailingRules, EndOfSpan, Hook, StopInTension, Web

# The largest bar, in mm, that the rules "up to No. 36" apply to.
NO_36 = 36.1


@formula("K_tr", u.LENGTH, Topic.DEVELOPMENT)
def transverse_index(a_v: AreaPerLength, N: Number) -> Array:
    """Transverse reinforcement index."""
    return 40 * a_v / N


@formula("C", u.NUMBER, Topic.DEVELOPMENT)
def confinement(c_b: Length, K_tr: Length, d_b: Length) -> Array:
    """Confinement term."""
    return minimum((c_b + K_tr) / d_b, 2.5)


@formula("l_d,0", u.LENGTH, Topic.DEVELOPMENT, "SI")
def basic_development(
    k: Constant,
    f_y: Stress,
    psi_te: Number,
    psi_s: Number,
    psi_g: Number,
    d_b: Length,
    lam: Number,
    f_c: Stress,
    C: Number,
) -> Array:
    """Development length, before its minimum."""
    return k * f_y * psi_te * psi_s * psi_g * d_b / (lam * sqrt(f_c) * C)


@formula("l_d", u.LENGTH, Topic.DEVELOPMENT)
def at_stress(r_s: Number, l_0: Length, l_min: Length) -> Array:
    """Development length."""
    return maximum(r_s * l_0, l_min)


@formula("l_dh,0", u.LENGTH, Topic.HOOK, "SI")
def older_hook(k: Constant, psi: Number, f_y: Stress, d_b: Length, lam: Number, f_c: Stress) -> Array:
    """Development length of a standard hook, before its minimum."""
    return k * psi * f_y * d_b / (lam * sqrt(f_c))


@formula("l_dh,0", u.LENGTH, Topic.HOOK, "SI")
def newer_hook(f_y: Stress, psi: Number, d_b: Length, k: Constant, lam: Number, f_c: Stress) -> Array:
    """Development length of a standard hook, before its minimum."""
    return f_y * psi * d_b**1.5 / (k * lam * sqrt(f_c))


@formula("l_st", u.LENGTH, Topic.LAP)
def class_b_lap(l_0: Length, l_min: Length) -> Array:
    """Length of a Class B lap."""
    return maximum(1.3 * l_0, l_min)


@formula("l_ext", u.LENGTH, Topic.CUT_OFF)
def extension(d: Length, d_b: Length) -> Array:
    """Extension past the point where the bars are no longer needed."""
    return maximum(d, 12 * d_b)


@formula("l_a", u.LENGTH, Topic.END_ANCHORAGE)
def past_centre(l_d: Length, k: Constant, M_n: Moment, V_u: Force) -> Array:
    """Length needed past the centre of the support. It is negative if the bars need not reach the centre."""
    return l_d - k * M_n / V_u


@formula("l_d,max", u.LENGTH, Topic.CUT_OFF)
def longest_at_inflection(M_n: Moment, V_u: Force, l_a: Length) -> Array:
    """Maximum development length at the point of inflection."""
    return M_n / V_u + l_a


@formula("s_max", u.LENGTH, Topic.COMPRESSION_TIES)
def tie_limit(d_b: Length, d_bv: Length, b_min: Length) -> Array:
    """Maximum spacing of the stirrups around compression bars."""
    return minimum(minimum(16 * d_b, 48 * d_bv), b_min)


def position_and_coating(batch: Batch, bar: AnchoredBar, deep_lift: float) -> Array:
    """ψt ψe, at most 1.7. A bar is a top bar if more than `deep_lift` of concrete is cast below it."""
    position = np.where(is_above(bar.concrete_below, deep_lift), 1.3, 1.0)
    if not batch.choices.steel.epoxy:
        return position
    is_crowded = is_below(bar.least_cover, 3 * bar.diameter) | is_below(bar.gap, 6 * bar.diameter)
    return minimum(position * np.where(is_crowded, 1.5, 1.2), 1.7)


def stress_share(batch: Batch, share: Array | None) -> Array:
    """The stress in the bars as a fraction of their strength, which is 1 unless a `share` is given."""
    return called("r_s", batch.full(1) if share is None else minimum(share, 1))


@dataclass(frozen=True)
class AciDetailing(DetailingRules):
    """ACI 318's detailing rules."""

    year: int = 2014
    # Whether a member in US units takes the inch-pound constants.
    inch_pound: bool = True

    # The largest bar that ψs = 0.8 applies to, and the side cover that shortens a hook, both in SI.
    small_bar = 20.0
    hook_cover = 65.0
    largest_lapped = NO_36
    # The factor in the general form of ld, the maximum √f′c, and the extra Av fyt / (bw s) at a cut-off, all in SI.
    development_factor = 1 / 1.1
    max_root = 8.3
    extra_stirrups = 0.41

    def _system(self, batch: Batch) -> u.System:
        return batch.choices.units if self.inch_pound else "SI"

    def _length(self, batch: Batch, mm: float, inches: float) -> float:
        """A length that the code gives in both systems of units, in mm."""
        return mm if self._system(batch) == "SI" else inches * u.INCH

    def _strength(self, batch: Batch) -> Array:
        """f′c, up to the limit on √f′c of 25.4.1.4."""
        limit = self.max_root**2 if self._system(batch) == "SI" else 10_000 * u.PSI
        return minimum(batch["concrete.fc"], limit)

    def _lightweight(self, materials: Materials) -> Array:
        return np.where(is_below(materials.lightweight, 1), 0.75, 1.0)

    def _confinement(self, bar: AnchoredBar) -> tuple[Array, Array]:
        """cb and Ktr."""
        return minimum(bar.least_cover + bar.diameter / 2, bar.pitch / 2), transverse_index(bar.stirrups, bar.number)

    def _basic_development(self, batch: Batch, materials: Materials, bar: AnchoredBar) -> Array:
        system = self._system(batch)
        fy = batch["steel.fy"]
        size = np.where(is_above(bar.diameter, self.small_bar), 1, 0.8)
        grade = batch.full(1)
        if self.year >= 2019:
            grade = np.select([is_above(fy, 80_000 * u.PSI), is_above(fy, 420)], [1.3, 1.15], 1)
        return basic_development.using(system)(
            self.development_factor if system == "SI" else 3 / 40,
            fy,
            position_and_coating(batch, bar, self._length(batch, 300, 12)),
            size,
            grade,
            bar.diameter,
            self._lightweight(materials),
            self._strength(batch),
            confinement(*self._confinement(bar), bar.diameter),
        )

    def development(self, batch: Batch, materials: Materials, bar: AnchoredBar, share: Array | None = None) -> Array:
        """ld by 25.4.2.4, reduced for excess steel by 25.4.10, and at least 300 mm or 12 in."""
        basic = self._basic_development(batch, materials, bar)
        return at_stress(stress_share(batch, share), basic, batch.full(self._length(batch, 300, 12)))

    def lacks_confinement(self, batch: Batch, bar: AnchoredBar) -> Mask:
        """From ACI 318-19, bars of Grade 550 and above in a beam need Ktr ≥ 0.5 db (9.7.1.4)."""
        applies = ~is_below(batch["steel.fy"], 550) & (self.year >= 2019 and not batch.choices.is_slab)
        return applies & is_below(self._confinement(bar)[1], 0.5 * bar.diameter)

    def _ties_shorten_hook(self, batch: Batch) -> Mask | bool:
        return True

    def _older_hook_factor(self, batch: Batch, bar: AnchoredBar, hook: Hook) -> Array:
        """The factors for cover and for ties, which apply up to No. 36."""
        side_cover = self._length(batch, self.hook_cover, 2.5)
        has_cover = ~is_below(hook.side_cover, side_cover) & ~is_below(hook.tail_cover, self._length(batch, 50, 2))
        # In a narrow end, ties are needed anyway, and earn nothing.
        has_ties = hook.in_ties & ~is_below(hook.side_cover, side_cover) & self._ties_shorten_hook(batch)
        return np.where(bar.diameter < NO_36, np.where(has_cover, 0.7, 1) * np.where(has_ties, 0.8, 1), 1)

    def _newer_hook_factor(self, batch: Batch, bar: AnchoredBar, hook: Hook) -> Array:
        """ψr ψo ψc of Table 25.4.3.2."""
        is_small = bar.diameter < NO_36
        is_confined = hook.in_ties | ~is_below(bar.pitch, 6 * bar.diameter)
        in_core = hook.in_column & ~is_below(hook.side_cover, self._length(batch, self.hook_cover, 2.5))
        is_enclosed = in_core | ~is_below(hook.side_cover, 6 * bar.diameter)
        concrete = minimum(0.6 + batch["concrete.fc"] / (105 if self._system(batch) == "SI" else 15_000 * u.PSI), 1)
        return np.where(is_small & is_confined, 1, 1.6) * np.where(is_small & is_enclosed, 1, 1.25) * concrete

    def hook(self, batch: Batch, materials: Materials, bar: AnchoredBar, hook: Hook, share: Array) -> Array:
        """ldh by 25.4.3, and at least 8 db and 150 mm or 6 in. From ACI 318-19, excess steel does not shorten it."""
        system = self._system(batch)
        fy = batch["steel.fy"]
        fc = self._strength(batch)
        lam = self._lightweight(materials)
        coating = 1.2 if batch.choices.steel.epoxy else 1.0
        if self.year >= 2025:
            # Its size factor is known only up to No. 36. A larger bar keeps the length of ACI 318-19.
            factor = coating * np.where(bar.diameter > 29, 1.15, 1) * self._older_hook_factor(batch, bar, hook)
            with part(rows=bar.diameter < NO_36):
                basic = older_hook(1 / 4.16, called("psi_h", factor), fy, bar.diameter, lam, fc)
        if self.year >= 2019:
            factor = called("psi_h", coating * self._newer_hook_factor(batch, bar, hook))
            applies = (bar.diameter >= NO_36) | (self.year < 2025)
            with part(rows=applies):
                newer = newer_hook.using(system)(fy, factor, bar.diameter, 23 if system == "SI" else 55, lam, fc)
            basic = newer if self.year < 2025 else np.where(applies, newer, basic)
        else:
            factor = called("psi_h", coating * self._older_hook_factor(batch, bar, hook))
            basic = older_hook.using(system)(0.24 if system == "SI" else 0.02, factor, fy, bar.diameter, lam, fc)
        shortest = maximum(8 * bar.diameter, self._length(batch, 150, 6))
        rule = at_stress.named("l_dh", "Development length of a standard hook", Topic.HOOK)
        return rule(stress_share(batch, share if self.year < 2019 else None), called("l_dh,0", basic), shortest)

    def lap(self, batch: Batch, materials: Materials, bar: AnchoredBar) -> Array:
        """1.3 ld, and at least 300 mm or 12 in (25.5.2). Bars larger than No. 36 may not be lapped, and give NaN."""
        length = class_b_lap(self._basic_development(batch, materials, bar), batch.full(self._length(batch, 300, 12)))
        return np.where(bar.diameter < self.largest_lapped, length, np.nan)

    def shift(self, batch: Batch, diameter: Array, web: Web) -> Array:
        """The larger of d and 12 db (9.7.3.3)."""
        return extension(web.d, diameter)

    def _straight_past_centre(self, batch: Batch, materials: Materials, bar: AnchoredBar, end: EndOfSpan) -> Array:
        ld = self.development(batch, materials, bar)
        return past_centre(ld, np.where(end.confined, 1.3, 1), end.moment, maximum(end.shear, 1))

    def end_anchorage(
        self, batch: Batch, materials: Materials, bar: AnchoredBar, end: EndOfSpan, hook: Hook | None
    ) -> Array:
        """Enough for ld ≤ 1.3 Mn/Vu + la, or for a hook past the centre of the support (9.7.3.8)."""
        beyond = 0 if hook else self._straight_past_centre(batch, materials, bar, end)
        return maximum(end.half_width + beyond, self.length_into_support(batch, bar.diameter, end.shear <= 0))

    def length_at_inflection(self, moment: Array, shear: Array, d: Array, diameter: Array) -> Array | None:
        """Mn/Vu, plus the larger of d and 12 db (9.7.3.8)."""
        return longest_at_inflection(moment, shear, extension(d, diameter))

    def share_into_support(self, batch: Batch, continuous: Mask) -> Array:
        """A third at a simple support, and a quarter at any other (9.7.3.8)."""
        return np.where(continuous, 1 / 4, 1 / 3)

    def length_into_support(self, batch: Batch, diameter: Array, continuous: Mask) -> Array:
        """150 mm or 6 in. A slab needs that only at a continuous support, and only from ACI 318-14."""
        applies = (continuous & (self.year >= 2014)) | (not batch.choices.is_slab)
        return np.where(applies, self._length(batch, 150, 6), 0.0)

    def shear_limit_at_stop(self, batch: Batch, stop: StopInTension) -> Array | None:
        """The most that any one of the three conditions of 9.7.3.5 allows."""
        has_spare_steel = ~is_below(stop.continuing, 2 * stop.needed) & (stop.diameter < NO_36)
        limit = np.where(has_spare_steel, 3 / 4, 2 / 3) * stop.resistance
        stopped_share = stop.stopped / (stop.stopped + stop.continuing)
        stress = self.extra_stirrups if self._system(batch) == "SI" else 60 * u.PSI
        with_extra_stirrups = stop.resistance - PHI_SHEAR * stress * stop.b * stop.d
        return np.where(stop.spacing <= stop.d / (8 * stopped_share), maximum(limit, with_extra_stirrups), limit)

    def integrity_stress(self) -> str | None:
        """fy, or from ACI 318-25 1.25 fy (9.7.7)."""
        return "1.25 fy" if self.year >= 2025 else "fy"

    def bar_gap(self, batch: Batch, diameter: Array | float) -> Array:
        """The largest of db, 25 mm or 1 in, and 4/3 of the aggregate if its size is given (25.2.1)."""
        smallest = self._length(batch, 25, 1)
        return maximum(maximum(diameter, smallest), 4 / 3 * batch.get("concrete.aggregate", 0))

    def tie_spacing(self, diameter: Array, stirrup: Array, least_size: Array) -> Array:
        """The smallest of 16 db, 48 stirrup diameters and the beam's least size (9.7.6.4.3)."""
        return tie_limit(diameter, stirrup, least_size)

    def cross_bars(self, batch: Batch, b: Array, h: Array, main_area: Array) -> CrossBars:
        """Shrinkage and temperature steel, at no more than 5h and 450 mm or 18 in (24.4.3)."""
        ratio = shrinkage_ratio(batch["steel.fy"], self.year, self._system(batch))
        return cross_bars_by_ratio(ratio, b, h, batch.full(self._length(batch, 450, 18)))

    def is_rib(self, batch: Batch, b: Array, h: Array, hf: Array, spacing: Array) -> Mask:
        """A joist is at least 100 mm wide and at most 3.5 times as deep, with clear gaps of at most 750 mm (9.8.1)."""
        too_slender = is_below(b, self._length(batch, 100, 4)) | is_above(h - hf, 3.5 * b)
        return ~too_slender & (spacing - b <= self._length(batch, 750, 30) + 1e-6)


def cross_bars_by_ratio(ratio: Array, b: Array, h: Array, max_spacing: Array) -> CrossBars:
    """Distribution bars of this ratio of the gross area, at no more than 5h and `max_spacing`."""
    area = slab_steel.named("A_s,dist", "Minimum distribution steel", Topic.DISTRIBUTION)(ratio, b, h)
    return CrossBars(area, maximum_spacing.named(clause=Topic.DISTRIBUTION)(5, h, max_spacing))


_CLAUSES_2008 = {
    Topic.DEVELOPMENT: "12.2.3",
    Topic.HOOK: "12.5",
    Topic.LAP: "12.15",
    Topic.CUT_OFF: "12.10 to 12.12",
    Topic.END_ANCHORAGE: "12.11",
    Topic.BARS_INTO_SUPPORT: "12.11",
    Topic.INTEGRITY: "7.13",
    Topic.DISTRIBUTION: "7.12.2",
    Topic.COMPRESSION_TIES: "ACI 318-19 9.7.6.4.3",
}
_CLAUSES_2014 = {
    Topic.DEVELOPMENT: "25.4.2",
    Topic.HOOK: "25.4.3",
    Topic.LAP: "25.5.2",
    Topic.CUT_OFF: "9.7.3",
    Topic.END_ANCHORAGE: "9.7.3",
    Topic.BARS_INTO_SUPPORT: "9.7.3",
    Topic.INTEGRITY: "9.7.7",
    Topic.DISTRIBUTION: "24.4.3",
    Topic.COMPRESSION_TIES: "9.7.6.4.3",
}
_UNCONFIRMED = (
    "In detailing: the inch-pound constants; the gap of 4/3 of the aggregate; the sizes of a joist; and the spacing of "
    "the ties around compression bars, apart from 16 db."
)


def aci_detailing(year: int) -> AciDetailing:
    """The detailing rules of the edition of ACI 318 from that year."""
    unconfirmed = [_UNCONFIRMED]
    if year >= 2019:
        unconfirmed.append("The conditions on the factors for a standard hook; and under ACI 318-25, its formula.")
    return AciDetailing(_CLAUSES_2014 if year >= 2014 else _CLAUSES_2008, tuple(unconfirmed), year=year)


NSCP_DETAILING = AciDetailing(
    {topic: in_nscp(clause) for topic, clause in _CLAUSES_2014.items()},
    ("The detailing rules are those of ACI 318M-14. One source says that 425.2.1 asks for a clear gap of 50 mm.",),
    doubtful_gap=50,
    inch_pound=False,
)
