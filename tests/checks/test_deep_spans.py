"""A short span of an ordinary member is held only if its shear can crack its web: 0.17 λ √f′c bw d."""

import math

import pytest
from helpers import CODES, ids, result, warned

OVERHANG = {"span": ["6 m", "0.5 m"], "supports": ["pin", "pin", "free"], "top": "4Ø25", "stirrups": "Ø10@150"}
OVERHANG |= {"dead": "8 kN/m", "live": "6 kN/m", "limit": "floor"}
CRACKING = 0.17 * math.sqrt(30) * 300 * 537.5 / 1000


def with_tip_load(force, **keys):
    return result(**OVERHANG | keys, **{"spans.2.loads.point": [{"at": "0.5 m", "dead": f"{force} kN"}]})


@pytest.mark.parametrize("code", CODES)
def test_a_short_overhang_gets_only_a_warning(code):
    checked = result(**OVERHANG, code=code)
    assert "deep_beam" not in ids(checked)
    assert warned(checked, "Span 2: The span is 600 mm deep over 0.5 m")


def test_a_corridor_span_passes():
    keys = {"span": ["6 m", "2 m", "6 m"], "supports": "continuous", "strength.governs": True}
    assert result(**OVERHANG | keys).status == "pass"


@pytest.mark.parametrize(("factor", "status"), [(0.999, "pass"), (1.001, "incomplete")])
def test_a_heavy_load_holds_it(factor, status):
    assert with_tip_load(factor * CRACKING - 14 * 0.5).status == status


def test_lightweight_concrete_and_a_heavy_stage_count():
    light = {"density": "1750 kg/m3", "lightweight": "all-lightweight"}
    assert "deep_beam" in ids(with_tip_load(0.8 * CRACKING - 7, **light))
    stages = [{"at": "28 days"}, {"at": "1 year", "load": "10 kN/m", "passing": True}]
    assert "deep_beam" in ids(with_tip_load(CRACKING - 7 - 4, stages=stages))


def test_a_member_whose_spans_are_all_deep_is_held():
    assert result(**OVERHANG | {"span": ["2 m", "0.5 m"]}).status == "incomplete"


def test_wind_counts():
    assert "deep_beam" in ids(with_tip_load(CRACKING - 7 - 4, wind="10 kN/m"))
