"""The dispatcher's hand on the seats: adding a company, replacing one, and choosing a fill-in."""

from cards.model import Destination, ordinal
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Company
from engine.rules._companies import answering
from engine.rules._sending import dispatching, seating
from engine.rules._turn import Turn, UnclearError
from engine.terms import Assignment, Resource, Rig, Status, Which


def add_company(turn: Turn, command: cmd.AddCompany) -> None:
    """It covers a vacancy if there is one. Nobody gives way to it."""
    alarm = turn.the_alarm(command)
    turn.emit(ev.Reassigned(turn.caller.name), alarm.number)
    if vacant := _vacant(alarm, cmd.Fill(apparatus=command.apparatus)):
        seat, replaces = vacant[0], alarm.seats[vacant[0]].department or None
    else:
        wanted = Resource(command.apparatus, 1, command.department)
        seat, replaces = dispatching.add_seat(turn, alarm.number, wanted), None
    there = {c.rig for c in alarm.committed if c.to is Destination.SCENE}
    equipment = turn.alarm(alarm.number).seats[seat].equipment
    rigs = (Rig(command.department, command.apparatus, n, equipment) for n in range(len(there) + 1))
    _seat(turn, alarm.number, seat, next(rig for rig in rigs if rig not in there), replaces)


def replace_company(turn: Turn, command: cmd.Replace) -> None:
    alarm, company = answering.named(turn, command.company)
    if not (alarm.is_open and company.committed and company.seat is not None):
        raise UnclearError(f"{turn.profile.company_name(company.rig)} is no longer due.")
    turn.emit(ev.Reassigned(turn.caller.name), alarm.number)
    rig = company.rig
    if command.by:
        _seat(turn, alarm.number, company.seat, command.by, company.replaces or rig.department, rig)
    else:
        turn.emit(ev.Reported(Status.UNAVAILABLE, turn.caller.name, **ev.of(rig)), alarm.number)
        seating.fill(turn, alarm.number, [(company.seat, rig.department)])


def choose(turn: Turn, command: cmd.ChooseFillIn) -> None:
    alarm = turn.board.alarms.get(command.alarm)
    if not (alarm and alarm.is_open and seating.wanted(alarm, command.seat)):
        raise UnclearError("That seat no longer needs a company.")
    holder = next((company for company in alarm.committed if company.seat == command.seat), None)
    if holder and not holder.replaces:
        raise UnclearError(f"{turn.profile.company_name(holder.rig)} holds that seat itself.")
    turn.emit(ev.Reassigned(turn.caller.name), alarm.number)
    replaces = holder.replaces if holder else alarm.seats[command.seat].department or None
    _seat(turn, alarm.number, command.seat, command.rig, replaces, holder.rig if holder else None)


def _seat(
    turn: Turn, number: int, seat: int, rig: Rig, replaces: str | None, leaver: Rig | None = None
) -> None:
    to = turn.alarm(number).seats[seat].to
    for other, company in turn.board.companies():
        moves_up = other.number == number and company.to is not to and to is Destination.SCENE
        spare = other.number == number and not seating.wanted(other, company.seat)
        elsewhere = other.number != number and company in other.away
        if company.rig == rig and (company.committed or elsewhere) and not (moves_up or spare):
            raise UnclearError(f"{turn.profile.company_name(rig)} is already on {other.title}.")
    if absence := turn.board.absence(rig):
        back = turn.choice(
            "Put it back in service", cmd.InService(rig.department, absence.apparatus)
        )
        raise UnclearError(f"{turn.profile.company_name(rig)} is out of service.", [back])
    if leaver:
        turn.emit(ev.StoodDown(**ev.of(leaver)), number)
    seating.fill(turn, number, seating.assign(turn, number, rig, seat, replaces))


def fill(turn: Turn, said: cmd.Fill) -> None:
    """Work out which of the three the words mean. Where they fit two things, ask."""

    def concerned(alarm: Alarm) -> bool:
        return bool(_leavers(alarm, said) or _vacant(alarm, said))

    alarm = turn.the_alarm(said, prefer=concerned)
    if not (said.department or _due(alarm, said)):
        _cover_the_vacancies(turn, alarm, said)
        return
    options = _meanings(turn, alarm, said)
    if not options:
        raise UnclearError(f"Nobody on {alarm.title} fits that. Say whose seat it takes.")
    if len(options) > 1:
        question = f"Which do you mean: {', or '.join(options)}?"
        raise UnclearError(question, [turn.choice(*option) for option in options.items()])
    match next(iter(options.values())):
        case cmd.AddCompany() as command:
            add_company(turn, command)
        case cmd.Replace() as command:
            replace_company(turn, command)
        case cmd.ChooseFillIn() as command:
            choose(turn, command)


def _meanings(turn: Turn, alarm: Alarm, said: cmd.Fill) -> dict[str, cmd.Command]:
    def name(company: Company) -> str:
        nth = f" ({ordinal(company.rig.nth + 1)})" if company.rig.nth else ""
        return f"{turn.profile.company_name(company.rig)}{nth}, {company.status.words}"

    def its(company: Company) -> Assignment:
        return Assignment(alarm.number, company.rig, company.to)

    def rig_for(seat: int | None) -> Rig:
        slot = alarm.seats[seat or 0]
        return Rig(said.department or "", slot.apparatus, 0, slot.equipment)

    which, vacant, leavers = Which(number=alarm.number), _vacant(alarm, said), _leavers(alarm, said)
    adding: dict[str, cmd.Command] = {}
    if said.department and said.apparatus and not said.replaces:
        label = f"Add one more {said.department} {said.apparatus}"
        adding = {label: cmd.AddCompany(said.department, said.apparatus, which)}
    if not said.department or (not said.replaces and _due(alarm, said)):
        due = _due(alarm, said)
        passing = {f"Replace {name(company)}": cmd.Replace(its(company)) for company in due}
        # A company that is already there has not passed, so this may mean another like it.
        return {
            **passing,
            **(adding if any(not c.status.before(Status.STAGED) for c in due) else {}),
        }
    theirs = [seat for seat in vacant if alarm.seats[seat].department == said.replaces]
    if vacant and (theirs or not said.replaces or not leavers):
        seat = (theirs or vacant)[0]
        return {"cover the vacancy": cmd.ChooseFillIn(alarm.number, seat, rig_for(seat))}
    replacing = {f"Replace {name(c)}": cmd.Replace(its(c), rig_for(c.seat)) for c in leavers}
    return {**replacing} or adding


def _cover_the_vacancies(turn: Turn, alarm: Alarm, said: cmd.Fill) -> None:
    turn.emit(ev.Reassigned(turn.caller.name), alarm.number)
    vacancies = [(seat, alarm.seats[seat].department or None) for seat in _vacant(alarm, said)]
    seating.fill(turn, alarm.number, vacancies)
    if not any(isinstance(event, ev.Due) for event in turn.events):
        problem = "The card has nobody left" if vacancies else f"{alarm.title} has no vacancy"
        raise UnclearError(f"{problem}. To choose, use /fill DEPARTMENT APPARATUS for DEPARTMENT.")


def _due(alarm: Alarm, said: cmd.Fill) -> list[Company]:
    """The companies that the words name, which are on the alarm already."""
    return [
        company
        for company in alarm.committed
        if company.rig.department == (said.department or said.replaces)
        and said.apparatus in (None, company.rig.apparatus)
        and (company.to is Destination.SCENE or not _vacant(alarm, said))
    ]


def _vacant(alarm: Alarm, said: cmd.Fill) -> list[int]:
    return [
        seat
        for seat in alarm.now.called
        if seating.wanted(alarm, seat) and not seating.held(alarm, seat)
        if said.apparatus in (None, alarm.seats[seat].apparatus)
    ]


def _leavers(alarm: Alarm, said: cmd.Fill) -> list[Company]:
    """Who might give way: the company named or its fill-in, else a fill-in that is silent."""
    alike = [c for c in alarm.committed if said.apparatus in (None, c.rig.apparatus)]
    if not (named := said.replaces):
        return [company for company in alike if company.replaces and company.unanswered]
    seats_of = {c.seat for c in alarm.now.companies if c.rig.department == named} - {None}
    filling_in = [c for c in alike if c.replaces == named and c.unanswered]
    return filling_in or [c for c in alike if c.replaces == named or c.seat in seats_of]
