"""A header that takes more than one row: groups above its titles, and units under them."""

import re
from functools import reduce

from ..quantities import is_unit
from ..text import Misread, folded
from . import headers as h
from .bar_headers import bars_key
from .files.grid import Cell, column_letters
from .mentions import is_load
from .unread import is_harmless

_BEARING = ("bars.", "loads.", "moments.", "d?", "l?")


def is_unit_row(cells: list[str], titles: list[str]) -> bool:
    pairs = [(h.read_header(title).key, h.bare_unit(cell)) for title, cell in zip(titles, cells, strict=False) if title]
    return any(unit and is_unit(unit) for key, unit in pairs if key and (h.kinds_of(key) or key.endswith("?")))


def titles_of(tiers: list[list[str]], merges: list[list[Cell]]) -> list[str]:
    """One title for each column. A cell holds for the titles under it: as it is merged, or else to its right."""
    width = max(map(len, tiers))
    typed = [tier + [""] * (width - len(tier)) for tier in tiers]
    spread = [list(tier) for tier in typed]
    for level, (tier, merged) in enumerate(zip(spread, merges, strict=True)):
        below = [
            any(text and text != tier[column] for text in (each[column] for each in typed[level + 1 :]))
            for column in range(width)
        ]
        for column in range(1, width):
            if merged:
                joins = any(left < column <= right for left, right in merged)
            else:
                joins = below[column - 1] and not any(each[column] for each in typed[:level])
            if joins and below[column] and not tier[column]:
                tier[column] = tier[column - 1]
    return [
        _title([text for text in dict.fromkeys(path) if text], index)
        for index, path in enumerate(zip(*spread, strict=True))
    ]


def _title(path: list[str], index: int) -> str:
    unit = h.bare_unit(path[-1]) if len(path) > 1 else ""
    # Under Top, M is the middle and not metres.
    if unit and not bars_key(f"{path[-2]} {unit}") and is_unit(unit) and not h.read_header(unit).key:
        title = _title(path[:-1], index)
        stated = h.read_header(title).unit
        if is_unit(stated) and folded(stated) != folded(unit):
            column = f"column {column_letters(index)} ({title})"
            raise Misread(f"the unit of {column} is {stated} in the header and {unit} under it: keep one")
        return title if is_unit(stated) else f"{title} ({unit})"
    return reduce(lambda title, group: _in_group(group, title), reversed(path)) if path else ""


def _in_group(group: str, title: str) -> str:
    outer, inner = h.read_header(group), h.read_header(title)
    unit = outer.unit if is_unit(outer.unit) and not inner.unit else ""
    # Under Size, (D x W) gives the order of the sides. Under Bottom bars, No. and Size are parts of the bars' name.
    refined = f"{h.name_of(group)} {h.bare_unit(title)}"
    if h.read_header(refined).key == h.SIZE_REVERSED or (bars_key(refined) or "").endswith((".count", ".diameter")):
        return f"{refined} ({unit})" if unit else refined
    if (
        outer.key
        and not inner.key
        and not h.is_factored(title)
        and (h.says_nothing(title) or (title[0] in "([" and not outer.key.startswith(_BEARING)))
    ):
        return group
    joined = f"{h.name_of(group)} {title}"
    if h.read_header(f"{joined} ({unit})" if unit else joined).key or not (
        inner.key or (is_harmless(title, inner, set()) and not _says_more(group, outer))
    ):
        title, inner = joined, h.read_header(joined)
    elif not inner.key:
        return title
    if h.is_factored(group) and (inner.key or "").startswith(_BEARING[1:]):
        title = f"Factored {title}"
    fits = unit and (not inner.key or inner.key.endswith("?") or h.fits(unit, *h.kinds_of(inner.key)))
    return f"{title} ({unit})" if fits else title


def _says_more(group: str, outer: h.Header) -> bool:
    """Whether a group is of loads or stirrups, so that a harmless word under it is not harmless."""
    return is_load(outer.unit) or bool(re.search("load|wall|stirrup|link", group, re.I))
