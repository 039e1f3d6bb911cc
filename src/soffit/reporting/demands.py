"""Tables of what a member needs before its bars are chosen."""

import math
from collections.abc import Sequence

from ..design.demands import MomentDemand, ShearDemand
from ..model import units as u
from ..model.member import MemberData
from .wording import Grid

_PLACES = {"left": "left, top", "mid": "bottom", "right": "right, top", "mid top": "middle, top"}
_TOO_SMALL = "section too small"


def _place(member: MemberData, span: int, name: str) -> str:
    return f"Span {span}, {name}" if len(member.spans) > 1 else name.capitalize()


def _figure(value: float, kind: u.Kind, system: u.System) -> str:
    return u.figure(value / kind.unit(system).size, 3)


def area_needed(demand: MomentDemand) -> float:
    """The steel that a section needs for its moment and for the code's minimum. It is infinite if none is enough."""
    return math.inf if demand.for_flexure is None else max(demand.for_flexure, demand.minimum)


def moment_table(demands: Sequence[MomentDemand], member: MemberData) -> Grid:
    """The factored moment and the tension steel that is required at each section."""
    system = member.units
    rows = []
    for demand in demands:
        area = _TOO_SMALL if demand.for_flexure is None else _figure(area_needed(demand), u.AREA, system)
        rows.append(
            [
                _place(member, demand.span, _PLACES.get(demand.section, demand.section.replace(" ", ", "))),
                _figure(demand.moment, u.MOMENT, system),
                _figure(demand.d, u.LENGTH, system),
                f"min. {area}" if area_needed(demand) == demand.minimum else area,
            ]
        )
    moment, length, area = (kind.unit(system).label for kind in (u.MOMENT, u.LENGTH, u.AREA))
    return Grid("Tension steel required", ["Section", f"Moment, {moment}", f"d, {length}", f"Steel, {area}"], rows)


def shear_table(demands: Sequence[ShearDemand], member: MemberData) -> Grid:
    """The factored shear next to each support, with the area of stirrups in a metre or a foot of the span."""
    system = member.units
    along = u.SPAN.unit(system)
    rows = []
    for demand in demands:
        if demand.area:
            stirrups = [
                _figure(demand.area * along.size, u.AREA, system),
                _figure(demand.max_spacing, u.LENGTH, system),
            ]
        else:
            stirrups = [_TOO_SMALL if demand.area is None else "none", ""]
        rows.append([_place(member, demand.span, demand.place), _figure(demand.shear, u.FORCE, system), *stirrups])
    force, area, length = (kind.unit(system).label for kind in (u.FORCE, u.AREA, u.LENGTH))
    header = ["Section", f"Shear, {force}", f"All legs, {area}/{along.label}", f"Max. spacing, {length}"]
    return Grid("Stirrups required", header, rows)
