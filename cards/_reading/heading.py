"""The top of a card: labelled fields, with each value in its label's cell, beside it or below."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from cards import CardError
from cards._formats.sheet import Cell, Row
from cards._reading.dates import read_date, read_period
from cards._words import is_stamp, one_line, roman_number, squash
from cards.model import Assumption, Card, box_key

_NUMBER = r"(?: ?#| number| num\b\.?| no\b\.?)"
# For each field: the labels that need no colon, then those that are ordinary words without one.
_LABELS = {
    "department": (r"(?:fire )?(?:department|dept\.?) name", r"(?:fire )?(?:department|dept\.?)"),
    "type": (r"(?:box alarm|box|alarm|card|incident) type|type of (?:box|alarm)", r"type"),
    "box": (rf"(?:box alarm|box card|box|card){_NUMBER}", r"box"),
    "effective": (r"effective dates?|date effective|eff\.? date", r"effective(?: from)?|date"),
    "expires": (
        r"(?:expiration|expiry|expire|end|ending) date|(?:valid|effective|good) "
        r"(?:until|through|thru|to)|expires(?: on)?",
        r"expiration|expiry|ends|until|through",
    ),
    "review": (r"(?:next )?review (?:date|due|by)|next review", r"review"),
    "division": (rf"mabas div(?:ision|\.)?{_NUMBER}?", rf"division{_NUMBER}?"),
    "staging": (r"staging (?:area|location)", r"staging"),
    "stations": (r"(?:fire )?stations? (?:locations?|address(?:es)?)", r"station locations?"),
    "area": (r"location ?(?:or|/|and|&) ?area(?: of alarm)?", r"location|area"),
    "signature": (r"authori[sz]ed (?:signature|by)|approved by", r"signature|signed"),
    "other": (r"revision date|date revised", r"revised|revision|reviewed|updated|printed|status"),
}
_LABEL = re.compile(
    "|".join(
        rf"(?P<{name}>(?<!\w)(?:{plain}|{word})\s*:|^(?:{plain})(?![a-z])|^(?:{word})(?=\n|$))"
        for name, (plain, word) in _LABELS.items()
    )
    .replace(" ?", r"\s*")
    .replace(" ", r"\s*"),
    re.I,
)
_DRAFT = re.compile(r"\b(?:draft|proposed|pending|tbd|tba)\b", re.I)
_NOTHING = ("", "na", "none", "never", "notgiven")

Fields = dict[str, Cell]


def labelled(cell: Cell) -> list[tuple[str, str]]:
    """The fields in a cell that starts with a label."""
    if not _LABEL.match(cell.text):
        return []
    firsts = {label.lastgroup: label for label in reversed(list(_LABEL.finditer(cell.text)))}
    labels = sorted(firsts.values(), key=lambda label: label.start())
    ends = [*(label.start() for label in labels[1:]), len(cell.text)]
    return [
        (str(label.lastgroup), one_line(cell.text[label.end() : end]))
        for label, end in zip(labels, ends, strict=True)
    ]


def read_fields(rows: list[Row]) -> tuple[Fields, list[Cell]]:
    """The fields above a card's table, and the cells that belong to none."""
    fields: Fields = {}
    rest: list[Cell] = []
    waiting: dict[str, Cell] = {}  # labels whose value may be in this row
    for row in filter(None, rows):
        above, waiting = waiting, {}
        beside = None
        for cell in row:
            if pairs := labelled(cell):
                for name, value in pairs:
                    if name not in fields or not fields[name].text:
                        fields[name] = cell._replace(text=value)
                beside = name if not fields[name].text else None
                waiting |= {beside: cell} if beside else {}
            elif owner := beside or _label_over(cell, above):
                fields[owner] = cell._replace(text=one_line(cell.text))
                waiting.pop(owner, None)
                above.pop(owner, None)
                beside = None
            else:
                rest.append(cell)
    return fields, rest


def _label_over(cell: Cell, labels: dict[str, Cell]) -> str | None:
    over = (n for n, label in labels.items() if label.left < cell.right and cell.left < label.right)
    return next(over, None)


def headed_card(fields: Fields, stamped: bool) -> Card:
    """A card with only its heading filled in. The department is still as typed."""
    text = {name: cell.text for name, cell in fields.items()}
    for name, label in (("department", "DEPARTMENT NAME"), ("box", "BOX ALARM #")):
        if not squash(text.get(name, "")):
            where = f"{fields[name].ref}: " if name in fields else ""
            raise CardError(f"{where}the heading gives no {label}")
    with _about(fields["box"]):
        box = _box(text["box"])
    division = re.search(r"\d{1,4}", text.get("division", ""))
    marked = any(is_stamp(text.get(name, "")) for name in ("signature", "other"))
    card = Card(
        department=text["department"],
        box=box,
        type=text.get("type", ""),
        division=int(division[0]) if division else roman_number(text.get("division", "")),
        area=text.get("area", ""),
        signature=text.get("signature", ""),
        staging=text.get("staging") or None,
        draft=stamped or marked or bool(re.search(r"[-–(] ?draft\W*$", text.get("type", ""), re.I)),
    )
    return _with_review(_dated(card, fields), fields.get("review"))


def _box(text: str) -> str:
    if re.fullmatch(
        r"\d{4}-\d\d-\d\d|\d\d?-(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)", text
    ):
        raise CardError(f"the box number has become the date {text}; format the cell as text")
    box = re.sub(r"^[#' ]+|(?<=\d)\.0$", "", text).upper()
    if not box_key(box):
        raise CardError(f"'{text}' is not a box number")
    return box


def _dated(card: Card, fields: Fields) -> Card:
    said: list[str] = []
    if cell := fields.get("effective"):
        text = re.sub(r"\btemp(?:orary)?\b", "", _DRAFT.sub("", cell.text), flags=re.I)
        if _DRAFT.search(cell.text):
            card = replace(card, draft=True)
        if squash(text) not in _NOTHING:
            with _about(cell):
                effective, expires = read_period(text.strip(" -–:,()"), said)
            card = replace(card, effective=effective, expires=expires)
        elif not squash(text) and not card.draft:
            said.append("the effective date is blank, which marks a draft")
            card = replace(card, draft=True)
        card = replace(card, assumed=tuple(Assumption(cell.ref, line) for line in said))
    if (end := fields.get("expires")) and squash(end.text) not in _NOTHING:
        said, year = [], card.effective.year if card.effective else None
        with _about(end):
            expires = read_date(end.text, said, last_day=True, year=year)
        assumed = (*card.assumed, *(Assumption(end.ref, line) for line in said))
        card, cell = replace(card, expires=expires, assumed=assumed), end
    if cell and card.effective and card.expires and card.expires < card.effective:
        raise CardError(f"{cell.ref}: the card ends on {card.expires}, before it takes effect")
    return card


def _with_review(card: Card, cell: Cell | None) -> Card:
    """The review date never decides a dispatch, so a bad one does not cost the card."""
    if not cell or squash(cell.text) in _NOTHING:
        return card
    said: list[str] = []
    try:
        card = replace(card, review=read_date(cell.text, said, last_day=True))
    except CardError as error:
        doubt = Assumption(cell.ref, f"left out the review date: {error}", doubtful=True)
        return replace(card, assumed=(*card.assumed, doubt))
    return replace(card, assumed=(*card.assumed, *(Assumption(cell.ref, line) for line in said)))


@contextmanager
def _about(cell: Cell) -> Iterator[None]:
    try:
        yield
    except CardError as error:
        raise CardError(f"{cell.ref}: {error}") from None
