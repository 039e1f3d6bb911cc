"""How numbers and labels are shown to a reader."""

import re

import pytest
from helpers import MCR, member, result, run

import soffit


@pytest.mark.parametrize(("h", "shown"), [("300 mm", "300 mm against 375 mm"), ("374.9 mm", "374.9 mm against 375 mm")])
def test_a_value_has_just_enough_digits_to_tell_it_from_its_limit(h, shown):
    assert shown in " ".join(str(result(h=h, dead=None, live=None)).split())


@pytest.mark.parametrize(("code", "state"), [("ACI 318-14", "uncracked"), ("ACI 318-19", "may crack")])
def test_a_section_below_mcr_whose_inertia_is_lowered(code, state):
    checked = result(code=code, dead=f"{0.9 * 8 * MCR / 6000**2} kN/m", live=0)
    assert (checked.spans[0].sections["mid"].region, state in str(checked)) == ("uncracked", True)


def test_a_metric_spacing_stays_metric_in_us_units():
    assert "Ø10@200" in " ".join(soffit.figures(member(units="US", stirrups="Ø10@200")).values())


NO_CAPACITY = {
    "the steel yields": {"bottom": "2Ø12", "dead": "40 kN/m"},
    "the cover is too thick": {"cover": "190 mm", "h": "750 mm", "dead": "25 kN/m"},
    "there are no top bars here": {"wind": "-40 kN/m", "stirrups": "Ø10@200", "strength.governs": True},
}


@pytest.mark.parametrize("reason", NO_CAPACITY)
def test_a_check_with_no_capacity_says_what_is_wrong_in_place_of_a_ratio(reason, tmp_path):
    beam = member(**NO_CAPACITY[reason])
    result = soffit.check(beam)
    assert result.status == "fail"
    assert reason in repr(result)
    checks = result.to_dict()["spans"][0]["checks"]
    assert all(check["limit"] is None or check["limit"] >= 0 for check in checks)
    assert reason in next(check["note"] for check in checks if check["status"] == "fail" and check["ratio"] is None)

    (tmp_path / "beam.toml").write_text(beam.to_toml(), encoding="utf-8")
    for options in ([], ["--json"], ["--out", "out.csv"], ["--out", "out.xlsx"]):
        done = run("check", "beam.toml", *options, cwd=tmp_path)
        assert done.returncode == 1
        assert not re.search(r"\b(999|inf|Infinity)\b", done.stdout)
    table = (tmp_path / "out.csv").read_text(encoding="utf-8-sig")
    assert reason in table
    assert not re.search(r"\b(999|inf|nan)\b", table)
    assert not re.search(r"\b(999|inf)\b", str(soffit.report(beam, format="html")).replace("1999", ""))
