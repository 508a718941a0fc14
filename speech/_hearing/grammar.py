"""The phrases Vosk listens for, in words that its model has, and the way back to their spelling.

Vosk makes a bigram model of them, so phrases chain freely and a repeated one is likelier.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from speech._diction import spoken
from speech._hearing import phraseology
from speech._hearing.recogniser import UNINTELLIGIBLE
from speech._hearing.vocabulary import Vocabulary

UNKNOWN = "[unk]"

_JARGON = {"MABAS": ("may bus", "may bass"), "IFERN": ("i fern",), "Mayday": ("may day",)}
_DUE_WEIGHT = 3


class Grammar:
    def __init__(
        self,
        vocabulary: Vocabulary,
        aliases: Mapping[str, Sequence[str]],
        knows: Callable[[str], bool],
    ) -> None:
        self._knows = knows
        self._forms: dict[str, list[str]] = {}  # by written form, in lower case
        self._spellings: dict[str, str] = {}  # by spoken form
        pronounced = {name: (said,) for name, said in vocabulary.pronounced}
        compounds = {name: tuple(self._halves(name)) for name in vocabulary.names}
        for table in (compounds, _JARGON, pronounced, aliases):
            for written, forms in table.items():
                for form in filter(self._sayable, map(_plain, (written, *forms))):
                    self._forms.setdefault(written.lower(), []).append(form)
                    self._spellings[form] = written
        self._named = _any_of(self._forms)
        self._said = _any_of(self._spellings)
        phrases = [form for text in _sentences(vocabulary) for form in self._spoken(text)]
        self.phrases = [*phrases, *([UNKNOWN] if knows(UNKNOWN) else [])]

    def written(self, heard: str) -> str:
        text = self._said.sub(lambda form: self._spellings[form[0]], " ".join(heard.split()))
        return text.replace(UNKNOWN, UNINTELLIGIBLE)

    def _spoken(self, text: str) -> set[str]:
        """The ways to say this. Vosk would silently drop a word it lacks, so those are left out."""
        parts = self._named.split(text.lower())
        choices = [self._forms.get(part) or [_plain(spoken(part))] for part in parts]
        ways = {
            " ".join(" ".join(forms[nth % len(forms)] for forms in choices).split())
            for nth in range(max(map(len, choices)))
        }
        return set(filter(self._sayable, ways))

    def _sayable(self, form: str) -> bool:
        return bool(form) and all(map(self._knows, form.split()))

    def _halves(self, name: str) -> Iterator[str]:
        """A name that the model lacks may be two words that it has: "grays lake"."""
        if not self._sayable(plain := _plain(name)):
            yield from (f"{plain[:cut]} {plain[cut:]}" for cut in range(3, len(plain) - 2))


def _sentences(vocabulary: Vocabulary) -> Iterator[str]:
    yield from (*phraseology.EVERYTHING, *phraseology.EVERYDAY, *vocabulary.phrases)
    yield "mayday mayday mayday"
    yield from (f"requesting {box} to the" for box in vocabulary.boxes)
    yield from (f"to the {level} level" for level in phraseology.LEVELS)
    yield from (f"engine is {status}" for status in phraseology.STATUSES)
    yield from (f"{rig} {verb}" for rig in phraseology.APPARATUS for verb in ("is", "responding"))
    for name in vocabulary.names:
        yield from (name, f"{name} command", f"{name} engine", f"to {name}")
    yield from [" ".join(company) for company in vocabulary.companies] * _DUE_WEIGHT


def _plain(text: str) -> str:
    """Lower-case words alone, so that nothing like "<eps>" can reach Vosk and end the process."""
    return " ".join("a" if word == "eigh" else word for word in re.findall(r"[\w']+", text.lower()))


def _any_of(phrases: Mapping[str, object]) -> re.Pattern[str]:
    longest_first = sorted(phrases, key=len, reverse=True)
    return re.compile(rf"(?<!\w)({'|'.join(map(re.escape, longest_first)) or '(?!)'})(?!\w)")
