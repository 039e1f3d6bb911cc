"""A server that is started here, and its page in real Chromium."""

import os
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright


@pytest.fixture(scope="package")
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
    expect.set_options(timeout=30_000)
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    page = context.new_page()
    problems = []
    page.on("pageerror", problems.append)
    page.on(
        "request", lambda r: r.url.startswith((f"http://127.0.0.1:{port}/", "data:", "blob:")) or problems.append(r)
    )
    page.goto(f"http://127.0.0.1:{port}/")
    expect(page.locator("#status")).to_contain_text("PASS")
    yield page
    context.close()
    assert not problems
