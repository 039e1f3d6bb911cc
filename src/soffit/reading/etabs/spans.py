"""Finds a model's real spans. An object of the model may be a part of one span, or may run over several.

The steps are:

1. Beams on the soil are set aside, because they do not span.
2. Each object is divided at the supports under it (`pieces.py`).
3. Pieces that meet in a straight line are joined, unless there is a support between them.
4. A span that is too short to be one is taken as a part of its support.
5. Each end is found to be supported or free (`ends.py`).
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise
from typing import NamedTuple

from .ends import End, Span, ends_of_beam, is_support, settle_ends
from .frame import Beam, Frame, Hold, Support
from .geometry import IN_LINE, Foundations, ends_of, find_bearings
from .pieces import Piece, divide
from .stations import Station, turned, with_slopes

# No span is shorter than the first of these, in mm. Between two supports that only the forces show, a part of an
# object that is shorter than the second is also taken as one wide support.
SHORTEST_SPAN = (300, 1000)
# A joint has a moment release if its moment is less than this fraction of the largest in the beams that meet there.
_RELEASED = 1e-4
_NOT_A_SPAN = "so it is not a span. Check it as a foundation, or leave it out with --ignore"


@dataclass
class Spans:
    """A model's spans, in the order of its table of forces, and the objects that lie wholly within a support."""

    spans: list[Span] = field(default_factory=list)
    within_supports: list[Beam] = field(default_factory=list)


class _Link(NamedTuple):
    """Two ends that meet in a straight line, with no moment release, and the support between them if there is one."""

    first: End
    second: End
    support: Support


def find_spans(frame: Frame) -> Spans:
    """The spans of a model. A beam that has no stations, or is on the soil, is a span with only a `gap`."""
    found = Spans()
    objects = _objects_that_span(frame, found.spans)
    bearings = find_bearings(objects, frame.geometry)
    pieces = [piece for beam in objects for piece in divide(beam, bearings[beam])]
    links = list(_links(pieces))
    spans = _joined_spans([piece.beam for piece in pieces], links)
    _find_neighbours(spans, links)

    wholes = {piece.beam: piece.whole for piece in pieces}
    spans = _without_slivers(spans, wholes)
    _name(spans, wholes)
    settle_ends(spans, frame)
    used = {wholes[piece] for span in spans for piece in span.pieces}
    found.within_supports = [beam for beam in objects if beam not in used]
    found.spans = sorted([*found.spans, *spans], key=lambda span: span.beam.row)
    return found


def _objects_that_span(frame: Frame, others: list[Span]) -> list[Beam]:
    """The objects that may be spans, each with its direction. The rest are added to `others`."""
    foundations = Foundations(frame.geometry)
    objects = []
    for beam in frame.beams:
        if len(beam.stations) < 2:
            others.append(Span(beam, [beam], gap="The beam has too few stations: export its forces."))
            continue
        if not frame.has_shears:
            beam.stations = with_slopes(beam.stations)
        if reason := foundations.reason(beam):
            others.append(Span(beam, [beam], gap=f"{reason}, {_NOT_A_SPAN}."))
            continue
        if ends := ends_of(beam, frame.geometry):
            length = math.dist(*ends)
            x, y, z = ((last - first) / length for first, last in zip(*ends, strict=True))
            beam.direction = x, y, z
            beam.length = beam.length or length
        objects.append(beam)
    return objects


def _links(pieces: list[Piece]) -> Iterator[_Link]:
    """Each place where one piece runs on into another: within an object, or at a joint between two."""
    ends = {piece.beam: ends_of_beam(piece.beam) for piece in pieces}
    linked: set[tuple[Beam, int]] = set()
    for before, after in pairwise(pieces):
        if after.follows_on:
            linked |= {(before.beam, 1), (after.beam, 0)}
            yield _Link(ends[before.beam][1], ends[after.beam][0], after.beam.supports[0])

    at_joint: dict[str, list[End]] = {}
    for end in (end for pair in ends.values() for end in pair if end.point and end.beam.direction):
        at_joint.setdefault(end.point, []).append(end)
    for meeting in at_joint.values():
        for first, second in combinations(meeting, 2):
            keys = {(first.beam, first.side), (second.beam, second.side)}
            if linked.isdisjoint(keys) and _runs_on(first, second):
                linked |= keys
                yield _Link(first, second, _support_between(first, second))


def _runs_on(first: End, second: End) -> bool:
    assert first.beam.direction
    assert second.beam.direction
    cosine = sum(a * b for a, b in zip(first.beam.direction, second.beam.direction, strict=True))
    is_in_line = (-cosine if first.side == second.side else cosine) > IN_LINE
    largest = max(first.largest_moment, second.largest_moment)
    return is_in_line and max(abs(first.moment), abs(second.moment)) >= _RELEASED * largest


def _support_between(first: End, second: End) -> Support:
    support = max(first.support, second.support, key=lambda support: (support.is_firm, bool(support)))
    if not is_support(first, second, support):
        return Support.NONE
    return support or Support.INFERRED


def _joined_spans(pieces: list[Beam], links: list[_Link]) -> list[Span]:
    """The spans that the pieces make. Each piece's supports become those that the links have found."""
    runs_into: dict[tuple[Beam, int], End] = {}
    for link in links:
        for end, other in ((link.first, link.second), (link.second, link.first)):
            left, right = end.beam.supports
            end.beam.supports = (left, link.support) if end.side else (link.support, right)
            if not link.support:
                runs_into[end.beam, end.side] = other

    spans = []
    done = set()
    # A chain is followed from one of its ends. A ring has no end, and so comes last.
    for beam in sorted(pieces, key=lambda beam: (beam, 0) in runs_into and (beam, 1) in runs_into):
        chain = []
        is_turned = (beam, 0) in runs_into
        while beam not in done:
            done.add(beam)
            chain.append((beam, is_turned))
            if following := runs_into.get((beam, int(not is_turned))):
                beam, is_turned = following.beam, following.side == 1
        if chain:
            spans.append(_joined(chain))
    return spans


def _joined(chain: list[tuple[Beam, bool]]) -> Span:
    """One span from its pieces in order, each with whether it was drawn the other way. Most of them set its left."""
    if 2 * sum(is_turned for _, is_turned in chain) > len(chain):
        chain = [(beam, not is_turned) for beam, is_turned in reversed(chain)]
    pieces = [beam for beam, _ in chain]
    outer = (pieces[0], int(chain[0][1])), (pieces[-1], int(not chain[-1][1]))
    if len(pieces) == 1:
        return Span(pieces[0], pieces, outer=outer)

    stations: list[Station] = []
    start = 0.0
    for beam, is_turned in chain:
        own = turned(beam.stations, beam.extent) if is_turned else beam.stations
        stations += [station._replace(x=start + min(max(station.x, 0), beam.extent)) for station in own]
        start += beam.extent
    longest = max(pieces, key=lambda beam: beam.extent)
    holds = [hold for beam in pieces for hold in beam.holds]
    if len({beam.section for beam in pieces if beam.extent > SHORTEST_SPAN[0] or beam is longest}) > 1:
        reason = "the pieces of this span have different sections, and that of the longest is used for all of them"
        holds.append(Hold(f"{reason}: check the span as a separate member"))
    (first, first_side), (last, last_side) = outer
    beam = replace(
        longest,
        row=min(beam.row for beam in pieces),
        stations=stations,
        holds=tuple(dict.fromkeys(holds)),
        length=start,
        points=(first.points[first_side], last.points[last_side]),
        supports=(first.supports[first_side], last.supports[last_side]),
        skipped=all(beam.skipped for beam in pieces),
        angle=max((beam.angle for beam in pieces), key=abs),
    )
    return Span(beam, pieces, outer=outer)


def _find_neighbours(spans: list[Span], links: list[_Link]) -> None:
    """Tell each span which span it runs on into, over each of its supports."""
    span_ends = {key: (span, side) for span in spans for side, key in enumerate(span.outer)}
    for link in (link for link in links if link.support):
        (first, first_side), (second, second_side) = (span_ends[end.beam, end.side] for end in link[:2])
        first.neighbours[first_side] = second, second_side
        second.neighbours[second_side] = first, first_side


def _without_slivers(spans: list[Span], wholes: dict[Beam, Beam]) -> list[Span]:
    """The spans that are long enough to be spans. Those on the two sides of a sliver become neighbours."""
    kept = []
    for span in spans:
        beam = span.beam
        is_part = all(piece is not wholes[piece] for piece in span.pieces)
        is_within_one_support = is_part and Support.INFERRED in beam.supports and all(beam.supports)
        is_short = beam.extent <= SHORTEST_SPAN[is_within_one_support] and any(beam.supports)
        if len(beam.stations) > 1 and not is_short:
            kept.append(span)
            continue
        for neighbour, other in (span.neighbours, span.neighbours[::-1]):
            if neighbour:
                neighbour[0].neighbours[neighbour[1]] = other
    return kept


def _name(spans: list[Span], wholes: dict[Beam, Beam]) -> None:
    """Number the pieces of each divided object, as B7/1 and B7/2, and name a joined span for its pieces, as B4+B5."""
    used = {piece for span in spans for piece in span.pieces}
    counts = Counter(wholes[piece] for piece in used)
    numbers: Counter[Beam] = Counter()
    for piece, whole in wholes.items():
        if piece in used and counts[whole] > 1:
            numbers[whole] += 1
            piece.label = f"{whole.label}/{numbers[whole]}"
    for span in spans:
        span.beam.label = "+".join(piece.label for piece in span.pieces)
