"""Numbers with a meaning: divisions, boxes and levels. Each finder gives a value and an end."""

import re
from collections.abc import Collection, Sequence
from itertools import takewhile

from speech.understanding._words.phrases import STREETS
from speech.understanding._words.tokens import Word, vocabulary

_ROMAN = {
    "i": 1,
    "ii": 2,
    "iii": 3,
    "iv": 4,
    "v": 5,
    "vi": 6,
    "vii": 7,
    "viii": 8,
    "ix": 9,
    "x": 10,
}
_SOUNDS_LIKE = {"for": "4", "fore": "4", "won": "1", "to": "2", "too": "2", "ate": "8"}
_ALPHABETS = """alpha adam ay, bravo boy baker be bee, charlie charles see sea, delta david dee,
    echo edward, foxtrot frank, golf george, hotel henry, india ida eye, juliet john jay,
    kilo king kay, lima lincoln, mike mary, november nora, oscar ocean, papa paul, quebec queen,
    romeo robert are our, sierra sam, tango tom tee tea, uniform, victor, whiskey william, xray,
    yankee why, zulu zebra"""
_LETTERS = {
    name: chr(ord("a") + place)
    for place, names in enumerate(_ALPHABETS.split(","))
    for name in names.split()
}
_COMPASS = {"north": "n", "south": "s", "east": "e", "west": "w"}
_COMPASS |= {"northeast": "ne", "northwest": "nw", "southeast": "se", "southwest": "sw"}
_TEN_CODES = vocabulary("4 7 8 23 76")
_A_MOMENT = re.compile(r"(?<!call |send )(?<!bring )\b(?:in|within|after|wait|just) a 2nd$")
_DIVISION = vocabulary("division div mabas mavis maybus")
_BEFORE_A_MABAS = vocabulary("a our the requesting request need want me us out")
_BEFORE_A_BOX = vocabulary("alarm card number no num # is")
_AFTER_A_BOX = vocabulary("to for at on and with please staging is has")
_COUNTED = vocabulary("story stories family car vehicle vehicles patients alarm")
_AFTER_A_LEVEL = vocabulary(
    "for at and please on now with staging we i correction same not instead"
)
_RAISING = vocabulary("upgrade upgrading escalate escalating")
_OF_A_LEVEL = vocabulary("full box alarm alarms level")
_NOT_A_LEVEL = vocabulary("companies company units unit crews")


def text_at(words: Sequence[Word], index: int) -> str:
    return words[index].text if 0 <= index < len(words) else ""


def run(words: Sequence[Word], start: int) -> tuple[str, int]:
    """The digits that are said in one breath from here, as in "five eleven", and their end."""
    end = start
    while text_at(words, end).isdecimal():
        apart = end > start and (words[end - 1].then or not words[end].spoken)
        if apart and (words[end - 1].then or len(words[end - 1].text) + len(words[end].text) > 3):
            break
        if words[end].text == "10" and text_at(words, end + 1) in _TEN_CODES:
            break
        end += 1
    return "".join(word.text for word in words[start:end]), end


def division(words: Sequence[Word], at: int, ours: int) -> tuple[int, int] | None:
    """As in "Division 4", "division one thirty one", "Division IV"."""
    start = at + 1 + (text_at(words, at + 1) in ("#", "number"))
    if words[at].text not in _DIVISION or words[at].then or start >= len(words):
        return None
    first = words[start]
    asked_for = text_at(words, at - 1) in _BEFORE_A_MABAS or text_at(words, start + 1) == "alarm"
    if words[at].text not in ("division", "div") and (first.number is None or asked_for):
        return None  # "a MABAS 215" is a box
    if first.text in _ROMAN:
        return _ROMAN[first.text], start + 1
    if first.number is None:
        return (ours, start + 1) if _SOUNDS_LIKE.get(first.text) == str(ours) != "2" else None
    end = start + 1
    while end < len(words) and words[end - 1].spoken and not words[end - 1].then:
        if words[end].number is None or not words[end].spoken:
            break
        end += 1
    runs = [("".join(word.text for word in words[start:stop]), stop) for stop in (end, start + 1)]
    # No division has four digits: the rest is a unit number.
    digits, end = next((run for run in runs if len(run[0]) <= 3), runs[-1])
    if first.number == ours != 1:
        return ours, start + 1  # "division four, two more engines": 42 would be "forty-two"
    return int(digits), end


def box(words: Sequence[Word], at: int, known: Collection[str]) -> tuple[str, int] | None:
    """A known box if the words spell one ("box forty six A R"), else the number as said."""
    if words[at].text not in ("box", "boxes", "fox", "card"):
        return _name_before_box(words, at, known)
    start = at + 1
    while text_at(words, start) in _BEFORE_A_BOX:
        start += 1
    found = known_box(words, start, known)
    if not found and text_at(words, start + 1).isdecimal() and words[start].text in _SOUNDS_LIKE:
        digits, end = run(words, start + 1)
        if (key := _SOUNDS_LIKE[words[start].text] + digits) in known and digits not in known:
            return key, end  # "box to 15"
    # "On the box, ambulance responding" is not Box AMBULANCE.
    if found and not (found[0].isalpha() and words[start - 1].then):
        return found
    if words[at].text != "box" or words[start - 1].then or not text_at(words, start)[:1].isdigit():
        return None
    end = start + 1
    while end < len(words) and not words[end - 1].then and _part_of_a_box(words[end]):
        end += 1
    if words[start].nth:
        return None
    return "".join(w.text for w in words[start:end] if w.text != "dash").upper(), end


def _name_before_box(
    words: Sequence[Word], start: int, known: Collection[str]
) -> tuple[str, int] | None:
    """As in "the divers box". In "ambulance box 12" the name is only the card's type."""
    at = next((i for i in range(start + 1, start + 6) if text_at(words, i) in ("box", "card")), 0)
    if not at or any(word.then for word in words[start:at]):
        return None
    found = known_box(words[:at], start, known)
    if not found or found[1] != at or found[0].isdecimal() or box(words, at, known):
        return None
    if level(words, at):
        return found
    return found[0], at + 1 + (text_at(words, at + 1) == "alarm" and not words[at].then)


def known_box(words: Sequence[Word], start: int, known: Collection[str]) -> tuple[str, int] | None:
    spellings, found = {""}, None
    for end, word in enumerate(words[start : start + 8], start + 1):
        if word.text in ("dash", "hyphen"):
            continue
        following = "" if word.then else text_at(words, end)
        article = word.text == "a" and following.isalpha() and following not in _AFTER_A_BOX
        if found and (
            words[end - 2].then or (article and len(following) > 1 and following not in _LETTERS)
        ):
            break  # "box 100, a house fire" is not Box 100-A
        forms = {word.text, _LETTERS.get(word.text, word.text)}
        if word.text in _COMPASS and end > start + 1 and not _begins_a_street(words, end - 1):
            forms.add(_COMPASS[word.text])
        if words[end - 2].text in ("dash", "hyphen"):
            forms.add(_SOUNDS_LIKE.get(word.text, word.text))
        spellings = {so_far + form.upper() for so_far in spellings for form in forms}
        goes_on = end < len(words) and not word.then and _part_of_a_box(words[end])
        a_name = len(word.text) > 2 and word.text.isalpha() and word.text not in _LETTERS
        goes_on = goes_on and not a_name
        # "Box twelve fifty" is not Box 12, though "box 12 410 Maple Street" is.
        address = goes_on and not words[end].spoken
        address = address and (len(words[end].text) > 2 or text_at(words, end + 2) in STREETS)
        address = address or text_at(words, end + 1) in _COUNTED
        if not goes_on or address:
            found = next(((key, end) for key in sorted(spellings) if key in known), found)
        if found and text_at(words, end + 1) in _COUNTED and goes_on:
            break
    return found


def _begins_a_street(words: Sequence[Word], at: int) -> bool:
    """As in "box 300 East Main Street"."""
    name = takewhile(lambda i: not words[i - 1].then, range(at + 1, min(at + 3, len(words))))
    return text_at(words, at + 1) not in _AFTER_A_BOX and any(
        words[i].text in STREETS for i in name
    )


def _part_of_a_box(word: Word) -> bool:
    letter = len(word.text) == 1 and word.text.isalpha() and word.text not in ("a", "i")
    return letter or word.number is not None or word.text == "dash"


def level(words: Sequence[Word], at: int) -> tuple[int, int] | None:
    """As in "second alarm", "the box alarm level", "to a third", "a two alarm", "a 2-11"."""
    word, after = words[at], [text_at(words, at + step) for step in (1, 2, 3)]
    if word.text == "box" and "level" in after[:2] and after[0] in ("alarm", "level"):
        return 1, at + 2 + after.index("level")
    if word.text == "level" and after[0].isdecimal() and after[1] != "staging" and not word.then:
        return int(after[0]), at + 2
    if (
        word.number in range(2, 10)
        and after[0] in ("11", "alarm")
        and text_at(words, at - 1) == "a"
    ):
        return int(word.text), at + 2
    if not word.nth:
        return None
    end = at + 1
    while not words[end - 1].then and text_at(words, end) in _OF_A_LEVEL:
        end += 1
    if text_at(words, end - 1) == "box" and text_at(words, end)[:1].isdigit():
        end -= 1  # "a second alarm box 12"
    if end > at + 1:
        listed = not words[end - 1].then and text_at(words, end) in _NOT_A_LEVEL
        return None if listed else (word.nth, end)
    if _A_MOMENT.search(" ".join(text_at(words, index) for index in range(at - 3, at + 1))):
        return None
    led = text_at(words, at - 1) in ("a", "the", "to")
    led = led and text_at(words, at - 2) not in ("on", "at")
    raised = _RAISING.intersection(text_at(words, at - step) for step in (2, 3, 4))
    ends = word.then or after[0] in {"", *_AFTER_A_LEVEL}
    return (word.nth, end) if led and (ends or (raised and text_at(words, at - 1) == "a")) else None


def reach(words: Sequence[Word], at: int) -> tuple[int, int] | None:
    """After an apparatus: "to the third", "from the 2nd and 3rd alarms"."""
    if text_at(words, at) not in ("to", "through", "thru", "from", "up", "off", "out"):
        return None
    levels, end = [], at
    for index in range(at + 1, len(words)):
        word = words[index]
        if number := word.nth or (words[index - 1].text == "level" and word.number):
            levels.append(number)
        elif word.text not in ("to", "of", "the", "a", "and", "alarm", "alarms", "level"):
            break
        if levels and word.text not in ("to", "of", "the", "a", "and"):
            end = index + 1
    floor = text_at(words, end) in ("floor", "street", "avenue", "story")
    return (max(levels), end) if levels and not floor else None
