"""Draws a member's elevation, with its loads, bars, stirrups and supports."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from ...analysis.loads.service import ServiceLoads
from ...analysis.reinforcement.curtailment import USUAL_REACH
from ...analysis.reinforcement.sets import bar_sets
from ...analysis.sections.critical import supports_that_hog
from ...engine.calculation import Calculation
from ...model import units as u
from ...model.bars import face_name
from ...model.member import STIRRUPS, Span
from .drawings import WIDE
from .svg import AMBER, BLUE, CONCRETE, GREY, INK, RED, Chart, Drawing, text_width


def joints(calculation: Calculation) -> list[float]:
    """The distance in mm of each support or free end from the member's left end."""
    return [0.0, *np.cumsum(calculation.beam.layout.length).tolist()]


class _Elevation(Drawing):
    """The drawing of an elevation, with its scale and the height of the beam in it."""

    def __init__(self, calculation: Calculation, loads: ServiceLoads) -> None:
        self.joints = joints(calculation)
        # Pixels per mm.
        self.scale = (WIDE - Chart.LEFT - Chart.RIGHT) / self.joints[-1]
        # Point loads and partial loads need more room above the beam.
        self.beam_top = 82 if loads.dead.terms else 50
        self.depths = np.clip(calculation.beam.outline.h * self.scale, 30, 44)
        self.beam_bottom = self.beam_top + float(self.depths.max())
        self._last_label_end: dict[float, float] = {}
        super().__init__(WIDE, self.beam_bottom + 68, "Elevation, with service loads and reactions (D dead, L live)")

    def x(self, distance: float) -> float:
        """The pixel at `distance` mm from the member's left end."""
        return Chart.LEFT + distance * self.scale

    def label_if_clear(self, x: float, y: float, text: str, colour: str) -> None:
        """Write a label, unless it would overlap the previous label at the same height."""
        if text and x - text_width(text) / 2 > self._last_label_end.get(y, -np.inf):
            self.label(x, y, text, fill=colour)
            self._last_label_end[y] = x + text_width(text) / 2


def elevation(calculation: Calculation) -> Drawing:
    """Draw the whole member from the side, with its service loads and reactions. The member must have loads."""
    assert calculation.analysis
    loads = calculation.analysis.envelopes.loads
    system = calculation.batch.choices.units
    drawing = _Elevation(calculation, loads)
    for row, (start, end) in enumerate(pairwise(drawing.joints)):
        _draw_span(drawing, calculation, row)
        _draw_uniform_load(drawing, calculation, loads, row)
        _draw_local_loads(drawing, loads, row, system)
        left = drawing.x(start)
        right = drawing.x(end)
        length = u.SPAN.show(end - start, system) if right - left > 40 else ""
        drawing.dimension((left, drawing.height - 18), (right, drawing.height - 18), length)
    _draw_supports(drawing, calculation)
    return drawing


def _dead_and_live(values: Iterable[float], kind: u.Kind, system: u.System) -> str:
    """A dead and a live value as text, such as "D 15, L 20 kN/m". A value of zero is left out."""
    unit = kind.unit(system)
    pairs = zip("DL", values, strict=True)
    named = [f"{name} {u.figure(value / unit.size, 3)}" for name, value in pairs if abs(value) > 1e-6]
    return f"{', '.join(named)} {unit.label}" if named else ""


def _draw_span(drawing: _Elevation, calculation: Calculation, row: int) -> None:
    """Draw one span's concrete, stirrups and bars, and name the bars below it."""
    member = calculation.batch.choices
    start = drawing.joints[row]
    left = drawing.x(start)
    right = drawing.x(drawing.joints[row + 1])
    top = drawing.beam_top
    depth = drawing.depths[row]
    drawing.box(left, top, right, top + depth, CONCRETE, INK)
    for position in _stirrups(calculation, row, 3 / drawing.scale):
        x = drawing.x(start + position)
        drawing.path([(x, top + 2), (x, top + depth - 2)], GREY, 0.35)
    for level, bar_start, bar_end, colour in _bars(calculation, row):
        y = top + depth * level
        drawing.path([(drawing.x(start + bar_start), y), (drawing.x(start + bar_end), y)], colour, 1.5)
    names = _bar_names(member.spans[row], member.units, right - left)
    drawing.label_if_clear((left + right) / 2, drawing.beam_bottom + 22, names, INK)


def _draw_uniform_load(drawing: _Elevation, calculation: Calculation, loads: ServiceLoads, row: int) -> None:
    member = calculation.batch.choices
    if member.has_moments and not calculation.batch.has("loads.dead"):
        text = "loads from the given moments"
    else:
        text = _dead_and_live([loads.dead.uniform[row], loads.live.uniform[row]], u.LINE_LOAD, member.units)
    if not text:
        return
    left = drawing.x(drawing.joints[row])
    right = drawing.x(drawing.joints[row + 1])
    top = drawing.beam_top - 18
    drawing.path([(left, top), (right, top)], BLUE)
    for x in np.linspace(left, right, max(2, round((right - left) / 26))):
        drawing.arrow(x, top, drawing.beam_top - 1, BLUE, 0.7)
    drawing.label_if_clear((left + right) / 2, top - 9, text, BLUE)


def _draw_local_loads(drawing: _Elevation, loads: ServiceLoads, row: int, system: u.System) -> None:
    """Draw one span's point loads, partial loads and loads from two-way panels, above its uniform load."""
    start = drawing.joints[row]
    base = drawing.beam_top - 36
    for positions, heights, peaks in sorted(_local_loads(loads, row)):
        if not any(peaks):
            continue
        first = positions[0]
        last = positions[-1]
        distributed = last > first
        tops = base - np.array(heights) * (18 if distributed else 24)
        arrows = 1
        if distributed:
            drawing.path([(drawing.x(start + at), top) for at, top in zip(positions, tops, strict=True)], AMBER)
            arrows += max(1, round((last - first) * drawing.scale / 22))
        for at in np.linspace(first, last, arrows):
            top = float(np.interp(at, positions, tops))
            if top < base - 6:
                drawing.arrow(drawing.x(start + at), top, base, AMBER, 0.7 if distributed else 1.6)
        text = _dead_and_live(peaks, u.LINE_LOAD if distributed else u.FORCE, system)
        if min(heights) < 1:
            text = f"up to {text}"
        drawing.label_if_clear(drawing.x(start + (first + last) / 2), base - 33, text, AMBER)


def _draw_supports(drawing: _Elevation, calculation: Calculation) -> None:
    """Draw each support, with its dead and live reactions below it."""
    member = calculation.batch.choices
    ends = list(member.ends)
    if ends == ["fixed", "pin"] and calculation.beam.layout.continuous_right[0]:
        ends.reverse()
    _, dead, live = calculation.forces
    for joint, (end, position) in enumerate(zip(ends, drawing.joints, strict=True)):
        x = drawing.x(position)
        depth = float(drawing.depths[max(joint - 1, 0) : joint + 1].max())
        outward = {0: -1, len(ends) - 1: 1}.get(joint, 0)
        _support(drawing, x, drawing.beam_top, depth, end, outward, member.supports or "")
        reactions = _dead_and_live((dead[0, joint], live[0, joint]), u.FORCE, member.units)
        drawing.label_if_clear(x, drawing.height - 33, reactions, GREY)


def _local_loads(loads: ServiceLoads, row: int) -> Iterator[tuple[list[float], list[float], list[float]]]:
    """For each load: its positions along the span, its height at each as a fraction of its peak, and its peaks.

    The peaks are the dead and the live value.
    """
    for at, dead, live in np.array(loads.points)[..., row].T.tolist():
        yield [at], [1], [dead, live]
    for start, end, *sizes in np.array(loads.partials)[..., row].T.tolist():
        first = np.array(sizes[:2])
        last = np.where(np.isnan(sizes[2:]), first, sizes[2:])
        if peak := max(first.sum(), last.sum()):
            yield [start, end], [first.sum() / peak, last.sum() / peak], np.maximum(first, last).tolist()
    # The load from panels on an overhang is uniform, so it is drawn with the uniform load.
    if loads.floor.panelled[row] and not loads.layout.cantilever[row]:
        reach = loads.floor.reach[:, row]
        length = float(loads.layout.length[row])
        positions = sorted({0, length, *reach, *(length - reach)})
        heights = [np.minimum(reach, min(at, length - at)).sum() / reach.sum() for at in positions]
        yield positions, heights, [float(load.pressure[row] * reach.sum()) for load in loads.spread.values()]


def _bars(calculation: Calculation, row: int) -> Iterator[tuple[float, float, float, str]]:
    """For each set of bars: its level as a fraction of the beam's depth, its start and end in mm, and its colour.

    Curtailed bars are red.
    """
    beam = calculation.beam
    length = float(beam.layout.length[row])
    given = calculation.batch.choices.spans[row].bars
    for side, edge, inward in (("top", 0.12, 0.11), ("bottom", 0.88, -0.11)):
        sets = [bars for bars in bar_sets(beam, side, supports_that_hog(beam, calculation.sections)) if bars.area[row]]
        through = min(len(getattr(given, side).layers), 2) if sets and not sets[0].key else 0
        yield from ((edge + inward * layer, 0, length, INK) for layer in range(through))
        for bars in sets:
            start, end = np.clip([bars.start[row], bars.end[row]], 0, length).tolist()
            if not bars.has_length[row] and side == "top":
                # Support bars with no reach are drawn with a usual length.
                start, end = (0, USUAL_REACH * length) if start == 0 else ((1 - USUAL_REACH) * length, length)
            if bars.key:
                yield edge + inward * through, start, end, RED


def _stirrups(calculation: Calculation, row: int, closest: float) -> Iterator[float]:
    """The positions of a span's stirrups in mm, drawn no closer together than `closest` mm."""
    length = float(calculation.beam.layout.length[row])
    given = calculation.batch.choices.spans[row].bars
    left, right = (float(np.nan_to_num(reach[row], nan=USUAL_REACH * length)) for reach in calculation.beam.bars.reach)
    for name, (start, end) in zip(STIRRUPS, pairwise((0, left, max(length - right, left), length)), strict=True):
        for layer in getattr(given, name).layers:
            yield from np.arange(start + layer.spacing / 2, end, max(layer.spacing, closest)).tolist()


def _bar_names(span: Span, system: u.System, room: float) -> str:
    """The names of a span's bottom bars, top bars and stirrups: as many as fit in `room` pixels."""
    faces = (("", span.bars.bottom), ("top ", span.bars.top), ("stirrups ", span.bars.stirrups))
    names = [title + name for title, face in faces if (name := face_name(face, system))]
    for count in (3, 2, 1):
        text = ", ".join(names[:count])
        if count < len(names):
            text += ", …"
        if text_width(text) < room - 16:
            return text
    return ""


def _support(drawing: Drawing, x: float, top: float, depth: float, end: str, outward: int, supports: str) -> None:
    """Draw one support's symbol. `outward` is -1 at the member's left end, 1 at its right end, and otherwise 0."""
    continuous = end == "fixed" and supports.endswith("continuous")
    if continuous:
        for y in (top, top + depth):
            drawing.path([(x, y), (x + 15 * outward, y)], INK, 1, dashed=True)
    if end == "spring":
        angles = np.linspace(0, 3.5 * np.pi, 30)
        radii = 1 + 0.65 * angles
        spiral = zip(x + radii * np.cos(angles), top + depth / 2 + radii * np.sin(angles), strict=True)
        drawing.path(spiral, INK, 1)
    if end in ("pin", "spring") or continuous:
        drawing.path([(x, top + depth), (x - 7, top + depth + 12), (x + 7, top + depth + 12)], INK, 1, "#ffffff")
    elif end == "fixed":
        drawing.path([(x, top - 10), (x, top + depth + 12)], INK, 2)
        for y in np.arange(top - 10, top + depth + 10, 6):
            drawing.path([(x, y), (x + 7 * (outward or 1), y + 6)], GREY, 0.8)
