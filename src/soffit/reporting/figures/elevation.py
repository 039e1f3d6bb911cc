"""Draws a member's elevation: its supports, its stirrup zones, and every set of bars with its length and hooks.

The bars are shown in the beam, and again below it one by one. The top of the beam is at y = 0.
"""

import math
from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from ...design.bar_list import BarList, BarLists
from ...design.bar_runs import BarRun
from ...model import units as u
from ...model.bars import stirrups_name
from .loads import dead_and_live, draw_local_loads, draw_uniform_load
from .notes import length_on_drawing, notes_on, run_label, secondary_bars
from .shapes import AMBER, CONCRETE, FAINT, GREY, INK, LINE_HEIGHT, RED, WIDE, Drawing, text_width

TITLE = "Elevation, with service loads and reactions (D dead, L live)"
# On the page, a longer member is drawn in several pieces.
SPANS_IN_A_PIECE = 4
_MARGIN = 22
# On the page, the beam's depth in pixels is within this range, even if it is then not to scale.
_DEPTHS = (40, 70)
# Pixels for each mm in a drawing at true size. It sets only the size of the text.
TRUE_SCALE = 0.1
# The length of a column that is shown, in pixels.
_STUB = 15


class Mark(NamedTuple):
    """Where a section is cut: its name, its span, and its position in that span."""

    name: str
    row: int
    x: float


def elevations(lists: BarLists, bars: BarList, marks: list[Mark], true_size: bool = False) -> list[Drawing]:
    """The elevation of a calculation's first member. At true size it is in one piece, and has no loads."""
    pieces = _pieces(lists, lists.beam.batch.spans if true_size else SPANS_IN_A_PIECE)
    return [_Elevation(lists, bars, rows, true_size).drawn(marks) for rows in pieces]


def outlines(lists: BarLists) -> list[Drawing]:
    """The elevation of a calculation's first member, without its bars."""
    return [_Elevation(lists, lists.of(0), rows, False).outline() for rows in _pieces(lists, SPANS_IN_A_PIECE)]


def _pieces(lists: BarLists, most_spans: int) -> list[range]:
    spans = lists.beam.batch.spans
    return [range(rows[0], rows[-1] + 1) for rows in np.array_split(np.arange(spans), math.ceil(spans / most_spans))]


class _Elevation:
    """The drawing of some `rows` (spans) of a member. `y` is the height at which the next part of it starts."""

    def __init__(self, lists: BarLists, bars: BarList, rows: range, true_size: bool) -> None:
        self.lists = lists
        self.beam = lists.beam
        self.member = self.beam.batch.choices
        self.system = self.member.units
        self.bars = bars
        self.rows = rows
        self.true_size = true_size
        self.joints = lists.main.joints(0)
        self.shown_joints = range(rows[0], rows[-1] + 2)
        self.faces = {joint: self._faces(joint) for joint in self.shown_joints}
        self.start = self.faces[self.shown_joints[0]][0]
        self.end = self.faces[self.shown_joints[-1]][1]
        self.scale = TRUE_SCALE if true_size else (WIDE - 2 * _MARGIN) / (self.end - self.start)
        self.depths: list[float] = self.beam.outline.h.tolist()
        deepest = max(self.depths[row] for row in rows)
        self.down = self.scale if true_size else float(np.clip(deepest * self.scale, *_DEPTHS)) / deepest
        title = TITLE if len(rows) == len(self.depths) else f"{TITLE}, spans {rows[0] + 1} to {rows[-1] + 1}"
        width = max((self.end - self.start) * self.scale + 2 * _MARGIN, WIDE)
        self.drawing = Drawing(round(width, 3), 0, title, self.scale)
        self.y = deepest * self.down

    def x(self, position: float) -> float:
        """The pixel at a position along the member. One beyond this piece is at its edge."""
        return _MARGIN + (min(max(position, self.start), self.end) - self.start) * self.scale

    def _faces(self, joint: int) -> tuple[float, float]:
        """The positions of the left and the right face of a support. They are equal if its width is not known."""
        supports = self.beam.supports
        end, row = (0, joint) if joint < self.beam.batch.spans else (1, joint - 1)
        width = float(supports.length[end, row])
        centre = self.joints[joint]
        if math.isnan(width) or self.member.ends[joint] == "free":
            return centre, centre
        inset = float(supports.inset[end, row])
        return (centre - inset, centre - inset + width) if end else (centre + inset - width, centre + inset)

    def drawn(self, marks: list[Mark]) -> Drawing:
        """Draw everything, from the beam downward."""
        drawing = self.drawing
        self._beam_and_loads()
        self._bars_in_the_beam()
        self._section_marks(marks)
        self._stirrup_zones()
        self._spans_and_supports()
        self._bars_one_by_one()
        self.y = drawing.paragraph(self.y + 6, secondary_bars(self.bars, self.system))
        notes = notes_on(self.member, self.bars)
        if any(map(self._has_no_width, (0, len(self.joints) - 1))):
            notes.append("An end support has no width, so the bars' anchorage in it is not shown.")
        if any(self.lists.main.ends.runs_on(0, end) for end in (0, 1)):
            notes.append("At a dashed end, the bars run on into the next span.")
        if not math.isclose(self.down, self.scale):
            notes.append("The depth is not to scale.")
        self.y = drawing.paragraph(self.y, " ".join(notes), GREY)
        return self._cropped()

    def outline(self) -> Drawing:
        """Draw only the concrete, the supports, the loads and the spans."""
        self._beam_and_loads()
        self.y += _STUB + 12
        self._spans_and_supports()
        return self._cropped()

    def _beam_and_loads(self) -> None:
        self._concrete()
        with self.drawing.on("SUPPORTS"):
            for joint in self.shown_joints:
                self._support(joint)
        if self.lists.calculation.analysis and not self.true_size:
            self._loads()

    def _cropped(self) -> Drawing:
        drawing = self.drawing
        drawing.top = math.floor(min(-_STUB - 4, *[label.y - 8 for label in drawing.labels]))
        drawing.height = math.ceil(self.y - 4 - drawing.top)
        return drawing

    def _has_no_width(self, joint: int) -> bool:
        """Whether an end of the member is in this piece, and has a support whose width is not known."""
        if joint not in self.faces or self.member.ends[joint] == "free" or self.lists.main.ends.runs_on(0, joint > 0):
            return False
        return self.faces[joint][0] == self.faces[joint][1]

    def _concrete(self) -> None:
        """The beam runs to the far face of each end support, and so does a span that is deeper than the next.

        A flange is shown by a dashed line.
        """
        steps = [self.faces[row][self.depths[row - 1] > self.depths[row]] for row in self.rows[1:]]
        edges = [self.start, *steps, self.end]
        outline = [(self.x(self.end), 0.0), (self.x(self.start), 0.0)]
        for row, start, end in zip(self.rows, edges, edges[1:], strict=False):
            outline += [(self.x(start), self.depths[row] * self.down), (self.x(end), self.depths[row] * self.down)]
        self.drawing.path(outline, INK, 1, CONCRETE)
        for row, start, end in zip(self.rows, edges, edges[1:], strict=False):
            top, bottom = (float(flange.thickness[row]) for flange in (self.beam.outline.top, self.beam.outline.bottom))
            for depth in [top] * bool(top) + [self.depths[row] - bottom] * bool(bottom):
                line = [(self.x(start), depth * self.down), (self.x(end), depth * self.down)]
                self.drawing.path(line, GREY, 0.5, dashed=True)

    def _joint(self, joint: int) -> tuple[int, float]:
        """How many columns a support has, and the depth of the beam there in pixels."""
        spans = self.member.spans
        columns = spans[joint].left.columns if joint < len(spans) else spans[-1].right.columns
        return len(columns), max(self.depths[max(joint - 1, 0) : joint + 1]) * self.down

    def _support(self, joint: int) -> None:
        """A support of known width is a column or a wall. Any other is a symbol."""
        drawing = self.drawing
        last = len(self.joints) - 1
        restraint = self.member.ends[joint]
        if last == 1 and self.member.ends == ("fixed", "pin") and self.beam.layout.continuous_right[0]:
            restraint = self.member.ends[1 - joint]
        left, right = map(self.x, self.faces[joint])
        columns, depth = self._joint(joint)
        outward = {0: -1, last: 1}.get(joint, 0)
        runs_on = bool(outward) and self.lists.main.ends.runs_on(0, joint > 0)
        is_built_in = restraint == "fixed" and not runs_on
        if runs_on:
            edge = left if outward < 0 else right
            for y in (0, depth):
                drawing.path([(edge, y), (edge + 15 * outward, y)], INK, 1, dashed=True)
        if right > left:
            for y, step in [(depth, _STUB), *([(0, -_STUB)] if columns > 1 or (is_built_in and not columns) else [])]:
                drawing.box(left, y, right, y + step, FAINT)
                drawing.paths([[(x, y), (x, y + step)] for x in (left, right)], INK, 1)
        elif is_built_in:
            drawing.path([(left, -10), (left, depth + 12)], INK, 2)
            hatching = np.arange(-10, depth + 10, 6).tolist()
            drawing.paths([[(left, y), (left + 7 * (outward or 1), y + 6)] for y in hatching], GREY, 0.8)
        elif restraint != "free":
            drawing.path([(left, depth), (left - 7, depth + 12), (left + 7, depth + 12)], INK, 1, "#ffffff")
        if restraint == "spring" and not columns and not self.true_size:
            angles = np.linspace(0, 3.5 * np.pi, 30)
            radii = 1 + 0.65 * angles
            spiral = (left + right) / 2 + radii * np.cos(angles), depth / 2 + radii * np.sin(angles)
            drawing.path(zip(*spiral, strict=True), INK, 1)

    def _runs(self) -> list[BarRun]:
        first, last = self.joints[self.shown_joints[0]], self.joints[self.shown_joints[-1]]
        return [run for run in self.bars.runs if run.end > first + 1 and run.start < last - 1]

    def _depth_at(self, position: float) -> float:
        return self.depths[min(max(bisect_right(self.joints, position) - 1, 0), len(self.depths) - 1)]

    def _bars_in_the_beam(self) -> None:
        drawing = self.drawing
        cover = self.lists.main.cover
        with drawing.on("STIRRUPS"):
            for zone in (zone for zone in self.bars.stirrups if zone.row in self.rows):
                top, bottom = cover[zone.row] * self.down, (self.depths[zone.row] - cover[zone.row]) * self.down
                # On the page, stirrups that are too close to see are thinned out.
                every = 1 if self.true_size else math.ceil(2.5 / (zone.spacing * self.scale))
                xs = map(self.x, zone.positions()[::every])
                drawing.paths([[(x, top), (x, bottom)] for x in xs], GREY, 0.35)
        with drawing.on("BARS"):
            for run in self._runs():
                depth = self._depth_at((run.start + run.end) / 2)
                inward = 1 if run.side == "top" else -1
                is_through = run.end - run.start > self.joints[-1] - 2 * max(cover) - 1
                # On the page, bars that stop are drawn just inside those that run through, so that both are seen.
                y = (run.centre if run.side == "top" else depth - run.centre) * self.down
                y += 0 if is_through or self.true_size else 2.5 * inward
                legs = [min(leg, depth - 2 * run.centre) * self.down * inward for leg in run.hooks]
                drawing.path(self._shape(run, y, legs), INK if is_through else RED, 1.3)

    def _shape(self, run: BarRun, y: float, legs: list[float]) -> list[tuple[float, float]]:
        """The points of a bar at the height `y`, with hooks of these heights."""
        left, right = self.x(run.start), self.x(run.end)
        first = [(left, y + legs[0])] if legs[0] and run.start >= self.start else []
        last = [(right, y + legs[1])] if legs[1] and run.end <= self.end else []
        return [*first, (left, y), (right, y), *last]

    def _loads(self) -> None:
        analysis = self.lists.calculation.analysis
        assert analysis
        loads = analysis.envelopes.loads
        for row in self.rows:
            draw_uniform_load(self.drawing, loads, row, self.x(self.joints[row]), self.x(self.joints[row + 1]))
        base = min((label.y for label in self.drawing.labels), default=6) - 7
        for row in self.rows:
            draw_local_loads(self.drawing, loads, row, base, lambda at, row=row: self.x(self.joints[row] + at))  # type: ignore[misc]

    def _section_marks(self, marks: list[Mark]) -> None:
        lowest = self.y + _STUB
        with self.drawing.on("GRID"):
            for name, row, position in (mark for mark in marks if mark.row in self.rows):
                x = self.x(self.joints[row] + position)
                bottom = self.depths[row] * self.down
                self.drawing.paths([[(x, bottom + 1), (x, bottom + 7)], [(x, -1), (x, -6)]], AMBER, 1.2)
                lowest = max(lowest, self.drawing.label(x, self.y + 14, name, fill=AMBER, step=1) + 2)
        self.y = lowest + 8

    def _stirrup_zones(self) -> None:
        line = self.y
        for zone in (zone for zone in self.bars.stirrups if zone.row in self.rows):
            left, right = self.x(zone.start), self.x(zone.end)
            name = f"({self.bars.marks[zone]}) {zone.number} × {stirrups_name(*zone[:3], self.system)}"
            self.drawing.dimension((left, line), (right, line), "")
            with self.drawing.on("DIMENSIONS"):
                self.drawing.label(
                    (left + right) / 2,
                    line + 8,
                    length_on_drawing(zone.end - zone.start, self.system),
                    fill=GREY,
                    step=1,
                )
            lowest = self.drawing.label((left + right) / 2, line + 8 + LINE_HEIGHT, name, step=1)
            self.y = max(self.y, lowest + LINE_HEIGHT)

    def _spans_and_supports(self) -> None:
        """Dimension the spans between the centres of the supports, and name each support with its reactions."""
        drawing = self.drawing
        line = self.y
        lowest = line + 8
        for joint in self.shown_joints:
            left, right = self.faces[joint]
            if right > left:
                kind = "column" if self._joint(joint)[0] else "support"
                text = f"{kind} {length_on_drawing(right - left, self.system)}"
                lowest = max(lowest, drawing.label(self.x(self.joints[joint]), line + 8, text, step=1))
        for row in self.rows:
            start, end = self.joints[row : row + 2]
            text = length_on_drawing(end - start, self.system)
            lowest = max(lowest, drawing.dimension((self.x(start), line), (self.x(end), line), text))
        if self.lists.calculation.analysis and not self.true_size:
            _, dead, live = self.lists.calculation.forces
            for joint in self.shown_joints:
                text = dead_and_live((dead[0, joint], live[0, joint]), u.FORCE, self.system)
                lowest = max(lowest, drawing.label(self.x(self.joints[joint]), line + 8, text, fill=GREY, step=1))
        self.y = lowest + 11

    def _bars_one_by_one(self) -> None:
        """Draw each set of bars below the beam, with its label. Sets that are clear of each other share a line."""
        top = self.y
        for side in ("top", "bottom"):
            lanes: list[list[tuple[float, float, BarRun]]] = []
            for run in (run for run in self._runs() if run.side == side):
                left, right = self._extent(run)
                lane = next(
                    (lane for lane in lanes if all(right < start or end < left for start, end, _ in lane)), None
                )
                if lane is None:
                    lanes.append(lane := [])
                lane.append((left, right, run))
            for lane in lanes:
                self._lane([run for *_, run in lane])
        with self.drawing.on("GRID"):
            centres = [self.x(self.joints[joint]) for joint in self.shown_joints]
            self.drawing.paths([[(x, top), (x, self.y)] for x in centres], FAINT, 0.7)
            # The centre lines go behind the labels.
            self.drawing.shapes.insert(0, self.drawing.shapes.pop())

    def _label(self, run: BarRun) -> str:
        return run_label(run, self.bars.marks[run], self.system)

    def _extent(self, run: BarRun) -> tuple[float, float]:
        """The pixels that a set of bars takes along the drawing, with its label."""
        left, right = self.x(run.start), self.x(run.end)
        width = text_width(self._label(run))
        start = min(max((left + right - width) / 2, 0), self.drawing.width - width)
        return min(left, start) - 4, max(right, start + width) + 4

    def _lane(self, runs: list[BarRun]) -> None:
        drawing = self.drawing
        longest_leg = max(leg for run in runs for leg in run.hooks) * self.scale
        leg_height = longest_leg if self.true_size else 9 * bool(longest_leg)
        is_top = runs[0].side == "top"
        y = self.y + max(LINE_HEIGHT + 2, 0 if is_top else leg_height + 3)
        lowest = y + (leg_height if is_top else 0)
        for run in runs:
            heights = [leg * self.scale if self.true_size else 9 * bool(leg) for leg in run.hooks]
            with drawing.on("BAR_DETAILS"):
                drawing.path(self._shape(run, y, heights if is_top else [-height for height in heights]), RED, 1.5)
            drawing.label((self.x(run.start) + self.x(run.end)) / 2, y - 8, self._label(run))
            for start, end in self._offsets(run):
                text = length_on_drawing(end - start, self.system)
                lowest = max(lowest, drawing.dimension((self.x(start), y + 4), (self.x(end), y + 4), text, GREY) + 4)
        self.y = lowest + 5

    def _offsets(self, run: BarRun) -> list[tuple[float, float]]:
        """For each end of the bars that is inside a span, the distance to the centre of a support.

        That is the support that the bars come over, or else the one that they stop short of.
        """
        offsets = []
        crosses = any(run.start - 1 <= joint <= run.end + 1 for joint in self.joints)
        for position, inward in ((run.start, 1), (run.end, -1)):
            after = bisect_left(self.joints, position)
            if not self.rows[0] < after <= self.rows[-1] + 1:
                continue
            before, beyond = self.joints[after - 1 : after + 1]
            is_at_an_end = min(position - before, beyond - position) <= max(self.lists.main.cover) + 1
            if not is_at_an_end:
                looks_right = (inward > 0) == (crosses and run.side == "top")
                offsets.append((position, beyond) if looks_right else (before, position))
        return offsets
