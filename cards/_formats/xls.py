"""Excel 97 workbooks: a sheet for each visible worksheet."""

import io
import re
import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from cards._formats.sheet import Cell, Run, Sheet, check_cell_count, grid_ref, value_as_text

# The kinds of record in a workbook's stream.
_SHEET, _START, _END = 0x85, 0x809, 0x0A
_HEADER, _FOOTER, _DRAWING, _TEXT_BOX, _CONTINUE = 0x14, 0x15, 0xEC, 0x1B6, 0x3C
_MARGIN_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-F]{6}|\d+|[^LCR])')
_WORD_ART = re.compile(rb"(?:[ -~]\0){5,}")


def read_xls(data: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    sheets, count = [], 0
    outside = _outside_the_cells(data)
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
        for text in outside.get(worksheet.name, []):
            sheet.heed_stamp(text)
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


def _outside_the_cells(data: bytes) -> dict[str, list[str]]:
    """Each sheet's page header and footer, text boxes and WordArt, which xlrd leaves out."""
    stream = CompDoc(data, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    return {
        _text(body[7:]): list(_texts(stream, struct.unpack_from("<I", body)[0]))
        for kind, body in _records(stream, 0)
        if kind == _SHEET
    }


def _texts(stream: bytes, start: int) -> Iterator[str]:
    for (before, _), (kind, body) in pairwise(_records(stream, start)):
        if kind in (_HEADER, _FOOTER):
            yield from re.split("&[LCR]", _MARGIN_CODE.sub("", _text(body[2:])))
        elif (before, kind) == (_TEXT_BOX, _CONTINUE):
            yield _text(body)
        elif kind == _DRAWING:
            yield from (run.decode("utf-16-le") for run in _WORD_ART.findall(body))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that starts here, with those of any chart inside it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        depth += {_START: 1, _END: -1}.get(kind, 0)
        if depth <= 0:
            return
        at += 4 + size


def _text(body: bytes) -> str:
    """The first byte says whether each character takes one byte or two."""
    return body[1:].decode("utf-16-le" if body[:1] == b"\x01" else "latin-1", "replace")
