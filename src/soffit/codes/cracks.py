"""Crack rules that several codes share, and those that any member may ask for."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy import cbrt, maximum, minimum, sqrt

from ..model import units as u
from ..model.batch import Array, Batch, Mask
from ..model.formula import Area, Constant, Length, Number, Stress, either, formula, given, part
from ..model.ledger import Ledger
from ..model.topics import Topic
from .inputs import Materials, TensionFace

# ACI 224R Table 4.1: reasonable crack widths, in mm and in inches.
ACI_224R = {
    "dry air": (0.41, 0.016),
    "humid air": (0.30, 0.012),
    "de-icing chemicals": (0.18, 0.007),
    "seawater": (0.15, 0.006),
    "water-retaining": (0.10, 0.004),
}
# The smallest steel stress, in MPa, that a spacing rule is given.
MIN_STRESS = 1.0


@formula("s_max", u.LENGTH, Topic.CRACK_CONTROL, "SI")
def maximum_spacing(a: Constant, cap: Constant, k: Constant, f_s: Stress, c_c: Length) -> Array:
    """Maximum bar spacing."""
    return maximum(minimum(a * k / f_s - 2.5 * c_c, cap * k / f_s), 0)


@formula("f_s", u.HIGH_STRESS, Topic.CRACK_CONTROL)
def nominal_stress(k: Constant, f_y: Stress) -> Array:
    """Steel stress, as the code's fraction of fy."""
    return k * f_y


@formula("s_max", u.LENGTH, Topic.SPACING_1999, "SI")
def spacing_1999(f_s: Stress, c_c: Length) -> Array:
    """Maximum bar spacing, 1999 rule."""
    return maximum(minimum(96000 / f_s - 2.5 * c_c, 76800 / f_s), 0)


@formula("beta", u.NUMBER)
def strain_ratio(h: Length, kd: Length, d: Length) -> Array:
    """Strain at the tension face over strain at the bars."""
    return (h - kd) / (d - kd)


@formula("A", u.AREA)
def area_per_bar(h: Length, d: Length, b: Length, N: Number) -> Array:
    """Concrete in tension around one bar."""
    return 2 * (h - d) * b / N


@formula("w", u.LENGTH, Topic.GERGELY_LUTZ, "SI")
def gergely_lutz_width(k: Constant, beta: Number, f_s: Stress, d_c: Length, A: Area) -> Array:
    """Crack width, Gergely-Lutz."""
    return k * beta * f_s * cbrt(d_c * A)


@formula("w", u.LENGTH, Topic.FROSCH)
def frosch_width(k: Constant, f_s: Stress, E_s: Stress, beta: Number, d_c: Length, s: Length) -> Array:
    """Crack width, Frosch."""
    return k * f_s / E_s * beta * sqrt(d_c**2 + (s / 2) ** 2)


@formula("rho_e", u.NUMBER, Topic.KDS_APPENDIX)
def effective_ratio(A_s: Area, b: Length, h: Length, d: Length, kd: Length) -> Array:
    """Steel ratio of the effective tension zone."""
    return A_s / (b * minimum(2.5 * (h - d), (h - kd) / 3))


@formula("eps_m", u.STRAIN, Topic.KDS_APPENDIX)
def mean_strain(f_s: Stress, k_t: Constant, f_ct: Stress, n: Number, rho_e: Number, E_s: Stress) -> Array:
    """Mean strain of the steel minus that of the concrete."""
    return maximum(f_s - k_t * f_ct * (1 + n * rho_e) / rho_e, 0.6 * f_s) / E_s


@formula("l_s", u.LENGTH, Topic.KDS_APPENDIX)
def close_crack_spacing(k_3: Constant, c_c: Length, k_4: Constant, d_b: Length, rho_e: Number) -> Array:
    """Crack spacing, for deformed bars in bending."""
    return k_3 * c_c + k_4 * 0.8 * 0.5 * d_b / rho_e


@formula("rho_s", u.NUMBER, Topic.KDS_APPENDIX)
def ratio_within_reach(rho_e: Number, b: Length, N: Number, d_c: Length) -> Array:
    """Steel ratio if the bars were 5 dc apart."""
    return rho_e * maximum(b / (5 * d_c * N), 1)


@formula("l_s", u.LENGTH, Topic.KDS_APPENDIX)
def wide_crack_spacing(k: Constant, h: Length, kd: Length, l_close: Length) -> Array:
    """Crack spacing, for bars far apart: no less than for bars at 5 dc."""
    return maximum(k * (h - kd), l_close)


@formula("f_cm", u.STRESS, Topic.KDS_APPENDIX, "SI")
def korean_mean_strength(f_c: Stress) -> Array:
    """Mean strength."""
    return f_c + minimum(maximum(f_c / 10, 4), 6)


@formula("f_ctm", u.STRESS, Topic.KDS_APPENDIX, "SI")
def korean_tensile_strength(lam: Number, f_cm: Stress) -> Array:
    """Mean tensile strength."""
    return 0.3 * lam * f_cm ** (2 / 3)


@formula("w_d", u.LENGTH, Topic.KDS_APPENDIX)
def appendix_width(k_st: Number, l_s: Length, eps_m: Number) -> Array:
    """Crack width under sustained load."""
    return k_st * l_s * eps_m


@formula("rho_f", u.SHARE, Topic.FLANGE_STEEL)
def flange_ratio(A_b: Area, s: Length, h_f: Length) -> Array:
    """Steel ratio of the flange overhang."""
    return A_b / (s * h_f)


class SpacedBars(NamedTuple):
    """Skin or flange bars: the rows that have them, one bar's area and diameter, and their spacing. NaN elsewhere."""

    present: Mask
    area: Array
    diameter: Array
    spacing: Array


class UsersLimit(NamedTuple):
    """A crack width that the user allows, and where it comes from."""

    width: Array
    source: Topic


def above_zero(stress: Array) -> Array:
    """A steel stress that can be divided by, so that a spacing limit stays finite where there is almost no moment."""
    return stress if (stress >= MIN_STRESS).all() else np.maximum(stress, MIN_STRESS)


def check_rule(
    log: Ledger,
    face: TensionFace,
    id: str,
    title: str,
    clause: Topic,
    rule: Callable[[], tuple[Array, Array]],
    kind: u.Kind = u.LENGTH,
    governs: Mask | bool = True,
) -> Mask:
    """Check a crack control `rule`, which gives a value and its maximum. Returns the rows that meet it.

    Every such rule needs the size of the bars, so it is recorded as not checked where only their area is known.
    """
    example = "4-#8" if log.system == "US" else "4Ø25"
    reason = f'the rule needs the size of the bars: name them, as in "{example}", or give a diameter beside the area'
    log.skip(id, title, reason, clause, section=face.name, rows=face.rows & ~face.sized)
    rows = face.rows & face.sized
    if not rows.any():
        return rows
    with part(rows=rows):
        value, limit = rule()
    check = partial(log.check, section=face.name, if_impossible=face.why_no_spacing)
    ratio = check(id, title, value, limit, kind, clause, rows=rows, governs=governs)
    return rows & (ratio <= 1)


def spaced_bars(batch: Batch, name: str) -> SpacedBars:
    """The member's "skin" or "flange" bars."""
    layers = batch.layers(name)
    if not len(layers.area):
        nothing = batch.full(np.nan)
        return SpacedBars(np.zeros(batch.rows, dtype=bool), nothing, nothing, nothing)
    return SpacedBars(layers.present[0], layers.area[0], layers.diameter[0], layers.spacing[0])


def skin_rows(batch: Batch, log: Ledger, face: TensionFace, deep: Mask, extent: str) -> Mask:
    """The rows on which skin bars can be checked. A `deep` web without them is recorded as not checked.

    `extent` says where the code wants the bars, for that message.
    """
    deep = deep & face.rows & (not batch.choices.is_slab)
    if not deep.any():
        return deep
    present = spaced_bars(batch, "skin").present
    cover_known = np.isfinite(face.side_cover)
    skip = partial(log.skip, "skin_steel", "Skin steel", clause=Topic.SKIN_STEEL, section=face.name)
    example = "#4@6in" if log.system == "US" else "Ø12@150"
    skip(
        f'the web needs skin steel on both faces, {extent}: give it, as in bars.skin = "{example}"',
        rows=deep & ~present,
    )
    skip("the rule needs the side cover: give section.cover", rows=deep & present & ~cover_known)
    return deep & present & cover_known


def check_skin_spacing(
    batch: Batch, log: Ledger, face: TensionFace, deep: Mask, max_spacing: Callable[[Array], Array]
) -> None:
    """Check the skin bars of a `deep` web against a spacing rule, which gives `max_spacing` from the clear cover."""
    rows = skin_rows(batch, log, face, deep, "over half its depth from the tension face")
    if not rows.any():
        return
    with part("Skin steel", rows):
        limit = max_spacing(face.side_cover)
    spacing = spaced_bars(batch, "skin").spacing
    check = partial(log.check, section=face.name, if_impossible=face.why_no_spacing)
    check("skin_steel", "Skin bar spacing", spacing, limit, u.LENGTH, Topic.SKIN_STEEL, rows=rows)


def check_flange_spacing(
    batch: Batch, log: Ledger, face: TensionFace, rows: Mask, max_spacing: Callable[[Array], Array]
) -> None:
    """Check the flange bars against a spacing rule. They are taken to have the same cover as the main bars."""
    spacing = spaced_bars(batch, "flange").spacing
    limit = max_spacing(np.where(face.sized, face.cover, face.dc))
    check = partial(log.check, section=face.name, if_impossible=face.why_no_spacing)
    check("flange_steel", "Flange bar spacing", spacing, limit, u.LENGTH, Topic.FLANGE_STEEL, rows=rows)


def check_flange_ratio(batch: Batch, log: Ledger, face: TensionFace, rows: Mask, minimum_ratio: Array) -> None:
    """Check the flange bars against a minimum ratio of the overhang's area."""
    bars = spaced_bars(batch, "flange")
    ratio = flange_ratio(bars.area, bars.spacing, face.flange_thickness)
    log.check(
        "flange_steel",
        "Flange steel ratio",
        ratio,
        minimum_ratio,
        u.SHARE,
        Topic.FLANGE_STEEL,
        section=face.name,
        rows=rows,
        is_minimum=True,
    )


def beta(batch: Batch, face: TensionFace, default: float | None = None) -> Array:
    """β, the strain at the face over the strain at the bars: the user's, the code's `default`, or calculated."""
    if batch.has("cracking.beta"):
        value = batch["cracking.beta"]
    elif default is not None:
        value = batch.full(default)
    else:
        return strain_ratio(face.h, face.kd, face.d)
    return given("beta", value, u.NUMBER, strain_ratio.title)


def gergely_lutz(constant: float, face: TensionFace, fs: Array, beta: Array, clause: Topic = Topic.NONE) -> Array:
    """The Gergely-Lutz crack width in mm, with the code's `constant` for MPa and mm."""
    area = area_per_bar(face.h, face.d, face.width, face.bars)
    return gergely_lutz_width.named(clause=clause)(constant, beta, fs, face.dc, area)


def frosch(batch: Batch, materials: Materials, face: TensionFace, fs: Array) -> Array:
    """Frosch's maximum crack width in mm. It is doubled for epoxy-coated bars."""
    factor = 4 if batch.choices.steel.epoxy else 2
    return frosch_width(factor, fs, materials.Es, beta(batch, face), face.dc, face.spacing)


def spacing_by_1999_rule(batch: Batch, face: TensionFace) -> Array:
    """The maximum bar spacing of ACI 318-99, whose nominal steel stress is 0.6 fy."""
    fs = face.fs
    if batch.choices.cracking.steel_stress == "code":
        fs = nominal_stress.named(clause=Topic.SPACING_1999)(0.6, batch["steel.fy"])
    return spacing_1999(above_zero(fs), face.cover)


def crack_spacing(
    face: TensionFace, rho: Array, k_3: Constant, k_4: Constant, wide_factor: float, symbol: str, clause: Topic
) -> Array:
    """The crack spacing in mm, by the rule that the KDS appendix and Eurocode 2 share, each with its own constants.

    `k_3` and `k_4` apply to bars up to 5 dc apart, and `wide_factor` to bars that are further apart.
    """

    def for_close_bars(ratio: Array, symbol: str) -> Array:
        return close_crack_spacing.named(symbol, clause=clause)(k_3, face.cover, k_4, face.diameter_equivalent, ratio)

    def for_wide_bars() -> Array:
        # As printed, this branch can give less than the other one, which would reward leaving bars out.
        ratio = ratio_within_reach.named(clause=clause)(rho, face.width, face.count, face.dc)
        at_5dc = for_close_bars(ratio, "l_5dc")
        return wide_crack_spacing.named(symbol, clause=clause)(wide_factor, face.h, face.kd, at_5dc)

    return either(face.spacing <= 5 * face.dc, lambda: for_close_bars(rho, symbol), for_wide_bars)


def kds_appendix(batch: Batch, materials: Materials, face: TensionFace) -> Array:
    """The crack width in mm under sustained load, by the appendix of KDS 14 20 30."""
    strength = korean_tensile_strength(materials.lightweight, korean_mean_strength(batch["concrete.fc"]))
    rho = effective_ratio(face.near_area, face.width, face.h, face.near_d, face.kd)
    spacing = crack_spacing(face, rho, k_3=2, k_4=0.25, wide_factor=0.75, symbol="l_s", clause=Topic.KDS_APPENDIX)
    strain = mean_strain(face.fs_sustained, 0.4, strength, materials.n, rho, materials.Es)
    return appendix_width(batch["cracking.kst"], spacing, strain)


def guideline_width(batch: Batch, environment: str) -> UsersLimit:
    """ACI 224R's crack width for an environment. A member in US units takes the value in inches."""
    millimetres, inches = ACI_224R[environment]
    return UsersLimit(batch.full(millimetres if batch.choices.units == "SI" else inches * u.INCH), Topic.ACI_224)


def users_limit(batch: Batch) -> UsersLimit | None:
    """The crack width that `cracking.limit` allows, if that key is given."""
    if batch.has("cracking.own_limit"):
        return UsersLimit(batch["cracking.own_limit"], Topic.USERS_LIMIT)
    environment = batch.choices.cracking.limit
    return guideline_width(batch, environment) if environment else None


def with_users_limit(batch: Batch, limit: Array) -> Array:
    """The smaller of a code's `limit` on crack width and the user's. A user's limit never loosens a code's."""
    users = users_limit(batch)
    return np.minimum(limit, users.width) if users else limit
