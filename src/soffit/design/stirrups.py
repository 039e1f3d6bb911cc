"""Chooses the size and the legs of the stirrups, and their spacing in each zone of a span."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..analysis.reinforcement.curtailment import USUAL_REACH
from ..model.member import Bar, MemberData
from .brief import Brief
from .cage import Cage, Layers, Reach
from .quantities import STEEL_DENSITY
from .stock import Stock, stirrups
from .survey import ShearNeed, SpanFacts
from .trials import Failure, Trial

# In steps of the stock: the closest spacing that is used at all, and the closest before a larger size is preferred.
CLOSEST = 3
PREFERRED = 4
MAX_LEGS = 12
# Legs are never further apart than this across the web, in mm, even if the code sets no limit.
MAX_LEG_SPACING = 600
# Where the code needs no stirrups, a beam still gets them. They may then be this many mm apart, but not more than d.
NOMINAL_SPACING = 305.0
# Closer stirrups near a support are worth their own zone if the span then needs this fraction fewer.
WORTH_A_ZONE = 0.05
# The spacing in such a zone is at most this fraction of the spacing in the middle.
CLOSER_IN_A_ZONE = 0.81
# The lengths to try for an end zone, as fractions of the span.
ZONE_LENGTHS = (0.15, 0.2, 0.25, 0.3, 0.35)


class Hoop(NamedTuple):
    """The size of the stirrups, and their number of legs."""

    bar: Bar
    legs: float

    @staticmethod
    def of(zones: Sequence[Layers]) -> "Hoop | None":
        """The heaviest stirrups in these zones, or None if they have none."""
        hoops = [Hoop(bar, legs) for zone in zones for layer in zone for legs, bar in layer.bars]
        return max(hoops, key=lambda hoop: hoop.legs * hoop.bar.area, default=None)

    def widest(self, need: ShearNeed) -> float:
        """The maximum spacing of these stirrups at one place."""
        one_leg = max(need.for_shear / self.legs + need.for_torsion, need.minimum / self.legs, 1e-9)
        required = min(self.bar.area / one_leg, need.spacing)
        return required if need.is_needed else max(required, min(NOMINAL_SPACING, 2 * need.spacing))

    def at(self, spacing: float, stock: Stock) -> Layers:
        """These stirrups at the round spacing that is nearest below this one."""
        return (stirrups(self.bar, self.legs, max(stock.spacing_below(spacing), CLOSEST * stock.spacing_step)),)


def _has_stirrups(member: MemberData) -> bool:
    return not member.is_slab and member.kind != "section"


def for_probe(cage: Cage, member: MemberData, stock: Stock) -> Cage:
    """The cage with arbitrary stirrups in each zone of a beam that has none."""
    for index, bars in enumerate(cage.spans if _has_stirrups(member) else ()):
        usual = (Hoop.of(bars.stirrups) or Hoop(stock.stirrups[0], 2)).at(8 * stock.spacing_step, stock)
        cage = cage.with_span(index, stirrups=tuple(zone or usual for zone in bars.stirrups))
    return cage


def with_stirrup_size(member: MemberData, stock: Stock) -> MemberData:
    """A single section has no shear, so its stirrups are not chosen. Its bars still leave room for the smallest."""
    span = member.spans[0]
    if member.kind != "section" or span.section.stirrup or span.bars.stirrups.layers:
        return member
    section = span.section.model_copy(update={"stirrup": stock.stirrups[0].diameter})
    return replace(member, spans=(replace(span, section=section),))


def first_choices(cage: Cage, trial: Trial, brief: Brief) -> Iterator[tuple[Cage, float]]:
    """The cage with each choice of stirrups that is worth a search, evenly spaced, and about what they will weigh."""
    member = trial.member
    if not _has_stirrups(member):
        yield cage, 0
        return
    needs = [trial.survey.shear_at_checks[row] for row in trial.rows]
    facts = [trial.survey.spans[row] for row in trial.rows]
    given = Hoop.of([zone for bars in cage.spans for zone in bars.stirrups])
    if member.kind == "ribbed slab" and not given and not any(need.is_needed for span in needs for need in span):
        yield cage, 0
    # Bars in two layers are less deep than those of the probe, and may then need more legs.
    hoops = [given] if given else [hoop_for(member, facts, needs, brief.stock, depth) for depth in (1, 0.88)]
    for hoop in dict.fromkeys(hoops):
        mass = 0.0
        for index, (span, span_needs) in enumerate(zip(facts, needs, strict=True)):
            even = hoop.at(min(map(hoop.widest, span_needs), default=span.h / 2), brief.stock)
            cage = cage.with_span(index, stirrups=tuple(zone or even for zone in brief.given.spans[index].stirrups))
            widest = max([need.spacing for need in span_needs], default=span.h / 2)
            count = span.length * (1 / (even[0].spacing or 1) + 1 / max(brief.stock.spacing_below(widest), 1)) / 2
            cover = member.spans[index].section.cover or 0
            mass += count * hoop.bar.area * (2 * (span.b - 2 * cover) + hoop.legs * (span.h - 2 * cover))
        yield cage, mass * STEEL_DENSITY


def hoop_for(
    member: MemberData, facts: list[SpanFacts], needs: list[list[ShearNeed]], stock: Stock, depth: float = 1
) -> Hoop:
    """The lightest stirrups that need not be closer than is preferred. `depth` scales the limit across the web."""
    fewest = float(stock.legs)
    most = float(MAX_LEGS)
    for span, span_facts, span_needs in zip(member.spans, facts, needs, strict=True):
        across = span_facts.b - 2 * (span.section.cover or 0) - stock.stirrups[0].diameter
        limit = min([MAX_LEG_SPACING, *[depth * need.leg_spacing for need in span_needs if need.is_needed]])
        if span.section.shape != "box":
            fewest = max(fewest, 2 * math.ceil((across / limit + 1) / 2 - 1e-9))
        # Each leg needs a bar beside it, with a gap to the next.
        most = min(most, across / (stock.main[0].diameter + 40) + 1)
    every = [need for span_needs in needs for need in span_needs]
    target = min([PREFERRED * stock.spacing_step, *[need.spacing for need in every]])
    legs = range(round(fewest), round(max(fewest, most // 2 * 2)) + 1, 2)
    # A size above the second smallest is hard to bend around a beam's bars, so more legs come first.
    hoops = [Hoop(bar, count) for sizes in (stock.stirrups[:2], stock.stirrups[2:]) for count in legs for bar in sizes]
    return next((hoop for hoop in hoops if min(map(hoop.widest, every), default=target) >= target), hoops[-1])


def in_zones(cage: Cage, trial: Trial, brief: Brief) -> Cage:
    """The cage with each span's stirrups in up to three zones.

    An end zone covers the reach of the support's top bars. If those do not stop, the zone gets a reach of its own.
    """
    for index, row in enumerate(trial.rows):
        hoop = Hoop.of(cage.spans[index].stirrups)
        if hoop and not all(brief.given.spans[index].stirrups):
            cage = _span_in_zones(cage, index, hoop, trial.survey.shear_along[row], trial, brief)
    return cage


def _span_in_zones(cage: Cage, index: int, hoop: Hoop, needs: list[ShearNeed], trial: Trial, brief: Brief) -> Cage:
    stock = brief.stock
    member = trial.member
    length = trial.survey.spans[trial.rows[index]].length
    x = [need.x for need in needs]
    allowed = [hoop.widest(need) for need in needs]

    def spacing(start: float, end: float) -> float:
        # The stirrups that the shear needs vary in a straight line between two points, but their spacing does not.
        at_ends = 1 / np.interp([start, end], x, np.reciprocal(allowed))
        inside = [value for at, value in zip(x, allowed, strict=True) if start <= at <= end]
        return max(stock.spacing_below(min(*at_ends.tolist(), *inside) + 1e-6), CLOSEST * stock.spacing_step)

    def reach(end: int, share: float) -> float:
        support = cage.supports[index + end]
        if member.ends[index + end] == "free":
            return 0
        if support.reach:
            return support.reach.in_span(length)
        # An inner support with no reach may already have a zone of the usual length in the span before it.
        is_free_to_choose = member.design.curtail and index + end in (0, len(cage.spans))
        return stock.length_above(share * length) if is_free_to_choose else USUAL_REACH * length

    even = spacing(0, length)
    best = length / even, (even, even, even), (0.0, 0.0)
    scale = 2 if trial.survey.spans[trial.rows[index]].is_cantilever else 1
    for left, right in dict.fromkeys((reach(0, scale * share), reach(1, scale * share)) for share in ZONE_LENGTHS):
        if left + right > 0.85 * length:
            continue
        widest = spacing(left, length - right)
        at_left = spacing(0, left) if left else widest
        at_right = spacing(length - right, length) if right else widest
        # The middle may share the spacing of one end, which saves a zone.
        for middle in sorted({widest, min(widest, at_left), min(widest, at_right)}):
            zones = min(at_left, middle), middle, min(at_right, middle)
            if any(CLOSER_IN_A_ZONE * middle < zone < middle for zone in zones):
                continue
            count = left / zones[0] + (length - left - right) / middle + right / zones[2]
            count *= 1 + WORTH_A_ZONE * sum(zone < middle for zone in zones)
            if count < best[0] - 1e-9:
                best = count, zones, (left, right)
    _, spacings, reaches = best
    for end in (0, 1):
        is_at_an_end = index + end in (0, len(cage.spans))
        if spacings[2 * end] < spacings[1] and is_at_an_end and member.design.curtail:
            cage = cage.with_support(index + end, reach=cage.supports[index + end].reach or Reach(reaches[end]))
    return cage.with_span(index, stirrups=tuple(hoop.at(value, stock) for value in spacings))


def closer(cage: Cage, index: int, failures: Sequence[Failure], trial: Trial, stock: Stock) -> Cage:
    """The cage with stirrups in one span that should cure these failures: closer, or with more legs, or new."""
    row = trial.rows[index]
    facts = trial.survey.spans[row]
    needs = trial.survey.shear_at_checks[row]
    zones = cage.spans[index].stirrups
    member = trial.member
    hoop = Hoop.of(zones) or hoop_for(replace(member, spans=member.spans[index : index + 1]), [facts], [needs], stock)
    if any(failure.id == "leg_spacing" for failure in failures):
        hoop = hoop._replace(legs=hoop.legs + 1)
    while hoop.legs < MAX_LEGS / 2 and any(
        hoop.widest(need) < min(CLOSEST * stock.spacing_step, need.spacing) for need in needs
    ):
        hoop = hoop._replace(legs=hoop.legs // 2 * 2 + 2)

    left, right = (
        support.reach.in_span(facts.length) if support.reach else USUAL_REACH * facts.length * (end != "free")
        for support, end in zip(cage.supports[index : index + 2], member.ends[index : index + 2], strict=True)
    )

    def zone_at(x: float) -> int:
        return (
            0
            if x < left and not (x > facts.length - right and x > facts.length / 2)
            else 1 + (x > facts.length - right)
        )

    before = [zone[0].spacing or 0 if zone else min(need.spacing for need in needs) for zone in zones]
    spacings = list(before)
    for need in needs:
        if need.is_needed or not zones[zone_at(need.x)]:
            spacings[zone_at(need.x)] = min(spacings[zone_at(need.x)], hoop.widest(need))
    for failure in (failure for failure in failures if failure.id in ("compression_ties", "confinement")):
        x = failure.x if failure.x is not None else facts.length * (0.5 if failure.end is None else failure.end)
        zone = zone_at(min(max(x, 1), facts.length - 1))
        spacings[zone] = min(spacings[zone], before[zone] / (failure.ratio or 1.2))
    if spacings == before and hoop == Hoop.of(zones):
        spacings = [spacing - stock.spacing_step for spacing in spacings]
    for end in (0, 2):
        if CLOSER_IN_A_ZONE * spacings[1] < stock.spacing_below(spacings[end]) < spacings[1]:
            spacings[1] = spacings[end]
    changed = [
        zone if zone and spacing == old and hoop == Hoop.of(zones) else hoop.at(spacing, stock)
        for zone, old, spacing in zip(zones, before, (min(spacings[:2]), spacings[1], min(spacings[1:])), strict=True)
    ]
    return cage.with_span(index, stirrups=tuple(changed))
