"""A card as plain lines, and as the public JSON object."""

from collections.abc import Iterable, Iterator
from datetime import date

from cards._reading.dates import in_words
from cards.model import Call, Card, Destination, Note, OnRequest, Slot, level_name, station_title

_LABEL_WIDTH = 16


def company_in_words(slot: Slot) -> str:
    """Such as "Zion engine 12, change of quarters to station 2"."""
    words = f"{slot.company} {slot.unit}" if slot.unit else slot.company
    if slot.to is Destination.SCENE:
        return words
    return f"{words}, change of quarters" + (
        f" to {_station(slot.station)}" if slot.station else ""
    )


def call_in_words(call: Call) -> str:
    return f"Call {call.text}" + (f" ({call.footnote})" if call.footnote else "")


def request_in_words(entry: OnRequest) -> str:
    what = f"{company_in_words(entry.slot)} ({entry.text})" if entry.slot else entry.text
    return f"On request: {what}"


def note_in_words(note: Note) -> str:
    return f"{level_name(note.level)} alarm: {note.text}" if note.level else note.text


def heading_fields(card: Card) -> dict[str, str]:
    """The heading's values under their names; empty where the card has none."""
    return {
        "Type": card.type,
        "Area": card.area,
        "Division": str(card.division or ""),
        "Effective": in_words(card.effective) if card.effective else "",
        "Expires": in_words(card.expires) if card.expires else "",
        "Review": in_words(card.review) if card.review else "",
        "Signature": card.signature,
        "Staging": card.staging or "",
        "Interdivisional": ", then ".join(f"Division {number}" for number in card.choices),
    }


def describe(card: Card, today: date) -> Iterator[str]:
    yield f"{card.title} ({card.source})"
    if why := card.why_not_in_force(today):
        yield f"  NOT IN FORCE: this card {why}"
    for name, value in heading_fields(card).items():
        if value:
            yield from _block(name, [value])
    yield ""
    for row in card.still:
        yield from _block(row.name, (f"{company_in_words(slot)} (local)" for slot in row.slots))
    for level in sorted(card.levels):
        lines = [company_in_words(slot) for slot in card.slots if slot.level == level]
        lines += [call_in_words(call) for call in card.calls if call.level == level]
        lines += [request_in_words(entry) for entry in card.on_request if entry.level == level]
        yield from _block(f"{level_name(level)} alarm", lines)
    for station, address in card.stations.items():
        yield from _block(station_title(station), [address])
    yield from _block("Notes", map(note_in_words, card.notes))
    for label, wanted in (("Assumed", False), ("Doubtful", True)):
        said = (f"{a.cell}: {a.text}" for a in card.assumed if a.doubtful is wanted)
        yield from _block(label, said)


def as_json(card: Card) -> dict[str, object]:
    return {
        "department": card.department,
        "box": card.box,
        "type": card.type,
        "draft": card.draft,
        "companies": [_company(slot) for slot in card.slots],
        "calls": [{"level": c.level, "text": c.text, "footnote": c.footnote} for c in card.calls],
        "on_request": [
            {
                "level": entry.level,
                **(_company(entry.slot) if entry.slot else {}),
                "text": entry.text,
            }
            for entry in card.on_request
        ],
        "review": card.review and card.review.isoformat(),
        "doubtful": [
            {"cell": a.cell, "text": a.text} for a in card.assumed if a.doubtful or a.misnamed
        ],
    }


def _company(slot: Slot) -> dict[str, object]:
    return {
        "level": slot.level,
        "department": slot.department,
        "apparatus": slot.apparatus,
        "to": slot.to,
    }


def _block(label: str, lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        if len(label) > _LABEL_WIDTH:
            yield f"  {label}"
            label = ""
        yield f"  {label:<{_LABEL_WIDTH}} {line}"
        label = ""


def _station(station: str) -> str:
    """As it stands in the middle of a sentence."""
    return station_title(station).replace("Station ", "station ", 1)
