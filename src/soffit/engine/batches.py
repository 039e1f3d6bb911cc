"""Any mix of members, sorted into batches and calculated."""

from collections.abc import Iterator, Mapping, Sequence

from ..codes import CODES
from ..model.batch import Batch, batchable
from ..model.member import MemberData
from .calculation import Calculation
from .order import calculate


def batch_size(member: MemberData, estimate: bool) -> int:
    """How many members like this one to calculate at once.

    A batch should be large enough to spread Python's own overhead, and small enough to stay in the processor's cache.
    So it is smaller where each member needs more stations, spans or loads.
    """
    rows = 8192
    if estimate or member.estimate.governs:
        rows = 131_072 // member.estimate.stations
    elif CODES[member.code].by_curvature or member.supports not in ("simple", "cantilever"):
        rows = 4096
    loads = max(len(span.loads.point) + 3 * len(span.loads.partial) + len(span.loads.panels) for span in member.spans)
    spans = len(member.spans)
    for_patterns = max(1, spans // 3)
    for_stations = 1 + (loads + len(member.moments.at)) // 16
    return max(1, rows // spans // for_patterns // for_stations)


def calculate_all(members: Sequence[MemberData], estimate: bool) -> Iterator[tuple[list[int], Calculation]]:
    """Check all the members, a batch at a time. Yields each batch's indices in `members`, with its calculation."""
    return calculate_groups(dict(enumerate(members)), estimate, [[index] for index in range(len(members))])


def calculate_groups(
    members: Mapping[int, MemberData], estimate: bool, groups: Sequence[list[int]], advice: bool = True
) -> Iterator[tuple[list[int], Calculation]]:
    """Like `calculate_all`, for members in `groups` that are each known to fit in one batch."""
    for numbers in batchable([members[group[0]] for group in groups]):
        indices = sorted(index for number in numbers for index in groups[number])
        size = batch_size(members[indices[0]], estimate)
        for start in range(0, len(indices), size):
            chunk = indices[start : start + size]
            yield chunk, calculate(Batch([members[index] for index in chunk]), estimate, advice=advice)
