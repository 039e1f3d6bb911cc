"""soffit fix."""

import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from ..api import mending
from ..api.schedules import RowSummary, ScheduleResult, is_model
from ..model.problems import refusal
from ..model.results import SCOPE_NOTE
from ..reporting import wording
from ..reporting.output import check_target, file_stem, make_folder, writing
from ..reporting.tables import json_output
from ..reporting.terminal import overview, plain, screen
from ..reporting.terminal.building import name_of
from . import common
from .common import Files, Json
from .inputs import Inputs, expanded, with_inputs

# A row, with its proposals if it fails.
_Fix = tuple[RowSummary, mending.Remedies | None]


@with_inputs
def fix(
    inputs: Inputs,
    files: Files,
    json: Json = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", "-o", help="Write the first proposal to a .toml member file, or every proposal into a folder."
        ),
    ] = None,
    kind: Annotated[
        str | None, typer.Option(help=f"Propose only this kind of change: {', '.join(mending.KINDS)}.")
    ] = None,
) -> None:
    """Find the smallest change of each kind that fixes a failure.

    The exit status is 0 if all members pass unchanged, 1 if any fails or is incomplete, and 2 if the input has an
    error.
    """
    files = expanded(files)
    kinds = (common.chosen(kind, mending.KINDS, "--kind"),) if kind else mending.KINDS
    result = inputs.checked(files, estimate=False)
    if out and _is_file(out):
        check_target(out, (".toml",), inputs.sources(files))
    fixes, groups = _fixes(result, kinds)
    if out and _is_file(out) and (failing := sum(bool(remedies) for _, remedies in fixes)) > 1:
        raise refusal(f"{failing} members fail: give --out a folder for their files", out)
    # The files are written first, so that a failure to print (a closed pipe, for example) cannot lose them.
    written = _write_proposals(fixes, out) if out else []
    if json:
        sys.stdout.writelines(json_output.document([_json_entry(row, remedies) for row, remedies in fixes], indent=1))
    else:
        _print_fixes(fixes, groups, result)
    common.complain([*result.notes, *common.errors_of(result), *[f"Wrote {path}" for path in written]])
    if out and not written:
        common.complain([f"There is no proposal to write to {out}."])
    raise common.exit_status(result)


def _fixes(result: ScheduleResult, kinds: tuple[str, ...]) -> tuple[list[_Fix], list[list[int]]]:
    """Each row, with its remedies if it needs any; and the indices of the rows that have the same remedies."""
    failing = {index: checked for index, checked in enumerate(result) if mending.needs_fixing(checked)}
    indices = list(failing)
    members = [result.member(index) for index in indices]
    with common.progress_bar("Fixing", len(members) > 5) as progress:
        if is_model(result):
            groups = mending.fix_like_beams(members, list(failing.values()), kinds, progress)
        else:
            every = mending.fix_all(members, list(failing.values()), kinds, progress)
            groups = [{number: remedies} for number, remedies in enumerate(every)]
    remedies = {indices[number]: own for group in groups for number, own in group.items()}
    fixes = [(row, remedies.get(index)) for index, row in enumerate(result.rows())]
    return fixes, [[indices[number] for number in group] for group in groups]


def _is_file(out: Path) -> bool:
    """Whether --out names one file, and not a folder."""
    return bool(out.suffix) and not out.is_dir()


def _write_proposals(fixes: Iterable[_Fix], out: Path) -> list[Path]:
    """Write the first proposal to the file `out`, or every proposal into the folder `out`. Returns the paths."""
    is_file = _is_file(out)
    written = []
    for row, remedies in fixes:
        if remedies is None or not remedies.proposals:
            continue
        if is_file:
            written.append(_write(remedies.proposals[0], out))
        else:
            written += [_write(proposal, _path_in(out, row, proposal.kind)) for proposal in remedies.proposals]
    return written


def _print_fixes(fixes: list[_Fix], groups: list[list[int]], result: ScheduleResult) -> None:
    console = screen.console()
    by_first = {group[0]: group for group in groups}
    for index, (row, remedies) in enumerate(fixes):
        if index in by_first:
            others = [name_of(fixes[other][0]) for other in by_first[index][1:]]
            console.print(overview.remedies(remedies, row.where if row.row else "", others))
        elif remedies or is_model(result):
            continue
        elif row.status == "incomplete" or (row.status == "pass" and len(result) == 1):
            reasons = list(row.remarks) if row.status == "incomplete" else []
            verdict = wording.verdict(row.status, row.strength)[0]
            console.print(plain.text(f"{row.name}: {verdict}, with no failing check to fix. {' '.join(reasons)}"))
    if result.counts["error"] < len(result):
        if len(result) > 1 or is_model(result):
            print(result)
        print(textwrap.fill(SCOPE_NOTE, 80))


def _json_entry(row: RowSummary, remedies: mending.Remedies | None) -> dict[str, Any]:
    proposals = [
        {
            "kind": proposal.kind,
            "changes": proposal.changes,
            "added_concrete": proposal.added_concrete,
            "added_steel": proposal.added_steel,
            "status": proposal.result.status,
            "strength": proposal.result.strength,
            "governing": proposal.result.governing,
        }
        for proposal in (remedies.proposals if remedies else ())
    ]
    return {
        "name": row.name,
        "code": row.code,
        "status": row.status,
        "strength": row.strength,
        "errors": row.remarks if row.status == "error" else (),
        "proposals": proposals,
        "cannot": remedies.cannot if remedies else {},
        "scope": SCOPE_NOTE,
    }


def _path_in(folder: Path, row: RowSummary, kind: str) -> Path:
    """A path in `folder`, not yet in use, for a row's proposal of one kind. The folder is created if necessary."""
    make_folder(folder)
    stem = file_stem(row.name, row.level, row.sheet, f"row {row.row}" if row.row else "", kind)
    path = folder / f"{stem}.toml"
    number = 1
    while path.exists():
        number += 1
        path = folder / f"{stem}-{number}.toml"
    return path


def _write(proposal: mending.Proposal, path: Path) -> Path:
    with writing(path) as file:
        file.write(f"# Changed: {proposal.description}\n# {SCOPE_NOTE}\n\n{proposal.member.to_toml()}".encode())
    return path
