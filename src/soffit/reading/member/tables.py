"""Reads one table of a member file into the model. Every problem is collected under its key."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, TypeVar

from pydantic import ValidationError

from ...model import member as m
from ...model import units as u
from ...model.problems import Problem
from ..text import REQUIRED, Misread, quoted
from .entries import Context, Entry, Faults, entries
from .keys import as_list, is_named, keys_of
from .related_keys import RULES, Fields
from .values import Parser, parser, series

T = TypeVar("T", bound=m.Table)

_EXAMPLES = {
    "fc": "30 MPa",
    "fy": "420 MPa",
    "b": "300 mm",
    "h": "600 mm",
    "span": "6 m",
    "height": "3 m",
    "face": "bottom",
}


def _items(table: type[m.Table], entry: Entry, context: Context, limit: int) -> tuple[Any, ...]:
    """Read a list of at most `limit` tables, such as the point loads."""
    items = as_list(entry.value)
    if len(items) > limit:
        raise Misread(f"the list has {len(items)} items, more than the limit of {limit}: combine some of them")
    problems: list[Problem] = []
    paths = [f"{entry.path}.{number}" for number in range(1, len(items) + 1)]
    models = [read(table, item, path, context, problems) for item, path in zip(items, paths, strict=True)]
    if problems:
        raise Faults(problems)
    return tuple(models)


def _panels(entry: Entry, context: Context) -> Fields:
    widths = [{"width": width} for width in as_list(entry.value)]
    if not 1 <= len(widths) <= 2:
        raise Misread('give the width of the panel on one side, or the widths on both sides, such as ["4 m", "5 m"]')
    return {"panels": _items(m.Panel, entry._replace(value=widths), context, 2)}


def _ordinates(entry: Entry, context: Context) -> Fields:
    """The moments of one load case: at the left end, midspan and the right end, or at each station."""
    if context.stations:
        return {entry.key: m.Ordinates.at_stations(series(entry, u.MOMENT, context.strip))}
    value = entry.value
    if not isinstance(value, dict) or len(as_list(value)) > 1:
        items = as_list(value)
        if len(items) != 3:
            raise Misread(
                "give three moments (left, mid and right, with sagging positive), "
                "or list the stations of the moments in moments.at"
            )
        value = dict(zip(("left", "mid", "right"), items, strict=True))
    problems: list[Problem] = []
    ordinates = read(m.Ordinates, value, entry.path, context, problems)
    if problems:
        raise Faults(problems)
    return {entry.key: ordinates}


def _torques(entry: Entry, context: Context) -> Fields:
    if not is_named(entry.value):
        raise Misread('give the unfactored torques by load, such as { dead = "12 kN*m", live = "8 kN*m" }')
    problems: list[Problem] = []
    torques = read(m.Torques, entry.value, entry.path, context, problems)
    if problems:
        raise Faults(problems)
    return {"torsion": torques}


# Keys whose values are tables themselves.
_NESTED: dict[tuple[type[m.Table], str], Parser] = {
    **{(m.Moments, key): _ordinates for key in ("total", "dead", "live")},
    (m.Loads, "point"): lambda entry, context: {"point": _items(m.PointLoad, entry, context, m.MAX_LOADS)},
    (m.Loads, "partial"): lambda entry, context: {"partial": _items(m.PartialLoad, entry, context, m.MAX_LOADS)},
    (m.Time, "stages"): lambda entry, context: {"stages": _items(m.Stage, entry, context, m.MAX_STAGES)},
    (m.Loads, "panels"): _panels,
    (m.Loads, "torsion"): _torques,
    (m.Joint, "columns"): lambda entry, context: {"columns": _items(m.Column, entry, context, 4)},
}


def _explain(table: type[m.Table], error: Any, origins: Mapping[str, Entry], path: str, system: u.System) -> Problem:
    """One of pydantic's validation errors, in the user's terms. `origins` has the entry that gave each field."""
    field = error["loc"][0]
    measure = m.measures(table).get(field)
    if error["type"] == "missing":
        example = f', for example {field} = "{_EXAMPLES[field]}"' if field in _EXAMPLES else ""
        return Problem(Entry(field, None, path).path, f"{REQUIRED}: give a value{example}")
    entry = origins[field]
    if measure is None or error["type"] == "int_from_float":
        return Problem(entry.path, f"{quoted(entry.value)} cannot be used: give a whole number")
    if error["input"] < 0 <= measure.low:
        reason = " (loads act downward)" if measure.kind in (u.LINE_LOAD, u.FORCE) else ""
        return Problem(entry.path, f"{quoted(entry.value)} is negative: give a positive value{reason}")
    bounds = f"{measure.kind.show(measure.low, system)} to {measure.kind.show(measure.high, system)}"
    return Problem(
        entry.path, f"{quoted(entry.value)} is not plausible: check the unit. The value must be from {bounds}"
    )


def _build(table: type[T], given: tuple[Entry, ...], path: str, context: Context) -> tuple[T | None, list[Problem]]:
    fields: Fields = {}
    origins: dict[str, Entry] = {}
    problems: list[Problem] = []
    for entry in given:
        parse = _NESTED.get((table, entry.key)) or parser(table, entry.key)
        try:
            parsed = parse(entry, context)
        except Misread as error:
            problems.append(Problem(entry.path, str(error)))
        except Faults as faults:
            problems += faults.problems
        else:
            fields |= parsed
            origins |= dict.fromkeys(parsed, entry)
    try:
        if not problems and table in RULES:
            fields = RULES[table](fields)
    except Misread as error:
        problems.append(Problem(path, str(error)))
    if problems:
        # The rules have not removed their marker fields. The rest are still validated, to report every problem at once.
        fields = {name: value for name, value in fields.items() if name in table.model_fields}
    try:
        built = table(**fields)
    except ValidationError as invalid:
        typed = {entry.key for entry in given}
        # A key that was typed but could not be read is not also reported as missing.
        details = [
            detail for detail in invalid.errors() if detail["type"] != "missing" or detail["loc"][0] not in typed
        ]
        return None, problems + [_explain(table, detail, origins, path, context.system) for detail in details]
    return (None if problems else built), problems


# A schedule's rows share most of their tables.
_build_once = lru_cache(maxsize=4096)(_build)


def build(table: type[T], given: Mapping[str, Entry], path: str, context: Context, problems: list[Problem]) -> T | None:
    """Build one of the model's tables from its entries. If that fails, add to `problems` and return None.

    `path` is the table's dotted key, for messages.
    """
    items = tuple(given.values())
    all_text = all(type(entry.value) is str for entry in items)
    built, faults = _build_once(table, items, path, context) if all_text else _build(table, items, path, context)
    problems += faults
    return built


def read(table: type[T], raw: Any, path: str, context: Context, problems: list[Problem]) -> T | None:
    """Like `build`, but from the table as it was typed (`raw`), whose keys have not been checked yet."""
    given = entries(raw, path, keys_of(table), problems)
    return build(table, given, path, context, problems) if isinstance(raw, dict) else None
