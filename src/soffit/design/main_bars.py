"""The search for the cheapest top and bottom bars of a member of one size.

Every span has a list of arrangements for each face, and so has every support that hogs. Each failed trial rules out
more of them. The search tries the cheapest bars that are left, until none is cheaper than the best that has passed.
Costs are in kg of steel.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..model.batch import Array
from ..model.member import MemberData
from .arrangements import Arrangement, Options
from .cage import Cage, Reach
from .choices import BAR_ENDS, Choice, SpanChoice, less_net_steel
from .lessons import HEAVY_FLEXURE, Lesson
from .quantities import STEEL_DENSITY, USUAL_TOP_REACH
from .survey import SpanFacts
from .trials import Failure

# A plan is this fraction dearer if its top and bottom bars are of different sizes.
WORK_OF_ANOTHER_SIZE = 0.005
# Support bars that do not include the span's given bars must be lapped with them, which is taken to cost this much.
WORK_OF_A_LAP = 0.5
# A section has much steel if its yield force is more than this fraction of the strength of the concrete above it.
HEAVY_STEEL = 0.22
# If a span deflects more than this multiple of its limit, the second multiple of its supports' steel is tried too.
MUCH_TOO_SOFT = 1.1
STIFFER_SUPPORTS = 1.5
_TOO_MUCH_STEEL = ("ductility", "max_flexural_steel")
_OF_THE_WHOLE_SPAN = ("deflection", "uplift", "estimate", "frequency", "flange_width")


class Plan(NamedTuple):
    """The main bars of a whole member. A support has None where the spans' top bars simply run on."""

    search: "BarSearch"
    bottoms: tuple[Arrangement, ...]
    tops: tuple[Arrangement, ...]
    supports: tuple[Arrangement | None, ...]
    # The index in BAR_ENDS for the left and the right end of the member.
    hooks: tuple[int, int]
    cost: float

    @property
    def cage(self) -> Cage:
        """All the member's bars, with these main bars."""
        start = self.search.cage
        spans = [
            bars._replace(bottom=bottom.layers, top=top.layers)
            for bars, bottom, top in zip(start.spans, self.bottoms, self.tops, strict=True)
        ]
        supports = list(start.supports)
        for index, bars in enumerate(self.supports):
            if bars and not (bars.is_given and supports[index].top is not None):
                runs_on = all(bars.layers == self.tops[span].layers for span in start.beside(index))
                supports[index] = supports[index]._replace(top=None if runs_on else bars.layers)
                if not runs_on and self.search.reaches:
                    supports[index] = supports[index]._replace(reach=self.search.reaches[index])
        for end, index in enumerate((0, -1)):
            supports[index] = supports[index]._replace(ends=BAR_ENDS[self.hooks[end]])
        return Cage(tuple(spans), tuple(supports))

    @property
    def member(self) -> MemberData:
        """The member with these bars."""
        return self.cage.put_in(self.search.member)

    @property
    def key(self) -> tuple[object, ...]:
        """What tells this plan from the others of its search."""
        return tuple(id(bars and bars.layers) for bars in (*self.bottoms, *self.tops, *self.supports)), self.hooks


@dataclass(eq=False)
class BarSearch:
    """The search at one size. `cage` has the stirrups and the other bars that every trial shares."""

    member: MemberData
    cage: Cage
    spans: list[SpanChoice]
    # None where a support does not hog, or has no bars of its own to choose.
    supports: list[Choice | None]
    # For each end of the member, the first and the last index in BAR_ENDS that may be used.
    hooks: tuple[tuple[int, int], tuple[int, int]]
    # The cost of the concrete, the stirrups and the secondary bars.
    fixed_cost: float
    # Whether a failure is one that the main bars must cure.
    counts: Callable[[Failure], bool]
    # Whether the top bars over a support must include the span's top bars, bar for bar, wherever that is possible.
    avoids_laps: bool = True
    # The part of the fixed cost that is for the stirrups.
    stirrup_cost: float = 0
    # How far each support's own bars run in the trials. By default they have no reach yet, which is quicker to check.
    reaches: tuple[Reach | None, ...] = ()
    tried: set[tuple[object, ...]] = field(default_factory=set)
    _plans: list[Plan] | None = None

    def afresh(self, counts: Callable[[Failure], bool]) -> "BarSearch":
        """The same search with nothing ruled out, and with another test of which failures count."""
        spans = [SpanChoice(span.facts, span.bottom.options, span.top.options, span.reaches) for span in self.spans]
        supports = [support and Choice(support.options) for support in self.supports]
        return replace(self, spans=spans, supports=supports, counts=counts, tried=set(), _plans=None)

    def plans(self) -> list[Plan]:
        """The plans to try next, from the cheapest: the best under each outlook, and the best with other sizes."""
        if self._plans is None:
            plans = {plan.key: plan for plan in self._cheapest()}
            self._plans = sorted(plans.values(), key=lambda plan: plan.cost)
        return [plan for plan in self._plans if plan.key not in self.tried]

    @cached_property
    def _at_supports(self) -> dict[tuple[int, int], Array]:
        """By support and span, what each of its arrangements adds to the cost of each of the span's top bars."""
        return {
            (index, span): self._added_cost(support.options, self.spans[span], index - span)
            for index, support in enumerate(self.supports)
            if support
            for span in self.cage.beside(index)
        }

    def _added_cost(self, over: Options, span: SpanChoice, end: int) -> Array:
        """As (support's options, span's options). It is infinite where the support's bars cannot include the span's."""
        through = span.top.options

        def column(values: Array) -> Array:
            return values[:, None]

        includes = (column(over.corner) == through.corner) & (column(over.others) >= through.others)
        includes &= column(over.corners) >= through.corners - 1e-9
        if self.member.is_slab:
            # The support's bars are the span's, or have one more between each two of them.
            ratio = column(over.area) / np.maximum(through.area, 1e-9)
            includes &= (through.area == 0) | np.isclose(ratio, 1) | np.isclose(ratio, 2)
        may_lap = (column(over.is_given) + through.is_given > 0) & (column(over.area) >= through.area - 1e-6)
        are_given = column(over.is_given) * through.is_given > 0
        share = 1 if span.facts.is_cantilever else span.reaches[end] if self.member.design.curtail else 0.5
        added = np.maximum(column(over.area + over.work) - through.area - through.work, 0)
        added += np.where(includes, 0, WORK_OF_A_LAP * self.avoids_laps * column(over.area))
        return np.where(includes | may_lap | are_given, added * share * span.facts.length * STEEL_DENSITY, np.inf)

    def _span_costs(self, index: int) -> Array:
        """The cost of each pair in a span, with the cheapest bars at its supports, as (outlooks, bottom, top)."""
        span = self.spans[index]
        top = span.top.cost
        for joint in (index, index + 1):
            if support := self.supports[joint]:
                top = top + (support.cost[:, :, None] + self._at_supports[joint, index]).min(axis=1)
        return np.where(span.ruled_out, np.inf, span.bottom.cost[:, :, None] + top[:, None, :])

    def _cheapest(self) -> Iterator[Plan]:
        choices = [choice for span in self.spans for choice in (span.bottom, span.top)]
        if not all(len(choice.options) for choice in (*choices, *filter(None, self.supports))):
            return
        costs = [self._span_costs(index) for index in range(len(self.spans))]
        count = 1 + max(max(choice.options.families) for choice in choices)
        # The cost of the whole member, as (outlooks, bottom family, top family).
        totals = sum(_by_family(cost, span, count) for cost, span in zip(costs, self.spans, strict=True))
        totals = totals * (1 + WORK_OF_ANOTHER_SIZE * (1 - np.eye(count)))
        picks = [(outlook, *divmod(int(table.argmin()), count)) for outlook, table in enumerate(totals)]
        hopeful = totals[0]
        picks += [(0, bottom, hopeful[bottom].argmin()) for bottom in hopeful.min(axis=1).argsort()[1:2]]
        if any(self.supports) or self.spans[0].facts.is_cantilever:
            picks += [(0, hopeful[:, top].argmin(), top) for top in hopeful.min(axis=0).argsort()[1:2]]
        chosen = set()
        for outlook, bottom, top in picks:
            if not np.isfinite(totals[outlook, bottom, top]):
                continue
            spans = zip(costs, self.spans, strict=True)
            pairs = tuple(_best_pair(cost[outlook], span, bottom, top) for cost, span in spans)
            # Most outlooks give the same plan.
            key = pairs, *[support.cost[outlook].tobytes() for support in self.supports if support]
            if key not in chosen and (plan := self._plan(pairs, outlook)):
                chosen.add(key)
                yield plan

    def _plan(self, pairs: Sequence[tuple[int, int]], outlook: int) -> Plan | None:
        """The plan with these indices of bottom and top bars in each span, and the cheapest bars at each support."""
        bottoms = [bottom for bottom, _ in pairs]
        tops = [top for _, top in pairs]
        supports = self._best_supports(tops, outlook)
        if supports is None or not self.member.design.curtail:
            tops = self._heaviest_tops(tops, supports)
            supports = self._best_supports(tops, outlook)
        if supports is None:
            return None
        cost = self.fixed_cost
        for span, bottom, top in zip(self.spans, bottoms, tops, strict=True):
            cost += span.bottom.cost[0, bottom] + span.top.cost[0, top]
        for joint, index in supports.items():
            cost += self._support_costs(joint, tops)[0, index]
        return self._assembled(bottoms, tops, supports, float(cost)) if np.isfinite(cost) else None

    def _support_costs(self, joint: int, tops: Sequence[int]) -> Array:
        support = self.supports[joint]
        assert support
        return support.cost + sum(self._at_supports[joint, span][:, tops[span]] for span in self.cage.beside(joint))

    def _best_supports(self, tops: Sequence[int], outlook: int) -> dict[int, int] | None:
        """The index of each support's bars. None if some support has no bars that go with both of its spans."""
        costs = {joint: self._support_costs(joint, tops)[outlook] for joint, bars in enumerate(self.supports) if bars}
        if not all(np.isfinite(cost.min()) for cost in costs.values()):
            return None
        return {joint: int(cost.argmin()) for joint, cost in costs.items()}

    def _heaviest_tops(self, tops: list[int], supports: dict[int, int] | None) -> list[int]:
        """The same top bars for every span that may have them: the heaviest of those in any span or at any support."""
        used = [span.top.options.items[top] for span, top in zip(self.spans, tops, strict=True)]
        used += [self._support_bars(joint, index) for joint, index in (supports or {}).items()]
        heaviest = max(used, key=lambda bars: bars.area)
        return [
            next((index for index, bars in enumerate(span.top.options.items) if bars.layers == heaviest.layers), top)
            for span, top in zip(self.spans, tops, strict=True)
        ]

    def _support_bars(self, joint: int, index: int) -> Arrangement:
        support = self.supports[joint]
        assert support
        return support.options.items[index]

    def _assembled(self, bottoms: list[int], tops: list[int], supports: dict[int, int], cost: float) -> Plan:
        hooks = []
        for end, joint in enumerate((0, len(self.spans))):
            span = self.spans[-end]
            needed = [span.bottom.hooks[end, bottoms[-end]], span.top.hooks[end, tops[-end]]]
            if support := self.supports[joint]:
                needed.append(support.hooks[end, supports[joint]])
            hooks.append(int(max(self.hooks[end][0], *needed)))
        over = tuple(
            self._support_bars(joint, supports[joint]) if joint in supports else None
            for joint in range(len(self.supports))
        )
        through = [span.top.options.items[top] for span, top in zip(self.spans, tops, strict=True)]
        for index, span in enumerate(self.spans):
            # The bars over the root of an overhang run on to its tip.
            if span.facts.is_cantilever and not through[index].is_given:
                through[index] = over[index] or over[index + 1] or through[index]
        below = tuple(span.bottom.options.items[bottom] for span, bottom in zip(self.spans, bottoms, strict=True))
        return Plan(self, below, tuple(through), over, (hooks[0], hooks[1]), cost)

    def as_given(self) -> Plan:
        """The plan with the bars that the member has. Each choice must have them among its options."""

        def given(choice: Choice) -> Arrangement:
            return next(bars for bars in choice.options.items if bars.is_given)

        bottoms = tuple(given(span.bottom) for span in self.spans)
        tops = tuple(given(span.top) for span in self.spans)
        supports = tuple(given(support) if support else None for support in self.supports)
        return Plan(self, bottoms, tops, supports, (self.hooks[0][0], self.hooks[1][0]), self.fixed_cost)

    def heaviest(self) -> Plan | None:
        """The plan with the most steel, whatever has been ruled out. It shows what no bars can cure."""

        def most(choice: Choice) -> Arrangement:
            return max(choice.options.items, key=lambda bars: bars.area * (self.spans[0].facts.h - bars.centre) ** 2)

        choices = [choice for span in self.spans for choice in (span.bottom, span.top)]
        if not all(len(choice.options) for choice in (*choices, *filter(None, self.supports))):
            return None
        supports = tuple(most(support) if support else None for support in self.supports)
        tops = []
        for index, span in enumerate(self.spans):
            # The span's bars may be no more than those at its supports.
            beside = [bars for bars in supports[index : index + 2] if bars]
            top = most(span.top)
            tops.append(top if top.is_given else min([*beside, top], key=lambda bars: bars.area))
        bottoms = tuple(most(span.bottom) for span in self.spans)
        areas = [
            (bottom.area + top.area) * span.facts.length
            for bottom, top, span in zip(bottoms, tops, self.spans, strict=True)
        ]
        hooks = self.hooks[0][1], self.hooks[1][1]
        return Plan(self, bottoms, tuple(tops), supports, hooks, self.fixed_cost + 1.2 * sum(areas) * STEEL_DENSITY)

    def learn(self, plan: Plan, failures: Sequence[Failure]) -> None:
        """Rule out the arrangements that a plan's failures show to be no use, and note the spans that passed."""
        self.tried.add(plan.key)
        if failures or len(self.spans) > 1:
            self._plans = None
        for failure in failures:
            self._learn(plan, failure)
        failing = {failure.span for failure in failures if failure.end is None or failure.id in _TOO_MUCH_STEEL}
        for index, span in enumerate(self.spans if len(self.spans) > 1 else ()):
            if index not in failing:
                span.confirm(plan.bottoms[index], plan.tops[index])

    def with_ties(self, plan: Plan, failures: Sequence[Failure]) -> Plan:
        """The plan with the cost of the closer stirrups that these failures call for, to hold compression bars.

        Bars that would need the same ties are not tried again, so the search moves on to some that may need none.
        """
        cost = plan.cost
        for failure in (failure for failure in failures if failure.id == "compression_ties"):
            span = self.spans[failure.span]
            share = (1 if failure.end is None else USUAL_TOP_REACH) / len(self.spans)
            cost += self.stirrup_cost * share * min((failure.ratio or 1) - 1, 2)
            if failure.place == "mid":
                is_same = span.bottom.options.area == plan.bottoms[failure.span].area
                span.ruled_out |= is_same[:, None] & (span.top.options.diameter <= plan.tops[failure.span].diameter)
                self._plans = None
        return plan._replace(cost=cost)

    def _learn(self, plan: Plan, failure: Failure) -> None:
        index = failure.span
        span = self.spans[index]
        bottom = plan.bottoms[index]
        top = plan.tops[index]
        lesson = Lesson.of(failure, self.member)
        tension = _face_in_tension(failure, span.facts)
        joint = None if failure.end is None or tension == "bottom" else index + failure.end
        support = None if joint is None else self.supports[joint]
        over = None if joint is None else plan.supports[joint]

        if failure.id == "flexure" and self._is_heavy(
            span.facts, tension, over or (top if tension == "top" else bottom)
        ):
            lesson = lesson._replace(help=HEAVY_FLEXURE)
        if failure.id in ("bar_fit", "error"):
            self._rule_out_largest(plan, index)
        elif failure.id == "anchorage" and failure.place.endswith(("top", "bottom")):
            choice, bars = (span.bottom, bottom) if tension == "bottom" else (support or span.top, over or top)
            self._learn_of_anchorage(plan, failure, choice, bars)
        elif support and over and failure.id in _TOO_MUCH_STEEL:
            more = less_net_steel(lesson, over)
            span.bottom.rule_out(span.bottom.options.area < bottom.area + more[:, None])
        elif support and over:
            self._learn_at_support(lesson, support, over, span, bottom)
        elif failure.id in _TOO_MUCH_STEEL:
            span.limit_net_steel(lesson, tension, bottom, top)
        else:
            ends = zip(span.facts.hogs, plan.supports[index : index + 2], strict=True)
            top_hogs = is_of_whole_span(failure) and any(hogs and not own for hogs, own in ends)
            span.learn(lesson, tension, bottom, top, top_hogs)

    def _is_heavy(self, facts: SpanFacts, tension: str, bars: Arrangement) -> bool:
        concrete = (facts.flange_width if tension == "bottom" else facts.bottom_width) * (facts.h - bars.centre)
        return bars.area * self.member.steel.fy > HEAVY_STEEL * concrete * self.member.concrete.fc

    def _learn_at_support(
        self, lesson: Lesson, support: Choice, tried: Arrangement, span: SpanChoice, bottom: Arrangement
    ) -> None:
        """Rule out a support's top bars. Where no top bars are enough, the span's bottom bars must help them."""
        gain = lesson.from_tension(support.options, tried, span.facts.h)
        hopeless = gain < lesson.excess
        if lesson.help.compression and hopeless[0].all():
            concrete = span.facts.bottom_width * span.facts.h
            span.bottom.rule_out(lesson.from_compression(span.bottom.options, bottom, concrete) < lesson.excess / 2)
            hopeless = (gain < lesson.excess / 4) & (support.options.area < tried.area)
        support.rule_out(hopeless)

    def _learn_of_anchorage(self, plan: Plan, failure: Failure, choice: Choice, tried: Arrangement) -> None:
        """Bars that are no easier to anchor than those `tried` need a better hook. If there is none, rule them out."""
        end = failure.end or 0
        lesson = Lesson.of(failure, self.member)
        no_easier = lesson.from_tension(choice.options, tried, self.spans[failure.span].facts.h) < lesson.excess
        if plan.hooks[end] < self.hooks[end][1]:
            choice.need_hooks(end, no_easier[0] * (plan.hooks[end] + 1))
        else:
            choice.need_hooks(end, (choice.options.diameter >= tried.diameter) * plan.hooks[end])
            choice.rule_out(no_easier)

    def _rule_out_largest(self, plan: Plan, index: int) -> None:
        """Rule out the heaviest bars in or beside a span, after a failure that does not say which are at fault."""
        span = self.spans[index]
        used = [(span.bottom, plan.bottoms[index]), (span.top, plan.tops[index])]
        used += zip(self.supports[index : index + 2], plan.supports[index : index + 2], strict=True)  # type: ignore[arg-type]
        chosen = [(choice, bars) for choice, bars in used if bars and not bars.is_given]
        if not chosen:
            # Every other arrangement was made to fit, so only the bars that were given can be at fault.
            span.ruled_out |= (span.bottom.options.is_given > 0)[:, None] & (span.top.options.is_given > 0)
            return
        choice, bars = max(chosen, key=lambda pair: pair[1].area)
        choice.rule_out((choice.options.area >= bars.area) & (choice.options.diameter <= bars.diameter))

    def with_stiffer_supports(self, plan: Plan, failures: Sequence[Failure]) -> "BarSearch | None":
        """A new search with more top steel than the plan has at the supports of the spans that deflect too much.

        It is None if there can be no more there, or if the spans do not fail by enough for that to be worth trying.
        """
        search = self.afresh(self.counts)
        spans = {
            failure.span for failure in failures if is_of_whole_span(failure) and (failure.ratio or 0) > MUCH_TOO_SOFT
        }
        raised = False
        for joint, (support, bars) in enumerate(zip(search.supports, plan.supports, strict=True)):
            if support and bars and spans & set(self.cage.beside(joint)):
                is_stiffer = support.options.area >= STIFFER_SUPPORTS * bars.area
                if is_stiffer.any():
                    support.rule_out(~is_stiffer)
                    raised = True
        return search if raised else None


def is_of_whole_span(failure: Failure) -> bool:
    """Whether a failure is of the span's stiffness, and not of one section."""
    return failure.id.startswith(_OF_THE_WHOLE_SPAN)


def _face_in_tension(failure: Failure, facts: SpanFacts) -> str:
    """The face, "top" or "bottom", whose bars a failure is about."""
    words = failure.place.split()
    if "top" in words:
        return "top"
    if {"bottom", "inflection", "sagging"} & set(words) or failure.place == "mid":
        return "bottom"
    hogs = facts.is_cantilever if failure.end is None else facts.hogs[failure.end]
    return "top" if hogs else "bottom"


def _by_family(cost: Array, span: SpanChoice, count: int) -> Array:
    """The least cost of a span for each pair of families, as (outlooks, bottom family, top family)."""
    by_bottom = np.full((len(cost), count, cost.shape[2]), np.inf)
    for family, options in span.bottom.options.families.items():
        by_bottom[:, family] = cost[:, options].min(axis=1)
    table = np.full((len(cost), count, count), np.inf)
    tops = span.top.options.families
    table[:, :, list(tops)] = np.minimum.reduceat(by_bottom, [options.start for options in tops.values()], axis=2)
    return table


def _best_pair(cost: Array, span: SpanChoice, bottom_family: int, top_family: int) -> tuple[int, int]:
    """The indices of the cheapest bottom and top bars of these families."""
    bottoms = span.bottom.options.families[bottom_family]
    tops = span.top.options.families[top_family]
    bottom, top = divmod(int(cost[bottoms, tops].argmin()), tops.stop - tops.start)
    return bottoms.start + bottom, tops.start + top
