"""The order of a calculation. This is the file to read first."""

import numpy as np

from ..analysis.deflection import deflection_method
from ..analysis.deflection.segments import SegmentedBeam
from ..analysis.loads.service import ServiceLoads, is_loaded
from ..analysis.member.beam import Beam, build_beam
from ..analysis.moments import find_moments
from ..analysis.moments.envelopes import Envelopes
from ..analysis.moments.reactions import warn_of_lifting
from ..analysis.sections.critical import Sections, find_sections
from ..analysis.sections.single import find_lone_sections
from ..checks.cracking import check_cracking, check_plain_section
from ..checks.deep_beams import check_deep_spans, find_deep_spans, hold_deep_beams
from ..checks.deflection import check_deflection
from ..checks.deflection_limits import Limits
from ..checks.detailing import check_fit, check_flange_width
from ..checks.fatigue import check_fatigue
from ..checks.queries import (
    note_no_loads,
    note_no_service_loads,
    note_no_span,
    query_layers,
    query_unusual,
    warn_of_idle_keys,
)
from ..checks.strength import check_strength
from ..checks.stress import check_stage_stresses, check_stresses
from ..checks.thickness import check_thickness
from ..checks.vibration import check_vibration
from ..estimate.estimator import Estimator
from ..model.batch import Batch, Mask
from ..model.formula import Sheet, part, recording
from .calculation import FAIL, Analysis, Calculation
from .what_if import suggest_faces, warn_of_open_shape


def calculate(
    batch: Batch,
    estimate: bool,
    sheet: Sheet | None = None,
    remarks: bool = True,
    strength: bool = True,
    advice: bool = True,
) -> Calculation:
    """Check every member of a batch.

    With `estimate`, the best estimate of deflection is made too. With `sheet`, the steps are recorded on it for a
    report. Without `remarks`, work that only gives a warning is left out. Without `strength`, flexure and shear are
    left out, unless they govern. Without `advice`, the lengths to draw are not found: they have no ratio to list.
    """
    # The rows of a member with an error fill with NaN, and are never reported.
    with np.errstate(all="ignore"), recording(sheet):
        beam = build_beam(batch)
        strength = strength or batch.choices.strength.governs
        query_unusual(beam)
        if batch.choices.kind == "section":
            return _single_section(beam, strength)
        if not is_loaded(batch):
            hold_deep_beams(beam, find_deep_spans(beam))
            check_thickness(beam, None)
            note_no_loads(beam)
            return Calculation(beam, {}, check_strength(beam, {}, None) if strength else None)

        source = find_moments(beam, ServiceLoads(beam))
        envelopes = Envelopes(source, fine=sheet is not None)
        if batch.choices.moments.is_factored_only:
            return _strength_alone(beam, envelopes, remarks)
        sections = find_sections(beam, envelopes)
        check_deep_spans(beam, envelopes, sections)
        segmented = SegmentedBeam(envelopes, sections)

        limits = Limits(beam)
        method = deflection_method(segmented, sections, may_skip=not remarks and sheet is None)
        deflected = check_deflection(limits, method, remarks)
        _check_sections(beam, sections)
        check_stage_stresses(beam, envelopes, sections)
        check_thickness(beam, sections)
        check_fatigue(beam, sections, envelopes)
        frequency = check_vibration(segmented)

        estimated = Estimator(segmented).run() if estimate or batch.choices.estimate.governs else None
        if estimated:
            limits.check_estimate(estimated.figures, batch.choices.estimate.governs)
        in_strength = check_strength(beam, sections, envelopes, remarks, advice) if strength else None
        check_flange_width(beam, _fails_in_service)
        if remarks:
            warn_of_lifting(source)
            query_layers(beam)
            warn_of_idle_keys(beam)
        analysis = Analysis(envelopes, method.stiffness, limits, deflected, estimated, frequency)
        calculation = Calculation(beam, sections, in_strength, analysis)
        if remarks and not batch.varied:
            suggest_faces(calculation, _recheck)
            warn_of_open_shape(calculation, _recheck)
        return calculation


def _check_sections(beam: Beam, sections: Sections) -> None:
    check_cracking(beam, sections)
    for section in sections.values():
        with part(section.title):
            check_fit(beam, section)
    check_stresses(beam, sections)


def _single_section(beam: Beam, strength: bool) -> Calculation:
    sections = find_lone_sections(beam)
    if beam.batch.choices.is_plain:
        check_plain_section(beam, sections)
    elif beam.batch.choices.has_moments:
        _check_sections(beam, sections)
    check_fatigue(beam, sections, None)
    note_no_span(beam)
    check_flange_width(beam, _fails_in_service)
    warn_of_idle_keys(beam)
    return Calculation(beam, sections, check_strength(beam, sections, None) if strength else None)


def _strength_alone(beam: Beam, envelopes: Envelopes, remarks: bool) -> Calculation:
    """The calculation of a member that has only factored moments. Its sections in service are not reported."""
    with recording(None):
        sections = find_sections(beam, envelopes)
    hold_deep_beams(beam, find_deep_spans(beam))
    for section in sections.values():
        check_fit(beam, section)
    note_no_service_loads(beam)
    return Calculation(beam, {}, check_strength(beam, sections, envelopes, remarks))


def _recheck(batch: Batch) -> Calculation:
    return calculate(batch, estimate=False, remarks=False)


def _fails_in_service(batch: Batch) -> Mask:
    calculation = calculate(batch, estimate=False, remarks=False, strength=False)
    return (calculation.service == FAIL).repeat(batch.spans)
