"""soffit design."""

import sys
from dataclasses import replace as with_fields
from pathlib import Path
from typing import Annotated

import typer

from ..api import design_schedules, reports
from ..api.design_schedules import FOR_DESIGN, Designs
from ..api.designs import designed_data, larger_size
from ..api.schedules import of_members
from ..model import units as u
from ..model.problems import refusal
from ..reading.etabs.members import ModelBeams
from ..reading.quantities import amount
from ..reading.sources import MemberFiles, gather
from ..reading.text import Misread
from ..reporting.output import check_target
from ..reporting.terminal import designs, screen
from . import common
from .common import MAX_ERRORS_SHOWN, Files, Json
from .inputs import Inputs, expanded, with_inputs

# Up to this many member files are each shown in full. A design of more members than this gets a progress bar.
SHOWN_IN_FULL = 5


@with_inputs
def design(
    inputs: Inputs,
    files: Files,
    json: Json = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            help="A folder, for a member file of each design; a .toml file; a schedule, as .xlsx or .csv; "
            "a report, as .pdf or .html; or the drawings, as .dxf.",
        ),
    ] = None,
    replace: Annotated[
        list[str] | None,
        typer.Option(metavar="PART", help="Choose the bars or the size again, although they are given: bars, size."),
    ] = None,
    group: Annotated[
        str | None,
        typer.Option(
            metavar="PERCENT", help="Let similar members share a design, with up to this much more steel: 15%."
        ),
    ] = None,
) -> None:
    """Choose the bars, the stirrups and any size that is left out.

    The exit status is 0 if every member has a design that passes, 1 if any has not, and 2 if the input has an error.
    """
    files = expanded(files)
    words = [word.strip() for option in replace or () for word in option.split(",")]
    parts = [common.chosen(word, design_schedules.PARTS, "--replace") for word in words]
    tolerance = _tolerance(group)
    if out and not design_schedules.is_folder(out):
        check_target(out, (*design_schedules.ENDINGS, *reports.ENDINGS), inputs.sources(files))
    instructions = inputs.instructions()
    schedule = gather(
        files, with_fields(instructions, defaults={**FOR_DESIGN, **instructions.defaults}), inputs.encoding
    )
    from_files = [block for block in schedule.blocks if isinstance(block, MemberFiles)]
    if out and any(block.read(row)[0] for block in from_files for row in block.rows):
        design_schedules.refuse_table_for_files(out, has_member_files=True)
    count = sum(len(block.rows) for block in schedule.blocks)
    with common.progress_bar("Designing", count > SHOWN_IN_FULL) as progress:
        found = Designs(schedule, parts, tolerance, progress)

    # The files are written first, so that a failure to print (a closed pipe, for example) cannot lose them.
    written = _write(found, out) if out and found.counts["error"] < count else []
    if json:
        sys.stdout.writelines(design_schedules.as_json(found))
    elif found.counts["error"] < count:
        _print(found, in_full=count == 1 or (count <= SHOWN_IN_FULL and len(from_files) == len(schedule.blocks)))
    errors = list(dict.fromkeys(str(error) for item in found for error in item.result.errors))
    more = [f"There are {len(errors) - MAX_ERRORS_SHOWN:,} more errors."] if len(errors) > MAX_ERRORS_SHOWN else []
    is_grouped = bool(group) or any(isinstance(block, ModelBeams) for block in schedule.blocks)
    outcome = _outcome(found, out, written, json, is_grouped)
    common.complain([*found.notes, *errors[:MAX_ERRORS_SHOWN], *more, *outcome])
    raise typer.Exit(common.BAD_INPUT if errors else common.NOT_PASSED if found.counts["pass"] < count else 0)


def _write(found: Designs, out: Path) -> list[Path]:
    if design_schedules.is_folder(out) or out.suffix.lower() not in reports.ENDINGS:
        return found.write(out)
    if not any(item.type for item in found):
        return []
    common.complain(common.write_report(of_members(*design_schedules.as_members(found)), out, reports.Options()))
    return [out]


def _tolerance(typed: str | None) -> float | None:
    try:
        tolerance = None if typed is None else amount(typed, u.SHARE).value
    except Misread as error:
        raise refusal(str(error), "--group") from None
    if tolerance is not None and not 0 <= tolerance <= 1:
        raise refusal("give a percentage from 0% to 100%, such as 15%", "--group")
    return tolerance


def _print(found: Designs, in_full: bool) -> None:
    console = screen.console()
    members = list(map(designed_data, found))
    if not in_full:
        levels = design_schedules.levels_of(found)
        names = [f"{level} {item.result.name}".strip() for level, item in zip(levels, found, strict=True)]
        console.print(designs.schedule(str(found), found, members, names, list(map(larger_size, found))))
        return
    for number, (item, member) in enumerate(zip(found, members, strict=True)):
        if item.status != "error":
            console.print(*[""] * bool(number), designs.design(item, member))


def _outcome(found: Designs, out: Path | None, written: list[Path], json: bool, is_grouped: bool) -> list[str]:
    """What was written, and what the user may want to do next."""
    types = {item.type for item in found if item.type}
    lines = []
    if len(types) > SHOWN_IN_FULL and not (is_grouped or json):
        lines.append("For fewer types, add --group 15%.")
    if len(written) > SHOWN_IN_FULL:
        return [*lines, f"Wrote {len(written):,} files in {out}"]
    if out:
        return [*lines, *([f"Wrote {path}" for path in written] or [f"There is no design to write to {out}."])]
    return [*lines, "Nothing was saved. To save the design, add --out."] if types and not json else lines
