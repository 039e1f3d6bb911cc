"""The keys that one span takes from its model: its lengths, moments, supports, torques and holds."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...codes import CODES
from ...model import member as m
from ...model import units as u
from ..member.keys import spelled
from ..member.values import MAX_TEXT
from ..quantities import amount, typed
from ..text import Misread
from . import actions
from .ends import Span
from .frame import Frame, Hold
from .selection import Selection

_SPANS = m.measures(m.Extent)["span"]
# A station that is nearer than this many mm to the end of a span is at the centre of its support, and not at a face.
_NARROWEST_SUPPORT = 50


def length_of(span: Span) -> float:
    """A span's length. Where that is not known, a right end that is built in is taken to be as wide as the left."""
    stations = span.beam.stations
    return max(span.beam.length or stations[-1].x + stations[0].x * (span.ends[1] == "fixed"), stations[-1].x)


def gap_of(span: Span, frame: Frame) -> str:
    """Why a span cannot be made into a member. It is empty if it can."""
    if span.gap:
        return span.gap
    stations = span.beam.stations
    if min(length_of(span), 2 * (stations[-1].x - stations[0].x)) < _SPANS.low:
        return "The beam is too short to be a span, or has too few stations."
    moments = [station.dead + station.live for station in stations]
    if length_of(span) > _SPANS.high or not max(map(abs, moments)) < 1e11:
        return "The beam's length or moments are not plausible: check the table's units."
    if len(stations) > m.MAX_STATIONS:
        return f"The beam has more than the limit of {m.MAX_STATIONS} stations: export fewer stations."
    ends = moments[0], moments[-1]
    if min(ends) >= 0 and max(moments) <= max(ends) and len(stations) > 2:
        if not any(ends):
            return "The beam carries no load." if min(moments) == 0 else _LOADED_UPWARD
        if span.may_be_a_piece:
            return f"A{_may_be_a_piece(frame)[1:]}."
        first, middle, last = stations[0], stations[len(stations) // 2], stations[-1]
        chord = first.moment + (last.moment - first.moment) * (middle.x - first.x) / (last.x - first.x)
        return "" if middle.moment > chord + 0.01 * max(ends) else _LOADED_UPWARD
    return ""


_LOADED_UPWARD = "The beam has no downward load, so it is not a span. If it is a foundation beam, check it as one."


def _may_be_a_piece(frame: Frame) -> str:
    export = f"export {', '.join(frame.geometry.lacking)}, or " if frame.geometry.lacking else ""
    mend = f"{export}give the span in the schedule of bars if the beam is a whole span"
    return f"an end shows no support, so the beam may be a piece of a longer span: {mend}"


class SpanKeys:
    """One span's own keys, in N and mm. `given` has the user's keys for it, and `held` the user's holds.

    What needs the size of the section is left out unless a member that is `like` this one is known.
    """

    def __init__(
        self,
        span: Span,
        frame: Frame,
        selection: Selection,
        given: Mapping[str, Any],
        held: Sequence[str],
        like: m.MemberData | None,
    ) -> None:
        self.span = span
        self.frame = frame
        self.given = given
        self.length = length_of(span)
        stations = span.beam.stations
        self.clear_span = stations[-1].x - stations[0].x
        self.forces = actions.columns_of(span.beam)
        self.torques: dict[str, float] = {}
        self.joints: list[dict[str, Any]] = [{}, {}]
        holds = [*span.beam.holds, *self._holds_for_supports()]
        code = like.code if like else spelled(given.get("code"), tuple(CODES))
        self.has_envelope = bool(frame.cases.strength)
        if code and frame.cases.lateral:
            hold = actions.lateral_hold(frame.cases, code)
            holds += [hold] if hold else []
            self.has_envelope |= not hold
            self.forces = actions.with_lateral_loads(self.forces, frame.cases, code)
        if like:
            section = like.spans[0].section
            concrete = actions.Concrete(section.b, section.h, like.concrete.fc)
            holds += actions.holds_for_forces(span.beam, self.forces, concrete, like.units)
            self.joints = [self._joint(side, like) for side in (0, 1)]
            self.torques = actions.torques(self.forces, concrete)
            if self.torques and (self._gives("loads.torsion") or selection.releases("torsion", span)):
                self.torques = {}
        holds = [hold for hold in holds if not (hold.name and selection.releases(hold.name, span))]
        self.hold = _joined(*held, *[hold.reason for hold in holds if not hold.is_of_strength])
        self.strength_hold = _joined(
            str(given.get("strength.hold", "")), *[hold.reason for hold in holds if hold.is_of_strength]
        )
        self.caution = _joined(str(given.get("caution", "")), "" if "supports" in given else span.caution, by=" ")

    def _gives(self, start: str) -> bool:
        return any(key.startswith(start) for key in self.given)

    def _holds_for_supports(self) -> Iterator[Hold]:
        section = self.frame.sections.get(self.span.beam.section)
        if section and section.lightweight and "concrete.density" not in self.given:
            yield Hold("the concrete is lightweight: give its density")
        if self.span.may_be_a_cantilever and "supports" not in self.given:
            mend = "export Joint Displacements, or give its Supports in the schedule of bars"
            yield Hold(f"the span hogs throughout, and its forces do not show whether it is a cantilever: {mend}")
        if "span" not in self.given:
            if self.span.may_be_a_piece:
                yield Hold(_may_be_a_piece(self.frame))
            return
        try:
            agrees = abs(amount(self.given["span"], u.SPAN).value / self.length - 1) <= 0.15
        except Misread:
            agrees = False
        if not agrees:
            length = u.SPAN.show(self.length, self.frame.system)
            yield Hold(f"the given span differs from the length that the forces cover, {length}")

    def _joint(self, side: int, like: m.MemberData) -> dict[str, Any]:
        """The keys of the support at the left (0) or the right (1) end. Stations at its face give its width."""
        if like.ends[side] == "free":
            return {}
        keys: dict[str, Any] = {}
        stations = self.span.beam.stations
        to_face = self.length - stations[-1].x if side else stations[0].x
        is_given = self._gives("joints.") and any(
            key.endswith(("width", "columns", "monolithic")) for key in self.given
        )
        if _NARROWEST_SUPPORT <= to_face <= m.measures(m.Joint)["width"].high / 2 and not is_given:
            keys |= {"width": round(2 * to_face, 3), "monolithic": True}
        neighbour = self.span.neighbours[side]
        if neighbour and not neighbour[0].beam.skipped and f"joints.{side + 1}.continuous" not in self.given:
            keys["continuous"] = True
        return keys

    def _series(self) -> dict[str, tuple[float, ...]]:
        """The lists of `[moments]`, by their keys."""
        names = []
        if self.frame.cases.dead:
            names += ["dead", "live", *(("dead_shear", "live_shear") if self.frame.has_shears else ())]
        if self.has_envelope:
            names += m.ENVELOPE
        series = {"at": self.forces["x"]} | {name: self.forces[name] for name in names}
        if self.has_envelope and not self.frame.has_shears:
            series["factored_shear"] = self._shears_from_slopes()
        return series

    def _shears_from_slopes(self) -> tuple[float, ...]:
        """The factored shears of a table that has none: the steepest slope of the envelope beside each station."""
        x = self.forces["x"]
        slopes = [
            max(abs(self.forces[name][index + 1] - self.forces[name][index]) for name in m.ENVELOPE[:2])
            / max(x[index + 1] - x[index], 1)
            for index in range(len(x) - 1)
        ]
        # The slope is still rising at each end.
        first, last = (max(2 * slopes[near] - slopes[far % len(slopes)], 0) for near, far in ((0, 1), (-1, -2)))
        return tuple(map(max, [first, *slopes], [*slopes, last]))

    def moments(self) -> m.Moments:
        """The table `[moments]`, as the member file's reader would make it."""
        fields: dict[str, Any] = self._series()
        if self.has_envelope:
            fields["combinations"] = _joined(self.frame.cases.combinations)
        if self.frame.cases.dead:
            fields |= {case: m.Ordinates.at_stations(fields[case]) for case in ("dead", "live")}
        else:
            fields |= m.Moments.middle_of(fields["factored_max"], fields["factored_min"])
        return m.Moments(**fields)

    def typed(self) -> dict[str, Any]:
        """The keys as they would be typed in a member file."""
        system = self.frame.system
        keys: dict[str, Any] = {"name": self.span.beam.label}
        keys["span"] = typed(self.length, u.SPAN, system)
        keys["clear_span"] = typed(self.clear_span, u.SPAN, system)
        for name, values in self._series().items():
            kind = u.SPAN if name == "at" else u.FORCE if name.endswith("shear") else u.MOMENT
            keys[f"moments.{name}"] = [typed(value, kind, system) for value in values]
        if self.has_envelope:
            keys["moments.combinations"] = _joined(self.frame.cases.combinations)
        keys |= {f"loads.torsion.{name}": typed(value, u.MOMENT, system) for name, value in self.torques.items()}
        for number, joint in enumerate(self.joints, 1):
            for name, value in joint.items():
                keys[f"joints.{number}.{name}"] = typed(value, u.LENGTH, system) if name == "width" else value
        texts = {"hold": self.hold, "strength.hold": self.strength_hold, "caution": self.caution}
        return keys | {key: text for key, text in texts.items() if text}


def _joined(*texts: str, by: str = "; ") -> str:
    """The texts that are not empty as one text, cut to the length that a member file allows."""
    text = by.join(dict.fromkeys(filter(None, texts)))
    return text if len(text) <= MAX_TEXT else f"{text[: MAX_TEXT - 1]}…"
