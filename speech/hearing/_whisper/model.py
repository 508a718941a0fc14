"""The parent's handle on Whisper's engine, and what the two pass between them."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, cast

from speech._worker import Worker
from speech.hearing._transcript import RATE, Floats

FULL_WINDOW = 30.0  # seconds

Word: TypeAlias = tuple[float, ...]  # the log probability of each of its tokens, less punctuation


class Decoded(NamedTuple):
    text: str
    avg_logprob: float
    no_speech_prob: float


class Scored(NamedTuple):
    logprob: float
    tokens: int
    words: tuple[Word, ...]


@dataclass(frozen=True)
class Model:
    """The methods are `Engine`'s."""

    worker: Worker

    def voice(self, samples: Floats) -> Floats:
        return cast(Floats, self._call("voice", samples))

    def decode(
        self, samples: Floats, window: float, prompt: str, in_words: bool = False
    ) -> list[Decoded]:
        return cast(list[Decoded], self._call("decode", samples, window, prompt, in_words))

    def score(self, samples: Floats, window: float, prompt: str, texts: list[str]) -> list[Scored]:
        return cast(list[Scored], self._call("score", samples, window, prompt, texts))

    def _call(self, method: str, samples: Floats, *arguments: object) -> object:
        return self.worker.call(method, samples, *arguments, seconds=len(samples) / RATE)
