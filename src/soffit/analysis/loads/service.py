"""The service loads on each span, and the load levels that are checked."""

from typing import NamedTuple

import numpy as np

from ...mechanics.loading import POINT, Loading, Term, trapezoid
from ...model import units as u
from ...model.batch import Array, Batch, anywhere
from ...model.formula import LineLoad, Number, called, formula, given, part
from ...model.tolerance import is_above
from ..member.beam import Beam
from .floor import Floor, Spread
from .history import LoadHistory
from .late_load import find_late_load

ROOF_LOADS = ("roof_live", "snow", "rain")


@formula("w_D", u.LINE_LOAD)
def dead_load(w_d: LineLoad, w_sw: LineLoad) -> Array:
    """Dead load, with self-weight."""
    return w_d + w_sw


@formula("w_sus", u.LINE_LOAD)
def sustained_load(w_D: LineLoad, psi: Number, w_L: LineLoad) -> Array:
    """Sustained load."""
    return w_D + psi * w_L


@formula("w_D+L", u.LINE_LOAD)
def service_load(w_D: LineLoad, w_L: LineLoad) -> Array:
    """Full service load."""
    return w_D + w_L


@formula("w_0", u.LINE_LOAD)
def earlier_load(w: LineLoad, w_after: LineLoad) -> Array:
    """Load when the partitions are built."""
    return w - w_after


def is_loaded(batch: Batch) -> bool:
    """Whether the member has any gravity load or moments, other than its self-weight."""
    keys = ("loads.dead", "loads.live", "loads.roof_live", "loads.snow", "loads.rain", "moments.total", "moments.dead")
    return any(map(batch.has, keys)) or any(span.loads.point or span.loads.partial for span in batch.choices.spans)


class PointLoads(NamedTuple):
    """Each point load's position and its dead and live force, as (loads, rows)."""

    at: Array
    dead: Array
    live: Array


class PartialLoads(NamedTuple):
    """Each partial load's extent and its line load at the start, as (loads, rows).

    The end values are NaN if the same.
    """

    start: Array
    end: Array
    dead: Array
    live: Array
    dead_end: Array
    live_end: Array


class LoadLevel(NamedTuple):
    """The dead load with a fraction of the `live` load, or with none of it."""

    live: Array | None
    # A uniform line load that the stages add.
    added: Array | None = None
    # Whether the dead load that arrives after the partitions is left out.
    early: bool = False


class ServiceLoads:
    """The unfactored loads on each span."""

    def __init__(self, beam: Beam) -> None:
        self.batch = batch = beam.batch
        self.log = beam.log
        self.layout = beam.layout
        self.floor = floor = Floor(beam)
        self.history = LoadHistory(beam)
        self.points = PointLoads(*batch.items("loads.point", *PointLoads._fields))
        self.partials = PartialLoads(*batch.items("loads.partial", *PartialLoads._fields))
        with part("Loads"):
            self.own_weight = weight = floor.own_weight()
            dead = floor.load("dead", "w_d")
            dead_line = dead_load(dead.line, weight.line) if floor.weighed.any() else called("w_D", dead.line)
            # The live load as it was given. In service, a roof load takes its place if that is larger.
            self.floor_live = floor.load("live", "w_L")
            self.spread = {"dead": Spread(dead_line, dead.pressure + weight.pressure), "live": self._variable_load()}
            self.weight = floor.loading(weight)
            self.dead = self.with_local("dead", self.spread["dead"])
            self.live = self.with_local("live", self.spread["live"])
            # The user's sustained fraction of the live load. The stages may raise it in `levels`.
            self.share = called("psi", self.history.live_share)
            self.late = find_late_load(self.history, floor, self.dead, self.weight)
            self.levels, self.staying = self._levels()
            self.attached_level = self._level_at_attachment()
            # Each level as one line load, for a single span under uniform load. Otherwise it is empty.
            self.level_loads = self._uniform_levels()
        self._refuse_misplaced()
        self._warn_of_missing()

    def with_local(self, case: str, spread: Spread) -> Loading:
        """A load over the whole span, together with the "dead" or the "live" point and partial loads."""
        loading = self.floor.loading(spread)
        points = zip(self.points.at, getattr(self.points, case), strict=True)
        terms = [Term(POINT, force, at) for at, force in points]
        partials = self.partials
        at_start = getattr(partials, case)
        at_end = getattr(partials, f"{case}_end")
        for start, end, first, last in zip(partials.start, partials.end, at_start, at_end, strict=True):
            terms += trapezoid(start, end, first, np.where(np.isnan(last), first, last))
        return Loading(loading.uniform, (*loading.terms, *terms))

    def _variable_load(self) -> Spread:
        """The largest of the live, roof live, snow and rain loads."""
        live = self.floor_live
        on_roof = [self.floor.load(name) for name in ROOF_LOADS if self.batch.has(f"loads.{name}")]
        if not on_roof:
            return live._replace(line=called("w_L", live.line))
        weights = np.array([self.floor.loading(load).weight(self.layout.length) for load in (live, *on_roof)])
        if self.batch.has("moments.dead"):
            self.log.warn("Roof live, snow and rain loads are not added to given moments: put them in moments.live.")
        else:
            text = "In service, the largest of the live, roof live, snow and rain loads acts, not their sum."
            has_both = (weights[0] > 0) & (weights[1:].max(axis=0) > 0)
            self.log.warn(text, has_both)
            self.log.assume(text, ~has_both)
        line, pressure = np.choose(weights.argmax(axis=0), np.array([live, *on_roof]))
        return Spread(given("w_L", line, u.LINE_LOAD, "Largest of live, roof live, snow and rain"), pressure)

    def _levels(self) -> tuple[dict[str, LoadLevel], Loading | None]:
        """The load levels by name, and the sustained load that the stages add."""
        log = self.log
        history = self.history
        sustained_share = self.share
        full_share = self.batch.full(1)
        added = None
        if history.stages:
            left_on, load = history.sustained
            sustained_share = np.maximum(self.share, left_on)
            full_share = np.maximum(left_on, 1)
            added = load if load.any() else None
            text = "A stage leaves {:.0%} of the live load on, so that much is sustained."
            log.assume(lambda row: text.format(left_on[row]), left_on > self.share)
            log.assume(
                lambda row: f"A stage leaves {log.show(load[row], u.LINE_LOAD)} on, which is sustained.", load > 0
            )
            last = [stage for stage in history.stages if not stage.passing][-1]
            text = "The stages end under less than the sustained load, so the rest is added at the last stage."
            log.assume(text, self.batch.on_any_span((last.live < self.share) | (last.dead < 1)))
        levels = {
            "dead": LoadLevel(None),
            "sustained": LoadLevel(sustained_share, added),
            "immediate": LoadLevel(full_share, added),
        }
        return levels, None if added is None else Loading(added)

    def _level_at_attachment(self) -> str:
        """The name of the level that is on when the partitions are built. If that is a new level, it is added."""
        attached = self.history.at_attachment
        if attached is None:
            level = LoadLevel(None, early=True)
        else:
            live = attached.live if attached.live.any() else None
            level = LoadLevel(live, attached.load if attached.load.any() else None, early=self.late is not None)
        if not level.early and level.added is None and (level.live is None or not self.history.stages):
            return "dead" if level.live is None else "sustained"
        self.levels["attached"] = level
        return "attached"

    def _uniform_levels(self) -> dict[str, Array]:
        dead = self.dead.uniform
        live = self.live.uniform
        sustained_share = self.levels["sustained"].live
        full_share = self.levels["immediate"].live
        assert sustained_share is not None
        assert full_share is not None
        if self.batch.choices.may_lift or self.dead.terms or self.staying or (full_share > 1).any():
            return {}
        loads = {
            "dead": dead,
            "sustained": sustained_load(dead, called("psi", sustained_share), live),
            "immediate": service_load(dead, live),
        }
        if attached := self.levels.get("attached"):
            before = dead if attached.live is None else sustained_load.named("w_sus,0")(dead, attached.live, live)
            loads["attached"] = earlier_load(before, self.late.loading.uniform) if self.late else before
        return loads

    @property
    def marks(self) -> list[Array]:
        """The positions of the point loads, and of the ends and middle of the partial loads, each (loads, rows)."""
        start = self.partials.start
        end = self.partials.end
        return [self.points.at, start, end, (start + end) / 2] if len(start) or len(self.points.at) else []

    def _refuse_misplaced(self) -> None:
        log = self.log
        length = self.layout.length

        def off_the_span(row: int) -> str:
            return f"a load lies off the span of {log.show(length[row], u.SPAN)}: measure it from the left end"

        log.refuse("loads.point", off_the_span, anywhere(is_above(self.points.at, length)))
        log.refuse("loads.partial", off_the_span, anywhere(is_above(self.partials.end, length)))
        backward = anywhere(self.partials.end < self.partials.start)
        log.refuse("loads.partial", "a load ends before it starts: swap start and end", backward)

    def _warn_of_missing(self) -> None:
        batch = self.batch
        log = self.log
        has_live = self.live.weight(self.layout.length) > 0
        if batch.has("moments.live"):
            has_live = np.abs([batch[f"moments.live.{at}"] for at in ("left", "mid", "right")]).max(axis=0) > 0
        elif batch.has("moments.dead"):
            text = "there is live load but no live moments: give moments.live, or give moments.total"
            log.refuse("moments.live", text, has_live)
        if not batch.has("loads.sustained_live"):
            none_sustained = has_live & (self.levels["sustained"].live == 0)
            log.warn("No part of the live load is taken as sustained: give loads.sustained_live.", none_sustained)
        if not batch.has("loads.live") and not batch.has("moments.live"):
            log.warn("No live load is given.", ~batch.on_any_span(has_live))
        if not batch.has("loads.dead") and not batch.choices.has_moments:
            local_dead = np.concatenate([self.points.dead, self.partials.dead, self.partials.dead_end])
            log.warn("No dead load is given, apart from any self-weight.", ~anywhere(local_dead > 0))
