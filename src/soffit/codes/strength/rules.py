"""What a code's strength rules are told, and must answer. Arrays have one value for each row, in N and mm."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy import minimum

from ...mechanics.flexure import StressBlock, Ultimate
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import Area, Constant, Length, Number, Stress, formula
from ...model.topics import Topic
from ..combinations import Combination
from ..inputs import Materials

# Where a code waives a beam's minimum steel, it does so if the resistance is this multiple of the factored moment.
SPARE_STRENGTH = 4 / 3


class BentSection(NamedTuple):
    """A section under its factored moment."""

    # The web's width, and the overall depth.
    b: Array
    h: Array
    # The depth to the centroid of the tension bars, the depth to their outermost layer, and their area.
    d: Array
    dt: Array
    area: Array
    # The width of the tension face, which is the web's unless a flange is in tension.
    flange: Array
    # Whether it is an L-beam.
    one_sided: Mask
    # The mean width of the concrete that is in tension before the section cracks.
    tension_width: Array
    # Whether the span is a simple span or a cantilever.
    determinate: Mask
    # Whether it is, or could be, part of a continuous member.
    may_be_continuous: Mask
    # The tensile strength and the cracking moment to use for minimum steel. A flange in tension counts in the moment.
    fr: Array
    Mcr: Array
    # The factored moment, as a magnitude.
    demand: Array


class Hinge(NamedTuple):
    """A support's section at its strength: the depths to its neutral axis, its tension bars and their outer layer."""

    c: Array
    d: Array
    dt: Array


class ShearedSection(NamedTuple):
    """A section under its factored shear."""

    b: Array
    h: Array
    # The depth and the area of the bars in tension.
    d: Array
    area: Array
    # The thickness of the slab that a T- or L-beam is cast with; 0 for other shapes.
    slab: Array
    # Av/s in mm²/mm; 0 where there are no stirrups.
    stirrups: Array
    # The factored shear at this section, and at the face of the support.
    demand: Array
    at_face: Array
    # Whether it is a solid slab, or a rib that shares its load. Those need stirrups only if the concrete is not enough.
    is_slab_or_rib: Mask


class Limit(NamedTuple):
    """A value with its limit, which is a maximum unless `is_minimum`. Where it is `waived`, it is only advisory.

    `waiver` then says why.
    """

    value: Array
    limit: Array
    kind: u.Kind
    is_minimum: bool
    note: str = ""
    waived: Mask | bool = False
    waiver: str = "waived, because the resistance is at least 4/3 of the factored moment"


class ShearStrength(NamedTuple):
    """A section's design shear resistance, and what the code requires of its stirrups."""

    # The resistance with the stirrups that are given, and the maximum that any stirrups could give.
    resistance: Array
    maximum: Array
    # The concrete's resistance in a beam with stirrups: Vc before any φ, or VRd,c.
    concrete: Array
    # Whether the code requires stirrups here.
    needs_stirrups: Mask
    # Av/s in mm²/mm: as the shear requires, and the code's minimum.
    required_stirrups: Array
    minimum_stirrups: Array
    # The maximum spacing along the span, and of the legs across the width if the code limits that.
    max_spacing: Array
    max_leg_spacing: Array | None = None
    # The maximum shear at the face of the support, if the code limits that.
    limit_at_face: Array | None = None


@formula("sigma_c", u.STRESS, Topic.STRESS_BLOCK)
def block_stress(k: Constant, f_c: Stress) -> Array:
    """Stress in the stress block."""
    return k * f_c


@formula("s_max", u.LENGTH)
def maximum_spacing(k: Constant, d: Length, s_0: Length) -> Array:
    """Maximum spacing."""
    return minimum(k * d, s_0)


@formula("A_s,min", u.AREA, Topic.SLAB_STEEL)
def slab_steel(rho: Number, b: Length, h: Length) -> Array:
    """Minimum steel in a slab."""
    return rho * b * h


@formula("c/d", u.NUMBER, Topic.DUCTILITY)
def depth_ratio(c: Length, d: Length) -> Array:
    """Neutral axis depth over effective depth."""
    return c / d


@formula("rho_w", u.SHARE, Topic.CONCRETE_SHEAR)
def web_ratio(A_s: Area, b_w: Length, d: Length) -> Array:
    """Tension steel ratio."""
    return A_s / (b_w * d)


def has_spare_third(section: BentSection, resistance: Array) -> Mask:
    """Whether the design resistance is at least 4/3 of the factored moment, which waives a beam's minimum steel."""
    return resistance >= SPARE_STRENGTH * section.demand


def stirrup_strength(batch: Batch) -> Array:
    """The stirrups' yield strength: `steel.fyt`; or the main bars', unless a prefix such as HD names a lower one."""
    return batch["steel.fyt"] if batch.has("steel.fyt") else np.fmin(batch["steel.fy"], batch.stirrup_grade)


@dataclass(frozen=True)
class StrengthRules(ABC):
    """One edition's rules for flexure and one-way shear."""

    # The name of the document that gives its load combinations.
    name: str
    clauses: Mapping[Topic, str]
    # The rules that rest on one source, or on none.
    unconfirmed: tuple[str, ...]

    # The value of `strength.rules` that names these rules, if there is one.
    key: ClassVar[str | None] = None
    # Whether a section's moment is a nominal strength, Mn, which φ then reduces. If not, the materials are factored.
    is_nominal: ClassVar[bool] = True
    # φ for a tension-controlled section.
    max_phi: ClassVar[float] = 1.0
    # Whether shear is also limited at the face of the support.
    checks_face: ClassVar[bool] = False
    # Moments may be redistributed only if neither of two adjacent spans is more than this multiple of the other.
    max_span_ratio: ClassVar[float | None] = None
    # The symbols of the section's moment, the factored moment and the factored shear.
    moment_symbol: ClassVar[str] = "M_n"
    factored_moment_symbol: ClassVar[str] = "M_u"
    factored_shear_symbol: ClassVar[str] = "V_u"

    @abstractmethod
    def combinations(self, batch: Batch) -> list[Combination]:
        """The factored load combinations."""

    def lateral_combinations(self) -> list[Combination]:
        """The combinations that have wind or earthquake, if they are the same for every member."""
        return []

    def reference_combinations(self) -> dict[str, list[Combination]]:
        """Other sets of combinations by name, which the JSON lists and no check uses."""
        return {}

    def not_covered(self, batch: Batch, materials: Materials) -> Iterator[tuple[str, Mask]]:
        """Each reason why these rules may not apply to a member, with the rows that it is true of."""
        return iter(())

    @abstractmethod
    def block(self, batch: Batch, materials: Materials) -> StressBlock:
        """The rectangular stress block, with the bars' strength and modulus for flexure."""

    @abstractmethod
    def flexure(self, batch: Batch, block: StressBlock, section: BentSection, state: Ultimate) -> tuple[Array, Limit]:
        """The design moment resistance and the limit on ductility, from the section's `state` at its strength."""

    @abstractmethod
    def redistribution_limit(self, batch: Batch, block: StressBlock, hinge: Hinge) -> Array:
        """The maximum fraction by which the hogging moment at a support with this section may be reduced."""

    def redistribution_note(self, batch: Batch) -> str:
        """Anything that the limit on redistribution assumes, as a sentence for the result."""
        return ""

    @abstractmethod
    def minimum_steel(self, batch: Batch, materials: Materials, section: BentSection, resistance: Array) -> Limit:
        """The rule on minimum flexural steel, for a section with this design moment resistance."""

    def maximum_steel(self, gross_area: Array) -> Array | None:
        """The maximum area of steel at one face, if the code has such a limit."""
        return None

    @abstractmethod
    def slab_spacing(self, batch: Batch, h: Array, at_peak: bool) -> Array:
        """The maximum spacing of a slab's main bars. `at_peak` is true at the sections of maximum moment."""

    def shear_depth(self, d: Array, h: Array) -> Array:
        """The distance from the face of a support to the critical section for shear."""
        return d

    @abstractmethod
    def shear(self, batch: Batch, materials: Materials, section: ShearedSection) -> ShearStrength:
        """The section's shear resistance, and the requirements on its stirrups."""
