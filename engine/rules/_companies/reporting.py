"""Companies' reports, from acknowledged to returned, and those of companies not due."""

from msgspec.structs import replace

from cards.model import Apparatus, Destination
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Company
from engine.rules._companies import neighbours, not_due, teams
from engine.rules._sending import seating
from engine.rules._sending.scripts import NO_BOX
from engine.rules._turn import Turn, UnclearError
from engine.terms import Reading, Rig, Status, Which

Assigned = tuple[Alarm, Company]
_CARRY_PATIENTS = (Apparatus.AMBULANCE, Apparatus.SPECIAL)
_COMING = (Status.ACKNOWLEDGED, Status.RESPONDING, Status.STAGED, Status.ON_SCENE)


def report(turn: Turn, said: cmd.Report) -> None:
    if said.status.with_a_patient and not said.apparatus:
        said = replace(said, apparatus=Apparatus.AMBULANCE)
    earlier = len(turn.events)
    of_a_team = bool(said.team or said.people)
    found = teams.members(turn, said) if of_a_team else _meant(turn, said)
    if not found and (said.status in _COMING or (of_a_team and said.status is Status.UNAVAILABLE)):
        if teams.join(turn, said):
            return
        if said.status in _COMING and not of_a_team and neighbours.joins(turn, said):
            found = _meant(turn, said)
    if not found and said.department and (said.apparatus or not said.team):
        found = _meant(turn, said)  # "Halsey engine is responding with four"
    if not found:
        not_due.report(turn, said)
        return
    if said.department is None:
        found = _on_one_alarm(turn, said, found)
    elif not said.everyone and not (said.status is Status.ACKNOWLEDGED and not said.apparatus):
        found = [_the_one(turn, said, found)]
    for alarm, company in found:
        record(turn, alarm.number, company.rig, said)
    if len(turn.events) == earlier:
        name = " ".join(filter(None, (said.department, said.team or said.apparatus))) or "Everyone"
        raise UnclearError(f"{name} is already {found[0][1].status.words}.", not_ours=True)


def _meant(turn: Turn, said: cmd.Report) -> list[Assigned]:
    """The companies that the words could mean; those at work before those that are not."""
    named = [
        (alarm, company)
        for alarm in turn.board.alarms.values()
        if alarm.answers_to(said.which)
        for company in alarm.now.companies
        if company.rig.answers_to(said.department, said.apparatus)
        and not any(company.rig.answers_to(*kept) for kept in said.besides)
        and (said.department or said.to is not Destination.QUARTERS or company.to is said.to)
        and (not said.level or _called_on(alarm, company) == said.level)
    ]
    working = [(a, c) for a, c in named if a.is_open and c.committed]
    released = [(a, c) for a, c in named if c.status is Status.RELEASED]
    if said.status is Status.RETURNED:
        return released + working if said.everyone else released or working
    if working or said.department is None:
        return working
    if said.status in (Status.AT_QUARTERS, Status.RELEASED):
        return released
    # Back in service: a dispatcher may say so, and a company may if nobody took its seat.
    return [
        (alarm, company)
        for alarm, company in named
        if alarm.is_open
        and company.seat is not None
        and (not turn.by_radio or company.seat in alarm.now.short)
    ]


def _called_on(alarm: Alarm, company: Company) -> int | None:
    """The level of its seat. A special call is no part of a level."""
    on_card = company.seat is not None and company.seat < len(alarm.card.slots)
    return alarm.seats[company.seat or 0].level if on_card else None


def _on_one_alarm(turn: Turn, said: cmd.Report, found: list[Assigned]) -> list[Assigned]:
    """Words that name no box are for all the boxes of an incident."""
    numbers = {alarm.number for alarm, _ in found}
    if len({alarm.incident for alarm, _ in found}) > 1:
        turn.the_alarm(said, prefer=lambda alarm: alarm.number in numbers, neighbours=True)
    return found


def _the_one(turn: Turn, said: cmd.Report, found: list[Assigned]) -> Assigned:
    if said.unit:
        found = [(a, c) for a, c in found if c.unit == said.unit] or found
    if said.to or said.status is Status.AT_QUARTERS:
        found = [(a, c) for a, c in found if c.to is (said.to or Destination.QUARTERS)] or found
    kinds = {(a.number, c.rig.apparatus, c.to): (a, c) for a, c in found}
    if len(kinds) > 1:
        readings = [_reading(turn, said, *assigned) for assigned in kinds.values()]
        options = " or ".join(reading.label for reading in readings)
        raise UnclearError(f"Which is {said.status.words}: {options}?", readings)
    # Of two alike, it is the one that has not said so yet.
    return next(((a, c) for a, c in found if c.status.before(said.status)), found[0])


def _reading(turn: Turn, said: cmd.Report, alarm: Alarm, company: Company) -> Reading:
    rig = company.rig
    where = "change of quarters" if company.to is Destination.QUARTERS else "to the scene"
    exactly = replace(said, department=rig.department, apparatus=rig.apparatus, to=company.to)
    return turn.choice(
        f"{turn.profile.company_name(rig)} ({alarm.stricken}, {where})",
        replace(exactly, which=Which(number=alarm.number)),
    )


def record(turn: Turn, number: int, rig: Rig, said: cmd.Report) -> None:
    alarm = turn.alarm(number)
    company = alarm.company(rig)
    if company is None:
        return
    status = _in_its_terms(turn, company, said.status)
    backward = status.before(company.status) and company.status is not Status.UNAVAILABLE
    # Only a dispatcher, naming one company, or its own correction moves a status backwards.
    # An ambulance comes back for another patient, though.
    round_trip = company.status.with_a_patient and Status.ACKNOWLEDGED.before(status)
    barred = said.everyone or (turn.by_radio and not (said.corrects or round_trip))
    people = said.people if company.call else None
    news = people not in (None, company.people) or said.hospital not in (None, company.hospital)
    if (status is company.status and not (news or alarm.passed_by(company))) or (
        backward and barred
    ):
        return
    other = turn.board.alarm_with(rig)
    away = status.before(Status.RETURNED if alarm.neighbours else Status.RELEASED)
    if away and other and other.number != number:
        raise UnclearError(f"{turn.profile.company_name(rig)} is now due on another alarm.")
    reported = ev.Reported(status, turn.caller.name, said.unit, **ev.of(rig))
    turn.emit(replace(reported, people=people, hospital=said.hospital), number)

    if status is Status.UNAVAILABLE and alarm.working:
        vacate(turn, number, company)
    supervised = alarm.now.staging_supervisor or alarm.details.staging_supervisor
    if status is Status.STAGED and not supervised and alarm.outbound is None and not company.call:
        turn.emit(ev.StagingSupervisor(**ev.of(rig)), number)


def _in_its_terms(turn: Turn, company: Company, status: Status) -> Status:
    """Arriving means the station to a change of quarters, and home to a released company."""
    if status.with_a_patient and company.rig.apparatus not in _CARRY_PATIENTS:
        name = turn.profile.company_name(company.rig)
        raise UnclearError(f"{name} is not an ambulance, so it cannot be {status.words}.")
    if company.to is Destination.QUARTERS and status is Status.ON_SCENE:
        return Status.AT_QUARTERS
    if status is Status.AT_QUARTERS and company.status is Status.RELEASED:
        return Status.RETURNED
    if status is Status.AT_QUARTERS and company.status.with_a_patient:
        return Status.RETURNED
    if status is Status.AT_QUARTERS and company.to is Destination.SCENE:
        rig, statuses = company.rig, (Status.RETURNED, Status.UNAVAILABLE)
        reports = [cmd.Report(rig.department, rig.apparatus, each) for each in statuses]
        raise UnclearError(
            f"{turn.profile.company_name(company.rig)} is due at the scene, not at a station.",
            [turn.choice(f"{rig.department} {rig.apparatus} {it.status}", it) for it in reports],
        )
    return status


def vacate(turn: Turn, number: int, company: Company) -> None:
    """Fill in for a company that has just dropped out."""
    alarm, seat = turn.alarm(number), company.seat
    if seat is not None and seating.wanted(alarm, seat) and not seating.held(alarm, seat):
        seating.fill(turn, number, [(seat, company.rig.department)])


def take_stock(turn: Turn, number: int) -> None:
    """Say when the box is in, and close the alarm when its last company has gone."""
    alarm = turn.board.alarms.get(number)
    if not alarm or not alarm.is_open:
        return
    if alarm.neighbours:
        if not alarm.away:
            turn.emit(ev.Closed(), number)
        return
    committed = alarm.committed
    seated = [company for company in committed if company.seat is not None]
    all_coming = seated and not any(company.unanswered for company in seated)
    if alarm.working and all_coming and not alarm.now.filled:
        turn.emit(ev.Filled(), number)
    statuses = {company.status for company in alarm.now.companies}
    if alarm.outbound is not None:
        over = Status.RETURNED in statuses and Status.RELEASED not in statuses
    else:
        went_home = not statuses <= {Status.UNAVAILABLE}
        over = not alarm.working or (alarm.box == NO_BOX and went_home)
    if over and not committed:
        turn.emit(ev.Closed(), number)
