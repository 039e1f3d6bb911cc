"""A member's bar list: every bar with its mark, shape, length, number and mass.

It is for quantities. The laps of long bars, the hooks of stirrups and bending allowances are left to the detailer.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..analysis.reinforcement.curtailment import USUAL_REACH
from ..engine.calculation import Calculation
from ..model.member import STIRRUPS, Bar, Face
from .bar_runs import BarRun, BarRuns
from .quantities import STEEL_DENSITY, concrete_volume

_SHAPES = ("Straight", "One hook", "Two hooks")


class StirrupRun(NamedTuple):
    """One zone of stirrups in the span `row`, from `start` to `end` along the member.

    Sizes are to their outer faces.
    """

    bar: Bar
    legs: int
    spacing: float
    row: int
    start: float
    end: float
    width: float
    height: float

    @property
    def number(self) -> int:
        """How many there are. They are evenly spread, no further apart than their spacing."""
        return math.ceil((self.end - self.start) / self.spacing - 1e-6)

    def positions(self) -> list[float]:
        """Where each one is. The first and the last are half a space from the ends of the zone."""
        step = (self.end - self.start) / self.number
        return [self.start + (index + 0.5) * step for index in range(self.number)]


class Listed(NamedTuple):
    """One line of a bar list. `bar` is None for steel that is given only by its area. `mass` is of all, in kg."""

    mark: int
    use: str
    bar: Bar | None
    shape: str
    length: float
    number: float
    mass: float


@dataclass(frozen=True)
class BarList:
    """One member's bars, and its concrete in m³. `marks` has the mark of each of its runs and stirrups."""

    runs: list[BarRun]
    stirrups: list[StirrupRun]
    lines: list[Listed]
    marks: dict[BarRun | StirrupRun, int]
    concrete: float

    @property
    def steel(self) -> float:
        """The mass of all of the bars, in kg."""
        return sum(line.mass for line in self.lines)


class BarLists:
    """The bar list of each member of a calculation."""

    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.beam = calculation.beam
        self.main = BarRuns(calculation)
        self._concrete: list[float] = concrete_volume(calculation).tolist()

    def of(self, member: int) -> BarList:
        """The list of the member with this index in the batch. Bars that are alike share a mark."""
        runs = self.main.of(member)
        stirrups = list(self._stirrups(member))
        lines: dict[tuple[object, ...], Listed] = {}

        def add(use: str, bar: Bar | None, shape: str, length: float, number: float, area: float = 0) -> int:
            key = use, bar, shape, round(length), area
            line = lines.get(key) or Listed(len(lines) + 1, use, bar, shape, length, 0, 0)
            mass = (number * bar.area if bar else area) * length * STEEL_DENSITY
            lines[key] = line._replace(number=line.number + number, mass=line.mass + mass)
            return line.mark

        marks: dict[BarRun | StirrupRun, int] = {}
        for run in runs:
            shape = _SHAPES[sum(leg > 0 for leg in run.hooks)]
            marks[run] = add(run.side.capitalize(), run.bar, shape, run.length, run.number, 0 if run.bar else run.area)
        for zone in stirrups:
            if zone.legs >= 2:
                marks[zone] = add("Stirrup", zone.bar, "Closed", 2 * (zone.width + zone.height), zone.number)
            if single_legs := zone.legs - 2 if zone.legs >= 2 else 1:
                mark = add("Stirrup", zone.bar, "Single leg", zone.height, zone.number * single_legs)
                marks.setdefault(zone, mark)
        for use, bar, length, number in self._secondary(member):
            add(use, bar, "Straight", length, number)
        return BarList(runs, stirrups, list(lines.values()), marks, self._concrete[member])

    def _stirrups(self, member: int) -> Iterator[StirrupRun]:
        """The zones of each span, between the faces of its supports. Adjacent zones that are alike are one."""
        beam = self.beam
        ends = beam.batch.choices.ends
        for span, (row, origin) in enumerate(
            zip(self.calculation.rows_of(member), self.main.joints(member), strict=False)
        ):
            length = self.main.lengths[row]
            given = [float(reach[row]) for reach in beam.bars.reach]
            left, right = (
                0 if ends[span + end] == "free" else USUAL_REACH * length if math.isnan(reach) else reach
                for end, reach in enumerate(given)
            )
            if left + right > length:
                # Zones that overlap meet as near to midspan as they can.
                left = min(max(length / 2, length - right), left)
                right = length - left
            first, last = float(beam.supports.inset[0, row]), length - float(beam.supports.inset[1, row])
            edges = [min(max(x, first), last) for x in (0, left, length - right, length)]
            zones: list[StirrupRun] = []
            for name, start, end in zip(STIRRUPS, edges, edges[1:], strict=False):
                zone = self._zone(beam.batch.face(name, row), row, origin + start, origin + end)
                if zone and zones and zones[-1][:3] == zone[:3] and zones[-1].end == zone.start:
                    zones[-1] = zones[-1]._replace(end=zone.end)
                elif zone:
                    zones.append(zone)
            yield from zones

    def _zone(self, face: Face, row: int, start: float, end: float) -> StirrupRun | None:
        if not face.layers or end - start < 1 or not (spacing := face.layers[0].spacing):
            return None
        groups = face.layers[0].bars
        outline = self.beam.outline
        width, height = (float(size[row]) - 2 * self.main.cover[row] for size in (outline.b, outline.h))
        if outline.box[row]:
            # The stirrups go round both webs.
            width = min(float(outline.top.width[row]), float(outline.bottom.width[row])) - 2 * self.main.cover[row]
        largest = max((bar for _, bar in groups), key=lambda bar: bar.diameter)
        return StirrupRun(largest, round(sum(legs for legs, _ in groups)), spacing, row, start, end, width, height)

    def skin_bars(self, row: int) -> int:
        """How many skin bars each side has. They are evenly spaced between the top and the bottom corner bars."""
        layers = self.beam.batch.face("skin", row).layers
        if not layers or not layers[0].spacing:
            return 0
        middle = self.main.lengths[row] / 2
        centres = [group.centre for side in ("top", "bottom") for group in self.main.groups_at(row, middle, side)]
        height = float(self.beam.outline.h[row]) - 2 * min(centres, default=0)
        return max(math.ceil(height / layers[0].spacing - 1e-9) - 1, 1)

    def _secondary(self, member: int) -> Iterator[tuple[str, Bar, float, float]]:
        """The use, size, length and number of a member's skin, flange and distribution bars.

        Skin and flange bars run through the inner supports. Those that the next span lacks are developed past them.
        """
        rows = self.calculation.rows_of(member)
        numbers = [self._secondary_in(row) for row in rows]
        for first, row in enumerate(rows):
            for (use, bar), number in numbers[first].items():
                if use == "Distribution":
                    yield use, bar, float(self.beam.outline.b[row]), number
                    continue
                while numbers[first][use, bar] > 0:
                    last = next((index for index in range(first, len(rows)) if not numbers[index][use, bar]), None)
                    spans = numbers[first:last]
                    through = min(span[use, bar] for span in spans)
                    for span in spans:
                        span[use, bar] -= through
                    yield use, bar, self._length_over(rows[first : first + len(spans)], rows, bar), through

    def _length_over(self, spans: range, rows: range, bar: Bar) -> float:
        """The length of a bar over some `spans` of the member with these `rows`."""
        past = (self.main.past_support(spans[-end], end, bar) for end in (0, 1) if spans[-end] != rows[-end])
        return sum(self.main.lengths[row] for row in spans) + sum(past)

    def _secondary_in(self, row: int) -> Counter[tuple[str, Bar]]:
        """How many skin, flange and distribution bars of each size a span has."""
        outline = self.beam.outline
        widths = {"flange": float(outline.top.width[row] - outline.b[row]), "distribution": self.main.lengths[row]}
        numbers: Counter[tuple[str, Bar]] = Counter()
        for name in ("skin", "flange", "distribution"):
            for layer in self.beam.batch.face(name, row).layers:
                for share, bar in layer.bars:
                    if name == "skin":
                        numbers["Skin", bar] += math.ceil(2 * self.skin_bars(row) * share)
                    else:
                        spacing = (layer.spacing or math.inf) / share
                        numbers[name.capitalize(), bar] += math.ceil(widths[name] / spacing - 1e-6)
        return numbers
