"""Knowing a call that has come before: sent again, patched, or taken by a second recorder."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from radio.audio import RATE, Samples
from radio.calls._call import Part

_REMEMBERED = 1000
_FRAME = RATE // 100
# Two recorders' clocks, in whole seconds, and the moments at which they began to record.
_SKEW_SECONDS = 2.0
# The same, when their clocks are set so differently that the calls' arrivals had to stand in.
_SHIFTED_SKEW_SECONDS = 8.0
_SLACK_FRAMES = 50
_ALIKE = 0.96


class _Trace(NamedTuple):
    start: float  # by the recorder's clock
    shift: float  # from that to ours
    sender: object  # the radio, and what the call says of an emergency
    loudness: Samples  # of each frame, which outlives a change of codec

    def began_with(self, other: "_Trace") -> bool:
        apart, clocks_apart = self.start - other.start, self.shift - other.shift
        if abs(apart) <= _SKEW_SECONDS:
            return True
        two_clocks = abs(clocks_apart) > _SHIFTED_SKEW_SECONDS
        return two_clocks and abs(apart + clocks_apart) <= _SHIFTED_SKEW_SECONDS

    def holds(self, other: "_Trace") -> bool:
        if self.sender != other.sender or not self.began_with(other):
            return False
        if abs(len(self.loudness) - len(other.loudness)) > _SLACK_FRAMES:
            return False
        if np.array_equal(self.loudness, other.loudness):
            return True
        ours, theirs = np.pad(self.loudness, _SLACK_FRAMES), other.loudness
        most = np.linalg.norm(ours) * np.linalg.norm(theirs)
        return bool(np.correlate(ours, theirs).max() > _ALIKE * most)


def _loudness(samples: Samples) -> Samples:
    """The loudness of each frame. It is smoothed, since two recordings' frames do not line up."""
    power = np.pad(samples, (0, _FRAME - len(samples) % _FRAME)).reshape(-1, _FRAME).var(axis=1)
    return np.asarray(np.sqrt(np.convolve(power, np.hanning(7))), np.float32)


class Repeats:
    """One channel's recent calls."""

    def __init__(self) -> None:
        self._traces: deque[_Trace] = deque(maxlen=_REMEMBERED)

    def new_in(self, parts: Sequence[Part], shift: float = 0.0) -> list[Part]:
        """The parts that have not been here before. `shift` puts their times on our clock."""
        new = {}
        for part in parts:
            sender = (part.radio, part.emergency, part.among)
            trace = _Trace(part.start, shift, sender, _loudness(part.samples))
            if not any(earlier.holds(trace) for earlier in self._traces):
                new[part] = trace
        self._traces += new.values()
        return list(new)
