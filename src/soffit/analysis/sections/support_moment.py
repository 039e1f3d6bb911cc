"""Says which hogging moment is used at each support: at its centre, at its face, or the code's minimum."""

from collections.abc import Mapping

import numpy as np

from ...model import units as u
from ...model.batch import Mask, anywhere
from ...model.formula import given, is_recording, part
from ...model.topics import Topic
from ..member.beam import Beam
from ..moments.envelopes import Envelopes
from .places import Place


def _minimum_governs(envelopes: Envelopes, end: int) -> Mask:
    """The rows on which the code's minimum is more than the moment at the face, under full service load."""
    full = envelopes.levels["immediate"]
    if full.minimum is None:
        return ~envelopes.source.beam.log.everywhere
    return full.minimum[end] > np.maximum(-full.hogging[-end], 0)


def where_taken(place: Place, row: int) -> str:
    """Where a support's hogging moment is taken on one row, in words. It is empty for the centre of a knife edge."""
    if place.envelopes is None or place.end is None:
        return ""
    rule = place.envelopes.source.at_supports
    if rule.rounded[place.end, row]:
        return "reduced for the width of the support"
    if not rule.at_face[place.end, row]:
        return ""
    if _minimum_governs(place.envelopes, place.end)[row]:
        return "the code's minimum at the face of the support"
    return "at the face of the support"


def assume_support_moments(beam: Beam, envelopes: Envelopes, main: Mapping[str, Place]) -> None:
    """Record which hogging moments are used."""
    log = beam.log
    source = envelopes.source
    rule = source.at_supports
    hogs = np.zeros_like(rule.at_face)
    for place in main.values():
        if place.end is not None:
            hogs[place.end] = place.rows
    if not hogs.any():
        return
    clause = beam.code.clause(Topic.FACE_MOMENT)
    left, right = source.checked_at(envelopes.x[[0, -1]])
    at_centre = hogs & (np.array([left, beam.layout.length - right]) <= 1e-3) & source.reaches_centres
    if beam.batch.choices.moments.at:
        # A station at the end of the span is at a face if the stations cover only the clear span.
        at_centre &= np.array([source.faces[0], beam.layout.length - source.faces[1]]) >= beam.supports.inset - 1e-3

    def assume(ends: Mask, text: str) -> None:
        """Record a text about these ends. It names the support if it is not true of every support that hogs."""
        if not ends.any():
            return
        of_all = beam.batch.on_any_span(anywhere(ends)) & ~beam.batch.on_any_span(anywhere(hogs & ~ends))
        log.assume(f"Hogging is checked {text}.", of_all)
        for side, rows in zip(("left", "right"), ends, strict=True):
            log.assume(f"At the {side} support, hogging is checked {text}.", rows & ~of_all)

    governs = np.array([_minimum_governs(envelopes, end) for end in (0, 1)])
    assume(at_centre & ~beam.layout.cantilever, "at the centre of the support")
    assume(hogs & rule.at_face & ~governs, f"at the face of the monolithic support ({clause})")
    assume(hogs & rule.at_face & governs, f"under the code's minimum for the moment at the face ({clause})")
    assume(hogs & rule.rounded, f"under the moment at the centre less R t/8, or at the face if that is more ({clause})")
    if beam.batch.choices.has_moments and not beam.batch.choices.moments.at:
        log.assume("The given end moments are taken to act at the centres of the supports.", anywhere(rule.at_face))
    no_width = anywhere(hogs & beam.supports.monolithic & at_centre) & (beam.batch.choices.supports != "cantilever")
    log.warn("A monolithic support has no width, so it is checked at its centre: give joints.width.", no_width)


def record_support_moment(place: Place) -> None:
    """Record, for the report, the moments under full service load that a support's moment was chosen from."""
    envelopes = place.envelopes
    if not is_recording() or envelopes is None or place.end is None:
        return
    rule = envelopes.source.at_supports
    full = envelopes.levels["immediate"]
    with part(rows=rule.is_reduced[place.end]):
        title = "Moment at the face of the support, under full service load"
        given("M_face", np.maximum(-full.hogging[-place.end], 0), u.MOMENT, title, Topic.FACE_MOMENT, place.x)
    if full.minimum is None:
        return
    minimum = full.minimum[place.end]
    with part(rows=rule.rounded[place.end]):
        given("M_red", minimum, u.MOMENT, "Moment at the centre less R t/8. The larger is used", Topic.FACE_MOMENT)
    with part(rows=rule.at_face[place.end] & (minimum > 0)):
        title = "Minimum, from the fixed-end moment. The larger is used"
        given("M_min", minimum, u.MOMENT, title, Topic.FACE_MOMENT)
