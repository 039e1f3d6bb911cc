"""One member on the page, in real Chromium."""

import re
from pathlib import Path

import pytest
from helpers import member
from playwright.sync_api import expect
from web.user import click, downloaded, enter, field, go_to, saved, unfold, upload, verdict

import soffit
from soffit.reporting.starters import member_file

EXAMPLE = soffit.Member.from_toml(member_file("beam", "SI"))


def test_verdict_and_drawings_follow_typing(page):
    enter(page, {"Depth, h": "450 mm"})
    verdict(page, "FAIL")
    expect(page.locator("#figures")).to_contain_text("450 mm")
    expect(page.locator("#checks")).to_contain_text("✕ fail")
    expect(page.locator("#checks")).to_contain_text("Estimate, live")


def test_no_verdict_is_shown_for_stale_inputs(page):
    delayed = []
    page.route("**/page/check", lambda route: delayed.append(route))
    enter(page, {"Depth, h": "700 mm"})
    verdict(page, "Checking")
    expect(page.locator("#checks .badge").first).to_be_hidden()
    expect(page.locator("#ratios")).to_be_empty()
    enter(page, {"Depth, h": "400 mm"})
    with page.expect_request("**/page/check"):
        delayed[0].continue_()
    verdict(page, "Checking")
    page.unroute("**/page/check")
    verdict(page, "FAIL")


def test_a_server_that_has_gone_gives_no_verdict(page):
    page.route("**/page/check", lambda route: route.abort())
    enter(page, {"Depth, h": "700 mm"})
    verdict(page, "ERROR")
    expect(page.locator("#checks")).to_contain_text("does not answer")


@pytest.mark.parametrize("changes", [{"Stirrups": ""}, {"Stirrups": "Ø10@500"}, {"Code": "KCI 2003"}])
def test_strength_that_is_unchecked_or_failing_is_not_a_plain_pass(page, changes):
    enter(page, {"Strength governs": "no", "Depth, h": "700"} | changes)
    verdict(page, "PASS IN SERVICE")
    expect(page.locator("#verdict")).to_have_attribute("data-status", "incomplete")
    expect(page.locator("#checks")).not_to_contain_text(re.compile(r"(strength|bars)\.[a-z]|exit code"))


def test_code_units_fix_undo_compare_and_working(page):
    enter(page, {"Code": "CSA A23.3-14", "Exposure": "exterior"})
    expect(page.locator("#checks")).to_contain_text("≤ 25000 N/mm")
    enter(page, {"Width, b": "325 mm", "Depth, h": "550 mm"})
    go_to(page, "Fix")
    click(page, "Apply depth")
    verdict(page, "PASS")
    expect(field(page, "Exposure")).to_have_value("exterior")
    click(page, "Undo")
    expect(field(page, "Depth, h")).to_have_value("550")
    enter(page, {"Units": "US"})
    expect(page.locator("#headline")).to_contain_text(" in against ")
    go_to(page, "Compare codes")
    expect(page.locator("#compare tbody tr")).to_have_count(14)
    go_to(page, "Calculation")
    expect(page.frame_locator("iframe").get_by_text("Cracked inertia").first).to_be_visible()
    assert downloaded(page, "Download PDF").startswith(b"%PDF")
    assert b"BAR_DETAILS" in downloaded(page, "Download DXF")


def test_fields_show_their_help_and_the_default_in_use(page):
    expect(page.locator("#side")).to_contain_text("L/480 after attachment")
    # 0.3 m × 0.6 m × 24 kN/m³.
    expect(page.locator("#side")).to_contain_text("4.32 kN/m is added")
    field(page, "Clear cover").focus()
    expect(page.locator("#help")).to_contain_text("cover to the stirrups")
    unfold(page, "Concrete and steel properties")
    # 4700 √30.
    expect(field(page, "Concrete modulus, Ec")).to_have_attribute("placeholder", re.compile("2574"))


def test_the_page_works_with_only_the_keyboard(page):
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#mend")).to_contain_text("nothing to fix")
    field(page, "Width, b").focus()
    page.keyboard.press("Tab")
    page.keyboard.type("40 cm")
    verdict(page, "FAIL")
    field(page, "Stirrups").press("Alt+ArrowDown")
    expect(field(page, "Stirrup 1: Bars")).to_be_focused()


@pytest.mark.parametrize("width", [390, 768, 1024, 1366])
def test_nothing_overflows_and_the_verdict_stays_in_view(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    for example, name in (("slab, US", "S1"), ("cantilever, SI", "C1"), ("continuous, SI", "B2")):
        page.select_option("#example", example)
        expect(field(page, "Name")).to_have_value(name)
        expect(page.locator("#elevation:not(.stale) svg")).to_be_visible()
        assert page.evaluate("[document.documentElement, side, output].every((e) => e.scrollWidth <= e.clientWidth)")
        field(page, "Bar lengths").scroll_into_view_if_needed()
        expect(page.locator("#status")).to_be_in_viewport(ratio=1)
        expect(page.locator("#ratios")).to_be_in_viewport(ratio=1)


def test_a_file_that_cannot_be_read_leaves_the_form_as_it_was(page):
    upload(page, "b.toml", "span = 6 m")
    expect(page.get_by_role("alert")).to_contain_text("b.toml: line 1")
    expect(field(page, "Span")).to_have_value("6")


def test_a_misspelt_key_can_be_removed_and_warnings_come_first(page):
    upload(page, "b.toml", member(limit="floor", fc="14 MPa").to_toml().replace("sustained_live", "sustaned"))
    verdict(page, "ERROR")
    click(page, "Remove loads.sustaned")
    verdict(page, "PASS")
    expect(page.get_by_text("14 MPa is unusual")).to_be_in_viewport()


def test_a_bare_number_takes_its_fields_unit(page):
    enter(page, {"Depth, h": "650", "Dead load": "9", "Sustained live load": "1", "Tributary width": "3"})
    expect(field(page, "Dead load")).to_have_value("9 kN/m")
    enter(page, {"Live load": "2.5"})
    assert saved(page) == EXAMPLE.replace(
        h="650 mm", dead="9 kN/m", sustained_live="1%", tributary_width="3 m", live="2.5 kPa"
    )
    page.select_option("#example", "beam, US")
    enter(page, {"Depth, h": "30"})
    assert saved(page).to_dict()["section"]["h"] == "30 in"


def test_an_error_is_shown_beside_its_field_and_the_drawing_stays_dimmed(page):
    expect(page.locator("#elevation:not(.stale) svg")).to_be_visible()
    enter(page, {"Depth, h": "450 kN"})
    verdict(page, "ERROR")
    expect(field(page, "Depth, h")).to_have_accessible_description(re.compile("not a unit of length"))
    expect(page.locator("#checks")).to_contain_text("Depth, h: ")
    expect(page.locator("#results .badge")).to_have_count(0)
    expect(page.locator("#elevation.stale svg")).to_be_visible()


def test_undo_covers_typing_and_a_reload_loses_nothing(page):
    field(page, "Depth, h").press_sequentially("0")
    enter(page, {"Width, b": "350"})
    click(page, "Undo")
    expect(field(page, "Width, b")).to_have_value("300")
    expect(field(page, "Depth, h")).to_have_value("0600")
    verdict(page, "PASS")
    page.reload()
    expect(field(page, "Depth, h")).to_have_value("0600")


def test_a_change_of_code_clears_what_it_cannot_carry(page):
    enter(page, {"Code": "CSA A23.3-14", "Exposure": "exterior"})
    enter(page, {"Code": "EN 1992-1-1:2004"})
    expect(page.get_by_role("alert")).to_contain_text("do not apply to “EN 1992-1-1:2004”: Exposure")
    assert "cracking" not in saved(page).to_dict()


def test_a_textbook_tee_entered_in_the_form(page):
    """Example 6.2 of the notes on the Korean code, which is also among the published cases."""
    enter(page, {"Code": "KCI 2003", "Span": "7.6", "Supports": "both ends continuous", "Stirrups": "", "Top bars": ""})
    enter(page, {"Width, b": "350", "Concrete strength": "21", "Steel strength, fy": "300", "Shape": "T"})
    enter(page, {"Dead load": "16", "Live load": "33", "Sustained live load": "20", "Strength governs": "no"})
    unfold(page, "Partitions, camber", "Moments from your analysis")
    enter(page, {"Flange width, bf": "2000", "Flange thickness, hf": "150", "Add self-weight": "no"})
    enter(page, {"Load history": "preloaded", "Add a row": "Bottom bars at supports"})
    for face, area, place in (
        ("Bottom bars", "2302", {"Layer 1: Depth, d": "550"}),
        ("Top bars at supports", "3532", {"Layer 1: Depth, d": "550"}),
        ("Bottom bars at supports", "1015", {"Layer 1: From face, dc": "50"}),
    ):
        field(page, face).press("Alt+ArrowDown")
        enter(page, {"Layer 1: Bars": "", "Layer 1: Area": area} | place)
    enter(page, {"Total, left end": "-206", "Total, midspan": "148", "Total, right end": "-206"})
    published = soffit.check(Path(__file__).parents[2] / "examples" / "kci-6.2-continuous-tee.toml")
    assert soffit.check(saved(page)).spans[0].deflection == published.spans[0].deflection


def test_a_korean_beam_with_its_crack_width_entered_in_the_form(page):
    enter(page, {"Code": "KDS 14 20 30", "Exposure": "humid", "Bottom bars": "4-D25", "Stirrups": "D10@200"})
    unfold(page, "Crack widths and stresses")
    enter(page, {"Crack check methods": "KDS appendix"})
    expect(page.locator("#checks")).to_contain_text("Crack width, KDS appendix")
