"""A table of forces, by member, case and station, as each beam's diagrams under dead and live load."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import add, itemgetter
from typing import Any, NamedTuple

import numpy as np

from ...model import units as u
from ...model.problems import refusal
from ..schedule.cells import text_of
from ..text import folded, quoted
from .cases import Cases
from .frame import Beam, Station
from .tables import MAX_FORCE_ROWS, Table

FIGURES = {"station": u.SPAN, "moment": u.MOMENT, "shear": u.FORCE, "axial": u.FORCE, "torsion": u.MOMENT}
# A case that is left out holds a beam if it gives this share of the beam's largest moment.
DOUBTFUL_SHARE = 0.05

Figures = Sequence[float]


class Columns(NamedTuple):
    """Where a table has each thing, or None."""

    member: int
    case: int
    station: int
    moment: int
    shear: int | None = None
    axial: int | None = None
    torsion: int | None = None
    level: int | None = None
    unique: int | None = None
    kind: int | None = None
    step: int | None = None
    section: int | None = None
    length: int | None = None


@dataclass
class Forces:
    """By beam and case, a row of FIGURES for each station. `others` says what each case is that is not static."""

    beams: dict[tuple[str, str, str], tuple[Beam, dict[str, list[Figures]]]] = field(default_factory=dict)
    static: dict[str, set[str]] = field(default_factory=dict)
    others: dict[str, str] = field(default_factory=dict)
    sizes: list[float] = field(default_factory=list)
    system: u.System = "SI"
    count: int = 0

    def read(self, table: Table, columns: Columns) -> None:
        places = [getattr(columns, name) for name in FIGURES]
        units = [
            (0.0, "SI") if i is None else table.unit(i, kind) for i, kind in zip(places, FIGURES.values(), strict=True)
        ]
        if self.sizes not in ([], sizes := [size for size, _ in units]):
            raise refusal(
                "this sheet's units differ from the units of the table's other sheet: export the table again",
                table.place,
            )
        self.sizes, self.system = sizes, units[1][1]  # type: ignore[assignment]
        places = [columns.station if index is None else index for index in places]
        naming = columns.level, columns.member, columns.unique, columns.case, columns.kind, columns.step
        names_of, figures_of = itemgetter(*[index for index in naming if index is not None]), itemgetter(*places)
        texts = table.texts(*naming)
        last, target, number = None, None, table.first
        for number, row in enumerate(table.rows, table.first):
            if (names := names_of(row)) != last:
                last, target = names, self._rows_of(table, columns, row, number, texts(row))
            if target is not None:
                figures = figures_of(row)
                if set(map(type, figures)) != {float}:
                    figures = [table.figure(row[index], number, index) for index in places]
                target.append(figures)
        self.count += number - table.first
        if self.count > MAX_FORCE_ROWS:
            raise refusal(
                f"the table has more than the limit of {MAX_FORCE_ROWS:,} rows of forces: export fewer cases",
                table.place,
            )

    def _rows_of(
        self, table: Table, columns: Columns, row: Sequence[Any], number: int, names: tuple[str, ...]
    ) -> list[Figures] | None:
        level, label, unique, case, kind, step = names
        if not (label and case):
            if text_of(row[columns.moment]):
                raise refusal(
                    "the row has forces, but its member or its case is empty: fill in both",
                    table.place,
                    f"row {number}",
                )
            return None
        if kind and "static" not in (form := folded(kind)) and form not in ("case", "loadcase", "linear"):
            self.others[case] = "combination" if "comb" in form else f"case of the type {kind}"
            return None
        self.static.setdefault(case, set()).add(step)
        if (key := (level, label, unique)) not in self.beams:
            beam = Beam(level, label, number, [], unique=unique, section=table.texts(columns.section)(row)[0])
            if columns.length is not None:
                beam.length = (
                    table.figure(row[columns.length], number, columns.length) * table.unit(columns.length, u.SPAN)[0]
                )
            self.beams[key] = beam, {}
        return self.beams[key][1].setdefault(case, [])

    def diagrams(self, cases: Cases, signs: tuple[float, float], source: str) -> list[Beam]:
        """`signs` make the moments sagging positive, and the shears positive where the moment rises."""
        if stepped := [case for case in (*cases.dead, *cases.live) if len(self.static[case]) > 1]:
            raise refusal(f"the case {quoted(stepped[0])} has several steps: name linear static cases", source)
        along, moment, shear, axial, torsion = self.sizes
        moment, shear = moment * signs[0], shear * signs[1]
        for beam, by_case in self.beams.values():
            used = {
                case: sorted(by_case[case], key=itemgetter(0)) for case in (*cases.dead, *cases.live) if case in by_case
            }
            x = max(([row[0] for row in rows] for rows in used.values()), key=len, default=[])
            dead, live = (
                _summed(x, (used[case] for case in each if case in used)) for each in (cases.dead, cases.live)
            )
            beam.stations = [
                Station(at * along, a * moment, b * moment, c * shear, d * shear)
                for at, a, b, c, d in zip(x, dead[0], live[0], dead[1], live[1], strict=True)
            ]
            forces = [*dead[2], *map(add, dead[2], live[2]), 0]
            beam.axial = min(forces) * axial, max(forces) * axial
            beam.torsion = max(map(abs, dead[3]), default=0) * torsion, max(map(abs, live[3]), default=0) * torsion
            beam.doubts = _doubts(beam, by_case, cases, abs(moment))
        return [beam for beam, _ in self.beams.values()]


def _summed(x: list[float], cases: Iterable[list[Figures]]) -> list[Figures]:
    """Moment, shear, axial force and torsion at those stations."""
    found: list[Figures] | None = None
    for rows in cases:
        own, *columns = zip(*rows, strict=True)
        figures: list[Figures] = (
            list(columns) if list(own) == x else [np.interp(x, own, each).tolist() for each in columns]
        )
        found = figures if found is None else [list(map(add, *pair)) for pair in zip(found, figures, strict=True)]
    return found or [[0.0] * len(x)] * 4


def _doubts(beam: Beam, by_case: dict[str, list[Figures]], cases: Cases, size: float) -> tuple[str, ...]:
    doubts = [cases.doubt] * bool(cases.doubt)
    if lacking := [case for case in (*cases.dead, *cases.live) if case not in by_case]:
        doubts.append(f"the beam has no forces under {', '.join(lacking)}: export those forces")
    largest = max((abs(each.moment) for each in beam.stations), default=0) if cases.doubtful else 0
    for case in cases.doubtful:
        if max((abs(row[1]) for row in by_case.get(case, ())), default=0) * size > DOUBTFUL_SHARE * largest:
            mend = f'name the case with --dead or --live, or use --ignore "{case}"'
            doubts.append(f"the case {quoted(case)} loads this beam but was left out: {mend}")
    return tuple(doubts)
