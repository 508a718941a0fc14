"""CSV with any common separator, and text pasted from a document."""

import csv
import io
import re
from collections.abc import Iterator

from cards import CardError, _limits
from cards._formats.sheet import Cell, Row, Sheet, check_cell_count, filled, grid_ref
from cards._words import APPARATUS, heads_levels, level_of, section_of

_SEPARATORS = "\t,;|"
_DECLARED = re.compile(r"\A\"?sep=(.)\"?[,;\t]*\n", re.I)  # Excel's hint
# Text copied from a PDF viewer has single spaces where the columns were.
_FLAT_LIST = re.compile(r"^ *(?:alarm level|alarm|level) departments? assignments? *$", re.I | re.M)
_FLAT_TABLE = re.compile(r"^ *(?:alarm )?level engines [a-z]+ [a-z ]+", re.I | re.M)
_FLAT_ROW = re.compile(r"(?:(\w+(?: alarm)?) )?(.*)", re.I)
_COLUMN_WORDS = APPARATUS.keys() | {
    *("alarm", "level", "department", "dept", "assignment"),
    *("name", "aliases", "pronounced"),
}


def read_delimited(text: str) -> Sheet:
    check_cell_count(text.count("\n"))
    if _FLAT_LIST.search(text):
        return Sheet(rows=list(_flat_list(text)))
    if _FLAT_TABLE.search(text):
        raise CardError("lost its columns when it was pasted; use the file it was copied from")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    elif not (separator := _separator(text)):
        return Sheet(rows=_spaced(text))
    check_cell_count(text.count(separator))
    records = _records(text, separator)
    if separator == "\t":
        records = _rejoined(records)
    if separator == "|":
        records = [[_from_markdown(field) for field in record] for record in records]
    rows = [
        filled(
            Cell(field, grid_ref(number, column + 1), column, column + 1)
            for column, field in enumerate(record)
            if field
        )
        for number, record in enumerate(records, 1)
    ]
    has_breaks = any("\n" in cell.text for row in rows for cell in row)
    return Sheet(rows=rows, run_on=separator in "\t|" and not has_breaks)


def _separator(text: str) -> str:
    """The separator that splits a line into the most column headings, or "" for spaces."""
    lines = text[:20_000].lower().splitlines()[:60]

    def headings(pattern: str) -> int:
        firsts = ((re.findall(r"[a-z]+", f)[:1] for f in re.split(pattern, n)) for n in lines)
        return max(len(_COLUMN_WORDS & {w for first in line for w in first}) for line in firsts)

    present = [mark for mark in _SEPARATORS if mark in text] or [","]
    if len(present) == 1 and "  " not in text:
        return present[0]
    best = max(present, key=lambda mark: (headings(re.escape(mark)), text.count(mark)))
    return "" if headings("  +") > max(1, headings(re.escape(best))) else best


def _records(text: str, separator: str) -> list[list[str]]:
    if separator == "\t" and not re.search(r'(?:^|\t)"[^\t]*"(?:\t|$)', text, re.M):
        return [line.split("\t") for line in text.split("\n")]  # pasted: a quote is only a quote
    records: list[list[str]] = []
    # The last line shows whether a quote was left open, which would swallow the rest of the card.
    lines = io.StringIO(text.removesuffix("\n") + "\nend")
    try:
        records.extend(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise CardError(
            f"row {len(records) + 1}: a cell is longer than the limit of "
            f"{_limits.CELL_CHARACTERS:,} characters, or its quote is never closed"
        ) from None
    if records.pop() != ["end"]:
        raise CardError(f"row {len(records) + 1}: a quote is never closed; is the file cut short?")
    return records


def _rejoined(records: list[list[str]]) -> list[list[str]]:
    """Mend rows that Word's unquoted line breaks split in the middle of a cell."""
    mended: list[list[str]] = []
    width = 0
    row: list[str] = []
    for record in records:
        first = record[0].strip() if record else ""
        opens = level_of(first) or section_of(first) or heads_levels(first) or ":" in first
        short = len(row) < width or (len(record) == 1 and bool(row and row[-1]))
        if row and first and not opens and short and len(row) + len(record) - 1 <= width:
            row[-1:] = [f"{row[-1]}\n{record[0]}", *record[1:]]
            mended.append([])  # keeps the rows numbered as the file's lines are
            continue
        if heads_levels(first):
            width = len(record)
        row = record if width and len(record) > 1 and not section_of(first) else []
        mended.append(record)
    return mended


def _from_markdown(field: str) -> str:
    return "" if re.fullmatch(r"[\s:-]*", field) else re.sub(r"<br\s*/?>", "\n", field)


def _flat_list(text: str) -> Iterator[Row]:
    """Read a list that lost its columns. Each line is a company, and may start with a level."""
    in_list = False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        fields = [line]
        if _FLAT_LIST.match(line):
            fields, in_list = ["Alarm", "Department", "Assignment"], True
        elif section_of(line) or re.match(r"department\b|box\b.*[:#]", line, re.I):
            in_list = False
        elif in_list and not level_of(line) and (row := _FLAT_ROW.match(line)):
            fields = [row[1], row[2]] if row[1] and level_of(row[1]) else ["", line]
        yield filled(Cell(field, f"line {number}", n, n + 1) for n, field in enumerate(fields))


def _spaced(text: str) -> list[Row]:
    """Columns lined up with spaces, as in an e-mail."""
    check_cell_count(len(re.findall(r"\S  ", text)))
    return [
        filled(
            Cell(run[0], f"line {number}", run.start(), run.end(), ruled=False)
            for run in re.finditer(r"\S+(?: \S+)*", line.expandtabs())
        )
        for number, line in enumerate(text.split("\n"), 1)
        if not re.fullmatch(r"[\s=_-]{3,}", line) or not line.strip()
    ]
