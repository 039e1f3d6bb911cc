"""How spans are supported, and the support moments that make them fit together.

Rows run span by span within each member. Moments are sagging positive, deflections downward positive, and an end
rotation is positive when sagging causes it. A pair holds a value for each span's left end and for its right.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.batch import Array, Mask
from ..model.member import Restraint

Pair = tuple[Array, Array]


@dataclass(frozen=True)
class Frame:
    """Each span's length and EI, and the restraint at each end and joint. `springs` is read where `ends` has one."""

    length: Array
    ends: tuple[Restraint, ...]
    rigidity: Array
    springs: Pair

    @property
    def spans(self) -> int:
        """The number of spans in each member."""
        return len(self.ends) - 1

    @cached_property
    def _has_two_supports(self) -> list[bool]:
        """Whether each span has two supports. A last false entry stands for the missing span beyond either end."""
        return [*("free" not in pair for pair in pairwise(self.ends)), False]

    @cached_property
    def redundant(self) -> bool:
        """Whether the member is statically indeterminate."""
        sides = [self._has_two_supports[joint - 1] + self._has_two_supports[joint] for joint in range(self.spans + 1)]
        return any(held > (end == "pin") for held, end in zip(sides, self.ends, strict=True))

    def _by_row(self, values: Sequence[float]) -> NDArray[Any]:
        return np.array(values)[None].repeat(len(self.length) // self.spans, axis=0).ravel()

    @cached_property
    def free_left(self) -> Mask:
        """The spans whose left end is free."""
        return self._by_row([end == "free" for end in self.ends[:-1]])

    @cached_property
    def free_right(self) -> Mask:
        """The spans whose right end is free."""
        return self._by_row([end == "free" for end in self.ends[1:]])

    @cached_property
    def overhang(self) -> Mask:
        """The spans that are cantilevers."""
        return self.free_left | self.free_right

    @property
    def swings(self) -> bool:
        """Whether the root of any overhang can rotate."""
        return any("free" in pair and "fixed" not in pair for pair in pairwise(self.ends))

    def only(self, rows: Mask) -> "Frame":
        """The frame of only these rows, which must be whole members."""
        return Frame(self.length[rows], self.ends, self.rigidity[rows], (self.springs[0][rows], self.springs[1][rows]))

    def softened(self, factor: Array) -> "Frame":
        """The same frame with its springs crept, to `factor` times their flexibility."""
        if "spring" not in self.ends:
            return self
        left = self.springs[0] / factor
        return replace(self, springs=(left, np.where(self.inner[1], np.roll(left, -1), self.springs[1] / factor)))

    def behind(self, values: Array) -> Array:
        """For each overhang, the value of the span behind it. If only a spring holds it, its own gross rigidity."""
        if not any(self._has_two_supports):
            return self.rigidity
        return np.where(self.free_left, np.roll(values, -1, axis=-1), np.roll(values, 1, axis=-1))

    @cached_property
    def inner(self) -> tuple[Mask, Mask]:
        """The spans that have another span to their left, and those that have one to their right."""
        spans = range(self.spans)
        return self._by_row([span > 0 for span in spans]), self._by_row([span < self.spans - 1 for span in spans])

    def across(self, pair: Pair) -> Pair:
        """The values on the other side of each end's joint; 0 where there is no span."""
        has_left_span, has_right_span = self.inner
        from_left = np.where(has_left_span, np.roll(pair[1], 1, axis=-1), 0)
        from_right = np.where(has_right_span, np.roll(pair[0], -1, axis=-1), 0)
        return from_left, from_right

    @cached_property
    def _spring_flexibility(self) -> Pair:
        """Each end's rotation under a unit moment on its spring."""
        left, right = (self._by_row([end == "spring" for end in ends]) for ends in (self.ends[:-1], self.ends[1:]))
        return np.where(left, 1 / self.springs[0], 0), np.where(right, 1 / self.springs[1], 0)

    def _spring_rotations(self, moments: Pair) -> Pair:
        """The rotation that each end's spring allows it."""
        left, right = moments
        across = self.across(moments)
        return self._spring_flexibility[0] * (across[0] - left), self._spring_flexibility[1] * (across[1] - right)

    @cached_property
    def _kink_terms(self) -> list[Pair]:
        """At each end, how much its own rotation and its neighbour's count towards a kink."""

        def terms(span: int, joint: int, other: int) -> tuple[float, float]:
            if self.ends[joint] != "pin":
                return self._has_two_supports[span], 0
            return (0.5, 0.5) if self._has_two_supports[span] and self._has_two_supports[other] else (0, 0)

        sides = [[terms(i, i + side, i - 1 + 2 * side) for i in range(self.spans)] for side in (0, 1)]
        return [(self._by_row([own for own, _ in side]), self._by_row([other for _, other in side])) for side in sides]

    def kinks(self, rotations: Pair, moments: Pair) -> Pair:
        """How far each span end's rotation is from the rotation of its joint. It is 0 where the spans fit together."""
        across = self.across(rotations)
        if "spring" in self.ends:
            allowed = self._spring_rotations(moments)
            rotations = rotations[0] - allowed[0], rotations[1] - allowed[1]
        (own_left, other_left), (own_right, other_right) = self._kink_terms
        return own_left * rotations[0] + other_left * across[0], own_right * rotations[1] + other_right * across[1]

    def release(self, rotations: Pair, moments: Pair, flexibility: tuple[Array, Array, Array]) -> Pair:
        """The change of end moments that closes every kink and balances every joint, by slope-deflection.

        `flexibility` is each span's left-left, left-right and right-right term. The equations are tridiagonal.
        """
        count = self.spans

        def by_span(values: Array) -> Array:
            return np.rollaxis(values.reshape(*values.shape[:-1], -1, count), -1)

        f_ll, f_lr, f_rr = flexibility
        scale = np.where(self.overhang, 0, 1 / (f_ll * f_rr - f_lr * f_lr))
        # The stiffness terms, and the end moments that would clamp both ends of each span.
        k_ll = f_rr * scale
        k_lr = -f_lr * scale
        k_rr = f_ll * scale
        clamp = -(k_ll * rotations[0] + k_lr * rotations[1]), -(k_lr * rotations[0] + k_rr * rotations[1])
        near = by_span(k_ll)
        carry = by_span(k_lr)
        far = by_span(k_rr)
        left = by_span(moments[0] + clamp[0])
        right = by_span(moments[1] + clamp[1])

        # Going right, eliminate each joint's rotation from the next joint's equation. Then solve going back.
        rows: dict[int, Pair] = {}
        for joint, end in enumerate(self.ends):
            if end in ("fixed", "free"):
                continue
            stiffness: Any
            unbalanced: Any
            stiffness, unbalanced = (near[joint], -left[joint]) if joint < count else (0.0, 0.0)
            if joint:
                stiffness = stiffness + far[joint - 1]
                unbalanced = unbalanced + right[joint - 1]
            if end == "spring":
                spring = by_span(self.springs[0])[joint] if joint < count else by_span(self.springs[1])[-1]
                stiffness = stiffness + spring
            if joint - 1 in rows:
                share = carry[joint - 1] / rows[joint - 1][0]
                stiffness = stiffness - share * carry[joint - 1]
                unbalanced = unbalanced + share * rows[joint - 1][1]
            rows[joint] = stiffness, unbalanced
        slopes = np.zeros((*left.shape[1:], count + 1))
        for joint, (stiffness, unbalanced) in reversed(rows.items()):
            onward = carry[joint] * slopes[..., joint + 1] if joint < count else 0
            slopes[..., joint] = (unbalanced + onward) / stiffness
        at_left = slopes[..., :-1].reshape(clamp[0].shape)
        at_right = slopes[..., 1:].reshape(clamp[0].shape)
        return clamp[0] + k_ll * at_left - k_lr * at_right, clamp[1] + k_lr * at_left - k_rr * at_right

    def clamped(self, x: Array, rotations: Pair) -> Array:
        """What to add to an overhang's deflection from its chord, to measure it from the tangent at its root."""
        return self._about_roots(x, (-rotations[0], -rotations[1]))

    def swing(self, x: Array, rotations: Pair, moments: Pair) -> Array:
        """An overhang's deflection from the rotation of its root, with the span behind it or on its spring."""
        if not any(self._has_two_supports):
            return self._about_roots(x, self._spring_rotations(moments))
        left, right = self.across(rotations)
        if self.ends[-2] == "fixed":
            left = np.zeros_like(left)
        if self.ends[1] == "fixed":
            right = np.zeros_like(right)
        return self._about_roots(x, (-left, -right))

    def _about_roots(self, x: Array, rotations: Pair) -> Array:
        left = np.where(self.free_right, rotations[0], 0)[..., None, :]
        right = np.where(self.free_left, rotations[1], 0)[..., None, :]
        return left * x + right * (self.length - x)
