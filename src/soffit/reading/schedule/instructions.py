"""What the user says of a schedule: keys that it lacks, what its columns mean, and what to ignore."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...model.problems import refusal
from ..member.keys import full_key
from ..text import folded, quoted
from . import headers as h
from .files.grid import column_letters

# What a column of a table of forces may be said to be, beside those that are keys too.
_OF_FORCES = ("case", "casetype", "station", "moment", "shear", "axial", "torsion")


@dataclass
class Instructions:
    """`meanings` is by a column's header or letter, or by "row 7". `used` has those that were found."""

    defaults: Mapping[str, Any] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    # From a layout file: what to read in place of an office's own words, by key; and the headers that it explains.
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    from_layout: frozenset[str] = frozenset()
    has_layout: bool = False
    # For an analysis model: its schedule of bars, as a path or a name and its contents; and its load cases.
    bars: Path | tuple[str, bytes] | None = None
    dead: Sequence[str] = ()
    live: Sequence[str] = ()
    strength: Sequence[str] = ()

    @property
    def names_cases(self) -> bool:
        """Whether any of a model's load cases or combinations are named."""
        return bool(self.dead or self.live or self.strength)

    @classmethod
    def of(
        cls, defaults: Mapping[str, Any] | None, columns: Mapping[str, str] | None, ignore: Iterable[str]
    ) -> "Instructions":
        meanings = {**(columns or {}), **dict.fromkeys([ignore] if isinstance(ignore, str) else ignore, h.IGNORED)}
        for title, meaning in meanings.items():
            if not h.meant("", str(meaning)).key and folded(h.name_of(str(meaning))) not in _OF_FORCES:
                close = h.likely_key(str(meaning))
                mend = (
                    f"did you mean {close}?"
                    if close
                    else 'give a key of the member file, such as "Muro=loads.dead.wall"'
                )
                raise refusal(f"{quoted(meaning)} is not a key: {mend}", "--column", str(title))
        supplied = {full_key(key): value for key, value in (defaults or {}).items()}
        return cls(supplied, {str(title): str(meaning) for title, meaning in meanings.items()})

    def _told(self, *names: str) -> str | None:
        forms = {folded(name) for name in names} - {""}
        return next((each for each in self.meanings if folded(each) in forms), None)

    def has_meaning_for(self, title: str) -> bool:
        return self._told(title) is not None

    def key_of(self, text: str) -> str | None:
        told = self._told(text, h.name_of(text)) if self.meanings else None
        return h.read_header(text).key if told is None else h.meant(text, self.meanings[told]).key

    def headers(self, titles: list[str]) -> tuple[list[str], list[h.Header]]:
        """Each column's title and meaning. A meaning that was told joins its title, and so reaches the output."""
        own = [title.rpartition(" = ")[0] if " = " in title and h.read_header(title).key else title for title in titles]
        named = [self._told(title, h.name_of(title)) for title in own]
        shown, found = list(titles), [h.read_header(title) if title else h.Header(None) for title in titles]
        for index, title in enumerate(own):
            words, letter = h.name_of(title).split(), column_letters(index)
            # A lower tier's own words, or the column's letter, serve where no whole header matches.
            loose = self._told(
                f"column {letter}",
                letter,
                *[" ".join(words[at:]) + unit for at in range(1, len(words)) for unit in ("", found[index].unit)],
            )
            if loose in self.from_layout and folded(str(loose)) == folded(letter):
                # In a layout, D is a header, and never the fourth column.
                loose = None
            if (told := named[index] or (loose if loose not in named else None)) is not None:
                self.used.add(told)
                meaning = self.meanings[told]
                if found[index].key or meaning != h.IGNORED or told in self.from_layout:
                    shown[index] = f"{title} = {meaning}"
                found[index] = h.meant(title, meaning)
        return shown, found

    def meaning_of(self, *names: str) -> str | None:
        """What was said of whatever has any of these names."""
        if (told := self._told(*names) if self.meanings else None) is None:
            return None
        self.used.add(told)
        return self.meanings[told]

    def ignores(self, *names: str) -> bool:
        return self.meaning_of(*names) == h.IGNORED

    def unmatched(self) -> list[str]:
        return [f"No column or row is called {quoted(each)}." for each in self.meanings if each not in self.used]
