"""How each span is supported: its continuous ends, and the width of each support and whether it is monolithic.

An array "by end" is (2, rows), with each span's left end first. Lengths are in mm.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...codes.inputs import Layout
from ...model import units as u
from ...model.batch import Array, Batch, Mask
from ...model.formula import called, given, part
from ...model.ledger import Ledger
from ...model.member import Joint

SIDES = ("left", "right")
_RESTRAINED = ("fixed", "spring")
# A clear span and the supports' widths may disagree by this much, in mm, before there is a warning.
_ROUNDING = 10


@dataclass(frozen=True)
class Supports:
    """The supports at the two ends of each span. Every array but `has_faces` is by end."""

    # The width along the beam, from `width` or from the columns. NaN where neither is given.
    width: Array
    # The length that bars can be anchored in: the width, by any key that gives it. NaN where none does.
    length: Array
    # The distance from the centre of the support to its face. It is 0 for a knife edge and at a free end.
    inset: Array
    # Whether the member is cast in one piece with the support.
    monolithic: Mask
    # Whether the end can hog: it is continuous or fixed, it is at an inner joint, or it is a cantilever's root.
    restrained: Mask
    # The spans whose clear span is known, from `clear_span` or from the widths.
    has_faces: Mask


def _by_end(batch: Batch, flags: list[tuple[bool, bool]]) -> Mask:
    """A pair of flags for each span of the member, as an array by end."""
    return np.array([batch.by_span(side) for side in zip(*flags, strict=True)])


def find_supports(batch: Batch, log: Ledger) -> tuple[Layout, Supports]:
    """The spans and their supports."""
    member = batch.choices
    length = called("l", batch["extent.span"])
    is_overhang = ["free" in ends for ends in pairwise(member.ends)]
    left, right = _continuous_ends(batch, is_overhang)
    supported = _by_end(batch, [(first != "free", second != "free") for first, second in pairwise(member.ends)])

    bearing = np.array([_width(batch, side) for side in SIDES])
    width = bearing
    if member.supports == "cantilever":
        # The span of a cantilever on its own may be its projection from the face, so columns do not shorten it.
        width = np.array([batch.get(f"{side}.width", np.nan) for side in SIDES])
    inset = _insets(batch, log, width, supported)
    has_faces = np.isfinite(batch["extent.clear_span"]) | np.isfinite(width).any(axis=0)
    clear = length
    if has_faces.any():
        with part("Supports", has_faces):
            clear = given("l_n", length - inset.sum(axis=0), u.LENGTH, "Clear span")
    log.refuse("joints.width", "the supports are wider than the span: check their widths and units", clear <= 0)
    log.warn("The clear span is less than 0.7 of the span: check it.", clear < 0.7 * length)

    cantilever = batch.by_span(is_overhang)
    inner = _by_end(batch, [(span > 0, span < batch.spans - 1) for span in range(batch.spans)])
    restrained = supported & (np.array([left, right]) | inner | cantilever)
    monolithic = _by_end(batch, [(span.left.is_monolithic, span.right.is_monolithic) for span in member.spans])
    if member.uses_coefficients:
        # The outer end of an end span is restrained if it is built in.
        restrained |= monolithic
    layout = Layout(length, clear, left, right, cantilever)
    return layout, Supports(
        width,
        np.where(np.isnan(bearing) & (inset > _ROUNDING), 2 * inset, bearing),
        inset,
        monolithic,
        restrained,
        has_faces,
    )


def _continuous_ends(batch: Batch, is_overhang: list[bool]) -> tuple[Mask, Mask]:
    """The spans that are continuous or fixed at the left end, and those that are at the right end."""
    member = batch.choices
    if member.supports in ("one end continuous", "propped") and member.has_moments:
        # The continuous end is the one that hogs more under the given moments.
        cases = [case for case in ("total", "dead", "live") if batch.has(f"moments.{case}")]
        at_left, at_right = (sum(batch[f"moments.{case}.{end}"] for case in cases) for end in SIDES)
        right = np.where(np.equal(at_right, at_left), member.ends[1] in _RESTRAINED, np.less(at_right, at_left))
        return ~right, right

    def is_continuous(span: int, joint: int, neighbour: int) -> bool:
        has_neighbour = 0 <= neighbour < batch.spans and not is_overhang[neighbour]
        return not is_overhang[span] and (member.ends[joint] in _RESTRAINED or has_neighbour)

    left = batch.by_span([is_continuous(span, span, span - 1) for span in range(batch.spans)])
    right = batch.by_span([is_continuous(span, span + 1, span + 1) for span in range(batch.spans)])
    return left, right


def _width(batch: Batch, side: str) -> Array:
    """The width of the support at one end of each span: as given, or else the depth of its smallest column."""
    joints: list[Joint] = [getattr(span, side) for span in batch.choices.spans]
    if not any(joint.columns for joint in joints):
        return batch.get(f"{side}.width", np.nan)
    (depths,) = batch.items(f"{side}.columns", "h")
    return batch.get(f"{side}.width", np.fmin.reduce(np.where(depths > 0, depths, np.nan)))


def _insets(batch: Batch, log: Ledger, width: Array, supported: Mask) -> Array:
    """The distance from each support's centre to its face.

    It is half of the width. The supports that have no width share what `clear_span` leaves. If the widths and
    `clear_span` disagree, the longer clear span is used.
    """
    from_widths = np.nan_to_num(width / 2)
    if not batch.has("extent.clear_span"):
        return from_widths
    length = batch["extent.span"]
    clear = batch["extent.clear_span"]
    text = "the clear span is longer than the span: give the distance between the faces of the supports"
    log.refuse("clear_span", text, clear > length)

    taken = from_widths.sum(axis=0)
    left_over = np.nan_to_num(length - clear - taken)
    has_no_width = supported & np.isnan(width)
    shared = np.where(has_no_width, np.maximum(left_over, 0) / has_no_width.sum(axis=0), 0)
    inset = shared + from_widths * np.where((left_over < 0) & (taken > 0), 1 + left_over / taken, 1)

    def disagreement(row: int) -> str:
        typed, implied = (log.show(value[row], u.SPAN) for value in (clear, length - taken))
        return f"clear_span is {typed}, but the widths of the supports give {implied}. The longer of the two is used."

    log.warn(disagreement, (left_over < -_ROUNDING) | ((left_over > _ROUNDING) & ~has_no_width.any(axis=0)))
    return inset
