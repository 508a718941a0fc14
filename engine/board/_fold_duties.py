"""Which events are kept as duties and open questions. `engine.duties` says which still stand."""

from msgspec.structs import replace

from engine import events as ev
from engine import places
from engine.board._state import Board, Duty, Inquiry
from engine.commands import Request
from engine.terms import RADIO, Details, Status, Which

DUTY_SECONDS = 30 * 60
INQUIRY_SECONDS = 5 * 60

_REPEATED = (
    *(ev.Benchmark, ev.Filled, ev.Shortfall, ev.ParOverdue),
    *(ev.Interdivisional, ev.Started, ev.StillAway),
)


def apply_to_duties(board: Board, event: ev.Event, at: float) -> Board:
    if isinstance(event, ev.DutyEnded):
        return replace(board, duties=tuple(d for d in board.duties if d.id != event.duty))
    if isinstance(event, ev.Heard):
        return replace(board, heard=event)
    board = _inquiries(board, event, at)
    if not isinstance(event, ev.DutyEvent) or _asks_nothing(board, event):
        return board
    # The rules end a duty that is still standing at DUTY_SECONDS. This sweeps up the rest.
    kept = [
        duty
        for duty in board.duties
        if at - duty.at <= 2 * DUTY_SECONDS and not _outdates(event, duty.event)
    ]
    name = f"{at:.3f}-{event.name}"
    twins = [int(duty.id.rpartition("-")[2]) for duty in board.duties if duty.id.startswith(name)]
    heard = (
        board.heard if board.heard and event.cause and board.heard.cause == event.cause else None
    )
    duty = Duty(f"{name}-{max(twins, default=0) + 1}", at, event, heard)
    return replace(board, duties=(*kept, duty))


def _asks_nothing(board: Board, event: ev.DutyEvent) -> bool:
    match event:
        case ev.Due():
            return event.announced
        case ev.SpecialCall() if alarm := board.alarms.get(event.alarm or 0):
            return alarm.outbound is None
        case ev.OutOfService():
            return not event.by_chief
        case ev.InService():
            return event.who is not None
        case ev.Lapsed():
            return event.routine
        case ev.Reported() if alarm := board.alarms.get(event.alarm or 0):
            company = alarm.company(event.rig)
            if not company or company.seat is None:
                return True
            if alarm.neighbours:
                return event.status is not Status.UNAVAILABLE or event.who == RADIO.name
            # Only a company that is back beside its own fill-in leaves something to decide.
            sharing = [c for c in alarm.committed if c.seat == company.seat]
            return len(sharing) < 2 or not event.status.before(Status.RELEASED)
    return False


def _outdates(new: ev.DutyEvent, old: ev.DutyEvent) -> bool:
    """Whether the newer event says all that the older one did, or answers it."""
    if isinstance(new, ev.Requested) and isinstance(old, ev.Unsure):
        return bool(old.request and _answers(new, old.request))
    if type(new) is not type(old) or new.alarm != old.alarm:
        return False
    match new, old:
        case ev.Unsure(doubt=doubt), ev.Unsure(doubt=earlier) if doubt and earlier:
            return doubt.number == earlier.number
        case ev.CompanyEvent(rig=rig), ev.CompanyEvent(rig=earlier_rig):
            return rig == earlier_rig
        case ev.Amended(details=details), ev.Amended(details=earlier_details):
            return set(earlier_details.given) <= set(details.given)
        case ev.Requested(), _:
            return (new.stricken, new.box) == (old.stricken, old.box)
    return isinstance(new, _REPEATED) or replace(new, cause=old.cause) == old


def _inquiries(board: Board, event: ev.Event, at: float) -> Board:
    match event:
        case ev.Unsure(request=request) | ev.Refused(request=request) if request:
            others = (
                each
                for each in board.inquiries
                if at - each.at <= INQUIRY_SECONDS and not _alike(each.request, request)
            )
            return replace(board, inquiries=(*others, Inquiry(at, request)))
        case ev.Requested():
            others = (each for each in board.inquiries if not _answers(event, each.request))
            return replace(board, inquiries=tuple(others))
    return board


def _alike(one: Request, other: Request) -> bool:
    return one.which.agrees(other.which) and not places.far_apart(one.details, other.details)


def _answers(event: ev.Requested, asked: Request) -> bool:
    made = Request(Which(event.stricken, event.box), details=Details(location=event.location))
    # More help for a fire that is already out does not answer a question about a new one.
    return _alike(made, asked) and (
        not event.alarm or bool(asked.which.stricken or asked.which.box)
    )
