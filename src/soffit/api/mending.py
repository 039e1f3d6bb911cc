"""Finds the smallest change of each kind that makes a failing member pass."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

from ..engine.by_member import result_of
from ..engine.calculation import Calculation
from ..mending import KINDS, LADDERS, PAIRS
from ..model import units as u
from ..model.problems import refusal
from ..model.results import SCOPE_NOTE, Frozen
from ..reading.member.editing import describe
from ..reading.member.file import Member
from ..reporting.result import Result, html_list, html_table
from ..reporting.wording import NO_CHANGE_PASSES
from .members import MemberLike, as_member, calculation_of, check
from .trials import Trials, Tried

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

    `proposals` are in order of added material, lightest first. `cannot` gives, for each other kind of change, the
    reason why that kind is not enough on its own. Both are empty for a member that does not fail.
    """

    result: Result
    proposals: tuple[Proposal, ...] = ()
    cannot: Mapping[str, str] = field(default_factory=lambda: Frozen({}))

    def _headline(self) -> list[str]:
        lines = [f"{self.result.name}: {self.result.status}"]
        if self.result.status == "fail" and not self.proposals:
            lines.append(NO_CHANGE_PASSES)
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

    If no single kind is enough, pairs of kinds are tried. No proposal reduces a size, a strength or an amount of
    steel. No proposal fails in flexure or shear, even if strength does not govern the member's verdict.
    """
    if not set(kinds) <= set(KINDS):
        raise refusal(f"give a list of kinds of change, chosen from: {', '.join(KINDS)}", key="kinds")
    member = as_member(member)
    calculation = calculation_of(member, estimate=False)
    result = Result.of(result_of(calculation, 0))
    if result.status != "fail":
        return Remedies(result)
    if not calculation.sections:
        reason = "the member has no loads, so a change cannot be checked"
        return Remedies(result, (), Frozen(dict.fromkeys(kinds, reason)))
    passing, cannot = _search(member, calculation, kinds)
    proposals = [
        Proposal(
            kind=kind,
            changes=Frozen(tried.keys),
            added_concrete=tried.change.concrete,
            added_steel=tried.change.steel,
            member=tried.member,
            result=check(tried.member, estimate=False),
        )
        for kind, tried in sorted(passing.items(), key=lambda item: item[1].change.mass)
    ]
    return Remedies(result, tuple(proposals), Frozen(cannot))


def _search(member: Member, calculation: Calculation, kinds: Sequence[str]) -> tuple[dict[str, Tried], dict[str, str]]:
    """The smallest passing change of each kind or pair of kinds, and why each other single kind is not enough."""
    trials = Trials(member, calculation)
    ladders = {kind: LADDERS[kind](calculation) for kind in kinds}
    passing = {}
    cannot = {}
    for kind, ladder in ladders.items():
        if tried := trials.first(ladder.changes):
            passing[kind] = tried
        elif ladder.changes:
            cannot[kind] = f"changes were tried up to {ladder.reach}. {trials.obstacle}"
        else:
            cannot[kind] = ladder.reach
    if not passing:
        for pair in PAIRS:
            if set(pair) <= set(kinds) and (tried := trials.together(*[ladders[kind].changes for kind in pair])):
                passing[" and ".join(pair)] = tried
    return passing, cannot
