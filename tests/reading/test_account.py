"""Every cell of every sheet is used or harmless, or else it holds the members that it may affect."""

import io
import zipfile

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font
from reading.sheets import read, saved, workbook

TITLES = ["Mark", "Span (m)", "Size", "fc (MPa)", "fy (MPa)", "Cover (mm)", "Stirrups", "Bottom", "Top"]
TITLES += ["Dead (kN/m)", "Live (kN/m)"]
SET = {"code": "ACI 318-19", "supports": "simple"}


def beam(mark, *more):
    return [mark, 3, "300x600", 30, 420, 40, "Ø10@200", "3Ø20", "3Ø20", 10, 5, *more]


def held(*sheets, **options):
    """The marks of the members that are on hold. The output must hold the same ones."""
    book = workbook(*sheets) if isinstance(sheets[0], list) else sheets[0]
    result = read(saved(book), "a.xlsx", defaults=SET, **options)
    marks = [row.name for row in result.rows() if row.status == "incomplete"]
    assert {row.status for row in result.rows()} <= {"pass", "incomplete", "error"}
    if not options:
        again = read(result.to_bytes("xlsx"), "out.xlsx")
        assert [row.name for row in again.rows() if row.status == "incomplete"] == marks
    return marks


THREE = [TITLES, beam("B1"), beam("B2"), beam("B3")]
ALL = ["B1", "B2", "B3"]


@pytest.mark.parametrize(
    ("note", "marks"),
    [
        ("Note: all beams also carry a wall of 14 kN/m", ALL),
        ("B2 carries a post of 5 t", ["B2"]),
        ("B1 to B3 carry a wall of 900 plf", ALL),
        ("All but B2 carry a wall of 9 kN/m", ALL),
        ("B2는 벽체 40kN/m를 추가", ["B2"]),
        ("Añadir 800 kg/ml a todas las vigas", ALL),
        ("Allowable bearing pressure 150 kN/m2", []),
        ("Block 4T, Leeds LS1 4LB", []),
        ("Concrete is light-weight", ALL),
        ("경량콘크리트 사용", ALL),
        ("Sizes are D x W", ALL),
        ("Vigas postensadas de hormigón pretensado", ALL),
        ("CANTILEVER BEAM SCHEDULE", ALL),
        ("SIMPLY SUPPORTED BEAMS", []),
        ("Level 3 beam schedule, 12 March 2024, rev 2", []),
        ("See detail 5/S-301 at each support. Laps are 50Ø.", []),
        ("Lightweight partitions are allowed for. Non-prestressed.", []),
        ("Ask before making web openings", []),
    ],
)
@pytest.mark.parametrize("place", ["above", "above, at the right", "below", "another sheet"])
def test_a_note_holds_the_members_that_it_is_about(note, marks, place):
    sheets = {
        "above": [[[note], [], *THREE]],
        "above, at the right": [[[None, None, note], *THREE]],
        "below": [[*THREE, [], [f"Note: {note}"]]],
        "another sheet": [THREE, [["General"], [note]]],
    }
    assert held(*sheets[place]) == marks


@pytest.mark.parametrize(
    ("title", "cell", "marks"),
    [
        ("Remarks", "Plus 120 kN from a post at midspan", ["B1"]),
        ("Remarks", "B2 also takes 20 kN of this", ["B1", "B2"]),
        ("Observaciones", "en voladizo", ["B1"]),
        ("Comments", "changed to 2Ø16 on site", ["B1"]),
        ("Concrete type", "Lightweight", ["B1"]),
        ("Rev depth", 400, ["B1"]),
        ("Steel (kg)", 120, []),
        ("Cantilever", "yes", ["B1"]),
        ("Cantilever", "no", []),
        ("Concrete type", "Normal", []),
        ("Remarks", "simply supported, no torsion; see S-12", []),
    ],
)
def test_a_text_in_a_members_row(title, cell, marks):
    rows = [[*TITLES, title], beam("B1", cell), beam("B2")]
    assert held(rows) == marks
    assert held(rows, ignore=[title]) == []


def test_a_heading_stands_over_the_rows_down_to_the_next():
    rows = [TITLES, beam("B1"), ["Cantilever beams"], ["Level 1"], beam("C1"), ["Level 2"], beam("C2")]
    rows += [["Simply supported beams"], beam("B2")]
    assert held(rows) == ["C1", "C2"]
    assert held(rows, ignore=["row 3"]) == []


def test_a_subject_that_is_given_holds_nothing():
    rows = [["Beams and cantilevers"], [], [*TITLES, "Supports", "Remarks"], beam("B1", "simple")]
    assert held([*rows, beam("C1", "cantilever", "cantilever over the entrance")]) == []


def test_a_remark_may_cite_a_row_of_another_table():
    rows = [[*TITLES, "Wall type"], beam("B1", "W1"), beam("B2")]
    assert held(rows, [["Type", "Load (kN/m)"], ["W1", 40]]) == ["B1"]


@pytest.mark.parametrize("row", [[*[None] * 9, 40], ["Total", *[None] * 8, "B3 adds a 40 kN/m wall"]])
def test_a_last_row_with_a_load(row):
    assert held([*THREE, row]) == ["B3"]


def test_revisions_and_numbered_notes_are_not_members():
    below = [
        [],
        ["Rev", "Date", "Description", "By"],
        ["A", "2024-03-01", "First issue", "JK"],
        [],
        ["1.", "Do not scale"],
    ]
    result = read(saved(workbook([*THREE, *below])), "a.xlsx", defaults=SET)
    assert [row.status for row in result.rows()] == ["pass"] * 3


def test_a_comment_on_a_cell_is_a_remark():
    book = workbook(THREE)
    book.active["J2"].comment = Comment("Add 20 kN/m for the wall", "")
    book.active["J3"].comment = Comment("Checked", "")
    assert held(book) == ["B1"]


def test_the_name_of_a_sheet_counts():
    book = workbook(THREE, [TITLES, beam("C1")])
    book["Level 2"].title = "Cantilevers"
    assert held(book) == ["C1"]
    assert held(book, ignore=["sheet Cantilevers"]) == []


@pytest.mark.parametrize(
    ("table", "marks"),
    [
        ([["Mark", "Location (m)", "P (kN)"], ["B2", 1.5, 80]], ["B2"]),
        ([["Beam", "Item", "Load (kN/m)"], ["B-2", "wall", 14]], ["B2"]),
        ([["Beam", "Dead (kN/m)", "Live (kN/m)"], ["B2", 14, 3]], ["B2"]),
        ([["Beam", "Item", "Load (kN/m)"], ["All", "wall", 14]], ALL),
        ([["Mark", "Volume (m3)", "Cost (USD)"], ["B2", 0.54, 300]], []),
    ],
)
@pytest.mark.parametrize("is_on_its_own_sheet", [True, False])
def test_another_table_holds_the_members_that_it_names(table, marks, is_on_its_own_sheet):
    assert held(*([THREE, table] if is_on_its_own_sheet else [[*THREE, [], *table]])) == marks


@pytest.mark.parametrize(
    ("sheet", "marks"),
    [
        ([["Wall load", 14, "kN/m"]], ALL),
        ([["Partitions (kPa)", 1.5]], ALL),
        ([["Concrete", "Lightweight"]], ALL),
        ([["Note 1", "Add 40 kN/m to the edge beams"]], ALL),
        ([["Beam", "Span (m)"], ["B1", 10], ["B2", 3]], ["B1"]),
        ([["Beam", "Concrete"], ["B1", "C20/25"]], ["B1"]),
        ([["Column", "Bars", "Load (kN)"], ["C1", "8Ø20", 900]], []),
        ([["simple", "T12"], ["cantilever", "T16"]], []),
    ],
)
def test_a_sheet_with_no_members(sheet, marks):
    assert held(THREE, sheet) == marks
    assert held(THREE, sheet, ignore=["sheet Level 2"]) == []


def test_struck_through_text_holds_its_member():
    book = workbook([[*TITLES, "Rev"], *[beam(mark, "A") for mark in ALL]])
    book.active["H2"] = CellRichText(TextBlock(InlineFont(strike=True), "3Ø25"), "\n3Ø20")
    book.active["J3"].font = book.active["L4"].font = Font(strike=True)
    assert held(book) == ["B1", "B2"]


def test_struck_through_text_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Beams")
    for number, row in enumerate(THREE):
        for index, cell in enumerate(row):
            sheet.write(number, index, cell, xlwt.easyxf("font: struck_out on" * ((number, index) == (2, 7))))
    book.save(file := io.BytesIO())
    result = read(file.getvalue(), "a.xls", defaults=SET)
    assert [row.status for row in result.rows()] == ["pass", "incomplete", "pass"]


@pytest.mark.parametrize(
    "marked",
    [
        '<text:p><text:span text:style-name="T1">{}</text:span></text:p>',
        "<office:annotation><text:p>Add 9 kN/m</text:p></office:annotation><text:p>{}</text:p>",
    ],
)
def test_struck_through_text_and_comments_in_ods(marked):
    def cell(value, is_marked):
        text = marked.format(value) if is_marked else f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'

    rows = "".join(
        f"<table:table-row>{''.join(cell(value, (number, index) == (2, 7)) for index, value in enumerate(row))}"
        "</table:table-row>"
        for number, row in enumerate(THREE)
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    style = '<style:style style:name="T1"><style:text-properties style:text-line-through-style="solid"/></style:style>'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>{style}</office:automatic-styles><office:body>"
            f'<office:spreadsheet><table:table table:name="Beams">{rows}</table:table></office:spreadsheet>'
            "</office:body></office:document-content>",
        )
    result = read(file.getvalue(), "a.ods", defaults=SET)
    assert [row.status for row in result.rows()] == ["pass", "incomplete", "pass"]


def test_a_note_about_all_members_is_not_hidden_by_an_earlier_one():
    rows = [[*TITLES, "Supports"], beam("B1", "simple")]
    assert held([["Beams and cantilevers"], [], *rows, [], ["Note: all of these are cantilevers"]]) == ["B1"]


@pytest.mark.parametrize(
    "note",
    [
        "Bearing pressure 150 kPa. Add 20 kN/m to the edge beams",
        "Total steel 2.4 t; add 3 kPa for the screed",
        "A hoist of 2000lb hangs here",
        "Leeds LS1 4LB: add 3 kPa for the screed",
    ],
)
def test_a_load_is_not_excused_by_a_harmless_figure_beside_it(note):
    assert held([[note], [], *THREE]) == ALL


def test_an_output_keeps_a_general_note_when_a_remark_is_deleted():
    rows = [["Note: add a wall of 14 kN/m"], [], [*TITLES, "Remarks"], beam("B1", "Plus 5 kN from a post")]
    output = read(saved(workbook(rows)), "a.xlsx", defaults=SET).to_bytes("csv").decode("utf-8-sig")
    edited = read(output.replace(",Plus 5 kN from a post,", ",,"))
    assert [row.status for row in edited.rows()] == ["incomplete"]


@pytest.mark.parametrize(
    ("remark", "marks"),
    [
        ("fc = 20 MPa", ["B2"]),
        ("Concrete C20/25 here", ["B2"]),
        ("Concrete is 40 MPa", []),
        ("f'c = 4350 psi", []),
        ("fy = 275 MPa", ["B2"]),
        ("Cover 75 mm for fire", ["B2"]),
        ("Cover 40 mm", []),
        ("Reduced to 250x400", ["B2"]),
        ("300 x 600 throughout", []),
        ("On column 400x400, C20/25", []),
        ("fck = 20 N/mm²", ["B2"]),
        ("f'c = 21 MPa for beams, 30 MPa for columns", ["B2"]),
        ("Concrete: beams C20/25, columns C30/37", ["B2"]),
        ("Concrete: beams C30/37, footings C20/25", []),
        ("fc = 20 MPa, fy = 420 MPa, fyt = 280 MPa", ["B2"]),
        ("Concrete 20 MPa except columns", ["B2"]),
        ("Concrete grade M20", ["B2"]),
        ("Concrete grade 20", ["B2"]),
        ('Cover 2-1/2"', ["B2"]),
        ("Now 12x18 in", ["B2"]),
        ("300x450 at the duct", ["B2"]),
        ("Depth reduced to 450 mm", ["B2"]),
        ("Minimum cover 25 mm", []),
        ("Do not strip forms until concrete reaches 21 MPa", []),
        ("Beams sit on 400x400 columns", []),
    ],
)
def test_a_remark_that_states_another_value_holds_its_member(remark, marks):
    assert held([[*TITLES, "Remarks"], beam("B1"), beam("B2", remark)]) == marks


@pytest.mark.parametrize(
    ("note", "is_held"),
    [
        (["Concrete strength is 20 MPa"], True),
        (["fc", "20 MPa"], True),
        (["fc", 20, "MPa"], True),
        (["Concrete: 25 MPa in footings, and 30 MPa in beams"], False),
        (["Blinding concrete is 15 MPa"], False),
        (["Concrete in slabs is 25 MPa"], False),
        (["fc (MPa)", 20], True),
        (["fc =", 20, "MPa", "fy =", 420, "MPa"], True),
        (["Beams", "C20/25"], True),
    ],
)
def test_a_general_note_is_compared_with_a_value_that_is_set(note, is_held):
    rows = [[cell for index, cell in enumerate(row) if index != 3] for row in THREE]
    result = read(saved(workbook([note, [], *rows])), "a.xlsx", defaults=SET | {"fc": "30 MPa"})
    assert result.counts["incomplete" if is_held else "pass"] == 3
    assert held([note, [], *THREE]) == []


def test_a_load_in_the_header_of_the_printed_page_holds_the_sheet():
    book = workbook(THREE)
    book.active.oddHeader.left.text = "Level 3, page &P"
    assert held(book) == []
    book.active.oddFooter.center.text = "Add 14 kN/m for the wall"
    assert held(book) == ALL


def test_a_bar_list_and_a_schedule_of_columns_are_not_members():
    bars = [["Member", "Bar mark", "Size", "No.", "Length (mm)", "Shape code"], ["B1", 1, "H20", 3, 3400, "00"]]
    columns = [["Mark", "Size", "Length (m)", "Main bars", "Links"], ["C1", "400x400", 3.5, "8H20", "H10@200"]]
    book = workbook(THREE, bars, columns)
    book.worksheets[2].title = "Columns"
    assert held(book) == []
    assert len(read(saved(book), "a.xlsx", defaults=SET)) == 3


@pytest.mark.parametrize(("note", "status"), [("Level 3 forces", "pass"), ("Add 14 kN/m for the wall", "incomplete")])
def test_a_table_of_forces_has_the_same_units_and_notes(note, status):
    # A simple span of 4 m under 10 kN/m in each case: M = 5x(4 - x), V = 10(2 - x).
    rows = [f"B1,{case},{x},{5 * x * (4 - x)},{10 * (2 - x)}" for case in ("Dead", "Live") for x in range(5)]
    forces = "\n".join([note, "Member,Case,Station_m,Moment kNm,Shear in kN", *rows])
    bars = "Mark,Size,fc (MPa),fy (MPa),Cover (mm),Stirrups,Bottom,Top\nB1,300x600,30,420,40,Ø10@200,3Ø20,3Ø20"
    result = read(forces.encode(), "forces.csv", bars=bars.encode(), defaults={"code": "ACI 318-19"})
    assert [row.status for row in result.rows()] == [status]
    assert result.columns()["Ma"] == pytest.approx([40])
