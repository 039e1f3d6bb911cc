"""The rotational stiffness of the columns and springs at a span's ends."""

import numpy as np

from ...mechanics.frame import Pair
from ...model import units as u
from ...model.batch import Array
from ...model.formula import Length, Stress, formula, part, total
from ...model.member import Restraint
from .beam import Beam

# A stiffness of 0 is a pin. It is replaced by this negligible value, in N·mm/rad, so that it can be divided by.
MIN_STIFFNESS = 1e3


@formula("k_theta", u.ROTATIONAL_STIFFNESS)
def column_stiffness(E_c: Stress, b_c: Length, h_c: Length, l_c: Length) -> Array:
    """Stiffness of the columns, with their far ends fixed."""
    return 4 * E_c * total(b_c * h_c**3 / (12 * l_c))


def find_springs(beam: Beam, ends: tuple[Restraint, ...]) -> Pair:
    """The stiffness in N·mm/rad at the left and the right end of each span.

    It is read only where `ends` has a spring.
    """
    if "spring" not in ends:
        unused = beam.batch.full(MIN_STIFFNESS)
        return unused, unused
    springs = _stiffness(beam, "left"), _stiffness(beam, "right")
    beam.log.assume("Springs and columns are taken to creep at the same rate as the beam.")
    return springs


def _stiffness(beam: Beam, side: str) -> Array:
    batch = beam.batch
    b, h, height = batch.items(f"{side}.columns", "b", "h", "height")
    stiffness = batch.get(f"{side}.stiffness", 0)
    if len(b):
        has_columns = b[0] > 0
        with part("Supports", has_columns):
            rule = column_stiffness.named(f"k_{side}", f"Stiffness of the columns at the {side} end")
            stiffness = stiffness + rule(beam.materials.Ec, b, h, np.where(height > 0, height, 1))
        text = (
            "Each column resists rotation with a stiffness of 4EI/height. It has its gross section and the beam's "
            "concrete, its far end is fixed, and the frame does not sway."
        )
        beam.log.assume(text, batch.on_any_span(has_columns))
    return np.maximum(stiffness, MIN_STIFFNESS)
