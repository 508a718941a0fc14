"""Audio in its one form (mono, float32, full scale 1.0, 16 kHz), and making tones."""

import math
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import numpy.typing as npt

RATE = 16_000
VOICE_BAND_HZ = (300.0, 3000.0)
SILENCE_DB = -100.0
_SKIRT_HZ = 60.0
# Frames this far under the loud ones are pauses, and do not count toward the speech's power.
_ACTIVE_RANGE_DB = 25.0
# Long enough to stop the click, short enough to leave the tone's length true.
_RAMP_SECONDS = 0.004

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


def band_limit(samples: Samples, rate: int = RATE) -> Samples:
    """Filter out whatever a radio's voice channel would not pass."""
    # Padded so that the filter's ringing does not wrap around.
    size = 1 << (len(samples) + rate // 10).bit_length()
    hz = np.fft.rfftfreq(size, 1 / rate)
    low, high = VOICE_BAND_HZ
    inside = np.clip(np.minimum(hz - low, high - hz) / _SKIRT_HZ + 0.5, 0, 1)
    spectrum = np.fft.rfft(samples, size) * np.sin(inside * np.pi / 2) ** 2
    return np.fft.irfft(spectrum, size)[: len(samples)].astype(np.float32)


def active_power(samples: Samples, rate: int = RATE) -> float:
    """The mean square of the samples, leaving out the pauses."""
    size = rate // 50
    frames = np.pad(samples, (0, -len(samples) % size)).reshape(-1, size)
    power = np.square(frames, dtype=np.float64).mean(axis=1)
    if not power.any():
        return 0.0
    loud = (power**2).sum() / power.sum()
    return float(power[power > loud * 10 ** (-_ACTIVE_RANGE_DB / 10)].mean())


def decibels(amplitude: float) -> float:
    """An amplitude in dB relative to full scale, and never below SILENCE_DB."""
    return max(20 * math.log10(amplitude), SILENCE_DB) if amplitude > 0 else SILENCE_DB


def pcm16(samples: Samples) -> bytes:
    return np.round(np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes()


def tone(hz: float, seconds: float, rate: int = RATE, level: float = 0.5) -> Samples:
    """A sine of peak `level` that starts and stops without a click. 0 Hz is silence."""
    samples = sine(hz, round(seconds * rate), rate, level)
    ramp = min(round(_RAMP_SECONDS * rate), len(samples) // 2)
    if ramp:
        rise = np.sin(np.linspace(0, np.pi / 2, ramp, dtype=np.float32)) ** 2
        samples[:ramp] *= rise
        samples[-ramp:] *= rise[::-1]
    return samples


def sequence(tones: Iterable[tuple[float, float]], rate: int = RATE, level: float = 0.5) -> Samples:
    """Play (hz, seconds) pairs back to back. A tone of 0 Hz is a gap."""
    return np.concatenate([silence(0), *(tone(hz, seconds, rate, level) for hz, seconds in tones)])


def with_ctcss(
    samples: Samples, hz: float, rate: int = RATE, level: float = 0.1, offset: int = 0
) -> Samples:
    """Add a sub-audible tone. `offset` counts the samples before these, to keep its phase."""
    return samples + sine(hz, len(samples), rate, level, offset)


def sine(hz: float, count: int, rate: int, level: float, offset: int = 0) -> Samples:
    phase = np.arange(offset, offset + count) * (2 * np.pi * hz / rate)
    return np.asarray(level * np.sin(phase), np.float32)
