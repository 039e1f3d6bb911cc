"""A member that is given the envelope of its own factored combinations."""

import numpy as np
import pytest
from helpers import found, member, result

import soffit

X = np.linspace(0, 6, 5)
# A built-in span under a unit load, and under a unit sway moment at its ends.
GRAVITY = X * (6 - X) / 2 - 3
SWAY = 1 - X / 3


def typed(values, unit):
    return [f"{value} {unit}" for value in values]


def keys(sway=0, factored=40, service=True, **changes):
    moments = {
        "at": typed(X, "m"),
        "factored_max": typed(factored * GRAVITY + sway * abs(SWAY), "kNm"),
        "factored_min": typed(factored * GRAVITY - sway * abs(SWAY), "kNm"),
        "factored_shear": typed(factored * abs(3 - X) + sway / 3, "kN"),
        "combinations": "U1, U2",
    }
    if service:
        moments |= {"dead": typed(15 * GRAVITY, "kNm"), "live": typed(10 * GRAVITY, "kNm")}
    bars = {"bottom": "3Ø20", "top": "4Ø20", "stirrups": "Ø10@150"}
    return {"supports": "fixed", "dead": None, "live": None, "moments": moments} | bars | changes


def test_the_envelope_and_the_codes_combinations_are_both_checked():
    checked = result(**keys(sway=90))
    assert found(checked, "flexure", "left").value == pytest.approx(120 + 90)
    assert found(checked, "shear", "left").value == pytest.approx(40 * (3 - 0.54) + 30)
    assert "the given combinations" in found(checked, "flexure", "left").note
    assert "(U1, U2)" in " ".join(checked.assumptions)
    assert found(result(**keys(factored=20)), "flexure", "left").value == pytest.approx(3 * (1.2 * 15 + 1.6 * 10))


def test_a_moment_that_reverses_at_a_support_needs_bottom_bars_there():
    changes = {"top": "5Ø28", "b": "400 mm", "bottom": "2Ø16"}
    assert found(result(**keys(sway=300, **changes)), "flexure", "mid").value == pytest.approx(300 - 120)


def test_the_peak_between_two_stations_is_not_lost():
    x = np.array([0, 2, 4, 6])
    sagging = typed(40 * x * (6 - x) / 2, "kNm")
    moments = {"at": typed(x, "m"), "factored_max": sagging, "factored_min": sagging}
    moments["factored_shear"] = typed(40 * (3 - x), "kN")
    assert found(result(dead=None, live=None, moments=moments), "flexure", "mid").value == pytest.approx(180)


def test_an_end_that_hogs_only_in_the_envelope_is_checked():
    propped = X * (6 - X) / 2 - 4.5 * (1 - X / 6)
    moments = {
        "dead": typed(15 * propped, "kNm"),
        "live": typed(0 * propped, "kNm"),
        "factored_max": typed(21 * propped, "kNm"),
        "factored_min": typed(21 * propped - 50 * X, "kNm"),
    }
    changes = keys(supports="propped")
    checked = result(**changes | {"moments": changes["moments"] | moments})
    assert found(checked, "flexure", "right").value == pytest.approx(300)
    assert checked.strength == "fail"


def test_an_envelope_alone_gives_strength_a_verdict_and_service_none():
    alone = member(**keys(sway=90, service=False))
    checked = soffit.check(alone)
    assert (checked.strength, checked.service) == ("pass", "incomplete")
    assert found(checked, "flexure", "left").value == pytest.approx(210)
    assert "export the dead and live load cases" in str(checked).replace("\n  ", "").replace("\n", " ")
    assert not checked.spans[0].sections
    assert soffit.report(alone).startswith(b"%PDF")


def test_a_deeper_section_adds_its_weight_to_the_envelope():
    (deeper,) = soffit.fix(member(**keys(sway=150)), kinds=["depth"]).proposals
    added = (float(deeper.changes["section.h"].split()[0]) - 600) * 300 * 2400 * 9.80665e-9
    assert found(deeper.result, "flexure", "left").value == pytest.approx(270 + 1.4 * added * 3, rel=0.01)


def test_part_of_an_envelope_is_refused():
    changes = keys()
    del changes["moments"]["factored_shear"]
    with pytest.raises(soffit.InputError, match="all of factored_max, factored_min, factored_shear"):
        member(**changes)


def test_bars_that_run_on_need_no_anchorage_in_the_support():
    drawn = keys(**{"joints.width": "250 mm", "bars.lengths": "drawn"})

    def anchored_ends(**more):
        return {c.section for c in result(**drawn | more).checks() if c.id == "anchorage" and "top" in c.section}

    assert anchored_ends() == {"left top", "right top"}
    assert anchored_ends(**{"joints.2.continuous": True}) == {"left top"}


def test_a_caution_is_a_warning_and_holds_nothing():
    checked = result(**keys(), caution="Check the column.")
    assert ("Check the column." in checked.warnings, checked.status) == (True, "pass")
