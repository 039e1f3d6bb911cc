"""The bars across a section's width: the room that they need, their spacing and their stresses."""

import numpy as np

from ...codes.inputs import TensionFace
from ...mechanics import sections as elastic
from ...mechanics.sections import Elastic
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import Length, Number, called, either, formula, part, recording
from ...model.ledger import Text
from ..member.beam import Beam
from ..reinforcement.bars import PlacedBars, is_mat

# Only layers within this multiple of dc from the face control the cracks at the face.
NEAR_THE_FACE = 2.5


@formula("s", u.LENGTH)
def beam_spacing(b: Length, c_s: Length, d_b: Length, N: Number) -> Array:
    """Spacing of the outermost bars."""
    return (b - 2 * c_s - d_b) / (N - 1)


@formula("s", u.LENGTH)
def strip_spacing(b: Length, N: Number) -> Array:
    """Spacing of the outermost bars."""
    return b / N


def side_cover(batch: Batch, bars: PlacedBars) -> Array:
    """The clear cover beside the bars. Where `section.cover` is not given, it is taken as the cover under them."""
    under = bars.outer(bars.centre) - bars.outer(bars.layers.diameter) / 2
    beside = batch["section.cover"] + batch["section.stirrup"]
    return np.where(np.isnan(beside), under, beside)


def clear_gap(beam: Beam, bars: PlacedBars) -> Array:
    """The code's minimum clear gap between the bars of each layer, as (layers, rows)."""
    return beam.code.detailing.bar_gap(beam.batch, bars.layers.diameter)


def width_needed(beam: Beam, bars: PlacedBars, cover: Array) -> Array:
    """The width that each layer needs with this side `cover`, as (layers, rows)."""
    layers = bars.layers
    gap = clear_gap(beam, bars)
    # Each bar takes its diameter and one gap. In a beam, the two side covers take the place of the last gap.
    bars_and_gaps = bars.count * (layers.diameter_sum / np.nan_to_num(layers.count, nan=1) + gap)
    has_no_sides = np.isfinite(layers.spacing) | beam.batch.choices.is_slab
    needed = np.where(has_no_sides, bars_and_gaps, bars_and_gaps + 2 * cover - gap)
    if len(needed) > 1:
        # Layers that overlap in depth stand side by side. These arrays are (layers, other layers, rows).
        distance = np.abs(bars.centre[:, None] - bars.centre)
        is_other = ~np.eye(len(needed), dtype=bool)[..., None]
        overlap = is_other & (distance < (layers.diameter[:, None] + layers.diameter) / 2 - 1e-6)
        needed = needed + np.where(overlap, bars_and_gaps, 0).sum(axis=1)
    return needed


def face_width(beam: Beam, bars: PlacedBars, cover: Array) -> Array:
    """The width that the bars at a face lie in.

    The top bars of a T- or L-beam lie over the web if they fit. Otherwise they spread into the flange as far as they
    need to, within the code's limit.
    """
    outline = beam.outline
    flange = outline.flange(bars.face.side)
    if not flange.is_slab.any() or not len(bars.area):
        return flange.width
    needed = np.fmax.reduce(width_needed(beam, bars, cover), axis=0)
    crowded = (needed > outline.b) & np.isnan(bars.outer(bars.layers.spacing))
    with recording(None):
        max_spread = beam.code.flange_spread(outline.b, flange.width, beam.layout)
    return np.where(
        flange.is_slab & ~is_mat(beam, bars), np.where(crowded, np.minimum(needed, max_spread), outline.b), flange.width
    )


def outer_spacing(beam: Beam, bars: PlacedBars, width: Array, cover: Array) -> Array:
    """The spacing of the outermost layer: as given, or from the number of bars. One bar in a beam takes the width."""
    is_slab = beam.batch.choices.is_slab
    count = bars.outer(bars.count)
    diameter = bars.outer(bars.layers.diameter)
    stated = bars.outer(bars.layers.spacing)
    counted = np.isfinite(diameter) & np.isnan(stated)
    if not counted.any():
        return stated
    with part(rows=counted):
        calculated = either(
            (count >= 2) & (not is_slab),
            lambda: beam_spacing(width, cover, diameter, count),
            lambda: strip_spacing(width, count if is_slab else beam.batch.full(1)),
        )
    return np.where(np.isnan(stated), calculated, stated)


def tension_face(
    beam: Beam, name: Text, rows: Mask, sagging: bool, moments: dict[str, Array], bars: PlacedBars, cracked: Elastic
) -> TensionFace:
    """The stresses and the arrangement of the tension `bars` of a `cracked` section, under its `moments` by level."""
    log = beam.log
    outline = beam.outline
    choices = beam.batch.choices
    h = outline.h
    n = beam.materials.n
    kd = cracked.depth
    Icr = cracked.inertia
    dc = bars.outer(bars.centre)
    diameter = bars.outer(bars.layers.diameter)
    outer_depth = h - dc

    fc = elastic.concrete_stress(moments["immediate"], kd, Icr)
    fs = elastic.steel_stress(n, moments["immediate"], outer_depth, kd, Icr)
    # The sustained stresses are printed only where a check uses them.
    used = beam.code.checks_sustained_stress or "KDS appendix" in choices.cracking.methods
    with part() if used else recording(None):
        concrete_rule = elastic.concrete_stress.named("sigma_c,sus", "Concrete stress under sustained load")
        fc_sustained = concrete_rule(moments["sustained"], kd, Icr)
        steel_rule = elastic.steel_stress.named("f_s,sus", "Steel stress under sustained load")
        fs_sustained = steel_rule(n, moments["sustained"], outer_depth, kd, Icr)
    log.refuse(bars.face.key, "the bars lie in the compressed zone: check their dc or d", rows & (outer_depth <= kd))

    cover_at_side = side_cover(beam.batch, bars)
    width = called("b", face_width(beam, bars, cover_at_side))
    flange = outline.tension_side(sagging)
    log.assume(
        lambda row: (
            f"The top bars do not fit in the web, and are spread over {log.show(width[row], u.LENGTH)} of flange."
        ),
        rows & flange.is_slab & (width > outline.b) & ~is_mat(beam, bars),
    )
    if flange.is_slab.any():
        spaced = rows & flange.is_slab & np.isfinite(bars.outer(bars.layers.spacing))
        where = "the topping of one rib" if outline.is_rib else "only the web. Give those beyond it as bars.flange"
        log.assume(f"Top bars at a spacing are counted over {where}.", spaced)
    near_area = np.where(bars.centre <= NEAR_THE_FACE * dc, bars.area, 0)
    whole = outline.stack(sagging, whole=True)
    return TensionFace(
        name=name,
        # A short span among long ones may never sag.
        rows=rows & (moments["immediate"] > 0) if choices.may_lift else rows,
        sized=np.isfinite(diameter),
        h=h,
        web=outline.b,
        width=width,
        kd=kd,
        d=h - bars.centroid,
        area=bars.total_area,
        near_area=near_area.sum(axis=0),
        near_d=h - (near_area * bars.centre).sum(axis=0) / near_area.sum(axis=0),
        bars=bars.total_area / np.fmax.reduce(bars.layers.largest_area, axis=0, initial=np.nan),
        count=bars.outer(bars.count),
        dc=dc,
        cover=dc - diameter / 2,
        side_cover=cover_at_side,
        diameter=diameter,
        diameter_equivalent=np.fmax.reduce(bars.layers.diameter_equivalent, axis=0, initial=np.nan),
        spacing=outer_spacing(beam, bars, width, cover_at_side),
        fc=fc,
        fc_sustained=fc_sustained,
        fs=fs,
        fs_sustained=fs_sustained,
        tension_depth=h - (whole.width * whole.thickness * whole.centre).sum(axis=0) / whole.area,
        flange_width=flange.width,
        flange_thickness=flange.thickness,
        yields=fs > beam.batch["steel.fy"],
        flange_is_slab=flange.is_slab,
    )
