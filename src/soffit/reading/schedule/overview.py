"""How each column of a schedule was read, for its user to see."""

from collections.abc import Iterable
from typing import NamedTuple

from ...model.headings import ABSENT
from . import headers as h
from .blocks import Block
from .cells import text_of
from .files.grid import column_letters

_SAMPLE = 500


class ColumnReading(NamedTuple):
    """One column. `key` is empty if the column is not used. `values` has some of its different values, in order."""

    sheet: str
    letter: str
    title: str
    key: str
    unit: str
    values: tuple[str, ...]
    # Whether it is used, ignored, or known to be harmless.
    is_understood: bool

    @property
    def first(self) -> str:
        """Its first value."""
        return self.values[0] if self.values else ""

    @property
    def taken_as(self) -> str:
        """What it was taken as, in words."""
        if self.key:
            return "ignored" if self.key == h.IGNORED else self.key.replace("+", ", extra")
        return "not needed" if self.is_understood else "not understood"

    def cells(self) -> tuple[str, str, str, str, str]:
        """Its letter, its header, what it was taken as, its unit and its first value."""
        return self.letter, self.title, self.taken_as, self.unit, self.first

    def __str__(self) -> str:
        place = f"Sheet {self.sheet}, column {self.letter}" if self.sheet else f"Column {self.letter}"
        unit = f", in {self.unit}" if self.unit and self.key else ""
        return f'{place}, "{self.title}": {self.taken_as}{unit}. First value: {self.first or "none"}'


def readings_of(blocks: Iterable[Block]) -> list[ColumnReading]:
    """The columns of the tables of a schedule. A column that several tables of a sheet have alike is listed once."""
    readings: dict[tuple[str, ...], ColumnReading] = {}
    for block in blocks:
        columns = {column.index: column for column in block.columns}
        for index, (title, header) in enumerate(zip(block.titles, block.headers, strict=False)):
            texts = (text_of(row.cells[index]) for row in block.rows[:_SAMPLE])
            values = tuple(dict.fromkeys(text for text in texts if text not in ("", ABSENT)))
            if index in block.stale or not (title or values):
                continue
            key, unit = (columns[index].key, columns[index].unit) if index in columns else ("", header.unit)
            if index == block.level or header.key == h.IGNORED:
                key = str(header.key)
            is_understood = index not in block.doubtful and index not in block.doubtful_in_strength
            reading = ColumnReading(block.sheet, column_letters(index), title, key, unit, values, is_understood)
            readings.setdefault((block.place, *reading[1:4]), reading)
    return list(readings.values())
