"""Writes drawings as DXF, at true size and on named layers."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from ...model import units as u
from .shapes import TYPE_SIZE, Dot, Drawing, Label, Lines, Point

# Each layer's colour in AutoCAD's index, and its line weight in hundredths of a millimetre.
LAYERS = {
    "CONCRETE": (7, 35),
    "SUPPORTS": (8, 25),
    "GRID": (8, 13),
    "BARS": (1, 50),
    "BAR_DETAILS": (1, 35),
    "STIRRUPS": (3, 18),
    "DIMENSIONS": (5, 13),
    "TEXT": (7, 18),
}
# CAD programs measure text by its capitals.
_CAPITAL_HEIGHT = 0.6 * TYPE_SIZE
# The gap between two drawings, in mm.
_GAP = 400


def as_dxf(rows: Iterable[Sequence[Drawing]], system: u.System) -> bytes:
    """A DXF file in mm, or in inches for US units. Each row of drawings goes from left to right, below the last."""
    import ezdxf

    document = ezdxf.new("R2010", units=ezdxf.units.MM if system == "SI" else ezdxf.units.IN)  # type: ignore[attr-defined]
    size = u.LENGTH.unit(system).size
    document.linetypes.add("DASHED", [90 / size, 60 / size, -30 / size])
    document.styles.get("Standard").dxf.font = "arial.ttf"
    for name, (colour, weight) in LAYERS.items():
        document.layers.add(name, color=colour, lineweight=weight)
    top = widest = 0.0
    for row in rows:
        left = 0.0
        for drawing in row:
            _Placed(document.modelspace(), drawing, (left, top), size).draw()
            left += drawing.width / drawing.scale + _GAP
        widest = max(widest, left)
        top -= max((drawing.height / drawing.scale + _GAP for drawing in row), default=0)
    document.modelspace().dxf.extmin = (0, top / size, 0)
    document.modelspace().dxf.extmax = (widest / size, 0, 0)
    # The file opens on its first drawings.
    view = min(-top, widest)
    document.set_modelspace_vport(max(view, widest / 1.5) / size, (widest / 2 / size, -view / 2 / size))
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode("utf-8", "replace")


class _Placed:
    """A drawing whose top left `corner` is at a point in mm. `size` is the file's unit of length."""

    def __init__(self, space: Any, drawing: Drawing, corner: Point, size: float) -> None:
        self.space = space
        self.drawing = drawing
        self.corner = corner
        self.size = size

    def _length(self, pixels: float) -> float:
        return pixels / self.drawing.scale / self.size

    def _point(self, x: float, y: float) -> Point:
        left, top = self.corner
        return left / self.size + self._length(x), top / self.size - self._length(y - self.drawing.top)

    def draw(self) -> None:
        """Add each shape. Fills are left out, as on a line drawing."""
        for shape in self.drawing.shapes:
            if isinstance(shape, Label):
                self._label(shape)
            elif isinstance(shape, Dot):
                self.space.add_circle(self._point(shape.x, shape.y), self._length(shape.radius), {"layer": shape.layer})
            elif shape.stroke not in ("none", shape.fill):
                self._lines(shape)

    def _lines(self, shape: Lines) -> None:
        style = {"layer": shape.layer, "linetype": "DASHED" if shape.dashed else "BYLAYER"}
        for line in shape.lines:
            points = [self._point(x, y) for x, y in line]
            self.space.add_lwpolyline(points, close=shape.fill != "none", dxfattribs=style)

    def _label(self, label: Label) -> None:
        from ezdxf.enums import TextEntityAlignment as Align

        align = {"start": Align.MIDDLE_LEFT, "middle": Align.MIDDLE_CENTER, "end": Align.MIDDLE_RIGHT}[label.anchor]
        text = self.space.add_text(
            _literal(label.text), height=self._length(_CAPITAL_HEIGHT), dxfattribs={"layer": label.layer}
        )
        text.set_placement(self._point(label.x, label.y), align=align)


def _literal(text: str) -> str:
    """Text that a CAD program shows as it is. It would read %%u, %<, \\U+ and ^ as codes."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return printable.replace("\\", "\\U+005C").replace("%%", "%%%%%%").replace("%<", "% <").replace("^", "^ ")
