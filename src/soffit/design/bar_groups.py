"""The bars at one face of a section, in groups of one size and one layer."""

from typing import NamedTuple

from ..analysis.reinforcement.bars import PlacedBars
from ..model.member import Bar, ExtraLayer, Layer


class Group(NamedTuple):
    """Bars of one size in one layer of a section. `bar` is None if only their area is known."""

    bar: Bar | None
    number: float
    area: float
    # None for bars that are counted.
    spacing: float | None
    # The layer's number from the face, and the distance from the face to its centre.
    layer: int
    centre: float
    is_extra: bool


def groups_in(placed: PlacedBars, row: int, width: float) -> list[tuple[Layer, Group]]:
    """Every bar at one face, with the layer that it was given in. Bars at a spacing are counted over this `width`."""
    typed = placed.face.typed(row)
    areas = placed.area[:, row].tolist()
    centres = placed.centre[:, row].tolist()
    # The engine joins extra bars to the outer layer if they fit. It puts those with a depth of their own last.
    typed.sort(key=lambda layer: isinstance(layer, ExtraLayer) and (layer.d or layer.dc) is not None)
    room = areas[0] if areas else 0.0
    groups = []
    layers = 0
    for layer in typed:
        area = sum(area for _, _, area, _ in _bars_of(layer, width))
        is_extra = isinstance(layer, ExtraLayer)
        joins = layers > 0 and is_extra and area <= room + 1e-6
        index = 0 if joins else min(layers, len(centres) - 1)
        layers += not joins
        room -= area if index == 0 else 0
        groups += [(layer, Group(*bars, index, centres[index], is_extra)) for bars in _bars_of(layer, width)]
    return groups


def _bars_of(layer: Layer, width: float) -> list[tuple[Bar | None, float, float, float | None]]:
    """The size, number, area and spacing of each size of bar in a layer."""
    if not layer.bars:
        return [(None, 1, layer.area or 0, None)]
    if layer.spacing is None:
        return [(bar, count, count * bar.area, None) for count, bar in layer.bars]
    spacings = [(bar, layer.spacing / share) for share, bar in layer.bars]
    return [(bar, width / spacing, bar.area * width / spacing, spacing) for bar, spacing in spacings]
