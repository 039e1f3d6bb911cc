"""Deflection by the code: by an effective inertia, or by curvature."""

from ...codes.interface import CurvatureCode, MultiplierCode
from ..sections.critical import Sections
from .averaging import InertiaMethod
from .by_curvature import CurvatureMethod
from .segments import SegmentedBeam

Method = InertiaMethod | CurvatureMethod


def deflection_method(segmented: SegmentedBeam, sections: Sections, may_skip: bool) -> Method:
    """The method of calculating deflection that the member's code uses. `may_skip` is as in `InertiaMethod`."""
    code = segmented.beam.code
    if isinstance(code, CurvatureCode):
        return CurvatureMethod(segmented, sections, code)
    assert isinstance(code, MultiplierCode)
    return InertiaMethod(segmented, sections, code, may_skip)
