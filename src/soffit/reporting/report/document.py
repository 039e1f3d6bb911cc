"""Collects the content of one member's calculation report, as data for the Typst template."""

from collections.abc import Sequence
from typing import Any, Literal

from ...codes.combinations import LOAD_KEYS
from ...design.reasons import size_name
from ...engine.by_member import result_of
from ...engine.calculation import Calculation
from ...model.formula import Sheet
from .. import designs, wording
from ..figures.notes import DETAILERS
from ..figures.selection import Figures
from ..figures.shapes import Drawing
from ..figures.svg import as_svg
from ..inputs import inputs
from ..tables.bar_list import bar_grid
from .every_section import every_section
from .lines import Line
from .tables import integrations, patterns
from .working import Part, units_remark, working

# One page with no working; the working of the governing sections; or the working of every section.
Length = Literal["brief", "short", "full"]
# An expression with more characters than this may not fit on one line.
LONG_STAGE = 75
# An input of more characters than this has a line of its own.
LONG_INPUT = 28


def _pictures(drawings: Sequence[Drawing]) -> list[dict[str, Any]]:
    return [{"svg": as_svg(drawing), "caption": drawing.title, "wide": drawing.width > 400} for drawing in drawings]


def _pieces(line: Line) -> list[tuple[str, bool]]:
    """A line's mathematics in the pieces that it may break between, each with whether it is long.

    A line that surely fits is one piece, which is quicker to typeset.
    """
    first, *middle, result = line.chain
    stages = [first.math, *[f"= {stage.math}" for stage in middle], f"= bold(upright({result.math}))"]
    if len(str(line)) <= LONG_STAGE:
        return [(" ".join(stages), False)]
    return [(math, len(stage.text) > LONG_STAGE) for math, stage in zip(stages, line.chain, strict=True)]


def _part(part: Part) -> dict[str, Any]:
    lines = [{"title": line.title, "pieces": _pieces(line), "clause": line.clause} for line in part.lines]
    endings = [vars(ending) | {"comparison": ending.comparison.math} for ending in part.conclusions]
    return {"title": part.title, "remark": part.remark, "lines": lines, "conclusions": endings}


def member_entry(
    calculation: Calculation, sheet: Sheet, tree: dict[str, Any], where: str, length: Length, why: Sequence[str] = ()
) -> dict[str, Any]:
    """The data that report.typ needs for one member.

    `sheet` holds the recorded steps, `tree` the member file's keys, and `where` the member's storey. If Soffit
    designed the member, `why` has the notes of that design.
    """
    result = result_of(calculation, 0)
    figures = Figures(calculation)
    checks = wording.check_rows(result)
    leading = wording.leading(checks, 0)
    given = list(inputs(tree))
    elevations = figures.elevations()
    entry = {
        "name": result.name,
        "subtitle": ", ".join(filter(None, (where, result.code))),
        "verdict": wording.verdict(result.status, result.strength),
        "headline": wording.headline(result).splitlines(),
        "warnings": [*wording.unchecked(result), *result.warnings],
        "inputs": [(label, value) for label, value in given if max(len(value), len(label)) <= LONG_INPUT],
        "lists": [(label, value) for label, value in given if max(len(value), len(label)) > LONG_INPUT],
        "assumptions": result.assumptions,
        "sections": _pictures(figures.sections(with_stresses=length == "full")),
    }
    if length == "brief":
        piece = figures.governing_span * len(elevations) // calculation.batch.spans
        deciding = [row._asdict() for row in leading if row.status != "advisory"]
        return entry | {"leading": deciding, "elevations": _pictures(elevations[piece : piece + 1])}

    is_full = length == "full"
    parts = working(calculation, sheet, is_full)
    rows = sorted({part.row for part in parts if part.is_complete}) if not is_full else range(calculation.batch.spans)
    deflected = rows if is_full else sorted({part.row for part in parts if "deflection" in part.title.lower()})
    integrated = integrations(calculation, deflected, any("integrated" in part.title for part in parts))
    has_other_loads = any(calculation.batch.has(f"loads.{name}") for name in LOAD_KEYS.values())
    return entry | {
        "leading": [row._asdict() for row in leading],
        "checks": [row._asdict() for row in checks] if is_full and len(checks) > len(leading) else [],
        "elevations": _pictures(elevations),
        "design": _design(figures, why, designs.to_confirm(result))
        if why or calculation.batch.choices.is_drawn
        else None,
        "unchecked": wording.OUTSIDE_SCOPE,
        "diagrams": _pictures(figures.diagrams(is_full)),
        "estimates": _pictures(figures.estimates() if is_full else []),
        "tables": [grid._asdict() for grid in wording.figure_tables(result)],
        "every_section": every_section(calculation)._asdict(),
        "factored": wording.factored_table(result)._asdict(),
        # With only dead and live load, the working gives the governing combination, so the table is not needed.
        "combined": has_other_loads or bool(calculation.batch.choices.moments.factored_max),
        "units": units_remark(result.units),
        "patterns": [grid._asdict() for grid in patterns(calculation, rows)],
        "parts": list(map(_part, parts)),
        "integrations": [grid._asdict() for grid in integrated],
    }


def _design(figures: Figures, why: Sequence[str], to_confirm: list[str]) -> dict[str, Any]:
    """What was chosen and why, with the bar list and the quantities."""
    member = figures.calculation.batch.choices
    amounts, prices = designs.quantities(figures.bars.steel, figures.bars.concrete, member)
    chosen = [f"Soffit designed this member. Its size is {size_name(member)}, and its bars are listed below."]
    notes = [*chosen, *why, prices] if why else []
    return {
        "title": "Design and quantities" if why else "Quantities",
        "notes": [*notes, amounts, *to_confirm],
        "bars": bar_grid(figures.bars, member.units)._asdict(),
        "remark": DETAILERS,
    }
