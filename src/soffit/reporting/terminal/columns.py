"""The terminal view of how a schedule's columns were read."""

from collections.abc import Sequence
from itertools import groupby
from typing import Protocol

from rich.console import Group, RenderableType

from .plain import text
from .screen import table

MAX_COLUMNS = 120
_LONGEST_VALUE = 24


class Reading(Protocol):
    """How one column was read."""

    @property
    def sheet(self) -> str:
        """The name of its sheet."""

    @property
    def is_understood(self) -> bool:
        """Whether it is used, ignored or harmless."""

    def cells(self) -> tuple[str, str, str, str, str]:
        """Its letter, its header, what it was taken as, its unit and its first value."""


def reading(columns: Sequence[Reading]) -> RenderableType:
    """A table for each sheet, and the offer of a layout file if any header was not understood."""
    parts: list[RenderableType] = []
    for sheet, of_a_sheet in groupby(columns[:MAX_COLUMNS], key=lambda column: column.sheet):
        rows = []
        for column in of_a_sheet:
            letter, title, taken_as, unit, first = column.cells()
            shown = first if len(first) <= _LONGEST_VALUE else f"{first[: _LONGEST_VALUE - 1]}…"
            rows.append([letter, title, text(taken_as, "" if column.is_understood else "yellow"), unit, shown])
        heading = f"How sheet {sheet} was read" if sheet else "How the schedule was read"
        parts += [text(heading, "bold"), table(["", "Header", "Taken as", "Unit", "First value"], rows), ""]
    if len(columns) > MAX_COLUMNS:
        parts += [text("A workbook of results, from --out, lists the other columns.", "dim"), ""]
    if not all(column.is_understood for column in columns):
        offer = "To explain an office's headers once, write a layout file and correct it:"
        parts += [text(offer), text("  soffit new office.toml --from FILE"), ""]
    return Group(*parts)
