"""Word documents: tables and paragraphs in order, a sheet for each page break."""

import io
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from cards._formats.sheet import Cell, Row, Sheet, filled

_PARAGRAPH, _TABLE, _ROW, _CELL, _RUN = (qn(f"w:{tag}") for tag in ("p", "tbl", "tr", "tc", "r"))
_MARKS = {qn("w:tab"): "\t", qn("w:br"): "\n", qn("w:cr"): "\n", qn("w:noBreakHyphen"): "-"}
# Tracked deletions, and the second copy of a text box that Word keeps for older readers.
_GONE = ("}del", "}moveFrom", "}Fallback")


def read_docx(data: bytes) -> list[Sheet]:
    document = docx.Document(io.BytesIO(data))
    related = [rel for rel in document.part.rels.values() if not rel.is_external]
    parts = [(rel.reltype.rpartition("/")[2], rel.target_part) for rel in related]
    footnotes = {
        note.get(qn("w:id")): "".join(text.text or "" for text in note.iter(qn("w:t")))
        for kind, part in parts
        if kind == "footnotes"
        for note in parse_xml(part.blob)
    }
    reader = _Reader(footnotes)
    reader.blocks(document.element.body)
    pages = [page for page in reader.pages if any(page.rows)]
    headers = [parse_xml(part.blob) for kind, part in parts if kind == "header"]
    if pages and headers:
        margin = _Reader({})
        for header in headers:
            margin.blocks(header)
        pages[0].rows[:0] = margin.pages[0].rows
    if any(shape.get("string", "").upper() == "DRAFT" for h in headers for shape in h.iter()):
        for page in pages:  # Word keeps a watermark in the header
            page.rows.insert(0, [Cell("DRAFT", "the watermark", 0, 1)])
    return pages


def _inside(element: Any, *tags: str) -> Iterator[Any]:
    """The element's children of these kinds, even inside content controls and insertions."""
    for child in element:
        if child.tag in tags:
            yield child
        elif not str(child.tag).endswith(_GONE):
            yield from _inside(child, *tags)


def _setting(element: Any, path: str) -> str | None:
    found = element.find("/".join(qn(f"w:{step}") for step in path.split("/")))
    value = None if found is None else found.get(qn("w:val"), "1")
    return None if value in ("0", "false", "off") else value


class _Reader:
    def __init__(self, footnotes: dict[str, str]) -> None:
        self.pages = [Sheet(is_page=True)]
        self._footnotes = footnotes
        self._cited: list[str] = []
        self._tables = 0
        self._paragraphs = 0

    def blocks(self, parent: Any) -> None:
        for block in _inside(parent, _PARAGRAPH, _TABLE):
            if block.tag == _TABLE:
                self._table(block)
            else:
                self._paragraph(block)
            for key in self._cited:
                self._add([Cell(f"[{key}] {self._footnotes[key]}", f"footnote {key}", 0, 1)])
            self._cited.clear()

    def _add(self, row: Row) -> None:
        self.pages[-1].rows.append(filled(row))

    def _paragraph(self, paragraph: Any) -> None:
        self._paragraphs += 1
        breaks = (mark.get(qn("w:type")) for mark in paragraph.iter(qn("w:br")))
        if "page" in breaks or _setting(paragraph, "pPr/pageBreakBefore"):
            self.pages.append(Sheet(is_page=True))
        for box in _inside(paragraph, qn("w:txbxContent")):
            self.blocks(box)
        ref = f"paragraph {self._paragraphs}"
        text, bold = self._text([paragraph], ref)
        for line in text.split("\n"):
            fields = enumerate(line.split("\t"))
            self._add([Cell(field, ref, column, column + 1, bold) for column, field in fields])

    def _table(self, table: Any) -> None:
        self._tables += 1
        name = f"table {self._tables}"
        grid = table.iterfind(f"{qn('w:tblGrid')}/{qn('w:gridCol')}")
        widths = [re.match(r"\d*", column.get(qn("w:w"), "")) for column in grid]
        edges = [0, *accumulate(int((width and width[0]) or 0) or 1 for width in widths)]

        def edge(column: int) -> int:
            return edges[column] if column < len(edges) else edges[-1] + column - len(edges) + 1

        for number, row in enumerate(_inside(table, _ROW), 1):
            if _setting(row, "trPr/del"):
                continue
            column = int(_setting(row, "trPr/gridBefore") or 0)
            cells = []
            for place, cell in enumerate(_inside(row, _CELL), 1):
                end = column + int(_setting(cell, "tcPr/gridSpan") or 1)
                if next(_inside(cell, _TABLE), None) is not None:
                    self.blocks(cell)  # a frame around the card's own tables
                else:
                    ref = f"{name}, row {number}, cell {place}"
                    text, bold = self._text(list(_inside(cell, _PARAGRAPH)), ref)
                    cells.append(Cell(text, ref, edge(column), edge(end), bold))
                column = end
            self._add(cells)

    def _text(self, paragraphs: list[Any], ref: str) -> tuple[str, bool]:
        """What the paragraphs show, and whether all of it is bold."""
        text, struck, bold = "", "", True
        for paragraph in paragraphs:
            for run in _inside(paragraph, _RUN):
                piece = "".join(map(self._piece, run))
                if _setting(run, "rPr/strike") or _setting(run, "rPr/dstrike"):
                    struck += piece
                    text += "\n" * piece.count("\n")
                elif not _setting(run, "rPr/vanish"):
                    text += piece
                    strong = _setting(run, "rPr/b") or _setting(run, "rPr/rStyle") == "Strong"
                    bold = bold and (bool(strong) or not piece.strip())
            text += "\n"
        self.pages[-1].struck += filled([Cell(struck, ref, 0, 0)])
        return text, bold

    def _piece(self, element: Any) -> str:
        if element.tag == qn("w:footnoteReference") and element.get(qn("w:id")) in self._footnotes:
            self._cited.append(element.get(qn("w:id")))
            return f"[{self._cited[-1]}]"
        return (element.text or "") if element.tag == qn("w:t") else _MARKS.get(element.tag, "")
