"""The page's routes for the schedules and the analysis models that members are imported from.

Each public function is a route, and its name gives the route's address.
"""

import io
from functools import lru_cache
from pathlib import PurePosixPath
from typing import Annotated, Any

from fastapi import Depends, Response
from pydantic import BaseModel, ValidationError

import soffit

from ..api import models
from ..api.design_schedules import FOR_DESIGN
from ..api.schedules import layout_for, member_keys, readings
from ..model.problems import refusal
from ..reading.member.keys import Tree
from ..reading.schedule.instructions import Instructions
from ..reading.schedule.overview import ColumnReading
from ..reporting import starters
from .designs import outcome
from .downloads import WORKBOOK
from .form_tree import to_form
from .messages import field_name, in_page_words, with_field_names
from .revisions import note_about
from .summaries import summary_of_row
from .uploads import Upload


class Options(BaseModel):
    """What the user says about a file. `name` is only a label: no file is opened."""

    name: str = "schedule"
    # The upload starts with this many bytes of an analysis model's schedule of bars.
    bars: int = 0
    defaults: dict[str, str | bool] = {}
    # Lines of HEADER = KEY.
    columns: str = ""
    layout: str = ""
    # Names with semicolons between them.
    ignore: str = ""
    dead: str = ""
    live: str = ""
    strength: str = ""

    @classmethod
    def read(cls, text: str) -> "Options":
        """The options in a request's address."""
        try:
            return cls.model_validate_json(text)
        except ValidationError:
            raise refusal("Soffit does not understand this request. Reload the page and try again.") from None

    @property
    def source(self) -> str:
        """The file's name, without its folder."""
        return PurePosixPath(self.name).name

    def meanings(self) -> dict[str, str]:
        """The key of each header, or "ignore"."""
        parts = (line.rpartition("=") for line in self.columns.splitlines() if line.strip())
        return {(header or key).strip(): key.strip() if header else "" for header, _, key in parts}

    def ignored(self) -> list[str]:
        """The columns, rows, cases and beams to ignore."""
        return [name.strip() for name in self.ignore.split(";") if name.strip()]

    def cases(self) -> dict[str, list[str]]:
        """A model's load cases and combinations, by their use."""
        typed = {"dead": self.dead, "live": self.live, "strength": self.strength}
        return {use: [names.strip()] if names.strip() else [] for use, names in typed.items()}


@lru_cache(maxsize=1)
def _checked(contents: bytes, typed_options: str) -> soffit.ScheduleResult:
    """Check an uploaded schedule. The last result is cached, so that further requests about it are quick."""
    options = Options.read(typed_options)
    bars = max(options.bars, 0)
    cases = options.cases()
    return soffit.check_schedule(
        options.source,
        contents=contents[bars:],
        bars=contents[:bars] or None,
        defaults={key: value for key, value in options.defaults.items() if str(value).strip()} | dict(FOR_DESIGN),
        columns=options.meanings(),
        ignore=options.ignored(),
        dead=cases["dead"],
        live=cases["live"],
        strength=cases["strength"],
        layout=options.layout.encode() or None,
    )


def _schedule(contents: Upload, options: str = "{}") -> soffit.ScheduleResult:
    return _checked(contents, options)


Schedule = Annotated[soffit.ScheduleResult, Depends(_schedule)]


def schedule(result: Schedule) -> dict[str, Any]:
    """The notes, the reading of the columns, and the verdicts of an uploaded schedule."""
    rows = []
    for row in result.rows():
        remarks = in_page_words(" ".join(row.remarks)) if row.governing else ""
        rows.append({"name": row.name, "where": row.where, "code": row.code, "remarks": remarks} | summary_of_row(row))
    return {
        "rows": rows,
        "notes": with_field_names(result.notes),
        "unused": result.unused_columns,
        "columns": list(map(_reading, readings(result))),
    }


def _reading(column: ColumnReading) -> list[str]:
    """How one column was read, with the name of its field in place of its key."""
    letter, title, taken_as, unit, first = column.cells()
    key, _, extra = taken_as.partition(", ")
    return [f"{column.sheet} {letter}".strip(), title, ", ".join(filter(None, (field_name(key), extra))), unit, first]


def schedule_members(result: Schedule, design: bool = False) -> dict[str, Any]:
    """Each row of an uploaded schedule as a form, with the schedule's notes.

    With `design`, what the rows leave blank is chosen first. `reasons` say why any of them has no design. If none
    has one, there are no forms.
    """
    members = list(member_keys(result))
    forms = [to_form(_in_page_words(member)) for member in members]
    notes = list(result.notes)
    names_by_reason: dict[str, list[str]] = {}
    if design:
        designs = soffit.design(result)
        notes = list(designs.notes)
        for index, (found, row) in enumerate(zip(map(outcome, designs), result.rows(), strict=True)):
            name = forms[index]["name"]
            if found["form"] and (row.status, row.strength) != ("pass", "pass"):
                forms[index] = found["form"] | {"name": name}
            for reason in found["reasons"]:
                names_by_reason.setdefault(reason, []).append(name)
        if not any(found.type for found in designs):
            forms = []
    reasons = [
        f"{', '.join(names[:5])}{' and others' * (len(names) > 5)}: {why}" for why, names in names_by_reason.items()
    ]
    source = next(result.rows()).source
    names = [member["name"] for member in members]
    about = [note_about(source, names, note) for note in with_field_names(notes)]
    return {"forms": forms, "notes": about, "reasons": reasons}


def _in_page_words(member: Tree) -> Tree:
    hold = member.get("hold")
    return member | {"hold": in_page_words(hold)} if isinstance(hold, str) else member


def workbook(result: Schedule) -> Response:
    """The results of an uploaded schedule, as a workbook."""
    return Response(result.to_bytes("xlsx"), media_type=WORKBOOK)


def layout(contents: Upload, options: str = "{}") -> Response:
    """A layout file to correct, for an uploaded schedule."""
    return Response(layout_for(contents, Options.read(options).source, Instructions()), media_type="application/toml")


def bars_template(contents: Upload, options: str = "{}") -> Response:
    """A blank schedule of bars for an uploaded analysis model, as a workbook."""
    told = Options.read(options)
    instructions = Instructions.of(None, told.meanings(), told.ignored())
    instructions.dead, instructions.live, instructions.strength = told.cases().values()
    return _as_workbook(models.bars_template(contents, told.source, instructions))


def schedule_template(us: bool = False) -> Response:
    """A schedule to start from, as a workbook."""
    return _as_workbook(starters.schedule("US" if us else "SI"))


def _as_workbook(rows: starters.Rows) -> Response:
    file = io.BytesIO()
    starters.write_workbook(file, rows)
    return Response(file.getvalue(), media_type=WORKBOOK)
