"""A response drill that turns into a real incident."""

from engine import commands as cmd
from engine import events as ev
from engine.rules._turn import Turn, UnclearError


def no_drill(turn: Turn, said: cmd.NoDrill) -> None:
    if not any(a.details.drill and a.answers_to(said.which) for a in turn.board.open_alarms):
        raise UnclearError("No drill is running.", not_ours=True)
    command = "/update {} this is not a drill"
    alarm = turn.the_alarm(said.which, command, prefer=lambda alarm: alarm.details.drill)
    turn.emit(ev.DrillEnded(turn.caller.name), alarm.number)
