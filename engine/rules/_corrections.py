"""The dispatcher's corrections. Each adds events; nothing in the log is rewritten."""

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, one_for_each_incident
from engine.rules._companies import absences
from engine.rules._sending import dispatching
from engine.rules._turn import Turn, UnclearError
from engine.terms import ANY


def note(turn: Turn, command: cmd.Note) -> None:
    if not command.text.strip():
        raise UnclearError("Give the words to note: /note TEXT.")
    # A note is never lost for want of an alarm: a report shows all made during its incident.
    fitting = [alarm for alarm in turn.board.open_alarms if alarm.answers_to(command.which)]
    about = fitting[0].number if len(one_for_each_incident(fitting)) == 1 else None
    turn.emit(ev.Noted(command.text.strip(), turn.caller.name), about)


def close(turn: Turn, command: cmd.Close) -> None:
    alarm = turn.the_alarm(command, prefer=lambda alarm: not alarm.working, neighbours=True)
    turn.emit(ev.Closed(turn.caller.name), alarm.number)


def undo(turn: Turn, command: cmd.Undo) -> None:
    """Take back all that the last command did, on every alarm that it touched."""
    changed = [alarm for alarm in turn.board.alarms.values() if alarm.history]
    named = [alarm for alarm in changed if alarm.answers_to(command.which)]
    last = max(
        named, key=lambda a: (a.history[-1].cause or 0, a.history[-1].at, a.number), default=None
    )
    cause, absence = last.history[-1].cause if last else None, turn.board.absence_step
    if absence and (
        absence.cause == cause or (command.which == ANY and absence.cause > (cause or 0))
    ):
        absences.take_back(turn, absence)
        last, cause = None, absence.cause
    elif not last:
        raise UnclearError("There is nothing to undo.")
    alarms = [a for a in changed if a is last or (cause and a.history[-1].cause == cause)]
    for alarm in alarms:
        _take_back(turn, alarm)
    for alarm in alarms:
        _refuse_a_double_booking(turn, turn.alarm(alarm.number))


def _take_back(turn: Turn, alarm: Alarm) -> None:
    step = alarm.history[-1]
    if step.aired:
        raise UnclearError(f"A dispatcher confirmed {step.what} of {alarm.title}, so it stands.")
    restored = {company.rig for company in step.before.companies if company.committed}
    stood_down = tuple(c.rig for c in alarm.committed if c.rig not in restored and not step.paged)
    undone = ev.Undone(step.words, turn.caller.name, step.paged, alarm.now.level, stood_down)
    turn.emit(undone, alarm.number)
    if step.before.level == 0:
        turn.emit(ev.Closed(), alarm.number)
    elif step.details:
        # An amendment, so that the chiefs and all that waits hear of the old details again.
        emptied = alarm.details.without("drill", *step.details.given).given
        as_they_were = cmd.Amend(step.details, emptied=emptied)
        dispatching.amend_one(turn, alarm.number, as_they_were, by_undo=True)


def _refuse_a_double_booking(turn: Turn, alarm: Alarm) -> None:
    ours = {company.rig for company in alarm.away if alarm.is_open}
    for other, company in turn.board.companies():
        if other.number != alarm.number and company.rig in ours and company in other.away:
            name = turn.profile.company_name(company.rig)
            raise UnclearError(f"{name} has since been sent to {other.title}; use /unit instead.")
