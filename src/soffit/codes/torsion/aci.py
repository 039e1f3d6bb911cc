"""Torsion by ACI 318, by KDS 14 20 22, which has the same form, and the threshold of CSA A23.3."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import maximum, minimum, sqrt

from ...model import units as u
from ...model.batch import Array, Batch
from ...model.formula import (
    Area,
    AreaPerLength,
    Constant,
    Force,
    Length,
    Moment,
    Number,
    Stress,
    called,
    formula,
    given,
    recording,
)
from ...model.topics import Topic
from ..inputs import Materials
from ..strength.rules import Limit, stirrup_strength
from .rules import ShearedWeb, TorsionRules, TorsionSteel, TwistedSection

PHI = 0.75


class Constants(NamedTuple):
    """The factors on √f′c are for the units of the edition. The limits are in MPa and mm."""

    threshold: float
    cracking: float
    crushing: float
    # The minimum longitudinal steel: the factor on √f′c Acp/fy, and the least At fyt/(s bw) that is taken off it.
    minimum_root: float
    minimum_floor: float
    max_fc: float
    max_fy: float
    max_spacing: float
    # A longitudinal bar's diameter is at least this fraction of the spacing of the stirrups.
    bar_share: float
    system: u.System


ACI_SI = Constants(0.083, 0.33, 0.66, 0.42, 0.175, 8.3**2, 420, 300, 0.042, "SI")
ACI_US = Constants(1, 4, 8, 5, 25, 10_000 * u.PSI, 60_000 * u.PSI, 12 * u.INCH, 0.042, "US")
KDS = Constants(1 / 12, 1 / 3, 2 / 3, 0.42, 0.175, 8.4**2, 500, 300, 1 / 24, "SI")
# The smallest longitudinal bar is No. 10, D10 or #3.
SMALLEST_BAR = 9.5


@formula("T_th", u.MOMENT, Topic.TORSION, "SI")
def threshold_torque(phi: Constant, k: Constant, lam: Number, f_c: Stress, A_cp: Area, p_cp: Length) -> Array:
    """Torque that may be ignored."""
    return phi * k * lam * sqrt(f_c) * A_cp**2 / p_cp


@formula("A_oh", u.AREA, Topic.TORSION)
def hoop_area(b_w: Length, h: Length, cover: Length, d_bv: Length) -> Array:
    """Area within the centre line of the stirrups."""
    return (b_w - 2 * cover - d_bv) * (h - 2 * cover - d_bv)


@formula("p_h", u.LENGTH, Topic.TORSION)
def hoop_perimeter(b_w: Length, h: Length, cover: Length, d_bv: Length) -> Array:
    """Length of the centre line of the stirrups."""
    return 2 * (b_w + h - 4 * cover - 2 * d_bv)


@formula("a_t", u.AREA_PER_LENGTH, Topic.TORSION)
def torsion_leg(T_u: Moment, phi: Constant, A_oh: Area, f_yt: Stress) -> Array:
    """One leg of the stirrups for torsion, At/s."""
    return T_u / (1.7 * phi * A_oh * f_yt)


@formula("A_l", u.AREA, Topic.TORSION)
def torsion_bars(a_t: AreaPerLength, p_h: Length, f_yt: Stress, f_y: Stress) -> Array:
    """Longitudinal steel for the torque."""
    return a_t * p_h * f_yt / f_y


@formula("A_l,min", u.AREA, Topic.MINIMUM_TORSION, "SI")
def minimum_torsion_bars(
    k: Constant,
    f_c: Stress,
    A_cp: Area,
    f_y: Stress,
    a_t: AreaPerLength,
    floor: Constant,
    b_w: Length,
    f_yt: Stress,
    p_h: Length,
) -> Array:
    """Minimum longitudinal steel for torsion."""
    return maximum(k * sqrt(f_c) * A_cp / f_y - maximum(a_t, floor * b_w / f_yt) * p_h * f_yt / f_y, 0)


@formula("s_t", u.LENGTH, Topic.TORSION_STIRRUPS)
def hoop_spacing(p_h: Length, s_0: Length, d_b: Length, k: Constant) -> Array:
    """Maximum spacing of the stirrups for torsion."""
    return minimum(minimum(p_h / 8, s_0), d_b / k)


@formula("v_u", u.STRESS, Topic.TORSION)
def combined_stress(V_u: Force, b_w: Length, d: Length, T_u: Moment, p_h: Length, A_oh: Area) -> Array:
    """Stress from shear and torsion together."""
    return sqrt((V_u / (b_w * d)) ** 2 + (T_u * p_h / (1.7 * A_oh**2)) ** 2)


@formula("v_max", u.STRESS, Topic.TORSION, "SI")
def crushing_stress(phi: Constant, V_c: Force, b_w: Length, d: Length, k: Constant, f_c: Stress) -> Array:
    """Maximum stress from shear and torsion."""
    return phi * (V_c / (b_w * d) + k * sqrt(f_c))


def outline(section: TwistedSection) -> tuple[Array, Array]:
    """Acp and pcp. An overhang counts up to the web's projection and four times its own thickness, if that helps."""
    web_area = section.b * section.h
    web_perimeter = 2 * (section.b + section.h)
    area = web_area
    perimeter = web_perimeter
    for width, thickness, sides in section.overhangs:
        counted = sides * minimum(width, minimum(section.h - thickness, 4 * thickness))
        area = area + counted * thickness
        perimeter = perimeter + 2 * counted
    helps = area**2 / perimeter > web_area**2 / web_perimeter
    return np.where(helps, area, web_area), np.where(helps, perimeter, web_perimeter)


@dataclass(frozen=True)
class AciTorsion(TorsionRules):
    """The space truss of ACI 318, with struts at 45°."""

    constants: Constants

    def _outline_and_strength(self, batch: Batch, section: TwistedSection) -> tuple[Array, Array, Array]:
        area, perimeter = outline(section)
        fc = called("f_c", minimum(batch["concrete.fc"], self.constants.max_fc))
        return fc, called("A_cp", area), called("p_cp", perimeter)

    def threshold(
        self, batch: Batch, materials: Materials, section: TwistedSection, webs: Sequence[ShearedWeb]
    ) -> Array:
        """About a quarter of the cracking torque."""
        rule = threshold_torque.using(self.constants.system)
        return rule(PHI, self.constants.threshold, materials.lightweight, *self._outline_and_strength(batch, section))

    def after_cracking(self, batch: Batch, materials: Materials, section: TwistedSection, torque: Array) -> Array:
        """No more than φ times the cracking torque."""
        rule = threshold_torque.using(self.constants.system).named("φT_cr", "Maximum torque in compatibility torsion")
        cap = rule(PHI, self.constants.cracking, materials.lightweight, *self._outline_and_strength(batch, section))
        return given("T_u,c", minimum(torque, cap), u.MOMENT, "Torque to design for", Topic.TORSION)

    def steel(
        self, batch: Batch, materials: Materials, section: TwistedSection, torque: Array, cot: Array
    ) -> TorsionSteel:
        """At/s, and the larger of Al and its minimum."""
        constants = self.constants
        hoop = section.b, section.h, section.cover, section.stirrup
        perimeter = hoop_perimeter(*hoop)
        fyt = called("f_yt", minimum(stirrup_strength(batch), constants.max_fy))
        fy = called("f_y", minimum(batch["steel.fy"], constants.max_fy))
        per_leg = torsion_leg(torque, PHI, hoop_area(*hoop), fyt)
        for_torque = torsion_bars(per_leg, perimeter, fyt, fy)
        area = called("A_cp", outline(section)[0])
        least = minimum_torsion_bars.using(constants.system)(
            constants.minimum_root,
            batch["concrete.fc"],
            area,
            fy,
            per_leg,
            constants.minimum_floor,
            section.b,
            fyt,
            perimeter,
        )
        spacing = hoop_spacing(perimeter, batch.full(constants.max_spacing), section.smallest_bar, constants.bar_share)
        longitudinal = given("A_l,req", maximum(for_torque, least), u.AREA, "Longitudinal steel for torsion")
        nowhere = np.zeros(batch.rows, dtype=bool)
        return TorsionSteel(per_leg, longitudinal, spacing, constants.max_spacing, SMALLEST_BAR, nowhere)

    def shear_stirrups(self, batch: Batch, web: ShearedWeb, cot: Array) -> Array:
        """The same as without torsion."""
        return maximum(web.strength.required_stirrups, 0)

    def web_limit(self, batch: Batch, section: TwistedSection, torque: Array, cot: Array, web: ShearedWeb) -> Limit:
        """The root of the sum of the squares of the two stresses."""
        hoop = section.b, section.h, section.cover, section.stirrup
        with recording(None):
            perimeter = hoop_perimeter(*hoop)
            area = hoop_area(*hoop)
        stress = combined_stress(web.shear, section.b, web.d, torque, called("p_h", perimeter), called("A_oh", area))
        limit = crushing_stress.using(self.constants.system)(
            PHI, called("V_c", web.strength.concrete), section.b, web.d, self.constants.crushing, batch["concrete.fc"]
        )
        return Limit(stress, limit, u.STRESS, is_minimum=False)


@dataclass(frozen=True)
class CsaTorsion(AciTorsion):
    """Only the threshold of CSA A23.3, 0.25 Tcr. It is unconfirmed, but is a little stricter than that of ACI 318."""

    symbol = "T_f"
    unknown = "CSA A23.3's rules for torsion are not confirmed, so check the torsion by hand"

    def threshold(
        self, batch: Batch, materials: Materials, section: TwistedSection, webs: Sequence[ShearedWeb]
    ) -> Array:
        """A quarter of 0.38 λ φc √f′c Ac²/pc, with φc = 0.65."""
        return threshold_torque(0.65, 0.25 * 0.38, materials.lightweight, *self._outline_and_strength(batch, section))

    def after_cracking(self, batch: Batch, materials: Materials, section: TwistedSection, torque: Array) -> Array:
        """The whole torque, because the code's cap is not confirmed."""
        return torque
