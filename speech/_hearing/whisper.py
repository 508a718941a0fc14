"""Whisper: the open transcript, scores for its rivals, and MAYDAY in a sliding window."""

import json
import re
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from speech._diction import spoken
from speech._errors import SpeechError
from speech._hearing import spectrum
from speech._hearing.decoder import Decoder, Tokens, Tree
from speech._hearing.encoders import Encoders, View
from speech._hearing.language import Language
from speech._hearing.pacing import Pacer
from speech._hearing.recogniser import (
    RATE,
    Glimpse,
    Hypothesis,
    Look,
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
    width: int
    beam: float


_QUICK, _CLOSE, _WATCH = _Effort(10, 4, 7.0), _Effort(13, 8, 10.0), _Effort(6, 4, 6.0)
_HINTS = 4
_LONGEST_PIECE_SECONDS = 16
_MOST_TOKENS_A_SECOND = 8
# Words that cost more than this, a token and once, are Whisper's guess and not a transcript.
_MOST_COST_A_TOKEN, _COST_TO_BEGIN = 1.7, 4.0
_LOOP = re.compile(r"\b(?!mayday|emergency|evacuate)([a-z][\w' ]*?)(?:\W+\1\b){4}", re.IGNORECASE)
_RIVALS, _FARTHEST_RIVAL = 32, 10.0

# MAYDAY is looked for twice a second, cheaply; only a likely stretch is then transcribed.
_WATCH_EVERY, _SCREENED, _WATCHED = RATE // 2, 2 * RATE, 3 * RATE
_SCREEN_SECONDS = 3
_CALL = "Mayday, Mayday"
# Two words can be "lady, lady", and the third is only half a second away.
_CALL_SCORE, _CALL_MARGIN, _TWO_WORD_MARGIN = -18.0, 1.5, 3.5


class Whisper(Recogniser):
    def __init__(self, folder: Path, threads: int, radio_adapter: bool) -> None:
        try:
            config = json.loads((folder / "config.json").read_bytes())
            self._spelling = spelling = Spelling(folder / "tokenizer.json")
            self._encoders = Encoders(folder, threads, radio_adapter)
            self._decoder = Decoder(
                folder / "model.bin",
                spelling.end,
                config["suppress_ids"],
                config["alignment_heads"],
            )
        except Exception as error:  # the tokenizer's errors have no narrower class
            raise SpeechError(f"{folder}: not a usable faster-whisper model ({error})") from error
        task = ("en", "transcribe") if self._encoders.is_multilingual else ()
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
        # The stock encoder does badly on so short a stretch, and would only sway the adapted one.
        several = not self._encoders.adapted
        for end in sorted(set(looks)):
            views = self._encoders.views(spectrum.keyed_up(audio[:end][-_WATCHED:]), several)
            if (suspected or self._might_call(views[0])) and (
                call := self._call_in(views, language)
            ):
                return Glimpse(call)
        if not over:
            self._watched[turn] = audio[-_WATCHED:], unseen
        return Glimpse()

    def _might_call(self, view: View) -> bool:
        screened = view._replace(power=view.power[-_SCREENED * FRAMES_A_SECOND // RATE :])
        tree, call = self._listen([screened], _SCREEN_SECONDS), self._spelling.encode(_CALL)
        tree.grow([call[:-1]])
        return tree.score(call) > _CALL_SCORE

    def _call_in(self, views: list[View], language: Language) -> str | None:
        found = _ranked(self._explore(views, _WATCH, language).scores, language)
        call = call_in(found[0].text)
        margin = _TWO_WORD_MARGIN if call and len(call.split()) < 3 else _CALL_MARGIN
        return call if all(call_in(text) for text, behind in found if behind < margin) else None

    def transcribe(
        self, samples: Floats, vocabulary: Vocabulary, first: Transcript | None, look: Look
    ) -> Transcript | None:
        if look.unadapted and not (self._encoders.adapted and spectrum.is_clear(samples)):
            return None
        if not spectrum.has_voice(samples):
            return None
        language = self._language(vocabulary)
        views = self._encoders.views(spectrum.keyed_up(samples), look.closely, look.unadapted)
        pieces = list(spectrum.pieces(views[0].power, _LONGEST_PIECE_SECONDS * FRAMES_A_SECOND))
        hints = first.hypotheses[:_HINTS] if first and len(pieces) == 1 else ()
        parts = ([view.part(*piece) for view in views] for piece in pieces)
        return joined([self._read(part, look.closely, language, hints) for part in parts])

    def _read(
        self, views: list[View], closely: bool, language: Language, hints: Sequence[Hypothesis]
    ) -> Transcript:
        search = self._explore(views, _CLOSE if closely else _QUICK, language)
        search.consider(self._spelling.encode(hint.text)[: _longest(views)] for hint in hints)
        if closely and not language.rivals.has_business(search.best):
            search.explore(_longest(views), _CLOSE.width, _CLOSE.beam, by_the_book=True)
        search.challenge(closely)
        best = search.best
        allowed = _COST_TO_BEGIN + _MOST_COST_A_TOKEN * (len(best) + 1)
        text = language.written(best)
        if -search.scores[best] > allowed or not letters(text) or _LOOP.search(text):
            return Transcript()
        return Transcript(_ranked(search.scores, language), search.strain)

    def _explore(self, views: list[View], effort: _Effort, language: Language) -> Search:
        tree = self._listen(views, effort.seconds)
        pacer = Pacer(spectrum.speaking(views[0].power)[::2], tree.idle_gaze)
        search = Search(tree, language, pacer)
        search.explore(_longest(views), effort.width, effort.beam)
        return search

    def _listen(self, views: list[View], seconds: int) -> Tree:
        # One at a time, so that a MAYDAY in the other thread never waits long for an encoder.
        audio = [self._encoders.encode(view, seconds) for view in views]
        return Tree(self._decoder, audio, self._start)


def _longest(views: list[View]) -> int:
    return len(views[0].power) * _MOST_TOKENS_A_SECOND // FRAMES_A_SECOND + 4


def _ranked(scores: dict[Tokens, float], language: Language) -> tuple[Hypothesis, ...]:
    top = max(scores.values())
    distinct: dict[str, Hypothesis] = {}
    for tokens in sorted(scores, key=lambda tokens: -scores[tokens]):
        if top - scores[tokens] > _FARTHEST_RIVAL or len(distinct) == _RIVALS:
            break
        text = language.written(tokens)
        distinct.setdefault(letters(spoken(text)), Hypothesis(text, top - scores[tokens]))
    return tuple(distinct.values())
