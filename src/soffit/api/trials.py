"""Changes tried on a member. Each is typed into it and read back, so what is checked is what would be written out."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..codes import CODES
from ..engine.batches import calculate_all
from ..engine.calculation import STATUSES, Calculation
from ..mending.changes import Change
from ..model.member import MemberData
from ..model.problems import InputError
from ..reading.member.editing import typed_change
from ..reading.member.file import Member, data_of

# Changes are tried a few at a time, since the answer is mostly near the foot of the ladder.
_AT_ONCE = 24
# Of each of two ladders, so many rungs are tried together first.
_COARSE = 7


class Tried(NamedTuple):
    change: Change
    keys: dict[str, Any]
    member: Member


class Trials:
    """A change may leave unchecked what was unchecked before, and nothing else."""

    def __init__(self, member: Member, before: Calculation) -> None:
        self.member, self.excused = member, set(before.unchecked_ids(0))
        self.unsourced = bool(before.beam.code.borrowed_strength)
        self.excused |= {"shear"} if self.unsourced else set()
        self.obstacle = ""

    def _data(self, member: Member) -> MemberData:
        """Where the code's own rules on strength are not known, those that are offered keep a change from harm."""
        data = data_of(member)
        if not self.unsourced:
            return data
        return replace(data, strength=data.strength.model_copy(update={"rules": CODES[data.code].strength.key}))

    def _trouble(self, found: Calculation, index: int) -> tuple[float, str] | None:
        """What stands in a change's way, and how far."""
        if STATUSES[found.status[index]] == "error":
            return np.inf, "None of them gives a member that can be checked"
        for verdict, (place, _, ratio) in (
            (found.service, found.in_service),
            (found.strength_status, found.in_strength),
        ):
            if STATUSES[verdict[index]] == "fail":
                title, word = found.made[place[index]].title, "still fails" if verdict is found.service else "fails"
                if np.isinf(ratio[index]):
                    return ratio[index], found.impossible(index)[0].rstrip(".")
                return ratio[index], f'The check "{title}" {word}, with a ratio of {ratio[index]:.2f}'
        new = set(found.unchecked_ids(index)) - self.excused
        return (1.0, found.unchecked(index)[0].rstrip(".")) if new else None

    def first(self, changes: Sequence[Change]) -> Tried | None:
        """The first that passes. If none does, `obstacle` says what stood in the way of the nearest."""
        troubles = [(np.inf, "None of them gives a member that can be checked")]
        for start in range(0, len(changes), _AT_ONCE):
            tried, passing = [], []
            for change in changes[start : start + _AT_ONCE]:
                keys = typed_change(self.member, change)
                try:
                    tried.append(Tried(change, keys, self.member.replace(keys)))
                except InputError:
                    continue
            for places, found in calculate_all([self._data(each.member) for each in tried], estimate=False):
                for index, place in enumerate(places):
                    if trouble := self._trouble(found, index):
                        troubles.append(trouble)
                    else:
                        passing.append(place)
            if passing:
                return tried[min(passing)]
        self.obstacle = min(troubles)[1]
        return None

    def together(self, first: Sequence[Change], second: Sequence[Change]) -> Tried | None:
        """The lightest pair on coarse ladders, then each of the two brought down its own."""
        pairs = sorted(product(_coarse(first), _coarse(second)), key=lambda pair: pair[0].mass + pair[1].mass)
        both = [a | b for a, b in pairs]
        if not (found := self.first(both)):
            return None
        one, other = pairs[both.index(found.change)]
        lower = [each | other for each in first[: first.index(one) + 1]]
        one = first[lower.index((self.first(lower) or found).change)]
        return self.first([one | each for each in second[: second.index(other) + 1]])


def _coarse(changes: Sequence[Change]) -> list[Change]:
    places = np.unique(np.rint(np.linspace(0, 1, _COARSE) ** 1.5 * (len(changes) - 1)).astype(int))
    return [changes[place] for place in places] if changes else []
