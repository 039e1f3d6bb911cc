"""Turns a result into words and formatted numbers, in the member's units, for every kind of output."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..model import units as u
from ..model.bars import face_name
from ..model.member import Bars, Section
from ..model.results import SCOPE_NOTE, Check, Governing, MemberResult, SpanResult, unit_of
from ..model.tolerance import TOLERANCE

OUTSIDE_SCOPE = (
    SCOPE_NOTE,
    "Footfall acceleration, cover for durability, cracking from restraint, and detailing other than the rules above "
    "are not checked either. Torsion, natural frequency and fatigue are checked only on request.",
)
NOTHING_TO_FIX = "No check fails, so there is nothing to fix."
ESTIMATES = ("immediate", "after_attachment", "total", "low", "high")
DEFLECTIONS = {
    "dead": "Dead",
    "sustained": "Sustained",
    "immediate": "Immediate",
    "live": "Live",
    "long_term": "Long-term",
    "after_attachment": "After attachment",
    "total": "Total",
}


class CheckRow(NamedTuple):
    """One row of the table of checks, as text. `governs` marks the highest ratio in service and in strength."""

    title: str
    where: str
    value: str
    limit: str
    ratio: str
    status: str
    clause: str
    note: str
    governs: bool
    of_strength: bool


class Grid(NamedTuple):
    """A small table with a title. Every cell is already formatted as text."""

    title: str
    header: list[str]
    rows: list[list[str]]


def no_change_passes(result: MemberResult) -> str:
    """What to say of a member that `fix` has no proposal for."""
    failing = {check.id for check in result.checks() if "fail" in (check.status, check.in_strength)}
    need = "a wider support" if failing == {"anchorage"} else "a shorter span, a smaller load or a different section"
    return f"No change that was tried makes the member pass, either singly or combined with another. It needs {need}."


def ratio_text(ratio: float | None) -> str:
    """A ratio to two decimals, or to three where a ratio over 1 would otherwise read as 1.00.

    It is empty if there is no ratio, or if the check has no capacity at all.
    """
    if ratio is None or math.isinf(ratio):
        return ""
    return f"{max(ratio, 1.001):.3f}" if 1 + TOLERANCE < ratio < 1.005 else f"{ratio:.2f}"


def is_met(check: Check) -> bool:
    """Whether a check's value is within its limit, even if the check is only advisory."""
    return check.ratio is not None and check.ratio <= 1 + TOLERANCE


def digits_to_compare(check: Check, system: u.System, fewest: int = 3) -> int:
    """How many significant figures are needed to tell a check's value from its limit."""
    if check.value is None or check.limit is None or not check.ratio or abs(check.ratio - 1) <= TOLERANCE:
        return fewest
    size = unit_of(check.kind).size
    for digits in range(fewest, 6):
        if check.kind.show(check.value * size, system, digits) != check.kind.show(check.limit * size, system, digits):
            break
    return digits


def _value_and_limit(check: Check, system: u.System) -> tuple[str, str]:
    """A check's value and limit as text, with enough digits to tell them apart."""
    if check.limit is None:
        return "", ""
    size = unit_of(check.kind).size
    digits = digits_to_compare(check, system)
    limit = check.kind.show(check.limit * size, system, digits)
    if check.value is None or check.is_assumed:
        return "", limit
    return check.kind.show(check.value * size, system, digits), limit


def _location(result: MemberResult, span: int, section: str | None) -> str:
    """A check's location, such as "span 2, left". The span is left out if the member has only one."""
    span_name = f"span {span}" if len(result.spans) > 1 else ""
    return ", ".join(filter(None, (span_name, section)))


def check_rows(result: MemberResult) -> list[CheckRow]:
    """A row for every check, span by span, with checks of the same kind together.

    A strength check that has the same result at both ends of a span gets one row for both.
    """
    rows: list[CheckRow] = []
    governing = {(highest.id, highest.span, highest.section) for highest in result.highest if highest}
    for number, span in enumerate(result.spans, 1):
        order = list(dict.fromkeys(check.id for check in span.checks))
        for check in sorted(span.checks, key=lambda check: order.index(check.id)):
            value, limit = _value_and_limit(check, result.units)
            sign = "≥" if check.is_minimum else "≤"
            row = CheckRow(
                title=check.title,
                where=_location(result, number, check.section),
                value=value,
                limit=f"{sign} {limit}" if limit else "",
                ratio=ratio_text(None if check.is_assumed else check.ratio),
                status=check.in_strength or check.status,
                clause=check.clause,
                note=check.note,
                governs=(check.id, number, check.section) in governing,
                of_strength=bool(check.in_strength),
            )
            end, _, face = (check.section or "").partition(" ")
            left_end = _location(result, number, f"left {face}".strip())
            if row.of_strength and end == "right" and _same_result(rows[-1], row, left_end):
                both = _location(result, number, f"left and right {face}".strip())
                rows[-1] = rows[-1]._replace(where=both, governs=rows[-1].governs or row.governs)
            else:
                rows.append(row)
    return rows


def _same_result(previous: CheckRow, row: CheckRow, left_end: str) -> bool:
    """Whether `previous` is the same check as `row`, at the span's left end, with the same result."""
    fields = ("title", "value", "limit", "ratio", "status")
    return previous.where == left_end and all(getattr(previous, name) == getattr(row, name) for name in fields)


def leading(rows: list[CheckRow], short: int = 20) -> list[CheckRow]:
    """Shorten a list of more than `short` rows to the worst row of each check and every failing row.

    A list that is short enough is returned as it is.
    """
    if len(rows) <= short:
        return rows
    worst: dict[str, CheckRow] = {}
    for row in sorted(rows, key=lambda row: (not row.governs, -float(row.ratio or 0))):
        worst.setdefault(row.title, row)
    order = list(dict.fromkeys(row.title for row in sorted(rows, key=lambda row: row.of_strength)))
    shown = [row for row in rows if row.status == "fail" or worst[row.title] is row]
    return sorted(shown, key=lambda row: order.index(row.title))


def verdict(status: str, strength: str) -> tuple[str, str]:
    """The words to show for a status, and the status whose colour to show them in.

    A member that passes in service is shown as a plain pass only if it passes in strength too.
    """
    return ("pass in service", "incomplete") if status == "pass" and strength != "pass" else (status, status)


def _mid_sentence(title: str) -> str:
    """A check's title for use inside a sentence. Symbols in it, such as As,min, keep their capitals."""
    return title[0].lower() + title[1:]


def _margin(ratio: float, status: str) -> str:
    """How far a ratio is from 1, such as "5% to spare" or "12% over"."""
    gap = abs(ratio - 1)
    percentage = f"{gap:.0%}" if gap >= 0.01 else f"{gap:.2%}"
    if status != "fail":
        return f"{percentage} to spare"
    return f"{percentage} over"


def _outcome(name: str, status: str, rows: list[CheckRow], governing: Governing | None) -> str:
    """One line of the headline. `name` is "Service" or "Strength"."""
    sentence = {"pass": f"{name} passes.", "fail": f"{name} fails."}.get(status, f"{name} is incomplete.")
    missing = "; ".join(dict.fromkeys(_mid_sentence(row.title) for row in rows if row.status == "not checked"))
    if status == "incomplete" and missing not in ("", name.lower()):
        sentence += f" Not checked: {missing}."
    row = next((row for row in rows if row.governs), None)
    if row is None or governing is None:
        return sentence
    place = f" ({row.where})" if row.where else ""
    if math.isinf(governing.ratio):
        return f"{sentence} {row.title}{place} governs: {row.note}."
    limit = row.limit.lstrip("≤≥ ")
    margin = _margin(governing.ratio, row.status)
    return f"{sentence} {row.title}{place} governs: {row.value} against {limit}, ratio {row.ratio}, {margin}."


def headline(result: MemberResult) -> str:
    """Two lines that say which check governs in service and in strength, and by how much. A failure is first."""
    if result.status == "error":
        return "The member could not be checked."
    rows = check_rows(result)
    lines = [
        _outcome("Service", result.service, [row for row in rows if not row.of_strength], result.highest[0]),
        _outcome("Strength", result.strength, [row for row in rows if row.of_strength], result.highest[1]),
    ]
    if result.strength == "fail" and result.service != "fail":
        lines.reverse()
    return "\n".join(lines)


def unchecked(result: MemberResult) -> list[str]:
    """A sentence for each check that could not be made, with the reason."""
    rows = [row for row in check_rows(result) if row.status == "not checked"]
    return list(dict.fromkeys(f"{row.title}: {row.note}." for row in rows))


def figure_tables(result: MemberResult) -> list[Grid]:
    """The tables of section results, of deflections by the code, and of the best estimate. Empty ones are left out."""
    system = result.units
    spans = [
        (f"Span {number}" if len(result.spans) > 1 else "", span)
        for number, span in enumerate(result.spans, 1)
        if span.sections
    ]
    if not spans:
        return []

    def lengths(source: object, names: Iterable[str]) -> list[str]:
        return [length_text(getattr(source, name), system) for name in names]

    unit = u.LENGTH.unit(system).label
    tables = [_sections_table(spans, system)]
    deflections = [
        [name or "By the code", *lengths(span.deflection, DEFLECTIONS)] for name, span in spans if span.deflection
    ]
    if deflections:
        tables.append(Grid("Deflection", [f"Deflection, {unit}", *DEFLECTIONS.values()], deflections))
    estimates = [[name or "By curvature", *lengths(span.estimate, ESTIMATES)] for name, span in spans if span.estimate]
    if estimates:
        header = [f"Estimate, {unit}", "Immediate", "After attachment", "Total", "Likely: low", "high"]
        tables.append(Grid("Best estimate", header, estimates))
    return tables


def _sections_table(spans: Sequence[tuple[str, SpanResult]], system: u.System) -> Grid:
    """The moments, inertias and stresses at each critical section of the named spans."""
    kinds = {"Ma": u.MOMENT, "Mcr": u.MOMENT, "Icr": u.INERTIA, "Ie": u.INERTIA, "fc": u.STRESS, "fs": u.HIGH_STRESS}
    rows = []
    for span_name, span in spans:
        for place, section in span.sections.items():
            # ACI 318-19 lowers Ie before Mcr is reached.
            may_crack = section.region == "uncracked" and section.Ie < 0.999 * section.Ig
            row = [f"{span_name} {place}".strip(), "may crack" if may_crack else section.region]
            for symbol, kind in kinds.items():
                value = getattr(section, symbol)
                if kind is u.MOMENT:
                    value *= u.KILONEWTON_METRE
                row.append(u.figure(value / kind.unit(system).size, 3))
            rows.append(row)
    headings = [f"{symbol}, {kind.unit(system).label}" for symbol, kind in kinds.items()]
    return Grid("Sections", ["Section", "State", *headings], rows)


def length_text(value: float, system: u.System) -> str:
    """A deflection given in mm, as a number in the length unit of `system`, without the unit's name."""
    places = 2
    if system == "SI" and abs(value) >= 10:
        places = 1
    elif system == "US" and abs(value) < u.INCH:
        places = 3
    # Adding 0.0 turns -0.0 into 0.0.
    return f"{round(value / u.LENGTH.unit(system).size, places) + 0.0:.{places}f}"


def _moments(span: SpanResult, index: int, system: u.System) -> list[str]:
    moments = span.factored[index].moments.items()
    return [f"{u.MOMENT.show(value * u.KILONEWTON_METRE, system, 3)} ({place})" for place, value in moments]


def factored_lines(result: MemberResult) -> list[str]:
    """For each span, a line with the code's governing load combination and the moments that it gives."""
    lines = []
    for number, span in enumerate(result.spans, 1):
        prefix = f"Span {number}, " if len(result.spans) > 1 else ""
        for index, factored in enumerate(span.factored):
            if factored.governs and factored.set == span.factored[0].set:
                moments = ", ".join(_moments(span, index, result.units))
                lines.append(f"{prefix}{factored.set}: {factored.combination} gives {moments}")
    return lines


def factored_table(result: MemberResult) -> Grid:
    """Every load combination of the code, with its maximum sagging and hogging moment in the member."""
    unit = u.MOMENT.unit(result.units)
    rows = []
    by_span = [[case for case in span.factored if case.set == span.factored[0].set] for span in result.spans]
    for cases in zip(*by_span, strict=True):
        moments = [value * u.KILONEWTON_METRE / unit.size for case in cases for value in case.moments.values()]
        extremes = [u.figure(moment, 4) if moment else "–" for moment in (max(0, *moments), min(0, *moments))]
        remark = "governs" if any(case.governs for case in cases) else ""
        rows.append([cases[0].set, cases[0].combination, *extremes, remark])
    return Grid(
        "Factored moments", ["Set", "Combination", f"Sagging, {unit.label}", f"Hogging, {unit.label}", ""], rows
    )


def comparison(results: Sequence[MemberResult], own_code: str) -> Grid:
    """A row for the member under each code, with the maximum deflections over all its spans.

    The last row is the best estimate under `own_code`, which is the code that the member file names.
    """
    original = next(result for result in results if result.code == own_code)

    def maximum(result: MemberResult, table: str, name: str) -> str:
        values = [getattr(deflections, name) for span in result.spans if (deflections := getattr(span, table))]
        return length_text(max(values), original.units) if values else ""

    rows = []
    for result in results:
        in_service = result.highest[0]
        names = ("immediate", "live", "after_attachment", "total")
        governing = [in_service.title, ratio_text(in_service.ratio)] if in_service else ["", ""]
        strength_ratio = ratio_text(result.highest[1].ratio) if result.highest[1] else ""
        maxima = [maximum(result, "deflection", name) for name in names]
        rows.append([result.code, result.service, *governing, *maxima, result.strength, strength_ratio])
    immediate, after, total, low, high = (maximum(original, "estimate", name) for name in ESTIMATES)
    if total:
        rows.append(["Estimate", "advisory", f"total from {low} to {high}", "", immediate, "", after, total, "", ""])
    header = ["Code", "Service", "Governing check", "Ratio", "Immediate", "Live", "After attachment", "Total"]
    header += ["Strength", "Ratio"]
    return Grid(
        f"{original.name} under every code. Deflections are in {u.LENGTH.unit(original.units).label}.", header, rows
    )


def notices(results: Sequence[MemberResult]) -> list[str]:
    """The warnings that are about a code itself and not about the member, without repeats."""
    return list(dict.fromkeys(w for result in results for w in result.warnings if w.startswith(result.code)))


def size_text(section: Section, system: u.System) -> str:
    """A section's width and depth, and its shape unless it is a rectangle, such as "300×600 T"."""
    size = u.LENGTH.unit(system).size
    dimensions = f"{u.figure(section.b / size)}×{u.figure(section.h / size)}"
    return dimensions if section.shape == "rectangle" else f"{dimensions} {section.shape}"


def bars_text(bars: Bars, system: u.System) -> str:
    """The bottom and top bars, such as "4Ø25 B, 2Ø16 T". The top bars are those at a support, if it has any."""
    top = next((face for face in (bars.left_top, bars.right_top) if face.layers), bars.top)
    names = {"B": face_name(bars.bottom, system), "T": face_name(top, system)}
    return ", ".join(f"{name} {side}" for side, name in names.items() if name)
