"""Reading a form's cells with the roster, to make the card."""

from dataclasses import replace
from typing import NamedTuple

from cards import CardError, _limits
from cards._formats.sheet import Cell
from cards._reading.body import Level
from cards._reading.cells import Entry, Reading, read_cell
from cards._reading.columns import Column
from cards._reading.conditions import Weight, weigh
from cards._reading.footnotes import Footnote, Footnotes
from cards._reading.form import Form
from cards._reading.information import read_choices, read_information
from cards._reading.names import Names, Spelling, UnknownNameError, either
from cards._reading.notes import heed_notes
from cards._words import one_line, title_case
from cards.model import (
    DIVISION,
    STILL_LEVEL,
    Apparatus,
    Assumption,
    Call,
    Card,
    Department,
    Destination,
    Layout,
    Note,
    OnRequest,
    Roster,
    Slot,
    StillRow,
    level_name,
)

_AUTO_AID = "Auto Aid"


class _Place(NamedTuple):
    entry: Entry
    ref: str
    level: int
    still: str | None  # the still alarm's name, at STILL_LEVEL
    heading: str = ""  # of its column


def settle(form: Form, names: Names) -> Card:
    """The card. An error names its file and the cell that the roster cannot settle."""
    try:
        return _Settler(form, names).card()
    except CardError as error:
        raise CardError(f"{form.card.source}: {error}") from None


def _in_order(entry: OnRequest) -> tuple[int, str, str]:
    """An order that does not depend on the card's columns."""
    return (
        (entry.level, entry.slot.to, entry.slot.apparatus) if entry.slot else (entry.level, "", "")
    )


class _Settler:
    def __init__(self, form: Form, names: Names) -> None:
        self._form = form
        self._names = names
        self._department, self._spelling = names.whole(form.card.department)
        self._information = read_information(form.information, self._department)
        self._calls: list[Call] = []
        self._on_request: list[OnRequest] = []
        self._places: list[_Place] = []
        self._notes: list[Note] = []
        self._assumed = list(form.card.assumed)
        self._cited: set[Footnote] = set()
        # Bold marks auto aid only in a list that is not bold throughout.
        plain = any(not cell.bold for level in form.levels for _, cell in level.cells)
        self._bold_is_local = form.card.layout is Layout.LIST and plain

    def card(self) -> Card:
        form, information = self._form, self._information
        department = self._department
        if self._spelling not in (None, Spelling.EXACT):
            text = f"read '{form.card.department}' as {department}"
            self._assumed.append(Assumption(form.named_at, text, misnamed=True))
        elif form.scanned and not self._spelling and not DIVISION.match(department):
            self._doubt(form.named_at, f"'{form.card.department}' is not on the roster")
        for level in sorted(form.levels, key=lambda level: level.number or STILL_LEVEL):
            for column, cell in level.cells:
                self._add(level, column, cell)
        slots: dict[str | None, list[Slot]] = {}
        headings: dict[int, str] = {}
        for index, place in enumerate(self._places):
            if slot := self._slot(index):
                slots.setdefault(place.still, []).append(slot)
                if not place.still:
                    headings[len(headings)] = place.heading
        due = tuple(slots.pop(None, ()))
        if not (due or self._calls or self._on_request):
            raise CardError("lists no companies at the Box level or above")
        rows = dict.fromkeys([*(row.name for row in form.levels if not row.number), *slots])
        choices, about_choices = read_choices(form.choices)
        general = [n for n in information.notes if information.footnotes.get(n) not in self._cited]
        notes = dict.fromkeys([*self._notes, *about_choices, *general])
        card = replace(
            form.card,
            department=department,
            still=tuple(StillRow(name, tuple(slots.get(name, ()))) for name in rows if name),
            slots=due,
            stations=information.stations,
            choices=choices,
            notes=tuple(sorted(notes, key=lambda note: note.level or _limits.LEVELS + 1)),
            calls=tuple(sorted(self._calls, key=lambda call: (call.level, call.apparatus))),
            on_request=tuple(self._on_request),
            assumed=tuple(dict.fromkeys(self._assumed)),
        )
        card = heed_notes(card, headings, self._names)
        return replace(card, on_request=tuple(sorted(card.on_request, key=_in_order)))

    def _doubt(self, ref: str, text: str) -> None:
        self._assumed.append(Assumption(ref, text, doubtful=True))

    def _read(self, level: Level, column: Column, cell: Cell, names: Names) -> Reading:
        footnotes = Footnotes(list(self._information.footnotes.values()), names, level.number)
        try:
            return read_cell(cell.text, column, names, footnotes, self._form.run_on)
        except CardError as error:
            # A scan is never dispatched, and MABAS never sends a still alarm, so doubt in either
            # must not cost the whole card.
            if level.number and not self._form.scanned:
                raise CardError(f"{cell.ref}: {error}") from None
            known = names.roster.departments
            if level.number and isinstance(error, UnknownNameError):
                stranger = Department(title_case(error.name))
                if stranger not in known:
                    self._doubt(cell.ref, str(error))
                    return self._read(level, column, cell, Names(Roster((*known, stranger))))
            said = Assumption("", f"kept as a note, since {error}", doubtful=self._form.scanned)
            return Reading(notes=[one_line(cell.text.replace("\n", "; "))], assumed=[said])

    def _add(self, level: Level, column: Column, cell: Cell) -> None:
        reading = self._read(level, column, cell, self._names)
        self._cited |= reading.cited
        self._assumed += [replace(said, cell=cell.ref) for said in reading.assumed]
        self._calls += reading.calls
        self._on_request += [
            OnRequest(level.number or STILL_LEVEL, text) for text in reading.calls_on_request
        ]
        if column.strange and level.number and reading.entries:
            words = " ".join(column.strange)
            self._doubt(
                f"the column '{column.title}'",
                f"took its companies as due, whatever '{words}' means",
            )
            if weigh(column.title) is not Weight.PLAIN:
                self._notes.append(Note(column.title, level.number))
        for text in reading.notes:
            self._notes.append(
                Note(text, level.number) if level.number else Note(f"{level.name}: {text}")
            )
        for entry in reading.entries:
            marked = entry.auto_aid and self._form.card.layout is Layout.LIST
            if level.number and entry.condition:
                self._ask(level.number, entry)
            elif level.number == 1 and (marked or (cell.bold and self._bold_is_local)):
                self._places.append(_Place(entry, cell.ref, STILL_LEVEL, _AUTO_AID))
                text = f"took '{entry.text}' as auto aid, which the local dispatcher sends"
                self._assumed.append(Assumption(cell.ref, text))
            else:
                still = None if level.number else level.name
                number = level.number or STILL_LEVEL
                self._places.append(_Place(entry, cell.ref, number, still, column.title))
        if len(self._places) > _limits.COMPANIES:
            raise CardError(f"lists more than the limit of {_limits.COMPANIES:,} companies")

    def _ask(self, level: int, entry: Entry) -> None:
        if entry.apparatus:
            self._on_request.append(OnRequest(level, entry.condition, self._seated(level, entry)))
        else:
            said = (
                entry.condition
                if entry.text in entry.condition
                else f"{entry.text}: {entry.condition}"
            )
            self._notes.append(Note(said, level))

    def _slot(self, index: int) -> Slot | None:
        place = self._places[index]
        entry = place.entry
        if not entry.department and self._is_named_next(index):
            return None
        try:
            if not entry.department:
                entry = self._who_moves_up(index)
            elif not entry.apparatus:
                entry = self._as_it_moves_up(index)
        except CardError as error:
            if not place.still and not self._form.scanned:
                raise CardError(f"{place.ref}: {error}") from None
            note = f"{place.still}: {entry.text}" if place.still else entry.text
            self._notes.append(Note(note, place.level or None))
            said = f"kept as a note, since {error}"
            self._assumed.append(Assumption(place.ref, said, doubtful=not place.still))
            return None
        stations = list(self._information.stations)
        if entry.to is Destination.QUARTERS and not entry.station and len(stations) == 1:
            self._assumed.append(Assumption(place.ref, f"sent '{entry.text}' to the only station"))
        self._places[index] = place._replace(entry=entry)
        return self._seated(place.level, entry)

    def _seated(self, level: int, entry: Entry) -> Slot:
        assert entry.department
        assert entry.apparatus
        station, stations = entry.station, list(self._information.stations)
        if entry.to is Destination.QUARTERS and not station and len(stations) == 1:
            station = stations[0]
        return Slot(
            level, entry.department, entry.apparatus, entry.to, station, entry.equipment, entry.unit
        )

    def _is_named_next(self, index: int) -> bool:
        """Whether a bare "From COQ" only introduces the company on the line below it."""
        place = self._places[index]
        return any(
            below.ref == place.ref
            and other.entry.department == below.entry.department
            and other.entry.to is Destination.QUARTERS
            and other.level < place.level
            for below in self._places[index + 1 : index + 2]
            for other in self._places
        )

    def _as_it_moves_up(self, index: int) -> Entry:
        """Give a change of quarters with no apparatus the type that it goes to the scene as."""
        entry, ref, level, *_ = self._places[index]
        own = [place for place in self._places if place.entry.department == entry.department]
        above = [p for p in own if p.entry.to is Destination.SCENE and p.level > level]
        for other in own:
            if other.entry.to is Destination.QUARTERS and other.entry.apparatus:
                taken = (p for p in above if p.entry.apparatus is other.entry.apparatus)
                if its_own := next((p for p in taken if p.level > other.level), None):
                    above.remove(its_own)
        nearest = [p for p in above if p.level == above[0].level and p.entry.apparatus]
        kinds = list(dict.fromkeys(str(place.entry.apparatus) for place in nearest))
        if entry.to is Destination.QUARTERS and not kinds and (usual := self._usual_cover()):
            self._doubt(ref, f"took '{entry.text}' as {usual}, like the rest of its column")
            return replace(entry, apparatus=usual)
        if entry.to is Destination.SCENE or not kinds:
            choices = "engine, tender, truck, squad, ambulance or chief"
            why = "" if entry.to is Destination.SCENE else " and never moves up to the scene"
            raise CardError(f"'{entry.text}' names no apparatus{why}; add {choices}")
        untyped = [p for p in own if p.level == level and not p.entry.apparatus]
        if len(kinds) > len(untyped):
            raise CardError(f"'{entry.text}' could move up as {either(kinds)}; say which")
        moved = nearest[0]
        text = f"read '{entry.text}' as {kinds[0]}, as it moves up on the {level_name(moved.level)}"
        self._assumed.append(Assumption(ref, f"{text} alarm"))
        return replace(entry, apparatus=moved.entry.apparatus, equipment=moved.entry.equipment)

    def _usual_cover(self) -> Apparatus | None:
        """The type of every other change of quarters, if they agree."""
        covers = (
            p.entry for p in self._places if p.entry.to is Destination.QUARTERS and not p.still
        )
        kinds = {entry.apparatus for entry in covers if entry.apparatus}
        return kinds.pop() if len(kinds) == 1 else None

    def _who_moves_up(self, index: int) -> Entry:
        """Name the company behind a bare "From COQ"."""
        entry, ref, level, *_ = self._places[index]
        waiting: list[str] = []
        for other in (place for place in self._places if place.level <= level):
            name = other.entry.department
            if name and other.entry.apparatus in (entry.apparatus, None):
                if other.entry.to is Destination.QUARTERS and other.level < level:
                    waiting.append(name)
                elif other.entry.to is Destination.SCENE and name in waiting:
                    waiting.remove(name)
        if not waiting:
            raise CardError(
                f"'{entry.text}' names nobody, and no {entry.apparatus} is at a station"
            )
        if len(set(waiting)) > 1:
            raise CardError(f"'{entry.text}' could be {either(waiting)}; name one of them")
        self._assumed.append(Assumption(ref, f"read '{entry.text}' as {waiting[0]}"))
        return replace(entry, department=waiting[0])
