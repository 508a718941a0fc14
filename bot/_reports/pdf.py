"""The printable alarm log."""

import io
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from bot._reports.critique import COLUMNS, Critique, Row
from cards.typeface import BOLD, PLAIN, printable

_MARGIN = 43
_WIDTH = letter[0] - 2 * _MARGIN - 12  # the frame has padding of its own

_BODY = ParagraphStyle("body", fontName=PLAIN, fontSize=9, leading=11.5)
_BOLD = ParagraphStyle("bold", _BODY, fontName=BOLD)
_TITLE = ParagraphStyle("title", _BOLD, fontSize=17, leading=22)
_HEADING = ParagraphStyle(
    "heading", _BOLD, fontSize=11, spaceBefore=13, spaceAfter=4, keepWithNext=True
)


def alarm_log(it: Critique, notice: str) -> bytes:
    about = f"{it.profile.name}, incident {it.alarm.number}, {it.date}"
    story = [
        _text(f"Alarm log: {it.title}", _TITLE),
        _text(f"{about}. Times in {it.profile.timezone}."),
    ]

    for heading, fields in it.worksheets():
        cells = [cell for label, value in fields for cell in (_text(label, _BOLD), _text(value))]
        pairs = [[*cells[at : at + 4], "", ""][:4] for at in range(0, len(cells), 4)]
        story += [_text(heading, _HEADING), _table(pairs, (2, 3, 2, 3))]

    companies = [[_text(heading, _BOLD) for heading in ("Company", "Level", *COLUMNS)]]
    for company in it.companies():
        name = f"{company.name} ({company.remark})" if company.remark else company.name
        companies.append([_text(cell) for cell in (name, company.level, *company.times)])
    story += [
        _text("Companies", _HEADING),
        _table(companies, (12, 6.6, 4.6, 6.8, 5.8, 4.6, 4.6), header=1),
    ]

    for table in it.tables():
        rows = [[_text(cell, _BOLD) for cell in table.columns]]
        rows += [[_text(cell) for cell in row] for row in table.rows]
        shares = (2, *(1 for _ in table.columns[2:]), 2)
        story += [_text(table.heading, _HEADING), _table(rows, shares, header=1)]

    for heading, lines in it.sections():
        story += [_text(heading, _HEADING), _rows(lines)]
    story += [_text("Log", _HEADING), _text(notice), _rows(it.log)]

    def footer(canvas: Any, document: Any) -> None:
        canvas.setFont(PLAIN, 8)
        canvas.drawString(_MARGIN + 6, 26, printable(f"{it.title}. {about}"))
        canvas.drawRightString(letter[0] - _MARGIN - 6, 26, f"Page {document.page}")

    out = io.BytesIO()
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
    document = SimpleDocTemplate(
        out, pagesize=letter, title=f"Alarm log: {it.title}", initialFontName=PLAIN, **margins
    )
    document.build(story, onFirstPage=footer, onLaterPages=footer)
    return out.getvalue()


def _rows(rows: Sequence[Row]) -> Any:
    cells = [[_text(row.time), _text(row.text)] for row in rows]
    return _table(cells, (1, 6.3)) if cells else _text("None.")


def _table(cells: Sequence[Sequence[Any]], shares: Sequence[float], header: int = 0) -> Any:
    style = [
        ("FONTNAME", (0, 0), (-1, -1), PLAIN),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LEFTPADDING", (0, 0), (-1, -1), 0),
        ("TOPPADDING", (0, 0), (-1, -1), 2),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 2),
        ("LINEBELOW", (0, 0), (-1, -1), 0.25, colors.grey),
    ]
    widths = [_WIDTH * share / sum(shares) for share in shares]
    return Table(cells, widths, style=style, repeatRows=header, splitInRow=True)


def _text(text: str, style: Any = _BODY) -> Any:
    return Paragraph(escape(printable(text)), style)
