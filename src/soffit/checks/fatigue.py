"""Fatigue: the range of stress in the bars as the live load comes and goes."""

from typing import NamedTuple

import numpy as np

from ..analysis.member.beam import Beam
from ..analysis.moments.coefficients import CoefficientMoments
from ..analysis.moments.envelopes import Envelopes
from ..analysis.sections.critical import CriticalSection, Sections, continues, with_uncracked
from ..analysis.sections.places import Location
from ..analysis.sections.single import lone_moments
from ..codes.fatigue import rule_for
from ..mechanics import sections as elastic
from ..model import units as u
from ..model.batch import Array, Mask
from ..model.formula import Inertia, Length, Moment, Number, Stress, either, formula, given, part, recording

_TITLE = "Stress range in the bars"


@formula("f_min", u.HIGH_STRESS)
def reversed_stress(n: Number, M_min: Moment, y_r: Length, I_r: Inertia) -> Array:
    """Minimum stress, with the moment reversed."""
    return n * M_min * y_r / I_r


@formula("f_range", u.HIGH_STRESS)
def stress_range(f_max: Stress, f_min: Stress) -> Array:
    """Stress range."""
    return f_max - f_min


class _Cycle(NamedTuple):
    """The extremes of the moment at the points that a section's bars serve, as (points, rows).

    A moment is positive where it puts those bars in tension. `x` is None for a single section.
    """

    maximum: Array
    minimum: Array
    x: Array | None


def skip_fatigue(beam: Beam, reason: str, rows: Mask | None = None) -> None:
    """Record that fatigue could not be checked, if the user asked for it."""
    if beam.batch.choices.checks_fatigue:
        beam.log.skip("fatigue", _TITLE, reason, rule_for(beam.batch, beam.code.fatigue_rule).clause, rows=rows)


def check_fatigue(beam: Beam, sections: Sections, envelopes: Envelopes | None) -> None:
    """Check the stress range of every set of bars, if the user asked for it.

    `envelopes` is None for a single section.
    """
    batch = beam.batch
    if not batch.choices.checks_fatigue:
        return
    if envelopes is None and (batch.choices.is_plain or not batch.has("moments.dead")):
        skip_fatigue(beam, "the check needs bars, moments.dead and moments.live")
        return
    if envelopes and isinstance(envelopes.source, CoefficientMoments):
        skip_fatigue(beam, "moment coefficients do not give the minimum moments: list the spans")
        return
    has_range = np.zeros(batch.rows, dtype=bool)
    for section in with_uncracked(beam, envelopes, sections) if envelopes else sections.values():
        cycle = _cycle_in_span(section, envelopes) if envelopes else _cycle_of_single_section(beam, section)
        has_range |= section.rows & (cycle.maximum > cycle.minimum).any(axis=0)
        with part(section.heading("Fatigue"), section.rows):
            _check_section(beam, section, cycle)
    beam.log.assume(
        "For fatigue, all of the live load comes and goes, it includes any impact, and the sections are cracked."
    )
    if envelopes and batch.choices.has_moments:
        reason = "given moments leave out live load on only the other spans, which widens the range: list the spans"
        skip_fatigue(beam, reason, continues(beam, sections))
    key = "moments.live" if batch.has("moments.dead") else "loads.live"
    if not batch.has(key):
        skip_fatigue(beam, f"no live load is given: give {key}", ~batch.on_any_span(has_range))


def _cycle_of_single_section(beam: Beam, section: CriticalSection) -> _Cycle:
    maximum = section.moments["immediate"][None]
    _, live = lone_moments(beam.batch)
    return _Cycle(maximum, maximum - np.abs(live), None)


def _cycle_in_span(section: CriticalSection, envelopes: Envelopes) -> _Cycle:
    beam = envelopes.source.beam
    place = section.place
    x = envelopes.x
    sign = 1 if place.sagging else -1
    # Where live load is not patterned, the dead load alone may give more moment than the full load.
    maximum = np.maximum(sign * place.along(envelopes.levels["immediate"]), sign * envelopes.dead.sagging)
    # A stage may leave more than 100% of the live load on.
    live_share = envelopes.loads.levels["immediate"].live
    assert live_share is not None
    moment_range = np.maximum(envelopes.live.sagging, 0) - np.minimum(envelopes.live.hogging, 0)
    moment_range = moment_range * beam.batch.by_member(live_share).max(axis=1).repeat(beam.batch.spans)

    served = maximum > 0
    if isinstance(place.stations, int):
        # A support's bars serve half of the span, or all of a cantilever.
        at_support = place.location in (Location.LEFT, Location.RIGHT)
        distance = x[-1] * np.where(beam.layout.cantilever, 1, 0.5) if at_support else 0
        served &= np.abs(x - x[place.stations]) <= distance
    elif place.stations is not None:
        served &= place.stations
    minimum = maximum - moment_range
    return _Cycle(np.where(served, maximum, 0), np.where(served, minimum, 0), envelopes.source.checked_at(x))


def _when_reversed(beam: Beam, section: CriticalSection) -> Array:
    """Under a reversed moment: the distance from the bars to the neutral axis, and the inertia, as (2, rows).

    The section is taken as uncracked or as cracked, whichever compresses the bars more.
    """
    n = beam.materials.n
    stack = beam.outline.stack(not section.sagging)
    steel = elastic.Steel(section.steel.area, section.face.h - section.steel.depth)
    states = elastic.gross(stack), elastic.cracked(stack, steel, n, n - 1)
    uncracked, cracked = (np.array([state.depth - section.face.dc, state.inertia]) for state in states)
    return np.where(cracked[0] / cracked[1] > uncracked[0] / uncracked[1], cracked, uncracked)


def _check_section(beam: Beam, section: CriticalSection, cycle: _Cycle) -> None:
    batch = beam.batch
    n = beam.materials.n
    rule = rule_for(batch, beam.code.fatigue_rule)
    face = section.face

    def tension(moment: Array, symbol: str = "", title: str = "") -> Array:
        stress_rule = elastic.steel_stress.named(symbol, title)
        return stress_rule(n, moment, face.h - face.dc, section.cracked.depth, section.cracked.inertia)

    # First find the point at which the range is worst, and then record the working for that point.
    with recording(None):
        arm, inertia = _when_reversed(beam, section)
        minimum = np.where(cycle.minimum < 0, reversed_stress(n, cycle.minimum, arm, inertia), tension(cycle.minimum))
        ratios = (tension(cycle.maximum) - minimum) / rule.allowed(batch, minimum)
    worst = np.nan_to_num(ratios, nan=np.inf).argmax(axis=0), np.arange(batch.rows)
    position = None if cycle.x is None else cycle.x[worst]
    M_max = given("M_max", cycle.maximum[worst], u.MOMENT, "Maximum moment, where the range is worst", at=position)
    M_min = given("M_min", cycle.minimum[worst], u.MOMENT, "Minimum moment at the same point")
    f_max = tension(M_max, "f_max", "Maximum stress")
    f_min = either(
        M_min < 0, lambda: reversed_stress(n, M_min, arm, inertia), lambda: tension(M_min, "f_min", "Minimum stress")
    )
    f_range = stress_range(f_max, f_min)
    allowed = rule.allowed(batch, f_min)
    no_limit = np.isnan(allowed) & np.isfinite(f_range)
    rows = face.rows & ~no_limit
    beam.log.check(
        "fatigue", _TITLE, f_range, allowed, u.HIGH_STRESS, rule.clause, section=face.name, rows=rows, note=rule.note
    )
    reason = 'the rule has no limit for this steel or stress: give your own limit, such as "120 MPa"'
    skip_fatigue(beam, reason, face.rows & no_limit)
