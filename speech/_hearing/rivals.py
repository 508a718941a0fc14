"""Where a sentence could be wrong in a way that matters, and what else might have been said."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from speech._hearing import phraseology
from speech._hearing.decoder import Tokens
from speech._hearing.spelling import Piece, Spelling
from speech._hearing.vocabulary import Vocabulary, letters

_LONGEST_PHRASE, _LONGEST_GARBLE = 5, 3  # words
_AFTER_A_NAME = ("command", "todivision")


class Swap(NamedTuple):
    """Any of `rivals` in the place of a sentence's tokens from `start` to `stop`."""

    start: int
    stop: int
    rivals: list[Tokens]


class _Word(NamedTuple):
    start: int
    stop: int
    letters: str


class Rivals:
    def __init__(self, vocabulary: Vocabulary, spelling: Spelling) -> None:
        self._spelling = spelling
        groups = {kind: [phrase for phrase, _ in phrases] for kind, phrases in vocabulary.kinds}
        groups |= {group[0]: list(group) for group in phraseology.CONFUSABLE}
        self._letters = {kind: set(map(letters, group)) for kind, group in groups.items()}
        self._tokens = {kind: list(map(spelling.encode, group)) for kind, group in groups.items()}
        self._hedges = [
            [spelling.encode(case(hedge)) for hedge in phraseology.HEDGES]
            for case in (str.lower, str.capitalize)
        ]

    def swaps(self, sentence: Tokens, garble_too: bool) -> Iterator[Swap]:
        words = self._words(sentence)
        found = {kind: dict(self._find(words, known)) for kind, known in self._letters.items()}
        for kind, spans in found.items():
            for first, after in spans.items():
                yield Swap(words[first].start, words[after - 1].stop, self._tokens[kind])
        firsts = set().union(*found.values())
        for first in sorted(firsts):
            start = words[first].start
            yield Swap(start, start, self._hedges[not first])
            if first and first - 1 not in firsts:
                yield Swap(words[first - 1].start, start, self._hedges[first == 1])
        if garble_too:
            yield from self._missing_names(words, found)
            yield from self._missing_statuses(words, found)

    def _missing_names(
        self, words: list[_Word], found: dict[str, dict[int, int]]
    ) -> Iterator[Swap]:
        """A search that goes a token at a time loses a name whose first sound was poor."""
        for at in range(len(words)):
            following = "".join(word.letters for word in words[at : at + 2])
            wants_one = at in found["<rig>"] or following.startswith(_AFTER_A_NAME)
            if at and wants_one and at not in found["<department>"].values():
                for word in words[max(0, at - _LONGEST_GARBLE) : at]:
                    yield Swap(word.start, words[at - 1].stop, self._tokens["<department>"])

    def _missing_statuses(
        self, words: list[_Word], found: dict[str, dict[int, int]]
    ) -> Iterator[Swap]:
        if found["<status>"]:
            return
        for after in list(found["<rig>"].values())[:2]:
            while after < len(words) and re.fullmatch(r"is|has|\d+", words[after].letters):
                after += 1
            for word in words[after - 1 : after + _LONGEST_GARBLE]:
                yield Swap(words[after - 1].stop, word.stop, self._tokens["<status>"])

    def _words(self, sentence: Tokens) -> list[_Word]:
        pieces = [*map(self._spelling.piece, sentence), Piece("", True)]
        edges = [
            at
            for at, piece in enumerate(pieces)
            if not at or piece.begins_word or not pieces[at - 1].letters
        ]
        spelled = (
            _Word(start, stop, "".join(piece.letters for piece in pieces[start:stop]))
            for start, stop in itertools.pairwise(edges)
        )
        return [word for word in spelled if word.letters]

    def _find(self, words: list[_Word], known: set[str]) -> Iterator[tuple[int, int]]:
        """The first word of each phrase that is known, and the word after it; the longest wins."""
        first = 0
        while first < len(words):
            runs = itertools.accumulate(w.letters for w in words[first : first + _LONGEST_PHRASE])
            length = max((n for n, run in enumerate(runs, 1) if run in known), default=0)
            if length:
                yield first, first + length
            first += length or 1
