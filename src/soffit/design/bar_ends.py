"""How real bars finish: at the ends of a member, past an inner support, and where other bars take over from them.

Positions are in mm from the member's left end. An `end` is 0 for the left, and 1 for the right.
"""

import math
from functools import cached_property

import numpy as np

from ..analysis.member.supports import SIDES
from ..analysis.reinforcement.bars import PlacedBars
from ..analysis.sections.resistance import anchored_bar
from ..engine.calculation import Calculation
from ..model import units as u
from ..model.batch import Array
from ..model.formula import recording
from ..model.member import Bar
from .quantities import HOOK_LENGTH

# A length that Soffit chooses, and the leg of a hook, are rounded up to these steps.
STEP = {"SI": 50.0, "US": 3 * u.INCH}
_HOOK_STEP = {"SI": 10.0, "US": u.INCH / 2}
# Bottom bars enter an inner support by ACI 318's length (12.11.1), or by Eurocode 2's number of diameters (9.2.1.5).
_INTO_SUPPORT = {"SI": 150.0, "US": 6 * u.INCH}
_DIAMETERS_INTO_SUPPORT = 10


def _rounded_up(length: float, step: float) -> float:
    return math.ceil(length / step - 1e-9) * step


class BarEnds:
    """The lengths that the bars of a calculation's members need beyond the points where the checks last count them."""

    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.beam = beam = calculation.beam
        self.system = beam.batch.choices.units
        self.cover: list[float] = beam.batch.get("section.cover", 0).tolist()
        self._bond: dict[tuple[int, Bar], tuple[Array, Array]] = {}

    def runs_on(self, member: int, end: int) -> bool:
        """Whether one end of a member is continuous with a span that is not in the member."""
        choices = self.beam.batch.choices
        continuous = self.beam.layout.continuous_right if end else self.beam.layout.continuous_left
        is_typed = choices.supports in ("one end continuous", "both ends continuous")
        return choices.runs_on(end) or (is_typed and bool(continuous[self.calculation.rows_of(member)[-end]]))

    def to_far_side(self, row: int, end: int) -> float:
        """The distance from the centre of a span's support to its far side, less the cover. It is 0 with no width."""
        supports = self.beam.supports
        past = float(supports.length[end, row] - supports.inset[end, row]) - self.cover[row]
        return past if past > 0 else 0.0

    def past_the_end(self, member: int, end: int) -> float:
        """How far bars run past the centre of an end support. At a free end, they stop short by the cover."""
        row = self.calculation.rows_of(member)[-end]
        if self.beam.batch.choices.ends[-end] == "free":
            return -self.cover[row]
        return 0.0 if self.runs_on(member, end) else self.to_far_side(row, end)

    def hook(self, member: int, end: int, side: str, bar: Bar | None) -> float:
        """The leg of a hook. If the code counts the length along the bar, it is as long as the check needs."""
        bars = self.beam.batch.choices.spans[-end].bars
        if bar is None or (bars.right_end if end else bars.left_end) == "straight" or self.runs_on(member, end):
            return 0.0
        leg = HOOK_LENGTH * bar.diameter
        if self.beam.code.detailing.measures_along_hook:
            row = self.calculation.rows_of(member)[-end]
            spare = self._spare_anchorage.get(f"{SIDES[end]} {side}")
            # The check counts a leg down the whole depth. It is cut back by what the check has to spare.
            whole = float(self.beam.outline.h[row]) - 2 * (self.cover[row] + self.beam.batch["section.stirrup"][row])
            if spare is not None and np.isfinite(spare[row]):
                leg = max(leg, whole - max(float(spare[row]), 0))
        return _rounded_up(leg, _HOOK_STEP[self.system])

    @cached_property
    def _spare_anchorage(self) -> dict[object, Array]:
        """For each end and face, such as "left top", the length that the bars have beyond what they need."""
        return {
            finding.section: np.where(finding.rows, finding.value - finding.limit, np.nan)
            for finding in self.calculation.made
            if finding.id == "anchorage" and finding.value is not None and finding.limit is not None
        }

    def _development_and_lap(self, placed: PlacedBars, bar: Bar) -> tuple[Array, Array]:
        """Both lengths for a bar among the `placed` ones, at full stress and with no help from stirrups."""
        if (id(placed), bar) not in self._bond:
            beam, batch = self.beam, self.beam.batch
            with np.errstate(all="ignore"), recording(None):
                anchored = anchored_bar(beam, placed, batch.full(0))
                anchored = anchored._replace(diameter=batch.full(bar.diameter), area=batch.full(bar.area))
                rules = beam.code.detailing
                development = rules.development(batch, beam.materials, anchored)
                lap = rules.lap(batch, beam.materials, anchored)
                self._bond[id(placed), bar] = batch.full(development), batch.full(lap)
        return self._bond[id(placed), bar]

    def lap(self, placed: PlacedBars, row: int, bar: Bar) -> float:
        """The length of a tension lap. It is 0 for bars that are too large to be lapped, and so need couplers."""
        length = float(self._development_and_lap(placed, bar)[1][row])
        return _rounded_up(length, STEP[self.system]) if math.isfinite(length) else 0.0

    def past_inner_support(self, placed: PlacedBars, row: int, end: int, bar: Bar) -> float:
        """How far a span's bars run past the centre of an inner support, if the next span does not have them.

        Bars that may be in tension there are developed from the face of the support. Others only enter it.
        """
        strength = self.calculation.strength
        sagging = strength.sections.get(f"{SIDES[end]} bottom") if strength else None
        length = max(_INTO_SUPPORT[self.system], _DIAMETERS_INTO_SUPPORT * bar.diameter)
        if placed.face.side == "top" or (sagging and sagging.place.rows[row] and sagging.demand[row] > 0):
            length = float(np.fmax(self._development_and_lap(placed, bar)[0][row], length))
        return _rounded_up(max(length - float(self.beam.supports.inset[end, row]), 0), STEP[self.system])
