"""The `soffit` command."""

import gc
import io
import os
import signal
import sys

import typer

from ..model.problems import InputError
from ..version import __version__
from . import checking, designing, mending, starting
from .common import BAD_INPUT, INTERRUPTED, complain

app = typer.Typer(
    help="Will this reinforced-concrete beam or one-way slab sag or crack too much in service? "
    "Soffit also checks flexure, shear and anchorage, and designs the bars. "
    "It does not check axial force, seismic detailing or fire.\n"
    "\nStart with: soffit new beam.toml, then: soffit check beam.toml",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    starting.new,
    designing.design,
    checking.check,
    mending.fix,
    checking.compare,
    checking.curves,
    checking.report,
    starting.serve,
    starting.codes,
):
    app.command()(command)


def _version(requested: bool) -> None:
    if requested:
        print(f"soffit {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_version, is_eager=True, help="Show the version."),
) -> None:
    pass


def _stop(*_: object) -> None:
    """Handle Ctrl-C. Raising an exception lets a half-written file be removed."""
    print("Stopped.", file=sys.stderr)
    raise SystemExit(INTERRUPTED)


def main() -> None:
    """Run the `soffit` command. An input error is printed as a message, without a traceback."""
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows console or pipe cannot show every symbol.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="soffit")
    # A schedule makes millions of small objects and almost no reference cycles, so collect garbage rarely.
    gc.freeze()
    gc.set_threshold(500_000)
    signal.signal(signal.SIGINT, _stop)
    try:
        try:
            # On Windows, Typer would read the brackets of beam[1].toml as a wildcard.
            app(prog_name="soffit", windows_expand_args=False)
        finally:
            sys.stdout.flush()
    except InputError as error:
        complain(error.problems)
        sys.exit(BAD_INPUT)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            sys.exit(1)
        complain([f"{error.filename or 'The output'} cannot be written ({error.strerror})."])
        sys.exit(BAD_INPUT)
