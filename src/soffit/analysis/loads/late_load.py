"""The dead load that arrives after the partitions are built."""

from typing import NamedTuple

import numpy as np

from ...mechanics.loading import Loading
from ...model import units as u
from ...model.batch import Array
from ...model.formula import LineLoad, Number, formula, given, part
from .floor import Floor
from .history import LoadHistory


@formula("w_after", u.LINE_LOAD)
def share_of_load(k: Number, w_D: LineLoad) -> Array:
    """Dead load that arrives after the partitions."""
    return k * w_D


class LateLoad(NamedTuple):
    """The late load as a whole, and how it is made up: a `share` of all the dead load, plus the loading `rest`."""

    loading: Loading
    share: Array
    rest: Loading
    # The share of the self-weight that is taken off again, because self-weight is on from the start.
    less_weight: Array
    # The late load as a fraction of the dead load beyond self-weight, over the whole member.
    of_superimposed: Array


def is_partitions(key: str) -> bool:
    """Whether a part of the dead load, by its name, is the weight of the partitions themselves."""
    return "partition" in key or "칸막이" in key


def late_parts(history: LoadHistory, floor: Floor) -> dict[str, Array]:
    """The keys of the named parts of the dead load that arrive late, each with 1 on the rows where it does.

    They are those of `dead_after`, and the weight of partitions that are built some time after first loading.
    """
    batch = history.batch
    built_later = history.partitions_at > history.first
    parts = {}
    for key in floor.parts("dead"):
        name = key.partition(".")[2]
        if name in batch.choices.deflection.dead_after:
            parts[key] = batch.full(1)
        elif is_partitions(key) and built_later.any():
            parts[key] = np.where(built_later, 1.0, 0)
    return parts


def find_late_load(history: LoadHistory, floor: Floor, dead: Loading, weight: Loading) -> LateLoad | None:
    """The part of the `dead` load that arrives after the partitions, or None if none does. `weight` is the self-weight.

    Named parts, a fraction in `dead_after` and the stages may each describe this load. The heaviest of them is taken.
    """
    batch = history.batch
    parts = late_parts(history, floor)
    attached = history.at_attachment
    by_stages = batch.full(1) if attached is None else 1 - attached.dead
    has_share = batch.has("deflection.dead_after_share")
    if not (parts or has_share or by_stages.any()):
        return None
    named = _named_loading(floor, parts)
    by_key = batch.get("deflection.dead_after_share", 0)

    def total(loading: Loading) -> Array:
        return batch.by_member(loading.weight(floor.beam.layout.length)).sum(axis=1).repeat(batch.spans)

    whole = total(dead)
    superimposed = whole - total(weight)
    if batch.choices.has_moments:
        # With no loads, the moments are all that is known, and the self-weight may be a small part of them.
        whole = np.where(whole > 0, whole, 1)
        superimposed = np.where(superimposed > 0, superimposed, whole)
    sizes = np.array([total(named), by_key * whole, by_stages * (whole if attached is None else superimposed)])
    is_named, is_by_key, is_by_stages = sizes.argmax(axis=0) == np.arange(3)[:, None]
    share = np.select([is_by_key, is_by_stages], [by_key, by_stages], 0)
    less_weight = np.where(is_by_stages & (attached is not None), by_stages, 0)
    rest = named.scaled(is_named)

    with part(rows=is_by_key):
        share_of_load(by_key, dead.uniform)
    loading = rest
    if share.any():
        loading = loading + dead.scaled(share) + weight.scaled(-less_weight)
    with part(rows=is_by_stages):
        given("w_after", loading.uniform, u.LINE_LOAD, "Dead load that the stages add after the partitions")
    return LateLoad(loading, share, rest, less_weight, np.where(superimposed > 0, sizes.max(axis=0) / superimposed, 1))


def _named_loading(floor: Floor, parts: dict[str, Array]) -> Loading:
    """The loading of the late `parts`."""
    always = [key for key, rows in parts.items() if rows.all()]
    loading = floor.loading(floor.load("later dead", "w_after", always))
    for key, rows in parts.items():
        if key not in always:
            loading = loading + floor.loading(floor.load("later dead", "w_after", [key])).scaled(rows)
    return loading
