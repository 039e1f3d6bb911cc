"""Any program's forces, as a plain table of member, case, station, moment and shear."""

import re
from itertools import pairwise
from typing import Any

from ...model.problems import refusal
from ..quantities import is_unit
from ..schedule import headers as h
from ..schedule.cells import text_of
from ..schedule.files.grid import Grid, column_letters
from ..schedule.instructions import Instructions
from ..text import folded
from .cases import Definitions, choose_cases
from .forces import Columns, Forces
from .frame import Frame
from .tables import Table

_HEADERS = {
    "member": "member mark label beam name",
    "case": "case loadcase outputcase",
    "station": "station",
    "moment": "moment m3",
    "shear": "shear v2",
    "axial": "axial axialforce p",
    "torsion": "torsion t",
    "level": "level storey story",
    "kind": "casetype",
    "step": "steptype",
    "section": "section",
    "length": "length span",
}
_MEANINGS = {word: meaning for meaning, words in _HEADERS.items() for word in words.split()}
_NEEDED = ("member", "case", "station", "moment")


def _places(cells: list[Any], told: Instructions) -> tuple[dict[str, int], list[str]]:
    """Each thing's column, and each column's unit. What the user says of a header comes first."""
    titles = list(map(text_of, cells))
    said = [told.meaning_of(title, h.name_of(title), column_letters(index)) for index, title in enumerate(titles)]
    found: dict[str, int] = {}
    for index in sorted(range(len(titles)), key=lambda index: said[index] is None):
        if meaning := _MEANINGS.get(folded(h.name_of(said[index] or titles[index]))):
            found.setdefault(meaning, index)
    units = [
        (mine or "").removeprefix(h.name_of(mine or "")) or title.removeprefix(h.name_of(title))
        for mine, title in zip(said, titles, strict=True)
    ]
    return found, [unit.strip(" ()[]{}") for unit in units]


def header_score(cells: list[Any], told: Instructions) -> int:
    return len(_places(cells, told)[0])


def read_plain_table(grids: list[Grid], source: str, told: Instructions) -> Frame | None:
    """None if no sheet is such a table."""
    forces, has_shears, nearest = Forces(), True, dict[str, int]()
    for grid in grids:
        headers = [(number, *_places(row, told)) for number, row in enumerate(grid.rows[:20], 1)]
        number, places, units = max(headers, key=lambda each: len(each[1].keys() & _NEEDED), default=(0, {}, []))
        nearest = max(nearest, places, key=len)
        if grid.hidden or not places.keys() >= set(_NEEDED):
            continue
        titles, rows = list(map(text_of, grid.rows[number - 1])), grid.rows[number:]
        if len(stray := {len(row) for row in rows if any(row[len(titles) :])}) and grid.delimited:
            raise refusal(
                f"a row has {max(stray)} cells under {len(titles)} headers: "
                "put quotes around any cell that contains a separator",
                source,
            )
        rows = [row + [""] * (len(titles) - len(row)) for row in rows]
        if rows and is_unit(text_of(rows[0][places["moment"]]).strip("()[]")):
            units, number = (
                [text_of(cell).strip("()[]") or unit for cell, unit in zip(rows.pop(0), units, strict=False)],
                number + 1,
            )
        sample = " ".join(str(row[places["moment"]]) for row in rows[:2000])
        decimal = "," if re.search(r"\d,(?:\d\d?|\d{4,})\b", sample) and "." not in sample else ""
        place = f"{source}, sheet {grid.name}" if grid.name else source
        forces.read(Table(place, titles, units, iter(rows), number + 1, decimal), Columns(**places))
        has_shears &= "shear" in places
    if not forces.sizes:
        if told.bars is None:
            return None
        lacking = ", ".join(each for each in _NEEDED if each not in nearest)
        mend = f'this file has no column for {lacking}: say what its columns mean, such as --column "Frame=member"'
        raise refusal(f"--bars applies only to an ETABS workbook or a table of forces, and {mend}", source)
    cases = choose_cases(forces.static, forces.others, Definitions(), told, source)
    sagging, rising = _signs(forces, cases.dead)
    notes = cases.notes + [
        "The table's moments are read as hogging positive, judging by the dead load's moment diagram."
    ] * (sagging < 0)
    beams = forces.diagrams(cases, (sagging, sagging * rising), source)
    return Frame(beams, forces.system, has_shears, notes=notes, lacks_sizes="a table of forces has no sizes")


def _signs(forces: Forces, dead: list[str]) -> tuple[float, float]:
    """Programs differ, so the signs are those that make dead load act downward, and shear follow the moment."""
    bend = agreement = 0.0
    for rows in (
        sorted(cases[case], key=lambda row: row[0])
        for _, cases in forces.beams.values()
        for case in dead
        if case in cases
    ):
        steps = [((b[1] - a[1]) / (b[0] - a[0]), a[2] + b[2]) for a, b in pairwise(rows) if b[0] > a[0]]
        bend += steps[0][0] - steps[-1][0] if steps else 0
        agreement += sum(slope * shear for slope, shear in steps)
    return (-1 if bend < -1e-9 else 1), (-1 if agreement < 0 else 1)
