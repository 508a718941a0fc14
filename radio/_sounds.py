"""Telling, for each frame, speech from hiss, tones, data and squelch tails.

Level alone cannot: a carrier opening is as sudden as a word, and a squelch tail is louder. Speech
is above the recent floor, never level for long, and has a voice's pitch or a mouth's resonances.
"""

from typing import NamedTuple

import numpy as np

from radio._audio import Samples
from radio._notes import HINDSIGHT, Sighting
from radio._spectrum import Flags, Floats, Peaks, frames, kurtosis, texture, without_tone

# A frame is judged once this many more have come. It is the delay on speech.
LOOKAHEAD = HINDSIGHT + 2

_MEMORY = frames(1.5)
_PAST = _MEMORY + 2 * LOOKAHEAD
_QUIETEST_DB = -72.0
_OVER_FLOOR_DB = 3.0
_VOICING = 0.19
_RELIEF_DB = 2.6
_STEADY_FRAMES = 10
_STEADY_DB = 2.2
_CONSTANT_ENVELOPE = 1.95

_MEASURES = np.dtype(
    [(name, np.float32) for name in ("level", "hz", "share", "kurtosis", "tone_hz")]
    + [(name, np.float32) for name in ("voicing", "relief", "tilt", "data_share")]
    + [("early", np.bool_)]
)


class Sounds(NamedTuple):
    """The verdicts on a run of frames."""

    level: Floats
    speech: Flags
    voiced: Flags
    # A squelch tail or a data burst, either of which may mark the end of a turn.
    burst: Flags
    # Nothing here for a recogniser.
    blank: Flags
    # A tone to subtract from under the speech, or 0.
    tone_hz: Floats


class SoundJudge:
    def __init__(self) -> None:
        self._recent = np.zeros(0, _MEASURES)

    def judge(
        self, start: int, audio: Samples, spectra: Floats, peaks: Peaks, seen: Sighting
    ) -> Sounds:
        """Take frames from number `start` on, and judge as many from `start - LOOKAHEAD` on."""
        new = _measure(audio, spectra, peaks, seen.held_hz)
        if not len(self._recent):
            # What came before the stream is taken to be like its first whole window.
            self._recent = np.zeros(_PAST + LOOKAHEAD, _MEASURES)
            self._recent["level"] = new["level"][1]
            self._recent["kurtosis"] = 3
        origin = start - len(self._recent)
        rows = np.concatenate([self._recent, new])
        for frame, hz in seen.marks:
            rows["tone_hz"][frame - origin] = hz
        rows["early"][[frame - origin for frame in seen.early]] = True
        self._recent = rows[len(new) :]
        return Sounds(*(verdict[_PAST:-LOOKAHEAD] for verdict in _verdicts(rows)))


def _measure(audio: Samples, spectra: Floats, peaks: Peaks, held_hz: Floats) -> np.ndarray:
    # Judged without its tone, a frame shows whether someone is talking over it.
    if (held := held_hz > 0).any():
        spectra = spectra.copy()
        spectra[held] = without_tone(spectra[held], held_hz[held])
    rows = np.zeros(len(spectra), _MEASURES)
    rows["level"] = 10 * np.log10(spectra.sum(axis=1))
    rows["hz"], rows["share"], rows["kurtosis"] = peaks.hz, peaks.share, kurtosis(audio)
    for name, values in texture(spectra)._asdict().items():
        rows[name] = values
    return rows


def _verdicts(rows: np.ndarray) -> Sounds:
    """No verdict may look more than LOOKAHEAD frames on, or more than two on for tone marks."""
    level, share = rows["level"], rows["share"]
    tone = rows["tone_hz"] > 0
    voiced = rows["voicing"] > _VOICING
    audible = level > _QUIETEST_DB

    machine = audible & (rows["kurtosis"] < _CONSTANT_ENVELOPE)
    data = _runs(machine & (rows["data_share"] > 0.8) & (share < 0.9) & ~voiced, 3)
    data = _widen(data, 3)
    lone = _widen((machine & (share > 0.9)) | (share > 0.98), 2)
    still = np.abs(np.diff(rows["hz"], prepend=0)) < 0.5
    # Too short to be followed as a note. The lowest pitches are left, as a hum can be as pure.
    beep = _widen(_runs((share > 0.985) & still & (rows["hz"] > 550), 2), 3)

    rise = level - _lowest(level, _MEMORY, _STEADY_FRAMES)
    swing = -_lowest(-level, 0, _STEADY_FRAMES) - _lowest(level, 0, _STEADY_FRAMES)
    steady = _lowest(swing, _STEADY_FRAMES, 0) < _STEADY_DB
    shaped = voiced | (rows["relief"] > _RELIEF_DB)
    lively = audible & shaped & (rise > _OVER_FLOOR_DB) & ~(steady | lone | data)
    speech = _runs(lively, 3) & ~_widen(rows["early"], 2)

    # A fricative is noise too, but softer than the vowels beside it, and leans to the treble.
    vowels = -_lowest(np.where(_runs(shaped, 3), -level, np.inf), _MEMORY, _STEADY_FRAMES)
    flat = (rows["voicing"] < 0.22) & (rows["relief"] < 3) & (rows["tilt"] > -3.5)
    rush = _runs(flat & audible & (rise > 8) & (level > vowels - 9), 3)
    rush &= ~_runs(lively, 5)
    speech &= ~rush

    bare_tone = _widen(tone & ((share > 0.9) | ~_widen(lively, 4)), 1)
    burst = data | _widen(rush, 1)
    return Sounds(
        level,
        speech,
        speech & voiced,
        burst,
        blank=burst | bare_tone | beep,
        tone_hz=-_lowest(-rows["tone_hz"], 1, 1),
    )


def _lowest(values: Floats, back: int, ahead: int) -> Floats:
    """The least of each value and its neighbours. The ends are padded, and so are not true."""
    padded = np.concatenate([values[:1].repeat(back), values, values[-1:].repeat(ahead)])
    # Doubling the reach each time takes a few passes, where a window would take one a neighbour.
    reach, width = 1, back + ahead + 1
    while reach < width:
        step = min(reach, width - reach)
        padded = np.minimum(padded[:-step], padded[step:])
        reach += step
    return padded


def _widen(flags: Flags, by: int) -> Flags:
    return np.convolve(flags, np.ones(2 * by + 1, np.bool_), "same")


def _runs(flags: Flags, least: int) -> Flags:
    """Only the flags that stand in a run of at least `least`."""
    starts = ~np.convolve(~flags, np.ones(least, np.bool_), "valid")
    return np.convolve(starts, np.ones(least, np.bool_))
