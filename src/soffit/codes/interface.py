"""The questions that every design code must answer. Arrays have one value for each row, in N and mm."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from ..model import units as u
from ..model.batch import Array, Batch, Mask
from ..model.formula import Formula
from ..model.ledger import Ledger
from ..model.member import Eurocode, measures
from ..model.topics import Topic
from .common import OTHER_SOURCES
from .cracks import nominal_stress
from .detailing.rules import DetailingRules
from .inputs import Age, Layout, LoadedSection, Materials, SpanSection, TensionFace
from .strength.rules import StrengthRules
from .working_stress import Allowable


@dataclass(frozen=True)
class DeflectionLimit:
    """A limit on the deflection named `figure`, such as "live": the span over `divisor`, or else a fixed `length`."""

    figure: str
    divisor: float | Array | None
    clause: Topic = Topic.DEFLECTION_LIMITS
    # Whether camber may be subtracted, and whether only as much camber as the limit itself counts.
    camber: bool = False
    caps_camber: bool = False
    length: Array | None = None
    # The rows that it applies to.
    rows: Mask | bool = True


class MinimumFaceMoment(NamedTuple):
    """The moment at a support's face is at least this `share` of the fixed-end moment of the span or clear span."""

    share: Array
    on_clear_span: bool


class AgedState(NamedTuple):
    """A section's inertia and its shrinkage curvature, either uncracked or fully cracked."""

    inertia: Array
    shrinkage_curvature: Array


@dataclass(frozen=True)
class AgedSection:
    """A section at one age: its effective modulus, its two states, and the β of tension stiffening."""

    modulus: Array
    uncracked: AgedState
    cracked: AgedState
    beta: Array


class BorrowedStrength(NamedTuple):
    """Another code's strength rules, offered to an edition whose own rules could not be sourced."""

    # Why strength is not checked until the user asks, and what is assumed once they do.
    reason: str
    assumption: str


@dataclass(frozen=True)
class Code(ABC):
    """One edition of a design code."""

    name: str
    clauses: Mapping[Topic, str]
    # Other names that a member file may use for it.
    aliases: tuple[str, ...] = ()
    # A warning that goes into every result under this edition.
    notice: str = ""
    # The rules that no public source confirmed.
    unconfirmed: tuple[str, ...] = ()
    # Its exposure classes, with the mildest first.
    exposures: tuple[str, ...] = ()
    strength: StrengthRules = field(kw_only=True)
    detailing: DetailingRules = field(kw_only=True)
    # Set if `strength` belongs to another code, and is used only on request.
    borrowed_strength: BorrowedStrength | None = field(default=None, kw_only=True)

    strength_symbol: ClassVar[str] = "f'_c"
    # Whether its concrete classes have a cube strength, so that "C30" alone is ambiguous.
    has_cube_strengths: ClassVar[bool] = False
    # The ids of its own crack control checks.
    crack_checks: ClassVar[tuple[str, ...]] = ("bar_spacing",)
    # The choices of `cracking.methods` that its own crack control already includes.
    own_methods: ClassVar[tuple[str, ...]] = ()
    # Whether its own checks of cracking and stress use the sustained load.
    checks_sustained_stress: ClassVar[bool] = False
    # Its rule for a span's average Ie, and whether it is known to allow the midspan Ie in place of that.
    averaging: ClassVar[str] = "mean"
    allows_midspan: ClassVar[bool] = True
    # Whether its deflection limits and minimum thickness are on the clear span.
    uses_clear_span: ClassVar[bool] = False
    # Whether it finds deflection by integrating curvature, and not by an effective inertia.
    by_curvature: ClassVar[bool] = False
    # Whether its deflection limits are on the quasi-permanent load. They then apply beside a traffic limit too.
    limits_quasi_permanent_load: ClassVar[bool] = False
    # Whether it reduces the moment over a support that is not monolithic by R t/8, for a reaction R and a width t.
    rounds_support_moment: ClassVar[bool] = False
    bar_series: ClassVar[str] = "metric"
    # The fraction of fy that may be taken as the steel stress in crack control, if any.
    nominal_stress_share: ClassVar[float | None] = 2 / 3
    # The unit weight of reinforced concrete, in N/mm³.
    unit_weight: ClassVar[float] = 24e-6
    # The time under load in days, where the user gives none.
    duration: ClassVar[float] = 5 * u.YEAR
    gergely_lutz_constant: ClassVar[float] = 1.102e-5
    # Its rule in codes/fatigue.py.
    fatigue_rule: ClassVar[str] = "ACI 215R"
    # The keys that have no effect under it, with the reason.
    idle_keys: ClassVar[Mapping[str, str]] = {
        f"eurocode.{key}": "it is used only under Eurocode 2" for key in measures(Eurocode)
    }

    def clause(self, topic: Topic) -> str:
        """The clause to print for a topic. Where its number is not known, the edition's name."""
        own = self.clauses.get(topic) or self.strength.clauses.get(topic) or self.detailing.clauses.get(topic)
        return own or OTHER_SOURCES.get(topic, self.name)

    @property
    def bar_names(self) -> str:
        """The series that settles what a name such as D25 or #25 means under this code."""
        return self.bar_series

    def deflection_checks(self) -> tuple[str, ...]:
        """The ids of its checks on deflection."""
        return "min_thickness", "deflection_live", "deflection_after_attachment"

    def stress_checks(self) -> tuple[str, ...]:
        """The ids of its checks on service stress."""
        return "stress_concrete", "stress_steel"

    def checks(self) -> tuple[str, ...]:
        """The ids of its main checks, as `soffit codes` lists them."""
        service = (*self.deflection_checks(), *self.crack_checks, "skin_steel", "flange_steel", *self.stress_checks())
        return service if self.borrowed_strength else (*service, "flexure", "shear")

    def exposure(self, batch: Batch) -> str:
        """The member's exposure class, or by default the mildest. Empty if the code has no classes."""
        return batch.choices.cracking.exposure or (self.exposures[0] if self.exposures else "")

    @abstractmethod
    def modulus(self, batch: Batch, log: Ledger) -> Array:
        """The concrete's modulus of elasticity, Ec."""

    def steel_modulus(self, batch: Batch) -> float:
        """The bars' modulus of elasticity, Es."""
        return 200_000.0

    @abstractmethod
    def lightweight(self, batch: Batch, log: Ledger) -> Array:
        """The factor λ on the tensile strength of lightweight concrete; 1 for normal-weight concrete."""

    @abstractmethod
    def rupture(self, batch: Batch, lightweight: Array) -> Array:
        """The modulus of rupture fr, or the tensile strength that the code uses in its place."""

    def cracking_stress(self, fr: Array) -> Array:
        """The stress that gives the cracking moment Mcr for deflection."""
        return fr

    def layer_gap(self, system: u.System) -> float:
        """The minimum clear gap between layers of bars: 25 mm, or 1 in."""
        return 25.0 if system == "SI" else u.INCH

    @abstractmethod
    def is_deep(self, log: Ledger, span: Array, clear: Array, h: Array) -> Mask:
        """Whether a span is a deep beam, in which plane sections do not stay plane."""

    def minimum_face_moment(self, batch: Batch, layout: Layout) -> MinimumFaceMoment | None:
        """The code's minimum for the hogging moment at the face of a monolithic support, if it has one."""
        return None

    @abstractmethod
    def flange_width(self, b: Array, hf: Array, spacing: Array, layout: Layout, one_sided: Mask) -> Array:
        """The effective flange width of a T-beam, or where `one_sided` of an L-beam. `spacing` may be infinite."""

    @abstractmethod
    def flange_spread(self, b: Array, bf: Array, layout: Layout) -> Array:
        """The width of a flange in tension over which the top bars are to be spread."""

    def crack_stress(self, batch: Batch, face: TensionFace) -> Array:
        """The steel stress for crack control: as calculated, or on request the code's fraction of fy."""
        if batch.choices.cracking.steel_stress == "code" and self.nominal_stress_share:
            return nominal_stress(self.nominal_stress_share, batch["steel.fy"])
        return face.fs

    @abstractmethod
    def crack_control(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the code's own crack control rule at one section."""

    @abstractmethod
    def skin_steel(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the bars on the side faces, where the web is deep enough to need them."""

    @abstractmethod
    def flange_steel(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace, rows: Mask) -> None:
        """Check the bars in the overhangs of a flange in tension, on the `rows` that have them."""

    def appendix_limit(self, batch: Batch, face: TensionFace) -> Array | None:
        """The code's own limit on the crack width of the KDS appendix, if it has one."""
        return None

    def allowable(self, batch: Batch) -> Allowable | None:
        """The allowable working stresses that the code itself gives, if any."""
        return None

    def steel_stress_limit(self, batch: Batch) -> Array:
        """The maximum steel stress under a load stage."""
        return batch["steel.fy"]

    def stress_limits(self, batch: Batch, log: Ledger, face: TensionFace) -> bool:
        """Check the code's own limits on service stress at one section. Returns whether the code has any."""
        return False

    @abstractmethod
    def effective_inertia(self, Mcr: Array, Ma: Array, Ig: Array, Icr: Array, symbol: str) -> Array:
        """The effective inertia Ie of a section under the moment `Ma`. It is printed as `symbol`."""

    def vibrating_inertia(self, Mcr: Array, Ma: Array, Ig: Array, Icr: Array, symbol: str) -> Array:
        """The effective inertia of a section that has carried `Ma`, and is now under repeated load."""
        return self.effective_inertia(Mcr, Ma, Ig, Icr, symbol)

    @abstractmethod
    def deflection_limits(self, batch: Batch, limit: str | None) -> list[DeflectionLimit]:
        """The code's limits for the use that `limit` names. With None, those that apply beside a user's own limit."""

    @abstractmethod
    def thickness(self, batch: Batch, log: Ledger, layout: Layout, section: SpanSection | None) -> None:
        """Check minimum thickness or span/depth. This governs only without a `section`, when there are no loads."""


class MultiplierCode(Code):
    """A code that finds deflection by an effective inertia, and long-term deflection by a multiplier."""

    @abstractmethod
    def time_factor(self, days: Array) -> Array:
        """The factor ξ for load that is sustained for this many days."""

    @abstractmethod
    def multiplier(self, xi: Array, compression_ratio: Array, symbol: str = "", title: str = "") -> Array:
        """The long-term multiplier λΔ, from ξ and the ratio of compression steel."""


class CurvatureCode(Code):
    """A code that finds deflection by integrating curvature, with creep and shrinkage."""

    by_curvature = True
    # Its model of creep and shrinkage, in codes/ageing.py.
    creep_model: ClassVar[str]
    # The formulas that the report prints: the long-term deflection, and the difference between two deflections.
    lasting_deflection: ClassVar[Formula[...]]
    growth: ClassVar[Formula[...]]

    @abstractmethod
    def aged_section(self, batch: Batch, materials: Materials, section: LoadedSection, age: Age) -> AgedSection:
        """A section's stiffness and shrinkage curvature at an age."""

    @abstractmethod
    def curvature(self, aged: AgedSection, Mcr: Array, worst: Array, moment: Array) -> Array:
        """The curvature under `moment` of a section whose largest moment so far was `worst`."""
