"""Working stress design by Section 429 of NSCP 2015, against hand formulas."""

from math import pi, sqrt

import pytest
from helpers import AS, D, check, found, result, steel_stress

NSCP = {"code": "NSCP 2015"}
MOMENT = 157.5e6


@pytest.mark.parametrize("keys", [NSCP, {"code": "ACI 318-19", "working": True}])
def test_concrete_is_allowed_45_percent_of_its_strength(keys):
    """429.4.1."""
    assert check("stress_concrete", **keys).limit == pytest.approx(0.45 * 30)


@pytest.mark.parametrize(
    ("fy", "allowed"),
    [("280 MPa", 140), ("412 MPa", 140), ("60 ksi", 170), ("414 MPa", 170), ("420 MPa", 170), ("520 MPa", 170)],
)
def test_steel_is_allowed_140_mpa_or_170_from_grade_420(fy, allowed):
    """429.4.2. Grade 420 is also sold as 60 ksi and as 414 MPa."""
    assert check("stress_steel", **NSCP, fy=fy).limit == allowed


@pytest.mark.parametrize(
    ("keys", "n"),
    [
        ({"fc": "32 MPa"}, 8),  # Es/Ec = 7.52
        ({"fc": "32.4 MPa"}, 7),  # 7.48
        ({"fc": "70 MPa"}, 6),  # 5.09
        ({"Ec": "20000 MPa"}, 10),
    ],
)
def test_the_modular_ratio_is_the_nearest_whole_number_and_at_least_six(keys, n):
    """429.6.4."""
    assert check("stress_steel", **NSCP, **keys).value == pytest.approx(steel_stress(MOMENT, n))


@pytest.mark.parametrize(
    ("keys", "n"), [({"fc": "32 MPa"}, 8), ({"fc": "32.4 MPa"}, 7), ({"fc": "70 MPa"}, 6), ({"Ec": "20000 MPa"}, 10)]
)
def test_lightweight_concrete_takes_the_ratio_of_normal_concrete_unless_its_modulus_is_given(keys, n):
    assert check("stress_steel", **NSCP, density="1700 kg/m3", **keys).value == pytest.approx(steel_stress(MOMENT, n))


def test_compression_steel_takes_twice_the_modular_ratio():
    """429.6.5. With n = 8: 150 kd² + (2n − 1) A′s (kd − 60) = n As (d − kd)."""
    top, bottom = 15 * 200 * pi, 8 * AS
    kd = (sqrt((top + bottom) ** 2 + 600 * (top * 60 + bottom * D)) - top - bottom) / 300
    inertia = 100 * kd**3 + top * (kd - 60) ** 2 + bottom * (D - kd) ** 2
    checked = result(**NSCP, top="2Ø20")
    stresses = [found(checked, f"stress_{name}").value for name in ("concrete", "steel", "compression_steel")]
    assert stresses == pytest.approx([MOMENT * arm / inertia for arm in (kd, 8 * (D - kd), 16 * (kd - 60))])


@pytest.mark.parametrize(("working", "status"), [(False, "advisory"), (True, "fail")])
def test_working_stresses_govern_only_on_request(working, status):
    assert check("stress_steel", **NSCP, fy="280 MPa", working=working).status == status
