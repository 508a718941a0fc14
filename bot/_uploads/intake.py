"""From an upload's audio to the parts of it that are to be heard."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from radio import RadioError
from radio.calls import LATE_SECONDS, MAX_SECONDS, Call, Decoder, Feed, Part, Repeats
from radio.devices import Level
from radio.faults import OnFault
from radio.settings import InputSettings

_CHECK_SECONDS = 1.0
# A call that ends later than this after its arrival is from a fast clock, and is put on ours.
_CLOCK_SLACK_SECONDS = 60.0

Hear = Callable[[str, Sequence[Part], float], None]


class Intake:
    """`hear` gets a channel's name, a call's new parts, and how late it is if it is too late."""

    def __init__(
        self, channels: Mapping[str, InputSettings], hear: Hear, on_fault: OnFault
    ) -> None:
        self.channels = {name: it for name, it in channels.items() if it.talkgroup}
        self._hear = hear
        self._feeds = {
            name: Feed(name, it.dead_after, on_fault) for name, it in self.channels.items()
        }
        self._repeats = {name: Repeats() for name in self.channels}
        self._decoder = Decoder()
        self._taking = threading.Lock()
        self._closing = threading.Event()

    def start(self) -> None:
        if self.channels:
            self._decoder.start()
            threading.Thread(target=self._watch, name="uploads", daemon=True).start()

    def close(self) -> None:
        self._closing.set()
        with self._taking:
            self._decoder.close()

    def levels(self) -> dict[str, Level]:
        return {name: feed.level for name, feed in self._feeds.items()}

    def refused(self, name: str, cause: str) -> None:
        self._feeds[name].refused(cause)

    def take(self, name: str, call: Call, audio: bytes, arrived: float) -> None:
        """This blocks while the audio is decoded and cut, and raises RadioError."""
        with self._taking:
            if self._closing.is_set():
                raise RadioError("the service is stopping")
            samples = self._decoder.decode(audio, MAX_SECONDS)
            parts = call.parts(samples, self.channels[name])
            age = arrived - call.end(samples)
            if not (parts := self._repeats[name].new_in(parts)):
                return
            late = round(age) if age > LATE_SECONDS else 0.0
            self._feeds[name].took(samples, late)
            if age < -_CLOCK_SLACK_SECONDS:
                parts = [replace(part, start=part.start + age) for part in parts]
            self._hear(name, parts, late)

    def _watch(self) -> None:
        while not self._closing.wait(_CHECK_SECONDS):
            for feed in self._feeds.values():
                feed.check()
