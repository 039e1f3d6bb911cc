"""Sorts a member's recorded steps and checks into blocks, and chooses those that a short report needs.

A block is one heading of the working in one span, such as "Flexure in the span". A short report has the governing
section of each check, and every step that its numbers come from.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from ...engine.calculation import Calculation
from ...model import units as u
from ...model.formula import Sheet, Step
from ...model.ledger import Finding
from .lines import on_row

# These parts are the same for every span, so they are shown only once.
WHOLE_MEMBER = ("Materials", "Strength of the materials")
_FIRST = (
    "Materials",
    "Supports",
    "Flange",
    "Loads",
    "Section",
    "Creep",
    "Long-term",
    "Deflection",
    "Cracking",
    "Stresses",
)
# The analysis starts from these, though no formula shows that.
_FOR_THE_ANALYSIS = ("Supports", "Loads")


@dataclass
class Block:
    """The steps under one `title` on one `row`, and the checks that they end in.

    `is_complete` is true if a short report shows all of it, and not only the steps that other checks need.
    """

    title: str
    row: int
    steps: list[Step] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    is_complete: bool = False

    @property
    def subject(self) -> str:
        """The first word of its title, which blocks of one kind share."""
        return self.title.split()[0].rstrip(",")


def magnitude(value: float) -> float:
    """An absolute value to nine figures, by which a number is recognised when it appears again."""
    return float(f"{abs(value):.9g}")


def inputs_of(value: object) -> Iterator[float]:
    """The magnitude of every number in a member's data, at any depth."""
    if isinstance(value, float):
        yield magnitude(value)
    if isinstance(value, tuple):
        for item in value:
            yield from inputs_of(item)
    elif hasattr(value, "__dict__"):
        for item in vars(value).values():
            yield from inputs_of(item)


class Sources:
    """Finds the step that gave a number, among the steps of one row."""

    def __init__(self, sheet: Sheet, row: int, inputs: set[float]) -> None:
        self.row = row
        self.inputs = inputs
        self.steps = [step for step in sheet.steps if step.rows is None or step.rows[row]]
        self._order = {id(step): number for number, step in enumerate(self.steps)}
        self._by_value: dict[float, list[Step]] = {}
        for step in self.steps:
            self._by_value.setdefault(magnitude(step.value[row]), []).append(step)

    def of(self, column: Any, value: float, kind: u.Kind, part: str, before: Step | None = None) -> list[Step]:
        """The steps that gave a `value` of this `column`, for use in a `part`. An input has none.

        That is the step that made the column. Otherwise it is the steps with the same value in one part: this part, or
        one about the same place, or the first that has the value.
        """
        last = self._order[id(before)] if before else len(self.steps)
        size = magnitude(value)
        steps = [
            step
            for step in self._by_value.get(size, ())
            if self._order[id(step)] < last and step.kind.working("US") == kind.working("US")
        ]
        if made := [step for step in steps if step.value is column]:
            return made[-1:]
        if size in self.inputs:
            return []
        if in_part := [step for step in steps if step.part == part]:
            return in_part[-1:]
        if not steps:
            return []
        place = part.partition(" ")[2]
        first = next((step for step in steps if place and step.part.endswith(place)), steps[0])
        return [step for step in steps if step.part == first.part]

    def of_arguments(self, step: Step) -> Iterator[Step]:
        """The steps that gave the numbers in a step's formula."""
        kinds = step.formula.parameters.values() if step.formula else ()
        for kind, argument in zip(kinds, step.arguments, strict=True):
            for value in np.ravel(on_row(argument, self.row)).tolist() if kind else ():
                yield from self.of(argument, value, kind or u.NUMBER, step.part, step)

    def of_check(self, finding: Finding, part: str) -> list[list[Step]]:
        """The steps that gave a check's value and its limit."""
        return [
            [] if column is None else self.of(column, float(column[self.row]), finding.kind, part)
            for column in (finding.value, finding.limit)
        ]


def all_blocks(calculation: Calculation, sources: list[Sources]) -> list[Block]:
    """Every block of the member, span by span. Those of the whole member go with the first span."""
    blocks = []
    for row, own in enumerate(sources):
        by_title: dict[str, Block] = {}
        for step in own.steps:
            if row == 0 or step.part not in WHOLE_MEMBER:
                by_title.setdefault(step.part, Block(step.part, row)).steps.append(step)
        for finding in calculation.log.findings:
            if finding.rows[row] and finding.limit is not None:
                title = _title_for(finding, own)
                by_title.setdefault(title, Block(title, row)).findings.append(finding)
        blocks += sorted(by_title.values(), key=_rank)
    return blocks


def _title_for(finding: Finding, sources: Sources) -> str:
    """The block that a check ends: the one that it was made in, or that worked out its numbers, or one of its own."""
    made = (step for step in reversed(sources.steps) if step.value is finding.value or step.value is finding.limit)
    return finding.part or next((step.part for step in made), finding.title)


def _rank(block: Block) -> int:
    return next((index for index, start in enumerate(_FIRST) if block.title.startswith(start)), len(_FIRST))


def governing_blocks(blocks: list[Block], sources: list[Sources]) -> list[Block]:
    """The blocks of a short report, by subject. Each has only the steps and checks that the report needs."""
    checks = _governing_checks(blocks)
    needed: set[tuple[int, int]] = set()

    def need(step: Step, row: int) -> None:
        if (key := (id(step), 0 if step.part in WHOLE_MEMBER else row)) not in needed:
            needed.add(key)
            for source in sources[row].of_arguments(step):
                need(source, row)

    findings: dict[int, list[Finding]] = {}
    for block in blocks:
        shown = [finding for finding in block.findings if (id(finding), block.row) in checks]
        block.is_complete = any(not finding.is_detailing for finding in shown)
        # Stresses and bar spacing use only a few of the steps of their section.
        block.is_complete &= block.subject != "Section"
        findings[id(block)] = block.findings if block.is_complete else shown
        for step in block.steps if block.is_complete else ():
            need(step, block.row)
        for finding in findings[id(block)]:
            for source in chain(*sources[block.row].of_check(finding, block.title)):
                need(source, block.row)
    governing_rows = {block.row for block in blocks if block.is_complete}
    for block in blocks:
        for step in block.steps if block.title in _FOR_THE_ANALYSIS and block.row in governing_rows else ():
            need(step, block.row)
    subjects = list(dict.fromkeys(block.subject for block in blocks))
    short = []
    for block in sorted(blocks, key=lambda block: (_rank(block), subjects.index(block.subject), not block.is_complete)):
        steps = [step for step in block.steps if (id(step), block.row) in needed]
        if steps or findings[id(block)]:
            short.append(Block(block.title, block.row, steps, findings[id(block)], block.is_complete))
    return short


def _governing_checks(blocks: list[Block]) -> set[tuple[int, int]]:
    """The place where each check that is not advisory has its highest ratio, as the finding's id and its row.

    Of places that are equal, one is taken that is in the report already, or else the first.
    """
    places: dict[str, list[tuple[Block, Finding]]] = {}
    for block in blocks:
        for finding in block.findings:
            if finding.ratio is not None and finding.decides[block.row]:
                places.setdefault(finding.title, []).append((block, finding))
    chosen = set()
    used: set[int] = set()

    def importance(place: tuple[Block, Finding]) -> tuple[float, bool]:
        block, finding = place
        assert finding.ratio is not None
        return round(float(finding.ratio[block.row]), 6), id(block) in used

    for options in sorted(places.values(), key=lambda options: options[0][1].is_detailing):
        block, finding = max(options, key=importance)
        chosen.add((id(finding), block.row))
        used.add(id(block))
    return chosen
