"""The top and bottom bars of a member as real bars: how many there are of each length, and where each starts and ends.

The keys give the bars zone by zone. Here, bars of one size that are in adjacent zones or spans are joined into one bar.
No laps are added. Positions are in mm from the member's left end.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..analysis.member.supports import SIDES
from ..analysis.reinforcement.bars import PlacedBars, place_bars
from ..analysis.reinforcement.curtailment import USUAL_REACH, SupportZones
from ..engine.calculation import Calculation
from ..model import units as u
from ..model.batch import Array
from ..model.formula import recording
from ..model.ledger import spell
from ..model.member import Bar, ExtraLayer, Layer
from .quantities import HOOK_LENGTH, measured_length

# A length that Soffit advises, and the leg of a hook, are rounded up to these steps.
_STEP = {"SI": 50.0, "US": 3 * u.INCH}
_HOOK_STEP = {"SI": 10.0, "US": u.INCH / 2}


class Group(NamedTuple):
    """Bars of one size in one layer of a section. `bar` is None if only their area is known."""

    bar: Bar | None
    number: float
    area: float
    # None for bars that are counted.
    spacing: float | None
    # The layer's number from the face, and the distance from the face to its centre.
    layer: int
    centre: float
    is_extra: bool


@dataclass(frozen=True)
class BarRun:
    """Like bars that start and end together.

    `hooks` has the length of the leg at each end, or 0 where it is straight.
    """

    side: str
    bar: Bar | None
    number: float
    area: float
    spacing: float | None
    # The layer's number from the face, from 0, and the distance from the face to its centre.
    layer: int
    centre: float
    start: float
    end: float
    hooks: tuple[float, float]
    # Whether the input gives no length for them, so that an end is where Soffit has put it.
    is_assumed: bool

    @property
    def length(self) -> float:
        """The length of one bar, with its hooks."""
        return self.end - self.start + sum(self.hooks)


def groups_in(placed: PlacedBars, row: int, width: float) -> list[Group]:
    """Every bar at one face of a section. Bars at a spacing are counted over this `width`."""
    typed = placed.face.typed(row)
    areas = placed.area[:, row].tolist()
    centres = placed.centre[:, row].tolist()
    # The engine joins extra bars to the outer layer if they fit. It puts those with a depth of their own last.
    typed.sort(key=lambda layer: isinstance(layer, ExtraLayer) and (layer.d or layer.dc) is not None)
    room = areas[0] if areas else 0.0
    groups: list[Group] = []
    layers = 0
    for layer in typed:
        area = sum(area for _, _, area, _ in _bars_of(layer, width))
        is_extra = isinstance(layer, ExtraLayer)
        joins = layers > 0 and is_extra and area <= room + 1e-6
        index = 0 if joins else min(layers, len(centres) - 1)
        layers += not joins
        room -= area if index == 0 else 0
        groups += [Group(*bars, index, centres[index], is_extra) for bars in _bars_of(layer, width)]
    return groups


def _bars_of(layer: Layer, width: float) -> list[tuple[Bar | None, float, float, float | None]]:
    """The size, number, area and spacing of each size of bar in a layer."""
    if not layer.bars:
        return [(None, 1, layer.area or 0, None)]
    if layer.spacing is None:
        return [(bar, count, count * bar.area, None) for count, bar in layer.bars]
    spacings = [(bar, layer.spacing / share) for share, bar in layer.bars]
    return [(bar, width / spacing, bar.area * width / spacing, spacing) for bar, spacing in spacings]


class _Stretch(NamedTuple):
    """A length over which the bars at one face do not change, on every row."""

    start: list[float]
    end: list[float]
    bars: PlacedBars


class _Piece(NamedTuple):
    """The `amount` of one kind of bar over one stretch of a member: its number, or its area if it has no size."""

    start: float
    end: float
    amount: float
    group: Group


class BarRuns:
    """The main bars of each member of a calculation."""

    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.beam = beam = calculation.beam
        self.lengths: list[float] = measured_length(beam).tolist()
        self.cover: list[float] = beam.batch.get("section.cover", 0).tolist()
        with np.errstate(all="ignore"), recording(None):
            self.zones = {"top": self._top_zones(), "bottom": beam.bars.sagging_zones}
            self._stretches = {side: list(self._find_stretches(side)) for side in self.zones}
        self._widths = {side: beam.outline.bar_width(side).tolist() for side in self.zones}

    def _top_zones(self) -> SupportZones:
        """Support bars with no reach get the length that the check advises, or else the length that it assumes."""
        bars = self.beam.bars
        batch = self.beam.batch
        length = bars.length
        zones = bars.hogging_zones(*self.calculation.hogs)
        step = _STEP[batch.choices.units]
        reaches = []
        for end, reach in enumerate((zones.left_end, length - zones.right_start)):
            advised = np.ceil(self._advised_reach(SIDES[end]) / step - 1e-9) * step
            is_free = batch.by_span([batch.choices.ends[span + end] == "free" for span in range(batch.spans)])
            # Bars at a support that does not hog are not counted by any check, but they are still built.
            shown = np.where(reach > 0, np.where(np.isnan(advised), reach, advised), USUAL_REACH * length)
            keeps = np.isfinite(bars.reach[end]) | is_free | self.beam.layout.cantilever
            reaches.append(np.where(keeps, reach, np.minimum(shown, length)))
        left, right = reaches
        overlaps = left + right > length
        return SupportZones(
            np.where(overlaps, zones.left_end, left), np.where(overlaps, zones.right_start, length - right)
        )

    def _advised_reach(self, end: str) -> Array:
        reach = self.beam.batch.full(np.nan)
        for finding in self.calculation.log.findings:
            if finding.id == "cut_off" and finding.value is None and finding.limit is not None and finding.section:
                for row in np.flatnonzero(finding.rows).tolist():
                    if spell(finding.section, row) == f"{end} top":
                        reach[row] = np.fmax(reach[row], finding.limit[row])
        return reach

    def _find_stretches(self, side: str) -> Iterator[_Stretch]:
        scale = np.array(self.lengths) / self.beam.layout.length
        for start, end in self.beam.bars.stretches(self.zones[side], side):
            yield _Stretch((start * scale).tolist(), (end * scale).tolist(), self.placed_at((start + end) / 2, side))

    def placed_at(self, x: Array, side: str) -> PlacedBars:
        """The bars at one face, at a position in each span."""
        with np.errstate(all="ignore"), recording(None):
            faces = self.beam.bars.at(x, self.zones[side])
            return place_bars(self.beam, faces.top if side == "top" else faces.bottom, ~self.beam.log.everywhere)

    def groups_at(self, row: int, x: float, side: str) -> list[Group]:
        """The bars at one face, at a position in one span."""
        stretch = next(item for item in self._stretches[side] if item.end[row] >= x and item.end[row] > item.start[row])
        return groups_in(stretch.bars, row, self._widths[side][row])

    def joints(self, member: int) -> list[float]:
        """The position of each support or free end of a member."""
        positions = [0.0]
        for row in self.calculation.rows_of(member):
            positions.append(positions[-1] + self.lengths[row])
        return positions

    def of(self, member: int) -> list[BarRun]:
        """A member's top bars and then its bottom bars, from left to right, with those that run through first."""
        runs = []
        whole = 0.9 * self.joints(member)[-1]
        for side in ("top", "bottom"):
            own = [run for pieces in self._pieces(member, side) for run in self._runs(member, side, pieces)]
            runs += sorted(own, key=lambda run: (run.end - run.start < whole, run.start, -run.end))
        return runs

    def _pieces(self, member: int, side: str) -> list[list[_Piece]]:
        """For each kind of bar, its amount over each stretch from left to right."""
        kinds: dict[tuple[object, ...], dict[float, _Piece]] = {}
        for row, origin in zip(self.calculation.rows_of(member), self.joints(member), strict=False):
            through = {
                (bar, layer.spacing / share)
                for layer in self.beam.batch.face(side, row).layers
                for share, bar in layer.bars
                if layer.spacing
            }
            for stretch in self._stretches[side]:
                start = origin + stretch.start[row]
                end = origin + stretch.end[row]
                for group in groups_in(stretch.bars, row, self._widths[side][row]) if end > start + 1e-6 else ():
                    pieces = kinds.setdefault(_kind_of(group, through), {})
                    amount = group.number if group.bar else group.area
                    pieces[start] = _Piece(start, end, amount + (pieces[start].amount if start in pieces else 0), group)
        return [list(pieces.values()) for pieces in kinds.values()]

    def _runs(self, member: int, side: str, pieces: list[_Piece]) -> Iterator[BarRun]:
        """Take the longest bars that the pieces allow, and then the longest from what is left."""
        amounts = [piece.amount for piece in pieces]
        while (first := next((index for index, left in enumerate(amounts) if left > 1e-6), None)) is not None:
            last = first
            while (
                last + 1 < len(pieces) and amounts[last + 1] > 1e-6 and pieces[last + 1].start < pieces[last].end + 1e-3
            ):
                last += 1
            amount = min(amounts[first : last + 1])
            amounts[first : last + 1] = [left - amount for left in amounts[first : last + 1]]
            yield self._run(member, side, pieces[first : last + 1], amount)

    def _run(self, member: int, side: str, pieces: list[_Piece], amount: float) -> BarRun:
        group = pieces[0].group
        joints = self.joints(member)
        ends = [pieces[0].start, pieces[-1].end]
        is_assumed = not group.is_extra and any(self._is_assumed(member, position) for position in ends)
        hooks = [0.0, 0.0]
        for end, direction in ((0, -1), (1, 1)):
            if math.isclose(ends[end], joints[-end], abs_tol=1e-3):
                ends[end] += direction * self._past_the_end(member, end)
                hooks[end] = self._hook(member, end, side, group.bar)
        return BarRun(
            side=side,
            bar=group.bar,
            number=amount if group.bar else 1,
            area=amount * group.bar.area if group.bar else amount,
            spacing=group.spacing and group.spacing * group.number / amount,
            layer=max(piece.group.layer for piece in pieces),
            centre=max(piece.group.centre for piece in pieces),
            start=ends[0],
            end=ends[1],
            hooks=(hooks[0], hooks[1]),
            is_assumed=is_assumed,
        )

    def _is_assumed(self, member: int, position: float) -> bool:
        """Whether bars stop inside a span at a point that no reach gives."""
        for row, origin in zip(self.calculation.rows_of(member), self.joints(member), strict=False):
            length = self.lengths[row]
            if 1e-3 < position - origin < length - 1e-3:
                left, right = (float(reach[row]) for reach in self.beam.bars.reach)
                is_given = any(abs(position - origin - x) < 1e-3 for x in (left, length - right))
                return not is_given and math.isnan(left + right)
        return False

    def runs_on(self, member: int, end: int) -> bool:
        """Whether the member's left (0) or right (1) end is continuous with a span that is not in the member."""
        choices = self.beam.batch.choices
        continuous = self.beam.layout.continuous_right if end else self.beam.layout.continuous_left
        is_typed = choices.supports in ("one end continuous", "both ends continuous")
        return choices.runs_on(end) or (is_typed and bool(continuous[self.calculation.rows_of(member)[-end]]))

    def _past_the_end(self, member: int, end: int) -> float:
        """How far bars run past the centre of an end support: to its far side, less the cover."""
        row = self.calculation.rows_of(member)[-end]
        if self.beam.batch.choices.ends[-end] == "free":
            return -self.cover[row]
        supports = self.beam.supports
        past = float(supports.length[end, row] - supports.inset[end, row]) - self.cover[row]
        return past if past > 0 and not self.runs_on(member, end) else 0.0

    def _hook(self, member: int, end: int, side: str, bar: Bar | None) -> float:
        """The leg of a hook. If the code counts the length along the bar, it is as long as the check needs."""
        bars = self.beam.batch.choices.spans[-end].bars
        if bar is None or (bars.right_end if end else bars.left_end) == "straight" or self.runs_on(member, end):
            return 0.0
        leg = HOOK_LENGTH * bar.diameter
        if self.beam.code.detailing.measures_along_hook:
            row = self.calculation.rows_of(member)[-end]
            spare = self._spare_anchorage.get(f"{SIDES[end]} {side}")
            # The check counts a leg down the whole depth. It is cut back by what the check has to spare.
            whole = float(self.beam.outline.h[row]) - 2 * (self.cover[row] + self.beam.batch["section.stirrup"][row])
            if spare is not None and np.isfinite(spare[row]):
                leg = max(leg, whole - max(float(spare[row]), 0))
        step = _HOOK_STEP[self.beam.batch.choices.units]
        return math.ceil(leg / step - 1e-9) * step

    @cached_property
    def _spare_anchorage(self) -> dict[object, Array]:
        """For each end and face, such as "left top", the length that the bars have beyond what they need."""
        return {
            finding.section: np.where(finding.rows, finding.value - finding.limit, np.nan)
            for finding in self.calculation.made
            if finding.id == "anchorage" and finding.value is not None and finding.limit is not None
        }


def _kind_of(group: Group, through: set[tuple[Bar, float]]) -> tuple[object, ...]:
    """Bars of one kind in adjacent stretches are the same bars.

    A mat is of one kind with the bars that run `through` only if it has a whole number of bars in each of their spaces.
    """
    spacing = group.spacing
    for bar, wider in through:
        if spacing and bar == group.bar and math.isclose(wider / spacing, round(wider / spacing), abs_tol=1e-6):
            spacing = wider
    return group.bar, spacing and round(spacing, 3), group.is_extra, 0 if group.is_extra else group.layer
