"""Measuring audio a frame at a time. Every function takes many frames at once, one a row.

No row's result depends on the others, so it does not matter how the audio was cut into blocks.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
import numpy.typing as npt
from numpy.lib.stride_tricks import sliding_window_view

from radio.audio import RATE, Samples

Floats: TypeAlias = npt.NDArray[np.float32]
Flags: TypeAlias = npt.NDArray[np.bool_]

HOP = 320
FRAME_SECONDS = HOP / RATE
# Each 20 ms frame is seen through a 64 ms window, which gathers a tone at -6 dB into a peak
# 15 dB over the noise beside it.
WINDOW = 1024
OVERHANG = (WINDOW - HOP) // 2

# Up to here a high voice's fundamental can be as pure as a tone, on an "m" or an "ee".
VOICE_PITCH_HZ = 550

_BIN_HZ = RATE / WINDOW
# 280 to 3280 Hz: above CTCSS, and as high as paging tones go.
_LOW, _HIGH = 18, 210
_BINS = np.arange(_LOW, _HIGH)
_HANN = np.hanning(WINDOW + 1)[:-1].astype(np.float32)
# Scaled so that a frame's bins add up to its mean square.
_TAPER = _HANN * np.float32((2 * WINDOW / np.sum(_HANN**2)) ** 0.5)
_FAINT = np.float32(1e-12)
# The bins on each side of a peak that belong to it.
_LOBE = np.arange(-2, 3)
_SKIRT = np.arange(-3, 4)
# The same for a peak that a codec has smeared, and for its sidebands.
_CREST_BINS, _HUMP_BINS = 8, 15
OUTLINE_BANDS = 11

# 310 to 2810 Hz in ten bands, clear of where a receiver's filters roll off.
_BANDS = slice(2, 162)
_TREND = np.linalg.qr(np.vander(np.linspace(-1, 1, 10), 3, increasing=True))[0].astype(np.float32)
# Where pitches from 65 to 450 Hz fall in the transform of a spectrum.
_RIPPLE_SIZE = 256
_PITCHES = slice(9, 62)
_DATA_BAND = slice(round(950 / _BIN_HZ) - _LOW, round(2100 / _BIN_HZ) - _LOW)

_LOW_BAND = slice(round(800 / _BIN_HZ) - _LOW)

_DTMF_ROWS = np.array([697, 770, 852, 941])
_DTMF_COLUMNS = np.array([1209, 1336, 1477, 1633])


def frames(seconds: float) -> int:
    return round(seconds / FRAME_SECONDS)


def power_spectra(audio: Samples) -> Floats:
    """A row for each whole frame. `audio` runs OVERHANG past the frames at both ends."""
    windows = sliding_window_view(audio, WINDOW)[::HOP]
    # Scaled "forward", because numpy is faster that way in single precision.
    spectra = np.fft.rfft(windows * _TAPER, norm="forward")[:, _LOW:_HIGH]
    return np.asarray(spectra.real**2 + spectra.imag**2 + _FAINT, np.float32)


class Peaks(NamedTuple):
    """Each frame's strongest frequency."""

    hz: Floats
    # The upper tone if the two strongest make a DTMF digit, and otherwise 0.
    upper_hz: Floats
    power: Floats
    # The peak's part of all the power.
    share: Floats
    # The height of the next strongest peak, as a part of this one's.
    rival: Floats


def find_peaks(spectra: Floats) -> Peaks:
    rest = spectra.copy()
    hz, power, height = _take_peak(rest)
    next_hz, next_power, next_height = _take_peak(rest)
    total = spectra.sum(axis=1)
    low, high = np.minimum(hz, next_hz), np.maximum(hz, next_hz)
    digit = (power + next_power > 0.9 * total) & (next_power > 0.1 * power)
    if digit.any():
        digit &= _near(low, _DTMF_ROWS) & _near(high, _DTMF_COLUMNS)
    power = power + digit * next_power
    return Peaks(
        np.where(digit, low, hz), digit * high, power, power / total, ~digit * next_height / height
    )


def _take_peak(spectra: Floats) -> tuple[Floats, Floats, Floats]:
    """Each row's highest peak as (hz, power, height), which is then erased."""
    rows = np.arange(len(spectra))[:, None]
    top = spectra[:, 2:-2].argmax(axis=1)[:, None] + 2
    lobe = spectra[rows, top + _LOBE]
    before, middle, after = np.sqrt(lobe[:, 1:4]).T
    # Exact for a steady sine under a Hann window.
    offset = 2 * (after - before) / (before + 2 * middle + after)
    spectra[rows, np.clip(top + _SKIRT, 0, len(_BINS) - 1)] = _FAINT
    hz = (top[:, 0] + _LOW + offset) * _BIN_HZ
    return hz.astype(np.float32), lobe.sum(axis=1), lobe[:, 2]


def _near(hz: Floats, nominal: npt.NDArray[np.int_]) -> Flags:
    return np.asarray((np.abs(hz[:, None] / nominal - 1) < 0.02).any(axis=1))


def find_humps(spectra: Floats) -> tuple[Floats, Floats]:
    """The middle of each row's highest peak, however broad, and its part of all the power."""
    away = np.abs(_BINS - _BINS[spectra.argmax(axis=1), None])
    weights = np.square(spectra / spectra.max(axis=1, keepdims=True)) * (away <= _CREST_BINS)
    hz = (weights * _BINS).sum(axis=1) / weights.sum(axis=1) * _BIN_HZ
    return hz, (spectra * (away <= _HUMP_BINS)).sum(axis=1) / spectra.sum(axis=1)


def outline(spectra: Floats) -> Floats:
    """The power in OUTLINE_BANDS overlapping bands, too broad to show a pitch or a waver."""
    halves = spectra.reshape(len(spectra), OUTLINE_BANDS + 1, -1).sum(axis=2)
    return np.asarray(halves[:, :-1] + halves[:, 1:], np.float32)


def without_tone(spectra: Floats, hz: Floats) -> Floats:
    """Each row with its tone, and the harmonics that distortion adds, down among the noise."""
    harmonic = _BINS * _BIN_HZ / hz[:, None]
    nearest = np.maximum(np.rint(harmonic), 1)
    in_tone = np.abs(harmonic - nearest) * hz[:, None] < 3.5 * _BIN_HZ
    middle = len(_BINS) // 2
    noise = np.partition(spectra, middle, axis=1)[:, middle, None]
    return np.where(in_tone, noise, spectra)


class Texture(NamedTuple):
    """What each frame is like, whatever its level."""

    # How strongly the spectrum ripples at a voice's pitch. Hiss stays under about 0.19.
    voicing: Floats
    # How far the spectrum strays from a smooth curve, in dB. Formants do; filtered hiss does not.
    relief: Floats
    # The spectrum's fall from its lower half to its upper, in dB.
    tilt: Floats
    # The part of the power where 1200-baud data lies.
    data_share: Floats
    # The part below 800 Hz, where the weakest syllables still show.
    low_share: Floats


def texture(spectra: Floats) -> Texture:
    bands = 10 * np.log10(spectra[:, _BANDS].reshape(len(spectra), 10, -1).sum(axis=2))
    fit = np.einsum("fb,bk->fk", bands, _TREND)
    relief = np.sqrt(np.maximum((bands**2).sum(axis=1) - (fit**2).sum(axis=1), 0) / 10)

    total = spectra.sum(axis=1)
    magnitude = np.sqrt(spectra)
    ripple = np.abs(np.fft.rfft(magnitude, _RIPPLE_SIZE, norm="forward"))
    return Texture(
        voicing=ripple[:, _PITCHES].max(axis=1) / ripple[:, 0],
        relief=relief,
        tilt=bands[:, :5].mean(axis=1) - bands[:, 5:].mean(axis=1),
        data_share=data_share(spectra),
        low_share=spectra[:, _LOW_BAND].sum(axis=1) / total,
    )


def data_share(spectra: Floats) -> Floats:
    return np.asarray(spectra[:, _DATA_BAND].sum(axis=1) / spectra.sum(axis=1), np.float32)


def kurtosis(audio: Samples) -> Floats:
    """Of each frame's waveform: 1.5 for a sine or keyed data, 3 for noise, more for a voice."""
    # The difference takes out DC and CTCSS.
    squares = np.diff(audio.reshape(-1, HOP), axis=1) ** 2 + _FAINT
    return np.asarray((squares**2).mean(axis=1) / squares.mean(axis=1) ** 2, np.float32)
