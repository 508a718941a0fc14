"""Whisper: the open transcript, scores for its rivals, and MAYDAY in a sliding window."""

import json
import math
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import ctranslate2
import numpy as np

from speech._errors import SpeechError
from speech._hearing import spectrum
from speech._hearing.decoder import Decoder, Tokens, Tree
from speech._hearing.language import Language
from speech._hearing.spelling import Spelling
from speech._hearing.pacing import Pacer
from speech._hearing.recogniser import RATE, Glimpse, Hypothesis, Transcript, call_in, joined
from speech._hearing.search import Search
from speech._hearing.spectrum import FRAMES_A_SECOND
from speech._hearing.vocabulary import Vocabulary, letters
from speech._hearing.weights import Floats

# Whisper was trained on 30 s. The encoder's time grows faster than its window, so use less.
_LEAST_WINDOW_SECONDS = 10
_SILENCE_AFTER_SECONDS = 2
_LONGEST_PIECE_SECONDS = 16
_MOST_TOKENS_A_SECOND = 8
_WORST_STRAIN = 6
_RIVALS, _FARTHEST_RIVAL = 24, 10.0

# MAYDAY is looked for twice a second, cheaply; only a likely stretch is then transcribed.
_WATCH_EVERY, _SCREENED, _WATCHED = RATE // 2, 2 * RATE, 3 * RATE
_SCREEN_WINDOW_SECONDS, _WATCH_WINDOW_SECONDS = 3, 6
_CALL = "Mayday, Mayday"
_CALL_SCORE = -17.0


class Whisper:
    def __init__(self, folder: Path, threads: int) -> None:
        try:
            config = json.loads((folder / "config.json").read_bytes())
            self._spelling = spelling = Spelling(folder / "tokenizer.json")
            self._encoder = ctranslate2.models.Whisper(
                str(folder), compute_type="int8", intra_threads=threads
            )
            self._decoder = Decoder(
                folder / "model.bin",
                spelling.end,
                config["suppress_ids"],
                config["alignment_heads"],
            )
        except Exception as error:  # the tokenizer's errors have no narrower class
            raise SpeechError(f"{folder}: not a usable faster-whisper model ({error})") from error
        task = ("en", "transcribe") if self._encoder.is_multilingual else ()
        self._start = [spelling.special(s) for s in ("startoftranscript", *task, "notimestamps")]
        self._language = lru_cache(maxsize=2)(lambda vocabulary: Language(vocabulary, spelling))
        # By turn: the latest audio, and how many samples of it have not been looked at.
        self._watched: dict[int, tuple[Floats, int]] = {}

    def follow(self, turn: int, samples: Floats, vocabulary: Vocabulary, over: bool) -> Glimpse:
        language = self._language(vocabulary)  # built now, while there is time
        before, unseen = self._watched.pop(turn, (samples[:0], -_WATCH_EVERY))
        audio, unseen = np.concatenate([before, samples]), unseen + len(samples)
        while unseen >= _WATCH_EVERY:
            unseen -= _WATCH_EVERY
            if call := self._call_in(audio[: len(audio) - unseen][-_WATCHED:], language):
                return Glimpse(call)
        if not over:
            self._watched[turn] = audio[-_WATCHED:], unseen
        return Glimpse()

    def _call_in(self, samples: Floats, language: Language) -> str | None:
        power = spectrum.denoised(samples)
        screened = power[-_SCREENED * FRAMES_A_SECOND // RATE :]
        tree, call = self._listen(screened, _SCREEN_WINDOW_SECONDS), self._spelling.encode(_CALL)
        tree.grow([call[:-1]])
        if tree.score(call) < _CALL_SCORE:
            return None
        search = self._explore(power, _WATCH_WINDOW_SECONDS, language)
        return call_in(language.written(search.best))

    def transcribe(
        self, samples: Floats, vocabulary: Vocabulary, first: Transcript | None
    ) -> Transcript | None:
        if not spectrum.has_voice(samples):
            return None
        longest = _LONGEST_PIECE_SECONDS * FRAMES_A_SECOND
        pieces = list(spectrum.pieces(spectrum.denoised(samples), longest))
        hints = first.hypotheses[:2] if first and len(pieces) == 1 else ()
        return joined([self._read(piece, self._language(vocabulary), hints) for piece in pieces])

    def _read(self, power: Floats, language: Language, hints: Sequence[Hypothesis]) -> Transcript:
        seconds = math.ceil(len(power) / FRAMES_A_SECOND) + _SILENCE_AFTER_SECONDS
        search = self._explore(power, max(_LEAST_WINDOW_SECONDS, seconds), language)
        search.consider(self._spelling.encode(hint.text)[: _longest(power)] for hint in hints)
        search.challenge()
        if search.strain > _WORST_STRAIN or not letters(language.written(search.best)):
            return Transcript()
        return Transcript(_ranked(search.scores, language), search.strain)

    def _explore(self, power: Floats, seconds: int, language: Language) -> Search:
        tree = self._listen(power, seconds)
        search = Search(tree, language, Pacer(spectrum.speaking(power)[::2], tree.idle_gaze))
        search.explore(_longest(power))
        return search

    def _listen(self, power: Floats, seconds: int) -> Tree:
        mel = spectrum.log_mel(power, self._encoder.n_mels, seconds * FRAMES_A_SECOND)
        features = ctranslate2.StorageView.from_array(np.ascontiguousarray(mel[None]))
        audio = np.array(self._encoder.encode(features))[0]
        return Tree(self._decoder, audio, self._start)


def _longest(power: Floats) -> int:
    return len(power) * _MOST_TOKENS_A_SECOND // FRAMES_A_SECOND + 4


def _ranked(scores: dict[Tokens, float], language: Language) -> tuple[Hypothesis, ...]:
    top = max(scores.values())
    distinct: dict[str, Hypothesis] = {}
    for tokens in sorted(scores, key=lambda tokens: -scores[tokens]):
        if top - scores[tokens] > _FARTHEST_RIVAL or len(distinct) == _RIVALS:
            break
        text = language.written(tokens)
        distinct.setdefault(letters(text), Hypothesis(text, top - scores[tokens]))
    return tuple(distinct.values())
