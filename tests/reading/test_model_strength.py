"""The combinations that a model's strength is checked under, and plain tables of forces."""

from pathlib import Path

import pytest
from helpers import found
from reading.models import BARS, FORCES, checked, exported, remarks, tables, verdicts

import soffit
from soffit.api.schedules import member_keys
from soffit.reading.job import Job
from soffit.web.form_tree import from_form, to_form

# B2 is built in over 7 m. This is its hogging moment at the left face, under a unit load.
AT_THE_FACE = 49 / 12 - 0.25 * 6.75 / 2


def with_sway(sway=100, combined=True, cases=("Dead", "SDL", "Live", "EQX")):
    """The small model, with an earthquake that gives each beam a moment of `sway` at its left end."""
    model = tables()
    rows = []
    for row in (row for row in model[FORCES][2:] if row[3] == "Dead"):
        unit_shear, unit_moment, quake = row[8] / 15, row[10] / 15, sway * (1 - row[6] / 3.5)
        outputs = [
            (case, "LinStatic", "", load, case == "EQX") for case, load in zip(cases, (15, 5, 10, 0), strict=False)
        ]
        outputs.append(("U1", "Combination", "", 40, 0))
        outputs += [("U2", "Combination", step, 34, sign) for step, sign in (("Max", 1), ("Min", -1)) if combined]
        for *output, load, factor in outputs:
            forces = [load * unit_shear + factor * sway / 3.5, 0.0, load * unit_moment + factor * quake]
            rows.append([*row[:3], *output, *row[6:8], *forces])
    model[FORCES][2:] = rows
    return model


def hogging(result):
    return found(soffit.check(result.member("B2")), "flexure", "left").value


QUAKE = 100 * (1 - 0.25 / 3.5)


def test_strength_takes_the_envelope_of_the_exports_combinations():
    result = checked(with_sway())
    assert hogging(result) == pytest.approx(34 * AT_THE_FACE + QUAKE)
    assert "dead and live load, and U1, U2." in " ".join(result.notes)
    assert verdicts(result)["B2"] == "pass"


@pytest.mark.parametrize("named", ["U1", "none"])
def test_the_combinations_can_be_named(named):
    assert hogging(checked(with_sway(), strength=named)) == pytest.approx(40 * AT_THE_FACE)


def test_an_earthquake_that_is_in_no_combination_is_combined_by_the_code():
    model = with_sway(combined=False)
    assert hogging(checked(model)) == pytest.approx((1.2 * 20 + 10) * AT_THE_FACE + QUAKE)
    assert hogging(checked(model, ignore=["EQX"])) == pytest.approx(40 * AT_THE_FACE)
    by_eurocode = checked(model, bars=BARS.replace("ACI 318-19", "EC2"))
    assert "Soffit has none for this code" in found(list(by_eurocode)[1], "strength").note


def test_an_earthquake_that_was_not_exported_holds_strength_alone():
    model = with_sway(combined=False, cases=("Dead", "SDL", "Live"))
    row = list(checked(model).rows())[1]
    assert (row.status, row.strength) == ("pass", "incomplete")
    assert list(checked(model, strength="none").rows())[1].strength == "pass"


def test_with_only_combinations_strength_gets_a_verdict():
    model = with_sway(cases=())
    with pytest.raises(soffit.InputError, match="--strength"):
        checked(model)
    result = checked(model, strength="U1,U2")
    assert hogging(result) == pytest.approx(34 * AT_THE_FACE + QUAKE)
    assert [(row.status, row.strength) for row in result.rows()][1] == ("incomplete", "pass")
    assert "export the dead and live load cases" in remarks(result, "B2")


def test_a_combination_may_be_named_as_dead_load():
    model = tables()
    model[FORCES][2:] = [[*row[:4], "Combination", *row[5:]] if row[3] == "Dead" else row for row in model[FORCES][2:]]
    result = checked(model, dead="Dead,SDL")
    assert list(result.columns()["Ma"]) == list(checked().columns()["Ma"])
    with pytest.raises(soffit.InputError, match="several steps"):
        checked(with_sway(), dead="U2")


@pytest.mark.parametrize("options", [{}, {"strength": "U1,U2", "cases": ()}])
def test_a_saved_job_gives_the_same_results(options):
    model = with_sway(**{key: options[key] for key in options.keys() & {"cases"}})
    model[FORCES][2:] = [[*row[:9], 2.0, row[10]] for row in model[FORCES][2:]]
    result = checked(model, strength=options.get("strength", ()))
    job = Job([from_form(to_form(keys)) for keys in member_keys(result)], list(result.notes)).to_toml()
    saved = soffit.check_schedule("job.toml", contents=job.encode())
    for before, after in zip(result, saved, strict=True):
        assert (after.status, after.strength, after.warnings) == (before.status, before.strength, before.warnings)
        ratios = [[c.ratio or 0 for c in each.checks()] for each in (before, after)]
        assert ratios[1] == pytest.approx(ratios[0], rel=1e-6, abs=1e-9)
        assert after.assumptions == before.assumptions


def test_definitions_and_results_are_joined(cli):
    model = tables()
    Path("results.xlsx").write_bytes(exported({FORCES: model.pop(FORCES)}))
    Path("definitions.xlsx").write_bytes(exported(model))
    Path("bars.csv").write_text(BARS, "utf-8")
    assert verdicts(soffit.check_schedule(["definitions.xlsx", "results.xlsx"], bars="bars.csv")) == verdicts(checked())
    assert cli("check", "results.xlsx", "definitions.xlsx", "--bars", "bars.csv", "--out", "out.csv").exit_code == 0
    assert cli("new", "blank.csv", "--from", "results.xlsx", "--from", "definitions.xlsx").exit_code == 0
    with pytest.raises(soffit.InputError, match="holds only the results"):
        soffit.check_schedule("out.csv")


SIZED = BARS.replace("Section,", "Size,fc (MPa),").replace("B60X80,", "300x600,30,").encode()


def plain(title, cells, header="Member,Case,Station (m),Moment (kNm),Shear (kN)", **options):
    rows = [
        f"B1,{case},{x},{10 * x * (6 - x) / 2},{10 * (3 - x)},{cell}"
        for cell in cells
        for case in ("Dead", "Live")
        for x in range(7)
    ]
    text = "\n".join([f"{header},{title}", *rows])
    return soffit.check_schedule("a.csv", contents=text.encode(), bars=SIZED, **options)


@pytest.mark.parametrize(
    ("title", "cells", "statuses"),
    [
        ("Torque (kNm)", [40], [("pass", "fail")]),
        ("Fx (kN)", [400], [("incomplete", "incomplete")]),
        ("Mx (kNm)", [40], [("incomplete", "incomplete")]),
        ("Mx (kNm)", [0], [("pass", "pass")]),
        ("Revision", [3], [("pass", "pass")]),
        ("Floor", ["L1", "L2"], [("pass", "pass")] * 2),
        ("Piso", ["L1", "L2"], [("incomplete", "incomplete")]),
    ],
)
def test_no_column_of_a_plain_table_is_dropped_without_a_word(title, cells, statuses):
    assert [(row.status, row.strength) for row in plain(title, cells).rows()] == statuses


def test_an_unknown_column_can_be_ignored_and_brackets_may_be_full_width():
    header = "Member,Case,Station （m）,Moment （kNm）,Shear （kN）"
    assert verdicts(plain("Mx (kNm)", [40], header, ignore=["Mx"])) == {"B1": "pass"}


def test_sap2000s_titled_table():
    rows = [[7, x, case, "LinStatic", 10 * (x - 3), 5 * x * (6 - x)] for case in ("DEAD", "LIVE") for x in range(7)]
    table = [["Frame", "Station", "OutputCase", "CaseType", "V2", "M3"], ["Text", "m", "Text", "Text", "KN", "KN-m"]]
    book = exported({"Element Forces - Frames": table + rows, "Program Control": [["ProgramName"], [], ["SAP2000"]]})
    result = soffit.check_schedule("sap.xlsx", contents=book, bars=SIZED)
    assert (verdicts(result), result.columns()["Ma"][0]) == ({"7": "pass"}, pytest.approx(90))
