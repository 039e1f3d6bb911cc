"""Writes a checked schedule as CSV. A spreadsheet that opens the file never runs a user's text as a formula."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any, BinaryIO

from ...model.headings import ABSENT, REMARKS, SCOPE
from ...model.results import SCOPE_NOTE
from .checked_sheet import CheckedSheet

# Marks the key of a column that Soffit adds, so that it never merges with a user's column of the same heading.
_ADDED = -1
_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


def csv_cell(cell: Any) -> Any:
    """A cell's value for CSV. NaN is left empty, and text that looks like a formula gets a leading apostrophe."""
    if type(cell) is not str:
        if cell != cell:
            return ""
        return f"{cell:.15g}" if type(cell) is float else cell
    risky = cell.lstrip(" ").startswith(_FORMULA_START) and not re.fullmatch(r"-|[+-]?[\d.,]+", cell)
    return f"'{cell}" if risky else cell


def write_csv(file: BinaryIO, sheets: Sequence[CheckedSheet], scope: str = SCOPE_NOTE) -> None:
    """Write all the sheets as one table, in UTF-8 with the byte order mark that Excel needs.

    Columns with the same heading in different sheets become one column.
    """
    inputs = [_user_columns(sheet, with_sheet_name=len(sheets) > 1) for sheet in sheets]
    results = [{(title, _ADDED): column for title, column in sheet.results().items()} for sheet in sheets]
    header = list(dict.fromkeys(key for columns in (*inputs, *results) for key in columns))
    # The remarks come last.
    header.sort(key=lambda key: key == (REMARKS, _ADDED))
    input_keys = {key for columns in inputs for key in columns}
    text = io.TextIOWrapper(file, "utf-8-sig", "replace", newline="")
    writer = csv.writer(text)
    writer.writerow([*[csv_cell(title) for title, _ in header], SCOPE])
    for sheet, input_columns, result_columns in zip(sheets, inputs, results, strict=True):
        present = input_columns | result_columns
        columns = [present.get(key, [ABSENT if key in input_keys else ""] * len(sheet.rows)) for key in header]
        writer.writerows([*map(csv_cell, row), scope] for row in zip(*columns, strict=True))
    text.detach()


def _user_columns(sheet: CheckedSheet, with_sheet_name: bool) -> dict[tuple[str, int], Sequence[Any]]:
    """The user's columns. Each key is the heading and the number of earlier columns with the same heading."""
    columns: dict[tuple[str, int], Sequence[Any]] = {}
    if with_sheet_name:
        columns["Sheet", _ADDED] = [sheet.name] * len(sheet.rows)
    for index in sheet.user_columns():
        title = sheet.titles[index]
        columns[title, sheet.titles[:index].count(title)] = [row[index] for row in sheet.rows]
    return columns
