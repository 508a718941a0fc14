"""Reading a file or a folder of cards into a binder."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path

from dateutil.parser import parse

from cards._binder import Binder
from cards._errors import CardError
from cards._model import Apparatus, Card, Destination, Note, Slot, StillRow
from cards._roster import Department, Roster
from cards._text import read_text

_TYPES = {"eng": "engine", "ten": "tender", "tan": "tender", "tru": "truck", "trk": "truck"}
_TYPES |= {"squ": "squad", "res": "squad", "ems": "ambulance", "amb": "ambulance"}
_TYPES |= {"med": "ambulance", "chi": "chief"}


def load_binder(path: Path, roster: Path | None = None) -> Binder:
    """Every card in a file or folder, with the roster."""
    if not path.exists():
        raise CardError(f"{path}: no such file or folder")
    folder = path if path.is_dir() else path.parent
    roster = roster or next((f for f in folder.iterdir() if f.name == "departments.csv"), None)
    departments = tuple(
        Department(row[0], tuple(filter(None, row[1].split(";"))), row[2] or None)
        for row in (_rows(roster)[1:] if roster else [])
    )
    names = {n.lower(): d.name for d in departments for n in (d.name, *d.aliases)}
    cards, problems = [], []
    for file in sorted(path.glob("*.csv")) if path.is_dir() else [path]:
        try:
            if file != roster:
                cards.append(_card(_rows(file), names))
        except (CardError, LookupError, ValueError) as error:
            problems.append(f"{file.name}: {error}")
    return Binder(tuple(cards), Roster(departments), tuple(problems))


def _rows(path: Path) -> list[list[str]]:
    return [row for row in csv.reader(io.StringIO(read_text(path, 1 << 20))) if any(row)]


def _type(word: str) -> Apparatus:
    return Apparatus(_TYPES.get(word[:3].lower(), "special"))


def _slot(level: int, column: str, line: str, names: dict[str, str]) -> Slot | None:
    name = max((n for n in names if line.lower().startswith(n)), key=len, default=None)
    if name is None:
        return None
    rest = line[len(name) :].strip()
    if column.startswith("CHANGE"):
        return Slot(level, names[name], _type(rest), Destination.QUARTERS, re.sub(r"\D", "", rest))
    special = _type(column) is Apparatus.SPECIAL
    return Slot(level, names[name], _type(column), equipment=rest if special else None)


def _card(rows: list[list[str]], names: dict[str, str]) -> Card:
    head = {k.split(":")[0].lower(): k.partition(":")[2].strip() for r in rows[:3] for k in r}
    slots: list[Slot] = []
    still, notes, stations, choices = [], [], {}, []
    columns: list[str] = []
    level = 0
    for row in rows:
        if row[0] in ("ALARM LEVEL", "Alarm"):
            columns = row
        elif row[0].startswith("INTERDIV"):
            choices = [int(cell.split()[-1]) for cell in row[1:] if cell]
        elif found := re.match(r"Change of Quarters \((\w+)\) = (.*)", row[0]):
            stations[found[1]] = found[2]
        elif columns[:1] == ["Alarm"]:
            level = int(row[0][0]) if row[0] else level
            kind, _, station = row[2].replace("Squad", "Medic").partition(" - Station ")
            to = Destination.QUARTERS if station else Destination.SCENE
            slots.append(Slot(level, names[row[1].lower()], _type(kind), to, station or None))
        elif columns and (any(row[1:]) or row[0][0].isdigit()):
            level = 1 if row[0] == "BOX" else int(row[0][0]) if row[0][0].isdigit() else 0
            due = [
                slot
                for column, cell in zip(columns[1:], row[1:], strict=False)
                for line in cell.splitlines()
                if (slot := _slot(level, column, line, names))
            ]
            if level:
                slots += due
            else:
                still.append(StillRow(row[0].title(), tuple(due)))
        elif columns and not row[0].endswith(":"):
            notes.append(Note(row[0]))
    for index, slot in enumerate(slots):
        if slot.to is Destination.QUARTERS and slot.apparatus is Apparatus.SPECIAL:
            up = [s for s in slots if s.department == slot.department and s.level > slot.level]
            slots[index] = replace(slot, apparatus=up[0].apparatus)
    department = head.get("department name") or head["department"]
    draft = head["effective date"] == "DRAFT"
    return Card(
        department=names.get(department.lower(), department.title()),
        box=head.get("box alarm #") or head["box number"],
        type=head.get("box alarm type") or head["type"],
        division=int(head.get("mabas division", 0)) or None,
        area=head.get("location or area", ""),
        signature=head.get("authorized signature", ""),
        effective=None if draft else parse(head["effective date"]).date(),
        draft=draft,
        staging=head.get("staging area"),
        still=tuple(still),
        slots=tuple(slots),
        stations=stations,
        choices=tuple(choices),
        notes=tuple(notes),
    )
