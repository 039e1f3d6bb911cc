"""An analysis model's beams, from an ETABS workbook or a plain table."""

import json
from pathlib import Path

import openpyxl
import pytest
from helpers import EC, IG
from reading.models import BARS, FORCES, LOADS, checked, exported, remarks, tables, verdicts

import soffit

SPANS = ["B1", "B2", "B3+B4+B5", "B6/1", "B6/2"]


def without(*titles):
    return {title: rows for title, rows in tables().items() if not title.startswith(titles)}


def changed(change):
    found = tables()
    found[FORCES][2:] = [new for row in found[FORCES][2:] if (new := change(row))]
    return found


def test_the_real_spans_and_their_figures():
    result = checked()
    assert verdicts(result) == dict.fromkeys(SPANS, "pass")
    assert {row.level for row in result.rows()} == {"L1"}
    spans = [each.spans[0] for each in result]
    assert [span.length for span in spans] == pytest.approx([2000, 7000, 8000, 5000, 5000])
    expected = [2000**4 / 8, 7000**4 / 384, 8000**4 / 384, 5000**4 / 184.6, 5000**4 / 184.6]
    assert [span.deflection.immediate for span in spans] == pytest.approx(
        [30 * x / (EC * IG) for x in expected], rel=0.01
    )
    faces = [spans[1].sections[name].Ma for name in ("left", "right")]
    assert faces == pytest.approx([30 * (49 / 12 - x * (7 - x) / 2) for x in (0.25, 0.4)])
    shears = [check.value for check in spans[1].checks if check.id == "shear" and " " not in check.section]
    assert shears == pytest.approx([40 * (3.5 - x - 0.54) for x in (0.25, 0.4)])


def test_what_was_used_and_skipped_is_said():
    notes = " ".join(checked().notes)
    assert "Dead load: Dead, SDL. Live load: Live." in notes
    assert "1.2D+1.6L, the code's combinations with EQX. Not used on their own: Modal." in notes
    assert all(words in notes for words in ("patterned only", "rectangular: 1 (W12X26)", "on girders"))


def test_a_row_equals_its_member():
    result = checked()
    for index, row in enumerate(result):
        alone = soffit.check(soffit.Member.from_toml(result.member(index).to_toml()), estimate=False)
        assert [c.ratio for c in alone.checks()] == pytest.approx([c.ratio for c in row.checks()], rel=1e-6)


@pytest.mark.parametrize("lacking", ["Point Object", "Beam Object"])
def test_pieces_that_cannot_be_joined_never_pass(lacking):
    result = checked(without(lacking))
    assert [name for name, status in verdicts(result).items() if status == "pass"] == ["B1", "B2", "B6/1", "B6/2"]
    assert all(lacking in remarks(result, name) for name in ("B3", "B4", "B5"))


def test_pieces_are_joined_without_the_columns():
    assert verdicts(checked(without("Column Object"))) == dict.fromkeys(SPANS, "pass")


def test_the_most_specific_bars_win():
    bars = "Section,Storey,Label,Bottom,Top\nB60X80,,,4Ø20,4Ø20\n,,B2,3Ø20,\n,L1,B2,2Ø20,\n,,B4,2Ø25,\n,L9,B2,2Ø16,\n"
    result = checked(bars=bars, defaults={"code": "ACI 318-19", "fy": "420 MPa", "cover": "40 mm"})
    given = [result.member(index).to_dict()["bars"] for index in range(3)]
    assert given == [{"bottom": each, "top": "4Ø20"} for each in ("4Ø20", "2Ø20", "2Ø25")]
    assert "no beam matches row 6 (B2, L9)" in " ".join(result.notes)


def test_a_beam_with_no_bars_is_incomplete():
    result = checked(bars=BARS.replace("Section", "Label").replace("B60X80", "B2"))
    assert verdicts(result) == dict.fromkeys(SPANS, "incomplete") | {"B2": "pass"}
    assert "no bars" in remarks(result, "B1")
    assert soffit.report(result).startswith(b"%PDF")
    assert [each["status"] for each in json.loads(result.to_bytes("json"))["members"]][:2] == ["incomplete", "pass"]


def test_a_fault_in_the_bars_is_named_by_its_cell():
    assert "bars: row 2, column F (Bottom)" in remarks(checked(bars=BARS.replace(",4Ø20,4", ",four,4")), "B2")


@pytest.mark.parametrize("force", [40, -200])
def test_axial_force_holds_until_it_is_released_for_that_beam(force):
    found = changed(lambda row: [*row[:7], force, *row[8:]] if row[1] in ("B1", "B2") else row)
    held = dict.fromkeys(SPANS, "pass") | {"B1": "incomplete", "B2": "incomplete"}
    assert verdicts(result := checked(found)) == held
    assert "--ignore axial" in remarks(result, "B2")
    assert verdicts(checked(found, ignore=["axial: L1 B2"])) == held | {"B2": "pass"}
    assert set(verdicts(checked(found, ignore=["axial"])).values()) == {"pass"}


def test_each_span_has_its_own_torque_which_bears_on_strength_alone():
    found = changed(lambda row: [*row[:9], 8.0 * (row[1] == "B6" and row[6] < 5), row[10]])
    result = checked(found)
    assert verdicts(result) == dict.fromkeys(SPANS, "pass")
    twisted = {each.name: each.strength for each in result if any(c.id == "torsion" for c in each.checks())}
    assert twisted == {"B6/1": "fail"}
    assert result.member("B6/1").to_dict()["loads"]["torsion"]["dead"] == "16 kN*m"
    assert "torsion" not in checked(found, ignore=["torsion: B6"]).member("B6/1").to_dict()["loads"]


@pytest.mark.parametrize(
    ("text", "left"),
    [("B6", SPANS[:3]), ("label B4", ["B1", "B2", "B6/1", "B6/2"]), ("L1 B6/1", [*SPANS[:3], "B6/2"]), ("B9", SPANS)],
)
def test_beams_can_be_left_out(text, left):
    result = checked(ignore=[text])
    assert list(verdicts(result)) == left
    assert ("matches no section" if left == SPANS else "left out with --ignore") in " ".join(result.notes)
    for every_beam in ("storey L1", "B60X80"):
        with pytest.raises(soffit.InputError, match="every beam was left out"):
            checked(ignore=[every_beam])


def test_a_case_that_may_be_gravity_holds():
    found = tables()
    found["Load Pattern Definitions"][-1][1] = "Snow"
    assert 'the case "EQX" loads this beam' in remarks(checked(found), "B2")
    for options in ({"ignore": ["EQX"]}, {"dead": ["Dead,SDL"], "live": ["Live", "EQX"]}):
        assert set(verdicts(checked(found, **options)).values()) == {"pass"}


def test_a_pattern_is_taken_once():
    found = tables()
    cases = [["Dead", "Dead", 1], ["SDL", "SDL", 1], ["Live", "Live", 1], ["EQX", "Dead", 1], ["", "SDL", 1]]
    found["Load Case Definitions - Linear Static"] = [["Name", "Load Name", "Load SF"], [], *cases]
    assert list(checked(found).columns()["Ma"]) == list(checked().columns()["Ma"])
    with pytest.raises(soffit.InputError, match="twice"):
        checked(found, dead=["Dead", "EQX"])


def test_a_model_with_no_self_weight_is_held():
    found = tables()
    found["Load Pattern Definitions"][2][2] = 0
    assert "self-weight" in remarks(checked(found), "B2")


@pytest.mark.parametrize(
    ("found", "options", "words"),
    [
        (without(FORCES), {}, "no table Element Forces - Beams: in ETABS"),
        (without("Frame Assignments"), {}, "no table Frame Assignments - Section Properties"),
        (without("Material"), {}, "no table Material Properties"),
        (without("Load Pattern"), {"live": "Live", "dead": "DL"}, 'no case "DL"'),
        (changed(lambda row: row if row[4] == "Combination" else None), {}, "only 1.2D+1.6L"),
        (changed(lambda row: row if row[3] != "SDL" else None), {}, 'lack the dead load "SDL"'),
        (changed(lambda row: [*row[:-1], "x"]), {}, "row 4, column K (M3)"),
        (tables(), {"dead": "Modal"}, "is a mode"),
        (tables(), {"strength": "1.2D+1.7L"}, "did you mean 1.2D+1.6L?"),
    ],
)
def test_what_is_lacking_gets_one_message(found, options, words):
    with pytest.raises(soffit.InputError) as raised:
        checked(found, **options)
    assert len(raised.value.problems) == 1
    assert words in str(raised.value)


@pytest.mark.parametrize(("moment_sign", "shear"), [(1, 1), (-1, 1), (1, -1), (1, 0)])
def test_a_plain_table_of_forces(moment_sign, shear):
    rows = [row for row in tables()[FORCES][2:] if row[1] in ("B1", "B2", "B4") and row[3] in ("Dead", "SDL", "Live")]
    lines = [f"{r[1]};{r[3]};{r[6]};{moment_sign * r[10]}" + f";{shear * r[8]}" * bool(shear) for r in rows]
    text = "\n".join(["Barra;Caso;x (m);My (kNm)" + ";Vz (kN)" * bool(shear), *lines])
    columns = {"Barra": "member", "Caso": "case", "x": "station", "My": "moment", "Vz": "shear"}
    bars = BARS.replace("Section,", "Size,fc (MPa),").replace("B60X80,", "300x600,30,")
    result = soffit.check_schedule("a.csv", contents=text.encode(), bars=bars.encode(), columns=columns)
    assert verdicts(result) == {"B1": "pass", "B2": "pass", "B4": "incomplete"}
    assert result.columns()["Ma"][1] == pytest.approx(30 * (49 / 12 - 0.25 * 6.75 / 2))


def test_from_export_to_report(cli):
    Path("model.xlsx").write_bytes(exported(tables()))
    assert cli("new", "bars.xlsx", "--from", "model.xlsx").exit_code == 0
    assert cli("check", "model.xlsx", "--bars", "bars.xlsx").exit_code == 1
    page = (book := openpyxl.load_workbook("bars.xlsx")).active
    given = {
        "Code": "ACI 318-19",
        "fy (MPa)": 420,
        "Cover (mm)": 40,
        "Stirrups": "Ø10@200",
        "Bottom": "4Ø20",
        "Top": "3Ø16",
    }
    for title, cell in page.columns:
        cell.value = given.get(title.value, cell.value)
    book.save("bars.xlsx")
    both = "model.xlsx", "--bars", "bars.xlsx"
    fixed = json.loads(cli("fix", *both, "--json").stdout)["members"]
    assert [bool(each["proposals"]) for each in fixed][:3] == [False, True, True]
    assert cli("report", *both, "--members", "B2", "--out", "a.pdf").exit_code == 1
    assert "EN 1992" in cli("compare", *both, "--mark", "L1 B2").stdout
    with pytest.raises(soffit.InputError, match="this file is an input"):
        cli("check", *both, "--out", "bars.xlsx")


def test_a_model_with_no_live_load_is_held_until_that_is_meant():
    found = changed(lambda row: row if row[3] in ("Dead", "SDL") else None)
    del found["Load Pattern Definitions"]
    assert "--live none" in remarks(checked(found), "B2")
    assert verdicts(checked(found, live="none"))["B2"] == "pass"


@pytest.mark.parametrize("column", [[9, 1], [7, 5]])
def test_a_hanger_or_a_tie_between_floors_is_no_support(column):
    found = tables()
    found["Point Object Connectivity"] += [[9, 0, 0, 1], [102, 2, 0, 0]]
    found["Column Object Connectivity"].append(column)
    result = checked(found)
    assert (list(verdicts(result)), result.member("B1").to_dict()["supports"]) == (SPANS, ["free", "fixed"])


def test_a_tip_that_an_edge_beam_lifts_a_little_is_still_free():
    def lifted(row):
        load = LOADS.get(row[3], 0) * 0.15 * (row[1] == "B1")
        return [*row[:8], row[8] - load, row[9], row[10] + load * row[6]]

    assert checked(changed(lifted)).member("B1").to_dict()["supports"] == ["free", "fixed"]


@pytest.mark.parametrize(
    ("titles", "section", "label", "alone"),
    [
        ("Bottom extra", "2Ø20", "none", ""),
        ("Bottom extra", "2Ø20", "0", ""),
        ("Top left,Top right,Support top", "6Ø25,6Ø25,", ",,3Ø20", ",,3Ø20"),
    ],
)
def test_a_label_overrules_its_sections_bars(titles, section, label, alone):
    header, row = BARS.splitlines()

    def inertias(*rows):
        found = checked(bars="\n".join([f"Label,{header},{titles}", *rows]))
        return [each.Icr for each in list(found)[1].spans[0].sections.values()]

    assert inertias(f",{row},{section}", f"B2,{',' * row.count(',')},{label}") == inertias(f",{row},{alone}")
    assert inertias(f",{row},{section}") != inertias(f",{row},{alone}")


def test_stirrups_that_are_set_give_way_to_a_sections_own():
    found = list(checked(defaults={"bars.stirrups": "Ø10@100"}))[1]
    assert {each.value for each in found.checks() if each.id == "stirrup_spacing"} == {200}


def test_a_long_sheet_is_read_in_parts(monkeypatch):
    whole = checked().columns()["Ma"]
    monkeypatch.setattr("soffit.reading.etabs.long_sheet.PART", 3000)
    assert list(checked().columns()["Ma"]) == list(whole)
    found = tables()
    found[FORCES][100][-1] = "x"
    with pytest.raises(soffit.InputError, match=r"row 102, column K"):
        checked(found)
