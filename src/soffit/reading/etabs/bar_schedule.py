"""The schedule of what a model lacks. Its rows serve a section, a label or a storey, and the most specific wins."""

from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, NamedTuple

from ...model.problems import Problem
from ..schedule import headers as h
from ..schedule.blocks import Block, Row
from ..schedule.cells import text_of
from ..schedule.columns import NOT_USED
from ..schedule.files.grid import Grid
from ..schedule.instructions import Instructions
from ..schedule.rows import grids_of, read_schedule
from ..text import folded
from .ends import Span

# The sheets that Soffit adds to the workbook of a design.
_OWN_SHEETS = ("Sheet Summary: not read", "Sheet Notes: not read")
_SECTION_HEADERS = ("Section", "Section name", "Section property", "Design section", "Analysis section")


class BarRow(NamedTuple):
    block: Block
    row: Row
    values: dict[str, Any]
    holds: list[str]
    problems: list[Problem]


@dataclass
class BarSchedule:
    """`rows` are by label, section and storey, in lower case. `used` has those that were matched."""

    rows: dict[tuple[str, ...], list[BarRow]] = field(default_factory=dict)
    used: set[tuple[str, ...]] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    _found: dict[tuple[str, str, str], tuple[tuple[str, ...], ...]] = field(default_factory=dict)

    def rows_for(self, span: Span) -> tuple[tuple[str, ...], ...]:
        """The places in `rows` of those that serve a span, from the least specific to the most."""
        beam, labels = span.beam, [each.label for each in (*span.pieces, span.beam)]
        if (about := (beam.label, beam.section, beam.level)) in self._found:
            return self._found[about]
        labels = [*[label.rpartition("/")[0] for label in labels], *labels]
        choices = (
            dict.fromkeys(["", *[name.casefold() for name in names]])
            for names in (labels, [beam.section], [beam.level])
        )
        self.used.update(found := tuple(key for key in product(*choices) if key in self.rows))
        return self._found.setdefault(about, found)

    def unmatched(self) -> list[str]:
        left = [(key, each) for key, rows in self.rows.items() if key not in self.used for each in rows]
        listed = [f"row {each.row.number} ({', '.join(filter(None, key)).upper()})" for key, each in left[:12]]
        more = f" and {len(left) - 12} more" * (len(left) > 12)
        return [f"{left[0][1].block.source}: no beam matches {', '.join(listed)}{more}."] if left else []


def read_bars(
    data: bytes | Grid, source: str, told: Instructions, named_sections: bool, encoding: str | None = None
) -> BarSchedule:
    """With `named_sections`, a column headed Section has the model's names, which say nothing of size."""
    named = {title: meaning for title, meaning in told.meanings.items() if folded(meaning) == "section"}
    sections = [*_SECTION_HEADERS, *named] if named_sections else []
    own = replace(told, defaults={}, meanings={**told.meanings, **dict.fromkeys(sections, h.IGNORED)})
    grids = [data] if isinstance(data, Grid) else grids_of(data, source, own, encoding)
    schedule = read_schedule(grids, source, own, sparse=True)
    forms = set(map(folded, sections))
    found = BarSchedule()
    for block in schedule.blocks:
        section = next((i for i, title in enumerate(block.titles) if folded(title.partition(" = ")[0]) in forms), None)
        label = next((column.index for column in block.columns if column.key == "name"), None)
        for row in block.rows:
            values, holds, problems = block.values(row)
            values.pop("name", None)
            key = tuple(
                "" if index is None else text_of(row.cells[index]).casefold() for index in (label, section, block.level)
            )
            problems = (
                [Problem(f"row {row.number}", row.fault, block.place)]
                if row.fault
                else [block.locate(row, each) for each in problems]
            )
            found.rows.setdefault(key, []).append(BarRow(block, row, values, holds, problems))
        if doubtful := [each.title for each in block.doubtful.values()]:
            found.notes.append(f"{source}: {NOT_USED}: {'; '.join(doubtful)}.")
    notes = [note for note in schedule.notes if NOT_USED not in note and not note.startswith(_OWN_SHEETS)]
    found.notes += [f"{source}: {note}" for note in notes]
    return found
