"""Streets that sound alike, from a town's list."""

import re
from functools import lru_cache

from rapidfuzz import fuzz, process

from speech.understanding._words.names import sound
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
_HOUSE_NUMBER = re.compile(r"(?:[NSEW]?\d+[A-Za-z]?\s+(?:block\s+of\s+)?)?(?:the\s+)?", re.I)
_BETWEEN_STREETS = re.compile(r"(,\s*|\s+(?:and|at|&|near|by|off)\s+|\s*/\s*)", re.I)
_SHORTLIST = 40
_ALIKE = 55  # out of 100
_SAME_KIND, _SAME_POINT = 12, 4
# Consonants that a radio's narrow band blurs, in Metaphone's letters.
_BLURRED = str.maketrans("B0VNX", "PFFMS")

Parts = tuple[str, str, str]  # the point of the compass, the name, and the kind of street


def _parts(street: str) -> Parts:
    street = street.lower()
    # The tokeniser is slow for a county's list, and only numbers need it.
    numbered = _SPOKEN_NUMBER.search(street)
    words = [w.text for w in split(street)] if numbered else re.findall(r"[\w']+", street)
    point = _COMPASS[words.pop()] if len(words) > 2 and words[-1] in _COMPASS else ""
    kind = _KINDS[words.pop()] if len(words) > 1 and words[-1] in _KINDS else ""
    if len(words) > 1 and words[0] in _COMPASS:
        point = _COMPASS[words.pop(0)]
    return point, "".join([_IN_A_NAME.get(word, word) for word in words]).replace("'", ""), kind


def _sound(name: str) -> str:
    return re.sub(r"\D+", lambda letters: sound(letters[0]).translate(_BLURRED), name)


class _Index:
    def __init__(self, streets: tuple[str, ...]) -> None:
        self.by_name: dict[str, list[tuple[Parts, str]]] = {}
        for street in streets:
            parts = _parts(street)
            self.by_name.setdefault(parts[1], []).append((parts, street))
        self.names = list(self.by_name)
        self.sounds = [_sound(name) for name in self.names]


_index = lru_cache(maxsize=64)(_Index)


def _agree(heard: Parts, listed: Parts) -> bool:
    """A point of the compass or a kind may be left unsaid, or unlisted."""
    return all(a == b or not (a and b) for a, b in zip(heard, listed, strict=True))


def streets_named(heard: str, streets: tuple[str, ...]) -> list[str]:
    """Those that it may stand for, in full: Main may be North Main Street or Main Court."""
    parts = _parts(heard)
    named = dict(_index(streets).by_name.get(parts[1], ()))
    meant = [parts] if parts in named else [each for each in named if _agree(parts, each)]
    return [_as_said(named[each], with_point=True) for each in meant]


def is_listed(heard: str, streets: tuple[str, ...]) -> bool:
    return bool(streets_named(heard, streets))


@lru_cache(maxsize=256)
def streets_like(heard: str, streets: tuple[str, ...], limit: int = 5) -> tuple[str, ...]:
    """The streets that sound most like this one, the likest first, as they would be said."""
    index, (point, name, kind) = _index(streets), _parts(heard)
    # With no kind, the last word may be one misheard: "Crow Berry Pickle".
    names = {name, _parts(heard.rpartition(" ")[0])[1] if not kind else name} - {""}
    near = {
        place
        for each in names
        for key, among in ((each, index.names), (_sound(each), index.sounds))
        for _, _, place in process.extract(key, among, scorer=fuzz.ratio, limit=_SHORTLIST)
    }
    ranked = []
    for place in near:
        for (its_point, its_name, its_kind), street in index.by_name[index.names[place]]:
            whole = _likeness(name, its_name + its_kind) if not kind else 0
            if (likeness := max(_likeness(name, its_name), whole)) >= _ALIKE:
                likeness += _SAME_KIND * (kind == its_kind) + _SAME_POINT * (point == its_point)
                ranked.append((-likeness, _as_said(street, bool(point))))
    return tuple(dict.fromkeys(street for _, street in sorted(ranked)))[:limit]


def _likeness(one: str, other: str) -> float:
    return (fuzz.ratio(one, other) + fuzz.ratio(_sound(one), _sound(other))) / 2


def _as_said(street: str, with_point: bool) -> str:
    """A list's "N Main St" is North Main Street, or Main Street if no point was heard."""
    words, (point, _, kind) = street.split(), _parts(street)
    keys = [word.strip(".").lower() for word in words]
    # Either may be part of a longer word, as in "Old Mill (Pvt Rd)", and is then left as it is.
    for at in [at for at, key in enumerate(keys) if _KINDS.get(key) == kind][-1:]:
        words[at] = kind.title()
    for at in [at for at in (0, -1) if point and _COMPASS.get(keys[at]) == point][:1]:
        words[at] = point.title() * with_point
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
        if place % 2 == 0 and piece[skip:] and (numbered or crossing or _parts(piece[skip:])[2]):
            found.append((start + skip, start + len(piece)))
        start += len(piece)
    return found
