"""The bars that cross the main bars: the ties around compression bars, and a slab's distribution bars."""

import numpy as np

from ..analysis.member.beam import Beam
from ..analysis.sections.places import Place
from ..analysis.sections.resistance import SHALLOW_AXIS, ReinforcedSection
from ..analysis.sections.shear import Stirrups
from ..codes.cracks import spaced_bars
from ..codes.strength.rules import BentSection, Limit
from ..model import units as u
from ..model.batch import Array, Mask, anywhere
from ..model.formula import part, recording
from ..model.tolerance import is_above
from ..model.topics import Topic


def _is_sound(bent: BentSection, resistance: Array, ductility: Limit) -> Mask:
    """Whether a section has enough strength and ductility."""
    value, limit = (ductility.limit, ductility.value) if ductility.is_minimum else (ductility.value, ductility.limit)
    return ~is_above(bent.demand, resistance) & (~is_above(value, limit) | ductility.waived)


def relies_on_compression_bars(section: ReinforcedSection, bent: BentSection, rows: Mask) -> Mask:
    """The `rows` on which the section would lack strength or ductility without its bars in compression."""
    rows = rows & (section.compression.total_area > 0)
    if not rows.any():
        return rows
    # Most sections are settled by the stress block alone.
    needed, axis = section.singly_reinforced(bent.demand)
    rows = rows & ~((needed <= section.area) & (axis * section.area / needed <= SHALLOW_AXIS))
    if not rows.any():
        return rows
    with recording(None):
        state, resistance, ductility = section.strength(bent)
        _, resistance_without, ductility_without = section.strength(bent, section.scaled(1, compression=0))
    is_compressed = anywhere(section.compression.layers.present & (section.compression.centre < state.depth))
    needs_them = _is_sound(bent, resistance, ductility) & ~_is_sound(bent, resistance_without, ductility_without)
    return rows & is_compressed & needs_them


def check_compression_ties(section: ReinforcedSection, place: Place, stirrups: Stirrups, rows: Mask) -> None:
    """Check the spacing of the stirrups, on the `rows` where the section relies on its compression bars."""
    if not rows.any():
        return
    beam = section.beam
    log = beam.log
    layers = section.compression.layers
    # Of bars of mixed sizes, the smaller buckle first.
    diameter = np.fmin.reduce(layers.diameter_sum / np.nan_to_num(layers.count, nan=1), axis=0)
    has_stirrups = np.isfinite(stirrups.spacing)
    known = rows & has_stirrups & np.isfinite(diameter)
    with part(rows=known):
        limit = beam.code.detailing.tie_spacing(diameter, stirrups.diameter, np.minimum(beam.outline.b, beam.outline.h))
    id = "compression_ties"
    title = "Ties around compression bars"
    note = "the section relies on its compression bars, so stirrups must hold them"
    topic = Topic.COMPRESSION_TIES
    log.check(
        id,
        title,
        stirrups.spacing,
        limit,
        u.LENGTH,
        topic,
        section=place.name,
        rows=known,
        note=note,
        is_detailing=True,
    )
    # A single section need not have its stirrups, so it is only reminded of them.
    required = beam.batch.choices.kind != "section"
    log.skip(
        id,
        title,
        f"{note}: give bars.stirrups",
        topic,
        section=place.name,
        rows=rows & ~has_stirrups,
        required=required,
    )
    reason = f"{note}: give the diameter of those bars"
    log.skip(id, title, reason, topic, section=place.name, rows=rows & has_stirrups & ~known, required=False)


def check_distribution_bars(beam: Beam, main_area: Array, with_advice: bool) -> None:
    """Check a slab's distribution bars. If it has none, state their minimum. `main_area` is its most main steel."""
    batch = beam.batch
    log = beam.log
    bars = spaced_bars(batch, "distribution")
    if not batch.choices.is_slab or not (with_advice or bars.present.any()):
        return
    with part("Distribution bars"):
        minimum = beam.code.detailing.cross_bars(batch, beam.outline.b, beam.outline.h, main_area)
    id = "distribution_steel"
    title = "Distribution steel"
    area = bars.area * beam.outline.b / bars.spacing
    topic = Topic.DISTRIBUTION
    log.check(id, title, area, minimum.area, u.AREA, topic, rows=bars.present, is_minimum=True, is_detailing=True)
    spacing = "Distribution bar spacing"
    log.check(
        id,
        spacing,
        bars.spacing,
        minimum.spacing,
        u.LENGTH,
        topic,
        section="spacing",
        rows=bars.present,
        is_detailing=True,
    )

    def note(row: int) -> str:
        amount = f"{log.show(minimum.area[row], u.AREA)} in each {log.show(beam.outline.b[row], u.LENGTH)}"
        apart = log.show(minimum.spacing[row], u.LENGTH)
        return f"put at least {amount} across the span, at most {apart} apart; to check this, give bars.distribution"

    log.advise(id, title, minimum.area, u.AREA, topic, note, rows=~bars.present)
