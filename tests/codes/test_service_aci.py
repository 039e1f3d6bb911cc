"""The service rules of ACI 318 and NSCP 2015, against hand formulas. Clause numbers are those of ACI 318-19."""

from math import log, sqrt

import pytest
from helpers import IG, MCR, branson, check, cracked, faults, found, ids, member, result, span, steel_stress, warned

import soffit
from soffit.codes import CODES

INCH = 25.4
PSI = 4.4482216152605 / INCH**2
US = {"fc": "4000 psi", "fy": "60 ksi"}
BEFORE_2014 = ["ACI 318-08", "ACI 318-11"]
FROM_2014 = ["ACI 318-14", "NSCP 2015", "ACI 318-19", "ACI 318-25"]
BEFORE_2019 = [*BEFORE_2014, "ACI 318-14", "NSCP 2015"]
FROM_2019 = ["ACI 318-19", "ACI 318-25"]
UNLOADED = {"dead": None, "live": None, "sustained_live": None, "top": "4Ø25"}
SLAB = {"member": "slab", "b": None, "h": "200 mm", "cover": "20 mm", "stirrup": None, "bottom": "Ø12@150"}
HOGGING_TEE = {"supports": "fixed", "top": "4Ø25", "bf": "1500 mm", "hf": "150 mm"}


def lightweight_factor(**keys):
    """λ, from fr = 0.62 λ √f′c."""
    return result(**keys).materials.fr / (0.62 * sqrt(30))


def section_under(moment, **keys):
    """The midspan section of the plain beam, under a moment in N·mm."""
    return span(dead=f"{moment / 4.5e6:.9f} kN/m", live=0, **keys).sections["mid"]


def thickness(**keys):
    return check("min_thickness", **UNLOADED | keys).limit


@pytest.mark.parametrize("code", BEFORE_2014 + FROM_2014)
def test_materials_in_si(code):
    """19.2.2.1, 19.2.3.1 and 20.2.2.2."""
    materials = result(code=code).materials
    assert (materials.Ec, materials.fr) == pytest.approx((4700 * sqrt(30), 0.62 * sqrt(30)))
    assert materials.n * materials.Ec == pytest.approx(200_000)


def test_materials_in_inch_pound_units():
    materials = result(**US).materials
    assert (materials.Ec / PSI, materials.fr / PSI) == pytest.approx((57_000 * sqrt(4000), 7.5 * sqrt(4000)))
    assert materials.n * materials.Ec / PSI == pytest.approx(29e6)


def test_nscp_keeps_the_si_constants_in_us_units():
    materials = result(code="NSCP 2015", **US).materials
    assert (materials.Ec, materials.fr) == pytest.approx((4700 * sqrt(4000 * PSI), 0.62 * sqrt(4000 * PSI)))
    assert materials.n * materials.Ec == pytest.approx(200_000)


def test_modulus_by_density():
    assert result(density="1800 kg/m3").materials.Ec == pytest.approx(0.043 * 1800**1.5 * sqrt(30))
    assert result(density="110 pcf", **US).materials.Ec / PSI == pytest.approx(33 * 110**1.5 * sqrt(4000))


@pytest.mark.parametrize(
    ("keys", "inside", "outside"),
    [
        ({}, "1440 kg/m3", "1439 kg/m3"),
        ({}, "2560 kg/m3", "2561 kg/m3"),
        (US, "90 pcf", "89.9 pcf"),
        (US, "160 pcf", "160.1 pcf"),
    ],
)
def test_a_density_outside_the_range_of_the_modulus_formula_is_warned_of(keys, inside, outside):
    assert not warned(result(density=inside, **keys), "formula for Ec")
    assert warned(result(density=outside, **keys), "formula for Ec")


def test_a_density_that_raises_the_modulus_by_over_a_tenth_is_warned_of():
    """0.043 w^1.5 is 1.1 × 4700 at w = 2436."""
    assert not warned(result(density="2435 kg/m3"), "raises Ec")
    assert warned(result(density="2437 kg/m3"), "raises Ec")


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({"lightweight": "all-lightweight"}, 0.75),
        ({"lightweight": "sand-lightweight"}, 0.85),
        ({"lightweight": "normal"}, 1),
        ({"lightweight": "fine blend", "blend": "30%"}, 0.78),
        ({"lightweight": "coarse blend", "blend": "40%"}, 0.91),
    ],
)
def test_lambda_by_aggregate(keys, factor):
    """Table 19.2.4.1(b)."""
    assert lightweight_factor(density="1800 kg/m3", **keys) == pytest.approx(factor)


@pytest.mark.parametrize("code", BEFORE_2019)
def test_light_concrete_of_no_stated_class_is_all_lightweight_before_2019(code):
    assert lightweight_factor(code=code, density="2149 kg/m3") == pytest.approx(0.75)
    assert lightweight_factor(code=code, density="2151 kg/m3") == pytest.approx(1)


@pytest.mark.parametrize("code", FROM_2019)
@pytest.mark.parametrize(("density", "factor"), [(1600, 0.75), (1610, 0.75348), (2130, 0.99684), (2160, 1)])
def test_lambda_by_density_from_2019(code, density, factor):
    """Table 19.2.4.1(a): 0.000468 wc, from 0.75 to 1."""
    assert lightweight_factor(code=code, density=f"{density} kg/m3") == pytest.approx(factor)


@pytest.mark.parametrize(("density", "factor"), [(99, 0.75), (101, 0.7575), (133, 0.9975), (135, 1)])
def test_lambda_by_density_in_inch_pound_units(density, factor):
    rupture = result(code="ACI 318-19", density=f"{density} pcf", **US).materials.fr
    assert rupture / PSI == pytest.approx(factor * 7.5 * sqrt(4000))


@pytest.mark.parametrize(("fct", "factor"), [(3.05, 3.05 / (0.56 * sqrt(30))), (3.08, 1)])
def test_lambda_by_splitting_strength_is_at_most_one(fct, factor):
    assert lightweight_factor(fct=f"{fct} MPa") == pytest.approx(factor)


def test_lambda_by_splitting_strength_in_inch_pound_units():
    assert result(fct="350 psi", **US).materials.fr / PSI == pytest.approx(7.5 * 350 / 6.7)


@pytest.mark.parametrize(("code", "strength"), [("ACI 318-11", 30), ("ACI 318-14", 36), ("ACI 318-19", 36)])
def test_the_splitting_strength_is_compared_with_the_measured_strength_from_2014(code, strength):
    assert lightweight_factor(code=code, fct="2.5 MPa", fcm="36 MPa") == pytest.approx(2.5 / (0.56 * sqrt(strength)))


@pytest.mark.parametrize("code", BEFORE_2019)
@pytest.mark.parametrize("times_mcr", [0.99, 1.01, 2.5])
def test_bransons_inertia_before_2019(code, times_mcr):
    section = section_under(times_mcr * MCR, code=code)
    assert (section.Mcr * 1e6, section.Ie) == pytest.approx((MCR, branson(times_mcr * MCR)))


@pytest.mark.parametrize("code", FROM_2019)
@pytest.mark.parametrize("times_mcr", [0.66, 0.67, 2.5])
def test_bischoffs_inertia_from_2019(code, times_mcr):
    """Table 24.2.3.5. Cracking starts at 2/3 Mcr, but Mcr itself is not reduced."""
    icr = cracked()[1]
    expected = IG if times_mcr <= 2 / 3 else icr / (1 - (2 / 3 / times_mcr) ** 2 * (1 - icr / IG))
    section = section_under(times_mcr * MCR, code=code)
    assert (section.Mcr * 1e6, section.Ie) == pytest.approx((MCR, expected))


@pytest.mark.parametrize(("times_mcr", "uncracked"), [(0.66, True), (0.67, False)])
def test_the_printed_working_changes_formula_at_two_thirds_of_the_cracking_moment(times_mcr, uncracked):
    beam = member(code="ACI 318-19", dead=f"{times_mcr * MCR / 4.5e6:.9f} kN/m", live=0)
    assert ("below 2/3" in soffit.steps(beam, estimate=False)) == uncracked


@pytest.mark.parametrize("code", ["ACI 318-14", "ACI 318-19"])
def test_the_effective_inertia_is_at_most_the_gross(code):
    section = section_under(2 * MCR, code=code, n=16, bottom="4Ø36")
    assert section.Icr > IG
    assert section.Ie == pytest.approx(IG)


@pytest.mark.parametrize(
    ("months", "xi"),
    [(1.5, 0.5), (3, 1), (6, 1.2), (12, 1.4), (24, 1.4 + 0.6 * log(2) / log(5)), (60, 2), (120, 2)],
)
def test_the_time_factor(months, xi):
    """Table 24.2.4.1.3. Soffit interpolates in log time, and linearly from zero below 3 months."""
    assert span(duration=f"{months} months").multiplier == pytest.approx(xi)


def test_compression_steel_reduces_the_long_term_multiplier():
    """24.2.4.1.1."""
    top = {"area": "1000 mm2", "dc": "60 mm"}
    assert span(top=top).multiplier == pytest.approx(2 / (1 + 50 * 1000 / (300 * 537.5)))


def test_the_time_under_load_is_five_years_by_default():
    assert not faults(attached_after="59 months")
    assert "deflection.attached_after" in faults(attached_after="61 months")


def test_concrete_weighs_24_kilonewtons_a_cubic_metre():
    assert span(self_weight=True).sections["mid"].Ma == pytest.approx((35 + 24 * 0.3 * 0.6) * 6**2 / 8)


@pytest.mark.parametrize(
    ("use", "divisors"),
    [
        ("roof", {"deflection_live": 180}),
        ("floor", {"deflection_live": 360}),
        ("damageable", {"deflection_live": 360, "deflection_after_attachment": 480}),
        ("non-damageable", {"deflection_live": 360, "deflection_after_attachment": 240}),
    ],
)
def test_deflection_limits(use, divisors):
    """Table 24.2.2, on the span between centres."""
    checks = result(limit=use, clear_span="5.6 m").checks()
    assert {each.id: 6000 / each.limit for each in checks if each.id.startswith("deflection")} == pytest.approx(
        divisors
    )


@pytest.mark.parametrize(("use", "counts"), [("non-damageable", True), ("damageable", False)])
def test_camber_counts_only_against_the_limit_of_span_over_240(use, counts):
    level, cambered = (check("deflection_after_attachment", limit=use, camber=each) for each in (None, "10 mm"))
    assert (cambered.value < level.value) == counts


@pytest.mark.parametrize(
    ("supports", "beam", "slab"),
    [("simple", 16, 20), ("one end continuous", 18.5, 24), ("both ends continuous", 21, 28), ("cantilever", 8, 10)],
)
@pytest.mark.parametrize("units", [{}, US])
def test_minimum_thickness(supports, beam, slab, units):
    """Tables 9.3.1.1 and 7.3.1.1."""
    assert thickness(supports=supports, **units) == pytest.approx(6000 / beam)
    assert thickness(supports=supports, **units, **SLAB, top="Ø12@150") == pytest.approx(6000 / slab)


@pytest.mark.parametrize("fy", [280, 419, 421, 504])
def test_minimum_thickness_by_steel_grade(fy):
    assert thickness(fy=f"{fy} MPa") == pytest.approx(375 * (0.4 + fy / 700))


@pytest.mark.parametrize("fy", [40_000, 72_000, 80_000])
def test_minimum_thickness_by_steel_grade_in_inch_pound_units(fy):
    assert thickness(fc="4000 psi", fy=f"{fy} psi") == pytest.approx(375 * (0.4 + fy / 100_000))


@pytest.mark.parametrize(
    ("keys", "density", "factor"),
    [
        ({}, "1440 kg/m3", 1.218),
        ({}, "1840 kg/m3", 1.098),
        ({}, "1841 kg/m3", 1),
        (US, "90 pcf", 1.2),
        (US, "111 pcf", 1.095),
        (US, "115 pcf", 1.09),
        (US, "115.1 pcf", 1),
    ],
)
def test_minimum_thickness_of_lightweight_concrete(keys, density, factor):
    """1.65 − 0.0003 wc (0.005 wc in pcf), and at least 1.09."""
    assert thickness(density=density, **keys) == pytest.approx(375 * factor)


@pytest.mark.parametrize(("keys", "inside", "outside"), [({}, "1440 kg/m3", "1439 kg/m3"), (US, "90 pcf", "89.9 pcf")])
def test_concrete_lighter_than_the_thickness_table_is_warned_of(keys, inside, outside):
    assert not warned(result(density=inside, **keys), "thickness table")
    assert warned(result(density=outside, **keys), "thickness table")


def test_minimum_thickness_governs_only_where_deflection_is_not_calculated():
    assert [check("min_thickness", **UNLOADED, h=h).status for h in ("374 mm", "376 mm")] == ["fail", "pass"]
    assert check("min_thickness", h="374 mm").status == "advisory"


def test_a_slab_cites_its_own_thickness_table_from_2014():
    slab = UNLOADED | SLAB | {"top": None}
    assert "7.3.1.1" in check("min_thickness", **slab).clause
    assert "9.5(a)" in check("min_thickness", **slab, code="ACI 318-11").clause
    assert "9.3.1.1" in check("min_thickness").clause


def test_the_thickness_table_is_not_for_bridges():
    assert check("min_thickness", member="box girder").status == "not checked"


@pytest.mark.parametrize(("clear_span", "deep"), [(2400, True), (2401, False)])
def test_a_beam_is_deep_up_to_a_clear_span_of_four_depths(clear_span, deep):
    assert ("deep_beam" in ids(result(span="2.7 m", clear_span=f"{clear_span} mm"))) == deep


def has_flange_width(width, shape, hf, spacing, **keys):
    """Whether the section's Ig is that of a 300 × 600 web with a flange of this width."""
    overhangs, web = (width - 300) * hf, 300 * 600
    inertia = IG + overhangs * hf**2 / 12 + overhangs * web / (overhangs + web) * (300 - hf / 2) ** 2
    flange = {"shape": shape, "hf": f"{hf} mm", "section.spacing": f"{spacing} mm", "clear_span": "5.6 m"}
    return span(**flange, **keys).sections["mid"].Ig == pytest.approx(inertia)


@pytest.mark.parametrize("code", BEFORE_2014)
@pytest.mark.parametrize(
    ("shape", "hf", "spacing", "width"),
    [
        ("T", 70, 3000, 300 + 16 * 70),
        ("T", 150, 3000, 6000 / 4),
        ("T", 150, 1400, 1400),
        ("L", 80, 3000, 300 + 6 * 80),
        ("L", 150, 3000, 300 + 6000 / 12),
        ("L", 150, 1200, 300 + 900 / 2),
    ],
)
def test_effective_flange_width_before_2014(code, shape, hf, spacing, width):
    """ACI 318-08, 8.12."""
    assert has_flange_width(width, shape, hf, spacing, code=code)


@pytest.mark.parametrize("code", ["ACI 318-14", "NSCP 2015", "ACI 318-25"])
@pytest.mark.parametrize(
    ("shape", "hf", "spacing", "width"),
    [
        ("T", 80, 3000, 300 + 2 * 8 * 80),
        ("T", 150, 3000, 300 + 2 * 5600 / 8),
        ("T", 150, 1600, 1600),
        ("L", 70, 3000, 300 + 6 * 70),
        ("L", 150, 3000, 300 + 5600 / 12),
        ("L", 150, 1200, 300 + 900 / 2),
    ],
)
def test_effective_flange_width_from_2014(code, shape, hf, spacing, width):
    """Table 6.3.2.1."""
    assert has_flange_width(width, shape, hf, spacing, code=code)


@pytest.mark.parametrize(
    ("keys", "width"),
    [
        ({"code": "ACI 318-11"}, 600),
        ({"code": "ACI 318-14"}, 560),
        ({"bf": "500 mm"}, 500),
        ({"b": "700 mm"}, 700),
    ],
)
def test_top_bars_spread_over_a_tenth_of_the_span_which_is_the_clear_span_from_2014(keys, width):
    """24.3.4. The width is within the flange, and no less than the web."""
    crowded = HOGGING_TEE | {"top": "16Ø25", "clear_span": "5.6 m"}
    assert check("bar_fit", "left", **crowded | keys).limit == pytest.approx(width)


@pytest.mark.parametrize("code", BEFORE_2014 + FROM_2014)
def test_bar_spacing_by_the_calculated_stress(code):
    """Table 24.3.2."""
    checked = check("bar_spacing", code=code, cover="70 mm", b="400 mm")
    fs = steel_stress(157.5e6, d=507.5, b=400)
    assert (checked.value, checked.limit) == pytest.approx((215 / 3, 380 * 280 / fs - 2.5 * 80))


@pytest.mark.parametrize(("clear_cover", "limit"), [(31, 300), (33, 297.5), (50, 255)])
def test_bar_spacing_at_two_thirds_of_fy(clear_cover, limit):
    assert check("bar_spacing", steel_stress="code", cover=f"{clear_cover - 10} mm").limit == pytest.approx(limit)


@pytest.mark.parametrize(
    ("fy", "clear_cover", "limit"), [(60, 1.15, 12), (60, 1.25, 11.875), (60, 2, 10), (75, 2, 7), (75, 0.9, 9.6)]
)
def test_bar_spacing_in_inch_pound_units(fy, clear_cover, limit):
    keys = {"fc": "4000 psi", "fy": f"{fy} ksi", "stirrup": "0.375 in", "cover": f"{clear_cover - 0.375:.3f} in"}
    assert check("bar_spacing", steel_stress="code", **keys).limit == pytest.approx(limit * INCH)


@pytest.mark.parametrize(("keys", "shallow", "deep"), [({}, "900 mm", "901 mm"), (US, "36 in", "36.1 in")])
def test_skin_steel_is_needed_above_900_mm_or_36_inches(keys, shallow, deep):
    """9.7.2.3."""
    assert "skin_steel" not in ids(result(h=shallow, **keys))
    assert check("skin_steel", h=deep, **keys).status == "not checked"


@pytest.mark.parametrize(("spacing", "status"), [(254, "pass"), (256, "fail")])
def test_skin_bars_follow_the_spacing_rule_with_the_side_cover(spacing, status):
    bottom = {"bars": "4Ø25", "dc": "100 mm"}
    checked = check("skin_steel", h="1000 mm", bottom=bottom, skin=f"Ø12@{spacing}", steel_stress="code")
    assert (checked.value, checked.limit, checked.status) == (spacing, pytest.approx(380 - 2.5 * 50), status)


@pytest.mark.parametrize(("spacing", "status"), [(254, "pass"), (256, "fail")])
def test_bars_in_a_tension_flange_follow_the_spacing_rule(spacing, status):
    checked = check("flange_steel", **HOGGING_TEE, flange=f"Ø12@{spacing}", steel_stress="code")
    assert (checked.value, checked.limit, checked.status) == (spacing, pytest.approx(380 - 2.5 * 50), status)


@pytest.mark.parametrize(
    ("keys", "diameter", "gap"), [({}, 24, 25), ({}, 26, 26), (US, 25, INCH), (US, 26, 26)], ids=str
)
def test_the_gap_between_bars_is_their_diameter_and_at_least_25_mm_or_an_inch(keys, diameter, gap):
    """25.2.1."""
    assert check("bar_fit", bottom=f"3Ø{diameter}", **keys).value == pytest.approx(2 * 50 + 3 * diameter + 2 * gap)


def test_layers_of_bars_are_25_mm_apart():
    """25.2.2."""
    kd = cracked(area=2 * 1963.4954, d=537.5 - (25 + 25) / 2)[0]
    assert span(bottom=["4Ø25", "4Ø25"]).sections["mid"].kd == pytest.approx(kd)


def test_service_stresses_are_limited_only_by_the_materials_strengths():
    checked = result()
    assert (found(checked, "stress_concrete").limit, found(checked, "stress_steel").limit) == (30, 420)


@pytest.mark.parametrize(("code", "listed"), [("ACI 318-11", False), ("ACI 318-14", True)])
def test_the_use_of_the_measured_strength_is_listed_as_unconfirmed_from_2014(code, listed):
    assert any("fcm" in rule for rule in CODES[code].unconfirmed) == listed
