"""Line drawings and small charts as SVG, made quickly enough to be redrawn as the user types."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from ...model import units as u

INK = "#1f2933"
GREY = "#66727f"
FAINT = "#dde2e8"
BLUE = "#1d5fa8"
RED = "#b3261e"
AMBER = "#a86400"
CONCRETE = "#eef0f2"
LIGHT_BLUE = "#d6e6f7"
LIGHT_AMBER = "#fcebc7"
TYPE_SIZE = 11

Point = tuple[float, float]


class Drawing:
    """An SVG drawing that shapes are added to. Coordinates are in pixels, from the top left corner."""

    def __init__(self, width: float, height: float, title: str) -> None:
        self.width = width
        self.height = height
        self.title = title
        self.parts: list[str] = []

    def path(
        self, points: Iterable[Point], stroke: str = INK, width: float = 1, fill: str = "none", dashed: bool = False
    ) -> None:
        """Draw a line through the points, or a closed polygon if `fill` is a colour."""
        coordinates = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        shape = "polyline" if fill == "none" else "polygon"
        dash = ' stroke-dasharray="5 3"' if dashed else ""
        style = f'fill="{fill}" stroke="{stroke}" stroke-width="{width}" stroke-linejoin="round"{dash}'
        self.parts.append(f'<{shape} points="{coordinates}" {style}/>')

    def box(self, left: float, top: float, right: float, bottom: float, fill: str, stroke: str = "none") -> None:
        """Draw a filled rectangle."""
        self.path([(left, top), (right, top), (right, bottom), (left, bottom)], stroke, 1, fill)

    def dot(self, x: float, y: float, radius: float, fill: str = INK) -> None:
        """Draw a filled circle."""
        self.parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{fill}"/>')

    def label(self, x: float, y: float, text: str, anchor: str = "middle", fill: str = INK) -> None:
        """Write text, centred on the height `y`. It is moved sideways if it would run out of the drawing."""
        width = text_width(text)
        before = {"start": 0, "middle": width / 2, "end": width}[anchor]
        x = max(before, min(x, self.width - width + before))
        self.parts.append(
            f'<text x="{x:.1f}" y="{y + 3.7:.1f}" text-anchor="{anchor}" fill="{fill}">{escape(text)}</text>'
        )

    def arrow(self, x: float, top: float, bottom: float, colour: str = INK, width: float = 1) -> None:
        """Draw an arrow that points down, from `top` to `bottom`."""
        self.path([(x, top), (x, bottom - 3)], colour, width)
        self.path([(x - 2 - width, bottom - 6), (x + 2 + width, bottom - 6), (x, bottom)], "none", 0, colour)

    def dimension(self, start: Point, end: Point, text: str) -> None:
        """Draw a dimension line. The text goes below a horizontal line, or to the left of a vertical one."""
        self.path([start, end], GREY, 0.6)
        for x, y in (start, end):
            self.path([(x - 2.5, y + 2.5), (x + 2.5, y - 2.5)], GREY, 1)
        x = (start[0] + end[0]) / 2
        y = (start[1] + end[1]) / 2
        if start[1] == end[1]:
            self.label(x, y + 9, text)
        else:
            self.label(x - 4, y, text, "end")

    def legend(self, x: float, y: float, entries: Sequence[tuple[str, str, str]]) -> None:
        """Draw a legend in one row. Each entry is a text, a colour and a mark: "line", "dashed" or "area"."""
        for text, colour, mark in entries:
            if mark == "area":
                self.box(x, y - 4, x + 16, y + 4, colour)
            else:
                self.path([(x, y), (x + 16, y)], colour, 1.5, dashed=mark == "dashed")
            self.label(x + 20, y, text, "start")
            x += 26 + text_width(text)

    def svg(self) -> str:
        """The finished drawing as SVG text."""
        size = f'viewBox="0 0 {self.width:g} {self.height:g}" width="{self.width:g}" height="{self.height:g}"'
        font = f'font-family="Libertinus Serif, system-ui, sans-serif" font-size="{TYPE_SIZE}"'
        accessibility = f'role="img" aria-label="{escape(self.title)}"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} {accessibility}>{"".join(self.parts)}</svg>'


def text_width(text: str) -> float:
    """The approximate width of a label, in pixels."""
    return 0.56 * TYPE_SIZE * len(text)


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
    TOP = 36
    BOTTOM = 34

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
        self.top = self.TOP
        self.bottom = self.height - self.BOTTOM
        self._marks = marks
        self._levels = levels
        self.label((self.LEFT + self.width - self.RIGHT) / 2, self.height - 8, x_title, fill=GREY)
        self.label(0, self.TOP - 13, y_title, "start", GREY)

    def grid(self) -> None:
        """Draw the grid lines and the tick labels. A label that would overlap the one before it is left out."""
        for level in self._levels:
            y = self.at(0, level)[1]
            self.path([(self.LEFT, y), (self.width - self.RIGHT, y)], GREY if level == 0 else FAINT, 0.7)
            self.label(self.LEFT - 5, y, u.figure(level).replace("-", "−"), "end", GREY)
        last_label_x = -math.inf
        for value, text in self._marks:
            x = self.at(value, 0)[0]
            self.path([(x, self.top), (x, self.bottom)], FAINT, 0.7)
            if text and x - last_label_x > text_width(text) + 6:
                self.label(x, self.bottom + 10, text, fill=GREY)
                last_label_x = x

    def at(self, x: float, y: float) -> Point:
        """Convert a point from the units of the axes to pixels."""
        across = (x - self.x_range[0]) / (self.x_range[1] - self.x_range[0])
        up = (y - self.y_range[0]) / (self.y_range[1] - self.y_range[0])
        depth = up if self.downward else 1 - up
        return self.LEFT + across * (self.width - self.LEFT - self.RIGHT), self.top + depth * (self.bottom - self.top)

    def curve(
        self, xs: Iterable[float], ys: Iterable[float], colour: str, width: float = 1.5, dashed: bool = False
    ) -> None:
        """Draw a line through points that are given in the units of the axes."""
        self.path(map(self.at, xs, ys), colour, width, dashed=dashed)

    def band(self, xs: Sequence[float], lows: Sequence[float], highs: Sequence[float], fill: str) -> None:
        """Fill the area between two curves that are given in the units of the axes."""
        self.path([*map(self.at, xs, lows), *reversed(list(map(self.at, xs, highs)))], "none", 0, fill)
