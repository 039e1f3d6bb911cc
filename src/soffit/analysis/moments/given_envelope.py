"""The envelope of the user's own factored combinations, between the stations at which it is given."""

import numpy as np

from ...mechanics.fitting import through_stations
from ...mechanics.frame import Frame
from ...mechanics.loading import Loading
from ...model.batch import Array, Batch


class GivenEnvelope:
    """It is read as a `Diagram` with two cases: the maximum, and then the minimum."""

    def __init__(self, batch: Batch, frame: Frame) -> None:
        self.stations = batch.series("moments.at")
        self.maximum = batch.series("moments.factored_max")
        self.minimum = batch.series("moments.factored_min")
        self.shears = np.abs(batch.series("moments.factored_shear"))
        # The moments at the two ends, as (cases, rows).
        self.left = np.array([self.maximum[0], self.minimum[0]])
        self.right = np.array([self.maximum[-1], self.minimum[-1]])
        self._curve = through_stations(frame, Loading(batch.full(0)), self.stations, self.maximum, None)

    def _along_chords(self, x: Array, *series: Array) -> list[Array]:
        """Each of the `series` at the positions `x`, on straight lines between the stations and beyond them."""
        before = np.zeros(x.shape, dtype=np.intp)
        for station in self.stations[1:-1]:
            before += station < x
        start = np.take_along_axis(self.stations, before, axis=0)
        gap = np.take_along_axis(self.stations, before + 1, axis=0) - start
        fraction = np.where(gap > 0, (x - start) / gap, 0)
        ends = [[np.take_along_axis(values, before + step, axis=0) for step in (0, 1)] for values in series]
        return [first + fraction * (second - first) for first, second in ends]

    def moment(self, x: Array) -> Array:
        """The moments at `x`, as (2, positions, rows).

        Under downward load, a diagram lies above its chords. So chords are safe for hogging, but not for sagging.
        """
        maximum, minimum = self._along_chords(x, self.maximum, self.minimum)
        return np.array([np.maximum(maximum, self._curve.moment(x)[0]), minimum])

    def shear(self, x: Array) -> Array:
        """The magnitude of the shear at `x`, as (1, positions, rows)."""
        return np.array(self._along_chords(x, self.shears))
