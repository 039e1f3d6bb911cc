"""The options that say how files are read, and the members that they give."""

import functools
import glob
import inspect
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from ..api.schedules import ScheduleResult, marked
from ..model.problems import refusal
from ..reading.member.file import Member
from ..reading.member.keys import full_key
from ..reading.schedule.headers import is_key, likely_key
from ..reading.schedule.instructions import Instructions
from ..reading.schedule.layout import MAX_LAYOUT_BYTES, with_layout
from ..reading.sources import gather
from ..reading.text import NO_SUCH_KEY, did_you_mean, read_bytes
from .common import complain, progress_bar

# A schedule this long gets a progress bar.
LONG_RUN = 2000

Encoding = Annotated[
    str | None, typer.Option(help="The text encoding of the files, such as cp1251. By default, it is detected.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Supply a key that a schedule lacks, or replace a key of a member file."
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column", metavar="HEADER=KEY", help='Say what a schedule\'s column means, such as "Muro=loads.dead.wall".'
    ),
]
Ignored = Annotated[
    list[str] | None,
    typer.Option(
        "--ignore",
        metavar="NAME",
        help='Ignore an unused column or a row such as "row 7". In a model, leave out a section, a storey or a label, '
        'or release a hold, such as "axial: B7".',
    ),
]
Layout = Annotated[
    Path | None, typer.Option("--layout", help="A layout file, which says what an office's headers and words mean.")
]
Bars = Annotated[Path | None, typer.Option("--bars", help="The schedule of bars for an analysis model.")]
Dead = Annotated[
    list[str] | None, typer.Option("--dead", metavar="CASE", help="The dead load cases of an analysis model.")
]
Live = Annotated[
    list[str] | None, typer.Option("--live", metavar="CASE", help="The live load cases of an analysis model.")
]
Strength = Annotated[
    list[str] | None,
    typer.Option(
        "--strength", metavar="CASE", help="The factored combinations of an analysis model. The default is all of them."
    ),
]


@dataclass(frozen=True)
class Inputs:
    """The command-line options that say how input files are read."""

    settings: Settings = None
    column: Columns = None
    ignore: Ignored = None
    layout: Layout = None
    bars: Bars = None
    dead: Dead = None
    live: Live = None
    strength: Strength = None
    encoding: Encoding = None

    def instructions(self) -> Instructions:
        """The options in the form that the readers use. Raises InputError if one cannot be read."""
        instructions = Instructions.of(_settings(self.settings or []), _columns(self.column or []), self.ignore or [])
        if self.layout:
            instructions = with_layout(instructions, read_bytes(self.layout, MAX_LAYOUT_BYTES), str(self.layout))
        return replace(
            instructions, bars=self.bars, dead=self.dead or (), live=self.live or (), strength=self.strength or ()
        )

    def sources(self, files: list[Path]) -> list[Path]:
        """Every file that is read, including the schedule of bars. No output may overwrite one of them."""
        return [*files, *filter(None, [self.bars, self.layout])]

    def checked(self, files: list[Path], estimate: bool | None) -> ScheduleResult:
        """Read and check every member of the files, with a progress bar for a long schedule."""
        schedule = gather(files, self.instructions(), self.encoding)
        with progress_bar("Checking", sum(len(block.rows) for block in schedule.blocks) >= LONG_RUN) as progress:
            return ScheduleResult(schedule, estimate, progress)

    def one_member(self, path: Path, mark: str | None) -> Member:
        """The only member of a file, or the one with a `mark`. Raises InputError unless there is exactly one."""
        schedule = gather(expanded([path]), self.instructions(), self.encoding)
        rows = [(block, row) for block in schedule.blocks for row in block.rows]
        if mark:
            names = [block.name(row) for block, row in rows]
            # A mark that several storeys have can be given with its storey, such as "L2 B1".
            with_storeys = [f"{block.level_of(row)} {block.name(row)}" for block, row in rows]
            rows = [rows[index] for index in marked(with_storeys if mark in with_storeys else names, [mark])]
        if len(rows) != 1:
            if mark:
                advice = "save the one that you want as a separate schedule"
                raise refusal(f"the file has {len(rows)} members with that mark: {advice}", path)
            raise refusal(f"the file has {len(rows)} members: choose one with --mark", path)
        complain(schedule.notes)
        block, row = rows[0]
        return block.member(row)


def with_inputs(command: Callable[..., None]) -> Callable[..., None]:
    """A decorator that adds each field of `Inputs` to a command as an option.

    The command receives them together, as an `Inputs` in its first argument.
    """
    shared = inspect.signature(Inputs).parameters
    command_options = list(inspect.signature(command).parameters.values())[1:]
    options = [*command_options, *shared.values()]

    @functools.wraps(command)
    def run(**given: Any) -> None:
        inputs = Inputs(**{name: given.pop(name) for name in shared})
        command(inputs, **given)

    run.__dict__["__signature__"] = inspect.Signature(options)
    run.__annotations__ = {option.name: option.annotation for option in options}
    return run


def expanded(paths: list[Path]) -> list[Path]:
    """Expand wildcards such as *.toml, which Windows shells leave to the program.

    Square brackets are part of a name, not a wildcard. The lock files of spreadsheet programs are skipped.
    """
    files: list[Path] = []
    for path in paths:
        matches = []
        if {"*", "?"} & set(str(path)) and not path.exists():
            matches = sorted(map(Path, glob.glob(str(path).replace("[", "[[]"))))
        files += matches or [path]
    return [path for path in files if not path.name.startswith(("~$", ".~lock."))] or files


def _settings(pairs: list[str]) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not equals or not value:
            raise refusal('this option needs a key and a value, such as --set "code=ACI 318-19"', f"--set {pair}")
        if not is_key(key := full_key(name)):
            raise refusal(NO_SUCH_KEY + did_you_mean(likely_key(name)), "--set", name)
        settings[key] = value if key.startswith(("name", "report.")) else _value(value, pair)
    return settings


def _value(typed: str, pair: str) -> Any:
    """The value of a --set option. A list may be typed with semicolons, as in a schedule, or as in a member file."""
    if typed.startswith(("[", "{")):
        try:
            return tomllib.loads(f"value = {typed}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            raise refusal('the value cannot be read: write a list as "7 m; 6 m"', f"--set {pair[:80]}") from None
    parts = [part.strip() for part in typed.split(";")]
    return parts if len(parts) > 1 else typed


def _columns(pairs: list[str]) -> dict[str, str]:
    columns = {}
    for pair in pairs:
        title, _, key = (part.strip() for part in pair.rpartition("="))
        if not title or not key:
            raise refusal(
                'this option needs a header and a key, such as --column "Muro=loads.dead.wall"', f"--column {pair}"
            )
        columns[title] = key
    return columns
