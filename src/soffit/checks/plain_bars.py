"""Plain round bars, named as R10. They are usually of mild steel, so they may not take the fy of deformed bars."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from ..analysis.member.beam import Beam
from ..model.batch import Batch, Mask
from ..model.member import STIRRUPS
from ..model.topics import Topic

# The yield strength of mild steel, in MPa. Plain bars may take `steel.fy` only up to this value.
MILD_STEEL = 250
_MAIN_FACES = ("bottom", "top", "left_bottom", "left_top", "right_bottom", "right_top", "extra_bottom", "extra_top")


def _has_plain_bars_above_mild_steel(batch: Batch, faces: Sequence[str]) -> Mask:
    """The rows that have plain bars at any of these `faces`, and an fy that is too high for them."""
    faces_by_span = list(map(attrgetter(*[f"bars.{face}" for face in faces]), batch.every_span))
    # The rows of a large batch share a few faces.
    distinct = {id(face): face for own in faces_by_span for face in own}
    plain = {
        key for key, face in distinct.items() if any(bar.is_plain for layer in face.layers for _, bar in layer.bars)
    }
    has_plain_bars = [not plain.isdisjoint(map(id, own)) for own in faces_by_span]
    return np.tile(has_plain_bars, batch.copies) & (batch["steel.fy"] > MILD_STEEL)


def hold_for_plain_main_bars(beam: Beam) -> None:
    """Keep a member from passing if its main bars are plain."""
    rows = _has_plain_bars_above_mild_steel(beam.batch, _MAIN_FACES)
    text = "R bars are plain bars, which are usually weaker than this fy: give their own fy, or write them with Ø"
    beam.log.skip("hold", "Plain main bars", text, Topic.INPUT, rows=rows)


def hold_for_plain_stirrups(beam: Beam) -> None:
    """Keep strength from passing if the stirrups are plain, and their own yield strength is not given."""
    if beam.batch.has("steel.fyt"):
        return
    rows = _has_plain_bars_above_mild_steel(beam.batch, STIRRUPS)
    text = 'R stirrups are plain bars, which are usually weaker than fy: give steel.fyt, such as "250 MPa"'
    beam.log.skip("strength", "Strength", text, Topic.SHEAR, rows=rows)
    beam.log.warn(f"{text}.", rows)
