"""A response drill that turns into a real incident."""

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.rules._air import toneouts
from engine.rules._turn import Turn, UnclearError


def no_drill(turn: Turn, said: cmd.NoDrill) -> None:
    """With several drills and none named, a dispatcher says which."""
    waiting = [p for p in turn.board.waiting(said.which) if p.request and p.request.details.drill]
    if any(
        alarm.details.drill and alarm.answers_to(said.which) for alarm in turn.board.open_alarms
    ):
        end(turn, turn.the_alarm(said, prefer=lambda alarm: alarm.details.drill))
    elif len(waiting) == 1 and (request := waiting[0].request):
        real = replace(request, details=request.details.without("drill"))
        toneouts.put(turn, real, toneouts.asks_of(waiting[0]), waiting[0])
    elif waiting:
        raise UnclearError("More than one drill is waiting. Give the department.")
    elif not turn.by_radio and not any(a.answers_to(said.which) for a in turn.board.open_alarms):
        raise UnclearError("No drill is running.")


def end(turn: Turn, alarm: Alarm) -> None:
    for box in turn.board.boxes_of(alarm.incident):
        if box.details.drill:
            turn.emit(ev.DrillEnded(turn.caller.name), box.number)


def end_for_a_mayday(turn: Turn, alarm: Alarm) -> None:
    """More help is asked for during a real MAYDAY, which may be at this drill."""
    maydays = [*turn.board.maydays(None), *turn.board.maydays(alarm.number)]
    if any(not alert.practice for alert in maydays):
        end(turn, alarm)
