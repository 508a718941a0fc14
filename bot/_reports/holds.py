"""Holds, which keep an incident's or a period's audio past `storage.audio_days`.

What people hold and release is kept in the log's memos. The holds for MAYDAYs are not stored but
worked out from the events, so they also cover those that were logged before there were holds.
"""

import math
import re
import time
from collections.abc import Iterator
from zoneinfo import ZoneInfo

import msgspec
from msgspec.structs import replace

from bot._errors import BotError
from bot._reports import incidents, traffic
from bot._reports.periods import Period, iso
from engine import events as ev
from engine.store import Batch, Log
from engine.terms import Value

# A MAYDAY that belongs to no incident has the traffic around it held.
BEFORE_A_MAYDAY_SECONDS = 3600
AFTER_A_MAYDAY_SECONDS = 3 * 3600
LONGEST_REASON = 200

_PREFIX = "hold:"


class Hold(Value, frozen=True):
    """It is of an incident, or else of the period from `start` to `end`."""

    name: str
    placed: float
    reason: str
    who: str | None = None  # None for a MAYDAY's own
    incident: int | None = None
    start: float = 0.0
    end: float = 0.0
    released: float | None = None
    released_by: str | None = None
    last_mayday: int = 0  # the number of the latest one, when it was released

    def subject(self, zone: ZoneInfo) -> str:
        if self.incident:
            return f"Incident {self.incident}"
        return Period(self.start, self.end).words(zone)

    def summary(self, zone: ZoneInfo) -> dict[str, object]:
        return {
            "hold": self.name,
            "incident": self.incident,
            "from": None if self.incident else iso(self.start, zone),
            "to": None if self.incident else iso(self.end, zone),
            "reason": self.reason,
            "who": self.who,
            "placed": iso(self.placed, zone),
            "released": iso(self.released, zone) if self.released else None,
        }


def in_force(log: Log) -> list[Hold]:
    """Oldest first."""
    holds = _stored(log)
    for number, hold in _for_maydays(log):
        earlier = holds.get(hold.name)
        # A release does not reach a MAYDAY that came after it.
        if not earlier or (earlier.released and earlier.last_mayday < number):
            holds[hold.name] = hold
    return sorted((it for it in holds.values() if not it.released), key=lambda it: it.placed)


def hold_incident(log: Log, alarm: int, reason: str, who: str) -> Hold:
    if not (number := incidents.number_of(log, alarm)):
        raise BotError(f"there is no incident {alarm}")
    return _save(log, Hold(f"incident-{number}", time.time(), _checked(reason), who, number))


def hold_period(log: Log, period: Period, reason: str, who: str) -> Hold:
    if not period.is_bounded:
        raise BotError("a hold needs both the start and the end of its period")
    # It is named for its period, so two that are placed at once cannot take each other's place.
    name = f"period-{math.floor(period.start)}-{math.ceil(period.end - period.start)}"
    hold = Hold(name, time.time(), _checked(reason), who, None, period.start, period.end)
    return _save(log, hold)


def release(log: Log, name: str, who: str) -> Hold:
    """`name` is a hold's name, or an incident's number."""
    wanted = re.sub(r"^(?=\d+$)", "incident-", name.strip().lower())
    if not (hold := next((it for it in in_force(log) if it.name == wanted), None)):
        raise BotError(f"{name}: there is no such hold")
    ended = replace(hold, released=time.time(), released_by=who, last_mayday=_last_mayday(log))
    return _save(log, ended)


def held_clips(log: Log) -> set[str]:
    return {name for hold in in_force(log) for name in _clips_of(log, hold)}


def count_clips(log: Log, hold: Hold) -> tuple[int, int]:
    """How many of its clips are there, and how many had been deleted before it was placed."""
    names = _clips_of(log, hold)
    kept = len(log.kept_clips(list(names)))
    return kept, len(names) - kept


def _clips_of(log: Log, hold: Hold) -> set[str]:
    period = Period(hold.start, hold.end)
    if hold.incident:
        period = incidents.period_of(log, hold.incident) or period
    # An alert has a clip of its own, which was cut before the transmission had ended.
    events = (entry.event for entry in log.entries(between=(period.start, period.end)))
    names = {getattr(event, "clip", None) for event in events}
    names |= {each.clip for each in traffic.during(log, period)}
    return {name for name in names if name}


def revision(log: Log) -> object:
    """A value that changes whenever a person holds or releases anything."""
    return log.memos(_PREFIX)


def _stored(log: Log) -> dict[str, Hold]:
    holds = (msgspec.json.decode(stored, type=Hold) for stored in log.memos(_PREFIX).values())
    return {hold.name: hold for hold in holds}


def _save(log: Log, hold: Hold) -> Hold:
    log.write([Batch(memos={_PREFIX + hold.name: msgspec.json.encode(hold).decode()})])
    return hold


def _checked(reason: str) -> str:
    reason = " ".join(reason.split())
    if len(reason) > LONGEST_REASON or not reason.isprintable():
        raise BotError(f"a hold's reason is at most {LONGEST_REASON} printable characters")
    return reason


def _last_mayday(log: Log) -> int:
    return max((number for number, _ in _for_maydays(log)), default=0)


def _for_maydays(log: Log) -> Iterator[tuple[int, Hold]]:
    """Each MAYDAY's number, with a hold that it calls for.

    Even one that was cleared as false is held, since that may have been a slip of the hand.
    """
    for entry in log.entries(names=["mayday"]):
        mayday, at = entry.event, entry.at
        assert isinstance(mayday, ev.Mayday)
        # When its fire is not known, it may be any of those that were open.
        alarms = [mayday.alarm] if mayday.alarm else incidents.open_at(log, at)
        for number in filter(None, (incidents.number_of(log, alarm) for alarm in alarms)):
            yield mayday.number, Hold(f"incident-{number}", at, "MAYDAY", incident=number)
        if not mayday.alarm:
            start, end = at - mayday.late - BEFORE_A_MAYDAY_SECONDS, at + AFTER_A_MAYDAY_SECONDS
            yield mayday.number, Hold(f"mayday-{mayday.number}", at, "MAYDAY", start=start, end=end)
