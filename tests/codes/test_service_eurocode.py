"""The service rules of EN 1992-1-1:2004, each on both sides of its limits."""

import re
from math import exp, pi, sqrt

import numpy as np
import pytest
from helpers import AS, IG, D, cracked, found, ids, member, steel_stress, warned
from structuralcodes.codes import ec2_2004 as ec2

import soffit

ECM, FCTM = float(ec2.Ecm(38)), float(ec2.fctm(30))
N = 200_000 / ECM
# The cracking moment in N·mm, and the uniform load in kN/m that reaches it.
MCR = FCTM * IG / 300
CRACKING_LOAD = 8 * MCR / 6000**2
CANTILEVER = {"supports": "cantilever", "span": "3 m", "top": "4Ø25"}


def beam(**keys):
    return member(**{"code": "EN 1992-1-1:2004", "fy": "500 MPa"} | keys)


def result(**keys):
    return soffit.check(beam(**keys), estimate=False)


def check(id, section=None, **keys):
    return found(result(**keys), id, section)


def span(**keys):
    return result(**keys).spans[0]


# Materials


@pytest.mark.parametrize("fck", [12, 30, 50, 51, 90])
def test_modulus_and_tensile_strength_follow_table_3_1(fck):
    """fctm changes formula above C50."""
    materials = result(fc=f"{fck} MPa").materials
    assert (materials.Ec, materials.fr) == pytest.approx((float(ec2.Ecm(fck + 8)), float(ec2.fctm(fck))))


@pytest.mark.parametrize(("fck", "outside"), [(11.9, True), (12, False), (90, False), (90.1, True)])
def test_a_strength_outside_c12_to_c90_is_warned_of(fck, outside):
    assert warned(result(fc=f"{fck} MPa"), "Eurocode 2") == outside


@pytest.mark.parametrize("fck", [30, 60])
@pytest.mark.parametrize(
    ("density", "eta_e", "eta_1"), [(1760, 0.64, 0.88), (2178, 0.9801, 0.994), (2200, 1, 1), (2500, 1, 1)]
)
def test_a_density_below_2200_reduces_the_modulus_and_the_tensile_strength(fck, density, eta_e, eta_1):
    """Eq. 11.1 and 11.2."""
    materials = result(fc=f"{fck} MPa", density=f"{density} kg/m3").materials
    expected = eta_e * float(ec2.Ecm(fck + 8)), eta_1 * float(ec2.fctm(fck))
    assert (materials.Ec, materials.fr) == pytest.approx(expected)


@pytest.mark.parametrize(("density", "light"), [(2199, True), (2201, False)])
def test_creep_of_lightweight_concrete_is_warned_of(density, light):
    assert warned(result(density=f"{density} kg/m3"), "time.creep") == light


def test_reinforced_concrete_weighs_25_kn_per_cubic_metre():
    assert span(self_weight=True).self_weight == pytest.approx(25 * 0.3 * 0.6)


# Geometry


@pytest.mark.parametrize(("length", "deep"), [(1799, True), (1800, False)])
def test_a_span_under_three_depths_is_a_deep_beam(length, deep):
    """5.3.1(3)."""
    assert ("deep_beam" in ids(result(span=f"{length} mm"))) == deep


def flanged_inertia(width):
    """Ig of the plain beam with a flange that is 150 mm thick."""
    overhangs = (width - 300) * 150
    return IG + overhangs * 150**2 / 12 + 180_000 * overhangs / (180_000 + overhangs) * 225**2


@pytest.mark.parametrize(("shape", "sides"), [("T", 2), ("L", 1)])
@pytest.mark.parametrize(("b_i", "overhang"), [(740, 740), (760, 752), (2950, 1190), (3050, 1200)])
def test_flange_overhang_is_the_least_of_three_widths(shape, sides, b_i, overhang):
    """Eq. 5.7: min(0.2 bi + 0.1 l0, 0.2 l0, bi), with l0 = 6 m."""
    section = span(shape=shape, hf="150 mm", spacing=f"{300 + 2 * b_i} mm").sections["mid"]
    assert section.Ig == pytest.approx(flanged_inertia(300 + sides * overhang))


@pytest.mark.parametrize(("supports", "l_0"), [("one end continuous", 5100), ("both ends continuous", 4200)])
def test_flange_width_in_sagging_follows_the_length_between_zero_moments(supports, l_0):
    """Figure 5.2: 0.85 l for an end span, and 0.7 l for an interior span."""
    section = span(supports=supports, support_top="4Ø25", shape="T", hf="150 mm", spacing="8 m").sections["mid"]
    assert section.Ig == pytest.approx(flanged_inertia(300 + 2 * 0.2 * l_0))


def test_flange_width_of_a_lone_cantilever_follows_its_own_length():
    keys = CANTILEVER | {"shape": "T", "hf": "150 mm", "spacing": "8 m", "assumptions.tension_flange": True}
    assert span(**keys).sections["left"].Ig == pytest.approx(flanged_inertia(300 + 2 * 0.2 * 3000))


# Stresses, 7.2


@pytest.mark.parametrize(
    ("exposure", "status"),
    [*((each, "advisory") for each in ("X0", "XC1", "XC4")), *((each, "fail") for each in ("XD1", "XF1", "XS1"))],
)
def test_concrete_stress_above_06_fck_fails_only_in_classes_xd_xf_and_xs(exposure, status):
    checked = check("stress_concrete", exposure=exposure, live="50 kN/m")
    assert (checked.limit, checked.ratio > 1, checked.status) == (pytest.approx(18), True, status)


def test_each_stress_is_checked_under_its_own_load():
    """The characteristic moment is 157.5 kN·m, and the quasi-permanent moment is 90 kN·m."""
    checked, kd = result(), cracked(N)[0]
    per_moment = 2 / (300 * kd * (D - kd / 3))
    for id, value, limit in (
        ("stress_concrete", 157.5e6 * per_moment, 0.6 * 30),
        ("stress_concrete_sustained", 90e6 * per_moment, 0.45 * 30),
        ("stress_steel", steel_stress(157.5e6, N), 0.8 * 500),
    ):
        assert (found(checked, id).value, found(checked, id).limit) == pytest.approx((value, limit))


def test_steel_stress_under_a_stage_is_limited_to_08_fyk():
    stages = [{"at": "28 days"}, {"at": "60 days", "load": "30 kN/m", "passing": True}]
    assert check("stage_stress_steel", stages=stages).limit == pytest.approx(400)


# Cracking, 7.3


def crack_width(spacing, moment=90e6, area=AS, b=300, fct=FCTM, kt=0.4):
    """`spacing` gives sr,max from the effective steel ratio and the neutral axis depth."""
    kd = cracked(N, area, D, b)[0]
    ratio = area / (b * ec2.hc_eff(600, D, kd))
    strain = ec2.eps_sm_eps_cm(steel_stress(moment, N, area, D, b), N, ratio, kt, fct, 200_000)
    return spacing(ratio, kd) * strain


def test_crack_spacing_of_bars_far_apart_is_13_times_the_cracked_depth():
    """Eq. 7.14."""
    expected = crack_width(lambda _, kd: 1.3 * (600 - kd), area=AS / 2, b=700)
    assert check("crack_width", b="700 mm", bottom="2Ø25").value == pytest.approx(expected)


def test_crack_width_takes_national_values():
    national = {"crack_k3": 2.5, "crack_k4": 0.5, "kt": 0.6, "fct_eff": "2 MPa"}
    expected = crack_width(lambda ratio, _: 2.5 * 50 + 0.8 * 0.5 * 0.5 * 25 / ratio, fct=2, kt=0.6)
    assert check("crack_width", eurocode=national).value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("exposure", "limit", "unlisted"),
    [("X0", 0.4, False), ("XC1", 0.4, False), ("XC2", 0.3, False), ("XD2", 0.3, False), ("XS3", 0.3, False)]
    + [(each, 0.3, True) for each in ("XD3", "XF1", "XF4")],
)
def test_allowed_crack_width_warns_of_a_class_that_table_7_1n_lacks(exposure, limit, unlisted):
    checked = result(exposure=exposure)
    assert (found(checked, "crack_width").limit, warned(checked, "7.1N")) == (limit, unlisted)


@pytest.mark.parametrize(("own", "limit"), [(0.39, 0.39), (0.41, 0.4)])
def test_the_users_crack_width_can_only_be_stricter(own, limit):
    assert check("crack_width", **{"cracking.limit": f"{own} mm"}).limit == pytest.approx(limit)


@pytest.mark.parametrize(("h", "k"), [(290, 1), (300, 1), (310, 0.993), (790, 0.657), (800, 0.65), (810, 0.65)])
def test_minimum_steel_falls_with_depth_from_300_to_800(h, k):
    """Eq. 7.1, with kc = 0.4."""
    checked = check("min_steel", h=f"{h} mm")
    assert (checked.value, checked.limit) == pytest.approx((AS, 0.4 * k * FCTM * 300 * h / 2 / 500))


def centroid(width, thickness):
    """The distance to the centroid of the plain beam from the face that has a flange."""
    overhangs = (width - 300) * thickness
    return (180_000 * 300 + overhangs * thickness / 2) / (180_000 + overhangs)


@pytest.mark.parametrize("thickness", [100, 220, 240, 280])
def test_minimum_steel_of_a_bottom_flange_has_kc_of_at_least_a_half(thickness):
    """Eq. 7.3: kc = 0.9 Fcr/(Act fct,eff), which falls to 0.5 at a thickness of about 220 mm."""
    depth, area = centroid(600, thickness), 300 * thickness
    k_c = ec2.kc_flanges_area(FCTM * (1 - thickness / 2 / depth) * area / 1000, area, FCTM)
    expected = (0.4 * 0.79 * 300 * depth + k_c * area) * FCTM / 500
    limit = check("min_steel", shape="inverted T", bf="600 mm", hf=f"{thickness} mm").limit
    assert limit == pytest.approx(expected)


def test_a_slab_flange_in_tension_has_its_own_minimum_steel():
    checked = result(**CANTILEVER, bf="1200 mm", hf="150 mm", flange="Ø12@200")
    depth, flange = centroid(1200, 150), found(checked, "flange_steel")
    assert found(checked, "min_steel").limit == pytest.approx(0.4 * 0.79 * FCTM * 300 * depth / 500)
    assert (flange.value, flange.limit) == pytest.approx((36 * pi / 30_000, 0.9 * (1 - 75 / depth) * FCTM / 500))


@pytest.mark.parametrize(("h", "needed"), [(999, False), (1000, True)])
def test_skin_steel_is_needed_from_a_depth_of_1000(h, needed):
    """7.3.3(3)."""
    assert ("skin_steel" in ids(result(h=f"{h} mm"))) == needed


@pytest.mark.parametrize(("spacing", "status"), [(445, "pass"), (460, "fail")])
def test_skin_steel_is_the_minimum_steel_with_k_of_a_half(spacing, status):
    checked = check("skin_steel", h="1200 mm", skin=f"Ø10@{spacing}")
    expected = 2 * 25 * pi * 600 / spacing, 0.4 * 0.5 * FCTM * 300 * 600 / 500
    assert (checked.value, checked.limit) == pytest.approx(expected)
    assert checked.status == status


# Span/depth ratio, 7.4.2


def span_depth(rho=0.015, **keys):
    """The limit on l/d, with the steel ratio `rho` of a web that is 300 × 500 mm."""
    bars = {"area": f"{rho * 150_000} mm2", "d": "500 mm"}
    faces = {"top": bars, "bottom": None} if keys.get("supports") == "cantilever" else {"bottom": bars}
    if "continuous" in keys.get("supports", ""):
        faces["support_top"] = bars
    return check("span_depth", **faces | keys).limit


def eq_7_16(rho, fck=30, rho_c=0):
    rho_0 = sqrt(fck) / 1000
    if rho <= rho_0:
        return 11 + 1.5 * sqrt(fck) * rho_0 / rho + 3.2 * sqrt(fck) * (rho_0 / rho - 1) ** 1.5
    return 11 + 1.5 * sqrt(fck) * rho_0 / (rho - rho_c) + sqrt(fck) * sqrt(rho_c / rho_0) / 12


def test_the_span_depth_ratio_is_advisory():
    checked = check("span_depth", span="9 m")
    assert (checked.value, checked.ratio > 1, checked.status) == (pytest.approx(9000 / D), True, "advisory")


def test_the_span_depth_ratio_needs_bars_and_loads():
    assert check("span_depth", dead=None, live=None).status == "not checked"


@pytest.mark.parametrize(("fck", "rho"), [(25, 0.003), (25, 0.0049), (25, 0.0051), (49, 0.0069), (49, 0.0071)])
def test_span_depth_changes_formula_at_the_reference_ratio(fck, rho):
    assert span_depth(rho, fc=f"{fck} MPa") == pytest.approx(eq_7_16(rho, fck))


@pytest.mark.parametrize(("rho_c", "counted"), [(0.002, 0.002), (0.0074, 0.0074), (0.0076, 0.0075)])
def test_span_depth_counts_compression_steel_up_to_half_of_the_tension_steel(rho_c, counted):
    top = {"area": f"{rho_c * 150_000} mm2", "dc": "50 mm"}
    assert span_depth(top=top) == pytest.approx(eq_7_16(0.015, rho_c=counted))


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({"supports": "simple"}, 1),
        ({"supports": "one end continuous"}, 1.3),
        ({"supports": "both ends continuous"}, 1.5),
        ({"supports": "cantilever", "span": "2 m"}, 0.4),
        ({"eurocode": {"K": 1.2}}, 1.2),
    ],
)
def test_span_depth_follows_the_structural_system(keys, factor):
    """Table 7.4N."""
    assert span_depth(**keys) == pytest.approx(factor * eq_7_16(0.015))


@pytest.mark.parametrize(("fy", "spare", "factor"), [(400, 1, 1.25), (500, 1.49, 1.49), (500, 1.51, 1.5)])
def test_span_depth_rises_with_a_lower_steel_stress(fy, spare, factor):
    """Eq. 7.17, with As,prov/As,req at most 1.5."""
    limit = span_depth(0.01 * spare, fy=f"{fy} MPa", eurocode={"As_required": "1500 mm2"})
    assert limit == pytest.approx(factor * eq_7_16(0.01))


@pytest.mark.parametrize(("width", "factor"), [(900, 1), (901, 0.8)])
def test_span_depth_falls_for_a_flange_over_three_times_the_web(width, factor):
    rho = 2250 / (150_000 + (width - 300) * 100)
    assert span_depth(bf=f"{width} mm", hf="100 mm") == pytest.approx(factor * eq_7_16(rho))


@pytest.mark.parametrize(
    ("length", "use", "factor"), [(6.9, "damageable", 1), (7.1, "damageable", 7 / 7.1), (9, "floor", 1)]
)
def test_span_depth_falls_above_7_m_only_under_partitions(length, use, factor):
    assert span_depth(span=f"{length} m", limit=use) == pytest.approx(factor * eq_7_16(0.015))


# Deflection, 7.4.1 and 7.4.3


@pytest.mark.parametrize(
    ("keys", "limits"),
    [
        ({"limit": "damageable"}, {"deflection_quasi_permanent": 24, "deflection_after_attachment": 12}),
        ({"limit": "non-damageable"}, {"deflection_quasi_permanent": 24}),
        ({"limit": "roof"}, {"deflection_quasi_permanent": 24}),
        (
            {"eurocode": {"total_divisor": 300, "attachment_divisor": 600}},
            {"deflection_quasi_permanent": 20, "deflection_after_attachment": 10},
        ),
    ],
)
def test_deflection_is_limited_to_l_250_and_under_partitions_to_l_500(keys, limits):
    assert {c.id: c.limit for c in result(**keys).checks() if c.id.startswith("deflection")} == limits


@pytest.mark.parametrize(("camber", "deducted"), [(23, 23), (25, 24)])
def test_camber_is_deducted_up_to_l_250(camber, deducted):
    keys = {"h": "400 mm"}
    flat, cambered = (check("deflection_quasi_permanent", **keys, camber=each) for each in (None, f"{camber} mm"))
    assert flat.value - cambered.value == pytest.approx(deducted)


def test_the_time_under_load_is_50_years():
    assert span().deflection == span(duration="50 years").deflection != span(duration="49 years").deflection


def interpolated(beta, moment):
    """Ie by Eq. 7.18 and 7.19, where `moment` is a multiple of Mcr."""
    zeta = 1 - beta / moment**2 if moment > 1 else 0
    return 1 / (zeta / cracked(N)[1] + (1 - zeta) / IG)


@pytest.mark.parametrize("moment", [0.99, 1.01, 3])
def test_short_term_inertia_has_beta_of_1(moment):
    section = span(dead=f"{moment * CRACKING_LOAD} kN/m", live=0).sections["mid"]
    assert (section.Mcr * 1e6, section.Ie) == pytest.approx((MCR, interpolated(1, moment)))


def test_inertia_is_never_above_that_of_the_uncracked_section():
    section = span(bottom={"area": "9000 mm2", "d": "560 mm"}, fc="20 MPa").sections["mid"]
    assert section.Icr > section.Ie == pytest.approx(IG)


@pytest.mark.parametrize("moment", [0.99, 1.01, 3])
def test_a_cracked_member_vibrates_with_beta_of_a_half(moment):
    load = moment * CRACKING_LOAD
    frequency = span(dead=f"{load} kN/m", live=0, **{"vibration.min_frequency": "3 Hz"}).frequency
    assert frequency == pytest.approx(pi / 2 / 6000**2 * sqrt(ECM * interpolated(0.5, moment) * 9806.65 / load), 1e-3)


def curvature(moment, phi, strain, beta):
    """Eq. 7.18 to 7.21 for the plain beam."""
    modulus = ECM / (1 + phi)
    n = 200_000 / modulus
    axis = (180_000 * 300 + (n - 1) * AS * D) / (180_000 + (n - 1) * AS)
    whole = IG + 180_000 * (axis - 300) ** 2 + (n - 1) * AS * (D - axis) ** 2
    states = [(moment / modulus + strain * n * AS * (D - y)) / i for y, i in ((axis, whole), cracked(n))]
    zeta = np.maximum(1 - beta * (MCR / moment) ** 2, 0)
    return (1 - zeta) * states[0] + zeta * states[1]


def deflection(load, phi=0, strain=0, beta=1):
    x = np.linspace(1e-6, 3000, 3001)
    return np.trapezoid(curvature(load * x * (6000 - x) / 2, phi, strain, beta) * x, x)


@pytest.mark.parametrize(("full", "beta"), [(0.99, 1), (1.01, 0.5)])
def test_sustained_load_has_beta_of_a_half_once_the_full_load_cracks_the_section(full, beta):
    dead = 0.95 * CRACKING_LOAD
    keys = {"dead": f"{dead} kN/m", "live": f"{full * CRACKING_LOAD - dead} kN/m", "sustained_live": 0}
    value = check("deflection_quasi_permanent", **keys, creep=2, shrinkage=4e-4).value
    assert value == pytest.approx(deflection(dead, 2, 4e-4, beta), rel=1e-3)


def test_any_time_under_load_before_attachment_has_beta_of_a_half():
    keys = {"live": 0, "creep": 0, "shrinkage": 0}
    at_once, later = (span(**keys, attached_after=wait).deflection for wait in (None, "0.1 days"))
    assert at_once.after_attachment == pytest.approx(deflection(15, beta=0.5) - deflection(15), rel=3e-3)
    assert later.after_attachment == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("share", "factor"), [(0.42, 1), (0.48, exp(0.045)), (0.95, exp(0.75)), (1.05, exp(0.825))])
def test_creep_is_non_linear_above_045_fck(share, factor):
    """Eq. 3.7, with the stress counted up to fck."""
    kd, inertia = cracked(N)
    load = 8 * share * 30 * inertia / kd / 6000**2
    value = check("deflection_quasi_permanent", dead=f"{load} kN/m", live=0, creep=2, shrinkage=0).value
    assert value == pytest.approx(deflection(load, 2 * factor, 0, 0.5), rel=1e-3)


def test_compression_steel_displaces_concrete_in_the_long_term_section():
    """With next to no tensile strength the whole span is cracked. The top bars count αe − 1 times."""
    n = 3 * N
    first, second = (2 * n - 1) * AS, (n - 1) * AS * 62.5 + n * AS * D
    kd = (sqrt(first**2 + 600 * second) - first) / 300
    inertia = 100 * kd**3 + (n - 1) * AS * (kd - 62.5) ** 2 + n * AS * (D - kd) ** 2
    value = check("deflection_quasi_permanent", top="4Ø25", fr="0.1 MPa", creep=2, shrinkage=0).value
    assert value == pytest.approx(5 * 20 * 6000**4 / (384 * ECM / 3 * inertia), rel=3e-4)


def test_the_printed_steps_lead_to_the_deflection():
    """δ = K κ l², where κ is the curvature at midspan. The steps have four significant figures."""
    steps = soffit.steps(beam(creep=2, shrinkage=4e-4))
    factor, printed = (float(re.search(rule, steps)[1]) for rule in (r"\bK = (0\.\d+)", r"δqp = .* = ([\d.]+)\smm"))
    expected = deflection(20, 2, 4e-4, 0.5)
    assert (factor * curvature(90e6, 2, 4e-4, 0.5) * 6000**2, printed) == pytest.approx([expected] * 2, rel=2e-3)
