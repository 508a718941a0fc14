"""The language of a fire channel, read from the files in this folder.

`docs/understanding.md` says how they are written.
"""

import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from speech.understanding._matcher import Grammar, OneOf, Template, TemplateError, parse

FOLDER = Path(__file__).parent
FACTS = ("typed", "by_command", "by_a_company", "names_a_box", "teams_called", "a_muster")
# Of two phrases that fit the same words equally well, the one from the earlier file is taken.
_FILES = ("words", "things", "calls", "moods", "details", "requests", "reports")
# The intents of these are sought separately.
_FILES_APART = ("announcements", "neighbours", "danger", "unread", "chat")


@dataclass(frozen=True)
class Frame:
    """Words that take the force from what is said near them, such as "if" or "supposedly"."""

    mood: str
    reach: str  # "clause", "sentence" or "back"
    until: str | None = None  # the rule that ends its reach early


class Language:
    def __init__(self) -> None:
        self.words: dict[str, frozenset[str]] = {}
        self.tables: dict[str, dict[str, Any]] = {}
        self.frames: dict[str, Frame] = {}
        self.intents: dict[str, list[str]] = defaultdict(list)  # by file
        self._rules: dict[str, list[Template]] = {}
        for name in (*_FILES, *_FILES_APART):
            self._read(FOLDER / f"{name}.toml")
        self.phrases = [intent for name in _FILES for intent in self.intents[name]]
        self.grammar = Grammar(self._rules, FACTS)

    def _read(self, path: Path) -> None:
        text = path.read_text(encoding="utf-8")
        file = tomllib.loads(text)
        lines = [line.strip().removesuffix('"""') for line in text.splitlines()]
        self.tables |= file.get("tables", {})
        for name, listed in file.get("words", {}).items():
            classes = (self.words[w[1:-1]] if w[0] == "<" else [w] for w in listed.split())
            self.words[name] = frozenset().union(*classes)
            self._new(name).append(Template(OneOf(self.words[name])))
        for name, frame in file.get("frames", {}).items():
            self.frames[name] = Frame(frame["mood"], frame["reach"], frame.get("until"))
        self.intents[path.stem] += [*file.get("intents", ()), *file.get("frames", ())]
        for name, options in _templates(file):
            rule = self._new(name)
            for value, template in options:
                source = f"{path.name}:{_line_of(template, name, lines)}"
                try:
                    rule.append(Template(parse(template), value, source))
                except TemplateError as error:
                    raise TemplateError(f"{source}: {error}") from None

    def _new(self, name: str) -> list[Template]:
        if name in self._rules:
            raise TemplateError(f"{name} is defined twice")
        return self._rules.setdefault(name, [])


def _templates(file: dict[str, Any]) -> Iterator[tuple[str, list[tuple[Any, str]]]]:
    """Each rule's name, with its templates and the value that each gives."""
    plain = file.get("rules", {}) | file.get("intents", {})
    plain |= {name: frame["says"] for name, frame in file.get("frames", {}).items()}
    for name, values in (
        {n: {None: text} for n, text in plain.items()} | file.get("lists", {})
    ).items():
        lines = [(value, line.strip()) for value in values for line in values[value].splitlines()]
        yield (
            name,
            [
                (int(value) if value and value.isdecimal() else value, line)
                for value, line in lines
                if line and not line.startswith("#")
            ],
        )


def _line_of(template: str, name: str, lines: list[str]) -> int:
    headings = (f"{name} =", f"[lists.{name}]", f"[frames.{name}]")
    start = next(number for number, line in enumerate(lines) if line.startswith(headings))
    return next(
        number + 1
        for number in range(start, len(lines))
        if lines[number] == template or lines[number].endswith(f'"{template}"')
    )


@cache
def language() -> Language:
    return Language()


def is_radio_talk(word: str) -> bool:
    """Whether any pattern has this word."""
    return word in language().grammar.bits


def word_class(name: str) -> frozenset[str]:
    return language().words[name]


def table(name: str) -> dict[str, Any]:
    return language().tables[name]
