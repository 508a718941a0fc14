"""Joins each channel's receiver to the ears, and delivers what they hear as engine commands.

Signals pass two stages. The watch follows speech as it arrives and raises MAYDAY at once; the
second stage transcribes whole transmissions. Inline, both run inside `feed`, on the audio's own
clock. Threaded, the watch has a thread, each channel has one for its transcripts, and `feed` only
ever runs the receiver.
"""

import threading
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np
from msgspec.structs import replace

from bot._listening.channel import Channel, Deliver, Talk
from bot._listening.late_ids import with_whole_sentences
from bot._listening.speakers import Buttons, Speaker
from bot._listening.spool import Spool
from bot._listening.stage import Rank, Stage
from engine.commands import Command, Heard, Mayday, Tones
from engine.terms import IFERN
from radio.calls import Part
from radio.receive import EmergencyButton, Receiver, Signal, Speech, TonePlan, ToneSet, Transmission
from speech.hearing import UNINTELLIGIBLE, Ears
from speech.understanding import Net, Situation

_MOST_IN_MEMORY = 8  # transmissions that are waiting
_HURRY_SECONDS = 5.0
_RETRY_SECONDS = 300.0  # for a recogniser that will not start; each try is reported


class _Waiting(NamedTuple):
    channel: Channel
    start: float  # on the channel's clock
    since: float  # on the monotonic clock
    transmission: Callable[[], Transmission]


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
        self._net = Net(trouble)
        self._threaded = threaded
        self._following = Stage("following", trouble, threaded)
        self._hearing: dict[str, Stage] = {}  # by channel
        self._adding_a_stage = threading.Lock()
        self._buttons = Buttons()
        self._waiting: dict[Talk, _Waiting] = {}
        self._spool = Spool()
        self.channels: dict[str, Channel] = {}
        self._stopped: list[str] = []  # a fault for each recogniser that will not start again
        self._retry_at = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def open(self, name: str = IFERN, start: float = 0.0, plan: TonePlan | None = None) -> Channel:
        """Listen to a channel whose audio begins at `start`, in place of any of that name."""
        if earlier := self.channels.get(name):
            earlier.flush()
        receiver = Receiver(plan or self._plan, start)
        self.channels[name] = Channel(name, receiver, self._take, self._deliver)
        return self.channels[name]

    def hear_call(
        self,
        name: str,
        parts: Sequence[Part],
        late: float = 0.0,
        plan: TonePlan | None = None,
        *,
        deliver: Deliver | None = None,
        heard: Callable[[], None] = lambda: None,
    ) -> None:
        """Hear each radio's part of a trunked call, at its own time.

        What comes of it goes to `deliver`, if that is given. `heard` is called after all of that.
        """
        plan = plan or self._plan

        def channel_for(part: Part) -> Channel:
            channel = Channel(
                name, Receiver(plan, part.start), self._take, deliver or self._deliver
            )
            channel.part, channel.late = part, late
            return channel

        for part in parts:
            if part.emergency:
                self._take(channel_for(part), EmergencyButton(part.radio), part.start)
        for part in with_whole_sentences(parts, plan.digital):
            channel = channel_for(part)
            channel.feed(part.samples)
            channel.flush()
        if parts:
            # By way of the watch's queue, where an emergency button may still be.
            last = channel_for(max(parts, key=lambda part: part.start))
            self._following.add(lambda: self._in_order(last, heard), Rank.MAYDAY)
        else:
            heard()

    def warm(self) -> None:
        """Load the models now. This blocks for a few seconds, and raises SpeechError."""
        self._ears.warm(self._situation())
        self._net.load()
        self._following.when_idle = self._revive

    @property
    def faults(self) -> list[str]:
        return [*self._stopped, *filter(None, [self._net.fault])]

    @property
    def backlog(self) -> int:
        """Transmissions that have ended and are not delivered yet."""
        return len(self._waiting)

    @property
    def behind(self) -> float:
        """The seconds for which the oldest of those has waited."""
        now = time.monotonic()
        return now - min((each.since for each in self._waiting.copy().values()), default=now)

    @property
    def mid_transmission(self) -> bool:
        """Whether words are on their way, for `Tick`."""
        return any(channel.talking for channel in list(self.channels.values())) or self.backlog > 0

    def unread_since(self, name: str) -> float | None:
        """When the oldest words on this channel that are still on their way began, by its clock."""
        waiting = self._waiting.copy().values()
        starts = [it.start for it in waiting if it.channel.name == name and not it.channel.late]
        if (live := self.channels.get(name)) and (talk := live.talk):
            starts.append(talk.began)
        return min(starts, default=None)

    def drain(self) -> None:
        """Wait until everything fed so far has been delivered."""
        self._following.drain()
        for stage in list(self._hearing.values()):
            stage.drain()

    def close(self) -> None:
        """Deliver what is queued, then stop the threads and the recognisers."""
        self._following.stop()
        for stage in list(self._hearing.values()):
            stage.stop()
        self._spool.close()
        self._ears.close()

    def _take(self, channel: Channel, signal: Signal, now: float) -> None:
        talk = channel.talk
        match signal:
            case ToneSet(kind, start, end, hz) if not channel.late:
                tones = Tones(kind, start, hz, channel.name)
                self._in_order(channel, lambda: channel.deliver([tones], end, signal.clip))
            case EmergencyButton(radio):
                self._following.add(lambda: self._press(channel, radio, now), Rank.MAYDAY)
            case Speech() if talk:
                talk.last_word = signal.last_word
                self._watch(channel, now, lambda: self._follow(channel, talk, signal, now))
            case Transmission() if talk:
                crowded = self.backlog >= _MOST_IN_MEMORY
                kept = self._spool.put(signal) if crowded else lambda: signal
                self._waiting[talk] = _Waiting(channel, signal.start, time.monotonic(), kept)
                self._watch(channel, now, lambda: self._stop_following(channel, talk))
                self._in_order(channel, lambda: self._hear(channel, talk))

    def _watch(self, channel: Channel, now: float, job: Callable[[], None]) -> None:
        """Uploads take turns, so that the opening of a new one waits for the rest of no other."""
        if channel.part:
            rank = Rank.LATE if channel.late else Rank.CALL
            self._following.add(job, rank, now - channel.part.start)
        else:
            self._following.add(job)

    def _in_order(self, channel: Channel, job: Callable[[], None]) -> None:
        """What is said on a channel is delivered in the order in which it was said."""
        rank = Rank.LATE if channel.late else Rank.ROUTINE
        self._stage(channel).add(job, rank, channel.part.start if channel.part else 0.0)

    def _stage(self, channel: Channel) -> Stage:
        with self._adding_a_stage:
            if channel.name not in self._hearing:
                stage = Stage(f"hearing {channel.name}", self._trouble, self._threaded)
                self._hearing[channel.name] = stage
            return self._hearing[channel.name]

    def _press(self, channel: Channel, radio: str | None, now: float) -> None:
        speaker = self._speaker(channel, radio)
        if call := self._buttons.pressed(channel.name, speaker, now):
            channel.deliver(speaker.says([call]), now, None)

    def _follow(self, channel: Channel, talk: Talk, speech: Speech, now: float) -> None:
        talk.turn = talk.turn or self._ears.begin(self._situation(), channel.name)
        talk.so_far.append(speech.samples)
        if (found := self._ears.follow(talk.turn, speech.samples)) and not channel.late:
            # A MAYDAY's audio follows with its words. A doubt is no use without it.
            clip = None if isinstance(found, Mayday) else np.concatenate(talk.so_far)
            speaker = self._speaker(channel, speech.radio, talk.began)
            channel.deliver(speaker.says([found]), now, clip)
        if speech.likely_rest is not None and self._can_read_ahead(channel):
            turn, samples = talk.turn, np.concatenate([*talk.so_far, speech.likely_rest])

            def read_ahead() -> None:
                situation = self._speaker(channel, speech.radio).situation
                self._ears.read_ahead(
                    turn, samples, situation, lambda: talk.last_word > speech.last_word
                )

            self._in_order(channel, read_ahead)

    def _can_read_ahead(self, channel: Channel) -> bool:
        """On live IFERN, the pause that ends a report is time in which to begin reading it."""
        idle = all(each.channel is not channel for each in self._waiting.copy().values())
        return self._threaded and channel.name == IFERN and not channel.part and idle

    def _stop_following(self, channel: Channel, talk: Talk) -> None:
        talk.so_far.clear()
        talk.watched.set()
        if talk.turn and talk.turn.raised:
            self._stage(channel).add(lambda: self._hear(channel, talk), Rank.MAYDAY)

    def _speaker(self, channel: Channel, radio: str | None, began: float | None = None) -> Speaker:
        among = channel.part.among if channel.part else ()
        return Speaker(self._situation(), channel.radio(radio), channel.late, began, among)

    def _hurried(self) -> bool:
        """Whether transmissions are queuing, and for so long that a worse reading is worth it."""
        return self._threaded and self.backlog > 1 and self.behind > _HURRY_SECONDS

    def _revive(self) -> None:
        """A recogniser that dies on a quiet night must not be found out by the next MAYDAY."""
        if self._stopped and time.monotonic() < self._retry_at:
            return
        self._stopped = self._ears.revive()
        self._retry_at = time.monotonic() + _RETRY_SECONDS

    def _hear(self, channel: Channel, talk: Talk) -> None:
        if talk not in self._waiting:
            return  # it was a call for help, and went ahead of its turn
        talk.watched.wait()
        turn, sent = talk.turn, self._waiting[talk].transmission()
        radio = channel.radio(sent.radio)
        heard = Heard(channel.name, UNINTELLIGIBLE, sent.start, sent.end, radio, late=channel.late)
        # Live, a transmission that we failed on is still logged, with its clip.
        commands: list[Command] = [heard] if self._threaded else []
        try:
            speaker = self._speaker(channel, sent.radio, talk.began)
            hearing = self._ears.hear(
                sent.samples, speaker.situation, channel.name, turn, sent.doubled, self._hurried
            )
            commands = []
            if hearing:
                # The watch's finding in a late call was kept back for its words and audio.
                kept = [turn.raised] if channel.late and turn and turn.raised else []
                commands = [replace(heard, text=hearing.text, speaker=speaker.name)]
                said = [*hearing.commands, *kept]
                if not (turn and turn.raised):
                    said = self._net.behind(said, hearing.text, speaker.situation, channel.name)
                commands += speaker.says(said)
        finally:
            try:
                if commands:
                    channel.deliver(commands, sent.end, sent.clip)
            finally:
                del self._waiting[talk]
