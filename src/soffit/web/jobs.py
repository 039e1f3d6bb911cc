"""The page's routes for a whole job.

Each public function is a route, and its name gives the route's address.
"""

from pathlib import PurePosixPath
from typing import Any, Literal

from fastapi import Response

import soffit

from ..api.design_schedules import FOR_DESIGN
from ..api.schedules import ScheduleResult
from ..reading.job import Job, is_job, read_job
from ..reading.member.design_notes import notes_in
from ..reading.member.file import parse_toml
from ..reading.sources import job_schedule
from .designs import outcome
from .downloads import WORKBOOK, typeset
from .drafts import Drafts
from .form_tree import DESIGN_NOTES, from_form, to_form
from .summaries import Summary, summary_of_row
from .uploads import Upload


def open_file(contents: Upload, name: str = "") -> dict[str, Any]:
    """The members of a member file or a job, as forms. A member with errors opens too, so that it can be corrected."""
    tree = parse_toml(contents, name)
    if is_job(tree):
        job = read_job(tree, name)
        tables = {"notes": job.notes, "report": job.report, "new_members": job.new_members}
        return {"forms": list(map(to_form, job.members)), "is_job": True} | tables
    form = to_form({"name": PurePosixPath(name).stem} | tree) | {DESIGN_NOTES: list(notes_in(contents, tree))}
    return {"forms": [form], "notes": [], "is_job": False}


def upgraded(drafts: Drafts) -> list[dict[str, Any]]:
    """Forms that an earlier release stored in the browser, as this release's page holds them."""
    return [to_form(from_form(form)) for form in drafts.forms]


def _read_for_design(job: Job) -> ScheduleResult:
    return ScheduleResult(job_schedule(job, "", FOR_DESIGN), estimate=False)


def verdicts(drafts: Drafts) -> list[Summary]:
    """The summary of each member."""
    return list(map(summary_of_row, _read_for_design(drafts.job()).rows())) if drafts.forms else []


def design(drafts: Drafts, replace: bool = False) -> list[dict[str, Any]]:
    """Choose what each member leaves blank. With `replace`, its bars are all chosen again."""
    designs = soffit.design(_read_for_design(drafts.job()), replace=["bars"] * replace)
    return list(map(outcome, designs))


def save_job(drafts: Drafts) -> Response:
    """The job as a TOML file."""
    return Response(drafts.job().to_toml(), media_type="application/toml")


def job_workbook(drafts: Drafts) -> Response:
    """The results of the job, as a workbook."""
    return Response(drafts.checked().to_bytes("xlsx"), media_type=WORKBOOK)


def job_report(drafts: Drafts, brief: bool = False, format: Literal["pdf", "dxf"] = "pdf") -> Response:
    """The job's calculation report, or its drawings. With `brief`, each member has one page."""
    return typeset(lambda: soffit.report(drafts.checked(), brief=brief, format=format), format)
