"""Checks the members that searches propose, pooling those of many searches into a few large batches.

A search is a generator. It yields a `Request` with members to check, receives a `Trial` for each of them, and in the
end returns its answer. It can therefore be read as ordinary code, in which `yield` means "check these".
"""

from collections.abc import Generator, Sequence
from enum import IntEnum
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..checks import torsion
from ..engine.batches import batch_size
from ..engine.calculation import ERROR, Calculation
from ..engine.order import calculate
from ..model.batch import Array, Batch, Mask, batchable
from ..model.ledger import Finding, Position, spell
from ..model.member import MemberData
from ..model.tolerance import TOLERANCE
from ..model.topics import Topic
from .survey import Survey

Answer = TypeVar("Answer")
# More spans than this are not calculated at once, because their stations would no longer fit in the processor's cache.
_SPANS_AT_ONCE = 1500
# The checks of torsion share one id, but have different cures.
_OF_TORSION = {
    torsion.WEB: "web_torsion",
    torsion.STIRRUPS: "torsion_stirrups",
    torsion.STIRRUP_SPACING: "torsion_stirrups",
    torsion.BARS: "torsion_bars",
    torsion.BAR_SPACING: "torsion_bar_spacing",
    torsion.SIDE_BARS: "torsion_side_bars",
}


class Failure(NamedTuple):
    """A check that a trial fails, or that could not be made. Its `span` counts from 0."""

    id: str
    title: str
    span: int
    # The section's name, such as "left" or "mid". Where bars stop, it is the face, and `x` is the position.
    place: str
    x: float | None
    # The ratio divided by the highest that is allowed. It is None if the check could not be made.
    ratio: float | None
    # For a minimum, how far the value falls short of it. Otherwise 0.
    shortfall: float = 0
    # What is wrong, if there is no ratio to show.
    reason: str = ""

    @property
    def end(self) -> int | None:
        """0 if it is at the span's left end, 1 if it is at the right end, and otherwise None."""
        return {"left": 0, "right": 1}.get(self.place.partition(" ")[0])


class Trial(NamedTuple):
    """A member that has been checked. `survey` has the figures of its batch, in which `rows` are its spans."""

    member: MemberData
    failures: list[Failure]
    survey: Survey
    # Its place among the members of that batch.
    number: int

    @property
    def rows(self) -> range:
        """The rows of its spans in the batch."""
        return self.survey.calculation.rows_of(self.number)

    @property
    def is_error(self) -> bool:
        """Whether the member cannot be checked at all."""
        return self.survey.calculation.status[self.number] == ERROR


class Stage(IntEnum):
    """The order in which requests are served.

    Members whose bars stop are slow to check, so they wait to share a batch.
    """

    BARS = 0
    SURVEY = 1
    LENGTHS = 2


class Request(NamedTuple):
    """Members that a search wants to have checked."""

    members: list[MemberData]
    stage: Stage = Stage.BARS


Search = Generator[Request, list[Trial], Answer]


def tried(members: list[MemberData], excused: frozenset[str], stage: Stage = Stage.BARS) -> Search[list[Trial]]:
    """Check these members. The checks with an id in `excused` may be left unmade, because no bars could change that."""
    trials = (yield Request(members, stage)) if members else []
    for trial in trials:
        trial.failures[:] = [failure for failure in trial.failures if failure.ratio or failure.id not in excused]
    return trials


def together(searches: Sequence[Search[Answer]]) -> Search[list[Answer]]:
    """Run several searches side by side as one search, which returns all of their answers."""
    answers: dict[int, Answer] = {}
    waiting: dict[int, Request] = {}

    def resume(index: int, trials: Any) -> None:
        try:
            waiting[index] = searches[index].send(trials)
        except StopIteration as finished:
            waiting.pop(index, None)
            answers[index] = finished.value

    for index in range(len(searches)):
        resume(index, None)
    while waiting:
        stage = min(request.stage for request in waiting.values())
        served = {index: request.members for index, request in waiting.items() if request.stage == stage}
        trials = iter((yield Request([member for members in served.values() for member in members], stage)))
        for index, members in served.items():
            resume(index, list(islice(trials, len(members))))
    return [answers[index] for index in range(len(searches))]


def run(search: Search[Answer]) -> Answer:
    """Serve a search's requests until it has its answer."""
    try:
        request = next(search)
        while True:
            request = search.send(_check(request.members))
    except StopIteration as finished:
        return finished.value


def _check(members: list[MemberData]) -> list[Trial]:
    trials: dict[int, Trial] = {}
    for indices in batchable(members):
        first = members[indices[0]]
        size = max(1, min(batch_size(first, estimate=False), _SPANS_AT_ONCE // len(first.spans)))
        for start in range(0, len(indices), size):
            chunk = indices[start : start + size]
            calculation = calculate(Batch([members[index] for index in chunk]), estimate=False, remarks=False)
            survey = Survey(calculation)
            for number, (index, failures) in enumerate(zip(chunk, _failures(calculation), strict=True)):
                trials[index] = Trial(members[index], failures, survey, number)
    return [trials[index] for index in range(len(members))]


def _failures(calculation: Calculation) -> list[list[Failure]]:
    """For each member of a batch, the checks that keep it from passing in service or in strength."""
    batch = calculation.batch
    failures: list[list[Failure]] = [[] for _ in range(batch.count)]
    max_ratio = batch["design.max_ratio"]
    crushing = _web_ratios(calculation)

    def add(finding: Finding, id: str, rows: Mask, ratios: Array | None) -> None:
        for row in np.flatnonzero(rows).tolist():
            section = finding.section
            if isinstance(section, Position):
                place, x = " ".join(filter(None, (section.face, section.subject))), float(section.x[row])
            else:
                place, x = spell(section or "", row), None
            shortfall = 0.0
            if finding.is_minimum and finding.limit is not None and finding.value is not None:
                shortfall = float(finding.limit[row] - finding.value[row])
            ratio = None if ratios is None else float(ratios[row])
            reason = spell(finding.note, row) if ratio in (None, np.inf) else ""
            member, span = divmod(row, batch.spans)
            failures[member].append(Failure(id, finding.title, span, place, x, ratio, shortfall, reason))

    for finding in calculation.log.findings:
        id = _OF_TORSION.get(finding.title, finding.id)
        if finding.ratio is None:
            # A flange in tension passes without its bars, but a design must give them.
            rows = finding.rows if finding.id == "flange_steel" else finding.decides
            is_confinement = finding.id == "anchorage" and finding.clause is Topic.DEVELOPMENT
            add(finding, "confinement" if is_confinement else id, rows, None)
            continue
        ratios = finding.ratio if finding.is_detailing else finding.ratio / max_ratio
        rows = finding.decides & (ratios > 1 + TOLERANCE)
        if finding.id == "shear" and rows.any() and finding.section in crushing:
            web = crushing[finding.section] / max_ratio
            add(finding, "web_shear", rows & (web > 1), web)
            rows &= ~(web > 1)
        add(finding, id, rows, ratios)
    for member in np.flatnonzero(calculation.status == ERROR).tolist():
        failures[member] = [Failure("error", calculation.problems(member)[0].message, 0, "", None, np.inf)]
    return failures


def _web_ratios(calculation: Calculation) -> dict[object, Array]:
    """At each support, the shear over the most that a beam's web could carry with any stirrups."""
    if not calculation.strength or calculation.batch.choices.is_slab:
        return {}
    with np.errstate(all="ignore"):
        shears = [shear for shear in calculation.strength.shears if shear.place.at_support]
        return {shear.place.name: shear.demand.value / shear.strength.maximum for shear in shears}
