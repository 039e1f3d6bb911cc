"""Bars other than the main ones, the steel that is required, and the envelopes."""

import math

import pytest
from helpers import AS, D, faults, found, ids, member, result, warned

import soffit

SLAB = {"member": "slab", "b": None, "h": "200 mm", "stirrup": None, "cover": "20 mm", "bottom": "Ø12@150"}
SLAB |= {"span": "4 m", "dead": "3 kPa", "live": "2 kPa", "strength.governs": True}
TEE = {"span": ["7 m", "7 m"], "supports": "continuous", "bf": "1500 mm", "hf": "150 mm", "support_top": "4Ø25"}


def test_a_supports_own_bottom_bars_cover_a_quarter_of_the_span():
    checked = result(support_bottom="2Ø16", stirrups="Ø10@200")
    assert found(checked, "flexure", "bottom at 1.5 m").value == pytest.approx(25 * 1.5 * 4.5)
    assert checked.strength == "fail"


def test_flange_bars_count_in_hogging():
    in_flange = 1200 / 200 * math.pi * 25
    with_flange = result(**TEE, flange="Ø10@200")
    same_area = result(**TEE | {"support_top": {"area": f"{AS + in_flange} mm2", "diameter": "25 mm"}})
    for id in ("flexure", "ductility"):
        assert found(with_flange, id, "right").ratio == pytest.approx(found(same_area, id, "right").ratio)
    assert with_flange.spans[0].sections["right"].Icr == pytest.approx(same_area.spans[0].sections["right"].Icr)
    assert with_flange.spans[0].sections["mid"].Icr == result(**TEE).spans[0].sections["mid"].Icr


def test_a_mat_in_a_ribbed_slab_counts_over_the_rib_spacing():
    keys = TEE | {
        "member": "ribbed slab",
        "b": "150 mm",
        "h": "350 mm",
        "bf": None,
        "hf": "100 mm",
        "spacing": "900 mm",
    }
    keys |= {"bottom": "2Ø20", "cover": "25 mm", "dead": "3 kPa", "live": "2 kPa"}
    mat = result(**keys | {"support_top": "Ø12@150"}, flange="Ø12@150")
    counted = result(**keys | {"support_top": "6Ø12"})
    assert mat.spans[0].sections["right"].fs == pytest.approx(counted.spans[0].sections["right"].fs)
    assert found(mat, "bar_spacing", "right").value == 150
    assert found(mat, "bar_fit", "right").status == "pass"


@pytest.mark.parametrize(
    ("code", "aggregate", "gap"),
    [
        ("ACI 318-19", None, 25),
        ("ACI 318-19", 30, 40),
        ("KDS", 30, 40),
        ("CSA 19", None, 30),
        ("CSA 19", 30, 42),
        ("EC2", 30, 35),
    ],
)
def test_the_clear_gap_is_the_codes_own(code, aggregate, gap):
    checked = result(code=code, bottom="4Ø20", aggregate=aggregate and f"{aggregate} mm")
    assert found(checked, "bar_fit").value == pytest.approx(100 + 80 + 3 * gap)


@pytest.mark.parametrize(("bars", "warns"), [("4Ø20", True), ("3Ø20", False)])
def test_nscp_warns_of_a_gap_under_50_mm(bars, warns):
    assert bool(warned(result(code="NSCP", bottom=bars), "less than 50 mm")) == warns


@pytest.mark.parametrize(("spacing", "status"), [(190, "pass"), (200, "fail")])
def test_compression_bars_that_the_section_relies_on_need_ties(spacing, status):
    keys = {"code": "ACI 318-19", "fc": "25 MPa", "b": "400 mm", "h": "800 mm", "top": "6Ø12"}
    heavy = result(**keys, bottom=["5Ø28", "3Ø28"], stirrups=f"Ø10@{spacing}")
    assert (found(heavy, "compression_ties").limit, heavy.strength) == (pytest.approx(16 * 12), status)
    assert "compression_ties" not in ids(result(**keys, bottom="5Ø28", stirrups=f"Ø10@{spacing}"))


@pytest.mark.parametrize("label", ["beam", "ribbed slab"])
@pytest.mark.parametrize(("spacing", "status"), [(950, "pass"), (960, "incomplete")])
def test_ribs_need_no_stirrups_only_if_they_are_close(label, spacing, status):
    # Vu is between φVc/2 = 29 kN and φVc = 58 kN.
    keys = {"member": label, "b": "200 mm", "h": "480 mm", "hf": "80 mm", "spacing": f"{spacing} mm", "bottom": "2Ø20"}
    assert result(**keys, dead="8 kN/m", live="4 kN/m").strength == status


@pytest.mark.parametrize(("bars", "status"), [("Ø10@200", "pass"), ("Ø10@250", "fail"), ("Ø16@460", "fail")])
def test_distribution_bars_are_checked(bars, status):
    checked = result(**SLAB, **{"bars.distribution": bars})
    assert (checked.status, found(checked, "distribution_steel").limit) == (status, pytest.approx(0.0018 * 200_000))


def test_distribution_bars_that_are_not_given_are_stated():
    checked = result(**SLAB)
    assert (checked.status, found(checked, "distribution_steel").status) == ("pass", "advisory")
    assert "only a solid slab" in faults(**{"bars.distribution": "Ø10@200"})["bars.distribution"]


@pytest.mark.parametrize(
    ("keys", "fyt"),
    [
        ({"stirrups": "HD10@200"}, 400),
        ({"stirrups": "SHD10@200"}, 500),
        ({"stirrups": "D10@200", "stirrup": "HD10"}, 400),
        ({"stirrups": "D10@200", "support_stirrups": "HD10@100"}, 400),
        ({"stirrups": "UHD10@200", "fy": "400 MPa"}, 400),
        ({"stirrups": "D10@200", "fyt": "300 MPa"}, 300),
    ],
)
def test_a_prefix_sets_the_grade_of_the_stirrups(keys, fyt):
    base = {"code": "KDS", "fy": "600 MPa", "stirrup": None}
    checked = result(**base | keys)
    assert any(f"yield strength of {fyt} MPa" in line for line in checked.assumptions)
    assert found(checked, "shear").limit == found(result(**base | keys | {"fyt": f"{fyt} MPa"}), "shear").limit


def test_a_grade_above_that_of_the_prefix_is_queried():
    assert warned(result(code="KDS", stirrups="HD10@200", fyt="500 MPa"), "prefix")


def test_csa_uses_no_more_than_500_mpa():
    limits = [
        found(result(code="CSA 14", fy=f"{fy} MPa", stirrups="Ø10@200"), "flexure").limit for fy in (490, 500, 690)
    ]
    assert limits[0] < limits[1] == limits[2]


@pytest.mark.parametrize("code", ["ACI 318-19", "CSA 19", "KDS", "EC2"])
@pytest.mark.parametrize(
    "keys", [{}, {"dead": "50 kN/m", "top": "3Ø20"}, {"bf": "900 mm", "hf": "40 mm", "dead": "45 kN/m"}]
)
def test_the_steel_that_is_required_just_resists_the_moment(code, keys):
    area = result(code=code, **keys).spans[0].sections["mid"].As_required
    just_enough = result(code=code, **keys, bottom={"area": f"{area} mm2", "d": f"{D} mm"})
    # A shallow stress block is solved without the top bars, which then add a little.
    assert (0.97 if "top" in keys else 0.9999) < found(just_enough, "flexure").ratio < 1.0001


def test_no_steel_is_enough_for_an_impossible_moment():
    assert result(dead="300 kN/m").spans[0].sections["mid"].As_required is None


def test_the_envelopes_step_where_the_bars_and_the_stirrups_change():
    extra = [{"face": "bottom", "bars": "2Ø25", "start": "1 m", "end": "5 m"}]
    (span,) = soffit.curves(member(bottom="2Ø25", extra=extra, stirrups="Ø10@100/200"))
    columns = span.strength
    for x, sagging, resistance, shear, shear_resistance in zip(
        *(columns[name] for name in ("x", "sagging", "sagging_resistance", "shear", "shear_resistance")), strict=True
    ):
        force = 420 * (AS if 1000 < x < 5000 else AS / 2)
        assert sagging == pytest.approx(25 * x * (6000 - x) / 1e6, abs=1e-6)
        if abs(abs(x - 3000) - 2000) > 0.01:
            assert resistance == pytest.approx(0.9 * force * (D - force / (1.7 * 30 * 300)) / 1e6)
        assert shear == pytest.approx(min(abs(3000 - x), 3000 - D) / 20, abs=1e-2)
        if abs(abs(x - 3000) - 1500) > 0.01:
            stirrups = 157.08 / (100 if abs(x - 3000) > 1500 else 200) * 420
            assert shear_resistance == pytest.approx(0.75 * (0.17 * 30**0.5 * 300 + stirrups) * D / 1e3, rel=1e-4)
    assert set(columns["hogging"]) == set(columns["hogging_resistance"]) == {0}
