"""Many members at once: from schedules, from member files, or from both."""

import io
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, Literal

import numpy as np
from numpy.typing import NDArray

from ..model import units as u
from ..model.problems import Gap, InputError, Problem, refusal
from ..model.results import SCOPE_NOTE, Status
from ..reading.job import Job
from ..reading.member.file import Member
from ..reading.member.values import MAX_TEXT
from ..reading.schedule.blocks import Block, Row
from ..reading.schedule.files.frames import is_frame, read_frame
from ..reading.schedule.files.grid import MAX_SCHEDULE_BYTES, Grid
from ..reading.schedule.instructions import Instructions
from ..reading.schedule.rows import Schedule
from ..reading.sources import MemberFiles, job_schedule, read_table
from ..reading.text import nearest, quoted, read_bytes, within
from ..reporting.output import check_target, writing
from ..reporting.result import Result
from ..reporting.tables import csv_output, json_output, workbook
from .checked_rows import KEPT_SPANS, as_sheet, check_block

ENDINGS = (".xlsx", ".csv", ".json")

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class RowSummary:
    """A row's verdict. `row` is 0 for a member file. `remarks` holds its errors, or else its warnings."""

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
        """Its storey and row, or its file."""
        if not self.row:
            return Path(self.source).name
        return ", ".join(filter(None, (self.level, self.sheet, f"row {self.row}")))


class ScheduleResult:
    """A schedule's results, one a row, in the schedule's order. Iterating gives each member's full `Result`."""

    def __init__(self, schedule: Schedule, estimate: bool | None, progress: Progress | None = None) -> None:
        """With `estimate` None, it is made for member files alone."""
        self.notes = tuple(schedule.notes)
        self.unused_columns = tuple(dict.fromkeys(title for block in schedule.blocks for title in block.unused))
        done, total = 0, sum(len(block.rows) for block in schedule.blocks)

        def advance(rows: int) -> None:
            nonlocal done
            done += rows
            if progress:
                progress(done, total)

        room = KEPT_SPANS if total <= KEPT_SPANS else -1
        self._blocks = [
            check_block(block, isinstance(block, MemberFiles) if estimate is None else estimate, room, advance)
            for block in schedule.blocks
        ]

    def __len__(self) -> int:
        return sum(len(each.status) for each in self._blocks)

    @property
    def counts(self) -> dict[str, int]:
        """How many members have each status."""
        counts = Counter(status for each in self._blocks for status in each.status)
        return {status: counts[status] for status in ("pass", "fail", "incomplete", "error")}

    def rows(self) -> Iterator[RowSummary]:
        """Each row's verdict, without the cost of its full result."""
        for each in self._blocks:
            block = each.block
            columns = each.code, each.status, each.governing, each.ratio.tolist(), each.remarks, each.strength
            for row, code, status, governing, ratio, *rest in zip(block.rows, *columns, strict=True):
                level = block.level_of(row)
                where = block.source_of(row), block.sheet, 0 if isinstance(block, MemberFiles) else row.number
                yield RowSummary(
                    block.name(row), level, *where, code, status, governing, ratio if ratio == ratio else None, *rest
                )

    def __iter__(self) -> Iterator[Result]:
        return (result for each in self._blocks for result in each.results())

    def _find(self, index: int) -> tuple[Block, Row]:
        place = index
        for each in self._blocks:
            if 0 <= place < len(each.block.rows):
                return each.block, each.block.rows[place]
            place -= len(each.block.rows)
        raise IndexError(f"there is no member {index}: they count from 0 to {len(self) - 1}")

    def member(self, index: int | str) -> Member:
        """The member in that place, counted from 0, or with that mark. Raises InputError if its row cannot be read."""
        if isinstance(index, str):
            if len(places := marked([row.name for row in self.rows()], [index])) > 1:
                raise refusal(f"{len(places)} members have the mark {quoted(index)}: they are at {places[:10]}")
            index = places[0]
        block, row = self._find(index)
        return block.member(row)

    def columns(self) -> dict[str, NDArray[Any]]:
        """Columns that pandas or Polars take as they are, with figures in mm, MPa and kN·m."""
        rows = list(self.rows())
        texts = {
            name: np.array([getattr(row, name) for row in rows], dtype=object)
            for name in ("name", "level", "code", "status", "governing", "strength")
        }
        names = dict.fromkeys(name for each in self._blocks for name in each.figures)
        figures = {
            name: np.concatenate([each.figures.get(name, each.ratio * np.nan) for each in self._blocks])
            for name in names
        }
        return texts | {"ratio": np.concatenate([each.ratio for each in self._blocks])} | figures

    def _write(self, file: BinaryIO, format: str) -> None:
        if format == "json":
            file.writelines(piece.encode() for piece in as_json(self))
            return
        system: u.System = "US" if set().union(*[each.systems for each in self._blocks]) == {"US"} else "SI"
        checked = [as_sheet(each, system) for each in self._blocks]
        if format == "csv":
            csv_output.write_csv(file, checked)
        else:
            workbook.write_workbook(file, checked, [str(self), *self.notes])

    def to_bytes(self, format: Literal["xlsx", "csv", "json"] = "xlsx") -> bytes:
        if f".{format}" not in ENDINGS:
            raise refusal(f"there is no format {format!r}: use xlsx, csv or json")
        self._write(file := io.BytesIO(), format)
        return file.getvalue()

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write .xlsx, .csv or .json, whole or not at all, and never over the schedule."""
        target = Path(path)
        check_target(target, ENDINGS, sources_of(self))
        with writing(target) as file:
            self._write(file, target.suffix.lower()[1:])

    def __str__(self) -> str:
        counts = ", ".join(f"{count:,} {status}" for status, count in self.counts.items() if count)
        found = Counter(each for block in self._blocks for each in block.strength)
        strength = ", ".join(f"{found[each]:,} {each}" for each in ("pass", "fail", "incomplete") if found[each])
        return f"{len(self):,} member{'s' * (len(self) != 1)}: {counts}." + f"\nIn strength: {strength}." * bool(
            strength
        )

    def __repr__(self) -> str:
        return f"<ScheduleResult of {self} {SCOPE_NOTE}>"


def member_keys(schedule: ScheduleResult) -> Iterator[dict[str, Any]]:
    """Each row's keys as a member file's tables, even if no member can be built from them.

    One with a cell that cannot be read is held for it, since its keys lack that cell.
    """
    for block in (each.block for each in schedule._blocks):
        for row in block.rows:
            tree, faults = block.tree(row)
            unread = [row.fault, *[str(block.locate(row, each)) for each in faults if not isinstance(each, Gap)]]
            if not tree:
                unread += [gap.message for gap in faults if isinstance(gap, Gap)]
            hold = "; ".join(filter(None, (tree.get("hold"), *unread)))[:MAX_TEXT]
            level = block.level_of(row)
            yield tree | {"name": f"{level} {block.name(row)}".strip()} | ({"hold": hold} if hold else {})


def of_job(job: Job) -> ScheduleResult:
    return ScheduleResult(job_schedule(job, "", {}), estimate=False)


def as_json(schedule: ScheduleResult) -> Iterator[str]:
    more = {}
    if any(row.row for row in schedule.rows()):
        places = [{"file": r.source, "sheet": r.sheet, "row": r.row, "level": r.level} for r in schedule.rows()]
        more["schedule"] = {"notes": schedule.notes, "unused_columns": schedule.unused_columns, "rows": places}
    return json_output.document(schedule, more, indent=1 if len(schedule) <= 100 else None)


def sources_of(schedule: ScheduleResult) -> set[str]:
    return {source for each in schedule._blocks for source in each.block.sources()}


def marked(names: Sequence[str], marks: Sequence[str]) -> list[int]:
    """The places of the members with any of these marks."""
    known = {name.casefold() for name in names}
    for mark in marks:
        if mark.casefold() not in known:
            close = nearest(mark, names[:2000])
            raise refusal(f"no member has the mark {quoted(mark)}" + f": did you mean {close}?" * bool(close))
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
) -> ScheduleResult:
    """Check a member a row, of a file or of a pandas or Polars frame.

    A bad row gets the status "error"; a file that cannot be read raises InputError. `defaults` supply keys that the
    schedule lacks. `columns` gives the key that a header stands for, and `ignore` the columns that hold no member.
    With `contents`, `path` only names them, and is not read. An ETABS workbook or a table of forces takes a schedule
    of `bars`, as a path or its contents, and the names of its `dead` and `live` cases.
    """
    told, source = Instructions.of(defaults, columns, ignore), "frame" if is_frame(path) else str(path)
    told.bars = None if bars is None else ("bars", bars) if isinstance(bars, bytes) else Path(bars)
    told.dead, told.live = ([each] if isinstance(each, str) else list(map(str, each)) for each in (dead, live))
    if is_frame(path):
        data: bytes | Grid = read_frame(path, source)
    else:
        data = (
            read_bytes(Path(path), MAX_SCHEDULE_BYTES)
            if contents is None
            else within(contents, MAX_SCHEDULE_BYTES, source)
        )
    schedule = read_table(data, source, told, encoding)
    schedule.notes += told.unmatched()
    return ScheduleResult(schedule, estimate)


def of_members(members: Iterable[Member]) -> ScheduleResult:
    files = MemberFiles()
    for member in members:
        files.add(member)
    if not files.rows:
        raise InputError([Problem("", "there are no members")])
    return ScheduleResult(Schedule([files]), estimate=False)


def sizes_and_bars(schedule: ScheduleResult) -> Iterator[tuple[str, str]]:
    return (pair for each in schedule._blocks for pair in each.sizes_and_bars())
