"""Events into the words that people read: pages, boards and the running transcript."""

from collections.abc import Mapping, Sequence

from bot._pages import alerts, board, chiefs, dispatchers, doubts, duties, orders, proposals
from bot._pages.notice import Moment, Notice, Priority
from engine import events as ev
from engine.board import Board


def notices(
    events: Sequence[ev.Event], moment: Moment, before: Board, memos: Mapping[str, str]
) -> list[Notice]:
    found = [*alerts.pages(events, moment, before), *doubts.pages(events, moment, before)]
    found += [*chiefs.pages(events, moment), *orders.pages(events, moment, before)]
    found += [*dispatchers.pages(events, moment, memos)]
    found += [*proposals.edits(events, moment, before, memos), *duties.edits(moment, before, memos)]
    for number in dict.fromkeys(event.alarm for event in events):
        if (alarm := moment.alarm(number)) and _changed(before, moment, alarm.number):
            text, key = board.board(alarm, moment), f"board-{number}"
            found.append(Notice("dispatchers", text, Priority.BOARD, alarm=number, key=key))
    for event in events:
        if isinstance(event, ev.Unread):
            text, buttons = f"Not understood: “{event.text}”", event.readings
            found.append(Notice("dispatchers", text, buttons=buttons, clip=event.clip, quiet=True))
        elif isinstance(event, ev.Heard | ev.Transmit):
            who = event.source if isinstance(event, ev.Heard) else "Sent"
            at = event.end if isinstance(event, ev.Heard) else moment.now
            text = f"{moment.division.local(at):%H:%M:%S} {who}: {event.text}"
            found.append(Notice("transcript", text, Priority.CHATTER))
    return found


def memos_for(
    events: Sequence[ev.Event], told: Sequence[Notice], moment: Moment
) -> dict[str, str | None]:
    """What later edits will need of these notices. None forgets a memo."""
    return proposals.to_remember(events, told, moment) | duties.to_remember(told)


def _changed(before: Board, moment: Moment, number: int) -> bool:
    old, new = before.alarms.get(number), moment.board.alarms[number]
    shown = ("now", "details", "rung", "par", "passes", "overdue_teams", "telephoned")
    return not old or any(getattr(old, part) != getattr(new, part) for part in shown)
