"""What an .ods workbook's cells show beyond their values."""

import re
import zipfile
from itertools import product

from ...quantities import is_unit, split
from ...text import plain
from .grid import MAX_COLUMNS, Cell, Shown, check_extent
from .markup import Walker, bare

_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")


class _Content(Walker):
    def __init__(self, source: str) -> None:
        self.source, self.sheets, self.shown = source, dict[str, Shown](), Shown()
        self.row, self.column, self.rows = 0, 0, 1
        self.cell: dict[str, str] = {}
        self.is_error = self.has_text = self.is_struck = self.is_in_comment = False
        self.style = ""
        self.struck_styles: set[str] = set()
        self.column_styles: list[str] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in ("style", "text-properties", "span", "table-column"):
            self._note_style(name, bare(attributes))
        elif name == "table":
            self.column_styles = []
            self.shown, self.row = self.sheets.setdefault(bare(attributes).get("name", ""), Shown()), 0
        elif name == "table-row":
            self.column, self.rows = 0, int(bare(attributes).get("number-rows-repeated", 1))
        elif name in ("table-cell", "covered-table-cell"):
            self.cell, self.text, self.has_text = bare(attributes), "", False
            self.is_error = any(key.endswith("value-type") and value == "error" for key, value in attributes.items())
            inherited = self.column_styles[self.column] if self.column < len(self.column_styles) else ""
            self.is_struck = self.cell.get("style-name", inherited) in self.struck_styles
        elif name == "annotation":
            self.is_in_comment = True
        elif name == "p" and self.is_in_comment:
            self.text = ""
        elif name == "p":
            self.has_text = True

    def _note_style(self, name: str, attributes: dict[str, str]) -> None:
        if name == "style":
            self.style = attributes.get("name", "")
        elif name == "span":
            self.is_struck |= attributes.get("style-name") in self.struck_styles
        elif name == "table-column":
            count = min(int(attributes.get("number-columns-repeated", 1)), MAX_COLUMNS - len(self.column_styles))
            self.column_styles += [attributes.get("default-cell-style-name", "")] * count
        elif attributes.get("text-line-through-style", "none") != "none":
            self.struck_styles.add(self.style)

    def end(self, name: str) -> None:
        if name == "annotation":
            self.is_in_comment = False
            self.text = ""
        elif name == "p" and self.is_in_comment:
            place = self.row, self.column
            self.shown.comments[place] = f"{self.shown.comments.get(place, '')} {self.text}".strip()
        elif name == "table-row":
            self.row += self.rows
        elif name in ("table-cell", "covered-table-cell"):
            columns = int(self.cell.get("number-columns-repeated", 1))
            if self.cell.keys() & {"value-type", "formula", "number-rows-spanned", "number-columns-spanned"}:
                check_extent(self.rows, self.row + self.rows - 1, self.column + columns - 1, self.source)
                for place in product(range(self.row, self.row + self.rows), range(self.column, self.column + columns)):
                    self._note(place)
            self.column += columns

    def _note(self, place: Cell) -> None:
        cell, text = self.cell, self.text.strip()
        if self.is_struck and self.has_text:
            self.shown.struck.add(place)
        if self.is_error or ("formula" in cell and _ERROR.fullmatch(text)):
            self.shown.faults[place] = text if text.startswith("#") else "#ERROR"
        elif (
            "formula" in cell
            and not self.has_text
            and not cell.keys() & {"string-value", "boolean-value"}
            and not float(cell.get("value", 0))
        ):
            self.shown.faults[place] = f"={cell['formula'].partition('=')[2]}"
        elif cell.get("value-type") == "percentage":
            self.shown.units[place] = "%"
        elif cell.get("value-type") == "float" and (parts := split(plain(text))) and parts[1] and is_unit(parts[1]):
            self.shown.units[place] = f" {parts[1]}"
        rows, columns = (int(cell.get(f"number-{each}-spanned", 1)) for each in ("rows", "columns"))
        if rows * columns > 1:
            self.shown.merges.append((place, (place[0] + rows - 1, place[1] + columns - 1)))


def inspect_ods(archive: zipfile.ZipFile, source: str) -> dict[str, Shown]:
    content = _Content(source)
    content.walk(archive.read("content.xml"))
    return content.sheets
