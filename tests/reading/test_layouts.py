"""The layouts that drawings have. Each is read as the same beam written plainly."""

import pytest
from reading.sheets import errors, read, saved, workbook

BASE = {"code": "ACI 318-19", "fc": "30 MPa", "fy": "420 MPa", "cover": "40 mm", "supports": "both ends continuous"}
FRONT, BEAM = "Mark,Span (m),Size,Dead (kN/m),Live (kN/m)", "G1,6,300x550,15,10"
PLAIN = (
    f"{FRONT},bars.left.bottom,bars.bottom,bars.right.bottom,bars.left.top,bars.top,bars.right.top\n"
    f"{BEAM},2Ø20,4Ø20,3Ø20,4Ø20,2Ø16,2Ø18"
)


def outcome(contents, name="a.csv", **defaults):
    result = read(contents, name, defaults=BASE | defaults)
    assert not errors(result)
    return [(each.status, each.to_dict()["spans"]) for each in result]


@pytest.mark.parametrize(
    "text",
    [
        f"{FRONT},Bottom Left,Bottom Mid,Bottom Right,Top Left,Top Mid,Top Right\n{BEAM},2Ø20,4Ø20,3Ø20,4Ø20,2Ø16,2Ø18",
        f"{FRONT},Bottom bars,,,Top bars,,\n,,,,,I,M,J,I,M,J\n{BEAM},2Ø20,4Ø20,3Ø20,4Ø20,2Ø16,2Ø18",
        f"{FRONT},Left end,,Midspan,,Right end,\n,,,,,Top,Bot,Top,Bot,Top,Bot\n{BEAM},4Ø20,2Ø20,2Ø16,4Ø20,2Ø18,3Ø20",
        f"{FRONT},REINFORCEMENT,,,,,\n,,,,,BOTTOM BARS,,,TOP BARS,,\n,,,,,LEFT END,MID,RIGHT END,LEFT END,FULL LENGTH,"
        f"RIGHT END\n{BEAM},2Ø20,4Ø20,3Ø20,4Ø20,2Ø16,2Ø18",
        f"{FRONT},Location,Top,Bottom\n{BEAM},I,4Ø20,2Ø20\n,,,,,M,2Ø16,4Ø20\n,,,,,J,2Ø18,3Ø20",
        f"{FRONT},At,Top,Bottom\n{BEAM},Left,4Ø20,2Ø20\n{BEAM},Mid,2Ø16,4Ø20\n{BEAM},Right,2Ø18,3Ø20",
    ],
)
def test_bars_at_the_left_middle_and_right(text):
    assert outcome(text) == outcome(PLAIN)
    assert outcome(read(text, defaults=BASE).to_bytes(), "a.xlsx") == outcome(PLAIN)


def test_three_merged_tiers():
    rows = [
        [*FRONT.split(","), "Reinforcement"],
        [None] * 5 + ["Bottom", None, None, "Top"],
        [None] * 5 + ["Left", "Mid", "Right"] * 2,
        PLAIN.splitlines()[1].split(","),
    ]
    book = workbook(rows)
    for cells in ("A1:A3", "B1:B3", "C1:C3", "D1:D3", "E1:E3", "F1:K1", "F2:H2", "I2:K2"):
        book.active.merge_cells(cells)
    assert outcome(saved(book), "a.xlsx") == outcome(PLAIN)


def test_rows_of_one_beam_must_agree():
    text = f"{FRONT},At,Top,Bottom\n{BEAM},I,4Ø20,2Ø20\nG1,7,,,,M,2Ø16,4Ø20\n,,,,,J,2Ø18,3Ø20"
    assert "the beam's rows differ under Span (m)" in errors(read(text, defaults=BASE))


def test_extra_bars_lie_in_the_span_below_and_at_the_supports_above():
    extra = f"{FRONT},Bottom,Bottom extra,Top,Top extra\n{BEAM},2T20,2T16,2T16,2T20"
    plain = f"{FRONT},Bottom,Support bottom,Top,Support top\n{BEAM},2T20+2T16,2T20,2T16,2T16+2T20"
    assert outcome(extra) == outcome(plain)


def test_dead_load_in_several_columns():
    text = "Mark,Span (m),Size,DL (kN/m),SDL (kN/m),LL (kN/m),Bottom,Top\nG1,6,300x550,11,4,10,4Ø20,4Ø20"
    assert outcome(text) == outcome(f"{FRONT},Bottom,Top\n{BEAM},4Ø20,4Ø20")
    assert "Self-weight is added" in " ".join(read(text, defaults=BASE).notes)


@pytest.mark.parametrize(("supports", "face"), [("simple", "Bottom"), ("cantilever", "Top")])
def test_a_slab_schedule(supports, face):
    row = "S1,2,180,T12@150,1.5,3"
    drawn = f"Slab mark,Span (m),Thickness (mm),Main bars,Dead (kN/m2),Live (kN/m2),Distribution bars\n{row},T10@250"
    plain = f"Mark,Span (m),h (mm),{face},Dead (kPa),Live (kPa),bars.distribution\n{row},T10@250"
    assert outcome(drawn, supports=supports) == outcome(plain, supports=supports, member="slab")


def test_bars_by_span():
    front = f"{FRONT},Top"
    cell = f"{front},Bottom\nG1,6; 5,300x550,15,10,4Ø20,span 1: 4Ø20; span 2: 3Ø16"
    keys = f"{front},spans.1.bars.bottom,spans.2.bars.bottom\nG1,6; 5,300x550,15,10,4Ø20,4Ø20,3Ø16"
    assert outcome(cell, supports="continuous") == outcome(keys, supports="continuous")


@pytest.mark.parametrize("size", ["B300X550-C30/37", "G1(300x550)", "300W x 550D", "550D x 300W", "0.3x0.55 m"])
def test_section_names(size):
    assert outcome(PLAIN.replace("300x550", size)) == outcome(PLAIN)


@pytest.mark.parametrize(("size", "mend"), [("0.3x0.6", "0.3x0.6 m"), ("100*200", "100*200 cm")])
def test_a_size_in_doubt_is_asked_about(size, mend):
    assert mend in errors(read(PLAIN.replace("300x550", size), defaults=BASE))


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Link dia (mm),Link spacing (mm),No. of legs", "10,100/200,4"),
        ("Shear reinforcement,Legs", "T10@100/200,4"),
        ("End stirrups,Mid stirrups", "4L-T10@100,4L-T10@200"),
        ("Stirrups,,\n,,,,,,,Left,Mid,Right", "4L-T10@100,4L-T10@200,4L-T10@100"),
        ("Stirrups,,\n,,,,,,,Dia (mm),Spacing (mm),Legs", "10,100/200,4"),
    ],
)
def test_stirrups_in_several_columns(titles, cells):
    def sheet(titles, cells):
        return f"{FRONT},Bottom,Top,{titles}\n{BEAM},4Ø20,4Ø20,{cells}"

    assert outcome(sheet(titles, cells)) == outcome(sheet("bars.stirrups", "4L-T10@100/200"))
