"""CSV that a spreadsheet opens rightly, and in which nothing runs."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator, Sequence

MARK = codecs.BOM_UTF8  # without it, Excel guesses a code page


def table(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[bytes]:
    yield MARK + line(header)
    yield from map(line, rows)


def line(cells: Iterable[object]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerow(map(_as_text, cells))
    return out.getvalue().encode()


def _as_text(cell: object) -> object:
    """A spreadsheet would run a cell that begins like a formula."""
    formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if formula else cell
