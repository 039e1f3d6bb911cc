"""Adds up and envelopes the cases of a table of forces, to give each beam the forces at its stations.

An array "at the stations" is (stations, figures). It has every beam's stations, one beam after another.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...model.batch import Array, Mask
from ...model.problems import refusal
from ..text import quoted
from .cases import LATERAL, Cases
from .forces import AXIAL, FIGURES, MOMENT, SHEAR, STATION, TORSION, WEAK, Series
from .frame import Beam, Hold
from .stations import Station

# A case that is left out holds a beam if it gives this fraction of the beam's largest moment.
DOUBTFUL_SHARE = 0.05
# A combination has only gravity loads if the gravity cases explain all but this fraction of its moments.
UNEXPLAINED = 0.002
_SAMPLE = 5000


class Diagrams:
    """The forces of a table's cases, at the stations that each beam has under the `reference` cases."""

    def __init__(self, beams: list[Beam], by_case: dict[str, list[Series]], reference: Sequence[str]) -> None:
        self.beams = beams
        self.by_case = by_case
        # Each beam takes its stations from the series that has the most.
        series = [step for case in reference for step in by_case[case]]
        counts = np.array([self._counts(step) for step in series])
        richest = counts.argmax(axis=0)
        taken = [richest[step.beams] == number for number, step in enumerate(series)]
        owners = np.concatenate([step.beams[rows] for step, rows in zip(series, taken, strict=True)])
        x = np.concatenate([step.figures[rows, STATION] for step, rows in zip(series, taken, strict=True)])
        order = owners.argsort(kind="stable")
        self.owners = owners[order]
        self.x = x[order]
        self.counts = counts.max(axis=0)
        self.edges = np.concatenate([[0], self.counts.cumsum()])

    def _counts(self, series: Series) -> np.ndarray:
        return np.bincount(series.beams, minlength=len(self.beams))

    def lacking(self, case: str) -> Mask:
        """For each beam, whether it has stations, but fewer than two under this case."""
        return (np.max([self._counts(step) for step in self.by_case[case]], axis=0) < 2) & (self.counts >= 2)

    def at_stations(self, series: Series, repeats: np.ufunc | None = None) -> Array:
        """One series at the stations. It is NaN along a beam that the series lacks.

        Where a beam has other stations in this series, its forces are interpolated. Rows at the same station are a step
        in the diagram, unless `repeats` says how to make one of them.
        """
        counts = self._counts(series)
        has_as_many = counts == self.counts
        figures = np.full((len(self.x), len(FIGURES)), np.nan)
        figures[has_as_many[self.owners]] = series.figures[has_as_many[series.beams]]
        differs = np.unique(self.owners[~(np.abs(figures[:, STATION] - self.x) < 0.01)])
        starts = np.concatenate([[0], counts.cumsum()])
        for beam in differs[counts[differs] >= 2].tolist():
            rows = series.figures[starts[beam] : starts[beam + 1]]
            if repeats:
                rows = repeats.reduceat(rows, np.unique(rows[:, STATION], return_index=True)[1])
            along = slice(self.edges[beam], self.edges[beam + 1])
            figures[along] = np.array([np.interp(self.x[along], rows[:, STATION], column) for column in rows.T]).T
        return figures

    def total(self, cases: Sequence[str]) -> Array:
        """The sum of static cases at the stations."""
        total = np.zeros((len(self.x), len(FIGURES)))
        for case in cases:
            total += np.nan_to_num(self.at_stations(self.by_case[case][0]))
        return total

    def envelope(self, cases: Sequence[str]) -> tuple[Array, Array]:
        """The maximum and the minimum at the stations, over every step of these cases. It is 0 where there is none."""
        maximum = minimum = np.full((len(self.x), len(FIGURES)), np.nan)
        for series in (step for case in cases for step in self.by_case[case]):
            highest = self.at_stations(series, np.maximum)
            has_same_stations = len(series.beams) == len(self.x) and np.array_equal(series.figures, highest)
            maximum = np.fmax(maximum, highest)
            minimum = np.fmin(minimum, highest if has_same_stations else self.at_stations(series, np.minimum))
        return np.nan_to_num(maximum), np.nan_to_num(minimum)

    def largest_by_beam(self, values: Array) -> Array:
        """Each beam's largest magnitude, from a value at each station."""
        largest = np.zeros(len(self.beams))
        np.maximum.at(largest, self.owners, np.abs(np.nan_to_num(values)))
        return largest

    def has_only_gravity(self, combinations: Sequence[str], gravity: Sequence[str]) -> bool:
        """Whether each of these combinations is a sum of the `gravity` cases, with any factors."""
        sample = slice(None, None, 1 + len(self.x) // _SAMPLE)
        loads = np.array([self.total([case])[sample, MOMENT] for case in gravity]).T
        for series in (step for case in combinations for step in self.by_case[case]):
            moments = self.at_stations(series)[sample, MOMENT]
            known = np.isfinite(moments)
            factors = np.linalg.lstsq(loads[known], moments[known], rcond=None)[0]
            unexplained = np.linalg.norm(loads[known] @ factors - moments[known])
            if unexplained > UNEXPLAINED * np.linalg.norm(moments[known]):
                return False
        return True


def give_stations(beams: list[Beam], by_case: dict[str, list[Series]], cases: Cases, source: str) -> None:
    """Give each beam its stations, and the holds that come from its cases.

    Wind and earthquake are taken out of `cases` if its combinations already include them.
    """
    for case in (*cases.dead, *cases.live):
        if len(by_case[case]) > 1:
            text = f"the case {quoted(case)} has several steps, such as Max and Min: name cases that have only one"
            raise refusal(text, source)
    diagrams = Diagrams(beams, by_case, [*cases.dead, *cases.live] or cases.strength)
    gravity = [*cases.dead, *cases.live, *cases.doubtful]
    if (cases.lateral or cases.missing_lateral) and not diagrams.has_only_gravity(cases.strength, gravity):
        cases.lateral = {}
        cases.missing_lateral = []
    table = np.array(list(_station_columns(diagrams, cases))).T
    for number, beam in enumerate(beams):
        rows = table[diagrams.edges[number] : diagrams.edges[number + 1]]
        beam.stations = list(map(Station._make, rows.tolist()))
    for hold, held in _holds(diagrams, cases, table[:, 1] + table[:, 2]):
        for number in np.flatnonzero(held).tolist():
            beams[number].holds += (hold,)


def _station_columns(diagrams: Diagrams, cases: Cases) -> Iterator[Array]:
    """The fields of `Station`, in order."""
    dead = diagrams.total(cases.dead)
    live = diagrams.total(cases.live)
    maximum, minimum = diagrams.envelope(cases.strength)
    if not cases.dead:
        # The middle of the envelope has the shape of the gravity load, which is enough to find the spans.
        dead[:, [MOMENT, SHEAR, WEAK]] = (maximum + minimum)[:, [MOMENT, SHEAR, WEAK]] / 2
    yield diagrams.x
    for figure in (MOMENT, SHEAR, TORSION, AXIAL):
        yield from (dead[:, figure], live[:, figure])
    yield dead[:, WEAK] + live[:, WEAK]
    largest = np.maximum(maximum, -minimum)
    yield from (maximum[:, MOMENT], minimum[:, MOMENT], largest[:, SHEAR], largest[:, TORSION])
    yield from (np.maximum(maximum[:, AXIAL], 0), np.maximum(-minimum[:, AXIAL], 0))
    for kind in LATERAL:
        maximum, minimum = diagrams.envelope(cases.lateral.get(kind, []))
        yield from np.maximum(maximum, -minimum)[:, [MOMENT, SHEAR, TORSION]].T


def _holds(diagrams: Diagrams, cases: Cases, moments: Array) -> Iterator[tuple[Hold, Mask]]:
    """Each hold, with the beams that have it. `moments` are those of the dead and live load, at the stations."""
    everywhere = np.ones(len(diagrams.beams), dtype=bool)
    if cases.hold:
        yield Hold(cases.hold), everywhere
    if cases.missing_lateral and not cases.lateral:
        reason = (
            f"the model's {', '.join(cases.missing_lateral[:3])} is in no combination that was exported: "
            "export the combinations for strength, or use --strength none to check gravity alone"
        )
        yield Hold(reason, is_of_strength=True), everywhere
    lateral = [case for of_a_kind in cases.lateral.values() for case in of_a_kind]
    for case in (*cases.dead, *cases.live):
        yield Hold(f"the beam has no forces under {case}: export those forces"), diagrams.lacking(case)
    if for_strength := [*cases.strength, *lateral]:
        reason = "the beam lacks forces under some of the combinations: export them, or name others with --strength"
        yield Hold(reason, is_of_strength=True), np.any([diagrams.lacking(case) for case in for_strength], axis=0)
    largest = diagrams.largest_by_beam(moments) if cases.doubtful else 0
    for case in cases.doubtful:
        maximum, minimum = diagrams.envelope([case])
        own = diagrams.largest_by_beam(np.maximum(maximum, -minimum)[:, MOMENT])
        mend = f'name the case with --dead or --live, or use --ignore "{case}"'
        yield (
            Hold(f"the case {quoted(case)} loads this beam but was left out: {mend}", case),
            own > DOUBTFUL_SHARE * largest,
        )
