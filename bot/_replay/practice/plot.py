"""Where a practice incident is, and what its callers say. The same seed gives the same plot."""

import random
import re
from collections import Counter
from dataclasses import dataclass
from datetime import date

from bot._errors import BotError
from cards.model import BOX_LEVEL, Card, Destination
from engine.board import Alarm, Board
from engine.division import Division

_STREETS = ("Maple Street", "Mill Road", "Prairie Avenue", "Depot Street", "Orchard Lane")
_STAGING = ("the high school", "the village hall", "the church parking lot", "the fairgrounds")
_FIRES = ("a structure fire", "a house fire", "a warehouse fire", "an apartment fire")
# By a pattern in the card's type. Any other card is for a fire.
_NATURES = {
    r"haz\W?mat|hazardous": "a chemical leak",
    r"dive|water rescue": "a person in the water",
    r"\bems\b|life safety|ambulance|casualt|transportation": "a bus crash",
    r"brush|grass|wildland": "a brush fire",
    r"\btrt\b|technical|collapse|trench": "a trench collapse",
}
_TROUBLES = ("firefighter down", "firefighter trapped", "we have a missing firefighter")
_INVENTED_TOWN = "Millbrook"  # in the division that asks for aid


@dataclass(frozen=True)
class Request:
    """`typed` is the command that it needs, if hearing it does not bring up a proposal."""

    task: str
    words: str
    typed: str = ""


class Plot:
    """One of the division's own boxes or, if it has none, its card for aid to another division."""

    def __init__(self, division: Division, today: date, seed: int) -> None:
        self.seed, self._profile = seed, division.profile
        dice = self.dice("plot")
        self.card = card = dice.choice(_cards(division, today))
        self.stricken = _INVENTED_TOWN if card.interdivisional else card.department
        streets = division.binder.streets.of(card.department) or _STREETS
        self._address = f"{dice.randint(10, 2999)} {dice.choice(streets)}"
        self._staging = card.staging or dice.choice(_STAGING)
        known = (it for kind, it in _NATURES.items() if re.search(kind, card.type, re.IGNORECASE))
        self._nature = next(known, dice.choice(_FIRES))
        self._trouble = dice.choice(_TROUBLES)
        number = self._profile.division
        self.us = f"Division {number}" if number else self._profile.primary.name
        self._command = f"{self.us}, {self.stricken} Command"

    def dice(self, about: object) -> random.Random:
        """Each matter has dice of its own, so that what the trainee does changes no other."""
        return random.Random(f"{self.seed} {about}")

    @property
    def title(self) -> str:
        return f"aid to {self.stricken}" if self.card.interdivisional else self.card.title

    def alarm(self, board: Board) -> Alarm | None:
        ours = (it for it in board.alarms.values() if it.card.edition == self.card.edition)
        return min(ours, key=lambda alarm: alarm.number, default=None)

    def request(self) -> Request:
        if self.card.interdivisional:
            return self._aid()
        words = (
            f"{self._command} is requesting box {self.card.box} to the "
            f"{self._profile.level_name(BOX_LEVEL)} level, for {self._nature} at {self._address}. "
            f"Staging is at {self._staging}."
        )
        if "talk_group" in self._profile.required:
            words += " The talk group is Tac 3."
        return Request("Tone out the box", words)

    def upgrade(self, level: int) -> Request:
        name = self._profile.level_name(level)
        words = f"{self._command}, upgrade box {self.card.box} to the {name} level."
        return Request(f"Tone out the {name}", words)

    def mayday(self, company: str) -> str:
        return f"Mayday, mayday, mayday. {company}, {self._trouble}."

    def rescue(self) -> str:
        return f"{self._command}, the firefighter is out. Cancel the mayday. We have PAR."

    def strike_out(self) -> Request:
        return Request("Strike out the box", f"{self._command}, strike out box {self.card.box}.")

    def release(self) -> str:
        return f"{self._command}, all companies are released."

    def _aid(self) -> Request:
        kinds = Counter(slot.apparatus for slot in self.card.slots if slot.level == BOX_LEVEL)
        ((kind, count),) = kinds.most_common(1)
        asker = 3 if self._profile.division == 4 else 4
        wanted = f"{count} {kind if count == 1 else f'{kind}s'}"
        words = (
            f"Division {asker} requests {wanted} for {self.stricken}, staging at {self._staging}"
        )
        return Request(
            "Take the request for aid", f"{self.us}, {words}.", f"/interdivisional {words}"
        )


def _cards(division: Division, today: date) -> list[Card]:
    """The cards that make the fullest incident: a member's own box that can be upgraded."""

    def rank(card: Card) -> tuple[bool, ...]:
        ours = card.division in (None, division.profile.division)
        upgrades = any(slot.level > BOX_LEVEL for slot in card.slots)
        return not card.interdivisional, ours, upgrades

    usable = [
        card
        for card in division.binder.in_force(today)
        if card.interdivisional or not card.division_wide  # no one town's Command would ask for it
        if any(slot.level == BOX_LEVEL and slot.to is Destination.SCENE for slot in card.slots)
    ]
    if not usable:
        raise BotError(
            "no department has a card in force with a company at the Box level, so there is "
            "nothing to practise on; see `boxalarm cards check`"
        )
    best = max(map(rank, usable))
    return sorted((card for card in usable if rank(card) == best), key=lambda card: card.title)
