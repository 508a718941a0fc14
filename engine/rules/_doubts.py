"""A call that may be a MAYDAY: the dispatchers listen, and decide."""

from engine import commands as cmd
from engine import events as ev
from engine.rules import _alerts
from engine.rules._turn import Turn, UnclearError
from engine.terms import Doubt, Reading


def possible_mayday(turn: Turn, call: cmd.PossibleMayday) -> None:
    doubts = turn.board.doubts
    said = (call.channel, call.text, call.doubled, turn.clip, call.emergency)
    doubt = Doubt(doubts.last + 1, *said, call.speaker, call.late)
    kinds = ("mayday", "emergency") if call.emergency else ("mayday",)
    active = [alert for alert in turn.board.alerts.values() if alert.kind in kinds]
    if active and not call.late:  # a late call is clear, and may be another firefighter's
        words = f"[two stations at once: listen] {call.text}" if call.doubled else call.text
        more = cmd.Mayday(call.channel, words.strip(), triple=False, speaker=call.speaker)
        _alerts.update(turn, active[-1], more, active[-1].alarm, doubtful=True)
        return
    held = bool(doubts.held) or turn.now - doubts.told_at < _alerts.QUIET_SECONDS["dispatchers"]
    button = Reading(f"Raise {doubt.name}", f"/raise {doubt.number}")
    turn.emit(ev.Unsure(doubt.question, (button,), clip=turn.clip, doubt=doubt, held=held))


def raise_it(turn: Turn, command: cmd.Raise) -> None:
    doubt = next((d for d in turn.board.doubts.recent if d.number == command.number), None)
    if not doubt:
        raise UnclearError("That call was raised already, or is too old. /mayday raises another.")
    turn.clip = doubt.clip
    turn.emit(ev.DoubtRaised(doubt.number))
    kind = cmd.Emergency if doubt.emergency else cmd.Mayday
    _alerts.mayday(turn, kind(doubt.channel, doubt.text, speaker=doubt.speaker, late=doubt.late))
