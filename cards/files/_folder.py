"""A folder of cards that the live service keeps up with."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from cards import CardError
from cards._reading.names import Names
from cards.files._load import (
    CardFile,
    bind,
    card_files,
    drafted_from,
    find_roster,
    find_streets,
    with_streets,
)
from cards.files._memory import Memory, keep, recall
from cards.files._roster_file import read_roster
from cards.model import Binder, Card, Roster

_Stamp = tuple[int, ...]


@dataclass
class _Watched:
    stamp: _Stamp | None  # None for a file that is only remembered
    file: CardFile
    good: CardFile  # the last version with no problem
    cards: list[Card] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    settled: bool = False


class CardFolder:
    """Rereads only the files that changed, and never trades a good card for a broken one.

    It blocks while it reads, so call it from a worker thread, one call at a time.
    """

    def __init__(self, path: Path, roster: Path | None = None, memory: Path | None = None) -> None:
        """Read the folder. The last good versions are kept across restarts in the file `memory`.

        Raises CardError for a missing path or a bad roster, unless a good one is remembered.
        """
        self._path = path
        self._roster_path = roster
        self._memory = memory
        self._roster_stamp: _Stamp | None = None
        self._roster: Roster | None = None  # from its file
        self._roster_problem: str | None = None
        self._files: dict[Path, _Watched] = {}
        self._seen: object = None
        self._names = Names(Roster())
        self.binder = Binder()
        if remembered := memory and recall(memory, path):
            self._resume(remembered)
            self.refresh()
        else:
            self._read()
        if self._roster_problem and not self._roster:
            raise CardError(self._roster_problem)

    def refresh(self) -> Binder | None:
        """The new binder, or None when nothing changed. Trouble goes into its `problems`."""
        before = self.binder
        try:
            self._read()
        except CardError as error:  # the folder itself is gone, as when a share drops
            self._seen = None
            problem = f"{error}; keeping the cards already read"
            self.binder = replace(before, problems=(problem,))
        return None if self.binder == before else self.binder

    def _resume(self, memory: Memory) -> None:
        """Go on as if the folder had been read, and every file had changed since."""
        self.binder, self._names = memory.binder, Names(memory.binder.roster)
        self._roster = memory.binder.roster if memory.has_roster_file else None
        for name, cards in memory.files.items():
            path = self._path if self._path.is_file() else self._path / name
            self._files[path] = _Watched(None, CardFile(), CardFile(), cards)

    def _read(self) -> None:
        roster_path = self._roster_path or find_roster(self._path)
        stamps = {path: _stamp(path) for path in card_files(self._path, roster_path)}
        if self._files and not stamps and not roster_path:
            raise CardError(f"{self._path}: is suddenly empty")  # an unmounted share looks so
        streets = find_streets(self._path)
        seen = (stamps, roster_path and _stamp(roster_path), streets and _stamp(streets))
        if seen == self._seen:
            return
        self._seen = seen
        self._read_roster(roster_path)
        self._files = {path: self._watched(path, stamp) for path, stamp in stamps.items()}
        roster = self._roster or self._drafted_roster()
        changed = roster != self.binder.roster
        if changed:
            self._names = Names(roster)
        results = [(self._settled(file, changed), file.problems) for file in self._files.values()]
        if self._roster_problem:
            results.insert(0, ([], [f"{self._roster_problem}; keeping the last good roster"]))
        binder = bind(results, roster, in_use=self.binder.cards)
        if streets:  # a list that has gone bad leaves the last good one in place
            binder = with_streets(replace(binder, streets=self.binder.streets), streets)
        self.binder = binder
        self._remember()

    def _remember(self) -> None:
        if not self._memory or (self._roster_problem and not self._roster):
            return
        files = {path.name: file.cards for path, file in self._files.items()}
        memory = Memory(str(self._path.absolute()), self.binder, files, self._roster is not None)
        try:
            keep(self._memory, memory)
        except OSError as error:
            problem = f"{self._memory}: cannot keep the last good cards: {error.strerror}"
            self.binder = replace(self.binder, problems=(*self.binder.problems, problem))

    def _drafted_roster(self) -> Roster:
        watched = self._files.values()
        drafted = drafted_from(file for each in watched for file in (each.file, each.good))
        # A file that has been bad since before the restart has only its cards to go by.
        kept = (card for each in watched if each.file.problems for card in each.cards)
        lost = {name for card in kept for name in (card.department, *card.departments)}
        lost -= {department.name for department in drafted.departments}
        known = [each for each in self.binder.roster.departments if each.name in lost]
        return Roster((*drafted.departments, *known))

    def _read_roster(self, path: Path | None) -> None:
        if path is None:
            gone = self._roster is not None
            self._roster_problem = "departments.csv: has been removed" if gone else None
            self._roster_stamp = None
        elif (stamp := _stamp(path)) != self._roster_stamp:
            self._roster_stamp, self._roster_problem = stamp, None
            try:
                self._roster = read_roster(path)
            except CardError as error:
                self._roster_problem = str(error)

    def _watched(self, path: Path, stamp: _Stamp) -> _Watched:
        old = self._files.get(path)
        if old and old.stamp == stamp:
            return old
        if old:
            return _Watched(stamp, CardFile.read(path), old.good, old.cards)
        return _Watched(stamp, CardFile.read(path), CardFile())

    def _settled(self, watched: _Watched, again: bool) -> list[Card]:
        if watched.settled and not again:
            return watched.cards
        cards, problems = watched.file.settle(self._names)
        read = {card.edition for card in cards}
        if not problems:
            watched.good = watched.file
        elif last_good := [card for card in watched.cards if card.edition not in read]:
            cards += last_good
            problems = [f"{problem}; keeping the last good version" for problem in problems]
        watched.cards, watched.problems, watched.settled = cards, problems, True
        return cards


def _stamp(path: Path) -> _Stamp:
    """Changes whenever the file does; the change time catches a copy that keeps its date."""
    try:
        with path.open("rb") as file:  # opened, so that a lock being lifted is a change too
            status = os.fstat(file.fileno())
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
