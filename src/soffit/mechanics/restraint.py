"""The restraint that given end moments imply, so that a support that cracks can shed moment into the span.

Given moments come from an elastic analysis. If they were kept while the supports crack, the added hogging curvature
would lift the span. So each end that hogs is also tried on the spring that gives it its elastic moment and rotation.
"""

from collections.abc import Callable

import numpy as np

from ..model.batch import Array, Mask
from .curvature import Settled, Stations, settle
from .frame import Frame

# The stiffness of an end that does not rotate, and of one that keeps its moment, as multiples of EI / l.
RIGID = 1e3
FREE = 1e-6


def shed(frame: Frame, grid: Stations, law: Callable[[Array], Array], moment: Array, hogs: Mask) -> Settled:
    """One span under a given `moment`, which is (stations, rows), with the ends in `hogs` (2, rows) on their springs.

    The springs stand for the adjacent spans and columns. They are taken to soften as much as this span does.
    """
    length = frame.length
    elastic = moment / frame.rigidity
    softening = (grid.weight @ np.abs(law(moment))) / (grid.weight @ np.abs(elastic))
    rotation = np.array(grid.rotations(elastic, length))
    at_ends = moment[[0, -1]]
    restrained = hogs & (at_ends < 0)
    unit = frame.rigidity / length
    stiffness = -at_ends / (rotation * np.fmax(softening, 1))
    stiffness = np.where(rotation > 0, np.clip(stiffness, FREE * unit, RIGID * unit), RIGID * unit)
    # The moment under which each spring would not rotate. An end that its neighbour turns upward keeps that rotation.
    at_rest = np.where(rotation > 0, 0, rotation * RIGID * unit)
    left, right = np.where(restrained, stiffness, FREE * unit)
    on_springs = Frame(length, ("spring", "spring"), frame.rigidity, (left, right))
    return settle(on_springs, grid, law, moment, rest=np.where(restrained, at_rest, at_ends))
