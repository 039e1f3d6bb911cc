"""Writes a checked schedule as an Excel workbook. A user's text is never written as a formula.

XlsxWriter makes the workbook, with its styles, headers and filters. The members' rows are then put into its sheets
here, a column at a time, which takes a fifth of the time that writing each cell through it does.
"""

import datetime
import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from html import escape
from operator import itemgetter
from typing import Any, BinaryIO

from ...model.headings import CHECKED_BY, DESIGN_PREFIX, GOVERNING, RATIO, REMARKS, STRENGTH, STRENGTH_RATIO, VERDICT
from ...model.results import SCOPE_NOTE
from ...version import __version__
from ..wording import verdict
from .checked_sheet import CheckedSheet, Summary
from .drop_downs import drop_down

_COLOURS = {
    "pass": ("#14532d", "#d9f0e0"),
    "fail": ("#8c1d18", "#fbdcd9"),
    "incomplete": ("#6b4500", "#fdeec8"),
    "error": ("#ffffff", "#8c1d18"),
}
_STYLES: dict[str, dict[str, Any]] = {
    "number": {"align": "center"},
    "figure": {"align": "center", "num_format": "0.00"},
    "ratio": {"align": "center", "num_format": "0.000"},
    "share": {"align": "center", "num_format": "0%"},
    "wrapped": {"text_wrap": True},
    "date": {"num_format": "yyyy-mm-dd"},
}
_STYLES |= {status: {"bold": True, "font_color": ink, "bg_color": fill} for status, (ink, fill) in _COLOURS.items()}
_PLAIN_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,11})(?:\.\d{1,10})?", re.ASCII)
# A character that XML cannot hold is escaped as _x0000_, so text that already has that form is escaped too.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_LONGEST_TEXT = 32_767
_ROWS_AT_ONCE = 5000


def _sheet_names(names: Iterable[str]) -> list[str]:
    """Names that Excel accepts for worksheets: unique, of at most 31 characters, and none called Notes."""
    used = {"notes"}
    valid = []
    for name in names:
        base = re.sub(r"[\[\]:*?/\\]", " ", name).strip("' ")[:31].strip("' ") or "Results"
        candidates = (base if n == 1 else f"{base[:25]} ({n})" for n in range(1, 100_000))
        valid.append(next(candidate for candidate in candidates if candidate.casefold() not in used))
        used.add(valid[-1].casefold())
    return valid


def write_workbook(
    file: BinaryIO, sheets: Sequence[CheckedSheet], notes: Sequence[str], scope: str = SCOPE_NOTE
) -> None:
    """Write a workbook with each checked sheet, then a Summary sheet and a Notes sheet."""
    import xlsxwriter

    # The summary comes after the user's sheets, since other programs read the first sheet. The workbook opens on it.
    sheets = [*sheets, Summary.of(sheets)]
    skeleton = io.BytesIO()
    results = [sheet.results() for sheet in sheets]
    with xlsxwriter.Workbook(skeleton, {"in_memory": True}) as book:
        styles = [book.add_format(style) for style in _STYLES.values()]
        for name, sheet, added in zip(_sheet_names(sheet.name for sheet in sheets), sheets, results, strict=True):
            worksheet = book.add_worksheet(name)
            _lay_out(book, worksheet, sheet, list(added))
            worksheet.set_footer(f"&L{scope}&RPage &P of &N")
            for column, style in enumerate(styles):
                worksheet.write_blank(1, column, None, style)
        worksheet.activate()
        worksheet = book.add_worksheet("Notes")
        worksheet.fit_to_pages(1, 0)
        worksheet.set_column(0, 0, 120, book.add_format({"text_wrap": True, "valign": "top"}))
        about = (
            "A ratio over 1 means that the limit is not met. Advisory checks do not affect the Verdict. "
            'Strength affects the Verdict only where a column headed "Strength governs" says yes.'
        )
        for row, note in enumerate([f"{CHECKED_BY} {__version__}. {scope}", about, *notes]):
            worksheet.write_string(row, 0, _literal(note))

    filled = {f"xl/worksheets/sheet{n}.xml": pair for n, pair in enumerate(zip(sheets, results, strict=True), 1)}
    with (
        zipfile.ZipFile(skeleton) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as out:
                pieces = _sheet_xml(source.read(name).decode(), *filled[name]) if name in filled else None
                out.writelines((piece.encode() for piece in pieces) if pieces else [source.read(name)])


def _literal(text: str) -> str:
    """Keep text literal. XlsxWriter would treat a string between <r> and </r> as ready-made markup."""
    return f"{text} " if text.startswith("<r>") else text


def _lay_out(book: Any, worksheet: Any, sheet: CheckedSheet, added: list[str]) -> None:
    """Set a worksheet's header row, column widths, filters and print layout. `added` lists the result headings."""
    user_columns = sheet.user_columns()
    height = len(sheet.rows)
    heading = {"bold": True, "text_wrap": True, "align": "center", "valign": "top", "bottom": 1}
    user_heading = book.add_format(heading | {"bg_color": "#e8ebef"})
    result_heading = book.add_format(heading | {"bg_color": "#1f3a5f", "font_color": "#ffffff"})
    red = book.add_format({"font_color": "#b3261e", "bold": True})
    summary = isinstance(sheet, Summary)
    worksheet.set_row(0, 32 if summary else 62)
    for column, index in enumerate(user_columns):
        longest = max(len(str(row[index])) for row in sheet.rows[:200])
        widest_word = max(map(len, sheet.titles[index].split()), default=0)
        worksheet.set_column(column, column, min(max(longest + 2, widest_word + 3, 9), 40))
        worksheet.write_string(0, column, _literal(sheet.titles[index]), user_heading)
        drop_down(worksheet, column, sheet.choices.get(index, ""), height)
    widths = {VERDICT: 11, GOVERNING: 30, REMARKS: 65 if summary else 100, f"{DESIGN_PREFIX}notes": 80}
    for column, title in enumerate(added, len(user_columns)):
        worksheet.set_column(column, column, widths.get(title, 13))
        worksheet.write_string(0, column, title, result_heading)
        if _is_ratio(title):
            rule = {"type": "cell", "criteria": ">", "value": 1, "format": red}
            worksheet.conditional_format(1, column, height, column, rule)
    worksheet.freeze_panes(1, 1)
    worksheet.autofilter(0, 0, height, len(user_columns) + len(added) - 1)
    worksheet.set_landscape()
    if summary:
        worksheet.fit_to_pages(1, 0)
    worksheet.repeat_rows(0)


def _is_ratio(title: str) -> bool:
    return title in (RATIO, STRENGTH_RATIO) or title.startswith("Ratio: ")


@lru_cache(maxsize=4096)
def _text_cell(text: str) -> str:
    """The XML of a text cell, from just after the cell's reference. Empty text gives no cell."""
    shown = _UNWRITABLE.sub(lambda sign: f"_x{ord(sign[0]):04X}_", escape(text[:_LONGEST_TEXT], quote=False))
    return f' t="inlineStr"><is><t xml:space="preserve">{shown}</t></is></c>' if text else ""


def _user_cell(cell: Any, numeric: bool, share: bool, styles: dict[str, str]) -> str:
    """The XML of one of the user's cells, from just after the cell's reference."""
    if type(cell) is str:
        return (
            f"{styles['number']}><v>{cell}</v></c>" if numeric and _PLAIN_NUMBER.fullmatch(cell) else _text_cell(cell)
        )
    if isinstance(cell, bool):
        return f' t="b"><v>{cell:d}</v></c>'
    if isinstance(cell, int | float) and math.isfinite(cell):
        return f"{styles['share' if share and cell <= 1 else 'number']}><v>{cell}</v></c>"
    if type(cell) is datetime.date:
        return f"{styles['date']}><v>{(cell - datetime.date(1899, 12, 30)).days}</v></c>"
    return _text_cell(str(cell))


def _sheet_xml(xml: str, sheet: CheckedSheet, results: dict[str, Sequence[Any]]) -> Iterator[str]:
    """A worksheet's XML, with the members in place of its second row, which has an empty cell of each style."""
    from xlsxwriter.utility import xl_col_to_name

    head, sample, tail = re.split(r'(<row r="2".*?</row>)', xml)
    styles = dict(zip(_STYLES, re.findall(r' s="\d+"', sample), strict=True))
    user_columns = sheet.user_columns()
    height = len(sheet.rows)
    letters = [xl_col_to_name(column) for column in range(len(user_columns) + len(results))]
    yield re.sub(r"<dimension [^>]*>", f'<dimension ref="A1:{letters[-1]}{height + 1}"/>', head)
    for start in range(0, height, _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        rows = sheet.rows[part]
        columns = []
        for index in user_columns:
            cell = partial(_user_cell, numeric=index in sheet.numeric, share=index in sheet.shares, styles=styles)
            columns.append(list(map(lru_cache(None, typed=True)(cell), map(itemgetter(index), rows))))
        for title, values in results.items():
            if title in (VERDICT, STRENGTH):
                pairs = zip(values[part], sheet.strength[part], strict=True)
                columns.append([styles[verdict(text, strength)[1]] + _text_cell(text) for text, strength in pairs])
            elif isinstance(values[0], str):
                style = styles["wrapped"] if isinstance(sheet, Summary) else ""
                columns.append([style + _text_cell(text) if text else "" for text in values[part]])
            else:
                style = styles["ratio" if _is_ratio(title) or title.startswith("Advisory") else "figure"]
                columns.append([f"{style}><v>{value}</v></c>" if value == value else "" for value in values[part]])
        lines = []
        openings = [f'<c r="{letter}' for letter in letters]
        for number, cells in enumerate(zip(*columns, strict=True), start + 2):
            at = f'{number}"'
            placed = [f"{opening}{at}{cell}" for opening, cell in zip(openings, cells, strict=True) if cell]
            lines.append(f'<row r="{at}>{"".join(placed)}</row>')
        yield "".join(lines)
    yield tail
