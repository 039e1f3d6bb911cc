"""The ledger: what a calculation finds for every row of a batch. It holds checks, warnings, assumptions and errors."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from . import units as u
from .batch import Array, Batch, Mask
from .formula import current_part
from .tolerance import TOLERANCE
from .topics import Topic

# A text, or a function that writes the text for one row. A function is called only if the text is shown.
Text = str | Callable[[int], str]


@dataclass(frozen=True)
class Position:
    """A `Text` that names a point along each span, such as "top at 1.8 m". `face` is empty for shear."""

    face: str
    x: Array
    system: u.System
    # What is checked there, if the point has another check with the same id.
    subject: str = ""

    def __call__(self, row: int) -> str:
        """The name on one row."""
        name = f"{self.face} at {u.SPAN.show(float(self.x[row]), self.system, 3)}".lstrip()
        return f"{name}, {self.subject}" if self.subject else name


def spell(text: Text, row: int) -> str:
    """The words of a `Text` for one row."""
    return text if isinstance(text, str) else text(row)


@dataclass(frozen=True)
class Finding:
    """One check, for every row of a batch.

    If `value` is None, the check could not be made, and `note` says why. If it still has a `limit`, that is advice.
    """

    id: str
    title: str
    section: Text | None
    clause: Topic
    kind: u.Kind
    # The rows that have this check.
    rows: Mask
    # The rows on which it counts towards the member's status. On the others it is advisory.
    governs: Mask
    note: Text = ""
    value: Array | None = None
    limit: Array | None = None
    ratio: Array | None = None
    is_minimum: bool = False
    # A detailing check is named as the governing check only when it fails.
    is_detailing: bool = False
    # For a strength check, the rows on which it counts towards the strength verdict. None for a service check.
    governs_strength: Mask | None = None
    # In a report, the heading of the steps that it concludes.
    part: str = field(default_factory=current_part)

    @property
    def exceeded(self) -> Mask:
        """The rows on which the ratio is above 1, or is not a number."""
        assert self.ratio is not None
        return ~(self.ratio <= 1 + TOLERANCE)

    @property
    def decides(self) -> Mask:
        """The rows on which it counts towards the verdict on service, or towards the verdict on strength."""
        return self.governs if self.governs_strength is None else self.governs_strength

    @property
    def failing(self) -> Mask:
        """The rows on which the check is exceeded and is not advisory."""
        return self.governs & self.exceeded


@dataclass(frozen=True)
class Remark:
    """A warning, an assumption or an error on some rows. An error also names the `key` of the member file."""

    text: Text
    rows: Mask
    key: Text = ""


class Ledger:
    """Collects what the analysis and the checks find. Where a method takes `rows`, None means every row."""

    def __init__(self, batch: Batch) -> None:
        self.system = batch.choices.units
        self.everywhere = np.ones(batch.rows, dtype=bool)
        self.findings: list[Finding] = []
        self.warnings: list[Remark] = []
        self.assumptions: list[Remark] = []
        self.refusals: list[Remark] = []

    def show(self, value: float, kind: u.Kind) -> str:
        """A value in N and mm, written in the member's own units."""
        return kind.show(float(value), self.system)

    def check(
        self,
        id: str,
        title: str,
        value: Array,
        limit: Array,
        kind: u.Kind,
        clause: Topic,
        *,
        section: Text | None = None,
        rows: Mask | None = None,
        governs: Mask | bool = True,
        note: Text = "",
        is_minimum: bool = False,
        is_detailing: bool = False,
        if_impossible: Text = "no value can meet the limit",
    ) -> Array:
        """Record a check of `value` against its maximum, or with `is_minimum` against its minimum.

        Returns the ratio, which is above 1 where the check fails. Where there is no capacity at all, the ratio is
        infinite, and `if_impossible` takes the place of the note, to say what is wrong.
        """
        rows = self.everywhere if rows is None else rows
        demand, capacity = (limit, value) if is_minimum else (value, limit)
        impossible = capacity <= 0
        ratio = np.where(impossible, np.inf, demand / capacity)
        if rows.any():
            finding = Finding(
                id,
                title,
                section,
                clause,
                kind,
                rows,
                rows & governs,
                (lambda row: spell(if_impossible if impossible[row] else note, row)) if impossible.any() else note,
                value,
                limit,
                ratio,
                is_minimum,
                is_detailing,
            )
            self.findings.append(finding)
        return ratio

    def skip(
        self,
        id: str,
        title: str,
        reason: Text,
        clause: Topic,
        *,
        section: Text | None = None,
        rows: Mask | None = None,
        required: Mask | bool = True,
    ) -> None:
        """Record a check that could not be made. If the check is `required`, the member is incomplete."""
        rows = self.everywhere if rows is None else rows
        if rows.any():
            self.findings.append(Finding(id, title, section, clause, u.NUMBER, rows, rows & required, reason))

    def advise(
        self,
        id: str,
        title: str,
        minimum: Array,
        kind: u.Kind,
        clause: Topic,
        note: Text,
        *,
        section: Text | None = None,
        rows: Mask,
    ) -> None:
        """Record the `minimum` of something that the input does not give. It is advisory, and has no value or ratio."""
        if rows.any():
            nowhere = ~self.everywhere
            self.findings.append(
                Finding(id, title, section, clause, kind, rows, nowhere, note, limit=minimum, is_minimum=True)
            )

    def warn(self, text: Text, rows: Mask | None = None) -> None:
        """Record a warning. It does not change the verdict."""
        self._add(self.warnings, text, rows)

    def assume(self, text: Text, rows: Mask | None = None) -> None:
        """Record an assumption that the result depends on."""
        self._add(self.assumptions, text, rows)

    def refuse(self, key: Text, text: Text, rows: Mask | None = None) -> None:
        """Record an error under a key of the member file. The member then gets no results."""
        self._add(self.refusals, text, rows, key)

    def refused(self) -> Mask:
        """The rows that have an error."""
        return np.logical_or.reduce([~self.everywhere, *[refusal.rows for refusal in self.refusals]])

    def clear(self) -> None:
        """Empty the ledger.

        Its texts refer to the beam, whose arrays would otherwise wait for the garbage collector.
        """
        self.findings = []
        self.warnings = []
        self.assumptions = []
        self.refusals = []

    def _add(self, remarks: list[Remark], text: Text, rows: Mask | None, key: Text = "") -> None:
        if rows is None or rows.any():
            remarks.append(Remark(text, self.everywhere if rows is None else rows, key))
