"""A model's spans as the rows of a schedule, each joined to its bars and read through the member file's model."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, NamedTuple

from ...model import member as m
from ...model import units as u
from ...model.problems import Gap, Problem, refusal
from ..member.build import build_member
from ..member.keys import Tree
from ..quantities import typed
from ..schedule.blocks import Block, Row
from ..schedule.cells import MAY_BE_CM
from ..schedule.instructions import Instructions
from ..schedule.row_keys import as_tree, settle_keys
from ..schedule.rows import Schedule
from ..text import REQUIRED
from .bar_schedule import BarRow, BarSchedule
from .ends import Span
from .frame import Frame
from .selection import Selection
from .span_keys import SpanKeys, gap_of, length_of
from .spans import find_spans

NO_BARS = Gap("", "The beam has no bars: give them in a schedule of bars with --bars, or use `soffit design`.")
# The headers of the columns that say which span a row of results is of.
TITLES = ("Storey", "Label", "Section name", "Span", "Ends")
_MEASURED = "Deflection is measured from each span's own supports, without the movement of beams on girders."


class _Alike(NamedTuple):
    """What spans with the same section, supports and rows of bars share.

    `given` are the keys that the user gave, and `keys` has the model's too. `data` is the first such span, without its
    joints, torques and holds. `unread` are those of the `problems` that its keys do not show.
    """

    given: dict[str, Any]
    keys: dict[str, Any]
    holds: list[str]
    problems: list[Problem]
    unread: list[Problem]
    data: m.MemberData | None = None


@dataclass
class ModelBeams(Block):
    """The spans of a model. A row's first cell is its place in `spans`."""

    frame: Frame = field(kw_only=True)
    bars: BarSchedule = field(kw_only=True)
    selection: Selection = field(kw_only=True)
    spans: list[Span] = field(default_factory=list)
    alike: dict[tuple[object, ...], _Alike] = field(default_factory=dict)

    def span(self, row: Row) -> Span:
        """The span of a row."""
        return self.spans[row.cells[0]]

    def name(self, row: Row) -> str:
        """The label of a row's span."""
        return self.span(row).beam.label

    def sources(self) -> set[str]:
        """The model's files, and its schedule of bars."""
        return {self.source, *self.frame.sources, *[rows[0].block.source for rows in self.bars.rows.values()]}

    def with_bars(self, bars: BarSchedule) -> "ModelBeams":
        """The same spans with another schedule of bars, and with no keys set."""
        return replace(self, bars=bars, defaults={}, alike={})

    def shared_supports(self) -> list[tuple[tuple[int, int], tuple[int, int]]]:
        """Each support at which two spans meet in line. Each span is given by its row's index, with its side."""
        indices = {span: index for index, span in enumerate(self.spans)}
        pairs = []
        for index, span in enumerate(self.spans):
            for side, neighbour in enumerate(span.neighbours):
                if neighbour and indices.get(neighbour[0], -1) > index:
                    pairs.append(((index, side), (indices[neighbour[0]], neighbour[1])))
        return pairs

    def locate(self, row: Row, problem: Problem) -> Problem:
        """The problem, with the cell of the schedule of bars that caused it, or else with the name of the span."""
        span = self.span(row)
        bar_rows = [bar_row for key in self.bars.rows_for(span) for bar_row in self.bars.rows[key]]
        for bar_row in reversed(bar_rows):
            if any(key == problem.key or key.startswith(f"{problem.key}.") for key in bar_row.values):
                return bar_row.block.locate(bar_row.row, problem)
        if problem.source:
            return problem
        if REQUIRED in problem.message:
            return Problem(problem.key, f"{REQUIRED}: give it in the schedule of bars, or with --set", self.source)
        return Problem(f"{span.beam.level} {span.beam.label}, {problem.key}".strip(" ,"), problem.message, self.source)

    def given(self, row: Row) -> tuple[dict[str, Any], list[str]]:
        """The keys that the user has given for a row's span, and what holds the span in the schedule of bars."""
        alike = self._shared(self.span(row))
        return alike.given, alike.holds

    def _shared(self, span: Span) -> _Alike:
        """The model's figures over those that were set, and the rows of bars over both."""
        from_model: dict[str, Any] = {"supports": list(span.ends)}
        system = self.frame.system
        if section := self.frame.sections.get(span.beam.section):
            from_model["section.b"] = typed(section.b, u.LENGTH, system)
            from_model["section.h"] = typed(section.h, u.LENGTH, system)
            if section.fc:
                from_model["concrete.fc"] = typed(section.fc, u.STRESS, system)
        given = {key: value for key, value in self.defaults.items() if key not in from_model}
        holds: list[str] = []
        problems: list[Problem] = []
        by_rank: dict[tuple[object, ...], BarRow] = {}
        for place in self.bars.rows_for(span):
            for bar_row in self.bars.rows[place]:
                rank = place[0] == span.beam.label.casefold(), *map(bool, place)
                if (twin := by_rank.setdefault(rank, bar_row)).values != bar_row.values:
                    text = f"this row and row {twin.row.number} give {span.beam.label} different values: keep one"
                    problems.append(Problem(f"row {bar_row.row.number}", text, bar_row.block.place))
                if _overrules_most_of(span, place[0], bar_row, given):
                    holds.append(
                        f"the bars of row {bar_row.row.number} are for a small part of this span, but a span has one "
                        f"set of bars: give them under the label {span.beam.label}"
                    )
                given = bar_row.block.over(given, bar_row.row, bar_row.values)
                holds += filter(None, bar_row.holds)
                problems += bar_row.problems
        given.pop(MAY_BE_CM, None)
        keys = from_model | given
        problems += settle_keys(keys)
        given = {key: value for key, value in keys.items() if key in given or key not in from_model}
        given.pop("hold", None)
        holds += filter(None, [keys.pop("hold", "")])
        return _Alike(given, keys, holds, problems, problems)

    def _alike(self, row: Row) -> _Alike:
        span = self.span(row)
        place = span.beam.section, span.ends, self.bars.rows_for(span)
        if place not in self.alike:
            alike = self._shared(span)
            if not alike.problems:
                data, problems = build_member(as_tree(alike.keys | self._own(span, alike).typed()))
                located = [self.locate(row, problem) for problem in problems]
                alike = alike._replace(data=None if problems else data, problems=located)
                if any(problem.key.startswith(("moments", "clear_span", "span")) for problem in problems):
                    # These are problems of this span alone.
                    return alike
            if not alike.unread and not any(key.startswith("bars.") for key in alike.keys):
                alike = alike._replace(problems=[NO_BARS], unread=[NO_BARS])
            self.alike[place] = alike
        return self.alike[place]

    def _own(self, span: Span, alike: _Alike) -> SpanKeys:
        return SpanKeys(span, self.frame, self.selection, alike.given, alike.holds, alike.data)

    def tree(self, row: Row) -> tuple[Tree, list[Problem]]:
        """A row's keys as nested tables, and the problems that those keys do not show."""
        span = self.span(row)
        if gap := gap_of(span, self.frame):
            return {}, [Gap("", gap)]
        alike = self._alike(row)
        own = self._own(span, alike).typed()
        return as_tree({"name": own["name"]} | alike.keys | own), alike.unread

    def read(self, row: Row) -> tuple[m.MemberData | None, list[Problem]]:
        """The member that `tree` would give. It is made from a member that is like it, which is much quicker."""
        span = self.span(row)
        if gap := gap_of(span, self.frame):
            return None, [Gap("", gap)]
        alike = self._alike(row)
        if alike.problems or not alike.data:
            return None, alike.problems
        like = alike.data
        own = self._own(span, alike)
        first = like.spans[0]
        left, right = (
            _joint(joint, *keys.items()) for joint, keys in zip((first.left, first.right), own.joints, strict=True)
        )
        loads = first.loads.model_copy(update={"torsion": m.Torques(**own.torques)}) if own.torques else first.loads
        extent = m.Extent(span=own.length, clear_span=own.clear_span)
        changes: dict[str, Any] = {
            "name": span.beam.label,
            "hold": own.hold,
            "caution": own.caution,
            "spans": (m.Span(extent, first.section, first.bars, loads, left, right),),
            "moments": own.moments(),
            "strength": _held(like.strength, own.strength_hold),
        }
        return m.MemberData(**vars(like) | changes), []

    def written(self) -> tuple[list[str], list[list[Any]]]:
        """The titles and the cells that say which span each row of results is of."""
        return self.titles[1:], [row.cells[1:] for row in self.rows]


def _overrules_most_of(span: Span, label: str, bar_row: BarRow, given: dict[str, Any]) -> bool:
    """Whether a row for the `label` of a short piece would replace the bars that the rest of its span is `given`."""
    pieces = [piece for piece in span.pieces if label in (piece.label.casefold(), piece.label.casefold().split("/")[0])]
    is_short = bool(pieces) and 2 * sum(piece.extent for piece in pieces) < span.beam.extent - 1
    replaced = (key for key, value in bar_row.values.items() if given.get(key, value) != value)
    return is_short and any(key.startswith(("bars.", "section.stirrup")) for key in replaced)


@lru_cache(maxsize=1024)
def _joint(joint: m.Joint, *changes: tuple[str, Any]) -> m.Joint:
    return joint.model_copy(update=dict(changes))


@lru_cache(maxsize=256)
def _held(strength: m.Strength, hold: str) -> m.Strength:
    return strength.model_copy(update={"hold": hold})


def _listed(names: list[str]) -> str:
    return ", ".join(names[:6]) + (" and others" if len(names) > 6 else "")


def concrete_spans(frame: Frame, source: str, selection: Selection) -> list[Span]:
    """The spans that are checked. The others are counted in the frame's notes."""
    found = find_spans(frame)
    if skipped := Counter(span.beam.section for span in found.spans if span.beam.skipped):
        count = f"{skipped.total():,} ({_listed(list(skipped))})"
        frame.notes.append(f"Beams skipped because they are not of concrete or not rectangular: {count}.")
    if within := [f"{beam.level} {beam.label}".strip() for beam in found.within_supports if not beam.skipped]:
        count = f"{len(within):,} ({_listed(within)})"
        frame.notes.append(f"Beams that lie along a wall or within a support, and are not spans: {count}.")
    concrete = [span for span in found.spans if not span.beam.skipped]
    spans = [span for span in concrete if not selection.leaves_out(span)]
    if len(spans) < len(concrete):
        frame.notes.append(f"Spans left out with --ignore: {len(concrete) - len(spans):,}.")
    if not spans:
        reason = "every beam was left out" if concrete else "the model has no span with a rectangular concrete section"
        raise refusal(reason, source)
    return spans


def schedule_of(
    frame: Frame, spans: list[Span], bars: BarSchedule, selection: Selection, source: str, told: Instructions
) -> Schedule:
    """A model's `spans` as a schedule. Raises InputError if their sizes are not known."""
    given = {key for rows in bars.rows.values() for bar_row in rows for key in bar_row.values} | set(told.defaults)
    has_sizes = bool(frame.sections) and any(beam.section for beam in frame.beams)
    if frame.lacks_sizes and not given >= ({"concrete.fc"} if has_sizes else {"section.h", "concrete.fc"}):
        raise refusal(f"{frame.lacks_sizes}. Sizes and fc may also be given by label, with --bars", source)
    label, size = u.SPAN.unit(frame.system)
    titles = ["", *[f"{title} ({label})" if title == "Span" else title for title in TITLES]]
    block = ModelBeams(source, "", titles, level=1, defaults=told.defaults, frame=frame, bars=bars, selection=selection)
    block.spans = spans
    for index, span in enumerate(spans):
        beam = span.beam
        length = round(length_of(span) / size, 3) if beam.stations else ""
        ends = "" if span.gap else ", ".join(span.ends)
        block.rows.append(Row(beam.row, [index, beam.level, beam.label, beam.section, length, ends]))
        bars.rows_for(span)
        for hold in selection.released:
            selection.releases(hold, span)
    return Schedule([block], [*frame.notes, _MEASURED, *bars.notes, *bars.unmatched(), *selection.unmatched()])
