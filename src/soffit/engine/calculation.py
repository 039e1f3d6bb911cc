"""A finished calculation of a batch: each member's verdicts, governing checks, warnings and errors."""

import weakref
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis.deflection.figures import Deflected
from ..analysis.deflection.stiffness import Stiffness
from ..analysis.member.beam import Beam
from ..analysis.moments.envelopes import Envelopes
from ..analysis.moments.reactions import reactions, shear_envelope
from ..analysis.sections.critical import Sections, supports_that_hog
from ..analysis.sections.factored import ListedCombination
from ..checks.deflection_limits import Limits
from ..checks.strength import Strength
from ..estimate.estimator import Estimated
from ..model import results as r
from ..model.batch import Array, Mask
from ..model.formula import recording
from ..model.ledger import Finding, Remark, spell
from ..model.problems import Problem
from ..model.topics import Topic

# From the best to the worst. A verdict is held as an index into these.
STATUSES: tuple[r.Status, ...] = ("pass", "incomplete", "fail", "error")
PASS, INCOMPLETE, FAIL, ERROR = range(len(STATUSES))
# A hold on one of these topics concerns the whole member, so it applies to strength as well as to service.
_WHOLE_MEMBER_HOLDS = (Topic.INPUT, Topic.DEEP_BEAM)


class Highest(NamedTuple):
    """For each member, the check with the highest ratio: its index in `made`, its span from 0, and the ratio.

    The ratio is NaN where there is no such check.
    """

    finding: NDArray[np.intp]
    span: NDArray[np.intp]
    ratio: Array


class Forces(NamedTuple):
    """Service forces in N. The shears are magnitudes, as (2, rows). The reactions are (members, joints)."""

    end_shears: Array
    dead_reactions: Array
    live_reactions: Array


@dataclass(frozen=True)
class Analysis:
    """What is calculated for a member that has a span and loads."""

    envelopes: Envelopes
    stiffness: Stiffness
    limits: Limits
    deflected: Deflected
    estimated: Estimated | None
    frequency: Array | None


class Calculation:
    """The results of a batch. Where a method takes `member`, that is the member's index in the batch.

    `analysis` is None for a single section, and where there are no loads. `strength` is None if it was left out.
    """

    def __init__(
        self, beam: Beam, sections: Sections, strength: Strength | None, analysis: Analysis | None = None
    ) -> None:
        self.beam = beam
        self.batch = beam.batch
        self.log = beam.log
        self.sections = sections
        self.strength = strength
        self.analysis = analysis
        # The checks that were made, and those that could not be.
        self.made = [finding for finding in self.log.findings if finding.ratio is not None]
        self._skipped = [finding for finding in self.log.findings if finding.ratio is None]
        self._refuse_non_numbers()
        weakref.finalize(self, self.log.clear).atexit = False

    def _refuse_non_numbers(self) -> None:
        """The last guard: a value that is not a number makes the member an error, and never reaches a verdict."""
        broken = np.zeros(self.batch.rows, dtype=bool)
        for finding in self.made:
            broken |= finding.rows & ~np.isfinite(finding.value + finding.limit)  # type: ignore[operator]
        if self.analysis:
            broken |= ~np.isfinite(self.analysis.deflected.figures["total"])
        text = "the calculation gave a value that is not a number: check the sizes, bars and loads"
        self.log.refuse("", text, broken & ~self.batch.on_any_span(self.log.refused()))

    def _members_with(self, rows: Mask) -> Mask:
        """For each member, whether any of its rows is flagged."""
        return self.batch.on_any_span(rows)[:: self.batch.spans]

    def _verdict(self, deciding: Iterable[tuple[Finding, Mask]]) -> NDArray[np.int8]:
        """Each member's index in `STATUSES`, from findings with the rows on which each of them counts."""
        failing = np.zeros(self.batch.rows, dtype=bool)
        not_checked = np.zeros(self.batch.rows, dtype=bool)
        for finding, rows in deciding:
            if finding.ratio is None:
                not_checked |= rows
            else:
                failing |= rows & finding.exceeded
        status = np.full(self.batch.count, PASS, dtype=np.int8)
        status[self._members_with(not_checked)] = INCOMPLETE
        status[self._members_with(failing)] = FAIL
        status[self._members_with(self.log.refused())] = ERROR
        return status

    @cached_property
    def service(self) -> NDArray[np.int8]:
        """Each member's verdict in service, as an index in `STATUSES`."""
        findings = self.log.findings
        return self._verdict((finding, finding.governs) for finding in findings if finding.governs_strength is None)

    @cached_property
    def strength_status(self) -> NDArray[np.int8]:
        """Each member's verdict in strength, as an index in `STATUSES`."""
        deciding = [(finding, finding.governs) for finding in self._skipped if finding.clause in _WHOLE_MEMBER_HOLDS]
        for finding in self.log.findings:
            if finding.governs_strength is not None:
                deciding.append((finding, finding.governs_strength))
        return self._verdict(deciding)

    @cached_property
    def status(self) -> NDArray[np.int8]:
        """Each member's overall verdict: that of service, or with `strength.governs` the worse of the two."""
        return np.maximum(self.service, self.strength_status) if self.batch.choices.strength.governs else self.service

    def _highest(self, counted_rows: Callable[[Finding], Mask | None]) -> Highest:
        """The check with the highest ratio, among the rows that `counted_rows` gives for each finding."""
        batch = self.batch
        worst_finding = np.zeros(batch.rows, dtype=np.intp)
        worst_ratio = np.full(batch.rows, -1.0)
        for index, finding in enumerate(self.made):
            assert finding.ratio is not None
            rows = counted_rows(finding)
            if rows is None:
                continue
            if finding.is_detailing:
                rows = rows & finding.exceeded
            higher = rows & (finding.ratio > worst_ratio + 1e-12)
            worst_finding[higher] = index
            worst_ratio = np.where(higher, finding.ratio, worst_ratio)
        span = batch.by_member(worst_ratio.round(9)).argmax(axis=1)
        row = np.arange(batch.count) * batch.spans + span
        ratio = np.where((worst_ratio[row] < 0) | (self.status == ERROR), np.nan, worst_ratio[row])
        return Highest(worst_finding[row], span, ratio)

    @cached_property
    def governing(self) -> Highest:
        """The governing check among those that decide the overall verdict."""
        if not self.batch.choices.strength.governs:
            return self.in_service
        return self._highest(lambda finding: finding.governs)

    @cached_property
    def in_service(self) -> Highest:
        """The governing check in service."""
        return self._highest(lambda finding: finding.governs if finding.governs_strength is None else None)

    @cached_property
    def in_strength(self) -> Highest:
        """The governing check in strength."""
        return self._highest(lambda finding: finding.governs_strength)

    @cached_property
    def hogs(self) -> tuple[Mask, Mask]:
        """The rows that have a hogging section at the left support, and those that have one at the right."""
        along = self.strength and self.strength.along
        return along.hogs if along else supports_that_hog(self.beam, self.sections)

    def rows_of(self, member: int) -> range:
        """The rows of a member's spans."""
        return range(member * self.batch.spans, (member + 1) * self.batch.spans)

    def _spell(self, remarks: Sequence[Remark], member: int) -> list[tuple[str, str]]:
        """A member's remarks as (key, text), each once. A remark that applies to only some spans names them."""
        spans_by_remark: dict[tuple[str, str], set[int]] = {}
        for remark in remarks:
            for number, row in enumerate(self.rows_of(member), 1):
                if remark.rows[row]:
                    spans_by_remark.setdefault((spell(remark.key, row), spell(remark.text, row)), set()).add(number)
        return [
            (key, text if len(spans) == self.batch.spans else f"{_span_names(sorted(spans))}: {text}")
            for (key, text), spans in spans_by_remark.items()
        ]

    def warnings(self, member: int) -> tuple[str, ...]:
        """A member's warnings."""
        return tuple(text for _, text in self._spell(self.log.warnings, member))

    def assumptions(self, member: int) -> tuple[str, ...]:
        """The assumptions that a member's result depends on."""
        return tuple(text for _, text in self._spell(self.log.assumptions, member))

    def problems(self, member: int) -> tuple[Problem, ...]:
        """The errors that keep a member from being checked."""
        return tuple(Problem(key, text) for key, text in self._spell(self.log.refusals, member))

    def unchecked(self, member: int, in_strength_too: bool = False) -> tuple[str, ...]:
        """The reasons why a member is incomplete, and if asked, why it is incomplete in strength."""
        reasons = (
            f"{finding.title} not checked: {spell(finding.note, row)}."
            for finding in self._skipped
            for row in self.rows_of(member)
            if (finding.decides if in_strength_too else finding.governs)[row]
        )
        return tuple(dict.fromkeys(reasons))

    def impossible(self, member: int) -> tuple[str, ...]:
        """What is wrong, for each of a member's checks that fails with no ratio because it has no capacity at all."""
        reasons = (
            f"{finding.title} fails: {spell(finding.note, row)}."
            for finding, rows in self._impossible
            for row in self.rows_of(member)
            if rows[row]
        )
        return tuple(dict.fromkeys(reasons))

    @cached_property
    def _impossible(self) -> list[tuple[Finding, Mask]]:
        with_rows = [(finding, finding.decides & (finding.ratio == np.inf)) for finding in self.made]
        return [(finding, rows) for finding, rows in with_rows if rows.any()]

    def remarked(self) -> Mask:
        """For each member, whether it has a warning, or a required check that could not be made or has no ratio."""
        flagged = [finding.governs for finding in self._skipped] + [warning.rows for warning in self.log.warnings]
        flagged += [rows for _, rows in self._impossible]
        return self._members_with(np.logical_or.reduce([~self.log.everywhere, *flagged]))

    def refused_keys(self) -> list[tuple[str, Mask]]:
        """Each key that has an error, with the members that have it. The error that was found first comes last."""
        return [
            (spell(refusal.key, int(refusal.rows.argmax())), self._members_with(refusal.rows))
            for refusal in reversed(self.log.refusals)
        ]

    @cached_property
    def factored(self) -> list[ListedCombination]:
        """Every load combination, with its moment at each section."""
        if not self.strength or not self.strength.loads:
            return []
        with np.errstate(all="ignore"), recording(None):
            return self.strength.loads.listed({key: section.place for key, section in self.sections.items()})

    @cached_property
    def forces(self) -> Forces:
        """The largest shear at each end of each span, and the dead and the largest live reaction at each support."""
        assert self.analysis
        envelopes = self.analysis.envelopes
        with np.errstate(all="ignore"), recording(None):
            shears = np.abs(shear_envelope(envelopes.source, envelopes.x[[0, -1]])).max(axis=0)
            dead, _, live = reactions(envelopes.source)
        return Forces(shears, dead, live)

    @cached_property
    def self_weight(self) -> Array:
        """Each span's mean self-weight, in N/mm."""
        assert self.analysis
        return self.analysis.envelopes.loads.weight.weight(self.beam.layout.length) / self.beam.layout.length

    @cached_property
    def inertias(self) -> dict[str, Array]:
        """Each section's Ie at full service load, by its key."""
        with np.errstate(all="ignore"), recording(None):
            return {
                key: self.beam.code.effective_inertia(
                    section.Mcr, section.moments["immediate"], section.uncracked.inertia, section.cracked.inertia, ""
                )
                for key, section in self.sections.items()
            }


def _span_names(numbers: list[int]) -> str:
    word = "Spans" if len(numbers) > 1 else "Span"
    return f"{word} {', '.join(map(str, numbers))}"
