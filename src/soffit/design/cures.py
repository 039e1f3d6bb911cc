"""The failures that can be cured without changing the main bars, and the changes that cure them."""

from collections.abc import Collection
from enum import StrEnum

from ..model.member import MemberData
from . import lengths, secondary, stirrups
from .cage import Cage
from .choices import BAR_ENDS
from .stock import Stock
from .trials import Failure, Trial

_OF_STIRRUPS = {"shear", "min_stirrups", "stirrup_spacing", "leg_spacing", "compression_ties", "confinement"}
_OF_STIRRUPS |= {"torsion_stirrups"}


class Cure(StrEnum):
    """A kind of change that leaves the size and the main bars as they are."""

    STIRRUPS = "stirrups"
    LONGER_BARS = "longer bars"
    HOOKS = "hooks"
    SECONDARY_BARS = "secondary bars"


def cure_for(failure: Failure, member: MemberData) -> Cure | None:
    """The cure for a failure, or None if it needs other main bars or another size."""
    if failure.id in secondary.BARS_OF_CHECK:
        return Cure.SECONDARY_BARS
    if failure.id in _OF_STIRRUPS and not member.is_slab and member.kind != "section":
        return Cure.STIRRUPS
    # A slab's shear resistance falls where its top bars stop.
    is_past_top_bars = failure.id == "shear" and failure.place.endswith("span")
    is_where_bars_stop = failure.x is not None and failure.place and failure.id not in ("ductility", "bar_fit")
    if failure.id == "cut_off" or is_past_top_bars or is_where_bars_stop:
        return Cure.LONGER_BARS
    if failure.id == "anchorage" and failure.place.endswith(("top", "bottom")):
        return Cure.HOOKS
    return None


def cured(cage: Cage, trial: Trial, cures: Collection[Cure], stock: Stock) -> Cage:
    """The cage of a trial, changed once by each of these `cures` that one of its failures calls for."""
    failures: dict[Cure | None, list[Failure]] = {cure: [] for cure in Cure}
    for failure in trial.failures:
        if (cure := cure_for(failure, trial.member)) in cures:
            failures[cure].append(failure)
    for index in {failure.span for failure in failures[Cure.STIRRUPS]}:
        in_span = [failure for failure in failures[Cure.STIRRUPS] if failure.span == index]
        cage = stirrups.closer(cage, index, in_span, trial, stock)
    for index in {-(failure.end or 0) for failure in failures[Cure.HOOKS]}:
        bend = min(BAR_ENDS.index(cage.supports[index].ends) + 1, 1 if trial.member.is_slab else 2)
        cage = cage.with_support(index, ends=BAR_ENDS[bend])
    cage = secondary.heavier(cage, failures[Cure.SECONDARY_BARS], stock)
    return lengths.longer(cage, failures[Cure.LONGER_BARS], trial, stock)
