"""The pieces of a template. Each gives the positions that it can reach from one."""

from abc import ABC, abstractmethod

from speech.understanding._matcher.chart import ANY_WORD, FREE_TEXT, Chart, Ends, Match
from speech.understanding._matcher.grammar import ANY, ANYTHING, EMPTY, Grammar, Outline

# A recogniser that is stuck writes one phrase hundreds of times, and must not hold up the next.
_MOST_REPEATS = 15


class Node(ABC):
    gate = ANY  # it cannot match at a word that has none of these bits

    def prepare(self, grammar: Grammar) -> Outline:
        outline = self.outline(grammar)
        self.gate = outline.gate
        return outline

    @abstractmethod
    def outline(self, grammar: Grammar) -> Outline: ...

    @abstractmethod
    def match(self, chart: Chart, position: int) -> Ends: ...


class OneOf(Node):
    def __init__(self, words: frozenset[str]) -> None:
        self.words = words

    def outline(self, grammar: Grammar) -> Outline:
        bits = sum(map(grammar.bit, self.words))
        return Outline(bits, may_be_empty=False, needs=(bits,))

    def match(self, chart: Chart, position: int) -> Ends:
        index = position >> 1
        return {chart.after[index]: ()} if position & 1 and chart.words[index] in self.words else {}


class AnyWords(Node):
    """One word; or, with `until`, all of them up to a pause or to where that matches."""

    def __init__(self, until: Node | None = None) -> None:
        self.until = until

    def outline(self, grammar: Grammar) -> Outline:
        if self.until:
            self.until.prepare(grammar)
        return ANYTHING

    def match(self, chart: Chart, position: int) -> Ends:
        end = position
        while end & 1 and end >> 1 < chart.size:
            if self.until.match(chart, end) if self.until else end > position:
                break
            end = chart.after[end >> 1]
        name = FREE_TEXT if self.until else ANY_WORD
        return {end: (Match(name, position >> 1, end >> 1),)} if end > position else {}


class Mark(Node):
    """A pause that may be crossed (,), the start of a clause (^), its end ($) or the last ($$)."""

    def __init__(self, sign: str) -> None:
        self.sign = sign

    def outline(self, grammar: Grammar) -> Outline:
        return EMPTY

    def match(self, chart: Chart, position: int) -> Ends:
        if self.sign == ",":
            return {position | 1: ()}
        index = position >> 1
        if self.sign == "^":
            return {position: ()} if index in chart.openings else {}
        paused = self.sign == "$" and not position & 1
        return {position: ()} if paused or index == chart.size else {}


class Ahead(Node):
    """Takes no words, and holds if the node matches here, or if it does not."""

    def __init__(self, node: Node, *, wanted: bool) -> None:
        self.node, self.wanted = node, wanted

    def outline(self, grammar: Grammar) -> Outline:
        outline = self.node.prepare(grammar)
        # What must come next is as good as a first word, to whatever this is the start of.
        return outline if self.wanted else EMPTY

    def match(self, chart: Chart, position: int) -> Ends:
        found = self.node.gate & chart.bits[position >> 1] and self.node.match(chart, position)
        return {position: ()} if bool(found) is self.wanted else {}


class Reference(Node):
    def __init__(self, rule: str, kept_as: str | None) -> None:
        self.rule, self.kept_as = rule, kept_as

    def outline(self, grammar: Grammar) -> Outline:
        return grammar.outline(self.rule)

    def match(self, chart: Chart, position: int) -> Ends:
        if not (found := chart.rule(self.rule, position)):
            return {}
        if not self.kept_as:
            return {end: match.parts for end, match in found.items()}
        return {end: (Match(self.kept_as, *match[1:]),) for end, match in found.items()}


class Series(Node):
    def __init__(self, nodes: list[Node]) -> None:
        self.nodes = nodes

    def outline(self, grammar: Grammar) -> Outline:
        outlines = [node.prepare(grammar) for node in self.nodes]
        first, may_be_empty = 0, True
        for outline in outlines:
            if may_be_empty:
                first, may_be_empty = first | outline.first, outline.may_be_empty
        needs = grammar.rarest(need for outline in outlines for need in outline.needs)
        return Outline(first, may_be_empty, needs)

    def match(self, chart: Chart, position: int) -> Ends:
        reached: Ends = {position: ()}
        for node in self.nodes:
            if not (reached := _step(node, chart, reached)):
                break
        return reached


class Choice(Node):
    def __init__(self, nodes: list[Node]) -> None:
        self.nodes = nodes

    def outline(self, grammar: Grammar) -> Outline:
        return grammar.either([node.prepare(grammar) for node in self.nodes])

    def match(self, chart: Chart, position: int) -> Ends:
        reached: Ends = {}
        here = chart.bits[position >> 1]
        for node in self.nodes:
            if node.gate & here and (found := node.match(chart, position)):
                reached = found | reached
        return reached


class Repeat(Node):
    def __init__(self, node: Node, *, may_be_absent: bool, many: bool) -> None:
        self.node, self.may_be_absent, self.many = node, may_be_absent, many

    def outline(self, grammar: Grammar) -> Outline:
        outline = self.node.prepare(grammar)
        return Outline(outline.first, may_be_empty=True) if self.may_be_absent else outline

    def match(self, chart: Chart, position: int) -> Ends:
        possible = self.node.gate & chart.bits[position >> 1]
        reached = newest = self.node.match(chart, position) if possible else {}
        for _ in range(_MOST_REPEATS if self.many else 0):
            if not newest:
                break
            found = _step(self.node, chart, newest)
            newest = {end: parts for end, parts in found.items() if end not in reached}
            reached = reached | newest
        if self.may_be_absent:
            reached.setdefault(position, ())
        return reached


def _step(node: Node, chart: Chart, reached: Ends) -> Ends:
    further: Ends = {}
    for position, parts in reached.items():
        if node.gate & chart.bits[position >> 1]:
            for end, more in node.match(chart, position).items():
                if end not in further:
                    further[end] = parts + more
    return further
