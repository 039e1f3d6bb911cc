"""ACI 318, with SI and inch-pound constants, and NSCP 2015, which follows ACI 318M-14."""

from dataclasses import dataclass, replace

from numpy import maximum, minimum

from ..model import units as u
from ..model.batch import Array, Batch, Mask
from ..model.formula import Constant, Density, Inertia, Moment, either, formula
from ..model.ledger import Ledger
from ..model.tolerance import is_above
from ..model.topics import Topic
from . import cracks
from .aci_family import AciFamily, InertiaRule, density_modulus, overhang_width, root_modulus
from .detailing.aci import NSCP_DETAILING, aci_detailing
from .inputs import Layout, Materials, TensionFace, warn_outside
from .strength.aci import NSCP_STRENGTH, aci_strength
from .working_stress import Allowable, allowable_stresses

# The constants of the bar spacing rule: its two factors, and the reference steel stress.
SPACING = {"SI": (380, 300, 280), "US": (15, 12, 40_000)}
# Skin steel is needed above this depth.
SKIN_DEPTH = {"SI": 900, "US": 36 * u.INCH}
# The densities that the formula for Ec applies to.
DENSITY_RANGE = {"SI": (1440, 2560), "US": (90 * u.PCF, 160 * u.PCF)}


@formula("I_e", u.INERTIA, Topic.INERTIA)
def bischoff_inertia(M_cr: Moment, M_a: Moment, I_g: Inertia, I_cr: Inertia) -> Array:
    """Effective inertia."""
    return minimum(I_g, I_cr / (1 - (2 * M_cr / (3 * M_a)) ** 2 * (1 - I_cr / I_g)))


@formula("lambda", u.NUMBER, Topic.LIGHTWEIGHT, "SI")
def density_factor(k: Constant, w_c: Density) -> Array:
    """Lightweight factor, by density."""
    return minimum(maximum(k * w_c, 0.75), 1)


@dataclass(frozen=True)
class Aci(AciFamily):
    """An edition of ACI 318, or NSCP. Clause numbers in the docstrings are those of ACI 318-19."""

    year: int = 2014
    # Whether a member in US units takes the inch-pound constants.
    inch_pound: bool = True
    # Whether the edition includes working stress design.
    working_stress: bool = False

    @property
    def bar_names(self) -> str:
        """Under ACI 318, #25 is the metric name of a #8 bar."""
        return "ACI 318M" if self.inch_pound else self.bar_series

    def constants(self, batch: Batch) -> u.System:
        """ACI 318 follows the member's units. NSCP is always in SI."""
        return batch.choices.units if self.inch_pound else "SI"

    def modulus_at(self, batch: Batch, log: Ledger, density: Array | None) -> Array:
        """Ec by 19.2.2.1."""
        system = self.constants(batch)
        fc = batch["concrete.fc"]
        if density is None:
            return root_modulus.using(system)(4700 if system == "SI" else 57_000, fc)
        warn_outside(log, density, *DENSITY_RANGE[system], u.DENSITY, "The formula for Ec")
        return density_modulus.using(system)(0.043 if system == "SI" else 33, density, fc)

    def steel_modulus(self, batch: Batch) -> float:
        """200,000 MPa, or 29,000 ksi."""
        return 200_000.0 if self.constants(batch) == "SI" else 29e6 * u.PSI

    def lightweight(self, batch: Batch, log: Ledger) -> Array:
        """λ as in the other editions, with a warning if ACI 318-25 is given a splitting strength."""
        if self.year >= 2025 and batch.has("concrete.fct"):
            log.warn(
                "λ is calculated from concrete.fct, as in ACI 318-14. ACI 318-25 gives λ only by the density or by the "
                "type of aggregate: remove fct to use those."
            )
        return super().lightweight(batch, log)

    def splitting_base(self, batch: Batch) -> Array:
        """From ACI 318-14, the measured mean strength if it is given; otherwise f′c."""
        return batch["concrete.fcm" if self.year >= 2014 and batch.has("concrete.fcm") else "concrete.fc"]

    def lightweight_by_density(self, batch: Batch, log: Ledger) -> Array:
        """From ACI 318-19, λ is proportional to the density (19.2.4)."""
        if self.year < 2019:
            return super().lightweight_by_density(batch, log)
        system = self.constants(batch)
        return density_factor.using(system)(0.000468 if system == "SI" else 0.0075, batch["concrete.density"])

    def inertia_rule(self) -> InertiaRule:
        """Branson's formula, or from ACI 318-19 Bischoff's (Table 24.2.3.5)."""
        if self.year < 2019:
            return super().inertia_rule()
        return InertiaRule(bischoff_inertia, 2 / 3, "2/3 of the cracking moment")

    def flange_width(self, b: Array, hf: Array, spacing: Array, layout: Layout, one_sided: Mask) -> Array:
        """From ACI 318-14, each overhang is limited by the clear span (Table 6.3.2.1)."""
        if self.year < 2014:
            return super().flange_width(b, hf, spacing, layout, one_sided)
        return either(
            one_sided,
            lambda: overhang_width(b, 1, 6, hf, layout.clear, 12, spacing),
            lambda: overhang_width(b, 2, 8, hf, layout.clear, 8, spacing),
        )

    def flange_spread(self, b: Array, bf: Array, layout: Layout) -> Array:
        """A tenth of the span, or from ACI 318-14 a tenth of the clear span (24.3.4)."""
        return super().flange_spread(b, bf, layout if self.year < 2014 else replace(layout, length=layout.clear))

    def _max_spacing(self, batch: Batch, face: TensionFace, cover: Array) -> Array:
        system = self.constants(batch)
        fs = cracks.above_zero(self.crack_stress(batch, face))
        return cracks.maximum_spacing.using(system)(*SPACING[system], fs, cover)

    def crack_control(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the spacing of the outermost bars (24.3.2)."""

        def rule() -> tuple[Array, Array]:
            return face.spacing, self._max_spacing(batch, face, face.cover)

        cracks.check_rule(log, face, "bar_spacing", "Bar spacing", Topic.CRACK_CONTROL, rule)

    def skin_steel(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the spacing of skin bars in beams deeper than 900 mm or 36 in (9.7.2.3)."""
        deep = is_above(face.h, SKIN_DEPTH[self.constants(batch)])
        cracks.check_skin_spacing(batch, log, face, deep, lambda cover: self._max_spacing(batch, face, cover))

    def flange_steel(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace, rows: Mask) -> None:
        """Check the spacing of the bars in a flange in tension (24.3.4)."""
        cracks.check_flange_spacing(batch, log, face, rows, lambda cover: self._max_spacing(batch, face, cover))

    def allowable(self, batch: Batch) -> Allowable | None:
        """NSCP's allowable stresses. ACI 318 has none."""
        return allowable_stresses(batch) if self.working_stress else None


_CLAUSES_2008 = {
    Topic.MODULUS: "8.5.1",
    Topic.LIGHTWEIGHT: "8.6.1",
    Topic.RUPTURE: "Eq. 9-10",
    Topic.CRACKING_MOMENT: "Eq. 9-9",
    Topic.INERTIA: "Eq. 9-8",
    Topic.AVERAGING: "9.5.2.4",
    Topic.LONG_TERM: "9.5.2.5",
    Topic.DEFLECTION_LIMITS: "Table 9.5(b)",
    Topic.THICKNESS: "Table 9.5(a)",
    Topic.CRACK_CONTROL: "10.6.4",
    Topic.SKIN_STEEL: "10.6.7",
    Topic.FLANGE_STEEL: "10.6.6",
    Topic.FLANGE_WIDTH: "8.12",
    Topic.FACE_MOMENT: "8.9.3",
}
_CLAUSES_2014 = {
    Topic.MODULUS: "19.2.2.1",
    Topic.LIGHTWEIGHT: "19.2.4",
    Topic.RUPTURE: "19.2.3.1",
    Topic.CRACKING_MOMENT: "24.2.3.5b",
    Topic.INERTIA: "24.2.3.5a",
    Topic.AVERAGING: "24.2.3.6",
    Topic.LONG_TERM: "24.2.4.1",
    Topic.DEFLECTION_LIMITS: "Table 24.2.2",
    Topic.THICKNESS: "Table 9.3.1.1",
    Topic.SLAB_THICKNESS: "Table 7.3.1.1",
    Topic.CRACK_CONTROL: "24.3.2",
    Topic.SKIN_STEEL: "9.7.2.3",
    Topic.FLANGE_STEEL: "24.3.4",
    Topic.FLANGE_WIDTH: "Table 6.3.2.1",
    Topic.FACE_MOMENT: "9.4.2.1, 7.4.2.1",
}
_CLAUSES_2019 = _CLAUSES_2014 | {Topic.CRACKING_MOMENT: "24.2.3.5", Topic.INERTIA: "Table 24.2.3.5"}
_CLAUSES_NSCP = {
    Topic.MODULUS: "419.2.2.1",
    Topic.LIGHTWEIGHT: "419.2.4",
    Topic.RUPTURE: "419.2.3.1",
    Topic.CRACKING_MOMENT: "424.2.3.5",
    Topic.INERTIA: "424.2.3.5",
    Topic.AVERAGING: "424.2.3.6",
    Topic.LONG_TERM: "Table 424.2.4.1.3",
    Topic.DEFLECTION_LIMITS: "Table 424.2.2",
    Topic.THICKNESS: "Table 409.3.1.1",
    Topic.SLAB_THICKNESS: "Table 407.3.1.1",
    Topic.CRACK_CONTROL: "Table 424.3.2",
    Topic.SKIN_STEEL: "409.7.2.3",
    Topic.FLANGE_STEEL: "424.3.4",
    Topic.FLANGE_WIDTH: "Table 406.3.2.1",
    Topic.FACE_MOMENT: "409.4.2.1, 407.4.2.1",
    Topic.WORKING_CONCRETE: "429.4.1",
    Topic.WORKING_STEEL: "429.4.2",
    Topic.WORKING_RATIO: "429.6.4",
    Topic.WORKING_SECTION: "429.6.5",
}


def _unconfirmed(year: int) -> tuple[str, ...]:
    rules = ["A cantilever's deflection limit is based on its own length, not on twice that length."]
    if year >= 2014:
        rules.append("In service, a roof takes the largest of roof live, snow and rain load.")
        rules.append("λ from the splitting strength uses the measured fcm where it is given.")
    if year >= 2025:
        rules.append("fr, the long-term multiplier and the deflection limits are taken from ACI 318-19.")
    return tuple(rules)


def _edition(year: int, clauses: dict[Topic, str]) -> Aci:
    short = f"{year % 100:02}"
    aliases = (f"ACI 318M-{short}", f"ACI 318-{year}", f"ACI {short}", f"ACI {year}", f"318-{short}")
    return Aci(
        f"ACI 318-{short}",
        clauses,
        aliases,
        unconfirmed=_unconfirmed(year),
        year=year,
        strength=aci_strength(year),
        detailing=aci_detailing(year),
    )


EDITIONS = (
    _edition(2008, _CLAUSES_2008),
    _edition(2011, _CLAUSES_2008),
    _edition(2014, _CLAUSES_2014),
    _edition(2019, _CLAUSES_2019),
    _edition(2025, _CLAUSES_2019),
    Aci(
        "NSCP 2015",
        _CLAUSES_NSCP,
        ("NSCP", "NSCP C101-15"),
        unconfirmed=(
            "Ec by density, λ, the thickness table's lightweight range, and the skin and flange steel rules "
            "are taken from ACI 318M-14.",
            "Section 429 is taken as an alternative method, so working stresses are advisory unless asked for.",
            "Deflection of lightweight concrete uses its real Ec; working stresses use the n of normal concrete.",
        ),
        inch_pound=False,
        working_stress=True,
        strength=NSCP_STRENGTH,
        detailing=NSCP_DETAILING,
    ),
)
