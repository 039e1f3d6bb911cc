"""A model's real spans: objects are cut where they are supported, and joined where they are not."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

from .frame import Beam, Frame, Point, Station

# Between two lengths of beam, a support hogs and lifts them by this share of their largest shear.
LEAST_LIFT = 0.2
IN_LINE = math.cos(math.radians(15))


@dataclass
class Span:
    """`unsettled` is true where it may be a piece of a longer one."""

    beam: Beam
    pieces: list[Beam]
    ends: tuple[str, str] = ("pin", "pin")
    unsettled: bool = False


class _End(NamedTuple):
    """`bearing` is what it puts on a support. `moments` and `shears` are the largest along its beam."""

    beam: Beam
    side: int
    moment: float
    bearing: float
    moments: float
    shears: float

    @property
    def point(self) -> str | None:
        return self.beam.points[self.side] if self.beam.points else None


def _ends(beam: Beam) -> tuple[_End, _End]:
    stations = beam.stations
    largest = max([abs(s[1] + s[2]) for s in stations]), max([abs(s[3] + s[4]) for s in stations])
    first, last = stations[0], stations[-1]
    return _End(beam, 0, first.moment, first.shear, *largest), _End(beam, 1, last.moment, -last.shear, *largest)


def _with_slopes(stations: list[Station]) -> list[Station]:
    """Shears from the moments, to tell supports by."""
    slopes = [[(b.moment - a.moment) / (b.x - a.x)] if b.x > a.x else [] for a, b in pairwise(stations)]
    beside = zip(stations, [[], *slopes], [*slopes, []], strict=True)
    return [station._replace(dead_shear=[*after, *before, 0.0][0]) for station, before, after in beside]


def _on_columns(frame: Frame, beams: list[Beam]) -> set[str]:
    """The points whose column goes down to the ground, or lifts them. Others are hangers, or ties between floors."""
    ends: dict[str | None, list[_End]] = {}
    for end in (end for beam in beams for end in _ends(beam) if frame.columns):
        ends.setdefault(end.point, []).append(end)
    heights = {foot: frame.points[foot][2] for foot in frame.columns.values() if foot in frame.points}
    ground, feet = min(heights.values(), default=0), dict[str, str]()
    for top in frame.columns:
        stack = [top]
        while stack[-1] in frame.columns and stack[-1] not in feet and frame.columns[stack[-1]] not in stack:
            stack.append(frame.columns[stack[-1]])
        feet |= dict.fromkeys(stack, feet.get(stack[-1], stack[-1]))

    def lifts(point: str) -> bool:
        return sum(end.bearing for end in ends[point]) > 0.05 * max(end.shears for end in ends[point])

    grounded = {top for top in frame.columns if feet[top] not in ends and heights.get(feet[top], ground) <= ground + 1}
    return grounded | {top for top in frame.columns.keys() - grounded if top in ends and lifts(top)}


def _cut(beam: Beam, supported: set[str], places: dict[str, Point]) -> list[Beam]:
    """An object that runs over supports, in a piece for each span. The points of the cuts join `supported`."""
    stations, shears = beam.stations, [s[3] + s[4] for s in beam.stations]
    lift, last = LEAST_LIFT * max(map(abs, shears)), stations[-1].x
    cuts = [
        index
        for index in range(2, len(stations) - 1)
        if shears[index] - shears[index - 1] > lift
        and shears[index - 1] < 0 < shears[index]
        and max(stations[index - 1].moment, stations[index].moment) < 0
    ]
    if not cuts:
        return [beam]
    edges = [0.0, *[(stations[index - 1].x + stations[index].x) / 2 for index in cuts], beam.length or last]
    first, final = beam.points or ("", "")
    points = [first, *[f"{beam.level}/{beam.label}/{index}" for index in cuts], final]
    supported.update(points[1:-1])
    for point, edge in zip(points[1:-1], edges[1:-1], strict=True) if first in places and final in places else ():
        x, y, z = (a + (b - a) * edge / edges[-1] for a, b in zip(places[first], places[final], strict=True))
        places[point] = x, y, z
    return [
        replace(
            beam,
            label=f"{beam.label}/{n + 1}",
            stations=[s._replace(x=s.x - edges[n]) for s in stations[start:end]],
            length=edges[n + 1] - edges[n],
            points=(points[n], points[n + 1]),
        )
        for n, (start, end) in enumerate(pairwise([0, *cuts, len(stations)]))
    ]


def _is_support(a: _End, b: _End, on_column: bool) -> bool:
    lift, shear, moment = a.bearing + b.bearing, max(a.shears, b.shears), max(a.moments, b.moments)
    if on_column:
        # A column may hang the beam's load from it.
        return not (lift < -0.05 * shear and min(a.moment, b.moment) > 0)
    return lift > LEAST_LIFT * shear and max(a.moment, b.moment) < 0.05 * moment


def _joints(frame: Frame, beams: list[Beam], supported: set[str]) -> dict[tuple[int, int], _End]:
    """For each end that runs on into another object with no support between, that object's end."""
    meeting: dict[str, list[_End]] = {}
    directions = {}
    for beam in beams:
        whole = frame.points.keys() >= set(beam.points or [None])
        directions[id(beam)] = (
            [b - a for a, b in zip(*[frame.points[p] for p in beam.points], strict=True)]
            if beam.points and whole
            else None
        )
        for end in _ends(beam) if beam.points else ():
            meeting.setdefault(end.point or "", []).append(end)
    joints: dict[tuple[int, int], _End] = {}
    for point, ends in meeting.items():
        for a, b in combinations(ends, 2) if point else ():
            first, second = directions[id(a.beam)], directions[id(b.beam)]
            if not first or not second or (id(a.beam), a.side) in joints or (id(b.beam), b.side) in joints:
                continue
            along = sum(p * q for p, q in zip(first, second, strict=True)) * (-1 if a.side == b.side else 1)
            released = max(abs(a.moment), abs(b.moment)) < 1e-4 * max(a.moments, b.moments)
            if (
                along > IN_LINE * math.hypot(*first) * math.hypot(*second)
                and not released
                and not _is_support(a, b, point in supported)
            ):
                joints[id(a.beam), a.side], joints[id(b.beam), b.side] = b, a
    return joints


def _joined(chain: list[tuple[Beam, bool]]) -> Span:
    """From pieces in order, each with whether it was drawn the other way."""
    if 2 * sum(turned for _, turned in chain) > len(chain):
        chain = [(beam, not turned) for beam, turned in reversed(chain)]
    pieces, stations, start = [beam for beam, _ in chain], list[Station](), 0.0
    for beam, turned in chain:
        length = beam.length or beam.stations[-1].x
        own = (
            [Station(length - s.x, s.dead, s.live, -s.dead_shear, -s.live_shear) for s in beam.stations[::-1]]
            if turned
            else beam.stations
        )
        stations += [s._replace(x=min(max(start + s.x, start), start + length)) for s in own]
        start += length
    first, last = (
        (beam.points or ("", ""))[side != turned] for side, (beam, turned) in enumerate((chain[0], chain[-1]))
    )
    longest, doubts = max(pieces, key=lambda beam: beam.length or 0), [each for beam in pieces for each in beam.doubts]
    if len({beam.section for beam in pieces}) > 1:
        doubts.append(
            f"the pieces of this span have different sections, and {longest.section} is used for all of them: "
            "check the span as a separate member"
        )
    axial, torsion = ([each for beam in pieces for each in beam.axial], [beam.torsion for beam in pieces])
    beam = replace(
        longest,
        label="+".join(beam.label for beam in pieces),
        row=min(beam.row for beam in pieces),
        stations=stations,
        axial=(min(axial), max(axial)),
        torsion=max(torsion, key=sum),
        doubts=tuple(dict.fromkeys(doubts)),
        length=start,
        points=(first, last),
        skipped=all(beam.skipped for beam in pieces),
    )
    return Span(beam, pieces)


def _chains(beams: list[Beam], joints: dict[tuple[int, int], _End]) -> list[Span]:
    spans, done = [], set()
    # A ring has no end to start from, and so comes last.
    for beam in sorted(beams, key=lambda beam: (id(beam), 0) in joints and (id(beam), 1) in joints):
        chain, turned = [], (id(beam), 0) in joints
        while id(beam) not in done:
            done.add(id(beam))
            chain.append((beam, turned))
            if following := joints.get((id(beam), int(not turned))):
                beam, turned = following.beam, following.side == 1
        spans += [_joined(chain)] if chain[1:] else [Span(each, [each]) for each, _ in chain]
    return sorted(spans, key=lambda span: span.beam.row)


def _state(end: _End, other: _End, located: bool) -> Literal["supported", "free", "unsettled"]:
    """Of an end that is not known to be supported. An edge beam may turn a tip, or lift it a little."""
    sagging, root = max(station.moment for station in end.beam.stations), -other.moment
    tip = root > 0 and abs(end.moment) <= (0.25 if located else 0.02) * root and sagging <= 0.25 * root
    if tip and end.bearing < 0.25 * end.shears:
        return "free"
    return "supported" if end.bearing > 0.02 * end.shears and end.moment <= 0.25 * end.moments else "unsettled"


def find_spans(frame: Frame) -> list[Span]:
    beams = [
        replace(b, stations=_with_slopes(b.stations)) if not frame.has_shears else b for b in frame.beams if b.stations
    ]
    supported = _on_columns(frame, beams)
    beams = [piece for beam in beams for piece in _cut(beam, supported, frame.points)]
    spans = _chains(beams, _joints(frame, beams, supported))
    open_ends: dict[str, list[tuple[float, int, _End]]] = {}
    loose = []
    for index, span in enumerate(spans):
        ends, kinds = _ends(span.beam), []
        for end, other in (ends, ends[::-1]):
            state = "supported" if end.point in supported else _state(end, other, end.point in frame.points)
            kinds.append("free" if state == "free" else "fixed" if end.moment < -0.1 * end.moments else "pin")
            span.unsettled |= state == "unsettled"
            if end.point not in supported:
                open_ends.setdefault(end.point or end.beam.level, []).append((end.moment, index, end))
                loose += [(index, end)] * (state != "supported" and abs(end.moment) > 0.02 * end.moments)
        span.ends = kinds[0], kinds[1]
    _unsettle_neighbours(spans, loose, open_ends)
    return spans + [Span(beam, [beam]) for beam in frame.beams if not beam.stations]


def _unsettle_neighbours(
    spans: list[Span], loose: list[tuple[int, _End]], ends: dict[str, list[tuple[float, int, _End]]]
) -> None:
    """An end with no support hands its moment on. Whatever may take it is a piece too, however whole it looks."""
    for each in ends.values():
        each.sort(key=lambda item: item[0])
    for index, end in loose:
        near, gap = ends[end.point or end.beam.level], (0.25 if end.point else 0.05) * abs(end.moment)
        first, last = (
            bisect_left(near, end.moment - gap, key=lambda e: e[0]),
            bisect_right(near, end.moment + gap, key=lambda e: e[0]),
        )
        for _, other, its in near[first:last]:
            if other != index and not _is_support(end, its, on_column=False):
                spans[index].unsettled = spans[other].unsettled = True
