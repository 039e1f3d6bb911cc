"""Shears along each span, and reactions at the supports, under service load."""

import numpy as np

from ...mechanics.bending import Diagram
from ...mechanics.frame import Pair
from ...mechanics.loading import Loading
from ...model import units as u
from ...model.batch import Array, Mask
from .source import MomentSource


def _extremes(dead: Array, live: Array) -> Pair:
    """The minimum and the maximum of an effect, with each case of the live load on or off. Cases are the first axis."""
    return dead[0] + np.minimum(live, 0).sum(axis=0), dead[0] + np.maximum(live, 0).sum(axis=0)


def _variable_loads(source: MomentSource, with_stages: bool = False) -> list[Diagram]:
    """The diagrams of the live load and of any load that the stages add, with a case for each loaded span."""
    share, added, _ = source.loads.levels["immediate"]
    assert share is not None
    for stage in source.loads.history.for_strength() if with_stages else ():
        share = np.maximum(share, stage.live)
        added = stage.load if added is None else np.maximum(added, stage.load)
    live = source.live(source.each_span).scaled(share[None])
    return [live] if added is None else [live, source.under(Loading(added), source.each_span)]


def shear_envelope(source: MomentSource, x: Array, with_stages: bool = False) -> Pair:
    """The minimum and the maximum shear at `x`, (stations, rows). A load directly on a support causes no shear.

    `with_stages` adds the heaviest load of any stage, however short it is.
    """
    length = source.frame.length
    dead = source.dead()
    variable = _variable_loads(source, with_stages)
    x = np.clip(source.read_at(x), 1e-9 * length, (1 - 1e-9) * length)
    sagging = _extremes(dead.shear(x), np.concatenate([diagram.shear(x) for diagram in variable]))
    if dead.at_supports is None:
        return sagging
    hogging = _extremes(dead.hogging.shear(x), np.concatenate([diagram.hogging.shear(x) for diagram in variable]))
    return np.minimum(sagging[0], hogging[0]), np.maximum(sagging[1], hogging[1])


def _at_joints(diagram: Diagram) -> Array:
    """A diagram's reactions, with those of the two spans at a joint added, as (cases, members, joints)."""
    frame = diagram.frame

    def from_spans(end: int, is_free: Mask) -> Array:
        reaction = np.where(is_free, 0, np.maximum(diagram.reactions[end], diagram.hogging.reactions[end]))
        return reaction.reshape(len(reaction), -1, frame.spans)

    left = from_spans(0, frame.free_left)
    right = from_spans(1, frame.free_right)
    no_span = np.zeros_like(left[..., :1])
    return np.concatenate([left, no_span], axis=-1) + np.concatenate([no_span, right], axis=-1)


def reactions(source: MomentSource) -> tuple[Array, Array, Array]:
    """The dead reaction, and the minimum and maximum live reaction, in N and upward. Each is (members, joints)."""
    dead = _at_joints(source.dead())
    live = np.concatenate([_at_joints(diagram) for diagram in _variable_loads(source)])
    return dead[0], *_extremes(np.zeros_like(dead), live)


def warn_of_lifting(source: MomentSource) -> None:
    """Warn of each support that some pattern of live load pulls upward."""
    log = source.beam.log
    spans = source.frame.spans
    if spans == 1:
        return
    dead, minimum_live, _ = reactions(source)
    uplift = -(dead + minimum_live)

    def warn(side: str, force: Array, rows: Mask) -> None:
        log.warn(
            lambda row: f"The {side} support is pulled up by {log.show(force[row], u.FORCE)}: it must be tied down.",
            rows & (force > 1),
        )

    # Each span reports its left support, and the last span reports its right support too.
    is_last = source.beam.batch.by_span([span == spans - 1 for span in range(spans)])
    warn("left", uplift[:, :-1].ravel(), log.everywhere)
    warn("right", uplift[:, 1:].ravel(), is_last)
