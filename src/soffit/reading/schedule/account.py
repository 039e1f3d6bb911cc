"""The account of a schedule's cells. Each one is used, harmless or unread, and an unread one puts members on hold.

The columns of a table are accounted for by their headers (see unread.py). This module takes everything else: the text
in columns that were not used, struck-through cells, and every row of every sheet that is not a member.
"""

import re
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ...model.headings import ABSENT, FAULT
from ..text import folded, quoted
from ..words import word_set
from . import headers as h
from . import row_kinds
from .blocks import Block, Row
from .cells import text_of
from .files.grid import Grid, column_letters
from .instructions import Instructions
from .mentions import FIGURE, Mention, is_load, mentions_in, subject_of, subjects_in, words_of
from .unread import has_figure, is_free_text, is_harmless

# A mark may have signs in it, and Korean joins a particle to it.
_MARKS_IN_TEXT = [re.compile(pattern) for pattern in (r"[\w./-]+", r"\w+", r"[A-Za-z0-9-]+")]
_RANGE_OF_MARKS = re.compile(r"[^\W\d]-?\d+\w? ?(?:~|\.\.+| (?:to|thru|through|a|à) |-) ?[^\W\d]{0,4}-?\d", re.I)
# A row with less than this fraction of a member's values is short, and may be an addition to that member.
_ADDITION = 0.6


@dataclass
class Sheet:
    """A sheet and its tables of members. `headers` has the table that each header row belongs to, by row number."""

    grid: Grid
    blocks: list[Block] = field(default_factory=list)
    member_rows: set[int] = field(default_factory=set)
    headers: dict[int, Block] = field(default_factory=dict)
    # The rows of small tables that stand among the members.
    side_rows: set[int] = field(default_factory=set)

    @cached_property
    def members(self) -> list["_Member"]:
        """Its members, from the top down."""
        return [_Member(block, place) for block in self.blocks for place in range(len(block.rows))]

    @cached_property
    def _row_numbers(self) -> list[int]:
        return [member.row.number for member in self.members]

    def count_down_to(self, number: int) -> int:
        """How many members start on the row with this number, or above it."""
        return bisect(self._row_numbers, number)

    def member_on(self, number: int) -> "_Member":
        """The member that one of the `member_rows` belongs to."""
        return self.members[self.count_down_to(number) - 1]

    def table_around(self, number: int) -> Block | None:
        """The table of members that a row lies in. None for a title, a header, or a row of another table."""
        if not self.members or number in self.side_rows or number in self.headers:
            return None
        nearest = self.members[max(self.count_down_to(number) - 1, 0)].block
        return nearest if number > nearest.number else None


class _Member(NamedTuple):
    block: Block
    place: int

    @property
    def row(self) -> Row:
        return self.block.rows[self.place]

    @property
    def mark(self) -> str:
        return self.block.mark_of(self.row)


class _Unread(NamedTuple):
    """Something that was not read: its subject, and the reason that a member which it holds is given."""

    subject: Mention
    reason: str


def account_for(sheets: Sequence[Sheet], told: Instructions, is_of_a_model: bool) -> None:
    """Put on hold each member that an unread cell may affect. A model gives its own supports, whatever a note says."""
    account = _Account(sheets, told, is_of_a_model)
    for sheet in sheets:
        if sheet.members:
            account.take_members(sheet)
            account.take_other_rows(sheet)
        elif not account.ignores_sheet(sheet):
            account.take_comments(sheet)
            account.take_sheet_name(sheet)
            if not row_kinds.is_own_sheet(sheet.grid):
                account.take_other_rows(sheet)


def _count_filled(member: _Member) -> int:
    """How many values a member's row gives."""
    columns = (column for column in member.block.columns if column.key not in ("hold", FAULT))
    return sum(member.row.cells[column.index] not in ("", ABSENT) for column in columns)


class _Account:
    def __init__(self, sheets: Sequence[Sheet], told: Instructions, is_of_a_model: bool) -> None:
        self.told = told
        self.is_of_a_model = is_of_a_model
        self.everyone = [member for sheet in sheets for member in sheet.members]
        self.several_sheets = sum(bool(sheet.members) for sheet in sheets) > 1
        self.by_mark: dict[str, list[_Member]] = {}
        for member in self.everyone:
            if mark := folded(member.mark):
                self.by_mark.setdefault(mark, []).append(member)
        # Each general note so far: its sheet, its subject, and whether it says "all". Another like it holds no more.
        self.general_notes: set[tuple[str, Mention, bool]] = set()

    def take_members(self, sheet: Sheet) -> None:
        """Account for what the members' own rows have, beyond the values that were read from them."""
        is_name_ignored = self.ignores_sheet(sheet)
        for block in sheet.blocks:
            self._take_texts(sheet, block)
        self._take_struck_cells(sheet)
        self.take_comments(sheet)
        if not self.is_of_a_model:
            self._take_rows_without_marks(sheet)
            self._take_repeated_marks(sheet)
        if not is_name_ignored:
            self.take_sheet_name(sheet)

    def take_sheet_name(self, sheet: Sheet) -> None:
        """A sheet's name, such as Cantilevers, is a general note. So is the header of its printed page."""
        name = sheet.grid.name
        reason = (
            f"the sheet's name, {quoted(name)}, may affect the result: "
            f'give that in a column, or ignore the name with --ignore "sheet {name}"'
        )
        for subject in subjects_in(name):
            self._hold_generally(sheet, _Unread(subject, reason), says_all=False)
        # The footer of Soffit's own workbooks says what is not checked.
        for text in (text for text in sheet.grid.page_texts if "not checked" not in text):
            reason = (
                f"the header or footer of the printed page has {quoted(text)}: "
                f'give that in a column, or ignore it with --ignore "sheet {name}"'
            )
            for mention in mentions_in(text):
                self._hold_generally(sheet, _Unread(mention, reason), says_all=False)

    def _take_texts(self, sheet: Sheet, block: Block) -> None:
        """A remark may have a load or bars in it. A mark, or any other text that is not used, may have a subject."""
        labels = [column.index for column in block.columns if column.key == "name"]
        levels = [] if block.level is None else [block.level]
        for index in (*labels, *levels, *block.unread_texts):
            title = block.titles[index] or f"column {column_letters(index)}"
            find: Callable[[str], Sequence[Mention]] = mentions_in if is_free_text(title) else subjects_in
            for place, row in enumerate(block.rows):
                text = row.cells[index]
                if type(text) is not str or not find(text) or self._ignores(sheet, row.number):
                    continue
                reason = (
                    f"{quoted(text.strip())}, under {quoted(title)}, was not read, and may affect the result: "
                    f'give it in a column of its own, or ignore it with --ignore "{self._row_name(sheet, row.number)}"'
                )
                others = [] if index in labels else self._named_in([text])
                for subject in find(text):
                    self._hold([_Member(block, place), *others], _Unread(subject, reason), is_in_its_row=True)

    def _take_struck_cells(self, sheet: Sheet) -> None:
        """A value that is struck through has been read, but its writer has withdrawn it."""
        for number, index in sorted((row + 1, column) for row, column in sheet.grid.struck):
            if number in sheet.member_rows:
                held = [sheet.member_on(number)]
            else:
                held = [member for member in sheet.members if member.block is sheet.headers.get(number)]
            is_read = held and any(column.index == index for column in held[0].block.columns)
            if is_read and not self._ignores(sheet, number):
                reason = (
                    f"cell {column_letters(index)}{number} has struck-through text: "
                    "delete that text, or remove the line through it"
                )
                self._hold(held, _Unread(FIGURE, reason))

    def take_comments(self, sheet: Sheet) -> None:
        """A comment on a member's cell is a remark on that member. Any other is a general note."""
        for (row, column), text in sheet.grid.comments.items():
            number = row + 1
            if not mentions_in(text) or self._ignores(sheet, number):
                continue
            reason = (
                f"the comment on cell {column_letters(column)}{number} was not read, and has {quoted(text)}: "
                f'give that in a column, or ignore it with --ignore "{self._row_name(sheet, number)}"'
            )
            for subject in mentions_in(text):
                if number in sheet.member_rows:
                    self._hold([sheet.member_on(number), *self._named_in([text])], _Unread(subject, reason))
                else:
                    self._hold_generally(sheet, _Unread(subject, reason), says_all=False)

    def _take_rows_without_marks(self, sheet: Sheet) -> None:
        """A short row with no mark may say more about the member above it, such as another load."""
        for above, member in pairwise(sheet.members):
            if not member.mark and above.mark and _count_filled(member) < _ADDITION * _count_filled(above):
                self._hold_for_addition(sheet, member, "has no mark", [above])

    def _take_repeated_marks(self, sheet: Sheet) -> None:
        """A short row that repeats a mark may say more about the members that have a full row with that mark."""
        # For each mark, a row with fewer values than this is short. It is 0 once those members are on hold.
        short_below: dict[str, float] = {}
        for member in sheet.members:
            mark = folded(member.mark)
            if len(twins := self.by_mark.get(mark, [])) < 2:
                continue
            if mark not in short_below:
                short_below[mark] = _ADDITION * max(map(_count_filled, twins))
            if _count_filled(member) < short_below[mark]:
                full = (twin for twin in twins if _count_filled(twin) >= short_below[mark])
                if self._hold_for_addition(sheet, member, "has the same mark", full):
                    short_below[mark] = 0

    def _hold_for_addition(self, sheet: Sheet, addition: _Member, sign: str, held: Iterable[_Member]) -> bool:
        """Hold members for a short row that may add to them. Returns False if the user has ignored that row."""
        number = addition.row.number
        if self._ignores(sheet, number):
            return False
        reason = f"{self._place(sheet, number)} {sign}, and may add to this member: give the member one row"
        self._hold(held, _Unread(FIGURE, reason))
        return True

    def take_other_rows(self, sheet: Sheet) -> None:
        """Account for the rows that are not members: titles, notes, headings, and other tables."""
        rows = list(self._other_rows(sheet))
        if not sheet.members and row_kinds.is_bar_list(sheet.grid):
            # Its table repeats the members' bars, but a note beside it may say more.
            rows = [(number, texts) for number, texts in rows if row_kinds.is_note(texts)]
        is_of_other_elements = not sheet.members and row_kinds.is_of_other_elements(sheet.grid)
        headings = [number for number, texts in rows if row_kinds.is_heading(texts)]
        # The header of the last table that is not of members.
        titles: list[str] = []
        for number, texts in rows:
            table = sheet.table_around(number)
            named = self._named_in(texts) or self._citing(texts)
            if table:
                figures = row_kinds.figures_under(table, texts)
            elif row_kinds.is_text_only(texts):
                titles = texts
                figures = []
            else:
                figures = self._figures_in_table(titles, texts, named)
            text_by_subject = self._mentioned(texts, is_list=not (named or sheet.members))
            if is_of_other_elements and not (named or row_kinds.speaks_of_members(" ".join(texts))):
                text_by_subject = {
                    subject: text for subject, text in text_by_subject.items() if isinstance(subject, str)
                }
            if figures:
                text_by_subject[FIGURE] = figures[0]
            if text_by_subject and not self._ignores(sheet, number):
                for subject, text in text_by_subject.items():
                    unread = _Unread(subject, self._reason(sheet, number, text))
                    self._hold_for_row(sheet, number, texts, named, headings, unread)

    def _hold_for_row(
        self, sheet: Sheet, number: int, texts: list[str], named: list[_Member], headings: list[int], unread: _Unread
    ) -> None:
        """Hold the members that a row has `named`. If it is of more than those, hold those under it, or all of them."""
        says_all = not word_set("all").isdisjoint(words_of(" ".join(texts)))
        is_range = bool(named) and any(_RANGE_OF_MARKS.search(text) for text in texts)
        self._hold(named, unread)
        if named and not (says_all or is_range):
            return
        if sheet.table_around(number) and not row_kinds.is_general(texts, unread.subject):
            following = bisect(headings, number)
            end = sheet.count_down_to(headings[following]) if following < len(headings) else len(sheet.members)
            first, last = row_kinds.reach(texts, sheet.count_down_to(number), end)
            self._hold(sheet.members[first:last], unread)
        elif named or says_all or not self._is_of_something_else(texts):
            self._hold_generally(sheet, unread, says_all or is_range)

    def _other_rows(self, sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
        """The rows that are not members, totals or comments. Of a header, only the cells that were not used."""
        for number, cells in enumerate(sheet.grid.rows, 1):
            if number in sheet.member_rows:
                continue
            texts = list(map(text_of, cells))
            if block := sheet.headers.get(number):
                texts = row_kinds.left_out_of_titles(block, texts)
            first = next(filter(None, texts), "")
            is_total = (
                row_kinds.TOTAL.match(folded(first[:40])) and len(first.split()) <= 4 and not row_kinds.has_prose(texts)
            )
            if first and not is_total and not first.startswith(("# ", "//")):
                yield number, texts

    def _figures_in_table(self, titles: list[str], texts: list[str], named: list[_Member]) -> list[str]:
        """The loads in a row of another table. If the row names a member, any other figure that the member lacks."""
        label = next(filter(None, texts))
        own = {
            (column.key, text_of(member.row.cells[column.index]))
            for member in named[:20]
            for column in member.block.columns
        }
        figures = []
        for index, text in enumerate(texts):
            title = titles[index] if index < len(titles) else ""
            header = h.read_header(title)
            is_value = text and header.key in ("supports", "concrete.fc", "steel.fy", h.SIZE) and not header.unit
            if not (has_figure(text) or is_value) or folded(text) in self.by_mark:
                continue
            is_repeated = (header.key, text) in own or header.key in ("name", h.LEVEL)
            is_of_member = named and not is_repeated and not (title and is_harmless(title, header, set()))
            if row_kinds.is_under_load(title) or row_kinds.is_under_load(label) or is_of_member:
                figures.append(text)
        return figures

    def _mentioned(self, texts: list[str], is_list: bool) -> dict[Mention, str]:
        """Each subject of a row, with its text. In a list, such as that of a drop-down, a lone word says nothing."""
        filled = list(filter(None, texts))
        is_setting = len(filled) > 1 and self.told.key_of(filled[0])
        prose = [text for text in filled if not is_list or is_setting or row_kinds.is_sentence(text)]
        # A number and its unit may be in two cells.
        pairs = [f"{text} {unit}" for text, unit in pairwise(filled) if is_load(unit[:20])]
        # So may a setting and its value.
        if is_setting and len(filled) <= 3:
            pairs.append(" ".join(filled))
        mentioned = {subject: text for text in reversed([*prose, *pairs]) for subject in mentions_in(text)}
        # A row of several settings, or of the materials for beams, states its values across its cells.
        if is_setting or (len(filled) > 1 and row_kinds.speaks_of_members(filled[0])):
            stated = (subject for subject in mentions_in(" ".join(filled)) if not isinstance(subject, str))
            mentioned |= dict.fromkeys(stated, " ".join(filled))
        return mentioned

    def _named_in(self, texts: list[str]) -> list[_Member]:
        """The members whose marks are in a row. A mark that is only a number counts only as the row's first cell."""
        filled = list(filter(None, texts))
        words = [word for text in filled for pattern in _MARKS_IN_TEXT for word in (text, *pattern.findall(text))]
        marks = [folded(filled[0]), *[folded(word) for word in words if len(word) < 60 and words_of(word)]]
        return [member for mark in dict.fromkeys(marks) for member in self.by_mark.get(mark, ())]

    def _is_of_something_else(self, texts: list[str]) -> bool:
        """Whether a row starts with the mark of something that is not here, such as a column or a footing."""
        first = next(filter(None, texts))
        has_subject = any(map(subjects_in, texts))
        return bool(row_kinds.MARK.fullmatch(first)) and not (
            folded(first) in self._levels or has_subject or row_kinds.has_prose(texts)
        )

    @cached_property
    def _levels(self) -> set[str]:
        return {folded(member.block.level_of(member.row)) for member in self.everyone}

    def _citing(self, texts: list[str]) -> list[_Member]:
        """The members whose remarks cite a row by its first cell, as "See note 1" or a wall type W1 does."""
        first = next(filter(None, texts))
        return self._by_citation.get(folded(first), []) if row_kinds.MARK.fullmatch(first.rstrip(":.")) else []

    @cached_property
    def _by_citation(self) -> dict[str, list[_Member]]:
        cited: dict[str, list[_Member]] = {}
        for member in self.everyone:
            for index in member.block.unread_texts:
                words = re.findall(r"[\w-]+", text_of(member.row.cells[index]))[:100]
                for name in {*words, *map("".join, pairwise(words))}:
                    cited.setdefault(folded(name), []).append(member)
        return cited

    def _hold_generally(self, sheet: Sheet, unread: _Unread, says_all: bool) -> None:
        """A general note is of its own sheet's members. If it says "all", or the sheet has none, it is of everyone."""
        subject = subject_of(unread.subject)
        is_of_everyone = not sheet.members or (says_all and unread.subject == FIGURE)
        note = ("" if is_of_everyone else sheet.grid.name, unread.subject, says_all)
        if note in self.general_notes or (subject.is_local and not says_all):
            return
        self.general_notes.add(note)
        held = self.everyone if is_of_everyone else sheet.members
        if subject.key and not says_all:
            held = [member for member in held if subject.key not in member.block.values(member.row)[0]]
        self._hold(held, unread)

    def _hold(self, members: Iterable[_Member], unread: _Unread, is_in_its_row: bool = False) -> None:
        subject = subject_of(unread.subject)
        if self.is_of_a_model and subject.key == "supports":
            return
        for member in members:
            block, row = member.block, member.row
            is_held = row.hold or (is_in_its_row and row.remark)
            if is_held or (unread.subject != FIGURE and subject.is_given(block.keys_of(row))):
                continue
            block.rows[member.place] = (
                row._replace(remark=unread.reason) if is_in_its_row else row._replace(hold=unread.reason)
            )

    def _needs_sheet_name(self, sheet: Sheet) -> bool:
        """Whether a row's number alone would not say which row is meant."""
        return self.several_sheets or not sheet.blocks

    def _row_name(self, sheet: Sheet, number: int) -> str:
        """What --ignore calls a row."""
        return f"{sheet.grid.name} row {number}" if self._needs_sheet_name(sheet) else f"row {number}"

    def _place(self, sheet: Sheet, number: int) -> str:
        return f"row {number} of sheet {sheet.grid.name}" if self._needs_sheet_name(sheet) else f"row {number}"

    def ignores_sheet(self, sheet: Sheet) -> bool:
        return self.told.ignores(f"sheet {sheet.grid.name}")

    def _ignores(self, sheet: Sheet, number: int) -> bool:
        short_name = [f"row {number}"] if sheet.blocks else []
        return self.told.ignores(*short_name, f"{sheet.grid.name} row {number}")

    def _reason(self, sheet: Sheet, number: int, text: str) -> str:
        ignored = self._row_name(sheet, number) if sheet.blocks else f"sheet {sheet.grid.name}"
        return (
            f"{self._place(sheet, number)} was not read, and has {quoted(text)}: give that in its member's row, "
            f'or ignore it with --ignore "{ignored}"'
        )
