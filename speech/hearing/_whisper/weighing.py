"""The search for a piece's likeliest reading, and for the rivals that it has to beat.

Each round scores the leader beside some rivals, against the one encoding of the audio. If one of
them takes the lead, the next round tries that one's rivals.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

from engine.commands import Report
from speech.hearing import _vad
from speech.hearing._garble import differences, sounds_within
from speech.hearing._meaning import Meaning, Meanings
from speech.hearing._transcript import UNINTELLIGIBLE, Hypothesis, Transcript
from speech.hearing._vocabulary import letters
from speech.hearing._whisper.piece import Piece
from speech.hearing._whisper.prompts import scoring_prompt
from speech.hearing._whisper.rivals import Lexicon, cased, stops_short

GUESSED = -2.5  # the log probability of a word that may be misheard
_STATIONS_PAUSE = 0.3
_MOST_TRIED = 60
_MOST_LETTERS_LOST = 6
_OUT_OF_IT = 12.0  # a reading this far behind leaves its place in the next round to another


class _Effort(NamedTuple):
    rounds: int
    rivals: int  # in a round
    wordings: int  # of each thing that we might have to do


_USUAL, _THOROUGH = _Effort(2, 6, 1), _Effort(3, 24, 3)


class Weighing:
    def __init__(
        self,
        piece: Piece,
        whole: Callable[[str], str],
        meanings: Meanings,
        lexicon: Lexicon,
        ours: bool,
    ) -> None:
        """`whole` gives the transmission for a reading of the piece. Unless it may be `ours`, the
        only rivals that are made up for it are calls for help.
        """
        self._piece, self._whole, self._ours = piece, whole, ours
        self._meanings, self._lexicon = meanings, lexicon
        self._effort = _THOROUGH if piece.forced else _USUAL
        self._tried: set[str] = set()

    def transcript(self) -> Transcript:
        piece = self._piece
        if not piece.readings:
            return Transcript()
        scores = dict.fromkeys(piece.readings[:1], 0.0)
        for _ in range(self._effort.rounds):
            leader = piece.best
            near = [text for text in scores if scores[leader] - scores[text] < _OUT_OF_IT]
            texts = self._contenders(near)
            if len(texts) == 1 or not any(self._meaning(text).matters for text in texts):
                break
            scores = self._scores(texts)
            piece.best = next(iter(scores))
            if self._meaning(piece.best).gist == self._meaning(leader).gist:
                break
        piece.readings = list(scores)
        phrases = self._lexicon.phrases_in(piece.best)
        places = piece.guesses(piece.best, GUESSED, but=phrases)
        return Transcript(
            tuple(Hypothesis(text, scores[piece.best] - scores[text]) for text in scores),
            piece.cross_entropy(piece.best),
            paused=_vad.longest_pause(piece.voice) >= _STATIONS_PAUSE,
            guesses=frozenset(piece.best.split()[at] for at in places),
            suggested=frozenset(it for it in phrases if not sounds_within(it, piece.plain)),
        )

    def _scores(self, texts: list[str]) -> dict[str, float]:
        """By the audio alone. The likeliest, given the board too, comes first."""
        self._tried.update(texts)
        # The roster keeps a name from losing by being rare English. It has no say in a MAYDAY.
        ours = {phrase for text in texts for phrase in self._lexicon.phrases_in(text)}
        alert = any(self._meaning(text).alert for text in texts)
        prompt = "" if alert else scoring_prompt(self._meanings.situation, ours)
        fits = {text: each.logprob for text, each in self._piece.scores(texts, prompt).items()}
        ranked = self._meanings.ranked(replace(self._meaning(t), behind=-fits[t]) for t in fits)
        within = {self._whole(text): text for text in fits}
        return {within[each.text]: fits[within[each.text]] for each in ranked}

    def _contenders(self, near: list[str]) -> list[str]:
        """The leader, and a wording or two of each different thing that we might have to do."""
        piece, found, kinds = self._piece, list[str](), Counter[Hashable]()
        best, length = self._meaning(piece.best), len(piece.best.split())
        others = (it for it in (*piece.readings, *self._rivals()) if it not in self._tried)
        others = (it for it in others if not stops_short(it, piece.plain))
        for text in dict.fromkeys((piece.best, *near, *others)):
            meaning = self._meaning(text)
            # The "East" of East Tamarack may have been lost, or heard as another word.
            longer = len(text.split()) > length and bool(meaning.reporting - best.reporting)
            stranger = any(name not in text for name in best.reporting)
            plain = text == piece.plain and not meaning.changes
            doubts = bool(meaning.hedges), meaning.asks, meaning.misspelt
            kinds[kind := (meaning.gist, doubts, longer, stranger, plain)] += 1
            found += [text] * (kinds[kind] <= self._effort.wordings)
            if len(found) > self._effort.rivals:
                break
        return found

    def _rivals(self) -> Iterator[str]:
        """Those that the leader must beat come first, and then those that might be better."""
        piece = self._piece
        yield from self._other_towns()
        if piece.forced:
            yield from self._spliced(piece.plain.removesuffix(UNINTELLIGIBLE))
            yield from self._lexicon.with_other_terms(piece.best, piece.plain)
            # The forced pass stops at words that are not ours, and an address must not go with it.
            least = len(letters(piece.best)) - _MOST_LETTERS_LOST
            forced = (*self._spliced(*piece.forced), *piece.forced)
            yield from (text for text in forced if len(letters(text)) >= least)
            yield from self._spliced(*piece.decoded)
        understood = bool(self._meaning(piece.best).commands)
        alike = itertools.islice(self._lexicon.rivals(piece.best, understood), _MOST_TRIED)
        yield from (text for text in alike if self._ours or self._meaning(text).alert)

    def _spliced(self, *others: str) -> Iterator[str]:
        """Whole readings differ in several places, and each may be right in one."""
        for other in others:
            yield from (it.spliced for it in differences(self._piece.best, other) if it.theirs)

    def _other_towns(self) -> Iterator[str]:
        """If the plain pass did not hear a town, it may be "our", or any with such a rig due."""
        piece = self._piece
        for report in self._meaning(piece.best).commands if piece.plain else ():
            if not (isinstance(report, Report) and (name := report.department)):
                continue
            if letters(name) not in letters(piece.plain):
                due = self._meanings.situation.companies(None, report.apparatus)
                our = cased("our", piece.best.partition(name)[0])
                for other in (*(company.rig.department for company in due), our):
                    yield piece.best.replace(name, other)

    def _meaning(self, text: str) -> Meaning:
        return self._meanings.of(self._whole(text))
