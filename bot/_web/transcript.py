"""The latest of the log, for the side of the board: what was said, and what came of it."""

import itertools
from collections.abc import Iterable
from typing import Any

from bot._reports.wording import describe
from engine import events as ev
from engine.profile import Profile

LINES = 150
# The board shows these better, or they are no news of the incident.
_LEFT_OUT = ev.Due | ev.Proposal | ev.Refused | ev.Reminder | ev.AlertRepeat | ev.Unsure | ev.Unread


class Transcript:
    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._numbers = itertools.count()
        self.lines: list[dict[str, object]] = []  # replaced whole, so any thread may read it

    def begin(self, entries: Iterable[ev.Entry]) -> None:
        self.lines = []
        self.add(entries)

    def add(self, entries: Iterable[ev.Entry]) -> None:
        lines = list(self.lines)
        for entry in entries:
            if not (line := self._line(entry.event)):
                continue
            # A transcript may come after later news, and goes where it was said.
            place, stepped = len(lines), isinstance(entry.event, ev.ClockStepped)
            while place and not stepped and _came_later(lines[place - 1], entry.at):
                place -= 1
            lines.insert(place, {"id": next(self._numbers), "at": entry.at, **line})
        self.lines = lines[-LINES:]

    def _line(self, event: ev.Event) -> dict[str, object] | None:
        if isinstance(event, ev.Heard):
            return {
                "kind": event.name,
                "source": event.source,
                "text": event.text,
                "clip": event.clip,
            }
        if isinstance(event, ev.Transmit | ev.ReadOut):
            done = "Sent" if isinstance(event, ev.Transmit) else "To be read out:"
            return {
                "kind": event.name,
                "text": f"{done} the {event.kind.words}",
                "script": event.text,
            }
        foreign = isinstance(event, ev.Tones) and event.kind == "other"
        if foreign or isinstance(event, _LEFT_OUT) or not (text := describe(event, self._profile)):
            return None
        line: dict[str, object] = {"kind": event.name, "text": text}
        if isinstance(event, ev.Mayday | ev.AlertUpdate):
            line |= {"alert": event.number, "clip": event.clip}
            if event.clip:  # the transmission's own line has the words
                line["text"] = text.partition(": “")[0]
        return line | {"clip": event.clip} if isinstance(event, ev.Tones) else line


def _came_later(line: dict[str, Any], at: float) -> bool:
    return bool(line["at"] > at and line["kind"] != "clock_stepped")
