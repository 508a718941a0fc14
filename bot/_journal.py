"""The one writer. It keeps what a failed database will not take, so that paging goes on."""

import logging
import threading
from collections.abc import Callable

from engine.store import Batch, DeposedError, Fence, Log, StoreError

PATIENCE_SECONDS = 1.5  # the longest that a page waits for a slow database
RETRY_SECONDS = 1.0
MAX_UNSAVED_AUDIO = 64 * 2**20  # bytes; events are all kept

logger = logging.getLogger(__name__)


class Journal:
    def __init__(self, log: Log, fence: Fence | None, trouble: Callable[[str], None]) -> None:
        self._log, self._fence, self._trouble = log, fence, trouble
        self._unsaved: list[Batch] = []
        self._written = self._accepted = 0
        self._change = threading.Condition()
        self._closing = False
        self.failure: StoreError | None = None
        self._thread = threading.Thread(target=self._run, name="journal", daemon=True)
        self._thread.start()

    @property
    def deposed(self) -> bool:
        return isinstance(self.failure, DeposedError)

    @property
    def unsaved(self) -> int:
        return len(self._unsaved)

    def write(self, batch: Batch, patience: float | None = PATIENCE_SECONDS) -> bool:
        """Queue a batch, and return whether it was committed in time. If not, it still will be."""
        with self._change:
            if self.deposed:
                return False
            if batch.clips and self._unsaved_audio() > MAX_UNSAVED_AUDIO:
                batch.clips = {}
            behind = any(earlier.entries for earlier in self._unsaved)
            self._unsaved.append(batch)
            self._accepted += 1
            ticket = self._accepted
            self._change.notify_all()
            # A database that has already kept someone waiting is not waited for again.
            if not behind or patience is None:
                self._change.wait_for(lambda: self._written >= ticket or self.failure, patience)
            return self._written >= ticket

    def settle(self, patience: float) -> bool:
        """Wait for everything so far to be committed."""
        with self._change:
            ticket = self._accepted
            self._change.wait_for(lambda: self._written >= ticket or self.failure, patience)
            return self._written >= ticket

    def unsaved_clip(self, name: str) -> bytes | None:
        with self._change:
            return next((batch.clips[name] for batch in self._unsaved if name in batch.clips), None)

    def close(self) -> None:
        with self._change:
            self._closing = True
            self._change.notify_all()
        self._thread.join(5)
        if lost := sum(len(batch.entries) for batch in self._unsaved):
            logger.error("%d events could not be saved: %s", lost, self.failure or "no answer")

    def _unsaved_audio(self) -> int:
        return sum(len(audio) for batch in self._unsaved for audio in batch.clips.values())

    def _run(self) -> None:
        while not self.deposed:
            with self._change:
                self._change.wait_for(lambda: self._unsaved or self._closing)
                batches, last_try = list(self._unsaved), self._closing
            if batches:
                self._commit(batches)
            if last_try:
                return
            with self._change:
                if self.failure:
                    self._change.wait_for(lambda: self._closing, RETRY_SECONDS)

    def _commit(self, batches: list[Batch]) -> None:
        failure = None
        try:
            self._log.write(batches, self._fence)
        except StoreError as error:
            failure = error
        except Exception as error:
            logger.exception("the journal failed")
            failure = StoreError(type(error).__name__)
        with self._change:
            before, self.failure = self.failure, failure
            if not failure:
                del self._unsaved[: len(batches)]
                self._written += len(batches)
            self._change.notify_all()
        if bool(failure) != bool(before) and not self.deposed:
            text = f"The log cannot be saved ({failure}). Pages go on; transmitting does not."
            text = text if failure else "The log is being saved again, with all since the fault."
            # Not on this thread: the report is itself an event, and would wait for it.
            threading.Thread(target=self._trouble, args=(text,), daemon=True).start()
