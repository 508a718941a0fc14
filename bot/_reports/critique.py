"""What the critique wants to know of an incident, ready for the page or the printer."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from bot._reports.incidents import Incident, WorkedAlarm
from bot._reports.narrative import narrative
from bot._reports.responses import ARRIVED, Response
from cards.model import Destination
from engine import events as ev
from engine.board import Alarm, Team
from engine.terms import Rig, Status

COLUMNS = {
    "Due": (Status.DUE,),
    "Acknowledged": (Status.ACKNOWLEDGED,),
    "Responding": (Status.RESPONDING,),
    "Arrived": ARRIVED,
    "Released": (Status.RELEASED, Status.RETURNED),
}
_DEVIATIONS = (
    ev.Shortfall
    | ev.NotDue
    | ev.StoodDown
    | ev.SpecialCall
    | ev.Aid
    | ev.Interdivisional
    | ev.Undone
)
_ALERTS = (
    ev.Mayday | ev.AlertUpdate | ev.DoubtJoined | ev.AlertTaken | ev.AlertCleared | ev.Par
) | ev.ParOverdue
_MISSED = ev.Overdue | ev.TeamOverdue
_DECISIONS = ev.Confirmed | ev.Cancelled | ev.AlertTaken | ev.AlertCleared | ev.TransmitFailed


@dataclass(frozen=True)
class Row:
    time: str
    text: str
    event: ev.Event


@dataclass(frozen=True)
class Bar:
    status: Status
    left: float  # percent
    width: float
    time: str


@dataclass(frozen=True)
class CompanyRow:
    name: str
    covers: bool  # it was sent to a station, and not to the scene
    level: str
    remark: str
    times: list[str]
    bars: list[Bar]


@dataclass(frozen=True)
class Table:
    heading: str
    columns: tuple[str, ...]
    rows: list[tuple[str, ...]]


class Critique:
    def __init__(self, incident: Incident) -> None:
        self.incident, self.alarm, self.profile = incident, incident.alarm, incident.profile
        self.start = self.alarm.opened_at
        self.end = max(self.start + 60, *(entry.at for entry in incident.entries))
        first, last = (incident.local(at) for at in (incident.entries[0].at, self.end))
        self._format = "%H:%M:%S"
        if first.utcoffset() != last.utcoffset():  # one o'clock comes twice as the clocks go back
            self._format += " %Z"
        if (last - first).days:  # and every hour comes twice at an incident that lasts a day
            self._format = f"%b %d {self._format}"
        self.date = f"{incident.local(self.start):%A, %B %d, %Y}".replace(" 0", " ")
        drill = self.alarm.details.drill
        self.title = f"Response drill: {incident.title}" if drill else incident.title
        self._rows = [
            Row(self.time(line.at), line.text, line.event)
            for line in narrative(incident.entries, self.profile)
            if line.for_chiefs
        ]
        self.log = [row for row in self._rows if not _repeats_a_transmission(row.event)]

    def time(self, at: float | None) -> str:
        return self.incident.local(at).strftime(self._format) if at else ""

    def worksheets(self) -> list[tuple[str, list[tuple[str, str]]]]:
        """A heading and its fields, for each of the incident's alarms."""
        worked = self.incident.worked
        if len(worked) == 1:
            return [("Request worksheet", self._worksheet(worked[0]))]
        return [(f"Request worksheet: {it.alarm.title}", self._worksheet(it)) for it in worked]

    def companies(self) -> list[CompanyRow]:
        return [
            self._company(response, worked.alarm)
            for worked in self.incident.worked
            for response in worked.responses
        ]

    def tables(self) -> list[Table]:
        """Those of teams and of transports, if the incident had any."""
        teams = Table(
            "Teams, chiefs and musters",
            ("Call", "Level", "Called", "First answer", "Who came"),
            [
                self._team(it, worked)
                for worked in self.incident.worked
                for it in worked.alarm.now.teams
            ],
        )
        transports = Table(
            "Transports", ("Ambulance", "Hospital", "Left", "At the hospital"), self._transports()
        )
        return [table for table in (teams, transports) if table.rows]

    def sections(self) -> list[tuple[str, list[Row]]]:
        rows = self._rows
        deviations = [*self._out_of_service(), *(row for row in rows if _deviates(row.event))]
        sections = [
            ("Deviations from the card", deviations),
            ("Missed clocks", [row for row in rows if isinstance(row.event, _MISSED)]),
            ("Who confirmed what", [row for row in rows if isinstance(row.event, _DECISIONS)]),
        ]
        if alerts := [row for row in rows if isinstance(row.event, _ALERTS)]:
            sections.insert(0, ("MAYDAY and emergency traffic", alerts))
        return sections

    def ticks(self) -> list[tuple[float, str]]:
        """The timeline's axis, in time since the dispatch. The unit stands in place of zero."""
        minutes = (self.end - self.start) / 60
        steps = (0.5, 1, 2, 5, 10, 15, 30, 60, 120, 240, 720)
        step = next((step for step in steps if minutes / step <= 5), 1440 * (1 + minutes // 7200))
        unit, size = ("h", 60) if step >= 60 else ("min", 1)
        marks = [n * step for n in range(int(minutes / step) + 1) if n * step < minutes * 0.92]
        return [(100 * mark / minutes, f"{mark / size:g}" if mark else unit) for mark in marks]

    def alert_marks(self) -> list[float]:
        return [self._place(e.at) for e in self.incident.entries if isinstance(e.event, ev.Mayday)]

    def _worksheet(self, worked: WorkedAlarm) -> list[tuple[str, str]]:
        alarm, details, now = worked.alarm, worked.alarm.details, worked.alarm.now
        supervisor = now.staging_supervisor and self.profile.company_name(now.staging_supervisor)
        always = {
            "Department": alarm.stricken,
            "Box": alarm.box,
            "Level": self.incident.level(alarm),
            "Nature": details.nature,
            "Location": details.location,
            "Staging": details.staging,
        }
        when_known = {
            "Toned by": _toned_by(alarm),
            "CAD number": details.cad,
            "Talk group": details.talk_group,
            "Rally point": details.rally_point,
            "Response": "non-emergency" if details.non_emergency else None,
            self.profile.staging_supervisor: details.staging_supervisor or supervisor,
            "Requested": self.time(worked.asked_at),
            "Dispatched": self.time(alarm.opened_at),
            "Left the division": self.time(alarm.departed_at),
            "Struck out": self.time(now.struck_out_at),
            "By authority of": alarm.commander if now.struck_out_at else None,
            "Closed": self.time(now.closed_at) or "still open",
        }
        rows = [(label, value or "not given") for label, value in always.items()]
        return rows + [(label, value) for label, value in when_known.items() if value]

    def _team(self, team: Team, worked: WorkedAlarm) -> tuple[str, ...]:
        answers = [it for it in worked.responses if it.call == team.call]
        first = self.time(answers[0].marks[0][0]) if answers else ""
        level = self._on_its_card(self.profile.level_name(team.call.level or 1), worked.alarm)
        return team.call.text, level, self.time(team.due_at), first, self._who_came(team, answers)

    def _who_came(self, team: Team, answers: list[Response]) -> str:
        came = [it for it in answers if it.status is not Status.UNAVAILABLE]
        unable = [it.rig.department for it in answers if it.status is Status.UNAVAILABLE]
        words = ", ".join(self.profile.company_name(it.rig) for it in came)
        if came and team.call.from_each:
            people: Counter[str] = Counter()
            for each in came:
                people[each.rig.department] += each.people or 1
            uncounted = {each.rig.department for each in came if not each.people}
            counts = (f"{name} {'?' if name in uncounted else n}" for name, n in people.items())
            words = f"{'At least ' if uncounted else ''}{people.total()}: {', '.join(counts)}"
        if unable:
            return f"{words or 'Nobody'}. Unavailable: {', '.join(unable)}"
        return words or "No answer"

    def _transports(self) -> list[tuple[str, ...]]:
        trips = [
            (self.profile.company_name(response.rig), trip)
            for worked in self.incident.worked
            for response in worked.responses
            for trip in response.transports
        ]
        trips.sort(key=lambda it: it[1].left_at or it[1].arrived_at or 0)
        return [
            (
                name,
                trip.hospital or "not given",
                self.time(trip.left_at),
                self.time(trip.arrived_at),
            )
            for name, trip in trips
        ]

    def _out_of_service(self) -> Iterator[Row]:
        """The companies that the cards called for, and that were already out of service."""
        alarms = [worked.alarm for worked in self.incident.worked]
        called = {
            Rig(alarm.seats[seat].department, alarm.seats[seat].apparatus)
            for alarm in alarms
            for seat in alarm.now.called
        }
        for each in self.incident.out_of_service:
            if each.rig in called and each.since <= self.start < each.until:
                name, since = self.profile.company_name(each.rig), self.incident.local(each.since)
                text = f"{name} was out of service, since {since:%Y-%m-%d %H:%M}"
                yield Row(self.time(self.start), text, each.began.event)

    def _place(self, at: float) -> float:
        return round(100 * min(max(at - self.start, 0) / (self.end - self.start), 1), 2)

    def _company(self, response: Response, alarm: Alarm) -> CompanyRow:
        ended = response.moved_at or response.stood_down_at or alarm.now.closed_at or self.end
        last = (max(ended, response.marks[-1][0]), Status.RETURNED)
        bars = [
            Bar(status, self._place(at), self._place(until) - self._place(at), self.time(at))
            for (at, status), (until, _) in pairwise([*response.marks, last])
        ]
        return CompanyRow(
            self.profile.company_name(response.rig),
            response.to is Destination.QUARTERS,
            self._on_its_card(self._level(response, alarm), alarm),
            ", ".join(self._remarks(response)),
            [self.time(response.first(statuses)) for statuses in COLUMNS.values()],
            bars,
        )

    def _level(self, response: Response, alarm: Alarm) -> str:
        """The level that called it, which is that of the line of the card that it was due for."""
        if response.call:
            return self.profile.level_name(response.call.level or 1)
        if response.seat is None:
            return "Not due"
        if response.seat in alarm.aid:
            return "Interdivisional"
        if response.seat >= len(alarm.card.slots) and alarm.outbound is None:
            return "Special call"
        return self.profile.level_name(alarm.seats[response.seat].level or 1)

    def _on_its_card(self, level: str, alarm: Alarm) -> str:
        """Each card of an incident has levels of its own."""
        return f"{level}, Box {alarm.box}" if len(self.incident.worked) > 1 else level

    def _remarks(self, response: Response) -> list[str]:
        dropped_out = "no answer, replaced" if response.timed_out else "unavailable"
        remarks = [
            response.unit and f"unit {response.unit}",
            response.to is Destination.QUARTERS and "change of quarters",
            response.people
            and f"{response.people} {'person' if response.people == 1 else 'people'}",
            response.replaces and f"for {response.replaces}",
            response.moved_at and f"moved up {self.time(response.moved_at)}",
            response.stood_down_at and f"stood down {self.time(response.stood_down_at)}",
            response.status is Status.UNAVAILABLE
            and f"{dropped_out} {self.time(response.marks[-1][0])}",
        ]
        return [remark for remark in remarks if isinstance(remark, str) and remark]


def _toned_by(alarm: Alarm) -> str | None:
    if not alarm.neighbours:
        return None
    return f"Division {alarm.outbound}" if alarm.outbound else "another division"


def _deviates(event: ev.Event) -> bool:
    filled_in = isinstance(event, ev.Due) and event.replaces
    passed = isinstance(event, ev.Reported) and event.status is Status.UNAVAILABLE
    return bool(filled_in or passed or isinstance(event, _DEVIATIONS))


def _repeats_a_transmission(event: ev.Event) -> bool:
    """More of an alert has its own section. In the log, the transmission has the same words."""
    return isinstance(event, ev.AlertUpdate) and not event.who
