"""Incidents, put together from the log."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from engine import events as ev
from engine.board import Alarm, Board, apply_to_alarm
from engine.profile import Profile
from engine.store import Log
from engine.terms import Rig, Status

# A console's tones and announcement begin about this long before the alarm is on our board.
LEAD_SECONDS = 60

Marks = dict[Rig, list[tuple[float, Status]]]


@dataclass(frozen=True)
class Incident:
    alarm: Alarm  # as it ended, or stands
    profile: Profile
    asked_at: float
    marks: Marks  # each company's statuses, less any that were undone
    entries: Sequence[ev.Entry]
    clips: dict[str, bytes] = field(default_factory=dict)

    def local(self, at: float) -> datetime:
        return datetime.fromtimestamp(at, ZoneInfo(self.profile.timezone))

    def iso(self, at: float | None) -> str | None:
        return self.local(at).isoformat(timespec="seconds") if at else None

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
            "dispatched": self.iso(alarm.opened_at),
            "struck_out": self.iso(alarm.now.struck_out_at),
            "closed": self.iso(alarm.now.closed_at),
        }

    def line(self) -> str:
        alarm = self.alarm
        level = self.profile.level_name(alarm.now.level) if alarm.now.level else "undone"
        words = [level, alarm.details.nature, alarm.details.location]
        words += ["response drill"] * alarm.details.drill + ["OPEN"] * alarm.is_open
        when = f"{self.local(alarm.opened_at):%Y-%m-%d %H:%M %Z}"
        return f"{alarm.number}  {when}  {alarm.title}: {', '.join(filter(None, words))}"


def recent(log: Log, profile: Profile, count: int) -> Iterator[Incident]:
    """The latest incidents, oldest first, with their own events only."""
    last = log.last_alarm()
    for number in range(max(last - count, 0) + 1, last + 1):
        if incident := _fold(list(log.entries(alarm=number)), profile):
            yield incident


def load(log: Log, number: int, profile: Profile) -> Incident | None:
    """One incident, with everything that was heard and done while it lasted."""
    incident = _fold(list(log.entries(alarm=number)), profile) if 0 < number < 2**31 else None
    if incident is None:
        return None
    alarm = incident.alarm
    times = [entry.at for entry in incident.entries if not isinstance(entry.event, ev.Filed)]
    # The first event is not the earliest, if the clock was set back meanwhile.
    window = (min(incident.asked_at, *times) - LEAD_SECONDS, 1e18 if alarm.is_open else max(times))
    entries = [entry for entry in log.entries(between=window) if _concerns(entry.event, alarm)]
    names = [e.event.clip for e in entries if isinstance(e.event, ev.Heard) and e.event.clip]
    clips = {name: audio for name in names if (audio := log.clip(name))}
    return Incident(alarm, profile, incident.asked_at, incident.marks, entries, clips)


def search(log: Log, words: str) -> Iterator[tuple[float, ev.Heard]]:
    """Transmissions that have all of these words, in any letter case."""
    wanted = words.casefold().split()
    for entry in log.entries(names=["heard"]):
        heard = entry.event
        if isinstance(heard, ev.Heard) and all(word in heard.text.casefold() for word in wanted):
            yield entry.at, heard


def heard_line(at: float, heard: ev.Heard, profile: Profile) -> str:
    when = datetime.fromtimestamp(at, ZoneInfo(profile.timezone))
    return f"{when:%Y-%m-%d %H:%M:%S %Z}  {heard.source}: {heard.text}"


def _concerns(event: ev.Event, alarm: Alarm) -> bool:
    if event.alarm is not None:
        return event.alarm == alarm.number
    return event.stricken is None or (event.stricken, event.box) == (alarm.stricken, alarm.box)


def _fold(entries: Sequence[ev.Entry], profile: Profile) -> Incident | None:
    if not entries or not isinstance(opened := entries[0].event, ev.Opened):
        return None
    board, marks = Board(), Marks()
    for entry in entries:
        if not isinstance(entry.event, ev.Filed):
            board = apply_to_alarm(board, entry.event, entry.at)
        for company in board.alarms[opened.alarm or 0].now.companies:
            kept = [mark for mark in marks.get(company.rig, []) if mark[0] <= company.status_at]
            latest = (company.status_at, company.status)
            marks[company.rig] = (
                kept[: kept.index(latest) + 1] if latest in kept else [*kept, latest]
            )
    return Incident(board.alarms[opened.alarm or 0], profile, opened.asked_at, marks, entries)
