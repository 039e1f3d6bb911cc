"""How numbers and labels are shown to a reader."""

import pytest
from helpers import MCR, member, result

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
