"""A section at its strength in bending: what it resists, and the steel that a moment needs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...codes.detailing.rules import AnchoredBar
from ...codes.strength.rules import BentSection, Limit
from ...mechanics.flexure import StressBlock, Ultimate, block_for_moment, ultimate
from ...mechanics.sections import Stack, Steel, cracking_moment, gross
from ...model.batch import Array, Mask
from ...model.formula import recording
from ..member.beam import Beam
from ..reinforcement.bars import PlacedBars, flange_area, place_bars, steel_of
from ..reinforcement.curtailment import Faces
from .tension_face import face_width, outer_spacing, side_cover

# Up to this c/d, every code's section is fully ductile, and its compression bars add almost nothing.
SHALLOW_AXIS = 0.3


@dataclass(frozen=True)
class ReinforcedSection:
    """The concrete and the bars at one point of each span, under a sagging or a hogging moment."""

    beam: Beam
    block: StressBlock
    sagging: bool
    tension: PlacedBars
    compression: PlacedBars
    # All the layers: the tension bars, then the compression bars, then any bars in a flange in tension.
    steel: Steel

    @staticmethod
    def of(beam: Beam, block: StressBlock, sagging: bool, bars: Faces, rows: Mask) -> "ReinforcedSection":
        """The section with these `bars`. On `rows`, bars that cannot lie there are an error."""
        tension = place_bars(beam, bars.tension(sagging), rows)
        compression = place_bars(beam, bars.compression(sagging), rows)
        return ReinforcedSection(beam, block, sagging, tension, compression, steel_of(beam, tension, compression))

    @cached_property
    def stack(self) -> Stack:
        """The concrete, from the compressed face."""
        return self.beam.outline.stack(self.sagging, whole=True)

    @cached_property
    def area(self) -> Array:
        """The area of the tension steel, with any bars in the flange."""
        return self.tension.total_area + flange_area(self.beam, self.tension)

    @cached_property
    def d(self) -> Array:
        """The depth to the centroid of the tension steel. Bars in the flange lie level with the outermost layer."""
        bars = self.tension
        in_flange = self.area - bars.total_area
        return self.beam.outline.h - (bars.total_area * bars.centroid + in_flange * bars.outer(bars.centre)) / self.area

    def under(self, demand: Array) -> BentSection:
        """What the code's rules need to know of the section, under this factored moment."""
        beam = self.beam
        outline = beam.outline
        flange = outline.tension_side(self.sagging)
        with recording(None):
            # A low `fr` of the user's does not lessen the minimum steel.
            fr = np.maximum(beam.materials.fr, beam.code.rupture(beam.batch, beam.materials.lightweight))
            uncracked = gross(self.stack)
            Mcr = cracking_moment(fr, uncracked.inertia, outline.h, uncracked.depth)
        compressed_area, _, _ = self.stack.moments(uncracked.depth)
        mean_tension_width = (self.stack.area - compressed_area) / (outline.h - uncracked.depth)
        return BentSection(
            b=outline.b,
            h=outline.h,
            d=self.d,
            dt=outline.h - self.tension.outer(self.tension.centre),
            area=self.area,
            flange=flange.width,
            one_sided=beam.batch.shaped("L"),
            tension_width=mean_tension_width if flange.exists else outline.b,
            determinate=~beam.layout.continuous,
            may_be_continuous=_may_be_continuous(beam),
            fr=fr,
            Mcr=Mcr,
            demand=demand,
        )

    def strength(self, bent: BentSection, steel: Steel | None = None) -> tuple[Ultimate, Array, Limit]:
        """The state at the section's strength, its design resistance and its ductility; with other `steel` if given."""
        rules = self.beam.code.strength
        state = ultimate(self.stack, steel or self.steel, self.block, rules.moment_symbol)
        return state, *rules.flexure(self.beam.batch, self.block, bent, state)

    @cached_property
    def _unrecorded(self) -> tuple[Array, Array]:
        if not len(self.tension.area):
            return self.beam.batch.full(0), self.beam.batch.full(0)
        with recording(None):
            state, resistance, _ = self.strength(self.under(self.beam.batch.full(0)))
        return np.where(self.area > 0, state.moment, 0), np.where(self.area > 0, resistance, 0)

    @property
    def nominal(self) -> Array:
        """The moment at the section's strength, before any φ; 0 where it has no tension bars."""
        return self._unrecorded[0]

    @property
    def resistance(self) -> Array:
        """The design resistance; 0 where it has no tension bars."""
        return self._unrecorded[1]

    def scaled(self, tension: Array | float, compression: float = 1) -> Steel:
        """The layers, with the areas of the tension and of the compression steel multiplied by these factors."""
        first = len(self.tension.area)
        layer = np.arange(len(self.steel.area))[:, None]
        is_compression = (layer >= first) & (layer < first + len(self.compression.area))
        return Steel(self.steel.area * np.where(is_compression, compression, tension), self.steel.depth)

    def singly_reinforced(self, moment: Array) -> tuple[Array, Array]:
        """The tension steel that a `moment` needs with no compression steel and the full φ, and its c/d."""
        force, depth = block_for_moment(self.stack, self.block, self.d, moment / self.beam.code.strength.max_phi)
        return force / self.block.fy, depth / self.block.share / self.d

    def share_needed(self, moment: Array) -> Array:
        """The fraction of the tension steel that a `moment` needs. It is 1 at the section's design resistance."""
        needed = self.singly_reinforced(moment)[0]
        at_resistance = self.singly_reinforced(self.resistance)[0]
        # Compression bars help most at the resistance. Under a smaller moment they only keep the lever arm as long.
        with_compression_bars = np.fmin(needed / self.area, moment / self.resistance)
        return np.where(at_resistance <= self.area, needed / at_resistance, with_compression_bars)

    def required_area(self, demand: Array) -> Array:
        """The tension steel, at the depth of the bars provided, that a factored moment needs. NaN if none is enough."""
        area, axis = self.singly_reinforced(demand)
        # A section that passes only with the small help of its compression bars must not seem to lack steel.
        is_simple = ~(axis > SHALLOW_AXIS) & ~((area > self.area) & (self.resistance >= demand))
        if is_simple.all():
            return area
        # The compression bars and φ now matter, so the area is found by halving.
        bent = self.under(demand)
        most = 0.08 * self.stack.area
        low = np.zeros_like(most)
        high = most
        for _ in range(20):
            middle = (low + high) / 2
            with recording(None):
                is_enough = self.strength(bent, self.scaled(middle / self.area))[1] >= demand
            low = np.where(is_enough, low, middle)
            high = np.where(is_enough, middle, high)
        return np.where(is_simple, area, np.where(high < most, high, np.nan))


def _may_be_continuous(beam: Beam) -> Mask:
    """The continuous spans, the "simple" spans whose given moments hog at an end, and any single section."""
    batch = beam.batch
    if batch.choices.kind == "section":
        return beam.log.everywhere
    hogs = np.zeros(batch.rows, dtype=bool)
    for case in ("total", "dead", "live"):
        if batch.has(f"moments.{case}"):
            left, mid, right = (batch[f"moments.{case}.{at}"] for at in ("left", "mid", "right"))
            hogs |= np.minimum(left, right) < -0.05 * np.abs(mid)
    return beam.layout.continuous | (hogs & ~beam.layout.cantilever)


def anchored_bar(beam: Beam, bars: PlacedBars, stirrups: Array) -> AnchoredBar:
    """The largest bar of any layer, with the outermost layer's covers and spacing. `stirrups` is their Av/s, or 0."""
    h = beam.outline.h
    outer_diameter = bars.outer(bars.layers.diameter)
    diameter = np.maximum(outer_diameter, np.fmax.reduce(bars.layers.diameter, axis=0, initial=0))
    cover = bars.outer(bars.centre) - outer_diameter / 2
    beside = side_cover(beam.batch, bars)
    with recording(None):
        pitch = outer_spacing(beam, bars, face_width(beam, bars, beside), beside)
    return AnchoredBar(
        diameter=diameter,
        area=np.fmax.reduce(bars.layers.largest_area, axis=0, initial=np.nan),
        cover=cover,
        side_cover=beam.batch.full(np.inf) if beam.batch.choices.is_slab else beside,
        pitch=pitch,
        number=bars.outer(bars.count),
        concrete_below=cover if bars.face.side == "bottom" else h - cover - diameter,
        h=h,
        stirrups=stirrups,
    )
