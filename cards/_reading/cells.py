"""The meaning of one cell: the companies it makes due, and what else it tells the dispatcher."""

import re
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from cards import CardError
from cards._reading.columns import Column, Holds
from cards._reading.conditions import CUE, Weight, is_condition, weigh
from cards._reading.details import Details, is_prose, read_details, station_heading
from cards._reading.footnotes import Cited, Footnote, Footnotes
from cards._reading.items import Item, cut
from cards._reading.names import Names, Spelling, either
from cards._reading.tokens import tokenize
from cards._words import (
    AGENCIES,
    APPARATUS,
    EQUIPMENT,
    FOOTNOTE_MARK,
    HELD_BACK,
    INTERDIVISIONAL,
    LOCAL_APPARATUS,
    ON_REQUEST,
    PRINTED_ON_REQUEST,
    RECALL,
    ROLES,
    VEHICLES,
    fold,
    one_line,
    squash,
    title_case,
)
from cards.model import DIVISION, Apparatus, Assumption, Call, Destination

_EMPTY = re.compile(r"[-–—_.\s]*|n/?a|none|x+|open|blank", re.I)
_LAKE_COUNTY_AMBULANCES = ("squad", "squads", "sqd", "sq")
_SQUAD_GEAR = {"air", "cascade"}  # under SQUADS, an air unit takes the squad's seat
_DIVISION_UNIT = re.compile(r"(?<![\d-])\d{3,4}(?![\d-])")  # "Hazmat 1100", with no department


@dataclass(frozen=True)
class Entry:
    """A slot that may still lack its apparatus or, as a bare "From COQ", its department."""

    text: str
    department: str | None
    apparatus: Apparatus | None
    to: Destination = Destination.SCENE
    station: str | None = None
    equipment: str | None = None
    unit: str | None = None
    auto_aid: bool = False
    condition: str = ""  # the words that put it on request


@dataclass
class Reading:
    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)
    calls_on_request: list[str] = field(default_factory=list)
    assumed: list[Assumption] = field(default_factory=list)  # with no place yet
    cited: set[Footnote] = field(default_factory=set)


def read_cell(
    text: str, column: Column, names: Names, footnotes: Footnotes, run_on: bool
) -> Reading:
    """Read one cell. The caller adds the cell's place to any CardError."""
    reading = Reading()
    if _EMPTY.fullmatch(text):
        return reading
    if column.holds is Holds.NOTES:
        return _as_note(text, column, names)
    if INTERDIVISIONAL.fullmatch(text):
        return Reading(notes=[one_line(text)])
    plain = [names.plain(line) for line in text.split("\n")]
    unqualified = len(column.kinds) == 1 and not (column.condition or column.marks)
    if unqualified and all(plain) and not run_on:  # most cells, and far quicker
        return Reading([Entry(str(name), name, column.kinds[0]) for name in plain])
    for condition, lines in _by_condition(text, column, names):
        for station, part in _by_station(lines, column):
            under = replace(column, station=station, condition=condition)
            reader = _Reader(under, names, footnotes, reading)
            items = cut(part, names, run_on, typed_column=column.holds is Holds.APPARATUS)
            for item, following in zip_longest(items, items[1:]):
                reader.read(item, following)
    return reading


def _as_note(text: str, column: Column, names: Names) -> Reading:
    lines = one_line(re.sub(r"(?<![,;:-])\n", "; ", text))
    if column.title:
        return Reading(notes=[f"{column.title}: {lines}"])
    if names.exact(tokenize(text), 0) and not is_prose(text):
        raise CardError(f"'{lines}' has no column heading, so its apparatus is unknown")
    said = Assumption("", f"kept '{one_line(text)}' as a note: it has no column")
    return Reading(notes=[lines], assumed=[said])


def _by_condition(text: str, column: Column, names: Names) -> list[tuple[str, str]]:
    """ "On request:" on a line of its own holds back the departments under it."""
    lines = text.split("\n")
    for at, line in enumerate(lines[:-1]):
        heads = (not at or line.endswith(":")) and ON_REQUEST.fullmatch(line.strip("(): "))
        below = "\n".join(lines[at + 1 :])
        if heads and names.exact(tokenize(below), 0):
            return [(column.condition, "\n".join(lines[:at])), (line.strip("(): "), below)]
    return [(column.condition, text)]


def _by_station(text: str, column: Column) -> list[tuple[str | None, str]]:
    """A change-of-quarters cell may list its companies under "Station 1:" and "Station 2:"."""
    if column.holds is not Holds.QUARTERS or not station_heading(text.partition("\n")[0]):
        return [(column.station, text)]
    groups: list[tuple[str | None, str]] = []
    for line in text.split("\n"):
        if station := station_heading(line):
            groups.append((station, ""))
        else:
            groups[-1] = (groups[-1][0], f"{groups[-1][1]}\n{line}")
    return groups


class _Reader:
    def __init__(
        self, column: Column, names: Names, footnotes: Footnotes, reading: Reading
    ) -> None:
        self._reading = reading
        self._column = column
        self._names = names
        self._footnotes = footnotes
        self._held: list[Item] = []  # "Zion and", waiting for "Gurnee if needed"

    def _assume(self, text: str, misnamed: bool = False, doubtful: bool = False) -> None:
        self._reading.assumed.append(Assumption("", text, misnamed, doubtful))

    def _details(self, item: Item) -> Details:
        return read_details(item.details, self._column.holds)

    def read(self, item: Item, following: Item | None) -> None:
        details = self._details(item)
        text = one_line(item.text)
        cited = self._footnotes.cited_by(text, (*item.marks, *self._column.marks))
        footnote = cited.text
        self._reading.cited.update(cited.footnotes)
        shares = following and following.joint in ("and", "&") and not item.details
        by_footnote = any(note.holds_back for note in cited.footnotes)
        held = details.withheld or self._column.condition or by_footnote
        if (item.department or item.call) and not details.withheld:
            for doubt in cited.doubts:
                self._assume(doubt, doubtful=True)
        if (
            shares
            and following
            and following.department
            and item.department
            and self._details(following).withheld
        ):
            self._held.append(item)
        elif item.call:
            self._call(text, footnote)
        elif not item.department and self._is_division_unit(text):
            lines = item.text.split("\n")  # "1111 TRT Truck" over "1112 TRT Trailer" is two units
            for unit in lines if all(map(self._is_division_unit, lines)) else [text]:
                self._call(unit, footnote)
        elif item.department and held:
            self._hold_back([*self._held, item], footnote)
            self._held = []
        elif item.department and details.strangers and fold(details.strangers[0]) in AGENCIES:
            self._note(text, footnote, "is not a fire company")
        elif item.department:
            self._company(item, details)
            self._remark(item, details, cited)
        elif _moves_up_unnamed(details) and self._column.holds is Holds.APPARATUS:
            self._reading.entries.append(Entry(text, None, self._kinds(item, details)[0][0]))
        elif not _EMPTY.fullmatch(text.strip("*")):
            self._other(text, footnote)

    def _is_division_unit(self, text: str) -> bool:
        words = [token for token in tokenize(text) if token.kind == "word"]
        only_kinds = words and not any(word.unfamiliar for word in words) and not is_prose(text)
        return bool(
            self._column.holds is Holds.SPECIAL and only_kinds and _DIVISION_UNIT.search(text)
        )

    def _call(self, text: str, footnote: str) -> None:
        column, level = self._column, self._footnotes.level
        text = one_line(re.sub(FOOTNOTE_MARK, " ", text))
        text = re.sub(r"^(\d\d?)(?=[A-Za-z]{3})", r"\1 ", text)  # a scan's "2TRT PERSONNEL"
        if DIVISION.fullmatch(text) and (column.kinds or column.equipment):
            text = f"{title_case(text)} {column.title}"
        whole = ": ".join(filter(None, (text, column.condition, footnote)))
        if level and _is_asked_for(whole):
            self._reading.calls_on_request.append(whole)
        elif level and not HELD_BACK.search(text):
            kind = column.kinds[0] if column.kinds else Apparatus.SPECIAL
            self._reading.calls.append(Call(level, _in_title_case(text), footnote, kind))
        else:
            self._reading.notes.append(whole)

    def _hold_back(self, items: list[Item], footnote: str) -> None:
        """Put companies on request, or keep as a note what is never to be sent."""
        text = " and ".join(one_line(re.sub(FOOTNOTE_MARK, " ", item.text)) for item in items)
        printed = text.endswith(PRINTED_ON_REQUEST) and footnote
        own = text if self._details(items[-1]).withheld and not printed else ""
        condition = ": ".join(filter(None, (own, self._column.condition, footnote)))
        entries, before = self._reading.entries, len(self._reading.entries)
        asked = printed or (_is_asked_for(own or condition) and not RECALL.search(own))
        if asked and self._footnotes.level:
            try:
                for item in items:
                    unit = CUE.split(ON_REQUEST.split(item.details)[0])[0]
                    self._company(item, read_details(unit, self._column.holds))
            except CardError:  # nobody is due, so doubt here must not cost the card
                del entries[before:]
            entries[before:] = [replace(entry, condition=condition) for entry in entries[before:]]
        if len(entries) == before:
            why = ": ".join(filter(None, (self._column.condition, footnote)))
            self._note(text, why, "is not sent automatically")

    def _note(self, text: str, footnote: str, why: str) -> None:
        text = text.strip("*†‡ ")
        # Out of its column, "Zion per request" would no longer say what Zion would send.
        named = self._column.holds is Holds.APPARATUS and why.endswith("automatically")
        note = f"{self._column.title}: {text}" if named else text
        self._reading.notes.append(f"{note}: {footnote}" if footnote else note)
        self._assume(f"kept '{text}' as a note: it {why}")

    def _other(self, text: str, footnote: str) -> None:
        words = [token for token in tokenize(text) if token.kind == "word"]
        only_kinds = all(word.key in APPARATUS for word in words)
        familiar = all(not word.unfamiliar or word.key in AGENCIES for word in words)
        if is_prose(text):
            self._note(text, footnote, "is an instruction")
        elif self._column.holds is Holds.SPECIAL or (familiar and not only_kinds):
            self._note(text, footnote, "names no department on the roster")
        elif only_kinds:
            raise CardError(f"'{text}' names no department")
        else:
            name = " ".join(read_details(text, Holds.QUARTERS).strangers)
            raise self._names.unknown(name if name and name in text else text)

    def _company(self, item: Item, details: Details) -> None:
        holds, text = self._column.holds, one_line(item.text)
        if details.strangers and holds in (Holds.APPARATUS, Holds.QUARTERS):
            raise self._names.unknown(" ".join([item.typed, *details.strangers]))
        self._say_how_named(item)
        for typed, meant in details.respelt:
            self._assume(f"read '{typed}' as {meant}")
        if details.strangers and holds is Holds.ASSIGNMENT:
            self._assume(f"took '{text}' as special equipment")
        to_station = details.to_quarters or (details.station and not details.moves_up)
        moved = holds is Holds.ASSIGNMENT or (details.to_quarters and details.station)
        quarters = holds is Holds.QUARTERS or bool(to_station and moved)
        to = Destination.QUARTERS if quarters else Destination.SCENE
        station = (details.station or self._column.station) if quarters else None
        kinds = self._kinds(item, details)
        kinds *= max(details.count, len(details.units)) if len(kinds) == 1 else 1
        units = details.units if len(details.units) <= len(kinds) else []
        for place, (apparatus, equipment) in enumerate(kinds):
            unit = units[place] if place < len(units) else None
            self._reading.entries.append(
                Entry(
                    text, item.department, apparatus, to, station, equipment, unit, details.auto_aid
                )
            )
        if len(kinds) > 1:
            self._assume(f"read '{text}' as {len(kinds)} companies")

    def _remark(self, item: Item, details: Details, cited: Cited) -> None:
        """Keep whatever else is said about the company that was just read."""
        entry = self._reading.entries[-1]
        roles = any(fold(word) in ROLES for words in details.kinds for word in words)
        stray_station = details.station and entry.to is Destination.SCENE and not details.moves_up
        if details.remark or stray_station or (roles and entry.apparatus is not Apparatus.SPECIAL):
            self._reading.notes.append(entry.text.strip("*†‡ "))
        if cited.footnotes:
            self._reading.notes.append(f"{item.department}: {cited.text}")
        for footnote in cited.footnotes:
            if weigh(footnote.text) is not Weight.PLAIN:
                said = f"took {item.department} as due, whatever '{footnote.text}' means for it"
                self._assume(said, doubtful=True)

    def _say_how_named(self, item: Item) -> None:
        typed, department = one_line(item.typed), str(item.department)
        if "\n" in item.typed:
            self._assume(f"read '{typed}', on two lines, as one department: {department}")
        if item.joint == "/":
            self._assume(f"read the '/' before {department} as 'and': both are due")
        if fold(typed) != fold(department):
            # "Mt. Pleasant" stands on the standard's own sample card; "MTPL" would not.
            initials = len(squash(typed)) <= 4 < len(squash(department))
            misnamed = item.spelling is not Spelling.EXACT or initials
            self._assume(f"read '{typed}' as {department}", misnamed)

    def _kinds(self, item: Item, details: Details) -> list[tuple[Apparatus | None, str | None]]:
        """The apparatus of each vehicle in an entry, with the equipment if it is special."""
        column, text = self._column, one_line(item.text)
        if column.holds is Holds.SPECIAL:
            if column.guessed:
                self._assume(f"took '{text}' under '{column.title}' as special equipment")
            named = [title_case(" ".join(words)) for words in details.kinds or [[]]]
            return [(Apparatus.SPECIAL, name or column.equipment) for name in named]
        kinds = [kind for words in details.kinds if (kind := self._kind(words))]
        if "/" in item.details or column.holds is Holds.APPARATUS:
            kinds = list(dict.fromkeys(kinds))  # "Engine/Squirt" is one vehicle
        if column.holds is not Holds.APPARATUS:
            return [*kinds] or [(None, None)]
        if not kinds and len(column.kinds) > 1:
            raise CardError(f"'{text}' could be {either(column.kinds)}; say which")
        for apparatus, equipment in kinds:
            if apparatus not in column.kinds:
                # A lone "Rehab" on the next line may be a reminder, and not what Zion sends.
                lone = bool(
                    equipment
                    and item.text.lower().endswith(f"\n{equipment.lower()}")
                    and " " not in equipment
                )
                said = f"read '{text}' as {equipment or apparatus}, though under {column.title}"
                self._assume(said, doubtful=lone)
        return [*kinds] or [(column.kinds[0], None)]

    def _kind(self, typed: list[str]) -> tuple[Apparatus, str | None] | None:
        words = [fold(word).replace(".", "") for word in typed]
        listed = self._column.holds is Holds.ASSIGNMENT
        named = [word for word in words if word in APPARATUS]
        special = set(words) & EQUIPMENT - {"water", "command"}
        if self._column.holds is Holds.APPARATUS and not special:
            one = self._column.kinds[0] if len(self._column.kinds) == 1 else None
            if one and (one in map(APPARATUS.get, named) or set(named) <= LOCAL_APPARATUS):
                return one, None
        if self._column.kinds == (Apparatus.SQUAD,) and special & _SQUAD_GEAR:
            return Apparatus.SQUAD, title_case(" ".join(typed))
        if special or (not named and {*filter(str.isalpha, words)} - ROLES - VEHICLES):
            return Apparatus.SPECIAL, title_case(" ".join(typed))
        # The noun comes last ("Rescue Engine"), except for a level of care ("Engine ALS").
        nouns = [word for word in named if word not in ("als", "bls")] or named
        if nouns and listed and nouns[-1] in _LAKE_COUNTY_AMBULANCES:
            return Apparatus.AMBULANCE, None
        return (APPARATUS[nouns[-1]], None) if nouns else None


def _in_title_case(call: str) -> str:
    """A card in capitals often has its brackets in ordinary type, so each part is mended alone."""
    return "".join(map(title_case, re.split(r"(\(.*?\))", call)))


def _is_asked_for(words: str) -> bool:
    """Whether these words let an entry go on some condition. "Do not send" lets it go on none."""
    return bool(ON_REQUEST.search(words)) or (is_condition(words) and not HELD_BACK.search(words))


def _moves_up_unnamed(details: Details) -> bool:
    said_more = details.strangers or details.remark or details.withheld
    return (details.moves_up or details.to_quarters) and not said_more
