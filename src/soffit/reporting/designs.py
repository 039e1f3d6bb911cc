"""A design in words and tables: its bars, its steel against what is required, and its quantities."""

from collections.abc import Iterator
from typing import NamedTuple

from ..design.cage import SECONDARY, Cage, Layers
from ..design.lengths import includes
from ..design.reasons import bars_name, size_name
from ..model import units as u
from ..model.member import ExtraLayer, MemberData
from ..model.results import MemberResult
from .wording import Grid

_PLACES = {"left": "left, top", "mid": "span, bottom", "right": "right, top", "mid top": "span, top"}
_SECONDARY = {"skin": "each side face", "flange": "in the overhangs", "distribution": "across the span"}


class SteelAt(NamedTuple):
    """The tension steel at one section, in mm²: what strength requires, and what is provided. Spans count from 1."""

    span: int
    section: str
    required: float | None
    provided: float


def bar_table(member: MemberData) -> Grid:
    """Every set of a member's bars, with where it runs."""
    rows = [["Size", size_name(member), ""], *_Rows(member).all()]
    return Grid("Bars", ["Part", "Bars", "Where"], rows)


class _Rows:
    def __init__(self, member: MemberData) -> None:
        self.member = member
        self.cage = Cage.of(member)

    def all(self) -> Iterator[list[str]]:
        yield from self._by_span("Bottom", "bottom", "whole length")
        yield from self._extras()
        yield from self._by_span("Top", "top", "whole length")
        yield from self._at_supports()
        yield from self._stirrups()
        for name in SECONDARY:
            yield from self._by_span(name.capitalize(), name, _SECONDARY[name])
        for name, support in (("Left end", self.cage.supports[0]), ("Right end", self.cage.supports[-1])):
            if support.ends != "straight":
                yield [name, support.ends, "top and bottom bars"]

    def _name(self, layers: Layers) -> str:
        return bars_name(layers, self.member.units)

    def _length(self, length: float) -> str:
        return u.SPAN.show(length, self.member.units)

    def _title(self, title: str, index: int) -> str:
        return title if len(self.cage.spans) == 1 else f"{title}, span {index + 1}"

    def _by_span(self, title: str, name: str, where: str) -> Iterator[list[str]]:
        faces = [getattr(bars, name) for bars in self.cage.spans]
        if len(set(faces)) == 1:
            yield from [[title, self._name(faces[0]), where]] if faces[0] else ()
            return
        for index, layers in enumerate(faces):
            if layers:
                yield [self._title(title, index), self._name(layers), where.replace("length", "span")]

    def _extras(self) -> Iterator[list[str]]:
        for index, (bars, span) in enumerate(zip(self.cage.spans, self.member.spans, strict=True)):
            for extra in bars.extra:
                assert isinstance(extra, ExtraLayer)
                where = f"from {self._length(extra.start)} to {self._length(extra.end or span.extent.span)} of the span"
                yield [self._title(f"Added {extra.face}", index), self._name((extra,)), where]

    def _at_supports(self) -> Iterator[list[str]]:
        is_single = len(self.cage.spans) == 1
        for index, support in enumerate(self.cage.supports):
            place = f"{('left', 'right')[index]} support" if is_single else f"support {index + 1}"
            where = "as far as it hogs"
            if support.reach:
                reach = self._length(support.reach.length or 0)
                reach = f"{support.reach.share:.0%} of the span" if support.reach.share else reach
                where = f"to {reach} from its centre"
            for face, layers in (("Top", support.top), ("Bottom", support.bottom)):
                if layers and self.member.ends[index] != "free":
                    through = [getattr(self.cage.spans[span], face.lower()) for span in self.cage.beside(index)]
                    runs_on = all(not bars or includes(layers, bars) for bars in through)
                    how = "in all" if runs_on else "lapped with the span's bars"
                    yield [f"{face}, {place}", self._name(layers), f"{how}, {where}"]

    def _stirrups(self) -> Iterator[list[str]]:
        zones = [self._zones(index) for index in range(len(self.cage.spans))]
        if all(len(in_span) == 1 and in_span == zones[0] for in_span in zones):
            yield ["Stirrups", zones[0][0][0], "whole length"]
            return
        for index, in_span in enumerate(zones):
            for number, (name, where) in enumerate(in_span):
                yield ["" if number else self._title("Stirrups", index), name, where]

    def _zones(self, index: int) -> list[tuple[str, str]]:
        left, middle, right = self.cage.spans[index].stirrups
        length = self.member.spans[index].extent.span
        ends: dict[tuple[str, str], list[str]] = {}
        for end, (side, zone) in enumerate((("the left", left), ("the right", right))):
            reach = self.cage.supports[index + end].reach
            if zone and zone != middle and self.member.ends[index + end] != "free":
                extent = self._length(reach.in_span(length) if reach else length / 4)
                ends.setdefault((self._name(zone), extent), []).append(side)
        zones = [
            (name, f"for {extent} from {'each' if len(sides) > 1 else sides[0]} support")
            for (name, extent), sides in ends.items()
        ]
        return [*zones, (self._name(middle), "elsewhere" if zones else "whole span")] if middle else zones


def steel_table(sections: tuple[SteelAt, ...], system: u.System, spans: int) -> Grid:
    """The steel that strength requires at each main section, beside the steel that is provided."""
    label, size = u.AREA.unit(system)
    rows = [
        [
            f"Span {at.span}: {_PLACES[at.section]}" if spans > 1 else _PLACES[at.section].capitalize(),
            "" if at.required is None else u.figure(at.required / size, 3),
            u.figure(at.provided / size, 3),
        ]
        for at in sections
        if at.section in _PLACES
    ]
    return Grid("Tension steel", ["Section", f"Strength needs, {label}", f"Provided, {label}"], rows)


def quantities(steel: float, concrete: float, member: MemberData) -> list[str]:
    """Sentences that give the steel in kg and the concrete in m³, and the prices that the design was chosen by."""
    system = member.units
    strip = f", in a strip {u.LENGTH.show(member.spans[0].section.b, system)} wide" if member.is_slab else ""
    per_length = ", in a length of 1 m" if member.kind == "section" else ""
    amounts = f"{u.MASS.show(steel, system, 3)} of steel and {u.VOLUME.show(concrete * 1e9, system, 3)} of concrete"
    return [f"It has {amounts}{strip}{per_length}, without laps to divide long bars.", prices(member)]


def prices(member: MemberData) -> str:
    """A sentence that says how designs were ranked."""
    return f"Steel is taken to cost {member.design.cost_ratio:g} times as much as the same volume of concrete."


def to_confirm(result: MemberResult) -> list[str]:
    """The lengths past a support that the bars need, where the support's width is not known and so was not checked."""
    notes = [
        f"{(check.section or '').capitalize()}: {check.note}."
        for check in result.checks()
        if check.id == "anchorage" and check.is_assumed
    ]
    return list(dict.fromkeys(notes))
