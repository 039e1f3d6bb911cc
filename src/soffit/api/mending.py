"""Finds the smallest change of each kind that makes a failing member pass."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from ..design import fixing, like_beams
from ..design.fixing import KINDS
from ..design.pooling import pooled
from ..model import units as u
from ..model.problems import refusal
from ..model.results import SCOPE_NOTE, Frozen
from ..reading.member.editing import changed_keys, describe
from ..reading.member.file import Member, data_of
from ..reporting.result import Result, html_list, html_table
from ..reporting.wording import no_change_passes
from .members import MemberLike, as_member, check, results_of
from .schedules import Progress

__all__ = ["KINDS", "Proposal", "Remedies", "fix"]


@dataclass(frozen=True)
class Proposal:
    """One change that fixes a failing member.

    `kind` names the kind of change, such as "depth". `changes` has the keys to give to `Member.replace`. `member` is
    the changed member, and `result` is its full check. `added_concrete` and `added_steel` are masses in kg.
    """

    kind: str
    changes: Mapping[str, Any]
    added_concrete: float
    added_steel: float
    member: Member = field(repr=False)
    result: Result = field(repr=False)

    @property
    def description(self) -> str:
        """The changed keys in one line, such as "section.h = 650 mm"."""
        return describe(self.changes)

    @property
    def added(self) -> str:
        """The added concrete and steel as text, in the member's units, or "none"."""
        masses = {"concrete": self.added_concrete, "steel": self.added_steel}
        texts = [f"{u.MASS.show(mass, self.result.units, 2)} of {name}" for name, mass in masses.items() if mass > 0.05]
        return ", ".join(texts) or "none"


@dataclass(frozen=True)
class Remedies:
    """What `fix` found for a member. `result` is the check of the unchanged member.

    `proposals` are in order of added material, lightest first, with a later date for the partitions last. `cannot`
    gives, for each other kind of change, the reason why it is not enough on its own. Both are empty for a member that
    does not fail.
    """

    result: Result
    proposals: tuple[Proposal, ...] = ()
    cannot: Mapping[str, str] = field(default_factory=lambda: Frozen({}))

    def _headline(self) -> list[str]:
        lines = [f"{self.result.name}: {self.result.status}"]
        if self.cannot and not self.proposals:
            lines.append(no_change_passes(self.result))
        return lines

    def __str__(self) -> str:
        lines = self._headline()
        lines += [f"  {proposal.kind}: {proposal.description} (adds {proposal.added})" for proposal in self.proposals]
        lines += [f"  {kind} cannot help: {reason}" for kind, reason in self.cannot.items()]
        return "\n".join([*lines, SCOPE_NOTE])

    def _repr_html_(self) -> str:
        rows = [
            [proposal.kind, proposal.description, proposal.added, proposal.result.status, proposal.result.strength]
            for proposal in self.proposals
        ]
        table = html_table(["Change", "New values", "Added material", "New verdict", "Strength"], rows)
        reasons = [f"{kind}: {reason}" for kind, reason in self.cannot.items()]
        cannot = html_list("Changes that are not enough on their own", reasons)
        return f"<div><p>{escape('. '.join(self._headline()))}</p>{table}{cannot}<p>{SCOPE_NOTE}</p></div>"


def fix(member: MemberLike, *, kinds: Sequence[str] = KINDS) -> Remedies:
    """For each of the `kinds` of change, find the smallest change that makes a failing member pass.

    A member that fails only in strength is fixed too. If no single kind is enough, pairs of kinds are tried. No
    proposal reduces a size, a strength or an amount of steel, and no proposal fails in strength.
    """
    if not set(kinds) <= set(KINDS):
        raise refusal(f"give a list of kinds of change, chosen from: {', '.join(KINDS)}", key="kinds")
    member = as_member(member)
    result = check(member, estimate=False)
    return fix_all([member], [result], kinds)[0]


def needs_fixing(result: Result) -> bool:
    """Whether a member fails, or is incomplete only because it lacks the stirrups that it needs."""
    lacks_stirrups = any(check.id == "shear" and check.status == "not checked" for check in result.checks())
    return "fail" in (result.status, result.strength) or (result.status == "incomplete" and lacks_stirrups)


def fix_all(
    members: Sequence[Member], results: Sequence[Result], kinds: Sequence[str], progress: Progress | None = None
) -> list[Remedies]:
    """The remedies of many members, whose own `results` are known. This is much quicker than one member at a time."""
    remedies = [Remedies(result) for result in results]
    failing = [index for index, result in enumerate(results) if needs_fixing(result)]
    data = [data_of(members[index]) for index in failing]
    done = 0
    for fixes in pooled(data, lambda number: fixing.fix(data[number], kinds)):
        proposals = _proposals({failing[number]: found for number, found in fixes.items()}, members)
        for number, found in fixes.items():
            index = failing[number]
            remedies[index] = Remedies(results[index], tuple(proposals[index]), Frozen(found.cannot))
        done += len(fixes)
        if progress:
            progress(done, len(failing))
    return remedies


def fix_like_beams(
    members: Sequence[Member], results: Sequence[Result], kinds: Sequence[str], progress: Progress | None = None
) -> list[dict[int, Remedies]]:
    """The remedies of failing beams, by index, in groups that have the same section, bars and proposals.

    The first beam of each group is its worst.
    """

    def highest_ratio(index: int) -> float:
        return max(check.ratio or 0 for check in results[index].checks() if "fail" in (check.status, check.in_strength))

    data = list(map(data_of, members))
    alike: dict[Hashable, list[int]] = {}
    for index in range(len(members)):
        alike.setdefault(like_beams.likeness(data[index]), []).append(index)
    fails = ["fail" in (result.status, result.strength) for result in results]
    sets = [
        sorted(indices, key=lambda index: -highest_ratio(index) if fails[index] else 0) for indices in alike.values()
    ]
    groups = []
    searches = pooled(
        [data[indices[0]] for indices in sets],
        lambda number: like_beams.fix_together([data[index] for index in sets[number]], kinds),
    )
    for answers in searches:
        for number, found in answers.items():
            for group in found:
                fixes = {sets[number][position]: own for position, own in group.items()}
                proposals = _proposals(fixes, members)
                groups.append(
                    {i: Remedies(results[i], tuple(proposals[i]), Frozen(own.cannot)) for i, own in fixes.items()}
                )
        if progress:
            progress(sum(map(len, groups)), len(members))
    return groups


def _proposals(fixes: Mapping[int, fixing.Fixes], members: Sequence[Member]) -> dict[int, list[Proposal]]:
    """Each member's changes, typed into it, read back and checked in full. What is checked is what would be written."""
    drafts = []
    for index, found in fixes.items():
        for kind, fixed in found.passing.items():
            keys = changed_keys(members[index], fixed.member, found.start)
            drafts.append(
                (index, kind, keys, fixed.concrete * found.density, fixed.steel, members[index].replace(keys))
            )
    proposals: dict[int, list[Proposal]] = {index: [] for index in fixes}
    results = results_of([draft[-1] for draft in drafts])
    for (index, kind, keys, concrete, steel, member), result in zip(drafts, results, strict=True):
        if not {"fail", "error"} & {result.status, result.strength}:
            proposals[index].append(Proposal(kind, Frozen(keys), concrete, steel, member, result))
    for listed in proposals.values():
        # A later date for the partitions adds nothing, but depends on the site, so it is the last resort.
        listed.sort(key=lambda item: ("partitions" in item.kind, item.added_concrete + item.added_steel))
    return proposals
