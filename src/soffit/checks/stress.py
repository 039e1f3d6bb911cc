"""Service stresses: against yield and crushing, and against working stresses or the code's own limits."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..analysis.loads.history import LoadStage
from ..analysis.member.beam import Beam
from ..analysis.moments.envelopes import Envelopes
from ..analysis.sections.critical import CriticalSection, Sections
from ..codes import working_stress
from ..codes.ageing import strength_gain
from ..codes.working_stress import Allowable
from ..mechanics import sections as elastic
from ..model import units as u
from ..model.batch import Array
from ..model.formula import Number, Stress, formula, given, part
from ..model.topics import Topic


@formula("f_c,t", u.STRESS, Topic.STRENGTH_GAIN)
def early_strength(beta_cc: Number, f_c: Stress) -> Array:
    """Concrete strength at the age of that stage."""
    return beta_cc * f_c


def check_stresses(beam: Beam, sections: Sections) -> None:
    """Check the stresses at each section under full service load."""
    batch = beam.batch
    log = beam.log
    requested = batch.choices.stresses.working
    allowable = beam.code.allowable(batch)
    if requested and not allowable:
        allowable = working_stress.allowable_stresses(batch)
    for section in sections.values():
        face = section.face
        with part(section.heading("Stresses"), section.rows):
            has_own_limits = beam.code.stress_limits(batch, log, face)
            if allowable:
                # The code's own checks already use the plain ids.
                _check_working_stresses(beam, section, allowable, requested, "working_" if has_own_limits else "")
            _check_against_strengths(beam, section, has_other_limits=bool(has_own_limits or allowable))


def _check_against_strengths(beam: Beam, section: CriticalSection, has_other_limits: bool) -> None:
    """The elastic stresses hold only below fc and fy. If the stresses have other limits, those have the plain ids."""
    face = section.face
    check = partial(beam.log.check, clause=Topic.ELASTIC, section=face.name, rows=face.rows)
    fc = beam.batch["concrete.fc"]
    fy = beam.batch["steel.fy"]
    if has_other_limits:
        check("concrete_crushing", "Concrete crushing", face.fc, fc, u.STRESS)
        check("steel_yield", "Steel yield", face.fs, fy, u.HIGH_STRESS)
    else:
        check("stress_concrete", "Concrete stress", face.fc, fc, u.STRESS)
        check("stress_steel", "Steel stress", face.fs, fy, u.HIGH_STRESS)


def _check_working_stresses(
    beam: Beam, section: CriticalSection, allowable: Allowable, governs: bool, id_prefix: str
) -> None:
    """Check a section by working stress design, which has its own modular ratio, doubled for compression steel."""
    face = section.face
    moment = section.moments["immediate"]
    n = working_stress.modular_ratio(beam.batch, beam.materials)
    cracked = elastic.cracked(section.stack, section.steel, n, 2 * n - 1)
    fc = elastic.concrete_stress(moment, cracked.depth, cracked.inertia)
    fs = elastic.steel_stress(n, moment, face.h - face.dc, cracked.depth, cracked.inertia)

    note = "" if governs else "this check governs only with stresses.working = true"
    check = partial(beam.log.check, section=face.name, governs=governs, note=note)
    check_steel = partial(check, limit=allowable.steel, kind=u.HIGH_STRESS, clause=allowable.steel_clause)
    limit = allowable.concrete * beam.batch["concrete.fc"]
    title = "Working stress, concrete"
    check(f"{id_prefix}stress_concrete", title, fc, limit, u.STRESS, allowable.concrete_clause, rows=face.rows)
    check_steel(f"{id_prefix}stress_steel", "Working stress, steel", fs, rows=face.rows)
    bars = section.compression
    if len(bars.area):
        depth = bars.outer(bars.centre)
        rows = face.rows & (bars.total_area > 0) & (depth < cracked.depth)
        with part(rows=rows):
            stress = working_stress.compression_steel_stress(n, fc, cracked.depth, depth)
        check_steel(f"{id_prefix}stress_compression_steel", "Working stress, compression steel", stress, rows=rows)


def check_stage_stresses(beam: Beam, envelopes: Envelopes, sections: Sections) -> None:
    """Check the stresses under the worst load stage, with the strength that the concrete has at that age."""
    batch = beam.batch
    log = beam.log
    stages = envelopes.loads.history.stages
    if not stages:
        return
    # These arrays, and `moments` below, are (stages, rows).
    gain = np.minimum([strength_gain(stage.age, batch.choices.concrete.cement) for stage in stages], 1)
    every_row = np.arange(batch.rows)
    cracks_more = ~log.everywhere
    for section in sections.values():
        moments = np.array([section.place.moment(effect) for effect in envelopes.stages])
        kd = section.cracked.depth
        Icr = section.cracked.inertia
        rows = section.rows & (moments.max(axis=0) > 0)
        cracks_more |= rows & (moments.max(axis=0) > np.maximum(1.001 * section.moments["immediate"], section.Mcr))
        check = partial(log.check, clause=Topic.ELASTIC, section=section.face.name, rows=rows)
        with part(section.heading("Stresses under the stages"), rows):
            worst = moments.argmax(axis=0)
            moment = given("M_stage", moments[worst, every_row], u.MOMENT, "Moment of the worst stage for the steel")
            fs = elastic.steel_stress(beam.materials.n, moment, section.face.h - section.face.dc, kd, Icr)
            limit = beam.code.steel_stress_limit(batch)
            note = partial(_stage_name, stages, worst)
            check("stage_stress_steel", "Steel stress under a stage", fs, limit, u.HIGH_STRESS, note=note)

            worst = (moments / gain).argmax(axis=0)
            moment = given("M_stage", moments[worst, every_row], u.MOMENT, "Moment of the worst stage for the concrete")
            fc = elastic.concrete_stress(moment, kd, Icr)
            limit = early_strength(gain[worst, every_row], batch["concrete.fc"])
            note = partial(_stage_name, stages, worst)
            check("stage_stress_concrete", "Concrete stress under a stage", fc, limit, u.STRESS, note=note)
    text = "A stage cracks the member more than its service load does. Only the estimate counts that in deflection."
    log.warn(text, cracks_more)


def _stage_name(stages: Sequence[LoadStage], worst: NDArray[np.intp], row: int) -> str:
    return stages[worst[row]].name
