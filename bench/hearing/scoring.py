"""The board that a line is said against, and a verdict on the events that hearing it caused."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Literal

from bench.hearing.traffic import Fact
from cards.model import BOX_LEVEL, Binder, Card, box_key
from engine import events as ev
from engine.board import Board
from engine.commands import Announcement, Command, Request
from engine.division import Division
from engine.profile import load_profile
from engine.rules import decide
from engine.terms import RADIO, Kind, Which
from speech.understanding import Situation

Outcome = Literal["right", "asked", "missed", "wrong"]

_PROFILE = load_profile("division-4")
_NOW = 1_750_000_000.0


def situation_of(binder: Binder, alarm: Card | None) -> Situation:
    board = Board()
    if alarm:
        dispatch = Announcement(Request(Which(alarm.department, alarm.box), BOX_LEVEL))
        board, _ = decide(board, dispatch, RADIO, _NOW, Division(_PROFILE, binder))
    return Situation(board, binder, _PROFILE, date(2025, 6, 15))


def after(
    commands: Iterable[Command], situation: Situation, seconds: float = 0
) -> tuple[Situation, list[ev.Event]]:
    """What the engine makes of them, so many seconds into the audio."""
    board, events, now = situation.board, [], _NOW + 60 + seconds
    for command in commands:
        board, more = decide(board, command, RADIO, now, Division(_PROFILE, situation.binder))
        events += more
    return replace(situation, board=board, now=now), events


def outcome(commands: Iterable[Command], situation: Situation, truth: frozenset[Fact]) -> Outcome:
    """Wrong is any change to the board that was not said. Right is all of them, unquestioned."""
    _, events = after(commands, situation)
    facts = set(filter(None, map(_fact, events)))
    if facts - truth:
        return "wrong"
    if any(isinstance(event, ev.Unsure) for event in events) and ("mayday",) not in facts:
        return "asked"
    return "right" if facts == truth else "missed"


def _fact(event: ev.Event) -> Fact | None:
    box = (event.stricken or "", box_key(event.box or ""))
    match event:
        case ev.Reported():
            return "report", event.department, event.apparatus, event.status
        case ev.NotDue():
            return "not due", event.department
        case ev.Requested():
            return "request", *box, event.level
        case ev.Dispatched():
            return "announcement", *box, event.level
        case ev.StruckOut():
            return "struck out", *box
        case ev.Emergency() | ev.SpecialCall() | ev.Test() | ev.Proposal(kind=Kind.STRIKEOUT):
            return (type(event).__name__,)
        case ev.Mayday():
            return ("mayday",)
    return None
