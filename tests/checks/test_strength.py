"""Strength's own verdict, beside that of service."""

import io

import numpy as np
import openpyxl
import pytest
from helpers import HEADER, ROWS, faults, member, result

import soffit

WEAK = {"code": "ACI 318-19", "span": "4.5 m", "h": "750 mm", "bottom": "4Ø16", "dead": "25 kN/m", "live": "45 kN/m"}
WEAK |= {"limit": "floor"}
GOVERNS = {"strength.governs": True}


def test_a_weak_beam_keeps_its_status_and_is_no_plain_pass():
    result = soffit.check(member(**WEAK))
    assert (result.status, result.service, result.strength) == ("pass", "pass", "fail")
    assert result.governing.id == "stress_steel"
    assert "fail" not in {check.status for check in result.checks()}
    assert all(words in str(result) for words in ("PASS IN SERVICE", "Strength fails", "seismic detailing"))
    assert b"PASS IN SERVICE" in soffit.report(member(**WEAK), format="html")


@pytest.mark.parametrize(
    ("keys", "status"),
    [(WEAK, "fail"), ({"limit": "floor"}, "incomplete"), ({"limit": "floor", "stirrups": "Ø10@200"}, "pass")],
)
def test_where_it_governs(keys, status):
    result = soffit.check(member(**keys, **GOVERNS))
    assert (result.status, result.service, result.strength) == (status, "pass", status)


@pytest.mark.parametrize(
    "keys",
    [
        {"code": "KCI 2007"},
        {"code": "CSA 14", "wind": "1 kN/m"},
        {"code": "NSCP", "snow": "1 kN/m"},
        {"code": "KDS", "member": "bridge T girder"},
        {"code": "EC2", "density": "1800 kg/m3"},
        {"hold": "ask"},
        {"span": "2 m"},
        {"dead": None, "live": None},
    ],
)
def test_what_is_not_covered_does_not_pass(keys):
    assert soffit.check(member(**keys, stirrups="Ø10@150")).strength == "incomplete"


def test_kci_may_take_the_rules_of_kds():
    own, taken = (
        [(c.id, c.ratio) for c in soffit.check(member(**keys)).checks() if c.id in ("flexure", "ductility")]
        for keys in ({"code": "KDS"}, {"code": "KCI 2003", "rules": "KDS 14 20 20"})
    )
    assert len(own) == 2
    assert own == taken


@pytest.mark.parametrize(("code", "sets"), [("CSA 14", {"NBCC"}), ("KDS", {"KDS 14 20 10"}), ("KCI 2003", set())])
def test_each_code_cites_its_own_combinations(code, sets):
    assert {each.set for each in soffit.check(member(code=code)).spans[0].factored} == sets


def test_a_schedule_has_both_verdicts():
    weak = "W1,ACI 318-19,4.5,simple,300,750,30,420,40,10,4Ø16,,20,45,25,Ø10@200,floor"
    text = f"{HEADER},Stirrups,Limit\n{ROWS[0]},Ø10@200,\n{weak}"
    result = soffit.check_schedule("a.csv", contents=text.encode())
    assert [(row.status, row.strength) for row in result.rows()] == [("pass", "pass"), ("pass", "fail")]
    assert "In strength: 1 pass, 1 fail" in str(result)
    page = openpyxl.load_workbook(io.BytesIO(result.to_bytes())).active
    columns = {column[0].value: column[1:] for column in page.columns}
    assert [cell.value for cell in columns["Strength"]] == ["pass", "fail"]
    assert len({cell.fill.fgColor.rgb for cell in columns["Verdict"]}) == 2


def test_stirrups_in_three_rows():
    text = "Mark,Span (m),Size,Dead (kN/m),Live (kN/m),At,Bottom,Stirrups\nG1,6,300x600,15,20,I,4Ø25,Ø10@100\n"
    text += ",,,,,M,4Ø25,Ø10@400\n,,,,,J,4Ø25,Ø10@100"
    given = {"code": "ACI 318-19", "fc": "30 MPa", "fy": "420 MPa", "cover": "40 mm", "supports": "simple"}
    (result,) = soffit.check_schedule("a.csv", contents=text.encode(), defaults=given)
    assert [c.value for c in result.checks() if c.id == "stirrup_spacing"] == [100, 400, 100, 400]


def test_a_sweep_checks_it_when_asked():
    base, spacings = member(stirrups="Ø10@150", code="EC2"), np.array([100.0, 300, 450])
    assert "strength" not in soffit.sweep(base, h=(np.array([600.0]), "mm"))
    swept = soffit.sweep(
        base, {"stirrups.spacing": (spacings, "mm"), "eurocode.gamma_G": [1, 1.35, 1.35]}, strength=True
    )
    alone = [
        soffit.check(base.replace({"stirrups": f"Ø10@{each}", "eurocode.gamma_G": factor}))
        for each, factor in zip(spacings, (1, 1.35, 1.35), strict=True)
    ]
    assert list(swept["strength"]) == [each.strength for each in alone] == ["pass", "pass", "fail"]
    worst = [max(c.ratio for c in each.checks() if c.id == "shear") for each in alone]
    assert list(swept["advisory_shear"]) == pytest.approx(worst)


@pytest.mark.parametrize("code", ["ACI 318-14", "ACI 318-19", "KCI 2007"])
def test_no_mend_is_brittle(code):
    keys = {"fc": "21 MPa", "h": "550 mm", "live": "12 kN/m", "self_weight": True, "code": code}
    proposals = soffit.fix(member(**keys)).proposals
    assert proposals
    for each in proposals:
        checks = soffit.check(each.member.replace(rules="KDS")).checks()
        assert max(check.ratio for check in checks if check.id in ("flexure", "ductility")) <= 1


@pytest.mark.parametrize(
    ("keys", "kind"),
    [
        (WEAK | {"stirrups": "Ø10@200"}, "tension steel"),
        ({"limit": "floor", "stirrups": "Ø10@400"}, "stirrups"),
        ({"limit": "floor", "stirrups": "Ø10@300/400"}, "stirrups"),
        (WEAK | {"stirrups": "Ø10@600"}, "tension steel and stirrups"),
    ],
)
def test_strength_is_mended_where_it_governs(keys, kind):
    proposals = {each.kind: each for each in soffit.fix(member(**keys, **GOVERNS)).proposals}
    assert soffit.check(proposals[kind].member).status == "pass"


def test_where_nothing_helps():
    remedies = soffit.fix(member(span="20 m", live="150 kN/m"))
    assert not remedies.proposals
    assert "No change that was tried" in str(remedies)


@pytest.mark.parametrize("cell", ["T10-150", "T10 - 150", "T10/150", "H10-150 c/c", "10-150", "2L T10-100/150"])
def test_a_schedules_stirrups_in_any_notation(cell):
    row = ROWS[0].split(",")
    row[HEADER.split(",").index("Stirrup (mm)")] = cell
    (checked,) = soffit.check_schedule("a.csv", contents=f"{HEADER}\n{','.join(row)}".encode())
    spacings = {each.value for each in checked.checks() if each.id == "stirrup_spacing"}
    assert (checked.strength, max(spacings)) == ("pass", 150)


def test_a_count_before_stirrups_is_asked_about():
    assert "4L-Ø10@150" in faults(stirrup="2T10-150")["section.stirrup"]


def test_plain_stirrups_need_their_own_strength():
    cases = {"stirrups": "T10@150"}, {"stirrups": "R10@150"}, {"stirrups": "R10@150", "fyt": "250 MPa"}
    assert [result(**keys).strength for keys in cases] == ["pass", "incomplete", "pass"]
    assert result(stirrup="R10", stirrups="10@150").strength == "incomplete"


@pytest.mark.parametrize(("typed", "size"), [("2-10M", "10M"), ("2-10mm", "10 mm"), ("8-75mm", "8 mm")])
def test_a_count_of_legs_is_no_stirrups_size(typed, size):
    assert result(stirrup=typed).spans[0].sections["mid"].Icr == result(stirrup=size).spans[0].sections["mid"].Icr


def test_stirrups_that_are_set_serve_only_the_rows_without_any():
    def spacings(schedule):
        return [{each.value for each in row.checks() if each.id == "stirrup_spacing"} for row in schedule]

    rows = [ROWS[0].split(",") for _ in range(3)]
    for row, cell in zip(rows, ("Ø10@400", "10", "none"), strict=True):
        row[HEADER.split(",").index("Stirrup (mm)")] = cell
    text = "\n".join([HEADER, *map(",".join, rows)]).encode()
    first = soffit.check_schedule("a.csv", contents=text, defaults={"stirrups": "Ø10@150"})
    again = soffit.check_schedule("b.csv", contents=first.to_bytes("csv"))
    assert spacings(first) == spacings(again) == [{400}, {150}, set()]
