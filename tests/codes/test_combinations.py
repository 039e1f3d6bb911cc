"""Each code's factored load combinations, against the same combinations written out by hand."""

import pytest
from helpers import check, result

# Line loads in kN/m. On the simple span of 6 m, each kN/m gives 4.5 kNm.
D, L, LR, S, R, W, E = 15, 20, 3, 7, 2, 11, 13
ROOF = {"roof_live": LR, "snow": S, "rain": R}
EVERY_LOAD = ROOF | {"wind": W, "earthquake": E}


def typed(loads):
    return {name: f"{load} kN/m" for name, load in loads.items()}


def listed(name, loads, **keys):
    """The factored line load of each combination in the named set, in rising order."""
    combinations = result(**typed(loads), **keys).spans[0].factored
    return sorted(each.moments["mid"] / 4.5 for each in combinations if each.set == name)


def same_as(*loads):
    return pytest.approx(sorted(loads), rel=1e-6)


@pytest.mark.parametrize(("live", "f1"), [(L, 1), (L, 0.5), (1, 1)])
@pytest.mark.parametrize("code", ["ACI 318-11", "ACI 318-14", "ACI 318-19"])
def test_aci_with_wind_at_strength_level(code, live, f1):
    """Table 5.3.1."""
    assert listed(code, EVERY_LOAD | {"live": live}, code=code, f1=f1) == same_as(
        1.4 * D,
        1.2 * D + 1.6 * live + 0.5 * S,
        1.2 * D + 1.6 * S + max(f1 * live, 0.5 * W),
        1.2 * D + W + f1 * live + 0.5 * S,
        1.2 * D + E + f1 * live + 0.2 * S,
        0.9 * D + W,
        0.9 * D + E,
    )


def with_service_wind(live, f1, wind):
    return same_as(
        1.4 * D,
        1.2 * D + 1.6 * live + 0.5 * S,
        1.2 * D + 1.6 * S + max(f1 * live, 0.8 * wind),
        1.2 * D + 1.6 * wind + f1 * live + 0.5 * S,
        1.2 * D + E + f1 * live + 0.2 * S,
        0.9 * D + max(1.6 * wind, E),
    )


@pytest.mark.parametrize(("live", "f1", "wind"), [(L, 1, W), (L, 0.5, 4), (1, 1, W)])
def test_aci_318_08_with_wind_at_service_level(live, f1, wind):
    """9.2.1."""
    loads = EVERY_LOAD | {"live": live, "wind": wind}
    assert listed("ACI 318-08", loads, code="ACI 318-08", f1=f1) == with_service_wind(live, f1, wind)


def test_the_older_aci_set_is_listed_and_not_checked():
    loads = EVERY_LOAD | {"wind": 40}
    assert listed("ACI, older", loads) == with_service_wind(L, 0.5, 40)
    assert check("flexure", **typed(loads)).value == pytest.approx(4.5 * (1.2 * D + 40 + L + 0.5 * S))


@pytest.mark.parametrize(("live", "f1"), [(L, 0.5), (1, 1)])
def test_nscp_has_no_snow(live, f1):
    """203.3.1."""
    assert listed("NSCP 2015", EVERY_LOAD | {"live": live}, code="NSCP 2015", f1=f1) == same_as(
        1.4 * D,
        1.2 * D + 1.6 * live + 0.5 * LR,
        1.2 * D + 1.6 * LR + max(f1 * live, 0.5 * W),
        1.2 * D + W + f1 * live + 0.5 * LR,
        1.2 * D + E + f1 * live,
        0.9 * D + W,
        0.9 * D + E,
    )


@pytest.mark.parametrize("f1", [1, 0.5])
def test_kds_under_gravity(f1):
    """KDS 14 20 10, Eq. 4.2-1 to 4.2-3."""
    loads = listed("KDS 14 20 10", ROOF, code="KDS", f1=f1)
    for expected in (1.4 * D, 1.2 * D + 1.6 * L + 0.5 * S, 1.2 * D + 1.6 * S + f1 * L):
        assert pytest.approx(expected) in loads


@pytest.mark.parametrize("largest", list(ROOF))
@pytest.mark.parametrize("code", ["ACI 318-19", "KDS"])
def test_only_the_largest_roof_load_acts(code, largest):
    load = 1.2 * D + 1.6 * 50 + L
    assert check("flexure", code=code, **typed(ROOF | {largest: 50})).value == pytest.approx(4.5 * load)


@pytest.mark.parametrize(("code", "factor"), [("ACI 318-08", 1.6), ("ACI 318-11", 1), ("NSCP 2015", 1)])
def test_uplift_acts_against_09_of_the_dead_load_and_no_live_load(code, factor):
    hogging = check("flexure", "mid top", code=code, top="2Ø20", wind="-30 kN/m")
    assert hogging.value == pytest.approx(4.5 * (factor * 30 - 0.9 * D))


@pytest.mark.parametrize("roof", ["snow", "rain"])
@pytest.mark.parametrize(("code", "companion"), [("CSA A23.3-04", 0.5), ("CSA A23.3-14", 1), ("CSA A23.3-19", 1)])
def test_nbcc(code, companion, roof):
    """Table 4.1.3.2.-A."""
    assert listed("NBCC", {roof: S}, code=code) == same_as(
        1.4 * D,
        1.25 * D + 1.5 * L + companion * S,
        1.25 * D + 1.5 * S + companion * L,
        0.9 * D + 1.5 * L + companion * S,
        0.9 * D + 1.5 * S + companion * L,
    )


def test_nbcc_takes_roof_live_load_as_live_load():
    flexure = check("flexure", code="CSA A23.3-19", **typed({"roof_live": LR}))
    assert flexure.value == pytest.approx(4.5 * (1.25 * D + 1.5 * (L + LR)))


@pytest.mark.parametrize(
    ("keys", "gamma_G", "gamma_Q", "psi_0"),
    [({}, 1.35, 1.5, 0.7), ({"eurocode.gamma_G": 1.2, "eurocode.gamma_Q": 1.6, "eurocode.psi0": 1}, 1.2, 1.6, 1)],
)
def test_en_1990_eq_6_10(keys, gamma_G, gamma_Q, psi_0):
    assert listed("EN 1990", ROOF, code="EC2", **keys) == same_as(
        gamma_G * D + gamma_Q * (L + psi_0 * S),
        gamma_G * D + gamma_Q * (S + psi_0 * L),
        D + gamma_Q * (L + psi_0 * S),
        D + gamma_Q * (S + psi_0 * L),
    )


@pytest.mark.parametrize(("keys", "xi"), [({}, 0.85), ({"eurocode.annex": "UK"}, 0.925), ({"eurocode.xi": 0.89}, 0.89)])
def test_en_1990_eq_6_10a_and_b(keys, xi):
    assert listed("EN 1990", ROOF, code="EC2", **keys, **{"eurocode.combination": "6.10a/b"}) == same_as(
        1.35 * D + 1.05 * (L + S),
        xi * 1.35 * D + 1.5 * L + 1.05 * S,
        xi * 1.35 * D + 1.5 * S + 1.05 * L,
        D + 1.5 * L + 1.05 * S,
        D + 1.5 * S + 1.05 * L,
    )


@pytest.mark.parametrize(
    ("keys", "written"),
    [
        ({}, "1.2D + 1.6L + 0.5(Lr or S or R)"),
        ({}, "1.2D + 1.6(Lr or S or R) + (f1 L or 0.5W)"),
        ({"code": "EC2", "eurocode.combination": "6.10a/b"}, "1.1475D + 1.5L + 1.05(Lr or S or R)"),
        ({"code": "EC2", "eurocode.gamma_G": 1.31, "eurocode.psi0": 0.61}, "1.31D + 1.5L + 0.915(Lr or S or R)"),
    ],
)
def test_a_combination_is_written_as_its_code_writes_it(keys, written):
    assert written in {each.combination for each in result(**keys).spans[0].factored}
