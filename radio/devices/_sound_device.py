"""Sound devices, each held by a small child process.

PortAudio sees a replugged device only after it is restarted, which closes every stream in the
process, and a call into a hung driver never returns. With a process each, one device is reopened
or abandoned while the others go on, and no pause of ours can starve a sound card.
"""

import queue
import threading
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Literal

import numpy as np

from child import Child
from radio import RadioError
from radio.audio import Samples, pcm16
from radio.devices import _pulse

# A working device moves audio many times a second.
STALL_SECONDS = 3.0

_START_SECONDS = 15.0
_ROUTE_SECONDS = 3.0
# Without PulseAudio to ask, these may stand for any card.
_ALIASES = {"default", "sysdefault", "dmix", "pipewire"}
# A scan opens each device in turn, and would make it look busy to another scan.
_scanning = threading.Lock()


def device_names() -> list[str]:
    """The sound devices that are there now. One that is in use may be missing."""
    with closing(PortAudio("list", "sound devices")) as child:
        return list(child.answer["names"])


class PortAudio(Child):
    """A running `_portaudio_child.py`. Making one raises RadioError if its device will not open."""

    def __init__(
        self,
        job: str,
        device: str,
        channels: int = 1,
        rate: int | None = None,
        apart_from: str | None = None,
    ) -> None:
        request = {"job": job, "device": device, "channels": channels, "rate": rate}
        request["apart_from"] = apart_from
        with _scanning:
            super().__init__(device, Path(__file__).with_name("_portaudio_child.py"), RadioError)
            with self.patience(_START_SECONDS):
                self.answer = self.ask(request, if_none="the device does not answer")


class Speaker:
    """An output that stays open, playing silence, so that a transmission starts at once.

    No method but `check_route` waits. `sink` is its output's name, if PulseAudio carries it.
    It refuses to be the device that `apart_from` names.
    """

    def __init__(
        self,
        device: str,
        side: Literal["left", "right"] | None = None,
        apart_from: str | None = None,
    ) -> None:
        self._device = device
        self._side = side
        self._child = PortAudio("play", device, 2 if side else 1, apart_from=apart_from)
        self.rate = int(self._child.answer["rate"])
        self.is_open = True
        self._cause = "the sound device went away"
        self._sink: _pulse.Sink | None = None
        self._given = 0
        self._played = 0
        self._moved_at = 0.0
        self._outgoing: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        for job in (self._send, self._count):
            threading.Thread(target=job, name="radio-speaker", daemon=True).start()
        if _pulse.is_client(self._child.pid):
            try:
                self._sink = _pulse.sink_of(self._child.pid)
            except RadioError as error:
                self.close()
                raise RadioError(f"{device}: {error}") from None
            threading.Thread(target=self._watch_route, name="radio-speaker", daemon=True).start()
        elif apart_from and {device.casefold(), apart_from.casefold()} & _ALIASES:
            self.close()
            raise RadioError(f"{device}: it may be the transmitter's output; name both cards")
        self.sink = self._sink.name if self._sink else None

    def check_route(self) -> None:
        """Close and raise RadioError unless the audio still goes where it first did."""
        try:
            if self._sink and _pulse.sink_number(self._child.pid) != self._sink.number:
                raise RadioError(f"PulseAudio moved our audio off {self._sink.name}")
        except RadioError as error:
            self._cause = str(error)
            self.close()
            raise RadioError(f"{self._device}: {error}") from None

    def play(self, samples: Samples) -> None:
        if self._played == self._given:
            self._moved_at = time.monotonic()
        self._given += len(samples)
        if self._side:
            pair = (samples, np.zeros_like(samples))
            samples = np.stack(pair if self._side == "left" else pair[::-1], axis=1)
        self._outgoing.put(pcm16(samples))

    def backlog(self) -> float:
        """The seconds of audio that have yet to leave the device.

        Raises RadioError if they never will.
        """
        if not self.is_open:
            raise RadioError(f"{self._device}: {self._cause}")
        waiting = self._given - self._played
        if waiting and time.monotonic() - self._moved_at > STALL_SECONDS:
            self.close()
            raise RadioError(f"{self._device}: the sound device stopped taking audio")
        return waiting / self.rate

    def close(self) -> None:
        """Fall silent now. Any thread may call this."""
        self.is_open = False
        self._child.kill()

    def _watch_route(self) -> None:
        with suppress(RadioError):
            while self.is_open:
                self.check_route()
                time.sleep(_ROUTE_SECONDS)

    def _send(self) -> None:
        while (data := self._outgoing.get()) is not None:
            self._child.send(data)

    def _count(self) -> None:
        for played in self._child.messages():
            self._moved_at = time.monotonic()
            self._played = played
        self.is_open = False
        self._outgoing.put(None)
        self._child.close()
