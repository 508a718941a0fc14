"""Holding a binder to the MABAS card-design practice."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from jellyfish import metaphone
from rapidfuzz import process
from rapidfuzz.distance import OSA

from cards._reading.dates import in_words
from cards._reading.names import SHORT_FORMS
from cards._words import TELEPHONE, fold
from cards.model import (
    SYSTEM_WIDE_BOXES,
    Binder,
    Card,
    Department,
    Destination,
    Layout,
    Roster,
    box_key,
    level_name,
)

_RESERVED_FOR = {
    "888": re.compile(r"transport|transit|metra|pace|bus|train|rail|air", re.I),
    "999": re.compile(r"weapon|wmd|mass destruction|cbrn|terror", re.I),
}
_STATION_NAME = re.compile(r"\b(?:station|stn|sta)\.? ?#? ?\w+", re.I)
_ADDRESS = re.compile(
    r"\d.*[a-z]|\b(?:street|avenue|ave|road|rd|drive|lane|highway|hwy|route|rte?|blvd)\b", re.I
)
_CHOICES = 3
ASSUMPTIONS = "assumptions about untidy cells"


class Severity(StrEnum):
    ERROR = "error"  # the card cannot be used, or is not a complete card
    WARNING = "warning"  # it can be dispatched, but departs from the practice
    NOTE = "note"  # what was assumed, and whether the card is in force


@dataclass(frozen=True)
class Finding:
    severity: Severity
    text: str  # starts with the file
    kind: str = ""  # for one that changes no dispatch, what such findings are called in the plural


def check(binder: Binder, today: date) -> list[Finding]:
    """Every finding: the errors, then what could change a dispatch, then the rest."""
    findings = [Finding(Severity.ERROR, problem) for problem in binder.problems]
    in_force = {(card.department, box_key(card.box)): card for card in binder.in_force(today)}
    roster = {department.name for department in binder.roster.departments}
    for card in binder.cards:
        current = in_force.get((card.department, box_key(card.box)))
        for severity, kind, lines in (
            (Severity.ERROR, "", [*_missing_headings(card), *_reserved_number(card)]),
            (
                Severity.WARNING,
                "",
                [*_doubts(card), *_gaps(card, roster), *_revised(card, current)],
            ),
            (Severity.NOTE, "", _not_in_force(card, current, today)),
            (Severity.WARNING, "cards with no signature or staging area", _unsigned(card)),
            (Severity.WARNING, "stations with no address", _stations(card)),
            (Severity.WARNING, "faults in the interdivisional choices", _choices(card)),
            (Severity.WARNING, "telephone numbers on cards", _telephone_numbers(card)),
            (Severity.WARNING, "review dates that have passed", _overdue(card, current, today)),
            (Severity.NOTE, ASSUMPTIONS, _assumptions(card)),
        ):
            findings += [Finding(severity, f"{card.source}: {line}", kind) for line in lines]
    for kind, lines in (
        ("box numbers that departments share", _shared_numbers(list(in_force.values()))),
        ("pairs of names that sound alike", _sound_alikes(binder.roster)),
    ):
        findings += [Finding(Severity.WARNING, line, kind) for line in lines]
    return sorted(findings, key=lambda f: (bool(f.kind), list(Severity).index(f.severity)))


def _missing_headings(card: Card) -> Iterator[str]:
    dated = card.effective or card.draft
    required: dict[str, object] = {"BOX ALARM TYPE": card.type, "EFFECTIVE DATE": dated}
    if card.layout is Layout.STANDARD:
        required |= {"MABAS DIVISION": card.division, "LOCATION OR AREA": card.area}
    return (f"the heading gives no {label}" for label, value in required.items() if not value)


def _reserved_number(card: Card) -> Iterator[str]:
    number = box_key(card.box)
    if card.system_wide and not _RESERVED_FOR[number].search(f"{card.type} {card.area}"):
        yield f"box {number} is reserved across MABAS for {SYSTEM_WIDE_BOXES[number]}"


def _doubts(card: Card) -> Iterator[str]:
    """Each doubtful reading, once, with all of the cells that it is about."""
    cells: dict[str, list[str]] = {}
    for said in card.assumed:
        if said.misnamed:
            cells.setdefault(f"{said.text}; spell the name out in full", []).append(said.cell)
        elif said.doubtful:
            cells.setdefault(said.text, []).append(said.cell)
    return (f"{', '.join(places)}: {text}" for text, places in cells.items())


def _gaps(card: Card, roster: set[str]) -> Iterator[str]:
    if card.department not in roster and not (card.interdivisional or card.division_wide):
        yield f"the card's own department, {card.department}, is not on the roster"
    if re.search(r"\btemp(?:orary)?\b", f"{card.type} {card.area}", re.I) and not card.expires:
        yield "the card is temporary but has no end date; add EXPIRES to the heading"
    for level in sorted(set(range(1, card.last_level)) - card.levels):
        yield f"the {level_name(level)} alarm sends nobody, though a higher one does"
    for slot in card.slots:
        if slot.to is Destination.QUARTERS and not slot.station:
            name = level_name(slot.level)
            yield f"{slot.company} changes quarters on the {name} alarm, but to no named station"


def _revised(card: Card, current: Card | None) -> Iterator[str]:
    if current and current is not card and current.edition == card.edition:
        yield (
            f"{card.title} has the same effective date as the card in {current.source}, which is "
            "used because its review date is later; remove the one that is out of date"
        )


def _unsigned(card: Card) -> Iterator[str]:
    if card.layout is Layout.STANDARD and not card.signature and not card.draft:
        yield "the heading gives no AUTHORIZED SIGNATURE in text"
    if card.layout is Layout.LIST and not card.staging:
        yield "the heading gives no Staging Area"


def _telephone_numbers(card: Card) -> Iterator[str]:
    texts = [card.area, card.signature, card.staging or "", *card.stations.values()]
    for number in TELEPHONE.findall("\n".join(texts + [note.text for note in card.notes])):
        yield f"the telephone number {number} does not belong on the front of a card"


def _overdue(card: Card, current: Card | None, today: date) -> Iterator[str]:
    if card is current and card.review and card.review < today:
        yield f"the review date, {in_words(card.review)}, has passed"


def _stations(card: Card) -> Iterator[str]:
    moves = [slot for slot in card.slots if slot.to is Destination.QUARTERS]
    for station in dict.fromkeys(slot.station for slot in moves if slot.station):
        about = _STATION_NAME.sub("", TELEPHONE.sub("", card.stations.get(station, "")))
        if not _ADDRESS.search(about):
            yield f"station {station} has no address; add 'Change of Quarters ({station}) = ...'"


def _choices(card: Card) -> Iterator[str]:
    if card.layout is Layout.LIST or card.interdivisional:
        return
    if len(set(card.choices)) < _CHOICES:
        count = len(set(card.choices))
        yield f"the interdivisional request names {count} of the {_CHOICES} choices of division"
    if card.division in card.choices:
        yield f"the interdivisional request names the card's own division, {card.division}"


def _not_in_force(card: Card, current: Card | None, today: date) -> Iterator[str]:
    if why := card.why_not_in_force(today):
        yield f"{card.title} {why}, so it is not dispatched"
    elif current and current.edition != card.edition:
        yield f"{card.title} gives way to the newer card in {current.source}"


def _assumptions(card: Card) -> Iterator[str]:
    return (f"{a.cell}: {a.text}" for a in card.assumed if not (a.misnamed or a.doubtful))


def _shared_numbers(cards: list[Card]) -> Iterator[str]:
    by_number: dict[tuple[int | None, str], list[Card]] = {}
    for card in cards:
        if not card.system_wide:
            by_number.setdefault((card.division, box_key(card.box)), []).append(card)
    for first, *others in by_number.values():
        if others:
            also = ", ".join(f"{card.department} ({card.source})" for card in others)
            yield (
                f"{first.source}: box {first.box} is a duplicate number, also used by {also}; "
                "a request must name the department"
            )


def _sound_alikes(roster: Roster) -> Iterator[str]:
    names = [department.name for department in roster.departments]
    spoken = [_spoken(department) for department in roster.departments]
    letters = ["".join(words) for words in spoken]
    sounds = [metaphone(word) for word in letters]
    whole = {tuple(words): name for name, words in zip(names, spoken, strict=True)}
    for at, name in enumerate(names):
        near = process.extract(sounds[at], sounds[:at], scorer=OSA.distance, score_cutoff=1)
        for _, slips, other in near:
            # Metaphone drops vowels, so the spelling must be close as well.
            likeness = OSA.normalized_similarity(letters[at], letters[other])
            if likeness >= (0.66 if slips else 0.5):
                yield f"roster: {names[other]} and {name} sound alike on the air"
        words = tuple(spoken[at])
        parts = [part for cut in range(1, len(words)) for part in (words[:cut], words[cut:])]
        for shorter in dict.fromkeys(filter(None, map(whole.get, parts))):
            yield f"roster: {shorter} and {name} sound alike on the air if a word is clipped"


def _spoken(department: Department) -> list[str]:
    words = re.findall(r"\w+", fold(department.pronounced or department.name))
    return words if department.pronounced else [SHORT_FORMS.get(word, word) for word in words]
