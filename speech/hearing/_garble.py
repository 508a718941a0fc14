"""How far a reading that makes no sense is only another spelling of one that does.

Whisper expects everyday English, and is sure of it. It scores "risk funding" far above
"responding" on the strength of one consonant, and on this channel that evidence is worth much less.
"""

import re
from collections.abc import Callable, Iterator
from difflib import SequenceMatcher
from typing import NamedTuple

from rapidfuzz import fuzz

from speech.diction import spoken
from speech.hearing._vocabulary import letters
from speech.understanding import distances, is_radio_talk, sound_of

# A garble loses this many natural logs if it sounds just the same, and none from this far apart.
_DISCOUNT, _UNLIKE = 12.0, 0.4
_FOR_A_NAME = 0.4  # the share of that, since a town on no card may have a name like one of ours
_SAME_SOUND = 93  # out of 100; Marlow is about 85 of Harlow


class Difference(NamedTuple):
    """One place at which two readings differ."""

    ours: str
    theirs: str
    spliced: str  # our reading, with their words at this place alone


def differences(text: str, other: str) -> Iterator[Difference]:
    ours, theirs = text.split(), other.split()
    matcher = SequenceMatcher(None, [*map(letters, ours)], [*map(letters, theirs)], autojunk=False)
    for change, start, end, first, last in matcher.get_opcodes():
        if change != "equal":
            parts = ours[start:end], theirs[first:last]
            yield Difference(*map(" ".join, (*parts, [*ours[:start], *parts[1], *ours[end:]])))


def sounds_within(phrase: str, text: str) -> bool:
    """Whether the text has it, however it is spelt: "Lake Emery" has Lake Emory."""
    if letters(phrase) in letters(text):
        return True
    part, whole = (sound_of(_words(spoken(each))) for each in (phrase, text))
    return len(part) <= len(whole) and fuzz.partial_ratio(part, whole) >= _SAME_SOUND


def discount(
    garble: str, sense: str, names: set[str], known: set[str], matters: Callable[[str], bool]
) -> float:
    """What the `garble` loses against the reading that makes `sense`.

    `names` are the towns in that reading, and `known` the words of all of ours. `matters` says
    whether a text means something other than it.
    """

    def at(place: Difference) -> float:
        ours, theirs = _words(place.ours), _words(place.theirs)
        # "Respond to" is no garble of "responding to", nor 50 of 15.
        strange = any(not (is_radio_talk(word) or word in known) for word in theirs)
        if not strange or re.findall(r"\d+", place.ours) != re.findall(r"\d+", place.theirs):
            return 0
        apart = float(distances([sound_of(ours)], [sound_of(theirs)])[0])
        share = _FOR_A_NAME if any(name not in place.spliced for name in names) else 1
        return _DISCOUNT * share * max(1 - apart / _UNLIKE, 0)

    return min((at(it) for it in differences(sense, garble) if matters(it.spliced)), default=0)


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z']+", spoken(re.sub(r"\d+", "", text)).lower())
