"""What the engine can be told, by the radio, a dispatcher, the transmitter or the clock."""

from typing import Literal

from cards.model import Apparatus, Destination
from engine.terms import (
    ANY,
    IFERN,
    Assignment,
    Crew,
    Details,
    Kind,
    Reading,
    Resource,
    Rig,
    Status,
    Topic,
    Value,
    Which,
)


class Command(Value, frozen=True):
    pass


# From the receiver


class Tones(Command, frozen=True):
    kind: Literal["page", "alert", "other"]
    start: float
    hz: tuple[float, ...]
    channel: str = IFERN


class Heard(Command, frozen=True):
    """A transmission's transcript. The commands understood from it come separately."""

    channel: str
    text: str
    start: float
    end: float
    radio: str | None = None  # the ID of the radio that keyed up
    speaker: str | None = None  # whose radio the roster says that is
    late: float = 0.0  # seconds, for a call that was uploaded too late to act on


class Unsure(Command, frozen=True):
    text: str
    readings: tuple[Reading, ...] = ()


class Unread(Command, frozen=True):
    """A transmission that seems to matter and yielded nothing. It changes nothing either."""

    text: str
    readings: tuple[Reading, ...] = ()


class Helicopter(Command, frozen=True):
    """Landing-zone traffic, which does not belong on IFERN."""


# Asking for help


class Request(Command, frozen=True, omit_defaults=True):
    """A box, a higher level or extra companies. A box with no level means the Box level."""

    which: Which = ANY
    level: int | None = None
    details: Details = Details()
    upgrade: bool = False  # with no level, the next one
    reach: tuple[tuple[Apparatus, int], ...] = ()  # "trucks to the 3rd"
    resources: tuple[Resource, ...] = ()
    additional: bool = False  # on top of any like them that wait: "another ambulance"
    second_incident: bool = False
    same_incident: bool = False  # its address corrects the one that the box already has
    separate: bool = False  # it is no part of the town's other incident
    incident: int | None = None  # the alarm whose incident this box is one more card for
    proposal: int | None = None  # the waiting tone-out that it is about, when a button says so
    emptied: tuple[str, ...] = ()  # details that stay blank, though the card has a default
    interdivisional: bool = False
    division: int | None = None  # the one to ask, when the dispatcher has chosen
    corrects: bool = False  # it takes the place of the request just made, whatever that was for
    doubtful: tuple[str, ...] = ()  # the details that may be misheard, such as "location"
    likely: tuple[str, ...] = ()  # what a doubtful location may have been, the likeliest first


class Amend(Command, frozen=True):
    """Details that come after the request: "staging is at the high school"."""

    details: Details
    which: Which = ANY
    doubtful: tuple[str, ...] = ()
    likely: tuple[str, ...] = ()
    announced: bool = False  # the companies have already been told on the air
    emptied: tuple[str, ...] = ()  # the names of details that no longer hold


class NoDrill(Command, frozen=True):
    """Someone says that this is not a drill."""

    which: Which = ANY


class Revise(Command, frozen=True):
    """A dispatcher corrects one waiting tone-out."""

    proposal: int
    details: Details = Details()
    level: int | None = None
    emptied: tuple[str, ...] = ()


class Withdraw(Command, frozen=True):
    """A dispatcher takes one request, counted from 0, out of a tone-out that holds several."""

    proposal: int
    request: int


class StrikeOut(Command, frozen=True):
    which: Which = ANY
    commander: str | None = None


class Commander(Command, frozen=True):
    """The name for a strike-out that was asked for without one."""

    name: str


class Interdivisional(Command, frozen=True):
    """Another division asks us for companies. No resources means the card's whole first level."""

    division: int | None
    stricken: str | None
    resources: tuple[Resource, ...] = ()
    details: Details = Details()
    card_words: tuple[str, ...] = ()
    additional: bool = False  # on top of as many like them that are already going


class DivisionAnswered(Command, frozen=True):
    """A division that we asked sends these companies, or, with none, declines."""

    division: int
    resources: tuple[Resource, ...] = ()
    which: Which = ANY


class Departed(Command, frozen=True):
    """The companies that we send have left the division."""

    which: Which = ANY


# Announcements heard on the air, made at another dispatcher's position


class Announcement(Command, frozen=True):
    request: Request


class CallAnnouncement(Command, frozen=True):
    """A dispatcher calls a company outside a level: a special request, or a fill-in."""

    company: Resource
    which: Which = ANY
    fill_in: bool = False
    replaces: str | None = None


class NeighboursBox(Command, frozen=True):
    """Another division tones a box of its own, or a higher level of one."""

    division: int | None
    stricken: str
    box: str | None = None
    level: int | None = None
    details: Details = Details()
    due: tuple[Resource, ...] = ()  # each company that was read out, ours or not


class NeighboursStrikeOut(Command, frozen=True):
    division: int | None
    which: Which = ANY


class StrikeOutAnnouncement(Command, frozen=True):
    which: Which = ANY


class TestAnnouncement(Command, frozen=True):
    __test__ = False  # not a pytest class

    backup: bool = False


class OtherAnnouncement(Command, frozen=True):
    """Another division's announcement, or a re-tone: it explains the tones, and nothing more."""


# Companies


class Report(Command, frozen=True):
    """A company's status. With `everyone`, that of all the department's or the alarm's."""

    department: str | None
    apparatus: Apparatus | None
    status: Status
    which: Which = ANY
    to: Destination | None = None
    unit: str | None = None
    everyone: bool = False
    besides: tuple[tuple[str | None, Apparatus | None], ...] = ()
    level: int | None = None  # with `everyone`, only those called on this level
    corrects: bool = False  # it takes back the company's last report, so it may go backwards
    team: str | None = None  # the words for a team or its members: "dive team", "hazmat 4400"
    people: int | None = None  # "with two technicians"
    hospital: str | None = None


class SetStatus(Command, frozen=True):
    company: Assignment
    status: Status
    hospital: str | None = None


class Answer(Command, frozen=True):
    """A chief says that a company of theirs is responding, or passes."""

    company: Assignment
    responding: bool


class AcceptPass(Command, frozen=True):
    company: Assignment


class Fill(Command, frozen=True):
    """Words that may mean any of the next three commands. The rules work out which, or ask."""

    department: str | None = None
    apparatus: Apparatus | None = None
    replaces: str | None = None
    which: Which = ANY


class AddCompany(Command, frozen=True):
    """One more company, in nobody's place."""

    department: str
    apparatus: Apparatus
    which: Which = ANY


class Replace(Command, frozen=True):
    """This company gives up its seat to another. With none named, it has passed."""

    company: Assignment
    by: Rig | None = None


class ChooseFillIn(Command, frozen=True):
    """The dispatcher's choice for a seat whose own company cannot come."""

    alarm: int
    seat: int
    rig: Rig


class OutOfService(Command, frozen=True):
    department: str
    apparatus: Apparatus
    until: float | None = None
    by_chief: bool = False


class InService(Command, frozen=True):
    department: str
    apparatus: Apparatus


class Telephoned(Command, frozen=True):
    """A dispatcher has called another dispatch centre about its companies."""

    center: str
    which: Which = ANY
    rigs: tuple[Rig, ...] = ()  # those that a button was shown for; none means all that wait


class Add(Command, frozen=True):
    """Command wants one of the card's entries on request, counted from 1."""

    entry: int
    which: Which = ANY


# Firefighters in danger


class Mayday(Command, frozen=True):
    channel: str
    text: str
    triple: bool = True  # the call itself, not a mention of one
    over: bool = False  # "the mayday is cleared" joins an alert and never raises one
    speaker: str | None = None  # by the radio's ID
    late: float = 0.0  # seconds, when a dispatcher raises a call that was uploaded late
    crews: tuple[Crew, ...] = ()  # those in trouble, and not those who are called or sent to help
    which: Which = ANY  # the fire, if its box or its Command was named
    relayed: bool = False  # it passes on, answers or speaks of someone else's call
    another: bool = False  # the words say that it is a new one: "we have a second mayday"
    practice: bool = False  # it says that it is part of a drill
    # Tells one transmission from another, since a call is reported as it begins and as it ends.
    transmission: float | None = None


class Emergency(Mayday, frozen=True):
    pass


class PossibleMayday(Command, frozen=True):
    """A doubtful call, or two stations at once that may hide one."""

    channel: str
    text: str
    doubled: bool = False
    emergency: bool = False
    speaker: str | None = None
    late: float = 0.0  # seconds; a clear call, uploaded too late to page the chiefs by itself
    crews: tuple[Crew, ...] = ()
    transmission: float | None = None


class Par(Command, frozen=True):
    """A personnel accountability report: called for, or given by Command as complete."""

    complete: bool = False
    which: Which = ANY


class Raise(Command, frozen=True):
    """A dispatcher has listened to a possible MAYDAY, and it is one."""

    number: int | None = None


class Join(Command, frozen=True):
    """A dispatcher has listened to a call, and it is from the caller of an open alert."""

    number: int
    alert: int


class Ack(Command, frozen=True):
    number: int | None = None
    escalation: bool = False  # by someone on that list, and not by a dispatcher


class Clear(Command, frozen=True):
    number: int | None = None
    false: bool = False


# The dispatcher's own


class Confirm(Command, frozen=True):
    number: int | None = None
    kind: Kind | None = None
    which: Which = ANY


class Cancel(Confirm, frozen=True):
    pass


class Retone(Command, frozen=True):
    which: Which = ANY


class MonthlyTest(Command, frozen=True):
    backup: bool | None = None  # None: whichever centre's turn it is


class Say(Command, frozen=True):
    text: str


class Announce(Command, frozen=True):
    """Propose telling an alarm's companies or its Command something, with no tones."""

    topic: Topic
    which: Which = ANY
    words: str = ""


class Done(Command, frozen=True):
    """A dispatcher has seen to a duty, or dismisses a question."""

    duty: str


class Press(Command, frozen=True):
    """A button's commands, with the version of what it was shown for."""

    commands: tuple[Command, ...]
    version: str


class Stop(Command, frozen=True):
    pass


class Undo(Command, frozen=True):
    which: Which = ANY


class Note(Command, frozen=True):
    text: str
    which: Which = ANY


class Close(Command, frozen=True):
    which: Which = ANY


class Refuse(Command, frozen=True):
    """A chat command that never reached the rules, so that the refusal is logged."""

    reason: str


# From the service itself


class Keying(Command, frozen=True):
    number: int


class Aired(Command, frozen=True):
    number: int


class NotAired(Command, frozen=True):
    number: int
    reason: str
    ask_again: bool = True
    channel_busy: bool = False


class Start(Command, frozen=True):
    """This instance has become the active one, at start-up or by taking over."""

    center: str
    took_over: bool = False


class Trouble(Command, frozen=True):
    text: str
    urgent: bool = False
    chat: bool = False  # with a chat service, so the dispatchers need telling another way


class ClockStepped(Command, frozen=True):
    """The system clock has been set forward, or by a negative amount back."""

    seconds: float


class Tick(Command, frozen=True):
    mid_transmission: bool = False  # the words that would explain some tones may be on their way
    adrift: bool = False  # another instance may be active, so only alerts repeat, and briefly
    unread_since: float | None = None  # when the oldest words on IFERN that are on their way began
