"""One-way shear and stirrups, against other programs and hand formulas."""

import math
import random
import re

import pytest
from helpers import AS, CODES, D, member, strength_check

import soffit

ROOT = math.sqrt(30) * 300 * D / 1e3


def checked(**keys):
    return soffit.check(member(**keys), estimate=False)


def test_the_size_effect():
    keys = {"code": "ACI 318-19", "dead": "2 kN/m", "live": "2 kN/m"}
    beam = checked(**keys, h="500 mm", bottom={"area": "942 mm2", "d": "450 mm"})
    assert strength_check(beam, "shear").limit == pytest.approx(0.75 * 78.8, rel=0.003)
    assert strength_check(beam, "flexure").limit == pytest.approx(151.03, rel=0.002)
    keys |= {"member": "slab", "b": None, "h": "7 in", "fc": "4000 psi", "fy": "60 ksi"}
    slab = checked(**keys, bottom={"area": "0.3927 in2", "d": "6 in"})
    assert strength_check(slab, "shear").limit == pytest.approx(21.39, rel=0.003)


def test_without_links_to_eurocode_2():
    result = checked(code="EC2", member="ribbed slab", hf="100 mm", spacing="900 mm", dead="5 kN/m", live="5 kN/m")
    expected = 0.12 * (1 + math.sqrt(200 / D)) * (100 * AS / (300 * D) * 30) ** (1 / 3) * 300 * D / 1e3
    assert (result.strength, strength_check(result, "shear").limit) == ("pass", pytest.approx(expected))


def test_without_stirrups_to_csa():
    result = checked(code="CSA 14", fy="400 MPa", dead="5 kN/m", live="5 kN/m")
    assert strength_check(result, "shear").limit == pytest.approx(0.65 * 230 / (1000 + 0.9 * D) * 0.9 * ROOT)


@pytest.mark.parametrize(
    ("keys", "shear"),
    [
        ({}, 50 * (3 - D / 1000)),
        ({"clear_span": "5.6 m"}, 50 * (2.8 - D / 1000)),
        ({"point": [{"at": "0.3 m", "dead": "100 kN"}]}, 50 * 3 + 120 * 0.95),
        ({"point": [{"at": "1.5 m", "dead": "100 kN"}]}, 50 * (3 - D / 1000) + 120 * 0.75),
        ({"partial": [{"start": "0.2 m", "end": "0.4 m", "dead": "500 kN/m"}]}, 50 * 3 + 120 * 0.95),
        ({"shape": "inverted T", "bf": "600 mm", "hf": "200 mm"}, 50 * 3),
        ({"supports": "cantilever", "span": "2 m", "top": "4Ø25"}, 50 * (2 - D / 1000)),
    ],
)
def test_the_critical_section(keys, shear):
    assert strength_check(checked(**keys, stirrups="Ø10@150"), "shear").value == pytest.approx(shear, rel=1e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"stirrups": "Ø10@250", "support_stirrups": "Ø10@100"},
        {"stirrups": "T10@100/250"},
        {"stirrup": "2L-T10@100/250/100"},
        {"stirrups": {"diameter": "10 mm", "spacing": "250 mm"}, "support_stirrups": {"bars": "Ø10@200", "legs": 4}},
        {"stirrups": "2-Ø10@250", "support_stirrups": "4L-T10@200", "support_reach": "1.5 m"},
    ],
)
def test_stirrups_may_differ_near_the_supports(keys):
    result = checked(**keys)
    for place, shear, spacing in (("left", 50 * (3 - D / 1000), 100), ("right span", 50 * 1.5, 250)):
        found, steel = strength_check(result, "shear", place), 50 * math.pi * 420 * D / spacing / 1e3
        assert (found.value, found.limit) == pytest.approx((shear, 0.75 * (0.17 * ROOT + steel)), rel=1e-4)


def test_stirrups_set_the_bars_depth():
    from_stirrups = checked(stirrup=None, stirrups="Ø10@150").spans[0].sections["mid"]
    assert from_stirrups.Icr == checked().spans[0].sections["mid"].Icr


@pytest.mark.parametrize(
    ("keys", "id"),
    [
        ({"stirrups": "Ø10@300"}, "stirrup_spacing"),
        ({"stirrups": "4L-Ø12@150", "span": "3 m", "live": "250 kN/m", "bottom": "4Ø28"}, "stirrup_spacing"),
        ({"stirrups": "Ø6@250", "live": "10 kN/m"}, "min_stirrups"),
        ({"stirrups": "Ø12@200", "b": "900 mm", "code": "ACI 318-19", "live": "50 kN/m"}, "leg_spacing"),
        ({"span": "3 m", "live": "400 kN/m"}, "shear"),
    ],
)
def test_what_fails(keys, id):
    assert strength_check(checked(**keys, **{"strength.governs": True}), id).status == "fail"


@pytest.mark.parametrize("seed", range(30))
def test_the_stirrups_that_are_proposed_do(seed):
    pick = random.Random(seed)
    keys = {"code": pick.choice([code for code in CODES if "KCI" not in code]), "stirrup": pick.choice([None, "10 mm"])}
    keys |= {"span": "4 m", "live": f"{pick.uniform(80, 130)} kN/m", "b": f"{pick.choice([300, 400, 700])} mm"}
    keys |= {"units": pick.choice(["SI", "US"]), "strength.governs": True}
    note = strength_check(checked(**keys), "shear").note
    result = checked(**keys, stirrups=re.search(r'bars.stirrups = "(.*)" would be enough', note)[1])
    assert {c.status for c in result.checks() if re.search("shear|stirrup|leg", c.id)} <= {"pass", "advisory"}


@pytest.mark.parametrize("stirrups", ["Ø10", "4Ø10", 150, ["Ø10@150"], {"bars": "4L-Ø10@150", "legs": 2}, "0L-Ø10@150"])
def test_stirrups_that_cannot_be_read(stirrups):
    with pytest.raises(soffit.InputError, match=r"bars\.stirrups"):
        member(stirrups=stirrups)


def test_a_point_load_that_given_shears_show_near_the_face():
    moments = {"at": [f"{x} m" for x in (0, 0.4, 0.4, 3, 6)], "dead": [f"{m} kNm" for m in (0, 134.4, 134.4, 150, 0)]}
    moments["dead_shear"] = [f"{v} kN" for v in (340, 332, 32, -20, -80)]
    result = checked(moments=moments, dead=None, live=None, stirrups="Ø10@200")
    assert strength_check(result, "shear", "left").value == pytest.approx(1.4 * 340, rel=1e-3)


def test_where_the_bottom_bars_take_over():
    keys = {"code": "ACI 318-19", "member": "slab", "b": None, "supports": "fixed", "span": "3 m", "h": "300 mm"}
    keys |= {"top": "Ø20@100", "bottom": "Ø16@125", "dead": None, "live": None, "cover": "20 mm", "stirrup": None}
    found = strength_check(checked(**keys, point=[{"at": "1.5 m", "dead": "200 kN"}]), "shear", "left sagging")
    expected = 0.75 * 0.66 * math.sqrt(2 / 2.088) * (8 * 64 * math.pi / 272e3) ** (1 / 3) * math.sqrt(30) * 272
    assert (found.value, found.limit) == pytest.approx((140, expected))


def test_support_stirrups_may_cover_the_span():
    assert checked(code="EC2", support_stirrups="Ø10@200", support_reach="60%").strength == "pass"


def test_where_extra_bars_stop_on_a_cantilever_slab():
    keys = {"code": "ACI 318-19", "member": "slab", "b": None, "supports": "cantilever", "span": "1.5 m", "h": "300 mm"}
    keys |= {"top": "Ø16@200", "bottom": None, "dead": None, "live": None, "cover": "20 mm", "stirrup": None}
    keys |= {"extra": [{"face": "top", "bars": "Ø20@200", "start": "0 m", "end": "0.9 m"}]}
    found = strength_check(checked(**keys, point=[{"at": "1.5 m", "dead": "100 kN"}]), "shear", "at 0.9 m")
    expected = 0.75 * 0.66 * math.sqrt(2 / 2.088) * (5 * 64 * math.pi / 272e3) ** (1 / 3) * math.sqrt(30) * 272
    assert (found.value, found.limit) == pytest.approx((140, expected))


def with_stirrups(spacing, d=D):
    return 0.75 * (0.17 * math.sqrt(30) * 300 + 50 * math.pi * 420 / spacing) * d / 1e3


@pytest.mark.parametrize("place", ["at 1 m", "at 5 m"])
def test_where_a_second_layer_raises_the_bars(place):
    extra = [{"face": "bottom", "bars": "4Ø25", "start": "1 m", "end": "5 m"}]
    found = strength_check(checked(stirrups="Ø10@200", extra=extra), "shear", place)
    assert (found.value, found.limit) == pytest.approx((100, with_stirrups(200, D - 25)), rel=1e-4)


def test_where_one_ends_bars_reach_the_others_stirrups():
    keys = {"stirrups": "Ø10@250", "left_reach": "5 m", "right_stirrups": "Ø10@100"}
    found = strength_check(checked(**keys), "shear", "right span")
    assert (found.value, found.limit) == pytest.approx((75, with_stirrups(250)), rel=1e-4)


@pytest.mark.parametrize(("reach", "shear"), [("1.5 m", 35), ("1.49 m", 105)])
def test_close_stirrups_need_run_no_further_than_a_point_load(reach, shear):
    keys = {"stirrups": "Ø10@250", "support_stirrups": "Ø10@100", "support_reach": reach, "dead": None, "live": None}
    found = strength_check(checked(**keys, point=[{"at": "1.5 m", "dead": "100 kN"}]), "shear", "left span")
    assert found.value == pytest.approx(shear)


def test_a_point_load_just_past_the_start_of_sagging():
    """Between fixed ends, sagging starts at a l / (l + 2a), just short of the load, where the shear is nearly P."""
    keys = {"supports": "fixed", "span": "12 m", "h": "400 mm", "top": "4Ø25", "stirrups": "Ø10@100"}
    found = checked(**keys, dead=None, live=None, point=[{"at": "0.56 m", "dead": "100 kN"}])
    share = 11.44**2 * (12 + 2 * 0.56) / 12**3
    assert strength_check(found, "shear", "left sagging").value == pytest.approx(140 * share)
