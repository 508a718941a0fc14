"""What happened. The log of these is the truth, and the board derives from it.

Events are stored and printed as JSON: add fields with defaults, and rename nothing.
"""

import re
from typing import Literal, TypedDict

from msgspec import Struct

from cards.model import Apparatus, Call, Card, Destination, Slot, box_key
from engine.commands import Confirm, Request
from engine.terms import (
    Details,
    Doubt,
    Identity,
    Kind,
    Reading,
    Resource,
    Rig,
    Script,
    Status,
    Subject,
    Value,
    Via,
    source,
)

Audience = Literal["chiefs", "dispatchers"]
EVERYONE: tuple[Audience, ...] = ("chiefs", "dispatchers")
Action = Literal["notify", "retone", "replace"]


def _tag(class_name: str) -> str:
    return re.sub(r"(?<!^)(?=[A-Z])", "_", class_name).lower()


class Event(Struct, frozen=True, kw_only=True, tag_field="event", tag=_tag):
    # The alarm concerned. A request has a department and a box before its alarm has a number.
    alarm: int | None = None
    stricken: str | None = None
    box: str | None = None
    # The events of one command or transmission have the same number here.
    cause: int | None = None

    @property
    def name(self) -> str:
        return str(self.__struct_config__.tag)


class Entry(Value, frozen=True):
    """An event at its place in the log. Times are seconds since 1970, UTC."""

    at: float
    event: Event


# The radio


class Tones(Event, frozen=True):
    kind: Literal["page", "alert", "other"]
    start: float
    hz: tuple[float, ...]
    channel: str
    clip: str | None = None
    delay: float = 0.0  # seconds from the sound until it reached the rules


class TonesExplained(Event, frozen=True):
    kind: Literal["page", "alert"]


class Heard(Event, frozen=True):
    channel: str
    text: str
    start: float
    end: float
    clip: str | None = None
    radio: str | None = None
    speaker: str | None = None
    late: float = 0.0

    @property
    def source(self) -> str:
        speaker = self.speaker or (self.radio and f"radio {self.radio}")
        return source(self.channel, speaker, self.late)


class Unsure(Event, frozen=True):
    text: str
    readings: tuple[Reading, ...] = ()
    request: Request | None = None  # what is known so far, kept for the answer
    clip: str | None = None
    doubt: Doubt | None = None
    held: bool = False  # it follows another doubt closely, so its notification waits


class Unread(Event, frozen=True):
    text: str
    readings: tuple[Reading, ...] = ()
    clip: str | None = None


class Reminder(Event, frozen=True):
    """A duty of the dispatcher's, in the profile's words."""

    text: str


class Refused(Event, frozen=True):
    reason: str
    who: str
    readings: tuple[Reading, ...] = ()
    request: Request | None = None
    stale: bool = False  # what it was about has changed or gone


class DutyEnded(Event, frozen=True):
    """A duty or question ends, though nothing on the board shows that it was met."""

    duty: str
    reason: str
    who: str | None = None


# Proposals and transmissions


class Requested(Event, frozen=True):
    level: int
    nature: str | None
    location: str | None
    staging: str | None
    who: str
    talk_group: str | None = None
    drill: bool = False
    missing: tuple[str, ...] = ()
    special_call: bool = False
    doubtful: tuple[str, ...] = ()
    likely: tuple[str, ...] = ()


class Proposal(Event, frozen=True):
    number: int
    kind: Kind
    text: str
    tones: tuple[str, ...]
    expires: float
    request: Request | None = None  # a tone-out's
    asked_at: float | None = None
    rigs: tuple[Rig, ...] = ()  # the companies that a re-tone or fill-in calls
    commander: str | None = None  # a strike-out's
    backup: bool = False  # a test's
    again: bool = False  # already carried out; only its transmission failed
    insist: bool = False  # goes out over a busy channel
    clip: str | None = None  # of the request, which the chiefs hear if it goes out
    cause_clip: str | None = None  # of the transmission that led to these very words
    mayday: bool = False  # a tone-out made during one
    offer: bool = False  # of the next level for a MAYDAY, which nobody has asked for
    asks: tuple[Request, ...] = ()  # the requests that `request` puts together
    subject: Subject | None = None  # None for words that do not come from the board
    first: int | None = None  # its number when it was first put, if it has been put again

    @property
    def script(self) -> Script:
        return Script(self.text, self.tones)

    @property
    def origin(self) -> int:
        """The same for every version of one proposal."""
        return self.first or self.number

    def answers_to(self, said: Confirm) -> bool:
        which = said.which
        return (
            said.number in (None, self.number)
            and said.kind in (None, self.kind)
            and which.stricken in (None, self.stricken)
            and (which.box is None or box_key(which.box) == box_key(self.box or ""))
        )


class Lapsed(Event, frozen=True):
    number: int
    kind: Kind
    reason: str
    routine: bool = False  # events overtook it, and left the dispatcher nothing to do


class Cancelled(Event, frozen=True):
    number: int
    kind: Kind
    who: str


class Confirmed(Event, frozen=True):
    number: int
    kind: Kind
    who: str


class Queued(Event, frozen=True):
    number: int
    kind: Kind
    text: str
    tones: tuple[str, ...]
    insist: bool = False
    who: str | None = None  # confirmed it
    subject: Subject | None = None


class Keyed(Event, frozen=True):
    number: int


class Transmit(Event, frozen=True):
    number: int
    kind: Kind
    text: str
    tone_sets: int


class TransmitFailed(Event, frozen=True):
    number: int
    kind: Kind
    reason: str


class ReadOut(Event, frozen=True):
    """Transmitting is off, so the dispatcher reads this."""

    number: int
    kind: Kind
    text: str
    tone_sets: int
    subject: Subject | None = None


class Stopped(Event, frozen=True):
    who: str


# The alarm


class Opened(Event, frozen=True):
    card: Card
    details: Details
    asked_at: float
    outbound: int | None = None  # the division we are helping; 0 when it was not named
    neighbours: bool = False  # that division tones and runs the box, and we only follow it
    incident: int | None = None  # the first alarm of the incident, if this is a further card for it


class Dispatched(Event, frozen=True):
    level: int
    drill: bool
    by: Via
    who: str
    seats: tuple[int, ...]
    clip: str | None = None
    doubtful: tuple[str, ...] = ()
    likely: tuple[str, ...] = ()
    skipped: int = 0  # levels below this one that go out with it


class SpecialCall(Event, frozen=True):
    """More companies, with no change of level."""

    by: Via
    who: str
    seats: tuple[int, ...]
    clip: str | None = None


class NeighboursBox(Event, frozen=True):
    """Another division's box, or a higher level of it, calls companies of ours."""

    level: int
    by: Via
    who: str
    due: tuple[Rig, ...] = ()
    unable: tuple[tuple[Rig, str], ...] = ()  # those that cannot go, each with the reason
    clip: str | None = None
    division: int | None = None


class StillAway(Event, frozen=True):
    """Companies have been at a neighbour's box for hours, and we may have missed their return."""

    hours: int


class Aid(Event, frozen=True):
    """Another division sends companies. It calls them, and runs their clocks."""

    division: int
    who: str
    seats: tuple[int, ...]


class SeatAdded(Event, frozen=True):
    slot: Slot


class CallAdded(Event, frozen=True):
    """Command has asked for a division's team or unit that the card keeps on request."""

    call: Call
    who: str


class Amended(Event, frozen=True):
    details: Details
    who: str
    old_location: str | None = None  # when the address was changed
    doubtful: tuple[str, ...] = ()
    likely: tuple[str, ...] = ()
    clip: str | None = None
    emptied: tuple[str, ...] = ()
    by_undo: bool = False


class DrillEnded(Event, frozen=True):
    """A response drill has become a real incident."""

    who: str


class Benchmark(Event, frozen=True):
    minutes: int


class Filled(Event, frozen=True):
    pass


class Interdivisional(Event, frozen=True):
    choices: tuple[int, ...]
    declined: int | None = None
    resources: tuple[Resource, ...] = ()  # what to ask for
    again: bool = False  # the dispatcher has been told whom to ask, and typed this


class Departed(Event, frozen=True):
    who: str


class Commander(Event, frozen=True):
    commander: str
    who: str


class StruckOut(Event, frozen=True):
    commander: str | None
    by: Via
    who: str
    clip: str | None = None


class Closed(Event, frozen=True):
    who: str | None = None  # None when the last company's release closed it


class Filed(Event, frozen=True):
    """A closed alarm leaves the board."""


class Noted(Event, frozen=True):
    text: str
    who: str


class Undone(Event, frozen=True):
    what: str
    who: str
    paged: bool = False  # the chiefs were told of it, so they hear of the correction
    level: int = 1  # before it was undone
    stood_down: tuple[Rig, ...] = ()


# Companies


class RigFields(TypedDict):
    department: str
    apparatus: Apparatus
    nth: int
    equipment: str | None


def of(rig: Rig) -> RigFields:
    """A company's fields, which the JSON has flat in each event."""
    return RigFields(
        department=rig.department, apparatus=rig.apparatus, nth=rig.nth, equipment=rig.equipment
    )


class CompanyEvent(Event, frozen=True, kw_only=True):
    department: str
    apparatus: Apparatus
    nth: int
    equipment: str | None

    @property
    def rig(self) -> Rig:
        return Rig(self.department, self.apparatus, self.nth, self.equipment)


class Due(CompanyEvent, frozen=True):
    to: Destination
    replaces: str | None
    seat: int | None
    station: str | None = None
    announced: bool = True


class Reseated(CompanyEvent, frozen=True):
    """A company already covering a station now counts for another line of the card."""

    seat: int


class StoodDown(CompanyEvent, frozen=True):
    pass


class Reported(CompanyEvent, frozen=True, tag="status"):
    status: Status
    who: str
    unit: str | None = None
    call: Call | None = None  # with its first report, the card's call that it answers
    people: int | None = None
    hospital: str | None = None


class Passed(CompanyEvent, frozen=True):
    """Its chief passes. It stays due until a dispatcher accepts that."""

    who: str


class Overdue(CompanyEvent, frozen=True):
    action: Action
    minutes: float


class StagingSupervisor(CompanyEvent, frozen=True):
    pass


class Reassigned(Event, frozen=True):
    """The dispatcher used /fill; the `due` events follow."""

    who: str


class NotDue(Event, frozen=True):
    department: str
    apparatus: Apparatus | None
    words: str  # what to tell them


class Shortfall(Event, frozen=True):
    apparatus: Apparatus
    seat: int
    replaces: str | None = None


class TeamOverdue(Event, frozen=True):
    """Nobody has answered one of the card's calls."""

    call: Call
    minutes: float


class ToTelephone(Event, frozen=True):
    """These companies must be reached through their dispatch centre."""

    center: str
    telephone: str | None
    rigs: tuple[Rig, ...]
    after_retone: bool = False


class Telephoned(Event, frozen=True):
    center: str
    rigs: tuple[Rig, ...]
    who: str


class OutOfService(Event, frozen=True):
    department: str
    apparatus: Apparatus
    who: str
    ends_at: float | None = None
    by_chief: bool = False
    by_undo: bool = False


class InService(Event, frozen=True):
    department: str
    apparatus: Apparatus
    who: str | None = None  # None when its time ran out
    by_undo: bool = False


# Firefighters in danger


class Mayday(Event, frozen=True):
    number: int
    channel: str
    text: str
    clip: str | None = None
    who: str | None = None  # the dispatcher who raised it
    speaker: str | None = None  # by the radio's ID
    late: float = 0.0
    identity: Identity = Identity()
    practice: bool = False  # it is part of a drill, and says so
    delay: float = 0.0  # seconds from the call until it reached the rules

    @property
    def source(self) -> str:
        return source(self.channel, self.speaker, self.late)


class Emergency(Mayday, frozen=True):
    pass


class AlertUpdate(Event, frozen=True):
    number: int
    channel: str
    text: str
    triple: bool
    clip: str | None = None
    who: str | None = None
    doubtful: bool = False  # for the dispatchers alone
    notify: tuple[Audience, ...] = ()  # the rest see only an edit
    play_to: tuple[Audience, ...] = ()  # who gets the clip
    speaker: str | None = None
    identity: Identity = Identity()
    over: bool = False  # the words say that the danger has passed
    practice: bool = False


class AlertRepeat(Event, frozen=True):
    number: int


class AlertTaken(Event, frozen=True):
    number: int
    who: str
    escalation: bool = False  # by someone on that list, and not by a dispatcher


class AlertCleared(Event, frozen=True):
    number: int
    who: str | None  # None when it ended by itself, long after it was taken
    false: bool = False


class ParOverdue(Event, frozen=True):
    minutes: int


class Par(Event, frozen=True):
    """Command has accounted for everyone."""

    who: str


class DoubtsTold(Event, frozen=True):
    """The possible MAYDAYs that were held are notified together."""


class DoubtRaised(Event, frozen=True):
    number: int


class DoubtJoined(Event, frozen=True):
    """The call turns out to belong to an alert."""

    number: int
    alert: int


# The service


class Test(Event, frozen=True):
    __test__ = False  # not a pytest class

    center: str
    backup: bool
    by: Via


class ReminderToTest(Event, frozen=True, tag="test_due"):
    center: str
    backup: bool


class UnheardTest(Event, frozen=True, tag="test_missed"):
    center: str


class CardsChanged(Event, frozen=True):
    """By the calendar. Each card is given by its title."""

    in_force: tuple[str, ...]
    expired: tuple[str, ...]


class Started(Event, frozen=True):
    center: str
    took_over: bool


class ClockStepped(Event, frozen=True):
    """The system clock was set. Every time on the board moves with it."""

    seconds: float


class Trouble(Event, frozen=True):
    text: str
    urgent: bool = False
    chat: bool = False  # with a chat service


class Page(Event, frozen=True):
    to: Audience
    text: str


# These can leave the dispatcher something to do or to answer, and so stay on the board a while.
DutyEvent = (
    (Unsure | Unread | Reminder | Requested | Lapsed | TransmitFailed | ReadOut)
    | (Dispatched | CallAdded | Amended | DrillEnded | Benchmark | Filled | StruckOut | Undone)
    | (Due | StoodDown | Reported | Passed | Overdue | NotDue | Shortfall | ParOverdue)
    | (Interdivisional | Aid | Departed | ReminderToTest | UnheardTest | CardsChanged | Started)
    | SpecialCall
    | (NeighboursBox | StillAway | TeamOverdue | ToTelephone | OutOfService | InService)
)


def time_of(event: Event, said: float, now: float) -> float:
    """What a transmission tells us happened when it was said. What we do about it happens now."""
    # A fill-in's clock cannot start before we have chosen it.
    spoken = event.announced if isinstance(event, Due) else isinstance(event, _SPOKEN)
    return said if spoken else now


_SPOKEN = (
    *(Tones, Heard, Mayday, Par, Test),
    *(Requested, Opened, Dispatched, SpecialCall, Amended, DrillEnded, StruckOut, Commander),
    *(Reported, StagingSupervisor, NotDue, Departed, NeighboursBox),
)


def event_types() -> list[type[Event]]:
    found = [kind for kind in globals().values() if isinstance(kind, type)]
    return [kind for kind in found if issubclass(kind, Event) and kind not in (Event, CompanyEvent)]
