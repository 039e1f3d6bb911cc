"""Chooses where bars stop, and lengthens bars that stop too soon."""

import math
from collections.abc import Callable, Iterator

from ..analysis.member.supports import SIDES
from ..analysis.reinforcement.curtailment import USUAL_REACH
from ..model.bars import bar_counts
from ..model.member import ExtraLayer, Face, Layer
from .brief import Brief
from .cage import Cage, Layers, Reach
from .quantities import STEEL_DENSITY
from .stirrups import Hoop
from .stock import Stock, counted
from .trials import Failure, Trial

# Support bars run at least this fraction of the span. They run past all hogging, if that ends within the second.
MIN_REACH = 0.15
REACH_PAST_HOGGING = 0.35
# Top bars run through a span, if stopping them would leave a gap of less than this fraction of it, or this many mm.
MIN_GAP = (0.2, 800)
# Bottom bars are cut off only if that saves this fraction of their steel, and this many kg.
WORTH_CUTTING = (0.08, 8)
# A bar that would stop within this many mm of the centre of a support runs on to it.
MIN_SETBACK = 400
# A bar that is too short by an unknown amount is made longer by this fraction of the span.
STEP = 0.05


def steel_area(layers: Layers) -> float:
    """The area of these bars. For bars at a spacing, it is the area for each mm of width."""
    return sum(
        (sum(count * bar.area for count, bar in layer.bars) or layer.area or 0) / (layer.spacing or 1)
        for layer in layers
    )


def with_reaches(cage: Cage, trial: Trial, brief: Brief) -> Cage:
    """The cage with a reach for each support that has its own bars. In the `trial`, they had none."""
    # The bars first show where they must run through. Each reach then serves only the spans in which bars still stop.
    through = run_through(_with_reaches(cage, trial, brief), trial, brief)
    return _with_reaches(with_top_bars_of(through, cage), trial, brief)


def with_top_bars_of(other: Cage, cage: Cage) -> Cage:
    """The `cage` with the top bars of the `other`, in its spans and over its supports."""
    spans = (bars._replace(top=new.top) for bars, new in zip(cage.spans, other.spans, strict=True))
    supports = (bars._replace(top=new.top) for bars, new in zip(cage.supports, other.supports, strict=True))
    return Cage(tuple(spans), tuple(supports))


def _with_reaches(cage: Cage, trial: Trial, brief: Brief) -> Cage:
    survey = trial.survey
    for index, support in enumerate(cage.supports):
        if support.reach or (support.top is None and support.bottom is None) or trial.member.ends[index] == "free":
            continue
        reaches = []
        for span in cage.beside(index):
            row = trial.rows[span]
            end = int(span < index)
            length = survey.spans[row].length
            if support.top is None or support.top == cage.spans[span].top:
                reaches.append(USUAL_REACH * length * (support.bottom is not None))
                continue
            hogging = survey.hogging_length(row, end)
            advised = survey.advised_reaches.get((row, f"{SIDES[end]} top"), 0)
            reaches.append(max(MIN_REACH * length, advised, hogging if hogging <= REACH_PAST_HOGGING * length else 0))
        if max(reaches):
            cage = cage.with_support(index, reach=Reach(brief.stock.length_above(max(reaches))))
    return cage


def run_through(cage: Cage, trial: Trial, brief: Brief) -> Cage:
    """The cage with its support bars run through each span in which stopping them would save too little."""
    for index, row in enumerate(trial.rows):
        length = trial.survey.spans[row].length
        top = cage.spans[index].top
        supports = cage.supports[index : index + 2]
        reaches = [bars.reach.in_span(length) for bars in supports if bars.top and bars.top != top and bars.reach]
        if not reaches or brief.given.spans[index].top or length - sum(reaches) >= max(MIN_GAP[0] * length, MIN_GAP[1]):
            continue
        # The lighter support's bars are enough to run through, if the other support has them too.
        lighter, *others = sorted((bars.top for bars in supports if bars.top and bars.top != top), key=steel_area)
        through = lighter if all(includes(other, lighter) for other in others) else others[0]
        cage = cage.with_span(index, top=through)
        for joint in (index, index + 1):
            if (over := cage.supports[joint].top) and not includes(over, through):
                cage = cage.with_support(joint, top=through)
    for index, support in enumerate(cage.supports):
        beside = [cage.spans[span].top for span in cage.beside(index)]
        if support.top is not None and all(top == support.top for top in beside):
            cage = cage.with_support(index, top=None)
        elif support.top is None and len(set(beside)) > 1 and trial.survey.spans[trial.rows[index]].hogs[0]:
            cage = cage.with_support(index, top=max(beside, key=steel_area))
    return brief.keep(cage)


def includes(bars: Layers, others: Layers) -> bool:
    """Whether some of these `bars` can be the `others`, running on."""
    if any(layer.spacing for layer in bars):
        ratio = steel_area(bars) / steel_area(others)
        return bars[0].bars == others[0].bars and (math.isclose(ratio, 1) or math.isclose(ratio, 2))
    return bar_counts(Face("", others)) <= bar_counts(Face("", bars))


def with_bottom_cut_offs(cage: Cage, trial: Trial, brief: Brief) -> Cage:
    """The cage with some bottom bars stopped short, in each span of a beam where that is worth it."""
    member = trial.member
    if not (member.design.curtail and brief.stops_bottom_bars) or member.is_slab or member.has_extra_bars:
        return cage
    for index, row in enumerate(trial.rows):
        facts = trial.survey.spans[row]
        bars = cage.spans[index]
        has_own_bottom = any(support.bottom is not None for support in cage.supports[index : index + 2])
        if facts.is_cantilever or has_own_bottom or brief.given.spans[index].bottom:
            continue
        hoop = Hoop.of(bars.stirrups)
        if not (split := _split(bars.bottom, round(hoop.legs) if hoop else 2)):
            continue
        through, stopped = split
        # Every code runs bars on by about d, or a little more, past the point where they are no longer needed.
        shift = max(facts.h, 12 * stopped.bars[0][1].diameter)
        start, end = (
            _setback(trial.survey.enough_until(row, side, steel_area(through)) - shift, brief.stock) for side in (0, 1)
        )
        extra = ExtraLayer(bars=stopped.bars, face="bottom", start=start, end=facts.length - end)
        if _is_worth_cutting(extra, through, facts.length):
            cage = cage.with_span(index, bottom=through, extra=(extra,))
    return cage


def _setback(distance: float, stock: Stock) -> float:
    """A round distance from a support at which a bar may stop, or 0 if the bar should run on to the support."""
    return -stock.length_above(-distance) if distance >= MIN_SETBACK else 0.0


def _split(layers: Layers, fewest: int) -> tuple[Layers, Layer] | None:
    """The bottom bars that run through, and those that may stop: an inner layer, or else up to half of the bars."""
    if len(layers) > 1:
        return layers[:-1], layers[-1]
    (count, corner), *others = layers[0].bars
    if others:
        is_minor = steel_area((counted(*others),)) <= 1.5 * count * corner.area
        return ((counted((round(count), corner)),), counted(*others)) if is_minor else None
    # Both groups must be symmetric, so an even number of bars can lose only an even number.
    stopped = next((n for n in range(round(count) // 2, 0, -1) if count - n >= fewest and (count % 2 or n % 2 == 0)), 0)
    return ((counted((round(count) - stopped, corner)),), counted((stopped, corner))) if stopped else None


def _is_worth_cutting(extra: ExtraLayer, through: Layers, length: float) -> bool:
    area = steel_area((extra,))
    run = (extra.end or length) - extra.start
    saved = area * (length - run)
    is_enough = saved >= WORTH_CUTTING[0] * (area + steel_area(through)) * length
    return is_enough and saved * STEEL_DENSITY >= WORTH_CUTTING[1] and run >= 0.4 * length


def without_poor_cut_offs(cage: Cage, whole: Cage, trial: Trial, failing: set[int]) -> Cage:
    """The cage with the `whole` bottom bars again, in the `failing` spans and where stopping them saves too little."""
    for index, (bars, row) in enumerate(zip(cage.spans, trial.rows, strict=True)):
        if bars.extra and not whole.spans[index].extra:
            (extra,) = bars.extra
            assert isinstance(extra, ExtraLayer)
            if index in failing or not _is_worth_cutting(extra, bars.bottom, trial.survey.spans[row].length):
                cage = cage.with_span(index, bottom=whole.spans[index].bottom, extra=())
    return cage


def longer(cage: Cage, failures: list[Failure], trial: Trial, stock: Stock) -> Cage:
    """The cage with the bars that stop nearest to each failure made longer. `trial` is the cage as it failed."""
    before = cage
    for failure in failures:
        row = trial.rows[failure.span]
        length = trial.survey.spans[row].length
        x = (failure.end or 0) * length if failure.x is None else failure.x
        ends = list(_bar_ends(before, failure, trial, stock))
        if ends:
            _, lengthen = min(ends, key=lambda end: abs(end[0] - x))
            cage = lengthen(cage)
    return cage


def _bar_ends(
    cage: Cage, failure: Failure, trial: Trial, stock: Stock
) -> Iterator[tuple[float, Callable[[Cage], Cage]]]:
    """Each point of the failure's span and face at which bars stop, with the change that makes those bars longer."""
    index = failure.span
    row = trial.rows[index]
    survey = trial.survey
    length = survey.spans[row].length
    face = "bottom" if "bottom" in failure.place else "top"
    step = failure.shortfall if failure.id == "cut_off" and failure.shortfall else STEP * length
    # These failures last for as long as the face is in tension.
    must_leave_tension = "shear" in failure.place or not failure.ratio or failure.ratio == math.inf
    for end in (0, 1):
        support = cage.supports[index + end]
        own = getattr(support, face)
        if own is None or not support.reach:
            continue
        reach = support.reach.in_span(length)
        # Where a support has less steel than the span, it is the span's bars that stop.
        target = reach + step if steel_area(own) >= steel_area(getattr(cage.spans[index], face)) else reach - step
        if face == "top" and must_leave_tension and target > reach:
            hogging = survey.hogging_length(row, end)
            # The shear falls towards midspan, so bars need not leave a hogging moment that goes on that far.
            is_too_far = "shear" in failure.place and hogging > REACH_PAST_HOGGING * length
            target = target if is_too_far else max(target, min(hogging, length / 2))
        yield (length - reach if end else reach), _reaching(index + end, support.reach, reach, target, length, stock)
    for number, extra in enumerate(cage.spans[index].extra):
        assert isinstance(extra, ExtraLayer)
        for end, setback in enumerate((extra.start, length - (extra.end or length)) if extra.face == face else ()):
            target = setback - step
            if face == "bottom" and must_leave_tension:
                target = min(target, survey.start_of_sagging(row, end))
            if setback > 0:
                position = length - setback if end else setback
                yield position, _extending(index, number, end, _setback(target, stock), length)


def _reaching(
    joint: int, old: Reach, reach: float, target: float, length: float, stock: Stock
) -> Callable[[Cage], Cage]:
    """The change of a support's reach, from `reach` to `target` in a span of this `length`."""
    furthest = max if target > reach else min
    target = min(max(target, stock.length_step), length)

    def change(cage: Cage) -> Cage:
        present = cage.supports[joint].reach or old
        if present.share:
            new = Reach(None, furthest(present.share, math.ceil(100 * target / length - 1e-9) / 100))
        else:
            rounded = stock.length_above(target) if furthest is max else -stock.length_above(-target)
            new = Reach(furthest(present.length or 0, rounded))
        return cage.with_support(joint, reach=new)

    return change


def _extending(index: int, number: int, end: int, setback: float, length: float) -> Callable[[Cage], Cage]:
    """The change that takes one end of a set of extra bars to this `setback` from its support."""

    def change(cage: Cage) -> Cage:
        extras = list(cage.spans[index].extra)
        extra = extras[number]
        assert isinstance(extra, ExtraLayer)
        update = {"end": max(extra.end or 0, length - setback)} if end else {"start": min(extra.start, setback)}
        extras[number] = extra.model_copy(update=update)
        return cage.with_span(index, extra=tuple(extras))

    return change
