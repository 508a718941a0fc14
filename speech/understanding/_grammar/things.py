"""What no rule can find in a sentence, since it comes from numbers, the cards or the board."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from rapidfuzz import fuzz

from speech.understanding._language import word_class
from speech.understanding._matcher import Match
from speech.understanding._situation import Key, Situation
from speech.understanding._words import numbers
from speech.understanding._words.names import sound
from speech.understanding._words.tokens import Word

_LONGEST_PHRASE = 6  # words
_LIKE_AN_APPARATUS = 75  # out of 100, by sound


def things_in(text: str, words: Sequence[Word], situation: Situation) -> Iterator[Match]:
    books: dict[str, Mapping[Key, object]] = {
        "local_apparatus": situation.local_apparatus,
        "local_equipment": situation.local_equipment,
        "the_staging_area": situation.staging_areas,
        "center_name": situation.centers,
        "known_hospital": situation.hospitals,
    }
    texts, has_a_box = tuple(word.text for word in words), any(map(numbers.is_box_word, words))
    for at, word in enumerate(words):
        for name, value in _of_one_word(text, word, situation):
            yield Match(name, at, at + 1, value)
        for end in range(at + 1, min(at + _LONGEST_PHRASE, len(words)) + 1):
            key = texts[at:end]
            yield from (
                Match(name, at, end, book[key]) for name, book in books.items() if key in book
            )
            if words[end - 1].then:
                break
        found = {
            "division_number": numbers.division(words, at, situation.profile.division),
            "box": numbers.box(words, at, situation.boxes) if has_a_box else None,
            **(_numbers(words, at, situation) if word.text[0].isdigit() else {}),
        }
        yield from (Match(name, at, each[1], each[0]) for name, each in found.items() if each)


def boxes_by_name(
    words: Sequence[Word], towns: list[Match], situation: Situation
) -> Iterator[Match]:
    """In chat a box's name may stand alone, or follow its department: "Gurnee divers"."""
    boxes = situation.boxes
    theirs = {
        t.end: [box for box in boxes if t.value.department in boxes[box]]
        for t in towns
        if t.name == "department"
    }
    for at, known in {0: list(boxes), **theirs}.items():
        if found := numbers.known_box(words, at, known):
            yield Match("known_box", at, found[1], found[0])


def _of_one_word(text: str, word: Word, situation: Situation) -> Iterator[tuple[str, object]]:
    yield from _by_its_spelling(word.text)
    if text[word.start].isupper():
        yield "capitalised", None
    elif text.islower():
        yield "uncased", None
    if situation.on_a_worksheet(word.text) and word.text not in word_class("common"):
        yield "on_a_worksheet", word.text
    if like := _apparatus_like(word.text):
        yield "like_apparatus", situation.apparatus_named(like)


@lru_cache(maxsize=8192)
def _by_its_spelling(text: str) -> tuple[tuple[str, object], ...]:
    word = Word(text, 0, 0)
    plain = text in word_class("vague") or text.endswith("ing")
    found = {
        "number": word.number,
        "nth": word.nth,
        "with_a_digit": text if any(map(str.isdigit, text)) else None,
        "participle": text if text.endswith("ed") else None,
        "gerund": text if text.endswith("ing") else None,
        "like_a_center": text if text.endswith(("com", "comm")) else None,
        "uncommon": text if text.isalpha() and not plain else None,
    }
    return tuple((name, value) for name, value in found.items() if value is not None)


@lru_cache(maxsize=8192)
def _apparatus_like(text: str) -> str | None:
    if len(text) < 4 or text in word_class("vague") or not text.isalpha():
        return None
    kinds = sorted(kind for kind in word_class("often_misheard") if kind[0] == text[0])
    likeness = {kind: fuzz.ratio(sound(text), sound(kind)) for kind in kinds}
    return next((kind for kind in kinds if likeness[kind] >= _LIKE_AN_APPARATUS), None)


def _numbers(
    words: Sequence[Word], at: int, situation: Situation
) -> dict[str, tuple[str, int] | None]:
    found = {"known_box": numbers.known_box(words, at, situation.boxes)}
    digits, _ = run = numbers.run(words, at)
    if digits and numbers.text_at(words, at - 1) != "box":
        found["digits"] = run
        found["long_number"] = run if digits[1:] else None
        found["known_unit"] = run if digits[1:] and situation.unit(digits, None, None) else None
    return found
