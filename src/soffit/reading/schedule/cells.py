"""A schedule's cell as the value of a key, given its column's unit and its sheet's decimal mark."""

import datetime
import re
from dataclasses import dataclass, field
from typing import Any

from ...model import units as u
from ...model.headings import ABSENT, FAULT
from ..bar_names import NO_BARS
from ..member.values import MAX_TEXT
from ..quantities import number, split
from ..text import Misread, plain, quoted
from .files.grid import column_letters
from .headers import SIZE, SIZE_REVERSED, STIRRUP_SPACING, kinds_of

_SIDE = r"(\d+(?:[.,]\d+)?) ?(mm|cm|m|in|\")? ?(?:\(?([wbdh])(?:p|eep|ide|d)?\.?\)?(?![a-wyz\d]))?"
# A size alone, after a mark, or in brackets; with a name or a grade after it.
_SIZE = re.compile(
    rf"(?:[a-z]{{0,4}}[ _-]?|[a-z][\w-]* ?[(:_ -] ?){_SIDE} ?[x×х*/] ?{_SIDE}\)?(?:[ _-]?[a-wyz][\w/]*)?"
)
_BY_SPAN = re.compile(r"(?:span|s)? ?([1-9]\d?) ?:", re.I)
_ERRORS = re.compile(
    r"'?=|#(?:error|ref|n/a|value|div/0|name|num|null|spill|calc|getting_data|field|blocked|unknown)\b|err:\d|#{3}"
)
_ZERO_IS_NONE = ("section.bf", "section.hf", "section.bf_bottom", "section.hf_bottom", "section.spacing", "clear_span")
# Marks a size with no unit that is small enough to be in centimetres.
MAY_BE_CM = "size in cm?"
LOADS = ("loads.dead", "loads.live")


def text_of(cell: Any) -> str:
    """A cell as its user sees it."""
    if type(cell) is str:
        return cell.strip()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell).lower() if isinstance(cell, bool) else str(cell)


def is_valueless(text: str) -> bool:
    """Whether a cell shows an error, or a formula in place of its value."""
    return bool(_ERRORS.match(text.lower()))


def size_of(text: str) -> re.Match[str] | None:
    return _SIZE.fullmatch(plain(text).lower())


@dataclass
class Column:
    index: int
    title: str
    key: str
    unit: str
    decimal: str = ""
    # Whether its plain numbers run past 1, so that a share of 1 could be 1% or 100%.
    in_hundreds: bool = False
    # Where its cells were, if it is put together from several rows.
    origin: str = ""
    _read: dict[str | float, list[tuple[str, Any]]] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return self.origin or f"column {column_letters(self.index)} ({self.title})"

    def read(self, cell: Any) -> list[tuple[str, Any]]:
        """The keys and values that a cell gives: none if it is empty."""
        if type(cell) not in (str, float):
            if isinstance(cell, datetime.date | datetime.time | datetime.timedelta) and self.key != "name":
                mend = "format the cell as text, and type it again"
                raise Misread(f"the spreadsheet has turned this cell into a date, {cell}: {mend}")
            return self._entries(text_of(cell), "")
        if (found := self._read.get(cell)) is None:
            if len(self._read) > 4096:
                self._read.clear()
            found = self._read[cell] = self._entries(text_of(cell), self.decimal * (type(cell) is str))
        return found

    def _entries(self, text: str, decimal: str) -> list[tuple[str, Any]]:
        if (key := self.key) == "name":
            return [(key, text)] if text and text != ABSENT else []
        tidy = plain(text).lower()
        if text == ABSENT:
            return []
        if key in ("hold", FAULT):
            return [(key, text[:MAX_TEXT])] if text else []
        if tidy[:2] in ("'-", "'+"):
            text, tidy = text[1:], tidy[1:]
        if is_valueless(tidy):
            raise Misread(
                f"{quoted(text)} is a formula with no value: recalculate the sheet and save it, or type the value"
            )
        if tidy in ("", "-", "--") or (tidy in NO_BARS and key.startswith(("bars.", "section.", "clear_span"))):
            return [(key, 0)] if tidy and key.startswith(LOADS) else []
        if key == STIRRUP_SPACING:
            return [(key, tidy + self.unit * tidy[-1].isdigit())]
        if key in (SIZE, SIZE_REVERSED):
            return self._size(text, decimal)
        if key in ("bars.bottom", "bars.top") and len(spans := _BY_SPAN.split(text)) > 2 and not spans[0]:
            if len(set(spans[1::2])) < len(spans) // 2:
                raise Misread(
                    f"{quoted(text)} names a span twice: give that span's layers together, such as 4Ø25; 2Ø20"
                )
            return [
                (f"spans.{span}.{key}", bars.strip(" ;,|")) for span, bars in zip(spans[1::2], spans[2::2], strict=True)
            ]
        kinds = kinds_of(key)
        parts = [part.strip() for part in re.split("[;|]", text)] if kinds or key == "supports" else [text]
        values = [self._quantity(part, kinds[0], decimal) for part in parts] if kinds else parts
        if key in _ZERO_IS_NONE and re.fullmatch(r"0*\.?0* \D*", str(values[0])):
            return []
        if key.startswith("bars.") and key.endswith(".area") and re.fullmatch(r"0*\.?0* .*", str(values[0])):
            return []
        return [(key, values if len(values) > 1 else values[0])]

    def _quantity(self, text: str, kind: u.Kind, decimal: str) -> str:
        tidy = plain(text).lstrip("'")
        parts = split(tidy)
        if parts is None or (parts[1] and decimal != ","):
            return tidy
        value, unit = number(parts[0], decimal), parts[1] or self.unit
        if parts[1]:
            return f"{value:.15g}{tidy[len(parts[0]) :]}"
        if kind is u.SHARE:
            if value == 1 and self.in_hundreds:
                raise Misread('1 is ambiguous: write "1%" or "100%"')
            # A cell formatted as per cent holds a fraction.
            if 0 <= value <= 1:
                return f"{value:.15g}"
        if (
            not unit
            and value
            and kind not in (u.NUMBER, u.STRAIN)
            and not self.key.endswith(".limit")
            and not (self.key.endswith(".reach") and value <= 1)
        ):
            example = f"{self.title} ({kind.si.label})"
            raise Misread(
                f"{text} has no unit: "
                f"put the unit in the header, as {quoted(example)}, in a row under the header, or in the cell"
            )
        return f"{value:.15g} {unit}" if unit or self.key in _ZERO_IS_NONE else f"{value:.15g}"

    def _size(self, text: str, decimal: str) -> list[tuple[str, Any]]:
        if not (match := size_of(text)):
            raise Misread(f'{quoted(text)} is not a size: write width by depth, such as "300x600"')
        first, second = number(match[1], decimal), number(match[4], decimal)
        # Only in millimetres is a beam over 100 each way.
        unit = match[5] or match[2] or self.unit or ("mm" if min(first, second) >= 100 else "")
        if not unit:
            size = f"{first:g}x{second:g}"
            forms = f'"{size} m"' if max(first, second) < 4 else f'"{size} cm" or "{size} in"'
            raise Misread(f"{quoted(text)} has no unit: write {forms}, or put the unit in the header")
        depth_first = match[3] in "dh" if match[3] else match[6] in "wb" if match[6] else self.key == SIZE_REVERSED
        keys = ("section.h", "section.b") if depth_first else ("section.b", "section.h")
        found: list[tuple[str, Any]] = [(keys[0], f"{first:g} {match[2] or unit}"), (keys[1], f"{second:g} {unit}")]
        return found + [(MAY_BE_CM, text)] * (not (match[5] or match[2] or self.unit) and max(first, second) <= 300)

    def written(self, cell: Any) -> Any:
        """A cell that reads the same in any sheet: with a decimal point, or queried if it was ambiguous in this one."""
        if type(cell) not in (str, float):
            return cell
        try:
            self.read(cell)
        except Misread as error:
            if "ambiguous" in str(error):
                return f"{text_of(cell).removesuffix(' ?')} ?"
        if type(cell) is float or (cell.isascii() and "," not in cell):
            return cell

        def pointed(figure: re.Match[str]) -> str:
            try:
                return f"{number(figure[0], self.decimal):.15g}"
            except Misread:
                return figure[0]

        return re.sub(r"[\d.,]*\d", pointed, cell.strip())
