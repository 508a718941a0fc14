"""The standard one-page card, as a PDF that reads back to the same card.

The practice asks for black on white, full names, and Arial of at least 8 points.
"""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from graphlib import CycleError, TopologicalSorter
from itertools import count, pairwise
from typing import NamedTuple

from reportlab.lib.pagesizes import TABLOID, landscape, legal, letter
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from cards import CardError
from cards._reading.names import Names
from cards._reading.tokens import tokenize
from cards._words import PRINTED_ON_REQUEST
from cards.model import Apparatus, Card, Destination, Roster, Slot, level_name, ordinal
from cards.review import note_in_words
from cards.typeface import BOLD, PLAIN, has_glyph, printable

_QUARTERS = "CHANGE OF\nQUARTERS (STA #)"
_COLUMNS = {
    Apparatus.ENGINE: "ENGINES",
    Apparatus.TENDER: "TENDERS",
    Apparatus.TRUCK: "TRUCKS",
    Apparatus.SQUAD: "SQUADS",
    Apparatus.AMBULANCE: "EMS",
    Apparatus.CHIEF: "CHIEFS",
    Apparatus.SPECIAL: "SPECIAL\nEQUIPMENT",
}
# Tried in turn, until the card fits.
_PAGES = [
    *((landscape(letter), points) for points in (10, 9, 8)),
    *((paper, 8) for paper in (letter, landscape(legal), landscape(TABLOID), TABLOID)),
]
_MARGIN = 30
_PADDING = 4
_LEADING = 1.2


class _Box(NamedTuple):
    width: float
    title: str = ""  # in bold, above the text
    text: str = ""
    large: bool = False  # what a dispatcher leafs through the binder for


@dataclass(frozen=True)
class _Type:
    points: int

    def width(self, box: _Box) -> float:
        lines = [(line, BOLD) for line in box.title.split("\n")]
        lines += [(line, PLAIN) for line in box.text.split("\n")]
        widest = max(stringWidth(_printable(line), font, self.points) for line, font in lines)
        return float(widest + 2 * _PADDING + 1)

    def lines(self, box: _Box) -> list[tuple[str, str, float]]:
        """Each line of the cell, with its font and size."""
        room = box.width - 2 * _PADDING
        body = (box.text, BOLD, 1.5 * self.points) if box.large else (box.text, PLAIN, self.points)
        return [
            (piece, font, size)
            for text, font, size in ((box.title, BOLD, self.points), body)
            for line in simpleSplit(_printable(text), font, size, room)
            for piece in _broken(line, font, size, room)
        ]

    def height(self, row: list[_Box]) -> float:
        tallest = max(sum(size for _, _, size in self.lines(box)) for box in row)
        return max(tallest, self.points) * _LEADING + 2 * _PADDING


def _broken(line: str, font: str, size: float, room: float) -> Iterator[str]:
    """Cut a word that is wider than its cell, such as a long link."""
    while stringWidth(line, font, size) > room:
        fit = next(n for n in range(1, len(line)) if stringWidth(line[: n + 1], font, size) > room)
        yield line[:fit]
        line = line[fit:]
    yield line


def print_cards(cards: Sequence[Card], roster: Roster) -> bytes:
    """A PDF with a page for each card."""
    out = io.BytesIO()
    canvas = Canvas(out, invariant=True, initialFontName=PLAIN)
    canvas.setTitle(cards[0].title if len(cards) == 1 else "MABAS box alarm cards")
    names = Names(roster)
    for card in cards:
        try:
            _page(canvas, card, names)
        except CardError as error:
            raise CardError(f"{card.source}: {error}") from None
    canvas.save()
    return out.getvalue()


def _page(canvas: Canvas, card: Card, names: Names) -> None:
    for (width, height), points in _PAGES:
        type_ = _Type(points)
        rows = _rows(card, names, type_, width - 2 * _MARGIN)
        if rows and sum(map(type_.height, rows)) <= height - 2 * _MARGIN:
            break
    else:
        raise CardError("does not fit one page in 8-point type, even on 11 by 17 inch paper")
    canvas.setPageSize((width, height))
    canvas.setLineWidth(0.6)
    top = height - _MARGIN
    for row in rows:
        left, depth = float(_MARGIN), type_.height(row)
        for box in row:
            canvas.rect(left, top - depth, box.width, depth)
            line_top = top - _PADDING
            for line, font, size in type_.lines(box):
                canvas.setFont(font, size)
                canvas.drawString(left + _PADDING, line_top - 0.95 * size, line)
                line_top -= size * _LEADING
            left += box.width
        top -= depth
    canvas.showPage()


def _rows(card: Card, names: Names, type_: _Type, width: float) -> list[list[_Box]]:
    """The card's rows. A name never wraps, so there are none if the page is too narrow."""
    columns = _column_order(card)
    headings = [_Box(0, title) for title in ("ALARM\nLEVEL", *columns)]
    still = [_level(row.name, _entries(row.slots), columns, names) for row in card.still]
    levels = [
        _level(level_name(n).upper(), _entries_at(card, n), columns, names)
        for n in range(1, card.last_level + 1)
    ]
    needs = [max(map(type_.width, boxes)) for boxes in zip(headings, *still, *levels, strict=True)]
    if sum(needs) > width:
        return []
    widths = [need + (width - sum(needs)) / len(needs) for need in needs]

    def table(title: str, rows: list[list[_Box]]) -> list[list[_Box]]:
        sized = [
            [box._replace(width=share) for box, share in zip(row, widths, strict=True)]
            for row in (headings, *rows)
        ]
        return [[_Box(width, title)], *sized]

    local = table("LOCAL DISPATCH AREA:", still) if still else []
    body = [*local, *table("MABAS BOX ALARM:", levels)]
    return [*_heading(card, width), *body, *_foot(card, width)]


def _heading(card: Card, width: float) -> list[list[_Box]]:
    effective = _us(card.effective) or ("" if card.draft else "Not given")
    quarter = width / 4
    rows = [
        [
            _Box(quarter, "DEPARTMENT NAME:", card.department, large=True),
            _Box(quarter, "BOX ALARM TYPE:", card.type),
            _Box(quarter, "EFFECTIVE DATE:", effective),
            _Box(quarter, "MABAS DIVISION:", str(card.division or "")),
        ],
        [
            _Box(quarter, "BOX ALARM #:", card.box, large=True),
            _Box(2 * quarter, "LOCATION OR AREA:", card.area),
            _Box(quarter, "AUTHORIZED SIGNATURE:", card.signature),
        ],
    ]
    extras = {
        "EXPIRES:": _us(card.expires),
        "REVIEW DATE:": _us(card.review),
        "STAGING AREA:": card.staging,
    }
    if given := {title: text for title, text in extras.items() if text}:
        rows.append([_Box(width / len(given), *pair) for pair in given.items()])
    if card.draft:
        rows.insert(0, [_Box(width, text="DRAFT", large=True)])
    return rows


def _foot(card: Card, width: float) -> list[list[_Box]]:
    choices = [f"Division {number}" for number in card.choices]
    choices += [""] * (3 - len(choices))
    share = width / (len(choices) + 1)
    request = [_Box(share, f"{ordinal(n).upper()} CHOICE", c) for n, c in enumerate(choices, 1)]
    lines = [f"Change of Quarters ({name}) = {where}" for name, where in card.stations.items()]
    lines += map(note_in_words, card.notes)
    lines += [f"{mark} {text}" for text, mark in _footnotes(card).items()]
    return [
        [_Box(share, "INTERDIVISIONAL REQUEST"), *request],
        [_Box(width, "INFORMATION:")],
        *([_Box(width, text=line)] for line in lines or [""]),
    ]


def _column(slot: Slot) -> str:
    return _QUARTERS if slot.to is Destination.QUARTERS else _COLUMNS[slot.apparatus]


def _column_order(card: Card) -> list[str]:
    """The standard order of columns, unless every level of the card keeps another order."""
    standard = [*_COLUMNS.values(), _QUARTERS]
    order: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(standard, ()))
    for slots in (card.slots, *(row.slots for row in card.still)):
        for one, other in pairwise(slots):
            if one.level == other.level and _column(one) != _column(other):
                order.add(_column(other), _column(one))
    try:
        order.prepare()
    except CycleError:
        return standard
    columns: list[str] = []
    ready: set[str] = set()
    while ready := ready | set(order.get_ready()):
        columns.append(min(ready, key=standard.index))
        ready.remove(columns[-1])
        order.done(columns[-1])
    return columns


def _footnotes(card: Card) -> dict[str, str]:
    """The mark for each call's footnote and for each condition."""
    texts = [call.footnote for call in card.calls if call.footnote]
    texts += [entry.text for entry in card.on_request if entry.slot]
    free = (f"[{n}]" for n in count(1) if not any(f"[{n}]" in note.text for note in card.notes))
    return dict(zip(dict.fromkeys(texts), free, strict=False))


def _entries(slots: Iterable[Slot]) -> list[tuple[str, str]]:
    return [(_column(slot), _entry(slot)) for slot in slots]


def _entries_at(card: Card, level: int) -> list[tuple[str, str]]:
    """A level's entries, each with its column."""
    marks = _footnotes(card)
    entries = _entries(slot for slot in card.slots if slot.level == level)
    for call in card.calls:
        if call.level == level:
            text = f"{_wrapped(call.text)}{marks.get(call.footnote, '')};"
            entries.append((_COLUMNS[call.apparatus], text))
    for asked in card.on_request:
        if asked.level == level and asked.slot:
            entries.append(
                (
                    _column(asked.slot),
                    f"{_entry(asked.slot)}\n{PRINTED_ON_REQUEST}{marks[asked.text]}",
                )
            )
        elif asked.level == level:
            entries.append((_COLUMNS[Apparatus.SPECIAL], f"{_wrapped(asked.text)};"))
    return entries


def _wrapped(call: str) -> str:
    """Break a long call only where it reads back as one: before a word that ties it together."""
    return re.sub(r"(.{16,}?) (?=(?:from|each|team|and)\b)", "\\1\n", call, flags=re.I)


def _level(name: str, every: list[tuple[str, str]], columns: list[str], names: Names) -> list[_Box]:
    boxes = [_Box(0, "\n".join(simpleSplit(name, BOLD, 8, 50)))]
    for column in columns:
        entries = [entry for its_column, entry in every if its_column == column]
        for at, (entry, below) in enumerate(pairwise(entries)):
            both = names.exact(tokenize(f"{entry} {below}"), 0)
            if both and both[0].end > len(tokenize(entry)):
                entries[at] += ","  # or two departments would read as one wrapped name
        boxes.append(_Box(0, text="\n".join(entries).removesuffix(";")))
    return boxes


def _entry(slot: Slot) -> str:
    quarters = slot.to is Destination.QUARTERS
    special = slot.equipment or slot.apparatus is Apparatus.SPECIAL
    kind = slot.equipment if special else slot.apparatus.title() * quarters
    station = slot.station and f"({slot.station})"
    return " ".join(filter(None, (slot.department, kind, slot.unit, station)))


def _us(day: date | None) -> str:
    return f"{day:%m/%d/%Y}" if day else ""


def _printable(text: str) -> str:
    """Refuse letters that the font lacks, since a respelt card is not the one that was signed."""
    for character in text:
        if character.isalpha() and not has_glyph(character):
            raise CardError(f"holds the letter '{character}', which the card's font cannot print")
    return printable(text)
