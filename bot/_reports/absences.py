"""The times for which companies were out of service."""

import math
from dataclasses import dataclass

from bot._reports.periods import Period
from engine import events as ev
from engine.store import Log
from engine.terms import Rig


@dataclass
class TimeOut:
    began: ev.Entry  # of the event that took it out of service
    rig: Rig
    until: float = math.inf

    @property
    def since(self) -> float:
        return self.began.at


def during(log: Log, period: Period) -> list[TimeOut]:
    """Those that overlap the period. One that has not ended, and has no set end, is infinite."""
    found: list[TimeOut] = []
    latest: dict[Rig, TimeOut] = {}
    for entry in log.entries(names=("out_of_service", "in_service")):
        event = entry.event
        assert isinstance(event, ev.OutOfService | ev.InService)
        rig = Rig(event.department, event.apparatus)
        earlier = latest.get(rig)
        if isinstance(event, ev.OutOfService):
            if not earlier or not (event.by_undo or entry.at < earlier.until):
                found.append(earlier := TimeOut(entry, rig))
                latest[rig] = earlier
            earlier.until = event.ends_at or math.inf
        elif earlier:
            earlier.until = earlier.since if event.by_undo else min(earlier.until, entry.at)
    return [it for it in found if max(it.since, period.start) < min(it.until, period.end)]
