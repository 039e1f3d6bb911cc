"""The limits on a member's deflection, as lengths."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy import maximum, minimum

from ..analysis.deflection.figures import SUBSCRIPTS, Deflected
from ..analysis.member.beam import Beam
from ..codes.common import TRAFFIC
from ..codes.interface import DeflectionLimit
from ..model import units as u
from ..model.batch import Array, Mask
from ..model.formula import Constant, Length, formula, part, recording
from ..model.member import Limit
from ..model.tolerance import is_above
from ..model.topics import Topic

# Upward movement under this fraction of its limit gets no check of its own.
NEGLIGIBLE = 0.05
_TO_GOVERN = "governs only with deflection.uplift_governs = true"
TITLES = {
    "live": "live-load deflection",
    "after_attachment": "deflection after attachment",
    "total": "total deflection",
    "quasi_permanent": "quasi-permanent deflection",
}
USES = {
    "damageable": "The member carries partitions or finishes that deflection would damage",
    "non-damageable": "The member carries nothing that deflection would damage",
    "floor": "The member is a floor with nothing attached that deflection would damage",
    "roof": "The member is a flat roof with nothing attached that deflection would damage; ponding is not checked",
    "traffic": "The member carries traffic, and its live load includes impact",
    "traffic with pedestrians": "The member carries traffic and pedestrians, and its live load includes impact",
}


@formula("delta_max", u.LENGTH, Topic.DEFLECTION_LIMITS)
def span_limit(l: Length, divisor: Constant) -> Array:
    """Deflection limit."""
    return l / divisor


@formula("delta_net", u.LENGTH, Topic.DEFLECTION_LIMITS)
def less_camber(delta: Length, delta_tot: Length, camber: Length) -> Array:
    """Deflection, or the total minus camber where that is smaller."""
    return maximum(minimum(delta, delta_tot - camber), 0)


class Limits:
    """The limits that apply to the member's deflections. Deflections are passed by name, in mm, downward positive."""

    def __init__(self, beam: Beam) -> None:
        self.beam = beam
        batch = beam.batch
        log = beam.log
        self.limits = [
            replace(limit, rows=rows) for use, rows in batch.uses.items() for limit in _limits_of(beam, use, rows)
        ]
        # The span that the limits are fractions of.
        self.span = beam.layout.clear if beam.code.uses_clear_span else beam.layout.length
        self._lengths: dict[int, Array] = {}
        if beam.code.uses_clear_span:
            text = "No clear_span is given, so the code's limits are based on the span, which is a little lenient."
            log.assume(text, ~beam.supports.has_faces)
        if batch.has("deflection.camber"):
            text = "Camber is not counted: the code does not allow it against this limit."
            log.warn(text, ~self._rows_of([limit for limit in self.limits if limit.camber]))

    def _rows_of(self, limits: list[DeflectionLimit]) -> Mask:
        rows = ~self.beam.log.everywhere
        for limit in limits:
            rows = rows | limit.rows
        return rows

    def applies_to(self, figure: str) -> Mask:
        """The rows that have a limit on this deflection."""
        return self._rows_of([limit for limit in self.limits if limit.figure == figure])

    def length(self, limit: DeflectionLimit) -> Array:
        """A limit in mm."""
        if limit.divisor is None:
            assert limit.length is not None
            return limit.length
        if id(limit) not in self._lengths:
            rule = span_limit.named(
                f"delta_max,{SUBSCRIPTS[limit.figure]}", f"Limit on {TITLES[limit.figure]}", limit.clause
            )
            self._lengths[id(limit)] = rule(self.span, limit.divisor)
        return self._lengths[id(limit)]

    def _value(self, limit: DeflectionLimit, figures: Mapping[str, Array]) -> Array:
        """The downward deflection that a limit applies to, less the camber if the limit allows that."""
        batch = self.beam.batch
        value = figures[limit.figure]
        if not (limit.camber and batch.has("deflection.camber")):
            return np.maximum(value, 0)
        camber = batch["deflection.camber"]
        if limit.caps_camber:
            return less_camber(value, value, np.minimum(camber, self.length(limit)))
        return less_camber(value, figures["total"], camber)

    def ratio(self, limit: DeflectionLimit, figures: Mapping[str, Array]) -> Array:
        """The deflection over its limit. It is 0 on the rows that do not have this limit."""
        return np.where(limit.rows, self._value(limit, figures) / self.length(limit), 0)

    def worst_ratio(self, deflected: Deflected) -> Array:
        """The highest ratio over all the limits."""
        return np.max([self.ratio(limit, deflected.figures) for limit in self.limits], axis=0)

    def check(self, figures: Mapping[str, Array], upward: Mapping[str, Array]) -> None:
        """Record a check for each limit, and one for upward movement where there is any."""
        with part("Deflection"):
            for limit in self.limits:
                length = self.length(limit)
                value = self._value(limit, figures)
                title = TITLES[limit.figure].capitalize()
                rows = self._rows_of([limit])
                self.beam.log.check(
                    f"deflection_{limit.figure}", title, value, length, u.LENGTH, limit.clause, rows=rows
                )
                if upward:
                    self._check_uplift(limit, -upward[limit.figure])

    def _check_uplift(self, limit: DeflectionLimit, rise: Array) -> None:
        """Compare upward movement with the limit on deflection. No code limits it, so by default it is advisory."""
        log = self.beam.log
        length = self.length(limit)
        name = limit.figure.replace("_", " ")
        governs = self.beam.batch.choices.deflection.uplift_governs
        log.check(
            f"uplift_{limit.figure}",
            f"Uplift, {name}",
            rise,
            length,
            u.LENGTH,
            limit.clause,
            rows=(rise > NEGLIGIBLE * length) & limit.rows,
            governs=governs,
            note="" if governs else f"this check {_TO_GOVERN}",
        )

        def text(row: int) -> str:
            return (
                f"The member rises by {log.show(rise[row], u.LENGTH)} ({name}), which is more than the limit of "
                f"{log.show(length[row], u.LENGTH)} on downward deflection. Uplift {_TO_GOVERN}."
            )

        if not governs:
            log.warn(text, is_above(rise, length) & limit.rows)

    def check_estimate(self, figures: Mapping[str, Array], governs: bool) -> None:
        """Record the estimate's deflections against the same limits."""
        for limit in self.limits:
            with recording(None):
                value = self._value(limit, figures)
                length = self.length(limit)
            title = f"Estimate, {limit.figure.replace('_', ' ')}"
            rows = self._rows_of([limit])
            with part("Estimate by curvature"):
                id = f"estimate_{limit.figure}"
                self.beam.log.check(id, title, value, length, u.LENGTH, Topic.ESTIMATE, rows=rows, governs=governs)

    def exceeded(self, deflected: Deflected) -> Mask:
        """Every row of the members that exceed any limit."""
        batch = self.beam.batch
        upward = deflected.upward if batch.choices.deflection.uplift_governs else {}
        over = np.zeros(batch.rows, dtype=bool)
        for limit in self.limits:
            worst = np.maximum(self._value(limit, deflected.figures), -upward.get(limit.figure, 0))
            over |= is_above(worst, self.length(limit)) & limit.rows
        return batch.on_any_span(over)


def _limits_of(beam: Beam, use: Limit | None, rows: Mask) -> list[DeflectionLimit]:
    """The code's limits for the `rows` with one use.

    A limit of the user's own replaces the code's on the same deflection.
    """
    batch = beam.batch
    limits = beam.code.deflection_limits(batch, use)
    if use in TRAFFIC:
        divisor = np.where(beam.layout.cantilever, TRAFFIC[use].cantilever, TRAFFIC[use].span)
        traffic = DeflectionLimit("live", divisor, Topic.TRAFFIC)
        limits = [traffic, *limits] if beam.code.limits_quasi_permanent_load else [traffic]
    if use:
        beam.log.assume(f"{USES[use]} (limit: {use}).", rows)
        return limits
    deflection = batch.choices.deflection
    figure = deflection.applies_to.replace(" ", "_")
    users_limit = DeflectionLimit(
        figure,
        divisor=batch["deflection.own_divisor"] if deflection.own_divisor else None,
        clause=Topic.USERS_LIMIT,
        length=batch["deflection.own_limit"] if deflection.own_limit else None,
    )
    beam.log.assume(f"The user's own limit applies to the {TITLES[figure]}.", rows)
    return [*[limit for limit in limits if limit.figure != figure], users_limit]
