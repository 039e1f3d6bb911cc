"""Reads a table of forces, which has a row for each member, case and station."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import units as u
from ...model.batch import Array
from ...model.problems import refusal
from ..schedule.cells import text_of
from .cases import CaseType
from .frame import Beam
from .tables import LARGEST_FIGURE, MAX_FORCE_ROWS, Table

# The figures of a row, in order.
FIGURES = {
    "station": u.SPAN,
    "moment": u.MOMENT,
    "shear": u.FORCE,
    "axial": u.FORCE,
    "torsion": u.MOMENT,
    "weak": u.MOMENT,
}
STATION, MOMENT, SHEAR, AXIAL, TORSION, WEAK = range(len(FIGURES))
_NAMING = ("level", "member", "unique", "case", "kind", "step", "step_number")
# Rows are turned into an array this many at a time, which bounds the memory that they take.
_CHUNK = 50_000


class Columns(NamedTuple):
    """The index of each column that a table has."""

    member: int
    case: int
    station: int
    moment: int
    shear: int | None = None
    axial: int | None = None
    torsion: int | None = None
    weak: int | None = None
    level: int | None = None
    unique: int | None = None
    kind: int | None = None
    step: int | None = None
    step_number: int | None = None
    section: int | None = None
    length: int | None = None


class Series(NamedTuple):
    """The rows of one step of one case, in the order of their beams and then of their stations."""

    beams: NDArray[np.intp]
    # As (rows, figures), in N and mm.
    figures: Array


class _Run(NamedTuple):
    """Rows that follow one another in the table, and are of the same beam and step. `start` counts within a chunk."""

    start: int
    row_number: int
    beam: int
    step: int


@dataclass
class Forces:
    """The forces of every case but the modes. `types` lists all the cases, in the order of the table."""

    beams: list[Beam] = field(default_factory=list)
    types: dict[str, CaseType] = field(default_factory=dict)
    system: u.System = "SI"
    has_shears: bool = True
    _beam_numbers: dict[tuple[str, ...], int] = field(default_factory=dict)
    _step_numbers: dict[tuple[str, ...], int] = field(default_factory=dict)
    _chunks: list[tuple[NDArray[np.intp], NDArray[np.intp], Array]] = field(default_factory=list)
    _count: int = 0

    @property
    def is_empty(self) -> bool:
        """Whether no table has been read."""
        return not self._chunks

    def read(self, table: Table, columns: Columns) -> None:
        """Add the rows of one table. A long table may take several sheets."""
        places = [getattr(columns, name) for name in FIGURES]
        units = [
            table.unit(i, kind) if i is not None else None for i, kind in zip(places, FIGURES.values(), strict=True)
        ]
        sizes = [unit[0] if unit else 0.0 for unit in units]
        self.system = table.unit(columns.moment, u.MOMENT)[1]
        self.has_shears &= columns.shear is not None
        # A column that is missing is read from the stations, and multiplied by 0.
        places = [columns.station if index is None else index for index in places]
        naming = [getattr(columns, name) for name in _NAMING]
        names_of = itemgetter(*[index for index in naming if index is not None])
        figures_of = itemgetter(*places)
        texts_of = table.texts(*naming)

        rows: list[Sequence[Any]] = []
        runs: list[_Run] = []
        last = None
        is_kept = False
        number = table.first
        for number, row in enumerate(table.rows, table.first):
            if (names := names_of(row)) != last:
                last = names
                if len(rows) > _CHUNK:
                    self._add_chunk(table, places, sizes, rows, runs)
                    rows, runs = [], []
                run = self._run(table, columns, row, texts_of(row), len(rows), number)
                is_kept = run is not None
                if run:
                    runs.append(run)
            if is_kept:
                rows.append(figures_of(row))
        self._add_chunk(table, places, sizes, rows, runs)
        self._count += number - table.first
        if self._count > MAX_FORCE_ROWS:
            text = f"the table has more than the limit of {MAX_FORCE_ROWS:,} rows of forces: export fewer cases"
            raise refusal(text, table.place)

    def _run(
        self, table: Table, columns: Columns, row: Sequence[Any], names: tuple[str, ...], start: int, number: int
    ) -> _Run | None:
        """The run that starts with this row. None if its rows are empty, or are of a mode."""
        level, label, unique, case, kind, *step = names
        if not (label and case):
            if text_of(row[columns.moment]):
                text = "the row has forces, but its member or its case is empty: fill in both"
                raise refusal(text, table.place, f"row {number}")
            return None
        if case not in self.types:
            self.types[case] = CaseType.of(kind)
        if self.types[case] is CaseType.MODE:
            return None
        if (key := (level, label, unique)) not in self._beam_numbers:
            self._beam_numbers[key] = len(self.beams)
            beam = Beam(level, label, number, [], unique=unique, section=table.texts(columns.section)(row)[0])
            if columns.length is not None:
                size = table.unit(columns.length, u.SPAN)[0]
                beam.length = table.figure(row[columns.length], number, columns.length) * size
            self.beams.append(beam)
        step_number = self._step_numbers.setdefault((case, *step), len(self._step_numbers))
        return _Run(start, number, self._beam_numbers[key], step_number)

    def _add_chunk(
        self, table: Table, places: list[int], sizes: list[float], rows: list[Sequence[Any]], runs: list[_Run]
    ) -> None:
        starts, row_numbers, beams, steps = np.array(runs, dtype=np.intp).reshape(-1, 4).T
        counts = np.diff(starts, append=len(rows))
        try:
            figures = np.array(rows, dtype=float).reshape(-1, len(FIGURES))
            is_sound = bool((np.abs(figures) < LARGEST_FIGURE).all())
        except (ValueError, TypeError):
            is_sound = False
        if not is_sound:
            # Each cell is read on its own, which allows for a decimal comma and names a cell that is wrong.
            numbers = (np.repeat(row_numbers - starts, counts) + np.arange(len(rows))).tolist()
            figures = np.array(
                [
                    [table.figure(cell, number, index) for cell, index in zip(row, places, strict=True)]
                    for row, number in zip(rows, numbers, strict=True)
                ]
            )
        self._chunks.append((np.repeat(steps, counts), np.repeat(beams, counts), figures * sizes))

    def by_case(self) -> dict[str, list[Series]]:
        """Each case's rows, with a series for each of its steps, such as Max and Min."""
        steps, beams, figures = (np.concatenate(arrays) for arrays in zip(*self._chunks, strict=True))
        order = np.lexsort((figures[:, STATION], beams, steps))
        edges = np.searchsorted(steps[order], np.arange(len(self._step_numbers) + 1))
        series: dict[str, list[Series]] = {}
        for (case, *_), number in self._step_numbers.items():
            rows = order[edges[number] : edges[number + 1]]
            series.setdefault(case, []).append(Series(beams[rows], figures[rows]))
        return series
