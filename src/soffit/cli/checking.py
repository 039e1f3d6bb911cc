"""soffit check, compare, curves and report."""

import sys
import textwrap
from pathlib import Path
from typing import Annotated

import typer

from ..api import members, reports, schedules
from ..model.member import TitleBlock
from ..model.problems import refusal
from ..model.results import SCOPE_NOTE
from ..reading.member.file import data_of
from ..reporting.output import check_target
from ..reporting.tables import json_output
from ..reporting.terminal import building, columns, overview, screen
from . import common
from .common import MAX_ERRORS_SHOWN, File, Files, Json, Mark
from .inputs import Inputs, expanded, with_inputs


def _complain_of_errors(result: schedules.ScheduleResult) -> None:
    errors = common.errors_of(result)
    common.complain(errors[:MAX_ERRORS_SHOWN])
    if len(errors) > MAX_ERRORS_SHOWN:
        common.complain(
            [f"There are {len(errors) - MAX_ERRORS_SHOWN:,} more errors: `soffit check --out` lists them by row."]
        )


def _print_members(result: schedules.ScheduleResult, steps: bool) -> None:
    console = screen.console()
    for index, member_result in enumerate(result):
        if member_result.status == "error":
            continue
        console.print(screen.member(member_result))
        if steps:
            console.print()
            print(members.steps(result.member(index), estimate=member_result.spans[0].estimate is not None))
        if len(result) > 1:
            console.print()


@with_inputs
def check(
    inputs: Inputs,
    files: Files,
    json: Json = False,
    out: Annotated[Path | None, typer.Option("--out", "-o", help="Write the results as .xlsx, .csv or .json.")] = None,
    steps: Annotated[bool, typer.Option("--steps", help="Show each step's formula, numbers and clause.")] = False,
    reading: Annotated[
        bool, typer.Option("--reading", help="Show what each column of a schedule was taken as.")
    ] = False,
    estimate: Annotated[
        bool | None,
        typer.Option(
            help="Include the best estimate. By default, it is included for member files but not for schedules."
        ),
    ] = None,
) -> None:
    """Check members, and show each verdict, governing check and ratio.

    The exit status is 0 if all members pass, 1 if any fails or is incomplete, and 2 if the input has an error.
    """
    if json and steps:
        raise refusal("--json and --steps cannot be used together: leave one of them out")
    files = expanded(files)
    if out:
        check_target(out, schedules.ENDINGS, inputs.sources(files))
    result = inputs.checked(files, estimate)
    rows = list(result.rows())
    is_schedule = any(row.row for row in rows) or len(rows) > len(files)
    # The file is written first, so that a failure to print (a closed pipe, for example) cannot lose it.
    writes = out is not None and (is_schedule or result.counts["error"] < len(rows))
    if out and writes:
        result.write(out)
    readings = schedules.readings(result)
    if readings and (reading or not (json or all(column.is_understood for column in readings))):
        screen.console(stderr=json).print(columns.reading(readings))
    if json:
        sys.stdout.writelines(schedules.as_json(result))
        common.complain(result.notes)
    elif steps or not is_schedule:
        _print_members(result, steps)
    if not json and schedules.is_model(result):
        view = building.building(str(result), rows, schedules.reasons_for_holds(result), result.notes)
        screen.console().print(view)
    elif not json and (is_schedule or len(rows) > 1):
        screen.console().print(overview.schedule(str(result), rows, result.notes))
    _complain_of_errors(result)
    if writes:
        print(f"Wrote {out}", file=sys.stderr if json else sys.stdout)
    raise common.exit_status(result)


@with_inputs
def compare(inputs: Inputs, file: File, json: Json = False, mark: Mark = None) -> None:
    """Compare one member under every code and the best estimate."""
    member = inputs.one_member(file, mark)
    results = members.compare(member)
    if json:
        sys.stdout.writelines(json_output.document(results, indent=1))
    else:
        screen.console().print(overview.comparison(results, member.code))


@with_inputs
def curves(inputs: Inputs, file: File, json: Json = False, mark: Mark = None) -> None:
    """List the curves of one member.

    The curves are moment-curvature, load-deflection, deflection against time, and the factored moments and shears with
    their resistance.
    """
    member = inputs.one_member(file, mark)
    span_curves = members.curves(member)
    if json:
        entry = {"name": member.name, "spans": span_curves, "scope": SCOPE_NOTE}
        sys.stdout.writelines(json_output.document([entry]))
    else:
        screen.console().print(overview.curves(span_curves, data_of(member).units))


@with_inputs
def report(
    inputs: Inputs,
    files: Files,
    out: Annotated[
        Path,
        typer.Option("--out", "-o", help="The file to write: .pdf, self-contained .html, or .dxf for the drawings."),
    ],
    include: Annotated[
        str,
        typer.Option(
            "--members",
            help="The members whose calculations follow the summary: "
            "all, failing, none, or a list of marks such as B1,B4.",
        ),
    ] = "all",
    paper: Annotated[
        str | None, typer.Option(help="The paper size: A4 or Letter. The default is Letter for US units, otherwise A4.")
    ] = None,
    project: Annotated[str, typer.Option(help="The project's name, for the title block.")] = "",
    by: Annotated[str, typer.Option(help="Who made the calculation, for the title block.")] = "",
    checked: Annotated[str, typer.Option(help="Who checked the calculation, for the title block.")] = "",
    date: Annotated[str, typer.Option(help="The date, for the title block. The default is today.")] = "",
    job: Annotated[str, typer.Option(help="The job number, for the title block.")] = "",
    revision: Annotated[str, typer.Option(help="The revision, for the title block.")] = "",
    logo: Annotated[Path | None, typer.Option(help="A PNG, JPEG or SVG image, for the title block.")] = None,
    brief: Annotated[bool, typer.Option("--brief", help="Print one page for each member, without the steps.")] = False,
    full: Annotated[
        bool, typer.Option("--full", help="Print the steps of every section, not only those that govern.")
    ] = False,
) -> None:
    """Write a calculation report that a checker can follow by hand, or the drawings for CAD.

    The exit status is the same as for `soffit check`.
    """
    files = expanded(files)
    check_target(out, reports.ENDINGS, inputs.sources(files))
    size = common.chosen(paper, ("A4", "Letter"), "--paper") if paper else None
    result = inputs.checked(files, estimate=False)
    _complain_of_errors(result)
    if result.counts["error"] < len(result):
        marks = [mark.strip() for mark in include.split(",")]
        wanted = include.lower() if include.lower() in reports.INCLUDED else marks
        title = TitleBlock(project=project, by=by, checked=checked, date=date, job=job, revision=revision)
        options = reports.Options("pdf", wanted, size, title, logo, brief, full)
        common.complain([*result.notes, *common.write_report(result, out, options)])
        print(f"Wrote {out}.\n{result}\n{textwrap.fill(SCOPE_NOTE, 80)}")
    raise common.exit_status(result)
