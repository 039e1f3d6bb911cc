"""Torsion. The expected values are from published examples, or are worked by hand here."""

import math

import pytest
from helpers import CODES, member, result

import soffit
from soffit.api.members import calculation_of
from soffit.checks import torsion as t
from soffit.model.formula import Sheet

BEAM = {
    "top": "2Ø20",
    "bottom": "4Ø25",
    "stirrups": "Ø12@125",
    "stirrup": None,
    "skin": "Ø12@250",
    "h": "650 mm",
    "live": "10 kN/m",
    "loads.torsion": {"dead": "10 kNm", "live": "10 kNm"},
}


def checks(title, **keys):
    return {c.section: c for c in result(**BEAM | keys).checks() if (c.id, c.title) == ("torsion", title)}


def failing(**keys):
    return {c.title for c in result(**BEAM | keys).checks() if c.in_strength == "fail"}


def steps(**keys):
    sheet = Sheet()
    calculation_of(member(**BEAM | keys), sheet=sheet)
    return {step.symbol: float(step.value.flat[0]) for step in sheet.steps if step.part == "Torsion"}


def test_mccormac_example_15_2():
    keys = {"code": "ACI 318-11", "b": "350 mm", "fc": "28 MPa", "stirrups": "D13@200", "skin": "Ø12@300"}
    found = steps(**keys, **{"loads.torsion": {"factored": "30 kNm"}})
    printed = {"T_th": 8.56e6, "a_t": 0.391, "s_t": 204, "A_l": 637}
    assert {name: found[name] for name in printed} == pytest.approx(printed, rel=0.005)


def test_aci_445_example_1():
    """The source rounds the cage to 9 by 17 in, so its steel differs by up to 3%."""
    keys = {"code": "ACI 318-11", "b": "12 in", "h": "20 in", "fc": "2900 psi", "fy": "60 ksi", "cover": "1.325 in"}
    found = steps(**keys, stirrups="#4@6in", **{"loads.torsion": {"factored": "266 kip*in"}})
    assert found["T_th"] / 112_984.8 == pytest.approx(36.3, rel=0.002)
    assert (found["a_t"] / 25.4, found["A_l"] / 25.4**2) == pytest.approx((0.0227, 1.18), rel=0.03)


def test_kci_example_7_1():
    keys = {"code": "KDS", "b": "270 mm", "h": "440 mm", "fc": "27 MPa", "fy": "400 MPa", "stirrups": "Ø10@100"}
    found = steps(**keys, **{"loads.torsion": {"factored": "19.53 kNm"}})
    printed = {"T_th": 3.23e6, "p_h": 1060, "a_t": 0.6078, "A_l": 644.3}
    assert {name: found[name] for name in printed} == pytest.approx(printed, rel=0.002)


def test_european_concrete_platform_examples_6_6_and_6_7():
    from soffit.codes.torsion import eurocode as ec

    assert ec.link_for_torque(700e6, 1.08e6, 435, 2.14) == pytest.approx(0.348, rel=0.002)
    assert ec.bars_for_torque(700e6, 4300, 2.14, 1.08e6, 435) == pytest.approx(6855, rel=0.005)
    wall = ec.wall_thickness(300, 500, 20, 8, 20)
    assert (wall, ec.tube_area(300, 500, wall)) == pytest.approx((94, 83_636), rel=0.003)
    at_the_limit = ec.strut_ratio(20e6, 83_636, 94, 350e3, 300, 400 / 0.9, 2, 0.616, 17)
    assert at_the_limit == pytest.approx(1, rel=0.005)


def test_torsion_is_added_to_shear_and_to_flexure():
    Tu, d = 28e6, 650 - 52 - 12.5
    Aoh, ph = 208 * 558, 2 * (208 + 558)
    per_leg = Tu / (1.7 * 0.75 * Aoh * 420)
    shear = 34 * (3000 - d)
    for_shear = max(shear / 0.75 - 0.17 * math.sqrt(30) * 300 * d, 0) / (420 * d)
    stirrups = checks(t.STIRRUPS)["left stirrups"]
    assert (stirrups.value, stirrups.limit) == pytest.approx((per_leg + for_shear / 2, 36 * math.pi / 125), rel=1e-3)
    web = checks(t.WEB)["left web"]
    stress = math.hypot(shear / (300 * d), Tu * ph / (1.7 * Aoh**2))
    assert (web.value, web.limit) == pytest.approx((stress, 0.75 * 0.83 * math.sqrt(30)), rel=1e-3)

    # Two skin bars lie in each side.
    per_face = (per_leg * ph - 4 * 36 * math.pi) / 2
    bars = checks(t.BARS)
    assert bars["top bars"].value == pytest.approx(per_face, rel=1e-3)
    block = d - math.sqrt(d**2 - 2 * 34 * 6000**2 / 8 / 0.9 / (0.85 * 30 * 300))
    for_flexure = 0.85 * 30 * 300 * block / 420
    assert bars["mid"].value == pytest.approx(for_flexure + per_face, rel=0.02)
    assert result(**BEAM).spans[0].sections["mid"].As_required == pytest.approx(for_flexure + per_face, rel=0.002)
    assert result(**BEAM).strength == "pass"


@pytest.mark.parametrize(
    ("keys", "title"),
    [
        ({"stirrups": "Ø8@150"}, t.STIRRUPS),
        ({"stirrups": "4L-Ø8@150"}, t.STIRRUPS),
        ({"stirrups": "1L-Ø16@100"}, t.STIRRUPS),
        ({"stirrups": "Ø16@225"}, t.STIRRUP_SPACING),
        ({"stirrups": "Ø12@125/260"}, t.STIRRUP_SPACING),
        ({"bottom": "3Ø18"}, t.BARS),
        ({"top": None}, t.BARS),
        ({"top": "1Ø25"}, t.BAR_SPACING),
        ({"skin": None}, t.SIDE_BARS),
        ({"skin": "Ø8@200"}, t.BAR_SIZE),
        ({"loads.torsion": {"dead": "50 kNm"}, "stirrups": "Ø16@75"}, t.WEB),
    ],
)
def test_each_shortfall_fails_in_strength_and_not_in_service(keys, title):
    assert title in failing(**keys)
    checked = result(**BEAM | keys)
    without = result(**BEAM | keys | {"loads.torsion": None})
    assert (checked.strength, checked.service) == ("fail", without.service)


@pytest.mark.parametrize("code", CODES)
def test_a_small_torque_needs_nothing(code):
    keys = {"code": code, "rules": "KDS", "skin": None, "stirrups": "Ø10@250", "loads.torsion": {"dead": "-0.5 kNm"}}
    assert result(**BEAM | keys).strength == "pass"


def test_a_flange_and_lightweight_concrete_change_the_threshold():
    small = {"loads.torsion": {"dead": "1 kNm"}}
    plain = 0.75 * 0.083 * math.sqrt(30) * (300 * 650) ** 2 / 1900 / 1e6
    assert checks(t.THRESHOLD, **small)[None].limit == pytest.approx(plain)
    light = checks(t.THRESHOLD, **small, lightweight="all-lightweight", density="1700 kg/m3")
    assert light[None].limit == pytest.approx(0.75 * plain)
    flanged = checks(t.THRESHOLD, **small, shape="L", bf="800 mm", hf="200 mm")
    assert flanged[None].limit == pytest.approx(plain * (285_000**2 / 2800) / (195_000**2 / 1900))
    assert checks(t.THRESHOLD, **small, bf="900 mm", hf="40 mm")[None].limit == pytest.approx(plain)


def test_compatibility_torsion_is_capped_at_cracking():
    large = {"loads.torsion": {"dead": "50 kNm"}}
    assert result(**BEAM | large).strength == "fail"
    capped = large | {"strength.torsion": "compatibility"}
    cap = 0.75 * 0.33 * math.sqrt(30) * (300 * 650) ** 2 / 1900
    assert steps(**capped)["a_t"] == pytest.approx(cap / (1.7 * 0.75 * 208 * 558 * 420))
    checked = result(**BEAM | capped)
    assert checked.strength == "pass"
    assert "that cracks the member" in " ".join(checked.warnings)
    assert not result(**BEAM).warnings
    assert result(**BEAM | capped | {"code": "EC2", "skin": None}).strength == "pass"


def test_eurocode_takes_the_strut_angle_that_suits_the_steel():
    """Either many links with few bars, or few links with many bars, can carry the same torque."""
    keys = {"code": "EC2", "fy": "500 MPa", "loads.torsion": {"factored": "45 kNm"}, "skin": "Ø10@300"}
    steep = keys | {"stirrups": "Ø12@125", "top": "2Ø16"}
    flat = keys | {"stirrups": "Ø10@150", "top": "3Ø25"}
    assert [result(**BEAM | each).strength for each in (steep, flat)] == ["pass", "pass"]
    assert steps(**steep)["cotθ"] < 1.2 < steps(**flat)["cotθ"]
    assert failing(**flat | {"top": "2Ø16"}) == {t.BARS}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"code": "CSA A23.3-19", "b": "350 mm"}, "not confirmed"),
        ({"stirrups": None}, "closed stirrups are needed"),
        ({"shape": "box", "bf": "900 mm", "hf": "120 mm"}, "only in solid beams"),
        ({"cover": None, "top": {"bars": "2Ø20", "dc": "60 mm"}, "bottom": {"bars": "4Ø25", "dc": "60 mm"}}, "cover"),
    ],
)
def test_what_cannot_be_checked_holds_strength_alone(keys, words):
    checked = result(**BEAM | keys)
    assert (checked.strength, checked.service) == ("incomplete", "pass")
    assert any(words in c.note for c in checked.checks() if (c.id, c.status) == ("torsion", "not checked"))


def test_each_span_has_its_own_torque():
    keys = {"span": ["6 m", "6 m"], "supports": "continuous", "top": "4Ø25", "skin": None}
    for torques in ({"loads.torsion": {"dead": ["20 kNm", "0 kNm"]}}, {"spans.1.loads.torsion.dead": "20 kNm"}):
        spans = result(**BEAM | keys | {"loads.torsion": None} | torques).spans
        assert [any(c.id == "torsion" for c in span.checks) for span in spans] == [True, False]


def test_a_torque_must_say_which_load_it_is_from():
    with pytest.raises(soffit.InputError, match=r"loads\.torsion.*dead = "):
        member(torsion="20 kNm")


def test_a_schedule_reads_named_torques_and_holds_on_any_other():
    header = "Mark,Code,Span (m),Supports,Size,fc (MPa),fy (MPa),Cover (mm),Bottom,Stirrups,Dead (kN/m),Live (kN/m)"
    row = "B1,ACI 318-19,5,simple,300x650,30,420,40,4Ø25,Ø10@200,15,10,20"

    def verdicts(title):
        (summary,) = soffit.check_schedule("a.csv", contents=f"{header},{title} (kNm)\n{row}".encode()).rows()
        return summary.status, summary.strength

    assert verdicts("Dead torque") == ("pass", "fail")
    assert {verdicts(title)[0] for title in ("Torsion", "Torque", "Tu")} == {"incomplete"}


@pytest.mark.parametrize("code", ["ACI 318-19", "KDS", "EC2"])
def test_a_design_provides_for_torsion(code):
    bare = dict.fromkeys(("top", "bottom", "stirrups", "skin"))
    design = soffit.design(member(**BEAM | bare | {"code": code}))
    assert design.status == "pass"
    assert {c.in_strength for c in design.result.checks() if c.id == "torsion"} == {"pass"}
    assert design.steel > soffit.design(member(**BEAM | bare | {"code": code, "loads.torsion": None})).steel
