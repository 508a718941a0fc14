"""The one form that received audio takes: mono, float32, full scale 1.0, 16 kHz."""

import math
from typing import TypeAlias

import numpy as np
import numpy.typing as npt

RATE = 16_000
VOICE_BAND_HZ = (300.0, 3000.0)
SILENCE_DB = -100.0

Samples: TypeAlias = npt.NDArray[np.float32]


def silence(seconds: float, rate: int = RATE) -> Samples:
    return np.zeros(round(seconds * rate), np.float32)


def resample(samples: Samples, rate: int, to: int = RATE) -> Samples:
    """A whole piece of audio at another rate. A stream needs `soxr.ResampleStream`."""
    samples = np.asarray(samples, np.float32)
    if rate == to:
        return samples
    import soxr

    return np.asarray(soxr.resample(samples, rate, to), np.float32)


def decibels(amplitude: float) -> float:
    """Relative to full scale, and never below SILENCE_DB."""
    return max(20 * math.log10(amplitude), SILENCE_DB) if amplitude > 0 else SILENCE_DB


def pcm16(samples: Samples) -> bytes:
    return np.round(np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes()
