"""A workbook as grids of what its cells show."""

import io
import re
import zipfile
from collections.abc import Sequence

from ....model.problems import InputError, refusal
from .grid import MAX_UNPACKED, Cell, Grid, Rows, Shown, check_extent
from .ods import inspect_ods
from .xls import inspect_xls
from .xlsx import inspect_xlsx

_LOCKED = "the workbook has a password: open it, and save a copy without one"


def read_workbook(data: bytes, source: str) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    grids, lines = [], 0
    try:
        inspected = _inspect(data, source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet, shown = workbook.get_sheet_by_name(about.name), inspected[about.name]
            last_row, last_column = sheet.end or (0, 0)
            lines += last_row
            check_extent(lines, last_row, last_column, source)
            grid = Grid(
                about.name, sheet.to_python(skip_empty_area=False), hidden=about.visible != SheetVisibleEnum.Visible
            )
            _show(grid.rows, shown, source)
            grid.struck = shown.struck
            grid.comments = shown.comments
            grid.page_texts = shown.page_texts
            _merge(grid, shown.merges or sheet.merged_cell_ranges or [])
            grids.append(grid)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The reader is Rust, and its panics are not Exceptions.
        if re.search("password|encrypt", str(error).lower()):
            raise refusal(_LOCKED, source) from None
        mend = "open it in a spreadsheet program and save it again as .xlsx"
        raise refusal(f"the file is damaged, or is not a workbook: {mend}", source) from None
    return grids


def _inspect(data: bytes, source: str) -> dict[str, Shown]:
    if not data.startswith(b"PK"):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal(_LOCKED, source)
        return inspect_xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED:
            raise refusal(
                f"the workbook unpacks to more than the limit of {MAX_UNPACKED // 2**20} MB: split it", source
            )
        # Reading each part also proves that its stated size is true.
        if archive.testzip():
            raise zipfile.BadZipFile
        if "xl/workbook.xml" in archive.namelist():
            return inspect_xlsx(archive, source)
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise refusal(_LOCKED, source)
        return inspect_ods(archive, source)


def _show(rows: Rows, shown: Shown, source: str) -> None:
    for (row, column), text in shown.faults.items():
        check_extent(0, row, column, source)
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for (row, column), unit in shown.units.items():
        if row < len(rows) and column < len(rows[row]) and type(value := rows[row][column]) in (int, float):
            rows[row][column] = f"{value * (100 if unit == '%' else 1):.15g}{unit}"


def _merge(grid: Grid, merges: Sequence[tuple[Cell, Cell]]) -> None:
    """A merged cell hides what lies under it, and holds for each of its rows that has anything else."""
    rows, carried = grid.rows, []
    for (top, left), (bottom, right) in merges:
        if top < len(rows) and left < len(rows[top]):
            value = rows[top][left]
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [""] * len(row[left : right + 1])
            rows[top][left] = value
            carried.append((top, min(bottom + 1, len(rows)), left, right, value))
    used = [any(cell != "" for cell in row) for row in rows] if carried else []
    for top, end, left, right, value in carried:
        for number in (each for each in range(top, end) if used[each] and value != ""):
            rows[number] += [""] * (left + 1 - len(rows[number]))
            rows[number][left] = value
            if number > top:
                grid.carried.add((number, left))
            if right > left:
                grid.across.setdefault(number, []).append((left, right))
