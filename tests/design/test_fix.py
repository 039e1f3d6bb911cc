"""Mending."""

import pytest
from exhaustive import area
from helpers import FAILING, MARGINAL, SLAB, member, result

import soffit
from soffit.design.fixing import KINDS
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


def test_a_member_that_fails_only_in_strength_is_mended():
    remedies = soffit.fix(member(limit="floor", stirrups="Ø10@500"))
    assert (remedies.result.status, remedies.result.strength) == ("pass", "fail")
    # The stirrups may be at most d/2 = 269 mm apart.
    assert dict(remedies.proposals[0].changes) == {"bars.stirrups": "Ø10@250"}


def test_stirrups_are_added_where_a_beam_has_none():
    (added,) = soffit.fix(member(limit="floor", **{"strength.governs": True}), kinds=["stirrups"]).proposals
    assert (added.changes["bars.stirrups"], added.result.status) == ("Ø10@250", "pass")


DRAWN = {"limit": "floor", "stirrups": "Ø10@150", "lengths": "drawn", "strength.governs": True}


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"bottom": "2Ø25", "extra": "bottom 2Ø25 from 2 m to 4 m"}, "bars.extra"),
        (
            {
                "span": ["6 m"] * 2,
                "supports": "continuous",
                "top": "2Ø16",
                "support.top": "4Ø20",
                "support.reach": "0.5 m",
            },
            "joints.2.bars.reach",
        ),
        ({"supports": "cantilever", "span": "2 m", "top": "4Ø16", "joints.width": "300 mm"}, "bars.left.ends"),
    ],
)
def test_bars_are_made_longer_where_that_is_the_cure(keys, key):
    longer = proposal("longer bars", **DRAWN | keys)
    assert (list(longer.changes), longer.result.status) == ([key], "pass")


def test_the_true_obstacle_is_named():
    """A deeper slab passes in deflection. What stops it is a small hogging moment beyond its top bars."""
    keys = SLAB | {"code": "ACI 318-19", "span": ["4.5 m"] * 4, "supports": "continuous", "fc": "28 MPa", "h": "150 mm"}
    keys |= {"bottom": "Ø12@200", "support.top": "Ø12@150", "support.reach": "30%", "self_weight": True}
    remedies = soffit.fix(member(**keys, dead="1.5 kPa", live="2.4 kPa"))
    assert "there are no top bars here" in remedies.cannot["depth"]
    both = next(each for each in remedies.proposals if each.kind == "depth and longer bars")
    assert (both.changes["section.h"], both.result.strength) == ("180 mm", "pass")


def test_added_steel_is_weighed_once():
    keys = {"code": "ACI 318-19", "span": "7 m", "h": "550 mm", "fc": "28 MPa", "self_weight": True, "top": "2Ø16"}
    keys |= {
        "bottom": "2Ø25",
        "extra": [{"face": "bottom", "bars": "2Ø25", "start": "1 m", "end": "6 m", "d": "440 mm"}],
    }
    added = proposal("compression steel", **keys, dead="10 kN/m", live="6 kN/m")
    assert added.added_steel == pytest.approx((area(added.changes["bars.top"]) - area("2Ø16")) * 7000 * 7850e-9)


def test_compression_bars_stay_in_proportion():
    for each in soffit.fix(member(**MARGINAL | {"span": "7 m"})).proposals:
        keys = each.member.to_dict()["bars"]
        assert area(keys.get("top", "0Ø10")) <= 1.25 * area(keys["bottom"])


def test_later_partitions_are_listed_last():
    keys = MARGINAL | {"dead": {"slab": "11 kN/m", "partitions": "1 kN/m"}}
    kinds = [each.kind for each in soffit.fix(member(**keys)).proposals]
    assert len(kinds) > 2
    assert kinds[-1] == "partitions"


PLAIN = {"code": "ACI 318-19", "span": "7 m", "live": "10 kN/m", "self_weight": True, "strength.governs": True}


def test_bars_that_do_not_fit_can_become_smaller_bars_in_two_layers():
    keys = PLAIN | {"h": "650 mm", "bottom": "6Ø25", "top": "3Ø20", "stirrups": "Ø10@200"}
    assert proposal("smaller bars", **keys).result.status == "pass"


def test_no_change_is_added_to_stirrups_that_are_enough_alone():
    remedies = soffit.fix(member(**PLAIN, h="750 mm", top="2Ø16"))
    assert [each.kind for each in remedies.proposals if "stirrups" in each.kind] == ["stirrups"]


def test_bars_that_no_change_can_anchor_need_a_wider_support():
    keys = {"span": "2.5 m", "supports": "cantilever", "top": "3Ø25", "stirrups": "Ø10@200", "bars.lengths": "drawn"}
    assert "It needs a wider support." in str(soffit.fix(member(**PLAIN | keys | {"joints.width": "200 mm"})))
