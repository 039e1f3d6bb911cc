"""Charts of the factored moments and shears against the stepped resistance of the bars and the stirrups."""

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


def resistance_charts(calculation: Calculation, zones: dict[str, SupportZones]) -> dict[str, Chart]:
    """The charts of "factored moments" and "factored shears". There are none if strength was not checked.

    `zones` says where the support bars of each side stop on the drawing.
    """
    if not (calculation.strength and calculation.strength.along):
        return {}
    spans = strength_envelopes(calculation.strength.along.with_zones(zones), _SHEAR_INTERVALS)
    if not all(np.isfinite(values).all() for span in spans for values in span.values()):
        return {}
    moments = {"sagging": 1, "hogging": -1}
    return {
        "factored moments": _chart(calculation, spans, moments, u.MOMENT, "Factored moments", " (sagging down)"),
        "factored shears": _chart(calculation, spans, {"shear": 1}, u.FORCE, "Factored shears", ""),
    }


def _chart(
    calculation: Calculation,
    spans: list[dict[str, list[float]]],
    signs: dict[str, int],
    kind: u.Kind,
    name: str,
    note: str,
) -> Chart:
    """One chart. `signs` has the name of each envelope, and the side of the axis that it is drawn on."""
    unit = kind.unit(calculation.log.system)
    scale = kind.si.size / unit.size
    curves = []
    for envelope, sign in signs.items():
        if any(max(span[envelope]) > 0 for span in spans):
            for span, start in zip(spans, joints(calculation), strict=False):
                demand, resistance = (
                    sign * scale * np.array(span[key]) for key in (envelope, f"{envelope}_resistance")
                )
                curves.append((envelope, start + np.array(span["x"]), demand, resistance))
    extent = [
        1.2 * value
        for *_, demand, resistance in curves
        for values in (demand, resistance)
        for value in (values.min(), values.max())
    ]
    axis = f"{kind.name.capitalize().replace('Force', 'Shear')}, {unit.label}{note}"
    chart = chart_along_member(
        calculation, f"{name} against the resistance", axis, extent or [0], kind is u.MOMENT, taller=25
    )
    for _, x, demand, _ in curves:
        chart.band(x.tolist(), [0] * len(x), demand.tolist(), LIGHT_BLUE)
    chart.grid()
    for envelope in signs:
        own = [curve for curve in curves if curve[0] == envelope]
        if own:
            x, demand, resistance = (np.concatenate([curve[index] for curve in own]).tolist() for index in (1, 2, 3))
            chart.curve(x, demand, BLUE, 1.2)
            chart.curve(x, resistance, RED, 1.5)
    for _, x, demand, resistance in curves if len(spans) <= _MAX_LABELLED_SPANS else ():
        _label_peak(chart, x, demand, resistance)
    chart.key([("Factored envelope", BLUE, "line"), ("Design resistance", RED, "line")])
    return chart


def _label_peak(chart: Chart, x: Array, demand: Array, resistance: Array) -> None:
    """Write the maximum of an envelope and the resistance there, outside both lines."""
    peak = int(np.abs(demand).argmax())
    value, limit = abs(demand[peak]), abs(resistance[peak])
    if value < 1e-6:
        return
    across, y = chart.at(x[peak], max(demand[peak], resistance[peak], key=abs))
    outward = -1 if y < chart.at(0, 0)[1] else 1
    third = (x[peak] - x[0]) / (x[-1] - x[0]) * 3
    anchor, shift = ("start", 2) if third < 1 else ("end", -2) if third > 2 else ("middle", 0)
    text = f"{u.figure(value, 4)} {'≤' if value <= limit else '>'} {u.figure(limit, 4)}"
    chart.label(across + shift, y + 8 * outward, text, anchor, INK, -outward)
