"""Flexure and shear by CSA A23.3, against hand formulas. φc = 0.65 and φs = 0.85."""

from math import pi, radians, sqrt, tan

import pytest
from codes.strength_cases import EITHER_SIDE, LAMBDAS, Case, close, elastic, slab, yielded

CSA_04, CSA_14, CSA_19 = (f"CSA A23.3-{year}" for year in ("04", "14", "19"))
ROOT = sqrt(30)
DV = 0.9 * 540
# Vc for β = 1, and Vs for Av/s = 1 mm²/mm.
CONCRETE = 0.65 * ROOT * 300 * DV
STIRRUPS = 0.85 * 400 * DV / tan(radians(35))
SECTION = {"member": "section", "span": None, "supports": None, "point": None, "self_weight": None}
SECTION |= {"moments.dead": "10 kNm"}


@pytest.mark.parametrize(("fc", "alpha_1", "beta_1"), [(30, 0.805, 0.895), (118, 0.673, 0.675), (122, 0.67, 0.67)])
def test_the_stress_block(fc, alpha_1, beta_1):
    """10.1.7."""
    c, Mr = yielded(0.85 * 1500 * 400, alpha_1 * 0.65 * fc, beta_1)
    beam = Case(CSA_19, fc=fc)
    assert (beam["flexure"].limit, beam["ductility"].value) == close((Mr, c / 540))


def test_bars_that_do_not_yield_are_factored_too():
    """Their stress follows from a crushing strain of 0.0035 (10.1.3)."""
    c, Mr = elastic(0.85 * 6000 * 200_000, 0.0035, 0.805 * 0.65 * 30, 0.895)
    beam = Case(CSA_19, As=6000)
    assert (beam["flexure"].limit, beam["ductility"].value) == close((Mr, c / 540))


@pytest.mark.parametrize(("factor", "is_brittle"), EITHER_SIDE)
@pytest.mark.parametrize(
    ("code", "fy", "limit"), [(CSA_04, 400, 7 / 11), (CSA_14, 500, 7 / 12), (CSA_19, 400, 0.8 * 7 / 11)]
)
def test_the_limit_on_c_over_d(code, fy, limit, factor, is_brittle):
    """10.5.2."""
    area = 0.805 * 0.65 * 30 * 300 * 0.895 * factor * limit * 540 / (0.85 * fy)
    ductility = Case(code, fy=fy, As=area)["ductility"]
    assert (ductility.limit, ductility.status) == (close(limit), "fail" if is_brittle else "pass")


@pytest.mark.parametrize(
    ("keys", "bt"),
    [
        ({}, 300),
        ({"bf": 900, "hf": 120}, 300),
        ({"supports": "cantilever", "bf": 740, "hf": 120}, 740),
        ({"supports": "cantilever", "bf": 760, "hf": 120}, 750),
        ({"supports": "cantilever", "shape": "L", "bf": 440, "hf": 120}, 440),
        ({"supports": "cantilever", "shape": "L", "bf": 460, "hf": 120}, 450),
    ],
)
def test_minimum_steel_in_a_beam(keys, bt):
    """Eq. 10.4. A flange in tension counts up to 2.5 bw, or 1.5 bw on one side."""
    assert Case(CSA_19, **keys)["min_flexural_steel"].limit == close(0.2 * ROOT * bt * 600 / 400)


@pytest.mark.parametrize(("factor", "status"), [(0.999, "advisory"), (1.001, "fail")])
def test_minimum_steel_is_waived_with_a_third_to_spare(factor, status):
    Mf = factor * 0.75 * yielded(0.85 * 400 * 400, 0.805 * 0.65 * 30, 1)[1]
    assert Case(CSA_19, As=400, Vu=Mf / 3000)["min_flexural_steel"].status == status


@pytest.mark.parametrize(("h", "spacing"), [(166, 498), (168, 500)])
def test_a_slabs_minimum_steel_and_bar_spacing(h, spacing):
    """7.8.1 and 7.4.1.2."""
    strip = slab(CSA_19, h)
    assert (strip["min_flexural_steel"].limit, strip["slab_bar_spacing"].limit) == close((0.002 * 1000 * h, spacing))


@pytest.mark.parametrize(("d", "dv"), [(485, 436.5), (475, 432)])
def test_dv_sets_the_resistance_and_the_critical_section(d, dv):
    """dv is the larger of 0.9 d and 0.72 h (11.3.2)."""
    shear = Case(CSA_19, d=d, point=None, dead="10 kN/m")["shear"]
    assert (shear.value, shear.limit) == close((14 * (3000 - dv), 0.65 * 230 / (1000 + dv) * ROOT * 300 * dv))


@pytest.mark.parametrize(
    ("keys", "beta"),
    [
        ({"fy": 300}, 230 / (1000 + DV)),
        ({"fy": 400}, 230 / (1000 + DV)),
        ({"fy": 410}, 520 / (1 + 410 / 320) / (1000 + DV)),
        ({"aggregate": 21}, 230 / (1000 + DV)),
        ({"aggregate": 19}, 230 / (1000 + 35 * DV / 34)),
        ({"aggregate": 10}, 230 / (1000 + 35 * DV / 25)),
    ],
)
def test_beta_without_stirrups(keys, beta):
    """11.3.6.3, and Eq. 11.10 for small aggregate."""
    assert Case(CSA_19, **keys)["shear"].limit == close(beta * CONCRETE)


@pytest.mark.parametrize(("dv", "beta"), [(3500, 230 / 4500), (3700, 0.05)])
def test_beta_is_at_least_005(dv, beta):
    """11.3.4. Only a slab can be so deep with no stirrups."""
    strip = slab(CSA_19, h=dv / 0.8, d=dv / 0.9, As=10_000)
    assert strip["shear"].limit == close(0.65 * beta * ROOT * 1000 * dv)


@pytest.mark.parametrize(("factor", "has_minimum"), EITHER_SIDE)
def test_beta_is_018_with_the_minimum_stirrups(factor, has_minimum):
    minimum = 0.06 * ROOT * 300 / 400
    beam = Case(CSA_19, av=factor * minimum)
    beta = 0.18 if has_minimum else 230 / (1000 + DV)
    assert beam["min_stirrups"].limit == close(minimum)
    assert beam["shear"].limit == close(beta * CONCRETE + factor * minimum * STIRRUPS)


@pytest.mark.parametrize("fy", [401, 500])
def test_beta_with_stirrups_is_lower_for_bars_above_400_mpa(fy):
    """Vs is in proportion to Av/s, so two amounts of stirrups give Vc whatever the angle of the struts."""
    single, double = (Case(CSA_19, fy=fy, av=av)["shear"].limit for av in (0.5, 1))
    assert 2 * single - double == close(0.4 / (1 + fy / 320) * CONCRETE)


def test_stirrups_take_their_own_yield_strength():
    beam = Case(CSA_19, fyt=300, av=1)
    assert beam["shear"].limit == close(0.18 * CONCRETE + 0.75 * STIRRUPS)
    assert beam["min_stirrups"].limit == close(0.06 * ROOT * 300 / 300)


@pytest.mark.parametrize(("concrete", "lam"), LAMBDAS)
def test_lambda_reduces_vc_and_not_vs(concrete, lam):
    assert Case(CSA_19, **concrete)["shear"].limit == close(lam * 230 / (1000 + DV) * CONCRETE)
    assert Case(CSA_19, av=1, **concrete)["shear"].limit == close(lam * 0.18 * CONCRETE + STIRRUPS)


@pytest.mark.parametrize(("fc", "root"), [(63, sqrt(63)), (65, 8)])
def test_root_fc_is_at_most_8(fc, root):
    """11.3.4."""
    assert Case(CSA_19, fc=fc, av=1)["shear"].limit == close(0.65 * 0.18 * root * 300 * DV + STIRRUPS)


@pytest.mark.parametrize(("fc", "verdict"), [(60, "pass"), (60.5, "incomplete")])
def test_the_simplified_method_stops_at_60_mpa(fc, verdict):
    assert Case(CSA_19, fc=fc).result.strength == verdict


def test_a_single_section_has_no_shear_and_so_no_limit_on_fc():
    assert Case(CSA_19, fc=70, **SECTION).result.strength == "pass"


@pytest.mark.parametrize(("factor", "is_crushed"), EITHER_SIDE)
def test_the_web_limits_the_resistance(factor, is_crushed):
    """11.3.3. Above that limit, a beam with no stirrups fails and is not asked for any."""
    maximum = 0.25 * 0.65 * 30 * 300 * DV
    av = (factor * maximum - 0.18 * CONCRETE) / STIRRUPS
    assert Case(CSA_19, av=av)["shear"].limit == close(min(factor, 1) * maximum)
    assert Case(CSA_19, Vu=factor * maximum)["shear"].status == ("fail" if is_crushed else "not checked")


@pytest.mark.parametrize(("factor", "is_needed"), EITHER_SIDE)
def test_stirrups_are_needed_above_vc(factor, is_needed):
    """11.2.8.1."""
    assert Case(CSA_19, Vu=factor * 230 / (1000 + DV) * CONCRETE).asks_for_stirrups == is_needed


@pytest.mark.parametrize(("h", "is_needed"), [(750, False), (751, True)])
def test_stirrups_are_needed_in_a_beam_deeper_than_750_mm(h, is_needed):
    assert Case(CSA_19, h=h, d=690).asks_for_stirrups == is_needed


def test_a_deep_slab_needs_no_minimum_stirrups():
    assert slab(CSA_19, h=800, d=740, As=3000, av=0.5)["min_stirrups"].status == "advisory"


@pytest.mark.parametrize(("factor", "is_halved"), EITHER_SIDE)
@pytest.mark.parametrize(("concrete", "lam"), [LAMBDAS[0], LAMBDAS[2]])
@pytest.mark.parametrize(("dv", "spacing"), [(850, 595), (865, 600)])
def test_stirrup_spacing_is_halved_under_high_shear(dv, spacing, concrete, lam, factor, is_halved):
    """11.3.8.1 and 11.3.8.3."""
    Vf = factor * 0.125 * lam * 0.65 * 30 * 300 * dv
    beam = Case(CSA_19, h=1050, d=dv / 0.9, av=2, Vu=Vf, **concrete)
    assert beam["stirrup_spacing"].limit == close(spacing / 2 if is_halved else spacing)


@pytest.mark.parametrize(("factor", "spacing"), [(0.999, 150), (1.001, 125)])
def test_proposed_stirrups_carry_what_the_concrete_does_not(factor, spacing):
    Vs = 50 * pi / 150 * STIRRUPS
    assert Case(CSA_19, Vu=0.18 * CONCRETE + factor * Vs).proposed_spacing == spacing


@pytest.mark.parametrize("av", [0, 0.15])
def test_the_report_works_out_vs_only_where_there_are_stirrups(av):
    assert ("Shear resistance of the stirrups" in Case(CSA_19, av=av).working) == (av > 0)
