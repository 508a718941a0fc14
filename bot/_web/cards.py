"""A card, level by level, with the command that proposes each."""

import time

from bot._pages import cards as card_words
from cards.model import Card
from engine.board import Alarm, Board
from engine.buttons import button
from engine.commands import Request
from engine.division import Division
from engine.profile import Profile
from engine.terms import Reading, Which


def in_force(division: Division) -> list[dict[str, object]]:
    cards = division.binder.in_force(division.local(time.time()).date())
    cards.sort(key=lambda card: (card.department, len(card.box), card.box))
    return [
        view(card, division.profile, ours=not division.is_neighbour(card.department))
        for card in cards
    ]


def view(
    card: Card,
    profile: Profile,
    alarm: Alarm | None = None,
    board: Board | None = None,
    *,
    ours: bool = True,
) -> dict[str, object]:
    reached = alarm.now.level if alarm else 0
    levels = [
        {
            "name": profile.level_name(level),
            "lines": [
                *card_words.companies(card, level, profile),
                *card_words.instructions(card, level),
            ],
            "out": level <= reached,
            "propose": _propose(card, level, alarm, board) if ours and level > reached else None,
        }
        for level in range(1, card.last_level + 1)
    ]
    return {
        "title": f"{card.department} Box {card.box}",
        "about": ", ".join(filter(None, (card.type, card.area))).capitalize(),
        "levels": levels,
        "notes": card_words.footing(card),
    }


def _propose(card: Card, level: int, alarm: Alarm | None, board: Board | None) -> Reading | None:
    if card.interdivisional or (alarm and not alarm.working):
        return None
    if alarm:
        return button("Propose", board, Request(Which(number=alarm.number), level))
    whose = None if card.division_wide else card.department  # the rules ask who it is for
    return button("Propose", None, Request(Which(whose, card.box), level))
