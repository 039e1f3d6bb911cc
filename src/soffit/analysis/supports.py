"""How each span is supported."""

from itertools import pairwise

import numpy as np

from ..codes.inputs import Layout
from ..model.batch import Batch
from ..model.formula import called
from ..model.ledger import Ledger

_RESTRAINED = ("fixed", "spring")


def find_layout(batch: Batch, log: Ledger) -> Layout:
    """Each span's length and clear span, and which of its ends are continuous."""
    member = batch.choices
    length = called("l", batch["extent.span"])
    clear = called("l_n", batch["extent.clear_span"]) if batch.has("extent.clear_span") else length
    if batch.spans > 1:
        clear = np.where(np.isnan(clear), length, clear)
    text = "the clear span is longer than the span: give the distance between the faces of the supports"
    log.refuse("clear_span", text, clear > length)
    log.warn("The clear span is less than 0.7 of the span: check it.", clear < 0.7 * length)

    is_overhang = ["free" in ends for ends in pairwise(member.ends)]

    def is_continuous(span: int, joint: int, neighbour: int) -> bool:
        has_neighbour = 0 <= neighbour < batch.spans and not is_overhang[neighbour]
        return not is_overhang[span] and (member.ends[joint] in _RESTRAINED or has_neighbour)

    left = batch.by_span([is_continuous(span, span, span - 1) for span in range(batch.spans)])
    right = batch.by_span([is_continuous(span, span + 1, span + 1) for span in range(batch.spans)])
    if member.supports in ("one end continuous", "propped") and member.has_moments:
        # The continuous end is the one that hogs more under the given moments.
        cases = [case for case in ("total", "dead", "live") if batch.has(f"moments.{case}")]
        at_left, at_right = (sum(batch[f"moments.{case}.{end}"] for case in cases) for end in ("left", "right"))
        right = np.less(at_right, at_left) | (right & np.equal(at_right, at_left))
        left = ~right
    return Layout(length, clear, left, right, batch.by_span(is_overhang))
