"""The calculation report, for members or a schedule."""

import datetime
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from ..model.formula import Sheet
from ..model.member import TitleBlock
from ..model.problems import InputError, refusal
from ..reading.job import is_job
from ..reading.member.file import data_of, read_tree
from ..reading.sources import is_schedule
from ..reading.text import counted, read_bytes
from ..reporting.output import check_target, writing
from ..reporting.wording import OUTSIDE_SCOPE, ratio_text, verdict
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
)

ENDINGS = (".pdf", ".html")
MAX_MEMBERS = 1000
MAX_SUMMARY = 20_000
MAX_LOGO_BYTES = 2**21
# For each word that `include` accepts, the statuses of the members whose calculations are printed.
INCLUDED = {"all": ("pass", "fail", "incomplete"), "failing": ("fail",), "none": ()}


def report(
    members: MemberLike | Iterable[MemberLike] | ScheduleResult,
    out: str | os.PathLike[str] | None = None,
    *,
    format: Literal["pdf", "html"] = "pdf",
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
) -> bytes:
    """Make a calculation report for one member, several members or a schedule, and return the file's bytes.

    The `format` is PDF or self-contained HTML. If `out` is given, the report is also written to that path, and the
    path's extension sets the format.

    A report of several members starts with a summary. `include` chooses the members whose calculations follow it:
    "all", "failing" (in service or in strength), "none", or a list of marks. With `brief`, each member has
    one page, without the calculation steps.

    `project`, `by`, `checked`, `date`, `job` and `revision` fill the title block, and default to the first member's
    [report] table. `logo` is the path of an image for the title block. By default, `paper` is Letter for US units and
    A4 for SI units.
    """
    if isinstance(members, ScheduleResult):
        schedule = members
    elif isinstance(members, str | os.PathLike) and (is_schedule(Path(members)) or is_job(read_tree(Path(members)))):
        schedule = check_schedule(members)
    else:
        single = isinstance(members, str | os.PathLike | Mapping) or not isinstance(members, Iterable)
        schedule = of_members(map(as_member, [members] if single else members))  # type: ignore[arg-type]
    given = TitleBlock(project=project, by=by, checked=checked, date=date, job=job, revision=revision)
    return make_report(schedule, out, format, include, paper, given, logo, brief)


def make_report(
    schedule: ScheduleResult,
    out: str | os.PathLike[str] | None,
    format: Literal["pdf", "html"],
    include: str | Sequence[str],
    paper: Literal["A4", "Letter"] | None,
    given: TitleBlock,
    logo: str | os.PathLike[str] | None,
    brief: bool,
    progress: Progress | None = None,
) -> bytes:
    """Make the report of members that have been checked. `report` describes the arguments.

    `given` has the title block's fields. `progress` is called with the number of members done, and the total.
    """
    from ..reporting.report.typesetting import Style, logo_of, typeset

    picture = "" if logo is None else logo_of(read_bytes(Path(logo), MAX_LOGO_BYTES), str(logo))
    if out is not None:
        check_target(Path(out), ENDINGS, sources_of(schedule))
        format = "html" if Path(out).suffix.lower() == ".html" else "pdf"
    rows = list(schedule.rows())
    if len(rows) == 1 and rows[0].status == "error":
        raise InputError(next(iter(schedule)).errors)
    chosen = _chosen(rows, include)
    if len(chosen) > MAX_MEMBERS or len(rows) > MAX_SUMMARY:
        raise refusal(
            f"a report can have the calculations of at most {MAX_MEMBERS:,} members, and {MAX_SUMMARY:,} members in "
            "its summary: include only the failing members, or choose members by mark"
        )

    def entries() -> Iterator[dict[str, Any]]:
        for done, index in enumerate(chosen):
            if progress:
                progress(done, len(chosen))
            yield _entry(schedule, index, rows[index], brief)

    readable = [index for index, row in enumerate(rows) if row.status != "error" and row.code]
    first = data_of(schedule.member(readable[0])) if readable else None
    title = _title_block(first.report if first else TitleBlock(), given)
    paper = paper or ("Letter" if first and first.units == "US" else "A4")
    summary = _summary(schedule, rows, chosen) if len(rows) > 1 or not chosen or schedule.notes else None
    document = typeset(entries(), len(chosen), summary, Style(title, paper, format, brief, picture))
    if out is not None:
        with writing(Path(out)) as file:
            file.write(document)
    return document


def _title_block(from_member: TitleBlock, given: TitleBlock) -> TitleBlock:
    """The member's title block, overridden by the fields that are `given`. The date defaults to today."""
    fields = {"date": datetime.date.today().isoformat()}
    for block in (from_member, given):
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


def _entry(schedule: ScheduleResult, index: int, row: RowSummary, brief: bool) -> dict[str, Any]:
    from ..reporting.report.document import member_entry

    member = schedule.member(index)
    sheet = Sheet()
    calculation = calculation_of(member, estimate=True, sheet=sheet)
    return member_entry(calculation, sheet, member.to_dict(), row.level, brief)


def _summary(schedule: ScheduleResult, rows: list[RowSummary], chosen: list[int]) -> dict[str, Any]:
    """The contents of the summary page, for the report's template."""
    order_in_report = {index: order for order, index in enumerate(chosen)}
    worst = next((status for status in ("error", "fail", "incomplete") if schedule.counts[status]), "pass")
    headline = str(schedule).splitlines()
    if chosen:
        headline.append(f"The pages for {counted(len(chosen), 'member')} follow.")
    why_unchecked = [remark for row in rows if row.status == "incomplete" and not row.code for remark in row.remarks]
    return {
        "verdict": verdict(worst, "fail" if any(row.strength == "fail" for row in rows) else ""),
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
