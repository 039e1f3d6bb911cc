"""The service rules of CSA A23.3, against hand formulas."""

from math import cbrt, pi, sqrt

import pytest
from helpers import IG, branson, check, cracked, found, ids, result, span, steel_stress, warned

CSA = {"code": "CSA A23.3-14", "fy": "400 MPa"}
EDITIONS = ["CSA A23.3-04", "CSA A23.3-14", "CSA A23.3-19"]
N = 200_000 / (4500 * sqrt(30))
UNLOADED = {"dead": None, "live": None, "sustained_live": None, "top": "4Ø25"}
SLAB = {"member": "slab", "b": None, "h": "200 mm", "cover": "20 mm", "stirrup": None, "bottom": "Ø12@150"}
HOGGING_TEE = {"supports": "fixed", "top": "4Ø25", "bf": "1500 mm", "hf": "150 mm"}


def thickness(**keys):
    return check("min_thickness", **CSA | UNLOADED | {"clear_span": "5.6 m"} | keys).limit


@pytest.mark.parametrize(
    ("fc", "modulus"),
    [
        (19.9, 3300 * sqrt(19.9) + 6900),
        (20, 4500 * sqrt(20)),
        (40, 4500 * sqrt(40)),
        (40.1, 3300 * sqrt(40.1) + 6900),
    ],
)
def test_the_simple_modulus_applies_from_20_to_40_mpa(fc, modulus):
    """8.6.2.3 and 8.6.2.2."""
    assert result(**CSA, fc=f"{fc} MPa").materials.Ec == pytest.approx(modulus)


@pytest.mark.parametrize(("density", "in_range"), [(1499, False), (1500, True), (2500, True), (2501, False)])
def test_the_modulus_by_density_applies_from_1500_to_2500(density, in_range):
    checked = result(**CSA, density=f"{density} kg/m3")
    assert checked.materials.Ec == pytest.approx((3300 * sqrt(30) + 6900) * (density / 2300) ** 1.5)
    assert warned(checked, "formula for Ec") != in_range


def test_the_constants_stay_in_si_for_a_member_in_us_units():
    materials = result(**CSA, units="US").materials
    assert (materials.Ec, materials.fr, materials.n) == pytest.approx((4500 * sqrt(30), 0.6 * sqrt(30), N))


@pytest.mark.parametrize(("kind", "factor"), [("normal", 1), ("semi-low density", 0.85), ("low density", 0.75)])
def test_modulus_of_rupture(kind, factor):
    """Eq. 8.3 and 8.6.5."""
    assert result(**CSA, density="1900 kg/m3", lightweight=kind).materials.fr == pytest.approx(0.6 * factor * sqrt(30))


@pytest.mark.parametrize("code", EDITIONS)
def test_bransons_inertia_takes_half_the_modulus_of_rupture(code):
    """9.8.2.3."""
    mcr = 0.3 * sqrt(30) * IG / 300
    section = span(code=code, dead="10 kN/m", live=0).sections["mid"]
    assert (section.Mcr * 1e6, section.Ie) == pytest.approx((mcr, branson(45e6, cracked(N)[1], mcr)))


def test_deflection_limits_are_on_the_clear_span():
    """Table 9.3."""
    checked = result(**CSA, clear_span="5.6 m")
    assert found(checked, "deflection_live").limit == pytest.approx(5600 / 360)
    assert found(checked, "deflection_after_attachment").limit == pytest.approx(5600 / 480)


@pytest.mark.parametrize(
    ("supports", "beam", "slab"),
    [("simple", 16, 20), ("one end continuous", 18, 24), ("both ends continuous", 21, 28), ("cantilever", 8, 10)],
)
def test_minimum_thickness_is_on_the_clear_span(supports, beam, slab):
    """Table 9.2."""
    assert thickness(supports=supports) == pytest.approx(5600 / beam)
    assert thickness(supports=supports, **SLAB, top="Ø12@150") == pytest.approx(5600 / slab)


@pytest.mark.parametrize("fy", [300, 399, 401, 500])
def test_minimum_thickness_for_other_grades_than_400(fy):
    assert thickness(fy=f"{fy} MPa") == pytest.approx(350 * (0.4 + fy / 670))


@pytest.mark.parametrize(("density", "factor"), [(1500, 1.2), (2150, 1.005), (2151, 1)])
def test_minimum_thickness_of_low_density_concrete(density, factor):
    assert thickness(density=f"{density} kg/m3") == pytest.approx(350 * factor)


@pytest.mark.parametrize(("density", "too_light"), [(1499, True), (1500, False)])
def test_concrete_lighter_than_the_thickness_table_is_warned_of(density, too_light):
    assert warned(result(**CSA, density=f"{density} kg/m3"), "thickness table") == too_light


@pytest.mark.parametrize(
    ("clear_span", "deep", "deep_by_aci"),
    [(1199, True, False), (1200, False, True), (2400, False, True), (2401, False, False)],
)
def test_a_beam_is_deep_under_two_depths_and_is_warned_of_up_to_four(clear_span, deep, deep_by_aci):
    checked = result(**CSA, span=f"{clear_span + 200} mm", clear_span=f"{clear_span} mm")
    assert ("deep_beam" in ids(checked), warned(checked, "by ACI 318")) == (deep, deep_by_aci)


@pytest.mark.parametrize(
    ("supports", "shape", "hf", "spacing", "width"),
    [
        ("simple", "T", 90, 4000, 300 + 2 * 12 * 90),
        ("simple", "T", 150, 4000, 300 + 2 * 6000 / 5),
        ("simple", "T", 150, 2500, 2500),
        ("propped", "T", 150, 4000, 300 + 2 * 6000 / 10),
        ("fixed", "T", 150, 4000, 300 + 2 * 6000 / 10),
        ("simple", "L", 80, 4000, 300 + 6 * 80),
        ("simple", "L", 150, 4000, 300 + 6000 / 12),
        ("simple", "L", 150, 1200, 300 + 900 / 2),
    ],
)
def test_effective_flange_width(supports, shape, hf, spacing, width):
    """10.3.3 and 10.3.4, seen in the Ig of the flanged section."""
    overhangs, web = (width - 300) * hf, 300 * 600
    inertia = IG + overhangs * hf**2 / 12 + overhangs * web / (overhangs + web) * (300 - hf / 2) ** 2
    flange = {"shape": shape, "hf": f"{hf} mm", "section.spacing": f"{spacing} mm"}
    assert span(**CSA, **flange, supports=supports, top="4Ø25").sections["mid"].Ig == pytest.approx(inertia)


@pytest.mark.parametrize(("flange", "width"), [(1500, 300 + 2 * 6000 / 20), (800, 800)])
def test_the_top_bars_of_a_tee_spread_over_a_twentieth_of_the_span_on_each_side(flange, width):
    """10.5.3.1."""
    crowded = HOGGING_TEE | {"top": "20Ø25", "bf": f"{flange} mm"}
    assert check("bar_fit", "left", **CSA, **crowded).limit == pytest.approx(width)


@pytest.mark.parametrize(("spacing", "status"), [(188, "pass"), (189, "fail")])
def test_a_tension_flange_needs_four_tenths_of_a_percent_of_steel(spacing, status):
    """10.5.3.1."""
    checked = check("flange_steel", **CSA, **HOGGING_TEE, flange=f"Ø12@{spacing}")
    assert (checked.value, checked.limit, checked.status) == (pytest.approx(36 * pi / (spacing * 150)), 0.004, status)


@pytest.mark.parametrize(("exposure", "limit"), [(None, 30_000), ("interior", 30_000), ("exterior", 25_000)])
def test_z_by_the_calculated_stress(exposure, limit):
    """10.6.1."""
    checked = check("crack_z", **CSA, exposure=exposure)
    assert (checked.value, checked.limit) == pytest.approx(
        (steel_stress(157.5e6, N) * cbrt(62.5 * 125 * 300 / 4), limit)
    )


@pytest.mark.parametrize(("clear_cover", "dc"), [(49, 61.5), (51, 62.5), (75, 62.5)])
def test_z_at_six_tenths_of_fy_counts_at_most_50_mm_of_clear_cover(clear_cover, dc):
    checked = check("crack_z", **CSA, steel_stress="code", cover=f"{clear_cover - 10} mm")
    assert checked.value == pytest.approx(240 * cbrt(dc * 2 * dc * 300 / 4))


def test_z_for_two_layers_takes_the_concrete_around_their_centroid():
    checked = check("crack_z", **CSA, steel_stress="code", bottom=["4Ø25", "4Ø25"])
    assert checked.value == pytest.approx(240 * cbrt(62.5 * 2 * 87.5 * 300 / 8))


def test_z_is_a_fifth_higher_for_epoxy_coated_bars():
    checked = check("crack_z", **CSA, steel_stress="code", epoxy=True)
    assert checked.value == pytest.approx(1.2 * 240 * cbrt(62.5 * 125 * 300 / 4))


def test_skin_steel_is_needed_above_750_mm():
    """10.6.2."""
    assert "skin_steel" not in ids(result(**CSA, h="750 mm"))
    assert check("skin_steel", **CSA, h="751 mm").status == "not checked"


@pytest.mark.parametrize(("exposure", "limit", "status"), [("interior", 0.008, "pass"), ("exterior", 0.010, "fail")])
def test_skin_steel_ratio_of_a_strip_twice_the_cover_to_the_bars_centre(exposure, limit, status):
    checked = check("skin_steel", **CSA, h="900 mm", skin="Ø16@200", exposure=exposure)
    assert (checked.value, checked.limit, checked.status) == (pytest.approx(64 * pi / (200 * 116)), limit, status)


def test_the_skin_strip_is_at_most_half_the_web():
    checked = check("skin_steel", **CSA, h="900 mm", b="220 mm", bottom="2Ø25", skin="Ø16@200")
    assert checked.value == pytest.approx(64 * pi / (200 * 110))


@pytest.mark.parametrize(("spacing", "status"), [(200, "pass"), (201, "fail")])
def test_skin_bars_are_at_most_200_mm_apart(spacing, status):
    assert check("skin_spacing", **CSA, h="900 mm", skin=f"Ø16@{spacing}").status == status
