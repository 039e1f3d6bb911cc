"""What one failed trial says about the arrangements that have not been tried.

Each check's ratio falls with more steel, deeper bars, closer bars or smaller bars. The table below gives the fastest
that it can be expected to fall, as powers. An arrangement that would fail even then is not worth trying. These powers
only guide the search. They never decide whether a member passes.
"""

from typing import NamedTuple

import numpy as np

from ..codes import CODES
from ..model.batch import Array
from ..model.member import MemberData
from .arrangements import Arrangement, Options
from .trials import Failure


class Help(NamedTuple):
    """The power of each change by which a check's ratio falls."""

    area: float = 0
    depth: float = 0
    closer: float = 0
    smaller: float = 0
    # The steel at the other face.
    compression: float = 0
    # Whether the powers are known to be close to the truth.
    is_close: bool = False
    # A higher ratio than this says no more about how much help is needed.
    max_ratio: float = np.inf


_DEFLECTION = Help(area=0.95, depth=3, compression=1)
# Where the curvature from shrinkage is calculated, compression bars reduce that too.
_DEFLECTION_WITH_SHRINKAGE = _DEFLECTION._replace(compression=2.8)
_CRACKING = Help(area=1.6, depth=1.6, closer=1, smaller=0.6, max_ratio=1.6)
_STEEL_STRESS = Help(area=1, depth=1.1, is_close=True)
# In a section with much steel, compression bars raise the resistance by making the section ductile again.
HEAVY_FLEXURE = Help(area=1, depth=2.5, compression=1.5)
# By the start of a check's id. The first match is used.
_HELP = {
    "flexure": Help(area=1, depth=1.2, compression=0.15, is_close=True),
    # The minimum may be waived before it is met.
    "min_flexural_steel": Help(area=3),
    "min_steel": Help(area=1, smaller=0.6),
    "deflection": _DEFLECTION,
    "uplift": _DEFLECTION,
    "estimate": _DEFLECTION,
    "flange_width": _DEFLECTION,
    "frequency": Help(area=0.5, depth=1, compression=0.1),
    "bar_spacing": _CRACKING._replace(smaller=0),
    "crack": _CRACKING,
    "slab_bar_spacing": Help(closer=1, is_close=True),
    "stress_concrete": Help(area=0.5, depth=2, compression=0.6),
    "stage_stress_concrete": Help(area=0.5, depth=2, compression=0.6),
    "working_stress_concrete": Help(area=0.5, depth=2, compression=0.6),
    "concrete_crushing": Help(area=0.5, depth=2, compression=0.6),
    "stress_compression_steel": Help(area=0.3, compression=1),
    "shear_at_face": Help(depth=1, is_close=True),
    "web_shear": Help(depth=1, is_close=True),
    "web_torsion": Help(depth=1, is_close=True),
    "torsion_bars": Help(area=1, depth=1.2, is_close=True),
    "torsion_bar_spacing": Help(closer=1, is_close=True),
    "leg_spacing": Help(depth=1),
    "stirrup_spacing": Help(depth=1),
    "shear": Help(area=0.34, depth=1),
    "anchorage": Help(area=1, smaller=1.6),
    "confinement": Help(smaller=1),
    "compression_ties": Help(depth=1, compression=1),
}
# How much of that help is expected from the tension bars and from the compression bars. The first outlook is the most
# hopeful. Trying the others beside it finds a passing member in a few rounds, however little the bars really help.
OUTLOOKS = np.array([(1, 1), (0.72, 0.72), (0.45, 0.45), (0.15, 0.6), (0.15, 0.15), (1, 1)])
# The last outlook takes, in each span, only bars that are as good as some that have passed in that span.
PROVEN = -1
_CLOSE_OUTLOOKS = np.maximum(OUTLOOKS, 0.85)
# A check with no ratio, or with no capacity at all, is taken to fail by this much.
_UNKNOWN_RATIO = 1.1
# Compression steel is taken to help in proportion to 1 + this factor times its ratio, as it does against creep.
_COMPRESSION_FACTOR = 50


class Lesson(NamedTuple):
    """A failure as the logarithm of its ratio, with what would help it. Its gains are logarithms too."""

    excess: float
    help: Help

    @staticmethod
    def of(failure: Failure, member: MemberData) -> "Lesson":
        """The lesson of one failure of a member."""
        ratio = failure.ratio if failure.ratio and failure.ratio < np.inf else _UNKNOWN_RATIO
        help = next((help for id, help in _HELP.items() if failure.id.startswith(id)), _STEEL_STRESS)
        if help is _DEFLECTION and (CODES[member.code].by_curvature or failure.id.startswith("estimate")):
            help = _DEFLECTION_WITH_SHRINKAGE
        return Lesson(max(float(np.log(min(ratio, help.max_ratio))), 1e-9), help)

    @property
    def _outlooks(self) -> Array:
        return _CLOSE_OUTLOOKS if self.help.is_close else OUTLOOKS

    def from_tension(self, options: Options, tried: Arrangement, h: float) -> Array:
        """What each of the `options` would gain as tension bars over those `tried`, as (outlooks, options)."""
        help = self.help
        amount = help.area * np.log((options.area + 1e-3) / (tried.area + 1e-3))
        amount += help.depth * np.log(np.maximum(h - options.centre, 1) / max(h - tried.centre, 1))
        gain = np.maximum(amount, 0)
        if help.closer:
            gain += help.closer * np.maximum(np.log(tried.pitch / options.pitch), 0)
        if help.smaller:
            gain += help.smaller * np.maximum(np.log(tried.diameter / options.diameter), 0)
        return self._outlooks[:, :1] * gain

    def from_compression(self, options: Options, tried: Arrangement, concrete: float) -> Array:
        """What each would gain as compression bars, in this area of `concrete`, as (outlooks, options)."""
        scale = concrete / _COMPRESSION_FACTOR
        gain = np.maximum(np.log((scale + options.area) / (scale + tried.area)), 0)
        return self._outlooks[:, 1:] * self.help.compression * gain
