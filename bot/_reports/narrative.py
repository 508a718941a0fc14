"""An incident's events as a chief reads them.

The desk numbers its proposals and alerts, and asks itself questions. A chief knows none of that,
so those events are given other words here, or are marked as the desk's own business.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from bot._reports.wording import describe
from engine import events as ev
from engine.profile import Profile
from engine.terms import TYPED

_DESKS_OWN = (
    *(ev.Refused, ev.Proposal, ev.Unread, ev.Reminder, ev.AlertRepeat),
    *(ev.Benchmark, ev.StillAway),
)
_ALERT_NAMES = {"mayday": "MAYDAY", "emergency": "emergency traffic"}
_TONES = {"page": "Page tones", "alert": "Alert tone", "other": "Another agency's tones"}


@dataclass(frozen=True)
class Line:
    at: float
    text: str
    event: ev.Event
    for_chiefs: bool


def narrative(entries: Sequence[ev.Entry], profile: Profile) -> list[Line]:
    narrator = _Narrator(entries, profile)
    lines = (narrator.line(entry) for entry in entries)
    return [line for line in lines if line]


class _Narrator:
    def __init__(self, entries: Sequence[ev.Entry], profile: Profile) -> None:
        self._profile = profile
        self._alerts = _alert_names(entries)
        # A duty is known by the time and the name of the event that left it.
        self._duties = {f"{it.at:.3f}-{it.event.name}": it for it in entries}

    def line(self, entry: ev.Entry) -> Line | None:
        event = entry.event
        if isinstance(event, ev.DutyEnded):
            return self._end_of_a_duty(entry.at, event)
        text = self._of_an_alert(event) or _of_the_desk(event) or describe(event, self._profile)
        return Line(entry.at, text, event, _for_chiefs(event)) if text else None

    def _of_an_alert(self, event: ev.Event) -> str | None:
        match event:
            case ev.Mayday():
                where = "" if event.channel == TYPED else f" on {event.source}"
                by = f", raised by {event.who}" if event.who else ""
                practice = " (practice)" if event.practice else ""
                words = f": “{event.text}”" if event.text else ""
                return f"{self._alert(event.number).upper()}{practice}{where}{by}{words}"
            case ev.AlertUpdate():
                by = f", from {sender}" if (sender := event.who or event.speaker) else ""
                more = "Perhaps more" if event.doubtful else "More"
                return f"{more} about {self._the_alert(event.number)}{by}: “{event.text}”"
            case ev.DoubtJoined():
                return f"The call that was in question is part of {self._the_alert(event.alert)}"
            case ev.AlertTaken():
                return f"{event.who} acknowledged {self._the_alert(event.number)}"
            case ev.AlertCleared():
                name = self._alert(event.number).upper()
                how = "cleared as false" if event.false else "cleared"
                return f"{name} {how} by {event.who}" if event.who else f"{name} was never cleared"
            case ev.Unsure(doubt=doubt) if doubt:
                words = f": “{doubt.text}”" if doubt.text else ""
                return f"Possible {doubt.name} on {doubt.channel}, put to the dispatcher{words}"
        return None

    def _alert(self, number: int) -> str:
        return self._alerts.get(number, "earlier call for help")

    def _the_alert(self, number: int) -> str:
        return f"the {self._alert(number)}"

    def _end_of_a_duty(self, at: float, event: ev.DutyEnded) -> Line | None:
        """It is worth a chief's time if a person ended it, or if it was a possible MAYDAY."""
        cause = self._duties.get(event.duty.rpartition("-")[0])
        if not (cause and (about := self.line(cause))):
            return None
        by = f" by {event.who}" if event.who else ""
        doubt = isinstance(cause.event, ev.Unsure) and bool(cause.event.doubt)
        text = f"Dispatcher's follow-up ({about.text.partition(': “')[0]}): {event.reason}{by}"
        return Line(at, text, event, about.for_chiefs and bool(event.who or doubt))


def _alert_names(entries: Sequence[ev.Entry]) -> dict[int, str]:
    """By number. Where there are several of a kind, each is named for its place among them."""
    names = {}
    for kind, name in _ALERT_NAMES.items():
        alerts = (it.event for it in entries if isinstance(it.event, ev.Mayday))
        numbers = [alert.number for alert in alerts if alert.name == kind]
        for place, number in enumerate(numbers):
            ordinal = _ORDINALS[place] if place < len(_ORDINALS) else f"{place + 1}th"
            names[number] = f"{ordinal} {name}" if len(numbers) > 1 else name
    return names


_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()


def _of_the_desk(event: ev.Event) -> str | None:
    match event:
        case ev.Tones():
            return f"{_TONES[event.kind]} on {event.channel}"
        case ev.Confirmed() | ev.Cancelled():
            return f"{event.who} {event.name} the {event.kind.words}"
        case ev.Lapsed():
            return f"The {event.kind.words} was not sent: {event.reason}"
        case ev.TransmitFailed():
            return f"The {event.kind.words} did not go out on the air: {event.reason}"
        case ev.Started():
            return f"{event.center} {'took over dispatching' if event.took_over else 'restarted'}"
    return None


def _for_chiefs(event: ev.Event) -> bool:
    match event:
        case ev.Unsure():
            return bool(event.doubt)
        case ev.Lapsed():
            return not event.routine
        case ev.Tones():
            return event.kind != "other"
        case ev.Trouble():
            return not event.chat
    return not isinstance(event, _DESKS_OWN)
