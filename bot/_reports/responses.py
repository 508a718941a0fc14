"""What each company did on an alarm, for the report and the statistics."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from cards.model import Call, Destination
from engine import events as ev
from engine.board import Board, apply_to_alarm
from engine.terms import Rig, Status

ANSWERED = (Status.ACKNOWLEDGED, Status.RESPONDING)
ARRIVED = tuple(status for status in Status if status.arrived)
_AT_WORK = (Status.RESPONDING, *ARRIVED, Status.TRANSPORTING, Status.AT_HOSPITAL)


@dataclass(slots=True)
class Transport:
    """One trip of an ambulance. A part that was not reported is None."""

    left_at: float | None = None
    arrived_at: float | None = None
    hospital: str | None = None


@dataclass(slots=True)
class Response:
    """One company's answer to one order. A company that moves up to the scene has two."""

    rig: Rig
    to: Destination = Destination.SCENE
    seat: int | None = None  # None if it answered a call, or was not due and said it cannot come
    replaces: str | None = None
    unit: str | None = None
    marks: list[tuple[float, Status]] = field(default_factory=list)
    call: Call | None = None  # the card's call for a team, chiefs or a muster, if it answered one
    people: int | None = None
    transports: list[Transport] = field(default_factory=list)
    late: bool = False  # a clock ran out on it
    timed_out: bool = False  # it was replaced because it did not answer
    moved_at: float | None = None  # when it was given another order
    stood_down_at: float | None = None

    @property
    def status(self) -> Status:
        return self.marks[-1][1]

    @property
    def went(self) -> bool:
        """Whether it set out, and did not then drop out."""
        statuses = (status for _, status in self.marks)
        return self.status is not Status.UNAVAILABLE and any(it in _AT_WORK for it in statuses)

    def first(self, statuses: Sequence[Status]) -> float | None:
        for at, status in self.marks:
            if status in statuses:
                return at
        return None


def in_effect(entries: Sequence[ev.Entry]) -> Sequence[ev.Entry]:
    """One alarm's entries, without those that /undo took back."""
    if not any(isinstance(entry.event, ev.Undone) for entry in entries):
        return entries
    board, undone = Board(), set()
    changes: list[tuple[int, object]] = []  # an entry's place, and how it left the alarm standing
    for place, entry in enumerate(entries):
        if isinstance(entry.event, ev.Filed):
            break
        board = apply_to_alarm(board, entry.event, entry.at)
        standing = board.alarms[entry.event.alarm or 0].now
        if isinstance(entry.event, ev.Undone):
            # It goes back to the last change that left the alarm standing as it now does.
            while len(changes) > 1 and changes[-1][1] != standing:
                undone.add(changes.pop()[0])
        elif not changes or changes[-1][1] != standing:
            changes.append((place, standing))
    return [entry for place, entry in enumerate(entries) if place not in undone]


def responses(entries: Sequence[ev.Entry]) -> list[Response]:
    """From the entries of one alarm that are in effect, in the order of the companies' orders."""
    found: list[Response] = []
    latest: dict[Rig, Response] = {}
    for entry in entries:
        event, at = entry.event, entry.at
        if not isinstance(event, ev.CompanyEvent):
            continue
        rig = event.rig
        response = latest.get(rig)
        if isinstance(event, ev.Due):
            unit = response.unit if response else None
            if response and response.status.before(Status.RELEASED) and not response.stood_down_at:
                response.moved_at = at
            latest[rig] = Response(rig, event.to, event.seat, event.replaces, unit)
            latest[rig].marks.append((at, Status.DUE))
            found.append(latest[rig])
        elif isinstance(event, ev.Reported) and _begins(event, response):
            latest[rig] = Response(rig, call=event.call)
            _note(latest[rig], event, at)
            found.append(latest[rig])
        elif response:
            _note(response, event, at)
    return found


def _begins(report: ev.Reported, earlier: Response | None) -> bool:
    """Whether the report is from a company with no order, such as a team that answers a call."""
    if not earlier or earlier.stood_down_at:
        return True
    return report.call not in (None, earlier.call)


def _note(response: Response, event: ev.CompanyEvent, at: float) -> None:
    if response.marks:
        at = max(at, response.marks[-1][0])  # a transcript may come after later news
    if isinstance(event, ev.Reported):
        if event.status.with_a_patient:
            _note_transport(response, event, at)
        response.marks.append((at, event.status))
        response.unit = event.unit or response.unit
        response.people = event.people or response.people
    elif isinstance(event, ev.Overdue):
        response.late = True
        if event.action == "replace":
            response.marks.append((at, Status.UNAVAILABLE))
            response.timed_out = True
    elif isinstance(event, ev.StoodDown):
        response.stood_down_at = at


def _note_transport(response: Response, report: ev.Reported, at: float) -> None:
    """A second report on the way only names the hospital, or another one."""
    before = response.status if response.marks else None
    if before not in (Status.TRANSPORTING, report.status):
        response.transports.append(Transport())
    trip = response.transports[-1]
    trip.hospital = report.hospital or trip.hospital
    if report.status is Status.TRANSPORTING:
        trip.left_at = trip.left_at or at
    else:
        trip.arrived_at = trip.arrived_at or at
