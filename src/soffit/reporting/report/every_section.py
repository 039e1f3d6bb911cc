"""The table of every section that was checked, with its flexure, its shear, and the worst of its other checks."""

from ...engine.by_member import check_of
from ...engine.calculation import Calculation
from ...model import units as u
from ...model.results import Check, unit_of
from ..wording import Grid, ratio_text

# From the worst to the best.
_STATUSES = ("fail", "not checked", "pass")


def _status(check: Check) -> str:
    return check.in_strength or check.status


def every_section(calculation: Calculation) -> Grid:
    """A row for each place that has a check which counts. Its last cell is the worst result of those checks."""
    system = calculation.log.system
    rows = []
    for row in range(calculation.batch.spans):
        by_place: dict[str, list[Check]] = {}
        for finding in calculation.log.findings:
            if finding.decides[row]:
                check = check_of(calculation, finding, row)
                # A section such as "left, stirrups" is one of several checks at one place.
                by_place.setdefault((check.section or "whole span").partition(",")[0], []).append(check)
        for place, checks in by_place.items():
            name = f"{row + 1}, {place}" if calculation.batch.spans > 1 else place.capitalize()
            rows.append([name, *_cells(checks, system)])
    moment, force = (kind.unit(system).label for kind in (u.MOMENT, u.FORCE))
    first = "Span, section" if calculation.batch.spans > 1 else "Section"
    header = [first, f"M, {moment}", "Resists", "Ratio", f"V, {force}", "Resists", "Ratio"]
    return Grid("Every section", [*header, "Highest other ratio", "Result"], rows)


def _cells(checks: list[Check], system: u.System) -> list[str]:
    cells = []
    for id in ("flexure", "shear"):
        check = next((check for check in checks if check.id == id and check.ratio is not None), None)
        if check:
            size = unit_of(check.kind).size / check.kind.unit(system).size
            cells += [
                *[u.figure((value or 0) * size, 4) for value in (check.value, check.limit)],
                ratio_text(check.ratio),
            ]
        else:
            cells += ["", "", ""]
    others = [check for check in checks if check.id not in ("flexure", "shear") and check.ratio is not None]
    highest = max(others, key=lambda check: check.ratio or 0, default=None)
    cells.append(f"{ratio_text(highest.ratio)} {highest.title}".strip() if highest else "")
    return [*cells, min(map(_status, checks), key=_STATUSES.index)]
