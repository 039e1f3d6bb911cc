"""A job: one file that holds many members, each as its member file would."""

from collections.abc import Sequence
from typing import NamedTuple

from ..model.problems import Gap, refusal
from .member.file import dump_toml
from .member.keys import Tree

FORMAT = 1
_KEYS = ("job", "notes", "members")


class Job(NamedTuple):
    """`notes` say what was left unread when members were brought in."""

    members: list[Tree]
    notes: list[str]


def is_job(tree: Tree) -> bool:
    return "job" in tree


def read_job(tree: Tree, source: str) -> Job:
    if tree["job"] != FORMAT:
        raise refusal(f"this release reads jobs of format {FORMAT} alone: upgrade Soffit", source, "job")
    if stray := [key for key in tree if key not in _KEYS]:
        raise refusal("a job has no such key: put it under one of its [[members]]", source, stray[0][:60])
    members, notes = tree.get("members"), tree.get("notes", [])
    if not (isinstance(members, list) and members and all(isinstance(each, dict) for each in members)):
        raise refusal("there are none: start each with [[members]]", source, "members")
    return Job(members, [str(note) for note in (notes if isinstance(notes, list) else [notes])])


def gap_in(member: Tree) -> Gap | None:
    """Why a beam that was saved from an analysis model cannot be checked yet; None for any other member.

    Such a beam is incomplete, as it was in the model. Its input is not wrong, so it is not an error.
    """
    if member.get("hold") and not member.keys() & {"span", "moments", "member"}:
        return Gap("", str(member["hold"]))
    moments = member.get("moments")
    if isinstance(moments, dict) and "at" in moments and not member.keys() & {"bars", "spans", "joints"}:
        return Gap("", "The beam has no bars: give its bars to check it.")
    return None


def dump_job(members: Sequence[Tree], notes: Sequence[str]) -> str:
    return dump_toml({"job": FORMAT, "notes": list(notes), "members": list(members)})
