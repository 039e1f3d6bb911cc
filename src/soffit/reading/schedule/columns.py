"""Decides what each of a schedule's columns holds, from its header and its cells."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace

from ...model import units as u
from ...model.headings import ABSENT, FAULT, GOVERNING, REMARKS, SCOPE, VERDICT, is_result
from ...model.problems import InputError, Problem
from ..member.keys import out_of_scope
from ..text import Misread, folded, plain
from ..words import word_set
from . import headers as h
from .bar_headers import ADDED
from .blocks import Block, Row
from .cells import LOADS, Column, text_of
from .files.grid import Grid, column_letters
from .meanings import resolve, unit_of_first
from .mentions import is_load, load_unit_in
from .positions import join_positions, position_column
from .unread import (
    Doubt,
    bears_on_strength,
    doubt_of,
    is_count,
    is_harmless,
    may_weaken,
    names_torque,
)

ANOTHER_MARK = "another column has the mark"
NOT_USED = "Columns not used"
_DITTO_SIGNS = ('"', "''", "〃", "”", "„", "″", ",,", "-do-", "do.")
_DECIMAL = {mark: re.compile(rf"\d{re.escape(mark)}(?:\d{{1,2}}|\d{{4,}})(?![\d.,])") for mark in ",."}

Note = Callable[[str], None]
# The meanings of an office's own words, by the key of their column.
Words = Mapping[str, Mapping[str, str]]


def settle_columns(block: Block, grid: Grid, words: Words, note: Note) -> None:
    """Decide what each column is."""
    _square(block, grid)
    _spell_out(block, words)
    _tell_names_from_loads(block)
    marks = [index for index, each in enumerate(block.headers) if each.key in ("name", h.KIND_OR_MARK)]
    # Of several columns that could name the member, one headed Mark does.
    mark = min(
        marks, key=lambda i: (block.headers[i].key != "name", "mark" not in folded(block.titles[i])), default=None
    )
    block.stale = _earlier_results(block.titles)
    if (position := position_column(block)) is not None:
        origins = join_positions(block, position, mark)
    else:
        origins = {}
        _hold_continued(block, grid, mark)
    problems = []
    unused: dict[int, h.Header] = {}
    for index, (title, each) in enumerate(zip(block.titles, block.headers, strict=True)):
        if index in block.stale:
            continue
        cells = [text for row in block.rows[:500] if (text := text_of(row.cells[index]))]
        if each.key == "name" and index != mark:
            each = h.Header(None, "", ANOTHER_MARK)
        try:
            each = resolve(title, each, cells, block.headers)
            each = _beside_twin(block, index, each)
        except Misread as error:
            mend = f'; or say what the column means with --column "{column_letters(index)}=KEY", or --ignore it'
            problems.append(Problem(f"row {block.number}, column {column_letters(index)} ({title})", f"{error}{mend}"))
        if each.key == h.LEVEL and block.level is not None:
            each = h.Header(None, each.unit)
        if each.key == h.LEVEL:
            block.level = index
        elif each.key and each.key != h.IGNORED:
            block.columns.append(Column(index, title, each.key, each.unit, origin=origins.get(index, "")))
        elif index != position and (title or any(text_of(row.cells[index]) for row in block.rows)):
            unused[index] = each
    if problems:
        raise InputError(problems, block.place)
    _report_unused(block, unused, note)
    _read_conventions(block, grid, note)
    _say_what_was_taken(block, note)


def _hold_continued(block: Block, grid: Grid, mark: int | None) -> None:
    """Rows that share a merged mark and span are one beam, and what the second adds to the first is not known."""
    same = [mark, *[index for index, each in enumerate(block.headers) if each.key in ("span", h.SPAN_OR_LIVE)]]
    for place, row in enumerate(block.rows if grid.carried and len(same) > 1 else ()):
        if place and all((row.number - 1, index) in grid.carried for index in same):
            hold = "the beam has several rows: give it one row, or add a column that says I, M or J for each row"
            block.rows[place - 1 : place + 1] = [each._replace(hold=hold) for each in block.rows[place - 1 : place + 1]]


def _beside_twin(block: Block, index: int, header: h.Header) -> h.Header:
    """Two columns for one key are parts of a load, or else may not both be filled in one row."""
    title = block.titles[index]
    for twin in (column for column in block.columns if column.key == header.key and header.key not in ("hold", FAULT)):
        if (
            all({text_of(row.cells[i]) for i in (index, twin.index)} & {"", ABSENT} for row in block.rows)
            and twin.key not in LOADS
        ):
            continue
        if twin.key in LOADS and folded(twin.title) != folded(title):
            return h.Header(h.part_key(twin.key[6:], title if " = " in title else h.name_of(title)), header.unit)
        if "slabthickness" in folded(title):
            return h.Header(None, header.unit, "if this is the beam's flange thickness, change the header to hf")
        raise Misread(f"this column and {twin.label} both give {twin.key}: keep one")
    return header


def _say_what_was_taken(block: Block, note: Note) -> None:
    keys = {column.key for column in block.columns}
    if overruled := [key for key in block.defaults if key in keys]:
        note(f"The value set for {', '.join(overruled)} is used only where its column is empty.")
    given = keys | set(block.defaults)
    if len(dead := [c.title for c in block.columns if c.key.startswith("loads.dead")]) > 1:
        added = (
            ""
            if "loads.self_weight" in given
            else " Self-weight is added: if these loads already include it, use --set self_weight=false."
        )
        note(f"The dead load is the sum of {', '.join(dead)}.{added}")
    if extra := [column.title for column in block.columns if column.key.endswith(ADDED)]:
        where = "Unless the header says where, bottom bars lie in the span and top bars at the supports."
        note(f"The bars under {', '.join(extra)} are added to the outer layer. {where}")
    slab = any(
        re.search("slab|thickness|슬래브|두께", c.title.lower())
        for c in block.columns
        if c.key in ("name", "section.h")
    )
    if slab and not given & {"member", "section.b", h.SIZE, h.SIZE_REVERSED}:
        block.defaults = {**block.defaults, "member": "slab"}
        note("The schedule has a thickness and no width, so its rows are read with member = slab.")
    if h.MAIN_BARS in keys:
        note("The main bars are read as bars.bottom, or as bars.top for a cantilever.")


def _unit_among(cells: list[str]) -> str:
    """A load's, if any cell has one."""
    filled = [text for text in dict.fromkeys(cells) if text[:1].isdigit()][:500]
    return next(filter(None, map(load_unit_in, filled)), unit_of_first(filled))


def _tell_names_from_loads(block: Block) -> None:
    """Floor and Beam head loads too."""
    for index, each in enumerate(block.headers):
        if each.key in ("name", h.LEVEL, h.KIND_OR_MARK):
            cells = (
                text
                for row in block.rows[:500]
                if re.fullmatch(r"[\d.,]+ ?(?:[kp]\S+|\S+/\S+)", text := text_of(row.cells[index]))
            )
            if is_load(unit := each.unit or next(map(load_unit_in, cells), "")):
                block.headers[index] = h.Header(None, unit)


def _earlier_results(titles: list[str]) -> frozenset[int]:
    """The columns that an earlier check added. One that was put among them since is the user's."""
    if GOVERNING not in titles or not {SCOPE, REMARKS} & set(titles):
        return frozenset()
    governing = titles.index(GOVERNING)
    first = max((index for index in range(governing) if titles[index] == VERDICT), default=governing)
    return frozenset(index for index in range(first, len(titles)) if is_result(titles[index]))


def _square(block: Block, grid: Grid) -> None:
    """Make every row as long as the header. In text, a longer row has a stray separator in it."""
    width = len(block.titles)
    if not grid.delimited:
        width = max(width, *(len(row.cells) for row in block.rows))
        block.headers += [h.Header(None)] * (width - len(block.titles))
        block.titles += [""] * (width - len(block.titles))
    usual = max(width, Counter(len(row.cells) for row in block.rows).most_common(1)[0][0])
    for index, row in enumerate(block.rows):
        if len(row.cells) != width:
            fault, past = "", [text for text in map(text_of, row.cells[width:]) if text]
            if past or len(row.cells) > usual or grid.aligned:
                cause = "put quotes around any cell that contains a decimal comma or a separator"
                cause = "write - in each empty cell" if grid.aligned else cause
                fault = (
                    f"the row has {len(row.cells)} cells under {width} headers: {cause}"
                    + f" (beyond the last header: {', '.join(past)})" * bool(past)
                )
            row = block.rows[index] = Row(row.number, (row.cells + [""] * width)[:width], fault)
        for left, right in grid.across.get(row.number - 1, ()):
            for column in range(left + 1, min(right + 1, width)):
                # A column with no header of its own is merged for looks.
                row.cells[column] = row.cells[left] if block.titles[column] else ""


def _spell_out(block: Block, words: Words) -> None:
    """Put the cell above in place of each ditto mark, and the meaning in place of each of an office's own words."""
    dittos = {*_DITTO_SIGNS, *word_set("ditto")}
    for index, header in enumerate(block.headers):
        texts = {cell for row in block.rows if type(cell := row.cells[index]) is str}
        repeats = {text for text in texts if text.strip().casefold() in dittos and header.key != "name"}
        own = {plain(word).casefold(): meaning for word, meaning in words.get(header.key or "", {}).items()}
        for place, row in enumerate(block.rows if repeats or own else ()):
            cell = row.cells[index]
            if type(cell) is str and cell in repeats and place > 0:
                row.cells[index] = block.rows[place - 1].cells[index]
            else:
                row.cells[index] = own.get(plain(text_of(cell)).casefold(), cell)


def _report_unused(block: Block, unused: dict[int, h.Header], note: Note) -> None:
    given = {column.key for column in block.columns} | set(block.defaults)
    listed = []
    for index, each in unused.items():
        title, cells = block.titles[index], [text_of(row.cells[index]) for row in block.rows]
        harmless = (
            each.key == h.IGNORED
            or each.reason == ANOTHER_MARK
            or (
                is_count(cells)
                if not title
                else is_harmless(title, replace(each, unit=each.unit or _unit_among(cells)), given)
            )
        )
        meant = "" if each.reason or harmless else h.likely_key(title) or ""
        action = next(filter(None, map(out_of_scope, h.name_of(title).split())), None)
        reason = (
            "ignored"
            if each.key
            else f"{action.lower()} is not checked"
            if action
            else each.reason or f"did you mean {meant}?" * bool(meant)
        )
        if not each.key and names_torque(title):
            reason = 'give the unfactored torques under the headers "Dead torque" and "Live torque"'
        title = title or f"column {column_letters(index)}"
        listed.append(f"{title} ({reason})" if reason else title)
        block.unused.append(title)
        if not each.key:
            block.unread_texts.append(index)
        if not harmless:
            block.doubtful[index] = doubt_of(title, each, reason, meant)
        if not each.key and bears_on_strength(title, each):
            block.doubtful_in_strength[index] = Doubt(title, "", may_weaken)
    if listed:
        note(f"{NOT_USED}: {'; '.join(listed)}.")


def _read_conventions(block: Block, grid: Grid, note: Note) -> None:
    numeric = [column for column in block.columns if h.kinds_of(column.key)]
    sample = "\n".join(cell for row in block.rows[:2000] for c in numeric if type(cell := row.cells[c.index]) is str)
    comma, point = (bool(pattern.search(sample)) for pattern in _DECIMAL.values())
    for column in numeric:
        column.decimal = "," if comma and not point else ""
        if h.kinds_of(column.key)[0] is u.SHARE:
            cells = {text_of(row.cells[column.index]) for row in block.rows}
            values = [float(t.replace(",", ".")) for t in cells if re.fullmatch(r"\d+(?:[.,]\d+)?", t)]
            column.in_hundreds = any(value > 1 for value in values)
            if column.unit and any(0 < v <= 1 for v in values) and (grid.delimited or column.in_hundreds):
                note(f"In {column.label}, values up to 1 are read as fractions: 0.25 is 25%.")
