"""Changes to a member, written as its user would type them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ...design.cage import SECONDARY, Cage, Layers, Reach
from ...design.sizes import ADDED_WEIGHT
from ...model import units as u
from ...model.bars import layer_name, stirrups_name
from ...model.member import ExtraLayer, Layer, MemberData, Span
from ..quantities import typed
from .file import Member, data_of
from .keys import ENDS, Tree, as_list

Keys = dict[str, Any]


def everywhere(member: Member, key: str, value: Any) -> Keys:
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


def has_key(tree: Tree, key: str) -> bool:
    """Whether a member's tables have a dotted key."""
    node: Any = tree
    for name in key.split("."):
        if not isinstance(node, dict) or node.get(name) is None:
            return False
        node = node[name]
    return True


def changed_keys(member: Member, after: MemberData, before: MemberData | None = None) -> Keys:
    """The keys for `Member.replace` that make a member into `after`: its size, bars, concrete and added weight.

    Only what differs from `before` is written. By default, that is the member itself.
    """
    before = before or data_of(member)
    keys = _sizes_and_loads(member, before, after) | _BarKeys(member.to_dict(), before, after).keys
    if after.concrete.fc != before.concrete.fc:
        keys["concrete.fc"] = typed(after.concrete.fc, u.STRESS, after.units)
    if (wait := after.deflection.attached_after) != before.deflection.attached_after:
        keys["deflection.attached_after"] = u.show_age(wait or 0)
    if after.is_drawn != before.is_drawn:
        keys["bars.lengths"] = "drawn"
    if after.strength.governs != before.strength.governs:
        keys["strength.governs"] = True
    if after.strength.rules != before.strength.rules:
        keys["strength.rules"] = after.strength.rules
    return keys


def _rounded_up(value: float, kind: u.Kind, system: u.System) -> str:
    """A weight or a moment as text, with its size rounded up to five significant digits."""
    size = kind.unit(system).size
    return typed(float(f"{value * 1.00005 / size:.5g}") * size, kind, system)


def _sizes_and_loads(member: Member, before: MemberData, after: MemberData) -> Keys:
    system = after.units

    def added_weight(span: Span) -> float:
        return sum(part.load for part in span.loads.parts if part.key == ADDED_WEIGHT)

    by_span: dict[str, Callable[[Span], float]] = {
        "section.b": lambda span: 0 if "b" in span.section.left_out else span.section.b,
        "section.h": lambda span: 0 if "h" in span.section.left_out else span.section.h,
        "loads.dead": lambda span: span.loads.dead or 0,
        f"loads.{ADDED_WEIGHT}": added_weight,
    }
    # Stirrups give their own size, unless the member has typed one.
    if has_key(member.to_dict(), "section.stirrup") or not after.spans[0].bars.stirrups.layers:
        by_span["section.stirrup"] = lambda span: span.section.stirrup
    keys: Keys = {}
    for key, value_of in by_span.items():
        values = list(map(value_of, after.spans))
        if values != list(map(value_of, before.spans)):
            is_load = key.startswith("loads")
            texts = [
                _rounded_up(value, u.LINE_LOAD, system) if is_load else typed(value, u.LENGTH, system)
                for value in values
            ]
            keys |= everywhere(member, key, texts if len(set(texts)) > 1 else texts[0])
    for case in ("total", "dead"):
        if (moments := getattr(after.moments, case)) != getattr(before.moments, case):
            ordinates = moments.along or (moments.left, moments.mid, moments.right)
            keys[f"moments.{case}"] = [_rounded_up(round(value), u.MOMENT, system) for value in ordinates]
    for name in ("dead_shear", "factored_max", "factored_min", "factored_shear"):
        if (series := getattr(after.moments, name)) != getattr(before.moments, name):
            kind = u.FORCE if name.endswith("shear") else u.MOMENT
            keys[f"moments.{name}"] = [_rounded_up(value, kind, system) for value in series]
    return keys


class _BarKeys:
    """The `keys` for the bars that differ between two members. Each is as general as the bars allow."""

    def __init__(self, tree: Tree, before: MemberData, after: MemberData) -> None:
        self.tree = tree
        self.system = after.units
        self.member = after
        self.old = Cage.of(before)
        self.new = Cage.of(after)
        self.keys: Keys = {}
        for name in ("bottom", "top"):
            self._by_span(name, self._face)
        for name in ("top", "bottom"):
            self._by_support(name, self._face)
        self._by_support("reach", self._reach)
        self._extras()
        self._stirrups()
        self._ends()
        for name in SECONDARY:
            self._by_span(name, self._face)

    def _remove(self, *keys: str) -> None:
        self.keys |= dict.fromkeys(key for key in keys if has_key(self.tree, key))

    def _span_keys(self, name: str) -> list[str]:
        return [f"spans.{number}.bars.{name}" for number in range(1, len(self.new.spans) + 1)]

    def _support_keys(self, name: str) -> list[str]:
        joints = [f"joints.{number}.bars.{name}" for number in range(1, len(self.new.supports) + 1)]
        return [*[f"bars.{end}.{name}" for end in ENDS], *joints]

    def _by_span(self, name: str, text: Callable[[Any], Any], every_span: bool = False) -> None:
        old, new = ([getattr(bars, name) for bars in cage.spans] for cage in (self.old, self.new))
        if old == new:
            return
        # As many layers as there are spans could be misread as one for each span.
        is_clear = len(new) == 1 or name not in ("top", "bottom") or len(new[0]) != len(new)
        if len(set(new)) == 1 and is_clear:
            self._remove(*self._span_keys(name))
            self.keys[f"bars.{name}"] = text(new[0])
            return
        for key, before, after in zip(self._span_keys(name), old, new, strict=True):
            if before != after or every_span:
                self.keys[key] = text(after)

    def _by_support(self, name: str, text: Callable[[Any], Any]) -> None:
        supports = [index for index, end in enumerate(self.member.ends) if end != "free"]
        old, new = ([getattr(cage.supports[index], name) for index in supports] for cage in (self.old, self.new))
        if old != new and len(set(new)) == 1:
            self._remove(*self._support_keys(name))
            self.keys[f"bars.support.{name}"] = text(new[0])
            return
        for index, before, after in zip(supports, old, new, strict=True):
            if before != after:
                self._at_support(index, name, text(after))

    def _at_support(self, index: int, name: str, value: Any) -> None:
        key = f"joints.{index + 1}.bars.{name}"
        if len(self.new.spans) == 1 and not has_key(self.tree, key):
            key = f"bars.{('left', 'right')[index]}.{name}"
        self.keys[key] = value

    def _face(self, layers: Layers | None) -> Any:
        written = [self._layer(layer) for layer in layers or ()]
        return written[0] if len(written) == 1 else written or None

    def _layer(self, layer: Layer) -> str | dict[str, str]:
        system = self.system
        depths = {key: typed(value, u.LENGTH, system) for key in ("d", "dc") if (value := getattr(layer, key))}
        if layer.area is not None:
            diameter = {"diameter": typed(layer.diameter, u.LENGTH, system)} if layer.diameter else {}
            return {"area": typed(layer.area, u.AREA, system)} | diameter | depths
        return {"bars": layer_name(layer, system)} | depths if depths else layer_name(layer, system)

    def _reach(self, reach: Reach | None) -> str | None:
        if reach and reach.share:
            return typed(reach.share, u.SHARE, self.system)
        return typed(reach.length, u.SPAN, self.system) if reach and reach.length else None

    def _extras(self) -> None:
        if [bars.extra for bars in self.old.spans] == [bars.extra for bars in self.new.spans]:
            return
        self._remove("bars.extra", *self._span_keys("extra"))
        keys = self._span_keys("extra") if len(self.new.spans) > 1 else ["bars.extra"]
        for key, bars, span in zip(keys, self.new.spans, self.member.spans, strict=True):
            if bars.extra:
                self.keys[key] = [self._extra(layer, span.extent.span) for layer in bars.extra]

    def _extra(self, layer: Layer, span: float) -> dict[str, str]:
        assert isinstance(layer, ExtraLayer)
        bars = self._layer(layer)
        start, end = (typed(x, u.SPAN, self.system) for x in (layer.start, layer.end or span))
        return {"face": layer.face, **({"bars": bars} if isinstance(bars, str) else bars), "start": start, "end": end}

    def _stirrups(self) -> None:
        """Write each span's zones as one text, such as Ø10@100/200.

        Zones that differ in size go under their support.
        """
        if [bars.stirrups for bars in self.old.spans] == [bars.stirrups for bars in self.new.spans]:
            return
        self._remove(*self._support_keys("stirrups"))
        self._by_span("stirrups", self._zones, every_span=True)
        for index, bars in enumerate(self.new.spans):
            for end, zone in enumerate(bars.stirrups[::2] if not _is_one_size(bars.stirrups) else ()):
                self._at_support(index + end, "stirrups", self._zones([zone]))

    def _zones(self, zones: Sequence[Layers]) -> str:
        if not _is_one_size(zones):
            zones = zones[1:2]
        if not zones[0]:
            return "none"
        legs, bar = zones[0][0].bars[0]
        first, *others = (stirrups_name(bar, legs, zone[0].spacing or 0, self.system) for zone in zones)
        spacings = [name.partition("@")[2] for name in (first, *others)]
        spacings = spacings[:1] if len(set(spacings)) == 1 else spacings[: 3 - (spacings[0] == spacings[2])]
        # The unit, if there is one, is written once at the end.
        unit = max((spacing.lstrip("0123456789.") for spacing in spacings), key=len)
        return f"{first.partition('@')[0]}@{'/'.join(spacing.removesuffix(unit) for spacing in spacings)}{unit}"

    def _ends(self) -> None:
        old, new = ([cage.supports[index].ends for index in (0, -1)] for cage in (self.old, self.new))
        if old != new and new[0] == new[1]:
            self._remove(*self._support_keys("ends"))
            self.keys["bars.ends"] = new[0]
            return
        for end, (before, after) in enumerate(zip(old, new, strict=True)):
            if before != after:
                self._remove(f"joints.{1 + end * len(self.new.spans)}.bars.ends")
                self.keys[f"bars.{('left', 'right')[end]}.ends"] = after


def _is_one_size(zones: Sequence[Layers]) -> bool:
    return len({zone[0].bars if zone else () for zone in zones}) == 1


def describe(keys: Mapping[str, Any]) -> str:
    """Changed keys as one line of text, such as "section.h = 650 mm; bars.bottom = 4Ø25".

    Moments at many stations change only by the weight of added concrete, and are not listed.
    """
    at_stations = [key for key, value in keys.items() if key.startswith("moments.") and len(as_list(value)) > 3]
    texts = [f"{key} = {as_text(value)}" for key, value in keys.items() if value is not None and key not in at_stations]
    return "; ".join([*texts, "its weight in the moments"] if at_stations else texts)


def as_text(value: Any) -> str:
    """A key's value in one line. A set of extra bars reads "bottom 2Ø20 from 1 m to 5 m"."""
    if isinstance(value, dict):
        return " ".join(_words(value))
    return f"[{', '.join(map(as_text, value))}]" if isinstance(value, list) else str(value)


def _words(layer: Mapping[str, str]) -> Iterator[str]:
    for name, item in layer.items():
        yield {"face": item, "bars": item, "area": item, "start": f"from {item}", "end": f"to {item}"}.get(
            name, f"at {name} {item}"
        )
