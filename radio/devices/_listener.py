"""Live audio in: channels from sound devices, streams or standard input, as blocks at RATE."""

import os
import queue
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from typing import TypeAlias

import numpy as np
import soxr

from radio import RadioError
from radio.audio import RATE, Samples, decibels, silence
from radio.devices._level_meter import Level, Meter
from radio.devices._sound_device import STALL_SECONDS, PortAudio
from radio.devices._stream import Block, Stream, stream_name
from radio.faults import Fault, FaultKind, Faults, OnFault, call_back
from radio.settings import STANDARD_INPUT, InputSettings

OnAudio: TypeAlias = Callable[[str, Samples], None]
OnOld: TypeAlias = Callable[[str, float], None]

_RETRY_SECONDS = 2.0
# A stream that keeps failing is tried less often, until it has played for as long.
_SLOWEST_RETRY_SECONDS = 30.0
_TICK_SECONDS = 0.1
# rtl_fm writes nothing while its squelch is closed.
_SQUELCHED_SECONDS = 1.0
# Long enough for rtl_fm to start.
_STALLED_PIPE_SECONDS = 10.0
# A stream's audio comes unevenly, so it has paused only when it has run dry for this long.
_PAUSED_SECONDS, _MOST_IN_HAND_SECONDS = 2.0, 4.0
# A stream that is back this soon may go on from the middle of a word.
_REJOIN_SECONDS = 5.0
# Reads that may wait for a slow owner, a minute's worth from a device, before the source has to.
_BACKLOG = 3000


class Listener:
    """Calls `on_audio(channel, samples)` and `on_fault(fault)` from one thread for each device.

    A device that is missing, at the start or later, is reported and tried again. Its channels
    carry silence meanwhile, so a transmission in progress ends and audio time keeps to the clock.

    `on_old(channel, seconds)` says that so much of the next audio is from a stream's buffer, and
    is of unknown age.
    """

    def __init__(
        self,
        channels: Mapping[str, InputSettings],
        on_audio: OnAudio,
        on_fault: OnFault,
        on_old: OnOld = lambda *_: None,
    ) -> None:
        self._channels = [_Channel(*item, on_audio, on_fault, on_old) for item in channels.items()]
        by_device: dict[str, list[_Channel]] = {}
        for channel in self._channels:
            source = channel.settings.url or channel.settings.device.strip().casefold()
            by_device.setdefault(source, []).append(channel)
        self._closing = threading.Event()
        self._threads = [
            threading.Thread(
                target=_Source(sharers, self._closing).run, name="radio-listener", daemon=True
            )
            for sharers in by_device.values()
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def levels(self) -> dict[str, Level]:
        return {channel.name: channel.meter.level for channel in self._channels}

    def close(self) -> None:
        self._closing.set()
        for thread in self._threads:
            if thread.is_alive() and thread is not threading.current_thread():
                thread.join(STALL_SECONDS)


def measure_level(settings: InputSettings, seconds: float = 1.0) -> Level:
    """Listen briefly, to check an installation. Raises RadioError if the input cannot be read."""
    arrivals: queue.SimpleQueue[Samples | Fault] = queue.SimpleQueue()
    listener = Listener({"input": settings}, lambda _, block: arrivals.put(block), arrivals.put)
    listener.start()
    audio = silence(0)
    try:
        while len(audio) <= seconds * RATE:
            arrival = arrivals.get()
            if not isinstance(arrival, Fault):
                audio = np.concatenate([audio, arrival])
            elif arrival.kind in ("lost", "ended"):
                raise RadioError(arrival.text.removeprefix("input: "))
    finally:
        listener.close()
    return Level(decibels(float(audio.std())), decibels(float(np.abs(audio).max())))


class _Channel:
    def __init__(
        self,
        name: str,
        settings: InputSettings,
        on_audio: OnAudio,
        on_fault: OnFault,
        on_old: OnOld,
    ) -> None:
        self.name = name
        self.settings = settings
        self.faults = Faults(name, on_fault)
        self.meter = Meter(settings.dead_after, self.faults)
        self.column = int(settings.side == "right")
        self.on_audio, self.on_old = on_audio, on_old


class _Source:
    """One device or stream, and the channels that share it."""

    def __init__(self, channels: list[_Channel], closing: threading.Event) -> None:
        self._channels = channels
        self._closing = closing
        self._device, self._url = channels[0].settings.device, channels[0].settings.url
        self._name = "standard input" if self._device == STANDARD_INPUT else self._device
        if self._url:
            self._name = stream_name(self._url)
        self._width = 2 if any(channel.settings.side for channel in channels) else 1
        rates = {channel.settings.rate for channel in channels} - {None}
        if len(rates) > 1 or len({channel.column for channel in channels}) < len(channels):
            names = " and ".join(channel.name for channel in channels)
            raise RadioError(
                f"{self._name}: {names} share it, so they need a side each and the same rate"
            )
        self._rate = rates.pop() if rates else None
        self._squelched = any(channel.settings.squelched for channel in channels)
        self._heard_at = 0.0

    def run(self) -> None:
        self._heard_at = time.monotonic()
        if self._device == STANDARD_INPUT:
            self._read(lambda: os.read(0, 1 << 12), self._rate or RATE)
            self._lose("standard input has ended", "ended")
            self._idle(np.inf)
        stream = Stream(self._url, self._width, self._squelched) if self._url else None
        wait = _RETRY_SECONDS
        while not self._closing.is_set():
            began = time.monotonic()
            try:
                self._play(stream) if stream else self._record()
            except RadioError as error:
                self._lose(str(error))
            if not self._url or time.monotonic() - began > _SLOWEST_RETRY_SECONDS:
                wait = _RETRY_SECONDS
            self._idle(wait)
            wait = min(2 * wait, _SLOWEST_RETRY_SECONDS)

    def _record(self) -> None:
        with closing(PortAudio("record", self._device, self._width, self._rate)) as child:
            blocks = child.messages()
            self._read(lambda: next(blocks, b""), child.answer["rate"], STALL_SECONDS)
        raise RadioError(f"{self._device}: the sound device stopped giving audio")

    def _play(self, stream: Stream) -> None:
        with closing(stream.blocks()) as blocks:
            for block in blocks:
                if self._closing.is_set():
                    return
                if block.first:
                    self._begin(block)
                elif len(block.frames):
                    self._deliver(block.frames, RATE, block.frames)
                    now, seconds = time.monotonic(), len(block.frames) / RATE
                    in_hand = max(self._heard_at - now, 0) + seconds
                    self._heard_at = now + min(in_hand, _MOST_IN_HAND_SECONDS)
                elif self._fill(after=_PAUSED_SECONDS):
                    self._back()

    def _begin(self, block: Block) -> None:
        if block.after_gap:
            self._fill()
        for channel in self._channels if block.old else ():
            call_back(channel.on_old, channel.name, block.old)
        self._deliver(block.frames, RATE, block.frames)
        self._heard_at = time.monotonic()

    def _read(self, read: Callable[[], bytes], rate: int, patience: float = np.inf) -> None:
        """Deliver until the audio ends or stalls."""
        arrivals: queue.Queue[bytes] = queue.Queue(_BACKLOG)
        threading.Thread(target=_pump, args=(read, arrivals), daemon=True).start()
        resampler = soxr.ResampleStream(rate, RATE, self._width)
        data = b""
        arrived_at = time.monotonic()
        while not self._closing.is_set():
            try:
                arrival = arrivals.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                waited = time.monotonic() - arrived_at
                if waited > patience:
                    return
                if self._device == STANDARD_INPUT and waited > _SQUELCHED_SECONDS:
                    self._fill(rate)
                    if waited > _STALLED_PIPE_SECONDS and not self._squelched:
                        self._lose(
                            f"standard input has given nothing for {_STALLED_PIPE_SECONDS:g} s; "
                            "if it stops while the squelch is closed, set squelched = true"
                        )
                continue
            data += arrival
            whole = len(data) - len(data) % (2 * self._width)
            frames = np.frombuffer(data[:whole], "<i2").reshape(-1, self._width) / np.float32(32768)
            data = data[whole:]
            self._deliver(frames, rate, resampler.resample_chunk(frames, last=not arrival))
            if not arrival:
                return
            arrived_at = self._heard_at = time.monotonic()

    def _deliver(self, frames: Samples, rate: int, resampled: Samples) -> None:
        if len(resampled):
            self._back()
        for channel in self._channels:
            channel.meter.measure(frames[:, channel.column], rate)
            if len(resampled):
                call_back(channel.on_audio, channel.name, resampled[:, channel.column].copy())

    def _back(self) -> None:
        for channel in self._channels:
            channel.faults.clear("lost", f"{self._name} is back")

    def _fill(self, rate: int = RATE, after: float = 0.0) -> bool:
        """Deliver silence for the time since the last audio, if that is over `after` seconds.

        Returns whether it did.
        """
        now = time.monotonic()
        if now - self._heard_at <= after:
            return False
        # A machine that has slept need not hear all of it.
        seconds, self._heard_at = min(now - self._heard_at, 60), now
        for channel in self._channels:
            channel.meter.measure(silence(seconds, rate), rate)
            call_back(channel.on_audio, channel.name, silence(seconds))
        return True

    def _lose(self, cause: str, kind: FaultKind = "lost") -> None:
        if not self._closing.is_set():
            for channel in self._channels:
                channel.faults.report(kind, cause)

    def _idle(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while time.monotonic() < until and not self._closing.wait(_TICK_SECONDS):
            self._fill(after=_REJOIN_SECONDS if self._url else 0.0)


def _pump(read: Callable[[], bytes], arrivals: queue.Queue[bytes]) -> None:
    """Move all that is read onto a queue, and then an empty value to mark the end.

    Reads block, so this runs on a thread of its own.
    """
    with suppress(OSError, ValueError):
        while data := read():
            arrivals.put(data)
    arrivals.put(b"")
