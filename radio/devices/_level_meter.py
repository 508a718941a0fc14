"""Watching an input's level, a second of audio at a time."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from radio.audio import SILENCE_DB, Samples, decibels
from radio.faults import Faults, span

# Above a sound card's own noise and hum, and below any usable signal.
_SOUND_DB = -55.0
_FULL_SCALE = 0.98
_CLIPPED_PART = 0.01
# Squelch tails clip on a well-set radio, so it takes several of the latest seconds with sound.
_CLIPPED_SECONDS = 4
_JUDGED_SECONDS = 10


@dataclass(frozen=True)
class Level:
    """The last second of an input, in dB under full scale, and the seconds since it had sound."""

    rms_db: float = SILENCE_DB
    peak_db: float = SILENCE_DB
    silent_for: float = 0.0


class Meter:
    def __init__(self, dead_after: float, faults: Faults) -> None:
        self.level = Level()
        self._dead_after = dead_after
        self._faults = faults
        self._pending = np.zeros(0, np.float32)
        self._clipped: deque[bool] = deque(maxlen=_JUDGED_SECONDS)

    def measure(self, samples: Samples, rate: int) -> None:
        """Takes the audio as the device gave it, since resampling rounds off clipped peaks."""
        self._pending = np.concatenate([self._pending, samples])
        while len(self._pending) >= rate:
            self._judge(self._pending[:rate])
            self._pending = self._pending[rate:]

    def _judge(self, second: Samples) -> None:
        size = np.abs(second)
        # The deviation, because a dead input may sit at a steady offset.
        rms_db = decibels(float(second.std()))
        silent_for = 0.0 if rms_db > _SOUND_DB else self.level.silent_for + 1
        self.level = Level(rms_db, decibels(float(size.max())), silent_for)
        if silent_for:
            if 0 < self._dead_after <= silent_for:
                self._faults.report(
                    "dead", f"no sound for {span(silent_for)}; check the radio and its cable"
                )
            return
        self._faults.clear("dead", "there is sound again")
        self._clipped.append(bool((size >= _FULL_SCALE).mean() > _CLIPPED_PART))
        if sum(self._clipped) >= _CLIPPED_SECONDS:
            self._faults.report("clipping", "the audio is clipping; turn the radio or input down")
        elif not any(self._clipped):
            self._faults.clear("clipping", "the audio no longer clips")
