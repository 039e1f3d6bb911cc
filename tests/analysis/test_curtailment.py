"""Extra and curtailed bars."""

from math import pi

import pytest
from helpers import faults, found, member, result, span, steel_stress

import soffit


def extra(bars="2Ø25", start="1.5 m", end="4.5 m", **more):
    return {"extra": [{"face": "bottom", "bars": bars, "start": start, "end": end} | more]}


def test_where_extra_bars_stop_the_rest_are_checked():
    checked = result(bottom="2Ø25", **extra(end="5 m"))
    sections = checked.spans[0].sections
    assert list(sections) == ["mid", "bottom at 1.5 m", "bottom at 5 m"]
    assert sections["mid"].fs == pytest.approx(steel_stress(157.5e6))
    cut = sections["bottom at 1.5 m"]
    assert (cut.at, cut.Ma) == pytest.approx((1500, 35 * 1.5 * 4.5 / 2))
    assert cut.fs == pytest.approx(steel_stress(cut.Ma * 1e6, area=2 * pi * 12.5**2))
    assert found(checked, "bar_spacing", "bottom at 1.5 m").value == pytest.approx(175)


def test_bars_that_stop_too_soon_fail():
    checked = result(bottom="2Ø12", limit="roof", **extra(start="2 m", end="4 m"))
    assert (checked.status, found(checked, "stress_steel", "bottom at 2 m").status) == ("fail", "fail")
    assert found(checked, "stress_steel", "mid").status == "pass"


@pytest.mark.parametrize(
    ("own", "added", "same"),
    [
        ("2Ø25", {"bars": "2Ø20"}, "2Ø25+2Ø20"),
        ("2Ø16", {"bars": "2Ø25"}, "2Ø25+2Ø16"),
        ("4Ø25", {"bars": "2Ø20"}, ["4Ø25", "2Ø20"]),
        ("2Ø25", {"bars": "2Ø20", "dc": "150 mm"}, ["2Ø25", {"bars": "2Ø20", "dc": "150 mm"}]),
        ("2Ø25", {"area": "600 mm2"}, ["2Ø25", {"area": "600 mm2", "dc": "62.5 mm"}]),
        ("Ø20@200", {"bars": "Ø20@200"}, "Ø20@100"),
        (None, {"bars": "4Ø25"}, "4Ø25"),
    ],
)
def test_extra_bars_join_the_outer_layer_if_they_fit(own, added, same):
    got, expected = result(bottom=own, extra=[added | {"face": "bottom"}]), result(bottom=same)
    assert vars(got.spans[0].sections["mid"]) == pytest.approx(vars(expected.spans[0].sections["mid"]))
    assert found(got, "bar_spacing").value == pytest.approx(found(expected, "bar_spacing").value)


def test_a_second_peak_outside_the_extra_bars_is_found():
    loads = {"dead": 0, "live": 0, "point": [{"at": "2 m", "dead": "70 kN"}, {"at": "4.5 m", "dead": "60 kN"}]}
    sections = span(bottom="2Ø20", **loads, **extra(start="1 m", end="3 m")).sections
    assert sections["bottom at 3 m"].Ma == pytest.approx(70 * 2 * 3 / 6 + 60 * 1.5 * 3 / 6)


TWO = {"span": ["7 m", "7 m"], "supports": "continuous", "support_top": "4Ø25"}


@pytest.mark.parametrize("reach", ["0.7 m", "10%", "L/10", "0.1L"])
def test_support_bars_end_at_their_reach(reach):
    """With live load on both spans, the moment 0.7 m from the middle support is 35 × 6.3 × (3.15 − 2.625)."""
    checked = result(**TWO, top="2Ø12", support_reach=reach)
    assert checked.spans[1].sections["top at 0.7 m"].Ma == pytest.approx(35 * 6.3 * 0.525)
    assert found(checked, "stress_steel", "top at 6.3 m").status == "fail"


def test_a_span_that_cracks_beyond_its_top_bars_is_held():
    checked = result(**TWO, support_reach="0.7 m", limit="roof")
    assert (checked.status, found(checked, "top_steel").status) == ("incomplete", "not checked")
    assert result(**TWO, support_reach="2.2 m", limit="roof").status == "pass"


def test_extra_bars_over_a_support_are_measured_along_the_member():
    over = {
        "extra": [{"face": "top", "bars": "2Ø25", "start": "5 m", "end": "9 m"}],
        "support_top": None,
        "top": "2Ø25",
    }
    first, second = result(**TWO | over).spans
    assert (
        first.sections["right"].Icr == second.sections["left"].Icr == pytest.approx(span(**TWO).sections["right"].Icr)
    )


def test_a_support_that_sags_is_checked_with_its_own_bottom_bars():
    moments = {"moments.dead": ["-90 kNm", "60 kNm", "80 kNm"], "dead": None, "live": None}
    checked = result(supports="both ends continuous", support_top="4Ø25", support_bottom="2Ø12", **moments)
    assert found(checked, "stress_steel", "right bottom").status == "fail"


@pytest.mark.parametrize("code", ["ACI 318-19", "EC2"])
def test_bars_that_never_stop_change_nothing(code):
    whole, parts = (
        span(estimate=True, code=code),
        span(estimate=True, code=code, bottom="2Ø25", **extra(start=0, end="6 m")),
    )
    assert (parts.deflection.total, parts.estimate.total) == pytest.approx(
        (whole.deflection.total, whole.estimate.total)
    )
    stopped = span(estimate=True, code=code, bottom="2Ø25", **extra())
    assert whole.estimate.total < stopped.estimate.total < span(estimate=True, code=code, bottom="2Ø25").estimate.total


def test_a_mend_keeps_the_extra_bars():
    beam = member(bottom="2Ø16", **extra())
    proposal = soffit.fix(beam, kinds=["tension steel"]).proposals[0]
    assert (list(proposal.changes), proposal.result.status) == (["bars.bottom"], "pass")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (extra(end="7 m"), "off the span"),
        (TWO | extra(end="15 m"), "beyond the end of the member"),
        (extra(end="1 m"), "end before they start"),
        ({"extra": "2Ø20"}, "a list of"),
        ({"extra": [{"bars": "2Ø20"}]}, "this key is required"),
    ],
)
def test_extra_bars_that_cannot_be(keys, words):
    assert words in " ".join(faults(**keys).values())


def test_a_cut_off_under_the_coefficients_is_measured_from_the_supports_centre():
    keys = {
        "supports": "both ends continuous",
        "clear_span": "5.4 m",
        "top": "3Ø12",
        "dead": "42 kN/m",
        "live": "22 kN/m",
    }
    result = soffit.check(member(**keys, support_top="4Ø22", **{"bars.support.reach": "0.9 m"}), estimate=False)
    moments = [each["Ma"] for name, each in result.to_dict()["spans"][0]["sections"].items() if "top at" in name]
    assert moments == pytest.approx([64 * (5.4**2 / 11 - 0.6 * 4.8 / 2)])
    assert result.status == "fail"


def test_top_bars_restrain_creep_only_if_they_run_through_the_middle():
    def multiplier(start, end):
        extra = [{"face": "top", "bars": "4Ø25", "start": start, "end": end}]
        found = soffit.check(member(**{"bars.extra": extra}), estimate=False).spans[0].deflection
        return found.long_term / found.sustained

    assert multiplier("2.9 m", "3.1 m") == pytest.approx(2)
    assert multiplier("2 m", "4 m") == pytest.approx(2 / (1 + 50 * 1963.5 / (300 * 537.5)), rel=1e-3)
