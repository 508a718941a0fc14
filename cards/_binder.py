"""The dispatcher's binder: every card of a division, with the roster."""

from dataclasses import dataclass, field
from datetime import date

from cards._model import Card, box_key
from cards._roster import Roster


@dataclass(frozen=True)
class Binder:
    cards: tuple[Card, ...] = ()
    roster: Roster = field(default_factory=Roster)
    problems: tuple[str, ...] = ()  # one line for each file or card that could not be read

    def in_force(self, today: date) -> list[Card]:
        """The newest card of each box that may be dispatched today."""
        by_age = sorted(self.cards, key=lambda card: card.effective or date.min)
        newest = {
            (card.department, box_key(card.box)): card
            for card in by_age
            if not card.why_not_in_force(today)
        }
        return list(newest.values())
