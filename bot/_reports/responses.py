"""What each company did on an alarm, for the report and the statistics."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from cards.model import Destination
from engine import events as ev
from engine.board import Board, apply_to_alarm
from engine.terms import Rig, Status

ANSWERED = (Status.ACKNOWLEDGED, Status.RESPONDING)
ARRIVED = (Status.STAGED, Status.ON_SCENE, Status.AT_QUARTERS)


@dataclass(slots=True)
class Response:
    """One company's answer to one order. A company that moves up to the scene has two."""

    rig: Rig
    to: Destination = Destination.SCENE
    seat: int | None = None  # None for a company that was not due, and said that it cannot come
    replaces: str | None = None
    unit: str | None = None
    marks: list[tuple[float, Status]] = field(default_factory=list)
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


_AT_WORK = {it for it in Status if Status.ACKNOWLEDGED.before(it) and it.before(Status.RELEASED)}


def in_effect(entries: Sequence[ev.Entry]) -> Sequence[ev.Entry]:
    """One alarm's entries, without those that /undo took back."""
    if not any(isinstance(entry.event, ev.Undone) for entry in entries):
        return entries
    board, kept, standings = Board(), [], []
    for entry in entries:
        if isinstance(entry.event, ev.Filed):
            break
        board = apply_to_alarm(board, entry.event, entry.at)
        standing = board.alarms[entry.event.alarm or 0].now
        if not isinstance(entry.event, ev.Undone):
            kept.append(entry)
            standings.append(standing)
        # An undo goes back to the last entry that left the alarm standing as it now does.
        while len(kept) > 1 and standings[-1] != standing:
            del kept[-1], standings[-1]
    return kept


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
        elif response:
            _note(response, event, at)
        elif isinstance(event, ev.Reported):
            latest[rig] = Response(rig, unit=event.unit, marks=[(at, event.status)])
            found.append(latest[rig])
    return found


def _note(response: Response, event: ev.CompanyEvent, at: float) -> None:
    at = max(at, response.marks[-1][0])  # a transcript may come after later news
    if isinstance(event, ev.Reported):
        response.marks.append((at, event.status))
        response.unit = event.unit or response.unit
    elif isinstance(event, ev.Overdue):
        response.late = True
        if event.action == "replace":
            response.marks.append((at, Status.UNAVAILABLE))
            response.timed_out = True
    elif isinstance(event, ev.StoodDown):
        response.stood_down_at = at
