"""Where ACI 318-25 differs from ACI 318-19, and the Korean combinations with wind and earthquake."""

import math

import pytest
from helpers import found, result, warned


def slab_shear(code, ratio, d, **keys):
    """φVc in kN of a 1 m strip with this steel ratio and effective depth."""
    bottom = {"area": f"{ratio * 1000 * d} mm2", "d": f"{d} mm"}
    keys |= {"member": "slab", "b": "1 m", "h": f"{d + 50} mm", "bottom": bottom, "stirrup": None}
    return found(result(code=code, **keys), "shear").limit


def test_only_aci_318_25_has_a_lower_limit_on_vc():
    root = 0.75 * math.sqrt(30) * 600
    by_formula = 0.66 * math.sqrt(2 / (1 + 0.004 * 600)) * 0.002 ** (1 / 3) * root
    assert slab_shear("ACI 318-19", 0.002, 600) == pytest.approx(by_formula)
    assert slab_shear("ACI 318-25", 0.002, 600) == pytest.approx(0.083 * root)
    assert slab_shear("ACI 318-25", 0.006, 600) == pytest.approx(by_formula * 3 ** (1 / 3))


def test_the_lower_limit_in_psi_includes_lambda():
    keys = {"fc": "4900 psi", "lightweight": "sand-lightweight", "density": "115 pcf"}
    pounds = 0.75 * 0.85 * 70 * (1000 / 25.4) * (600 / 25.4)
    assert slab_shear("ACI 318-25", 0.002, 600, **keys) == pytest.approx(pounds * 4.448222e-3)


@pytest.mark.parametrize("code", ["ACI 318-19", "ACI 318-25"])
def test_aci_318_25_warns_of_a_splitting_strength(code):
    assert warned(result(code=code, fct="2.5 MPa"), "remove fct") == (code == "ACI 318-25")
    assert not result(code=code, h="700 mm", stirrups="Ø10@200").warnings


def test_the_korean_combinations():
    loads = {"dead": "15 kN/m", "live": "4 kN/m", "snow": "3 kN/m", "wind": "9 kN/m", "earthquake": "5 kN/m"}
    checked = result(code="KDS", stirrups="Ø10@200", **loads)
    expected = [
        1.4 * 15,
        1.2 * 15 + 1.6 * 4 + 0.5 * 3,
        1.2 * 15 + 1.6 * 3 + 0.65 * 9,
        1.2 * 15 + 1.3 * 9 + 4 + 0.5 * 3,
        1.2 * 15 + 5 + 4 + 0.2 * 3,
        0.9 * 15 + 1.3 * 9,
        0.9 * 15 + 5,
    ]
    moments = [combination.moments["mid"] for combination in checked.spans[0].factored]
    assert moments == pytest.approx([load * 6**2 / 8 for load in expected])
    assert checked.strength == "pass"
