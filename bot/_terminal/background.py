"""Printing on another thread, since a paused terminal or a full pipe must not hold up a page."""

import contextlib
import queue
import threading
from collections.abc import Callable
from functools import partial
from typing import Self


class Background:
    def __init__(self) -> None:
        self._waiting: queue.Queue[Callable[[], None] | None] = queue.Queue(10_000)
        self._thread = threading.Thread(target=self._run, name="printer", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._put(None)
        self._thread.join(2)

    def wrap(self, show: Callable[..., None]) -> Callable[..., None]:
        return lambda *what: self._put(partial(show, *what))

    def _put(self, job: Callable[[], None] | None) -> None:
        with contextlib.suppress(queue.Full):  # the log has it all
            self._waiting.put_nowait(job)

    def _run(self) -> None:
        while job := self._waiting.get():
            with contextlib.suppress(OSError, UnicodeError):
                job()
