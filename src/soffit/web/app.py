"""The web page's routes. They keep no state and read no file path: each request carries its member or schedule."""

from importlib.resources import files

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

import soffit

from . import form, jobs, members
from .guard import Guard, refused

_FILES = {
    "/": ("index.html", "text/html"),
    "/style.css": ("style.css", "text/css"),
    **{
        f"/{name}.js": (f"{name}.js", "text/javascript")
        for name in ("page", "form", "results", "schedule", "job", "tools")
    },
}


def _static(request: Request) -> Response:
    name, kind = _FILES[request.url.path]
    return Response(files(__package__).joinpath("static", name).read_bytes(), media_type=kind)


def _bad_input(_: Request, error: Exception) -> JSONResponse:
    if isinstance(error, soffit.InputError):
        return JSONResponse(
            {
                "errors": [
                    {"key": problem.key, "message": problem.message, "text": str(problem)} for problem in error.problems
                ]
            },
            422,
        )
    if isinstance(error, HTTPException):
        return refused(error.status_code, error.detail)
    return refused(400, "Soffit does not understand this request. Reload the page and try again.")


def create_app(port: int) -> FastAPI:
    """The web application. It answers only requests that are addressed to `port` on this machine."""
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    app.add_middleware(Guard, port=port)
    for kind in (soffit.InputError, HTTPException, RequestValidationError, UnicodeError):
        app.add_exception_handler(kind, _bad_input)
    for path in _FILES:
        app.get(path)(_static)
    app.get("/page/form", response_model=None)(form.describe)
    member_routes = members.check, members.figures, members.fix, members.compare, members.report, members.save
    file_routes = jobs.open_file, jobs.schedule, jobs.schedule_members, jobs.workbook, jobs.bars_template, jobs.layout
    job_routes = jobs.verdicts, jobs.save_job, jobs.job_workbook, jobs.job_report
    # A route's path comes from its function's name: carry_over is served at /page/carry-over.
    for route in (*member_routes, members.carry_over, *file_routes, *job_routes):
        app.post(f"/page/{route.__name__.replace('_', '-')}", response_model=None)(route)
    return app


def warm_up() -> None:
    """Check one example, so that the user's first check does not wait for the units and validators to be built."""
    members.check(members.Draft(form=form.describe()["examples"]["beam, SI"]))
