"""Whole buildings, from the export to designed bars and a passing check."""

import csv
import json
from pathlib import Path

import pytest
from pypdf import PdfReader
from reading import buildings
from reading.models import BARS, exported
from reading.models import tables as small_model

import soffit

SIZES = "Code,fy (MPa),Cover (mm)\nACI 318-19,420,40\n"


def save(tables, sizes=SIZES):
    Path("model.xlsx").write_bytes(exported(tables))
    Path("sizes.csv").write_text(sizes, "utf-8")


def top_at(member, side):
    bars = member.to_dict()["bars"]
    return bars.get(side, {}).get("top") or bars["top"]


def test_a_regular_frame(cli):
    save(buildings.tables(buildings.regular_frame()))
    assert cli("design", "model.xlsx", "--bars", "sizes.csv", "--out", "bars.xlsx").exit_code == 0
    result = soffit.check_schedule("model.xlsx", bars="bars.xlsx")
    assert [(row.status, row.strength) for row in result.rows()] == [("pass", "pass")] * 46
    members = {(row.level, row.name): result.member(index) for index, row in enumerate(result.rows())}
    for storey in ("Story1", "Story2"):
        for first in (1, 2, 4, 5, 7, 8, *range(10, 24, 2)):
            left, right = members[storey, f"B{first}"], members[storey, f"B{first + 1}"]
            assert top_at(left, "right") == top_at(right, "left")
    for width in ("300 mm", "400 mm"):
        of_section = [member.to_dict() for member in members.values() if member.to_dict()["section"]["b"] == width]
        assert len({(str(keys["bars"]["bottom"]), keys["section"]["stirrup"]) for keys in of_section}) <= 4
    assert "skin" in members["Story1", "B1"].to_dict()["bars"]
    assert not any("inferred" in remark for row in result.rows() for remark in row.remarks)
    shown = cli("check", "model.xlsx", "--bars", "bars.xlsx")
    assert (shown.exit_code, len(shown.stdout.splitlines()) <= 30) == (0, True)


def test_flats_on_walls(cli):
    save(buildings.tables(buildings.flats()))
    designed = cli("design", "model.xlsx", "--bars", "sizes.csv", "--out", "bars.csv")
    assert "10 beams, such as Base B1: The beam is at the foundations" in designed.stdout
    result = soffit.check_schedule("model.xlsx", bars="bars.csv")
    above = {row.name: (row.status, row.strength) for row in result.rows() if row.level == "L1"}
    # B6 lies on a wall, and B7 is a deep beam between two walls.
    names = ["B1/1", "B1/2", "B2", "B3", "B4", "B5/1", "B5/2", "B5/3", "B8+B9+B10", *[f"B{n}" for n in range(11, 17)]]
    assert above.keys() == {*names, "B7"}
    assert {name for name, verdicts in above.items() if verdicts != ("pass", "pass")} == {"B5/1", "B7"}
    assert {row.status for row in result.rows() if row.level == "Base"} == {"incomplete"}
    options = [word for name in ("storey Base", "B7", "B5/1") for word in ("--ignore", name)]
    assert cli("check", "model.xlsx", "--bars", "bars.csv", *options).exit_code == 0


def test_a_beam_that_needs_a_larger_section_is_listed_with_its_size(cli):
    tables = small_model()
    tables["Frame Section Property Definitions - Concrete Rectangular"][2][2] = 36
    save(tables)
    designed = cli("design", "model.xlsx", "--bars", "sizes.csv", "--out", "bars.csv")
    line = next(line for line in designed.stdout.splitlines() if line.startswith("L1 B3+B4+B5"))
    assert (designed.exit_code, "300 × " in line) == (1, True)
    with open("bars.csv", encoding="utf-8-sig") as file:
        rows = {row["Label"]: row for row in csv.DictReader(file)}
    assert (rows["B3+B4+B5"]["Bottom"], rows["B3+B4+B5"]["Verdict"], rows["B6/1"]["Verdict"]) == ("", "fail", "pass")
    assert "smallest larger size" in rows["B3+B4+B5"]["Design: notes"]
    with pytest.raises(soffit.InputError, match="a model's sizes stay"):
        cli("design", "model.xlsx", "--bars", "sizes.csv", "--replace", "size")


def test_fix_gives_one_proposal_for_like_beams_and_the_report_prints_only_failures(cli):
    tables = small_model()
    forces = tables[buildings.FORCES]
    forces[2:] = [[*row[:7], 99.0, *row[8:]] if row[1] == "B1" else row for row in forces[2:]]
    save(tables, BARS.replace("4Ø20,4Ø20,25,15", "2Ø16,2Ø16,25,3.4"))
    both = "model.xlsx", "--bars", "sizes.csv", "--ignore", "B6"
    shown = cli("fix", *both).stdout
    assert (shown.count("Changes that are not enough"), "kN*m" in shown) == (1, False)
    entries = [entry for entry in json.loads(cli("fix", *both, "--json").stdout)["members"] if entry["proposals"]]
    changes = [[proposal["changes"].get("bars.top") for proposal in entry["proposals"]] for entry in entries]
    assert changes[0] == changes[1]

    cli("report", *both, "--members", "failing", "--brief", "--out", "a.pdf")
    assert "The pages for 2 members follow" in " ".join(PdfReader("a.pdf").pages[0].extract_text().split())
