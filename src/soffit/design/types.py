"""Groups the single spans of one section into a few types. Each type has the heaviest bars of any of its spans."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..model.batch import Array
from ..model.member import MemberData
from .cage import Cage, Layers
from .lengths import steel_area
from .quantities import USUAL_TOP_REACH
from .stirrups import Hoop
from .stock import stirrups

# By default, two types become one while all such changes add less than this fraction to the steel, and in any case
# until a section has no more than this many types of span, and of cantilever.
USUAL_TOLERANCE = 0.08
MAX_TYPES = (4, 2)


class Bars(NamedTuple):
    """The bars of a type, or of one span. A set is empty if there is no need for it."""

    bottom: Layers
    top: Layers
    # The top bars at an end that runs on into another span, and at any other end that hogs.
    inner: Layers
    outer: Layers
    skin: Layers
    # The stirrups, and their spacing at the ends and in the middle.
    hoop: Hoop
    at_ends: float
    in_middle: float


class Proposal(NamedTuple):
    """A span's type, and the cages to try for it, in order."""

    type: Hashable
    cages: list[Cage]


def _end_kinds(member: MemberData) -> list[str]:
    """For each end of a span: "inner" or "outer" if it needs top bars of its own, and otherwise an empty text."""
    cage = Cage.of(member)
    hogs = [end == "fixed" or support.top is not None for end, support in zip(member.ends, cage.supports, strict=True)]
    if "free" in member.ends:
        return ["", ""]
    return [("inner" if member.runs_on(side) else "outer") if hogs[side] else "" for side in (0, 1)]


def _heaviest(sets: Sequence[Layers]) -> Layers:
    return max(sets, key=steel_area, default=())


def _bars_of(member: MemberData) -> Bars | None:
    """A span's own bars. None if it has none that could be shared, as with bars that are given by area."""
    cage = Cage.of(member)
    (span,) = cage.spans
    hoop = Hoop.of(span.stirrups)
    if not hoop or not all(span.stirrups):
        return None
    tops = [(kind, support.top or span.top) for kind, support in zip(_end_kinds(member), cage.supports, strict=True)]
    inner, outer = (_heaviest([top for own, top in tops if own == kind]) for kind in ("inner", "outer"))
    left, middle, right = (zone[0].spacing or 0 for zone in span.stirrups)
    return Bars(span.bottom, span.top, inner, outer, span.skin, hoop, min(left, right), middle)


def _merged(every: Sequence[Bars]) -> Bars:
    """Bars that are at least as heavy as each of these."""
    faces = (_heaviest([getattr(bars, name) for bars in every]) for name in ("bottom", "top", "inner", "outer", "skin"))
    bottom, top, inner, outer, skin = faces
    hoop = Hoop(max((bars.hoop.bar for bars in every), key=lambda bar: bar.area), max(bars.hoop.legs for bars in every))
    at_ends = min(bars.at_ends for bars in every)
    return Bars(bottom, top, inner, outer, skin, hoop, at_ends, min(bars.in_middle for bars in every))


def _amounts(bars: Bars) -> list[float]:
    """The bars as numbers, each of which grows with the steel."""
    return [*map(steel_area, bars[:5]), bars.hoop.bar.area, bars.hoop.legs, 1 / bars.at_ends, 1 / bars.in_middle]


def _volume(amounts: Array, lengths: Array, b: float, h: float) -> Array:
    """About how much steel there is in groups of spans. The last axis of each array is its fields.

    `lengths` has each group's total span, and the total reach of its inner and its outer top bars.
    """
    bottom, top, inner, outer, skin, leg, legs, at_ends, in_middle = np.moveaxis(amounts, -1, 0)
    span, inner_reach, outer_reach = np.moveaxis(lengths, -1, 0)
    hoops = leg * (2 * b + legs * h) * (at_ends + in_middle) / 2
    at_supports = inner_reach * np.maximum(inner - top, 0) + outer_reach * np.maximum(outer - top, 0)
    return span * (bottom + top + 2 * h * skin + hoops) + at_supports


def _clusters(amounts: Array, lengths: Array, b: float, h: float, tolerance: float, most: float) -> list[list[int]]:
    """Join the two groups that add the least steel, again and again. Each row of the arrays starts as one group."""
    groups = {index: [index] for index in range(len(amounts))}
    volumes = _volume(amounts, lengths, b, h)
    allowed = tolerance * volumes.sum()

    def cost_of_joining(index: int) -> Array:
        joined = _volume(np.maximum(amounts[index], amounts), lengths[index] + lengths, b, h)
        is_other = np.array([other in groups and other != index for other in range(len(amounts))])
        return np.where(is_other, joined - volumes[index] - volumes, np.inf)

    costs = np.array([cost_of_joining(index) for index in groups])
    while len(groups) > 1:
        first, second = divmod(int(costs.argmin()), len(amounts))
        allowed -= costs[first, second]
        if allowed < -1e-6 and len(groups) <= most:
            break
        groups[first] += groups.pop(second)
        amounts[first] = np.maximum(amounts[first], amounts[second])
        lengths[first] += lengths[second]
        volumes[first] = _volume(amounts[first], lengths[first], b, h)
        costs[second] = costs[:, second] = np.inf
        costs[first] = costs[:, first] = cost_of_joining(first)
    return list(groups.values())


def group(members: Mapping[int, MemberData], tolerance: float | None) -> dict[int, Proposal]:
    """A proposal for each of these designed spans, which have the same section.

    Spans share a type only if they have the same size of main bar, and are all cantilevers or all not.
    """
    alike: dict[tuple[bool, Hashable], dict[Bars, list[int]]] = {}
    proposals = {}
    for index, member in members.items():
        if bars := _bars_of(member):
            sizes = frozenset(bar for face in bars[:4] for layer in face for _, bar in layer.bars)
            alike.setdefault(("free" in member.ends, sizes), {}).setdefault(bars, []).append(index)
        else:
            proposals[index] = Proposal(None, [])
    for (is_cantilever, _), by_bars in alike.items():
        designs = list(by_bars)
        lengths = np.array([sum(_lengths(members[index]) for index in indices) for indices in by_bars.values()])
        section = next(iter(members.values())).spans[0].section
        limits = (USUAL_TOLERANCE, MAX_TYPES[is_cantilever]) if tolerance is None else (tolerance, np.inf)
        for cluster in _clusters(np.array(list(map(_amounts, designs))), lengths, section.b, section.h, *limits):
            bars = _merged([designs[number] for number in cluster])
            for number in cluster:
                # Heavier bars may be too hard to anchor at the end of a line of beams.
                choices = dict.fromkeys((bars, bars._replace(outer=designs[number].outer)))
                for index in by_bars[designs[number]]:
                    cages = [_cage(members[index], choice) for choice in choices]
                    proposals[index] = Proposal((is_cantilever, bars), cages)
    return proposals


def _lengths(member: MemberData) -> Array:
    kinds = _end_kinds(member)
    reaches = (USUAL_TOP_REACH * kinds.count(kind) for kind in ("inner", "outer"))
    return member.spans[0].extent.span * np.array([1, *reaches])


def _cage(member: MemberData, bars: Bars) -> Cage:
    """A span's own cage, with the bars of a type. Their lengths stay as they are."""
    at_ends, in_middle = ((stirrups(bars.hoop.bar, bars.hoop.legs, spacing),) for spacing in bars[-2:])
    cage = Cage.of(member).with_span(
        0, bottom=bars.bottom, top=bars.top, skin=bars.skin, stirrups=(at_ends, in_middle, at_ends)
    )
    for side, kind in enumerate(_end_kinds(member)):
        top: Layers = getattr(bars, kind) if kind else ()
        has_own_top = steel_area(top) > steel_area(bars.top)
        reach = cage.supports[side].reach if has_own_top or at_ends != in_middle else None
        cage = cage.with_support(side, top=top if has_own_top else None, reach=reach)
    return cage


def signature(member: MemberData | None) -> Hashable:
    """What the spans of one type have in common. The top bars at their supports depend on the next span too."""
    assert member
    (span,) = Cage.of(member).spans
    return member.spans[0].section, span.bottom, span.top, span.skin, frozenset(span.stirrups)
