"""What was not read holds a member, until its user says what it is."""

import pytest
from helpers import HEADER, ROWS, SCHEDULE, member
from reading.sheets import CLEAN, errors, figures, read, saved, workbook

import soffit


def with_column(title, cell, **options):
    return read(f"{HEADER},{title}\n{ROWS[0]},{cell}\n", **options)


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Finishes", "14"),
        ("Partitions", "10 kN/m"),
        ("Axial (kN)", "900"),
        ("N", "900"),
        ("Nx", "-900"),
        ("Muro", "7.5"),
        ("마감", "3"),
        ("Wand (kN/m)", "4"),
        ("Zulage", "2Ø16"),
        ("Opening", "300x200"),
        ("Torsion", "12"),
        ("Screed", "#REF!"),
        ("Wall load notes", "5"),
        ("", "14"),
        ("Floor (kN/m)", "60"),
        ("Floor", "60 kN/m"),
        ("Beam (kN)", "300"),
        ("Partitions rev B (kN/m)", "40"),
        ("Fatigue required", "yes"),
        ("Vibration check", "gym"),
        ("Rate (Hz)", "9"),
        ("Exposure condition", "XD3"),
        ("Lightwieght", "all"),
    ],
)
def test_a_figure_that_was_not_used_holds_its_member(title, cell):
    result = with_column(title, cell)
    (row,) = result.rows()
    assert row.status == "incomplete"
    assert all(words in " ".join(row.remarks) for words in (title or "column P", "--ignore", "--column"))
    assert soffit.check(result.member(0)).status == "incomplete"
    assert figures(with_column(title, cell, ignore=[title or "P"])) == CLEAN[:1]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Grid", "3"),
        ("Grid line", "A-1"),
        ("Qty", "4"),
        ("Rev", "2"),
        ("Date", "2024-03-01"),
        ("Cost (USD)", "1200"),
        ("Concrete volume (m3)", "1.08"),
        ("Hormigón (m3)", "1.08"),
        ("Remarks", "see 3"),
        ("Lap length (mm)", "900"),
        ("Finishes", "0"),
        ("Finishes", "-"),
        ("Architect", "none yet"),
        ("Fatigue required", "No"),
        ("Core", "East"),
    ],
)
def test_what_cannot_bear_on_the_result_holds_nothing(title, cell):
    assert figures(with_column(title, cell)) == CLEAN[:1]


def test_a_header_can_be_explained():
    told = with_column("Muro (kN/m)", "7.5", columns={"Muro": "loads.dead.wall"})
    assert figures(told) == figures(read(f"{HEADER}\n{ROWS[0].replace('12.5', '20')}"))


def test_a_sheet_in_another_language():
    titles = "Viga,Norma,Luz (m),Apoyos,Ancho (mm),Canto (mm),Horm (MPa),Acero (MPa),Rec (mm),Estribo (mm),Inf,Sup"
    titles += ",CM (kN/m),CV (kN/m),Perm (%)"
    keys = "name code span supports b h fc fy cover stirrup bars.bottom bars.top dead live sustained_live"
    columns = {title.split()[0]: key for title, key in zip(titles.split(","), keys.split(), strict=True)}
    result = read(SCHEDULE.replace(HEADER, titles), columns=columns)
    assert figures(result) == CLEAN
    assert figures(read(result.to_bytes("csv"))) == CLEAN


def test_a_meaning_that_is_no_key_or_fits_no_column_is_named():
    with pytest.raises(soffit.InputError, match=r'"loads\.daed" is not a key'):
        read(SCHEDULE, columns={"Muro": "loads.daed"})
    assert 'No column or row is called "Muro".' in read(SCHEDULE, ignore=["Muro"]).notes


@pytest.mark.parametrize(
    ("line", "held"),
    [
        ("plus wall 9 kN/m", [0]),
        ("Note: B3 also carries a tank of 20 kN", [2]),
        ("Note: all beams carry 2 kPa of finishes", [0, 1, 2]),
        ("Total wall load on B1 40 kN/m to be added", [0]),
        ("Note: see drawing 12", []),
        ("Total,,15.9", []),
    ],
)
def test_a_skipped_row_with_a_load_holds(line, held):
    text = "\n".join([HEADER, ROWS[0], line, *ROWS[1:]])
    assert [i for i, row in enumerate(read(text).rows()) if "row 3 was not read" in " ".join(row.remarks)] == held
    assert figures(read(text, ignore=["row 3"])) == CLEAN


def test_a_beam_merged_over_two_rows_is_held():
    book = workbook([HEADER.split(","), ROWS[0].split(","), ROWS[0].split(",")])
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("C2:C3")
    assert {row.status for row in read(saved(book), "a.xlsx").rows()} == {"incomplete"}


def test_a_fault_of_the_whole_sheet_is_said_once(cli, tmp_path):
    rows = "".join(f"B{number},5,300x600,4Ø20,10,5\n" for number in range(30))
    (tmp_path / "a.csv").write_text(f"Mark,Span (m),Size,Bottom,Dead (kN/m),Live (kN/m)\n{rows}", "utf-8")
    said = cli("check", "a.csv").stderr
    assert said.count("concrete.fc") == 1
    assert "30 rows" in said


def test_with_no_members_what_was_found_is_named():
    with pytest.raises(
        soffit.InputError, match=r'has the headers Label, b, h; these headers are not recognised: "My".*lacks span'
    ):
        read("Label,b,h,My\n,cm,cm,kNm\nV1,25,50,60\n")


def test_a_near_spelling_is_no_suggestion():
    assert "partial" not in " ".join(with_column("Axial", "900").notes)
    with pytest.raises(soffit.InputError) as raised:
        soffit.Member(**member().to_dict() | {"loads": {"axial": "9 kN"}})
    assert "partial" not in str(raised.value)
    assert not errors(with_column("Axial", "900"))


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER},Point load (kN),\n{',' * 15}Secondary beam,Location\n{ROWS[0]},300,2.5",
        f"{HEADER},Secondary beam\n{ROWS[2]},-\n{ROWS[0]},200 kN",
        f"{HEADER}\n{ROWS[0]}\n\nMark,Level,Type,Wall (kN/m)\nB1,L1,masonry,60",
    ],
)
def test_a_load_under_a_harmless_word_or_in_another_table_holds(text):
    assert [row.status for row in read(text).rows() if row.name == "B1"] == ["incomplete"]


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Link steel (MPa)", "250"),
        ("Stirrup grade", "SR24"),
        ("Link type", "mild"),
        ("Link zone (m)", "0.7"),
        ("Vu (kN)", "600"),
    ],
)
def test_what_may_bear_on_strength_holds_that_alone(title, cell):
    text = f"{HEADER},Stirrups,{title}\n{ROWS[0]},Ø10@200,{cell}"
    found = [next(read(text, ignore=each).rows()) for each in ([], [title])]
    assert [(row.status, row.strength) for row in found] == [("pass", "incomplete"), ("pass", "pass")]
