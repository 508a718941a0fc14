"""What a recogniser makes of some speech, whichever recogniser it is."""

import re
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

RATE = 16_000
UNINTELLIGIBLE = "[unintelligible]"
_MAYDAY = r"ma[iy] ?(?:day|they|de[ey]?)"  # said twice, none of these spellings is anything else

Floats: TypeAlias = NDArray[np.float32]  # audio is mono, at RATE


class Hypothesis(NamedTuple):
    text: str
    behind: float = 0.0  # how much less likely than the best, in natural logs


@dataclass(frozen=True)
class Transcript:
    """The best reading of some speech, then its rivals. With none, it was unintelligible."""

    hypotheses: tuple[Hypothesis, ...] = ()
    # How badly even the best fits the audio with no prompt: minus its log probability per token.
    cross_entropy: float = 0.0
    paused: bool = False  # long enough for another station to have keyed up
    guesses: frozenset[str] = frozenset()  # the best reading's words that may be misheard
    # Our names in the best reading that were found only when the recogniser was prompted with them.
    suggested: frozenset[str] = frozenset()

    @property
    def text(self) -> str:
        return self.hypotheses[0].text if self.hypotheses else UNINTELLIGIBLE


def call_in(text: str) -> str | None:
    """The words of a MAYDAY call. Two are enough: waiting for the third only loses time."""
    found = re.search(rf"\b{_MAYDAY}(?:\W+{_MAYDAY})+\b", text, re.IGNORECASE)
    return found[0] if found else None


def joined(pieces: list[Transcript]) -> Transcript:
    """One transcript, whose rivals each differ from the best in one piece."""
    if not any(piece.hypotheses for piece in pieces):
        return Transcript()
    best = [piece.text for piece in pieces]
    rivals = [
        Hypothesis(" ".join([*best[:place], rival.text, *best[place + 1 :]]), rival.behind)
        for place, piece in enumerate(pieces)
        for rival in piece.hypotheses[1:]
    ]
    rivals.sort(key=lambda rival: rival.behind)
    cross_entropy = sum(piece.cross_entropy for piece in pieces) / len(pieces)
    paused = len(pieces) > 1 or pieces[0].paused
    guesses = frozenset().union(*(piece.guesses for piece in pieces))
    suggested = frozenset().union(*(piece.suggested for piece in pieces))
    hypotheses = (Hypothesis(" ".join(best)), *rivals)
    return Transcript(hypotheses, cross_entropy, paused, guesses, suggested)
