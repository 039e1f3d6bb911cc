"""The stress range that each fatigue rule allows in straight, unwelded bars."""

import pytest
from helpers import AS, CODES, EC, D, check, steel_stress

SECTION = dict.fromkeys(("span", "supports", "dead", "live", "self_weight")) | {"member": "section"}


def fatigue(rule=True, minimum=100, swing=50, **keys):
    """The check of a section whose bars go from `minimum` to `minimum + swing`, in MPa."""
    per_stress = 1 / steel_stress(1e6, 200_000 / EC, AS, D)
    moments = {"moments.dead": f"{minimum * per_stress} kNm", "moments.live": f"{swing * per_stress} kNm"}
    materials = {"Ec": f"{EC} MPa", "Es": "200 GPa"}
    return check("fatigue", **SECTION | moments | materials | {"fatigue.check": rule} | keys)


@pytest.mark.parametrize(("fy", "limit"), [(300, 130), (349, 130), (350, 140), (399, 140), (400, 150), (600, 150)])
def test_kds_range_rises_with_the_grade(fy, limit):
    """KDS 14 20 26 Table 4.1-1."""
    assert fatigue("KDS 14 20 26", fy=f"{fy} MPa").limit == limit


def test_kds_has_no_range_for_bars_below_sd300():
    assert fatigue("KDS 14 20 26", fy="299 MPa").status == "not checked"


@pytest.mark.parametrize(("minimum", "fy"), [(20, 400), (200, 500)])
def test_eurocode_range_is_70_whatever_the_grade_and_the_minimum_stress(minimum, fy):
    """EN 1992-1-1 6.8.6(1)."""
    assert fatigue("EN 1992", minimum, fy=f"{fy} MPa").limit == 70


@pytest.mark.parametrize(("minimum", "limit"), [(10, 157.7), (100, 128), (300, 62), (487.5, 0.125)])
def test_aci_215_range_falls_with_the_minimum_stress(minimum, limit):
    """161 − 0.33 fmin."""
    assert fatigue("ACI 215R", minimum, fy="550 MPa").limit == pytest.approx(limit)


def test_aci_215_does_not_cover_a_minimum_stress_that_leaves_no_range():
    assert fatigue("ACI 215R", 488, fy="550 MPa").status == "not checked"


@pytest.mark.parametrize(("rule", "limit"), [("KDS 14 20 26", 150), ("EN 1992", 70), ("ACI 215R", 128), ("90 MPa", 90)])
def test_a_range_above_the_limit_fails(rule, limit):
    within, beyond = (fatigue(rule, swing=limit + step) for step in (-0.1, 0.1))
    assert (within.value, within.limit) == pytest.approx((limit - 0.1, limit))
    assert (within.status, beyond.status) == ("pass", "fail")


@pytest.mark.parametrize("code", CODES)
def test_each_code_has_its_own_rule_unless_another_is_named(code):
    limit, clause = {"K": (150, "14 20 26"), "E": (70, "6.8.6")}.get(code[0], (128, "ACI 215R"))
    own = fatigue(code=code)
    assert (own.limit, clause in own.clause) == (pytest.approx(limit), True)
    assert fatigue("EN 1992", code=code).limit == 70
