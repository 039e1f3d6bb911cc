"""Springs and columns, shears and reactions, against closed forms and PyNiteFEA."""

import re

import pytest
from helpers import EC, IG, faults, found, member, result, span, warned
from Pynite import FEModel3D

import soffit

L = 6000
UNCRACKED = {"top": "4Ø25", "fr": "15 MPa"}


def sprung(stiffness, *joints):
    return {f"joints.{joint}.stiffness": f"{stiffness} kN*m/rad" for joint in joints}


def test_a_span_between_springs():
    end = 35 * L**2 / 12 / (1 + 2 * EC * IG / (6e10 * L))
    checked = span(**UNCRACKED, **sprung(60_000, 1, 2))
    assert checked.sections["left"].Ma == pytest.approx(end / 1e6)
    assert checked.deflection.immediate == pytest.approx((5 * 35 * L**4 / 384 - end * L**2 / 8) / (EC * IG), rel=1e-4)


def test_columns_are_springs_of_4ei_over_their_height():
    columns = [{"b": "300 mm", "h": "400 mm", "height": "3 m"}, {"b": "400 mm", "h": "300 mm", "height": "4 m"}]
    stiffness = 4 * EC * (300 * 400**3 / 12 / 3000 + 400 * 300**3 / 12 / 4000) / 1e6
    built = span(**UNCRACKED, **{"joints.2.columns": columns, "joints.2.monolithic": False})
    spring = span(**UNCRACKED, **sprung(stiffness, 2))
    assert built.sections["right"].Ma == pytest.approx(spring.sections["right"].Ma)


def test_a_frame_with_springs_and_an_overhang_agrees_with_a_frame_program():
    model, places, springs = FEModel3D(), [0, 7000, 12_000, 14_000], [3e10, 8e10, 2e10]
    model.add_material("concrete", EC, EC / 2.4, 0.2, 0)
    model.add_section("beam", 180_000, 1e9, IG, 1e9)
    for joint, x in enumerate(places):
        model.add_node(f"N{joint}", x, 0, 0)
        model.def_support(f"N{joint}", True, joint < 3, True, True, True, False)
    for joint, spring in enumerate(springs):
        model.def_support_spring(f"N{joint}", "RZ", spring)
        model.add_member(f"M{joint}", f"N{joint}", f"N{joint + 1}", "concrete", "beam")
        model.add_member_dist_load(f"M{joint}", "Fy", -15, -15)
    model.add_member_dist_load("M0", "Fy", -4, -20, 1000, 5000)
    model.analyze_linear(check_stability=False)
    keys = {"span": ["7 m", "5 m", "2 m"], "supports": ["pin", "pin", "pin", "free"], "live": 0}
    keys |= {"partial": [{"start": "1 m", "end": "5 m", "dead": ["4 kN/m", "20 kN/m"]}]}
    checked = result(**UNCRACKED | keys | sprung(3e4, 1) | sprung(8e4, 2) | sprung(2e4, 3))
    for each, theirs in zip(checked.spans, model.members.values(), strict=True):
        assert each.sections["left"].Ma == pytest.approx(abs(theirs.moment("Mz", 0)) / 1e6)
        assert (each.shear.left, each.shear.right) == pytest.approx(
            [abs(theirs.shear("Fy", x)) / 1e3 for x in (0, theirs.L())], abs=1e-5
        )
    assert checked.spans[2].deflection.immediate == pytest.approx(-model.nodes["N3"].DY["Combo 1"], rel=1e-4)
    assert [each.dead for each in checked.reactions] == pytest.approx(
        [n.RxnFY["Combo 1"] / 1e3 for n in model.nodes.values()]
    )


@pytest.mark.parametrize(("supports", "root"), [("cantilever", 1), (["pin", "free"], 1), (["free", "fixed"], 2)])
def test_a_cantilever_turns_on_its_spring(supports, root):
    checked = span(**UNCRACKED, span="2 m", supports=supports, **sprung(40_000, root))
    assert checked.deflection.immediate == pytest.approx(35 * 2000**4 / (8 * EC * IG) + 70e6 / 4e10 * 2000, rel=1e-4)


@pytest.mark.parametrize("code", ["ACI 318-19", "EC2"])
def test_a_lone_cantilever_says_on_what_root_it_would_fail(code):
    keys = {"code": code, "span": "2 m", "supports": "cantilever", "top": "4Ø25"}
    said = next(line for line in result(**keys).assumptions if "rigid" in line)
    least = float(re.search(r"softer than (\d+) kN", said)[1])
    assert [result(**keys, **sprung(least * times, 1)).status for times in (0.98, 1.02)] == ["fail", "pass"]


def test_the_estimates_springs_creep_with_the_beam():
    keys = UNCRACKED | {"span": "2 m", "supports": "cantilever", "creep": 2, "shrinkage": 0, "sustained_live": 0}
    rigid, turning = (span(estimate=True, **keys | more).estimate for more in ({}, sprung(40_000, 1)))
    assert turning.total - rigid.total == pytest.approx((30e6 * (1 + 2) + 40e6) / 4e10 * 2000, rel=1e-4)


def test_reactions_of_two_spans_take_the_worst_pattern():
    checked = result(**UNCRACKED, span=["6 m", "6 m"], supports="continuous")
    assert checked.to_dict()["reactions"] == [
        pytest.approx({"dead": 90 * dead, "live": 120 * live})
        for dead, live in ((3 / 8, 7 / 16), (5 / 4, 5 / 4), (3 / 8, 7 / 16))
    ]
    assert checked.spans[0].shear.right == pytest.approx(210 * 5 / 8)


def test_a_load_on_a_support_is_in_its_reaction_and_not_in_the_shear():
    checked = result(point=[{"at": "0 m", "dead": "10 kN"}, {"at": "6 m", "live": "30 kN"}])
    assert [force for each in checked.reactions for force in (each.dead, each.live)] == pytest.approx([55, 60, 45, 90])
    assert (checked.spans[0].shear.left, checked.spans[0].shear.right) == pytest.approx((105, 105))


def test_a_support_that_lifts_is_warned_of():
    """About the middle support: (35 × 3²/2 − 15 × 3²/2) / 3 = 30 kN."""
    assert warned(result(**UNCRACKED, span=["3 m", "3 m"], supports=["pin", "pin", "free"]), "pulled up by 30 kN")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"supports": "cantilever"} | sprung(9000, 2), "this end is free"),
        ({"supports": "one end continuous"} | sprung(9000, 1), "do not allow for a stiffness"),
        ({"supports": "cantilever"} | sprung(0, 1), "mechanism"),
        ({"joints.1.stiffness": "9 kN"}, "not a unit"),
        ({"joints.1.columns": [{"b": "300 mm", "h": "300 mm"}]}, "this key is required"),
    ],
)
def test_joints_that_cannot_be(keys, words):
    assert words in " ".join(faults(**UNCRACKED | keys).values())


def test_a_spring_can_be_swept():
    columns = soffit.sweep(member(**UNCRACKED), {"joints.1.stiffness": ([2e4, 9e4], "kN*m/rad")})
    alone = [found(result(**UNCRACKED, **sprung(k, 1)), "deflection_live").value for k in (2e4, 9e4)]
    assert columns["deflection_live"].tolist() == pytest.approx(alone)
