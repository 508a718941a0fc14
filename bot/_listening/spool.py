"""Where transmissions wait during a backlog, so that memory does not grow with it."""

import os
import pickle
import tempfile
import threading
from collections.abc import Callable
from functools import cached_property, partial
from typing import IO, cast

from radio.receive import Transmission


class Spool:
    """One nameless file, which nobody else can open and which no crash leaves behind."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._held = self._end = 0

    @cached_property
    def _file(self) -> IO[bytes]:
        return tempfile.TemporaryFile(buffering=0)

    def close(self) -> None:
        if file := vars(self).pop("_file", None):
            file.close()

    def put(self, sent: Transmission) -> Callable[[], Transmission]:
        """Store a transmission, and return a function that gives it back, once.

        If the disk is full, it stays in memory.
        """
        data = pickle.dumps(sent)
        with self._lock:
            try:
                written = os.pwrite(self._file.fileno(), data, self._end)
            except OSError:
                written = 0
            if written < len(data):
                return partial(pickle.loads, data)
            start, self._end = self._end, self._end + written
            self._held += 1
        return partial(self._take, start, written)

    def _take(self, start: int, size: int) -> Transmission:
        with self._lock:
            data = os.pread(self._file.fileno(), size, start)
            self._held -= 1
            if not self._held:
                self._end = self._file.truncate(0)
        return cast(Transmission, pickle.loads(data))
