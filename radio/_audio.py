"""The one form that received audio takes: mono, float32, full scale 1.0, 16 kHz."""

import math
from typing import TypeAlias

import numpy as np
import numpy.typing as npt

RATE = 16_000
VOICE_BAND_HZ = (300.0, 3000.0)
SILENCE_DB = -100.0
_SKIRT_HZ = 60.0
# Frames this far under the loud ones are pauses, and do not count toward the speech's power.
_ACTIVE_RANGE_DB = 25.0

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


def band_limit(samples: Samples, rate: int = RATE, high: float = VOICE_BAND_HZ[1]) -> Samples:
    """Only what a radio's voice channel passes."""
    # Padded so that the filter's ringing does not wrap around.
    size = 1 << (len(samples) + rate // 10).bit_length()
    hz = np.fft.rfftfreq(size, 1 / rate)
    low = VOICE_BAND_HZ[0]
    inside = np.clip(np.minimum(hz - low, high - hz) / _SKIRT_HZ + 0.5, 0, 1)
    spectrum = np.fft.rfft(samples, size) * np.sin(inside * np.pi / 2) ** 2
    return np.fft.irfft(spectrum, size)[: len(samples)].astype(np.float32)


def active_power(samples: Samples, rate: int = RATE) -> float:
    """Mean square, leaving out the pauses."""
    size = rate // 50
    frames = np.pad(samples, (0, -len(samples) % size)).reshape(-1, size)
    power = np.square(frames, dtype=np.float64).mean(axis=1)
    if not power.any():
        return 0.0
    loud = (power**2).sum() / power.sum()
    return float(power[power > loud * 10 ** (-_ACTIVE_RANGE_DB / 10)].mean())


def decibels(amplitude: float) -> float:
    """Relative to full scale, and never below SILENCE_DB."""
    return max(20 * math.log10(amplitude), SILENCE_DB) if amplitude > 0 else SILENCE_DB


def pcm16(samples: Samples) -> bytes:
    return np.round(np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes()
