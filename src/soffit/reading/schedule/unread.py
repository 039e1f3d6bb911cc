"""What was not read, and whether it could bear on a result. Unless it plainly cannot, it holds the member."""

import re
from collections.abc import Callable, Set
from functools import lru_cache
from typing import Any, NamedTuple

from ...model import units as u
from ..bar_names import NO_BARS, names_bars
from ..member.keys import out_of_scope
from ..quantities import is_unit
from ..text import folded, plain
from . import headers as h
from .cells import is_valueless, text_of


class Doubt(NamedTuple):
    """A column that was not used and may bear on the result. `holds` tells from a cell whether its row is held."""

    title: str
    reason: str
    holds: Callable[[Any], bool]


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Headers that say what a column is, whatever else is in them.
_ASIDES = re.compile(
    r"\b(?:remarks?|notes?|comments?|descriptions?|observa\w+|rev|revisions?|dates?|costs?|prices?|rates?|amount|volumes?"
    r"|vol|qty|quantity|drawings?|dwg)\b|비고|수량|날짜"
)

_OF_LOAD = _words("load loads dead live moment force wall bars")
_RESULTS = _words("mcr fs capacity resistance mn mr mrd phimn vrd vc phivn")
# Details and results, beside which words of the second kind say nothing more: "lap length", "shear capacity".
_DETAILS = _words(
    "lap laps splice anchorage development hook hooks distribution secondary dist temperature transverse stirrup "
    "stirrups link links capacity resistance"
)
_OF_DETAILS = _words("bar bars steel rebar reinforcement length spacing weight shrinkage bending moment shear")
# Words that show nothing on their own.
_LOOSE = _words("area concrete total unit s of beam beams member type from to line")
# A header made of these words alone names, places, counts or details a member, or gives another calculation's result.
_HARMLESS = (_RESULTS | _DETAILS | _LOOSE) | _words(
    "grid grids gridline gridlines lines axis axes ref reference location zone block building wing bay room sheet page "
    "issue issued status by checked designed drawn approved prepared engineer designer author project job phase pour "
    "sequence group no nos number nr sr sl item row index id guid unique name label mark tag count off members level "
    "storey story elevation usd eur gbp formwork shuttering fire rating legs result check ratio utilisation "
    "utilization ok"
)
_QUANTITY = re.compile(r"(?:steel|rebar|reinforcement|bar)s?(?:weight|mass|tonnage)|weightof(?:steel|rebar|bars)")
_OF_STRENGTH = re.compile(r"stirrup|\blinks?\b|\blegs\b|transverse|^(?:v|shear)$")
# Subjects in which a word alone changes the result: a check on request, or an exposure class.
_SET_BY_WORDS = re.compile("fatigue|vibrat|frequenc|footfall|exposure|피로|진동|노출")
_GRADE = re.compile(r"\d{2}|\b(?:r|ms|mild|plain)\b", re.I)
_NUMBER = re.compile(
    r"[<>~±]? ?[+-]?[\d.,]*[1-9][\d.,]*(?:e[+-]?\d+)?(?: ?[x×*/] ?[\d.,]+)* ?(?P<unit>[^\d\s-].{0,11})?"
)
_IN_PROSE = re.compile(r"(?<![\w.])[\d.,]*[1-9][\d.,]* ?([^\W\d][\w/·*^.-]{0,11})")
_LOADS = (u.LINE_LOAD, u.FORCE, u.MOMENT)


def is_load(unit: str) -> bool:
    # Stresses have the dimension of a pressure, in larger units.
    pressure = h.fits(unit, u.PRESSURE) and not re.search("[mg]pa|si|mm|cm|ksc", unit.lower())
    return pressure or h.fits(re.sub("/(m|ft)$", "", unit), *_LOADS)


def load_unit_in(text: str) -> str:
    """That of the first load in a text, if it has one."""
    units = (unit.rstrip(".") for unit in _IN_PROSE.findall(plain(text[:2000])))
    return next((unit for unit in units if len(unit) > 1 and is_load(unit)), "")


def mentions_load(text: str) -> bool:
    return names_bars(text) or bool(load_unit_in(text))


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
    return text_of(cell).casefold() not in (*NO_BARS, "n", "false", "off")


def may_weaken(cell: Any) -> bool:
    """Of a column on strength: whether a cell has a figure, or names a grade or plain bars."""
    return has_figure(cell) or (isinstance(cell, str) and bool(_GRADE.search(cell)))


def _names_a_check(title: str, header: h.Header) -> bool:
    return bool(_SET_BY_WORDS.search(title.casefold())) or h.fits(header.unit, u.FREQUENCY)


def doubt_of(title: str, header: h.Header, reason: str, meant: str) -> Doubt:
    """Under a misspelt key, a word may bear on the result as a figure may. A short header is near a key by chance."""
    misspelt = meant and len(folded(title)) > 6 and not meant.startswith(("name", "report."))
    return Doubt(title, reason, _says_something if misspelt or _names_a_check(title, header) else has_figure)


def names_torque(title: str) -> bool:
    """Whether a header is of a torque. It is not known whether such a torque is dead, live or factored."""
    return bool({"torsion", "torque", "tu", "ted"} & set(map(folded, h.name_of(title).split())))


def is_harmless(title: str, header: h.Header, given: Set[str]) -> bool:
    """Whether a column's header or unit shows that it cannot bear on the result, beside the keys that are `given`."""
    name, unit = h.name_of(title).casefold(), header.unit
    words = set(re.findall(r"[^\W\d_]+", name)) - {unit.casefold()}
    if any(out_of_scope(word) for word in (name, *words)) or names_torque(title) or _names_a_check(title, header):
        return False
    if (
        _ASIDES.search(" ".join(re.findall(r"[^\W_]+", name)))
        and not words & _OF_LOAD
        and not is_load(header.unit if title != h.name_of(title) else "")
    ) or _QUANTITY.search(folded(name)):
        return True
    if (
        re.fullmatch(r"(?:[mc]?m|ft|yd)\^?3|cy|[$€£¥₩₱]|usd|eur|gbp|php|krw|cad|pcs|nos|ea", unit.lower())
        or name == "#"
    ):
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
    known = words - _OF_DETAILS if words & _DETAILS else words
    return bool(known - _LOOSE) and known <= _HARMLESS and (bool(words & _RESULTS) or not is_load(unit))


def is_count(cells: list[str]) -> bool:
    """Whether a column only numbers the rows."""
    return any(cells == [str(number) for number in range(first, first + len(cells))] for first in (0, 1))
