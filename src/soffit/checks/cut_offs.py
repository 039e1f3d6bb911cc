"""Where bars stop: whether each set runs far enough past the moment that it resists.

With `bars.lengths = "drawn"` these checks govern. Otherwise they are advice on the lengths to draw. Arrays along the
span are (stations, rows). A `direction` is 1 for a set's right end and −1 for its left end.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..analysis.reinforcement.curtailment import Zone
from ..analysis.reinforcement.sets import BarSet, bar_sets
from ..analysis.sections.along import StrengthAlong
from ..analysis.sections.resistance import anchored_bar
from ..codes.detailing.rules import AnchoredBar, StopInTension
from ..model import units as u
from ..model.bars import bar_counts
from ..model.batch import Array, Mask
from ..model.formula import given, part, recording
from ..model.ledger import Position
from ..model.tolerance import is_above
from ..model.topics import Topic
from .flexure import BY_AREA
from .inner_supports import InnerSupports
from .shear import shear_at


class CutOff(NamedTuple):
    """One end of a set of bars, on the `rows` where they stop there."""

    bars: BarSet
    direction: int
    rows: Mask
    bar: AnchoredBar
    # The development length at full stress, and the shift or extension.
    development: Array
    shift: Array
    # The area of steel that flexure would need at each station, if the bars ran on.
    needed_if_longer: Array

    @property
    def position(self) -> Array:
        """Where the bars stop."""
        return self.bars.end if self.direction > 0 else self.bars.start


class CutOffs:
    """The ends of the "top" or the "bottom" bars of every span."""

    def __init__(self, along: StrengthAlong, side: str) -> None:
        self.along = along
        self.beam = beam = along.beam
        self.side = side
        self.rules = beam.code.detailing
        self.is_drawn = beam.batch.choices.is_drawn
        self.length = beam.layout.length
        self.sets = bar_sets(beam, side, along.hogs)
        self._run_through: dict[tuple[int, ...], bool] = {}

    @cached_property
    def ends(self) -> list[CutOff]:
        """Each end of each set of bars."""
        return list(self._find_ends())

    @property
    def have_lengths(self) -> bool:
        """Whether any bars stop at a point that the user gave."""
        stops = (
            bars.has_length & (bars.area > 0) & (np.isfinite(bars.start) | np.isfinite(bars.end)) for bars in self.sets
        )
        return any(rows.any() for rows in stops)

    def _find_ends(self) -> Iterator[CutOff]:
        beam = self.beam
        for bars in self.sets:
            for direction, position in ((-1, bars.start), (1, bars.end)):
                rows = (bars.area > 0) & np.isfinite(position)
                if not rows.any():
                    continue
                inside = np.clip(np.nan_to_num(position) - direction * 1e-4 * self.length, 0, self.length)
                section = self.along.section_at(inside, self.side)
                web = self.along.web_at(inside, section.d)
                bar = anchored_bar(
                    beam, section.tension, self.along.shear_places.stirrups_at(inside).per_length
                )._replace(diameter=bars.diameter, area=bars.bar_area)
                with part(self._heading(bars, direction), rows & np.isfinite(bar.diameter)):
                    development = self.rules.development(beam.batch, beam.materials, bar)
                    shift = self.rules.shift(beam.batch, bar.diameter, web)
                yield CutOff(bars, direction, rows, bar, development, shift, self.along.needed_with(section, self.side))

    def _heading(self, bars: BarSet, direction: int) -> str:
        return f"Cut-off of the {self.side} bars {bars.place}, at their {'right' if direction > 0 else 'left'} end"

    @cached_property
    def needed(self) -> Array:
        """The area of steel that flexure needs at each station."""
        return self.along.needed_area(self.side)

    def area_at(self, x: Array) -> Array:
        """The area of all the sets that are present at the positions `x`."""
        return sum((bars.area * bars.covers(x) for bars in self.sets), np.zeros_like(x))

    def _other_steel(self, end: CutOff, x: Array, developed: bool) -> Array:
        """The area of the other sets at the positions `x`. If `developed`, their force grows linearly from their ends.

        Bars whose length is effective, or is only assumed, count in full wherever the moment meets them.
        """
        area = np.zeros_like(x)
        for bars in self.sets:
            if bars is end.bars:
                continue
            share = bars.covers(x).astype(float)
            for other in self.ends:
                if developed and other.bars is bars:
                    grown = np.clip(other.direction * (other.position - x) / other.development, 0, 1)
                    share = np.where(other.rows, np.fmin(share, grown), share)
            area += bars.area * np.where(bars.has_length & self.is_drawn, share, bars.covers(self.along.x))
        return area

    def _shortfall(self, end: CutOff, shift: Array | float, developed: bool) -> Array:
        """The fraction of the set that is needed at each station, with the other sets taken a `shift` further on.

        It is positive where the set is needed. Beyond the end, it counts only as far as the need goes on unbroken.
        """
        x = self.along.x
        is_beyond = end.direction * (x - end.position) > 0
        needed = np.where(is_beyond, np.fmax(self.needed, end.needed_if_longer), self.needed)
        shortfall = (needed - self._other_steel(end, x + end.direction * shift, developed)) / end.bars.area
        outward = slice(None, None, end.direction)
        unbroken = np.logical_and.accumulate((~is_beyond | (shortfall > 1e-6))[outward], axis=0)[outward]
        # The first station that does not need the set is kept, to find the point between the two.
        kept = unbroken | np.roll(unbroken, end.direction, axis=0)
        if self.side == "top":
            # Hogging that rises again belongs to the next support.
            rises = (
                (self.needed > np.roll(self.needed, end.direction, axis=0) + 1e-6)
                & is_beyond
                & self._passes_trough(end)
            )
            kept &= ~np.logical_or.accumulate(rises[outward], axis=0)[outward]
        return np.where(np.where(is_beyond, kept, end.bars.covers(x)), shortfall, np.nan)

    def _passes_trough(self, end: CutOff) -> Mask:
        trough = np.take_along_axis(self.along.x, self.needed.argmin(axis=0)[None], axis=0)
        return end.direction * (self.along.x - trough) > 0

    def _last_needed(self, end: CutOff, shortfall: Array) -> Array:
        """The last point, times the direction, at which a `shortfall` is positive. −inf if it is nowhere."""
        x = end.direction * self.along.x[:: end.direction]
        shortfall = shortfall[:: end.direction]
        here = shortfall[:-1]
        after = shortfall[1:]
        fraction = np.where(after <= 1e-6, np.clip(here / (here - after), 0, 1), 0)
        points = np.concatenate([x[:-1] + fraction * np.diff(x, axis=0), x[-1:]])
        return np.where(shortfall > 1e-6, points, -np.inf).max(axis=0)

    def theoretical_point(self, end: CutOff) -> Array:
        """The point, times the direction, beyond which flexure does not need the set. −inf if it never needs it."""
        return self._last_needed(end, self._shortfall(end, 0, developed=False))

    def _peak(self, end: CutOff) -> tuple[Array, Array]:
        """The position of the maximum moment on the set, and the stress there as a fraction of the bars' strength."""
        x = self.along.x
        needed = np.where(end.bars.covers(x), self.needed, -1)
        # Of equal maxima, the one nearest to this end.
        is_peak = needed >= needed.max(axis=0) * (1 - 1e-9)
        peak = end.direction * np.where(is_peak, end.direction * x, -np.inf).max(axis=0)
        return peak, needed.max(axis=0) / self.area_at(peak)

    def required(self, end: CutOff) -> dict[str, Array]:
        """How far each rule needs the bars to run, as a position times the direction; −inf if it asks for nothing."""
        beam = self.beam
        rules = self.rules
        x = end.direction * self.along.x
        past_need = self._last_needed(end, self._shortfall(end, end.shift, developed=False)) + end.shift
        shift = end.shift if rules.develops_after_shift else 0
        shortfall = self._shortfall(end, shift, developed=True)
        growing = np.where(shortfall > 1e-6, x + shift + end.development * np.minimum(shortfall, 1), -np.inf)
        peak, share = self._peak(end)
        with recording(None):
            from_peak = end.direction * peak + rules.development(beam.batch, beam.materials, end.bar, share)
        is_needed = np.isfinite(past_need)
        required = {
            "to pass the point where they are no longer needed": past_need,
            "to develop their force": np.maximum(growing.max(axis=0), np.where(is_needed, from_peak, -np.inf)),
        }
        if self.side == "top":
            required["to be developed for the moment on the other side of the support"] = self._from_far_face(end)
        if rules.has_critical_points:
            required["to be developed where shorter bars are no longer needed"] = self._past_shorter_sets(end)
            if self.side == "top":
                required["for a third of the top steel to pass the point of inflection"] = self._past_inflection(end)
        return required

    @cached_property
    def inner_supports(self) -> InnerSupports:
        """The top bars over the supports between the spans."""
        return InnerSupports(self.along, self.sets, lambda: self.needed)

    def _from_far_face(self, end: CutOff) -> Array:
        """Top bars that cross a support into the next span must be developed for the moment at its far face."""
        from_left = end.direction > 0
        side = 0 if from_left else 1
        reach = self.inner_supports.reach_for_next_span(side, end.bar)
        if self.beam.batch.choices.runs_on(side):
            # The next span is not known, so the bars are taken to have their full stress at the far face.
            at_full_stress = end.development - self.beam.supports.inset[side]
            reach = np.where(self.along.frame.inner[side] | ~self.along.hogs[side], reach, at_full_stress)
        crosses = np.isinf(end.bars.start if from_left else end.bars.end)
        return np.where(crosses, reach if from_left else reach - self.length, -np.inf)

    def largest_that_runs_on(self, bar: AnchoredBar, direction: int) -> AnchoredBar:
        """This `bar`, with the size of the largest that run on into the support in that direction."""
        diameter = area = self.beam.batch.full(np.nan)
        for bars in self.sets:
            runs_on = (bars.area > 0) & np.isinf(bars.end if direction > 0 else bars.start)
            diameter = np.where(runs_on, np.fmax(diameter, bars.diameter), diameter)
            area = np.where(runs_on, np.fmax(area, bars.bar_area), area)
        return bar._replace(diameter=diameter, area=area)

    def _past_shorter_sets(self, end: CutOff) -> Array:
        """Bars that continue must run ld past the point where the bars that stop before them are no longer needed."""
        required = self.beam.batch.full(-np.inf)
        for other in self.ends:
            if other.direction == end.direction and other is not end:
                stops_before = (
                    other.rows & end.bars.covers(other.position) & (np.abs(end.position - other.position) > 1)
                )
                point = self.theoretical_point(other) + end.development
                required = np.where(stops_before, np.maximum(required, point), required)
        return required

    def _past_inflection(self, end: CutOff) -> Array:
        """A third of a support's top steel must pass the point of inflection by the largest of d, 12 db and ln/16."""
        along = self.along
        outward = slice(None, None, end.direction)
        face = along.faces[0 if end.direction > 0 else 1]
        moment = along.signed_moment("top")
        hogs = np.logical_and.accumulate((moment > 0)[outward], axis=0)[outward]
        unbroken = hogs | np.roll(hogs, end.direction, axis=0)
        inflection = self._last_needed(end, np.where(unbroken, moment, np.nan))
        d = along.section_at(face, "top").d
        required = inflection + np.maximum(np.maximum(d, 12 * end.bar.diameter), self.beam.layout.clear / 16)

        # The longest sets are the ones to lengthen. A set counts if it is longer than this one, or is long enough.
        at_support = self.area_at(face)
        others = np.zeros_like(face)
        is_earlier = True
        for bars in self.sets:
            is_earlier &= bars is not end.bars
            reach = end.direction * (bars.end if end.direction > 0 else bars.start)
            own_reach = end.direction * end.position
            is_longer = (reach >= own_reach) if is_earlier else (reach > own_reach)
            if bars is not end.bars:
                others += bars.area * (bars.covers(face) & (is_longer | (reach >= required)))
        applies = end.bars.covers(face) & ~hogs.all(axis=0) & ~self.beam.layout.cantilever
        return np.where(applies & (others < at_support / 3 - 1e-6), required, -np.inf)

    def check(self) -> None:
        """Check every end."""
        for end in self.ends:
            known = end.rows & np.isfinite(end.development + end.shift)
            self.beam.log.skip("cut_off", "Cut-off", BY_AREA, Topic.CUT_OFF, rows=end.rows & ~known & self.is_drawn)
            if known.any():
                with part(self._heading(end.bars, end.direction), known):
                    self._check_end(end._replace(rows=known))

    def _check_end(self, end: CutOff) -> None:
        log = self.beam.log
        by_rule = self.required(end)
        reasons = list(by_rule)
        values = np.array(list(by_rule.values()))
        furthest = values.max(axis=0)
        # Bars need run no further than the end of the span, unless they are top bars that must cross an inner support.
        crosses = self.along.frame.inner[end.direction > 0] & (self.side == "top") & (end.bars.key == "extra")
        if_no_further = np.minimum(furthest, self.length if end.direction > 0 else 0)
        required = end.direction * np.where(crosses, furthest, if_no_further)
        is_needed = end.rows & np.isfinite(furthest)

        # Lengths are measured from the support that the bars come from, or else from their maximum moment.
        from_support = np.isinf(end.bars.start if end.direction > 0 else end.bars.end)
        origin = np.where(from_support, 0 if end.direction > 0 else self.length, self._peak(end)[0])
        provided = np.maximum(end.direction * (end.position - origin), 1)
        needed = end.direction * (required - origin)
        with part(rows=is_needed):
            point = end.direction * self.theoretical_point(end)
            with part(rows=np.isfinite(point)):
                given("x_t", point, u.SPAN, "Point beyond which flexure does not need these bars", Topic.CUT_OFF)
            given("x_req", required, u.SPAN, "Point that these bars must reach", Topic.CUT_OFF)

        name = Position(self.side, end.position, log.system)

        def support_name(row: int) -> str:
            # Support bars are named for their support, and the span's bars for the support that they stop near.
            is_left = end.direction > 0 if self.side == "top" else end.position[row] < self.length[row] / 2
            return f"{'left' if is_left else 'right'} {self.side}"

        def note(row: int) -> str:
            reason = reasons[values[:, row].argmax()]
            place = f"must run to {self._rounded(required[row], end.direction)} from the span's left end"
            overrun = max(-required[row], required[row] - self.length[row])
            if overrun > 0:
                place = f"must run {self._rounded(overrun, 1)} past the centre of the support"
            if from_support[row]:
                place = f"must reach {self._rounded(needed[row], 1)} from the centre of the support"
            return f"{'these' if self.is_drawn else 'as drawn, these'} bars {place}, {reason}"

        title = "Bar length"
        has_length = end.bars.has_length
        ratio = log.check(
            "cut_off",
            title,
            provided,
            needed,
            u.SPAN,
            Topic.CUT_OFF,
            section=name,
            rows=is_needed & has_length,
            governs=self.is_drawn,
            note=note,
            is_minimum=True,
            is_detailing=True,
        )
        # Effective lengths get a warning only where they stop short of the moment itself.
        is_short = (
            is_above(ratio, 1) if self.is_drawn else self.theoretical_point(end) > end.direction * end.position + 1
        )
        log.warn(
            lambda row: f"The bars that stop ({name(row)}) are too short: {note(row)}.",
            is_needed & has_length & is_short,
        )
        no_length = is_needed & ~has_length
        log.advise("cut_off", title, needed, u.SPAN, Topic.CUT_OFF, note, section=support_name, rows=no_length)
        if self.is_drawn:
            self._check_stop_in_tension(end._replace(rows=is_needed & has_length), name)

    def _rounded(self, length: float, direction: int) -> str:
        """A length, rounded to 10 mm or ½ in on the side that makes the bars longer."""
        log = self.beam.log
        step = 10 if log.system == "SI" else u.INCH / 2
        return log.show(direction * np.ceil(direction * length / step - 1e-9) * step, u.SPAN)

    def _check_stop_in_tension(self, end: CutOff, name: Position) -> None:
        """Check the shear where bars stop while their face is in tension, if the code has such a rule."""
        along = self.along
        x = np.clip(np.nan_to_num(end.position) + end.direction * 1e-4 * self.length, 0, self.length)
        needed = along.at(self.needed, x)
        left_face, right_face = along.faces
        rows = end.rows & (along.at(along.signed_moment(self.side), x) > 0) & (x > left_face) & (x < right_face)
        if not rows.any():
            return
        with recording(None):
            place = along.shear_places.at(x)
            shear = shear_at(self.beam, along.loads, place._replace(stirrups=along.left_for_shear(place.stirrups)))
        stopped = sum(bars.area * (bars.covers(end.position) & ~bars.covers(x)) for bars in self.sets)
        stop = StopInTension(
            b=self.beam.outline.b,
            d=shear.place.d,
            diameter=end.bar.diameter,
            resistance=shear.strength.resistance,
            spacing=shear.place.stirrups.spacing,
            stopped=stopped + np.zeros_like(x),
            continuing=self.area_at(x),
            needed=needed,
        )
        limit = self.rules.shear_limit_at_stop(self.beam.batch, stop)
        if limit is None:
            return
        self.beam.log.check(
            "cut_off",
            "Shear where bars stop in tension",
            shear.demand.value,
            limit,
            u.FORCE,
            Topic.CUT_OFF,
            section=replace(name, subject="shear"),
            # A beam that lacks its stirrups is asked for them by the check of shear.
            rows=rows & (shear.has_stirrups | ~shear.strength.needs_stirrups | self.beam.batch.choices.is_slab),
            note="if this fails, run the bars on until their face is in compression, or add stirrups there",
            is_detailing=True,
        )

    def developed_from(self, direction: int) -> Array:
        """The furthest point, times the direction, at which any set that stops that way is no longer needed."""
        points = [
            np.where(end.rows, self.theoretical_point(end), -np.inf) for end in self.ends if end.direction == direction
        ]
        return np.max([self.beam.batch.full(-np.inf), *points], axis=0)

    def assume_laps(self) -> None:
        """Give the lap length where the bars of a support and of the span differ in size, and so cannot be the same."""
        beam = self.beam
        log = beam.log
        layers = (beam.batch.layers(zone.face_name(self.side)) for zone in (Zone.LEFT, Zone.RIGHT))
        at_supports = np.array([np.fmax.reduce(zone.diameter, axis=0, initial=np.nan) for zone in layers])
        for end in self.ends:
            through = self.sets[0]
            if end.bars.key != "reach" or through.key:
                continue
            spliced = end.rows & (through.area > 0) & (np.abs(at_supports - through.diameter) > 1e-6).any(axis=0)
            spliced[spliced] = [not self._has_through_bars(int(row)) for row in np.flatnonzero(spliced)]
            if not spliced.any():
                continue
            with part(self._heading(end.bars, end.direction), spliced):
                smaller = np.minimum(end.bars.diameter, through.diameter)
                bar = end.bar._replace(diameter=smaller, area=np.minimum(end.bars.bar_area, through.bar_area))
                lap = self.rules.lap(beam.batch, beam.materials, bar)

            def text(row: int, lap: Array = lap) -> str:
                length = f"by {log.show(lap[row], u.LENGTH)}" if np.isfinite(lap[row]) else "with couplers"
                return (
                    f"Where the {self.side} bars change size, they are taken as spliced {length}. This is not checked."
                )

            log.assume(text, spliced)

    def _has_through_bars(self, row: int) -> bool:
        """Whether each of a row's supports has all of the span's bars, or only some of them and no others."""
        batch = self.beam.batch
        faces = [batch.face(zone.face_name(self.side), row) for zone in Zone]
        # The rows of a large batch share a few sets of bars.
        if (key := tuple(map(id, faces))) not in self._run_through:
            through, *at_supports = map(bar_counts, faces)
            self._run_through[key] = bool(through) and all(
                through <= others or others <= through for others in at_supports
            )
        return self._run_through[key]
