"""Mending."""

import pytest
from helpers import FAILING, MARGINAL, member, result

import soffit
from soffit.mending import KINDS
from soffit.reading.member.file import data_of


def areas(data):
    faces = [getattr(span.bars, name) for span in data.spans for name in ("bottom", "top", "left_top", "right_top")]
    return [sum(n * bar.area / (layer.spacing or 1) for layer in f.layers for n, bar in layer.bars) for f in faces]


@pytest.mark.parametrize("name", FAILING)
def test_proposals_pass_from_their_files_and_have_less_of_nothing(name):
    failing = member(**FAILING[name])
    remedies, before = soffit.fix(failing), data_of(failing)
    assert remedies.result.status == "fail"
    assert sorted([*remedies.cannot, *[each.kind for each in remedies.proposals]]) == sorted(KINDS)
    assert "depth" not in remedies.cannot
    masses = [each.added_concrete + each.added_steel for each in remedies.proposals]
    assert masses == sorted(masses)
    for proposal in remedies.proposals:
        mended = soffit.Member.from_toml(proposal.member.to_toml())
        assert soffit.check(mended).status == "pass"
        after = data_of(mended)
        assert all(new >= old for new, old in zip(areas(after), areas(before), strict=True))
        assert after.concrete.fc >= before.concrete.fc
        assert after.spans[0].section.h >= before.spans[0].section.h


def proposal(kind, **keys):
    return soffit.fix(member(**keys), kinds=[kind]).proposals[0]


def test_the_change_is_the_smallest():
    depth = next(h for h in range(625, 900, 25) if result(**MARGINAL, h=f"{h} mm").status == "pass")
    deeper = proposal("depth", **MARGINAL)
    assert dict(deeper.changes) == {"section.h": f"{depth} mm"}
    assert deeper.added_concrete == pytest.approx((depth - 600) * 0.3e-3 * 6 * 24_000 / 9.80665)


@pytest.mark.parametrize("name", ["dead load with self-weight", "moments"])
def test_added_weight_is_carried_where_the_user_gave_it(name):
    deeper = proposal("depth", **FAILING[name])
    extra = (data_of(deeper.member).spans[0].section.h - 600) * 0.3e-3 * 24 * 4.5
    moment = result(**FAILING[name]).spans[0].sections["mid"].Ma
    assert deeper.result.spans[0].sections["mid"].Ma == pytest.approx(moment + extra, rel=1e-4)


def test_smaller_bars_mend_cracking():
    keys = {"b": "600 mm", "bottom": "2Ø32", "limit": "floor", "steel_stress": "code"}
    remedies = soffit.fix(member(**keys))
    assert remedies.result.governing.id == "bar_spacing"
    assert "smaller bars" in [each.kind for each in remedies.proposals]
    assert '"Bar spacing" still fails' in remedies.cannot["concrete"]


def test_a_web_made_deep_gets_skin_steel():
    assert "bars.skin" in proposal("depth", span="11 m", h="880 mm", bottom=["4Ø25", "4Ø25"], live="15 kN/m").changes


def test_a_passing_member_needs_no_mend():
    assert soffit.fix(member(limit="floor")).proposals == ()


def test_a_larger_bar_keeps_its_clear_cover():
    keys = FAILING["slab"] | {
        "h": "200 mm",
        "span": "5 m",
        "bottom": {"bars": "Ø10@150", "d": "175 mm"},
        "live": "4 kPa",
    }
    layer = data_of(proposal("tension steel", **keys).member).spans[0].bars.bottom.layers[0]
    assert layer.bars[0][1].diameter > 10
    assert layer.dc - layer.bars[0][1].diameter / 2 == pytest.approx(20)
