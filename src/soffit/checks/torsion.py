"""Torsion: the threshold, the limit on the section, and the stirrups and bars that are added to shear and flexure.

Each span has one torque, which is taken to act along all of it, together with the maximum shear and moment.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy import minimum

from ..analysis.member.beam import Beam
from ..analysis.sections.along import StrengthAlong
from ..analysis.sections.perimeter_bars import PerimeterBars, twisted_section
from ..codes.torsion.choice import cracking_torque, torsion_rules
from ..codes.torsion.rules import ShearedWeb, TorsionRules, TorsionSteel, TwistedSection
from ..model import units as u
from ..model.batch import Array, Mask
from ..model.formula import Area, AreaPerLength, Number, called, formula, given, part, recording
from ..model.ledger import Position, Text
from ..model.topics import Topic
from .flexure import BY_AREA, CheckedSection
from .shear import ShearAtPlace

# The title of each check. They all have the id "torsion".
THRESHOLD = "Torsion"
WEB = "Torsion and shear in the web"
STIRRUPS = "Stirrups for torsion and shear"
STIRRUP_SPACING = "Stirrup spacing for torsion"
BARS = "Bars for torsion and flexure"
BAR_SPACING = "Bar spacing for torsion"
SIDE_BARS = "Side bar spacing for torsion"
BAR_SIZE = "Bar size for torsion"


@formula("A_l,face", u.AREA, Topic.TORSION_BARS)
def steel_at_a_face(A_l: Area, A_side: Area, r_side: Number) -> Array:
    """Steel for torsion at the top, and at the bottom."""
    return (A_l - minimum(A_side, r_side * A_l)) / 2


@formula("a_leg", u.AREA_PER_LENGTH, Topic.TORSION)
def outer_leg(a_t: AreaPerLength, a_v: AreaPerLength, legs: Number) -> Array:
    """One outer leg for torsion and shear together."""
    return a_t + a_v / legs


@formula("A_s,req", u.AREA, Topic.TORSION)
def steel_for_both(A_f: Area, A_t: Area) -> Array:
    """Tension steel for flexure and torsion together."""
    return A_f + A_t


@dataclass(frozen=True)
class Torsion:
    """The steel that torsion needs. It is 0 outside the `rows` whose torque is above the threshold."""

    rows: Mask
    # At/s for each outer leg of the stirrups, and the area at each of the top and the bottom face.
    per_leg: Array
    per_face: Array
    # What `fewest_stirrups` needs.
    beam: Beam
    rules: TorsionRules
    section: TwistedSection
    torque: Array
    flattest: Array

    def fewest_stirrups(self, shear: ShearAtPlace) -> tuple[Array, Array, Array]:
        """At one place and with the flattest struts: Av/s for shear, At/s for one leg, and the maximum spacing."""
        batch = self.beam.batch
        with recording(None):
            steel = self.rules.steel(batch, self.beam.materials, self.section, self.torque, self.flattest)
            for_shear = self.rules.shear_stirrups(batch, _web(shear), self.flattest)
        return (
            np.where(self.rows, for_shear, shear.strength.required_stirrups),
            np.where(self.rows, steel.per_leg, 0),
            np.where(self.rows, steel.stirrup_spacing, np.inf),
        )


def has_torque(beam: Beam) -> bool:
    """Whether the member is given any torque."""
    return any(beam.batch.has(f"loads.torsion.{case}") for case in ("dead", "live", "factored"))


def warn_of_torsion_cracks(beam: Beam) -> None:
    """Warn where the service torque would crack the member. The checks in service do not allow for that."""
    batch = beam.batch
    log = beam.log
    torque = np.abs(batch.get("loads.torsion.dead", 0)) + np.abs(batch.get("loads.torsion.live", 0))
    unknown = batch.full(np.nan)
    cracking = cracking_torque(batch, beam.materials, twisted_section(beam, unknown, unknown))

    def text(row: int) -> str:
        amounts = f"{log.show(torque[row], u.MOMENT)}, is more than the {log.show(cracking[row], u.MOMENT)}"
        return (
            f"The service torque, {amounts} that cracks the member. "
            "The checks in service do not include those cracks, or the twist."
        )

    log.warn(text, torque > cracking)


def _web(shear: ShearAtPlace) -> ShearedWeb:
    place = shear.place
    stirrups = place.stirrups
    leg = stirrups.area / stirrups.legs / stirrups.spacing
    return ShearedWeb(place.rows, place.d, shear.demand.value, shear.demand_at_face, shear.strength, leg, stirrups.legs)


def _named(place: Text, subject: str) -> Text:
    return replace(place, subject=subject) if isinstance(place, Position) else f"{place} {subject}"


def check_torsion(
    along: StrengthAlong, sections: dict[str, CheckedSection], shears: list[ShearAtPlace]
) -> Torsion | None:
    """Check the member's torque. Returns the steel that it needs, or None if no span needs any."""
    beam = along.beam
    batch = beam.batch
    log = beam.log
    rules = torsion_rules(beam.code, batch, beam.materials)
    with recording(None):
        is_twisted = along.loads.torque(rules.symbol).value > 0
    if not is_twisted.any():
        return None
    cage = PerimeterBars(along)
    webs = [_web(shear) for shear in shears]
    with part("Torsion", is_twisted):
        demand = along.loads.torque(rules.symbol)
        threshold = rules.threshold(batch, beam.materials, cage.section, webs)
        is_small = is_twisted & (demand.value <= threshold) & ~_is_unfit(beam)
        torque = demand.value
        if batch.choices.strength.torsion == "compatibility":
            with part(rows=~is_small):
                torque = rules.after_cracking(batch, beam.materials, cage.section, torque)
            log.assume(
                "The torsion is taken as compatibility torsion. The members that frame into this one must be designed "
                "for the torque that it sheds as it cracks.",
                is_twisted & ~is_small & (torque < demand.value),
            )

    def note(row: int) -> str:
        return f"{demand.label(row)}; no steel is needed for torsion"

    # A torque near the threshold is not near any limit of strength, so this check is never named as governing.
    check = partial(log.check, "torsion", THRESHOLD, kind=u.MOMENT, clause=Topic.TORSION, is_detailing=True)
    check(demand.value, threshold, rows=is_small, note=note)
    is_shed = is_twisted & ~is_small & (torque == 0)
    check(torque, demand.value, rows=is_shed, note="the minimum steel is enough for compatibility torsion")
    rows = _without_unchecked(beam, rules, is_twisted & ~is_small & ~is_shed, demand.value, threshold)
    if not rows.any():
        return None
    return _Checks(beam, rules, cage, rows, torque).make(sections, shears)


def _is_unfit(beam: Beam) -> Mask:
    """The slabs and the hollow sections, to which the rules for a solid beam do not apply."""
    return beam.outline.box | beam.batch.choices.is_slab


def _without_unchecked(beam: Beam, rules: TorsionRules, rows: Mask, torque: Array, threshold: Array) -> Mask:
    """The `rows` whose torsion can be checked. The others are recorded as not checked, with the reason."""
    log = beam.log

    def above_threshold(row: int) -> str:
        amounts = f"{log.show(torque[row], u.MOMENT)} is above the threshold of {log.show(threshold[row], u.MOMENT)}"
        return f"the factored torque of {amounts}, and {rules.unknown}"

    reasons: list[tuple[Text, Mask]] = [
        ("torsion is checked only in solid beams: check it by hand, and remove loads.torsion", _is_unfit(beam)),
        (above_threshold, rows & bool(rules.unknown)),
        ("the position of the stirrups is not known: give section.cover", np.isnan(beam.batch["section.cover"])),
    ]
    for reason, applies in reasons:
        log.skip("torsion", THRESHOLD, reason, Topic.TORSION, rows=rows & applies)
        rows = rows & ~applies
    return rows


class _Checks:
    """The checks of the `rows` that need steel for their `torque`."""

    def __init__(self, beam: Beam, rules: TorsionRules, cage: PerimeterBars, rows: Mask, torque: Array) -> None:
        self.beam = beam
        self.rules = rules
        self.cage = cage
        self.rows = rows
        self.torque = torque
        self.check = partial(beam.log.check, "torsion")

    def make(self, sections: dict[str, CheckedSection], shears: list[ShearAtPlace]) -> Torsion:
        beam = self.beam
        batch = beam.batch
        cage = self.cage
        webs = [_web(shear) for shear in shears]
        with recording(None):
            for_flexure = {key: _needed_for_flexure(checked) for key, checked in sections.items()}

        def ratio_of_bars(longitudinal: Array) -> Array:
            per_face = steel_at_a_face.function(longitudinal, cage.side_area, cage.side_share)
            ratios = [per_face / face.area for face in cage.faces.values()]
            for key, checked in sections.items():
                ratios.append(np.where(checked.place.rows, (for_flexure[key] + per_face) / checked.section.area, 0))
            return np.fmax.reduce(ratios)

        with part("Torsion", self.rows):
            cot = self.rules.best_struts(batch, cage.section, self.torque, webs, ratio_of_bars)
            steel = self.rules.steel(batch, beam.materials, cage.section, self.torque, cot)
            side_area = given("A_side", cage.side_area, u.AREA, "Skin bars in both sides")
            side_share = given("r_side", cage.side_share, u.NUMBER, "Fraction of the stirrups' length in the sides")
            per_face = steel_at_a_face(steel.longitudinal, side_area, side_share)
        for shear in shears:
            with part(shear.place.title.replace("Shear", "Torsion and shear"), self.rows & shear.place.rows):
                self._check_web_and_stirrups(shear, steel, cot)
        for key, checked in sections.items():
            self._check_with_flexure(checked, for_flexure[key], per_face)
        with part("Torsion"):
            self._check_cage(steel, per_face)
        beam.log.assume(
            "For torsion, the stirrups are taken to be closed, with 135° hooks. Any skin bars are taken to be evenly "
            "spaced over the whole depth, and anchored at both ends.",
            self.rows,
        )
        flattest = self.rules.flattest_struts(batch, cage.section, self.torque, webs)
        per_leg, per_face = (np.where(self.rows, value, 0) for value in (steel.per_leg, per_face))
        return Torsion(self.rows, per_leg, per_face, beam, self.rules, cage.section, self.torque, flattest)

    def _check_web_and_stirrups(self, shear: ShearAtPlace, steel: TorsionSteel, cot: Array) -> None:
        batch = self.beam.batch
        place = shear.place
        web = _web(shear)
        rows = self.rows & place.rows
        if place.at_support:
            limit = self.rules.web_limit(batch, self.cage.section, self.torque, cot, web)
            note = "; ".join(filter(None, (limit.note, "if this fails, the section must be larger")))
            name = _named(place.name, "web")
            self.check(WEB, limit.value, limit.limit, limit.kind, Topic.TORSION, section=name, rows=rows, note=note)
        name = _named(place.name, "stirrups")
        reason = "closed stirrups are needed and none are given: give bars.stirrups, or let `soffit design` choose them"
        self.beam.log.skip("torsion", STIRRUPS, reason, Topic.TORSION, section=name, rows=rows & ~shear.has_stirrups)
        rows = rows & shear.has_stirrups
        with part(rows=rows):
            needed = outer_leg(steel.per_leg, self.rules.shear_stirrups(batch, web, cot), web.legs)
        self.check(
            STIRRUPS,
            needed,
            np.where(web.legs >= 2, web.leg, 0),
            u.AREA_PER_LENGTH,
            Topic.TORSION,
            section=name,
            rows=rows,
            note="the area of one outer leg over the spacing",
            if_impossible="a closed stirrup has at least two legs",
        )
        self.check(
            STIRRUP_SPACING,
            place.stirrups.spacing,
            steel.stirrup_spacing,
            u.LENGTH,
            Topic.TORSION_STIRRUPS,
            section=_named(place.name, "spacing"),
            rows=rows,
            governs=~steel.is_slight,
            is_detailing=True,
        )

    def _check_with_flexure(self, checked: CheckedSection, for_flexure: Array, per_face: Array) -> None:
        place = checked.place
        rows = self.rows & place.rows & (checked.section.area > 0)
        with part(place.title.replace("Section", "Torsion and flexure"), rows):
            needed = steel_for_both(given("A_f", for_flexure, u.AREA, "Tension steel that flexure needs"), per_face)
            self.check(BARS, needed, checked.section.area, u.AREA, Topic.TORSION, section=place.name, rows=rows)

    def _check_cage(self, steel: TorsionSteel, per_face: Array) -> None:
        """Check the bars that run along the whole span: their area, their spacing around the web, and their size."""
        batch = self.beam.batch
        cage = self.cage
        section = cage.section
        limit = batch.full(steel.bar_spacing)
        layout = partial(self.check, clause=Topic.TORSION_BARS, governs=~steel.is_slight, is_detailing=True)
        for side, face in cage.faces.items():
            self.check(
                BARS,
                per_face,
                face.area,
                u.AREA,
                Topic.TORSION,
                section=f"{side} bars",
                rows=self.rows,
                note=f"the {side} bars where they are fewest",
                if_impossible=f"torsion needs {side} bars along the whole span",
            )
            name = f"{side} spacing"
            rows = self.rows & (face.area > 0)
            is_counted = np.isfinite(face.number + face.largest)
            self.beam.log.skip(
                "torsion", BAR_SPACING, BY_AREA, Topic.TORSION_BARS, section=name, rows=rows & ~is_counted
            )
            between_corners = section.b - 2 * (section.cover + section.stirrup) - face.smallest
            layout(
                BAR_SPACING,
                between_corners / np.maximum(face.number - 1, 1),
                np.where(face.number < 2, 0, limit),
                u.LENGTH,
                section=name,
                rows=rows & is_counted,
                if_impossible="each corner of the stirrups needs a bar",
            )
        note = "if this fails, give bars.skin"
        layout(SIDE_BARS, cage.side_spacing, limit, u.LENGTH, section="side spacing", rows=self.rows, note=note)
        if steel.bar_diameter:
            smallest = batch.full(steel.bar_diameter)
            layout(BAR_SIZE, section.smallest_bar, smallest, u.LENGTH, section="size", rows=self.rows, is_minimum=True)


def _needed_for_flexure(checked: CheckedSection) -> Array:
    """The part of a section's tension steel that its moment needs."""
    section = checked.section
    share = section.share_needed(checked.demand)
    return called("A_f", section.area * np.where(np.isfinite(share), share, checked.demand / section.resistance))
