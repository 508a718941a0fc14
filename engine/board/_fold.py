"""How each event changes the board. Nothing is decided here, so an old log always replays."""

from typing import TypeVar

from msgspec.structs import replace

from engine import events as ev
from engine.board._fold_alarm import apply_to_alarm
from engine.board._fold_alerts import apply_to_alerts
from engine.board._fold_duties import apply_to_duties
from engine.board._shift import shifted
from engine.board._state import (
    Absence,
    AbsenceStep,
    Airing,
    Board,
    LastTest,
    Retoned,
    Said,
    Standing,
    Watch,
)
from engine.terms import Kind, Rig, Unit, unmarked

TALK_KEPT = 8  # transmissions on each channel
UNITS_KEPT = 500

V = TypeVar("V")


def apply(board: Board, event: ev.Event, at: float) -> Board:
    if isinstance(event, ev.ClockStepped):
        board = shifted(board, event.seconds)
    elif isinstance(event, ev.Page):
        return board
    for part in (apply_to_alarm, apply_to_alerts, apply_to_duties):
        board = part(board, event, at)
    for part in (_proposals, _absences, _listening, _traffic, _testing, _cards):
        board = part(board, event, at)
    return replace(board, latest_at=at)


def _without(table: dict[int, V], key: int | None) -> dict[int, V]:
    return {other: value for other, value in table.items() if other != key}


def _proposals(board: Board, event: ev.Event, at: float) -> Board:
    match event:
        case ev.Proposal():
            proposals = {**board.proposals, event.number: event}
            return replace(board, proposals=proposals, last_proposal=event.number)
        case ev.Requested(alarm=int()):
            # A level that we offered for a MAYDAY has now been asked for, and is no mere offer.
            asked = {
                number: replace(it, offer=False)
                for number, it in board.proposals.items()
                if it.alarm == event.alarm and it.request and it.request.level == event.level
            }
            return replace(board, proposals=board.proposals | asked)
        case ev.Confirmed():
            board = _told(board, board.proposals[event.number])
            board = _retoned(board, board.proposals[event.number], at)
            return replace(board, proposals=_without(board.proposals, event.number))
        case ev.Lapsed() | ev.Cancelled():
            return replace(board, proposals=_without(board.proposals, event.number))
        case ev.Queued():
            airing = Airing(event, last_alert=board.last_alert)
            return replace(board, airings={**board.airings, event.number: airing})
        case ev.Keyed():
            keyed = replace(board.airings[event.number], keyed=True)
            return replace(board, airings={**board.airings, event.number: keyed})
        case ev.Transmit() | ev.TransmitFailed():
            return replace(board, airings=_without(board.airings, event.number))
    return board


def _told(board: Board, proposal: ev.Proposal) -> Board:
    """A tone-out or a fill-in's announcement names every fill-in not yet called."""
    alarm = board.alarms.get(proposal.alarm or 0)
    if not alarm or proposal.again or proposal.kind not in (Kind.TONEOUT, Kind.FILL_IN):
        return board
    rigs = {company.rig for company in alarm.now.companies}
    # What has been said on the air stays said, whatever is undone.
    history = tuple(replace(step, before=_announced(step.before, rigs)) for step in alarm.history)
    alarm = replace(alarm, now=_announced(alarm.now, rigs), history=history)
    return replace(board, alarms={**board.alarms, alarm.number: alarm})


def _retoned(board: Board, proposal: ev.Proposal, at: float) -> Board:
    alarm = board.alarms.get(proposal.alarm or 0)
    if not alarm or proposal.kind is not Kind.RETONE:
        return board
    waiting = {each.rig for each in alarm.retoned}
    more = (Retoned(rig, at) for rig in proposal.rigs if rig not in waiting)
    alarm = replace(alarm, retoned=(*alarm.retoned, *more))
    return replace(board, alarms={**board.alarms, alarm.number: alarm})


def _absences(board: Board, event: ev.Event, at: float) -> Board:
    if not isinstance(event, ev.OutOfService | ev.InService):
        return board
    rig = Rig(event.department, event.apparatus)
    before = next((each for each in board.out_of_service if each.rig == rig), None)
    absences = tuple(each for each in board.out_of_service if each is not before)
    if isinstance(event, ev.OutOfService):
        since = before.since if before else at
        absences += (Absence(rig.department, rig.apparatus, since, event.who, event.ends_at),)
    undoable = event.who and not event.by_undo
    step = AbsenceStep(event.cause or 0, rig, before) if undoable else None
    return replace(board, out_of_service=absences, absence_step=step)


def _announced(standing: Standing, rigs: set[Rig]) -> Standing:
    companies = (replace(c, announced=c.announced or c.rig in rigs) for c in standing.companies)
    return replace(standing, companies=tuple(companies))


def _listening(board: Board, event: ev.Event, at: float) -> Board:
    match event:
        case ev.Tones(kind="page" | "alert"):
            watch = Watch(at + event.delay, event.channel, event.clip)
            return replace(board, watches={**board.watches, event.kind: watch})
        case ev.Heard(clip=str(), late=0) if page := board.watches.get("page"):
            # If nothing explains the tones, the words after them are what a dispatcher needs.
            if page.channel == event.channel:
                watches = {**board.watches, "page": replace(page, clip=event.clip)}
                return replace(board, watches=watches)
        case ev.TonesExplained():
            watches = {kind: watch for kind, watch in board.watches.items() if kind != event.kind}
            return replace(board, watches=watches)
    return board


def _traffic(board: Board, event: ev.Event, at: float) -> Board:
    match event:
        case ev.Heard() if not event.late and (text := unmarked(event.text)):
            earlier = board.conversation(event.channel, at - (event.end - event.start))
            talk = (*earlier, Said(at, text))[-TALK_KEPT:]
            return replace(board, talk={**board.talk, event.channel: talk})
        case ev.Reported(unit=str(number)):
            unit = Unit(number, event.department, event.apparatus)
            others = (known for known in board.units if known != unit)
            return replace(board, units=(*others, unit)[-UNITS_KEPT:])
    return board


def _cards(board: Board, event: ev.Event, at: float) -> Board:
    first_start = isinstance(event, ev.Started) and board.cards_told_at is None
    if first_start or isinstance(event, ev.CardsChanged):
        return replace(board, cards_told_at=at)
    return board


def _testing(board: Board, event: ev.Event, at: float) -> Board:
    testing = board.testing
    match event:
        case ev.Started() if testing.reminded_at is None:
            testing = replace(testing, reminded_at=at)
        case ev.ReminderToTest(backup=False):
            testing = replace(testing, reminded_at=at, awaiting="primary", since=at)
        case ev.ReminderToTest():
            testing = replace(testing, awaiting="backup", since=at)
        case ev.Test():
            awaiting = None if event.backup else "pause"
            testing = replace(testing, awaiting=awaiting, since=at, last=LastTest(event.backup, at))
        case ev.UnheardTest():
            testing = replace(testing, awaiting=None)
        case _:
            return board
    return replace(board, testing=testing)
