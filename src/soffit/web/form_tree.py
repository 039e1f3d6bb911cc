"""Converts a member file's keys to the form's data, and back.

In the form, anything that can be repeated is a list of tables: spans, joints, layers, load parts and stations. A value
that fits no field is left as it is, so that nothing is lost.
"""

import math
from contextlib import suppress
from typing import Any

from ..codes import CODES
from ..model import member as m
from ..reading.bar_names import layers_in
from ..reading.member.file import changed
from ..reading.member.keys import AT_JOINTS, ENDS, TABLES, TOP, Tree, as_list, is_named, options, spelled
from ..reading.member.values import truth
from ..reading.text import Misread

# The form's table for the keys directly under [joints], since its `joints` is a list.
EVERY_JOINT = "every_joint"
# The form's list of what governed the member's design. It is not a key of the member.
DESIGN_NOTES = "design_notes"
_FACES = ("bottom", "top", "skin", "flange", "distribution")
# A row that has only this field is written in a member file as a plain value.
_MAIN_FIELD = dict.fromkeys((*_FACES, "stirrups"), "bars") | {"panels": "width"}
_LISTS = ("point", "partial", "extra", "stages", "columns")
_STATION_KEYS = ("at", "total", "dead", "live", "dead_shear", "live_shear", *m.ENVELOPE)
_CHOICES = {
    "code": tuple(CODES),
    "member": options(m.MemberKind),
    "units": ("SI", "US"),
    "supports": options(m.Supports),
}


def _table(tree: Any, *path: str) -> Tree:
    """The table at that path, or an empty one that is not part of the tree."""
    for name in path:
        tree = tree.get(name) if isinstance(tree, dict) else None
    return tree if isinstance(tree, dict) else {}


def _is_list(value: Any) -> bool:
    return isinstance(value, list | dict) and not is_named(value)


def _json_safe(value: Any) -> Any:
    """A copy of a value that JSON can hold. Keys set to None are dropped, and other types become text."""
    if isinstance(value, dict):
        return {name: _json_safe(item) for name, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return list(map(_json_safe, value))
    return value if isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)) else str(value)


def _expand_spans(tree: Tree) -> None:
    """Make `spans` and `joints` lists of tables, and move each value that is listed span by span into its span."""
    count = min(len(as_list(tree.get("span"))) or 1, m.MAX_SPANS + 1)
    given_spans = _table(tree, "spans")
    given_joints = _table(tree, "joints")
    if every_joint := {key: given_joints.pop(key) for key in AT_JOINTS if key in given_joints}:
        tree[EVERY_JOINT] = every_joint
    spans = [dict(_table(given_spans, str(number))) for number in range(1, max(count, len(given_spans)) + 1)]
    joints = [dict(_table(given_joints, str(number))) for number in range(1, len(spans) + 2)]
    strays = _strays(tree, "spans", len(spans)) | _strays(tree, "joints", len(joints))
    for key in ("span", "clear_span"):
        if key not in tree:
            continue
        lengths = as_list(tree[key]) if _is_list(tree[key]) else [tree[key]] * count
        if len(lengths) == count and all(length == lengths[0] for length in lengths):
            tree[key] = lengths[0]
        elif len(lengths) == count:
            del tree[key]
            for span, length in zip(spans, lengths, strict=False):
                span.setdefault(key, length)
    for name in ("section", "loads"):
        _move_to_spans(_table(tree, name), name, spans, count)
    _move_to_joints(tree, joints)
    _move_end_bars(_table(tree, "bars"), joints)
    _share_columns(tree, joints)
    tree |= strays | {"spans": spans, "joints": joints}


def _strays(tree: Tree, name: str, count: int) -> Tree:
    """The entries under `spans` or `joints` that are not tables numbered from 1 to `count`, by dotted key."""
    if not isinstance(tree.get(name, {}), dict):
        return {f"{name}.": tree[name]}
    numbers = [str(number) for number in range(1, count + 1)]
    return {
        f"{name}.{number}": item
        for number, item in _table(tree, name).items()
        if not (isinstance(item, dict) and number in numbers)
    }


def _move_to_spans(table: Tree, name: str, spans: list[Tree], count: int) -> None:
    """Move each list of `count` values in the member's table `name` into the same table of each span."""

    def is_by_span(value: Any) -> bool:
        return _is_list(value) and len(as_list(value)) == count

    for key in [key for key in table if key not in (*_LISTS, "panels")]:
        if is_by_span(table[key]) and not any(key in _table(span, name) for span in spans):
            for span, item in zip(spans, as_list(table.pop(key)), strict=False):
                if isinstance(span_table := span.setdefault(name, {}), dict):
                    span_table.setdefault(key, item)
    # A named part of a load, such as dead.wall, may also be listed span by span.
    for key in ("dead", "live", "torsion"):
        if not is_named(table.get(key)):
            continue
        for part in [part for part, value in table[key].items() if is_by_span(value)]:
            for span, item in zip(spans, as_list(table[key].pop(part)), strict=False):
                if isinstance(span_parts := span.setdefault(name, {}).setdefault(key, {}), dict):
                    span_parts.setdefault(part, item)


def _move_to_joints(tree: Tree, joints: list[Tree]) -> None:
    """If `supports` gives a type for each joint, move each type into its joint."""
    ends = ["pin"] * len(joints) if spelled(tree.get("supports"), ("continuous",)) else tree.get("supports")
    if _is_list(ends) and len(as_list(ends)) == len(joints):
        del tree["supports"]
        for joint, end in zip(joints, as_list(ends), strict=True):
            joint["support"] = end if spelled(end, ("hinge", "hinged")) else spelled(end, options(m.End)) or end


def _move_end_bars(bars: Tree, joints: list[Tree]) -> None:
    """Move [bars.left] and [bars.right] into their joints, and keep only one key for the bar ends at all supports."""
    for end, joint in (("left", joints[0]), ("right", joints[-1])):
        if is_named(bars.get(end)) and isinstance(joint.get("bars", {}), dict):
            joint["bars"] = bars.pop(end) | joint.get("bars", {})
    if "ends" in (at_supports := _table(bars, "support")):
        bars["ends"] = at_supports.pop("ends")


def _share_columns(tree: Tree, joints: list[Tree]) -> None:
    """If every joint has the same columns, keep them once, so that they fill their row of the grid."""
    columns = joints[0].get("columns")
    are_alike = all(joint.get("columns") == columns and "stiffness" not in joint for joint in joints)
    has_free_end = "free" in [joint.get("support") for joint in joints] or spelled(
        tree.get("supports"), ("cantilever",)
    )
    if columns and are_alike and not has_free_end and "stiffness" not in _table(tree, EVERY_JOINT):
        tree.setdefault(EVERY_JOINT, {})["columns"] = columns
        for joint in joints:
            del joint["columns"]


def _layer_rows(value: Any, face: str) -> list[Tree]:
    """The bars at one face as a row for each layer."""
    layers: list[Any] = []
    for item in as_list(value):
        if isinstance(item, str) and face != "stirrups":
            layers += layers_in(item)
        else:
            layers.append(item)
    return [layer if isinstance(layer, dict) else {"bars": layer} for layer in layers] or [{"bars": "none"}]


def _expand_lists(table: Tree) -> None:
    """Make a list of rows from each repeatable value of the member, of a span or of a joint."""
    bars = _table(table, "bars")
    loads = _table(table, "loads")
    for holder in (bars, *[_table(bars, end) for end in ENDS]):
        for face in (name for name in (*_FACES, "stirrups") if name in holder):
            holder[face] = _layer_rows(holder[face], face)
    for key in ("dead", "live"):
        if is_named(loads.get(key)):
            loads[key] = [{"name": name, "load": load} for name, load in loads[key].items()]
        elif key in loads:
            loads[key] = [{"load": loads[key]}]
    if "panels" in loads:
        loads["panels"] = [{"width": width} for width in as_list(loads["panels"])]
    for holder in (table, bars, loads, _table(table, "time")):
        holder |= {key: as_list(holder[key]) for key in _LISTS if key in holder}
    for load in (row for row in loads.get("partial", ()) if isinstance(row, dict)):
        for key in (key for key in ("dead", "live") if len(as_list(load.get(key))) == 2):
            load[key], load[f"{key}_end"] = as_list(load[key])


def _expand_moments(moments: Tree) -> None:
    """Make a row for each station of the given moments, or else name the moments left, mid and right."""
    if "at" in moments:
        columns = {key: as_list(moments.pop(key)) for key in _STATION_KEYS if key in moments}
        count = max(map(len, columns.values()))
        moments["at"] = [
            {key: column[index] for key, column in columns.items() if index < len(column)} for index in range(count)
        ]
    for key in (key for key in ("total", "dead", "live") if key in moments and not is_named(moments[key])):
        if len(items := as_list(moments[key])) in (1, 3):
            moments[key] = dict(zip(("left", "mid", "right") if len(items) == 3 else ("mid",), items, strict=True))


def _spell_choices(tree: Tree) -> None:
    """Spell each choice as the form's drop-down list spells it, and join lists of words into one text."""
    tree |= {key: spelled(tree[key], words) or tree[key] for key, words in _CHOICES.items() if key in tree}
    for name, model in TABLES.items():
        for key, value in (table := _table(tree, name)).items():
            annotation = model.model_fields[key].annotation if key in model.model_fields else None
            if key in ("methods", "dead_after") and isinstance(value, list):
                table[key] = ", ".join(map(str, value))
            elif name == "design" and isinstance(value, list):
                table[key] = "; ".join(map(str, value))
            elif annotation in (bool, bool | None):
                with suppress(Misread):
                    table[key] = truth(value)
            else:
                table[key] = spelled(value, options(annotation)) or value


def to_form(keys: Tree) -> Tree:
    """Convert a member file's keys to the form's data. The keys need not be valid, and are not changed."""
    tree: Tree = _json_safe(changed(keys, {}))
    if tree.get("format") == 1:
        del tree["format"]
    if "tributary_width" in tree and isinstance(loads := tree.setdefault("loads", {}), dict):
        loads.setdefault("tributary_width", tree.pop("tributary_width"))
    _expand_spans(tree)
    _spell_choices(tree)
    _expand_moments(_table(tree, "moments"))
    for table in (tree, *tree["spans"], *tree["joints"], _table(tree, EVERY_JOINT)):
        _expand_lists(table)
    return tree


def _collapse(key: str, value: Any, parent: str) -> Any:
    """Convert one value of the form to the member file's own notation, leaving out anything that is empty."""
    if isinstance(value, dict):
        key = "span loads" if (key, parent) == ("loads", "span") else key
        table = {
            name: collapsed
            for name, item in value.items()
            if (collapsed := _collapse(name, item, key)) not in ("", [], {}, None)
        }
        for name in (name for name in ("dead", "live") if f"{name}_end" in table):
            table[name] = [table.get(name, 0), table.pop(f"{name}_end")]
        return table
    if not isinstance(value, list):
        return value.strip() if isinstance(value, str) else value
    items = [collapsed for item in value if (collapsed := _collapse("", item, key)) not in ("", {}, None)]
    if not all(isinstance(item, dict) for item in items):
        return items
    if key in ("dead", "live") and parent in ("loads", "span loads"):
        # A span's part would replace the member's part of the same name.
        return _load_parts(items, "part" if parent == "loads" else "span part")
    items = [next(iter(item.values())) if set(item) == {_MAIN_FIELD.get(key)} else item for item in items]
    return items[0] if len(items) == 1 and key in (*_FACES, "stirrups") else items


def _load_parts(rows: list[Tree], unnamed: str) -> Any:
    """A load's rows as one value, or as a table of named parts. A missing or repeated name gets the row's number."""
    named = [(str(row.get("name", "")), row.get("load", "?")) for row in rows]
    if len(named) == 1 and not named[0][0]:
        return named[0][1]
    names = [name.casefold() for name, _ in named]
    parts = {}
    for index, (name, load) in enumerate(named):
        is_usable = name and not name.isdigit() and names.index(name.casefold()) == index
        parts[name if is_usable else f"{name or unnamed} {index + 1}"] = load
    return parts


def _collapse_joint(joint: Tree) -> Tree:
    """A joint's keys. An empty list of columns stays, because it replaces the columns of all supports."""
    return ({"columns": []} if isinstance(joint.get("columns"), list) else {}) | _collapse("", joint, "")


def from_form(form: Tree) -> Tree:
    """Convert the form's data to a member file's keys. An empty field becomes a key that is not given."""
    others = {key: value for key, value in form.items() if key not in ("spans", "joints", DESIGN_NOTES)}
    tree: Tree = _collapse("", others, "")
    spans = [_collapse("span", row, "") for row in as_list(form.get("spans", [])) if isinstance(row, dict)]
    joints = [_collapse_joint(row) for row in as_list(form.get("joints", [])) if isinstance(row, dict)]
    if not (_table(tree, EVERY_JOINT).keys() & {"columns", "stiffness"}):
        joints = [{key: value for key, value in joint.items() if value != []} for joint in joints]
    lengths = [span.pop("span", tree.get("span", "")) for span in spans]
    ends = [joint.pop("support", "") for joint in joints]
    if len(lengths) > 1 and not _is_list(tree.get("span")):
        tree["span"] = lengths
    elif len(lengths) == 1 and lengths[0]:
        tree["span"] = lengths[0]
    if len(spans) == 1 and "clear_span" in spans[0]:
        tree["clear_span"] = spans[0].pop("clear_span")
    if len(spans) == 1 and isinstance(tree.get("bars", {}), dict):
        for end, joint in zip(("left", "right"), joints, strict=False):
            if "bars" in joint and end not in tree.get("bars", {}):
                tree.setdefault("bars", {})[end] = joint.pop("bars")
    if any(ends):
        # If the supports are given both by name and joint by joint, keep both, so that the reader reports the error.
        tree["supports"] = [*as_list(tree["supports"]), *ends] if "supports" in tree else ends
    for key, tables in (("spans", spans), ("joints", joints)):
        if any(tables):
            tree[key] = {str(number): row for number, row in enumerate(tables, 1) if row}
    if every_joint := _table(tree, EVERY_JOINT):
        tree["joints"] = every_joint | _table(tree, "joints")
        del tree[EVERY_JOINT]
    moments = _table(tree, "moments")
    if isinstance(stations := moments.get("at"), list) and all(isinstance(row, dict) for row in stations):
        columns = {
            key: [row.get(key, "?") for row in stations] for key in _STATION_KEYS if any(key in row for row in stations)
        }
        # If moments are given both at stations and at the ends, keep both, so that the reader reports the error.
        moments |= {f"{key} at the ends": moments[key] for key in columns.keys() & moments.keys() - {"at"}} | columns
    return {key: tree[key] for key in TOP if key in tree} | tree
