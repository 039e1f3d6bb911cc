"""Reads each span's section, bars and loads, from the member's tables and from the span's own tables."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...model import member as m
from ...model import units as u
from ..bar_names import has_spacing
from ..quantities import amount
from ..text import Misread, counted
from . import layers, tables
from .along import distribute_extras, distribute_loads, with_extras
from .entries import Context, Entry
from .keys import AT_JOINTS, AT_SUPPORTS, BARS, ENDS, as_list, choose, is_named, keys_of, options
from .typed_keys import TypedKeys

Entries = dict[str, Entry]

MAX_EXTRAS = 8
_STRIP_WIDTH = {"SI": "1 m", "US": "1 ft"}
# A member with a [design] table may leave out its size.
_PLACEHOLDER_SIZES = {"b": "100 mm", "h": "3000 mm"}
_PLAIN_JOINT = m.Joint()
_RESTRAINTS = {"stiffness", "columns"}
_NO_BARS = {name: m.Face(f"bars.{name}") for name in BARS}
# Replaces a tributary width (mm) that is lost to another error, so that pressures are not reported as errors too.
_PLACEHOLDER_WIDTH = 1.0


class _MemberEntries(NamedTuple):
    """The entries that apply to every span."""

    lengths: Entries
    section: Entries
    loads: Entries
    bars: Entries
    # [bars.support], [bars.left] and [bars.right], by name.
    support_bars: dict[str, Entries]
    # [joints.N], by index from 0.
    joints: dict[int, Entries]
    # The keys directly under [joints].
    every_joint: Entries


@dataclass
class SpanReader:
    """Reads the `count` spans of one member, whose `ends` may be empty. Problems are recorded in `keys`."""

    keys: TypedKeys
    kind: m.MemberKind
    context: Context
    count: int
    ends: tuple[m.End, ...]
    # One for each span that has been read, with the tributary width of that span.
    span_contexts: list[Context] = field(default_factory=list)

    def spans(self, given: dict[str, Entries]) -> tuple[m.Span, ...] | None:
        """The spans from left to right, or None if one cannot be read. `given` has the entries of each table."""
        span_tables, _ = self.keys.numbered("spans", self.count, ("clear_span", "section", "bars", "loads"))
        member = self._member_entries(given)
        # On a member with several spans, point and partial loads are measured from the left end of the member.
        loads_along: Entries = {}
        if self.count > 1:
            loads_along = {key: member.loads.pop(key) for key in ("point", "partial") if key in member.loads}
        attempts = [self._span(index, member, span_tables.get(index, {})) for index in range(self.count)]
        spans = [span for span in attempts if span]
        if len(spans) < self.count:
            return None
        if self.count > 1:
            spans = self._place_along_member(spans, loads_along, member.bars.get("extra"))
        if "bars" in self.keys.root or span_tables:
            self._limit_extras(spans)
        return tuple(spans)

    def _member_entries(self, given: dict[str, Entries]) -> _MemberEntries:
        keys = self.keys
        joints, every_joint = keys.numbered("joints", self.count + 1, ("bars", *AT_JOINTS), shared=AT_JOINTS)
        bars = keys.table("bars", (*BARS, *ENDS, "extra", "stirrups", "lengths", "ends"))
        return _MemberEntries(
            lengths={key: keys.root[key] for key in ("span", "clear_span") if key in keys.root},
            section=given.get("section", {}),
            loads=given.get("loads", {}),
            bars=bars,
            support_bars={end: keys.table(end, AT_SUPPORTS, bars) for end in ENDS if end in bars},
            joints=joints,
            every_joint=every_joint,
        )

    def _span(self, index: int, member: _MemberEntries, span_table: Entries) -> m.Span | None:
        """One span. The entries of `span_table`, its [spans.N], override the member's."""
        keys = self.keys
        lengths = self._for_span(member.lengths, index)
        if "clear_span" in span_table:
            lengths = lengths | {"clear_span": span_table["clear_span"]}
        extent = tables.build(m.Extent, lengths, "", self.context, keys.problems)

        sizes = self._for_span(member.section, index) | keys.table("section", keys_of(m.Section), span_table)
        section = self._section(sizes)
        loads = self._loads(self._for_span(member.loads, index), span_table, section)

        left = self._at_support(member, "left", index)
        right = self._at_support(member, "right", index + 1)
        span_bars = keys.table("bars", (*BARS, "extra", "stirrups"), span_table)
        bar_entries = member.bars | span_bars
        bars = self._bars(bar_entries, left, right)
        if self.count == 1 and "extra" in member.bars:
            bars = self._add_extras(bars, member.bars["extra"])
        if "extra" in span_bars:
            bars = self._add_extras(bars, span_bars["extra"])
        if zones := self._stirrups(bar_entries.get("stirrups"), sizes.get("stirrup"), left, right):
            bars = replace(bars, left_stirrups=zones[0], stirrups=zones[1], right_stirrups=zones[2])
            if section and "stirrup" not in sizes:
                section = _with_stirrup_size(section, zones)

        if not extent or not section:
            return None
        return m.Span(extent, section, bars, loads, self._joint(left), self._joint(right))

    def _place_along_member(self, spans: list[m.Span], load_entries: Entries, extra_bars: Entry | None) -> list[m.Span]:
        """Give each span its part of the loads and extra bars that are measured along the whole member."""
        keys = self.keys
        if len({context.width for context in self.span_contexts}) > 1:
            self.span_contexts[0] = self.span_contexts[0]._replace(width=None)
        context = self.span_contexts[0]
        if load_entries:
            loads = tables.build(m.Loads, load_entries, "loads", context, keys.problems) or m.Loads()
            spans = distribute_loads(keys, spans, loads, context.system)
        if extra_bars:
            spans = distribute_extras(keys, spans, layers.extras(extra_bars, context, keys.problems), context.system)
        return spans

    def _limit_extras(self, spans: list[m.Span]) -> None:
        for span in spans:
            if max(len(span.bars.extra_top.layers), len(span.bars.extra_bottom.layers)) > MAX_EXTRAS:
                self.keys.fault(
                    "bars.extra",
                    f"one face of a span has more than the limit of {MAX_EXTRAS} sets of extra bars: "
                    "combine some of them",
                )

    def _at_support(self, member: _MemberEntries, side: str, joint: int) -> Entries:
        """The entries at one end of a span. [joints.N] overrides [bars.left] or [bars.right], then [bars.support].

        The keys directly under [joints] apply to every end that is not free.
        """
        entries = member.support_bars.get("support", {})
        if self.ends[joint : joint + 1] != ("free",):
            entries = entries | member.every_joint
        if joint in (0, self.count):
            entries = entries | member.support_bars.get(side, {})
        if joint in member.joints:
            # A joint's own stiffness replaces the columns of every joint, and its own columns replace their stiffness.
            if member.joints[joint].keys() & _RESTRAINTS:
                entries = {key: entry for key, entry in entries.items() if key not in _RESTRAINTS}
            entries = entries | self.keys.table("bars", AT_SUPPORTS, member.joints[joint]) | member.joints[joint]
        return entries

    def _joint(self, at_support: Entries) -> m.Joint:
        given = {key: at_support[key] for key in ("reach", *AT_JOINTS) if key in at_support}
        if not given:
            return _PLAIN_JOINT
        path = list(given.values())[-1].table
        return tables.build(m.Joint, given, path, self.context, self.keys.problems) or _PLAIN_JOINT

    def _for_span(self, given: Entries, index: int) -> Entries:
        """One span's entries, from a table whose values may be lists with an item for each span."""
        picked = {}
        for key, entry in given.items():
            if key in ("dead", "live", "torsion") and is_named(entry.value):
                parts = {name: Entry(name, load, entry.path) for name, load in entry.value.items() if load is not None}
                span_parts = self._for_span(parts, index)
                picked[key] = entry._replace(value={name: part.value for name, part in span_parts.items()})
            elif isinstance(entry.value, list | tuple | dict) and key not in ("point", "partial", "panels"):
                picked[key] = self._item_for_span(entry, index)
        return given | picked if picked else given

    def _item_for_span(self, entry: Entry, index: int) -> Entry:
        items = as_list(entry.value)
        if len(items) != self.count:
            message = (
                f"the list has {counted(len(items), 'item')}, but the member has {counted(self.count, 'span')}: "
                "give a single value, or one value for each span"
            )
            if entry.key in ("dead", "live"):
                message += '; to add loads together, name the parts, such as { finishes = "1.5 kPa", wall = "9 kN/m" }'
            self.keys.fault(entry.path, message)
        return entry._replace(value=items[min(index, len(items) - 1)] if items else "")

    def _section(self, given: Entries) -> m.Section | None:
        is_slab = self.kind in m.SOLID_SLABS
        if is_slab and "b" not in given:
            given = given | {"b": Entry("b", _STRIP_WIDTH[self.context.system], "section")}
        left_out = tuple(key for key in _PLACEHOLDER_SIZES if key not in given and "design" in self.keys.root)
        given = given | {key: Entry(key, _PLACEHOLDER_SIZES[key], "section") for key in left_out}
        section = tables.build(m.Section, given, "section", self.context, self.keys.problems)
        if section and left_out:
            section = section.model_copy(update={"left_out": left_out})
        if section and is_slab and section.shape != "rectangle":
            self.keys.fault("section", 'a solid slab has no flange: remove the flange, or set member = "ribbed slab"')
        return section

    def _loads(self, given: Entries, span_table: Entries, section: m.Section | None) -> m.Loads:
        """One span's loads. Also appends the span's context to `span_contexts`."""
        if span_loads := self.keys.table("loads", keys_of(m.Loads), span_table):
            given = _overlaid(given, span_loads)
        strip = section.b if section and self.kind in m.SOLID_SLABS else None
        if strip and "panels" in given:
            self.keys.fault(
                given["panels"].path,
                "panels apply only to a beam, because a slab strip carries the load on its own width: remove panels",
            )
        width = self._tributary_width(given, section, strip)
        context = self.context._replace(strip=strip, width=width) if width else self.context
        self.span_contexts.append(context)
        return tables.build(m.Loads, given, "loads", context, self.keys.problems) or m.Loads(dead=0.0)

    def _tributary_width(self, loads: Entries, section: m.Section | None, strip: float | None) -> float | None:
        """The width in mm that a span's pressures act on, or None if the input gives no such width."""
        try:
            if "panels" in loads:
                panels = [amount(panel, u.SPAN).value for panel in as_list(loads["panels"].value)]
                return sum(panels) / 2 or _PLACEHOLDER_WIDTH
            if "tributary_width" in loads and strip is None:
                return amount(loads["tributary_width"].value, u.SPAN).value or _PLACEHOLDER_WIDTH
        except Misread:
            return _PLACEHOLDER_WIDTH
        if section is None:
            return _PLACEHOLDER_WIDTH
        if section.spacing:
            # An L-beam carries half of the slab on its one side.
            return (section.spacing + section.b) / 2 if section.shape == "L" else section.spacing
        return section.bf if self.kind == "ribbed slab" else strip

    def _bars(self, given: Entries, left: Entries, right: Entries) -> m.Bars:
        """The longitudinal bars of one span. A support that is given no bars has the same bars as the span."""

        def read(entry: Entry | None, otherwise: m.Face) -> m.Face:
            return layers.face(entry, self.span_contexts[-1], self.keys.problems) if entry else otherwise

        bottom, top, skin, flange, distribution = (read(given.get(name), _NO_BARS[name]) for name in BARS)
        if distribution.layers and self.kind not in m.SOLID_SLABS:
            self.keys.fault(
                distribution.key, 'only a solid slab has distribution bars: remove them, or set member = "slab"'
            )
        for face in (skin, flange, distribution):
            if face.layers and (len(face.layers) > 1 or face.layers[0].spacing is None):
                self.keys.fault(face.key, 'give these bars by size and spacing, such as "Ø12@200"')
        left_bottom = read(left.get("bottom"), bottom)
        left_top = read(left.get("top"), top)
        right_bottom = read(right.get("bottom"), bottom)
        right_top = read(right.get("top"), top)
        faces = bottom, top, left_bottom, left_top, right_bottom, right_top, skin, flange
        return m.Bars(
            *faces,
            distribution=distribution,
            lengths=self._choice(given.get("lengths"), m.Lengths),
            left_end=self._choice(left.get("ends") or given.get("ends"), m.BarEnd),
            right_end=self._choice(right.get("ends") or given.get("ends"), m.BarEnd),
        )

    def _choice(self, entry: Entry | None, annotation: Any) -> Any:
        """The word of a Literal type that an entry names. Without an entry, it is the first word."""
        words = options(annotation)
        try:
            return choose(entry.value, words) if entry else words[0]
        except Misread as error:
            assert entry
            self.keys.fault(entry.path, str(error))
            return words[0]

    def _add_extras(self, bars: m.Bars, entry: Entry) -> m.Bars:
        return with_extras(bars, layers.extras(entry, self.span_contexts[-1], self.keys.problems))

    def _stirrups(self, stirrups: Entry | None, size: Entry | None, left: Entries, right: Entries) -> list[m.Face]:
        """The stirrups at the left end, in the span and at the right end. The list is empty if none are given.

        `size` is section.stirrup. It is used in place of `stirrups` if it includes a spacing.
        """
        problems = self.keys.problems
        zones = []
        if stirrups:
            zones = layers.stirrups(stirrups, self.context, problems)
        elif size and has_spacing(str(size.value)):
            zones = layers.stirrups(Entry("stirrups", size.value, "bars"), self.context, [])
        for zone, at_support in ((0, left), (2, right)):
            if "stirrups" in at_support:
                zones = zones or [m.Face("bars.stirrups")] * 3
                zones[zone] = layers.stirrups(at_support["stirrups"], self.context, problems)[zone]
        # The size may be the only place that names the stirrups' grade.
        return layers.with_grade_of(size.value, zones, self.context) if size else zones


def _with_stirrup_size(section: m.Section, zones: list[m.Face]) -> m.Section:
    """The section, with the diameter of the largest stirrup as its stirrup size."""
    diameters = [bar.diameter for zone in zones for layer in zone.layers for _, bar in layer.bars]
    return section.model_copy(update={"stirrup": max(diameters)}) if diameters else section


def _overlaid(member_loads: Entries, span_loads: Entries) -> Entries:
    """The member's loads, with a span's own loads replacing them key by key and part by part. Lists add up."""
    merged = member_loads | span_loads
    width_keys = {"panels", "tributary_width"}
    if span_loads.keys() & width_keys:
        merged = {key: entry for key, entry in member_loads.items() if key not in width_keys} | span_loads
    for key in ("dead", "live"):
        if key in member_loads and key in span_loads and is_named(span_loads[key].value):
            shared = member_loads[key].value
            parts = shared if is_named(shared) else {"every span": shared}
            merged[key] = span_loads[key]._replace(value=parts | span_loads[key].value)
    for key in {"point", "partial"} & member_loads.keys() & span_loads.keys():
        merged[key] = span_loads[key]._replace(
            value=[*as_list(member_loads[key].value), *as_list(span_loads[key].value)]
        )
    if all("torsion" in loads and is_named(loads["torsion"].value) for loads in (member_loads, span_loads)):
        merged["torsion"] = span_loads["torsion"]._replace(
            value=member_loads["torsion"].value | merged["torsion"].value
        )
    return merged
