"""The limits on a workbook or document, checked before a library unpacks it into memory."""

import io
import re
import zipfile
from xml.parsers import expat

from cards import CardError, _limits
from cards._formats.sheet import check_cell_count
from cards.text import size_in_words

_RANGE = re.compile(r"([A-Z]*)(\d*):([A-Z]*)(\d*)")


def checked_parts(data: bytes) -> list[str]:
    """The names in an Office file that is within the limits."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > _limits.ARCHIVE_PARTS:
            raise CardError(f"has more than the limit of {_limits.ARCHIVE_PARTS:,} parts")
        # zipfile never reads past a part's declared size, so the sum can be trusted.
        if sum(part.file_size for part in parts) > _limits.UNPACKED_BYTES:
            limit = size_in_words(_limits.UNPACKED_BYTES)
            raise CardError(f"unpacks to more than the limit of {limit}")
        documents = []
        for part in parts:
            with archive.open(part) as file:
                content = file.read(part.file_size)
            if part.filename.endswith((".xml", ".rels")) or content.startswith(b"<"):
                documents.append(content)
    if sum(document.count(b"<") for document in documents) > _limits.XML_TAGS:
        raise CardError(f"has more than the limit of {_limits.XML_TAGS:,} XML tags")
    gauge = _Gauge()
    for document in documents:
        gauge.measure(document)
    return [part.filename for part in parts]


class _Gauge:
    def __init__(self) -> None:
        self._depth = 0
        self._cells = 0
        self._rows = 1  # how many times OpenDocument repeats the present row
        self._copies = 1  # and the present cell

    def measure(self, document: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._enter
        parser.EndElementHandler = self._leave
        parser.EntityDeclHandler = self._entity
        parser.Parse(document, True)

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _limits.DEPTH:
            raise CardError(f"is nested deeper than the limit of {_limits.DEPTH} levels")
        name = tag.rpartition(":")[2]
        if name in ("c", "p", "mergeCell", "hyperlink"):
            # Every Word cell is at least a paragraph.
            # openpyxl makes an object for every cell that a merge or a link covers.
            self._cells += _area(attributes.get("ref", "")) * self._copies
            check_cell_count(self._cells)
        elif name == "table-row":
            self._rows = int(attributes.get("table:number-rows-repeated", 1))
        elif name == "table-cell":
            self._copies = self._rows * int(attributes.get("table:number-columns-repeated", 1))

    def _leave(self, tag: str) -> None:
        self._depth -= 1
        if tag.endswith(":table-cell"):
            self._copies = 1

    def _entity(self, *declaration: object) -> None:
        raise CardError("declares XML entities, which no Office file does")


def _area(reference: str) -> int:
    found = _RANGE.fullmatch(reference.replace("$", "").upper())
    if not found:
        return 1
    left, top, right, bottom = found.groups()
    columns = abs(_column(right or "XFD") - _column(left or "A")) + 1
    return columns * (abs(int(bottom or 1 << 20) - int(top or 1)) + 1)


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))
