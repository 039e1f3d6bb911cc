"""The loads that a member meets through its life, in order."""

from dataclasses import dataclass

import numpy as np

from ..analysis.segments import SegmentedBeam
from ..model.batch import Array


@dataclass(frozen=True)
class Event:
    """A change of load to the elastic moment `moment`, or, without one, the partitions going in."""

    label: str
    age: Array
    moment: Array | None = None
    passing: bool = False


class LoadHistory:
    def __init__(self, segmented: SegmentedBeam) -> None:
        self.segmented = segmented
        self.batch = segmented.beam.batch
        self.first = segmented.first
        self.end = segmented.end

    def events(self, sustained: Array, live: Array) -> list[Event]:
        """The load history, for one pattern of live load. It ends with the whole live load."""
        full, stages = self.segmented.dead + live, self.segmented.source.loads.stages
        events = self._staged(sustained, live) if stages else self._plain(sustained)
        if self.batch.choices.deflection.history == "preloaded":
            events.insert(1, Event("Preload", self.first, full, passing=True))
        if last := next((stage for stage in reversed(stages) if not stage.passing), None):
            full = full + np.maximum(last.live - 1, 0) * live + self.segmented.uniform(last.load)
        return [*events, Event("Full live load", self.end, full)]

    def _plain(self, sustained: Array) -> list[Event]:
        batch, first, dead = self.batch, self.first, self.segmented.dead
        attached = first + batch["deflection.attached_after"] if batch.has("deflection.attached_after") else first
        early = dead - self.segmented.late if self.segmented.source.loads.late else dead
        struck, partitions = Event("Dead load", first, early), Event("Partitions", attached)
        if batch.choices.deflection.attached_under == "dead":
            return [struck, partitions, Event("Sustained live load", attached, dead + sustained)]
        rest = [Event("Later dead load", attached, dead + sustained)] * (early is not dead)
        return [struck, Event("Sustained live load", first, early + sustained), partitions, *rest]

    def _staged(self, sustained: Array, live: Array) -> list[Event]:
        segmented, loads, log = self.segmented, self.segmented.source.loads, self.segmented.beam.log
        weight = segmented.moment(segmented.source.under(loads.weight))
        if self.batch.choices.has_moments:
            weight = np.where(np.abs(weight) < np.abs(segmented.dead), weight, segmented.dead)
        last = [stage for stage in loads.stages if not stage.passing][-1]
        events: list[Event] = []
        carried, added = weight, self.batch.full(0)
        for stage in loads.stages:
            moment = weight + stage.dead * (segmented.dead - weight) + stage.live * live
            if stage is last:
                # The history may not end under less than the member's own sustained load.
                light = self.batch.on_any_span(stage.live < loads.share - 1e-9)
                moment = segmented.dead + np.where(light, sustained, stage.live * live)
                text = "The stages end under less than the sustained load: the rest is added at the last."
                log.assume(text, light | (stage.dead < 1))
            if stage.partitions:
                # A load that this stage takes off is gone before they go in.
                if not stage.passing and (added > stage.load).any():
                    events.append(
                        Event("Load removed", stage.age, carried + segmented.uniform(np.minimum(added, stage.load)))
                    )
                events.append(Event("Partitions", stage.age))
            events.append(Event(stage.name, stage.age, moment + segmented.uniform(stage.load), stage.passing))
            if not stage.passing:
                carried, added = moment, stage.load
        if not any(stage.partitions for stage in loads.stages):
            events.insert(1, Event("Partitions", self.first))
            log.assume("No stage has partitions = true, so they go in right after the first stage.")
        return events
