"""The design of schedules and jobs, and the command."""

import csv
import json
import tomllib
from pathlib import Path

import openpyxl
import pytest

import soffit

HEADER = (
    "Level,Mark,Code,Span (m),Supports,Size,fc (MPa),fy (MPa),Cover (mm),Bottom,Top,Stirrups,Dead (kN/m),Live (kN/m),"
    "Sustained live (%),Remarks"
)
ROWS = [
    "L1,B1,EC2,6,simple,300x600,30,500,40,,,,15,10,30,=1+1",
    "L1,B2,EC2,5.6,simple,300x600,30,500,40,,2Ø16,Ø10@150,18,10,30,",
    "L1,B3,EC2,7; 6,continuous,300x600,30,500,40,,,,30,20,30,",
    "L2,B1,EC2,2.5,cantilever,,30,500,40,,,,25,10,30,",
]
TOO_SMALL = "L2,B5,EC2,9,simple,250x400,30,500,40,,,,15,10,30,"
UNREADABLE = "L2,B6,EC2,6,simple,300x600,30,500,40,,,,abc,10,30,"
MEMBER = """name = "G1"
code = "ACI 318-19"
span = "6 m"
supports = "simple"
concrete.fc = "30 MPa"
steel.fy = "420 MPa"
section = { b = "300 mm", cover = "40 mm" }
loads = { dead = "15 kN/m", live = "10 kN/m", sustained_live = "25%" }
"""


def write(name, *lines):
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return name


def read(name):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_schedule_comes_back_with_its_bars_and_passes(cli, ending):
    done = cli("design", write("floor.csv", HEADER, *ROWS), "--out", f"designed.{ending}")
    assert done.exit_code == 0
    again = soffit.check_schedule(f"designed.{ending}")
    assert [(row.status, row.strength) for row in again.rows()] == [("pass", "pass")] * 4
    alone = soffit.design("floor.csv")
    assert [soffit.check(again.member(index)).governing for index in range(4)] == [
        design.result.governing for design in alone
    ]
    if ending == "xlsx":
        book = openpyxl.load_workbook("designed.xlsx")
        assert "no seismic detailing" in book["Notes"]["A1"].value
        assert (book.worksheets[0]["P2"].value, book.worksheets[0]["P2"].data_type) == ("=1+1", "s")
        return
    rows = read("designed.csv")
    assert list(rows[0])[:16] == HEADER.split(",")
    assert (rows[1]["Top"], rows[1]["Stirrups"]) == ("2Ø16", "Ø10@150")
    assert "Ø" in rows[0]["Bottom"]
    assert rows[3]["Size"].endswith(" mm")
    assert all("no seismic detailing" in row["Scope"] for row in rows)


def test_rows_with_no_design_stay_and_say_why(cli):
    done = cli("design", write("floor.csv", HEADER, ROWS[0], TOO_SMALL, UNREADABLE), "--out", "designed.csv")
    assert done.exit_code == 2
    assert "row 4, column M" in done.stderr
    rows = read("designed.csv")
    assert [(row["Verdict"], bool(row["Bottom"])) for row in rows] == [
        ("pass", True),
        ("fail", False),
        ("error", False),
    ]
    assert "smallest larger size" in rows[1]["Design: notes"]


def test_a_designed_schedule_can_be_designed_again(cli):
    cli("design", write("floor.csv", HEADER, *ROWS), "--out", "first.csv")
    assert (
        cli("design", "first.csv", "--replace", "bars", "--set", "design.curtail=no", "-o", "second.csv").exit_code == 0
    )
    rows = read("second.csv")
    assert rows[1]["Stirrups"] != "Ø10@150"
    assert not any(cell for row in rows for title, cell in row.items() if "extra" in title or "reach" in title)
    assert soffit.check_schedule("second.csv").counts["pass"] == 4


def test_a_column_that_was_not_understood_still_holds_the_design(cli):
    write("floor.csv", f"{HEADER},Muro (kN/m)", f"{ROWS[0]},9")
    assert cli("design", "floor.csv", "--out", "held.csv").exit_code == 1
    assert soffit.check_schedule("held.csv").counts["incomplete"] == 1
    assert cli("design", "floor.csv", "--ignore", "Muro", "--out", "free.csv").exit_code == 0
    assert read("free.csv")[0]["Verdict"] == "pass"


def test_similar_members_share_a_design(tmp_path):
    rows = [f"L1,B{n},EC2,{5 + n / 10},simple,300x600,30,500,40,,,,{14 + n % 5},10,30," for n in range(20)]
    path = write(tmp_path / "floor.csv", HEADER, *rows)
    own, shared = soffit.design(path), soffit.design(path, group=0.25)
    assert shared.counts["pass"] == 20
    assert len({design.type for design in shared}) <= min(4, len({design.type for design in own}) / 2)
    assert all(after.steel <= 1.25 * before.steel for before, after in zip(own, shared, strict=True))
    assert "25%" in shared.notes[-1]
    by_type = {design.type: design.member.to_dict()["bars"]["bottom"] for design in shared}
    assert all(design.member.to_dict()["bars"]["bottom"] == by_type[design.type] for design in shared)


def test_member_files_go_to_a_folder_and_check_passes_them(cli):
    done = cli("design", write("beam.toml", MEMBER), "--out", "designs", "--json")
    (entry,) = json.loads(done.stdout)["members"]
    assert {"name", "status", "member", "steel", "concrete", "governing", "errors"} <= set(entry)
    assert (done.exit_code, entry["status"]) == (0, "pass")
    text = Path("designs/G1.toml").read_text("utf-8")
    assert tomllib.loads(text) == entry["member"]
    assert "no seismic detailing" in text.splitlines()[0]
    assert cli("check", "designs/G1.toml").exit_code == 0
    assert cli("design", "beam.toml", "--out", "designs").exit_code == 0


def test_a_job_is_designed_into_a_job(cli):
    cli("design", write("floor.csv", HEADER, *ROWS[:2], TOO_SMALL), "--out", "job.toml")
    again = soffit.design("job.toml", replace="bars")
    assert [(design.result.name, design.status) for design in again] == [("L1 B1", "pass"), ("L1 B2", "pass")]
    assert "B5 has no design, and is left out." in again.notes


def test_no_file_of_the_users_is_written_over(cli):
    write("G1.toml", MEMBER)
    with pytest.raises(soffit.InputError, match="never written over"):
        cli("design", "G1.toml", "--out", ".")
    write("beam.toml", MEMBER)
    with pytest.raises(soffit.InputError, match="never written over"):
        cli("design", "beam.toml", "--out", ".")
    assert Path("G1.toml").read_text("utf-8").strip() == MEMBER.strip()


def test_names_cannot_leave_the_folder_or_collide(cli):
    rows = [ROWS[0].replace("L1,B1", f",{mark}") for mark in ("../B1", "b1", "B1", "CON")]
    cli("design", write("floor.csv", HEADER, *rows), "--out", "designs")
    assert sorted(path.name.casefold() for path in Path("designs").iterdir()) == [
        "b1-2.toml",
        "b1-3.toml",
        "b1.toml",
        "member-con.toml",
    ]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--replace", "steel"], "bars, size"),
        (["--group", "lots"], "--group"),
        (["--out", "x.xlsx"], "only a schedule"),
    ],
)
def test_bad_options_are_named(cli, options, words):
    with pytest.raises(soffit.InputError, match=words):
        cli("design", write("beam.toml", MEMBER), *options)


COMMON = "Mark,Code,Span (m),Supports,fc (MPa),fy (MPa),Cover (mm),Sustained live (%)"
SIMPLE = "B1,ACI 318-19,7,simple,30,420,40,25"
CONTINUOUS = "B1,ACI 318-19,7,both ends continuous,30,420,40,25"
LOADED = "Size,Dead (kN/m),Live (kN/m)"


def designed(titles, *rows, **options):
    soffit.design(write("in.csv", f"{COMMON},{titles}", *rows), **options).write("out.csv")
    assert {(row.status, row.strength) for row in soffit.check_schedule("out.csv").rows()} == {("pass", "pass")}
    return read("out.csv")


def test_the_weight_of_a_new_size_goes_into_the_users_own_moments(cli):
    (row,) = designed("Size,M dead (kNm),M live (kNm)", f"{SIMPLE},G3(300x400),150,60", replace="size")
    b, h = map(float, row["Size"].removeprefix("G3(").removesuffix(" mm)").split("x"))
    added = (b * h - 300 * 400) * 2400 * 9.80665e-9 * 7**2 / 8
    assert float(row["M dead (kNm)"]) == pytest.approx(150 + added, rel=0.003)
    assert "moments.dead" not in row
    assert "added to the given moments" in row["Design: notes"]


def test_two_columns_for_one_moment_are_an_error(cli):
    titles = f"{COMMON},Size,Bottom,M dead (kNm),M live (kNm),moments.dead"
    result = soffit.check_schedule(write("a.csv", titles, f"{SIMPLE},300x700,4Ø25,900,60,0 kNm; 160 kNm; 0 kNm"))
    assert [(row.status, "keep one" in row.remarks[0]) for row in result.rows()] == [("error", True)]


@pytest.mark.parametrize("face", ["top", "bottom"])
def test_extra_bars_need_the_bars_that_they_are_added_to(cli, face):
    (design,) = soffit.design(write("a.csv", f"{COMMON},{LOADED},Extra {face}", f"{CONTINUOUS},300x650,15,10,3Ø25"))
    assert design.status == "error"
    assert f"(Extra {face}): these bars are added to the {face} bars" in str(design.result.errors[0])


def test_a_slabs_distribution_column_is_read_and_filled(cli):
    titles = "Thickness (mm),Main bars,Distribution,Dead (kPa),Live (kPa)"
    slabs = ["S1,ACI 318-19,1.5,cantilever,30,420,20,25,170,,,2,3", "S2,ACI 318-19,3,simple,30,420,20,25,170,,,2,3"]
    assert all("@" in row["Main bars"] and "@" in row["Distribution"] for row in designed(titles, *slabs))
    too_light = write("a.csv", f"{COMMON},{titles}", slabs[0].replace(",,,", ",,Ø8@400,"))
    assert [design.status for design in soffit.design(too_light)] == ["fail"]


@pytest.mark.parametrize(("size", "legs"), [("10", "2"), ("10", "4"), ("", "")])
def test_stirrups_go_into_their_own_columns_of_size_spacing_and_legs(cli, size, legs):
    (row,) = designed(f"{LOADED},Stirrup (mm),Stirrup spacing (mm),Legs", f"{SIMPLE},400x650,15,10,{size},,{legs}")
    assert (row["Stirrup (mm)"], row["Legs"]) == (size or "Ø10", legs or "2")
    assert row["Stirrup spacing (mm)"]
    assert "Stirrups" not in row


def test_columns_for_the_ends_are_filled_and_kept(cli):
    titles = f"{LOADED},Top left,Top right,Stirrups end,Stirrups mid"
    (row,) = designed(titles, f"{CONTINUOUS},300x650,30,20,,,Ø10@100,")
    assert row["Top left"] == row["Top right"] != ""
    assert (row["Stirrups end"], "/" in row["Stirrups mid"], "Support top" in row) == ("Ø10@100", False, False)
