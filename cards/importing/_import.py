"""Reading the sources, and writing a workbook for each card. No file is ever overwritten."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, count
from pathlib import Path

from cards import CardError
from cards._formats.detect import read_sheets
from cards._formats.sheet import Cell, Sheet
from cards._reading.columns import Table
from cards._reading.draft import draft_roster
from cards._reading.form import Form, read_form
from cards._reading.names import Names
from cards._reading.pages import card_sheets
from cards._reading.settle import settle
from cards._words import fold
from cards.files import ROSTER_NAME, CardFile, card_files, find_roster, read_roster, roster_as_csv
from cards.importing._report import Doubt, Outcome, Page, as_html
from cards.importing._workbook import CardWorkbook


@dataclass(frozen=True)
class Imported:
    cards: int
    doubts: int
    review: Path | None  # None if no card was written
    to_mend: list[str]  # workbooks that were written, and cannot be used as they are
    lost: list[str]  # files, pages and cards that gave no workbook


@dataclass
class _Part:
    """One card's share of a source."""

    outcome: Outcome
    sheet: Sheet = field(default_factory=Sheet)
    form: Form | None = None
    error: str = ""  # why it has no form


def import_cards(
    paths: Sequence[Path], folder: Path, roster: Path | None, progress: Callable[[str], None]
) -> Imported:
    """The roster is `roster`, the one in `folder`, one beside the sources, or else a draft."""
    if folder.exists() and not folder.is_dir():
        raise CardError(f"{folder}: is a file; name a folder for the cards")
    places = [folder, *paths] if folder.exists() else paths
    roster = roster or next(filter(None, map(find_roster, places)), None)
    departments = read_roster(roster) if roster else None
    files = list(dict.fromkeys(file for path in paths for file in card_files(path, roster)))
    if not files:
        raise CardError(f"{paths[0]}: holds no card files")
    folder.mkdir(parents=True, exist_ok=True)
    importer = _Importer(folder, progress)
    parts = [part for file in files for part in importer.read(file)]
    departments = departments or draft_roster(part.form for part in parts if part.form)
    names = Names(departments)
    # The newest edition of a box is written first, and so gets the plain name.
    for part in sorted(parts, key=_recency, reverse=True):
        importer.write(part, names)
    outcomes = [part.outcome for part in parts]
    written = [outcome for outcome in outcomes if outcome.file]
    review = None
    if written:
        if departments.departments and not find_roster(folder):
            _create(folder / ROSTER_NAME, roster_as_csv(departments).encode("utf-8-sig"))
        pages = (folder / f"{name}.html" for name in _numbered("review"))
        review = next(page for page in pages if not page.exists())
        _create(review, as_html(outcomes, drafted_roster=not roster).encode())
    return Imported(
        cards=len(written),
        doubts=sum(len(outcome.doubts) for outcome in written),
        review=review,
        to_mend=[problem for outcome in written for problem in outcome.problems],
        lost=[problem for outcome in outcomes if not outcome.file for problem in outcome.problems],
    )


class _Importer:
    def __init__(self, folder: Path, progress: Callable[[str], None]) -> None:
        self._folder = folder
        self._progress = progress
        self._pages: dict[object, Page] = {}
        self._taken: set[Path] = set()

    def read(self, file: Path) -> list[_Part]:
        try:
            sheets = read_sheets(file)
        except CardError as error:
            return [_Part(Outcome(file.name, problems=[str(error)]))]
        for at, sheet in enumerate(sheets):
            if sheet.picture:
                self._progress(f"Reading {file.name}, page {at + 1} of {len(sheets)}")
                sheets[at] = self._recognised(sheet)
        cut = card_sheets(sheets, file.name)
        parts = []
        for source, sheet in cut:
            pages = (self._pages.get(_on_page(cell)) for cell in chain(*sheet.rows))
            part = _Part(Outcome(source, pages=list(filter(None, dict.fromkeys(pages)))), sheet)
            try:
                part.form = read_form(sheet, source, among_others=len(cut) > 1)
            except CardError as error:
                part.error = str(error)
            if part.form or part.error:
                parts.append(part)
        return parts or [_Part(Outcome(file.name), error="holds no box card")]

    def _recognised(self, sheet: Sheet) -> Sheet:
        from cards._scans.page import read_scan

        sheet, picture = read_scan(sheet)
        if picture:
            self._pages |= dict.fromkeys(map(_on_page, chain(*sheet.rows)), Page(picture))
        return sheet

    def write(self, part: _Part, names: Names) -> None:
        outcome = part.outcome
        if not any(map(Table.headed_by, part.sheet.rows)):
            if part.error:
                outcome.problems.append(f"{outcome.source}: {part.error}")
            return
        reasons = _reasons(part, names)
        stem = f"{part.form.card.department} {part.form.card.box}" if part.form else outcome.source
        stem = re.sub(r"[^a-z0-9]+", "-", fold(stem)).strip("-")[:80] or "card"
        paths = (self._folder / f"{name}.xlsx" for name in _numbered(stem))
        path = next(p for p in paths if p not in self._taken and not _is_another_edition(p, part))
        self._taken.add(path)
        workbook = CardWorkbook(part.sheet.rows, reasons)
        try:
            _create(path, workbook.as_bytes())
        except FileExistsError:
            outcome.problems.append(
                f"{outcome.source}: {path} is already there, and was left alone"
            )
            return
        outcome.file = path.name
        outcome.problems += CardFile.read(path).settle(names)[1]
        for ref, why in reasons.items():
            outcome.doubts.append(self._doubt(part, ref, why, workbook.places.get(ref, ref)))

    def _doubt(self, part: _Part, ref: str, reasons: list[str], place: str) -> Doubt:
        cells = [cell for cell in chain(*part.sheet.rows) if cell.ref == ref]
        page = self._pages.get(_on_page(cells[0])) if cells else None
        # Worst is a cell that stops the card, then one that decides who is sent.
        stops = any(f": {place}" in problem for problem in part.outcome.problems)
        levels = part.form.levels if part.form else []
        sends = any(_first(cell.ref) == ref for level in levels for _, cell in level.cells)
        rank = (0 if stops else 1 if sends else 2, min((c.certainty for c in cells), default=1))
        reading = " ".join(cell.text for cell in cells)
        return Doubt(place, reading, reasons, rank, page.clip(cells) if page else None)


def _on_page(cell: Cell) -> object:
    """What tells a cell from those of other pages, even after its page is joined to another."""
    return cell.text, cell.area, cell.certainty


def _recency(part: _Part) -> tuple[date, date]:
    return part.form.card.recency if part.form else (date.min, date.min)


def _is_another_edition(path: Path, part: _Part) -> bool:
    """Whether an earlier import left this box here with other dates. Then both are kept."""
    forms = CardFile.read(path).forms if part.form and path.exists() else []
    return any(form.card.recency != _recency(part) for form in forms)


def _reasons(part: _Part, names: Names) -> dict[str, list[str]]:
    """Why each doubtful cell is so, by its place in the source."""
    said = [(cell.ref, cell.doubt) for cell in chain(*part.sheet.rows) if cell.doubt]
    error = part.error
    if part.form:
        part.outcome.title = part.form.card.title
        try:
            card = settle(part.form, names)
        except CardError as failure:
            error = str(failure).removeprefix(f"{part.outcome.source}: ")
        else:
            part.outcome.title = card.title
            said += [(a.cell, a.text) for a in card.assumed if a.doubtful or a.misnamed]
    ref, _, cause = error.partition(": ")
    if cause:
        said.append((ref, cause))
    reasons: dict[str, list[str]] = {}
    for place, text in dict.fromkeys(said):
        reasons.setdefault(_first(place), []).append(text)
    return reasons


def _first(ref: str) -> str:
    """The top one of cells that were read as a stack."""
    return ref.partition(" to ")[0]


def _numbered(stem: str) -> Iterator[str]:
    return chain([stem], (f"{stem}-{number}" for number in count(2)))


def _create(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
