"""Writes docs/verification.md from the published cases of the tests: python tools/verification.py"""

import json
import re
import textwrap
from functools import reduce
from pathlib import Path
from typing import NamedTuple

import soffit
from soffit.model import units as u
from soffit.model.results import unit_of

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "published" / "cases"
PAGE = ROOT / "docs" / "verification.md"
EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))
# A relative difference larger than this needs an explanation in expected.json.
ROUNDING = 0.005
KINDS = {
    "Ig Icr Ie": u.INERTIA,
    "Mcr Ma Mn": u.MOMENT,
    "As_required": u.AREA,
    "fc": u.STRESS,
    "fs": u.HIGH_STRESS,
    "multiplier": u.NUMBER,
    "self_weight": u.LINE_LOAD,
}
OPENING = """# Verification

This page compares Soffit with {count} published examples, value by value. In {close} of them, every value agrees
within 1%. A difference under 0.5% is taken as rounding in the source. Each larger difference is explained under its
table.

Each heading links to a member file that you can run. If a source gives only a section, the file has a span and loads
that were chosen to give the same moment. If a source designs the steel, the file has that steel, and Soffit's
resistance is compared with the source's design moment or shear. In the tables, "value" is the quantity that a check
calculates, and "limit" is what that quantity is checked against.

Many sources were read in other people's transcriptions, and a note under the table then says so. No published example
was found for vibration or fatigue, so those checks are tested against closed-form solutions. The estimate is validated
on [its own page](estimate.md).

`python tools/verification.py` writes this page from the test cases, and a test checks that the page is up to date.
"""


class Figure(NamedTuple):
    """One published value and Soffit's value for it, in the units of the JSON output."""

    title: str
    kind: u.Kind
    printed: float
    found: float

    @property
    def difference(self) -> float:
        return self.found / self.printed - 1


def file_of(name: str) -> Path:
    return ROOT / EXPECTED[name]["file"] if "file" in EXPECTED[name] else CASES / f"{name}.toml"


def _figure(result: soffit.Result, path: str, printed: float) -> Figure:
    """`checks.ID.SECTION.value` names a check, and `checks.ID.value` one of the whole span."""
    first, *steps = path.split(".")
    if first == "checks":
        check = next(c for c in result.spans[0].checks if [c.id, c.section][: len(steps) - 1] == steps[:-1])
        place = steps[1:-1]
        return Figure(", ".join((check.title, *place, steps[-1])), check.kind, printed, getattr(check, steps[-1]))
    name = (first, *steps)[-1]
    kind = next((kind for names, kind in KINDS.items() if name in names.split()), u.LENGTH)
    title = f"{name}, {steps[0]}" if first == "sections" else ", ".join((first, *steps)).replace("_", " ").capitalize()
    return Figure(title, kind, printed, reduce(dict.get, steps, result.to_dict()["spans"][0][first]))


def figures(name: str) -> tuple[soffit.Result, list[Figure]]:
    result = soffit.check(file_of(name), estimate=False)
    return result, [_figure(result, path, printed) for path, printed in EXPECTED[name]["values"].items()]


def published() -> list[str]:
    return [name for name, case in EXPECTED.items() if not case.get("computed")]


def page() -> str:
    parts, close = [], 0
    for name in published():
        (result, found), case = figures(name), EXPECTED[name]
        close += max(abs(each.difference) for each in found) <= 0.01
        source, via = re.fullmatch(r"(.*?)(?: \(((?:via|from) [^()]*)\))?", case["source"]).groups()
        lines = [f"## [{source}](../{file_of(name).relative_to(ROOT).as_posix()})", ""]
        lines += ["| Quantity | Published | Soffit | Difference |", "| --- | --- | --- | --- |"]
        for each in found:
            both = (each.kind.show(value * unit_of(each.kind).size, result.units) for value in each[2:])
            lines.append(f"| {each.title} | {' | '.join(both)} | {round(100 * each.difference, 1) + 0.0:+.1f}% |")
        remarks = " ".join(filter(None, (via and f"This example was read {via}.", case.get("why"), case.get("note"))))
        parts.append("\n".join([*lines, *["", textwrap.fill(remarks, 120)] * bool(remarks), ""]))
    return "\n".join([OPENING.format(count=len(parts), close=close), *parts])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
    print(f"Wrote {PAGE.relative_to(ROOT)}")
