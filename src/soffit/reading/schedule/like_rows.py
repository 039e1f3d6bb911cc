"""Rows put together from the tables of earlier rows, which is several times quicker than reading each whole."""

from collections.abc import Callable, Hashable
from operator import itemgetter
from typing import Any

from ...model import member as m
from ...model.problems import Problem
from ..member.entries import Context, Entry
from ..member.tables import build
from ..member.values import MAX_TEXT
from ..text import Misread
from . import headers as h
from .blocks import Block, Row
from .cells import LOADS, MAY_BE_CM, Column

# The keys that each of a span's tables is read from. All others make the rest of the member.
_TABLES = {
    "extent": ("span", "clear_span"),
    "section": ("section.", h.SIZE, h.SIZE_REVERSED),
    "bars": ("bars.", h.MAIN_BARS),
    "loads": ("loads.", "tributary_width"),
}
_UNIFORM = (*LOADS, "loads.sustained_live")


def _table_of(key: str) -> str:
    found = (name for name, keys in _TABLES.items() if key in keys or key.partition(".")[0] + "." in keys)
    return "name" if key == "name" else next(found, "rest")


def _cells_of(columns: list[Column]) -> Callable[[list[Any]], Hashable]:
    return itemgetter(*[column.index for column in columns]) if columns else lambda _: ()


def _has_separate_tables(data: m.MemberData) -> bool:
    """Whether nothing else in the member was read by way of its span's tables."""
    span = data.spans[0]
    by_strip = data.has_moments or data.time.stages or data.eurocode.As_required or data.deflection.dead_after
    return len(data.spans) == 1 and data.kind != "section" and not by_strip and span.left == span.right == m.Joint()


class LikeRows:
    """Gives what `Block.read` does. A table is kept under the cells that it was read from."""

    def __init__(self, block: Block) -> None:
        self.block, self.known = block, dict[Hashable, Any]()
        columns = {name: [c for c in block.columns if _table_of(c.key) == name] for name in (*_TABLES, "rest")}
        if any(column.key in (h.LEGS, h.STIRRUP_SPACING) for column in block.columns):
            columns["rest"] += [column for column in block.columns if "stirrup" in column.key]
        self.cells = {name: _cells_of(each) for name, each in columns.items()}
        self.loads = columns["loads"]
        self.stirrups = _cells_of([column for column in block.columns if "stirrup" in column.key])
        self.sizes = [column for column in columns["section"] if column.key in (h.SIZE, h.SIZE_REVERSED)]
        self.main_bars = any(column.key == h.MAIN_BARS for column in block.columns)
        keys = [*block.defaults, *[column.key for column in block.columns]]
        self.has_spacing = "section.spacing" in keys
        self.usable = not any(key.startswith(("spans", "joints")) for key in keys) and "name" not in block.defaults
        # Loads differ on most rows, so plain ones are read on their own.
        own = [key for key in keys if _table_of(key) == "loads" or key == "loads"]
        self.plain_loads = sorted(own) == sorted({c.key for c in self.loads}.intersection(_UNIFORM))

    def read(self, row: Row) -> tuple[m.MemberData | None, list[Problem]]:
        block, cells, known = self.block, self.cells, self.known
        # True and 1 are one key of a dict, and two things in a cell.
        if not self.usable or row.fault or block.held(row) or not {*map(type, row.cells)} <= {str, float}:
            return block.read(row)
        held = [doubt.holds(row.cells[index]) for index, doubt in block.doubtful_in_strength.items()]
        rest = "rest", cells["rest"](row.cells), *held
        if (like := known.get(rest)) and (data := self._put_together(like, row)):
            return data, []
        data, problems = block.read(row)
        if data and _has_separate_tables(data):
            known[rest], span = data, data.spans[0]
            known.update(zip(self._keys(data, row), (span.extent, span.section, span.bars, span.loads), strict=True))
        return data, problems

    def _keys(self, like: m.MemberData, row: Row) -> tuple[Hashable, ...]:
        """A slab's bars and a T-beam's loads depend on its section, and a size with no unit on its span.

        Stirrups go to both the section and the bars.
        """
        cells, own = self.cells, row.cells
        extent, section = cells["extent"](own), cells["section"](own)
        meaning = like.code, like.units, like.kind, (like.kind != "beam" or self.has_spacing) and section
        stirrups = self.stirrups(own)
        return (
            ("extent", extent),
            ("section", meaning, section, stirrups, bool(self.sizes) and self._may_be_cm(row) and extent),
            ("bars", meaning, cells["bars"](own), stirrups, self.main_bars and like.supports),
            ("loads", meaning, cells["loads"](own)),
        )

    def _may_be_cm(self, row: Row) -> bool:
        try:
            return any(key == MAY_BE_CM for column in self.sizes for key, _ in column.read(row.cells[column.index]))
        except Misread:
            return True

    def _put_together(self, like: m.MemberData, row: Row) -> m.MemberData | None:
        extent, section, bars, loads = map(self.known.get, self._keys(like, row))
        if not (extent and section and bars and (loads := loads or self._loads(like, row))):
            return None
        name = self.block.name(row)
        span = m.Span(extent, section, bars, loads, like.spans[0].left, like.spans[0].right)
        # A frozen dataclass is slow to make field by field.
        vars(data := object.__new__(m.MemberData)).update(vars(like), name=name, spans=(span,))
        return data if len(name) <= MAX_TEXT else None

    def _loads(self, like: m.MemberData, row: Row) -> m.Loads | None:
        try:
            found = [each for column in self.loads for each in column.read(row.cells[column.index])]
        except Misread:
            return None
        if not self.plain_loads or len(found) < len(self.loads):
            return None
        given = {key[6:]: Entry(key[6:], value, "loads") for key, value in found}
        return build(m.Loads, given, "loads", Context(like.code, like.units, width=1.0 if like.is_slab else None), [])
