"""Flexure at each place: strength, ductility, minimum and maximum steel, and the spacing of a slab's bars."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..analysis.member.beam import Beam
from ..analysis.reinforcement.bars import PlacedBars, place_bars, steel_of
from ..analysis.reinforcement.curtailment import Zone
from ..analysis.sections.critical import CriticalSection, Sections
from ..analysis.sections.factored import Demand, Effects, FactoredLoads
from ..analysis.sections.places import Place, between, midspan_hogging, other_places, support_sagging
from ..analysis.sections.single import lone_place
from ..analysis.sections.support_moment import where_taken
from ..codes.strength.rules import BentSection, Limit
from ..mechanics.flexure import StressBlock, ultimate
from ..mechanics.sections import cracking_moment, gross
from ..model import units as u
from ..model.batch import Array, Mask
from ..model.formula import part, recording
from ..model.topics import Topic


def check_flexure(beam: Beam, sections: Sections, loads: FactoredLoads) -> dict[str, Array]:
    """Check flexure at every place. Returns the moment that each section can resist before any φ, by its key."""
    with part("Strength of the materials"):
        block = beam.code.strength.block(beam.batch, beam.materials)
    moments = {}
    for place in _places(beam, sections, loads):
        in_service = sections.get(place.key)
        effects = loads.moments_at(place)
        if not (in_service and place.is_main and loads.envelopes):
            # Any other place is checked only where it has a factored moment, or was checked in service.
            needed = _has_moment(beam, loads, effects)
            place = replace(place, rows=place.rows & (needed | in_service.rows if in_service else needed))
        if place.rows.any():
            with part(place.title.replace("Section", "Flexure"), place.rows):
                moments[place.key] = _check_place(beam, place, in_service, loads, effects, block)
    return moments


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


def _check_place(
    beam: Beam,
    place: Place,
    in_service: CriticalSection | None,
    loads: FactoredLoads,
    effects: Effects,
    block: StressBlock,
) -> Array:
    """Make every flexural check at one place. Returns the section's moment before any φ, or 0 where it has no bars."""
    rules = beam.code.strength
    if in_service and place.is_main:
        tension = in_service.tension
        steel = in_service.steel
    else:
        tension = place_bars(beam, place.bars.tension(place.sagging), place.rows)
        compression = place_bars(beam, place.bars.compression(place.sagging), place.rows)
        steel = steel_of(beam.outline.h, tension, compression)
    demand = loads.worst(effects, u.MOMENT, place.x if place.is_bar_stop else None)
    section = _bent_section(beam, place, tension, demand)
    has_bars = place.rows & (section.area > 0)
    with part(rows=has_bars):
        state = ultimate(beam.outline.stack(place.sagging, whole=True), steel, block, rules.moment_symbol)
        resistance, ductility = rules.flexure(beam.batch, block, section, state)
    if beam.batch.choices.has_moments or loads.envelopes:
        limit = np.where(has_bars, resistance, 0)
        beam.log.check(
            "flexure",
            "Flexure",
            demand.value,
            limit,
            u.MOMENT,
            Topic.FLEXURE,
            section=place.name,
            rows=place.rows,
            if_impossible=f"there are no {tension.face.side} bars here",
            note=lambda row: ", ".join(filter(None, (demand.label(row), where_taken(place, row)))),
        )
    if has_bars.any():
        with_bars = replace(place, rows=has_bars)
        with part(rows=has_bars):
            _check_amount_of_steel(beam, with_bars, section, resistance, ductility)
            if beam.batch.choices.is_slab:
                _check_slab_spacing(beam, with_bars, tension)
    return np.where(has_bars, state.moment, 0)


def _bent_section(beam: Beam, place: Place, tension: PlacedBars, demand: Demand) -> BentSection:
    outline = beam.outline
    flange = outline.tension_side(place.sagging)
    whole = outline.stack(place.sagging, whole=True)
    with recording(None):
        # Minimum steel must carry the moment that cracks the whole section. A low `fr` of the user's does not lessen
        # it.
        fr = np.maximum(beam.materials.fr, beam.code.rupture(beam.batch, beam.materials.lightweight))
        uncracked = gross(whole)
        centroid = uncracked.depth
        Mcr = cracking_moment(fr, uncracked.inertia, outline.h, centroid)
    compressed_area, _, _ = whole.moments(centroid)
    mean_tension_width = (whole.area - compressed_area) / (outline.h - centroid)
    return BentSection(
        b=outline.b,
        h=outline.h,
        d=outline.h - tension.centroid,
        dt=outline.h - tension.outer(tension.centre),
        area=tension.total_area,
        flange=flange.width,
        one_sided=beam.batch.by_span([span.section.shape == "L" for span in beam.batch.choices.spans]),
        tension_width=mean_tension_width if flange.exists else outline.b,
        determinate=~beam.layout.continuous,
        may_be_continuous=_may_be_continuous(beam),
        fr=fr,
        Mcr=Mcr,
        demand=demand.value,
    )


def _may_be_continuous(beam: Beam) -> Mask:
    """The continuous spans, the "simple" spans whose given moments hog at an end, and any single section."""
    batch = beam.batch
    if batch.choices.kind == "section":
        return beam.log.everywhere
    hogs = np.zeros(batch.rows, dtype=bool)
    for case in ("total", "dead", "live"):
        if batch.has(f"moments.{case}"):
            left, mid, right = (batch[f"moments.{case}.{at}"] for at in ("left", "mid", "right"))
            hogs |= np.minimum(left, right) < -0.05 * np.abs(mid)
    return beam.layout.continuous | (hogs & ~beam.layout.cantilever)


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
    reason = "the bars are given by area: give their diameter too"
    beam.log.skip(id, title, reason, Topic.SLAB_SPACING, section=place.name, rows=place.rows & ~known)
