"""What the dispatchers are told: one page for each alarm that a command touched.

It sounds only if it holds a duty or a proposal.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from msgspec import structs

from bot._pages import availability, proposals, teams
from bot._pages.lines import Line, News, Recap
from bot._pages.notice import Moment, Notice, Priority, drill
from bot._pages.topics import alarms, companies, divisions, neighbours, questions, station
from engine import events as ev
from engine.board import Alarm
from engine.terms import Reading

MAX_BUTTONS = 23  # Discord allows 25, and an edit may add Stop


def lines(event: ev.Event, moment: Moment) -> list[Line]:
    """The sentences and buttons for one event."""
    topics = (questions, alarms, companies, teams, availability, divisions, neighbours, station)
    return [line for topic in topics for line in topic.lines(event, moment)]


def pages(events: Sequence[ev.Event], moment: Moment, memos: Mapping[str, str]) -> Iterator[Notice]:
    by_alarm: dict[int | None, list[ev.Event]] = {}
    heard = next((event for event in events if isinstance(event, ev.Heard)), None)
    for event in events:
        if isinstance(event, ev.Unsure):
            if event.doubt:
                continue  # it has a page of its own
            event = structs.replace(event, text=questions.quoted(event, heard))
        by_alarm.setdefault(event.alarm, []).append(event)
    confirmed = any(isinstance(event, ev.Confirmed) for event in events)
    read = proposals.read_already(events, memos)
    for number, group in by_alarm.items():
        said = [line for event in group for line in lines(event, moment) if line not in read]
        if confirmed or any(isinstance(event, ev.Proposal) for event in group):
            said = [line for line in said if not isinstance(line, Recap)]
        else:
            said += (line for event in group for line in questions.asked_again(event, moment))
        yield from _notices(number, group, said, moment)


def _notices(
    number: int | None, events: Sequence[ev.Event], said: Sequence[Line], moment: Moment
) -> Iterator[Notice]:
    waiting = moment.board.proposals
    made = [event for event in events if isinstance(event, ev.Proposal) and event.number in waiting]
    alarm = moment.alarm(number)
    faults = [event for event in events if isinstance(event, ev.Trouble)]
    blank = Notice(
        "dispatchers",
        "",
        Priority.ALERT if any(fault.urgent for fault in faults) else Priority.PAGE,
        alarm=number,
        clip=next(filter(None, map(_clip, events)), None),
        level=alarm.now.level if alarm else None,
        outage=any(fault.chat for fault in faults),
        fault=len(faults) == len(events) and not any(fault.urgent for fault in faults),
    )
    for proposal in made:  # the first takes the other lines, so that they make one sound
        level = proposal.request.level if proposal.request else blank.level
        notice = filled(blank, [*proposals.opening(proposal, moment), *said, f"“{proposal.text}”"])
        yield replace(
            notice, name=proposals.message_name(proposal.number), folded=True, level=level
        )
        said, blank = [], replace(blank, clip=None)
    if any(isinstance(line, str) for line in said):
        notice = filled(blank, [*title(alarm), *said])
        # What could mislead once it is out of date gets a name, so that it can be edited.
        perishable = notice.buttons or any(isinstance(event, ev.ReadOut) for event in events)
        yield replace(
            notice, name=message_name(events[0]) if perishable and notice.notifies else None
        )


def message_name(event: ev.Event) -> str:
    return f"duties-{event.cause}-{event.alarm or 0}"


def title(alarm: Alarm | None) -> list[Line]:
    return [News(f"{drill(alarm)}{alarm.title}")] if alarm else []


def filled(blank: Notice, said: Sequence[Line]) -> Notice:
    said = list(dict.fromkeys(said))
    words = [line for line in said if isinstance(line, str)]
    buttons = tuple(line for line in said if isinstance(line, Reading))[:MAX_BUTTONS]
    quiet = all(isinstance(line, News) for line in words)
    return replace(blank, text="\n".join(words), buttons=buttons, quiet=quiet)


def _clip(event: ev.Event) -> str | None:
    """The radio's own words, for whatever the dispatcher must judge."""
    match event:
        case ev.Proposal():
            return event.cause_clip
        case ev.Unsure() | ev.Amended() | ev.NeighboursBox():
            return event.clip
        case ev.Dispatched() if event.doubtful:
            return event.clip
    return None
