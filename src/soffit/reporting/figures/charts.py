"""Charts of a member's moments, shears and deflected shapes, and of the best estimate's curves."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from ...analysis.moments.reactions import shear_envelope
from ...analysis.sections.places import MAIN
from ...engine.calculation import Calculation
from ...estimate.curves import REGIONS, Curves
from ...model import units as u
from ...model.batch import Array
from .axes import Chart, chart_along_member, joints, ticks
from .shapes import AMBER, BLUE, GREY, HALF, INK, LIGHT_AMBER, LIGHT_BLUE, RED

_REGION_COLOURS = dict(zip(REGIONS, (BLUE, AMBER, RED), strict=True))
_AGES = (
    (1, "1 d"),
    (7, "7 d"),
    (28, "28 d"),
    (3 * u.MONTH, "3 mo"),
    *((n * u.YEAR, f"{n} y") for n in (1, 5, 20, 100, 400)),
)


# With more spans than this, there is no room to label the peak values.
_MAX_LABELLED_SPANS = 8


class _SpanMoments(NamedTuple):
    """One span's service moments in display units, at the distances `x` from the member's left end."""

    x: Array
    sagging: Array
    hogging: Array
    dead: Array


def _envelope(x: Array, values: Array) -> tuple[Array, Array, Array]:
    """The distinct positions in `x`, sorted, with the minimum and the maximum of the values at each."""
    positions, group = np.unique(x, return_inverse=True)
    minimum = np.full(len(positions), np.inf)
    maximum = np.full(len(positions), -np.inf)
    np.minimum.at(minimum, group, values)
    np.maximum.at(maximum, group, values)
    return positions, minimum, maximum


def _ranges_above_zero(x: Array, excess: Array) -> list[tuple[float, float]]:
    """The start and end of each range of `x` in which `excess` is above zero."""
    fine = np.linspace(x[0], x[-1], 241)
    over = np.interp(fine, x, excess) > 0
    edges = np.flatnonzero(np.diff(np.r_[False, over, False])).reshape(-1, 2)
    return [(float(fine[start]), float(fine[end - 1])) for start, end in edges]


def moments(calculation: Calculation) -> Chart:
    """The moment envelope at full service load, with the cracking moments and the cracked zones."""
    assert calculation.analysis
    envelopes = calculation.analysis.envelopes
    sections = calculation.sections
    unit = u.MOMENT.unit(calculation.batch.choices.units)
    full = envelopes.levels["immediate"]
    dead = envelopes.levels["dead"].sagging / unit.size
    sagging = full.sagging / unit.size
    hogging = full.hogging / unit.size
    cracking = {
        name: (1 if section.sagging else -1) * section.Mcr / unit.size
        for name, section in sections.items()
        if name in MAIN
    }
    extent = [sagging.max() * 1.22, hogging.min() * 1.22]
    extent += [moment for name in cracking for moment in cracking[name][sections[name].rows]]
    title = "Moment envelope at full service load"
    chart = chart_along_member(calculation, title, f"Moment, {unit.label} (sagging down)", extent)

    spans = []
    cracking_lines = []
    for row, start in enumerate(joints(calculation)[:-1]):
        x, order = np.unique(envelopes.source.checked_at(envelopes.x)[:, row], return_index=True)
        span = _SpanMoments(start + x, sagging[order, row], hogging[order, row], dead[order, row])
        spans.append(span)
        in_span = {name: cracking[name][row] for name in cracking if sections[name].rows[row]}
        cracking_lines += _shade_cracked_zones(chart, span, in_span)
    chart.grid()
    for start, end, moment in cracking_lines:
        chart.curve([start, end], [moment, moment], AMBER, 1, dashed=True)
    for row, span in enumerate(spans):
        chart.curve(span.x, span.dead, GREY, 0.9)
        chart.curve(span.x, span.sagging, BLUE)
        if envelopes.patterned:
            chart.curve(span.x, span.hogging, BLUE)
        if len(spans) <= _MAX_LABELLED_SPANS:
            _label_peak_moments(chart, span, previous=spans[row - 1] if row else None)
    entries = [
        ("Dead + live", BLUE, "line"),
        ("Dead", GREY, "line"),
        ("Mcr", AMBER, "dashed"),
        ("Cracked", LIGHT_AMBER, "area"),
    ]
    chart.key(entries)
    return chart


def _shade_cracked_zones(
    chart: Chart, span: _SpanMoments, cracking: dict[str, float]
) -> list[tuple[float, float, float]]:
    """Shade the zones where a span's moment exceeds the cracking moment, which `cracking` gives by section.

    Returns the start, end and value of the line that shows each cracking moment.
    """
    x = span.x
    middle = (x[0] + x[-1]) / 2
    lines = []
    for name, Mcr in cracking.items():
        start = middle if name == "right" and "left" in cracking else x[0]
        end = middle if name == "left" and "right" in cracking else x[-1]
        lines.append((start, end, Mcr))
        moment = span.sagging if name == "mid" else span.hogging
        excess = moment - Mcr if name == "mid" else Mcr - moment
        for zone_start, zone_end in _ranges_above_zero(x, np.where((x >= start) & (x <= end), excess, -np.abs(excess))):
            within = np.linspace(zone_start, zone_end, 25).tolist()
            chart.band(within, [0] * 25, np.interp(within, x, moment).tolist(), LIGHT_AMBER)
    return lines


def _label_peak_moments(chart: Chart, span: _SpanMoments, previous: _SpanMoments | None) -> None:
    """Label the maximum sagging moment and the end moments, except a moment that the previous span has labelled."""
    # Each peak is a curve, an index in it, and the label's offset in pixels: down for sagging, up for hogging.
    peaks = [(span.sagging, int(span.sagging.argmax()), 9)]
    if previous is None or not math.isclose(span.hogging[0], previous.hogging[-1], rel_tol=1e-6):
        peaks.append((span.hogging, 0, -9))
    peaks.append((span.hogging, -1, -9))
    for curve, index, offset in peaks:
        if curve[index] * offset > 1e-6:
            x, y = chart.at(span.x[index], curve[index])
            text = u.figure(abs(curve[index]), 3)
            # The two sides of a support may differ, so each label is on its own side.
            anchor, shift = ("middle", 0) if offset > 0 else ("end", -3) if index else ("start", 3)
            chart.label(x + shift, y + offset, text, anchor, BLUE)


def shears(calculation: Calculation) -> Chart:
    """The shear envelope at full service load, labelled at the ends of each span."""
    assert calculation.analysis
    envelopes = calculation.analysis.envelopes
    unit = u.FORCE.unit(calculation.batch.choices.units)
    supports = joints(calculation)
    # Take the shear on both sides of each station, to show the step at a point load.
    x = np.sort(np.concatenate([envelopes.x, envelopes.x + 1e-6 * envelopes.x[-1]]), axis=0)
    with np.errstate(all="ignore"):
        minimum, maximum = np.array(shear_envelope(envelopes.source, x)) / unit.size
    extent = [minimum.min() * 1.25, maximum.max() * 1.25]
    chart = chart_along_member(
        calculation, "Shear envelope at full service load", f"Shear, {unit.label}", extent, downward=False
    )
    chart.grid()
    for row, start in enumerate(supports[:-1]):
        high = np.maximum(maximum[:, row], 0)
        low = np.minimum(minimum[:, row], 0)
        along = start + x[:, row]
        chart.band(along.tolist(), low.tolist(), high.tolist(), LIGHT_BLUE)
        for curve in (high, low):
            chart.curve(along, curve, BLUE)
        if len(supports) - 1 > _MAX_LABELLED_SPANS:
            continue
        for index, anchor, offset in ((0, "start", 3), (-1, "end", -3)):
            value = max(high[index], low[index], key=abs)
            if abs(value) > 1e-3:
                label_x, label_y = chart.at(along[index], value)
                chart.label(label_x + offset, label_y - math.copysign(8, value), u.figure(abs(value), 3), anchor, BLUE)
    return chart


def deflections(calculation: Calculation) -> Chart:
    """The deflected shape for each deflection that is checked, with its limit, and the total deflection."""
    assert calculation.analysis
    deflected = calculation.analysis.deflected
    limits = calculation.analysis.limits
    unit = u.LENGTH.unit(calculation.batch.choices.units)
    allowed = {limit.figure: limits.length(limit) / unit.size for limit in limits.limits}
    colours = dict(zip(reversed(allowed), (RED, BLUE, AMBER), strict=False))
    names = list(dict.fromkeys([*allowed, "total"]))
    shapes = []
    for row, start in enumerate(joints(calculation)[:-1]):
        shown = deflected.shown(row)
        for name in reversed(names):
            drawn_peak = shown.figures[name][row]
            # Where the result is the larger of two methods, scale the drawn shape to that result.
            scale = deflected.figures[name][row] / drawn_peak if drawn_peak > 1e-6 else 1
            shapes.append(
                (row, name, *_envelope(shown.x[:, row] + start, shown.curves[name][:, row] * scale / unit.size))
            )
    extent = [value for *_, minimum, maximum in shapes for value in (maximum.max() * 1.03, minimum.min())]
    extent += [limit.max() * 1.03 for limit in allowed.values()]
    # A span that rises more than it sags also gets its limit drawn above the axis.
    rising = {
        (row, name) for row, name, _, minimum, maximum in shapes if name in allowed and -minimum.min() > maximum.max()
    }
    extent += [-1.03 * allowed[name][row] for row, name in rising]
    chart = chart_along_member(
        calculation, "Deflected shapes against their limits", f"Deflection, {unit.label}", extent
    )
    chart.grid()
    for row, name, x, minimum, maximum in shapes:
        chart.curve(x, maximum, colours.get(name, GREY), 1.5 if name in allowed else 0.9)
        if deflected.upward and deflected.upward[name][row] < 0:
            chart.curve(x, minimum, colours.get(name, GREY), 0.5)
        if name in allowed:
            limit_line = np.full(2, allowed[name][row])
            if maximum.max() > 1e-9:
                chart.curve(x[[0, -1]], limit_line, colours[name], 1, dashed=True)
            if (row, name) in rising:
                chart.curve(x[[0, -1]], -limit_line, colours[name], 1, dashed=True)
    entries = [(name.replace("_", " ").capitalize(), colours.get(name, GREY), "line") for name in names]
    chart.key([*entries, ("Limits", INK, "dashed")] if chart.width > HALF else entries)
    if chart.width == HALF:
        chart.legend(chart.width - 80, 23, [("Limits", INK, "dashed")])
    return chart


def _draw_by_region(chart: Chart, xs: Sequence[float], ys: Sequence[float], regions: Sequence[str]) -> None:
    """Draw the grid and a curve whose colour shows its region: uncracked, cracked or yielding."""
    chart.grid()
    for region, group in groupby(range(1, len(regions)), key=regions.__getitem__):
        indices = list(group)
        points = slice(indices[0] - 1, indices[-1] + 1)
        chart.curve(xs[points], ys[points], _REGION_COLOURS[region], 2)
    chart.legend(
        4,
        7,
        [
            (f"{numeral} {name}", _REGION_COLOURS[name], "line")
            for numeral, name in zip(("I", "II", "III"), REGIONS, strict=True)
        ],
    )


def _labelled_ticks(high: float, low: float = 0) -> list[tuple[float, str]]:
    return [(value, u.figure(value)) for value in ticks(low, high)]


def _scaled(columns: Any, name: str, size: float = 1) -> list[float]:
    return [value / size for value in columns[name]]


def load_deflection(curves: Curves, system: u.System, where: str) -> Chart:
    """The best estimate's load-deflection curve. `where` is added to the title, such as ", span 2"."""
    unit = u.LENGTH.unit(system)
    columns = curves.load_deflection
    factors = _scaled(columns, "factor")
    values = _scaled(columns, "deflection", unit.size)
    regions = [str(region) for region in columns["region"]]
    # A ductile member's long plateau would squeeze the service range out of sight.
    before_yield = max(abs(value) for value, region in zip(values, regions, strict=True) if region != REGIONS[2])
    extent = max(
        2.5 * before_yield, *[abs(value) for value, factor in zip(values, factors, strict=True) if factor <= 1]
    )
    if (count := sum(abs(value) <= extent for value in values)) < len(values):
        edge = math.copysign(extent, values[count])
        fraction = (edge - values[count - 1]) / (values[count] - values[count - 1])
        factors = [*factors[:count], factors[count - 1] + fraction * (factors[count] - factors[count - 1])]
        values = [*values[:count], edge]
        regions = regions[: count + 1]
    x_axis = f"Immediate deflection, {unit.label}", _labelled_ticks(max(values), min(values))
    y_axis = "Load / service load", ticks(0, max(1.0, *factors))
    chart = Chart((HALF, 180), f"Load against deflection{where}, by the estimate", x_axis, y_axis)
    _draw_by_region(chart, values, factors, regions)
    if 1.0 in factors:
        service = values[factors.index(1.0)]
        x, y = chart.at(service, 1)
        chart.dot(x, y, 3.5)
        offset, anchor = (7, "start") if service >= 0 else (-7, "end")
        chart.label(x + offset, y + 8, f"service, {u.figure(service, 3)} {unit.label}", anchor)
    return chart


def moment_curvature(curves: Curves, system: u.System, where: str) -> Chart:
    """The moment-curvature curve of the span section, or of a support section if there is none.

    `where` is added to the title, such as ", span 2".
    """
    name = "mid" if "mid" in curves.moment_curvature else next(iter(curves.moment_curvature))
    columns = curves.moment_curvature[name]
    unit = u.MOMENT.unit(system)
    curvature_unit = u.CURVATURE.unit(system)
    values = _scaled(columns, "moment", unit.size / u.KILONEWTON_METRE)
    curvatures = _scaled(columns, "curvature", curvature_unit.size * 1e-6)
    x_axis = f"Curvature, 10⁻⁶ {curvature_unit.label}", _labelled_ticks(max(curvatures))
    chart = Chart(
        (HALF, 180),
        f"Moment against curvature{where} ({name})",
        x_axis,
        (f"Moment, {unit.label}", ticks(0, max(values))),
    )
    _draw_by_region(chart, curvatures, values, [str(region) for region in columns["region"]])
    return chart


def deflection_in_time(curves: Curves, system: u.System, where: str) -> Chart:
    """The best estimate of deflection against age on a logarithmic scale, with its likely range.

    `where` is added to the title, such as ", span 2".
    """
    unit = u.LENGTH.unit(system)
    columns = curves.time
    ages = [math.log(age) for age in _scaled(columns, "age")]
    values, low, high = (_scaled(columns, name, unit.size) for name in ("deflection", "low", "high"))
    start = ages[0] - 0.25
    end = ages[-1] + 0.25
    marks = [(start, ""), *[(math.log(age), text) for age, text in _AGES if start < math.log(age) < end], (end, "")]
    y_axis = f"Deflection, {unit.label}", ticks(min(low), max(high))
    chart = Chart(
        (HALF, 180),
        f"Deflection against time{where}, by the estimate",
        ("Age of the concrete", marks),
        y_axis,
        downward=True,
    )
    chart.band(ages, low, high, LIGHT_BLUE)
    chart.grid()
    chart.curve(ages, values, BLUE, 1.8)
    for age, value, event in zip(ages, values, columns["event"], strict=True):
        if event:
            x, y = chart.at(age, value)
            chart.dot(x, y, 3.5 if event == "Partitions" else 2.2, RED if event == "Partitions" else BLUE)
            if event == "Partitions":
                chart.label(x + 6, y - 7, "partitions", "start", RED)
    chart.label(x - 7, y + 8, f"with live load, {u.figure(values[-1], 3)}", "end")
    chart.legend(4, 7, [("Estimate", BLUE, "line"), ("Likely range", LIGHT_BLUE, "area")])
    return chart
