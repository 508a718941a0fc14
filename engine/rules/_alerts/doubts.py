"""A call that may be a MAYDAY, or may be a second one: the dispatchers listen, and decide."""

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.rules._alerts import alerting, callers
from engine.rules._turn import StaleError, Turn
from engine.terms import Doubt


def possible_mayday(turn: Turn, call: cmd.PossibleMayday) -> None:
    board, who = turn.board, callers.identity_of(call)
    said = (call.channel, call.text, call.doubled, turn.clip, call.emergency)
    doubt = Doubt(board.doubts.last + 1, *said, call.speaker, call.late, who)
    words = f"[two stations at once: listen] {call.text}".strip() if call.doubled else call.text
    as_a_call = replace(_as_a_call(doubt), text=words, triple=False)
    alert, candidates = callers.whose(board, as_a_call, who, turn.now)
    # The second of two stations is nobody whom we know, and a late call is clear.
    if alert and not (call.late or call.doubled):
        alerting.update(turn, alert, as_a_call, who, doubtful=True)
        return
    for clear in () if call.doubled or call.late else board.doubts.unplaced:
        if callers.same_caller(board, who, clear.identity):
            alerting.ask(turn, alerting.with_more(clear, doubt), held=True)
            return
    numbers = tuple(each.number for each in ([alert] if alert else candidates))
    lately = turn.now - board.doubts.told_at < alerting.QUIET_SECONDS["dispatchers"]
    doubt = replace(doubt, alerts=numbers[-alerting.MOST_CANDIDATES :])
    alerting.ask(turn, doubt, held=bool(board.doubts.held) or lately)


def raise_it(turn: Turn, command: cmd.Raise) -> None:
    doubt = _waiting(turn, command.number)
    turn.emit(ev.DoubtRaised(doubt.number))
    turn.clip, call = doubt.clip, _as_a_call(doubt)
    # Its caller may have been heard clearly since the question was put.
    alert, _ = callers.whose(turn.board, call, doubt.identity, turn.now)
    if alert and alert.number not in doubt.alerts and not doubt.doubled:
        alerting.update(turn, alert, call, doubt.identity)
    else:
        alerting.raise_alert(turn, call, doubt.identity)
    turn.clip = None


def join(turn: Turn, command: cmd.Join) -> None:
    doubt = _waiting(turn, command.number)
    if not (alert := turn.board.alerts.get(command.alert)):
        raise StaleError(f"Alert {command.alert} has ended, so the call cannot join it.")
    turn.emit(ev.DoubtJoined(doubt.number, alert.number))
    turn.clip = doubt.clip
    alerting.update(turn, alert, _as_a_call(doubt), doubt.identity)


def _waiting(turn: Turn, number: int | None) -> Doubt:
    if not (doubt := turn.board.doubts.numbered(number)):
        raise StaleError("That call has been settled, or is too old. /mayday raises another.")
    return doubt


def _as_a_call(doubt: Doubt) -> cmd.Mayday:
    kind = cmd.Emergency if doubt.emergency else cmd.Mayday
    return kind(
        doubt.channel, doubt.text, speaker=doubt.speaker, late=doubt.late, which=doubt.which
    )
