"""Elastic moments, shears and deflected shapes of a member, by load case."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.batch import Array
from .curvature import stations
from .frame import Frame, Pair
from .loading import Loading


def _free_rotations(loading: Loading, length: Array) -> Pair:
    """EI times the end rotations of a span on simple supports."""
    reaction = loading.integral(length, 0) / length
    left = reaction * length**2 / 6 - loading.integral(length, 2) / length
    return left, reaction * length**2 / 2 - loading.integral(length, 1) - left


@dataclass(frozen=True)
class Diagram:
    """Load cases along a member. On each span, a case is a multiple of one loading between two end moments.

    `share`, `left` and `right` are (cases, rows), and values at stations are (cases, stations, rows). Moment
    coefficients give larger end moments than those that go with their span moment: `at_supports` then holds them.
    """

    frame: Frame
    loading: Loading
    share: Array
    left: Array
    right: Array
    at_supports: Pair | None = None

    @property
    def hogging(self) -> "Diagram":
        """The diagram that the supports are checked under."""
        return self if self.at_supports is None else Diagram(self.frame, self.loading, self.share, *self.at_supports)

    def scaled(self, cases: Array | None) -> "Diagram":
        """The diagram multiplied by each row of `cases`. The spans of a continuous member must share their factor."""
        if cases is None:
            return self
        ends = None if self.at_supports is None else (self.at_supports[0] * cases, self.at_supports[1] * cases)
        return Diagram(self.frame, self.loading, self.share * cases, self.left * cases, self.right * cases, ends)

    def plus(self, other: "Diagram") -> "Diagram":
        """The sum of two diagrams that each have one case."""
        loading = self.loading.scaled(self.share[0]) + other.loading.scaled(other.share[0])
        return Diagram(self.frame, loading, np.ones_like(self.share), self.left + other.left, self.right + other.right)

    @cached_property
    def _restrained(self) -> bool:
        return bool(self.left.any() or self.right.any())

    def moment(self, x: Array) -> Array:
        """The moment at the stations `x`, sagging positive."""
        length = self.frame.length
        moment = self.share[:, None] * self.loading.free_moment(length, x)
        if self._restrained:
            moment += self.left[:, None]
            moment += ((self.right - self.left) / length)[:, None] * x
        return moment

    @cached_property
    def reactions(self) -> Pair:
        """The downward force that each span puts on its left and its right support, as (cases, rows)."""
        length = self.frame.length
        left = (self.share * self.loading.integral(length, 0) + self.right - self.left) / length
        return left, self.share * self.loading.weight(length) - left

    @property
    def joint_reactions(self) -> Array:
        """The reaction of the support at each span's two ends, from the spans on both sides, as (cases, 2, rows)."""
        return np.stack(self.reactions, axis=1) + np.stack(self.frame.across(self.reactions), axis=1)

    def fixed_end_moments(self, start: Array, length: Array) -> Array:
        """The hogging moments that its loads would cause at both ends of a length of the span, if both were fixed.

        The result is (cases, 2, rows), with hogging positive.
        """
        grid = stations(48)
        moment = self.moment(start + grid.along * length)
        left = grid.to_left @ moment
        right = grid.to_right @ moment
        # Fixing the ends removes the straight line that gives the same end rotations as the diagram does.
        return np.stack([4 * left - 2 * right - moment[:, 0], 4 * right - 2 * left - moment[:, -1]], axis=1)

    def shear(self, x: Array) -> Array:
        """The shear just to the left of the stations `x`, positive where the moment rises."""
        return self.reactions[0][:, None] - self.share[:, None] * self.loading.integral(x, -1)

    @cached_property
    def _rotations(self) -> Pair:
        length = self.frame.length
        left, right = _free_rotations(self.loading, length)
        return (
            self.share * left + length * (2 * self.left + self.right) / 6,
            self.share * right + length * (self.left + 2 * self.right) / 6,
        )

    def shape(self, x: Array) -> Array:
        """EI times the deflection at the stations `x`. An overhang's is measured from the tangent at its root."""
        shape = self.share[:, None] * self.loading.integral(x, 2)
        shape += x * (self._rotations[0][:, None] - x * (self.left[:, None] / 2 + x * (self.reactions[0][:, None] / 6)))
        return shape + self.frame.clamped(x, self._rotations) if self.frame.overhang.any() else shape

    def swing(self, x: Array) -> Array | None:
        """An overhang's deflection from the rotation of its root, times the EI that `Frame.behind` gives."""
        frame = self.frame
        if not frame.swings:
            return None
        return frame.swing(x, self._rotations, (self.left * frame.rigidity, self.right * frame.rigidity))


def analyse(frame: Frame, loading: Loading, cases: Array | None = None) -> Diagram:
    """Analyse a member elastically. `cases` is (cases, rows): the fraction of the loading on each span in each case."""
    length = frame.length
    shares = np.ones((1, len(length))) if cases is None else cases
    left = right = np.zeros_like(shares)
    if frame.overhang.any():
        about_left, about_right = loading.about_ends(length)
        left = np.where(frame.free_right, -shares * about_left, 0)
        right = np.where(frame.free_left, -shares * about_right, 0)
    if frame.redundant or frame.spans > 1:
        free_left, free_right = _free_rotations(loading, length)
        rotations = shares * free_left / frame.rigidity, shares * free_right / frame.rigidity
        # The rotation at the far end of a span under a unit end moment. At the near end it is twice this.
        far = length / frame.rigidity / 6
        added_left, added_right = frame.release(rotations, (left, right), (2 * far, far, 2 * far))
        left = left + added_left
        right = right + added_right
    return Diagram(frame, loading, shares, left, right)


def through(frame: Frame, loading: Loading, ordinates: tuple[Array, Array, Array]) -> Diagram:
    """One span whose free moment diagram is scaled to pass through given left, midspan and right moments."""
    left, mid, right = ordinates
    length = frame.length
    # Loads at the very ends have no free moment, so they give the diagram no shape.
    shapeless = loading.free_moment(length, length / 2) <= 1e-9 * loading.integral(length, 0)
    shaped = loading.scaled(~shapeless) + Loading(shapeless.astype(float))
    factor = (mid - (left + right) / 2) / shaped.free_moment(length, length / 2)
    return Diagram(frame, shaped, factor[None], left[None], right[None])
