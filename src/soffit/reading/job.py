"""A job: one file that contains many members, each with the keys of a member file."""

from dataclasses import dataclass, field

from ..model.member import TitleBlock
from ..model.problems import Gap, refusal
from .member.file import dump_toml
from .member.keys import Tree, keys_of

FORMAT = 1
_TABLES = {"report": keys_of(TitleBlock), "new_members": ("code", "units", "fc", "fy")}
_KEYS = ("job", "notes", "members", *_TABLES)


@dataclass(frozen=True)
class Job:
    """The members of a job, as nested tables. `notes` say what was not read when the members were imported.

    `report` is the job's title block. `new_members` has the values that the page gives to a member that is added.
    """

    members: list[Tree]
    notes: list[str] = field(default_factory=list)
    report: dict[str, str] = field(default_factory=dict)
    new_members: dict[str, str] = field(default_factory=dict)

    def to_toml(self) -> str:
        """The text of the job file."""
        tables = {name: table for name in _TABLES if (table := getattr(self, name))}
        return dump_toml({"job": FORMAT, "notes": self.notes, **tables, "members": self.members})


def with_title_block(member: Tree, report: dict[str, str]) -> Tree:
    """A member's keys, with the fields of its job's title block that it does not give itself."""
    own = member.get("report", {})
    return member | {"report": report | own} if report and isinstance(own, dict) else member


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
    notes = [str(note) for note in (notes if isinstance(notes, list) else [notes])]
    return Job(members, notes, _table(tree, "report", source), _table(tree, "new_members", source))


def _table(tree: Tree, name: str, source: str) -> dict[str, str]:
    """One of the job's own tables. Each of its values is a text."""
    table = tree.get(name, {})
    known = _TABLES[name]
    if not isinstance(table, dict):
        raise refusal(f"this is not a table: write [{name}] above its keys", source, name)
    for key, value in table.items():
        if key not in known or isinstance(value, dict | list):
            raise refusal(f"this table takes one value for each of {', '.join(known)}", source, f"{name}.{key[:60]}")
    return {key: str(value) for key, value in table.items()}


def gap_in(member: Tree) -> Gap | None:
    """Why a beam that was saved from an analysis model cannot be checked yet; None for any other member.

    Such a beam is incomplete, as it was in the model. Its input is not wrong, so it is not an error. A beam that is
    to be designed needs no bars.
    """
    if member.get("hold") and not member.keys() & {"span", "moments", "member"}:
        return Gap("", str(member["hold"]))
    moments = member.get("moments")
    if isinstance(moments, dict) and "at" in moments and not has_bars(member) and "design" not in member:
        return Gap("", "The beam has no bars: give its bars to check it.")
    return None


def has_bars(table: Tree) -> bool:
    """Whether a member gives any bars, for the whole member or for one of its spans or supports."""
    return "bars" in table or any(has_bars(value) for value in table.values() if isinstance(value, dict))
