"""The dispatcher's duties through an alarm, from its dispatch to its close."""

from collections.abc import Iterator

from bot._pages import board, cards
from bot._pages.lines import Line, News, Recap, wording
from bot._pages.notice import Moment, which
from bot._pages.topics import questions
from cards.model import Apparatus, Destination
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.terms import Topic, Via

lines = wording()


@lines.register
def _dispatched(event: ev.Dispatched, moment: Moment) -> Iterator[Line]:
    alarm = moment.about(event)
    if alarm.outbound is not None:
        return
    level = moment.division.profile.level_name(event.level)
    how = "heard on the air" if event.by is Via.RADIO else f"by {event.who}"
    yield Recap(f"{level} {how}.")
    levels = {alarm.seats[seat].level for seat in event.seats} | {event.level}
    first = event.level - event.skipped == 1
    for note in alarm.card.notes:
        if note.level in levels or (first and note.level is None):
            yield f"Card note: {note.text}"
    yield from questions.doubts(event, moment)
    yield from _duties(alarm, event, moment)
    due = [company for company in alarm.committed if company.seat in event.seats]
    yield from map(board.OWN_FIRE.format, board.own_fires(alarm, due, moment))
    yield from map(Recap, cards.stations(alarm, due))


def _duties(alarm: Alarm, event: ev.Dispatched, moment: Moment) -> Iterator[Line]:
    """The card's calls on the levels that have just gone out, and the profile's reminders."""
    last = event.level - event.skipped - 1
    yield from cards.prompts(alarm, last, event.level, moment)
    reminders = moment.division.profile.reminders
    # For each station that has been covered, whether these levels did it.
    covered = [
        seat in event.seats
        for seat in alarm.now.called
        if alarm.seats[seat].to is Destination.QUARTERS and alarm.seats[seat].level <= event.level
    ]
    covering = any(company.to is Destination.QUARTERS for company in alarm.now.companies)
    medic = any(company.rig.apparatus is Apparatus.AMBULANCE for company in alarm.committed)
    duties = (
        (reminders.dispatch, last == 0),
        (reminders.no_ambulance, last == 0 and not medic),
        (reminders.quarters, covering and all(covered)),
    )
    yield from (text for text, due in duties if text and due)


@lines.register
def _call_added(event: ev.CallAdded, moment: Moment) -> Iterator[Line]:
    yield cards.call(event.call)


@lines.register
def _filled(event: ev.Filled, moment: Moment) -> Iterator[Line]:
    alarm = moment.about(event)
    if alarm.outbound is None:
        changes = "; ".join(board.changes(alarm, moment)) or "no changes to the card"
        yield f"Tell Command: the box is in, with {changes}."


@lines.register
def _benchmark(event: ev.Benchmark, moment: Moment) -> Iterator[Line]:
    alarm = moment.about(event)
    words = (
        f"{alarm.stricken} Command, you are {event.minutes} minutes into the alarm. "
        "Requesting a progress report."
    )
    yield f"Tell Command: “{words}”"
    yield moment.button("Say it", cmd.Announce(Topic.PROGRESS, which(alarm), words))


@lines.register
def _struck_out(event: ev.StruckOut, moment: Moment) -> Iterator[Line]:
    alarm = moment.about(event)
    if alarm.neighbours:
        yield News(f"Struck out. Committed until they are back: {moment.names(alarm.away)}.")
        return
    committed = alarm.committed
    yield Recap(f"Struck out by authority of {event.commander}. Still out: {len(committed)}.")
    if silent := [company for company in committed if company.unanswered]:
        yield board.NEVER_HEARD.format(moment.names(silent))


@lines.register
def _drill_ended(event: ev.DrillEnded, moment: Moment) -> Iterator[Line]:
    yield "The exercise is over, and this is a real incident. Tell the companies."
    real = cmd.Announce(Topic.NO_DRILL, which(moment.about(event)))
    yield moment.button("Announce that it is real", real)


@lines.register
def _commander(event: ev.Commander, moment: Moment) -> Iterator[Line]:
    yield News(f"The strike-out is by authority of {event.commander}.")


@lines.register
def _par_overdue(event: ev.ParOverdue, moment: Moment) -> Iterator[Line]:
    yield f"Command has not reported a PAR in {event.minutes} minutes. Ask for it."
    yield moment.button("PAR complete", cmd.Par(True, which(moment.about(event))))


@lines.register
def _par(event: ev.Par, moment: Moment) -> Iterator[Line]:
    yield News("PAR complete: Command has accounted for everyone.")


@lines.register
def _closed(event: ev.Closed, moment: Moment) -> Iterator[Line]:
    still = moment.names(moment.about(event).committed)
    by = f" by {event.who}" if event.who else ""
    left = f", with {still} not released" if still else ""
    yield News(f"Closed{by}{left}. /log {event.alarm} has it.")
