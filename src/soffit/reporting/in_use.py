"""Values from a member's calculation that the page shows in its blank fields, and under some others."""

import math
from collections.abc import Sequence

import numpy as np

from ..design.demands import MomentDemand
from ..engine.calculation import Calculation
from ..model import units as u
from ..model.batch import Array
from ..model.member import MemberData
from .demands import area_needed

_DEFLECTIONS = {"live": "live", "after_attachment": "after attachment", "total": "total"}
# The field that takes the bars of each section. A support's number is its span's, plus 1 at the right end.
_BAR_FIELDS = {
    "mid": "spans.{span}.bars.bottom",
    "mid top": "spans.{span}.bars.top",
    "left": "joints.{span}.bars.top",
    "right": "joints.{right}.bars.top",
}


def _range(values: Array, kind: u.Kind, system: u.System) -> str:
    """The value of every span, or their range if they differ. It is in the unit that the field shows."""
    size = kind.unit(system).size
    return "–".join(dict.fromkeys(u.figure(value / size, 4) for value in (np.min(values), np.max(values))))


def defaults(calculation: Calculation) -> dict[str, str]:
    """The values that depend on the rest of the member, by the key of the field that could replace them."""
    beam = calculation.beam
    system = calculation.batch.choices.units
    shown = {
        "units": system,
        "section.shape": calculation.batch.choices.spans[0].section.shape,
        "concrete.Ec": _range(beam.materials.Ec, u.HIGH_STRESS, system),
        "concrete.fr": _range(beam.materials.fr, u.STRESS, system),
        "steel.Es": _range(beam.materials.Es, u.HIGH_STRESS, system),
        "assumptions.n": u.figure(float(beam.materials.n[0]), 3),
        "time.duration": u.show_age(beam.code.duration),
    }
    if beam.outline.top.exists:
        shown["section.bf"] = _range(beam.outline.top.width, u.LENGTH, system)
    if calculation.analysis:
        shown["clear_span"] = _range(beam.layout.clear, u.SPAN, system)
        if calculation.batch.choices.spans[0].section.spacing:
            shown["loads.tributary_width"] = _range(calculation.analysis.envelopes.loads.floor.width, u.SPAN, system)
    widths = [beam.supports.length[0, 0], *beam.supports.length[1]]
    known = ((number, width) for number, width in enumerate(widths, 1) if np.isfinite(width))
    return shown | {f"joints.{number}.width": _range(width, u.LENGTH, system) for number, width in known}


def remarks(calculation: Calculation) -> dict[str, str]:
    """What a field means for this member, by its key: the limits on deflection, and the self-weight."""
    if not calculation.analysis:
        return {}
    limits = [
        f"L/{float(np.max(limit.divisor)):g} {_DEFLECTIONS.get(limit.figure, 'quasi-permanent')}"
        for limit in calculation.analysis.limits.limits
        if limit.divisor is not None
    ]
    shown = {"deflection.limit": ", ".join(dict.fromkeys(limits))}
    member = calculation.batch.choices
    weight = calculation.analysis.envelopes.loads.own_weight
    if weight.line.any() and not member.has_moments:
        added = f"{_range(weight.line, u.LINE_LOAD, member.units)} {u.LINE_LOAD.unit(member.units).label}"
        shown["loads.self_weight"] = f"{added} is added{', and the slab panels' * bool(weight.pressure.any())}"
    return shown


def steel_required(demands: Sequence[MomentDemand], member: MemberData) -> dict[str, str]:
    """The area of steel that each span and each support needs, by the key of the field for its bars."""
    areas: dict[str, float] = {}
    for demand in (demand for demand in demands if demand.section in _BAR_FIELDS):
        key = _BAR_FIELDS[demand.section].format(span=demand.span, right=demand.span + 1)
        if len(member.spans) == 1 and "free" in member.ends and key.endswith(".top"):
            key = _BAR_FIELDS["mid top"].format(span=1)
        areas[key] = max(areas.get(key, 0), area_needed(demand))
    return {key: f"needs {u.AREA.show(area, member.units, 3)}" for key, area in areas.items() if math.isfinite(area)}
