"""Making tones: paging sequences and CTCSS."""

from collections.abc import Iterable

import numpy as np

from radio._audio import RATE, Samples, silence

# Long enough to stop the click, short enough to leave the tone's length true.
_RAMP_SECONDS = 0.004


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
    """(hz, seconds) pairs back to back. 0 Hz is a gap."""
    return np.concatenate([silence(0), *(tone(hz, seconds, rate, level) for hz, seconds in tones)])


def with_ctcss(
    samples: Samples, hz: float, rate: int = RATE, level: float = 0.1, offset: int = 0
) -> Samples:
    """Add a sub-audible tone. `offset` counts the samples before these, to keep its phase."""
    return samples + sine(hz, len(samples), rate, level, offset)


def sine(hz: float, count: int, rate: int, level: float, offset: int = 0) -> Samples:
    phase = np.arange(offset, offset + count) * (2 * np.pi * hz / rate)
    return np.asarray(level * np.sin(phase), np.float32)
