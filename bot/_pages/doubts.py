"""A call that may be a MAYDAY: for the dispatchers alone, with its audio and a button."""

from collections.abc import Iterator, Sequence

from bot._pages.notice import Moment, Notice, Priority, shortened
from engine import events as ev
from engine.terms import Doubt, Reading

MOST_SHOWN = 3


def pages(events: Sequence[ev.Event], moment: Moment) -> Iterator[Notice]:
    doubts = moment.board.doubts
    asked = [event for event in events if isinstance(event, ev.Unsure) and event.doubt]
    if ev.DoubtsTold() in events or any(not event.held for event in asked):
        question = _question(doubts.told)
        yield question
        yield from (question.as_voice_note(d.clip) for d in doubts.told[-MOST_SHOWN:] if d.clip)
    if any(event.held for event in asked):
        yield _question([*doubts.told, *doubts.held]).as_edit()


def _question(doubts: Sequence[Doubt]) -> Notice:
    shown = doubts[-MOST_SHOWN:]
    lines, buttons = [], []
    for doubt in shown:
        which = f"({doubt.number}) " * (len(shown) > 1)
        lines.append(which + shortened(doubt.question, 500))
        buttons.append(Reading(f"Raise {doubt.name} {which}".strip(), f"/raise {doubt.number}"))
    lines += ["The log has more before these."] * (len(doubts) > len(shown))
    text = "\n".join(lines)
    return Notice("dispatchers", text, Priority.ALERT, tuple(buttons), name="doubt", dire=True)
