"""Extra bars added to the layers at a face: each set joins the outermost layer if it fits, or is a layer of its own."""

from dataclasses import replace

import numpy as np

from ...codes import Code
from ...model.batch import Array, Batch, Layers, Mask
from ..member.outline import Outline


def with_extra_bars(batch: Batch, code: Code, outline: Outline, side: str, layers: Layers, extras: Layers) -> Layers:
    """The `layers` at the "top" or "bottom" side, outermost first, with the sets of `extras` added.

    A set whose depth is given is always a layer of its own.
    """
    width = outline.bar_width(side)
    has_depth = np.isfinite(extras.d) | np.isfinite(extras.dc)
    outermost = layers[:1]
    new_layers = []
    for index in range(len(extras.area)):
        extra = extras[index : index + 1].only(~has_depth[index])
        fits = _fit_in_one_layer(batch, code, outline.h, width, outermost, extra)
        outermost = Layers.choose(fits[0].astype(np.intp), [outermost, _joined(width, outermost, extra)])
        new_layers.append(extra.only(~fits))
    return Layers.stacked([outermost, layers[1:], *new_layers, extras.only(has_depth)])


def _repeats(width: Array, layer: Layers) -> Array:
    """How many times a layer's values occur across the width: once for counted bars, or once for each spacing."""
    return np.nan_to_num(width / layer.spacing, nan=1)


def _count(width: Array, layer: Layers) -> Array:
    return np.where(np.isfinite(layer.spacing), width / layer.spacing, layer.count)


def _diameter_sum(width: Array, layer: Layers) -> Array:
    return layer.diameter_sum * _repeats(width, layer)


def _fit_in_one_layer(batch: Batch, code: Code, h: Array, width: Array, outer: Layers, extra: Layers) -> Mask:
    """Whether both sets of bars are present and fit side by side. Bars that are known only by area always fit."""
    gap = code.detailing.bar_gap(batch, np.maximum(outer.diameter, extra.diameter))
    cover_under_bars = np.fmin(outer.dc, h - outer.d) - outer.diameter / 2
    side_cover = batch["section.cover"] + batch["section.stirrup"]
    side_cover = np.where(np.isnan(side_cover), cover_under_bars, side_cover)
    count = _count(width, outer) + _count(width, extra)
    # Each bar takes its diameter and one gap. In a beam, the two side covers take the place of the last gap.
    has_no_sides = np.isfinite(outer.spacing) | np.isfinite(extra.spacing) | batch.choices.is_slab
    sides = np.where(has_no_sides, 0, 2 * side_cover - gap)
    needed = _diameter_sum(width, outer) + _diameter_sum(width, extra) + count * gap + sides
    return outer.present & extra.present & ~(needed > width + 1e-6)


def _joined(width: Array, outer: Layers, extra: Layers) -> Layers:
    """Two sets of bars as one layer, at the depth of `outer`. If either is at a spacing, so is the result."""
    area = outer.area * _repeats(width, outer) + extra.area * _repeats(width, extra)
    count = _count(width, outer) + _count(width, extra)
    outer_sum = _diameter_sum(width, outer)
    extra_sum = _diameter_sum(width, extra)
    spaced = np.isfinite(outer.spacing) | np.isfinite(extra.spacing)
    # A layer at a spacing holds the values of one bar.
    divisor = np.where(spaced, count, 1)
    weighted = outer_sum * outer.diameter_equivalent + extra_sum * extra.diameter_equivalent
    by_size = replace(
        outer,
        area=area / divisor,
        count=np.where(spaced, np.nan, count),
        spacing=np.where(spaced, width / count, np.nan),
        diameter=np.maximum(outer.diameter, extra.diameter),
        diameter_sum=(outer_sum + extra_sum) / divisor,
        diameter_equivalent=weighted / (outer_sum + extra_sum),
        largest_area=np.maximum(outer.largest_area, extra.largest_area),
    )
    # If the size of either set is not known, only the area changes.
    by_area = replace(outer, area=area / _repeats(width, outer))
    return Layers.choose(np.isnan(by_size.diameter[0]).astype(np.intp), [by_size, by_area])
