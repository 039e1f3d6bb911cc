"""The working and the report."""

import io
import math
import re
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
import typst
from helpers import CODES, SCHEDULE, member
from pypdf import PdfReader
from reporting.reports import MEMBERS, pages, steps_of

import soffit
from soffit import codes
from soffit.api.members import calculation_of
from soffit.model.formula import Formula
from soffit.reading.member.file import data_of
from soffit.reporting.report import fonts, tables, typesetting

POWERS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
FUNCTIONS = {
    "sqrt": math.sqrt,
    "cbrt": math.cbrt,
    "exp": math.exp,
    "ln": math.log,
    "min": min,
    "max": max,
    "round": round,
}


def evaluate(text):
    """Works out printed arithmetic, as a checker with a calculator would."""
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda power: f"**({power[0].translate(POWERS)})", text)
    return eval(text.replace("×", "*").replace("^", "**").replace("√", "sqrt").replace("∛", "cbrt"), dict(FUNCTIONS))


@pytest.mark.parametrize("units", ["SI", "US"])
@pytest.mark.parametrize("code", CODES)
def test_printed_substitutions_give_the_printed_results(code, units):
    lines = [
        line for keys in MEMBERS for part in steps_of(keys | {"code": code, "units": units})[0] for line in part.lines
    ]
    worked = [line for line in lines if line.numbers]
    assert len(worked) > 300
    for line in worked:
        printed = line.results[0].text.split()[0]
        digits, _, power = printed.partition("×")
        last_place = 10.0 ** -len(digits.partition(".")[2]) * evaluate(power or "1")
        within = min(0.5 * last_place, 5e-4 * abs(evaluate(printed)))
        assert abs(evaluate(line.numbers.text) - evaluate(printed)) <= 1.001 * within + 1e-12, str(line)


def test_the_example_members_use_every_formula():
    modules = [module for name, module in sys.modules.items() if name.startswith("soffit.")]
    written = {item.function for module in modules for item in vars(module).values() if isinstance(item, Formula)}
    sheets = [steps_of(keys | {"code": code})[1] for keys in MEMBERS for code in codes.CODES]
    printed = {step.formula.function for sheet in sheets for step in sheet.steps if step.formula}
    assert sorted(item.__name__ for item in written - printed) == []


def test_the_working_ends_in_the_values_of_the_result():
    text = soffit.steps(member())
    span = soffit.check(member()).spans[0]
    assert "Ec = 4700 √(f'c) = 4700 × √(30) = 25743 MPa" in text
    assert f"= {span.deflection.after_attachment:.4g} mm" in text
    assert "57000 × √(4000)" in soffit.steps(member(fc="4000 psi"))


def test_a_simple_beam():
    pdf = soffit.report(member(name="B1"), project="Riverside", by="AB", checked="CD", date="2026-01-05")
    text = pages(pdf)
    assert 4 <= len(text) <= 5
    for number, page in enumerate(text, 1):
        for words in (
            "Riverside",
            "AB",
            "CD",
            "2026-01-05",
            soffit.__version__,
            f"{number} of {len(text)}",
            "not checked",
        ):
            assert words in page
    whole = " ".join(text)
    order = [whole.index(words) for words in ("FAIL", "Inputs", "Assumptions", "Footfall", "Results", "Materials")]
    assert order == sorted(order)


@pytest.mark.parametrize(
    ("keys", "paper", "width"), [({}, None, 595), ({"units": "US"}, None, 612), ({}, "Letter", 612)]
)
def test_paper(keys, paper, width):
    assert round(PdfReader(io.BytesIO(soffit.report(member(**keys), paper=paper))).pages[0].mediabox.width) == width


@pytest.mark.parametrize("keys", [*MEMBERS, {"dead": None, "live": None}, {"dead": 0, "live": 0}, {"snow": "5 kN/m"}])
def test_every_kind_of_member_is_typeset(keys):
    for code in ("NSCP 2015", "EC2"):
        assert re.search("Not checked.*Calculation", " ".join(pages(soffit.report(member(**keys, code=code)))))


def test_names_stay_text():
    name = '#panic("x") $a$ *b* <script>alert(1)</script> \\u0007\x07 Viga nº é Балка'
    assert name.replace("\x07 ", "").replace(" ", "") in pages(soffit.report(member(name=name)))[0].replace(" ", "")
    page = soffit.report(member(name=name), format="html", project=name).decode()
    assert "<script" not in page
    assert "&lt;script>alert(1)" in page
    assert "<math" in page
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_korean_prints_or_its_font_is_named(recwarn):
    first = pages(soffit.report(member(name="큰보")))[0]
    assert "큰보" in first or any(warning.category is fonts.MissingFontWarning for warning in recwarn)


def test_a_missing_font_is_named(monkeypatch):
    monkeypatch.setattr(fonts, "installed", lambda: typst.Fonts(include_system_fonts=False))
    with pytest.warns(fonts.MissingFontWarning, match="Noto Sans CJK KR"):
        soffit.report(member(name="큰보"))


def test_any_script_without_a_font_is_named(monkeypatch):
    monkeypatch.setattr(fonts, "installed", lambda: typst.Fonts(include_system_fonts=False))
    with pytest.warns(fonts.MissingFontWarning, match="Thai"):
        soffit.report(member(name="คาน B1"))


@pytest.mark.parametrize(
    ("include", "marks"), [("all", ["B1", "B2"]), ("failing", ["B2"]), (["b1"], ["B1"]), ("none", [])]
)
def test_a_schedule_gets_a_summary_then_the_members_asked_for(include, marks):
    schedule = soffit.check_schedule("a.csv", contents=SCHEDULE.replace("2.4,", "x,").encode())
    text = pages(soffit.report(schedule, include=include))
    assert all(words in text[0] for words in ("Summary", "B1", "B2", "B3", "row 4, column C"))
    assert list(dict.fromkeys(re.findall(r"(B\d) · ", " ".join(text)))) == marks


def test_figures_show_the_results():
    figures = soffit.figures(member())
    labels = {title.split(",")[0]: " ".join(ElementTree.fromstring(svg).itertext()) for title, svg in figures.items()}
    assert len(labels) == 11
    assert "fs 169 MPa" in labels["Section in the span"]
    assert "D 15, L 20 kN/m" in labels["Elevation"]
    assert "158" in labels["Moment envelope at full service load"]
    assert "III yielding" in labels["Load against deflection"]


@pytest.mark.parametrize(("code", "full"), [*[(code, True) for code in CODES], ("ACI 318-19", False), ("EC2", False)])
@pytest.mark.parametrize("keys", [MEMBERS[2], MEMBERS[4], *MEMBERS[5:]])
def test_every_number_is_given_before_it_is_used_and_every_check_is_reached(code, full, keys):
    def numbers(text):
        matches = re.findall(r"(?<![\w.,])\d+(?:\.\d+)?(?:×10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?", text)
        return [abs(evaluate(re.sub(r"^0+(?=\d)", "", item))) for item in matches]

    def among(value, known):
        return not value or np.isclose(value, np.outer(known, [1, 1e3, 1e6, 1e-2, 1e-3]), rtol=6e-3, atol=0).any()

    beam = member(**keys | {"code": code})
    parts, sheet = steps_of(keys | {"code": code}, full)
    known = [1, *numbers(re.sub("[Ø@]", " ", beam.to_toml())), *leaves(data_of(beam))]
    constants = [
        argument
        for step in sheet.steps
        if step.formula
        for argument, kind in zip(step.arguments, step.formula.parameters.values(), strict=True)
        if not kind
    ]
    known += [float(item) for constant in constants for item in np.ravel(constant)]
    for line in (line for part in parts for line in part.lines):
        assert line.title != "Where", line
        if line.numbers and line.formula:
            available = (
                known
                + numbers(f"{line.formula.text} {line.title}".replace("f1", "1"))
                + numbers(re.sub("[A-Z(]", " ", line.title))
            )
            assert all(among(item, available) for item in numbers(line.numbers.text)), line
        known += numbers(" ".join(item.text for item in line.results))
    if full:
        assert sum(len(part.conclusions) for part in parts) == sum(
            check.limit is not None for check in soffit.check(beam).checks()
        )


def leaves(value):
    """The magnitude of every number in a member's data."""
    if isinstance(value, float):
        yield abs(value)
    for item in value if isinstance(value, tuple) else vars(value).values() if hasattr(value, "__dict__") else ():
        yield from leaves(item)


def test_patterns_and_an_integration_are_tabulated():
    keys = {"span": ["6 m", "6 m"], "supports": "continuous", "top": "4Ø25", "averaging": "integrated"}
    calculation = calculation_of(member(**keys))
    first, support, _ = tables.patterns(calculation, range(2))[0].rows
    assert (first[1], float(first[4]), float(first[5])) == (
        "1",
        -(15 / 8 + 20 / 16) * 36,
        (15 * 3 / 8 + 20 * 7 / 16) * 6,
    )
    assert (support[1], float(support[3])) == ("1, 2", -35 * 36 / 8)
    stations = tables.integrations(calculation, range(2))[0]
    assert [stations.header[n] for n in (1, -1)] + [stations.rows[-1][n] for n in (1, -1)] == ["0", "6", "0.00", "0.00"]


def test_warnings_are_on_the_first_page():
    assert "14 MPa is unusual" in pages(soffit.report(member(**MEMBERS[4], fc="14 MPa")))[0]


@pytest.mark.parametrize("at_once", [12, 2])
@pytest.mark.parametrize("brief", [True, False])
def test_a_summary_has_sizes_bars_and_page_numbers(monkeypatch, at_once, brief):
    monkeypatch.setattr(typesetting, "AT_ONCE", at_once)
    members = [member(name="A1"), member(name="A2", **MEMBERS[8]), member(name="A3", h="700 mm")]
    text = pages(soffit.report(members, brief=brief, job="J-17", revision="C"))
    starts = [next(n for n, page in enumerate(text, 1) if f"A{mark} · " in page) for mark in (1, 2, 3)]
    assert [int(item) for item in re.findall(r"(?:incomplete|FAIL) (\d+)(?= A\d| Notes)", text[0])] == starts
    assert "300×700 4Ø25 B" in text[0]
    assert all(re.search(rf"J-17 Rev. C.* Page {n}\b", page) for n, page in enumerate(text, 1))
    assert not brief or len(text) == 4
    if at_once < len(members):
        joined = PdfReader(io.BytesIO(soffit.report(members, brief=brief)))
        marks = [(item.title[:2], joined.get_destination_page_number(item) + 1) for item in joined.outline]
        assert joined.metadata.title == "Calculation"
        assert marks == list(zip(("A1", "A2", "A3"), starts, strict=True))
    html = soffit.report(members, format="html", brief=brief).decode()
    assert (html.count("<footer"), re.findall(r"(A\d) · ", html)) == (1, ["A1", "A2", "A3"])
