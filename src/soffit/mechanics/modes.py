"""The first natural mode of a member, by beam elements with their weight at the nodes."""

import numpy as np

from ..model import units as u
from ..model.batch import Array
from .frame import Frame

ELEMENTS = 16
NODES = np.linspace(0, 1, ELEMENTS + 1)[:, None]
GRAVITY = 1000 * u.GRAVITY
_STIFFNESS = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
# The maximum count of numbers in the matrices that are solved at once.
_AT_ONCE = 2_000_000


def weights_at_nodes(moment: Array, length: Array) -> Array:
    """The loads at the nodes that would give this moment diagram. The values at the supports mean nothing."""
    shear = np.diff(moment, axis=0) * (ELEMENTS / length)
    return np.maximum(-np.diff(shear, axis=0, prepend=0, append=0), 0)


def first_mode(frame: Frame, rigidity: Array, weights: Array) -> tuple[Array, Array]:
    """Each member's frequency in Hz, and each span's largest movement as a share of the member's.

    `rigidity` is (elements, rows), and `weights` is (nodes, rows). A member that is not all numbers gets NaN.
    """
    spans = frame.spans
    columns = np.concatenate([[frame.length, *frame.springs], rigidity, weights])
    members = columns.T.reshape(-1, spans, len(columns))
    sound = np.flatnonzero(np.isfinite(members).all(axis=(1, 2)) & (members[..., : 3 + ELEMENTS] > 0).all(axis=(1, 2)))
    frequency, movement = np.full((2, len(members), spans), np.nan)
    step = max(_AT_ONCE // (2 * ELEMENTS * spans) ** 2, 1)
    for start in range(0, len(sound), step):
        chunk = sound[start : start + step]
        frequency[chunk], movement[chunk] = _solve(frame, members[chunk])
    return frequency.ravel(), movement.ravel()


def _solve(frame: Frame, members: Array) -> tuple[Array, Array]:
    """Solve for the first mode. `members` is (members, spans, values), in the order that `first_mode` packs them."""
    count, spans = members.shape[:2]
    size = (members[..., 0] / ELEMENTS).repeat(ELEMENTS, axis=1)
    rigidity = members[..., 3 : 3 + ELEMENTS].reshape(count, -1)
    # Each node has a deflection, then a slope.
    first = 2 * np.arange(ELEMENTS * spans)
    freedoms = 2 * (ELEMENTS * spans + 1)
    stiffness = np.zeros((count, freedoms, freedoms))
    mass = np.zeros((count, freedoms))
    for (i, j), term in np.ndenumerate(_STIFFNESS):
        stiffness[:, first + i, first + j] += term * rigidity * size ** (i % 2 + j % 2 - 3)
    for span in range(spans):
        mass[:, 2 * ELEMENTS * span + 2 * np.arange(ELEMENTS + 1)] += members[:, span, 3 + ELEMENTS :] / GRAVITY
    free = np.ones(freedoms, dtype=bool)
    for joint, end in enumerate(frame.ends):
        at = 2 * ELEMENTS * joint
        free[at : at + 2] = end == "free", end != "fixed"
        if end == "spring":
            stiffness[:, at + 1, at + 1] += members[:, joint, 1] if joint < spans else members[:, -1, 2]
    kept = np.flatnonzero(free)
    moving = np.flatnonzero(kept % 2 == 0)
    flexibility = np.linalg.inv(stiffness[:, kept[:, None], kept])[:, moving[:, None], moving]
    root = np.sqrt(mass[:, kept[moving]])
    values, vectors = np.linalg.eigh(flexibility * root[:, None] * root[..., None])
    shape = np.zeros((count, freedoms // 2))
    shape[:, kept[moving] // 2] = np.abs(flexibility @ (root * vectors[..., -1])[..., None])[..., 0]
    movement = np.maximum(shape[:, :-1], shape[:, 1:]).reshape(count, spans, -1).max(axis=2)
    return 1 / (2 * np.pi * np.sqrt(values[:, -1:])), movement / movement.max(axis=1, keepdims=True)
