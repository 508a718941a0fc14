"""An Icecast, HTTP or RTSP stream, over as many connections as it takes.

A server begins each connection with its buffer: the last half minute or so, all at once. What we
have heard of that is dropped. The rest is what we missed, and it is *old* unless we were connected
a moment ago, since a stream that pauses between transmissions may have kept it for hours.
"""

import math
import queue
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import numpy as np

from child import Child, Failure
from radio import RadioError
from radio.audio import RATE, Samples

_CONNECT_SECONDS = 20.0
_TICK_SECONDS = 0.1
_BACKLOG = 3000  # packets that may wait for a slow owner, before the server has to
_REMEMBERED = 20_000  # packets: several minutes

# The buffer has all come when a second brings no more audio than this.
_LIVE_PACE = 1.5
_FIRST_PACKET_SECONDS, _LONGEST_BUFFER_SECONDS = 3.0, 20.0
_LEAST_OLD_SECONDS = 2.0  # less is only the server's and the decoder's own blocks
_RECENT_SECONDS = 120.0
# A connection may begin and end in mid-packet.
_TORN_PACKETS = 2
_FEW_PACKETS = 8  # so few different ones may all be silence

# No exchange is this long, so such a stream sends its silences too, and one that stops has stalled.
_CONTINUOUS_SECONDS = 300.0
_STALLED_SECONDS = 10.0


class Block(NamedTuple):
    frames: Samples  # by channel, at RATE; none if nothing has come for a moment
    old: float = 0.0  # this many seconds at its start are not live
    first: bool = False  # of a connection
    after_gap: bool = False  # audio is missing before it


class _Packet(NamedTuple):
    at: float
    checksum: int
    frames: Samples


def stream_name(url: str) -> str:
    """Name a stream by its host alone, since a path or a query may hold a key."""
    return f"the stream from {urlsplit(url).hostname}"


class Stream:
    def __init__(self, url: str, width: int, pauses: bool) -> None:
        """`pauses` says that it is known to send nothing between transmissions."""
        self._url, self._width, self._pauses = url, width, pauses
        self._name = stream_name(url)
        self._nothing = np.zeros((0, width), np.float32)
        self._heard: deque[int] = deque(maxlen=_REMEMBERED)
        self._connected_at = -math.inf  # the last moment at which we were

    def blocks(self) -> Generator[Block, None, None]:
        """One connection's audio, in at least ten blocks a second. It ends in a RadioError."""
        script = Path(__file__).with_name("_stream_child.py")
        with closing(Child(self._name, script, RadioError)) as child:
            with child.patience(_CONNECT_SECONDS):
                # Not as an argument, where any user of the machine could read a password.
                child.ask((self._url, self._width), if_none="it does not answer")
            arrivals = _Arrivals(child, self._width)
            if (first := self._catch_up(arrivals)).frames.size:
                yield first
            yield from self._follow(arrivals)
        if arrivals.error:
            raise RadioError(f"{self._name}: {arrivals.error}")
        raise RadioError(f"{self._name} has stopped; reconnecting")

    def _catch_up(self, arrivals: "_Arrivals") -> Block:
        answered_at = time.monotonic()
        packets = _buffer(arrivals)
        checksums = [packet.checksum for packet in packets]
        repeated = _overlap(list(self._heard), checksums)
        after_gap = bool(self._heard) and not repeated
        self._heard += checksums[repeated:]
        frames = np.concatenate([self._nothing, *(each.frames for each in packets[repeated:])])
        old = 0.0
        if packets and answered_at - self._connected_at > _RECENT_SECONDS:
            old = len(frames) / RATE - (packets[-1].at - answered_at)
        if packets:
            self._connected_at = packets[-1].at
        return Block(frames, old if old > _LEAST_OLD_SECONDS else 0.0, True, after_gap)

    def _follow(self, arrivals: "_Arrivals") -> Iterator[Block]:
        began = last = time.monotonic()
        while not arrivals.ended:
            packet, now = arrivals.next(_TICK_SECONDS), time.monotonic()
            if packet:
                self._heard.append(packet.checksum)
                last = now
            elif now - last > _STALLED_SECONDS and not self._pauses:
                if last - began >= _CONTINUOUS_SECONDS:
                    return
                self._pauses = True
            if not arrivals.error:
                self._connected_at = now
            yield Block(packet.frames if packet else self._nothing)


class _Arrivals:
    """The child's packets, which a thread receives so that we can wait with a time-out."""

    def __init__(self, child: Child, width: int) -> None:
        self.ended = False
        self.error: str | None = None
        self._packets: queue.Queue[_Packet | None] = queue.Queue(_BACKLOG)
        threading.Thread(target=self._read, args=(child, width), daemon=True).start()

    def next(self, patience: float) -> _Packet | None:
        try:
            packet = self._packets.get(timeout=patience)
        except queue.Empty:
            return None
        self.ended = packet is None
        return packet

    def _read(self, child: Child, width: int) -> None:
        for message in child.messages():
            if isinstance(message, Failure):
                self.error = message.cause
                break
            checksum, data = message
            frames = np.frombuffer(data, "<i2").reshape(-1, width) / np.float32(32768)
            self._packets.put(_Packet(time.monotonic(), checksum, frames))
        self._packets.put(None)


def _buffer(arrivals: _Arrivals) -> list[_Packet]:
    """Collect the server's buffer: the first packets, while they come faster than real time."""
    if not (first := arrivals.next(_FIRST_PACKET_SECONDS)):
        return []
    packets, until = [first], first.at
    while until < first.at + _LONGEST_BUFFER_SECONDS:
        until, samples = until + 1, 0
        while packets[-1].at < until and not arrivals.ended:
            if not (packet := arrivals.next(max(until - time.monotonic(), 0))):
                break
            packets.append(packet)
            samples += len(packet.frames)
        if samples <= _LIVE_PACE * RATE:
            break
    return packets


def _overlap(heard: Sequence[int], sent: Sequence[int]) -> int:
    """How many of the packets that a connection begins with have been heard before.

    Silent packets are all alike, so it takes the longest run in common to say where we left off.
    """
    ours, theirs = (np.array(each, np.uint32) for each in (heard, sent[_TORN_PACKETS:]))
    if theirs.size and theirs[:-1].tobytes() in ours.tobytes() and len(set(sent)) > _FEW_PACKETS:
        return len(sent)
    # The buffer may reach back further than we have listened, but silence cannot show that.
    enough = len(ours) - 2 * _TORN_PACKETS if len(set(heard)) > _FEW_PACKETS else len(theirs)
    best = (0, 0)
    for torn in range(min(_TORN_PACKETS + 1, len(ours))):
        whole = ours[: len(ours) - torn]
        for end in np.flatnonzero(theirs == whole[-1]) + 1:
            length = min(int(end), enough)
            if length > best[0] and np.array_equal(theirs[end - length : end], whole[-length:]):
                best = (length, int(end) + _TORN_PACKETS)
    return best[1]
