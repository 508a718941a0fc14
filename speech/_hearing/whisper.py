"""Whisper: the open transcript, scores for its rivals, and MAYDAY in a sliding window."""

import json
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import ctranslate2
import numpy as np

from speech._errors import SpeechError
from speech._hearing import spectrum
from speech._hearing.decoder import Decoder, Tokens, Tree
from speech._hearing.language import Language
from speech._hearing.pacing import Pacer
from speech._hearing.recogniser import (
    RATE,
    Glimpse,
    Hypothesis,
    Recogniser,
    Transcript,
    call_in,
    joined,
)
from speech._hearing.search import Search
from speech._hearing.spectrum import FRAMES_A_SECOND
from speech._hearing.spelling import Spelling
from speech._hearing.vocabulary import Vocabulary, letters
from speech._hearing.weights import Floats


class _Effort(NamedTuple):
    seconds: int  # Whisper was trained on 30, but the encoder's time grows faster than its window
    views: int
    width: int
    beam: float


_QUICK, _CLOSE, _WATCH = _Effort(10, 1, 4, 7.0), _Effort(13, 2, 8, 10.0), _Effort(6, 2, 4, 6.0)
_HINTS = 4
_SILENCE_AFTER_SECONDS = 2
_LONGEST_PIECE_SECONDS = 16
_MOST_TOKENS_A_SECOND = 8
# Words that cost more than this, a token and once, are Whisper's guess and not a transcript.
_MOST_COST_A_TOKEN, _COST_TO_BEGIN = 1.7, 4.0
_LOOP = re.compile(r"\b(?!mayday|emergency|evacuate)([a-z][\w' ]*?)(?:\W+\1\b){4}", re.IGNORECASE)
_RIVALS, _FARTHEST_RIVAL = 24, 10.0

# MAYDAY is looked for twice a second, cheaply; only a likely stretch is then transcribed.
_WATCH_EVERY, _SCREENED, _WATCHED = RATE // 2, 2 * RATE, 3 * RATE
_SCREEN_SECONDS = 3
_CALL = "Mayday, Mayday"
_CALL_SCORE, _CALL_MARGIN = -21.0, 1.5


class Whisper(Recogniser):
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

    def follow(
        self, turn: int, samples: Floats, vocabulary: Vocabulary, over: bool, suspected: bool
    ) -> Glimpse:
        language = self._language(vocabulary)  # built now, while there is time
        before, unseen = self._watched.pop(turn, (samples[:0], -2 * _WATCH_EVERY))
        audio, unseen = np.concatenate([before, samples]), unseen + len(samples)
        looks = [len(audio)] if suspected else []
        while unseen >= _WATCH_EVERY:
            unseen -= _WATCH_EVERY
            looks.append(len(audio) - unseen)
        for end in sorted(set(looks)):
            views = spectrum.denoised(audio[:end][-_WATCHED:], _WATCH.views)
            if (suspected or self._might_call(views)) and (call := self._call_in(views, language)):
                return Glimpse(call)
        if not over:
            self._watched[turn] = audio[-_WATCHED:], unseen
        return Glimpse()

    def _might_call(self, views: Floats) -> bool:
        screened = views[:1, -_SCREENED * FRAMES_A_SECOND // RATE :]
        tree, call = self._listen(screened, _SCREEN_SECONDS), self._spelling.encode(_CALL)
        tree.grow([call[:-1]])
        return tree.score(call) > _CALL_SCORE

    def _call_in(self, views: Floats, language: Language) -> str | None:
        found = _ranked(self._explore(views, _WATCH, language).scores, language)
        near = [call_in(text) for text, behind in found if behind < _CALL_MARGIN]
        return near[0] if all(near) else None

    def transcribe(
        self, samples: Floats, vocabulary: Vocabulary, first: Transcript | None, closely: bool
    ) -> Transcript | None:
        if not spectrum.has_voice(samples):
            return None
        effort, language = _CLOSE if closely else _QUICK, self._language(vocabulary)
        views = spectrum.denoised(samples, effort.views)
        pieces = list(spectrum.pieces(views[0], _LONGEST_PIECE_SECONDS * FRAMES_A_SECOND))
        hints = first.hypotheses[:_HINTS] if first and len(pieces) == 1 else ()
        return joined([self._read(views[:, piece], effort, language, hints) for piece in pieces])

    def _read(
        self, views: Floats, effort: _Effort, language: Language, hints: Sequence[Hypothesis]
    ) -> Transcript:
        search = self._explore(views, effort, language)
        search.consider(self._spelling.encode(hint.text)[: _longest(views)] for hint in hints)
        search.challenge(closely=effort is _CLOSE)
        best = search.best
        allowed = _COST_TO_BEGIN + _MOST_COST_A_TOKEN * (len(best) + 1)
        text = language.written(best)
        if -search.scores[best] > allowed or not letters(text) or _LOOP.search(text):
            return Transcript()
        return Transcript(_ranked(search.scores, language), search.strain)

    def _explore(self, views: Floats, effort: _Effort, language: Language) -> Search:
        seconds = math.ceil(views.shape[1] / FRAMES_A_SECOND) + _SILENCE_AFTER_SECONDS
        tree = self._listen(views, max(effort.seconds, seconds))
        search = Search(tree, language, Pacer(spectrum.speaking(views[0])[::2], tree.idle_gaze))
        search.explore(_longest(views), effort.width, effort.beam)
        return search

    def _listen(self, views: Floats, seconds: int) -> Tree:
        bands, frames = self._encoder.n_mels, seconds * FRAMES_A_SECOND
        mels = (np.ascontiguousarray(spectrum.log_mel(view, bands, frames)[None]) for view in views)
        # One at a time, so that a MAYDAY in the other thread never waits long for the encoder.
        encoded = [self._encoder.encode(ctranslate2.StorageView.from_array(mel)) for mel in mels]
        return Tree(self._decoder, np.concatenate(list(map(np.array, encoded))), self._start)


def _longest(views: Floats) -> int:
    return int(views.shape[1]) * _MOST_TOKENS_A_SECOND // FRAMES_A_SECOND + 4


def _ranked(scores: dict[Tokens, float], language: Language) -> tuple[Hypothesis, ...]:
    top = max(scores.values())
    distinct: dict[str, Hypothesis] = {}
    for tokens in sorted(scores, key=lambda tokens: -scores[tokens]):
        if top - scores[tokens] > _FARTHEST_RIVAL or len(distinct) == _RIVALS:
            break
        text = language.written(tokens)
        distinct.setdefault(letters(text), Hypothesis(text, top - scores[tokens]))
    return tuple(distinct.values())
