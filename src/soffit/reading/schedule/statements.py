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
_STRESS = r"[\d.,]+ ?(?:mpa|n/mm2|[pk]si|kgf?/cm2|ksc)"


class _Stated(NamedTuple):
    """How one quantity is stated. A `named` value says what it is, as C30/37 does. Any other `value` needs a word."""

    table: type[m.Table]
    value: str
    named: str
    # Whether a member's own value is on the safe side if it is lower.
    may_be_lower: bool


_STATED = {
    "concrete.fc": _Stated(m.Concrete, rf"{_STRESS}|c\d\d", r"c\d\d/\d\d", may_be_lower=True),
    "steel.fy": _Stated(
        m.Steel, rf"{_STRESS}|grade ?[4-8]\d", r"sd[3-7]\d0|b[45]00[abc]|fe ?[45]\d\d", may_be_lower=True
    ),
    "section.cover": _Stated(m.Section, r'[\d.,]+ ?(?:mm|cm|in|")', "(?!)", may_be_lower=False),
}
_SIZE = re.compile(r"(?<![\w.])([1-9]\d\d) ?x ?([1-9]\d{2,3})(?!\d| ?x)")


class Statement(NamedTuple):
    """The `values` that a text gives for a key. `is_of_slabs` if it speaks of slabs, and not of beams."""

    key: str
    values: tuple[float, ...]
    is_of_slabs: bool

    def agrees_with(self, keys: Mapping[str, Any]) -> bool:
        """Whether a member with these keys has one of the values, or is not affected by them."""
        if self.is_of_slabs and not spelled(keys.get("member"), ("slab", "ribbed slab")):
            return True
        own = list(_values(self.key, as_list(keys.get(self.key))))
        may_be_lower = self.key in _STATED and _STATED[self.key].may_be_lower
        return all(
            any(math.isclose(value, stated, rel_tol=_ROUNDING) for stated in self.values)
            or (may_be_lower and value < min(self.values))
            for value in own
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


def statements_in(text: str) -> tuple[Statement, ...]:
    """What a text in lower case states about members. One that speaks only of columns or footings states nothing."""

    def has(words: str) -> bool:
        return bool(pattern_for("other", words).search(text))

    if not any(map(str.isdigit, text)) or (has("other elements") and not has("beams")):
        return ()
    typed = {}
    for key, stated in _STATED.items():
        forms = f"{stated.named}|{stated.value}" if pattern_for("stated", key).search(text) else stated.named
        typed[key] = re.findall(rf"(?<![\w.,/])(?:{forms})(?![\w/])", text)
    sizes = _SIZE.findall(text)
    # The order of the two sides is not known, so each may be the width or the depth.
    typed["section.b"] = typed["section.h"] = [f"{side} mm" for size in sizes for side in size]
    values = {key: tuple(_values(key, texts)) for key, texts in typed.items()}
    return tuple(Statement(key, own, has("slabs") and not has("beams")) for key, own in values.items() if own)
