"""Reads the arrays of a sweep, and finds the columns of the engine's batch that they replace."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...model import units as u
from ...model.batch import Array, Mask
from ...model.member import FACES, STIRRUPS, Layer, MemberData
from ...model.problems import InputError, Problem, refusal
from ..quantities import amount, from_pint, is_pint, typed
from ..schedule.headers import kinds_of, measure_of
from ..text import Misread, counted
from .editing import everywhere
from .file import Member, data_of
from .keys import every_key, full_key, unknown_key_message

MAX_ROWS = 20_000_000
_LAYER = re.compile(r"((?:(?:spans|joints)\.\d+\.)?bars\.[a-z.]+?)(?:\.(\d+))?\.([a-z]+)")
_IN_LIST = re.compile(r"(?:spans\.(\d+)\.)?(loads\.point|loads\.partial|time\.stages)(?:\.(\d+))?\.([a-z]+)")


@dataclass(frozen=True)
class Variation:
    """The `count` variants of one member in a sweep. Every array here has one value for each variant.

    `base` is the member with every varied key set. `given` has each key's values in the units that they came in, and
    `implausible` marks the values that are out of range. Each of `targets` is the name of a batch's column, a mask of
    the spans that the column is set on, and the values in N and mm.
    """

    base: Member
    count: int
    given: dict[str, Array]
    implausible: dict[str, Mask]
    targets: list[tuple[str, Mask, Array]]

    def columns(self, rows: slice) -> dict[str, Array]:
        """The batch's columns for some of the variants, with a value for each span (NaN where it is not varied)."""
        columns: dict[str, Array] = {}
        for name, spans, values in self.targets:
            column = values[rows] if len(spans) == 1 else np.where(spans, values[rows, None], np.nan).ravel()
            columns[name] = np.where(np.isnan(column), columns[name], column) if name in columns else column
        return columns


class _Values(NamedTuple):
    """One key's array: in the units that it came in, and in N and mm."""

    given: Array
    converted: Array
    kind: u.Kind


# The name of a batch's column, and whether it is set on each span.
_Target = tuple[str, list[bool]]


def _read_values(values: Any, kinds: tuple[u.Kind, ...]) -> _Values:
    """Read a Pint array, a pair (array, unit), an array of plain numbers, or an array of typed quantities."""
    if is_pint(values):
        magnitude, kind, _ = from_pint(values, kinds)
        return _Values(np.asarray(values.magnitude, dtype=float), np.asarray(magnitude, dtype=float), kind)
    if isinstance(values, tuple) and len(values) == 2 and isinstance(values[1], str) and not isinstance(values[0], str):
        given = np.asarray(values[0], dtype=float)
        unit = amount(f"1 {values[1]}", *kinds)
        return _Values(given, given * unit.value, unit.kind)
    if np.asarray(values).dtype.kind in "iuf":
        if kinds[0] not in (u.NUMBER, u.STRAIN, u.SHARE):
            raise Misread(
                f'the numbers have no unit: give a pair, such as (values, "{kinds[0].si.label}"), or a Pint array'
            )
        return _Values(np.asarray(values, dtype=float), np.asarray(values, dtype=float), kinds[0])
    items = np.asarray(values, dtype=object)
    amounts = [amount(item, *kinds) for item in items.ravel()]
    if len({quantity.kind for quantity in amounts}) > 1:
        raise Misread("the array mixes line loads and pressures: give only one of the two")
    kind = amounts[0].kind if amounts else kinds[0]
    system = amounts[0].system if amounts else "SI"
    converted = np.array([quantity.value for quantity in amounts]).reshape(items.shape)
    return _Values(converted / kind.unit(system).size, converted, kind)


def _layer_targets(data: MemberData, face_key: str, number: int, name: str) -> list[_Target]:
    """The targets for the property `name` of the layer `number` (from 1) of the bars typed under `face_key`."""
    faces = {position: [getattr(span.bars, position) for span in data.spans] for position in (*FACES, *STIRRUPS)}
    varied = next((face for by_span in faces.values() for face in by_span if face.key == face_key), None)
    if varied is None or not 1 <= number <= len(varied.layers):
        raise Misread(f"the member has no such layer under {face_key}: add the layer to the member before varying it")
    layer: Layer = varied.layers[number - 1]
    given_by = "spacing" if layer.spacing else "area" if layer.area else "count"
    if face_key.endswith("stirrups") and name != "spacing":
        raise Misread("only the spacing of stirrups can be varied")
    if name not in (given_by, "d", "dc") and (name != "diameter" or given_by == "area"):
        raise Misread(
            f"these bars are given by {given_by}: vary the {given_by}, or give the member's bars by {name} instead"
        )
    return [
        (f"bars.{position}.{number}.{name}", [face.key == face_key for face in by_span])
        for position, by_span in faces.items()
    ]


def _list_targets(data: MemberData, span: str | None, table: str, number: int, name: str) -> list[_Target]:
    """The target for the property `name` of a point load, a partial load or a construction stage."""
    span_index = int(span or 1) - 1
    is_stage = table == "time.stages"
    if not is_stage and len(data.spans) > 1 and (span is None or span_index >= len(data.spans)):
        raise Misread(
            "the member has several spans: give the load under its own span, "
            f"and vary it with a key such as spans.2.{table}.1.{name}"
        )
    items = data.time.stages if is_stage else getattr(data.spans[span_index].loads, table.removeprefix("loads."))
    if not 1 <= number <= len(items) or getattr(items[number - 1], name) is None:
        raise Misread(f"the member has no such item under {table}: add the item to the member before varying it")
    return [(f"{table}.{number}.{name}", [is_stage or index == span_index for index in range(len(data.spans))])]


def _targets(member: Member, key: str, kind: u.Kind, value: float, changes: dict[str, Any]) -> list[_Target]:
    """The targets of a varied key. Also adds to `changes` the keys that give the member this one `value`."""
    data = data_of(member)
    joint = re.fullmatch(r"joints\.(\d+)\.stiffness", key)
    is_fixed = re.search(r"\.(extra|columns)\.|\.reach$|^joints\.(\d+\.)?\w+$", key) and not joint
    if is_fixed or (key.startswith("moments.") and data.moments.at):
        raise Misread("this key cannot be varied in a sweep: use Member.replace(), and check each value separately")
    if joint:
        changes[key] = typed(max(value, 1), kind, data.units)
        joint_index = int(joint[1]) - 1
        return [
            ("left.stiffness", [index == joint_index for index in range(len(data.spans))]),
            ("right.stiffness", [index + 1 == joint_index for index in range(len(data.spans))]),
        ]
    if layer := _LAYER.fullmatch(key):
        return _layer_targets(data, layer[1], int(layer[2] or 1), layer[3])
    if item := _IN_LIST.fullmatch(key):
        if kind is u.PRESSURE:
            raise Misread("this load cannot be varied as a pressure: give the values as line loads")
        return _list_targets(data, item[1], item[2], int(item[3] or 1), item[4])
    if key.startswith("moments."):
        if key.count(".") != 2 or getattr(data.moments, key.split(".")[1]) is None:
            raise Misread("give the member these moments first, then vary one of them, such as moments.dead.mid")
        return [(key, [True])]
    return [_plain_target(member, key, kind, value, changes)]


def _column_name(key: str) -> str:
    """The name of the batch's column for a key that has no span number."""
    if key.startswith(("loads.dead.", "loads.live.")):
        key = key.casefold()
    if "." not in key:
        return f"extent.{key}"
    return key.replace(".limit", ".own_limit").replace(".check", ".own_range")


def _plain_target(member: Member, key: str, kind: u.Kind, value: float, changes: dict[str, Any]) -> _Target:
    """The target of a key that has one value for the member, or for one span, such as section.h or spans.2.span."""
    data = data_of(member)
    numbers = range(1, len(data.spans) + 1)
    text = typed(value, kind, data.units)
    one_span = re.fullmatch(r"spans\.(\d+)\.(.*)", key)
    column = _column_name(one_span[2] if one_span else key)
    if one_span and (int(one_span[1]) not in numbers or column.partition(".")[0] not in ("extent", "section", "loads")):
        raise Misread(
            f"the member has {counted(len(numbers), 'span')}, "
            "and only the length, section, bars and loads can be varied for one span: check the key"
        )
    is_varied = [not one_span or number == int(one_span[1]) for number in numbers]
    if column == "extent.span":
        lengths = changes.get("span", [typed(span.extent.span, kind, data.units) for span in data.spans])
        changes["span"] = [text if varied else length for varied, length in zip(is_varied, lengths, strict=True)]
    elif one_span:
        changes[key] = text
    else:
        changes |= everywhere(member, key, text)
    return column, is_varied


def _derived_values(member: Member) -> object:
    """The values that the reader may derive from other keys. A sweep does not update them when those keys vary."""
    data = data_of(member)
    return [(span.bars, span.loads.point, span.loads.partial) for span in data.spans], data.moments, data.time.stages


def _read_arrays(arrays: Mapping[str, Any]) -> dict[str, _Values]:
    """Each array under its dotted key. Raises InputError with the problems of all of the arrays."""
    by_key = {}
    problems = []
    for name, values in arrays.items():
        key = full_key(name)
        try:
            if measure_of(key) is None or key == "estimate.stations":
                if key in every_key():
                    raise Misread("this key is not a number that can be varied")
                raise Misread(unknown_key_message(name, every_key()))
            by_key[key] = _read_values(values, kinds_of(key))
        except (ValueError, TypeError) as error:
            problems.append(Problem(name, str(error)))
    if problems:
        raise InputError(problems)
    if not by_key:
        raise refusal('there is nothing to vary: give one or more arrays, such as h=([500, 600], "mm")')
    return by_key


def _on_own_axes(arrays: dict[str, _Values]) -> dict[str, _Values]:
    """The arrays, each along a different axis, so that broadcasting gives every combination."""
    reshaped = {}
    for axis, (key, values) in enumerate(arrays.items()):
        shape = (-1,) + (1,) * (len(arrays) - 1 - axis)
        reshaped[key] = _Values(values.given.reshape(shape), values.converted.reshape(shape), values.kind)
    return reshaped


def _common_shape(arrays: dict[str, _Values]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*[values.given.shape for values in arrays.values()])
    except ValueError:
        sizes = ", ".join(f"{key} has {values.given.size}" for key, values in arrays.items())
        raise refusal(f"the arrays differ in length ({sizes}): make the lengths equal, or set grid=True") from None


def _plausible(key: str, values: Array, kind: u.Kind) -> Mask:
    """Which of a key's values, in N and mm, are in its allowed range. Raises InputError if none is."""
    measure = measure_of(key)
    assert measure
    plausible = (values >= measure.low) & (values <= (1 if kind is u.PRESSURE else measure.high))
    if key.endswith(".count"):
        plausible &= values == values.round()
    if not plausible.any():
        raise refusal("none of the values is plausible: check the unit", key=key)
    return plausible


def read_variation(member: Member, arrays: Mapping[str, Any], grid: bool) -> Variation:
    """Read a sweep's `arrays`, by key. They are broadcast together, or with `grid` every combination is made."""
    by_key = _read_arrays(arrays)
    if grid:
        by_key = _on_own_axes(by_key)
    shape = _common_shape(by_key)
    count = int(np.prod(shape, dtype=float))
    if not 1 <= count <= MAX_ROWS:
        raise refusal(f"the sweep has {count:,} members: give from 1 to the limit of {MAX_ROWS:,}")

    given = {}
    implausible = {}
    targets = []
    lowest: dict[str, Any] = {}
    highest: dict[str, Any] = {}
    for key, array in by_key.items():
        given[key] = np.broadcast_to(array.given, shape).flatten()
        values = np.broadcast_to(array.converted, shape).flatten()
        plausible = _plausible(key, values, array.kind)
        if not plausible.all():
            implausible[key] = ~plausible
            values[~plausible] = values[plausible][0]
        try:
            columns = _targets(member, key, array.kind, values.min(), lowest)
            _targets(member, key, array.kind, values.max(), highest)
        except Misread as error:
            raise refusal(str(error), key=key) from None
        targets += [(name, np.array(spans), values) for name, spans in columns if any(spans)]
    base = member.replace(highest)
    if _derived_values(member.replace(lowest)) != _derived_values(base):
        raise refusal(
            "some loads, bars or moments depend on a key that is varied: give such loads as line loads, give areas "
            "and moments as totals (not per unit width), and give loads and bars under their own spans"
        )
    return Variation(base, count, given, implausible, targets)
