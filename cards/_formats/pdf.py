"""PDF with text: a sheet for each page, from its ruled tables and the lines around them."""

import base64
import io
import logging
import re
import zlib
from bisect import bisect
from collections import Counter
from functools import partial
from itertools import pairwise
from math import prod
from operator import itemgetter
from typing import Any

import pdfplumber
from pdfminer.pdftypes import resolve1
from pdfminer.psparser import literal_name
from pdfplumber.utils.pdfinternals import decode_text
from pdfplumber.utils.text import extract_words

from cards import CardError, _limits
from cards._formats.layout import Patch, arrange, lines_of
from cards._formats.pictures import check_page_count, render, scanned_page
from cards._formats.sheet import Cell, Row, Sheet
from cards._words import squash
from cards.text import size_in_words

_Object = dict[str, Any]  # pdfplumber's character, word or rule
_STREAM = re.compile(rb"(?<!end)stream\r?\n")
_CALL = re.compile(rb"/([^\s/]+)\s+Do\b")
_INVISIBLE_TEXT = re.compile(rb"\b3\s+Tr\b")
_NESTED = re.compile(rb"(?:\[\s*|<<\s*/\w+\s*){%d}" % (_limits.DEPTH + 1))
_LARGEST_PRINT = 40  # points
_THICKEST_STROKE = 2.5  # points
_TOO_DEEP = f"is nested deeper than the limit of {_limits.DEPTH} levels"

# pdfminer logs each oddity it recovers from; a file it cannot read raises instead.
logging.getLogger("pdfminer").setLevel(logging.ERROR)


def read_pdf(data: bytes) -> list[Sheet]:
    _check_unpacked_size(data)
    sheets = []
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        if len(pdf.pages) > _limits.PAGES:
            raise CardError(f"has more than the limit of {_limits.PAGES:,} pages")
        for page in pdf.pages:
            sheets.append(_sheet(page, data))
            page.close()
    check_page_count(sheets)
    return sheets


def _check_unpacked_size(data: bytes) -> None:
    """pdfminer inflates a stream whole, so measure them first. It never opens the pictures."""
    room = _limits.UNPACKED_BYTES
    end = 0
    while found := _STREAM.search(data, end):
        _check_nesting(data[end : found.start()])
        about = data[end : found.start()].rpartition(b" obj")[2]
        end = data.find(b"endstream", found.end()) % (len(data) + 1)
        if re.search(rb"/Subtype\s*/Image", about):
            continue
        content = data[found.end() : end]
        try:
            for name in re.findall(rb"/(ASCII85Decode|A85|FlateDecode|Fl)\b", about):
                if name.startswith(b"A"):
                    content = base64.a85decode(content.strip(), adobe=True)
                else:
                    content = zlib.decompressobj().decompress(content, room + 1)
        except (ValueError, zlib.error):
            continue  # encrypted, or damage that pdfminer will report
        room -= len(content)
        if room < 0:
            limit = size_in_words(_limits.UNPACKED_BYTES)
            raise CardError(f"unpacks to more than the limit of {limit}")
    _check_nesting(data[end:])


def _check_nesting(objects: bytes) -> None:
    if _NESTED.search(objects):
        raise CardError(_TOO_DEEP)


def _sheet(page: Any, data: bytes) -> Sheet:
    sheet = Sheet(f"page {page.page_number}", is_page=True)
    drawing = b"".join(resolve1(stream).get_data() for stream in page.page_obj.contents)
    if _drawn_size(drawing, page.page_obj.resources, _limits.PAGE_BYTES) > _limits.PAGE_BYTES:
        limit = size_in_words(_limits.PAGE_BYTES)
        sheet.unreadable = f"draws more than the limit of {limit} for a page"
    elif max(len(page.edges), _crossings(page)) > _limits.PAGE_RULES:
        sheet.unreadable = f"has more than the limit of {_limits.PAGE_RULES:,} rules or crossings"
    elif _is_scan(page, drawing):
        pixels = max((prod(image["srcsize"]) for image in page.images), default=0)
        return scanned_page(page.page_number, pixels, partial(render, data, page.page_number))
    else:
        stamp = [char for char in page.chars if _is_stamp(char)]
        if "draft" in squash("".join(char["text"] for char in stamp)):
            sheet.heed_stamp("DRAFT")
        for note in page.annots:
            sheet.heed_stamp(_stamp_name(note["data"]))
        chars = [char for char in page.chars if not _is_stamp(char)]
        strokes = _strokes(page, chars)
        struck = [char for char in chars if _is_struck(char, strokes)]
        ids = set(map(id, (*struck, *strokes)))
        page = page.filter(lambda drawn: id(drawn) not in ids)
        sheet.rows += _rows(page, [char for char in chars if id(char) not in ids])
        for line in lines_of(_words(struck)):
            sheet.struck.append(Cell(" ".join(word.text for word in line), sheet.name, 0, 0))
    return sheet


def _drawn_size(drawing: bytes, resources: Any, room: int, depth: int = 0) -> int:
    """The size of a drawing with its nested forms written out. Counting stops at `room`."""
    if depth > _limits.DEPTH:
        raise CardError(_TOO_DEEP)
    size = len(drawing)
    objects = resolve1((resolve1(resources) or {}).get("XObject")) or {}
    for name, calls in Counter(_CALL.findall(drawing)).items():
        form = resolve1(objects.get(name.decode("latin-1")))
        if size <= room and form and literal_name(form.get("Subtype")) == "Form":
            inner = form.get("Resources", resources)
            size += calls * _drawn_size(form.get_data(), inner, (room - size) // calls, depth + 1)
    return size


def _crossings(page: Any) -> int:
    across = {round(edge["top"] / 3) for edge in page.horizontal_edges}
    return len(across) * len({round(edge["x0"] / 3) for edge in page.vertical_edges})


def _is_scan(page: Any, drawing: bytes) -> bool:
    """Whether the page is a picture of a card, even one with a copier's own text laid over it."""
    covered = sum(image["width"] * image["height"] for image in page.images)
    if not page.chars:
        return bool(covered)
    share = 0.2 if _INVISIBLE_TEXT.search(drawing) else 0.7
    return bool(covered > share * page.width * page.height and len(page.edges) < 8)


def _is_stamp(char: _Object) -> bool:
    across, up = char["matrix"][:2]
    return bool(abs(up) > 0.1 * abs(across) > 0.01 * abs(up) or char["size"] > _LARGEST_PRINT)


def _stamp_name(annotation: _Object) -> str:
    """What a stamp or a text box that was added to a finished PDF says."""
    kind = literal_name(annotation.get("Subtype", ""))
    if kind == "Stamp":
        return str(literal_name(annotation.get("Name", "Draft"))).removeprefix("SB")
    said = annotation.get("Contents")
    return decode_text(said) if kind == "FreeText" and isinstance(said, bytes) else ""


def _strokes(page: Any, chars: list[_Object]) -> list[_Object]:
    """The lines that cross text out. Unlike a table's rule, each is about as long as its text."""
    drawn = [each for each in (*page.lines, *page.rects) if each["height"] < _THICKEST_STROKE]
    downward = sorted(chars, key=itemgetter("top"))
    strokes = []
    for stroke in drawn:
        above = (stroke["top"] - _LARGEST_PRINT / 2, stroke["top"])
        first, last = (bisect(downward, top, key=itemgetter("top")) for top in above)
        under = [char for char in downward[first:last] if _is_struck(char, [stroke])]
        if under and sum(char["width"] for char in under) > 0.6 * stroke["width"]:
            strokes.append(stroke)
    for note in page.annots:
        if literal_name(note["data"].get("Subtype", "")) == "StrikeOut":
            corners = note["data"].get("QuadPoints") or []
            for at in range(0, len(corners) - 7, 8):
                xs, ys = corners[at : at + 8 : 2], corners[at + 1 : at + 8 : 2]
                middle = page.height - sum(ys) / 4
                strokes.append({"x0": min(xs), "x1": max(xs), "top": middle, "bottom": middle})
    return strokes


def _is_struck(char: _Object, strokes: list[_Object]) -> bool:
    margin = 0.27 * char["height"]  # an underline is lower
    return any(
        char["top"] + margin < (stroke["top"] + stroke["bottom"]) / 2 < char["bottom"] - margin
        and stroke["x0"] < (char["x0"] + char["x1"]) / 2 < stroke["x1"]
        for stroke in strokes
    )


def _rows(page: Any, chars: list[_Object]) -> list[Row]:
    # A frame around the page, or around one line, is not a table of cells.
    tables = [table for table in page.find_tables() if len(table.columns) > 1]
    rows = sorted((row for table in tables for row in table.rows), key=lambda row: row.bbox[1])
    grid = []
    for row in rows:
        cells = []
        for left, top, right, bottom in filter(None, row.cells):
            box = (left, top, right, bottom)
            inside, chars = _split(chars, box)
            text = _cell_text(inside, box, prose=right - left > page.width / 2)
            cells.append(Patch(text, *box, _bold(inside)))
        grid.append(cells)
    return arrange(grid, _words(chars))


def _split(chars: list[_Object], box: tuple[float, ...]) -> tuple[list[_Object], list[_Object]]:
    left, top, right, bottom = (2 * edge for edge in box)
    inside: list[_Object] = []
    outside: list[_Object] = []
    for char in chars:
        within = top <= char["top"] + char["bottom"] < bottom
        within = within and left <= char["x0"] + char["x1"] < right
        (inside if within else outside).append(char)
    return inside, outside


def _words(chars: list[_Object]) -> list[Patch]:
    return [
        Patch(w["text"], w["x0"], w["top"], w["x1"], w["bottom"], _bold(w["chars"]))
        for w in extract_words(chars, x_tolerance_ratio=0.15, return_chars=True)
    ]


def _cell_text(chars: list[_Object], box: tuple[float, ...], prose: bool) -> str:
    lines = lines_of(_words(chars))
    text = " ".join(word.text for word in lines[0]) if lines else ""
    for above, line in pairwise(lines):
        # In running text, a line whose first word would not fit on the one above only wrapped.
        margin = min(above[0].left - box[0], 8)
        needed = line[0].right - line[0].left + line[0].height / 2
        wrapped = prose and above[-1].right + needed > box[2] - margin
        text += (" " if wrapped else "\n") + " ".join(word.text for word in line)
    return text


def _bold(chars: list[_Object]) -> bool:
    return all("bold" in str(char["fontname"]).lower() for char in chars if char["text"].strip())
