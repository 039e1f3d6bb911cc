"""What a code's rules are told about a member. Each array has one value for each row, in N and mm."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..mechanics.sections import Stack, Steel
from ..model import units as u
from ..model.batch import Array, Mask
from ..model.ledger import Ledger, Text
from ..model.tolerance import is_above, is_below


class SpanType(IntEnum):
    """How a span is supported, in the order of the columns of the codes' tables."""

    SIMPLE = 0
    ONE_END_CONTINUOUS = 1
    BOTH_ENDS_CONTINUOUS = 2
    CANTILEVER = 3


@dataclass(frozen=True)
class Layout:
    """Each span's length between support centres, its clear span, and how its ends are supported."""

    length: Array
    clear: Array
    # An overhang does not make the span behind it continuous.
    continuous_left: Mask
    continuous_right: Mask
    cantilever: Mask

    @cached_property
    def span_type(self) -> NDArray[np.intp]:
        """Each span's `SpanType`, which can index a row of a code's table."""
        continuous_ends = self.continuous_left.astype(np.intp) + self.continuous_right
        return np.where(self.cantilever, SpanType.CANTILEVER, continuous_ends)

    @cached_property
    def continuous(self) -> Mask:
        """The spans that are continuous or fixed at one end or both. A cantilever is not one of them."""
        return (self.continuous_left | self.continuous_right) & ~self.cantilever


@dataclass(frozen=True)
class Materials:
    """The moduli Ec and Es, the modulus of rupture fr, the modular ratio n, and the lightweight factor λ."""

    Ec: Array
    Es: Array
    fr: Array
    n: Array
    lightweight: Array


@dataclass(frozen=True)
class TensionFace:
    """The tension side of a cracked section in service, as the crack control rules need it."""

    name: Text
    # The rows that have this section.
    rows: Mask
    # The rows on which the bars' size is known. On the others, only their area was given.
    sized: Mask
    h: Array
    # The web's width, and the width that the bars lie in.
    web: Array
    width: Array
    # The depths from the compressed face to the neutral axis, and to the centroid of the tension bars.
    kd: Array
    d: Array
    # The area of all the tension bars.
    area: Array
    # The area and depth of only those layers that lie within 2.5 dc of the face.
    near_area: Array
    near_d: Array
    # The area of all the tension bars, divided by the area of the largest bar.
    bars: Array
    # Of the outermost layer: the number of bars, the distance from the face to their centre, and their clear cover.
    count: Array
    dc: Array
    cover: Array
    side_cover: Array
    diameter: Array
    diameter_equivalent: Array
    spacing: Array
    # The stresses at the compressed face and in the outermost layer, under full service load and sustained load.
    fc: Array
    fc_sustained: Array
    fs: Array
    fs_sustained: Array
    # The depth that is in tension just before the section cracks.
    tension_depth: Array
    # The flange on the tension side. Its thickness is 0 where there is none.
    flange_width: Array
    flange_thickness: Array
    flange_is_slab: Mask
    # Whether the outermost bars yield under full service load.
    yields: Mask

    def why_no_spacing(self, row: int) -> str:
        """Why a rule on bar spacing allows no spacing at all, on a row where that is so."""
        cause = "the steel yields" if self.yields[row] else "the cover is too thick for this steel stress"
        return f"{cause}, so no bar spacing can meet the rule"


class SpanSection(NamedTuple):
    """The section at midspan, or at a cantilever's root. `width` is the width of the compressed face."""

    d: Array
    web: Array
    width: Array
    flange_thickness: Array
    tension_steel: Array
    compression_steel: Array


class LoadedSection(NamedTuple):
    """A section under sustained load. `cracks` is true on the rows where the full service load cracks it."""

    rows: Mask
    stack: Stack
    steel: Steel
    fc_sustained: Array
    cracks: Mask
    # The specified strength that the concrete has when it is first loaded.
    strength_at_loading: Array


class Age(NamedTuple):
    """A time under load, with the creep coefficient and the shrinkage strain by then."""

    days_under_load: Array
    creep: Array
    shrinkage: Array


def warn_outside(log: Ledger, value: Array, low: float, high: float, kind: u.Kind, rule: str) -> None:
    """Warn where a value is outside the range, `low` to `high`, that a rule applies to."""

    def text(row: int) -> str:
        limits = f"from {log.show(low, kind)} to {log.show(high, kind)}"
        return f"{rule} applies {limits}, and this member has {log.show(value[row], kind)}."

    log.warn(text, is_below(value, low) | is_above(value, high))
