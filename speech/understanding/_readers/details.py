"""The details of a request: nature, location, staging and talk group."""

import re

from engine.terms import Details
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._language import table, word_class
from speech.understanding._matcher import Match
from speech.understanding._words.tokens import titled

MAX_CHARACTERS = 200
_FIELDS = (
    "nature",
    "location",
    "staging",
    "talk_group",
    "staging_supervisor",
    "rally_point",
    "cad",
)
# A place or a nature is no order, so it stands whatever leads up to it.
_DESCRIPTIONS = ("nature", "location")
_IN_GROUPS = re.compile(
    r"(?P<number>\d{1,3}(?:,\d{3}|(?:[-.:, ]|, )\d\d)+|\d(?: \d){2,}),? (?P<name>\w+)"
)
_WITH_AN_OH = re.compile(r"^(\d{1,3}),?[ -]oh?[ -]?(\d)\b", re.IGNORECASE)
_MISHEARD_DIGIT = re.compile(r"(\d+[2-9])0 (to|too|for)(?= \d+(?:st|nd|rd|th)\b)")
_NUMBER_REPEATED = re.compile(r"^((\d{2,}) .*?[a-z]),? \2\b.*")
_HOUSE_NUMBER = re.compile(r"\d+(?= )")


def take_details(sentence: Sentence) -> Details:
    texts: dict[str, str] = {}
    last = None
    for phrase in sentence.cover:
        if phrase.name == "second_thought":
            texts |= _second_try(sentence, phrase, texts, last)
        elif phrase.name in _FIELDS and _is_given(sentence, phrase):
            text, last = _text(sentence, phrase), phrase
            corrects = any(each.holds(phrase.start) for each in sentence.all("leads_a_correction"))
            if corrects or _is_better(text, texts.get(phrase.name), phrase.name):
                texts[phrase.name] = text
    # "A brush fire box" and "MCI box 12" say what has happened, if nothing else does.
    for card_type in (each for phrase in sentence.cover for each in phrase.all("card_type")):
        if nature := sentence.at("kind_of_box", card_type.start):
            texts.setdefault("nature", sentence.said(nature))
    if "location" in texts and not sentence.typed:
        texts["location"] = _as_an_address(texts["location"])
    return Details(
        **{field: clipped(text) for field, text in texts.items() if text},
        drill=_is_so(sentence, "drill") and not sentence.has("no_drill"),
        non_emergency=_is_so(sentence, "non_emergency"),
    )


def clipped(text: str) -> str:
    return text if len(text) <= MAX_CHARACTERS else text[: MAX_CHARACTERS - 1] + "…"


def left_unread(sentence: Sentence, details: Details) -> list[str]:
    """The details that are plainly being given, and are not among these."""
    return [
        field
        for field in ("staging", "location")
        if not getattr(details, field)
        and any(
            not any(kept.holds(given.start) for kept in sentence.all(f"keeps_{field}"))
            for given in sentence.all(f"gives_{field}")
        )
    ]


def new_address(sentence: Sentence, details: Details) -> str | None:
    """The location, if it is meant to change the record. Progress reports are full of places."""
    named = sentence.has("changes_the_address") and not sentence.has("anothers_address")
    put_right = sentence.has("corrects_the_address") and re.match(r"\d\d", details.location or "")
    return details.location if named or put_right else None


def _is_given(sentence: Sentence, phrase: Match) -> bool:
    mood = sentence.mood(phrase)
    if phrase.name not in _DESCRIPTIONS:
        return mood in (Mood.STATED, Mood.CONDITIONAL)
    return mood is not Mood.ASKED and sentence.word(phrase.start - 1) != "not"


def _is_so(sentence: Sentence, manner: str) -> bool:
    meant = (each for each in sentence.cover if each.first(manner))
    return any(sentence.mood(each) not in (Mood.DENIED, Mood.ASKED) for each in meant)


def _is_better(text: str, earlier: str | None, field: str) -> bool:
    """The first of each stands, but a street's number is better than "the station"."""
    if earlier is None:
        return True
    vague = re.fullmatch(r"(?:an?|the) [a-z ]+", earlier)
    return field == "location" and bool(vague) and text[:1].isdecimal()


def _text(sentence: Sentence, phrase: Match) -> str:
    if colour := phrase.first("colour"):
        return f"Fireground {sentence.word(colour.start).title()}"
    text = phrase.all("text")[0]
    said, town = sentence.said(text), text.first("department")
    if phrase.name == "cad":
        return re.sub(r"(?i) ?(?:dash|hyphen) ?", "-", said)
    if phrase.name != "staging_supervisor":
        return said
    if town and town.value.sure:  # spelt as in the roster
        rest = sentence.said(range(town.end, text.end)).strip("'’ ").title()
        return f"{town.value.department} {rest}".strip()
    return titled(said)


def _second_try(
    sentence: Sentence, marker: Match, texts: dict[str, str], last: Match | None
) -> dict[str, str]:
    """The detail that a correction gives with no lead of its own: "correction, it's 26".

    Its text is empty if it cannot be read, since what was said first is known to be wrong.
    """
    again = sentence.at("second_try", marker.start)
    field = again.get("field") if again else None
    field = field or (last.name if last and marker.start - last.end <= 1 else None)
    if not again or not field:
        return {field: ""} if field and not sentence.at("of_the_request", marker.end) else {}
    if number := again.first("house_number"):
        text, swapped = _HOUSE_NUMBER.subn(sentence.said(number), texts.get("location", ""), 1)
        return {"location": text if swapped else ""}
    if nature := again.first("nature"):
        return {"nature": sentence.said(nature)}
    place = again.first("place")
    field = "location" if field == "nature" and place else field
    return {field: sentence.said(place) if place else ""}


def _as_an_address(location: str) -> str:
    """A recogniser writes 915 as "9.15", "9:15", "9-15" or "9, 15", and 1732 as "17.30 to"."""
    location = _WITH_AN_OH.sub(r"\g<1>0\2", location)
    found = _IN_GROUPS.match(location)
    if found and found["name"].lower() not in word_class("street"):  # "1200 75 Street" is on 75th
        location = re.sub(r"\D", "", found["number"]) + location[found.end("number") :]
    quadrant = "|".join(sorted(word_class("quadrant")))
    location = re.sub(rf"(?i)^(\d+)[,.]?( (?:{quadrant}))?,? ", r"\1\2 ", location)
    digits = table("misheard_digits")
    location = _MISHEARD_DIGIT.sub(lambda tens: tens[1] + digits[tens[2]], location)
    location = _NUMBER_REPEATED.sub(r"\1", location)
    return re.sub(rf"(?i),(?= (?:{quadrant})$)", "", location)
