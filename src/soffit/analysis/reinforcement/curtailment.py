"""Which bars are present at each point of a span.

A span has three zones. Near each support, that support's own bars replace the bars that run through the span, for a
distance called their reach. Between these two support zones lie the span's bars. Extra bars, each with its own start
and end, are added to the bars of each zone that they pass through.

Positions `x` are in mm from the span's left end. Every array has one value for each row (a span of a member), unless
its shape is stated.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...codes import Code
from ...codes.inputs import Layout
from ...model.batch import Array, Batch, Layers, Mask, anywhere
from ...model.ledger import Ledger
from ...model.member import Layer
from ...model.tolerance import is_above
from ..member.outline import Outline
from .extra_bars import with_extra_bars

# The fraction of a span that a support's own stirrups and bottom bars cover, where no reach is given.
USUAL_REACH = 0.25


class Zone(IntEnum):
    """The part of a span that a point lies in, which decides whose bars are there."""

    SPAN = 0
    LEFT = 1
    RIGHT = 2

    def face_name(self, side: str) -> str:
        """The field of `Bars` that holds this zone's "top" or "bottom" bars, such as "left_top"."""
        return side if self is Zone.SPAN else f"{self.name.lower()}_{side}"


# One zone that all rows share, or an array that gives each row its own zone.
Zones = Zone | NDArray[np.intp]


class SupportZones(NamedTuple):
    """The position where the left support's bars end, and the position where the right support's bars start."""

    left_end: Array
    right_start: Array


class Extent(NamedTuple):
    """The positions of the start and the end of a length of the span."""

    start: Array
    end: Array


@dataclass(frozen=True)
class FaceBars:
    """The bars at the "top" or "bottom" `side`, at one point of each span."""

    batch: Batch
    side: str
    # All the layers that are there, with any extra bars included.
    layers: Layers
    zone: Zones
    # Which of this side's sets of extra bars are there, as (sets, rows).
    extras: Mask | None = None

    @property
    def present(self) -> Mask:
        """The rows that have any bars here."""
        return anywhere(self.layers.present)

    def name(self, row: int) -> str:
        """The field of `Bars` that one row's bars come from, such as "left_top"."""
        zone = self.zone if isinstance(self.zone, Zone) else Zone(self.zone[row])
        return zone.face_name(self.side)

    def key(self, row: int) -> str:
        """The key of the member file to name in an error about one row's bars."""
        zone_bars = self.batch.face(self.name(row), row)
        has_extras = len(self.typed(row)) > len(zone_bars.layers)
        return "bars.extra" if has_extras else zone_bars.key

    def typed(self, row: int) -> list[Layer]:
        """One row's layers as the user gave them: the zone's bars, followed by the extra bars that are here."""
        layers = list(self.batch.face(self.name(row), row).layers)
        if self.extras is not None:
            extras = self.batch.face(f"extra_{self.side}", row).layers
            layers += [layer for index, layer in enumerate(extras) if self.extras[index, row]]
        return layers


class Faces(NamedTuple):
    """The top and the bottom bars at one point of each span."""

    top: FaceBars
    bottom: FaceBars

    def tension(self, sagging: bool) -> FaceBars:
        """The bars that a sagging, or else a hogging, moment puts in tension."""
        return self.bottom if sagging else self.top

    def compression(self, sagging: bool) -> FaceBars:
        """The bars at the face that a sagging, or else a hogging, moment compresses."""
        return self.top if sagging else self.bottom


class Curtailment:
    """The bars along every span of a batch. Use `at` to find the bars at a position."""

    def __init__(self, batch: Batch, code: Code, log: Ledger, layout: Layout, outline: Outline) -> None:
        self.batch = batch
        self.code = code
        self.outline = outline
        self.length = layout.length
        reach_keys = ("left.reach", "left.reach_share", "right.reach", "right.reach_share")
        # Whether the user has said where any bars stop, by a reach, extra bars or a support's own bottom bars. Most
        # members do not.
        spans = batch.choices.spans
        # By end, the supports whose bottom bars differ from those of the span. A free end has no support.
        self.own_bottom = np.array(
            [
                batch.by_span(
                    [span.bars.has_own_bottom(side) and end != "free" for span, end in zip(spans, ends, strict=True)]
                )
                for side, ends in (("left", batch.choices.ends[:-1]), ("right", batch.choices.ends[1:]))
            ]
        )
        self.curtailed = batch.choices.has_extra_bars or any(map(batch.has, reach_keys)) or bool(self.own_bottom.any())
        # How far the left and the right support's bars run from the support's centre. NaN where it is not given.
        self.reach = [batch.full(np.nan), batch.full(np.nan)]
        # By side, where each set of extra bars starts and ends, as (sets, rows).
        self.extents: dict[str, Extent] = {}
        # The spans in which some bars stop.
        self.stops: Mask = np.zeros(batch.rows, dtype=bool)
        if not self.curtailed:
            return

        ends = batch.choices.ends
        self.reach = [self._given_reach("left", ends[:-1]), self._given_reach("right", ends[1:])]
        self.stops |= anywhere(np.isfinite(self.reach))
        for side in ("top", "bottom"):
            extent = self.extents[side] = self._extra_bar_extents(side, log)
            self.stops |= anywhere(extent.end > extent.start)
        if not batch.choices.is_drawn:
            text = 'The lengths of the bars are taken as effective. To check them as drawn, set bars.lengths = "drawn".'
            log.assume(text, self.stops)
        no_reach = anywhere(self.own_bottom & np.isnan(self.reach))
        log.assume("A support's own bottom bars, with no reach, are taken to cover a quarter of the span.", no_reach)
        # The code's average Ie for a continuous span already allows for other bars near its supports.
        self.stops |= no_reach & ~layout.continuous

    def _given_reach(self, end: str, restraints: tuple[str, ...]) -> Array:
        """The reach at the "left" or "right" end of each span, given as a length or as a fraction of the span."""
        # One of the two keys is NaN, and fmin takes the other.
        reach = np.fmin(self.batch[f"{end}.reach"], self.batch[f"{end}.reach_share"] * self.length)
        is_free = self.batch.by_span([restraint == "free" for restraint in restraints])
        return np.where(is_free, np.nan, np.minimum(reach, self.length))

    def _extra_bar_extents(self, side: str, log: Ledger) -> Extent:
        start, end = self.batch.items(f"bars.extra_{side}.layers", "start", "end")
        end = np.where(np.isnan(end), self.length, end)
        off_the_span = anywhere(is_above(np.maximum(start, end), self.length))
        log.refuse("bars.extra", "the bars run off the span: measure start and end from its left end", off_the_span)
        return Extent(start, np.minimum(end, self.length))

    @property
    def marks(self) -> list[Array]:
        """Every position at which the bars may change, in arrays of (positions, rows). Moments are found there too."""
        if not self.curtailed:
            return []
        left_reach, right_reach = np.where(
            np.isnan(self.reach), self.own_bottom * USUAL_REACH * self.length, self.reach
        )
        return [np.array([left_reach, self.length - right_reach]), *self.extents["top"], *self.extents["bottom"]]

    @cached_property
    def sagging_zones(self) -> SupportZones:
        """The support zones to use under a sagging moment.

        With no reach, a support's own bottom bars cover a quarter of the span. Any other support has no zone.
        """
        return self._zones(*np.where(self.own_bottom, USUAL_REACH * self.length, 0))

    def hogging_zones(self, left_hogs: Mask, right_hogs: Mask) -> SupportZones:
        """The support zones to use under a hogging moment, given which ends of each span hog.

        Support bars with no reach are taken to run as far as the hogging moment does. Any hogging in the span is
        therefore resisted by the bars of the end that hogs, or of the nearer end if both ends hog.
        """
        served = np.where(left_hogs & right_hogs, self.length / 2, self.length)
        return self._zones(np.where(left_hogs, served, 0), np.where(right_hogs, served, 0))

    def _zones(self, default_left: Array, default_right: Array) -> SupportZones:
        """The support zones, with these default reaches at the ends that have none."""
        left_given, right_given = np.isfinite(self.reach)
        left_end = np.where(left_given, self.reach[0], default_left)
        right_start = self.length - np.where(right_given, self.reach[1], default_right)
        # Zones that would overlap meet at one point instead. A given reach is kept, and a default one is shortened.
        # If both are given, or neither, they meet as near to midspan as they can.
        near_midspan = np.clip(self.length / 2, right_start, left_end)
        meeting_point = np.select([left_given == right_given, left_given], [near_midspan, left_end], right_start)
        overlap = left_end > right_start
        return SupportZones(np.where(overlap, meeting_point, left_end), np.where(overlap, meeting_point, right_start))

    def stretches(self, zones: SupportZones, *sides: str) -> list[Extent]:
        """Cut each span, from left to right, into the lengths over which the bars at these sides do not change.

        A stretch may have no length on some rows, since spans differ in how many they have.
        """
        cuts = [np.array([np.zeros_like(self.length), *zones, self.length])]
        for side in sides:
            cuts += self.extents.get(side, ())
        in_order = np.sort(np.concatenate(cuts), axis=0)
        return [Extent(start, end) for start, end in pairwise(in_order) if (end > start).any()]

    def at(self, x: Array, zones: SupportZones) -> Faces:
        """The top and the bottom bars at the position `x`."""
        zone = np.where(x < zones.left_end, Zone.LEFT, np.where(x > zones.right_start, Zone.RIGHT, Zone.SPAN))
        same_on_every_row = (zone == zone[0]).all()
        return self.in_zone(Zone(zone[0]) if same_on_every_row else zone, x)

    def in_zone(self, zone: Zones, x: Array) -> Faces:
        """The top and the bottom bars of a known zone, with the extra bars that pass the position `x`."""
        return Faces(self._face("top", zone, x), self._face("bottom", zone, x))

    def _face(self, side: str, zone: Zones, x: Array) -> FaceBars:
        batch = self.batch
        if isinstance(zone, Zone) and not self.curtailed:
            return FaceBars(batch, side, batch.layers(zone.face_name(side)), zone)
        layers = Layers.choose(zone, [batch.layers(option.face_name(side)) for option in Zone])
        if not self.curtailed:
            return FaceBars(batch, side, layers, zone)
        start, end = self.extents[side]
        passing = (start <= x) & (x <= end) & (end > start)
        extras = batch.layers(f"extra_{side}").only(passing)
        return FaceBars(
            batch, side, with_extra_bars(batch, self.code, self.outline, side, layers, extras), zone, passing
        )
