"""Mending the form's own words in a scan, and marking the cells that a person should look at.

Names are left as they were read: the reader says so whenever it takes one for a department.
"""

import re

from rapidfuzz import process
from rapidfuzz.distance import OSA

from cards._formats.sheet import Cell, Row
from cards._reading.columns import Holds, Table
from cards._words import level_of, one_line, section_of, squash
from cards.model import ordinal

_SURE = 0.8
_LABELS = {
    squash(label): label
    for label in (
        *("DEPARTMENT", "DEPARTMENT NAME", "BOX ALARM TYPE", "BOX ALARM #", "MABAS DIVISION"),
        *("EFFECTIVE DATE", "REVIEW DATE", "LOCATION OR AREA", "AUTHORIZED SIGNATURE"),
        *("LOCAL DISPATCH AREA", "MABAS BOX ALARM", "ALARM LEVEL", "SPECIAL EQUIPMENT"),
        *("CHANGE OF QUARTERS", "INTERDIVISIONAL REQUEST", "INFORMATION"),
    )
}
_STATION_ONE = re.compile(r"((?i:\bsta(?:tion)?\.? )|[(#])[Il](?![\w'])")
_CAPITALS_WITH_L = re.compile(r"\b(?=l*[A-Z]l*[A-Z])[A-Zl]+\b")
_NEARLY_MCI = re.compile(r"(?<![\w-])MC[L1|!](?![\w-])")
_RAISED_ORDINAL = re.compile(r"([2-9])\S{1,2}")
_CHOICE = re.compile(r"^([1-9Il])\S{0,3} ?(?=choice)", re.I)


def mended(rows: list[Row]) -> list[Row]:
    rows = [[_marked(_respelt(cell)) for cell in row] for row in rows]
    if any("casualty" in squash(cell.text) for row in rows for cell in row):
        rows = [[_with_mci(cell) for cell in row] for row in rows]
    table, last = None, 0
    for row in filter(None, rows):
        if headed := Table.headed_by(row):
            table = headed
        elif section_of(row[0].text):
            table = None if last else table
        elif not table and not last and len(row) > 1 and row[0].ruled:
            row[0] = _by_its_digit(row[0])  # a card's second page may have no column headings
        elif table and (place := table.place(row[0])) and place[1].holds is Holds.LEVEL:
            if last and not row[0].ruled:
                continue  # a note below the table, which may well start with "BOX"
            row[0] = _in_order(row[0], last)
            last = level_of(row[0].text) or last
    return rows


def _with_mci(cell: Cell) -> Cell:
    return cell._replace(text=_NEARLY_MCI.sub("MCI", cell.text))


def _by_its_digit(label: Cell) -> Cell:
    """The first level on a page has no row above it to go by."""
    found = _RAISED_ORDINAL.fullmatch(label.text)
    if not found or label.text.isdigit():
        return label
    return label._replace(text=ordinal(int(found[1])).upper())


def _marked(cell: Cell) -> Cell:
    if cell.certainty >= _SURE or cell.doubt:
        return cell
    return cell._replace(doubt="is hard to make out")


def _respelt(cell: Cell) -> Cell:
    """Mend a slip in the label that a cell starts with."""
    text = _CHOICE.sub(
        lambda n: f"{ordinal(int(n[1]) if n[1].isdigit() else 1).upper()} ", cell.text
    )
    # "I", "l" and "1" can be one shape: "AIarm", "Station l", "MCl".
    text = _STATION_ONE.sub(r"\g<1>1", re.sub(r"(?<=[A-Z])I(?=[a-z]{2})", "l", text))
    text = _CAPITALS_WITH_L.sub(lambda word: word[0].replace("l", "I"), text)
    label = text if len(text) < 15 and ":" not in text else re.split(r"[:\n]", text)[0]
    key = squash(label)
    near = process.extractOne(key, list(_LABELS), scorer=OSA.distance, score_cutoff=len(key) // 8)
    if near and near[1]:
        text = _LABELS[near[0]] + text[len(label) :]
    if squash(text) in _LABELS:  # with no value, nothing is left to doubt
        return cell._replace(text=text, certainty=1.0)
    return cell._replace(text=text)


def _in_order(label: Cell, last: int) -> Cell:
    """A raised "ND" or "TH" is too small to read, so the order of the rows gives the level."""
    key, read = squash(label.text), level_of(label.text)
    if not last:
        return (
            label._replace(text="BOX") if re.fullmatch("[b8][o0]x", key) else _by_its_digit(label)
        )
    if len(key) > 4 or read == last:
        return label
    text = ordinal(last + 1).upper()
    if key.startswith(str(last + 1)):
        return label._replace(text=text, doubt="", certainty=1.0)
    if read and key == ordinal(read) and not label.doubt:
        return label._replace(doubt=f"the level '{label.text}' is out of order")
    return label._replace(text=text, doubt=f"took '{one_line(label.text)}' as {text}, by its place")
