"""A model's spans as the rows of a schedule, each joined to its bars and read through the member file's model."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...checks.other_actions import axial_doubt, torsion_doubt
from ...model import member as m
from ...model import units as u
from ...model.problems import Gap, Problem, refusal
from ..member.build import build_member
from ..member.keys import Tree
from ..member.values import MAX_TEXT
from ..quantities import amount, typed
from ..schedule.blocks import Block, Row
from ..schedule.cells import MAY_BE_CM
from ..schedule.instructions import Instructions
from ..schedule.row_keys import as_tree, settle_keys
from ..schedule.rows import Schedule
from ..text import REQUIRED, Misread
from .bar_schedule import BarRow, BarSchedule
from .frame import Frame
from .spans import Span, find_spans

SPANS = m.measures(m.Extent)["span"]
_MEASURED = (
    "Deflection is measured from each span's supports: a beam on girders also moves with the girders, and a "
    "cantilever also moves with its support."
)


class _Alike(NamedTuple):
    """What spans with the same section, supports and rows of bars share. `data` is that of the first.

    `unread` are those of its problems that its keys do not show.
    """

    keys: dict[str, Any]
    holds: list[str]
    problems: list[Problem]
    unread: list[Problem]
    data: m.MemberData | None = None


def _length(span: Span) -> float:
    """Where it is not known, a right end that is built in is taken to be as wide as the left."""
    stations = span.beam.stations
    return max(span.beam.length or stations[-1].x + stations[0].x * (span.ends[1] == "fixed"), stations[-1].x)


@dataclass
class ModelBeams(Block):
    """A row's first cell is its place in `spans`."""

    frame: Frame = field(kw_only=True)
    bars: BarSchedule = field(kw_only=True)
    ignored: frozenset[str] = field(kw_only=True)
    spans: list[Span] = field(default_factory=list)
    alike: dict[tuple[object, ...], _Alike] = field(default_factory=dict)

    def name(self, row: Row) -> str:
        return self.spans[row.cells[0]].beam.label

    def sources(self) -> set[str]:
        return {self.source, *[rows[0].block.source for rows in self.bars.rows.values()]}

    def locate(self, row: Row, problem: Problem) -> Problem:
        span = self.spans[row.cells[0]]
        for each in reversed(self._bar_rows(span)):
            if any(key == problem.key or key.startswith(f"{problem.key}.") for key in each.values):
                return each.block.locate(each.row, problem)
        if problem.source:
            return problem
        if REQUIRED in problem.message:
            return Problem(problem.key, f"{REQUIRED}: give it in the schedule of bars, or with --set", self.source)
        return Problem(f"{span.beam.level} {span.beam.label}, {problem.key}".strip(" ,"), problem.message, self.source)

    def _bar_rows(self, span: Span) -> list[BarRow]:
        return [each for key in self.bars.rows_for(span) for each in self.bars.rows[key]]

    def _shared(self, span: Span) -> _Alike:
        """The model's figures over those that were set, and the rows of bars over both."""
        keys, holds, problems, system = dict(self.defaults), list[str](), list[Problem](), self.frame.system
        keys["supports"] = list(span.ends)
        if section := self.frame.sections.get(span.beam.section):
            keys |= {"section.b": typed(section.b, u.LENGTH, system), "section.h": typed(section.h, u.LENGTH, system)}
            keys |= {"concrete.fc": typed(section.fc, u.STRESS, system)} if section.fc else {}
        ranks: dict[tuple[object, ...], BarRow] = {}
        for place in self.bars.rows_for(span):
            for each in self.bars.rows[place]:
                rank = place[0] == span.beam.label.casefold(), *map(bool, place)
                if (twin := ranks.setdefault(rank, each)).values != each.values:
                    text = f"this row and row {twin.row.number} give {span.beam.label} different values: keep one"
                    problems.append(Problem(f"row {each.row.number}", text, each.block.place))
                keys = each.block.over(keys, each.row, each.values)
                holds, problems = holds + each.holds, problems + each.problems
        keys.pop(MAY_BE_CM, None)
        problems += settle_keys(keys)
        if section and section.lightweight and "concrete.density" not in keys:
            holds.append("the concrete is lightweight: give its density")
        if not problems and not any(key.startswith("bars.") for key in keys):
            problems.append(
                Gap(
                    "",
                    "The beam has no bars: give a schedule of bars with --bars. "
                    "`soffit new --from` writes a blank one.",
                )
            )
        return _Alike(keys, [*filter(None, holds), *filter(None, [keys.pop("hold", "")])], problems, problems)

    def _gap(self, span: Span) -> str:
        stations = span.beam.stations
        if not stations or min(_length(span), 2 * (stations[-1].x - stations[0].x)) < SPANS.low:
            return "The beam is too short to be a span, or has too few stations."
        if _length(span) > SPANS.high or not sum([abs(each.dead) + abs(each.live) for each in stations]) < 1e12:
            return "The beam's length or moments are not plausible: check the table's units."
        if len(stations) > m.MAX_STATIONS:
            return f"The beam has more than the limit of {m.MAX_STATIONS} stations: export fewer stations."
        ends = stations[0].moment, stations[-1].moment
        if min(ends) >= 0 and max(each.moment for each in stations) <= max(ends) and len(stations) > 2:
            return f"A{self._unsettled(span)[1:]}." if span.unsettled and any(ends) else "The beam carries no load."
        return ""

    def _unsettled(self, span: Span) -> str:
        mend = ", or ".join(
            filter(None, (self.frame.wanted, "give the span in the schedule of bars if the beam is a whole span"))
        )
        return f"an end shows no support, so the beam may be a piece of a longer span: {mend}"

    def _hold(self, span: Span, alike: _Alike, data: m.MemberData | None) -> str:
        beam, holds = span.beam, [*alike.holds, *span.beam.doubts]
        try:
            stated = amount(alike.keys["span"], u.SPAN).value if "span" in alike.keys else None
        except Misread:
            stated = 0
        if stated is not None and abs(stated / _length(span) - 1) > 0.15:
            holds.append(
                "the given span differs from the length that the forces cover, "
                f"{u.SPAN.show(_length(span), self.frame.system)}"
            )
        elif stated is None and span.unsettled:
            holds.append(self._unsettled(span))
        if data:
            section, fc = data.spans[0].section, data.concrete.fc
            if "axial" not in self.ignored:
                holds.append(axial_doubt(*beam.axial, section.b * section.h, fc, data.units))
            if "torsion" not in self.ignored:
                holds.append(torsion_doubt(*beam.torsion, section.b, section.h, fc, data.units))
        return "; ".join(filter(None, holds))[:MAX_TEXT]

    def _tree(self, span: Span, alike: _Alike, hold: str) -> Tree:
        x, *figures = zip(*span.beam.stations, strict=True)
        names = {"dead": u.MOMENT, "live": u.MOMENT} | {"dead_shear": u.FORCE, "live_shear": u.FORCE}
        lists = {"at": (u.SPAN, x)} | {
            name: (kind, each)
            for (name, kind), each in zip(names.items(), figures, strict=True)
            if self.frame.has_shears or kind is u.MOMENT
        }
        own: dict[str, Any] = {"name": span.beam.label, "span": typed(_length(span), u.SPAN, self.frame.system)}
        own["clear_span"] = typed(x[-1] - x[0], u.SPAN, self.frame.system)
        own |= {
            f"moments.{name}": [typed(value, kind, self.frame.system) for value in each]
            for name, (kind, each) in lists.items()
        }
        return as_tree(own | alike.keys | own | ({"hold": hold} if hold else {}))

    def _alike(self, row: Row) -> _Alike:
        span = self.spans[row.cells[0]]
        place = span.beam.section, span.ends, self.bars.rows_for(span)
        if place not in self.alike:
            alike = self._shared(span)
            if not alike.problems:
                data, problems = build_member(self._tree(span, alike, ""))
                alike = alike._replace(
                    data=None if problems else data, problems=[self.locate(row, each) for each in problems]
                )
            self.alike[place] = alike
        return self.alike[place]

    def tree(self, row: Row) -> tuple[Tree, list[Problem]]:
        span = self.spans[row.cells[0]]
        if gap := self._gap(span):
            return {}, [Gap("", gap)]
        alike = self._alike(row)
        return self._tree(span, alike, self._hold(span, alike, alike.data)), alike.unread

    def read(self, row: Row) -> tuple[m.MemberData | None, list[Problem]]:
        """What `tree` would give, from the member that is like it."""
        span = self.spans[row.cells[0]]
        if gap := self._gap(span):
            return None, [Gap("", gap)]
        if not (like := (alike := self._alike(row)).data):
            return None, alike.problems
        x, dead, live, dead_shear, live_shear = zip(*span.beam.stations, strict=True)
        cases = (m.Ordinates(left=each[0], mid=max(each, key=abs), right=each[-1], along=each) for each in (dead, live))
        shears: dict[str, Any] = {"dead_shear": dead_shear, "live_shear": live_shear} if self.frame.has_shears else {}
        moments = m.Moments(dead=next(cases), live=next(cases), at=x, **shears)
        own = replace(like.spans[0], extent=m.Extent(span=_length(span), clear_span=x[-1] - x[0]))
        changes = {"name": span.beam.label, "hold": self._hold(span, alike, like), "spans": (own,), "moments": moments}
        return m.MemberData(**vars(like) | changes), []

    def written(self) -> tuple[list[str], list[list[Any]]]:
        return self.titles[1:], [row.cells[1:] for row in self.rows]


def concrete_spans(frame: Frame, source: str) -> list[Span]:
    """Those that are checked. The others are counted in the frame's notes."""
    spans = find_spans(frame)
    if skipped := Counter(span.beam.section for span in spans if span.beam.skipped):
        names = ", ".join(list(skipped)[:6]) + " and others" * (len(skipped) > 6)
        frame.notes.append(f"Beams skipped because they are steel or not rectangular: {skipped.total():,} ({names}).")
    if skipped.total() == len(spans):
        raise refusal("the model has no beam with a rectangular concrete section", source)
    return [span for span in spans if not span.beam.skipped]


def schedule_of(frame: Frame, bars: BarSchedule, source: str, told: Instructions) -> Schedule:
    given = {key for rows in bars.rows.values() for each in rows for key in each.values} | set(told.defaults)
    lacking = ["section.h", "concrete.fc"][bool(frame.sections and any(beam.section for beam in frame.beams)) :]
    if frame.lacks_sizes and not given >= set(lacking):
        raise refusal(f"{frame.lacks_sizes}. Sizes and fc may also be given by label, with --bars", source)
    ignored = frozenset(name for name, *others in (("axial", "P"), ("torsion", "T")) if told.ignores(name, *others))
    label, size = u.SPAN.unit(frame.system)
    block = ModelBeams(
        source,
        "",
        ["", "Storey", "Label", "Section name", f"Span ({label})", "Ends"],
        level=1,
        defaults=told.defaults,
        frame=frame,
        bars=bars,
        ignored=ignored,
    )
    block.spans = concrete_spans(frame, source)
    for index, span in enumerate(block.spans):
        beam, length = span.beam, round(_length(span) / size, 3) if span.beam.stations else ""
        block.rows.append(Row(beam.row, [index, beam.level, beam.label, beam.section, length, ", ".join(span.ends)]))
        bars.rows_for(span)
    return Schedule([block], [*frame.notes, _MEASURED, *bars.notes, *bars.unmatched()])
