"""Deflection under a code that integrates curvature, with creep and shrinkage."""

from dataclasses import replace

import numpy as np

from ...codes import ageing
from ...codes.inputs import Age, LoadedSection
from ...codes.interface import AgedSection, AgedState, CurvatureCode
from ...mechanics.curvature import Cracking, Law, Line, Settled
from ...mechanics.history import blend
from ...mechanics.sections import concrete_stress
from ...model import units as u
from ...model.batch import Array
from ...model.formula import called, given, is_recording, part, recording
from ...model.topics import Topic
from ..sections.critical import CrossSection, Sections, of_span
from .figures import SUBSCRIPTS, Deflected, at_peak, largest, lifts, live_deflection, peak, total_deflection
from .segments import SegmentedBeam
from .stiffness import Stiffness

_CURVATURE = "Long-term curvature"


class CurvatureMethod:
    """The member at three ages: at first loading, when the partitions are built, and at the end."""

    def __init__(self, segmented: SegmentedBeam, sections: Sections, code: CurvatureCode) -> None:
        self.segmented = segmented = segmented.coarser(3)
        self.beam = segmented.beam
        self.loads = segmented.source.loads
        self.code = code
        self.stiffness = Stiffness(segmented.source, sections, users_average=False)
        self.segments = segmented.segments(whole=False)
        self.patterns = segmented.patterns()
        batch = self.beam.batch
        loaded_at = called("t_0", segmented.first)

        with recording(None):
            early = ageing.specified_strength_at(loaded_at, batch["concrete.fc"], batch.choices.concrete.cement)
        with part("Creep and shrinkage"):
            self.strength_at_loading = given("f_ck,0", early, u.STRESS, "Strength at loading", Topic.STRENGTH_GAIN)
            with recording(None):
                fcm = ageing.expected_strength(batch["concrete.fc"])
            self.model = segmented.creep_model(fcm, code.creep_model)
            modelled = Age(
                self.beam.duration, self.model.creep(segmented.end, loaded_at), self.model.shrinkage(segmented.end)
            )
            creep = self._users_value("creep", "phi", modelled.creep)
            shrinkage = self._users_value("shrinkage", "eps_cs", modelled.shrinkage)
        self.at_loading = Age(*np.zeros((3, batch.rows)))
        self.at_end = Age(self.beam.duration, creep, shrinkage)
        self.at_attachment = self._age_at_attachment(modelled)

        # The main sections at the end, which the report shows.
        self.shown = {}
        for key, section in segmented.sections.items():
            with part(section.heading(_CURVATURE), section.rows):
                self.shown[key] = self._aged(section, self.at_end)
        self._laws: dict[int, Law] = {}
        segmented.assume_climate(self.model, "Creep and shrinkage")
        if batch.choices.time.stages:
            text = "For the code's deflection, all of the sustained load acts from the age of the first stage."
            self.beam.log.assume(text)

    def _users_value(self, name: str, symbol: str, modelled: Array) -> Array:
        """The user's own "creep" or "shrinkage" if it is given, and otherwise the model's."""
        batch = self.beam.batch
        if not batch.has(f"time.{name}"):
            return modelled
        return given(symbol, batch[f"time.{name}"], u.NUMBER, f"{name.capitalize()}, as given")

    def _age_at_attachment(self, modelled: Age) -> Age:
        """Creep and shrinkage when the partitions are built. They are scaled as the final values were."""
        wait = self.loads.history.wait
        if wait is None:
            return self.at_loading
        loaded_at = self.segmented.first
        with recording(None):
            creep = self.model.creep(loaded_at + wait, loaded_at)
            # Shrinkage from before loading is never counted in the partitions' favour.
            shrinkage = self.model.shrinkage(loaded_at + wait) - self.model.shrinkage(loaded_at)
        creep_scale = np.where(modelled.creep > 0, self.at_end.creep / modelled.creep, 0)
        shrinkage_scale = np.where(modelled.shrinkage > 0, self.at_end.shrinkage / modelled.shrinkage, 0)
        return Age(wait, creep * creep_scale, shrinkage * shrinkage_scale)

    def _aged(self, section: CrossSection, age: Age) -> AgedSection:
        with recording(None):
            stress = concrete_stress(section.moments["sustained"], section.cracked.depth, section.cracked.inertia)
        cracks = section.moments["immediate"] > section.Mcr
        stress = called("sigma_c,sus", np.where(cracks | (section.tension.total_area > 0), stress, 0))
        loaded = LoadedSection(
            section.rows, section.stack, section.sound_steel, stress, cracks, self.strength_at_loading
        )
        return self.code.aged_section(self.beam.batch, self.beam.materials, loaded, age)

    def _law(self, age: Age) -> Law:
        """Curvature as a function of moment, at every station, at one age."""
        if id(age) in self._laws:
            return self._laws[id(age)]
        shown = self.shown if age is self.at_end else {}
        uncracked = []
        faces = []
        for segment, stretch in zip(self.segments, self.segmented.stretches, strict=True):
            with recording(None):
                aged = shown.get(stretch.section.place.key) or self._aged(stretch.section, age)
            uncracked.append(_line(aged, aged.uncracked, segment.direction))
            cracked = _line(aged, aged.cracked, segment.direction)
            faces.append(Cracking(segment.sign, cracked, stretch.section.Mcr, aged.beta, share=segment.share))
        law = self._laws[id(age)] = Law(blend(self.segments, uncracked), faces)
        return law

    def _settle(self, age: Age, moment: Array, worst: Array | None, sheds: bool) -> Settled:
        """Redistribute an elastic moment at an age. With `worst`, the member is as cracked as under that moment."""
        law = self._law(age)
        if worst is not None:
            law = Law(law.uncracked, [replace(face, worst=face.severity(worst)) for face in law.faces])
        return self.segmented.settle(law, moment, sheds, age.creep)

    def by_default(self, preloaded: bool) -> None:
        """This method has no average Ie for the user to choose, so there is nothing to compare with."""

    def deflect(self, preloaded: bool) -> Deflected:
        """The deflections. If `preloaded`, the member is as cracked at every load level as under the full load."""
        base = self.loads.attached_level
        by_pattern: list[dict[str, Array]] = []
        long_term: list[Settled] = []
        for moments, sheds in self.patterns:
            full = self._settle(self.at_loading, moments["immediate"], None, sheds)
            worst = full.moment if preloaded else None
            pattern = {"immediate": full.deflection}
            if by_pattern and not preloaded and not sheds:
                # On first loading, the dead load's deflection is the same in every pattern.
                pattern["dead"] = by_pattern[0]["dead"]
            else:
                pattern["dead"] = self._settle(self.at_loading, moments["dead"], worst, sheds).deflection
            pattern["sustained"] = self._settle(self.at_loading, moments["sustained"], worst, sheds).deflection
            long_term.append(self._settle(self.at_end, moments["sustained"], worst, sheds))
            pattern["quasi_permanent"] = long_term[-1].deflection
            if self.at_attachment is self.at_loading and base in pattern:
                pattern["attached"] = pattern[base]
            else:
                pattern["attached"] = self._settle(self.at_attachment, moments[base], worst, sheds).deflection
            by_pattern.append(pattern)

        curves = by_pattern[0]
        if len(by_pattern) > 1:
            curves = {name: np.concatenate([pattern[name] for pattern in by_pattern]) for name in curves}
        curves["live"] = curves["immediate"] - curves["dead"]
        curves["long_term"] = curves["quasi_permanent"] - curves["sustained"]
        curves["total"] = curves["immediate"] + curves["long_term"]
        curves["after_attachment"] = curves["quasi_permanent"] - curves["attached"]
        x = np.concatenate([self.segmented.x] * len(self.patterns))
        figures = {name: largest(curve) for name, curve in curves.items()}
        if is_recording():
            self._record(curves, figures, x, preloaded)
        return Deflected(
            figures,
            upward=lifts(curves) if self.beam.batch.choices.may_lift else {},
            curves=curves,
            x=x,
            multiplier=np.where(figures["sustained"] != 0, figures["long_term"] / figures["sustained"], 0),
            root_moments=self._root_moments,
            settled=("quasi-permanent load, long-term", long_term),
        )

    def _root_moments(self) -> dict[str, Array]:
        """For each deflection, the moment that would rotate a cantilever's root, with creep included."""

        def moment(level: str) -> Array:
            return of_span(self.segmented.sections, lambda section: section.moments[level])

        long_term = moment("sustained") * (1 + self.at_end.creep)
        return {
            "live": moment("immediate") - moment("dead"),
            "quasi_permanent": long_term,
            "total": moment("immediate") + long_term - moment("sustained"),
            "after_attachment": long_term - moment(self.loads.attached_level) * (1 + self.at_attachment.creep),
        }

    def _record(self, curves: dict[str, Array], figures: dict[str, Array], x: Array, preloaded: bool) -> None:
        """Record the steps by which a checker can reach the deflections."""
        sections = self.segmented.sections
        length = self.beam.layout.length
        curvatures = {}
        for key, section in sections.items():
            with part(section.heading(_CURVATURE), section.rows):
                worst = section.moments["immediate" if preloaded else "sustained"]
                curvatures[key] = self.code.curvature(self.shown[key], section.Mcr, worst, section.moments["sustained"])
        with part("Deflection"):
            for name, load in (("dead", "dead"), ("sustained", "quasi-permanent"), ("immediate", "characteristic")):
                title = f"Short-term deflection under {load} load, by integrating curvature"
                given(f"delta_{SUBSCRIPTS[name]}", figures[name], u.LENGTH, title, Topic.INERTIA, peak(curves[name])(x))
            kappa = of_span(sections, lambda section: curvatures[section.key])
            position = peak(curves["quasi_permanent"])(x)
            with part(rows=kappa != 0):
                K = figures["quasi_permanent"] / (kappa * length**2)
                given("K", K, u.NUMBER, "Shape factor, by integrating curvature", at=position)
                self.code.lasting_deflection.named(at=position)(K, kappa, length)
            at_peak(live_deflection, curves, "live", x, "immediate", "dead")
            rule = self.code.growth.named("delta_LT", "Deflection added by creep and shrinkage")
            at_peak(rule, curves, "long_term", x, "quasi_permanent", "sustained")
            at_peak(total_deflection, curves, "total", x, "immediate", "long_term")
            rule = self.code.growth.named("delta_att", "Deflection after attachment")
            may_lift = self.beam.batch.choices.may_lift
            at_peak(rule, curves, "after_attachment", x, "quasi_permanent", "attached", lifts=may_lift)


def _line(aged: AgedSection, state: AgedState, direction: int) -> Line:
    """Curvature against moment in one state. `direction` is 1 for a sagging section and −1 for a hogging one."""
    return Line(direction * state.shrinkage_curvature, 1 / (aged.modulus * state.inertia))
