"""The phrases Vosk listens for, in words that its model has, and the way back to their spelling.

Vosk makes a bigram model of them, so phrases chain freely and a repeated one is likelier.
"""

import itertools
import random
import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from speech.diction import spoken
from speech.hearing._transcript import UNINTELLIGIBLE
from speech.hearing._vocabulary import Phrases, Vocabulary
from speech.hearing._vosk import phraseology

UNKNOWN = ("[unk]", "<unk>", "<UNK>")  # any other word, as different models spell it

_JARGON = {"MABAS": ("may bus", "may bass"), "IFERN": ("i fern",), "Mayday": ("may day",)}
_SAMPLE = 400
# If one "Mayday" made another likely, anything like the word would be heard as a whole call.
_MAYDAYS = ("Mayday", "Mayday", "we have a Mayday", "Mayday Mayday")
# Somewhere for ordinary talk, and for addresses, to go.
_EVERYDAY = """a about ahead all and apartment are at avenue back barn basement be both building by
    call can car clear copy correction county court crew dash day do down drive east fire floor for
    from gas go going good has have here highway hospital house how hundred hydrant i if in is it
    lane lost may maybe me minutes monday need negative no north not now of oh okay on our out
    patient please police road route second side smoke south street test that the there this
    thousand to today up us water we west what when where will with yes yet you your zero one two
    three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
    seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety"""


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
        compounds = {name: tuple(self._halves(name)) for name in vocabulary.phrases("<department>")}
        for table in (compounds, _JARGON, pronounced, aliases):
            for written, forms in table.items():
                for form in filter(self._sayable, map(_plain, (written, *forms))):
                    self._forms.setdefault(written.lower(), []).append(form)
                    self._spellings[form] = written
        self._named = _any_of(self._forms)
        self._said = _any_of(self._spellings)
        phrases = [form for text in _sentences(vocabulary) for form in self._spoken(text)]
        self.phrases = [*phrases, *filter(knows, UNKNOWN)]

    def written(self, heard: str) -> str:
        text = self._said.sub(lambda form: self._spellings[form[0]], " ".join(heard.split()))
        return " ".join(UNINTELLIGIBLE if word in UNKNOWN else word for word in text.split())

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
    """A sample of the traffic, broken wherever any word may come, then every phrase once."""
    kinds = {kind: phrases for kind, phrases in vocabulary.kinds if phrases}
    dice = random.Random(0)
    for sentence in phraseology.sentences(_SAMPLE, vocabulary.wordings):
        for is_open, run in itertools.groupby(sentence, lambda u: u[0] in "*<" and u not in kinds):
            if not is_open:
                yield " ".join(
                    _any_phrase(kinds[u], dice) if u in kinds else u for u in run if u != ","
                )
    yield from (phrase for phrases in kinds.values() for phrase, _ in phrases)
    yield from (*_MAYDAYS, *_EVERYDAY.split())


def _any_phrase(phrases: Phrases, dice: random.Random) -> str:
    return dice.choices(phrases, [share for _, share in phrases])[0][0]


def _plain(text: str) -> str:
    """Lower-case words alone, so that nothing like "<eps>" can reach Vosk and end the process."""
    return " ".join("a" if word == "eigh" else word for word in re.findall(r"[\w']+", text.lower()))


def _any_of(phrases: Mapping[str, object]) -> re.Pattern[str]:
    longest_first = sorted(phrases, key=len, reverse=True)
    return re.compile(rf"(?<!\w)({'|'.join(map(re.escape, longest_first)) or '(?!)'})(?!\w)")
