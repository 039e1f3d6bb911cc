"""Each span's section, bars and loads, from the member's tables and its own."""

from dataclasses import dataclass, field, replace

from ...model import member as m
from ...model import units as u
from ..bar_names import has_spacing
from ..quantities import amount
from ..text import Misread
from . import layers, tables
from .along import share_extras, share_loads, with_extras
from .entries import Context, Entry
from .keys import AT_JOINTS, AT_SUPPORTS, BARS, ENDS, as_list, is_named, keys_of
from .typed_keys import TypedKeys

_STRIP = {"SI": "1 m", "US": "1 ft"}
MAX_EXTRAS = 8
_PLAIN_JOINT = m.Joint()
_NO_BARS = {name: m.Face(f"bars.{name}") for name in BARS}


@dataclass
class SpanReader:
    keys: TypedKeys
    kind: m.MemberKind
    context: Context
    # Each span's own, with the width that its pressures act on.
    contexts: list[Context] = field(default_factory=list)

    def spans(self, count: int, given: dict[str, dict[str, Entry]]) -> tuple[m.Span, ...] | None:
        keys = self.keys
        own = keys.numbered("spans", count, ("clear_span", "section", "bars", "loads"))
        joints = keys.numbered("joints", count + 1, ("bars", *AT_JOINTS))
        lengths: dict[str, Entry] = {key: keys.root[key] for key in ("span", "clear_span") if key in keys.root}
        bars, shared = keys.table("bars", (*BARS, *ENDS, "extra", "stirrups")), given.get("loads", {})
        at_ends = {end: keys.table(end, AT_SUPPORTS, bars) for end in ENDS if end in bars}
        # Over several spans, these are placed along the whole member.
        along: dict[str, Entry] = {key: shared.pop(key) for key in ("point", "partial") if key in shared and count > 1}
        spans: list[m.Span] = []
        for index in range(count):
            mine = own.get(index, {})
            typed = self.of_span(lengths, index, count) | {k: v for k, v in mine.items() if k == "clear_span"}
            extent = tables.build(m.Extent, typed, "", self.context, keys.problems)
            sizes = self.of_span(given.get("section", {}), index, count) | keys.table(
                "section", keys_of(m.Section), mine
            )
            section = self.section(sizes)
            loads = self.loads(self.of_span(shared, index, count), mine, section)
            sides = [
                at_ends.get("support", {})
                | (at_ends.get(side, {}) if joint in (0, count) else {})
                | (keys.table("bars", AT_SUPPORTS, joints[joint]) | joints[joint] if joint in joints else {})
                for side, joint in (("left", index), ("right", index + 1))
            ]
            my_bars = keys.table("bars", (*BARS, "extra", "stirrups"), mine)
            faces = self.bars(bars | my_bars, sides)
            for entry in filter(None, (bars.get("extra") if count == 1 else None, my_bars.get("extra"))):
                faces = with_extras(faces, layers.extras(entry, self.contexts[-1], keys.problems))
            if links := self.stirrups((bars | my_bars).get("stirrups"), sizes.get("stirrup"), sides):
                faces = replace(faces, left_stirrups=links[0], stirrups=links[1], right_stirrups=links[2])
                diameters = [bar.diameter for face in links for layer in face.layers for _, bar in layer.bars]
                if section and diameters and "stirrup" not in sizes:
                    section = section.model_copy(update={"stirrup": max(diameters)})
            if extent and section:
                spans.append(m.Span(extent, section, faces, loads, self.joint(sides[0]), self.joint(sides[1])))
        if len(spans) < count:
            return None
        if len({context.width for context in self.contexts}) > 1:
            self.contexts[0] = self.contexts[0]._replace(width=None)
        if along:
            loads = tables.build(m.Loads, along, "loads", self.contexts[0], keys.problems) or m.Loads()
            spans = share_loads(keys, spans, loads, self.context.system)
        if count > 1 and "extra" in bars:
            spans = share_extras(
                keys, spans, layers.extras(bars["extra"], self.contexts[0], keys.problems), self.context.system
            )
        for span in spans if "bars" in keys.root or own else ():
            if max(len(span.bars.extra_top.layers), len(span.bars.extra_bottom.layers)) > MAX_EXTRAS:
                keys.fault("bars.extra", f"a face of one span has more than the limit of {MAX_EXTRAS} sets: merge some")
        return tuple(spans)

    def joint(self, side: dict[str, Entry]) -> m.Joint:
        given = {key: side[key] for key in ("reach", *AT_JOINTS) if key in side}
        if not given:
            return _PLAIN_JOINT
        path = list(given.values())[-1].table
        return tables.build(m.Joint, given, path, self.context, self.keys.problems) or _PLAIN_JOINT

    def of_span(self, given: dict[str, Entry], index: int, count: int) -> dict[str, Entry]:
        """One span's entries, from a table whose values may be lists with an item for each span."""
        own = given
        for key, entry in given.items():
            if key in ("dead", "live") and is_named(entry.value):
                parts = self.of_span(
                    {n: Entry(n, v, entry.path) for n, v in entry.value.items() if v is not None}, index, count
                )
                own = own | {key: entry._replace(value={name: part.value for name, part in parts.items()})}
            elif isinstance(entry.value, list | tuple | dict) and key not in ("point", "partial", "panels"):
                items, own = as_list(entry.value), dict(own)
                if len(items) != count:
                    parted = ', or name its parts, as { finishes = "1.5 kPa", wall = "9 kN/m" }' * (
                        key in ("dead", "live")
                    )
                    self.keys.fault(
                        entry.path, f"the list has {len(items)} items: give one value, or {count}, one a span{parted}"
                    )
                own[key] = entry._replace(value=items[min(index, len(items) - 1)] if items else "")
        return own

    def section(self, given: dict[str, Entry]) -> m.Section | None:
        slab = self.kind in m.SOLID_SLABS
        if slab and "b" not in given:
            given = given | {"b": Entry("b", _STRIP[self.context.system], "section")}
        section = tables.build(m.Section, given, "section", self.context, self.keys.problems)
        if section and slab and section.shape != "rectangle":
            self.keys.fault("section", 'a solid slab has no flange: remove it, or set member = "ribbed slab"')
        return section

    def loads(self, given: dict[str, Entry], mine: dict[str, Entry], section: m.Section | None) -> m.Loads:
        if own := self.keys.table("loads", keys_of(m.Loads), mine):
            given = _overlaid(given, own)
        strip = width = section.b if section and self.kind in m.SOLID_SLABS else None
        if section and self.kind == "ribbed slab":
            width = section.spacing or section.bf
        if strip and "panels" in given:
            self.keys.fault(
                given["panels"].path, "panels load a beam, and a slab's strip carries its own width: remove them"
            )
        try:
            if "panels" in given:
                width = sum(amount(each, u.SPAN).value for each in as_list(given["panels"].value)) / 2 or 1.0
            elif "tributary_width" in given and strip is None:
                width = amount(given["tributary_width"].value, u.SPAN).value or 1.0
        except Misread:
            width = 1.0
        # Without a section, a missing width is no second fault.
        width = width or (None if section else 1.0)
        context = self.context._replace(strip=strip, width=width) if width else self.context
        self.contexts.append(context)
        return tables.build(m.Loads, given, "loads", context, self.keys.problems) or m.Loads(dead=0.0)

    def bars(self, given: dict[str, Entry], sides: list[dict[str, Entry]]) -> m.Bars:
        def read(entry: Entry | None, otherwise: m.Face) -> m.Face:
            return layers.face(entry, self.contexts[-1], self.keys.problems) if entry else otherwise

        bottom, top, skin, flange = (read(given.get(name), _NO_BARS[name]) for name in BARS)
        for each in (skin, flange):
            if each.layers and (len(each.layers) > 1 or each.layers[0].spacing is None):
                self.keys.fault(each.key, 'give these bars by size and spacing, as "Ø12@200"')
        left, right = ((read(side.get("bottom"), bottom), read(side.get("top"), top)) for side in sides)
        return m.Bars(bottom, top, *left, *right, skin, flange)

    def stirrups(self, own: Entry | None, size: Entry | None, sides: list[dict[str, Entry]]) -> list[m.Face]:
        """At the left, in the span and at the right. `section.stirrup` serves too, if its spacing can be read."""
        found, problems = [], self.keys.problems
        if own:
            found = layers.stirrups(own, self.context, problems)
        elif size and has_spacing(str(size.value)):
            found = layers.stirrups(Entry("stirrups", size.value, "bars"), self.context, [])
        for index, side in zip((0, 2), sides, strict=True):
            if "stirrups" in side:
                found = found or [m.Face("bars.stirrups")] * 3
                found[index] = layers.stirrups(side["stirrups"], self.context, problems)[index]
        # The size may be the only place that says that the stirrups are plain bars.
        if size and layers.names_plain_bar(size.value, self.context):
            return layers.as_plain_stirrups(found)
        return found


def _overlaid(shared: dict[str, Entry], own: dict[str, Entry]) -> dict[str, Entry]:
    """A span's own loads replace the member's, key by key and part by part."""
    widths = ("panels", "tributary_width")
    merged = {key: entry for key, entry in shared.items() if key not in widths or not own.keys() & widths} | own
    for key in ("dead", "live"):
        if key in shared and key in own and is_named(own[key].value):
            parts = shared[key].value if is_named(shared[key].value) else {"every span": shared[key].value}
            merged[key] = own[key]._replace(value=parts | own[key].value)
    return merged
