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
LARGEST_FACTOR = 1.7
# The combinations include a case of wind or earthquake if they leave room for it with this factor.
LEAST_LATERAL_FACTOR = 0.85
# Live cases are not added together if one relieves another by this fraction of the beam's largest moment.
RELIEF_SHARE = 0.1
# The lever arm, in mm, by which an axial force is compared with a moment.
_AXIAL_ARM = 50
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

    def is_made_of(self, combination: str, cases: Sequence[str]) -> bool:
        """Whether a combination is a sum of these cases with any factors, or an envelope of usual sums of them."""
        sample = slice(None, None, 1 + len(self.x) // _SAMPLE)
        loads = np.array([self.total([case])[sample, MOMENT] for case in cases]).T
        for series in self.by_case[combination]:
            moments = self.at_stations(series)[sample, MOMENT]
            known = np.isfinite(moments)
            own, parts = moments[known], loads[known]
            unexplained = parts @ np.linalg.lstsq(parts, own, rcond=None)[0] - own
            if len(self.by_case[combination]) > 1:
                lowest, highest = (LARGEST_FACTOR * bound(parts, 0).sum(axis=1) for bound in (np.minimum, np.maximum))
                unexplained = own - np.clip(own, lowest, highest)
            if np.linalg.norm(unexplained) > UNEXPLAINED * np.linalg.norm(own):
                return False
        return True

    def magnitudes(self, cases: Sequence[str]) -> Array:
        """The largest magnitudes at the stations, over every step of these cases."""
        maximum, minimum = self.envelope(cases)
        return np.maximum(maximum, -minimum)

    def includes(self, width: Array, case: str) -> bool:
        """Whether an envelope of moments with this `width` has room for a case, in both directions."""
        needed = 2 * LEAST_LATERAL_FACTOR * self.magnitudes([case])[:, MOMENT]
        return bool(np.linalg.norm(np.maximum(needed - width, 0)) <= 0.02 * np.linalg.norm(needed))


def _drop_included_cases(diagrams: Diagrams, cases: Cases) -> None:
    """Take out of `cases` the wind, earthquake and other cases that its combinations already include."""
    gravity = [*cases.dead, *cases.live, *cases.doubtful]
    if cases.has_only_names:
        # Such a table does not say which of its cases are combinations.
        cases.left_out = [case for case in cases.left_out if not diagrams.is_made_of(case, gravity)]
    lateral = [case for of_a_kind in cases.lateral.values() for case in of_a_kind]
    if cases.missing_lateral and not all(diagrams.is_made_of(case, gravity + lateral) for case in cases.strength):
        cases.missing_lateral = []
    if not (lateral or cases.left_out) or not cases.strength:
        return
    maximum, minimum = diagrams.envelope(cases.strength)
    width = (maximum - minimum)[:, MOMENT]
    outside = [case for case in (*lateral, *cases.left_out) if not diagrams.includes(width, case)]
    cases.left_out = [case for case in cases.left_out if case in outside]
    by_kind = {kind: [case for case in of_a_kind if case in outside] for kind, of_a_kind in cases.lateral.items()}
    cases.lateral = {kind: of_a_kind for kind, of_a_kind in by_kind.items() if of_a_kind}


def give_stations(beams: list[Beam], by_case: dict[str, list[Series]], cases: Cases, source: str) -> None:
    """Give each beam its stations, and the holds that come from its cases.

    Wind and earthquake are taken out of `cases` if its combinations already include them.
    """
    for case in (*cases.dead, *cases.live):
        if len(by_case[case]) > 1:
            text = f"the case {quoted(case)} has several steps, such as Max and Min: name cases that have only one"
            raise refusal(text, source)
    diagrams = Diagrams(beams, by_case, [*cases.dead, *cases.live] or cases.strength)
    if cases.dead:
        _drop_included_cases(diagrams, cases)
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
    lateral = [diagrams.magnitudes(cases.lateral.get(kind, [])) for kind in LATERAL]
    # Axial force and M2 only put a beam on hold, so wind and earthquake are added to them without load factors.
    sway = np.maximum(*lateral)
    gravity = dead + live
    yield np.maximum.reduce([maximum[:, AXIAL], gravity[:, AXIAL] + sway[:, AXIAL], 0 * diagrams.x])
    yield np.maximum.reduce([-minimum[:, AXIAL], sway[:, AXIAL] - gravity[:, AXIAL], 0 * diagrams.x])
    yield np.maximum(largest[:, WEAK], np.abs(gravity[:, WEAK]) + sway[:, WEAK])
    for magnitudes in lateral:
        yield from magnitudes[:, [MOMENT, SHEAR, TORSION]].T


def _holds(diagrams: Diagrams, cases: Cases, moments: Array) -> Iterator[tuple[Hold, Mask]]:
    """Each hold, with the beams that have it. `moments` are those of the dead and live load, at the stations."""
    everywhere = np.ones(len(diagrams.beams), dtype=bool)
    if cases.hold:
        yield Hold(cases.hold), everywhere
    if cases.missing_lateral:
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
    if cases.doubtful or cases.left_out or len(cases.live) > 1:
        yield from _holds_for_other_loads(diagrams, cases, moments)


def _holds_for_other_loads(diagrams: Diagrams, cases: Cases, moments: Array) -> Iterator[tuple[Hold, Mask]]:
    """The holds for the cases that are left out, and for live cases that cannot be taken to act together."""
    largest = diagrams.largest_by_beam(moments)
    for case in (*cases.doubtful, *cases.left_out):
        own = diagrams.magnitudes([case])
        reason = f"the case {quoted(case)} loads this beam but was left out"
        bends = diagrams.largest_by_beam(own[:, MOMENT]) > DOUBTFUL_SHARE * largest
        if case in cases.doubtful:
            yield Hold(f'{reason}: name the case with --dead or --live, or use --ignore "{case}"', case), bends
        others = np.maximum.reduce([own[:, TORSION], own[:, WEAK] / 4, own[:, AXIAL] * _AXIAL_ARM])
        is_loaded = diagrams.largest_by_beam(others) > DOUBTFUL_SHARE * largest
        hold = Hold(f'{reason}: name the combinations with --strength, or use --ignore "{case}"', case, True)
        yield hold, is_loaded & ~bends if case in cases.doubtful else is_loaded | bends
    if len(cases.live) > 1 and not cases.is_live_named:
        direction = np.sign(moments)
        each = [diagrams.total([case])[:, MOMENT] * direction for case in cases.live]
        relief = np.minimum(np.maximum(each, 0).sum(axis=0), -np.minimum(each, 0).sum(axis=0))
        is_raised = np.zeros(len(diagrams.beams), dtype=bool)
        for sign in (1, -1):
            now, alone = (
                diagrams.largest_by_beam((direction == sign) * (np.abs(moments) + extra)) for extra in (0, relief)
            )
            is_raised |= alone - now > RELIEF_SHARE * largest
        reason = (
            "the live cases relieve one another, as loads on alternate spans do: "
            "check each arrangement on its own, with --live"
        )
        yield Hold(reason), is_raised
