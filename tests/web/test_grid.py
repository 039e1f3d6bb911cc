"""Continuous members in the page's grid, and their design."""

import re

from playwright.sync_api import expect
from reporting.reports import ON_COLUMNS
from web.user import click, downloaded, enter, field, saved, upload, verdict

import soffit
from soffit.reporting.starters import member_file

EXAMPLE = soffit.Member.from_toml(member_file("beam", "SI"))
COLUMN = {"b": "18 in", "h": "18 in", "height": "12 ft"}


def test_three_spans_on_columns_take_under_twenty_fields_and_one_screen(page):
    page.select_option("#example", "beam, US")
    click(page, "Clear bars", "Add a span", "Add a span")
    spans = {"Name": "TB-2", "Span 1: Span": "24", "Span 2: Span": "30", "Span 3: Span": "22.5", "Dead load": "1.4"}
    section = {"Width, b": "14", "Shape": "T", "Flange thickness, hf": "5", "Beam spacing": "10"}
    load = {f"Span 2: Point load 1: {name}": size for name, size in (("Dead", "10"), ("Live", "8"), ("Position", "12"))}
    column = {"Column 1: Width": "18", "Column 1: Depth": "18", "Column 1: Height": "12"}
    assert len(spans | section | load | column) < 20
    enter(page, spans | section)
    click(page, "Span 2: Point loads")
    enter(page, load)
    click(page, "Columns")
    enter(page, column)
    click(page, "Add a column", "Done")
    verdict(page, "NOT DESIGNED")
    click(page, "Design")
    verdict(page, "✓ PASS")
    expect(page.locator("#elevation:not(.stale) svg")).to_have_count(1)
    for part in (page.locator("#elevation svg"), page.locator(".rows"), field(page, "Tributary width")):
        expect(part).to_be_in_viewport(ratio=1)
    keys = saved(page).to_dict()
    assert (keys["span"], keys["joints"]["columns"]) == (["24 ft", "30 ft", "22.5 ft"], [COLUMN, COLUMN])
    assert keys["spans"]["2"]["loads"]["point"] == [{"dead": "10 kip", "live": "8 kip", "at": "12 ft"}]
    assert soffit.check(keys).status == "pass"


def test_blank_bars_show_the_steel_required_and_design_can_be_undone(page):
    click(page, "Clear bars")
    verdict(page, "NOT DESIGNED")
    # Mu = (1.2 × 16.82 + 1.6 × 15) × 6²/8 = 199 kN·m. At d = 542 mm, that needs 1024 mm².
    expect(page.locator("#checks tbody tr").first).to_have_text(re.compile(r"Bottom199542102\d"))
    expect(field(page, "Bottom bars")).to_have_attribute("placeholder", re.compile(r"needs 102\d mm²"))
    expect(page.locator("#elevation")).to_contain_text("198.8")
    enter(page, {"Top bars": "2Ø25"})
    click(page, "Design")
    verdict(page, "✓ PASS")
    expect(field(page, "Top bars")).to_have_value("2Ø25")
    expect(page.locator("#checks")).to_contain_text("The design")
    assert downloaded(page, "Save member").startswith(b"# Designed by Soffit.")
    enter(page, {"Bottom bars": "2Ø12"})
    verdict(page, "FAIL")
    expect(page.locator("#checks")).not_to_contain_text("The design")
    click(page, "Design")
    expect(page.get_by_role("alert")).to_contain_text("click Redesign")
    click(page, "Undo", "Undo")
    verdict(page, "NOT DESIGNED")


def test_a_eurocode_slab_gets_its_depth_and_its_bars(page):
    page.select_option("#example", "slab, SI")
    click(page, "Clear bars", "Add a span")
    enter(page, {"Code": "EN 1992-1-1:2004", "Steel strength, fy": "B500B", "Depth, h": ""})
    verdict(page, "NOT DESIGNED")
    click(page, "Design")
    verdict(page, "✓ PASS")
    expect(field(page, "Depth, h")).to_have_value(re.compile(r"^1\d\d$"))
    expect(field(page, "Distribution bars")).to_have_value(re.compile("@"))


def test_one_value_fills_its_row_until_a_cell_is_changed(page):
    page.select_option("#example", "continuous, SI")
    enter(page, {"Span 2: Depth, h": "700", "Depth, h": "600"})
    expect(field(page, "Span 3: Depth, h")).to_have_attribute("placeholder", "600")
    continuous = soffit.Member.from_toml(member_file("continuous", "SI"))
    assert saved(page) == continuous.replace(h=["600 mm", "700 mm", "600 mm"])
    enter(page, {"Span 2: Depth, h": ""})
    assert saved(page) == continuous.replace(h="600 mm")


def test_one_support_can_have_no_columns(page):
    upload(page, "tee.toml", ON_COLUMNS.to_toml())
    click(page, "Support 4: Columns", "Change for support 4 only")
    click(page, "Remove Support 4: Column 2", "Remove Support 4: Column 1", "Done")
    expect(field(page, "Support 4: Columns")).to_have_text("none")
    assert saved(page).to_dict()["joints"]["4"]["columns"] == []


def test_bars_for_each_span_are_not_taken_as_layers(page):
    page.select_option("#example", "continuous, SI")
    enter(page, {"Bottom bars": "3Ø20; 3Ø20; 3Ø20"})
    verdict(page, "ERROR")
    expect(field(page, "Bottom bars")).to_have_accessible_description(re.compile("its own column"))


def test_layers_are_separated_by_a_stroke_and_named_parts_show_what_they_add_to(page):
    page.select_option("#example", "continuous, SI")
    enter(page, {"Top bars at supports": "2Ø25; 2Ø25"})
    verdict(page, "ERROR")
    enter(page, {"Top bars at supports": "2Ø25 / 2Ø25", "Span 2: Dead load": "5"})
    field(page, "Span 2: Dead load").press("Alt+ArrowDown")
    enter(page, {"Span 2: Part 1: Name": "wall"})
    expect(field(page, "Span 2: Dead load")).to_have_text("16 + wall 5")
    assert saved(page).to_dict()["bars"]["support"]["top"] == ["2Ø25", "2Ø25"]


def test_a_cantilever_keeps_its_tip_load_when_it_gets_a_back_span(page):
    page.select_option("#example", "cantilever, US")
    enter(page, {"Concrete strength": ""})
    field(page, "Concrete strength").press_sequentially("5000")
    click(page, "Point loads")
    enter(page, {"Point load 1: Dead": "10", "Point load 1: Position": "8"})
    click(page, "Add a span")
    keys = saved(page).to_dict()
    assert (keys["supports"], keys["concrete"]["fc"]) == (["fixed", "pin", "free"], "5000 psi")
    assert keys["spans"] == {"2": {"loads": {"point": [{"dead": "10 kip", "at": "8 ft"}]}}}


def test_three_spans_and_an_overhang(page):
    click(page, *["Add a span"] * 3)
    enter(page, {f"Span {n}: Span": length for n, length in enumerate(("6", "7.5", "5", "1.8"), 1)})
    enter(
        page, {"Support 5: Support type": "free", "Top bars at supports": "4Ø25", "Span 2: Bottom bars": "4Ø25; 2Ø20"}
    )
    expected = EXAMPLE.replace(
        span=["6 m", "7.5 m", "5 m", "1.8 m"],
        supports=[*["pin"] * 4, "free"],
        spans={"2": {"bars": {"bottom": "4Ø25; 2Ø20"}}},
        support_top="4Ø25",
    )
    assert saved(page) == expected
    verdict(page, soffit.check(expected).status.upper())
    click(page, "Remove span 2")
    assert saved(page).to_dict()["supports"] == ["pin", "pin", "pin", "free"]
    click(page, "Remove span 3")
    assert saved(page).to_dict()["supports"] == ["pin", "pin", "pin"]


def test_adding_to_a_list_keeps_what_was_typed_in_it(page):
    enter(page, {"Dead load": "40", "Span": "9"})
    field(page, "Dead load").press("Alt+ArrowDown")
    click(page, "Add a part", "Add a span")
    enter(page, {"Span 2: Span": "7"})
    click(page, "Add a span", "Remove span 3", "Remove span 1")
    enter(page, {"Supports": "cantilever"})
    keys = saved(page).to_dict()
    assert (keys["span"], keys["supports"], keys["loads"]["dead"]) == ("7 m", "cantilever", "40 kN/m")
