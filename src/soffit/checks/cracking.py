"""Cracking at each critical section: the code's own rule, the rules that the user asks for, skin and flange steel."""

import numpy as np

from ..analysis.member.beam import Beam
from ..analysis.sections.critical import CriticalSection, Sections
from ..codes import cracks
from ..codes.inputs import TensionFace
from ..model import units as u
from ..model.bars import example_mat
from ..model.batch import Array
from ..model.formula import part, recording
from ..model.topics import Topic

DEFAULT_ENVIRONMENT = "dry air"


def check_cracking(beam: Beam, sections: Sections) -> None:
    """Make every crack control check at every section."""
    _state_assumptions(beam)
    for section in sections.values():
        with part(section.heading("Cracking"), section.face.rows):
            beam.code.crack_control(beam.batch, beam.log, beam.materials, section.face)
            _check_requested_rules(beam, section.face)
            _check_flange(beam, section)
        beam.code.skin_steel(beam.batch, beam.log, beam.materials, section.face)


def _state_assumptions(beam: Beam) -> None:
    code = beam.code
    log = beam.log
    cracking = beam.batch.choices.cracking
    if code.exposures:
        by_default = "" if cracking.exposure else ", the mildest class (cracking.exposure)"
        log.assume(f"Exposure: {code.exposure(beam.batch)}{by_default}.")
    if cracking.steel_stress == "code" and code.nominal_stress_share:
        log.assume(f"Crack control takes the steel stress as {code.nominal_stress_share:.3g} fy, not as calculated.")
    elif cracking.steel_stress == "code":
        log.warn(f"{code.name} has no nominal steel stress: the calculated stress is used.")


def _check_requested_rules(beam: Beam, face: TensionFace) -> None:
    """Check the rules in `cracking.methods`. A `cracking.limit` with no rule that gives a width asks for two."""
    batch = beam.batch
    code = beam.code
    requested = batch.choices.cracking.methods
    users_limit = cracks.users_limit(batch)
    methods = [method for method in requested if method not in code.own_methods]
    has_width_rule = set(requested) - {"1999 spacing"} or "crack_width" in code.crack_checks
    if users_limit and not has_width_rule:
        methods += ["Gergely-Lutz", "Frosch"]
    if not methods:
        return
    limit, source = users_limit or cracks.guideline_width(batch, DEFAULT_ENVIRONMENT)
    if not users_limit and methods != ["1999 spacing"]:
        beam.log.assume(
            f"The requested crack widths are checked against ACI 224R's width for {DEFAULT_ENVIRONMENT} "
            "(cracking.limit)."
        )

    def gergely_lutz() -> tuple[Array, Array]:
        fs = code.crack_stress(batch, face)
        return cracks.gergely_lutz(code.gergely_lutz_constant, face, fs, cracks.beta(batch, face)), limit

    def frosch() -> tuple[Array, Array]:
        return cracks.frosch(batch, beam.materials, face, code.crack_stress(batch, face)), limit

    def appendix() -> tuple[Array, Array]:
        width = cracks.kds_appendix(batch, beam.materials, face)
        codes_limit = code.appendix_limit(batch, face)
        return width, limit if codes_limit is None else codes_limit

    def spacing() -> tuple[Array, Array]:
        return face.spacing, cracks.spacing_by_1999_rule(batch, face)

    # Each method's id, title, clause and rule.
    rules = {
        "Gergely-Lutz": ("crack_width_gergely_lutz", "Crack width, Gergely-Lutz", source, gergely_lutz),
        "Frosch": ("crack_width_frosch", "Crack width, Frosch", source, frosch),
        "KDS appendix": ("crack_width_kds", "Crack width, KDS appendix", Topic.KDS_APPENDIX, appendix),
        "1999 spacing": ("bar_spacing_1999", "Bar spacing, 1999 rule", Topic.SPACING_1999, spacing),
    }
    for method in methods:
        cracks.check_rule(beam.log, face, *rules[method])


def _check_flange(beam: Beam, section: CriticalSection) -> None:
    """Check the steel in a slab flange that is in tension, and say over what width the top bars must be spread."""
    log = beam.log
    face = section.face
    rows = section.rows & face.flange_is_slab & (face.flange_width > face.web)
    if not rows.any():
        return
    has_bars = cracks.spaced_bars(beam.batch, "flange").present
    if (rows & has_bars).any():
        with part(rows=rows & has_bars):
            beam.code.flange_steel(beam.batch, log, beam.materials, face, rows & has_bars)
    with recording(None):
        spread = np.asarray(beam.code.flange_spread(face.web, face.flange_width, beam.layout))

    def advice(row: int) -> str:
        text = f"The flange is in tension: spread top steel over {log.show(spread[row], u.LENGTH)}"
        if spread[row] < face.flange_width[row] and not has_bars[row]:
            text += ", and put more bars in the flange beyond that width"
        return f"{text}."

    log.warn(advice, rows)
    example = example_mat(beam.code.bar_series, log.system)
    reason = f'this is a detailing rule; to check it, give the bars in the overhangs, as in bars.flange = "{example}"'
    without_bars = rows & ~has_bars
    log.skip(
        "flange_steel", "Flange steel", reason, Topic.FLANGE_STEEL, section=face.name, rows=without_bars, required=False
    )


def check_plain_section(beam: Beam, sections: Sections) -> None:
    """Check a single section that has no bars. All that can be said is whether it cracks, so it cannot pass."""
    log = beam.log
    if beam.batch.choices.has_moments:
        for section in sections.values():
            log.check(
                "cracking_moment",
                "Moment against Mcr",
                section.moments["immediate"],
                section.Mcr,
                u.MOMENT,
                Topic.CRACKING_MOMENT,
                section=section.face.name,
                rows=section.rows,
            )
    log.skip(beam.code.crack_checks[0], "Cracking", "there are no bars: give [bars]", Topic.CRACK_CONTROL)
