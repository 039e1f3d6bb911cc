"""Changes of size, of concrete and of the partitions' date, each in order from the smallest to the largest."""

import math
from dataclasses import replace
from typing import NamedTuple

from ..analysis.loads.late_load import is_partitions
from ..model import units as u
from ..model.member import MemberData
from .sizes import grown
from .trials import Trial

STRENGTHS = {
    "SI": (20, 24, 25, 28, 30, 32, 35, 40, 45, 50, 55, 60, 70),
    "US": tuple(psi * u.PSI for psi in (3000, 3500, 4000, 4500, 5000, 6000, 7000, 8000, 10_000)),
}
DELAYS = (7, 14, *(months * u.MONTH for months in (1, 2, 3, 4, 6, 9, 12)))


class Ladder(NamedTuple):
    """A member with each change of one kind. `limit` names the last change, or says why there are none."""

    members: list[MemberData]
    limit: str


def _increases(member: MemberData, size: float) -> list[float]:
    """What to add to a size, to reach each round size up to about twice as large."""
    step = {"SI": (25.0, 10.0), "US": (u.INCH, u.INCH / 2)}[member.units][member.is_slab]
    first = math.floor(size / step + 1e-6) + 1
    return [steps * step - size for steps in range(first, max(first + 8, 2 * first - 1))]


def deeper(trial: Trial) -> Ladder:
    """Deeper sections."""
    member = trial.member
    weights = [trial.survey.own_weights[row] for row in trial.rows]
    h = max(span.section.h for span in member.spans)
    increases = _increases(member, h)
    members = [grown(member, 0, increase, weights) for increase in increases]
    return Ladder(members, f"a depth of {u.LENGTH.show(h + increases[-1], member.units)}")


def wider(trial: Trial) -> Ladder:
    """Wider webs."""
    member = trial.member
    if member.is_slab:
        return Ladder([], "a wider slab strip carries more load in proportion, so widening it changes nothing")
    weights = [trial.survey.own_weights[row] for row in trial.rows]
    b = max(span.section.b for span in member.spans)
    increases = _increases(member, b)
    members = [grown(member, increase, 0, weights) for increase in increases]
    return Ladder(members, f"a width of {u.LENGTH.show(b + increases[-1], member.units)}")


def stronger(trial: Trial) -> Ladder:
    """Higher grades of concrete."""
    member = trial.member
    concrete = member.concrete
    if concrete.Ec is not None and concrete.fr is not None:
        return Ladder([], "Ec and fr are given, so a higher concrete strength does not change them")
    grades = [float(fc) for fc in STRENGTHS[member.units] if fc > concrete.fc * 1.01]
    if not grades:
        return Ladder([], "the concrete already has the maximum strength that Soffit proposes")
    members = [replace(member, concrete=concrete.model_copy(update={"fc": fc})) for fc in grades]
    return Ladder(members, f"a strength of {u.STRESS.show(grades[-1], member.units)}")


def later(trial: Trial) -> Ladder:
    """Later dates for the partitions. Their own weight must be known, or it would be taken to creep before them."""
    member = trial.member
    calculation = trial.survey.calculation
    analysis = calculation.analysis
    deflection = member.deflection
    if not analysis or not analysis.limits.applies_to("after_attachment")[trial.rows[0]]:
        return Ladder([], "no limit on this member depends on when the partitions are attached")
    if member.time.stages:
        return Ladder([], "the load stages say when the partitions are attached")
    has_late_load = deflection.dead_after or deflection.dead_after_share is not None
    if not (has_late_load or any(map(is_partitions, analysis.envelopes.loads.floor.parts("dead")))):
        return Ladder([], "the weight of the partitions is not known: give it as deflection.dead_after")
    latest = calculation.beam.duration[trial.rows[0]] / 2
    delays = [float(days) for days in DELAYS if (deflection.attached_after or 0) < days <= latest]
    if not delays:
        return Ladder([], "the partitions are already attached at the latest time that Soffit proposes")
    members = [replace(member, deflection=deflection.model_copy(update={"attached_after": days})) for days in delays]
    return Ladder(members, f"a delay of {u.show_age(delays[-1])}")
