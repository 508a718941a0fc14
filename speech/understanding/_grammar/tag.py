"""A phrase with a meaning, at its place among the words."""

from dataclasses import dataclass
from typing import Any

from speech.understanding._situation import Situation
from speech.understanding._words.numbers import text_at
from speech.understanding._words.phrases import COMPANIES, Cue
from speech.understanding._words.tokens import Word


@dataclass(frozen=True)
class Tag:
    cue: Cue
    value: Any
    start: int
    end: int


class Tagged:
    """Words with their tags, and the ways to look about in them."""

    def __init__(self, words: list[Word], tags: list[Tag], situation: Situation) -> None:
        self.words, self.tags, self.situation = words, tags, situation

    def all(self, *cues: Cue) -> list[Tag]:
        return [tag for tag in self.tags if tag.cue in cues]

    def word(self, index: int) -> str:
        return text_at(self.words, index)

    def starting(self, index: int) -> Tag | None:
        return next((tag for tag in self.tags if tag.start == index), None)

    def over(self, index: int) -> Tag | None:
        return next((tag for tag in self.tags if tag.start <= index < tag.end), None)

    def cue(self, index: int) -> Cue | None:
        """Of the tag that this word is in."""
        tag = self.over(index)
        return tag.cue if tag else None

    def past_companies(self, index: int) -> int:
        """Where the companies that are named from here on end, with their numbers."""
        while self.cue(index) in COMPANIES or self.word(index).isdecimal():
            index += 1
        return index

    def pause(self, start: int, end: int) -> bool:
        """Whether there is a pause anywhere between these two words."""
        return any(word.then for word in self.words[max(start, 0) : end])

    def pause_before(self, index: int) -> bool:
        return self.pause(index - 1, index)
