"""One member's result, taken from its batch's calculation."""

from dataclasses import fields
from typing import Literal, TypeVar

import numpy as np

from ..analysis.sections.critical import CriticalSection, of_span
from ..codes.combinations import label
from ..model import results as r
from ..model import units as u
from ..model.batch import Array
from ..model.formula import recording
from ..model.ledger import Finding, spell
from .calculation import STATUSES, Analysis, Calculation, Highest

_Figures = TypeVar("_Figures", r.Deflections, r.Uplift, r.EstimateResult)


def result_of(calculation: Calculation, member: int) -> r.MemberResult:
    """The result of the member with this index in the batch."""
    first_row = member * calculation.batch.spans
    data = calculation.batch.member(first_row)
    status = STATUSES[calculation.status[member]]
    if status == "error":
        return r.MemberResult(data.name, data.code, status, errors=calculation.problems(member), units=data.units)
    materials = calculation.beam.materials
    in_service = _governing(calculation, calculation.in_service, member)
    in_strength = _governing(calculation, calculation.in_strength, member)
    return r.MemberResult(
        data.name,
        data.code,
        status,
        _governing(calculation, calculation.governing, member),
        calculation.warnings(member),
        calculation.assumptions(member),
        materials=r.Materials(*[float(column[first_row]) for column in (materials.Ec, materials.fr, materials.n)]),
        spans=tuple(_span(calculation, row) for row in calculation.rows_of(member)),
        units=data.units,
        reactions=_reactions(calculation, member),
        service=STATUSES[calculation.service[member]],
        strength=STATUSES[calculation.strength_status[member]],
        highest=(in_service, in_strength),
    )


def _plain(value: float) -> float:
    """A Python float, with −0.0 made 0.0."""
    return float(value) + 0.0


def _governing(calculation: Calculation, highest: Highest, member: int) -> r.Governing | None:
    ratio = highest.ratio[member]
    if np.isnan(ratio):
        return None
    finding = calculation.made[highest.finding[member]]
    span = int(highest.span[member])
    section = finding.section and spell(finding.section, member * calculation.batch.spans + span)
    return r.Governing(finding.id, span + 1, section, float(ratio), finding.title)


def _reactions(calculation: Calculation, member: int) -> tuple[r.Reaction, ...]:
    if calculation.analysis is None:
        return ()
    forces = calculation.forces
    pairs = zip(forces.dead_reactions[member], forces.live_reactions[member], strict=True)
    return tuple(r.Reaction(_plain(dead / 1e3), _plain(live / 1e3)) for dead, live in pairs)


def _span(calculation: Calculation, row: int) -> r.SpanResult:
    is_single_section = calculation.batch.choices.kind == "section"
    length = 0.0 if is_single_section else float(calculation.beam.layout.length[row])
    checks = tuple(check_of(calculation, finding, row) for finding in calculation.log.findings if finding.rows[row])
    present = [section for section in calculation.sections.values() if section.rows[row]]
    names = {section.key: spell(section.place.name, row) for section in present}
    sections = r.Frozen({names[section.key]: _section(calculation, section, row) for section in present})
    analysis = calculation.analysis
    if analysis is None:
        return r.SpanResult(
            length,
            self_weight=None,
            sections=sections,
            Ie=None,
            multiplier=None,
            deflection=None,
            uplift=None,
            estimate=None,
            checks=checks,
            factored=(),
        )

    def pick(kind: type[_Figures], columns: dict[str, Array]) -> _Figures:
        return kind(*[_plain(columns[field.name][row]) for field in fields(kind)])

    deflected = analysis.deflected
    with np.errstate(all="ignore"), recording(None):
        inertia, averaging = _span_inertia(calculation, analysis, row)
    frequency = np.nan if analysis.frequency is None else float(analysis.frequency[row])
    return r.SpanResult(
        length,
        self_weight=float(calculation.self_weight[row]),
        sections=sections,
        Ie=inertia,
        multiplier=float(deflected.multiplier[row]),
        deflection=pick(r.Deflections, deflected.figures),
        uplift=pick(r.Uplift, deflected.upward) if deflected.upward else None,
        estimate=pick(r.EstimateResult, analysis.estimated.figures) if analysis.estimated else None,
        checks=checks,
        factored=_factored_moments(calculation, row, names),
        averaging=averaging,
        shear=r.Shear(*(calculation.forces.end_shears[:, row] / 1e3).tolist()),
        frequency=None if np.isnan(frequency) else frequency,
    )


def _span_inertia(calculation: Calculation, analysis: Analysis, row: int) -> tuple[float, str]:
    """A span's Ie, and the name of the method that gave it.

    Where Ie is integrated along the member, this is the one uniform value that would give the same deflection.
    """
    beam = calculation.beam
    average = float(analysis.stiffness.span("immediate")[row])
    if beam.code.by_curvature:
        return average, "integrated"
    if analysis.deflected.shown(row) is not analysis.deflected.integrated:
        at_midspan = of_span(calculation.sections, lambda section: calculation.inertias[section.key])[row]
        return average, "midspan" if average == at_midspan else analysis.stiffness.rule
    full = analysis.envelopes.levels["immediate"]
    deflection = analysis.deflected.figures["immediate"][row]
    deflection_times_inertia = full.shape[:, row].max() / beam.materials.Ec[row]
    root_rotates = full.swing is not None and beam.layout.cantilever[row]
    if deflection_times_inertia > 0 and deflection > 1e-6 and not root_rotates:
        return float(deflection_times_inertia / deflection), "integrated"
    return average, "integrated"


def _section(calculation: Calculation, section: CriticalSection, row: int) -> r.SectionResult:
    moment = section.moments["immediate"][row]
    fs = section.face.fs[row]
    region: Literal["uncracked", "cracked", "yielding"] = "uncracked"
    if fs > calculation.batch["steel.fy"][row]:
        region = "yielding"
    elif moment > section.Mcr[row]:
        region = "cracked"
    strength = calculation.strength
    nominal = strength.nominal.get(section.key) if strength else None

    def known(by_section: dict[str, Array]) -> float | None:
        value = by_section[section.key][row] if section.key in by_section else np.nan
        return float(value) if np.isfinite(value) else None

    return r.SectionResult(
        Ig=float(section.uncracked.inertia[row]),
        Mcr=float(section.Mcr[row] / u.KILONEWTON_METRE),
        kd=float(section.cracked.depth[row]),
        Icr=float(section.cracked.inertia[row]) if len(section.steel.area) else 0.0,
        Ma=float(moment / u.KILONEWTON_METRE),
        Ie=float(calculation.inertias[section.key][row]),
        fc=float(section.face.fc[row]),
        fs=float(fs),
        region=region,
        at=float(section.place.x[row]),
        Mn=None if nominal is None else float(nominal[row] / u.KILONEWTON_METRE),
        As_required=known(strength.required_areas) if strength else None,
        ld=known(strength.development_lengths) if strength else None,
    )


def check_of(calculation: Calculation, finding: Finding, row: int) -> r.Check:
    """One check on one row, as the result has it."""

    def status(governs: bool) -> r.CheckStatus:
        if finding.limit is None:
            return "not checked"
        if not governs:
            return "advisory"
        return "fail" if finding.exceeded[row] else "pass"

    unit = r.unit_of(finding.kind)
    limit = None if finding.limit is None else float(finding.limit[row] / unit.size)
    is_assumed = finding.value is None and limit is not None
    ratio = None if finding.ratio is None else float(finding.ratio[row])
    return r.Check(
        id=finding.id,
        section=finding.section and spell(finding.section, row),
        value=limit if finding.value is None else float(finding.value[row] / unit.size),
        limit=limit,
        ratio=1.0 if is_assumed else ratio,
        status=status(finding.governs[row]),
        clause=calculation.beam.code.clause(finding.clause),
        title=finding.title,
        unit=unit.label,
        note=spell(finding.note, row),
        kind=finding.kind,
        is_minimum=finding.is_minimum,
        in_strength=None if finding.governs_strength is None else status(finding.governs_strength[row]),
        is_assumed=is_assumed,
    )


def _factored_moments(calculation: Calculation, row: int, names: dict[str, str]) -> tuple[r.FactoredMoment, ...]:
    """Every combination's moments on one span. In each set, the first one with the largest moment governs."""
    listed = calculation.factored
    moments = [
        {name: _plain(combination.moments[key][row] / u.KILONEWTON_METRE) for key, name in names.items()}
        for combination in listed
    ]
    largest = [max(map(abs, by_section.values()), default=0) for by_section in moments]
    governing: dict[str, int] = {}
    for index, combination in enumerate(listed):
        if combination.set not in governing or largest[index] > largest[governing[combination.set]]:
            governing[combination.set] = index
    return tuple(
        r.FactoredMoment(name, label(combination, row), r.Frozen(moments[index]), governs=governing[name] == index)
        for index, (name, combination, _) in enumerate(listed)
    )
