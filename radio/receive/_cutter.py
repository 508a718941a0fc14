"""Cutting a channel into transmissions, from the verdict on each frame."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from radio.audio import RATE, Samples
from radio.receive._detections import Speech, Transmission
from radio.receive._heterodyne import is_doubled
from radio.receive._mdc import Packet
from radio.receive._spectrum import FRAME_SECONDS, HOP, frames
from radio.receive._tape import Tape
from radio.receive._voice_detector import LOOKAHEAD, Sounds

# In hiss the soft edges of words are lost, so a pause of 1 s measures up to 1.3 s. Nothing makes
# a gap measure short by more than the window's blur, so 1.5 s between units is still over this.
HANG = frames(1.4)
# These cover the same soft edges. A whole first word can be that soft: "East", "is", "did".
_PRE_ROLL = frames(0.6)
_POST_ROLL = frames(0.8)  # a voice trails off, so a last word is softer still
# A transmission reaches back over hints of a voice, across pauses no longer than a lull.
_LONGEST_REACH, _BEFORE_A_HINT = frames(3.0), frames(0.3)
_CHUNK = frames(0.1)

# A transmission opens on this much speech with a voice in it, or on more without: a whisper, or
# a face piece. Less, followed by a lull, was a click.
_VOICED_OPENING = frames(0.1)
_UNVOICED_OPENING = frames(0.4)
_LULL = frames(0.7)

# A burst and then a closed squelch is someone letting go of the button; no need to wait longer.
_CLOSED = frames(0.2)
_CARRIER_MEMORY = frames(1.0)
# A squelch closing can pass for this much speech.
_THUMP = frames(0.2)
_CLOSED_UNDER_CARRIER_DB = _TAIL_OVER_CARRIER_DB = 6.0
_DIGITAL_SILENCE_DB = -85.0

# Words that begin later than this after an ID may be the answer to it.
_ID_REACH = frames(2.0)

# (length, the pause that will do to split it)
_SPLITS = ((frames(45), frames(0.3)), (frames(55), 2), (frames(60), 0))


@dataclass
class _Turn:
    """Speech from frame `first` to frame `last`, whose audio is kept from frame `origin`."""

    origin: int
    first: int
    last: int
    speech: int = 0
    voiced: int = 0
    is_open: bool = False
    released: list[Samples] = field(default_factory=list)
    levels: deque[float] = field(default_factory=lambda: deque(maxlen=_CARRIER_MEMORY))
    # After a burst, the level under which the squelch has closed, and the frames spent there.
    closed_db: float | None = None
    closed: int = 0
    since_burst: int = 0
    radios: set[str] = field(default_factory=set)

    @property
    def radio(self) -> str | None:
        """With two IDs, two radios have run together."""
        return min(self.radios) if len(self.radios) == 1 else None

    def hear(self, frame: int, speech: bool, voiced: bool, doubtful: bool, soft: bool) -> None:
        if speech or (soft and self.closed_db is None):
            self.last = frame
        if speech and (self.is_open or not doubtful):
            self.speech += 1
            self.voiced += voiced
            enough = _VOICED_OPENING if self.voiced > 1 else _UNVOICED_OPENING
            self.is_open |= self.speech >= enough
            self.since_burst += 1
            if self.since_burst > _THUMP:
                self.closed_db = None

    def watch_squelch(self, level: float, rush: bool, data: bool) -> None:
        if self.is_open and (rush or data):
            self.since_burst = 0
            if data:
                # A radio sends its number as it keys or unkeys, so the turn is over either way.
                self.closed_db = np.inf
            elif self.closed_db is None:
                carrier = min(self.levels)
                self.closed_db = max(carrier - _CLOSED_UNDER_CARRIER_DB, _DIGITAL_SILENCE_DB)
        is_closed = self.closed_db is not None and level < self.closed_db
        self.closed = self.closed + 1 if is_closed else 0
        self.levels.append(level)

    def is_over(self, frame: int) -> bool:
        pause = frame - self.last
        if pause >= (HANG if self.is_open else _LULL) or self.closed >= _CLOSED:
            return True
        length = frame - self.origin
        return length >= _SPLITS[0][0] and any(length >= at and pause >= gap for at, gap in _SPLITS)


class Cutter:
    def __init__(self, tape: Tape, start: float) -> None:
        self._tape = tape
        self._start = start
        self._turn: _Turn | None = None
        # The first frame that is in no Speech or Transmission yet.
        self._unsent = 0
        # The recent frames that cannot go to a recogniser as they are: a tone's hz, or 0 for all.
        self._flaws: dict[int, float] = {}
        self._rushes: dict[int, float] = {}  # the levels of those that may be a squelch tail
        # By their first frames, the packets that are ahead of us.
        self._packets: dict[int, Packet] = {}
        self._hints = range(0)  # the frames from the first of the latest hints to the last
        self._keyed_up: Packet | None = None  # an ID whose words have yet to come

    @property
    def is_open(self) -> bool:
        return self._turn is not None and self._turn.is_open

    def cut(
        self, start: int, sounds: Sounds, packets: Sequence[Packet]
    ) -> Iterator[tuple[int, Speech | Transmission]]:
        """Take the frames from number `start` on. Each signal comes with the frame it arose at."""
        keep = min(self._unsent if self._turn else start, start - _LONGEST_REACH)
        self._flaws = {frame: hz for frame, hz in self._flaws.items() if frame >= keep}
        flawed = np.flatnonzero(sounds.blank | (sounds.tone_hz > 0))
        remedies = np.where(sounds.blank, 0, sounds.tone_hz)[flawed]
        self._flaws.update(zip((flawed + start).tolist(), remedies.tolist(), strict=True))
        self._rushes = {frame: db for frame, db in self._rushes.items() if frame >= keep}
        self._rushes |= {start + int(at): sounds.level[at] for at in np.flatnonzero(sounds.rush)}
        self._packets |= {packet.first: packet for packet in packets}
        if not (self._turn or self._packets or (sounds.hint | sounds.rush).any()):
            return

        columns = (
            sounds.level,
            sounds.speech,
            sounds.voiced,
            sounds.doubtful,
            sounds.soft,
            sounds.hint,
            sounds.rush,
            sounds.data,
        )
        rows = zip(*(column.tolist() for column in columns), strict=True)
        for frame, row in enumerate(rows, start):
            level, speech, voiced, doubtful, soft, hint, rush, data = row
            if hint:
                goes_on = self._hints and frame - self._hints.stop < _LULL
                self._hints = range(self._hints.start if goes_on else frame, frame + 1)
            if packet := self._packets.pop(frame, None):
                yield from ((frame, signal) for signal in self._identify(packet))
            elif rush and self._keyed_up and frame > self._keyed_up.last:
                self._keyed_up = None  # they have let go
            if speech and not self._turn:
                origin = min(frame - _PRE_ROLL, self._hints.start - _BEFORE_A_HINT)
                self._unsent = max(self._unsent, origin, frame - _LONGEST_REACH)
                self._turn = _Turn(self._unsent, frame, frame)
            if not (turn := self._turn):
                continue
            turn.hear(frame, speech, voiced, doubtful, soft)
            turn.watch_squelch(level, rush, data)
            if turn.is_open:
                self._claim_id(turn)
            if turn.is_over(frame):
                yield from ((frame, signal) for signal in self.finish(frame + 1))
            elif turn.is_open and frame - turn.last == _POST_ROLL - LOOKAHEAD:
                # The tape runs ahead of the verdicts, and already holds all of the post-roll.
                rest = self._tape.read((frame + 1) * HOP, (frame + 1 + LOOKAHEAD) * HOP)
                yield frame, replace(self._release(turn, frame + 1), likely_rest=rest)
            elif turn.is_open and frame + 1 - self._unsent >= _CHUNK:
                yield frame, self._release(turn, frame + 1)

    def finish(self, stop: int) -> Iterator[Speech | Transmission]:
        """End the transmission in progress, if any, before frame `stop`."""
        turn, self._turn = self._turn, None
        if not (turn and turn.is_open):
            return
        if stop > self._unsent:
            yield self._release(turn, stop)
        self._hints = range(0)
        self._unsent = min(stop, turn.last + 1 + _POST_ROLL)
        clip = self._tape.read(turn.origin * HOP, self._unsent * HOP)
        yield Transmission(
            self._start + turn.first * FRAME_SECONDS,
            self._start + min(turn.last + 1, stop) * FRAME_SECONDS,
            np.concatenate(turn.released)[: len(clip)],
            clip,
            is_doubled(clip),
            turn.radio,
        )

    def _identify(self, packet: Packet) -> Iterator[Speech | Transmission]:
        """A radio sends its ID as it keys or unkeys, so a turn in progress is over either way."""
        if self._turn and packet.radio and not packet.leading:
            self._turn.radios.add(packet.radio)
        yield from self.finish(packet.first)
        self._keyed_up = packet if packet.leading else None

    def _claim_id(self, turn: _Turn) -> None:
        packet, self._keyed_up = self._keyed_up, None
        if packet and packet.radio and turn.first - packet.last <= _ID_REACH:
            turn.radios.add(packet.radio)

    def _release(self, turn: _Turn, stop: int) -> Speech:
        samples = self._tape.read(self._unsent * HOP, stop * HOP)
        # A carrier's own hiss stays, since the soft start of the first word is in it.
        loudest_hiss = min(turn.levels) + _TAIL_OVER_CARRIER_DB
        for frame, piece in enumerate(samples.reshape(-1, HOP), self._unsent):
            if self._rushes.get(frame, -np.inf) > loudest_hiss:
                piece[:] = 0
            elif (hz := self._flaws.get(frame)) is not None:
                piece -= _tone_in(piece, hz) if hz else piece
        start, self._unsent = self._start + self._unsent * FRAME_SECONDS, stop
        turn.released.append(samples)
        last_word = self._start + (turn.last + 1) * FRAME_SECONDS
        return Speech(start, samples.copy(), turn.radio, last_word)


def _tone_in(piece: Samples, hz: float) -> Samples:
    phase = np.arange(len(piece)) * (2 * np.pi * hz / RATE)
    waves = np.stack([np.sin(phase), np.cos(phase)], axis=1)
    return np.asarray(waves @ np.linalg.solve(waves.T @ waves, waves.T @ piece), np.float32)
