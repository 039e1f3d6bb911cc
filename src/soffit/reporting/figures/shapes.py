"""A drawing as a list of shapes on named layers. The same drawing is written as SVG and as DXF."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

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
LINE_HEIGHT = 12
# The width in pixels of a drawing that fills the page, and of one that fills half of it.
WIDE = 680
HALF = 335

Point = tuple[float, float]


class Lines(NamedTuple):
    """One or more lines through points. With a `fill` colour, each is a closed polygon."""

    layer: str
    lines: list[list[Point]]
    stroke: str
    width: float
    fill: str
    dashed: bool


class Dot(NamedTuple):
    """A filled circle."""

    layer: str
    x: float
    y: float
    radius: float
    fill: str


class Label(NamedTuple):
    """A line of text, centred on the height `y`. `anchor` says whether `x` is its "start", "middle" or "end"."""

    layer: str
    x: float
    y: float
    text: str
    anchor: str
    fill: str

    @property
    def left(self) -> float:
        """Where the text starts."""
        return self.x - text_width(self.text) * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]

    def overlaps(self, other: "Label") -> bool:
        """Whether two labels touch."""
        return (
            abs(self.y - other.y) < LINE_HEIGHT - 1
            and self.left < other.left + text_width(other.text) + 3
            and other.left < self.left + text_width(self.text) + 3
        )


Shape = Lines | Dot | Label


def text_width(text: str) -> float:
    """The approximate width of a label, in pixels."""
    return 0.53 * TYPE_SIZE * len(text)


class Drawing:
    """A drawing that shapes are added to. Coordinates are in pixels, with y downward from `top`.

    If the drawing is to scale, `scale` is its pixels for each mm.
    """

    def __init__(self, width: float, height: float, title: str, scale: float = 0) -> None:
        self.width = width
        self.height = height
        self.title = title
        self.scale = scale
        self.top = 0.0
        self.shapes: list[Shape] = []
        self.labels: list[Label] = []
        self._layer = "CONCRETE"

    @contextmanager
    def on(self, layer: str) -> Iterator[None]:
        """Put the lines and dots inside this block on a layer. Labels have a layer of their own."""
        outer = self._layer
        self._layer = layer
        yield
        self._layer = outer

    def path(
        self, points: Iterable[Point], stroke: str = INK, width: float = 1, fill: str = "none", dashed: bool = False
    ) -> None:
        """Draw a line through the points, or a closed polygon if `fill` is a colour."""
        self.shapes.append(Lines(self._layer, [list(points)], stroke, width, fill, dashed))

    def paths(self, lines: list[list[Point]], stroke: str = INK, width: float = 1, fill: str = "none") -> None:
        """Draw many lines of one style."""
        if lines:
            self.shapes.append(Lines(self._layer, lines, stroke, width, fill, False))

    def box(self, left: float, top: float, right: float, bottom: float, fill: str, stroke: str = "none") -> None:
        """Draw a filled rectangle."""
        self.path([(left, top), (right, top), (right, bottom), (left, bottom)], stroke, 1, fill)

    def dot(self, x: float, y: float, radius: float, fill: str = INK) -> None:
        """Draw a filled circle."""
        self.shapes.append(Dot(self._layer, x, y, radius, fill))

    def label(self, x: float, y: float, text: str, anchor: str = "middle", fill: str = INK, step: int = 0) -> float:
        """Write text, centred on the height `y`, and return its height.

        It is moved sideways if it would run out of the drawing. With a `step` of 1 or -1, it is moved down or up a line
        at a time until it is clear of the other labels.
        """
        label = Label("DIMENSIONS" if self._layer == "DIMENSIONS" else "TEXT", x, y, text, anchor, fill)
        label = label._replace(x=x + max(0, min(label.left, self.width - text_width(text))) - label.left)
        while step and any(map(label.overlaps, self.labels)):
            label = label._replace(y=label.y + step * LINE_HEIGHT)
        if text:
            self.shapes.append(label)
            self.labels.append(label)
        return label.y

    def paragraph(self, y: float, text: str, fill: str = INK, x: float | None = None) -> float:
        """Write text over as many lines as it needs, and return the height of the next line.

        It starts at the left edge, or is centred on `x`.
        """
        for line in textwrap.wrap(text, int(self.width / text_width("x"))):
            self.label(x or 0, y, line, "start" if x is None else "middle", fill)
            y += LINE_HEIGHT
        return y

    def arrows(self, places: Sequence[tuple[float, float]], bottom: float, colour: str, width: float) -> None:
        """Draw arrows that point down to `bottom`. Each of the `places` is an arrow's x and its top."""
        self.paths([[(x, top), (x, bottom - 3)] for x, top in places], colour, width)
        heads = [[(x - 2 - width, bottom - 6), (x + 2 + width, bottom - 6), (x, bottom)] for x, _ in places]
        self.paths(heads, "none", 0, colour)

    def dimension(self, start: Point, end: Point, text: str, fill: str = INK) -> float:
        """Draw a dimension line, and return the height of its text.

        The text goes below a horizontal line, clear of other labels, or to the left of a vertical one.
        """
        with self.on("DIMENSIONS"):
            self.paths([[start, end], *[[(x - 2.5, y + 2.5), (x + 2.5, y - 2.5)] for x, y in (start, end)]], GREY, 0.6)
            x = (start[0] + end[0]) / 2
            y = (start[1] + end[1]) / 2
            if start[1] == end[1]:
                return self.label(x, y + 8, text, fill=fill, step=1)
            return self.label(x - 4, y, text, "end", fill)

    def legend(self, x: float, y: float, entries: Sequence[tuple[str, str, str]]) -> None:
        """Draw a legend in one row. Each entry is a text, a colour and a mark: "line", "dashed" or "area"."""
        for text, colour, mark in entries:
            if mark == "area":
                self.box(x, y - 4, x + 16, y + 4, colour)
            else:
                self.path([(x, y), (x + 16, y)], colour, 1.5, dashed=mark == "dashed")
            self.label(x + 20, y, text, "start")
            x += 26 + text_width(text)

    def place(self, other: "Drawing", left: float, top: float) -> None:
        """Add all of another drawing, with its top left corner at this point."""
        down = top - other.top
        for shape in other.shapes:
            if isinstance(shape, Lines):
                self.shapes.append(
                    shape._replace(lines=[[(x + left, y + down) for x, y in line] for line in shape.lines])
                )
            else:
                self.shapes.append(moved := shape._replace(x=shape.x + left, y=shape.y + down))
                self.labels += [moved] if isinstance(moved, Label) else []
