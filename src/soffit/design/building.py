"""Designs all the beams of an analysis model together. Each beam is one span, with the model's moments.

1. The spans of each section get one size of main bar, as do its cantilevers, and each is designed with it.
2. They are grouped into a few types, each with the heaviest bars of its beams (`types.py`).
3. Where two beams meet over a support, both get the same top bars there.

Every change is checked in full. A beam that fails with it keeps the bars that it had.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from ..analysis.member.supports import SIDES
from ..analysis.reinforcement.curtailment import USUAL_REACH
from ..model.member import Bar
from . import designer, types
from .brief import Brief
from .cage import Cage, Layers, Reach
from .cures import Cure, cured
from .designer import Outcome
from .lengths import steel_area
from .pooling import pooled
from .probe import practical, room_at
from .trials import Search, Stage, tried

Answer = TypeVar("Answer")
# This many beams of a section are designed freely, to choose its size of bar.
SAMPLE = 6
# A section takes the size that a few of its beams need, if that adds no more than this fraction to the others' steel.
WORTH_ONE_SIZE = 0.1
MAX_CHANGES = 8
MAX_AGREEMENTS = 5
_OF_A_TYPE = "It has the same bars as the other beams of its type, so it may have more than it needs."
_OF_NO_TYPE = "The bars are its own, because it does not pass with those of the beams that are like it."


class SpanEnd(NamedTuple):
    """The left (0) or the right (1) `side` of the beam with this index."""

    beam: int
    side: int


SharedSupport = tuple[SpanEnd, SpanEnd]


@dataclass
class Building:
    """The beams to design, and the supports at which two of them meet.

    `tolerance` is the fraction of steel that grouping may add. With None, Soffit also limits the number of types.
    `progress` is called with the number of designs that have been made.
    """

    briefs: Sequence[Brief]
    shared: Sequence[SharedSupport]
    tolerance: float | None
    progress: Callable[[int], None]

    def design(self) -> list[Outcome]:
        """The outcome for each beam."""
        self.briefs = [replace(brief, stops_bottom_bars=False) for brief in self.briefs]
        sections: dict[Hashable, list[int]] = {}
        for index, brief in enumerate(self.briefs):
            sections.setdefault(_needed_for_one_type(brief), []).append(index)
        outcomes = self._with_one_size(list(sections.values()))
        outcomes |= self._in_types(list(sections.values()), outcomes)
        outcomes |= self._agreeing(outcomes)
        return [outcomes[index] for index in range(len(self.briefs))]

    def _each(self, beams: Sequence[int], search: Callable[[int], Search[Answer]]) -> dict[int, Answer]:
        """Run a search for each of these beams."""
        answers: dict[int, Answer] = {}
        for found in pooled([self.briefs[index].member for index in beams], lambda number: search(beams[number])):
            answers |= {beams[number]: answer for number, answer in found.items()}
            self.progress(len(found))
        return answers

    def _with_size(self, sizes: Mapping[int, Bar | None]) -> dict[int, Outcome]:
        """The design of each of these beams with one size of main bar, or with None, any size."""

        def search(index: int) -> Search[Outcome]:
            brief = self.briefs[index]
            size = sizes[index]
            return designer.design(replace(brief, stock=replace(brief.stock, main=(size,))) if size else brief, False)

        return self._each(list(sizes), search)

    def _with_one_size(self, sections: list[list[int]]) -> dict[int, Outcome]:
        """Design each section's beams with one size of bar. A beam that cannot have it is designed on its own."""
        samples = [self._sample(beams) for beams in sections]
        free = self._with_size(dict.fromkeys(index for sample in samples for index in sample))
        sizes = [_usual_size([free[index] for index in sample]) for sample in samples]
        outcomes = self._with_size(
            {index: size for beams, size in zip(sections, sizes, strict=True) for index in beams}
        )
        failing = [index for index, outcome in outcomes.items() if not outcome.passes]
        alone = self._each(failing, lambda index: designer.design(self.briefs[index]))

        # The size that those beams need may suit the whole section.
        others: dict[int, Bar | None] = {}
        for beams, size in zip(sections, sizes, strict=True):
            if (other := _usual_size([alone[index] for index in beams if index in alone])) not in (None, size):
                others |= dict.fromkeys(beams, other)
        again = self._with_size(others)
        for beams in (beams for beams in sections if beams[0] in again):
            passing = [index for index in beams if outcomes[index].passes]
            keeps_all = all(again[index].passes for index in passing)
            before, after = (sum(designs[index].steel for index in passing) for designs in (outcomes, again))
            helps = any(again[index].passes for index in beams if index in alone)
            if keeps_all and helps and after <= (1 + WORTH_ONE_SIZE) * before:
                outcomes |= {index: again[index] for index in beams}
        return {index: outcome if outcome.passes else alone[index] for index, outcome in outcomes.items()}

    def _sample(self, beams: list[int]) -> list[int]:
        """A few of these beams, from the most heavily loaded down to the middle one."""

        def largest_moment(index: int) -> float:
            moments = self.briefs[index].member.moments
            assert moments.dead
            return max(map(abs, (*moments.dead.along, *moments.factored_max, *moments.factored_min)))

        heavier = sorted(beams, key=largest_moment, reverse=True)[: max(len(beams) // 2, SAMPLE)]
        return heavier[:: -(-len(heavier) // SAMPLE)]

    def _in_types(self, sections: list[list[int]], outcomes: Mapping[int, Outcome]) -> dict[int, Outcome]:
        """The beams that pass, each with the bars of its type."""
        proposals: dict[int, types.Proposal] = {}
        for beams in sections:
            members = {
                index: member for index in beams if outcomes[index].passes and (member := outcomes[index].member)
            }
            proposals |= types.group(members, self.tolerance)

        def search(index: int) -> Search[Outcome]:
            own = outcomes[index]
            for cage in proposals[index].cages:
                if fitted := (yield from _fitted(cage, own, self.briefs[index])):
                    return replace(
                        fitted, type=(proposals[index].type, types.signature(fitted.member)), notes=[_OF_A_TYPE]
                    )
            return replace(own, type=types.signature(own.member), notes=[_OF_NO_TYPE])

        return self._each(list(proposals), search)

    def _agreeing(self, outcomes: Mapping[int, Outcome]) -> dict[int, Outcome]:
        """The beams whose top bars must change, so that they are the same on both sides of each shared support."""
        supports = [ends for ends in self.shared if all(outcomes[end.beam].passes for end in ends)]
        supports = [ends for ends in supports if len({_top_at(outcomes, end) for end in ends}) > 1]
        beams = sorted({end.beam for ends in supports for end in ends})
        fitting = self._each(beams, lambda index: _bars_that_fit(outcomes[index], self.briefs[index]))
        choices = {ends: _choices(ends, outcomes, fitting) for ends in supports}
        changed: dict[int, Outcome] = {}
        for attempt in range(2 * MAX_AGREEMENTS):
            tops = {end: left[0] for ends, left in choices.items() if left for end in ends}

            def search(index: int, tops: Mapping[SpanEnd, Layers] = tops) -> Search[Outcome | None]:
                cage = _with_tops(outcomes[index], [tops.get(SpanEnd(index, side)) for side in (0, 1)])
                return _fitted(cage, outcomes[index], self.briefs[index])

            results = self._each(beams, search)
            changed |= {index: outcome or outcomes[index] for index, outcome in results.items()}
            failing = {index for index, outcome in results.items() if outcome is None}
            beams = []
            for ends, left in choices.items():
                if left and any(end.beam in failing and left[0] != _top_at(outcomes, end) for end in ends):
                    choices[ends] = left[1:] if attempt < 2 * MAX_AGREEMENTS - 2 else []
                    beams += [end.beam for end in ends]
            if not (beams := sorted(set(beams))):
                break
        return changed | dict(self._with_notes_of_disagreement({**outcomes, **changed}, supports))

    def _with_notes_of_disagreement(
        self, outcomes: dict[int, Outcome], supports: Sequence[SharedSupport]
    ) -> Iterator[tuple[int, Outcome]]:
        for ends in (ends for ends in supports if len({_top_at(outcomes, end) for end in ends}) > 1):
            for end, other in (ends, ends[::-1]):
                note = (
                    f"The top bars at the {SIDES[end.side]} end could not be made the same as those of "
                    f"{self.briefs[other.beam].member.name}: anchor each beam's bars beyond the support."
                )
                outcomes[end.beam] = replace(outcomes[end.beam], notes=[*outcomes[end.beam].notes, note])
                yield end.beam, outcomes[end.beam]


def _needed_for_one_type(brief: Brief) -> Hashable:
    """What beams must have in common to share a type."""
    member = brief.member
    materials = member.code, member.units, member.concrete, member.steel
    return materials, "free" in member.ends, member.spans[0].section, member.design, brief.stock, brief.given


def _usual_size(outcomes: Sequence[Outcome]) -> Bar | None:
    """The size of bar that half of the main steel of these designs has, or is smaller than. None if none passes."""
    areas: Counter[Bar] = Counter()
    for member in (outcome.member for outcome in outcomes if outcome.passes and outcome.member):
        bars = member.spans[0].bars
        for layer in (*bars.bottom.layers, *bars.left_top.layers, *bars.right_top.layers):
            areas.update({bar: round(count * bar.area) for count, bar in layer.bars})
    smaller = 0
    for bar in sorted(areas, key=lambda bar: bar.diameter):
        smaller += areas[bar]
        if 2 * smaller >= areas.total():
            return bar
    return None


def _fitted(cage: Cage, own: Outcome, brief: Brief) -> Search[Outcome | None]:
    """A beam's outcome with the bars of this cage, and with any longer bars or closer stirrups that they need.

    It is None if the beam does not pass with them.
    """
    assert own.member
    if cage == Cage.of(own.member):
        return own
    usual = Reach(brief.stock.length_above(USUAL_REACH * own.member.spans[0].extent.span))
    for side, support in enumerate(cage.supports):
        if support.top is not None and not support.reach:
            cage = cage.with_support(side, reach=usual)
    for _ in range(MAX_CHANGES):
        cage = brief.keep(cage)
        (trial,) = yield from tried([cage.put_in(brief.start)], own.excused, Stage.LENGTHS)
        if not trial.failures:
            return replace(own, member=trial.member)
        changed = brief.keep(cured(cage, trial, list(Cure), brief.stock))
        if changed == cage:
            break
        cage = changed
    return None


def _top_at(outcomes: Mapping[int, Outcome], end: SpanEnd) -> Layers:
    member = outcomes[end.beam].member
    assert member
    bars = member.spans[0].bars
    return (bars.right_top if end.side else bars.left_top).layers


def _with_tops(outcome: Outcome, tops: Sequence[Layers | None]) -> Cage:
    """A beam's cage with these top bars at its left and its right end. None leaves an end as it is."""
    assert outcome.member
    cage = Cage.of(outcome.member)
    for side, top in enumerate(tops):
        if top and "free" in outcome.member.ends:
            # A cantilever's top bars run to its tip.
            cage = cage.with_span(0, top=top).with_support(side, top=None)
        elif top:
            cage = cage.with_support(side, top=None if top == cage.spans[0].top else top)
    return cage


def _bars_that_fit(outcome: Outcome, brief: Brief) -> Search[list[Layers]]:
    """The top bars of one size that fit in a beam, from the lightest."""
    assert outcome.member
    (trial,) = yield from tried([outcome.member], outcome.excused, Stage.LENGTHS)
    stirrups = outcome.member.spans[0].bars.stirrups.layers
    legs = round(stirrups[0].bars[0][0]) if stirrups else 2
    room = room_at(outcome.member, trial, brief.stock, 0, "top", legs)
    options = practical(room, brief.stock, "top", outcome.member.spans[0].section.h)
    return [bars.layers for bars in sorted(options.items, key=lambda bars: bars.area + bars.work) if not bars.others]


def _choices(ends: SharedSupport, outcomes: Mapping[int, Outcome], fitting: Mapping[int, list[Layers]]) -> list[Layers]:
    """The top bars to try on both sides of a support: those of the heavier side, and then others that fit in both."""
    tops = [_top_at(outcomes, end) for end in ends]
    heavier = max(tops, key=steel_area)
    sizes = {bar for top in tops for layer in top for _, bar in layer.bars}
    # The narrower beam has room for fewer bars in a layer.
    narrower = min(
        (fitting[end.beam] for end in ends), key=lambda every: max((bars[0].bars[0][0] for bars in every), default=0)
    )
    enough = [bars for bars in narrower if steel_area(bars) >= steel_area(heavier) - 1e-6 and bars != heavier]
    enough.sort(key=lambda bars: bars[0].bars[0][1] not in sizes)
    return [heavier, *enough][:MAX_AGREEMENTS]
