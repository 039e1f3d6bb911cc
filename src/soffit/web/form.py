"""Lays out the page's form, so that every key of a member file has a field.

Each node (see nodes.py) gets the `key` of its value in the form's data. A node that is a row of the grid also gets the
key of each span's or each support's `own` value. Its `key` is then that of the value which fills the row.

A node is shown if it has a value, or if the member is all that its `when` lists, such as "beam" and "flanged". The
user can add any other row to the grid. A row that is `beside` the grid is an ordinary field until a span differs.
"""

from collections.abc import Iterator
from typing import Any, get_args

from ..codes import CODES
from ..model import member as m
from ..model import units as u
from ..reading.member.file import parse_toml
from ..reading.member.keys import TABLES, keys_of, options
from ..reporting import starters
from . import nodes
from .form_tree import EVERY_JOINT, to_form
from .nodes import Node

# The fields of the Import tab, by the option of a command that does the same.
IMPORT_FIELDS = {
    "ignore": "Ignore",
    "column": "Meanings of columns",
    "layout": "Layout",
    "dead": "Dead load cases",
    "live": "Live load cases",
    "strength": "Strength combinations",
}
_NEVER = ["never"]
_SPECIAL = {
    "name": nodes.value("name"),
    "code": nodes.value("code", choices=list(CODES), blank=""),
    "member": nodes.value("member", choices=options(m.MemberKind), blank="beam"),
    "units": nodes.value("units", choices=get_args(u.System)),
    "hold": nodes.value("hold"),
    "caution": nodes.value("caution"),
    "span": nodes.field(m.Extent, "span"),
    "clear_span": nodes.field(m.Extent, "clear_span"),
    "supports": nodes.value("supports", choices=options(m.Supports), own_choices=options(m.End)),
    "loads.dead": nodes.spread_load("loads.dead"),
    "loads.live": nodes.spread_load("loads.live"),
    # Positions under [loads] and [bars] are measured along the whole member, so they fill no row.
    "loads.point": nodes.listed(
        "loads.point", "point load", nodes.fields(m.PointLoad, "point", "dead", "live"), along=True
    ),
    "loads.partial": nodes.partial_loads() | {"along": True},
    "bars.extra": nodes.extra_bars() | {"along": True},
    "loads.panels": nodes.listed("loads.panels", "panel", nodes.fields(m.Panel, "panel"), most=2),
    **{f"loads.torsion.{name}": nodes.field(m.Torques, f"loads.torsion.{name}") for name in keys_of(m.Torques)},
    **{f"bars.{name}": nodes.layers(f"bars.{name}") for name in ("bottom", "top", "skin", "flange", "distribution")},
    **{f"bars.support.{name}": nodes.layers(f"bars.support.{name}") for name in ("top", "bottom")},
    **{key: nodes.stirrups(key) for key in ("bars.stirrups", "bars.support.stirrups")},
    "bars.support.reach": nodes.value("bars.support.reach", u.SPAN),
    "bars.lengths": nodes.value("bars.lengths", choices=options(m.Lengths), blank="effective"),
    "bars.ends": nodes.value("bars.ends", choices=options(m.BarEnd), blank="straight", only_at_ends=True),
    "joints.columns": nodes.listed("joints.columns", "column", nodes.fields(m.Column, "column"), copies=True),
    "time.stages": nodes.listed("time.stages", "stage", nodes.fields(m.Stage, "stage")),
    "moments.at": nodes.stations(),
    "moments.combinations": nodes.value("moments.combinations"),
    **{
        f"moments.{case}.{place}": nodes.field(m.Ordinates, f"moment.{place}")
        | {"label": f"{case.capitalize()}, {words}"}
        for case in ("dead", "live", "total")
        for place, words in (("left", "left end"), ("mid", "midspan"), ("right", "right end"))
    },
}


def _node(key: str, when: list[str] | None = None, **more: Any) -> Node:
    table, _, _ = key.partition(".")
    node = _SPECIAL.get(key) or nodes.field(m.Joint if table == "joints" else TABLES[table], key)
    return node | {"key": key, "when": when or []} | more


def _span_row(key: str, when: list[str] | None = None, beside: str = "") -> Node:
    return _node(key, when, own=key, beside=beside)


def _support_row(key: str, when: list[str]) -> Node:
    own = "support" if key == "supports" else key.replace(".support.", ".").removeprefix("joints.")
    return _node(key, ["spanning", *when], own=own) | {"key": key.replace("joints.", f"{EVERY_JOINT}.")}


def span_rows() -> list[Node]:
    """The rows of the grid that have a cell for each span."""
    spanning = ["spanning"]
    loaded = ["spanning", "no given moments"]
    other_loads = ("partial", "panels", "roof_live", "snow", "rain", "wind", "earthquake", "f1")
    torques = (f"torsion.{name}" for name in keys_of(m.Torques))
    return [
        _span_row("span", spanning),
        _span_row("clear_span", _NEVER),
        _span_row("section.b", ["beam"]),
        _span_row("section.h"),
        _span_row("section.shape", ["beam"], "Section"),
        *[_span_row(f"section.{name}", ["flanged"], "Section") for name in ("hf", "spacing", "bf")],
        *[_span_row(f"section.{name}", ["two flanges"], "Section") for name in ("hf_bottom", "bf_bottom")],
        _span_row("section.cover", [], "Section"),
        *[_span_row(f"section.{name}", _NEVER) for name in ("stirrup", "layer_gap")],
        *[_span_row(f"loads.{name}", loaded) for name in ("dead", "live", "point")],
        _span_row("loads.tributary_width", ["beam", *loaded], "Loads"),
        _span_row("loads.sustained_live", [], "Loads"),
        _span_row("loads.self_weight", loaded, "Loads"),
        *[_span_row(f"loads.{name}", _NEVER) for name in (*other_loads, *torques)],
        _span_row("bars.bottom"),
        _span_row("bars.top"),
        _span_row("bars.extra", _NEVER),
        _span_row("bars.stirrups", ["beam"]),
        _span_row("bars.distribution", ["slab"]),
        *[_span_row(f"bars.{name}", _NEVER) for name in ("skin", "flange")],
    ]


def support_rows() -> list[Node]:
    """The rows of the grid that have a cell for each support."""
    rare = ("monolithic", "stiffness", "spandrel", "continuous", "adjacent_clear_span")
    return [
        _support_row("supports", []),
        _support_row("joints.columns", ["beam"]),
        _support_row("joints.width", []),
        *[_support_row(f"joints.{name}", _NEVER) for name in rare],
        *[_support_row(f"bars.support.{name}", ["hogging"]) for name in ("top", "reach")],
        *[_support_row(key, _NEVER) for key in ("bars.support.bottom", "bars.support.stirrups", "bars.ends")],
    ]


def panels() -> list[Node]:
    """The groups of fields that are always open. The rows that are `beside` the grid join them by their title."""
    groups = {
        "Member": ("name", "code", "member", "units"),
        "Materials": ("concrete.fc", "steel.fy"),
        "Section": (),
        "Loads": (),
        "Limits": ("deflection.limit", "cracking.exposure", "strength.governs", "bars.lengths"),
    }
    when = {"deflection.limit": ["spanning"], "cracking.exposure": ["exposure classes"]}
    return [{"title": title, "fields": [_node(key, when.get(key)) for key in keys]} for title, keys in groups.items()]


def folds() -> list[Node]:
    """The groups of fields that are folded. A `wide` one goes under the grid."""
    in_view = {node["key"] for panel in panels() for node in panel["fields"]}

    def fold(title: str, *tables: str, when: list[str] | None = None) -> Node:
        keys = (f"{table}.{name}" for table in tables for name in keys_of(TABLES[table]))
        return {"title": title, "fields": [_node(key) for key in keys if key not in in_view], "when": when or []}

    moments = [_node(key) for key in _SPECIAL if key.startswith("moments.")]
    return [
        fold("Choices for Design", "design"),
        fold("Concrete and steel properties", "concrete", "steel"),
        fold("Partitions, camber and stiffness", "deflection", "assumptions"),
        fold("Crack widths and stresses", "cracking", "stresses"),
        fold("Redistribution and torsion", "strength"),
        fold("Creep, load stages and estimate", "time", "estimate"),
        fold("Vibration and fatigue", "vibration", "fatigue"),
        fold("National Annex values", "eurocode", when=["Eurocode"]),
        fold("Title block of this member", "report"),
        {"title": "Hold and caution", "fields": [_node("hold"), _node("caution")], "when": []},
        {
            "title": "Moments from your analysis",
            "fields": [*moments[2:], *moments[:2]],
            "when": ["one span"],
            "wide": True,
        },
    ]


def every_node() -> Iterator[Node]:
    """The node of every field of the member."""
    yield from (*span_rows(), *support_rows())
    yield from (node for group in (*panels(), *folds()) for node in group["fields"])


LABELS_BY_KEY = {node["key"].replace(EVERY_JOINT, "joints"): node["label"] for node in every_node()}
LABELS_BY_KEY |= {
    f"moments.{case}": f"Moments from your analysis, {case}"
    for case in keys_of(m.Moments)
    if case not in ("at", "combinations")
}
LABELS_BY_KEY |= {"loads.torsion": "Torque", "bars.support": "Bars at supports"}


def _by_short_name(*keys: str) -> list[Node]:
    """Nodes for a table whose keys are the last words of these."""
    return [_node(key) | {"key": key.rpartition(".")[2]} for key in keys]


def describe() -> dict[str, Any]:
    """Everything that the page needs to draw its forms."""
    examples = {
        f"{kind}, {system}": to_form(parse_toml(starters.member_file(kind, system)))
        for system in get_args(u.System)
        for kind in starters.KINDS
    }
    new_members = _by_short_name("code", "units", "concrete.fc", "steel.fy")
    of_rows = ("section.cover", "loads.sustained_live", "loads.self_weight", "deflection.limit", "strength.governs")
    return {
        "span_rows": span_rows(),
        "support_rows": support_rows(),
        "panels": panels(),
        "folds": folds(),
        "title_block": _by_short_name(*[f"report.{name}" for name in keys_of(m.TitleBlock)]),
        "new_members": new_members,
        "import_defaults": [*new_members, *_by_short_name(*of_rows)],
        "exposures": {name: code.exposures for name, code in CODES.items()},
        "examples": examples,
    }
