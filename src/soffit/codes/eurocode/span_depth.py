"""The span/depth ratio by EN 1992-1-1, 7.4.2."""

import numpy as np
from numpy import minimum, sqrt

from ...model import units as u
from ...model.batch import Array, Batch
from ...model.formula import Area, Length, Number, Stress, called, either, formula
from ...model.ledger import Ledger
from ...model.topics import Topic
from ..inputs import Layout, SpanSection

# The factor K for each `SpanType`.
SYSTEM_FACTOR = np.array([1.0, 1.3, 1.5, 0.4])


@formula("rho_0", u.SHARE, Topic.THICKNESS, "SI")
def reference_ratio(f_ck: Stress) -> Array:
    """Reference steel ratio."""
    return sqrt(f_ck) / 1000


@formula("A_c", u.AREA, Topic.SPAN_DEPTH_PRACTICE)
def concrete_area(b_w: Length, d: Length, b_f: Length, h_f: Length) -> Array:
    """Concrete above the tension steel."""
    return b_w * d + (b_f - b_w) * h_f


@formula("rho", u.SHARE, Topic.THICKNESS)
def steel_ratio(A_req: Area, A_c: Area) -> Array:
    """Ratio of the steel required."""
    return A_req / A_c


@formula("k_s", u.NUMBER, Topic.SPAN_DEPTH_PRACTICE)
def spare_steel(A_s: Area, A_req: Area) -> Array:
    """Steel provided over steel required."""
    return minimum(A_s / A_req, 1.5)


@formula("r_0", u.NUMBER, Topic.THICKNESS, "SI")
def light_span_ratio(K: Number, f_ck: Stress, rho_0: Number, rho: Number) -> Array:
    """Basic span/depth ratio, Eq. 7.16a."""
    return K * (11 + 1.5 * sqrt(f_ck) * rho_0 / rho + 3.2 * sqrt(f_ck) * (rho_0 / rho - 1) ** 1.5)


@formula("r_0", u.NUMBER, Topic.THICKNESS, "SI")
def heavy_span_ratio(K: Number, f_ck: Stress, rho_0: Number, rho: Number, rho_c: Number) -> Array:
    """Basic span/depth ratio, Eq. 7.16b."""
    return K * (11 + 1.5 * sqrt(f_ck) * rho_0 / (rho - rho_c) + sqrt(f_ck) * sqrt(rho_c / rho_0) / 12)


@formula("r_max", u.NUMBER, Topic.THICKNESS, "SI")
def span_ratio(r_0: Number, f_y: Stress, k_s: Number, k_f: Number, k_l: Number) -> Array:
    """Maximum span/depth ratio, with the factors for spare steel, flange and long span."""
    return r_0 * 500 / f_y * k_s * k_f * k_l


def check_span_depth(batch: Batch, log: Ledger, layout: Layout, section: SpanSection) -> None:
    """Check l/d against 7.4.2. The check is advisory, since deflection is calculated.

    Unless `eurocode.As_required` is given, the steel required is taken as the steel provided.
    """
    fck = batch["concrete.fc"]
    area = concrete_area(section.web, section.d, section.width, np.minimum(section.flange_thickness, section.d))
    required = called("A_s,req", batch.get("eurocode.As_required", section.tension_steel))
    rho = steel_ratio(required, area)
    steel_factor = spare_steel(section.tension_steel, required)
    rho_0 = reference_ratio(fck)
    # Eq. 7.16b has no meaning as ρ′ approaches ρ, so ρ′ is limited to half of ρ.
    rho_c = called("rho'", np.minimum(section.compression_steel / area, rho / 2))
    K = batch.get("eurocode.K", SYSTEM_FACTOR[layout.span_type])
    basic = either(
        rho <= rho_0, lambda: light_span_ratio(K, fck, rho_0, rho), lambda: heavy_span_ratio(K, fck, rho_0, rho, rho_c)
    )
    flange_factor = np.where(section.width > 3 * section.web, 0.8, 1.0)
    span_factor = np.where(batch.uses.get("damageable", False), np.minimum(7000 / layout.length, 1), 1.0)
    limit = span_ratio(basic, batch["steel.fy"], steel_factor, flange_factor, span_factor)
    ratio = layout.length / section.d
    note = "deflection is calculated"
    log.check("span_depth", "Span/depth ratio", ratio, limit, u.NUMBER, Topic.THICKNESS, governs=False, note=note)
