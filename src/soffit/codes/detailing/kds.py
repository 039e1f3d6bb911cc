"""Detailing by KDS 14 20 52 and 14 20 50, which have the form of ACI 318M-14."""

from dataclasses import dataclass

import numpy as np
from numpy import maximum

from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import Force, Length, formula
from ...model.tolerance import is_above, is_below
from ...model.topics import Topic
from ..inputs import Materials
from ..strength.aci import PHI_SHEAR
from ..strength.kds import shrinkage_ratio
from ..strength.rules import stirrup_strength
from .aci import AciDetailing, confinement, cross_bars_by_ratio, longest_at_inflection
from .rules import AnchoredBar, CrossBars, EndOfSpan


@formula("l_a", u.LENGTH, Topic.END_ANCHORAGE)
def korean_past_centre(l_d: Length, V_u: Force, V_s: Force, T_y: Force) -> Array:
    """Length needed past the centre of the support."""
    return l_d * (V_u - 0.5 * V_s) / T_y


@dataclass(frozen=True)
class KdsDetailing(AciDetailing):
    """The Korean detailing rules. Whatever is not given here is the same as in ACI 318M-14."""

    small_bar = 19.1
    hook_cover = 70.0
    largest_lapped = 35.1
    development_factor = 0.9
    max_root = 8.4
    extra_stirrups = 0.42

    def _lightweight(self, materials: Materials) -> Array:
        return materials.lightweight

    def _ties_shorten_hook(self, batch: Batch) -> Mask:
        return ~is_above(batch["steel.fy"], 550)

    def lacks_confinement(self, batch: Batch, bar: AnchoredBar) -> Mask:
        """Above 550 MPa, a bar needs cb ≥ 2.5 db; or else Ktr ≥ 0.25 db and (cb + Ktr)/db ≥ 2.25."""
        cb, Ktr = self._confinement(bar)
        by_stirrups = ~is_below(Ktr, 0.25 * bar.diameter) & ~is_below(confinement(cb, Ktr, bar.diameter), 2.25)
        return is_above(batch["steel.fy"], 550) & is_below(cb, 2.5 * bar.diameter) & ~by_stirrups

    def _straight_past_centre(self, batch: Batch, materials: Materials, bar: AnchoredBar, end: EndOfSpan) -> Array:
        """The length for the tie force at the support. If ld is over 1.3 Mn/Vu, no straight length is enough."""
        ld = self.development(batch, materials, bar)
        stirrups = PHI_SHEAR * bar.stirrups * np.minimum(stirrup_strength(batch), 500) * end.d
        length = maximum(korean_past_centre(ld, end.shear, stirrups, end.bar_force), 0)
        too_large = ld * end.shear > np.where(end.confined, 1.3, 1) * end.moment
        # An end with no shear to anchor is one that hogs.
        return np.where(end.shear > 0, np.where(too_large, np.inf, length), -np.inf)

    def length_into_support(self, batch: Batch, diameter: Array, continuous: Mask) -> Array:
        """150 mm, for beams only."""
        return batch.full(0 if batch.choices.is_slab else 150)

    def length_at_inflection(self, moment: Array, shear: Array, d: Array, diameter: Array) -> Array | None:
        """Mn/Vu alone (Eq. 4.4-1)."""
        return longest_at_inflection(moment, shear, np.zeros_like(d))

    def cross_bars(self, batch: Batch, b: Array, h: Array, main_area: Array) -> CrossBars:
        """Shrinkage and temperature steel, at no more than 5h and 450 mm (KDS 14 20 50, 4.6.2)."""
        return cross_bars_by_ratio(shrinkage_ratio(batch["steel.fy"], h), b, h, batch.full(450))


_CLAUSES = {
    Topic.DEVELOPMENT: "14 20 52, 4.1.2",
    Topic.HOOK: "14 20 52, 4.1.5",
    Topic.LAP: "14 20 52, 4.5.2",
    Topic.CUT_OFF: "14 20 52, 4.4",
    Topic.END_ANCHORAGE: "14 20 52, 4.4",
    Topic.BARS_INTO_SUPPORT: "14 20 52, 4.4",
    Topic.INTEGRITY: "14 20 50, 4.7.1",
    Topic.DISTRIBUTION: "14 20 50, 4.6.2",
}


def kds_detailing(prefix: str = "") -> KdsDetailing:
    """The detailing rules of KDS. When another edition borrows them, `prefix` names KDS before each clause."""
    clauses = {topic: prefix + clause for topic, clause in _CLAUSES.items()}
    clauses[Topic.COMPRESSION_TIES] = "ACI 318-19 9.7.6.4.3"
    unconfirmed = ("In detailing: the sizes of a joist, and the ties around compression bars, are those of ACI 318.",)
    return KdsDetailing(clauses, unconfirmed, inch_pound=False)
