"""Which of a card's entries a sentence of its notes is about."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from cards import _limits
from cards._reading.conditions import CLAUSE, is_about_sending
from cards._reading.names import Names
from cards._reading.tokens import Token, tokenize
from cards._words import AGENCIES, APPARATUS, EQUIPMENT, level_of
from cards.model import DIVISION, Apparatus, Call, Destination, Slot

_QUARTERS = "quarters"
_EXEMPT = re.compile(r"\b(?:except|other\s+than|but|besides)\b(?:(?!\b(?:are|is|go)\b).)*", re.I)
_WANTED = re.compile(r"\b(?:need|want|requir|request|ask|order)", re.I)
_MOVES = re.compile(r"\bchanges?\s+of\s+(?:quarters|qtrs)|\bc\.?o?\.?q\b|\bmove[- ]?ups?\b", re.I)
_LEVEL = re.compile(
    r"(?P<lead>\b(?:until|before|after|beyond|above|past|from)\s+(?:the\s+|a\s+)?)?"
    r"\b(?P<level>(?:\d+ ?(?:st|nd|rd|th)|second|third|fourth|fifth|sixth|box)[- ](?:alarm|level))"
    r"(?P<upward>\s+(?:and|or)\s+(?:above|higher|up|greater|beyond))?",
    re.I,
)
# After these, "engine" is not the card's engines: "additional engines", "the first engine".
_SOME_OTHER = frozenset(
    "a an another additional more extra further other first second third last next duty".split()
)
# Any other strange word before "engine" may be a town that is misspelt, or not on the roster.
_POINTING = frozenset(
    "the these those this each every both our listed its their of on by or".split()
)
# After these, a town's name is not its fire department: "Ashford Road", "Ashford PD".
_NOT_A_COMPANY = (AGENCIES - {"div", "division"}) | frozenset(
    """pd command ic street st road rd avenue ave drive lane school high hospital mall village
    city residents station""".split()
)
_NO_EQUIPMENT = frozenset(("command", "water", "post", "equipment", "support", "mobile"))


class Candidate(NamedTuple):
    """An entry, in the terms that a note might use for it."""

    level: int
    who: str  # its department, or its division's number
    kinds: frozenset[str]
    moves: bool = False  # it is a change of quarters
    heading: frozenset[str] = frozenset()  # the words over its column, and its unit number

    @classmethod
    def of(cls, entry: Slot | Call, heading: str = "") -> "Candidate":
        words = frozenset(token.key for token in tokenize(heading) if token.kind != "sign")
        if isinstance(entry, Call):
            division = DIVISION.search(entry.text)
            kinds = {entry.apparatus, *map(_kind, tokenize(entry.text))} - {""}
            return cls(entry.level, division["division"] if division else "", frozenset(kinds))
        kinds = {entry.apparatus, *(token.key for token in tokenize(entry.equipment or ""))}
        words |= {entry.unit.lower()} if entry.unit else set()
        moves = entry.to is Destination.QUARTERS
        return cls(entry.level, entry.department, frozenset(kinds), moves, words)


@dataclass
class Subject:
    """Such as "Ashford and Fairview engines", "the ambulances" or "Ashford"."""

    who: set[str] = field(default_factory=set)
    kinds: set[str] = field(default_factory=set)
    number: str = ""  # as in "Engine 12"


class Sentence:
    def __init__(self, text: str, level: int | None, names: Names) -> None:
        self._names = names
        self.unnamed = self._without_names(text)
        self._words = {token.key for token in tokenize(text)}
        self._levels = range(level, level + 1) if level else _levels(text)
        self._moves = bool(_MOVES.search(text))
        exempt = self._subjects_in(" ".join(_EXEMPT.findall(text)))
        self._exempt = {name for subject in exempt for name in subject.who}
        text = _MOVES.sub(f" {_QUARTERS} ", _EXEMPT.sub(" ", text) if self._exempt else text)
        clauses = self._subjects_in(", ".join(CLAUSE.findall(text)))
        self.subjects = self._subjects_in(CLAUSE.sub(", ", text))
        if not self.subjects and _WANTED.search(text):  # "Ask Command if tenders are needed"
            self.subjects = [subject for subject in clauses if subject.kinds != {Apparatus.CHIEF}]
        # "Ashford is available on request for ambulance transports" is not about its engine.
        if self.subjects and not any(subject.kinds for subject in self.subjects):
            for subject in self.subjects:
                subject.kinds = {k for clause in clauses if not clause.who for k in clause.kinds}

    def about(self, subject: Subject, entries: Sequence[Candidate]) -> list[int]:
        """The places in `entries` of those that one of this sentence's subjects stands for."""
        found = [at for at, entry in enumerate(entries) if self._fits(subject, entry)]
        # Of the columns EMS and EMS 40, "EMS box 40" means the second.
        headings = {entries[at].heading for at in found}
        named = [words for words in headings if len(words) > 1 and words <= self._words]
        return [at for at in found if entries[at].heading in named or not named]

    def _fits(self, subject: Subject, entry: Candidate) -> bool:
        if entry.level not in self._levels or entry.who in self._exempt:
            return False
        if subject.who and entry.who not in subject.who:
            return False
        if subject.number and not subject.who and subject.number not in entry.heading:
            return False
        if entry.moves != self._moves and (self._moves or not subject.who):
            return False
        kinds = subject.kinds - {_QUARTERS}
        return bool(kinds & entry.kinds) or not kinds

    def _without_names(self, text: str) -> str:
        """Blank out departments' names, so that Summer Hill is not read as a season."""
        tokens = tokenize(text)
        for at, token in enumerate(tokens):
            for match in self._names.exact(tokens, at)[:1]:
                end = tokens[match.end - 1].end
                text = text[: token.start] + " " * (end - token.start) + text[end:]
        return text

    def _subjects_in(self, text: str) -> list[Subject]:
        tokens, subjects = tokenize(text), [Subject()]
        owners = [token._replace(key=token.key.removesuffix("'s")) for token in tokens]
        divisions = {found.start(): found for found in DIVISION.finditer(text)}
        at, last_named, other = 0, 0, False
        while at < len(tokens):
            token, last = tokens[at], subjects[-1]
            before = tokens[at - 1].key if at else ""
            found = self._names.exact(tokens, at) or self._names.exact(owners, at)
            named = found[0] if found else None
            other = not named and (
                (other and bool(_kind(tokens[at - 1])))
                or (at > last_named and _is_other(tokens[at - 1]))
            )
            at = named.end if named else at + 1
            last_named = at if named else last_named
            after = tokens[at].key if at < len(tokens) else ""
            if named and after in _NOT_A_COMPANY:
                continue
            if named or token.start in divisions:
                if last.kinds and (last.who or before not in ("from", "of", ":", "(")):
                    subjects.append(last := Subject())
                last.who.add(named.department if named else divisions[token.start]["division"])
            elif (kind := _kind(token)) and not other:
                if token.key in ("chief", "officer") and not last.who and after != "officers":
                    continue  # whoever gives the order
                # "Ashford engine and the ambulances" are two subjects.
                if last.kinds and (before in ("all", "the") or _is_another(token, before)):
                    subjects.append(last := Subject())
                last.kinds.add(kind)
                last.number = after if after.isdigit() else last.number
        return [_narrowed(subject) for subject in subjects if subject.who or subject.kinds]


def _kind(token: Token) -> str:
    if token.key in APPARATUS:
        return APPARATUS[token.key]
    if token.key in ("special", _QUARTERS):
        return token.key
    return token.key if token.key in EQUIPMENT - _NO_EQUIPMENT else ""


def _is_other(before: Token) -> bool:
    """Whether the word before a kind of unit makes it some other than the card's."""
    strange = before.unfamiliar and before.key not in _POINTING
    return before.key in _SOME_OTHER or (strange and not is_about_sending(before.key))


def _is_another(token: Token, before: str) -> bool:
    return before in ("and", ",", "&", "or", "/") and token.key.endswith("s")


def _narrowed(subject: Subject) -> Subject:
    """Prefer equipment to a kind of apparatus: "the air truck" does not mean the trucks."""
    general = {*Apparatus}
    return replace(subject, kinds=subject.kinds - general or subject.kinds)


def _levels(text: str) -> range:
    """The levels that a sentence limits itself to. If it names several, it is taken for all."""
    found, every = list(_LEVEL.finditer(text)), range(1, _limits.LEVELS + 1)
    if len(found) != 1 or not (level := level_of(found[0]["level"])):
        return every
    lead = (found[0]["lead"] or "").lower()
    if lead.startswith(("until", "before")):
        return range(1, level)
    if lead.startswith("from") or found[0]["upward"]:
        return range(level, every.stop)
    return range(level + 1, every.stop) if lead else range(level, level + 1)
