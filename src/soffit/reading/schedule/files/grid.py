"""A sheet as rows of cells, and the limits on its size."""

import re
from dataclasses import dataclass, field
from typing import Any

from ....model.problems import InputError, refusal
from ...quantities import is_unit

MAX_SCHEDULE_BYTES = 100 * 2**20
MAX_UNPACKED = 500 * 2**20
MAX_ROWS = 250_000
MAX_COLUMNS = 1000
MAX_CELLS = 25_000_000
# Room for titles, units and blank lines beside the members' rows.
MAX_LINES = 2 * MAX_ROWS + 1000
Rows = list[list[Any]]

Cell = tuple[int, int]


@dataclass
class Grid:
    """One sheet. In `delimited` text a row of the wrong length has lost its place. Rows and columns count from 0.

    A merged cell stands in its left column on each of its rows. `across` has each row's merges as (left, right), and
    `carried` the cells that came down from a row above. `struck` has the cells with struck-through text.
    """

    name: str
    rows: Rows
    delimited: bool = False
    aligned: bool = False
    hidden: bool = False
    across: dict[int, list[Cell]] = field(default_factory=dict)
    carried: set[Cell] = field(default_factory=set)
    struck: set[Cell] = field(default_factory=set)
    comments: dict[Cell, str] = field(default_factory=dict)
    # The headers and footers of the printed page.
    page_texts: list[str] = field(default_factory=list)


@dataclass
class Shown:
    """What a workbook's reader does not tell: errors, formulas with no value, units in formats, merges, struck text."""

    faults: dict[Cell, str] = field(default_factory=dict)
    units: dict[Cell, str] = field(default_factory=dict)
    merges: list[tuple[Cell, Cell]] = field(default_factory=list)
    struck: set[Cell] = field(default_factory=set)
    comments: dict[Cell, str] = field(default_factory=dict)
    # The headers and footers of the printed page.
    page_texts: list[str] = field(default_factory=list)


def too_many_rows(source: str) -> InputError:
    return refusal(f"the schedule has more than the limit of {MAX_ROWS:,} rows: split it", source)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def check_extent(lines: int, row: int, column: int, source: str) -> None:
    """`lines` is how many rows hold anything, and `row` and `column` the furthest that do."""
    if lines > MAX_LINES:
        raise too_many_rows(source)
    if row > MAX_LINES or column >= MAX_COLUMNS or row * (column + 1) > MAX_CELLS:
        limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS} columns and {MAX_CELLS:,} cells"
        where = f"{column_letters(column)}{row + 1}"
        raise refusal(
            f"a sheet reaches cell {where}, past the limit of {limits}: clear any stray cells, or split the sheet",
            source,
        )


def unit_in_format(code: str) -> str:
    """The per cent sign or the unit that a number format shows after a figure."""
    first = re.sub(r"\[[^]]*\]|[_*].", "", code).partition(";")[0]
    if "%" in re.sub(r'"[^"]*"|\\.', "", first):
        return "%"
    after = re.fullmatch(r'(?:General|[#0.,?]+)((?: |"[^"]*"|\\.)+)', first)
    unit = re.sub(r'["\\]', "", after[1]).strip() if after else ""
    return f" {unit}" if unit and is_unit(unit) else ""
