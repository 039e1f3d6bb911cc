"""A strength, a cover or a size that is stated in a sentence, as in "fc = 20 MPa" or "Cover to links is 50 mm"."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ...model import member as m
from ..member.entries import Context, Entry
from ..member.keys import as_list, spelled
from ..member.values import parser
from ..text import Misread
from ..words import pattern_for

# The same strength in another system of units differs by this much, as 4000 psi and 28 MPa do.
_ROUNDING = 0.02
# A cube strength is never read as a cylinder strength. It is reduced by this factor only to see if a note disagrees.
_CYLINDER_OVER_CUBE = 0.8
_STRESS_UNIT = r"mpa|n/mm\^?2|[pk]si|kgf?/cm\^?2|ksc"
_LENGTH_UNIT = r'mm|cm|inch(?:es)?|in|"'
_STRESS = rf"[\d.,]+ ?(?:{_STRESS_UNIT})"


class _Stated(NamedTuple):
    """How one quantity is stated. A `named` value says what it is, as C30/37 does. Any other `value` needs a word."""

    table: type[m.Table]
    value: str
    named: str
    # Whether a member's own value is on the safe side if it is lower.
    may_be_lower: bool


_STATED = {
    "concrete.fc": _Stated(
        m.Concrete, rf"{_STRESS}|[cm]\d\d|(?:grade|fck? ?=) ?\d\d(?![.,]\d| ?[a-z])", r"c\d\d/\d\d", may_be_lower=True
    ),
    "steel.fy": _Stated(
        m.Steel, rf"{_STRESS}|grade ?[4-8]\d", r"sd[3-7]\d0|b[45]00[abc]|fe ?[45]\d\d", may_be_lower=True
    ),
    "section.cover": _Stated(m.Section, rf"(?:\d[ -]\d/\d|\d/\d|[\d.,]+) ?(?:{_LENGTH_UNIT})", "(?!)", False),
    "section.h": _Stated(m.Section, rf"[\d.,]+ ?(?:{_LENGTH_UNIT})", "(?!)", may_be_lower=False),
}
_SIZE = re.compile(
    r'(?<![\w.])(?:([1-9]\d\d) ?x ?([1-9]\d{2,3})|(\d\d?)"? ?x ?(\d\d) ?(?:in\b|inch(?:es)?|"))(?!\d| ?x)'
)
# A unit in brackets before its number, as a table of settings has it.
_UNIT_FIRST = re.compile(rf"\(({_STRESS_UNIT}|{_LENGTH_UNIT})\)[ :=]*([\d.,]*\d)")
_END_OF_SENTENCE = re.compile(r"[;\n]|\.\s")
_END_OF_CLAUSE = re.compile(r"[,:]\s|\s(?=except|excepto|sauf)|(?<=[a-z\"]) and (?=\D*\d)(?=[^a-z]|[cm]\d)")


class Statement(NamedTuple):
    """The `values` that a text gives for a key. `is_of_slabs` if it speaks of slabs, and not of beams."""

    key: str
    values: tuple[float, ...]
    is_of_slabs: bool
    is_minimum: bool = False

    def agrees_with(self, keys: Mapping[str, Any]) -> bool:
        """Whether a member with these keys has one of the values, or is not affected by them."""
        if self.is_of_slabs and not spelled(keys.get("member"), ("slab", "ribbed slab")):
            return True
        may_be_lower = self.key in _STATED and _STATED[self.key].may_be_lower
        # A member with more than the minimum cover meets it. Concrete that is stronger than its minimum is not assured.
        may_be_higher = self.is_minimum and self.key == "section.cover"
        return all(
            any(math.isclose(value, stated, rel_tol=_ROUNDING) for stated in self.values)
            or (may_be_lower and value < min(self.values))
            or (may_be_higher and value > max(self.values))
            for value in _values(self.key, as_list(keys.get(self.key)))
        )


def _values(key: str, texts: list[Any]) -> Iterator[float]:
    """The texts that can be read as a key's value, in N and mm."""
    table = _STATED[key].table if key in _STATED else m.Section
    name = key.rpartition(".")[2]
    measure = m.measures(table)[name]
    low, high = measure.usual or (measure.low, measure.high)
    for text in filter(None, texts):
        try:
            value = parser(table, name)(Entry(name, text, ""), Context("ACI 318-19", "SI"))[name]
        except Misread:
            continue
        if low <= value <= high:
            yield value


def _has(words: str, text: str) -> bool:
    return bool(pattern_for("other", words).search(text))


def _clauses_about_members(sentence: str) -> Iterator[tuple[str, list[str], bool]]:
    """Each clause with a number that may be about the members, the keys that it may state, and if it is of slabs.

    A clause that names no key continues the last one. So does one that names no element, after a heading.
    """
    keys: list[str] = []
    heading = ""
    for clause in _END_OF_CLAUSE.split(sentence):
        keys = [key for key in _STATED if pattern_for("stated", key).search(clause)] or keys
        names_element = any(_has(words, clause) for words in ("beams", "slabs", "other elements"))
        if not any(map(str.isdigit, clause)):
            heading = f"{heading} {clause}"
            continue
        about = clause if names_element and ":" not in sentence else f"{heading} {clause}"
        if _has("beams", about) or not _has("other elements", about):
            yield clause, keys, _has("slabs", about) and not _has("beams", about)


def _sizes_in(sentence: str) -> list[str]:
    """Both sides of each size, since their order is not known. One after or just before "column" is left out."""
    sides = []
    for size in _SIZE.finditer(sentence):
        next_word = "".join(sentence[size.end() :].removeprefix(" mm").split()[:1])
        if not _has("other elements", f"{sentence[: size.start()]} {next_word}"):
            sides += [f"{side} {'mm' if size[1] else 'in'}" for side in size.groups() if side]
    return sides


def _as_typed(key: str, value: str) -> str:
    """A stated value as a member file would have it."""
    if re.fullmatch(r"m\d\d", value):
        return f"{_CYLINDER_OVER_CUBE * int(value[1:]):g} MPa"
    if re.fullmatch(r"(?:grade|fck? ?=) ?\d\d", value) and key == "concrete.fc":
        return f"{value[-2:]} MPa"
    return re.sub(r"(?<=\d)-(?=\d/)", " ", value)


def _typed_in(sentence: str) -> Iterator[tuple[str, list[str], bool]]:
    """Each key that a sentence may state, with the texts of its values, and whether they are of slabs."""
    for key in ("section.b", "section.h"):
        yield key, _sizes_in(sentence), _has("slabs", sentence) and not _has("beams", sentence)
    for clause, keys, is_of_slabs in _clauses_about_members(_SIZE.sub("", sentence)):
        for key, stated in _STATED.items():
            forms = f"{stated.named}|{stated.value}" if key in keys else stated.named
            found = re.findall(rf"(?<![\w.,/])(?:{forms})(?![\w/])", clause)
            yield key, [_as_typed(key, value) for value in found], is_of_slabs


def statements_in(text: str) -> tuple[Statement, ...]:
    """What a text in lower case states about members. A clause that is only about columns states nothing."""
    if not any(map(str.isdigit, text)):
        return ()
    return tuple(
        Statement(key, values, is_of_slabs, _has("minimum", sentence))
        for sentence in _END_OF_SENTENCE.split(_UNIT_FIRST.sub(r"\2 \1", text))
        for key, texts, is_of_slabs in _typed_in(sentence)
        if (values := tuple(_values(key, texts)))
    )
