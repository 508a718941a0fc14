"""Buttons that name exactly one company: a dispatcher's click, and a chief's answer to a page."""

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Company
from engine.rules._companies import reporting
from engine.rules._turn import Turn, UnclearError
from engine.terms import Assignment, Status


def set_status(turn: Turn, command: cmd.SetStatus) -> None:
    alarm, company = named(turn, command.company)
    if not alarm.is_open and command.status is not Status.RETURNED:
        raise UnclearError(f"{alarm.title} is closed.")
    _record(turn, alarm, company, command.status, command.hospital)


def answer(turn: Turn, command: cmd.Answer) -> None:
    """A chief's word never moves a status backwards, or brings in another department."""
    alarm, company = named(turn, command.company)
    name = turn.profile.company_name(company.rig)
    if not (alarm.is_open and company.committed):
        raise UnclearError(f"{name} is no longer due on {alarm.title}. Call the dispatcher.")
    if Status.RESPONDING.before(company.status):
        raise UnclearError(f"{name} is already {company.status.words}.")
    if command.responding:
        _record(turn, alarm, company, Status.RESPONDING)
    elif alarm.passed_by(company):
        raise UnclearError(f"The pass for {name} is already with the dispatcher.")
    else:
        turn.emit(ev.Passed(turn.caller.name, **ev.of(company.rig)), alarm.number)


def accept_pass(turn: Turn, command: cmd.AcceptPass) -> None:
    alarm, company = named(turn, command.company)
    if not (alarm.is_open and alarm.passed_by(company)):
        name = turn.profile.company_name(company.rig)
        raise UnclearError(f"No pass is waiting: {name} is {company.status.words}.")
    _record(turn, alarm, company, Status.UNAVAILABLE)


def named(turn: Turn, it: Assignment) -> tuple[Alarm, Company]:
    name = turn.profile.company_name(it.rig)
    alarm = turn.board.alarms.get(it.alarm)
    company = alarm and alarm.company(it.rig)
    if not (alarm and company) or (company.seat is None and not company.call):
        raise UnclearError(f"{name} is not due on that alarm.")
    if company.to is not it.to:
        raise UnclearError(f"{name} has a new assignment on {alarm.title}; that button is old.")
    return alarm, company


def _record(
    turn: Turn, alarm: Alarm, company: Company, status: Status, hospital: str | None = None
) -> None:
    rig = company.rig
    report = cmd.Report(rig.department, rig.apparatus, status, hospital=hospital)
    reporting.record(turn, alarm.number, rig, report)
    if not turn.events:
        raise UnclearError(f"{turn.profile.company_name(rig)} is already {company.status.words}.")
