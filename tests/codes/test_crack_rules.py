"""The crack rules that any member may ask for, and what the codes' own crack rules share."""

from math import cbrt, hypot

import pytest
from helpers import D, check, cracked, ids, result, steel_stress

INCH = 25.4
KSI = 4448.2216152605 / INCH**2
FS = steel_stress(157.5e6)
BETA = (600 - cracked()[0]) / (D - cracked()[0])
DC, AREA, SPACING = 62.5, 2 * 62.5 * 300 / 4, 175 / 3


@pytest.mark.parametrize(
    ("keys", "beta", "fs"), [({}, BETA, FS), ({"beta": 1.3}, 1.3, FS), ({"steel_stress": "code"}, BETA, 280)]
)
def test_gergely_lutz_width(keys, beta, fs):
    """0.076 β fs ∛(dc A), in thousandths of an inch, from ksi and inches. The SI constant has four figures."""
    width = 0.076e-3 * beta * fs / KSI * cbrt(DC / INCH * AREA / INCH**2) * INCH
    assert check("crack_width_gergely_lutz", methods="Gergely-Lutz", **keys).value == pytest.approx(width, rel=5e-4)


def test_gergely_lutz_has_its_own_constant_under_the_korean_codes():
    checked = check("crack_width_gergely_lutz", code="KDS", methods="Gergely-Lutz", steel_stress="code", beta=1.2)
    assert checked.value == pytest.approx(1.08e-5 * 1.2 * 280 * cbrt(DC * AREA))


@pytest.mark.parametrize(("epoxy", "factor"), [(False, 1), (True, 2)])
def test_froschs_width_is_doubled_for_epoxy_coated_bars(epoxy, factor):
    width = 2 * FS / 200_000 * BETA * hypot(DC, SPACING / 2)
    assert check("crack_width_frosch", methods="Frosch", epoxy=epoxy).value == pytest.approx(factor * width)


@pytest.mark.parametrize(
    ("keys", "fs", "clear_cover"),
    [({}, FS, 50), ({"steel_stress": "code"}, 252, 50), ({"steel_stress": "code", "cover": "15 mm"}, 252, 25)],
)
def test_the_1999_spacing_is_near_that_of_aci_318_99(keys, fs, clear_cover):
    """95,000/fs − 2.5 cc, and at most 300 (252/fs), where fs may be 0.6 fy. Soffit's constants are rounded."""
    checked = check("bar_spacing_1999", methods="1999 spacing", **keys)
    assert checked.limit == pytest.approx(min(95_000 / fs - 2.5 * clear_cover, 300 * 252 / fs), rel=0.02)


@pytest.mark.parametrize(
    ("exposure", "millimetres", "inches"),
    [
        ("dry air", 0.41, 0.016),
        ("humid air", 0.30, 0.012),
        ("de-icing chemicals", 0.18, 0.007),
        ("seawater", 0.15, 0.006),
        ("water-retaining", 0.10, 0.004),
    ],
)
def test_the_widths_of_aci_224r(exposure, millimetres, inches):
    """Table 4.1."""
    limits = [check("crack_width_frosch", units=units, **{"cracking.limit": exposure}).limit for units in ("SI", "US")]
    assert limits == pytest.approx([millimetres, inches * INCH])


@pytest.mark.parametrize(
    "keys", [{"code": "KCI 2003"}, {"code": "KDS", "methods": "KDS appendix", "exposure": "humid"}]
)
@pytest.mark.parametrize(("users", "limit"), [("0.29 mm", 0.29), ("0.31 mm", 0.3), ("seawater", 0.15)])
def test_a_users_limit_tightens_a_codes_but_never_loosens_it(keys, users, limit):
    assert check("crack_width", **keys, **{"cracking.limit": users}).limit == pytest.approx(limit)


@pytest.mark.parametrize("fs", [0.1, 0.9, 1.1])
def test_the_spacing_rule_takes_a_steel_stress_of_at_least_1_mpa(fs):
    load = f"{35 * fs / FS:.12f} kN/m"
    assert check("bar_spacing", dead=load, live=0).limit == pytest.approx(300 * 280 / max(fs, 1))


@pytest.mark.parametrize(("code", "id"), [("ACI 318-19", "bar_spacing"), ("CSA A23.3-14", "crack_z")])
def test_a_crack_rule_is_not_checked_without_the_size_of_the_bars(code, id):
    assert check(id, code=code, bottom={"area": "1963 mm2", "d": "537 mm"}).status == "not checked"


def test_skin_steel_is_not_checked_without_the_side_cover():
    placed = {"cover": None, "stirrup": None, "bottom": {"area": "1963 mm2", "d": "930 mm"}}
    assert check("skin_steel", h="1000 mm", skin="Ø12@150", **placed).status == "not checked"


def test_a_slab_needs_no_skin_steel():
    slab = {"member": "slab", "b": None, "stirrup": None, "bottom": "Ø25@150", "dead": "5 kPa", "live": "3 kPa"}
    assert "skin_steel" not in ids(result(h="1000 mm", **slab))
