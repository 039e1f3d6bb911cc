"""Creep, shrinkage and the gain of strength, against structuralcodes and the formulas of ACI 209R-92 and GL2000."""

from math import exp, sqrt

import numpy as np
import pytest
from helpers import AS, SLAB, D, cracked, member, result, span, warned
from structuralcodes.codes import ec2_2004 as ec2

import soffit
from soffit.codes import ageing

ULTIMATE = 1e18


def model(name, fcm=38, humidity=50, size=200, cured=7, cement="N"):
    """`humidity` is in per cent, and `size` is h0 = 2 V/S in mm."""
    return ageing.MODELS[name](*np.array([[fcm], [humidity / 100], [size], [cured]], dtype=float), cement)


def creep(name, age, loaded, **conditions):
    return model(name, **conditions).creep(np.array([float(age)]), np.array([float(loaded)]))[0]


def shrinkage(name, age, **conditions):
    return model(name, **conditions).shrinkage(np.array([float(age)]))[0]


def estimate(**keys):
    return span(estimate=True, **keys).estimate


@pytest.mark.parametrize("name", ["EN 1992", "ACI 209", "GL2000"])
@pytest.mark.parametrize("age", [20, 28])
def test_there_is_no_creep_before_loading(name, age):
    assert creep(name, age, 28) == 0


@pytest.mark.parametrize("name", ["ACI 209", "GL2000"])
@pytest.mark.parametrize("age", [3, 7])
def test_there_is_no_drying_before_curing_ends(name, age):
    assert shrinkage(name, age) == 0


@pytest.mark.parametrize(("name", "lowest"), [("EN 1992", 40), ("ACI 209", 40), ("GL2000", 20)])
def test_a_humidity_below_the_range_of_the_model_is_warned_of(name, lowest):
    at, below = (result(code="EC2", model=name, humidity=f"{each}%") for each in (lowest, lowest - 1))
    assert (warned(at, "humidity"), warned(below, "humidity")) == (False, True)


# EN 1992-1-1


def annex_b(age, loaded, fcm=38, humidity=50, size=200, cement="N"):
    start = ec2.t0_adj(loaded, ec2.alpha_cement(cement))
    phi_rh = ec2.phi_RH(size, fcm, humidity, ec2.alpha_1(fcm), ec2.alpha_2(fcm))
    beta_h = ec2.beta_H(size, fcm, humidity, ec2.alpha_3(fcm))
    return float(ec2.phi_0(phi_rh, ec2.beta_fcm(fcm), ec2.beta_t0(start)) * ec2.beta_c(loaded, age, beta_h))


@pytest.mark.parametrize("fcm", [20, 34, 36, 78])
@pytest.mark.parametrize(("humidity", "size"), [(40, 100), (85, 200), (50, 820), (50, 850)])
def test_en_1992_creep_by_strength_humidity_and_size(fcm, humidity, size):
    """Annex B. The factors α start at 35 MPa, and βH reaches its cap near h0 = 833 mm in dry air."""
    conditions = {"fcm": fcm, "humidity": humidity, "size": size}
    assert creep("EN 1992", 400, 28, **conditions) == pytest.approx(annex_b(400, 28, **conditions))


@pytest.mark.parametrize("cement", "SNR")
@pytest.mark.parametrize("loaded", [1, 1.6, 1.8, 7, 90])
def test_en_1992_loading_age_is_adjusted_for_the_cement_to_at_least_half_a_day(cement, loaded):
    """Eq. B.9. Class S reaches the floor at about 1.7 days."""
    assert creep("EN 1992", 400, loaded, cement=cement) == pytest.approx(annex_b(400, loaded, cement=cement))


def autogenous(age, fck):
    return 2.5e-6 * (fck - 10) * (1 - exp(-0.2 * sqrt(age)))


@pytest.mark.parametrize(("cement", "ds1", "ds2"), [("S", 3, 0.13), ("N", 4, 0.12), ("R", 6, 0.11)])
@pytest.mark.parametrize(
    ("size", "k_h"),
    [(80, 1), (100, 1), (150, 0.925), (200, 0.85), (250, 0.8), (300, 0.75), (400, 0.725), (500, 0.7), (700, 0.7)],
)
def test_en_1992_shrinkage_by_cement_and_size(cement, ds1, ds2, size, k_h):
    """3.1.4(6), Table 3.3 and Eq. B.11."""
    basic = 0.85e-6 * (220 + 110 * ds1) * exp(-ds2 * 3.8) * 1.55 * (1 - 0.6**3)
    expected = 93 / (93 + 0.04 * size**1.5) * k_h * basic + autogenous(100, 30)
    assert shrinkage("EN 1992", 100, humidity=60, size=size, cement=cement) == pytest.approx(expected)


@pytest.mark.parametrize(("fck", "expected"), [(9, 0), (10, 0), (11, autogenous(5, 11)), (60, autogenous(5, 60))])
def test_en_1992_autogenous_shrinkage_starts_at_casting_and_is_never_negative(fck, expected):
    assert shrinkage("EN 1992", 5, fcm=fck + 8) == pytest.approx(expected)


@pytest.mark.parametrize(("keys", "size"), [({}, 200), (SLAB | {"bottom": "Ø12@150", "dead": "4 kPa", "live": 0}, 160)])
def test_the_notional_size_is_twice_the_area_over_the_drying_perimeter(keys, size):
    """Eq. B.6. A slab dries through two faces."""
    figures = estimate(**keys, model="EN 1992", duration="1000 days")
    assert figures.creep == pytest.approx(annex_b(1028, 28, size=size))


# ACI 209R-92


def aci_creep(days, loading=1, humidity=1.27 - 0.0067 * 50, volume_to_surface=100):
    size = 2 / 3 * (1 + 1.13 * exp(-0.0213 * volume_to_surface))
    return 2.35 * loading * humidity * size * days**0.6 / (10 + days**0.6)


@pytest.mark.parametrize(("loaded", "factor"), [(3, 1), (7, 1), (7.5, 1.25 * 7.5**-0.118), (90, 1.25 * 90**-0.118)])
def test_aci_209_creep_falls_with_a_loading_age_beyond_7_days(loaded, factor):
    assert creep("ACI 209", loaded + 365, loaded) == pytest.approx(aci_creep(365, loading=factor))


@pytest.mark.parametrize(("humidity", "factor"), [(20, 1), (39, 1), (41, 0.9953), (70, 0.801), (100, 0.6)])
def test_aci_209_creep_falls_with_a_humidity_above_40_per_cent(humidity, factor):
    assert creep("ACI 209", 37, 7, humidity=humidity) == pytest.approx(aci_creep(30, humidity=factor))


@pytest.mark.parametrize("ratio", [25, 38, 250])
def test_aci_209_creep_falls_with_size(ratio):
    assert creep("ACI 209", 37, 7, size=2 * ratio) == pytest.approx(aci_creep(30, volume_to_surface=ratio))


def aci_shrinkage(curing=1, humidity=1.4 - 0.0102 * 50, volume_to_surface=100):
    return 780e-6 * curing * humidity * 1.2 * exp(-0.00472 * volume_to_surface)


@pytest.mark.parametrize(
    ("cured", "factor"),
    [(1, 1.2), (2, 1.15), (3, 1.1), (5, 1.05), (7, 1), (14, 0.93), (21, 0.895), (28, 0.86), (90, 0.75), (120, 0.75)],
)
def test_aci_209_shrinkage_falls_with_moist_curing(cured, factor):
    assert shrinkage("ACI 209", cured + 65, cured=cured) == pytest.approx(aci_shrinkage(curing=factor) * 65 / 100)


@pytest.mark.parametrize(("humidity", "factor"), [(40, 0.992), (41, 0.9818), (79, 0.5942), (81, 0.57), (90, 0.3)])
def test_aci_209_shrinkage_has_two_lines_for_humidity(humidity, factor):
    assert shrinkage("ACI 209", ULTIMATE, humidity=humidity) == pytest.approx(aci_shrinkage(humidity=factor))


def test_aci_209_shrinkage_grows_no_more_below_40_per_cent_humidity():
    assert shrinkage("ACI 209", 100, humidity=30) == shrinkage("ACI 209", 100, humidity=40)


@pytest.mark.parametrize(("ratio", "expected"), [(350, aci_shrinkage(volume_to_surface=350)), (360, 0.2 * 780e-6)])
def test_aci_209_shrinkage_factors_multiply_to_at_least_a_fifth(ratio, expected):
    assert shrinkage("ACI 209", ULTIMATE, size=2 * ratio) == pytest.approx(expected)


# GL2000


def gl_creep(age, loaded, cured=7, humidity=50, volume_to_surface=100):
    days, dried, slowness = age - loaded, max(loaded - cured, 0), 0.12 * volume_to_surface**2
    basic = 2 * days**0.3 / (days**0.3 + 14) + sqrt(7 / loaded) * sqrt(days / (days + 7))
    drying = 2.5 * (1 - 1.086 * (humidity / 100) ** 2) * sqrt(days / (days + slowness))
    return sqrt(1 - sqrt(dried / (dried + slowness))) * (basic + max(drying, 0))


@pytest.mark.parametrize("loaded", [3, 7, 14, 180])
@pytest.mark.parametrize(("humidity", "ratio"), [(20, 40), (70, 100), (95, 100), (97, 100)])
def test_gl2000_creep_by_loading_age_humidity_and_size(loaded, humidity, ratio):
    """Drying before loading reduces creep. There is no drying creep above 96% humidity."""
    expected = gl_creep(365, loaded, humidity=humidity, volume_to_surface=ratio)
    assert creep("GL2000", 365, loaded, humidity=humidity, size=2 * ratio) == pytest.approx(expected)


@pytest.mark.parametrize(("cement", "k"), [("S", 0.75), ("N", 1), ("R", 1.15)])
@pytest.mark.parametrize(("fcm", "humidity"), [(32.5, 70), (60, 20), (20, 95)])
def test_gl2000_shrinkage_by_cement_strength_and_humidity(cement, k, fcm, humidity):
    """Classes S, N and R stand for ASTM types II, I and III."""
    expected = 900e-6 * k * sqrt(30 / fcm) * (1 - 1.18 * (humidity / 100) ** 4) * sqrt(358 / (358 + 1200))
    assert shrinkage("GL2000", 365, fcm=fcm, humidity=humidity, cement=cement) == pytest.approx(expected)


@pytest.mark.parametrize("humidity", [96, 100])
def test_gl2000_swelling_is_not_counted(humidity):
    assert shrinkage("GL2000", 365, humidity=humidity) == 0


# Mean properties, at 28 days and at other ages


def concrete(name="EN 1992", cement="N"):
    return ageing.AgeingConcrete(model(name, cement=cement), cement, np.array([30_000.0]), np.array([3.0]))


@pytest.mark.parametrize("cement", "SNR")
@pytest.mark.parametrize("age", [3, 27, 28, 29, 365])
def test_modulus_and_tensile_strength_grow_with_age(cement, age):
    """EN 1992-1-1 Eq. 3.2, 3.4 and 3.5."""
    gain = float(ec2.beta_cc(age, ec2.s_time_development(cement)))
    aged, days = concrete(cement=cement), np.array([float(age)])
    assert aged.modulus(days)[0] == pytest.approx(float(ec2.Ecm_time(38, 38 * gain, 30_000)))
    assert aged.tensile_strength(days)[0] == pytest.approx(3 * gain ** (1 if age < 28 else 2 / 3))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("EN 1992", annex_b(372, 7) * exp(-0.25) ** 0.3),
        ("GL2000", gl_creep(372, 7) * exp(-0.25) ** 0.3),
        ("ACI 209", aci_creep(365)),
    ],
)
def test_creep_is_a_multiple_of_the_strain_at_loading(name, expected):
    """EN 1992-1-1 and GL2000 refer creep to the modulus at 28 days, and ACI 209R-92 to the modulus at loading."""
    assert concrete(name).creep(np.array([372.0]), np.array([7.0]))[0] == pytest.approx(expected)


def test_shrinkage_is_the_models_unless_it_is_scaled():
    assert concrete("ACI 209").shrinkage(np.array([42.0]))[0] == pytest.approx(aci_shrinkage() / 2)


def test_the_users_creep_and_shrinkage_scale_the_model():
    figures = estimate(creep=2.5, shrinkage=5e-4)
    assert (figures.creep, figures.shrinkage) == pytest.approx((2.5, 5e-4))


@pytest.mark.parametrize(
    ("keys", "modulus", "tensile"),
    [
        ({}, ec2.Ecm(38), ec2.fctm(30)),
        ({"h": "590 mm"}, ec2.Ecm(38), 1.01 * ec2.fctm(30)),
        ({"h": "400 mm"}, ec2.Ecm(38), 1.2 * ec2.fctm(30)),
        ({"h": "610 mm"}, ec2.Ecm(38), ec2.fctm(30)),
        ({"fcm": "70 MPa"}, ec2.Ecm(70), ec2.fctm(62)),
        ({"fcm": "12.5 MPa"}, ec2.Ecm(12.5), ec2.fctm(4.5)),
        ({"fcm": "11.4 MPa"}, ec2.Ecm(11.4), ec2.fctm(11.4 / 3)),
        ({"code": "EC2", "density": "1760 kg/m3"}, 0.8**2 * ec2.Ecm(38), 0.88 * ec2.fctm(30)),
    ],
)
def test_the_estimate_takes_the_mean_modulus_and_flexural_tensile_strength(keys, modulus, tensile):
    """EN 1992-1-1 Table 3.1 and Eq. 3.23. Soffit's own floor on fck is a third of fcm."""
    keys = keys | {"shrinkage": 0}
    given = estimate(**keys, Ec=f"{float(modulus)} MPa", fr=f"{float(tensile)} MPa")
    assert estimate(**keys).immediate == pytest.approx(given.immediate)


@pytest.mark.parametrize(
    ("share", "factor"), [(0.2, 1), (0.44, 1), (0.46, exp(0.015)), (0.59, exp(0.21)), (0.61, exp(0.225))]
)
def test_creep_is_non_linear_from_045_to_06_of_the_strength(share, factor):
    """EN 1992-1-1 Eq. 3.7."""
    assert ageing.overstress(np.array([40 * share]), np.array([40.0]))[0] == pytest.approx(factor)


@pytest.mark.parametrize(("share", "beyond"), [(0.59, False), (0.61, True)])
def test_a_sustained_stress_above_06_of_the_strength_is_warned_of(share, beyond):
    kd = cracked(200 / 30, AS, D)[0]
    stress = 2 * 180e6 / (300 * kd * (D - kd / 3))
    checked = soffit.check(member(dead="40 kN/m", live=0, Ec="30 GPa", fcm=f"{stress / share} MPa"))
    assert warned(checked, "over 0.6") == beyond
