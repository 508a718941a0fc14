"""The dispatch centre itself: its transmitter, monthly test, cards and faults."""

from collections.abc import Iterator
from datetime import timedelta

from bot._pages import cards
from bot._pages.lines import Line, News, wording
from bot._pages.notice import Moment
from engine import events as ev
from engine.rules import script_for
from engine.terms import Reading

lines = wording()


@lines.register
def _lapsed(event: ev.Lapsed, moment: Moment) -> Iterator[Line]:
    if not event.routine:
        whose = f" for {event.stricken}" if event.stricken and not event.alarm else ""
        yield f"Proposal {event.number} ({event.kind.words}{whose}) lapsed: {event.reason}."


@lines.register
def _failed(event: ev.TransmitFailed, moment: Moment) -> Iterator[Line]:
    yield f"The {event.kind.words} did NOT go out in full: {event.reason}."


@lines.register
def _read_out(event: ev.ReadOut, moment: Moment) -> Iterator[Line]:
    tones = {0: "Read", 1: "Sound the tones, then read"}.get(event.tone_sets)
    tones = tones or f"Sound {event.tone_sets} sets of tones, then read"
    alarm, text = moment.alarm(event.alarm), event.text
    if alarm and event.subject:  # a correction reaches a script that has yet to be read
        text = script_for(event.subject, alarm, moment.division).text
    yield f"Transmitting is off. {tones}:\n“{text}”"


@lines.register
def _stopped(event: ev.Stopped, moment: Moment) -> Iterator[Line]:
    yield News(f"{event.who} stopped the transmitter.")


@lines.register
def _cards_changed(event: ev.CardsChanged, moment: Moment) -> Iterator[Line]:
    yield from cards.news(event)


@lines.register
def _test_due(event: ev.ReminderToTest, moment: Moment) -> Iterator[Line]:
    yield f"The monthly test is due from {event.center}."
    yield Reading("Propose the test", f"/test {'backup' if event.backup else 'primary'}")


@lines.register
def _test_missed(event: ev.UnheardTest, moment: Moment) -> Iterator[Line]:
    yield f"The monthly test from {event.center} was not heard."


@lines.register
def _started(event: ev.Started, moment: Moment) -> Iterator[Line]:
    titles = ", ".join(alarm.title for alarm in moment.board.open_alarms)
    if event.took_over or titles:
        what = "has taken over" if event.took_over else "has restarted"
        yield f"boxalarm at {event.center} {what}. Open alarms: {titles or 'none'}."


@lines.register
def _clock_stepped(event: ev.ClockStepped, moment: Moment) -> Iterator[Line]:
    yield News(f"{clock_step(event)}. Every deadline has moved with it.")


def clock_step(event: ev.ClockStepped) -> str:
    span = timedelta(seconds=round(abs(event.seconds)))
    return f"This machine's clock was set {'forward' if event.seconds > 0 else 'back'} by {span}"


@lines.register
def _in_its_words(event: ev.Trouble | ev.Reminder, moment: Moment) -> Iterator[Line]:
    yield event.text
