"""Sharing the processor by what is at stake."""

import contextlib
import os
import threading
from collections.abc import Iterator
from typing import NamedTuple

_MOST_THREADS, _CORES_A_THREAD = 4, 4
# The rest of the service and the models' weights, and then each call that is running.
_BASE_BYTES, _BYTES_A_WORKER = 1200 << 20, 300 << 20


class Machine(NamedTuple):
    """How many calls to the model run at once, and the threads that each has."""

    workers: int
    threads: int


def this_machine(threads: int | None = None) -> Machine:
    allowed = getattr(os, "sched_getaffinity", None)  # macOS has none
    cores = len(allowed(0)) if allowed else os.cpu_count() or 1
    return machine_with(cores, os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), threads)


def machine_with(cores: int, memory: int, threads: int | None = None) -> Machine:
    """Separate calls use cores better than one call's threads do, so those come first."""
    threads = threads or min(max(cores // _CORES_A_THREAD, 1), _MOST_THREADS)
    workers = min(cores // threads, (memory - _BASE_BYTES) // _BYTES_A_WORKER)
    return Machine(max(workers, 1), threads)


class Cores:
    """Urgent work never waits. Other work asks before each step, and so gives way part done."""

    def __init__(self, count: int) -> None:
        self._free = count
        self._changed = threading.Condition()

    @contextlib.contextmanager
    def at_once(self) -> Iterator[None]:
        with self._changed:
            self._free -= 1
        try:
            yield
        finally:
            self._give_back()

    @contextlib.contextmanager
    def when_free(self) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: self._free > 0)
            self._free -= 1
        try:
            yield
        finally:
            self._give_back()

    def _give_back(self) -> None:
        with self._changed:
            self._free += 1
            self._changed.notify()
