"""The account of a schedule's cells. Each one is used, harmless or unread, and an unread one puts members on hold.

The columns of a table are accounted for by their headers (see unread.py). This module takes everything else: the text
in columns that were not used, struck-through cells, and every row of every sheet that is not a member.
"""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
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
from .mentions import FIGURE, is_load, mentions_in, subject_of, subjects_in, words_of
from .unread import has_figure, is_free_text, is_harmless

# A mark may have signs in it, and Korean joins a particle to it.
_MARKS_IN_TEXT = [re.compile(pattern) for pattern in (r"[\w./-]+", r"\w+", r"[A-Za-z0-9-]+")]
_RANGE_OF_MARKS = re.compile(r"[^\W\d]-?\d+\w? ?(?:~|\.\.+| (?:to|thru|through|a|à) |-) ?[^\W\d]{0,4}-?\d", re.I)
# A row with less than this fraction of the cells of a member that has the same mark is an addition to that member.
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


class _Member(NamedTuple):
    block: Block
    place: int

    @property
    def row(self) -> Row:
        return self.block.rows[self.place]


class _Unread(NamedTuple):
    """Something that was not read: its subject, and the reason that a member which it holds is given."""

    subject: str
    reason: str


def account_for(sheets: Sequence[Sheet], told: Instructions, is_of_a_model: bool) -> None:
    """Put on hold each member that an unread cell may affect. A model gives its own supports, whatever a note says."""
    account = _Account(sheets, told, is_of_a_model)
    for sheet, members in zip(sheets, account.by_sheet, strict=True):
        if not told.ignores(f"sheet {sheet.grid.name}") or members:
            account.take_members(sheet, members)
            if members or not row_kinds.is_own_sheet(sheet.grid):
                account.take_other_rows(sheet, members)


def _count_filled(member: _Member) -> int:
    """How many values a member's row gives."""
    columns = (column for column in member.block.columns if column.key not in ("hold", FAULT))
    return sum(member.row.cells[column.index] not in ("", ABSENT) for column in columns)


class _Account:
    def __init__(self, sheets: Sequence[Sheet], told: Instructions, is_of_a_model: bool) -> None:
        self.told = told
        self.is_of_a_model = is_of_a_model
        self.by_sheet = [
            [_Member(block, place) for block in sheet.blocks for place in range(len(block.rows))] for sheet in sheets
        ]
        self.everyone = [member for members in self.by_sheet for member in members]
        self.several_sheets = sum(map(bool, self.by_sheet)) > 1
        self.by_mark: dict[str, list[_Member]] = {}
        self.by_level: dict[str, list[_Member]] = {}
        for member in self.everyone:
            self.by_mark.setdefault(folded(member.block.mark_of(member.row)), []).append(member)
            self.by_level.setdefault(folded(member.block.level_of(member.row)), []).append(member)
        self.by_mark.pop("", None)
        self.by_level.pop("", None)
        # Each general note so far: its sheet, its subject, and whether it says "all". Another like it holds no more.
        self.general_notes: set[tuple[str, str, bool]] = set()

    def take_members(self, sheet: Sheet, members: list[_Member]) -> None:
        """Account for what the members' own rows have, beyond the values that were read from them."""
        for block in sheet.blocks:
            self._take_texts(sheet, block)
        self._take_struck_cells(sheet, members)
        self._take_comments(sheet, members)
        if not self.is_of_a_model:
            self._take_additions(sheet, members)
        for subject in subjects_in(sheet.grid.name) if not self.told.ignores(f"sheet {sheet.grid.name}") else ():
            name = sheet.grid.name
            reason = (
                f"the sheet's name, {quoted(name)}, may affect the result: "
                f'give that in a column, or ignore the name with --ignore "sheet {name}"'
            )
            self._hold_generally(sheet, members, _Unread(subject, reason), says_all=False)

    def _take_texts(self, sheet: Sheet, block: Block) -> None:
        """A remark may have a load or bars in it. A mark, or any other text that is not used, may have a subject."""
        labels = [column.index for column in block.columns if column.key == "name"]
        for index in [*labels, *filter(lambda level: level is not None, [block.level]), *block.unread_texts]:
            assert index is not None
            title = block.titles[index] or f"column {column_letters(index)}"
            find = mentions_in if is_free_text(title) else subjects_in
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

    def _take_struck_cells(self, sheet: Sheet, members: list[_Member]) -> None:
        """A value that is struck through has been read, but its writer has withdrawn it."""
        numbers = [member.row.number for member in members]
        for number, index in sorted((row + 1, column) for row, column in sheet.grid.struck):
            if number in sheet.member_rows:
                held = [members[bisect(numbers, number) - 1]]
            else:
                held = [member for member in members if member.block is sheet.headers.get(number)]
            is_read = held and any(column.index == index for column in held[0].block.columns)
            if is_read and not self._ignores(sheet, number):
                reason = (
                    f"cell {column_letters(index)}{number} has struck-through text: "
                    "delete that text, or remove the line through it"
                )
                self._hold(held, _Unread(FIGURE, reason))

    def _take_comments(self, sheet: Sheet, members: list[_Member]) -> None:
        """A comment on a member's cell is a remark on that member. Any other is a general note."""
        numbers = [member.row.number for member in members]
        for (row, column), text in sheet.grid.comments.items():
            number = row + 1
            reason = (
                f"the comment on cell {column_letters(column)}{number} was not read, and has {quoted(text)}: "
                f'give that in a column, or ignore it with --ignore "{self._row_name(sheet, number)}"'
            )
            for subject in mentions_in(text) if mentions_in(text) and not self._ignores(sheet, number) else ():
                if number in sheet.member_rows:
                    own = members[bisect(numbers, number) - 1]
                    self._hold([own, *self._named_in([text])], _Unread(subject, reason))
                else:
                    self._hold_generally(sheet, members, _Unread(subject, reason), says_all=False)

    def _take_additions(self, sheet: Sheet, members: list[_Member]) -> None:
        """A short row that has no mark, or repeats a member's, is more about that member, such as another load."""
        fullest: dict[str, int] = {}
        for above, member in pairwise(members):
            if member.block.mark_of(member.row) or not above.block.mark_of(above.row):
                continue
            number = member.row.number
            if _count_filled(member) < _ADDITION * _count_filled(above) and not self._ignores(sheet, number):
                reason = (
                    f"{self._place(sheet, number)} has no mark, and may add to this member: give the member one row"
                )
                self._hold([above], _Unread(FIGURE, reason))
        for member in members:
            mark = folded(member.block.mark_of(member.row))
            if len(twins := self.by_mark.get(mark, [])) < 2:
                continue
            if mark not in fullest:
                fullest[mark] = max(_count_filled(twin) for twin in twins)
            row = member.row
            if _count_filled(member) < _ADDITION * fullest[mark] and not self._ignores(sheet, row.number):
                reason = (
                    f"{self._place(sheet, row.number)} has the same mark, and may add to this member: "
                    "give the member one row"
                )
                full = [twin for twin in twins if _count_filled(twin) >= _ADDITION * fullest[mark]]
                self._hold(full, _Unread(FIGURE, reason))
                fullest[mark] = 0

    def take_other_rows(self, sheet: Sheet, members: list[_Member]) -> None:
        """Account for the rows that are not members: titles, notes, headings, and other tables."""
        numbers = [member.row.number for member in members]
        rows = list(self._other_rows(sheet))
        headings = [number for number, texts in rows if row_kinds.is_heading(texts)]
        titles: list[str] = []
        for number, texts in rows:
            above = bisect(numbers, number)
            nearest = members[max(above - 1, 0)].block if members else None
            is_in_table = bool(nearest and number > nearest.number and number not in sheet.side_rows)
            is_in_table &= number not in sheet.headers
            if row_kinds.is_text_only(texts) and not is_in_table:
                titles = texts
            named = self._named_in(texts) or self._citing(texts)
            if nearest and is_in_table:
                figures = row_kinds.figures_under(nearest, texts)
            else:
                figures = [] if titles is texts else self._figures_in_table(titles, texts, named)
            found = dict.fromkeys([FIGURE] * bool(figures), figures[0] if figures else "")
            found = self._mentioned(texts, is_list=not (named or is_in_table or members)) | found
            if not found or self._ignores(sheet, number):
                continue
            words = words_of(" ".join(texts))
            says_all = not word_set("all").isdisjoint(words)
            is_range = bool(named) and any(_RANGE_OF_MARKS.search(text) for text in texts)
            following = bisect(headings, number)
            end = bisect(numbers, headings[following]) if following < len(headings) else len(members)
            for subject, text in found.items():
                unread = _Unread(subject, self._reason(sheet, number, text))
                self._hold(named, unread)
                if named and not (says_all or is_range):
                    continue
                if is_in_table and not row_kinds.is_general(texts, subject):
                    self._hold(members[slice(*row_kinds.reach(texts, above, end))], unread)
                elif named or says_all or not self._is_of_something_else(texts):
                    self._hold_generally(sheet, members, unread, says_all or is_range)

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

    def _mentioned(self, texts: list[str], is_list: bool) -> dict[str, str]:
        """Each subject of a row, with its text. In a list, such as that of a drop-down, a lone word says nothing."""
        filled = list(filter(None, texts))
        is_setting = len(filled) > 1 and self.told.key_of(filled[0])
        prose = [text for text in filled if not is_list or is_setting or row_kinds.is_sentence(text)]
        # A number and its unit may be in two cells.
        pairs = [f"{text} {unit}" for text, unit in pairwise(filled) if is_load(unit[:20])]
        return {subject: text for text in reversed([*prose, *pairs]) for subject in mentions_in(text)}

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
            folded(first) in self.by_level or has_subject or row_kinds.has_prose(texts)
        )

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

    def _hold_generally(self, sheet: Sheet, members: list[_Member], unread: _Unread, says_all: bool) -> None:
        """A general note is of its own sheet's members. If it says "all", or the sheet has none, it is of everyone."""
        subject = subject_of(unread.subject)
        is_of_everyone = not members or (says_all and unread.subject == FIGURE)
        note = ("" if is_of_everyone else sheet.grid.name, unread.subject, says_all)
        if note in self.general_notes or (subject.is_local and not says_all):
            return
        self.general_notes.add(note)
        held = self.everyone if is_of_everyone else members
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

    def _row_name(self, sheet: Sheet, number: int) -> str:
        """What --ignore calls a row."""
        is_plain = sheet.blocks and not self.several_sheets
        return f"row {number}" if is_plain else f"{sheet.grid.name} row {number}"

    def _place(self, sheet: Sheet, number: int) -> str:
        is_plain = sheet.blocks and not self.several_sheets
        return f"row {number}" if is_plain else f"row {number} of sheet {sheet.grid.name}"

    def _ignores(self, sheet: Sheet, number: int) -> bool:
        short_name = [f"row {number}"] if sheet.blocks else []
        return self.told.ignores(*short_name, f"{sheet.grid.name} row {number}")

    def _reason(self, sheet: Sheet, number: int, text: str) -> str:
        ignored = self._row_name(sheet, number) if sheet.blocks else f"sheet {sheet.grid.name}"
        return (
            f"{self._place(sheet, number)} was not read, and has {quoted(text)}: give that in its member's row, "
            f'or ignore it with --ignore "{ignored}"'
        )
