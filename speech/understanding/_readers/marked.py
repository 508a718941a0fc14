"""Details that a lead introduces: "for a barn fire", "staging is at the church"."""

from collections.abc import Iterator

from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.free_text import COUNTED, NATURES, end_of, lead_at
from speech.understanding._words import numbers
from speech.understanding._words.phrases import Cue
from speech.understanding._words.tokens import vocabulary

_NO_PLACE = vocabulary("this least approximately about once all your our")
_STATES = vocabulary(
    "full empty not no out getting going still established set unchanged same low down running "
    "correct right wrong good confirmed"
)
_SETTING = vocabulary("set make put move new change establish")


def marked(sentence: Sentence) -> Iterator[tuple[str, int, int, int]]:
    """Each field that a lead such as "staging at" introduces: its lead, start and end."""
    index = 0
    while index < len(sentence.words):
        if opener := lead_at(sentence, index):
            field, start = opener
            end = end_of(sentence, field, start)
            asked = sentence.mood(Tag(Cue.NOTHING, None, index, start)) is Mood.ASKED
            if end > start and not asked and _fits(sentence, field, index, start, end):
                skip = field == "nature" and sentence.word(start) in ("a", "an")
                yield field, index, start + skip, end
                index = end
                continue
        index += 1


def as_corrected(sentence: Sentence, field: str, start: int, end: int) -> str:
    """The field's words, or the second try in "at 410 Maple, correction, 414 Maple"."""
    marker = sentence.starting(end)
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
    if field == "staging" and sentence.word(start - 1) in ("is", "be", "now"):
        # "Staging is full" gives no place.
        named = sentence.text[sentence.words[start].start].isupper() or end - start > 1
        return sentence.word(start) not in _STATES and (named or sentence.typed)
    if field == "staging" and start - lead == 1:
        if _SETTING.intersection((sentence.word(lead - 1), sentence.word(lead - 2))):
            return True
        # With no "is" or "at", only a company's own report follows a department's name.
        return not any(t.end <= lead for t in sentence.all(Cue.APPARATUS)) and bool(
            sentence.all(Cue.BOX) or sentence.typed
        )
    return True
