"""The load history: what stages leave on, and what comes before and after the partitions."""

import pytest
from helpers import EC, branson, found, member, warned

import soffit


def checked(*stages):
    return soffit.check(member(stages=list(stages)), estimate=False)


def test_load_that_stays_through_several_stages_is_sustained():
    stages = [{"at": "28 days"}, {"at": "2 months", "load": "15 kN/m"}, {"at": "12 months", "load": "20 kN/m"}]
    span = checked(*stages, {"at": "22 months"}).to_dict()["spans"][0]
    assert span["sections"]["mid"]["Ma"] == pytest.approx((15 + 20 + 15) * 6**2 / 8)
    assert max(span["shear"].values()) == pytest.approx((15 + 20 + 15) * 3)


@pytest.mark.parametrize(("first", "load"), [({"load": "10 kN/m"}, 15 + 10 + 60), ({"dead": "0%"}, 15 + 60)])
def test_a_passing_stage_comes_on_top_of_what_is_on(first, load):
    staged = checked({"at": "28 days", **first}, {"at": "2 years", "live": "300%", "passing": True})
    plain = soffit.check(member(dead=f"{load} kN/m", live="0 kN/m"), estimate=False)
    stress = max(check["value"] for check in staged.to_dict()["spans"][0]["checks"] if "stress_steel" in check["id"])
    assert stress == pytest.approx(plain.to_dict()["spans"][0]["sections"]["mid"]["fs"])


STAGED = [
    {"at": "28 days", "dead": "0%"},
    {"at": "118 days", "dead": "100%", "live": "25%", "partitions": True},
]
PARTS = {"dead": {"slab": "9 kN/m", "partitions": "6 kN/m"}}


def after_attachment(**keys):
    span = soffit.check(member(**keys)).spans[0]
    return span.deflection.after_attachment, span.estimate.after_attachment


def by_hand(load, sustained, early, creep_before):
    """ACI 318-14's deflection after attachment of the plain beam, under line loads in kN/m."""

    def deflection(w):
        return 5 * w * 6000**4 / (384 * EC * branson(w * 6000**2 / 8)) if w else 0

    return deflection(load) + 2 * deflection(sustained) - (1 + creep_before) * deflection(early)


@pytest.mark.parametrize("code", ["ACI 318-19", "CSA 14", "KDS", "EC2"])
@pytest.mark.parametrize("more", [{}, {"span": ["6 m", "7 m"], "supports": "continuous", "top": "4Ø25"}])
def test_stages_and_keys_that_say_the_same_give_the_same_deflection(code, more):
    keys = {"code": code, "self_weight": True, "dead": {"finishes": "15 kN/m"}} | more
    by_keys = after_attachment(**keys, attached_after="90 days", dead_after=["finishes"])
    assert after_attachment(**keys, stages=STAGED) == pytest.approx(by_keys, rel=1e-3)
    assert after_attachment(**keys, stages=STAGED, dead_after=["finishes"]) == pytest.approx(by_keys, rel=1e-3)
    unmarked = [{"at": "28 days"}, {"at": "118 days", "live": "25%"}]
    both = after_attachment(**keys, stages=unmarked, attached_after="90 days", dead_after=["finishes"])
    assert both == pytest.approx(by_keys, rel=1e-3)


@pytest.mark.parametrize(
    ("stages", "early", "creep_before"),
    [
        # Dead load that comes with the partitions, or after them.
        ([{"at": "1 month", "dead": "60%"}, {"at": "4 months", "dead": "100%", "partitions": True}], 9, 1.0),
        ([{"at": "1 month", "dead": "60%"}, {"at": "4 months", "dead": "100%"}], 9, 0),
        ([{"at": "1 month", "partitions": True}], 0, 0),
        # Creep counts only from the time when all of the earlier load is on.
        (
            [{"at": "1 month", "dead": "0%"}, {"at": "4 months", "dead": 1}, {"at": "10 months", "partitions": True}],
            15,
            1.2,
        ),
        # A load that is removed again earns nothing. Live load that stays does.
        ([{"at": "1 month", "load": "9 kN/m"}, {"at": "4 months", "partitions": True}], 15, 1.0),
        ([{"at": "1 month", "live": "25%"}, {"at": "4 months", "partitions": True}], 20, 1.0),
        ([{"at": "1 month", "live": "25%"}], 15, 0),
    ],
)
def test_the_codes_check_follows_the_stages(stages, early, creep_before):
    assert after_attachment(stages=stages)[0] == pytest.approx(by_hand(35, 20, early, creep_before))


def test_the_stages_apply_to_given_moments():
    moments = {"dead": None, "live": None, "moments.dead": "67.5 kNm", "moments.live": "90 kNm"}
    stages = [{"at": "1 month", "dead": "60%"}, {"at": "4 months", "dead": "100%", "partitions": True}]
    assert after_attachment(**moments, stages=stages)[0] == pytest.approx(by_hand(35, 20, 9, 1.0))


def test_the_earlier_of_two_ages_for_the_partitions_is_used():
    keys = {"stages": [{"at": "1 month"}, {"at": "13 months", "partitions": True}], "attached_after": "3 months"}
    assert after_attachment(**keys)[0] == pytest.approx(by_hand(35, 20, 15, 1.0))
    assert warned(soffit.check(member(**keys)), "The earlier age is used")


def test_the_weight_of_the_partitions_does_not_creep_before_they_are_built():
    assert after_attachment(**PARTS, attached_after="3 months")[0] == pytest.approx(by_hand(35, 20, 9, 1.0))
    assert not warned(soffit.check(member(**PARTS, attached_after="3 months")), "their own weight")
    assert warned(soffit.check(member(attached_after="3 months")), "their own weight")
    assert after_attachment(**PARTS)[0] == pytest.approx(by_hand(35, 20, 15, 0))


def test_a_sweep_may_move_the_partitions_past_a_stage():
    staged = member(**PARTS, stages=[{"at": "1 month", "dead": "50%"}, {"at": "5 months", "dead": "100%"}])
    waits = ["0 days", "3 months", "12 months"]
    swept = soffit.sweep(staged, attached_after=waits, estimate=True)
    for index, wait in enumerate(waits):
        alone = soffit.check(staged.replace(attached_after=wait)).spans[0]
        assert swept["deflection_after_attachment"][index] == pytest.approx(alone.deflection.after_attachment)
        assert swept["estimate_total"][index] == pytest.approx(alone.estimate.total, rel=1e-3)


IN_USE = {"at": "28 days", "live": "25%"}


@pytest.mark.parametrize(
    ("stages", "dead", "live"),
    [
        ([IN_USE, {"at": "2 years", "load": "24 kN/m"}, {"at": "25 months"}], 15, 20 + 24),
        ([IN_USE, {"at": "2 years", "load": "24 kN/m", "passing": True}], 15, 20 + 24),
        ([IN_USE, {"at": "2 years", "live": "150%", "passing": True}], 15, 30),
        ([{"at": "28 days"}, {"at": "2 years", "load": "24 kN/m"}, {"at": "25 months"}], 15, 20 + 24),
        (
            [{"at": "28 days"}, {"at": "2 years", "load": "9 kN/m", "passing": True}, {"at": "3 years", "live": 1}],
            15,
            29,
        ),
        ([IN_USE, {"at": "6 months", "live": 0, "load": "9 kN/m"}, {"at": "7 months", "live": "25%"}], 15, 29),
        ([IN_USE | {"dead": "0%"}, {"at": "2 years", "load": "9 kN/m"}, {"at": "25 months"}], 15, 29),
        # Two stages never act together.
        (
            [
                IN_USE,
                {"at": "1 year", "load": "9 kN/m", "passing": True},
                {"at": "2 years", "live": "200%", "passing": True},
            ],
            15,
            40,
        ),
        # Construction load acts without the live load, and without the dead load that is still to come.
        ([{"at": "14 days", "load": "30 kN/m"}, {"at": "3 months", "live": "25%"}], 15, 30),
        ([{"at": "14 days", "dead": "20%", "load": "40 kN/m"}, {"at": "3 months", "dead": 1}], 3, 40),
        ([{"at": "14 days", "load": "10 kN/m"}, {"at": "3 months", "live": "25%"}], 15, 20),
    ],
)
def test_every_stage_is_checked_for_strength(stages, dead, live):
    result = checked(*stages)
    factored = 1.2 * dead + 1.6 * live
    assert found(result, "flexure").value == pytest.approx(factored * 6**2 / 8)
    assert ("Stage" in found(result, "flexure").note) == (live != 20)
    with_stirrups = soffit.check(member(stages=stages, stirrups="Ø10@150"), estimate=False)
    assert found(with_stirrups, "shear").value == pytest.approx(factored * (3 - 0.5375), rel=1e-4)


def test_a_stage_is_put_on_the_worst_spans():
    keys = {"span": ["6 m", "7 m"], "supports": "continuous", "top": "4Ø25", "stirrups": "Ø10@150"}
    staged = soffit.check(member(**keys, stages=[IN_USE, {"at": "1 year", "load": "9 kN/m", "passing": True}]))
    plain = soffit.check(member(**keys, live="29 kN/m"))
    for id in ("flexure", "shear"):
        expected = [check.value for check in plain.checks() if check.id == id]
        assert [check.value for check in staged.checks() if check.id == id] == pytest.approx(expected)
