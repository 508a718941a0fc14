"""The two ways that Whisper reads a whole transmission.

The first look is prompted with who is due, and so finds names that Whisper has never seen. It also
finds them where they were not said, so it is believed only as far as an unprompted score bears it
out. The plain look is told nothing of ours, and its words are the log's.
"""

import itertools
import re
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from rapidfuzz import fuzz

from engine.commands import Report
from speech import UNSURE
from speech.hearing import _vad
from speech.hearing._meaning import Meaning, Meanings
from speech.hearing._transcript import (
    RATE,
    UNINTELLIGIBLE,
    Floats,
    Hypothesis,
    Transcript,
    joined,
)
from speech.hearing._vocabulary import Vocabulary, letters
from speech.hearing._whisper.model import FULL_WINDOW, Decoded, Model, Scored
from speech.hearing._whisper.prompts import IN_WORDS, PLAIN, roster_prompt
from speech.hearing._whisper.rivals import alike, lexicon_of, respelled

_LONGEST_PIECE, _LEAST_WINDOW = 22, 8  # seconds
_STATIONS_PAUSE = 0.3
_MOST_RIVALS, _MOST_TRIED = 6, 60
_ROUNDS = 2
_OUT_OF_IT = 12.0  # a reading this far behind leaves its place in the next round to another
# Two readings that sound less alike than this, out of 100, are not of the same words.
_BORNE_OUT = 55
_SPEAKS_FOR_ITSELF = 1.2  # a strain so low that the prompt cannot have put the words there
_NOT_SPEECH, _GUESSED, _GARBLE = 0.45, -1.0, -1.25  # a probability; log probabilities a token
_UNSURE, _UNSURE_IN_AN_ALERT = -2.5, -1.5
# Whisper learned from videos, and ends one when it cannot make out the words.
_SIGN_OFF = re.compile(r"for watching|(?:next|of the) video\b|subscribe|subtitles", re.IGNORECASE)
_DRONE = re.compile(r"([a-z])\1{7}", re.IGNORECASE)  # how it spells a buzz
_LOOP = re.compile(r"\b(?!mayday|emergency|evacuate)(\w.{1,60}?\W+)\1{3,}(.*)", re.IGNORECASE)


@dataclass(eq=False)
class _Piece:
    """As much of a transmission as Whisper takes at once."""

    samples: Floats
    voice: Floats  # the voice detector's probabilities
    best: str = ""
    readings: list[str] = field(default_factory=list)  # that are worth weighing
    scores: dict[tuple[str, str], Scored] = field(default_factory=dict)  # by prompt and text
    plain: str = ""  # the plain look's
    decoded: list[str] = field(default_factory=list)  # by the prompted look
    in_words: str | None = None  # read once, though each button of a question asks for it

    @property
    def fitted(self) -> float:
        """A window with some silence to spare. The encoder's time grows faster than its window."""
        return max(_LEAST_WINDOW, round(len(self.samples) / RATE * 1.12 + 2))

    def is_noise(self, best: Decoded) -> bool:
        """Whether the voice detector had its doubts, and Whisper can only guess at words."""
        guessed = best.no_speech_prob > _NOT_SPEECH and best.avg_logprob < _GUESSED
        return guessed and not _vad.surely_has_voice(self.voice)


class Looks:
    """At one transmission. It is false if nobody spoke."""

    def __init__(
        self, model: Model, samples: Floats, vocabulary: Vocabulary, meanings: Meanings
    ) -> None:
        self._model, self._meanings, self._lexicon = model, meanings, lexicon_of(vocabulary)
        self._pieces = [
            _Piece(audio, voice)
            for audio, voice in _vad.pieces(samples, model.voice(samples), _LONGEST_PIECE)
            if _vad.has_voice(voice)
        ]
        self._prompt = roster_prompt(meanings.situation)

    def __bool__(self) -> bool:
        return bool(self._pieces)

    def prompted(self) -> Transcript:
        for piece in tuple(self._pieces):
            decoded = self._model.decode(piece.samples, piece.fitted, self._prompt)
            if piece.is_noise(decoded[0]):
                self._pieces.remove(piece)
            piece.decoded = [respelled(each.text) for each in decoded if _is_legible(each.text)]
            piece.readings = piece.decoded
            piece.best = piece.readings[0] if piece.readings else ""
        return joined([self._weigh(piece) for piece in self._pieces])

    def plain(self, full: bool, suggested: Iterable[str] = ()) -> Transcript:
        """The `full` window is a little better, and slow. `suggested` are Vosk's readings."""
        others = list(suggested) if len(self._pieces) == 1 else []
        for piece in self._pieces:
            piece.plain = self._read_plainly(piece, FULL_WINDOW if full else piece.fitted)
            said = piece.plain.removesuffix(UNINTELLIGIBLE).strip()
            ours = [r for r in (*piece.readings, *others) if alike(r, said) >= _BORNE_OUT]
            if piece.best and not ours and self._strain(piece) < _SPEAKS_FOR_ITSELF:
                ours = piece.readings
            piece.readings = [*ours, said] if said else ours
            piece.best = piece.readings[0] if piece.readings else ""
        self._pieces = [piece for piece in self._pieces if piece.plain]
        return joined([self._weigh(piece) for piece in self._pieces])

    def adopt(self, chosen: str) -> None:
        """The verdict may prefer a reading that the audio alone does not."""
        for piece in self._pieces:
            within = (reading for reading in piece.readings if reading in chosen)
            piece.best = max(within, key=len, default=piece.best)

    @property
    def readings(self) -> list[str]:
        """Those that Whisper came to by itself, each differing from the best in one piece."""
        return [self._whole(p, text) for p in self._pieces for text in (p.plain, *p.decoded)]

    def opening_with(self, word: str) -> float:
        """How likely it is, in natural logs and with no prompt, that this was the first word."""
        return self._unprompted(self._pieces[0], word).logprob

    def in_words(self, said: str) -> str:
        """The part that has these words, read again with no digits.

        Whisper drops some of a long number as it turns it into digits.
        """
        piece, _, _ = self._around(said)
        if piece.in_words is None:
            text = self._model.decode(piece.samples, piece.fitted, IN_WORDS, True)[0].text
            piece.in_words = text if _is_legible(text) and not _recites(text, IN_WORDS) else ""
        return piece.in_words

    def scores_with(self, said: str, others: list[str]) -> list[Scored]:
        """Of the best reading, with each of these in place of some words; `words` are theirs."""
        piece, before, after = self._around(said)
        texts = [before + other + after for other in others]
        scores, first = self._scores(piece, texts, ""), len(before.split())
        return [scores[text]._replace(words=scores[text].words[first:]) for text in texts]

    def reword(self, said: str, other: str) -> None:
        if other != said:
            piece, before, after = self._around(said)
            piece.best = before + other + after

    def _around(self, said: str) -> tuple[_Piece, str, str]:
        """The text on each side of the words that are most like these, which have been tidied."""
        found = {
            p: fuzz.partial_ratio_alignment(said.lower(), p.best.lower()) for p in self._pieces
        }
        piece, place = max(((p, at) for p, at in found.items() if at), key=lambda it: it[1].score)
        inside = piece.best[place.dest_start : place.dest_end]
        start = place.dest_start + len(inside) - len(inside.lstrip(" ,."))
        end = place.dest_start + len(inside.rstrip(" ,."))
        before, after = piece.best[:start], re.sub(r"^\w+", "", piece.best[end:])
        # Words found whole may be joined to another, as in "box 21-410 Elm", which must stay.
        whole = place.score == 100 and not before[-1:].isalnum()
        return piece, re.sub(r"\S+$", r"\g<0> " if whole else "", before), after

    def words(self, *, best: bool, alert: bool) -> str:
        """The best reading or the plain one, with a mark after each word that is in doubt."""
        floor = _UNSURE_IN_AN_ALERT if alert else _UNSURE
        return " ".join(
            self._marked(piece, piece.best if best and piece.best else piece.plain, floor, best)
            for piece in self._pieces
        )

    def _marked(self, piece: _Piece, text: str, floor: float, weighed: bool) -> str:
        said, lost, _ = text.partition(UNINTELLIGIBLE)
        if not letters(said):
            return UNINTELLIGIBLE
        words = said.split()
        for at in self._guessed(piece, said.strip(), floor, weighed):
            words[at] = re.sub(r"(?=\W*$)", UNSURE, words[at], count=1)
        return " ".join([*words, lost]).strip()

    def _guessed(self, piece: _Piece, text: str, floor: float, weighed: bool) -> list[int]:
        """The places of the words that fit the audio worse than `floor`."""
        # A name is unlikely to a model that has never seen it. The verdict judges those.
        ours = " ".join(self._lexicon.phrases_in(text) * weighed + ["mayday"]).lower().split()
        scored = zip(text.split(), self._unprompted(piece, text).words, strict=False)
        return [
            at
            for at, (word, logprobs) in enumerate(scored)
            if logprobs and min(logprobs) < floor and letters(word) not in ours
        ]

    def _read_plainly(self, piece: _Piece, window: float) -> str:
        """Nothing, if it was no speech after all."""
        for prompt in (PLAIN, ""):
            best = self._model.decode(piece.samples, window, prompt)[0]
            if piece.is_noise(best):
                return ""
            if _is_legible(best.text) and not _recites(best.text, prompt):
                break
        floor = _GUESSED if _is_made_of(best.text, prompt) else _GARBLE
        made_up = _SIGN_OFF.search(best.text) or _DRONE.search(best.text)
        if best.avg_logprob < floor or made_up or not letters(best.text):
            return UNINTELLIGIBLE
        return unlooped(respelled(best.text))

    def _weigh(self, piece: _Piece) -> Transcript:
        """Score the readings, and the few rivals of the best that would change what we do."""
        if not piece.readings:
            return Transcript()
        scores = dict.fromkeys(piece.readings[:1], 0.0)
        for _ in range(_ROUNDS):
            leader = piece.best
            near = (text for text in scores if scores[leader] - scores[text] < _OUT_OF_IT)
            texts = self._contenders(piece, [*near, *piece.readings])
            meanings = [self._meaning(piece, text) for text in texts]
            if len(texts) == 1 or not any(meaning.matters for meaning in meanings):
                break
            # The roster keeps a name from losing by being rare English. It has no say in a MAYDAY.
            prompt = "" if any(meaning.alert for meaning in meanings) else self._prompt
            scored = self._scores(piece, texts, prompt)
            scores = dict(sorted(((t, scored[t].logprob) for t in texts), key=lambda p: -p[1]))
            piece.best = next(iter(scores))
            if self._meaning(piece, piece.best).gist == self._meaning(piece, leader).gist:
                break
        piece.readings = list(scores)
        paused = _vad.longest_pause(piece.voice) >= _STATIONS_PAUSE
        hypotheses = (Hypothesis(text, scores[piece.best] - scores[text]) for text in scores)
        places = self._guessed(piece, piece.best, _UNSURE, weighed=True)
        guesses = frozenset(piece.best.split()[at] for at in places)
        return Transcript(tuple(hypotheses), self._strain(piece), paused, guesses)

    def _strain(self, piece: _Piece) -> float:
        alone = self._unprompted(piece, piece.best)
        return -alone.logprob / alone.tokens

    def _scores(self, piece: _Piece, texts: list[str], prompt: str) -> dict[str, Scored]:
        if new := [text for text in texts if (prompt, text) not in piece.scores]:
            scored = self._model.score(piece.samples, piece.fitted, prompt, new)
            piece.scores |= {(prompt, text): each for text, each in zip(new, scored, strict=True)}
        return {text: piece.scores[prompt, text] for text in texts}

    def _contenders(self, piece: _Piece, readings: list[str]) -> list[str]:
        """The best, and one other for each different thing that they would have us do."""
        best = self._meaning(piece, piece.best)
        understood, length = bool(best.commands), len(piece.best.split())
        rivals = itertools.islice(self._lexicon.rivals(piece.best, understood), _MOST_TRIED)
        found: dict[Hashable, str] = {}
        for text in itertools.chain([piece.best], readings, self._other_towns(piece), rivals):
            meaning = self._meaning(piece, text)
            kind = meaning.gist, bool(meaning.hedges), meaning.asks, meaning.misspelt
            # The "East" of East Tamarack may have been lost, or heard as another word.
            longer = len(text.split()) > length and bool(meaning.reporting - best.reporting)
            found.setdefault((kind, longer, text == piece.plain and not meaning.changes), text)
            if len(found) > _MOST_RIVALS:
                break
        return list(found.values())

    def _other_towns(self, piece: _Piece) -> Iterator[str]:
        """A name that only the prompted look found may be that of any such company that is due."""
        for report in self._meaning(piece, piece.best).commands if piece.plain else ():
            if not (isinstance(report, Report) and (name := report.department)):
                continue
            if letters(name) not in letters(piece.plain):
                for company in self._meanings.situation.companies(None, report.apparatus):
                    yield piece.best.replace(name, company.rig.department)

    def _meaning(self, piece: _Piece, text: str) -> Meaning:
        return self._meanings.of(self._whole(piece, text))

    def _whole(self, piece: _Piece, text: str) -> str:
        """The transmission, if this piece of it read so."""
        return " ".join(text if each is piece else each.best for each in self._pieces)

    def _unprompted(self, piece: _Piece, text: str) -> Scored:
        return self._scores(piece, [text], "")[text]


def unlooped(text: str) -> str:
    """A phrase repeated to the end is Whisper's own loop. One with words after it was said so."""

    def shortened(loop: re.Match[str]) -> str:
        phrase, rest = loop.groups()
        if letters(phrase).startswith(letters(rest)):
            return phrase + UNINTELLIGIBLE
        return phrase * 3 + unlooped(rest)

    return _LOOP.sub(shortened, f"{text} ").strip()


def _is_legible(text: str) -> bool:
    return bool(letters(text)) and not _LOOP.search(f"{text} ")


def _is_made_of(text: str, prompt: str) -> bool:
    return set(map(letters, text.split())) <= set(map(letters, prompt.split()))


def _recites(text: str, prompt: str) -> bool:
    return any(run in letters(text) for run in _runs(prompt))


def _runs(prompt: str) -> Iterator[str]:
    words = prompt.split()
    return (letters("".join(words[at : at + 4])) for at in range(len(words) - 3))
