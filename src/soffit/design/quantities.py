"""The mass of a member's bars, and the volume of its concrete. Laps and bending allowances are not included."""

import numpy as np

from ..analysis.member.beam import Beam
from ..analysis.reinforcement.curtailment import USUAL_REACH
from ..analysis.reinforcement.sets import bar_sets
from ..analysis.sections.shear import Stirrups, stirrups_of
from ..codes.cracks import spaced_bars
from ..engine.calculation import Calculation
from ..model.batch import Array, Mask
from ..model.member import STIRRUPS

# In kg/mm³.
STEEL_DENSITY = 7850e-9
# Top bars over a support that have no reach are weighed over this fraction of the span.
USUAL_TOP_REACH = 0.3
# The leg of a hook, in bar diameters.
HOOK_LENGTH = 12


def measured_length(beam: Beam) -> Array:
    """Each span's length. A single section is measured over one metre."""
    return beam.batch.full(1000) if beam.batch.choices.kind == "section" else beam.layout.length


def concrete_volume(calculation: Calculation) -> Array:
    """Each member's concrete in m³, between the centres of its supports. A flange counts over its effective width."""
    beam = calculation.beam
    return beam.batch.by_member(beam.outline.area(beam.outline.top.width) * measured_length(beam)).sum(axis=1) / 1e9


def steel_mass(calculation: Calculation) -> Array:
    """An estimate of each member's bars in kg, for comparing many trials quickly. `bar_list` counts every bar."""
    beam = calculation.beam
    hogs = calculation.hogs
    with np.errstate(all="ignore"):
        volume = _main_bars(beam, "bottom", hogs) + _main_bars(beam, "top", hogs) + _stirrups(beam) + _secondary(beam)
    return beam.batch.by_member(volume).sum(axis=1) * STEEL_DENSITY


def _main_bars(beam: Beam, side: str, hogs: tuple[Mask, Mask]) -> Array:
    """The volume of one face's bars. At the member's ends, they run to the far side of the support, less the cover."""
    batch = beam.batch
    member = batch.choices
    length = measured_length(beam)
    is_first = batch.by_span([span == 0 for span in range(batch.spans)])
    is_last = batch.by_span([span == batch.spans - 1 for span in range(batch.spans)])
    beyond = beam.supports.length - beam.supports.inset - batch.get("section.cover", 0)
    beyond = np.maximum(np.nan_to_num(beyond), 0) * np.array([[not member.runs_on(end)] for end in (0, 1)])
    hooks = [
        HOOK_LENGTH * (end != "straight") for end in (member.spans[0].bars.left_end, member.spans[-1].bars.right_end)
    ]
    volume = batch.full(0)
    for bars in bar_sets(beam, side, hogs):
        run = np.minimum(bars.end, length) - np.maximum(bars.start, 0)
        if side == "top":
            is_at_a_support = np.isinf(bars.start) != np.isinf(bars.end)
            is_assumed = ~bars.has_length & is_at_a_support & ~beam.layout.cantilever
            run = np.where(is_assumed, np.minimum(run, USUAL_TOP_REACH * length), run)
        for end, runs_out in enumerate((is_first & np.isinf(bars.start), is_last & np.isinf(bars.end))):
            run = run + runs_out * (beyond[end] + hooks[end] * np.nan_to_num(bars.diameter))
        volume += np.where(bars.area > 0, bars.area * run, 0)
    return volume


def _stirrups(beam: Beam) -> Array:
    """The volume of the stirrups: one hoop, and a straight leg for each leg beyond two."""
    batch = beam.batch
    length = measured_length(beam)
    cover = batch.get("section.cover", 0)
    left, right = np.where(np.isnan(beam.bars.reach), USUAL_REACH * length, np.minimum(beam.bars.reach, length / 2))
    ends = batch.choices.ends
    left = np.where(batch.by_span([end == "free" for end in ends[:-1]]), 0, left)
    right = np.where(batch.by_span([end == "free" for end in ends[1:]]), 0, right)
    volume = batch.full(0)
    for zone, run in zip(STIRRUPS, (left, length - left - right, right), strict=True):
        stirrups = Stirrups(*stirrups_of(batch, zone))
        one = 2 * (beam.outline.b - 2 * cover) + stirrups.legs * (beam.outline.h - 2 * cover)
        volume += np.nan_to_num(stirrups.area / stirrups.legs * one * run / stirrups.spacing)
    return volume


def _secondary(beam: Beam) -> Array:
    """The volume of the skin bars over the whole web, the flange bars in the overhangs, and the distribution bars."""
    outline = beam.outline
    cover = beam.batch.get("section.cover", 0)
    widths = {
        "skin": 2 * (outline.h - outline.top.thickness - outline.bottom.thickness - 2 * cover),
        "flange": outline.top.width - outline.b,
        "distribution": outline.b,
    }
    volume = beam.batch.full(0)
    for name, width in widths.items():
        bars = spaced_bars(beam.batch, name)
        volume += np.nan_to_num(bars.area * width / bars.spacing) * measured_length(beam)
    return volume
