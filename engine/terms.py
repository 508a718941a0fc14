"""The small values that commands, events and the board share."""

import re
from enum import StrEnum

from msgspec import Struct, structs

from cards.model import Apparatus, Destination

IFERN = "IFERN"
TYPED = "chat"  # the channel of an alert that was not heard on the air


def unmarked(transcript: str) -> str:
    """Without the "(?)" after a doubtful word, or notes such as [unintelligible]."""
    return " ".join(re.sub(r"\[[^][]*\]", " ", re.sub(r" ?\(\?\)", "", transcript)).split())


def understood(transcript: str) -> str:
    """Its words alone, without marks or punctuation."""
    return " ".join(re.findall(r"\w+", unmarked(transcript).casefold()))


def source(channel: str, speaker: str | None, late: float = 0.0) -> str:
    """Where words came from: "Red (Engine 301, 3 minutes late)"."""
    minutes = max(round(late / 60), 1)
    delay = f"{minutes} minute{'s' * (minutes > 1)} late" if late else None
    notes = ", ".join(filter(None, (speaker, delay)))
    return f"{channel} ({notes})" if notes else channel


class Value(Struct, frozen=True):
    """Immutable, comparable and stored as JSON: a new field needs a default."""


class Status(StrEnum):
    DUE = "due"
    ACKNOWLEDGED = "acknowledged"
    RESPONDING = "responding"
    STAGED = "staged"
    ON_SCENE = "on_scene"
    AT_QUARTERS = "at_quarters"
    RELEASED = "released"
    RETURNED = "returned"
    UNAVAILABLE = "unavailable"

    def before(self, other: "Status") -> bool:
        """Whether a company passes this status on its way to the other."""
        return _PROGRESS[self] < _PROGRESS[other]

    @property
    def words(self) -> str:
        return self.replace("_", " ")


_PROGRESS = {status: place for place, status in enumerate(Status)}


class Kind(StrEnum):
    """What a proposal would put on the air."""

    TONEOUT = "toneout"
    STRIKEOUT = "strikeout"
    RETONE = "retone"
    FILL_IN = "fill_in"
    TEST = "test"
    SAY = "say"

    @property
    def words(self) -> str:
        return _KIND_WORDS.get(self, self)


_KIND_WORDS = {
    Kind.TONEOUT: "tone-out",
    Kind.STRIKEOUT: "strike-out",
    Kind.RETONE: "re-tone",
    Kind.FILL_IN: "fill-in",
    Kind.SAY: "message",
}


class Via(StrEnum):
    CHAT = "chat"
    RADIO = "radio"
    CLOCK = "clock"


class Caller(Value, frozen=True):
    name: str
    via: Via = Via.CHAT


RADIO = Caller("radio", Via.RADIO)
CLOCK = Caller("automatic", Via.CLOCK)


class Rig(Value, frozen=True):
    """Which company: a department, an apparatus type, and which one if a card lists two."""

    department: str
    apparatus: Apparatus
    nth: int = 0
    equipment: str | None = None

    def answers_to(self, department: str | None, apparatus: Apparatus | None) -> bool:
        """Whatever was left unsaid fits. A squad that is an air unit is a special unit too."""
        kinds = (None, self.apparatus, Apparatus.SPECIAL if self.equipment else None)
        return department in (None, self.department) and apparatus in kinds


class Assignment(Value, frozen=True):
    """Exactly one company, as a button names it. After a move-up, the old button fails."""

    alarm: int
    rig: Rig
    to: Destination


class Unit(Value, frozen=True):
    """Whose number it is: "511" is North Verona's engine."""

    number: str
    department: str
    apparatus: Apparatus | None = None


class Crew(Value, frozen=True):
    """Who a call for help is from or about, as far as it was said.

    "Halsey engine" gives a department and an apparatus, "Engine 12" an apparatus and a number, and
    "Firefighter Jones" a name.
    """

    department: str | None = None
    apparatus: Apparatus | None = None
    number: str | None = None
    name: str | None = None


class Which(Value, frozen=True):
    """Whatever was said to pick out an alarm. Nothing means the only one."""

    stricken: str | None = None
    box: str | None = None
    number: int | None = None


ANY = Which()


class Resource(Value, frozen=True):
    """Companies asked for apart from a level: "two tenders", "the dive team"."""

    apparatus: Apparatus
    count: int = 1
    department: str | None = None
    equipment: str | None = None
    to: Destination = Destination.SCENE
    station: str | None = None

    @property
    def words(self) -> str:
        """As a dispatcher would type it: "2 tenders", "Zion engine for a change of quarters"."""
        kind = self.equipment or self.apparatus + "s" * (self.count != 1)
        what = " ".join(filter(None, (str(self.count or ""), self.department, kind)))
        station = f" into station {self.station}" if self.station else ""
        return what + f" for a change of quarters{station}" * (self.to is Destination.QUARTERS)


class Details(Value, frozen=True, omit_defaults=True):
    """The request worksheet, apart from department, box and level."""

    nature: str | None = None
    location: str | None = None
    staging: str | None = None
    talk_group: str | None = None
    staging_supervisor: str | None = None
    rally_point: str | None = None
    drill: bool = False
    non_emergency: bool = False

    def over(self, earlier: "Details") -> "Details":
        """These details, with any blank taken from the earlier ones."""
        said = {name: value for name, value in structs.asdict(self).items() if value}
        return structs.replace(earlier, **said)


class Reading(Value, frozen=True):
    """A likely answer to a question, and the chat command that gives it."""

    label: str
    command: str


class Doubt(Value, frozen=True):
    """A transmission that may be a MAYDAY."""

    number: int
    channel: str
    text: str
    doubled: bool = False
    clip: str | None = None
    emergency: bool = False  # a danger to all, rather than a firefighter in trouble
    speaker: str | None = None
    late: float = 0.0  # seconds; the call is clear, and only its age is in doubt

    @property
    def name(self) -> str:
        return "EMERGENCY TRAFFIC" if self.emergency else "MAYDAY"

    @property
    def question(self) -> str:
        why = ", two stations at once: listen." if self.doubled else ": listen."
        what = f"{'Delayed' if self.late else 'Possible'} {self.name}"
        where = source(self.channel, self.speaker, self.late)
        return f"{what} on {where}{why}" + (self.text and f" “{self.text}”")


class Script(Value, frozen=True):
    """The exact words of a transmission, and the profile's tone sets that go before them."""

    text: str
    tones: tuple[str, ...] = ()
