"""The concrete outline of each span, and the shapes that cannot exist."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...codes import Code
from ...codes.inputs import Layout
from ...mechanics.sections import Stack
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import called, part, recording
from ...model.ledger import Ledger


@dataclass(frozen=True)
class Flange:
    """A top or bottom flange. Where there is none, it is as wide as the web and has no thickness."""

    width: Array
    thickness: Array
    # The top flange of a T- or L-beam is part of a floor slab. That of an I-beam or a box is not.
    is_slab: Mask

    @cached_property
    def exists(self) -> bool:
        """Whether any row has this flange."""
        return bool((self.thickness > 0).any())


@dataclass(frozen=True)
class Outline:
    """A web of width `b` and overall depth `h`, with its flanges."""

    b: Array
    h: Array
    top: Flange
    bottom: Flange
    # The width of floor over which the top flange's weight is taken.
    slab_width: Array
    box: Mask
    # The code's effective flange width on the rows where the given width exceeds it, and NaN on the others.
    narrower: Array | None = None
    # Whether a flange in tension counts in the gross section. By default a bottom flange does, and a top one does not.
    tension_flange: bool | None = None
    # Whether it is one rib of a ribbed slab, whose top bars at a spacing are a mat in the topping.
    is_rib: bool = False

    def flange(self, side: str) -> Flange:
        """The "top" or the "bottom" flange."""
        return self.top if side == "top" else self.bottom

    def tension_side(self, sagging: bool) -> Flange:
        """The flange that a sagging, or else a hogging, moment puts in tension."""
        return self.bottom if sagging else self.top

    def bar_width(self, side: str) -> Array:
        """The width over which the "top" or "bottom" bars lie: their flange's, or the web's in a T- or L-beam."""
        flange = self.flange(side)
        return np.where(flange.is_slab & (not self.is_rib), self.b, flange.width)

    def stack(self, sagging: bool, whole: bool = False) -> Stack:
        """The section as rectangles, from the compressed face. With `whole`, a flange in tension always counts."""
        compressed = self.tension_side(not sagging)
        stretched = self.tension_side(sagging)
        counts_by_choice = sagging if self.tension_flange is None else self.tension_flange
        counts = stretched.exists and (whole or counts_by_choice)
        web_depth = self.h - compressed.thickness - (stretched.thickness if counts else 0)
        rectangles = [(self.b, web_depth)]
        if compressed.exists:
            rectangles.insert(0, (compressed.width, compressed.thickness))
        if counts:
            rectangles.append((stretched.width, stretched.thickness))
        widths, thicknesses = zip(*rectangles, strict=True)
        return Stack(np.array(widths), np.array(thicknesses))

    def area(self, top_width: Array) -> Array:
        """The gross area, with the top flange taken as `top_width` wide."""
        overhangs = (top_width - self.b) * self.top.thickness + (self.bottom.width - self.b) * self.bottom.thickness
        return self.b * self.h + overhangs

    @property
    def perimeter(self) -> Array:
        """The length of the outer surface. The inside of a box is not counted."""
        across = np.where(
            self.box, np.maximum(self.top.width, self.bottom.width), self.top.width + self.bottom.width - self.b
        )
        return 2 * (self.h + across)


def find_outline(batch: Batch, code: Code, log: Ledger, layout: Layout) -> Outline:
    """Each span's outline. Flanges that cannot exist are errors."""
    b = called("b", batch["section.b"])
    h = called("h", batch["section.h"])
    for key in dict.fromkeys(key for span in batch.choices.spans for key in span.section.left_out):
        log.refuse(f"section.{key}", "this size is not given: give it, or let `soffit design` choose it")
    if batch.choices.is_slab:
        log.assume(lambda row: f"The slab is checked as a strip {log.show(b[row], u.LENGTH)} wide.")
    nowhere = np.zeros(batch.rows, dtype=bool)
    if batch.shaped("rectangle").all():
        no_flange = Flange(b, batch.full(0), nowhere)
        return Outline(b, h, no_flange, no_flange, slab_width=b, box=nowhere)

    hf = batch["section.hf"]
    is_slab = batch.shaped("T", "L")
    if is_slab.any():
        bf, slab_width, narrower = _slab_flange(batch, code, log, layout, is_slab)
    else:
        bf = slab_width = batch["section.bf"]
        narrower = None
    has_top = batch.shaped("T", "L", "I", "box")
    has_bottom = batch.shaped("inverted T", "I", "box")
    top = Flange(np.where(has_top, bf, b), np.where(has_top, hf, 0), is_slab)
    bottom = Flange(
        np.where(has_bottom, batch.get("section.bf_bottom", bf), b),
        np.where(has_bottom, batch.get("section.hf_bottom", hf), 0),
        nowhere,
    )
    too_narrow = np.minimum(top.width, bottom.width) < b
    log.refuse("section.bf", "the flange is narrower than the web: give its whole width, web included", too_narrow)
    log.refuse("section.hf", "the flanges leave no web: make hf less than h", top.thickness + bottom.thickness >= h)
    choice = batch.choices.assumptions.tension_flange
    for side, rows, counts in (("top", has_top, choice is True), ("bottom", has_bottom, choice is not False)):
        log.assume(f"A {side} flange in tension {'counts in' if counts else 'is left out of'} Ig and Mcr.", rows)
    slab_width = np.where(has_top, slab_width, b)
    is_rib = batch.choices.kind == "ribbed slab"
    return Outline(b, h, top, bottom, slab_width, batch.shaped("box"), narrower, choice, is_rib)


def _slab_flange(
    batch: Batch, code: Code, log: Ledger, layout: Layout, is_slab: Mask
) -> tuple[Array, Array, Array | None]:
    """The flange width of T- and L-beams, with `Outline.slab_width` and `Outline.narrower`.

    With the beams' spacing, the flange is the code's effective width. Without it, `bf` is used as given.
    """
    b = batch["section.b"]
    given_width = batch["section.bf"]
    spacing = batch.get("section.spacing", np.inf)
    one_sided = batch.shaped("L")
    with part("Flange", is_slab) if batch.has("section.spacing") else recording(None):
        effective = code.flange_width(b, batch["section.hf"], spacing, layout, one_sided)
    text = "the beams are closer than their own width: give the spacing from centre to centre"
    log.refuse("section.spacing", text, spacing < b)

    has_spacing = is_slab & np.isfinite(spacing)
    too_wide = is_slab & ~has_spacing & (given_width > 1.005 * effective)
    log.warn(
        lambda row: (
            f"section.bf = {log.show(given_width[row], u.LENGTH)} is used as given, but the code's effective width is "
            f"at most {log.show(effective[row], u.LENGTH)}."
        ),
        too_wide,
    )
    bf = np.where(has_spacing, np.fmin(given_width, effective), given_width)
    log.assume(
        lambda row: f"The effective flange width is {log.show(bf[row], u.LENGTH)}, from the beam spacing.", has_spacing
    )
    slab_width = np.where(has_spacing, np.where(one_sided, (spacing + b) / 2, spacing), bf)
    return bf, slab_width, np.where(too_wide, effective, np.nan) if too_wide.any() else None
