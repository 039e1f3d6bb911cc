"""Checks the rows of one block of a schedule, a chunk of rows at a time."""

import gc
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import starmap
from pathlib import Path

import numpy as np

from ..design.bar_list import BarLists
from ..engine.batches import calculate_groups
from ..engine.by_column import figure_columns
from ..engine.by_member import result_of
from ..engine.calculation import INCOMPLETE, STATUSES, Calculation
from ..model import units as u
from ..model.batch import Array
from ..model.headings import DESCRIPTION
from ..model.member import Bars, Section, TitleBlock
from ..model.problems import Gap, Problem
from ..model.results import Status
from ..reading.etabs.members import ModelBeams
from ..reading.schedule.blocks import Block, Row
from ..reading.schedule.by_column import read_rows
from ..reading.schedule.headers import kinds_of
from ..reading.sources import MemberFiles
from ..reporting.result import Result
from ..reporting.tables.bar_list import MemberBars
from ..reporting.tables.checked_sheet import CheckedSheet
from ..reporting.tables.described import described
from ..reporting.wording import bars_text, size_text

# Rows are read and checked this many at a time, so memory does not grow with the building.
_CHUNK = 10_000
# Calculations take much memory. Beyond this many spans they are not kept, and are repeated when results are needed.
KEPT_SPANS = 2000

# A row's calculation with the row's index in it, or the problems that kept the row from being read.
Outcome = tuple[Calculation, int] | list[Problem]


@dataclass
class CheckedRows:
    """The results of one block. Each list and array has an item for each row, and each dict is keyed by row index.

    `figures` is the exception: it has the numeric results, as an array for each name. `first_spans` has the section
    and bars of each row's first span. `kept` has each row's outcome, if the schedule is small enough.
    """

    block: Block
    estimate: bool
    status: list[Status]
    strength: list[Status]
    code: list[str]
    governing: list[str]
    remarks: list[tuple[str, ...]]
    ratio: Array
    figures: dict[str, Array] = field(default_factory=dict)
    systems: set[u.System] = field(default_factory=set)
    first_spans: dict[int, tuple[Section, Bars, u.System]] = field(default_factory=dict)
    kept: dict[int, Outcome] = field(default_factory=dict)
    title_blocks: set[TitleBlock] = field(default_factory=set)
    # For a model's spans, why each is incomplete in service or in strength.
    held: dict[int, tuple[str, ...]] = field(default_factory=dict)

    def _outcomes(self) -> Iterator[tuple[Row, Outcome]]:
        """Each row with its outcome, in order. Rows whose calculations were not kept are calculated again."""
        all_kept = len(self.kept) >= len(self.block.rows)
        for start in range(0, len(self.block.rows), KEPT_SPANS):
            rows = self.block.rows[start : start + KEPT_SPANS]
            outcomes = self.kept if all_kept else self._recalculate(rows)
            yield from ((row, outcomes[index]) for index, row in enumerate(rows))

    def results(self) -> Iterator[Result]:
        """Each row's full result, in order."""
        return starmap(self._result, self._outcomes())

    def bar_lists(self) -> Iterator[MemberBars]:
        """The bar list of each row that has bars and could be checked."""
        lists: dict[Calculation, BarLists] = {}
        for (row, outcome), status, strength in zip(self._outcomes(), self.status, self.strength, strict=True):
            if isinstance(outcome, list) or status == "error":
                continue
            calculation, member = outcome
            if calculation not in lists:
                lists[calculation] = BarLists(calculation)
            remarks = [] if calculation.batch.choices.is_drawn else ["lengths not checked"]
            if status != "pass" or strength != "pass":
                remarks.append("fails" if "fail" in (status, strength) else "incomplete")
            name = f"{self.block.level_of(row)} {self.block.name(row)}".strip()
            if (bars := lists[calculation].of(member)).lines:
                yield MemberBars(name, bars, "; ".join(remarks))

    def _recalculate(self, rows: Sequence[Row]) -> dict[int, Outcome]:
        faults, calculations = _calculations(self.block, rows, self.estimate)
        outcomes: dict[int, Outcome] = dict(faults)
        for row_indices, calculation in calculations:
            outcomes |= _outcomes(row_indices, calculation)
        return outcomes

    def _result(self, row: Row, outcome: Outcome) -> Result:
        if not isinstance(outcome, list):
            result = result_of(*outcome)
            return Result.of(replace(result, errors=tuple(self.block.locate(row, error) for error in result.errors)))
        name = self.block.name(row)
        if _are_gaps(outcome):
            gaps = tuple(map(str, outcome))
            return Result(name, "", "incomplete", warnings=gaps, service="incomplete", strength="incomplete")
        return Result(name, "", "error", errors=tuple(outcome))

    def sizes(self) -> list[str]:
        """The size of each row's first span, as a short text. It is empty for an unreadable row."""
        # Rows share a few sizes, so each text is made once.
        texts: dict[Hashable, str] = {None: ""}
        keys: list[Hashable] = [None] * len(self.status)
        for index, (section, _, system) in self.first_spans.items():
            keys[index] = key = section.b, section.h, section.shape, system
            if key not in texts:
                texts[key] = size_text(section, system)
        return [texts[key] for key in keys]

    def bars(self) -> list[str]:
        """The bars of each row's first span, as a short text. It is empty for an unreadable row."""
        spans = map(self.first_spans.get, range(len(self.status)))
        return [bars_text(*span[1:]) if span else "" for span in spans]


def _are_gaps(problems: list[Problem]) -> bool:
    """Whether the problems make a row incomplete, and not an error."""
    return all(isinstance(problem, Gap) for problem in problems)


def _outcomes(row_indices: list[int], calculation: Calculation) -> dict[int, Outcome]:
    return {row_index: (calculation, index) for index, row_index in enumerate(row_indices)}


def as_sheet(checked: CheckedRows, system: u.System) -> CheckedSheet:
    """A block's input and results, ready to be written as a sheet in the units of `system`."""
    block = checked.block
    kinds = {column.index: kinds for column in block.columns if (kinds := kinds_of(column.key))}
    titles, rows = block.written()
    if isinstance(block, MemberFiles):
        members = [block.read(row)[0] for row in block.rows]
        titles += DESCRIPTION
        rows = [
            cells + (described(member) if member else [""] * len(DESCRIPTION))
            for cells, member in zip(rows, members, strict=True)
        ]
    return CheckedSheet(
        name=block.sheet or Path(block.source).stem,
        titles=titles,
        rows=rows,
        stale=block.stale,
        numeric=frozenset(kinds),
        shares=frozenset(index for index in kinds if kinds[index][0] is u.SHARE),
        status=checked.status,
        strength=checked.strength,
        about=[
            (block.name(row), block.level_of(row), size) for row, size in zip(block.rows, checked.sizes(), strict=True)
        ],
        choices={column.index: column.key for column in block.columns},
        governing=checked.governing,
        ratio=checked.ratio,
        figures=checked.figures,
        remarks=[
            " ".join(remark.removeprefix(f"{block.place}: ") for remark in remarks) for remarks in checked.remarks
        ],
        system=system,
        wraps=isinstance(block, MemberFiles),
    )


def _calculations(
    block: Block, rows: Sequence[Row], estimate: bool, advice: bool = True
) -> tuple[dict[int, list[Problem]], Iterator[tuple[list[int], Calculation]]]:
    """Read and calculate rows. Rows are identified by their index in `rows`.

    Returns the problems of each row that cannot be read, and the calculations of the others with the rows in each.
    """
    read = read_rows(block, rows)
    return read.faults, calculate_groups(read.members, estimate, read.groups, advice)


def check_block(block: Block, estimate: bool, spans_to_keep: int, advance: Callable[[int], None]) -> CheckedRows:
    """Check every row of a block, and keep the calculations of up to `spans_to_keep` spans.

    `advance` is called with the number of rows finished since its last call.
    """
    count = len(block.rows)
    checked = CheckedRows(
        block=block,
        estimate=estimate,
        status=["error"] * count,
        strength=["error"] * count,
        code=[""] * count,
        governing=[""] * count,
        remarks=[()] * count,
        ratio=np.full(count, np.nan),
    )
    for start in range(0, count, _CHUNK):
        if start:
            # A calculation's parts refer to one another, so only the collector can free their arrays.
            gc.collect()
        # Advice shows only in full results, which are calculated again if they are not kept.
        faults, calculations = _calculations(block, block.rows[start : start + _CHUNK], estimate, spans_to_keep > 0)
        for index, problems in faults.items():
            checked.remarks[start + index] = tuple(map(str, problems))
            if _are_gaps(problems):
                checked.status[start + index] = checked.strength[start + index] = "incomplete"
                checked.held[start + index] = checked.remarks[start + index]
        if spans_to_keep > 0:
            checked.kept |= faults
        advance(len(faults))
        for row_indices, calculation in calculations:
            _record(checked, [start + index for index in row_indices], calculation)
            spans_to_keep -= calculation.batch.rows
            if spans_to_keep >= 0:
                checked.kept |= _outcomes(row_indices, calculation)
            advance(len(row_indices))
    return checked


def _record(checked: CheckedRows, row_indices: list[int], calculation: Calculation) -> None:
    """Copy the results of a calculation's members to their rows."""
    block = checked.block
    choices = calculation.batch.choices
    governing, _, ratios = calculation.governing
    checked.ratio[row_indices] = ratios
    checked.systems.add(choices.units)
    checked.title_blocks.update({id(member.report): member.report for member in calculation.batch.members}.values())
    for name, column in figure_columns(calculation).items():
        if name not in checked.figures:
            checked.figures[name] = np.full(len(checked.ratio), np.nan)
        checked.figures[name][row_indices] = column

    # Lists are much quicker than arrays to read one item at a time.
    statuses = calculation.status.tolist()
    strength_statuses = calculation.strength_status.tolist()
    governing_checks = governing.tolist()
    has_ratio = (~np.isnan(ratios)).tolist()
    is_model = isinstance(block, ModelBeams)
    has_remarks = calculation.remarked().tolist()
    for index, row_index in enumerate(row_indices):
        status = STATUSES[statuses[index]]
        checked.status[row_index] = status
        checked.strength[row_index] = STATUSES[strength_statuses[index]]
        checked.code[row_index] = choices.code
        if has_ratio[index]:
            checked.governing[row_index] = calculation.made[governing_checks[index]].title
        if status == "error":
            row = block.rows[row_index]
            checked.remarks[row_index] = tuple(
                str(block.locate(row, problem)) for problem in calculation.problems(index)
            )
        elif has_remarks[index]:
            checked.remarks[row_index] = (
                calculation.impossible(index) + calculation.unchecked(index) + calculation.warnings(index)
            )
        if is_model and INCOMPLETE in (statuses[index], strength_statuses[index]):
            checked.held[row_index] = calculation.unchecked(index, in_strength_too=True)
        span = calculation.batch.members[index].spans[0]
        checked.first_spans[row_index] = span.section, span.bars, choices.units
