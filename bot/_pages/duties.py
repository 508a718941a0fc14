"""Duties and questions in words, as the board gives them now, for the console and for chat."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from msgspec import structs

from bot._pages import dispatchers
from bot._pages.lines import Line, News, Recap
from bot._pages.notice import Moment, Notice
from bot._pages.topics import questions
from engine import events as ev
from engine.board import Board, Duty
from engine.duties import stands

FINISHED = "Nothing more to do."


def lines(duty: Duty, moment: Moment) -> list[Line]:
    """Its sentences and buttons. None are left if it asks nothing of the dispatcher."""
    match event := duty.event:
        case ev.Requested():  # its proposal marks the fields themselves
            event = structs.replace(event, doubtful=(), likely=(), missing=())
        case ev.Unsure():
            return [questions.quoted(event, duty.heard), *event.readings]
        case ev.Unread():
            return [f"Not understood: “{event.text}”", *event.readings]
    said = [line for line in dispatchers.lines(event, moment) if not isinstance(line, Recap)]
    return said if any(isinstance(it, str) and not isinstance(it, News) for it in said) else []


def edits(moment: Moment, before: Board, memos: Mapping[str, str]) -> Iterator[Notice]:
    """A message of duties follows the board, and says when they are all over."""
    board = moment.board
    if before.alarms is board.alarms and before.duties is board.duties:
        return
    sent = {dispatchers.message_name(duty.event): duty.event.alarm for duty in before.duties}
    for name, number in sent.items():
        same_alarm = number and before.alarms.get(number) is board.alarms.get(number)
        if name not in memos or (same_alarm and _of(name, before) == _of(name, board)):
            continue
        said = _said(name, moment)
        if said and said == _said(name, replace(moment, board=before)):
            continue
        edit = Notice("dispatchers", f"{FINISHED}\n{memos[name]}", alarm=number)
        if said:
            edit = dispatchers.filled(edit, [*dispatchers.title(moment.alarm(number)), *said])
        yield replace(edit, name=name).as_edit()


def to_remember(told: Sequence[Notice]) -> dict[str, str | None]:
    """Changes to the memos that `edits` reads: each message's words, until it is finished."""
    return {
        notice.name: None if notice.text.startswith(FINISHED) else notice.text
        for notice in told
        if notice.name and notice.name.startswith("duties-")
    }


def _of(name: str, board: Board) -> list[Duty]:
    return [duty for duty in board.duties if dispatchers.message_name(duty.event) == name]


def _said(name: str, moment: Moment) -> list[Line]:
    standing = [duty for duty in _of(name, moment.board) if stands(duty, moment.board)]
    return [line for duty in standing for line in lines(duty, moment)]
