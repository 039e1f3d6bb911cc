"""The bar sizes, spacings and lengths that an engineer would put on a drawing."""

import math
from dataclasses import dataclass
from functools import cache

from ..codes import CODES
from ..model import units as u
from ..model.bars import SERIES, series_of
from ..model.member import FACES, Bar, Layer, MemberData, Stirrups

# The smallest and the largest diameter, in mm, for each use.
_BEAM_BARS = (12, 36)
_SLAB_BARS = (9.5, 26)
_SMALL_BARS = (9.5, 16)
# The largest metric bar is Ø32, and US slabs start from #4.
_NOT_STOCKED = ("Ø36",)
_NOT_FOR_SLABS = ("#3",)


@dataclass(frozen=True)
class Stock:
    """What one member's bars are chosen from. Each list of sizes is in increasing order."""

    system: u.System
    main: tuple[Bar, ...]
    stirrups: tuple[Bar, ...]
    # For skin, flange and distribution bars.
    secondary: tuple[Bar, ...]
    # The fewest legs that the stirrups may have.
    legs: int = 2

    @property
    def spacing_step(self) -> float:
        """Every spacing is a multiple of 25 mm, or of 1 in."""
        return 25.0 if self.system == "SI" else u.INCH

    @property
    def length_step(self) -> float:
        """Every length of a bar is a multiple of 100 mm, or of 3 in."""
        return 100.0 if self.system == "SI" else 3 * u.INCH

    def spacing_below(self, spacing: float) -> float:
        """The largest round spacing that is not more than this one."""
        return math.floor(spacing / self.spacing_step + 1e-9) * self.spacing_step

    def length_above(self, length: float) -> float:
        """The smallest round length that is not less than this one."""
        return math.ceil(length / self.length_step - 1e-9) * self.length_step

    def spacings(self, closest: int, widest: int) -> list[float]:
        """The round spacings from the `closest` to the `widest` number of steps."""
        return [steps * self.spacing_step for steps in range(closest, widest + 1)]


def stock_of(member: MemberData, stirrup: Bar | None = None) -> Stock:
    """The sizes in the member's [design] table, or else the usual sizes of the series that it already uses.

    `stirrup` is the only size of stirrup to use, if the user has named one.
    """
    first = next(iter(bars_in(member)), None) or next(iter(member.design.bar_sizes), None)
    series = series_of(first) if first else "US" if member.units == "US" else CODES[member.code].bar_series
    if stirrup and stirrup.name[0] == "Ø":
        # A diameter stands for the bar of the member's series that has about that size.
        stirrup = next(
            (bar for bar in SERIES[series].values() if -0.05 < stirrup.diameter - bar.diameter < 0.5), stirrup
        )
    stirrups = (stirrup,) if stirrup else member.design.stirrup_sizes
    return _stock(member.units, series, member.is_slab, member.design.bar_sizes, stirrups)


def bars_in(member: MemberData) -> list[Bar]:
    """The size of every group of longitudinal bars that a member has."""
    faces = (getattr(span.bars, name) for span in member.spans for name in FACES)
    return [bar for face in faces for layer in face.layers for _, bar in layer.bars]


@cache
def _stock(system: u.System, series: str, is_slab: bool, main: tuple[Bar, ...], stirrups: tuple[Bar, ...]) -> Stock:
    def between(smallest: float, largest: float, *left_out: str) -> tuple[Bar, ...]:
        bars = SERIES[series].values()
        return tuple(bar for bar in bars if smallest <= bar.diameter <= largest and bar.name not in left_out)

    usual = between(*_SLAB_BARS, *_NOT_FOR_SLABS) if is_slab else between(*_BEAM_BARS, *_NOT_STOCKED)
    # Secondary bars are from the user's own lists, if those have a size that is small enough.
    listed = {bar for bar in (*main, *stirrups) if bar.diameter <= _SMALL_BARS[1] and not (bar.is_plain or bar.grade)}
    secondary = tuple(sorted(listed, key=lambda bar: bar.diameter)) if main and listed else between(*_SMALL_BARS)
    return Stock(system, main or usual, stirrups or between(*_SMALL_BARS), secondary)


@cache
def counted(*groups: tuple[int, Bar]) -> Layer:
    """A layer with a number of bars of each size."""
    return Layer(bars=groups)


@cache
def spaced(bar: Bar, spacing: float) -> Layer:
    """A layer of bars at a spacing."""
    return Layer(bars=((1, bar),), spacing=spacing)


@cache
def stirrups(bar: Bar, legs: float, spacing: float) -> Stirrups:
    """Stirrups of one size, with this number of legs."""
    return Stirrups(bars=((legs, bar),), legs=legs, spacing=spacing)
