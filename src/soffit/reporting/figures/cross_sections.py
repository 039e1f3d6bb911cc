"""Draws a member's cross-sections to scale, with the stirrups, the cover and every bar."""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...design.bar_groups import Group
from ...design.bar_list import BarList, BarLists
from ...model import units as u
from ...model.bars import face_name, stirrups_name
from ...model.member import Bar
from .notes import bars_name
from .shapes import AMBER, CONCRETE, GREY, HALF, INK, LIGHT_BLUE, LINE_HEIGHT, WIDE, Drawing, Point

MAX_BARS_DRAWN = 60
_ACROSS_THE_PAGE = 6
# The pixels beside a section that its dimension takes.
_FOR_THE_DEPTH = 56
# Pixels for each mm in a drawing at true size. It sets only the size of the text.
_TRUE_SCALE = 0.2


class Block(NamedTuple):
    """A rectangle of concrete, in mm: sideways from the centre of the web, and down from the top face."""

    left: float
    top: float
    right: float
    bottom: float


class Mat(NamedTuple):
    """Secondary bars: their name, the largest of them, and their spacing."""

    name: str
    bar: Bar
    spacing: float


@dataclass(frozen=True)
class Cut:
    """All that a cross-section shows.

    A flange is its width and its thickness, and `stirrups` their bar, legs and spacing.
    """

    shape: str
    is_slab: bool
    b: float
    h: float
    top_flange: tuple[float, float]
    bottom_flange: tuple[float, float]
    cover: float
    top: tuple[Group, ...]
    bottom: tuple[Group, ...]
    # The width over which the top and the bottom bars lie.
    bar_widths: tuple[float, float]
    stirrups: tuple[Bar, int, float] | None
    skin_bars: int
    skin: Mat | None
    flange: Mat | None
    distribution: Mat | None

    def blocks(self, overhang: float = math.inf) -> list[Block]:
        """Its concrete from the top down. A flange is cut off this far from the web."""
        half = self.b / 2
        if self.shape == "box":
            half = min(self.top_flange[0], self.bottom_flange[0]) / 2
        blocks = [Block(-half, self.top_flange[1], half, self.h - self.bottom_flange[1])]
        for (width, thickness), top in ((self.top_flange, 0), (self.bottom_flange, self.h - self.bottom_flange[1])):
            if self.shape == "L":
                flange = Block(-half, top, half + min(width - self.b, overhang), top + thickness)
            else:
                edge = min(width / 2, half + overhang)
                flange = Block(-edge, top, edge, top + thickness)
            blocks += [flange] if thickness else []
        return sorted(blocks, key=lambda block: block.top)

    def webs(self) -> list[tuple[float, float]]:
        """The left and the right face of each web. A box has two, which share its width `b`."""
        if self.shape != "box":
            return [(-self.b / 2, self.b / 2)]
        edge = min(self.top_flange[0], self.bottom_flange[0]) / 2
        return [(-edge, self.b / 2 - edge), (edge - self.b / 2, edge)]


def cut_at(lists: BarLists, bars: BarList, row: int, x: float) -> Cut:
    """The section at the position `x` in one span of the calculation's first member."""
    beam = lists.beam
    outline = beam.outline
    along = lists.main.joints(0)[row] + x
    zones = [zone for zone in bars.stirrups if zone.row == row]
    zone = next((zone for zone in zones if zone.start - 1 <= along <= zone.end + 1), None)

    def mat(name: str) -> Mat | None:
        face = beam.batch.face(name, row)
        if not face.layers:
            return None
        return Mat(face_name(face, beam.log.system), face.layers[0].bars[0][1], face.layers[0].spacing or math.inf)

    return Cut(
        shape=beam.batch.choices.spans[row].section.shape,
        is_slab=beam.batch.choices.is_slab,
        b=float(outline.b[row]),
        h=float(outline.h[row]),
        top_flange=(float(outline.top.width[row]), float(outline.top.thickness[row])),
        bottom_flange=(float(outline.bottom.width[row]), float(outline.bottom.thickness[row])),
        cover=lists.main.cover[row],
        top=tuple(lists.main.groups_at(row, x, "top")),
        bottom=tuple(lists.main.groups_at(row, x, "bottom")),
        bar_widths=(float(outline.bar_width("top")[row]), float(outline.bar_width("bottom")[row])),
        stirrups=zone[:3] if zone else None,
        skin_bars=lists.skin_bars(row),
        skin=mat("skin"),
        flange=mat("flange"),
        distribution=mat("distribution"),
    )


class SectionView:
    """A cut in a drawing. `origin` is the pixel of the top of its web's centre line."""

    def __init__(self, drawing: Drawing, cut: Cut, origin: Point, scale: float, overhang: float = math.inf) -> None:
        self.drawing = drawing
        self.cut = cut
        self.origin = origin
        self.scale = scale
        self.blocks = cut.blocks(overhang)
        self.left = min(block.left for block in self.blocks)
        self.right = max(block.right for block in self.blocks)

    def at(self, x: float, depth: float) -> Point:
        """The pixel at `x` mm to the right of the web's centre, and `depth` mm below the top face."""
        return self.origin[0] + x * self.scale, self.origin[1] + depth * self.scale

    def draw(self, shaded: tuple[float, float] = (0, 0)) -> None:
        """Draw the concrete and all of the bars. The concrete between the two `shaded` depths is blue."""
        self._concrete(shaded)
        with self.drawing.on("STIRRUPS"):
            self._stirrups()
        with self.drawing.on("BARS"):
            self._main_bars(self.cut.top, self.cut.bar_widths[0], is_top=True)
            self._main_bars(self.cut.bottom, self.cut.bar_widths[1], is_top=False)
            self._secondary_bars()

    def _concrete(self, shaded: tuple[float, float]) -> None:
        drawing = self.drawing
        down = [self.at(block.right, y) for block in self.blocks for y in (block.top, block.bottom)]
        up = [self.at(block.left, y) for block in reversed(self.blocks) for y in (block.bottom, block.top)]
        drawing.path([*down, *up], "none", 0, CONCRETE)
        for block in self.blocks:
            top, bottom = max(block.top, shaded[0]), min(block.bottom, shaded[1])
            if top < bottom:
                drawing.box(*self.at(block.left, top), *self.at(block.right, bottom), LIGHT_BLUE)
        drawing.path([*down, *up, down[0]], INK, 1.2)
        if self.cut.shape == "box":
            (_, left), (right, _) = self.cut.webs()
            drawing.box(*self.at(left, self.blocks[1].top), *self.at(right, self.blocks[1].bottom), "#ffffff", INK)

    @property
    def _to_bars(self) -> float:
        """The distance from a side face to the main bars. With no cover given, it is that from their own face."""
        cut = self.cut
        groups = (*cut.top, *cut.bottom)
        return min((group.centre - (group.bar.diameter / 2 if group.bar else 0) for group in groups), default=cut.cover)

    def _stirrups(self) -> None:
        if not self.cut.stirrups:
            return
        bar, legs, _ = self.cut.stirrups
        # The line is the stirrup's centre line.
        inset = (self.cut.cover or self._to_bars - bar.diameter) + bar.diameter / 2
        top, bottom = inset, self.cut.h - inset
        width = max(bar.diameter * self.scale * 0.7, 0.8)
        webs = self.cut.webs()
        for left, right in ((left + inset, right - inset) for left, right in webs):
            xs = np.linspace(left, right, max(legs // len(webs), 1)).tolist() if legs > 1 else [(left + right) / 2]
            if len(xs) > 1:
                corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
                self.drawing.path([self.at(*corner) for corner in corners], GREY, width)
                xs = xs[1:-1]
            self.drawing.paths([[self.at(x, top), self.at(x, bottom)] for x in xs], GREY, width)

    def _main_bars(self, groups: tuple[Group, ...], width: float, is_top: bool) -> None:
        left = -self.cut.b / 2 if self.cut.shape == "L" else -width / 2
        for _, in_layer in groupby(sorted(groups, key=lambda group: group.layer), key=lambda group: group.layer):
            layer = list(in_layer)
            depth = layer[0].centre if is_top else self.cut.h - layer[0].centre
            is_mat = self.cut.is_slab or any(group.spacing for group in layer)
            sizes = _across(layer, is_mat)
            if not sizes:
                self.drawing.path([self.at(left + 0.15 * width, depth), self.at(left + 0.85 * width, depth)], INK, 2.5)
                continue
            is_spread = is_mat or len(sizes) == 1
            edge = width / len(sizes) / 2 if is_spread else min(self._to_bars + sizes[0] / 2, width / 3)
            for x, diameter in zip(
                np.linspace(left + edge, left + width - edge, len(sizes)).tolist(), sizes, strict=True
            ):
                if self.left < x < self.right:
                    self._bar(x, depth, diameter)

    def _bar(self, x: float, depth: float, diameter: float) -> None:
        self.drawing.dot(*self.at(x, depth), diameter * self.scale / 2)

    def _secondary_bars(self) -> None:
        cut = self.cut
        outer = min((group.centre for group in (*cut.top, *cut.bottom)), default=cut.cover)
        if cut.skin:
            inset = self._to_bars + cut.skin.bar.diameter / 2
            for depth in np.linspace(outer, cut.h - outer, cut.skin_bars + 2)[1:-1].tolist():
                self._bar(cut.webs()[0][0] + inset, depth, cut.skin.bar.diameter)
                self._bar(cut.webs()[-1][1] - inset, depth, cut.skin.bar.diameter)
        if cut.flange:
            depth = min(outer, cut.top_flange[1] / 2)
            for edge, direction in ((self.right, 1), (-self.left, -1)):
                for x in np.arange(cut.b / 2 + cut.flange.spacing / 2, edge, cut.flange.spacing).tolist():
                    self._bar(direction * x, depth, cut.flange.bar.diameter)
        if cut.distribution and (main := cut.bottom or cut.top):
            inside = max(group.centre + (group.bar.diameter if group.bar else 0) / 2 for group in main)
            inside += cut.distribution.bar.diameter / 2
            depth = cut.h - inside if cut.bottom else inside
            self.drawing.path([self.at(self.left, depth), self.at(self.right, depth)], GREY, 1)


def _across(layer: list[Group], is_mat: bool) -> list[float]:
    """The diameters of a layer's bars from left to right. A beam has its largest bars in the corners."""
    counts = [(group.bar.diameter, min(max(round(group.number), 1), MAX_BARS_DRAWN)) for group in layer if group.bar]
    if is_mat:
        spread = [((index + 0.5) / count, diameter) for diameter, count in counts for index in range(count)]
        return [diameter for _, diameter in sorted(spread)]
    sizes = sorted((diameter for diameter, count in counts for _ in range(count)), reverse=True)
    return sizes[::2] + sizes[1::2][::-1]


def layers_text(groups: tuple[Group, ...], system: u.System) -> str:
    """The bars at one face, outermost first, such as "2Ø25+2Ø20; 2Ø16"."""
    layers: dict[int, dict[tuple[Bar | None, float | None], list[Group]]] = {}
    for group in sorted(groups, key=lambda group: group.layer):
        layers.setdefault(group.layer, {}).setdefault((group.bar, group.spacing), []).append(group)

    def name(like: list[Group]) -> str:
        bar, spacing = like[0].bar, like[0].spacing
        number, area = sum(group.number for group in like), sum(group.area for group in like)
        return bars_name(bar, number, area, spacing and spacing / len(like), system)

    return "; ".join("+".join(map(name, layer.values())) for layer in layers.values())


def section(cut: Cut, name: str, system: u.System, width: float | None, remarks: list[str]) -> Drawing:
    """One section with its sizes, the names of its bars and some `remarks`.

    On the page it has this `width`, and a wide flange is cut short. With no width, it is for use at true size.
    """
    overhang = 0.3 * max(cut.b, cut.h / 2) if width else math.inf
    blocks = cut.blocks(overhang)
    left, right = min(block.left for block in blocks), max(block.right for block in blocks)
    scale = min((width - _FOR_THE_DEPTH) / (right - left), 84 / cut.h) if width else _TRUE_SCALE
    drawing = Drawing(width or max(170, (right - left) * scale + _FOR_THE_DEPTH), 0, f"Section {name}", scale)
    centre = (drawing.width + _FOR_THE_DEPTH - 8) / 2
    drawing.label(centre, 6, f"{name}–{name}", fill=AMBER)
    top = max(drawing.paragraph(LINE_HEIGHT + 7, layers_text(cut.top, system), x=centre), 2 * LINE_HEIGHT + 7) - 4
    view = SectionView(drawing, cut, (centre - (left + right) / 2 * scale, top), scale, overhang)
    view.draw()
    x, bottom = view.at(left, cut.h)
    drawing.dimension((x - 4, top), (x - 4, bottom), u.LENGTH.show(cut.h, system))
    y = drawing.paragraph(bottom + 8, layers_text(cut.bottom, system), x=centre) - 3
    web_left, web_right = cut.webs()[0]
    y = drawing.dimension(
        (view.at(web_left, 0)[0], y), (view.at(web_right, 0)[0], y), u.LENGTH.show(web_right - web_left, system)
    )
    y += LINE_HEIGHT
    for remark in remarks:
        y = drawing.paragraph(y, remark, GREY, centre)
    drawing.height = math.ceil(y - 4)
    return drawing


def remarks_on(cut: Cut, system: u.System) -> list[str]:
    """What the picture alone does not give."""
    remarks = [f"Stirrups {stirrups_name(*cut.stirrups, system)}"] if cut.stirrups else []
    if cut.cover:
        remarks.append(f"Cover {u.LENGTH.show(cut.cover, system)}")
    unit = u.LENGTH.unit(system)
    for title, (width, thickness) in (("Flange", cut.top_flange), ("Bottom flange", cut.bottom_flange)):
        if thickness:
            remarks.append(f"{title} {u.figure(width / unit.size)} × {u.LENGTH.show(thickness, system)}")
    mats = {"Skin": cut.skin, "Flange bars": cut.flange, "Distribution": cut.distribution}
    return remarks + [f"{title} {mat.name}" for title, mat in mats.items() if mat]


def sections_together(cuts: dict[str, Cut], system: u.System) -> Drawing:
    """All of a member's sections, by name, in rows across the page. What they all share is said once."""
    together = Drawing(WIDE if len(cuts) > 2 else HALF, 0, "Sections")
    remarks = {name: remarks_on(cut, system) for name, cut in cuts.items()}
    shared = [remark for remark in next(iter(remarks.values())) if all(remark in own for own in remarks.values())]
    across = math.ceil(len(cuts) / math.ceil(len(cuts) / _ACROSS_THE_PAGE))
    width = together.width / across
    drawings = [
        section(cut, name, system, width - 2, [remark for remark in remarks[name] if remark not in shared])
        for name, cut in cuts.items()
    ]
    for first in range(0, len(drawings), across):
        row = drawings[first : first + across]
        for index, drawing in enumerate(row):
            together.place(drawing, index * width, together.height)
        together.height += max(drawing.height for drawing in row) + 2
    together.height = together.paragraph(together.height + 6, "".join(f"{remark}. " for remark in shared), GREY) - 4
    return together
