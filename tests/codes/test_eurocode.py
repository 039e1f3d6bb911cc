"""Eurocode 2 against structuralcodes, hand formulas, and an integration written here."""

from math import sqrt

import numpy as np
import pytest
from helpers import AS, D, check, cracked, found, result, span, steel_stress, warned
from structuralcodes.codes import ec2_2004 as ec2

from soffit.codes import ageing

EURO = {"code": "EN 1992-1-1:2004", "fy": "500 MPa"}
ECM, FCTM = float(ec2.Ecm(38)), float(ec2.fctm(30))


@pytest.mark.parametrize(("b", "bars"), [(300, 4), (300, 2), (700, 2)])
def test_crack_width(b, bars):
    n, area = 200_000 / ECM, AS * bars / 4
    kd, fs = cracked(n, area, D, b)[0], steel_stress(90e6, n, area, D, b)
    ratio = area / (b * ec2.hc_eff(600, D, kd))
    spacing = ec2.sr_max_close(50, 25, ratio, 0.8, 0.5) if b == 300 else ec2.sr_max_far(600, kd)
    expected = ec2.wk(spacing, ec2.eps_sm_eps_cm(fs, n, ratio, 0.4, FCTM, 200_000))
    assert check("crack_width", **EURO, b=f"{b} mm", bottom=f"{bars}Ø25").value == pytest.approx(expected)


@pytest.mark.parametrize("exposure", ["X0", "XC1", "XC2", "XC3", "XC4", "XD1", "XD2", "XS1", "XS2", "XS3"])
def test_allowed_width(exposure):
    assert check("crack_width", **EURO, exposure=exposure).limit == ec2.w_max(exposure, "qp")


@pytest.mark.parametrize("h", [250, 600, 900])
def test_minimum_steel(h):
    expected = ec2.As_min(150 * h, 500, FCTM, ec2.k(h), 0.4)
    assert check("min_steel", **EURO, h=f"{h} mm").limit == pytest.approx(expected)


def test_minimum_steel_counts_a_bottom_flange():
    centroid = (180_000 * 300 + 30_000 * 50) / 210_000
    web = ec2.As_min(300 * centroid, 500, FCTM, ec2.k(600), 0.4)
    flange = 0.9 * (1 - 50 / centroid) * FCTM * 30_000 / 500
    assert check("min_steel", **EURO, shape="inverted T", bf="600 mm", hf="100 mm").limit == pytest.approx(web + flange)


def test_stress_limits_and_national_values():
    checked = result(**EURO)
    limits = [found(checked, f"stress_{name}") for name in ("concrete", "concrete_sustained", "steel")]
    assert [(c.limit, c.status) for c in limits] == [(18, "advisory"), (13.5, "advisory"), (400, "pass")]
    own = result(**EURO, exposure="XD1", eurocode={"k1": 0.3, "k3": 0.7, "w_max": "0.2 mm"})
    assert (found(own, "stress_concrete").limit, found(own, "stress_concrete").status) == (9, "fail")
    assert (found(own, "stress_steel").limit, found(own, "crack_width").limit) == (350, 0.2)


@pytest.mark.parametrize(
    ("ratio", "keys", "limit"),
    [
        (0.005, {}, 20.5),
        (0.015, {}, 14.0),
        (0.015, {"supports": "one end continuous"}, 18.2),
        (0.015, {"supports": "both ends continuous"}, 21.0),
        (0.015, {"fy": "400 MPa"}, 17.5),
        (0.022, {"bf": "1 m", "hf": "100 mm"}, 11.2),
        (0.015, {"span": "8.75 m"}, 11.2),
        (0.015, {"top": {"area": "750 mm2", "dc": "50 mm"}}, 15.5 + sqrt(30 * 0.005 / 0.005477) / 12),
    ],
)
def test_span_over_depth(ratio, keys, limit):
    """Table 7.4N rounds the first four to 20, 14, 18 and 20."""
    bars = {"area": f"{ratio * 150_000} mm2", "d": "500 mm"}
    assert check("span_depth", **EURO | keys, bottom=bars, support_top=bars).limit == pytest.approx(limit, rel=2e-3)


def creep(fcm, humidity, size, loaded, age, cement="N"):
    start = ec2.t0_adj(loaded, ec2.alpha_cement(cement))
    humid = ec2.phi_RH(size, fcm, humidity, ec2.alpha_1(fcm), ec2.alpha_2(fcm))
    slowness = ec2.beta_H(size, fcm, humidity, ec2.alpha_3(fcm))
    return float(ec2.phi_0(humid, ec2.beta_fcm(fcm), ec2.beta_t0(start)) * ec2.beta_c(loaded, age, slowness))


def shrinkage(fcm, humidity, size, age, cement="N"):
    basic = ec2.eps_cd_0(ec2.alpha_ds1(cement), ec2.alpha_ds2(cement), fcm, ec2.beta_RH(humidity))
    drying = ec2.eps_cd(ec2.beta_ds(age, 7, size), ec2.k_h(size), basic)
    return float(drying + ec2.eps_ca(ec2.beta_as(age), ec2.eps_ca_inf(fcm - 8)))


@pytest.mark.parametrize("cement", "SNR")
@pytest.mark.parametrize(("fcm", "humidity", "size"), [(28, 50, 90), (38, 80, 250), (68, 95, 600)])
def test_annex_b(fcm, humidity, size, cement):
    model = ageing.En1992(*np.array([[fcm], [humidity / 100], [size], [7.0]]), cement)
    age, loaded = np.array([1000.0]), np.array([10.0])
    assert model.creep(age, loaded)[0] == pytest.approx(creep(fcm, humidity, size, 10, 1000, cement))
    assert model.shrinkage(age)[0] == pytest.approx(shrinkage(fcm, humidity, size, 1000, cement))


def integrated(load, phi, strain, beta):
    modulus = ECM / (1 + phi)
    n, x = 200_000 / modulus, np.linspace(1e-6, 3000, 3001)
    centroid = (180_000 * 300 + (n - 1) * AS * D) / (180_000 + (n - 1) * AS)
    whole = 5.4e9 + 180_000 * (centroid - 300) ** 2 + (n - 1) * AS * (D - centroid) ** 2
    kd, open_ = cracked(n)
    moment = load * x * (6000 - x) / 2
    zeta = np.maximum(1 - beta * (FCTM * 18e6 / moment) ** 2, 0)
    states = [(moment / modulus + strain * n * AS * (D - y)) / i for y, i in ((centroid, whole), (kd, open_))]
    return np.trapezoid(((1 - zeta) * states[0] + zeta * states[1]) * x, x)


def test_deflection_by_7_4_3():
    checked, end = result(**EURO), 28 + 50 * 365.25
    figures = checked.spans[0].deflection
    dead, full = integrated(15, 0, 0, 1), integrated(35, 0, 0, 1)
    lasting = integrated(20, creep(38, 50, 200, 28, end), shrinkage(38, 50, 200, end), 0.5)
    assert (figures.dead, figures.immediate) == pytest.approx((dead, full), rel=1e-3)
    assert found(checked, "deflection_quasi_permanent").value == pytest.approx(lasting, rel=1e-3)
    assert figures.after_attachment == pytest.approx(lasting - dead, rel=1e-3)


def test_own_creep_shrinkage_and_camber():
    lasting = integrated(20, 2.5, 5e-4, 0.5)
    checked = check("deflection_quasi_permanent", **EURO, creep=2.5, shrinkage=5e-4, camber="4 mm")
    assert checked.value == pytest.approx(lasting - 4, rel=2e-3)


def test_creep_grows_above_045_fck():
    section = span(**EURO, dead="50 kN/m", live=0).sections["mid"]
    expected = integrated(50, 2 * np.exp(1.5 * (section.fc / 30 - 0.45)), 0, 0.5)
    checked = check("deflection_quasi_permanent", **EURO, dead="50 kN/m", live=0, creep=2, shrinkage=0)
    assert section.fc > 13.5
    assert checked.value == pytest.approx(expected, rel=1e-3)


def test_bars_far_up_the_web_are_not_in_the_effective_zone():
    keys = EURO | {"h": "900 mm", "span": "9 m", "bottom": ["3Ø20", {"bars": "4Ø20", "dc": "400 mm"}], "live": 0}
    checked, ratio = result(**keys), 942.48 / (300 * 150)
    strain = ec2.eps_sm_eps_cm(checked.spans[0].sections["mid"].fs, 200_000 / ECM, ratio, 0.4, FCTM, 200_000)
    assert found(checked, "crack_width").value == pytest.approx(
        ec2.sr_max_close(50, 20, ratio, 0.8, 0.5) * strain, 1e-5
    )


def basic_ratio(fck, rho, rho_0):
    return 11 + sqrt(fck) * (1.5 * rho_0 / rho + 3.2 * (rho_0 / rho - 1) ** 1.5)


def test_span_over_depth_of_the_concrete_centres_ribbed_slab():
    """Worked Examples to Eurocode 2, span BC: the steel required is 0.41% of the whole T.

    Its 37.1 comes of a ρ0 of 0.55%, which is that of 30 MPa, and a steel-stress factor of 1.5 in place of Eq. 7.17's.
    """
    factors = 1.5 * 0.8 * 7 / 9
    assert basic_ratio(35, 0.41, 0.55) * factors * 1.5 == pytest.approx(37.1, rel=0.01)
    keys = {"span": "9 m", "supports": "both ends continuous", "fc": "35 MPa", "b": "159 mm", "h": "300 mm"}
    keys |= {"bf": "900 mm", "hf": "100 mm", "bottom": {"area": "628 mm2", "d": "257 mm"}, "support_top": "2Ø25"}
    limit = check("span_depth", **EURO | keys, eurocode={"As_required": "471.3 mm2"}).limit
    assert limit == pytest.approx(basic_ratio(35, 0.41, sqrt(35) / 10) * factors * 628 / 471.3, rel=1e-3)


def test_span_over_depth_of_mosleys_ribbed_slab_is_on_the_safe_side_of_the_book():
    """Example 8.8 takes the steel over the flange's width, and has 33.2."""
    keys = {"span": "5 m", "supports": "one end continuous", "fc": "25 MPa", "b": "125 mm", "h": "200 mm"}
    keys |= {"bf": "400 mm", "hf": "60 mm", "bottom": {"area": "128 mm2", "d": "160 mm"}, "support_top": "1Ø16"}
    limit = check("span_depth", **EURO | keys).limit
    assert limit == pytest.approx(basic_ratio(25, 128 / 365, 0.5) * 1.3 * 0.8)
    assert limit < 33.2


@pytest.mark.parametrize(("age", "fck"), [(7, np.exp(-0.25) * 38 - 8), (90, 30)])
def test_creep_grows_with_the_stress_over_the_strength_at_loading(age, fck):
    keys = EURO | {"dead": "50 kN/m", "live": 0, "loaded_at": f"{age} days"}
    expected = integrated(50, 2 * np.exp(1.5 * (span(**keys).sections["mid"].fc / fck - 0.45)), 0, 0.5)
    assert check("deflection_quasi_permanent", **keys, creep=2, shrinkage=0).value == pytest.approx(expected, rel=1e-3)


def test_top_bars_spread_over_the_effective_width_at_the_support():
    keys = {"span": ["6 m", "6 m"], "supports": "continuous", "top": "4Ø25", "hf": "150 mm", "spacing": "4 m"}
    # l0 = 0.15 (6 + 6) = 1.8 m, and each side has 0.2 l0.
    assert warned(result(**EURO | keys), "spread top steel over 1020 mm")
