"""The dispatcher's board: everything that is going on now, derived from the log.

A *seat* is one line of an alarm's card, known by its index. Calling a level calls its seats, and
a company holds one: its own, or another's as a fill-in.

A field that holds a time is named `at`, `since` or `expires`, or ends in `_at`. That is how
`_shift` finds them all when the system clock is set.
"""

from collections.abc import Iterable, Iterator
from typing import Literal

from msgspec import field

from cards.model import Apparatus, Call, Card, Destination, Slot, box_key
from engine.commands import Request
from engine.events import Audience, DutyEvent, Heard, Proposal, Queued
from engine.profile import Clock, Profile
from engine.terms import Details, Doubt, Identity, Resource, Rig, Status, Unit, Value, Which

CONVERSATION_SECONDS = 30  # of silence, after which the next transmission stands alone


class Company(Value, frozen=True):
    rig: Rig
    to: Destination
    status: Status
    due_at: float
    status_at: float
    seat: int | None = None
    replaces: str | None = None
    station: str | None = None
    unit: str | None = None
    announced: bool = True
    call: Call | None = None  # the card's call that it answered, if it came for one and has no seat
    people: int | None = None
    hospital: str | None = None

    @property
    def committed(self) -> bool:
        """Whether it is spoken for, so that no other alarm may have it."""
        return self.status.before(Status.RELEASED)

    @property
    def unanswered(self) -> bool:
        return self.status.before(Status.RESPONDING)


class Team(Value, frozen=True):
    """One of the card's calls that has gone out: a team, a division's chiefs or a muster."""

    call: Call
    due_at: float


class Retoned(Value, frozen=True):
    rig: Rig
    at: float


class Absence(Value, frozen=True):
    """A company that is out of service."""

    department: str
    apparatus: Apparatus
    since: float
    who: str
    ends_at: float | None = None

    @property
    def rig(self) -> Rig:
        return Rig(self.department, self.apparatus)

    def covers(self, rig: Rig) -> bool:
        """A department that has two alike still has its second."""
        return rig.nth == 0 and rig.answers_to(self.department, self.apparatus)


class AbsenceStep(Value, frozen=True):
    """The last /out or /in, for /undo."""

    cause: int
    rig: Rig
    before: Absence | None


class Standing(Value, frozen=True):
    """The part of an alarm that /undo puts back."""

    level: int = 0
    companies: tuple[Company, ...] = ()
    called: tuple[int, ...] = ()
    short: tuple[int, ...] = ()  # seats reported as a shortfall
    released: tuple[int, ...] = ()  # seats that Command no longer needs
    teams: tuple[Team, ...] = ()
    filled: bool = False
    staging_supervisor: Rig | None = None
    struck_out_at: float | None = None
    closed_at: float | None = None


class Step(Value, frozen=True):
    """All that one command did to an alarm. /undo takes it back, unless we put it on the air."""

    at: float
    what: str
    before: Standing
    paged: bool = False
    aired: bool = False
    cause: int | None = None
    more: int = 0  # changes besides the one that `what` names
    details: Details | None = None  # as they were, if it changed them
    passes: tuple[tuple[Rig, str], ...] = ()

    @property
    def words(self) -> str:
        return f"{self.what} and {self.more} more" if self.more else self.what


class Rung(Value, frozen=True):
    """A company's clock that has run out."""

    rig: Rig
    due_at: float
    minutes: float


class Par(Value, frozen=True):
    """An accountability report that alerts called for, and Command has not given."""

    alerts: tuple[int, ...]
    asked_at: float
    reminded_at: float


class Alarm(Value, frozen=True):
    """One box that is out. /undo puts back `now`, and leaves the other fields as they are.

    Name a field that holds a time `..._at`, so that it moves when the system clock is set.
    """

    number: int
    stricken: str
    card: Card
    details: Details
    opened_at: float
    dispatched_at: float  # of the latest level
    outbound: int | None = None
    confirmed: bool = False  # a dispatcher confirmed a tone-out of it
    added: tuple[Slot, ...] = ()  # seats beyond the card's
    now: Standing = Standing()
    history: tuple[Step, ...] = ()
    rung: tuple[Rung, ...] = ()
    benchmark: int = 0
    asking: bool = False  # other divisions
    declined: tuple[int, ...] = ()  # divisions that could not help
    wanted: tuple[Resource, ...] = ()  # of other divisions
    aid: tuple[int, ...] = ()  # the seats of other divisions' companies
    departed_at: float | None = None  # when our outbound companies left the division
    commander: str | None = None  # who ordered the strike-out
    par: Par | None = None
    passes: tuple[tuple[Rig, str], ...] = ()  # those waiting for a dispatcher, and whose word it is
    neighbours: bool = False  # it is another division's box, which we only follow
    first_alarm: int | None = None  # of its incident, if this is a further card for one
    hours_away: int = 0  # at the last reminder of the companies at a neighbour's box
    overdue_teams: tuple[Call, ...] = ()
    retoned: tuple[Retoned, ...] = ()  # companies whose re-tone has yet to be followed up
    to_telephone: tuple[Rig, ...] = ()
    telephoned: tuple[Rig, ...] = ()

    @property
    def incident(self) -> int:
        """The same for every box at one incident."""
        return self.first_alarm or self.number

    @property
    def box(self) -> str:
        return self.card.box

    @property
    def title(self) -> str:
        if self.neighbours:
            whose = f"Division {self.outbound}" if self.outbound else "another division"
            return f"{self.stricken} {f'Box {self.box}' if self.box else 'box'} ({whose})"
        if self.outbound is not None:
            return f"Aid to {self.stricken}"
        return (
            f"{self.stricken} Box {self.box}"
            if self.card.levels
            else f"{self.stricken} special call"
        )

    @property
    def choices(self) -> tuple[int, ...]:
        """The divisions still to ask."""
        return tuple(division for division in self.card.choices if division not in self.declined)

    @property
    def seats(self) -> tuple[Slot, ...]:
        return self.card.slots + self.added

    @property
    def calls(self) -> list[Call]:
        """The calls to make, so far."""
        return [team.call for team in self.now.teams]

    def answering(self, call: Call) -> list[Company]:
        """Those who have answered one of the calls."""
        return [company for company in self.now.companies if company.call == call]

    @property
    def away(self) -> list[Company]:
        """Those that no other alarm may have. From a neighbour's box, they must first be back."""
        if not self.neighbours:
            return self.committed
        return [c for c in self.now.companies if c.status.before(Status.RETURNED)]

    @property
    def is_open(self) -> bool:
        return self.now.closed_at is None

    @property
    def working(self) -> bool:
        """Open and not struck out: its clocks run and its vacancies are filled."""
        return self.is_open and self.now.struck_out_at is None

    @property
    def committed(self) -> list[Company]:
        return [company for company in self.now.companies if company.committed]

    def clocks(self, profile: Profile, company: Company) -> tuple[Clock, ...]:
        if self.neighbours or company.call or company.seat in self.aid:
            return ()
        return profile.clocks if self.outbound is None else profile.outbound.clocks

    def has_rung(self, company: Company, clock: Clock) -> bool:
        return Rung(company.rig, company.due_at, clock.minutes) in self.rung

    def is_late(self, profile: Profile, company: Company) -> bool:
        """Whether a clock has run out on it, and it has still not answered."""
        return self.working and any(
            clock.runs_for(company.status) and self.has_rung(company, clock)
            for clock in self.clocks(profile, company)
        )

    def company(self, rig: Rig) -> Company | None:
        return next((company for company in self.now.companies if company.rig == rig), None)

    def passed_by(self, company: Company) -> str | None:
        return dict(self.passes).get(company.rig) if company.committed else None

    def answers_to(self, which: Which) -> bool:
        return (
            which.number in (None, self.number)
            and which.stricken in (None, self.stricken)
            and (which.box is None or box_key(which.box) == box_key(self.box))
        )


class Words(Value, frozen=True):
    at: float
    channel: str
    text: str
    doubtful: bool = False
    speaker: str | None = None
    clip: str | None = None


class Alert(Value, frozen=True):
    """One caller's MAYDAY, or one piece of emergency traffic."""

    number: int
    kind: Literal["mayday", "emergency"]
    channel: str
    text: str
    alarm: int | None
    raised_at: float
    heard_at: float  # the last mention, or when it was taken
    paged_at: float
    taken_by: str | None = None
    raised_by: str | None = None
    words: tuple[Words, ...] = ()  # the first few and the latest
    told_at: dict[Audience, float] = field(default_factory=dict)  # of further words
    played_at: dict[Audience, float] = field(default_factory=dict)
    speaker: str | None = None  # of `text`
    late: float = 0.0
    repeats: int = 0
    identity: Identity = Identity()
    practice: bool = False
    over: bool = False  # someone has said that the danger has passed


class Doubts(Value, frozen=True):
    """Possible MAYDAYs."""

    last: int = 0
    recent: tuple[Doubt, ...] = ()  # those that a button can still raise
    told: tuple[Doubt, ...] = ()  # in the last notification
    told_at: float = 0.0
    held: tuple[Doubt, ...] = ()  # for the next
    unplaced: tuple[Doubt, ...] = ()  # clear calls that may or may not be an open alert's

    def numbered(self, number: int | None) -> Doubt | None:
        return next((it for it in (*self.unplaced, *self.recent) if it.number == number), None)


class Airing(Value, frozen=True):
    queued: Queued
    keyed: bool = False
    last_alert: int = 0  # when it was confirmed


class Watch(Value, frozen=True):
    """Tones that words should follow."""

    at: float
    channel: str
    clip: str | None = None


class Said(Value, frozen=True):
    """A transmission in a channel's conversation."""

    at: float
    text: str


class Inquiry(Value, frozen=True):
    """A request that lacks its department or box, waiting for the answer."""

    at: float
    request: Request


class Duty(Value, frozen=True):
    """An event that may leave the dispatcher something to do, or to answer.

    Its words are not kept, and neither is whether it still stands. Both come from the board.
    """

    id: str
    at: float
    event: DutyEvent
    heard: Heard | None = None  # the transmission that raised a question


class LastTest(Value, frozen=True):
    backup: bool
    at: float


class Testing(Value, frozen=True):
    __test__ = False  # not a pytest class

    reminded_at: float | None = None  # the last monthly reminder, or the very first start
    awaiting: Literal["primary", "pause", "backup"] | None = None
    since: float = 0.0
    last: LastTest | None = None


class Board(Value, frozen=True):
    alarms: dict[int, Alarm] = field(default_factory=dict)
    proposals: dict[int, Proposal] = field(default_factory=dict)
    airings: dict[int, Airing] = field(default_factory=dict)
    alerts: dict[int, Alert] = field(default_factory=dict)
    watches: dict[str, Watch] = field(default_factory=dict)  # by kind of tone
    doubts: Doubts = Doubts()
    inquiries: tuple[Inquiry, ...] = ()
    duties: tuple[Duty, ...] = ()
    heard: Heard | None = None  # the latest transmission
    talk: dict[str, tuple[Said, ...]] = field(default_factory=dict)  # by channel, oldest first
    units: tuple[Unit, ...] = ()  # the numbers that companies have given, oldest first
    out_of_service: tuple[Absence, ...] = ()
    absence_step: AbsenceStep | None = None
    testing: Testing = Testing()
    cards_told_at: float | None = None  # the last news of the cards, or the very first start
    last_alarm: int = 0
    last_proposal: int = 0
    last_alert: int = 0
    latest_at: float | None = None  # the time of the newest event

    @property
    def inquiry(self) -> Inquiry | None:
        return self.inquiries[-1] if self.inquiries else None

    @property
    def open_alarms(self) -> list[Alarm]:
        return [alarm for alarm in self.alarms.values() if alarm.is_open]

    @property
    def untaken(self) -> list[Alert]:
        return [alert for alert in self.alerts.values() if not alert.taken_by]

    @property
    def held(self) -> list[int]:
        """Transmissions that were confirmed before an alert, and wait for it to be taken."""
        newest = max((alert.number for alert in self.untaken), default=0)
        return [n for n, it in self.airings.items() if not it.keyed and it.last_alert < newest]

    def waiting(self, which: Which) -> list[Proposal]:
        """Tone-outs of new alarms that fit these words and are not yet confirmed."""
        return [
            proposal
            for proposal in self.proposals.values()
            if proposal.request and proposal.alarm is None and which.number is None
            if which.agrees(proposal.request.which)
        ]

    def boxes_of(self, incident: int) -> list[Alarm]:
        """The open alarms of one incident, the first one first."""
        return [alarm for alarm in self.open_alarms if alarm.incident == incident]

    def absence(self, rig: Rig) -> Absence | None:
        return next((each for each in self.out_of_service if each.covers(rig)), None)

    def alarm_with(self, rig: Rig) -> Alarm | None:
        """The open alarm that has this company."""
        return next((a for a in self.open_alarms if any(c.rig == rig for c in a.away)), None)

    def maydays(self, alarm: int | None) -> list[Alert]:
        return [it for it in self.alerts.values() if it.kind == "mayday" and it.alarm == alarm]

    def conversation(self, channel: str, now: float) -> tuple[Said, ...]:
        """What a transmission that begins now follows on from."""
        said = self.talk.get(channel, ())
        return said if said and now - said[-1].at <= CONVERSATION_SECONDS else ()

    def companies(self) -> Iterator[tuple[Alarm, Company]]:
        for alarm in self.open_alarms:
            for company in alarm.now.companies:
                yield alarm, company


def one_for_each_incident(alarms: Iterable[Alarm]) -> list[Alarm]:
    first: dict[int, Alarm] = {}
    for alarm in alarms:
        first.setdefault(alarm.incident, alarm)
    return list(first.values())
