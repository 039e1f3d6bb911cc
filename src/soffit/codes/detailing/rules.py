"""What a code's detailing rules are told, and must answer. Arrays have one value for each row, in N and mm."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ...model.batch import Array, Batch, Mask
from ...model.topics import Topic
from ..inputs import Materials


class AnchoredBar(NamedTuple):
    """The largest bar at a face, with the concrete and the stirrups around it."""

    diameter: Array
    area: Array
    # The clear cover to its own face, and to the side of the member. A slab strip has no side, so that is infinite.
    cover: Array
    side_cover: Array
    # The spacing of the bars in the layer, centre to centre, and their number.
    pitch: Array
    number: Array
    # The depth of the concrete that is cast below the bar, and the member's overall depth.
    concrete_below: Array
    h: Array
    # Av/s of the stirrups, in mm²/mm; 0 where there are none.
    stirrups: Array

    @property
    def least_cover(self) -> Array:
        """The smaller of the two clear covers."""
        return np.minimum(self.cover, self.side_cover)

    @property
    def gap(self) -> Array:
        """The clear gap between the bars of the layer."""
        return self.pitch - self.diameter


class Hook(NamedTuple):
    """Where a standard hook lies: its clear cover at the side and behind its tail, and what confines it."""

    side_cover: Array
    tail_cover: Array
    in_column: bool
    in_ties: bool
    # The distance from the face of the support to the outside of the hook. NaN if it is not known.
    room: Array | float = np.nan


class EndOfSpan(NamedTuple):
    """The bottom bars at an end support, under the factored shear there."""

    shear: Array
    # The force in those bars at their design strength, and the section's moment with them, before any φ.
    bar_force: Array
    moment: Array
    d: Array
    # The distance from the face of the support to its centre.
    half_width: Array
    # Whether the member bears on the support, so that the reaction presses on the bars.
    confined: Mask


class Web(NamedTuple):
    """The web near the end of a set of bars."""

    d: Array
    h: Array
    shear: Array
    # Av/s in mm²/mm; 0 where there are no stirrups.
    stirrups: Array


class StopInTension(NamedTuple):
    """The section at which bars stop while their face is still in tension."""

    b: Array
    d: Array
    diameter: Array
    # The design shear resistance, and the spacing of the stirrups (NaN if there are none).
    resistance: Array
    spacing: Array
    # The areas of the bars that stop, of those that continue, and that flexure needs there.
    stopped: Array
    continuing: Array
    needed: Array


class CrossBars(NamedTuple):
    """The minimum area of a slab's distribution bars over the width of its strip, and their maximum spacing."""

    area: Array
    spacing: Array


@dataclass(frozen=True)
class DetailingRules(ABC):
    """One edition's detailing rules.

    Where a method takes `share`, that is the stress in the bars as a fraction of their design strength.
    """

    clauses: Mapping[Topic, str]
    # The rules that rest on one source, or on none.
    unconfirmed: tuple[str, ...]
    # A wider clear gap between bars, in mm, that the code may ask for. Bars that are closer than this get a warning.
    doubtful_gap: float = 0

    # Whether bars must be developed beyond the shifted moment diagram, and not only reach it.
    develops_after_shift: ClassVar[bool] = False
    # Whether it has ACI 318's rules: ld from each point of peak stress, and a third of the top bars past contraflexure.
    has_critical_points: ClassVar[bool] = True
    # Whether the leg of a hook counts in its length, because that is measured along the bar.
    measures_along_hook: ClassVar[bool] = False
    # Whether tension bars count in the concrete's shear resistance only if they run ld + d past the section.
    shear_needs_anchored_bars: ClassVar[bool] = False
    # A sentence for the result, if the rules are partly those of another code.
    notice: ClassVar[str] = ""

    @abstractmethod
    def development(self, batch: Batch, materials: Materials, bar: AnchoredBar, share: Array | None = None) -> Array:
        """The development length of a straight bar in tension, by the code's general form. Without `share`, at fy."""

    @abstractmethod
    def hook(self, batch: Batch, materials: Materials, bar: AnchoredBar, hook: Hook, share: Array) -> Array:
        """The development length of a bar with a standard hook. It is infinite if the bend does not fit."""

    @abstractmethod
    def lap(self, batch: Batch, materials: Materials, bar: AnchoredBar) -> Array:
        """The length of a tension lap at full stress, with all the bars lapped at one section."""

    @abstractmethod
    def shift(self, batch: Batch, diameter: Array, web: Web) -> Array:
        """How far bars must run beyond the point where flexure no longer needs them."""

    @abstractmethod
    def end_anchorage(
        self, batch: Batch, materials: Materials, bar: AnchoredBar, end: EndOfSpan, hook: Hook | None
    ) -> Array:
        """How far the bottom bars must run past the face of an end support. It is infinite if no length is enough."""

    @abstractmethod
    def share_into_support(self, batch: Batch, continuous: Mask) -> Array:
        """The fraction of a span's bottom steel that must enter a support."""

    @abstractmethod
    def length_into_support(self, batch: Batch, diameter: Array, continuous: Mask) -> Array:
        """How far past the face of a support a bottom bar must run, to count as entering it."""

    def shear_limit_at_stop(self, batch: Batch, stop: StopInTension) -> Array | None:
        """The maximum factored shear at which bars may stop in a tension zone, if the code limits that."""
        return None

    def length_at_inflection(self, moment: Array, shear: Array, d: Array, diameter: Array) -> Array | None:
        """The maximum development length of the bottom bars at a point of inflection, if the code limits that."""
        return None

    def lacks_confinement(self, batch: Batch, bar: AnchoredBar) -> Mask:
        """Whether a high-strength bar has less cover or fewer stirrups than its development length assumes."""
        return np.zeros(batch.rows, dtype=bool)

    def integrity_stress(self) -> str | None:
        """The stress that integrity bars must develop at the end supports, as text. None if it has no such rule."""
        return None

    @abstractmethod
    def bar_gap(self, batch: Batch, diameter: Array | float) -> Array:
        """The minimum clear gap between the bars of one layer."""

    @abstractmethod
    def tie_spacing(self, diameter: Array, stirrup: Array, least_size: Array) -> Array:
        """The maximum spacing of the stirrups that hold compression bars of this diameter."""

    @abstractmethod
    def cross_bars(self, batch: Batch, b: Array, h: Array, main_area: Array) -> CrossBars:
        """What a slab needs across its span. `main_area` is the most main steel in the strip of width `b`."""

    @abstractmethod
    def is_rib(self, batch: Batch, b: Array, h: Array, hf: Array, spacing: Array) -> Mask:
        """Whether ribs of this size and spacing share their load, and so need no minimum stirrups."""
