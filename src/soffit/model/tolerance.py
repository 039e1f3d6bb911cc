"""Comparisons that are not upset by rounding, such as that of converting 36 in to mm."""

from .batch import Array, Mask

# Two values this close, as a fraction of their size, are the same value.
TOLERANCE = 1e-9


def is_above(value: Array, limit: Array | float) -> Mask:
    """Whether a value is above a positive limit by more than rounding."""
    return value > limit * (1 + TOLERANCE)


def is_below(value: Array, limit: Array | float) -> Mask:
    """Whether a value is below a positive limit by more than rounding."""
    return value < limit * (1 - TOLERANCE)
