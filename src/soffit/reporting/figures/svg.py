"""Writes a drawing as SVG, for the page and the report."""

from collections.abc import Iterable
from html import escape

from .shapes import TYPE_SIZE, Dot, Drawing, Label, Shape

# A smaller bar than this, in pixels, could not be seen.
_SMALLEST_RADIUS = 1.3
# Labels are placed for the first of these fonts. The others are about as wide.
_FONTS = "Libertinus Serif, Times New Roman, Liberation Serif, serif"


def by_caption(drawings: Iterable[Drawing]) -> dict[str, str]:
    """Each drawing as SVG text, under its title."""
    return {drawing.title: as_svg(drawing) for drawing in drawings}


def as_svg(drawing: Drawing) -> str:
    """The drawing as SVG text."""
    width, height = f"{drawing.width:g}", f"{drawing.height:g}"
    size = f'viewBox="0 {drawing.top:g} {width} {height}" width="{width}" height="{height}"'
    font = f'font-family="{_FONTS}" font-size="{TYPE_SIZE}" stroke-linejoin="round"'
    accessibility = f'role="img" aria-label="{escape(drawing.title)}"'
    shapes = "".join(map(_element, drawing.shapes))
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font} {accessibility}>{shapes}</svg>'


def _element(shape: Shape) -> str:
    if isinstance(shape, Label):
        place = f'x="{shape.x:.1f}" y="{shape.y + 3.7:.1f}" text-anchor="{shape.anchor}"'
        return f'<text {place} fill="{shape.fill}">{escape(shape.text)}</text>'
    if isinstance(shape, Dot):
        radius = max(shape.radius, _SMALLEST_RADIUS)
        return f'<circle cx="{shape.x:.1f}" cy="{shape.y:.1f}" r="{radius:.1f}" fill="{shape.fill}"/>'
    closing = "" if shape.fill == "none" else "Z"
    lines = "".join(f"M{' '.join([f'{x:.1f},{y:.1f}' for x, y in line])}{closing}" for line in shape.lines if line)
    dash = ' stroke-dasharray="5 3"' if shape.dashed else ""
    return f'<path d="{lines}" fill="{shape.fill}" stroke="{shape.stroke}" stroke-width="{shape.width}"{dash}/>'
