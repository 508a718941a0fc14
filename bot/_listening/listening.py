"""Joins each channel's receiver to the ears, and delivers what they hear as engine commands.

Signals pass two stages. The first follows speech as it arrives and raises MAYDAY at once; the
second transcribes whole transmissions. Inline, both run inside `feed`, on the audio's own clock.
Threaded, each has a thread and a queue, and `feed` only ever runs the receiver.
"""

import time
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
from msgspec.structs import replace

from bot._listening.speakers import Buttons, Speaker
from bot._listening.stage import Rank, Stage
from engine.commands import Command, Heard, Mayday, Tones
from engine.terms import IFERN
from radio.audio import RATE, Samples
from radio.calls import Part
from radio.receive import EmergencyButton, Receiver, Signal, Speech, TonePlan, ToneSet, Transmission
from speech.hearing import UNINTELLIGIBLE, Ears, Turn
from speech.understanding import Situation

Deliver = Callable[[Sequence[Command], float, Samples | None], None]

# Audio goes to the receiver in steps, so that a MAYDAY's time is true whatever the block size.
_BUSY_STEP, _IDLE_STEP = RATE // 10, RATE
_RETRY_SECONDS = 300.0  # for a recogniser that will not start; each try is reported


class Channel:
    """One receiver. `feed` and `flush` belong to one thread; any may set `muted`."""

    def __init__(
        self, name: str, receiver: Receiver, take: Callable[["Channel", Signal, float], None]
    ) -> None:
        self.name = name
        self.receiver = receiver
        self.muted = False  # while we transmit: the audio counts as silence, and the clock runs on
        self.talking_since: float | None = None
        self.turn_began: float | None = None  # as the first stage knows it, which may be behind
        self.turn: Turn | None = None
        self.so_far: list[Samples] = []  # of that turn
        # When this is one radio's part of a call: that, and by how much it came too late to act on.
        self.part: Part | None = None
        self.late = 0.0
        self._take = take

    @property
    def talking(self) -> bool:
        return self.talking_since is not None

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
        """Who is talking: by the recorder, or else by the ID that was sent in the audio."""
        return (self.part and self.part.radio) or sent

    def _pass_on(self, signals: list[Signal]) -> None:
        for signal in signals:
            self._take(self, signal, self.receiver.now)
            if isinstance(signal, Transmission):
                self.talking_since = None
            elif isinstance(signal, Speech) and not self.talking:
                self.talking_since = self.receiver.now - len(signal.samples) / RATE


class Listening:
    """When `threaded`, the three callbacks are called from threads of this object's own.

    `deliver` gets commands, their time on the receiver's clock and their audio. That time is when
    the tones or words ended, so it may be a little before that of an earlier delivery.
    """

    def __init__(
        self,
        ears: Ears,
        plan: TonePlan,
        situation: Callable[[], Situation],
        deliver: Deliver,
        trouble: Callable[[str], None],
        *,
        threaded: bool = False,
    ) -> None:
        self._ears, self._plan, self._situation, self._deliver = ears, plan, situation, deliver
        self._trouble = ears.trouble = trouble
        self._threaded = threaded
        self._following = Stage("following", trouble, threaded)
        self._hearing = Stage("hearing", trouble, threaded)
        self._buttons = Buttons()
        self._waiting: dict[Transmission, Channel] = {}
        self.channels: dict[str, Channel] = {}
        self.faults: list[str] = []
        self._retry_at = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self, name: str = IFERN, start: float = 0.0, plan: TonePlan | None = None) -> Channel:
        """Listen to a channel whose audio begins at `start`, in place of any of that name."""
        if earlier := self.channels.get(name):
            earlier.flush()
        self.channels[name] = Channel(name, Receiver(plan or self._plan, start), self._take)
        return self.channels[name]

    def hear_call(
        self, name: str, parts: Sequence[Part], late: float = 0.0, plan: TonePlan | None = None
    ) -> None:
        """Hear each radio's part of a trunked call, at its own time."""
        for part in parts:
            channel = Channel(name, Receiver(plan or self._plan, part.start), self._take)
            channel.part, channel.late = part, late
            if part.emergency:
                self._take(channel, EmergencyButton(part.radio), part.start)
            channel.feed(part.samples)
            channel.flush()

    def warm(self) -> None:
        """Load the models now. This blocks for a few seconds, and raises SpeechError."""
        self._ears.warm(self._situation())
        self._hearing.when_idle = self._revive

    @property
    def backlog(self) -> int:
        """Transmissions that have ended and are not delivered yet."""
        return len(self._waiting)

    @property
    def mid_transmission(self) -> bool:
        """Whether words are on their way, for `Tick`."""
        return any(channel.talking for channel in list(self.channels.values())) or self.backlog > 0

    def unread_since(self, name: str) -> float | None:
        """When the oldest words on this channel that are still on their way began, by its clock."""
        waiting = self._waiting.copy().items()
        starts = [sent.start for sent, on in waiting if on.name == name and not on.late]
        if (live := self.channels.get(name)) and (since := live.talking_since) is not None:
            starts.append(since)
        return min(starts, default=None)

    def drain(self) -> None:
        """Wait until everything fed so far has been delivered."""
        self._following.drain()
        self._hearing.drain()

    def close(self) -> None:
        """Deliver what is queued, then stop the threads and the recognisers."""
        self._following.stop()
        self._hearing.stop()
        self._ears.close()

    def _take(self, channel: Channel, signal: Signal, now: float) -> None:
        if isinstance(signal, Transmission):
            self._waiting[signal] = channel
        rank, order = Rank.ROUTINE, 0.0
        if channel.part:
            rank, order = Rank.LATE if channel.late else Rank.CALL, channel.part.start
        if isinstance(signal, EmergencyButton):
            rank = Rank.MAYDAY
        self._following.add(lambda: self._follow(channel, signal, now), rank, order)

    def _follow(self, channel: Channel, signal: Signal, now: float) -> None:
        match signal:
            case ToneSet(kind, start, end, hz) if not channel.late:
                tones = Tones(kind, start, hz, channel.name)
                self._hearing.add(lambda: self._deliver([tones], end, signal.clip))
            case EmergencyButton(radio):
                speaker = self._speaker(channel, radio)
                if call := self._buttons.pressed(channel.name, speaker, now):
                    self._deliver(speaker.says([call]), now, None)
            case Speech(samples, radio):
                if not channel.turn:
                    channel.turn = self._ears.begin(self._situation(), channel.name)
                    channel.turn_began = now
                channel.so_far.append(samples)
                if (found := self._ears.follow(channel.turn, samples)) and not channel.late:
                    # A MAYDAY's audio follows with its words. A doubt is no use without it.
                    clip = None if isinstance(found, Mayday) else np.concatenate(channel.so_far)
                    speaker = self._speaker(channel, radio, channel.turn_began)
                    self._deliver(speaker.says([found]), now, clip)
            case Transmission():
                turn, channel.turn, channel.so_far = channel.turn, None, []
                began = channel.turn_began if turn else signal.start
                rank = Rank.LATE if channel.late else Rank.ROUTINE
                rank = Rank.MAYDAY if turn and turn.raised else rank
                self._hearing.add(lambda: self._hear(channel, signal, turn, began), rank)

    def _speaker(self, channel: Channel, radio: str | None, began: float | None = None) -> Speaker:
        return Speaker(self._situation(), channel.radio(radio), channel.late, began)

    def _hurried(self) -> bool:
        """Whether another transmission is waiting for the ears, or soon will be."""
        talking = any(channel.talking for channel in list(self.channels.values()))
        return self._threaded and (talking or self.backlog > 1)

    def _revive(self) -> None:
        """A recogniser that dies on a quiet night must not be found out by the next MAYDAY."""
        if self.faults and time.monotonic() < self._retry_at:
            return
        dead = self._ears.revive()
        self._retry_at = time.monotonic() + _RETRY_SECONDS
        self.faults = [f"{name} has stopped, and will not start again." for name in dead]

    def _hear(
        self, channel: Channel, sent: Transmission, turn: Turn | None, began: float | None
    ) -> None:
        radio = channel.radio(sent.radio)
        heard = Heard(channel.name, UNINTELLIGIBLE, sent.start, sent.end, radio, late=channel.late)
        # Live, a transmission that we failed on is still logged, with its clip.
        commands: list[Command] = [heard] * self._threaded
        try:
            speaker = self._speaker(channel, sent.radio, began)
            hearing = self._ears.hear(
                sent.samples, speaker.situation, channel.name, turn, sent.doubled, self._hurried
            )
            commands = []
            if hearing:
                # The watch's finding in a late call was kept back for its words and audio.
                kept = [turn.raised] if channel.late and turn and turn.raised else []
                commands = [replace(heard, text=hearing.text, speaker=speaker.name)]
                commands += speaker.says([*hearing.commands, *kept])
        finally:
            try:
                if commands:
                    self._deliver(commands, sent.end, sent.clip)
            finally:
                del self._waiting[sent]
