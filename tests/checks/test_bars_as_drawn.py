"""Cut-offs and anchorage. The plain beam spans 6 m under a factored load of 50 kN/m, so Mu = 25 x (6 − x)."""

import math
import random
import re

import pytest
from helpers import AS, CODES, D, faults, found, member, result, warned

import soffit

DRAWN = {"bars.lengths": "drawn", "stirrups": "Ø10@150", "strength.governs": True, "limit": "floor"}
TWO_SPANS = DRAWN | {"span": ["8 m", "8 m"], "supports": "continuous", "dead": "20 kN/m", "live": "0 kN/m"}
COLUMNS = [{"b": "450 mm", "h": "450 mm", "height": "3 m"}]


def extra(start, bars="2Ø25", length=6):
    return {"face": "bottom", "bars": bars, "start": f"{start} m", "end": f"{length - start} m"}


def stopping(start, **keys):
    return result(**DRAWN | {"bottom": "2Ø25", "extra": [extra(start)]} | keys)


def where_moment_is(moment, w=50):
    return 3 - math.sqrt(9 - 2 * moment / w)


def lengths(checked, id="cut_off"):
    return [check for check in checked.checks() if check.id == id and check.title != "Shear where bars stop in tension"]


def test_bars_run_d_past_the_point_where_they_are_no_longer_needed():
    force = AS / 2 * 420
    point = where_moment_is(0.9 * force * (D - force / (1.7 * 30 * 300)) / 1e6)
    needed = 3 - point + D / 1000
    for start, status in ((3 - needed - 0.01, "pass"), (3 - needed + 0.01, "fail")):
        checks = lengths(stopping(start))
        assert [check.limit for check in checks] == pytest.approx([1000 * needed] * 2, rel=2e-3)
        assert [check.status for check in checks] == [status] * 2
    assert warned(stopping(1.7), f"must run to {math.floor(100 * (3 - needed)) / 100:g} m")


def test_mccormac_7_1_theoretical_cut_off_points():
    # McCormac and Brown, Example 7.1: before their extension of d, two pairs of bars are 16.16 ft and 23.75 ft long.
    bars = [{"face": "bottom", "bars": "2-#9", "start": f"{x} ft", "end": f"{30 - x} ft"} for x in (4, 0.5)]
    keys = {"span": "30 ft", "fc": "3000 psi", "fy": "60 ksi", "b": "18 in", "h": "30 in", "stirrups": "#3@10in"}
    keys |= {"bottom": {"bars": "2-#9", "d": "27 in"}, "extra": bars, "dead": 0, "live": f"{5.5 / 1.6} kip/ft"}
    checks = lengths(result(**keys, cover="1.5 in", stirrup="#3"))
    assert sorted(2 * (check.limit / 304.8 - 2.25) for check in checks)[::2] == pytest.approx([16.16, 23.75], rel=5e-3)


def test_eurocode_shifts_the_moment_and_anchors_beyond_it():
    # The links need cot θ = VEd / (Asw/s z fywd), and the force in the bars grows linearly over lbd.
    checked = stopping(0.5, code="EC2", fy="500 MPa", stirrups="Ø8@200")
    w = 1.35 * 15 + 1.5 * 20
    force = AS / 2 * 500 / 1.15
    cot = 3 * w * 1e3 / (2 * math.pi * 16 / 200 * 0.9 * D * 500 / 1.15)
    point = where_moment_is(force * (D - force / (2 * 20 * 300)) / 1e6, w)
    assert 1 < cot < 2.5
    assert lengths(checked)[0].limit == pytest.approx(3000 - 1000 * point + 0.45 * D * cot, rel=3e-3)


def test_csa_shifts_by_dv_cot_theta():
    force = 0.85 * AS / 2 * 420
    point = where_moment_is(force * (D - force / (2 * 0.805 * 0.65 * 30 * 300)) / 1e6, 1.25 * 15 + 1.5 * 20)
    checked = stopping(0.5, code="CSA 19", stirrups="Ø10@150", b="300 mm", cover="40 mm", stirrup="10 mm")
    assert lengths(checked)[0].limit >= 3000 - 1000 * point + 0.9 * D / math.tan(math.radians(35)) - 30


def test_effective_lengths_only_get_advice():
    checked = stopping(1.5, **{"bars.lengths": "effective"})
    assert checked.status == "pass"
    assert [(check.status, check.ratio > 1) for check in lengths(checked)] == [("advisory", True)] * 2
    assert stopping(1.5).status == "fail"


@pytest.mark.parametrize("code", ["ACI 318-19", "CSA 19", "EC2"])
def test_a_short_lap_between_two_sets_fails(code):
    def lapped(overlap):
        sets = [
            {"face": "bottom", "bars": "2Ø25", key: f"{3 + sign * overlap / 2} m"}
            for key, sign in (("end", 1), ("start", -1))
        ]
        return result(**DRAWN, code=code, bottom="2Ø16", extra=sets, b="400 mm")

    assert all(check.status == "fail" for check in lengths(lapped(0.2)))
    assert all(check.status == "pass" for check in lengths(lapped(3.6)))


def test_a_third_of_the_top_bars_pass_the_point_of_inflection():
    # Under uniform load, two equal spans have it at l/4 from the middle support. d = 537.5 is more than ln/16 = 500.
    keys = TWO_SPANS | {"bars.support": {"top": "4Ø25", "reach": "2.3 m"}}
    assert found(result(**keys, top="2Ø16"), "cut_off").limit == pytest.approx(2000 + D, rel=1e-3)
    assert found(result(**keys, top="2Ø25"), "cut_off").status == "pass"


def test_support_bars_with_no_reach_are_given_a_length():
    advice = found(result(**TWO_SPANS, support_top="4Ø25"), "cut_off")
    assert (advice.status, advice.is_assumed, advice.limit) == ("advisory", True, pytest.approx(2000 + D, rel=1e-3))


def test_top_bars_that_end_at_the_centre_of_an_inner_support_are_not_anchored():
    def with_sets(*ends):
        sets = [{"face": "top", "bars": "3Ø25", "start": f"{start} m", "end": f"{end} m"} for start, end in ends]
        return result(**TWO_SPANS, top="2Ø12", extra=sets)

    assert with_sets((5, 11)).status == "pass"
    assert any(check.status == "fail" for check in lengths(with_sets((5, 8))))


@pytest.mark.parametrize(("spacing", "status"), [(150, "pass"), (260, "fail")])
def test_bars_stop_in_tension_only_under_low_shear(spacing, status):
    point = [{"at": "3 m", "live": "185 kN"}]
    keys = {"bottom": "3Ø25", "extra": [extra(0.6, "3Ø25")], "point": point, "live": 0, "dead": "2 kN/m", "b": "330 mm"}
    checked = result(**DRAWN | keys | {"stirrups": f"Ø10@{spacing}", "fc": "20 MPa"})
    check = found(checked, "cut_off", "bottom at 0.6 m, shear")
    resistance = 0.75 * (0.17 * math.sqrt(20) * 330 + 157.08 / spacing * 420) * D / 1e3
    # Twice the steel that is needed continues, so the limit is 3/4 of the resistance.
    assert check.limit == pytest.approx(0.75 * resistance, rel=1e-3)
    assert check.value == pytest.approx(1.6 * 92.5 + 2.4 * 2.4, rel=1e-3)
    assert check.status == ("pass" if check.value <= check.limit else "fail") == ("pass" if spacing == 150 else status)


@pytest.mark.parametrize(("code", "share"), [("ACI 318-19", 1 / 3), ("KDS", 1 / 3), ("EC2", 1 / 4)])
def test_a_share_of_the_bottom_bars_enters_a_simple_support(code, share):
    checked = result(**DRAWN, code=code, bottom="2Ø12", extra=[extra(0.1, "3Ø25")], joints={"width": "300 mm"})
    check = found(checked, "bars_into_support", "left")
    assert (check.value, check.status) == (pytest.approx(72 * math.pi), "fail")
    assert check.limit == pytest.approx(share * (72 * math.pi + 0.75 * AS))


def test_mccormac_14_3_bars_at_a_simple_support():
    # McCormac and Brown, Example 14.3: 1.3 Mn/Vu + la = 59.9 in with la = 7 in, against an ld of 41 in.
    keys = {"span": "10 ft", "fc": "3000 psi", "fy": "60 ksi", "b": "12 in", "h": "26.564 in", "cover": "2 in"}
    keys |= {"bottom": "2-#9", "stirrup": None, "dead": 0, "bars.lengths": "drawn", "joints.width": "40 in"}

    def needed(shear):
        return found(result(**keys, live=f"{shear / 1.6 / 40} kip/in"), "anchorage", "left bottom").limit / 25.4

    assert needed(65) == pytest.approx(20 + 40.8 - (59.9 - 7), abs=0.1)
    assert needed(40) == pytest.approx(6)


def test_a_cantilever_is_told_when_it_needs_a_hook():
    keys = DRAWN | {"supports": "cantilever", "span": "2.5 m", "top": "4Ø20", "joints.columns": COLUMNS}
    straight = result(**keys)
    assert (straight.status, found(straight, "anchorage", "left top").value) == ("fail", 400)
    assert warned(straight, 'set bars.ends = "hooked"')
    hooked = result(**keys, **{"bars.ends": "hooked"})
    # As,req/As, from the stress block under Mu = 156.25 kN·m.
    force = 25.5 * 300 * (540 - math.sqrt(540**2 - 2 * 156.25e6 / 0.9 / (25.5 * 300)))
    expected = 0.24 * 420 * 20 / math.sqrt(30) * 0.7 * force / (400 * math.pi * 420)
    assert (hooked.status, found(hooked, "anchorage", "left top").limit) == ("pass", pytest.approx(expected, rel=1e-3))
    assert result(**keys | {"bars.lengths": "effective"}).status == "pass"


@pytest.mark.parametrize("top", [["3Ø16", "2Ø32"], ["2Ø32", "3Ø16"]])
def test_the_largest_bar_of_any_layer_must_be_anchored(top):
    keys = DRAWN | {"supports": "cantilever", "span": "2.5 m", "joints.width": "350 mm", "bars.ends": "hooked"}
    check = found(result(**keys, code="CSA 19", top=top), "anchorage", "left top")
    assert (check.limit, check.status) == (pytest.approx(100 * 32 / math.sqrt(30) * 420 / 400), "fail")


@pytest.mark.parametrize(("width", "status"), [(150, "fail"), (200, "fail"), (300, "pass")])
def test_a_eurocode_hook_needs_room_for_its_bend(width, status):
    # Each bar carries about 110 kN, so by Eq. 8.1 the bend is about 110e3 (1/47 + 1/50)/20 = 227 mm across.
    keys = DRAWN | {"code": "EC2", "supports": "cantilever", "span": "2.5 m", "top": "3Ø25", "bars.ends": "hooked"}
    checked = result(**keys | {"joints.width": f"{width - 20} mm", "dead": "18 kN/m", "live": "20 kN/m"})
    assert found(checked, "anchorage", "left top").status == status


UNEQUAL = DRAWN | {"span": ["8 m", "3 m"], "supports": "continuous", "top": "2Ø20", "live": "10 kN/m"}
UNEQUAL |= {"joints.2.columns": [{"b": "400 mm", "h": "500 mm", "height": "3 m"}] * 2}


@pytest.mark.parametrize("code", ["ACI 318-19", "CSA 19", "KDS", "EC2"])
@pytest.mark.parametrize(("end", "status"), [(8, "fail"), (8.01, "fail"), (8.2, "fail"), (9.6, "pass")])
def test_top_bars_are_developed_beyond_an_inner_support(code, end, status):
    bars = {"face": "top", "bars": "2Ø25", "start": "5 m", "end": f"{end} m"}
    assert result(**UNEQUAL, code=code, extra=[bars]).strength == status


def test_top_bars_that_the_next_span_lacks_are_given_a_length():
    assert warned(result(**UNEQUAL | {"spans.1.bars.top": "3Ø25"}), "the next span has fewer top bars")
    assert not warned(result(**UNEQUAL | {"top": "3Ø25"}), "the next span has fewer top bars")


def test_top_bars_that_meet_end_to_end_over_a_support_are_not_one_bar():
    def meeting(second):
        sets = [("3Ø25", 4.5, 8), (second, 8, 11.5)]
        extras = [{"face": "top", "bars": bars, "start": f"{a} m", "end": f"{b} m"} for bars, a, b in sets]
        return TWO_SPANS | {"top": "2Ø16", "extra": extras}

    assert "with no lap" in faults(**meeting("3Ø25"))["bars.extra"]
    assert result(**meeting("2Ø28")).strength == "fail"


@pytest.mark.parametrize(("code", "factor", "past"), [("ACI 318-19", 1.2, D), ("KDS", 1.2, 0)])
def test_bottom_bars_must_develop_at_the_point_of_inflection(code, factor, past):
    # A fixed span has it at 0.211 l, where the shear is wl/√12.
    checked = result(**DRAWN, code=code, supports="fixed", top="4Ø25", dead="60 kN/m", live="20 kN/m")
    shear = (factor * 60 + 1.6 * 20) * 6000 / math.sqrt(12)
    moment = checked.spans[0].sections["mid"].Mn * 1e6
    assert found(checked, "anchorage", "left inflection").limit == pytest.approx(moment / shear + past, rel=5e-3)


def test_an_unknown_width_gives_advice_and_a_continuous_end_needs_none():
    keys = DRAWN | {"supports": "cantilever", "span": "2.5 m", "top": "4Ø20"}
    advice = found(result(**keys), "anchorage", "left top")
    assert (result(**keys).status, advice.status, "joints.width" in advice.note) == ("pass", "advisory", True)
    continuous = keys | {"supports": "both ends continuous", "span": "6 m", "joints.width": "300 mm"}
    assert "Anchorage" not in {check.title for check in result(**continuous).checks()}


def test_bars_that_no_length_can_anchor_fail_at_a_support_of_unknown_width():
    # Mn is about 320 kN·m and Vu is 264 kN, so KDS allows an ld of about 1.6 m. These coated bars need more.
    keys = DRAWN | {"code": "KDS", "span": "3 m", "bottom": "2Ø32", "dead": "120 kN/m", "fc": "21 MPa", "epoxy": True}
    keys |= {"stirrups": "Ø12@100"}
    straight = result(**keys)
    assert (found(straight, "anchorage", "left bottom").status, straight.status) == ("fail", "fail")
    assert warned(straight, "they need a hook")
    assert result(**keys | {"bars.ends": "hooked"}).status == "pass"


def test_the_concrete_centres_slab_anchors_its_minimum_length():
    # Worked Examples to Eurocode 2: H12 at 300 under VEd = 29.4 kN need only lb,min = 120 mm.
    keys = {
        "code": "EC2",
        "member": "slab",
        "b": None,
        "h": "175 mm",
        "cover": "25 mm",
        "stirrup": None,
        "fy": "500 MPa",
    }
    keys |= {"bottom": "H12@300", "span": "4 m", "dead": 0, "live": "9.8 kPa"}
    assert found(result(**keys), "anchorage").limit == pytest.approx(120)


def test_only_anchored_bars_count_in_eurocodes_concrete_shear():
    keys = {"code": "EC2", "member": "slab", "b": None, "h": "250 mm", "cover": "25 mm", "stirrup": None}
    keys |= {"bottom": "Ø16@200", "dead": "5 kPa", "live": "5 kPa"}
    sets = [{"face": "bottom", "bars": "Ø16@200", "start": "0.1 m", "end": "5.9 m"}]
    through = found(result(**keys), "shear", "left").limit
    assert found(result(**keys, extra=sets), "shear", "left").limit == pytest.approx(through * 2 ** (1 / 3))
    assert found(result(**keys, extra=sets, lengths="drawn"), "shear", "left").limit == pytest.approx(through)


def random_member(pick, code):
    """Two spans with bars that stop, as a function of the four lengths."""
    keys = DRAWN | {"code": code, "span": ["7 m", "7 m"], "supports": "continuous", "b": "350 mm", "limit": "roof"}
    keys |= {"dead": f"{pick.uniform(10, 22)} kN/m", "live": f"{pick.uniform(4, 14)} kN/m", "stirrups": "Ø12@125"}
    keys |= {"bottom": f"2Ø{pick.choice([16, 20])}", "top": f"2Ø{pick.choice([16, 20])}"}
    size = pick.choice([16, 20, 25])

    def with_lengths(reach, start, end):
        sets = [(start, end), (14 - end, 14 - start)]
        extras = [{"face": "bottom", "bars": f"2Ø{size}", "start": f"{a} m", "end": f"{b} m"} for a, b in sets]
        return soffit.check(
            member(**keys, extra=extras, **{"joints.2.bars": {"top": "4Ø25", "reach": f"{reach} m"}}), estimate=False
        )

    return with_lengths


@pytest.mark.parametrize("code", ["ACI 318-14", "ACI 318-19", "CSA 19", "KDS", "EC2"])
def test_shortening_a_bar_never_turns_a_fail_into_a_pass(code):
    pick = random.Random(code)
    seen = set()
    for _ in range(3):
        check = random_member(pick, code)
        sizes = [3.4, 0.05, 6.6]
        failed = False
        for _ in range(9):
            status = check(*sizes).strength
            assert not (failed and status == "pass"), sizes
            failed |= status == "fail"
            seen.add(status)
            which = pick.randrange(3)
            sizes[which] += pick.uniform(0.05, 0.6) * (1 if which == 1 else -1)
    assert seen == {"pass", "fail"}


@pytest.mark.parametrize("code", CODES[3:])
def test_the_length_that_a_failure_asks_for_is_enough(code):
    keys = TWO_SPANS | {"code": code, "rules": "KDS", "top": "2Ø16", "live": "10 kN/m", "stirrups": "Ø12@125"}
    short = found(result(**keys, **{"bars.support": {"top": "4Ø25", "reach": "0.8 m"}}), "cut_off")
    reach = re.search(r"must reach (\S+ m)", short.note)[1]
    assert short.status == "fail"
    assert {check.status for check in lengths(result(**keys, **{"bars.support": {"top": "4Ø25", "reach": reach}}))} == {
        "pass"
    }


@pytest.mark.parametrize(("support", "is_spliced"), [("4Ø25", True), ("2Ø16+3Ø20", False)])
def test_no_lap_is_assumed_where_the_support_has_the_spans_own_bars(support, is_spliced):
    keys = {
        "span": ["6 m"] * 2,
        "supports": "continuous",
        "top": "2Ø16",
        "support.top": support,
        "support.reach": "2 m",
    }
    assert any("spliced" in text for text in result(**keys).assumptions) == is_spliced


def test_compression_bars_do_not_shorten_the_anchorage_of_top_bars():
    keys = {"code": "CSA A23.3-19", "fy": "400 MPa", "span": "2.5 m", "supports": "cantilever", "h": "550 mm"}
    keys |= {"top": "3-30M; 3-30M", "bottom": "3-30M; 3-30M", "stirrups": "10M@200", "dead": "49 kN/m"}
    (span,) = soffit.check(member(**keys, **{"bars.lengths": "drawn", "joints.width": "500 mm"})).spans
    checks = {(check.id, check.section): check for check in span.checks}
    moment = checks["flexure", "left"].value * 1e6
    # No lever arm is longer than d, which is under 460 mm. So the bars have at least this share of their strength.
    share = moment / (0.85 * 400 * 460) / 4200
    assert checks["anchorage", "left top"].limit > share * span.sections["left"].ld
