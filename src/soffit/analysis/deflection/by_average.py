"""Deflection with one effective inertia for each span."""

import numpy as np

from ...model import units as u
from ...model.batch import Array
from ...model.formula import (
    Inertia,
    Length,
    LineLoad,
    Moment,
    Number,
    Stress,
    either,
    formula,
    given,
    is_recording,
)
from ..moments.envelopes import LEVEL_TITLES, LEVELS, Envelopes
from ..sections.critical import Sections, of_span
from .figures import Deflected, largest, peak
from .long_term import Multipliers
from .stiffness import Stiffness


@formula("delta", u.LENGTH)
def simple_deflection(w: LineLoad, l: Length, E_c: Stress, I_e: Inertia) -> Array:
    """Deflection of a simple span under uniform load."""
    return 5 * w * l**4 / (384 * E_c * I_e)


@formula("delta", u.LENGTH)
def cantilever_deflection(w: LineLoad, l: Length, E_c: Stress, I_e: Inertia) -> Array:
    """Deflection of a cantilever under uniform load."""
    return w * l**4 / (8 * E_c * I_e)


@formula("delta", u.LENGTH)
def midspan_deflection(l: Length, M_m: Moment, M_1: Moment, M_2: Moment, E_c: Stress, I_e: Inertia) -> Array:
    """Deflection at midspan, from the moments at midspan and at the two ends."""
    return 5 * l**2 * (M_m + (M_1 + M_2) / 10) / (48 * E_c * I_e)


@formula("delta", u.LENGTH)
def shaped_deflection(K: Number, M: Moment, l: Length, E_c: Stress, I_e: Inertia) -> Array:
    """Deflection, from the shape factor of the moment diagram."""
    return K * M * l**2 / (E_c * I_e)


@formula("delta", u.LENGTH)
def overhang_deflection(K: Number, M: Moment, l: Length, E_c: Stress, I_e: Inertia, delta_rot: Length) -> Array:
    """Deflection of an overhang, with the rotation of its support."""
    return K * M * l**2 / (E_c * I_e) + delta_rot


def by_average(envelopes: Envelopes, stiffness: Stiffness, multipliers: Multipliers, preloaded: bool) -> Deflected:
    """The deflections from the elastic shapes, each divided by Ec and the span's Ie at its load level.

    If `preloaded`, every load level takes the Ie of the full service load.
    """
    Ec = stiffness.beam.materials.Ec
    curves = {}
    figures = {}
    for level, effect in envelopes.levels.items():
        inertia = stiffness.span("immediate" if preloaded else level)
        curve = effect.shape / (Ec * inertia)
        from_rotation = None
        if effect.swing is not None:
            from_rotation = effect.swing / envelopes.source.frame.behind(Ec * inertia)
            curve = curve + from_rotation
        curves[level] = curve
        if is_recording():
            figures[level] = _by_hand(envelopes, stiffness.sections, level, inertia, curve, from_rotation)
        else:
            figures[level] = largest(curve)
    return multipliers.deflected(curves, figures, envelopes.positions)


def _by_hand(
    envelopes: Envelopes, sections: Sections, level: str, inertia: Array, curve: Array, from_rotation: Array | None
) -> Array:
    """The largest value of a load level's `curve`, by the formula that a checker would use."""
    beam = envelopes.source.beam
    supports = beam.batch.choices.supports
    effect = envelopes.levels[level]
    Ec = beam.materials.Ec
    length = beam.layout.length
    at_peak = peak(curve)
    x = at_peak(envelopes.positions)
    symbol = f"delta_{LEVELS[level]}"
    title = f"Deflection under {LEVEL_TITLES[level]}"
    uniform_loads = envelopes.loads.level_loads
    if uniform_loads and from_rotation is None and supports in ("simple", "cantilever"):
        rule = simple_deflection if supports == "simple" else cantilever_deflection
        return rule.named(symbol, title)(uniform_loads[level], length, Ec, inertia)

    def by_shape_factor() -> Array:
        moment = of_span(sections, lambda section: section.moments[level])
        hogging = -effect.hogging.min(axis=0)
        # The shape factor of a span that sags very little is based on its hogging moment.
        if (hardly_sags := moment < 0.05 * hogging).any():
            moment = np.where(hardly_sags, hogging, moment)
        K = np.where(moment > 0, at_peak(effect.shape) / (moment * length**2), 0)
        given(symbol.replace("delta", "K"), K, u.NUMBER, "Shape factor, by integrating the moment diagram", at=x)

        def for_span() -> Array:
            return shaped_deflection.named(symbol, title, at=x)(K, moment, length, Ec, inertia)

        def for_overhang() -> Array:
            assert from_rotation is not None
            added = given("delta_rot", at_peak(from_rotation), u.LENGTH, "Deflection from the rotation of the support")
            return overhang_deflection.named(symbol, title, at=x)(K, moment, length, Ec, inertia, added)

        return for_span() if from_rotation is None else either(beam.layout.cantilever, for_overhang, for_span)

    # The three-moment formula applies to a parabolic diagram, at midspan, with all of the load on.
    left, mid, right = effect.standing
    by_three_moments = midspan_deflection.function(length, mid, left, right, Ec, inertia)
    is_parabola = np.isclose(by_three_moments, at_peak(curve), rtol=1e-9, atol=0)
    applies = is_parabola & (x == envelopes.x[envelopes.middle]) & (beam.batch.spans == 1)
    return either(
        applies, lambda: midspan_deflection.named(symbol, title)(length, mid, left, right, Ec, inertia), by_shape_factor
    )
