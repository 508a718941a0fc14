"""Matching a grammar's rules against one sentence.

A position counts half words, so that a pause is a thing to be crossed. At 2n there is a pause
before word n, and at 2n + 1 word n may be read. Each rule is tried once at each position, and keeps
one reading for each place where it can end: the first, in the order in which it is written.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from operator import or_
from typing import Any, NamedTuple

from speech.understanding._matcher.grammar import ANY, Grammar

ANY_WORD, FREE_TEXT = "_", "..."  # the names of matches that no template spells out

# In a cover, a word that a template spells out is worth 1, and these a little less. With the cost,
# one long phrase is better than two short ones.
_WORTH = {ANY_WORD: 0.5, FREE_TEXT: 0.9}
_PHRASE_COST = 0.6


class Match(NamedTuple):
    """The words from `start` up to `end`, as a rule took them."""

    name: str
    start: int
    end: int
    value: Any = None
    parts: tuple["Match", ...] = ()
    source: str = ""  # where its template is written

    def all(self, *names: str) -> list["Match"]:
        """The outermost parts that have one of these names, at any depth."""
        return [
            found
            for part in self.parts
            for found in ([part] if part.name in names else part.all(*names))
        ]

    def first(self, *names: str) -> "Match | None":
        return next(iter(self.all(*names)), None)

    def get(self, name: str) -> Any:
        """The value of the first part with this name."""
        found = self.first(name)
        return found.value if found else None

    def holds(self, index: int) -> bool:
        return self.start <= index < self.end


Ends = dict[int, tuple[Match, ...]]  # each position that is reached, and what was taken on the way


class Chart:
    def __init__(self, grammar: Grammar, words: Sequence[str], pauses: Sequence[bool]) -> None:
        """`pauses` says of each word whether a pause follows it."""
        self.grammar, self.size, self.words = grammar, len(words), [*words, ""]
        self.after = [2 * index + 3 - pause for index, pause in enumerate(pauses)]
        self.openings = {0, *(index + 1 for index, pause in enumerate(pauses) if pause)}
        self.bits = [ANY | grammar.bits.get(word, 0) for word in self.words]
        self._things: dict[tuple[str, int], dict[int, Match]] = {}
        self._facts: set[str] = set()
        self.learn()

    def learn(self, things: Iterable[Match] = (), facts: Iterable[str] = ()) -> None:
        """Take in what no rule could find, and forget what was matched without it."""
        for thing in things:
            ends = self._things.setdefault((thing.name, 2 * thing.start + 1), {})
            ends[self.after[thing.end - 1]] = thing
            self.bits[thing.start] |= self.grammar.bits.get(f"<{thing.name}>", 0)
        self._facts.update(facts)
        self._ahead = list(accumulate(reversed(self.bits), or_))[::-1]
        self._found: dict[tuple[str, int], dict[int, Match]] = dict(self._things)

    def rule(self, name: str, position: int) -> dict[int, Match]:
        """Its match for each position at which it can end."""
        found = self._found.get((name, position))
        if found is not None:
            return found
        index, found = position >> 1, {}
        self._found[name, position] = found  # so a rule that begins with itself comes to an end
        if name in self._facts:
            found[position] = Match(name, index, index)
        here, ahead = self.bits[index], self._ahead[index]
        for gate, needs, (node, value, source) in self.grammar.rules.get(name, ()):
            if gate & here and all(map(ahead.__and__, needs)):
                for end, parts in node.match(self, position).items():
                    if end not in found:
                        its = parts[0].value if value is None and parts else value
                        found[end] = Match(name, index, end >> 1, its, parts, source)
        return found

    def _may_match(self, name: str) -> bool:
        return all(map(self._ahead[0].__and__, self.grammar.outlines[name].needs))

    def at(self, name: str, index: int) -> Match | None:
        """The longest match that begins with this word."""
        if not 0 <= index <= self.size or not self.grammar.outlines[name].gate & self.bits[index]:
            return None
        found = self.rule(name, 2 * index + 1)
        return found[max(found)] if found else None

    def scan(self, name: str) -> Iterator[Match]:
        """Each longest match from left to right, none inside another."""
        index = 0 if self._may_match(name) else self.size
        while index < self.size:
            if match := self.at(name, index):
                yield match
            index = max(match.end if match else 0, index + 1)

    def cover(self, names: Sequence[str], starts: Mapping[int, float] | None = None) -> list[Match]:
        """The matches of these rules that together account best for the words.

        `starts` gives each word at which the first may begin, with the worth of what is before it.
        Of two that are equally good, the rule that is named first is taken.
        """
        starts = starts or {0: 0.0}
        gates = {name: self.grammar.outlines[name].gate for name in names if self._may_match(name)}
        best: list[tuple[float, tuple[Match, ...]]] = [(0.0, ())] * (self.size + 1)
        for index in range(self.size - 1, min(starts) - 1, -1):
            best[index] = best[index + 1]
            for name in [name for name, gate in gates.items() if gate & self.bits[index]]:
                for match in self.rule(name, 2 * index + 1).values():
                    worth, rest = best[match.end]
                    worth += _worth(match)
                    if match.end > index and worth > best[index][0] + 1e-9:
                        best[index] = worth, (match, *rest)
        return list(best[max(starts, key=lambda start: starts[start] + best[start][0])][1])


def _worth(match: Match) -> float:
    free = match.all(ANY_WORD, FREE_TEXT)
    less = sum((part.end - part.start) * (1 - _WORTH[part.name]) for part in free)
    return match.end - match.start - less - _PHRASE_COST
