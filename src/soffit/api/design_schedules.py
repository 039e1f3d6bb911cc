"""`soffit.design`, and the designs of a whole schedule or job with the files that they are written to."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO, overload

from ..model import units as u
from ..model.headings import DESIGN_PREFIX
from ..model.member import FACES, STIRRUPS, MemberData
from ..model.problems import InputError, refusal
from ..model.results import DESIGN_NOTE
from ..reading.etabs.bar_schedule import read_bars
from ..reading.etabs.designed_bars import designed_bars
from ..reading.etabs.members import ModelBeams
from ..reading.job import Job, is_job
from ..reading.member.briefs import Part
from ..reading.member.design_notes import HEADING, commented
from ..reading.member.file import Member, changed, from_tree, read_tree, with_design_notes
from ..reading.schedule.blocks import Block
from ..reading.schedule.filling import filled
from ..reading.schedule.instructions import Instructions
from ..reading.schedule.rows import Schedule
from ..reading.sources import MemberFiles, gather, is_schedule
from ..reading.text import counted
from ..reporting.output import check_target, file_stem, make_folder, writing
from ..reporting.tables import csv_output, json_output, workbook
from ..reporting.tables.bar_list import MemberBars, bar_sheets
from ..reporting.tables.checked_sheet import CheckedSheet
from .checked_rows import as_sheet, check_block
from .designs import Design, bars_of, design_rows, designed_data, keys_of
from .members import MemberLike
from .schedules import Progress, ScheduleResult, blocks_of

PARTS: tuple[Part, ...] = ("bars", "size")
ENDINGS = (".toml", ".xlsx", ".csv", ".json")
# Supplied to every member that is read for a design, so that it may leave out its size.
FOR_DESIGN: Mapping[str, Any] = {"design": {}}
_TYPES_IN_A_MODEL = "Beams of one type have the same bars. Where two beams meet, both have the heavier top bars there."


class Designs(Sequence[Design]):
    """The designs of a schedule or a job, one for each row, in order. `notes` say how it was read and grouped."""

    def __init__(
        self, schedule: Schedule, again: Sequence[Part], tolerance: float | None, progress: Progress | None = None
    ) -> None:
        models = [block for block in schedule.blocks if isinstance(block, ModelBeams)]
        if models and "size" in again:
            text = "a model's sizes stay, because its forces depend on them: change the model, and export it again"
            raise refusal(text, models[0].source, "--replace size")
        self._blocks = schedule.blocks
        self._replaces_bars = "bars" in again
        self._designs = design_rows(schedule.blocks, again, tolerance, progress)
        shared = (
            f"Similar members share a design, with up to {tolerance or 0:.0%} more steel or concrete than their own."
        )
        self.notes = (*schedule.notes, *([_TYPES_IN_A_MODEL] if models else [shared] if tolerance else []))

    @overload
    def __getitem__(self, index: int) -> Design: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Design]: ...
    def __getitem__(self, index: int | slice) -> Design | Sequence[Design]:
        return self._designs[index]

    def __len__(self) -> int:
        return len(self._designs)

    @property
    def counts(self) -> dict[str, int]:
        """How many members have each status."""
        counts = Counter(design.status for design in self)
        return {status: counts[status] for status in ("pass", "fail", "incomplete", "error")}

    def __str__(self) -> str:
        counts = ", ".join(f"{count:,} {status}" for status, count in self.counts.items() if count)
        lines = [f"{counted(len(self), 'member')}: {counts}."]
        if types := {design.type for design in self if design.type}:
            steel = u.MASS.show(sum(design.steel or 0 for design in self), self._system, 3)
            concrete = u.VOLUME.show(1e9 * sum(design.concrete or 0 for design in self), self._system, 3)
            lines.append(
                f"The designs are of {counted(len(types), 'type')}, with {steel} of steel and {concrete} of concrete."
            )
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Designs of {self} {DESIGN_NOTE}>"

    @property
    def _system(self) -> u.System:
        return "US" if {design.result.units for design in self if design.member} == {"US"} else "SI"

    def write(self, path: str | os.PathLike[str]) -> list[Path]:
        """Write the designs, and return the paths of the files. An input is never overwritten.

        A path with no extension is a folder, which gets a member file for each member that has a design. A .toml file
        gets the one member, or else a job. A .xlsx or .csv file gets the schedule with its bars filled in, or for an
        analysis model, its schedule of bars.
        """
        target = Path(path)
        sources = {source for block in self._blocks for source in block.sources()}
        if is_folder(target):
            return self._write_folder(target, sources)
        check_target(target, ENDINGS, sources)
        ending = target.suffix.lower()
        if ending in (".xlsx", ".csv"):
            refuse_table_for_files(target, any(isinstance(block, MemberFiles) for block in self._blocks))
        if ending == ".toml" and not any(design.type for design in self):
            return []
        with writing(target) as file:
            if ending == ".toml":
                file.write(self._as_toml().encode())
            elif ending == ".json":
                file.writelines(piece.encode() for piece in as_json(self))
            else:
                self._write_table(file, ending)
        return [target]

    def _write_folder(self, folder: Path, sources: set[str]) -> list[Path]:
        files: dict[Path, Design] = {}
        taken: set[str] = set()
        for design, level in zip(self, levels_of(self), strict=True):
            if not design.type:
                continue
            stem = first = file_stem(level, design.result.name)
            while stem.casefold() in taken:
                stem = f"{first}-{sum(name.startswith(first.casefold()) for name in taken) + 1}"
            taken.add(stem.casefold())
            files[folder / f"{stem}.toml"] = design
        if files:
            make_folder(folder)
        for path in files:
            check_target(path, (".toml",), sources)
            if path.exists() and not path.read_bytes().startswith(HEADING.encode()):
                raise refusal(
                    "this file is not an earlier design, and is never written over: choose another folder", path
                )
        for path, design in files.items():
            with writing(path) as file:
                file.write(_member_file(design).encode())
        return list(files)

    def _as_toml(self) -> str:
        if len(self) == 1:
            return _member_file(self[0])
        members = [
            design.member.to_dict() | {"name": f"{level} {design.result.name}".strip()}
            for design, level in zip(self, levels_of(self), strict=True)
            if design.member and design.type
        ]
        missing = [f"{design.result.name} has no design, and is left out." for design in self if not design.type]
        return f"{HEADING} {DESIGN_NOTE}\n\n{Job(members, [DESIGN_NOTE, *missing]).to_toml()}"

    def _write_table(self, file: BinaryIO, ending: str) -> None:
        designs = iter(self)
        sheets = [self._sheet(block, [next(designs) for _ in block.rows]) for block in self._blocks]
        if ending == ".csv":
            csv_output.write_csv(file, sheets, DESIGN_NOTE)
        else:
            listed = [
                MemberBars(
                    f"{level} {design.result.name}".strip(), bars, "" if design.status == "pass" else design.status
                )
                for design, level in zip(self, levels_of(self), strict=True)
                if (bars := bars_of(design))
            ]
            lists = bar_sheets(listed, len(self) - len(listed), self._system) if listed else []
            workbook.write_workbook(file, sheets, [str(self), *self.notes], DESIGN_NOTE, lists)

    def _sheet(self, block: Block, designs: list[Design]) -> CheckedSheet:
        """A block with its bars filled in. Its verdicts are those of the cells as they are written, read again."""
        bars = None
        if isinstance(block, ModelBeams):
            bars = designed_bars(
                block, [item.member.to_dict() if item.member and item.type else None for item in designs]
            )
            has_sections = any(span.beam.section for span in block.spans)
            written: Block = block.with_bars(read_bars(bars, block.source, Instructions(), has_sections))
        else:
            written = filled(block, list(map(keys_of, designs)), self._replaces_bars)
        for row, design in zip(written.rows, designs, strict=True):
            if (data := designed_data(design)) and not _is_same_design(written.read(row)[0], data):
                raise refusal(
                    f"the design of {design.result.name} cannot be written in this schedule's columns: "
                    "give --out a folder or a .toml file",
                    block.place,
                )
        checked = check_block(written, False, -1, lambda _: None)
        for index, design in enumerate(designs):
            if not design.type:
                checked.status[index] = checked.strength[index] = design.status
                checked.remarks[index] = tuple(map(str, design.result.errors)) or design.notes
        mass, volume = (kind.unit(self._system) for kind in (u.MASS, u.VOLUME))
        added: dict[str, Sequence[Any]] = {
            "type": [design.type for design in designs],
            f"steel ({mass.label})": [_figure(design.steel, mass.size) for design in designs],
            f"concrete ({volume.label})": [_figure(design.concrete, volume.size / 1e9) for design in designs],
            "notes": [" ".join(design.notes) for design in designs],
        }
        sheet = as_sheet(checked, self._system)
        if bars:
            sheet = replace(sheet, name=bars.name, titles=bars.rows[0], rows=bars.rows[1:])
        return replace(sheet, added={f"{DESIGN_PREFIX}{title}": cells for title, cells in added.items()})


def levels_of(designs: Designs) -> list[str]:
    """The storey of each member."""
    return [block.level_of(row) for block in designs._blocks for row in block.rows]


def _is_same_design(read: MemberData | None, designed: MemberData) -> bool:
    """Whether cells that were written and read again give the size and the bars of a design."""

    def bars_and_sizes(member: MemberData) -> list[object]:
        faces = [getattr(span.bars, name).layers for span in member.spans for name in (*FACES, *STIRRUPS)]
        spacings = [round(layer.spacing or 0, 2) for layers in faces for layer in layers]
        sizes = [round(side, 2) for span in member.spans for side in (span.section.b, span.section.h)]
        return [[[layer.bars for layer in layers] for layers in faces], spacings, sizes]

    return read is not None and bars_and_sizes(read) == bars_and_sizes(designed)


def _figure(value: float | None, unit: float) -> float:
    return float("nan") if value is None else round(value / unit, 3)


def is_folder(path: Path) -> bool:
    """Whether a path to write to names a folder, and not one file."""
    return path.is_dir() or not path.suffix


def refuse_table_for_files(target: Path, has_member_files: bool) -> None:
    """Raise InputError if member files or a job would be written as a schedule."""
    if has_member_files and target.suffix.lower() in (".xlsx", ".csv"):
        raise refusal("only a schedule can be written as a schedule: give a folder, or a .toml file", target)


def _member_file(design: Design) -> str:
    assert design.member
    return commented(design.member.to_toml(), design.notes)


def as_members(designs: Sequence[Design]) -> tuple[list[Member], list[str]]:
    """The members that have a design, named with their storeys, and notes that name those that have none."""
    levels = levels_of(designs) if isinstance(designs, Designs) else [""] * len(designs)
    members = []
    notes = list(designs.notes) if isinstance(designs, Designs) else []
    for design, level in zip(designs, levels, strict=True):
        name = f"{level} {design.result.name}".strip()
        if design.member and design.type:
            members.append(with_design_notes(design.member.replace(name=name), design.notes))
        else:
            why = " ".join(map(str, (*design.notes, *design.result.errors)))
            notes.append(f"{name} has no design, and is left out. {why}")
    if not members:
        raise refusal(f"there is no design to print. {' '.join(notes[-1:])}")
    return members, notes


def as_json(designs: Iterable[Design]) -> Iterator[str]:
    """The designs as a JSON document, in pieces."""
    return json_output.document((design.to_dict() for design in designs), indent=1)


def design(
    source: MemberLike | ScheduleResult, *, replace: str | Iterable[str] = (), group: float | None = None
) -> Any:
    """Choose what a member leaves out: its bars, their lengths, its stirrups, and its depth or width.

    For a Member, a mapping of its keys or the path of a member file, this returns a `Design`, or raises InputError. For
    the path of a schedule or a job, or the result of `check_schedule`, it returns `Designs`.

    `replace` lists what to choose again although it is given: "bars", "size" or both. With `group`, such as 0.15,
    similar members of a schedule share a design if that adds no more than this fraction to their steel.
    """
    again = [replace] if isinstance(replace, str) else list(replace)
    parts = [part for part in PARTS if part in again]
    if not set(again) <= set(PARTS):
        raise refusal('give "bars", "size", or a list of both', key="replace")
    if group is not None and not (isinstance(group, int | float) and 0 <= group <= 1):
        raise refusal("give a fraction from 0 to 1, such as 0.15", key="group")
    if isinstance(source, ScheduleResult):
        return Designs(Schedule(blocks_of(source), list(source.notes)), parts, group)
    if isinstance(source, str | os.PathLike) and (is_schedule(Path(source)) or is_job(read_tree(Path(source)))):
        schedule = gather([Path(source)], Instructions(FOR_DESIGN))
        if is_schedule(Path(source)) and isinstance(unread := schedule.blocks[0], MemberFiles):
            unread.member(unread.rows[0])
        return Designs(schedule, parts, group)
    files = MemberFiles()
    files.add(_one_member(source))
    (found,) = design_rows([files], parts, None)
    if found.status == "error":
        raise InputError(found.result.errors)
    return found


def _one_member(source: MemberLike) -> Member:
    if isinstance(source, Member):
        return source
    if isinstance(source, Mapping):
        return from_tree(changed(changed({}, source), FOR_DESIGN), "", "Member")
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"a member, its keys, or the path of a file is needed, not a {type(source).__name__}")
    return from_tree(changed(read_tree(Path(source)), FOR_DESIGN), str(source))
