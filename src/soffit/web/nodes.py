"""The nodes that describe the page's inputs. They are built from the model's tables, and static/inputs.js draws them.

Each node has a `type`, a `name`, a `label` and a line of `help`:

- A "value" is one input. It may have `choices` with the text of the `blank` choice, or `suggestions`. Its `units` and
  its `hints` (the default) are each a pair: SI, then US.
- A "list" has items that the user adds and removes, each with the same `fields`. If it has a `main` field, and its
  items have only that field, it is shown as one input.
"""

import tomllib
from importlib.resources import files
from typing import Any, get_args

from ..model import member as m
from ..model import units as u
from ..reading.member.keys import keys_of, options
from ..reporting.labels import LABELS

Node = dict[str, Any]

_TEXTS: dict[str, dict[str, Any]] = tomllib.loads(files(__package__).joinpath("fields.toml").read_text("utf-8"))
_SUGGESTED = {
    "deflection.limit": m.Limit,
    "cracking.limit": m.Environment,
    "cracking.methods": m.CrackMethod,
    "fatigue.check": m.FatigueRule,
}


def _node(kind: str, key: str, **more: Any) -> Node:
    texts = _TEXTS[key]
    name = key.rpartition(".")[2]
    label = texts.get("label") or LABELS.get(key) or name.replace("_", " ").capitalize()
    node = {"type": kind, "name": name, "label": label, "help": texts["help"]} | more
    if default := texts.get("default"):
        node |= (
            {"blank": default}
            if "choices" in node
            else {"hints": [default] * 2 if isinstance(default, str) else default}
        )
    return node | {"short": texts["short"]} if "short" in texts else node


def value(key: str, kind: u.Kind | None = None, **more: Any) -> Node:
    """An input that is not a key of one of the model's tables."""
    return _node("value", key, units=[kind.si.label, kind.us.label] if kind and kind.si.label else None, **more)


def field(table: type[m.Table], key: str) -> Node:
    """The input for one key of a table, with its choices or its unit, and its default."""
    name = key.rpartition(".")[2]
    model = table.model_fields[name]
    measure = m.measures(table).get(name)
    if key in _SUGGESTED:
        return value(key, suggestions=options(_SUGGESTED[key]))
    if bool in (model.annotation, *get_args(model.annotation)):
        return value(key, choices=[True, False], blank="yes" if model.default else "no")
    if (choices := options(model.annotation)) or key == "cracking.exposure":
        return value(key, choices=choices, blank=model.default if isinstance(model.default, str) else "")
    hints = None
    if measure and isinstance(model.default, float):
        hints = [u.figure(model.default / measure.kind.unit(system).size, 3) for system in get_args(u.System)]
    return value(key, measure.kind if measure else None, hints=hints)


def fields(table: type[m.Table], path: str, *first: str) -> list[Node]:
    """A node for each key of a table, starting with the keys that are named."""
    return [field(table, f"{path}.{name}") for name in dict.fromkeys((*first, *keys_of(table)))]


def listed(key: str, noun: str, items: list[Node], **more: Any) -> Node:
    """A list of items that each have these fields. `noun` names one item."""
    return _node("list", key, noun=noun, fields=items, **more)


def _layer(table: type[m.Table], *first: str) -> list[Node]:
    names = [name for name in dict.fromkeys((*first, *keys_of(table))) if name != "bars"]
    return [value("layer.bars"), *[field(table, f"layer.{name}") for name in names]]


def layers(key: str) -> Node:
    """The layers of bars at one face."""
    return listed(key, "layer", _layer(m.Layer, "d", "dc"), main="bars")


def stirrups(key: str) -> Node:
    """One set of stirrups."""
    items = [node for node in _layer(m.Stirrups, "legs") if node["name"] in ("bars", "legs", "diameter", "spacing")]
    return listed(key, "stirrup", items, main="bars", most=1)


def extra_bars() -> Node:
    """Bars that stop."""
    bars, face, *others = _layer(m.ExtraLayer, "face", "start", "end")
    return listed("bars.extra", "set of extra bars", [face, bars, *others])


def spread_load(key: str) -> Node:
    """A uniform load, which may have named parts."""
    return listed(key, "part", [value("part.name"), value("part.load", u.LINE_LOAD, spread=True)], main="load")


def partial_loads() -> Node:
    """Loads on part of a span."""
    ends = [value(f"partial.{name}_end", u.LINE_LOAD) for name in ("dead", "live")]
    return listed("loads.partial", "partial load", [*fields(m.PartialLoad, "partial", "dead", "live"), *ends])


def stations() -> Node:
    """Moments and shears that are given at stations."""
    kinds = (
        {"at": u.SPAN}
        | dict.fromkeys(("dead", "live", "total"), u.MOMENT)
        | {"dead_shear": u.FORCE, "live_shear": u.FORCE}
        | {"factored_max": u.MOMENT, "factored_min": u.MOMENT, "factored_shear": u.FORCE}
    )
    return listed("moments.at", "station", [value(f"station.{name}", kind) for name, kind in kinds.items()])
