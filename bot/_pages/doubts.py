"""A call that may be a MAYDAY: for the dispatchers alone, with its audio and a button."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from msgspec import structs

from bot._pages.notice import Moment, Notice, Priority, shortened
from engine import events as ev
from engine.board import Board
from engine.terms import Doubt, Reading

MOST_SHOWN = 3


def pages(events: Sequence[ev.Event], moment: Moment, before: Board) -> Iterator[Notice]:
    yield from _clear_calls(events, before)
    doubts = moment.board.doubts
    asked = [e for e in events if isinstance(e, ev.Unsure) and e.doubt and not e.doubt.raise_at]
    if any(isinstance(e, ev.DoubtsTold) for e in events) or any(not e.held for e in asked):
        question = _question(doubts.told)
        yield question
        yield from (question.as_voice_note(d.clip) for d in doubts.told[-MOST_SHOWN:] if d.clip)
    if any(event.held for event in asked):
        yield _question([*doubts.told, *doubts.held]).as_edit()


def _clear_calls(events: Sequence[ev.Event], before: Board) -> Iterator[Notice]:
    """Each has a message of its own, which later says what became of it."""
    for event in events:
        if isinstance(event, ev.Unsure) and (call := event.doubt) and call.raise_at:
            question = replace(_question([call]), name=_message_name(call))
            yield question.as_edit() if event.held else question
            earlier = before.doubts.numbered(call.number)
            if call.clip and not (earlier and earlier.clip):
                yield question.as_voice_note(call.clip)
        elif isinstance(event, ev.DoubtRaised | ev.DoubtJoined):
            yield from _settled(event, before.doubts.numbered(event.number))


def _settled(event: ev.DoubtRaised | ev.DoubtJoined, call: Doubt | None) -> Iterator[Notice]:
    if not (call and call.raise_at):
        return
    fate = "It was paged as another."
    if isinstance(event, ev.DoubtJoined):
        fate = f"It is in alert {event.alert}."
    text = f"{fate}\n{call.name}: “{shortened(call.text, 500)}”"
    yield Notice("dispatchers", text, Priority.ALERT, name=_message_name(call)).as_edit()


def _message_name(call: Doubt) -> str:
    return f"call-{call.number}"


def _question(doubts: Sequence[Doubt]) -> Notice:
    shown = doubts[-MOST_SHOWN:]
    lines, buttons = [], []
    for doubt in shown:
        number = f"({doubt.number}) " if len(shown) > 1 else ""
        lines.append(number + structs.replace(doubt, text=shortened(doubt.text, 450)).question)
        buttons += [Reading(f"{it.label} {number}".strip(), it.command) for it in doubt.answers]
    if len(doubts) > len(shown):
        lines.append("The log has more before these.")
    text = "\n".join(lines)
    return Notice("dispatchers", text, Priority.ALERT, tuple(buttons), name="doubt", dire=True)
