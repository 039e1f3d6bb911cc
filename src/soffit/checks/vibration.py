"""The first natural frequency, against the user's minimum."""

from typing import NamedTuple

import numpy as np
from numpy import sqrt

from ..analysis.deflection.segments import SegmentedBeam
from ..analysis.member.beam import Beam
from ..analysis.sections.critical import CrossSection, continues, of_span
from ..mechanics import modes
from ..mechanics import sections as elastic
from ..mechanics.bending import Diagram, analyse
from ..model import units as u
from ..model.batch import Array
from ..model.formula import (
    Acceleration,
    Inertia,
    Length,
    LineLoad,
    Number,
    Stress,
    formula,
    given,
    is_recording,
    part,
    recording,
)
from ..model.topics import Topic

# At least this fraction of the live load vibrates, unless the user gives another.
MIN_LIVE_SHARE = 0.1
_NO_LOAD = 1e-6
# The middle of each element, as a fraction of the span.
_MIDDLES = (modes.NODES[1:] + modes.NODES[:-1]) / 2


@formula("f_1", u.FREQUENCY)
def natural_frequency(
    C: Number, l: Length, k_E: Number, E_c: Stress, I_e: Inertia, g: Acceleration, w_v: LineLoad
) -> Array:
    """First natural frequency."""
    return C / l**2 * sqrt(k_E * E_c * I_e * g / w_v)


class _Properties(NamedTuple):
    """What a section's Ie depends on. Cracks stay open, so `moment` is the largest that the section has carried."""

    Mcr: Array
    moment: Array
    Ig: Array
    Icr: Array


def check_vibration(segmented: SegmentedBeam) -> Array | None:
    """Check the first natural frequency, if the user gave a minimum. Returns it in Hz on every span, or else None.

    A member has one first mode, so the check is recorded on the span that moves most.
    """
    beam = segmented.beam
    batch = beam.batch
    if not batch.has("vibration.min_frequency"):
        return None
    sustained_share = segmented.source.loads.levels["sustained"].live
    assert sustained_share is not None
    live_share = batch.get("vibration.live_share", np.maximum(sustained_share, MIN_LIVE_SHARE))
    with recording(None):
        weights = _weights(segmented, live_share)
        rigidity = batch["vibration.modulus_factor"] * beam.materials.Ec * _inertia_along(segmented)
    frequency, movement = modes.first_mode(segmented.frame, rigidity, weights)
    mean_load = _mean_load(segmented, weights)
    weightless = ~batch.on_any_span(mean_load > _NO_LOAD)
    moves_most = batch.by_member(np.nan_to_num(movement).round(6)).argmax(axis=1)
    rows = (moves_most[:, None] == np.arange(batch.spans)).ravel() & ~weightless
    if is_recording():
        with part("Vibration", rows & (mean_load > _NO_LOAD)):
            _record(segmented, frequency, live_share, mean_load)
    beam.log.check(
        "frequency",
        "Natural frequency",
        frequency,
        batch["vibration.min_frequency"],
        u.FREQUENCY,
        Topic.USERS_LIMIT,
        rows=rows,
        is_minimum=True,
        note="footfall acceleration is not checked",
    )
    reason = "the member has no weight to vibrate: give loads.dead"
    beam.log.skip("frequency", "Natural frequency", reason, Topic.USERS_LIMIT, rows=weightless)
    _state_assumptions(segmented, live_share)
    return np.where(weightless, np.nan, frequency)


def _weights(segmented: SegmentedBeam, live_share: Array) -> Array:
    """The vibrating weight at each node in N, as (nodes, rows).

    It comes from the loads. With given moments, it is at least the load that would cause those moments.
    """
    source = segmented.source
    loads = source.loads
    length = segmented.frame.length

    def at_nodes(diagram: Diagram) -> Array:
        return modes.weights_at_nodes(diagram.moment(modes.NODES * length)[0], length)

    loading = loads.dead + loads.live.scaled(live_share)
    if loads.staying:
        loading = loading + loads.staying
    from_loads = at_nodes(analyse(source.frame, loading))
    if not segmented.beam.batch.choices.has_moments:
        return from_loads
    return np.maximum(from_loads, at_nodes(source.dead()) + live_share * at_nodes(source.live()))


def _properties(segmented: SegmentedBeam, section: CrossSection) -> _Properties:
    moments = [section.moments["immediate"], *map(section.place.moment, segmented.envelopes.stages)]
    # A modular ratio that the user chose for stresses or for creep does not make the real bars stiffer.
    n = segmented.beam.materials.Es / segmented.beam.materials.Ec
    with recording(None):
        uncracked = elastic.transformed(section.stack, elastic.gross(section.stack), section.steel, n)
        cracked = elastic.cracked(section.stack, section.steel, n, n)
    return _Properties(
        section.Mcr,
        np.max(moments, axis=0),
        np.minimum(section.uncracked.inertia, uncracked.inertia),
        np.minimum(section.cracked.inertia, cracked.inertia),
    )


def _inertia(beam: Beam, properties: _Properties) -> Array:
    return beam.code.vibrating_inertia(*properties, "I_e,v")


def _span_inertia(segmented: SegmentedBeam) -> Array:
    """The Ie of the section that represents each span."""
    properties = of_span(segmented.sections, lambda section: np.array(_properties(segmented, section)))
    return _inertia(segmented.beam, _Properties(*properties))


def _inertia_along(segmented: SegmentedBeam) -> Array:
    """Each element's Ie, as (elements, rows): of its sagging or hogging section, whichever is nearer cracking."""
    source = segmented.source
    x = _MIDDLES * segmented.frame.length
    dead = source.dead().moment(x)[0]
    live = source.live(source.each_span).moment(x)
    inertia = np.broadcast_to(_span_inertia(segmented), x.shape)
    worst = np.zeros_like(x)
    for section, start, end in segmented.stretches:
        sign = 1 if section.sagging else -1
        moment_over_Mcr = (sign * dead + np.maximum(sign * live, 0).sum(axis=0)) / section.Mcr
        applies = section.rows & (start <= _MIDDLES) & (end > _MIDDLES) & (moment_over_Mcr > worst)
        # The floor is for a length with no bars. If such a length cracks, the member cannot pass anyway.
        own_inertia = np.fmax(_inertia(source.beam, _properties(segmented, section)), 1e-3 * section.uncracked.inertia)
        inertia = np.where(applies, own_inertia, inertia)
        worst = np.where(applies, moment_over_Mcr, worst)
    return inertia


def _record(segmented: SegmentedBeam, frequency: Array, live_share: Array, mean_load: Array) -> None:
    """Record the frequency in the form of the usual hand formula, with the factor C that the beam elements give."""
    beam = segmented.beam
    inertia = _span_inertia(segmented)
    given("psi_v", live_share, u.NUMBER, "Fraction of the live load that vibrates")
    given("w_v", mean_load, u.LINE_LOAD, "Vibrating load, as a mean over the span")
    modulus_factor = beam.batch["vibration.modulus_factor"]
    gravity = beam.batch.full(modes.GRAVITY)

    def with_factor(C: Array) -> Array:
        return natural_frequency(
            C, segmented.frame.length, modulus_factor, beam.materials.Ec, inertia, gravity, mean_load
        )

    with recording(None):
        C = frequency / with_factor(np.ones(1))
    title = "Factor of the first mode, by beam elements: 1.571 for a uniform simple span, 0.560 for a cantilever"
    with_factor(given("C", C, u.NUMBER, title))


def _mean_load(segmented: SegmentedBeam, weights: Array) -> Array:
    """The weight on the nodes that move, over the length that those nodes stand for, in N/mm."""
    frame = segmented.frame
    free_ends = np.array([frame.free_left, frame.free_right])
    moving_weight = weights[1:-1].sum(axis=0) + np.where(free_ends, weights[[0, -1]], 0).sum(axis=0)
    moving_elements = modes.ELEMENTS - 1 + free_ends.sum(axis=0) / 2
    return moving_weight / (frame.length * moving_elements / modes.ELEMENTS)


def _state_assumptions(segmented: SegmentedBeam, live_share: Array) -> None:
    log = segmented.beam.log
    log.assume(
        lambda row: (
            f"The dead load and {live_share[row]:.0%} of the live load vibrate on the cracked member. The supports are "
            "taken not to move: a beam on girders has a lower frequency."
        )
    )
    if segmented.frame.ends == ("pin", "pin"):
        text = (
            "The frequency is that of a simple span. An overhang or a longer neighbouring span would lower it: list "
            "the spans."
        )
        log.warn(text, continues(segmented.beam, segmented.sections))
    if set(segmented.frame.ends) == {"fixed", "free"}:
        log.warn(
            "The frequency is for a rigid root, and a real support lowers it: give the span behind the root, or the "
            "root's stiffness."
        )
