"""The longitudinal bars that lie around the web, within the stirrups, as torsion needs them."""

from typing import NamedTuple

import numpy as np

from ...codes.cracks import spaced_bars
from ...codes.torsion.rules import Overhang, TwistedSection
from ...model.batch import Array
from ...model.formula import called
from ..member.beam import Beam
from .along import StrengthAlong

# The diameter in mm that is taken for stirrups of unknown size, and for bars that are given by area.
USUAL_STIRRUP = 10
USUAL_BAR = 20


class WeakestFace(NamedTuple):
    """The bars at the top or the bottom, each figure at its worst anywhere along the span. NaN if it is not known."""

    area: Array
    # The number of bars in the outermost layer, and the distance from the face to their centres.
    number: Array
    centre: Array
    smallest: Array
    largest: Array


def weakest_face(along: StrengthAlong, side: str) -> WeakestFace:
    """The "top" or the "bottom" bars between the faces of the supports."""
    batch = along.beam.batch
    area = count = centre = smallest = largest = batch.full(np.nan)
    for start, end, section in along.stretches(side):
        bars = section.tension
        is_in_span = (end > np.maximum(start, along.faces[0])) & (start < along.faces[1])
        only_here = np.where(is_in_span, 1, np.nan)
        area = np.fmin(area, only_here * bars.total_area)
        if len(bars.area):
            layers = bars.layers
            count = np.fmin(count, only_here * bars.outer(bars.count))
            centre = np.fmin(centre, np.where(bars.total_area > 0, only_here * bars.outer(bars.centre), np.nan))
            mean_sizes = layers.diameter_sum / np.nan_to_num(layers.count, nan=1)
            smallest = np.fmin(smallest, only_here * np.fmin.reduce(mean_sizes))
            largest = np.fmax(largest, only_here * bars.outer(layers.diameter))
    return WeakestFace(area, np.where(area > 0, count, 0), centre, smallest, largest)


class PerimeterBars:
    """Each span's top, bottom and side bars. Skin bars are taken to be evenly spaced over the depth of both sides."""

    def __init__(self, along: StrengthAlong) -> None:
        beam = along.beam
        self.faces = {side: weakest_face(along, side) for side in ("top", "bottom")}
        top, bottom = self.faces.values()
        skin = spaced_bars(beam.batch, "skin")
        # The distance between the top and the bottom corner bars. A face with no bars takes the other's cover.
        height = beam.outline.h - np.fmin(top.centre, np.where(top.area > 0, np.inf, bottom.centre))
        height = height - np.fmin(bottom.centre, np.where(bottom.area > 0, np.inf, top.centre))
        gaps = np.where(skin.present, np.ceil(height / skin.spacing - 1e-9), 1)
        self.side_spacing = height / gaps
        self.side_area = np.nan_to_num(2 * (gaps - 1) * skin.area)
        self.smallest_bar = np.fmin.reduce([top.smallest, bottom.smallest, np.where(gaps > 1, skin.diameter, np.nan)])
        self.section = twisted_section(beam, np.fmax(top.largest, bottom.largest), self.smallest_bar)
        # The fraction of the stirrups' length that is in the two sides.
        inside = 2 * self.section.cover + self.section.stirrup
        self.side_share = (beam.outline.h - inside) / (beam.outline.h + beam.outline.b - 2 * inside)


def twisted_section(beam: Beam, largest_bar: Array, smallest_bar: Array) -> TwistedSection:
    """Each span's section as the rules for torsion take it."""
    batch = beam.batch
    outline = beam.outline
    sides = np.where(batch.shaped("L"), 1.0, 2.0)
    flanges = (flange for flange in (outline.top, outline.bottom) if flange.exists)
    overhangs = tuple(Overhang((flange.width - outline.b) / sides, flange.thickness, sides) for flange in flanges)
    stirrup = called("d_bv", np.where(batch["section.stirrup"] > 0, batch["section.stirrup"], USUAL_STIRRUP))
    largest, smallest = (called("d_b", np.nan_to_num(size, nan=USUAL_BAR)) for size in (largest_bar, smallest_bar))
    return TwistedSection(outline.b, outline.h, overhangs, batch["section.cover"], stirrup, largest, smallest)
