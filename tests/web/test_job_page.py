"""Jobs, schedules and analysis models on the page."""

import io
import re
import tomllib

import openpyxl
import pypdf
from helpers import HEADER, ROWS, SCHEDULE, run
from playwright.sync_api import expect
from reading.models import BARS, exported, tables
from web.user import click, downloaded, enter, field, go_to, saved, unfold, upload, verdict


def test_a_model_and_its_bars(page):
    upload(page, "model.xlsx", exported(tables()))
    expect(page.locator("#rows .toolbar h2")).to_contain_text("5 incomplete")
    expect(page.locator("#verdict")).to_be_hidden()
    unfold(page, "Bars and load cases")
    blank = openpyxl.load_workbook(io.BytesIO(downloaded(page, "Download a blank schedule")))
    assert blank.active["A2"].value == "B60X80"
    page.set_input_files("#bars-file", {"name": "bars.csv", "mimeType": "text/plain", "buffer": BARS.encode()})
    expect(page.locator("#rows .toolbar h2")).to_contain_text("5 pass")
    click(page, "B3+B4+B5")
    expect(field(page, "Span")).to_have_value("8")
    verdict(page, "PASS")


def test_a_model_is_designed_as_it_joins_the_job(page):
    upload(page, "model.xlsx", exported(tables()))
    expect(page.locator("#rows .toolbar h2")).to_contain_text("5 incomplete")
    enter(page, {"Code": "ACI 318-19", "Steel strength, fy": "420", "Clear cover": "40"})
    click(page, "Design and add to the job")
    expect(page.locator("#job-counts")).to_have_text("5 pass", timeout=120_000)


def test_a_column_is_ignored_or_explained(page):
    upload(page, "floor.csv", f"{HEADER},Muro (kN/m)\n{ROWS[0]},40\n")
    row = page.locator("#rows tbody tr")
    expect(row).to_contain_text("incomplete")
    expect(page.locator("#schedule")).not_to_contain_text("--")
    click(page, "Ignore Muro (kN/m)")
    expect(row).to_contain_text("pass")
    enter(page, {"Ignore": "", "Meanings of columns": "Muro = dead.wall"})
    expect(row).to_contain_text("fail")


def test_a_layout_is_suggested_corrected_and_saved(page):
    upload(page, "floor.csv", f"{HEADER},Muro (kN/m)\n{ROWS[0]},40\n")
    row = page.locator("#rows tbody tr")
    expect(row).to_contain_text("incomplete")
    unfold(page, "An office's layout")
    click(page, "Suggest a layout")
    box = page.locator("#import-layout")
    expect(box).to_have_value(re.compile("loads.dead.muro"))
    box.fill(box.input_value().replace('# "Muro', '"Muro'))
    expect(row).to_contain_text("fail")
    assert downloaded(page, "Save the layout").decode() == box.input_value()


def test_a_schedule_joins_the_job_and_its_fixes_are_kept(page, tmp_path):
    text = SCHEDULE.replace("B3", "<b>B3</b>")
    drop = "(text) => { const all = new DataTransfer(); all.items.add(new File([text], 'floor.csv')); return all; }"
    page.dispatch_event("body", "drop", {"dataTransfer": page.evaluate_handle(drop, text)})
    marks = page.locator("#rows tbody td:first-child")
    expect(marks).to_have_text(["B2", "B1", "<b>B3</b>"])
    click(page, "Ratio", "Ratio ▼")
    expect(marks).to_have_text(["<b>B3</b>", "B1", "B2"])
    page.reload()
    assert openpyxl.load_workbook(io.BytesIO(downloaded(page, "Download workbook"))).active["A3"].value == "B2"
    click(page, "B2")
    verdict(page, "FAIL")
    go_to(page, "Fix")
    click(page, "Apply depth")
    verdict(page, "PASS")
    go_to(page, "Job")
    click(page, "Duplicate B1")
    enter(page, {"Name": "B4"})
    go_to(page, "Job")
    click(page, "Remove B1")
    expect(page.locator("#members tbody td:first-child")).to_have_text(["B4", "B2", "<b>B3</b>"])
    (job := tmp_path / "job.toml").write_bytes(downloaded(page, "Save job"))
    assert "3 members: 3 pass" in run("check", job).stdout
    assert openpyxl.load_workbook(io.BytesIO(downloaded(page, "Job workbook"))).active["A2"].value == "B4"

    upload(page, "job.toml", job.read_text("utf-8"))
    click(page, "Add its members")
    expect(page.locator("#tab-job")).to_have_text("Job (6)")
    upload(page, "job.toml", job.read_text("utf-8"))
    click(page, "Cancel")
    expect(page.locator("#tab-job")).to_have_text("Job (6)")
    upload(page, "job.toml", job.read_text("utf-8"))
    click(page, "Replace")
    expect(page.locator("#members tbody tr")).to_have_count(3)
    assert downloaded(page, "Save job") == job.read_bytes()
    click(page, "New job", "Start a new job")
    expect(page.locator("#tab-job")).to_have_text("Job (1)")


def test_a_job_is_designed_and_a_revised_schedule_updates_it_by_mark(page):
    header = "Mark,Code,Span (m),Supports,b (mm),h (mm),fc (MPa),fy (MPa),Cover (mm),Dead (kN/m),Live (kN/m)\n"
    row = "{},ACI 318-19,6,simple,300,600,30,420,40,15,{}\n"
    upload(page, "floor.csv", header + row.format("B1", 10) + row.format("B2", 12))
    click(page, "Add to the job")
    expect(page.locator("#job-counts")).to_have_text("2 not designed")
    click(page, "Design all")
    expect(page.locator("#job-counts")).to_have_text("2 pass")
    click(page, "Undo")
    expect(page.locator("#job-counts")).to_have_text("2 not designed")
    click(page, "Design all")
    expect(page.locator("#job-counts")).to_have_text("2 pass")
    click(page, "Open B1")
    enter(page, {"Deflection limit": "L/600"})

    upload(page, "revision B.csv", header + row.format("b2", 40) + row.format("B3", 9) + row.format("B1", 10))
    click(page, "Add to the job")
    expect(page.get_by_role("dialog")).to_contain_text("B1: Deflection limit")
    click(page, "Update")
    expect(page.locator("#members tbody td:nth-child(2)")).to_have_text(["✓ pass", "✕ fail", "not designed"])


def test_new_members_take_the_jobs_defaults_and_its_title_block(page):
    go_to(page, "Job")
    enter(page, {"Project": "Riverside", "Code": "ACI 318-14", "Units": "US", "Concrete strength": "5000"})
    click(page, "Add a member", "Design")
    verdict(page, "✓ PASS")
    keys = saved(page).to_dict()
    assert (keys["code"], keys["concrete"]["fc"], keys["span"]) == ("ACI 318-14", "5000 psi", "20 ft")
    assert "Riverside" in pypdf.PdfReader(io.BytesIO(downloaded(page, "Download PDF"))).pages[0].extract_text()
    go_to(page, "Job")
    assert "Riverside" in pypdf.PdfReader(io.BytesIO(downloaded(page, "Job PDF"))).pages[0].extract_text()
    job = tomllib.loads(downloaded(page, "Save job").decode())
    assert (job["report"], job["new_members"]["fc"]) == ({"project": "Riverside"}, "5000 psi")


def test_a_row_that_was_not_fully_read_is_on_hold_in_the_job(page):
    upload(page, "floor.csv", f"{HEADER}\n{ROWS[0].removesuffix('25')}#REF!\n")
    click(page, "Add to the job")
    verdict(page, "INCOMPLETE")
    expect(field(page, "On hold")).to_have_value(re.compile("#REF!"))


def test_two_tabs_share_the_job(page):
    (other := page.context.new_page()).goto(page.url)
    verdict(other, "PASS")
    enter(page, {"Name": "G7"})
    expect(field(other, "Name")).to_have_value("G7")


def test_a_job_that_an_earlier_release_stored_in_the_browser_opens(page):
    keys = saved(page).to_dict()
    form = {name: keys[name] for name in ("name", "code", "concrete", "steel", "section")}
    form |= {
        "supports": "propped",
        "spans": [{"span": "5 m"}],
        "joints": [{}, {}],
        "loads": {"dead": [{"load": "9 kN/m"}]},
    }
    form["bars"] = {"bottom": [{"bars": "3Ø20"}], "left": {"top": [{"bars": "4Ø16"}]}}
    job = {"forms": [form], "notes": [], "current": 0, "fresh": False}
    page.evaluate("async (job) => (await import('/storage.js')).saveInBrowser('job', job)", job)
    page.reload()
    expect(field(page, "Support 1: Top bars at supports")).to_have_value("4Ø16")
    expect(field(page, "Span")).to_have_value("5")


def test_the_defaults_for_imported_rows_do_not_outlive_their_job(page):
    job = downloaded(page, "Save job").decode().replace("[[members]]", '[new_members]\nfc = "21 MPa"\n[[members]]')
    go_to(page, "Import")
    enter(page, {"Concrete strength": "40"})
    upload(page, "floor.csv", SCHEDULE)
    expect(page.locator("#rows tbody tr")).to_have_count(3)
    expect(field(page, "Concrete strength")).to_have_value("40")
    upload(page, "job.toml", job)
    expect(page.locator("#verdict")).to_be_visible()
    go_to(page, "Import")
    expect(field(page, "Concrete strength")).to_have_value("21")
