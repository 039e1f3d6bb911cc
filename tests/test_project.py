"""The docs' examples, the wheel, and the validation script."""

import os
import re
import shlex
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from helpers import CODES, run

import soffit
from soffit import codes
from soffit.reading.member.keys import every_key

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    return [(language, text) for language, text in found if language in languages]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_docs_examples_run(page, cli, tmp_path):
    """A TOML block is a member, or keys for the one above it; it may name its file. All share one folder."""
    names, member, printed = {}, None, ""
    for example in (ROOT / "examples").iterdir():
        (tmp_path / example.name).write_bytes(example.read_bytes())
    for language, text in blocks(page, "toml", "csv", "python", "console", "text"):
        if language == "toml":
            if named := re.match(r"# (\S+\.toml)\n", text):
                Path(named[1]).write_text(text, "utf-8")
            whole = re.search(r"^code = ", text, re.M)
            member = soffit.Member.from_toml(text) if whole else member
            changed = member if whole else member.replace(tomllib.loads(text))
            has_bars = "bars" in changed.to_dict()
            assert (soffit.check(changed) if has_bars else soffit.design(changed).result).spans[0].checks
        elif language == "csv":
            assert soffit.check_schedule("a.csv", contents=text.encode()).counts["error"] == 0
        elif language == "python":
            exec(text, names)
        elif language == "text":
            assert all(" ".join(line.split()) in printed for line in text.splitlines())
        else:
            for line in text.splitlines():
                if (words := shlex.split(line, comments=True))[0] == "soffit" and words[1] != "serve":
                    if words[1] == "new":
                        Path(words[2]).unlink(missing_ok=True)
                    done = cli(*words[1:])
                    assert done.exit_code in (0, 1), line
                    printed += " ".join(done.stdout.split())


def test_the_docs_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))]
    assert links
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_the_docs_name_every_key_code_and_public_name():
    keys, editions, python = (
        (ROOT / "docs" / f"{n}.md").read_text("utf-8") for n in ("member-file", "codes", "python")
    )
    assert [key for key in every_key() if not re.search(rf"[`.]{key.rpartition('.')[2]}[`\]]", keys)] == []
    assert list(codes.CODES) == CODES
    assert [name for name in CODES if name not in editions] == []
    assert [name for name in soffit.__all__ if name not in python] == []


def test_a_check_loads_nothing_heavy():
    script = "import sys, soffit; soffit.check(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, ROOT / "examples" / "beam.toml"], text=True).split()
    assert not {"typst", "fastapi", "xlsxwriter", "python_calamine", "rich"} & set(loaded)


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert (tmp_path / "site" / "soffit" / "web" / "static" / "index.html").is_file()
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    run("new", **outside)
    assert run("report", "beam.toml", "--out", "a.pdf", **outside).returncode == 0


def test_the_validation_script(tmp_path):
    """One made-up test, whose measured deflections are Branson's by hand: 14.054 mm, and three times that."""
    header = "programme,b_mm,h_mm,As_mm2,d_mm,As_top_mm2,humidity_pct,fcm_age_days,fcm_MPa,span_mm,loaded_at_days,"
    header += "M_uniform_Nm,M_points_Nm,immediate_mm,last_age_days,total_mm,points_at\n"
    row = ",300,600,1963,537,0,50,28,30,6000,28,247500,0,14.054,2000,42.162,0\n"
    (tmp_path / "long-term-unseen.csv").write_text(header + "".join(name + row for name in "ABC"))
    command = [sys.executable, ROOT / "tools" / "validate.py", tmp_path, "--plot", tmp_path / "plot.png"]
    printed = subprocess.check_output(command, encoding="utf-8")
    assert "| ACI 318-14, NSCP | 1.00 | 100% | 1.00 | 100% |" in printed
    assert "| Rectangles, unseen | 3 |" in printed
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
