"""One beam in several rows, for its left end, middle and right end, as one row."""

import re

from ..bar_names import has_spacing
from . import headers as h
from .bar_headers import ADDED, position_of
from .blocks import Block, Row
from .cells import text_of
from .files.grid import column_letters

_MOMENT = re.compile(r"(moments\.\w+)\.mid")
_BARS = re.compile(rf"bars\.((?:top|bottom|stirrups)(?:\.area|\.dc?|{re.escape(ADDED)})?)")
_NAMES = {"left": "I", "right": "J", "support": "ends"}


def position_column(block: Block) -> int | None:
    """The column that has nothing but places along a beam, such as I, M and J."""
    for index, header in enumerate(block.headers):
        if header.key not in ("name", h.IGNORED):
            places = {position_of(text) for text in {text_of(row.cells[index]) for row in block.rows[:50]} - {"", "-"}}
            if None not in places and len(places) > 1:
                return index
    return None


def _key_at(key: str, place: str) -> str | None:
    if bars := _BARS.fullmatch(key):
        return f"bars.{place}.{bars[1]}"
    moment = _MOMENT.fullmatch(key)
    return f"{moment[1]}.{place}" if moment and place != "support" else None


def join_positions(block: Block, position: int, mark: int | None) -> dict[int, str]:
    """The middle's bars and moments stay in their columns, and the ends' get new ones. Returns their origins."""
    groups: list[dict[str | None, Row]] = []
    name = ""
    for row in block.rows:
        place, own = position_of(text_of(row.cells[position])), "" if mark is None else text_of(row.cells[mark])
        if not groups or place is None or groups[-1].keys() & {place, None} or (own and name and own != name):
            groups.append({})
            name = ""
        groups[-1][place], name = row, name or own
    width, places = len(block.titles), [place for place in _NAMES if any(place in group for group in groups)]
    for index, each in enumerate(block.headers):
        spaced = {has_spacing(text) for row in block.rows if (text := text_of(row.cells[index]).strip("-"))}
        if each.key == "section.stirrup" and spaced == {True}:
            block.headers[index] = h.Header("bars.stirrups")
    moved = [
        (index, place, key)
        for index, each in enumerate(block.headers)
        for place in places
        if (key := _key_at(each.key or "", place))
    ]
    origins = {}
    for index, place, key in moved:
        title, unit = block.titles[index], block.headers[index].unit
        origins[len(block.titles)] = f"column {column_letters(index)} ({title}) at {_NAMES[place]}"
        block.titles.append(f"{h.name_of(title)} {_NAMES[place]}{f' ({unit})' * bool(unit)} = {key}")
        block.headers.append(h.Header(key, unit))
    by_place, block.rows = {(index, place) for index, place, _ in moved}, []
    for group in groups:
        faults = [row.fault for row in group.values()] + ["the beam has no row for midspan: add one"] * (
            not group.keys() & {"mid", None}
        )
        cells = []
        for index in range(width):
            typed = {
                text_of(row.cells[index]): row.cells[index]
                for place, row in group.items()
                if (index, place) not in by_place
            }
            values = [cell for text, cell in typed.items() if text not in ("", "-")] or list(typed.values())[-1:]
            key = block.headers[index].key
            if len(values) > 1 and key and index != position and key != h.IGNORED:
                faults.append(f"the beam's rows differ under {block.titles[index]}: give one value for the beam")
            one = len(values) == 1
            cells.append("" if index == position else values[0] if one else "; ".join(map(text_of, values)))
        cells += [group[place].cells[index] if place in group else "" for index, place, _ in moved]
        block.rows.append(Row(min(row.number for row in group.values()), cells, next(filter(None, faults), "")))
    block.headers[position] = h.Header(h.IGNORED)
    return origins
