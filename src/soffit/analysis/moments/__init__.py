"""The three sources of moments: elastic analysis, the code's coefficients, and the user's own analysis."""

from ..loads.service import ServiceLoads
from ..member.beam import Beam
from .coefficients import CoefficientMoments
from .elastic import ElasticMoments
from .given import GivenMoments
from .screening import screen
from .source import MomentSource

__all__ = ["MomentSource", "find_moments"]


def find_moments(beam: Beam, loads: ServiceLoads) -> MomentSource:
    """The source of moments that the member's keys ask for."""
    choices = beam.batch.choices
    if choices.has_moments:
        given = GivenMoments(beam, loads)
        screen(given)
        return given
    if choices.uses_coefficients:
        return CoefficientMoments(beam, loads)
    return ElasticMoments(beam, loads)
