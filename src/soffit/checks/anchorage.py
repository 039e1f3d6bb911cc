"""The bars at the supports: their anchorage where the member ends, and the bottom bars that must enter each support.

These checks govern if the lengths are drawn and the width of the support is known. Otherwise they are advice.
"""

from collections.abc import Callable

import numpy as np

from ..analysis.member.supports import SIDES
from ..analysis.sections.along import StrengthAlong
from ..analysis.sections.resistance import anchored_bar
from ..analysis.sections.tension_face import side_cover
from ..codes.detailing.rules import AnchoredBar, EndOfSpan, Hook
from ..model import units as u
from ..model.batch import Array, Mask
from ..model.formula import given, part, recording
from ..model.member import BarEnd
from ..model.tolerance import is_above
from ..model.topics import Topic
from .cut_offs import CutOffs
from .flexure import BY_AREA


class MemberEnd:
    """The left (0) or the right (1) `end` of the member, where its bars must be anchored."""

    def __init__(self, along: StrengthAlong, end: int) -> None:
        self.along = along
        self.beam = beam = along.beam
        self.rules = beam.code.detailing
        self.end = end
        self.direction = 1 if end else -1
        self.name = SIDES[end]
        member = beam.batch.choices
        bars = member.spans[-end].bars
        self.bar_end: BarEnd = bars.right_end if end else bars.left_end
        self.joint = getattr(member.spans[-end], self.name)
        self.is_free = member.ends[-end] == "free"
        self.rows = ~along.frame.inner[end]
        if member.supports in ("one end continuous", "both ends continuous"):
            # The bars of a continuous end run on into the next span.
            self.rows = self.rows & ~(beam.layout.continuous_right if end else beam.layout.continuous_left)
        if member.runs_on(end):
            text = f"The bars at the {self.name} end are taken to run on into the next span, and to be anchored there."
            beam.log.assume(text, self.rows & member.is_drawn)
            self.rows = ~beam.log.everywhere
        self.face = along.faces[end]
        self.width = beam.supports.length[end]

    def _hook(self, bar: AnchoredBar, cover: Array, in_ties: bool = False) -> Hook:
        """The surroundings of a hook. In a column that is wider than the beam, it has that much more side cover."""
        beside = bar.side_cover
        if self.joint.columns:
            (widths,) = self.beam.batch.items(f"{self.name}.columns", "b")
            narrowest = np.fmin.reduce(np.where(widths > 0, widths, np.nan))
            beside = beside + np.fmax((narrowest - self.beam.outline.b) / 2, 0)
        return Hook(beside, cover, bool(self.joint.columns), in_ties, self._room(cover))

    def _room(self, cover: Array) -> Array:
        """The straight length that the bars have past the face, or from the root of a cantilever to its tip."""
        return (self.beam.layout.clear if self.is_free else self.width) - cover

    def check_top(self) -> None:
        """Anchor the top bars: in the support if this end hogs, or at a cantilever's tip for the moment at its root."""
        along = self.along
        beam = self.beam
        support = 1 - self.end if self.is_free else self.end
        x = along.faces[support]
        with recording(None):
            moment = along.loads.worst(along.loads.hogging_at_support(support), u.MOMENT).value
        is_twisted = (along.torsion_bars > 0) & (not self.is_free)
        rows = self.rows & ((along.hogs[support] & (moment > 0)) | is_twisted)
        if not rows.any():
            return
        section = along.section_at(x, "top")
        share = section.share_needed(moment) + along.torsion_bars / section.area
        # The stirrups of the beam do not go on into the support.
        stirrups = along.shear_places.stirrups_at(x).per_length if self.is_free else beam.batch.full(0)
        bar = anchored_bar(beam, section.tension, stirrups)

        def required(hook: Hook | None) -> Array:
            if hook is None:
                return self.rules.development(beam.batch, beam.materials, bar, share)
            return self.rules.hook(beam.batch, beam.materials, bar, hook, share)

        with part(f"Anchorage of the top bars at the {self.name} end"):
            self._check("top", rows & (section.area > 0), bar, side_cover(beam.batch, section.tension), required)

    def check_bottom(self, cut_offs: CutOffs) -> None:
        """Anchor the bottom bars at an end support."""
        along = self.along
        beam = self.beam
        rows = self.rows & ~beam.layout.cantilever
        if self.is_free or not rows.any():
            return
        section = along.section_at(self.face, "bottom")
        web = along.web_at(self.face, section.d)
        bar = anchored_bar(beam, section.tension, along.shear_places.stirrups_at(self.face).per_length)
        restrained = along.hogs[self.end] & (along.at(along.signed_moment("bottom"), self.face) < 0)
        end = EndOfSpan(
            shear=np.where(restrained, 0, web.shear),
            bar_force=section.area * along.block.fy,
            moment=section.nominal,
            d=section.d,
            half_width=np.where(restrained, 0, np.nan_to_num(self.width / 2)),
            confined=~beam.supports.monolithic[self.end] | bool(self.joint.columns),
        )
        # The force that torsion puts in the bars, or that sagging does at a restrained end, as under uplift.
        sagging = np.where(along.hogs[self.end], along.signed_moment("bottom")[-self.end], 0)
        share = np.maximum(sagging, 0) / section.resistance + along.torsion_bars / section.area
        # The distance from the face back to where the last bars that stop are no longer needed.
        run_up = self.direction * self.face - cut_offs.developed_from(self.direction)
        continuing = cut_offs.largest_that_runs_on(bar, self.direction)

        def required(hook: Hook | None) -> Array:
            length = self.rules.end_anchorage(beam.batch, beam.materials, bar, end, hook)
            with recording(None):
                if hook:
                    developed = self.rules.hook(beam.batch, beam.materials, bar, hook, share)
                else:
                    developed = self.rules.development(beam.batch, beam.materials, bar, share)
                    if self.rules.has_critical_points:
                        ld = self.rules.development(beam.batch, beam.materials, continuing)
                        length = np.fmax(length, ld - run_up)
            return np.where(share > 0, np.maximum(length, developed), length)

        with part(f"Anchorage of the bottom bars at the {self.name} end"):
            self._check("bottom", rows & (section.area > 0), bar, side_cover(beam.batch, section.tension), required)

    def _check(
        self, side: str, rows: Mask, bar: AnchoredBar, cover: Array, required: Callable[[Hook | None], Array]
    ) -> None:
        """Compare the length that the bars have past the face with that `required`, with a hook or straight."""
        beam = self.beam
        log = beam.log
        is_drawn = beam.batch.choices.is_drawn
        name = f"{self.name} {side}"
        sized = np.isfinite(bar.diameter)
        room = self._room(cover)
        known = np.isfinite(self.width) | self.is_free
        log.skip(
            "anchorage", "Anchorage", BY_AREA, Topic.END_ANCHORAGE, section=name, rows=rows & ~sized & known & is_drawn
        )
        rows = rows & sized
        # A leg that counts is taken to run down the depth of the member.
        leg = beam.outline.h - 2 * cover if self.rules.measures_along_hook else 0
        is_hooked = self.bar_end != "straight"
        with part(rows=rows):
            needed = required(self._hook(bar, cover, self.bar_end == "hooked in ties") if is_hooked else None)
        available = room + leg if is_hooked else room
        with recording(None):
            with_hook = required(self._hook(bar, cover))
            in_ties = required(self._hook(bar, cover, in_ties=True))

        def note(row: int) -> str:
            if np.isinf(needed[row]):
                too_few = "too few bars enter the support for the force that they must anchor"
                if is_hooked:
                    return f"the bend does not fit in the support, or {too_few}"
                if np.isfinite(with_hook[row]):
                    return (
                        'no straight length is enough for bars of this size; they need a hook: set bars.ends = "hooked"'
                    )
                return too_few
            start = "the root" if self.is_free else "the face of the support"
            shape = "with a hook" if is_hooked else "straight"
            text = f"the bars need at least {log.show(needed[row], u.LENGTH)} past {start}, {shape}"
            if is_hooked and self.rules.measures_along_hook:
                text += ", measured along the bar"
            if not known[row]:
                is_shorter = not is_hooked and with_hook[row] < needed[row]
                other = f", or {log.show(with_hook[row], u.LENGTH)} with a hook" if is_shorter else ""
                return f"{text}{other}; to check this, give joints.width"
            if needed[row] <= available[row]:
                return text
            if not is_hooked and (with_hook <= room + leg)[row]:
                return f'{text}; they need a hook: set bars.ends = "hooked"'
            if (in_ties <= room + leg)[row]:
                return f'{text}; they need a hook enclosed by ties: set bars.ends = "hooked in ties"'
            return f"{text}; no standard hook fits: use smaller bars or more of them, or a wider support"

        clause = Topic.END_ANCHORAGE if side == "bottom" else Topic.HOOK if is_hooked else Topic.DEVELOPMENT
        rows = rows & (needed > 0)
        possible = np.isfinite(needed)
        # If no length is enough, the width of the support makes no difference.
        checked = rows & (known | ~possible)
        ratio = log.check(
            "anchorage",
            "Anchorage",
            np.where(possible, np.maximum(available, 0), 0),
            np.where(possible, needed, 1),
            u.LENGTH,
            clause,
            section=name,
            rows=checked,
            governs=is_drawn,
            note=note,
            if_impossible=note,
            is_minimum=True,
            is_detailing=True,
        )
        is_short = checked & is_above(ratio, 1) & is_drawn
        log.warn(lambda row: f"At the {self.name} end, the {side} bars are not anchored: {note(row)}.", is_short)
        text = "The anchorage of the top bars at the {} end is not checked: {}."
        log.warn(lambda row: text.format(self.name, note(row)), rows & ~known & (is_drawn and side == "top"))
        log.advise(
            "anchorage", "Anchorage", needed, u.LENGTH, clause, note, section=name, rows=rows & ~known & possible
        )


def check_at_inflection(along: StrengthAlong, end: int) -> None:
    """Check that the bottom bars are small enough to develop, at the point of inflection near this `end`."""
    beam = along.beam
    rules = beam.code.detailing
    if not rules.has_critical_points:
        return
    moment = along.signed_moment("bottom")
    sags = moment > 0
    rows = along.hogs[end] & sags.any(axis=0) & (along.at(moment, along.faces[end]) < 0)
    if not rows.any():
        return
    # Between each pair of stations that differ in sign, the moment is zero at this point.
    zeros = along.x[:-1] + np.diff(along.x, axis=0) * moment[:-1] / (moment[:-1] - moment[1:])
    zeros = np.where(sags[:-1] != sags[1:], zeros, np.nan)
    x = np.where(rows, (np.fmax if end else np.fmin).reduce(zeros, axis=0), beam.layout.length / 2)
    section = along.section_at(x, "bottom")
    bar = anchored_bar(beam, section.tension, along.shear_places.stirrups_at(x).per_length)
    rows &= (section.area > 0) & np.isfinite(bar.diameter)
    with recording(None):
        shear = along.loads.worst(along.loads.shears_at(x), u.FORCE).value
    with part(f"Bottom bars at the {SIDES[end]} point of inflection", rows):
        given("x", x, u.SPAN, "Position of the point of inflection")
        limit = rules.length_at_inflection(section.nominal, np.maximum(shear, 1), section.d, bar.diameter)
        if limit is None:
            return
        length = rules.development(beam.batch, beam.materials, bar)
    beam.log.check(
        "anchorage",
        "Development at the point of inflection",
        length,
        limit,
        u.LENGTH,
        Topic.CUT_OFF,
        section=f"{SIDES[end]} inflection",
        rows=rows,
        governs=beam.batch.choices.is_drawn,
        note="if this fails, use smaller bottom bars, or run more of them into the support",
        is_detailing=True,
    )


def check_bars_into_supports(along: StrengthAlong, cut_offs: CutOffs) -> None:
    """Check that enough of the bottom steel enters each support, in the spans where bottom bars stop."""
    beam = along.beam
    batch = beam.batch
    rules = beam.code.detailing
    if not cut_offs.ends:
        return
    stops = np.any([end.rows for end in cut_offs.ends], axis=0) & ~beam.layout.cantilever
    most = cut_offs.area_at(along.x).max(axis=0)
    for end, (name, direction) in enumerate(zip(SIDES, (-1, 1), strict=True)):
        entering = batch.full(0)
        for bars in cut_offs.sets:
            length = np.nan_to_num(rules.length_into_support(batch, bars.diameter, along.hogs[end]))
            # A bar that reaches the centre of a support has entered it, however narrow that is.
            inside = np.clip(along.faces[end] + direction * length, 0, beam.layout.length)
            entering += bars.area * bars.covers(inside)
        beam.log.check(
            "bars_into_support",
            "Bottom bars into the support",
            entering,
            most * rules.share_into_support(batch, along.hogs[end]),
            u.AREA,
            Topic.BARS_INTO_SUPPORT,
            section=name,
            rows=stops,
            governs=batch.choices.is_drawn,
            note="if this fails, run more of the bottom bars into the support",
            if_impossible="no bottom bars enter the support",
            is_minimum=True,
            is_detailing=True,
        )


def advise_on_integrity(along: StrengthAlong, cut_offs: CutOffs) -> None:
    """Compare a beam's continuous bottom steel with the rule on structural integrity, which is only advisory here."""
    beam = along.beam
    stress = beam.code.detailing.integrity_stress()
    if not (stress and cut_offs.sets and beam.batch.choices.is_drawn) or beam.batch.choices.is_slab:
        return
    through = sum(bars.area * np.isinf(bars.start) * np.isinf(bars.end) for bars in cut_offs.sets) + beam.batch.full(0)
    needed = np.fmax(cut_offs.area_at(along.x).max(axis=0) / 4, 2 * cut_offs.sets[0].bar_area)
    note = (
        f"these bottom bars must be continuous, and develop {stress} at the end supports, unless the stirrups are "
        "closed; a perimeter beam needs both, and continuous top bars too"
    )
    beam.log.check(
        "integrity_steel",
        "Integrity steel",
        through,
        needed,
        u.AREA,
        Topic.INTEGRITY,
        rows=~beam.layout.cantilever,
        governs=False,
        note=note,
        if_impossible=note,
        is_minimum=True,
        is_detailing=True,
    )
