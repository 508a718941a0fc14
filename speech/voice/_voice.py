"""Text into speech, in the clearest voice that can have it ready in time."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import cast

import numpy as np
import soxr

from speech import SpeechError
from speech.diction import Phrase, phrases, spoken
from speech.models import DEFAULTS, Kind, find_model, is_kokoro
from speech.voice import _kokoro
from speech.voice._audio import PHRASE_PAUSE_SECONDS, SENTENCE_PAUSE_SECONDS, Audio, with_pause
from speech.voice._phrasebook import Phrasebook
from speech.voice._piper import Piper

_NO_NAMES: Mapping[str, str] = MappingProxyType({})


class Voice:
    """The voice in a Kokoro or Piper folder, or in a Piper .onnx file; by default, the one in use.

    Each way of speaking gives audio at `rate`, in pieces that end with their pauses, and makes
    nothing until it is asked for. `pronunciations` maps a name to its respelling.

    `repeatable` turns off Piper's sampling noise, so that the same text gives the same audio, as it
    always does with Kokoro. `pace` is the speed, 1.0 being the voice's own. `on_fault` is given the
    cause when Kokoro fails to make a phrase ahead of need, and None each time that it succeeds.
    """

    def __init__(
        self,
        model: Path | None = None,
        *,
        repeatable: bool = False,
        pace: float = 1.0,
        on_fault: Callable[[str | None], None] = lambda _: None,
    ) -> None:
        if not 0.5 <= pace <= 2:
            raise SpeechError(f"the voice's pace is {pace}; it must be from 0.5 to 2")
        model = model or cast(Path, find_model(Kind.VOICE))
        kokoro = is_kokoro(model)
        self._piper = Piper(_stand_in() if kokoro else model, pace, repeatable=repeatable)
        self.phrasebook = Phrasebook(model, pace, on_fault) if kokoro else None
        self.rate = _kokoro.RATE if kokoro else self._piper.rate

    def load(self) -> None:
        """Load Piper now, so that a broken voice is found before it is needed."""
        self._piper.load()

    def close(self) -> None:
        if self.phrasebook:
            self.phrasebook.close()

    def speak(self, text: str, pronunciations: Mapping[str, str] = _NO_NAMES) -> Iterator[Audio]:
        """Say all of it in the best voice, however long that takes."""
        if self.phrasebook:
            for phrase in phrases(text, pronunciations):
                yield self._paused(self.phrasebook.make(phrase.words), phrase)
        else:
            for sentence in self._piper.sentences(spoken(text, pronunciations)):
                yield with_pause(sentence, SENTENCE_PAUSE_SECONDS, self.rate)

    def speak_now(
        self, text: str, pronunciations: Mapping[str, str] = _NO_NAMES
    ) -> Iterator[Audio]:
        """Say it without waiting for Kokoro. The stand-in says each phrase that is not ready."""
        if book := self.phrasebook:
            for phrase in phrases(text, pronunciations):
                audio = book.get(phrase.words)
                yield self._paused(self._by_piper(phrase) if audio is None else audio, phrase)
        else:
            yield from self.speak(text, pronunciations)

    def speak_live(
        self, text: str, pronunciations: Mapping[str, str] = _NO_NAMES
    ) -> Iterator[Audio | Callable[[], Audio]]:
        """Like `speak_now`, but give Kokoro until the last moment.

        A phrase that is not ready comes as a function, to be called when its turn comes. That
        returns at once: with Kokoro's audio if it has been made by then, or else the stand-in's.
        """
        if book := self.phrasebook:
            for phrase in phrases(text, pronunciations):
                if (audio := book.get(phrase.words)) is None:
                    yield partial(self._choose, book, phrase, self._by_piper(phrase))
                else:
                    yield self._paused(audio, phrase)
        else:
            yield from self.speak(text, pronunciations)

    def expect(self, texts: Iterable[str], pronunciations: Mapping[str, str] = _NO_NAMES) -> None:
        """Begin on these texts, the most urgent first, in place of any expected before."""
        if self.phrasebook:
            self.phrasebook.expect(_words(texts, pronunciations))

    def stock(self, texts: Iterable[str], pronunciations: Mapping[str, str] = _NO_NAMES) -> None:
        """Keep these texts ready. They are made while nothing that is expected is missing."""
        if self.phrasebook:
            self.phrasebook.stock(_words(texts, pronunciations))

    def _choose(self, book: Phrasebook, phrase: Phrase, stand_in: Audio) -> Audio:
        if (audio := book.get(phrase.words)) is None:
            book.missed(phrase.words)
        return self._paused(stand_in if audio is None else audio, phrase)

    def _by_piper(self, phrase: Phrase) -> Audio:
        audio = np.concatenate(
            [np.zeros(0, np.float32), *self._piper.sentences(phrase.words + ".")]
        )
        return np.asarray(soxr.resample(audio, self._piper.rate, self.rate), np.float32)

    def _paused(self, audio: Audio, phrase: Phrase) -> Audio:
        seconds = SENTENCE_PAUSE_SECONDS if phrase.ends_sentence else PHRASE_PAUSE_SECONDS
        return with_pause(audio, seconds, self.rate)


def synthesiser(model: Path, pace: float = 1.0, niceness: int = 0) -> _kokoro.Kokoro | Piper:
    """The model alone, as a worker process runs it."""
    return _kokoro.Kokoro(model, pace, niceness) if is_kokoro(model) else Piper(model, pace)


def _stand_in() -> Path:
    name = DEFAULTS[Kind.VOICE]
    if folder := find_model(Kind.VOICE, name, fetch=False):
        return folder
    raise SpeechError(f"Kokoro needs {name} as its stand-in; run `boxalarm models install`.")


def _words(texts: Iterable[str], pronunciations: Mapping[str, str]) -> Iterator[str]:
    return (phrase.words for text in texts for phrase in phrases(text, pronunciations))
