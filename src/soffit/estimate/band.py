"""The likely range of the estimate: how far a real member may be from it."""

import numpy as np

from ..model.batch import Array

# The range of measured over estimated deflection. docs/estimate.md says how it was found, and how often it holds.
LOW = 0.69
HIGH = 1.40
# The 5% and 95% fractiles of tensile strength over its mean (EN 1992-1-1 Table 3.1).
CRACKING = (0.7, 1.3)


def sensitivity(deflection: Array, others: Array) -> Array:
    """How far the `others` lie below and above a deflection, as fractions of it. Returns (2, rows)."""
    gaps = np.maximum([deflection - others.min(axis=0), others.max(axis=0) - deflection], 0)
    return np.divide(gaps, np.abs(deflection), out=np.zeros_like(gaps), where=deflection != 0)


def band(deflection: Array, cracking: Array) -> Array:
    """The low and the high end of the likely range, as (2, rows).

    The scatter of the tests and the `sensitivity` to the cracking moment are added as independent errors.
    """
    downward = deflection >= 0
    below = np.hypot(np.where(downward, 1 - LOW, HIGH - 1), cracking[0])
    above = np.hypot(np.where(downward, HIGH - 1, 1 - LOW), cracking[1])
    return deflection + np.abs(deflection) * np.array([-below, above])
