"""soffit new, codes and serve."""

import json as json_module
from pathlib import Path
from typing import Annotated

import typer

from ..api.models import bars_template
from ..api.schedules import layout_for
from ..codes import CODES
from ..model.problems import refusal
from ..reading.member.keys import spelled
from ..reading.schedule.files.grid import MAX_SCHEDULE_BYTES
from ..reading.sources import split_definitions
from ..reading.text import read_bytes
from ..reporting import starters
from ..reporting.output import check_target, writing
from ..reporting.tables.json_output import FORMAT
from ..reporting.terminal import overview, screen
from .common import Json, chosen
from .inputs import Columns, Dead, Inputs, Live, Strength


def new(
    file: Annotated[
        Path,
        typer.Argument(metavar="[FILE]", help="The file to write: a member file (.toml), or a schedule (.xlsx, .csv)."),
    ] = Path("beam.toml"),
    kind: Annotated[
        str | None,
        typer.Option(
            help=f"The kind of member: {', '.join(starters.KINDS)}. "
            "The default is the file's name if that is a kind, otherwise beam."
        ),
    ] = None,
    units: Annotated[str, typer.Option(help="The units: SI or US.")] = "SI",
    code: Annotated[str, typer.Option(help="The design code. `soffit codes` lists the codes.")] = starters.USUAL_CODE,
    model: Annotated[
        list[Path] | None,
        typer.Option(
            "--from",
            help="Write a blank schedule of bars for this analysis model (repeat it for two files), "
            "or a layout (.toml) for this schedule.",
        ),
    ] = None,
    column: Columns = None,
    dead: Dead = None,
    live: Live = None,
    strength: Strength = None,
) -> None:
    """Write a member file or a schedule to start from.

    A member file has comments that explain its keys, and a workbook has drop-down lists. An existing file is never
    overwritten.
    """
    system = chosen(units, ("SI", "US"))
    member_kind = chosen(kind, starters.KINDS) if kind else spelled(file.stem, starters.KINDS) or "beam"
    file = file if file.suffix or not file.name else file.with_suffix(".toml")
    check_target(file, (".toml", ".xlsx", ".csv"))
    if model and file.suffix.lower() == ".toml":
        _new_layout(file, model, Inputs(column=column))
        return
    code = chosen(code, tuple(CODES), "--code")
    rows = starters.schedule(system, code)
    if model:
        instructions = Inputs(column=column, dead=dead, live=live, strength=strength).instructions()
        (first, *others), definitions = split_definitions(model)
        if others:
            raise refusal("give one model, or its two workbooks of definitions and results", "--from")
        rows = bars_template(read_bytes(first, MAX_SCHEDULE_BYTES), str(first), instructions, definitions)
    with writing(file, overwrite=False) as out:
        if file.suffix.lower() == ".toml":
            out.write(starters.member_file(member_kind, system, code).encode())
        elif file.suffix.lower() == ".csv":
            starters.write_csv(out, rows)
        else:
            starters.write_workbook(out, rows)
    arguments = f"{' '.join(map(str, model))} --bars {file}" if model else file
    print(f"Wrote {file}. Edit it, then run: soffit check {arguments}")


def _new_layout(file: Path, schedules: list[Path], inputs: Inputs) -> None:
    if len(schedules) > 1:
        raise refusal("a layout is made from one schedule: give only one", "--from")
    (schedule,) = schedules
    text = layout_for(read_bytes(schedule, MAX_SCHEDULE_BYTES), str(schedule), inputs.instructions())
    with writing(file, overwrite=False) as out:
        out.write(text.encode())
    print(f"Wrote {file}. Correct it, then run: soffit check {schedule} --layout {file}")


def codes(json: Json = False) -> None:
    """List the design codes, with their checks and exposure classes."""
    if not json:
        screen.console().print(overview.codes(list(CODES.values())))
        return
    listed = [
        {
            "name": code.name,
            "checks": code.checks(),
            "exposures": code.exposures,
            "notice": code.notice,
            "unconfirmed": (*code.unconfirmed, *code.strength.unconfirmed, *code.detailing.unconfirmed),
        }
        for code in CODES.values()
    ]
    print(json_module.dumps({"format": FORMAT, "codes": listed}, indent=1))


def serve(
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help="The port to use. The default is 8765, or a free port if 8765 is in use."),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
) -> None:
    """Open a local page that checks a member as you type. No network is needed."""
    from ..web.server import run

    run(port, browser)
