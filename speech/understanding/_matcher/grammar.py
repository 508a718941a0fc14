"""Named rules, and what can be known of each before any sentence is read.

Most templates cannot match at most words, and finding that out must be cheap. So every word and
every thing has a bit, and each piece of a template has an `Outline` made of those bits.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

ANY = 1  # the bit that every word has, and the end of a sentence too
_MOST_NEEDS = 3
_SHORT_WORD = 3  # letters; such a word is in most sentences, so to need it tells little


class Outline(NamedTuple):
    first: int  # what it may begin with
    may_be_empty: bool
    needs: tuple[int, ...] = ()  # something from each of these must lie ahead

    @property
    def gate(self) -> int:
        return ANY if self.may_be_empty else self.first


EMPTY, ANYTHING = Outline(0, may_be_empty=True), Outline(ANY, may_be_empty=False)


class Pattern(Protocol):
    """What a template's text is parsed into."""

    def prepare(self, grammar: "Grammar") -> Outline: ...

    def match(self, chart: Any, position: int) -> Mapping[int, tuple[Any, ...]]: ...


class Template(NamedTuple):
    node: Pattern
    value: Any = None
    source: str = ""  # where it is written


class Grammar:
    """A name that is no rule's is a fact, which takes no words, or a thing given to a chart."""

    def __init__(self, rules: Mapping[str, Sequence[Template]], facts: Collection[str]) -> None:
        self.facts = facts
        self.bits: dict[str, int] = {}
        self.outlines: dict[str, Outline] = {}
        self.rules: dict[str, list[tuple[int, tuple[int, ...], Template]]] = {}
        self._written, self._common = rules, ANY
        for name in rules:
            self.outline(name)

    def bit(self, key: str) -> int:
        """Of a word, or of a thing's name in angle brackets."""
        if key not in self.bits:
            self.bits[key] = 2 << len(self.bits)
            if len(key) <= _SHORT_WORD:
                self._common |= self.bits[key]
        return self.bits[key]

    def outline(self, name: str) -> Outline:
        if name in self.outlines:
            return self.outlines[name]
        if name not in self._written:
            bit = self.bit(f"<{name}>")
            self.outlines[name] = EMPTY if name in self.facts else Outline(bit, False, (bit,))
            return self.outlines[name]
        self.outlines[name] = Outline(ANY, may_be_empty=True)  # for a rule that leads to itself
        outlines = [template.node.prepare(self) for template in self._written[name]]
        self.rules[name] = [
            (outline.gate, outline.needs, template)
            for outline, template in zip(outlines, self._written[name], strict=True)
        ]
        self.outlines[name] = self.either(outlines)
        return self.outlines[name]

    def either(self, options: Sequence[Outline]) -> Outline:
        if len(options) == 1:
            return options[0]
        first = need = 0
        for option in options:
            first |= option.first
            need |= option.needs[0] if option.needs else ANY
        return Outline(first, any(each.may_be_empty for each in options), self.rarest([need]))

    def rarest(self, needs: Iterable[int]) -> tuple[int, ...]:
        def likelihood(need: int) -> tuple[int, int]:
            return (need & self._common).bit_count(), need.bit_count()

        return tuple(sorted({each for each in needs if not each & ANY}, key=likelihood))[
            :_MOST_NEEDS
        ]
