"""Deflection from curvature, with the support moments redistributed until the spans fit together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..model.batch import Array, Mask
from .frame import Frame, Pair

MAX_ITERATIONS = 60
# The kink that may be left at a support, as a fraction of the member's whole rotation.
TOLERANCE = 1e-4


@dataclass(frozen=True)
class Stations:
    """Points along a span, as fractions of it (stations, 1), with the weights that integrate over them."""

    along: Array
    weight: Array
    to_left: Array
    to_right: Array
    to_deflection: Array

    def share_between(self, start: Array | float, end: Array | float) -> Array:
        """The part of each station's own length that lies between two fractions of the span, as (stations, rows)."""
        weight = self.weight[:, None]
        top = weight.cumsum(axis=0)
        return np.maximum(np.minimum(end, top) - np.maximum(start, top - weight), 0) / weight

    def rotations(self, curvature: Array, length: Array) -> Pair:
        """The rotations of each span's left and right end, from its curvature as (stations, rows)."""
        return self.to_left @ curvature * length, self.to_right @ curvature * length


@lru_cache(maxsize=8)
def stations(intervals: int) -> Stations:
    """Stations with about this many intervals. They are closer near the supports, where hogging cracks are short."""
    even = np.linspace(0, 1, (intervals + 1) // 2 + 1)
    ends = even - 0.4 * np.sin(2 * np.pi * even) / (2 * np.pi)
    along = np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)
    # Curvature is taken as a parabola over each two intervals. Two Gauss points in each interval integrate that
    # exactly, even when it is multiplied by a straight line.
    gap = np.diff(along).repeat(2)
    point = np.arange(2 * len(along) - 2)
    points = along[:-1].repeat(2) + gap * np.resize([0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5], len(gap))
    first = point // 4 * 2
    t = (points - along[first + 1]) / gap
    mass = np.zeros((len(points), len(along)))
    for node, shape in enumerate((t * (t - 1) / 2, 1 - t * t, t * (t + 1) / 2)):
        mass[point, first + node] = shape * gap / 2
    influence = np.minimum.outer(along, points) * (1 - np.maximum.outer(along, points))
    return Stations(along[:, None], mass.sum(axis=0), (1 - points) @ mass, points @ mass, influence @ mass)


@dataclass(frozen=True)
class Line:
    """Curvature as a function of moment, sagging positive."""

    offset: Array
    slope: Array

    def __call__(self, moment: Array) -> Array:
        """The curvature under a moment."""
        return self.offset + self.slope * moment


@dataclass(frozen=True)
class Cracking:
    """How one set of tension bars responds.

    `sign` is that of the moment which the bars resist at each station, and 0 where they do not reach. `worst`
    is the largest (M / Mcr)² so far, so that cracks stay open. Beyond the moment `yields_at`, each unit of moment adds
    the curvature `plastic`.
    """

    sign: Array
    cracked: Line
    cracks_at: Array
    beta: Array | float
    worst: Array | float = 0.0
    yields_at: Array | None = None
    plastic: Array | None = None
    # Where bars stop between stations, the fraction of each station's length that has these bars.
    share: Array | None = None

    def severity(self, moment: Array) -> Array:
        """(M / Mcr)² at each station under this moment, or its largest value so far if that is more."""
        ratio = moment * (self.sign / self.cracks_at)
        ratio *= np.abs(ratio)
        return np.maximum(ratio, self.worst, out=ratio)

    def zeta(self, moment: Array) -> Array:
        """The distribution coefficient ζ: 0 for an uncracked section, and approaching 1 when it is fully cracked."""
        return 1 - self.beta / np.maximum(self.severity(moment), self.beta)


@dataclass(frozen=True)
class Law:
    """Curvature between the uncracked and the fully cracked state, by ζ = 1 − β (Mcr / M)²."""

    uncracked: Line
    faces: Sequence[Cracking]

    def __call__(self, moment: Array) -> Array:
        """The mean curvature under a moment."""
        uncracked = self.uncracked(moment)
        curvature = uncracked
        for face in self.faces:
            # Cracks close when the moment reverses.
            extra = face.zeta(moment) * np.maximum(face.sign * (face.cracked(moment) - uncracked), 0)
            if face.yields_at is not None and face.plastic is not None:
                extra += face.plastic * np.maximum(face.sign * moment - face.yields_at, 0)
            curvature = curvature + (face.sign if face.share is None else face.sign * face.share) * extra
        return curvature


@dataclass(frozen=True)
class Settled:
    """A member whose moments fit its supports. The first three are (stations, rows); `converged` is by row."""

    moment: Array
    curvature: Array
    deflection: Array
    converged: Mask

    def among(self, rows: Mask) -> "Settled":
        """These results put in the flagged `rows` of a larger batch. The other rows have no moment or deflection."""
        values = np.zeros((3, len(self.moment), len(rows)))
        values[..., rows] = self.moment, self.curvature, self.deflection
        converged = ~rows
        converged[rows] = self.converged
        moment, curvature, deflection = values
        return Settled(moment, curvature, deflection, converged)


def settle(
    frame: Frame, grid: Stations, law: Callable[[Array], Array], moment: Array, rest: Array | None = None
) -> Settled:
    """From moments in equilibrium with the loads, find those that also fit the supports, and the deflection.

    Springs that have crept are at rest under the moment `rest`.
    """
    length = frame.length
    converged = np.ones(len(length), dtype=bool)

    def on_springs(moment: Array) -> Pair:
        return (moment[0], moment[-1]) if rest is None else (moment[0] - rest[0], moment[-1] - rest[-1])

    if frame.redundant:
        moment, curvature, converged = _redistribute(frame, grid, law, moment, on_springs)
    else:
        curvature = law(moment)
    deflection = grid.to_deflection @ curvature
    deflection *= length**2
    if frame.overhang.any():
        rotations = grid.rotations(curvature, length)
        x = grid.along * length
        deflection += frame.clamped(x, rotations)
        if frame.swings:
            deflection += frame.swing(x, rotations, on_springs(moment))
    return Settled(moment, curvature, deflection, converged)


def _redistribute(
    frame: Frame, grid: Stations, law: Callable[[Array], Array], moment: Array, on_springs: Callable[[Array], Pair]
) -> tuple[Array, Array, Mask]:
    """Find the moments that close every kink, by Newton's method. A search along each step keeps it from cycling."""
    length = frame.length
    along = grid.along
    weights = np.array([grid.to_left * (1 - along[:, 0]), grid.to_left * along[:, 0], grid.to_right * along[:, 0]])

    def over_member(values: Array) -> Array:
        return (
            values if frame.spans == 1 else (values.reshape(-1, frame.spans) @ np.ones(frame.spans)).repeat(frame.spans)
        )

    def fit(moment: Array) -> tuple[Array, Pair, Pair]:
        rotations = grid.rotations(curvature := law(moment), length)
        return curvature, rotations, frame.kinks(rotations, on_springs(moment))

    nudge = 1e-7 * (grid.weight @ np.abs(moment)) + 1e-3
    curvature, rotations, kinks = fit(moment)
    for iteration in range(MAX_ITERATIONS + 1):
        size = over_member(np.abs(kinks[0]) + np.abs(kinks[1]))
        done = size <= TOLERANCE * over_member(grid.weight @ np.abs(curvature) * length) + 1e-18
        if iteration == MAX_ITERATIONS or (done | ~np.isfinite(size)).all():
            break
        flexibility = tuple(weights @ (law(moment + nudge) - curvature) * (length / nudge))
        left, right = (
            np.where(done, 0, change) for change in frame.release(rotations, on_springs(moment), flexibility)
        )
        change = left + (right - left) * along
        start = over_member(kinks[0] * left + kinks[1] * right)
        for _ in range(12):
            trial = moment + change
            curvature, rotations, kinks = fit(trial)
            slope = over_member(kinks[0] * left + kinks[1] * right)
            overshot = slope > -0.5 * start
            if not overshot.any():
                break
            change *= np.where(overshot, np.maximum(start / (start - slope), 0.1), 1)
        moment = trial
    return moment, curvature, done
