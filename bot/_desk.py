"""The dispatch desk: commands go through the rules one at a time, into the log and the outbox."""

import dataclasses
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import msgspec

from bot._directory import Directory
from bot._journal import PATIENCE_SECONDS, Journal
from bot._letters import Letter
from bot._pages import memos_for, notices
from bot._pages.notice import Moment, Notice
from bot._typed import with_typed_buttons
from engine import commands as cmd
from engine import events as ev
from engine.board import Board
from engine.division import Division
from engine.rules import decide, next_deadline
from engine.store import Batch, Fence, Log
from engine.terms import CLOCK, Caller
from speech.understanding import Situation

SNAPSHOT_EVERY = 500  # events; bounds what start-up has to read
STEP_SECONDS = 5.0  # a smaller change of the system clock is no matter to any deadline


@dataclass(frozen=True)
class Outcome:
    at: float
    events: Sequence[ev.Event] = ()
    notices: Sequence[Notice] = ()
    letters: Sequence[Letter] = ()
    delay: float = 0.0  # seconds since the transmission that caused it ended

    @property
    def entries(self) -> list[ev.Entry]:
        """Each event with its own time."""
        said = self.at - self.delay
        return [ev.Entry(ev.time_of(event, said, self.at), event) for event in self.events]


class Desk:
    """Safe to call from any thread. Watchers hear of each outcome in order, and must not block.

    `steady` is a clock that nobody can set, by which a step of `clock` is noticed.
    """

    def __init__(
        self,
        division: Division,
        log: Log,
        directory: Directory,
        clock: Callable[[], float],
        fence: Fence | None = None,
        patience: float | None = PATIENCE_SECONDS,
        steady: Callable[[], float] = time.monotonic,
    ) -> None:
        self.division, self.log, self.directory, self.clock = division, log, directory, clock
        self.watchers: list[Callable[[Outcome], None]] = []
        # Each says what is wrong just now, for /status. It may be called from any thread.
        self.faults: list[Callable[[], Iterable[str]]] = []
        # In seconds, or None where no receiver is being heard.
        self.hearing_behind: Callable[[], float | None] = lambda: None
        self.on_log_trouble: Callable[[str], None] = self.trouble
        self.board, self._seq = log.board()
        self.memos = log.memos()
        self.steady = steady
        # The clock may have been set back while nothing was running.
        self._clock_ahead_by = max(clock(), self.board.latest_at or 0.0) - steady()
        self._snapshot_seq = self._seq - SNAPSHOT_EVERY  # the first command makes one
        self._patience = patience
        self._lock = threading.RLock()
        self.journal = Journal(log, fence, lambda text: self.on_log_trouble(text))

    def situation(self, board: Board | None = None) -> Situation:
        division = self.division
        now = self.clock()
        today = division.local(now).date()
        return Situation(board or self.board, division.binder, division.profile, today, now)

    def moment(self) -> Moment:
        return Moment(self.board, self.division, self.clock())

    def next_deadline(self, tick: cmd.Tick | None = None) -> float | None:
        return next_deadline(self.board, self.division, tick or cmd.Tick())

    def trouble(self, text: str) -> None:
        self.handle([cmd.Trouble(text)])

    def remember(self, key: str, value: str | None) -> None:
        """Keep a memo for chat, or with None forget it."""
        self._note({key: value})
        self.journal.write(Batch(memos={key: value}), patience=0)

    def clip(self, name: str) -> bytes | None:
        return self.journal.unsaved_clip(name) or self.log.clip(name)

    def handle(
        self,
        commands: Sequence[cmd.Command],
        caller: Caller = CLOCK,
        audio: bytes | None = None,
        said_at: float | None = None,
    ) -> Outcome:
        """`said_at` is when the transmission that the commands come from ended."""
        with self._lock:
            now = self._now()
            board, cause = self.board, self._seq + 1
            clip = f"{cause}.ogg" if audio else None
            delay = 0.0 if said_at is None else max(now - said_at, 0.0)
            events: list[ev.Event] = []
            try:
                for heard in commands:
                    command = with_typed_buttons(heard, partial(self.situation, board))
                    board, caused = decide(
                        board, command, caller, now, self.division, clip, delay=delay, cause=cause
                    )
                    events += caused
            finally:
                # A fault in a later command must not cost an earlier one, which may be a MAYDAY.
                clips = {clip: audio} if clip and audio else {}
                outcome = self._commit(board, Outcome(now, events, delay=delay), clips)
            return outcome

    def _now(self) -> float:
        """The time, once the board has been moved by any step of the clock since the last look."""
        now = self.clock()
        ahead_by = now - self.steady()
        step, self._clock_ahead_by = ahead_by - self._clock_ahead_by, ahead_by
        if abs(step) >= STEP_SECONDS:
            board, events = decide(self.board, cmd.ClockStepped(step), CLOCK, now, self.division)
            self._commit(board, Outcome(now, events), {})
        return now

    def _note(self, memos: Mapping[str, str | None]) -> None:
        for key, value in memos.items():
            if value is None:
                self.memos.pop(key, None)
            else:
                self.memos[key] = value

    def _commit(self, board: Board, outcome: Outcome, clips: dict[str, bytes]) -> Outcome:
        if not outcome.events:
            return outcome
        moment, first = Moment(board, self.division, outcome.at), self._seq + 1
        told = notices(outcome.events, moment, self.board, self.memos)
        events = [*outcome.events, *(_page(notice, board) for notice in told if notice.notifies)]
        letters = self.directory.address(told, self.memos, first, outcome.at)
        outcome = dataclasses.replace(outcome, events=events, notices=told, letters=letters)
        batch = Batch(first, outcome.entries, clips=clips)
        batch.letters = {letter.id: msgspec.json.encode(letter).decode() for letter in letters}
        batch.memos = memos_for(events, told, moment)
        self._note(batch.memos)
        self.board, self._seq = board, self._seq + len(events)
        if self._seq - self._snapshot_seq >= SNAPSHOT_EVERY:
            batch.snapshot, self._snapshot_seq = board, self._seq
        self.journal.write(batch, self._patience)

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
