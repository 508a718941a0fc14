"""A box card, whatever file it came from; the roster; and the binder that holds both.

Cards are stored inside the event log, so a new field needs a default and none is ever renamed.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

STILL_LEVEL = 0
BOX_LEVEL = 1
SYSTEM_WIDE_BOXES = {"888": "transportation emergencies", "999": "weapons of mass destruction"}

DIVISION = re.compile(
    r"\b(?:(?:mabas\s+)?div(?:ision|\.)?|mabas)\s*(?:#\s*)?(?P<division>\d{1,3})(?!\d)", re.I
)
_EACH = r"(?:each|every|ea\b\.?)"
_WHOSE = r"(?:(?:mabas|member|fire|div(?:ision|\.)?(?:\s*#?\d{1,3})?)\s+){0,3}"
# The words that make an entry a muster: "from each town", "per department".
FROM_EACH = re.compile(
    rf"\b(?:(?:from\s+)?{_EACH}|from\s+all|per)\s*{_WHOSE}"
    r"(?:dep(?:artmen)?ts?|towns?|villages?|districts?|agenc(?:y|ies)|communit(?:y|ies)|fd)\b"
    r"(?!\.?\s+(?:policy|request|protocol|procedure|so[pg]))"
    rf"|\bfrom\s+{_EACH}\s*(?:member|(?:mabas\s+)?div(?:ision|\.)?(?:\s*#?\d{{1,3}})?)",
    re.I,
)
_MEASURE = re.compile(r"\d+[ -]?(?:gal|gpm|ft|foot|feet|buckets?|pails?|min)\w*", re.I)
_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


class Apparatus(StrEnum):
    ENGINE = "engine"
    TENDER = "tender"
    TRUCK = "truck"
    SQUAD = "squad"
    AMBULANCE = "ambulance"
    CHIEF = "chief"
    SPECIAL = "special"


class Destination(StrEnum):
    SCENE = "scene"
    QUARTERS = "quarters"


class Layout(StrEnum):
    STANDARD = "standard"  # a row for each level, a column for each apparatus
    LIST = "list"  # Lake County, Ohio: a row for each company


@dataclass(frozen=True)
class Slot:
    """One company's place on a card."""

    level: int
    department: str
    apparatus: Apparatus
    to: Destination = Destination.SCENE
    station: str | None = None  # a change of quarters' station, such as "1"
    equipment: str | None = None  # what a special unit is, such as "Rehab"
    unit: str | None = None  # a unit number, where the card gives one

    @property
    def company(self) -> str:
        """The company in words: "Zion engine", "Fire Bells Rehab"."""
        special = self.apparatus is Apparatus.SPECIAL
        kind = self.equipment or ("special unit" if special else self.apparatus.value)
        return f"{self.department} {kind}"


@dataclass(frozen=True)
class Call:
    """A division's chiefs, team or unit, or a muster of people. Nobody fills in for one."""

    level: int
    text: str  # "Division 11 Chiefs"
    footnote: str = ""  # how to reach them
    apparatus: Apparatus = Apparatus.SPECIAL  # the column it stands in

    @property
    def division(self) -> int | None:
        """The division that it names. One that names none is for the card's own."""
        named = DIVISION.search(self.text)
        return int(named["division"]) if named else None

    @property
    def from_each(self) -> int | None:
        """For a muster, how many people it asks of each department."""
        if not FROM_EACH.search(self.text):
            return None
        return count_in(_MEASURE.sub(" ", self.text)) or 1


@dataclass(frozen=True)
class OnRequest:
    """An entry that goes only when Command asks for it. It is never due."""

    level: int
    text: str  # the card's words for the condition: the entry, its footnote or its heading
    slot: Slot | None = None  # None for a division's team or unit, which `text` names


@dataclass(frozen=True)
class Note:
    """An instruction for the dispatcher: at one level, or for the whole card."""

    text: str
    level: int | None = None
    condition: bool = False  # it may hold a company back, but which one could not be told


@dataclass(frozen=True)
class StillRow:
    """A level below the Box. The local dispatcher sends these; MABAS never does."""

    name: str
    slots: tuple[Slot, ...] = ()


@dataclass(frozen=True)
class Assumption:
    """How an untidy cell was read, for a person to check."""

    cell: str
    text: str
    misnamed: bool = False  # the cell does not spell a department's name out
    doubtful: bool = False  # a person should look at the cell


@dataclass(frozen=True)
class Card:
    department: str
    box: str
    type: str = ""
    division: int | None = None
    area: str = ""
    signature: str = ""
    effective: date | None = None
    expires: date | None = None  # a temporary card's last day
    draft: bool = False
    staging: str | None = None
    still: tuple[StillRow, ...] = ()
    slots: tuple[Slot, ...] = ()  # by level, then left to right and top of the cell first
    stations: dict[str, str] = field(default_factory=dict)  # station: address and directions
    choices: tuple[int, ...] = ()  # divisions to ask when the card is used up
    notes: tuple[Note, ...] = ()
    calls: tuple[Call, ...] = ()  # by level, as is on_request
    on_request: tuple[OnRequest, ...] = ()
    review: date | None = None  # when the card is to be looked over; it stays in force
    # Where the card came from. One card saved in two formats is still one card.
    source: str = field(default="", compare=False)  # the file, and the sheet or page
    layout: Layout = field(default=Layout.STANDARD, compare=False)
    assumed: tuple[Assumption, ...] = field(default=(), compare=False)

    @property
    def title(self) -> str:
        return f"{self.department} box {self.box}"

    @property
    def edition(self) -> tuple[str, str, date | None, bool]:
        """Equal for two cards that claim the same box from the same day."""
        return self.department, box_key(self.box), self.effective, self.draft

    @property
    def recency(self) -> tuple[date, date]:
        """Greater for the newer of two editions. A revision may keep its effective date."""
        return self.effective or date.min, self.review or date.min

    @property
    def departments(self) -> set[str]:
        """Every department that may be sent, on still alarms and on request too."""
        local = (slot for row in self.still for slot in row.slots)
        asked = (entry.slot for entry in self.on_request if entry.slot)
        return {slot.department for slot in (*local, *self.slots, *asked)}

    @property
    def levels(self) -> set[int]:
        """The levels that have a company, a call or an entry on request."""
        entries: tuple[Slot | Call | OnRequest, ...] = (*self.slots, *self.calls, *self.on_request)
        return {entry.level for entry in entries}

    def calls_between(self, last: int, level: int) -> list[Call]:
        """The calls to make when an alarm goes from its last level to this one."""
        return [call for call in self.calls if last < call.level <= level]

    def unplaced_conditions(self, last: int, level: int) -> list[Note]:
        """What a dispatcher must weigh before an alarm goes from its last level to this one.

        Each of these notes may hold back a company that is listed as due. One that has no level
        is about the whole card, and so is returned at every level.
        """
        conditions = (note for note in self.notes if note.condition)
        return [note for note in conditions if note.level is None or last < note.level <= level]

    @property
    def last_level(self) -> int:
        return max(self.levels, default=0)

    @property
    def system_wide(self) -> bool:
        return box_key(self.box) in SYSTEM_WIDE_BOXES

    @property
    def division_wide(self) -> bool:
        """Whether it is the division's own card, which any member may ask for."""
        its_own = DIVISION.match(self.department) or re.fullmatch(
            r"(?i)(?:mabas )?(?:division(?:[- ]?wide)?|all (?:departments|towns|members))|mabas",
            self.department,
        )
        return self.system_wide or bool(its_own and not self.interdivisional)

    @property
    def interdivisional(self) -> bool:
        """Whether this card lists what the division sends to another."""
        heading = re.sub(r"[^a-z]", "", f"{self.type} {self.department}".lower())
        return any(word in heading for word in ("interdivision", "striketeam", "taskforce"))

    def why_not_in_force(self, today: date) -> str | None:
        if self.draft:
            return "is a draft"
        if self.effective and today < self.effective:
            return f"does not take effect until {self.effective}"
        if self.expires and today > self.expires:
            return f"expired on {self.expires}"
        return None


def count_in(text: str) -> int | None:
    """The first small number, in figures or in words. A division's own number does not count."""
    for word in re.findall(r"\w+", DIVISION.sub(" ", text).lower()):
        if word in _COUNTS:
            return _COUNTS.index(word) + 1
        if re.fullmatch(r"[1-9][0-9]?", word):
            return int(word)
    return None


def box_key(box: str) -> str:
    """What is left of a box number when it is spoken: "46 A-R" and "46ar" are one box."""
    return re.sub(r"[^0-9A-Z]", "", box.upper())


def station_title(station: str) -> str:
    """ "Station 2" and "Station HQ", but "Morton Park station"."""
    named = len(station) > 3 and not station[0].isdigit()
    return f"{station} station" if named else f"Station {station}"


def ordinal(number: int) -> str:
    teen = 10 <= number % 100 <= 20
    return f"{number}{'th' if teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def level_name(level: int) -> str:
    """A level as cards head its row: "Box", "2nd"."""
    return "Box" if level == BOX_LEVEL else ordinal(level)


@dataclass(frozen=True)
class Radios:
    """One radio's ID, or a block of them, and the unit that carries it."""

    first: str
    last: str
    unit: str | None = None

    @property
    def numbers(self) -> range:
        """MDC's IDs are hexadecimal. Read the same way, decimal ones keep their order."""
        return range(int(self.first, 16), int(self.last, 16) + 1)

    def __str__(self) -> str:
        ids = self.first if self.first == self.last else f"{self.first}-{self.last}"
        return f"{ids}={self.unit}" if self.unit else ids


@dataclass(frozen=True)
class Department:
    name: str
    aliases: tuple[str, ...] = ()
    pronounced: str | None = None
    units: tuple[str, ...] = ()  # as they are called: "Engine 301"
    radios: tuple[Radios, ...] = ()
    division: int | None = None
    dispatch: str | None = None  # the name of its dispatch centre
    telephone: str | None = None  # that centre's number


@dataclass(frozen=True)
class Roster:
    """The departments of a division and its neighbours."""

    departments: tuple[Department, ...] = ()

    def named(self, name: str) -> Department | None:
        return next((each for each in self.departments if each.name == name), None)

    def whose(self, radio: str) -> tuple[str, str | None] | None:
        """The department and unit that have this ID. A single one outranks a block."""
        number = int(radio, 16)
        owners = (
            (len(radios.numbers), department.name, radios.unit)
            for department in self.departments
            for radios in department.radios
            if number in radios.numbers
        )
        owner = min(owners, key=lambda owner: owner[0], default=None)
        return owner[1:] if owner else None


@dataclass(frozen=True)
class Streets:
    """The streets of each department that has a list, and those for the rest."""

    by_department: tuple[tuple[str, tuple[str, ...]], ...] = ()
    shared: tuple[str, ...] = ()

    def of(self, department: str | None) -> tuple[str, ...]:
        return next((own for name, own in self.by_department if name == department), self.shared)


@dataclass(frozen=True)
class Binder:
    """Every card of a division, with the roster."""

    cards: tuple[Card, ...] = ()
    roster: Roster = field(default_factory=Roster)
    problems: tuple[str, ...] = ()  # one line for each file or card that could not be read
    streets: Streets = field(default=Streets(), hash=False)

    def in_force(self, today: date) -> list[Card]:
        """The newest card of each box that may be dispatched today."""
        by_age = sorted(self.cards, key=lambda card: card.recency)
        newest = {
            (card.department, box_key(card.box)): card
            for card in by_age
            if not card.why_not_in_force(today)
        }
        return list(newest.values())
