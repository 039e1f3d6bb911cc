"""Rows that were not taken as members, and the members that they hold."""

import re
from collections.abc import Iterable

from ..text import folded, quoted
from .blocks import Block, Row
from .cells import text_of
from .instructions import Instructions
from .unread import has_figure, is_harmless, mentions_load

TOTAL = re.compile(r"(?:sub|grand)?total|sum$|average|(?:prepared|checked|approved|designed)by|합계|소계")
NOTE = re.compile(r"notes?\d*$")


def hold_for_row(block: Block, skipped: Row, told: Instructions) -> None:
    """A row that was skipped with a load or bars in it holds the members it names; or else the one above, or all."""
    texts = list(map(text_of, skipped.cells))
    filled = [text for text in texts if text]
    total = TOTAL.match(folded(filled[0][:40])) and len(filled[0].split()) <= 4
    if total or filled[0].startswith(("# ", "//")) or told.ignores(f"row {skipped.number}"):
        return
    used = {column.index for column in block.columns if column.key != "name"} | set(block.doubtful)
    figures = [text for index, text in enumerate(texts) if index in used and has_figure(text)]
    prose = [text for text in filled if mentions_load(text)]
    if not figures and not prose:
        return
    words = {word.casefold().rstrip(".") for text in filled for word in re.findall(r"[\w./-]+", text)}
    places = [place for place, row in enumerate(block.rows) if block.name(row).casefold() in words]
    above = [place for place, row in enumerate(block.rows) if row.number < skipped.number][-1:]
    general = NOTE.match(folded(filled[0].split()[0])) or any(len(text.split()) > 4 for text in prose)
    _hold(block, places or (above if above and not general else range(len(block.rows))), skipped, (figures or prose)[0])


def hold_for_table(block: Block, other: Block, told: Instructions) -> None:
    """A table with no members of its own may still say something of those of this one."""
    columns = [
        i
        for i, (t, each) in enumerate(zip(other.titles, other.headers, strict=True))
        if not each.key and not is_harmless(t, each, set())
    ]
    places: dict[str, list[int]] = {}
    for place, row in enumerate(block.rows if columns else ()):
        places.setdefault(block.name(row), []).append(place)
    for row in other.rows if columns else ():
        texts = list(map(text_of, row.cells))
        figures = [texts[index] for index in columns if index < len(texts) and has_figure(texts[index])]
        if figures and not told.ignores(f"row {row.number}"):
            _hold(block, [place for text in texts for place in places.get(text, ())], row, figures[0])


def _hold(block: Block, places: Iterable[int], skipped: Row, figure: str) -> None:
    reason = (
        f"row {skipped.number} was not read, and has {quoted(figure)}: move that value to its member's row, "
        f'or ignore the row with --ignore "row {skipped.number}"'
    )
    for place in places:
        block.rows[place] = block.rows[place]._replace(hold=block.rows[place].hold or reason)
