"""The load history: when each load arrives, and when the partitions are built.

The keys `attached_after`, `attached_under`, `dead_after` and `time.stages` all fill in this one history. The code's
deflection, the estimate and the strength check all read it. Ages are those of the concrete, in days.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model import units as u
from ...model.batch import Array, Mask
from ..member.beam import Beam

# A load that a stage adds counts as sustained if it stays this long.
LASTING = u.YEAR


class LoadStage(NamedTuple):
    """The whole load on the member from an `age`."""

    name: str
    age: Array
    # Fractions of the member's dead load (beyond self-weight) and of its live load.
    dead: Array
    live: Array
    # A uniform line load that is added to them.
    load: Array
    # Whether the stage is temporary: its load is removed again at once.
    passing: bool = False

    def loaded_as(self, other: "LoadStage", rows: Mask) -> "LoadStage":
        """This stage, with the loads of the `other` one on these rows."""
        dead, live, load = np.where(rows, [other.dead, other.live, other.load], [self.dead, self.live, self.load])
        return self._replace(dead=dead, live=live, load=load)

    def carries(self, other: "LoadStage") -> Mask:
        """The rows on which this stage has at least the `other` one's load, of every kind."""
        return (self.dead >= other.dead) & (self.live >= other.live) & (self.load >= other.load)


class LoadHistory:
    """The loads on the members of a batch through time.

    `stages` are the user's own. `before` and `after` are the whole history on each side of the partitions, whether or
    not the user gave stages.
    """

    def __init__(self, beam: Beam) -> None:
        self.batch = batch = beam.batch
        self.log = beam.log
        self.first = batch["time.stages.1.at" if batch.choices.time.stages else "time.loaded_at"]
        self.end = self.first + beam.duration
        # The user's sustained fraction of the live load.
        self.live_share = batch.get("loads.sustained_live", 0)
        self.stages = self._read_stages()
        typed = batch.choices.time.stages
        # The index of the stage that the partitions are built just before, if a stage says so.
        self._marked = next((index for index, stage in enumerate(typed) if stage.partitions), None)
        self.partitions_at, self._placed_by_stage = self._age_of_partitions()
        self.before, self.after = self._split() if self.stages else self._from_keys()

    def _read_stages(self) -> list[LoadStage]:
        """The user's stages. A fraction that a stage does not give is that of the last stage that was not temporary."""
        batch = self.batch
        typed_stages = batch.choices.time.stages
        stages: list[LoadStage] = []
        # The load that is on the member before each stage.
        standing = LoadStage("", self.first, batch.full(1), batch.full(0), batch.full(0))
        for number, typed in enumerate(typed_stages, 1):
            key = f"time.stages.{number}"
            age = batch[f"{key}.at"]
            if stages:
                self.log.refuse(f"{key}.at", "the stages are out of order: list them by age", age < stages[-1].age)
                self.log.refuse(f"{key}.at", "the stage comes after the end: make time.duration longer", age > self.end)
            stage = LoadStage(
                typed.name or f"Stage {number}",
                age,
                dead=standing.dead if typed.dead is None else batch[f"{key}.dead"],
                live=standing.live if typed.live is None else batch[f"{key}.live"],
                load=batch[f"{key}.load"] + standing.load if typed.passing else batch[f"{key}.load"],
                passing=typed.passing,
            )
            stages.append(stage)
            if not typed.passing:
                is_last = all(later.passing for later in typed_stages[number:])
                standing = self._topped_up(stage) if is_last else stage
        return stages

    def _topped_up(self, stage: LoadStage) -> LoadStage:
        """The last stage that is not temporary. From then on, the member carries at least its own sustained load."""
        return stage._replace(dead=self.batch.full(1), live=np.maximum(stage.live, self.live_share))

    def _age_of_partitions(self) -> tuple[Array, Mask]:
        """The age at which the partitions are built, and the rows on which a stage decides it."""
        batch = self.batch
        by_key = self.first + batch.get("deflection.attached_after", 0)
        if self._marked is None:
            return by_key, ~self.log.everywhere
        by_stage = self.stages[self._marked].age
        if not batch.has("deflection.attached_after"):
            return by_stage, self.log.everywhere

        def text(row: int) -> str:
            ages = f"{u.show_age(by_stage[row])} by the stages, but {u.show_age(by_key[row])} by attached_after"
            return f"The partitions are built at an age of {ages}. The earlier age is used."

        self.log.warn(text, np.abs(by_key - by_stage) > 0.05 * by_stage)
        return np.minimum(by_key, by_stage), by_stage <= by_key

    def _from_keys(self) -> tuple[list[LoadStage], list[LoadStage]]:
        """The history of a member with no stages: dead load, then the sustained live load and the partitions."""
        batch = self.batch
        dead = LoadStage("Dead load", self.first, batch.full(1), batch.full(0), batch.full(0))
        sustained = dead._replace(name="Sustained live load", live=self.live_share)
        if batch.choices.deflection.attached_under == "dead":
            return [dead], [sustained._replace(age=self.partitions_at)]
        return [dead, sustained], [sustained._replace(name="Later dead load", age=self.partitions_at)]

    def _split(self) -> tuple[list[LoadStage], list[LoadStage]]:
        """The user's stages before the partitions, and those after them.

        Rows may differ in which side a stage is on. It is then on both sides, and changes nothing where it does not
        belong.
        """
        age = self.partitions_at
        last = max(index for index, stage in enumerate(self.stages) if not stage.passing)
        final = [self._topped_up(stage) if index == last else stage for index, stage in enumerate(self.stages)]
        if self._marked == 0:
            return [], final
        marked = len(self.stages) if self._marked is None else self._marked
        is_earlier = [
            (index < marked) & ((stage.age < age) | self._placed_by_stage | (index == 0))
            for index, stage in enumerate(self.stages)
        ]
        # The load that is on when the partitions are built, and the load that the stages up to then call for.
        standing = self._first_stage_before_partitions()
        called_for = final[0]
        before = [standing]
        for stage, whole, rows in list(zip(self.stages, final, is_earlier, strict=True))[1:]:
            if rows.any():
                before.append(stage._replace(age=np.minimum(stage.age, age)).loaded_as(standing, ~rows))
            if not stage.passing:
                standing = standing.loaded_as(stage, rows)
                called_for = called_for.loaded_as(whole, rows)

        next_stage = self.stages[marked] if marked < len(self.stages) else None
        if next_stage and not next_stage.passing and (standing.load > next_stage.load).any():
            # A load that the marked stage takes off is gone before the partitions are built.
            left_on = np.where(self._placed_by_stage, np.minimum(standing.load, next_stage.load), standing.load)
            before.append(standing._replace(name="Load removed", age=age, load=left_on))
            called_for = called_for._replace(load=left_on)
        after = [called_for._replace(name="Later load", age=age)]
        for whole, rows in zip(final, is_earlier, strict=True):
            if not rows.all():
                after.append(whole._replace(age=np.maximum(whole.age, age)).loaded_as(called_for, rows))
        return before, after

    def _first_stage_before_partitions(self) -> LoadStage:
        """The first stage. If the partitions are built at the same age, only the load of `attached_under` is on."""
        stage = self.stages[0]
        under_live = self.batch.choices.deflection.attached_under == "sustained"
        live = np.minimum(stage.live, self.live_share) if under_live else self.batch.full(0)
        at_once = (self.partitions_at <= self.first) & ~self._placed_by_stage
        return stage.loaded_as(stage._replace(live=live, load=self.batch.full(0)), at_once)

    @cached_property
    def at_attachment(self) -> LoadStage | None:
        """The load that is on when the partitions are built, and that stays on. None if they come before any load.

        Its `age` is that from which all of this load has acted.
        """
        before = [stage for stage in self.before if not stage.passing]
        if not before:
            return None
        if not self.stages:
            return before[-1]
        staying = [before[-1], *[stage for stage in self.after if not stage.passing]]
        dead, live, load = np.min([[stage.dead, stage.live, stage.load] for stage in staying], axis=0)
        permanent = LoadStage("", self.partitions_at, dead, live, load)
        still_on = self.log.everywhere
        for stage in reversed(before):
            still_on = still_on & stage.carries(permanent)
            permanent = permanent._replace(age=np.where(still_on, stage.age, permanent.age))
        return permanent

    @cached_property
    def wait(self) -> Array | None:
        """The days for which the load at attachment creeps before the partitions are built.

        None if no key gives any.
        """
        if self.at_attachment is None or not (self._marked or self.batch.has("deflection.attached_after")):
            return None
        return self.partitions_at - self.at_attachment.age if self.stages else self.batch["deflection.attached_after"]

    @cached_property
    def sustained(self) -> tuple[Array, Array]:
        """The largest fraction of the live load that a stage leaves on, and the largest sustained added load."""
        lasting = [stage for stage in self.stages if not stage.passing]
        ends = [*[stage.age for stage in lasting[1:]], lasting[-1].age + np.inf]
        sustained_loads = []
        for first, stage in enumerate(lasting):
            # The load that stays on from this stage until the end of each later one.
            carried = np.minimum.accumulate([later.load for later in lasting[first:]])
            for load, end in zip(carried, ends[first:], strict=True):
                sustained_loads.append(np.where(end - stage.age >= LASTING, load, 0))
        return np.max([stage.live for stage in lasting], axis=0), np.max(sustained_loads, axis=0)

    def for_strength(self) -> list[LoadStage]:
        """The stages that may load the member more than its service loads do, however briefly.

        Once the member is in use, all of its dead and live load may act during any stage.
        """
        if not self.stages:
            return []
        left_on, sustained_load = self.sustained
        heavier = []
        for index, stage in enumerate(self.stages):
            in_use = stage._replace(dead=self.batch.full(1), live=np.maximum(stage.live, 1))
            loaded = in_use.loaded_as(stage, self._is_construction(index))
            if ((loaded.load > sustained_load) | (loaded.live > np.maximum(left_on, 1))).any():
                heavier.append(loaded)
        return heavier

    def _is_construction(self, index: int) -> Mask:
        """Whether a stage comes before the member is in use.

        That is so in the first year, while no live load has come on, if live load or more dead load is still to come.
        """
        stage = self.stages[index]
        has_live = [(other.live > 0) & (not other.passing) for other in self.stages]
        is_unoccupied = ~np.any([stage.live > 0, *has_live[:index]], axis=0)
        more_to_come = np.any([stage.dead < 1, *has_live[index + 1 :]], axis=0)
        return is_unoccupied & more_to_come & (stage.age < self.first + u.YEAR)
