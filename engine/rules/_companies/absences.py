"""Companies that are out of service, which every box fills in for before its tones."""

from engine import commands as cmd
from engine import events as ev
from engine.board import Absence, AbsenceStep
from engine.rules._companies import reporting
from engine.rules._turn import Turn, UnclearError
from engine.terms import Rig, Status


def out(turn: Turn, said: cmd.OutOfService) -> None:
    rig = _known(turn, said)
    if said.until is not None and said.until <= turn.now:
        raise UnclearError("That time has passed.")
    if any(it.rig == rig and it.ends_at == said.until for it in turn.board.out_of_service):
        raise UnclearError(f"{turn.profile.company_name(rig)} is already out of service.")
    who = turn.caller.name
    turn.emit(ev.OutOfService(said.department, said.apparatus, who, said.until, said.by_chief))
    absence = turn.board.out_of_service[-1]
    # One that is on its way or at work stays where it is until someone says otherwise.
    for alarm, company in list(turn.board.companies()):
        if not (absence.covers(company.rig) and company.unanswered):
            continue
        if not said.by_chief:
            report = cmd.Report(said.department, said.apparatus, Status.UNAVAILABLE)
            reporting.record(turn, alarm.number, company.rig, report)
        elif not alarm.passed_by(company):
            turn.emit(ev.Passed(who, **ev.of(company.rig)), alarm.number)


def back(turn: Turn, said: cmd.InService) -> None:
    rig = _known(turn, said)
    if rig not in (absence.rig for absence in turn.board.out_of_service):
        raise UnclearError(f"{turn.profile.company_name(rig)} is not out of service.")
    turn.emit(ev.InService(said.department, said.apparatus, turn.caller.name))


def end(absence: Absence, turn: Turn) -> None:
    turn.emit(ev.InService(absence.department, absence.apparatus))


def take_back(turn: Turn, step: AbsenceStep) -> None:
    rig, before = step.rig, step.before
    if before:
        turn.emit(
            ev.OutOfService(rig.department, rig.apparatus, before.who, before.ends_at, by_undo=True)
        )
    else:
        turn.emit(ev.InService(rig.department, rig.apparatus, turn.caller.name, by_undo=True))


def _known(turn: Turn, said: cmd.OutOfService | cmd.InService) -> Rig:
    """A company that is out can be put back, even if the roster has dropped it meanwhile."""
    rig, binder = Rig(said.department, said.apparatus), turn.division.binder
    listed = binder.roster.named(said.department) or turn.board.absence(rig)
    if not (listed or any(said.department in card.departments for card in binder.cards)):
        raise UnclearError(f"{said.department} is not on the roster or on any card.")
    return rig
