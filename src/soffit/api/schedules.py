"""Checks many members at once, from schedules, member files or both."""

import io
import math
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, Literal

import numpy as np
from numpy.typing import NDArray

from ..model import units as u
from ..model.member import TitleBlock
from ..model.problems import Gap, refusal
from ..model.results import SCOPE_NOTE, Status
from ..reading.etabs.members import ModelBeams
from ..reading.etabs.tables import Workbook
from ..reading.job import Job
from ..reading.member.file import Member
from ..reading.member.values import MAX_TEXT
from ..reading.schedule.blocks import Block, Row
from ..reading.schedule.files.frames import is_frame, read_frame
from ..reading.schedule.files.grid import MAX_SCHEDULE_BYTES, Grid
from ..reading.schedule.instructions import Instructions
from ..reading.schedule.layout import MAX_LAYOUT_BYTES, draft_layout, with_layout
from ..reading.schedule.overview import ColumnReading, readings_of
from ..reading.schedule.rows import Schedule, grids_of
from ..reading.sources import MemberFiles, job_schedule, read_table, split_definitions
from ..reading.text import counted, did_you_mean, nearest, quoted, read_bytes, within
from ..reporting.output import check_target, writing
from ..reporting.result import Result
from ..reporting.tables import csv_output, json_output, workbook
from ..reporting.tables.bar_list import PlainSheet, bar_sheets
from .checked_rows import KEPT_SPANS, as_sheet, check_block

ENDINGS = (".xlsx", ".csv", ".json")

# Called with the number of members done, and the total.
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class RowSummary:
    """The verdict of one row of a schedule.

    `level` is the member's storey. `row` is the row number in the file `source`, or 0 for a member file. `governing`
    is the title of the governing check, and `ratio` is its ratio. `remarks` has the row's errors, or if it has none,
    its warnings. `strength` is the verdict in flexure and shear.
    """

    name: str
    level: str
    source: str
    sheet: str
    row: int
    code: str
    status: Status
    governing: str
    ratio: float | None
    remarks: tuple[str, ...]
    strength: Status

    @property
    def where(self) -> str:
        """Where to find the member: its storey, sheet and row, or the name of its member file."""
        if not self.row:
            return Path(self.source).name
        return ", ".join(filter(None, (self.level, self.sheet, f"row {self.row}")))


class ScheduleResult:
    """The results of a schedule, one for each row, in order. Iterate over it for each member's full `Result`.

    `notes` say how the schedule was read. `unused_columns` lists the headers of the columns that were not used.
    """

    def __init__(self, schedule: Schedule, estimate: bool | None, progress: Progress | None = None) -> None:
        """Check every row. If `estimate` is None, the best estimate is made only for member files and jobs."""
        self.notes = tuple(schedule.notes)
        self.unused_columns = tuple(dict.fromkeys(title for block in schedule.blocks for title in block.unused))
        done = 0
        total = sum(len(block.rows) for block in schedule.blocks)

        def advance(rows: int) -> None:
            nonlocal done
            done += rows
            if progress:
                progress(done, total)

        spans_to_keep = KEPT_SPANS if total <= KEPT_SPANS else -1
        self._blocks = [
            check_block(block, isinstance(block, MemberFiles) if estimate is None else estimate, spans_to_keep, advance)
            for block in schedule.blocks
        ]

    def __len__(self) -> int:
        return sum(len(checked.status) for checked in self._blocks)

    @property
    def counts(self) -> dict[str, int]:
        """How many members have each status."""
        counts = Counter(status for checked in self._blocks for status in checked.status)
        return {status: counts[status] for status in ("pass", "fail", "incomplete", "error")}

    def rows(self) -> Iterator[RowSummary]:
        """The verdict of each row. This is much quicker than iterating over the full results."""
        for checked in self._blocks:
            block = checked.block
            ratios = checked.ratio.tolist()
            for index, row in enumerate(block.rows):
                yield RowSummary(
                    name=block.name(row),
                    level=block.level_of(row),
                    source=block.source_of(row),
                    sheet=block.sheet,
                    row=0 if isinstance(block, MemberFiles) else row.number,
                    code=checked.code[index],
                    status=checked.status[index],
                    governing=checked.governing[index],
                    ratio=None if math.isnan(ratios[index]) else ratios[index],
                    remarks=checked.remarks[index],
                    strength=checked.strength[index],
                )

    def __iter__(self) -> Iterator[Result]:
        return (result for checked in self._blocks for result in checked.results())

    def _find(self, index: int) -> tuple[Block, Row]:
        remaining = index
        for checked in self._blocks:
            if 0 <= remaining < len(checked.block.rows):
                return checked.block, checked.block.rows[remaining]
            remaining -= len(checked.block.rows)
        raise IndexError(f"there is no member {index}: members are numbered from 0 to {len(self) - 1}")

    def member(self, index: int | str) -> Member:
        """The member at an index (counted from 0), or with a mark. Raises InputError if its row cannot be read."""
        if isinstance(index, str):
            indices = marked([row.name for row in self.rows()], [index])
            if len(indices) > 1:
                raise refusal(
                    f"{len(indices)} members have the mark {quoted(index)}: "
                    f"choose one by its index, from {indices[:10]}"
                )
            index = indices[0]
        block, row = self._find(index)
        return block.member(row)

    def columns(self) -> dict[str, NDArray[Any]]:
        """The results as columns that pandas or Polars accept directly. Values are in mm, MPa and kN·m."""
        rows = list(self.rows())
        texts = {
            name: np.array([getattr(row, name) for row in rows], dtype=object)
            for name in ("name", "level", "code", "status", "governing", "strength")
        }
        names = dict.fromkeys(name for checked in self._blocks for name in checked.figures)
        figures = {
            name: np.concatenate([checked.figures.get(name, checked.ratio * np.nan) for checked in self._blocks])
            for name in names
        }
        return texts | {"ratio": np.concatenate([checked.ratio for checked in self._blocks])} | figures

    def _write(self, file: BinaryIO, format: str) -> None:
        if format == "json":
            file.writelines(piece.encode() for piece in as_json(self))
            return
        system: u.System = "US" if set().union(*[checked.systems for checked in self._blocks]) == {"US"} else "SI"
        sheets = [as_sheet(checked, system) for checked in self._blocks]
        if format == "csv":
            csv_output.write_csv(file, sheets)
        else:
            lists, remarks = self._bar_sheets(system)
            notes = [str(self), *remarks, *self.notes, *map(str, readings(self))]
            workbook.write_workbook(file, sheets, notes, plain_sheets=lists)

    def _bar_sheets(self, system: u.System) -> tuple[list[PlainSheet], list[str]]:
        """The sheets of the bar list and its totals, or else a note on why there are none."""
        if len(self) > KEPT_SPANS:
            return [], [
                f"There is no bar list, because there are more than {KEPT_SPANS:,} members: check fewer at once."
            ]
        listed = [member for checked in self._blocks for member in checked.bar_lists()]
        return bar_sheets(listed, len(self) - len(listed), system) if listed else [], []

    def to_bytes(self, format: Literal["xlsx", "csv", "json"] = "xlsx") -> bytes:
        """The results as the contents of an .xlsx, .csv or .json file."""
        if f".{format}" not in ENDINGS:
            raise refusal(f"there is no format {format!r}: use xlsx, csv or json")
        file = io.BytesIO()
        self._write(file, format)
        return file.getvalue()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the results to an .xlsx, .csv or .json file.

        An input file is never overwritten, and a failed write leaves no partial file.
        """
        target = Path(path)
        check_target(target, ENDINGS, sources_of(self))
        with writing(target) as file:
            self._write(file, target.suffix.lower()[1:])

    def __str__(self) -> str:
        counts = ", ".join(f"{count:,} {status}" for status, count in self.counts.items() if count)
        summary = f"{counted(len(self), 'member')}: {counts}."
        in_strength = Counter(status for checked in self._blocks for status in checked.strength)
        texts = [
            f"{in_strength[status]:,} {status}" for status in ("pass", "fail", "incomplete") if in_strength[status]
        ]
        if texts:
            summary += f"\nIn strength: {', '.join(texts)}."
        return summary

    def __repr__(self) -> str:
        return f"<ScheduleResult of {self} {SCOPE_NOTE}>"


def member_keys(schedule: ScheduleResult) -> Iterator[dict[str, Any]]:
    """The keys of each row as nested tables, even for a row that is not a valid member.

    A cell that cannot be read is missing from the keys, so its member is put on hold, with the error as the reason.
    """
    for block in blocks_of(schedule):
        for row in block.rows:
            tree, faults = block.tree(row)
            unread = [row.fault, *[str(block.locate(row, fault)) for fault in faults if not isinstance(fault, Gap)]]
            if not tree:
                unread += [gap.message for gap in faults if isinstance(gap, Gap)]
            hold = "; ".join(filter(None, (tree.get("hold"), *unread)))[:MAX_TEXT]
            keys = tree | {"name": f"{block.level_of(row)} {block.name(row)}".strip()}
            if hold:
                keys["hold"] = hold
            yield keys


def of_job(job: Job) -> ScheduleResult:
    """Check every member of a job, without the best estimate."""
    return ScheduleResult(job_schedule(job, "", {}), estimate=False)


def as_json(schedule: ScheduleResult) -> Iterator[str]:
    """The results as a JSON document, in pieces, so that a large one need not be in memory all at once."""
    more = {}
    if any(row.row for row in schedule.rows()):
        rows = [{"file": row.source, "sheet": row.sheet, "row": row.row, "level": row.level} for row in schedule.rows()]
        more["schedule"] = {"notes": schedule.notes, "unused_columns": schedule.unused_columns, "rows": rows}
    return json_output.document(schedule, more, indent=1 if len(schedule) <= 100 else None)


def blocks_of(schedule: ScheduleResult) -> list[Block]:
    """The rows as they were read, under each of their headers."""
    return [checked.block for checked in schedule._blocks]


def readings(schedule: ScheduleResult) -> list[ColumnReading]:
    """How each column of the schedules was read. Member files and models have none."""
    return readings_of(blocks_of(schedule))


def layout_for(data: bytes, source: str, instructions: Instructions) -> str:
    """A layout file to correct, for the schedule with these contents."""
    return draft_layout(grids_of(data, source, instructions, None), source, instructions)


def is_model(schedule: ScheduleResult) -> bool:
    """Whether all of the rows are the spans of analysis models."""
    return all(isinstance(block, ModelBeams) for block in blocks_of(schedule))


def reasons_for_holds(schedule: ScheduleResult) -> list[tuple[str, ...]]:
    """For each span of a model, why it is incomplete in service or in strength."""
    return [checked.held.get(index, ()) for checked in schedule._blocks for index in range(len(checked.status))]


def sources_of(schedule: ScheduleResult) -> set[str]:
    """The names of all of the files that the members were read from."""
    return {source for checked in schedule._blocks for source in checked.block.sources()}


def marked(names: Sequence[str], marks: Sequence[str]) -> list[int]:
    """The indices of the `names` that match any of the `marks`, in any case. Raises InputError for an unknown mark."""
    known = {name.casefold() for name in names}
    for mark in marks:
        if mark.casefold() not in known:
            raise refusal(f"no member has the mark {quoted(mark)}{did_you_mean(nearest(mark, names[:2000]))}")
    wanted = {mark.casefold() for mark in marks}
    return [index for index, name in enumerate(names) if name.casefold() in wanted]


def check_schedule(
    path: Any,
    *,
    defaults: Mapping[str, Any] | None = None,
    estimate: bool = False,
    encoding: str | None = None,
    contents: bytes | None = None,
    columns: Mapping[str, str] | None = None,
    ignore: Iterable[str] = (),
    bars: str | os.PathLike[str] | bytes | None = None,
    dead: Iterable[str] = (),
    live: Iterable[str] = (),
    strength: Iterable[str] = (),
    layout: str | os.PathLike[str] | bytes | None = None,
) -> ScheduleResult:
    """Check a schedule that has one member in each row. `path` is a file's path, or a pandas or Polars frame.

    A row that cannot be read gets the status "error". A file that cannot be read raises InputError.

    `defaults` supplies keys that the schedule lacks. `columns` maps a header to the key that it means. `ignore` lists
    unused columns that must not put members on hold. With `estimate`, the best estimate is made for each member.
    If `contents` is given, those bytes are read in place of the file, and `path` is only their name. The text
    encoding is detected unless `encoding` is given. `layout` is a layout file (a path, or its contents), which says
    once what an office's headers and words mean.

    For an ETABS workbook or a table of forces, `bars` is the schedule of bars (a path, or the file's contents).
    `dead` and `live` name the load cases, and `strength` names the factored combinations. If the model's definitions
    and its results are in two workbooks, `path` is a list of both.
    """
    instructions = Instructions.of(defaults, columns, ignore)
    if isinstance(layout, bytes):
        instructions = with_layout(instructions, layout, "layout")
    elif layout is not None:
        instructions = with_layout(instructions, read_bytes(Path(layout), MAX_LAYOUT_BYTES), str(layout))
    if bars is not None:
        instructions.bars = ("bars", bars) if isinstance(bars, bytes) else Path(bars)
    instructions.dead = _case_names(dead)
    instructions.live = _case_names(live)
    instructions.strength = _case_names(strength)
    definitions: Sequence[Workbook] = ()
    if isinstance(path, list | tuple):
        paths, definitions = split_definitions(list(map(Path, path)))
        if len(paths) != 1:
            raise refusal("give one file, or a model's two workbooks of definitions and results", key="path")
        (path,) = paths
    source = "frame" if is_frame(path) else str(path)
    data: bytes | Grid
    if is_frame(path):
        data = read_frame(path, source)
    elif contents is None:
        data = read_bytes(Path(path), MAX_SCHEDULE_BYTES)
    else:
        data = within(contents, MAX_SCHEDULE_BYTES, source)
    schedule = read_table(data, source, instructions, encoding, definitions)
    schedule.notes += instructions.unmatched()
    return ScheduleResult(schedule, estimate)


def _case_names(cases: Iterable[str]) -> list[str]:
    return [cases] if isinstance(cases, str) else list(map(str, cases))


def of_members(members: Iterable[Member], notes: Sequence[str] = ()) -> ScheduleResult:
    """Check several members as one schedule, without the best estimate."""
    files = MemberFiles()
    for member in members:
        files.add(member)
    if not files.rows:
        raise refusal("there are no members: give at least one")
    return ScheduleResult(Schedule([files], list(notes)), estimate=False)


def title_blocks(schedule: ScheduleResult) -> list[TitleBlock]:
    """The different [report] tables of the members that could be read."""
    return [block for checked in schedule._blocks for block in checked.title_blocks]


def sizes_and_bars(schedule: ScheduleResult) -> Iterator[tuple[str, str]]:
    """The size and the bars of each member's first span, as short texts."""
    return (pair for checked in schedule._blocks for pair in zip(checked.sizes(), checked.bars(), strict=True))
