"""The critical sections of each span: their moments, properties and service stresses."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...codes.inputs import TensionFace
from ...mechanics import sections as elastic
from ...mechanics.sections import Elastic, Stack, Steel
from ...model import units as u
from ...model.batch import Array, Mask
from ...model.formula import Constant, Length, LineLoad, formula, given, part, recording
from ...model.topics import Topic
from ..member.beam import Beam
from ..moments.envelopes import LEVEL_TITLES, LEVELS, Envelopes
from ..reinforcement.bars import PlacedBars, place_bars, refuse_crowded, steel_of
from .places import MAIN, Location, Place, hogging_ends, main_places, other_places
from .support_moment import assume_support_moments, record_support_moment
from .tension_face import tension_face

# Top bars restrain a span's creep only if they are present at all of these fractions of the span.
MIDDLE = (3 / 8, 1 / 2, 5 / 8)


@formula("M", u.MOMENT)
def uniform_moment(w: LineLoad, l: Length, c: Constant) -> Array:
    """Moment under a uniform load."""
    return w * l**2 / c


@dataclass(frozen=True)
class CrossSection:
    """The concrete and the bars at a place, seen from the compressed face."""

    place: Place
    # The magnitude of the moment at each load level.
    moments: dict[str, Array]
    stack: Stack
    steel: Steel
    tension: PlacedBars
    compression: PlacedBars
    uncracked: Elastic
    cracked: Elastic
    Mcr: Array

    @property
    def rows(self) -> Mask:
        """The rows that have this section."""
        return self.place.rows

    @property
    def sagging(self) -> bool:
        """Whether the bottom face is the one in tension."""
        return self.place.sagging

    @cached_property
    def sound_steel(self) -> Steel:
        """The bars, safe to calculate with. A row that lacks this section, or its bars, gets 1 mm² in place of NaN."""
        sound = self.rows & (self.steel.area.sum(axis=0) > 0)
        return Steel(np.where(sound, self.steel.area, 1.0), np.where(sound, self.steel.depth, self.stack.height / 2))


@dataclass(frozen=True)
class CriticalSection(CrossSection):
    """A cross-section that is checked in service, with the stresses and the bars at its tension face."""

    face: TensionFace
    # The area of the steel at the compressed face that restrains creep.
    compression_area: Array

    @property
    def key(self) -> str:
        """The key of its place, such as "mid"."""
        return self.place.key

    @property
    def title(self) -> str:
        """Its heading in the report, such as "Section at the left support"."""
        return self.place.title

    def heading(self, subject: str) -> str:
        """The heading for one subject at this section, such as "Cracking, at the left support"."""
        return f"{subject}, {self.title.removeprefix('Section').lstrip(', ')}"

    @cached_property
    def compression_ratio_terms(self) -> Array:
        """The terms of ρ′, as (3, rows): the compression steel, the width of the compressed face, and d."""
        return np.array([self.compression_area, self.stack.width[0], self.face.d])


# By the key of their place.
Sections = dict[str, CriticalSection]


def of_span(sections: Sections, value: Callable[[CriticalSection], Array]) -> Array:
    """A `value` of the section that represents each span.

    That is the sagging section; or in a span that has none, such as a cantilever, the support that hogs more.
    """
    mid = sections.get(Location.MID)
    if mid and mid.rows.all():
        return value(mid)
    first, *others = [sections[key] for key in (Location.LEFT, Location.RIGHT, Location.MID) if key in sections]
    values = value(first)
    first_moment = np.where(first.rows, first.moments["immediate"], 0)
    for section in others:
        represents = section.rows & ((section is mid) | (section.moments["immediate"] >= first_moment))
        values = np.where(represents, value(section), values)
    return values


def supports_that_hog(beam: Beam, sections: Sections) -> tuple[Mask, Mask]:
    """The rows that have a hogging section at the left support, and those that have one at the right."""
    return hogging_ends(beam, {key: section.place for key, section in sections.items()})


def continues(beam: Beam, sections: Sections) -> Mask:
    """The spans, other than cantilevers, that are continuous at an end or that hog there."""
    left, right = supports_that_hog(beam, sections)
    return beam.layout.continuous | ((left | right) & ~beam.layout.cantilever)


def find_sections(beam: Beam, envelopes: Envelopes) -> Sections:
    """The sections to check in service: the main places, and every other place that cracks."""
    with part("Materials"):
        stress = beam.code.cracking_stress(beam.materials.fr)
    main = main_places(beam, envelopes)
    assume_support_moments(beam, envelopes, main)
    others = [_where_cracked(beam, envelopes, place, stress) for place in other_places(beam, envelopes, main)]
    sections = {}
    for place in (*main.values(), *others):
        if place.rows.any():
            with part(place.title, place.rows):
                sections[place.key] = critical_section(beam, place, _moments(envelopes, place), stress)
    if beam.batch.spans > 1 and (mid := sections.get(Location.MID)):
        at_supports = envelopes.levels["immediate"].sagging[[0, -1]].max(axis=0)
        text = (
            "Under some patterns of live load, a support sags by more than the cracking moment: carry the span's "
            "bottom bars through that support."
        )
        beam.log.warn(text, mid.rows & (at_supports > mid.Mcr))
    return sections


def with_uncracked(beam: Beam, envelopes: Envelopes, sections: Sections) -> list[CriticalSection]:
    """The `sections`, followed by those that have bars and a moment but were left out because they do not crack."""
    with recording(None):
        stress = beam.code.cracking_stress(beam.materials.fr)
    every = list(sections.values())
    main: dict[str, Place] = {key: sections[key].place for key in MAIN if key in sections}
    for place in other_places(beam, envelopes, main):
        rows = place.rows & place.has_tension_bars & (place.moment(envelopes.levels["immediate"]) > 0)
        if place.key in sections:
            rows &= ~sections[place.key].rows
        if rows.any():
            with part(place.title, rows):
                every.append(critical_section(beam, replace(place, rows=rows), _moments(envelopes, place), stress))
    return every


def plain_cracking_moment(beam: Beam, sagging: bool, stress: Array) -> tuple[Elastic, Array]:
    """The gross concrete section, and the moment that brings its tension face to this `stress`."""
    gross = elastic.gross(beam.outline.stack(sagging))
    return gross, elastic.cracking_moment(stress, gross.inertia, beam.outline.h, gross.depth)


def _where_cracked(beam: Beam, envelopes: Envelopes, place: Place, stress: Array) -> Place:
    """The place, only on the rows where it cracks and has bars. Where it cracks without bars, it cannot pass."""
    log = beam.log
    face, bends = ("bottom", "sags") if place.sagging else ("top", "hogs")
    moment = np.max([place.moment(effect) for effect in (envelopes.levels["immediate"], *envelopes.stages)], axis=0)
    with recording(None):
        _, Mcr = plain_cracking_moment(beam, place.sagging, stress)
    cracks = place.rows & (moment > Mcr)
    no_bars = ~place.has_tension_bars

    def problem(row: int) -> str:
        where = "at midspan" if place.location is Location.MID_TOP else f"at {log.show(place.x[row], u.SPAN)}"
        return f"member {bends} by {log.show(moment[row], u.MOMENT)} {where} and has no {face} bars there"

    slight = place.rows & no_bars & ~cracks & (moment > 1e-3 * Mcr)
    log.warn(lambda row: f"The {problem(row)}. This moment is below the cracking moment.", slight)
    log.skip(
        f"{face}_steel",
        f"{face.capitalize()} steel",
        lambda row: f"the {problem(row)}: give the bars that run through as bars.{face}",
        Topic.ELASTIC,
        section=place.name,
        rows=cracks & no_bars,
    )
    return replace(place, rows=cracks & ~no_bars)


def _moments(envelopes: Envelopes, place: Place) -> dict[str, Array]:
    """The moment at each load level. Under uniform load on one span, it is recorded in the form w l² / c."""
    source = envelopes.source
    loads = envelopes.loads.level_loads
    moments = {level: place.moment(effect) for level, effect in envelopes.levels.items()}
    x = None if place.is_main else place.x
    if place.end is not None and source.at_supports.is_reduced[place.end].any():
        x = place.x
        record_support_moment(place)
    if not loads:
        for level, moment in moments.items():
            given(f"M_{LEVELS[level]}", moment, u.MOMENT, f"{LEVEL_TITLES[level].capitalize()}, {source.origin}", at=x)
        return moments
    # Every level has the same shape of diagram, so one coefficient serves them all.
    full = moments["immediate"]
    coefficient = np.where(full > 0, loads["immediate"] * source.length**2 / full, 1.0)
    for level, load in loads.items():
        rule = uniform_moment.named(f"M_{LEVELS[level]}", f"Moment under {LEVEL_TITLES[level]}", source.clause, x)
        moments[level] = rule(load, source.length, coefficient)
    return moments


def cross_section(beam: Beam, place: Place, moments: dict[str, Array], stress: Array) -> CrossSection:
    """The uncracked and cracked properties at a place. `stress` is the tensile stress that gives Mcr."""
    h = beam.outline.h
    n = beam.materials.n
    assumptions = beam.batch.choices.assumptions
    tension = place_bars(beam, place.bars.tension(place.sagging), place.rows)
    compression = place_bars(beam, place.bars.compression(place.sagging), place.rows)
    if place.is_main or place.envelopes is None:
        no_bars = place.rows & (tension.total_area <= 0)
        beam.log.refuse(f"bars.{tension.face.side}", _missing_bars(beam, place), no_bars)
    refuse_crowded(beam, tension, compression, place.rows)
    stack = beam.outline.stack(place.sagging)
    steel = steel_of(beam, tension, compression)
    uncracked = elastic.gross(stack)
    if assumptions.uncracked == "transformed":
        uncracked = elastic.transformed(stack, uncracked, steel, n)
    Mcr = elastic.cracking_moment(stress, uncracked.inertia, h, uncracked.depth)
    n_compressed = {"n-1": n - 1, "n": n, "2n-1": 2 * n - 1}[assumptions.compression_steel]
    cracked = elastic.cracked(stack, steel, n, n_compressed)
    return CrossSection(place, moments, stack, steel, tension, compression, uncracked, cracked, Mcr)


def _missing_bars(beam: Beam, place: Place) -> str:
    if beam.batch.choices.kind == "section":
        bends, face = ("sags", "bottom") if place.sagging else ("hogs", "top")
        return f"the section {bends} and has no {face} bars: give them, or check the moment's sign"
    if place.sagging:
        return "the span sags and has no bottom bars: give bars.bottom, or let `soffit design` choose them"
    key = "bars.top" if beam.layout.cantilever.all() else "bars.support.top"
    return f"the {place.key} support hogs and has no top bars: give {key}, or let `soffit design` choose them"


def critical_section(beam: Beam, place: Place, moments: dict[str, Array], stress: Array) -> CriticalSection:
    """The cross-section at a place, with its service stresses. `stress` is the tensile stress that gives Mcr."""
    section = cross_section(beam, place, moments, stress)
    face = tension_face(beam, place.name, place.rows, place.sagging, moments, section.tension, section.cracked)
    return CriticalSection(**vars(section), face=face, compression_area=_creep_restraining_steel(beam, section))


def _creep_restraining_steel(beam: Beam, section: CrossSection) -> Array:
    """The area of the bars in the compressed half. In the span, top bars count only if they pass all of `MIDDLE`."""
    faces = [section.compression]
    if section.place.location is Location.MID and beam.bars.curtailed:
        no_rows = ~beam.log.everywhere
        with recording(None):
            for fraction in MIDDLE:
                top = beam.bars.at(fraction * beam.layout.length, beam.bars.sagging_zones).top
                faces.append(place_bars(beam, top, no_rows))
    areas = [np.where(bars.centre < beam.outline.h / 2, bars.area, 0).sum(axis=0) for bars in faces]
    return np.min(areas, axis=0)
