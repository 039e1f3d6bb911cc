"""A single section under one moment, with no span (member = "section")."""

from dataclasses import replace

import numpy as np

from ...mechanics.sections import Steel
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import given, part, recording
from ..member.beam import Beam
from ..moments.envelopes import LEVEL_TITLES, LEVELS
from ..reinforcement.bars import place_bars
from ..reinforcement.curtailment import Zone
from .critical import CriticalSection, Sections, critical_section, plain_cracking_moment
from .places import Location, Place
from .tension_face import tension_face


def lone_moments(batch: Batch) -> tuple[Array, Array]:
    """The dead moment (or the total moment, if that is what was given) and the live moment, sagging positive."""

    def moment(case: str) -> Array:
        return batch[f"moments.{case}.mid"] if batch.has(f"moments.{case}") else batch.full(0)

    return moment("total" if batch.has("moments.total") else "dead"), moment("live")


def lone_place(beam: Beam, sagging: bool, rows: Mask) -> Place:
    """The single section as a place. It is named "mid" under a sagging moment, and "mid top" under a hogging one."""
    bars = beam.bars.in_zone(Zone.SPAN, beam.layout.length)
    if sagging:
        return Place(Location.MID, "Section, sagging", sagging, rows, bars)
    return Place(Location.MID_TOP, "Section, hogging", sagging, rows, bars)


def find_lone_sections(beam: Beam) -> Sections:
    """The section in sagging, in hogging, or in both if the live moment reverses it.

    A live moment that helps is off.
    """
    batch = beam.batch
    log = beam.log
    dead, live = lone_moments(batch)
    if batch.has("moments.total"):
        log.assume("All of the moment is taken as sustained: give moments.dead and moments.live to split it.")
    elif not batch.has("loads.sustained_live"):
        log.warn("No part of the live moment is taken as sustained: give loads.sustained_live.", live != 0)
    with part("Materials"):
        stress = beam.code.cracking_stress(beam.materials.fr)
    live_shares = {"dead": 0, "sustained": batch.get("loads.sustained_live", 0), "immediate": 1}
    # With no moment, the face that has bars is taken as the one in tension.
    bars = beam.bars.in_zone(Zone.SPAN, beam.layout.length)
    no_moment = (dead == 0) & (live == 0)
    taken_as_sagging = bars.bottom.present | ~bars.top.present
    build = _plain_section if batch.choices.is_plain else critical_section
    sections = {}
    for sagging, sign in ((True, 1), (False, -1)):
        adverse_live = np.maximum(sign * live, 0)
        moments = {level: np.maximum(sign * dead + share * adverse_live, 0) for level, share in live_shares.items()}
        place = lone_place(beam, sagging, (moments["immediate"] > 0) | (no_moment & (taken_as_sagging == sagging)))
        if not place.rows.any():
            continue
        with part(place.title, place.rows):
            if batch.choices.has_moments:
                for level in ("sustained", "immediate"):
                    given(
                        f"M_{LEVELS[level]}", moments[level], u.MOMENT, f"{LEVEL_TITLES[level].capitalize()}, as given"
                    )
            sections[place.key] = build(beam, place, moments, stress)
    return sections


def _plain_section(beam: Beam, place: Place, moments: dict[str, Array], stress: Array) -> CriticalSection:
    """A section with no bars. It has no cracked state, so its stress is that of the gross section."""
    gross, Mcr = plain_cracking_moment(beam, place.sagging, stress)
    no_bars = place_bars(beam, place.bars.top, place.rows)
    zero = beam.batch.full(0)
    with recording(None):
        face = tension_face(beam, place.name, place.rows, place.sagging, moments, no_bars, gross)
    return CriticalSection(
        place,
        moments,
        beam.outline.stack(place.sagging),
        Steel(no_bars.area, no_bars.centre),
        tension=no_bars,
        compression=no_bars,
        uncracked=gross,
        cracked=gross,
        Mcr=Mcr,
        face=replace(face, fs=zero),
        compression_area=zero,
    )
