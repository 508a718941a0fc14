"""An alarm's board: its totals and who is late, then its companies by status."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bot._pages import teams
from bot._pages.notice import Moment
from cards.model import Apparatus, Destination, station_title
from engine import duties, telephone
from engine.board import Alarm, Company
from engine.terms import Details, Status

NOBODY_LEFT = "The card has nobody left: {}. Tell Command, or use /fill."
NEVER_HEARD = "Never heard responding: {}."
OWN_FIRE = "{} has an alarm of its own; check that it can send."
MARKS = {
    Status.DUE: "○",
    Status.ACKNOWLEDGED: "◔",
    Status.RESPONDING: "◑",
    Status.STAGED: "◕",
    Status.ON_SCENE: "●",
    Status.AT_QUARTERS: "●",
    Status.TRANSPORTING: "➜",
    Status.AT_HOSPITAL: "✚",
    Status.RELEASED: "✓",
    Status.RETURNED: "✓",
    Status.UNAVAILABLE: "✗",
}


@dataclass(frozen=True)
class Tally:
    by_status: dict[Status, list[Company]]  # in the order that a company passes through them
    late: list[Company]
    passing: list[Company]  # their chiefs have passed, and no dispatcher has accepted that
    short: list[str]

    @property
    def totals(self) -> str:
        counts = {status: len(companies) for status, companies in self.by_status.items()}
        total = sum(counts.values())
        each = ", ".join(f"{count} {status.words}" for status, count in counts.items())
        return f"{total} {'company' if total == 1 else 'companies'}" + (each and f": {each}")


def tally(alarm: Alarm, moment: Moment) -> Tally:
    companies = sorted(
        alarm.now.companies, key=lambda c: (c.to is Destination.QUARTERS, c.seat or 0)
    )
    groups = {status: [c for c in companies if c.status is status] for status in Status}
    return Tally(
        {status: group for status, group in groups.items() if group},
        [company for company in companies if alarm.is_late(moment.division.profile, company)],
        [company for company in companies if alarm.passed_by(company)],
        shortfalls(alarm, moment),
    )


def board(alarm: Alarm, moment: Moment) -> str:
    now, counted = alarm.now, tally(alarm, moment)
    times = {"Out": alarm.opened_at, "struck out": now.struck_out_at, "closed": now.closed_at}
    state = ", ".join(f"{what} {moment.clock(at)}" for what, at in times.items() if at)
    details = [line for line in worksheet(alarm.details) if not line.startswith(("nature", "loc"))]
    if now.filled and alarm.working:
        details.append("the box is in")
    return "\n".join(
        [
            f"#{alarm.number} {moment.heading(alarm)}",
            counted.totals,
            *(f"! {warning}" for warning in warnings(alarm, counted, moment)),
            "; ".join([state, *details]),
            *(row for group in counted.by_status.values() for row in _rows(alarm, group, moment)),
            *(teams.row(alarm, team, moment) for team in now.teams),
            *filter(
                None, (called(alarm, moment), ambulances(alarm, moment), linked(alarm, moment))
            ),
        ]
    )


def called(alarm: Alarm, moment: Moment) -> str:
    """The dispatch centres to be telephoned, with a tick for each that has been."""
    waiting = duties.still_to_telephone(alarm, alarm.to_telephone)
    listed = telephone.by_center((*waiting, *alarm.telephoned), moment.division)
    ticks = [
        f"{'☐' if set(rigs) & set(waiting) else '☑'} {center.words}"
        for center, rigs in listed.items()
    ]
    return f"Telephone: {', '.join(ticks)}" if ticks else ""


def free_ambulances(alarm: Alarm, moment: Moment) -> list[Company]:
    """Those at the scene or in staging with no patient, on all the incident's boxes."""
    return [c for c in _ambulances(alarm, moment) if c.status in (Status.STAGED, Status.ON_SCENE)]


def ambulances(alarm: Alarm, moment: Moment) -> str:
    """Counted once there is more than one, or a patient has left."""
    every = _ambulances(alarm, moment)
    gone = [c for c in every if c.status.with_a_patient]
    if alarm.neighbours or not (gone or len(every) > 1):
        return ""
    free = len(free_ambulances(alarm, moment))
    coming = sum(company.status.before(Status.STAGED) for company in every)
    return f"Ambulances: {free} free at the scene, {coming} on the way, {len(gone)} with patients"


def _ambulances(alarm: Alarm, moment: Moment) -> list[Company]:
    return [
        company
        for box in moment.board.boxes_of(alarm.incident)
        for company in box.committed
        if company.rig.apparatus is Apparatus.AMBULANCE and company.to is Destination.SCENE
    ]


def linked(alarm: Alarm, moment: Moment) -> str:
    others = [box for box in moment.board.boxes_of(alarm.incident) if box.number != alarm.number]
    names = " and ".join(f"#{box.number} {box.title}" for box in others)
    return f"One incident with {names}" if others else ""


def overview(alarms: list[Alarm], moment: Moment) -> str:
    """To go above several boards, so that nobody late is left below the fold."""
    out = sum(len(alarm.committed) for alarm in alarms)
    rows = [f"{len(alarms)} alarms are open, with {out} companies out."]
    for alarm in alarms:
        if late := tally(alarm, moment).late:
            rows.append(f"! LATE on {alarm.title}: {moment.names(late)}")
    return "\n".join(rows)


def worksheet(details: Details) -> list[str]:
    items = {
        "nature": details.nature,
        "location": details.location,
        "staging": details.staging,
        "talk group": details.talk_group,
        "staging supervisor": details.staging_supervisor,
        "rally point": details.rally_point,
        "CAD": details.cad,
        "response": "non-emergency" if details.non_emergency else None,
    }
    return [f"{label}: {value}" for label, value in items.items() if value]


def changes(alarm: Alarm, moment: Moment) -> list[str]:
    """Every deviation from the card, for one broadcast to Command."""
    found = []
    for company in alarm.now.companies:
        if company.replaces and company.status is not Status.UNAVAILABLE:
            slot = alarm.seats[company.seat] if company.seat is not None else None
            listed = slot.department if slot and slot.department else company.replaces
            quarters = " on the change of quarters" if company.to is Destination.QUARTERS else ""
            found.append(f"{moment.names([company])} for {listed}{quarters}")
    return found + shortfalls(alarm, moment)


def shortfalls(alarm: Alarm, moment: Moment) -> list[str]:
    name = moment.division.profile.apparatus_name
    counts = Counter(name(alarm.seats[seat].apparatus).lower() for seat in alarm.now.short)
    return [f"{n} {kind}s short" if n > 1 else f"one {kind} short" for kind, n in counts.items()]


def own_fires(alarm: Alarm, companies: Iterable[Company], moment: Moment) -> list[str]:
    """Those of their departments that have another alarm open."""
    busy = {it.stricken for it in moment.board.open_alarms if it.incident != alarm.incident}
    return sorted(busy & {company.rig.department for company in companies})


def answer_by(alarm: Alarm, company: Company, moment: Moment) -> float | None:
    """When the first of its clocks runs out, if any is running."""
    clocks = alarm.clocks(moment.division.profile, company) if alarm.working else ()
    running = [clock.minutes for clock in clocks if clock.runs_for(company.status)]
    return company.due_at + min(running) * 60 if running else None


def notes(alarm: Alarm, company: Company, moment: Moment) -> list[str]:
    found = [f"for {company.replaces}"] if company.replaces else []
    if company.to is Destination.QUARTERS:
        station = company.station
        found.append(f"to {station_title(station)}" if station else "change of quarters")
    if company.people:
        found.append(f"{company.people} {'person' if company.people == 1 else 'people'}")
    if company.hospital:
        found.append(company.hospital)
    if company.rig == alarm.now.staging_supervisor:
        found.append(moment.division.profile.staging_supervisor)
    return found


def warnings(alarm: Alarm, counted: Tally, moment: Moment) -> Iterator[str]:
    if counted.late:
        yield f"LATE: {moment.names(counted.late)}"
    if counted.passing:
        yield f"Pass to accept: {moment.names(counted.passing)}"
    if alarm.par and alarm.is_open:
        yield f"PAR awaited since {moment.clock(alarm.par.asked_at)}"
    yield from counted.short


def _rows(alarm: Alarm, group: list[Company], moment: Moment) -> Iterator[str]:
    """A row for each company that has yet to answer, with its clock. The others share one."""

    def named(company: Company) -> str:
        noted = ", ".join(notes(alarm, company, moment))
        return moment.name(company.rig) + (noted and f" ({noted})")

    status = group[0].status
    if not group[0].unanswered:
        names = ", ".join(
            f"{named(company)} {moment.clock(company.status_at)}" for company in group
        )
        yield f"{MARKS[status]} {status.words.upper()}: {names}"
        return
    for company in group:
        row = f"{MARKS[status]} {named(company)}: {status.words} {moment.clock(company.status_at)}"
        if limit := answer_by(alarm, company, moment):
            late = alarm.is_late(moment.division.profile, company)
            row += f", {'OVERDUE since' if late else 'answer by'} {moment.clock(limit)}"
        yield row
