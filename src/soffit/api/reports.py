"""The calculation report and the drawing, for members, designs or a schedule."""

import datetime
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from ..model.formula import Sheet
from ..model.member import TitleBlock
from ..model.problems import InputError, refusal
from ..reading.job import is_job
from ..reading.member.file import data_of, design_notes_of, read_tree
from ..reading.sources import is_schedule
from ..reading.text import counted, read_bytes
from ..reporting.output import check_target, writing
from ..reporting.wording import OUTSIDE_SCOPE, ratio_text, verdict
from .design_schedules import Designs, as_members
from .designs import Design
from .members import MemberLike, as_member, calculation_of
from .schedules import (
    Progress,
    RowSummary,
    ScheduleResult,
    check_schedule,
    marked,
    of_members,
    sizes_and_bars,
    sources_of,
    title_blocks,
)

ENDINGS = (".pdf", ".html", ".dxf")
MAX_MEMBERS = 1000
MAX_SUMMARY = 20_000
MAX_LOGO_BYTES = 2**21
# For each word that `include` accepts, the statuses of the members whose calculations are printed.
INCLUDED = {"all": ("pass", "fail", "incomplete"), "failing": ("fail",), "none": ()}
# A member takes these from the others if it has none of its own. It never takes who made or checked them.
_SHARED_FIELDS = ("project", "job")


@dataclass(frozen=True)
class Options:
    """How a report is made. `report` describes the fields. `title` has the title block's fields that were given."""

    format: str = "pdf"
    include: str | Sequence[str] = "all"
    paper: Literal["A4", "Letter"] | None = None
    title: TitleBlock = field(default_factory=TitleBlock)
    logo: str | os.PathLike[str] | None = None
    brief: bool = False
    full: bool = False


def report(
    members: MemberLike | Design | Iterable[MemberLike] | Iterable[Design] | ScheduleResult,
    out: str | os.PathLike[str] | None = None,
    *,
    format: Literal["pdf", "html", "dxf"] = "pdf",
    include: Literal["all", "failing", "none"] | Sequence[str] = "all",
    paper: Literal["A4", "Letter"] | None = None,
    project: str = "",
    by: str = "",
    checked: str = "",
    date: str = "",
    job: str = "",
    revision: str = "",
    logo: str | os.PathLike[str] | None = None,
    brief: bool = False,
    full: bool = False,
) -> bytes:
    """Make a calculation report for members, designs or a schedule, and return the file's bytes.

    The `format` is PDF, self-contained HTML, or DXF, which has only the drawings. If `out` is given, the report is also
    written to that path, and the path's extension sets the format.

    The report has the steps of the governing section for each check. With `full`, it has those of every section. With
    `brief`, each member has one page, without the steps.

    A report of several members starts with a summary. `include` chooses the members whose calculations follow it:
    "all", "failing" (in service or in strength), "none", or a list of marks.

    `project`, `by`, `checked`, `date`, `job` and `revision` fill the title block, and default to each member's
    [report] table. `logo` is the path of an image for the title block. By default, `paper` is Letter for US units and
    A4 for SI units.
    """
    title = TitleBlock(project=project, by=by, checked=checked, date=date, job=job, revision=revision)
    return make_report(_as_schedule(members), out, Options(format, include, paper, title, logo, brief, full))


def _as_schedule(members: Any) -> ScheduleResult:
    if isinstance(members, ScheduleResult):
        return members
    if isinstance(members, str | os.PathLike) and (is_schedule(Path(members)) or is_job(read_tree(Path(members)))):
        return check_schedule(members)
    is_single = isinstance(members, str | os.PathLike | Mapping) or not isinstance(members, Iterable)
    items: Any = members if isinstance(members, Designs) else [members] if is_single else list(members)
    if len(items) and all(isinstance(item, Design) for item in items):
        return of_members(*as_members(items))
    return of_members(map(as_member, items))


def make_report(
    schedule: ScheduleResult, out: str | os.PathLike[str] | None, options: Options, progress: Progress | None = None
) -> bytes:
    """Make the report of members that have been checked. `progress` is called with the number done, and the total."""
    format = options.format
    if out is not None:
        check_target(Path(out), ENDINGS, sources_of(schedule))
        format = Path(out).suffix.lower()[1:]
    if f".{format}" not in ENDINGS:
        raise refusal(f"there is no format {format!r}: use pdf, html or dxf")
    if options.brief and options.full:
        raise refusal("a report cannot be both brief and full: choose one of them")
    rows = list(schedule.rows())
    if len(rows) == 1 and rows[0].status == "error":
        raise InputError(next(iter(schedule)).errors)
    chosen = _chosen(rows, options.include)
    if len(chosen) > MAX_MEMBERS or len(rows) > MAX_SUMMARY:
        raise refusal(
            f"a report can have the calculations of at most {MAX_MEMBERS:,} members, and {MAX_SUMMARY:,} members in "
            "its summary: include only the failing members, or choose members by mark"
        )

    def in_turn() -> Iterator[int]:
        for done, index in enumerate(chosen):
            if progress:
                progress(done, len(chosen))
            yield index

    if format == "dxf":
        document = _drawing(schedule, rows, chosen, in_turn())
    else:
        document = _typeset(schedule, rows, chosen, in_turn(), options, "html" if format == "html" else "pdf")
    if out is not None:
        with writing(Path(out)) as file:
            file.write(document)
    return document


def _are_in_us_units(schedule: ScheduleResult, indices: list[int]) -> bool:
    return bool(indices) and all(data_of(schedule.member(index)).units == "US" for index in indices)


def _drawing(schedule: ScheduleResult, rows: list[RowSummary], chosen: list[int], in_turn: Iterator[int]) -> bytes:
    from ..reporting.figures.dxf import as_dxf
    from ..reporting.figures.selection import Figures

    if not chosen:
        raise refusal("there are no members to draw: include at least one that can be checked")
    drawings = (
        row
        for index in in_turn
        for row in Figures(calculation_of(schedule.member(index), estimate=False)).at_true_size(rows[index].level)
    )
    return as_dxf(drawings, "US" if _are_in_us_units(schedule, chosen) else "SI")


def _typeset(
    schedule: ScheduleResult,
    rows: list[RowSummary],
    chosen: list[int],
    in_turn: Iterator[int],
    options: Options,
    format: Literal["pdf", "html"],
) -> bytes:
    from ..reporting.report.document import Length, member_entry
    from ..reporting.report.logo import logo_of
    from ..reporting.report.typesetting import Style, typeset

    logo = None if options.logo is None else logo_of(read_bytes(Path(options.logo), MAX_LOGO_BYTES), str(options.logo))
    length: Length = "brief" if options.brief else "full" if options.full else "short"
    common = _common_title(title_blocks(schedule))
    shared = TitleBlock(**{name: getattr(common, name) for name in _SHARED_FIELDS})

    def entry(index: int) -> dict[str, Any]:
        member = schedule.member(index)
        sheet = Sheet()
        calculation = calculation_of(member, estimate=True, sheet=sheet)
        title = _title_block(shared, data_of(member).report, options.title)
        content = member_entry(calculation, sheet, member.to_dict(), rows[index].level, length, design_notes_of(member))
        return content | {"title": title.model_dump()}

    first = [index for index, row in enumerate(rows) if row.status != "error" and row.code][:1]
    paper = options.paper or ("Letter" if _are_in_us_units(schedule, first) else "A4")
    summary = _summary(schedule, rows, chosen) if len(rows) > 1 or not chosen or schedule.notes else None
    style = Style(_title_block(common, options.title), paper, format, length, logo)
    return typeset(map(entry, in_turn), len(chosen), summary, style)


def _common_title(blocks: list[TitleBlock]) -> TitleBlock:
    """The fields on which the members agree. For the project and the job, a member that gives none agrees."""
    common = {}
    for name in TitleBlock.model_fields:
        values = {getattr(block, name) for block in blocks} - ({""} if name in _SHARED_FIELDS else set())
        common[name] = values.pop() if len(values) == 1 else ""
    return TitleBlock(**common)


def _title_block(*blocks: TitleBlock) -> TitleBlock:
    """The fields of all of the blocks, where a later one overrides an earlier one. The date defaults to today."""
    fields = {"date": datetime.date.today().isoformat()}
    for block in blocks:
        fields |= {name: value for name, value in block.model_dump().items() if value}
    return TitleBlock(**fields)


def _chosen(rows: list[RowSummary], include: str | Sequence[str]) -> list[int]:
    """The indices of the rows whose calculations are printed."""
    if isinstance(include, str) and include in INCLUDED:
        return [index for index, row in enumerate(rows) if row.code and _shown_as(row) in INCLUDED[include]]
    marks = [include] if isinstance(include, str) else include
    indices = marked([row.name for row in rows], marks)
    return [index for index in indices if rows[index].status != "error" and rows[index].code]


def _shown_as(row: RowSummary) -> str:
    return "fail" if row.strength == "fail" else row.status


def _summary(schedule: ScheduleResult, rows: list[RowSummary], chosen: list[int]) -> dict[str, Any]:
    """The contents of the summary page, for the report's template."""
    order_in_report = {index: order for order, index in enumerate(chosen)}
    worst = next((status for status in ("error", "fail", "incomplete") if schedule.counts[status]), "pass")
    headline = str(schedule).splitlines()
    if chosen:
        headline.append(f"The pages for {counted(len(chosen), 'member')} follow.")
    why_unchecked = [remark for row in rows if row.status == "incomplete" and not row.code for remark in row.remarks]
    return {
        "verdict": verdict(worst, "pass" if all(row.strength == "pass" for row in rows) else "incomplete"),
        "headline": headline,
        "rows": [
            [
                row.name,
                row.level or row.where,
                row.code,
                size,
                bars,
                verdict(row.status, row.strength),
                row.governing,
                ratio_text(row.ratio),
                row.strength,
            ]
            for row, (size, bars) in zip(rows, sizes_and_bars(schedule), strict=True)
        ],
        "places": [order_in_report.get(index) for index in range(len(rows))],
        "errors": [remark for row in rows if row.status == "error" for remark in row.remarks],
        "notes": [*dict.fromkeys(why_unchecked), *schedule.notes, *OUTSIDE_SCOPE],
    }
