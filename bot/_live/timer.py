"""APScheduler only wakes the engine at its next deadline, which the log gives."""

import logging
import threading
from collections.abc import Callable
from datetime import UTC, datetime

from apscheduler.schedulers.background import BackgroundScheduler

from bot._desk import Desk
from engine.commands import Tick

# A clock that is stepped, or a lease that comes back, is noticed this soon.
LONGEST_SLEEP = 5.0
_RETRY_SECONDS = 0.5

logger = logging.getLogger(__name__)


class Timer:
    def __init__(self, desk: Desk, tick: Callable[[], Tick]) -> None:
        self._desk, self._tick = desk, tick
        self._scheduler = BackgroundScheduler(timezone=UTC)
        self._lock = threading.Lock()
        self._failing = False
        self._wakes_at: float | None = None

    def start(self) -> None:
        self._scheduler.start()
        self.arm()

    def close(self) -> None:
        with self._lock:
            if self._scheduler.running:
                self._scheduler.shutdown(wait=False)

    def arm(self, least: float = 0.0) -> None:
        """Any thread calls this when the board has changed."""
        with self._lock:
            now, deadline = self._desk.clock(), self._desk.next_deadline()
            at = max(min(deadline or float("inf"), now + LONGEST_SLEEP), now + least)
            if self._scheduler.running and not (self._wakes_at and now < self._wakes_at <= at):
                self._wakes_at = at
                when = datetime.fromtimestamp(at, UTC)
                # With a grace time, a job that is a second late would be dropped.
                self._scheduler.add_job(
                    self._wake, "date", [at], run_date=when, misfire_grace_time=None
                )

    def _wake(self, at: float) -> None:
        with self._lock:
            if at != self._wakes_at:
                return  # a nearer deadline came along, and its job has taken over
            self._wakes_at = None
        try:
            self._desk.handle([self._tick()])
            self._failing = False
        except Exception as error:
            if not self._failing:
                self._failing = True
                logger.exception("the clocks failed")
                self._desk.trouble(f"The clocks failed ({type(error).__name__}); retrying.")
        finally:
            deadline = self._desk.next_deadline()
            overdue = deadline is not None and deadline <= self._desk.clock()
            self.arm(_RETRY_SECONDS if overdue else 0.0)
