"""The Korean codes: KCI 2003, KCI 2007 and KDS 14 20 30, with the bridge tables."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy import cbrt, maximum, sqrt

from ..model import units as u
from ..model.batch import Array, Batch, Mask
from ..model.formula import Constant, Density, Length, Stress, either, formula
from ..model.ledger import Ledger
from ..model.tolerance import is_above
from ..model.topics import Topic
from . import cracks
from .aci_family import AciFamily, ThicknessTable, check_minimum_thickness, density_modulus, root_modulus
from .detailing.kds import kds_detailing
from .inputs import Layout, Materials, SpanSection, TensionFace, warn_outside
from .interface import BorrowedStrength, MinimumFaceMoment
from .strength.kds import kds_strength
from .working_stress import Allowable


class AllowedWidth(NamedTuple):
    """An allowed crack width: the larger of `floor` in mm and `cover_share` of the clear cover."""

    floor: float
    cover_share: float


APPENDIX_WIDTH = {
    "dry": AllowedWidth(0.4, 0.006),
    "humid": AllowedWidth(0.3, 0.005),
    "corrosive": AllowedWidth(0.3, 0.004),
    "highly corrosive": AllowedWidth(0.3, 0.0035),
    "clean water": AllowedWidth(0.25, 0),
    "polluted liquid": AllowedWidth(0.20, 0),
}
# The exposures of members that retain no liquid.
ENVIRONMENTS = ("dry", "humid", "corrosive", "highly corrosive")
# KCI 2003's allowed widths for buildings, in mm.
BUILDING_WIDTH_2003 = {"dry": 0.4, "humid": 0.3}
# The minimum depth over the span, for a simple span and for a continuous one.
GIRDER_DEPTH = {"bridge T girder": (0.070, 0.065), "box girder": (0.060, 0.055), "footbridge": (0.035, 0.033)}


@formula("E_c", u.HIGH_STRESS, Topic.MODULUS, "SI")
def high_strength_modulus(f_c: Stress) -> Array:
    """Modulus of concrete above 30 MPa."""
    return 3300 * sqrt(f_c) + 7700


@formula("E_c", u.HIGH_STRESS, Topic.MODULUS, "SI")
def high_strength_density_modulus(w_c: Density, f_c: Stress) -> Array:
    """Modulus of concrete above 30 MPa."""
    return 0.03 * w_c**1.5 * sqrt(f_c) + 7700


@formula("f_cu", u.STRESS, Topic.MODULUS, "SI")
def mean_strength_2007(f_c: Stress) -> Array:
    """Mean strength."""
    return f_c + 8


@formula("E_c", u.HIGH_STRESS, Topic.MODULUS, "SI")
def cube_root_modulus(f_cm: Stress) -> Array:
    """Modulus of concrete."""
    return 8500 * cbrt(f_cm)


@formula("E_c", u.HIGH_STRESS, Topic.MODULUS, "SI")
def cube_root_density_modulus(m_c: Density, f_cm: Stress) -> Array:
    """Modulus of concrete."""
    return 0.077 * m_c**1.5 * cbrt(f_cm)


@formula("w_a", u.LENGTH, Topic.ALLOWED_WIDTH, "SI")
def allowed_width(floor: Constant, k: Constant, c_c: Length) -> Array:
    """Allowed crack width."""
    return maximum(floor, k * c_c)


@formula("h_min", u.LENGTH, Topic.BRIDGE_DEPTH, "SI")
def bridge_slab_depth(k: Constant, l: Length, floor: Constant) -> Array:
    """Minimum depth of a bridge slab."""
    return maximum(k * (l + 3000) / 30, floor)


@formula("h_min", u.LENGTH, Topic.BRIDGE_DEPTH)
def girder_depth(k: Constant, l: Length) -> Array:
    """Minimum depth of a bridge girder."""
    return k * l


@dataclass(frozen=True)
class Korean(AciFamily):
    """KDS 14 20 30, or KCI 2007."""

    year: int = 2021

    strength_symbol = "f_ck"
    own_methods: ClassVar[tuple[str, ...]] = ("KDS appendix",)
    allows_midspan = False
    bar_series = "Korean"
    rupture_constant = 0.63
    gergely_lutz_constant = 1.08e-5
    fatigue_rule = "KDS 14 20 26"
    thickness_table = ThicknessTable(
        base_grade=400, grade_offset=0.43, light_densities=(1500, 2000), density_slope=0.00031
    )

    @property
    def _is_kds(self) -> bool:
        return self.year > 2007

    def modulus_at(self, batch: Batch, log: Ledger, density: Array | None) -> Array:
        """Ec from the cube root of the mean strength (KDS 14 20 10, 4.3.3). KCI 2003 has its own formulas."""
        if density is not None:
            warn_outside(log, density, 1450, 2500, u.DENSITY, "The formula for Ec")
        return self._modulus(batch["concrete.fc"], density)

    def _modulus(self, fc: Array, density: Array | None) -> Array:
        mean = cracks.korean_mean_strength.named(clause=Topic.MODULUS)(fc) if self._is_kds else mean_strength_2007(fc)
        return cube_root_modulus(mean) if density is None else cube_root_density_modulus(density, mean)

    def thickness(self, batch: Batch, log: Ledger, layout: Layout, section: SpanSection | None) -> None:
        """Check the depth against Table 4.2-1, or for a bridge against the bridge code's Table 2.5-1."""
        if not batch.choices.is_bridge:
            super().thickness(batch, log, layout, section)
            return
        reason = "the bridge table has no cantilevers"
        log.skip(
            "min_thickness", "Minimum thickness", reason, Topic.BRIDGE_DEPTH, rows=layout.cantilever, required=False
        )
        if batch.choices.kind in GIRDER_DEPTH:
            simple, continuous = GIRDER_DEPTH[batch.choices.kind]
            h_min = girder_depth(np.where(layout.continuous, continuous, simple), layout.length)
        else:
            factor = np.where(layout.continuous, 1.0, 1.2)
            h_min = bridge_slab_depth(factor, layout.length, np.where(layout.continuous, 165.0, 0.0))
        check_minimum_thickness(batch, log, h_min, Topic.BRIDGE_DEPTH, governs=section is None, rows=~layout.cantilever)

    def _max_spacing(self, batch: Batch, face: TensionFace, cover: Array) -> Array:
        reference_stress = 280 if self._is_kds and self.exposure(batch) == "dry" else 210
        fs = cracks.above_zero(self.crack_stress(batch, face))
        return cracks.maximum_spacing(375, 300, reference_stress, fs, cover)

    def appendix_limit(self, batch: Batch, face: TensionFace) -> Array:
        """The allowed crack width of the appendix's Table 4.1-1, or the user's limit if that is smaller."""
        return cracks.with_users_limit(batch, allowed_width(*APPENDIX_WIDTH[self.exposure(batch)], face.cover))

    def minimum_face_moment(self, batch: Batch, layout: Layout) -> MinimumFaceMoment | None:
        """For a slab with a clear span over 3 m, the fixed-end moment of the clear span (KDS 14 20 70, 4.1.1.2)."""
        if not batch.choices.is_slab:
            return None
        return MinimumFaceMoment(np.where(is_above(layout.clear, 3000), 1.0, 0), on_clear_span=True)

    def crack_control(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the bar spacing (KDS 14 20 20, 4.2.3), and the appendix's crack width on request or for liquids."""

        def width() -> tuple[Array, Array]:
            return cracks.kds_appendix(batch, materials, face), self.appendix_limit(batch, face)

        def spacing() -> tuple[Array, Array]:
            return face.spacing, self._max_spacing(batch, face, face.cover)

        spacing_governs: Mask | bool = True
        if "KDS appendix" in batch.choices.cracking.methods or self.exposure(batch) not in ENVIRONMENTS:
            met = cracks.check_rule(log, face, "crack_width", "Crack width, KDS appendix", Topic.KDS_APPENDIX, width)
            if self._is_kds:
                spacing_governs = ~met
                log.assume("The appendix crack width is met, which waives the spacing rule.", met)
        cracks.check_rule(
            log, face, "bar_spacing", "Bar spacing", Topic.CRACK_CONTROL, spacing, governs=spacing_governs
        )

    def skin_steel(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the spacing of skin bars in beams deeper than 900 mm (KDS 14 20 20, 4.2.3(6))."""
        deep = is_above(face.h, 900)
        cracks.check_skin_spacing(batch, log, face, deep, lambda cover: self._max_spacing(batch, face, cover))

    def flange_steel(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace, rows: Mask) -> None:
        """Check the spacing of the bars in a flange in tension (KDS 14 20 20, 4.2.3(5))."""
        cracks.check_flange_spacing(batch, log, face, rows, lambda cover: self._max_spacing(batch, face, cover))

    def allowable(self, batch: Batch) -> Allowable | None:
        """The bridge code's allowable stresses (4.15.3). A building has none."""
        if not batch.choices.is_bridge:
            return None
        fy = batch["steel.fy"]
        by_grade = np.select([fy >= 400, fy >= 350], [180.0, 175.0], 150.0)
        steel = np.minimum(fy / 2, by_grade)
        if batch.choices.is_slab:
            steel = np.where(batch["extent.span"] <= 10_000, np.minimum(steel, 160), steel)
        return Allowable(0.40, steel, Topic.BRIDGE_STRESS, Topic.BRIDGE_STRESS)


@dataclass(frozen=True)
class Kci2003(Korean):
    """KCI 2003, which has its own Ec and checks a crack width in place of the bar spacing."""

    crack_checks = ("crack_width",)
    own_methods = ("Gergely-Lutz",)
    nominal_stress_share = 0.6

    def _modulus(self, fc: Array, density: Array | None) -> Array:
        ordinary = fc <= 30
        if density is None:
            return either(ordinary, lambda: root_modulus(4700, fc), lambda: high_strength_modulus(fc))
        return either(
            ordinary, lambda: density_modulus(0.043, density, fc), lambda: high_strength_density_modulus(density, fc)
        )

    def _allowed_width(self, batch: Batch, log: Ledger, face: TensionFace) -> Array:
        exposure = self.exposure(batch)
        is_building = batch.choices.cracking.structure == "building"
        if is_building and exposure in BUILDING_WIDTH_2003:
            return allowed_width(BUILDING_WIDTH_2003[exposure], 0, face.cover)
        if not is_building:
            log.assume(
                "The allowed crack width is the one for civil structures. For a building, set "
                'cracking.structure = "building".'
            )
        return allowed_width(0, APPENDIX_WIDTH[exposure].cover_share, face.cover)

    def crack_control(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the Gergely-Lutz crack width (4.2.4) against the allowed width (4.2.3)."""

        def rule() -> tuple[Array, Array]:
            beta = cracks.beta(batch, face, default=1.35 if batch.choices.is_slab else 1.2)
            fs = self.crack_stress(batch, face)
            width = cracks.gergely_lutz(self.gergely_lutz_constant, face, fs, beta, Topic.CRACK_CONTROL)
            return width, cracks.with_users_limit(batch, self._allowed_width(batch, log, face))

        cracks.check_rule(log, face, "crack_width", "Crack width", Topic.CRACK_CONTROL, rule)


_BRIDGES = {Topic.BRIDGE_DEPTH: "Bridge Table 2.5-1", Topic.BRIDGE_STRESS: "Bridge 4.15.3"}
_CLAUSES_KCI = _BRIDGES | {Topic.AVERAGING: "4.3.1", Topic.LONG_TERM: "4.3.1", Topic.DEFLECTION_LIMITS: "Table 4.3.3"}
_CLAUSES_KDS = _BRIDGES | {
    Topic.MODULUS: "14 20 10, 4.3.3",
    Topic.LIGHTWEIGHT: "14 20 10, 4.3.4",
    Topic.FLANGE_WIDTH: "14 20 10, 4.3.10",
    Topic.FACE_MOMENT: "14 20 10, 4.3.7; 14 20 70, 4.1.1.2",
    Topic.RUPTURE: "4.2.1(3)",
    Topic.CRACKING_MOMENT: "4.2.1(3)",
    Topic.INERTIA: "4.2.1(3)",
    Topic.AVERAGING: "4.2.1(4)",
    Topic.LONG_TERM: "4.2.1(5)",
    Topic.TRAFFIC: "4.2.1(7)",
    Topic.DEFLECTION_LIMITS: "Table 4.2-2",
    Topic.THICKNESS: "Table 4.2-1",
    Topic.CRACK_CONTROL: "14 20 20, 4.2.3(4)",
    Topic.FLANGE_STEEL: "14 20 20, 4.2.3(5)",
    Topic.SKIN_STEEL: "14 20 20, 4.2.3(6)",
    Topic.KDS_APPENDIX: "Appendix",
    Topic.ALLOWED_WIDTH: "Appendix Table 4.1-1",
}
_AS_KDS = (
    "No text of this code was found: fr, Ie, ξ, the limits, the thickness tables, flange width, "
    "the moment at a support's face, and skin and flange steel are taken as in KDS."
)


def _borrowed_strength(name: str) -> BorrowedStrength:
    return BorrowedStrength(
        reason='no text of KCI\'s strength rules was found: set strength.rules = "KDS 14 20 20" to use those of KDS',
        assumption=f"Strength is checked by KDS 14 20 10, 14 20 20 and 14 20 22, not by {name}.",
    )


def _notice(name: str) -> str:
    return f"{name} is taken as equal to KDS 14 20 30, except for Ec and crack control. This is unconfirmed."


EDITIONS = (
    Kci2003(
        "KCI 2003",
        _CLAUSES_KCI | {Topic.CRACK_CONTROL: "4.2.4", Topic.ALLOWED_WIDTH: "4.2.3"},
        ("KCI 03",),
        _notice("KCI 2003"),
        (
            _AS_KDS,
            "The switch of Ec at 30 MPa, β = 1.2 for beams and 1.35 for slabs, and fs = 0.6 fy.",
            'The allowed widths for buildings (cracking.structure = "building").',
        ),
        ENVIRONMENTS,
        year=2003,
        strength=kds_strength("KDS "),
        detailing=kds_detailing("KDS "),
        borrowed_strength=_borrowed_strength("KCI 2003"),
    ),
    Korean(
        "KCI 2007",
        _CLAUSES_KCI | {Topic.CRACK_CONTROL: "Chapter 6", Topic.ALLOWED_WIDTH: "KDS 14 20 30:2021 appendix"},
        ("KCI 07",),
        _notice("KCI 2007"),
        (
            _AS_KDS,
            "The cube-root form of Ec, and 210 MPa in the spacing rule for every environment.",
            "Its own Appendix V width was not found: the KDS appendix is offered, and does not waive the spacing rule.",
        ),
        ENVIRONMENTS,
        year=2007,
        strength=kds_strength("KDS "),
        detailing=kds_detailing("KDS "),
        borrowed_strength=_borrowed_strength("KCI 2007"),
    ),
    Korean(
        "KDS 14 20 30",
        _CLAUSES_KDS,
        ("KDS", "KDS 14 20", "KDS 14 20 30:2021", "KDS 2021", "KDS 2022"),
        unconfirmed=(
            "The weights 0.5 and 0.25 in the average Ie are the textbook reading; the code states none.",
            "The appendix's tensile strength is multiplied by λ for lightweight concrete.",
        ),
        exposures=tuple(APPENDIX_WIDTH),
        strength=kds_strength(),
        detailing=kds_detailing(),
    ),
)
