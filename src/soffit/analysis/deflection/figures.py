"""What every method of deflection gives: curves along each span, and their largest values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...mechanics.curvature import Settled
from ...model import units as u
from ...model.batch import Array, Mask
from ...model.formula import Formula, Length, called, formula, is_recording, part

# The subscript of each deflection's symbol.
SUBSCRIPTS = {
    "dead": "D",
    "sustained": "sus",
    "immediate": "D+L",
    "attached": "0",
    "live": "L",
    "long_term": "LT",
    "quasi_permanent": "qp",
    "total": "tot",
    "after_attachment": "att",
}


@formula("delta_L", u.LENGTH)
def live_deflection(delta_full: Length, delta_D: Length) -> Array:
    """Live-load deflection."""
    return delta_full - delta_D


@formula("delta_tot", u.LENGTH)
def total_deflection(delta_full: Length, delta_LT: Length) -> Array:
    """Total deflection."""
    return delta_full + delta_LT


@dataclass(frozen=True)
class Deflected:
    """The deflections of each span in mm, downward positive, by name ("live", "total" and so on)."""

    # The largest value along the span, and the largest upward value as a negative number.
    figures: dict[str, Array]
    upward: dict[str, Array]
    # The whole curves and the positions of their points, as (points, rows).
    curves: dict[str, Array]
    x: Array
    # The long-term deflection over the immediate deflection under sustained load.
    multiplier: Array
    # Gives, for each deflection, the moment that would rotate a cantilever's root.
    root_moments: Callable[[], dict[str, Array]]
    # If curvature was integrated: the name of the load, and the result for each pattern of live load.
    settled: tuple[str, list[Settled]] | None = None
    # If an average Ie was compared with integration: the integrated result, and the rows on which it governs.
    integrated: "Deflected | None" = None
    integrated_rows: Mask | None = None

    def shown(self, row: int) -> "Deflected":
        """The result whose curves one span's deflections come from: the integrated one if that governs, or this one."""
        if self.integrated and self.integrated_rows is not None and self.integrated_rows[row]:
            return self.integrated
        return self


def largest(curve: Array) -> Array:
    """The largest downward value of a curve of (points, rows); or if it never goes down, its largest upward value."""
    down = curve.max(axis=0)
    up = curve.min(axis=0)
    return np.where(down <= -1e-9 * up, up, down)


def peak(curve: Array) -> Callable[[Array], Array]:
    """A function that picks, from any array of (points, rows), the values at the point where `curve` is largest."""
    point = (curve == largest(curve)).argmax(axis=0)
    rows = np.arange(curve.shape[1])
    return lambda values: values[point, rows]


def at_peak(
    rule: Formula[...], curves: dict[str, Array], name: str, x: Array, *operands: str | Array, lifts: bool = False
) -> Array:
    """The largest value of the curve `name`. For a report, it is also worked out by `rule` at that point.

    Each of the rule's `operands` is the name of another curve, or a factor. With `lifts`, the largest upward value is
    worked out too.
    """
    curve = curves[name]
    if not is_recording():
        return largest(curve)

    def work_out(rule: Formula[...], pick: Callable[[Array], Array]) -> Array:
        values = [
            called(f"delta_{SUBSCRIPTS[operand]}", pick(curves[operand])) if isinstance(operand, str) else operand
            for operand in operands
        ]
        return rule.named(at=pick(x))(*values)

    value = work_out(rule, peak(curve))
    with part(rows=(curve.min(axis=0) < -0.05 * np.abs(value)) & (value > 0) & lifts):
        work_out(rule.named(f"{rule.symbol},up", f"{rule.title}, upward"), peak(np.minimum(curve, 0)))
    return value


def lifts(curves: dict[str, Array]) -> dict[str, Array]:
    """The largest upward value of each deflection that has a limit, as a negative number; 0 if it is only rounding."""
    limited = {"live", "after_attachment", "total", "quasi_permanent"} & set(curves)
    highest = {name: curves[name].min(axis=0) for name in limited}
    return {name: np.where(value < -1e-6, value, 0.0) for name, value in highest.items()}
