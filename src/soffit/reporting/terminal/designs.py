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
from .building import counted_reasons
from .overview import MAX_ROWS
from .plain import STYLES, text
from .screen import headlines, listing, table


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


def schedule(
    summary: str, found: Sequence[Any], members: Sequence[MemberData | None], names: Sequence[str], sizes: Sequence[str]
) -> RenderableType:
    """The terminal view of many designs: each type with its members, and then the members that do not pass.

    `sizes` has the larger size that each member needs, if it has no design and one was found.
    """
    counts = Counter(item.type for item in found if item.type)
    first: dict[str, tuple[str, MemberData]] = {}
    for item, member, name in zip(found, members, names, strict=True):
        if member:
            first.setdefault(item.type, (name, member))
    rows = []
    for type_name, count in counts.most_common(MAX_ROWS):
        name, member = first[type_name]
        span = member.spans[0]
        size = u.figure(span.section.h / u.LENGTH.unit(member.units).size)
        size = size if member.is_slab else wording.size_text(span.section, member.units)
        marks = f"{name} and {count - 1:,} more" if count > 1 else name
        rows.append([type_name, marks, size, wording.bars_text(span.bars, member.units)])
    parts: list[RenderableType] = [text(line, "bold") for line in summary.splitlines()]
    if rows:
        parts += ["", table(["Type", "Members", "Size", "Main bars of the first span"], sorted(rows, key=_number))]
    if len(counts) > MAX_ROWS:
        parts.append(text(f"These are the {MAX_ROWS} commonest of {len(counts):,} types.", "dim"))

    failing = [
        (name, size, item) for name, size, item in zip(names, sizes, found, strict=True) if item.status == "fail"
    ]
    if failing:
        lines = [[name, size or "none found", item.notes[0]] for name, size, item in failing[:MAX_ROWS]]
        parts += ["", table(["No design", "Size needed", "Why"], lines)]
    if len(failing) > MAX_ROWS:
        parts.append(text(f"{len(failing) - MAX_ROWS:,} more members have no design. Add --out to get them.", "dim"))
    held = ((name, _reasons(item)) for name, item in zip(names, found, strict=True) if item.status == "incomplete")
    priced = dict.fromkeys(designs.prices(member) for member in members if member)
    why = listing("Why members are incomplete", counted_reasons(held)[:MAX_ROWS], "yellow")
    return Group(*parts, "", *why, *map(text, priced), text(DESIGN_NOTE, "bold"))


def _number(row: list[str]) -> int:
    return int(row[0][1:])


def _reasons(found: Any) -> Sequence[str]:
    return wording.unchecked(found.result) if found.type else found.notes
