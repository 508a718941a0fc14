"""The parent's handle on Whisper's engine, and what the two pass between them."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeAlias, cast

from speech._worker import Worker
from speech.hearing._transcript import RATE, Floats

NO_WORDS = 0.6  # over this `no_speech_prob`, Whisper's own code suspects that nobody spoke

Word: TypeAlias = tuple[float, ...]  # the log probability of each of its tokens, less punctuation


class Options(NamedTuple):
    """How the engine is to run."""

    nominator: Path | None = None  # a smaller model, for the MAYDAY watch
    device: str = "cpu"
    calls: int = 1  # how many may run at once
    threads: int = 1  # for each call


class Search(NamedTuple):
    """How to decode."""

    beam_size: int = 5
    digits: bool = True
    only: tuple[str, ...] = ()  # if there are any, every token must come from one of these words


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
    """The methods are `Engine`'s. Each call is made inside `core`, which may keep it waiting."""

    worker: Worker
    core: Callable[[], AbstractContextManager[None]] = nullcontext

    def voice(self, samples: Floats) -> Floats:
        return cast(Floats, self._call("voice", samples))

    def decode(
        self,
        samples: Floats,
        window: float,
        prompt: str,
        search: Search = Search(),  # noqa: B008
    ) -> list[Decoded]:
        return cast(list[Decoded], self._call("decode", samples, window, prompt, search))

    def score(self, samples: Floats, window: float, prompt: str, texts: list[str]) -> list[Scored]:
        return cast(list[Scored], self._call("score", samples, window, prompt, texts))

    def nominate(self, samples: Floats, window: float, text: str) -> Scored | None:
        return cast(Scored | None, self._call("nominate", samples, window, text))

    def pace(self, samples: Floats) -> float:
        return cast(float, self._call("pace", samples))

    def _call(self, method: str, samples: Floats, *arguments: object) -> object:
        with self.core():
            return self.worker.call(method, samples, *arguments, seconds=len(samples) / RATE)
