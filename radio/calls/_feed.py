"""Watching one channel's calls, for a recorder that has stopped or fallen behind."""

import time
from collections import Counter
from dataclasses import replace

import numpy as np

from radio.audio import Samples, decibels
from radio.devices import Level
from radio.faults import FaultKind, Faults, OnFault, span

# One late call is a retry, and one bad file a mishap. More are an outage, or a wrong setting.
_IN_A_ROW = 3
_MENDED_SECONDS = 60.0  # so that a fault does not come and go with every call
_MENDED: dict[FaultKind, str] = {
    "late": "calls are arriving on time again",
    "lost": "calls are being heard again",
}


class Feed:
    def __init__(self, name: str, dead_after: float, on_fault: OnFault) -> None:
        self._dead_after = dead_after
        self._faults = Faults(name, on_fault)
        self._last, self._last_at = Level(), time.monotonic()
        self._in_a_row = Counter[FaultKind]()
        self._failed_at = 0.0

    @property
    def level(self) -> Level:
        """The level of the last call, and the time since it came."""
        return replace(self._last, silent_for=time.monotonic() - self._last_at)

    @property
    def is_behind(self) -> bool:
        """Whether so many calls in a row have been late that it has been reported."""
        return self._in_a_row["late"] >= _IN_A_ROW

    def took(self, samples: Samples, late: float) -> None:
        self._last = Level(decibels(float(samples.std())), decibels(float(np.abs(samples).max())))
        self._last_at = time.monotonic()
        self._faults.clear("dead", "calls are arriving again")
        self._in_a_row["lost"] = 0
        if late:
            behind = f"calls are arriving {span(late)} late, and are only logged"
            self._fail("late", f"{behind}; check the recorder and its network")
        else:
            self._in_a_row["late"] = 0

    def refused(self, cause: str) -> None:
        self._fail("lost", f"calls are being refused: {cause}")

    def check(self) -> None:
        """Report a long silence, and clear faults that have passed. Call this each second."""
        if 0 < self._dead_after <= (quiet := self.level.silent_for):
            self._faults.report(
                "dead", f"no call for {span(quiet)}; check the recorder and its key"
            )
        for kind, text in _MENDED.items():
            if not self._in_a_row[kind] and time.monotonic() - self._failed_at > _MENDED_SECONDS:
                self._faults.clear(kind, text)

    def _fail(self, kind: FaultKind, text: str) -> None:
        self._in_a_row[kind] += 1
        self._failed_at = time.monotonic()
        if self._in_a_row[kind] >= _IN_A_ROW:
            self._faults.report(kind, text)
