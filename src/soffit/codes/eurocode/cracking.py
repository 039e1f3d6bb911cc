"""Crack control by EN 1992-1-1, 7.3."""

from numpy import maximum, minimum

from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import Area, Constant, Length, Number, Stress, called, either, formula, given, part
from ...model.ledger import Ledger
from ...model.tolerance import is_below
from ...model.topics import Topic
from .. import cracks
from ..inputs import Materials, TensionFace


@formula("w_k", u.LENGTH, Topic.CRACK_CONTROL)
def crack_width(s_r: Length, eps_m: Number) -> Array:
    """Crack width under quasi-permanent load."""
    return s_r * eps_m


@formula("k", u.NUMBER, Topic.CRACK_CONTROL_STEEL, "SI")
def size_factor(h: Length) -> Array:
    """Factor for self-equilibrating stresses."""
    return minimum(maximum(1 - 0.35 * (h - 300) / 500, 0.65), 1)


@formula("A_s,min", u.AREA, Topic.CRACK_CONTROL_STEEL)
def minimum_steel(k_c: Constant, k: Number, f_ct: Stress, b: Length, y_t: Length, f_y: Stress) -> Array:
    """Minimum steel for crack control."""
    return k_c * k * f_ct * b * y_t / f_y


@formula("rho_min", u.SHARE, Topic.CRACK_CONTROL_STEEL)
def minimum_flange_ratio(h_f: Length, y_t: Length, f_ct: Stress, f_y: Stress) -> Array:
    """Minimum steel ratio of a flange in tension."""
    return maximum(0.9 * (1 - h_f / (2 * y_t)), 0.5) * f_ct / f_y


@formula("A_s,min", u.AREA, Topic.CRACK_CONTROL_STEEL)
def with_flange(A_s: Area, rho_min: Number, b_f: Length, b: Length, h_f: Length) -> Array:
    """Minimum steel, with the flange."""
    return A_s + rho_min * (b_f - b) * h_f


@formula("A_sk", u.AREA, Topic.SKIN_STEEL)
def skin_area(A_b: Area, y_t: Length, s: Length) -> Array:
    """Skin steel in the tension zone, both faces."""
    return 2 * A_b * y_t / s


def _tensile_strength(batch: Batch, materials: Materials) -> Array:
    """fct,eff: the user's, or else fctm."""
    return called("f_ct,eff", batch["eurocode.fct_eff"]) if batch.has("eurocode.fct_eff") else materials.fr


def check_width(batch: Batch, log: Ledger, materials: Materials, face: TensionFace, exposure: str) -> None:
    """Check the crack width under quasi-permanent load (7.3.4) against Table 7.1N."""
    fct = _tensile_strength(batch, materials)
    clause = Topic.CRACK_CONTROL

    def rule() -> tuple[Array, Array]:
        ratio_rule = cracks.effective_ratio.named("rho_p,eff", clause=clause)
        rho = ratio_rule(face.near_area, face.width, face.h, face.near_d, face.kd)
        k_3 = batch["eurocode.crack_k3"]
        k_4 = batch["eurocode.crack_k4"]
        spacing = cracks.crack_spacing(face, rho, k_3, k_4, wide_factor=1.3, symbol="s_r,max", clause=clause)
        strain_rule = cracks.mean_strain.named(clause=clause)
        strain = strain_rule(face.fs_sustained, batch["eurocode.kt"], fct, materials.n, rho, materials.Es)
        width = crack_width(spacing, strain)
        limit = batch.get("eurocode.w_max", 0.4 if exposure in ("X0", "XC1") else 0.3)
        given("w_max", limit, u.LENGTH, f"Allowed crack width, {exposure}", Topic.ALLOWED_WIDTH)
        return width, cracks.with_users_limit(batch, limit)

    if exposure.startswith(("XD3", "XF")) and not batch.has("eurocode.w_max"):
        log.warn(f"Table 7.1N has no row for {exposure}: 0.3 mm is used. Give eurocode.w_max for another width.")
    cracks.check_rule(log, face, "crack_width", "Crack width", clause, rule)


def check_minimum_steel(batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
    """Check the minimum steel for crack control (7.3.2). A slab flange has its own check, `flange_steel`."""
    fct = _tensile_strength(batch, materials)
    fy = batch["steel.fy"]
    for_web = minimum_steel(0.4, size_factor(face.h), fct, face.web, face.tension_depth, fy)

    def for_web_and_flange() -> Array:
        ratio = minimum_flange_ratio(face.flange_thickness, face.tension_depth, fct, fy)
        return with_flange(for_web, ratio, face.flange_width, face.web, face.flange_thickness)

    has_own_flange = (face.flange_thickness > 0) & ~face.flange_is_slab
    limit = either(has_own_flange, for_web_and_flange, lambda: for_web)
    log.check(
        "min_steel",
        "Minimum steel for crack control",
        face.area,
        limit,
        u.AREA,
        Topic.CRACK_CONTROL_STEEL,
        section=face.name,
        rows=face.rows,
        is_minimum=True,
    )


def skin_steel(batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
    """Check the area of skin bars in beams that are 1000 mm deep or more (7.3.3(3))."""
    rows = cracks.skin_rows(batch, log, face, ~is_below(face.h, 1000), "from the main bars to the neutral axis")
    if not rows.any():
        return
    bars = cracks.spaced_bars(batch, "skin")
    fct = _tensile_strength(batch, materials)
    with part("Skin steel", rows):
        area = skin_area(bars.area, face.tension_depth, bars.spacing)
        rule = minimum_steel.named(clause=Topic.SKIN_STEEL)
        limit = rule(0.4, batch.full(0.5), fct, face.web, face.tension_depth, batch["steel.fy"])
    log.check(
        "skin_steel", "Skin steel", area, limit, u.AREA, Topic.SKIN_STEEL, section=face.name, rows=rows, is_minimum=True
    )


def flange_steel(batch: Batch, log: Ledger, materials: Materials, face: TensionFace, rows: Mask) -> None:
    """Check the steel ratio in the overhangs of a slab flange in tension (7.3.2)."""
    fct = _tensile_strength(batch, materials)
    ratio = minimum_flange_ratio(face.flange_thickness, face.tension_depth, fct, batch["steel.fy"])
    cracks.check_flange_ratio(batch, log, face, rows, ratio)
