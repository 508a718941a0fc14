"""A dry run of a card through the real rules, on a board of its own. Nothing is kept or sent."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from cards.model import BOX_LEVEL, Card, box_key, level_name, ordinal
from engine import commands as cmd
from engine import events as ev
from engine.board import Board
from engine.division import Division
from engine.rules import decide
from engine.terms import IFERN, RADIO, Caller, Details, Kind, Which
from speech.diction import spoken
from speech.understanding import Situation, understand

_DISPATCHER = Caller("doctor")
_DETAILS = Details(nature="test", location="100 Main Street", staging="the station")
_UNREAD = "???"  # what `cards import` leaves where it could not make out the print


class Fault(NamedTuple):
    verdict: Literal["warning", "failed"]  # a warning if a dispatcher can still send it by hand
    text: str


class _StuckError(Exception):
    """The rules would not take the next step. The message is their reason."""


def rehearse(card: Card, division: Division, now: float) -> Iterator[Fault]:
    """Whatever keeps a card from being asked for, dispatched level by level, or struck out."""
    division = replace(division, transmitting=False, automatic=False)
    run = _Run(card, division, now)
    try:
        if card.interdivisional:
            run.send_to_another_division()
        else:
            run.dispatch()
    except _StuckError as error:
        yield Fault("failed", f"{card.title} cannot be {run.step}: {error}")
        return
    names = {each.name: each.pronounced for each in division.binder.roster.departments}
    for words in _announced(card):
        if _UNREAD in words or not any(map(str.isalpha, spoken(names.get(words) or words))):
            yield Fault("failed", f"{card.title} cannot be spoken: there is no saying '{words}'.")
    if not card.interdivisional and (request := _Run(card, division, now).misheard_request()):
        yield Fault("warning", f"{card.title} cannot be asked for by voice, as in '{request}'.")


def _announced(card: Card) -> list[str]:
    """The card's own words that go on the air."""
    parts = (part for s in card.slots for part in (s.department, s.equipment, s.station) if part)
    return list(dict.fromkeys([card.department, card.box, *parts, *(c.text for c in card.calls)]))


class _Run:
    def __init__(self, card: Card, division: Division, now: float) -> None:
        self._card, self._division, self._now = card, division, now
        self._board = Board()
        self.step = "dispatched"

    def dispatch(self) -> None:
        which = Which(self._stricken(), self._card.box)
        for level in sorted(self._card.levels):
            self.step = f"dispatched to the {level_name(level)} alarm"
            self._confirm(self._do(cmd.Request(which, level, _DETAILS)), Kind.TONEOUT)
            self._check_card_used()
        self.step = "struck out"
        self._confirm(self._do(cmd.StrikeOut(which)), Kind.STRIKEOUT)

    def send_to_another_division(self) -> None:
        self.step = "sent to another division"
        words = tuple(f"{self._card.box} {self._card.type}".split())
        self._do(cmd.Interdivisional(self._division.profile.division + 1, None, card_words=words))
        self._check_card_used()

    def misheard_request(self) -> str | None:
        """The words of a plain request for the card, if they do not lead to its proposal."""
        card, profile, stricken = self._card, self._division.profile, self._stricken()
        level = min(card.levels)
        called = f"Division {profile.division}" if profile.division else profile.primary.name
        words = f"{called}, {stricken} Command, requesting box {card.box}"
        if level > BOX_LEVEL:
            words += f" to the {ordinal(level)} alarm level"
        today = self._division.local(self._now).date()
        situation = Situation(self._board, self._division.binder, profile, today)
        for command in understand(words, situation, IFERN):
            self._board, _ = decide(self._board, command, RADIO, self._now, self._division)
        asked = (proposal.request for proposal in self._board.proposals.values())
        boxes = {(it.which.stricken, box_key(it.which.box or "")) for it in asked if it}
        return None if boxes == {(stricken, box_key(card.box))} else words

    def _stricken(self) -> str:
        """The card's own department, or for a division's card a member with no such box."""
        card, binder = self._card, self._division.binder
        if not card.division_wide or binder.roster.named(card.department):
            return card.department
        own = {it.department for it in binder.cards if box_key(it.box) == box_key(card.box)}
        towns = [each.name for each in binder.roster.departments if each.name not in own]
        members = filter(self._division.is_member, towns)
        if not (stricken := next(members, None) or next(iter(towns), None)):
            raise _StuckError("the roster has no department that could ask for it.")
        return stricken

    def _do(self, command: cmd.Command) -> list[ev.Event]:
        self._board, events = decide(self._board, command, _DISPATCHER, self._now, self._division)
        if refusal := next((event for event in events if isinstance(event, ev.Refused)), None):
            raise _StuckError(refusal.reason)
        return events

    def _confirm(self, events: list[ev.Event], kind: Kind) -> None:
        proposals = [it for it in events if isinstance(it, ev.Proposal) and it.kind is kind]
        if not proposals:
            raise _StuckError("nothing was proposed.")
        self._do(cmd.Confirm(proposals[-1].number))

    def _check_card_used(self) -> None:
        used = [alarm.card for alarm in self._board.alarms.values()]
        if used != [self._card]:
            raise _StuckError(
                f"{used[-1].source} is used in its place." if used else "none opened."
            )
