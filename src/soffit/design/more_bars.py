"""The search for main bars, limited to those that may fix a member: more steel, or more and smaller bars."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from .arrangements import Arrangement, Options, Room, measured, only
from .cage import Cage, Layers
from .choices import BAR_ENDS, Choice, SpanChoice
from .main_bars import BarSearch
from .probe import practical, room_at
from .sizes import price_of_concrete
from .stock import Stock, bars_in, stock_of
from .trials import Failure, Trial

BAR_KINDS = ("tension steel", "compression steel", "smaller bars")
# Smaller bars may have up to this multiple of the area, and compression bars this multiple of the tension bars' area.
MORE_WITH_SMALLER_BARS = 1.5
MAX_COMPRESSION = 1.25
# The diameter in mm that is assumed for bars that are given by area, to find their cover.
_UNKNOWN_DIAMETER = 20


def why_not(trial: Trial, kind: str) -> str:
    """Why a member cannot have this kind of change of bars. It is empty if it can."""
    if kind == "smaller bars" and not bars_in(trial.member):
        return "the bars are given by area, so their size is not known"
    search = search_for(trial, [kind], lambda _: False)
    choices = [*[span.bottom for span in search.spans], *[span.top for span in search.spans], *search.supports]
    if all(choice.options.is_given.all() for choice in choices if choice):
        if kind == "smaller bars":
            return "a larger number of smaller bars does not fit the section"
        return "no additional bars of this kind fit the section"
    return ""


def search_for(trial: Trial, kinds: Collection[str], counts: Callable[[Failure], bool]) -> BarSearch:
    """The search for bars of these `kinds` of change. It has already learnt from the failures of the `trial`."""
    member = trial.member
    cage = Cage.of(member)
    faces = _Faces(trial, cage)
    spans = []
    for index, (row, bars) in enumerate(zip(trial.rows, cage.spans, strict=True)):
        facts = trial.survey.spans[row]
        hogs = facts.is_cantilever or (member.kind == "section" and not _sags(trial))
        needs_top = any(failure.span == index and "top" in failure.place for failure in trial.failures)
        is_over_supports = any(facts.hogs[end] and cage.supports[index + end].top is None for end in (0, 1))
        in_tension = {"bottom": not hogs, "top": hogs or needs_top or is_over_supports}
        compressed = "bottom" if hogs else "top"
        tension = faces.present(index, "top" if hogs else "bottom", (bars.top if hogs else bars.bottom) + bars.extra)
        options = {}
        for side in ("bottom", "top"):
            changes = [kind for kind in kinds if (side == compressed if kind == BAR_KINDS[1] else in_tension[side])]
            # Tension bars that change too may become heavier.
            most = MAX_COMPRESSION * tension.area if changes == [BAR_KINDS[1]] and len(kinds) == 1 else np.inf
            options[side] = faces.options(index, side, getattr(bars, side), changes, most)
        spans.append(SpanChoice(facts, options["bottom"], options["top"]))

    supports: list[Choice | None] = []
    for index, support in enumerate(cage.supports):
        beside = min(cage.beside(index), key=lambda span: spans[span].facts.top_width)
        hogs = any(spans[span].facts.hogs[span < index] for span in cage.beside(index))
        changes = [kind for kind in kinds if kind != BAR_KINDS[1]]
        has_own = support.top is not None and hogs
        supports.append(Choice(faces.options(beside, "top", support.top or (), changes, np.inf)) if has_own else None)

    left, right = (BAR_ENDS.index(cage.supports[index].ends) for index in (0, -1))
    concrete = trial.survey.concrete[trial.number] * price_of_concrete(member, member)
    # Stronger concrete and a later date cost nothing here, so the least of each is preferred by a small amount.
    order = 1e-2 * (member.concrete.fc + (member.deflection.attached_after or 0) / 10) * concrete
    search = BarSearch(member, cage, spans, supports, ((left, left), (right, right)), concrete + order, counts, False)
    if failures := list(filter(counts, trial.failures)):
        search.learn(search.as_given(), failures)
    return search


def _sags(trial: Trial) -> bool:
    return any(need.place == "mid" for need in trial.survey.steel_needs[trial.rows[0]])


class _Faces:
    """The bars that a member has, and those that could replace them."""

    def __init__(self, trial: Trial, cage: Cage) -> None:
        self.trial = trial
        self.cage = cage
        usual = stock_of(trial.member)
        own = [bar for bar in bars_in(trial.member) if bar.diameter >= usual.main[0].diameter or trial.member.is_slab]
        sizes = {bar.diameter: bar for bar in (*usual.main, *own)}
        self.stock: Stock = replace(usual, main=tuple(sizes[diameter] for diameter in sorted(sizes)))

    def room(self, index: int, side: str, layers: Layers) -> Room:
        """The room at a face that now has these layers. New bars keep their cover, and are counted or spaced alike."""
        member = self.trial.member
        section = member.spans[index].section
        is_spaced = member.is_slab or (bool(layers) and layers[0].spacing is not None)
        is_single = bool(layers) and sum(count for count, _ in layers[0].bars) == 1
        room = room_at(member, self.trial, self.stock, index, side, 0 if is_spaced else 1 if is_single else 2)
        if is_spaced and side == "top" and member.kind == "ribbed slab":
            room = room._replace(width=self.trial.survey.spans[self.trial.rows[index]].flange_width)
        bars = self.cage.spans[index]
        # With no cover, an empty face takes the cover of the other one.
        like = layers or (() if section.cover else bars.bottom or bars.top)
        if not like or not (like[0].d or like[0].dc):
            return room
        diameter = max((bar.diameter for _, bar in like[0].bars), default=_UNKNOWN_DIAMETER)
        cover = (like[0].dc or section.h - (like[0].d or 0)) - diameter / 2
        return room._replace(cover=cover, side_cover=room.side_cover if section.cover else cover, states_depth=True)

    def present(self, index: int, side: str, layers: Layers) -> Arrangement:
        return measured(layers, self.room(index, side, layers), side, self.trial.member.spans[index].section.h)

    def options(self, index: int, side: str, layers: Layers, kinds: Collection[str], most: float) -> Options:
        """The bars as they are, and those with up to the `most` area that these `kinds` of change could make them."""
        present = self.present(index, side, layers)
        as_they_are = only(present, self.stock)
        if not kinds:
            return as_they_are
        h = self.trial.member.spans[index].section.h
        options = practical(self.room(index, side, layers), self.stock, side, h)
        count = options.corners + options.others - present.corners - present.others
        is_smaller = options.diameter < present.diameter - 1e-6
        if "smaller bars" in kinds:
            kept = is_smaller & (count > 1e-6) & (options.area <= MORE_WITH_SMALLER_BARS * present.area)
        else:
            kept = ~is_smaller & (count >= -1e-6) & (options.area > 1.001 * present.area)
        is_as_strong = options.area * (h - options.centre) >= present.area * (h - present.centre)
        return (
            options.where(kept & is_as_strong & (options.area >= present.area) & (options.area <= most)) + as_they_are
        )
