"""Flexure and shear by ACI 318 and NSCP 2015, against hand formulas. Clause numbers are those of ACI 318-19."""

from math import pi, sqrt

import pytest
from codes.strength_cases import ALL_LIGHTWEIGHT, EITHER_SIDE, LAMBDAS, Case, close, elastic, slab, yielded

ACI_08, ACI_11, ACI_14, ACI_19 = (f"ACI 318-{year}" for year in ("08", "11", "14", "19"))
NSCP = "NSCP 2015"
# bw d of the usual beam, in mm² and in in².
WEB, WEB_US = 300 * 540, 12 * 21
ROOT, ROOT_US = sqrt(30), sqrt(4000)
# By whether the units are inch-pound: Vc with the minimum stirrups, and √f′c bw d.
VC = {False: 0.17 * ROOT * WEB, True: 2 * ROOT_US * WEB_US}
ROOT_WEB = {False: ROOT * WEB, True: ROOT_US * WEB_US}


@pytest.mark.parametrize(
    ("code", "fc", "beta_1"),
    [
        (ACI_19, 27.5, 0.85),
        (ACI_19, 28.7, 0.845),
        (ACI_19, 54.6, 0.66),
        (ACI_19, 55, 0.65),
        (ACI_14, 55, 0.65),
        (NSCP, 55, 0.65),
        (ACI_11, 55.3, 0.655),
        (ACI_08, 55.3, 0.655),
        (ACI_08, 56.5, 0.65),
    ],
)
def test_the_stress_block(code, fc, beta_1):
    """22.2.2: 0.85 f′c over β1 c, at a strain of 0.003. From 318M-14, β1 steps to 0.65 at 55 MPa."""
    c, Mn = yielded(1500 * 400, 0.85 * fc, beta_1)
    beam = Case(code, fc=fc)
    assert beam["ductility"].value == close(0.003 * (540 - c) / c)
    assert beam["flexure"].limit == close(0.9 * Mn)


@pytest.mark.parametrize(("fc", "beta_1"), [(3900, 0.85), (4100, 0.845), (7990, 0.6505), (8100, 0.65)])
def test_the_stress_block_in_psi(fc, beta_1):
    c, Mn = yielded(2 * 60_000, 0.85 * fc, beta_1, b=12, d=21)
    beam = Case(ACI_19, us=True, fc=fc)
    assert beam["ductility"].value == close(0.003 * (21 - c) / c)
    assert beam["flexure"].limit == close(0.9 * Mn)


@pytest.mark.parametrize(
    ("code", "fy", "used"),
    [
        (ACI_08, 560, 550),
        (ACI_14, 540, 540),
        (ACI_14, 560, 550),
        (NSCP, 560, 550),
        (ACI_19, 680, 680),
        (ACI_19, 700, 690),
    ],
)
def test_fy_in_flexure_is_capped(code, fy, used):
    """Table 20.2.2.4(a)."""
    assert Case(code, fy=fy)["flexure"].limit == close(0.9 * yielded(1500 * used, 0.85 * 30, 1)[1])


@pytest.mark.parametrize(
    ("code", "fy", "used"),
    [(ACI_14, 79_000, 79_000), (ACI_14, 81_000, 80_000), (ACI_19, 99_000, 99_000), (ACI_19, 101_000, 100_000)],
)
def test_fy_in_flexure_is_capped_in_psi(code, fy, used):
    assert Case(code, us=True, fy=fy)["flexure"].limit == close(0.9 * yielded(2 * used, 3400, 1, b=12, d=21)[1])


def strained_to(strain, code, fy):
    """A beam of 28 MPa whose bars yield and reach this strain, and its Mn."""
    force = 0.85 * 28 * 300 * 0.85 * 540 * 0.003 / (0.003 + strain)
    return Case(code, fc=28, fy=fy, As=force / fy), yielded(force, 0.85 * 28, 0.85)[1]


@pytest.mark.parametrize(
    ("code", "strain", "phi"),
    [
        (ACI_14, 0.0026, 0.66),
        (ACI_14, 0.0049, 0.89),
        (ACI_14, 0.0051, 0.90),
        (NSCP, 0.0049, 0.89),
        (ACI_19, 0.00262, 0.66),
        (ACI_19, 0.00538, 0.89),
        (ACI_19, 0.0056, 0.90),
    ],
)
def test_phi_rises_from_yield_to_tension_control(code, strain, phi):
    """Table 21.2.2, with εty = 0.0025. Tension control is at 0.005, or from 318-19 at εty + 0.003."""
    beam, Mn = strained_to(strain, code, fy=500)
    assert beam["flexure"].limit == close(phi * Mn)


def test_phi_is_065_where_the_bars_do_not_yield():
    Mn = elastic(6000 * 200_000, 0.003, 0.85 * 28, 0.85)[1]
    assert Case(ACI_19, fc=28, As=6000)["flexure"].limit == close(0.65 * Mn)


@pytest.mark.parametrize(("factor", "is_enough"), EITHER_SIDE)
@pytest.mark.parametrize(("code", "minimum"), [(ACI_08, 0.004), (ACI_14, 0.004), (NSCP, 0.004), (ACI_19, 0.0055)])
def test_the_minimum_net_tensile_strain(code, minimum, factor, is_enough):
    """9.3.3.1: 0.004, or from 318-19 εty + 0.003."""
    ductility = strained_to(factor * minimum, code, fy=500)[0]["ductility"]
    assert (ductility.limit, ductility.status) == (close(minimum), "pass" if is_enough else "fail")


def test_the_strain_is_that_of_the_outermost_layer():
    layers = [{"area": "1000 mm2", "d": "540 mm"}, {"area": "500 mm2", "d": "480 mm"}]
    c = yielded(1500 * 400, 0.85 * 28, 0.85)[0]
    assert Case(ACI_19, fc=28, bottom=layers)["ductility"].value == close(0.003 * (540 - c) / c)


@pytest.mark.parametrize(
    ("keys", "area"),
    [
        ({"fc": 31}, 1.4 * WEB / 400),
        ({"fc": 32}, 0.25 * sqrt(32) * WEB / 400),
        ({"fy": 540}, 1.4 * WEB / 540),
        ({"fy": 560}, 1.4 * WEB / 550),
        ({"us": True, "fc": 4400}, 200 * WEB_US / 60_000),
        ({"us": True, "fc": 4500}, 3 * sqrt(4500) * WEB_US / 60_000),
        ({"us": True, "fy": 79_000}, 200 * WEB_US / 79_000),
        ({"us": True, "fy": 81_000}, 200 * WEB_US / 80_000),
    ],
)
def test_minimum_steel_in_a_beam(keys, area):
    """9.6.1.2, in which fy is at most 550 MPa or 80,000 psi even under 318-19."""
    assert Case(ACI_19, **keys)["min_flexural_steel"].limit == close(area)


@pytest.mark.parametrize(
    ("supports", "bf", "width"), [("cantilever", 590, 590), ("cantilever", 610, 600), ("simple", 610, 300)]
)
def test_a_determinate_beam_with_its_flange_in_tension_needs_more_steel(supports, bf, width):
    beam = Case(ACI_19, supports=supports, bf=bf, hf=120)
    assert beam["min_flexural_steel"].limit == close(1.4 * width * 540 / 400)


def test_a_continuous_beam_with_its_flange_in_tension_takes_its_web():
    beam = Case(ACI_19, supports="fixed", bf=900, hf=120, top={"area": "1500 mm2", "d": "540 mm"})
    assert beam["min_flexural_steel", "left"].limit == close(1.4 * WEB / 400)


@pytest.mark.parametrize(("factor", "status"), [(0.999, "advisory"), (1.001, "fail")])
def test_minimum_steel_is_waived_with_a_third_to_spare(factor, status):
    """9.6.1.3."""
    Mu = factor * 0.75 * 0.9 * yielded(400 * 400, 0.85 * 30, 1)[1]
    assert Case(ACI_19, As=400, Vu=Mu / 3000)["min_flexural_steel"].status == status


@pytest.mark.parametrize(
    ("code", "fy", "ratio"),
    [
        (ACI_14, 415, 0.002),
        (ACI_14, 420, 0.0018),
        (ACI_14, 530, 0.0018 * 420 / 530),
        (ACI_14, 545, 0.0014),
        (NSCP, 415, 0.002),
        (ACI_19, 280, 0.0018),
        (ACI_19, 550, 0.0018),
    ],
)
def test_minimum_steel_in_a_slab(code, fy, ratio):
    """7.6.1.1."""
    assert slab(code, fy=fy)["min_flexural_steel"].limit == close(ratio * 1000 * 200)


@pytest.mark.parametrize(("fy", "ratio"), [(59_000, 0.002), (60_000, 0.0018), (75_000, 0.00144), (78_000, 0.0014)])
def test_minimum_steel_in_a_slab_in_psi(fy, ratio):
    assert slab(ACI_14, h=8, us=True, fy=fy)["min_flexural_steel"].limit == close(ratio * 12 * 8)


def test_minimum_steel_in_a_slab_is_never_waived():
    assert slab(ACI_19, As=350, d=170)["min_flexural_steel"].status == "fail"


@pytest.mark.parametrize(
    ("us", "h", "spacing"), [(False, 149, 447), (False, 151, 450), (True, 5.9, 17.7), (True, 6.1, 18)]
)
def test_the_spacing_of_a_slabs_bars(us, h, spacing):
    """7.7.2.3."""
    assert slab(ACI_19, h, us)["slab_bar_spacing"].limit == close(spacing)


@pytest.mark.parametrize(("concrete", "lam"), LAMBDAS)
@pytest.mark.parametrize("code", [ACI_08, ACI_14, NSCP])
def test_vc_without_stirrups_before_2019(code, concrete, lam):
    assert Case(code, **concrete)["shear"].limit == close(0.75 * 0.17 * lam * ROOT * WEB)


@pytest.mark.parametrize(("concrete", "lam"), LAMBDAS)
def test_vc_without_stirrups_before_2019_in_psi(concrete, lam):
    assert Case(ACI_14, us=True, **concrete)["shear"].limit == close(0.75 * 2 * lam * ROOT_US * WEB_US)


@pytest.mark.parametrize(("concrete", "lam"), [LAMBDAS[0], LAMBDAS[2]])
@pytest.mark.parametrize(("d", "size"), [(245, 1), (255, sqrt(2 / 2.02)), (540, sqrt(2 / 3.16))])
def test_vc_without_stirrups_has_a_size_effect_from_2019(d, size, concrete, lam):
    """Table 22.5.5.1(c) and 22.5.5.1.3, with ρw = 0.008."""
    beam = Case(ACI_19, h=d + 60, d=d, As=0.008 * 300 * d, **concrete)
    assert beam["shear"].limit == close(0.75 * 0.66 * size * lam * 0.2 * ROOT * 300 * d)


@pytest.mark.parametrize(("concrete", "lam"), [LAMBDAS[0], LAMBDAS[2]])
@pytest.mark.parametrize(("d", "size"), [(9.8, 1), (10.2, sqrt(2 / 2.02))])
def test_vc_without_stirrups_has_a_size_effect_from_2019_in_psi(d, size, concrete, lam):
    beam = Case(ACI_19, us=True, h=d + 3, d=d, As=0.008 * 12 * d, **concrete)
    assert beam["shear"].limit == close(0.75 * 8 * size * lam * 0.2 * ROOT_US * 12 * d)


def test_lambda_by_density_reduces_vc():
    """Table 19.2.4.1(a): λ = 0.0075 wc."""
    beam = Case(ACI_19, us=True, density="120 pcf", av=0.02)
    assert beam["shear"].limit == close(0.75 * (0.9 * VC[True] + 0.02 * 60_000 * 21))


@pytest.mark.parametrize(("concrete", "lam"), [LAMBDAS[0], LAMBDAS[2]])
@pytest.mark.parametrize(("us", "b", "d", "cap"), [(False, 100, 200, 0.42 * ROOT), (True, 4, 8, 5 * ROOT_US)])
def test_vc_is_capped_from_2019(us, b, d, cap, concrete, lam):
    """22.5.5.1.1. Only a thin web with ρw above about 25% reaches the cap."""
    beam = Case(ACI_19, us, b=b, h=1.4 * d, d=d, bf=20 * b, hf=d / 2, As=0.27 * b * d, **concrete)
    assert beam["shear"].limit == close(0.75 * cap * lam * b * d)


@pytest.mark.parametrize(
    ("us", "fc", "root"), [(False, 68, sqrt(68)), (False, 70, 8.3), (True, 9900, sqrt(9900)), (True, 10_100, 100)]
)
def test_root_fc_is_capped_without_stirrups(us, fc, root):
    """22.5.3.1."""
    b, d, old, new = (12, 8, 2, 8) if us else (300, 200, 0.17, 0.66)
    keys = {"fc": fc, "h": 1.5 * d, "d": d, "As": 0.008 * b * d}
    assert Case(ACI_14, us, **keys)["shear"].limit == close(0.75 * old * root * b * d)
    assert Case(ACI_19, us, **keys)["shear"].limit == close(0.75 * new * 0.2 * root * b * d)


@pytest.mark.parametrize(("factor", "has_minimum"), EITHER_SIDE)
def test_only_the_minimum_stirrups_lift_the_cap_on_root_fc(factor, has_minimum):
    """22.5.3.2."""
    av = factor * 0.062 * 9 * 300 / 400
    Vc = 0.17 * (9 if has_minimum else 8.3) * WEB
    assert Case(ACI_14, fc=81, av=av)["shear"].limit == close(0.75 * (Vc + av * 400 * 540))


@pytest.mark.parametrize(("fc", "root"), [(64, 8), (81, 8.3)])
def test_stirrups_do_not_lift_the_cap_on_root_fc_in_a_slab(fc, root):
    strip = slab(ACI_19, fc=fc, As=1500, d=160, av=2)
    assert strip["shear"].limit == close(0.75 * (0.17 * root * 1000 + 2 * 400) * 160)


@pytest.mark.parametrize(("factor", "has_minimum"), EITHER_SIDE)
def test_only_the_minimum_stirrups_remove_the_size_effect(factor, has_minimum):
    av = factor * 0.35 * 300 / 400
    Vc = (0.17 if has_minimum else 0.66 * sqrt(2 / 3.16) * 0.2) * ROOT * WEB
    assert Case(ACI_19, As=0.008 * WEB, av=av)["shear"].limit == close(0.75 * (Vc + av * 400 * 540))


@pytest.mark.parametrize(("concrete", "lam"), LAMBDAS)
@pytest.mark.parametrize("code", [ACI_14, ACI_19])
def test_lambda_reduces_vc_and_not_vs(code, concrete, lam):
    assert Case(code, av=1, **concrete)["shear"].limit == close(0.75 * (lam * VC[False] + 400 * 540))


@pytest.mark.parametrize("code", [ACI_08, ACI_19])
@pytest.mark.parametrize(
    ("keys", "fyt"),
    [
        ({"fy": 415}, 415),
        ({"fy": 425}, 420),
        ({"fy": 500, "fyt": 280}, 280),
        ({"fy": 280, "fyt": 500}, 420),
        ({"us": True, "fyt": 59_000}, 59_000),
        ({"us": True, "fyt": 60_500}, 60_000),
    ],
)
def test_fyt_is_capped_in_vs_and_in_the_minimum_stirrups(code, keys, fyt):
    """22.5.3.3 and Table 20.2.2.4(a)."""
    us = "us" in keys
    av, d, minimum = (0.04, 21, 50 * 12) if us else (1, 540, 0.35 * 300)
    beam = Case(code, av=av, **keys)
    assert beam["shear"].limit == close(0.75 * (VC[us] + av * fyt * d))
    assert beam["min_stirrups"].limit == close(minimum / fyt)


@pytest.mark.parametrize("factor", [0.999, 1.001])
@pytest.mark.parametrize(("concrete", "lam"), [LAMBDAS[0], LAMBDAS[2]])
@pytest.mark.parametrize(("code", "us"), [(ACI_14, False), (ACI_19, False), (ACI_19, True)])
def test_vs_is_capped_without_lambda(code, us, concrete, lam, factor):
    """22.5.1.2."""
    cap = (8 if us else 0.66) * ROOT_WEB[us]
    av = factor * cap / (60_000 * 21 if us else 400 * 540)
    assert Case(code, us, av=av, **concrete)["shear"].limit == close(0.75 * (lam * VC[us] + min(factor, 1) * cap))


def test_a_web_that_no_stirrups_could_save_fails():
    maximum = 0.75 * (0.17 + 0.66) * ROOT * WEB
    assert Case(ACI_19, Vu=0.999 * maximum).asks_for_stirrups
    shear = Case(ACI_19, Vu=1.001 * maximum)["shear"]
    assert (shear.limit, shear.status) == (close(maximum), "fail")


@pytest.mark.parametrize(
    ("keys", "minimum"),
    [
        ({"fc": 31}, 0.35 * 300 / 400),
        ({"fc": 33}, 0.062 * sqrt(33) * 300 / 400),
        ({"fc": 81}, 0.062 * 9 * 300 / 400),
        ({"fc": 36, **ALL_LIGHTWEIGHT}, 0.062 * 6 * 300 / 400),
        ({"us": True, "fc": 4400}, 50 * 12 / 60_000),
        ({"us": True, "fc": 4500}, 0.75 * sqrt(4500) * 12 / 60_000),
    ],
)
def test_minimum_stirrups(keys, minimum):
    """Table 9.6.3.4, with no λ and no cap on √f′c."""
    assert Case(ACI_19, av=2 * minimum, **keys)["min_stirrups"].limit == close(minimum)


@pytest.mark.parametrize(("factor", "is_needed"), EITHER_SIDE)
@pytest.mark.parametrize(
    ("code", "keys", "threshold"),
    [
        (ACI_14, {}, VC[False] / 2),
        (ACI_14, ALL_LIGHTWEIGHT, 0.75 * VC[False] / 2),
        (ACI_14, {"us": True}, VC[True] / 2),
        (ACI_19, {}, 0.083 * ROOT * WEB),
        (ACI_19, ALL_LIGHTWEIGHT, 0.75 * 0.083 * ROOT * WEB),
        (ACI_19, {"us": True}, ROOT_US * WEB_US),
        (ACI_19, {"As": 0.001 * WEB}, 0.66 * sqrt(2 / 3.16) * 0.1 * ROOT * WEB),
    ],
)
def test_the_shear_above_which_a_beam_needs_stirrups(code, keys, threshold, factor, is_needed):
    """9.6.3.1. With little steel, Vc itself is below the threshold of 318-19."""
    assert Case(code, Vu=factor * 0.75 * threshold, **keys).asks_for_stirrups == is_needed


@pytest.mark.parametrize(
    ("keys", "is_exempt"),
    [
        ({"h": 250}, True),
        ({"h": 251}, False),
        ({"h": 400, "bf": 1500, "hf": 160}, True),
        ({"h": 401, "bf": 1500, "hf": 160}, False),
        ({"h": 400, "b": 800, "bf": 1500, "hf": 100}, True),
        ({"h": 401, "b": 800, "bf": 1500, "hf": 100}, False),
        ({"h": 400, "b": 900}, False),
        ({"h": 600, "bf": 1500, "hf": 300}, True),
        ({"h": 601, "bf": 1500, "hf": 300}, False),
        ({"h": 700, "member": "ribbed slab", "bf": 900, "hf": 100}, True),
        ({"us": True, "h": 10}, True),
        ({"us": True, "h": 10.1}, False),
        ({"us": True, "h": 24, "bf": 60, "hf": 12}, True),
        ({"us": True, "h": 24.1, "bf": 60, "hf": 12}, False),
    ],
)
def test_shallow_beams_and_joists_need_stirrups_only_above_phi_vc(keys, is_exempt):
    """Table 9.6.3.1."""
    d = 0.8 * keys["h"]
    phi_Vc = 0.75 * d * (2 * ROOT_US * 12 if "us" in keys else 0.17 * ROOT * keys.get("b", 300))
    assert Case(ACI_14, d=d, Vu=0.999 * phi_Vc, **keys).asks_for_stirrups != is_exempt
    if is_exempt:
        assert Case(ACI_14, d=d, Vu=1.001 * phi_Vc, **keys).asks_for_stirrups


@pytest.mark.parametrize(("factor", "status"), [(0.999, "pass"), (1.001, "fail")])
def test_a_slab_carries_phi_vc_without_stirrups(factor, status):
    phi_Vc = 0.75 * 0.17 * ROOT * 1000 * 260
    assert slab(ACI_14, h=300, As=2000, d=260, Vu=factor * phi_Vc)["shear"].status == status


@pytest.mark.parametrize(("factor", "is_halved"), EITHER_SIDE)
@pytest.mark.parametrize(
    ("us", "d", "along", "across"),
    [
        (False, 590, 295, 590),
        (False, 1190, 595, 600),
        (False, 1210, 600, 600),
        (True, 23, 11.5, 23),
        (True, 49, 24, 24),
    ],
)
def test_stirrup_spacing_is_halved_under_high_shear(us, d, along, across, factor, is_halved):
    """Table 9.7.6.2.2: halved where the Vs that is required exceeds 0.33 √f′c bw d, or 4 in psi."""
    Vn = ((2 + 4 * factor) * ROOT_US * 12 if us else (0.17 + 0.33 * factor) * ROOT * 300) * d
    beam = Case(ACI_19, us, h=1.1 * d, d=d, av=0.08 if us else 2, Vu=0.75 * Vn)
    share = 0.5 if is_halved else 1
    assert (beam["stirrup_spacing"].limit, beam["leg_spacing"].limit) == close((share * along, share * across))


@pytest.mark.parametrize(("factor", "spacing"), [(0.999, 270), (1.001, 135)])
def test_the_vs_that_halves_the_spacing_has_no_lambda(factor, spacing):
    Vu = 0.75 * (0.75 * 0.17 + 0.33 * factor) * ROOT * WEB
    assert Case(ACI_14, av=2, Vu=Vu, **ALL_LIGHTWEIGHT)["stirrup_spacing"].limit == close(spacing)


@pytest.mark.parametrize("code", [ACI_14, NSCP])
def test_legs_have_no_maximum_spacing_before_2019(code):
    assert not Case(code, av=1).has("leg_spacing")


@pytest.mark.parametrize(("factor", "spacing"), [(0.999, 150), (1.001, 125)])
def test_proposed_stirrups_carry_what_the_concrete_does_not(factor, spacing):
    """Two legs of 10 mm at 150 mm, with fyt capped at 420 MPa."""
    Vs = 50 * pi * 420 * 540 / 150
    assert Case(ACI_19, fy=500, Vu=0.75 * (VC[False] + factor * Vs)).proposed_spacing == spacing


def test_shear_is_checked_at_d_from_the_face():
    """9.4.3.2."""
    shear = Case(ACI_19, point=None, dead="10 kN/m")["shear"]
    assert shear.value == close(1.4 * 10 * (3000 - 540))


def test_nscp_keeps_its_si_constants_in_us_units():
    beam = Case(NSCP, units="US", fc=55, av=1)
    assert beam["shear"].limit == close(0.75 * (0.17 * sqrt(55) * WEB + 400 * 540))
    assert beam["min_flexural_steel"].limit == close(0.25 * sqrt(55) * WEB / 400)


@pytest.mark.parametrize(
    ("code", "ductility", "stirrups"),
    [
        (ACI_11, "10.3.5", "11.4.6.3"),
        (ACI_14, "9.3.3.1", "Table 9.6.3.3"),
        (ACI_19, "9.3.3.1", "Table 9.6.3.4"),
        (NSCP, "409.3.3.1", "Table 409.6.3.3"),
    ],
)
def test_each_edition_cites_its_own_clauses(code, ductility, stirrups):
    beam = Case(code, av=1)
    assert (beam["ductility"].clause, beam["min_stirrups"].clause) == (ductility, stirrups)


@pytest.mark.parametrize("av", [0, 0.15])
def test_the_report_works_out_vs_only_where_there_are_stirrups(av):
    assert ("Shear strength of the stirrups" in Case(ACI_19, av=av).working) == (av > 0)
