"""The tables of an ETABS workbook, found by their titles and read one at a time."""

import io
import re
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any
from xml.etree.ElementTree import iterparse

from ...model import units as u
from ...model.problems import InputError, refusal
from ..quantities import number, unit_size
from ..schedule.cells import text_of
from ..schedule.files.grid import Grid, column_letters
from ..schedule.files.markup import elements
from ..text import Misread, folded, plain, quoted
from .long_sheet import rows_of

MAX_FORCE_ROWS = 1_048_576
MAX_TABLE_BYTES = 2**30
LARGEST_FIGURE = 1e15
_FIRST_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*[^/])>(.*?)</(?:\w+:)?c>", re.S)


@dataclass
class Table:
    """`rows` gives those under the headers and units, once. The first is row number `first`."""

    place: str
    headers: list[str]
    units: list[str]
    rows: Iterator[Sequence[Any]]
    first: int = 4
    decimal: str = ""

    def find(self, *names: str) -> int | None:
        forms = list(map(folded, self.headers))
        return next((forms.index(folded(name)) for name in names if folded(name) in forms), None)

    def column(self, *names: str) -> int:
        if (index := self.find(*names)) is None:
            raise refusal(f"the table has no column {names[0]}: export it with all of its columns", self.place)
        return index

    def unit(self, index: int, kind: u.Kind) -> tuple[float, u.System]:
        if not (found := unit_size(plain(self.units[index]), kind)):
            what = (
                f"{quoted(self.units[index])} is not a unit of {kind.name}"
                if self.units[index]
                else "the column has no unit"
            )
            raise refusal(
                f"{what}: put the unit under the header, such as {kind.si.label}", self.place, self.label(index)
            )
        return found

    def label(self, index: int) -> str:
        return f"column {column_letters(index)} ({self.headers[index]})"

    def figure(self, cell: Any, row: int, index: int) -> float:
        try:
            value = cell if type(cell) is float else number(plain(text_of(cell)), self.decimal)
            if abs(value) < LARGEST_FIGURE:
                return value
            raise Misread(f"{quoted(cell)} is not a number that can be used")
        except Misread as error:
            raise refusal(
                f"{error}: correct the cell, or export the table again", self.place, f"row {row}, {self.label(index)}"
            ) from None

    def texts(self, *columns: int | None) -> Callable[[Sequence[Any]], tuple[str, ...]]:
        return lambda row: tuple(["" if index is None else text_of(row[index]) for index in columns])


def _shared_strings(archive: zipfile.ZipFile, count: int) -> list[str]:
    names = [name for name in archive.namelist() if name.lower().endswith("sharedstrings.xml")]
    if not names or not count:
        return []
    with archive.open(names[0]) as file:
        items = (each for _, each in iterparse(file) if each.tag.rpartition("}")[2] == "si")
        return ["".join(each.itertext()) for each in islice(items, count)]


def _titles(archive: zipfile.ZipFile) -> list[tuple[str, str, str]]:
    """Each table's title, sheet and part. The sheets' first cells alone are read."""
    links = {a["Id"]: a["Target"] for name, a in elements(archive.read("xl/_rels/workbook.xml.rels")) if "Id" in a}
    cells = []
    for sheet in (a for name, a in elements(archive.read("xl/workbook.xml")) if name == "sheet"):
        path = links[sheet["id"]][1:] if links[sheet["id"]][0] == "/" else f"xl/{links[sheet['id']]}"
        with archive.open(path) as file:
            if cell := _FIRST_CELL.search(file.read(65_536)):
                shared, text = re.search(rb"t=.s['\"]", cell[1]), re.sub("<[^>]*>", "", cell[2].decode()).strip()
                cells.append((int(text) if shared else text, sheet["name"], path))
    strings = _shared_strings(archive, max((text + 1 for text, *_ in cells if isinstance(text, int)), default=0))
    found = [(strings[text] if isinstance(text, int) else text, sheet, path) for text, sheet, path in cells]
    return [(text[6:].strip(), sheet, path) for text, sheet, path in found if text.startswith("TABLE:")]


class Tables(ABC):
    """The titled tables of one file, or of several."""

    source: str

    @property
    def sources(self) -> tuple[str, ...]:
        """The names of all the files."""
        return (self.source,)

    @abstractmethod
    def names(self) -> list[str]:
        """The title of each table."""

    @abstractmethod
    def tables(self, title: str) -> Iterator[Table]:
        """The tables with this title. A long table may take several sheets."""

    def has(self, title: str) -> bool:
        """Whether there is a table with this title."""
        return folded(title) in map(folded, self.names())


class Joined(Tables):
    """Several files as one. Each table comes from the first file that has it."""

    def __init__(self, *files: Tables) -> None:
        self.files = files
        self.source = files[0].source

    @property
    def sources(self) -> tuple[str, ...]:
        """The names of all the files."""
        return tuple(file.source for file in self.files)

    def names(self) -> list[str]:
        """The title of each table."""
        return [name for file in self.files for name in file.names()]

    def tables(self, title: str) -> Iterator[Table]:
        """The tables with this title."""
        return next((file.tables(title) for file in self.files if file.has(title)), iter(()))


class Sheets(Tables):
    """The titled tables among sheets that have been read already, as those of an .xls or .ods file are."""

    def __init__(self, grids: list[Grid], source: str) -> None:
        self.source = source
        titled = [(text_of(grid.rows[0][0]), grid) for grid in grids if len(grid.rows) > 2 and grid.rows[0]]
        self.grids = [(title.removeprefix("TABLE:").strip(), grid) for title, grid in titled if "TABLE:" in title]

    def names(self) -> list[str]:
        """The title of each table."""
        return [title for title, _ in self.grids]

    def tables(self, title: str) -> Iterator[Table]:
        """The tables with this title."""
        for grid in (grid for own, grid in self.grids if folded(own) == folded(title)):
            width = max(map(len, grid.rows))
            _, headers, units, *rows = (row + [""] * (width - len(row)) for row in grid.rows)
            place = f"{self.source}, sheet {grid.name}"
            yield Table(place, list(map(text_of, headers)), list(map(text_of, units)), iter(rows))


class Workbook(Tables):
    """An .xlsx file, whose tables are read only when they are needed. It has none if it is not from ETABS."""

    def __init__(self, data: bytes, source: str) -> None:
        self.source = source
        try:
            self.archive = zipfile.ZipFile(io.BytesIO(data))
            self.titles = _titles(self.archive)
        except Exception:  # The reader of schedules says what is wrong with it.
            self.titles = []

    def names(self) -> list[str]:
        """The title of each table."""
        return [title for title, *_ in self.titles]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
            raise
        except BaseException:  # The reader is Rust, and its panics are not Exceptions.
            raise refusal("the workbook is damaged: export it again", self.source) from None

    def tables(self, title: str) -> Iterator[Table]:
        """The tables with this title."""
        for _, sheet, path in (each for each in self.titles if folded(each[0]) == folded(title)):
            place = f"{self.source}, sheet {sheet}"
            rows = self._rows(sheet, path, place)
            top = [list(map(text_of, row)) for row in islice(rows, 3)]
            if len(top) == 3:
                yield Table(place, top[1], top[2], rows)

    def _rows(self, sheet: str, path: str, place: str) -> Iterator[Sequence[Any]]:
        if self.archive.getinfo(path).file_size > MAX_TABLE_BYTES:
            raise refusal("the table unpacks to more than the limit of 1 GB: export fewer cases or storeys", place)
        with self._guarded():
            yield from rows_of(self.archive, sheet, path, place)
