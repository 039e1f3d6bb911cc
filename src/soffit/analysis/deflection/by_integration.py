"""Deflection with the code's Ie at each station, and the support moments redistributed until the spans fit together."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...mechanics.curvature import Settled
from ...model import units as u
from ...model.batch import Array, Mask
from ...model.formula import given, is_recording, recording
from ...model.topics import Topic
from ..moments.envelopes import LEVEL_TITLES, LEVELS
from .figures import Deflected, largest, peak
from .long_term import Multipliers
from .segments import Pattern, SegmentedBeam


class _BySign(NamedTuple):
    """A section property under a sagging moment, and under a hogging moment if that differs."""

    sagging: Array
    hogging: Array | None

    def where(self, sags: Mask) -> Array:
        return self.sagging if self.hogging is None else np.where(sags, self.sagging, self.hogging)

    def only(self, rows: Mask) -> "_BySign":
        return _BySign(self.sagging[..., rows], None if self.hogging is None else self.hogging[..., rows])


class Integration:
    """Integrates M / (Ec Ie) along the member, with the live load on each set of alternate spans."""

    def __init__(self, segmented: SegmentedBeam, multipliers: Multipliers) -> None:
        self.segmented = segmented.coarser(4)
        self.beam = segmented.beam
        self.multipliers = multipliers
        self.patterns = self.segmented.patterns(with_every_span=False)
        self._first_loading: dict[tuple[int, bool], Settled] = {}
        # If it is set, only these rows are integrated. They are whole members.
        self._rows: Mask | None = None

    def _properties(self, sagging: bool) -> list[Array] | None:
        """Mcr, Ig and Icr at each station, under sagging or hogging. None if the member has no such section.

        A station at which bars stop takes the mean flexibility of the sections on its two sides.
        """
        stretches = [stretch for stretch in self.segmented.stretches if stretch.section.sagging == sagging]
        if not stretches:
            return None
        covered = Mcr = uncracked_flexibility = cracked_flexibility = np.zeros(1)
        for section, start, end in stretches:
            share = self.segmented.grid.share_between(start, end) if len(stretches) > 1 else 1.0
            # A stretch with no bars is almost a hinge once it cracks.
            Icr = np.fmax(section.cracked.inertia, 1e-3 * section.uncracked.inertia)
            covered = covered + share * np.where(section.rows, 1.0, 0)
            Mcr = Mcr + share * np.where(section.rows, section.Mcr, 0)
            uncracked_flexibility = uncracked_flexibility + share * np.where(
                section.rows, 1 / section.uncracked.inertia, 0
            )
            cracked_flexibility = cracked_flexibility + share * np.where(section.rows, 1 / Icr, 0)
        return [Mcr / covered, covered / uncracked_flexibility, covered / cracked_flexibility]

    @cached_property
    def _sections(self) -> list[_BySign]:
        """Mcr, Ig and Icr. A span that has no section for one sign of moment uses its section for the other sign."""
        all_sagging = self._properties(sagging=True)
        all_hogging = self._properties(sagging=False)
        if all_sagging is None or all_hogging is None:
            return [_BySign(values, None) for values in all_sagging or all_hogging or ()]
        properties = []
        for own_sagging, own_hogging in zip(all_sagging, all_hogging, strict=True):
            sagging = _compact(np.where(np.isnan(own_sagging), own_hogging, own_sagging))
            hogging = _compact(np.where(np.isnan(own_hogging), own_sagging, own_hogging))
            properties.append(_BySign(sagging, None if _same(sagging, hogging) else hogging))
        return properties

    def _settle(self, moment: Array, sheds: bool, worst: Array | None = None) -> Settled:
        """Redistribute an elastic moment. With `worst`, each station keeps the Ie that it had under that moment."""
        code = self.beam.code
        Ec = self.beam.materials.Ec
        sections = self._sections
        rows = self._rows
        if rows is not None:
            Ec = Ec[rows]
            sections = [values.only(rows) for values in sections]
            worst = None if worst is None else worst[:, rows]

        def curvature(moment: Array) -> Array:
            sags = moment > 0
            magnitude = np.abs(moment)
            if worst is not None:
                magnitude = np.maximum(magnitude, np.where(sags, worst, -worst))
            Mcr, Ig, Icr = (values.where(sags) for values in sections)
            rigidity = code.effective_inertia(Mcr, magnitude, Ig, Icr, "")
            rigidity *= Ec
            return np.divide(moment, rigidity, out=rigidity)

        return self.segmented.settle(curvature, moment, sheds, rows=rows)

    def _loaded_once(self, pattern: Pattern, level: str) -> Settled:
        """The member on first loading to a load level. Patterns share some moments, so results are kept."""
        moment = pattern.moments[level]
        key = id(moment), pattern.sheds
        if key not in self._first_loading:
            self._first_loading[key] = self._settle(moment, pattern.sheds)
        return self._first_loading[key]

    def curves(self, preloaded: bool, rows: Mask | None = None) -> dict[str, Array]:
        """The immediate deflection at each load level, as (points, rows), with one pattern's points after another's.

        If `rows` is given, the deflection of the other rows is left at 0.
        """
        self._rows = None if rows is None or rows.all() else rows

        def curve(pattern: Pattern, level: str) -> Array:
            if preloaded and level != "immediate":
                worst = self._loaded_once(pattern, "immediate").moment
                return self._settle(pattern.moments[level], pattern.sheds, worst).deflection
            return self._loaded_once(pattern, level).deflection

        with recording(None):
            return {
                level: np.concatenate([curve(pattern, level) for pattern in self.patterns])
                for level in self.patterns[0].moments
            }

    def deflected(self, curves: dict[str, Array]) -> Deflected:
        """All the deflections, from the immediate `curves` at each load level."""
        x = np.concatenate([self.segmented.x] * len(self.patterns))
        figures = {}
        for level, curve in curves.items():
            title = f"Deflection under {LEVEL_TITLES[level]}, by integrating M / (Ec Ie)"
            position = peak(curve)(x) if is_recording() else None
            figures[level] = given(f"delta_{LEVELS[level]}", largest(curve), u.LENGTH, title, Topic.INERTIA, position)
        full = [self._loaded_once(pattern, "immediate") for pattern in self.patterns]
        return replace(self.multipliers.deflected(curves, figures, x), settled=("full service load", full))


def _same(first: Array, second: Array) -> bool:
    return not (np.abs(first - second) > 1e-12 * second).any()


def _compact(values: Array) -> Array:
    """One value for each row, if the values are the same at every station. That is quicker to calculate with."""
    return values[0] if values.ndim > 1 and _same(values, values[0]) else values
