"""A member through time: creep by the age-adjusted effective modulus, shrinkage, and cracks that stay open."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from ..model.batch import Array, Mask
from .curvature import Cracking, Law, Line, Settled, Stations, settle
from .frame import Frame
from .sections import Stack, Steel, cracked
from .shear_strain import Web

# The ageing coefficient χ of the age-adjusted effective modulus.
AGEING = 0.8
# β in ζ = 1 − β (Mcr / M)², under sustained or repeated load.
SUSTAINED_BETA = 0.5

Moments = tuple[Array, Array, Array]


class Ageing(Protocol):
    """Concrete at an age in days. Creep is a multiple of the strain at loading, and shrinkage is positive."""

    def modulus(self, age: Array) -> Array:
        """The modulus at an age."""

    def tensile_strength(self, age: Array) -> Array:
        """The flexural tensile strength at an age."""

    def creep(self, age: Array, loaded_at: Array) -> Array:
        """The creep coefficient at `age`, for a load that was applied at the age `loaded_at`."""

    def shrinkage(self, age: Array) -> Array:
        """The shrinkage strain from casting until `age`."""


@dataclass(frozen=True)
class Composite:
    """The working concrete, and Es times the bars: each as area, first and second moment about the compressed face."""

    concrete: Moments
    stiff_steel: Moments

    @staticmethod
    def of(stack: Stack, steel: Steel, Es: Array, depth: Array) -> "Composite":
        """The section whose concrete works down to `depth`: its full depth if it is uncracked."""
        area, first, second = np.subtract(stack.moments(depth), steel.moments(depth))
        bar_area, bar_first, bar_second = steel.moments()
        return Composite((area, first, second), (Es * bar_area, Es * bar_first, Es * bar_second))

    def strain(self, modulus: Array, force: Array | float, moment: Array | float) -> tuple[Array, Array]:
        """The strain at the compressed face and the curvature, under a force and a moment about that face."""
        EA, ES, EI = (modulus * concrete + bars for concrete, bars in zip(self.concrete, self.stiff_steel, strict=True))
        determinant = EA * EI - ES * ES
        return (EI * force - ES * moment) / determinant, (EA * moment - ES * force) / determinant

    def flexibility(self, modulus: Array, creep: Array, gradual: bool) -> Array:
        """The curvature under a unit moment that came at once, or if `gradual`, grew while `creep` developed."""
        adjusted = modulus / (1 + AGEING * creep)
        if gradual:
            return self.strain(adjusted, 0, 1)[1]
        top, curvature = self.strain(modulus, 0, 1)
        A, S, I = self.concrete
        relaxed = adjusted * creep * (1 - AGEING)
        return self.strain(adjusted, relaxed * (top * A + curvature * S), 1 + relaxed * (top * S + curvature * I))[1]

    def shrunk(self, modulus: Array, creep: Array, shrinkage: Array, depth: Array) -> tuple[Array, Array]:
        """Curvature from shrinkage, and the tension that the bars' restraint leaves in the concrete at `depth`."""
        adjusted = modulus / (1 + AGEING * creep)
        A, S, _ = self.concrete
        top, curvature = self.strain(adjusted, -adjusted * shrinkage * A, -adjusted * shrinkage * S)
        return curvature, adjusted * (top + curvature * depth + shrinkage)


@dataclass(frozen=True)
class Segment:
    """One section's stretch of a span, seen from its compressed face.

    `direction` is 1 for a sagging section and −1 for a hogging one. `weight` is its fraction of the uncracked member at
    each station. Its bars resist cracking at the stations where `sign` is not 0.
    """

    direction: int
    stack: Stack
    steel: Steel
    weight: Array
    sign: Array
    share: Array | None = None
    # Creep of the cracked section, over what it would be at a low stress.
    overstress: Array | float = 1.0


@dataclass(frozen=True)
class Increment:
    """A change of moment, as (stations, rows), that came at an age, or if `gradual` grew from that age."""

    age: Array
    moment: Array
    gradual: bool = False


@dataclass(frozen=True)
class State:
    """The member at one age, with all that has been done to it. `applied` is the elastic moment of its loads."""

    age: Array
    applied: Array
    increments: tuple[Increment, ...]
    worst: tuple[Array | float, ...]
    now: Settled


@dataclass(frozen=True)
class History:
    """Follows a member from `first`, the age at which it first carries load. Deflection counts from then."""

    frame: Frame
    grid: Stations
    segments: Sequence[Segment]
    concrete: Ageing
    Es: Array
    first: Array
    cured: Array
    web_width: Array

    @cached_property
    def first_modulus(self) -> Array:
        """The concrete's modulus at first loading."""
        return self.concrete.modulus(self.first)

    @cached_property
    def web(self) -> Web:
        """The web that carries the shear. Its cracked depths stay as they are at first loading."""
        n = self.Es / self.first_modulus
        depths = [cracked(segment.stack, segment.steel, n, n - 1).depth for segment in self.segments]
        return Web(self.web_width, self.segments[0].stack.height, depths)

    @cached_property
    def sections(self) -> list[tuple[Composite, Composite]]:
        """Each segment's uncracked section and its cracked section."""
        return [
            (
                Composite.of(segment.stack, segment.steel, self.Es, segment.stack.height),
                Composite.of(segment.stack, segment.steel, self.Es, depth),
            )
            for segment, depth in zip(self.segments, self.web.compressed, strict=True)
        ]

    @cached_property
    def _restraint(self) -> list[tuple[Array, Array]]:
        """Each segment's section modulus, and the tension left by shrinkage before it is loaded."""
        E = self.first_modulus
        creep = self.concrete.creep(self.first, np.minimum(self.cured, self.first))
        shrinkage = self.concrete.shrinkage(self.first)
        restraints = []
        for segment, (whole, _) in zip(self.segments, self.sections, strict=True):
            top, curvature = whole.strain(E, 0, 1)
            tension = whole.shrunk(E, creep, shrinkage, segment.stack.height)[1]
            restraints.append((1 / (E * (top + curvature * segment.stack.height)), tension))
        return restraints

    def cracking_moments(self, age: Array) -> list[Array]:
        """Each segment's cracking moment at an age, reduced by the tension from restrained shrinkage."""
        # Gain after 28 days, or after a later first loading, is not counted on.
        strength = self.concrete.tensile_strength(np.minimum(age, np.maximum(self.first, 28)))
        return [modulus * np.maximum(strength - tension, 0.01 * strength) for modulus, tension in self._restraint]

    def start(self) -> State:
        """The member just before it is first loaded."""
        zero = np.zeros((len(self.grid.along), len(self.first)))
        at_rest = Settled(zero, zero, zero, np.ones(len(self.first), dtype=bool))
        return State(self.first, zero, (), (0.0,) * len(self.segments), at_rest)

    def load(self, state: State, applied: Array) -> State:
        """Change the load at once, to that whose elastic moment is `applied`."""
        return self._step(state, state.age, applied, gradual=False)

    def wait(self, state: State, age: Array) -> State:
        """Hold the load until `age`."""
        return self._step(state, age, state.applied, gradual=True) if (age > state.age).any() else state

    def if_cracking(self, state: State, factor: float) -> Array:
        """The deflection that the member would have if its cracking moments were `factor` times as large."""
        return self._step(state, state.age, state.applied, False, factor).now.deflection

    def law(self, state: State, age: Array, gradual: bool = False) -> Law:
        """Curvature at `age` as a function of the moment then."""
        concrete = self.concrete
        past = [(step, concrete.modulus(step.age), concrete.creep(age, step.age)) for step in state.increments]
        latest_modulus = concrete.modulus(state.age)
        latest_creep = concrete.creep(age, state.age)
        creep_since_loading = concrete.creep(age, self.first)
        shrinkage = concrete.shrinkage(age) - concrete.shrinkage(self.first)

        def line(segment: Segment, section: Composite, creep_factor: Array | float = 1.0) -> Line:
            """The slope is for the moment that is still to come. Shrinkage and the past moments give the offset."""
            slope = section.flexibility(latest_modulus, latest_creep * creep_factor, gradual)
            shrunk, _ = section.shrunk(
                self.first_modulus, creep_since_loading * creep_factor, shrinkage, segment.stack.height
            )
            offset = segment.direction * shrunk
            for increment, modulus, creep in past:
                extra = section.flexibility(modulus, creep * creep_factor, increment.gradual) - slope
                offset = offset + extra * increment.moment
            return Line(offset, slope)

        beta = np.where(age > self.first, SUSTAINED_BETA, 1.0)
        uncracked_lines = []
        faces = []
        by_segment = zip(self.segments, self.sections, self.cracking_moments(state.age), state.worst, strict=True)
        for segment, (uncracked_section, cracked_section), Mcr, worst in by_segment:
            uncracked_lines.append(line(segment, uncracked_section))
            cracked_line = line(segment, cracked_section, segment.overstress)
            faces.append(Cracking(segment.sign, cracked_line, Mcr, beta, worst, share=segment.share))
        return Law(blend(self.segments, uncracked_lines), faces)

    def _springs(self, state: State, age: Array, gradual: bool) -> tuple[Frame, Array | None]:
        """Springs stand for concrete, and creep as the member does.

        Returns the frame, and the moment at which they rest.
        """
        if "spring" not in self.frame.ends:
            return self.frame, None

        def softer(since: Array, gradual: bool) -> Array:
            creep = self.concrete.creep(age, since).reshape(-1, self.frame.spans).mean(axis=1)
            return 1 + (AGEING if gradual else 1) * creep.repeat(self.frame.spans)

        now = softer(state.age, gradual)
        rest = sum((1 - softer(past.age, past.gradual) / now) * past.moment for past in state.increments)
        return self.frame.softened(now), 0 * state.applied + rest

    def _step(self, state: State, age: Array, applied: Array, gradual: bool, cracking: float = 1.0) -> State:
        law = self.law(state, age, gradual)
        if cracking != 1:
            faces = [
                replace(face, cracks_at=face.cracks_at * cracking, worst=face.worst / cracking**2) for face in law.faces
            ]
            law = Law(law.uncracked, faces)
        frame, rest = self._springs(state, age, gradual)
        now = settle(frame, self.grid, law, state.now.moment + (applied - state.applied), rest)
        converged: Mask = now.converged & state.now.converged
        increments = state.increments
        change = now.moment - state.now.moment
        if not gradual and increments and increments[-1].age is age and not increments[-1].gradual:
            increments = (*increments[:-1], Increment(age, increments[-1].moment + change))
        elif not gradual or self.frame.redundant:
            increments = (*increments, Increment(state.age, change, gradual))
        worst = tuple(face.severity(now.moment) for face in law.faces)
        over_modulus = sum(
            (increment.moment * self._compliance(increment, age) for increment in increments), 0 * now.moment
        )
        deflection = now.deflection + self.web.deflection(frame, self.grid, law.faces, now.moment, over_modulus)
        return State(age, applied, increments, worst, replace(now, deflection=deflection, converged=converged))

    def _compliance(self, increment: Increment, age: Array) -> Array:
        creep = self.concrete.creep(age, increment.age) * (AGEING if increment.gradual else 1)
        return (1 + creep) / self.concrete.modulus(increment.age)


def blend(segments: Sequence[Segment], lines: Sequence[Line]) -> Line:
    """The uncracked member's curvature against moment at each station, from the line of each segment."""
    if len(lines) == 1:
        return lines[0]
    pairs = list(zip(segments, lines, strict=True))
    offsets = [segment.weight * line.offset for segment, line in pairs]
    slopes = [segment.weight * line.slope for segment, line in pairs]
    return Line(sum(offsets[1:], offsets[0]), sum(slopes[1:], slopes[0]))
