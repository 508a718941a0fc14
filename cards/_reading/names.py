"""Finding the roster's departments among a cell's words."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA

from cards import CardError
from cards._reading.tokens import Token, tokenize
from cards._words import APPARATUS, one_line, squash, title_case
from cards.model import Roster

SHORT_FORMS = {
    "n": "north",
    "no": "north",
    "s": "south",
    "so": "south",
    "e": "east",
    "w": "west",
    "mt": "mount",
    "st": "saint",
    "ft": "fort",
    "pt": "port",
    "lk": "lake",
    "pk": "park",
    "twp": "township",
    "twsp": "township",
    "hts": "heights",
    "hgts": "heights",
    "co": "county",
    "spgs": "springs",
    "grv": "grove",
    "vlg": "village",
    "bch": "beach",
    "crk": "creek",
}
SUFFIX = re.compile(
    r"\s+(?:(?:volunteer\s+)?fire(?:(?:\s*(?:&|and|/|-)\s*|\s+)(?:rescue|ems))?"
    r"(?:\s+protection)?(?:\s+(?:department|dept|district|dist))?|v?f\.?p?\.?d)\.?$",
    re.I,
)
_JOINERS = frozenset(("-", "/", "&", "and", "'", "’", "–", "#"))
_LONGEST = 8  # tokens in a name


class UnknownNameError(CardError):
    def __init__(self, name: str, advice: str) -> None:
        super().__init__(f"'{name}' is not on the roster; {advice}")
        self.name = name


class Spelling(Enum):
    EXACT = "exact"  # the name or an alias, give or take case and spaces
    SHORTENED = "shortened"
    MISSPELT = "misspelt"


class Match(NamedTuple):
    department: str
    end: int  # the token after the name
    spelling: Spelling = Spelling.EXACT


def name_key(name: str) -> str:
    """Equal for two spellings of one name: "Mt. Pleasant", "MOUNT PLEASANT"."""
    return "".join(SHORT_FORMS.get(part, part) for part in map(_part, tokenize(name)))


def _part(token: Token) -> str:
    if token.kind == "sign":
        return "" if token.key in _JOINERS else token.key
    return "" if token.key == "and" else token.key.replace("'", "").replace("-", "")


def either(choices: Sequence[str]) -> str:
    shown = [*choices[:6], "others"] if len(choices) > 7 else list(choices)
    return f"{', '.join(shown[:-1])} or {shown[-1]}" if len(shown) > 1 else shown[0]


class Names:
    """An index of the roster."""

    def __init__(self, roster: Roster) -> None:
        self.roster = roster
        self._owners: dict[str, list[str]] = {}
        self._words: dict[str, list[tuple[list[str], str]]] = {}  # by first letter
        spellings = [(d.name, n) for d in roster.departments for n in (d.name, *d.aliases)]
        for department, spelling in spellings:
            self._add(department, spelling)
        taken = set(self._owners)
        for department, spelling in spellings:
            if name_key(bare := SUFFIX.sub("", spelling)) not in taken:
                self._add(department, bare)
        self._keys = list(self._owners)
        self._starts = {key[:size] for key in self._keys for size in range(1, len(key) + 1)}
        # Names that no other runs on from, so a line holding just one of them is beyond doubt.
        stems = {key[:size] for key in self._keys for size in range(1, len(key))}
        self._plain = {
            department.name.lower(): department.name
            for department in roster.departments
            if not {name_key(department.name), squash(department.name)} & stems
        }

    def plain(self, line: str) -> str | None:
        """The department, if the line is nothing but its name and can be read no other way."""
        return self._plain.get(line.lower())

    def _add(self, department: str, spelling: str) -> None:
        parts = [part for part in map(_part, tokenize(spelling)) if part]
        full = [SHORT_FORMS.get(part, part) for part in parts]
        for key in {"".join(parts), "".join(full)} - {""}:
            if department not in self._owners.setdefault(key, []):
                self._owners[key].append(department)
        if full:
            self._words.setdefault(full[0][0], []).append((full, department))

    def exact(self, tokens: list[Token], at: int) -> list[Match]:
        """Every name that is spelt out from this token on, longest first."""
        matches: list[Match] = []
        typed = full = ""
        for end, token in enumerate(tokens[at : at + 2 * _LONGEST], at + 1):
            part = _part(token)
            if not part and typed:
                continue
            typed, full = typed + part, full + SHORT_FORMS.get(part, part)
            if typed not in self._starts and full not in self._starts:
                break
            owners = self._owners.get(typed) or self._owners.get(full, [])
            matches[:0] = [Match(department, end) for department in owners]
        return matches

    def near(self, tokens: list[Token], at: int) -> list[Match]:
        """The departments that the words from this token on could misspell or abbreviate."""
        words: list[Token] = []
        spans = []
        for end, token in enumerate(tokens[at : at + _LONGEST], at + 1):
            if token.kind == "word":
                words.append(token)
                spans.append((list(words), end))
            elif not words or token.key not in _JOINERS:
                break
        for span, end in reversed(spans):
            if not any(word.unfamiliar for word in span) or span[-1].key in APPARATUS:
                continue
            found = dict.fromkeys(self._slips(span), Spelling.MISSPELT)
            # "Long Reach Excavator" does not start with a short form of Long Grove.
            goes_on = end < len(tokens) and tokens[end].unfamiliar and not tokens[end].opens_line
            if not goes_on or self.exact(tokens, end):
                found |= dict.fromkeys(self._long_forms(span), Spelling.SHORTENED)
            if found:
                return [Match(name, end, spelling) for name, spelling in found.items()]
        return []

    def _slips(self, words: list[Token]) -> Iterator[str]:
        typed = "".join(SHORT_FORMS.get(word.key, _part(word)) for word in words)
        hits = process.extract(typed, self._keys, scorer=OSA.distance, score_cutoff=2, limit=9)
        for key, slips, _ in hits:
            size = max(len(key), len(typed))
            swapped = size == 4 and sorted(key) == sorted(typed)
            # Two slips need the same start, or South Chicago would pass for North Chicago.
            close = size >= 9 and key[:2] == typed[:2] and key[-2:] == typed[-2:]
            if (slips <= 1 and (size >= 5 or swapped)) or close:
                yield from self._owners[key]

    def _long_forms(self, words: list[Token]) -> Iterator[str]:
        typed = [SHORT_FORMS.get(word.key, _part(word)) for word in words]
        for full, department in self._words.get(typed[0][:1], ()):
            pairs = list(zip(words, typed, full, strict=False))
            by_word = len(typed) <= len(full) and all(
                short == long or _abbreviates(word, long, alone=len(words) == 1)
                for word, short, long in pairs
            )
            if by_word or (len(words) == 1 and _abbreviates(words[0], "".join(full), alone=True)):
                yield department

    def whole(self, text: str) -> tuple[str, Spelling | None]:
        """The department that a card's heading names; in title case if it is not on the roster."""
        bare = SUFFIX.sub("", text)
        plain = re.sub(r"^(?:city|village|town) of\s+", "", bare, flags=re.I)
        for find in (self.exact, self.near):
            for tokens in map(tokenize, dict.fromkeys((text, bare, plain))):
                matches = [match for match in find(tokens, 0) if match.end == len(tokens)]
                if len(matches) > 1:
                    choices = either([match.department for match in matches])
                    raise CardError(f"the department '{text}' could be {choices}")
                if matches:
                    return matches[0].department, matches[0].spelling
        return title_case(bare), None

    def unknown(self, text: str) -> CardError:
        """The error for a name that is not on the roster, with the nearest that are."""
        scorer = OSA.normalized_similarity
        hits = process.extract(squash(text), self._keys, scorer=scorer, score_cutoff=0.6, limit=3)
        nearest = list(dict.fromkeys(name for key, _, _ in hits for name in self._owners[key]))
        advice = f"correct it to {either(nearest)}, or add it" if nearest else "correct or add it"
        return UnknownNameError(one_line(text), advice)


def _abbreviates(word: Token, full: str, alone: bool) -> bool:
    short = _part(word)
    if not short or short[0] != full[0] or len(short) < (3 if alone else 1):
        return False
    if full.startswith(short):
        return len(short) <= 4 or word.dotted  # or Lincoln would pass for Lincolnshire
    letters = iter(full)
    contracted = "'" in word.key or not set(short[1:]) & set("aeiouy")
    return contracted and len(short) > 1 and all(letter in letters for letter in short)
