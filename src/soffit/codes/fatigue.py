"""The stress range that bars may take without a fuller check of fatigue."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..model import units as u
from ..model.batch import Array, Batch
from ..model.formula import Stress, formula
from ..model.tolerance import is_below
from ..model.topics import Topic

# KDS 14 20 26 Table 4.1-1: the allowed range in MPa, from each yield strength upward.
KDS_RANGES = {300: 130, 350: 140, 400: 150}
EUROCODE_RANGE = 70


@formula("f_r,max", u.HIGH_STRESS, Topic.FATIGUE_ACI, "SI")
def aci_range(f_min: Stress) -> Array:
    """Allowed stress range."""
    return 161 - 0.33 * f_min


def _kds_range(batch: Batch, minimum_stress: Array) -> Array:
    allowed = batch.full(np.nan)
    for grade, stress_range in KDS_RANGES.items():
        allowed = np.where(is_below(batch["steel.fy"], grade), allowed, stress_range)
    return allowed


def _aci_range(batch: Batch, minimum_stress: Array) -> Array:
    allowed = aci_range(minimum_stress)
    return np.where(allowed > 0, allowed, np.nan)


class Rule(NamedTuple):
    """A fatigue rule.

    `allowed` gives the range in MPa from the minimum stress, tension positive. It gives NaN for bars that the rule does
    not cover.
    """

    clause: Topic
    allowed: Callable[[Batch, Array], Array]
    note: str = ""


_RULES = {
    "KDS 14 20 26": Rule(
        Topic.FATIGUE_KDS, _kds_range, "the limit is for straight bars; above it, a full fatigue check is needed"
    ),
    "EN 1992": Rule(
        Topic.FATIGUE_EUROCODE,
        lambda batch, _: batch.full(EUROCODE_RANGE),
        "the limit is for unwelded bars; for welded bars it is 35 MPa",
    ),
    "ACI 215R": Rule(Topic.FATIGUE_ACI, _aci_range, "the limit is for straight, unwelded bars"),
}
_USERS_RULE = Rule(Topic.USERS_LIMIT, lambda batch, _: batch["fatigue.own_range"])


def rule_for(batch: Batch, default: str) -> Rule:
    """The fatigue rule that the member asks for. `default` names its code's rule, for `fatigue.check = true`."""
    choice = batch.choices.fatigue.check
    if choice is None:
        return _USERS_RULE
    return _RULES[default if choice == "yes" else choice]
