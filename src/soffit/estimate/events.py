"""The load history as the estimate follows it: a list of events, each with its elastic moment."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis.deflection.segments import SegmentedBeam
from ..analysis.loads.history import LoadStage
from ..model.batch import Array


@dataclass(frozen=True)
class Event:
    """A change of load to the elastic moment `moment`. An event with no moment is the building of the partitions."""

    label: str
    age: Array
    moment: Array | None = None
    passing: bool = False


class Events:
    """The events for one pattern of live load. `loaded` is 1 on the spans that have live load, and 0 on the others."""

    def __init__(self, segmented: SegmentedBeam, loaded: Array) -> None:
        self.segmented = segmented
        self.loaded = loaded
        self.loads = segmented.source.loads
        # The elastic moment of the whole live load.
        self.live = segmented.live(loaded)

    @cached_property
    def _superimposed(self) -> Array:
        """The elastic moment of the dead load beyond self-weight."""
        return self.segmented.dead - self.segmented.moment(self.segmented.source.weight())

    def _moment(self, stage: LoadStage, before_partitions: bool = False) -> Array:
        """The elastic moment of a stage. Before the partitions, the dead load that arrives after them is not on yet."""
        segmented = self.segmented
        moment = segmented.dead
        missing = 1 - stage.dead
        if before_partitions and self.loads.late:
            lacks_more = missing >= self.loads.late.of_superimposed
            moment = moment - np.where(lacks_more, 0, segmented.late)
            missing = np.where(lacks_more, missing, 0)
        if missing.any():
            moment = moment - missing * self._superimposed
        if stage.live.any():
            moment = moment + segmented.live(self.loaded * stage.live)
        return moment + segmented.uniform(stage.load) if stage.load.any() else moment

    def _after_partitions(self) -> list[LoadStage]:
        """The stages after the partitions. The first is left out if it adds nothing, or if another follows at once."""
        history = self.loads.history
        if not history.before:
            return history.after
        first, *rest = history.after
        standing = [stage for stage in history.before if not stage.passing][-1]
        adds_nothing = not self.loads.late and standing.carries(first).all()
        is_replaced = rest and not rest[0].passing and (rest[0].age == first.age).all()
        return rest if adds_nothing or is_replaced else history.after

    @cached_property
    def in_order(self) -> list[Event]:
        """All the events. The last one puts on the whole live load."""
        history = self.loads.history
        events = [Event(stage.name, stage.age, self._moment(stage, True), stage.passing) for stage in history.before]
        events.append(Event("Partitions", history.partitions_at))
        after = self._after_partitions()
        events += [Event(stage.name, stage.age, self._moment(stage), stage.passing) for stage in after]

        full = self.segmented.dead + self.live
        if self.segmented.beam.batch.choices.deflection.history == "preloaded":
            events.insert(1, Event("Preload", history.first, full, passing=True))
        if history.stages:
            last = [stage for stage in history.stages if not stage.passing][-1]
            full = full + np.maximum(last.live - 1, 0) * self.live + self.segmented.uniform(last.load)
        return [*events, Event("Full live load", history.end, full)]
