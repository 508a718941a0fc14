"""What a card's notes do to its entries: put them on request, or ask for a person's judgement."""

from collections.abc import Mapping
from dataclasses import replace

from cards._reading.conditions import Weight, sentences, weigh_note
from cards._reading.footnotes import Footnote
from cards._reading.names import Names
from cards._reading.subjects import Candidate, Sentence
from cards.model import Assumption, Call, Card, Note, OnRequest, Slot


def heed_notes(card: Card, headings: Mapping[int, str], names: Names) -> Card:
    """The card, with each entry that a note puts a condition on moved to `on_request`.

    `headings` has the heading of each slot's column, by the slot's place in `card.slots`.
    """
    entries: list[Slot | Call] = [*card.slots, *card.calls]
    asked = [entry.slot for entry in card.on_request if entry.slot]
    candidates = [Candidate.of(e, headings.get(at, "")) for at, e in enumerate(entries + asked)]
    # MABAS sends neither a still alarm nor another division's companies.
    elsewhere = ("Interdivisional request:", *(f"{row.name}:" for row in card.still))
    held: dict[int, str] = {}
    notes, assumed = [], list(card.assumed)
    for note in card.notes:
        if note.text.startswith(elsewhere):
            notes.append(note)
            continue
        about, unplaced = _place(note, candidates, names)
        newly = sorted(at for at in about - held.keys() if at < len(entries))
        held |= dict.fromkeys(newly, note.text.strip("*†‡ "))
        if newly:
            who = ", ".join(dict.fromkeys(_name(entries[at]) for at in newly))
            assumed.append(Assumption("the notes", f"put {who} on request: '{note.text}'"))
        if unplaced:
            said = f"cannot tell whom '{note.text}' holds back, so it is shown before Confirm"
            assumed.append(Assumption("the notes", said, doubtful=True))
        if unplaced or not newly:  # otherwise each entry carries its words
            notes.append(replace(note, condition=unplaced))
    return replace(
        card,
        slots=tuple(slot for at, slot in enumerate(card.slots) if at not in held),
        calls=tuple(c for at, c in enumerate(card.calls, len(card.slots)) if at not in held),
        on_request=(*card.on_request, *(_on_request(entries[at], held[at]) for at in sorted(held))),
        notes=tuple(notes),
        assumed=tuple(assumed),
    )


def _place(note: Note, entries: list[Candidate], names: Names) -> tuple[set[int], bool]:
    """The entries that a note holds back, and whether any of it is left for a person to judge."""
    text = note.text.strip("*†‡ ")
    level = note.level or Footnote("", text).level
    held: set[int] = set()
    unplaced = False
    topic = None
    for words in sentences(text):
        sentence = Sentence(words, level, names)
        weight = weigh_note(sentence.unnamed)
        # "The ambulances are for reference. Ask first." goes on about the ambulances.
        topic = sentence if sentence.subjects or not topic else topic
        found = [topic.about(subject, entries) for subject in topic.subjects]
        if weight is Weight.CONDITION:
            held.update(*found)
            unplaced |= not (found and all(found))
        else:
            unplaced |= weight is Weight.HEDGED or (weight is Weight.UNKNOWN and any(found))
    return held, unplaced


def _name(entry: Slot | Call) -> str:
    return entry.company if isinstance(entry, Slot) else entry.text


def _on_request(entry: Slot | Call, condition: str) -> OnRequest:
    if isinstance(entry, Slot):
        return OnRequest(entry.level, condition, entry)
    return OnRequest(entry.level, ": ".join(filter(None, (entry.text, condition, entry.footnote))))
