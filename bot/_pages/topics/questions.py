"""Command's requests and later details, and questions about what was heard."""

from collections.abc import Iterator

from bot._pages import board
from bot._pages.lines import Line, News, Recap, wording
from bot._pages.notice import Moment, shortened, which
from engine import commands as cmd
from engine import events as ev
from engine.terms import Details, Topic, Which, understood

QUOTE_LENGTH = 600
_ITEMS = {"level": "the level (Box assumed)", "talk_group": "a talk group"}

lines = wording()


def quoted(question: ev.Unsure, heard: ev.Heard | None) -> str:
    """The question, and the traffic that raised it unless it has that already."""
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


def doubts(event: ev.Requested | ev.Amended | ev.Dispatched, moment: Moment) -> Iterator[Line]:
    if event.doubtful:
        names = " and the ".join(name.replace("_", " ") for name in event.doubtful)
        yield f"DOUBTFUL: the {names} may be misheard. Listen, or ask Command."
    waiting = moment.board.waiting(Which(event.stricken, event.box))
    for location in event.likely:
        said = Details(location=location)
        if event.alarm:
            yield moment.button(location, cmd.Amend(said, Which(number=event.alarm)))
        elif waiting:
            its = Which(event.stricken, event.box)
            yield moment.button(location, cmd.Request(its, None, said, proposal=waiting[-1].number))


@lines.register
def _requested(event: ev.Requested, moment: Moment) -> Iterator[Line]:
    profile = moment.division.profile
    what = ", ".join(filter(None, (event.nature, event.location)))
    whose = "" if event.alarm else f"{event.stricken} Box {event.box}, "
    wanted = "special call" if event.special_call else profile.level_name(event.level)
    yield Recap(f"Requested: {whose}{wanted}{f': {what}' if what else ''}.")
    yield from doubts(event, moment)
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
    its, known = which(alarm), alarm.details
    # In the same command as a tone-out, it has gone out with that.
    with_a_toneout = any(step.cause == event.cause and step.paged for step in alarm.history[-1:])
    unannounced = (
        event.details.staging and known.staging and not (with_a_toneout or alarm.neighbours)
    )
    if news := board.worksheet(known.without(*set(known.given) - set(event.details.given))):
        yield (str if unannounced else News)(f"Now: {'; '.join(news)}.")
    if event.emptied:
        yield News(f"No longer given: {', '.join(event.emptied).replace('_', ' ')}.")
    yield from doubts(event, moment)
    if alarm.neighbours:
        return  # their dispatcher tells the companies
    if event.old_location:
        yield f"THE ADDRESS HAS CHANGED. It was {event.old_location}."
        if known.location:
            yield moment.button("Announce the address", cmd.Announce(Topic.ADDRESS, its))
        yield moment.button("Change it back", cmd.Amend(Details(location=event.old_location), its))
    if event.details.rally_point:
        yield "Relay the rally point to each department's centre."
    elif unannounced:
        yield moment.button("Announce staging", cmd.Announce(Topic.STAGING, its))
