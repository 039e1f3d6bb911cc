"""Reads the rows of one sheet of an .xlsx file. A long sheet is read in parts, two at a time.

Reading the table of forces takes a third of the time for a large model. In parts, it takes half as long.
"""

import io
import re
import zipfile
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from ...model.problems import refusal

# The bytes of XML in one part.
PART = 2**23
_AT_ONCE = 2
# A cell past column CZ, for which the reader would make room on every row.
_FAR_CELL = re.compile(rb' r="(?:[D-Z][A-Z]|[A-C][A-Z][A-Z])')
_START = re.compile(rb"<(\w+:|)sheetData>")
_DIMENSION = re.compile(rb"<(?:\w+:)?dimension [^>]*/>")

Rows = list[list[Any]]


def rows_of(archive: zipfile.ZipFile, sheet: str, path: str, place: str) -> Iterator[list[Any]]:
    """The rows of the `sheet` whose XML is at `path`. All are at least as long as the first."""
    others = {name: archive.read(name) for name in archive.namelist() if _is_shared(name)}
    width = 0
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        waiting: deque[Future[Rows]] = deque()
        parts = _parts(archive, path, place)
        while True:
            while len(waiting) <= _AT_ONCE and (xml := next(parts, None)):
                waiting.append(pool.submit(_read, others | {path: xml}, sheet))
            if not waiting:
                return
            rows = waiting.popleft().result()
            width = width or len(rows[0] if rows else ())
            yield from (row + [""] * (width - len(row)) for row in rows) if rows and len(rows[0]) < width else rows


def _is_shared(name: str) -> bool:
    """Whether a part of the workbook is needed to read any of its sheets."""
    return name.lower().endswith(("workbook.xml", ".rels", "sharedstrings.xml", "styles.xml", "[content_types].xml"))


def _parts(archive: zipfile.ZipFile, path: str, place: str) -> Iterator[bytes]:
    """The sheet's XML, as whole sheets that each have some of its rows."""
    with archive.open(path) as file:
        xml = file.read(PART)
        start = _START.search(xml)
        if not start:
            return
        head = _DIMENSION.sub(b"", xml[: start.end()])
        end_of_row, end_of_data, end_of_sheet = (
            b"</%s%s>" % (start[1], tag) for tag in (b"row", b"sheetData", b"worksheet")
        )
        xml = xml[start.end() :]
        while True:
            more = file.read(PART)
            cut = xml.rfind(end_of_row)
            if cut >= 0:
                rows, xml = xml[: cut + len(end_of_row)], xml[cut + len(end_of_row) :]
                if _FAR_CELL.search(rows):
                    raise refusal("the sheet has a stray cell far to the right of the table: clear that cell", place)
                yield b"".join((head, rows, end_of_data, end_of_sheet))
            if not more:
                break
            xml += more
        if end_of_data not in xml:
            raise refusal("the workbook is damaged: export it again", place)


def _read(files: dict[str, bytes], sheet: str) -> Rows:
    """The rows of a sheet, from a workbook that is made of these files."""
    from python_calamine import CalamineWorkbook

    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as book:
        for name, contents in files.items():
            book.writestr(name, contents)
    buffer.seek(0)
    page = CalamineWorkbook.from_filelike(buffer).get_sheet_by_name(sheet)
    rows: Rows = page.to_python()
    # The reader leaves out any empty columns at the left.
    return [[""] * page.start[1] + row for row in rows] if page.start and page.start[1] else rows
