"""The order of a design: probe each size, choose the main bars, give them lengths and stirrups, and say why."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..model.member import MemberData
from ..model.problems import Problem
from . import lengths, reasons, sizes, stirrups
from .brief import Brief
from .cage import Cage
from .cures import Cure, cure_for, cured
from .main_bars import Plan, is_of_whole_span
from .probe import excused_by, probe, searches_for
from .rounds import Attempt, Rounds
from .survey import OwnWeight
from .trials import Failure, Search, Stage, Trial, together, tried

# How many plans may fail once their bars have lengths, and how many times each plan's details may be changed.
MAX_PLANS = 5
MAX_CHANGES = 10
# A deeper section is looked for if stiffness adds this fraction to the main bars, and shown if it saves this fraction.
STEEL_FOR_STIFFNESS = 0.1
WORTH_SHOWING = 0.03
# A span is crowded if its top and bottom bars together are more than this fraction of its web.
CROWDED = 0.04
# The deeper sections that are tried, as multiples of the depth.
DEEPER = (1.08, 1.17, 1.3)
# A larger section that is suggested is at most this many times as deep as it is wide.
MAX_DEPTH_OVER_WIDTH = 4
_OF_FLEXURE = {"flexure", "ductility", "min_flexural_steel", "max_flexural_steel", "slab_bar_spacing", "error"}
_OF_FLEXURE |= {"torsion_bars", "torsion_bar_spacing"}


@dataclass
class Outcome:
    """What a design found.

    If nothing `passes`, `member` is the nearest attempt, and the `notes` say what stopped it.
    """

    member: MemberData | None
    passes: bool = False
    notes: list[str] = field(default_factory=list)
    problems: tuple[Problem, ...] = ()
    # The mass of its bars in kg, the volume of its concrete in m³, and the checks that it may leave unmade.
    steel: float = 0
    concrete: float = 0
    excused: frozenset[str] = frozenset()
    is_deep: bool = False
    # What it has in common with the other members of its type, if that is not simply its bars.
    type: Hashable = None
    # If nothing passes, the smallest larger size that would.
    larger_size: str = ""


class _Finished(NamedTuple):
    """A plan with its lengths and stirrups, as it was last checked."""

    plan: Plan
    member: MemberData
    failures: list[Failure]
    steel: float
    concrete: float


def design(brief: Brief, explain: bool = True) -> Search[Outcome]:
    """Choose whatever the brief leaves open. Without `explain`, the trials that only give the notes are left out."""
    weights: Sequence[OwnWeight] = ()
    if brief.chooses_size and brief.has_size:
        weights = yield from _own_weights(sizes.at_size(brief.start, None, None), brief)
    members = [sizes.at_size(brief.start, b, h, weights) for b, h in sizes.sizes_to_try(brief.start)]
    probes = yield from tried([probe(member, brief) for member in members], frozenset())
    usable = [trial for trial in probes if not trial.is_error]
    if not usable:
        return Outcome(None, problems=probes[-1].survey.calculation.problems(probes[-1].number))
    if problem := reasons.missing_input(usable[-1]):
        return Outcome(None, problems=(problem,))
    rounds = _rounds(members, probes, brief)
    largest = members[probes.index(usable[-1])]
    if not rounds.searches:
        return Outcome(usable[0].member, notes=[reasons.deep_beam(usable[0])], is_deep=True)
    fallback = usable[-1].member
    del probes, usable

    finished = yield from _cheapest_finished(rounds, brief)
    if finished:
        notes = (yield from _why(finished.plan, rounds, brief)) if explain else []
        return Outcome(finished.member, True, notes, (), finished.steel, finished.concrete, rounds.excused)
    if brief.member.design.curtail and any(attempt.passed_whole for attempt in rounds.failed):
        options = brief.member.design.model_copy(update={"curtail": False})
        outcome = yield from design(replace(brief, member=replace(brief.member, design=options)), explain)
        if outcome.passes:
            return replace(outcome, notes=[*outcome.notes, "No bars are cut off, because the member then fails."])
    nearest = rounds.nearest
    if not explain:
        return Outcome(fallback)
    larger = yield from _smallest_that_passes(largest, brief, may_widen=not nearest or nearest.worst.id != "anchorage")
    notes = [reasons.obstacle(rounds, brief), reasons.larger_size(larger, nearest)]
    return Outcome(
        nearest.plan.member if nearest else fallback,
        notes=notes,
        larger_size=reasons.size_name(larger) if larger else "",
    )


def _own_weights(member: MemberData, brief: Brief) -> Search[list[OwnWeight]]:
    """What is needed to add the weight of more concrete to this member.

    It is empty if Soffit adds self-weight itself.
    """
    has_depths = any(layer.d for bars in brief.given.spans for layer in (*bars.bottom, *bars.top, *bars.extra))
    if not (member.has_moments or has_depths) and all(span.loads.self_weight for span in member.spans):
        return []
    (trial,) = yield from tried([probe(member, brief)], frozenset())
    return [trial.survey.own_weights[row] for row in trial.rows]


def _rounds(members: Sequence[MemberData], probes: Sequence[Trial], brief: Brief) -> Rounds:
    searches = [search for pair in zip(members, probes, strict=True) for search in searches_for(*pair, brief)]
    # A check is excused only if it cannot be made at any size.
    excused = [excused_by(trial) for trial in probes if not trial.is_error]
    return Rounds(searches, frozenset.intersection(*excused) if excused else frozenset())


def _rounds_at(members: Sequence[MemberData], brief: Brief) -> Search[Rounds]:
    probes = yield from tried([probe(member, brief) for member in members], frozenset())
    return _rounds(members, probes, brief)


def _cheapest_finished(rounds: Rounds, brief: Brief, improve: bool = True) -> Search[_Finished | None]:
    """The cheapest plan that still passes when it has its lengths and stirrups."""
    for _ in range(MAX_PLANS):
        attempt = yield from rounds.cheapest(improve=improve)
        if attempt is None:
            break
        finished = yield from _finish(attempt.plan, rounds.excused, brief)
        if not finished.failures:
            return finished
        rounds.reject(attempt, finished.failures)
        reaches = tuple(support.reach for support in Cage.of(finished.member).supports)
        if any(map(is_of_whole_span, finished.failures)) and any(reaches) and not attempt.plan.search.reaches:
            # A span is less stiff where its bars stop, so the trials with whole bars were too hopeful.
            rounds.start_again(reaches)
    return None


def _finish(plan: Plan, excused: frozenset[str], brief: Brief) -> Search[_Finished]:
    """Give a plan's bars their lengths and its stirrups their zones. Then change those until it passes, if they can."""
    member = plan.search.member
    whole = plan.cage
    (survey,) = yield from tried([whole.put_in(member)], excused, Stage.SURVEY)
    trial = survey
    cage = _laid_out(whole, survey, brief)
    for _ in range(MAX_CHANGES):
        if cage != plan.cage or trial is not survey:
            (trial,) = yield from tried([cage.put_in(member)], excused, Stage.LENGTHS)
        changed = _changed(cage, whole, trial, brief) if trial.failures else cage
        if changed == cage:
            break
        through = lengths.run_through(changed, trial, brief)
        if [bars.top for bars in through.spans] != [bars.top for bars in changed.spans]:
            # More top bars now run through a span, so the other lengths start again.
            whole = lengths.with_top_bars_of(through, whole)
            changed = _laid_out(whole, survey, brief)
        cage = changed
    figures = trial.survey
    return _Finished(plan, trial.member, trial.failures, figures.steel[trial.number], figures.concrete[trial.number])


def _laid_out(whole: Cage, survey: Trial, brief: Brief) -> Cage:
    """The first choice of lengths, zones and secondary bars, for bars that were `whole` in the `survey`."""
    cage = whole
    if survey.member.kind != "section":
        cage = stirrups.in_zones(lengths.with_reaches(cage, survey, brief), survey, brief)
        cage = lengths.with_bottom_cut_offs(cage, survey, brief)
    return brief.keep(cured(cage, survey, [Cure.SECONDARY_BARS], brief.stock))


def _changed(cage: Cage, whole: Cage, trial: Trial, brief: Brief) -> Cage:
    """The cage with its details changed, to cure the failures of its trial. `whole` has the bars before any stopped."""
    changed = cured(cage, trial, [Cure.STIRRUPS, Cure.LONGER_BARS, Cure.SECONDARY_BARS], brief.stock)
    others = [failure for failure in trial.failures if cure_for(failure, trial.member) in (None, Cure.HOOKS)]
    # A slab's shear resistance at a support may count only the top bars that run far enough.
    changed = lengths.longer(changed, [failure for failure in others if failure.id == "shear"], trial, brief.stock)
    return brief.keep(lengths.without_poor_cut_offs(changed, whole, trial, {failure.span for failure in others}))


def _why(plan: Plan, rounds: Rounds, brief: Brief) -> Search[list[str]]:
    """What drove the choice of the main bars.

    Where that is stiffness, or the bars are crowded, also the deeper section that would be cheaper.
    """
    search = plan.search
    bare = yield from _for_strength_alone(plan, rounds.excused)
    notes = []
    wants_depth = False
    if bare and bare.others and bare.plan.key[0] != plan.key[0]:
        # The bars for strength alone have no hooks yet, so their anchorage is the cause only if nothing else fails.
        driver = max(bare.others, key=lambda failure: (failure.id != "anchorage", failure.ratio or 1))
        notes.append(reasons.driver(driver, plan, bare.plan))
        added = (plan.cost - bare.plan.cost) / (bare.plan.cost - search.fixed_cost)
        wants_depth = any(map(is_of_whole_span, bare.others)) and added > STEEL_FOR_STIFFNESS
    sections = zip(plan.bottoms, plan.tops, search.spans, strict=True)
    steel = max((bottom.area + top.area) / (span.facts.b * span.facts.h) for bottom, top, span in sections)
    if steel > CROWDED:
        notes.append(f"The bars are {steel:.1%} of the section, which is hard to build: make the section larger.")
    if (wants_depth or steel > CROWDED) and not brief.chooses_size:
        member = sizes.at_size(brief.start, None, None)
        weights = yield from _own_weights(member, brief)
        depth = max(span.section.h for span in member.spans)
        depths = sizes.round_sizes(member, depth + 1, 1.6 * depth)
        depths = list(dict.fromkeys(min(depths, key=lambda h: abs(h - share * depth)) for share in DEEPER if depths))
        deeper = yield from _rounds_at([sizes.grown(member, 0, h - depth, weights) for h in depths], brief)
        if cheaper := (yield from deeper.cheapest(below=plan.cost * (1 - WORTH_SHOWING), improve=False)):
            notes.append(reasons.deeper_section(cheaper.plan, plan))
    return notes


def _for_strength_alone(plan: Plan, excused: frozenset[str]) -> Search[Attempt | None]:
    """The cheapest bars for flexure alone, if they are cheaper than the plan.

    Its `others` are why they were not used.
    """
    search = plan.search.afresh(lambda failure: failure.id in _OF_FLEXURE and plan.search.counts(failure))
    bare = yield from Rounds([search], excused).cheapest(below=plan.cost - 0.02 * (plan.cost - search.fixed_cost))
    return bare and bare._replace(others=[failure for failure in bare.others if plan.search.counts(failure)])


def _smallest_that_passes(member: MemberData, brief: Brief, may_widen: bool) -> Search[MemberData | None]:
    """The smallest section that is larger than this member's, and has a design. Depth is tried before width."""
    weights = (yield from _own_weights(member, brief)) if brief.has_size else []
    b = max(span.section.b for span in member.spans)
    h = max(span.section.h for span in member.spans)
    widths = sizes.round_sizes(member, b + 1, max(3 * b, 300)) if may_widen and not member.is_slab else []
    for wider in (b, *widths[:2], *widths[3:8:2]):
        deepest = 3 * h if member.is_slab else min(max(3 * h, 900), MAX_DEPTH_OVER_WIDTH * wider)
        depths = [h] * (wider > b) + sizes.round_sizes(member, h + 1, deepest)
        candidates = [sizes.grown(member, wider - b, depth - h, weights) for depth in depths]
        # The smallest is mostly among the first few, so the rest wait.
        for group in (candidates[:4], candidates[4:]):
            found = yield from together([_first_design(candidate, brief) for candidate in group])
            if smallest := next(filter(None, found), None):
                return smallest
    return None


def _first_design(member: MemberData, brief: Brief) -> Search[MemberData | None]:
    rounds = yield from _rounds_at([member], brief)
    finished = (yield from _cheapest_finished(rounds, brief, improve=False)) if rounds.searches else None
    return finished and finished.member
