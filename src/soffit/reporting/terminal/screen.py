"""Shows one member on a terminal."""

import io
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ...model.results import SCOPE_NOTE, MemberResult
from .. import wording
from ..report.working import Part
from .checks import check_tables
from .plain import STYLES, WIDTH, status_text, text


def verdict_text(status: str, strength: str) -> Text:
    """A member's verdict in its colour, from its status and the status of its strength checks."""
    words, tone = wording.verdict(status, strength)
    return status_text(status) if words == status else text(words, STYLES[tone])


def headlines(result: MemberResult) -> list[Text]:
    """The lines that say which check governs in service and in strength."""
    return [text(line) for line in wording.headline(result).splitlines()]


def console(stderr: bool = False) -> Console:
    """A Rich console that reads no markup. Output to a file or a pipe has a fixed width."""
    terminal = Console(stderr=stderr, highlight=False, markup=False, emoji=False)
    if not terminal.is_terminal:
        terminal.width = WIDTH
    return terminal


def as_text(renderable: RenderableType) -> str:
    """A terminal view as a plain string, without colour or trailing spaces."""
    out = io.StringIO()
    Console(file=out, width=WIDTH, color_system=None, force_jupyter=False, markup=False, emoji=False).print(renderable)
    return "\n".join(line.rstrip() for line in out.getvalue().splitlines())


def table(header: Sequence[str], rows: Iterable[Sequence[object]], right: Iterable[int] = ()) -> Table:
    """A table with a rule under its header. The columns whose indices are in `right` are aligned to the right."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    right_aligned = set(right)
    for index, title in enumerate(header):
        grid.add_column(text(title), justify="right" if index in right_aligned else "left", overflow="fold")
    for row in rows:
        grid.add_row(*[cell if isinstance(cell, Text) else text(cell) for cell in row])
    return grid


def listing(title: str, items: Iterable[str], style: str = "") -> list[RenderableType]:
    """A bold title and a bulleted list, or nothing if there are no items."""
    bullets = Table.grid(padding=(0, 1))
    bullets.add_column(no_wrap=True)
    bullets.add_column(overflow="fold")
    for item in items:
        bullets.add_row(text(" -"), text(item, style))
    return [text(title, "bold"), bullets] if bullets.row_count else []


def member(result: MemberResult) -> RenderableType:
    """The terminal view of one member: the verdict, the checks, the results, then warnings and assumptions."""
    words, tone = wording.verdict(result.status, result.strength)
    verdict = text(f" {words.upper()} ", f"reverse {STYLES[tone]}")
    title = Text.assemble(verdict, " ", text(result.name, "bold"), text(f"  {result.code}"))
    if result.status == "error":
        return Group(title, *listing("The member could not be checked", map(str, result.errors)))
    parts: list[RenderableType] = [title, *headlines(result), "", check_tables(result), ""]
    for grid in wording.figure_tables(result):
        text_columns = 2 if grid.title == "Sections" else 1
        # Each row must fit on one line.
        rows = [[row[0].removeprefix("Span ") if text_columns == 2 else row[0], *row[1:]] for row in grid.rows]
        parts += [table(grid.header, rows, right=range(text_columns, len(grid.header))), ""]
    parts += listing("Not checked", wording.unchecked(result), "yellow")
    parts += listing("Warnings", result.warnings, "yellow")
    parts += listing("Factored moments", wording.factored_lines(result))
    parts += listing("Assumptions and defaults", result.assumptions)
    return Group(*parts, text(SCOPE_NOTE, "bold"))


def steps(parts: Sequence[Part], remark: str) -> RenderableType:
    """The terminal view of the step-by-step calculation, after a `remark` on its units."""
    shown: list[RenderableType] = [text(remark, "dim")]
    for part in parts:
        shown += ["", text(part.title, "bold underline")]
        if part.remark:
            shown.append(text(f"  {part.remark}"))
        for line in part.lines:
            clause = f"  [{line.clause}]" if line.clause else ""
            shown.append(text(f"  {line.title}{clause}", "dim"))
            stages = [stage.text for stage in line.chain]
            if len(str(line)) > WIDTH - 8 and len(stages) > 2:
                indent = " " * len(stages[0])
                equation = [f"{stages[0]} = {stages[1]}", *[f"{indent} = {stage}" for stage in stages[2:]]]
            else:
                equation = [str(line)]
            shown += [Padding(text(row), (0, 0, 0, 4), expand=False) for row in equation]
        for ending in part.conclusions:
            shown.append(text(f"  {ending.title}  [{ending.clause}]", "dim"))
            shown.append(Padding(text(ending, STYLES.get(ending.status, "")), (0, 0, 0, 4), expand=False))
    return Group(*shown)
