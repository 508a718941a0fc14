"""What was on the air during a period, whether or not an alarm was open."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

from bot._errors import BotError
from bot._reports.periods import Period
from engine import events as ev
from engine.store import Log
from engine.terms import IFERN

# The log is read a day at a time, so that memory stays flat however long the period is.
WINDOW_SECONDS = 86400
# Unless it was uploaded late, a transmission is logged within this time of its start.
LOGGED_WITHIN_SECONDS = 3600

_NAMES = ("heard", "tones", "keyed", "transmit")


@dataclass(frozen=True)
class Transmission:
    """Words or tones that we heard, or words that we sent."""

    start: float
    end: float
    event: ev.Heard | ev.Tones | ev.Transmit

    @property
    def channel(self) -> str:
        return IFERN if isinstance(self.event, ev.Transmit) else self.event.channel

    @property
    def clip(self) -> str | None:
        return None if isinstance(self.event, ev.Transmit) else self.event.clip

    @property
    def source(self) -> str:
        match self.event:
            case ev.Heard():
                return self.event.source
            case ev.Transmit():
                return f"{IFERN} (sent by this centre)"
        return self.channel

    @property
    def text(self) -> str:
        return f"[{self.event.kind} tones]" if isinstance(self.event, ev.Tones) else self.event.text


def spoken_at(entry: ev.Entry) -> float:
    """When a transmission began. Any other entry has only its own time."""
    return entry.event.start if isinstance(entry.event, ev.Heard | ev.Tones) else entry.at


class KeyUps:
    """What we send is logged when it is over. This knows when it began."""

    def __init__(self) -> None:
        self._times: dict[int, float] = {}

    def began(self, entry: ev.Entry) -> float:
        """As `spoken_at`, for entries that are given in the order in which they were logged."""
        if isinstance(entry.event, ev.Keyed):
            self._times[entry.event.number] = entry.at
        elif isinstance(entry.event, ev.Transmit):
            return self._times.pop(entry.event.number, entry.at)
        return spoken_at(entry)


def during(log: Log, period: Period, channel: str | None = None) -> Iterator[Transmission]:
    """Every transmission that overlaps the period, in the order in which they began."""
    uploads = (_transmission(it, spoken_at(it)) for it in log.uploaded_late(period.start))
    late = sorted((it for it in uploads if it.start < period.end), key=lambda it: it.start)
    for each in heapq.merge(_prompt(log, period), late, key=lambda it: it.start):
        on_channel = not channel or _same(each.channel, channel)
        if on_channel and each.start < period.end and each.end >= period.start:
            yield each


def check_channel(log: Log, period: Period, channel: str | None) -> None:
    """Raises BotError for a misspelt channel, which would otherwise pass for a silent one."""
    if not channel or next(during(log, period, channel), None):
        return
    known = channels(log)
    if known and not any(_same(channel, name) for name in (*known, IFERN)):
        raise BotError(f"{channel}: the log has no such channel; it has {', '.join(known)}")


def channels(log: Log) -> list[str]:
    events = (entry.event for entry in log.entries(names=("heard", "tones")))
    return sorted({event.channel for event in events if isinstance(event, ev.Heard | ev.Tones)})


def _same(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


def _prompt(log: Log, period: Period) -> Iterator[Transmission]:
    """Those that were not uploaded late, from a little before the period to a little after."""
    start = log.next_time(period.start - LOGGED_WITHIN_SECONDS)
    last = period.end + LOGGED_WITHIN_SECONDS
    waiting: list[Transmission] = []
    key_ups = KeyUps()
    while start is not None and start < last:
        end = min(start + WINDOW_SECONDS, last)
        for entry in log.entries(names=_NAMES, between=(start, end)):
            late = isinstance(entry.event, ev.Heard) and entry.event.late
            if entry.at < end and not late:
                began = key_ups.began(entry)
                if not isinstance(entry.event, ev.Keyed):
                    waiting.append(_transmission(entry, began))
        waiting.sort(key=lambda it: it.start)
        # The next window may hold a transmission that began before the last few of this one.
        settled = sum(it.start < end - LOGGED_WITHIN_SECONDS for it in waiting)
        yield from waiting[:settled]
        del waiting[:settled]
        start = log.next_time(end)
    yield from waiting


def _transmission(entry: ev.Entry, start: float) -> Transmission:
    event = entry.event
    assert isinstance(event, ev.Heard | ev.Tones | ev.Transmit)
    if isinstance(event, ev.Heard):
        return Transmission(start, event.end, event)
    return Transmission(start, entry.at if isinstance(event, ev.Transmit) else start, event)
