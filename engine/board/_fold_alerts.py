"""How each event changes the alerts, and the calls that may be alerts."""

from msgspec.structs import replace

from engine import events as ev
from engine.board._state import Alert, Board, Doubts, Words
from engine.terms import Doubt, Identity, understood

DOUBTS_KEPT = 50
FIRST_WORDS, LATEST_WORDS = 10, 30  # transmissions that an alert keeps; the log has the rest


def apply_to_alerts(board: Board, event: ev.Event, at: float) -> Board:
    match event:
        case ev.Mayday():
            alert = _raised(event, at)
            board = replace(board, last_alert=event.number)
        case ev.AlertUpdate():
            alert = _updated(board.alerts[event.number], event, at)
        case ev.AlertRepeat():
            alert = board.alerts[event.number]
            alert = replace(alert, paged_at=at, repeats=alert.repeats + 1)
        case ev.AlertTaken():
            alert = replace(board.alerts[event.number], taken_by=event.who, heard_at=at)
        case ev.AlertCleared():
            others = {n: alert for n, alert in board.alerts.items() if n != event.number}
            return replace(board, alerts=others)
        case ev.Unsure() | ev.DoubtsTold() | ev.DoubtRaised() | ev.DoubtJoined():
            return replace(board, doubts=_doubts(board.doubts, event, at))
        case _:
            return board
    return replace(board, alerts={**board.alerts, alert.number: alert})


def _raised(event: ev.Mayday, at: float) -> Alert:
    paged_at = at + event.delay
    # An older log knows a caller by the radio alone.
    by_radio = Identity(radios=(event.speaker,) if event.speaker and not event.cause else ())
    return Alert(
        event.number,
        "emergency" if isinstance(event, ev.Emergency) else "mayday",
        event.channel,
        event.text,
        event.alarm,
        raised_at=at,
        heard_at=paged_at,
        paged_at=paged_at,
        raised_by=event.who,
        words=(Words(at, event.channel, event.text, speaker=event.speaker, clip=event.clip),),
        played_at=dict.fromkeys(ev.EVERYONE if event.clip else (), paged_at),
        speaker=event.speaker,
        late=event.late,
        identity=event.identity.plus(by_radio),
        practice=event.practice,
    )


def _updated(alert: Alert, event: ev.AlertUpdate, at: float) -> Alert:
    said = Words(at, event.channel, event.text, event.doubtful, event.speaker, event.clip)
    words = (*alert.words, said)
    # A call is raised at its first words. When it has ended, the whole of it heads the alert.
    ours, theirs = alert.identity.transmissions[:1], event.identity.transmissions
    if ours and ours == theirs and not event.doubtful:
        text = max(alert.text, event.text, key=lambda text: len(understood(text)))
        alert = replace(alert, text=text, speaker=event.speaker or alert.speaker)
    return replace(
        alert,
        alarm=event.alarm,
        heard_at=alert.heard_at if event.doubtful else at,
        words=words[:FIRST_WORDS] + words[FIRST_WORDS:][-LATEST_WORDS:],
        told_at=alert.told_at | dict.fromkeys(event.notify, at),
        played_at=alert.played_at | dict.fromkeys(event.play_to, at),
        identity=alert.identity.plus(event.identity),
        over=alert.over or event.over,
        practice=event.practice,
    )


def _doubts(doubts: Doubts, event: ev.Event, at: float) -> Doubts:
    match event:
        case ev.Unsure(doubt=Doubt(raise_at=float()) as call):
            # A clear call has a message of its own, and is never held or pushed out.
            others = (doubt for doubt in doubts.unplaced if doubt.number != call.number)
            return replace(doubts, last=max(doubts.last, call.number), unplaced=(*others, call))
        case ev.Unsure(doubt=doubt) if doubt:
            recent = (*doubts.recent, doubt)[-DOUBTS_KEPT:]
            doubts = replace(doubts, last=doubt.number, recent=recent)
            if event.held:
                return replace(doubts, held=(*doubts.held, doubt)[-DOUBTS_KEPT:])
            return replace(doubts, told=(doubt,), told_at=at)
        case ev.DoubtsTold():
            return replace(doubts, told=doubts.held, told_at=at, held=())
        case ev.DoubtRaised(number=number) | ev.DoubtJoined(number=number):
            recent, held, unplaced = (
                tuple(doubt for doubt in kept if doubt.number != number)
                for kept in (doubts.recent, doubts.held, doubts.unplaced)
            )
            return replace(doubts, recent=recent, held=held, unplaced=unplaced)
    return doubts
