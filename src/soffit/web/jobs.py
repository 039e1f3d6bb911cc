"""The page's routes for a whole job, and for the files that members are imported from.

Each public function is a route, and its name gives the route's address.
"""

import io
from functools import lru_cache
from pathlib import PurePosixPath
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from pydantic import BaseModel

import soffit

from ..api import models
from ..api.schedules import layout_for, member_keys, of_job
from ..model.problems import refusal
from ..reading.job import Job, dump_job, is_job, read_job
from ..reading.member.file import parse_toml
from ..reading.schedule.instructions import Instructions
from ..reading.text import counted
from ..reporting import starters, wording
from .form_tree import from_form, to_form
from .members import typeset

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


async def _body(request: Request) -> bytes:
    return await request.body()


@lru_cache(maxsize=1)
def _checked_schedule(
    contents: bytes, name: str, code: str, columns: str, bars_size: int, layout: str
) -> soffit.ScheduleResult:
    """Check an uploaded schedule. The last result is cached, so that further requests about it are quick.

    `name` is only a label: no file is opened. The first `bars_size` bytes are an analysis model's schedule of bars.
    """
    meanings, cases = _read_meanings(columns)
    return soffit.check_schedule(
        name,
        contents=contents[bars_size:],
        bars=contents[:bars_size] or None,
        defaults={"code": code} if code else None,
        columns=meanings,
        dead=cases["dead"],
        live=cases["live"],
        strength=cases["strength"],
        layout=layout.encode() or None,
    )


def _read_meanings(lines: str) -> tuple[dict[str, str], dict[str, list[str]]]:
    """Read lines of HEADER=KEY. Returns the key of each header, and a model's cases by their use.

    The cases are given in the same way, as "dead cases=...", "live cases=..." and "strength cases=...".
    """
    meanings = {}
    for line in lines.splitlines():
        header, _, key = line.rpartition("=")
        if header:
            meanings[header.strip()] = key.strip()
        elif line.strip():
            meanings[key.strip()] = ""
    cases = {
        use: [meanings.pop(f"{use} cases")] if f"{use} cases" in meanings else []
        for use in ("dead", "live", "strength")
    }
    return meanings, cases


def _schedule(
    contents: Annotated[bytes, Depends(_body)],
    name: str = "schedule",
    code: str = "",
    columns: str = "",
    bars: int = 0,
    layout: str = "",
) -> soffit.ScheduleResult:
    return _checked_schedule(contents, PurePosixPath(name).name, code, columns, max(bars, 0), layout)


Upload = Annotated[bytes, Depends(_body)]
Schedule = Annotated[soffit.ScheduleResult, Depends(_schedule)]


def schedule(result: Schedule) -> dict[str, Any]:
    """The summary, notes and table of verdicts of an uploaded schedule."""
    rows = [
        [
            row.name,
            row.where,
            row.code,
            row.status,
            row.governing,
            wording.ratio_text(row.ratio),
            row.strength,
            " ".join(row.remarks),
            wording.verdict(row.status, row.strength),
        ]
        for row in result.rows()
    ]
    return {"summary": str(result), "notes": result.notes, "unused": result.unused_columns, "rows": rows}


def bars_template(contents: Upload, name: str = "model", columns: str = "") -> Response:
    """A blank schedule of bars for an uploaded analysis model, as a workbook."""
    meanings, cases = _read_meanings(columns)
    instructions = Instructions.of(None, meanings, ())
    instructions.dead = cases["dead"]
    instructions.live = cases["live"]
    instructions.strength = cases["strength"]
    file = io.BytesIO()
    starters.write_workbook(file, models.bars_template(contents, PurePosixPath(name).name, instructions))
    return Response(file.getvalue(), media_type=_WORKBOOK)


def layout(contents: Upload, name: str = "schedule") -> Response:
    """A layout file to correct, for an uploaded schedule."""
    return Response(layout_for(contents, PurePosixPath(name).name, Instructions()), media_type="application/toml")


def schedule_members(result: Schedule) -> dict[str, Any]:
    """Each row of an uploaded schedule as the values of the page's form, with the schedule's notes."""
    members = list(member_keys(result))
    # A job may have members from several files, so each note says which of them it is about.
    names = members[0]["name"] if len(members) == 1 else f"{members[0]['name']} to {members[-1]['name']}"
    about = f"Only for the {counted(len(members), 'member')} from {next(result.rows()).source} ({names})"
    return {"forms": list(map(to_form, members)), "notes": [f"{about}: {note}" for note in result.notes]}


def open_file(contents: Upload, name: str = "") -> dict[str, Any]:
    """The members of a member file or a job, as forms. A member with errors opens too, so that it can be corrected."""
    tree = parse_toml(contents, name)
    job = read_job(tree, name) if is_job(tree) else Job([{"name": PurePosixPath(name).stem} | tree], [])
    return {"forms": list(map(to_form, job.members)), "notes": job.notes}


class Drafts(BaseModel):
    """The job that is open in the page: the form of each member, which may have errors, and the job's notes."""

    forms: list[dict[str, Any]]
    notes: list[str] = []

    def job(self) -> Job:
        """The forms as a job, with each member's keys as nested tables. Raises InputError if there are none."""
        if not self.forms:
            raise refusal("the job has no members: add one first")
        return Job(list(map(from_form, self.forms)), self.notes)


def verdicts(drafts: Drafts) -> list[list[Any]]:
    """For each member of the job: its verdict, its governing check (or its remarks), ratio and strength verdict."""
    rows = of_job(drafts.job()).rows() if drafts.forms else ()
    return [
        [
            wording.verdict(row.status, row.strength),
            row.governing or " ".join(row.remarks),
            wording.ratio_text(row.ratio),
            row.strength,
        ]
        for row in rows
    ]


def save_job(drafts: Drafts) -> Response:
    """The job as a TOML file."""
    return Response(dump_job(*drafts.job()), media_type="application/toml")


def job_workbook(drafts: Drafts) -> Response:
    """The results of the job, as a workbook."""
    return Response(of_job(drafts.job()).to_bytes("xlsx"), media_type=_WORKBOOK)


def job_report(drafts: Drafts, brief: bool = False) -> Response:
    """The calculation report of the job, as a PDF. With `brief`, each member has one page."""
    return typeset(lambda: soffit.report(of_job(drafts.job()), brief=brief), "application/pdf")


def workbook(result: Schedule) -> Response:
    """The results of an uploaded schedule, as a workbook."""
    return Response(result.to_bytes("xlsx"), media_type=_WORKBOOK)
