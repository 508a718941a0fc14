"""Rewards a sentence, token by token, for the phrases in it that this channel is known to use.

Phrases are compared by their letters and digits, so "Grays Lake" earns what "Grayslake" does.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tokenizers import Tokenizer

from speech._hearing import phraseology
from speech._hearing.decoder import Tokens
from speech._hearing.vocabulary import Vocabulary, letters

# In natural logs: for a phrase, and for each token after its first. Whisper's own sense of English
# charges a town's name or a piece of jargon by the token, and this gives some of it back.
_NAME_REWARD = (2.0, 0.7)
_PHRASE_REWARD = (2.0, 0.7)
_COMPANY_REWARD = 1.0
# The share of a reward lent at a phrase's first letter, so that a search keeps it in sight.
_ADVANCE = 0.5


class Piece(NamedTuple):
    letters: str
    begins_word: bool


class Spelling:
    """Whisper's tokens."""

    def __init__(self, file: Path) -> None:
        self._tokenizer = Tokenizer.from_file(str(file))
        self._pieces: dict[int, Piece] = {}
        self.end = self.special("endoftext")

    def special(self, name: str) -> int:
        return int(self._tokenizer.token_to_id(f"<|{name}|>"))

    def encode(self, text: str) -> Tokens:
        plain = text.replace("<|", "")  # a card's text must not become a control token
        return tuple(self._tokenizer.encode(f" {plain}", add_special_tokens=False).ids)

    def decode(self, tokens: Tokens) -> str:
        return str(self._tokenizer.decode(list(tokens))).strip()

    def piece(self, token: int) -> Piece:
        if token not in self._pieces:
            text = self._tokenizer.decode([token])
            self._pieces[token] = Piece(letters(text), not text[:1].isalnum())
        return self._pieces[token]


class Progress(NamedTuple):
    """How far a sentence has come through the phrases."""

    banked: float = 0.0
    begun: tuple[tuple[str, float], ...] = ()  # a phrase's letters so far; what was banked before
    between_words: bool = True


class Lexicon:
    def __init__(self, vocabulary: Vocabulary, spelling: Spelling) -> None:
        self.spelling = spelling
        self._rewards: dict[str, float] = {}
        self._lent: dict[str, float] = {}
        self._next: dict[str, set[int]] = {}
        self._rivals: dict[str, list[Tokens]] = {}
        for name in vocabulary.names:
            self._learn(name, self._worth(name, _NAME_REWARD))
        for phrase in (*phraseology.EVERYTHING, *vocabulary.phrases, *vocabulary.boxes):
            self._learn(phrase, self._worth(phrase, _PHRASE_REWARD))
        for name, apparatus in vocabulary.companies:
            apart = sum(self._rewards.get(letters(part), 0) for part in (name, apparatus))
            self._learn(f"{name} {apparatus}", apart + _COMPANY_REWARD, lend=False)
        for group in (vocabulary.names, vocabulary.boxes, *phraseology.RIVALS):
            encoded = [spelling.encode(phrase) for phrase in group]
            self._rivals |= dict.fromkeys(map(letters, group), encoded)
        self._longest = max(map(len, self._rivals))

    def suggest(self, progress: Progress) -> set[int]:
        """The tokens that begin a phrase or carry one on."""
        stems = ["", *(stem for stem, _ in progress.begun)]
        return set().union(*(self._next.get(stem, ()) for stem in stems))

    def advance(self, progress: Progress, piece: Piece) -> Progress:
        banked = self.earned(progress) if piece.begins_word else progress.banked
        if not (more := piece.letters):
            return Progress(banked, progress.begun, True)
        fresh = [("", banked)] if piece.begins_word or progress.between_words else []
        stems = (*progress.begun, *fresh)
        begun = tuple((stem + more, base) for stem, base in stems if stem + more in self._lent)
        return Progress(banked, begun, False)

    def earned(self, progress: Progress) -> float:
        """The reward if the sentence stops here."""
        whole = (base + self._rewards.get(stem, 0) for stem, base in progress.begun)
        return max([progress.banked, *whole])

    def promised(self, progress: Progress) -> float:
        """The reward with what is lent on an unfinished phrase."""
        return max([progress.banked, *(base + self._lent[stem] for stem, base in progress.begun)])

    def places(self, sentence: Tokens) -> Iterator[tuple[int, int, list[Tokens]]]:
        """Where each phrase that has rivals starts and stops, and those rivals."""
        pieces = [*map(self.spelling.piece, sentence), Piece("", True)]
        start = 0
        while start < len(sentence):
            found, said = None, ""
            for stop in range(start + 1, len(pieces)):
                said += pieces[stop - 1].letters
                if not said or not pieces[start].begins_word or len(said) > self._longest:
                    break
                if said in self._rivals and pieces[stop - 1].letters and pieces[stop].begins_word:
                    found = stop, self._rivals[said]
            if found:
                yield start, found[0], [r for r in found[1] if r != sentence[start : found[0]]]
            start = found[0] if found else start + 1

    def _worth(self, phrase: str, reward: tuple[float, float]) -> float:
        return reward[0] + reward[1] * (len(self.spelling.encode(phrase)) - 1)

    def _learn(self, phrase: str, reward: float, lend: bool = True) -> None:
        key = letters(phrase)
        self._rewards[key] = max(reward, self._rewards.get(key, 0))
        for length in range(1, len(key) + 1):
            share = _ADVANCE + (1 - _ADVANCE) * length / len(key) if lend else length == len(key)
            self._lent[key[:length]] = max(reward * share, self._lent.get(key[:length], 0))
        for written in {phrase, phrase[:1].upper() + phrase[1:]}:
            so_far = ""
            for token in self.spelling.encode(written):
                self._next.setdefault(so_far, set()).add(token)
                so_far += self.spelling.piece(token).letters
