"""Reads the layers of bars at one face, extra bars, and stirrups."""

import re
from functools import lru_cache

from ...model import member as m
from ...model.bars import as_plain, with_prefix
from ...model.problems import Problem
from .. import bar_names
from ..text import Misread, quoted
from .entries import Context, Entry
from .keys import as_list
from .tables import build, read

_EXTRA_BARS = re.compile(r"(?P<face>top|bottom) (?P<bars>.+) from (?P<start>.+) to (?P<end>.+)", re.I)


def face(entry: Entry, context: Context, problems: list[Problem]) -> m.Face:
    """Read the layers of one face, outermost first. Each layer is a name such as 4Ø25, or a table with bars or area."""
    if type(entry.value) is str:
        named_face, faults = _named_face(entry, Context(context.code, context.system))
        problems += faults
        return named_face
    return _face(entry, context, problems)


@lru_cache(maxsize=4096)
def _named_face(entry: Entry, context: Context) -> tuple[m.Face, list[Problem]]:
    """A face that is typed as text. The result is cached, because a schedule repeats the same bars."""
    problems: list[Problem] = []
    return _face(entry, context, problems), problems


def _face(entry: Entry, context: Context, problems: list[Problem]) -> m.Face:
    items = as_list(entry.value)[: m.MAX_LAYERS + 1]
    items = [layer for item in items for layer in (bar_names.layers_in(item) if isinstance(item, str) else [item])]
    if len(items) > m.MAX_LAYERS:
        problems.append(
            Problem(entry.path, f"the face has more than the limit of {m.MAX_LAYERS} layers: combine some of them")
        )
        return m.Face(entry.path)
    layers = []
    other_face = "bottom" if entry.key == "top" else "top"
    for number, item in enumerate(items, 1):
        path = f"{entry.path}.{number}" if len(items) > 1 else entry.path
        if isinstance(item, dict):
            layers.append(read(m.Layer, item, path, context, problems))
        elif isinstance(item, str) and bar_names.names_area(item):
            problems.append(
                Problem(
                    path,
                    f'an area of steel needs its depth: write, for example, {{ area = {quoted(item)}, d = "540 mm" }}',
                )
            )
        elif isinstance(item, str) and bar_names.names_face(item, other_face):
            problems.append(Problem(path, f"{quoted(item)} names the other face: give these bars as {other_face} bars"))
        elif isinstance(item, str) or item != 0:
            table = path.rpartition(".")[0]
            faults: list[Problem] = []
            layers.append(build(m.Layer, {"bars": Entry("bars", item, table)}, table, context, faults))
            problems += [Problem(path, fault.message) for fault in faults]
    return m.Face(entry.path, tuple(layer for layer in layers if layer))


def _extra_keys(text: str) -> dict[str, str] | None:
    """The keys of a set of extra bars that is typed as "bottom 2Ø20 from 1 m to 5 m". None for any other text."""
    match = _EXTRA_BARS.fullmatch(text.strip()[:200])
    return match.groupdict() if match else None


def extras(entry: Entry, context: Context, problems: list[Problem]) -> list[m.ExtraLayer]:
    """Read bars.extra, the bars that run along only part of the member. A set that cannot be read is left out."""
    items = entry.value.split(";") if isinstance(entry.value, str) else as_list(entry.value)
    items = [_extra_keys(item) if isinstance(item, str) else item for item in items]
    if len(items) > m.MAX_LOADS or not all(isinstance(item, dict) for item in items):
        example = '[{ face = "bottom", bars = "2Ø20", start = "1 m", end = "5 m" }]'
        text = f'give a list of up to {m.MAX_LOADS} tables, such as {example}, or write "bottom 2Ø20 from 1 m to 5 m"'
        problems.append(Problem(entry.path, text))
        return []
    layers = [
        read(m.ExtraLayer, item, f"{entry.path}.{number}", context, problems) for number, item in enumerate(items, 1)
    ]
    return [layer for layer in layers if layer]


def stirrups(entry: Entry, context: Context, problems: list[Problem]) -> list[m.Face]:
    """Read stirrups as three zones: at the left end, in the span and at the right end."""
    is_table = isinstance(entry.value, dict)
    table = entry.value if is_table else {"bars": entry.value}
    name = table.get("bars", "")
    if not isinstance(name, str):
        problems.append(Problem(entry.path, f'{quoted(name)} cannot be read as stirrups: write them as "Ø10@150"'))
        return [m.Face(entry.path)] * 3
    if set(table) == {"bars"} and bar_names.means_no_bars(name):
        return [m.Face(entry.path)] * 3
    try:
        zones = [table | {"bars": zone_name} if name else table for zone_name in bar_names.zones_of(name)]
    except Misread:
        zones = [table] * 3
    faults: list[Problem] = []
    layers = [read(m.Stirrups, zone, entry.path, Context(context.code, context.system), faults) for zone in zones]
    if not is_table:
        faults = [Problem(entry.path, fault.message) for fault in faults]
    # The three zones usually have the same problem, which is reported once.
    problems += dict.fromkeys(faults)
    faces = [m.Face(entry.path, (layer,) if layer else ()) for layer in layers]
    return with_grade_of(table.get("diameter"), faces, context)


def with_grade_of(size: object, zones: list[m.Face], context: Context) -> list[m.Face]:
    """The same stirrups, marked with the grade that a typed bar `size` names, as R10 and HD10 do."""
    try:
        named = bar_names.size_of(size, context.series, context.system) if size is not None else None
    except Misread:
        return zones
    if named is None or not (named.is_plain or named.grade):
        return zones

    def marked(bar: m.Bar) -> m.Bar:
        if named.is_plain:
            return as_plain(bar)
        return bar if bar.is_plain or bar.grade else with_prefix(bar, named.name.rstrip("0123456789."))

    def with_marks(layer: m.Layer) -> m.Layer:
        return layer.model_copy(update={"bars": tuple((legs, marked(bar)) for legs, bar in layer.bars)})

    return [m.Face(zone.key, tuple(map(with_marks, zone.layers))) for zone in zones]
