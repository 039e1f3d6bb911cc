"""Options, exit statuses and messages that the commands share."""

import codecs
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from ..api import reports
from ..api.schedules import ScheduleResult
from ..model.problems import refusal
from ..reading.member.keys import choose
from ..reading.text import Misread
from ..reporting.terminal import screen
from ..reporting.terminal.plain import text

# Exit statuses.
NOT_PASSED = 1
BAD_INPUT = 2
INTERRUPTED = 130

MAX_ERRORS_SHOWN = 50

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Member files (.toml) or schedules.")]
File = Annotated[
    Path, typer.Argument(metavar="FILE", help="A member file, or a schedule (choose its member with --mark).")
]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON. Values are in mm, MPa and kN·m.")]
Mark = Annotated[str | None, typer.Option(help="The mark of the member to use from a schedule, such as B1.")]

_ASCII = {
    "≤": "<=",
    "≥": ">=",
    "×": "x",
    "·": "*",
    "−": "-",
    "–": "-",
    "√": "sqrt",
    "∛": "cbrt",
    "Σ": "sum",
    "…": "...",
}
_ASCII |= {"⁻": "^-", "Ø": "dia", "─": "-"} | {power: f"^{digit}" for digit, power in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """A codec error handler that writes, in ASCII, a symbol that the output's encoding lacks."""
    import unicodedata

    assert isinstance(error, UnicodeEncodeError)
    start = error.start
    symbol = error.object[start]
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower().replace("lamda", "lambda"), start + 1
    spelled = _ASCII.get(symbol, " " if symbol.isspace() else "?")
    previous = error.object[start - 1 : start]
    continues_exponent = previous and previous in "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
    return spelled.lstrip("^") if continues_exponent else spelled, start + 1


codecs.register_error("soffit", _spelled_out)


def complain(messages: Iterable[object]) -> None:
    """Print each message on its own line of standard error."""
    for message in messages:
        print(text(message).plain, file=sys.stderr)


def chosen(word: str, choices: tuple[str, ...], option: str = "") -> Any:
    """The one of `choices` that a typed word names. Otherwise raises InputError, which names the `option`."""
    try:
        return choose(word, choices)
    except Misread as error:
        raise refusal(str(error), option) from None


@contextmanager
def progress_bar(title: str, long: bool) -> Iterator[Callable[[int, int], None] | None]:
    """Show a progress bar if the work is `long` and there is a terminal. Yields its update(done, total), or None."""
    console = screen.console(stderr=True)
    if not long or not console.is_terminal:
        yield None
        return
    from rich.progress import Progress

    with Progress(console=console, transient=True) as bar:
        task = bar.add_task(title)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def write_report(result: ScheduleResult, out: Path, options: reports.Options) -> list[object]:
    """Write a report, with a progress bar if it is long. Returns its warnings, such as of a missing font."""
    with warnings.catch_warnings(record=True) as caught, progress_bar("Printing", len(result) > 10) as bar:
        warnings.simplefilter("always", UserWarning)
        reports.make_report(result, out, options, bar)
    return [warning.message for warning in caught]


def errors_of(result: ScheduleResult) -> list[str]:
    """The error messages of all rows. An error that more than two rows share is given once, with the number of rows."""
    if not result.counts["error"]:
        return []
    similar: dict[str, list[str]] = {}
    for row in result.rows():
        if row.status != "error":
            continue
        for remark in row.remarks:
            without_row = re.sub(r": row \d+", ": row", remark, count=1)
            without_value = re.sub(r"(?<=: )[\d.]+(?= has no unit)", "", without_row)
            similar.setdefault(without_value, []).append(remark)
    messages = []
    for remarks in similar.values():
        messages += [f"{remarks[0]} ({len(remarks):,} rows)"] if len(remarks) > 2 else remarks
    return list(dict.fromkeys(messages))


def exit_status(result: ScheduleResult) -> typer.Exit:
    """The exception that ends a command: status 2 if any member has an error, 1 if any does not pass, otherwise 0."""
    counts = result.counts
    if counts["error"]:
        return typer.Exit(BAD_INPUT)
    return typer.Exit(NOT_PASSED if counts["pass"] < len(result) else 0)
