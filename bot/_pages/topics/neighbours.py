"""Another division's box that has called our companies."""

from collections.abc import Iterator

from bot._pages import buttons
from bot._pages.lines import Line, News, wording
from bot._pages.notice import Moment, which
from cards.model import Destination
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.terms import RADIO, Rig, Status

lines = wording()


def _their_dispatcher(alarm: Alarm) -> str:
    return f"Division {alarm.outbound}" if alarm.outbound else f"{alarm.stricken}'s division"


def _sent(alarm: Alarm, rig: Rig, moment: Moment) -> str:
    company = alarm.company(rig)
    moving = company and company.to is Destination.QUARTERS
    return f"{moment.name(rig)} (change of quarters)" if moving else moment.name(rig)


@lines.register
def _box(event: ev.NeighboursBox, moment: Moment) -> Iterator[Line]:
    alarm = moment.about(event)
    what = ", ".join(filter(None, (alarm.details.nature, alarm.details.location)))
    level = moment.division.profile.level_name(event.level)
    yield News(f"A neighbour's {level}{what and f': {what}'}.")
    if event.due:
        yield f"Ours that are due: {', '.join(_sent(alarm, rig, moment) for rig in event.due)}."
        yield News(
            f"{_their_dispatcher(alarm)} tones them. They are committed until they are back."
        )
    for rig, why in event.unable:
        yield f"{moment.name(rig)} is called, and {why}. Tell {_their_dispatcher(alarm)}."


@lines.register
def _reported(event: ev.Reported, moment: Moment) -> Iterator[Line]:
    """A company that passes on the air has told their dispatcher itself."""
    alarm = moment.about(event)
    company = alarm.company(event.rig)
    passed = event.status is Status.UNAVAILABLE and event.who != RADIO.name
    if alarm.neighbours and passed and company and company.seat is not None:
        yield f"Tell {_their_dispatcher(alarm)} that {moment.name(event.rig)} cannot come."


@lines.register
def _still_away(event: ev.StillAway, moment: Moment) -> Iterator[Line]:
    alarm = moment.about(event)
    yield (
        f"Still away after {event.hours} hours: {moment.names(alarm.away)}. "
        "Our boxes fill in for them. Are they back?"
    )
    everyone = cmd.Report(None, None, Status.RETURNED, which(alarm), everyone=True)
    yield moment.button("All are back", everyone)
    for company in alarm.away if len(alarm.away) > 1 else ():
        label = f"{moment.name(company.rig)} is back"
        yield buttons.set_status(label, alarm, company, Status.RETURNED, moment)
