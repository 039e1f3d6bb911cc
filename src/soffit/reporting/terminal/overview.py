"""Terminal views of more than one result: a schedule, a comparison, proposals, curves and the codes."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any, Protocol

from rich.console import Group, RenderableType
from rich.text import Text

from ...codes.interface import Code
from ...estimate.curves import Curves
from ...model import units as u
from ...model.results import SCOPE_NOTE, MemberResult
from .. import wording
from .plain import status_text, text
from .screen import headlines, listing, table, verdict_text

MAX_ROWS = 25
_SEVERITY = {"error": 0, "fail": 1, "incomplete": 2, "pass": 3}


class Summary(Protocol):
    """The fields of a checked row that the terminal's table of a schedule shows."""

    @property
    def name(self) -> str:
        """The member's name."""

    @property
    def level(self) -> str:
        """The member's storey."""

    @property
    def where(self) -> str:
        """The row's place in the input."""

    @property
    def code(self) -> str:
        """The design code."""

    @property
    def status(self) -> str:
        """The verdict."""

    @property
    def strength(self) -> str:
        """The status of the strength checks."""

    @property
    def governing(self) -> str:
        """The title of the governing check."""

    @property
    def ratio(self) -> float | None:
        """The ratio of the governing check."""

    @property
    def remarks(self) -> Sequence[str]:
        """The errors and warnings."""


def ranked(rows: Sequence[Summary]) -> list[Summary]:
    """The rows from the worst to the best. A failure in strength comes before a member that is only incomplete."""

    def severity(row: Summary) -> tuple[int, bool, float]:
        is_only_weak = row.strength == "fail" and row.status != "fail"
        return _SEVERITY["fail" if is_only_weak else row.status], is_only_weak, -(row.ratio or 0)

    return sorted(rows, key=severity)


def schedule(counts: str, rows: Sequence[Summary], notes: Sequence[str]) -> RenderableType:
    """The terminal view of a checked schedule: the counts, a table of the worst members, warnings and notes."""
    in_order = ranked(rows)
    # Errors are listed in full elsewhere, and must not crowd out the failures.
    errors = sum(row.status == "error" for row in in_order)
    shown = [*in_order[: min(errors, 5)], *in_order[errors : errors + MAX_ROWS]]
    parts: list[RenderableType] = [text(line, "bold") for line in counts.splitlines()]
    code_names = {row.code for row in rows} - {""}
    # A single code is named once, above the table, which leaves more room for the other columns.
    if len(code_names) == 1:
        parts.append(text(f"Checked to {next(iter(code_names))}."))
    parts += ["", _members_table(shown, with_code=len(code_names) > 1)]
    if len(shown) < len(rows):
        remark = f"These are the worst {len(shown)} of {len(rows):,} members. Add --out results.xlsx to get them all."
        parts.append(text(remark, "dim"))
    if any((row.status, row.strength) == ("pass", "incomplete") for row in rows):
        parts.append(text("To see why strength is incomplete, add --set strength.governs=true.", "dim"))
    return Group(
        *parts,
        "",
        *listing("Warnings", _common_warnings(in_order[errors:]), "yellow"),
        *listing("Notes", notes, "yellow"),
        text(SCOPE_NOTE, "bold"),
    )


def _members_table(rows: Sequence[Summary], with_code: bool) -> RenderableType:
    columns: dict[str, Sequence[object]] = {
        "Member": [row.name for row in rows],
        "Where": [row.where for row in rows],
        "Code": [row.code for row in rows],
        "Verdict": [verdict_text(row.status, row.strength) for row in rows],
        "Governing check": [row.governing for row in rows],
        "Ratio": [wording.ratio_text(row.ratio) for row in rows],
        "Strength": [status_text(row.strength) for row in rows],
    }
    if not with_code:
        del columns["Code"]
    header = list(columns)
    members = table(header, zip(*columns.values(), strict=True), right=[header.index("Ratio")])
    for column in members.columns[-2:]:
        column.no_wrap = True
    return members


def _common_warnings(rows: Sequence[Summary]) -> list[str]:
    """The eight most common warnings, each with the first four members that have it."""
    names_by_warning: dict[str, list[str]] = {}
    for row in rows:
        for warning in row.remarks:
            names_by_warning.setdefault(warning, []).append(row.name)
    lines = []
    for warning, names in sorted(names_by_warning.items(), key=lambda item: -len(item[1]))[:8]:
        others = f" and {len(names) - 4:,} more" if len(names) > 4 else ""
        lines.append(f"{', '.join(names[:4])}{others}: {warning}")
    if hidden := len(names_by_warning) - len(lines):
        lines.append(f"{hidden:,} more not shown. Add --out results.xlsx to get every warning.")
    return lines


def comparison(results: Sequence[MemberResult], own_code: str) -> RenderableType:
    """The terminal view of one member under every code: a table of verdicts, then a table of deflections."""
    grid = wording.comparison(results, own_code)
    verdicts = [[row[0], status_text(row[1]), *row[2:4], status_text(row[8]), row[9]] for row in grid.rows]
    verdict_table = table([*grid.header[:4], *grid.header[8:]], verdicts, right=(3, 5))
    deflection_table = table(
        [grid.header[0], *grid.header[4:8]], [[row[0], *row[4:8]] for row in grid.rows], right=range(1, 5)
    )
    verdict_table.padding = 0
    verdict_table.columns[0].no_wrap = True
    notes = listing("Warnings", wording.notices(results), "yellow")
    return Group(
        text(grid.title, "bold"), "", verdict_table, "", deflection_table, "", *notes, text(SCOPE_NOTE, "bold")
    )


def remedies(fixes: Any, where: str, others: Sequence[str] = ()) -> RenderableType:
    """The terminal view of what `soffit.fix` returns: the verdict, then each proposed change and its result.

    `others` are the names of like beams that the same changes fix.
    """
    result = fixes.result
    title = Text.assemble(
        verdict_text(result.status, result.strength), " ", text(result.name, "bold"), text(f"  {result.code}  {where}")
    )
    parts: list[RenderableType] = [title, *headlines(result), ""]
    if others:
        more = f" and {len(others) - MAX_ROWS:,} more" if len(others) > MAX_ROWS else ""
        parts[-1:] = [text(f"The same changes fix these like beams: {', '.join(others[:MAX_ROWS])}{more}."), ""]
    rows = [
        [
            proposal.kind,
            proposal.description,
            proposal.added,
            status_text(proposal.result.status),
            wording.ratio_text(proposal.result.governing.ratio),
            status_text(proposal.result.strength),
        ]
        for proposal in fixes.proposals
    ]
    if rows:
        proposals = table(["Change", "To", "Adds", "Result", "Ratio", "Strength"], rows, right=[4])
        proposals.padding = 0
        proposals.columns[0].max_width = 11
        for column in proposals.columns[3:]:
            column.no_wrap = True
        parts += [proposals, ""]
        unchecked = [
            f"{proposal.kind}: {line}"
            for proposal in fixes.proposals
            if "incomplete" in (proposal.result.status, proposal.result.strength)
            for line in wording.unchecked(proposal.result)
        ]
        parts += listing("Still not checked", dict.fromkeys(unchecked), "yellow")
    else:
        parts.append(text(wording.no_change_passes(result), "bold"))
    return Group(
        *parts,
        *listing(
            "Changes that are not enough on their own", (f"{kind}: {reason}" for kind, reason in fixes.cannot.items())
        ),
        "",
    )


def curves(spans: Sequence[Curves], system: u.System) -> RenderableType:
    """The terminal view of each span's moment-curvature, load-deflection and deflection-time curves, as tables."""

    def unit_of(kind: u.Kind, scale: float = 1) -> tuple[str, float]:
        label, size = kind.unit(system)
        return f", {label}" if label else "", size / scale

    length = unit_of(u.LENGTH)
    units = {"moment": unit_of(u.MOMENT, u.KILONEWTON_METRE), "curvature": unit_of(u.CURVATURE), "age": unit_of(u.AGE)}
    units |= {"factor": (" on the service load", 1), "deflection": length, "low": length, "high": length}

    def curve_table(title: str, columns: Mapping[str, Sequence[Any]], every: int) -> list[RenderableType]:
        """A table of one point in `every`, with the service load and each point where the region or event changes."""
        labels = columns["region" if "region" in columns else "event"]
        last = len(labels) - 1
        keep = [
            point
            for point in range(last + 1)
            if point % every == 0
            or point == last
            or labels[point] != labels[point + 1]
            or ("factor" in columns and columns["factor"][point] == 1)
        ]
        rows = [
            [
                u.figure(values[point] / units[name][1]) if name in units else values[point]
                for name, values in columns.items()
            ]
            for point in keep
        ]
        header = [name.capitalize() + units.get(name, ("",))[0] for name in columns]
        return [text(title, "bold"), table(header, rows, right=range(len(header) - 1)), ""]

    parts: list[RenderableType] = []
    for span in spans:
        where = f", span {span.span}" if len(spans) > 1 else ""
        for name, columns in span.moment_curvature.items():
            parts += curve_table(f"Moment-curvature{where} ({name})", columns, 5)
        parts += curve_table(f"Load-deflection{where}", span.load_deflection, 8)
        parts += curve_table(f"Deflection against time{where}", span.time, 3)
        if span.strength:
            parts += [
                text(f"Factored moments and shears, and their resistance{where}", "bold"),
                _envelopes(span, system),
                "",
            ]
    return Group(*parts, text("Add --json to get every point.", "dim"), text(SCOPE_NOTE, "bold"))


def _envelopes(span: Curves, system: u.System) -> RenderableType:
    """A table of one point in four of a span's factored moments and shears."""
    columns = {"x": (u.SPAN, 1.0)}
    for name in ("sagging", "hogging", "shear"):
        columns[name] = columns[f"{name}_resistance"] = (u.FORCE, 1e3) if name == "shear" else (u.MOMENT, 1e6)
    header = []
    values = []
    for name, (kind, scale) in columns.items():
        label, size = kind.unit(system)
        header.append(
            "Resists" if name.endswith("resistance") else f"{name if name == 'x' else name.capitalize()}, {label}"
        )
        values.append([u.figure(value * scale / size, 3) for value in span.strength[name]])
    rows = [list(row) for row in zip(*values, strict=True)]
    return table(header, [*rows[:-1:4], rows[-1]], right=range(len(header)))


def codes(editions: Sequence[Code]) -> RenderableType:
    """The terminal view of the supported codes, with the checks and exposure classes of each family."""
    parts: list[RenderableType] = []
    for _, group in groupby(editions, key=lambda code: (code.checks(), code.exposures, code.name.split()[0])):
        family = list(group)
        lines = [f"Checks: {', '.join(family[0].checks())}"]
        classes = ", ".join(family[0].exposures)
        lines.append(f"Exposure classes: {classes} (the first is the default)" if classes else "Exposure classes: none")
        parts += [
            *listing(
                ", ".join(code.name for code in family), [*lines, *[code.notice for code in family if code.notice]]
            ),
            "",
        ]
    on_request = (
        "These checks are made on request, under any code: Gergely-Lutz, Frosch, the 1999 spacing rule, "
        "the KDS appendix, working stresses, natural frequency and fatigue."
    )
    return Group(*parts, text(on_request), text(SCOPE_NOTE, "bold"))
