"""Draws a member's cross-sections to scale."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...analysis.reinforcement.bars import PlacedBars
from ...analysis.sections.critical import CriticalSection
from ...engine.calculation import Calculation
from ...model import units as u
from ...model.bars import layer_name
from ...model.ledger import spell
from .svg import BLUE, CONCRETE, GREY, INK, LIGHT_BLUE, RED, Drawing, Point

# The width in pixels of a drawing that fills the page, and of one that fills half of it.
WIDE = 680
HALF = 335
MAX_BARS_DRAWN = 60


class _Block(NamedTuple):
    """A rectangle of concrete, in mm: sideways from the section's centre, and down from its top face."""

    left: float
    top: float
    right: float
    bottom: float


class _Flange(NamedTuple):
    width: float
    thickness: float


@dataclass(frozen=True)
class _View:
    """One span's section, in mm, and where it lies in the drawing."""

    shape: str
    b: float
    h: float
    top: _Flange
    bottom: _Flange
    sagging: bool

    @property
    def widest(self) -> float:
        return max(self.top.width, self.bottom.width)

    @property
    def scale(self) -> float:
        """Pixels per mm."""
        return min(130 / self.widest, 125 / self.h)

    @property
    def web_left(self) -> float:
        return -self.widest / 2 if self.shape == "L" else -self.b / 2

    def at(self, x: float, depth: float) -> Point:
        """The pixel at `x` mm to the right of the centre and `depth` mm below the top face."""
        top_y = 34 + (125 - self.h * self.scale) / 2
        return 132 + x * self.scale, top_y + depth * self.scale

    def below_top(self, depth: float) -> float:
        """Convert a depth from the compression face to a depth from the top face."""
        return depth if self.sagging else self.h - depth


def section(calculation: Calculation, critical: CriticalSection, row: int) -> Drawing:
    """Draw a critical section of span `row`, with its bars, neutral axis and stresses at full service load."""
    outline = calculation.beam.outline
    system = calculation.batch.choices.units
    view = _View(
        shape=calculation.batch.choices.spans[row].section.shape,
        b=float(outline.b[row]),
        h=float(outline.h[row]),
        top=_Flange(float(outline.top.width[row]), float(outline.top.thickness[row])),
        bottom=_Flange(float(outline.bottom.width[row]), float(outline.bottom.thickness[row])),
        sagging=critical.sagging,
    )
    span = f"Span {row + 1}: " if calculation.batch.spans > 1 else ""
    title = f"Section {spell(critical.place.name, row)}" if critical.place.is_bar_stop else critical.title
    drawing = Drawing(HALF, 200, f"{span}{title}, at full service load")
    _draw_concrete(drawing, view, kd=float(critical.cracked.depth[row]))
    _draw_bars(drawing, view, calculation, critical, row)
    _draw_dimensions(drawing, view, system)
    _draw_stresses(drawing, view, critical, row, system)
    return drawing


def _draw_concrete(drawing: Drawing, view: _View, kd: float) -> None:
    """Fill the concrete, shade its compression zone of depth `kd`, and outline it."""
    web_top = view.top.thickness
    web_bottom = view.h - view.bottom.thickness
    if view.shape == "box":
        edge = min(view.top.width, view.bottom.width) / 2
        webs = [
            _Block(-edge, web_top, view.b / 2 - edge, web_bottom),
            _Block(edge - view.b / 2, web_top, edge, web_bottom),
        ]
        void = [_Block(webs[0].right, web_top, webs[1].left, web_bottom)]
    else:
        webs = [_Block(view.web_left, web_top, view.web_left + view.b, web_bottom)]
        void = []
    top_flange = []
    if view.top.thickness:
        top_flange.append(_Block(-view.top.width / 2, 0, view.top.width / 2, web_top))
    bottom_flange = []
    if view.bottom.thickness:
        bottom_flange.append(_Block(-view.bottom.width / 2, web_bottom, view.bottom.width / 2, view.h))

    blocks = [*webs, *top_flange, *bottom_flange]
    for block in blocks:
        drawing.box(*view.at(block.left, block.top), *view.at(block.right, block.bottom), CONCRETE, CONCRETE)
    zone_top, zone_bottom = sorted((view.below_top(0), view.below_top(kd)))
    for block in blocks:
        top = max(block.top, zone_top)
        bottom = min(block.bottom, zone_bottom)
        if top < bottom:
            drawing.box(*view.at(block.left, top), *view.at(block.right, bottom), LIGHT_BLUE, LIGHT_BLUE)

    outside = [*top_flange, _Block(webs[0].left, web_top, webs[-1].right, web_bottom), *bottom_flange]
    for stack in (outside, void):
        down = [view.at(block.right, y) for block in stack for y in (block.top, block.bottom)]
        up = [view.at(block.left, y) for block in reversed(stack) for y in (block.bottom, block.top)]
        drawing.path([*down, *up, *down[:1]], INK, 1.2)


def _draw_bars(drawing: Drawing, view: _View, calculation: Calculation, critical: CriticalSection, row: int) -> None:
    """Draw the tension and compression bars, and name them above and below the section."""
    outline = calculation.beam.outline
    system = calculation.batch.choices.units
    for placed in (critical.tension, critical.compression):
        on_top = placed.face.side == "top"
        flange = outline.top if on_top else outline.bottom
        if placed is critical.tension:
            width = float(critical.face.width[row])
        elif flange.is_slab[row]:
            width = view.b
        else:
            width = float(flange.width[row])
        left = view.web_left if view.shape == "L" else -width / 2
        for x, from_face, diameter in _bar_positions(calculation, placed, row, width):
            depth = from_face if on_top else view.h - from_face
            if diameter:
                drawing.dot(*view.at(left + x, depth), max(diameter * view.scale / 2, 1.3))
            else:
                drawing.path([view.at(left + 0.15 * width, depth), view.at(left + 0.85 * width, depth)], INK, 2.5)
        names = [layer_name(layer, system) or u.AREA.show(layer.area or 0, system) for layer in placed.face.typed(row)]
        text = ", ".join(names[:3])
        if len(names) > 3:
            text += "…"
        x, y = view.at(0, 0 if on_top else view.h)
        drawing.label(x, y - 10 if on_top else y + 10, text)


def _draw_dimensions(drawing: Drawing, view: _View, system: u.System) -> None:
    left, top = view.at(-view.widest / 2, 0)
    right, bottom = view.at(view.widest / 2, view.h)
    drawing.dimension((left - 6, top), (left - 6, bottom), u.LENGTH.show(view.h, system))
    widths = u.LENGTH.show(view.b, system)
    if view.widest > view.b:
        widths += f" web, {u.LENGTH.show(view.widest, system)} flange"
    drawing.dimension((left, bottom + 21), (right, bottom + 21), widths)


def _draw_stresses(drawing: Drawing, view: _View, critical: CriticalSection, row: int, system: u.System) -> None:
    """Draw the neutral axis and, beside the section, the stress diagram with fc, kd and fs."""
    axis = 248
    face = critical.face
    kd = float(critical.cracked.depth[row])
    left, top = view.at(-view.widest / 2, 0)
    bottom = view.at(0, view.h)[1]
    # The heights in pixels of the compression face, the neutral axis and the tension steel.
    edge, neutral, steel = (view.at(0, view.below_top(d))[1] for d in (0, kd, view.h - float(face.dc[row])))
    outward = -9 if critical.sagging else 9
    drawing.path([(left - 3, neutral), (axis, neutral)], BLUE, 0.8, dashed=True)
    drawing.path([(axis, edge), (axis + 30, edge), (axis, neutral)], BLUE, 1, LIGHT_BLUE)
    drawing.path([(axis, top), (axis, bottom)], INK, 0.8)
    drawing.path([(axis, steel), (axis - 28, steel)], RED, 1.6)
    drawing.path([(axis - 34, steel), (axis - 27, steel - 3), (axis - 27, steel + 3)], "none", 0, RED)
    drawing.label(axis + 4, edge + outward, f"fc {u.STRESS.show(face.fc[row], system, 3)}", "start", BLUE)
    drawing.label(axis + 14, neutral - outward / 3, f"kd {u.LENGTH.show(kd, system, 3)}", "start", GREY)
    # Keep the label of fs clear of the label of kd.
    fs_height = steel if abs(steel - neutral) > 16 else neutral - outward * 1.8
    drawing.label(axis + 4, fs_height, f"fs {u.HIGH_STRESS.show(face.fs[row], system, 3)}", "start", RED)


def _bar_positions(
    calculation: Calculation, placed: PlacedBars, row: int, width: float
) -> list[tuple[float, float, float]]:
    """Each bar's distance across `width`, its depth from its face and its diameter, in mm.

    A layer that is given only as an area has a diameter of 0.
    """
    positions = []
    for layer in np.flatnonzero(placed.layers.present[:, row]):
        depth = float(placed.centre[layer, row])
        diameter = float(np.nan_to_num(placed.layers.diameter[layer, row]))
        count = min(max(round(float(np.nan_to_num(placed.count[layer, row]))), 1), MAX_BARS_DRAWN)
        evenly_spread = (
            calculation.batch.choices.is_slab or np.isfinite(placed.layers.spacing[layer, row]) or count == 1
        )
        edge = width / count / 2 if evenly_spread else min(float(placed.outer(placed.centre)[row]), width / 4)
        positions += [(float(x), depth, diameter) for x in np.linspace(edge, width - edge, count)]
    return positions
