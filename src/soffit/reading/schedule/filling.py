"""A schedule with the keys of a design written into its cells: in its own columns where it has them, or in new ones."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ...model import units as u
from ..bar_names import has_spacing
from ..member.editing import as_text
from ..member.keys import spelled
from ..quantities import amount, unit_size
from . import headers as h
from .blocks import Block
from .cells import text_of
from .files.grid import Grid
from .instructions import Instructions
from .rows import read_schedule

_STIRRUP_SIZE = "section.stirrup"
_SIZE_KEYS = ("section.b", "section.h")
_TITLES = {
    "bars.stirrups": "Stirrups",
    "strength.governs": "Strength governs",
    "section.b": "Width",
    "section.h": "Depth",
}
# The order of new columns, by a word of their keys.
_ORDER = ("section", "bottom", "top", "reach", "extra", "stirrups", "ends", "skin", "flange", "distribution")


def filled(block: Block, designs: Sequence[Mapping[str, Any] | None], replaces_bars: bool) -> Block:
    """The block read again, with each row's design written into it. A row whose design is None stays as it is."""
    table = _Table(block)
    by_row = {number: dict(keys) for number, keys in enumerate(designs) if keys is not None}
    for number, keys in by_row.items():
        if replaces_bars:
            table.clear_bars(number)
        if table.put_size(number, keys):
            by_row[number] = {key: value for key, value in keys.items() if key not in _SIZE_KEYS}
    keys_used = dict.fromkeys(key for keys in by_row.values() for key in keys)
    for key in sorted(keys_used, key=lambda key: next((i for i, word in enumerate(_ORDER) if word in key), 99)):
        for number, keys in by_row.items():
            if key in keys:
                table.put(number, key, keys[key])
    ignored = [title for title, header in zip(block.titles, block.headers, strict=True) if header.key == h.IGNORED]
    grid = Grid(block.sheet, [table.titles, *table.rows])
    (again,) = read_schedule([grid], block.source, Instructions.of(None, None, ignored)).blocks
    return again


def _title(key: str) -> str:
    """The header of a new column: plain words if those are read as the key, and otherwise the key itself."""
    words = re.sub(r"\bjoints\.", "support.", re.sub(r"\bspans\.", "span.", key)).replace("bars.", "").replace(".", " ")
    title = words.capitalize()
    return _TITLES.get(key) or (title if h.read_header(title).key == key else key)


class _Table:
    """The titles and cells of a block, without the results of any earlier check."""

    def __init__(self, block: Block) -> None:
        titles, rows = block.written()
        by_index = {column.index: column for column in block.columns}
        kept = [index for index in range(len(titles)) if index not in block.stale]
        self.titles = [titles[index] for index in kept]
        self.rows = [[row[index] for index in kept] for row in rows]
        # The columns that `written` adds are named for their keys.
        added = {index: h.read_header(titles[index]) for index in range(len(block.titles), len(titles))}
        meanings = [by_index.get(index) or added.get(index) or h.Header(None) for index in kept]
        self.keys = [meaning.key or "" for meaning in meanings]
        self.units = [meaning.unit for meaning in meanings]
        self.trees = [block.tree(row)[0] for row in block.rows]
        if "bars.stirrups" not in self.keys and _STIRRUP_SIZE in self.keys and h.STIRRUP_SPACING not in self.keys:
            # A column of stirrups with no unit takes their spacing too, unless it is only for their size.
            index = self.keys.index(_STIRRUP_SIZE)
            cells = [text for row in self.rows if (text := text_of(row[index]))]
            if any(map(has_spacing, cells)) or not (cells or self.units[index]):
                self.keys[index] = "bars.stirrups"

    def clear_bars(self, number: int) -> None:
        """Empty every cell of a row that gives bars."""
        row = self.rows[number]
        for index, key in enumerate(self.keys):
            is_spaced_size = key == _STIRRUP_SIZE and has_spacing(text_of(row[index]))
            if "bars." in key or key in (h.LEGS, h.STIRRUP_SPACING) or is_spaced_size:
                row[index] = ""

    def put(self, number: int, key: str, value: Any) -> None:
        """Write one key into a row. A value of None empties its cells."""
        row = self.rows[number]
        main_face = "bars.top" if spelled(self.trees[number].get("supports"), ("cantilever",)) else "bars.bottom"
        names = (key, h.MAIN_BARS) if key == main_face else (key,)
        columns = [index for name in names for index, own in enumerate(self.keys) if own == name]
        for index in columns:
            row[index] = ""
        if value is None:
            return
        if not columns:
            columns = [len(self.keys)]
            self.titles.append(_title(key))
            self.keys.append(key)
            self.units.append("")
            for cells in self.rows:
                cells.append("")
        row[columns[0]] = self._cell(value, self.units[columns[0]], key)

    def _cell(self, value: Any, unit: str, key: str) -> Any:
        if isinstance(value, bool):
            return "yes"
        if isinstance(value, list):
            return "; ".join(map(as_text, value))
        if key.startswith("section.") and unit and (size := unit_size(unit, u.LENGTH)):
            return round(amount(value, u.LENGTH).value / size[0], 6)
        return as_text(value)

    def put_size(self, number: int, keys: Mapping[str, Any]) -> bool:
        """Write a new width and depth into a column of sizes such as 300x600. False if they need their own columns."""
        index = next((index for index, key in enumerate(self.keys) if key in (h.SIZE, h.SIZE_REVERSED)), None)
        sides = [keys.get(key) for key in _SIZE_KEYS]
        if index is None or not any(sides):
            return False
        row = self.rows[number]
        old = self.trees[number].get("section", {})
        sides = [side or old.get(key.partition(".")[2]) for side, key in zip(sides, _SIZE_KEYS, strict=True)]
        has_own_columns = any(key in _SIZE_KEYS and text_of(cell) for key, cell in zip(self.keys, row, strict=True))
        if not all(isinstance(side, str) for side in sides) or has_own_columns:
            return False
        width, depth = (amount(side, u.LENGTH) for side in sides)
        label, size = u.LENGTH.unit(depth.system)
        figures = [u.figure(side.value / size, 6) for side in (width, depth)]
        row[index] = f"{'x'.join(figures if self.keys[index] == h.SIZE else figures[::-1])} {label}"
        return True
