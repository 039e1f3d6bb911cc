"""The ways in which bars can be arranged at one face of a section.

In a beam, an arrangement is symmetric, and has at most two sizes, which are neighbours in the stock. Its corner bars
are the ones that run through the member. In a slab, an arrangement is one size at one spacing.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..model.batch import Array, Mask
from ..model.member import Bar, Layer
from .cage import Layers
from .stock import Stock, counted, spaced

# The work of placing bars is counted as extra steel: so many mm² for each bar, and these fractions of the area.
WORK_PER_BAR = 13.0
# In a beam, bars beyond one for each 100 mm of width add this many mm², times the square of their number.
WORK_OF_CROWDING = 7.0
WORK_OF_TWO_SIZES = 0.025
# A second layer at the top is also in the way of the concrete.
WORK_OF_A_LAYER = {"bottom": 0.03, "top": 0.1}
# So is a top layer of many bars with less than this gap, in mm, between them.
WORK_OF_A_TIGHT_TOP = 0.12
ROOM_FOR_CONCRETE = 45
# A slab's main bars are from 4 to 12 steps apart: 100 to 300 mm, or 4 to 12 in.
SLAB_SPACINGS = (4, 12)


class Room(NamedTuple):
    """The space for bars at one face."""

    width: float
    # The clear cover to the bars themselves: at this face, and at the sides.
    cover: float
    side_cover: float
    # The minimum clear gap between bars, for each main size of the stock; and the gap between layers.
    gaps: tuple[float, ...]
    layer_gap: float
    # The fewest bars in the outer layer, so that each leg of the stirrups has one. It is 0 for bars at a spacing.
    fewest: int
    # Whether the outer layer must state its own depth, because `section.cover` does not give it.
    states_depth: bool = False


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The bars at one face. A slab's face may have none."""

    layers: Layers
    area: float
    # The distance from the face to the centroid of the bars.
    centre: float
    # The spacing of the outer layer, and the largest diameter.
    pitch: float
    diameter: float
    # The diameter of the corner bars, the number of bars of that size, and the number of other bars.
    corner: float
    corners: float
    others: float
    # The work of placing it, as an area of steel.
    work: float
    # The index in the stock of its corner bars. All the bars at one face of a member are from one family.
    family: int = 0
    is_given: bool = False


def measured(layers: Layers, room: Room, side: str, h: float = 0) -> Arrangement:
    """The arrangement that these layers make. The depth `h` is needed only for a layer that gives its `d`."""
    counts: dict[float, float] = defaultdict(float)
    area = first_moment = 0.0
    inner_edge = room.cover - room.layer_gap
    for layer in layers:
        repeats = room.width / layer.spacing if layer.spacing else 1
        layer_area = repeats * (sum(count * bar.area for count, bar in layer.bars) or layer.area or 0)
        diameter = max((bar.diameter for _, bar in layer.bars), default=0)
        centre = layer.dc or (h - layer.d if layer.d else inner_edge + room.layer_gap + diameter / 2)
        inner_edge = centre + diameter / 2
        area += layer_area
        first_moment += layer_area * centre
        for count, bar in layer.bars:
            counts[bar.diameter] += repeats * count
    if not counts:
        return Arrangement(layers, area, first_moment / area if area else room.cover, room.width, 1, 0, 0, 0, 0)
    corner = next(iter(counts))
    across = sum(count for count, _ in layers[0].bars)
    pitch = layers[0].spacing or (room.width - 2 * room.side_cover - corner) / max(across - 1, 1)
    work = WORK_PER_BAR * sum(counts.values()) + area * (
        WORK_OF_TWO_SIZES * (len(counts) - 1) + WORK_OF_A_LAYER[side] * (len(layers) - 1)
    )
    if room.fewest:
        work += WORK_OF_CROWDING * max(sum(counts.values()) - max(room.width / 100, 3), 0) ** 2
        work += WORK_OF_A_TIGHT_TOP * area * (side == "top" and across > 4 and pitch - corner < ROOM_FOR_CONCRETE)
    others = sum(counts.values()) - counts[corner]
    return Arrangement(
        layers, area, first_moment / area, max(pitch, 1), max(counts), corner, counts[corner], others, work
    )


_COLUMNS = ("area", "centre", "pitch", "diameter", "corner", "corners", "others", "work", "family", "is_given")


class Options:
    """A list of arrangements in order of family, with each of their fields as an array."""

    def __init__(self, items: Sequence[Arrangement], table: Array | None = None) -> None:
        if table is None:
            items = sorted(items, key=lambda item: (item.family, item.area + item.work))
            table = np.array([[getattr(item, name) for item in items] for name in _COLUMNS], dtype=float)
        self.items = items
        self._table = table
        self.area, self.centre, self.pitch, self.diameter, self.corner = table[:5]
        self.corners, self.others, self.work, self.family, self.is_given = table[5:]

    def __len__(self) -> int:
        return len(self.items)

    def __add__(self, other: "Options") -> "Options":
        return Options([*self.items, *other.items])

    def where(self, kept: Mask) -> "Options":
        """Only the arrangements that are `kept`."""
        return Options([self.items[index] for index in np.flatnonzero(kept).tolist()], self._table[:, kept])

    @cached_property
    def families(self) -> dict[int, slice]:
        """The positions in the list that each family has."""
        families = self.family.astype(int).tolist()
        return {
            family: slice(start := families.index(family), start + families.count(family))
            for family in sorted(set(families))
        }


def only(given: Arrangement, stock: Stock) -> Options:
    """Bars that are given, as the only option. They go with every family."""
    return Options([replace(given, family=family, is_given=True) for family in range(len(stock.main))])


@lru_cache(maxsize=512)
def options_in(room: Room, stock: Stock, side: str) -> Options:
    """Every arrangement that fits at the "top" or the "bottom" face.

    At the bottom, the corner bars are the larger of two sizes. At the top they are the smaller, because they run
    through the span, where less steel is needed.
    """
    items = []
    for family, corner in enumerate(stock.main):
        neighbour = family + (1 if side == "top" else -1)
        sizes = [family, neighbour] if 0 <= neighbour < len(stock.main) else [family]
        faces = _counted_faces(room, stock, sizes) if room.fewest else _spaced_faces(room, stock, family)
        for layers in faces:
            arrangement = replace(measured(layers, room, side), family=family, corner=corner.diameter)
            items.append(_with_stated_depth(arrangement, room) if room.states_depth and layers else arrangement)
    return Options(items)


def _with_stated_depth(arrangement: Arrangement, room: Room) -> Arrangement:
    outer, *inner = arrangement.layers
    centre = room.cover + max(bar.diameter for _, bar in outer.bars) / 2
    return replace(arrangement, layers=(outer.model_copy(update={"dc": round(centre, 6)}), *inner))


def _spaced_faces(room: Room, stock: Stock, family: int) -> Iterator[Layers]:
    bar = stock.main[family]
    yield ()
    for spacing in stock.spacings(*SLAB_SPACINGS):
        if spacing >= bar.diameter + room.gaps[family]:
            yield (spaced(bar, spacing),)


def _counted_faces(room: Room, stock: Stock, sizes: list[int]) -> Iterator[Layers]:
    """The faces whose corner bars are of the first of the `sizes`, which are indices in the stock."""
    corner = stock.main[sizes[0]]
    # No more than this many bars are put in one layer, however wide the beam is.
    most = max(12, round(room.width / 100))

    def fits(*groups: tuple[int, Bar]) -> bool:
        count = sum(number for number, _ in groups)
        gap = max(room.gaps[stock.main.index(bar)] for _, bar in groups)
        bars = sum(number * bar.diameter for number, bar in groups)
        return count <= most and bars + (count - 1) * gap + 2 * room.side_cover <= room.width + 1e-6

    for size in sizes:
        other = stock.main[size]
        outer_layers: list[Layer] = []
        for added in range(most):
            groups = [(room.fewest + added, corner)] if other is corner else [(room.fewest, corner), (added + 1, other)]
            # One corner bar and one other bar would not be symmetric.
            if fits(*groups) and (other is corner or room.fewest > 1):
                outer_layers.append(counted(*groups))
        yield from ((layer,) for layer in outer_layers)
        if other.diameter < corner.diameter:
            # At the bottom, the smaller bars go only in the inner layers.
            outer_layers = [counted((count, corner)) for count in range(room.fewest, most + 1) if fits((count, corner))]
        # Bars go in an inner layer only when the outer layer is full, or has room for just one more.
        for outer in outer_layers[-2:]:
            across = round(sum(count for count, _ in outer.bars))
            # Each inner bar lies above an outer one, so only an odd layer can carry an odd one.
            inner = [n for n in range(min(2, across), across + 1) if fits((n, other)) and (across % 2 or n % 2 == 0)]
            yield from ((outer, counted((count, other))) for count in inner)
            if outer is outer_layers[-1] and inner and other is corner:
                yield from ((outer, counted((inner[-1], other)), counted((count, other))) for count in inner)
