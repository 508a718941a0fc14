"""Reports from companies that no alarm has called: self-dispatch and wrong equipment."""

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.rules._sending import seating
from engine.rules._turn import Turn, UnclearError, described
from engine.terms import Status

_COMING = (Status.RESPONDING, Status.STAGED, Status.ON_SCENE)


def report(turn: Turn, said: cmd.Report) -> None:
    alarms = [alarm for alarm in turn.board.open_alarms if alarm.answers_to(said.which)]
    alarms = [alarm for alarm in alarms if not alarm.neighbours]  # that is for their dispatcher
    if not alarms:
        raise UnclearError(f"There is no open alarm{described(said.which)}.", not_ours=True)
    name = " ".join(filter(None, (said.department, said.team or said.apparatus))) or "Nobody"
    if said.team and not said.department and said.status in _COMING:
        raise UnclearError(f"{name} is {said.status.words}, and no card that is out has called it.")
    if said.status is Status.UNAVAILABLE and not said.team:
        _pass_over(turn, said, alarms)
    elif said.department and (said.status in _COMING or _offers_another(turn, said)):
        # Wrong equipment belongs to the alarm that the department is due on.
        alarm = max(alarms, key=lambda a: (bool(_due_from(turn, a, said.department)), a.number))
        if _local(alarms, said):
            raise UnclearError(f"{name} is the local dispatcher's, on the still.", not_ours=True)
        words = _send_back(turn, alarm, said, name)
        turn.emit(ev.NotDue(said.department, said.apparatus, words), alarm.number)
    if not turn.events:
        raise UnclearError(f"{name} is not due{described(said.which)}.", not_ours=True)


def _offers_another(turn: Turn, said: cmd.Report) -> bool:
    """A department that is due with one apparatus says that it will send a different one."""
    due = any(
        c.rig.department == said.department and c.committed for _, c in turn.board.companies()
    )
    return due and said.status is Status.ACKNOWLEDGED and said.apparatus is not None


def _pass_over(turn: Turn, said: cmd.Report, alarms: list[Alarm]) -> None:
    """A company higher on a card says that it cannot come, before it is asked."""
    for alarm in alarms:
        elsewhere = seating.spoken_for(turn.board, alarm.number)
        for rig in dict.fromkeys(seating.owners(alarm.card.slots)):
            named = rig.department == said.department and said.apparatus in (None, rig.apparatus)
            if named and not alarm.company(rig) and rig not in elsewhere:
                reported = ev.Reported(Status.UNAVAILABLE, turn.caller.name, **ev.of(rig))
                turn.emit(reported, alarm.number)


def _local(alarms: list[Alarm], said: cmd.Report) -> bool:
    return any(
        alarm.stricken == said.department
        or any(
            slot.department == said.department and said.apparatus in (None, slot.apparatus)
            for row in alarm.card.still
            for slot in row.slots
        )
        for alarm in alarms
    )


def _due_from(turn: Turn, alarm: Alarm, department: str | None) -> list[str]:
    return [
        company.rig.equipment or turn.profile.apparatus_name(company.rig.apparatus).lower()
        for company in alarm.committed
        if company.rig.department == department
    ]


def _send_back(turn: Turn, alarm: Alarm, said: cmd.Report, name: str) -> str:
    if said.apparatus and not said.team:
        name = f"{said.department} {turn.profile.apparatus_name(said.apparatus)}"
    wanted_elsewhere = any(
        company.committed and company.rig.answers_to(said.department, said.apparatus)
        for _, company in turn.board.companies()
    )
    order = "." if wanted_elsewhere else "; return to quarters."
    advice = [
        f"{said.department} is due on {other.title} with its {' and '.join(due)}."
        for other in turn.board.open_alarms
        if (due := _due_from(turn, other, said.department))
    ]
    return " ".join([f"{name}, you are not due on {alarm.title}{order}", *advice])
