"""The rules that apply under every code: traffic limits, and the average Ie."""

import pytest
from helpers import CODES, IG, branson, check, cracked, span

CANTILEVER = {"supports": "cantilever", "span": "3 m", "top": "4Ø25"}


@pytest.mark.parametrize("code", ["KDS 14 20 30", "ACI 318-19", "CSA A23.3-14", "EN 1992-1-1:2004"])
@pytest.mark.parametrize(
    ("use", "keys", "limit"),
    [
        ("traffic", {}, 6000 / 800),
        ("traffic", CANTILEVER, 3000 / 300),
        ("traffic with pedestrians", {}, 6000 / 1000),
        ("traffic with pedestrians", CANTILEVER, 3000 / 375),
    ],
)
def test_traffic_limits_on_live_load_deflection(code, use, keys, limit):
    """KDS 14 20 30 4.2.1(7)."""
    assert check("deflection_live", code=code, limit=use, **keys).limit == pytest.approx(limit)


@pytest.mark.parametrize("code", CODES)
def test_the_traffic_limit_names_its_clause_under_every_code(code):
    assert "4.2.1(7)" in check("deflection_live", code=code, limit="traffic").clause


@pytest.mark.parametrize(
    ("averaging", "supports", "moments", "weights"),
    [
        ("mean", "both ends continuous", (-170, 100, -145), (0.25, 0.5, 0.25)),
        ("mean", "one end continuous", (-170, 172.5, 0), (0.5, 0.5, 0)),
        ("weighted", "both ends continuous", (-170, 100, -145), (0.15, 0.7, 0.15)),
        ("weighted", "one end continuous", (-170, 172.5, 0), (0.15, 0.85, 0)),
    ],
)
def test_weights_of_the_ends_and_midspan_in_the_average_inertia(averaging, supports, moments, weights):
    """`mean` is ACI 318-14 24.2.3.6, and `weighted` is ACI 435R and CSA A23.3 9.8.2.4."""
    keys = {"support_top": "3Ø25", "support_bottom": [], "moments.total": [f"{each} kNm" for each in moments]}
    checked = span(**keys, supports=supports, averaging=averaging, dead="37.2 kN/m")
    at_end = cracked(area=3 * 490.87385)[1]
    inertias = [
        branson(checked.sections[name].Ma * 1e6, icr) if moment else IG
        for name, icr, moment in zip(("left", "mid", "right"), (at_end, None, at_end), moments, strict=True)
    ]
    assert checked.Ie == pytest.approx(sum(w * i for w, i in zip(weights, inertias, strict=True)))
