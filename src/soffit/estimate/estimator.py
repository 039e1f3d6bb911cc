"""The best estimate of deflection: curvature followed through the load history, with mean material properties."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..analysis.deflection.figures import largest
from ..analysis.deflection.segments import SegmentedBeam
from ..codes import ageing
from ..mechanics.history import History, State
from ..mechanics.sections import concrete_stress
from ..model import units as u
from ..model.batch import Array
from ..model.formula import given, part, recording
from ..model.topics import Topic
from .band import CRACKING, band, sensitivity
from .events import Event, Events

CREEP_MODEL = "GL2000"


@dataclass(frozen=True)
class Estimated:
    """The estimate of each span."""

    # Deflections in mm by name, with the creep coefficient and the shrinkage strain.
    figures: dict[str, Array]
    # For each pattern of live load, the total deflection as (stations, rows).
    curves: list[Array]
    # The sensitivity of the total to the cracking moment, as (2, rows).
    cracking: Array
    by: "Estimator"


class Step(NamedTuple):
    """An event, with the member just before it, under its load, and after a temporary load has been removed again."""

    event: Event
    before: State
    under: State
    after: State


class Estimator:
    """Makes the estimate for a batch. docs/estimate.md describes the method."""

    def __init__(self, segmented: SegmentedBeam) -> None:
        self.segmented = segmented
        self.beam = segmented.beam
        self.batch = segmented.beam.batch
        self.first = segmented.first
        self.end = segmented.end

    @cached_property
    def mean_strength(self) -> Array:
        """The mean strength at 28 days: from the measured strength if that is given, or else the expected one."""
        batch = self.batch
        if not batch.has("concrete.fcm"):
            return ageing.expected_strength(batch["concrete.fc"])
        return batch["concrete.fcm"] / ageing.strength_gain(batch["concrete.fcm_age"], batch.choices.concrete.cement)

    @cached_property
    def first_strength(self) -> Array:
        """The mean strength at first loading."""
        return self.mean_strength * ageing.strength_gain(self.first, self.batch.choices.concrete.cement)

    @cached_property
    def concrete(self) -> ageing.AgeingConcrete:
        """The concrete at any age, with its creep and shrinkage scaled to the user's values if those are given."""
        batch = self.batch
        fcm = self.mean_strength
        model = self.segmented.creep_model(fcm, CREEP_MODEL)
        modulus, tensile = ageing.mean_properties(batch, fcm, self.beam.materials.lightweight, self.beam.outline.h)
        unscaled = ageing.AgeingConcrete(model, batch.choices.concrete.cement, modulus, tensile)
        creep, shrinkage = self._under_load(unscaled)

        def scale(key: str, modelled: Array) -> Array | float:
            return np.where(modelled > 0, batch[key] / modelled, 0) if batch.has(key) else 1.0

        return replace(
            unscaled, creep_scale=scale("time.creep", creep), shrinkage_scale=scale("time.shrinkage", shrinkage)
        )

    def _under_load(self, concrete: ageing.AgeingConcrete) -> tuple[Array, Array]:
        """The creep coefficient and the shrinkage strain over the time under load."""
        return concrete.creep(self.end, self.first), concrete.shrinkage(self.end) - concrete.shrinkage(self.first)

    @cached_property
    def history(self) -> History:
        """The member in the form that can be followed through time."""
        segmented = self.segmented
        segments = []
        for segment, stretch in zip(segmented.segments(whole=True), segmented.stretches, strict=True):
            section = stretch.section
            stress = concrete_stress(section.moments["sustained"], section.cracked.depth, section.cracked.inertia)
            segments.append(replace(segment, overstress=ageing.overstress(stress, self.first_strength)))
        return History(
            segmented.frame,
            segmented.grid,
            segments,
            self.concrete,
            Es=self.beam.materials.Es,
            first=self.first,
            cured=self.batch["time.cured_until"],
            web_width=self.beam.outline.b,
        )

    @cached_property
    def patterns(self) -> list[Events]:
        """The load history under each pattern of live load."""
        return [Events(self.segmented, loaded) for loaded in self.segmented.loaded_spans()]

    def follow(self, events: list[Event]) -> Iterator[Step]:
        """Take the unloaded member through the events in order."""
        history = self.history
        state = history.start()
        for event in events:
            before = history.wait(state, event.age)
            under = before if event.moment is None else history.load(before, event.moment)
            state = history.load(under, before.applied) if event.passing else under
            yield Step(event, before, under, state)

    def _curves(self, events: Events) -> dict[str, Array]:
        """The deflections along the spans under one pattern of live load, by name."""
        history = self.history
        dead = self.segmented.dead
        steps = list(self.follow(events.in_order))
        long_term = steps[-1].before
        final = steps[-1].under
        under_dead = steps[0].under if steps[0].event.moment is dead else history.load(history.start(), dead)
        under_full = history.load(under_dead, dead + events.live)
        self.segmented.refuse_unsettled(final.now.converged & under_full.now.converged)

        partitions = next(index for index, step in enumerate(steps) if step.event.moment is None)
        if self.beam.code.limits_quasi_permanent_load:
            after_partitions = long_term.now.deflection
        else:
            later_states = [state for step in steps[partitions + 1 :] for state in (step.before, step.under)]
            after_partitions = np.maximum.reduce([state.now.deflection for state in later_states])
        return {
            "immediate": under_full.now.deflection,
            "live": under_full.now.deflection - under_dead.now.deflection,
            "total": final.now.deflection,
            "quasi_permanent": long_term.now.deflection,
            "after_attachment": after_partitions - steps[partitions].under.now.deflection,
            "cracking early": history.if_cracking(final, CRACKING[0]),
            "cracking late": history.if_cracking(final, CRACKING[1]),
        }

    def run(self) -> Estimated:
        """Make the estimate, and record its assumptions and warnings."""
        with recording(None):
            patterns = [self._curves(events) for events in self.patterns]
            creep, shrinkage = self._under_load(self.concrete)
            tensile = self.concrete.tensile_strength(self.first)
        curves = {name: np.concatenate([pattern[name] for pattern in patterns]) for name in patterns[0]}
        figures = {name: largest(curve) for name, curve in curves.items()}
        cracking = sensitivity(
            figures["total"], np.array([figures.pop("cracking early"), figures.pop("cracking late")])
        )
        low, high = band(figures["total"], cracking)
        highest = curves["total"].min(axis=0)
        figures |= {"low": low, "high": high, "creep": creep, "shrinkage": shrinkage}
        figures["uplift"] = np.where(highest < -1e-6, highest, 0.0)

        model = self.concrete.model
        self.segmented.assume_climate(model, "The estimate's creep and shrinkage")
        with part("Estimate by curvature"):
            given("f_cm", self.mean_strength, u.STRESS, "Mean strength at 28 days")
            given("E_c,0", self.history.first_modulus, u.HIGH_STRESS, "Mean modulus at loading")
            given("f_ct,fl", tensile, u.STRESS, "Flexural tensile strength at loading")
            given("phi", creep, u.NUMBER, "Creep under load", model.creep_clause)
            given("eps_sh", shrinkage, u.STRAIN, "Shrinkage under load", model.shrinkage_clause)
        self._warn_of_limits()
        self._hold_if_unused("time.creep", creep)
        self._hold_if_unused("time.shrinkage", shrinkage)
        return Estimated(figures, [pattern["total"] for pattern in patterns], cracking, self)

    def _warn_of_limits(self) -> None:
        """Warn where the member is likely to deflect more than the estimate."""
        log = self.beam.log
        outline = self.beam.outline
        text = (
            "The estimate may be low for a flanged member. In tests on 22 flanged beams, it was typically 20% below "
            "the measured deflection."
        )
        log.warn(text, (outline.top.thickness > 0) | (outline.bottom.thickness > 0))
        for section in self.segmented.sections.values():
            face = section.face
            text = "The steel yields, which the estimate leaves out: the member will deflect more."
            log.warn(text, face.rows & (face.fs > self.batch["steel.fy"]))
            text = "The sustained stress is over 0.6 of the strength at loading, so creep may be more than estimated."
            log.warn(text, face.rows & (face.fc_sustained > ageing.HIGHEST_STRESS * self.first_strength))

    def _hold_if_unused(self, key: str, used: Array) -> None:
        """The user's creep or shrinkage scales the model's curve, so it is lost where the model has none."""
        if not self.batch.has(key):
            return
        text = (
            f"{key} is not used in the estimate, because {self.concrete.model.title} has none to scale in this time "
            "and climate: check time.duration, time.cured_until and time.humidity, or choose another time.model"
        )
        rows = (used <= 0) & (self.batch[key] > 0)
        required = self.batch.choices.estimate.governs
        self.beam.log.skip("hold", "Query on hold", text, Topic.ESTIMATE, rows=rows, required=required)
