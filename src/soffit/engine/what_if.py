"""Warnings that come from checking a member again with another input, which the user may have meant."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..analysis.moments.given import GivenMoments
from ..analysis.moments.open_shape import hidden_point_loads
from ..analysis.sections.places import Location
from ..model import units as u
from ..model.batch import Batch, Mask
from ..model.member import Joint, MemberData, PointLoad
from .calculation import FAIL, Calculation

# Checks another batch in the same way, but with no warnings of this kind.
Recheck = Callable[[Batch], Calculation]
# The width that a support is tried with, if the member gives none.
TRIAL_WIDTH = {"SI": 400, "US": 16 * u.INCH}


def _worse_verdict(calculation: Calculation) -> np.ndarray:
    return np.maximum(calculation.service, calculation.strength_status)


def _verdicts_if(
    calculation: Calculation, members: Mask, change: Callable[[int], MemberData], recheck: Recheck
) -> np.ndarray:
    """Each member's worse verdict, with the flagged `members` replaced by what `change` gives for their index."""
    verdicts = _worse_verdict(calculation)
    if members.any():
        verdicts[members] = _worse_verdict(recheck(Batch([change(int(index)) for index in np.flatnonzero(members)])))
    return verdicts


def suggest_faces(calculation: Calculation, recheck: Recheck) -> None:
    """Name the keys to give, if a member fails with its supports as knife edges and would not with monolithic ones."""
    beam = calculation.beam
    batch = beam.batch
    member = batch.choices
    supports = beam.supports
    has_widths = bool(supports.has_faces[: batch.spans].all())
    is_end_span = member.uses_coefficients and member.supports == "one end continuous"
    if is_end_span:
        may_gain = ~supports.monolithic[1]
    else:
        may_gain = (supports.restrained & ~(supports.monolithic & (supports.inset > 0))).any(axis=0)
        # Moments at stations and by coefficients are at the faces already.
        may_gain &= not (member.moments.at or member.uses_coefficients)
        # The span of a cantilever on its own is its projection, unless it has a clear span or a width too.
        may_gain &= has_widths or member.supports != "cantilever"
    fails_elsewhere = np.zeros(batch.rows, dtype=bool)
    for finding in calculation.made:
        if finding.section not in (Location.LEFT, Location.RIGHT) and not is_end_span:
            fails_elsewhere |= finding.decides & finding.exceeded
    candidates = (batch.on_any_span(may_gain) & ~batch.on_any_span(fails_elsewhere))[:: batch.spans]
    candidates &= _worse_verdict(calculation) == FAIL

    width = None if has_widths or is_end_span else TRIAL_WIDTH[member.units]
    verdicts = _verdicts_if(calculation, candidates, lambda index: _monolithic(batch.members[index], width), recheck)
    if is_end_span:
        text = (
            "The outer end is taken as free to rotate. The member would not fail if that end were built into its "
            "support. If it is, set joints.2.monolithic = true, or give joints.2.columns."
        )
    elif width is None:
        text = (
            "The member fails at the centre lines of its supports, and would not fail at their faces. If it is cast "
            "in one piece with its supports, set joints.monolithic = true."
        )
    else:
        text = (
            "The member fails at the centre lines of its supports, and would not fail at the faces of supports "
            f"{beam.log.show(width, u.LENGTH)} wide. If it is cast in one piece with its supports, give joints.width "
            "and set joints.monolithic = true."
        )
    if member.has_moments:
        text += " Do that only if the given end moments are those at the centres."
    beam.log.warn(text, (candidates & (verdicts < FAIL)).repeat(batch.spans))


def _monolithic(member: MemberData, width: float | None) -> MemberData:
    """The member with monolithic supports. Those with no width get this `width`, if it is not None."""

    def changed(joint: Joint, index: int) -> Joint:
        if member.ends[index] == "free" or joint.monolithic is False:
            return joint
        has_width = joint.width or joint.columns
        return joint.model_copy(update={"monolithic": True, "width": joint.width if has_width else width})

    spans = [
        replace(span, left=changed(span.left, index), right=changed(span.right, index + 1))
        for index, span in enumerate(member.spans)
    ]
    return replace(member, spans=tuple(spans))


def warn_of_open_shape(calculation: Calculation, recheck: Recheck) -> None:
    """Warn if given moments leave the shape of their diagram open, and the member would fail with another shape."""
    assert calculation.analysis
    source = calculation.analysis.envelopes.source
    if not isinstance(source, GivenMoments) or (hidden := hidden_point_loads(source)) is None:
        return
    batch = calculation.batch
    candidates = (hidden.dead + hidden.live).any(axis=0) & (_worse_verdict(calculation) < FAIL)

    def with_hidden_loads(index: int) -> MemberData:
        member = batch.members[index]
        (span,) = member.spans
        added = [
            PointLoad.model_construct(at=at, dead=dead, live=live)
            for at, dead, live in np.array(hidden)[..., index].T.tolist()
        ]
        loads = span.loads.model_copy(update={"point": (*span.loads.point, *added)})
        return replace(member, spans=(replace(span, loads=loads),))

    if source.stations is None:
        text = (
            "Only the root moment is given, and it is taken to come from a spread load. The member would fail if it "
            "came from a load at the tip: give [loads], or the moment at midspan too."
        )
    else:
        text = (
            "The diagram is taken as smooth between the stations. The member would fail if the fall in shear came from "
            "point loads between them: give more stations, or give [loads]."
        )
    calculation.log.warn(text, candidates & (_verdicts_if(calculation, candidates, with_hidden_loads, recheck) == FAIL))
