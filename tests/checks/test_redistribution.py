"""Redistribution on two equal spans of 8 m. Expected values are by statics, and by each code's rule worked by hand."""

import pytest
from helpers import found, result, warned

BEAM = {"span": ["8 m", "8 m"], "supports": "continuous", "top": None, "stirrups": "Ø10@150"}
BEAM |= {"dead": "20 kN/m", "live": "10 kN/m", "fc": "28 MPa", "fy": "400 MPa", "strength.governs": True}
FACTORED = {"ACI 318-19": 40, "NSCP": 40, "KDS": 40, "CSA 19": 40, "EC2": 42}
D = 540


def with_top_steel(area, **keys):
    """The beam with one layer of top steel at a depth D, and no compression steel at the support."""
    support = {"top": {"area": f"{area} mm2", "diameter": "20 mm", "d": f"{D} mm"}, "bottom": "none"}
    return result(**BEAM | {"bars.support": support} | keys)


def reduction(area, code="ACI 318-19", asked="100%", **keys):
    checked = with_top_steel(area, code=code, redistribution=asked, **keys)
    return 1 - found(checked, "flexure", "right").value / (FACTORED[code] * 8**2 / 8)


def test_span_moments_and_shears_stay_in_equilibrium():
    checked = with_top_steel(1000, redistribution="10%")
    assert found(checked, "flexure", "right").value == pytest.approx(0.9 * 320)
    # Live load on the first span only: the support moment is 24 l²/8 + 16 l²/16.
    end_reaction = 40 * 4 - 0.9 * 256 / 8
    assert found(checked, "flexure", "mid").value == pytest.approx(end_reaction**2 / 80, rel=1e-3)
    assert found(checked, "shear", "left").value == pytest.approx(end_reaction - 40 * 0.5375, rel=1e-4)
    assert found(checked, "shear", "right").value == pytest.approx(160 + 0.9 * 320 / 8 - 40 * 0.54, rel=1e-4)
    assert not warned(checked, "reduced by")


def test_service_keeps_the_elastic_moments():
    plain, reduced = with_top_steel(1000), with_top_steel(1000, redistribution="15%")
    for name, section in plain.spans[0].sections.items():
        assert (reduced.spans[0].sections[name].Ma, reduced.spans[0].sections[name].fs) == (section.Ma, section.fs)
    assert reduced.spans[0].deflection.total == pytest.approx(plain.spans[0].deflection.total)


def aci_area(strain):
    return 0.85 * 28 * 300 * 0.85 * (0.003 / (0.003 + strain) * D) / 400


@pytest.mark.parametrize("code", ["ACI 318-19", "NSCP"])
@pytest.mark.parametrize(("strain", "allowed"), [(0.0074, 0), (0.0076, 0.076), (0.019, 0.19), (0.021, 0.2)])
def test_aci_allows_1000_times_the_strain_up_to_20_percent(code, strain, allowed):
    assert reduction(aci_area(strain), code) == pytest.approx(allowed, abs=1e-6)


def test_kds_uses_its_own_stress_block():
    area = 0.85 * 28 * 300 * 0.8 * (0.0033 / (0.0033 + 0.012) * D) / 400
    assert reduction(area, "KDS") == pytest.approx(0.12)


@pytest.mark.parametrize(("ratio", "allowed"), [(0.1, 0.2), (0.2, 0.12), (0.28, 0.003 * 0.72 / 0.28 * 10), (0.29, 0)])
def test_csa_takes_the_stricter_of_its_own_rule_and_acis(ratio, allowed):
    area = (0.85 - 0.0015 * 28) * 0.65 * 28 * 300 * (0.97 - 0.0025 * 28) * ratio * D / (0.85 * 400)
    assert allowed <= 0.3 - 0.5 * ratio
    assert reduction(area, "CSA 19") == pytest.approx(allowed, abs=1e-6)
    assert any("unconfirmed" in line for line in with_top_steel(800, code="CSA 19", redistribution="5%").assumptions)


def eurocode_area(ratio, fck=28, eta=1, lam=0.8):
    return eta * fck / 1.5 * 300 * lam * ratio * D / (500 / 1.15)


@pytest.mark.parametrize(
    ("grade", "ratio", "allowed"),
    [
        ("B500B", 0.15, 0.3),
        ("B500C", 0.15, 0.3),
        ("B500A", 0.15, 0.2),
        ("500 MPa", 0.15, 0.2),
        ("B500B", 0.3, 1 - 0.44 - 1.25 * 0.3),
        ("B500B", 0.46, 0),
    ],
)
def test_eurocode_limits_delta_by_the_neutral_axis_and_the_ductility_class(grade, ratio, allowed):
    assert reduction(eurocode_area(ratio), "EC2", fy=grade) == pytest.approx(allowed, abs=1e-6)


def test_eurocode_above_c50():
    strain = (2.6 + 35 * 0.3**4) / 1000
    area = eurocode_area(0.2, 60, eta=0.95, lam=0.775)
    allowed = 1 - 0.54 - 1.25 * (0.6 + 0.0014 / strain) * 0.2
    assert reduction(area, "EC2", fy="B500B", fc="60 MPa") == pytest.approx(allowed)


@pytest.mark.parametrize(("code", "short", "reduced"), [("EC2", 4, True), ("EC2", 3.9, False), ("KDS", 3.9, True)])
def test_only_eurocode_needs_adjacent_spans_within_a_factor_of_two(code, short, reduced):
    keys = {"code": code, "span": ["8 m", f"{short} m"]}
    elastic = found(with_top_steel(900, **keys), "flexure", "right").value
    checked = with_top_steel(900, **keys, redistribution="10%")
    assert found(checked, "flexure", "right").value == pytest.approx(elastic * (0.9 if reduced else 1))
    assert warned(checked, "2 times as long") != reduced


def test_both_sides_of_a_support_take_the_reduction_of_the_less_ductile_one():
    checked = with_top_steel(aci_area(0.015), redistribution="20%", **{"section.b": ["300 mm", "900 mm"]})
    elastic = with_top_steel(aci_area(0.015), **{"section.b": ["300 mm", "900 mm"]})
    for side in ("right", "left"):
        assert found(checked, "flexure", side).value == pytest.approx(0.85 * found(elastic, "flexure", side).value)
    assert warned(checked, "reduced by only 15.0%")


def test_the_limit_applies_to_the_moment_at_the_face():
    joints = {"width": "600 mm", "monolithic": True}
    elastic = found(with_top_steel(1000, joints=joints), "flexure", "right").value
    reduced = found(with_top_steel(1000, joints=joints, redistribution="10%"), "flexure", "right").value
    assert 0.9 <= reduced / elastic < 0.905


def test_the_support_of_an_overhang_is_not_reduced():
    keys = {"span": ["8 m", "8 m", "2.5 m"], "supports": ["pin", "pin", "pin", "free"]}
    checked = with_top_steel(1000, **keys, redistribution="10%")
    at_root = [check.value for check in checked.checks() if check.id == "flexure" and check.section != "mid"][-2:]
    assert at_root == pytest.approx([40 * 2.5**2 / 2] * 2)
    assert warned(checked, "fixed by statics")


def test_a_support_that_can_sag_is_not_reduced():
    assert reduction(1000, wind="-25 kN/m") == pytest.approx(0, abs=1e-9)


def test_a_fixed_span_is_redistributed():
    checked = with_top_steel(800, span="8 m", supports="fixed", redistribution="15%")
    assert found(checked, "flexure", "mid").value == pytest.approx(40 * 64 * (1 / 8 - 0.85 / 12))


@pytest.mark.parametrize(
    "keys",
    [
        {"supports": "simple"},
        {"supports": "both ends continuous"},
        {"supports": "fixed", "moments.total": ["-160 kNm", "80 kNm", "-160 kNm"]},
    ],
)
def test_other_members_keep_their_moments_and_say_so(keys):
    keys = BEAM | {"span": "8 m", "top": "3Ø20"} | keys
    checked = result(**keys, redistribution="15%")
    assert found(checked, "flexure").value == pytest.approx(found(result(**keys), "flexure").value)
    assert warned(checked, "strength.redistribution is not applied")


@pytest.mark.parametrize(
    ("keys", "ratio", "status"),
    [
        ({}, 0.44, "pass"),
        ({}, 0.61, "advisory"),
        ({}, 0.63, "fail"),
        ({"supports": "propped", "support_top": "4Ø25"}, 0.5, "fail"),
        ({"support_top": "4Ø25", "moments.total": ["-60 kNm", "120 kNm", "0 kNm"]}, 0.5, "fail"),
    ],
)
def test_eurocodes_limit_on_x_over_d_is_advisory_on_a_determinate_span_whose_bars_yield(keys, ratio, status):
    # The bars yield up to x/d = 3.5 / (3.5 + 2.174) = 0.617.
    bottom = {"area": f"{eurocode_area(ratio)} mm2", "d": f"{D} mm"}
    checked = result(code="EC2", fc="28 MPa", fy="B500B", bottom=bottom, **keys)
    assert found(checked, "ductility", "mid").in_strength == status
