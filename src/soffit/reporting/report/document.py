"""Collects the content of one member's calculation report, as data for the Typst template."""

from typing import Any

from ...codes.combinations import LOAD_KEYS
from ...engine.by_member import result_of
from ...engine.calculation import Calculation
from ...model.formula import Sheet
from .. import wording
from ..figures.selection import member_figures
from ..figures.svg import Drawing
from ..labels import inputs
from .tables import integrations, patterns
from .working import units_remark, working

# An expression with more characters than this may not fit on one line.
LONG_STAGE = 75
# An input of more characters than this has a line of its own.
LONG_INPUT = 40


def _unit_once(listed: str) -> str:
    """Shorten "6 m; 7 m" to "6; 7 m", if every item in the list has the same unit."""
    numbers, _, units = zip(*[item.partition(" ") for item in listed.split("; ")], strict=True)
    return f"{'; '.join(numbers)} {units[0]}" if len(set(units)) == 1 else listed


def _figure(drawing: Drawing) -> dict[str, Any]:
    return {"svg": drawing.svg(), "caption": drawing.title, "wide": drawing.width > 400}


def member_entry(
    calculation: Calculation, sheet: Sheet, tree: dict[str, Any], where: str, brief: bool
) -> dict[str, Any]:
    """The data that report.typ needs for one member.

    `sheet` holds the recorded steps, `tree` the member file's keys, and `where` the member's storey. A `brief` report
    has no working.
    """
    result = result_of(calculation, 0)
    figures = member_figures(calculation)
    checks = wording.check_rows(result)
    drawing_names = sorted(name for name in figures if name == "elevation" or name.startswith("section"))
    chart_order = ("moments", "shears", "deflections", "moment-curvature", "load-deflection", "time")
    chart_names = [name for name in chart_order if name in figures]
    parts = [
        {
            "title": part.title,
            "remark": part.remark,
            "lines": [
                {
                    "title": line.title,
                    "chain": [(stage.math, len(stage.text) > LONG_STAGE) for stage in line.chain],
                    "clause": line.clause,
                }
                for line in part.lines
            ],
        }
        for part in ([] if brief else working(calculation, sheet))
    ]
    compares_integration = any("integrated" in str(part["title"]) for part in parts)
    given = list(inputs(tree))
    has_other_loads = any(calculation.batch.has(f"loads.{name}") for name in LOAD_KEYS.values())
    return {
        "name": result.name,
        "subtitle": ", ".join(filter(None, (where, result.code))),
        "verdict": wording.verdict(result.status, result.strength),
        "headline": wording.headline(result).splitlines(),
        "leading": [row._asdict() for row in wording.leading(checks, 0 if brief else 20)],
        "checks": [row._asdict() for row in checks],
        "inputs": [(label, value) for label, value in given if len(value) <= LONG_INPUT],
        "lists": [(label, _unit_once(value)) for label, value in given if len(value) > LONG_INPUT],
        "assumptions": result.assumptions,
        "units": units_remark(result.units),
        "parts": parts,
        "tables": [grid._asdict() for grid in wording.figure_tables(result)],
        "patterns": [grid._asdict() for grid in patterns(calculation)],
        "integrations": [grid._asdict() for grid in integrations(calculation, compares_integration)],
        "factored": wording.factored_table(result)._asdict(),
        "governing": wording.factored_lines(result),
        # With only dead and live load, the report gives the governing combination and not the table of them all.
        "combined": has_other_loads or bool(calculation.batch.choices.moments.factored_max),
        "warnings": [*wording.unchecked(result), *result.warnings],
        "unchecked": wording.OUTSIDE_SCOPE,
        "drawings": [_figure(figures[name]) for name in drawing_names],
        "charts": [_figure(figures[name]) for name in chart_names],
    }
