"""The lengths of the bars, in order: their development, their cut-offs, and their anchorage at the supports."""

from ..analysis.sections.along import StrengthAlong
from ..analysis.sections.resistance import anchored_bar
from ..model.batch import Array
from ..model.formula import is_recording, part, recording
from ..model.topics import Topic
from .anchorage import MemberEnd, advise_on_integrity, check_at_inflection, check_bars_into_supports
from .cut_offs import CutOffs
from .flexure import CheckedSection


def development_length(checked: CheckedSection) -> Array:
    """The straight development length of a section's largest tension bar, at full stress."""
    beam = checked.section.beam
    bar = anchored_bar(beam, checked.section.tension, checked.stirrups.per_length)
    return beam.code.detailing.development(beam.batch, beam.materials, bar)


def check_bars(
    along: StrengthAlong, sections: dict[str, CheckedSection], with_remarks: bool, with_lengths: bool
) -> None:
    """Check how far the bars run. Only drawn lengths can fail; for effective lengths, the results are advice.

    Without `with_remarks`, the advice on laps and on integrity steel is left out. Without `with_lengths`, bars that
    have no length are not given one.
    """
    beam = along.beam
    if beam.code.detailing.notice:
        beam.log.assume(beam.code.detailing.notice)
    for checked in sections.values():
        if checked.place.is_main:
            _check_development(checked)
    top = CutOffs(along, "top")
    bottom = CutOffs(along, "bottom")
    for cut_offs in (top, bottom):
        if with_lengths or beam.batch.choices.is_drawn or cut_offs.have_lengths:
            cut_offs.check()
        if with_remarks and with_lengths:
            cut_offs.assume_laps()
    for end in (MemberEnd(along, 0), MemberEnd(along, 1)):
        end.check_top()
        end.check_bottom(bottom)
        check_at_inflection(along, end.end)
        if with_remarks and along.frame.inner[end.end].any():
            top.inner_supports.advise(end.end)
    check_bars_into_supports(along, bottom)
    if with_remarks and beam.batch.spans > 1:
        top.inner_supports.assume_anchored()
    if with_remarks:
        advise_on_integrity(along, bottom)


def _check_development(checked: CheckedSection) -> None:
    """Record a section's development length, and hold bars whose development length the code does not give."""
    beam = checked.section.beam
    rules = beam.code.detailing
    if not (is_recording() or beam.batch.choices.is_drawn):
        return
    place = checked.place
    bar = anchored_bar(beam, checked.section.tension, checked.stirrups.per_length)
    rows = place.rows & (bar.diameter > 0)
    with part(place.title.replace("Section", "Development"), rows):
        rules.development(beam.batch, beam.materials, bar)
    with recording(None):
        unconfined = rows & rules.lacks_confinement(beam.batch, bar) & beam.batch.choices.is_drawn
    reason = "bars of this grade need more cover or closer stirrups before their development length applies"
    beam.log.skip("anchorage", "Anchorage", reason, Topic.DEVELOPMENT, section=place.name, rows=unconfined)
