"""Updates the members of a job from a revised schedule."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import BaseModel

from ..reading.job import has_bars
from ..reading.member.editing import has_key
from ..reading.member.file import changed
from ..reading.member.keys import Tree, as_list, put
from ..reading.text import counted
from .form_tree import from_form, to_form
from .messages import field_name

# The keys that a member keeps if its revised row does not give them.
_KEPT = ("design", "report", "strength.governs", "strength.rules", "section.b", "section.h")
_ABOUT = re.compile(r"Only for the [\d,]+ members? from .*? \((.*?)\): ")


def note_about(source: str, names: Sequence[str], note: str) -> str:
    """A note of an imported file, with the members that it is about. A job may have members from several files."""
    marks = names[0] if len(names) == 1 else f"{names[0]} to {names[-1]}"
    return f"Only for the {counted(len(names), 'member')} from {source} ({marks}): {note}"


class Revision(BaseModel):
    """Members of the job, the rows of a revised schedule that have the same marks, and the job's notes."""

    old: list[dict[str, Any]]
    new: list[dict[str, Any]]
    notes: list[str] = []


def revise(revision: Revision) -> dict[str, Any]:
    """The route that updates members. It returns their `forms`, and the job's `notes` that still apply.

    `changed` has each member's values that change, and `removed` names the inputs that it loses. `kept_bars` counts
    the members whose rows have no bars.
    """
    forms = []
    changes = []
    removed = []
    kept_bars = 0
    for old_form, new_form in zip(revision.old, revision.new, strict=False):
        old, new = from_form(old_form), from_form(new_form)
        updated = _updated(old, new)
        kept_bars += has_bars(updated) and not has_bars(new)
        forms.append(new_form if updated == new else to_form(updated))
        if different := list(_changes(old, updated)):
            changes.append(f"{new.get('name')}: {'; '.join(different)}")
        if lost := sorted(_inputs_of(old) - _inputs_of(updated)):
            removed.append(f"{new.get('name')}: {'; '.join(map(field_name, lost))}")
    names = {str(form.get("name")) for form in revision.new}
    notes = [note for note in revision.notes if not _is_about(note, names)]
    return {"forms": forms, "changed": changes, "removed": removed, "kept_bars": kept_bars, "notes": notes}


def _changes(old: Tree, updated: Tree) -> Iterator[str]:
    """Each input that both have, with different values. Lists are only named."""
    before = dict(_tables_and_values(old))
    for key, value in _tables_and_values(updated):
        if key != "name" and not isinstance(value, dict) and before.get(key, value) != value:
            are_plain = not isinstance(value, list) and not isinstance(before[key], list | dict)
            yield f"{field_name(key)} from {before[key]} to {value}" if are_plain else field_name(key)


def _is_about(note: str, names: set[str]) -> bool:
    found = _ABOUT.match(note)
    return bool(found and names.issuperset(found[1].split(" to ")))


def _updated(old: Tree, new: Tree) -> Tree:
    """The revised row. If it has no bars and the same number of spans, it has the bars that the member had."""
    updated = changed(new, {})
    if len(as_list(old.get("span"))) != len(as_list(new.get("span"))):
        return updated
    given = {_general(key) for key, _ in _tables_and_values(new)}
    for key, value in _tables_and_values(old):
        general = _general(key)
        is_bars = general == "bars" and not has_bars(new)
        if is_bars or (general in _KEPT and general not in given and not has_key(new, key)):
            put(updated, key, value)
    return updated


def _tables_and_values(table: Tree, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every table and value of a member, by its dotted key."""
    for name, value in table.items():
        yield path + name, value
        if isinstance(value, dict):
            yield from _tables_and_values(value, f"{path}{name}.")


def _general(key: str) -> str:
    """A key without its span or support, such as section.h for spans.2.section.h."""
    return re.sub(r"^spans\.\d+\.|^joints\.\d+\.(?=bars$)|(?<=^joints)\.\d+", "", key)


def _inputs_of(member: Tree) -> set[str]:
    """The key of each of a member's values, with each named part of a load and each point or partial load."""
    keys = set()
    for key, value in _tables_and_values(member):
        if key.endswith((".point", ".partial")) and isinstance(value, list):
            keys |= {f"{key}.{number}" for number in range(1, len(value) + 1)}
        elif not isinstance(value, dict):
            keys.add(key)
    # An unnamed load is the same input as the unnamed first part of it.
    return {key.removesuffix(".part 1") for key in keys}
