"""Whether two addresses are the same place."""

import re

from engine.terms import Details

_SHORT = {
    "north": "n",
    "south": "s",
    "east": "e",
    "west": "w",
    "street": "st",
    "avenue": "ave",
    "road": "rd",
    "drive": "dr",
    "lane": "ln",
    "court": "ct",
    "boulevard": "blvd",
    "highway": "hwy",
    "route": "rte",
}
_FILLERS = frozenset({"the", "and", "at", "of", "on", "in"})


def differ(one: Details, other: Details) -> bool:
    """Whether each says something that the other does not: 410 Maple and 412 Maple differ.

    "Maple Street" is only a shorter way to say "410 Maple Street".
    """
    first, second = _words(one), _words(other)
    return not (first <= second or second <= first)


def far_apart(one: Details, other: Details) -> bool:
    """Whether they share no name and no number, so that one cannot be a slip for the other."""
    first, second = (_words(details) - set(_SHORT.values()) for details in (one, other))
    return bool(first and second) and not first & second


def _words(details: Details) -> set[str]:
    words = re.findall(r"[^\W_]+", (details.location or "").casefold())
    return {_SHORT.get(word, word) for word in words} - _FILLERS
