"""Detailing by CSA A23.3. Where its rule is known only from memory, ACI 318M-14's applies too."""

from dataclasses import dataclass

import numpy as np
from numpy import maximum, minimum, sqrt

from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import Area, AreaPerLength, Constant, Force, Length, Number, Stress, called, formula
from ...model.tolerance import is_above, is_below
from ...model.topics import Topic
from ..inputs import Materials
from ..strength.csa import COT_THETA, PHI_S, effective_shear_depth, stirrup_yield
from .aci import AciDetailing, at_stress, cross_bars_by_ratio, extension, position_and_coating, stress_share
from .rules import AnchoredBar, CrossBars, EndOfSpan, Hook, StopInTension, Web


@formula("K_tr", u.LENGTH, Topic.DEVELOPMENT, "SI")
def csa_transverse_index(a_v: AreaPerLength, f_yt: Stress, N: Number) -> Array:
    """Transverse reinforcement index."""
    return a_v * f_yt / (10.5 * N)


@formula("l_d,0", u.LENGTH, Topic.DEVELOPMENT, "SI")
def csa_development(
    k_14: Number, f_y: Stress, A_b: Area, f_c: Stress, d_cs: Length, K_tr: Length, d_b: Length
) -> Array:
    """Development length, before its minimum."""
    return 1.15 * k_14 * f_y * A_b / (minimum(sqrt(f_c), 8) * minimum(d_cs + K_tr, 2.5 * d_b))


@formula("l_dh,0", u.LENGTH, Topic.HOOK, "SI")
def csa_hook(psi: Number, d_b: Length, f_c: Stress, f_y: Stress) -> Array:
    """Development length of a standard hook, before its minimum."""
    return psi * 100 * d_b / minimum(sqrt(f_c), 8) * f_y / 400


@formula("l_ext", u.LENGTH, Topic.CUT_OFF)
def csa_shift(d_v: Length, cot: Constant, l_ACI: Length) -> Array:
    """Shift of the moment diagram."""
    return maximum(d_v * cot, l_ACI)


@formula("T", u.FORCE, Topic.END_ANCHORAGE)
def force_at_bearing(V_f: Force, V_s: Force, cot: Constant) -> Array:
    """Tension to anchor at the face of the support."""
    return (V_f - 0.5 * minimum(V_s, V_f)) * cot


@dataclass(frozen=True)
class CsaDetailing(AciDetailing):
    """The detailing rules of CSA A23.3."""

    develops_after_shift = True
    notice = "Some of CSA A23.3's detailing rules are unconfirmed, so the stricter of each and ACI 318's is used."

    def _basic_development(self, batch: Batch, materials: Materials, bar: AnchoredBar) -> Array:
        """The general form of 12.2.2."""
        density = np.select([is_below(materials.lightweight, 0.85), is_below(materials.lightweight, 1)], [1.3, 1.2], 1)
        factors = position_and_coating(batch, bar, 300) * density * np.where(is_above(bar.diameter, 20), 1, 0.8)
        dcs = minimum(bar.least_cover + bar.diameter / 2, 2 / 3 * bar.pitch)
        Ktr = csa_transverse_index(bar.stirrups, stirrup_yield(batch), bar.number)
        return csa_development(factors, batch["steel.fy"], bar.area, batch["concrete.fc"], dcs, Ktr, bar.diameter)

    def hook(self, batch: Batch, materials: Materials, bar: AnchoredBar, hook: Hook, share: Array) -> Array:
        """ldh by 12.5. Its reductions were not found, so only ACI 318's increases for coating and density are used."""
        factor = called("psi_h", (1.2 if batch.choices.steel.epoxy else 1) / self._lightweight(materials))
        basic = csa_hook(factor, bar.diameter, batch["concrete.fc"], batch["steel.fy"])
        rule = at_stress.named("l_dh", "Development length of a standard hook", Topic.HOOK)
        return rule(stress_share(batch, None), basic, maximum(8 * bar.diameter, 150))

    def shift(self, batch: Batch, diameter: Array, web: Web) -> Array:
        """dv cot θ (11.3.9.1), and at least ACI 318's extension."""
        return csa_shift(effective_shear_depth(web.d, web.h), COT_THETA, called("l_ACI", extension(web.d, diameter)))

    def end_anchorage(
        self, batch: Batch, materials: Materials, bar: AnchoredBar, end: EndOfSpan, hook: Hook | None
    ) -> Array:
        """Enough to anchor (Vf − 0.5 Vs) cot θ, with the force growing linearly along the bar.

        ACI 318's rule applies too.
        """
        stirrups = PHI_S * bar.stirrups * stirrup_yield(batch) * effective_shear_depth(end.d, bar.h) * COT_THETA
        share = force_at_bearing(end.shear, stirrups, COT_THETA) / end.bar_force
        full = self.hook(batch, materials, bar, hook, share) if hook else self.development(batch, materials, bar)
        return maximum(share * full, super().end_anchorage(batch, materials, bar, end, hook))

    def shear_limit_at_stop(self, batch: Batch, stop: StopInTension) -> Array | None:
        """There is none, because the shift allows for the tension that shear causes."""
        return None

    def integrity_stress(self) -> str | None:
        """No rule on integrity steel was found."""
        return None

    def bar_gap(self, batch: Batch, diameter: Array | float) -> Array:
        """The largest of 1.4 db, 1.4 times the aggregate, and 30 mm. That is stricter than ACI 318's gap."""
        return maximum(1.4 * maximum(diameter, batch.get("concrete.aggregate", 0)), 30)

    def cross_bars(self, batch: Batch, b: Array, h: Array, main_area: Array) -> CrossBars:
        """0.002 Ag, at no more than 5h and 500 mm (7.8)."""
        return cross_bars_by_ratio(batch.full(0.002), b, h, batch.full(500))

    def is_rib(self, batch: Batch, b: Array, h: Array, hf: Array, spacing: Array) -> Mask:
        """Its rule for minimum stirrups makes no exception for ribs."""
        return np.zeros(batch.rows, dtype=bool)


CSA_DETAILING = CsaDetailing(
    {
        Topic.DEVELOPMENT: "12.2.2",
        Topic.HOOK: "12.5",
        Topic.LAP: "ACI 318-14 25.5.2",
        Topic.CUT_OFF: "11.3.9.1; ACI 318-14 9.7.3",
        Topic.END_ANCHORAGE: "11.3.9; ACI 318-14 9.7.3",
        Topic.BARS_INTO_SUPPORT: "12.11.1; ACI 318-14 9.7.3",
        Topic.DISTRIBUTION: "7.8",
        Topic.COMPRESSION_TIES: "ACI 318-19 9.7.6.4.3",
    },
    (
        "In detailing: the general form of ld, the hook, the force at an end bearing, and the clear gap between bars. "
        "The classes of lap, the other rules for cut-offs, and the ties around compression bars are those of ACI 318.",
    ),
    inch_pound=False,
)
