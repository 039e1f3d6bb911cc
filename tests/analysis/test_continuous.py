"""Continuous members against the three-moment equation and PyNiteFEA."""

from itertools import accumulate, product

import numpy as np
import pytest
from helpers import EC, IG, branson, faults, found, ids, member, result, warned
from Pynite import FEModel3D

import soffit

UNCRACKED = {"top": "4Ø25", "fr": "15 MPa"}


def spans(lengths, ends=None, **keys):
    return result(span=[f"{length} m" for length in lengths], supports=ends or "continuous", **UNCRACKED | keys).spans


def three_moments(lengths, loads):
    count = len(lengths) - 1
    matrix, loading = np.zeros((count, count)), np.zeros(count)
    for i in range(count):
        matrix[i, i] = 2 * (lengths[i] + lengths[i + 1])
        if i:
            matrix[i, i - 1] = matrix[i - 1, i] = lengths[i]
        loading[i] = (loads[i] * lengths[i] ** 3 + loads[i + 1] * lengths[i + 1] ** 3) / 4
    return np.linalg.solve(matrix, loading)


def test_support_moments_are_the_worst_of_every_pattern():
    lengths = [5, 7, 4, 6, 5.5]
    worst = np.max([three_moments(lengths, 15 + 20 * np.array(on)) for on in product((0, 1), repeat=5)], axis=0)
    checked = spans(lengths)
    assert [each.sections["right"].Ma for each in checked[:-1]] == pytest.approx(worst)
    assert [each.sections["left"].Ma for each in checked[1:]] == pytest.approx(worst)


def test_fifty_spans():
    checked = spans([6] * 50, live=0)
    assert [each.sections["right"].Ma for each in checked[:-1]] == pytest.approx(three_moments([6] * 50, [15] * 50))
    assert "limit of 50" in faults(span=["6 m"] * 51, supports="continuous")["span"]


def frame(lengths, ends, depths, loaded):
    """Moments and deflections at 25 points a span, with a live point load and a dead partial load on each."""
    model = FEModel3D()
    model.add_material("concrete", EC, EC / 2.4, 0.2, 0)
    for joint, (x, end) in enumerate(zip([0, *accumulate(lengths)], ends, strict=True)):
        model.add_node(f"N{joint}", 1000 * x, 0, 0)
        model.def_support(f"N{joint}", True, end != "free", True, True, True, end == "fixed")
    for i, (length, h, on) in enumerate(zip(lengths, depths, loaded, strict=True)):
        model.add_section(f"S{i}", 300 * h, 1e9, 300 * h**3 / 12, 1e9)
        model.add_member(f"M{i}", f"N{i}", f"N{i + 1}", "concrete", f"S{i}")
        model.add_member_dist_load(f"M{i}", "Fy", -15 - 20 * on, -15 - 20 * on)
        model.add_member_dist_load(f"M{i}", "Fy", -6, -6, 500, 500 * length)
        model.add_member_pt_load(f"M{i}", "Fy", -10_000 * on, 250 * length)
    model.analyze_linear(check_stability=False)
    along = [(model.members[f"M{i}"], np.linspace(0, 1000 * length, 49)) for i, length in enumerate(lengths)]
    return [[[-m.moment("Mz", x) / 1e6, -m.deflection("dy", x)] for x in xs] for m, xs in along]


@pytest.mark.parametrize(
    ("lengths", "ends", "depths"),
    [
        ([6, 4, 7], ["pin", "pin", "pin", "fixed"], [600, 500, 700]),
        ([2, 6, 5, 1.5], ["free", "pin", "pin", "pin", "free"], [600, 700, 600, 500]),
        ([5, 6, 2], ["fixed", "fixed", "pin", "free"], [600, 600, 600]),
        ([2, 3], ["free", "fixed", "free"], [600, 700]),
    ],
)
def test_envelopes_agree_with_a_frame_program(lengths, ends, depths):
    own = {
        f"spans.{i}.loads": {
            "point": [{"at": f"{length / 4} m", "live": "10 kN"}],
            "partial": [{"start": "0.5 m", "end": f"{length / 2} m", "dead": "6 kN/m"}],
        }
        for i, length in enumerate(lengths, 1)
    }
    checked = spans(lengths, ends, h=[f"{h} mm" for h in depths], **own)
    cases = np.array([frame(lengths, ends, depths, on) for on in product((0, 1), repeat=len(lengths))])
    for each, (moment, sag) in zip(checked, cases.transpose(1, 3, 0, 2), strict=True):
        expected = {"left": -moment[:, 0].min(), "mid": max(moment.max(), 0), "right": -moment[:, -1].min()}
        assert {name: s.Ma for name, s in each.sections.items()} == pytest.approx(
            {name: expected[name] for name in each.sections}, rel=1e-3, abs=1e-6
        )
        live = sag - sag[0]
        assert max(each.deflection.immediate, 0) == pytest.approx(sag.max(), rel=2e-3, abs=1e-6)
        assert (each.deflection.live, each.uplift.live) == pytest.approx((live.max(), live.min()), rel=2e-3, abs=1e-6)


def test_two_cracked_spans_by_hand():
    first = spans([6, 6], fr=None, top=None, support_top="4Ø25", support_bottom=[], live=0, dead="35 kN/m")[0]
    inertia = (branson(157.5e6) + branson(1260e6 * 9 / 128)) / 2
    assert first.deflection.immediate == pytest.approx(35 * 6000**4 / (184.6 * EC * inertia), rel=1e-3)


def test_an_overhang_rises_with_the_span_behind_it():
    checked = result(span=["8 m", "1.5 m"], supports=["pin", "pin", "free"], **UNCRACKED, live=0)
    tip = 15 * 1500 * (3 * 1500**3 + 4 * 1500**2 * 8000 - 8000**3) / (24 * EC * IG)
    assert checked.spans[1].deflection.immediate == pytest.approx(tip)
    assert checked.spans[1].uplift.total == pytest.approx(tip * (1 + checked.spans[1].multiplier))
    assert (checked.status, warned(checked, "Span 2: The member rises by")) == ("pass", True)
    governed = result(span=["8 m", "1.5 m"], supports=["pin", "pin", "free"], **UNCRACKED, live=0, uplift_governs=True)
    assert (governed.status, governed.governing.id) == ("fail", "uplift_after_attachment")


def test_a_short_overhang_does_not_stiffen_its_span():
    with_overhang = spans([6, 0.3], ["pin", "pin", "free"], fr=None)[0]
    assert with_overhang.Ie == pytest.approx(with_overhang.sections["mid"].Ie)


def test_a_span_that_hogs_throughout_needs_top_bars():
    keys = {"span": ["8 m", "3 m", "8 m"], "supports": "continuous", "support_top": "4Ø25", "h": "700 mm"}
    assert found(result(**keys), "top_steel").status == "not checked"
    checked = result(**keys, top="2Ø12")
    assert ("top_steel" in ids(checked), found(checked, "stress_steel", "mid top").status) == (False, "fail")


def test_loads_along_the_member_fall_on_their_spans():
    along = {
        "point": [{"at": "8 m", "live": "30 kN"}],
        "partial": [{"start": "5 m", "end": "7 m", "dead": "9 kN/m"}],
    }
    own = {
        "spans.1.loads.partial": [{"start": "5 m", "end": "6 m", "dead": "9 kN/m"}],
        "spans.2.loads.partial": [{"start": "0 m", "end": "1 m", "dead": "9 kN/m"}],
        "spans.2.loads.point": [{"at": "2 m", "live": "30 kN"}],
    }
    assert spans([6, 5], **along) == spans([6, 5], **own)
    assert "beyond the end of the member" in faults(span=["3 m", "4 m"], supports="continuous", **along)["loads.point"]


def test_bars_differ_by_span_and_joint():
    checked = spans([6, 6, 6], **{"joints.2.bars.top": "2Ø20", "spans.3.bars.bottom": "2Ø20"})
    assert checked[0].sections["right"].Icr == checked[1].sections["left"].Icr < checked[1].sections["right"].Icr
    assert checked[2].sections["mid"].Icr < checked[0].sections["mid"].Icr


@pytest.mark.parametrize(
    ("supports", "words"),
    [
        (["pin", "pin"], "3 ends and joints"),
        (["free", "pin", "free"], "mechanism"),
        (["pin", "free", "pin"], "only an end"),
        ("simple", "has several spans"),
    ],
)
def test_supports_that_cannot_be(supports, words):
    with pytest.raises(soffit.InputError, match=words):
        member(span=["6 m", "6 m"], supports=supports)
