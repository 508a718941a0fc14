"""Details that a lead introduces: "for a barn fire", "staging is at the church"."""

import re
from collections.abc import Iterator
from itertools import takewhile

from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.free_text import (
    COUNTED,
    NATURES,
    end_of,
    is_a_house_number,
    lead_at,
    like_a_place,
    names_something,
    past_empty_words,
)
from speech.understanding._words import numbers
from speech.understanding._words.harmless import PERSONS
from speech.understanding._words.phrases import COMPANIES, KINDS_OF, STREETS, Cue
from speech.understanding._words.tokens import vocabulary

_NO_PLACE = vocabulary("this least approximately about once all your our")
_STATES = vocabulary(
    "full empty not no out getting going still established set unchanged same low down running "
    "correct right wrong good confirmed"
)
_NO_ADDRESS = _STATES | vocabulary("the scene command post")
_MUSING = vocabulary("may might maybe could probably thinking considering")
_SETTING = vocabulary("set make put move new change establish stage")
_NAMED_FIRST = re.compile(
    r"\b(?:(?:use|using|report to|(?:put|send|have|bring) (?:\w+ ){1,4}?(?:in|at|to|on)) "
    r"(?P<used>(?:\w+ ){0,5}?\w+) (?:for|as|to) (?:the |our |your |level \d )?stag(?:e|ing)"
    r"|(?P<subject>the(?: (?!the )\w+){1,5}?) (?:is|will be) (?:the|our|your) (?:new )?staging)"
    r"\b(?! (?:area )?(?:officer|supervisor|manager))"
)


def marked(sentence: Sentence) -> Iterator[tuple[str, int, int, int]]:
    """Each field that a lead such as "staging at" introduces: its lead, start and end."""
    index = 0
    while index < len(sentence.words):
        if opener := lead_at(sentence, index):
            field, start = opener
            if field == "location" and sentence.word(start - 1) != "at":
                number = past_empty_words(sentence, start)
                start = number if is_a_house_number(sentence, number) else start
            start += sentence.word(start) == sentence.word(start + 1) == "the"
            end = end_of(sentence, field, start)
            mood = sentence.mood(Tag(Cue.NOTHING, None, index, start))
            unmeant = mood is Mood.ASKED or (
                field == "staging" and _not_an_order(sentence, index, mood)
            )
            if end > start and not unmeant and _fits(sentence, field, index, start, end):
                skip = field == "nature" and sentence.word(start) in ("a", "an", "the")
                yield field, index, start + skip, end
                index = end
                continue
        index += 1


def _not_an_order(sentence: Sentence, lead: int, mood: Mood) -> bool:
    """As in "don't stage at", "we might move staging to" and "the police are staging at"."""
    before = [sentence.word(at) for at in range(max(lead - 6, sentence.call.end), lead)]
    if sentence.typed or not before:
        return False
    subject = sentence.accounts.subject(lead) if before[-1] in ("is", "are") else None
    anothers = (
        subject is not None and not sentence.cue(subject) and sentence.word(subject) not in PERSONS
    )
    denied = before[-1] in ("not", "no", "longer") or sentence.cue(lead - 1) is Cue.INSTEAD_OF
    supposed = "if" in before or (mood is Mood.SUPPOSED and _MUSING.intersection(before))
    return bool(anothers or supposed or (denied and not sentence.pause_before(lead)))


def staging_named_first(sentence: Sentence) -> tuple[int, int] | None:
    """The place in "use the church lot for staging" and "the church will be our staging area"."""
    plain = sentence.plain
    for found in _NAMED_FIRST.finditer(plain):
        group = "used" if found["used"] else "subject"
        lead, start, end, last = (
            plain.count(" ", 0, at) for at in (found.start(), *found.span(group), found.end())
        )
        end += 1
        start = next((at for at in range(end - 1, start, -1) if sentence.pause_before(at)), start)
        mood = sentence.mood(Tag(Cue.NOTHING, None, lead, start))
        tagged = any(sentence.cue(at) not in (None, Cue.DEPARTMENT) for at in range(start, end))
        whole = not sentence.pause(start if found["subject"] else lead, last)
        whole = whole and end_of(sentence, "staging", start) >= end
        meant = mood in (Mood.STATED, Mood.PROMISED, Mood.PLEASE)
        meant = meant and not _not_an_order(sentence, lead, mood)
        if whole and meant and not tagged and names_something(sentence, start, end):
            return start, end
    return None


def _fits(sentence: Sentence, field: str, lead: int, start: int, end: int) -> bool:
    said = {word.text for word in sentence.words[start:end]}
    if field != "talk_group" and not names_something(sentence, start, end):
        return False
    if field == "staging" and sentence.word(start - 2) == "report":
        return not said & {"staging", "scene", "command", "me", "side", "rear", "front"}
    if field == "nature":
        indefinite = sentence.word(start) in ("a", "an") and sentence.word(start - 1) == "for"
        tag = sentence.starting(start + indefinite)
        if tag and tag.cue in (Cue.DEPARTMENT, Cue.EQUIPMENT, Cue.BOX, Cue.QUARTERS):
            return False
        if sentence.word(start).isdecimal() and sentence.word(start + 1) in COUNTED - {
            "story",
            "alarm",
        }:
            return False  # "25 patients" is a count
        if _begins_with_an_address(sentence, start):
            return False
        company = tag and tag.cue is Cue.APPARATUS and tag.end == end and "rescue" not in said
        # Only a box is asked "for a" thing that we have no word for.
        vouched_for = indefinite and (sentence.typed or sentence.all(Cue.BOX, Cue.A_BOX))
        return bool(said & NATURES or vouched_for) and not company and len(said) > indefinite
    if field == "location":
        return _is_a_location(sentence, lead, start, end)
    if field != "staging" or sentence.word(start - 1) in ("at", "in", "on", "to"):
        return True
    if not (sentence.typed or like_a_place(sentence, start, end)):
        return False
    if sentence.word(lead) == "stage" and sentence.cue(start) in COMPANIES:
        return False  # "stage the Halsey engine"
    if start - lead > 1 or _SETTING.intersection(map(sentence.word, range(lead - 2, lead + 1))):
        return sentence.word(start) not in _STATES
    # With no "is" or "at", only a company's own report follows a department's name.
    a_report = any(tag.end <= lead for tag in sentence.all(Cue.APPARATUS))
    return not a_report and bool(sentence.all(Cue.BOX) or sentence.typed)


def _begins_with_an_address(sentence: Sentence, start: int) -> bool:
    """As in "for 410 Maple Street", and not "for 2 car crash Maple Street"."""
    name = takewhile(lambda word: word not in STREETS, map(sentence.word, range(start, start + 4)))
    return is_a_house_number(sentence, start) and NATURES.isdisjoint(name)


def _is_a_location(sentence: Sentence, lead: int, start: int, end: int) -> bool:
    said = {word.text for word in sentence.words[start:end]}
    if sentence.word(lead - 1) == "same" and not is_a_house_number(sentence, start):
        return False
    vouched_for = sentence.typed or sentence.word(start - 1) == "at"
    if not (vouched_for or like_a_place(sentence, start, end)) or said <= _NO_ADDRESS:
        return False
    if said & NATURES and said <= NATURES | KINDS_OF | {"a", "the"}:
        return False  # "at the house fire"
    number, after = numbers.run(sentence.words, start)
    counted = number and (after == end or sentence.word(after) in COUNTED)
    counted = counted and (after < end or sentence.word(start - 1) == "at")
    return sentence.word(start) not in _NO_PLACE and not (counted or said & {"staging", "hours"})
