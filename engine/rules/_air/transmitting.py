"""What became of a confirmed transmission. Nothing is ever sent a second time unasked."""

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.duties import why_pointless
from engine.rules._air import proposing
from engine.rules._turn import Turn
from engine.terms import Kind, Script


def keying(turn: Turn, command: cmd.Keying) -> None:
    """The transmitter keys only if this emits, and the event is committed first."""
    airing = turn.board.airings.get(command.number)
    if airing and not airing.keyed and command.number not in turn.board.held:
        turn.emit(ev.Keyed(command.number), airing.queued.alarm)


def aired(turn: Turn, command: cmd.Aired) -> None:
    if airing := turn.board.airings.get(command.number):
        sent = airing.queued
        turn.emit(ev.Transmit(sent.number, sent.kind, sent.text, len(sent.tones)), sent.alarm)


def not_aired(turn: Turn, command: cmd.NotAired) -> None:
    if not (airing := turn.board.airings.get(command.number)):
        return
    failed = airing.queued
    turn.emit(ev.TransmitFailed(failed.number, failed.kind, command.reason), failed.alarm)
    alarm = turn.board.alarms.get(failed.alarm or 0)
    again = proposing.draft(failed.kind, Script(failed.text, failed.tones))
    if alarm and failed.subject:
        again = proposing.draft_about(turn, alarm, failed.subject)
    if command.ask_again and not _overtaken(alarm, failed):
        again = replace(again, again=True, insist=command.channel_busy)
        proposing.propose(turn, again, failed.alarm)


def _overtaken(alarm: Alarm | None, failed: ev.Queued) -> bool:
    if failed.alarm is None or failed.kind is Kind.STRIKEOUT:
        return False
    return not alarm or bool(why_pointless(alarm, failed.subject))


def stop(turn: Turn, _: cmd.Stop) -> None:
    turn.emit(ev.Stopped(turn.caller.name))
    for number, airing in turn.board.airings.items():
        if not airing.keyed:  # the transmitter reports on the one that it was sending
            reason = f"stopped by {turn.caller.name}"
            not_aired(turn, cmd.NotAired(number, reason, ask_again=False))


def start(turn: Turn, command: cmd.Start) -> None:
    turn.emit(ev.Started(command.center, command.took_over))
    for number, airing in turn.board.airings.items():
        when = "while it was on the air" if airing.keyed else "before its turn"
        not_aired(turn, cmd.NotAired(number, f"the service stopped {when}"))
