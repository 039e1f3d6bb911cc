"""The meaning of a header that its own words do not settle. Its unit, its cells and its neighbours do."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...model import member as m
from ...model import units as u
from ..bar_names import has_spacing, names_bars
from ..member.keys import options, spelled
from ..quantities import is_unit
from ..text import Misread, folded, plain, quoted
from . import headers as h
from .cells import size_of
from .unread import is_mass, is_unit_of_quantities

_FACES = ("bars.bottom", "bars.top", "bars.support.top", "bars.left.top", "bars.right.top")
_COUNTED_OR_SPACED = re.compile(r"\d ?(?:-|x|no|[^\W\d]{1,2} ?\d|#\d)|@", re.I)


class _Column(NamedTuple):
    """A column, with some of its cells that are not empty. `keys` are those of all of the headers in its table."""

    title: str
    header: h.Header
    cells: list[str]
    keys: list[str | None]

    @property
    def unit(self) -> str:
        return self.header.unit or unit_of_first(self.cells)

    @property
    def is_load(self) -> bool:
        return h.fits(self.unit, u.LINE_LOAD, u.PRESSURE)

    @property
    def is_length(self) -> bool:
        return h.fits(self.unit, u.LENGTH)

    def is_beside(self, *keys: str) -> bool:
        return any(key in self.keys for key in keys)

    def mostly_names(self, choices: Any) -> bool:
        return 2 * sum(spelled(text, options(choices)) is not None for text in self.cells) > len(self.cells)


def unit_of_first(cells: list[str]) -> str:
    """The unit that follows the number in the first cell."""
    return re.sub(r"^[\d.,]+ ?", "", plain(cells[0])) if cells and cells[0][0].isdigit() else ""


def _unknown(column: _Column) -> str | None:
    """A slab's distribution bars. In a schedule of beams, the same header is only a detail."""
    is_named = re.fullmatch("dist(?:ribution)?(?:bars?|steel|reinforcement)?", folded(column.title))
    if not is_named or column.is_beside("bars.distribution"):
        return None
    has_width = column.is_beside("section.b", h.SIZE)
    has_slabs = column.is_beside("member", h.KIND_OR_MARK, h.KIND_OR_SUPPORTS) or not has_width
    are_spaced = all(cell == "-" or (names_bars(cell) and has_spacing(cell)) for cell in column.cells)
    return "bars.distribution" if has_slabs and are_spaced else None


def _kind_or_mark(column: _Column) -> str | None:
    if column.mostly_names(m.MemberKind) or not column.cells:
        return "member"
    return None if column.is_beside("name") else "name"


def _kind_or_supports(column: _Column) -> str | None:
    if column.mostly_names(m.MemberKind):
        return "member"
    return "supports" if column.mostly_names(m.Supports) and not column.is_beside("supports") else None


def _span_or_live(column: _Column) -> str:
    if column.is_load or column.is_length:
        return "loads.live" if column.is_load else "span"
    raise Misread(
        'the header is ambiguous: it could be the span or the live load; change it to "Span (m)" or "Live (kN/m)"'
    )


def _depth_or_dead(column: _Column) -> str:
    """Beside an overall depth, d is the effective depth. Beside only a width, D is the overall depth."""
    if column.is_load:
        return "loads.dead"
    has_depth = column.is_beside("section.h", h.SIZE, h.SIZE_REVERSED)
    if column.is_length and has_depth and column.title.startswith("d"):
        return "bars.bottom.d"
    is_lone_capital = column.title.startswith("D") and column.keys.count(h.DEPTH_OR_DEAD) == 1
    if column.is_length and not has_depth and is_lone_capital and column.is_beside("section.b", h.WIDTH_OR_LOAD):
        return "section.h"
    meanings = "the overall depth or the effective depth" if column.is_length else "the depth or the dead load"
    raise Misread(
        f'the header is ambiguous: it could be {meanings}; change it to "h", "Effective depth" or "Dead", with its unit'
    )


def _width_or_load(column: _Column) -> str | None:
    """W is the width if it is a length, and the only one. As a load, it could be of any kind."""
    has_width = column.is_beside("section.b", h.SIZE, h.SIZE_REVERSED)
    return (
        "section.b" if column.is_length and not has_width and column.is_beside("section.h", h.DEPTH_OR_DEAD) else None
    )


def _size(column: _Column) -> str | None:
    """Beside a width and a depth, Section may have only the names of sections."""
    has_both = column.is_beside("section.b") and column.is_beside("section.h")
    return None if has_both and not any(map(size_of, column.cells)) else column.header.key


def _stirrup(column: _Column) -> str | None:
    """Of two columns of stirrups, one has their size, and the other has their spacing too."""
    is_spaced = any(map(has_spacing, column.cells)) or not (column.cells or column.header.unit)
    return "bars.stirrups" if is_spaced and column.keys.count("section.stirrup") > 1 else column.header.key


def _face(column: _Column) -> str | None:
    """Under a unit of area, bars are given by their area."""
    unit = column.header.unit.partition("/")[0]
    return f"{column.header.key}.area" if unit and h.fits(unit, u.AREA) else column.header.key


def _part_of_bars(column: _Column) -> str | None:
    """A count or a size of bars. If its cells have both, it has the whole name. Beside the whole name, it is a note."""
    layer = str(column.header.key).rpartition(".")[0]
    if column.is_beside(layer) and "." not in column.title.rstrip("."):
        return None
    is_alone = sum(str(key).startswith(f"{layer}.") for key in column.keys) == 1
    if (
        is_alone
        and not column.header.unit
        and all(cell == "-" or _COUNTED_OR_SPACED.search(cell) for cell in column.cells)
    ):
        return f"{layer}.bars" if layer[-1].isdigit() else layer
    return column.header.key


# The rule that settles each key. It returns the column's key, or None if the column is not used.
_RULES: dict[str | None, Callable[[_Column], str | None]] = {
    None: _unknown,
    h.KIND_OR_MARK: _kind_or_mark,
    h.KIND_OR_SUPPORTS: _kind_or_supports,
    h.SPAN_OR_LIVE: _span_or_live,
    h.DEPTH_OR_DEAD: _depth_or_dead,
    h.WIDTH_OR_LOAD: _width_or_load,
    h.SIZE: _size,
    h.SIZE_REVERSED: _size,
    "section.stirrup": _stirrup,
    **dict.fromkeys(_FACES, _face),
}


def resolve(title: str, header: h.Header, cells: list[str], neighbours: Sequence[h.Header]) -> h.Header:
    """What a column holds. Raises Misread if that is ambiguous, or if its unit does not fit."""
    key, unit = header.key, header.unit
    if key == "loads.self_weight" and unit:
        return h.Header(None, "", "self-weight is calculated from the section")
    if key in ("concrete.fc", "steel.fy") and (is_unit_of_quantities(unit) or is_mass(unit)):
        return h.Header(None, unit)
    is_part = key and key.startswith("bars.") and key.endswith((".count", ".diameter", ".spacing"))
    if rule := _part_of_bars if is_part else _RULES.get(key):
        key = rule(_Column(title, header, cells, [neighbour.key for neighbour in neighbours]))
    if key and unit:
        _check_unit(key, unit)
    return h.Header(key, unit, header.reason)


def _check_unit(key: str, unit: str) -> None:
    kinds = h.kinds_of(key)
    if not kinds or key.endswith(".limit"):
        if key not in ("name", "code", h.LEVEL, h.IGNORED) and not is_unit(unit):
            raise Misread(
                f"{quoted(unit)} may change the column's meaning: remove it, or use a dotted key as the header"
            )
        return
    per_width = re.sub(r" ?/ ?(m|ft)$", "", unit) if kinds[0] in (u.AREA, u.MOMENT) else unit
    if not h.fits(unit, *kinds) and not h.fits(per_width, *kinds):
        raise Misread(f"{quoted(unit)} is not a unit of {kinds[0].name}: write it as ({kinds[0].si.label or '-'})")
