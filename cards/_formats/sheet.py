"""What every format is read into."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from cards import CardError, _limits
from cards._words import is_stamp
from cards.alphabet import visible_between_digits

if TYPE_CHECKING:
    from PIL.Image import Image

NEEDS_IMPORT = "is a scan, which a person must accept first; run `boxalarm cards import` on it"
DOUBT_COLOUR = "FFFFD24D"  # of a cell that `cards import` wants a person to look at
# `cards import` puts this in a cell, and the card is not used until a person has removed it.
CROSSED_OUT = "[CROSSED OUT?]"
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m"  # a terminal's colours
    r"|[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)


class Cell(NamedTuple):
    text: str
    ref: str  # how a person finds it: "cell B12", "line 7"
    left: float  # its edges, in columns, characters or points
    right: float
    bold: bool = False
    ruled: bool = True  # False when only spacing shows its column
    doubt: str = ""  # why a person should look at it
    area: tuple[float, float, float, float] | None = None  # left, top, right, bottom on a page
    certainty: float = 1.0  # the recogniser's, in a scan
    defaced: bool = False  # a scan shows a stroke through it


Row = list[Cell]  # only the cells that hold text


class Run(NamedTuple):
    """A stretch of a cell's text in one font."""

    text: str
    bold: bool = False
    struck: bool = False


@dataclass
class Sheet:
    """A worksheet, a page, or a whole text file."""

    name: str = ""
    rows: list[Row] = field(default_factory=list)
    is_page: bool = False  # a page with no heading continues the one before
    run_on: bool = False  # pasting turned the line breaks in its cells into spaces
    struck: list[Cell] = field(default_factory=list)  # crossed-out text, left out of the rows
    unreadable: str | None = None
    scanned: bool = False  # its text was recognised in a picture
    table_edges: tuple[float, float] | None = None  # the left and right of a scan's table of levels
    picture: "Callable[[], Image] | None" = None  # a scan that has not been read

    def add_row(self, cells: Iterable[tuple[Cell, list[Run]]]) -> None:
        """Give each cell the text of its runs, less what is crossed out."""
        kept, struck = [], []
        for cell, runs in cells:
            shown = ("\n" * run.text.count("\n") if run.struck else run.text for run in runs)
            bold = all(run.bold for run in runs if run.text.strip() and not run.struck)
            kept.append(cell._replace(text="".join(shown), bold=bold))
            struck.append(cell._replace(text=" ".join(run.text for run in runs if run.struck)))
        self.rows.append(filled(kept))
        self.struck += filled(struck)

    def heed_stamp(self, text: str) -> None:
        """Take the words of a watermark, a drawing or a page's margin, if they mark a draft."""
        if is_stamp(" ".join(text.split())):
            self.rows.insert(0, [Cell("DRAFT", "the stamp", 0, 1)])


def tidy(text: str, ref: str) -> str:
    """A cell's text with single spaces, no blank lines and nothing invisible."""
    if len(text) > _limits.CELL_CHARACTERS:
        raise CardError(
            f"{ref}: is longer than the limit of {_limits.CELL_CHARACTERS:,} characters"
        )
    text = _INVISIBLE.sub("", visible_between_digits(text))
    lines = unicodedata.normalize("NFC", text).splitlines()
    return "\n".join(" ".join(words) for line in lines if (words := line.split()))


def filled(cells: Iterable[Cell]) -> Row:
    """The cells that hold text, tidied."""
    row = []
    for cell in cells:
        if cell.text and (text := tidy(cell.text, cell.ref)):
            row.append(cell if text == cell.text else cell._replace(text=text))
    return row


def value_as_text(value: object, number_format: str = "") -> str:
    """What a spreadsheet's cell shows."""
    if isinstance(value, datetime):
        value = value.date()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and re.fullmatch("0+", number_format):
        return str(value).zfill(len(number_format))
    return str(value).replace("_x000D_", "\n")


def check_cell_count(count: int) -> None:
    if count > _limits.CELLS:
        raise CardError(f"has more than the limit of {_limits.CELLS:,} cells")


@lru_cache(maxsize=1024)
def grid_ref(row: int, column: int) -> str:
    """A spreadsheet's name for a cell, both counted from 1."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"cell {letters}{row}"
