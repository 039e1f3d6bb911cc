"""A member prepared for integrating curvature: its sections along each span, its moments and its climate."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...codes import ageing
from ...mechanics.bending import Diagram
from ...mechanics.curvature import Settled, settle, stations
from ...mechanics.history import Segment
from ...mechanics.loading import Loading
from ...mechanics.restraint import shed
from ...model import units as u
from ...model.batch import Array, Mask
from ...model.formula import recording
from ...model.tolerance import is_below
from ..moments.envelopes import Envelopes
from ..sections.critical import CrossSection, Sections, cross_section, supports_that_hog
from ..sections.places import MAIN, Location, Place, between

# The fraction of a span, at each end, in which the uncracked section is taken to have the support's bars.
SUPPORT_ZONE = 0.25


class Stretch(NamedTuple):
    """A sagging or hogging section, and the length over which it is the one that cracks, as fractions of the span."""

    section: CrossSection
    start: Array
    end: Array


class Pattern(NamedTuple):
    """The elastic moment at each load level, under one pattern of live load."""

    moments: dict[str, Array]
    # Whether given end moments may shed into the span as the supports crack. Otherwise they stay as they are given.
    sheds: bool


class SegmentedBeam:
    """The member at the stations of an integration. Arrays along the span are (stations, rows)."""

    def __init__(self, envelopes: Envelopes, sections: Sections) -> None:
        self.envelopes = envelopes
        self.source = envelopes.source
        self.frame = envelopes.source.frame
        self.beam = beam = envelopes.source.beam
        self.sections = {key: section for key, section in sections.items() if key in MAIN}
        self.hogs = supports_that_hog(beam, sections)
        self.grid = stations(beam.batch.choices.estimate.stations)
        # The concrete's age in days at first loading, and at the end of the time under load.
        self.first = envelopes.loads.history.first
        self.end = envelopes.loads.history.end

    def coarser(self, times: float) -> "SegmentedBeam":
        """The same member with about that many `times` fewer stations, but with at least 16 intervals."""
        twin = SegmentedBeam(self.envelopes, self.sections)
        twin.grid = stations(4 * max(round(len(self.grid.along) / times / 4), 4))
        twin.stretches = self.stretches
        return twin

    @cached_property
    def x(self) -> Array:
        """The position of each station, from the span's left end."""
        return self.grid.along * self.beam.layout.length

    @cached_property
    def dead(self) -> Array:
        """The elastic moment of the dead load."""
        return self.moment(self.source.dead())

    @cached_property
    def late(self) -> Array:
        """The elastic moment of the dead load that arrives after the partitions."""
        return self.moment(self.source.late())

    def moment(self, diagram: Diagram) -> Array:
        """The moment at each station, from a diagram with one load case."""
        return diagram.moment(self.x)[0]

    def uniform(self, load: Array) -> Array:
        """The elastic moment of a uniform line load on every span."""
        return self.moment(self.source.under(Loading(load)))

    @cached_property
    def stretches(self) -> list[Stretch]:
        """The sections along each span. A point lies in one sagging stretch and one hogging stretch, at most."""
        beam = self.beam
        length = beam.layout.length
        hogging_zones = beam.bars.hogging_zones(*self.hogs)
        if not beam.bars.curtailed:
            extents: dict[str, tuple[Array, Array]] = {
                Location.LEFT: (np.zeros(1), hogging_zones.left_end / length),
                Location.MID: (np.zeros(1), np.ones(1)),
                Location.RIGHT: (hogging_zones.right_start / length, np.ones(1)),
            }
            return [Stretch(section, *extents[key]) for key, section in self.sections.items()]
        stretches = []
        with recording(None):
            stress = beam.code.cracking_stress(beam.materials.fr)
            for sagging, rows, zones in (
                (True, ~beam.layout.cantilever, beam.bars.sagging_zones),
                (False, self.hogs[0] | self.hogs[1], hogging_zones),
            ):
                if not rows.any():
                    continue
                for start, end in beam.bars.stretches(zones, "top", "bottom"):
                    place = Place(
                        Location.BAR_STOP,
                        title="",
                        sagging=sagging,
                        rows=rows & (end > start),
                        bars=beam.bars.at((start + end) / 2, zones),
                        stations=between(self.envelopes, start, end),
                        envelopes=self.envelopes,
                    )
                    moments = {level: place.moment(effect) for level, effect in self.envelopes.levels.items()}
                    stretches.append(Stretch(cross_section(beam, place, moments, stress), start / length, end / length))
        return stretches

    def stretch_of(self, section: CrossSection, row: int) -> int:
        """The index in `stretches` of the stretch that a section lies in, on one row."""
        x = section.place.x[row] / self.beam.layout.length[row]

        def distance(index: int) -> float:
            other, start, end = self.stretches[index]
            if other.sagging != section.sagging or not other.rows[row]:
                return np.inf
            if other is section:
                return -1.0
            # An extent that is the same on every row has only one value.
            return max(start[row % len(start)] - x, x - end[row % len(end)])

        return min(range(len(self.stretches)), key=distance)

    def segments(self, whole: bool) -> list[Segment]:
        """The stretches in the form that the mechanics need. With `whole`, a flange in tension always counts."""
        left_hogs, right_hogs = self.hogs
        mid = self.sections.get(Location.MID)
        sags = mid.rows if mid else np.zeros_like(left_hogs)
        # Uncracked, the span has its sagging sections between these two points, and its hogging sections outside them.
        zone = np.where(sags, SUPPORT_ZONE, np.where(left_hogs & right_hogs, 0.5, 1))
        inner_start = np.where(left_hogs, zone, 0)
        inner_end = 1 - np.where(right_hogs, zone, 0)
        segments = []
        for section, start, end in self.stretches:
            direction = 1 if section.sagging else -1
            if len(self.stretches) == 1:
                share = None
                weight = np.ones(1)
                sign = np.full(1, float(direction))
            else:
                share = np.where(section.rows, self.grid.share_between(start, end), 0)
                inner = self.grid.share_between(np.maximum(start, inner_start), np.minimum(end, inner_end))
                weight = np.where(section.rows, inner if section.sagging else share - inner, 0)
                sign = np.where(share > 0, float(direction), 0)
            stack = self.beam.outline.stack(section.sagging, whole)
            segments.append(Segment(direction, stack, section.sound_steel, weight, sign, share))
        return segments

    def loaded_spans(self, with_every_span: bool = True) -> list[Array]:
        """The patterns of live load, each with 1 on the loaded spans and 0 on the others.

        They are every span, then each set of alternate spans. With given moments, they are live load on and off.
        """
        batch = self.beam.batch
        if batch.spans == 1:
            return [batch.full(1), batch.full(0)] if batch.choices.has_moments else [batch.full(1)]
        odd = batch.by_span([span % 2 == 0 for span in range(batch.spans)])
        alternate = [odd.astype(float), (~odd).astype(float)]
        return [batch.full(1), *alternate] if with_every_span else alternate

    def patterns(self, with_every_span: bool = True) -> list[Pattern]:
        """The moments to integrate, under each of `loaded_spans`. Given moments are also tried with shedding."""
        patterns = [Pattern(self.levels(loaded), sheds=False) for loaded in self.loaded_spans(with_every_span)]
        if not self.beam.batch.choices.has_moments or self.frame.overhang.any() or not np.any(self.hogs):
            return patterns
        with_live, without_live = patterns
        patterns.append(with_live._replace(sheds=True))
        live_lifts = (self.grid.weight @ self._live < 0).any()
        return [*patterns, without_live._replace(sheds=True)] if live_lifts else patterns

    def settle(
        self,
        law: Callable[[Array], Array],
        moment: Array,
        sheds: bool,
        creep: Array | None = None,
        rows: Mask | None = None,
    ) -> Settled:
        """Redistribute an elastic moment under a `law` of curvature. Springs have crept by the coefficient `creep`.

        With `rows`, only those members are calculated, and `law` takes only their moments.
        """
        frame = self.frame if creep is None else self.frame.softened(1 + creep)
        if sheds:
            settled = shed(frame, self.grid, law, moment, np.array(self.hogs))
        elif rows is None:
            settled = settle(frame, self.grid, law, moment)
        else:
            settled = settle(frame.only(rows), self.grid, law, moment[:, rows]).among(rows)
        self.refuse_unsettled(settled.converged)
        return settled

    def live(self, shares: Array) -> Array:
        """The elastic moment of the live load, with this fraction of it on each span."""
        return self._live * shares if self.beam.batch.spans == 1 else self.moment(self.source.live(shares[None]))

    @cached_property
    def _live(self) -> Array:
        return self.moment(self.source.live())

    def levels(self, loaded: Array) -> dict[str, Array]:
        """The elastic moment at each load level, under one pattern from `loaded_spans`."""
        loads = self.source.loads
        moments = {}
        for name, level in loads.levels.items():
            moment = self.dead if level.live is None else self.dead + self.live(loaded * level.live)
            if level.added is not None:
                moment = moment + self.uniform(level.added * loaded)
            moments[name] = moment - self.late if level.early else moment
        return moments

    @cached_property
    def notional_size(self) -> Array:
        """h0 in mm, from the perimeter that dries: a slab strip's two faces, or all the faces of a beam."""
        outline = self.beam.outline
        perimeter = 2 * outline.b if self.beam.batch.choices.is_slab else outline.perimeter
        return ageing.notional_size(outline.area(outline.top.width), perimeter)

    def creep_model(self, fcm: Array, default: str) -> ageing.CreepModel:
        """The model of creep and shrinkage that `time.model` names, or else the `default` one."""
        batch = self.beam.batch
        model = ageing.MODELS[batch.choices.time.model or default]
        cement = batch.choices.concrete.cement
        return model(fcm, batch["time.humidity"], self.notional_size, batch["time.cured_until"], cement)

    def assume_climate(self, model: ageing.CreepModel, subject: str) -> None:
        """Record the model, the humidity and the ages that creep and shrinkage were found from."""
        batch = self.beam.batch
        log = self.beam.log
        humidity = batch["time.humidity"]
        cured = batch["time.cured_until"]
        duration = self.beam.duration
        users_values = [name for name in ("creep", "shrinkage") if batch.has(f"time.{name}")]
        source = f"{model.title}, scaled to the user's {' and '.join(users_values)}" if users_values else model.title
        log.assume(
            lambda row: (
                f"{subject} by {source}: {humidity[row]:.0%} humidity, cured for {u.show_age(cured[row])}, "
                f"loaded at {u.show_age(self.first[row])} for {u.show_age(duration[row])}."
            )
        )
        if len(users_values) < 2:
            text = f"Creep and shrinkage by {model.title} apply only to a humidity of {model.min_humidity:.0%} or more."
            log.warn(text, is_below(humidity, model.min_humidity))

    def refuse_unsettled(self, converged: Mask) -> None:
        """Record an error on the rows where the redistribution of moments did not converge."""
        log = self.beam.log
        text = "the moments did not converge as the member cracked and crept, so there is no result: check its bars"
        log.refuse("span", text, ~converged & ~log.refused())
