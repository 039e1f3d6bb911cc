"""The web page's routes. They keep no state and read no file path: each request carries its member or schedule."""

from importlib.resources import files
from pathlib import PurePosixPath

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

import soffit

from . import form, imports, jobs, manual, members, revisions
from .drafts import Draft
from .guard import Guard, refused
from .messages import in_page_words, worded

_STATIC = files(__package__).joinpath("static")
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_ROUTES = (
    *(members.check, members.figures, members.fix, members.compare, members.report, members.save, members.carry_over),
    *(jobs.open_file, jobs.upgraded, jobs.verdicts, jobs.design, jobs.save_job, jobs.job_workbook, jobs.job_report),
    *(imports.schedule, imports.schedule_members, imports.workbook, imports.layout),
    *(imports.bars_template, imports.schedule_template, revisions.revise),
)


def _static(request: Request) -> Response:
    name = request.url.path.removeprefix("/") or "index.html"
    return Response(_STATIC.joinpath(name).read_bytes(), media_type=_MEDIA_TYPES[PurePosixPath(name).suffix])


def _bad_input(_: Request, error: Exception) -> JSONResponse:
    if isinstance(error, soffit.InputError):
        errors = [
            {"key": problem.key, "message": in_page_words(problem.message), "text": worded(problem)}
            for problem in error.problems
        ]
        return JSONResponse({"errors": errors}, 422)
    if isinstance(error, HTTPException):
        return refused(error.status_code, error.detail)
    return refused(400, "Soffit does not understand this request. Reload the page and try again.")


def create_app(port: int) -> FastAPI:
    """The web application. It answers only requests that are addressed to `port` on this machine."""
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    app.add_middleware(Guard, port=port)
    for kind in (soffit.InputError, HTTPException, RequestValidationError, UnicodeError):
        app.add_exception_handler(kind, _bad_input)
    for name in ("", *[file.name for file in _STATIC.iterdir() if PurePosixPath(file.name).suffix in _MEDIA_TYPES]):
        app.get(f"/{name}")(_static)
    app.get("/manual/{name:path}")(manual.page)
    app.get("/page/form", response_model=None)(form.describe)
    # A route's path comes from its function's name: carry_over is served at /page/carry-over.
    for route in _ROUTES:
        app.post(f"/page/{route.__name__.replace('_', '-')}", response_model=None)(route)
    return app


def warm_up() -> None:
    """Check one example, so that the user's first check does not wait for the units and validators to be built."""
    members.check(Draft(form=form.describe()["examples"]["beam, SI"]))
