"""Text with commas, semicolons, tabs, bars or runs of spaces between its cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from ....model.problems import refusal
from .grid import MAX_CELLS, MAX_COLUMNS, MAX_LINES, Grid, Rows, too_many_rows

_ALIGNED = "aligned"


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if separator == _ALIGNED:
        return (re.split(r" {2,}", line.strip()) for line in io.StringIO(text))
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t")


def read_delimited(text: str, source: str, score: Callable[[Rows], int]) -> Grid:
    if text.count("\n") > MAX_LINES:
        raise too_many_rows(source)
    separators = [",", ";", "\t", "|", _ALIGNED]
    if declared := re.match(r'"?sep=(.)"?\n', text, re.I):
        separators, text = [declared[1]], text[declared.end() - 1 :]
    rows: Rows = []
    quoted, widest, cells = '"' in text, 0, 0
    try:
        separator = max(separators, key=lambda each: score(list(islice(_split(text[:100_000], each), 100))))
        for row in _split(text, separator):
            if len(row) > MAX_COLUMNS and any(row[MAX_COLUMNS:]):
                raise refusal(
                    f"the row has more than the limit of {MAX_COLUMNS} columns: remove some",
                    source,
                    f"row {len(rows) + 1}",
                )
            widest, cells = max(widest, len(row)), cells + len(row)
            if cells > MAX_CELLS:
                raise refusal(f"the file has more than the limit of {MAX_CELLS:,} cells: split it", source)
            # A cell may have several lines, but none that is a whole row.
            lines = (line for cell in row if "\n" in cell for line in cell.split("\n")[1:])
            if quoted and any(line.count(separator) >= max(widest - 2, 3) for line in lines):
                raise csv.Error
            rows.append(row)
    except csv.Error:
        mend = 'a quotation mark (") is not closed, so rows run together: close it, or remove it'
        raise refusal(mend, source, f"row {len(rows) + 1}") from None
    return Grid("", rows, delimited=True, aligned=separator == _ALIGNED)
