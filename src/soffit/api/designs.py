"""Chooses the size, the bars and the stirrups of one member, or of every member of a schedule or a job."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any, NamedTuple

from ..design import designer, grouping, reasons
from ..design.bar_list import BarList, BarLists
from ..design.brief import Brief
from ..design.building import Building, SpanEnd
from ..design.designer import Outcome
from ..design.pooling import pooled
from ..design.trials import run
from ..engine.batches import calculate_all
from ..engine.by_member import result_of
from ..engine.calculation import Calculation
from ..model.member import MemberData
from ..model.problems import Gap, InputError, Problem
from ..model.results import DESIGN_NOTE, Status, plain
from ..reading.etabs.members import NO_BARS, ModelBeams
from ..reading.member.briefs import Part, read_brief
from ..reading.member.editing import Keys, changed_keys, has_key
from ..reading.member.file import Member, data_of, source_of, with_design_notes
from ..reading.schedule.blocks import Block, Row
from ..reading.schedule.filling import lone_extra_bars
from ..reading.sources import MemberFiles
from ..reporting import designs as words
from ..reporting.designs import SteelAt
from ..reporting.result import Result, html_list, html_table
from .schedules import Progress

_SEARCHES_IN_A_MODEL = 3


@dataclass(frozen=True, repr=False)
class Design:
    """One member's design. Printing it gives the text of `soffit design`.

    `member` is the designed member, and `result` is its full check. `status` is "pass", or "incomplete" if something
    that bars cannot change keeps it from passing. If it is "fail", nothing in range passes: `member` is then only the
    nearest attempt, and `notes` say what stopped it. A row that cannot be read has the status "error", and no member.

    `steel` is in kg and `concrete` in m³. `sections` has the steel that is required and provided at each section.
    Members with the same size and bars have the same `type`, which is empty if there is no design.
    """

    status: Status
    member: Member | None
    result: Result
    notes: tuple[str, ...] = ()
    steel: float | None = None
    concrete: float | None = None
    sections: tuple[SteelAt, ...] = ()
    type: str = ""
    # The keys that the design adds to the member as it was given.
    _keys: Keys = field(default_factory=dict, compare=False)
    _larger_size: str = field(default="", compare=False)
    _bars: BarList | None = field(default=None, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The member's entry in the JSON output. Its keys are left out unless it has a design."""
        result = self.result
        return {
            "name": result.name,
            "code": result.code,
            "status": self.status,
            "type": self.type or None,
            "member": {"name": result.name} | self.member.to_dict() if self.member and self.type else None,
            "steel": self.steel,
            "concrete": self.concrete,
            "governing": plain(result.governing),
            "sections": [section._asdict() for section in self.sections],
            "notes": list(self.notes),
            "warnings": list(result.warnings),
            "errors": plain(result.errors),
            "scope": DESIGN_NOTE,
        }

    def __str__(self) -> str:
        from ..reporting.terminal import designs, screen

        return screen.as_text(designs.design(self, designed_data(self)))

    def __repr__(self) -> str:
        return f"<Design {self.result.name!r}: {self.status}. {' '.join((*self.notes, DESIGN_NOTE))}>"

    def _repr_html_(self) -> str:
        tables = ""
        notes = list(self.notes)
        if (data := designed_data(self)) and self.steel and self.concrete:
            grids = words.bar_table(data), words.steel_table(self.sections, data.units, len(data.spans))
            tables = "".join(html_table(grid.header, grid.rows) for grid in grids)
            notes += [*words.quantities(self.steel, self.concrete, data), *words.to_confirm(self.result)]
        lists = html_list("Notes", notes) + html_list("Warnings", self.result.warnings)
        return f"<div><h4>{self.status} · {escape(self.result.name)}</h4>{tables}{lists}<p>{DESIGN_NOTE}</p></div>"


def designed_data(design: Design) -> MemberData | None:
    """The designed member as the engine takes it. None if there is no design."""
    return data_of(design.member) if design.member and design.type else None


def bars_of(design: Design) -> BarList | None:
    """The bar list of a design. None if there is no design."""
    return design._bars


def larger_size(design: Design) -> str:
    """The smallest larger size that would do, for a member that has no design. It is empty if none was found."""
    return design._larger_size


def keys_of(design: Design) -> Keys | None:
    """The keys that a design adds to its member. None if there is no design."""
    return design._keys if design.type else None


class _Job(NamedTuple):
    """A member that can be designed: its place among all the rows, and what it starts from."""

    position: int
    block: Block
    row: Row
    member: Member
    brief: Brief


def design_rows(
    blocks: Sequence[Block], again: Collection[Part], tolerance: float | None, progress: Progress | None = None
) -> list[Design]:
    """The design of every row. With a `tolerance`, similar members share their designs."""
    rows = [(block, row) for block in blocks for row in block.rows]
    designs: dict[int, Design] = {}
    jobs = []
    for position, (block, row) in enumerate(rows):
        try:
            jobs.append(_Job(position, block, row, *_read(block, row, again)))
        except InputError as error:
            designs[position] = _undesigned(block.name(row), error.problems)
    done = 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        if progress:
            # A model's beams are each searched several times.
            total = sum(_SEARCHES_IN_A_MODEL if isinstance(job.block, ModelBeams) else 1 for job in jobs)
            progress(min(done, total), total)

    in_models = [[job for job in jobs if job.block is block] for block in blocks if isinstance(block, ModelBeams)]
    others = [job for job in jobs if not isinstance(job.block, ModelBeams)]
    outcomes = _one_by_one(others, tolerance, advance)
    for model in filter(None, in_models):
        outcomes += _as_a_building(model, tolerance, advance)
    designs |= _read_back([*others, *[job for model in in_models for job in model]], outcomes)
    return [designs[position] for position in range(len(rows))]


def _one_by_one(jobs: Sequence[_Job], tolerance: float | None, advance: Callable[[int], None]) -> list[Outcome]:
    outcomes: dict[int, Outcome] = {}
    for found in pooled([job.brief.member for job in jobs], lambda index: designer.design(jobs[index].brief)):
        outcomes |= found
        advance(len(found))
    in_order = [outcomes[index] for index in range(len(jobs))]
    return run(grouping.shared([job.brief for job in jobs], in_order, tolerance)) if tolerance else in_order


def _as_a_building(jobs: Sequence[_Job], tolerance: float | None, advance: Callable[[int], None]) -> list[Outcome]:
    """The outcomes for the beams of one model."""
    block = jobs[0].block
    assert isinstance(block, ModelBeams)
    numbers = {job.row.cells[0]: number for number, job in enumerate(jobs)}
    shared = [
        (SpanEnd(numbers[first], first_side), SpanEnd(numbers[second], second_side))
        for (first, first_side), (second, second_side) in block.shared_supports()
        if first in numbers and second in numbers
    ]
    return Building([job.brief for job in jobs], shared, tolerance, advance).design()


def _read(block: Block, row: Row, again: Collection[Part]) -> tuple[Member, Brief]:
    """A row's member and its brief. Raises InputError, which names the row's cells."""
    if row.fault:
        raise InputError(block.read(row)[1])
    tree, problems = block.tree(row)
    if problems and problems != [NO_BARS]:
        raise InputError(block.read(row)[1])
    if "bars" not in again and (lone := lone_extra_bars(block, row)):
        raise InputError(lone)
    source = source_of(block.member(row)) if isinstance(block, MemberFiles) else block.source
    try:
        return read_brief(tree, source, block.name(row), again)
    except InputError as error:
        # The schedule's own reading words a missing column better.
        own = [problem for problem in block.read(row)[1] if problem != NO_BARS]
        raise InputError(own or [block.locate(row, problem) for problem in error.problems]) from None


def _undesigned(name: str, problems: Sequence[Problem]) -> Design:
    if all(isinstance(problem, Gap) for problem in problems):
        result = Result(name, "", "incomplete", service="incomplete", strength="incomplete")
        return Design("incomplete", None, result, tuple(map(str, problems)))
    return Design("error", None, Result(name, "", "error", errors=tuple(problems)))


def _read_back(jobs: Sequence[_Job], outcomes: Sequence[Outcome]) -> dict[int, Design]:
    """Type each design into its member, read that again, and check it in full. The designs are by position."""
    designs = {}
    typed: list[tuple[_Job, Outcome, Keys, Member]] = []
    for job, outcome in zip(jobs, outcomes, strict=True):
        if outcome.member is None:
            problems = [job.block.locate(job.row, problem) for problem in outcome.problems]
            designs[job.position] = _undesigned(job.member.name, problems)
            continue
        keys = changed_keys(job.member, outcome.member)
        no_options = {} if job.member.to_dict()["design"] else {"design": None}
        typed.append((job, outcome, keys, job.member.replace(keys | no_options)))
    for indices, calculation in calculate_all([data_of(member) for *_, member in typed], estimate=False):
        bar_lists = BarLists(calculation)
        for number, index in enumerate(indices):
            job, outcome, keys, member = typed[index]
            result = Result.of(result_of(calculation, number))
            design = Design("incomplete" if outcome.is_deep else "fail", member, result, tuple(outcome.notes))
            design = replace(design, _larger_size=outcome.larger_size)
            if outcome.passes and result.status in ("pass", "incomplete"):
                notes = (
                    *(outcome.notes or [reasons.strength(result, job.brief)]),
                    *reasons.assumed(job.brief, data_of(member)),
                    *_overruled(job.member, keys),
                )
                sections = tuple(_sections(calculation, number))
                bars = bar_lists.of(number)
                with_design_notes(member, notes)
                design = Design(result.status, member, result, notes, bars.steel, bars.concrete, sections, "T", keys)
                design = replace(design, _bars=bars)
            designs[job.position] = design
    types = {job.position: outcome.type for job, outcome in zip(jobs, outcomes, strict=True)}
    return _with_types(dict(sorted(designs.items())), types)


def _overruled(member: Member, keys: Keys) -> Iterator[str]:
    """A note for each set of bars that the member gave as "none", and that the design has chosen."""
    tree = member.to_dict()
    for key in ("bars.bottom", "bars.top", "bars.stirrups"):
        if has_key(tree, key) and keys.get(key) and not getattr(data_of(member).spans[0].bars, key[5:]).layers:
            yield f"{key} was given as none, but the design needs these bars."


def _sections(calculation: Calculation, member: int) -> Iterator[SteelAt]:
    strength = calculation.strength
    for span, row in enumerate(calculation.rows_of(member), 1):
        for key, checked in strength.sections.items() if strength else ():
            if strength and checked.place.rows[row] and not checked.place.is_bar_stop and checked.demand[row] > 0:
                required = float(strength.required_areas[key][row])
                yield SteelAt(span, key, required if required == required else None, float(checked.section.area[row]))


def _with_types(designs: dict[int, Design], types: dict[int, Hashable]) -> dict[int, Design]:
    """The designs, with those of one type numbered alike, in the order in which they come.

    A design that has no type among the `types` is of the same type as those with the same size and bars.
    """
    numbers: dict[object, int] = {}
    for position, design in designs.items():
        if data := designed_data(design):
            number = numbers.setdefault(types[position] or grouping.type_of(data), len(numbers) + 1)
            designs[position] = replace(design, type=f"T{number}")
    return designs
