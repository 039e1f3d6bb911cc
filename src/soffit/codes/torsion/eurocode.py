"""Torsion by EN 1992-1-1:2004, 6.3 and 9.2.3. The web alone takes the torque, as a thin-walled tube."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import maximum, minimum, sqrt

from ...model import units as u
from ...model.batch import Array, Batch
from ...model.formula import Area, Force, Length, Moment, Number, Stress, called, formula, given, recording
from ...model.topics import Topic
from ..inputs import Materials
from ..strength.rules import Limit, stirrup_strength
from .rules import ShearedWeb, TorsionRules, TorsionSteel, TwistedSection

MAX_BAR_SPACING = 350
# Soffit's own rule: below this fraction of TRd,c, the rules on spacing are advisory. The steel is still needed.
SLIGHT = 0.25


@formula("t_ef", u.LENGTH, Topic.TORSION)
def wall_thickness(b_w: Length, h: Length, cover: Length, d_bv: Length, d_b: Length) -> Array:
    """Thickness of the equivalent tube."""
    return maximum(b_w * h / (2 * (b_w + h)), 2 * (cover + d_bv) + d_b)


@formula("A_k", u.AREA, Topic.TORSION)
def tube_area(b_w: Length, h: Length, t_ef: Length) -> Array:
    """Area within the centre line of the tube."""
    return (b_w - t_ef) * (h - t_ef)


@formula("u_k", u.LENGTH, Topic.TORSION)
def tube_perimeter(b_w: Length, h: Length, t_ef: Length) -> Array:
    """Length of the centre line of the tube."""
    return 2 * (b_w + h - 2 * t_ef)


@formula("T_Rd,c", u.MOMENT, Topic.TORSION)
def cracking_resistance(A_k: Area, t_ef: Length, f_ctm: Stress, gamma_c: Number) -> Array:
    """Torsional cracking moment."""
    return 2 * A_k * t_ef * 0.7 * f_ctm / gamma_c


@formula("T_th", u.MOMENT, Topic.TORSION)
def torque_with_minimum_steel(T_c: Moment, r_V: Number) -> Array:
    """Torque that needs only the minimum steel."""
    return T_c * maximum(1 - r_V, 0)


@formula("a_t", u.AREA_PER_LENGTH, Topic.TORSION)
def link_for_torque(T_Ed: Moment, A_k: Area, f_ywd: Stress, cotθ: Number) -> Array:
    """One leg of the links for torsion, Asw/s."""
    return T_Ed / (2 * A_k * f_ywd * cotθ)


@formula("A_sl", u.AREA, Topic.TORSION)
def bars_for_torque(T_Ed: Moment, u_k: Length, cotθ: Number, A_k: Area, f_yd: Stress) -> Array:
    """Longitudinal steel for torsion."""
    return T_Ed * u_k * cotθ / (2 * A_k * f_yd)


@formula("s_t", u.LENGTH, Topic.TORSION_STIRRUPS)
def link_spacing(b_w: Length, h: Length) -> Array:
    """Maximum spacing of the links for torsion."""
    return minimum((b_w + h) / 4, minimum(b_w, h))


@formula("a_v,req", u.AREA_PER_LENGTH, Topic.STIRRUP_SHEAR)
def links_for_shear(V_Ed: Force, d: Length, f_ywd: Stress, cotθ: Number) -> Array:
    """Links for the shear, at the same strut angle."""
    return V_Ed / (0.9 * d * f_ywd * cotθ)


@formula("r_max", u.NUMBER, Topic.TORSION)
def strut_ratio(
    T_Ed: Moment, A_k: Area, t_ef: Length, V_Ed: Force, b_w: Length, d: Length, cotθ: Number, nu: Number, f_cd: Stress
) -> Array:
    """TEd/TRd,max + VEd/VRd,max."""
    return (T_Ed / (2 * A_k * t_ef) + V_Ed / (0.9 * b_w * d)) * (cotθ + 1 / cotθ) / (nu * f_cd)


class Tube(NamedTuple):
    """The thickness of the equivalent tube, and the area and the length of its centre line."""

    thickness: Array
    area: Array
    perimeter: Array


def _tube(section: TwistedSection) -> Tube:
    b, h = section.b, section.h
    # The walls of a narrow web meet at its middle.
    thickness = wall_thickness(b, h, section.cover, section.stirrup, section.largest_bar)
    thickness = called("t_ef", minimum(thickness, minimum(b, h) / 2))
    return Tube(thickness, tube_area(b, h, thickness), tube_perimeter(b, h, thickness))


def _known_tube(section: TwistedSection) -> Tube:
    """The tube, for a step whose working has shown it already."""
    with recording(None):
        tube = _tube(section)
    return Tube(*[called(symbol, value) for symbol, value in zip(("t_ef", "A_k", "u_k"), tube, strict=True)])


def _link_strength(batch: Batch) -> Array:
    return called("f_ywd", stirrup_strength(batch) / batch["eurocode.gamma_s"])


def _highest(webs: Sequence[ShearedWeb], ratio: Callable[[ShearedWeb], Array]) -> Array:
    """The highest of a ratio over all the places of each span."""
    return np.fmax.reduce([np.where(web.rows, ratio(web), 0) for web in webs])


@dataclass(frozen=True)
class EurocodeTorsion(TorsionRules):
    """The rules of 6.3.2, with one strut angle for the shear and the torsion of a whole span."""

    # The strength reduction factor ν of the struts, the design strength fcd for shear, and the tensile strength.
    nu: Array
    fcd: Array
    fctm: Array

    symbol = "T_Ed"

    def _cracking(self, batch: Batch, tube: Tube) -> Array:
        return cracking_resistance(tube.area, tube.thickness, called("f_ctm", self.fctm), batch["eurocode.gamma_c"])

    def threshold(
        self, batch: Batch, materials: Materials, section: TwistedSection, webs: Sequence[ShearedWeb]
    ) -> Array:
        """The torque at which TEd/TRd,c + VEd/VRd,c = 1."""
        cracking = self._cracking(batch, _tube(section))
        in_shear = _highest(webs, lambda web: web.shear / web.strength.concrete)
        given("r_V", in_shear, u.NUMBER, "Highest VEd/VRd,c in the span")
        return torque_with_minimum_steel(cracking, in_shear)

    def after_cracking(self, batch: Batch, materials: Materials, section: TwistedSection, torque: Array) -> Array:
        """None: the minimum steel is enough for compatibility torsion."""
        return batch.full(0)

    def flattest_struts(
        self, batch: Batch, section: TwistedSection, torque: Array, webs: Sequence[ShearedWeb]
    ) -> Array:
        """The angle at which the struts reach their limit, up to the largest cot θ that is allowed."""
        with recording(None):
            at_45_degrees = _highest(webs, lambda web: self.web_limit(batch, section, torque, batch.full(1), web).value)
        spare = maximum(1 / at_45_degrees, 1)
        return minimum(spare + sqrt(spare**2 - 1), batch["eurocode.cot_theta"])

    def best_struts(
        self,
        batch: Batch,
        section: TwistedSection,
        torque: Array,
        webs: Sequence[ShearedWeb],
        ratio_of_bars: Callable[[Array], Array],
    ) -> Array:
        """The angle that uses the links as much as it uses the struts or the longitudinal bars.

        Flatter struts need fewer links and more bars. If both cannot pass, the links do, so that the bars are named.
        """
        one = batch.full(1)
        with recording(None):
            tube = _tube(section)
            for_torque = link_for_torque(torque, tube.area, _link_strength(batch), one)
            bars = bars_for_torque(torque, tube.perimeter, one, tube.area, self._bar_strength(batch))
            links = _highest(webs, lambda web: (for_torque + self.shear_stirrups(batch, web, one) / web.legs) / web.leg)
            struts = _highest(webs, lambda web: self.web_limit(batch, section, torque, one, web).value)
        high = self.flattest_struts(batch, section, torque, webs)
        low = np.clip(np.nan_to_num(links, nan=np.inf), 1, high)
        for _ in range(16):
            cot = (low + high) / 2
            links_govern = links / cot > np.fmax(struts * (cot + 1 / cot) / 2, ratio_of_bars(bars * cot))
            low = np.where(links_govern, cot, low)
            high = np.where(links_govern, high, cot)
        return given("cotθ", low, u.NUMBER, "Strut angle for shear and torsion", Topic.TORSION)

    def _bar_strength(self, batch: Batch) -> Array:
        return called("f_yd", batch["steel.fy"] / batch["eurocode.gamma_s"])

    def steel(
        self, batch: Batch, materials: Materials, section: TwistedSection, torque: Array, cot: Array
    ) -> TorsionSteel:
        """The links and the longitudinal bars of the tube."""
        tube = _known_tube(section)
        with recording(None):
            is_slight = torque < SLIGHT * self._cracking(batch, tube)
        return TorsionSteel(
            per_leg=link_for_torque(torque, tube.area, _link_strength(batch), cot),
            longitudinal=bars_for_torque(torque, tube.perimeter, cot, tube.area, self._bar_strength(batch)),
            stirrup_spacing=link_spacing(section.b, section.h),
            bar_spacing=MAX_BAR_SPACING,
            bar_diameter=0,
            is_slight=is_slight,
        )

    def shear_stirrups(self, batch: Batch, web: ShearedWeb, cot: Array) -> Array:
        """The links take all of the shear."""
        return links_for_shear(web.shear, web.d, _link_strength(batch), cot)

    def web_limit(self, batch: Batch, section: TwistedSection, torque: Array, cot: Array, web: ShearedWeb) -> Limit:
        """The sum of the two ratios, with the shear at the face of the support."""
        tube = _known_tube(section)
        nu = called("nu", self.nu)
        fcd = called("f_cd", self.fcd)
        ratio = strut_ratio(torque, tube.area, tube.thickness, web.at_face, section.b, web.d, cot, nu, fcd)
        return Limit(ratio, batch.full(1), u.NUMBER, is_minimum=False, note="TEd/TRd,max + VEd/VRd,max")
