"""Any program's forces, as a plain table of member, case, station, moment and shear."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...model.problems import refusal
from ..quantities import is_unit
from ..schedule import headers as h
from ..schedule.cells import text_of
from ..schedule.files.grid import Grid, column_letters
from ..schedule.instructions import Instructions
from ..schedule.mentions import mentions_load
from ..schedule.unread import has_figure, is_count, is_free_text, is_harmless
from ..text import folded, plain, quoted
from ..words import meaning_by_word
from .cases import Definitions, choose_cases
from .diagrams import give_stations
from .forces import MOMENT, SHEAR, STATION, Columns, Forces, Series
from .frame import Beam, Frame, Hold
from .tables import Table

_NEEDED = ("member", "case", "station", "moment")
# Columns of analysis programs that say nothing more. V3 goes with M2, which is read.
_HARMLESS = ("v3", "element", "frameelem", "elemstation", "location")


class _Header(NamedTuple):
    """A row that may be the header: its number, the index of each of the `Columns`, and each column's unit."""

    number: int
    places: dict[str, int]
    units: list[str]


def _header(number: int, cells: list[Any], told: Instructions) -> _Header:
    """A row as a header. What the user says of a column comes before its own words."""
    titles = [plain(text_of(cell)) for cell in cells]
    said = [told.meaning_of(title, h.name_of(title), column_letters(index)) for index, title in enumerate(titles)]
    meanings = [_meaning(own or title) for own, title in zip(said, titles, strict=True)]
    places: dict[str, int] = {}
    for index in sorted(range(len(titles)), key=lambda index: said[index] is None):
        if meaning := meanings[index][0]:
            places.setdefault(meaning, index)
    units = [unit or _meaning(title)[1] for (_, unit), title in zip(meanings, titles, strict=True)]
    return _Header(number, places, units)


@lru_cache(maxsize=1024)
def _meaning(title: str) -> tuple[str | None, str]:
    """Which of the `Columns` a header names, if any, and its unit. The unit may have any form that a schedule's may."""
    readings = [(meaning_by_word("forces").get(folded(name)), unit) for name, unit in h.names_and_units(title)]
    return next((reading for reading in readings if reading[0]), readings[0])


def header_score(cells: list[Any], told: Instructions) -> int:
    """How many of a row's cells are headers of a table of forces."""
    return len(_header(0, cells, told).places)


def read_plain_table(grids: list[Grid], source: str, told: Instructions) -> Frame | None:
    """Read the sheets that are tables of forces. Returns None if no sheet is such a table."""
    forces = Forces()
    nearest: dict[str, int] = {}
    # The holds of each beam by its names, each once, and those of every beam.
    holds: dict[tuple[str, ...], dict[Hold, None]] = {}
    general: list[Hold] = []
    unused: list[str] = []
    for grid in grids:
        headers = [_header(number, row, told) for number, row in enumerate(grid.rows[:20], 1)]
        header = max(headers, key=lambda row: len(row.places.keys() & _NEEDED), default=_Header(0, {}, []))
        nearest = max(nearest, header.places, key=len)
        if grid.hidden or not header.places.keys() >= set(_NEEDED):
            continue
        table, rows = _table(grid, header, source)
        columns = Columns(**header.places)
        forces.read(table, columns)
        general += _holds_for_notes(grid, header, told)
        names_of = table.texts(columns.level, columns.member, columns.unique)
        for index in _unused(table, header, told):
            unused.append(table.headers[index] or f"column {column_letters(index)}")
            for row, hold in _holds_for_column(unused[-1], table.units[index], index, rows):
                holds.setdefault(names_of(row), {})[hold] = None
    if forces.is_empty:
        if told.bars is None:
            return None
        lacking = ", ".join(name for name in _NEEDED if name not in nearest)
        mend = f'this file has no column for {lacking}: say what its columns mean, such as --column "Barra=member"'
        raise refusal(f"--bars applies only to an ETABS workbook or a table of forces, and {mend}", source)

    cases = choose_cases(forces.types, Definitions(), told, source)
    by_case = forces.by_case()
    sagging, rising = _signs([step for case in cases.dead or cases.strength for step in by_case[case]])
    for series in (step for steps in by_case.values() for step in steps):
        series.figures[:, [MOMENT, SHEAR]] *= sagging, sagging * rising
    give_stations(forces.beams, by_case, cases, source)
    for beam in forces.beams:
        beam.holds += (*general, *holds.get((beam.level, beam.label, beam.unique), ()), *_hold_for_twins(beam))
    notes = cases.notes(forces.types)
    if sagging < 0:
        notes.append("The table's moments are read as hogging positive, judging by the dead load's moment diagram.")
    if unused:
        notes.append(f"Columns of the forces that are not used: {'; '.join(dict.fromkeys(unused))}.")
    lacks_sizes = "a table of forces has no sizes"
    return Frame(forces.beams, forces.system, cases, forces.has_shears, notes=notes, lacks_sizes=lacks_sizes)


def _table(grid: Grid, header: _Header, source: str) -> tuple[Table, list[list[Any]]]:
    """The table under a header, and its rows. A row of units may come first."""
    titles = [plain(text_of(cell)) for cell in grid.rows[header.number - 1]]
    rows = grid.rows[header.number :]
    if grid.delimited and (stray := [len(row) for row in rows if any(row[len(titles) :])]):
        mend = "put quotes around any cell that contains a separator"
        raise refusal(f"a row has {max(stray)} cells under {len(titles)} headers: {mend}", source)
    rows = [row + [""] * (len(titles) - len(row)) for row in rows]
    units = header.units
    first = header.number + 1
    moment = header.places["moment"]
    if rows and is_unit(plain(text_of(rows[0][moment])).strip("()[]")):
        typed = [plain(text_of(cell)).strip("()[]") for cell in rows.pop(0)]
        units = [in_row or in_title for in_row, in_title in zip(typed, units, strict=False)]
        first += 1
    sample = " ".join(str(row[moment]) for row in rows[:2000])
    decimal = "," if re.search(r"\d,(?:\d\d?|\d{4,})\b", sample) and "." not in sample else ""
    place = f"{source}, sheet {grid.name}" if grid.name else source
    return Table(place, titles, units, iter(rows), first, decimal), rows


def _unused(table: Table, header: _Header, told: Instructions) -> Iterator[int]:
    """The indices of the columns that are not read, other than those that the user has ignored."""
    for index, title in enumerate(table.headers):
        is_known = index in header.places.values() or folded(h.name_of(title)) in _HARMLESS
        if title and not is_known and not told.ignores(title, h.name_of(title), column_letters(index)):
            yield index


def _holds_for_column(title: str, unit: str, index: int, rows: list[list[Any]]) -> Iterator[tuple[list[Any], Hold]]:
    """Each row that an unused column holds: one with a figure in it, or with a load among its remarks."""
    mend = f'say what the column means with --column "{title[:40]}=axial" or the like, or use --ignore "{title[:40]}"'
    hold = Hold(f"{quoted(title)} was not used, and may affect the result: {mend}", title)
    texts = [text_of(row[index]) for row in rows]
    if is_free_text(title):
        yield from ((row, hold) for row, text in zip(rows, texts, strict=True) if mentions_load(text))
    elif not (is_harmless(title, h.Header(None, unit), set()) or is_count(texts)):
        yield from ((row, hold) for row in rows if has_figure(row[index]))


def _holds_for_notes(grid: Grid, header: _Header, told: Instructions) -> Iterator[Hold]:
    """A load in a note above the header may be one that the forces lack, so it holds every beam."""
    for number, cells in enumerate(grid.rows[: header.number - 1], 1):
        text = " ".join(filter(None, map(text_of, cells)))
        if mentions_load(text) and not told.ignores(f"row {number}"):
            mend = f'if the forces include it, use --ignore "row {number}"'
            yield Hold(f"row {number} of the forces was not read, and has {quoted(text)}: {mend}")


def _hold_for_twins(beam: Beam) -> Iterator[Hold]:
    """Two members that have the same name have each of their stations twice, even those at their ends."""
    positions = [station.x for station in beam.stations]
    if positions and all(positions.count(x) > 1 for x in positions):
        mend = 'name the column that tells them apart, such as --column "Piso=storey"'
        yield Hold(f"every station is repeated, so these rows may be of several members: {mend}")


def _signs(gravity: list[Series]) -> tuple[int, int]:
    """The signs that make moments sagging positive, and then shears positive where the moment rises.

    Programs differ, so these are the signs that make the `gravity` load act downward.
    """
    bend = agreement = 0.0
    for beams, figures in gravity:
        steps = np.diff(figures, axis=0)
        is_interval = (np.diff(beams) == 0) & (steps[:, STATION] > 0)
        slopes = steps[is_interval, MOMENT] / steps[is_interval, STATION]
        kinks = np.diff(slopes)[np.diff(beams[1:][is_interval]) == 0]
        # The reactions within a beam may equal its load, but they are few. The square root favours the many.
        bend -= (np.sign(kinks) * np.sqrt(np.abs(kinks))).sum()
        agreement += (slopes * (figures[1:, SHEAR] + figures[:-1, SHEAR])[is_interval]).sum()
    return (-1 if bend < -1 else 1), (-1 if agreement < 0 else 1)
