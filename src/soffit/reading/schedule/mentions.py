"""What a free text mentions that may affect a result: a load, bars, or a subject such as a cantilever."""

import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ...model import units as u
from ..bar_names import names_bars
from ..member.keys import as_list, spelled
from ..text import plain
from ..words import meanings_in, pattern_for, word_set
from . import headers as h
from .statements import Statement, statements_in

Keys = Mapping[str, Any]
# FIGURE, the name of a subject, or a value that is stated.
Mention = str | Statement

# The subject of a load or a bar name. Nothing in a member's row shows that it has been allowed for.
FIGURE = "figure"
_LONGEST_TEXT = 2000
_NUMBER_WITH_UNIT = re.compile(r"(?<![\w.])[\d.,]*[1-9][\d.,]* ?([^\W\d][\w/·*^.-]{0,11})")
# A load in prose, whose unit may have any ending, as in kN/ml. A short unit needs a space, unlike a name such as 4T.
_LOAD_IN_PROSE = re.compile(
    r"(?<![a-z\d])[\d.,]*[1-9][\d.,]*"
    r"(?: ?(?:kn|kgf?|tonf|tf|dan|kips?|tons?|tonnes?|#/|lbs?/|t/|k/)| (?:t|k|lbs?))(?![a-z](?<!/.))"
)
# Too short to have a word in it. Most marks are like this, and need no search.
_PLAIN_MARK = re.compile(r"[\d-]*[A-Za-z]{0,2}[\d./-]*")
_CLAUSE_BREAK = re.compile(r";|[.,] (?=[^\W\d])| and ")
# The 4LB of LS1 4LB is not four pounds.
_END_OF_POSTCODE = re.compile(r"\b\dLB\b")
# A length in bar diameters, such as the 50Ø of a lap.
_DIAMETERS = re.compile(r"\b\d\d ?(?:[øφ⌀]|dia)(?! ?\d)")


def is_load(unit: str) -> bool:
    """Whether a unit is of a force, a moment, a line load or a pressure. A stress is not a load."""
    is_pressure = h.fits(unit, u.PRESSURE) and not re.search("[mg]pa|si|mm|cm|ksc", unit.lower())
    return is_pressure or h.fits(re.sub("/(m|ft)$", "", unit), u.LINE_LOAD, u.FORCE, u.MOMENT)


def load_unit_in(text: str) -> str:
    """The unit of the first load in a text, if it has one."""
    units = (unit.rstrip(".") for unit in _NUMBER_WITH_UNIT.findall(plain(text[:_LONGEST_TEXT])))
    return next((unit for unit in units if len(unit) > 1 and is_load(unit)), "")


def mentions_load(text: str) -> bool:
    """Whether a text has a load with its unit, or names bars."""
    tidy = plain(text[:_LONGEST_TEXT]).casefold()
    if not word_set("details").isdisjoint(words_of(tidy)):
        tidy = _DIAMETERS.sub("", tidy)
    return names_bars(tidy) or any(map(_has_load, _CLAUSE_BREAK.split(plain(text[:_LONGEST_TEXT]))))


def _has_load(clause: str) -> bool:
    """Whether one clause of a text has a load. A bearing pressure, or the weight of the steel, is not one."""
    tidy = clause.casefold()
    if pattern_for("other", "not loads").search(tidy) and word_set("loads").isdisjoint(words_of(tidy)):
        return False
    return bool(_LOAD_IN_PROSE.search(tidy) or load_unit_in(_END_OF_POSTCODE.sub("", clause)))


def words_of(text: str) -> list[str]:
    """The words of a text, in lower case, without its digits and signs."""
    return re.findall(r"[^\W\d_]+", text[:_LONGEST_TEXT].casefold())


def _has_supports(keys: Keys, *options: str) -> bool:
    return any(spelled(support, options) for support in as_list(keys.get("supports")))


def _is_simple(keys: Keys) -> bool:
    supports = as_list(keys.get("supports"))
    return len(supports) <= 2 and all(spelled(support, ("simple", "pin")) for support in supports)


def _has_key(*starts: str) -> Callable[[Keys], bool]:
    return lambda keys: any(key.startswith(starts) for key in keys)


class Subject(NamedTuple):
    """`is_given` tells from a member's keys whether the subject is already allowed for.

    `key` is the column that overrules a general note. A subject that `is_local` is of one member, so a general note
    about it is advice, unless it says "all".
    """

    is_given: Callable[[Keys], bool] = lambda _: False
    key: str = ""
    is_local: bool = False


_SUBJECTS = {
    "cantilever": Subject(lambda keys: _has_supports(keys, "cantilever", "free"), "supports"),
    "simple span": Subject(_is_simple, "supports"),
    "continuous span": Subject(lambda keys: not (_is_simple(keys) or _has_supports(keys, "cantilever")), "supports"),
    "lightweight": Subject(_has_key("concrete.lightweight", "concrete.density")),
    "depth first": Subject(lambda keys: h.SIZE not in keys),
    "point load": Subject(_has_key("loads.point"), is_local=True),
    "torsion": Subject(_has_key("loads.torsion"), is_local=True),
    "opening": Subject(is_local=True),
    "vibration": Subject(_has_key("vibration"), is_local=True),
    "fatigue": Subject(_has_key("fatigue"), is_local=True),
}


def subject_of(name: Mention) -> Subject:
    """The rules for a subject. One that has none of its own, such as prestress, puts every member on hold."""
    if isinstance(name, Statement):
        return Subject(name.agrees_with, name.key, is_local=name.key in ("section.b", "section.h"))
    return _SUBJECTS.get(name, Subject())


@cache
def _any_subject() -> re.Pattern[str]:
    return re.compile("|".join(pattern_for("subject", name).pattern for name in meanings_in("subject")))


def _is_of_the_member(name: str, before: str, after: str) -> bool:
    """Whether a subject, between two parts of a text, is neither denied nor said of something else."""
    if any(" ".join(words_of(before)[-count:]) in word_set("not") for count in (1, 2)) and before[-1] in " -":
        return before.rstrip()[-1] in ".,;:"
    beside = [*words_of(before)[-1:], *words_of(after)[:1]]
    return name != "lightweight" or not any(pattern_for("other", "partitions").search(word) for word in beside)


@lru_cache(maxsize=4096)
def subjects_in(text: str) -> tuple[str, ...]:
    """The subjects that a text mentions."""
    if _PLAIN_MARK.fullmatch(text):
        return ()
    tidy = plain(text[:_LONGEST_TEXT]).casefold().replace("×", "x")
    if not _any_subject().search(tidy):
        return ()
    return tuple(
        name
        for name in meanings_in("subject")
        if any(
            _is_of_the_member(name, tidy[: match.start()], tidy[match.end() :])
            for match in pattern_for("subject", name).finditer(tidy)
        )
    )


@lru_cache(maxsize=4096)
def mentions_in(text: str) -> tuple[Mention, ...]:
    """All that a text mentions: FIGURE if it has a load or bars, its subjects, and the values that it states."""
    figure = [FIGURE] if mentions_load(text) else []
    return *figure, *subjects_in(text), *statements_in(plain(text[:_LONGEST_TEXT]).casefold().replace("×", "x"))
