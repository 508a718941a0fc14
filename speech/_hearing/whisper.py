"""Whisper: the open transcript, scores for its rivals, and MAYDAY in a sliding window."""

import json
import math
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
from speech._hearing.recogniser import RATE, Glimpse, Hypothesis, Transcript, joined
from speech._hearing.search import Search
from speech._hearing.spectrum import FRAMES_A_SECOND
from speech._hearing.vocabulary import Vocabulary, letters
from speech._hearing.weights import Floats

# Whisper was trained on 30 s. The encoder's time grows faster than its window, so use less.
_LEAST_WINDOW_SECONDS = 10
_SILENCE_AFTER_SECONDS = 2
_LONGEST_PIECE_SECONDS = 16
_MOST_TOKENS_A_SECOND = 8
_PROMPT = 1
_LONGEST_PROMPT = 220
_WORST_STRAIN = 6
_RIVALS, _FARTHEST_RIVAL = 24, 10.0

_WATCH_SECONDS, _WATCH_EVERY_SECONDS, _WATCH_WINDOW_SECONDS = 2.5, 0.8, 5
_CALL = "Mayday, mayday"
_CALL_SCORE = -7.0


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
        before, unseen = self._watched.pop(turn, (samples[:0], 0))
        audio, unseen = np.concatenate([before, samples]), unseen + len(samples)
        span, step = round(_WATCH_SECONDS * RATE), round(_WATCH_EVERY_SECONDS * RATE)
        while unseen >= step:
            unseen -= step
            if self.call_score(audio[: len(audio) - unseen][-span:]) > _CALL_SCORE:
                return Glimpse(_CALL)
        if not over:
            self._watched[turn] = audio[-span:], unseen
        return Glimpse()

    def call_score(self, samples: Floats) -> float:
        tree = self._listen(spectrum.denoised(samples), _WATCH_WINDOW_SECONDS, "")
        call = self._spelling.encode(_CALL)
        tree.grow([call[:-1]])
        return tree.score(call)

    def transcribe(
        self, samples: Floats, vocabulary: Vocabulary, first: Transcript | None
    ) -> Transcript | None:
        if not spectrum.has_voice(samples):
            return None
        longest = _LONGEST_PIECE_SECONDS * FRAMES_A_SECOND
        pieces = list(spectrum.pieces(spectrum.denoised(samples), longest))
        hints = first.hypotheses[:2] if first and len(pieces) == 1 else ()
        return joined([self._read(piece, vocabulary, hints) for piece in pieces])

    def _read(
        self, power: Floats, vocabulary: Vocabulary, hints: tuple[Hypothesis, ...]
    ) -> Transcript:
        seconds = len(power) / FRAMES_A_SECOND
        window = max(_LEAST_WINDOW_SECONDS, math.ceil(seconds) + _SILENCE_AFTER_SECONDS)
        tree = self._listen(power, window, vocabulary.prompt if _PROMPT else "")
        pacer = Pacer(spectrum.speaking(power)[::2], tree.idle_gaze)
        search = Search(tree, self._language(vocabulary), pacer)
        longest = round(seconds * _MOST_TOKENS_A_SECOND) + 4
        search.explore(longest)
        search.consider(self._spelling.encode(hint.text)[:longest] for hint in hints)
        search.challenge()
        best = search.best
        strain = -tree.score((*best, self._spelling.end)) / (len(best) + 1)
        if strain > _WORST_STRAIN or not letters(self._spelling.decode(best)):
            return Transcript()
        return Transcript(_ranked(search.scores, self._language(vocabulary)), strain)

    def _listen(self, power: Floats, seconds: int, prompt: str) -> Tree:
        mel = spectrum.log_mel(power, self._encoder.n_mels, seconds * FRAMES_A_SECOND)
        features = ctranslate2.StorageView.from_array(np.ascontiguousarray(mel[None]))
        audio = np.array(self._encoder.encode(features))[0]
        before = self._spelling.encode(prompt)[-_LONGEST_PROMPT:]
        return Tree(
            self._decoder, audio, [self._spelling.special("startofprev"), *before, *self._start]
        )


def _ranked(scores: dict[Tokens, float], language: Language) -> tuple[Hypothesis, ...]:
    top = max(scores.values())
    distinct: dict[str, Hypothesis] = {}
    for tokens in sorted(scores, key=lambda tokens: -scores[tokens]):
        if top - scores[tokens] > _FARTHEST_RIVAL or len(distinct) == _RIVALS:
            break
        text = language.written(tokens)
        distinct.setdefault(letters(text), Hypothesis(text, top - scores[tokens]))
    return tuple(distinct.values())
