"""Streets that sound alike, from a town's list."""

import re
import string
from functools import cached_property, lru_cache
from typing import NamedTuple

from speech.understanding._words.sounds import distances, sound_of
from speech.understanding._words.tokens import split

_KINDS = {
    "st": "street", "ave": "avenue", "av": "avenue", "rd": "road", "dr": "drive", "ln": "lane",
    "ct": "court", "blvd": "boulevard", "hwy": "highway", "pkwy": "parkway", "pl": "place",
    "cir": "circle", "trl": "trail", "ter": "terrace", "way": "way", "plz": "plaza",
}  # fmt: skip
_KINDS |= {kind: kind for kind in _KINDS.values()}
_COMPASS = {point[0]: point for point in ("north", "south", "east", "west")}
_COMPASS |= {a + b: _COMPASS[a] + _COMPASS[b] for a in "ns" for b in "ew"}
_COMPASS |= {point: point for point in _COMPASS.values()}
_IN_A_NAME = {"st": "saint", "mt": "mount", "ft": "fort", "rte": "route", "rt": "route"}
_SPOKEN_NUMBER = re.compile(
    r"\b(?:one|two|three|four|five|six|seven|eigh|nin|ten|eleven|twe|thir|fif|first|second)"
)
# With a grid's letters or a half: "W148 N9748", "25W123", "410 1/2".
_HOUSE_NUMBER = re.compile(
    r"(?:[NSEW]?\d+(?: ?[NSEW]\d+|[A-Z]| 1/2)?\s+(?:block\s+of\s+)?)?(?:the\s+)?", re.I
)
_BETWEEN_STREETS = re.compile(r"(,\s*|\s+(?:and|at|&|near|by|off)\s+|\s*/(?!2\b)\s*)", re.I)
_LEADING_ZEROS = re.compile(r"\b0+(?=\d)")
_UNLIKE = 0.36  # a street that sounds further off is no likelier than any other


class _Parts(NamedTuple):
    """In full and in lower case. Any but the name may be empty."""

    before: str  # a point of the compass
    name: tuple[str, ...]
    kind: str
    after: str

    @property
    def point(self) -> str:
        return self.before or self.after

    @property
    def key(self) -> str:
        return "".join(self.name).replace("'", "")

    def sound(self, with_point: bool = True, with_kind: bool = True) -> str:
        before, after = (self.before, self.after) if with_point else ("", "")
        kind = self.kind if with_kind else ""
        return sound_of(filter(None, (before, *self.name, kind, after)))


def _parts(street: str) -> _Parts:
    street = _LEADING_ZEROS.sub("", street.lower())
    # The tokeniser is slow for a county's list, and only numbers need it.
    numbered = _SPOKEN_NUMBER.search(street)
    words = [w.text for w in split(street)] if numbered else re.findall(r"[\w']+", street)
    after = _COMPASS[words.pop()] if len(words) > 2 and words[-1] in _COMPASS else ""
    kind = _KINDS[words.pop()] if len(words) > 1 and words[-1] in _KINDS else ""
    before = _COMPASS[words.pop(0)] if len(words) > 1 and words[0] in _COMPASS else ""
    return _Parts(before, tuple(_IN_A_NAME.get(word, word) for word in words), kind, after)


class _Index:
    def __init__(self, streets: tuple[str, ...]) -> None:
        self.by_name: dict[str, list[tuple[_Parts, str]]] = {}
        for street in streets:
            parts = _parts(street)
            self.by_name.setdefault(parts.key, []).append((parts, street))

    @cached_property
    def sayings(self) -> tuple[list[str], list[tuple[str, bool]]]:
        """The sound of each way to say a street; and that street, and whether its point is said."""
        ways = [
            (parts.sound(with_point, with_kind), (street, with_point))
            for named in self.by_name.values()
            for parts, street in named
            for with_point in (True, False)[: 1 + bool(parts.point)]
            for with_kind in (True, False)[: 1 + bool(parts.kind)]
        ]
        return [sound for sound, _ in ways], [way for _, way in ways]


_index = lru_cache(maxsize=64)(_Index)


def _agree(heard: _Parts, listed: _Parts) -> bool:
    """A point of the compass or a kind may be left unsaid, or unlisted."""
    pairs = (heard.point, listed.point), (heard.kind, listed.kind)
    return all(a == b or not (a and b) for a, b in pairs)


def streets_named(heard: str, streets: tuple[str, ...]) -> list[str]:
    """Those that it may stand for, in full: Main may be North Main Street or Main Court."""
    said = _parts(heard)
    named = _index(streets).by_name.get(said.key, ())
    exact = [s for parts, s in named if (parts.point, parts.kind) == (said.point, said.kind)]
    meant = exact or [street for parts, street in named if _agree(said, parts)]
    return list(dict.fromkeys(_as_said(street, with_point=True) for street in meant))


def is_listed(heard: str, streets: tuple[str, ...]) -> bool:
    return bool(streets_named(heard, streets))


@lru_cache(maxsize=256)
def streets_near(
    readings: tuple[str, ...], streets: tuple[str, ...], limit: int
) -> dict[str, float]:
    """The streets that sound most like these readings of one, as they would be said.

    The nearest comes first, and each has its distance.
    """
    sounds, ways = _index(streets).sayings
    apart = distances([_parts(each).sound() for each in readings], sounds)
    found: dict[str, float] = {}
    seen = set()
    for place in sorted((apart < _UNLIKE).nonzero()[0], key=apart.__getitem__):
        street, with_point = ways[place]
        if street not in seen and len(found) < limit:
            seen.add(street)
            found.setdefault(_as_said(street, with_point), float(apart[place]))
    return found


def _as_said(street: str, with_point: bool) -> str:
    """A list's "N Main St" is North Main Street, or Main Street if no point was heard."""
    written = string.capwords(street) if street.isupper() else street
    words, parts = _LEADING_ZEROS.sub("", written).split(), _parts(street)
    point, kind = parts.point, parts.kind
    keys = [word.strip(".").lower() for word in words]
    # Either may be part of a longer word, as in "Old Mill (Pvt Rd)", and is then left as it is.
    for at in [at for at, key in enumerate(keys) if _KINDS.get(key) == kind][-1:]:
        words[at] = kind.title()
    for at in [at for at in (0, -1) if point and _COMPASS.get(keys[at]) == point][:1]:
        words[at] = point.title() if with_point else ""
    return " ".join(filter(None, words))


def streets_in(location: str) -> list[tuple[int, int]]:
    """Where a location names streets: one after a house number, two at a crossing.

    A building's name is none, so "Mercy Hospital" alone has nothing to check.
    """
    pieces = _BETWEEN_STREETS.split(location)
    found, start = [], 0
    for place, piece in enumerate(pieces):
        lead = _HOUSE_NUMBER.match(piece)
        skip = lead.end() if lead else 0
        crossing = {"and", "&", "/"} & {p.strip() for p in pieces[max(place - 1, 0) : place + 2]}
        numbered = any(character.isdigit() for character in piece[:skip])
        if place % 2 == 0 and piece[skip:] and (numbered or crossing or _parts(piece[skip:]).kind):
            found.append((start + skip, start + len(piece)))
        start += len(piece)
    return found
