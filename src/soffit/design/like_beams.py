"""Fixes beams that have the same section and bars together, so that one change serves them all."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from ..model.member import MemberData
from . import fixing
from .cage import Cage
from .fixing import Fixed, Fixer, Fixes
from .sizes import resized
from .trials import Search, Stage, together, tried


def likeness(member: MemberData) -> Hashable:
    """What like beams have in common."""
    sections = tuple(span.section for span in member.spans)
    return member.code, member.concrete, member.steel, "free" in member.ends, sections, Cage.of(member)


def fix_together(members: Sequence[MemberData], kinds: Sequence[str]) -> Search[list[dict[int, Fixes]]]:
    """The fixes of like beams, which are in order from the worst. Each group has the same changes, by index.

    The changes for the worst beam are tried on the others. Those that most of them do not fix make the next group.
    """
    groups = []
    waiting = list(range(len(members)))
    while waiting:
        leader, *others = waiting
        fixes = yield from fixing.fix(members[leader], kinds)
        followers = yield from together([_with_changes(fixes, members[index], kinds) for index in others])
        group = {leader: fixes}
        common = set(fixes.passing)
        for index, own in zip(others, followers, strict=True):
            if 2 * len(common & own.passing.keys()) > len(fixes.passing):
                group[index] = own
                common &= own.passing.keys()
        cannot = fixes.cannot | dict.fromkeys(fixes.passing.keys() - common, "it is not enough for all of these beams")
        for index, own in group.items():
            passing = {kind: fixed for kind, fixed in own.passing.items() if kind in common}
            group[index] = own._replace(passing=passing, cannot=cannot)
        groups.append(group)
        waiting = [index for index in waiting if index not in group]
    return groups


def _with_changes(fixes: Fixes, member: MemberData, kinds: Sequence[str]) -> Search[Fixes]:
    """Those of another beam's changes that also make this beam pass."""
    start = fixing.as_tried(member)
    (before,) = yield from tried([start], frozenset())
    fixer = Fixer(before, kinds)
    weights = [before.survey.own_weights[row] for row in before.rows]

    def changed(fixed: Fixed) -> MemberData:
        sizes = [(span.section.b, span.section.h) for span in fixed.member.spans]
        larger = Cage.of(fixed.member).put_in(resized(start, sizes, weights))
        return replace(larger, concrete=fixed.member.concrete, deflection=fixed.member.deflection)

    trials = yield from tried(list(map(changed, fixes.passing.values())), fixer.excused, Stage.LENGTHS)
    passing = {
        kind: fixer.added_by(trial) for kind, trial in zip(fixes.passing, trials, strict=True) if not trial.failures
    }
    return Fixes(passing, {}, start, weights[0].density)
