"""What a user does on the page."""

from pathlib import Path

from playwright.sync_api import expect

import soffit


def verdict(page, word):
    expect(page.locator("#status")).to_contain_text(word)


def field(page, label):
    return page.get_by_label(label, exact=True).locator("visible=true")


def enter(page, fields):
    """Fill in fields by their labels. Wait after each drop-down choice, since it may redraw the form."""
    for label, value in fields.items():
        if field(page, label).evaluate("(field) => field.tagName") == "SELECT":
            field(page, label).select_option(label=value)
            expect(page.locator("#status")).not_to_contain_text("Checking")
        else:
            field(page, label).fill(value)


def click(page, *names):
    for name in names:
        page.get_by_role("button", name=name, exact=True).click()


def go_to(page, tab):
    page.get_by_role("tab", name=tab).click()


def unfold(page, *titles):
    for title in titles:
        page.locator("summary", has_text=title).click()


def downloaded(page, button):
    with page.expect_download(timeout=90_000) as download:
        click(page, button)
    return Path(download.value.path()).read_bytes()


def saved(page):
    return soffit.Member.from_toml(downloaded(page, "Save member"))


def upload(page, name, contents):
    data = contents.encode("utf-16") if isinstance(contents, str) else contents
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": data})
