"""Warnings about unlikely values and about keys with no effect, and notes of the checks that cannot be made."""

from functools import cache

import numpy as np

from ..analysis.member.beam import Beam
from ..model.batch import Batch
from ..model.ledger import Ledger
from ..model.member import MEMBER_TABLES, SPAN_TABLES, Measure, measures
from ..model.topics import Topic
from .fatigue import skip_fatigue
from .plain_bars import hold_for_plain_main_bars

_TABLES = MEMBER_TABLES | SPAN_TABLES


@cache
def _keys_with_a_usual_range() -> list[tuple[str, Measure]]:
    return [
        (f"{name}.{key}", measure)
        for name, table in _TABLES.items()
        for key, measure in measures(table).items()
        if measure.usual
    ]


def query_unusual(beam: Beam) -> None:
    """Record the user's own hold and caution, and warn of each value that is possible but unlikely."""
    batch = beam.batch
    log = beam.log
    if batch.choices.hold:
        log.skip("hold", "Query on hold", lambda row: batch.member(row).hold.rstrip("."), Topic.INPUT)
    if batch.choices.caution:
        log.warn(lambda row: batch.member(row).caution)
    hold_for_plain_main_bars(beam)
    for name in ("dead", "live"):
        if batch.has(f"loads.{name}"):
            load = batch[f"loads.{name}"]
            is_line_load = batch.by_span([name not in span.loads.pressures for span in batch.choices.spans])
            log.warn(f"loads.{name} is almost zero: check its unit.", is_line_load & (load > 0) & (load < 0.1))
    for key, measure in _keys_with_a_usual_range():
        if batch.has(key):
            _warn_if_unusual(batch, log, key, measure)
    if batch.has("concrete.fcm"):
        far_apart = np.abs(np.log(batch["concrete.fcm"] / batch["concrete.fc"])) > np.log(2.5)
        log.warn("concrete.fcm is far from concrete.fc: check both values and their units.", far_apart)
    if batch.has("deflection.attached_after"):
        too_late = batch["deflection.attached_after"] > beam.duration
        text = "the partitions are built after the end of the time under load: make time.duration longer"
        log.refuse("deflection.attached_after", text, too_late)


def _warn_if_unusual(batch: Batch, log: Ledger, key: str, measure: Measure) -> None:
    assert measure.usual
    low, high = measure.usual
    values = batch[key]
    name = key.removeprefix("extent.")
    log.warn(
        lambda row: f"{name} = {log.show(values[row], measure.kind)} is unusual: check the value and its unit.",
        (values < low) | (values > high),
    )


def _idle_keys(beam: Beam) -> dict[str, str]:
    """The numeric keys that could have no effect on this member, each with the reason."""
    findings = beam.log.findings
    idle = dict(beam.code.idle_keys)
    uses_beta = any(finding.id in ("crack_width_gergely_lutz", "crack_width_frosch") for finding in findings)
    if not uses_beta and "Gergely-Lutz" not in beam.code.own_methods:
        idle["cracking.beta"] = "it is used only by the Gergely-Lutz and Frosch crack widths"
    if not any(finding.clause is Topic.KDS_APPENDIX for finding in findings):
        idle["cracking.kst"] = "it is used only by the crack width of the KDS appendix"
    return idle


def _warn_of_idle_width(beam: Beam) -> None:
    """A tributary width is used for pressures on a beam, and for the weight of the slab of a T- or L-beam."""
    batch = beam.batch
    member = batch.choices
    has_pressures = any(span.loads.pressures or span.loads.partial for span in member.spans) or member.time.stages
    weighs_a_slab = batch.shaped("T", "L") & batch.by_span([span.loads.self_weight for span in member.spans])
    if batch.has("loads.tributary_width") and (member.is_slab or not has_pressures):
        text = "loads.tributary_width has no effect here: it is used only for pressures on a beam."
        beam.log.warn(text, ~batch.on_any_span(weighs_a_slab))


def warn_of_idle_keys(beam: Beam) -> None:
    """Warn of each key that is given and changes nothing, since its user probably believes that it does."""
    batch = beam.batch
    log = beam.log
    member = batch.choices
    for key, reason in _idle_keys(beam).items():
        if batch.has(key):
            table, name = key.split(".")
            default = _TABLES[table].model_fields[name].default
            log.warn(f"{key} has no effect here: {reason}.", None if default is None else batch[key] != default)
    _warn_of_idle_width(beam)
    if member.deflection.averaging not in ("code", "integrated") and beam.code.by_curvature:
        log.warn(f"deflection.averaging has no effect here: {beam.code.name} integrates curvature.")
    joints = [joint for span in member.spans for joint in (span.left, span.right)]
    if not member.uses_coefficients and any(joint.adjacent_clear_span for joint in joints):
        log.warn("adjacent_clear_span has no effect here: it is used only with the moment coefficients.")
    if member.uses_coefficients and member.supports == "one end continuous":
        inner, outer = joints
        if (outer.adjacent_clear_span and not inner.adjacent_clear_span) or (inner.spandrel and not outer.spandrel):
            log.warn(
                "The continuous end is joints.1, and the outer end is joints.2: check the keys that you gave them."
            )
    if any(joint.continuous for joint in joints[1:-1]):
        log.warn("joints.continuous has an effect only at the two ends of the member.")
    has_stiffness = any(joint.stiffness for joint in joints)
    if member.has_moments and has_stiffness and "spring" not in member.ends:
        log.warn("A joint's stiffness has no effect here: the given moments already include its restraint.")


def note_no_loads(beam: Beam) -> None:
    """Record that a member with no loads cannot be checked for anything but its thickness."""
    reason = "there are no loads: give [loads] or [moments]"
    beam.log.skip("deflection_live", "Deflection", reason, Topic.DEFLECTION_LIMITS)
    beam.log.skip(beam.code.crack_checks[0], "Cracking", reason, Topic.CRACK_CONTROL)
    beam.log.skip("stress_steel", "Steel stress", reason, Topic.ELASTIC)
    _note_no_frequency(beam, reason)
    skip_fatigue(beam, reason)


def note_no_service_loads(beam: Beam) -> None:
    """Record that a member with only factored moments cannot be checked in service."""
    reason = "there are only factored forces: export the dead and live load cases too, or give moments.dead"
    beam.log.skip("deflection_live", "Service", reason, Topic.DEFLECTION_LIMITS)


def _note_no_frequency(beam: Beam, reason: str) -> None:
    if beam.batch.has("vibration.min_frequency"):
        beam.log.skip("frequency", "Natural frequency", reason, Topic.USERS_LIMIT)


def note_no_span(beam: Beam) -> None:
    """Record the checks that cannot be made on a single section."""
    reason = "a single section has no span: give span and supports"
    beam.log.skip("deflection_live", "Deflection", reason, Topic.DEFLECTION_LIMITS, required=False)
    _note_no_frequency(beam, reason)
    if not beam.batch.choices.has_moments:
        beam.log.skip("stress_steel", "Stresses", "there is no moment: give moments.total", Topic.ELASTIC)


def query_layers(beam: Beam) -> None:
    """Warn if a face has as many layers as the member has spans, since the user may have meant one for each span."""
    batch = beam.batch
    if batch.spans == 1:
        return
    for side in ("bottom", "top"):
        given_for_all_spans = [getattr(span.bars, side).key == f"bars.{side}" for span in batch.every_span]
        beam.log.warn(
            f"The {batch.spans} sets of {side} bars are read as {batch.spans} layers in every span, not as one set for "
            f'each span. To give bars span by span, use spans.2.bars.{side}, or in a schedule "span 1: …; span 2: …".',
            np.tile(given_for_all_spans, batch.copies) & (batch.layers(side).present.sum(axis=0) == batch.spans),
        )
