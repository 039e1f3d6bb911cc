"""A chart: a drawing with two axes."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...engine.calculation import Calculation
from ...model import units as u
from .shapes import FAINT, GREY, HALF, WIDE, Drawing, Label, Point, text_width


def ticks(low: float, high: float, count: int = 5) -> list[float]:
    """Round values for an axis, in about `count` equal steps, that cover the range from `low` to `high`."""
    if high - low < 1e-9:
        high = low + 1
    rough = (high - low) / count
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 2.5, 5, 10) if factor * power >= rough)
    return [n * step for n in range(math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6) + 1)]


class Chart(Drawing):
    """A drawing with two axes. With `downward`, values increase down the page, as deflections do.

    `x_axis` is a title and a (value, label) pair for each tick. `y_axis` is a title and the value of each tick.
    """

    # Margins around the plot, in pixels.
    LEFT = 46
    RIGHT = 16

    def __init__(
        self,
        size: Point,
        title: str,
        x_axis: tuple[str, Sequence[tuple[float, str]]],
        y_axis: tuple[str, Sequence[float]],
        downward: bool = False,
    ) -> None:
        super().__init__(*size, title)
        (x_title, marks) = x_axis
        (y_title, levels) = y_axis
        self.x_range = (marks[0][0], marks[-1][0])
        self.y_range = (levels[0], levels[-1])
        self.downward = downward
        # A wide chart has room for its legend beside the title of its axis.
        self.plot_top = 20 if self.width == WIDE else 36
        self.bottom = self.height - (20 if self.width == WIDE else 32)
        self._marks = marks
        self._levels = levels
        if self.width == WIDE:
            self.label(self.LEFT + 14, self.bottom + 10, x_title, "start", GREY)
        else:
            self.label((self.LEFT + self.width - self.RIGHT) / 2, self.height - 7, x_title, fill=GREY)
        self.label(0, self.plot_top - 13, y_title, "start", GREY)

    def key(self, entries: Sequence[tuple[str, str, str]]) -> None:
        """Draw the legend above the plot. `Drawing.legend` describes the entries."""
        width = sum(26 + text_width(text) for text, _, _ in entries)
        self.legend(self.width - width if self.width == WIDE else 4, 7, entries)

    def grid(self) -> None:
        """Draw the grid lines and the tick labels. A label that would overlap another is left out."""
        for level in self._levels:
            y = self.at(0, level)[1]
            self.path([(self.LEFT, y), (self.width - self.RIGHT, y)], GREY if level == 0 else FAINT, 0.7)
            self.label(self.LEFT - 5, y, u.figure(level).replace("-", "−"), "end", GREY)
        for value, text in self._marks:
            x = self.at(value, 0)[0]
            self.path([(x, self.plot_top), (x, self.bottom)], FAINT, 0.7)
            if not any(map(Label("", x, self.bottom + 10, text, "middle", GREY).overlaps, self.labels)):
                self.label(x, self.bottom + 10, text, fill=GREY)

    def at(self, x: float, y: float) -> Point:
        """Convert a point from the units of the axes to pixels."""
        across = (x - self.x_range[0]) / (self.x_range[1] - self.x_range[0])
        up = (y - self.y_range[0]) / (self.y_range[1] - self.y_range[0])
        depth = up if self.downward else 1 - up
        return self.LEFT + across * (self.width - self.LEFT - self.RIGHT), self.plot_top + depth * (
            self.bottom - self.plot_top
        )

    def curve(
        self, xs: Iterable[float], ys: Iterable[float], colour: str, width: float = 1.5, dashed: bool = False
    ) -> None:
        """Draw a line through points that are given in the units of the axes."""
        self.path(map(self.at, xs, ys), colour, width, dashed=dashed)

    def band(self, xs: Sequence[float], lows: Sequence[float], highs: Sequence[float], fill: str) -> None:
        """Fill the area between two curves that are given in the units of the axes."""
        self.path([*map(self.at, xs, lows), *reversed(list(map(self.at, xs, highs)))], "none", 0, fill)


def joints(calculation: Calculation) -> list[float]:
    """The distance in mm of each support or free end from the member's left end."""
    return [0.0, *np.cumsum(calculation.beam.layout.length).tolist()]


def chart_along_member(
    calculation: Calculation, title: str, axis: str, values: Sequence[float], downward: bool = True, taller: int = 0
) -> Chart:
    """An empty chart along the member, with a tick at each support and room for the `values`.

    It is `taller` than the others by this many pixels.
    """
    unit = u.SPAN.unit(calculation.batch.choices.units)
    supports = joints(calculation)
    marks = supports if len(supports) > 2 else np.linspace(0, supports[-1], 5).tolist()
    x_axis = f"Distance, {unit.label}", [(x, u.figure(x / unit.size, 3)) for x in marks]
    return Chart(
        (WIDE if len(supports) > 2 else HALF, taller + (115 if len(supports) > 2 else 150)),
        title,
        x_axis,
        (axis, ticks(min(0, *values), max(0, *values), 6 if taller else 4)),
        downward,
    )
