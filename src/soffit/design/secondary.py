"""Chooses the bars that lie beside or across the main bars: skin bars, flange bars and a slab's distribution bars."""

from collections.abc import Sequence

from ..model.member import Layer, MemberData
from .brief import Brief
from .cage import SECONDARY, Cage, Layers
from .quantities import STEEL_DENSITY
from .stock import Stock, spaced
from .survey import SpanFacts
from .trials import Failure, Trial

_FOR_TORSION = "torsion_side_bars"
# The bars that each check is about.
BARS_OF_CHECK = {
    "skin_steel": "skin",
    "skin_spacing": "skin",
    _FOR_TORSION: "skin",
    "flange_steel": "flange",
    "distribution_steel": "distribution",
}
# In steps of the stock: the closest spacing, the closest that is usual, and the widest for each kind of bar.
_CLOSEST = 4
_USUAL = 6
_WIDEST = {"skin": 12, "flange": 12, "distribution": 16}


def _lightest(name: str, stock: Stock) -> Layers:
    return (spaced(stock.secondary[0], _WIDEST[name] * stock.spacing_step),)


def _area_per_length(layer: Layer) -> float:
    return sum(count * bar.area for count, bar in layer.bars) / (layer.spacing or 1)


def for_probe(cage: Cage, member: MemberData, stock: Stock) -> Cage:
    """The cage with the lightest distribution bars in a slab, and the lightest flange bars in a T- or L-beam."""
    for index, (span, bars) in enumerate(zip(member.spans, cage.spans, strict=True)):
        if member.is_slab and not bars.distribution:
            cage = cage.with_span(index, distribution=_lightest("distribution", stock))
        if span.section.shape in ("T", "L") and not bars.flange:
            cage = cage.with_span(index, flange=_lightest("flange", stock))
    return cage


def after_probe(cage: Cage, trial: Trial, brief: Brief) -> Cage:
    """The `cage`, which has only the given bars, with the secondary bars that its probe shows to be needed."""
    for index, (bars, row) in enumerate(zip(Cage.of(trial.member).spans, trial.rows, strict=True)):
        cage = cage.with_span(index, distribution=bars.distribution)
        if trial.survey.has_flange_in_tension[row]:
            cage = cage.with_span(index, flange=bars.flange)
    # A limit on spacing may depend on the stress in the main bars, which the probe does not have right.
    failures = [
        failure for failure in trial.failures if failure.shortfall or not failure.ratio or failure.id == _FOR_TORSION
    ]
    heavier_cage = heavier(cage, [failure for failure in failures if failure.id in BARS_OF_CHECK], brief.stock)
    spans = [
        new._replace(**{name: getattr(old, name) for name in SECONDARY if getattr(old, name)})
        for new, old in zip(heavier_cage.spans, Cage.of(brief.member).spans, strict=True)
    ]
    return cage._replace(spans=tuple(spans))


def heavier(cage: Cage, failures: Sequence[Failure], stock: Stock) -> Cage:
    """The cage with secondary bars that should cure these failures. All the spans that have them get the same bars."""
    for name in SECONDARY:
        of_these_bars = [failure for failure in failures if BARS_OF_CHECK[failure.id] == name]
        if not of_these_bars:
            continue
        area = 0.0
        spacing = _WIDEST[name] * stock.spacing_step
        for failure in of_these_bars:
            for layer in getattr(cage.spans[failure.span], name):
                ratio = min(failure.ratio or 1, 10 if failure.shortfall else 1.5)
                area = max(area, _area_per_length(layer) * (ratio if failure.shortfall else 1))
                spacing = min(spacing, layer.spacing / (1 if failure.shortfall else ratio))
        layers = (_lightest_with(area, spacing, stock),)
        failing = {failure.span for failure in of_these_bars}
        for index, bars in enumerate(cage.spans):
            present = getattr(bars, name)
            if index in failing or (present and _area_per_length(present[0]) <= area):
                cage = cage.with_span(index, **{name: layers})
    return cage


def _lightest_with(area_per_length: float, max_spacing: float, stock: Stock) -> Layer:
    spacings = [spacing for spacing in stock.spacings(_CLOSEST, 16) if spacing <= max_spacing + 1e-6]
    layers = [spaced(bar, spacing) for bar in stock.secondary for spacing in spacings or stock.spacings(3, 3)]
    enough = [layer for layer in layers if _area_per_length(layer) >= area_per_length - 1e-9]
    # The smallest size is used, unless it would be closer than is usual.
    usual = [
        layer for layer in enough if (layer.spacing or 0) >= min(_USUAL * stock.spacing_step, max(spacings, default=0))
    ]
    smallest = [layer for layer in usual if layer.bars == usual[0].bars]
    return min(smallest or enough, key=_area_per_length) if enough else max(layers, key=_area_per_length)


def mass(cage: Cage, facts: Sequence[SpanFacts]) -> float:
    """About what the secondary bars weigh, in kg."""
    volume = 0.0
    for bars, span in zip(cage.spans, facts, strict=True):
        for layers, width in (
            (bars.skin, 1.8 * span.h),
            (bars.flange, span.flange_width - span.b),
            (bars.distribution, span.b),
        ):
            volume += sum(map(_area_per_length, layers)) * width * span.length
    return volume * STEEL_DENSITY
