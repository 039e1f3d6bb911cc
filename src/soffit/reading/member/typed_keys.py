"""A member file's keys as they were typed, and the problems found in them so far."""

from typing import Any

from ...model.problems import Problem
from ..text import REQUIRED, Misread
from .entries import Entry, entries
from .keys import TABLES, TOP, Tree, choose
from .values import text

_ROOT = (*TOP, *TABLES, "bars", "spans", "joints", "tributary_width")


class TypedKeys:
    """Reads the keys at the top of a member file (`root`), and collects errors in `problems` without raising them."""

    def __init__(self, tree: Tree) -> None:
        self.problems: list[Problem] = []
        self.root = entries(tree, "", _ROOT, self.problems)

    def fault(self, key: str, message: str) -> None:
        """Record a problem under a dotted key."""
        self.problems.append(Problem(key, message))

    def choice(self, key: str, words: tuple[str, ...], default: Any, required: bool = False) -> Any:
        """The one of `words` that a top-level key names, or `default` if the key is absent or cannot be read."""
        if key not in self.root:
            if required:
                self.fault(key, f"{REQUIRED}: give one of {', '.join(words)}")
            return default
        try:
            return choose(self.root[key].value, words)
        except Misread as error:
            self.fault(key, str(error))
            return default

    def text(self, key: str) -> str:
        """The text of a top-level key. It is empty if the key is absent or cannot be read."""
        try:
            return text(self.root[key].value) if key in self.root else ""
        except Misread as error:
            self.fault(key, str(error))
            return ""

    def table(self, key: str, known: tuple[str, ...], parent: dict[str, Entry] | None = None) -> dict[str, Entry]:
        """The entries of the table `key`, which is at the top of the file or in `parent`. It may have `known` keys."""
        entry = (self.root if parent is None else parent).get(key)
        return entries(entry.value, entry.path, known, self.problems) if entry else {}

    def numbered(
        self, key: str, count: int, known: tuple[str, ...], shared: tuple[str, ...] = ()
    ) -> tuple[dict[int, dict[str, Entry]], dict[str, Entry]]:
        """The entries of numbered tables, such as [spans.2] or [joints.3], by their index from 0.

        Also returns the entries beside those tables, which apply to all of them. They may have the `shared` keys.
        """
        if key not in self.root:
            return {}, {}
        if not isinstance(self.root[key].value, dict):
            message = f"this key needs numbered tables, such as [{key}.2.bars]"
            if key == "spans":
                message += '; to give the lengths of the spans, write span = ["7 m", "6 m"]'
            self.fault(key, message)
            return {}, {}
        given = self.table(key, (*map(str, range(1, count + 1)), *shared))
        tables = {int(name) - 1: self.table(name, known, given) for name in given if name not in shared}
        return tables, {name: entry for name, entry in given.items() if name in shared}
