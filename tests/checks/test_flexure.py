"""Flexure, against hand formulas and concreteproperties."""

import math
import random

import pytest
from helpers import AS, D, found, member, result, strength_check

import soffit

SECTION = {"member": "section", "span": None, "supports": None, "dead": None, "live": None, "sustained_live": None}
SECTION |= {"self_weight": None}


def layer(area, **place):
    return {"area": area, **place}


def test_nominal_strength_is_given_where_the_code_has_one():
    force = AS * 420
    aci, csa = (soffit.check(member(code=code)).spans[0].sections["mid"].Mn for code in ("ACI 318-14", "CSA 14"))
    assert (aci, csa) == (pytest.approx(force * (D - force / (2 * 0.85 * 30 * 300)) / 1e6), None)


def test_the_uk_annex():
    force = AS * 420 / 1.15
    for keys, alpha in (({}, 1), ({"eurocode.annex": "UK"}, 0.85), ({"eurocode.alpha_cc": 0.9}, 0.9)):
        found = strength_check(soffit.check(member(code="EC2", **keys)), "flexure")
        assert found.limit == pytest.approx(force * (D - force / (2 * alpha * 20 * 300)) / 1e6)


@pytest.mark.parametrize(
    ("keys", "load"),
    [
        ({}, 1.2 * 15 + 1.6 * 20),
        ({"live": "1 kN/m"}, 1.4 * 15),
        ({"snow": "30 kN/m"}, 1.2 * 15 + 1.6 * 30 + 20),
        ({"snow": "30 kN/m", "f1": 0.5}, 1.2 * 15 + 1.6 * 30 + 10),
        ({"wind": "25 kN/m"}, 1.2 * 15 + 25 + 20),
        ({"wind": "25 kN/m", "code": "ACI 318-08"}, 1.2 * 15 + 1.6 * 25 + 20),
        ({"earthquake": "-25 kN/m", "code": "NSCP"}, 1.2 * 15 + 25 + 20),
        ({"code": "CSA A23.3-14", "snow": "8 kN/m"}, 1.25 * 15 + 1.5 * 20 + 8),
        ({"code": "CSA A23.3-04", "snow": "8 kN/m"}, 1.25 * 15 + 1.5 * 20 + 4),
        ({"code": "KDS", "roof_live": "8 kN/m"}, 1.2 * 15 + 1.6 * 20 + 4),
        ({"code": "EC2", "snow": "8 kN/m"}, 1.35 * 15 + 1.5 * 20 + 1.05 * 8),
        ({"code": "EC2", "eurocode.combination": "6.10a/b", "eurocode.annex": "UK"}, 0.925 * 1.35 * 15 + 1.5 * 20),
        ({"stages": [{"at": "28 days", "load": "5 kN/m"}]}, 1.2 * 15 + 1.6 * 25),
    ],
)
def test_each_codes_combinations(keys, load):
    result = soffit.check(member(**keys), estimate=False)
    assert max(c.value for c in result.checks() if c.id == "flexure") == pytest.approx(load * 6**2 / 8)


def test_live_load_is_patterned():
    result = soffit.check(member(span=["6 m"] * 2, supports="continuous", top="4Ø25"), estimate=False)
    reaction = 3 / 8 * 18 * 6 + 7 / 16 * 32 * 6
    assert strength_check(result, "flexure", "mid").value == pytest.approx(reaction**2 / (2 * 50), rel=0.002)
    assert strength_check(result, "flexure", "right").value == pytest.approx(50 * 6**2 / 8)


def test_an_end_span_by_coefficients():
    keys = {"supports": "one end continuous", "top": "4Ø25", "stirrups": "Ø10@200"}
    result = soffit.check(member(**keys), estimate=False)
    assert strength_check(result, "flexure", "mid").value == pytest.approx(50 * 36 / 11)
    assert strength_check(result, "flexure", "left").value == pytest.approx(50 * 36 / 10)
    assert strength_check(result, "shear", "left").value == pytest.approx(50 * (1.15 * 3 - D / 1000))


def test_uplift_needs_top_bars():
    result = soffit.check(member(wind="-30 kN/m"), estimate=False)
    found = strength_check(result, "flexure", "mid top")
    assert (found.value, found.limit) == pytest.approx(((30 - 0.9 * 15) * 4.5, 0))
    assert result.strength == "fail"


def test_where_bars_stop():
    extra = [{"face": "bottom", "bars": "2Ø25", "start": "2 m", "end": "4 m"}]
    result = soffit.check(member(bottom="2Ø25", **{"bars.extra": extra}), estimate=False)
    stop, force = strength_check(result, "flexure", "bottom at 2 m"), AS / 2 * 420
    assert (stop.value, stop.limit) == pytest.approx((50 * 2 * 4 / 2, 0.9 * force * (D - force / 15300) / 1e6))


@pytest.mark.parametrize(("code", "least"), [("ACI 318-14", 0.004), ("ACI 318-19", 0.0051), ("KDS", 0.0042)])
def test_a_brittle_beam_fails(code, least):
    result = soffit.check(member(code=code, fc="21 MPa", bottom=["4Ø28", "3Ø28"]), estimate=False)
    assert (result.strength, strength_check(result, "ductility").limit) == ("fail", pytest.approx(least))


@pytest.mark.parametrize(("code", "limit"), [("CSA 14", 700 / 1120), ("CSA 19", 560 / 1120), ("EC2", 0.448)])
def test_the_depth_of_the_neutral_axis_is_limited(code, limit):
    assert strength_check(soffit.check(member(code=code)), "ductility").limit == pytest.approx(limit)


@pytest.mark.parametrize(("live", "status"), [("1 kN/m", "advisory"), ("6 kN/m", "fail")])
def test_least_steel_is_waived_with_a_third_to_spare(live, status):
    keys = {"bottom": "4Ø10", "dead": "2 kN/m", "live": live, "strength.governs": True}
    found = strength_check(soffit.check(member(**keys)), "min_flexural_steel")
    assert (found.limit, found.status) == (pytest.approx(1.4 / 420 * 300 * 545), status)


@pytest.mark.parametrize(
    ("code", "area", "spacing"),
    [
        ("ACI 318-19", 270, 450),
        ("CSA 14", 300, 450),
        ("KDS", 300 * 400 / 420, 300),
        ("EC2", 0.26 * 0.3 * 30 ** (2 / 3) / 420 * 1000 * 122, 250),
    ],
)
def test_a_slabs_least_steel_and_spacing(code, area, spacing):
    keys = {"member": "slab", "b": None, "h": "150 mm", "span": "2 m", "cover": "20 mm", "stirrup": None}
    result = soffit.check(member(**keys, code=code, bottom="Ø16@600", dead="1 kPa", live="2 kPa"), estimate=False)
    limits = [strength_check(result, each).limit for each in ("min_flexural_steel", "slab_bar_spacing")]
    assert (result.strength, limits) == ("fail", pytest.approx([area, spacing], rel=1e-3))


@pytest.mark.parametrize("seed", range(12))
def test_against_concreteproperties(seed):
    from concreteproperties import stress_strain_profile as profile
    from concreteproperties.concrete_section import ConcreteSection
    from concreteproperties.material import Concrete, SteelBar
    from concreteproperties.pre import add_bar
    from sectionproperties.pre.library import rectangular_section

    pick = random.Random(seed)
    b, h, fc, fy = pick.uniform(300, 450), pick.uniform(500, 900), pick.uniform(20, 50), pick.choice((280, 420, 550))
    flanges = [(b * pick.uniform(1.3, 3), pick.uniform(50, 110)) if pick.random() < 0.5 else None for _ in range(2)]
    bottom = [(b * h * pick.uniform(0.002, 0.013), depth) for depth in (60, 135)[: pick.randint(1, 2)]]
    top, sagging = [(b * h * pick.uniform(0.002, 0.012), 60)], pick.random() < 0.6
    shape = [["rectangle", "inverted T"], ["T", "I"]][bool(flanges[0])][bool(flanges[1])]
    keys = {"shape": shape, "b": f"{b} mm", "h": f"{h} mm", "fc": f"{fc} MPa", "fy": f"{fy} MPa"}
    for flange, suffix in zip(flanges, ("", "_bottom"), strict=True):
        keys |= {f"bf{suffix}": f"{flange[0]} mm", f"hf{suffix}": f"{flange[1]} mm"} if flange else {}
    keys["bf"] = f"{min(flanges[0][0], b + 16 * flanges[0][1])} mm" if flanges[0] else None
    for face, layers in (("bottom", bottom), ("top", top)):
        keys[face] = [layer(f"{area} mm2", dc=f"{depth} mm") for area, depth in layers]
    result = soffit.check(member(**SECTION, **keys, moments={"dead": f"{50 if sagging else -50} kNm"}))

    block = profile.RectangularStressBlock(fc, 0.85, max(min(0.85, 0.85 - 0.05 * (fc - 28) / 7), 0.65), 0.003)
    concrete = Concrete("concrete", 2.4e-6, profile.ConcreteLinear(25_000), "grey", block, 3)
    steel = SteelBar("steel", 7.85e-6, profile.SteelElasticPlastic(fy, 200_000, 1), "black")
    outline = rectangular_section(d=h, b=b, material=concrete).shift_section(-b / 2, 0)
    for flange, is_top in zip(flanges, (True, False), strict=True):
        if flange:
            width = float(keys["bf"][:-3]) if is_top else flange[0]
            more = rectangular_section(d=flange[1], b=width, material=concrete)
            outline = outline | more.shift_section(-width / 2, (h - flange[1]) * is_top)
    for area, y in [*bottom, *[(area, h - depth) for area, depth in top]]:
        for x in (-3, -1, 1, 3):
            outline = add_bar(outline, area / 4, steel, x * b / 9, y)
    expected = ConcreteSection(outline).ultimate_bending_capacity(theta=0 if sagging else math.pi).m_xy / 1e6
    (section,) = result.spans[0].sections.values()
    assert section.Mn == pytest.approx(expected, rel=0.005)


def test_uplift_is_checked_at_its_peak():
    result = soffit.check(member(supports="propped", top="3Ø16", dead="3 kN/m", wind="-35 kN/m"), estimate=False)
    assert strength_check(result, "flexure", "mid top").value == pytest.approx(9 * (35 - 2.7) * 36 / 128, rel=1e-3)


def test_the_korean_minimum_steel_counts_a_flange_in_tension():
    # The T has 225,000 mm², its centroid is 255 mm from the top, and Ig = 7.307e9 mm⁴.
    keys = {"code": "KDS", "supports": "cantilever", "span": "2.5 m", "top": "4Ø25", "bf": "600 mm", "hf": "150 mm"}
    limit = found(result(**keys), "min_flexural_steel").limit
    assert limit == pytest.approx(1.2 * 0.63 * 30**0.5 * 7.307e9 / 255 / 1e6, rel=1e-3)


@pytest.mark.parametrize("code", ["KDS", "EC2"])
def test_a_low_modulus_of_rupture_does_not_lower_the_minimum_steel(code):
    plain = found(result(code=code), "min_flexural_steel").limit
    assert found(result(code=code, fr="1 MPa"), "min_flexural_steel").limit == pytest.approx(plain)


def test_a_section_that_passes_by_its_compression_bars_does_not_seem_to_lack_steel():
    """With no top bars, 4Ø25 give φMn = 359 kN·m. This moment is 362 kN·m."""
    checked = result(top="4Ø25", dead=0, live=f"{362 / 1.6 / 4.5} kN/m")
    assert found(checked, "flexure").ratio < 1
    assert 0.97 * 1963.5 < checked.spans[0].sections["mid"].As_required < 1963.5
