"""How a model's supports and spans are found. The forces are from closed forms."""

import io
import itertools

import pytest
from reading.models import BARS, FORCES, exported, remarks, verdicts
from reading.models import tables as small_model

import soffit

HEADERS = ["Story", "Beam", "Output Case", "Case Type", "Station", "V2", "M2", "M3"]


def beam(label, *stretches, weak=0):
    """Rows of forces from stretches of (length, left moment, right moment, load), with the live load half the dead."""
    rows = []
    for (case, factor), number in itertools.product((("Dead", 1), ("Live", 0.5)), range(len(stretches))):
        start = sum(stretch[0] for stretch in stretches[:number])
        length, left, right, load = stretches[number]
        for x in (length * step / 4 for step in range(5)):
            moment = left + (right - left) * x / length + load * x * (length - x) / 2
            shear = (right - left) / length + load * (length / 2 - x)
            rows.append(["L1", label, case, "LinStatic", start + x, -factor * shear, weak * moment, factor * moment])
    return rows


def model(*beams, ends=None, points=None, **more):
    """`ends` has each label's two joints, and `points` each joint's place. `more` are further tables."""
    labels = list(dict.fromkeys(row[1] for rows in beams for row in rows))
    found = {title: rows for title, rows in small_model().items() if title.startswith(("Frame Sec", "Material"))}
    found[FORCES] = [HEADERS, [*[""] * 4, "m", "kN", "kN-m", "kN-m"], *[row for rows in beams for row in rows]]
    assigned = [["L1", label, "B60X80"] for label in labels]
    found["Frame Assignments - Section Properties"] = [["Story", "Label", "Section Property"], [], *assigned]
    if ends:
        joined = [["L1", label, *pair] for label, pair in ends.items()]
        found["Beam Object Connectivity"] = [["Story", "BeamBay", "UniquePtI", "UniquePtJ"], [], *joined]
        placed = [[name, *place] for name, place in points.items()]
        found["Point Object Connectivity"] = [["UniqueName", "X", "Y", "Z"], ["", "m", "m", "m"], *placed]
    return found | {TITLES[name][0]: [*TITLES[name][1:], *rows] for name, rows in more.items()}


TITLES = {
    "walls": ("Wall Object Connectivity", [f"UniquePt{n}" for n in range(1, 5)], []),
    "columns": ("Column Object Connectivity", ["UniquePtI", "UniquePtJ"], []),
    "restraints": ("Joint Assignments - Restraints", ["UniqueName", "UZ"], []),
    "springs": ("Frame Assignments - Line Springs", ["Story", "Label"], []),
    "moved": ("Joint Displacements", ["Unique Name", "Output Case", "Uz"], ["", "", "mm"]),
    "summary": ("Frame Assignments - Summary", ["Story", "Label", "Analysis Section", "Axis Angle"], []),
}


def checked(found, bars=BARS, **options):
    return soffit.check_schedule("model.xlsx", contents=exported(found), bars=bars.encode(), **options)


def wall(number, start, end, foot=0, top=3):
    corners = {
        f"w{number}{n}": place for n, place in enumerate([(*start, foot), (*end, foot), (*end, top), (*start, top)])
    }
    return corners, list(corners)


def supports(result, name):
    return result.member(name).to_dict()["supports"]


LINE = {"a": (0, 0, 3), "b": (7, 0, 3), "c": (9.5, 0, 3)}
# A short end span that is held down at its far end, which has the forces of a cantilever with a load at its tip.
HELD_DOWN = beam("B1", (7, 0, -85, 18)), beam("B2", (2.5, -85, 0, 18))
ENDS = {"B1": ("a", "b"), "B2": ("b", "c")}


@pytest.mark.parametrize(("start", "end"), [((9.5, -1), (9.5, 1)), ((9.5, 0), (9.5, 2)), ((9.5, 0), (12, 0))])
def test_a_wall_holds_an_end_on_its_edge_its_corner_or_in_its_plane(start, end):
    corners, panel = wall(1, start, end)
    result = checked(model(*HELD_DOWN, ends=ENDS, points=LINE | corners, walls=[panel]))
    assert supports(result, "B2") == ["fixed", "pin"]


def test_a_wall_that_stands_on_a_beam_is_no_support_and_the_member_says_so():
    corners, panel = wall(1, (9.5, -1), (9.5, 1), foot=3, top=6)
    lower, below = wall(2, (7, -1), (7, 1))
    result = checked(model(*HELD_DOWN, ends=ENDS, points=LINE | corners | lower, walls=[panel, below]))
    assert supports(result, "B2") == ["fixed", "free"]
    assert "taken as a cantilever, from its forces" in remarks(result, "B2")
    assert "inferred from its forces" in remarks(result, "B1")


@pytest.mark.parametrize(("drop", "end"), [(0.02, "pin"), (1.5, "free")])
def test_displacements_tell_a_held_end_from_a_tip(drop, end):
    moved = [["b", "Dead", -0.01], ["c", "Dead", -drop]]
    assert supports(checked(model(*HELD_DOWN, ends=ENDS, points=LINE, moved=moved)), "B2") == ["fixed", end]


def test_supports_that_the_geometry_shows_need_no_caution():
    restraints = [[name, "Yes"] for name in LINE]
    result = checked(model(*HELD_DOWN, ends=ENDS, points=LINE, restraints=restraints))
    assert [(row.status, "forces" in " ".join(row.remarks)) for row in result.rows()] == [("pass", False)] * 2
    assert [result.member(name).to_dict()["joints"] for name in ENDS] == [{n: {"continuous": True}} for n in "21"]


def test_a_piece_that_may_hang_from_its_root_is_held():
    found = model(beam("B1", (3.5, -66, -4, 11), (2.5, -4, -2.2, 11)))
    result = checked(found)
    assert verdicts(result) == {"B1/1": "incomplete", "B1/2": "pass"}
    assert "whether it is a cantilever" in remarks(result, "B1/1")
    header, row = BARS.splitlines()
    told = f"Label,Supports,{header}\n,,{row}\nB1/1,cantilever{',' * (row.count(',') + 1)}"
    assert verdicts(checked(found, bars=told))["B1/1"] == "pass"


def test_the_length_over_a_wide_support_is_not_a_span():
    result = checked(model(beam("B1", (5, 0, -33, 12), (0.4, -33, -33, 12), (5, -33, 0, 12))))
    assert verdicts(result) == {"B1/1": "pass", "B1/2": "pass"}
    assert [each.spans[0].length for each in result] == pytest.approx([5000, 5000])


def test_a_beam_is_cut_where_it_runs_along_a_wall_of_many_panels():
    panels = [wall(n, (5 + n, 0), (6 + n, 0)) for n in range(2)]
    points = {"a": (0, 0, 3), "b": (12, 0, 3)} | panels[0][0] | panels[1][0]
    forces = beam("B1", (5, 0, -37.5, 12), (2, -1, -1, 0), (5, -37.5, 0, 12))
    result = checked(model(forces, ends={"B1": "ab"}, points=points, walls=[names for _, names in panels]))
    assert [(each.name, each.spans[0].length) for each in result] == [("B1/1", 5000), ("B1/2", 5000)]


def test_a_column_between_two_stations_gets_its_own_moment():
    rows = [row for row in beam("B1", (5, 0, -37.5, 12), (5, -37.5, 0, 12)) if row[4] != 5]
    points = {"a": (0, 0, 3), "b": (10, 0, 3), "top": (5, 0, 3), "foot": (5, 0, 0)}
    result = checked(model(rows, ends={"B1": "ab"}, points=points, columns=[["foot", "top"]]))
    assert list(result.columns()["Ma"]) == pytest.approx([1.5 * 37.5] * 2)


def test_stations_at_the_faces_give_the_widths_of_the_supports():
    joints = soffit.check_schedule("m.xlsx", contents=exported(small_model()), bars=BARS.encode()).member("B2")
    assert [joint["width"] for joint in joints.to_dict()["joints"].values()] == ["500 mm", "800 mm"]


GROUND = {"a": (0, 0, 0), "b": (6, 0, 0), "ta": (0, 0, 3), "tb": (6, 0, 3)}
AT_THE_GROUND = {"ends": {"B1": "ab"}, "points": GROUND, "columns": [["a", "ta"], ["b", "tb"]]}
RESTRAINED = {"restraints": [["a", "Yes"], ["b", "Yes"]]}


@pytest.mark.parametrize(
    ("load", "tables", "words"),
    [
        (12, AT_THE_GROUND, "no restraint"),
        (12, AT_THE_GROUND | RESTRAINED | {"springs": [["L1", "B1"]]}, "rests on springs"),
        (-12, AT_THE_GROUND | RESTRAINED, "pressed up"),
        (-12, {}, "foundation beam"),
    ],
)
def test_a_beam_on_the_soil_is_not_a_span(load, tables, words):
    result = checked(model(beam("B1", (6, -3 * load, -3 * load, load)), **tables))
    assert verdicts(result) == {"B1": "incomplete"}
    assert words in remarks(result, "B1")


def test_a_tie_beam_between_restrained_feet_is_a_span():
    assert verdicts(checked(model(beam("B1", (6, -36, -36, 12)), **AT_THE_GROUND | RESTRAINED))) == {"B1": "pass"}


@pytest.mark.parametrize(
    ("weak", "angle", "words"), [(0, 90, "turned"), (0, 180, "turned"), (1, 0, "weak axis"), (0.02, 360, "")]
)
def test_a_beam_that_is_turned_or_bends_sideways_cannot_pass(weak, angle, words):
    result = checked(model(beam("B1", (6, 0, 0, 12), weak=weak), summary=[["L1", "B1", "B60X80", angle]]))
    assert verdicts(result) == {"B1": "incomplete" if words else "pass"}
    assert words in remarks(result, "B1")


def test_a_section_that_is_not_of_concrete_is_skipped():
    found = model(beam("B1", (6, 0, 0, 12)), beam("B2", (3, 0, 0, 2)))
    found["Frame Section Property Definitions - Concrete Rectangular"].append(["Joist", "TIMBER", 20, 0.1])
    found["Frame Assignments - Section Properties"][-1][-1] = "Joist"
    assert list(verdicts(checked(found))) == ["B1"]


def test_an_export_that_was_saved_as_ods_is_read():
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for number, (title, rows) in enumerate(small_model().items()):
        book.spreadsheet.addElement(sheet := table.Table(name=f"S{number}"))
        for cells in [[f"TABLE:  {title}"], *[row or [""] for row in rows]]:
            sheet.addElement(row := table.TableRow())
            for value in cells:
                row.addElement(cell := table.TableCell(valuetype="string"))
                cell.addElement(text.P(text=str(value)))
    book.save(file := io.BytesIO())
    result = soffit.check_schedule("model.ods", contents=file.getvalue(), bars=BARS.encode())
    assert list(result.columns()["Ma"]) == pytest.approx(list(checked(small_model()).columns()["Ma"]))
