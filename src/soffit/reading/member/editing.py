"""Changes to a member, written as its user would type them."""

from collections.abc import Mapping
from typing import Any

from ...mending.changes import Change
from ...model import units as u
from ...model.bars import layer_name, stirrups_name
from ...model.member import Layer, Stirrups
from ..quantities import typed
from .file import Member, data_of


def everywhere(member: Member, key: str, value: Any) -> dict[str, Any]:
    """The keys for `Member.replace` that set `key` to `value` on every span.

    A span's own value of the key is removed. If the key is a named part of a load, a span that has its own load gets
    the part too.
    """
    keys = {key: value}
    table, _, name = key.rpartition(".")
    for number, span in member.to_dict().get("spans", {}).items():
        if table in ("loads.dead", "loads.live") and table.removeprefix("loads.") in span.get("loads", {}):
            keys[f"spans.{number}.{key}"] = value[int(number) - 1] if isinstance(value, list) else value
        elif name in (span.get(table, {}) if table else span):
            keys[f"spans.{number}.{key}"] = None
    return keys


def _layer(layer: Layer, system: u.System) -> str | dict[str, str]:
    """A layer of bars, as it would be typed in a member file."""
    if isinstance(layer, Stirrups) and layer.legs and layer.spacing:
        return stirrups_name(layer.bars[0][1], layer.legs, layer.spacing, system)
    depths = {key: typed(value, u.LENGTH, system) for key in ("d", "dc") if (value := getattr(layer, key)) is not None}
    if layer.area is not None:
        diameter = {"diameter": typed(layer.diameter, u.LENGTH, system)} if layer.diameter else {}
        return {"area": typed(layer.area, u.AREA, system)} | diameter | depths
    return {"bars": layer_name(layer, system)} | depths if depths else layer_name(layer, system)


def typed_change(member: Member, change: Change) -> dict[str, Any]:
    """A proposed change, as the keys and typed values that `Member.replace` accepts."""
    system = data_of(member).units
    keys: dict[str, Any] = {}
    for key, (kind, values) in change.values.items():
        # Weights and moments are rounded up to five significant digits.
        if kind in (u.LINE_LOAD, u.MOMENT, u.FORCE):
            size = kind.unit(system).size
            values = [float(f"{value * 1.00005 / size:.5g}") * size for value in values]
        texts = [u.show_age(value) if kind is u.AGE else typed(value, kind, system) for value in values]
        keys |= everywhere(member, key, texts if len(set(texts)) > 1 or key.startswith("moments.") else texts[0])
    for key, layers in change.faces.items():
        written = [_layer(layer, system) for layer in layers]
        keys[key] = written if len(written) > 1 else written[0]
    return keys


def describe(keys: Mapping[str, Any]) -> str:
    """Changed keys as one line of text, such as "section.h = 650 mm; bars.bottom = 4Ø25"."""

    def shown(value: Any) -> str:
        if isinstance(value, dict):
            return " ".join(item if name in ("bars", "area") else f"at {name} {item}" for name, item in value.items())
        return f"[{', '.join(map(shown, value))}]" if isinstance(value, list) else str(value)

    return "; ".join(f"{key} = {shown(value)}" for key, value in keys.items() if value is not None)
