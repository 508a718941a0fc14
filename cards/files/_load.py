"""Reading a file or a folder of cards into a binder."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from cards import CardError
from cards._formats.detect import DOCUMENTS, PICTURES, read_sheets
from cards._formats.sheet import Sheet
from cards._reading.draft import draft_roster
from cards._reading.form import Form, find_forms
from cards._reading.names import Names
from cards._reading.settle import settle
from cards._words import squash
from cards.files._roster_file import ROSTER_NAME, read_roster
from cards.files._streets_file import STREETS_NAME, read_streets
from cards.model import Binder, Card, Roster

_READABLE = {".csv", ".tsv", ".txt", *DOCUMENTS, *PICTURES}
# Probably cards too, so they are opened and refused with the cause, not passed over.
_UNREADABLE = {".numbers", ".pages", ".heic", ".heif", ".webp"}


@dataclass
class CardFile:
    """A file's cards, as far as they can be read without the roster."""

    forms: list[Form] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, path: Path, scans: bool = False) -> "CardFile":
        """Read a file. A scan is read only if `scans` is set, which it never is for dispatch."""
        try:
            sheets = [_recognised(s) if scans and s.picture else s for s in read_sheets(path)]
            return cls(*find_forms(sheets, path.name))
        except CardError as error:
            return cls(problems=[str(error)])

    def settle(self, names: Names) -> tuple[list[Card], list[str]]:
        cards, problems = [], list(self.problems)
        for form in self.forms:
            try:
                cards.append(settle(form, names))
            except CardError as error:
                problems.append(str(error))
        return cards, problems


def _recognised(sheet: Sheet) -> Sheet:
    from cards._scans.page import read_scan

    return read_scan(sheet)[0]


def load_binder(path: Path, roster: Path | None = None, scans: bool = False) -> Binder:
    """Every card in a file or folder, with the roster.

    The roster is `roster`, or departments.csv in the folder or beside the file, or else drafted
    from the cards. A bad card is a line in `problems`. CardError is for a missing path, a bad
    roster, and a single file that gives no card at all.
    """
    roster = roster or find_roster(path)
    departments = read_roster(roster) if roster else None
    files = [CardFile.read(file, scans) for file in card_files(path, roster)]
    departments = departments or drafted_from(files)
    names = Names(departments)
    binder = bind((file.settle(names) for file in files), departments)
    if not binder.cards and not path.is_dir():
        raise CardError(binder.problems[0])
    return with_streets(binder, find_streets(path))


def drafted_from(files: Iterable[CardFile]) -> Roster:
    return draft_roster(form for file in files for form in file.forms)


def find_roster(path: Path) -> Path | None:
    """departments.csv, in any letter case, in this folder or beside this file."""
    return _beside(path, ROSTER_NAME)


def find_streets(path: Path) -> Path | None:
    return _beside(path, STREETS_NAME)


def _beside(path: Path, name: str) -> Path | None:
    files = _listing(path if path.is_dir() or not path.exists() else path.parent)
    return next((file for file in reversed(files) if file.name.lower() == name), None)


def with_streets(binder: Binder, path: Path | None) -> Binder:
    """A bad list is a problem, and no reason to go without the cards."""
    try:
        return replace(binder, streets=read_streets(path, binder.roster)) if path else binder
    except CardError as error:
        return replace(binder, problems=(*binder.problems, str(error)))


def card_files(path: Path, roster: Path | None) -> list[Path]:
    """The file itself, or the files directly in the folder that should hold cards."""
    if path.is_file():
        if path.name.lower() == ROSTER_NAME:
            raise CardError(f"{path}: is the roster; name a card or the folder")
        return [path]
    return [
        file
        for file in _listing(path)
        if file.suffix.lower() in _READABLE | _UNREADABLE
        and not file.name.lower().startswith((".", "~", "readme"))
        and file.stem.lower() not in (Path(ROSTER_NAME).stem, Path(STREETS_NAME).stem)
        and (file.is_file() or not file.exists())  # a broken link is reported
        and not (roster and file.name == roster.name and file.resolve() == roster.resolve())
    ]


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except FileNotFoundError:
        raise CardError(f"{folder}: no such file or folder") from None
    except OSError as error:
        raise CardError(f"{folder}: cannot be read: {error.strerror}") from None


def bind(
    files: Iterable[tuple[list[Card], list[str]]], roster: Roster, in_use: Collection[Card] = ()
) -> Binder:
    """Put files' cards together. Of rivals for one box and date, only one `in_use` is kept."""
    problems: list[str] = []
    editions: dict[object, list[Card]] = {}
    for cards, lines in files:
        problems += lines
        for card in cards:
            if card not in editions.setdefault(card.edition, []):
                editions[card.edition].append(card)
    kept: list[Card] = []
    for edition in editions.values():
        # Where every one has a review date, the latest marks the revision and the rest give way.
        dated = all(card.review for card in edition)
        newest = max(card.recency for card in edition)
        rivals = [card for card in edition if card.recency == newest or not dated]
        older = [card for card in edition if card not in rivals]
        if len(rivals) > 1 and not rivals[0].draft:
            rivals, problem = _one_or_none(rivals, in_use)
            problems.append(problem)
            older = older if rivals else [card for card in older if card in in_use]
        kept += [*older, *rivals]
    return Binder(tuple(kept), roster, tuple(" ".join(line.split()) for line in problems))


def _one_or_none(rivals: list[Card], in_use: Collection[Card]) -> tuple[list[Card], str]:
    first = rivals[0]
    responses = [
        (
            Counter(card.slots),
            {(call.level, squash(call.text)) for call in card.calls},
            card.expires,
        )
        for card in rivals
    ]
    same_response = all(response == responses[0] for response in responses)
    kept = [card for card in rivals if card in in_use][:1]
    if same_response and not kept:
        kept = [first]
    others = " and ".join(card.source for card in rivals[1:])
    outcome = f"using {kept[0].source}" if kept else "none of them is used"
    return kept, (
        f"{first.source}: {first.title} is also in {others}, with the same effective date but "
        f"different {'wording' if same_response else 'companies'}; {outcome} until one is removed"
    )
