"""A transcript as normalised words, each remembering its place in the original."""

import re
import string
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from cards.model import ordinal
from speech.understanding._language import table, word_class

MAX_WORDS = 600  # two minutes of fast talk, and more

_UNITS = """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen
    fifteen sixteen seventeen eighteen nineteen"""
_CARDINALS = {word: value for value, word in enumerate(_UNITS.split())} | {"niner": 9}
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_CARDINALS |= {word: value * 10 for value, word in enumerate(_TENS.split(), 2)}
_NTHS = """first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth
    thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"""
_ORDINALS = {word: value for value, word in enumerate(_NTHS.split(), 1)} | {"forth": 4}
_SCALES = {"hundred": 100, "thousand": 1000}
_TIMES = {"double": 2, "triple": 3}


@dataclass(frozen=True)
class Word:
    text: str  # lower case; a spoken number is in digits
    start: int
    end: int
    then: str = ""  # "," for a pause after it; "." or "?" where a sentence ends
    spoken: bool = False  # a number that was said in words

    @property
    def number(self) -> int | None:
        return int(self.text) if self.text.isascii() and self.text.isdigit() else None

    @property
    def nth(self) -> int | None:
        found = re.fullmatch(r"([0-9]+)(st|nd|rd|th)", self.text)
        return int(found[1]) if found else None


def split(text: str) -> list[Word]:
    words: list[Word] = []
    for word in _plain_words(text):
        if words and word.text == words[-1].text and word.text in word_class("stuttered"):
            words[-1] = word
        elif word.text not in word_class("filler"):
            words.append(word)
            pair = [each.text for each in words[-2:]]
            if pair[0] in word_class("we") and pair == [each.text for each in words[-4:-2]]:
                del words[-4:-2]  # "we're, we're en route"
        elif words:
            # "Round Lake, uh, engine" has no real pause in it.
            words[-1] = replace(words[-1], then=(words[-1].then + word.then).replace(",", "")[:1])
    return list(_with_numbers(_hyphenated(text, words[:MAX_WORDS])))


def reworded(words: list[Word], wording: Mapping[tuple[str, ...], str]) -> list[Word]:
    """With each of a division's own phrases replaced by what it means, the longest first."""
    texts, found, index = tuple(word.text for word in words), [], 0
    while index < len(words):
        fitting = (key for key in wording if texts[index : index + len(key)] == key)
        phrase = max(fitting, key=len, default=())
        if not phrase or any(word.then for word in words[index : index + len(phrase) - 1]):
            found.append(words[index])
            index += 1
            continue
        first, last = words[index], words[index + len(phrase) - 1]
        meant = [replace(word, start=first.start, end=last.end) for word in split(wording[phrase])]
        found += [*meant[:-1], *(replace(word, then=last.then) for word in meant[-1:])]
        index += len(phrase)
    return found


def names_key(name: str) -> str:
    """A name as its words run together, so that spacing and spelling of numbers do not matter."""
    return "".join(word.text for word in split(name))


def as_said(text: str, words: Sequence[Word], start: int, end: int) -> str:
    """The original of these words, with most spoken numbers in digits and no fillers."""
    position = words[start - 1].end if start else 0
    pieces = []
    for index in range(start, end):
        word, before = words[index], words[index - 1]
        gap = text[position : word.start]
        if any(character.isalpha() for character in gap):
            gap = " "
        if index > start and word.spoken and before.spoken and word.number is not None:
            gap = gap if before.then or before.number is None else ""  # "fifteen fifty-one"
        # "Third Street" stays, but "four twenty third" is clearer as "4 23rd".
        an_ordinal = text[word.start : word.end].lower() in _NTHS.split()
        digits = word.spoken and not (an_ordinal or _in_a_name(text, words, index))
        pieces += [gap, word.text if digits else text[max(word.start, position) : word.end]]
        position = word.end
    tail = text[position : words[end].start if end < len(words) else len(text)]
    pieces.append("" if any(character.isalpha() for character in tail) else tail)
    return " ".join("".join(pieces).split()).strip(" ,;:.?!-–—")


def titled(name: str) -> str:
    """With capitals, if it was written with none."""
    return string.capwords(name) if name.islower() else name


def _in_a_name(text: str, words: Sequence[Word], index: int) -> bool:
    """Whether a lone number is written as part of a name, like Six Flags."""
    run = words[max(index - 1, 0) : index + 2]
    lone = words[index].number is not None and sum(word.number is not None for word in run) == 1
    return (
        lone
        and text[words[index].start].isupper()
        and text[run[-1].start].isupper()
        and run[-1] is not words[index]
    )


def _plain_words(text: str) -> Iterator[Word]:
    found = list(re.finditer(r"#(?=\d)|[^\W_]{1,40}(?:['’][^\W_]{1,3})?", text))
    for match, following in zip(found, [*found[1:], None], strict=False):
        letters = unicodedata.normalize("NFKD", match[0].replace("’", "'")).casefold()
        written = "".join(c for c in letters if not unicodedata.combining(c))
        gap = text[match.end() : following.start() if following else len(text)]
        if written.isdecimal() and gap in (".", ",") and following and following[0].isdecimal():
            gap = ""  # "9.15" and "1,234" have no pause in them
        parts = _expanded(written)
        for part in parts[:-1]:
            yield Word(part, match.start(), match.end())
        yield Word(parts[-1], match.start(), match.end(), _punctuation(written, gap))


def _expanded(word: str) -> list[str]:
    if word in table("contractions"):
        return str(table("contractions")[word]).split()
    for ending, full in table("endings").items():
        if word.endswith(ending) and word != ending:
            return [word.removesuffix(ending), full]
    if word.endswith("'s"):
        return [word[:-2], "is"] if word[:-2] in word_class("takes_is") else [word[:-2]]
    return [word.replace("'", "")]


def _punctuation(word: str, gap: str) -> str:
    if "?" in gap:
        return "?"
    if "..." in gap or "…" in gap:
        return ","
    abbreviated = word in word_class("abbreviation") or (len(word) == 1 and word.isalpha())
    if re.search(r"[!;\n]", gap) or (re.search(r"\.(\s|$)", gap) and not abbreviated):
        return "."
    return "," if re.search(r"[,:]\s|,$|\s-\s|[–—]", gap) or (gap == "," and word.isalpha()) else ""


def _hyphenated(text: str, words: list[Word]) -> list[Word]:
    """A recogniser writes "five one one" as "5-1-1", and "four ten" as "4-10"."""
    runs = [found.span() for found in re.finditer(r"(?<![\w-])\d(?:-\d\d?)+(?![\w-])", text)]
    return [
        replace(word, spoken=True) if any(a <= word.start < b for a, b in runs) else word
        for word in words
    ]


def _with_numbers(words: list[Word]) -> Iterator[Word]:
    index, after_number = 0, False
    while index < len(words):
        word = words[index]
        digits, end = _number(words, index)
        next_is_number = end == index and index + 1 < len(words) and not word.then
        next_is_number = next_is_number and words[index + 1].text in _CARDINALS
        if word.text in ("oh", "o") and after_number and (next_is_number or word.text == "oh"):
            digits, end = "0", index + 1
        elif word.text in _TIMES and next_is_number:
            digits, end = str(_CARDINALS[words[index + 1].text]) * _TIMES[word.text], index + 2
        if end > index:
            word = Word(digits, word.start, words[end - 1].end, words[end - 1].then, spoken=True)
        yield word
        index, after_number = max(end, index + 1), word.number is not None and not word.then


def _number(words: list[Word], start: int) -> tuple[str, int]:
    """One spoken group, such as "forty six" or "nine hundred and two", and where it ends."""
    total, part, room, index = 0, 0, 100, start  # `room`: what is added next must be below it
    while index < len(words) and (index == start or not words[index - 1].then):
        text = words[index].text
        following = words[index + 1].text if index + 1 < len(words) else ""
        if text in _ORDINALS and _ORDINALS[text] < room:
            return ordinal(total + part + _ORDINALS[text]), index + 1
        if text in _CARDINALS and _CARDINALS[text] < room and (_CARDINALS[text] or index == start):
            part += _CARDINALS[text]
            room = 10 if _CARDINALS[text] >= 20 else 0
        elif text in _SCALES and 0 < part < 100:
            part, room = part * _SCALES[text], 100
            if text == "thousand":
                total, part = total + part, 0
        elif not (text == "and" and index > start and room == 100 and following in _CARDINALS):
            break
        index += 1
    return str(total + part), index
