"""Incidents, put together from the log."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from bot._reports import absences
from bot._reports.periods import Period
from bot._reports.responses import Response, in_effect, responses
from bot._reports.traffic import KeyUps, spoken_at
from engine import events as ev
from engine.board import Alarm, Board, apply_to_alarm
from engine.profile import Profile
from engine.store import Log

# Another position's tones and announcement begin about this long before the alarm is on our board.
LEAD_SECONDS = 60
LONGEST_ALARM_SECONDS = 30 * 86400  # how far back an alarm that is still open is looked for

_HIGHEST_NUMBER = 2**31 - 1  # that the database can be asked for


@dataclass(frozen=True)
class WorkedAlarm:
    alarm: Alarm  # as it ended, or stands
    asked_at: float
    entries: Sequence[ev.Entry]  # its own, in the order in which they were logged

    @property
    def responses(self) -> list[Response]:
        return responses(in_effect(self.entries))


@dataclass(frozen=True)
class Incident:
    """One emergency. It has an alarm for each card that was used, and the first one's number."""

    worked: Sequence[WorkedAlarm]
    profile: Profile
    entries: Sequence[ev.Entry] = ()  # all that was heard and done, in the order of time
    clips: dict[str, bytes] = field(default_factory=dict)
    out_of_service: Sequence[absences.TimeOut] = ()  # at any time while it lasted

    @property
    def alarm(self) -> Alarm:
        return self.worked[0].alarm

    @property
    def title(self) -> str:
        return " and ".join(each.alarm.title for each in self.worked)

    @property
    def cad(self) -> str | None:
        return next(filter(None, (each.alarm.details.cad for each in self.worked)), None)

    @property
    def asked_at(self) -> float:
        return self.worked[0].asked_at

    @property
    def is_open(self) -> bool:
        return any(each.alarm.is_open for each in self.worked)

    @property
    def period(self) -> Period:
        return _period(self.worked)

    @property
    def had_a_mayday(self) -> bool:
        return any(entry.event.name == "mayday" for each in self.worked for entry in each.entries)

    def local(self, at: float) -> datetime:
        return datetime.fromtimestamp(at, ZoneInfo(self.profile.timezone))

    def iso(self, at: float | None) -> str | None:
        return self.local(at).isoformat(timespec="seconds") if at else None

    def level(self, alarm: Alarm) -> str:
        return self.profile.level_name(alarm.now.level) if alarm.now.level else "undone"

    def summary(self) -> dict[str, Any]:
        alarm = self.alarm
        return {
            "incident": alarm.number,
            "stricken": alarm.stricken,
            "box": alarm.box,
            "level": alarm.now.level,
            "nature": alarm.details.nature,
            "location": alarm.details.location,
            "drill": alarm.details.drill,
            "cad": self.cad,
            "neighbours": alarm.neighbours,
            "alarms": [
                {"alarm": it.alarm.number, "box": it.alarm.box, "level": it.alarm.now.level}
                for it in self.worked
            ],
            "dispatched": self.iso(alarm.opened_at),
            "struck_out": self.iso(_last(it.alarm.now.struck_out_at for it in self.worked)),
            "closed": self.iso(_last(it.alarm.now.closed_at for it in self.worked)),
        }

    def about(self) -> str:
        """Its level, nature and address."""
        details = self.alarm.details
        levels = " and ".join(self.level(each.alarm) for each in self.worked)
        words = [levels, details.nature, details.location, self.cad and f"CAD {self.cad}"]
        if details.drill:
            words.append("response drill")
        if self.is_open:
            words.append("OPEN")
        return ", ".join(filter(None, words))

    def line(self) -> str:
        when = f"{self.local(self.alarm.opened_at):%Y-%m-%d %H:%M %Z}"
        return f"{self.alarm.number}  {when}  {self.title}: {self.about()}"


def recent(log: Log, profile: Profile, count: int, before: int | None = None) -> Iterator[Incident]:
    """The latest incidents, or the latest with a number below `before`, oldest first.

    They have only their alarms' own events, and no traffic.
    """
    found: list[Incident] = []
    number = min(log.last_alarm(), before - 1 if before else _HIGHEST_NUMBER)
    while number > 0 and len(found) < count:
        if number_of(log, number) == number and (one := without_traffic(log, number, profile)):
            found.append(one)
        number -= 1
    return reversed(found)


def number_of(log: Log, alarm: int) -> int | None:
    """The number of the incident that an alarm is part of, or None if there is no such alarm."""
    if not 0 < alarm <= _HIGHEST_NUMBER:
        return None
    events = (entry.event for entry in log.entries(names=["opened"], alarms=[alarm]))
    return next((it.incident or alarm for it in events if isinstance(it, ev.Opened)), None)


def load(log: Log, number: int, profile: Profile, *, audio: bool = True) -> Incident | None:
    """One incident, with everything that was heard and done while it lasted."""
    if not (incident := without_traffic(log, number, profile)):
        return None
    period, alarms = incident.period, [each.alarm for each in incident.worked]
    logged = [*log.entries(between=(period.start, period.end))]
    logged += [it for it in log.uploaded_late(period.end) if _began_in(it, period)]
    entries = _in_order_of_time([it for it in logged if _concerns(it.event, alarms)])
    names = [it.event.clip for it in entries if isinstance(it.event, ev.Heard) and it.event.clip]
    clips = {name: clip for name in names if audio and (clip := log.clip(name))}
    return replace(
        incident, entries=entries, clips=clips, out_of_service=absences.during(log, period)
    )


def period_of(log: Log, number: int) -> Period | None:
    """The time that an incident's report covers, or None if there is no such incident."""
    return _period(worked) if (worked := _worked(log, number)) else None


def open_at(log: Log, at: float) -> list[int]:
    """The numbers of the alarms that had been dispatched by then, and not closed."""
    window = (at - LONGEST_ALARM_SECONDS, math.nextafter(at, math.inf))
    is_open = dict.fromkeys(log.alarms_opened(*window), True)
    for entry in log.entries(names=("closed", "undone", "filed"), between=window):
        is_open[entry.event.alarm or 0] = isinstance(entry.event, ev.Undone)  # it may reopen one
    return [number for number, still in is_open.items() if still]


def without_traffic(log: Log, number: int, profile: Profile) -> Incident | None:
    return Incident(worked, profile) if (worked := _worked(log, number)) else None


def _worked(log: Log, alarm: int) -> list[WorkedAlarm]:
    """All the alarms of the incident that this one is part of, the first one first."""
    if not (number := number_of(log, alarm)):
        return []
    worked, later = [_fold(log, number)], number
    # An alarm joins an incident only while that is going on, and each one may prolong it.
    while later := _next_alarm(log, number, later, _period(worked)):
        worked.append(_fold(log, later))
    return worked


def _next_alarm(log: Log, incident: int, after: int, period: Period) -> int:
    """0 if there is none."""
    events = (it.event for it in log.entries(names=["opened"], between=(period.start, period.end)))
    linked = (
        it.alarm or 0 for it in events if isinstance(it, ev.Opened) and it.incident == incident
    )
    return next((number for number in linked if number > after), 0)


def _fold(log: Log, number: int) -> WorkedAlarm:
    entries, board = list(log.entries(alarms=[number])), Board()
    for entry in entries:
        if not isinstance(entry.event, ev.Filed | ev.Page):
            board = apply_to_alarm(board, entry.event, entry.at)
    opened = next(entry.event for entry in entries if isinstance(entry.event, ev.Opened))
    return WorkedAlarm(board.alarms[number], opened.asked_at, entries)


def _period(worked: Sequence[WorkedAlarm]) -> Period:
    entries = (entry for each in worked for entry in each.entries)
    times = [entry.at for entry in entries if not isinstance(entry.event, ev.Filed)]
    # The first event is not the earliest, if the clock was set back meanwhile.
    start = min(worked[0].asked_at, *times) - LEAD_SECONDS
    if any(each.alarm.is_open for each in worked):
        return Period(start)
    return Period(start, math.nextafter(max(times), math.inf))


def _last(times: Iterable[float | None]) -> float | None:
    """When the last of several things happened, or None while any has not."""
    listed = list(times)
    return None if None in listed else max(filter(None, listed), default=None)


def _began_in(entry: ev.Entry, period: Period) -> bool:
    return period.start <= spoken_at(entry) < period.end


def _concerns(event: ev.Event, alarms: Sequence[Alarm]) -> bool:
    if event.alarm is not None:
        return any(event.alarm == alarm.number for alarm in alarms)
    same_box = any((event.stricken, event.box) == (alarm.stricken, alarm.box) for alarm in alarms)
    return same_box or event.stricken is None


def _in_order_of_time(entries: Sequence[ev.Entry]) -> list[ev.Entry]:
    """A transcript is logged when it is ready, and is moved here to when its words began.

    Nothing is moved across a step of the clock, since the times on its two sides do not compare.
    """
    stretches: list[list[ev.Entry]] = [[]]
    key_ups = KeyUps()
    for entry in entries:
        if isinstance(entry.event, ev.ClockStepped):
            stretches += [[entry], []]
        else:
            stretches[-1].append(ev.Entry(key_ups.began(entry), entry.event))
    return [entry for stretch in stretches for entry in sorted(stretch, key=lambda it: it.at)]
