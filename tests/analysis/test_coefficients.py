"""ACI 318 Tables 6.5.2 and 6.5.4, for a clear span of 6 m under a factored load of 40 kN/m."""

import pytest
from helpers import faults, found, ids, result, warned

END_SPAN = {"supports": "one end continuous", "span": "6.4 m", "clear_span": "6 m", "support_top": "4Ø25"}
END_SPAN |= {"dead": "20 kN/m", "live": "10 kN/m", "stirrups": "Ø10@200"}
INTERIOR = END_SPAN | {"supports": "both ends continuous"}
W_LN2 = 40 * 6**2
COLUMN = [{"b": "400 mm", "h": "400 mm", "height": "3 m"}]


def moments(**keys):
    return {check.section: check.value for check in result(**keys).checks() if check.id == "flexure"}


@pytest.mark.parametrize(
    ("keys", "divisors"),
    [
        (INTERIOR, {"left": 11, "mid": 16, "right": 11}),
        (INTERIOR | {"joints.columns": COLUMN}, {"left": 11, "mid": 16, "right": 11}),
        (END_SPAN, {"left": 10, "mid": 11}),
        (END_SPAN | {"joints.1.columns": COLUMN}, {"left": 10, "mid": 11}),
        (END_SPAN | {"joints.columns": COLUMN}, {"left": 10, "mid": 14, "right": 16}),
        (END_SPAN | {"joints.2.monolithic": True}, {"left": 10, "mid": 14, "right": 16}),
        (END_SPAN | {"joints.2.spandrel": True}, {"left": 10, "mid": 14, "right": 24}),
    ],
)
@pytest.mark.parametrize("code", ["ACI 318-19", "KDS"])
def test_each_support_has_its_own_coefficients(keys, divisors, code):
    assert moments(**keys, code=code) == pytest.approx({name: W_LN2 / divisor for name, divisor in divisors.items()})


def test_a_built_in_outer_end_needs_top_bars():
    keys = END_SPAN | {"support_top": None, "left_top": "4Ø25", "joints.2.monolithic": True}
    assert "right support hogs" in faults(**keys)["bars.top"]


@pytest.mark.parametrize("outer", [{}, {"joints.2.monolithic": True}])
def test_the_first_interior_support_takes_15_percent_more_shear(outer):
    checked = result(**END_SPAN, **outer)
    assert found(checked, "shear", "left").value == pytest.approx(40 * (1.15 * 3 - 0.5375), rel=1e-4)
    assert found(checked, "shear", "right").value == pytest.approx(40 * (3 - 0.5375), rel=1e-4)


def test_hogging_takes_the_mean_of_the_adjacent_clear_spans():
    expected = {"left": 40 * 6.5**2 / 11, "mid": W_LN2 / 16, "right": W_LN2 / 11}
    assert moments(**INTERIOR, **{"joints.1.adjacent_clear_span": "7 m"}) == pytest.approx(expected)
    assert warned(result(**{"joints.adjacent_clear_span": "7 m"}), "has no effect")


@pytest.mark.parametrize(("adjacent", "held"), [(7.2, False), (7.25, True), (5, False), (4.95, True)])
def test_spans_that_differ_by_over_20_percent_are_held(adjacent, held):
    checked = result(**INTERIOR, **{"joints.adjacent_clear_span": f"{adjacent} m"})
    assert ("coefficients" in ids(checked)) == held
    assert checked.status == checked.strength == ("incomplete" if held else "pass")


@pytest.mark.parametrize(("live", "outside"), [("15 kN/m", False), ("15.1 kN/m", True)])
def test_live_load_over_three_times_the_dead_load_is_queried(live, outside):
    assert warned(result(**INTERIOR | {"dead": "5 kN/m", "live": live}), "three times") == outside


def test_an_end_span_that_would_pass_if_built_in_is_told_so():
    # 2Ø20 resist 124 kN·m, which lies between w ln²/14 = 103 and w ln²/11 = 131.
    keys = END_SPAN | {"bottom": "2Ø20", "limit": "floor", "strength.governs": True}
    assert warned(result(**keys), "joints.2.monolithic = true")
    assert result(**keys, **{"joints.2.monolithic": True}).status == "pass"


def test_a_spandrel_cannot_also_be_a_column():
    assert "spandrel" in faults(**END_SPAN, joints={"2": {"spandrel": True, "columns": COLUMN}})["joints.2"]


def test_uplift_reverses_the_coefficients():
    # 0.9D + W is 57 kN/m upward. Each load keeps its own worse coefficient, which is a little conservative.
    reversed_moments = moments(**INTERIOR, wind="-75 kN/m", top="3Ø16")
    assert 1 <= reversed_moments["left bottom"] / (57 * 6**2 / 11) < 1.15
    assert 1 <= reversed_moments["mid top"] / (57 * 6**2 / 16) < 1.15
