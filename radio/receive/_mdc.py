"""MDC1200: the burst in which an analog radio sends its ID, or that its emergency button is down.

It is 1200 baud: a cycle of 1200 Hz where a bit is like the last, and a cycle and a half of 1800 Hz
where it differs. So the wave's sign as a bit ends is that bit, which is how it is read here.
A leader and 40 bits of sync come first. Then 56 bits (opcode, argument, ID, CRC and status) are
interleaved with the 56 parity bits of a convolutional code.
"""

import binascii
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from radio.audio import RATE, Samples
from radio.receive._spectrum import HOP, Flags, Floats, data_share
from radio.receive._tape import Tape

_BIT = RATE / 1200  # in samples
_CENTER_HZ = 1500
_LEADER_BITS, _BODY_BITS = 56, 112
_SYNC = np.unpackbits(np.frombuffer(bytes.fromhex("07092A446F"), np.uint8))
_PARITY_TAPS = 0b1100101  # the newest bit is the lowest
_EMERGENCY, _PUSH_TO_TALK, _KEYING_UP = 0x00, 0x01, 0x80

# Hiss has under half of its power in the data's band, so an idle channel is seldom searched.
_LEAST_SHARE = 0.6
_LEAST_MATCH = 0.3  # the part of the audio's power that is the sync word
_MOST_MENDED = 14  # bits; at that the nearest code word may be another's

_LENGTH = round((len(_SYNC) + _BODY_BITS + 2) * _BIT)
_SPAN = -(-_LENGTH // HOP) + 1  # the frames that hold a packet whose sync begins in the first


class Packet(NamedTuple):
    """A burst from frame `first` to frame `last`."""

    first: int
    last: int
    opcode: int
    argument: int
    unit: int

    @property
    def radio(self) -> str | None:
        """The sender's ID, as radios show it. Most other packets carry the ID that is called."""
        return f"{self.unit:04X}" if self.opcode in (_EMERGENCY, _PUSH_TO_TALK) else None

    @property
    def emergency(self) -> bool:
        """The argument says only whether it comes before or after any words."""
        return self.opcode == _EMERGENCY

    @property
    def leading(self) -> bool:
        """Whether it is sent before the words, and not after."""
        return bool(self.argument & _KEYING_UP)


class PacketReader:
    def __init__(self, tape: Tape) -> None:
        self._tape = tape
        self._shares: deque[float] = deque([0.0] * _SPAN, maxlen=_SPAN)
        self._read_to = 0

    def follow(self, start: int, spectra: Floats) -> Iterator[Packet]:
        """Take the frames from number `start` on. A packet is found as it ends."""
        for frame, share in enumerate(data_share(spectra).tolist(), start + 1 - _SPAN):
            self._shares.append(share)
            likely = frame >= self._read_to and sum(self._shares) > _LEAST_SHARE * _SPAN
            if likely and (packet := self._search(frame * HOP)):
                self._read_to = packet.last
                yield packet

    def _search(self, at: int) -> Packet | None:
        audio = self._tape.read(at, at + _SPAN * HOP)
        if (lag := _find_sync(audio[: HOP + len(_SYNC_WAVE) - 1])) is None:
            return None
        if (data := _decode(_demodulate(audio[lag:]))) is None:
            return None
        first, last = (at + lag - round(_LEADER_BITS * _BIT)) // HOP, at // HOP + _SPAN - 1
        return Packet(first, last, data[0], data[1], int.from_bytes(data[2:4]))


def _sync_wave() -> np.ndarray:
    differs = np.diff(_SYNC, prepend=1) != 0  # the leader ends on a one
    cycles = np.cumsum([0, *np.where(differs, 1.5, 1)])
    times = np.arange(len(_SYNC) * _BIT) / _BIT
    return np.asarray(np.exp(2j * np.pi * np.interp(times, np.arange(len(cycles)), cycles)))


def _bit_filters() -> tuple[np.ndarray, np.ndarray]:
    """For the end of each bit, the samples around it and the matched filter's weights."""
    ends = np.arange(1, len(_SYNC) + _BODY_BITS + 1)[:, None] * _BIT
    places = np.rint(ends + np.arange(-int(_BIT), int(_BIT) + 1)).astype(int)
    away = places - ends
    return places, np.cos(np.pi / 2 * away / _BIT) * np.exp(-2j * np.pi * _CENTER_HZ / RATE * away)


_SYNC_WAVE = _sync_wave()
_PLACES, _WEIGHTS = _bit_filters()


def _find_sync(audio: Samples) -> int | None:
    match = sum(np.correlate(audio, wave) ** 2 for wave in (_SYNC_WAVE.real, _SYNC_WAVE.imag))
    lag = int(np.argmax(match))
    most = np.square(audio[lag : lag + len(_SYNC_WAVE)]).sum() * len(_SYNC_WAVE) / 2
    return lag if np.max(match) > _LEAST_MATCH * most else None


def _demodulate(audio: Samples) -> Floats:
    """How much like a one each bit after the sync is."""
    ends = (audio[_PLACES] * _WEIGHTS).sum(axis=1)
    phase = ends[: len(_SYNC)] @ (2.0 * _SYNC - 1)
    rows = []
    # The two clocks differ, so the phase is carried along by the bits as they are read.
    for row in ends[len(_SYNC) :].reshape(-1, 16):
        rows.append((row * np.exp(-1j * np.angle(phase))).real)
        phase = phase / 2 + row @ np.sign(rows[-1])
    return np.concatenate(rows)


def _decode(soft: Floats) -> bytes | None:
    data, parity = soft.reshape(-1, 16).T.reshape(2, -1)
    bits, parities = _viterbi(data, parity)
    mended = np.count_nonzero(bits != (data > 0)) + np.count_nonzero(parities != (parity > 0))
    # Bytes are sent from their lowest bit, and the CRC is of the bits as sent.
    sent = np.packbits(bits).tobytes()
    intact = binascii.crc_hqx(sent[:4], 0) ^ 0xFFFF == int.from_bytes(sent[4:6])
    return np.packbits(bits, None, "little").tobytes() if intact and mended < _MOST_MENDED else None


def _viterbi(data: Floats, parity: Floats) -> tuple[Flags, Flags]:
    """The data and parity bits of the nearest code word."""
    registers = np.arange(128)
    newest, checks = registers & 1, np.bitwise_count(registers & _PARITY_TAPS) & 1
    scores, oldest = np.where(registers[:64], -np.inf, 0), []
    for one, check in zip(data, parity, strict=True):
        rivals = (scores[registers >> 1] + one * newest + check * checks).reshape(2, 64)
        scores = rivals.max(axis=0)
        oldest.append(rivals.argmax(axis=0))
    state, path = int(scores.argmax()), []
    for choices in reversed(oldest):
        path.append(state + 64 * int(choices[state]))
        state = path[-1] >> 1
    return newest[path[::-1]] > 0, checks[path[::-1]] > 0
