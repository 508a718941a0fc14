"""The ends of duties and questions that the board cannot see for itself."""

from engine import buttons, duties
from engine import commands as cmd
from engine import events as ev
from engine.board import DUTY_SECONDS, Duty
from engine.rules._turn import StaleError, Turn, UnclearError
from engine.terms import Topic, Via


def done(turn: Turn, command: cmd.Done) -> None:
    duty = next((it for it in duties.standing(turn.board) if it.id == command.duty), None)
    if not duty:
        raise StaleError("That is no longer waiting.")
    if isinstance(duty.event, ev.Unsure) and duty.event.doubt and duty.event.doubt.raise_at:
        raise UnclearError("That call is clear. Say whether it is the same caller or another.")
    question = isinstance(duty.event, ev.Unsure | ev.Unread)
    end(turn, duty, "it was dismissed" if question else "it was marked done")


def answered(turn: Turn, press: cmd.Press) -> None:
    """One button settles a question, on every screen."""
    pressed = buttons.written(press)
    for duty in turn.board.duties:
        asked = isinstance(duty.event, ev.Unsure | ev.Unread) and duty.event.readings
        if asked and pressed in (reading.command for reading in asked):
            end(turn, duty, "it was answered")


def announced(turn: Turn, number: int, said: cmd.Announce) -> None:
    """The proposal takes over from the duty, and says so if it lapses."""

    def met(event: ev.Event) -> bool:
        match event:
            case ev.Amended():
                return said.topic is (Topic.ADDRESS if event.old_location else Topic.STAGING)
            case ev.NotDue():
                return said.words == event.words
            case ev.Benchmark():
                return said.topic is Topic.PROGRESS
        return isinstance(event, ev.DrillEnded) and said.topic is Topic.NO_DRILL

    for duty in turn.board.duties:
        if duty.event.alarm == number and met(duty.event):
            end(turn, duty, "its words were proposed")


def expire(duty: Duty, turn: Turn) -> None:
    end(turn, duty, f"nobody marked it done in {DUTY_SECONDS // 60} minutes")


def end(turn: Turn, duty: Duty, reason: str) -> None:
    who = turn.caller.name if turn.caller.via is Via.CHAT else None
    turn.emit(ev.DutyEnded(duty.id, reason, who))
