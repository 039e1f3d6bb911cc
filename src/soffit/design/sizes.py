"""The depths and widths to try, and a member at another size."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..model import units as u
from ..model.member import Loads, MemberData, Moments, Ordinates, Part, Span
from .cage import Cage, Layers
from .quantities import STEEL_DENSITY
from .survey import OwnWeight

# The named part of the dead load that carries added concrete, where the load is not a plain line load.
ADDED_WEIGHT = "dead.added_weight"
# The highest factor on dead load in any of the codes.
MAX_DEAD_FACTOR = 1.4
# Unless the user gives a range, the depth is between these fractions of the longest span, and at least this many mm.
_BEAM_DEPTH = (1 / 25, 1 / 5, 250)
_SLAB_DEPTH = (1 / 40, 1 / 10, 100)
# Unless the user gives a range, a web is between these many mm wide.
_BEAM_WIDTH = (250, 600)
_RIB_WIDTH = (100, 300)
# A web that is chosen is at least this fraction of the depth, and no wider than the depth.
MIN_WIDTH_OVER_DEPTH = 0.4
# The concrete of a depth beyond this fraction of the span costs this many times its price again.
USUAL_DEPTH = 1 / 10
PRICE_OF_HEADROOM = 2
# A single section has no span, and takes its range of depths from this one.
_SECTION_SPAN = 6000


def round_sizes(member: MemberData, smallest: float, largest: float) -> list[float]:
    """The round depths or widths in a range. The steps are finer for a slab or a rib, and coarser for large sizes."""
    if member.is_slab:
        steps = ((10, 300), (25, math.inf)) if member.units == "SI" else ((u.INCH / 2, 12 * u.INCH), (u.INCH, math.inf))
    elif member.kind == "ribbed slab":
        steps = ((25, 500), (50, math.inf)) if member.units == "SI" else ((u.INCH, 20 * u.INCH), (2 * u.INCH, math.inf))
    else:
        steps = (
            ((50, 1200), (100, math.inf))
            if member.units == "SI"
            else ((2 * u.INCH, 48 * u.INCH), (4 * u.INCH, math.inf))
        )
    sizes = []
    start = 0.0
    for step, end in steps:
        first = math.ceil(max(start + 1, smallest) / step - 1e-6)
        sizes += [count * step for count in range(first, math.floor(min(end, largest) / step + 1e-6) + 1)]
        start = end
    return sizes


def _in_range(member: MemberData, smallest: float, largest: float) -> list[float]:
    """The round sizes in a range, and the ends of the range too if it is the user's."""
    sizes = round_sizes(member, smallest, largest)
    ends = [end for end in (smallest, largest) if all(abs(end - size) > 0.5 for size in sizes)]
    return sorted({*sizes, *ends})


def _longest_span(member: MemberData) -> float:
    """The longest span. A cantilever counts as the simple span that would need about the same depth."""
    if member.kind == "section":
        return _SECTION_SPAN
    return max(
        span.extent.span * (2.5 if "free" in member.ends[index : index + 2] else 1)
        for index, span in enumerate(member.spans)
    )


def depths_to_try(member: MemberData) -> list[float]:
    """The depths in the user's range, or else in the usual range for the member's spans."""
    flanges = max((span.section.hf or 0) + (span.section.hf_bottom or 0) for span in member.spans)
    if member.design.depth:
        return _in_range(member, *member.design.depth)
    longest = _longest_span(member)
    low, high, least = _SLAB_DEPTH if member.is_slab else _BEAM_DEPTH
    smallest = max(low * longest, least * (0.8 if member.kind == "ribbed slab" else 1), flanges + 100)
    return round_sizes(member, smallest, min(max(high * longest, 1.6 * smallest), 4000))


def price_of_concrete(member: MemberData, given: MemberData) -> float:
    """What 1 m³ of the member's concrete costs, in kg of steel.

    If the `given` member leaves its depth wholly to the design, an unusual depth is dearer, for the headroom it takes.
    """
    price = 1e9 * STEEL_DENSITY / member.design.cost_ratio
    if given.design.depth or not any("h" in span.section.left_out for span in given.spans):
        return price
    h = max(span.section.h for span in member.spans)
    return price * (1 + PRICE_OF_HEADROOM * max(1 - USUAL_DEPTH * _longest_span(member) / h, 0))


def sizes_to_try(member: MemberData) -> list[tuple[float | None, float | None]]:
    """Each width and depth to try, in order of area. One that is None stays as it is given."""
    left_out = {key for span in member.spans for key in span.section.left_out}
    if "b" not in left_out:
        return [(None, h) for h in depths_to_try(member)] if left_out else [(None, None)]
    sizes: list[tuple[float | None, float | None]] = []
    for h in depths_to_try(member) if "h" in left_out else [None]:
        depth = h or max(span.section.h for span in member.spans)
        if member.design.width:
            widths = _in_range(member, *member.design.width)
        else:
            smallest, largest = _RIB_WIDTH if member.kind == "ribbed slab" else _BEAM_WIDTH
            widths = round_sizes(member, smallest, max(largest, depth / 2))
        slender = 0.3 if member.kind == "ribbed slab" else MIN_WIDTH_OVER_DEPTH
        usual = [b for b in widths if b >= slender * depth - 1e-6 and (not h or member.design.depth or b <= depth)]
        # The user's range of widths comes before the usual proportions.
        sizes += [(b, h) for b in usual or (widths[-1:] if widths[-1] < depth else widths[:1])]
    return sorted(sizes, key=lambda size: (size[0] or 1) * (size[1] or 1))


def at_size(member: MemberData, b: float | None, h: float | None, weights: Sequence[OwnWeight] = ()) -> MemberData:
    """The member with this width and depth wherever its own are left out."""
    sizes = [
        (
            b if b and "b" in span.section.left_out else span.section.b,
            h if h and "h" in span.section.left_out else span.section.h,
        )
        for span in member.spans
    ]
    return resized(member, sizes, weights)


def grown(member: MemberData, wider: float, deeper: float, weights: Sequence[OwnWeight]) -> MemberData:
    """The member with every span this much wider and deeper."""
    return resized(member, [(span.section.b + wider, span.section.h + deeper) for span in member.spans], weights)


def resized(member: MemberData, sizes: Sequence[tuple[float, float]], weights: Sequence[OwnWeight]) -> MemberData:
    """The member with this width and depth in each span. Its bars keep their cover.

    With `weights`, any added concrete is added to the loads or moments that the user gave with self-weight included.
    """
    cage = Cage.of(member)
    spans = []
    moments = member.moments
    for index, (span, (b, h)) in enumerate(zip(member.spans, sizes, strict=True)):
        old = span.section
        section = old.model_copy(update={"b": b, "h": h, "left_out": ()})
        loads = span.loads
        if weights:
            cage = _lowered(cage, index, h - old.h)
            flanges = _flange_thickness(span)
            added = max(b * (h - flanges) - old.b * (old.h - flanges), 0) * weights[index].unit_weight
            loads = _heavier_loads(member, loads, added)
            moments = _heavier_moments(member, weights[index], added)
        spans.append(replace(span, section=section, loads=loads))
    changed = replace(member, spans=tuple(spans), moments=moments)
    return cage.put_in(changed) if weights else changed


def _flange_thickness(span: Span) -> float:
    section = span.section
    top = (section.hf or 0) * (section.shape in ("T", "L", "I", "box"))
    return top + (section.hf_bottom or section.hf or 0) * (section.shape in ("inverted T", "I", "box"))


def _lowered(cage: Cage, index: int, deeper: float) -> Cage:
    """The cage with each layer of a span that gives its `d` moved with its own face."""

    def moved(layers: Layers) -> Layers:
        if not any(layer.d for layer in layers):
            return layers
        return tuple(layer.model_copy(update={"d": layer.d + deeper}) if layer.d else layer for layer in layers)

    bars = cage.spans[index]
    cage = cage.with_span(index, bottom=moved(bars.bottom), top=moved(bars.top), extra=moved(bars.extra))
    for joint in (0, 1) if index == 0 else (index + 1,):
        support = cage.supports[joint]
        cage = cage.with_support(
            joint, top=support.top and moved(support.top), bottom=support.bottom and moved(support.bottom)
        )
    return cage


def _heavier_loads(member: MemberData, loads: Loads, added: float) -> Loads:
    if not added or loads.self_weight or (loads.dead is None and member.moments.dead) or member.kind == "section":
        return loads
    if not ("dead" in loads.pressures or any(part.key.startswith("dead.") for part in loads.parts)):
        return loads.model_copy(update={"dead": (loads.dead or 0) + added})
    others = tuple(part for part in loads.parts if part.key != ADDED_WEIGHT)
    load = added + sum(part.load for part in loads.parts if part.key == ADDED_WEIGHT)
    return loads.model_copy(update={"parts": (*others, Part(key=ADDED_WEIGHT, load=load))})


def _heavier_moments(member: MemberData, weight: OwnWeight, added: float) -> Moments:
    moments = member.moments
    case = "total" if moments.total else "dead"
    old: Ordinates | None = getattr(moments, case)
    if not (old and added and weight.moments):
        return moments
    if moments.factored_max:
        moments = _heavier_envelope(moments, weight, added)
    if moments.is_factored_only:
        return moments
    # A cantilever's moment at midspan may be left at 0, for its loads to give.
    values = [
        0.0 if value == 0 and "free" in member.ends else value + added * unit
        for value, unit in zip(old.along or (old.left, old.mid, old.right), weight.moments, strict=True)
    ]
    if old.along:
        new = Ordinates.at_stations(tuple(values))
    else:
        new = Ordinates(left=values[0], mid=values[1], right=values[2])
    shears = tuple(value + added * unit for value, unit in zip(weight.given_shears, weight.shears, strict=False))
    return moments.model_copy(update={case: new, "dead_shear": shears})


def _heavier_envelope(moments: Moments, weight: OwnWeight, added: float) -> Moments:
    """The moments, with the `added` weight in their factored envelope wherever it makes that worse."""
    load = MAX_DEAD_FACTOR * added
    maximum = (old + max(load * unit, 0) for old, unit in zip(moments.factored_max, weight.moments, strict=True))
    minimum = (old + min(load * unit, 0) for old, unit in zip(moments.factored_min, weight.moments, strict=True))
    shear = (abs(old) + abs(load * unit) for old, unit in zip(moments.factored_shear, weight.shears, strict=True))
    update = {"factored_max": tuple(maximum), "factored_min": tuple(minimum), "factored_shear": tuple(shear)}
    return moments.model_copy(update=update)
