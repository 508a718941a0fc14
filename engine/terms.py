"""The small values that commands, events and the board share."""

import re
from enum import StrEnum
from functools import lru_cache

from msgspec import Struct, structs

from cards.model import Apparatus, Call, Destination, Slot, box_key

IFERN = "IFERN"
TYPED = "chat"  # the channel of an alert that was not heard on the air


def unmarked(transcript: str) -> str:
    """Without the "(?)" after a doubtful word, or notes such as [unintelligible]."""
    return " ".join(re.sub(r"\[[^][]*\]", " ", re.sub(r" ?\(\?\)", "", transcript)).split())


@lru_cache(maxsize=256)  # an alert's words are compared again with each new one
def understood(transcript: str) -> str:
    """Its words alone, without marks or punctuation."""
    return " ".join(re.findall(r"\w+", unmarked(transcript).casefold()))


def source(channel: str, speaker: str | None, late: float = 0.0) -> str:
    """Where words came from: "Red (Engine 301, 3 minutes late)"."""
    minutes = max(round(late / 60), 1)
    delay = f"{minutes} {'minute' if minutes == 1 else 'minutes'} late" if late else None
    notes = ", ".join(filter(None, (speaker, delay)))
    return f"{channel} ({notes})" if notes else channel


class Value(Struct, frozen=True):
    """Immutable, comparable and stored as JSON: a new field needs a default."""


class Status(StrEnum):
    """In the order that a company passes through them. Before RELEASED, it is committed."""

    DUE = "due"
    ACKNOWLEDGED = "acknowledged"
    RESPONDING = "responding"
    STAGED = "staged"
    ON_SCENE = "on_scene"
    AT_QUARTERS = "at_quarters"
    TRANSPORTING = "transporting"
    AT_HOSPITAL = "at_hospital"
    RELEASED = "released"
    RETURNED = "returned"
    UNAVAILABLE = "unavailable"

    def before(self, other: "Status") -> bool:
        """Whether a company passes this status on its way to the other."""
        return _PROGRESS[self] < _PROGRESS[other]

    @property
    def arrived(self) -> bool:
        """Whether it is at the place that it was sent to."""
        return Status.RESPONDING.before(self) and self.before(Status.TRANSPORTING)

    @property
    def with_a_patient(self) -> bool:
        return self in (Status.TRANSPORTING, Status.AT_HOSPITAL)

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


class Identity(Value, frozen=True, omit_defaults=True):
    """What is known of who called for help, by which one call is told from another."""

    crews: tuple[Crew, ...] = ()
    radios: tuple[str, ...] = ()
    transmissions: tuple[tuple[str, float], ...] = ()  # each by its channel, the first one first

    def plus(self, later: "Identity") -> "Identity":
        return Identity(
            tuple(dict.fromkeys(self.crews + later.crews)),
            tuple(dict.fromkeys(self.radios + later.radios)),
            tuple(dict.fromkeys(self.transmissions + later.transmissions)),
        )


class Which(Value, frozen=True):
    """Whatever was said to pick out an alarm. Nothing means the only one."""

    stricken: str | None = None
    box: str | None = None
    number: int | None = None

    def agrees(self, other: "Which") -> bool:
        """Whether the two may be the same department's box."""
        same_box = not (self.box and other.box) or box_key(self.box) == box_key(other.box)
        both_named = self.stricken and other.stricken
        return same_box and (not both_named or self.stricken == other.stricken)


ANY = Which()


class Resource(Value, frozen=True):
    """Companies asked for apart from a level: "two tenders", "the dive team"."""

    apparatus: Apparatus
    count: int = 1
    department: str | None = None
    equipment: str | None = None
    to: Destination = Destination.SCENE
    station: str | None = None

    @classmethod
    def of(cls, slot: Slot) -> "Resource":
        return cls(slot.apparatus, 1, slot.department, slot.equipment, slot.to, slot.station)

    @property
    def words(self) -> str:
        """As a dispatcher would type it: "2 tenders", "Zion engine for a change of quarters"."""
        kind = self.equipment or (self.apparatus if self.count == 1 else f"{self.apparatus}s")
        what = " ".join(filter(None, (str(self.count or ""), self.department, kind)))
        station = f" into station {self.station}" if self.station else ""
        if self.to is Destination.QUARTERS:
            return f"{what} for a change of quarters{station}"
        return what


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
    cad: str | None = None  # the incident's number in the dispatch centre's own system

    def over(self, earlier: "Details") -> "Details":
        """These details, with any blank taken from the earlier ones."""
        said = {name: value for name, value in structs.asdict(self).items() if value}
        return structs.replace(earlier, **said)

    @property
    def given(self) -> tuple[str, ...]:
        """The names of the fields that are not blank."""
        return tuple(name for name, value in structs.asdict(self).items() if value)

    def without(self, *names: str) -> "Details":
        return Details(**{name: getattr(self, name) for name in self.given if name not in names})


class Reading(Value, frozen=True):
    """A button: a likely answer or a next step, and the chat command that gives it."""

    label: str
    command: str


class Doubt(Value, frozen=True):
    """A transmission that may be a MAYDAY, or a clear call that may be from a second caller."""

    number: int
    channel: str
    text: str
    doubled: bool = False
    clip: str | None = None
    emergency: bool = False  # a danger to all, rather than a firefighter in trouble
    speaker: str | None = None
    late: float = 0.0  # seconds; the call is clear, and only its age is in doubt
    identity: Identity = Identity()
    alerts: tuple[int, ...] = ()  # the open ones that it may belong to
    raise_at: float | None = None  # when a clear call that nobody has placed becomes an alert
    which: Which = ANY

    @property
    def name(self) -> str:
        return "EMERGENCY TRAFFIC" if self.emergency else "MAYDAY"

    @property
    def answers(self) -> tuple[Reading, ...]:
        verb = "Raise" if self.raise_at is None else "Another"
        same = [Reading(f"Same as alert {n}", f"/same {self.number} {n}") for n in self.alerts]
        return Reading(f"{verb} {self.name}", f"/raise {self.number}"), *same

    @property
    def question(self) -> str:
        where = source(self.channel, self.speaker, self.late)
        quote = self.text and f" “{self.text}”"
        if self.raise_at is not None:
            alerts = " or ".join(map(str, self.alerts))
            return (
                f"{self.name} on {where}: the same as alert {alerts}, or another?{quote}\n"
                "With no answer in 30 s, it is paged as another."
            )
        why = ", two stations at once: listen." if self.doubled else ": listen."
        return f"{'Delayed' if self.late else 'Possible'} {self.name} on {where}{why}{quote}"


class Topic(StrEnum):
    """What a transmission about an alarm is for."""

    TONEOUT = "toneout"
    SPECIAL_CALL = "special_call"
    STRIKEOUT = "strikeout"
    RETONE = "retone"
    FILL_IN = "fill_in"
    NON_EMERGENCY = "non_emergency"
    ADDRESS = "address"
    STAGING = "staging"
    NO_DRILL = "no_drill"
    PROGRESS = "progress"
    NOT_DUE = "not_due"


class Subject(Value, frozen=True, omit_defaults=True):
    """What a transmission must say about its alarm. The words come from this and the board."""

    topic: Topic
    rigs: tuple[Rig, ...] = ()  # the companies that it calls
    calls: tuple[Call, ...] = ()
    level: int | None = None  # that a tone-out announces
    words: str = ""  # for a topic whose words hold nothing that can be corrected
    after_strike_out: bool = False  # it was asked for then, so the strike-out does not end it


class Script(Value, frozen=True):
    """The exact words of a transmission, and the profile's tone sets that go before them."""

    text: str
    tones: tuple[str, ...] = ()
