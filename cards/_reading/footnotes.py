"""Which footnotes an entry cites, on a card that may use one mark for several."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cards._reading.conditions import is_condition
from cards._reading.names import Names
from cards._reading.tokens import tokenize
from cards._words import APPARATUS, EQUIPMENT, HELD_BACK, level_of
from cards.model import DIVISION

_ABOUT_LEVEL = re.compile(r"(.{3,20}?)\s*[-–—:]\s*(.+)")


class Footnote(NamedTuple):
    mark: str
    text: str

    @property
    def level(self) -> int | None:
        """The level that it opens with, as in "2nd alarm - page by text"."""
        found = _ABOUT_LEVEL.match(self.text)
        return level_of(found[1]) if found else None

    @property
    def holds_back(self) -> bool:
        """Whether an entry that cites it is not simply due."""
        return bool(HELD_BACK.search(self.text)) or is_condition(self.text)


@dataclass
class Cited:
    footnotes: list[Footnote] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join(footnote.text for footnote in self.footnotes)


@dataclass(frozen=True)
class Footnotes:
    """A card's footnotes, as seen from one of its levels."""

    every: Sequence[Footnote]
    names: Names
    level: int | None

    def cited_by(self, entry: str, marks: Sequence[str]) -> Cited:
        cited = Cited()
        for mark in dict.fromkeys(marks):
            rivals = [footnote for footnote in self.every if footnote.mark == mark]
            if len(rivals) > 1:
                rivals = self._choose(entry, rivals, cited.doubts)
            if not rivals:
                cited.doubts.append(f"'{entry}' is marked {mark}, but no such footnote is about it")
            cited.footnotes += rivals
        return cited

    def _choose(self, entry: str, rivals: list[Footnote], doubts: list[str]) -> list[Footnote]:
        """Choose the footnotes that name the entry, or else its level, or else nobody at all."""
        who, what = self._subjects(entry)
        fits = {}
        for footnote in rivals:
            names, kinds = self._subjects(footnote.text)
            if (names & who or not names) and footnote.level in (None, self.level):
                fits[footnote] = (bool(names), bool(footnote.level), bool(kinds & what))
        chosen = [footnote for footnote, fit in fits.items() if fit == max(fits.values())]
        holds_back = any(f.holds_back for f in fits if f not in chosen)
        if holds_back or len(chosen) > 1:
            doubts.append(f"several footnotes marked {rivals[0].mark} could be about '{entry}'")
        return chosen

    def _subjects(self, text: str) -> tuple[set[str], set[str]]:
        """The departments and divisions that a text names, and the kinds of unit."""
        tokens = tokenize(text)
        who = {found["division"] for found in DIVISION.finditer(text)}
        at = 0
        while at < len(tokens):
            longest = self.names.exact(tokens, at)[:1]
            who |= {match.department for match in longest}
            at = longest[0].end if longest else at + 1
        kinds = (t.key for t in tokens if t.key in APPARATUS or t.key in EQUIPMENT)
        return who, {str(APPARATUS.get(kind, kind)) for kind in kinds}
