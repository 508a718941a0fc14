"""What is asked of a transmitter, and how it turned out."""

import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

from radio.audio import RATE, Samples
from radio.transmit._programme import WAIT_SECONDS, Tones

# Dead air is held this long for a sentence that is slow in the making.
_VOICE_PATIENCE_SECONDS = 10.0

# A function is called for its audio just before that is played, and must not block.
Sentence: TypeAlias = Samples | Callable[[], Samples]
Result: TypeAlias = Literal[
    "sent", "busy", "vetoed", "stopped", "device", "keying", "voice", "time_out"
]


@dataclass(frozen=True)
class Outcome:
    result: Result
    # For a person: why it did not go out.
    reason: str = ""
    # Whether the radio was keyed at all, so that part of a failed job may have been heard.
    keyed: bool = False

    @property
    def sent(self) -> bool:
        return self.result == "sent"


@dataclass(frozen=True, kw_only=True, eq=False)
class Job:
    tones: Tones = ()
    # A sentence at a time. It is iterated on a thread of its own, from the moment of submission.
    voice: Iterable[Sentence] = ()
    voice_rate: int = RATE
    # How many more times the voice is played.
    repeat: int = 0
    # The highest goes first, and equals go in turn. Nothing interrupts a job that is on the air.
    priority: int = 0
    # Go without waiting for a clear channel.
    regardless: bool = False
    # While this is true the job stays in the queue, and others pass it. It must not block.
    held: Callable[[], bool] = lambda: False
    # Called on the transmitter's thread, just before key-up. False, or an exception, vetoes a job
    # that is not held.
    before_key: Callable[[], bool] = lambda: True
    # Called exactly once, after the key is released.
    on_outcome: Callable[[Outcome], None] = lambda _: None


class NotSentError(Exception):
    def __init__(self, result: Result, reason: str) -> None:
        super().__init__(reason)
        self.result = result


class Ticket:
    """A job in the queue or on the air, whose voice is being made meanwhile."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.waiting_since = time.monotonic()
        self.keyed = False
        self.failure: NotSentError | None = None
        self._sentences: queue.SimpleQueue[Sentence] = queue.SimpleQueue()
        self._all_made = False
        threading.Thread(target=self._make_voice, name="radio-voice", daemon=True).start()

    def fail(self, result: Result, reason: str) -> None:
        """Any thread may call this. The first cause stands."""
        self.failure = self.failure or NotSentError(result, reason)

    def check(self) -> None:
        if self.failure:
            raise self.failure

    def sentences(self) -> Iterator[Samples | None]:
        """The voice, with None for each WAIT_SECONDS that the next sentence is not ready."""
        waited = 0.0
        while not (self._all_made and self._sentences.empty()):
            if self._sentences.empty():
                waited += WAIT_SECONDS
                if waited > _VOICE_PATIENCE_SECONDS:
                    raise NotSentError("voice", "the voice was not ready in time")
                yield None
            else:
                waited = 0.0
                sentence = self._sentences.get()
                yield sentence() if callable(sentence) else sentence

    def _make_voice(self) -> None:
        try:
            for sentence in self.job.voice:
                if self.failure:
                    return
                self._sentences.put(sentence)
        except Exception as error:  # noqa: BLE001 - the outcome carries it
            self.fail("voice", f"the voice failed: {error}")
        else:
            self._all_made = True
