"""Flexure, shear and torsion. They get a verdict of their own, which decides the member's status only on request."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..analysis.member.beam import Beam
from ..analysis.moments.envelopes import Envelopes
from ..analysis.sections.along import StrengthAlong
from ..analysis.sections.critical import Sections
from ..analysis.sections.factored import FactoredLoads
from ..analysis.sections.places import Location
from ..analysis.sections.shear import ShearPlaces, Stirrups, stirrups_of
from ..mechanics.flexure import StressBlock
from ..model.batch import Array, Mask, anywhere
from ..model.formula import part, recording
from ..model.ledger import Ledger, Remark, Text, spell
from ..model.topics import Topic
from .bars_as_drawn import check_bars, development_length
from .cross_bars import check_distribution_bars
from .flexure import CheckedSection, check_flexure
from .redistribution import redistribute
from .shear import ShearAtPlace, check_shear, shear_at
from .torsion import Torsion, check_torsion, has_torque, warn_of_torsion_cracks

TOO_WEAK = (
    "The member fails in strength. This does not change its status or the exit code unless strength.governs = true."
)


@dataclass(frozen=True)
class Strength:
    """What the results need from the strength check, beside its entries in the ledger."""

    loads: FactoredLoads | None = None
    # The sections that were checked in flexure, by their key.
    sections: dict[str, CheckedSection] = field(default_factory=dict)
    # The spacing of the stirrups that are proposed, where stirrups are needed and not given.
    stirrups: Array | None = None
    along: StrengthAlong | None = None
    shears: list[ShearAtPlace] = field(default_factory=list)
    # None if no span needs steel for torsion.
    torsion: Torsion | None = None

    @property
    def nominal(self) -> dict[str, Array]:
        """Each section's nominal moment strength Mn, under the codes that have one."""
        if not self.loads or not self.loads.rules.is_nominal:
            return {}
        return {key: checked.moment for key, checked in self.sections.items()}

    @cached_property
    def required_areas(self) -> dict[str, Array]:
        """The tension steel that each section's factored moment needs, with that face's steel for torsion."""
        added = self.torsion.per_face if self.torsion else 0
        with np.errstate(all="ignore"):
            return {key: item.section.required_area(item.demand) + added for key, item in self.sections.items()}

    @cached_property
    def development_lengths(self) -> dict[str, Array]:
        """The straight development length of each section's largest tension bar, at full stress."""
        with np.errstate(all="ignore"), recording(None):
            return {key: development_length(checked) for key, checked in self.sections.items()}


def check_strength(
    beam: Beam, sections: Sections, envelopes: Envelopes | None, with_advice: bool = True, with_lengths: bool = True
) -> Strength:
    """Check flexure, shear, torsion and the bars, and add the findings to the beam's ledger.

    `envelopes` is None for a single section. Without `with_advice`, checks that cannot govern may be left out.
    Without `with_lengths`, no length is advised for bars that have none.

    Nothing here is an error of the member: what cannot be calculated is recorded as not checked.
    """
    outline = beam.outline
    if outline.narrower is not None:
        outline = replace(outline, top=replace(outline.top, width=np.fmin(outline.top.width, outline.narrower)))
    log = Ledger(beam.batch)
    strength = _check(replace(beam, log=log, outline=outline), sections, envelopes, with_advice, with_lengths)
    for refusal in log.refusals:
        _skip(log, _as_reason(refusal), refusal.rows)
    _skip_non_numbers(log)

    governs = beam.batch.choices.strength.governs
    failing = np.zeros(beam.batch.rows, dtype=bool)
    for finding in log.findings:
        beam.log.findings.append(replace(finding, governs=finding.governs & governs, governs_strength=finding.governs))
        if finding.ratio is not None:
            failing |= finding.failing
    beam.log.warnings += log.warnings
    beam.log.assumptions += log.assumptions
    if not governs:
        beam.log.warn(TOO_WEAK, beam.batch.on_any_span(failing))
    log.clear()
    return strength


def _skip(log: Ledger, reason: Text, rows: Mask | None = None) -> None:
    log.skip("strength", "Strength", reason, Topic.FLEXURE, rows=rows)


def _as_reason(refusal: Remark) -> Text:
    return lambda row: f"{spell(refusal.key, row)}: {spell(refusal.text, row)}"


def _skip_non_numbers(log: Ledger) -> None:
    """Take each check off the rows where its value or limit is not a number, and record those rows as not checked."""
    broken = ~log.everywhere
    for index, finding in enumerate(log.findings):
        if finding.value is None or finding.limit is None:
            continue
        sound = np.isfinite(finding.value + finding.limit)
        if not sound.all():
            broken |= finding.rows & ~sound
            log.findings[index] = replace(finding, rows=finding.rows & sound, governs=finding.governs & sound)
    _skip(log, "the calculation gave a value that is not a number: check the bars", broken & ~log.refused())


def _check(
    beam: Beam, sections: Sections, envelopes: Envelopes | None, with_advice: bool, with_lengths: bool
) -> Strength:
    log = beam.log
    member = beam.batch.choices
    if has_torque(beam):
        warn_of_torsion_cracks(beam)
    borrowed = beam.code.borrowed_strength
    if borrowed and not member.strength.rules:
        _skip(log, borrowed.reason)
        return Strength()
    if not sections:
        _skip(log, "there are no loads: give [loads] or [moments]")
        return Strength()
    if member.kind == "section" and member.is_plain:
        _skip(log, "there are no bars")
        return Strength()
    if borrowed:
        log.assume(borrowed.assumption)
    elif member.strength.rules not in (None, beam.code.strength.key):
        log.warn(f"strength.rules has no effect here: {beam.code.name} has its own strength rules.")

    loads = redistribute(beam, sections, FactoredLoads(beam, envelopes))
    _skip_what_is_not_covered(beam, loads)
    with part("Strength of the materials"):
        block = beam.code.strength.block(beam.batch, beam.materials)
    if envelopes is None:
        return _check_single_section(beam, sections, loads, block)
    _assume_stages(beam, envelopes)
    _assume_given_combinations(beam)
    places = ShearPlaces(beam, envelopes, sections)
    checked = check_flexure(beam, sections, loads, block, places.stirrups_at)
    _warn_of_redistribution(beam, loads)
    shears = [shear_at(beam, loads, place) for place in places]
    along = StrengthAlong(beam, sections, loads, block, places)
    torsion = check_torsion(along, checked, shears) if has_torque(beam) else None
    if torsion:
        along.torsion_leg = torsion.per_leg
        along.torsion_bars = torsion.per_face
    proposed_stirrups = check_shear(beam, shears, torsion.rows if torsion else ~log.everywhere)
    if with_advice or member.is_drawn:
        check_bars(along, checked, with_advice, with_lengths)
    _check_distribution(beam, checked, with_advice)
    return Strength(loads, checked, proposed_stirrups, along, shears, torsion)


def _check_distribution(beam: Beam, checked: dict[str, CheckedSection], with_advice: bool) -> None:
    areas = [np.where(item.place.rows, item.section.area, 0) for item in checked.values()]
    check_distribution_bars(beam, np.max([beam.batch.full(0), *areas], axis=0), with_advice)


def _check_single_section(beam: Beam, sections: Sections, loads: FactoredLoads, block: StressBlock) -> Strength:
    log = beam.log
    member = beam.batch.choices
    stirrups = Stirrups(*stirrups_of(beam.batch, "stirrups"))
    checked = check_flexure(beam, sections, loads, block, lambda _: stirrups)
    _check_distribution(beam, checked, with_advice=False)
    log.skip("shear", "Shear", "a single section has no shear: give span and supports", Topic.SHEAR, required=False)
    if not member.has_moments:
        log.skip("flexure", "Flexure", "there is no moment: give moments.dead and moments.live", Topic.FLEXURE)
    elif beam.batch.has("moments.total"):
        log.assume("For strength, all of the moment is factored as live load, whose factor is the larger.")
    return Strength(loads, checked)


def _warn_of_redistribution(beam: Beam, loads: FactoredLoads) -> None:
    """Say so if a span fails in sagging while redistribution adds to its moment."""
    if loads.reduction is None:
        return
    for finding in beam.log.findings:
        if finding.id == "flexure" and finding.section == Location.MID:
            text = (
                "The span fails in sagging, and redistribution adds to that moment: try less strength.redistribution."
            )
            beam.log.warn(text, finding.failing & anywhere(loads.reduction > 0))


def _assume_stages(beam: Beam, envelopes: Envelopes) -> None:
    """State how the load stages are checked, if any of them loads the member more than its service loads do."""
    for stage in envelopes.loads.history.for_strength():
        checked = f'Strength is also checked under the stage "{stage.name}", whose load is factored as live load'
        beam.log.assume(f"{checked}. All of the member's dead and live load acts with it.", stage.live > 0)
        beam.log.assume(
            f"{checked}. It is a stage of construction, so no other live load acts with it.", stage.live == 0
        )
        text = "A stage loads the member before 28 days, but strength is checked with the full specified strength."
        beam.log.warn(text, (stage.age < 28) & ((stage.load > 0) | (stage.live > 1)))


def _assume_given_combinations(beam: Beam) -> None:
    moments = beam.batch.choices.moments
    if moments.factored_max:
        names = f" ({moments.combinations})" if moments.combinations else ""
        by_code = "" if moments.is_factored_only else ", and under the code's own combinations of dead and live load"
        beam.log.assume(f"Strength is checked under the envelope of the given combinations{names}{by_code}.")


def _skip_what_is_not_covered(beam: Beam, loads: FactoredLoads) -> None:
    """Keep strength from passing where the rules or the combinations do not cover the member."""
    log = beam.log
    member = beam.batch.choices
    rules = beam.code.strength
    for reason, rows in rules.not_covered(beam.batch, beam.materials):
        _skip(log, reason, rows)
    if member.strength.hold:
        _skip(log, member.strength.hold.rstrip("."))
    if member.is_bridge:
        _skip(log, "a bridge has its own load factors, and these results use the factors for buildings")
    for name in loads.left_out:
        _skip(log, f"loads.{name} is not used, because no source was found for a combination of {rules.name} with it")
