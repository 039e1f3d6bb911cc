"""Where the layers of bars lie in a section, and the arrangements that cannot exist."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...mechanics.sections import Steel
from ...model import units as u
from ...model.batch import Array, Layers, Mask, anywhere
from ...model.formula import Length, formula, given, part, total
from ..member.beam import Beam
from .curtailment import FaceBars

# Fractions of the gross area: above the first, the bars get a warning; above the second, they are an error.
UNUSUAL_STEEL = 0.08
IMPOSSIBLE_STEEL = 0.2


@formula("d_c", u.LENGTH)
def first_centre(cover: Length, stirrup: Length, d_b: Length) -> Array:
    """Distance from the face to the centre of the bars."""
    return cover + stirrup + d_b / 2


@formula("d_c", u.LENGTH)
def next_centre(d_c: Length, d_b: Length, gap: Length, d_b2: Length) -> Array:
    """Distance from the face to the centre of the next layer."""
    return d_c + d_b / 2 + gap + d_b2 / 2


@formula("d", u.LENGTH)
def effective_depth(h: Length, d_c: Length) -> Array:
    """Depth of these bars."""
    return h - d_c


@dataclass(frozen=True)
class PlacedBars:
    """The bars at one face, with each layer's whole area, its number of bars and its distance from that face.

    Each array is (layers, rows). A layer that a row does not have has no area.
    """

    face: FaceBars
    layers: Layers
    area: Array
    count: Array
    centre: Array

    @cached_property
    def total_area(self) -> Array:
        """The area of all the layers, for each row."""
        return total(self.area)

    @cached_property
    def centroid(self) -> Array:
        """The distance from the face to the centroid of all the layers; NaN where there are no bars."""
        return total(self.area * self.centre) / self.total_area

    @cached_property
    def _outermost(self) -> Array:
        return np.where(self.layers.present, self.centre, np.inf).argmin(axis=0)[None]

    def outer(self, values: Array) -> Array:
        """Pick the outermost layer's value on each row, from an array of (layers, rows)."""
        if len(values) < 2:
            return values[0] if len(values) else np.full(values.shape[1], np.nan)
        return np.take_along_axis(values, self._outermost, axis=0)[0]  # type: ignore[arg-type]


def place_bars(beam: Beam, bars: FaceBars, rows: Mask) -> PlacedBars:
    """Find where the layers at a face lie. On `rows`, a layer that cannot lie there is an error."""
    layers = bars.layers
    if not len(layers.area):
        return PlacedBars(bars, layers, layers.area, layers.count, layers.dc)
    spaced = np.isfinite(layers.spacing)
    count = np.where(spaced, beam.outline.bar_width(bars.side) / layers.spacing, layers.count)
    area = np.where(layers.present, np.where(spaced, layers.area * count, layers.area), 0)
    centre = _centres(beam, bars, rows)
    _refuse_misplaced(beam, bars, centre, rows)
    return PlacedBars(bars, layers, area, count, centre)


def _centres(beam: Beam, bars: FaceBars, rows: Mask) -> Array:
    """Each layer's distance from its face: as given by d or dc, or else from the cover and the layers before it."""
    batch = beam.batch
    layers = bars.layers
    several = len(layers.area) > 1
    centre = np.where(np.isnan(layers.dc), beam.outline.h - layers.d, layers.dc)
    by_cover = np.isnan(centre) & layers.present
    gap = batch.get("section.layer_gap", beam.code.layer_gap(batch.choices.units))
    for index in np.flatnonzero(by_cover.any(axis=1)):
        symbol = f"d_c{index + 1}" if several else "d_c"
        diameter = layers.diameter[index]
        with part(rows=by_cover[index]):
            if index == 0:
                rule = first_centre.named(symbol, f"{bars.side.capitalize()} face to bar centre")
                calculated = rule(batch["section.cover"], batch["section.stirrup"], diameter)
            else:
                calculated = next_centre.named(symbol)(centre[index - 1], layers.diameter[index - 1], gap, diameter)
        centre[index] = np.where(by_cover[index], calculated, centre[index])
    if several:
        log = beam.log
        stacked = anywhere(by_cover[1:]) & rows
        log.assume(lambda row: f"The clear gap between layers of bars is {log.show(gap[row], u.LENGTH)}.", stacked)
    return np.where(layers.present, centre, 0)


def _refuse_misplaced(beam: Beam, bars: FaceBars, centre: Array, rows: Mask) -> None:
    h = beam.outline.h
    diameter = bars.layers.diameter
    how_measured = "dc is measured from the bars' own face, and d from the opposite face"

    def refuse(wrong_layers: Mask, text: str) -> None:
        beam.log.refuse(bars.key, text, anywhere(wrong_layers & bars.layers.present) & rows)

    refuse(
        np.isnan(centre) & np.isnan(diameter),
        "bars given by area need their diameter, or their depth: give diameter, d or dc beside the area",
    )
    refuse(
        np.isnan(centre) & np.isfinite(diameter),
        "the bars' depth is not known: give section.cover, or dc or d beside the bars",
    )
    refuse(
        (centre <= np.nan_to_num(diameter) / 2) | (centre >= h),
        f"the bars lie outside the section: {how_measured}, and both must be less than h",
    )
    refuse(
        (centre > 2 / 3 * h) & (centre < h),
        f"the bars lie in the far third of the section from the {bars.side} face: {how_measured}",
    )


def is_mat(beam: Beam, bars: PlacedBars) -> Mask:
    """The rows on which these are the top bars of a ribbed slab, and lie at a spacing across its topping."""
    return np.isfinite(bars.outer(bars.layers.spacing)) & (beam.outline.is_rib and bars.face.side == "top")


def flange_area(beam: Beam, tension: PlacedBars) -> Array:
    """The area of `bars.flange` in the effective flange, if the `tension` bars are top bars. A mat already has it."""
    layers = beam.batch.layers("flange")
    if tension.face.side != "top" or not len(layers.area):
        return beam.batch.full(0)
    outline = beam.outline
    width = outline.top.width if outline.narrower is None else np.fmin(outline.top.width, outline.narrower)
    area = np.nan_to_num(layers.area[0] * (width - outline.b) / layers.spacing[0])
    return np.where((tension.total_area > 0) & ~is_mat(beam, tension), area, 0)


def steel_of(beam: Beam, tension: PlacedBars, compression: PlacedBars) -> Steel:
    """The tension bars, the other face's bars, and any bars in a flange in tension, with their depths.

    Depths are from the compressed face. Flange bars are taken as level with the outermost tension bars.
    """
    h = beam.outline.h
    areas = [tension.area, compression.area]
    depths = []
    for placed, symbol, title in ((tension, "A_s", "Tension bars"), (compression, "A'_s", "Bars at the other face")):
        several = len(placed.area) > 1
        for index, (area, centre) in enumerate(zip(placed.area, placed.centre, strict=True)):
            number = str(index + 1) if several else ""
            with part(rows=placed.layers.present[index]):
                given(symbol + number, area, u.AREA, f"{title}, layer {number}" if several else title)
                if placed is tension:
                    depths.append(effective_depth.named(f"d_{number}" if several else "d")(h, centre))
                else:
                    depths.append(centre)
    if (in_flange := flange_area(beam, tension)).any():
        with part(rows=in_flange > 0):
            areas.append(given("A_sf", in_flange, u.AREA, "Tension bars in the flange")[None])
        depths.append(h - tension.outer(tension.centre))
    return Steel(np.concatenate(areas), np.array(depths).reshape(-1, len(h)))


def refuse_crowded(beam: Beam, tension: PlacedBars, compression: PlacedBars, rows: Mask) -> None:
    """Record an error where the top and bottom bars cross, or where there is far too much steel for the section."""
    log = beam.log
    outline = beam.outline
    if len(compression.area) and len(tension.area):
        crossed = tension.centre.max(axis=0) + compression.centre.max(axis=0) > outline.h
        log.refuse(tension.face.key, "the top and bottom bars cross: check their dc and d against h", crossed & rows)
    ratio = (tension.total_area + compression.total_area) / outline.area(outline.top.width)

    def amount(row: int) -> str:
        return f"the bars are {ratio[row]:.0%} of the section"

    impossible = rows & (ratio > IMPOSSIBLE_STEEL)
    log.refuse(tension.face.key, lambda row: f"{amount(row)}: check their area and its unit", impossible)
    log.warn(lambda row: f"Check the bars' area: {amount(row)}.", rows & (ratio > UNUSUAL_STEEL))
