"""How each event changes the board. Nothing is decided here, so an old log always replays."""

from typing import TypeVar

from msgspec.structs import replace

from engine import events as ev
from engine.board._fold_alarm import apply_to_alarm
from engine.board._state import Airing, Alert, Board, Inquiry, Said, Watch, Words
from engine.terms import Kind, Unit, understood, unmarked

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
            words = (Words(at, event.channel, event.text, speaker=event.speaker),)
            played = dict.fromkeys(ev.EVERYONE if event.clip else (), at)
            alert = replace(alert, raised_by=event.who, words=words, played_at=played)
            alert = replace(alert, speaker=event.speaker, late=event.late)
            if isinstance(event, ev.Emergency):
                alert = replace(alert, kind="emergency")
            board = replace(board, last_alert=event.number)
        case ev.AlertUpdate():
            alert = _updated(board.alerts[event.number], event, at)
        case ev.AlertRepeat():
            alert = board.alerts[event.number]
            alert = replace(alert, paged_at=at, repeats=alert.repeats + 1)
        case ev.AlertTaken():
            alert = replace(board.alerts[event.number], taken_by=event.who, heard_at=at)
        case ev.AlertCleared():
            return replace(board, alerts=_without(board.alerts, event.number))
        case _:
            return board
    return replace(board, alerts={**board.alerts, alert.number: alert})


def _updated(alert: Alert, event: ev.AlertUpdate, at: float) -> Alert:
    words = (*alert.words, Words(at, event.channel, event.text, event.doubtful, event.speaker))
    alert = replace(
        alert,
        alarm=event.alarm,
        heard_at=alert.heard_at if event.doubtful else at,
        words=words[:FIRST_WORDS] + words[FIRST_WORDS:][-LATEST_WORDS:],
        told_at=alert.told_at | dict.fromkeys(event.notify, at),
        played_at=alert.played_at | dict.fromkeys(event.play_to, at),
    )
    if not event.triple:
        return alert
    # The fullest call heads the alert, with its own speaker.
    calls = ((alert.text, alert.speaker), (event.text, event.speaker))
    text, speaker = max(calls, key=lambda call: (len(understood(call[0])), bool(call[1])))
    return replace(alert, called_at=at, text=text, speaker=speaker)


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
        case ev.Heard(clip=str(), late=0) if page := board.watches.get("page"):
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
