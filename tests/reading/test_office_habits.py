"""Schedules in the words and notations of different offices, and layout files. Each must equal a plain schedule."""

import subprocess
import sys
from pathlib import Path

import pytest
from reading.sheets import errors, read

import soffit
from soffit.reading.text import folded
from soffit.reading.words import meanings_in, words_for

HEADER = "Mark,Span (m),Supports,b (mm),h (mm),fc (MPa),fy (MPa),Cover (mm),Stirrups,Bottom,Top,Dead (kN/m),Live (kN/m)"
ROW = "B1,6,simple,300,600,25,500,40,Ø8@200,4Ø20,2Ø12,14,9"
PLAIN = f"{HEADER}\n{ROW}"
CODE = {"code": "Eurocode 2"}


def outcome(text, **options):
    result = read(text, **({"defaults": CODE} | options))
    assert not errors(result)
    return [(each.status, each.strength, [round(check.ratio or 0, 9) for check in each.checks()]) for each in result]


@pytest.mark.parametrize(
    "header",
    [
        "Viga,Luz (m),Apoyos,Ancho (mm),Canto (mm),Hormigon (MPa),Acero (MPa),Recubrimiento (mm),Estribos,"
        "Armadura inferior,Armadura superior,Carga muerta (kN/m),Carga viva (kN/m)",
        "Poutre,Portée (m),Appuis,Largeur (mm),Hauteur (mm),Béton (MPa),Acier (MPa),Enrobage (mm),Étriers,"
        "Armature inf.,Armature sup.,Charge permanente (kN/m),Surcharge (kN/m)",
        "부호,경간(m),지지조건,폭(mm),춤(mm),fck(MPa),fy(MPa),피복(mm),늑근,하부근,상부근,고정하중(kN/m),활하중(kN/m)",
        "Beam Reference,Effective Span (m),End Fixity,W (mm),D (mm),Concrete Class (MPa),Rebar Grade (MPa),Cover (mm),"
        "Shear Links,Btm Layer 1,Top Rebar,Dead UDL (kN/m),Imposed UDL (kN/m)",
    ],
)
def test_headers_in_other_words(header):
    assert outcome(f"{header}\n{ROW}") == outcome(PLAIN)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("4Ø20", "4No. H20"),
        ("4Ø20", "4-20#"),
        ("Ø8@200", "8# @ 200 c/c"),
        ("Ø8@200", '"Ø8: 1@50, 5@100, rest@200"'),
        (",25,", ",HA-25,"),
        ("simple", "Pinned-Pinned"),
    ],
)
def test_cells_in_other_notations(old, new):
    assert outcome(PLAIN.replace(old, new)) == outcome(PLAIN)


def test_stirrup_zones_may_be_written_with_strokes():
    assert outcome(PLAIN.replace("Ø8@200", "Ø8/100/200")) == outcome(PLAIN.replace("Ø8@200", "Ø8@100/200"))


@pytest.mark.parametrize(
    ("tier", "size"), [("", "600dp x 300w"), (",,,(D x W)\n", "600 x 300"), ("", "300 wide x 600 deep")]
)
def test_a_size_says_which_side_comes_first(tier, size):
    header = HEADER.replace("b (mm),h (mm)", "Size (mm)")
    assert outcome(f"{header}\n{tier}{ROW.replace('300,600', size)}") == outcome(PLAIN)


def test_a_count_and_a_size_under_a_group_are_bars():
    header = HEADER.replace("Bottom,Top", "Bottom bars,,Top bars,")
    tier = "," * 9 + "No.,Size,No.,Dia (mm),,"
    assert outcome(f"{header}\n{tier}\n{ROW.replace('4Ø20,2Ø12', '4,H20,2,12')}") == outcome(PLAIN)


def test_layers_may_each_have_a_column():
    layered = PLAIN.replace("Bottom", "Btm Layer 1,Btm Layer 2").replace("4Ø20", "4Ø20,2Ø16")
    assert outcome(layered) == outcome(PLAIN.replace("4Ø20", "4Ø20; 2Ø16"))


def test_a_ditto_mark_repeats_the_cell_above():
    repeated = 'B2,do,〃,"""",-do-,25,500,40,Ditto,4Ø20,2Ø12,14,9'
    assert outcome(f"{PLAIN}\n{repeated}") == 2 * outcome(PLAIN)


def test_a_cube_strength_is_asked_about():
    assert "is a cube strength" in errors(read(PLAIN.replace(",25,", ",M25,"), defaults=CODE))


@pytest.mark.parametrize("section", ["header", "bars", "forces"])
def test_no_word_has_two_meanings(section):
    pairs = {(folded(word), meaning) for meaning in meanings_in(section) for word in words_for(section, meaning)}
    assert len(pairs) == len({word for word, _ in pairs})


OFFICE = PLAIN.replace("Span (m)", "Weite (m)").replace("simple", "EF").replace(",25,", ",M30,")
OFFICE = OFFICE.replace("\n", ",Gewicht\n") + ",2700"
LAYOUT = """
layout = 1
ignore = ["Gewicht"]
[columns]
Weite = "span"
D = "section.hf"
[defaults]
code = "Eurocode 2"
[words.supports]
EF = "simple"
[words.fc]
M30 = "C25/30"
"""


def test_a_layout_reads_an_offices_schedule_and_its_output_needs_none():
    assert outcome(OFFICE, layout=LAYOUT.encode(), defaults=None) == outcome(PLAIN)
    result = read(OFFICE, layout=LAYOUT.encode())
    assert not any("No column" in note for note in result.notes)
    for format in ("csv", "xlsx"):
        assert outcome(result.to_bytes(format), defaults=None) == outcome(PLAIN)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("layout = 1", "", "not a layout file"),
        ("layout = 1", "layout = 2", "upgrade Soffit"),
        ("[columns]", "[colums]", "colums: a layout has no such key"),
        ('"span"', '"spam"', "columns.Weite"),
        ('"span"', "3", "columns.Weite: put the name"),
        ('["Gewicht"]', '"Gewicht"', "ignore: give a list"),
        ("code =", "cde =", "defaults.cde"),
        ("words.fc", "words.fq", "words.fq"),
    ],
)
def test_a_bad_layout_is_refused_by_its_key(old, new, words):
    with pytest.raises(soffit.InputError, match=words):
        read(OFFICE, layout=LAYOUT.replace(old, new).encode())


def test_a_layout_is_offered_with_guesses_that_are_not_yet_used(cli):
    Path("floor.csv").write_text(OFFICE.replace("M30", "25"), "utf-8")
    shown = cli("check", "floor.csv").stdout
    assert all(words in shown for words in ("Weite (m)", "not understood", "soffit new office.toml --from"))
    assert cli("new", "office.toml", "--from", "floor.csv").exit_code == 0
    draft = Path("office.toml").read_text("utf-8")
    assert cli("check", "floor.csv", "--layout", "office.toml").exit_code == 2
    for line in ('"Weite (m)" = "span"', 'code = "ACI 318-19"', '"EF" = "'):
        assert f"# {line}" in draft
        draft = draft.replace(f"# {line}", line)
    draft = draft.replace('"EF" = ""', '"EF" = "simple"').replace("ignore = []", 'ignore = ["Gewicht"]')
    Path("office.toml").write_text(draft.replace("ACI 318-19", "EC2"), "utf-8")
    assert "not understood" not in cli("check", "floor.csv", "--layout", "office.toml").stdout
    assert outcome(OFFICE.replace("M30", "25"), layout="office.toml") == outcome(PLAIN)


def test_the_reading_is_shown_on_request(cli):
    Path("floor.csv").write_text(PLAIN, "utf-8")
    assert "Taken as" not in cli("check", "floor.csv", "--set", "code=EC2").stdout
    lines = cli("check", "floor.csv", "--set", "code=EC2", "--reading").stdout.splitlines()
    assert ["L", "Dead", "(kN/m)", "loads.dead", "kN/m", "14"] in [line.split() for line in lines]


def test_a_no_break_space_is_a_space_in_a_korean_pipe():
    program = "import soffit.cli.common; print('3\\u00a0m'.encode('cp949', 'soffit').decode())"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "3 m\n"


def test_any_column_under_a_group_can_be_explained():
    header = HEADER.replace("Bottom,", "Lower steel,,")
    text = f"{header}\n{',' * 9}n1,db1,,,\n{ROW.replace('4Ø20', '4,Ø20')}"
    assert outcome(text, columns={"n1": "bars.bottom.count", "db1": "bars.bottom.diameter"}) == outcome(PLAIN)


@pytest.mark.parametrize(("fy", "status"), [(500, "incomplete"), (250, "pass")])
def test_plain_main_bars_do_not_take_the_strength_of_deformed_ones(fy, status):
    light = PLAIN.replace("4Ø20", "4R20").replace(",500,", f",{fy},").replace("14,9", "4,3")
    assert outcome(light)[0][0] == status


def test_plain_extra_bars_are_held_too():
    text = f"{HEADER},bars.extra\n{ROW},bottom 2R20 from 1 m to 5 m"
    assert outcome(text.replace("2R20", "2Ø20").replace(",300,", ",400,"))[0][0] == "pass"
    assert outcome(text.replace(",300,", ",400,"))[0][0] == "incomplete"
