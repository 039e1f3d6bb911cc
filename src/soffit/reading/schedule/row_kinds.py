"""What kind of row stands outside a schedule's members: a total, a heading, a note, or the header of another table."""

import re

from ...model.headings import CHECKED_BY, FOR_QUANTITIES, GOVERNING, VERDICT
from ..text import folded
from ..words import pattern_for, word_set
from . import headers as h
from .blocks import Block
from .cells import text_of
from .files.grid import Grid
from .mentions import FIGURE, Mention, is_load, mentions_in, subjects_in, words_of
from .unread import has_figure, is_harmless

TOTAL = re.compile(
    r"(?:sub|grand)?total|sum$|average|(?:prepared|checked|approved|designed)by|drawn(?:by)?$|noof|합계|소계"
)
NOTE_NUMBER = re.compile(r"\(?\d\d?[.)]")
MARK = re.compile(r"\d{0,2}[^\W\d]{1,4}[ -]?\d+\w?")


def is_own_sheet(grid: Grid) -> bool:
    """Whether a sheet is the summary, the notes or the quantities of an earlier check."""
    first = list(map(text_of, grid.rows[0])) if grid.rows else []
    return {VERDICT, GOVERNING} <= set(first) or "".join(first).startswith(CHECKED_BY) or is_own_quantities(grid)


def is_own_quantities(grid: Grid) -> bool:
    """Whether a sheet is the bar list of an earlier check, or its totals."""
    return bool(grid.rows and grid.rows[0]) and text_of(grid.rows[0][0]).startswith(FOR_QUANTITIES)


def is_bar_list(grid: Grid) -> bool:
    """Whether a sheet is a bar-bending schedule. It is made from the members' bars, and adds nothing to them."""
    texts = [text_of(cell).casefold() for row in grid.rows[:10] for cell in row]
    headers = {folded(h.name_of(text)) for text in texts} & set(map(folded, word_set("of a bar list")))
    is_named = bool(pattern_for("other", "bar list").search(grid.name.casefold()))
    if len(headers) + is_named < 2:
        return False
    # A bar list has lengths and masses, but no spans, supports or loads.
    texts = [text for text in texts if text and not re.search("length|mass|weight", text)]
    keys = (h.read_header(text).key or "" for text in texts)
    has_members = any(key.startswith(("span", "supports", "loads.", "moments.")) for key in keys)
    return not has_members and not any(map(is_under_load, texts))


def is_of_other_elements(grid: Grid) -> bool:
    """Whether a sheet's name says that it is of columns, footings or the like."""
    return bool(pattern_for("other", "other elements").search(grid.name.casefold())) and not speaks_of_members(
        grid.name
    )


def speaks_of_members(text: str) -> bool:
    """Whether a text has a word for beams or slabs."""
    return any(pattern_for("other", words).search(text.casefold()) for words in ("beams", "slabs"))


def is_note(texts: list[str]) -> bool:
    """Whether a row is a sentence that matters, and not a row of a table."""
    return len(list(filter(None, texts))) <= 2 and has_prose(texts)


def is_text_only(texts: list[str]) -> bool:
    """Whether a row could be the header of a table."""
    filled = list(filter(None, texts))
    return len(filled) > 1 and not any(text[0].isdigit() or MARK.fullmatch(text) for text in filled)


def is_sentence(text: str) -> bool:
    """Whether a text has three words or more. Korean needs only two, because it joins its words."""
    return len(text.split()) > (1 if re.search("[가-힣]", text) else 2)


def has_prose(texts: list[str]) -> bool:
    """Whether a row has a sentence that matters."""
    return any(is_sentence(text) and mentions_in(text) for text in texts)


def is_under_load(title: str) -> bool:
    """Whether the figures under a header, or beside a label, are loads."""
    header = h.read_header(title)
    return is_load(header.unit) and not is_harmless(title, header, set())


def left_out_of_titles(block: Block, texts: list[str]) -> list[str]:
    """A header row, without the cells that are part of the title of a column that is used or ignored."""
    kept = []
    for index, text in enumerate(texts):
        title = block.titles[index] if index < len(block.titles) else ""
        is_in_title = folded(h.name_of(text) or text) in folded(title)
        is_doubtful = index in block.unread_texts and FIGURE in mentions_in(text)
        kept.append("" if is_in_title and not is_doubtful else text)
    return kept


def figures_under(block: Block, texts: list[str]) -> list[str]:
    """The figures of a row that stand in the columns of a table's values."""
    columns = {column.index for column in block.columns if column.key != "name"} | set(block.doubtful)
    return [text for index, text in enumerate(texts) if index in columns and has_figure(text)]


def is_heading(texts: list[str]) -> bool:
    """Whether a row heads the members under it, as CANTILEVER BEAMS does."""
    filled = list(filter(None, texts))
    words = words_of(filled[0])
    if len(filled) > 2 or not 0 < len(words) <= 8 or words[0] in word_set("note", "continuation", "all"):
        return False
    return not word_set("members").isdisjoint(words) or (filled[0].isupper() and bool(subjects_in(filled[0])))


def is_general(texts: list[str], subject: Mention) -> bool:
    """Whether a row among the members is a note about all of them."""
    words = words_of(" ".join(texts))
    if is_heading(texts) or not words:
        return False
    is_long = len(words) > 4 and words[0] not in word_set("continuation") and subject == FIGURE
    is_note = words[0] in word_set("note") or bool(NOTE_NUMBER.fullmatch(next(filter(None, texts))))
    return is_note or not word_set("all").isdisjoint(words) or is_long


def reach(texts: list[str], above: int, end: int) -> tuple[int, int]:
    """The members that a row stands over, as a range. `above` counts those above it, and `end` is the next heading."""
    words = words_of(" ".join(texts))
    if is_heading(texts) and end > above:
        return above, end
    continues = not texts[0] or not words or words[0] in word_set("continuation")
    return max(above - 1, 0), above if continues and above else end
