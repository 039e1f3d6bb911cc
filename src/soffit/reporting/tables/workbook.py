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

from ...model.headings import BAR_LIST, CHECKED_BY, GOVERNING, QUANTITIES, REMARKS, STRENGTH, VERDICT
from ...model.results import SCOPE_NOTE
from ...version import __version__
from ..wording import verdict
from .bar_list import PlainSheet
from .checked_sheet import CheckedSheet, Summary
from .sheet_layout import LINE_HEIGHT, height_for, is_ratio, lay_out, write_notes, write_plain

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
    """Names that Excel accepts for worksheets: unique, of at most 31 characters, and not those of Soffit's own."""
    used = {name.casefold() for name in ("Notes", BAR_LIST, QUANTITIES)}
    valid = []
    for name in names:
        base = re.sub(r"[\[\]:*?/\\]", " ", name).strip("' ")[:31].strip("' ") or "Results"
        candidates = (base if n == 1 else f"{base[:25]} ({n})" for n in range(1, 100_000))
        valid.append(next(candidate for candidate in candidates if candidate.casefold() not in used))
        used.add(valid[-1].casefold())
    return valid


def write_workbook(
    file: BinaryIO,
    sheets: Sequence[CheckedSheet],
    notes: Sequence[str],
    scope: str = SCOPE_NOTE,
    plain_sheets: Sequence[PlainSheet] = (),
) -> None:
    """Write a workbook with each checked sheet, then a Summary sheet, the `plain_sheets` and a Notes sheet."""
    import xlsxwriter

    # The summary comes after the user's sheets, since other programs read the first sheet. The workbook opens on it.
    sheets = [*sheets, Summary.of(sheets)]
    footer = f"&L&8{scope}&R&8Page &P of &N"
    skeleton = io.BytesIO()
    results = [sheet.results() for sheet in sheets]
    widths = []
    with xlsxwriter.Workbook(skeleton, {"in_memory": True, "default_format_properties": {"valign": "vcenter"}}) as book:
        styles = [book.add_format(style) for style in _STYLES.values()]
        for name, sheet, added in zip(_sheet_names(sheet.name for sheet in sheets), sheets, results, strict=True):
            worksheet = book.add_worksheet(name)
            widths.append(lay_out(book, worksheet, sheet, list(added)))
            worksheet.set_footer(footer)
            for column, style in enumerate(styles):
                worksheet.write_blank(1, column, None, style)
        worksheet.activate()
        for plain in plain_sheets:
            worksheet = book.add_worksheet(plain.name)
            write_plain(book, worksheet, plain)
            worksheet.set_footer(footer)
        about = (
            "A ratio over 1 means that the limit is not met. Advisory checks do not affect the Verdict. "
            'Strength affects the Verdict only where a column headed "Strength governs" says yes.'
        )
        write_notes(book, book.add_worksheet("Notes"), [f"{CHECKED_BY} {__version__}. {scope}", about, *notes])

    filled = {
        f"xl/worksheets/sheet{n}.xml": pair for n, pair in enumerate(zip(sheets, results, widths, strict=True), 1)
    }
    with (
        zipfile.ZipFile(skeleton) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as out:
                pieces = _sheet_xml(source.read(name).decode(), *filled[name]) if name in filled else None
                out.writelines((piece.encode() for piece in pieces) if pieces else [source.read(name)])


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


def _wrapped(sheet: CheckedSheet, results: dict[str, Sequence[Any]], part: slice) -> dict[int, Sequence[str]]:
    """The texts of the columns that wrap, by their place: the summary's remarks, and the description of a job."""
    user_columns = sheet.user_columns()
    if isinstance(sheet, Summary):
        return {len(user_columns) + list(results).index(title): results[title][part] for title in (GOVERNING, REMARKS)}
    return {place: [row[index] for row in sheet.rows[part]] for place, index in enumerate(user_columns) if sheet.wraps}


def _sheet_xml(xml: str, sheet: CheckedSheet, results: dict[str, Sequence[Any]], widths: list[int]) -> Iterator[str]:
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
                columns.append(list(map(_text_cell, values[part])))
            else:
                style = styles["ratio" if is_ratio(title) or title.startswith("Advisory") else "figure"]
                columns.append([f"{style}><v>{value}</v></c>" if value == value else "" for value in values[part]])
        heights = [LINE_HEIGHT] * len(rows)
        for column, texts in _wrapped(sheet, results, part).items():
            columns[column] = [styles["wrapped"] + _text_cell(text) if text else "" for text in texts]
            heights = [
                max(tallest, height_for(text, widths[column])) if len(text) > widths[column] - 4 else tallest
                for tallest, text in zip(heights, texts, strict=True)
            ]
        lines = []
        openings = [f'<c r="{letter}' for letter in letters]
        for number, (tall, *cells) in enumerate(zip(heights, *columns, strict=True), start + 2):
            at = f'{number}"'
            placed = [f"{opening}{at}{cell}" for opening, cell in zip(openings, cells, strict=True) if cell]
            size = f' ht="{tall}" customHeight="1"' if tall > LINE_HEIGHT else ""
            lines.append(f'<row r="{at}{size}>{"".join(placed)}</row>')
        yield "".join(lines)
    yield tail
