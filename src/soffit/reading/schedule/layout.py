"""A layout file: what one office's headers and words mean, said once for all of its schedules."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ...model import member as m
from ...model import units as u
from ...model.problems import InputError, refusal
from ..bar_names import has_spacing, names_bars
from ..member.file import parse_toml
from ..member.keys import full_key, options, spelled
from ..text import NO_SUCH_KEY, did_you_mean, nearest
from . import headers as h
from .cells import size_of, text_of
from .files.grid import Grid
from .instructions import Instructions
from .mentions import is_load
from .overview import ColumnReading, readings_of
from .rows import read_schedule

FORMAT = 1
MAX_LAYOUT_BYTES = 2**20
_KEYS = ("layout", "ignore", "columns", "words", "defaults")
_CHOICES: dict[str, Any] = {"supports": m.Supports, "member": m.MemberKind}


def with_layout(told: Instructions, data: bytes, source: str) -> Instructions:
    """The instructions of a layout file, under those that the user has `told` for this run."""
    tree = parse_toml(data, source)
    if "layout" not in tree:
        raise refusal(f"this is not a layout file: start it with the line layout = {FORMAT}", source)
    if tree["layout"] != FORMAT:
        raise refusal(f"this release reads only layouts of format {FORMAT}: upgrade Soffit", source, "layout")
    for key in (key for key in tree if key not in _KEYS):
        raise refusal(f"a layout has no such key: its keys are {', '.join(_KEYS)}", source, key[:60])
    ignored = tree.get("ignore", [])
    if not isinstance(ignored, list) or not all(isinstance(title, str) for title in ignored):
        raise refusal('give a list of headers, such as ["Peso", "Eje"]', source, "ignore")
    defaults = dict(_dotted(_table(tree.get("defaults", {}), source, "defaults")))
    for name in (name for name in defaults if not h.is_key(full_key(name))):
        raise refusal(NO_SUCH_KEY + did_you_mean(h.likely_key(name)), source, f"defaults.{name[:60]}")
    try:
        own = Instructions.of(defaults, _texts(tree.get("columns", {}), source, "columns"), ignored)
    except InputError as error:
        (problem,) = error.problems
        key = problem.key if problem.source == source else f"columns.{problem.key}"
        raise refusal(problem.message, source, key) from None
    saved = {title: meaning for title, meaning in own.meanings.items() if not told.has_meaning_for(title)}
    return replace(
        told,
        defaults={**own.defaults, **told.defaults},
        meanings={**told.meanings, **saved},
        words=_words(tree.get("words", {}), source),
        has_layout=True,
        from_layout=frozenset(saved),
        # A schedule need not have every column that its office uses.
        used={*told.used, *saved},
    )


def _table(value: object, source: str, key: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise refusal(f"this must be a table: write [{key}] on a line of its own, above its keys", source, key)
    return value


def _texts(value: object, source: str, key: str) -> dict[str, str]:
    table = _table(value, source, key)
    for name in (name for name, text in table.items() if not isinstance(text, str)):
        raise refusal("put the name and its meaning each in quotes", source, f"{key}.{name[:60]}")
    return table


def _dotted(table: Mapping[str, Any], start: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        yield from _dotted(value, f"{start}{name}.") if isinstance(value, dict) else [(start + name, value)]


def _words(value: object, source: str) -> dict[str, dict[str, str]]:
    words = {}
    for name, table in _table(value, source, "words").items():
        if not (key := h.meant("", name).key):
            raise refusal(NO_SUCH_KEY + did_you_mean(h.likely_key(name)), source, f"words.{name[:60]}")
        words[key] = _texts(table, source, f"words.{name}")
    return words


def draft_layout(grids: list[Grid], source: str, told: Instructions) -> str:
    """A layout file for a schedule. Each guess is a comment, so that none is used until the user has confirmed it."""
    try:
        readings = readings_of(read_schedule(grids, source, told).blocks)
    except InputError:
        readings = _readings_of_likely_header(grids)
    readings = list({reading.title: reading for reading in reversed(readings) if reading.title}.values())[::-1]
    lines = [
        "# What the headers and words of one office's schedules mean. Use it with --layout.",
        "# A line that starts with # is not used. Correct each guess below, and then remove its #.",
        f"layout = {FORMAT}",
        "",
        "# The headers of columns that cannot affect a result.",
        "ignore = []",
        "",
        "# The key of the member file that each header gives, such as span or loads.dead.wall.",
        "[columns]",
        *[
            f"# {_typed(reading.title)} = {_typed(_guess(reading))}  # first value: {_typed(reading.first)}"
            for reading in readings
            if not reading.is_understood
        ],
        "",
        "# Keys that the schedules leave out.",
        "[defaults]",
        *([] if any(reading.key == "code" for reading in readings) else ['# code = "ACI 318-19"']),
    ]
    for key, words in _unknown_words(readings).items():
        lines += ["", f"# What to read in place of the office's own words, in the column of {key}.", f"[words.{key}]"]
        lines += [f"# {_typed(word)} = {_typed(guess)}" for word, guess in words.items()]
    return "\n".join([*lines, ""])


def _typed(text: str) -> str:
    """A text as it is typed in TOML."""
    return json.dumps("".join(letter if letter.isprintable() else " " for letter in text), ensure_ascii=False)


def _readings_of_likely_header(grids: list[Grid]) -> list[ColumnReading]:
    """The columns under the row that has the most words, for a schedule that cannot be read yet."""

    def count_words(place: tuple[Grid, int]) -> int:
        return sum(text[:1].isalpha() for text in map(text_of, place[0].rows[place[1]]))

    places = [(grid, number) for grid in grids for number in range(min(len(grid.rows), 100))]
    if not places:
        return []
    grid, number = max(places, key=count_words)
    readings = []
    for index, title in enumerate(map(text_of, grid.rows[number])):
        cells = (text_of(row[index]) for row in grid.rows[number + 1 : number + 500] if index < len(row))
        header = h.read_header(title)
        key = "" if not header.key or header.key.endswith("?") else header.key
        values = tuple(dict.fromkeys(filter(None, cells)))
        readings.append(ColumnReading(grid.name, "", title, key, header.unit, values, bool(key)))
    return readings


def _guess(reading: ColumnReading) -> str:
    """The likely key of a column, from its header, its unit or its first value. It is empty if there is none."""
    first = reading.first
    signs = (
        (
            h.fits(reading.unit, u.LINE_LOAD, u.PRESSURE) and is_load(reading.unit),
            h.part_key("dead", h.name_of(reading.title)),
        ),
        (reading.unit in ("m", "ft"), "span"),
        (size_of(first), h.SIZE),
        (names_bars(first) and has_spacing(first), "stirrups"),
        (names_bars(first), "bars.bottom"),
        (spelled(first, options(m.Supports)), "supports"),
    )
    return h.likely_key(reading.title) or next((key for sign, key in signs if sign), "")


def _unknown_words(readings: list[ColumnReading]) -> dict[str, dict[str, str]]:
    """The cells that name none of their key's choices, each with the nearest choice."""
    unknown: dict[str, dict[str, str]] = {}
    for reading in (reading for reading in readings if reading.key in _CHOICES):
        choices = (*options(_CHOICES[reading.key]), "continuous")
        for word in (word for word in reading.values[:20] if ";" not in word and not spelled(word, choices)):
            unknown.setdefault(reading.key, {})[word] = nearest(word, choices) or ""
    return unknown
