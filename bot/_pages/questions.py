"""Command's requests and later details, and questions about what was heard."""

from collections.abc import Iterator, Sequence

from bot._pages import board
from bot._pages.lines import Line, News, Recap, wording
from bot._pages.notice import Moment, drill, shortened
from engine import events as ev
from engine.terms import Reading, understood

QUOTE_LENGTH = 600
_ITEMS = {"level": "the level (Box assumed)", "talk_group": "a talk group"}

lines = wording()


def quoted(question: ev.Unsure, events: Sequence[ev.Event]) -> str:
    """The question, and the traffic that raised it unless it has that already."""
    heard = next((event for event in events if isinstance(event, ev.Heard)), None)
    if (
        not heard
        or f" {understood(heard.text)} " in f" {understood(question.text.partition('“')[2])} "
    ):
        return question.text
    return f"{question.text}\nHeard on {heard.source}: “{shortened(heard.text, QUOTE_LENGTH)}”"


def asked_again(event: ev.Event, moment: Moment) -> Iterator[str]:
    """For a request that made no new proposal: Command may be waiting on one that was missed."""
    if isinstance(event, ev.Requested) and not moment.board.untaken:  # an alert sounds already
        for each in moment.board.proposals.values():
            if each.request and (each.stricken, each.box) == (event.stricken, event.box):
                yield f"Proposal {each.number} is still waiting."


@lines.register
def _unsure(event: ev.Unsure, moment: Moment) -> Iterator[Line]:
    yield event.text
    yield from event.readings


def doubts(event: ev.Requested | ev.Amended | ev.Dispatched) -> Iterator[Line]:
    if event.doubtful:
        names = " and the ".join(name.replace("_", " ") for name in event.doubtful)
        yield f"DOUBTFUL: the {names} may be misheard. Listen, or ask Command."
    whose = f"#{event.alarm}" if event.alarm else f"{event.stricken} box {event.box}"
    for location in event.likely:
        yield Reading(location, f"/update {whose}, the address is {location}")


@lines.register
def _requested(event: ev.Requested, moment: Moment) -> Iterator[Line]:
    profile = moment.division.profile
    what = ", ".join(filter(None, (event.nature, event.location)))
    whose = "" if event.alarm else f"{event.stricken} Box {event.box}, "
    wanted = "special call" if event.special_call else profile.level_name(event.level)
    yield Recap(f"Requested: {whose}{wanted}{f': {what}' if what else ''}.")
    yield from doubts(event)
    alarm = moment.alarm(event.alarm)
    if alarm and not (event.special_call or alarm.now.filled) and profile.reminders.early_upgrade:
        yield profile.reminders.early_upgrade
    if event.missing:
        items = ", ".join(_ITEMS.get(item, f"the {item}") for item in event.missing)
        yield f"Ask Command for {items}. Do not hold the tone-out; /update adds them."
    others = [alarm for alarm in moment.board.open_alarms if alarm.number != event.alarm]
    if others and not event.alarm:
        titles = ", ".join(alarm.title for alarm in others)
        yield f"Also open: {titles}. {profile.simultaneous_reminder}".strip()


@lines.register
def _amended(event: ev.Amended, moment: Moment) -> Iterator[Line]:
    alarm = moment.about(event)
    unannounced = event.details.staging and alarm.dispatched_at < moment.now
    if news := board.worksheet(event.details):
        yield (str if unannounced else News)(f"Now: {'; '.join(news)}.")
    yield from doubts(event)
    if event.old_location:
        yield f"THE ADDRESS HAS CHANGED. It was {event.old_location}."
        words = f"All units due on {alarm.title}, the address is {alarm.details.location}."
        yield Reading("Announce the address", f"/say {drill(alarm)}{words}")
        yield Reading("Change it back", f"/update #{alarm.number} at {event.old_location}")
    if event.details.rally_point:
        yield "Relay the rally point to each department's centre."
    elif unannounced:
        words = f"All units due on {alarm.title}, staging is at {event.details.staging}."
        yield Reading("Announce staging", f"/say {drill(alarm)}{words}")
