"""The service rules of KDS 14 20, KCI 2007 and KCI 2003, and the bridge tables, against hand formulas."""

from math import cbrt, pi, sqrt

import pytest
from helpers import IG, branson, check, cracked, found, ids, result, span, steel_stress, warned

KDS = {"code": "KDS 14 20 30", "fy": "400 MPa"}
EDITIONS = ["KCI 2003", "KCI 2007", "KDS 14 20 30"]
APPENDIX = KDS | {"methods": "KDS appendix", "n": 8}
UNLOADED = {"dead": None, "live": None, "sustained_live": None, "top": "4Ø25"}
SLAB = {"member": "slab", "b": None, "h": "200 mm", "cover": "20 mm", "stirrup": None, "bottom": "Ø12@150"}
SLAB_LOADS = {"dead": "5 kPa", "live": "3 kPa"}
# The nominal stress of 2/3 fy is 280 MPa.
NOMINAL = {"fy": "420 MPa", "steel_stress": "code"}


def thickness(**keys):
    return check("min_thickness", **KDS | UNLOADED | keys).limit


@pytest.mark.parametrize(("fck", "fcm"), [(24, 28), (39, 43), (41, 45.1), (59, 64.9), (61, 67)])
def test_kds_modulus_takes_a_mean_strength_4_to_6_mpa_above_fck(fck, fcm):
    """KDS 14 20 10, 4.3.3."""
    assert result(**KDS, fc=f"{fck} MPa").materials.Ec == pytest.approx(8500 * cbrt(fcm))


@pytest.mark.parametrize(
    ("code", "fck", "density", "modulus"),
    [
        ("KDS 14 20 30", 30, "1800 kg/m3", 0.077 * 1800**1.5 * cbrt(34)),
        ("KCI 2007", 30, None, 8500 * cbrt(38)),
        ("KCI 2007", 30, "1800 kg/m3", 0.077 * 1800**1.5 * cbrt(38)),
        ("KCI 2003", 30, None, 4700 * sqrt(30)),
        ("KCI 2003", 30.1, None, 3300 * sqrt(30.1) + 7700),
        ("KCI 2003", 30, "1800 kg/m3", 0.043 * 1800**1.5 * sqrt(30)),
        ("KCI 2003", 30.1, "1800 kg/m3", 0.03 * 1800**1.5 * sqrt(30.1) + 7700),
    ],
)
def test_modulus_by_edition(code, fck, density, modulus):
    assert result(code=code, fc=f"{fck} MPa", density=density).materials.Ec == pytest.approx(modulus)


@pytest.mark.parametrize(("density", "in_range"), [(1449, False), (1450, True), (2500, True), (2501, False)])
def test_the_modulus_by_density_applies_from_1450_to_2500(density, in_range):
    assert warned(result(**KDS, density=f"{density} kg/m3"), "formula for Ec") != in_range


@pytest.mark.parametrize("code", EDITIONS)
def test_bransons_inertia_with_a_modulus_of_rupture_of_063_root_fck(code):
    """KDS 14 20 30, 4.2.1(3)."""
    mcr = 0.63 * sqrt(30) * IG / 300
    section = span(code=code, n=8).sections["mid"]
    assert (section.Mcr * 1e6, section.Ie) == pytest.approx((mcr, branson(157.5e6, cracked(8)[1], mcr)))


@pytest.mark.parametrize(
    ("supports", "beam", "slab"),
    [("simple", 16, 20), ("one end continuous", 18.5, 24), ("both ends continuous", 21, 28), ("cantilever", 8, 10)],
)
def test_minimum_thickness(supports, beam, slab):
    """Table 4.2-1."""
    assert thickness(supports=supports) == pytest.approx(6000 / beam)
    assert thickness(supports=supports, **SLAB, top="Ø12@150") == pytest.approx(6000 / slab)


@pytest.mark.parametrize("fy", [300, 399, 401, 500])
def test_minimum_thickness_for_other_grades_than_400(fy):
    assert thickness(fy=f"{fy} MPa") == pytest.approx(375 * (0.43 + fy / 700))


@pytest.mark.parametrize(("density", "factor"), [(1500, 1.185), (1800, 1.092), (1810, 1.09), (2000, 1.09), (2001, 1)])
def test_minimum_thickness_of_lightweight_concrete(density, factor):
    """1.65 − 0.00031 mc, and at least 1.09."""
    assert thickness(density=f"{density} kg/m3") == pytest.approx(375 * factor)


@pytest.mark.parametrize(("density", "too_light"), [(1499, True), (1500, False)])
def test_concrete_lighter_than_the_thickness_table_is_warned_of(density, too_light):
    assert warned(result(**KDS, density=f"{density} kg/m3"), "thickness table") == too_light


@pytest.mark.parametrize(
    ("member", "simple", "continuous"),
    [("bridge T girder", 0.070, 0.065), ("box girder", 0.060, 0.055), ("footbridge", 0.035, 0.033)],
)
def test_minimum_depth_of_a_bridge_girder(member, simple, continuous):
    """Bridge Table 2.5-1."""
    depths = [thickness(member=member, supports=supports) for supports in ("simple", "propped", "fixed")]
    assert depths == pytest.approx([6000 * simple, 6000 * continuous, 6000 * continuous])


@pytest.mark.parametrize(
    ("supports", "length", "depth"),
    [("simple", 6000, 360), ("simple", 1000, 160), ("fixed", 6000, 300), ("fixed", 1980, 166), ("fixed", 1920, 165)],
)
def test_minimum_depth_of_a_bridge_slab(supports, length, depth):
    """1.2 (l + 3000)/30 for a simple span. (l + 3000)/30, and at least 165 mm, for a continuous one."""
    slab = SLAB | {"member": "bridge slab", "top": "Ø12@150"}
    assert thickness(**slab, supports=supports, span=f"{length} mm") == pytest.approx(depth)


def test_the_bridge_table_has_no_cantilevers():
    checked = result(**KDS, **UNLOADED, member="box girder", supports="cantilever")
    assert [each.status for each in checked.checks() if each.id == "min_thickness"] == ["not checked"]


def test_a_bridges_depth_governs_only_where_deflection_is_not_calculated():
    girder = KDS | {"member": "box girder", "h": "359 mm"}
    assert check("min_thickness", **girder, **UNLOADED).status == "fail"
    assert check("min_thickness", **girder).status == "advisory"


@pytest.mark.parametrize(
    ("fy", "steel"), [(240, 120), (300, 150), (349, 150), (350, 175), (399, 175), (400, 180), (500, 180)]
)
def test_allowable_stresses_in_a_bridge(fy, steel):
    """Bridge 4.15.3. Below SD300, where the table stops, Soffit takes half of fy."""
    checked = result(code="KDS", member="box girder", fy=f"{fy} MPa")
    assert (found(checked, "stress_concrete").limit, found(checked, "stress_steel").limit) == pytest.approx(
        (0.4 * 30, steel)
    )


@pytest.mark.parametrize(("fy", "length", "steel"), [(400, 10_000, 160), (400, 10_001, 180), (300, 10_000, 150)])
def test_the_steel_of_a_bridge_slab_up_to_10_m_is_allowed_at_most_160_mpa(fy, length, steel):
    slab = SLAB | SLAB_LOADS | {"member": "bridge slab", "fy": f"{fy} MPa", "span": f"{length} mm"}
    assert check("stress_steel", code="KDS", **slab).limit == steel


def test_a_building_has_no_allowable_stresses():
    assert check("stress_steel", **KDS).limit == 400


@pytest.mark.parametrize(
    ("code", "exposure", "kcr"),
    [
        ("KDS", None, 280),
        ("KDS", "humid", 210),
        ("KDS", "highly corrosive", 210),
        ("KCI 2007", "dry", 210),
    ],
)
@pytest.mark.parametrize("clear_cover", [22, 23, 29, 31, 50])
def test_bar_spacing(code, exposure, kcr, clear_cover):
    """KDS 14 20 20, 4.2.3(4)."""
    limit = check("bar_spacing", **NOMINAL, code=code, exposure=exposure, cover=f"{clear_cover - 10} mm").limit
    assert limit == pytest.approx(min(375 * kcr / 280 - 2.5 * clear_cover, 300 * kcr / 280))


def test_bar_spacing_by_the_calculated_stress():
    assert check("bar_spacing", **KDS, n=8).limit == pytest.approx(375 * 280 / steel_stress(157.5e6, 8) - 125)


def test_skin_steel_is_needed_above_900_mm():
    """KDS 14 20 20, 4.2.3(6)."""
    assert "skin_steel" not in ids(result(**KDS, h="900 mm"))
    assert check("skin_steel", **KDS, h="901 mm").status == "not checked"


@pytest.mark.parametrize(
    ("code", "kcr_over_fs"), [("KDS", 280 / 280), ("KCI 2007", 210 / 280), ("KCI 2003", 210 / (0.6 * 420))]
)
def test_skin_and_flange_bars_follow_the_spacing_rule(code, kcr_over_fs):
    tee = {"supports": "fixed", "top": "4Ø25", "bf": "1500 mm", "hf": "150 mm", "h": "1000 mm"}
    checked = result(code=code, **NOMINAL, **tee, skin="Ø12@150", flange="Ø12@200")
    for id, spacing in (("skin_steel", 150), ("flange_steel", 200)):
        assert (found(checked, id).value, found(checked, id).limit) == pytest.approx((spacing, 375 * kcr_over_fs - 125))


def appendix_width(moment, crack_spacing=None, b=300, h=600, bars=4, db=25, cc=50, lam=1, kst=1.7):
    """wd for fck = 30 MPa and n = 8. `crack_spacing` gives ls from h − x and dcte, in place of that of close bars."""
    area, d = bars * pi * db**2 / 4, h - cc - db / 2
    x, fs = cracked(8, area, d, b)[0], steel_stress(moment, 8, area, d, b)
    depth = min(2.5 * (h - d), (h - x) / 3)
    ratio = area / (b * depth)
    fctm = lam * 0.30 * 34 ** (2 / 3)
    strain = max(fs / 200_000 - 0.4 * fctm * (1 + 8 * ratio) / (200_000 * ratio), 0.6 * fs / 200_000)
    spacing = crack_spacing(h - x, depth) if crack_spacing else 2 * cc + 0.25 * 0.8 * 0.5 * db / ratio
    return kst * spacing * strain


@pytest.mark.parametrize(
    ("keys", "width"),
    [
        pytest.param({}, appendix_width(90e6), id="the strain is 0.6 fs/Es"),
        pytest.param({"dead": "35 kN/m"}, appendix_width(180e6), id="dcte is (h - x)/3"),
        pytest.param({"dead": "75 kN/m", "h": "900 mm"}, appendix_width(360e6, h=900), id="dcte is 2.5 (h - d)"),
        pytest.param({"kst": 1}, appendix_width(90e6, kst=1), id="mean width"),
        pytest.param(
            {"dead": "35 kN/m", "lightweight": "sand-lightweight", "density": "1900 kg/m3"},
            appendix_width(180e6, lam=0.85),
            id="lightweight",
        ),
    ],
)
def test_the_appendix_width_under_sustained_load(keys, width):
    assert check("crack_width", **APPENDIX, **keys).value == pytest.approx(width)


@pytest.mark.parametrize(("b", "crack_spacing"), [(437, None), (438, lambda tension_depth, _: 0.75 * tension_depth)])
def test_the_crack_spacing_changes_where_the_bars_are_over_five_dc_apart(b, crack_spacing):
    """5 dc is 312.5 mm, and the two bars are b − 125 mm apart."""
    width = appendix_width(90e6, crack_spacing, b=b, bars=2)
    assert check("crack_width", **APPENDIX, b=f"{b} mm", bottom="2Ø25").value == pytest.approx(width)


@pytest.mark.parametrize(("b", "counted_width"), [(500, 500), (700, 2 * 5 * 58)])
def test_bars_far_apart_give_no_closer_cracks_than_bars_five_dc_apart(b, counted_width):
    """In a shallow beam, 0.75 (h − x) is less than the formula for close bars. Each bar counts up to 5 dc of width."""

    def crack_spacing(_, depth):
        return 2 * 50 + 0.25 * 0.8 * 0.5 * 16 / (128 * pi / (counted_width * depth))

    keys = {"b": f"{b} mm", "h": "300 mm", "bottom": "2Ø16", "dead": "5 kN/m", "live": 0}
    width = appendix_width(22.5e6, crack_spacing, b=b, h=300, bars=2, db=16)
    assert check("crack_width", **APPENDIX, **keys).value == pytest.approx(width)


@pytest.mark.parametrize(
    ("exposure", "at_50_mm", "at_100_mm"),
    [
        ("dry", 0.4, 0.6),
        ("humid", 0.3, 0.5),
        ("corrosive", 0.3, 0.4),
        ("highly corrosive", 0.3, 0.35),
        ("clean water", 0.25, 0.25),
        ("polluted liquid", 0.2, 0.2),
    ],
)
def test_the_appendix_allowed_width_by_clear_cover(exposure, at_50_mm, at_100_mm):
    """Tables 4.1-1 and 4.1-2."""
    limits = [check("crack_width", **APPENDIX, exposure=exposure, cover=cover).limit for cover in ("40 mm", "90 mm")]
    assert limits == pytest.approx([at_50_mm, at_100_mm])


@pytest.mark.parametrize(("exposure", "checked"), [("corrosive", False), ("clean water", True)])
def test_a_member_that_retains_liquid_always_has_its_crack_width_checked(exposure, checked):
    assert ("crack_width" in ids(result(**KDS, exposure=exposure))) == checked


@pytest.mark.parametrize(
    ("code", "limit_over_width", "status"),
    [("KDS", 1.01, "advisory"), ("KDS", 0.99, "pass"), ("KCI 2007", 1.01, "pass")],
)
def test_meeting_the_appendix_waives_the_spacing_rule_under_kds_alone(code, limit_over_width, status):
    keys = {"code": code, "cracking.limit": f"{limit_over_width * appendix_width(90e6):.5f} mm"}
    assert check("bar_spacing", **APPENDIX | keys).status == status


@pytest.mark.parametrize(
    ("keys", "beta", "fs", "dc_times_area"),
    [
        ({}, 1.2, steel_stress(157.5e6), 62.5 * 125 * 300 / 4),
        ({"beta": 1.1, "steel_stress": "code"}, 1.1, 0.6 * 420, 62.5 * 125 * 300 / 4),
        (SLAB | SLAB_LOADS | {"steel_stress": "code"}, 1.35, 0.6 * 420, 26 * 52 * 150),
    ],
)
def test_kci_2003_crack_width(keys, beta, fs, dc_times_area):
    assert check("crack_width", code="KCI 2003", **keys).value == pytest.approx(
        1.08e-5 * beta * fs * cbrt(dc_times_area)
    )


@pytest.mark.parametrize(
    ("exposure", "civil", "building"),
    [("dry", 0.24, 0.4), ("humid", 0.2, 0.3), ("corrosive", 0.16, 0.16), ("highly corrosive", 0.14, 0.14)],
)
def test_kci_2003_allowed_width_at_40_mm_of_clear_cover(exposure, civil, building):
    keys = {"code": "KCI 2003", "exposure": exposure, "cover": "30 mm"}
    assert [check("crack_width", **keys, structure=each).limit for each in (None, "building")] == pytest.approx(
        [civil, building]
    )
