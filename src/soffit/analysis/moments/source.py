"""What every source of moments gives: a diagram along the member, for each load case."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ...mechanics.bending import Diagram
from ...mechanics.frame import Frame, Pair
from ...mechanics.loading import Loading
from ...mechanics.sections import gross
from ...model.batch import Array, Mask
from ...model.formula import recording
from ...model.member import Restraint
from ...model.topics import Topic
from ..loads.service import ServiceLoads
from ..member.beam import Beam
from ..member.joints import find_springs
from .at_faces import SupportMoments
from .given_envelope import GivenEnvelope

# An end restrains its span well if its hogging moment is at least this fraction of the span's sagging moment.
GOOD_RESTRAINT = 0.75


class MomentSource(ABC):
    """Gives the moment diagram of any loading.

    Where a method takes `cases`, that is (cases, rows): the fraction of the loading on each span, in each load case.
    None is one case, with all of the loading on every span.
    """

    # What the report says of these moments, and the clause that it gives.
    origin = "by analysis"
    clause = Topic.NONE
    # Whether the ends of the diagrams are at the centres of the supports.
    reaches_centres = True
    # The user's own factored moments and shears, if they are given.
    envelope: GivenEnvelope | None = None

    def __init__(self, beam: Beam, loads: ServiceLoads, ends: tuple[Restraint, ...]) -> None:
        self.beam = beam
        self.loads = loads
        # The length that the moments are calculated over.
        self.length = beam.layout.length
        with recording(None):
            rigidity = beam.materials.Ec * gross(beam.outline.stack(sagging=True)).inertia
        self.frame = Frame(self.length, ends, rigidity, find_springs(beam, ends))

    @abstractmethod
    def under(self, loading: Loading, cases: Array | None = None) -> Diagram:
        """The diagram of any loading, on the same supports as the dead load."""

    def restrains(self) -> Mask:
        """Whether the left and the right end restrain the span well, as (2, rows). See `GOOD_RESTRAINT`."""
        moment = self._typical(self.read_at(np.linspace(0, 1, 13)[:, None] * self.length))
        return -moment[[0, -1]] >= GOOD_RESTRAINT * moment.max(axis=0)

    def _typical(self, x: Array) -> Array:
        """The moment under a uniform load on every span, so that restraint depends on the frame, not on its loads."""
        return self.under(Loading(np.ones_like(self.length))).hogging.moment(x)[0]

    def dead(self) -> Diagram:
        """The diagram of the dead load, with self-weight."""
        return self.under(self.loads.dead)

    def live(self, cases: Array | None = None) -> Diagram:
        """The diagram of the live load."""
        return self.under(self.loads.live, cases)

    def late(self) -> Diagram:
        """The diagram of the dead load that arrives after the partitions."""
        assert self.loads.late
        return self.under(self.loads.late.loading)

    def weight(self) -> Diagram:
        """The diagram of the self-weight."""
        return self.under(self.loads.weight)

    @property
    def marks(self) -> list[Array]:
        """The positions at which a diagram may have a peak, in arrays of (positions, rows)."""
        return self.loads.marks

    @property
    def faces(self) -> Pair:
        """The positions of the faces of each span's left and right support."""
        left, right = self.beam.supports.inset
        return left, self.frame.length - right

    @cached_property
    def at_supports(self) -> SupportMoments:
        """The rule for the hogging moment at the supports."""
        return SupportMoments(self.beam)

    def checked_at(self, x: Array) -> Array:
        """The position at which bending is checked for a section at `x`. Inside a support, that may be its face."""
        return np.clip(x, *self.at_supports.limits) if self.beam.supports.inset.any() else x

    def read_at(self, x: Array) -> Array:
        """The position on the diagrams that stands for the position `x` in the span."""
        return x

    def design_shear(self, diagram: Diagram, x: Array) -> Array:
        """The shear to use for strength at `x`, as (cases, points, rows)."""
        return diagram.shear(np.clip(self.read_at(x), 1e-9 * self.length, (1 - 1e-9) * self.length))

    @cached_property
    def each_span(self) -> Array | None:
        """The cases that load one span at a time; None for a single span."""
        batch = self.beam.batch
        return np.tile(np.eye(batch.spans), batch.count) if batch.spans > 1 else None
