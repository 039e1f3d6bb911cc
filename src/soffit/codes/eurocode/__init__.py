"""Eurocode 2, EN 1992-1-1:2004, with the recommended values."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy import minimum

from ...mechanics.history import SUSTAINED_BETA
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import Constant, Length, formula, given, part
from ...model.ledger import Ledger
from ...model.topics import Topic
from ..detailing.eurocode import EUROCODE_DETAILING
from ..inputs import Layout, Materials, SpanSection, TensionFace, warn_outside
from ..interface import AgedSection, CurvatureCode, DeflectionLimit, MinimumFaceMoment
from ..strength.eurocode import EUROCODE_STRENGTH
from . import cracking, stresses
from .deflection import aged_section, distribution, growth, integrated_deflection, mean_curvature, mean_inertia
from .materials import light_factor, light_modulus, mean_strength, mean_tensile_strength, secant_modulus
from .span_depth import check_span_depth

EXPOSURES = ("XC1", "X0", "XC2", "XC3", "XC4", "XD1", "XD2", "XD3", "XS1", "XS2", "XS3", "XF1", "XF2", "XF3", "XF4")
# The distance l0 between points of zero moment, over the span, for each `SpanType`.
ZERO_MOMENT_LENGTH = np.array([1.0, 0.85, 0.7, 1.0])


@formula("b_f", u.LENGTH, Topic.FLANGE_WIDTH)
def effective_width(b: Length, sides: Constant, b_i: Length, l_0: Length) -> Array:
    """Effective flange width."""
    return b + sides * minimum(minimum(0.2 * b_i + 0.1 * l_0, 0.2 * l_0), b_i)


@dataclass(frozen=True)
class Eurocode(CurvatureCode):
    """The service rules of EN 1992-1-1:2004."""

    strength_symbol = "f_ck"
    has_cube_strengths = True
    crack_checks = ("crack_width", "min_steel")
    checks_sustained_stress = True
    limits_quasi_permanent_load = True
    rounds_support_moment = True
    nominal_stress_share = None
    unit_weight = 25e-6
    duration = 50 * u.YEAR
    fatigue_rule = "EN 1992"
    creep_model = "EN 1992"
    idle_keys: ClassVar = {"concrete.fct": "EN 1992-1-1:2004 finds the tensile strength from the density"}
    lasting_deflection = integrated_deflection
    growth = growth
    aged_section = staticmethod(aged_section)
    skin_steel = staticmethod(cracking.skin_steel)
    flange_steel = staticmethod(cracking.flange_steel)

    def deflection_checks(self) -> tuple[str, ...]:
        """The ids of the checks of 7.4."""
        return "span_depth", "deflection_quasi_permanent", "deflection_after_attachment"

    def stress_checks(self) -> tuple[str, ...]:
        """The ids of the checks of 7.2."""
        return *super().stress_checks(), "stress_concrete_sustained"

    def modulus(self, batch: Batch, log: Ledger) -> Array:
        """Ecm by Table 3.1, reduced by Section 11 for lightweight concrete."""
        warn_outside(log, batch["concrete.fc"], 12, 90, u.STRESS, "Eurocode 2")
        modulus = secant_modulus(mean_strength(batch["concrete.fc"]))
        return light_modulus(modulus, batch["concrete.density"]) if batch.has("concrete.density") else modulus

    def lightweight(self, batch: Batch, log: Ledger) -> Array:
        """The factor η1 of Section 11."""
        if not batch.has("concrete.density"):
            return batch.full(1)
        text = "Creep and shrinkage are calculated as for normal-weight concrete: give time.creep and time.shrinkage."
        log.warn(text, batch["concrete.density"] < 2200)
        return light_factor(batch["concrete.density"])

    def rupture(self, batch: Batch, lightweight: Array) -> Array:
        """The mean tensile strength fctm (Table 3.1)."""
        return mean_tensile_strength(batch["concrete.fc"], lightweight)

    def effective_inertia(self, Mcr: Array, Ma: Array, Ig: Array, Icr: Array, symbol: str) -> Array:
        """The short-term Ie. It is only for reference, since deflection is found from curvature."""
        return mean_inertia(distribution(np.ones_like(Ma), Mcr, Ma), Icr, Ig)

    def vibrating_inertia(self, Mcr: Array, Ma: Array, Ig: Array, Icr: Array, symbol: str) -> Array:
        """Ie with the β for repeated load, once the section has cracked (7.4.3)."""
        beta = np.where(Ma > Mcr, SUSTAINED_BETA, 1.0)
        given("beta", beta, u.NUMBER, "Factor for repeated load on a cracked section")
        return mean_inertia.named(symbol)(distribution(beta, Mcr, Ma), Icr, Ig)

    def deflection_limits(self, batch: Batch, limit: str | None) -> list[DeflectionLimit]:
        """l/250 under the quasi-permanent load, and l/500 after attachment (7.4.1)."""
        limits = [DeflectionLimit("quasi_permanent", batch["eurocode.total_divisor"], camber=True, caps_camber=True)]
        if limit == "damageable":
            limits.append(DeflectionLimit("after_attachment", batch["eurocode.attachment_divisor"]))
        return limits

    def thickness(self, batch: Batch, log: Ledger, layout: Layout, section: SpanSection | None) -> None:
        """Check the span/depth ratio (7.4.2)."""
        if section is None:
            reason = "the rule needs the bars and the loads: give [bars] and [loads]"
            log.skip("span_depth", "Span/depth ratio", reason, Topic.THICKNESS)
            return
        with part("Span/depth ratio"):
            check_span_depth(batch, log, layout, section)

    def curvature(self, aged: AgedSection, Mcr: Array, worst: Array, moment: Array) -> Array:
        """The curvature between the uncracked and the cracked state (7.4.3)."""
        return mean_curvature(distribution(aged.beta, Mcr, worst), moment, aged.modulus, *aged.cracked, *aged.uncracked)

    def crack_control(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the crack width (7.3.4) and the minimum steel for crack control (7.3.2)."""
        cracking.check_width(batch, log, materials, face, self.exposure(batch))
        cracking.check_minimum_steel(batch, log, materials, face)

    def steel_stress_limit(self, batch: Batch) -> Array:
        """k3 fyk (7.2)."""
        return stresses.stress_limit(batch["eurocode.k3"], batch["steel.fy"])

    def stress_limits(self, batch: Batch, log: Ledger, face: TensionFace) -> bool:
        """Check the three stress limits of 7.2."""
        stresses.check_stress_limits(batch, log, face, self.exposure(batch))
        return True

    def is_deep(self, log: Ledger, span: Array, clear: Array, h: Array) -> Mask:
        """A beam is deep if its span is under 3h (5.3.1(3))."""
        return span < 3 * h

    def minimum_face_moment(self, batch: Batch, layout: Layout) -> MinimumFaceMoment:
        """0.65 of the fixed-end moment of the span (5.3.2.2(3))."""
        return MinimumFaceMoment(batch.full(0.65), on_clear_span=False)

    def flange_width(self, b: Array, hf: Array, spacing: Array, layout: Layout, one_sided: Mask) -> Array:
        """The effective flange width of 5.3.2.1."""
        l_0 = layout.length * ZERO_MOMENT_LENGTH[layout.span_type]
        return effective_width(b, np.where(one_sided, 1.0, 2.0), (spacing - b) / 2, l_0)

    def flange_spread(self, b: Array, bf: Array, layout: Layout) -> Array:
        """The effective width over the support.

        Each side has at most 0.2 l0, with l0 = 0.15 (l1 + l2) for equal spans.
        """
        return np.where(layout.continuous, minimum(bf, b + 2 * 0.2 * 0.3 * layout.length), bf)


EDITIONS = (
    Eurocode(
        "EN 1992-1-1:2004",
        {
            Topic.MODULUS: "Table 3.1",
            Topic.RUPTURE: "Table 3.1",
            Topic.LIGHTWEIGHT: "Section 11",
            Topic.FLANGE_WIDTH: "5.3.2.1",
            Topic.FACE_MOMENT: "5.3.2.2",
            Topic.DEEP_BEAM: "5.3.1(3)",
            Topic.STRESS_LIMITS: "7.2",
            Topic.ALLOWED_WIDTH: "Table 7.1N",
            Topic.CRACK_CONTROL_STEEL: "7.3.2",
            Topic.FLANGE_STEEL: "7.3.2",
            Topic.SKIN_STEEL: "7.3.3(3)",
            Topic.CRACK_CONTROL: "7.3.4",
            Topic.DEFLECTION_LIMITS: "7.4.1",
            Topic.THICKNESS: "7.4.2",
            Topic.SPAN_DEPTH_PRACTICE: "7.4.2, Concrete Centre",
            Topic.CRACKING_MOMENT: "7.4.3",
            Topic.INERTIA: "7.4.3",
            Topic.AVERAGING: "7.4.3",
            Topic.CREEP: "Annex B",
            Topic.SHRINKAGE: "3.1.4",
            Topic.NONLINEAR_CREEP: "3.1.4",
        },
        ("EN 1992-1-1", "EN 1992", "Eurocode 2", "Eurocode", "EC2", "EC2 2004", "Eurocode 2:2004"),
        unconfirmed=("The lengths l0 for the flange width, and skin steel from 1000 mm.",),
        exposures=EXPOSURES,
        strength=EUROCODE_STRENGTH,
        detailing=EUROCODE_DETAILING,
    ),
)
