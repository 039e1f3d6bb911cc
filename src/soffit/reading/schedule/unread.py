"""Whether a column that was not used could affect a result. Unless it plainly cannot, it puts members on hold."""

import re
from collections.abc import Callable, Set
from functools import lru_cache
from typing import Any, NamedTuple

from ...model import units as u
from ...model.headings import ABSENT
from ..bar_names import NO_BARS
from ..member.keys import out_of_scope
from ..quantities import is_unit
from ..text import folded, plain
from ..words import pattern_for, word_set
from . import headers as h
from .cells import is_valueless, text_of
from .mentions import is_load, mentions_load, subjects_in, words_of


class Doubt(NamedTuple):
    """A column that was not used and may bear on the result. `holds` tells from a cell whether its row is held."""

    title: str
    reason: str
    holds: Callable[[Any], bool]


_QUANTITY = re.compile(r"(?:steel|rebar|reinforcement|bar)s?(?:weight|mass|tonnage)|weightof(?:steel|rebar|bars)")
_OF_STRENGTH = re.compile(r"stirrup|\blinks?\b|\blegs\b|transverse|^(?:v|shear)$")
_GRADE = re.compile(r"\d{2}|\b(?:r|ms|mild|plain)\b", re.I)
_NUMBER = re.compile(
    r"[<>~±]? ?[+-]?[\d.,]*[1-9][\d.,]*(?:e[+-]?\d+)?(?: ?[x×*/] ?[\d.,]+)* ?(?P<unit>[^\d\s-].{0,11})?"
)


def bears_on_strength(title: str, header: h.Header) -> bool:
    """Of a column that cannot bear on service: whether it is of stirrups, or of factored or other shears."""
    name = h.name_of(title).casefold()
    return header.reason == h.FACTORED or bool(_OF_STRENGTH.search(name) and not _QUANTITY.search(folded(name)))


@lru_cache(maxsize=4096)
def _has_figure(text: str) -> bool:
    tidy = plain(text[:2000]).removeprefix("'")
    if is_valueless(tidy) or mentions_load(tidy):
        return True
    numbers = (_NUMBER.fullmatch(part.strip(" ()")) for part in re.split("[;|]", tidy))
    # A unit that is not known may be one in another language; one letter after a digit is a name, as 2F.
    return any(each and (not each["unit"] or len(each["unit"]) > 1 or is_unit(each["unit"])) for each in numbers)


def has_figure(cell: Any) -> bool:
    """Whether a cell has a figure other than 0, or names bars, or would if it had a value."""
    return _has_figure(cell) if isinstance(cell, str) else type(cell) in (int, float) and cell != 0


def _says_something(cell: Any) -> bool:
    return text_of(cell).casefold() not in (*NO_BARS, ABSENT, "n", "false", "off")


def may_weaken(cell: Any) -> bool:
    """Of a column on strength: whether a cell has a figure, or names a grade or plain bars."""
    return has_figure(cell) or (isinstance(cell, str) and bool(_GRADE.search(cell)))


def _names_a_check(title: str, header: h.Header) -> bool:
    asks = pattern_for("other", "checks").search(title.casefold())
    return bool(asks or subjects_in(title)) or h.fits(header.unit, u.FREQUENCY)


def is_free_text(title: str) -> bool:
    """Whether a header is of remarks."""
    return not word_set("remarks").isdisjoint(words_of(title))


def doubt_of(title: str, header: h.Header, reason: str, meant: str) -> Doubt:
    """Under a misspelt key, a word may bear on the result as a figure may. A short header is near a key by chance."""
    misspelt = meant and len(folded(title)) > 6 and not meant.startswith(("name", "report."))
    return Doubt(title, reason, _says_something if misspelt or _names_a_check(title, header) else has_figure)


def names_torque(title: str) -> bool:
    """Whether a header is of a torque. It is not known whether such a torque is dead, live or factored."""
    return bool({"torsion", "torque", "tu", "ted"} & set(map(folded, h.name_of(title).split())))


def is_unit_of_quantities(unit: str) -> bool:
    """Whether a unit is of a volume, money or a count."""
    return bool(re.fullmatch(r"(?:[mc]?m|ft|yd)\^?3|cy|[$€£¥₩₱]|usd|eur|gbp|php|krw|cad|pcs|nos|ea", unit.lower()))


def is_mass(unit: str) -> bool:
    """Whether a unit is one in which steel is bought."""
    return unit.casefold() in ("kg", "t", "ton", "tonnes", "lb", "lbs")


def is_harmless(title: str, header: h.Header, given: Set[str]) -> bool:
    """Whether a column's header or unit shows that it cannot bear on the result, beside the keys that are `given`."""
    name, unit = h.name_of(title).casefold(), header.unit
    words = set(words_of(name)) - {unit.casefold()}
    if any(out_of_scope(word) for word in (name, *words)) or names_torque(title) or _names_a_check(title, header):
        return False
    if (
        words & word_set("remarks", "records")
        and not words & word_set("loads")
        and not any((h.read_header(word).key or "").startswith(("span", "section.", h.SIZE)) for word in words)
        and not is_load(header.unit if title != h.name_of(title) else "")
    ) or _QUANTITY.search(folded(name)):
        return True
    if is_unit_of_quantities(unit) or name == "#" or (is_mass(unit) and h.read_header(name).key == "steel.fy"):
        return True
    complete = any(
        {f"{table}.{case}" for case in ("dead", "live")} <= {".".join(key.split(".")[:2]) for key in given}
        for table in ("loads", "moments")
    )
    if header.reason == h.FACTORED or words in ({"total"}, {"total", "load"}, {"shear"}, {"v"}):
        # Worked out from the loads, if those are all there.
        return (
            complete
            and (header.reason == h.FACTORED or "total" not in words or is_load(unit))
            and not words & {"point", "wall"}
        )
    known = words - word_set("of details") if words & word_set("details") else words
    is_known = bool(known - word_set("neutral")) and known <= word_set("labels", "results", "details", "neutral")
    return is_known and (bool(words & word_set("results")) or not is_load(unit))


def is_count(cells: list[str]) -> bool:
    """Whether a column only numbers the rows."""
    return any(cells == [str(number) for number in range(first, first + len(cells))] for first in (0, 1))
