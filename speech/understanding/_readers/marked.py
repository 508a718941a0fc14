"""Details that a lead introduces: "for a barn fire", "staging is at the church"."""

from collections.abc import Iterator

from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.free_text import (
    COUNTED,
    NATURES,
    PART_OF_A_PLACE,
    end_of,
    lead_at,
)
from speech.understanding._readers.officers import by_the_roster
from speech.understanding._words import numbers
from speech.understanding._words.harmless import PERSONS
from speech.understanding._words.phrases import Cue
from speech.understanding._words.tokens import vocabulary

_NO_PLACE = vocabulary("this least approximately about once all your our")
_STATES = vocabulary(
    "full empty not no out getting going still established set unchanged same low down running "
    "correct right wrong good confirmed"
)
_MUSING = vocabulary("may might maybe could probably thinking considering")
_OF_A_CLAUSE = vocabulary("is are was were it not no")
_SETTING = vocabulary("set make put move new change establish")


def marked(sentence: Sentence) -> Iterator[tuple[str, int, int, int]]:
    """Each field that a lead such as "staging at" introduces: its lead, start and end."""
    index = 0
    while index < len(sentence.words):
        if opener := lead_at(sentence, index):
            field, start = opener
            end = end_of(sentence, field, start)
            mood = sentence.mood(Tag(Cue.NOTHING, None, index, start))
            unmeant = mood is Mood.ASKED or (
                field == "staging" and _not_an_order(sentence, index, mood)
            )
            if end > start and not unmeant and _fits(sentence, field, index, start, end):
                skip = field == "nature" and sentence.word(start) in ("a", "an")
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


def as_corrected(sentence: Sentence, field: str, start: int, end: int) -> str:
    """The field's words, or the second try in "at 410 Maple, correction, 414 Maple"."""
    if field == "staging_supervisor" and sentence.cue(start) is Cue.DEPARTMENT:
        return by_the_roster(sentence, start, end)
    marker = sentence.starting(end + (sentence.cue(end) is Cue.APOLOGY))
    if marker and marker.cue is Cue.CORRECTION and not lead_at(sentence, marker.end):
        tags = [sentence.starting(marker.end + step) for step in range(3)]
        other = any(tag and tag.cue in (Cue.LEVEL, Cue.BOX, Cue.DEPARTMENT) for tag in tags)
        if not other and (again := end_of(sentence, field, marker.end)) > marker.end:
            return sentence.said(marker.end, again)
    return sentence.said(start, end)


def _fits(sentence: Sentence, field: str, lead: int, start: int, end: int) -> bool:
    said = {word.text for word in sentence.words[start:end]}
    if field == "staging" and sentence.word(start - 2) == "report":
        return not said & {"staging", "scene", "command", "me"}
    clause = said if field == "staging" else {sentence.word(start)}
    if field in ("staging", "location") and clause & _OF_A_CLAUSE and not sentence.typed:
        return False  # "staging at the school is no good"
    if field == "nature":
        indefinite = sentence.word(start) in ("a", "an") and sentence.word(start - 1) == "for"
        tag = sentence.starting(start + indefinite)
        if tag and tag.cue in (Cue.DEPARTMENT, Cue.EQUIPMENT, Cue.BOX):
            return False
        if sentence.word(start).isdecimal() and sentence.word(start + 1) in COUNTED - {
            "story",
            "alarm",
        }:
            return False  # "25 patients" is a count
        company = tag and tag.cue is Cue.APPARATUS and tag.end == end and "rescue" not in said
        return bool(said & NATURES or indefinite) and not company and len(said) > indefinite
    if field == "location":
        if (end - start == 1 and sentence.word(start) in _STATES) or sentence.word(start) in (
            "for",
            "on",
        ):
            return False
        number, after = numbers.run(sentence.words, start)
        counted = number and (after == end or sentence.word(after) in COUNTED)
        counted = counted and (after < end or sentence.word(start - 1) == "at")
        return sentence.word(start) not in _NO_PLACE and not (
            counted or said & {"staging", "hours"}
        )
    if field != "staging" or sentence.word(start - 1) in ("at", "in", "on", "to"):
        return True
    if not (sentence.typed or _like_a_place(sentence, start, end)):
        return False
    if start - lead > 1 or _SETTING & {sentence.word(lead - 1), sentence.word(lead - 2)}:
        return sentence.word(start) not in _STATES
    # With no "is" or "at", only a company's own report follows a department's name.
    a_report = any(tag.end <= lead for tag in sentence.all(Cue.APPARATUS))
    return not a_report and bool(sentence.all(Cue.BOX) or sentence.typed)


def _like_a_place(sentence: Sentence, start: int, end: int) -> bool:
    """Neither "staging is getting full" nor "staging has two engines left" gives one."""
    said = [word.text for word in sentence.words[start:end]]
    if "same" in said or sentence.word(start - 1) == "has":
        return False
    named = sentence.text[sentence.words[start].start].isupper()
    placed = said[0] in ("the", "behind", "across", "near", "by") or "and" in said[1:2]
    return named or placed or not PART_OF_A_PLACE.isdisjoint(said)
