"""Draws a member's service loads above its elevation."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ...analysis.loads.service import ServiceLoads
from ...model import units as u
from .shapes import AMBER, BLUE, Drawing

# The height of the uniform load's arrows, in pixels.
_UNIFORM = 17
# With more local loads than this in a span, their values are left to the list of inputs.
_MAX_LABELLED = 6


def dead_and_live(values: Iterable[float], kind: u.Kind, system: u.System) -> str:
    """A dead and a live value as text, such as "D 15, L 20 kN/m". A value of zero is left out."""
    unit = kind.unit(system)
    pairs = zip("DL", values, strict=True)
    named = [f"{name} {u.figure(value / unit.size, 3)}" for name, value in pairs if abs(value) > 1e-6]
    return f"{', '.join(named)} {unit.label}" if named else ""


def draw_uniform_load(drawing: Drawing, loads: ServiceLoads, row: int, left: float, right: float) -> None:
    """Draw one span's uniform load between two pixels. The top of the beam is at y = 0."""
    batch = loads.floor.batch
    if batch.choices.has_moments and not batch.has("loads.dead"):
        text = "loads from the given moments"
    else:
        text = dead_and_live([loads.dead.uniform[row], loads.live.uniform[row]], u.LINE_LOAD, batch.choices.units)
    if text:
        drawing.path([(left, -_UNIFORM), (right, -_UNIFORM)], BLUE)
        places = np.linspace(left, right, max(2, round((right - left) / 26))).tolist()
        drawing.arrows([(x, -_UNIFORM) for x in places], -1, BLUE, 0.7)
        drawing.label((left + right) / 2, -_UNIFORM - 8, text, fill=BLUE, step=-1)


def draw_local_loads(
    drawing: Drawing, loads: ServiceLoads, row: int, base: float, x_of: Callable[[float], float]
) -> None:
    """Draw one span's point, partial and panel loads, down to the height `base`. `x_of` gives a position's pixel."""
    local = [load for load in sorted(_local_loads(loads, row)) if any(load[2])]
    for positions, heights, peaks in local:
        xs = list(map(x_of, positions))
        is_spread = positions[-1] > positions[0]
        tops = base - np.array(heights) * (14 if is_spread else 18)
        if is_spread:
            drawing.path(zip(xs, tops.tolist(), strict=True), AMBER)
        places = np.linspace(xs[0], xs[-1], 1 + is_spread * max(1, round((xs[-1] - xs[0]) / 22)))
        arrows = [
            (x, top)
            for x, top in zip(places.tolist(), np.interp(places, xs, tops).tolist(), strict=True)
            if top < base - 6
        ]
        drawing.arrows(arrows, base, AMBER, 0.7 if is_spread else 1.6)
        text = dead_and_live(peaks, u.LINE_LOAD if is_spread else u.FORCE, loads.floor.batch.choices.units)
        if len(local) <= _MAX_LABELLED:
            drawing.label(
                (xs[0] + xs[-1]) / 2, base - 26, f"up to {text}" if min(heights) < 1 else text, fill=AMBER, step=-1
            )
    if len(local) > _MAX_LABELLED:
        drawing.label(
            x_of(local[len(local) // 2][0][0]), base - 26, f"{len(local)} loads: see the inputs", fill=AMBER, step=-1
        )


def _local_loads(loads: ServiceLoads, row: int) -> Iterator[tuple[list[float], list[float], list[float]]]:
    """For each load: its positions along the span, its height at each as a fraction of its peak, and its peaks.

    The peaks are the dead and the live value.
    """
    for at, dead, live in np.array(loads.points)[..., row].T.tolist():
        yield [at], [1], [dead, live]
    for start, end, *sizes in np.array(loads.partials)[..., row].T.tolist():
        first = np.array(sizes[:2])
        last = np.where(np.isnan(sizes[2:]), first, sizes[2:])
        if peak := max(first.sum(), last.sum()):
            yield [start, end], [first.sum() / peak, last.sum() / peak], np.maximum(first, last).tolist()
    # The load from panels on an overhang is uniform, so it is drawn with the uniform load.
    if loads.floor.panelled[row] and not loads.layout.cantilever[row]:
        reach = loads.floor.reach[:, row]
        length = float(loads.layout.length[row])
        positions = sorted({0, length, *reach, *(length - reach)})
        heights = [np.minimum(reach, min(at, length - at)).sum() / reach.sum() for at in positions]
        yield positions, heights, [float(load.pressure[row] * reach.sum()) for load in loads.spread.values()]
