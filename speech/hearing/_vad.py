"""Voice activity detection, by the Silero model that comes with faster-whisper."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from speech.hearing._transcript import RATE, Floats

_STEP = 512  # samples to each of Silero's answers
_PEAK = 0.15
# A muffled dispatcher rates little over this, and losing one is worse than logging a noise.
_THRESHOLD, _LEAST_STEPS = 0.3, 6
# A buzz at a voice's pitch can pass that. It seldom passes this.
_SURE_THRESHOLD, _SURE_STEPS = 0.7, 30
_TONE_BINS, _TONE_LEFT = 6, 0.3  # 190 Hz each way is cut to this share of the next loudest


def speech_probabilities(samples: Floats) -> Floats:
    """One for each 32 ms. This loads native code, so it runs in a recogniser's process."""
    if not samples.any():
        return np.zeros(0, np.float32)
    padded = np.pad(samples, (0, -len(samples) % _STEP))
    # What is left of music can be very like a voice, so this is never sure.
    beneath = np.minimum(_silero(_without_its_loudest_tone(padded)), _SURE_THRESHOLD)
    return np.maximum(_silero(padded), beneath)


def _silero(samples: Floats) -> Floats:
    from faster_whisper.vad import get_vad_model

    level = _PEAK / max(float(np.abs(samples).max()), 1e-9)
    return np.asarray(get_vad_model()(samples * level), np.float32).ravel()


def _without_its_loudest_tone(samples: Floats) -> Floats:
    """A siren or a PASS alarm hides a weak voice from Silero, though Whisper can still read it."""
    hop, window = _STEP // 2, np.sqrt(np.hanning(_STEP + 1)[:-1])
    spectra = np.fft.rfft(sliding_window_view(np.pad(samples, hop), _STEP)[::hop] * window)
    levels = np.abs(spectra) + 1e-9
    tone = np.abs(np.arange(levels.shape[1]) - levels.argmax(axis=1, keepdims=True)) <= _TONE_BINS
    ceiling = np.where(tone, 0, levels).max(axis=1, keepdims=True) * _TONE_LEFT
    frames = np.fft.irfft(spectra * np.where(tone, np.minimum(1, ceiling / levels), 1)) * window
    return np.asarray(frames[:-1, hop:] + frames[1:, :hop], np.float32).ravel()


def has_voice(probabilities: Floats) -> bool:
    return bool((probabilities > _THRESHOLD).sum() >= _LEAST_STEPS)


def surely_has_voice(probabilities: Floats) -> bool:
    return bool((probabilities > _SURE_THRESHOLD).sum() >= _SURE_STEPS)


def barely_has_voice(probabilities: Floats) -> bool:
    """Whether Silero was sure for less than a syllable, as it is of buzzes, music and alarms."""
    return bool((probabilities > _SURE_THRESHOLD).sum() < _LEAST_STEPS)


def seconds_of_voice(probabilities: Floats) -> float:
    return float((probabilities > _SURE_THRESHOLD).sum()) * _STEP / RATE


def onset(probabilities: Floats) -> int:
    """The sample at which the first word begins."""
    return int(np.argmax(probabilities > _THRESHOLD)) * _STEP


def longest_pause(probabilities: Floats) -> float:
    """In seconds, between the first word and the last."""
    gaps = np.diff(np.flatnonzero(probabilities > _THRESHOLD))
    return float(gaps.max(initial=1) - 1) * _STEP / RATE


def pieces(samples: Floats, probabilities: Floats, longest: float) -> list[tuple[Floats, Floats]]:
    """Cut the audio and its probabilities, at lulls, into pieces of at most `longest` seconds."""
    if not len(probabilities):
        return []
    most = int(longest * RATE / _STEP)
    lull = np.convolve(probabilities, np.hanning(15), "same")
    cuts = [0]
    while len(probabilities) - cuts[-1] > most:
        first, last = cuts[-1] + most // 3, min(cuts[-1] + most, len(probabilities) - most // 5)
        cuts.append(first + int(lull[first:last].argmin()))
    audio = np.split(samples, [cut * _STEP for cut in cuts[1:]])
    return list(zip(audio, np.split(probabilities, cuts[1:]), strict=True))
