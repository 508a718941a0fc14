"""Details that show what they are with no lead: "structure fire", "410 Maple Street"."""

import re
from collections.abc import Iterator

from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.free_text import (
    COMPASS,
    COUNTED,
    LOOSE_ENDS,
    NATURES,
    end_of,
    is_a_house_number,
    is_a_quadrant,
    lead_at,
)
from speech.understanding._words import numbers
from speech.understanding._words.phrases import COMMON, COMPANIES, KINDS_OF, STREETS, Cue
from speech.understanding._words.tokens import vocabulary

_NOT_A_CROSSING = NATURES | vocabulary("showing trapped people heavy flames inside is are")
_NO_STREET = COMMON | COUNTED | NATURES | KINDS_OF | vocabulary("by more")
_NEW_ADDRESS = re.compile(
    r"\b(?:address|(?:correct\w*|actual|updated?|new|amend|change) (?:on )?(?:the )?location)\b"
)
_ANOTHER_ADDRESS = re.compile(
    r"\b(?:(?:the|a) (?!correct|actual|new|updated|right|fire|incident|proper|good|real"
    r"|better|exact|bad|wrong)\w+"
    r"|his|her|their) address|address (?:of|for|on) (?:the|our) (?!fire|box|incident|alarm)"
)


def unmarked(sentence: Sentence) -> Iterator[tuple[str, int, int]]:
    """Fields that show what they are: "structure fire", "410 Maple Street", "Tac 3"."""
    words = sentence.words
    tagged = {
        i for t in sentence.all(Cue.BOX, Cue.DIVISION, Cue.LEVEL) for i in range(t.start, t.end)
    }
    for index, word in enumerate(words):
        start = index
        if word.text in NATURES and index not in tagged:  # Box HAZMAT names no nature
            while sentence.word(start - 1) in KINDS_OF and not words[start - 1].then:
                start -= 1
            tag = sentence.starting(index)
            if start < index or (word.text in ("hazmat", "mci") and not tag):
                yield "nature", start, index + 1
        elif word.text in COMPASS and (address := _address_without_a_street(sentence, index)):
            if address[0] not in tagged:
                yield "location", *address
        elif word.text == "tac" and sentence.word(index + 1).isdecimal():
            yield "talk_group", index, index + 2
        elif word.text in STREETS - {"way", "route"} and sentence.word(index + 1) != "command":
            start = _start_of_an_address(sentence, index, tagged)
            start = _with_its_number(sentence, start) if start < index else start
            numbered = words[start].number is not None
            end = index + 1 + is_a_quadrant(sentence, index + 1)
            if sentence.word(start - 1) == "not":
                continue
            if start < index and (numbered or sentence.word(start - 1) in ("on", "off")):
                yield "location", start, end
            elif start < index and sentence.pause_before(start) and sentence.all(Cue.BOX):
                yield "location", start, max(end_of(sentence, "location", start), end)


def gives_a_new_address(sentence: Sentence) -> bool:
    """Progress reports are full of places. This says "the address", or denies the old number."""
    denied = re.findall(r"\bnot (\d{2,})\b", sentence.plain)
    new = _NEW_ADDRESS.search(sentence.plain) and not _ANOTHER_ADDRESS.search(sentence.plain)
    return bool(new) or any(map(sentence.situation.on_a_worksheet, denied))


def bare_address(sentence: Sentence, spans: list[tuple[int, int]]) -> tuple[int, int] | None:
    """Where an address is due, a number and a name that are nothing else: "house fire 410 Elm"."""
    a_request = sentence.typed or sentence.all(Cue.BOX)
    if not (a_request or gives_a_new_address(sentence)):
        return None

    def loose(index: int) -> bool:
        spoken_for = sentence.cue(index) not in (None, Cue.DEPARTMENT)
        return not spoken_for and not any(start <= index < end for start, end in spans)

    for start in range(1, len(sentence.words)):
        number, name = numbers.run(sentence.words, start)
        before = sentence.cue(start - 1)
        numbers_something = before in COMPANIES and not sentence.pause_before(start)
        numbers_something = numbers_something or sentence.word(start - 1) == "not"
        if not number or numbers_something:
            continue
        # Between the level and the nature, even "5 Little Deer Roads" is an address.
        end = end_of(sentence, "location", start)
        wedged = before is Cue.LEVEL and sentence.word(end) == "for" and end > name + 1
        if (len(number) < 2 or sentence.pause_before(name)) and not wedged:
            continue
        spreads = sentence.word(start - 1) in ("to", "into")
        if not a_request and (spreads or not is_a_house_number(sentence, start)):
            continue
        # A street may be garbled, as in "1364 to pre-drive", and is then for hearing to mark.
        name += sentence.word(name).isdecimal()  # the second group of "17.30"
        word = sentence.word(name)
        garbled = name - start + len(number) > 3 and any(
            sentence.word(name + n) in STREETS for n in (1, 2, 3)
        )
        if word.isalpha() and (garbled or word not in _NO_STREET) and loose(start) and loose(name):
            return start, next((at for at in range(name, end) if not loose(at)), end)
    return None


def place_after(sentence: Sentence, start: int) -> tuple[int, int] | None:
    """A request often runs "house fire, Hawley and Midlothian", with no "at"."""
    if not (sentence.pause(start - 1, start) and sentence.all(Cue.BOX)) or lead_at(sentence, start):
        return None
    end = end_of(sentence, "location", start)
    said = [word.text for word in sentence.words[start:end]]
    crossing = "and" in said[1:-1] and len(said) <= 7 and not _NOT_A_CROSSING.intersection(said)
    return (start, end) if crossing or STREETS.intersection(said[1:]) else None


def _with_its_number(sentence: Sentence, start: int) -> int:
    """A recogniser may write "12, 34 Elm" or "1234, Elm". A box's or a unit's number is neither."""
    before, first = start - 1, sentence.word(start)
    if sentence.word(before) == "oh" and len(first) == 1 and sentence.word(before - 1).isdecimal():
        return start if sentence.cue(before - 1) else _with_its_number(sentence, before - 1)
    loose = sentence.word(before).isdecimal() and not sentence.cue(before)
    a_units = sentence.cue(before - 1) in COMPANIES and not sentence.pause_before(before)
    if not loose or a_units:
        return start
    if first.isdecimal():
        return before if len(first) == 2 else start
    number = _with_its_number(sentence, before)
    due = sentence.cue(number - 1) in (Cue.BOX, Cue.LEVEL) or sentence.word(number - 1) in NATURES
    return number if due and sentence.all(Cue.BOX) and sentence.words[before].then else start


def _start_of_an_address(sentence: Sentence, street: int, tagged: set[int]) -> int:
    words, start = sentence.words, street
    while start > 0 and street - start < 6 and not words[start - 1].then:
        whole_number = words[start].number is not None and words[start - 1].number is None
        if whole_number or start - 1 in tagged or words[start - 1].text in LOOSE_ENDS:
            break
        start -= 1
    return start


def _address_without_a_street(sentence: Sentence, compass: int) -> tuple[int, int] | None:
    """A number, a point of the compass and a name: "1551 North Milwaukee"."""
    words, start = sentence.words, compass
    while start and words[start - 1].number is not None and not words[start - 1].then:
        start -= 1
    end = end_of(sentence, "location", compass)
    start = _with_its_number(sentence, start)
    return (start, end) if start < compass < end - 1 and not words[compass].then else None
