"""Where hogging is checked at a support that has a width, and the code's minimum for the moment there.

At a monolithic support, the moment is taken at the face. Some codes do not let it fall below a fraction of the
fixed-end moment. At any other support, it is taken at the centre, where Eurocode 2 lets the reaction reduce it.

An array "by end" is (2, rows), with each span's left end first.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ...mechanics.bending import Diagram
from ...mechanics.frame import Pair
from ...model.batch import Array, Mask
from ..member.beam import Beam

# Takes an effect's load cases, as (cases, …), and gives the sum of those that act.
Acting = Callable[[Array], Array]


class SupportMoments:
    """The rule for the hogging moment at each end of each span.

    Without `by_code`, the code's minimum is not used.
    """

    def __init__(self, beam: Beam, by_code: bool = True) -> None:
        self.beam = beam
        supports = beam.supports
        has_width = supports.restrained & (supports.inset > 0)
        self.at_face: Mask = has_width & supports.monolithic
        # The inner supports at which the peak is reduced by R t/8. That needs the reaction of both spans, and t itself.
        self.rounded: Mask = np.zeros_like(self.at_face)
        if beam.code.rounds_support_moment and beam.batch.spans > 1:
            pinned = [end == "pin" for end in beam.batch.choices.ends]
            is_pin = np.array([beam.batch.by_span(pinned[:-1]), beam.batch.by_span(pinned[1:])])
            self.rounded = has_width & ~supports.monolithic & is_pin & np.isfinite(supports.width)
        self.rule = beam.code.minimum_face_moment(beam.batch, beam.layout) if by_code else None

    @property
    def is_reduced(self) -> Mask:
        """By end, whether the moment may be less than that at the centre of the support."""
        return self.at_face | self.rounded

    @property
    def limits(self) -> Pair:
        """The positions, in each span, between which moments are read. Nearer to a support, they are not."""
        left, right = np.where(self.is_reduced, self.beam.supports.inset, 0)
        return left, self.beam.layout.length - right

    @property
    def has_minimum(self) -> bool:
        """Whether the code sets a minimum at any support."""
        return bool(self.rounded.any() or (self.rule and self.at_face.any()))

    def minimum(self, diagrams: Sequence[Diagram], acting: Acting) -> Array:
        """The magnitude below which one load's hogging moment may not be taken, by end.

        `diagrams` has the cases of that load. The minimum is never more than the moment at the centre of the support,
        because no code requires the face to be used.
        """
        limited = self.at_face & ~self.beam.layout.cantilever
        at_centre = -np.concatenate([np.stack([diagram.left, diagram.right], axis=1) for diagram in diagrams])
        minimum = np.zeros(self.at_face.shape)
        if self.rule and limited.any():
            layout = self.beam.layout
            start = self.beam.supports.inset[0] if self.rule.on_clear_span else np.zeros_like(layout.length)
            length = layout.clear if self.rule.on_clear_span else layout.length
            fixed_end = np.concatenate([diagram.fixed_end_moments(start, length) for diagram in diagrams])
            minimum = np.where(limited, np.minimum(self.rule.share * acting(fixed_end), acting(at_centre)), 0)
        if self.rounded.any():
            reactions = np.concatenate([diagram.joint_reactions for diagram in diagrams])
            # The width is taken from the inset, which is the smaller if `clear_span` disagrees with it.
            reduction = reactions * 2 * self.beam.supports.inset / 8
            minimum = np.where(self.rounded, acting(at_centre - reduction), minimum)
        return minimum
