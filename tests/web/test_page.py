"""The page, in real Chromium, against a server started here."""

import http.client
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from helpers import HEADER, ROWS, SCHEDULE, member, run
from playwright.sync_api import expect, sync_playwright
from reading.models import BARS, exported, tables

import soffit
from soffit.reporting.starters import member_file


@pytest.fixture(scope="module")
def port():
    command = [sys.executable, "-m", "soffit", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        address = server.stdout.readline().split()[3]
        assert address.startswith("http://127.0.0.1:")
        yield int(address.strip("/").rpartition(":")[2])
        server.terminate()


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, (
        "These tests need Chromium: install it (Debian: apt-get install chromium), or set CHROMIUM to its path."
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def page(browser, port):
    expect.set_options(timeout=20_000)
    context = browser.new_context(viewport={"width": 1366, "height": 800})
    page = context.new_page()
    problems = []
    page.on("pageerror", problems.append)
    page.on("dialog", lambda dialog: dialog.accept() if dialog.type == "confirm" else problems.append(dialog))
    page.on(
        "request", lambda r: r.url.startswith((f"http://127.0.0.1:{port}/", "data:", "blob:")) or problems.append(r)
    )
    page.goto(f"http://127.0.0.1:{port}/")
    verdict(page, "PASS")
    yield page
    context.close()
    assert not problems


def verdict(page, word):
    expect(page.locator("#status")).to_contain_text(word)


def enter(page, **fields):
    """Fill in fields by their labels. Wait after each drop-down choice, since it may redraw the form."""
    for label, value in fields.items():
        field = page.get_by_label(label, exact=True)
        if field.evaluate("(field) => field.tagName") == "SELECT":
            field.select_option(value)
            expect(page.locator("#status")).not_to_contain_text("Checking")
        else:
            field.fill(value)


def click(page, *names):
    for name in names:
        page.get_by_role("button", name=name, exact=True).click()


def unfold(page, *titles):
    for title in titles:
        page.locator("#form summary").get_by_text(title, exact=True).last.click()


def saved(page):
    return soffit.Member.from_toml(downloaded(page, "Save member"))


def upload(page, name, text):
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": text.encode("utf-16")})


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return Path(download.value.path()).read_bytes()


def test_verdict_and_drawings_follow_typing(page):
    page.get_by_label("Depth, h").fill("450 mm")
    verdict(page, "FAIL")
    expect(page.locator("#figures")).to_contain_text("450 mm")
    expect(page.locator("#checks")).to_contain_text("✕ fail")


def test_no_verdict_is_shown_for_stale_inputs(page):
    delayed = []
    page.route("**/page/check", lambda route: delayed.append(route))
    page.get_by_label("Depth, h").fill("700 mm")
    verdict(page, "Checking")
    expect(page.locator("#checks .badge").first).to_be_hidden()
    page.get_by_label("Depth, h").fill("400 mm")
    with page.expect_request("**/page/check"):
        delayed[0].continue_()
    verdict(page, "Checking")
    page.unroute("**/page/check")
    verdict(page, "FAIL")


def test_a_server_that_has_gone_gives_no_verdict(page):
    page.route("**/page/check", lambda route: route.abort())
    page.get_by_label("Depth, h").fill("700 mm")
    verdict(page, "ERROR")
    expect(page.locator("#checks")).to_contain_text("does not answer")


def test_code_units_fix_undo_compare_and_working(page):
    page.get_by_label("Code", exact=True).select_option("CSA A23.3-14")
    page.get_by_label("Exposure").select_option("exterior")
    expect(page.locator("#checks")).to_contain_text("≤ 25000 N/mm")
    page.get_by_label("Width, b").fill("325 mm")
    page.get_by_label("Depth, h").fill("550 mm")
    page.get_by_role("tab", name="Fix").click()
    page.get_by_role("button", name="Apply depth").click()
    verdict(page, "PASS")
    expect(page.get_by_label("Exposure")).to_have_value("exterior")
    page.get_by_role("button", name="Undo", exact=True).click()
    expect(page.get_by_label("Depth, h")).to_have_value("550")
    page.get_by_label("Units").select_option("US")
    expect(page.locator("#headline")).to_contain_text(" in against ")
    page.get_by_role("tab", name="Compare codes").click()
    expect(page.locator("#compare tbody tr")).to_have_count(14)
    page.get_by_role("tab", name="Calculation").click()
    expect(page.frame_locator("iframe").get_by_text("Cracked inertia")).to_be_visible()
    assert downloaded(page, "Download PDF").startswith(b"%PDF")


def test_a_model_and_its_bars(page):
    page.set_input_files("#file", {"name": "model.xlsx", "mimeType": "application/zip", "buffer": exported(tables())})
    expect(page.locator("#rows .toolbar h2")).to_contain_text("5 incomplete")
    assert (
        openpyxl.load_workbook(io.BytesIO(downloaded(page, "Download a blank schedule"))).active["A2"].value == "B60X80"
    )
    page.set_input_files("#bars-file", {"name": "bars.csv", "mimeType": "text/plain", "buffer": BARS.encode()})
    expect(page.locator("#rows .toolbar h2")).to_contain_text("5 pass")
    page.get_by_role("button", name="B3+B4+B5").click()
    expect(page.get_by_label("Span", exact=True)).to_have_value("8")
    verdict(page, "PASS")


def test_a_column_is_ignored_or_explained(page):
    upload(page, "floor.csv", f"{HEADER},Muro (kN/m)\n{ROWS[0]},40\n")
    row = page.locator("#rows tbody tr")
    expect(row).to_contain_text("incomplete")
    page.get_by_role("button", name="Ignore Muro (kN/m)").click()
    expect(row).to_contain_text("pass")
    page.locator("#schedule-columns").fill("Muro = loads.dead.wall")
    page.locator("#schedule-columns").blur()
    expect(row).to_contain_text("fail")


def test_a_layout_is_suggested_corrected_and_saved(page):
    upload(page, "floor.csv", f"{HEADER},Muro (kN/m)\n{ROWS[0]},40\n")
    row = page.locator("#rows tbody tr")
    expect(row).to_contain_text("incomplete")
    page.get_by_role("button", name="Suggest a layout").click()
    box = page.locator("#schedule-layout")
    expect(box).to_have_value(re.compile("loads.dead.muro"))
    box.fill(box.input_value().replace('# "Muro', '"Muro'))
    box.blur()
    expect(row).to_contain_text("fail")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save the layout").click()
    assert saved.value.path().read_text("utf-8") == box.input_value()


def test_a_file_that_cannot_be_read_leaves_the_form_as_it_was(page):
    upload(page, "b.toml", "span = 6 m")
    expect(page.get_by_role("alert")).to_contain_text("b.toml: line 1")
    expect(page.get_by_label("Span", exact=True)).to_have_value("6")


def test_the_page_works_with_only_the_keyboard(page):
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_role("tab", name="Results")).to_be_focused()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#mend")).to_contain_text("nothing to fix")
    page.get_by_label("Width, b", exact=True).focus()
    page.keyboard.press("Tab")
    page.keyboard.type("40 cm")
    verdict(page, "FAIL")


@pytest.mark.parametrize("width", [390, 768, 1024, 1366])
def test_nothing_overflows(page, width):
    page.set_viewport_size({"width": width, "height": 900})
    for example, name in (("slab, US", "S1"), ("cantilever, SI", "C1"), ("continuous, SI", "B2")):
        page.select_option("#example", example)
        expect(page.get_by_label("Name")).to_have_value(name)
        expect(page.locator("#figures")).not_to_have_class("figures stale")
        assert page.evaluate("[document.documentElement, form, output].every((e) => e.scrollWidth <= e.clientWidth)")
        page.locator("footer").scroll_into_view_if_needed()
        expect(page.locator("#status")).to_be_in_viewport()


def status(port, method, path, headers=None, body=None):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    try:
        connection.request(method, path, body, headers or {})
        return connection.getresponse().status
    finally:
        connection.close()


def test_the_guards(port, tmp_path):
    (schedule := tmp_path / "floor.csv").write_text(SCHEDULE, "utf-8")
    assert status(port, "GET", "/") == 200
    assert status(port, "GET", "/", {"Host": f"example.test:{port}"}) == 403
    for origin in ("http://example.test", "null", f"http://127.0.0.1:{port + 1}"):
        assert status(port, "POST", "/page/check", {"Origin": origin}) == 403
    assert status(port, "POST", "/page/schedule", {"Content-Length": str(2**30)}) == 413
    assert status(port, "POST", "/page/schedule", body=(b" " * 2**20 for _ in range(21))) == 413
    assert status(port, "POST", f"/page/schedule?name={schedule.as_posix()}") == 422
    assert status(port, "GET", "/../app.py") == 404
    assert status(port, "POST", "/page/check", {"Content-Type": "application/json"}, b"[") == 400


def test_a_port_in_use_is_named(port):
    done = run("serve", "--no-browser", "--port", port)
    assert (done.returncode, f"port {port} cannot be used" in done.stderr) == (2, True)


def test_a_misspelt_key_can_be_removed_and_warnings_come_first(page):
    upload(page, "b.toml", member(limit="floor", fc="14 MPa").to_toml().replace("sustained_live", "sustaned"))
    verdict(page, "ERROR")
    page.get_by_role("button", name="Remove loads.sustaned").click()
    verdict(page, "PASS")
    expect(page.get_by_text("14 MPa is unusual")).to_be_in_viewport()


def test_a_bare_number_takes_its_fields_unit_and_an_error_is_shown_beside_it(page):
    enter(page, **{"Depth, h": "650", "Dead load": "9", "Sustained live load": "1"})
    assert saved(page) == soffit.Member.from_toml(member_file("beam", "SI")).replace(
        h="650 mm", dead="9 kN/m", sustained_live="1%"
    )
    enter(page, **{"Depth, h": "450 kN"})
    verdict(page, "ERROR")
    expect(page.get_by_label("Depth, h")).to_have_accessible_description(re.compile("not a unit of length"))
    expect(page.locator("#results .badge")).to_have_count(0)
    page.select_option("#example", "beam, US")
    enter(page, **{"Depth, h": "30"})
    assert saved(page).to_dict()["section"]["h"] == "30 in"


def test_undo_covers_typing_and_a_reload_loses_nothing(page):
    page.get_by_label("Depth, h").press_sequentially("0")
    enter(page, **{"Width, b": "350"})
    click(page, "Undo")
    expect(page.get_by_label("Width, b", exact=True)).to_have_value("300")
    expect(page.get_by_label("Depth, h")).to_have_value("0600")
    verdict(page, "PASS")
    page.reload()
    expect(page.get_by_label("Depth, h")).to_have_value("0600")


def test_bars_for_each_span_are_not_taken_as_layers(page):
    page.select_option("#example", "continuous, SI")
    enter(page, **{"Bottom bars": "3Ø20; 3Ø20; 3Ø20"})
    verdict(page, "ERROR")
    expect(page.get_by_label("Bottom bars", exact=True)).to_have_accessible_description(re.compile("Bars in this span"))


def test_a_change_of_code_clears_what_it_cannot_carry(page):
    enter(page, Code="CSA A23.3-14", Exposure="exterior")
    enter(page, Code="EN 1992-1-1:2004")
    expect(page.get_by_role("alert")).to_contain_text("do not apply to “EN 1992-1-1:2004”: Exposure")
    assert "cracking" not in saved(page).to_dict()


def test_three_spans_and_an_overhang_entered_in_the_form(page):
    click(page, *["Add a span"] * 3)
    enter(page, **{f"Span {n}: Span": length for n, length in enumerate(("6", "7.5", "5", "1.8"), 1)})
    enter(page, **{"Support 5: Support type": "free"})
    for number, bars in ((1, "3Ø20"), (2, "4Ø25"), (3, "3Ø16")):
        page.locator(".row", has=page.get_by_label(f"Span {number}: Span")).get_by_text("Bars in this span").click()
        enter(page, **{f"Span {number}: Bottom bars": bars})
    click(page, "Support 2: add a column", "Add a point load")
    enter(
        page,
        **{
            f"Support 2: Column 1: {key}": size for key, size in (("Width", "400"), ("Depth", "450"), ("Height", "3.2"))
        },
    )
    enter(page, **{"Point load 1: At": "9", "Point load 1: Dead": "30", "Point load 1: Live": "20"})
    unfold(page, "At supports")
    enter(page, **{"Top bars at supports": "4Ø25"})
    expected = soffit.Member.from_toml(member_file("beam", "SI")).replace(
        span=["6 m", "7.5 m", "5 m", "1.8 m"],
        supports=[*["pin"] * 4, "free"],
        spans={str(n): {"bars": {"bottom": bars}} for n, bars in enumerate(("3Ø20", "4Ø25", "3Ø16"), 1)},
        joints={"2": {"columns": [{"b": "400 mm", "h": "450 mm", "height": "3.2 m"}]}},
        point=[{"at": "9 m", "dead": "30 kN", "live": "20 kN"}],
        support_top="4Ø25",
    )
    assert saved(page) == expected
    verdict(page, soffit.check(expected).status.upper())
    click(page, "Remove Span 2")
    assert saved(page).to_dict()["supports"] == ["pin", "pin", "pin", "free"]


def test_a_schedule_joins_the_job_and_its_fixes_are_kept(page, tmp_path):
    text = SCHEDULE.replace("B3", "<b>B3</b>")
    drop = "(text) => { const all = new DataTransfer(); all.items.add(new File([text], 'floor.csv')); return all; }"
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(drop, text)})
    marks = page.locator("#rows tbody td:first-child")
    expect(marks).to_have_text(["B2", "B1", "<b>B3</b>"])
    page.get_by_role("button", name="Ratio").click()
    page.get_by_role("button", name="Ratio").click()
    expect(marks).to_have_text(["<b>B3</b>", "B1", "B2"])
    page.reload()
    assert openpyxl.load_workbook(io.BytesIO(downloaded(page, "Download workbook"))).active["A3"].value == "B2"
    click(page, "B2")
    verdict(page, "FAIL")
    page.get_by_role("tab", name="Fix").click()
    click(page, "Apply depth")
    verdict(page, "PASS")
    page.get_by_role("tab", name="Job").click()
    click(page, "Duplicate B1")
    enter(page, Name="B4")
    page.get_by_role("tab", name="Job").click()
    click(page, "Remove B1")
    expect(page.locator("#members tbody td:first-child")).to_have_text(["B4", "B2", "<b>B3</b>"])
    expect(page.locator("#job-counts")).to_have_text("3 pass")
    (job := tmp_path / "job.toml").write_bytes(downloaded(page, "Save job"))
    assert "3 members: 3 pass" in run("check", job).stdout
    assert downloaded(page, "Job PDF").startswith(b"%PDF")
    assert openpyxl.load_workbook(io.BytesIO(downloaded(page, "Job workbook"))).active["A2"].value == "B4"
    click(page, "New job")
    expect(page.locator("#tab-job")).to_have_text("Job (1)")
    upload(page, "job.toml", job.read_text("utf-8"))
    expect(page.locator("#tab-job")).to_have_text("Job (3)")
    expect(page.locator("#members tbody tr")).to_have_count(3)
    assert downloaded(page, "Save job") == job.read_bytes()


def test_a_row_that_was_not_fully_read_is_on_hold_in_the_job(page):
    upload(page, "floor.csv", f"{HEADER}\n{ROWS[0].removesuffix('25')}#REF!\n")
    click(page, "Add to the job")
    verdict(page, "INCOMPLETE")
    expect(page.get_by_label("On hold")).to_have_value(re.compile("#REF!"))


def test_a_textbook_tee_entered_in_the_form(page):
    """Example 6.2 of the notes on the Korean code, which is also among the published cases."""
    enter(page, Code="KCI 2003", Span="7.6", Supports="both ends continuous", Stirrups="")
    enter(page, **{"Width, b": "350", "Concrete strength": "21", "Steel strength, fy": "300", "Top bars": ""})
    enter(page, **{"Dead load": "16", "Live load": "33", "Sustained live load": "20", "Strength governs": "no"})
    for title in ("Section", "Loads, unfactored", "Deflection"):
        page.locator("#form > details", has=page.locator(f"summary:text-is('{title}')")).locator(
            "> .more > summary"
        ).click()
    enter(
        page,
        **{
            "Flange width, bf": "2000",
            "Flange thickness, hf": "150",
            "Add self-weight": "no",
            "Load history": "preloaded",
        },
    )
    unfold(page, "At supports")
    page.locator("details", has=page.locator("> summary:text-is('At supports')")).locator("> .more > summary").click()
    for face, area, place in (
        ("Bottom bars", "2302", {"Depth, d": "550"}),
        ("Top bars at supports", "3532", {"Depth, d": "550"}),
        ("Bottom bars at supports", "1015", {"Distance from face, dc": "50"}),
    ):
        click(page, f"{face}: add a layer")
        page.locator(".row", has=page.get_by_label(f"{face} 1: Bars", exact=True)).get_by_text("More").click()
        enter(page, **{f"{face} 1: {key}": value for key, value in ({"Bars": "", "Area": area} | place).items()})
    page.locator("#form > .more > summary").click()
    unfold(page, "Moments from your analysis", "Moments, total")
    enter(page, **{f"Moments, total: {at}": m for at, m in (("Left", "-206"), ("Mid", "148"), ("Right", "-206"))})
    published = soffit.check(Path(__file__).parents[2] / "examples" / "kci-6.2-continuous-tee.toml")
    assert soffit.check(saved(page)).spans[0].deflection == published.spans[0].deflection


def test_a_korean_beam_with_its_crack_width_entered_in_the_form(page):
    enter(page, Code="KDS 14 20 30", Exposure="humid", **{"Bottom bars": "4-D25", "Stirrups": "D10@200"})
    page.locator("#form > details", has=page.locator("summary:text-is('Cracking')")).locator(
        "> .more > summary"
    ).click()
    enter(page, **{"Crack check methods": "KDS appendix"})
    expect(page.locator("#checks")).to_contain_text("Crack width, KDS appendix")


def test_adding_to_a_list_keeps_what_was_typed_in_it(page):
    enter(page, **{"Dead load": "40", "Span": "9"})
    click(page, "Dead load: add a part", "Add a span")
    enter(page, **{"Span 2: Span": "7"})
    click(page, "Add a span", "Remove Span 3", "Remove Span 1")
    enter(page, Supports="cantilever")
    keys = saved(page).to_dict()
    assert (keys["span"], keys["supports"], keys["loads"]["dead"]) == ("7 m", "cantilever", "40 kN/m")


def test_two_tabs_share_the_job(page):
    (other := page.context.new_page()).goto(page.url)
    verdict(other, "PASS")
    enter(page, Name="G7")
    expect(other.get_by_label("Name")).to_have_value("G7")


@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without a signal")
def test_the_server_stops_though_its_output_is_closed():
    command = [sys.executable, "-m", "soffit", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            link = http.client.HTTPConnection(server.stdout.readline().split()[3].split("/")[2], timeout=20)
            link.request("GET", "/")
            assert link.getresponse().status == 200
            server.stdout.close()
            server.terminate()
            assert server.wait(20) == 0
        finally:
            server.kill()
