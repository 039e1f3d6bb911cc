"""Flexure and shear by KDS 14 20 20 and 14 20 22, against hand formulas."""

from math import sqrt

import pytest
from codes.strength_cases import ALL_LIGHTWEIGHT, EITHER_SIDE, LAMBDAS, Case, close, elastic, slab, yielded

KDS = "KDS 14 20 30"
ROOT = sqrt(30)
WEB = 300 * 540
VC = ROOT * WEB / 6


@pytest.mark.parametrize(
    ("fck", "crushing", "eta", "beta_1"),
    [
        (30, 0.0033, 1.00, 0.80),
        (40, 0.0033, 1.00, 0.80),
        (45, 0.00325, 0.985, 0.80),
        (50, 0.0032, 0.97, 0.80),
        (60, 0.0031, 0.95, 0.76),
        (70, 0.0030, 0.91, 0.74),
        (80, 0.0029, 0.87, 0.72),
        (90, 0.0028, 0.84, 0.70),
    ],
)
def test_the_stress_block(fck, crushing, eta, beta_1):
    """14 20 20, Table 4.1-2."""
    c, Mn = yielded(1500 * 400, eta * 0.85 * fck, beta_1)
    beam = Case(KDS, fc=fck)
    assert beam["ductility"].value == close(crushing * (540 - c) / c)
    assert beam["flexure"].limit == close(0.85 * Mn)


@pytest.mark.parametrize(("fck", "verdict"), [(90, "pass"), (90.5, "incomplete")])
def test_the_stress_block_stops_at_90_mpa(fck, verdict):
    assert Case(KDS, fc=fck).result.strength == verdict


@pytest.mark.parametrize(("fy", "used"), [(590, 590), (610, 600)])
def test_fy_in_flexure_is_at_most_600_mpa(fy, used):
    """14 20 10, 4.2.4."""
    assert Case(KDS, fy=fy)["flexure"].limit == close(0.85 * yielded(1500 * used, 0.85 * 30, 0.8)[1])


def strained_to(strain, fy):
    """A beam whose bars yield and reach this strain, and its Mn."""
    force = 0.85 * 30 * 300 * 0.8 * 540 * 0.0033 / (0.0033 + strain)
    return Case(KDS, fy=fy, As=force / fy), yielded(force, 0.85 * 30, 0.8)[1]


@pytest.mark.parametrize(
    ("fy", "strain", "phi"),
    [
        (300, 0.001675, 0.66),
        (300, 0.004825, 0.84),
        (300, 0.0051, 0.85),
        (500, 0.0060625, 0.84),
        (500, 0.0063, 0.85),
    ],
)
def test_phi_rises_from_yield_to_tension_control(fy, strain, phi):
    """14 20 20, 4.1.2(4): tension control is at 0.005, or at 2.5 εty above 400 MPa."""
    beam, Mn = strained_to(strain, fy)
    assert beam["flexure"].limit == close(phi * Mn)


def test_phi_is_065_where_the_bars_do_not_yield():
    assert Case(KDS, As=6500)["flexure"].limit == close(0.65 * elastic(6500 * 200_000, 0.0033, 0.85 * 30, 0.8)[1])


@pytest.mark.parametrize(("factor", "is_enough"), EITHER_SIDE)
@pytest.mark.parametrize(("fy", "minimum"), [(390, 0.004), (410, 0.0041), (650, 0.006)])
def test_the_minimum_net_tensile_strain(fy, minimum, factor, is_enough):
    """14 20 20, 4.1.2(5): 0.004, or 2 εty above 400 MPa."""
    force = 0.85 * 30 * 300 * 0.8 * 540 * 0.0033 / (0.0033 + factor * minimum)
    ductility = Case(KDS, fy=fy, As=force / min(fy, 600))["ductility"]
    assert (ductility.limit, ductility.status) == (close(minimum), "pass" if is_enough else "fail")


@pytest.mark.parametrize(("concrete", "lam"), [LAMBDAS[0], LAMBDAS[2]])
def test_a_beam_must_resist_12_times_its_cracking_moment(concrete, lam):
    """14 20 20, 4.2.2(1)."""
    minimum = Case(KDS, **concrete)["min_flexural_steel"]
    assert minimum.value == close(0.85 * yielded(1500 * 400, 0.85 * 30, 0.8)[1])
    assert minimum.limit == close(1.2 * 0.63 * lam * ROOT * 300 * 600**2 / 6)


@pytest.mark.parametrize(("factor", "status"), [(0.999, "advisory"), (1.001, "fail")])
def test_minimum_steel_is_waived_with_a_third_to_spare(factor, status):
    """14 20 20, 4.2.2(2)."""
    Mu = factor * 0.75 * 0.85 * yielded(300 * 400, 0.85 * 30, 0.8)[1]
    assert Case(KDS, As=300, Vu=Mu / 3000)["min_flexural_steel"].status == status


@pytest.mark.parametrize(
    ("fy", "h", "area"),
    [
        (390, 200, 400),
        (410, 200, 400 * 400 / 410),
        (560, 200, 400 * 400 / 560),
        (580, 200, 280),
        (400, 890, 1780),
        (400, 910, 1800),
    ],
)
def test_minimum_steel_in_a_slab(fy, h, area):
    """14 20 50, 4.6.2: 0.002, less above 400 MPa but at least 0.0014, and no more than 1800 mm²/m."""
    assert slab(KDS, h, fy=fy)["min_flexural_steel"].limit == close(area)


@pytest.mark.parametrize(("h", "at_peak", "elsewhere"), [(149, 298, 447), (151, 300, 450)])
def test_the_spacing_of_a_slabs_bars(h, at_peak, elsewhere):
    """14 20 70, 4.1.1.3."""
    strip = slab(KDS, h, extra=[{"face": "bottom", "bars": "Ø12@150", "start": "0.3 m", "end": "1.2 m"}])
    assert strip["slab_bar_spacing", "mid"].limit == close(at_peak)
    assert strip["slab_bar_spacing", "bottom at 0.3 m"].limit == close(elsewhere)


@pytest.mark.parametrize(("concrete", "lam"), LAMBDAS)
@pytest.mark.parametrize("av", [0, 1])
def test_lambda_reduces_vc_and_not_vs(av, concrete, lam):
    """14 20 22, Eq. 4.2-1 and 4.3-3."""
    assert Case(KDS, av=av, **concrete)["shear"].limit == close(0.75 * (lam * VC + av * 400 * 540))


@pytest.mark.parametrize(("fck", "av", "root"), [(70, 0, sqrt(70)), (71, 0, 8.4), (81, 0.42, 8.4), (81, 0.43, 9)])
def test_root_fck_is_capped_without_the_minimum_stirrups(fck, av, root):
    """14 20 22, 4.1.1(4). At 81 MPa, the minimum is 0.422 mm²/mm."""
    assert Case(KDS, fc=fck, av=av)["shear"].limit == close(0.75 * (root * WEB / 6 + av * 400 * 540))


@pytest.mark.parametrize(("fyt", "used"), [(490, 490), (510, 500)])
def test_fyt_is_at_most_500_mpa(fyt, used):
    """14 20 22, 4.3.1(3)."""
    assert Case(KDS, fyt=fyt, av=1)["shear"].limit == close(0.75 * (VC + used * 540))


@pytest.mark.parametrize("factor", [0.999, 1.001])
@pytest.mark.parametrize("fck", [24, 50])
def test_vs_is_capped_by_the_struts(fck, factor):
    """14 20 22, 4.3.4(9)."""
    cap = 0.2 * (1 - fck / 250) * fck * WEB
    beam = Case(KDS, fc=fck, av=factor * cap / (400 * 540))
    assert beam["shear"].limit == close(0.75 * (sqrt(fck) * WEB / 6 + min(factor, 1) * cap))


@pytest.mark.parametrize(("fck", "stress"), [(31, 0.35), (32, 0.0625 * sqrt(32))])
def test_minimum_stirrups(fck, stress):
    """14 20 22, 4.3.3(3)."""
    assert Case(KDS, fc=fck, av=1)["min_stirrups"].limit == close(stress * 300 / 400)


@pytest.mark.parametrize(("factor", "is_needed"), EITHER_SIDE)
@pytest.mark.parametrize(
    ("keys", "share"),
    [
        ({"h": 250}, 1),
        ({"h": 251}, 0.5),
        ({"h": 750, "bf": 1500, "hf": 300}, 1),
        ({"h": 751, "bf": 1500, "hf": 300}, 0.5),
    ],
)
def test_the_shear_above_which_a_beam_needs_stirrups(keys, share, factor, is_needed):
    """14 20 22, 4.3.3(1): φVc/2, or φVc if it is shallow. Unlike ACI 318, a T-beam may be deeper than 600 mm."""
    d = 0.8 * keys["h"]
    assert Case(KDS, d=d, Vu=factor * share * 0.75 * ROOT * 300 * d / 6, **keys).asks_for_stirrups == is_needed


@pytest.mark.parametrize(("factor", "is_halved"), EITHER_SIDE)
@pytest.mark.parametrize(("concrete", "lam"), [({}, 1), (ALL_LIGHTWEIGHT, 0.75)])
@pytest.mark.parametrize(("d", "spacing"), [(1190, 595), (1210, 600)])
def test_stirrup_spacing_is_halved_under_high_shear(d, spacing, concrete, lam, factor, is_halved):
    """14 20 22, 4.3.2: halved where Vs exceeds λ √fck bw d/3."""
    Vu = 0.75 * (1 / 6 + factor / 3) * lam * ROOT * 300 * d
    beam = Case(KDS, h=1300, d=d, av=2, Vu=Vu, **concrete)
    assert beam["stirrup_spacing"].limit == close(spacing / 2 if is_halved else spacing)
    assert not beam.has("leg_spacing")


@pytest.mark.parametrize(
    ("code", "keys"), [(KDS, {"units": "US"}), ("KCI 2003", {"rules": "KDS 14 20 20"}), ("KCI 2007", {"rules": "KDS"})]
)
def test_the_same_rules_serve_us_units_and_kci(code, keys):
    beam = Case(code, av=1, **keys)
    assert beam["flexure"].limit == close(0.85 * yielded(1500 * 400, 0.85 * 30, 0.8)[1])
    assert beam["shear"].limit == close(0.75 * (VC + 400 * 540))
