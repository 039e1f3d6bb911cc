"""Runs searches for main bars, round by round, until the cheapest passing plan is found."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from .cage import Reach
from .main_bars import BarSearch, Plan
from .trials import Failure, Search, tried

MAX_ROUNDS = 20
# Once a plan has passed, this many more rounds look for a cheaper one: at one size, and among several sizes.
ROUNDS_TO_IMPROVE = (6, 7)
SIZES_AT_ONCE = 6
# No search with stiffer supports is added once there are this many searches.
MAX_SEARCHES = 3
# A plan is tried only if it would save this fraction of the cost of the main bars.
WORTH_TRYING = 0.005


class Attempt(NamedTuple):
    """A plan that was checked. `failures` are those that the main bars must cure, and `others` are the rest."""

    plan: Plan
    failures: list[Failure]
    others: list[Failure]
    # Whether it failed only once its bars had their real lengths.
    passed_whole: bool = False

    @property
    def worst(self) -> Failure:
        """The failure with the highest ratio."""
        return max(self.failures, key=lambda failure: failure.ratio or 1)


@dataclass
class Rounds:
    """The searches at one or more sizes of a member, with all the plans that they have tried."""

    searches: list[BarSearch]
    excused: frozenset[str]
    passed: list[Attempt] = field(default_factory=list)
    failed: list[Attempt] = field(default_factory=list)
    _stiffened: list[BarSearch] = field(default_factory=list)

    @property
    def nearest(self) -> Attempt | None:
        """The failed plan that came nearest to passing."""
        return min(self.failed, key=lambda attempt: (attempt.worst.ratio or 1, len(attempt.failures)), default=None)

    def _best(self) -> Attempt | None:
        return min(self.passed, key=lambda attempt: attempt.plan.cost, default=None)

    def cheapest(self, below: float = np.inf, improve: bool = True) -> Search[Attempt | None]:
        """The cheapest plan that passes and costs less than `below`. Without `improve`, the first such plan."""
        rounds_left = ROUNDS_TO_IMPROVE[len(self.searches) > 1] * improve
        for _ in range(MAX_ROUNDS):
            if best := self._best():
                if not rounds_left:
                    break
                rounds_left -= 1
                below = best.plan.cost - WORTH_TRYING * (best.plan.cost - best.plan.search.fixed_cost)
            plans = self._next_plans(below)
            if not plans:
                break
            yield from self._try(plans)
        if below == np.inf and not self.passed:
            largest = [search.heaviest() for search in self.searches[-SIZES_AT_ONCE:]]
            yield from self._try([plan for plan in largest if plan and plan.key not in plan.search.tried])
            if self.passed and improve:
                return (yield from self.cheapest())
        return self._best()

    def _next_plans(self, below: float) -> list[Plan]:
        """The plans of the most promising sizes. A size is judged by its middle plan, as its first is only a hope."""
        hopeful = (search for search in self.searches if search.fixed_cost < below)
        by_size = [plans for search in hopeful if (plans := search.plans()) and plans[0].cost < below]
        by_size.sort(key=lambda plans: plans[(len(plans) - 1) // 2].cost)
        return [plan for plans in by_size[:SIZES_AT_ONCE] for plan in plans if plan.cost < below]

    def _try(self, plans: list[Plan]) -> Search[None]:
        trials = yield from tried([plan.member for plan in plans], self.excused)
        for plan, trial in zip(plans, trials, strict=True):
            failures = [failure for failure in trial.failures if plan.search.counts(failure)]
            others = [failure for failure in trial.failures if failure not in failures]
            attempt = Attempt(plan if failures else plan.search.with_ties(plan, others), failures, others)
            plan.search.learn(plan, failures)
            (self.failed if failures else self.passed).append(attempt)
            self._add_stiffer_supports(attempt)

    def _add_stiffer_supports(self, attempt: Attempt) -> None:
        """Steel over the supports stiffens a span too.

        Each search may therefore start one more, with more steel there.
        """
        search = attempt.plan.search
        if len(self.searches) >= MAX_SEARCHES or search in self._stiffened:
            return
        if stiffer := search.with_stiffer_supports(attempt.plan, attempt.failures):
            self._stiffened.append(search)
            self.searches.append(stiffer)

    def start_again(self, reaches: tuple[Reach | None, ...]) -> None:
        """Forget every trial, and from now on try each plan with its support bars stopped at these `reaches`."""
        self.searches = [replace(search.afresh(search.counts), reaches=reaches) for search in self.searches]
        self.passed.clear()
        self._stiffened.clear()

    def reject(self, attempt: Attempt, failures: list[Failure]) -> None:
        """Take back a plan that passed, because it has these failures once its bars have their real lengths."""
        self.passed.remove(attempt)
        self.failed.append(attempt._replace(failures=failures, passed_whole=True))
        attempt.plan.search.learn(attempt.plan, failures)
