"""Stirrups to propose for a beam that needs them and has none: one size, number of legs and spacing for the member."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..analysis.member.beam import Beam
from ..codes.strength.rules import ShearStrength
from ..model import units as u
from ..model.bars import SERIES, round_bar, stirrups_name
from ..model.batch import Array, Mask
from ..model.member import Bar

# A proposed spacing is a multiple of this step. Legs are added if it would be closer than three steps.
STEP = {"SI": 25.0, "US": u.INCH}


class StirrupNeed(NamedTuple):
    """The rows that lack stirrups at one place, with the depth of the bars and the code's requirements there."""

    rows: Mask
    d: Array
    strength: ShearStrength


@dataclass(frozen=True)
class StirrupProposal:
    """Each row's proposed bar, number of legs, and spacing in mm."""

    bars: list[Bar]
    legs: Array
    spacing: Array
    system: u.System

    def name(self, row: int) -> str:
        """One row's stirrups as they would be typed, such as Ø10@200."""
        return stirrups_name(self.bars[row], float(self.legs[row]), float(self.spacing[row]), self.system)


def _stirrup_bars(beam: Beam) -> list[Bar]:
    """Each row's stirrup bar: the size in `section.stirrup`, or if there is none, the usual size of about 10 mm."""
    series = SERIES["US" if beam.batch.choices.units == "US" else beam.code.bar_series].values()
    usual = min((bar for bar in series if bar.diameter > 9), key=lambda bar: bar.diameter)

    def bar_of(diameter: float) -> Bar:
        if diameter < 6:
            return usual
        return next((bar for bar in series if abs(bar.diameter - diameter) < 0.05), round_bar(diameter))

    diameters = beam.batch["section.stirrup"].tolist()
    by_diameter = {diameter: bar_of(diameter) for diameter in set(diameters)}
    return [by_diameter[diameter] for diameter in diameters]


def propose_stirrups(beam: Beam, needs: list[StirrupNeed]) -> StirrupProposal:
    """Stirrups that meet the `needs` at every place of every span of a member."""
    batch = beam.batch
    step = STEP[batch.choices.units]
    bars = _stirrup_bars(beam)
    area, diameter = np.array([(bar.area, bar.diameter) for bar in bars]).T

    def smallest(by_place: list[Array]) -> Array:
        """The smallest value over all the places and spans of each member that lack stirrups."""
        by_span = np.where([need.rows for need in needs], by_place, np.inf).min(axis=0)
        return batch.by_member(by_span).min(axis=1).repeat(batch.spans)

    # If the bars were placed without allowing for these stirrups, adding them reduces d, and so every resistance.
    # The loss is allowed for generously, so that the proposal still passes once it is typed in.
    lost_depth = diameter - batch["section.stirrup"]
    margin = smallest([1 - lost_depth / need.d for need in needs]) ** 2
    required = [np.maximum(need.strength.required_stirrups, need.strength.minimum_stirrups) for need in needs]
    spacing_per_leg = margin**2 * smallest([area / area_per_length for area_per_length in required])
    legs = np.maximum(2, 2 * np.ceil(1.5 * step / spacing_per_leg))
    leg_limits = [need.strength.max_leg_spacing for need in needs if need.strength.max_leg_spacing is not None]
    if leg_limits:
        between_outer_legs = beam.outline.b - 2 * batch.get("section.cover", 0) - diameter
        fraction_of_width = margin * smallest([limit / between_outer_legs for limit in leg_limits])
        legs = np.maximum(legs, np.ceil(1 / fraction_of_width - 1e-9) + 1)
    widest = np.minimum(legs * spacing_per_leg, margin * smallest([need.strength.max_spacing for need in needs]))
    spacing = np.maximum(np.floor(widest / step + 1e-9), 1) * step
    return StirrupProposal(bars, legs, spacing, batch.choices.units)
