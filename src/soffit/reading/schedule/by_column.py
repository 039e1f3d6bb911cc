"""Reads a schedule by column, which is many times quicker than reading each row as a member file.

Most cells have a plain number or the name of some bars, which changes nothing else in the member. Each column reads
its different cells once. Rows that are alike in all of their other cells form a group. Only the first row of a group
is read whole, and the others are copies of it with their own numbers and bars.
"""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from ...model import member as m
from ...model import units as u
from ...model.problems import Problem
from ..member import layers
from ..member.entries import Context, Entry
from ..member.values import MAX_TEXT, parser
from ..text import Misread
from . import headers as h
from .bar_headers import ADDED
from .blocks import Block, Row
from .cells import MAY_BE_CM, Column

# The keys whose numbers are read by column, each with the table of the model that has it.
_NUMBERS = {
    "span": "extent",
    "clear_span": "extent",
    **{f"section.{name}": "section" for name in ("b", "h", "bf", "hf", "cover")},
    **{f"loads.{name}": "loads" for name in ("dead", "live", "sustained_live")},
    "concrete.fc": "concrete",
}
_BARS = ("bars.bottom", "bars.top", "bars.support.top", "bars.left.top", "bars.right.top")
_TABLES = m.SPAN_TABLES | m.MEMBER_TABLES
_NUMBER_AND_UNIT = re.compile(r"\d+(?:\.\d+)?(?: (\D.*))?")
# A plain number means the same in every member. Whether a pressure has a width to act on is found from the first row.
_ANY_MEMBER = Context("ACI 318-19", "SI", width=1.0)

_Frozen = TypeVar("_Frozen")


@dataclass
class ReadRows:
    """The members of some rows, and the problems of the rows that have none, both by the index of the row.

    `groups` has the indices of all of the members. Those in one group differ only in their numbers and their bars.
    """

    members: dict[int, m.MemberData] = field(default_factory=dict)
    faults: dict[int, list[Problem]] = field(default_factory=dict)
    groups: list[list[int]] = field(default_factory=list)

    def read_whole(self, block: Block, row: Row, index: int) -> m.MemberData | None:
        """Read one row as a member file is read. Its member starts a new group."""
        member, problems = block.read(row)
        if member:
            self.members[index] = member
            self.groups.append([index])
        else:
            self.faults[index] = problems
        return member


class _Cell(NamedTuple):
    """What a cell gives: the `values` that are read by column, and a `likeness` that the rows of a group share.

    `values` is None if the cell's row must be read whole.
    """

    likeness: Hashable
    values: dict[str, Any] | None


def read_rows(block: Block, rows: Sequence[Row]) -> ReadRows:
    """Read some of a block's rows. Each gets the member or the problems that `Block.read` would give it."""
    read = ReadRows()
    for group in _alike(block, rows):
        copier = None
        for index, values in group:
            if copier and values is not None and (member := copier.copy(block.name(rows[index]), values)):
                read.members[index] = member
                copier.group.append(index)
            elif (first := read.read_whole(block, rows[index], index)) and not copier and _can_be_copied(first):
                copier = _Copier(first, read.groups[-1])
    return read


def _alike(block: Block, rows: Sequence[Row]) -> list[list[tuple[int, dict[str, Any] | None]]]:
    """The rows in groups, each as its index and the values that were read by column."""
    keys = _keys_by_column(block)
    columns = [_read_column(column, rows, keys) for column in block.columns if column.key != "name"]
    for index, doubt in block.doubtful_in_strength.items():
        columns.append([_Cell(doubt.holds(row.cells[index]), {}) for row in rows])
    if not columns or "name" in block.defaults:
        return [[(index, None)] for index in range(len(rows))]
    groups: dict[Hashable, list[tuple[int, dict[str, Any] | None]]] = {}
    for index, (row, cells) in enumerate(zip(rows, zip(*columns, strict=True), strict=True)):
        likeness, parts = zip(*cells, strict=True)
        if row.fault or block.held(row) or None in parts:
            groups[index] = [(index, None)]
        else:
            values = {key: value for part in parts if part for key, value in part.items()}
            # Whether a small size with no unit is in centimetres depends on the span.
            span = values.pop(MAY_BE_CM, None) and values.get("span")
            groups.setdefault((likeness, span), []).append((index, values))
    return list(groups.values())


def _keys_by_column(block: Block) -> set[str]:
    """The keys that can be read by column in this block: those that have no effect on how another key is read."""
    own = Counter(column.key for column in block.columns)
    for size in (h.SIZE, h.SIZE_REVERSED):
        own.update({"section.b": own[size], "section.h": own[size]})
    given = {*own, *block.defaults}
    keys = {
        key
        for key in (*_NUMBERS, *_BARS)
        if own[key] == 1 and not any(other.startswith(f"{key}.") or key.startswith(f"{other}.") for other in given)
    }
    if given & {"member", "section.spacing", "section"}:
        # A slab's strip and a beam's width of floor come from these, and change the meaning of loads and bars.
        keys -= {"section.b", "section.bf"}
    if any(key.endswith(ADDED) or key == h.MAIN_BARS for key in given):
        keys -= set(_BARS)
    if any(key.endswith(".bottom") or ".bottom." in key for key in given - {"bars.bottom"}):
        # Whether the bottom bars at a support differ from those of the span must be the same in a group.
        keys.discard("bars.bottom")
    return set() if any(key.startswith("spans") for key in given) else keys


def _read_column(column: Column, rows: Sequence[Row], keys: set[str]) -> list[_Cell]:
    # The type is part of a cell, because True and 1 are one key of a dict.
    cells = [(type(cell := row.cells[column.index]), cell) for row in rows]
    read = {cell: _read_cell(column, cell, keys) for cell in dict.fromkeys(cells)}
    return [read[cell] for cell in cells]


def _read_cell(column: Column, cell: tuple[type, Any], keys: set[str]) -> _Cell:
    try:
        given = dict(column.read(cell[1]))
    except Misread:
        return _Cell(cell, None)
    if MAY_BE_CM in given:
        return _Cell(cell, {MAY_BE_CM: True})
    if not given or not given.keys() <= keys or not all(type(text) is str for text in given.values()):
        return _Cell(cell, {})
    if column.key in _BARS:
        return _Cell("bars", given)
    units = [_NUMBER_AND_UNIT.fullmatch(text) for text in given.values()]
    numbers = {key: _number(key, text) for key, text in given.items()}
    if None in units or None in numbers.values():
        return _Cell(cell, {})
    return _Cell(tuple(match[1] for match in units if match), numbers)


def _number(key: str, text: str) -> float | None:
    """A key's value in N and mm. None if it cannot be read, or is out of range."""
    table = _TABLES[_NUMBERS[key]]
    name = key.rpartition(".")[2]
    try:
        value: float = parser(table, name)(Entry(name, text, ""), _ANY_MEMBER)[name]
    except Misread:
        return None
    measure = m.measures(table)[name]
    return value if measure.low <= value <= measure.high else None


@lru_cache(maxsize=4096)
def _face(key: str, text: str, code: str, system: u.System) -> m.Face | None:
    """The bars that a cell names. None if it names none, or cannot be read."""
    table, _, side = key.rpartition(".")
    problems: list[Problem] = []
    face = layers.face(Entry(side, text, table), Context(code, system), problems)
    return face if face.layers and not problems else None


def _can_be_copied(member: m.MemberData) -> bool:
    return len(member.spans) == 1 and member.kind != "section"


def _with(original: _Frozen, changes: dict[str, Any]) -> _Frozen:
    """What `dataclasses.replace` gives, in a fifth of the time."""
    copy = object.__new__(type(original))
    vars(copy).update(vars(original), **changes)
    return copy


class _Copier:
    """Makes the members of a `group` from its first member. Rows that have the same values share their tables."""

    def __init__(self, first: m.MemberData, group: list[int]) -> None:
        self.first = first
        self.span = first.spans[0]
        self.group = group
        self._tables: dict[Hashable, Any] = {}
        self._keys_by_table: dict[str, list[str]] = {}

    def copy(self, name: str, values: dict[str, Any]) -> m.MemberData | None:
        """The member with this name and these values. None if they have a fault, which a whole reading will report."""
        if not self._keys_by_table:
            for key in values:
                self._keys_by_table.setdefault(_NUMBERS.get(key, "bars"), []).append(key)
        tables = {}
        for table, keys in self._keys_by_table.items():
            own = (table, *[values[key] for key in keys])
            if own not in self._tables:
                self._tables[own] = self._table(table, {key: values[key] for key in keys})
            if (built := self._tables[own]) is None:
                return None
            tables[table] = built
        concrete = tables.pop("concrete", self.first.concrete)
        member = _with(self.first, {"name": name, "concrete": concrete, "spans": (_with(self.span, tables),)})
        return member if len(name) <= MAX_TEXT else None

    def _table(self, table: str, values: dict[str, Any]) -> m.Table | m.Bars | None:
        if table == "bars":
            return self._bars(values)
        original: m.Table = self.first.concrete if table == "concrete" else getattr(self.span, table)
        return original.model_copy(update={key.rpartition(".")[2]: value for key, value in values.items()})

    def _bars(self, texts: dict[str, str]) -> m.Bars | None:
        """The first member's bars, with these in place of those that were given under the same keys."""
        faces = {key: _face(key, text, self.first.code, self.first.units) for key, text in texts.items()}
        if not all(faces.values()):
            return None
        bars = self.span.bars
        return _with(bars, {name: faces[face.key] for name in m.FACES if (face := getattr(bars, name)).key in faces})
