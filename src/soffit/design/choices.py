"""The arrangements that are still open at each face and each support, with their costs in kg of steel."""

import numpy as np
from numpy.typing import NDArray

from ..model.batch import Array, Mask
from ..model.member import BarEnd
from .arrangements import Arrangement, Options
from .lessons import OUTLOOKS, PROVEN, Lesson
from .quantities import HOOK_LENGTH, STEEL_DENSITY, USUAL_TOP_REACH
from .survey import SpanFacts

BAR_ENDS: tuple[BarEnd, ...] = ("straight", "hooked", "hooked in ties")
# What each of those costs, in bar diameters. Ties around a hook are taken to cost a quarter as much as the hook.
_HOOKS_WORTH = np.array([0, 1, 1.25]) * HOOK_LENGTH


class Choice:
    """The arrangements for one face of a span or the top of a support, and the hooks that each is known to need.

    They are priced over this `length`. It is 0 for a support, whose bars are priced with the spans beside it.
    """

    def __init__(self, options: Options, length: float = 0) -> None:
        self.options = options
        self.length = length
        # For each end of the member, the index in BAR_ENDS.
        self.hooks = np.zeros((2, len(options)), dtype=int)
        # The cost of each arrangement, with its hooks, as (outlooks, options). It is infinite for one that is ruled
        # out.
        self.cost = np.tile((options.area + options.work) * length * STEEL_DENSITY, (len(OUTLOOKS), 1))

    def rule_out(self, flags: Mask) -> None:
        """Rule out the flagged arrangements. The flags may differ from one outlook to the next."""
        self.cost[np.broadcast_to(flags, self.cost.shape)] = np.inf

    def need_hooks(self, end: int, bends: NDArray[np.intp]) -> None:
        """Record that each arrangement needs at least this index in BAR_ENDS at one end of the member."""
        old = self.hooks[end]
        new = np.maximum(old, bends)
        options = self.options
        self.cost += (_HOOKS_WORTH[new] - _HOOKS_WORTH[old]) * options.diameter * options.area * STEEL_DENSITY
        self.hooks[end] = new


class SpanChoice:
    """The bottom and the top bars of one span. They are ruled out in pairs, because each face helps the other."""

    def __init__(self, facts: SpanFacts, bottom: Options, top: Options, reaches: Array | None = None) -> None:
        self.facts = facts
        # About how far the bars of each support will run, as a fraction of the span, with each of the top options.
        self.reaches = np.full((2, len(top)), USUAL_TOP_REACH) if reaches is None else reaches
        self.bottom = Choice(bottom, facts.length)
        self.top = Choice(top, facts.length)
        # As (outlooks, bottom options, top options).
        self.ruled_out = np.zeros((len(OUTLOOKS), len(bottom), len(top)), dtype=bool)
        self.ruled_out[PROVEN] = True

    def confirm(self, bottom: Arrangement, top: Arrangement) -> None:
        """Record that these bars pass in this span, whatever happens in the others."""
        h = self.facts.h

        def as_good(options: Options, bars: Arrangement) -> Mask:
            is_as_stiff = options.area * (h - options.centre) ** 2 >= (1 - 1e-9) * bars.area * (h - bars.centre) ** 2
            return is_as_stiff & (options.area >= (1 - 1e-9) * bars.area)

        proven = as_good(self.bottom.options, bottom)[:, None] & as_good(self.top.options, top)
        self.ruled_out[PROVEN] &= ~proven | self.ruled_out[0]

    def learn(
        self, lesson: Lesson, tension: str, bottom: Arrangement, top: Arrangement, top_hogs: bool = False
    ) -> None:
        """Rule out the pairs that would not cure a failure with the "top" or the "bottom" bars in `tension`.

        With `top_hogs`, the top bars also help as the tension bars over the supports.
        """
        facts = self.facts
        if tension == "bottom":
            from_bottom = lesson.from_tension(self.bottom.options, bottom, facts.h)
            from_top = lesson.from_compression(self.top.options, top, facts.flange_width * facts.h)
            if top_hogs:
                from_top = from_top + lesson.from_tension(self.top.options, top, facts.h) / 2
        else:
            from_bottom = lesson.from_compression(self.bottom.options, bottom, facts.bottom_width * facts.h)
            from_top = lesson.from_tension(self.top.options, top, facts.h)
        self.ruled_out |= from_bottom[:, :, None] < lesson.excess - from_top[:, None, :]

    def limit_net_steel(self, lesson: Lesson, tension: str, bottom: Arrangement, top: Arrangement) -> None:
        """Rule out the pairs that are hardly more ductile than a pair with too much steel in `tension`."""
        h = self.facts.h
        faces = [(self.bottom.options, bottom), (self.top.options, top)]
        (stretched, tried), (compressed, tried_other) = faces if tension == "bottom" else faces[::-1]
        more_tension = stretched.area * (h - tried.centre) / (h - stretched.centre) - tried.area
        # Compression bars may not reach their yield stress, so those that are taken away count for less.
        more_compression = compressed.area - tried_other.area
        net = more_tension[:, None] - np.maximum(more_compression, 0.3 * more_compression)
        net = net if tension == "bottom" else net.T
        self.ruled_out |= net > -less_net_steel(lesson, tried)[:, None, None]


def less_net_steel(lesson: Lesson, tension: Arrangement) -> Array:
    """For each outlook, how much less net steel a section with too much of it needs."""
    return tension.area * np.minimum(0.3 * lesson.excess / OUTLOOKS[:, 1], 0.3) + 1e-6
