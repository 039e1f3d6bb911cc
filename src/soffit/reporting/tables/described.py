"""A member in a few cells, for the workbook of a job: its spans, size, bars and loads."""

from collections.abc import Iterable, Iterator

from ...model import units as u
from ...model.bars import face_name, layer_name
from ...model.member import ExtraLayer, Loads, MemberData, Span
from ..wording import size_text

_OTHER_LOADS = ("roof_live", "snow", "rain", "wind", "earthquake")


def _by_span(texts: Iterable[str]) -> str:
    """One text for each span, or only one if they are all the same."""
    texts = list(texts)
    if len(set(texts)) == 1:
        return texts[0]
    return " | ".join(text or "none" for text in texts)


def _bars(span: Span, side: str, system: u.System) -> str:
    """The bars that run through, and then those at the supports and the extra bars."""
    through = getattr(span.bars, side)
    ends = {end: getattr(span.bars, f"{end}_{side}") for end in ("left", "right")}
    names = {end: face_name(face, system) for end, face in ends.items() if face.layers != through.layers}
    if len(names) == 2 and names["left"] == names["right"]:
        names = {"supports": names["left"]}
    extras: tuple[ExtraLayer, ...] = () if side == "stirrups" else getattr(span.bars, f"extra_{side}").layers
    added = [f"extra {layer_name(layer, system) or u.AREA.show(layer.area or 0, system)}" for layer in extras]
    at_ends = [f"{end} {name or 'none'}" for end, name in names.items()]
    return ", ".join(filter(None, (face_name(through, system), *at_ends, *added)))


def _uniform(loads: Loads, name: str, system: u.System) -> str:
    amounts = {name: getattr(loads, name)} | {part.key: part.load for part in loads.parts if part.key.startswith(name)}
    texts = [
        (u.PRESSURE if key in loads.pressures else u.LINE_LOAD).show(load, system)
        for key, load in amounts.items()
        if load
    ]
    return " + ".join(texts)


def _other_loads(loads: Loads, system: u.System) -> Iterator[str]:
    for point in loads.point:
        forces = (u.FORCE.show(force, system) for force in (point.dead, point.live))
        yield "D {}, L {} at ".format(*forces) + u.SPAN.show(point.at, system)
    for load in loads.partial:
        yield f"partial load from {u.SPAN.show(load.start, system)} to {u.SPAN.show(load.end, system)}"
    for name in _OTHER_LOADS:
        if text := _uniform(loads, name, system):
            yield f"{name.replace('_', ' ')} {text}"
    if loads.torsion.dead or loads.torsion.live or loads.torsion.factored:
        yield "torsion"


def _supports(member: MemberData) -> str:
    joints = [member.spans[0].left, *[span.right for span in member.spans]]
    if member.supports and not any(joint.columns for joint in joints):
        return member.supports
    return ", ".join("columns" if joint.columns else end for joint, end in zip(joints, member.ends, strict=True))


def described(member: MemberData) -> list[str]:
    """The cells under `headings.DESCRIPTION`. Spans that differ are separated by a bar."""
    system = member.units
    spans = member.spans

    def dead(span: Span) -> str:
        self_weight = "self-weight" if span.loads.self_weight and not member.has_moments else ""
        return " + ".join(filter(None, (_uniform(span.loads, "dead", system), self_weight)))

    others = _by_span("; ".join(_other_loads(span.loads, system)) for span in spans)
    return [
        member.code,
        "single section"
        if member.kind == "section"
        else " | ".join(u.SPAN.show(span.extent.span, system) for span in spans),
        _supports(member),
        _by_span(size_text(span.section, system) for span in spans),
        *[_by_span(_bars(span, side, system) for span in spans) for side in ("bottom", "top", "stirrups")],
        _by_span(map(dead, spans)),
        _by_span(_uniform(span.loads, "live", system) for span in spans),
        "; ".join(filter(None, ("moments are given" if member.has_moments else "", others))),
    ]
