"""Schedules as people keep them, and what is written from them."""

import csv
import io
import json
import zipfile

import openpyxl
import pandas as pd
import polars as pl
import pytest
import xlwt
from helpers import HEADER, ROWS, SCHEDULE, member
from reading.sheets import CLEAN, TABLE, TYPED, errors, figures, joined, read, saved, workbook

import soffit
from soffit.reading.schedule.files import workbooks


def test_a_row_equals_its_member_file():
    beam = member(name="B1", code="ACI 318-19", top="2Ø20", dead="12.5 kN/m", live="15 kN/m", self_weight=None)
    assert next(iter(read(SCHEDULE))) == soffit.check(beam, estimate=False)


def with_units_row():
    names, units = zip(*[(title.partition(" (")[0], title.partition(" (")[2][:-1]) for title in TABLE[0]], strict=True)
    return joined([["Level 3 beams"], [], names, units, *TABLE[1:]])


FORMS = {
    "utf-16": SCHEDULE.encode("utf-16"),
    "windows": SCHEDULE.replace("\n", "\r\n").encode("cp1252"),
    "korean": SCHEDULE.replace("Mark", "부재명").replace("Ø", "Φ").encode("cp949"),
    "tabs": joined(TABLE, "\t"),
    "bars": joined(TABLE, " | "),
    "decimal commas": joined([[cell.replace(".", ",") for cell in row] for row in TABLE], ";"),
    "sep line": "sep=;\n" + joined(TABLE, ";"),
    "aligned": joined([[(cell or "-").ljust(22) for cell in row] for row in TABLE], ""),
    "unit row": with_units_row(),
    "gaps": joined([["", *row[:3], "", *row[3:]] for row in TABLE]).replace("\n", "\n,,,\n"),
    "reversed": joined([row[::-1] for row in TABLE]),
    "capitals": SCHEDULE.upper(),
    "repeated header": "\n".join([HEADER, ROWS[0], "Level 2", HEADER, *ROWS[1:], "Total,,15.9"]),
    "synonyms": 'Label,Design code,Length_m,Support,Width [mm],Depth mm,"f\'c, MPa",fy_MPa,Clear cover (mm),Link (mm),'
    "Bottom bars,Top bars,D (kN/m),LL_kN_m,Sustained %\n" + "\n".join(ROWS),
    "dotted": SCHEDULE.replace("h (mm)", "section.h (mm)").replace("Live (kN", "loads.live (kN"),
    "size": SCHEDULE.replace("b (mm),h (mm)", "Size").replace("300,600", "B300X600").replace("300,500", "30 × 50 cm"),
    "cell units": SCHEDULE.replace(",6,simple", ",600 cm,simple").replace(",25\n", ",25%\n"),
    "two tiers": "\n".join(
        [
            "Mark,Code,Span (m),Supports,Section (mm),,Materials (MPa),,Cover,Stirrup,Bars,,Loads (kN/m),,% sustained",
            ",,,,b,h,fc,fy,mm,mm,Bottom,Top,Dead,Live,",
            *ROWS,
        ]
    ),
    "symbols": SCHEDULE.replace("b (mm),h (mm)", "Width b (mm),Depth D (mm)").replace(
        "Dead (kN/m)", "Service DL (kN/m run)"
    ),
    "other tables": "\n".join(
        ["Project,Level,Reference,Standard", "Riverside,3,R-1,ACI", "", HEADER, "2F", *ROWS, "Checked by,AB"]
    ),
    "grades": SCHEDULE.replace("600,30,420,40,10", "600,C30/37,Grade 420,40,2-Ø10@200").replace("4Ø25", "(4) 25mm"),
    "signs": SCHEDULE.replace("4Ø25", "4 ⌀ 25").replace("3Ø25,,", "3–25ø,0,").replace("4-D22", "4—D22"),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_as_people_keep_it(form):
    assert figures(read(FORMS[form])) == CLEAN


def test_workbooks_with_several_sheets_and_per_cent_cells():
    shares = [[*row[:-1], row[-1] / 100] for row in TYPED[1:]]
    book = workbook([["Issued for checking"]], [["Beams"], TYPED[0], shares[0]], [TYPED[0], *shares[1:]])
    result = read(saved(book), "floor.xlsx")
    assert figures(result) == CLEAN
    assert result.notes == ("Sheet Level 1: not read, because it has no header row with members under it.",)


def test_xls_and_ods(tmp_path):
    page = (book := xlwt.Workbook()).add_sheet("Beams")
    for r, row in enumerate(TYPED):
        for c, cell in enumerate(row):
            page.write(r, c, cell)
    book.save(tmp_path / "a.xls")
    pd.DataFrame(TYPED[1:], columns=TYPED[0]).to_excel(tmp_path / "a.ods", index=False)
    assert (
        figures(soffit.check_schedule(tmp_path / "a.xls"))
        == figures(soffit.check_schedule(tmp_path / "a.ods"))
        == CLEAN
    )


def test_a_merged_cell_holds_for_its_rows():
    book = workbook(TYPED)
    book.active.merge_cells("B2:B3")
    assert figures(read(saved(book), "a.xlsx")) == CLEAN


def test_marks_may_repeat_across_storeys():
    rows = list(read("\n".join([f"Storey,{HEADER}", f"L1,{ROWS[0]}", f"L2,{ROWS[0]}"])).rows())
    assert [(row.name, row.level, row.status) for row in rows] == [("B1", "L1", "pass"), ("B1", "L2", "pass")]


def test_service_moments_in_place_of_loads():
    header = HEADER.replace("Dead (kN/m),Live (kN/m)", "M dead (kNm),M live (kNm)")
    rows = [ROWS[0].replace("12.5,15", "75.69,67.5"), ROWS[2].replace("15,10", "53.568,28.8")]
    assert figures(read("\n".join([header, *rows]))) == [CLEAN[0], CLEAN[2]]


def test_factored_moments_are_not_service_moments():
    result = read(SCHEDULE.replace("Dead (kN/m),Live (kN/m)", "Mu (kNm),wu (kN/m)"))
    assert result.counts["pass"] == 0
    assert "Mu (kNm) (the values are factored" in result.notes[0]


@pytest.mark.parametrize("title", ["Lvie (kN/m)", "Occupancy (kN/m)"])
def test_a_load_that_was_not_used_stops_a_pass(title):
    result = read(SCHEDULE.replace("Live (kN/m)", title))
    assert (result.unused_columns, result.counts["pass"]) == ((title,), 0)
    assert [each.status for each in result] == [row.status for row in result.rows()]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("h (mm)", "D", "depth or the dead load"),
        ("h (mm)", "d (mm)", "overall depth or the effective depth"),
        ("Span (m)", "L", "span or the live load"),
        ("Span (m)", "Span (kN)", "not a unit of length"),
        ("Live (kN/m)", "Dead (kN/m)", "both give loads.dead"),
        ("Top,", "Top (hangers),", "may change the column's meaning"),
        ("B2,", '"B2,', "quotation mark"),
        (HEADER, "a,b,c", "no members were found"),
    ],
)
def test_an_ambiguous_file_is_refused_with_the_cause(old, new, words):
    with pytest.raises(soffit.InputError, match=words):
        read(SCHEDULE.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("300,500,28", '300,"1,200",28', 'row 3, column F (h (mm)): "1,200" is ambiguous'),
        ("14,12.5", "14,", "row 3, column N (Live (kN/m)): the cell is empty"),
        ("14,12.5", "14,12,5", "row 3: the row has 16 cells under 15 headers"),
        ("3Ø25", "25-Apr", "row 3, column K (Bottom)"),
        ("7.5,simple", "7.5,fixed", "row 3, column L (Top): the left support hogs"),
        (ROWS[1], "B2", "row 3, column B (Code): this key is required"),
    ],
)
def test_a_bad_row_is_named_and_the_others_are_checked(old, new, words):
    result = read(SCHEDULE.replace(old, new))
    assert figures(result) == [CLEAN[0], ("error", ()), CLEAN[2]]
    assert f"floor.csv: {words}" in errors(result)


def test_a_number_with_no_unit_is_not_guessed():
    assert "6 has no unit" in errors(read(SCHEDULE.replace("Span (m)", "Span")))


@pytest.mark.parametrize("cell", ["=2*10", "#REF!"])
def test_a_formula_with_no_value_is_not_an_empty_cell(cell):
    book = workbook(TYPED)
    book.active["O2"] = cell
    assert "sheet Level 1: row 2, column O" in errors(read(saved(book), "a.xlsx"))


def test_defaults_supply_what_is_lacking_and_no_more():
    lacking = SCHEDULE.replace("B1,ACI 318-19", "B1,")
    assert figures(read(lacking, defaults={"code": "ACI 318-19"})) == CLEAN


def test_the_workbook(tmp_path):
    marks = ["=1+1", "<r>&_x0041_\x07</r>", "007"]
    rows = [[mark, *row[1:], "@SUM(A1)"] for mark, row in zip(marks, TABLE[1:], strict=True)]
    rows[2][2] = "x"
    result = read(joined([[*TABLE[0], "Remarks"], *rows]))
    result.write(tmp_path / "out.xlsx")
    page, summary, *_ = (book := openpyxl.load_workbook(tmp_path / "out.xlsx")).worksheets
    assert (book.active, summary.sheet_properties.pageSetUpPr.fitToPage) == (summary, True)
    assert [cell.value for cell in summary[2]][:3] == ["=1+1", "300×600", "pass"]
    assert [rule.formula1[:7] for rule in page.data_validations.dataValidation] == ['"ACI 31', '"simple']
    columns = {column[0].value: column[1:] for column in page.columns}
    assert list(columns)[:18] == [*TABLE[0], "Remarks", "Verdict", "Governing check"]
    assert all(cell.data_type == "s" for cell in (*columns["Mark"], *columns["Remarks"]))
    assert [cell.value for cell in columns["Verdict"]] == ["pass", "fail", "error"]
    assert len({cell.fill.fgColor.rgb for cell in columns["Verdict"]}) == 3
    assert columns["Total deflection (mm)"][0].value == pytest.approx(CLEAN[0][1], abs=1e-3)
    assert "column C" in columns["Errors and warnings"][2].value
    assert (page.freeze_panes, page.auto_filter.ref[:3]) == ("B2", "A1:")
    again = soffit.check_schedule(tmp_path / "out.xlsx")
    assert ([row.name for row in again.rows()], figures(again)) == (marks, figures(result))
    assert openpyxl.load_workbook(io.BytesIO(again.to_bytes())).worksheets[0].max_column == page.max_column


def test_csv_and_json():
    result = read(SCHEDULE.replace("B1", "=1+1"))
    rows = list(csv.DictReader(io.StringIO(result.to_bytes("csv").decode("utf-8-sig"))))
    assert [(row["Mark"], row["Verdict"]) for row in rows] == [("'=1+1", "pass"), ("B2", "fail"), ("B3", "pass")]
    assert json.loads(result.to_bytes("json"))["members"] == [each.to_dict() for each in result]


def test_columns_suit_pandas_and_polars():
    columns = read(SCHEDULE).columns()
    assert (
        pd.DataFrame(columns)["status"].tolist()
        == pl.DataFrame(columns)["status"].to_list()
        == ["pass", "fail", "pass"]
    )


def test_output_is_whole_or_absent_and_never_the_input(tmp_path, monkeypatch):
    (path := tmp_path / "floor.csv").write_text(SCHEDULE, "utf-8")
    (out := tmp_path / "out.csv").write_text("earlier")
    result = soffit.check_schedule(path)
    with pytest.raises(soffit.InputError, match="never written over"):
        result.write(tmp_path / "." / "floor.csv")

    def fail(file, _):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("soffit.reporting.tables.csv_output.write_csv", fail)
    with pytest.raises(soffit.InputError, match="No space"):
        result.write(out)
    assert (out.read_text(), len(list(tmp_path.iterdir()))) == ("earlier", 2)


def test_limits_on_size(monkeypatch):
    with pytest.raises(soffit.InputError, match="250,000 rows"):
        read(f"{HEADER}\n" + f"{ROWS[0]}\n" * 250_001)
    far = workbook(TYPED)
    far.active["XFD1048576"] = 1
    with pytest.raises(soffit.InputError, match="limit"):
        read(saved(far), "a.xlsx")
    monkeypatch.setattr(workbooks, "MAX_UNPACKED", 2**20)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 2**21)
    with pytest.raises(soffit.InputError, match="unpacks to more"):
        read(file.getvalue(), "a.xlsx")
    with pytest.raises(soffit.InputError, match="damaged"):
        read(saved(workbook(TYPED))[:900], "a.xlsx")


@pytest.mark.parametrize("title", ["Top (supports)", "Top (ends)", "상부근(단부)"])
def test_a_word_in_brackets_is_not_thrown_away(title):
    assert read(SCHEDULE.replace("Top,", f"{title},")).member("B1").to_dict()["bars"]["support"] == {"top": "2Ø20"}


@pytest.mark.parametrize(
    ("loads", "cells", "status"),
    [
        ("Dead (kN/m),Live (kN/m),Wall load (kN/m)", "1,1,20", "incomplete"),
        ("Dead (kN/m),Live (kN/m),Wall load (kN/m)", "1,1,0", "pass"),
        ("Dead (kN/m),Live (kN/m),Finishes", "1,1,2 kPa", "incomplete"),
        ("Dead (kN/m),Live (kN/m),Point load (kN)", "1,1,20", "incomplete"),
        ("Dead (kN/m),Live (kN/m),Mu (kNm),Shear (kN),Total (kN/m),fs (MPa)", "1,1,20,20,2,90", "pass"),
        ("DL (kN/m),wu (kN/m)", "1,39", "incomplete"),
        ("M dead (kNm),M lvie (kNm)", "10,10", "incomplete"),
        ("M DL (kNm),M SDL (kNm),M LL (kNm)", "10,10,10", "incomplete"),
        ("M DL (kNm),M LL (kNm),Mcr (kNm),Mu (kNm)", "10,10,60,28", "pass"),
        ("Md (kNm)", "10", "incomplete"),
    ],
)
def test_a_load_left_out_holds_the_member_wherever_it_goes(loads, cells, status):
    header, row = (",".join(each[:12]) for each in TABLE[:2])
    result = read(f"{header},{loads}\n{row},{cells}")
    saved_member = soffit.Member.from_toml(result.member(0).to_toml())
    assert {next(result.rows()).status, soffit.check(saved_member).status} == {status}
    assert next(read(result.to_bytes("csv")).rows()).status == status


def test_a_group_header_can_say_that_loads_are_factored():
    assert read("," * 12 + "Factored loads (ULS)\n" + SCHEDULE).counts["pass"] == 0


@pytest.mark.parametrize("row", [",,,,,,,,,,,,20", ",,,,,,,,,,2Ø20", "Roof beam 3,as B2"])
def test_a_stray_figure_or_mark_is_an_error_row(row):
    assert read(SCHEDULE + row).counts["error"] == 1
