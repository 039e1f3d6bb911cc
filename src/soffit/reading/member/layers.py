"""The layers of bars at one face."""

from contextlib import suppress
from functools import lru_cache

from ...model import member as m
from ...model.bars import as_plain
from ...model.problems import Problem
from .. import bar_names
from ..text import Misread, quoted
from .entries import Context, Entry
from .keys import as_list
from .tables import build, read


def face(entry: Entry, context: Context, problems: list[Problem]) -> m.Face:
    """A face's layers, outermost first: each a name, or a table with bars or area."""
    if type(entry.value) is str:
        found, faults = _named_face(entry, Context(context.code, context.system))
        problems += faults
        return found
    return _face(entry, context, problems)


@lru_cache(maxsize=4096)
def _named_face(entry: Entry, context: Context) -> tuple[m.Face, list[Problem]]:
    problems: list[Problem] = []
    return _face(entry, context, problems), problems


def _face(entry: Entry, context: Context, problems: list[Problem]) -> m.Face:
    items = as_list(entry.value)[: m.MAX_LAYERS + 1]
    items = [each for item in items for each in (bar_names.layers_in(item) if isinstance(item, str) else [item])]
    if len(items) > m.MAX_LAYERS:
        problems.append(Problem(entry.path, f"there are more than the limit of {m.MAX_LAYERS} layers: merge some"))
        return m.Face(entry.path)
    layers = []
    other_face = "bottom" if entry.key == "top" else "top"
    for number, item in enumerate(items, 1):
        path = f"{entry.path}.{number}" if len(items) > 1 else entry.path
        if isinstance(item, dict):
            layers.append(read(m.Layer, item, path, context, problems))
        elif isinstance(item, str) and bar_names.names_area(item):
            problems.append(Problem(path, f'an area needs its depth: write {{ area = {quoted(item)}, d = "540 mm" }}'))
        elif isinstance(item, str) and bar_names.names_face(item, other_face):
            problems.append(Problem(path, f"{quoted(item)} names the other face: give those bars there"))
        elif isinstance(item, str) or item != 0:
            table = path.rpartition(".")[0]
            faults: list[Problem] = []
            layers.append(build(m.Layer, {"bars": Entry("bars", item, table)}, table, context, faults))
            problems += [Problem(path, fault.message) for fault in faults]
    return m.Face(entry.path, tuple(layer for layer in layers if layer))


def extras(entry: Entry, context: Context, problems: list[Problem]) -> list[m.ExtraLayer]:
    items = as_list(entry.value)
    if len(items) > m.MAX_LOADS or not all(isinstance(item, dict) for item in items):
        example = '[{ face = "bottom", bars = "2Ø20", start = "1 m", end = "5 m" }]'
        problems.append(Problem(entry.path, f"give a list of up to {m.MAX_LOADS} tables, as {example}"))
        return []
    found = [read(m.ExtraLayer, item, f"{entry.path}.{n}", context, problems) for n, item in enumerate(items, 1)]
    return [layer for layer in found if layer]


def stirrups(entry: Entry, context: Context, problems: list[Problem]) -> list[m.Face]:
    """Those at the left, in the span and at the right."""
    value = entry.value if isinstance(entry.value, dict) else {"bars": entry.value}
    if not isinstance(named := value.get("bars", ""), str):
        problems.append(Problem(entry.path, f'{quoted(named)} is not stirrups: write them as "Ø10@150"'))
        return [m.Face(entry.path)] * 3
    if set(value) == {"bars"} and bar_names.means_no_bars(named):
        return [m.Face(entry.path)] * 3
    faults: list[Problem] = []
    try:
        zones = [value | {"bars": each} if named else value for each in bar_names.zones_of(named)]
    except Misread:
        zones = [value] * 3
    found = [read(m.Stirrups, zone, entry.path, Context(context.code, context.system), faults) for zone in zones]
    problems += dict.fromkeys(each if value is entry.value else Problem(entry.path, each.message) for each in faults)
    faces = [m.Face(entry.path, (layer,) if layer else ()) for layer in found]
    return as_plain_stirrups(faces) if names_plain_bar(value.get("diameter"), context) else faces


def names_plain_bar(size: object, context: Context) -> bool:
    """Whether a typed bar size is that of a plain round bar, such as R10. A size that cannot be read is not."""
    with suppress(Misread):
        return size is not None and bar_names.size_of(size, context.series, context.system).is_plain
    return False


def as_plain_stirrups(zones: list[m.Face]) -> list[m.Face]:
    """The same stirrups, marked as plain round bars."""

    def marked(layer: m.Layer) -> m.Layer:
        return layer.model_copy(update={"bars": tuple((legs, as_plain(bar)) for legs, bar in layer.bars)})

    return [m.Face(zone.key, tuple(map(marked, zone.layers))) for zone in zones]
