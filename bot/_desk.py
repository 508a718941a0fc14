"""The dispatch desk: commands go through the rules one at a time, into the log and the outbox."""

import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import msgspec

from bot._directory import Directory
from bot._journal import PATIENCE_SECONDS, Journal
from bot._letters import Letter
from bot._pages import notices, proposals
from bot._pages.notice import Moment, Notice
from engine import commands as cmd
from engine import events as ev
from engine.board import Board
from engine.division import Division
from engine.rules import decide, next_deadline
from engine.store import Batch, Fence, Log
from engine.terms import CLOCK, Caller
from speech.understanding import Situation

SNAPSHOT_EVERY = 500  # events; bounds what start-up has to read


@dataclass(frozen=True)
class Outcome:
    at: float
    events: Sequence[ev.Event] = ()
    notices: Sequence[Notice] = ()
    letters: Sequence[Letter] = ()


class Desk:
    """Safe to call from any thread. Watchers hear of each outcome in order, and must not block."""

    def __init__(
        self,
        division: Division,
        log: Log,
        directory: Directory,
        clock: Callable[[], float],
        fence: Fence | None = None,
        patience: float | None = PATIENCE_SECONDS,
    ) -> None:
        self.division, self.log, self.directory, self.clock = division, log, directory, clock
        self.watchers: list[Callable[[Outcome], None]] = []
        # Each says what is wrong just now, for /status. It may be called from any thread.
        self.faults: list[Callable[[], Iterable[str]]] = []
        self.on_log_trouble: Callable[[str], None] = self.trouble
        self.board, self._seq = log.board()
        self.memos = log.memos()
        self._snapshot_seq = self._seq - SNAPSHOT_EVERY  # the first command makes one
        self._patience = patience
        self._lock = threading.RLock()
        self.journal = Journal(log, fence, lambda text: self.on_log_trouble(text))

    def situation(self) -> Situation:
        division = self.division
        now = self.clock()
        today = division.local(now).date()
        return Situation(self.board, division.binder, division.profile, today, now)

    def moment(self) -> Moment:
        return Moment(self.board, self.division, self.clock())

    def next_deadline(self, talking: bool = False) -> float | None:
        return next_deadline(self.board, self.division, talking)

    def trouble(self, text: str) -> None:
        self.handle([cmd.Trouble(text)])

    def remember(self, key: str, value: str | None) -> None:
        """Keep a memo for chat, or with None forget it."""
        self._note({key: value})
        self.journal.write(Batch(memos={key: value}), patience=0)

    def clip(self, name: str) -> bytes | None:
        return self.journal.unsaved_clip(name) or self.log.clip(name)

    def handle(
        self, commands: Sequence[cmd.Command], caller: Caller = CLOCK, audio: bytes | None = None
    ) -> Outcome:
        with self._lock:
            now, board = self.clock(), self.board
            clip = f"{self._seq + 1}.ogg" if audio else None
            events: list[ev.Event] = []
            try:
                for command in commands:
                    board, caused = decide(board, command, caller, now, self.division, clip)
                    events += caused
            finally:
                # A fault in a later command must not cost an earlier one, which may be a MAYDAY.
                outcome = self._commit(board, events, now, {clip: audio} if clip and audio else {})
            return outcome

    def _note(self, memos: Mapping[str, str | None]) -> None:
        for key, value in memos.items():
            if value is None:
                self.memos.pop(key, None)
            else:
                self.memos[key] = value

    def _commit(
        self, board: Board, events: list[ev.Event], now: float, clips: dict[str, bytes]
    ) -> Outcome:
        if not events:
            return Outcome(now)
        told = notices(events, Moment(board, self.division, now), self.board, self.memos)
        events = [*events, *(_page(notice, board) for notice in told if notice.notifies)]
        first = self._seq + 1
        letters = self.directory.address(told, self.memos, first, now)
        batch = Batch(first, [ev.Entry(now, event) for event in events], clips=clips)
        batch.letters = {letter.id: msgspec.json.encode(letter).decode() for letter in letters}
        batch.memos = proposals.to_remember(events, told)
        self._note(batch.memos)
        self.board, self._seq = board, self._seq + len(events)
        if self._seq - self._snapshot_seq >= SNAPSHOT_EVERY:
            batch.snapshot, self._snapshot_seq = board, self._seq
        self.journal.write(batch, self._patience)

        outcome = Outcome(now, events, told, letters)
        for watcher in self.watchers:
            watcher(outcome)
        return outcome


def _page(notice: Notice, board: Board) -> ev.Page:
    page = ev.Page("chiefs" if notice.to == "chiefs" else "dispatchers", notice.text)
    if alarm := board.alarms.get(notice.alarm or 0):
        return msgspec.structs.replace(
            page, alarm=alarm.number, stricken=alarm.stricken, box=alarm.box
        )
    return page
