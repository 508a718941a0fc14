"""What an instance hears while it is not the active one, in case it becomes so."""

import time
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace
from rapidfuzz.fuzz import token_set_ratio

from engine import events as ev
from engine.commands import Command, Heard, Mayday, PossibleMayday
from engine.store import Log
from engine.terms import understood
from radio.audio import Samples

GAP_SECONDS = 30  # longer than any take-over
UNLOGGED_ALERT_SECONDS = 3600
_SAME_WORDS = 85  # of 100; two receivers hear one call a little differently


class Traffic(NamedTuple):
    at: float  # when it was said
    commands: Sequence[Command]
    clip: Samples | None


class Overheard:
    def __init__(self) -> None:
        self._traffic: deque[Traffic] = deque(maxlen=50)
        self._alerts: deque[Traffic] = deque(maxlen=20)
        self._doubts: deque[Traffic] = deque(maxlen=3)  # apart, so that they push out no alert

    def keep(self, commands: Sequence[Command], clip: Samples | None) -> None:
        kept = self._traffic
        if any(isinstance(command, Mayday) for command in commands):
            kept = self._alerts
        elif any(isinstance(command, PossibleMayday) for command in commands):
            kept = self._doubts
        said_at = (command.end for command in commands if isinstance(command, Heard))
        kept.append(Traffic(next(said_at, time.time()), commands, clip))

    def fresh_alerts(self) -> list[Traffic]:
        """The calls for help of the last few seconds.

        The active instance may have lost its database, and so stopped, before it paged them.
        """
        kept = [*self._alerts.copy(), *self._doubts.copy()]
        return [each for each in kept if time.time() - each.at < GAP_SECONDS / 2]

    def missed_by(self, log: Log) -> list[Traffic]:
        """What we heard and the log lacks: the last moments' traffic, and any recent alert."""
        now, heard_to = time.time(), log.last_heard()
        missed = [t for t in list(self._traffic) if t.at > max(heard_to + 1, now - GAP_SECONDS)]
        # A centre that was listening then has judged a doubtful call for itself.
        urgent = [doubt for doubt in list(self._doubts) if doubt.at > heard_to + 1]
        urgent += [alert for alert in list(self._alerts) if not _is_logged(alert, log)]
        missed += [_dated(each, now) for each in urgent if now - each.at < UNLOGGED_ALERT_SECONDS]
        for kept in (self._traffic, self._alerts, self._doubts):
            kept.clear()
        return sorted(missed, key=lambda traffic: traffic.at)


def _is_logged(alert: Traffic, log: Log) -> bool:
    """Whether another centre heard this very call. One that came close to it is not enough."""
    around = (alert.at - GAP_SECONDS, alert.at + GAP_SECONDS)
    entries = log.entries(names=["mayday", "emergency", "alert_update"], between=around)
    logged = [it.event for it in entries if isinstance(it.event, ev.Mayday | ev.AlertUpdate)]
    call = next(command for command in alert.commands if isinstance(command, Mayday))
    return any(
        token_set_ratio(understood(call.text), understood(each.text)) >= _SAME_WORDS
        and _covers(each.text, call.text)
        for each in logged
    )


def _covers(logged: str, heard: str) -> bool:
    """Whether the log has most of the words. It may have only a call's first few."""
    return 2 * len(understood(logged)) >= len(understood(heard))


def _dated(alert: Traffic, now: float) -> Traffic:
    ago = f"[heard {round((now - alert.at) / 60)} min ago] " if now - alert.at >= 60 else ""
    dated = [
        replace(c, text=ago + c.text) if isinstance(c, Mayday | PossibleMayday) else c
        for c in alert.commands
    ]
    return alert._replace(commands=dated)
