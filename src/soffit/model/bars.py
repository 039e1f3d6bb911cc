"""Bar sizes, and the names that bars are printed under."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache

from .member import Bar, Face, Layer, Stirrups
from .units import AREA, INCH, LENGTH, System, figure

# Each size's nominal diameter and area: in inches for US bars, and in mm for the others.
_US = {
    3: (0.375, 0.11),
    4: (0.5, 0.20),
    5: (0.625, 0.31),
    6: (0.75, 0.44),
    7: (0.875, 0.60),
    8: (1.0, 0.79),
    9: (1.128, 1.00),
    10: (1.27, 1.27),
    11: (1.41, 1.56),
    14: (1.693, 2.25),
    18: (2.257, 4.00),
}
_CANADIAN = {
    10: (11.3, 100),
    15: (16.0, 200),
    20: (19.5, 300),
    25: (25.2, 500),
    30: (29.9, 700),
    35: (35.7, 1000),
    45: (43.7, 1500),
    55: (56.4, 2500),
}
_KOREAN = {
    6: (6.35, 31.67),
    10: (9.53, 71.33),
    13: (12.7, 126.7),
    16: (15.9, 198.6),
    19: (19.1, 286.5),
    22: (22.2, 387.1),
    25: (25.4, 506.7),
    29: (28.6, 642.4),
    32: (31.8, 794.2),
    35: (34.9, 956.6),
    38: (38.1, 1140),
    41: (41.3, 1340),
    51: (50.8, 2027),
}


@cache
def round_bar(diameter: float) -> Bar:
    """The bar of this diameter in mm, named as Ø20."""
    return Bar(f"Ø{diameter:g}", diameter, math.pi / 4 * diameter**2)


def with_prefix(bar: Bar, prefix: str) -> Bar:
    """The same size under a prefix that names its kind or its grade, as in R10 or HD10."""
    size = bar.name.lstrip("SUHD") if "D" in bar.name else f"{bar.diameter:g}"
    return replace(bar, name=f"{prefix}{size}")


def as_plain(bar: Bar) -> Bar:
    """The plain round bar of the same size, named as R10."""
    return replace(bar, name=f"R{bar.diameter:g}")


SERIES: dict[str, dict[int, Bar]] = {
    "metric": {size: round_bar(float(size)) for size in (10, 12, 16, 20, 25, 28, 32, 36, 40)},
    "US": {size: Bar(f"#{size}", d * INCH, area * INCH**2) for size, (d, area) in _US.items()},
    "Canadian": {size: Bar(f"{size}M", *values) for size, values in _CANADIAN.items()},
    "Korean": {size: Bar(f"D{size}", *values) for size, values in _KOREAN.items()},
}


def series_of(bar: Bar) -> str:
    """The name of the series in `SERIES` that a bar belongs to."""
    for name, sizes in SERIES.items():
        if any((size.diameter, size.area) == (bar.diameter, bar.area) for size in sizes.values()):
            return name
    return "metric"


def bar_counts(face: Face) -> Counter[Bar]:
    """How many bars of each size a face has. Bars at a spacing, and bars that are given by area, are left out."""
    counts: Counter[Bar] = Counter()
    for layer in face.layers:
        if layer.spacing is None:
            for count, bar in layer.bars:
                counts[bar] += round(count)
    return counts


def layer_name(layer: Layer, system: System) -> str:
    """A layer's bars as an engineer writes them; empty where only their area is known."""

    def named(bar: Bar) -> str:
        # In an SI member, #10 could be read as a diameter.
        return f"US{bar.name}" if system == "SI" and bar.name[0] == "#" else bar.name

    def apart(spacing: float) -> str:
        # A round metric spacing stays metric in a US member, unless it is also round in inches.
        metric = spacing % 5 == 0 and round(4 * spacing / INCH, 6) % 1
        text = LENGTH.show(spacing, "SI" if metric else system, 6).replace(" ", "")
        # A small spacing keeps its unit, since it could be read as cm or inches.
        return text.removesuffix("mm") if spacing >= 75 else text

    def counted(count: float, bar: Bar) -> str:
        dash = "" if bar.name[0] == "Ø" else "-"
        return f"{figure(count)}{dash}{named(bar)}"

    if layer.spacing is not None:
        return "+".join(f"{named(bar)}@{apart(layer.spacing / share)}" for share, bar in layer.bars)
    return "+".join(counted(count, bar) for count, bar in layer.bars)


def example_mat(series: str, system: System) -> str:
    """Light bars at a spacing, as an example in a message: Ø12@200, or their like in another series or system."""
    if system == "US":
        return "#4@8in"
    bar = min(SERIES[series].values(), key=lambda bar: abs(bar.diameter - 12))
    return layer_name(Layer.model_construct(bars=((1, bar),), spacing=200.0), system)


def stirrups_name(bar: Bar, legs: float, spacing: float, system: System) -> str:
    """Stirrups as an engineer writes them: Ø10@150, or 4L-Ø10@150 where there are not two legs."""
    name = layer_name(Layer.model_construct(bars=((1, bar),), spacing=spacing), system)
    return name if legs == 2 else f"{legs:g}L-{name}"


def face_name(face: Face, system: System) -> str:
    """All the layers at one face, outermost first, as in 4Ø25; 2Ø20."""

    def name(layer: Layer) -> str:
        if isinstance(layer, Stirrups) and layer.legs and layer.spacing:
            return stirrups_name(layer.bars[0][1], layer.legs, layer.spacing, system)
        return AREA.show(layer.area, system) if layer.area else layer_name(layer, system)

    return "; ".join(map(name, face.layers))
