"""What the critique wants to know of an incident, ready for the page or the printer."""

from dataclasses import dataclass
from itertools import pairwise

from bot._reports.incidents import Incident
from bot._reports.wording import describe
from cards.model import Destination
from engine import events as ev
from engine.board import Company
from engine.terms import Status

COLUMNS = {
    "Due": (Status.DUE,),
    "Acknowledged": (Status.ACKNOWLEDGED,),
    "Responding": (Status.RESPONDING,),
    "Arrived": (Status.STAGED, Status.ON_SCENE, Status.AT_QUARTERS),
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
_ALERTS = ev.Mayday | ev.AlertUpdate | ev.AlertCleared | ev.Par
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
        ends = [incident.local(at) for at in (incident.entries[0].at, self.end)]
        # One o'clock comes twice on the night that the clocks go back.
        self._format = "%H:%M:%S" + " %Z" * (ends[0].utcoffset() != ends[1].utcoffset())
        self.date = f"{incident.local(self.start):%A, %B %d, %Y}".replace(" 0", " ")
        self.title = f"{'Response drill: ' * self.alarm.details.drill}{self.alarm.title}"
        self.log = [
            Row(self.time(entry.at), text, entry.event)
            for entry in incident.entries
            if (text := describe(entry.event, self.profile))
        ]

    def time(self, at: float | None) -> str:
        return self.incident.local(at).strftime(self._format) if at else ""

    def worksheet(self) -> list[tuple[str, str]]:
        alarm, details, now = self.alarm, self.alarm.details, self.alarm.now
        supervisor = now.staging_supervisor and self.profile.company_name(now.staging_supervisor)
        always = {
            "Department": alarm.stricken,
            "Box": alarm.box,
            "Level": self.profile.level_name(now.level) if now.level else "undone",
            "Nature": details.nature,
            "Location": details.location,
            "Staging": details.staging,
        }
        when_known = {
            "Talk group": details.talk_group,
            "Rally point": details.rally_point,
            "Response": "non-emergency" if details.non_emergency else None,
            self.profile.staging_supervisor: details.staging_supervisor or supervisor,
            "Requested": self.time(self.incident.asked_at),
            "Dispatched": self.time(alarm.opened_at),
            "Left the division": self.time(alarm.departed_at),
            "Struck out": self.time(now.struck_out_at),
            "By authority of": alarm.commander if now.struck_out_at else None,
            "Closed": self.time(now.closed_at) or "still open",
        }
        rows = [(label, value or "not given") for label, value in always.items()]
        return rows + [(label, value) for label, value in when_known.items() if value]

    def companies(self) -> list[CompanyRow]:
        return [self._company(company) for company in self.alarm.now.companies]

    def sections(self) -> list[tuple[str, list[Row]]]:
        def deviates(event: ev.Event) -> bool:
            filled_in = isinstance(event, ev.Due) and event.replaces
            refused = isinstance(event, ev.Reported) and event.status is Status.UNAVAILABLE
            return bool(filled_in or refused or isinstance(event, _DEVIATIONS))

        alerts = [row for row in self.log if isinstance(row.event, _ALERTS)]
        return [
            *([("MAYDAY and emergency traffic", alerts)] if alerts else []),
            ("Deviations from the card", [row for row in self.log if deviates(row.event)]),
            ("Missed clocks", [row for row in self.log if isinstance(row.event, ev.Overdue)]),
            ("Who confirmed what", [row for row in self.log if isinstance(row.event, _DECISIONS)]),
        ]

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

    def _place(self, at: float) -> float:
        return round(100 * max(at - self.start, 0) / (self.end - self.start), 2)

    def _company(self, company: Company) -> CompanyRow:
        marks = self.incident.marks[company.rig]
        times = [
            self.time(next((at for at, status in marks if status in statuses), None))
            for statuses in COLUMNS.values()
        ]
        bars = [
            Bar(status, self._place(at), self._place(until) - self._place(at), self.time(at))
            for (at, status), (until, _) in pairwise([*marks, (self.end, Status.RETURNED)])
        ]
        remarks = [
            company.unit and f"unit {company.unit}",
            company.to is Destination.QUARTERS and "change of quarters",
            company.replaces and f"for {company.replaces}",
            company.status is Status.UNAVAILABLE and f"unavailable {self.time(company.status_at)}",
        ]
        level = self.alarm.seats[company.seat].level if company.seat is not None else 0
        return CompanyRow(
            self.profile.company_name(company.rig),
            self.profile.level_name(level) if level else "",
            ", ".join(remark for remark in remarks if remark),
            times,
            bars,
        )
