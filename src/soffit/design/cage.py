"""All the bars of a member, by span and by support, in a form that is easy to change."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..model.member import BarEnd, Bars, Face, Joint, Layer, MemberData, Section, Span

# The layers at one face, outermost first. Stirrups, skin bars and other bars at a spacing are a single layer.
Layers = tuple[Layer, ...]
# Bars at a spacing that lie beside the main bars, or across them.
SECONDARY = ("skin", "flange", "distribution")


class Reach(NamedTuple):
    """How far a support's bars run into each span beside it: a `length`, or else a `share` of the span."""

    length: float | None
    share: float | None = None

    def in_span(self, span: float) -> float:
        """The reach as a length, in a span of this length."""
        return min(self.length or (self.share or 0) * span, span)


class SpanBars(NamedTuple):
    """The bars of one span. `stirrups` are those at its left end, in its middle and at its right end."""

    bottom: Layers
    top: Layers
    stirrups: tuple[Layers, Layers, Layers]
    extra: Layers
    skin: Layers
    flange: Layers
    distribution: Layers


class SupportBars(NamedTuple):
    """The bars at one support. `top` and `bottom` are None where the bars of the spans simply run on."""

    top: Layers | None
    bottom: Layers | None
    reach: Reach | None
    ends: BarEnd


class Cage(NamedTuple):
    """A member's bars. There is one more support than there are spans, because a free end counts as a support."""

    spans: tuple[SpanBars, ...]
    supports: tuple[SupportBars, ...]

    @staticmethod
    def of(member: MemberData) -> "Cage":
        """The bars that a member has."""
        spans = tuple(_span_bars(span.bars) for span in member.spans)
        left_end = _support_bars(member.spans[0], "left")
        return Cage(spans, (left_end, *[_support_bars(span, "right") for span in member.spans]))

    def with_span(self, index: int, **changes: Any) -> "Cage":
        """The cage with some of one span's bars changed."""
        spans = list(self.spans)
        spans[index] = spans[index]._replace(**changes)
        return Cage(tuple(spans), self.supports)

    def with_support(self, index: int, **changes: Any) -> "Cage":
        """The cage with some of one support's bars changed."""
        supports = list(self.supports)
        supports[index] = supports[index]._replace(**changes)
        return Cage(self.spans, tuple(supports))

    def beside(self, support: int) -> range:
        """The indices of the one or two spans that meet at a support."""
        return range(max(support - 1, 0), min(support + 1, len(self.spans)))

    def put_in(self, member: MemberData) -> MemberData:
        """The member with these bars in place of its own."""
        spans = []
        for span, bars, left, right in zip(member.spans, self.spans, self.supports, self.supports[1:], strict=False):
            spans.append(
                Span(
                    span.extent,
                    _with_stirrup_size(span.section, bars),
                    _model_bars(span.bars, bars, left, right),
                    span.loads,
                    _with_reach(span.left, left.reach),
                    _with_reach(span.right, right.reach),
                )
            )
        return replace(member, spans=tuple(spans))


def _span_bars(bars: Bars) -> SpanBars:
    return SpanBars(
        bottom=bars.bottom.layers,
        top=bars.top.layers,
        stirrups=(bars.left_stirrups.layers, bars.stirrups.layers, bars.right_stirrups.layers),
        extra=bars.extra_bottom.layers + bars.extra_top.layers,
        skin=bars.skin.layers,
        flange=bars.flange.layers,
        distribution=bars.distribution.layers,
    )


def _support_bars(span: Span, side: str) -> SupportBars:
    def own(face: str) -> Layers | None:
        at_support: Face = getattr(span.bars, f"{side}_{face}")
        return None if at_support is getattr(span.bars, face) else at_support.layers

    joint: Joint = getattr(span, side)
    reach = Reach(joint.reach, joint.reach_share) if joint.reach or joint.reach_share else None
    return SupportBars(own("top"), own("bottom"), reach, getattr(span.bars, f"{side}_end"))


def _model_bars(old: Bars, bars: SpanBars, left: SupportBars, right: SupportBars) -> Bars:
    """One span's bars as the engine takes them. Each face keeps its key, which an error about it would name."""

    def face(name: str, layers: Layers) -> Face:
        before: Face = getattr(old, name)
        return before if before.layers is layers else Face(before.key, layers)

    bottom = face("bottom", bars.bottom)
    top = face("top", bars.top)

    def at_support(name: str, layers: Layers | None, through: Face) -> Face:
        return through if layers is None else Face(getattr(old, name).key, layers)

    def extra(side: str) -> Face:
        return Face("bars.extra", tuple(layer for layer in bars.extra if getattr(layer, "face", "") == side))

    return Bars(
        bottom=bottom,
        top=top,
        left_bottom=at_support("left_bottom", left.bottom, bottom),
        left_top=at_support("left_top", left.top, top),
        right_bottom=at_support("right_bottom", right.bottom, bottom),
        right_top=at_support("right_top", right.top, top),
        skin=face("skin", bars.skin),
        flange=face("flange", bars.flange),
        extra_bottom=extra("bottom"),
        extra_top=extra("top"),
        left_stirrups=face("left_stirrups", bars.stirrups[0]),
        stirrups=face("stirrups", bars.stirrups[1]),
        right_stirrups=face("right_stirrups", bars.stirrups[2]),
        distribution=face("distribution", bars.distribution),
        lengths=old.lengths,
        left_end=left.ends,
        right_end=right.ends,
    )


def _with_stirrup_size(section: Section, bars: SpanBars) -> Section:
    """A section that has no stirrup size takes that of its stirrups, as it does in a member file."""
    if section.stirrup or not any(bars.stirrups):
        return section
    size = max(bar.diameter for zone in bars.stirrups for layer in zone for _, bar in layer.bars)
    return section.model_copy(update={"stirrup": size})


def _with_reach(joint: Joint, reach: Reach | None) -> Joint:
    length, share = reach or (None, None)
    if (joint.reach, joint.reach_share) == (length, share):
        return joint
    return joint.model_copy(update={"reach": length, "reach_share": share})
