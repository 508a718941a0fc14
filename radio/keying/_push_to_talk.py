"""Push-to-talk that lets go.

The key is released on opening, on closing, at exit, after a press that failed, and at the
time-out. A guard thread, which touches neither the audio nor any event loop, keeps the time-out,
retries a release until it works, and checks the idle line. `_guardian` covers our being killed.
"""

import atexit
import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from radio import RadioError
from radio.faults import Faults, OnFault, call_back
from radio.keying._guardian import Guardian
from radio.keying._methods import CONFIRMATIONS, attempt, line_for
from radio.settings import PttSettings

logger = logging.getLogger(__name__)

_GUARD_SECONDS = 0.05
_RETRY_SECONDS = 0.5
_LAST_TRIES = 3
_CHECK_SECONDS = 2.0


class PushToTalk:
    """Any thread may call any method. `on_time_out` runs on the guard thread, after the release."""

    def __init__(
        self,
        settings: PttSettings,
        on_fault: OnFault,
        on_time_out: Callable[[], None] = lambda: None,
    ) -> None:
        self._settings = settings
        self._faults = Faults("push-to-talk", on_fault)
        self._on_time_out = on_time_out
        self.line = line_for(settings)
        self._guardian = Guardian(settings)
        # Re-entrant, since a signal handler may interrupt a thread that holds it.
        self._lock = threading.RLock()
        self._closed = threading.Event()
        self._pressed_at: float | None = None
        self._failure: str | None = None
        self._releases_owed = 0
        # A process that was killed may have left the radio keyed.
        self.release()
        threading.Thread(target=self._guard, name="radio-ptt", daemon=True).start()
        atexit.register(self.close)

    @property
    def is_keyed(self) -> bool:
        return self._pressed_at is not None

    def is_still_held(self) -> bool:
        """Whether the press stands, asking the rig where it can be asked."""
        with self._lock, suppress(RadioError):
            return self.is_keyed and self._read() is not False
        return False

    def press(self, unless: Callable[[], bool] = lambda: False) -> bool:
        """Key the radio, unless `unless()` is true, and return whether it did. May raise
        RadioError.

        The question and the press are under one lock, so no release can come between them.
        """
        try:
            with self._lock:
                if self._closed.is_set() or unless():
                    return False
                # Pressing again does not put off the time-out.
                self._pressed_at = self._pressed_at or time.monotonic()
                self._releases_owed = CONFIRMATIONS
                self._brief_guardian()
                attempt("key", lambda: self.line.set(True), self.line, self._settings)
                self._failure, self._releases_owed = None, 0
        except BaseException:
            # The command may have arrived, though its answer did not.
            self.release()
            raise
        return True

    def release(self) -> bool:
        """Unkey, and return whether that worked.

        A failure is reported, and the guard thread goes on trying.
        """
        released = self._let_go()
        self._tell()
        return released

    def close(self) -> None:
        if self._closed.is_set():
            return
        self._closed.set()
        any(self._let_go() for _ in range(_LAST_TRIES))
        with self._lock, suppress(OSError):
            self._guardian.dismiss()
            self.line.close()
        atexit.unregister(self.close)
        self._tell()

    def _let_go(self) -> bool:
        with self._lock:
            if self._closed.is_set() and not (self._pressed_at or self._releases_owed):
                return True
            self._pressed_at = None
            try:
                attempt("unkey", lambda: self.line.set(False), self.line, self._settings)
            except RadioError as error:
                self._failure = f"{error}; check that the radio is not transmitting"
                self._releases_owed = CONFIRMATIONS
                return False
            self._failure, self._releases_owed = None, max(0, self._releases_owed - 1)
            self._brief_guardian()
            return True

    def _brief_guardian(self) -> None:
        if self._closed.is_set():
            return
        # A page matters more than its last safeguard, so this never stops one.
        try:
            self._guardian.tell(held=bool(self._releases_owed or self._pressed_at))
        except OSError as error:
            logger.warning("the key's guardian cannot be started: %s", error)

    def _read(self) -> bool | None:
        return attempt("reach the key", self.line.read, self.line, self._settings)

    def _check(self) -> None:
        try:
            self._read()
            self._failure = None
        except RadioError as error:
            self._failure = f"{error}; nothing can be transmitted"

    def _tell(self) -> None:
        if failure := self._failure:
            self._faults.report("keying", failure)
        else:
            self._faults.clear("keying", "the key answers again")

    def _guard(self) -> None:
        check_at = time.monotonic() + _CHECK_SECONDS
        while not self._closed.wait(_RETRY_SECONDS if self._releases_owed else _GUARD_SECONDS):
            with self._lock:
                now = time.monotonic()
                overdue = now - (self._pressed_at or now) >= self._settings.time_out
                if overdue or self._releases_owed:
                    self._let_go()
                elif now >= check_at and not (self._pressed_at or self._closed.is_set()):
                    self._check()
                    check_at = time.monotonic() + _CHECK_SECONDS
                else:
                    continue
            if overdue:
                call_back(self._on_time_out)
            self._tell()
