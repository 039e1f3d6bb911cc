"""A key's value as it was typed, and what its meaning depends on."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...codes import CODES
from ...model import units as u
from ...model.problems import Problem
from ..text import quoted
from .keys import unknown_key_message


class Context(NamedTuple):
    """The facts about a member that the meaning of a typed value depends on.

    `strip` is the width of a slab's design strip, and `width` is the tributary width that a pressure acts on. Both are
    in mm, and are None where the member has no such width.
    """

    code: str
    system: u.System
    strip: float | None = None
    width: float | None = None
    # Whether moments are given at stations.
    stations: bool = False

    @property
    def series(self) -> str:
        """The name of the code's series of bar sizes, which decides what a name such as D25 means."""
        return CODES[self.code].bar_names


class Entry(NamedTuple):
    """A key of a table, its value as typed, and the table it was typed in."""

    key: str
    value: Any
    table: str

    @property
    def path(self) -> str:
        """The dotted key, such as section.h."""
        return f"{self.table}.{self.key}" if self.table else self.key


class Faults(Exception):
    """Raised for a value that has several parts, to carry the problem of each part under its own key."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems = problems


def entries(raw: Any, path: str, known: Sequence[str], problems: list[Problem]) -> dict[str, Entry]:
    """The entries of the typed table `raw`, whose dotted key is `path`. A key that is not `known` adds a problem."""
    if not isinstance(raw, dict):
        problems.append(Problem(path, f"{quoted(raw)} is not a table: give a table with the keys {', '.join(known)}"))
        return {}
    by_key: dict[str, Entry] = {}
    for key, value in raw.items():
        if key not in known:
            problems.append(Problem(Entry(key[:60], None, path).path, unknown_key_message(key, known)))
        elif value is not None:
            by_key[key] = Entry(key, value, path)
    return by_key
