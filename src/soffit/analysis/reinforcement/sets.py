"""A face's reinforcement as sets of bars, each with a start and an end.

The keys give the bars zone by zone. Steel that two adjacent zones share runs through both, so it is one set. Only the
steel that one zone has more of stops between them.
"""

from typing import NamedTuple

import numpy as np

from ...model.batch import Array, Layers, Mask
from ..member.beam import Beam
from .curtailment import Zone


class BarSet(NamedTuple):
    """Bars that start and end together, at positions from the span's left end.

    An end is infinite where the bars run on into a support, or to the tip of a cantilever. `area` is 0 on the rows
    that do not have this set.
    """

    # The key that gives their length: "reach", "extra", or "" for the bars that run through.
    key: str
    area: Array
    # The diameter and the area of the largest bar.
    diameter: Array
    bar_area: Array
    start: Array
    end: Array
    # False for support bars with no reach, whose end is only assumed.
    has_length: Mask
    # Where the bars lie, in words that follow "the top bars" or "the bottom bars".
    place: str = ""

    def covers(self, x: Array) -> Mask:
        """Whether the bars are present at the positions `x`."""
        return (self.start <= x + 1e-6) & (x - 1e-6 <= self.end)


class _Steel(NamedTuple):
    area: Array
    diameter: Array
    bar_area: Array


def _steel_of(beam: Beam, side: str, layers: Layers) -> _Steel:
    repeats = np.nan_to_num(beam.outline.bar_width(side) / layers.spacing, nan=1)
    largest = (np.fmax.reduce(values, axis=0, initial=np.nan) for values in (layers.diameter, layers.largest_area))
    return _Steel(np.nan_to_num(layers.area * repeats).sum(axis=0), *largest)


def bar_sets(beam: Beam, side: str, hogs: tuple[Mask, Mask]) -> list[BarSet]:
    """The sets of "top" or "bottom" bars in each span. `hogs` says whether its left and its right end hog."""
    bars = beam.bars
    left, span, right = (
        _steel_of(beam, side, beam.batch.layers(zone.face_name(side))) for zone in (Zone.LEFT, Zone.SPAN, Zone.RIGHT)
    )
    zones = bars.hogging_zones(*hogs) if side == "top" else bars.sagging_zones
    left_given, right_given = np.isfinite(bars.reach)
    left_end = np.where(left_given, bars.reach[0], zones.left_end)
    right_start = np.where(right_given, bars.length - bars.reach[1], zones.right_start)
    # A zone with no length has the span's bars.
    with_left = np.where(left_end > 0, np.minimum(left.area, span.area), span.area)
    with_right = np.where(right_start < bars.length, np.minimum(right.area, span.area), span.area)
    through = np.minimum(with_left, with_right)
    before = beam.batch.full(-np.inf)
    beyond = beam.batch.full(np.inf)
    only_left = np.where(left_end > 0, left.area - with_left, 0)
    only_right = np.where(right_start < bars.length, right.area - with_right, 0)
    # Support bars that reach the far support run on into it.
    left_stop = np.where(left_end >= bars.length, np.where(left_given, np.inf, bars.length), left_end)
    right_stop = np.where(right_start <= 0, np.where(right_given, -np.inf, 0), right_start)
    sets = [
        BarSet("", through, *span[1:], before, beyond, beam.log.everywhere),
        BarSet("reach", only_left, *left[1:], before, left_stop, left_given, "at the left support"),
        BarSet("reach", only_right, *right[1:], right_stop, beyond, right_given, "at the right support"),
        BarSet("reach", with_left - through, *span[1:], before, right_start, right_given, "from the left support"),
        BarSet("reach", with_right - through, *span[1:], left_end, beyond, left_given, "from the right support"),
        BarSet(
            "reach",
            span.area - np.maximum(with_left, with_right),
            *span[1:],
            left_end,
            right_start,
            left_given & right_given,
            "in the span",
        ),
        *_extra_sets(beam, side),
    ]
    sets = [bars._replace(area=np.where((bars.area > 1e-6) & (bars.end > bars.start), bars.area, 0)) for bars in sets]
    return [bars for bars in sets if bars.area.any()]


def _extra_sets(beam: Beam, side: str) -> list[BarSet]:
    """The extra bars. Those that reach the centre of a support run on, if the same bars meet them there."""
    if side not in beam.bars.extents:
        return []
    batch = beam.batch
    start, end = beam.bars.extents[side]
    is_first = batch.by_span([span == 0 for span in range(batch.spans)])
    is_last = batch.by_span([span == batch.spans - 1 for span in range(batch.spans)])
    layers = batch.layers(f"extra_{side}")
    steel = [_steel_of(beam, side, layers[index : index + 1]) for index in range(len(start))]
    at_left = (start <= 0) & (end > start)
    at_right = (end >= beam.bars.length) & (end > start)
    runs_left = at_left & (is_first | _is_met(steel, at_left, at_right, 1))
    runs_right = at_right & (is_last | _is_met(steel, at_right, at_left, -1))
    return [
        BarSet(
            "extra",
            *steel[index],
            np.where(runs_left[index], -np.inf, start[index]),
            np.where(runs_right[index], np.inf, end[index]),
            beam.log.everywhere,
            f"of extra set {index + 1}",
        )
        for index in range(len(start))
    ]


def _is_met(steel: list[_Steel], here: Mask, there: Mask, rows_back: int) -> Mask:
    """For each set, whether the span `rows_back` rows before has as much steel of its size at their common support.

    `here` and `there` are (sets, rows). They say which sets reach that support from this span, and from that one.
    """
    areas = np.array([bars.area for bars in steel]).reshape(here.shape)
    sizes = np.nan_to_num([bars.diameter for bars in steel]).reshape(here.shape)
    other_areas = np.roll(areas * there, rows_back, axis=1)
    other_sizes = np.roll(sizes, rows_back, axis=1)
    is_met = [
        (other_areas * (other_sizes == size)).sum(axis=0) >= (areas * here * (sizes == size)).sum(axis=0) - 1e-6
        for size in sizes
    ]
    return np.array(is_met, dtype=bool).reshape(here.shape)
