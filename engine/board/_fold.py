"""How each event changes the board. Nothing is decided here, so an old log always replays."""

from typing import TypeVar

from msgspec.structs import replace

from cards.model import Destination, ordinal
from engine import events as ev
from engine.board._state import (
    Airing,
    Alarm,
    Alert,
    Board,
    Company,
    Inquiry,
    Par,
    Said,
    Standing,
    Step,
    Watch,
    Words,
)
from engine.terms import Kind, Rig, Status, Unit, Via, understood, unmarked

UNDO_DEPTH = 10
DOUBTS_KEPT = 50
TALK_KEPT = 8  # transmissions on each channel
UNITS_KEPT = 500
FIRST_WORDS, LATEST_WORDS = 2, 3  # transmissions that an alert keeps

V = TypeVar("V")


def apply(board: Board, event: ev.Event, at: float) -> Board:
    parts = (apply_to_alarm, _proposals, _alerts, _doubts, _listening, _traffic, _testing, _cards)
    for part in parts:
        board = part(board, event, at)
    return board


def _without(table: dict[int, V], key: int | None) -> dict[int, V]:
    return {other: value for other, value in table.items() if other != key}


def apply_to_alarm(board: Board, event: ev.Event, at: float) -> Board:
    number = event.alarm
    if number is None:
        return board
    if isinstance(event, ev.Opened):
        stricken = event.stricken or event.card.department
        alarm = Alarm(number, stricken, event.card, event.details, at, at, event.outbound)
        return replace(board, alarms={**board.alarms, number: alarm}, last_alarm=number)
    if isinstance(event, ev.Filed):
        return replace(board, alarms=_without(board.alarms, number))
    if number not in board.alarms:
        return board
    alarm = board.alarms[number]
    if step := _step(alarm, event, at):
        alarm = replace(alarm, history=(*alarm.history, step)[-UNDO_DEPTH:])
    alarm = replace(alarm, now=_standing(alarm.now, event, at), par=_par(alarm.par, event, at))
    alarm = _between_divisions(_alarm(alarm, event, at), event, at)
    return replace(board, alarms={**board.alarms, number: alarm})


def _step(alarm: Alarm, event: ev.Event, at: float) -> Step | None:
    """Some events begin a change; those that follow from it are undone with it."""
    match event:
        case ev.Reported():
            what = f"{event.department} {event.apparatus} {event.status.words}"
        case ev.Overdue(action="replace"):
            what = f"replacing {event.department} {event.apparatus}"
        case ev.Reassigned():
            what = "the dispatcher's fill-in"
        case ev.CallAdded():
            what = f"the call to {event.call.text}"
        case ev.Aid():
            return Step(at, f"Division {event.division}'s aid", alarm.now, paged=True)
        case ev.Closed(who=str()):
            what = "closing the alarm"
        case ev.Dispatched() | ev.SpecialCall() | ev.StruckOut():
            aired = event.by is Via.CHAT and alarm.outbound is None
            return Step(at, _announced(event), alarm.now, paged=True, aired=aired)
        case _:
            return None
    return Step(at, what, alarm.now)


def _announced(event: ev.Event) -> str:
    if isinstance(event, ev.Dispatched):
        return "the dispatch" if event.level == 1 else f"the {ordinal(event.level)} alarm"
    return "the strike-out" if isinstance(event, ev.StruckOut) else "the special call"


def _alarm(alarm: Alarm, event: ev.Event, at: float) -> Alarm:
    match event:
        case ev.Dispatched():
            confirmed = alarm.confirmed or event.by is Via.CHAT
            return replace(alarm, dispatched_at=at, confirmed=confirmed)
        case ev.SeatAdded():
            return replace(alarm, added=(*alarm.added, event.slot))
        case ev.Amended():
            return replace(alarm, details=event.details.over(alarm.details))
        case ev.Benchmark():
            return replace(alarm, benchmark=event.minutes)
        case ev.Commander() | ev.StruckOut():
            return replace(alarm, commander=event.commander)
        case ev.Proposal(kind=Kind.STRIKEOUT, again=False):
            return replace(alarm, commander=event.commander or alarm.commander)
        case ev.Cancelled(kind=Kind.STRIKEOUT) if alarm.working:
            return replace(alarm, commander=None)
        case ev.Overdue() if company := alarm.company(event.rig):
            return replace(alarm, rung=(*alarm.rung, (event.rig, company.due_at, event.minutes)))
        case ev.Undone():
            return replace(alarm, now=alarm.history[-1].before, history=alarm.history[:-1])
    return alarm


def _between_divisions(alarm: Alarm, event: ev.Event, at: float) -> Alarm:
    match event:
        case ev.Interdivisional(declined=int(division)):
            return replace(alarm, declined=(*alarm.declined, division))
        case ev.Interdivisional():
            return replace(alarm, wanted=event.resources or alarm.wanted)
        case ev.Aid():
            return replace(alarm, aid=alarm.aid + event.seats)
        case ev.Departed():
            return replace(alarm, departed_at=at)
    return alarm


def _par(par: Par | None, event: ev.Event, at: float) -> Par | None:
    match event:
        case ev.Mayday():
            return par or Par(event.number, at, at)
        case ev.ParOverdue() if par:
            return replace(par, reminded_at=at)
        case ev.AlertCleared(false=True) if par and par.alert == event.number:
            return None
        case ev.Par() | ev.Closed():
            return None
    return par


def _standing(now: Standing, event: ev.Event, at: float) -> Standing:
    match event:
        case ev.CompanyEvent():
            return _company(now, event, at)
        case ev.Dispatched():
            return replace(now, level=event.level, called=now.called + event.seats, filled=False)
        case ev.SpecialCall() | ev.Aid():
            return replace(now, called=now.called + event.seats)
        case ev.CallAdded():
            return replace(now, calls_added=(*now.calls_added, event.call))
        case ev.Shortfall():
            return replace(now, short=(*now.short, event.seat))
        case ev.Filled():
            return replace(now, filled=True)
        case ev.StruckOut():
            return replace(now, struck_out_at=at)
        case ev.Closed():
            return replace(now, closed_at=at)
    return now


def _company(now: Standing, event: ev.CompanyEvent, at: float) -> Standing:
    rig = event.rig
    # A company that is not due may still report itself unavailable, to be passed over.
    known = next((company for company in now.companies if company.rig == rig), None)
    company = known or Company(rig, Destination.SCENE, Status.DUE, at, at)
    match event:
        case ev.Due():
            due = Company(rig, event.to, Status.DUE, at, at, event.seat, event.replaces)
            due = replace(due, station=event.station, unit=company.unit, announced=event.announced)
            return _seated(replace(now, filled=False), due)
        case ev.Reseated():
            return _seated(now, replace(company, seat=event.seat))
        case ev.Reported():
            unit = event.unit or company.unit
            return _seated(now, replace(company, status=event.status, status_at=at, unit=unit))
        case ev.Overdue(action="replace"):
            return _seated(now, replace(company, status=Status.UNAVAILABLE, status_at=at))
        case ev.StoodDown():
            return replace(now, companies=tuple(c for c in now.companies if c.rig != rig))
        case ev.StagingSupervisor():
            return replace(now, staging_supervisor=rig)
    return now


def _seated(now: Standing, company: Company) -> Standing:
    companies: dict[Rig, Company] = {other.rig: other for other in now.companies}
    companies[company.rig] = company
    now = replace(now, companies=tuple(companies.values()))
    if company.seat is None or company.status is Status.UNAVAILABLE:
        return now
    short = tuple(seat for seat in now.short if seat != company.seat)
    released = tuple(seat for seat in now.released if seat != company.seat)
    if not company.committed:
        released += (company.seat,)
    called = now.called if company.seat in now.called else (*now.called, company.seat)
    return replace(now, called=called, short=short, released=released)


def _proposals(board: Board, event: ev.Event, at: float) -> Board:
    match event:
        case ev.Proposal():
            proposals = {**board.proposals, event.number: event}
            return replace(board, proposals=proposals, last_proposal=event.number)
        case ev.Confirmed():
            board = _told(board, board.proposals[event.number])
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
    companies = tuple(replace(company, announced=True) for company in alarm.now.companies)
    alarm = replace(alarm, now=replace(alarm.now, companies=companies))
    return replace(board, alarms={**board.alarms, alarm.number: alarm})


def _alerts(board: Board, event: ev.Event, at: float) -> Board:
    match event:
        case ev.Mayday():
            times = (at, at, at, at)
            alert = Alert(event.number, "mayday", event.channel, event.text, event.alarm, *times)
            words = (Words(at, event.channel, event.text),)
            played = dict.fromkeys(ev.EVERYONE if event.clip else (), at)
            alert = replace(alert, raised_by=event.who, words=words, played_at=played)
            if isinstance(event, ev.Emergency):
                alert = replace(alert, kind="emergency")
            board = replace(board, last_alert=event.number)
        case ev.AlertUpdate():
            alert = _updated(board.alerts[event.number], event, at)
        case ev.AlertRepeat():
            alert = replace(board.alerts[event.number], paged_at=at)
        case ev.AlertTaken():
            alert = replace(board.alerts[event.number], taken_by=event.who, heard_at=at)
        case ev.AlertCleared():
            return replace(board, alerts=_without(board.alerts, event.number))
        case _:
            return board
    return replace(board, alerts={**board.alerts, alert.number: alert})


def _updated(alert: Alert, event: ev.AlertUpdate, at: float) -> Alert:
    words = (*alert.words, Words(at, event.channel, event.text, event.doubtful))
    alert = replace(
        alert,
        alarm=event.alarm,
        heard_at=alert.heard_at if event.doubtful else at,
        words=words[:FIRST_WORDS] + words[FIRST_WORDS:][-LATEST_WORDS:],
        told_at=alert.told_at | dict.fromkeys(event.notify, at),
        played_at=alert.played_at | dict.fromkeys(event.play_to, at),
    )
    if event.triple:
        fullest = max(alert.text, event.text, key=lambda text: len(understood(text)))
        return replace(alert, called_at=at, text=fullest)
    return alert


def _doubts(board: Board, event: ev.Event, at: float) -> Board:
    doubts = board.doubts
    match event:
        case ev.Unsure(doubt=doubt) if doubt:
            recent = (*doubts.recent, doubt)[-DOUBTS_KEPT:]
            doubts = replace(doubts, last=doubt.number, recent=recent)
            if event.held:
                doubts = replace(doubts, held=(*doubts.held, doubt)[-DOUBTS_KEPT:])
            else:
                doubts = replace(doubts, told=(doubt,), told_at=at)
        case ev.DoubtsTold():
            doubts = replace(doubts, told=doubts.held, told_at=at, held=())
        case ev.DoubtRaised():
            recent, held = (
                tuple(doubt for doubt in kept if doubt.number != event.number)
                for kept in (doubts.recent, doubts.held)
            )
            doubts = replace(doubts, recent=recent, held=held)
        case _:
            return board
    return replace(board, doubts=doubts)


def _listening(board: Board, event: ev.Event, at: float) -> Board:
    match event:
        case ev.Tones(kind="page" | "alert"):
            watch = Watch(at, event.channel, event.clip)
            return replace(board, watches={**board.watches, event.kind: watch})
        case ev.Heard(clip=str()) if page := board.watches.get("page"):
            # If nothing explains the tones, the words after them are what a dispatcher needs.
            if page.channel == event.channel:
                watches = {**board.watches, "page": replace(page, clip=event.clip)}
                return replace(board, watches=watches)
        case ev.TonesExplained():
            watches = {kind: watch for kind, watch in board.watches.items() if kind != event.kind}
            return replace(board, watches=watches)
        case ev.Unsure(request=request) | ev.Refused(request=request) if request:
            return replace(board, inquiry=Inquiry(at, request))
        case ev.Requested():
            return replace(board, inquiry=None)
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
            testing = replace(testing, awaiting=awaiting, since=at, last=(event.backup, at))
        case ev.UnheardTest():
            testing = replace(testing, awaiting=None)
        case _:
            return board
    return replace(board, testing=testing)
