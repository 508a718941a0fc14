"""What goes on the air, in order: lead-in, tones, voice, repeat, tail. Pure: no device or clock."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from radio import RadioError
from radio.audio import (
    RATE,
    Samples,
    active_power,
    band_limit,
    resample,
    sequence,
    silence,
    tone,
    with_ctcss,
)
from radio.settings import TransmitSettings

# (hz, seconds) pairs; 0 Hz is a gap.
Tones: TypeAlias = Sequence[tuple[float, float]]

# Unkeyed between the parts of a long announcement, for the radio's time-out timer to reset.
REST_SECONDS = 2.0
# What is played each time the voice is asked for and is not ready.
WAIT_SECONDS = 0.1

_BEFORE_REPEAT_SECONDS = 0.3
# Kept back from the time-out, for the sound device's delay and the key's.
_SPARE_SECONDS = 1.0
# Silence does not trip a VOX, and the first page tone must not be spent on doing it.
_VOX_HZ = 450.0
# As a part of the level. Much more, and the rounding of the peaks can be heard.
_VOICE_RMS = 0.25
# The voice rises by 3 dB an octave between these frequencies.
_BRIGHTENED_HZ = (500.0, 3000.0)
# Sounds further than this under the loudest are lifted no more, so that a pause stays quiet.
_COMPRESSED_RANGE = 0.02


def render(
    tones: Tones,
    voice: Iterable[Samples] = (),
    voice_rate: int = RATE,
    repeat: int = 0,
    settings: TransmitSettings = TransmitSettings(),  # noqa: B008 - it is frozen
    rate: int = RATE,
) -> Samples:
    """The audio that a Transmitter would send, at `rate`."""
    cues = Programme(settings, rate).cues(tones, voice, voice_rate, repeat)
    return np.concatenate([silence(REST_SECONDS, rate) if cue is None else cue for cue in cues])


class Programme:
    """One job's audio. It is split into parts that each fit under the time-out."""

    def __init__(self, settings: TransmitSettings, rate: int) -> None:
        self._settings = settings
        self._rate = rate
        time_out = settings.ptt.time_out if settings.ptt else np.inf
        # What a part may hold between its lead-in and its tail.
        self._room = (time_out - _SPARE_SECONDS - settings.lead_in - settings.tail) * rate
        self._sent = 0

    def check(self, tones: Tones) -> None:
        if any(not (0 <= hz < 4000 and seconds > 0) for hz, seconds in tones):
            raise RadioError("a tone must be under 4000 Hz and have a length")
        seconds = sum(seconds for _, seconds in tones)
        if seconds * self._rate > self._room:
            raise RadioError(f"the tones last {seconds:g} s, too long for the key's time_out")

    def cues(
        self, tones: Tones, voice: Iterable[Samples | None], voice_rate: int, repeat: int
    ) -> Iterator[Samples | None]:
        """Pieces to play, with None where the key must be released and pressed again.

        `voice` gives a sentence at a time, or None while the next is not ready.
        """
        self.check(tones)
        yield self._lead_in()
        used = 0
        for piece in self._pieces(tones, voice, voice_rate, repeat):
            if used + len(piece) > self._room:
                yield self._tail()
                yield None
                yield self._lead_in()
                used = 0
            used += len(piece)
            yield self._mix(piece)
        yield self._tail()

    def _pieces(
        self, tones: Tones, voice: Iterable[Samples | None], voice_rate: int, repeat: int
    ) -> Iterator[Samples]:
        # A tone at a time, so that the first is playing before the rest are made.
        for each in tones:
            yield sequence([each], self._rate, self._settings.tone_level)
        pause = self._settings.after_tones if tones else 0.0
        said: list[Samples] = []
        for sentence in voice:
            if sentence is None:
                pause -= WAIT_SECONDS
                yield silence(WAIT_SECONDS, self._rate)
                continue
            if pause > 0:
                yield silence(pause, self._rate)
            pause = 0.0
            audio = resample(_for_radio(sentence, voice_rate), voice_rate, self._rate)
            for piece in self._fit(audio.clip(-1, 1)):
                said.append(piece)
                yield piece
        for _ in range(repeat if said else 0):
            yield silence(_BEFORE_REPEAT_SECONDS, self._rate)
            yield from said

    def _fit(self, sentence: Samples) -> Iterator[Samples]:
        """A sentence too long for any part is cut where it is quietest."""
        step = self._rate // 20
        while len(sentence) > self._room:
            steps = int(self._room) // step
            loudness = np.abs(sentence[: steps * step]).reshape(steps, step).sum(axis=1)
            cut = (steps // 2 + int(loudness[steps // 2 :].argmin())) * step + step // 2
            yield sentence[:cut]
            sentence = sentence[cut:]
        yield sentence

    def _lead_in(self) -> Samples:
        settings = self._settings
        hz = _VOX_HZ if settings.ptt and settings.ptt.method == "vox" else 0
        return self._mix(tone(hz, settings.lead_in, self._rate, settings.tone_level))

    def _tail(self) -> Samples:
        return self._mix(silence(self._settings.tail, self._rate))

    def _mix(self, piece: Samples) -> Samples:
        settings = self._settings
        if settings.ctcss_hz:
            share = settings.ctcss_level
            piece = with_ctcss(
                piece * (1 - share), settings.ctcss_hz, self._rate, share, self._sent
            )
        self._sent += len(piece)
        return piece * settings.level


def _for_radio(sentence: Samples, rate: int) -> Samples:
    """As a microphone's circuit would leave it: in the voice band, bright, even and unclipped.

    What is outside the band would use up the deviation unheard, and the bass lies among the CTCSS
    tones. Consonants are what tell one name from another, and they are both higher and much weaker
    than vowels, so they are lifted above the channel's noise.
    """
    audio = _compressed(_brightened(band_limit(np.nan_to_num(sentence), rate), rate), rate)
    loudness = max(active_power(audio, rate) ** 0.5, _VOICE_RMS / 20)
    return np.asarray(np.tanh(audio * (_VOICE_RMS / loudness)), np.float32)


def _brightened(audio: Samples, rate: int) -> Samples:
    size = 1 << len(audio).bit_length()
    gain = np.sqrt(np.fft.rfftfreq(size, 1 / rate).clip(*_BRIGHTENED_HZ) / _BRIGHTENED_HZ[0])
    return np.asarray(np.fft.irfft(np.fft.rfft(audio, size) * gain)[: len(audio)], np.float32)


def _compressed(audio: Samples, rate: int) -> Samples:
    """Halve, in decibels, how far each moment lies under the loudest."""
    if not audio.any():
        return audio
    step = rate // 200
    power = np.square(np.pad(audio, (0, -len(audio) % step))).reshape(-1, step).mean(axis=1)
    envelope = np.sqrt(np.convolve(power, np.hanning(7))[3:-3])
    gain = np.maximum(envelope / envelope.max(), _COMPRESSED_RANGE) ** -0.5
    steps = (np.arange(len(audio)) + 0.5) / step - 0.5
    return np.asarray(audio * np.interp(steps, np.arange(len(gain)), gain), np.float32)
