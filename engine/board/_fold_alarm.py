"""How each event changes its alarm: the companies, the card's seats, and what /undo puts back."""

from msgspec.structs import replace

from cards.model import Destination, ordinal
from engine import events as ev
from engine.board._state import Alarm, Board, Company, Par, Rung, Standing, Step, Team
from engine.terms import Kind, Rig, Status, Via

UNDO_DEPTH = 10


def apply_to_alarm(board: Board, event: ev.Event, at: float) -> Board:
    number = event.alarm
    if number is None:
        return board
    if isinstance(event, ev.Opened):
        stricken = event.stricken or event.card.department
        alarm = Alarm(number, stricken, event.card, event.details, at, at, event.outbound)
        alarm = replace(alarm, neighbours=event.neighbours, first_alarm=event.incident)
        return replace(board, alarms={**board.alarms, number: alarm}, last_alarm=number)
    if isinstance(event, ev.Filed):
        return replace(board, alarms={n: it for n, it in board.alarms.items() if n != number})
    if number not in board.alarms:
        return board
    alarm = board.alarms[number]
    if step := _step(alarm, event, at):
        alarm = replace(alarm, history=_with_step(alarm, step, event.cause)[-UNDO_DEPTH:])
    alarm = replace(alarm, now=_standing(alarm, event, at), par=_par(alarm.par, event, at))
    alarm = _passes(_between_divisions(_alarm(alarm, event, at), event, at), event)
    alarm = _telephoning(alarm, event)
    return replace(board, alarms={**board.alarms, number: alarm})


def _with_step(alarm: Alarm, step: Step, cause: int | None) -> tuple[Step, ...]:
    """The changes that one command makes are one step, named for the weightiest."""
    if not (cause and alarm.history and alarm.history[-1].cause == cause):
        return (*alarm.history, replace(step, cause=cause, passes=alarm.passes))
    begun = alarm.history[-1]
    whole = replace(
        begun,
        what=step.what if step.paged else begun.what,
        paged=begun.paged or step.paged,
        aired=begun.aired or step.aired,
        more=0 if begun.paged or step.paged else begun.more + 1,
        details=begun.details or step.details,
    )
    return (*alarm.history[:-1], whole)


def _step(alarm: Alarm, event: ev.Event, at: float) -> Step | None:
    """Some events begin a change; those that follow from it are undone with it."""
    match event:
        case ev.Reported():
            what = f"{event.department} {event.apparatus} {event.status.words}"
        case ev.Overdue(action="replace"):
            what = f"replacing {event.department} {event.apparatus}"
        case ev.Reassigned():
            what = "the dispatcher's fill-in"
        # An event with no cause is from a release whose /undo passed over these.
        case ev.Amended(by_undo=False, cause=int()):
            return Step(at, "the change of details", alarm.now, details=alarm.details)
        case ev.CallAdded():
            what = f"the call to {event.call.text}"
        case ev.Aid():
            return Step(at, f"Division {event.division}'s aid", alarm.now, paged=True)
        case ev.NeighboursBox():
            return Step(at, "the neighbour's box", alarm.now, paged=True)
        case ev.Closed(who=str()):
            what = "closing the alarm"
        case ev.Dispatched() | ev.SpecialCall() | ev.StruckOut():
            aired = event.by is Via.CHAT and alarm.outbound is None
            return Step(at, _announced(event), alarm.now, paged=True, aired=aired)
        case _:
            return None
    return Step(at, what, alarm.now)


def _announced(event: ev.Event) -> str:
    if isinstance(event, ev.Dispatched):
        return "the dispatch" if event.level == 1 else f"the {ordinal(event.level)} alarm"
    return "the strike-out" if isinstance(event, ev.StruckOut) else "the special call"


def _alarm(alarm: Alarm, event: ev.Event, at: float) -> Alarm:
    match event:
        case ev.Dispatched():
            confirmed = alarm.confirmed or event.by is Via.CHAT
            return replace(alarm, dispatched_at=at, confirmed=confirmed)
        case ev.SeatAdded():
            return replace(alarm, added=(*alarm.added, event.slot))
        case ev.Amended():
            return replace(alarm, details=event.details.over(alarm.details.without(*event.emptied)))
        case ev.DrillEnded():
            return replace(alarm, details=replace(alarm.details, drill=False))
        case ev.TeamOverdue():
            return replace(alarm, overdue_teams=(*alarm.overdue_teams, event.call))
        case ev.Benchmark():
            return replace(alarm, benchmark=event.minutes)
        case ev.Commander() | ev.StruckOut():
            return replace(alarm, commander=event.commander)
        case ev.Proposal(kind=Kind.STRIKEOUT, again=False):
            return replace(alarm, commander=event.commander or alarm.commander)
        case ev.Cancelled(kind=Kind.STRIKEOUT) if alarm.working:
            return replace(alarm, commander=None)
        case ev.Overdue() if company := alarm.company(event.rig):
            return replace(
                alarm, rung=(*alarm.rung, Rung(event.rig, company.due_at, event.minutes))
            )
        case ev.Undone():
            step = alarm.history[-1]
            passes = tuple(dict(step.passes + alarm.passes).items())
            return replace(alarm, now=step.before, history=alarm.history[:-1], passes=passes)
    return alarm


def _between_divisions(alarm: Alarm, event: ev.Event, at: float) -> Alarm:
    match event:
        case ev.Interdivisional(declined=int(division)):
            return replace(alarm, declined=(*alarm.declined, division))
        case ev.Interdivisional():
            return replace(alarm, asking=True, wanted=event.resources or alarm.wanted)
        case ev.Aid():
            return replace(alarm, aid=alarm.aid + event.seats)
        case ev.Departed():
            return replace(alarm, departed_at=at)
        case ev.NeighboursBox():
            return replace(alarm, dispatched_at=at)
        case ev.StillAway():
            return replace(alarm, hours_away=event.hours)
    return alarm


def _telephoning(alarm: Alarm, event: ev.Event) -> Alarm:
    """A company's new orders, or a re-tone that it missed, need a new call."""
    if isinstance(event, ev.Telephoned):
        return replace(alarm, telephoned=alarm.telephoned + event.rigs)
    if not isinstance(event, ev.Due | ev.ToTelephone):
        return alarm
    rigs = (event.rig,) if isinstance(event, ev.Due) else event.rigs
    listed = rigs if isinstance(event, ev.ToTelephone) else ()
    return replace(
        alarm,
        retoned=tuple(each for each in alarm.retoned if each.rig not in rigs),
        to_telephone=(*(rig for rig in alarm.to_telephone if rig not in rigs), *listed),
        telephoned=tuple(rig for rig in alarm.telephoned if rig not in rigs),
    )


def _passes(alarm: Alarm, event: ev.Event) -> Alarm:
    """A pass waits until there is other news of its company."""
    if not isinstance(event, ev.Passed | ev.Reported | ev.Due):
        return alarm
    others = tuple(each for each in alarm.passes if each[0] != event.rig)
    waiting = ((event.rig, event.who),) if isinstance(event, ev.Passed) else ()
    return replace(alarm, passes=others + waiting)


def _par(par: Par | None, event: ev.Event, at: float) -> Par | None:
    match event:
        case ev.Mayday():
            par = par or Par((), at, at)
            return replace(par, alerts=(*par.alerts, event.number))
        case ev.ParOverdue() if par:
            return replace(par, reminded_at=at)
        case ev.AlertCleared(false=True) if par:
            others = tuple(number for number in par.alerts if number != event.number)
            return replace(par, alerts=others) if others else None
        case ev.Par():
            return None
    return par


def _standing(alarm: Alarm, event: ev.Event, at: float) -> Standing:
    now = alarm.now
    match event:
        case ev.CompanyEvent():
            return _company(now, event, at)
        case ev.Dispatched():
            ours = alarm.outbound is None
            calls = alarm.card.calls_between(now.level, event.level) if ours else []
            now = replace(now, teams=(*now.teams, *(Team(call, at) for call in calls)))
            return replace(now, level=event.level, called=now.called + event.seats, filled=False)
        case ev.NeighboursBox():
            return replace(now, level=event.level)
        case ev.SpecialCall() | ev.Aid():
            return replace(now, called=now.called + event.seats)
        case ev.CallAdded():
            return replace(now, teams=(*now.teams, Team(event.call, at)))
        case ev.Shortfall():
            return replace(now, short=(*now.short, event.seat))
        case ev.Filled():
            return replace(now, filled=True)
        case ev.StruckOut():
            return replace(now, struck_out_at=at)
        case ev.Closed():
            return replace(now, closed_at=at)
    return now


def _company(now: Standing, event: ev.CompanyEvent, at: float) -> Standing:
    rig = event.rig
    # A company that is not due may still report itself unavailable, to be passed over.
    known = next((company for company in now.companies if company.rig == rig), None)
    company = known or Company(rig, Destination.SCENE, Status.DUE, at, at)
    match event:
        case ev.Due():
            due = Company(rig, event.to, Status.DUE, at, at, event.seat, event.replaces)
            due = replace(due, station=event.station, unit=company.unit, announced=event.announced)
            return _seated(replace(now, filled=False), due)
        case ev.Reseated():
            return _seated(now, replace(company, seat=event.seat))
        case ev.Reported():
            return _seated(now, _as_reported(company, event, at))
        case ev.Overdue(action="replace"):
            return _seated(now, replace(company, status=Status.UNAVAILABLE, status_at=at))
        case ev.StoodDown():
            return replace(now, companies=tuple(c for c in now.companies if c.rig != rig))
        case ev.StagingSupervisor():
            return replace(now, staging_supervisor=rig)
    return now


def _as_reported(company: Company, event: ev.Reported, at: float) -> Company:
    return replace(
        company,
        status=event.status,
        status_at=max(at, company.status_at),  # a transcript may come after later news
        unit=event.unit or company.unit,
        call=event.call or company.call,
        people=event.people or company.people,
        hospital=(event.hospital or company.hospital) if event.status.with_a_patient else None,
    )


def _seated(now: Standing, company: Company) -> Standing:
    companies: dict[Rig, Company] = {other.rig: other for other in now.companies}
    companies[company.rig] = company
    now = replace(now, companies=tuple(companies.values()))
    if company.seat is None or company.status is Status.UNAVAILABLE:
        return now
    short = tuple(seat for seat in now.short if seat != company.seat)
    released = tuple(seat for seat in now.released if seat != company.seat)
    if not company.committed:
        released += (company.seat,)
    called = now.called if company.seat in now.called else (*now.called, company.seat)
    return replace(now, called=called, short=short, released=released)
