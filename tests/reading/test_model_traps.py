"""Models in which a load or a support is easy to mistake. The forces are from statics."""

import numpy as np
import pytest
from helpers import found
from reading.models import FORCES, exported

import soffit

BARS = "Section,Label,Code,fy (MPa),Cover (mm),Stirrups,Bottom,Top\nS,,ACI 318-19,420,40,Ø10@200,4Ø20,4Ø20\n"


def diagram(length, load, left=0, right=0, point=(0, 0), inset=0, start=0):
    """Rows of (station, shear, moment). A `point` load, at (distance, force), has a station on each side."""
    at, force = point
    x = np.sort([*np.linspace(inset, length - inset, 9), *[at - 1e-9, at + 1e-9] * bool(at)])
    reaction = load * length / 2 + (right - left) / length + force * (length - at) / length
    moment = left + reaction * x - load * x**2 / 2 - force * np.maximum(x - at, 0)
    return np.array([start + x, reaction - load * x - force * (x > at), moment]).T


def rows(case, forces, kind="LinStatic", step="", label="B1", factor=1, P=0, T=0, M2=0):
    return [
        ["L1", label, case, kind, step, round(x, 4), P, -factor * v, T, M2, factor * m] for x, v, m in forces.tolist()
    ]


def gravity(forces, label="B1"):
    return rows("Dead", forces, label=label) + rows("Live", forces, label=label, factor=0.5)


def checked(forces, points=None, ends=None, columns="ab", walls=(), planted=0, bars=BARS, types=None, **options):
    points = points or {"a": (0, 0, 3), "b": (6, 0, 3)}
    ends = ends or {"B1": "ab"}
    points = points | {f"{top}0": (*points[top][:2], 0) for top in columns}
    points |= {f"p{n}{z}": (2 * n, 6, z) for n in range(planted) for z in (3, 6)}
    patterns = {"Dead": "Dead", "Live": "Live"} | (types or {})
    headers = ["Story", "Beam", "Output Case", "Case Type", "Step Type", "Station", "P", "V2", "T", "M2", "M3"]
    stacks = [[f"{top}0", top] for top in columns] + [[f"p{n}3", f"p{n}6"] for n in range(planted)]
    tables = {
        FORCES: [headers, [*[""] * 5, "m", "kN", "kN", "kN-m", "kN-m", "kN-m"], *forces],
        "Frame Assignments - Section Properties": [
            ["Story", "Label", "Section Property"],
            [],
            *[["L1", label, "S"] for label in ends],
        ],
        "Frame Section Property Definitions - Concrete Rectangular": [
            ["Name", "Material", "Width", "Depth"],
            ["", "", "m", "m"],
            ["S", "C", 0.3, 0.6],
        ],
        "Material Properties - Concrete Data": [["Material", "Fc"], ["", "MPa"], ["C", 30]],
        "Load Pattern Definitions": [
            ["Name", "Type", "Self Weight Multiplier"],
            [],
            *[[*pair, int(pair[0] == "Dead")] for pair in patterns.items()],
        ],
        "Beam Object Connectivity": [
            ["Story", "BeamBay", "UniquePtI", "UniquePtJ"],
            [],
            *[["L1", label, *pair] for label, pair in ends.items()],
        ],
        "Column Object Connectivity": [["UniquePtI", "UniquePtJ"], [], *stacks],
        "Wall Object Connectivity": [[f"UniquePt{n}" for n in range(1, 5)], [], *map(list, walls)],
        "Joint Assignments - Restraints": [["UniqueName", "UZ"], [], *[[f"{top}0", "Yes"] for top in columns]],
        "Point Object Connectivity": [
            ["UniqueName", "X", "Y", "Z"],
            ["", "m", "m", "m"],
            *[[k, *v] for k, v in points.items()],
        ],
    }
    return soffit.check_schedule("model.xlsx", contents=exported(tables), bars=bars.encode(), **options)


def verdicts(result):
    return {row.name: (row.status, row.strength) for row in result.rows()}


BUILT_IN = diagram(6, 20, -60, -60)
SWAY = diagram(6, 0, 300, -300)
GRAVITY_ENVELOPE = rows("ENV", diagram(6, 28, -84, -84), "Combination", "Max")
GRAVITY_ENVELOPE += rows("ENV", diagram(6, 40, -120, -120), "Combination", "Min")


@pytest.mark.parametrize(
    "combinations",
    [
        GRAVITY_ENVELOPE,
        rows("SLS", diagram(6, 20, 90, -210), "Combination"),
        rows("WIND", diagram(6, 34, -87, -117), "Combination"),
    ],
)
def test_other_combinations_do_not_stand_for_the_earthquake(combinations):
    (result,) = checked(gravity(BUILT_IN) + rows("EQX", SWAY) + combinations, types={"EQX": "Seismic"})
    assert found(result, "flexure", "left").value == pytest.approx(1.2 * 60 + 30 + 300)


def test_an_envelope_of_gravity_does_not_stand_for_an_earthquake_that_was_not_exported():
    result = checked(gravity(BUILT_IN) + GRAVITY_ENVELOPE, types={"EQX": "Seismic"})
    assert verdicts(result) == {"B1": ("pass", "incomplete")}


@pytest.mark.parametrize(
    ("other", "kind", "named", "status"),
    [
        (rows("X", BUILT_IN, "LinMoving", "Max"), "Other", False, "incomplete"),
        (rows("X", SWAY, "LinModHist", "Max"), "Other", False, "pass"),
        (rows("X", BUILT_IN, factor=4), "Snow", True, "pass"),
        (rows("X", BUILT_IN, factor=0.01, T=40), "Other", False, "pass"),
        (rows("X", SWAY, factor=0.01, P=1500), "Seismic", False, "pass"),
        (rows("X", SWAY, factor=0.01, M2=250), "Wind", False, "pass"),
        (rows("X", BUILT_IN, "Combination", M2=250), "Other", False, "pass"),
    ],
)
def test_a_force_that_is_not_checked_holds_strength(other, kind, named, status):
    options = {"dead": "Dead", "live": "Live"} if named else {}
    assert verdicts(checked(gravity(BUILT_IN) + other, types={"X": kind}, **options)) == {"B1": (status, "incomplete")}
    released = checked(gravity(BUILT_IN) + other, types={"X": kind}, ignore=["X"], **options)
    assert verdicts(released) == {"B1": ("pass", "pass")}


def test_a_load_near_the_face_that_is_only_in_a_combination():
    own = diagram(6, 6, -10, -10, point=(0.6, 0), inset=0.25)
    factored = diagram(6, 8, -12, -12, point=(0.6, 320), inset=0.25)
    (result,) = checked(gravity(own) + rows("U", factored, "Combination"))
    shears = [check.value for check in result.checks() if check.id == "shear"]
    assert max(shears) == pytest.approx(320 * 5.4 / 6 + 8 * 2.75)


def test_live_cases_on_alternate_spans_are_not_added():
    forces = []
    for case, (first, second) in {"Dead": (10, 10), "Live": (20, 0), "L2": (0, 20)}.items():
        over = -(first + second) * 36 / 16
        forces += rows(case, diagram(6, first, 0, over)) + rows(case, diagram(6, second, over, 0), label="B2")
    model = {"a": (0, 0, 3), "b": (6, 0, 3), "c": (12, 0, 3)}, {"B1": "ab", "B2": "bc"}, "abc"
    assert verdicts(checked(forces, *model, types={"L2": "Live"}))["B1"][0] == "incomplete"
    assert verdicts(checked(forces, *model, types={"L2": "Live"}, live="Live,L2"))["B1"][0] == "pass"


def test_a_fascia_on_the_tip_of_a_cantilever_is_no_support():
    points = {"a": (0, 0, 6), "b": (3.5, 0, 6), "p": (3.5, 0, 5), "q": (3.5, 2, 5), "r": (3.5, 2, 6)}
    result = checked(gravity(diagram(3.5, 15, -197, 0)), points, columns="a", walls=["pqrb"])
    assert result.member(0).to_dict()["supports"] == ["fixed", "free"]


@pytest.mark.parametrize("foot", [0, 4])
def test_a_wall_that_pulls_a_girder_down_does_not_divide_it(foot):
    points = {"a": (0, 0, 6), "b": (10, 0, 6), "p": (3, 0, foot), "q": (3, 2, foot), "r": (3, 2, 6), "s": (3, 0, 6)}
    result = checked(gravity(diagram(10, 20, -100, -100, point=(3, 40))), points, walls=["pqrs"])
    assert list(verdicts(result)) == ["B1"]


def test_the_bars_of_a_short_piece_do_not_serve_a_whole_span():
    whole = diagram(8, 8, -30, -30)
    forces = gravity(whole[:2]) + gravity(whole[1:] - [1, 0, 0], "B2")
    model = {"a": (0, 0, 3), "b": (1, 0, 3), "c": (8, 0, 3)}, {"B1": "ab", "B2": "bc"}, "ac"
    for label, status in (("B1", "incomplete"), ("B2", "pass"), ("B1+B2", "pass")):
        assert verdicts(checked(forces, *model, bars=f"{BARS},{label},,,,,4Ø25,\n"))["B1+B2"][0] == status


@pytest.mark.parametrize("span", [5.00004, 4.99996])
@pytest.mark.parametrize(("ends", "planted"), [("ab", 0), ("ab", 9), (("a0", "b0"), 0)])
def test_one_object_over_three_supports_is_two_spans(span, ends, planted):
    """Its stations are rounded. It may be a tie beam at the ground, or be on a floor from which columns start."""
    over = -20 * span**2 / 8
    forces = gravity(np.vstack([diagram(span, 20, 0, over), diagram(span, 20, over, 0, start=span)]))
    points = {"a": (0, 0, 3), "m": (span, 0, 3), "b": (2 * span, 0, 3)}
    result = checked(forces, points, {"B1": ends}, "amb", planted=planted)
    assert verdicts(result) == dict.fromkeys(["B1/1", "B1/2"], ("pass", "pass"))


def test_a_beam_that_sags_most_at_one_end_is_a_span():
    assert verdicts(checked(gravity(diagram(6, 2, 5, 45)))) == {"B1": ("pass", "pass")}


def test_a_plain_table_with_two_overhangs_keeps_its_signs():
    root = -20 * 1.2**2 / 2
    parts = [diagram(1.2, 20, 0, root), diagram(6, 20, root, root, start=1.2), diagram(1.2, 20, root, 0, start=7.2)]
    lines = [f"B1,{case},{x:.4f},{m:.3f},{v:.3f}" for case in ("Dead", "Live") for x, v, m in np.vstack(parts)]
    text = "\n".join(["Member,Case,Station (m),Moment (kNm),Shear (kN)", *lines])
    bars = BARS.replace("Section,Label", "Size,fc (MPa)").replace("S,,", "300x600,30,")
    _, middle, _ = soffit.check_schedule("a.csv", contents=text.encode(), bars=bars.encode())
    assert middle.spans[0].sections["mid"].Ma == pytest.approx(40 * 36 / 8 + 2 * root)
