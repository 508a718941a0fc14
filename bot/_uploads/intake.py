"""From an upload's audio to the parts of it that are to be heard.

A call is stored before the recorder is answered, and deleted once its words are in the log. Until
`open` is called, as while the models load, calls are stored and held.
"""

import contextlib
import logging
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from bot._uploads.limits import ExcessError, Limits
from bot._uploads.spool import Spool, Upload
from radio import RadioError
from radio.audio import Samples
from radio.calls import (
    LATE_SECONDS,
    MAX_SECONDS,
    Decoder,
    Feed,
    Part,
    RecordedCall,
    RecorderClock,
    Repeats,
    Timing,
)
from radio.devices import Level
from radio.faults import Faults, OnFault
from radio.settings import InputSettings

_CHECK_SECONDS = 1.0

logger = logging.getLogger(__name__)


class StoppingError(Exception):
    """The service is stopping, so the call was not taken."""


@dataclass(frozen=True)
class Accepted:
    """A call that is to be heard. Its parts' times are on our clock."""

    channel: str
    parts: list[Part]
    timing: Timing
    heard: Callable[[], None]  # to be called when all that it holds has been delivered
    behind: bool  # the dispatchers have been told that this channel's calls are only logged


class Intake:
    def __init__(
        self,
        channels: Mapping[str, InputSettings],
        spool: Spool,
        hear: Callable[[Accepted], None],
        backlog: Callable[[], int],
        on_fault: OnFault,
    ) -> None:
        self.channels = {name: it for name, it in channels.items() if it.talkgroup}
        self._spool, self._hear, self._backlog = spool, hear, backlog
        self._faults = Faults("uploads", on_fault)
        self._feeds = {
            name: Feed(name, it.dead_after, on_fault) for name, it in self.channels.items()
        }
        self._repeats = {name: Repeats() for name in self.channels}
        self._clocks: dict[Hashable, RecorderClock] = defaultdict(
            partial(RecorderClock, time.time() - time.monotonic())
        )
        self._limits, self._decoder = Limits(), Decoder()
        self._left_over = spool.files()
        self._held: list[Callable[[], None]] | None = []  # None once it is open
        self._heard: set[Path] = set()
        self._saved: Callable[[], bool] = lambda: True
        self._taking = threading.Lock()
        self._closing = threading.Event()

    def start(self) -> None:
        if self.channels:
            self._decoder.start()
            threading.Thread(target=self._watch, name="uploads", daemon=True).start()

    def open(self, saved: Callable[[], bool]) -> None:
        """Hear what is stored, and from now on each call as it comes. This blocks meanwhile.

        `saved` says whether all that has been delivered is in the log.
        """
        self._saved = saved
        with self._taking:
            held, self._held = self._held or [], None
        held[:0] = (partial(self._recover, path) for path in self._left_over)
        for hear in held:
            if not self._closing.is_set():  # or it stays stored
                hear()

    def close(self) -> None:
        self._closing.set()
        with self._taking:
            self._decoder.close()

    def levels(self) -> dict[str, Level]:
        return {name: feed.level for name, feed in self._feeds.items()}

    def take(
        self, name: str, call: RecordedCall, audio: bytes, recorder: Hashable, uptime: float
    ) -> None:
        """Store a call and have it heard. `uptime` is `time.monotonic` at its arrival.

        Raises RadioError for bad audio, ExcessError past a limit, or StoppingError.
        """
        feed = self._feeds[name]
        with self._taking:
            if self._closing.is_set():
                raise StoppingError
            try:
                samples = self._decoder.decode(audio, MAX_SECONDS)
                timing = self._clocks[recorder].judge(call.end(samples), uptime)
                if not call.flagged:
                    backlog = self._backlog() + len(self._held or ())
                    self._limits.admit(name, backlog, old=bool(timing.late))
            except (RadioError, ExcessError) as error:
                feed.refused(str(error))
                raise
            upload = Upload(name, call, audio, timing, time.time(), uptime)
            if not (parts := self._new_parts(upload, samples)):
                return
            hear = partial(self._pass_on, upload, parts, self._store(upload))
            feed.took(samples, timing.late)
            if self._held is not None:
                self._held.append(hear)
                return
        hear()

    def _new_parts(self, upload: Upload, samples: Samples) -> list[Part]:
        parts = upload.call.parts(samples, self.channels[upload.channel])
        return self._repeats[upload.channel].new_in(parts, upload.timing.shift)

    def _store(self, upload: Upload) -> Path | None:
        """A call that cannot be stored is still heard."""
        try:
            path = self._spool.store(upload)
        except OSError as error:
            where = f"calls cannot be stored in {self._spool.folder} ({error.strerror})"
            self._faults.report("lost", f"{where}; they are heard, but a crash would lose them")
            return None
        self._faults.clear("lost", "calls are being stored again")
        return path

    def _recover(self, path: Path) -> None:
        try:
            upload, parts = self._spool.read(path), []
            if upload and upload.channel in self.channels:
                with self._taking:
                    samples = self._decoder.decode(upload.audio, MAX_SECONDS)
                    parts = self._new_parts(upload, samples)
        except (OSError, RadioError) as error:
            logger.warning("the stored call %s is left for the next start: %s", path, error)
            return
        if upload and parts:
            self._pass_on(upload, parts, path)
        else:
            self._finish(path)

    def _pass_on(self, upload: Upload, parts: list[Part], path: Path | None) -> None:
        timing = upload.timing
        if (waited := upload.waited()) > LATE_SECONDS:
            timing = Timing(timing.shift, round(timing.late + waited))
        parts = [replace(part, start=part.start + timing.shift) for part in parts]
        heard, behind = partial(self._finish, path), self._feeds[upload.channel].is_behind
        self._hear(Accepted(upload.channel, parts, timing, heard, behind))

    def _finish(self, path: Path | None) -> None:
        if path:
            self._heard.add(path)
            self._delete_what_is_logged()

    def _delete_what_is_logged(self) -> None:
        heard = self._heard.copy()
        if heard and self._saved():
            self._heard -= heard
            for path in heard:
                with contextlib.suppress(OSError):  # the next start finds it in the log
                    path.unlink()

    def _watch(self) -> None:
        while not self._closing.wait(_CHECK_SECONDS):
            self._delete_what_is_logged()
            for feed in self._feeds.values():
                feed.check()
