"""What the critique wants to know of an incident, ready for the page or the printer."""

from dataclasses import dataclass
from itertools import pairwise

from bot._reports.incidents import Incident, WorkedAlarm
from bot._reports.narrative import narrative
from bot._reports.responses import ARRIVED, Response
from cards.model import Destination
from engine import events as ev
from engine.board import Alarm
from engine.terms import Status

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
    level: str
    remark: str
    times: list[str]
    bars: list[Bar]


class Critique:
    def __init__(self, incident: Incident) -> None:
        self.incident, self.alarm, self.profile = incident, incident.alarm, incident.profile
        self.start = self.alarm.opened_at
        self.end = max(incident.entries[-1].at, self.start + 60)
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
        first, *others = self.incident.worked
        return [
            ("Request worksheet", self._worksheet(first)),
            *((f"Request worksheet: {it.alarm.title}", self._worksheet(it)) for it in others),
        ]

    def companies(self) -> list[CompanyRow]:
        return [
            self._company(response, worked.alarm)
            for worked in self.incident.worked
            for response in worked.responses
        ]

    def sections(self) -> list[tuple[str, list[Row]]]:
        rows = self._rows
        sections = [
            ("Deviations from the card", [row for row in rows if _deviates(row.event)]),
            ("Missed clocks", [row for row in rows if isinstance(row.event, ev.Overdue)]),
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
            self._level(response, alarm),
            ", ".join(self._remarks(response)),
            [self.time(response.first(statuses)) for statuses in COLUMNS.values()],
            bars,
        )

    def _level(self, response: Response, alarm: Alarm) -> str:
        """The level that called it, which is that of the line of the card that it was due for."""
        if response.seat is None:
            return ""
        if response.seat in alarm.aid:
            return "Interdivisional"
        if response.seat >= len(alarm.card.slots):
            return "Special call"
        return self.profile.level_name(alarm.seats[response.seat].level)

    def _remarks(self, response: Response) -> list[str]:
        dropped_out = "no answer, replaced" if response.timed_out else "unavailable"
        remarks = [
            response.unit and f"unit {response.unit}",
            response.to is Destination.QUARTERS and "change of quarters",
            response.replaces and f"for {response.replaces}",
            response.moved_at and f"moved up {self.time(response.moved_at)}",
            response.stood_down_at and f"stood down {self.time(response.stood_down_at)}",
            response.status is Status.UNAVAILABLE
            and f"{dropped_out} {self.time(response.marks[-1][0])}",
        ]
        return [remark for remark in remarks if isinstance(remark, str) and remark]


def _deviates(event: ev.Event) -> bool:
    filled_in = isinstance(event, ev.Due) and event.replaces
    passed = isinstance(event, ev.Reported) and event.status is Status.UNAVAILABLE
    return bool(filled_in or passed or isinstance(event, _DEVIATIONS))


def _repeats_a_transmission(event: ev.Event) -> bool:
    """More of an alert has its own section. In the log, the transmission has the same words."""
    return isinstance(event, ev.AlertUpdate) and not event.who
