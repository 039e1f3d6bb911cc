"""What a schedule's column headers mean."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from ...model import member as m
from ...model import units as u
from ...model.headings import FAULT, HELD
from ..member.keys import AT_JOINTS, TABLES, every_key, full_key, keys_of
from ..quantities import is_unit, unit_size
from ..text import folded, nearest, plain
from ..words import meaning_by_word
from .bar_headers import ADDED, bars_key

# Columns that are not one key.
SIZE, SIZE_REVERSED, LEVEL, MAIN_BARS, IGNORED = "size", "size, depth first", "level", "bars.main", "ignore"
LEGS, STIRRUP_SPACING = "stirrup legs", "stirrup spacing"
# Columns whose meaning their cells or unit settle.
KIND_OR_MARK, KIND_OR_SUPPORTS, DEPTH_OR_DEAD, SPAN_OR_LIVE = "member?", "type?", "d?", "l?"
WIDTH_OR_LOAD = "w?"

FACTORED = "the values are factored, and service checks need unfactored loads or moments"
_MAY_BE_FACTORED = 'the values may be factored; for service moments, use the headers "M dead" and "M live"'

_MOMENT = re.compile(
    r"(?:service)?(?:m|moments?)?(?P<case>dead|dl|d|live|imposed|ll|l|total|service|serv|ser|sls|a|s)(?:load)?(?:moments?)?"
    r"(?P<place>left|mid|midspan|span|right|)"
)
_CASES = {"dead": "dead", "dl": "dead", "d": "dead", "live": "live", "imposed": "live", "ll": "live", "l": "live"}
_FACTORED = re.compile(
    r"^(?:mu|med|mf|wu|wf|qu|vu|phimn)(?:left|mid|right|pos|neg|max|top|bot|span|support)?$|(?<!un)factored|ultimate|uls"
)
# Last words of keys that, as headers, mostly mean something else.
_NOT_HEADERS = re.compile(
    "date|by|check|checked|project|format|model|n|spacing|point|partial|stages|flange|hold|extra|panels|aggregate|rules"
    "|lengths|ends|distribution|torsion|caution"
)
# Words in brackets, or before a title, that leave its meaning as it is.
_HARMLESS = re.compile("service|unfactored|characteristic|sls|bars?|main|no|nos|size|type|text|bxh|bxd|wxd|wxh|")
_QUALIFIED = re.compile(r"(?:service|unfactored|characteristic|sls)[ _](.+)|(.+)[ _](?:service|unfactored|sls)", re.I)
_SYMBOLS = {
    ("span", SPAN_OR_LIVE),
    ("section.b", WIDTH_OR_LOAD),
    ("section.h", DEPTH_OR_DEAD),
    ("loads.dead", DEPTH_OR_DEAD),
    ("loads.live", SPAN_OR_LIVE),
}
# The parts of a key that count spans, joints, layers, loads or stages.
_NUMBERED = re.compile(
    r"^(?:spans\.\d+|joints(?:\.\d+)?)\.|(?:(?<=top)|(?<=bottom)|(?<=point)|(?<=partial)|(?<=stages)|(?<=extra)|(?<=columns))\.\d+"
)
_GIVEN = ("total", "dead", "live")
_PART = re.compile(
    r"(?:(?P<dead>dead|s?dl|permanent)|live|ll|imposed)(?![a-z]).+|.+[ _](?P<last>dead(?: load)?|s?dl) ?", re.I
)
_NO_PART = re.compile(r"total|sum\b|reduc|sustain|after|\+|\band\b|&", re.I)
_BRACKETS = re.compile(r"(.*?)[(\[{]([^()\[\]{}]*)[)\]}][ *:]*")


@dataclass(frozen=True)
class Header:
    """`key` is None for a column that is not used, and `reason` may say why."""

    key: str | None
    unit: str = ""
    reason: str = ""


@cache
def _names() -> dict[str, str]:
    return meaning_by_word("header") | {folded(HELD): "hold", folded(FAULT): FAULT}


def _key(name: str) -> str | None:
    form = folded(name)
    if form in ("as", "d") and "'" in name:
        return "bars.top.area" if form == "as" else "bars.top.dc"
    if form in _names():
        return _names()[form]
    if "." in name and is_key(name.strip()):
        return name.strip()
    if bars := bars_key(name):
        return bars
    if (moment := _MOMENT.fullmatch(form)) and (form[0] == "m" or "moment" in form):
        place = moment["place"] if moment["place"] in ("left", "right") else "mid"
        return f"moments.{_CASES.get(moment['case'], 'total')}.{place}" if "." not in name else full_key(name)
    if not _NOT_HEADERS.fullmatch(form) and is_key(key := full_key(name.strip())):
        return key
    if qualified := _QUALIFIED.fullmatch(name.strip()):
        return _key(qualified[1] or qualified[2])
    # A name with its symbol, as in Width b.
    words, _, symbol = name.strip().rpartition(" ")
    named = _key(words) if words and len(symbol) <= 3 else None
    return named if named and (named, _key(symbol)) in _SYMBOLS | {(named, named)} else None


def is_key(key: str) -> bool:
    """Whether a dotted key is one of a member file's, within a list, a span or a joint too."""
    inner = _NUMBERED.sub("", key.removesuffix(ADDED))
    stage = inner.startswith("time.stages.") and inner.rpartition(".")[2] in keys_of(m.Stage)
    if stage or _is_of_a_joint(key) or inner == "bars.extra.face":
        return True
    return inner.removesuffix(".bars") in every_key() or measure_of(key) is not None


def _is_of_a_joint(key: str) -> bool:
    """Whether a key gives one value of a support, such as joints.width or joints.2.stiffness."""
    return key.startswith("joints.") and _NUMBERED.sub("", key) in set(AT_JOINTS) - {"columns"}


@cache
def _tables() -> dict[str, type[m.Table]]:
    lists: dict[str, type[m.Table]] = {
        "loads.point": m.PointLoad,
        "loads.partial": m.PartialLoad,
        "loads.torsion": m.Torques,
        "time.stages": m.Stage,
        "columns": m.Column,
    }
    faces = {key: m.Layer for key in every_key() if key.startswith("bars.")} | {"bars.extra": m.ExtraLayer}
    faces |= {key: m.Stirrups for key in faces if key.endswith("stirrups")}
    moments = {f"moments.{case}": m.Ordinates for case in _GIVEN}
    return {"": m.Extent, **TABLES, **lists, **faces, **moments}


def measure_of(key: str) -> m.Measure | None:
    """The kind and range of a numeric key."""
    table, _, name = _NUMBERED.sub("", key).rpartition(".")
    if table in ("loads.dead", "loads.live") and name.strip() and not name.isdigit():
        return m.measures(m.Part)["load"]
    if _is_of_a_joint(key) or (name == "reach" and table.startswith("bars")):
        return m.measures(m.Joint).get(name)
    if table == "moments" and name in _GIVEN:
        table, name = f"moments.{name}", "mid"
    elif name == "limit" and table in ("deflection", "cracking"):
        name = "own_limit"
    elif key == "fatigue.check":
        name = "own_range"
    elif table not in _tables() or name not in keys_of(_tables()[table]):
        return None
    return m.measures(_tables()[table]).get(name)


@lru_cache(maxsize=1024)
def kinds_of(key: str) -> tuple[u.Kind, ...]:
    """The kinds of quantity that a key takes; none if it is not a number."""
    measure = measure_of(key)
    if measure is None:
        return (u.LENGTH,) if key in (SIZE, SIZE_REVERSED) else ()
    if key.endswith(".reach"):
        return u.SPAN, u.SHARE
    return (u.LINE_LOAD, u.PRESSURE) if measure.kind is u.LINE_LOAD else (measure.kind,)


def fits(unit: str, *kinds: u.Kind) -> bool:
    return any(unit_size(unit, kind) for kind in kinds)


def bare_unit(text: str) -> str:
    return plain(text).strip("()[]{} ")


def name_of(text: str) -> str:
    """A title without its last brackets."""
    return match[1].strip() if (match := _BRACKETS.fullmatch(text)) else text


def is_factored(text: str) -> bool:
    return bool(_FACTORED.search(folded(text)) or _FACTORED.search(folded(name_of(text))))


def says_nothing(text: str) -> bool:
    """Whether words beside a header leave its meaning as it is."""
    return bool(_HARMLESS.fullmatch(folded(text)))


class _Title(NamedTuple):
    """A header's whole `text`, and its `name` without what it has in `brackets`."""

    text: str
    name: str
    brackets: str

    @property
    def unit(self) -> str:
        """What is in its brackets, or else a unit at its end."""
        return self.brackets or next((unit for _, unit in _trailing_units(self.text)), "")


def _title(text: str) -> _Title:
    text = re.sub(r"(?<=/m) run", "", plain(text[:200]))
    name, brackets = (match[1], match[2].strip()) if (match := _BRACKETS.fullmatch(text)) else (text, "")
    if not brackets and "%" in (text[:1], text[-1:]):
        return _Title(text, text.strip("%"), "%")
    return _Title(text, name, brackets)


def _trailing_units(text: str) -> Iterator[tuple[str, str]]:
    """Each way to split a text into a name and a unit with no brackets, as in bf_mm or "Dead in kN/m"."""
    for gap in reversed(list(re.finditer(r" in |[ _,/:-]+", text))):
        typed = text[gap.end() :].replace("_per_", "/")
        units = ["%"] if typed.lower() in ("pct", "percent") else [typed.replace("_", "/"), typed.replace("_", "*")]
        yield from ((text[: gap.start()], unit) for unit in units if is_unit(unit))


def names_and_units(text: str) -> list[tuple[str, str]]:
    """Each way to read a header as a name and a unit, with the most likely first. The unit may be empty."""
    title = _title(text)
    return [(title.name, title.brackets), *([] if title.brackets else _trailing_units(title.text))]


def _explained(title: _Title) -> Header | None:
    """Muro (kN/m) = loads.dead.wall"""
    own, equals, meaning = title.text.rpartition(" = ")
    return header if equals and (header := meant(own, meaning)).key else None


def _factored(title: _Title) -> Header | None:
    """Mu (kN·m)"""
    if is_factored(title.text):
        return Header(None, title.brackets, FACTORED)
    return Header(None, title.brackets, _MAY_BE_FACTORED) if title.name.strip() == "Md" else None


def _words_in_brackets(title: _Title) -> Header | None:
    """Size (b x h), or Dead (service)"""
    if not title.brackets or is_unit(title.brackets):
        return None
    if key := _key(title.text):
        return Header(key)
    return read_header(title.name) if says_nothing(title.brackets) else None


def _name_and_unit(title: _Title) -> Header | None:
    """Span (m), or Dead (service) (kN/m)"""
    key = _key(title.name)
    bare = name_of(title.name.strip())
    if not key and is_unit(title.brackets) and says_nothing(title.name.removeprefix(bare)):
        key = _key(bare)
    return Header(key, title.brackets) if key else None


def _unit_without_brackets(title: _Title) -> Header | None:
    """bf_mm"""
    for name, unit in names_and_units(title.text)[1:]:
        if (key := _key(name)) and (fits(unit, *kinds_of(key)) or not kinds_of(key)):
            return Header(key, unit)
        if _FACTORED.search(folded(name)):
            return read_header(f"{name} ({unit})")
    return None


def _part_of_a_load(title: _Title) -> Header | None:
    """Dead finishes (kPa)"""
    name = name_of(title.text)
    part = _PART.fullmatch(name)
    if not part or not fits(title.unit, u.LINE_LOAD, u.PRESSURE) or _NO_PART.search(title.text):
        return None
    return Header(part_key("dead" if part["dead"] or part["last"] else "live", name), title.unit)


def _some_moment(title: _Title) -> Header | None:
    """M (kN·m)"""
    is_moment = folded(title.name) in ("m", "moment", "mmax") or fits(title.unit, u.MOMENT)
    return Header(None, title.unit, _MAY_BE_FACTORED) if is_moment else None


# The forms that a header may have, each with an example as its docstring. The first form that fits is taken.
_FORMS = (
    _explained,
    _factored,
    _words_in_brackets,
    _name_and_unit,
    _unit_without_brackets,
    _part_of_a_load,
    _some_moment,
)


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    """A header's key and unit. Any word in brackets that is not understood stands as its unit."""
    title = _title(text)
    return next(filter(None, (form(title) for form in _FORMS)), None) or Header(None, title.unit)


def meant(title: str, meaning: str) -> Header:
    """A header with the meaning that the user gives it: a key or a known header, with a unit if it lacks one."""
    if folded(meaning) == IGNORED:
        return Header(IGNORED)
    told, own = read_header(meaning), read_header(title).unit
    key = told.key or (full_key(meaning) if is_key(full_key(meaning)) else None)
    return Header(key, told.unit or (own if is_unit(own) else ""))


def part_key(load: str, title: str) -> str:
    name = "_".join(re.findall(r"[^\W_]+", title.casefold()))
    return f"loads.{load}.{name if name and not name.isdigit() else f'part_{name}'}"


@cache
def _names_to_suggest() -> dict[str, str]:
    """The headers, and the keys with any of their tables left out, that a misspelt header is compared with."""
    endings = {
        folded(".".join(key.split(".")[start:])): key
        for key in reversed(every_key())
        for start in range(key.count(".") + 1)
    }
    names = _names() | endings
    return {name: key for name, key in names.items() if len(name) > 3 and not _NOT_HEADERS.fullmatch(name)}


@lru_cache(maxsize=1024)
def likely_key(text: str) -> str | None:
    """The key that a misspelt header probably stands for."""
    name = re.split(r"[(\[,]", text)[0]
    names = _names_to_suggest()
    close = nearest(name, [known for known in names if abs(len(known) - len(folded(name))) <= 2])
    return names[close] if close and names[close] in every_key() else None
