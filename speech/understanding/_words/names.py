"""Department names, as spelled in the roster and as a recogniser mishears them."""

import re
from dataclasses import dataclass
from functools import lru_cache

import jellyfish
from rapidfuzz import fuzz, process

from cards.model import Department
from speech.understanding._words.tokens import names_key

SURE = 80  # likeness, out of 100, at which a name is taken as said
POSSIBLE = 66  # and at which it is offered to the dispatcher
MARGIN = 8  # by which the best name must beat the next

_LONG_FORMS = {"mt": "mount", "st": "saint", "twp": "township", "ft": "fort", "hts": "heights"}


@dataclass(frozen=True)
class Name:
    """The likeliest departments first. Only a sure one is acted on."""

    candidates: tuple[str, ...]
    likeness: float = 100
    sure: bool = True

    @property
    def department(self) -> str | None:
        return self.candidates[0] if self.sure else None


class Names:
    def __init__(self, departments: tuple[Department, ...]) -> None:
        self._by_key: dict[str, list[str]] = {}
        for department in departments:
            for form in (department.name, *department.aliases, department.pronounced or ""):
                for key in _keys(form):
                    owners = self._by_key.setdefault(key, [])
                    owners += [] if department.name in owners else [department.name]
        # A department's own name outranks another's alias.
        self._by_key |= {names_key(d.name): [d.name] for d in departments}
        self._sounds = {key: sound(key) for key in self._by_key}
        self.sounding_like = lru_cache(maxsize=4096)(self._sounding_like)

    def exactly(self, key: str) -> Name | None:
        owners = self._by_key.get(key)
        return Name(tuple(owners), sure=len(owners) == 1) if owners else None

    def knows(self, department: str) -> bool:
        return self._by_key.get(names_key(department)) == [department]

    def _sounding_like(self, key: str) -> Name | None:
        heard = sound(key)
        likeness: dict[str, float] = {}
        for known, spelling, _ in process.extract(key, list(self._sounds), scorer=fuzz.ratio):
            score = (spelling + fuzz.ratio(heard, self._sounds[known])) / 2
            for owner in self._by_key[known]:
                likeness[owner] = max(score, likeness.get(owner, 0))
        ranked = sorted(likeness, key=lambda owner: -likeness[owner])
        if not ranked or likeness[ranked[0]] < POSSIBLE:
            return None
        best = likeness[ranked[0]]
        close = tuple(owner for owner in ranked if best - likeness[owner] < MARGIN)
        return Name(close, best, sure=best >= SURE and len(close) == 1)


@lru_cache(maxsize=8)
def names_of(departments: tuple[Department, ...]) -> Names:
    return Names(departments)


def sound(key: str) -> str:
    # Metaphone keeps a first vowel, which is the sound most often misheard.
    return re.sub("^[AEIOU]", "A", jellyfish.metaphone(key))


def _keys(form: str) -> set[str]:
    words = [word.strip(".") for word in form.lower().split()]
    short_forms = {long: short for short, long in _LONG_FORMS.items()}
    spellings = (words, *([table.get(w, w) for w in words] for table in (_LONG_FORMS, short_forms)))
    return {names_key(" ".join(spelling)) for spelling in spellings} - {""}
