"""The body of a card, in either layout: its levels, its choices and its information."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from cards import CardError, _limits
from cards._formats.sheet import Cell, Row, tidy
from cards._reading.columns import Column, Holds, Table
from cards._reading.details import is_prose
from cards._words import (
    APPARATUS,
    FOOTNOTE_MARK,
    HELD_BACK,
    heads_levels,
    level_of,
    one_line,
    section_of,
    squash,
    title_case,
)
from cards.model import Assumption, Layout

_CHOICE = re.compile(r"(?:[1-9] ?(?:st|nd|rd|th)|first|second|third)\s+choice", re.I)
_MABAS_TITLE = re.compile(r"(?:mabas)?boxalarms?")
_LEVEL_NOTE = re.compile(r"(?P<label>.+?)\s*(?::|\s[-–—])\s*(?P<note>\S.*)", re.S)
_HEADING_TAIL = re.compile(r"(?:level|equipment|(?:of)?quarters)?(?:sta|station)?")


@dataclass
class Level:
    """One row of a card's table, which may take several rows of the sheet."""

    name: str
    number: int | None  # None for a still alarm
    cells: list[tuple[Column, Cell]] = field(default_factory=list)


def title_of(row: Row, below: Row) -> str | None:
    """Whether a row is the title "LOCAL DISPATCH AREA:" (local) or "MABAS BOX ALARM:" (mabas)."""
    section, _ = section_of(row[0].text) or (None, "")
    if section not in ("local", "mabas"):
        # Over column headings it is a title however it was cut or shortened, and never a level.
        words = squash(" ".join(cell.text for cell in row))
        return "mabas" if _MABAS_TITLE.fullmatch(words) and Table.headed_by(below) else None
    # With companies beside it and no column headings below, "MABAS Box Alarm" labels a level.
    alone = all(cell.text == row[0].text for cell in row)
    return section if alone or Table.headed_by(below) else None


def opens_stations(row: Row) -> bool:
    """Whether a row starts the block of stations' addresses, perhaps as STATION | LOCATION."""
    texts = (row[0].text, " ".join(cell.text for cell in row))
    return any((section_of(text) or ("", ""))[0] == "stations" for text in texts)


def whole_headings(rows: list[Row]) -> list[Row]:
    """The rows, with the second line of any column headings joined to the first."""
    joined: list[Row] = []
    for row in rows:
        if not (joined and all(map(_is_tail, row)) and Table.headed_by(joined[-1])):
            joined.append(row)
            continue
        headings = joined[-1] = list(joined[-1])
        for tail in row:
            for at, cell in enumerate(headings):
                if cell.left < tail.right and tail.left < cell.right:
                    headings[at] = cell._replace(text=f"{cell.text}\n{tail.text}")
    return joined


def _is_tail(cell: Cell) -> bool:
    key = squash(cell.text)
    aside = cell.text[0] + cell.text[-1] == "()" or HELD_BACK.match(cell.text)
    return bool(key and (aside or _HEADING_TAIL.fullmatch(key)))


class Body:
    """Everything from a card's first row of column headings, which `title` stands over, down."""

    def __init__(self, rows: list[Row], title: str | None) -> None:
        rows = whole_headings(rows)
        self.levels: list[Level] = []
        self.choices: list[Cell] = []
        self.information: list[Cell] = []
        self.assumed: list[Assumption] = []
        self.layout = Layout.STANDARD
        self._table = Table(rows[0])
        self._level: Level | None = None
        self._stacks: dict[float, int] = {}  # a column's place in the level's cells
        # Where the card marks the start of MABAS, a "1st Alarm" above the mark is still local.
        titles = [title_of(row, below) for row, below in pairwise([*rows, []])]
        below_mark = rows[titles.index("mabas") + 1 :] if "mabas" in titles else []
        box_below = any(len(row) > 1 and level_of(row[0].text) == 1 for row in below_mark)
        self._local = "mabas" in titles and (title == "local" or (box_below and not title))
        self._past_local = title == "mabas"
        self._section = "table"
        for row, its_title in zip(rows, titles, strict=True):
            self._read(row, its_title)
        for level in self.levels if self.layout is Layout.STANDARD else ():
            level.cells.sort(key=lambda pair: pair[1].left)

    def _read(self, row: Row, title: str | None) -> None:
        section, rest = section_of(row[0].text) or ("", "")
        if section == "choices" and self.choices and self._section == "information":
            section = ""  # a note about the request, which the card has already made
        if table := Table.headed_by(row):
            self._table, self._section, self._level = table, "table", None
            self.layout = Layout.LIST if table.listed else Layout.STANDARD
        elif title:
            self._local = self._local and title == "local"
            self._past_local = title == "mabas"
            self._section, self._level = "table", None
        elif opens_stations(row) and not self._is_entry(row[0]):
            self._section = "information"
            self._below(row)
        elif section in ("choices", "information") and not self._is_entry(row[0]):
            self._section = section
            self._below([row[0]._replace(text=rest), *row[1:]] if rest else row[1:])
        elif note := self._note_about_a_level(row):
            self.information.append(row[0]._replace(text=note))
        elif self._section == "table" and _CHOICE.match(row[0].text):
            self._section = "choices"
            self._below(row)
        elif self._section == "table" or self._resumes(row):
            self._section = "table"
            self._table_row(row)
        else:
            self._below(row)

    def _is_entry(self, cell: Cell) -> bool:
        place = self._table.place(cell) if self._section == "table" else None
        return bool(place and place[0] > 0 and place[1].holds is not Holds.LEVEL)

    def _note_about_a_level(self, row: Row) -> str | None:
        """A line such as "BOX ALARM - page the chiefs" starts like a row of the table.

        It is a note if the table already has that level, and the line is a sentence or stands
        outside the ruled grid.
        """
        label, beside = row[0].text, " ".join(cell.text for cell in row[1:])
        number = level_of(label)
        earlier = [level for level in self.levels if number and level.number == number]
        if not earlier or self._table.listed or re.match(FOOTNOTE_MARK, label):
            return None
        if parted := _LEVEL_NOTE.fullmatch(label):
            label, beside = parted["label"], f"{parted['note']} {beside}"
        in_grid = any(cell.ruled for _, cell in earlier[0].cells)
        off_grid = in_grid and not any(cell.ruled for cell in row)
        below_table = self._section != "table" or (parted and len(row) == 1)
        if beside and (off_grid or (below_table and len(row) <= 2 and is_prose(beside))):
            return f"{label.strip(':-–— ')}: {beside.strip(':-–— ')}"
        return None

    def _resumes(self, row: Row) -> bool:
        """Whether this is more of the table, typed below a note or the foot of the card."""
        if self._table.listed and len(row) > 1 and squash(row[-1].text.split()[0]) in APPARATUS:
            return True
        label = row[0].text
        return len(row) > 1 and not label[:2].strip(".) ").isdigit() and bool(level_of(label))

    def _below(self, row: Row) -> None:
        text = " ".join(cell.text for cell in row)
        only_choices = not re.sub(r"request|div\w*|mabas|[\W\d]", "", text, flags=re.I)
        if self._section == "choices" and (
            only_choices or _CHOICE.search(text) or not self.choices
        ):
            self.choices += row
        elif row:
            self.information.append(row[0]._replace(text=text))

    def _table_row(self, row: Row) -> None:
        label, entries = None, []
        for cell in row:
            _, column = self._table.place(cell) or (0, None)
            if not column or column.holds is not Holds.LEVEL:
                entries.append((column or self._unheaded(cell), cell))
            elif label and cell.text != label.text:
                raise CardError(f"{cell.ref}: '{one_line(cell.text)}' has no column heading")
            else:
                label = cell
        if label and not heads_levels(label.text):
            if not entries and not level_of(label.text) and not self._is_still(label):
                self.information.append(label)
                return
            self._open(label)
        if entries and not self._level:
            cell = entries[0][1]
            raise CardError(f"{cell.ref}: '{one_line(cell.text)}' has no alarm level beside it")
        if self._level and entries:
            if not label and not self._table.listed:
                self._check_spaced_row(self._level, entries)
            add = self._add_listed if self._table.listed else self._add_stacked
            add(self._level, entries)

    def _check_spaced_row(self, level: Level, entries: list[tuple[Column, Cell]]) -> None:
        """With no rules, a line between two levels' labels could belong to either."""
        for _, cell in entries:
            if cell.ruled:
                continue
            text = one_line(cell.text)
            if self._position(cell) not in self._stacks:
                raise CardError(
                    f"{cell.ref}: '{text}' could belong to the level above it or the one below; "
                    "use the file that the text was copied from"
                )
            said = f"took '{text}' as part of the level above it, {level.name}"
            self.assumed.append(Assumption(cell.ref, said))

    def _position(self, cell: Cell) -> float:
        return cell.left if cell.ruled else (self._table.place(cell) or (0,))[0]

    def _unheaded(self, cell: Cell) -> Column:
        text = one_line(cell.text)
        if not cell.ruled:
            raise CardError(f"{cell.ref}: '{text}' is not lined up under a column heading")
        return Column(Holds.NOTES)

    def _is_still(self, label: Cell) -> bool:
        before_box = not any(level.number for level in self.levels)
        known = re.search(r"still|auto\w*.aid|general|working|initial|local", label.text, re.I)
        return len(label.text) <= 40 and before_box and bool(known)

    def _open(self, label: Cell) -> None:
        name = title_case(one_line(label.text))
        number = None if self._local else level_of(label.text)
        if self._level and (number or name) == (self._level.number or self._level.name):
            return  # the label is repeated on each of the level's rows
        numbers = [level.number for level in self.levels if level.number]
        if number is None and (numbers or self._past_local):
            raise CardError(f"{label.ref}: '{name}' is not an alarm level such as BOX or 2ND")
        if number and number > _limits.LEVELS:
            raise CardError(f"{label.ref}: '{name}' is past the limit of {_limits.LEVELS} levels")
        if number and number > 1 and not self._level and numbers[-1:] == [number]:
            self._level, self._stacks = self.levels[-1], {}  # it runs on under new headings
            return
        if number in numbers and not self._table.listed:
            raise CardError(f"{label.ref}: the card already has a row for the level '{name}'")
        self._level, self._stacks = Level(name, number), {}
        self.levels.append(self._level)

    def _add_stacked(self, level: Level, entries: list[tuple[Column, Cell]]) -> None:
        """Cells above one another in a level read as the lines of one cell."""
        for column, cell in entries:
            key = self._position(cell)
            if key not in self._stacks:
                self._stacks[key] = len(level.cells)
                level.cells.append((column, cell))
                continue
            top = level.cells[self._stacks[key]][1]
            ref = f"{top.ref.partition(' to ')[0]} to {cell.ref.removeprefix('cell ')}"
            text = tidy(f"{top.text}\n{cell.text}", ref)
            level.cells[self._stacks[key]] = (column, top._replace(text=text, ref=ref))

    def _add_listed(self, level: Level, entries: list[tuple[Column, Cell]]) -> None:
        who = [cell for column, cell in entries if column.holds is Holds.DEPARTMENT]
        what, notes = [], []
        for column, cell in entries:
            if column.holds is Holds.NOTES or column.guessed:
                notes.append((Column(Holds.NOTES, column.title), cell))
            elif column.holds is not Holds.DEPARTMENT:
                what.append(cell)
        first = (who or what or [entries[0][1]])[0]
        for text in _paired(who, what):
            level.cells.append((Column(Holds.ASSIGNMENT), first._replace(text=text)))
        level.cells += notes


def _paired(who: list[Cell], what: list[Cell]) -> list[str]:
    """A list row's entries. A row may stack several departments beside their assignments."""
    names, jobs = ("\n".join(cell.text for cell in cells).splitlines() for cells in (who, what))
    if len(names) == len(jobs) > 1 and len(what) == 1:
        return [f"{name} {job}" for name, job in zip(names, jobs, strict=True)]
    return [text] if (text := " ".join(names + jobs)) else []
