"""The best estimate of deflection: curvature through the member's load history, with mean material properties."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..analysis.deflection.figures import largest
from ..analysis.segments import SegmentedBeam
from ..codes import ageing
from ..mechanics.frame import Pair
from ..mechanics.history import History, State
from ..mechanics.sections import concrete_stress
from ..model import units as u
from ..model.batch import Array, Mask
from ..model.formula import given, part, recording
from ..model.topics import Topic
from .band import CRACKING, band, sensitivity
from .load_history import Event, LoadHistory

CREEP_MODEL = "GL2000"


@dataclass(frozen=True)
class Estimated:
    """Each span's figures, its total curve for each pattern of live load, and its sensitivity to cracking."""

    figures: dict[str, Array]
    curves: list[Array]
    cracking: Array
    by: "Estimator"


class Estimator:
    def __init__(self, segmented: SegmentedBeam) -> None:
        self.segmented, self.batch = segmented, segmented.beam.batch
        self.first, self.end, self.events = segmented.first, segmented.end, LoadHistory(segmented).events

    @cached_property
    def mean_strength(self) -> Array:
        batch = self.batch
        if batch.has("concrete.fcm"):
            return batch["concrete.fcm"] / ageing.strength_gain(
                batch["concrete.fcm_age"], batch.choices.concrete.cement
            )
        return ageing.expected_strength(batch["concrete.fc"])

    @cached_property
    def first_strength(self) -> Array:
        return self.mean_strength * ageing.strength_gain(self.first, self.batch.choices.concrete.cement)

    @cached_property
    def concrete(self) -> ageing.AgeingConcrete:
        batch, beam, fcm = self.batch, self.segmented.beam, self.mean_strength
        basis = self.segmented.creep_model(fcm, CREEP_MODEL), batch.choices.concrete.cement
        properties = ageing.mean_properties(batch, fcm, beam.materials.lightweight, beam.outline.h)
        scales = [
            np.where(found > 0, batch[key] / found, 0) if batch.has(key) else 1.0
            for key, found in zip(
                ("time.creep", "time.shrinkage"), self._aged(ageing.AgeingConcrete(*basis, *properties)), strict=True
            )
        ]
        return ageing.AgeingConcrete(*basis, *properties, *scales)

    def _aged(self, concrete: ageing.AgeingConcrete) -> tuple[Array, Array]:
        """Creep and shrinkage over the time under load."""
        return concrete.creep(self.end, self.first), concrete.shrinkage(self.end) - concrete.shrinkage(self.first)

    @cached_property
    def history(self) -> History:
        segmented, beam = self.segmented, self.segmented.beam
        segments = []
        for segment, (s, *_) in zip(segmented.segments(whole=True), segmented.stretches, strict=True):
            stress = concrete_stress(s.moments["sustained"], s.cracked.depth, s.cracked.inertia)
            segments.append(replace(segment, overstress=ageing.overstress(stress, self.first_strength)))
        member, ages = (segmented.frame, segmented.grid, segments), (self.first, self.batch["time.cured_until"])
        return History(*member, self.concrete, beam.materials.Es, *ages, beam.outline.b)

    @cached_property
    def patterns(self) -> list[Pair]:
        """Moments of the sustained live load and of all of it."""
        segmented, share = self.segmented, self.segmented.source.loads.share
        return [(segmented.live(loaded * share), segmented.live(loaded)) for loaded in segmented.loaded_spans()]

    def follow(self, events: list[Event]) -> Iterator[tuple[Event, State, State, State]]:
        """Each event, with the member just before it, under it, and once a passing load has gone again."""
        history = self.history
        state = history.start()
        for event in events:
            before = history.wait(state, event.age)
            under = before if event.moment is None else history.load(before, event.moment)
            state = history.load(under, before.applied) if event.passing else under
            yield event, before, under, state

    def _pattern(self, sustained: Array, live: Array) -> dict[str, Array]:
        history, dead = self.history, self.segmented.dead
        events = self.events(sustained, live)
        steps = list(self.follow(events))
        attached = next(i for i, (event, *_) in enumerate(steps) if event.moment is None)
        base, (_, lasting, final, _) = steps[attached][2].now.deflection, steps[-1]
        since = [state.now.deflection for step in steps[attached + 1 :] for state in step[1:3]]
        unloaded = steps[0][2] if events[0].moment is dead else history.load(history.start(), dead)
        loaded = history.load(unloaded, dead + live)
        self.segmented.refuse_unsettled(final.now.converged & loaded.now.converged)
        # A code that integrates curvature holds its limits against the quasi-permanent load.
        after = lasting.now.deflection if self.segmented.beam.code.by_curvature else np.maximum.reduce(since)
        return {
            "immediate": loaded.now.deflection,
            "live": loaded.now.deflection - unloaded.now.deflection,
            "total": final.now.deflection,
            "quasi_permanent": lasting.now.deflection,
            "after_attachment": after - base,
            "cracking early": history.if_cracking(final, CRACKING[0]),
            "cracking late": history.if_cracking(final, CRACKING[1]),
        }

    def run(self) -> Estimated:
        beam = self.segmented.beam
        with recording(None):
            patterns = [self._pattern(*moments) for moments in self.patterns]
            creep, shrinkage = self._aged(self.concrete)
            modulus, tensile = self.history.first_modulus, self.concrete.tensile_strength(self.first)
        curves = {name: np.concatenate([pattern[name] for pattern in patterns]) for name in patterns[0]}
        figures = {name: largest(curve) for name, curve in curves.items()}
        cracking = sensitivity(figures["total"], np.array([figures.pop(f"cracking {w}") for w in ("early", "late")]))
        low, high = band(figures["total"], cracking)
        highest = curves["total"].min(axis=0)
        figures |= {"low": low, "high": high, "creep": creep, "shrinkage": shrinkage}
        figures["uplift"] = np.where(highest < -1e-6, highest, 0.0)
        model = self.concrete.model
        self.segmented.assume_climate(model, "The estimate's creep and shrinkage")
        with part("Estimate by curvature"):
            given("f_cm", self.mean_strength, u.STRESS, "Mean strength at 28 days")
            given("E_c,0", modulus, u.HIGH_STRESS, "Mean modulus at loading")
            given("f_ct,fl", tensile, u.STRESS, "Flexural tensile strength at loading")
            given("phi", creep, u.NUMBER, "Creep under load", model.creep_clause)
            given("eps_sh", shrinkage, u.STRAIN, "Shrinkage under load", model.shrinkage_clause)
        self._warn(beam.batch["steel.fy"])
        for key, used in (("time.creep", creep), ("time.shrinkage", shrinkage)):
            if beam.batch.has(key):
                self._query_unused(key, (used <= 0) & (beam.batch[key] > 0))
        return Estimated(figures, [pattern["total"] for pattern in patterns], cracking, self)

    def _warn(self, fy: Array) -> None:
        log = self.segmented.beam.log
        for section in self.segmented.sections.values():
            face = section.face
            text = "The steel yields, which the estimate leaves out: the member will deflect more."
            log.warn(text, face.rows & (face.fs > fy))
            text = (
                "Sustained stress is over 0.6 of the strength at loading, so creep may be more than the estimate has."
            )
            log.warn(text, face.rows & (face.fc_sustained > ageing.HIGHEST_STRESS * self.first_strength))

    def _query_unused(self, key: str, rows: Mask) -> None:
        """The user's figure scales the model's curve, so it is lost where that is flat."""
        log, title = self.segmented.beam.log, self.concrete.model.title
        text = (
            f"{key} is not in the estimate, since {title} has none to scale in this time and climate: "
            "check time.duration, time.cured_until and time.humidity, or choose another time.model"
        )
        log.skip("hold", "Query on hold", text, Topic.ESTIMATE, rows=rows, required=self.batch.choices.estimate.governs)
