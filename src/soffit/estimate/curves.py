"""One member's moment-curvature, load-deflection and deflection against time, by the mechanics of the estimate."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from ..mechanics import sections as elastic
from ..mechanics.curvature import Cracking, Law, Line, settle
from ..mechanics.frame import Frame
from ..model.batch import Array
from ..model.formula import recording
from ..model.tolerance import TOLERANCE
from ..model.units import KILONEWTON_METRE
from .band import band
from .estimator import Estimated, Estimator
from .events import Events

LOAD_STEPS = 60
TIME_STEPS = 24
REGIONS = ("uncracked", "cracked", "yielding")

# A curve as a table: a list of values for each named column.
Columns = dict[str, list[float] | list[str]]
# Gives the curve at one station of one span, from their indices.
Reader = Callable[[int, int], Columns]


@dataclass(frozen=True)
class Curves:
    """A span's curves, each a table of columns, in mm, kN·m and days. Spans count from 1."""

    span: int
    moment_curvature: dict[str, Columns]
    load_deflection: Columns
    time: Columns
    # The factored moments and shears along the span, with the resistance. It is empty if strength is not checked.
    strength: dict[str, list[float]] = field(default_factory=dict)


def find_curves(estimated: Estimated, spans: Iterable[int]) -> list[Curves]:
    """The curves of these spans, counted from 0.

    Each is at the station and under the pattern that give its estimate.
    """
    estimator = estimated.by
    segmented = estimator.segmented
    curves = []
    with np.errstate(all="ignore"), recording(None):
        law, crushing_moments = _yielding_law(estimator)

        @cache
        def readers(pattern: int) -> tuple[Reader, Reader]:
            events = estimator.patterns[pattern]
            against_load = _load_deflection(estimator, law, crushing_moments, segmented.dead + events.live)
            return against_load, _deflection_in_time(estimated, events)

        for span in spans:
            totals = np.array([curve[:, span] for curve in estimated.curves])
            nearest = np.abs(totals - estimated.figures["total"][span]).argmin()
            pattern, station = map(int, np.unravel_index(nearest, totals.shape))
            moment_curvature = {}
            for key, section in segmented.sections.items():
                if section.rows[span]:
                    stretch = segmented.stretch_of(section, span)
                    moment_curvature[key] = _moment_curvature(estimator, law, stretch, crushing_moments[stretch], span)
            against_load, against_time = readers(pattern)
            curves.append(Curves(span + 1, moment_curvature, against_load(station, span), against_time(station, span)))
    return curves


def _yielding_law(estimator: Estimator) -> tuple[Law, list[Array]]:
    """The short-term law with a straight branch from first yield to crushing, and each segment's crushing moment."""
    history = estimator.history
    fy = estimator.batch["steel.fy"]
    law = history.law(history.start(), history.first)
    n = history.Es / history.first_modulus
    faces = []
    crushing_moments = []
    for segment, face in zip(history.segments, law.faces, strict=True):
        cracked = elastic.cracked(segment.stack, segment.steel, n, n - 1)
        outer_depth = np.where(segment.steel.area > 0, segment.steel.depth, 0).max(axis=0)
        yield_moment = fy * cracked.inertia / (n * (outer_depth - cracked.depth))
        moment, curvature = elastic.crushing(segment.stack, segment.steel, estimator.mean_strength, fy, history.Es)
        plastic_curvature = np.maximum(curvature - face.cracked.slope * moment, 0)
        plastic = np.where(moment > yield_moment, plastic_curvature / (moment - yield_moment), 0)
        faces.append(replace(face, yields_at=yield_moment, plastic=plastic))
        crushing_moments.append(moment)
    return Law(law.uncracked, faces), crushing_moments


def _regions(over_cracking: Array, over_yield: Array) -> list[str]:
    """Each point's region, from its moment over the cracking moment and over the yield moment."""
    index = np.select([over_yield > 1 + TOLERANCE, over_cracking > 1 + TOLERANCE], [2, 1], 0)
    return [REGIONS[point] for point in index]


def _moment_curvature(estimator: Estimator, law: Law, stretch: int, crushing_moment: Array, span: int) -> Columns:
    face = law.faces[stretch]
    history = estimator.history
    assert face.yields_at is not None
    assert face.plastic is not None
    cracks = face.cracks_at[span]
    yields = face.yields_at[span]
    crushes = crushing_moment[span]
    moment = np.unique(np.minimum(np.r_[0, cracks, np.linspace(cracks, yields, 21), crushes], crushes))
    uncracked_section, _ = history.sections[stretch]
    _, uncracked_slope = uncracked_section.strain(history.first_modulus, 0, 1)
    no_offset = np.zeros(1)
    cracked = Line(no_offset, face.cracked.slope[span])
    this_section = Cracking(np.ones(1), cracked, cracks, beta=1.0, yields_at=yields, plastic=face.plastic[span])
    curvature = Law(Line(no_offset, uncracked_slope[span]), [this_section])(moment)
    regions = _regions(moment / cracks, moment / yields)
    return {"moment": (moment / KILONEWTON_METRE).tolist(), "curvature": curvature.tolist(), "region": regions}


def _copies(law: Law, frame: Frame, shape: tuple[int, ...], count: int) -> tuple[Law, Frame]:
    """A law and a frame for `count` copies of the member side by side. `shape` is (stations, spans)."""

    def by_station(values: Array) -> Array:
        return np.tile(np.broadcast_to(values, shape), count)

    def line(original: Line) -> Line:
        return Line(np.tile(original.offset, count), np.tile(original.slope, count))

    faces = [
        Cracking(
            by_station(face.sign),
            line(face.cracked),
            np.tile(face.cracks_at, count),
            beta=1.0,
            yields_at=np.tile(np.asarray(face.yields_at), count),
            plastic=np.tile(np.asarray(face.plastic), count),
            share=None if face.share is None else by_station(face.share),
        )
        for face in law.faces
    ]
    length, rigidity, left_spring, right_spring = np.tile([frame.length, frame.rigidity, *frame.springs], count)
    return Law(line(law.uncracked), faces), Frame(length, frame.ends, rigidity, (left_spring, right_spring))


def _load_deflection(estimator: Estimator, law: Law, crushing_moments: list[Array], service: Array) -> Reader:
    """Deflection against a factor on the `service` moments, up to crushing. Each factor is a copy of the member."""
    segmented = estimator.segmented
    history = estimator.history

    def worst_ratio(moment: Array, limits: list[Array], copies: int = 1) -> Array:
        """For each copy of the member, its largest moment as a fraction of that segment's limit."""
        ratios = [np.tile(face.sign / limit, copies) * moment for face, limit in zip(law.faces, limits, strict=True)]
        return np.nanmax([ratio.max(axis=0) for ratio in ratios], axis=0).reshape(copies, -1).max(axis=1)

    cracks = [face.cracks_at for face in law.faces]
    # A stretch with almost no bars still carries its cracking moment.
    yields = [np.fmax(np.asarray(face.yields_at), face.cracks_at) for face in law.faces]
    crushes = list(np.fmax(crushing_moments, cracks))
    key_factors = np.array([1 / worst_ratio(service, limits)[0] for limits in (cracks, yields, crushes)])
    if not np.isfinite(key_factors).all():
        return lambda *_: {"factor": [0.0], "deflection": [0.0], "region": [REGIONS[0]]}
    _, at_yield, at_crushing = key_factors
    # Redistribution lets a continuous member go past the load at which its elastic moments would crush it.
    highest = 1.6 * at_crushing if segmented.frame.redundant else at_crushing
    factors = np.r_[np.linspace(0, highest, LOAD_STEPS), np.linspace(at_yield, at_crushing, 8), key_factors, 1.0]
    factors = np.unique(factors)
    count = len(factors)

    copied_law, frame = _copies(law, segmented.frame, service.shape, count)
    settled = settle(frame, segmented.grid, copied_law, np.tile(service, count) * factors.repeat(frame.spans))
    converged = settled.converged.reshape(count, -1).all(axis=1)
    # The curve ends at the first factor that crushes the member, or does not converge.
    kept = np.logical_and.accumulate(converged & (worst_ratio(settled.moment, crushes, count) <= 1 + TOLERANCE))
    regions = _regions(
        worst_ratio(settled.moment, cracks, count)[kept], worst_ratio(settled.moment, yields, count)[kept]
    )
    over_modulus = settled.moment / np.tile(history.first_modulus, count)
    shear = history.web.tiled(count).deflection(frame, segmented.grid, copied_law.faces, settled.moment, over_modulus)
    deflection = (settled.deflection + shear).reshape(len(service), count, -1)[:, kept] + 0.0
    return lambda station, span: {
        "factor": factors[kept].tolist(),
        "deflection": deflection[station, :, span].tolist(),
        "region": list(regions),
    }


def _deflection_in_time(estimated: Estimated, events: Events) -> Reader:
    """Deflection against age: just before and after each event, and at some ages between them."""
    estimator = estimated.by
    history = estimator.history
    first = float(estimator.first[0])
    sample_ages = first + np.geomspace(1, max(float(estimator.end[0]) - first, 1), TIME_STEPS)
    state = history.start()
    points = [(first, state.now.deflection, "")]

    def add_point(age: float, deflection: Array, label: str = "") -> None:
        last_age, last_deflection, _ = points[-1]
        if label or age != last_age or (deflection != last_deflection).any():
            points.append((age, deflection, label))

    for step in estimator.follow(events.in_order):
        age = float(step.event.age[0])
        for sample in sample_ages[(sample_ages > state.age[0]) & (sample_ages < age - 1e-6)]:
            waited = history.wait(state, np.full_like(step.event.age, sample)).now
            if waited.converged.all():
                add_point(float(sample), waited.deflection)
        add_point(age, step.before.now.deflection)
        add_point(age, step.under.now.deflection, step.event.label)
        add_point(age, step.after.now.deflection)
        state = step.after
    ages, shapes, labels = zip(*points, strict=True)

    def read(station: int, span: int) -> Columns:
        deflections = [float(shape[station, span]) for shape in shapes]
        low, high = band(np.array(deflections), estimated.cracking[:, span]).tolist()
        return {"age": list(ages), "deflection": deflections, "low": low, "high": high, "event": list(labels)}

    return read
