"""Draws a critical section with its neutral axis and its stresses at full service load."""

from dataclasses import replace

from ...analysis.sections.critical import CriticalSection
from ...design.bar_groups import groups_in
from ...design.bar_list import BarList, BarLists
from ...model import units as u
from ...model.ledger import spell
from .cross_sections import SectionView, cut_at, layers_text
from .shapes import BLUE, GREY, HALF, INK, LIGHT_BLUE, RED, Drawing


def stressed_section(lists: BarLists, bars: BarList, critical: CriticalSection, row: int) -> Drawing:
    """Draw a critical section of span `row`, with the bars that its check has."""
    beam = lists.beam
    system = beam.log.system
    cut = cut_at(lists, bars, row, min(float(critical.place.x[row]), lists.main.lengths[row]))
    for placed in (critical.tension, critical.compression):
        width = float(beam.outline.bar_width(placed.face.side)[row])
        groups = tuple(group for _, group in groups_in(placed, row, width))
        cut = replace(cut, top=groups) if placed.face.side == "top" else replace(cut, bottom=groups)
    span = f"Span {row + 1}: " if beam.batch.spans > 1 else ""
    title = f"Section {spell(critical.place.name, row)}" if critical.place.is_bar_stop else critical.title
    drawing = Drawing(HALF, 200, f"{span}{title}, at full service load")
    blocks = cut.blocks()
    left, right = min(block.left for block in blocks), max(block.right for block in blocks)
    scale = min(130 / (right - left), 125 / cut.h)
    view = SectionView(drawing, cut, (132 - (left + right) / 2 * scale, 34 + (125 - cut.h * scale) / 2), scale)
    kd = float(critical.cracked.depth[row])
    view.draw(shaded=(0, kd) if critical.sagging else (cut.h - kd, cut.h))
    x, top = view.at(left, 0)
    far_side, bottom = view.at(right, cut.h)
    drawing.label(132, top - 10, layers_text(cut.top, system))
    drawing.label(132, bottom + 10, layers_text(cut.bottom, system))
    drawing.dimension((x - 6, top), (x - 6, bottom), u.LENGTH.show(cut.h, system))
    widths = u.LENGTH.show(cut.b, system)
    if right - left > cut.b:
        widths += f" web, {u.LENGTH.show(right - left, system)} flange"
    drawing.dimension((x, bottom + 21), (far_side, bottom + 21), widths)
    _draw_stresses(view, critical, row, system)
    return drawing


def _draw_stresses(view: SectionView, critical: CriticalSection, row: int, system: u.System) -> None:
    """Draw the neutral axis and, beside the section, the stress diagram with fc, kd and fs."""
    drawing = view.drawing
    h = view.cut.h
    axis = 248
    face = critical.face
    kd = float(critical.cracked.depth[row])
    left, top = view.at(view.left, 0)
    bottom = view.at(0, h)[1]
    # The heights in pixels of the compression face, the neutral axis and the tension steel.
    edge, neutral, steel = (view.at(0, d if critical.sagging else h - d)[1] for d in (0, kd, h - float(face.dc[row])))
    outward = -1 if critical.sagging else 1
    drawing.path([(left - 3, neutral), (axis, neutral)], BLUE, 0.8, dashed=True)
    drawing.path([(axis, edge), (axis + 30, edge), (axis, neutral)], BLUE, 1, LIGHT_BLUE)
    drawing.path([(axis, top), (axis, bottom)], INK, 0.8)
    drawing.path([(axis, steel), (axis - 28, steel)], RED, 1.6)
    drawing.path([(axis - 34, steel), (axis - 27, steel - 3), (axis - 27, steel + 3)], "none", 0, RED)
    drawing.label(axis + 4, edge + 9 * outward, f"fc {u.STRESS.show(face.fc[row], system, 3)}", "start", BLUE)
    drawing.label(axis + 14, neutral - 3 * outward, f"kd {u.LENGTH.show(kd, system, 3)}", "start", GREY, -outward)
    drawing.label(axis + 4, steel, f"fs {u.HIGH_STRESS.show(face.fs[row], system, 3)}", "start", RED, -outward)
