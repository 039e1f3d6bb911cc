"""Decides what each of a schedule's columns holds, from its header and its cells."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...model import member as m
from ...model import units as u
from ...model.headings import ABSENT, FAULT, GOVERNING, REMARKS, SCOPE, VERDICT, is_result
from ...model.problems import InputError, Problem
from ..bar_names import has_spacing, names_bars
from ..member.keys import options, out_of_scope, spelled
from ..quantities import is_unit
from ..text import Misread, folded, plain, quoted
from . import headers as h
from .bar_headers import ADDED
from .blocks import Block, Row
from .cells import LOADS, Column, size_of, text_of
from .files.grid import Grid, column_letters
from .positions import join_positions, position_column
from .unread import (
    Doubt,
    bears_on_strength,
    doubt_of,
    is_count,
    is_harmless,
    is_load,
    load_unit_in,
    may_weaken,
    names_torque,
)

ANOTHER_MARK = "another column has the mark"
NOT_USED = "Columns not used"
_DECIMAL = {mark: re.compile(rf"\d{re.escape(mark)}(?:\d{{1,2}}|\d{{4,}})(?![\d.,])") for mark in ",."}

Note = Callable[[str], None]


def settle_columns(block: Block, grid: Grid, note: Note) -> None:
    """Decide what each column is."""
    _square(block, grid)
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
    keys, problems, unused = {each.key for each in block.headers}, [], dict[int, h.Header]()
    for index, (title, each) in enumerate(zip(block.titles, block.headers, strict=True)):
        if index in block.stale:
            continue
        cells = [text for row in block.rows[:500] if (text := text_of(row.cells[index]))]
        if each.key == "name" and index != mark:
            each = h.Header(None, "", ANOTHER_MARK)
        try:
            each = _resolve(title, each, cells, keys, block)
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


def _unit_in(cells: list[str]) -> str:
    return re.sub(r"^[\d.,]+ ?", "", plain(cells[0])) if cells and cells[0][0].isdigit() else ""


def _unit_among(cells: list[str]) -> str:
    """A load's, if any cell has one."""
    filled = [text for text in dict.fromkeys(cells) if text[:1].isdigit()][:500]
    return next(filter(None, map(load_unit_in, filled)), _unit_in(filled))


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


def _names_distribution_bars(title: str, cells: list[str], keys: set[str | None]) -> bool:
    """Whether a column has a slab's distribution bars. In a schedule of beams, the same header is only a detail."""
    has_slabs = keys & {"member", h.KIND_OR_MARK, h.KIND_OR_SUPPORTS} or not keys & {"section.b", h.SIZE}
    is_named = re.fullmatch("dist(?:ribution)?(?:bars?|steel|reinforcement)?", folded(title))
    are_spaced = all(cell == "-" or (names_bars(cell) and has_spacing(cell)) for cell in cells)
    return bool(has_slabs and is_named and are_spaced) and "bars.distribution" not in keys


def _resolve(title: str, found: h.Header, cells: list[str], keys: set[str | None], block: Block) -> h.Header:
    key, unit = found.key, found.unit

    def mostly(words: Any) -> bool:
        return 2 * sum(spelled(text, options(words)) is not None for text in cells) > len(cells)

    if key is None and _names_distribution_bars(title, cells, keys):
        key = "bars.distribution"
    elif key in (h.KIND_OR_MARK, h.KIND_OR_SUPPORTS):
        other = "name" if key == h.KIND_OR_MARK else "supports" if mostly(m.Supports) else None
        key = "member" if mostly(m.MemberKind) or (other == "name" and not cells) else other
        if key in keys - {"member"}:
            key = None
    elif key in (h.DEPTH_OR_DEAD, h.SPAN_OR_LIVE):
        typed = unit or _unit_in(cells)
        is_load, is_length = h.fits(typed, u.LINE_LOAD, u.PRESSURE), h.fits(typed, u.LENGTH)
        if key == h.SPAN_OR_LIVE and not is_load and not is_length:
            raise Misread(
                "the header is ambiguous: it could be the span or the live load; "
                'change it to "Span (m)" or "Live (kN/m)"'
            )
        if (
            key == h.DEPTH_OR_DEAD
            and not is_load
            and not (is_length and keys & {"section.h", h.SIZE} and "d" in title[:1])
        ):
            meanings = "the overall depth or the effective depth" if is_length else "the depth or the dead load"
            raise Misread(
                f"the header is ambiguous: it could be {meanings}; "
                'change it to "h", "Effective depth" or "Dead", with its unit'
            )
        key = {h.DEPTH_OR_DEAD: ("bars.bottom.d", "loads.dead"), h.SPAN_OR_LIVE: ("span", "loads.live")}[key][is_load]
    elif key in (h.SIZE, h.SIZE_REVERSED) and {"section.b", "section.h"} <= keys and not any(map(size_of, cells)):
        key = None
    elif key == "section.stirrup" and [each.key for each in block.headers].count(key) > 1:
        key = "bars.stirrups" if any(map(has_spacing, cells)) or (not cells and not unit) else key
    elif key == "loads.self_weight" and unit:
        return h.Header(None, "", "self-weight is calculated from the section")
    elif (
        key in ("bars.bottom", "bars.top", "bars.support.top", "bars.left.top", "bars.right.top")
        and unit
        and h.fits(unit.partition("/")[0], u.AREA)
    ):
        key = f"{key}.area"
    kinds = h.kinds_of(key) if key else ()
    if (
        key
        and key not in ("name", "code", h.LEVEL, h.IGNORED)
        and unit
        and not is_unit(unit)
        and (not kinds or key.endswith(".limit"))
    ):
        raise Misread(f"{quoted(unit)} may change the column's meaning: remove it, or use a dotted key as the header")
    per_width = re.sub(r" ?/ ?(m|ft)$", "", unit) if kinds and kinds[0] in (u.AREA, u.MOMENT) else unit
    if kinds and unit and not h.fits(unit, *kinds) and not h.fits(per_width, *kinds) and not key.endswith(".limit"):  # type: ignore[union-attr]
        raise Misread(f"{quoted(unit)} is not a unit of {kinds[0].name}: write it as ({kinds[0].si.label or '-'})")
    return h.Header(key, unit, found.reason)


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
