"""The terminal view of a checked analysis model, which fits on one screen."""

import re
import textwrap
from collections.abc import Iterable, Sequence

from rich.console import Group, RenderableType

from ...model.results import SCOPE_NOTE
from .. import wording
from .overview import Summary, ranked
from .plain import status_text, text
from .screen import listing, table, verdict_text

MAX_BEAMS = 6
MAX_HOLDS = 5
MAX_WARNINGS = 2
# A note is cut to this many characters, which is two lines.
NOTE_LENGTH = 150
_HOLD = "Query on hold not checked: "
_HOLD_ON_STRENGTH = "Strength not checked: "


def building(
    counts: str, rows: Sequence[Summary], reasons: Sequence[Sequence[str]], notes: Sequence[str]
) -> RenderableType:
    """The counts, the worst beams, and each reason for a hold with its count. `reasons` has those of each row."""
    worst = ranked([row for row in rows if row.governing and row.status != "error"])[:MAX_BEAMS]
    codes = ", ".join(sorted({row.code for row in rows} - {""}))
    parts: list[RenderableType] = [text(line, "bold") for line in counts.splitlines()]
    if worst:
        cells = []
        for row in worst:
            verdict = verdict_text(row.status, row.strength)
            cells.append(
                [name_of(row), verdict, row.governing, wording.ratio_text(row.ratio), status_text(row.strength)]
            )
        header = [
            "Worst beams" if len(worst) < len(rows) else "Beam",
            "Verdict",
            "Governing check",
            "Ratio",
            "Strength",
        ]
        parts += [text(f"Checked to {codes}."), "", table(header, cells, right=[3]), ""]
    holds = counted_reasons((name_of(row), own) for row, own in zip(rows, reasons, strict=True))
    warnings = counted_reasons(
        (name_of(row), [remark for remark in row.remarks if remark not in own])
        for row, own in zip(rows, reasons, strict=True)
        if row.status != "error"
    )
    short_notes = [textwrap.shorten(note, NOTE_LENGTH, placeholder=" …") for note in notes]
    is_cut = len(worst) < len(rows) or len(holds) > MAX_HOLDS or len(warnings) > MAX_WARNINGS
    more = "Add --out results.xlsx to get every beam, warning and note."
    return Group(
        *parts,
        *listing("Why beams are incomplete", holds[:MAX_HOLDS], "yellow"),
        *listing("Warnings", warnings[:MAX_WARNINGS], "yellow"),
        *listing("Notes", short_notes),
        *([text(more, "dim")] if is_cut or short_notes != list(notes) else []),
        text(SCOPE_NOTE, "bold"),
    )


def name_of(row: Summary) -> str:
    """A beam's storey and label."""
    return f"{row.level} {row.name}".strip()


def counted_reasons(beams: Iterable[tuple[str, Sequence[str]]]) -> list[str]:
    """A line for each reason that some beams have, with the commonest first. Each beam is a name with its reasons.

    Reasons that differ only in their figures are the same. The line has the figures of the beam that it names.
    """
    first: dict[str, tuple[str, str]] = {}
    counts: dict[str, int] = {}
    for name, reasons in beams:
        parts = {re.sub(r"[\d.,]*\d", "", part): part for reason in reasons for part in _parts(reason)}
        for key, part in parts.items():
            first.setdefault(key, (name, part))
            counts[key] = counts.get(key, 0) + 1
    lines = []
    for key in sorted(counts, key=lambda key: -counts[key]):
        name, reason = first[key]
        lines.append(f"{counts[key]:,} beams, such as {name}: {reason}" if counts[key] > 1 else f"{name}: {reason}")
    return lines


def _parts(reason: str) -> list[str]:
    """The separate reasons in the text of a hold, or else the one reason."""
    for start in (_HOLD, _HOLD_ON_STRENGTH):
        if reason.startswith(start):
            return [
                f"{part[0].upper()}{part[1:].rstrip('.')}." for part in reason.removeprefix(start).split("; ") if part
            ]
    return [reason]
