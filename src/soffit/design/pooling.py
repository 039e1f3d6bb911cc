"""Runs a search for each of many members, a few hundred similar members at a time."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from ..model.batch import batchable
from ..model.member import MemberData
from .trials import Search, run, together

Answer = TypeVar("Answer")
# The searches of this many spans are run together. More would be little quicker, and would take more memory.
SPANS_AT_ONCE = 300
# A member whose size is to be chosen has the trials of about this many members.
_TRIALS_FOR_A_SIZE = 8


def pooled(members: Sequence[MemberData], search: Callable[[int], Search[Answer]]) -> Iterator[dict[int, Answer]]:
    """Run `search` on the index of each member. Yields the answers by index, a group of members at a time."""
    for indices in batchable(members):
        first = members[indices[0]]
        work = len(first.spans) ** 2 * (_TRIALS_FOR_A_SIZE if first.spans[0].section.left_out else 1)
        groups = -(-len(indices) * work // SPANS_AT_ONCE)
        for group in filter(None, (indices[start::groups] for start in range(groups))):
            yield dict(zip(group, run(together([search(index) for index in group])), strict=True))
