"""Terminal views of a design, and of a schedule of designs."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from rich.console import Group, RenderableType
from rich.text import Text

from ...model import units as u
from ...model.member import MemberData
from ...model.results import DESIGN_NOTE
from .. import designs, wording
from .overview import MAX_ROWS
from .screen import STYLES, headlines, listing, status_text, table, text


def design(found: Any, member: MemberData | None) -> RenderableType:
    """The terminal view of what `soffit.design` returns for one member, which has this data if it has a design."""
    result = found.result
    verdict = text(f" {found.status.upper()} ", f"reverse {STYLES[found.status]}")
    title = Text.assemble(verdict, " ", text(result.name, "bold"), text(f"  {result.code}"))
    if member is None:
        notes = [text(note) for note in (*found.notes, *result.errors)]
        return Group(title, *notes, text(DESIGN_NOTE, "bold"))
    bars = designs.bar_table(member)
    steel = designs.steel_table(found.sections, member.units, len(member.spans))
    return Group(
        title,
        *headlines(result),
        "",
        table(bars.header, bars.rows),
        "",
        table(steel.header, steel.rows, right=(1, 2)),
        "",
        *listing("Notes", [*found.notes, *designs.quantities(found.steel, found.concrete, member)]),
        *listing("Not checked", wording.unchecked(result), "yellow"),
        *listing("To confirm at the supports", designs.to_confirm(result), "yellow"),
        *listing("Warnings", result.warnings, "yellow"),
        text(DESIGN_NOTE, "bold"),
    )


def schedule(summary: str, found: Sequence[Any], members: Sequence[MemberData | None]) -> RenderableType:
    """The terminal view of many designs: each type with its members, and then the members that have no design."""
    counts = Counter(item.type for item in found if item.type)
    names: dict[str, list[str]] = {}
    first: dict[str, MemberData] = {}
    for item, member in zip(found, members, strict=True):
        if member:
            first.setdefault(item.type, member)
            names.setdefault(item.type, []).append(item.result.name)
    rows = []
    for name, count in counts.most_common(MAX_ROWS):
        member = first[name]
        marks = ", ".join(names[name][:3]) + (f" and {count - 3:,} more" if count > 3 else "")
        span = member.spans[0]
        size = u.figure(span.section.h / u.LENGTH.unit(member.units).size)
        size = size if member.is_slab else wording.size_text(span.section, member.units)
        rows.append([name, marks, size, wording.bars_text(span.bars, member.units)])
    parts: list[RenderableType] = [text(line, "bold") for line in summary.splitlines()]
    if rows:
        parts += ["", table(["Type", "Members", "Size", "Main bars of the first span"], sorted(rows, key=_number))]
    if len(counts) > MAX_ROWS:
        parts.append(text(f"These are the {MAX_ROWS} commonest of {len(counts):,} types.", "dim"))
    held = [item for item in found if item.status in ("fail", "incomplete")]
    if held:
        lines = [[item.result.name, status_text(item.status), " ".join(_reasons(item))] for item in held[:MAX_ROWS]]
        parts += ["", table(["Member", "Verdict", "Why"], lines)]
    if len(held) > MAX_ROWS:
        parts.append(text(f"{len(held) - MAX_ROWS:,} more members do not pass. Add --out to get them all.", "dim"))
    priced = dict.fromkeys(designs.prices(member) for member in members if member)
    return Group(*parts, "", *map(text, priced), text(DESIGN_NOTE, "bold"))


def _number(row: list[str]) -> int:
    return int(row[0][1:])


def _reasons(found: Any) -> Sequence[str]:
    return wording.unchecked(found.result)[:2] if found.type else found.notes
