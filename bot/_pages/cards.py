"""A card in words: its companies, what else it asks of the dispatcher, and news of it."""

from collections.abc import Iterable, Iterator

from bot._pages.lines import Line, News
from bot._pages.notice import Moment, which
from cards.model import Call, Card, Destination, OnRequest, station_title
from engine import events as ev
from engine.board import Alarm, Company
from engine.commands import Add
from engine.profile import Profile


def call(call: Call) -> str:
    return f"Call {call.text}." + (call.footnote and f" {call.footnote}")


def on_request(entry: OnRequest) -> str:
    what = f"{entry.slot.company} ({entry.text})" if entry.slot else entry.text
    return f"Only if Command asks: {what}."


def companies(card: Card, level: int, profile: Profile) -> list[str]:
    return [
        f"{slot.department} {slot.equipment or profile.apparatus_name(slot.apparatus)}"
        + (" (change of quarters)" if slot.to is Destination.QUARTERS else "")
        for slot in card.slots
        if slot.level == level
    ]


def instructions(card: Card, level: int) -> list[str]:
    asked_for = [on_request(entry) for entry in card.on_request if entry.level == level]
    return [*map(call, card.calls_between(level - 1, level)), *asked_for]


def footing(card: Card) -> list[str]:
    lines = [f"Then Division {', '.join(map(str, card.choices))}"] if card.choices else []
    lines += [_station(card, name) for name in card.stations]
    return lines + [f"Note: {note.text}" for note in card.notes]


def prompts(alarm: Alarm, last: int, level: int, moment: Moment) -> Iterator[Line]:
    """For the levels that have just gone out."""
    yield from map(call, alarm.card.calls_between(last, level))
    for number, entry in enumerate(alarm.card.on_request, 1):
        if last < max(entry.level, 1) <= level:
            yield News(on_request(entry))
            name = entry.slot.company if entry.slot else entry.text
            yield moment.button(f"Add {name}", Add(number, which(alarm)))


def stations(alarm: Alarm, due: Iterable[Company]) -> list[str]:
    """The addresses of the stations that these companies cover."""
    covered = {company.station for company in due}
    return [_station(alarm.card, name) for name in alarm.card.stations if name in covered]


def _station(card: Card, name: str) -> str:
    return f"{station_title(name)}: {card.stations[name]}"


def news(event: ev.CardsChanged) -> Iterator[str]:
    if event.expired:
        yield f"Expired: the card for {', '.join(event.expired)}."
    if event.in_force:
        yield f"Now in force: the card for {', '.join(event.in_force)}. /card shows it."
