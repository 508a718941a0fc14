"""What is only logged, and the watch for tones that no words explain."""

from typing import Literal

from engine import commands as cmd
from engine import events as ev
from engine.rules._turn import Turn, UnclearError


def tones(turn: Turn, heard: cmd.Tones) -> None:
    turn.emit(ev.Tones(heard.kind, heard.start, heard.hz, heard.channel, turn.clip, turn.delay))


def heard(turn: Turn, words: cmd.Heard) -> None:
    said = (words.channel, words.text, words.start, words.end, turn.clip)
    turn.emit(ev.Heard(*said, words.radio, words.speaker, words.late))


def unsure(turn: Turn, doubt: cmd.Unsure) -> None:
    raise UnclearError(doubt.text, doubt.readings)


def unread(turn: Turn, words: cmd.Unread) -> None:
    turn.emit(ev.Unread(words.text, words.readings, turn.clip))


def helicopter(turn: Turn, _: cmd.Helicopter) -> None:
    if text := turn.profile.reminders.helicopter:
        turn.emit(ev.Reminder(text))


def other_announcement(turn: Turn, _: cmd.OtherAnnouncement) -> None:
    explain(turn, "page")


def explain(turn: Turn, kind: Literal["page", "alert"]) -> None:
    if kind in turn.board.watches:
        turn.emit(ev.TonesExplained(kind))


def trouble(turn: Turn, fault: cmd.Trouble) -> None:
    turn.emit(ev.Trouble(fault.text, fault.urgent, fault.chat))


def refuse(turn: Turn, refusal: cmd.Refuse) -> None:
    turn.emit(ev.Refused(refusal.reason, turn.caller.name))
