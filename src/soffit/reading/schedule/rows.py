"""A schedule: finds each sheet's headers, units and members among its titles and remarks."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ...model.problems import refusal
from ..bar_names import names_bars
from ..text import Misread, folded, quoted
from ..words import word_set
from . import header_rows
from . import headers as h
from .account import Sheet, account_for
from .bar_headers import position_of
from .blocks import Block, Row
from .cells import is_valueless, text_of
from .columns import settle_columns
from .files import read_grids
from .files.grid import MAX_ROWS, Grid, Rows, too_many_rows
from .instructions import Instructions
from .mentions import mentions_load, subjects_in, words_of
from .row_kinds import NOTE_NUMBER, TOTAL, is_bar_list, is_of_other_elements, is_own_quantities

OFFER = "To explain an office's headers once, `soffit new office.toml --from FILE` writes a layout file to correct"
LEAST_HEADERS = 3
MOST_TIERS = 3
_NOTE = re.compile(r"notes?\d*$")
_STOREY = re.compile(r"level|stor[e]?y|floor|층|^(?:l|lv|b?\d+f)\d*$|^rev")
_FIGURE = re.compile(r"[\d.,]+ ?\S{0,6}|\d+\W*[^\W\d]{1,3}\d\d")
_OF_A_MEMBER = ("span", "loads.", "moments.", "bars.bottom", h.MAIN_BARS, h.SPAN_OR_LIVE)
# The schedule of bars that a model's design starts from may have only these.
_OF_A_DESIGN = {"code", "steel.fy", "section.cover"}


@dataclass
class Schedule:
    """`notes` says what was left unread."""

    blocks: list[Block] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def _recognised(cells: list[Any], told: Instructions) -> int:
    """How many of a row's cells are headers of different keys. Units and members' cells are no headers."""
    texts = [cell for cell in cells if type(cell) is str and cell.strip()[:1].isalpha()]
    return len({told.key_of(text) for text in texts if _may_be_header(text)} - {None})


def _may_be_header(text: str) -> bool:
    return not re.fullmatch(r"[A-Za-z]{1,3}[ -]?\d+\w?", text.strip()) or folded(text) == "psi2"


def grids_of(
    data: bytes, source: str, told: Instructions, encoding: str | None, other: Callable[[list[Any]], int] = lambda _: 0
) -> list[Grid]:
    """`other` counts a row's headers, if it may be another kind of table."""

    def score(rows: Rows) -> int:
        found = (
            100 * max(_recognised(row, told), other(row) if at < 20 else 0) + min(len(row), 99)
            for at, row in enumerate(rows)
        )
        return max(found, default=0)

    return read_grids(data, source, encoding, score)


def read_schedule(grids: list[Grid], source: str, told: Instructions, sparse: bool = False) -> Schedule:
    """Raises InputError where the file as a whole cannot be read. A `sparse` one may have only two columns."""
    schedule = Schedule()
    sheets = [sheet for grid in grids if (sheet := _Finder(grid, source, told, schedule, sparse).find())]
    if sum(len(block.rows) for block in schedule.blocks) > MAX_ROWS:
        raise too_many_rows(source)
    if not schedule.blocks:
        raise refusal(f"no members were found: {_what_is_there(grids, told)}", source)
    account_for(sheets, told, is_of_a_model=sparse)
    return schedule


def _what_is_there(grids: list[Grid], told: Instructions) -> str:
    """The row that is most like a header, and what it lacks."""
    rows = [
        (grid, at, [text for text in map(text_of, row) if text])
        for grid in grids
        for at, row in enumerate(grid.rows[:100], 1)
    ]
    grid, at, texts = max(rows, key=lambda each: (_recognised(each[2], told), len(each[2])), default=(None, 0, []))
    template = "`soffit new schedule.xlsx` writes a template"
    if not grid or not texts:
        return f"the file is empty; {template}"
    place = f"row {at}" + f" of sheet {grid.name}" * bool(grid.name)
    known = {text: key for text in texts if (key := told.key_of(text))}
    if grid.hidden or (len(known) >= LEAST_HEADERS and any(key.startswith(_OF_A_MEMBER) for key in known.values())):
        return f"the header on {place} {'is on a hidden sheet: unhide it' if grid.hidden else 'has no rows under it'}"
    needs: dict[str, str | tuple[str, ...]] = {
        "span": "span",
        "loads or moments": ("loads.", "moments."),
        "bottom bars": "bars.bottom",
        "size": ("section.h", h.SIZE),
    }
    lacking = [name for name, keys in needs.items() if not any(key.startswith(keys) for key in known.values())]
    said = [f"{place} has the headers {', '.join(known)}" if known else f"no header is recognised on {place}"]
    if unknown := [quoted(text) for text in texts if text not in known]:
        said.append(f"these headers are not recognised: {', '.join(unknown[:12])}")
    mend = f'add the missing columns, or say what a header means, such as --column "Luz=span"; {template}. {OFFER}'
    return f"{'; '.join(said)}. The schedule lacks {', '.join(lacking) or 'enough recognised headers'}: {mend}"


@dataclass
class _Finder:
    grid: Grid
    source: str
    told: Instructions
    schedule: Schedule
    sparse: bool
    skipped: list[int] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.schedule.notes.append(f"Sheet {self.grid.name}: {text}" if self.grid.name else text)

    def find(self) -> Sheet | None:
        """Add the sheet's members to the schedule. Returns None for a hidden schedule, which is taken to be old."""
        sheet = Sheet(self.grid)
        if is_own_quantities(self.grid):
            return sheet
        if is_bar_list(self.grid):
            self.note("not read, because it is a list of bars for bending.")
            return sheet
        blocks = [block for block in self._blocks(sheet) if block.rows]
        found = [block for block in blocks if self._holds_members(block)]
        if not found or self.grid.hidden:
            if any(any(map(text_of, row)) for row in self.grid.rows):
                self.note(
                    f"not read, because it {'is hidden' if found else 'has no header row with members under it'}."
                )
            return None if found else Sheet(self.grid)
        sheet.blocks = found
        sheet.member_rows = {row.number for block in found for row in block.rows}
        of_members = set(map(id, found))
        sheet.side_rows |= {number for number, block in sheet.headers.items() if id(block) not in of_members}
        sheet.side_rows |= {row.number for block in blocks if id(block) not in of_members for row in block.rows}
        sheet.headers = {number: block for number, block in sheet.headers.items() if id(block) in of_members}
        for block in found:
            settle_columns(block, self.grid, self.told.words, self.note)
            self.schedule.blocks.append(block)
        if skipped := sorted(set(self.skipped) - set(sheet.headers)):
            listed = ", ".join(map(str, skipped[:12])) + (f" and {len(skipped) - 12} more" if len(skipped) > 12 else "")
            self.note(f"Rows not read as members (titles, remarks or totals): {listed}.")
        return sheet

    def _holds_members(self, block: Block) -> bool:
        """A table of columns or revisions has headers too, but no span, load or bottom bars."""
        keys = {header.key or "" for header in block.headers} | set(self.told.defaults)
        keys -= {"loads.sustained_live", "loads.self_weight"}
        holds = any(key.startswith(_OF_A_MEMBER) for key in keys) or (self.sparse and bool(keys & _OF_A_DESIGN))
        if is_of_other_elements(self.grid) and not self.sparse:
            holds = any(header.key in ("span", "bars.bottom") for header in block.headers) and any(
                key.startswith(("loads.", "moments.")) for key in keys
            )
        if not holds:
            self.skipped += [row.number for row in block.rows]
        return holds

    def _blocks(self, sheet: Sheet) -> Iterator[Block]:
        """Each run of rows under a header. A header that repeats carries on its block."""
        block, resume, last_member, keys = None, 0, 0, list[str | None]()
        # The width of a small table that stands among the members. A blank row or a wider row ends it.
        side_width = 0
        for at, cells in enumerate(self.grid.rows, 1):
            texts = list(map(str.strip if self.grid.delimited else text_of, cells))
            filled = list(filter(None, texts))
            if not filled or len(filled) > side_width:
                side_width = 0
            if not filled or at <= resume:
                continue
            numeric = sum([text[0].isdigit() for text in filled])
            if 3 * numeric < len(filled) and _recognised(cells, self.told) >= LEAST_HEADERS - self.sparse:
                titles, first, resume = self._header(at, max(last_member, resume))
                titles, headers = self.told.headers(titles)
                side_width = 0
                if block is None or titles != block.titles:
                    if block:
                        yield block
                    block = Block(self.source, self.grid.name, titles, headers, at, defaults=self.told.defaults)
                    keys = [header.key for header in headers]
                sheet.headers |= dict.fromkeys(range(first, resume + 1), block)
            elif block is None:
                self.skipped += [at] * (numeric >= 4)
            elif side_width or (not numeric and self._heads_side_table(filled)):
                side_width = side_width or len(filled)
                sheet.side_rows.add(at)
                self.skipped.append(at)
            elif not (self.sparse and filled[1:]) and _is_remark(texts, filled, keys):
                self.skipped.append(at)
            else:
                block.rows.append(Row(last_member := at, cells))
        if block:
            yield block

    def _heads_side_table(self, filled: list[str]) -> bool:
        """Whether a row of words among the members heads a small table, such as of added loads or revisions."""
        has_marks = any(self.told.key_of(text) in ("name", h.KIND_OR_MARK) for text in filled)
        is_of_revisions = len(filled) > 2 and set(words_of(" ".join(filled))) <= word_set(
            "remarks", "records", "labels"
        )
        return (
            (has_marks or is_of_revisions) and len(filled) > 1 and not self.sparse and not any(map(names_bars, filled))
        )

    def _texts(self, at: int) -> list[str]:
        return [" ".join(text_of(cell).split()) for cell in self.grid.rows[at - 1]]

    def _header(self, number: int, after: int) -> tuple[list[str], int, int]:
        """The titles of the header on that row, in all its tiers, and its first and last row, past `after`."""
        rows, own = [number], self._texts(number)
        first = next(index for index, title in enumerate(own) if title)

        def titles() -> list[str]:
            return header_rows.titles_of(
                list(map(self._texts, rows)), [self.grid.across.get(at - 1, []) for at in rows]
            )

        try:
            for at in range(number + 1, min(number + MOST_TIERS + 3, len(self.grid.rows)) + 1):
                if any(self._texts(at)):
                    if len(rows) > MOST_TIERS or not self._is_tier(at, titles()):
                        break
                    rows.append(at)
            while (
                rows[0] - 1 > after and number - rows[0] < MOST_TIERS - 1 and _is_group(self._texts(rows[0] - 1), first)
            ):
                rows.insert(0, rows[0] - 1)
            return titles(), rows[0], rows[-1]
        except Misread as error:
            raise refusal(str(error), Block(self.source, self.grid.name).place, f"row {number}") from None

    def _is_tier(self, at: int, titles: list[str]) -> bool:
        """Whether a row under a header is more of it: words, and no member's mark or figures."""
        cells = ["" if (at - 1, column) in self.grid.carried else text for column, text in enumerate(self._texts(at))]
        if any(re.match(r"\d(?!/)", cell) or names_bars(cell) for cell in cells):
            return False
        if (
            _recognised(cells, self.told) >= 2
            or header_rows.is_unit_row(cells, titles)
            or any(map(h.is_factored, cells))
        ):
            return True
        named = any(
            cell and self.told.key_of(title) in ("name", h.LEVEL) for title, cell in zip(titles, cells, strict=False)
        )
        is_sure = any(position_of(cell) or "depth first" in subjects_in(cell) for cell in cells)
        return not named and not cells[0] and (sum(map(bool, cells)) >= 2 or is_sure)


def _is_group(texts: list[str], first: int) -> bool:
    """Whether a row above a header is more of it. A title stands alone in the `first` column, and a note is prose."""
    return any(texts[first + 1 :]) and not any(len(text.split()) > 8 or mentions_load(text) for text in texts)


def _is_remark(texts: list[str], filled: list[str], keys: list[str | None]) -> bool:
    """A title, a note or a total. A mark, or a figure under a header, is a member even with the rest missing."""
    first, sparse = folded(filled[0][:40]), len(filled) < 0.75 * len(keys)
    if (sparse and (TOTAL.match(first) or _NOTE.match(first))) or not any(text.strip("-=_+|: ") for text in filled):
        return True
    if len(filled) == 2 and NOTE_NUMBER.fullmatch(filled[0]) and len(filled[1].split()) > 1:
        return True
    if len(filled) > 3:
        return filled[0].startswith(("# ", "//"))
    for key, text in zip(keys, texts, strict=False):
        if key and key not in (h.LEVEL, h.IGNORED) and text and not _STOREY.search(folded(text[:40])):
            is_mark = key == "name" and len(text) <= 16 and any(map(str.isdigit, text)) and not mentions_load(text)
            if is_mark or _FIGURE.fullmatch(text) or (len(text) <= 16 and (names_bars(text) or is_valueless(text))):
                return False
    return True
