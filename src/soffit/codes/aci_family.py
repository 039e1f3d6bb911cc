"""The rules that the ACI, Canadian and Korean codes share."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy import maximum, minimum, sqrt

from ..model import units as u
from ..model.batch import Array, Batch, Mask
from ..model.formula import (
    Constant,
    Density,
    Formula,
    Inertia,
    Length,
    Moment,
    Number,
    Stress,
    either,
    formula,
    given,
    is_recording,
    recording,
)
from ..model.ledger import Ledger
from ..model.tolerance import is_above, is_below
from ..model.topics import Topic
from .inputs import Layout, SpanSection
from .interface import DeflectionLimit, MultiplierCode

# Below this density in kg/m³, concrete with no stated class is taken as lightweight.
NORMAL_DENSITY = 2150.0
# λ by class of concrete.
LIGHTWEIGHT = {"normal": 1.0, "sand-lightweight": 0.85, "all-lightweight": 0.75}
# λ of a blend with no normal-weight aggregate, and with all of it.
BLENDS = {"fine blend": (0.75, 0.85), "coarse blend": (0.85, 1.0)}
# ξ by the number of months under sustained load.
TIME_FACTOR = {3: 1.0, 6: 1.2, 12: 1.4, 60: 2.0}


@formula("E_c", u.HIGH_STRESS, Topic.MODULUS, "SI")
def root_modulus(k: Constant, f_c: Stress) -> Array:
    """Modulus of concrete."""
    return k * sqrt(f_c)


@formula("E_c", u.HIGH_STRESS, Topic.MODULUS, "SI")
def density_modulus(k: Constant, w_c: Density, f_c: Stress) -> Array:
    """Modulus of concrete."""
    return k * w_c**1.5 * sqrt(f_c)


@formula("lambda", u.NUMBER, Topic.LIGHTWEIGHT, "SI")
def splitting_factor(f_ct: Stress, k: Constant, f_c: Stress) -> Array:
    """Lightweight factor, from the splitting strength."""
    return minimum(f_ct / (k * sqrt(f_c)), 1)


@formula("lambda", u.NUMBER, Topic.LIGHTWEIGHT)
def blend_factor(low: Constant, high: Constant, v: Number) -> Array:
    """Lightweight factor, by the share of normal-weight aggregate."""
    return low + (high - low) * v


@formula("f_r", u.STRESS, Topic.RUPTURE, "SI")
def rupture_modulus(k: Constant, lam: Number, f_c: Stress) -> Array:
    """Modulus of rupture."""
    return k * lam * sqrt(f_c)


@formula("I_e", u.INERTIA, Topic.INERTIA)
def branson_inertia(M_cr: Moment, M_a: Moment, I_g: Inertia, I_cr: Inertia) -> Array:
    """Effective inertia."""
    return minimum(I_g, I_cr + (I_g - I_cr) * (M_cr / M_a) ** 3)


@formula("I_e", u.INERTIA, Topic.INERTIA)
def uncracked_inertia(I_g: Inertia) -> Array:
    """Effective inertia, uncracked."""
    return +I_g


@formula("k_y", u.NUMBER, Topic.THICKNESS, "SI")
def grade_factor(a: Constant, f_y: Stress, b: Constant) -> Array:
    """Factor for the steel's grade."""
    return a + f_y / b


@formula("k_w", u.NUMBER, Topic.THICKNESS, "SI")
def weight_factor(k: Constant, w_c: Density, floor: Constant) -> Array:
    """Factor for lightweight concrete."""
    return maximum(1.65 - k * w_c, floor)


@formula("h_min", u.LENGTH, Topic.THICKNESS)
def table_thickness(l: Length, ratio: Constant, k_y: Number, k_w: Number) -> Array:
    """Minimum thickness."""
    return l / ratio * k_y * k_w


@formula("b_f", u.LENGTH, Topic.FLANGE_WIDTH)
def overhang_width(
    b: Length, sides: Constant, times: Constant, h_f: Length, l: Length, part: Constant, s: Length
) -> Array:
    """Effective flange width."""
    return b + sides * minimum(minimum(times * h_f, l / part), (s - b) / 2)


@formula("b_f", u.LENGTH, Topic.FLANGE_WIDTH)
def quarter_span_width(b: Length, h_f: Length, l: Length, s: Length) -> Array:
    """Effective flange width."""
    return maximum(b, minimum(minimum(b + 16 * h_f, l / 4), s))


@formula("lambda_Delta", u.NUMBER, Topic.LONG_TERM)
def long_term_multiplier(xi: Number, rho_c: Number) -> Array:
    """Long-term multiplier."""
    return xi / (1 + 50 * rho_c)


@dataclass(frozen=True)
class ThicknessTable:
    """A table of minimum thickness, in the units of its edition. The defaults are those of ACI 318M."""

    # The span over the minimum thickness, for each `SpanType`.
    beams: tuple[float, ...] = (16, 18.5, 21, 8)
    slabs: tuple[float, ...] = (20, 24, 28, 10)
    # The table is for `base_grade`. Other bars take the factor `grade_offset` + fy / `grade_divisor`.
    base_grade: float = 420
    grade_offset: float = 0.4
    grade_divisor: float = 700
    # Concrete in this range of density takes the factor 1.65 − `density_slope` × density, and at least `density_floor`.
    light_densities: tuple[float, float] = (1440, 1840)
    density_slope: float = 0.0003
    density_floor: float = 1.09


INCH_POUND_THICKNESS = ThicknessTable(
    base_grade=60_000, grade_divisor=100_000, light_densities=(90, 115), density_slope=0.005
)


class InertiaRule(NamedTuple):
    """A formula for Ie, which applies above `cracking_share` of Mcr. `threshold_name` names that moment."""

    formula: Formula[...]
    cracking_share: float
    threshold_name: str


@dataclass(frozen=True)
class AciFamily(MultiplierCode):
    """A code with the form of ACI 318. The defaults are those of ACI 318M-08, and each family overrides its own."""

    rupture_constant: ClassVar[float] = 0.62
    thickness_table: ClassVar[ThicknessTable] = ThicknessTable()

    def modulus(self, batch: Batch, log: Ledger) -> Array:
        """Ec, with a warning if the given density raises it by more than 10%."""
        if not batch.has("concrete.density"):
            return self.modulus_at(batch, log, None)
        modulus = self.modulus_at(batch, log, batch["concrete.density"])
        with recording(None):
            gain = modulus / self.modulus_at(batch, log, None) - 1
        log.warn(
            lambda row: (
                f"concrete.density raises Ec by {gain[row]:.0%} over that of normal-weight concrete. If the density is "
                "meant only for self-weight, with the bars included, give concrete.Ec too."
            ),
            gain > 0.1,
        )
        return modulus

    @abstractmethod
    def modulus_at(self, batch: Batch, log: Ledger, density: Array | None) -> Array:
        """Ec at a density in kg/m³; with None, Ec of normal-weight concrete."""

    def constants(self, batch: Batch) -> u.System:
        """The system of units that the edition's constants are in, for this member."""
        return "SI"

    def lightweight(self, batch: Batch, log: Ledger) -> Array:
        """λ from the first of these that is given: the splitting strength, the class of concrete, or the density."""
        kind = batch.choices.concrete.lightweight
        if batch.has("concrete.fct"):
            system = self.constants(batch)
            constant = 0.56 if system == "SI" else 6.7
            return splitting_factor.using(system)(batch["concrete.fct"], constant, self.splitting_base(batch))
        if kind in BLENDS:
            return blend_factor(*BLENDS[kind], batch["concrete.blend"])
        if kind is not None:
            title = f"Lightweight factor for {kind} concrete"
            return given("lambda", batch.full(LIGHTWEIGHT[kind]), u.NUMBER, title, Topic.LIGHTWEIGHT)
        return self.lightweight_by_density(batch, log) if batch.has("concrete.density") else batch.full(1)

    def splitting_base(self, batch: Batch) -> Array:
        """The compressive strength that the splitting strength is compared with, to find λ."""
        return batch["concrete.fc"]

    def lightweight_by_density(self, batch: Batch, log: Ledger) -> Array:
        """λ where only the density is known. Light concrete is taken as all-lightweight, which is the safe side."""
        light = batch["concrete.density"] < NORMAL_DENSITY
        log.warn("The concrete is light and concrete.lightweight is not given: λ is taken as 0.75.", light)
        return given("lambda", np.where(light, 0.75, 1.0), u.NUMBER, "Lightweight factor", Topic.LIGHTWEIGHT)

    def rupture(self, batch: Batch, lightweight: Array) -> Array:
        """fr as a multiple of λ √f′c."""
        system = self.constants(batch)
        constant = self.rupture_constant if system == "SI" else 7.5
        return rupture_modulus.using(system)(constant, lightweight, batch["concrete.fc"])

    def inertia_rule(self) -> InertiaRule:
        """The edition's formula for Ie, which by default is Branson's."""
        return InertiaRule(branson_inertia, 1, "the cracking moment")

    def effective_inertia(self, Mcr: Array, Ma: Array, Ig: Array, Icr: Array, symbol: str) -> Array:
        """Ie by the edition's formula, or Ig below the moment from which that formula applies."""
        rule = self.inertia_rule()
        threshold = rule.cracking_share * Mcr
        if not is_recording():
            # The formula gives Ig at its threshold, so this is the same as the two branches below, and quicker.
            return rule.formula(Mcr, np.maximum(Ma, threshold), Ig, Icr)
        return either(
            Ma > threshold,
            lambda: rule.formula.named(symbol)(Mcr, Ma, Ig, Icr),
            lambda: uncracked_inertia.named(symbol, f"Effective inertia, below {rule.threshold_name}")(Ig),
        )

    def time_factor(self, days: Array) -> Array:
        """ξ: linear in log time between the table's durations, and linear from zero before the first of them."""
        months = days / u.MONTH
        first = min(TIME_FACTOR)
        tabled = np.interp(np.log(np.maximum(months, first)), np.log(list(TIME_FACTOR)), list(TIME_FACTOR.values()))
        return tabled * np.minimum(months / first, 1)

    def multiplier(self, xi: Array, compression_ratio: Array, symbol: str = "", title: str = "") -> Array:
        """λΔ = ξ / (1 + 50ρ′)."""
        return long_term_multiplier.named(symbol, title)(xi, compression_ratio)

    def deflection_limits(self, batch: Batch, limit: str | None) -> list[DeflectionLimit]:
        """l/180 or l/360 on live load, and l/480 or l/240 after attachment (ACI 318-19 Table 24.2.2)."""
        floor = DeflectionLimit("live", 360)
        if limit == "roof":
            return [DeflectionLimit("live", 180)]
        if limit == "damageable":
            return [floor, DeflectionLimit("after_attachment", 480)]
        if limit == "non-damageable":
            return [floor, DeflectionLimit("after_attachment", 240, camber=True)]
        return [floor]

    def thickness(self, batch: Batch, log: Ledger, layout: Layout, section: SpanSection | None) -> None:
        """Check the depth against the edition's `ThicknessTable`."""
        if batch.choices.is_bridge:
            reason = "this code has no table for bridges; the Korean codes have one"
            log.skip("min_thickness", "Minimum thickness", reason, Topic.THICKNESS, required=False)
            return
        system = self.constants(batch)
        table = self.thickness_table if system == "SI" else INCH_POUND_THICKNESS
        ratio = np.array(table.slabs if batch.choices.is_slab else table.beams)[layout.span_type]
        fy = batch["steel.fy"]
        base_grade = table.base_grade * u.STRESS.unit(system).size
        k_y = either(
            is_above(fy, base_grade) | is_below(fy, base_grade),
            lambda: grade_factor.using(system)(table.grade_offset, fy, table.grade_divisor),
            lambda: batch.full(1),
        )
        k_w = _density_factor(batch, log, table, system)
        has_slab_table = batch.choices.is_slab and Topic.SLAB_THICKNESS in self.clauses
        topic = Topic.SLAB_THICKNESS if has_slab_table else Topic.THICKNESS
        length = layout.clear if self.uses_clear_span else layout.length
        h_min = table_thickness.named(clause=topic)(length, ratio, k_y, k_w)
        check_minimum_thickness(batch, log, h_min, topic, governs=section is None)

    def is_deep(self, log: Ledger, span: Array, clear: Array, h: Array) -> Mask:
        """A beam is deep if its clear span is at most 4h."""
        return clear <= 4 * h

    def flange_width(self, b: Array, hf: Array, spacing: Array, layout: Layout, one_sided: Mask) -> Array:
        """The effective flange width of ACI 318-08, 8.12."""
        return either(
            one_sided,
            lambda: overhang_width(b, 1, 6, hf, layout.length, 12, spacing),
            lambda: quarter_span_width(b, hf, layout.length, spacing),
        )

    def flange_spread(self, b: Array, bf: Array, layout: Layout) -> Array:
        """The effective flange width, up to a tenth of the span (ACI 318-08, 10.6.6)."""
        return np.maximum(b, np.minimum(bf, layout.length / 10))


def _density_factor(batch: Batch, log: Ledger, table: ThicknessTable, system: u.System) -> Array:
    """The factor on minimum thickness for lightweight concrete; 1 for other concrete."""
    if not batch.has("concrete.density"):
        return batch.full(1)
    density = batch["concrete.density"]
    in_table_units = density / u.DENSITY.unit(system).size
    lightest, heaviest = table.light_densities
    text = "The density is below the range of the thickness table's lightweight factor."
    log.warn(text, is_below(in_table_units, lightest))
    return either(
        ~is_above(in_table_units, heaviest),
        lambda: weight_factor.using(system)(table.density_slope, density, table.density_floor),
        lambda: batch.full(1),
    )


def check_minimum_thickness(
    batch: Batch, log: Ledger, h_min: Array, topic: Topic, governs: bool, rows: Mask | None = None
) -> None:
    """Record the check of the depth against `h_min`. It is only advisory where deflection is calculated."""
    note = "" if governs else "deflection is calculated"
    h = batch["section.h"]
    log.check(
        "min_thickness",
        "Minimum thickness",
        h,
        h_min,
        u.LENGTH,
        topic,
        rows=rows,
        governs=governs,
        note=note,
        is_minimum=True,
    )
