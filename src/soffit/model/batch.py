"""Many members as NumPy columns, with one row for each span. One beam is a batch of one member."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .member import (
    MEMBER_TABLES,
    SPAN_TABLES,
    STIRRUPS,
    Deflection,
    Face,
    Layer,
    Limit,
    MemberData,
    Section,
    Span,
    Table,
)

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
_Choice = TypeVar("_Choice")


def anywhere(flags: Mask) -> Mask:
    """The rows in which any layer or load is flagged: (items, rows) to (rows)."""
    return np.logical_or.reduce(flags, axis=0)


# The choices that may differ from row to row of a batch, and the numbers that some of its rows may lack.
_BY_ROW: dict[type[Table], tuple[str, ...]] = {Section: ("shape", "bf", "hf"), Deflection: ("limit",)}


def _shape(value: Any, key: str = "") -> Hashable:
    """A table's choices, and which of its numbers are given. Point and partial loads may differ in number."""
    if type(value) is float:
        return float
    if key in ("point", "partial"):
        return bool(value)
    if type(value) is tuple:
        return len(value) if value and type(value[0]) is float else tuple(map(_shape, value))
    if not isinstance(value, Table):
        return value
    # Most fields are None or a number. They are settled here, since a call for each would be slow.
    free = _BY_ROW.get(type(value), ())
    items = [pair for pair in value.__dict__.items() if pair[0] not in free] if free else value.__dict__.items()
    return tuple(
        [item if item is None else float if type(item) is float else _shape(item, name) for name, item in items]
    )


def batchable(members: Sequence[MemberData]) -> list[list[int]]:
    """Group the members that can share a batch, and return their indices."""
    member_tables = attrgetter(*[name for name in MEMBER_TABLES if name not in ("design", "report")])
    span_tables = attrgetter(*SPAN_TABLES)
    choices = attrgetter("code", "kind", "units", "supports", "ends")
    # Members share most of their tables, so each table's shape is worked out once and given a number.
    number_by_table: dict[int, int] = {}
    number_by_shape: dict[Hashable, int] = {}
    groups: dict[Hashable, list[int]] = {}
    for index, member in enumerate(members):
        tables = sum(map(span_tables, member.spans), member_tables(member))
        numbers = list(map(number_by_table.get, map(id, tables)))
        while None in numbers:
            position = numbers.index(None)
            number = number_by_shape.setdefault(_shape(tables[position]), len(number_by_shape))
            numbers[position] = number_by_table[id(tables[position])] = number
        flags = (
            bool(member.hold),
            bool(member.caution),
            member.bar_choices,
            member.kind == "section" and member.is_plain,
        )
        groups.setdefault((choices(member), flags, *numbers), []).append(index)
    return list(groups.values())


@dataclass(frozen=True)
class Layers:
    """The layers at one face, each array (layers, rows). What was not given is NaN.

    `area` is a layer's whole area, or one bar's where `spacing` is given.
    """

    present: Mask
    area: Array
    count: Array
    spacing: Array
    # The diameter of the largest bar.
    diameter: Array
    # The width that the bars themselves take up.
    diameter_sum: Array
    # Σ φ² / Σ φ, for crack widths with mixed sizes.
    diameter_equivalent: Array
    # The area of the largest bar.
    largest_area: Array
    d: Array
    dc: Array

    @staticmethod
    def from_table(table: Array) -> "Layers":
        """Layers from an array of (fields, layers, rows), with the fields from `area` to `dc`."""
        return Layers(~np.isnan(table[0]), *table)

    def table(self, depth: int = 0) -> Array:
        """The fields from `area` to `dc` as (fields, layers, rows), padded with absent layers to at least `depth`."""
        table = np.array([getattr(self, field.name) for field in fields(self)[1:]])
        missing = max(depth - table.shape[1], 0)
        return np.concatenate([table, np.full((len(table), missing, table.shape[2]), np.nan)], axis=1)

    def __getitem__(self, layers: slice) -> "Layers":
        return Layers(*[getattr(self, field.name)[layers] for field in fields(self)])

    def only(self, kept: Mask) -> "Layers":
        """These layers where `kept` is true, and absent layers elsewhere."""
        return Layers.from_table(np.where(kept, self.table(), np.nan))

    @staticmethod
    def choose(index: int | NDArray[np.intp], options: Sequence["Layers"]) -> "Layers":
        """On each row, the layers of `options[index]`. The result has room for at least one layer."""
        depth = max(1, *[len(option.area) for option in options])
        return Layers.from_table(np.choose(index, [option.table(depth) for option in options]))

    @staticmethod
    def stacked(groups: Sequence["Layers"]) -> "Layers":
        """The layers of all the groups in order. On each row, those that are present move to the front."""
        table = np.concatenate([group.table() for group in groups], axis=1)
        absent = np.isnan(table[0])
        table = np.take_along_axis(table, absent.argsort(axis=0, kind="stable")[None], axis=1)
        return Layers.from_table(table[:, : max(1, (~absent).sum(axis=0).max())])


def _layer_row(layer: Layer) -> tuple[float | None, ...]:
    """One layer's values, in the order of the fields of `Layers` after `present`."""
    if not layer.bars:
        return (layer.area, *[None] * 6, layer.d, layer.dc)
    count = sum(number for number, _ in layer.bars) if layer.spacing is None else None
    area = sum(number * bar.area for number, bar in layer.bars)
    diameter_sum = sum(number * bar.diameter for number, bar in layer.bars)
    equivalent = sum(number * bar.diameter**2 for number, bar in layer.bars) / diameter_sum
    largest = max((bar for _, bar in layer.bars), key=attrgetter("diameter"))
    return area, count, layer.spacing, largest.diameter, diameter_sum, equivalent, largest.area, layer.d, layer.dc


_NO_LAYER = (None,) * 9


class Batch:
    """Members that differ only in their numbers, bars, shapes and deflection limits. Rows run span by span.

    `batch["section.h"]` is a column with a value for each row. `batch.choices` is the first member, and serves to read
    what all of them share, such as the code or the support type.
    """

    def __init__(self, members: Sequence[MemberData], copies: int = 1, varied: Mapping[str, Array] | None = None):
        """`copies` repeats the members, and `varied` replaces whole columns."""
        self.members = members
        self.choices = members[0]
        self.copies = copies
        self.spans = len(self.choices.spans)
        self.count = len(members) * copies
        self.rows = self.count * self.spans
        self.varied = dict(varied or {})
        self._columns: dict[str, Array] = {}
        self._layers: dict[str, Layers] = {}

    @cached_property
    def every_span(self) -> list[Span]:
        """Each member's spans in the order of the rows, before any `copies`."""
        return [span for member in self.members for span in member.spans]

    def __getitem__(self, key: str) -> Array:
        """A numeric key's column; NaN where it is not given."""
        if key not in self._columns:
            self._columns[key] = self._vary(key, self._pack(key))
        return self._columns[key]

    def _pack(self, key: str) -> Array:
        if key.startswith("time.stages."):
            _, _, index, name = key.split(".")
            return self._per_member(lambda member: getattr(member.time.stages[int(index) - 1], name))
        get = attrgetter(key)
        if key.partition(".")[0] in SPAN_TABLES:
            return self._tile(np.array([get(span) for span in self.every_span], dtype=float))
        return self._per_member(get)

    def _per_member(self, get: Callable[[MemberData], Any]) -> Array:
        return self._tile(np.array([get(member) for member in self.members], dtype=float).repeat(self.spans))

    def _tile(self, values: Array) -> Array:
        return values if self.copies == 1 else np.tile(values, self.copies)

    def _vary(self, key: str, column: Array) -> Array:
        """A varied column holds NaN on the spans that keep their own value."""
        return np.where(np.isnan(self.varied[key]), column, self.varied[key]) if key in self.varied else column

    def has(self, key: str) -> bool:
        """Whether any span gives the key."""
        get = attrgetter(key)
        if key.partition(".")[0] in SPAN_TABLES:
            spans = self.every_span if key in ("section.bf", "section.hf") else self.choices.spans
            return any(get(span) is not None for span in spans)
        return get(self.choices) is not None

    def get(self, key: str, default: float | Array) -> Array:
        """A numeric key's column, with `default` where the key is not given."""
        if not self.has(key):
            return self.full(default)
        column = self[key]
        return column if self.spans == 1 else np.where(np.isnan(column), default, column)

    def full(self, value: float | Array) -> Array:
        """A column with this value in every row."""
        return np.full(self.rows, value, dtype=float)

    def by_span(self, flags: Sequence[bool]) -> Mask:
        """A flag for each span of the member, as a column."""
        column = np.array(flags)
        return column if self.count == 1 else np.tile(column, self.count)

    def shaped(self, *shapes: str) -> Mask:
        """The rows whose section has one of these shapes."""
        return np.logical_or.reduce(
            [np.zeros(self.rows, dtype=bool), *[self._shapes[shape] for shape in shapes if shape in self._shapes]]
        )

    @cached_property
    def _shapes(self) -> dict[str, Mask]:
        return self._rows_by_choice([span.section.shape for span in self.every_span])

    @cached_property
    def uses(self) -> dict[Limit | None, Mask]:
        """The rows of each deflection limit of the code, by its name. None stands for the user's own limit."""
        return self._rows_by_choice([member.use for member in self.members for _ in range(self.spans)])

    def _rows_by_choice(self, choices: list[_Choice]) -> dict[_Choice, Mask]:
        """From a choice for each span, the rows that have each of the choices."""
        return {choice: np.tile([own == choice for own in choices], self.copies) for choice in dict.fromkeys(choices)}

    def by_member(self, column: NDArray[Any]) -> NDArray[Any]:
        """A column reshaped to (members, spans)."""
        return column.reshape(self.count, self.spans)

    def on_any_span(self, rows: Mask) -> Mask:
        """Every row of the members that have a flagged row."""
        return rows if self.spans == 1 else anywhere(self.by_member(rows).T).repeat(self.spans)

    def member(self, row: int) -> MemberData:
        """The member that a row belongs to."""
        return self.members[row // self.spans % len(self.members)]

    def face(self, name: str, row: int) -> Face:
        """One row's bars at a face of `Bars`, such as "bottom" or "left_top", as the user gave them."""
        return getattr(self.member(row).spans[row % self.spans].bars, name)

    def layers(self, name: str) -> Layers:
        """Every row's bars at a face of `Bars`, such as "bottom" or "left_top"."""
        if name not in self._layers and self._runs_through(name):
            self._layers[name] = self.layers(name.partition("_")[2])
        if name not in self._layers:
            get = attrgetter(f"bars.{name}.layers")
            faces = [get(span) for span in self.every_span]
            depth = max(map(len, faces))
            distinct = {id(layer): layer for face in faces for layer in face}
            packed = {key: _layer_row(layer) for key, layer in distinct.items()}
            table = [[packed[id(face[i])] if i < len(face) else _NO_LAYER for face in faces] for i in range(depth)]
            values = self._tile(np.array(table, dtype=float).reshape(depth, len(faces), 9).transpose(2, 0, 1).copy())
            if self.varied:
                for index in range(depth):
                    self._vary_layer(f"bars.{name}.{index + 1}", values[:, index])
            self._layers[name] = Layers.from_table(values)
        return self._layers[name]

    def _runs_through(self, name: str) -> bool:
        """Whether a support's bars are those that run through, in every member."""
        side, _, face = name.partition("_")
        if side not in ("left", "right"):
            return False
        return all(getattr(span.bars, name) is getattr(span.bars, face) for span in self.every_span)

    def _vary_layer(self, key: str, values: Array) -> None:
        """Write a sweep's values into one layer's fields, (fields, rows)."""
        area, count, spacing, diameter, total, equivalent, largest, d, dc = values
        for name, column in (("spacing", spacing), ("d", d), ("dc", dc)):
            column[:] = self._vary(f"{key}.{name}", column)
        if f"{key}.d" in self.varied:
            dc[np.isfinite(self.varied[f"{key}.d"])] = np.nan
        for name, measure in (("count", count), ("area", area)):
            if f"{key}.{name}" in self.varied:
                scale = np.nan_to_num(self.varied[f"{key}.{name}"] / measure, nan=1)
                for column in (area, total, count):
                    column *= scale
        if f"{key}.diameter" in self.varied:
            size = self.varied[f"{key}.diameter"]
            bars = np.nan_to_num(count, nan=1)
            one_bar = np.pi / 4 * size**2
            new = (
                (area, bars * one_bar),
                (diameter, size),
                (total, bars * size),
                (equivalent, size),
                (largest, one_bar),
            )
            for column, value in new:
                column[:] = np.where(np.isnan(size), column, value)

    @cached_property
    def stirrup_grade(self) -> Array:
        """The lowest yield strength that the prefix of a span's stirrups names; NaN where none names one."""

        def lowest(span: Span) -> float:
            layers = [layer for zone in STIRRUPS for layer in getattr(span.bars, zone).layers]
            return min(filter(None, (bar.grade for layer in layers for _, bar in layer.bars)), default=np.nan)

        return self._tile(np.array([lowest(span) for span in self.every_span]))

    def items(self, key: str, *names: str) -> list[Array]:
        """The named fields of a span's list, such as loads.point. Each is (items, rows) and padded with zeros."""
        get = attrgetter(key)
        lists = [get(span) for span in self.every_span]
        depth = max(map(len, lists))
        columns = []
        for field in names:
            table = [[getattr(items[i], field) if i < len(items) else 0.0 for items in lists] for i in range(depth)]
            column = self._tile(np.array(table, dtype=float).reshape(depth, len(lists)))
            if self.varied:
                for index in range(depth):
                    column[index] = self._vary(f"{key}.{index + 1}.{field}", column[index])
            columns.append(column)
        return columns

    def part(self, key: str) -> Array:
        """A named part of a load, such as dead.finishes; 0 on the spans that lack it."""
        loads = [sum(part.load for part in span.loads.parts if part.key == key) for span in self.every_span]
        return self._vary(f"loads.{key}", self._tile(np.array(loads, dtype=float)))

    def series(self, key: str) -> Array:
        """A member's list of numbers, such as moments.at, as (items, rows)."""
        return self._tile(np.array(list(map(attrgetter(key), self.members)), dtype=float).T.repeat(self.spans, axis=1))
