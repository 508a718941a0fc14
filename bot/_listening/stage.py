"""One stage of listening: a queue of jobs, the urgent ones first."""

import contextlib
import itertools
import logging
import threading
from collections.abc import Callable
from enum import IntEnum, auto
from queue import Empty, PriorityQueue
from typing import NamedTuple

_IDLE_SECONDS = 2.0

_log = logging.getLogger(__name__)


class Rank(IntEnum):
    MAYDAY = auto()
    ROUTINE = auto()
    CALL = auto()  # an upload comes all at once, and must not hold up the watch on a live channel
    LATE = auto()
    STOP = auto()


class _Job(NamedTuple):
    rank: Rank
    order: float
    number: int
    run: Callable[[], None]


class Stage:
    """Runs jobs at once, or on a thread by rank and then in order."""

    def __init__(self, name: str, trouble: Callable[[str], None], threaded: bool) -> None:
        self._jobs: PriorityQueue[_Job] = PriorityQueue()
        self._numbers = itertools.count()
        self._trouble = trouble
        self.when_idle: Callable[[], None] = lambda: None
        self._thread = threading.Thread(None, self._work, name, daemon=True) if threaded else None
        if self._thread:
            self._thread.start()

    def add(self, run: Callable[[], None], rank: Rank = Rank.ROUTINE, order: float = 0.0) -> None:
        if self._thread:
            self._jobs.put(_Job(rank, order, next(self._numbers), run))
        else:
            run()

    def drain(self) -> None:
        self._jobs.join()

    def stop(self) -> None:
        if self._thread and self._thread.is_alive():
            self.add(lambda: None, Rank.STOP)
            self._thread.join()

    def _next(self) -> _Job:
        while True:
            with contextlib.suppress(Empty):
                return self._jobs.get(timeout=_IDLE_SECONDS)
            self.add(self.when_idle)

    def _work(self) -> None:
        reported = None
        while (job := self._next()).rank != Rank.STOP:
            try:
                job.run()
            except Exception as error:  # noqa: BLE001 - the thread must outlive any one job
                # Speech comes ten pieces a second; one report of a fault is enough.
                if (text := f"Listening failed: {error}") != reported:
                    reported = text
                    _log.exception(reported)
                    self._trouble(reported)
            finally:
                self._jobs.task_done()
        self._jobs.task_done()
