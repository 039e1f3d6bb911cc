"""Charts of the factored moments and shears against the stepped resistance of the bars and the stirrups."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...analysis.reinforcement.curtailment import SupportZones
from ...engine.calculation import Calculation
from ...engine.envelopes import strength_envelopes
from ...model import units as u
from ...model.batch import Array
from .axes import Chart, chart_along_member, joints
from .shapes import BLUE, INK, LIGHT_BLUE, RED

# The factored shear is straight between its steps, so it needs few stations.
_SHEAR_INTERVALS = 6
_MAX_LABELLED_SPANS = 8


class _Curve(NamedTuple):
    """One span's envelope and resistance in display units, at the distances `x` from the member's left end."""

    envelope: str
    x: Array
    demand: Array
    resistance: Array


def resistance_charts(calculation: Calculation, zones: dict[str, SupportZones] | None) -> dict[str, Chart]:
    """The charts of "factored moments" and "factored shears". There are none if strength was not checked.

    `zones` says where the support bars of each side stop on the drawing. With None, no resistance is drawn.
    """
    if not (calculation.strength and calculation.strength.along):
        return {}
    along = calculation.strength.along
    spans = strength_envelopes(along if zones is None else along.with_zones(zones), _SHEAR_INTERVALS)
    if not all(np.isfinite(values).all() for span in spans for values in span.values()):
        return {}
    moments = _curves(calculation, spans, {"sagging": 1, "hogging": -1}, u.MOMENT)
    shears = _curves(calculation, spans, {"shear": 1}, u.FORCE)
    return {
        "factored moments": _chart(calculation, moments, u.MOMENT, zones is not None),
        "factored shears": _chart(calculation, shears, u.FORCE, zones is not None),
    }


def _curves(
    calculation: Calculation, spans: list[dict[str, list[float]]], signs: dict[str, int], kind: u.Kind
) -> list[_Curve]:
    """`signs` has the name of each envelope, and the side of the axis that it is drawn on."""
    scale = kind.si.size / kind.unit(calculation.log.system).size
    curves = []
    for envelope, sign in signs.items():
        if any(max(span[envelope]) > 0 for span in spans):
            for span, start in zip(spans, joints(calculation), strict=False):
                demand, resistance = (
                    sign * scale * np.array(span[key]) for key in (envelope, f"{envelope}_resistance")
                )
                curves.append(_Curve(envelope, start + np.array(span["x"]), demand, resistance))
    return curves


def _chart(calculation: Calculation, curves: list[_Curve], kind: u.Kind, with_resistance: bool) -> Chart:
    is_moment = kind is u.MOMENT
    unit = kind.unit(calculation.log.system).label
    name, axis = (
        ("Factored moments", f"Moment, {unit} (sagging down)") if is_moment else ("Factored shears", f"Shear, {unit}")
    )
    drawn = [curve.demand for curve in curves] + [curve.resistance for curve in curves if with_resistance]
    extent = [1.2 * value for values in drawn for value in (values.min(), values.max())]
    title = f"{name} against the resistance" if with_resistance else name
    chart = chart_along_member(calculation, title, axis, extent or [0], is_moment, taller=25)
    for curve in curves:
        chart.band(curve.x.tolist(), [0] * len(curve.x), curve.demand.tolist(), LIGHT_BLUE)
    chart.grid()
    for _, of_envelope in groupby(curves, lambda curve: curve.envelope):
        _, *columns = zip(*of_envelope, strict=True)
        x, demand, resistance = (np.concatenate(column).tolist() for column in columns)
        chart.curve(x, demand, BLUE, 1.2)
        if with_resistance:
            chart.curve(x, resistance, RED, 1.5)
    for curve in curves if calculation.batch.spans <= _MAX_LABELLED_SPANS else ():
        _label_peak(chart, curve, with_resistance)
    chart.key([("Factored envelope", BLUE, "line"), *[("Design resistance", RED, "line")] * with_resistance])
    return chart


def _label_peak(chart: Chart, curve: _Curve, with_resistance: bool) -> None:
    """Write the maximum of an envelope and the resistance there, outside both lines."""
    _, x, demand, resistance = curve
    peak = int(np.abs(demand).argmax())
    value, limit = abs(demand[peak]), abs(resistance[peak])
    if value < 1e-6:
        return
    across, y = chart.at(x[peak], max(demand[peak], resistance[peak] * with_resistance, key=abs))
    outward = -1 if y < chart.at(0, 0)[1] else 1
    third = (x[peak] - x[0]) / (x[-1] - x[0]) * 3
    anchor, shift = ("start", 2) if third < 1 else ("end", -2) if third > 2 else ("middle", 0)
    text = u.figure(value, 4)
    if with_resistance:
        text += f" {'≤' if value <= limit else '>'} {u.figure(limit, 4)}"
    chart.label(across + shift, y + 8 * outward, text, anchor, INK, -outward)
