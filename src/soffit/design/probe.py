"""The first trial at each size. It has arbitrary bars, and shows what the member needs and where its bars can go."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..model.batch import Array, Mask
from ..model.member import Bar, MemberData
from . import secondary, sizes, stirrups
from .arrangements import Arrangement, Options, Room, measured, only, options_in
from .brief import Brief
from .cage import Cage, Layers
from .choices import BAR_ENDS, Choice, SpanChoice
from .cures import Cure, cure_for
from .lengths import MIN_GAP, MIN_REACH
from .lessons import Lesson
from .main_bars import BarSearch, is_of_whole_span
from .stock import Stock, counted, spaced
from .survey import SpanFacts, SteelNeed
from .trials import Failure, Trial

# The most steel at one face, as a fraction of the concrete that it lies in.
MAX_STEEL = 0.04
# A beam that is deeper than the first of these has corner bars of at least the second, in mm, to hold its cage.
LARGE_BEAM = (900, 15)
# The steel of the first trial, as a fraction of the web.
_PROBE_STEEL = 0.005
# The checks that a design can have made by adding something. Any other that the first trial leaves unmade is excused.
_CURABLE = {"skin_steel", "flange_steel", "top_steel", "bottom_steel", "shear", "compression_ties", "confinement"}
_CURABLE |= {"flange_width", "deep_beam", "torsion_stirrups"}
# What a section needs is found at one depth of the bars. At another depth, it may be this much less than in proportion.
_FLEXURE_MARGIN = 0.99
_MINIMUM_MARGIN = 0.93


def probe(member: MemberData, brief: Brief) -> MemberData:
    """The member with arbitrary bars wherever it has none."""
    stock = brief.stock
    cage = Cage.of(member)
    bar = stock.main[min(1, len(stock.main) - 1)]
    for index, (span, bars) in enumerate(zip(member.spans, cage.spans, strict=True)):
        section = span.section
        area = _PROBE_STEEL * section.b * section.h
        if member.is_slab:
            main = spaced(stock.main[0], max(round(section.b * stock.main[0].area / area), 50))
        else:
            main = counted((max(round(area / bar.area), 1), bar))
        may_hog = member.supports != "simple" or member.has_moments
        light = () if member.is_slab else (counted((2, stock.main[0])),)
        cage = cage.with_span(index, bottom=bars.bottom or (main,), top=bars.top or ((main,) if may_hog else light))
    cage = secondary.for_probe(stirrups.for_probe(cage, member, stock), member, stock)
    return cage.put_in(member)


def excused_by(trial: Trial) -> frozenset[str]:
    """The checks that a first trial leaves unmade for a reason that no bars can change, such as a hold."""
    return frozenset(failure.id for failure in trial.failures if failure.ratio is None) - _CURABLE


def searches_for(member: MemberData, trial: Trial, brief: Brief) -> Iterator[BarSearch]:
    """The searches at the size of this `member`, whose probe is the `trial`: one for each choice of stirrups."""
    if any(failure.id in ("deep_beam", "error") for failure in trial.failures):
        return
    cage = secondary.after_probe(Cage.of(member), trial, brief)
    for with_stirrups, stirrup_cost in stirrups.first_choices(cage, trial, brief):
        base = with_stirrups.put_in(stirrups.with_stirrup_size(member, brief.stock))
        yield _search(base, with_stirrups, trial, brief, stirrup_cost)


def _search(member: MemberData, cage: Cage, trial: Trial, brief: Brief, stirrup_cost: float) -> BarSearch:
    facts = [trial.survey.spans[row] for row in trial.rows]
    faces = [_Faces(member, cage, trial, brief.stock, index) for index in range(len(facts))]
    supports = [_support_options(faces, cage, index) for index in range(len(cage.supports))]
    spans = []
    for index, face in enumerate(faces):
        ends = supports[index : index + 2]
        bottom, top = face.span_options(ends)
        spans.append(SpanChoice(facts[index], bottom, top, _reaches(trial, index, top, ends)))
    concrete = trial.survey.concrete[trial.number] * sizes.price_of_concrete(member, brief.member)
    search = BarSearch(
        member=member,
        cage=cage,
        spans=spans,
        supports=[None if options is None else Choice(options) for options in supports],
        hooks=(_hook_range(brief, facts[0], 0), _hook_range(brief, facts[-1], 1)),
        fixed_cost=concrete + stirrup_cost + secondary.mass(cage, facts),
        counts=partial(_counts, _left_for_later(cage, brief), member),
        stirrup_cost=stirrup_cost,
    )
    if not any(options is not None for options in supports):
        for failure in filter(is_of_whole_span, trial.failures):
            face = faces[failure.span]
            tension = "top" if facts[failure.span].is_cantilever else "bottom"
            spans[failure.span].learn(Lesson.of(failure, member), tension, face.probed("bottom"), face.probed("top"))
    return search


def _reaches(trial: Trial, index: int, top: Options, supports: list[Options | None]) -> Array:
    """About how far each support's bars must run into a span, as a fraction of it, with each of its `top` options."""
    row = trial.rows[index]
    facts = trial.survey.spans[row]
    reaches = np.zeros((2, len(top)))
    for end in (end for end, support in enumerate(supports) if support is not None):
        # Bars run on by somewhat more than the depth, past the point where they are no longer needed.
        distance = trial.survey.top_steel_enough_from(row, end, top.area) + 1.3 * facts.h
        reaches[end] = np.clip(distance / facts.length, MIN_REACH, 1)
    total = reaches.sum(axis=0)
    return reaches / np.where(total > 1 - MIN_GAP[0], total, 1)


def _left_for_later(cage: Cage, brief: Brief) -> set[Cure]:
    """The cures that are applied after the main bars have been chosen."""
    cures = {Cure.SECONDARY_BARS}
    if not brief.has_fixed_lengths:
        cures.add(Cure.LONGER_BARS)
    if any(bars.stirrups != given.stirrups for bars, given in zip(cage.spans, brief.given.spans, strict=True)):
        cures.add(Cure.STIRRUPS)
    return cures


def _counts(later: set[Cure], member: MemberData, failure: Failure) -> bool:
    # The number of legs is settled before the main bars, since each leg needs a bar.
    return failure.id == "leg_spacing" or cure_for(failure, member) not in later


def _hook_range(brief: Brief, facts: SpanFacts, end: int) -> tuple[int, int]:
    """The least and the most that the bars may be bent at one end of the member."""
    member = brief.member
    given = BAR_ENDS.index(brief.given.supports[-end].ends)
    if brief.has_ends[end] or member.kind == "section":
        return given, given
    if member.ends[-end] == "free":
        return 0, 1
    if member.runs_on(end):
        return 0, 0
    runs_on = member.supports in ("one end continuous", "both ends continuous")
    # Top bars that a support of unknown width must anchor get a hook, because nothing shows that they need none.
    needs_hook = facts.hogs[end] and not facts.has_bearing[end] and not runs_on
    return int(needs_hook), 1 if member.is_slab else 2


def room_at(member: MemberData, trial: Trial, stock: Stock, index: int, side: str, fewest: int) -> Room:
    """The room for bars at the "top" or the "bottom" face of a span of this `member`, which has the trial's size."""
    row = trial.rows[index]
    facts = trial.survey.spans[row]
    section = member.spans[index].section
    cover = (section.cover or 0) + section.stirrup
    layer_gap = trial.survey.beam.code.layer_gap(member.units) if section.layer_gap is None else section.layer_gap
    width = facts.top_width if side == "top" else facts.bottom_width
    return Room(width, cover, cover, trial.survey.gaps(row, stock.main), layer_gap, fewest)


def practical(room: Room, stock: Stock, side: str, h: float) -> Options:
    """The arrangements that fit, and that are not too heavy or too deep for a section `h` deep."""
    options = options_in(room, stock, side)
    sound = (options.area <= MAX_STEEL * room.width * h) & (options.centre < h / 3)
    in_scale = sound & (options.diameter <= h / 7)
    if room.fewest and h > LARGE_BEAM[0]:
        in_scale &= options.corner >= LARGE_BEAM[1]
    return options.where(in_scale if (in_scale & (options.area > 0)).any() else sound)


class _Faces:
    """The options for the bottom and the top of one span, and for the top of its two supports."""

    def __init__(self, member: MemberData, cage: Cage, trial: Trial, stock: Stock, index: int) -> None:
        self.stock = stock
        self.may_curtail = member.design.curtail
        self.facts = trial.survey.spans[trial.rows[index]]
        self.bars = cage.spans[index]
        self.in_probe = Cage.of(trial.member).spans[index]
        self.needs = {need.place: need for need in trial.survey.steel_needs[trial.rows[index]]}
        self.own_bottoms = [support.bottom is not None for support in cage.supports[index : index + 2]]
        fewest = 0 if member.is_slab else self._fewest(member, trial, index)
        self.rooms = {side: room_at(member, trial, stock, index, side, fewest) for side in ("bottom", "top")}

    def _fewest(self, member: MemberData, trial: Trial, index: int) -> int:
        """A bar for each leg of the stirrups.

        A rib with no stirrups, or a web too narrow for two bars, may have one.
        """
        legs = [count for zone in self.bars.stirrups for layer in zone for count, _ in layer.bars]
        room = room_at(member, trial, self.stock, index, "bottom", 2)
        smallest: Bar = self.stock.main[0]
        if 2 * (smallest.diameter + room.side_cover) + room.gaps[0] > room.width or (
            member.kind == "ribbed slab" and not legs
        ):
            return 1
        return round(max([2, *legs]))

    def measure(self, layers: Layers, side: str) -> Arrangement:
        return measured(layers, self.rooms[side], side, self.facts.h)

    def probed(self, side: str) -> Arrangement:
        return self.measure(getattr(self.in_probe, side), side)

    def options(self, side: str) -> Options:
        return practical(self.rooms[side], self.stock, side, self.facts.h)

    def enough(self, options: Options, side: str, *places: str) -> Options:
        """The `options` that may have enough steel at these places. If none has, the heaviest, to show what fails."""
        kept = np.ones(len(options), dtype=bool)
        for need in filter(None, map(self.needs.get, places)):
            kept &= self._is_enough(options, need, self.probed(side))
        return options.where(kept if kept.any() or not len(options) else options.area >= 0.9 * options.area.max())

    def _is_enough(self, options: Options, need: SteelNeed, probed: Arrangement) -> Mask:
        # Extra bars and flange bars stay as they are.
        area = options.area + max(need.provided - probed.area, 0)
        depth = self.facts.h - options.centre
        for_flexure = area * depth >= _FLEXURE_MARGIN * need.for_flexure * min(need.d, self.facts.h - probed.centre)
        return for_flexure & (area >= _MINIMUM_MARGIN * need.minimum)

    def span_options(self, supports: list[Options | None]) -> tuple[Options, Options]:
        """The options for the bottom and the top. The face that is mostly in compression has bars of only one size."""
        at_supports = [f"{end} bottom" for end, own in zip(("left", "right"), self.own_bottoms, strict=True) if not own]
        without_own_top = [end for end, own in zip(("left", "right"), supports, strict=True) if own is None]
        places = {"bottom": ["mid", *at_supports], "top": ["mid top", *without_own_top]}
        hogs = self.facts.is_cantilever or "mid" not in self.needs
        faces = []
        for side in ("bottom", "top"):
            if given := getattr(self.bars, side):
                faces.append(only(self.measure(given, side), self.stock))
                continue
            options = self.options(side)
            if hogs == (side == "bottom") and (self.may_curtail or side == "bottom" or not any(supports)):
                options = options.where(options.others == 0)
            faces.append(self.enough(options, side, *places[side]))
        return faces[0], faces[1]


def _support_options(faces: list[_Faces], cage: Cage, index: int) -> Options | None:
    """The options for the top bars over a support. None if it does not hog, or is the root of a lone cantilever."""
    beside = [(faces[span], "left" if span == index else "right") for span in cage.beside(index)]
    narrowest = min((face for face, _ in beside), key=lambda face: face.facts.top_width)
    given = cage.supports[index].top
    if given is not None:
        return only(narrowest.measure(given, "top"), narrowest.stock)
    hogs = any(face.facts.hogs[end == "right"] for face, end in beside)
    if not hogs or (len(faces) == 1 and narrowest.facts.is_cantilever):
        return None
    options = narrowest.options("top")
    for face, end in beside:
        options = face.enough(options, "top", end)
    for face, _ in beside:
        if face.bars.top:
            # Top bars that are given may be enough as they are.
            options += Options([replace(face.measure(face.bars.top, "top"), is_given=True)])
    return options
