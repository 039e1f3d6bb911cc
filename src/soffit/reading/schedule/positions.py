"""One beam in several rows, for its left end, middle and right end, as one row."""

import re
from typing import Any, NamedTuple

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


# A beam's rows, by their place along it. A row that names no place is under None.
_Beam = dict[str | None, Row]


class _Moved(NamedTuple):
    """The cells of one `column` on the rows of one `place`, which get a column of their own under `key`."""

    column: int
    place: str
    key: str


def join_positions(block: Block, position: int, mark: int | None) -> dict[int, str]:
    """Give each beam one row. The middle's bars and moments stay in their columns, and the ends' get new columns.

    Returns where the cells of each new column were, by its index.
    """
    beams = _beams(block, position, mark)
    _find_stirrups(block)
    places = [place for place in _NAMES if any(place in beam for beam in beams)]
    moved = [
        _Moved(index, place, key)
        for index, header in enumerate(block.headers)
        for place in places
        if (key := _key_at(header.key or "", place))
    ]
    block.headers[position] = h.Header(h.IGNORED)
    block.rows = [_joined(block, beam, moved, position) for beam in beams]
    origins = {}
    for index, place, key in moved:
        title = block.titles[index]
        unit = block.headers[index].unit
        origins[len(block.titles)] = f"column {column_letters(index)} ({title}) at {_NAMES[place]}"
        name = f"{h.name_of(title)} {_NAMES[place]}"
        block.titles.append(f"{name} ({unit}) = {key}" if unit else f"{name} = {key}")
        block.headers.append(h.Header(key, unit))
    return origins


def _beams(block: Block, position: int, mark: int | None) -> list[_Beam]:
    """The rows of each beam. A new beam starts where the mark changes, or where a place comes again."""
    beams: list[_Beam] = []
    name = ""
    for row in block.rows:
        place = position_of(text_of(row.cells[position]))
        own = "" if mark is None else text_of(row.cells[mark])
        if not beams or place is None or beams[-1].keys() & {place, None} or (own and name and own != name):
            beams.append({})
            name = ""
        beams[-1][place] = row
        name = name or own
    return beams


def _find_stirrups(block: Block) -> None:
    """A column of stirrups that all have a spacing gives each zone's stirrups, and not only their size."""
    for index, header in enumerate(block.headers):
        if header.key == "section.stirrup":
            texts = {text_of(row.cells[index]).strip("-") for row in block.rows} - {""}
            if texts and all(map(has_spacing, texts)):
                block.headers[index] = h.Header("bars.stirrups")


def _joined(block: Block, beam: _Beam, moved: list[_Moved], position: int) -> Row:
    """A beam's one row: the cells that its rows share, and then the `moved` ones."""
    faults = [row.fault for row in beam.values()]
    if not beam.keys() & {"mid", None}:
        faults.append("the beam has no row for midspan: add one")
    is_moved = {(index, place) for index, place, _ in moved}
    cells = []
    for index, header in enumerate(block.headers):
        values = _values([row.cells[index] for place, row in beam.items() if (index, place) not in is_moved])
        if len(values) > 1 and header.key not in (None, h.IGNORED):
            faults.append(f"the beam's rows differ under {block.titles[index]}: give one value for the beam")
        cells.append(values[0] if len(values) == 1 else "; ".join(map(text_of, values)))
    cells[position] = ""
    cells += [beam[place].cells[index] if place in beam else "" for index, place, _ in moved]
    return Row(min(row.number for row in beam.values()), cells, next(filter(None, faults), ""))


def _values(cells: list[Any]) -> list[Any]:
    """The different values among some cells. An empty cell counts only if they are all empty."""
    by_text = {text_of(cell): cell for cell in cells}
    return [cell for text, cell in by_text.items() if text not in ("", "-")] or list(by_text.values())[-1:]
