"""The rows under one header of a schedule, each read through the same model as a member file."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...model import member as m
from ...model import units as u
from ...model.headings import ABSENT, FAULT, HELD
from ...model.problems import InputError, Problem
from ..bar_names import NO_BARS
from ..member.build import build_member
from ..member.file import Member, from_tree
from ..member.keys import Tree, as_list, is_named
from ..member.values import MAX_TEXT
from ..quantities import amount, is_pint
from ..text import REQUIRED, Misread, quoted
from . import headers as h
from .cells import LOADS, Column, text_of
from .row_keys import as_tree, join_counts_and_sizes, overruled, settle_keys
from .unread import Doubt

_BARS = "bars.", "section.stirrup"
_NONE = set(NO_BARS) - {"", "-", "--"}
_SPAN = re.compile(r"^spans\.\d+\.")


class Row(NamedTuple):
    number: int
    cells: list[Any]
    # Why its cells cannot be trusted to stand under their headers.
    fault: str = ""
    # Why something outside its cells holds it.
    hold: str = ""
    # Why a text in a row of the table holds it. The output keeps that text, so it need not keep this reason.
    remark: str = ""


@dataclass
class Block:
    """The rows under one header.

    `number` is the header's row. `stale` has the columns that an earlier check added, and `unread_texts` those that are
    neither used nor ignored.
    """

    source: str
    sheet: str
    titles: list[str] = field(default_factory=list)
    headers: list[h.Header] = field(default_factory=list)
    number: int = 0
    rows: list[Row] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    level: int | None = None
    defaults: Mapping[str, Any] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    doubtful: dict[int, Doubt] = field(default_factory=dict)
    doubtful_in_strength: dict[int, Doubt] = field(default_factory=dict)
    unread_texts: list[int] = field(default_factory=list)
    stale: frozenset[int] = frozenset()

    @property
    def place(self) -> str:
        return f"{self.source}, sheet {self.sheet}" if self.sheet else self.source

    def name(self, row: Row) -> str:
        return self.mark_of(row) or f"Row {row.number}"

    def mark_of(self, row: Row) -> str:
        for column in self.columns:
            if column.key == "name":
                return text_of(row.cells[column.index]).replace(ABSENT, "")
        return ""

    def keys_of(self, row: Row) -> dict[str, Any]:
        """The keys that a row has or is supplied with. SIZE is among them if its size is read with the width first."""
        sizes = {column.key: True for column in self.columns if column.key == h.SIZE}
        return {**self.defaults, **self.values(row)[0], **sizes}

    def level_of(self, row: Row) -> str:
        return "" if self.level is None else text_of(row.cells[self.level])

    def source_of(self, row: Row) -> str:
        return self.source

    def sources(self) -> set[str]:
        return set(map(self.source_of, self.rows))

    def member(self, row: Row) -> Member:
        if problems := self.read(row)[1]:
            raise InputError(problems)
        return from_tree(self.tree(row)[0], self.source, self.name(row))

    def held(self, row: Row) -> str:
        """Why what was not read holds a row."""
        hold = row.hold or row.remark
        return "; ".join(filter(None, (_not_used(self.doubtful, row), hold))) if self.doubtful else hold

    def values(self, row: Row) -> tuple[dict[str, Any], list[str], list[Problem]]:
        """What a row's cells give by dotted key, what holds it, and their faults."""
        values: dict[str, Any] = {}
        problems, holds = [], [self.held(row)]
        for column in self.columns:
            try:
                for key, value in column.read(row.cells[column.index]):
                    if key == "hold":
                        holds.append(value)
                    elif key == FAULT:
                        raise Misread(value)
                    elif key in values and not _agree(values[key], value):
                        raise Misread(
                            f"this cell gives {key} as {value}, but another column gives {values[key]}: keep one"
                        )
                    elif key.startswith("moments.") and (other := _overlapping(key, values)):
                        raise Misread(f"this cell gives {key}, but another column gives {other}: keep one")
                    else:
                        values[key] = value
            except Misread as error:
                problems.append(Problem(column.key, str(error)))
        join_counts_and_sizes(values)
        if doubt := _not_used(self.doubtful_in_strength, row):
            values.setdefault("strength.hold", doubt[:MAX_TEXT])
        return values, holds, problems

    def over(self, supplied: Mapping[str, Any], row: Row, values: Mapping[str, Any]) -> dict[str, Any]:
        """A row's `values` over the keys supplied to it, by --set or by a less specific row."""
        unwanted = self._unwanted(row, values) if supplied else ()
        return {key: value for key, value in supplied.items() if key not in unwanted} | dict(values)

    def _unwanted(self, row: Row, values: Mapping[str, Any]) -> set[str]:
        """The bars that would beat the row's own, and those whose cells say "none" or 0."""
        bars = (column for column in self.columns if column.key.startswith(_BARS))
        denied = {column.key for column in bars if text_of(row.cells[column.index]).casefold() in _NONE}
        return overruled(values) | denied | ({"bars.stirrups"} if "section.stirrup" in denied else set())

    def tree(self, row: Row) -> tuple[Tree, list[Problem]]:
        """A row's keys, and the faults of its cells."""
        values, holds, problems = self.values(row)
        problems += self._empty_loads(row, values, problems)
        keys = self.over(self.defaults, row, values)
        problems += settle_keys(keys)
        if hold := "; ".join(filter(None, (*holds, keys.pop("hold", "")))):
            keys["hold"] = hold[:MAX_TEXT]
        return as_tree(keys), problems

    def _empty_loads(self, row: Row, values: Mapping[str, Any], known: list[Problem]) -> list[Problem]:
        """A load's cell that is left empty may be an oversight, so it is not taken as zero."""
        cases = {key.split(".")[1] for key in (*values, *self.defaults) if key.startswith("moments.")}
        needed = ("moments.live.mid",) * (cases == {"dead"}) if cases else LOADS
        empty = [
            c.key
            for c in self.columns
            if c.key in needed and c.key not in values and c.key not in self.defaults and row.cells[c.index] != ABSENT
        ]
        return [
            Problem(key, "the cell is empty: give the load, or 0") for key in empty if all(p.key != key for p in known)
        ]

    def read(self, row: Row) -> tuple[m.MemberData | None, list[Problem]]:
        """A row's member, or else its faults by cell."""
        if row.fault:
            return None, [Problem(f"row {row.number}", row.fault, self.place)]
        tree, problems = self.tree(row)
        data, more = build_member(tree, f"Row {row.number}")
        if not problems and not more:
            return data, []
        unread = {p.key for p in problems} | (
            {"section.b", "section.h"} if any("size" in p.key for p in problems) else set()
        )
        # A cell that was not read leaves a gap in its table, which is no second fault.
        unread |= {key.rpartition(".")[0] for key in unread}
        problems += [p for p in more if p.key not in unread]
        # What the whole sheet lacks reads the same on every row, and so can be said once.
        lacking = [
            p.key
            for p in problems
            if REQUIRED in p.message and not self._columns_of(p.key) and p.key not in self.defaults
        ]
        setting = '"code=ACI 318-19"' if "code" in lacking else "KEY=VALUE"
        mend = f'add a column, name an existing one with --column "HEADER=KEY", or use --set {setting}'
        once = [Problem("", f"there is no column for {', '.join(lacking)}: {mend}", self.place)] * bool(lacking)
        return None, once + [self.locate(row, p) for p in problems if p.key not in lacking]

    def _columns_of(self, key: str) -> list[Column]:
        keys = {key, h.SIZE, h.SIZE_REVERSED} if key in ("section.b", "section.h") else {key}
        keys |= {h.MAIN_BARS} if key in ("bars.bottom", "bars.top") else {_SPAN.sub("", key)}
        near = [c for c in self.columns if c.key.startswith(f"{key}.") or key.startswith(f"{c.key}.")]
        if key == "section":
            near = [c for c in near if c.key in ("section.bf", "section.hf")]
        return [c for c in self.columns if c.key == key] or [c for c in self.columns if c.key in keys] or near

    def locate(self, row: Row, problem: Problem) -> Problem:
        found = self._columns_of(problem.key)
        where = found[0].label if found else problem.key
        return Problem(", ".join(filter(None, (f"row {row.number}", where))), problem.message, self.place)

    def written(self) -> tuple[list[str], list[list[Any]]]:
        """The titles and rows for the output, which must be read again as they were, wherever it is checked."""
        columns = [list(column) for column in zip(*[row.cells for row in self.rows], strict=True)]
        for each in self.columns:
            if h.kinds_of(each.key):
                changed = {cell: new for cell in set(columns[each.index]) if (new := each.written(cell)) != cell}
                columns[each.index] = (
                    [changed.get(cell, cell) for cell in columns[each.index]] if changed else columns[each.index]
                )
        added = {HELD: [row.hold for row in self.rows], FAULT: [row.fault for row in self.rows]}
        barred = any(key.startswith(_BARS) for key in self.defaults)
        dropped = [self._unwanted(row, self.values(row)[0]) if barred else () for row in self.rows]
        for key, value in self.defaults.items():
            own = [
                c.index
                for c in self.columns
                if c.key == key or (c.key in (h.SIZE, h.SIZE_REVERSED) and key in ("section.b", "section.h"))
            ]
            for name, text in flat_keys(key, value):
                cells = [
                    "" if key in unwanted or any(text_of(row.cells[i]) not in ("", "-") for i in own) else text
                    for row, unwanted in zip(self.rows, dropped, strict=True)
                ]
                if own and name == key and any(c.key == key and c.index == own[0] for c in self.columns):
                    columns[own[0]] = [new or old for new, old in zip(cells, columns[own[0]], strict=True)]
                else:
                    added[name if h.read_header(name).key == name else f"Set = {name}"] = cells
        added = {title: cells for title, cells in added.items() if any(cells)}
        return [*self.titles, *added], [list(row) for row in zip(*columns, *added.values(), strict=True)]


def _not_used(columns: Mapping[int, Doubt], row: Row) -> str:
    if not (held := [doubt for index, doubt in columns.items() if doubt.holds(row.cells[index])]):
        return ""
    names = ", ".join(quoted(title) + f" ({reason})" * bool(reason) for title, reason, _ in held[:3])
    more, first = f" and {len(held) - 3} more" * (len(held) > 3), held[0].title[:40]
    mend = f'say what the column means with --column "{first}=KEY", or ignore it with --ignore "{first}"'
    return f"{names}{more} {'was' if len(held) == 1 else 'were'} not used, and may affect the result: {mend}"


def _overlapping(key: str, values: Mapping[str, Any]) -> str | None:
    """Another key that is a part of this one, or the whole of it, as moments.dead.mid is a part of moments.dead."""
    return next((other for other in values if other.startswith(f"{key}.") or key.startswith(f"{other}.")), None)


def _agree(first: Any, second: Any) -> bool:
    try:
        return first == second or abs(amount(first, u.LENGTH).value - amount(second, u.LENGTH).value) < 1e-6
    except Misread:
        return False


def flat_keys(key: str, value: Any) -> Iterator[tuple[str, str]]:
    """A key and its value, as the dotted keys and the cells of a schedule."""
    items = as_list(value)
    if is_named(value) or any(isinstance(item, dict) for item in items):
        for name, item in value.items() if is_named(value) else enumerate(items, 1):
            yield from flat_keys(f"{key}.{name}", item)
    elif value is not None:
        yield key, "; ".join(f"{item:~C}" if is_pint(item) else text_of(item) for item in items)
