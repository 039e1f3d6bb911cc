"""Finds the smallest change of each kind that fixes a failing member. No change has less of anything."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..model.member import DesignOptions, MemberData
from . import ladders, reasons
from .brief import with_strength_rules
from .cage import Cage
from .cures import Cure, cure_for, cured
from .ladders import Ladder
from .more_bars import BAR_KINDS, search_for, why_not
from .rounds import Rounds
from .stock import stock_of
from .trials import Failure, Search, Stage, Trial, together, tried

# The kinds of change that leave the size and the main bars as they are, with their cures.
_DETAILS = {"stirrups": (Cure.STIRRUPS,), "longer bars": (Cure.LONGER_BARS, Cure.HOOKS)}
_LADDERS = {"depth": ladders.deeper, "width": ladders.wider, "concrete": ladders.stronger, "partitions": ladders.later}
KINDS = ("depth", "width", *BAR_KINDS, "concrete", "partitions", *_DETAILS)
# The kinds that are tried together where no single kind passes.
_PAIRS = (
    *[(size, bars) for size in ("depth", "width", "concrete") for bars in ("tension steel", "smaller bars")],
    ("depth", "compression steel"),
    ("tension steel", "compression steel"),
    ("partitions", "smaller bars"),
)
# The first changes of a ladder are tried on their own, since the answer is mostly among them.
_FIRST_RUNGS = 6
_MAX_CHANGES = 12


class Fixed(NamedTuple):
    """A changed member that passes, and the steel in kg and the concrete in m³ that it adds."""

    member: MemberData
    steel: float
    concrete: float


class Fixes(NamedTuple):
    """The changes that pass, by kind; and for each other single kind, why it is not enough."""

    passing: dict[str, Fixed]
    cannot: dict[str, str]
    # The member as every trial takes it, and the density of its concrete in kg/m³.
    start: MemberData
    density: float = 0


class _Found(NamedTuple):
    """The result of one kind of change. `kind` also names any details that had to change with it."""

    kind: str
    trial: Trial | None
    obstacle: str = ""


def as_tried(member: MemberData) -> MemberData:
    """The member as every trial takes it."""
    return replace(with_strength_rules(member), design=DesignOptions())


def fix(member: MemberData, kinds: Sequence[str]) -> Search[Fixes]:
    """Try each of the `kinds` of change. If none passes alone, try pairs of them."""
    start = as_tried(member)
    (before,) = yield from tried([start], frozenset())
    calculation = before.survey.calculation
    has_sections = any(section.rows[list(before.rows)].any() for section in calculation.sections.values())
    if not (has_sections or member.moments.is_factored_only):
        return Fixes({}, dict.fromkeys(kinds, "the member has no loads, so a change cannot be checked"), start)
    fixer = Fixer(before, kinds)
    results = yield from together([fixer.single(kind) for kind in kinds])
    cannot = {kind: result.obstacle for kind, result in zip(kinds, results, strict=True) if result.obstacle}
    if any(result.trial and _is_only_details(result.kind) for result in results):
        # Another change is no use if it needs the details that are enough on their own.
        results = [result for result in results if _is_only_details(result.kind) or result.kind in kinds]
    if not any(result.trial for result in results):
        results = yield from together([fixer.pair(*pair) for pair in _PAIRS if set(pair) <= set(kinds)])
    passing = {result.kind: fixer.added_by(result.trial) for result in results if result.trial}
    return Fixes(passing, cannot, start, before.survey.own_weights[before.rows[0]].density)


def _is_only_details(kind: str) -> bool:
    return set(kind.split(" and ")) <= set(_DETAILS)


class Fixer:
    """The searches for one member, whose own trial is `before`."""

    def __init__(self, before: Trial, kinds: Collection[str]) -> None:
        self.before = before
        self.member = before.member
        self.stock = stock_of(before.member)
        # A check that could not be made before may still not be made, unless nothing else is wrong.
        unmade = frozenset(failure.id for failure in before.failures if failure.ratio is None)
        fails = any(failure.ratio for failure in before.failures)
        self.excused = unmade if fails else unmade - {"shear", "compression_ties", "torsion_stirrups"}
        before.failures[:] = [failure for failure in before.failures if failure.ratio or failure.id not in self.excused]
        self.details = [kind for kind in _DETAILS if kind in kinds]

    def added_by(self, trial: Trial) -> Fixed:
        """What a changed member adds."""
        steel, concrete = (
            max(getattr(trial.survey, name)[trial.number] - getattr(self.before.survey, name)[self.before.number], 0)
            for name in ("steel", "concrete")
        )
        return Fixed(trial.member, steel, concrete)

    def single(self, kind: str) -> Search[_Found]:
        """The smallest change of one kind.

        If only the stirrups or the lengths of bars stop it, it changes those too.
        """
        if kind in _DETAILS:
            return (yield from self._detail(kind))
        if kind in _LADDERS:
            return (yield from self._climb(kind, _LADDERS[kind](self.before)))
        if reason := why_not(self.before, kind):
            return _Found(kind, None, reason)
        return (yield from self._with_bars(kind, [self.before], [kind]))

    def pair(self, first: str, second: str) -> Search[_Found]:
        """The cheapest change of two kinds together. The second is a change of bars."""
        name = f"{first} and {second}"
        if why_not(self.before, second):
            return _Found(name, None)
        if first in BAR_KINDS:
            return (yield from self._with_bars(name, [self.before], [first, second]))
        members = _LADDERS[first](self.before).members
        bases = yield from tried(members[:: 1 + len(members) // 13], self.excused)
        return (yield from self._with_bars(name, [base for base in bases if not base.is_error], [second]))

    def _cures(self, with_details: bool) -> set[Cure]:
        """The cures that may go with another change. A deeper web always gets the skin bars that it needs."""
        return {Cure.SECONDARY_BARS, *[cure for kind in self.details * with_details for cure in _DETAILS[kind]]}

    def _is_left(self, failure: Failure, cures: Collection[Cure]) -> bool:
        """Whether a failure would remain after these cures."""
        return cure_for(failure, self.member) not in cures

    def _detail(self, kind: str) -> Search[_Found]:
        """Change only the stirrups, or only the lengths of the bars."""
        failures = self.before.failures
        cures = self._cures(with_details=True)
        left = [failure for failure in failures if self._is_left(failure, _DETAILS[kind])]
        if len(left) == len(failures):
            return _Found(kind, None, f"no failure is one that {kind} can cure")
        if left:
            worst = max(left, key=lambda failure: failure.ratio or 1)
            obstacle = f"this does not cure every failure. {reasons.outcome_of(worst, self.member, again=True)}"
            # Stirrups and longer bars together are tried once, with the stirrups.
            needs_both = not any(self._is_left(failure, cures) for failure in left)
            if not (needs_both and kind == "stirrups"):
                return _Found(kind, None, obstacle)
            return (yield from self._finished("", self.before, cures))._replace(obstacle=obstacle)
        found = yield from self._finished("", self.before, cures)
        if found.kind != kind or not found.trial:
            return found._replace(obstacle=found.obstacle or "other details must change too")
        return found

    def _finished(self, kind: str, trial: Trial, cures: Collection[Cure]) -> Search[_Found]:
        """Change a trial's details until it passes. The kinds of detail that change are added to the name."""
        used: set[Cure | None] = set()
        cage = Cage.of(trial.member)
        for _ in range(_MAX_CHANGES):
            if not trial.failures:
                names = [kind, *[name for name in _DETAILS if used & set(_DETAILS[name])]]
                return _Found(" and ".join(filter(None, names)), trial)
            changed = cured(cage, trial, cures, self.stock)
            if changed == cage:
                break
            used |= {cure_for(failure, self.member) for failure in trial.failures}
            cage = changed
            (trial,) = yield from tried([cage.put_in(trial.member)], self.excused, Stage.LENGTHS)
        return _Found(kind, None, self._obstacle("as far as is practical", trial.member, trial.failures))

    def _climb(self, kind: str, ladder: Ladder) -> Search[_Found]:
        """The first member of a ladder that passes."""
        if not ladder.members:
            return _Found(kind, None, ladder.limit)
        alone = self._cures(with_details=False)
        trials: list[Trial] = []
        for members in (ladder.members[:_FIRST_RUNGS], ladder.members[_FIRST_RUNGS:]):
            trials += yield from tried(members, self.excused)
            if (found := (yield from self._first_finished(kind, trials[-len(members) :], alone))).trial:
                return found
        nearest = min(trials, key=lambda trial: _distance(trial.failures))
        obstacle = self._obstacle(f"up to {ladder.limit}", nearest.member, nearest.failures)
        found = yield from self._first_finished(kind, trials, self._cures(with_details=True))
        return found._replace(obstacle=obstacle if found.kind != kind or not found.trial else "")

    def _first_finished(self, kind: str, trials: Sequence[Trial], cures: Collection[Cure]) -> Search[_Found]:
        """The first of the `trials` that these cures make pass. Only the first few that look curable are tried."""
        curable = [trial for trial in trials if not any(self._is_left(failure, cures) for failure in trial.failures)]
        for trial in curable[:3]:
            if (found := (yield from self._finished(kind, trial, cures))).trial:
                return found
        return _Found(kind, None)

    def _with_bars(self, name: str, bases: Sequence[Trial], kinds: Sequence[str]) -> Search[_Found]:
        """The cheapest bars of these `kinds` that pass, on any one of the `bases`."""
        obstacle = ""
        for cures in (self._cures(with_details=False), self._cures(with_details=True)):

            def counts(failure: Failure, cures: set[Cure] = cures) -> bool:
                return self._is_left(failure, cures)

            rounds = Rounds([search_for(base, kinds, counts) for base in bases], self.excused)
            if attempt := (yield from rounds.cheapest()):
                (trial,) = yield from tried([attempt.plan.member], self.excused, Stage.SURVEY)
                if (found := (yield from self._finished(name, trial, cures))).trial:
                    return found._replace(obstacle=obstacle if found.kind != name else "")
            nearest = min(rounds.failed, key=lambda attempt: _distance(attempt.failures), default=None)
            failures = nearest.failures if nearest else self.before.failures
            limit = "the smallest bars that fit" if "smaller bars" in kinds else "the most steel that fits"
            obstacle = obstacle or self._obstacle(f"up to {limit}", self.member, failures)
            details = self._cures(with_details=True) - cures
            if not any(cure_for(failure, self.member) in details for failure in (*failures, *self.before.failures)):
                break
        return _Found(name, None, obstacle)

    def _obstacle(self, extent: str, member: MemberData, failures: Sequence[Failure]) -> str:
        """Why changes that were tried to this `extent` fail. The `failures` are those of the nearest of them."""
        if not failures:
            return f"changes were tried {extent}, and none could be detailed"
        worst = max(failures, key=lambda failure: failure.ratio or 1)
        before = {failure.id: failure.title for failure in self.before.failures}
        mended = [f'"{title}"' for id, title in before.items() if all(failure.id != id for failure in failures)]
        gain = f" They can cure {' and '.join(mended[:2])}." if mended else ""
        return f"changes were tried {extent}.{gain} {reasons.outcome_of(worst, member, again=worst.id in before)}"


def _distance(failures: Sequence[Failure]) -> tuple[bool, int, float]:
    """How far a trial is from passing: first by the number of different checks that fail, and then by ratio."""
    ids = {failure.id for failure in failures}
    return "error" in ids, len(ids), max((failure.ratio or 1 for failure in failures), default=0)
