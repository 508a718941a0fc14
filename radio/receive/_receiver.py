"""One channel's audio in; tone sets, speech and transmissions out. No I/O, clock or thread.

audio -> _spectrum -> _peak_tracker -> _tone_decoder -> ToneSet
                   -> _mdc ---------------------------> EmergencyButton
                   -> _voice_detector -> _cutter -----> Speech, Transmission
      -> _silero ---^
"""

from collections import deque
from collections.abc import Iterator

import numpy as np

from radio.audio import RATE, Samples
from radio.receive._cutter import Cutter
from radio.receive._detections import EmergencyButton, Signal, TonePlan, ToneSet
from radio.receive._mdc import PacketReader
from radio.receive._peak_tracker import NoteTracker, Sighting
from radio.receive._silero import Silero
from radio.receive._smear_tracker import SmearTracker
from radio.receive._spectrum import (
    FRAME_SECONDS,
    HOP,
    OVERHANG,
    Floats,
    find_peaks,
    frames,
    power_spectra,
)
from radio.receive._tape import Tape
from radio.receive._tone_decoder import Found, SetReader
from radio.receive._voice_detector import LOOKAHEAD, SoundJudge

RECALL_SECONDS = 90

# Frames are worked in batches: fewer waste CPU on overhead, and more fall out of the cache.
_LEAST_BATCH = frames(0.08)
_LONGEST_BLOCK = 8 * RATE
# Enough silence for every note and set to end.
_RUN_OUT = frames(1.0)

# A carrier with nobody talking shows as a rise over the closed squelch. Constant hiss does not.
_CARRIER_MEMORY = frames(3.0)
_CARRIER_HOLD = frames(0.3)
_CARRIER_RISE = 10.0
_CARRIER_LEAST_POWER = 10 ** (-55 / 10)


class Receiver:
    """Times are `start` plus the seconds of audio fed. Block sizes make no difference to them."""

    def __init__(self, plan: TonePlan, start: float = 0.0) -> None:
        self._plan = plan
        self._begin(start)

    def _begin(self, start: float) -> None:
        self._start = start
        self._tape = Tape(RECALL_SECONDS)
        self._frame = 0
        self._notes = NoteTracker()
        self._smears = SmearTracker()
        self._sets = SetReader(self._plan)
        self._packets = PacketReader(self._tape)
        self._silero = Silero(self._tape)
        self._judge = SoundJudge()
        self._cutter = Cutter(self._tape, start)
        self._powers: deque[float] = deque(maxlen=_CARRIER_MEMORY)
        self._busy = False

    @property
    def now(self) -> float:
        """The time at the end of the audio fed so far."""
        return self._start + self._tape.end / RATE

    @property
    def busy(self) -> bool:
        """Whether someone is using the channel, or has just paused. Any thread may ask."""
        return self._busy

    def feed(self, samples: Samples) -> list[Signal]:
        signals: list[Signal] = []
        for at in range(0, len(samples), _LONGEST_BLOCK):
            block = samples[at : at + _LONGEST_BLOCK]
            if not np.abs(block).max() <= 4:
                block = np.clip(np.nan_to_num(block), -4, 4)
            self._tape.write(block)
            ready = (self._tape.end - OVERHANG) // HOP
            if ready - self._frame >= _LEAST_BATCH:
                signals += self._listen(ready)
        return signals

    def flush(self) -> list[Signal]:
        """End whatever is in progress. Feeding may go on afterwards, from the same time."""
        end = -(-self._tape.end // HOP)
        signals = [*self._listen(end + _RUN_OUT, end), *self._cutter.finish(end)]
        self._begin(self.now)
        return signals

    def recall(self, start: float, end: float) -> Samples:
        """The audio as heard between two times, so far as it is in the last RECALL_SECONDS."""
        first, stop = (round((time - self._start) * RATE) for time in (start, end))
        return self._tape.read(max(first, self._tape.oldest), min(stop, self._tape.end))

    def _listen(self, stop: int, end: int | None = None) -> list[Signal]:
        """Work through the frames before `stop`. If the audio has ended, it did so at `end`."""
        start, self._frame = self._frame, stop
        audio = self._tape.read(start * HOP - OVERHANG, stop * HOP + OVERHANG)
        spectra = power_spectra(audio)
        peaks = find_peaks(spectra)
        seen = self._notes.follow(start, peaks)
        self._smears.follow(start, spectra, seen)
        packets = list(self._packets.follow(start, spectra))
        voice = self._silero.follow(start, stop)
        framed = audio[OVERHANG:-OVERHANG]
        sounds = self._judge.judge(start, framed, spectra, peaks, seen, packets, voice)
        if end is not None:
            sounds = sounds.between(0, end - start + LOOKAHEAD)

        timed: list[tuple[int, Signal]] = [
            (frame - LOOKAHEAD, self._tone_set(found))
            for frame, found in self._read_sets(start, seen)
        ]
        timed += [(p.last - LOOKAHEAD, EmergencyButton(p.radio)) for p in packets if p.emergency]
        timed += self._cutter.cut(start - LOOKAHEAD, sounds, packets)
        self._busy = (
            self._has_carrier(spectra)
            or self._cutter.is_open
            or bool(seen.sounding[-1] or self._sets.waiting)
        )
        return [signal for _, signal in sorted(timed, key=lambda pair: pair[0])]

    def _read_sets(self, start: int, seen: Sighting) -> Iterator[tuple[int, Found]]:
        if not (seen.ended or self._sets.waiting):
            return
        ended = deque(seen.ended)
        for frame, sounding in enumerate(seen.sounding, start):
            while ended and ended[0][0] == frame:
                yield from ((frame, found) for found in self._sets.add(ended.popleft()[1]))
            if self._sets.waiting and not sounding:
                yield from ((frame, found) for found in self._sets.silence(frame))

    def _tone_set(self, found: Found) -> ToneSet:
        start = self._start + found.first * FRAME_SECONDS
        end = min(self._start + (found.last + 1) * FRAME_SECONDS, self.now)
        return ToneSet(found.kind, start, end, found.hz, self.recall(start, end))

    def _has_carrier(self, spectra: Floats) -> bool:
        self._powers.extend(spectra[-_CARRIER_MEMORY:].sum(axis=1).tolist())
        lately = max(list(self._powers)[-_CARRIER_HOLD:])
        return lately > max(min(self._powers) * _CARRIER_RISE, _CARRIER_LEAST_POWER)
