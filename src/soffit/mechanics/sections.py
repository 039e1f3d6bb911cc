"""Elastic properties of a stack of rectangles with layers of bars. Depths run from the compressed face."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import sqrt

from ..model import units as u
from ..model.batch import Array, Mask
from ..model.formula import Area, FirstMoment, Inertia, Length, Moment, Number, Stress, formula, given, total
from ..model.topics import Topic


@dataclass(frozen=True)
class Stack:
    """Rectangles from the compressed face down, each array (rectangles, rows)."""

    width: Array
    thickness: Array

    @cached_property
    def bottom(self) -> Array:
        """The depth to the far side of each rectangle."""
        return self.thickness.cumsum(axis=0)

    @cached_property
    def top(self) -> Array:
        """The depth to the near side of each rectangle."""
        return self.bottom - self.thickness

    @cached_property
    def centre(self) -> Array:
        """The depth to the centre of each rectangle."""
        return self.bottom - self.thickness / 2

    @cached_property
    def height(self) -> Array:
        """The overall depth, for each row."""
        return self.bottom[-1]

    @cached_property
    def area(self) -> Array:
        """The gross area, for each row."""
        return total(self.width * self.thickness)

    def width_below(self, passed: Mask) -> Array:
        """The width at a depth, given which of the boundaries between the rectangles that depth has `passed`."""
        width = self.width[0]
        for is_passed, next_width in zip(passed, self.width[1:], strict=True):
            width = np.where(is_passed, next_width, width)
        return width

    def moments(self, depth: Array) -> tuple[Array, Array, Array]:
        """Area, first and second moment about the compressed face, of the part above `depth`."""
        top = self.top
        cut = np.clip(depth, top, self.bottom)
        area = self.width * (cut - top)
        return total(area), total(area * (cut + top)) / 2, total(area * (cut * cut + cut * top + top * top)) / 3


@dataclass(frozen=True)
class Steel:
    """Layers of bars: their areas, and their depths from the compressed face. Each array is (layers, rows)."""

    area: Array
    depth: Array

    def moments(self, above: Array | None = None) -> tuple[Array, Array, Array]:
        """Area, first and second moment about the compressed face, of all the bars or of those `above` a depth."""
        area = self.area if above is None else np.where(self.depth < above, self.area, 0)
        return total(area), total(area * self.depth), total(area * self.depth**2)


@dataclass(frozen=True)
class Elastic:
    """The depth of the neutral axis, and the inertia about it, transformed to concrete."""

    depth: Array
    inertia: Array


@formula("I_g", u.INERTIA)
def rectangle_inertia(b: Length, h: Length) -> Array:
    """Gross inertia."""
    return b * h**3 / 12


@formula("y_g", u.LENGTH)
def gross_centroid(b_j: Length, h_j: Length, y_j: Length) -> Array:
    """Centroid, from the compressed face."""
    return total(b_j * h_j * y_j) / total(b_j * h_j)


@formula("I_g", u.INERTIA)
def gross_inertia(b_j: Length, h_j: Length, y_j: Length, y_g: Length) -> Array:
    """Gross inertia."""
    return total(b_j * h_j**3 / 12 + b_j * h_j * (y_j - y_g) ** 2)


@formula("y_u", u.LENGTH)
def transformed_centroid(A_g: Area, y_g: Length, n: Number, A_i: Area, d_i: Length) -> Array:
    """Centroid of the uncracked transformed section."""
    return (A_g * y_g + (n - 1) * total(A_i * d_i)) / (A_g + (n - 1) * total(A_i))


@formula("I_u", u.INERTIA)
def transformed_inertia(I_g: Inertia, A_g: Area, y_g: Length, y_u: Length, n: Number, A_i: Area, d_i: Length) -> Array:
    """Uncracked transformed inertia."""
    return I_g + A_g * (y_u - y_g) ** 2 + (n - 1) * total(A_i * (d_i - y_u) ** 2)


@formula("B", u.AREA)
def outstanding_area(b_o: Length, h_o: Length, n_i: Number, A_i: Area) -> Array:
    """Transformed area of the bars and the flange overhangs."""
    return total(n_i * A_i) + total(b_o * h_o)


@formula("C", u.FIRST_MOMENT)
def outstanding_moment(b_o: Length, h_o: Length, y_o: Length, n_i: Number, A_i: Area, d_i: Length) -> Array:
    """First moment of that area about the compressed face."""
    return total(n_i * A_i * d_i) + total(b_o * h_o * y_o)


@formula("kd", u.LENGTH)
def neutral_axis(b: Length, B: Area, C: FirstMoment) -> Array:
    """Neutral axis depth of the cracked section."""
    return (sqrt(B**2 + 2 * b * C) - B) / b


@formula("I_cr", u.INERTIA)
def cracked_inertia(
    b: Length, kd: Length, b_o: Length, h_o: Length, y_o: Length, n_i: Number, A_i: Area, d_i: Length
) -> Array:
    """Cracked inertia."""
    return b * kd**3 / 3 + total(n_i * A_i * (d_i - kd) ** 2) + total(b_o * h_o * (h_o**2 / 12 + (kd - y_o) ** 2))


@formula("sigma_c", u.STRESS)
def concrete_stress(M: Moment, kd: Length, I_cr: Inertia) -> Array:
    """Concrete stress at the compressed face."""
    return M * kd / I_cr


@formula("f_s", u.HIGH_STRESS)
def steel_stress(n: Number, M: Moment, d: Length, kd: Length, I_cr: Inertia) -> Array:
    """Steel stress in the outermost layer."""
    return n * M * (d - kd) / I_cr


@formula("M_cr", u.MOMENT, Topic.CRACKING_MOMENT)
def cracking_moment(f_r: Stress, I_g: Inertia, h: Length, y_g: Length) -> Array:
    """Cracking moment."""
    return f_r * I_g / (h - y_g)


def gross(stack: Stack) -> Elastic:
    """The concrete section without its bars."""
    if len(stack.width) == 1:
        return Elastic(stack.centre[0], rectangle_inertia(stack.width[0], stack.height))
    centroid = gross_centroid(stack.width, stack.thickness, stack.centre)
    return Elastic(centroid, gross_inertia(stack.width, stack.thickness, stack.centre, centroid))


def transformed(stack: Stack, concrete: Elastic, steel: Steel, n: Array) -> Elastic:
    """The uncracked section with its bars, from its gross properties."""
    centroid = transformed_centroid(stack.area, concrete.depth, n, steel.area, steel.depth)
    inertia = transformed_inertia(concrete.inertia, stack.area, concrete.depth, centroid, n, steel.area, steel.depth)
    return Elastic(centroid, inertia)


def cracked(stack: Stack, steel: Steel, n: Array, n_compressed: Array) -> Elastic:
    """The section with no concrete in tension. Bars count `n_compressed` above the neutral axis and `n` below."""
    # The first moment about a trial axis rises with its depth, so its sign tells which side of the true axis it lies.
    layers = len(steel.area)
    trial = np.concatenate([steel.depth, stack.bottom[:-1]])[:, None]
    cut = np.minimum(np.maximum(trial - stack.top, 0), stack.thickness)
    arm = trial - steel.depth
    balance = (stack.width * cut * (trial - stack.top - cut / 2)).sum(axis=1)
    balance += (np.where(arm > 0, n_compressed, n) * steel.area * arm).sum(axis=1)
    above = balance < 0

    n_i = np.where(above[:layers], n_compressed, n)
    b = stack.width_below(above[layers:])
    if len(stack.width) > 1:
        given("b_n", b, u.LENGTH, "Width at the neutral axis")
    # The overhangs: the parts of the rectangles above the neutral axis that are wider than the section there.
    b_o = np.where(above[layers:], stack.width[:-1] - b, 0)
    h_o = stack.thickness[:-1]
    y_o = stack.centre[:-1]
    B = outstanding_area(b_o, h_o, n_i, steel.area)
    kd = neutral_axis(b, B, outstanding_moment(b_o, h_o, y_o, n_i, steel.area, steel.depth))
    return Elastic(kd, cracked_inertia(b, kd, b_o, h_o, y_o, n_i, steel.area, steel.depth))


def crushing(stack: Stack, steel: Steel, fc: Array, fy: Array, Es: Array) -> tuple[Array, Array]:
    """Moment and curvature when the concrete crushes: the end of a load curve, not a design strength.

    A block of fc over 0.8 of the compressed depth, a strain of 0.0035, and elastic-plastic bars.
    """
    strain = 0.0035
    low = np.zeros_like(fc)
    high = stack.height
    for _ in range(40):
        x = (low + high) / 2
        area, first_moment, _ = stack.moments(0.8 * x)
        tension = steel.area * np.clip(Es * strain * (steel.depth - x) / x, -fy, fy)
        deeper = total(tension) > fc * area
        low = np.where(deeper, x, low)
        high = np.where(deeper, high, x)
    return total(tension * steel.depth) - fc * first_moment, strain / x
