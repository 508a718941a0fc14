"""The parent's handle on Whisper's engine, and what the two pass between them."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, cast

from speech.hearing._transcript import Floats
from speech.hearing._worker import Worker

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
    """The methods are `Engine`'s. An urgent call does not wait for one that is not."""

    worker: Worker
    urgent: bool = False

    def voice(self, samples: Floats) -> Floats:
        return cast(Floats, self.worker.call("voice", samples, urgent=self.urgent))

    def decode(
        self, samples: Floats, window: float, prompt: str, in_words: bool = False
    ) -> list[Decoded]:
        answer = self.worker.call("decode", samples, window, prompt, in_words, urgent=self.urgent)
        return cast(list[Decoded], answer)

    def score(self, samples: Floats, window: float, prompt: str, texts: list[str]) -> list[Scored]:
        answer = self.worker.call("score", samples, window, prompt, texts, urgent=self.urgent)
        return cast(list[Scored], answer)
