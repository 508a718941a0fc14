"""Numbers that take some spelling out: a unit's, a division's and a box's.

Each finder gives a value and where its words end.
"""

from collections.abc import Collection, Sequence
from functools import cache
from itertools import takewhile

from speech.understanding._language import table, word_class
from speech.understanding._words.tokens import Word

_ROMAN = dict(zip("i ii iii iv v vi vii viii ix x".split(), range(1, 11), strict=True))


@cache
def _letters() -> dict[str, str]:
    return {name: letter for letter, names in table("letters").items() for name in names.split()}


def text_at(words: Sequence[Word], index: int) -> str:
    return words[index].text if 0 <= index < len(words) else ""


def run(words: Sequence[Word], start: int) -> tuple[str, int]:
    """The digits that are said in one breath from here, as in "five eleven", and their end."""
    end = start
    while text_at(words, end).isdecimal():
        apart = end > start and (words[end - 1].then or not words[end].spoken)
        if apart and (words[end - 1].then or len(words[end - 1].text) + len(words[end].text) > 3):
            break
        if words[end].text == "10" and text_at(words, end + 1) in word_class("after_a_ten"):
            break
        end += 1
    return "".join(word.text for word in words[start:end]), end


def division(words: Sequence[Word], at: int, ours: int) -> tuple[int, int] | None:
    """As in "Division 4", "division one thirty one", "Division IV"."""
    start = at + 1 + (text_at(words, at + 1) in ("#", "number"))
    if words[at].text not in word_class("division_word") or words[at].then or start >= len(words):
        return None
    first = words[start]
    asked_for = (
        text_at(words, at - 1) in word_class("before_a_mabas_box")
        or text_at(words, start + 1) == "alarm"
    )
    if words[at].text not in ("division", "div") and (first.number is None or asked_for):
        return None  # "a MABAS 215" is a box
    if first.text in _ROMAN:
        return _ROMAN[first.text], start + 1
    if first.number is None:
        return (
            (ours, start + 1)
            if table("misheard_digits").get(first.text) == str(ours) != "2"
            else None
        )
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


def is_box_word(word: Word) -> bool:
    return word.text.endswith(tuple(word_class("box_word")))


def box(words: Sequence[Word], at: int, known: Collection[str]) -> tuple[str, int] | None:
    """A known box if the words spell one ("box forty six A R"), else the number as said."""
    if not is_box_word(words[at]):
        return _name_before_box(words, at, known)
    start = at + 1
    while text_at(words, start) in word_class("before_a_box_number") | {"#"}:
        start += 1
    found = known_box(words, start, known)
    if (
        not found
        and text_at(words, start + 1).isdecimal()
        and words[start].text in table("misheard_digits")
    ):
        digits, end = run(words, start + 1)
        if (
            key := table("misheard_digits")[words[start].text] + digits
        ) in known and digits not in known:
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
    if "level" in (text_at(words, at + 1), text_at(words, at + 2)):
        return found
    return found[0], at + 1 + (text_at(words, at + 1) == "alarm" and not words[at].then)


def known_box(words: Sequence[Word], start: int, known: Collection[str]) -> tuple[str, int] | None:
    spellings, found = {""}, None
    for end, word in enumerate(words[start : start + 8], start + 1):
        if word.text in ("dash", "hyphen"):
            continue
        following = "" if word.then else text_at(words, end)
        article = (
            word.text == "a"
            and following.isalpha()
            and following not in word_class("after_a_box_number")
        )
        if found and (
            words[end - 2].then or (article and len(following) > 1 and following not in _letters())
        ):
            break  # "box 100, a house fire" is not Box 100-A
        forms = {word.text, _letters().get(word.text, word.text)}
        if (
            word.text in table("compass")
            and end > start + 1
            and not _begins_a_street(words, end - 1)
        ):
            forms.add(table("compass")[word.text])
        if words[end - 2].text in ("dash", "hyphen"):
            forms.add(table("misheard_digits").get(word.text, word.text))
        spellings = {so_far + form.upper() for so_far in spellings for form in forms}
        goes_on = end < len(words) and not word.then and _part_of_a_box(words[end])
        a_name = len(word.text) > 2 and word.text.isalpha() and word.text not in _letters()
        goes_on = goes_on and not a_name
        # "Box twelve fifty" is not Box 12, though "box 12 410 Maple Street" is.
        address = goes_on and not words[end].spoken
        address = address and (
            len(words[end].text) > 2 or text_at(words, end + 2) in word_class("street")
        )
        address = address or text_at(words, end + 1) in word_class("counted")
        if not goes_on or address:
            found = next(((key, end) for key in sorted(spellings) if key in known), found)
        if found and text_at(words, end + 1) in word_class("counted") and goes_on:
            break
    return found


def _begins_a_street(words: Sequence[Word], at: int) -> bool:
    """As in "box 300 East Main Street"."""
    name = takewhile(lambda i: not words[i - 1].then, range(at + 1, min(at + 3, len(words))))
    return text_at(words, at + 1) not in word_class("after_a_box_number") and any(
        words[i].text in word_class("street") for i in name
    )


def _part_of_a_box(word: Word) -> bool:
    letter = len(word.text) == 1 and word.text.isalpha() and word.text not in ("a", "i")
    return letter or word.number is not None or word.text == "dash"
