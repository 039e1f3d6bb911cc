"""Spans that are deep beams, in which plane sections do not stay plane."""

import numpy as np
from numpy import sqrt

from ..analysis.member.beam import Beam
from ..analysis.moments.envelopes import Envelopes
from ..analysis.moments.reactions import shear_envelope
from ..analysis.sections.critical import Sections, of_span
from ..model import units as u
from ..model.batch import Array, Mask
from ..model.formula import Constant, Length, Number, Stress, formula, given, part, recording
from ..model.tolerance import is_above
from ..model.topics import Topic


@formula("V_cr", u.FORCE, system="SI")
def diagonal_cracking_shear(k: Constant, lam: Number, f_c: Stress, b_w: Length, d: Length) -> Array:
    """Shear at which the web may crack diagonally."""
    return k * lam * sqrt(f_c) * b_w * d


def find_deep_spans(beam: Beam) -> Mask:
    """The spans that are deep beams by the code's definition. A cantilever counts as half of a span."""
    layout = beam.layout
    factor = np.where(layout.cantilever, 2, 1)
    return beam.code.is_deep(beam.log, factor * layout.length, factor * layout.clear, beam.outline.h)


def _sizes(beam: Beam, row: int) -> str:
    return f"{beam.log.show(beam.outline.h[row], u.LENGTH)} deep over {beam.log.show(beam.layout.clear[row], u.SPAN)}"


def hold_deep_beams(beam: Beam, deep: Mask) -> None:
    """Keep the `deep` spans from passing."""

    def reason(row: int) -> str:
        advice = "use a strut-and-tie model"
        return f"the span is {_sizes(beam, row)}, so it is a deep beam and these checks do not apply: {advice}"

    beam.log.skip("deep_beam", "Deep beam", reason, Topic.DEEP_BEAM, rows=deep)
    beam.log.warn("This is a deep beam: the results do not apply to it, and it cannot pass.", deep)


def check_deep_spans(beam: Beam, envelopes: Envelopes, sections: Sections) -> None:
    """Hold each deep span, unless it is a short, lightly loaded span of a member that runs on beyond it.

    A deep span carries its load by struts once its web cracks diagonally. Until then, it is checked as a beam.
    """
    log = beam.log
    deep = find_deep_spans(beam)
    member = beam.batch.choices
    short = deep & (beam.batch.on_any_span(~deep) | member.runs_on(0) | member.runs_on(1))
    if not short.any():
        hold_deep_beams(beam, deep)
        return
    source = envelopes.source
    floor = envelopes.loads.floor
    x = np.clip(envelopes.x, *source.faces)
    with recording(None):
        along = np.abs(shear_envelope(source, x, with_stages=True)).max(axis=0)
        for name in ("wind", "earthquake"):
            if beam.batch.has(f"loads.{name}"):
                along += np.abs(source.design_shear(source.under(floor.loading(floor.load(name))), x)[0])
        if source.envelope:
            along = np.maximum(along, source.envelope.shear(source.read_at(x))[0])
    shear = along.max(axis=0)
    with part("Short span", short):
        given("V_a", shear, u.FORCE, "Maximum shear, with any stage, wind and earthquake")
        d = of_span(sections, lambda section: section.face.d)
        # ACI 318's simplest Vc. Its use here is Soffit's own rule.
        cracking = diagonal_cracking_shear(
            0.17, beam.materials.lightweight, beam.batch["concrete.fc"], beam.outline.b, d
        )
    is_light = short & np.isfinite(cracking) & ~is_above(shear, cracking)

    def text(row: int) -> str:
        shears = f"{log.show(shear[row], u.FORCE)}, is less than the {log.show(cracking[row], u.FORCE)}"
        return (
            f"The span is {_sizes(beam, row)}, so the code counts it as a deep beam. It is checked as an ordinary "
            f"beam, because its service shear, {shears} that may crack its web."
        )

    log.warn(text, is_light)
    hold_deep_beams(beam, deep & ~is_light)
