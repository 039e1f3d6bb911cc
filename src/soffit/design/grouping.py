"""Lets similar members share one design, so that a floor has a few types of beam."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from ..model.member import ExtraLayer, MemberData
from .brief import Brief
from .cage import Cage, Reach
from .designer import Outcome
from .trials import Search, Stage, together, tried

# A member is tried with this many other designs at once.
_AT_ONCE = 3


def type_of(member: MemberData) -> Hashable:
    """What members of one type have in common: their sections and bars, but not the lengths of the bars."""
    cage = Cage.of(member)
    spans = [bars._replace(extra=tuple(layer.bars for layer in bars.extra)) for bars in cage.spans]  # type: ignore[misc]
    supports = [support._replace(reach=None) for support in cage.supports]
    return _needed_to_share(member), *[span.section for span in member.spans], *spans, *supports


def _needed_to_share(member: MemberData) -> Hashable:
    return member.code, member.units, member.kind, member.supports, member.ends, member.concrete, member.steel


def shared(briefs: Sequence[Brief], outcomes: Sequence[Outcome], tolerance: float) -> Search[list[Outcome]]:
    """The outcomes, with each member taking the design of a heavier one wherever that passes.

    It may then have up to the fraction `tolerance` more steel, and more concrete, than its own design.
    """
    groups: dict[Hashable, list[int]] = {}
    for index, (brief, outcome) in enumerate(zip(briefs, outcomes, strict=True)):
        if outcome.passes and outcome.member:
            # A size may be shared only if it is chosen, and if no load was found with it.
            is_weighed = not outcome.member.has_moments and all(span.loads.self_weight for span in brief.member.spans)
            may_resize = brief.chooses_size and is_weighed
            sections = [
                span.section.model_copy(update=dict.fromkeys(span.section.left_out, 0))
                for span in (brief.member if may_resize else outcome.member).spans
            ]
            sections = [section.model_copy(update={"stirrup": 0}) for section in sections]
            key = (
                _needed_to_share(brief.member),
                brief.given,
                brief.stock,
                brief.has_ends,
                brief.member.design,
                *sections,
            )
            groups.setdefault(key, []).append(index)
    result = list(outcomes)
    for taken in (yield from together([_share(group, briefs, outcomes, tolerance) for group in groups.values()])):
        for index, outcome in taken.items():
            result[index] = outcome
    return result


def _share(
    group: list[int], briefs: Sequence[Brief], outcomes: Sequence[Outcome], tolerance: float
) -> Search[dict[int, Outcome]]:
    """The new outcomes of those in a group that take another member's design."""
    members = {index: member for index in group if (member := outcomes[index].member)}
    length = {index: sum(span.extent.span for span in member.spans) for index, member in members.items()}
    steel = {index: outcomes[index].steel / length[index] for index in group}
    concrete = {index: outcomes[index].concrete / length[index] for index in group}
    types = {index: type_of(member) for index, member in members.items()}

    def may_take(index: int, leader: int) -> bool:
        return max(steel[leader] / steel[index], concrete[leader] / concrete[index]) <= 1 + tolerance + 1e-9

    taken: dict[int, Outcome] = {}
    leaders: list[int] = []
    refused: set[tuple[int, int]] = set()
    waiting = sorted(group, key=lambda index: (-concrete[index] * steel[index], index))
    while waiting:
        pairs = []
        for index in waiting:
            if any(types[index] == types[leader] for leader in leaders):
                continue
            offers = [leader for leader in leaders if may_take(index, leader) and (index, leader) not in refused]
            # The lighter designs are the later ones.
            pairs += [(index, leader) for leader in offers[::-1][:_AT_ONCE]]
            if not offers:
                leaders.append(index)
        candidates = [_with_design_of(members[leader], members[index], briefs[index]) for index, leader in pairs]
        trials = yield from tried(candidates, frozenset(), Stage.LENGTHS)
        for (index, leader), trial in zip(pairs, trials, strict=True):
            own = outcomes[index]
            mass = trial.survey.steel[trial.number]
            fails = any(failure.ratio or failure.id not in own.excused for failure in trial.failures)
            if fails or mass > (1 + tolerance) * own.steel:
                refused.add((index, leader))
            elif index not in taken:
                more = max(mass / own.steel - 1, 0)
                note = f"It shares the design of {members[leader].name}, with {more:.0%} more steel than its own."
                taken[index] = replace(own, member=trial.member, notes=[note], steel=mass)
        waiting = [index for index in dict.fromkeys(index for index, _ in pairs) if index not in taken]
    return taken


def _with_design_of(leader: MemberData, member: MemberData, brief: Brief) -> MemberData:
    """The member with the sections and bars of the `leader`. The lengths of the bars are scaled to its own spans."""
    cage = Cage.of(leader)
    stock = brief.stock
    scales = [own.extent.span / other.extent.span for own, other in zip(member.spans, leader.spans, strict=True)]
    for index, support in enumerate(cage.supports):
        if support.reach and support.reach.length:
            scale = max(scales[span] for span in cage.beside(index))
            cage = cage.with_support(index, reach=Reach(stock.length_above(scale * support.reach.length)))
    for index, (bars, scale) in enumerate(zip(cage.spans, scales, strict=True)):
        extras = []
        for extra in bars.extra:
            assert isinstance(extra, ExtraLayer)
            span = leader.spans[index].extent.span
            start, end = (
                -stock.length_above(-scale * setback) for setback in (extra.start, span - (extra.end or span))
            )
            extras.append(extra.model_copy(update={"start": start, "end": scale * span - end}))
        cage = cage.with_span(index, extra=tuple(extras))
    spans = [replace(own, section=other.section) for own, other in zip(member.spans, leader.spans, strict=True)]
    return brief.keep(cage).put_in(replace(member, spans=tuple(spans)))
