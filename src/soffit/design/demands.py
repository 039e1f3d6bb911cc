"""What a member needs before its bars are chosen: its factored moments and shears, and the steel for each."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..engine.calculation import Calculation
from ..engine.order import calculate
from ..model.batch import Batch
from ..model.ledger import spell
from ..model.problems import InputError
from .brief import Brief
from .probe import probe
from .survey import Survey


class MomentDemand(NamedTuple):
    """The factored moment at one section, and the tension steel that it needs at the depth `d`. Spans count from 1."""

    span: int
    section: str
    moment: float
    d: float
    # It is None if no amount of tension steel is enough.
    for_flexure: float | None
    minimum: float


class ShearDemand(NamedTuple):
    """The factored shear at one place, and the stirrups that it needs."""

    span: int
    place: str
    shear: float
    # The area of all of the legs over their spacing: 0 if no stirrups are needed, and None if the web is too small.
    area: float | None
    max_spacing: float


def with_trial_bars(brief: Brief) -> Calculation:
    """The calculation of a member with one layer of trial bars in each empty face. Its size must be given.

    Raises InputError if the member is impossible even so.
    """
    calculation = calculate(Batch([probe(brief.start, brief)]), estimate=False)
    if problems := calculation.problems(0):
        raise InputError(problems)
    return calculation


def moment_demands(calculation: Calculation) -> Iterator[MomentDemand]:
    """The demand at each main section of a calculation's first member that has a moment."""
    strength = calculation.strength
    if not strength:
        return
    needs = Survey(calculation).steel_needs
    for row in calculation.rows_of(0):
        for need in needs[row]:
            moment = float(strength.sections[need.place].demand[row])
            area = float(strength.required_areas[need.place][row])
            if moment > 0:
                yield MomentDemand(
                    row + 1, need.place, moment, need.d, None if math.isnan(area) else area, need.minimum
                )


def shear_demands(calculation: Calculation) -> Iterator[ShearDemand]:
    """The demand at the critical section next to each support of a calculation's first member."""
    shears = calculation.strength.shears if calculation.strength else []
    needs = Survey(calculation).shear_at_checks
    for row in calculation.rows_of(0):
        checked = [shear for shear in shears if shear.place.rows[row]]
        for shear, need in zip(checked, needs[row], strict=True):
            if shear.place.at_support:
                area = max(need.for_shear + 2 * need.for_torsion, need.minimum) if need.is_needed else 0
                name = spell(shear.place.name, row)
                force = float(shear.demand.value[row])
                yield ShearDemand(row + 1, name, force, None if shear.web_is_too_small[row] else area, need.spacing)
