"""One channel's receiver, and what is known of the transmission that is on it now."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.commands import Command
from radio.audio import RATE, Samples
from radio.calls import Part
from radio.receive import Receiver, Signal, Speech, Transmission
from speech.hearing import Turn

Deliver = Callable[[Sequence[Command], float, Samples | None], None]

# Audio goes to the receiver in steps, so that a MAYDAY's time is true whatever the block size.
_BUSY_STEP, _IDLE_STEP = RATE // 10, RATE


@dataclass(eq=False)
class Talk:
    """One transmission, from its first word until its words are delivered."""

    began: float  # it tells this transmission from any other
    turn: Turn | None = None
    so_far: list[Samples] = field(default_factory=list)  # what the watch has seen
    watched: threading.Event = field(default_factory=threading.Event)  # to its end
    last_word: float = 0.0  # when the latest so far ended


class Channel:
    """One receiver. `feed` and `flush` belong to one thread; any may set `muted`."""

    def __init__(
        self,
        name: str,
        receiver: Receiver,
        take: Callable[["Channel", Signal, float], None],
        deliver: Deliver,
    ) -> None:
        self.name = name
        self.deliver = deliver
        self.receiver = receiver
        self.muted = False  # while we transmit: the audio counts as silence, and the clock runs on
        self.talk: Talk | None = None
        # When this is one radio's part of a call: that, and by how much it came too late to act on.
        self.part: Part | None = None
        self.late = 0.0
        self._take = take

    @property
    def talking(self) -> bool:
        return self.talk is not None

    def feed(self, samples: Samples) -> None:
        samples = np.zeros_like(samples) if self.muted else samples
        while len(samples):
            step = _BUSY_STEP if self.talking else _IDLE_STEP
            self._pass_on(self.receiver.feed(samples[:step]))
            samples = samples[step:]

    def flush(self) -> None:
        """End whatever is in progress, as at the end of a recording."""
        self._pass_on(self.receiver.flush())

    def radio(self, sent: str | None) -> str | None:
        """Who is talking: by the ID that was sent in the audio, or else by the recorder."""
        return sent or (self.part.radio if self.part else None)

    def _pass_on(self, signals: list[Signal]) -> None:
        for signal in signals:
            if isinstance(signal, Speech) and not self.talk:
                self.talk = Talk(signal.start)
            self._take(self, signal, self.receiver.now)
            if isinstance(signal, Transmission):
                self.talk = None
