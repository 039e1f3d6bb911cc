"""Detailing by EN 1992-1-1:2004, sections 8 and 9."""

from dataclasses import dataclass

import numpy as np
from numpy import maximum, minimum

from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import Area, Force, Length, Number, Stress, called, formula, part, recording
from ...model.tolerance import is_above, is_below
from ...model.topics import Topic
from ..inputs import Materials
from ..strength.eurocode import compression_factor, design_strength
from ..strength.rules import maximum_spacing, stirrup_strength
from .rules import AnchoredBar, CrossBars, DetailingRules, EndOfSpan, Hook, Web


@formula("f_bd", u.STRESS, Topic.BOND)
def bond_strength(eta_1: Number, eta_2: Number, f_ctm: Stress, gamma_c: Number) -> Array:
    """Design bond strength."""
    return 2.25 * eta_1 * eta_2 * 0.7 * f_ctm / gamma_c


@formula("l_b,rqd", u.LENGTH, Topic.DEVELOPMENT)
def basic_anchorage(d_b: Length, sigma_sd: Stress, f_bd: Stress) -> Array:
    """Basic anchorage length."""
    return d_b * sigma_sd / (4 * f_bd)


@formula("alpha_2", u.NUMBER, Topic.DEVELOPMENT)
def cover_factor(c_d: Length, c_0: Length, d_b: Length) -> Array:
    """Factor for the cover."""
    return minimum(maximum(1 - 0.15 * (c_d - c_0) / d_b, 0.7), 1)


@formula("l_bd", u.LENGTH, Topic.DEVELOPMENT, "SI")
def design_anchorage(alpha_1: Number, alpha_2: Number, l_b: Length, d_b: Length) -> Array:
    """Design anchorage length."""
    return maximum(alpha_1 * alpha_2 * l_b, maximum(10 * d_b, 100))


@formula("phi_m", u.LENGTH, Topic.MANDREL)
def mandrel_for_bearing(F_bt: Force, a_b: Length, d_b: Length, f_cd: Stress) -> Array:
    """Minimum diameter of the bend, for the bearing stress inside it."""
    return F_bt * (1 / a_b + 1 / (2 * d_b)) / f_cd


@formula("l_0", u.LENGTH, Topic.LAP, "SI")
def lap_length(alpha_2: Number, l_b: Length, d_b: Length) -> Array:
    """Lap length, with α6 = 1.5."""
    return maximum(alpha_2 * 1.5 * l_b, maximum(15 * d_b, 200))


@formula("a_l", u.LENGTH, Topic.CUT_OFF)
def moment_shift(d: Length, cotθ: Number) -> Array:
    """Shift of the moment diagram."""
    return 0.9 * d * cotθ / 2


@formula("F_E", u.FORCE, Topic.END_ANCHORAGE)
def end_force(V_Ed: Force, a_l: Length, d: Length) -> Array:
    """Tension to anchor at the face of the support."""
    return V_Ed * a_l / (0.9 * d)


@formula("s_max", u.LENGTH, Topic.COMPRESSION_TIES)
def link_limit(d_b: Length) -> Array:
    """Maximum spacing of the links around compression bars."""
    return 15 * d_b


@formula("A_s,dist", u.AREA, Topic.DISTRIBUTION)
def secondary_steel(A_s: Area) -> Array:
    """Minimum distribution steel."""
    return 0.2 * A_s


@dataclass(frozen=True)
class EurocodeDetailing(DetailingRules):
    """The detailing rules of EN 1992-1-1:2004. The factors α3, α4 and α5 are taken as 1."""

    develops_after_shift = True
    has_critical_points = False
    measures_along_hook = True
    shear_needs_anchored_bars = True

    def _basic(self, batch: Batch, materials: Materials, bar: AnchoredBar, share: Array | None) -> Array:
        """lb,rqd (8.4.3). The bond strength stops rising at C60 (8.4.2)."""
        # Imported here because the package of Eurocode 2's service rules itself imports these rules.
        from ..eurocode.materials import mean_tensile_strength

        height = bar.concrete_below + bar.diameter / 2
        is_good = ~is_above(height, 250) | (is_above(bar.h, 600) & ~is_below(bar.h - height, 300))
        with recording(None):
            fctm = mean_tensile_strength(minimum(batch["concrete.fc"], 60), materials.lightweight)
        size = minimum((132 - bar.diameter) / 100, 1)
        fbd = bond_strength(np.where(is_good, 1, 0.7), size, fctm, batch["eurocode.gamma_c"])
        stress = batch["steel.fy"] / batch["eurocode.gamma_s"] * (1 if share is None else minimum(share, 1))
        return basic_anchorage(bar.diameter, stress, fbd)

    def _straight_cover_factor(self, bar: AnchoredBar) -> Array:
        return cover_factor(minimum(bar.least_cover, bar.gap / 2), called("c_0", bar.diameter.copy()), bar.diameter)

    def development(self, batch: Batch, materials: Materials, bar: AnchoredBar, share: Array | None = None) -> Array:
        """lbd of a straight bar (8.4.4). The minimum of 0.3 lb,rqd never governs, since α1 α2 is at least 0.49."""
        basic = self._basic(batch, materials, bar, share)
        return design_anchorage(batch.full(1), self._straight_cover_factor(bar), basic, bar.diameter)

    def hook(self, batch: Batch, materials: Materials, bar: AnchoredBar, hook: Hook, share: Array) -> Array:
        """lbd of a bent bar, measured along it (8.4.4). It is infinite if the bend does not fit in the support."""
        cover = minimum(hook.side_cover, bar.gap / 2)
        shape = np.where(is_above(cover, 3 * bar.diameter), 0.7, 1)
        basic = self._basic(batch, materials, bar, share)
        length = design_anchorage(shape, cover_factor(cover, 3 * bar.diameter, bar.diameter), basic, bar.diameter)
        # The bend matters only if the straight part is not enough, and its bearing only if 5φ more is not enough.
        mandrel = np.where(bar.diameter > 16, 7, 4) * bar.diameter
        bears = length > hook.room + 5 * bar.diameter
        with part(rows=bears):
            force = bar.area * batch["steel.fy"] / batch["eurocode.gamma_s"] * minimum(share, 1)
            width = minimum(hook.side_cover + bar.diameter / 2, bar.pitch / 2)
            fcd = design_strength(
                compression_factor(batch), minimum(batch["concrete.fc"], 55), batch["eurocode.gamma_c"]
            )
            mandrel = np.where(bears, maximum(mandrel, mandrel_for_bearing(force, width, bar.diameter, fcd)), mandrel)
        return np.where((length > hook.room) & (mandrel / 2 + bar.diameter > hook.room), np.inf, length)

    def lap(self, batch: Batch, materials: Materials, bar: AnchoredBar) -> Array:
        """l0 (8.7.3)."""
        return lap_length(self._straight_cover_factor(bar), self._basic(batch, materials, bar, None), bar.diameter)

    def shift(self, batch: Batch, diameter: Array, web: Web) -> Array:
        """z cot θ / 2 at the steepest strut that the links allow; d in a slab, or without links (9.2.1.3)."""
        if batch.choices.is_slab:
            return web.d
        links = web.stirrups * 0.9 * web.d * stirrup_strength(batch) / batch["eurocode.gamma_s"]
        cot = called("cotθ", np.clip(web.shear / maximum(links, 1), 1, batch["eurocode.cot_theta"]))
        return np.where(web.stirrups > 0, moment_shift(web.d, cot), web.d)

    def end_anchorage(
        self, batch: Batch, materials: Materials, bar: AnchoredBar, end: EndOfSpan, hook: Hook | None
    ) -> Array:
        """lbd for the force VEd al/z, from the face of the support (9.2.1.4)."""
        shift = called("a_l", self.shift(batch, bar.diameter, Web(end.d, bar.h, end.shear, bar.stirrups)).copy())
        share = end_force(end.shear, shift, end.d) / end.bar_force
        length = (
            self.hook(batch, materials, bar, hook, share) if hook else self.development(batch, materials, bar, share)
        )
        # No length is enough for bars that are too few for the force.
        return np.where(is_above(share, 1), np.inf, length)

    def share_into_support(self, batch: Batch, continuous: Mask) -> Array:
        """A quarter (9.2.1.4, 9.2.1.5); or half at a slab's simple support (9.3.1.2)."""
        return np.where(~continuous & batch.choices.is_slab, 1 / 2, 1 / 4)

    def length_into_support(self, batch: Batch, diameter: Array, continuous: Mask) -> Array:
        """10 φ (9.2.1.5)."""
        return 10 * diameter

    def bar_gap(self, batch: Batch, diameter: Array | float) -> Array:
        """The largest of φ, the aggregate plus 5 mm, and 20 mm (8.2). The aggregate is 20 mm unless it is given."""
        return maximum(maximum(diameter, batch.get("concrete.aggregate", 20) + 5), 20)

    def tie_spacing(self, diameter: Array, stirrup: Array, least_size: Array) -> Array:
        """15 φ (9.2.1.2(3))."""
        return link_limit(diameter)

    def cross_bars(self, batch: Batch, b: Array, h: Array, main_area: Array) -> CrossBars:
        """20% of the main steel, at no more than 3.5h and 450 mm (9.3.1.1)."""
        spacing = maximum_spacing.named(clause=Topic.DISTRIBUTION)(3.5, h, batch.full(450))
        return CrossBars(secondary_steel(main_area), spacing)

    def is_rib(self, batch: Batch, b: Array, h: Array, hf: Array, spacing: Array) -> Mask:
        """Ribs at up to 1500 mm and up to 4 times as deep as wide, under a flange that is thick enough (5.3.1(6))."""
        thin_flange = is_below(hf, maximum((spacing - b) / 10, 50))
        return (spacing <= 1500) & ~is_above(h - hf, 4 * b) & ~thin_flange


EUROCODE_DETAILING = EurocodeDetailing(
    {
        Topic.BOND: "8.4.2",
        Topic.DEVELOPMENT: "8.4.3, 8.4.4",
        Topic.HOOK: "8.4.4",
        Topic.MANDREL: "8.3",
        Topic.LAP: "8.7.3",
        Topic.CUT_OFF: "9.2.1.3",
        Topic.END_ANCHORAGE: "9.2.1.4",
        Topic.BARS_INTO_SUPPORT: "9.2.1.4, 9.2.1.5, 9.3.1.2",
        Topic.DISTRIBUTION: "9.3.1.1",
        Topic.COMPRESSION_TIES: "9.2.1.2(3)",
    },
    (
        "In detailing: the zones of good bond, the limit on bond above C60, cd, the diameter of a bend, the clear "
        "gap between bars, the spacing of distribution bars, and the thickness of a ribbed slab's flange.",
    ),
)
