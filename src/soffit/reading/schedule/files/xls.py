"""What an .xls workbook's cells show beyond their values."""

import io

from .grid import Shown, unit_in_format

# The format stores a formula that was never calculated as one that gave empty text.
_EMPTY_FORMULA = "=(empty, or never calculated: .xls cannot tell)"


def inspect_xls(data: bytes) -> dict[str, Shown]:
    import xlrd

    book, found = (
        xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()),
        {},
    )
    units = [unit_in_format(book.format_map[style.format_key].format_str or "") for style in book.xf_list]
    is_struck = [bool(font.struck_out) for font in book.font_list]
    for sheet in book.sheets():
        shown = found[sheet.name] = Shown()
        shown.merges = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]
        shown.comments = {place: note.text for place, note in sheet.cell_note_map.items()}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                runs = sheet.rich_text_runlist_map.get((row, column), ())
                fonts = (
                    [book.xf_list[cell.xf_index].font_index, *[font for _, font in runs]] if cell.value != "" else []
                )
                if any(is_struck[font] for font in fonts if font < len(is_struck)):
                    shown.struck.add((row, column))
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    shown.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#ERROR")
                elif cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
                    shown.faults[row, column] = _EMPTY_FORMULA
                elif cell.ctype == xlrd.XL_CELL_NUMBER and units[cell.xf_index]:
                    shown.units[row, column] = units[cell.xf_index]
    return found
