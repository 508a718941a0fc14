"""Excel 97 workbooks: a sheet for each visible worksheet."""

import io
from itertools import pairwise
from typing import Any

import xlrd

from cards._formats.sheet import Cell, Run, Sheet, check_cell_count, grid_ref, value_as_text


def read_xls(data: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets, count = [], 0
    for worksheet in (each for each in book.sheets() if not each.visibility):
        sheet = Sheet(f"sheet '{worksheet.name}'")
        ends = {(top, left): right for top, _, left, right in worksheet.merged_cells}
        for y in range(worksheet.nrows):
            written = [x for x, value in enumerate(worksheet.row_values(y)) if value != ""]
            check_cell_count(count := count + len(written))
            sheet.add_row(
                (
                    Cell("", grid_ref(y + 1, x + 1), x, ends.get((y, x), x + 1)),
                    _runs(worksheet, y, x),
                )
                for x in written
            )
        sheets.append(sheet)
    return sheets


def _runs(worksheet: Any, y: int, x: int) -> list[Run]:
    book, cell = worksheet.book, worksheet.cell(y, x)
    style, value = book.xf_list[cell.xf_index], cell.value
    if cell.ctype == xlrd.XL_CELL_DATE:
        value = xlrd.xldate_as_datetime(value, book.datemode)
    elif cell.ctype == xlrd.XL_CELL_ERROR:
        value = xlrd.error_text_from_code[value]
    text = value_as_text(value, book.format_map[style.format_key].format_str)
    # Each run is given by where it starts and by its font.
    starts = [(0, style.font_index), *worksheet.rich_text_runlist_map.get((y, x), ()), (None, 0)]
    return [
        Run(text[start:end], book.font_list[font].weight > 400, book.font_list[font].struck_out)
        for (start, font), (end, _) in pairwise(starts)
    ]
