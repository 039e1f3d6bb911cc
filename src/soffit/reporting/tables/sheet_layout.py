"""The widths, row heights and printed pages of a workbook's sheets."""

import math
from collections.abc import Sequence
from typing import Any

from ...model.headings import DESIGN_PREFIX, GOVERNING, RATIO, REMARKS, STRENGTH_RATIO, VERDICT
from .bar_list import PlainSheet
from .checked_sheet import CheckedSheet, Summary
from .drop_downs import drop_down

_HEADING = {"bold": True, "text_wrap": True, "align": "center", "valign": "top", "bottom": 1}
LINE_HEIGHT = 15
_TALLEST_ROW = 409
# The most characters that a printed page has across it, at a size that can still be read.
_ACROSS_A_PAGE = 230
# LibreOffice does not shrink a single column to fit the page.
_NOTES_WIDTH = 88


def literal(text: str) -> str:
    """Keep text literal. XlsxWriter would treat a string between <r> and </r> as ready-made markup."""
    return f"{text} " if text.startswith("<r>") else text


def is_ratio(title: str) -> bool:
    """Whether a result's heading is that of a ratio which counts."""
    return title in (RATIO, STRENGTH_RATIO) or title.startswith("Ratio: ")


def height_for(text: str, width: int) -> int:
    """The height of a row that has this text in a cell of this width. Not every program finds that itself."""
    # A word that does not fit moves to the next line, so a line is not quite full.
    lines = sum(math.ceil(len(line) / (width - 4)) or 1 for line in text.splitlines())
    return min(max(lines, 1) * LINE_HEIGHT, _TALLEST_ROW)


def lay_out(book: Any, worksheet: Any, sheet: CheckedSheet, added: list[str]) -> list[int]:
    """Set a worksheet's header row, column widths, filters and print layout. Returns the widths.

    `added` lists the result headings.
    """
    user_columns = sheet.user_columns()
    height = len(sheet.rows)
    user_heading = book.add_format(_HEADING | {"bg_color": "#e8ebef"})
    result_heading = book.add_format(_HEADING | {"bg_color": "#1f3a5f", "font_color": "#ffffff"})
    red = book.add_format({"font_color": "#b3261e", "bold": True})
    summary = isinstance(sheet, Summary)
    worksheet.set_row(0, 32 if summary else 62)
    widths = []
    for column, index in enumerate(user_columns):
        longest = max(len(str(row[index])) for row in sheet.rows[:200])
        widest_word = max(map(len, sheet.titles[index].split()), default=0)
        widths.append(min(max(longest + 2, widest_word + 3, 9), 24 if sheet.wraps else 40))
        worksheet.write_string(0, column, literal(sheet.titles[index]), user_heading)
        drop_down(worksheet, column, sheet.choices.get(index, ""), height)
    wider = {VERDICT: 11, GOVERNING: 32, REMARKS: 65 if summary else 100, f"{DESIGN_PREFIX}notes": 80}
    for column, title in enumerate(added, len(user_columns)):
        widths.append(wider.get(title, 13))
        worksheet.write_string(0, column, title, result_heading)
        if is_ratio(title):
            rule = {"type": "cell", "criteria": ">", "value": 1, "format": red}
            worksheet.conditional_format(1, column, height, column, rule)
    for column, width in enumerate(widths):
        worksheet.set_column(column, column, width)
    worksheet.freeze_panes(1, 1)
    worksheet.autofilter(0, 0, height, len(widths) - 1)

    # The printed page has the inputs and the verdicts. The summary has the remarks.
    last = len(widths) - 1 if summary else len(user_columns) + added.index(STRENGTH_RATIO)
    worksheet.print_area(0, 0, height, last)
    _set_page(worksheet, math.ceil(sum(widths[: last + 1]) / _ACROSS_A_PAGE), header_row=0)
    marks = [column for column, index in enumerate(user_columns[:3]) if sheet.choices.get(index) == "name"]
    worksheet.repeat_columns(0, marks[0] if marks else 0)
    return widths


def _set_page(worksheet: Any, pages_across: int, header_row: int) -> None:
    worksheet.set_landscape()
    worksheet.set_margins(0.4, 0.4, 0.5, 0.7)
    worksheet.fit_to_pages(pages_across, 0)
    worksheet.repeat_rows(header_row)
    worksheet.hide_gridlines(0)


def write_plain(book: Any, worksheet: Any, sheet: PlainSheet) -> None:
    """Write a small sheet: its table, under a sentence."""
    widths = [
        min(max(len(title) + 3, *[len(str(row[column])) + 2 for row in sheet.rows[:500]]), 60)
        for column, title in enumerate(sheet.header)
    ]
    formats = [book.add_format({"num_format": code} if code else {"indent": 1}) for code in sheet.formats]
    for column, width in enumerate(widths):
        worksheet.set_column(column, column, width)
    worksheet.merge_range(0, 0, 0, len(widths) - 1, sheet.remark, book.add_format({"text_wrap": True, "valign": "top"}))
    worksheet.set_row(0, height_for(sheet.remark, sum(widths)))
    worksheet.write_row(1, 0, sheet.header, book.add_format(_HEADING | {"bg_color": "#e8ebef"}))
    for number, row in enumerate(sheet.rows, 2):
        for column, cell in enumerate(row):
            if not isinstance(cell, str):
                worksheet.write_number(number, column, cell, formats[column])
            elif cell:
                worksheet.write_string(number, column, literal(cell), formats[column])
    worksheet.freeze_panes(2, 0)
    _set_page(worksheet, 1, header_row=1)
    worksheet.set_portrait()


def write_notes(book: Any, worksheet: Any, notes: Sequence[str]) -> None:
    """Write the sheet of notes, one to a row."""
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    worksheet.fit_to_pages(1, 0)
    worksheet.set_column(0, 0, _NOTES_WIDTH)
    for row, note in enumerate(notes):
        worksheet.set_row(row, height_for(note, _NOTES_WIDTH))
        worksheet.write_string(row, 0, literal(note), wrapped)
