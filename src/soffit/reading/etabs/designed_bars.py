"""The schedule of bars that a model's design is written as.

It has a row for each span, with all of that span's keys.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from ...model.headings import HELD
from ..member.keys import Tree
from ..member.values import MAX_TEXT
from ..schedule.blocks import flat_keys
from ..schedule.files.grid import Grid
from ..schedule.filling import in_usual_order, title_of
from .members import ModelBeams

SHEET = "Bars"


def designed_bars(block: ModelBeams, designs: Sequence[Tree | None]) -> Grid:
    """The schedule of a model's bars, from each row's designed member.

    A span with no design keeps what it was given.
    """
    rows = []
    for row, design in zip(block.rows, designs, strict=True):
        given, holds = block.given(row)
        keys = dict(given)
        if design:
            keys = {key: value for key, value in given.items() if not key.startswith(("bars", "section.stirrup"))}
            keys |= _chosen(design)
        cells = {name: text for key, value in keys.items() for name, text in flat_keys(key, value)}
        rows.append(cells | {"hold": "; ".join(holds)[:MAX_TEXT]} if holds else cells)
    used = dict.fromkeys(["bars.bottom", *[key for cells in rows for key in cells]])
    of_bars = in_usual_order([key for key in used if key.startswith("bars.")])
    columns = [*of_bars, *[key for key in used if key not in of_bars]]
    has_sections = any(span.beam.section for span in block.spans)
    titles = ["Storey", "Label", *(["Section"] if has_sections else [])]
    table: list[list[Any]] = [[*titles, *[HELD if key == "hold" else title_of(key) for key in columns]]]
    for span, cells in zip(block.spans, rows, strict=True):
        names = [span.beam.level, span.beam.label, span.beam.section][: len(titles)]
        table.append([*names, *[cells.get(key, "") for key in columns]])
    return Grid(SHEET, table)


def _chosen(design: Tree) -> dict[str, Any]:
    """The keys that a design sets. What is common to both supports is written for each, so that rows read alike."""
    bars = dict(design.get("bars", {}))
    at_both: Mapping[str, Any] = bars.pop("support", {}) | ({"ends": bars.pop("ends")} if "ends" in bars else {})
    at_ends = {side: {**at_both, **bars.pop(side, {})} for side in ("left", "right")}
    keys = {f"bars.{name}": value for name, value in bars.items()}
    keys |= {f"bars.{side}.{name}": value for side, own in at_ends.items() for name, value in own.items()}
    if "stirrup" in design["section"]:
        keys["section.stirrup"] = design["section"]["stirrup"]
    strength = design.get("strength", {})
    return keys | {"strength.governs": "yes"} | ({"strength.rules": strength["rules"]} if "rules" in strength else {})
