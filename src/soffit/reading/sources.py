"""Reads any input file as a schedule. A member file becomes one row of a schedule."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..model.headings import DESCRIPTION, VERDICT
from ..model.member import MemberData
from ..model.problems import InputError, Problem, refusal
from .etabs.bar_schedule import BarSchedule, read_bars
from .etabs.export import FORCES, read_export
from .etabs.frame import Frame
from .etabs.members import TITLES, concrete_spans, schedule_of
from .etabs.plain_table import header_score, read_plain_table
from .etabs.selection import Selection
from .etabs.tables import Joined, Sheets, Tables, Workbook
from .job import Job, gap_in, is_job, read_job, with_title_block
from .member.file import Member, changed, data_of, from_file, from_tree, parse_toml, read_tree, source_of
from .member.keys import Tree
from .schedule import files
from .schedule.blocks import Block, Row
from .schedule.cells import text_of
from .schedule.files.grid import MAX_SCHEDULE_BYTES, Grid
from .schedule.headers import name_of
from .schedule.instructions import Instructions
from .schedule.rows import Schedule, grids_of, read_schedule
from .text import read_bytes

_ETABS_TABLE_TITLES = re.compile(
    "Element Forces|Frame (Assignments|Section)|Load (Pattern|Case)|Program Control|.* Object Connectivity"
)


@dataclass
class MemberFiles(Block):
    """Members from member files or a job, as rows of a schedule. A member that could not be read keeps its error."""

    source: str = "Members"
    sheet: str = ""
    titles: list[str] = field(default_factory=lambda: ["Name", "File"])
    members: list[Member | InputError] = field(default_factory=list)

    def add(self, member: Member | InputError, source: str = "", name: str = "") -> None:
        """Add a row. `source` and `name` are used only for an error, since a member has its own."""
        cells = [member.name, source_of(member)] if isinstance(member, Member) else [name or Path(source).stem, source]
        self.members.append(member)
        self.rows.append(Row(len(self.members), cells))

    def name(self, row: Row) -> str:
        """The name of a row's member."""
        return str(row.cells[0])

    def source_of(self, row: Row) -> str:
        """The file that a row was read from."""
        return str(row.cells[1])

    def member(self, row: Row) -> Member:
        """A row's member. Raises the row's InputError if the member could not be read."""
        member = self.members[row.number - 1]
        if isinstance(member, InputError):
            raise member
        return member

    def tree(self, row: Row) -> tuple[Tree, list[Problem]]:
        """A row's keys as nested tables, and an empty list of problems. Raises InputError as `member` does."""
        return self.member(row).to_dict(), []

    def read(self, row: Row) -> tuple[MemberData | None, list[Problem]]:
        """A row's member for the engine, or None and the row's problems."""
        member = self.members[row.number - 1]
        return (data_of(member), []) if isinstance(member, Member) else (None, list(member.problems))

    def locate(self, row: Row, problem: Problem) -> Problem:
        """The problem, with the name of the row's file."""
        return replace(problem, source=self.source_of(row))


def is_schedule(path: Path) -> bool:
    """Whether a file's extension is that of a schedule or an analysis model."""
    return path.suffix.lower() in files.ENDINGS and not path.name.lower().endswith(".toml.txt")


def _tree(path: Path, encoding: str | None) -> Tree:
    if path.suffix.lower() not in (".toml", ".txt", "") and path.is_file():
        raise refusal(f"this file is not a member file (.toml) or a schedule ({', '.join(files.ENDINGS)})", path)
    return read_tree(path, encoding)


def job_schedule(job: Job, source: str, settings: Mapping[str, Any]) -> Schedule:
    """A job as a schedule. `settings` replace keys in every member. A member with problems is an error row."""
    block = MemberFiles()
    for number, tree in enumerate(job.members, 1):
        name = tree["name"] if isinstance(tree.get("name"), str) else f"Member {number}"
        try:
            keys = changed(with_title_block(tree, job.report), settings)
            if gap := gap_in(keys):
                block.add(InputError([gap]), source, name)
            else:
                block.add(from_tree(keys, source, name))
        except InputError as error:
            problems = [replace(problem, key=f"{name[:60]}, {problem.key}".strip(" ,")) for problem in error.problems]
            block.add(InputError(problems, source), source, name)
    return Schedule([block], list(job.notes))


def _is_from_etabs(tables: Tables) -> bool:
    """Whether a file has ETABS's tables. SAP2000 has some of the same titles, and its forces are a plain table."""
    return any(map(_ETABS_TABLE_TITLES.match, tables.names())) and not tables.has("Element Forces - Frames")


def read_model(
    data: bytes | Grid,
    source: str,
    instructions: Instructions,
    encoding: str | None,
    definitions: Sequence[Workbook] = (),
) -> Frame | list[Grid]:
    """Read a file as an analysis model (a Frame) if it is one. Otherwise return its sheets.

    An ETABS workbook takes any table that it lacks from the `definitions`.
    """
    book = Workbook(data if isinstance(data, bytes) else b"", source)
    if _is_from_etabs(book):
        return read_export(Joined(book, *definitions), instructions)
    if isinstance(data, Grid):
        grids = [data]
    else:
        grids = grids_of(data, source, instructions, encoding, lambda row: header_score(row, instructions))
    sheets = Joined(Sheets(grids, source), *definitions)
    if sheets.has(FORCES) and len(sheets.names()) > 1:
        return read_export(sheets, instructions)
    _refuse_results(grids, source)
    return read_plain_table(grids, source, instructions) or grids


def _refuse_results(grids: list[Grid], source: str) -> None:
    """The results of a model or of a job do not have all of their inputs, so they cannot be checked again."""
    for grid in (grid for grid in grids if grid.rows):
        titles = [name_of(text_of(cell)) for cell in grid.rows[0]]
        if titles[: len(TITLES) + 1] == [*TITLES, VERDICT]:
            mend = "check the model again, with its schedule of bars"
            raise refusal(f"this file holds only the results of an analysis model: {mend}", source)
        if titles[2 : len(DESCRIPTION) + 2] == list(DESCRIPTION):
            raise refusal("this file holds only the results of member files or a job: check those again", source)


def read_table(
    data: bytes | Grid,
    source: str,
    instructions: Instructions,
    encoding: str | None,
    definitions: Sequence[Workbook] = (),
) -> Schedule:
    """Read a schedule, a job, or an analysis model with its schedule of bars. `source` is the file's name."""
    if source.lower().endswith(".toml") and isinstance(data, bytes):
        tree = parse_toml(data, source, encoding)
        return job_schedule(read_job(tree, source) if is_job(tree) else Job([tree]), source, instructions.defaults)
    contents = read_model(data, source, instructions, encoding, definitions)
    if isinstance(contents, Frame):
        selection = Selection(instructions)
        spans = concrete_spans(contents, source, selection)
        bars = _bar_schedule(contents, instructions, encoding)
        return schedule_of(contents, spans, bars, selection, source, instructions)
    if instructions.names_cases:
        options = "--dead, --live and --strength name the load cases of an analysis model"
        raise refusal(f"{options}, and this file is a schedule: leave them out", source)
    return read_schedule(contents, source, instructions)


def _bar_schedule(frame: Frame, instructions: Instructions, encoding: str | None) -> BarSchedule:
    if instructions.bars is None:
        return BarSchedule()
    if isinstance(instructions.bars, Path):
        name = str(instructions.bars)
        contents = read_bytes(instructions.bars, MAX_SCHEDULE_BYTES)
    else:
        name, contents = instructions.bars
    return read_bars(contents, name, instructions, any(beam.section for beam in frame.beams), encoding)


def split_definitions(paths: Sequence[Path]) -> tuple[list[Path], list[Workbook]]:
    """The files that are read on their own, and the workbooks that have only the definitions of a model among them."""
    workbooks = [path for path in paths if path.suffix.lower() == ".xlsx" and path.is_file()]
    definitions = {}
    has_forces = False
    for path in workbooks if len(workbooks) > 1 else ():
        with suppress(InputError):
            book = Workbook(read_bytes(path, MAX_SCHEDULE_BYTES), str(path))
            has_forces |= book.has(FORCES)
            if _is_from_etabs(book) and not book.has(FORCES):
                definitions[path] = book
    if not has_forces:
        return list(paths), []
    return [path for path in paths if path not in definitions], list(definitions.values())


def _read_file(
    path: Path, instructions: Instructions, encoding: str | None, definitions: Sequence[Workbook]
) -> Schedule | Member | InputError:
    """The contents of any input file. An error is returned, not raised, so that the other files are still read."""
    source = str(path)
    try:
        if is_schedule(path):
            return read_table(read_bytes(path, MAX_SCHEDULE_BYTES), source, instructions, encoding, definitions)
        tree = _tree(path, encoding)
        if is_job(tree):
            return job_schedule(read_job(tree, source), source, instructions.defaults)
        return from_file(changed(tree, instructions.defaults), path)
    except InputError as error:
        return InputError(error.problems, source)


def gather(paths: Sequence[Path], instructions: Instructions, encoding: str | None = None) -> Schedule:
    """Read several files as one schedule. A file that cannot be read becomes an error row.

    The defaults in `instructions` supply the keys that a schedule lacks, but they replace a member file's keys.
    """
    if (instructions.bars or instructions.names_cases) and not any(map(is_schedule, paths)):
        options = "--bars, --dead, --live and --strength"
        raise refusal(f"{options} apply only to an analysis model: leave them out for a member file")
    if instructions.has_layout and not all(map(is_schedule, paths)):
        raise refusal("--layout applies only to schedules: check member files and jobs without it")
    paths, definitions = split_definitions(paths)
    combined = Schedule()
    for path in paths:
        contents = _read_file(path, instructions, encoding, definitions)
        if isinstance(contents, Schedule):
            combined.blocks += contents.blocks
            combined.notes += [f"{path}: {note}" if len(paths) > 1 else note for note in contents.notes]
            continue
        last = combined.blocks[-1] if combined.blocks else None
        if not isinstance(last, MemberFiles):
            last = MemberFiles()
            combined.blocks.append(last)
        last.add(contents, str(path))
    combined.notes += instructions.unmatched()
    return combined
