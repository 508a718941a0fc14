"""OpenDocument spreadsheets: a sheet for each visible table."""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring

from cards import _limits
from cards._formats.sheet import Cell, Run, Sheet, grid_ref

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_WEIGHT = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}font-weight"
# LibreOffice writes both for a whole cell, and may write only the second for part of one.
_STRIKES = (f"{_STYLE}text-line-through-style", f"{_STYLE}text-line-through-type")
_STYLE_NAME, _CELL_STYLE = f"{_TABLE}style-name", f"{_TABLE}default-cell-style-name"
_SHOWN = f"{_STYLE}display"
_BLANKS = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}
_MOST_COLUMNS = 16_384

_Style = dict[str, str]  # its properties, by name


def read_ods(data: bytes) -> list[Sheet]:
    """`data` has passed `checked_parts`, which refuses XML entities and counts repeated cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name for name in ("styles.xml", "content.xml") if name in archive.namelist()]
        parts = [fromstring(archive.read(name)) for name in names]
    styles = _Styles(parts)
    return [
        _sheet(table, styles)
        for table in parts[-1].iterfind(f".//{_OFFICE}spreadsheet/{_TABLE}table")
        if styles.properties(table.get(_STYLE_NAME)).get(f"{_TABLE}display") != "false"
    ]


class _Styles:
    def __init__(self, parts: list[Element]) -> None:
        every = (style for part in parts for style in part.iter(f"{_STYLE}style"))
        self._by_name = {style.get(f"{_STYLE}name"): style for style in every}
        pages = (page for part in parts for page in part.iter(f"{_STYLE}master-page"))
        self._pages = {page.get(f"{_STYLE}name"): page for page in pages}

    def margins(self, table_style: str | None) -> list[str]:
        """The paragraphs in the page header and footer of a sheet with this style."""
        style = self._by_name.get(table_style)
        page = self._pages.get(None if style is None else style.get(f"{_STYLE}master-page-name"))
        shown = (part for part in ([] if page is None else page) if part.get(_SHOWN) != "false")
        return ["".join(line.itertext()) for part in shown for line in part.iter(f"{_TEXT}p")]

    def properties(self, name: str | None) -> _Style:
        """A style's properties, with those that it inherits from its parents."""
        style: _Style = {}
        for _ in range(_limits.DEPTH):
            if name is None or (element := self._by_name.get(name)) is None:
                break
            style = {key: value for group in element for key, value in group.items()} | style
            name = element.get(f"{_STYLE}parent-style-name")
        return style


def _sheet(table: Element, styles: _Styles) -> Sheet:
    sheet = Sheet(f"sheet '{table.get(f'{_TABLE}name')}'")
    columns: list[str | None] = []
    for column in table.iter(f"{_TABLE}table-column"):
        room = _MOST_COLUMNS - len(columns)
        columns += [column.get(_CELL_STYLE)] * min(_number(column, "columns-repeated"), room)
    top = 1
    for row in table.iter(f"{_TABLE}table-row"):
        cells = list(_cells(row, columns, styles))
        bottom = top + _number(row, "rows-repeated")
        for y in range(top, bottom) if cells else ():
            sheet.add_row((Cell("", grid_ref(y, x + 1), x, end), runs) for x, end, runs in cells)
        top = bottom
    for shape in table.iter():
        if ":drawing:" in shape.tag:
            sheet.heed_stamp("".join(shape.itertext()))
    for text in styles.margins(table.get(_STYLE_NAME)):
        sheet.heed_stamp(text)
    return sheet


def _cells(
    row: Element, columns: list[str | None], styles: _Styles
) -> Iterator[tuple[int, int, list[Run]]]:
    """Each cell that holds something: its left and right edges, and its text."""
    left = 0
    for cell in row:
        right = left + _number(cell, "columns-repeated")
        shown = cell.tag == f"{_TABLE}table-cell" and cell.find(f"{_TEXT}p") is not None
        for x in range(left, min(right, _MOST_COLUMNS)) if shown else ():
            inherited = row.get(_CELL_STYLE) or (columns[x] if x < len(columns) else None)
            style = styles.properties(cell.get(_STYLE_NAME) or inherited)
            if day := cell.get(f"{_OFFICE}date-value"):  # its text may put the day first
                runs = [_run(day.partition("T")[0], style)]
            else:
                runs = [run for p in cell.iterfind(f"{_TEXT}p") for run in _runs(p, style, styles)]
            yield x, x + _number(cell, "columns-spanned"), runs
        left = right


def _runs(element: Element, style: _Style, styles: _Styles) -> Iterator[Run]:
    style = style | styles.properties(element.get(f"{_TEXT}style-name"))
    yield _run(element.text or _BLANKS.get(element.tag, ""), style)
    for child in element:
        yield from _runs(child, style, styles)
        yield _run(child.tail or "", style)
    if element.tag == f"{_TEXT}p":
        yield Run("\n")


def _run(text: str, style: _Style) -> Run:
    bold = style.get(_WEIGHT) in ("bold", "600", "700", "800", "900")
    return Run(text, bold, any(style.get(key, "none") != "none" for key in _STRIKES))


def _number(element: Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", 1))
