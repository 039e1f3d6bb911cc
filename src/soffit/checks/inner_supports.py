"""The top bars over an inner support, which each span must develop in the other.

An `end` is 0 for a span's left end and 1 for its right end.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..analysis.member.supports import SIDES
from ..analysis.reinforcement.sets import BarSet
from ..analysis.sections.along import StrengthAlong
from ..analysis.sections.resistance import anchored_bar
from ..codes.detailing.rules import AnchoredBar
from ..model import units as u
from ..model.batch import Array
from ..model.formula import recording
from ..model.tolerance import is_above
from ..model.topics import Topic


@dataclass(frozen=True)
class InnerSupports:
    """The sets of top bars of every span, with the area that flexure needs at each station."""

    along: StrengthAlong
    sets: list[BarSet]
    # Gives that area. It takes time to find, and most members do not need it here.
    needed: Callable[[], Array]

    def _entering(self, end: int) -> Array:
        """The area of all the bars that run on into the support."""
        areas = [bars.area * np.isinf(bars.end if end else bars.start) for bars in self.sets]
        return sum(areas, self.along.beam.batch.full(0))

    def _through(self, end: int) -> Array:
        """The area of the bars that run through the whole span."""
        return sum((bars.area for bars in self.sets if not bars.key), self.along.beam.batch.full(0))

    def _needed_at_face(self, end: int) -> Array:
        return self.along.at(self.needed(), self.along.faces[end])

    def _face_from_centre(self, end: int) -> Array:
        return self.along.beam.layout.length - self.along.faces[1] if end else self.along.faces[0]

    def _in_next_span(self, end: int, value: Callable[[int], Array]) -> Array:
        """The `value` on the other side of the support at this end. It is 0 where the member ends."""
        return np.where(self.along.frame.inner[end], np.roll(value(1 - end), -1 if end else 1), 0)

    def reach_for_next_span(self, end: int, bar: AnchoredBar) -> Array:
        """How far from the support's centre these bars must run, to be developed at its far face.

        It is −inf where the next span needs no more than the bars that run through this one.
        """
        beam = self.along.beam
        needed = self._in_next_span(end, self._needed_at_face)
        with recording(None):
            length = beam.code.detailing.development(beam.batch, beam.materials, bar, needed / self._entering(end))
        return np.where(needed > self._through(end), length - self._in_next_span(end, self._face_from_centre), -np.inf)

    def assume_anchored(self) -> None:
        """Say how top bars are taken to finish, if they are of different sizes on the two sides of a support."""
        beam = self.along.beam

        def largest(end: int) -> Array:
            sizes = [
                np.where(np.isinf(bars.end if end else bars.start) & (bars.area > 0), bars.diameter, 0)
                for bars in self.sets
            ]
            return np.fmax.reduce([beam.batch.full(0), *sizes])

        differ = self.along.frame.inner[1] & (np.abs(largest(1) - self._in_next_span(1, largest)) > 1e-6)
        text = (
            "The top bars change size at the right support. Each set is taken to be developed past it, as it is drawn."
        )
        beam.log.assume(text, differ)

    def advise(self, end: int) -> None:
        """Give the length past the support, for top bars that a span needs there and that the next span lacks."""
        along = self.along
        beam = along.beam
        log = beam.log
        rows = along.frame.inner[end] & (self._through(end) > self._in_next_span(end, self._through))
        if not rows.any():
            return
        needed = self._needed_at_face(end)
        rows &= is_above(needed, self._in_next_span(end, self._entering))
        if not rows.any():
            return
        bars = along.section_at(along.faces[end], "top").tension
        bar = anchored_bar(beam, bars, beam.batch.full(0))
        rows &= np.isfinite(bar.diameter)
        with recording(None):
            length = beam.code.detailing.development(beam.batch, beam.materials, bar, needed / bars.total_area)

        def note(row: int) -> str:
            past = log.show(length[row], u.LENGTH)
            return f"the next span has fewer top bars, so these must run {past} past the face of the support"

        name = SIDES[end]
        log.advise(
            "anchorage", "Anchorage", length, u.LENGTH, Topic.DEVELOPMENT, note, section=f"{name} top", rows=rows
        )
        log.warn(lambda row: f"At the {name} support, {note(row)}.", rows & beam.batch.choices.is_drawn)
