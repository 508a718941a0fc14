"""The notation of a template, which follows hassil's as far as that goes.

a|b           either word             (a b | c)     either run of words
[a b]         may be left out         x+   x*       once or more; that, or not at all
<rule>        another rule            {rule}        the same, and kept; {rule:name} renames it
_             any word                ...x          any words, up to a pause or to x
,             a pause may come here   ^   $   $$    a clause begins; it ends; all words end
&x            x comes next            !x            x does not come next
"""

import re

from speech.understanding._matcher import nodes
from speech.understanding._matcher.nodes import Node

_TOKEN = re.compile(r"(?<=\s)\|(?=\s)|\.\.\.|\$\$|<\w+>|\{\w+(?::\w+)?\}|[^\W_]+|\S")
_OR = " | "


class TemplateError(ValueError):
    pass


def parse(template: str) -> Node:
    return _Parser(template).choice(until="")


class _Parser:
    def __init__(self, template: str) -> None:
        self._tokens = [
            _OR if template[found.start() - 1 : found.end() + 1] == _OR else found[0]
            for found in _TOKEN.finditer(template)
        ][::-1]

    def _peek(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self) -> str:
        return self._tokens.pop() if self._tokens else ""

    def choice(self, until: str) -> Node:
        options = [self._series()]
        while (token := self._take()) == _OR:
            options.append(self._series())
        if token != until:
            raise TemplateError(f"expected {until or 'the end'}, and found {token or 'the end'}")
        return _either(options)

    def _series(self) -> Node:
        found = [self._item()]
        while self._peek() not in ("", ")", "]", _OR):
            found.append(self._item())
        return nodes.Series(found) if found[1:] else found[0]

    def _item(self) -> Node:
        if self._peek() in ("&", "!", "..."):
            sign, node = self._take(), self._item()
            return nodes.AnyWords(node) if sign == "..." else nodes.Ahead(node, wanted=sign == "&")
        options = [self._atom()]
        while self._peek() == "|":
            self._take()
            options.append(self._atom())
        if self._peek() in ("+", "*"):
            return nodes.Repeat(_either(options), may_be_absent=self._take() == "*", many=True)
        return _either(options)

    def _atom(self) -> Node:
        token = self._take()
        if token == "(":
            return self.choice(until=")")
        if token == "[":
            return nodes.Repeat(self.choice(until="]"), may_be_absent=True, many=False)
        if token in (",", "^", "$", "$$"):
            return nodes.Mark(token)
        if token == "_":
            return nodes.AnyWords()
        if token[1:] and token[0] in "<{":
            rule, _, name = token[1:-1].partition(":")
            return nodes.Reference(rule, (name or rule) if token[0] == "{" else None)
        if not token.isalnum() or token != token.lower():
            raise TemplateError(f"expected a word in lower case, and found {token or 'the end'}")
        return nodes.OneOf(frozenset([token]))


def _either(options: list[Node]) -> Node:
    words = [node.words for node in options if isinstance(node, nodes.OneOf)]
    others = [node for node in options if not isinstance(node, nodes.OneOf)]
    merged = [nodes.OneOf(frozenset().union(*words)), *others] if words else others
    return nodes.Choice(merged) if merged[1:] else merged[0]
