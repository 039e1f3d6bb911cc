"""Describes the page's form. The description is built from the model's tables, so that no key is left out.

The form is a tree of nodes, which static/form.js draws. Each node has a `type`, a `name` and a `label`:

- A "value" is one input. It may have `choices` with the text of the `blank` choice, or `suggestions`.
  Its `units` and `hints` are each a pair: SI, then US.
- A "group" is a folding panel of `fields`.
- A "list" has rows that the user adds and removes, each with the same `fields`.

A node that is `rare` is shown under "More" until it has a value.
"""

from typing import Any, get_args

from ..codes import CODES
from ..model import member as m
from ..model import units as u
from ..reading.member.file import parse_toml
from ..reading.member.keys import AT_JOINTS, TABLES, keys_of, options
from ..reporting import starters
from ..reporting.labels import LABELS
from .form_tree import EVERY_JOINT, to_form

Node = dict[str, Any]

# These keys are always shown. All others are under "More".
_EVERYDAY = (
    "name code member supports spans span support section section.b section.h section.cover concrete concrete.fc steel "
    "steel.fy bars bars.bottom bars.top bars.stirrups bars.ends loads loads.dead loads.live "
    "loads.sustained_live loads.point deflection deflection.limit cracking cracking.exposure strength strength.governs"
)
_TITLES = {
    "time": "Time and creep",
    "estimate": "Best estimate",
    "moments": "Moments from your analysis",
    "report": "Title block",
    "eurocode": "Eurocode 2",
}
_HINTS = {
    "bars": ("4Ø25", "4-#8"),
    "stirrups": ("Ø10@150", "#3@6in"),
    "skin": ("Ø12@200", "#4@8in"),
    "distribution": ("Ø10@250", "#3@12in"),
    "flange": ("Ø12@200", "#4@8in"),
}
_SUGGESTED = {
    "deflection.limit": m.Limit,
    "cracking.limit": m.Environment,
    "cracking.methods": m.CrackMethod,
    "fatigue.check": m.FatigueRule,
}
# Labels for the keys of a list's rows, by the last word of the key.
_ROW_LABELS = {
    "b": "Width",
    "h": "Depth",
    "at": "At",
    "d": "Depth, d",
    "dc": "Distance from face, dc",
    "bars": "Bars",
    "passing": "Temporary load",
}


def _label(key: str) -> str:
    """A key's label. A key with none of its own is labelled by its last word, and a symbol keeps its letter case."""
    name = key.rpartition(".")[2]
    if label := LABELS.get(key) or _ROW_LABELS.get(name):
        return label
    words = name.replace("_", " ")
    return words if len(name) < 3 else words.capitalize()


def _node(kind: str, key: str, label: str = "", **more: Any) -> Node:
    return {
        "type": kind,
        "name": key.rpartition(".")[2],
        "label": label or _label(key),
        "rare": key not in _EVERYDAY.split(),
    } | more


def _value(key: str, kind: u.Kind | None = None, label: str = "", **more: Any) -> Node:
    units = [kind.si.label, kind.us.label] if kind and kind.si.label else None
    return _node("value", key, label, units=units, **more)


def _field(table: type[m.Table], key: str) -> Node:
    """The input for one key of a table, with its choices or its unit, and its default as a hint."""
    name = key.rpartition(".")[2]
    field = table.model_fields[name]
    measure = m.measures(table).get(name)
    if key in _SUGGESTED:
        hint = "damageable" if key == "deflection.limit" else ""
        return _value(key, suggestions=options(_SUGGESTED[key]), hints=[hint, hint])
    if bool in (field.annotation, *get_args(field.annotation)):
        return _value(key, choices=[True, False], blank={True: "yes", False: "no"}.get(field.default, "default"))
    if (choices := options(field.annotation)) or key == "cracking.exposure":
        return _value(
            key, choices=choices, blank=field.default if isinstance(field.default, str) and name != "shape" else ""
        )
    hints = None
    if measure and isinstance(field.default, float) and field.default:
        hints = [u.figure(field.default / measure.kind.unit(system).size, 3) for system in get_args(u.System)]
    return _value(key, measure.kind if measure else None, hints=hints)


def _fields(table: type[m.Table], path: str, everyday: int = 0, **custom: Node) -> list[Node]:
    """A node for each key of a table. The first `everyday` are always shown. `custom` replaces nodes by name."""
    nodes = [custom.get(name) or _field(table, f"{path}.{name}") for name in keys_of(table)]
    return [node | {"rare": node["rare"] and index >= everyday} for index, node in enumerate(nodes)]


def _list(key: str, noun: str, fields: list[Node], label: str = "", **more: Any) -> Node:
    """A list node. If it has a `main` field, a single row with only that field is shown as a plain input."""
    return _node("list", key, label, noun=noun, fields=fields, **more)


def _layers(key: str, label: str = "") -> Node:
    """The node for the layers of bars at one face, or for the stirrups."""
    name = key.rpartition(".")[2]
    bars = _value("layer.bars", hints=[f"such as {example}" for example in _HINTS.get(name, _HINTS["bars"])])
    if name == "stirrups":
        fields = [
            node | {"rare": False}
            for node in _fields(m.Stirrups, "layer", bars=bars)
            if node["name"] in ("bars", "legs", "diameter", "spacing")
        ]
        return _list(key, "legs", fields, label, main="bars", most=1)
    return _list(key, "layer", _fields(m.Layer, "layer", 1, bars=bars), label, main="bars")


def _at_supports(where: str) -> list[Node]:
    """The nodes for a support's bars. `where` ends each label, such as "at the left end"."""
    return [
        _layers("at.top", f"Top bars {where}".strip()) | {"rare": False},
        _value("at.reach", u.SPAN, f"Bar extension {where}".strip(), rare=False),
        _layers("at.bottom", f"Bottom bars {where}".strip()),
        _layers("at.stirrups", f"Stirrups {where}".strip()),
        _value("at.ends", label=f"Bar ends {where}".strip(), choices=options(m.BarEnd), blank=""),
    ]


def _bars(with_supports: bool) -> Node:
    """The group of a member's bars, or without `with_supports`, of one span's bars."""
    extra = _fields(m.ExtraLayer, "layer", bars=_layers("extra")["fields"][0])
    everyday = ("face", "bars", "start", "end")
    extra.sort(key=lambda node: everyday.index(node["name"]) if node["name"] in everyday else len(everyday))
    extra = [node | {"rare": node["name"] not in everyday} for node in extra]

    nodes = [_layers(f"bars.{name}") for name in ("bottom", "top", "stirrups")]
    if with_supports:
        nodes.append(_value("bars.lengths", choices=options(m.Lengths), blank="effective"))
        nodes.append(_value("bars.ends", choices=options(m.BarEnd), blank="straight"))
        for name, place in (("support", "supports"), ("left", "the left end"), ("right", "the right end")):
            bars = _at_supports(f"at {place}")
            nodes.append(_node("group", f"bars.{name}", f"At {place}", fields=bars, rare=name != "support", open=False))
    nodes += [_layers("bars.skin"), _layers("bars.flange"), _layers("bars.distribution")]
    nodes += [_list("bars.extra", "set of extra bars", extra)]
    return _node("group", "bars", fields=nodes)


def _loads() -> Node:
    part = [_value("part.name", label="Part", rare=False), _value("part.load", u.LINE_LOAD, rare=False, spread=True)]
    ends = [
        _value(f"partial.{name}_end", u.LINE_LOAD, f"{name.capitalize()} at the end", rare=True)
        for name in ("dead", "live")
    ]
    lists = {name: _list(f"loads.{name}", "part", part, main="load") for name in ("dead", "live")} | {
        "point": _list("loads.point", "point load", _fields(m.PointLoad, "point", 3)),
        "partial": _list("loads.partial", "partial load", [*_fields(m.PartialLoad, "partial", 4), *ends]),
        "torsion": _node("group", "loads.torsion", fields=_fields(m.Torques, "torque", 2), open=False),
        "panels": _list("loads.panels", "panel", _fields(m.Panel, "panel", 1), most=2),
    }
    return _node("group", "loads", "Loads, unfactored", fields=_fields(m.Loads, "loads", 0, **lists))


def _moments() -> Node:
    cases = [
        _node("group", f"moments.{name}", fields=_fields(m.Ordinates, "moment", 3), rare=False, open=False)
        for name in ("dead", "live", "total")
    ]
    kinds = (
        {"at": u.SPAN}
        | dict.fromkeys(("dead", "live", "total"), u.MOMENT)
        | {"dead_shear": u.FORCE, "live_shear": u.FORCE}
        | {"factored_max": u.MOMENT, "factored_min": u.MOMENT, "factored_shear": u.FORCE}
    )
    station = [_value(f"station.{name}", kind, rare=index > 2) for index, (name, kind) in enumerate(kinds.items())]
    stations = _list("moments.at", "station", station, rare=False)
    return _node("group", "moments", _TITLES["moments"], fields=[*cases, stations, _value("moments.combinations")])


def _tables() -> dict[str, Node]:
    """A group for each table of the member file, in the form's order."""
    stages = _list("time.stages", "stage", _fields(m.Stage, "stage", 5), "Load stages")
    custom = {"bars": _bars(with_supports=True), "loads": _loads(), "moments": _moments()}
    groups = {}
    for name in dict.fromkeys(["section", "concrete", "steel", *custom, *TABLES]):
        if name in custom:
            groups[name] = custom[name]
        else:
            # A table that is itself under "More" shows all its keys when it is opened.
            fields = _fields(TABLES[name], name, 0 if name in _EVERYDAY.split() else 99, stages=stages)
            groups[name] = _node("group", name, _TITLES.get(name, name.capitalize()), fields=fields)
    return groups


def _support_fields() -> list[Node]:
    """The nodes for a support's width and restraint."""
    columns = _list("joints.columns", "column", _fields(m.Column, "column", 3))
    nodes = [columns if name == "columns" else _field(m.Joint, f"joints.{name}") for name in AT_JOINTS]
    return [node | {"rare": node["name"] not in ("width", "monolithic", "columns")} for node in nodes]


def fields() -> list[Node]:
    """The nodes at the top level of the form."""
    tables = _tables()
    span_groups = [
        (tables["section"], "Section of this span"),
        (_bars(with_supports=False), "Bars in this span"),
        (tables["loads"], "Loads on this span"),
    ]
    span = [_field(m.Extent, "span"), _field(m.Extent, "clear_span")]
    span += [node | {"label": label, "rare": False, "open": False, "several": True} for node, label in span_groups]
    joint = [
        _value("support", label="Support type", choices=options(m.End), blank=""),
        _node("group", "bars", "Bars at this support", fields=_at_supports(""), open=False),
        *_support_fields(),
    ]
    return [
        _value("name"),
        _value("code", choices=list(CODES), blank=""),
        _value("member", choices=options(m.MemberKind), blank="beam"),
        _value("units", choices=get_args(u.System), blank="Same units as fc", rare=False),
        _list("spans", "span", span, "Spans", main="span", least=1),
        _value("supports", choices=options(m.Supports), blank="set each support below", single=True),
        _node("group", EVERY_JOINT, "All supports", fields=_support_fields(), rare=False, open=False),
        _list("joints", "support", joint, "Each support", fixed=True),
        *tables.values(),
        _value("hold"),
        _value("caution"),
    ]


def describe() -> dict[str, Any]:
    """Everything that the page needs to draw the form: its nodes, each code's exposure classes, and the examples."""
    examples = {
        f"{kind}, {system}": starters.member_file(kind, system)
        for system in get_args(u.System)
        for kind in starters.KINDS
    }
    return {
        "fields": fields(),
        "exposures": {name: code.exposures for name, code in CODES.items()},
        "examples": {name: to_form(parse_toml(text)) for name, text in examples.items()},
    }
