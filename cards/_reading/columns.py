"""What a table's columns hold, and which column a cell stands in."""

import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from rapidfuzz.distance import OSA

from cards._formats.sheet import Cell, Row
from cards._reading.conditions import CUE, is_condition
from cards._words import (
    APPARATUS,
    EQUIPMENT,
    FOOTNOTE_MARK,
    HELD_BACK,
    ON_REQUEST,
    ROLES,
    VEHICLES,
    fold,
    heads_levels,
    one_line,
    squash,
    title_case,
)
from cards.model import Apparatus


class Holds(Enum):
    LEVEL = auto()
    APPARATUS = auto()
    SPECIAL = auto()
    QUARTERS = auto()
    NOTES = auto()
    DEPARTMENT = auto()  # these two make up the list layout
    ASSIGNMENT = auto()


@dataclass(frozen=True)
class Column:
    holds: Holds
    title: str = ""
    kinds: tuple[Apparatus, ...] = ()  # more than one under "ENGINES/TENDERS"
    equipment: str | None = None  # a specialized card's "BOATS"
    station: str | None = None  # "CHANGE OF QUARTERS (STA 2)"
    guessed: bool = False  # the heading is not one we know
    condition: str = ""  # the words that hold the whole column back
    marks: tuple[str, ...] = ()  # footnotes to the whole column
    strange: tuple[str, ...] = ()  # words of the heading that we cannot account for


_QUARTERS = re.compile(
    r"change.of|quarters|qtrs|\bc\W?o?\W?q\b|\bcover|move.?up|fill.?in|stand.?by"
)
_NOTES = re.compile(
    r"notif|note|remark|comment|info|instruct|phone|contact|call|freq|channel|stag|location|address"
)
_DEPARTMENT = re.compile(r"(?:fire|responding)?(?:departments?|depts?|agency|community)\w{0,10}")
_ASSIGNMENT = re.compile(r"assign\w*|apparatus\w*|vehicles?")
_FULL_WORDS = ("engines", "tenders", "tankers", "trucks", "squads", "chiefs", "ambulances")
_ASIDE = re.compile(r"[(:]|\s[-–—]\s")
_FAMILIAR = {*APPARATUS, *EQUIPMENT, *VEHICLES, *ROLES} | set(
    """special spec specialty other misc equip change of quarters qtrs coq cq c o q sta station stn
    no number s and or to the scene fire cover coverage move up moveup fill in stand by standby
    type only""".split()
)


@lru_cache(maxsize=512)
def column_of(heading: str) -> Column:
    marks = tuple(re.findall(FOOTNOTE_MARK, heading))
    heading = one_line(re.sub(FOOTNOTE_MARK, " ", heading))
    if found := _condition_in(heading):
        rest = _ASIDE.split(heading[: found.start()])[0] or heading[found.end() :]
        column = _column(re.sub(r"\bonly\b", "", rest, flags=re.I).strip(" -–:,()") or "Special")
        if column.holds in (Holds.APPARATUS, Holds.SPECIAL, Holds.QUARTERS):
            if found.re is HELD_BACK and not ON_REQUEST.search(heading):
                return Column(Holds.NOTES, title_case(heading))
            return replace(column, condition=heading, marks=marks)
    column = _column(heading)
    words = re.findall(r"[a-z]+", fold(heading).replace(".", ""))
    strange = [word for word in words if word not in _FAMILIAR and not _apparatus(word)]
    sends = column.holds in (Holds.APPARATUS, Holds.SPECIAL, Holds.QUARTERS)
    return replace(column, marks=marks, strange=tuple(strange) if sends else ())


def _condition_in(heading: str) -> re.Match[str] | None:
    """Where a heading's condition starts. "ALS ONLY" has none: it says what kind is sent."""
    strange = any(word not in _FAMILIAR for word in re.findall(r"[a-z]+", fold(heading)))
    if strange and not HELD_BACK.search(heading) and is_condition(heading):
        return CUE.search(heading) or _ASIDE.search(heading) or re.search(" ", heading)
    return HELD_BACK.search(heading)


def _column(heading: str) -> Column:
    title, text = title_case(heading), fold(heading)
    words = re.findall(r"[a-z]+", text.replace(".", ""))
    if heads_levels(text):
        return Column(Holds.LEVEL, title)
    if _DEPARTMENT.fullmatch(squash(text)):
        return Column(Holds.DEPARTMENT, title)
    if _ASSIGNMENT.fullmatch(squash(text)):
        return Column(Holds.ASSIGNMENT, title)
    if _QUARTERS.search(text):
        station = re.search(r"(?:sta\w*\W*|[(#])(\d+[a-z]?)\b", text)
        return Column(Holds.QUARTERS, title, station=station[1].upper() if station else None)
    if _NOTES.search(text.partition("(")[0]):  # not "CHIEFS (call by phone)"
        return Column(Holds.NOTES, title)
    if {"special", "spec", "specialty", "other", "misc", "equipment", "equip"} & set(words):
        return Column(Holds.SPECIAL, title)
    if EQUIPMENT.intersection(words) - {"command", "water"}:
        return Column(Holds.SPECIAL, title, equipment=title)
    if kinds := tuple(dict.fromkeys(filter(None, map(_apparatus, words)))):
        ems = Apparatus.AMBULANCE in kinds and set(kinds) <= {Apparatus.AMBULANCE, Apparatus.SQUAD}
        return Column(Holds.APPARATUS, title, (Apparatus.AMBULANCE,) if ems else kinds)
    return Column(Holds.SPECIAL, title, equipment=title, guessed=True)


def _apparatus(word: str) -> Apparatus | None:
    near = (full for full in _FULL_WORDS if OSA.distance(word, full) <= 1)
    return APPARATUS.get(word) or APPARATUS.get(next(near, ""))


class Table:
    """The columns under one row of headings."""

    def __init__(self, headings: Row) -> None:
        self._columns = [(cell, column_of(cell.text)) for cell in headings]
        self.listed = any(column.holds is Holds.DEPARTMENT for _, column in self._columns)
        if not any(column.holds is Holds.LEVEL for _, column in self._columns):
            first = headings[0]
            if self._columns[0][1].guessed:
                self._columns[0] = (first, Column(Holds.LEVEL))
            else:
                corner = first._replace(left=0, right=first.left)
                self._columns.insert(0, (corner, Column(Holds.LEVEL)))

    @classmethod
    def headed_by(cls, row: Row) -> "Table | None":
        """The table that this row heads, if it is a row of column headings."""
        return cls(row) if len(row) > 1 and _are_headings(tuple(c.text for c in row)) else None

    def __len__(self) -> int:
        return len(self._columns)

    def under(self, cell: Cell) -> list[tuple[int, Column]]:
        """Each column whose heading stands over a cell, with its position."""
        return [
            (position, column)
            for position, (heading, column) in enumerate(self._columns)
            if heading.left < cell.right and cell.left < heading.right and _covers(cell, heading)
        ]

    def place(self, cell: Cell) -> tuple[int, Column] | None:
        """The column that a cell stands in, with its position; None if it has no heading."""
        under = self.under(cell)
        if not under:
            # A merged heading, saved as CSV, leaves the columns after its first without one.
            before = sum(heading.left <= cell.left for heading, _ in self._columns)
            inside = cell.ruled and 0 < before < len(self) and self._columns[before - 1][0].ruled
            return (before - 1, self._columns[before - 1][1]) if inside else None
        position, column = under[0]
        if len(under) > 1 and column.holds is Holds.APPARATUS:
            kinds = (kind for _, spanned in under for kind in spanned.kinds or [Apparatus.SPECIAL])
            column = replace(column, kinds=tuple(dict.fromkeys(kinds)))
        return position, column


@lru_cache(maxsize=256)
def _are_headings(texts: tuple[str, ...]) -> bool:
    keys = [squash(text) for text in texts]
    levels = any(map(heads_levels, texts))
    plain = sum(key in APPARATUS or bool(_ASSIGNMENT.fullmatch(key)) for key in keys)
    if not (levels or plain) or max(map(len, texts[:2])) > 60:
        return False
    columns = [column_of(text) for text in texts]
    holds = {column.holds for column in columns}
    if Holds.DEPARTMENT in holds:
        return levels or Holds.ASSIGNMENT in holds
    return (levels and sum(not column.guessed for column in columns) >= 2) or plain >= 3


def _covers(cell: Cell, heading: Cell) -> bool:
    shared = min(cell.right, heading.right) - max(cell.left, heading.left)
    narrower = min(cell.right - cell.left, heading.right - heading.left)
    return shared > narrower / 2 or not cell.ruled
