"""A detail that is said again: "at 62 Norris Road, correction on that address, it's 26"."""

import re

from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.free_text import (
    NATURES,
    PART_OF_A_PLACE,
    end_of,
    like_a_place,
    names_something,
    past_empty_words,
)
from speech.understanding._words import numbers
from speech.understanding._words.phrases import Cue

_NAMED = {"address": "location", "location": "location", "staging": "staging", "nature": "nature"}
_OF_THE_REQUEST = (Cue.LEVEL, Cue.BOX, Cue.DEPARTMENT, Cue.APPARATUS, Cue.EQUIPMENT, Cue.WANT)
_HOUSE_NUMBER = re.compile(r"\d+(?= )")


def second_try(
    sentence: Sentence, marker: Tag, found: dict[str, str], ends: dict[str, int]
) -> tuple[str, str, int] | None:
    """The field that a correction is of, its new text, and where that ends.

    The text is empty if it cannot be read, since what was said first is known to be wrong.
    """
    start = past_empty_words(sentence, marker.end)
    lead = [sentence.word(at) for at in range(marker.end, start)]
    named = next((_NAMED[word] for word in lead if word in _NAMED), None)
    if not named and any(
        sentence.cue(at) in _OF_THE_REQUEST for at in range(marker.end, start + 2)
    ):
        return None
    last = next((f for f, end in ends.items() if marker.start - 1 <= end <= marker.start), None)
    last = last if marker.cue is Cue.CORRECTION else None
    field = named or _by_its_look(sentence, start, found) or last
    if not field:
        return None
    end = end_of(sentence, field, start)
    number, after = numbers.run(sentence.words, start)
    if number and after >= end:  # the house number alone
        text, swapped = _HOUSE_NUMBER.subn(number, found.get(field, ""), count=1)
        return field, text * swapped, end
    start -= lead[-1:] == ["the"]
    placed = field not in ("location", "staging") or like_a_place(sentence, start, end)
    if placed and names_something(sentence, start, end) and sentence.word(start) != "not":
        return field, sentence.said(start, end), end
    return (field, "", marker.end) if marker.cue is Cue.CORRECTION else None


def _by_its_look(sentence: Sentence, start: int, found: dict[str, str]) -> str | None:
    """A nature, or another number on the fire's street."""
    number, after = numbers.run(sentence.words, start)
    street = sentence.word(after)
    known = street in found.get("location", "").lower().split() or (
        not found and sentence.situation.on_a_worksheet(street)
    )
    if len(number) > 1 and (known or (not street and "location" in found)):
        return "location"
    said = {word.text for word in sentence.words[start : end_of(sentence, "nature", start)]}
    return "nature" if "nature" in found and said & NATURES and not said & PART_OF_A_PLACE else None
