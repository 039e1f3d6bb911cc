"""How much the factored hogging moment at each support is reduced, within the code's rule and the ductility there.

An array "by end" is (2, rows), with each span's left end first.
"""

import numpy as np
from numpy import minimum

from ..analysis.member.beam import Beam
from ..analysis.sections.critical import CriticalSection, Sections
from ..analysis.sections.factored import FactoredLoads
from ..analysis.sections.places import Location
from ..codes.strength.rules import Hinge
from ..mechanics.flexure import ultimate
from ..mechanics.frame import Frame
from ..model import units as u
from ..model.batch import Array, Mask, anywhere
from ..model.formula import Number, formula, given, part, recording
from ..model.tolerance import is_above, is_below
from ..model.topics import Topic

_ENDS = (Location.LEFT, Location.RIGHT)


@formula("r", u.SHARE, Topic.REDISTRIBUTION)
def allowed_reduction(r_asked: Number, r_max: Number) -> Array:
    """Reduction of the hogging moment that this section allows."""
    return minimum(r_asked, r_max)


def redistribute(beam: Beam, sections: Sections, elastic: FactoredLoads) -> FactoredLoads:
    """The factored loads with their support moments reduced, as far as `strength.redistribution` and the code allow."""
    batch = beam.batch
    log = beam.log
    if not batch.has("strength.redistribution"):
        return elastic
    asked = batch["strength.redistribution"]
    if reason := _why_not(beam, elastic):
        log.warn(f"strength.redistribution is not applied: {reason}.", asked > 0)
        return elastic
    assert elastic.envelopes
    frame = elastic.envelopes.source.frame
    hogs = np.array([sections[end].rows if end in sections else ~log.everywhere for end in _ENDS])
    by_section = np.array([_allowed(beam, sections[end]) if end in sections else batch.full(0) for end in _ENDS])
    reduction = _least_at_joint(frame, np.where(hogs, by_section, 0))
    obstacles = _obstacles(beam, elastic, frame)
    reduction = np.where(anywhere(np.array(list(obstacles.values()))), 0, reduction)
    _explain(beam, hogs & ~beam.layout.cantilever, reduction, obstacles)

    at_centre = reduction * _least_at_joint(frame, _share_at_face(elastic))
    for end, share in zip(_ENDS, at_centre, strict=True):
        if end in sections:
            with part(sections[end].heading("Redistribution"), sections[end].rows & (share > 0)):
                given("r_c", share, u.SHARE, "Reduction of every load's moment at the centre of the support")
    return FactoredLoads(beam, elastic.envelopes, reduction=at_centre)


def _why_not(beam: Beam, loads: FactoredLoads) -> str:
    """Why the member's moments cannot be redistributed at all. It is empty if they can."""
    member = beam.batch.choices
    if loads.envelopes is None or member.has_moments:
        return "given moments do not say how the other spans are loaded, so list the spans instead"
    if member.uses_coefficients:
        return "the codes do not allow it with the moment coefficients, so list the spans instead"
    if not loads.envelopes.source.frame.redundant:
        return "the member is statically determinate"
    return ""


def _allowed(beam: Beam, section: CriticalSection) -> Array:
    """The reduction that is asked for, up to what the ductility of one support's section allows."""
    batch = beam.batch
    rules = beam.code.strength
    h = beam.outline.h
    bars = section.tension
    with recording(None):
        block = rules.block(batch, beam.materials)
        state = ultimate(beam.outline.stack(sagging=False, whole=True), section.steel, block, rules.moment_symbol)
    with part(section.heading("Redistribution"), section.rows & ~beam.layout.cantilever):
        depth = given("c", state.depth, u.LENGTH, "Neutral axis depth at the section's strength")
        hinge = Hinge(depth, d=h - bars.centroid, dt=h - bars.outer(bars.centre))
        limit = rules.redistribution_limit(batch, block, hinge)
        return np.nan_to_num(allowed_reduction(batch["strength.redistribution"], limit))


def _least_at_joint(frame: Frame, values: Array) -> Array:
    """By end, the smaller of the values on the two sides of each joint. The two spans must keep the same moment."""
    return np.where(frame.inner, np.minimum(values, frame.across((values[0], values[1]))), values)


def _obstacles(beam: Beam, loads: FactoredLoads, frame: Frame) -> dict[str, Mask]:
    """Each reason why a support's moment may not be reduced at all, with the ends that it is true of."""
    length = beam.layout.length
    overhang = beam.layout.cantilever.astype(float)
    with recording(None):
        sags = [loads.worst(loads.sagging_at_centre(end), u.MOMENT).value > 0 for end in (0, 1)]
    obstacles = {
        "the moment of an overhang is fixed by statics": (overhang + frame.across((overhang, overhang))) > 0,
        "the support can sag under some factored loads": _least_at_joint(frame, np.where(sags, 0.0, 1.0)) < 1,
    }
    if limit := beam.code.strength.max_span_ratio:
        ratio = np.where(frame.inner, np.array(frame.across((length, length))) / length, 1)
        text = f"one of the adjacent spans is more than {limit:g} times as long as the other"
        obstacles[text] = is_above(np.maximum(ratio, 1 / ratio), limit)
    return obstacles


def _share_at_face(loads: FactoredLoads) -> Array:
    """By end, the factor that keeps the reduction at the face of a support within the limit.

    The moments are reduced at the centres. That takes nearly the same amount off the smaller moment at the face.
    """
    assert loads.envelopes
    source = loads.envelopes.source
    with recording(None):
        at_centre = np.array([loads.worst(loads.hogging_at_centre(end), u.MOMENT).value for end in (0, 1)])
        at_face = np.array([loads.worst(loads.hogging_at_support(end), u.MOMENT).value for end in (0, 1)])
    # The change at a face includes a little of the change at the far end of the span.
    inset = np.where(source.at_supports.is_reduced, source.beam.supports.inset, 0) / source.frame.length
    change = at_centre + inset * np.maximum(at_centre[::-1] - at_centre, 0)
    return np.where(change > 0, np.minimum(at_face / change, 1), 1)


def _explain(beam: Beam, supports: Mask, reduction: Array, obstacles: dict[str, Mask]) -> None:
    """Record the reduction at each of these `supports`, and warn where it is less than was asked for."""
    log = beam.log
    asked = beam.batch["strength.redistribution"]
    rules = beam.code.strength
    # An inner support is reported once, by the span to its left.
    is_first = beam.batch.by_span([span == 0 for span in range(beam.batch.spans)])
    for end, rows in ((0, supports[0] & is_first), (1, supports[1])):

        def text(row: int, end: int = end) -> str:
            reasons = [reason for reason, ends in obstacles.items() if ends[end, row]]
            reason = reasons[0] if reasons else "the code allows no more for the section there"
            amount = f"reduced by only {reduction[end, row]:.1%}" if reduction[end, row] else "not reduced"
            return f"The hogging moment at the {_ENDS[end]} support is {amount}, because {reason}."

        log.warn(text, rows & is_below(reduction[end], asked))
    reduced = beam.batch.on_any_span(anywhere(supports & (reduction > 0)))
    log.assume(
        lambda row: (
            f"For strength, hogging moments are reduced by up to {asked[row]:.1%} "
            f"({beam.code.clause(Topic.REDISTRIBUTION)}). Span moments and shears follow by statics, in every load "
            "pattern. The service checks, and any columns, keep the elastic moments."
        ),
        reduced,
    )
    if note := rules.redistribution_note(beam.batch):
        log.assume(note, reduced)
