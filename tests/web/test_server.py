"""The server's guards, and the manual that it serves."""

import http.client
import os
import re
import subprocess
import sys
from urllib.parse import quote, urldefrag

import pytest
from helpers import SCHEDULE, run


def request(port, method, path, headers=None, body=None):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
    try:
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.read().decode(errors="replace")
    finally:
        connection.close()


def status(*arguments, **keywords):
    return request(*arguments, **keywords)[0]


def test_the_guards(port, tmp_path):
    (schedule := tmp_path / "floor.csv").write_text(SCHEDULE, "utf-8")
    assert status(port, "GET", "/") == 200
    assert status(port, "GET", "/", {"Host": f"example.test:{port}"}) == 403
    for origin in ("http://example.test", "null", f"http://127.0.0.1:{port + 1}"):
        assert status(port, "POST", "/page/check", {"Origin": origin}) == 403
    assert status(port, "POST", "/page/schedule", {"Content-Length": str(2**30)}) == 413
    assert status(port, "POST", "/page/schedule", body=(b" " * 2**20 for _ in range(21))) == 413
    options = quote(f'{{"name": "{schedule.as_posix()}"}}')
    assert status(port, "POST", f"/page/schedule?options={options}") == 422
    assert status(port, "GET", "/../app.py") == status(port, "GET", "/manual/../README.md") == 404
    assert status(port, "POST", "/page/check", {"Content-Type": "application/json"}, b"[") == 400


def test_a_port_in_use_is_named(port):
    done = run("serve", "--no-browser", "--port", port)
    assert (done.returncode, f"port {port} cannot be used" in done.stderr) == (2, True)


def test_every_link_in_the_served_manual_leads_to_its_heading(port):
    pages = {"page.md": request(port, "GET", "/manual/")[1]}
    for name in re.findall(r'href="([\w-]+\.md)"', pages["page.md"]):
        pages[name] = request(port, "GET", f"/manual/{name}")[1]
    assert "<table>" in pages["member-file.md"]
    for name, text in pages.items():
        for link in re.findall(r'(?:href|src)="(?!https?:|/)([^"]+)"', text):
            target, heading = urldefrag(link)
            found, body = (
                (200, pages[target or name]) if (target or name) in pages else request(port, "GET", f"/manual/{target}")
            )
            assert found == 200, (name, link)
            assert not heading or f'id="{heading}"' in body, (name, link)


@pytest.mark.skipif(os.name == "nt", reason="Windows ends a process without a signal")
def test_the_server_stops_though_its_output_is_closed():
    command = [sys.executable, "-m", "soffit", "serve", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert status(int(server.stdout.readline().split()[3].strip("/").rpartition(":")[2]), "GET", "/") == 200
            server.stdout.close()
            server.terminate()
            assert server.wait(20) == 0
        finally:
            server.kill()
