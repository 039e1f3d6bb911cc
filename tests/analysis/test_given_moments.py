"""Given moments of any shape, and a section alone."""

import random

import pytest
from helpers import CODES, EC, IG, MCR, branson, faults, found, ids, member, result, span, steel_stress, warned

import soffit

L = 6000
FRAME = {"supports": "both ends continuous", "top": "4Ø25", "dead": None, "live": None}
UNCRACKED = FRAME | {"fr": "15 MPa"}


def given(name, values, unit="kN*m"):
    return {f"moments.{name}": [f"{value} {unit}" for value in values]}


def at(stations, moment, name="dead"):
    return given("at", stations, "m") | given(name, map(moment, stations))


def fixed_ended(x):
    return 10 * x * (6 - x) - 60


@pytest.mark.parametrize("stations", [[0.25, 1, 3, 5, 5.75], [0, 3, 6], [0.3, 2.2, 4.1, 5.7]])
def test_a_parabola_is_found_again_from_any_stations(stations):
    checked = span(**UNCRACKED, **at(stations, fixed_ended))
    assert checked.deflection.immediate == pytest.approx(20 * L**4 / (384 * EC * IG))
    assert (checked.sections["left"].Ma, checked.sections["mid"].Ma) == pytest.approx((-fixed_ended(stations[0]), 30))


def test_a_point_load_at_a_station_is_not_smeared():
    checked = result(**UNCRACKED | {"supports": "simple"}, **at([1, 2, 3, 4, 5], lambda x: 20 * min(x, 6 - x)))
    assert checked.spans[0].deflection.immediate == pytest.approx(40_000 * L**3 / (48 * EC * IG))
    assert "given_moments" not in ids(checked)


@pytest.mark.parametrize("sign", [1, -1])
def test_shears_of_either_sign_shape_the_diagram(sign):
    """Under 40 kN at midspan and 20 kN/m."""
    keys = at([0, 3, 3, 6], lambda x: 20 * min(x, 6 - x) + 10 * x * (6 - x))
    checked = result(
        **UNCRACKED | {"supports": "simple"},
        **keys,
        **given("dead_shear", [sign * v for v in (80, 20, -20, -80)], "kN"),
    )
    assert checked.spans[0].deflection.immediate == pytest.approx((40_000 * L**3 / 48 + 100 * L**4 / 384) / (EC * IG))
    assert (checked.spans[0].shear.left, checked.reactions[1].dead) == pytest.approx((80, 80))


def test_a_step_in_the_moment_is_checked_on_its_larger_side():
    keys = given("at", [0, 1.5, 3.1, 3.1, 4.5, 6], "m") | given("dead", [0, 15, 31, 87, 45, 0])
    assert span(**FRAME | {"supports": "simple"}, **keys).sections["mid"].Ma == pytest.approx(87, rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (at([1.5, 3, 6], fixed_ended), "stop short"),
        (at([0, 1, 6], fixed_ended), "no station"),
        (at([0, 3, 6], fixed_ended) | given("dead_shear", [6, 0, -6], "kN"), "does not agree"),
        (given("dead", [50, 67, 50]), "no end hogs"),
    ],
)
def test_moments_that_leave_doubt_hold_the_member(keys, words):
    checked = result(**FRAME, **keys)
    assert (checked.status, words in found(checked, "given_moments").note) == ("incomplete", True)


@pytest.mark.parametrize(
    ("keys", "moments"),
    [
        (given("dead", [-20, 5, -22]) | given("live", [2, -1, -3]), {"left": 20, "right": 25}),
        (given("dead", [-32, -3, 28]) | given("live", [-14, -1, 12]), {"left": 46, "mid": 40}),
        (given("dead", [-90, -30, -80]) | {"bottom": None}, {"left": 90, "right": 80}),
        (
            given("dead", [0, -12, -45]) | given("live", [0, -5, -20]) | {"supports": "cantilever", "span": "2 m"},
            {"right": 65},
        ),
    ],
)
def test_what_a_frame_gives_is_checked(keys, moments):
    checked = result(**FRAME | keys)
    assert (checked.status, {name: checked.spans[0].sections[name].Ma for name in moments}) == (
        "pass",
        pytest.approx(moments),
    )


def test_live_moment_that_helps_is_left_off():
    checked = result(
        **FRAME | {"supports": "simple", "top": None, "left_top": "2Ø16"},
        **given("dead", [0, 90, 0]),
        **given("live", [-40, -20, 0]),
    )
    assert checked.spans[0].deflection.immediate == pytest.approx(5 * 90e6 * L**2 / (48 * EC * branson(90e6)))


def test_a_cantilever_deflects_alike_from_either_root():
    keys = FRAME | {"span": "2 m", "supports": "cantilever"}
    left = span(**keys, **given("dead", [-90, -25, 0])).deflection
    for right in (given("dead", [0, -25, -90]), given("dead", [0, -25, -90]) | {"supports": ["free", "fixed"]}):
        assert vars(span(**keys | right).deflection) == pytest.approx(vars(left))


def test_an_end_that_sags_is_warned_of():
    assert warned(result(**FRAME, **given("dead", [-60, 20, 40])), "sag at an end")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (at([0, 3, 7], fixed_ended), "off the span"),
        (at([3, 0, 6], fixed_ended), "in increasing order"),
        (at([0, 3, 6], fixed_ended) | given("live", [1, 2]), "one for each"),
        (at([0, 3, 6], lambda x: -fixed_ended(x)), "sagging positive"),
        (given("dead", [-60, 30, -60]) | given("dead_shear", [60, 0, -60], "kN"), "needs moments.dead"),
    ],
)
def test_moments_that_are_impossible(keys, words):
    assert words in " ".join(faults(**FRAME, **keys).values())


def test_a_mend_carries_its_weight_at_every_station():
    beam = member(**FRAME | {"supports": "simple"}, **at([1, 2, 3, 4, 5], lambda x: 25 * x * (6 - x)))
    deeper = soffit.fix(beam, kinds=["depth"]).proposals[0]
    weight = (float(deeper.changes["section.h"].split()[0]) - 600) * 0.3e-3 * 24
    assert deeper.result.spans[0].sections["mid"].Ma == pytest.approx(225 + weight * 4.5, rel=1e-3)


ALONE = {"member": "section", "span": None, "supports": None, "dead": None, "live": None, "self_weight": None}


@pytest.mark.parametrize(
    ("moment", "bars", "name"), [("90 kNm", {}, "mid"), ("-90 kNm", {"top": "4Ø25", "bottom": None}, "mid top")]
)
def test_a_section_alone(moment, bars, name):
    checked = result(**ALONE | bars, **{"moments.total": moment})
    section = checked.spans[0].sections[name]
    assert (checked.status, checked.spans[0].deflection) == ("pass", None)
    assert (section.Mcr, section.fs) == pytest.approx((MCR / 1e6, steel_stress(90e6)))
    assert found(checked, "bar_spacing").status == "pass"
    assert soffit.report(member(**ALONE | bars, **{"moments.total": moment})).startswith(b"%PDF")


def test_a_section_alone_cracks_as_it_does_in_a_span():
    keys = {"code": "EC2", "dead": None, "live": None, "moments.dead": "90 kNm", "moments.live": "40 kNm"}
    assert found(result(**ALONE | keys), "crack_width").value == pytest.approx(
        found(result(**keys), "crack_width").value
    )


def test_a_section_alone_can_be_mended():
    remedies = soffit.fix(member(**ALONE, bottom="2Ø16", **{"moments.total": "120 kNm"}))
    assert "tension steel" in {each.kind for each in remedies.proposals}


def test_a_plain_sections_cracking_moment():
    """A worked example to NSCP 2015: 65.1 kN·m."""
    plain = {"member": "section", "code": "NSCP 2015", "b": "300 mm", "h": "600 mm", "fc": "34 MPa"}
    checked = soffit.check(plain)
    assert (checked.status, checked.spans[0].sections["mid"].Mcr) == ("incomplete", pytest.approx(65.1, rel=1e-3))
    assert [soffit.check(plain | {"moments.total": f"{m} kNm"}).status for m in (60, 70)] == ["incomplete", "fail"]
    assert "65.07 kN·m" in soffit.steps(plain)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"span": "6 m"}, "no span"),
        ({"dead": "9 kN/m"}, "no span or loads"),
        ({"moments.total": "-90 kNm"}, "no top bars"),
    ],
)
def test_what_a_section_alone_cannot_take(keys, words):
    assert words in " ".join(faults(**ALONE | {"moments.total": "90 kNm"} | keys).values())


def test_dead_shears_do_not_stand_for_the_live_ones():
    moments = {
        "at": ["0 m", "6 m"],
        "dead": ["-45 kNm"] * 2,
        "live": ["-120 kNm"] * 2,
        "dead_shear": ["45 kN", "-45 kN"],
    }
    keys = {"supports": "both ends continuous", "top": "4Ø25", "dead": None, "live": None}
    assert soffit.check(member(**keys, moments=moments), estimate=False).status == "incomplete"


def test_moments_are_carried_to_the_faces_that_the_clear_span_gives():
    def moment(x):
        return 50 * (x * (6 - x) / 2 - 3)

    at = [0.6, 1.5, 3, 4.5, 5.4]
    moments = {"at": [f"{x} m" for x in at], "total": [f"{moment(x)} kNm" for x in at]}
    keys = {"supports": "fixed", "clear_span": "5.7 m", "top": "4Ø25", "dead": "35 kN/m", "live": "15 kN/m"}
    sections = soffit.check(member(**keys, moments=moments), estimate=False).to_dict()["spans"][0]["sections"]
    assert sections["left"]["Ma"] == pytest.approx(-moment(0.15))


def exact_under_a_point_load(at, sides=None):
    """A simple span of 6 m with 8 kN/m, and 140 kN at 1.5 m.

    `sides` says on which side of each station the shear is.
    """
    moments = [129 * x - 4 * x**2 - 140 * max(x - 1.5, 0) for x in at]
    shears = [129 - 8 * x - 140 * (x + side > 1.5) for x, side in zip(at, sides or [0] * len(at), strict=True)]
    given = {
        "at": [f"{x} m" for x in at],
        "dead": [f"{m} kNm" for m in moments],
        "dead_shear": [f"{v} kN" for v in shears],
    }
    return {"dead": "8 kN/m", "live": None, "point": [{"at": "1.5 m", "dead": "140 kN"}], "moments": given}


@pytest.mark.parametrize(
    ("at", "sides"),
    [
        ([0, 3, 6], None),
        ([0, 1, 2, 6], None),
        ([0, 1.5, 3, 6], [0, -0.1, 0, 0]),
        ([0, 1.5, 3, 6], [0, 0.1, 0, 0]),
        ([0, 1.5, 1.5, 6], [0, -0.1, 0.1, 0]),
    ],
)
def test_shears_do_not_smooth_away_a_typed_point_load(at, sides):
    keys = exact_under_a_point_load(at, sides)
    given = result(**keys)
    assert given.spans[0].sections["mid"].Ma == pytest.approx(129 * 1.5 - 4 * 1.5**2)
    by_loads = result(**keys | {"moments": None})
    assert given.spans[0].deflection.total == pytest.approx(by_loads.spans[0].deflection.total, rel=1e-3)
    assert not warned(given, "taken as smooth")


def test_a_point_load_that_the_stations_may_hide_is_queried_if_it_would_fail_the_member():
    keys = exact_under_a_point_load([0, 3, 6]) | {"dead": None, "point": None}
    total = result(**exact_under_a_point_load([0, 3, 6])).spans[0].deflection.total
    tight = result(**keys, limit=f"{0.97 * total} mm", applies_to="total")
    assert (tight.status, warned(tight, "taken as smooth")) == ("pass", True)
    assert not warned(result(**keys, limit=f"{1.3 * total} mm", applies_to="total"), "taken as smooth")


@pytest.mark.parametrize("supports", [["fixed", "free"], ["free", "fixed"]])
def test_a_root_moment_alone_is_queried_if_a_tip_load_would_fail_the_member(supports):
    keys = {"span": "2.5 m", "supports": supports, "top": "4Ø25", "dead": None, "live": None, "applies_to": "total"}
    keys |= {"moments.dead": "-60 kNm", "moments.live": "-20 kNm"}
    spread = result(**keys, limit="50 mm").spans[0].deflection.total
    # A tip load gives M l²/3EI, which is 4/3 of the M l²/4EI of a uniform load.
    assert warned(result(**keys, limit=f"{1.32 * spread} mm"), "load at the tip")
    assert not warned(result(**keys, limit=f"{1.35 * spread} mm"), "load at the tip")
    loads = {"dead": "19.2 kN/m", "live": "6.4 kN/m"}
    assert not warned(result(**keys | loads, limit=f"{1.1 * spread} mm"), "load at the tip")


def test_cracked_supports_do_not_lift_a_span_under_eurocode_2():
    keys = {
        "code": "EC2",
        "member": "slab",
        "span": "6.5 m",
        "b": None,
        "h": "160 mm",
        "cover": "25 mm",
        "stirrup": None,
    }
    keys |= {"fy": "B500B", "bottom": "H10@200", "support_top": "H12@125", "self_weight": True, "sustained_live": "30%"}
    keys |= {
        "dead": {"finishes": "2 kPa"},
        "live": "1 kPa",
        "dead_after": ["finishes"],
        "creep": 3.2,
        "shrinkage": 0.00055,
    }
    moments = {"dead": ["-21.12 kNm", "10.56 kNm", "-21.12 kNm"], "live": ["-3.52 kNm", "1.76 kNm", "-3.52 kNm"]}
    checked = result(**keys, supports="both ends continuous", moments=moments)
    # A separate force-method integration of 7.4.3 gives 15.0 mm for this fixed span.
    assert (checked.status, checked.spans[0].deflection.after_attachment) == ("fail", pytest.approx(15.0, rel=0.015))


@pytest.mark.parametrize("code", CODES)
def test_a_member_given_as_its_own_moments_deflects_at_least_85_percent_as_much(code):
    pick = random.Random(code)
    for _ in range(12):
        length = pick.uniform(4, 9)
        depth = length * 1000 / pick.uniform(12, 26)
        loads = {"dead": pick.uniform(3, 25), "live": pick.uniform(1, 15)}
        keys = {"code": code, "span": f"{length} m", "h": f"{depth} mm", "top": "2Ø12"}
        keys |= {face: f"{pick.randint(2, 4)}Ø{pick.choice([12, 16, 25])}" for face in ("bottom", "support_top")}
        keys |= {case: f"{load} kN/m" for case, load in loads.items()}
        # The end moments over w l². A spring of stiffness k takes the fraction 1 / (1 + 2EI/kl) of the fixed-end
        # moment.
        fixity = pick.uniform(0.3, 0.9)
        stiffness = 2 * 30_000 * 300 * depth**3 / 12 / (length * 1000) * fixity / (1 - fixity) / 1e6
        ends, left, right = pick.choice(
            [
                ({"supports": "fixed"}, 1 / 12, 1 / 12),
                ({"supports": "propped"}, 1 / 8, 0),
                ({"joints.stiffness": f"{stiffness} kN*m/rad", "Ec": "30000 MPa"}, fixity / 12, fixity / 12),
            ]
        )
        shape = (-left, 1 / 8 - (left + right) / 2, -right)
        moments = {case: [f"{k * load * length**2} kNm" for k in shape] for case, load in loads.items()}
        supports = "both ends continuous" if right else "one end continuous"
        by_loads = result(**keys, **ends).spans[0].deflection
        given = result(**keys, supports=supports, moments=moments, Ec=ends.get("Ec")).spans[0].deflection
        for name in ("immediate", "live", "after_attachment", "total"):
            # The safeguard on the average Ie does not apply below l/1200.
            if getattr(by_loads, name) > length * 1000 / 1200 or "supports" in ends:
                assert getattr(given, name) >= 0.85 * getattr(by_loads, name), (keys, ends, name)
