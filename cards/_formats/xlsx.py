"""Excel workbooks: a sheet for each visible worksheet."""

import io
import warnings
import zipfile
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import fromstring

import openpyxl
from openpyxl.cell.rich_text import CellRichText

from cards._formats.sheet import DOUBT_COLOUR, Cell, Run, Sheet, grid_ref, value_as_text


def read_xlsx(data: bytes) -> list[Sheet]:
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions it would not save
        written = openpyxl.load_workbook(io.BytesIO(data), rich_text=True, keep_links=False)
        computed = written
        if any(cell.data_type == "f" for sheet in written.worksheets for cell in _cells(sheet)):
            computed = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return [
            _sheet(worksheet, computed[worksheet.title], archive)
            for worksheet in written.worksheets
            if worksheet.sheet_state == "visible"
        ]


def _cells(worksheet: Any) -> list[Any]:
    # iter_rows would create every cell up to a stray one in the far corner.
    return [cell for _, cell in sorted(worksheet._cells.items()) if cell.value is not None]


def _sheet(worksheet: Any, computed: Any, archive: zipfile.ZipFile) -> Sheet:
    sheet = Sheet(f"sheet '{worksheet.title}'")
    ends = {(span.min_row, span.min_col): span.max_col for span in worksheet.merged_cells.ranges}
    for _, cells in groupby(_cells(worksheet), key=lambda cell: cell.row):
        sheet.add_row((_place(cell, ends), _runs(cell, computed)) for cell in cells)
    for text in _outside_the_cells(worksheet, archive):
        sheet.heed_stamp(text)
    return sheet


def _place(cell: Any, ends: dict[tuple[int, int], int]) -> Cell:
    coloured = cell.fill.fill_type == "solid" and cell.fill.fgColor.rgb == DOUBT_COLOUR
    return Cell(
        "",
        grid_ref(cell.row, cell.column),
        cell.column - 1,
        ends.get((cell.row, cell.column), cell.column),
        doubt="is still coloured; check it against the scan, then clear it" if coloured else "",
    )


def _runs(cell: Any, computed: Any) -> list[Run]:
    value = cell.value
    if isinstance(value, CellRichText):
        return [_run(value_as_text(str(run)), getattr(run, "font", cell.font)) for run in value]
    if cell.data_type == "f":
        # Never evaluated: Excel's last result if it saved one, or else the formula as text.
        result = computed.cell(cell.row, cell.column)
        if result.value is not None or result.data_type in ("s", "str"):
            value = "" if result.value is None else result.value
    return [_run(value_as_text(value, cell.number_format), cell.font)]


def _run(text: str, font: Any) -> Run:
    return Run(text, bool(font.b), bool(font.strike))


def _outside_the_cells(worksheet: Any, archive: zipfile.ZipFile) -> list[str]:
    """The page's header and footer, and its WordArt and text boxes, which openpyxl leaves out."""
    margins = (worksheet.oddHeader, worksheet.oddFooter)
    texts = [part.text or "" for each in margins for part in (each.left, each.center, each.right)]
    for link in worksheet._rels:
        if link.Type.endswith("/drawing") and link.target in archive.namelist():
            shapes = fromstring(archive.read(link.target)).iterfind(".//{*}txBody")
            texts += ["".join(shape.itertext()) for shape in shapes]
    return texts
