"""Moments by elastic analysis."""

from ...mechanics.bending import Diagram, analyse
from ...mechanics.loading import Loading
from ...model.batch import Array
from ..loads.service import ServiceLoads
from ..member.beam import Beam
from .source import MomentSource


class ElasticMoments(MomentSource):
    """The member analysed on its own supports, with each span's gross inertia in sagging."""

    def __init__(self, beam: Beam, loads: ServiceLoads) -> None:
        super().__init__(beam, loads, beam.batch.choices.ends)
        if beam.batch.spans > 1:
            text = "Moments are by elastic analysis of the gross sections, with the live load on the worst spans."
            beam.log.assume(text)

    def under(self, loading: Loading, cases: Array | None = None) -> Diagram:
        """The elastic diagram of a loading."""
        return analyse(self.frame, loading, cases)
