"""A schedule with the keys of a design written into its cells: in its own columns where it has them, or in new ones."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...model import units as u
from ...model.problems import Problem
from ..bar_names import has_spacing, legs_in, zones_of
from ..member.editing import as_text
from ..member.keys import spelled
from ..quantities import amount, unit_size
from . import headers as h
from .bar_headers import ADDED
from .blocks import Block, Row
from .cells import text_of
from .files.grid import Grid
from .instructions import Instructions
from .rows import read_schedule

_STIRRUP_SIZE = "section.stirrup"
_SIZE_KEYS = ("section.b", "section.h")
_PLACES = ("left", "mid", "right")
_TITLES = {
    h.LEGS: "Legs",
    "bars.lengths": "Bar lengths",
    "bars.ends": "Bar ends",
    "section.cover": "Cover",
    "steel.fy": "fy",
    "concrete.fc": "fc",
    "loads.sustained_live": "Sustained live",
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
    for key in in_usual_order(keys_used):
        for number, keys in by_row.items():
            if key in keys:
                table.put(number, key, keys[key])
    ignored = [title for title, header in zip(block.titles, block.headers, strict=True) if header.key == h.IGNORED]
    grid = Grid(block.sheet, [table.titles, *table.rows])
    (again,) = read_schedule([grid], block.source, Instructions.of(None, None, ignored)).blocks
    return again


def in_usual_order(keys: Iterable[str]) -> list[str]:
    """Keys of sizes and bars, in the order in which their columns are written."""
    return sorted(keys, key=lambda key: (next((i for i, word in enumerate(_ORDER) if word in key), 99), "right" in key))


def title_of(key: str) -> str:
    """The header of a new column: plain words if those are read as the key, and otherwise the key itself."""
    words = re.sub(r"\bjoints\.", "support.", re.sub(r"\bspans\.", "span.", key)).replace("bars.", "").replace(".", " ")
    title = words.capitalize()
    return _TITLES.get(key) or (title if h.read_header(title).key == key else key)


def _cell(value: Any, unit: str, key: str) -> Any:
    """A value as a cell of a column with this `unit`, which may be empty."""
    if isinstance(value, bool):
        return "yes"
    if isinstance(value, list):
        return "; ".join(map(as_text, value))
    for kind in (u.LENGTH,) if key == h.STIRRUP_SPACING else h.kinds_of(key)[:1]:
        if (size := unit_size(unit, kind) if unit else None) and re.fullmatch(r"-?[\d.]+ ?[^\d/]+(/\D+)?", value):
            return round(amount(value, kind).value / size[0], 6)
    return as_text(value)


def lone_extra_bars(block: Block, row: Row) -> list[Problem]:
    """A problem for each cell of extra bars whose row leaves out the bars that they are added to."""
    values = block.values(row)[0]
    problems = []
    for key in (key for key in values if key.endswith(ADDED)):
        face = key.removesuffix(ADDED).rpartition(".")[2]
        if not values.keys() & {f"bars.{face}", h.MAIN_BARS} and f"bars.{face}" not in block.defaults:
            text = (
                f"these bars are added to the {face} bars, which are not given: "
                "give those too, or empty this cell so that the design chooses both"
            )
            problems.append(block.locate(row, Problem(key, text)))
    return problems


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
        for part, item in self._parts(number, key, value).items():
            self._put_in_column(number, part, item)

    def _parts(self, number: int, key: str, value: Any) -> dict[str, Any]:
        """A key as the schedule's own columns divide it: by end, by position, or into a size and a spacing."""
        sides = [key.replace(".support.", f".{side}.") for side in ("left", "right")]
        if ".support." in key and key not in self.keys and set(sides) <= set(self.keys):
            return dict.fromkeys(sides, value)
        if key in ("moments.dead", "moments.total") and any(own.startswith(f"{key}.") for own in self.keys):
            return self._moments(number, key, value)
        if key == "bars.stirrups" and isinstance(value, str) and "@" in value:
            return self._stirrups(number, value)
        return {key: value}

    def _is_cantilever(self, number: int) -> bool:
        return bool(spelled(self.trees[number].get("supports"), ("cantilever",)))

    def _moments(self, number: int, key: str, moments: list[str]) -> dict[str, Any]:
        by_place = {f"{key}.{place}": moment for place, moment in zip(_PLACES, moments, strict=True)}
        row = self.rows[number]
        typed = {own for own, cell in zip(self.keys, row, strict=True) if own in by_place and text_of(cell)}
        if self._is_cantilever(number) and typed == {f"{key}.mid"}:
            # A cantilever's one moment is that at its root.
            return {f"{key}.mid": min(moments, key=lambda moment: amount(moment, u.MOMENT).value)}
        return {own: moment for own, moment in by_place.items() if own in typed or amount(moment, u.MOMENT).value}

    def _stirrups(self, number: int, text: str) -> dict[str, Any]:
        left, middle, right = zones_of(text)
        if "bars.support.stirrups" in self.keys and left == right:
            return {"bars.stirrups": middle, "bars.support.stirrups": left}
        if {"bars.left.stirrups", "bars.right.stirrups"} <= set(self.keys):
            return {"bars.stirrups": middle, "bars.left.stirrups": left, "bars.right.stirrups": right}
        if "bars.stirrups" in self.keys or not {_STIRRUP_SIZE, h.STIRRUP_SPACING} <= set(self.keys):
            return {"bars.stirrups": text, h.LEGS: None, h.STIRRUP_SPACING: None}
        name, _, spacing = text.partition("@")
        legs = legs_in(text) or 2
        parts: dict[str, Any] = {h.STIRRUP_SPACING: spacing if spacing[-1].isalpha() else f"{spacing} mm"}
        if legs != 2 or h.LEGS in self.keys:
            parts[h.LEGS] = str(legs)
        if not text_of(self.rows[number][self.keys.index(_STIRRUP_SIZE)]):
            parts[_STIRRUP_SIZE] = name.rpartition("L-")[2]
        return parts

    def _put_in_column(self, number: int, key: str, value: Any) -> None:
        row = self.rows[number]
        main_face = "bars.top" if self._is_cantilever(number) else "bars.bottom"
        names = (h.MAIN_BARS, key) if key == main_face else (key,)
        columns = [index for name in names for index, own in enumerate(self.keys) if own == name]
        for index in columns:
            row[index] = ""
        if value is None:
            return
        if not columns:
            columns = [len(self.keys)]
            self.titles.append(title_of(key))
            self.keys.append(key)
            self.units.append("")
            for cells in self.rows:
                cells.append("")
        row[columns[0]] = _cell(value, self.units[columns[0]], key)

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
        text = f"{'x'.join(figures if self.keys[index] == h.SIZE else figures[::-1])} {label}"
        # A size may follow a mark, as in G3(300x400).
        mark = re.fullmatch(r"([^\W\d][\w-]* ?)\(.*\)", text_of(row[index]))
        row[index] = f"{mark[1]}({text})" if mark else text
        return True
