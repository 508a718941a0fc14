"""What a revision changes, and which departments must be told."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from cards.model import Card, Destination, Slot, box_key, level_name, station_title
from cards.review._describe import (
    call_in_words,
    company_in_words,
    heading_fields,
    note_in_words,
    request_in_words,
)

_Due = tuple[str, Slot]  # the name of a row, and a company on it


@dataclass(frozen=True)
class Revision:
    title: str
    changes: tuple[str, ...]
    affected: tuple[str, ...]  # departments whose own assignment changes
    also_listed: tuple[str, ...]  # the rest of those on the card, who need the new copy


def compare(old: Sequence[Card], new: Sequence[Card]) -> list[Revision]:
    """A revision for each box that differs. Two single cards are compared whatever their boxes."""
    before, after = _newest(old), _newest(new)
    pairs = [(before.get(key), after.get(key)) for key in {**before, **after}]
    if len(old) == len(new) == 1:
        pairs = [(old[0], new[0])]
    revisions = (_revision(was, now) for was, now in pairs)
    return [revision for revision in revisions if revision.changes]


def _newest(cards: Iterable[Card]) -> dict[tuple[str, str], Card]:
    """Each box's latest card. A draft is the latest of all: it is what goes out for review."""
    by_age = sorted(cards, key=lambda card: (card.draft, card.recency))
    return {(card.department, box_key(card.box)): card for card in by_age}


def _revision(old: Card | None, new: Card | None) -> Revision:
    cards = [card for card in (old, new) if card]
    everyone = {name for card in cards for name in card.departments}
    if old and new:
        found = changes_between(old, new)
        changes = [text for text, _ in found]
        affected = {name for _, names in found for name in names}
    else:
        changes, affected = ["new card" if new else "card withdrawn"], everyone
    others = everyone - affected - {cards[-1].department}
    return Revision(cards[-1].title, tuple(changes), tuple(sorted(affected)), tuple(sorted(others)))


def changes_between(old: Card, new: Card) -> list[tuple[str, set[str]]]:
    """Each change, with the departments whose own assignment it alters."""
    return [
        *((text, set()) for text in _heading(old, new)),
        *(
            change
            for find in (_assignments, _order, _not_due, _stations)
            for change in find(old, new)
        ),
        *((text, set()) for text in _notes(old, new)),
    ]


def _heading(old: Card, new: Card) -> Iterator[str]:
    before, after = (
        {"Department": card.department, "Box": card.box, "Draft": "yes" if card.draft else "no"}
        | heading_fields(card)
        for card in (old, new)
    )
    for name, value in before.items():
        if value.casefold() != after[name].casefold():
            yield f"{name}: was {value or 'blank'}, now {after[name] or 'blank'}"


def _due(card: Card) -> list[_Due]:
    local = [(row.name, slot) for row in card.still for slot in row.slots]
    return local + [(f"{level_name(slot.level)} alarm", slot) for slot in card.slots]


def _assignments(old: Card, new: Card) -> Iterator[tuple[str, set[str]]]:
    before, after = Counter(_due(old)), Counter(_due(new))
    added = list((after - before).elements())
    changes = []
    for row, slot in (before - after).elements():
        moved = next((due for due in added if replace(due[1], level=slot.level) == slot), None)
        if moved:
            added.remove(moved)
        outcome = f"moves to the {moved[0]}" if moved else "is removed"
        changes.append((row, slot, outcome))
    changes += [(row, slot, "is added") for row, slot in added]
    for row, slot, outcome in sorted(changes, key=lambda change: change[1].level):
        yield f"{row}: {_named(slot)} {outcome}", {slot.department}


def _named(slot: Slot) -> str:
    words = company_in_words(slot)
    return f"{words}," if slot.to is Destination.QUARTERS else words


def _order(old: Card, new: Card) -> Iterator[tuple[str, set[str]]]:
    """Order within a cell matters: the top is taken first as a fill-in."""
    before, after = _cells(old), _cells(new)
    for key, was in before.items():
        now = [name for name in after.get(key, []) if name in was]
        was = [name for name in was if name in now]
        if list(dict.fromkeys(was)) != list(dict.fromkeys(now)):
            moved = {name for name, other in zip(was, now, strict=False) if name != other}
            yield f"{level_name(key[0])} alarm: {key[1]} order is now {', '.join(now)}", moved


def _cells(card: Card) -> dict[tuple[int, str, str], list[str]]:
    cells: dict[tuple[int, str, str], list[str]] = {}
    for slot in card.slots:
        cells.setdefault((slot.level, slot.apparatus, slot.to), []).append(slot.department)
    return cells


def _not_due(old: Card, new: Card) -> Iterator[tuple[str, set[str]]]:
    """Calls, and entries on request."""
    for one, other, outcome in ((old, new, "is removed"), (new, old, "is added")):
        for call in one.calls:
            if call not in other.calls:
                yield f"{level_name(call.level)} alarm: {call_in_words(call)} {outcome}", set()
        for entry in one.on_request:
            if entry not in other.on_request:
                whose = {entry.slot.department} if entry.slot else set()
                yield f"{level_name(entry.level)} alarm: {request_in_words(entry)} {outcome}", whose


def _stations(old: Card, new: Card) -> Iterator[tuple[str, set[str]]]:
    for station in {**old.stations, **new.stations}:
        was, now = (card.stations.get(station, "blank") for card in (old, new))
        if was.casefold() != now.casefold():
            going = {slot.department for slot in new.slots if slot.station == station}
            yield f"{station_title(station)}: was {was}, now {now}", going


def _notes(old: Card, new: Card) -> Iterator[str]:
    yield from (f"Note removed: {note_in_words(n)}" for n in old.notes if n not in new.notes)
    yield from (f"Note added: {note_in_words(n)}" for n in new.notes if n not in old.notes)
