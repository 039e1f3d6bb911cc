"""The terminal's table of checks: those of service and then those of strength, each on one line."""

from collections.abc import Callable

from rich.console import Group, RenderableType
from rich.text import Text

from ...model.results import MemberResult
from .. import wording
from .plain import WIDTH, status_text, text

_SHORTER_TITLES = {
    "Live-load deflection": "Deflection, live",
    "Deflection after attachment": "Deflection, attached",
    "Quasi-permanent deflection": "Deflection, quasi-p.",
    "Uplift, after attachment": "Uplift, attached",
    "Uplift, quasi permanent": "Uplift, quasi-p.",
    "Estimate, after attachment": "Estimate, attached",
    "Estimate, quasi permanent": "Estimate, quasi-p.",
    "Minimum steel, As,min": "Minimum steel",
    "Maximum steel, As,max": "Maximum steel",
    "Minimum stirrups, Av,min": "Minimum stirrups",
    "Stirrup leg spacing": "Leg spacing",
    "Development at the point of inflection": "Development",
    "Bottom bars into the support": "Bars into support",
    "Shear where bars stop in tension": "Shear at cut-off",
    "Shear at the support's face": "Shear at face",
    "Ties around compression bars": "Compression ties",
    "Distribution bar spacing": "Distribution spacing",
    "Working stress, compression steel": "Working, comp. steel",
}
_SHORTER_PLACES = {"left+right": "ends", " inflection": " infl.", "bottom": "bot.", " at ": " ", ", ": " "}
_TITLE, _PLACE, _VALUE, _LIMIT, _RATIO, _RESULT, _CLAUSE = range(7)

_Cells = list[str]


def _shorter_title(cells: _Cells) -> None:
    cells[_TITLE] = _SHORTER_TITLES.get(cells[_TITLE], cells[_TITLE])


def _shorter_place(cells: _Cells) -> None:
    for long, short in _SHORTER_PLACES.items():
        cells[_PLACE] = cells[_PLACE].replace(long, short)


def _shorter_clause(cells: _Cells) -> None:
    cells[_CLAUSE] = cells[_CLAUSE].replace("Table ", "T")


def _no_clause(cells: _Cells) -> None:
    cells[_CLAUSE] = ""


# The ways to narrow a table, in the order in which they are tried.
_NARROWINGS: tuple[Callable[[_Cells], None], ...] = (_shorter_title, _shorter_place, _shorter_clause, _no_clause)


def _widths(table: list[_Cells]) -> list[int]:
    return [max(map(len, column)) for column in zip(*table, strict=True)]


def _excess(table: list[_Cells]) -> int:
    """By how many columns a table is too wide, with one space between its cells."""
    return sum(width + 1 for width in _widths(table) if width) - 1 - WIDTH


def _group(heading: str, place: str, rows: list[wording.CheckRow]) -> list[Text]:
    table = [[heading, place, "Value", "Limit", "Ratio", "Result", "Clause"]]
    for row in rows:
        where = row.where.replace("span ", "").replace(" and ", "+")
        is_missing = row.status == "not checked"
        limit, result = (row.status, "") if is_missing else (row.limit, status_text(row.status).plain)
        table.append([row.title, where, row.value.partition(" ")[0], limit, row.ratio, result, row.clause])
    for narrow in _NARROWINGS:
        for cells in table if _excess(table) > 0 else ():
            narrow(cells)
    widths = _widths(table)
    widths[_TITLE] -= max(_excess(table), 0)
    gap = "  " if _excess(table) <= -len(widths) else " "

    def line(cells: _Cells, styles: dict[int, str]) -> Text:
        if len(cells[_TITLE]) > widths[_TITLE]:
            cells[_TITLE] = f"{cells[_TITLE][: widths[_TITLE] - 1]}…"
        padded = [
            text(cell.rjust(width) if index in (_VALUE, _LIMIT, _RATIO) else cell.ljust(width), styles.get(index, ""))
            for index, (cell, width) in enumerate(zip(cells, widths, strict=True))
            if width
        ]
        return Text(gap).join(padded)

    header = line(table[0], dict.fromkeys(range(len(widths)), "bold"))
    lines = [header, text("─" * len(header))]
    for cells, row in zip(table[1:], rows, strict=True):
        coloured = _LIMIT if row.status == "not checked" else _RESULT
        lines.append(line(cells, {_TITLE: "bold" if row.governs else "", coloured: str(status_text(row.status).style)}))
    return lines


def check_tables(result: MemberResult) -> RenderableType:
    """A member's checks. If there are many, only the worst result of each and the failures are shown."""
    rows = wording.check_rows(result)
    shown = wording.leading(rows)
    place = "Span, at" if len(result.spans) > 1 else "At"
    lines: list[RenderableType] = []
    for heading, of_strength in (("Service", False), ("Strength", True)):
        if own := [row for row in shown if row.of_strength == of_strength]:
            lines += [*([""] if lines else []), *_group(heading, place, own)]
    if shown is not rows:
        lines.append(
            text(f"Only failures and each check's worst result are shown. --json gives all {len(rows)}.", "dim")
        )
    return Group(*lines)
