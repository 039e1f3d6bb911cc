"""Load stages: the load that each puts on the member, and the load that is sustained."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..model import units as u
from ..model.batch import Array
from .beam import Beam

# A load that a stage adds counts as sustained if it stays this long.
LASTING = u.YEAR


class LoadStage(NamedTuple):
    """The whole load on the member from an `age` in days."""

    name: str
    age: Array
    # Fractions of the member's dead load (beyond self-weight) and of its live load.
    dead: Array
    live: Array
    # A uniform line load that is added to them.
    load: Array
    # Whether the stage is temporary: its load is removed again at once.
    passing: bool
    # Whether the partitions are built just before its load is applied.
    partitions: bool


def find_stages(beam: Beam) -> list[LoadStage]:
    """The member's stages. A fraction that a stage does not give is that of the last stage that was not temporary."""
    batch = beam.batch
    typed_stages = batch.choices.time.stages
    if not typed_stages:
        return []
    last_lasting = max(number for number, stage in enumerate(typed_stages, 1) if not stage.passing)
    # The load that is on the member before each stage.
    dead_on = batch.full(1)
    live_on = batch.full(0)
    added_on = batch.full(0)
    stages: list[LoadStage] = []
    for number, typed in enumerate(typed_stages, 1):
        key = f"time.stages.{number}"
        age = batch[f"{key}.at"]
        if stages:
            beam.log.refuse(f"{key}.at", "the stages are out of order: list them by age", age < stages[-1].age)
            too_late = age > stages[0].age + beam.duration
            beam.log.refuse(f"{key}.at", "the stage comes after the end: make time.duration longer", too_late)
        dead = dead_on if typed.dead is None else batch[f"{key}.dead"]
        live = live_on if typed.live is None else batch[f"{key}.live"]
        load = batch[f"{key}.load"] + added_on if typed.passing else batch[f"{key}.load"]
        stages.append(
            LoadStage(typed.name or f"Stage {number}", age, dead, live, load, typed.passing, typed.partitions)
        )
        if not typed.passing:
            dead_on = dead
            live_on = live
            added_on = load
        if number == last_lasting:
            # From here on, the member carries at least its own sustained load.
            dead_on = batch.full(1)
            live_on = np.maximum(live, batch.get("loads.sustained_live", 0))
    return stages


def staying(stages: Sequence[LoadStage]) -> tuple[Array, Array]:
    """The largest fraction of the live load that any stage leaves on, and the largest added load that is sustained."""
    lasting = [stage for stage in stages if not stage.passing]
    ends = [*[stage.age for stage in lasting[1:]], lasting[-1].age + np.inf]
    sustained_loads = []
    for first, stage in enumerate(lasting):
        # The load that stays on from this stage until the end of each later one.
        carried = np.minimum.accumulate([later.load for later in lasting[first:]])
        for load, end in zip(carried, ends[first:], strict=True):
            sustained_loads.append(np.where(end - stage.age >= LASTING, load, 0))
    return np.max([stage.live for stage in lasting], axis=0), np.max(sustained_loads, axis=0)
