"""Deflection from shear: the web carries it, and across a crack only the compressed part of the web does."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..model.batch import Array
from .curvature import Cracking, Stations
from .frame import Frame

POISSON = 0.2
SHAPE_FACTOR = 1.2


@dataclass(frozen=True)
class Web:
    """The web's width and depth, and for each set of tension bars, the depth that is `compressed` once it cracks."""

    width: Array
    depth: Array
    compressed: Sequence[Array]

    def tiled(self, copies: int) -> "Web":
        """The same web for that many copies of the member, side by side."""
        width, depth, *compressed = np.tile([self.width, self.depth, *self.compressed], copies)
        return Web(width, depth, compressed)

    def deflection(
        self, frame: Frame, grid: Stations, faces: Sequence[Cracking], moment: Array, over_modulus: Array
    ) -> Array:
        """The shear deflection, as (stations, rows).

        `over_modulus` sums each part of the moment over its own modulus.
        """
        softness = 1 / self.depth
        for face, compressed in zip(faces, self.compressed, strict=True):
            cracked_share = face.zeta(moment) * (np.abs(face.sign) if face.share is None else face.share)
            softness = softness + cracked_share * (1 / compressed - 1 / self.depth)
        # V dx is the change of moment.
        slip = np.zeros_like(over_modulus)
        np.multiply(np.diff(over_modulus, axis=0), softness[1:] + softness[:-1], out=slip[1:])
        # Over many members this is several times faster than cumsum down the columns.
        for before, station in pairwise(slip):
            station += before
        slip *= SHAPE_FACTOR * (1 + POISSON) / self.width
        return slip - slip[-1] * np.where(frame.overhang, frame.free_left, grid.along)
