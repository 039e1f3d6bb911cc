"""Flexure at each place: strength, ductility, minimum and maximum steel, and the spacing of a slab's bars."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..analysis.member.beam import Beam
from ..analysis.reinforcement.bars import PlacedBars
from ..analysis.reinforcement.curtailment import Zone
from ..analysis.sections.critical import Sections
from ..analysis.sections.factored import Demand, Effects, FactoredLoads
from ..analysis.sections.places import Place, between, midspan_hogging, other_places, support_sagging
from ..analysis.sections.resistance import ReinforcedSection
from ..analysis.sections.shear import Stirrups
from ..analysis.sections.single import lone_place
from ..analysis.sections.support_moment import where_taken
from ..codes.strength.rules import BentSection, Limit
from ..mechanics.flexure import StressBlock
from ..model import units as u
from ..model.batch import Array, Mask
from ..model.formula import part, recording
from ..model.topics import Topic
from .cross_bars import check_compression_ties, relies_on_compression_bars

# Why a check that needs the size of the bars cannot be made.
BY_AREA = "the bars are given by area: give their diameter too"


class CheckedSection(NamedTuple):
    """A section that was checked in flexure, with its factored moment and its moment before any φ (0 with no bars)."""

    place: Place
    section: ReinforcedSection
    demand: Array
    moment: Array
    stirrups: Stirrups


def check_flexure(
    beam: Beam, sections: Sections, loads: FactoredLoads, block: StressBlock, stirrups_at: Callable[[Array], Stirrups]
) -> dict[str, CheckedSection]:
    """Check flexure at every place.

    Returns the sections by their key. `stirrups_at` gives the stirrups at a position.
    """
    checked = {}
    for place in _places(beam, sections, loads):
        in_service = sections.get(place.key)
        effects = loads.moments_at(place)
        if not (in_service and place.is_main and loads.envelopes):
            # Any other place is checked only where it has a factored moment, or was checked in service.
            needed = _has_moment(beam, loads, effects)
            place = replace(place, rows=place.rows & (needed | in_service.rows if in_service else needed))
        if not place.rows.any():
            continue
        with part(place.title.replace("Section", "Flexure"), place.rows):
            if in_service and place.is_main:
                bars = in_service.tension, in_service.compression, in_service.steel
                section = ReinforcedSection(beam, block, place.sagging, *bars)
            else:
                section = ReinforcedSection.of(beam, block, place.sagging, place.bars, place.rows)
            demand = loads.worst(effects, u.MOMENT, place.x if place.is_bar_stop else None)
            stirrups = stirrups_at(place.x)
            checked[place.key] = CheckedSection(
                place, section, demand.value, _check_place(place, section, demand, stirrups), stirrups
            )
    return checked


def _places(beam: Beam, sections: Sections, loads: FactoredLoads) -> Iterator[Place]:
    """The places to check in flexure.

    They are all the places of the service check, whether or not they crack. With wind or earthquake, which can reverse
    the moment, they also include midspan in hogging and the supports in sagging.
    """
    everywhere = beam.log.everywhere
    envelopes = loads.envelopes
    if envelopes is None:
        yield lone_place(beam, sagging=True, rows=everywhere)
        yield lone_place(beam, sagging=False, rows=everywhere)
        return
    main = {key: section.place for key, section in sections.items() if section.place.is_main}
    yield from main.values()
    others = other_places(beam, envelopes, main)
    if not {"W", "E"} & set(loads.symbols):
        yield from others
        return
    yield from (place for place in others if place.is_bar_stop)
    middle = beam.layout.length / 2
    usually_sagging = between(envelopes, middle, middle) | (envelopes.dead.sagging > 0)
    yield midspan_hogging(beam, envelopes, ~beam.layout.cantilever, usually_sagging)
    yield support_sagging(beam, envelopes, Zone.LEFT, everywhere)
    yield support_sagging(beam, envelopes, Zone.RIGHT, everywhere)


def _has_moment(beam: Beam, loads: FactoredLoads, effects: Effects) -> Mask:
    """The rows on which the factored moment is more than a thousandth of the web's cracking moment."""
    negligible = 1e-3 * beam.materials.fr * beam.outline.b * beam.outline.h**2 / 6
    with recording(None):
        return loads.worst(effects, u.MOMENT).value > negligible


def _check_place(place: Place, section: ReinforcedSection, demand: Demand, stirrups: Stirrups) -> Array:
    """Make every flexural check at one place. Returns the section's moment before any φ, or 0 where it has no bars."""
    beam = section.beam
    bent = section.under(demand.value)
    has_bars = place.rows & (bent.area > 0)
    with part(rows=has_bars):
        state, resistance, ductility = section.strength(bent)
    if beam.batch.choices.has_moments or place.envelopes:
        beam.log.check(
            "flexure",
            "Flexure",
            demand.value,
            np.where(has_bars, resistance, 0),
            u.MOMENT,
            Topic.FLEXURE,
            section=place.name,
            rows=place.rows,
            if_impossible=f"there are no {section.tension.face.side} bars here",
            note=lambda row: ", ".join(filter(None, (demand.label(row), where_taken(place, row)))),
        )
    if has_bars.any():
        with_bars = replace(place, rows=has_bars)
        with part(rows=has_bars):
            _check_amount_of_steel(beam, with_bars, bent, resistance, ductility)
            if beam.batch.choices.is_slab:
                _check_slab_spacing(beam, with_bars, section.tension)
            check_compression_ties(section, place, stirrups, relies_on_compression_bars(section, bent, has_bars))
    return np.where(has_bars, state.moment, 0)


def _check_amount_of_steel(beam: Beam, place: Place, section: BentSection, resistance: Array, ductility: Limit) -> None:
    """Check ductility, minimum steel and, if the code has one, maximum steel."""
    rules = beam.code.strength
    is_slab = beam.batch.choices.is_slab

    def check(id: str, title: str, rule: Limit, clause: Topic) -> None:
        exceeded = rule.value < rule.limit if rule.is_minimum else rule.value > rule.limit
        waived: Mask = exceeded & rule.waived

        def note(row: int) -> str:
            return rule.waiver if waived[row] else rule.note

        beam.log.check(
            id,
            title,
            rule.value,
            rule.limit,
            rule.kind,
            clause,
            section=place.name,
            rows=place.rows,
            governs=~waived,
            note=note,
            is_minimum=rule.is_minimum,
            is_detailing=True,
        )

    has_slab_clause = is_slab and Topic.SLAB_DUCTILITY in rules.clauses
    check("ductility", "Ductility", ductility, Topic.SLAB_DUCTILITY if has_slab_clause else Topic.DUCTILITY)
    minimum = rules.minimum_steel(beam.batch, beam.materials, section, resistance)
    check("min_flexural_steel", "Minimum steel, As,min", minimum, Topic.SLAB_STEEL if is_slab else Topic.MINIMUM_STEEL)
    max_area = rules.maximum_steel(beam.outline.area(beam.outline.top.width))
    if max_area is not None:
        maximum = Limit(section.area, max_area, u.AREA, is_minimum=False)
        check("max_flexural_steel", "Maximum steel, As,max", maximum, Topic.MAXIMUM_STEEL)


def _check_slab_spacing(beam: Beam, place: Place, bars: PlacedBars) -> None:
    spacing = beam.outline.b / bars.outer(bars.count)
    at_peak = place.is_main or place.envelopes is None
    limit = beam.code.strength.slab_spacing(beam.batch, beam.outline.h, at_peak)
    known = np.isfinite(spacing)
    id = "slab_bar_spacing"
    title = "Slab bar spacing"
    rows = place.rows & known
    beam.log.check(
        id, title, spacing, limit, u.LENGTH, Topic.SLAB_SPACING, section=place.name, rows=rows, is_detailing=True
    )
    beam.log.skip(id, title, BY_AREA, Topic.SLAB_SPACING, section=place.name, rows=place.rows & ~known)
