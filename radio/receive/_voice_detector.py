"""Telling, for each frame, speech from hiss, tones, data and squelch tails.

Level alone cannot: a carrier opening is as sudden as a word, and a squelch tail is louder. Speech
is above the recent floor, never level for long, and has a voice's pitch or a mouth's resonances.

In hiss, a voice in an echoing room shows neither, and only Silero knows it for one. Silero does not
do the job alone: it misses a voice under a tone or a siren, takes some tones for speech, and is
slow to notice that a word has ended.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from radio.audio import Samples
from radio.receive._mdc import Packet
from radio.receive._peak_tracker import HINDSIGHT, Sighting
from radio.receive._spectrum import (
    OUTLINE_BANDS,
    VOICE_PITCH_HZ,
    Flags,
    Floats,
    Peaks,
    Texture,
    frames,
    kurtosis,
    outline,
    texture,
    without_tone,
)

# A frame is judged once this many more have come. It is the delay on speech.
LOOKAHEAD = HINDSIGHT + 2

_MEMORY = frames(1.5)
_PAST = _MEMORY + 2 * LOOKAHEAD
_QUIETEST_DB = -72.0
_OVER_FLOOR_DB = 3.0
_LOW_OVER_FLOOR_DB = 5.5
_SOFT_REACH = frames(0.3)
_VOICING = 0.19
# The probabilities at which Silero is believed and heeded, and the frames by which it is late.
_SILERO_SURE, _SILERO_HINT, _SILERO_LAG = 0.5, 0.15, 4
_NEAR_THE_LOUDEST_DB = 3.0
_RELIEF_DB = 2.6
_STEADY_FRAMES = 10
_STEADY_DB = 2.2
_CONSTANT_ENVELOPE = 1.85
# Keying spreads data over its band. A siren crosses that band too, but one frequency at a time.
_DATA_PEAK_SHARE = 0.55
# Anything this far under the sounds around it is breath, or a vocoder mumbling.
_RANGE_DB = 40.0
_UNDER_TONE_DB = 20.0
_SAME_TONE_HZ = 10.0
_OVER_CODEC_NOISE_DB = 6.0
# Vowels make humps too. The longer one has held, the more it may change shape and be a tone.
_HUMP, _LONG_HUMP = frames(0.24), frames(0.5)
_TONE_RESHAPING_DB = 3.0
_VOWEL_RESHAPING_DB = 6.0
_OUTLINE_RANGE = 10 ** (-25 / 10)

_NUMBERS = ("level", "peak_db", "hz", "share", "rival", "kurtosis", "voice", *Texture._fields)
_OF_TONES = ("tone_hz", "held_hz", "smeared_for")
_MEASURES = np.dtype(
    [(name, "f4") for name in _NUMBERS + _OF_TONES]
    + [("held", "?"), ("early", "?"), ("packet", "?"), ("outline", "f4", OUTLINE_BANDS)]
)


class Sounds(NamedTuple):
    """The verdicts on a run of frames."""

    level: Floats
    speech: Flags
    voiced: Flags
    # Not enough to start a transmission: it may be a coded tone that is not yet known for one.
    doubtful: Flags
    # Enough to show that the speaker has not stopped, but not that anyone has started.
    soft: Flags
    # Not enough for either. If a transmission opens soon after, it reaches back to here.
    hint: Flags
    # Loud noise: a squelch tail if the squelch closes after it, or else the hiss of a new carrier.
    rush: Flags
    data: Flags
    # Nothing here for a recogniser.
    blank: Flags
    # A tone to subtract from under the speech, or 0.
    tone_hz: Floats

    def between(self, start: int, stop: int) -> "Sounds":
        return Sounds._make(verdict[start:stop] for verdict in self)


class SoundJudge:
    def __init__(self) -> None:
        self._recent = np.zeros(0, _MEASURES)

    def judge(
        self,
        start: int,
        audio: Samples,
        spectra: Floats,
        peaks: Peaks,
        seen: Sighting,
        packets: Sequence[Packet],
        voice: Floats,
    ) -> Sounds:
        """Take frames from number `start` on, and judge as many from `start - LOOKAHEAD` on."""
        new = _measure(audio, spectra, peaks, seen.held_hz)
        new["smeared_for"], new["voice"] = seen.smeared_for, voice
        if not len(self._recent):
            # What came before the stream is taken to be like its first whole window.
            self._recent = np.zeros(_PAST + LOOKAHEAD, _MEASURES)
            self._recent["level"] = new["level"][1]
            self._recent["low_share"] = new["low_share"][1]
            self._recent["outline"] = new["outline"][1]
            self._recent["peak_db"] = _QUIETEST_DB
            self._recent["kurtosis"] = 3
        origin = start - len(self._recent)
        rows = np.concatenate([self._recent, new])
        for frame, hz in seen.marks:
            rows["tone_hz"][frame - origin] = hz
        rows["early"][[frame - origin for frame in seen.early]] = True
        for packet in packets:
            rows["packet"][packet.first - origin : packet.last + 1 - origin] = True
        self._recent = rows[len(new) :]
        return _verdicts(rows).between(_PAST, -LOOKAHEAD)


def _measure(audio: Samples, spectra: Floats, peaks: Peaks, held_hz: Floats) -> np.ndarray:
    rows = np.zeros(len(spectra), _MEASURES)
    rows["outline"] = outline(spectra)
    # Judged without its tone, a frame shows whether someone is talking over it.
    if (held := held_hz > 0).any():
        spectra = spectra.copy()
        spectra[held] = without_tone(spectra[held], held_hz[held])
    rows["level"] = 10 * np.log10(spectra.sum(axis=1))
    rows["peak_db"] = 10 * np.log10(peaks.power)
    rows["hz"], rows["share"], rows["rival"] = peaks.hz, peaks.share, peaks.rival
    rows["kurtosis"], rows["held"], rows["held_hz"] = kurtosis(audio), held, held_hz
    for name, values in texture(spectra)._asdict().items():
        rows[name] = values
    return rows


def _verdicts(rows: np.ndarray) -> Sounds:
    """No verdict may look more than LOOKAHEAD frames on, or more than two on for tone marks."""
    level = rows["level"]
    rise = _rise(level)
    lone, data, beep = _machines(rows)
    swing = _highest(level, 0, _STEADY_FRAMES) - _lowest(level, 0, _STEADY_FRAMES)
    steady = _lowest(swing, _STEADY_FRAMES, 0) < _STEADY_DB
    loudest = _highest(rows["peak_db"], _MEMORY // 3, _STEADY_FRAMES)
    audible = (level > _QUIETEST_DB) & (level > loudest - _RANGE_DB)
    moving = audible & ~(steady | lone | data)

    voiced = rows["voicing"] > _VOICING
    shaped = voiced | (rows["relief"] > _RELIEF_DB)
    vowel = _runs(voiced & (level > _QUIETEST_DB) & ~lone, 3)
    # Noise that leads straight into a vowel is the start of a word.
    tail = _widen(_rush(rows, rise, shaped) & ~_highest(vowel, 0, 4), 1)
    risen = rise > _OVER_FLOOR_DB
    # A recording that begins with a word has no floor to rise over yet.
    loud = risen | (level > _highest(level, _MEMORY, 0) - _NEAR_THE_LOUDEST_DB)
    voice = np.roll(rows["voice"], -_SILERO_LAG)
    spoken = loud & (voice > _SILERO_SURE)
    lively = (moving & shaped & risen) | (spoken & audible & ~(lone | data))
    coded = _codec_noise(rows)
    # A long, loud vowel, as in a shouted "Mayday", keeps its shape as a smeared tone does.
    other = tail | coded | (_smear(rows) & ~spoken) | _widen(rows["early"], 2)
    plain = _runs(lively, 3) & ~other

    # Beside plain speech, a consonant or a trailing syllable needs only to be over the hiss.
    low_rise = _rise(level + 10 * np.log10(rows["low_share"]))
    soft = _runs(moving & (risen | (low_rise > _LOW_OVER_FLOOR_DB)), 3)
    soft &= ~other & (_highest(plain, _SOFT_REACH, 0) | _highest(vowel, 0, 8))

    tone = rows["tone_hz"] > 0
    bare_tone = _widen(tone & (lone | ~_widen(lively & ~coded, 4)), 1)
    return Sounds(
        level,
        speech=plain,
        voiced=plain & (voiced | spoken),
        doubtful=_new_tone(rows),
        soft=soft & ~_widen(tone, 2),
        hint=plain | (voice > _SILERO_HINT),
        rush=tail,
        data=data,
        blank=data | bare_tone | beep,
        tone_hz=_highest(rows["tone_hz"], 1, 1),
    )


def _rise(level: Floats) -> Floats:
    """Over the floor, in dB."""
    return level - _lowest(level, _MEMORY, _STEADY_FRAMES)


def _machines(rows: np.ndarray) -> tuple[Flags, Flags, Flags]:
    """(a lone frequency, a data burst, a beep too short to be followed as a note)"""
    share, peak = rows["share"], rows["peak_db"]
    keyed = (rows["level"] > _QUIETEST_DB) & (rows["kurtosis"] < _CONSTANT_ENVELOPE)
    drift = np.abs(np.diff(rows["hz"], prepend=0))
    high = rows["hz"] > VOICE_PITCH_HZ
    pure = ((keyed & (share > 0.9)) | (share > 0.98)) & (high | _runs(drift < 0.5, 2))
    pure |= high & _runs((rows["rival"] < 0.1) & (drift < 2.5), 2)
    # Away from a known tone's edges, what is measured is the rest, which may be a voice.
    inside = rows["held"] & (_highest(peak, 2, 2) - _lowest(peak, 2, 2) < 3)
    lone = _widen(pure & ~inside, 2) | (inside & (rows["level"] < peak - _UNDER_TONE_DB))
    data = _runs(keyed & (rows["data_share"] > 0.75) & (share < _DATA_PEAK_SHARE), 6)
    beep = _runs((share > 0.985) & (drift < 0.5) & high & ~inside, 2)
    return lone, _widen(data, 3) | rows["packet"], _widen(beep, 3)


def _codec_noise(rows: np.ndarray) -> Flags:
    """What a low-rate codec adds to a tone. It lasts as the tone does; a voice rises over it."""
    if not rows["held"].any():
        return np.zeros(len(rows), np.bool_)
    heard_hz = rows["tone_hz"] * rows["held"]
    past_hz, past_crest = (
        sliding_window_view(np.pad(each, (_MEMORY, 0)), _MEMORY + 1)
        for each in (heard_hz, _highest(rows["level"], 6, 2))
    )
    same = np.abs(past_hz - rows["held_hz"][:, None]) < _SAME_TONE_HZ
    floor = np.where(same, past_crest, np.inf).min(axis=1)
    return np.asarray(rows["held"] & (rows["level"] < floor + _OVER_CODEC_NOISE_DB))


def _reshaping(rows: np.ndarray) -> Floats:
    """How little the spectrum's outline moves, in dB, in the stillest quarter second nearby."""
    power = np.add.reduce([np.roll(rows["outline"], -ahead, axis=0) for ahead in range(4)])
    bands = 10 * np.log10(power + power.max(axis=1, keepdims=True) * _OUTLINE_RANGE)
    swing = _highest(bands, 0, 8) - _lowest(bands, 0, 8)
    return _lowest(np.sqrt(np.square(swing).mean(axis=1)), 13, 4)


def _smear(rows: np.ndarray) -> Flags:
    """A tone too smeared to be held and taken out. Unlike a mouth, it keeps one shape."""
    if not (humped := _is_humped(rows, _HUMP)).any():
        return humped
    allowed = np.where(_is_humped(rows, _LONG_HUMP), _VOWEL_RESHAPING_DB, _TONE_RESHAPING_DB)
    sharp = ~_highest(~rows["held"], _LONG_HUMP, 0)
    return np.asarray(humped & (_reshaping(rows) < allowed) & ~sharp)


def _new_tone(rows: np.ndarray) -> Flags:
    """A peak that stays put, or a hump that takes over from a known tone."""
    hz = rows["hz"]
    wander = _lowest(_highest(hz, 0, _HUMP) - _lowest(hz, 0, _HUMP), _HUMP, 2)
    first = (wander < 2 * _SAME_TONE_HZ) & (hz > VOICE_PITCH_HZ) & ~rows["held"]
    fading = _widen(rows["held"], 2) & _widen(rows["tone_hz"] == 0, 2)
    return np.asarray(first | (fading & _is_humped(rows, _HUMP)))


def _is_humped(rows: np.ndarray, length: int) -> Flags:
    return _highest(rows["smeared_for"] >= length, 2, LOOKAHEAD)


def _rush(rows: np.ndarray, rise: Floats, shaped: Flags) -> Flags:
    """Loud, shapeless noise. A fricative is softer than its vowels, and leans to the treble."""
    level = rows["level"]
    vowels = _highest(np.where(_runs(shaped, 3), level, -np.inf), _MEMORY, 6)
    flat = (rows["voicing"] < 0.22) & (rows["relief"] < 3.2) & (rows["tilt"] > -3.5)
    return _runs(flat & (rise > 8) & (level > np.maximum(vowels - 9, _QUIETEST_DB)), 3)


def _lowest(values: Floats, back: int, ahead: int) -> Floats:
    return -_highest(-values, back, ahead)


def _highest(values: np.ndarray, back: int, ahead: int) -> np.ndarray:
    """The greatest of each value and its neighbours. The ends are padded, and so are not true."""
    padded = np.concatenate([values[:1].repeat(back, 0), values, values[-1:].repeat(ahead, 0)])
    # Doubling the reach each time takes a few passes, where a window would take one a neighbour.
    reach, width = 1, back + ahead + 1
    while reach < width:
        step = min(reach, width - reach)
        padded = np.maximum(padded[:-step], padded[step:])
        reach += step
    return padded


def _widen(flags: Flags, by: int) -> Flags:
    return np.convolve(flags, np.ones(2 * by + 1, np.bool_), "same")


def _runs(flags: Flags, least: int) -> Flags:
    """Only the flags that stand in a run of at least `least`."""
    starts = ~np.convolve(~flags, np.ones(least, np.bool_), "valid")
    return np.convolve(starts, np.ones(least, np.bool_))
