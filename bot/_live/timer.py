"""Wakes the engine at its next deadline, which the board gives."""

import logging
import threading
from collections.abc import Callable

from bot._desk import Desk
from engine.commands import Tick

# A stepped clock, a lease that comes back and words that have been read are noticed this soon.
LONGEST_SLEEP = 1.0
_RETRY_SECONDS = 0.5

logger = logging.getLogger(__name__)


class Timer:
    """It sleeps by the steady clock, so that setting the system's cannot make it oversleep."""

    def __init__(self, desk: Desk, tick: Callable[[], Tick]) -> None:
        self._desk, self._tick = desk, tick
        self._stirred, self._closed = threading.Event(), threading.Event()
        self._failing = False

    def start(self) -> None:
        threading.Thread(target=self._run, name="timer", daemon=True).start()

    def close(self) -> None:
        self._closed.set()
        self._stirred.set()

    def arm(self) -> None:
        """Any thread calls this when the board has changed."""
        self._stirred.set()

    def _run(self) -> None:
        while not self._closed.is_set():
            self._stirred.clear()
            try:
                self._desk.handle([self._tick()])
                deadline = self._desk.next_deadline(self._tick())
                self._failing = False
            except Exception as error:
                if not self._failing:
                    self._failing = True
                    logger.exception("the clocks failed")
                    self._desk.trouble(f"The clocks failed ({type(error).__name__}); retrying.")
                self._closed.wait(_RETRY_SECONDS)
                continue
            left = LONGEST_SLEEP if deadline is None else deadline - self._desk.clock()
            # One that is still overdue is being passed over, as it is while we are adrift.
            self._stirred.wait(min(left, LONGEST_SLEEP) if left > 0 else _RETRY_SECONDS)
