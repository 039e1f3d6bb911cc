import json
import os
import re
from pathlib import Path

import openpyxl
import pytest
from helpers import CODES, SCHEDULE, member, run

import soffit
from soffit.reporting.terminal import overview, screen


def write(file, **keys):
    Path(file).write_text(member(**keys).to_toml(), "utf-8")
    return file


@pytest.mark.parametrize("units", ["SI", "US"])
@pytest.mark.parametrize("kind", ["beam", "T-beam", "slab", "cantilever", "continuous"])
def test_a_new_member_passes_in_its_own_units(cli, kind, units):
    cli("new", "m.toml", "--kind", kind, "--units", units)
    done = cli("check", "m.toml")
    assert (done.exit_code, done.stdout.split()[0]) == (0, "PASS")
    assert (" mm " in done.stdout) == (units == "SI")


@pytest.mark.parametrize("name", ["s.xlsx", "s.csv"])
@pytest.mark.parametrize("units", ["SI", "US"])
def test_a_new_schedule_passes(cli, name, units):
    cli("new", name, "--units", units)
    assert "3 members: 3 pass" in cli("check", name).stdout


def test_a_new_workbook_has_drop_downs(cli):
    cli("new", "s.xlsx")
    rules = openpyxl.load_workbook("s.xlsx").active.data_validations.dataValidation
    assert [rule.formula1.strip('"').split(",")[0] for rule in rules] == [
        "ACI 318-08",
        "beam",
        "simple",
        "damageable",
        "interior",
        "yes",
    ]


def test_new_never_overwrites(tmp_path):
    (tmp_path / "beam.toml").write_text("mine")
    done = run("new", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "beam.toml").read_text()) == (2, "mine")
    assert "already exists" in done.stderr


def test_the_screen_has_the_verdict_then_checks_then_assumptions(cli):
    text = cli("check", write("a.toml", name="[bold]B1\x1b[2J")).stdout
    order = [text.index(words) for words in ("FAIL", "[bold]B1", "Table 24.2.2", "Assumptions", "are not checked")]
    assert order == sorted(order)
    assert "\x1b" not in text
    assert len(text.splitlines()) < 70


def test_several_files_and_the_exit_status(cli):
    good, bad, lacking = write("a.toml", limit="floor"), write("b.toml"), write("c.toml", h="1 m")
    assert [cli("check", *files).exit_code for files in ([good], [good, bad], [lacking], [good, "no.toml"])] == [
        0,
        1,
        1,
        2,
    ]
    done = cli("check", good, "no.toml", bad, "--json")
    members = json.loads(done.stdout)["members"]
    assert [each["status"] for each in members] == ["pass", "error", "fail"]
    assert "no.toml: there is no such file" in done.stderr
    assert members[2]["spans"][0]["deflection"] == soffit.check(bad).to_dict()["spans"][0]["deflection"]


def test_json_has_the_promised_keys(cli):
    document = json.loads(cli("check", write("a.toml", units="US"), "--json").stdout)
    (entry,) = document["members"]
    (span,) = entry["spans"]
    assert document["format"] == 1
    assert set(entry["materials"]) == {"Ec", "fr", "n"}
    assert set(span["sections"]["mid"]) >= {"Ig", "Mcr", "kd", "Icr", "Ma", "Ie", "fc", "fs"}
    assert set(span["deflection"]) == {
        "dead",
        "sustained",
        "immediate",
        "live",
        "long_term",
        "after_attachment",
        "total",
    }
    assert set(span["estimate"]) >= {"immediate", "total", "low", "high"}
    assert set(span["checks"][0]) >= {"id", "section", "value", "limit", "ratio", "status", "clause"}
    assert span["sections"]["mid"]["Ma"] == pytest.approx(157.5)


def test_a_schedule(cli):
    Path("s.csv").write_text(SCHEDULE.replace("ACI 318-19", ""), "utf-8")
    assert cli("check", "s.csv").exit_code == 2
    done = cli("check", "s.csv", "--set", "code=ACI 318-19", "--out", "r.json")
    assert (done.exit_code, done.stdout.splitlines()[0]) == (1, "3 members: 2 pass, 1 fail.")
    assert done.stdout.index("B2") < done.stdout.index("B1")
    assert "estimate" not in json.loads(Path("r.json").read_text())["members"][0]["spans"][0]
    estimated = cli("check", "s.csv", "--set", "code=EC2", "--estimate", "--json")
    assert json.loads(estimated.stdout)["members"][0]["spans"][0]["estimate"]["total"] > 0


def test_fix_writes_members_that_pass(cli):
    assert "section.h = 6" in cli("fix", write("a.toml"), "--kind", "depth", "--out", "one.toml").stdout
    Path("s.csv").write_text(SCHEDULE.replace("B2", "../B2"), "utf-8")
    listed = json.loads(cli("fix", "s.csv", "--json", "--out", "mended").stdout)["members"]
    files = list(Path("mended").iterdir())
    assert len(files) == len(listed[1]["proposals"]) > 0
    assert cli("check", "one.toml", *files).exit_code == 0


def test_the_table_of_mends_is_whole_on_a_narrow_terminal(cli):
    shown = screen.as_text(overview.remedies(soffit.fix(write("a.toml")), ""))
    assert re.search(r"Change +To +Adds +Result +Ratio +Strength\n", shown)


def test_compare_codes_curves_steps_and_report(cli):
    file = write("a.toml")
    for text in (cli("compare", file).stdout, cli("codes").stdout):
        assert all(code in text for code in CODES)
    assert "highly corrosive" in cli("codes").stdout
    assert [each["code"] for each in json.loads(cli("compare", file, "--json").stdout)["members"]] == CODES
    assert "yielding" in cli("curves", file).stdout
    assert json.loads(cli("curves", file, "--json").stdout)["members"][0]["spans"][0]["time"]["age"][0] == 28
    assert "Cracked inertia" in cli("check", file, "--steps").stdout
    assert cli("report", file, "--out", "a.html").exit_code == 1
    assert "<math" in Path("a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check", "s.csv", "--out", "s.csv"], "never written over"),
        (["check", "s.csv", "--out", "r.pdf"], "use .xlsx"),
        (["check", "s.csv", "--out", "no/r.csv"], "no folder"),
        (["check", "s.csv", "--set", "covr=40 mm"], "section.cover"),
        (["check", "."], "folder"),
        (["compare", "s.csv"], "--mark"),
        (["report", "s.csv", "--out", "r.pdf", "--members", "B22"], "did you mean B2"),
    ],
)
def test_bad_arguments(tmp_path, arguments, words):
    (tmp_path / "s.csv").write_text(SCHEDULE, "utf-8")
    done = run(*arguments, cwd=tmp_path)
    assert (done.returncode, words in done.stderr) == (2, True)


def test_a_console_that_lacks_the_signs(cli):
    done = run("check", write("a.toml"), "--steps", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "<= 12.5 mm" in done.stdout
    assert "5.4x10^9 mm^4" in done.stdout


@pytest.mark.parametrize("code", CODES)
def test_a_new_member_takes_a_code(cli, code):
    cli("new", "a.toml", "--code", code.lower())
    assert soffit.check("a.toml").code == code


def test_every_view_fits_80_columns(cli):
    Path("s.csv").write_text(SCHEDULE, "utf-8")
    file = write("a.toml", span=["7 m", "8 m"], supports="continuous", top="3Ø20")
    views = [
        ("check", file, "--steps"),
        ("check", "s.csv"),
        ("fix", "s.csv"),
        ("compare", file),
        ("curves", file),
        ("codes",),
    ]
    lines = [line.rstrip() for view in views for line in cli(*view).stdout.splitlines()]
    assert [line for line in lines if len(line) > 80] == []


def test_fix_and_compare_show_as_tables_in_a_notebook():
    beam = member(name="<b>")
    for shown in (soffit.fix(beam)._repr_html_(), soffit.compare(beam)._repr_html_()):
        assert "<table>" in shown
        assert "&lt;b&gt;" in shown


@pytest.mark.parametrize("spans", ["6 m; 5 m", '["6 m", "5 m"]'])
def test_a_list_can_be_set(cli, spans):
    settings = "--set", f"span={spans}", "--set", "supports=continuous"
    done = cli("check", write("a.toml", top="4Ø25"), *settings, "--json")
    assert [each["length"] for each in json.loads(done.stdout)["members"][0]["spans"]] == [6000, 5000]
