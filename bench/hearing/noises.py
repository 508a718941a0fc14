"""Synthetic sounds that are not speech, for a listener that must make nothing of them."""

from collections.abc import Callable, Iterator

import numpy as np

from bench.hearing.channels import coded, pass_alarm, siren
from radio.audio import RATE, Samples, band_limit, sequence

Rng = np.random.Generator
_SECONDS = 20


def _times() -> np.ndarray:
    return np.arange(_SECONDS * RATE) / RATE


def _wander(rng: Rng, each_second: float) -> np.ndarray:
    """From 0 to 1, slowly."""
    knots = rng.random(int(_SECONDS * each_second) + 2)
    return np.interp(_times() * each_second, np.arange(len(knots)), knots)


def _bursts(rng: Rng, mean_seconds: float) -> np.ndarray:
    edges = np.cumsum(rng.exponential(mean_seconds, int(4 * _SECONDS / mean_seconds)))
    return np.searchsorted(edges, _times()) % 2


def _harmonics(hz: np.ndarray | float, strengths: np.ndarray) -> np.ndarray:
    phase = 2 * np.pi * np.cumsum(hz * np.ones(_SECONDS * RATE)) / RATE
    return sum(each * np.sin(number * phase) for number, each in enumerate(strengths, 1))


def hum(rng: Rng) -> np.ndarray:
    mains = _harmonics(rng.choice([50, 60]), rng.random(24) / np.arange(1, 25))
    return mains * (0.3 + _wander(rng, 2))


def buzz(rng: Rng) -> np.ndarray:
    """An alternator, or a bad ground: at a voice's pitch, and changing as one does."""
    hz = rng.uniform(90, 220) * (1 + 0.3 * _wander(rng, rng.uniform(0.3, 3)))
    return _harmonics(hz, rng.random(16)) * _wander(rng, 4) * _bursts(rng, 2)


def open_squelch(rng: Rng) -> np.ndarray:
    crackle = (rng.random(_SECONDS * RATE) < 0.001) * 10
    return rng.standard_normal(_SECONDS * RATE) * (_bursts(rng, 1) + crackle) * _wander(rng, 5)


def data(rng: Rng) -> np.ndarray:
    baud, mark, space = rng.choice([(1200, 1200, 1800), (1200, 1200, 2200), (300, 1070, 1270)])
    bits = rng.integers(2, size=_SECONDS * baud + 1)[(_times() * baud).astype(int)]
    return _harmonics(np.where(bits, mark, space), np.ones(1)) * _bursts(rng, 0.8)


def music(rng: Rng) -> np.ndarray:
    beats = _times() * rng.uniform(1.5, 5)
    vibrato = 1 + rng.uniform(0, 0.02) * np.sin(2 * np.pi * 5.5 * _times())
    parts = (
        _harmonics(low * vibrato * 2 ** (notes[beats.astype(int)] / 12), rng.random(6) ** 2)
        for low, notes in zip((110, 220, 330), rng.choice([0, 2, 4, 7, 9], (3, 101)), strict=True)
    )
    return sum(parts) * np.exp(-rng.uniform(0.5, 4) * (beats % 1))


def tones(rng: Rng) -> np.ndarray:
    """Other people's pages. None is near the alert tone, which is meant to raise one."""
    pairs = [(rng.uniform(300, 1400) * (n % 3 < 2), rng.uniform(0.2, 3)) for n in range(40)]
    return sequence(pairs)[: _SECONDS * RATE]


def alarms(rng: Rng) -> np.ndarray:
    return rng.choice([siren, pass_alarm])(_SECONDS, rng) * _bursts(rng, 4)


KINDS: tuple[Callable[[Rng], np.ndarray], ...]
KINDS = (hum, buzz, open_squelch, data, music, tones, alarms)


def noises(hours: float, seed: int) -> Iterator[tuple[str, Samples]]:
    return (noise(number, seed) for number in range(round(hours * 3600 / _SECONDS)))


def noise(number: int, seed: int) -> tuple[str, Samples]:
    """Each kind in turn, peaking at -70 to 0 dB over some hiss; a quarter go through a codec."""
    rng, kind = np.random.default_rng([seed, number]), KINDS[number % len(KINDS)]
    sound = band_limit(kind(rng).astype(np.float32))
    sound /= np.abs(sound).max() + 1e-9
    sound += band_limit(rng.standard_normal(len(sound))) * 10 ** rng.uniform(-3, -1.2)
    sound = (sound * 10 ** (rng.uniform(-70, 0) / 20)).clip(-1, 1).astype(np.float32)
    codec = rng.choice(["GSM", "codec2", "MP3"]) if rng.random() < 0.25 else None
    return kind.__name__, coded(sound, codec) if codec else sound
