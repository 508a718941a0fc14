"""Aid to and from other divisions."""

from collections.abc import Iterator

from bot._pages.lines import Line, News, wording
from bot._pages.notice import Moment, which
from cards.model import ordinal
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.terms import Which

lines = wording()


@lines.register
def _outbound(event: ev.Dispatched | ev.SpecialCall, moment: Moment) -> Iterator[Line]:
    alarm, outbound = moment.about(event), moment.division.profile.outbound
    if alarm.outbound is None:
        return
    verb = "Telephone the centres of" if outbound.by == "telephone" else "Due"
    called = [company for company in alarm.committed if company.seat in event.seats]
    yield f"{moment.heading(alarm)}\n{verb}: {moment.names(called) or 'nobody'}."
    staging = alarm.details.staging or "the incident's staging area (ask where)"
    if len(alarm.now.called) < outbound.rally_from:
        yield f"They report directly to {staging}."
    else:
        rally = alarm.details.rally_point or "a rally point that their chief chooses"
        yield f"They meet at {rally}, then go together to {staging}."
        yield "Their chief reports when they have left the division, and when they are back."
        if alarm.departed_at is None:
            yield moment.button("They have left", cmd.Departed(which(alarm)))


@lines.register
def _departed(event: ev.Departed, moment: Moment) -> Iterator[Line]:
    yield "They have left the division."
    yield _tell_who_is_coming(moment.about(event), moment)


@lines.register
def _filled(event: ev.Filled, moment: Moment) -> Iterator[Line]:
    if (alarm := moment.about(event)).outbound is not None:
        yield _tell_who_is_coming(alarm, moment)


def _tell_who_is_coming(alarm: Alarm, moment: Moment) -> str:
    who = f"Division {alarm.outbound}" if alarm.outbound else alarm.stricken
    return f"Telephone {who}: responding are {moment.names(alarm.committed)}."


@lines.register
def _aid(event: ev.Aid, moment: Moment) -> Iterator[Line]:
    coming = [c for c in moment.about(event).committed if c.seat in event.seats]
    yield f"Tell Command: Division {event.division} is sending {moment.names(coming)}."


@lines.register
def _interdivisional(event: ev.Interdivisional, moment: Moment) -> Iterator[Line]:
    why = (
        f"Division {event.declined} cannot help."
        if event.declined
        else "Interdivisional aid is next."
    )
    alarm = moment.alarm(event.alarm)
    listed = alarm.card.choices if alarm else event.choices
    places = {division: f" ({ordinal(n)} choice)" for n, division in enumerate(listed, 1)}
    choices = [f"Division {division}{places.get(division, '')}" for division in event.choices]
    whom = f"Ask {', then '.join(choices)}." if choices else "It lists nobody else."
    line = News if event.again else str
    yield line(f"{why} {whom}")
    if event.resources:
        yield line(f"Wanted: {', '.join(resource.words for resource in event.resources)}.")
    for division in event.choices[:1] if alarm else ():
        declines = cmd.DivisionAnswered(division, (), Which(number=event.alarm))
        yield moment.button(f"Division {division} declines", declines)
