"""Members and jobs as the page sends them. They may still have errors, or bars that are left blank."""

import re
from collections.abc import Iterable
from functools import reduce
from itertools import product
from operator import getitem
from typing import Any

from pydantic import BaseModel

import soffit

from ..api.design_schedules import FOR_DESIGN
from ..api.schedules import of_job
from ..model.problems import Problem, refusal
from ..reading.bar_names import layers_in
from ..reading.job import Job, with_title_block
from ..reading.member.editing import has_key
from ..reading.member.file import changed, from_tree, with_design_notes
from ..reading.member.keys import Tree, as_list
from .form_tree import DESIGN_NOTES, from_form, to_form

_ONE_FOR_EACH_SPAN = (
    "this cell fills its whole row: enter each set of bars in its own column, or put “ / ” between layers"
)
# The engine ends with these words when bars or a size are missing.
_LEFT_TO_DESIGN = "let `soffit design` choose"


def awaits_design(messages: Iterable[str]) -> bool:
    """Whether a member that cannot be checked lacks only what a design would choose."""
    return all(_LEFT_TO_DESIGN in message for message in messages)


def designed_form(member: soffit.Member, notes: Iterable[str]) -> Tree:
    """The form of a member that has been designed. The page drops its notes when the member is changed."""
    return to_form(member.to_dict()) | {DESIGN_NOTES: list(notes)}


def design_notes(form: Tree) -> tuple[str, ...]:
    """What governed a member's design. It is empty if the member was not designed, or has been changed since."""
    return tuple(map(str, as_list(form.get(DESIGN_NOTES, []))))


def _filled(table: dict[str, str]) -> dict[str, str]:
    return {key: value.strip() for key, value in table.items() if value.strip()}


def _keys_of(form: Tree) -> Tree:
    """A form's keys. Raises InputError if a cell that fills its row seems to list the bars of each column."""
    tree = from_form(form)
    spans = len(as_list(tree.get("span")))
    columns = {"bars": {spans}, "bars.support": {spans - 1, spans + 1}}
    for table, face in product(columns, ("bottom", "top")):
        key = f"{table}.{face}"
        typed = reduce(getitem, key.split("."), tree) if has_key(tree, key) else None
        # Layers that were typed with “ / ” arrive as a list. 4/2-D22 can only mean layers.
        is_text = isinstance(typed, str) and not re.match(r"\d+ ?/", typed)
        if is_text and len(layers_in(str(typed))) in columns[table] - {1}:
            raise soffit.InputError([Problem(key, _ONE_FOR_EACH_SPAN)])
    return tree


class Draft(BaseModel):
    """The form of one member, and the title block of its job."""

    form: dict[str, Any]
    report: dict[str, str] = {}

    def tree(self) -> Tree:
        """The member's keys. Its size may be left out, as it may for a design."""
        return changed(with_title_block(_keys_of(self.form), _filled(self.report)), FOR_DESIGN)

    def member(self) -> soffit.Member:
        """The member, without the title block of its job. Raises InputError if the form has errors."""
        return from_tree(Draft(form=self.form).tree())

    def for_report(self) -> soffit.Member:
        """The member, with the title block of its job and the notes of its design."""
        return with_design_notes(from_tree(self.tree()), design_notes(self.form))


class Drafts(BaseModel):
    """The job that is open in the page."""

    forms: list[dict[str, Any]]
    notes: list[str] = []
    report: dict[str, str] = {}
    new_members: dict[str, str] = {}

    def job(self) -> Job:
        """The job, with each member's keys as nested tables. Raises InputError if it has no members."""
        if not self.forms:
            raise refusal("the job has no members: add one first")
        members = [_held_if_unclear(form) for form in self.forms]
        return Job(members, self.notes, _filled(self.report), _filled(self.new_members))

    def checked(self) -> soffit.ScheduleResult:
        """The results of every member."""
        results = of_job(self.job())
        for index, (form, row) in enumerate(zip(self.forms, results.rows(), strict=True)):
            if row.code and design_notes(form):
                with_design_notes(results.member(index), design_notes(form))
        return results


def _held_if_unclear(form: Tree) -> Tree:
    """A form's keys. A member that the form itself refuses is put on hold, so that it cannot pass in a job."""
    try:
        return _keys_of(form)
    except soffit.InputError:
        reason = "one set of bars may be meant for each span or support: give each its own bars, or list the layers"
        return {"hold": reason} | from_form(form)
