"""The top and bottom bars of a member as real bars: how many there are of each length, and where each starts and ends.

The keys give the bars zone by zone. Here, bars of one size that are in adjacent zones or spans are joined into one bar.
Where other bars take over from them, they are lapped or anchored. Positions are in mm from the member's left end.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..analysis.member.supports import SIDES
from ..analysis.reinforcement.bars import PlacedBars, place_bars
from ..analysis.reinforcement.curtailment import USUAL_REACH, SupportZones
from ..engine.calculation import Calculation
from ..model.batch import Array
from ..model.formula import recording
from ..model.member import Bar, ExtraLayer
from .bar_ends import STEP, BarEnds
from .bar_groups import Group, groups_in
from .quantities import measured_length
from .survey import Survey

# Positions that are closer than this, in mm, are the same.
_SAME = 1e-3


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
    row: int
    placed: PlacedBars


class _Chain(NamedTuple):
    """An `amount` of like bars that run through adjacent `pieces`."""

    pieces: list[_Piece]
    amount: float

    @property
    def group(self) -> Group:
        """The bars, as they lie over most of their length."""
        return max(self.pieces, key=lambda piece: piece.end - piece.start).group

    def position(self, end: int) -> float:
        """Where the checks take the bars to start (0) or to end (1)."""
        return self.pieces[-1].end if end else self.pieces[0].start


class BarRuns:
    """The main bars of each member of a calculation."""

    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.beam = beam = calculation.beam
        self.lengths: list[float] = measured_length(beam).tolist()
        self.ends = BarEnds(calculation)
        self.cover = self.ends.cover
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
        step = STEP[batch.choices.units]
        advice = Survey(self.calculation).advised_reaches
        reaches = []
        for end, reach in enumerate((zones.left_end, length - zones.right_start)):
            advised = np.array([advice.get((row, f"{SIDES[end]} top"), np.nan) for row in range(batch.rows)])
            advised = np.ceil(advised / step - 1e-9) * step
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
        return [group for _, group in groups_in(stretch.bars, row, self._widths[side][row])]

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
            zoned, extras = self._pieces(member, side)
            chains = [chain for pieces in zoned for chain in _longest_chains(pieces)]
            own = [self._run(member, side, chain, chains) for chain in (*chains, *_joined(extras, self.joints(member)))]
            runs += sorted(own, key=lambda run: (run.end - run.start < whole, run.start, -run.end))
        return runs

    def _pieces(self, member: int, side: str) -> tuple[list[list[_Piece]], list[list[_Piece]]]:
        """The stretches of each kind of the zones' bars, and those of each set of extra bars, from left to right."""
        rows = self.calculation.rows_of(member)
        layers = (layer for row in rows for layer in self.beam.batch.face(side, row).layers if layer.spacing)
        mats = {(bar, (layer.spacing or 0) / share) for layer in layers for share, bar in layer.bars}
        zoned: dict[Hashable, dict[float, _Piece]] = {}
        extras: dict[Hashable, list[_Piece]] = {}
        for row, origin in zip(rows, self.joints(member), strict=False):
            # Bottom bars do not run on where the soffit steps.
            level = round(float(self.beam.outline.h[row])) if side == "bottom" else 0
            for stretch in (item for item in self._stretches[side] if item.end[row] > item.start[row] + 1e-6):
                start, end = origin + stretch.start[row], origin + stretch.end[row]
                twins: Counter[Hashable] = Counter()
                for layer, group in groups_in(stretch.bars, row, self._widths[side][row]):
                    piece = _Piece(start, end, group.number if group.bar else group.area, group, row, stretch.bars)
                    if isinstance(layer, ExtraLayer):
                        twins[layer, group.bar] += 1
                        extras.setdefault((row, layer, group.bar, twins[layer, group.bar]), []).append(piece)
                        continue
                    pieces = zoned.setdefault((level, *_kind_of(group, mats)), {})
                    pieces[start] = (
                        piece._replace(amount=piece.amount + pieces[start].amount) if start in pieces else piece
                    )
        return [list(pieces.values()) for pieces in zoned.values()], list(extras.values())

    def _run(self, member: int, side: str, chain: _Chain, zoned: list[_Chain]) -> BarRun:
        group = chain.group
        joints = self.joints(member)
        positions = []
        hooks = []
        for end, outward in ((0, -1), (1, 1)):
            position = chain.position(end) + outward * self._run_on(member, side, chain, end, zoned)
            is_at_the_end = outward * (position - joints[-end]) > -_SAME
            positions.append(
                joints[-end] + outward * self.ends.past_the_end(member, end) if is_at_the_end else position
            )
            hooks.append(self.ends.hook(member, end, side, group.bar) if is_at_the_end else 0.0)
        return BarRun(
            side=side,
            bar=group.bar,
            number=chain.amount if group.bar else 1,
            area=chain.amount * group.bar.area if group.bar else chain.amount,
            spacing=group.spacing and group.spacing * group.number / chain.amount,
            layer=group.layer,
            centre=group.centre,
            start=positions[0],
            end=positions[1],
            hooks=(hooks[0], hooks[1]),
            is_assumed=not group.is_extra and any(self._is_assumed(member, chain.position(end)) for end in (0, 1)),
        )

    def _run_on(self, member: int, side: str, chain: _Chain, end: int, zoned: list[_Chain]) -> float:
        """How far bars run on past one end of their zones. The checks take the steel there as continuous."""
        piece = chain.pieces[-end]
        bar = piece.group.bar
        if bar is None or piece.group.is_extra:
            return 0.0
        row = piece.row
        rows = self.calculation.rows_of(member)
        position = chain.position(end)
        x = position - self.joints(member)[rows.index(row)]
        to_support = self.lengths[row] - x if end else x
        beyond = row + (1 if end else -1)
        depths = self.beam.outline.h
        # Bottom bars have no concrete to run on into, if the next span is shallower.
        is_blocked = side == "bottom" and beyond in rows and depths[beyond] < depths[row] - 1
        room = to_support + self.ends.to_far_side(row, end) if is_blocked else math.inf
        if to_support < _SAME:
            return min(self.ends.past_inner_support(piece.placed, row, end, bar), room) if beyond in rows else 0.0
        # A support's bars end at their reach. The bars that meet them there are the ones to be lapped.
        zones = self.zones[side]
        own_reach = float((zones.left_end if end else zones.right_start)[row])
        are_zones_adjacent = abs(float(zones.left_end[row] - zones.right_start[row])) < _SAME
        is_met = any(abs(other.position(1 - end) - position) < _SAME for other in zoned)
        if not is_met or (abs(x - own_reach) < _SAME and not (are_zones_adjacent and end)):
            return 0.0
        return min(self.ends.lap(piece.placed, row, bar), room)

    def past_support(self, row: int, end: int, bar: Bar) -> float:
        """How far a top bar of this size runs past the centre of the inner support at one end of a span."""
        return self.ends.past_inner_support(self._stretches["top"][-end].bars, row, end, bar)

    def _is_assumed(self, member: int, position: float) -> bool:
        """Whether bars stop inside a span at a point that no reach gives."""
        for row, origin in zip(self.calculation.rows_of(member), self.joints(member), strict=False):
            length = self.lengths[row]
            if _SAME < position - origin < length - _SAME:
                left, right = (float(reach[row]) for reach in self.beam.bars.reach)
                is_given = any(abs(position - origin - x) < _SAME for x in (left, length - right))
                return not is_given and math.isnan(left + right)
        return False


def _kind_of(group: Group, mats: set[tuple[Bar, float]]) -> tuple[object, ...]:
    """Bars of one kind in adjacent stretches are the same bars.

    A mat is of one kind with one of the spans' `mats` if it adds a bar in each of their spaces.
    """
    spacing = group.spacing
    if spacing:
        alike = (wider for bar, wider in mats if bar == group.bar and abs(wider - 2 * spacing) < _SAME)
        spacing = round(max(alike, default=spacing), 3)
    return group.bar, spacing, group.layer


def _longest_chains(pieces: list[_Piece]) -> Iterator[_Chain]:
    """Take the longest bars that the pieces allow, and then the longest from what is left."""
    amounts = [piece.amount for piece in pieces]
    while (first := next((index for index, left in enumerate(amounts) if left > 1e-6), None)) is not None:
        last = first
        while last + 1 < len(pieces) and amounts[last + 1] > 1e-6 and pieces[last + 1].start < pieces[last].end + _SAME:
            last += 1
        amount = min(amounts[first : last + 1])
        amounts[first : last + 1] = [left - amount for left in amounts[first : last + 1]]
        yield _Chain(pieces[first : last + 1], amount)


def _joined(extras: list[list[_Piece]], joints: list[float]) -> Iterator[_Chain]:
    """Each set of extra bars as it was given. Sets of one size that meet at a support are the same bars."""
    chains: list[list[_Piece]] = []
    for pieces in extras:
        first = pieces[0]
        is_at_support = any(abs(first.start - joint) < _SAME for joint in joints)
        before = (chain for chain in chains if abs(chain[-1].end - first.start) < _SAME and is_at_support)
        if (met := next((chain for chain in before if _lie_alike(chain[-1], first)), None)) is not None:
            met += pieces
        else:
            chains.append(list(pieces))
    return (chain for pieces in chains for chain in _longest_chains(pieces))


def _lie_alike(one: _Piece, other: _Piece) -> bool:
    """Whether two pieces have bars of one size, at one level."""
    depths = one.placed.face.batch["section.h"]
    is_level = one.placed.face.side == "top" or abs(depths[one.row] - depths[other.row]) < 1
    return one.group.bar == other.group.bar and is_level
