"""Loads on a span, as the terms of Macaulay's method. Arrays along a span are (stations, rows)."""

from dataclasses import dataclass
from math import factorial
from typing import NamedTuple

import numpy as np

from ..model.batch import Array, Mask

COUPLE, POINT, LINE, RAMP = range(4)


def _power(x: Array, whole: int) -> Array:
    """x to a whole power. Multiplying is many times quicker than ** above a square."""
    return x if whole == 1 else x * _power(x, whole - 1)


class Term(NamedTuple):
    """A load that starts at `at`: a COUPLE, a POINT force, a LINE load, or a RAMP that grows by `size` per mm."""

    kind: int
    size: Array
    at: Array


@dataclass(frozen=True)
class Loading:
    """Downward loads on a span: a uniform line load in N/mm, and any local `terms`."""

    uniform: Array
    terms: tuple[Term, ...] = ()

    def __add__(self, other: "Loading") -> "Loading":
        return Loading(self.uniform + other.uniform, self.terms + other.terms)

    def scaled(self, factor: Array | Mask) -> "Loading":
        """This loading multiplied by a factor for each row."""
        return Loading(self.uniform * factor, tuple(term._replace(size=term.size * factor) for term in self.terms))

    def integral(self, x: Array, order: int) -> Array:
        """The moment about x of the loads to its left, integrated `order` times. With an order of −1, their weight."""
        value = self.uniform / factorial(order + 2) * _power(x, order + 2)
        for kind, size, at in self.terms:
            if (whole := kind + order) > 0:
                value += size / factorial(whole) * _power(np.maximum(x - at, 0), whole)
            elif whole == 0:
                value += np.where(x > at, size, 0)
        return value

    def weight(self, length: Array) -> Array:
        """The whole load on a span of this length, in N."""
        on_end = sum(np.where(at >= length, size, 0) for kind, size, at in self.terms if kind == POINT)
        return self.integral(length, -1) + on_end

    def about_ends(self, length: Array) -> tuple[Array, Array]:
        """The loads' moment about the span's left end and about its right."""
        about_right = self.integral(length, 0)
        return self.weight(length) * length - about_right, about_right

    def free_moment(self, length: Array, x: Array) -> Array:
        """The moment at `x` if the span were simply supported."""
        return self.integral(length, 0) / length * x - self.integral(x, 0)


def trapezoid(start: Array, end: Array, first: Array, last: Array) -> tuple[Term, ...]:
    """The terms of a line load that varies linearly from `first` at its start to `last` at its end."""
    has_length = end > start
    steps = Term(LINE, np.where(has_length, first, 0), start), Term(LINE, np.where(has_length, -last, 0), end)
    if (first == last).all():
        return steps
    slope = np.where(has_length, (last - first) / (end - start), 0)
    return (*steps, Term(RAMP, slope, start), Term(RAMP, -slope, end))
