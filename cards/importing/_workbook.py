"""A card's cells as an editable workbook. Each holds what was read, right or wrong."""

import io
from collections.abc import Collection

import openpyxl
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from cards._formats.sheet import CROSSED_OUT, DOUBT_COLOUR, Cell, Row, grid_ref
from cards._reading.body import opens_stations, title_of, whole_headings
from cards._reading.columns import Table
from cards._reading.heading import read_fields
from cards._words import level_of, section_of

_HEADING = (
    {
        "department": "DEPARTMENT NAME",
        "type": "BOX ALARM TYPE",
        "effective": "EFFECTIVE DATE",
        "division": "MABAS DIVISION",
    },
    {"box": "BOX ALARM #", "area": "LOCATION OR AREA", "signature": "AUTHORIZED SIGNATURE"},
    {"review": "REVIEW DATE", "expires": "EXPIRES", "staging": "STAGING AREA", "other": "STATUS"},
    {"stations": "STATION LOCATION"},
)
_COLUMNS = 8  # that the heading and the foot take up
_COLUMN_WIDTH = 22
_RULED = Border(*[Side(style="thin")] * 4)


class CardWorkbook:
    """`rows` hold one card, with its column headings. `doubtful` cells are coloured."""

    def __init__(self, rows: list[Row], doubtful: Collection[str]) -> None:
        self.places: dict[str, str] = {}  # from a cell's place in its source to its place here
        self._doubtful = doubtful
        self._book = openpyxl.Workbook()
        self._sheet = self._book.active
        self._row = 0
        rows = whole_headings([row for row in rows if row])
        start = next(at for at, row in enumerate(rows) if Table.headed_by(row))
        titles = [at for at in range(start) if title_of(rows[at], rows[at + 1])]
        self._heading([row for at, row in enumerate(rows[:start]) if at not in titles])
        self._body([rows[at] for at in titles] + rows[start:])

    def as_bytes(self) -> bytes:
        sheet = self._sheet
        sheet.title = "Card"
        for column in range(1, sheet.max_column + 1):
            sheet.column_dimensions[get_column_letter(column)].width = _COLUMN_WIDTH
        sheet.page_setup.orientation = "landscape"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        out = io.BytesIO()
        self._book.save(out)
        return out.getvalue()

    def _heading(self, rows: list[Row]) -> None:
        fields, rest = read_fields(rows)
        for cell in rest:
            self._spread([cell])
        for name in ("department", "box"):
            fields.setdefault(name, Cell("", "the heading", 0, 0))
        for labels in _HEADING:
            self._spread(
                [
                    fields[name]._replace(text=f"{label}:\n{fields[name].text}", bold=True)
                    for name, label in labels.items()
                    if name in fields
                ]
            )

    def _body(self, rows: list[Row]) -> None:
        table, part = None, "table"
        levels: set[int | None] = {None}
        for row in rows:
            section, _ = section_of(row[0].text) or ("", "")
            level = level_of(row[0].text)
            if headed := Table.headed_by(row):
                table, part = headed, "table"
                row = [cell._replace(bold=True) for cell in row]
            elif section in ("choices", "information") or opens_stations(row):
                part = "choices" if section == "choices" else "information"
            elif level not in levels and len(row) > 1 and row[0].ruled:
                part = "table"  # it goes on, on the card's second page
                levels.add(level)
            elif level and not any(cell.ruled for cell in row) and level in levels:
                part = "information"
            if table and part == "table" and not (section and len(row) == 1):
                self._in_columns(row, table)
            elif part == "information" or (part == "choices" and len(row) == 1):
                self._spread([row[0]._replace(text=_as_one_line(row))])
            else:
                self._spread(row)

    def _spread(self, row: Row) -> None:
        """Share the card's width among these cells."""
        self._row += bool(row)
        width = max(1, _COLUMNS // max(1, len(row)))
        for at, cell in enumerate(row):
            self._put(
                cell,
                at * width,
                _COLUMNS - 1 if cell is row[-1] and width > 1 else (at + 1) * width - 1,
            )

    def _in_columns(self, row: Row, table: Table) -> None:
        self._row += 1
        for column in range(len(table)):
            self._sheet.cell(self._row, column + 1).border = _RULED
        free = 0
        for cell in row:
            under = [position for position, _ in table.under(cell)]
            place = table.place(cell)
            first = place[0] if place else len(table)
            if first < free:  # two cells under one heading, or under none: the next row holds it
                self._row += 1
            last = max(under, default=first) if cell.ruled else first
            text = f"{cell.text}\n{CROSSED_OUT}" if cell.defaced else cell.text
            self._put(cell._replace(text=text), first, last)
            free = last + 1

    def _put(self, cell: Cell, first: int, last: int) -> None:
        target = self._sheet.cell(self._row, first + 1, cell.text)
        target.data_type, target.number_format = "s", "@"  # never a formula or a date
        target.font, target.border = Font(name="Arial", size=10, bold=cell.bold), _RULED
        target.alignment = Alignment(wrap_text=True, vertical="top")
        if cell.ref in self._doubtful:
            target.fill = PatternFill("solid", fgColor=DOUBT_COLOUR)
        if last > first:
            self._sheet.merge_cells(None, self._row, first + 1, self._row, last + 1)
        self.places.setdefault(cell.ref, grid_ref(self._row, first + 1))
        room = (last - first + 1) * (_COLUMN_WIDTH - 3)
        lines = sum(len(line) // room + 1 for line in cell.text.split("\n"))
        row = self._sheet.row_dimensions[self._row]
        row.height = max(row.height or 0, 13.5 * lines + 4)


def _as_one_line(row: Row) -> str:
    texts = [cell.text for cell in row]
    if len(texts) > 1 and level_of(texts[0]) and texts[0][-1].isalpha():
        texts[0] += ":"  # so that it reads back as a note about that level
    return " ".join(texts)
