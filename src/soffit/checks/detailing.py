"""Whether the bars fit in the section, and whether a pass depends on more flange than the code allows."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..analysis.member.beam import Beam
from ..analysis.reinforcement.bars import PlacedBars
from ..analysis.sections.critical import CriticalSection
from ..analysis.sections.resistance import anchored_bar
from ..analysis.sections.tension_face import clear_gap, face_width, side_cover, width_needed
from ..model import units as u
from ..model.batch import Array, Batch, Mask
from ..model.formula import Length, Number, formula, is_recording, part, recording
from ..model.topics import Topic


@formula("b_req", u.LENGTH, Topic.GEOMETRY)
def layer_width(N: Number, d_b: Length, s_c: Length, c_s: Length) -> Array:
    """Width that the most crowded layer needs."""
    return N * d_b + (N - 1) * s_c + 2 * c_s


def check_fit(beam: Beam, section: CriticalSection) -> None:
    """Check the width that the most crowded layer of either face needs, against the width that it has."""
    needed_by_face = []
    available_by_face = []
    faces = []
    for bars in (section.tension, section.compression):
        if not len(bars.area):
            continue
        if bars is section.tension:
            cover = section.face.side_cover
            width = section.face.width
        else:
            cover = side_cover(beam.batch, bars)
            width = face_width(beam, bars, cover)
        # A layer that lies beyond the flange has only the web.
        in_flange = bars.centre <= beam.outline.flange(bars.face.side).thickness
        available_by_face.append(np.where(in_flange, width, beam.outline.b))
        needed_by_face.append(np.nan_to_num(width_needed(beam, bars, cover)))
        faces.append((bars, cover))
    if not faces:
        return
    needed = np.concatenate(needed_by_face)
    available = np.concatenate(available_by_face)
    worst = (needed / available).argmax(axis=0)[None]
    needed = np.take_along_axis(needed, worst, axis=0)[0]
    available = np.take_along_axis(available, worst, axis=0)[0]
    if is_recording():
        _record_width(beam, section, faces, worst, needed)
    beam.log.check(
        "bar_fit",
        "Bar fit",
        needed,
        available,
        u.LENGTH,
        Topic.GEOMETRY,
        section=section.face.name,
        rows=section.rows & (needed > 0),
        note="the width that the bars need, with the minimum clear gap between them",
        is_detailing=True,
    )
    _warn_of_doubtful_gap(beam, section)


def _warn_of_doubtful_gap(beam: Beam, section: CriticalSection) -> None:
    """Warn of tension bars that are closer than a gap which the code may ask for, but which is unconfirmed."""
    gap = beam.code.detailing.doubtful_gap
    if not (gap and len(section.tension.area)):
        return
    with recording(None):
        bar = anchored_bar(beam, section.tension, beam.batch.full(0))
    text = (
        f"The clear gap between the {section.tension.face.side} bars is less than {beam.log.show(gap, u.LENGTH)}. One "
        f"source says that {beam.code.name} asks for that gap: check your copy of the code."
    )
    beam.log.warn(text, section.rows & (bar.number > 1) & (bar.gap < gap - 1e-6))


def _record_width(
    beam: Beam, section: CriticalSection, faces: list[tuple[PlacedBars, Array]], worst: NDArray[np.intp], needed: Array
) -> None:
    """Record the formula for the `worst` layer. It does not apply to a mat, or to layers that stand side by side."""
    arguments = [
        np.broadcast_arrays(bars.count, bars.layers.diameter_sum / bars.layers.count, clear_gap(beam, bars), cover)
        for bars, cover in faces
    ]
    count, diameter, gap, cover = np.take_along_axis(np.concatenate(arguments, axis=1), worst[None], axis=1)[:, 0]
    applies = np.isclose(layer_width.function(count, diameter, gap, cover), needed)
    with part(section.title, section.rows & applies):
        layer_width(count, diameter, gap, cover)


def check_flange_width(beam: Beam, fails: Callable[[Batch], Mask]) -> None:
    """Keep a member from passing if its given flange is wider than the code's, and it fails with the code's width.

    `fails` checks another batch, and returns the rows of the members that fail in service.
    """
    batch = beam.batch
    log = beam.log
    narrower = beam.outline.narrower
    if narrower is None:
        return
    widths = np.where(np.isnan(narrower), batch["section.bf"], narrower)
    rows = fails(Batch(batch.members, batch.copies, batch.varied | {"section.bf": widths})) & np.isfinite(narrower)

    def reason(row: int) -> str:
        width = log.show(widths[row], u.LENGTH)
        return f"the member fails with the code's effective flange width of {width}: give that width as section.bf"

    log.skip("flange_width", "Flange width", reason, Topic.FLANGE_WIDTH, rows=rows)
