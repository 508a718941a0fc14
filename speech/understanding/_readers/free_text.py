"""Where free text begins and ends: after a lead such as "staging at", up to the next thought."""

import re

from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._words import harmless, numbers
from speech.understanding._words.phrases import KINDS_OF, ORDINARY, STREETS, Cue, spellings
from speech.understanding._words.tokens import vocabulary

MAX_CHARACTERS = 200
_LEADS = {
    "staging_supervisor": "staging area? supervisor|manager|officer is|will be?",
    "rally_point": "rally|rallying|rendezvous|meet point|location? is|will? be? at|in?",
    "staging": """staging area|location? is|will|has? now|been|being|still?
        be|moved|moves|moving|changed|changes|relocated|set|remains|stays|remain|stay?
        located|now|up|over? at|in|on|to?;
        staging area|location? is going to be at|in|on?; with the staging area at;
        them|companies|units|everyone|everybody report to; stage at|in|on?""",
    "talk_group": "the? operating? talk group is|will|to? be?; talkgroup is?",
    "location": """at; located at; the? address|location is|of|to? actually|now?;
        the? address|location should|will be""",
    "nature": """this? is? for; we have|got; we have got; nature is?; reporting; report of;
        with a|an""",
}
_OPENERS = {
    spelling: field
    for field, leads in _LEADS.items()
    for lead in leads.split(";")
    for spelling in spellings(lead)
}
NATURES = vocabulary(
    "fire fires hazmat spill leak accident crash collision rescue collapse explosion derailment "
    "casualty casualties mci drowning extrication incident emergency release rollover smoke search "
    "shooting shooter flood flooding tornado entrapment patients victims materials"
)
COUNTED = vocabulary(
    "patients victims people injured casualties acres gallons minutes feet percent lines hours "
    "story stories alarm cars vehicles floors degrees"
)
_ENDS_FREE_TEXT = (
    Cue.LEVEL, Cue.BOX, Cue.REACH, Cue.WANT, Cue.UPGRADE, Cue.DRILL, Cue.NON_EMERGENCY,
    Cue.CORRECTION, Cue.DUE_LIST, Cue.TO_ALL, Cue.STRIKE_OUT, Cue.DIVISION, Cue.SECOND_INCIDENT,
    Cue.A_BOX, Cue.RADIO_DRILL, Cue.STILL,
)  # fmt: skip
NEW_THOUGHT = vocabulary(
    "we i you they he she it lets please all repeating not fireground per but because so thanks"
)
# These name no place, nature or person, however many of them are strung together.
EMPTY = (ORDINARY - {"fire", "station", "scene", "multiple", "victims"}).union(
    harmless.FINITE,
    harmless.PREPOSITIONS,
    harmless.PERSONS,
    harmless.ADVERBS,
    harmless.JOINING,
    vocabulary(
        """address location staging place spot last wrong correct bad instead somewhere wherever
        whatever anywhere something else usual unknown determined stand standby wait hold hang
        moment minute sec moved changed changing corrected updated different new"""
    ),
)
_A_VERB = vocabulary("is are was were no")
_A_WHOLE_LEVEL = (Cue.EVERYONE, Cue.LEVEL)
_THE_COMPANIES = vocabulary("for the all them that those these incoming companies units")
LOOSE_ENDS = vocabulary(
    "to the a an and on for with is at of this please over have them in there that instead now"
)
PART_OF_A_PLACE = STREETS | vocabulary(
    "apartment apt suite unit building school hospital factory plant warehouse mall center church "
    "lot park hall station"
)
_IN_GROUPS = re.compile(
    r"(?P<number>\d{1,3}(?:,\d{3}|(?:[-.:, ]|, )\d\d)+|\d(?: \d){2,}),? (?P<name>\w+)"
)
_WITH_AN_OH = re.compile(r"^(\d{1,3}),?[ -]oh?[ -]?(\d)\b", re.IGNORECASE)
COMPASS = vocabulary("north south east west n s e w")
_QUADRANTS = COMPASS | vocabulary("northeast northwest southeast southwest ne nw se sw")
_LAST_DIGITS = {"to": "2", "too": "2", "for": "4"}
_MISHEARD_DIGIT = re.compile(r"(\d+[2-9])0 (to|too|for)(?= \d+(?:st|nd|rd|th)\b)")
_ANY_QUADRANT = "|".join(sorted(_QUADRANTS))
_COMMA_BEFORE_A_QUADRANT = re.compile(rf",(?= (?:{_ANY_QUADRANT})$)", re.IGNORECASE)
_COMMA_AFTER_THE_NUMBER = re.compile(rf"^(\d+)[,.]?( (?:{_ANY_QUADRANT}))?,? ", re.IGNORECASE)
_NUMBER_REPEATED = re.compile(r"^((\d{2,}) .*?[a-z]),? \2\b.*")
_SIGNING_OFF = {("time", "out"), ("my", "authority"), ("by", "authority"), ("due", "with")}


def clipped(text: str) -> str:
    return text if len(text) <= MAX_CHARACTERS else text[: MAX_CHARACTERS - 1] + "…"


def as_an_address(location: str) -> str:
    """A recogniser writes 915 as "9.15", "9:15", "9-15" or "9, 15", and 1732 as "17.30 to"."""
    location = _WITH_AN_OH.sub(r"\g<1>0\2", location)
    found = _IN_GROUPS.match(location)
    if found and found["name"].lower() not in STREETS:  # "1200 75 Street" is on 75th
        location = re.sub(r"\D", "", found["number"]) + location[found.end("number") :]
    location = _COMMA_AFTER_THE_NUMBER.sub(r"\1\2 ", location)
    location = _MISHEARD_DIGIT.sub(lambda tens: tens[1] + _LAST_DIGITS[tens[2]], location)
    location = _NUMBER_REPEATED.sub(r"\1", location)
    return _COMMA_BEFORE_A_QUADRANT.sub("", location)


def is_a_quadrant(sentence: Sentence, index: int) -> bool:
    """As in "Tamarack Street, Northwest", and not "Tamarack Street, north side"."""
    follows = sentence.word(index - 1) in STREETS and sentence.word(index) in _QUADRANTS
    last = sentence.pause_before(index + 1) or sentence.word(index + 1) in ("", "for", "to")
    return follows and (last or not sentence.pause_before(index))


def names_something(sentence: Sentence, start: int, end: int) -> bool:
    """Whether these words could be a detail at all: not "on that", nor "the school is no good"."""
    said = {word.text for word in sentence.words[start:end]}
    a_clause = said & _A_VERB or sentence.word(start) in harmless.PERSONS
    return sentence.typed or not (said <= EMPTY or a_clause)


def like_a_place(sentence: Sentence, start: int, end: int) -> bool:
    """Where no "at" vouches for it. Neither "getting full" nor "the one next door" is one."""
    said = [word.text for word in sentence.words[start:end]]
    if not said or "same" in said or said[:2] == ["the", "1"] or sentence.word(start - 1) == "has":
        return False
    named = sentence.text[sentence.words[start].start].isupper()
    placed = said[0] in ("the", "behind", "across", "near", "by") or "and" in said[1:2]
    numbered = said[0].isdecimal() and not COUNTED.intersection(said)
    return named or placed or numbered or not PART_OF_A_PLACE.isdisjoint(said)


def is_a_house_number(sentence: Sentence, index: int) -> bool:
    """Before a street, or before the fire's own by its name alone: not "30 foot flames"."""
    number, name = numbers.run(sentence.words, index)
    a_street = STREETS.intersection(map(sentence.word, range(name, name + 4)))
    return bool(number and (a_street or sentence.situation.on_a_worksheet(sentence.word(name))))


def past_empty_words(sentence: Sentence, index: int) -> int:
    """As in "has been corrected, it's". A denial is not empty."""
    while sentence.word(index) in EMPTY and sentence.word(index) not in ("not", "no"):
        index += 1
    return index


def lead_at(sentence: Sentence, index: int) -> tuple[str, int] | None:
    rest = index + 1
    pair = sentence.word(index), sentence.word(rest)
    if pair[0] == "stage" or pair == ("staging", "for"):
        # Whom it is for is no part of the lead: "staging for the second alarm is at".
        while sentence.word(rest) in _THE_COMPANIES or sentence.cue(rest) in _A_WHOLE_LEVEL:
            rest += 1
    for end in range(min(rest + 7, len(sentence.words)), rest - 1, -1):
        field = _OPENERS.get((sentence.word(index), *(w.text for w in sentence.words[rest:end])))
        if field and not sentence.pause(index, end - 1):
            return field, end
    return None


def end_of(sentence: Sentence, field: str, start: int) -> int:
    words, end = sentence.words, start
    while end < len(words):
        tag, opener = sentence.starting(end), lead_at(sentence, end)
        if (words[end].text, sentence.word(end + 1)) in _SIGNING_OFF:
            break
        if tag and tag.cue in _ENDS_FREE_TEXT and not _part_of_an_address(sentence, tag):
            break
        if end > start and (words[end].text in NEW_THOUGHT or _pause_ends(sentence, field, end)):
            break
        if end > start and _something_else_begins(sentence, field, end):
            break
        if end > start and opener and _interrupts(sentence, field, end, opener):
            break
        end += 1
    if not sentence.typed and field != "staging":
        # "At 410 Maple there is a man inside". Staging "at the school is no good" is none.
        end = next((at for at in range(start + 2, end) if words[at].text in _A_VERB), end)
    while end > start and words[end - 1].text in LOOSE_ENDS and words[end - 1].text != "a":
        end -= 1
    if end - start > 1 and words[end - 1].text == "a" and words[end - 2].text in LOOSE_ENDS:
        return _end_before(sentence, start, end - 1)
    return end


def _something_else_begins(sentence: Sentence, field: str, index: int) -> bool:
    """With no pause, a nature runs into its address, and a place into a nature or a roll call."""
    word = sentence.word(index)
    if field == "nature":
        numbered = word.isdecimal() and sentence.word(index - 1) in NATURES
        street = any(sentence.word(index + step) in STREETS for step in (2, 3))
        return street and (numbered or word in ("on", "off"))
    if field == "location" and word == "to" and sentence.word(index - 1) in STREETS | _QUADRANTS:
        # A level that was misheard, as in "to the second align".
        return any(each.nth for each in sentence.words[index + 1 : index + 3])
    pair = {sentence.cue(index), sentence.cue(index + 1)}
    tag = sentence.starting(index)
    a_list = tag and tag.cue is Cue.DEPARTMENT and sentence.cue(tag.end) is Cue.DEPARTMENT
    a_company = pair == {Cue.APPARATUS, Cue.DEPARTMENT} and field != "staging_supervisor"
    a_nature = word in KINDS_OF and sentence.word(index + 1) in NATURES
    a_nature = a_nature and sentence.word(index - 1) in STREETS
    return a_nature or (not sentence.typed and bool(a_company or a_list or word == "due"))


def _end_before(sentence: Sentence, start: int, end: int) -> int:
    while end > start and sentence.word(end - 1) in LOOSE_ENDS:
        end -= 1
    return end


def _part_of_an_address(sentence: Sentence, tag: Tag) -> bool:
    bare_ordinal = tag.cue is Cue.LEVEL and tag.end - tag.start == 1
    lead = [sentence.word(tag.start - step) for step in (1, 2)]
    return bare_ordinal and ("to" not in lead or "staging" in lead)


def _interrupts(sentence: Sentence, field: str, index: int, opener: tuple[str, int]) -> bool:
    other, start = opener
    if other == "location" and sentence.word(index) == "at":
        # "staging in the lot at Main and Elm" is one place.
        return field not in ("location", "staging", "rally_point") or sentence.pause(
            index - 1, index
        )
    after_a_street = sentence.word(index - 1) in STREETS or is_a_quadrant(sentence, index - 1)
    if field == "location" and sentence.word(index) == "for" and after_a_street:
        return True
    if other == "nature" and sentence.word(index) in ("for", "with"):
        following = {word.text for word in sentence.words[start : start + 6]}
        return field != "nature" and bool(
            sentence.word(start) in ("a", "an") or following & NATURES
        )
    return True


def _pause_ends(sentence: Sentence, field: str, index: int) -> bool:
    pause = sentence.words[index - 1].then
    if not pause or (sentence.typed and field != "talk_group"):
        return False
    if pause != "," or field != "location":
        return True
    if is_a_quadrant(sentence, index):
        return False
    # "Condell Hospital, 801 South Milwaukee Avenue" is one location.
    ahead = index + 1
    while ahead < len(sentence.words) and not sentence.words[ahead - 1].then and ahead - index < 5:
        ahead += 1
    chunk = {word.text for word in sentence.words[index:ahead]}
    return not (sentence.word(index).isdecimal() or chunk & PART_OF_A_PLACE) or bool(
        chunk & NATURES
    )
