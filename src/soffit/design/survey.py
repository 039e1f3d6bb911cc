"""What a checked batch says about its members: the room for bars, and the steel and the stirrups that they need.

Each figure is worked out for the whole batch, when the first member asks for it.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..analysis.loads.floor import Floor
from ..analysis.moments.given import GivenMoments
from ..analysis.sections.along import StrengthAlong
from ..checks.flexure import CheckedSection
from ..checks.shear import ShearAtPlace, shear_at
from ..codes.strength.rules import SPARE_STRENGTH
from ..engine.calculation import Calculation
from ..mechanics.loading import Loading
from ..model.batch import Array, Mask
from ..model.ledger import spell
from ..model.member import Bar
from ..model.units import GRAVITY
from .quantities import concrete_volume, measured_length, steel_mass

SHEAR_STATIONS = 13
# With compression bars, a section's lever arm can be kept to about this fraction of d.
_LEVER_ARM = 0.87


class SpanFacts(NamedTuple):
    """One span's concrete and supports."""

    length: float
    b: float
    h: float
    # The widths that the bottom and the top bars lie in, and the width of the top face.
    bottom_width: float
    top_width: float
    flange_width: float
    is_cantilever: bool
    # Whether its left and its right end hog, and whether the width of the support there is known.
    hogs: tuple[bool, bool]
    has_bearing: tuple[bool, bool]


class SteelNeed(NamedTuple):
    """The tension steel that one section needs at the depth `d` of its bars, and the steel that it has."""

    place: str
    for_flexure: float
    minimum: float
    d: float
    provided: float


class ShearNeed(NamedTuple):
    """What the stirrups must give at the position `x`. Areas are over the spacing of the stirrups."""

    x: float
    is_needed: bool
    # The area of all the legs for shear, the further area of each outer leg for torsion, and the code's minimum.
    for_shear: float
    for_torsion: float
    minimum: float
    # The maximum spacings along and across the span.
    spacing: float
    leg_spacing: float


class OwnWeight(NamedTuple):
    """The concrete's unit weight, and the moments and shears of a load of 1 N/mm at the places of any given moments."""

    unit_weight: float
    moments: list[float]
    shears: list[float]
    # The dead load's shears that were given, with the same sign convention.
    given_shears: list[float]

    @property
    def density(self) -> float:
        """The concrete's density, in kg/m³."""
        return self.unit_weight * 1e9 / GRAVITY


class Survey:
    """The figures of a calculation that a search needs. A `row` is one span of one member."""

    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.beam = calculation.beam
        self._gaps: dict[tuple[Bar, ...], list[list[float]]] = {}

    @cached_property
    def spans(self) -> list[SpanFacts]:
        """The facts of each row."""
        beam = self.beam
        outline = beam.outline
        hogs = np.array(self.calculation.hogs)
        columns = (
            measured_length(beam),
            outline.b,
            outline.h,
            outline.bottom.width,
            np.where(outline.top.is_slab, outline.b, outline.top.width),
            outline.top.width,
            beam.layout.cantilever,
            hogs.T,
            np.isfinite(beam.supports.length).T,
        )
        return [SpanFacts(*row) for row in zip(*[column.tolist() for column in columns], strict=True)]

    def gaps(self, row: int, sizes: tuple[Bar, ...]) -> tuple[float, ...]:
        """The code's minimum clear gap between bars of each of these sizes."""
        if sizes not in self._gaps:
            batch = self.beam.batch
            gaps = [batch.full(self.beam.code.detailing.bar_gap(batch, bar.diameter)) for bar in sizes]
            self._gaps[sizes] = np.array(gaps).T.tolist()
        return tuple(self._gaps[sizes][row])

    @cached_property
    def steel_needs(self) -> list[list[SteelNeed]]:
        """For each row, the needs of the sections at its supports and at its maximum moments."""
        needs: list[list[SteelNeed]] = [[] for _ in range(self.beam.batch.rows)]
        sections = self.calculation.strength.sections if self.calculation.strength else {}
        for key, checked in sections.items():
            if checked.place.is_bar_stop:
                continue
            with np.errstate(all="ignore"):
                table = np.array([*self._areas_needed(checked), checked.section.d, checked.section.area]).T
            for row in np.flatnonzero(checked.place.rows & np.isfinite(table).all(axis=1)).tolist():
                needs[row].append(SteelNeed(key, *table[row].tolist()))
        return needs

    def _areas_needed(self, checked: CheckedSection) -> tuple[Array, Array]:
        """The least steel that flexure could need, and the least that would meet the code's minimum or waive it."""
        section = checked.section
        beam = self.beam
        rules = beam.code.strength

        def area_for(moment: Array) -> Array:
            with_compression_bars = moment / (rules.max_phi * section.block.fy * _LEVER_ARM * section.d)
            return np.minimum(section.singly_reinforced(moment)[0], with_compression_bars)

        # With no moment, the minimum is waived wherever the code has a waiver at all.
        rule = rules.minimum_steel(beam.batch, beam.materials, section.under(beam.batch.full(0)), section.resistance)
        minimum = section.area * rule.limit / rule.value
        minimum = np.where(rule.waived, np.minimum(minimum, area_for(SPARE_STRENGTH * checked.demand)), minimum)
        return area_for(checked.demand / beam.batch["design.max_ratio"]), minimum

    def _shear_needs(self, shears: list[ShearAtPlace]) -> list[list[ShearNeed]]:
        needs: list[list[ShearNeed]] = [[] for _ in range(self.beam.batch.rows)]
        torsion = self.calculation.strength and self.calculation.strength.torsion
        max_ratio = self.beam.batch["design.max_ratio"]
        for shear in shears:
            strength = shear.strength
            for_shear, for_torsion, spacing = strength.required_stirrups, 0 * max_ratio, strength.max_spacing
            is_needed = strength.needs_stirrups
            if torsion:
                for_shear, for_torsion, in_torsion = torsion.fewest_stirrups(shear)
                spacing = np.minimum(spacing, in_torsion)
                is_needed = is_needed | torsion.rows
            across = np.inf if strength.max_leg_spacing is None else strength.max_leg_spacing
            areas = np.maximum(for_shear, 0) / max_ratio, for_torsion / max_ratio, strength.minimum_stirrups
            columns = np.broadcast_arrays(shear.place.x, is_needed, *areas, spacing, across)
            table = np.array(columns).T.tolist()
            for row in np.flatnonzero(shear.place.rows).tolist():
                needs[row].append(ShearNeed(*table[row]))
        return needs

    @cached_property
    def shear_at_checks(self) -> list[list[ShearNeed]]:
        """For each row, what the stirrups must give at each place where shear was checked."""
        return self._shear_needs(self.calculation.strength.shears if self.calculation.strength else [])

    @cached_property
    def shear_along(self) -> list[list[ShearNeed]]:
        """For each row, what the stirrups must give at evenly spaced points between its critical sections."""
        along = self._along
        places = along.shear_places
        stations = np.linspace(places.left.critical, places.right.critical, SHEAR_STATIONS)
        with np.errstate(all="ignore"):
            return self._shear_needs([shear_at(self.beam, along.loads, places.at(x)) for x in stations])

    @property
    def _along(self) -> StrengthAlong:
        strength = self.calculation.strength
        assert strength
        assert strength.along
        return strength.along

    @cached_property
    def _moments(self) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            return {side: self._along.signed_moment(side) for side in ("top", "bottom")}

    def hogging_length(self, row: int, end: int) -> float:
        """How far from the left (0) or the right (1) end of a span any factored load makes it hog."""
        return self._distance_to(row, end, self._moments["top"][:, row] <= 0, beyond=True)

    def start_of_sagging(self, row: int, end: int) -> float:
        """How far from one end of a span no factored load makes it sag."""
        return self._distance_to(row, end, self._moments["bottom"][:, row] > 0, beyond=False)

    @cached_property
    def _bottom_steel(self) -> Array:
        with np.errstate(all="ignore"):
            return self._along.needed_area("bottom")

    @cached_property
    def _top_steel(self) -> Array:
        with np.errstate(all="ignore"):
            return self._along.needed_area("top")

    def top_steel_enough_from(self, row: int, end: int, areas: Array) -> Array:
        """How far from one end of a span each of these `areas` of top steel becomes enough for flexure."""
        x = self._along.x[:, row]
        distances = x[-1] - x[::-1] if end else x
        needed = np.minimum.accumulate(np.nan_to_num(self._top_steel[:: -1 if end else 1, row]))
        return distances[np.minimum(np.searchsorted(-needed, -areas), len(x) - 1)]

    def enough_until(self, row: int, end: int, area: float) -> float:
        """How far from one end of a span this `area` of bottom steel is enough for flexure."""
        return self._distance_to(row, end, self._bottom_steel[:, row] > area, beyond=False)

    def _distance_to(self, row: int, end: int, flags: Mask, beyond: bool) -> float:
        """The distance from an end to the first flagged station, or to the station before it. If none is, the span."""
        x = self._along.x[:, row]
        distances = x[-1] - x[::-1] if end else x
        flags = flags[::-1] if end else flags
        if not flags.any():
            return float(x[-1])
        return float(distances[max(int(flags.argmax()) - (not beyond), 0)])

    @cached_property
    def advised_reaches(self) -> dict[tuple[int, str], float]:
        """How far support bars with no reach must run, by their row and their name, such as "left top"."""
        reaches: dict[tuple[int, str], float] = {}
        for finding in self.calculation.log.findings:
            if finding.id == "cut_off" and finding.value is None and finding.limit is not None:
                for row in np.flatnonzero(finding.rows).tolist():
                    key = row, spell(finding.section or "", row)
                    reaches[key] = max(reaches.get(key, 0), float(finding.limit[row]))
        return reaches

    @cached_property
    def own_weights(self) -> list[OwnWeight]:
        """For each row, what is needed to add the weight of more concrete to loads or moments that include it."""
        batch = self.beam.batch
        strength = self.calculation.strength
        envelopes = strength.loads.envelopes if strength and strength.loads else None
        moments = shears = given = np.zeros((0, batch.rows))
        if envelopes and isinstance(source := envelopes.source, GivenMoments):
            x = np.outer([0, 0.5, 1], source.length) if source.typed_stations is None else source.typed_stations
            with np.errstate(all="ignore"):
                diagram = source.under(Loading(batch.full(1)))
                moments, shears = diagram.moment(x)[0], diagram.shear(x)[0]
                given = given if (dead_shears := source.shears("dead")) is None else dead_shears
        unit_weight = (envelopes.loads.floor if envelopes else Floor(self.beam)).unit_weight
        columns = (column.T.tolist() for column in (unit_weight, moments, shears, given))
        return [OwnWeight(*row) for row in zip(*columns, strict=True)]

    @cached_property
    def has_flange_in_tension(self) -> Mask:
        """The rows that have a check of the bars in their flange."""
        rows = [finding.rows for finding in self.calculation.log.findings if finding.id == "flange_steel"]
        return np.logical_or.reduce([~self.calculation.log.everywhere, *rows])

    @cached_property
    def steel(self) -> list[float]:
        """The mass of each member's bars, in kg."""
        return steel_mass(self.calculation).tolist()

    @cached_property
    def concrete(self) -> list[float]:
        """The volume of each member's concrete, in m³."""
        return concrete_volume(self.calculation).tolist()
