"""Flexure and shear by EN 1992-1-1:2004, against structuralcodes and hand formulas."""

from math import atan, degrees, pi, sqrt

import pytest
from codes.strength_cases import EITHER_SIDE, Case, close, elastic, slab, yielded
from structuralcodes.codes import ec2_2004 as ec2

EC2 = "EC2"
UK = {"eurocode.annex": "UK"}
Z = 0.9 * 540
FYD = 400 / 1.15
# ν fcd for C30.
STRUT = 0.6 * (1 - 30 / 250) * 20


def VRd_c(fck=30, d=540, area=1500, b=300, gamma_c=1.5):
    return ec2.VRdc(fck, d, area, b, NEd=0, Ac=b * d, fcd=fck / gamma_c, gamma_c=gamma_c)


def VRd_s(av, cot, fywk=400, gamma_s=1.15):
    return ec2.VRds(av, 1, Z, degrees(atan(1 / cot)), fywk, gamma_s=gamma_s)


def VRd_max(cot, fck=30, fcd=20):
    return ec2.VRdmax(300, Z, fck, degrees(atan(1 / cot)), NEd=0, Ac=300 * 600, fcd=fcd)


def balanced_at(cot):
    """The Asw/s at which VRd,s equals VRd,max at this strut angle."""
    return 300 * STRUT / (FYD * (1 + cot**2))


@pytest.mark.parametrize(
    ("fck", "eta", "lam"), [(30, 1, 0.8), (50, 1, 0.8), (52, 0.99, 0.795), (70, 0.9, 0.75), (90, 0.8, 0.7)]
)
def test_the_stress_block(fck, eta, lam):
    """3.1.7(3)."""
    x, MRd = yielded(1500 * FYD, eta * fck / 1.5, lam)
    beam = Case(EC2, fc=fck)
    assert (beam["flexure"].limit, beam["ductility"].value) == close((MRd, x / 540))


def test_bars_that_do_not_yield_keep_their_full_modulus():
    x, MRd = elastic(7000 * 200_000, 0.0035, 20, 0.8)
    beam = Case(EC2, As=7000)
    assert (beam["flexure"].limit, beam["ductility"].value) == close((MRd, x / 540))


@pytest.mark.parametrize(
    ("keys", "fcd", "fyd"),
    [
        (UK, 17, FYD),
        ({"eurocode.alpha_cc": 0.9}, 18, FYD),
        (UK | {"eurocode.alpha_cc": 0.9}, 18, FYD),
        ({"eurocode.gamma_c": 1.2, "eurocode.gamma_s": 1.0}, 25, 400),
    ],
)
def test_national_factors_in_bending(keys, fcd, fyd):
    assert Case(EC2, **keys)["flexure"].limit == close(yielded(1500 * fyd, fcd, 0.8)[1])


@pytest.mark.parametrize(("fck", "k1"), [(30, 0.44), (50, 0.44), (50.1, 0.54), (70, 0.54), (90, 0.54)])
def test_the_limit_on_x_over_d(fck, k1):
    """5.5(4) with δ = 1, which gives 0.448 up to C50."""
    k2 = 1.25 * (0.6 + 0.0014 / ec2.eps_cu3(fck))
    assert Case(EC2, fc=fck)["ductility"].limit == close((1 - k1) / k2)


@pytest.mark.parametrize(
    ("keys", "verdict"), [({"fc": 90}, "pass"), ({"fc": 90.5}, "incomplete"), ({"density": "1900 kg/m3"}, "incomplete")]
)
def test_concrete_above_c90_or_lightweight_is_not_covered(keys, verdict):
    assert Case(EC2, av=1, **keys).result.strength == verdict


def test_the_stress_block_is_not_extrapolated_above_c90():
    assert Case(EC2, fc=95)["flexure"].limit == close(yielded(1500 * FYD, 0.8 * 95 / 1.5, 0.7)[1])


@pytest.mark.parametrize(
    ("fck", "ratio"), [(24, 0.0013), (25, 0.26 * ec2.fctm(25) / 500), (60, 0.26 * ec2.fctm(60) / 500)]
)
def test_minimum_steel(fck, ratio):
    """Eq. 9.1N, for beams and slabs alike."""
    assert Case(EC2, fc=fck, fy=500)["min_flexural_steel"].limit == close(ratio * 300 * 540)
    assert slab(EC2, fc=fck, fy=500, As=800, d=170)["min_flexural_steel"].limit == close(ratio * 1000 * 170)


def test_minimum_steel_takes_the_mean_width_of_the_tension_zone():
    """The centroid of this T is 243.75 mm below its top, so the flange and 93.75 mm of web are in tension."""
    beam = Case(EC2, supports="cantilever", bf=700, hf=150)
    bt = (700 * 150 + 300 * 93.75) / 243.75
    assert beam["min_flexural_steel"].limit == close(0.26 * ec2.fctm(30) / 400 * bt * 540)


def test_minimum_steel_is_never_waived():
    assert Case(EC2, As=250)["min_flexural_steel"].status == "fail"


@pytest.mark.parametrize(("area", "status"), [(7190, "pass"), (7210, "fail")])
def test_maximum_steel_is_4_percent_of_the_section(area, status):
    """9.2.1.1(3)."""
    maximum = Case(EC2, As=area)["max_flexural_steel"]
    assert (maximum.limit, maximum.status) == (close(7200), status)


@pytest.mark.parametrize(("h", "at_peak", "elsewhere"), [(124, 248, 372), (133, 250, 399), (134, 250, 400)])
def test_the_spacing_of_a_slabs_bars(h, at_peak, elsewhere):
    """9.3.1.1(3)."""
    strip = slab(EC2, h, extra=[{"face": "bottom", "bars": "Ø12@150", "start": "0.3 m", "end": "1 m"}])
    assert strip["slab_bar_spacing", "mid"].limit == close(at_peak)
    assert strip["slab_bar_spacing", "bottom at 0.3 m"].limit == close(elsewhere)


@pytest.mark.parametrize(
    ("fck", "d", "ratio", "gamma_c"),
    [
        (30, 195, 0.01, 1.5),
        (30, 205, 0.01, 1.5),
        (30, 540, 0.0195, 1.5),
        (30, 540, 0.0205, 1.5),
        (30, 540, 0.0026, 1.5),
        (30, 540, 0.0029, 1.5),
        (60, 540, 0.01, 1.2),
    ],
)
def test_the_resistance_without_links(fck, d, ratio, gamma_c):
    """6.2.2(1), on each side of k = 2, of ρl = 0.02 and of vmin."""
    strip = slab(EC2, h=d + 40, d=d, fc=fck, As=ratio * 1000 * d, **{"eurocode.gamma_c": gamma_c})
    assert strip["shear"].limit == close(VRd_c(fck, d, ratio * 1000 * d, 1000, gamma_c))


@pytest.mark.parametrize(
    ("balance", "cot"), [(3.5, 2.5), (2.52, 2.5), (2.48, 2.48), (1.5, 1.5), (1.02, 1.02), (0.98, 1), (0.7, 1)]
)
def test_the_struts_take_the_best_angle(balance, cot):
    """6.2.3: links and struts are equally strong if cot θ from 1 to 2.5 allows it. VRd,c is not added."""
    av = balanced_at(balance)
    beam = Case(EC2, av=av, Vu=200e3)
    assert beam["shear"].limit == close(min(VRd_s(av, cot), VRd_max(cot)))
    assert beam["shear_at_face"].limit == close(VRd_max(cot))


def test_the_best_angle_uses_the_links_at_d_and_the_struts_at_the_face_equally():
    share = (3000 - 540) / 3000
    av = share * balanced_at(2)
    beam = Case(EC2, av=av, point=None, dead="100 kN/m")
    assert (beam["shear"].value, beam["shear_at_face"].value) == pytest.approx((share * 405e3, 405e3), rel=1e-5)
    assert (beam["shear"].limit, beam["shear_at_face"].limit) == pytest.approx((VRd_s(av, 2), VRd_max(2)), rel=1e-5)


def test_the_best_angle_where_the_shear_is_less_at_the_face():
    """These given shears grow away from the support, so the struts at d govern."""
    moments = {"at": ["0 m", "3 m", "3 m", "6 m"], "dead": ["0 kNm", "450 kNm", "450 kNm", "0 kNm"]}
    moments["dead_shear"] = ["100 kN", "200 kN", "-200 kN", "-100 kN"]
    beam = Case(EC2, av=balanced_at(2), point=None, moments=moments)
    assert beam["shear"].value > beam["shear_at_face"].value
    assert beam["shear"].limit == close(VRd_max(2))


def test_the_best_angle_under_next_to_no_shear():
    assert Case(EC2, av=balanced_at(2), Vu=0.1)["shear"].limit == close(VRd_max(2))


@pytest.mark.parametrize(
    ("keys", "resistance"),
    [
        ({"eurocode.cot_theta": 2}, VRd_s(0.8, 2)),
        ({"fyt": 250}, VRd_s(0.8, 2.5, fywk=250)),
        ({"eurocode.gamma_s": 1.0}, VRd_s(0.8, 2.5, gamma_s=1.0)),
    ],
)
def test_the_links_take_the_users_values(keys, resistance):
    assert Case(EC2, av=0.8, **keys)["shear"].limit == close(resistance)


@pytest.mark.parametrize(("keys", "fck", "fcd"), [({}, 60, 40), (UK, 30, 20), ({"eurocode.alpha_cc": 0.85}, 30, 17)])
def test_the_strength_of_the_struts(keys, fck, fcd):
    """Eq. 6.9. The UK annex takes αcc = 1 in shear."""
    assert Case(EC2, fc=fck, av=9, **keys)["shear"].limit == close(VRd_max(1, fck, fcd))


def test_light_links_do_not_lower_the_resistance():
    assert Case(EC2, av=0.15)["shear"].limit == close(VRd_c())


def test_light_links_still_set_the_angle_at_the_face():
    assert Case(EC2, av=0.15, Vu=200e3)["shear_at_face"].limit == close(VRd_max(2.5))


@pytest.mark.parametrize(("factor", "is_needed"), EITHER_SIDE)
def test_a_rib_needs_links_only_above_vrd_c(factor, is_needed):
    """6.2.1(4). Up to VRd,c, the limit at the face is 0.5 bw d ν fcd (6.2.2(6))."""
    rib = Case(EC2, member="ribbed slab", bf=900, hf=100, Vu=factor * VRd_c())
    assert rib.asks_for_stirrups == is_needed
    assert rib["shear_at_face"].limit == close(VRd_max(1) if is_needed else ec2.VEdmax_unreinf(300, 540, 30, 20))


@pytest.mark.parametrize(("factor", "status"), [(0.999, "not checked"), (1.001, "fail")])
def test_a_web_that_no_links_could_save_fails(factor, status):
    assert Case(EC2, Vu=factor * VRd_max(1))["shear"].status == status


@pytest.mark.parametrize(("fck", "fywk"), [(25, 500), (49, 250)])
def test_minimum_links(fck, fywk):
    """9.2.2(5)."""
    assert Case(EC2, fc=fck, fyt=fywk, av=1)["min_stirrups"].limit == close(0.08 * sqrt(fck) * 300 / fywk)


def test_a_beam_needs_the_minimum_links_however_low_its_shear():
    """The minimum is 0.16 mm²/mm, which two legs of 6 mm give at 353 mm."""
    assert Case(EC2, b=200, fc=25, fy=500, stirrup="6 mm").proposed_spacing == 350


@pytest.mark.parametrize(("d", "along", "across"), [(790, 592.5, 592.5), (810, 607.5, 600)])
def test_the_spacing_of_links(d, along, across):
    """9.2.2(6) and (8)."""
    beam = Case(EC2, h=880, d=d, av=1)
    assert (beam["stirrup_spacing"].limit, beam["leg_spacing"].limit) == close((along, across))


@pytest.mark.parametrize(("factor", "spacing"), [(0.999, 150), (1.001, 125)])
def test_proposed_links_take_the_flattest_struts(factor, spacing):
    assert Case(EC2, Vu=factor * VRd_s(50 * pi / 150, 2.5)).proposed_spacing == spacing


@pytest.mark.parametrize(("factor", "spacing"), [(0.999, 75), (1.001, 100)])
@pytest.mark.parametrize("cot", [1.2, 2])
def test_proposed_links_take_steeper_struts_where_the_web_needs_them(cot, factor, spacing):
    """The bar is sized so that two legs at 100 mm are just too little, or just enough."""
    diameter = sqrt(factor * balanced_at(cot) * 100 * 2 / pi)
    assert Case(EC2, Vu=VRd_max(cot), stirrup=f"{diameter} mm").proposed_spacing == spacing
