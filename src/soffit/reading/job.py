"""A job: one file that contains many members, each with the keys of a member file."""

from collections.abc import Sequence
from typing import NamedTuple

from ..model.problems import Gap, refusal
from .member.file import dump_toml
from .member.keys import Tree

FORMAT = 1
_KEYS = ("job", "notes", "members")


class Job(NamedTuple):
    """The members of a job, as nested tables. `notes` say what was not read when the members were imported."""

    members: list[Tree]
    notes: list[str]


def is_job(tree: Tree) -> bool:
    """Whether the contents of a TOML file are a job, and not a single member."""
    return "job" in tree


def read_job(tree: Tree, source: str) -> Job:
    """Read the contents of the job file `source`. The members' own keys are not checked here."""
    if tree["job"] != FORMAT:
        raise refusal(f"this release reads only jobs of format {FORMAT}: upgrade Soffit", source, "job")
    if unknown := [key for key in tree if key not in _KEYS]:
        raise refusal("a job has no such key: put the key under one of the job's [[members]]", source, unknown[0][:60])
    members = tree.get("members")
    if not (isinstance(members, list) and members and all(isinstance(member, dict) for member in members)):
        raise refusal("the job has no members: start each member with [[members]]", source, "members")
    notes = tree.get("notes", [])
    return Job(members, [str(note) for note in (notes if isinstance(notes, list) else [notes])])


def gap_in(member: Tree) -> Gap | None:
    """Why a beam that was saved from an analysis model cannot be checked yet; None for any other member.

    Such a beam is incomplete, as it was in the model. Its input is not wrong, so it is not an error.
    """
    if member.get("hold") and not member.keys() & {"span", "moments", "member"}:
        return Gap("", str(member["hold"]))
    moments = member.get("moments")
    if isinstance(moments, dict) and "at" in moments and not _has_bars(member):
        return Gap("", "The beam has no bars: give its bars to check it.")
    return None


def _has_bars(table: Tree) -> bool:
    return "bars" in table or any(_has_bars(value) for value in table.values() if isinstance(value, dict))


def dump_job(members: Sequence[Tree], notes: Sequence[str]) -> str:
    """The text of a job file with these members and notes."""
    return dump_toml({"job": FORMAT, "notes": list(notes), "members": list(members)})
