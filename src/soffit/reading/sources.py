"""The files named on a command line, as one schedule: a member file is a row of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..model.member import MemberData
from ..model.problems import InputError, Problem, refusal
from .etabs.bar_schedule import BarSchedule, read_bars
from .etabs.export import read_export
from .etabs.frame import Frame
from .etabs.members import schedule_of
from .etabs.plain_table import header_score, read_plain_table
from .etabs.tables import Workbook
from .job import Job, gap_in, is_job, read_job
from .member.file import Member, changed, data_of, from_tree, parse_toml, read_tree, source_of
from .member.keys import Tree
from .schedule import files
from .schedule.blocks import Block, Row
from .schedule.files.grid import MAX_SCHEDULE_BYTES, Grid
from .schedule.instructions import Instructions
from .schedule.rows import Schedule, grids_of, read_schedule
from .text import read_bytes

_OF_ETABS = re.compile(
    "Element Forces|Frame (Assignments|Section)|Load (Pattern|Case)|Program Control|.* Object Connectivity"
)


@dataclass
class MemberFiles(Block):
    """Members that were read from member files, or the faults of files that could not be read."""

    source: str = "Members"
    sheet: str = ""
    titles: list[str] = field(default_factory=lambda: ["Name", "File"])
    found: list[Member | InputError] = field(default_factory=list)

    def add(self, found: Member | InputError, source: str = "", name: str = "") -> None:
        cells = [found.name, source_of(found)] if isinstance(found, Member) else [name or Path(source).stem, source]
        self.found.append(found)
        self.rows.append(Row(len(self.found), cells))

    def name(self, row: Row) -> str:
        return str(row.cells[0])

    def source_of(self, row: Row) -> str:
        return str(row.cells[1])

    def member(self, row: Row) -> Member:
        if isinstance(found := self.found[row.number - 1], InputError):
            raise found
        return found

    def tree(self, row: Row) -> tuple[Tree, list[Problem]]:
        return self.member(row).to_dict(), []

    def read(self, row: Row) -> tuple[MemberData | None, list[Problem]]:
        found = self.found[row.number - 1]
        return (data_of(found), []) if isinstance(found, Member) else (None, list(found.problems))

    def locate(self, row: Row, problem: Problem) -> Problem:
        return replace(problem, source=self.source_of(row))


def is_schedule(path: Path) -> bool:
    return path.suffix.lower() in files.ENDINGS and not path.name.lower().endswith(".toml.txt")


def _tree(path: Path, encoding: str | None) -> Tree:
    if path.suffix.lower() not in (".toml", ".txt", "") and path.is_file():
        raise refusal(f"it is not a member file (.toml) or a schedule ({', '.join(files.ENDINGS)})", path)
    return read_tree(path, encoding)


def job_schedule(job: Job, source: str, settings: Mapping[str, Any]) -> Schedule:
    """A member's faults become its row's."""
    block = MemberFiles()
    for number, tree in enumerate(job.members, 1):
        name = tree["name"] if isinstance(tree.get("name"), str) else f"Member {number}"
        try:
            keys = changed(tree, settings)
            if gap := gap_in(keys):
                block.add(InputError([gap]), source, name)
            else:
                block.add(from_tree(keys, source, name))
        except InputError as error:
            problems = [replace(each, key=f"{name[:60]}, {each.key}".strip(" ,")) for each in error.problems]
            block.add(InputError(problems, source), source, name)
    return Schedule([block], list(job.notes))


def read_model(data: bytes | Grid, source: str, told: Instructions, encoding: str | None) -> Frame | list[Grid]:
    """An analysis model, if that is what the data is; or else its sheets."""
    book = Workbook(data if isinstance(data, bytes) else b"", source)
    if any(_OF_ETABS.match(title) for title, *_ in book.titles):
        return read_export(book, told)
    grids = (
        [data]
        if isinstance(data, Grid)
        else grids_of(data, source, told, encoding, lambda row: header_score(row, told))
    )
    return read_plain_table(grids, source, told) or grids


def read_table(data: bytes | Grid, source: str, told: Instructions, encoding: str | None) -> Schedule:
    """A schedule, a job, or an analysis model with its schedule of bars."""
    if source.lower().endswith(".toml") and isinstance(data, bytes):
        tree = parse_toml(data, source, encoding)
        return job_schedule(read_job(tree, source) if is_job(tree) else Job([tree], []), source, told.defaults)
    if not isinstance(frame := read_model(data, source, told, encoding), Frame):
        if told.dead or told.live:
            raise refusal("--dead and --live name the cases of an analysis model, and this is a schedule", source)
        return read_schedule(frame, source, told)
    bars = BarSchedule()
    if told.bars is not None:
        name, contents = (
            (str(told.bars), read_bytes(told.bars, MAX_SCHEDULE_BYTES)) if isinstance(told.bars, Path) else told.bars
        )
        bars = read_bars(contents, name, told, any(beam.section for beam in frame.beams), encoding)
    return schedule_of(frame, bars, source, told)


def gather(paths: Sequence[Path], told: Instructions, encoding: str | None = None) -> Schedule:
    """Its defaults fill a schedule's gaps, and replace a member file's keys. A file's faults become a row's."""
    whole = Schedule()
    found: Schedule | Member | InputError
    if (told.bars or told.dead or told.live) and not any(map(is_schedule, paths)):
        raise refusal("--bars, --dead and --live go with an analysis model: leave them out for a member file")
    for path in paths:
        try:
            if is_schedule(path):
                found = read_table(read_bytes(path, MAX_SCHEDULE_BYTES), str(path), told, encoding)
            elif is_job(tree := _tree(path, encoding)):
                found = job_schedule(read_job(tree, str(path)), str(path), told.defaults)
            else:
                found = from_tree(changed(tree, told.defaults), str(path))
        except InputError as error:
            found = InputError(error.problems, str(path))
        if isinstance(found, Schedule):
            whole.blocks += found.blocks
            whole.notes += [f"{path}: {note}" if len(paths) > 1 else note for note in found.notes]
            continue
        if not whole.blocks or not isinstance(last := whole.blocks[-1], MemberFiles):
            whole.blocks.append(last := MemberFiles())
        last.add(found, str(path))
    whole.notes += told.unmatched()
    return whole
