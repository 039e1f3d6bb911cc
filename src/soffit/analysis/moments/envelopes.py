"""Moments and deflected shapes at each load level, with the live load on the spans where it is worst."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...mechanics.bending import Diagram
from ...mechanics.loading import Loading
from ...model.batch import Array
from ..loads.service import LoadLevel
from .at_faces import Acting
from .source import MomentSource

INTERVALS = 48
# The keys that can make the two ends of a span hog by different amounts.
_BREAK_SYMMETRY = ("left.adjacent_clear_span", "right.adjacent_clear_span", "strength.redistribution")
# The subscript of each load level's symbols, and its name in the report.
LEVELS = {"dead": "D", "sustained": "sus", "immediate": "D+L", "attached": "0"}
LEVEL_TITLES = {
    "dead": "dead load",
    "sustained": "sustained load",
    "immediate": "full service load",
    "attached": "the load at attachment",
}


@dataclass(frozen=True)
class Effect:
    """What a load does along the spans. Arrays are (stations, rows), and moments are sagging positive."""

    # The maximum and the minimum moment over all patterns of the load.
    sagging: Array
    hogging: Array
    # The moments at the left end, midspan and the right end with the load on every span, as (3, rows).
    standing: Array
    # EI times the deflection. Where a span can rise, the worst shape downward is followed by the worst shape upward.
    shape: Array
    # For an overhang, EI of the span behind it times the deflection that the rotation of its root adds.
    swing: Array | None
    # The magnitude below which the hogging moment at the left and the right support may not be taken, as (2, rows).
    minimum: Array | None

    def plus(self, other: "Effect", times: Array | float = 1.0) -> "Effect":
        """This effect with a multiple of another added."""
        sagging = self.sagging + times * other.sagging
        one_pattern = self.hogging is self.sagging and other.hogging is other.sagging
        return Effect(
            sagging,
            sagging if one_pattern else self.hogging + times * other.hogging,
            self.standing + times * other.standing,
            self.shape + times * other.shape,
            None if self.swing is None or other.swing is None else self.swing + times * other.swing,
            None if self.minimum is None or other.minimum is None else self.minimum + times * other.minimum,
        )


class Envelopes:
    """The effects of the dead load, the live load and each load level, at the stations `x`, which is (stations, rows).

    With `fine`, there are always enough stations to draw the diagrams.
    """

    def __init__(self, source: MomentSource, fine: bool) -> None:
        self.source = source
        self.loads = source.loads
        self.patterned = source.beam.batch.choices.may_lift
        self.x = self._stations(fine)
        # The index of the station at midspan.
        self.middle = 1 if len(self.x) == 3 else INTERVALS // 2
        self.dead = self.effect(source.dead())
        self.live = self.effect(source.live(source.each_span), optional=True)
        self.levels = {name: self._level(level) for name, level in self.loads.levels.items()}

    def _stations(self, fine: bool) -> Array:
        """Evenly spaced points, then the points where loads or bars change, and last the span's right end.

        A symmetric span under uniform load has its peaks at its ends and middle, so it needs only those three.
        """
        beam = self.source.beam
        marks = [*self.source.marks, *beam.bars.marks]
        symmetric = beam.batch.choices.supports in ("simple", "cantilever", "fixed", "both ends continuous")
        symmetric &= not any(map(beam.batch.has, _BREAK_SYMMETRY))
        intervals = 2 if self.loads.level_loads and symmetric and not marks and not fine else INTERVALS
        grid = np.linspace(0, 1, intervals + 1)[:, None] * beam.layout.length
        return np.concatenate([grid[:-1], *marks, grid[-1:]]) if marks else grid

    @cached_property
    def positions(self) -> Array:
        """The position of each value of an `Effect.shape`."""
        return np.concatenate([self.x, self.x]) if self.patterned else self.x

    def effect(self, diagram: Diagram, optional: bool = False) -> Effect:
        """The effect of a diagram's load. Each case of an `optional` load acts only where it makes things worse."""
        x = self.source.read_at(self.source.checked_at(self.x))
        moment = diagram.moment(x)
        shape = diagram.shape(self.x)
        swing = diagram.swing(self.x)
        ends_and_middle = [0, self.middle, -1]
        if optional and self.patterned:
            goes_down = (shape if swing is None else shape + swing) > 0

            def down_then_up(cases: Array) -> Array:
                downward = np.where(goes_down, cases, 0).sum(axis=0)
                return np.concatenate([downward, cases.sum(axis=0) - downward])

            all_cases = moment.sum(axis=0)
            sagging = np.maximum(moment, 0).sum(axis=0)
            swing = None if swing is None else down_then_up(swing)
            minimum = self._minimum(diagram, lambda cases: np.maximum(cases, 0).sum(axis=0))
            return Effect(sagging, all_cases - sagging, all_cases[ends_and_middle], down_then_up(shape), swing, minimum)

        def at_positions(cases: Array) -> Array:
            return np.concatenate([cases[0], cases[0]]) if self.patterned else cases[0]

        sagging = moment[0]
        hogging = sagging if diagram.at_supports is None else diagram.hogging.moment(x)[0]
        swing = None if swing is None else at_positions(swing)
        minimum = self._minimum(diagram, lambda cases: cases[0])
        return Effect(sagging, hogging, sagging[ends_and_middle], at_positions(shape), swing, minimum)

    @cached_property
    def factored(self) -> Effect:
        """The user's own factored moments at the stations. Only its sagging and its hogging have a meaning."""
        assert self.source.envelope
        sagging, hogging = self.source.envelope.moment(self.source.read_at(self.source.checked_at(self.x)))
        return replace(self.dead, sagging=sagging, hogging=hogging, minimum=None)

    def _minimum(self, diagram: Diagram, acting: Acting) -> Array | None:
        rule = self.source.at_supports
        return rule.minimum([diagram], acting) if rule.has_minimum else None

    def added(self, load: Array) -> Effect:
        """The effect of a uniform line load on the spans where it is worst."""
        return self.effect(self.source.under(Loading(load), self.source.each_span), optional=True)

    def _level(self, level: LoadLevel) -> Effect:
        source = self.source
        effect = self.dead
        if level.live is not None:
            shares = source.beam.batch.by_member(level.live)
            same_on_every_span = (shares == shares[:, :1]).all()
            if source.each_span is None or same_on_every_span:
                effect = effect.plus(self.live, level.live)
            else:
                effect = effect.plus(self.effect(source.live(source.each_span * level.live), optional=True))
        if level.added is not None:
            effect = effect.plus(self.added(level.added))
        return effect.plus(self.effect(source.late()), -1.0) if level.early else effect

    @cached_property
    def stages(self) -> list[Effect]:
        """The effect of each load stage. A stage's fraction of the dead load is of the part beyond self-weight."""
        if not self.loads.history.stages:
            return []
        weight = self.effect(self.source.weight())
        superimposed = self.dead.plus(weight, -1.0)
        return [
            weight.plus(superimposed, stage.dead).plus(self.live, stage.live).plus(self.added(stage.load))
            for stage in self.loads.history.stages
        ]
