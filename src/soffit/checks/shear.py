"""One-way shear: at each place, the factored shear against the design resistance, and the rules on stirrups.

`analysis/sections/shear.py` says where the places are, and the code's strength rules give the resistance. Every array
has one value for each row (a span of a member), in N and mm.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..analysis.member.beam import Beam
from ..analysis.sections.factored import Demand, FactoredLoads
from ..analysis.sections.shear import ShearPlace
from ..codes.strength.rules import ShearedSection, ShearStrength, stirrup_strength
from ..model import units as u
from ..model.batch import Array, Mask, anywhere
from ..model.formula import Constant, Length, formula, given, part
from ..model.topics import Topic
from .plain_bars import hold_for_plain_stirrups
from .stirrup_advice import StirrupNeed, propose_stirrups


@formula("s_legs", u.LENGTH, Topic.STIRRUP_SPACING)
def leg_spacing(b: Length, cover: Length, d_bv: Length, legs: Constant) -> Array:
    """Spacing of the stirrup legs across the width."""
    return (b - 2 * cover - d_bv) / (legs - 1)


class ShearAtPlace(NamedTuple):
    """The factored shear and the resistance at one place."""

    place: ShearPlace
    demand: Demand
    # The factored shear at the face of the support. It differs from `demand` only if the code checks the face.
    demand_at_face: Array
    strength: ShearStrength

    @property
    def has_stirrups(self) -> Mask:
        """The rows on which stirrups are given at this place."""
        return np.isfinite(self.place.stirrups.area)

    @property
    def web_is_too_small(self) -> Mask:
        """The rows on which no amount of stirrups could carry the shear."""
        return self.demand.value > self.strength.maximum


def check_shear(beam: Beam, results: list[ShearAtPlace], twisted: Mask) -> Array:
    """Check the shear at every place, and record the findings in the beam's ledger.

    Where a beam needs stirrups and has none, its shear is recorded as not checked, with stirrups that would be enough.
    Returns the spacing of those proposed stirrups on such rows, and NaN on the others. The `twisted` rows need stirrups
    for torsion, whose own check asks for them.
    """
    results = [_with_stirrups_needed(result, twisted) for result in results]
    missing = [_lacks_stirrups(beam, result) for result in results]
    to_propose = [rows & ~beam.batch.on_any_span(twisted) for rows in missing]
    proposed_spacing = _ask_for_stirrups(beam, results, to_propose) if np.any(to_propose) else beam.batch.full(np.nan)
    for result, rows, proposed in zip(results, missing, to_propose, strict=True):
        reason = "stirrups are needed and none are given: give bars.stirrups"
        beam.log.skip("shear", "Shear", reason, Topic.SHEAR, section=result.place.name, rows=rows & ~proposed)
    for result, rows_without_stirrups in zip(results, missing, strict=True):
        rows = result.place.rows & ~rows_without_stirrups
        with part(result.place.title):
            _check_resistance(beam, result, rows)
            _check_face(beam, result)
            _check_stirrup_detailing(beam, result, rows & result.has_stirrups)
    beam.log.assume(
        "Each end of the member is taken to bear on its support, so shear is checked at the code's distance (d or dv) "
        "from the face of the support."
    )
    _state_stirrup_grade(beam, anywhere(np.array([result.has_stirrups for result in results])))
    hold_for_plain_stirrups(beam)
    return proposed_spacing


def _with_stirrups_needed(result: ShearAtPlace, rows: Mask) -> ShearAtPlace:
    strength = result.strength
    return result._replace(strength=strength._replace(needs_stirrups=strength.needs_stirrups | rows))


def shear_at(beam: Beam, loads: FactoredLoads, place: ShearPlace) -> ShearAtPlace:
    """Calculate the factored shear and the resistance at one place."""
    rules = beam.code.strength
    outline = beam.outline
    with part(place.title, place.rows):
        demand = loads.worst(loads.shears_at(place.x), u.FORCE, place.x)
        demand_at_face = demand.value
        if rules.checks_face and place.at_support:
            demand_at_face = loads.worst(loads.shears_at(place.face), u.FORCE, place.face).value
        given("d", place.d, u.LENGTH, "Depth of the tension bars")
        area_per_length = place.stirrups.per_length
        with part(rows=area_per_length > 0):
            given("a_v", area_per_length, u.AREA_PER_LENGTH, "Area of the stirrup legs over their spacing, Av/s")
        section = ShearedSection(
            b=outline.b,
            h=outline.h,
            d=place.d,
            area=place.area,
            slab=np.where(outline.top.is_slab, outline.top.thickness, 0),
            stirrups=area_per_length,
            demand=demand.value,
            at_face=demand_at_face,
            is_slab_or_rib=_is_slab_or_rib(beam),
        )
        return ShearAtPlace(place, demand, demand_at_face, rules.shear(beam.batch, beam.materials, section))


def _is_slab_or_rib(beam: Beam) -> Mask:
    """The solid slabs, and the T-beams whose size and spacing make them the ribs of a slab."""
    batch = beam.batch
    outline = beam.outline
    is_ribbed = batch.choices.kind == "ribbed slab"
    if not (is_ribbed or batch.has("section.spacing")):
        return np.full(batch.rows, batch.choices.is_slab)
    spacing = batch.get("section.spacing", batch["section.bf"] if is_ribbed else np.inf)
    return outline.top.is_slab & beam.code.detailing.is_rib(batch, outline.b, outline.h, outline.top.thickness, spacing)


def _lacks_stirrups(beam: Beam, result: ShearAtPlace) -> Mask:
    """The rows on which the only thing missing at this place is stirrups, so that the user is asked for them.

    In two cases the check fails instead: a solid slab needs stirrups, or the web is too small for any stirrups.
    """
    if beam.batch.choices.is_slab:
        return np.zeros_like(result.place.rows)
    return result.place.rows & result.strength.needs_stirrups & ~result.has_stirrups & ~result.web_is_too_small


def _ask_for_stirrups(beam: Beam, results: list[ShearAtPlace], missing: list[Mask]) -> Array:
    """Record shear as not checked on the rows in `missing`, with a proposal. Returns its spacing, or NaN."""
    needs = [StirrupNeed(rows, result.place.d, result.strength) for result, rows in zip(results, missing, strict=True)]
    proposal = propose_stirrups(beam, needs)

    def reason(row: int) -> str:
        return f'stirrups are needed and none are given: bars.stirrups = "{proposal.name(row)}" would be enough'

    for result, rows in zip(results, missing, strict=True):
        beam.log.skip("shear", "Shear", reason, Topic.SHEAR, section=result.place.name, rows=rows)
    return np.where(np.any(missing, axis=0), proposal.spacing, np.nan)


def _check_resistance(beam: Beam, result: ShearAtPlace, rows: Mask) -> None:
    """Check the factored shear against the design resistance.

    A beam with no stirrups and too small a web is compared with the maximum that any stirrups could give. That shows
    the user that the section must be larger.
    """
    log = beam.log
    place = result.place
    against_maximum = ~result.has_stirrups & result.web_is_too_small & (not beam.batch.choices.is_slab)
    limit = np.where(against_maximum, result.strength.maximum, result.strength.resistance)

    def note(row: int) -> str:
        text = f"{result.demand.label(row)}, at {log.show(place.x[row], u.SPAN)}"
        if against_maximum[row]:
            text += "; the limit is the maximum with any stirrups"
        return text

    demand = result.demand.value
    log.check("shear", "Shear", demand, limit, u.FORCE, Topic.SHEAR, section=place.name, rows=rows, note=note)


def _check_face(beam: Beam, result: ShearAtPlace) -> None:
    """Check the shear at the face of a support against the crushing of the web, if the code has such a limit."""
    if result.place.at_support and result.strength.limit_at_face is not None:
        beam.log.check(
            "shear_at_face",
            "Shear at the support's face",
            result.demand_at_face,
            result.strength.limit_at_face,
            u.FORCE,
            Topic.MAXIMUM_SHEAR,
            section=result.place.name,
            rows=result.place.rows,
            is_detailing=True,
        )


def _check_stirrup_detailing(beam: Beam, result: ShearAtPlace, rows: Mask) -> None:
    """Check the stirrups' minimum area and maximum spacings. These are only advisory where no stirrups are required."""
    if not rows.any():
        return
    batch = beam.batch
    stirrups = result.place.stirrups
    strength = result.strength
    check = partial(beam.log.check, section=result.place.name, governs=strength.needs_stirrups, is_detailing=True)

    provided = stirrups.area / stirrups.spacing
    title = "Minimum stirrups, Av,min"
    check(
        "min_stirrups",
        title,
        provided,
        strength.minimum_stirrups,
        u.AREA_PER_LENGTH,
        Topic.MINIMUM_STIRRUPS,
        rows=rows,
        is_minimum=True,
    )

    title = "Stirrup spacing"
    check("stirrup_spacing", title, stirrups.spacing, strength.max_spacing, u.LENGTH, Topic.STIRRUP_SPACING, rows=rows)

    if strength.max_leg_spacing is not None:
        with part(rows=rows):
            # A single leg is checked as if there were two, one at each side.
            legs = np.maximum(stirrups.legs, 2)
            across = leg_spacing(beam.outline.b, batch.get("section.cover", 0), stirrups.diameter, legs)
        # A box has separate webs, so the spacing across its total width means nothing.
        solid = rows & ~beam.outline.box
        title = "Stirrup leg spacing"
        check("leg_spacing", title, across, strength.max_leg_spacing, u.LENGTH, Topic.STIRRUP_SPACING, rows=solid)

    # The main bars were placed with section.stirrup. Allow 1 mm, so that 9.5 mm and 10 mm count as the same size.
    thicker_than_assumed = stirrups.diameter > batch["section.stirrup"] + 1
    text = "section.stirrup is thinner than the stirrups, so the real depth of the bars may be less than is calculated."
    beam.log.warn(text, rows & thicker_than_assumed)


def _state_stirrup_grade(beam: Beam, rows: Mask) -> None:
    """Say which yield strength the stirrups have on these `rows`, and where it comes from."""
    batch = beam.batch
    log = beam.log
    fyt = stirrup_strength(batch)

    def text(row: int) -> str:
        strength = f"The stirrups have a yield strength of {log.show(fyt[row], u.HIGH_STRESS)}"
        if batch.has("steel.fyt"):
            return f"{strength}."
        source = "which their prefix names" if fyt[row] < batch["steel.fy"][row] else "like the main bars"
        return f"{strength}, {source}. If they are of another grade, give steel.fyt."

    log.assume(text, rows)
    log.warn(
        "steel.fyt is higher than the grade that the stirrups' prefix names: check both.", fyt > batch.stirrup_grade
    )
