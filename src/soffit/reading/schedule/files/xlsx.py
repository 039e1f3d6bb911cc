"""What an .xlsx workbook's cells show beyond their values."""

import html
import posixpath
import re
import zipfile
from functools import reduce
from itertools import dropwhile, islice, product, takewhile

from .grid import MAX_LINES, Cell, Shown, check_extent, unit_in_format
from .markup import Walker, elements

_FAR_CELL = re.compile(rb"""<(?:\w+:)?c [^>]*?\br=["'](?=[A-Z]{3}|[A-Z]+[1-9]\d{4})([A-Z]+\d+)["'][^>]*(?<!/)>""")
_ERROR_OR_FORMULA = re.compile(rb"""\st\s*=\s*["']e["']|[<:]f[\s>/]|\x00""")
_PAGE_TEXT = re.compile(rb"<(?:\w+:)?(?:odd|even|first)(?:Header|Footer)[^>]*>([^<]+)")
_PAGE_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-F+-]{6}|\d+|[A-Z])')
_PER_CENT_FORMATS = {"9": "0%", "10": "0.00%"}


def _place(name: str) -> Cell:
    letters = name.rstrip("0123456789")
    return int(name[len(letters) :]) - 1, reduce(lambda index, letter: 26 * index + ord(letter) - 64, letters, 0) - 1


def _is_strike(name: str, attributes: dict[str, str]) -> bool:
    return name == "strike" and attributes.get("val") not in ("0", "false")


def _struck_among(xml: bytes, item: str) -> set[str]:
    """The numbers of the `item`s that are struck through: the fonts of the styles, or the shared texts."""
    struck = set()
    number = -1
    for name, attributes in elements(xml) if b"strike" in xml else ():
        number += name == item
        if _is_strike(name, attributes):
            struck.add(str(number))
    return struck


class _Sheet(Walker):
    """With `stale`, the workbook asks to be recalculated, so a formula's 0 is the placeholder of its writer."""

    def __init__(self, units: dict[str, str], stale: bool, struck_styles: set[str], struck_texts: set[str]) -> None:
        self.struck_styles, self.struck_texts = struck_styles, struck_texts
        self.shown, self.units, self.stale = Shown(), units, stale
        self.row, self.column = -1, -1
        self.cell: dict[str, str] = {}
        self.inside: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.text = ""
        if name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif name == "c":
            self.cell, self.inside = attributes, {}
            self.row, self.column = _place(attributes["r"]) if "r" in attributes else (self.row, self.column + 1)
        elif _is_strike(name, attributes):
            self.inside["strike"] = ""
        elif name == "f" and attributes.get("t") == "array":
            self.inside["last"] = attributes.get("ref", "").rpartition(":")[2]

    def end(self, name: str) -> None:
        if name in ("f", "v", "is"):
            self.inside[name] = self.text.strip()
        elif name == "c":
            self._note((self.row, self.column), self.cell.get("t"), self.inside.get("v"))

    def _note(self, place: Cell, kind: str | None, value: str | None) -> None:
        has_struck_font = self.cell.get("s", "0") in self.struck_styles and (value or "is" in self.inside)
        if has_struck_font or "strike" in self.inside or (kind == "s" and value in self.struck_texts):
            self.shown.struck.add(place)
        empty = value is None if kind == "str" and not self.stale else not value
        if kind == "e":
            self.shown.faults[place] = value if value and value[0] == "#" else "#ERROR"
        elif "f" in self.inside and "is" not in self.inside and (empty or (self.stale and value == "0")):
            bottom, right = _place(self.inside["last"]) if self.inside.get("last") else place
            cells = product(range(place[0], bottom + 1), range(place[1], right + 1))
            self.shown.faults |= dict.fromkeys(islice(cells, MAX_LINES), f"={self.inside['f']}")
        elif value and (unit := self.units.get(self.cell.get("s", "0"))):
            self.shown.units[place] = unit


class _Comments(Walker):
    def __init__(self) -> None:
        self.found: dict[Cell, str] = {}
        self.place: Cell = (0, 0)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.text = ""
        if name == "comment":
            self.place = _place(attributes["ref"])

    def end(self, name: str) -> None:
        if name == "t":
            self.found[self.place] = self.found.get(self.place, "") + self.text


def _comments_of(archive: zipfile.ZipFile, sheet: str) -> dict[Cell, str]:
    """The comments on the cells of the sheet at this path in the workbook."""
    folder, name = posixpath.split(sheet)
    links = f"{folder}/_rels/{name}.rels"
    comments = _Comments()
    for _, link in elements(archive.read(links)) if links in archive.namelist() else ():
        if link.get("Type", "").endswith("/comments"):
            comments.walk(archive.read(posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")))
    return comments.found


def _page_texts(xml: bytes) -> list[str]:
    """The headers and footers of a sheet's printed page, without their codes for position, font and page number."""
    texts = (html.unescape(text.decode(errors="replace")) for text in _PAGE_TEXT.findall(xml[-100_000:]))
    return [" ".join(_PAGE_CODE.sub(" ", text).split()) for text in texts]


def _cell_styles(found: list[tuple[str, dict[str, str]]]) -> dict[str, dict[str, str]]:
    """The attributes of each cell style among the elements of a workbook's styles, by the style's number."""
    from_start = dropwhile(lambda element: element[0] != "cellXfs", found)
    inside = takewhile(lambda element: element[0] not in ("cellStyles", "dxfs"), from_start)
    styles = [attributes for name, attributes in inside if name == "xf"]
    return {str(number): attributes for number, attributes in enumerate(styles)}


def _read_styles(xml: bytes) -> tuple[dict[str, str], set[str]]:
    """The unit that each style shows after a number, and the styles whose font is struck through."""
    found = elements(xml)
    styles = _cell_styles(found)
    formats = _PER_CENT_FORMATS | {a["numFmtId"]: a["formatCode"] for name, a in reversed(found) if name == "numFmt"}
    codes = {number: formats.get(style.get("numFmtId", ""), "") for number, style in styles.items()}
    units = {number: unit for number, code in codes.items() if (unit := unit_in_format(code))}
    fonts = _struck_among(xml, "font")
    return units, {number for number, style in styles.items() if style.get("fontId") in fonts}


def inspect_xlsx(archive: zipfile.ZipFile, source: str) -> dict[str, Shown]:
    """By sheet. One that reaches too far is refused, before the reader makes room for it."""
    book = elements(archive.read("xl/workbook.xml"))
    links = [a for name, a in elements(archive.read("xl/_rels/workbook.xml.rels")) if name == "Relationship"]
    paths = {a["Id"]: a["Target"][1:] if a["Target"][0] == "/" else f"xl/{a['Target']}" for a in links}
    styles = [paths[a["Id"]] for a in links if a["Type"].endswith("/styles")]
    units, struck_styles = _read_styles(archive.read(styles[0])) if styles else ({}, set())
    texts = [paths[a["Id"]] for a in links if a["Type"].endswith("/sharedStrings")]
    struck_texts = _struck_among(archive.read(texts[0]), "si") if texts and texts[0] in archive.namelist() else set()
    stale = any(name == "calcPr" and a.get("fullCalcOnLoad") in ("1", "true") for name, a in book)
    found = {}
    for about in (attributes for name, attributes in book if name == "sheet"):
        xml, sheet = archive.read(paths[about["id"]]), _Sheet(units, stale, struck_styles, struck_texts)
        if far := [_place(name.decode()) for name in _FAR_CELL.findall(xml)]:
            check_extent(len({row for row, _ in far}), *max(far), source)
            check_extent(0, max(far)[0], max(column for _, column in far), source)
        if units or struck_styles or struck_texts or b"strike" in xml or _ERROR_OR_FORMULA.search(xml):
            sheet.walk(xml)
        sheet.shown.comments = _comments_of(archive, paths[about["id"]])
        sheet.shown.page_texts = _page_texts(xml)
        found[about["name"]] = sheet.shown
    return found
