"""Whether each end of a span is supported or free, and whether that is certain."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from .frame import Beam, Frame, Support
from .pieces import LEAST_LIFT

# An end stays in place if it moves by less than this fraction of what it would as the tip of a cantilever.
STAYS_IN_PLACE = 0.15


@dataclass(eq=False)
class Span:
    """A length of beam between two supports, or a cantilever. It is made of `pieces` of the model's objects."""

    beam: Beam
    pieces: list[Beam]
    # The piece at its left end and at its right end, each with the side of that piece.
    outer: tuple[tuple[Beam, int], ...] = ()
    # At each end, the span that it runs on into, with the side of that span.
    neighbours: list[tuple["Span", int] | None] = field(default_factory=lambda: [None, None])
    ends: tuple[str, str] = ("pin", "pin")
    # Why it is not a span at all.
    gap: str = ""
    # Whether it may be a piece of a longer span, and whether it may be a cantilever although it is not taken as one.
    may_be_a_piece: bool = False
    may_be_a_cantilever: bool = False
    # What was taken from the forces, where the geometry does not show it.
    caution: str = ""


class End(NamedTuple):
    """The left (0) or the right (1) `side` of a beam, with its forces under dead and live load."""

    beam: Beam
    side: int
    moment: float
    # The downward force that the beam puts on whatever is there.
    reaction: float
    # The largest magnitudes along the beam, and its largest sagging moment.
    largest_moment: float
    largest_shear: float
    sagging: float

    @property
    def point(self) -> str:
        """The name of the model's joint there, if it has one."""
        return self.beam.points[self.side]

    @property
    def support(self) -> Support:
        """What is under it."""
        return self.beam.supports[self.side]


def ends_of_beam(beam: Beam) -> tuple[End, End]:
    """The left and the right end of a beam."""
    moments = [station.dead + station.live for station in beam.stations] or [0.0]
    shears = [station.dead_shear + station.live_shear for station in beam.stations] or [0.0]
    sagging = max(moments)
    along = max(sagging, -min(moments)), max(max(shears), -min(shears)), sagging
    return End(beam, 0, moments[0], shears[0], *along), End(beam, 1, moments[-1], -shears[-1], *along)


def is_support(first: End, second: End, under: Support) -> bool:
    """Whether there is a support between two ends that meet in line, where the geometry shows what is `under` them."""
    lift = first.reaction + second.reaction
    shear = max(first.largest_shear, second.largest_shear)
    if under is Support.COLUMN:
        # A column may hang the load of another floor from the beam.
        return not (lift < -0.05 * shear and min(first.moment, second.moment) > 0)
    hogs = max(first.moment, second.moment) < 0.05 * max(first.largest_moment, second.largest_moment)
    return under.is_firm or (lift > LEAST_LIFT * shear and hogs)


class _State(Enum):
    SUPPORTED = auto()
    FREE = auto()
    # The forces fit both a support and the tip of a cantilever.
    SUPPORTED_OR_FREE = auto()
    # The forces fit neither, so the beam must run on.
    UNEXPLAINED = auto()


def settle_ends(spans: list[Span], frame: Frame) -> None:
    """Give each span its `ends`, and say where they are not certain."""
    loose: list[tuple[Span, End]] = []
    open_ends: dict[str, list[tuple[Span, End]]] = {}
    for span in spans:
        ends = ends_of_beam(span.beam)
        states = [_state(end, other, span, frame) for end, other in (ends, ends[::-1])]
        left, right = (_restraint(end, state) for end, state in zip(ends, states, strict=True))
        span.ends = left, right
        span.may_be_a_piece = _State.UNEXPLAINED in states
        span.may_be_a_cantilever = _State.SUPPORTED_OR_FREE in states
        span.caution = _caution(ends, states, frame)
        for end, state in zip(ends, states, strict=True):
            if not (end.support.is_firm or span.neighbours[end.side]):
                open_ends.setdefault(end.point or end.beam.level, []).append((span, end))
                if state is not _State.SUPPORTED and abs(end.moment) > 0.02 * end.largest_moment:
                    loose.append((span, end))
    _doubt_what_takes_the_moment(loose, open_ends)


def _restraint(end: End, state: _State) -> str:
    if state is _State.FREE:
        return "free"
    return "fixed" if end.moment < -0.1 * end.largest_moment else "pin"


def _state(end: End, other: End, span: Span, frame: Frame) -> _State:
    if end.support.is_firm:
        return _State.SUPPORTED
    runs_on = span.neighbours[end.side] is not None
    if _is_like_a_tip(end, other, is_placed=runs_on or end.point in frame.geometry.points):
        has_nothing_under_it = not end.support and abs(end.reaction) < 0.05 * end.largest_shear
        stays = None if has_nothing_under_it else _stays_in_place(end, other, frame)
        if stays is None and runs_on:
            return _State.SUPPORTED_OR_FREE
        return _State.SUPPORTED if stays else _State.FREE
    bears = end.reaction > 0.02 * end.largest_shear and end.moment <= 0.25 * end.largest_moment
    if runs_on or bears or (end.support is Support.BEAM and _stays_in_place(end, other, frame)):
        return _State.SUPPORTED
    return _State.UNEXPLAINED


def _is_like_a_tip(end: End, other: End, is_placed: bool) -> bool:
    """Whether the forces are those of a cantilever with its tip at this end.

    An edge beam may turn a tip, or lift it a little. Where the end `is_placed` in the model, that is allowed for.
    """
    root = -other.moment
    has_little_moment = abs(end.moment) <= (0.25 if is_placed else 0.02) * root and end.sagging <= 0.25 * root
    return root > 0 and has_little_moment and end.reaction < 0.25 * end.largest_shear


def _stays_in_place(end: End, other: End, frame: Frame) -> bool | None:
    """Whether the model's displacements show that something holds this end. None if they are not known."""
    rises = frame.geometry.rises
    section = frame.sections.get(end.beam.section)
    if not (end.point in rises and other.point in rises and section and section.fc):
        return None
    tip = end.side * end.beam.extent
    arms = [(station.x, abs(station.dead * (station.x - tip))) for station in end.beam.stations]
    rigidity = 4700 * math.sqrt(section.fc) * section.b * section.h**3 / 12
    as_a_cantilever = sum((x2 - x1) * (first + second) / 2 for (x1, first), (x2, second) in pairwise(arms)) / rigidity
    return abs(rises[end.point] - rises[other.point]) < STAYS_IN_PLACE * as_a_cantilever


def _caution(ends: tuple[End, End], states: list[_State], frame: Frame) -> str:
    """What the member must say of its supports."""
    for end, state in zip(ends, states, strict=True):
        is_plainly_free = end.point in frame.geometry.points and abs(end.reaction) < 0.05 * end.largest_shear
        is_known_to_move = frame.geometry.rises.keys() >= set(end.beam.points)
        if state is _State.FREE and not (is_plainly_free or is_known_to_move):
            return (
                "The span is taken as a cantilever, from its forces. "
                "If something holds its end, give its Supports in the schedule of bars."
            )
    for end, state in zip(ends, states, strict=True):
        if state is _State.SUPPORTED and end.support in (Support.NONE, Support.INFERRED):
            return "A support of this span is inferred from its forces, because the model's geometry does not show it."
    return ""


def _doubt_what_takes_the_moment(loose: list[tuple[Span, End]], open_ends: dict[str, list[tuple[Span, End]]]) -> None:
    """An end with no support hands its moment on. Whatever may take it is a piece too, however whole it looks.

    `open_ends` has the ends with no firm support, by their joint, or by their storey if the joints are not known.
    """

    def moment(span_end: tuple[Span, End]) -> float:
        return span_end[1].moment

    for ends in open_ends.values():
        ends.sort(key=moment)
    for span, end in loose:
        ends = open_ends[end.point or end.beam.level]
        tolerance = (0.25 if end.point else 0.05) * abs(end.moment)
        first = bisect_left(ends, end.moment - tolerance, key=moment)
        last = bisect_right(ends, end.moment + tolerance, key=moment)
        for other_span, other in ends[first:last]:
            if other_span is not span and not is_support(end, other, Support.NONE):
                span.may_be_a_piece = other_span.may_be_a_piece = True
