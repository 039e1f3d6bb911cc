"""Factored moments and shears, with each variable load on the spans where it is worst."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...codes.combinations import GIVEN, LOAD_KEYS, ROOF, Combination, Factor, label
from ...mechanics.bending import Diagram
from ...mechanics.loading import Loading
from ...model import units as u
from ...model.batch import Array
from ...model.formula import Force, Formula, Moment, Number, formula, given, is_recording, part, recording, total
from ...model.topics import Topic
from ..member.beam import Beam
from ..moments.envelopes import Envelopes
from .places import Place
from .single import lone_moments

# By load symbol: its unfactored moment or shear as (situations, points, rows), positive in the direction checked.
Effects = dict[str, Array]
_BOTH_DIRECTIONS = np.array([[1.0], [-1.0]])
_TITLES = {"D": "dead load", "L": "live load", GIVEN: "the given combinations"}
_TITLES |= {symbol: f"{name.replace('_', ' ')} load" for symbol, name in LOAD_KEYS.items()}
# The formula that records a factored effect, and the symbol of its result.
_Working = tuple[Formula[...], str]


@formula("M_u", u.MOMENT, Topic.COMBINATIONS)
def factored_moment(gamma_i: Number, M_i: Moment) -> Array:
    """Factored moment."""
    return total(gamma_i * M_i)


@formula("V_u", u.FORCE, Topic.COMBINATIONS)
def factored_shear(gamma_i: Number, V_i: Force) -> Array:
    """Factored shear."""
    return total(gamma_i * V_i)


@formula("T_u", u.MOMENT, Topic.COMBINATIONS)
def factored_torque(gamma_i: Number, T_i: Moment) -> Array:
    """Factored torque."""
    return total(gamma_i * T_i)


class Situation(NamedTuple):
    """The diagrams of the loads that may act together, by load symbol.

    `stage` is the name of their load stage, if any.
    """

    stage: str
    diagrams: dict[str, list[Diagram]]


class Demand(NamedTuple):
    """The maximum factored moment or shear on each row, with the index of its combination and of its situation."""

    value: Array
    combinations: Sequence[Combination]
    which: NDArray[np.intp]
    stages: Sequence[str]
    situation: NDArray[np.intp]

    def label(self, row: int) -> str:
        """The governing combination of one row as text, such as 1.2D + 1.6L, with its load stage if it has one."""
        combination = label(self.combinations[self.which[row]], row)
        stage = self.stages[self.situation[row]]
        return f"{combination} ({stage})" if stage else combination


class ListedCombination(NamedTuple):
    """A combination of the named set, with its moment at each place, sagging positive."""

    set: str
    combination: Combination
    moments: dict[str, Array]


def _acting(symbol: str, cases: Array) -> Array:
    """A load's effect, from the effects of its cases (the first axis).

    Dead load and wind always act. Earthquake acts in either direction. Any other case is left off if it helps.
    """
    if symbol in ("D", "W"):
        return cases.sum(axis=0)
    if symbol == "E":
        return np.abs(cases).sum(axis=0)
    return np.maximum(cases, 0).sum(axis=0)


def _joined(arrays: list[Array]) -> Array:
    """The arrays joined along their first axis. One array is not copied."""
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def _distinct(combinations: list[Combination], symbols: list[str]) -> list[Combination]:
    """The combinations with only the loads in `symbols`. Those that then become the same are kept once."""
    distinct = {}
    for combination in combinations:
        terms = [{symbol: term[symbol] for symbol in symbols if symbol in term} for term in combination]
        terms = [term for term in terms if term]
        signature = tuple(
            tuple((symbol, factor if np.isscalar(factor) else id(factor)) for symbol, factor in term.items())
            for term in terms
        )
        distinct[signature] = terms
    return list(distinct.values())


class FactoredLoads:
    """The member's loads under its code's combinations. Without `envelopes`, they are a single section's moments.

    `reduction` is the fraction that redistribution takes off the moment at each span's two ends, as (2, rows).
    """

    def __init__(self, beam: Beam, envelopes: Envelopes | None, reduction: Array | None = None) -> None:
        self.beam = beam
        self.reduction = reduction
        self.envelopes = envelopes
        self.rules = beam.code.strength
        self.f1 = beam.batch["loads.f1"]
        self.other_symbols = [symbol for symbol, key in LOAD_KEYS.items() if beam.batch.has(f"loads.{key}")]
        self.symbols = ["D", "L", *self.other_symbols]
        combinations = self.rules.combinations(beam.batch)
        combined = {symbol for combination in combinations for term in combination for symbol in term}
        # The keys of the loads that are given, but are in none of the code's combinations.
        self.left_out = [LOAD_KEYS[symbol] for symbol in self.other_symbols if symbol not in combined]
        self.combinations = _distinct(combinations, self.symbols)
        self.given = envelopes.source.envelope if envelopes else None
        if self.given:
            is_alone = beam.batch.choices.moments.is_factored_only
            self.combinations = [*([] if is_alone else self.combinations), [{GIVEN: 1.0}]]

    @cached_property
    def situations(self) -> list[Situation]:
        """The member in service, followed by each load stage that may load it more."""
        assert self.envelopes
        source = self.envelopes.source
        loads = self.envelopes.loads
        each_span = source.each_span
        with recording(None):
            others = {}
            for symbol in self.other_symbols:
                loading = loads.floor.loading(loads.floor.load(LOAD_KEYS[symbol]))
                others[symbol] = [source.under(loading, each_span if symbol == "Lr" else None)]
            live = source.live(each_span)
            # In service, the largest of the live and roof loads stands for them all. Here each has its own factor.
            if set(others) & set(ROOF) and not self.beam.batch.has("moments.dead"):
                live = source.under(loads.with_local("live", loads.floor_live), each_span)

            def variable(share: Array | None, load: Array | None) -> list[Diagram]:
                diagrams = [live if share is None or (share == 1).all() else live.scaled(share[None])]
                return diagrams if load is None else [*diagrams, source.under(Loading(load), each_span)]

            full = loads.levels["immediate"]
            situations = [Situation("", {"D": [source.dead()], "L": variable(full.live, full.added)})]
            for stage in loads.history.for_strength():
                dead = [source.dead().scaled(stage.dead[None]), source.weight().scaled(1 - stage.dead[None])]
                situations.append(Situation(stage.name, {"D": dead, "L": variable(stage.live, stage.load)}))
        for _, diagrams in situations:
            for symbol, cases in (diagrams | others).items():
                diagrams[symbol] = [self._redistributed(diagram) for diagram in cases]
        return situations

    def _redistributed(self, diagram: Diagram) -> Diagram:
        """A diagram with its end moments reduced. It carries the same loads, so it stays in equilibrium."""
        if self.reduction is None:
            return diagram
        left, right = 1 - self.reduction
        return replace(diagram, left=left * diagram.left, right=right * diagram.right)

    def _effects(self, of_cases: Callable[[Any], Array]) -> Effects:
        """Each load's effect, from a function that gives the effect of a diagram or an envelope.

        That effect is (cases, points, rows).
        """

        def effect(symbol: str, diagrams: list[Diagram]) -> Array:
            return _acting(symbol, _joined([of_cases(diagram) for diagram in diagrams]))

        effects = self._by_load(effect)
        if self.given:
            effects[GIVEN] = np.broadcast_to(of_cases(self.given).max(axis=0), effects["D"].shape)
        return effects

    def _by_load(self, effect: Callable[[str, list[Diagram]], Array]) -> Effects:
        """Each load's effect in every situation, from a function of its symbol and its diagrams."""
        return {
            symbol: _joined([effect(symbol, situation.diagrams[symbol])[None] for situation in self.situations])
            for symbol in self.symbols
        }

    @cached_property
    def _moments(self) -> tuple[Effects, Effects]:
        """The sagging moments and the hogging moments along the span."""
        if self.envelopes is None:
            return self._single_section_moments(1), self._single_section_moments(-1)
        return self._moments_along(self.envelopes.x)

    def _moments_along(self, x: Array) -> tuple[Effects, Effects]:
        """The sagging and the hogging moments at the positions `x`."""
        assert self.envelopes
        source = self.envelopes.source
        x = source.read_at(source.checked_at(x))
        # Sagging and hogging come from the same diagram, whose moments are calculated only once.
        known: dict[int, Array] = {}

        def moment(diagram: Diagram) -> Array:
            if id(diagram) not in known:
                known[id(diagram)] = diagram.moment(x)
            return known[id(diagram)]

        sagging = self._effects(moment)
        hogging = self._effects(lambda diagram: -moment(diagram))
        if not self.beam.batch.choices.uses_coefficients:
            return sagging, hogging
        # An end span's diagram peaks a little off its middle, but the coefficient's own moment is the one to use.
        at_midspan = self._effects(lambda diagram: diagram.moment(source.frame.length[None] / 2))
        sagging = {symbol: np.minimum(sagging[symbol], np.abs(at_midspan[symbol])) for symbol in sagging}
        # The coefficients have a second diagram, for the supports. Under upward load, the two diagrams swap roles.
        for effects, sign in ((sagging, 1), (hogging, -1)):
            at_supports = self._effects(lambda diagram, sign=sign: sign * diagram.hogging.moment(x))  # type: ignore[misc]
            effects |= {symbol: np.maximum(effects[symbol], at_supports[symbol]) for symbol in effects}
        return sagging, hogging

    def moment_envelopes(self, x: Array) -> tuple[Array, Array]:
        """The maximum factored sagging and hogging moments at `x`, as (stations, rows).

        Each is negative if it has none.
        """
        sagging, hogging = (
            np.max([self.combined(combination, effects) for combination in self.combinations], axis=(0, 1))
            for effects in self._moments_along(x)
        )
        return sagging, hogging

    @cached_property
    def _minimum_hogging(self) -> Effects:
        """The code's minimum for each load's hogging moment. Its two points are the two supports."""
        assert self.envelopes
        rule = self.envelopes.source.at_supports
        minimum = self._by_load(lambda symbol, diagrams: rule.minimum(diagrams, partial(_acting, symbol)))
        if self.given:
            # The loads behind an envelope are not known, so the moments at the centres stand for their minimum.
            at_centres = -np.array([self.given.left[1], self.given.right[1]])
            minimum[GIVEN] = np.broadcast_to(np.where(rule.is_reduced, at_centres, 0), minimum["D"].shape)
        return minimum

    def _single_section_moments(self, sign: int) -> Effects:
        dead, live = lone_moments(self.beam.batch)
        # A total moment is factored as live load, whose factor is the larger.
        moments = {"D": live, "L": dead} if self.beam.batch.has("moments.total") else {"D": dead, "L": live}
        return {symbol: _acting(symbol, sign * moment[None, None, None]) for symbol, moment in moments.items()}

    def moments_at(self, place: Place) -> Effects:
        """Each load's moment at the stations of a place."""
        if place.end is not None:
            return self.hogging_at_support(place.end)
        sagging, hogging = self._moments
        effects = sagging if place.sagging else hogging
        stations = place.stations
        if stations is None:
            return effects
        if isinstance(stations, int):
            return {symbol: moments[:, [stations]] for symbol, moments in effects.items()}
        return {symbol: np.where(stations, moments, 0) for symbol, moments in effects.items()}

    def hogging_at_support(self, end: int) -> Effects:
        """Each load's hogging moment where the left (0) or the right (1) support is checked."""
        assert self.envelopes
        effects = {symbol: moments[:, [-end]] for symbol, moments in self._moments[1].items()}
        if not self.envelopes.source.at_supports.has_minimum:
            return effects
        # The code's minimum is a second point, so that the larger of the two governs in each combination.
        return {
            symbol: np.concatenate([moments, self._minimum_hogging[symbol][:, [end]]], axis=1)
            for symbol, moments in effects.items()
        }

    def hogging_at_centre(self, end: int) -> Effects:
        """Each load's hogging moment at the centre of the left (0) or the right (1) support."""
        return self._effects(lambda diagram: -(diagram.right if end else diagram.left)[:, None])

    def sagging_at_centre(self, end: int) -> Effects:
        """Each load's sagging moment at the centre of the left (0) or the right (1) support."""
        return self._effects(lambda diagram: (diagram.right if end else diagram.left)[:, None])

    def shears_at(self, x: Array) -> Effects:
        """Each load's shear at `x`. Its two points are the two directions that the shear may have."""
        assert self.envelopes
        source = self.envelopes.source
        return self._effects(lambda diagram: source.design_shear(diagram, x[None]) * _BOTH_DIRECTIONS)

    def torque(self, symbol: str) -> Demand:
        """The maximum factored torque of each span, which the working shows under this `symbol`."""
        batch = self.beam.batch
        keys = {"D": "dead", "L": "live", GIVEN: "factored"}
        effects = {load: np.zeros((1, 1, batch.rows)) for load in self.symbols}
        effects |= {load: np.abs(batch.get(f"loads.torsion.{key}", 0))[None, None] for load, key in keys.items()}
        loads = copy.copy(self)
        loads.combinations = self.combinations if self.given else [*self.combinations, [{GIVEN: 1.0}]]
        return loads.worst(effects, u.MOMENT, recorded_as=(factored_torque, symbol))

    def _factor(self, factor: Factor) -> Array | float:
        return self.f1 if isinstance(factor, str) else factor

    def combined(self, combination: Combination, effects: Mapping[str, Array]) -> Array:
        """The factored effect of one combination, in the shape of the `effects`."""
        factored = np.zeros_like(effects["D"])
        for term in combination:
            options = [self._factor(factor) * effects[symbol] for symbol, factor in term.items() if symbol in effects]
            if options:
                factored += options[0] if len(options) == 1 else np.maximum.reduce(options)
        return factored

    def worst(
        self, effects: Effects, kind: u.Kind, at: Array | None = None, recorded_as: _Working | None = None
    ) -> Demand:
        """The maximum over all combinations and points. `kind` is moment or force, and `at` is printed as its place."""
        situations, points, rows = effects["D"].shape
        effects = {symbol: values.reshape(situations * points, rows) for symbol, values in effects.items()}
        factored = np.array([self.combined(combination, effects) for combination in self.combinations])
        peaks = factored.max(axis=1)
        point = np.zeros(rows, dtype=np.intp)
        if situations > 1 or is_recording():
            point = factored.max(axis=0).argmax(axis=0)
        stages = [situation.stage for situation in self.situations] if self.envelopes else [""]
        demand = Demand(
            np.maximum(peaks.max(axis=0), 0), self.combinations, peaks.argmax(axis=0), stages, point // points
        )
        if is_recording():
            by_kind: dict[u.Kind, _Working] = {
                u.FORCE: (factored_shear, self.rules.factored_shear_symbol),
                u.MOMENT: (factored_moment, self.rules.factored_moment_symbol),
            }
            self._record(demand, effects, point, recorded_as or by_kind[kind], at)
        return demand

    def _record(
        self, demand: Demand, effects: Effects, point: NDArray[np.intp], working: _Working, at: Array | None
    ) -> None:
        """Record each load's effect at the governing `point`, and the governing combination of them."""
        rows = np.arange(len(point))
        rule, demand_symbol = working
        unfactored = {symbol: values[point, rows] for symbol, values in effects.items()}
        for symbol, value in unfactored.items():
            with part(rows=value != 0):
                given(f"{demand_symbol[0]}_{symbol}", value, rule.kind, f"Under {_TITLES[symbol]}", at=at)
        for index, combination in enumerate(self.combinations):
            factors = []
            values = []
            for term in combination:
                # Of the loads in a term, the one with the largest factored effect acts.
                term_factors = np.array([self.beam.batch.full(self._factor(factor)) for factor in term.values()])
                term_values = np.array([unfactored[symbol] for symbol in term])
                acting = (term_factors * term_values).argmax(axis=0)
                factors.append(term_factors[acting, rows])
                values.append(term_values[acting, rows])
            with part(rows=demand.which == index):
                rule.named(demand_symbol, f"Factored, by {label(combination, 0)}")(np.array(factors), np.array(values))

    def listed(self, places: Mapping[str, Place]) -> list[ListedCombination]:
        """Every combination of the code's set and of its reference sets, with the moment at each of the `places`."""
        effects = {key: self.moments_at(place) for key, place in places.items()}

        def moment(combination: Combination, key: str) -> Array:
            magnitude = np.maximum(self.combined(combination, effects[key]).max(axis=(0, 1)), 0)
            return magnitude if places[key].sagging else -magnitude

        sets = {self.rules.name: self.rules.combinations(self.beam.batch)} | self.rules.reference_combinations()
        if self.given:
            sets[self.rules.name] = [*sets[self.rules.name], [{GIVEN: 1.0}]]
        return [
            ListedCombination(name, combination, {key: moment(combination, key) for key in places})
            for name, combinations in sets.items()
            for combination in combinations
        ]
