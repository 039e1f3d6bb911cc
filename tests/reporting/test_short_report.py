"""The short report: its length, its conclusions, and its title blocks and logos."""

import io
import re
import struct
import zlib

import pytest
from helpers import member
from pypdf import PdfReader
from reporting.reports import MEMBERS, ON_COLUMNS, pages, steps_of

import soffit
from soffit.api.members import calculation_of
from soffit.model.formula import Sheet
from soffit.reporting.report.working import working

CODES = ["ACI 318-19", "CSA A23.3-19", "KDS 14 20 30", "EC2"]


def test_three_spans_on_columns_take_at_most_eight_pages():
    text = pages(soffit.report(ON_COLUMNS))
    assert len(text) <= 8
    whole = " ".join(text)
    order = ["FAIL", "Elevation", "Inputs", "Factored moments against", "Every section", "Calculation", "FAILS"]
    assert [whole.index(words) for words in order] == sorted(whole.index(words) for words in order)
    assert "Factored moments against" in " ".join(text[:3])
    assert "Supports 1, 2, 3, 4: columns: 2 × (b 18 in, h 18 in, height 12 ft)" in whole
    assert "Ø" not in whole
    assert "Span 3: shear at the right support" not in whole
    assert "Span 3: shear at the right support" in " ".join(pages(soffit.report(ON_COLUMNS, full=True)))


def test_a_brief_page_of_three_spans_keeps_nine_tenths_of_its_size():
    sizes = []
    (page,) = PdfReader(io.BytesIO(soffit.report(ON_COLUMNS, brief=True))).pages
    page.extract_text(
        visitor_text=lambda text, cm, tm, font, size: "Service fails" in text and sizes.append(size * cm[0])
    )
    assert sizes[0] > 9


def test_a_report_is_not_both_brief_and_full():
    with pytest.raises(soffit.InputError, match="both brief and full"):
        soffit.report(member(), brief=True, full=True)


def test_a_block_ends_with_its_conclusion():
    # Mu = (1.2 × 15 + 1.6 × 20) × 6² / 8 = 225. With As = 1963, d = 537.5 and a = 107.8, φMn = 358.9.
    parts, _ = steps_of({})
    flexure = next(part for part in parts if part.title == "Flexure in the span")
    assert str(flexure.conclusions[0]) == "Mu = 225 ≤ φMn = 358.9 kN·m, OK"
    assert "Mu = 585 > φMn = 358.9 kN·m, FAILS" in soffit.steps(member(live="70 kN/m"))


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("keys", MEMBERS)
def test_each_check_is_concluded_at_its_governing_section(code, keys):
    sheet = Sheet()
    calculation = calculation_of(member(**keys | {"code": code}), sheet=sheet)
    concluded = {
        (part.row, ending.title, ending.status)
        for part in working(calculation, sheet, full=False)
        for ending in part.conclusions
    }
    by_title = {}
    for row, span in enumerate(soffit.check(member(**keys | {"code": code})).spans):
        for check in span.checks:
            if (status := check.in_strength or check.status) in ("pass", "fail"):
                title = f"{check.title} ({check.section})" if check.section else check.title
                by_title.setdefault(check.title, []).append((check.ratio, (row, title, status)))
    assert by_title
    for places in by_title.values():
        highest = max(ratio for ratio, _ in places)
        assert any(place in concluded for ratio, place in places if ratio >= highest - 1e-6)


@pytest.mark.parametrize("full", [True, False])
@pytest.mark.parametrize("code", ["ACI 318-19", "EC2"])
@pytest.mark.parametrize("keys", MEMBERS[:9])
def test_a_symbol_has_one_value_in_a_block(keys, code, full):
    for part in steps_of(keys | {"code": code}, full)[0]:
        values = {}
        for line in part.lines:
            if ", " not in (value := line.results[-1].text.lstrip("-")):
                assert values.setdefault(line.symbol.text, value) == value, (part.title, line)
            assert not re.search("that point|this place|×10⁻⁶.m$", line.title)
        assert not re.search(r"\d$", part.title)


def test_a_design_says_why_until_it_is_changed(tmp_path):
    bare = member(bottom=None, name="B7").to_dict()
    design = soffit.design(bare)
    from_design = " ".join(pages(soffit.report(design)))
    assert (
        f"Soffit designed this member. Its size is 300 × 600 mm, and its bars are listed below. • {design.notes[0]}"
        in from_design
    )
    assert f"It has {design.steel:.3g} kg of steel and 1.08 m³ of concrete" in from_design

    (source := tmp_path / "job.toml").write_text(member(bottom=None, name="B7").to_toml(), "utf-8")
    (path,) = soffit.design(soffit.check_schedule(source)).write(tmp_path / "designed")
    assert design.notes[0] in " ".join(pages(soffit.report(path)))
    path.write_text(path.read_text("utf-8").replace("600 mm", "650 mm"), "utf-8")
    changed = " ".join(pages(soffit.report(path)))
    assert "Soffit designed" not in changed
    assert "Quantities" in changed


def test_each_member_has_its_own_title_block():
    first = member(name="A1", report={"project": "Riverside", "by": "AB", "checked": "CD"})
    second = member(name="A2", report={"by": "EF"})
    summary, one, two = pages(soffit.report([first, second], brief=True))
    assert re.search("Riverside.*By Checked Date", summary)
    assert re.search("Riverside.*By AB Checked CD", one)
    assert re.search("Riverside.*By EF Checked Date", two)


SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 20"><text x="2" y="14">ACME</text></svg>'


@pytest.mark.parametrize("start", ["", "\ufeff", "<!-- Generator -->\n", '\n<?xml version="1.0"?>'])
def test_an_svg_logo_keeps_its_text(tmp_path, start):
    (logo := tmp_path / "logo.svg").write_text(start + SVG, "utf-8")
    assert "ACME" in pages(soffit.report(member(), logo=logo, brief=True))[0]


def test_a_png_logo_is_printed_unless_it_is_damaged(tmp_path):
    def chunk(name, data):
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    size = chunk(b"IHDR", struct.pack(">IIBBBBB", 20, 20, 8, 0, 0, 0, 0))
    png = (
        b"\x89PNG\r\n\x1a\n"
        + size
        + chunk(b"IDAT", zlib.compress((b"\0" + bytes(range(20))) * 20))
        + chunk(b"IEND", b"")
    )
    (logo := tmp_path / "logo.png").write_bytes(png)
    assert len(PdfReader(io.BytesIO(soffit.report(member(), logo=logo, brief=True))).pages[0].images) == 1
    for contents, cause in ((png[:50], "damaged"), (b"no picture", "not a PNG")):
        logo.write_bytes(contents)
        with pytest.raises(soffit.InputError, match=cause):
            soffit.report(member(), logo=logo)


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(
    "keys", [MEMBERS[8], MEMBERS[13], MEMBERS[17], {"working": True, "units": "US", "top": "2Ø16"}]
)
def test_the_terminal_has_each_check_on_one_line(code, keys):
    lines = str(soffit.check(member(**keys | {"code": code}))).splitlines()
    headings = [index for index, line in enumerate(lines) if re.match("(Service|Strength) .* Ratio +Result", line)]
    assert [lines[index].split()[0] for index in headings] == ["Service", "Strength"]
    for start in headings:
        for line in lines[start + 2 : lines.index("", start)]:
            assert len(line) <= 80
            assert re.search("pass|FAIL|advisory|not checked|^Only", line)
