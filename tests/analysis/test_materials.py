from math import log, sqrt

import pytest
from helpers import faults, result, warned

PSI = 0.00689475729
LIGHT = {"density": "1800 kg/m3"}
US = {"fc": "4000 psi", "fy": "60 ksi"}


@pytest.mark.parametrize(
    ("keys", "modulus"),
    [
        ({}, 25_743),
        (LIGHT, 0.043 * 1800**1.5 * sqrt(30)),
        (US, 3_605_000 * PSI),
        (US | {"density": "145 pcf"}, 33 * 145**1.5 * sqrt(4000) * PSI),
        (US | {"units": "SI"}, 4700 * sqrt(4000 * PSI)),
        (US | {"code": "NSCP 2015"}, 4700 * sqrt(4000 * PSI)),
        ({"code": "CSA A23.3-14"}, 24_648),
        ({"code": "CSA A23.3-14", "fc": "50 MPa"}, 3300 * sqrt(50) + 6900),
        ({"code": "CSA A23.3-14"} | LIGHT, (3300 * sqrt(30) + 6900) * (1800 / 2300) ** 1.5),
        ({"code": "KCI 2003", "fc": "21 MPa"}, 21_538),
        ({"code": "KCI 2003", "fc": "35 MPa"}, 3300 * sqrt(35) + 7700),
        ({"code": "KCI 2003", "density": "2300 kg/m3"}, 25_979),
        ({"code": "KCI 2003", "density": "2300 kg/m3", "fc": "30.001 MPa"}, 25_825),
        ({"code": "KCI 2007"}, 8500 * 38 ** (1 / 3)),
        ({"code": "KDS 14 20 30"}, 8500 * 34 ** (1 / 3)),
        ({"code": "KDS 14 20 30", "fc": "50 MPa"}, 8500 * 55 ** (1 / 3)),
        ({"code": "KDS 14 20 30", "fc": "70 MPa"}, 8500 * 76 ** (1 / 3)),
        ({"code": "KDS 14 20 30"} | LIGHT, 0.077 * 1800**1.5 * 34 ** (1 / 3)),
        ({"code": "EC2"}, 32_837),
        ({"code": "EC2"} | LIGHT, 32_837 * (1800 / 2200) ** 2),
        ({"Ec": "28 GPa"}, 28_000),
    ],
)
def test_modulus(keys, modulus):
    assert result(**keys).materials.Ec == pytest.approx(modulus, rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "rupture"),
    [
        ({}, 3.396),
        (US, 474.3 * PSI),
        ({"code": "CSA A23.3-19"}, 0.6 * sqrt(30)),
        ({"code": "KCI 2007", "fc": "21 MPa"}, 2.887),
        ({"code": "EC2"}, 2.896),
        ({"code": "EC2", "fc": "60 MPa"}, 2.12 * log(7.8)),
        ({"code": "EC2"} | LIGHT, 2.896 * (0.4 + 0.6 * 1800 / 2200)),
        ({"fr": "3 MPa"}, 3),
    ],
)
def test_rupture(keys, rupture):
    assert result(**keys).materials.fr == pytest.approx(rupture, rel=3e-4)


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({"lightweight": "all-lightweight"}, 0.75),
        ({"lightweight": "Sand lightweight"}, 0.85),
        ({"lightweight": "semi-low density"}, 0.85),
        ({"lightweight": "normal"}, 1),
        ({"lightweight": "fine blend", "blend": "50%"}, 0.80),
        ({"lightweight": "coarse blend", "blend": "40%"}, 0.91),
        ({"fct": "2.5 MPa"}, 2.5 / (0.56 * sqrt(30))),
        ({"fct": "2.5 MPa", "fcm": "36 MPa"}, 2.5 / (0.56 * 6)),
        ({"fct": "2.5 MPa", "fcm": "36 MPa", "code": "ACI 318-08"}, 2.5 / (0.56 * sqrt(30))),
        ({"fct": "4 MPa"}, 1),
        ({}, 0.75),
        ({"code": "ACI 318-19"}, 0.8424),
        ({"code": "ACI 318-19", "density": "1500 kg/m3"}, 0.75),
        ({"code": "ACI 318-19", "density": "2300 kg/m3"}, 1),
    ],
)
def test_lightweight_factor(keys, factor):
    assert result(**LIGHT | keys).materials.fr == pytest.approx(factor * 0.62 * sqrt(30))


@pytest.mark.parametrize(
    ("keys", "factor"), [({"code": "ACI 318-19", "density": "120 pcf"}, 0.9), ({"fct": "350 psi"}, 350 / 423.75)]
)
def test_lightweight_factor_in_inch_pound_units(keys, factor):
    assert result(**US | keys).materials.fr == pytest.approx(factor * 474.34 * PSI, rel=1e-4)


@pytest.mark.parametrize(("keys", "n"), [({}, 7.769), ({"n": "rounded"}, 8), ({"n": 9}, 9), (US, 29 / 3.605)])
def test_modular_ratio(keys, n):
    assert result(**keys).materials.n == pytest.approx(n, rel=1e-4)


@pytest.mark.parametrize("code", ["ACI 318-19", "CSA A23.3-14", "KDS 14 20 30"])
def test_density_outside_the_formula_is_warned_of(code):
    assert warned(result(code=code, density="1300 kg/m3"), "The formula for Ec applies from")
    assert not warned(result(code=code, density="2300 kg/m3"), "The formula for Ec")


@pytest.mark.parametrize("code", ["CSA A23.3-19", "KCI 2003", "KCI 2007"])
def test_an_edition_taken_as_another_says_so(code):
    assert warned(result(code=code), "unconfirmed")


def test_lightweight_concrete_needs_its_density():
    assert "density" in faults(lightweight="all-lightweight")["concrete"]


def test_a_density_typed_for_self_weight_is_announced():
    """0.043 × 2549^1.5 / 4700 is 1.178."""
    assert warned(result(density="25 kN/m3"), "raises Ec by 18%")
    assert not warned(result(density="25 kN/m3", Ec="26 GPa"), "raises Ec")
    assert not warned(result(density="150 pcf"), "raises Ec")
