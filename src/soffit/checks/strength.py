"""Flexure and shear. They get a verdict of their own, which decides the member's status only on request."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..analysis.member.beam import Beam
from ..analysis.moments.envelopes import Envelopes
from ..analysis.sections.critical import Sections
from ..analysis.sections.factored import FactoredLoads
from ..analysis.sections.places import Location
from ..model.batch import Array, Mask, anywhere
from ..model.ledger import Ledger, Remark, Text, spell
from ..model.topics import Topic
from .flexure import check_flexure
from .redistribution import redistribute
from .shear import check_shear

TOO_WEAK = (
    "The member fails in strength. This does not change its status or the exit code unless strength.governs = true."
)


@dataclass(frozen=True)
class Strength:
    """What the results need from the strength check, beside its entries in the ledger."""

    loads: FactoredLoads | None = None
    # Each section's nominal moment strength Mn by its key, under the codes that have one.
    nominal: dict[str, Array] = field(default_factory=dict)
    # The spacing of the stirrups that are proposed, where stirrups are needed and not given.
    stirrups: Array | None = None


def check_strength(beam: Beam, sections: Sections, envelopes: Envelopes | None) -> Strength:
    """Check flexure and shear, and add the findings to the beam's ledger. `envelopes` is None for a single section.

    Nothing here is an error of the member: what cannot be calculated is recorded as not checked.
    """
    outline = beam.outline
    if outline.narrower is not None:
        outline = replace(outline, top=replace(outline.top, width=np.fmin(outline.top.width, outline.narrower)))
    log = Ledger(beam.batch)
    strength = _check(replace(beam, log=log, outline=outline), sections, envelopes)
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


def _check(beam: Beam, sections: Sections, envelopes: Envelopes | None) -> Strength:
    log = beam.log
    member = beam.batch.choices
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
    if envelopes:
        _assume_stages(beam, envelopes)
    moments = check_flexure(beam, sections, loads)
    _warn_of_redistribution(beam, loads)
    nominal = moments if beam.code.strength.is_nominal else {}
    if envelopes:
        return Strength(loads, nominal, check_shear(beam, sections, loads))
    log.skip("shear", "Shear", "a single section has no shear: give span and supports", Topic.SHEAR, required=False)
    if not member.has_moments:
        log.skip("flexure", "Flexure", "there is no moment: give moments.dead and moments.live", Topic.FLEXURE)
    elif beam.batch.has("moments.total"):
        log.assume("For strength, all of the moment is factored as live load, whose factor is the larger.")
    return Strength(loads, nominal)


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
