"""Written text into the words a dispatcher would say.

Each step rewrites one kind of thing. The order matters: abbreviations are told apart by the
digits around them, so numbers become words last.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import NamedTuple

from cards.alphabet import transliterated


def _table(entries: str) -> dict[str, str]:
    return dict(entry.strip().split(" ", 1) for entry in entries.split(","))


_SMALL = """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen
    fifteen sixteen seventeen eighteen nineteen""".split()
_TENS = ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_ORDINALS = _table(
    "one first, two second, three third, five fifth, eight eighth, nine ninth, twelve twelfth"
)
_FRACTIONS = _table(
    "1/2 a half, 1/3 a third, 2/3 two thirds, 1/4 a quarter, 3/4 three quarters, 1/8 an eighth"
)
_FRACTION = rf"(?:{'|'.join(_FRACTIONS)})(?![\d/])"
_COMPASS = _table(
    "N North, S South, E East, W West, NE Northeast, NW Northwest, SE Southeast, SW Southwest"
)
_STREETS = _table(
    """ave Avenue, av Avenue, blvd Boulevard, cir Circle, ct Court, expy Expressway, fwy Freeway,
    hwy Highway, ln Lane, pkwy Parkway, pky Parkway, pl Place, plz Plaza, rd Road, sq Square,
    ter Terrace, terr Terrace, tpke Turnpike, trl Trail, xing Crossing"""
)
_STREET_WORDS = {*_STREETS.values(), "Street", "Drive"}
_ABBREVIATIONS = _STREETS | _table(
    """amb Ambulance, approx approximately, apt Apartment, apts Apartments, batt Battalion,
    bldg Building, capt Captain, co County, cty County, ctr Center, dept Department, div Division,
    ea each,
    eng Engine, hosp Hospital, hrs hours, hts Heights, jct Junction, jr Junior, lk Lake,
    lt Lieutenant, mt Mount, pk Park, rm Room, rt Route, rte Route, sta Station, twp Township,
    nb northbound, sb southbound, eb eastbound, wb westbound,
    fd Fire Department, fpd Fire Protection District, pd Police Department,
    cth County Highway, sth State Highway, ush U S Highway"""
)
# Before a name these mean one thing, and after a name or number another.
_TWO_WAYS = {"st": ("Saint", "Street"), "dr": ("Doctor", "Drive"), "ft": ("Fort", "feet")}
# Abbreviations that lead into what follows, so their full stop never ends a sentence.
_LEADING = {
    *("Saint", "Doctor", "Fort", "Mount", "Lake", "Captain", "Lieutenant", "Route"),
    *("Apartment", "Building", "Room", "Division", "Township", "County", "approximately"),
    "each",
}
# Capitalised only because they start a sentence or stand in a title: no part of a name.
_NOT_NAMES = {
    *("a", "all", "and", "at", "behind", "box", "by", "cross", "for", "from", "in", "is", "near"),
    *("of", "off", "on", "or", "repeating", "stage", "staging", "switch", "the", "this", "to"),
    *("between", "with", "respond", "acknowledge", "time", "use", "units", "command"),
}
_JARGON = {
    "MABAS": "may-bus",
    "IFERN": "eye-fern",
    "CenCom": "sen-com",
    "hazmat": "haz-mat",
    "EMS": "E M S",
}
# Short capitals are spelled out, but for these.
_SAID_AS_WORDS = {"RIT", "RIC", "TAC", "OPS", "CAD", "RED", "BOX", "ALL", "NOT", "NO", "GAS", "OUT"}
_SAID_AS_WORDS |= {"AIR", "ICE", "HAZ", "MAT"}
_SYMBOLS = {
    "&": " and ",
    "@": " at ",
    "%": " percent",
    "+": " plus ",
    "—": ", ",
    "×": " by ",
    "°": " degrees ",
}
_MARKS = {'"': " ", "(": ", ", ")": ", "}
# Private-use characters stand in for respellings, so that no later step rewrites one.
_HELD = 0xF0000

# A clause of more words than this is cut before a preposition, and one twice as long anywhere.
_LONG_CLAUSE = 9
_PREPOSITIONS = ("at", "by", "for", "with")


class Phrase(NamedTuple):
    """What is said in one breath. The same words make the same phrase in any sentence."""

    words: str
    ends_sentence: bool


def spoken(text: str, pronunciations: Mapping[str, str] = MappingProxyType({})) -> str:
    """`text` in plain words and punctuation. `pronunciations` maps a name to its respelling."""
    text, respellings = _hold_names(_plain(text), {**_JARGON, **pronunciations})
    for step in (_times, _shorthand, _abbreviations, _compass, _letters, _numbers):
        text = step(text)
    text = text.translate(respellings)
    # Whatever is left of markup goes here, Piper's [[phonemes]] included.
    text = re.sub(r"[^\w.,;:!?'-]+|_", " ", text)
    text = re.sub(r"(?<=[a-z]),(?=[a-z])", ", ", text)
    text = re.sub(r"\s*(?:,\s*)*([.,;:!?])", r"\1", text)
    return " ".join(text.split()).strip(", ")


def phrases(text: str, pronunciations: Mapping[str, str] = MappingProxyType({})) -> list[Phrase]:
    """`text` as it is spoken, cut where a dispatcher would pause."""
    found = []
    for clause in _clauses(spoken(text, pronunciations).split()):
        *first, last = (" ".join(words) for words in _shortened(clause))
        found += [Phrase(words, ends_sentence=False) for words in first]
        found.append(Phrase(last.rstrip(".,;:!?"), ends_sentence=last[-1] not in ",;:"))
    return [phrase for phrase in found if any(map(str.isalpha, phrase.words))]


def _clauses(words: list[str]) -> Iterator[list[str]]:
    clause: list[str] = []
    for word, following in zip(words, [*words[1:], ""], strict=False):
        clause.append(word)
        # Box "sixty-three, two" and "twenty, first Street" are each one thing.
        joined = word.endswith(",") and _is_number(word) and _is_number(following)
        if not following or (word[-1] in ".,;:!?" and not joined):
            yield clause
            clause = []


def _is_number(word: str) -> bool:
    first = re.split(r"\W", word)[0]
    numbers = (*range(20), *range(20, 100, 10))
    return first in ("hundred", "thousand") or any(
        first in (_cardinal(number), _ordinal(number)) for number in numbers
    )


def _shortened(words: list[str]) -> list[list[str]]:
    if len(words) <= _LONG_CLAUSE:
        return [words]
    cuts = [at for at in range(4, len(words) - 2) if words[at] in _PREPOSITIONS]
    if not cuts and len(words) <= 2 * _LONG_CLAUSE:
        return [words]
    cut = min(cuts, key=lambda at: abs(2 * at - len(words)), default=len(words) // 2)
    return _shortened(words[:cut]) + _shortened(words[cut:])


def _plain(text: str) -> str:
    text = transliterated(text, _is_readable).translate(str.maketrans(_SYMBOLS | _MARKS))
    return " ".join(re.sub(r"(?<=\w)[ \t]*\n\s*(?=\S)", ", ", text).split())


def _is_readable(character: str) -> bool:
    """An English voice makes something of an accented letter, and nothing of other alphabets."""
    latin = character.isalpha() and unicodedata.name(character, "").startswith("LATIN")
    return character.isascii() or latin or character in _SYMBOLS


def _hold_names(text: str, names: Mapping[str, str]) -> tuple[str, dict[int, str]]:
    respellings: dict[int, str] = {}
    for name in sorted(names, key=len, reverse=True):
        if words := re.findall(r"[^\s-]+", _plain(name)):
            mark = _HELD + len(respellings)
            pattern = r"[\s-]+".join(map(re.escape, words))
            text = re.sub(rf"(?<![^\W\d]){pattern}(?![^\W\d])", chr(mark), text, flags=re.I)
            respellings[mark] = names[name]
    return re.sub(rf"(?<=[{chr(_HELD)}-\U000ffffd])(?=\d)", " ", text), respellings


def _times(text: str) -> str:
    def clock(match: re.Match[str]) -> str:
        hour, minute, half = int(match["hour"]), int(match["minute"]), match["half"]
        past = _pair(minute) if minute else "" if half else "hundred"
        if half:
            return f"{_cardinal(hour)} {past} {half.upper()}-M"
        return f"{'zero ' if 0 < hour < 10 else ''}{_cardinal(hour)} {past}"

    return re.sub(
        r"\b(?P<hour>[01]?\d|2[0-3])(?::|(?=\d\d ?(?:hours|hrs)\b))(?P<minute>[0-5]\d)(?::\d\d)?"
        r"(?: ?(?P<half>[ap])(?:m\b|\.m\b(?:\.(?= (?-i:[a-z])))?)|\b|(?=h))",
        lambda match: clock(match) + " ",
        text,
        flags=re.I,
    )


def _shorthand(text: str) -> str:
    text = re.sub(r"(\b(?:box|number) )?(?:#|\bNo\.) ?(?=\d)", _number_sign, text, flags=re.I)
    text = re.sub(r"\b((?i:box)) (?i:number) (?=[A-Z][A-Za-z]{2})", r"\1 ", text)  # it has a name
    text = re.sub(r"\bI-?(?=\d{2,3}\b)", "I ", text)
    text = re.sub(r"\b(IL|WI|OH|SR)[- ]?(?=\d{1,3}\b)", "Route ", text)
    text = re.sub(r"\b(?:[A-Z]\.){2,}", lambda match: "-".join(match[0][::2]), text)
    text = re.sub(r"\bw/(o\b)?", lambda match: "without" if match[1] else "with ", text)
    text = re.sub(rf"(?<=\d)[ -]({_FRACTION})", lambda match: f" and {_FRACTIONS[match[1]]}", text)
    text = re.sub(rf"(?<![\d/]){_FRACTION}", lambda match: f" {_FRACTIONS[match[0]]}", text)
    text = re.sub(r"(?<=\d) ?/ ?(?=\d)", " slash ", text)
    return re.sub(r"(?<=[^\W\d]{2}|.\.) ?/ ?(?=\w\w)", " and ", text)


def _number_sign(match: re.Match[str]) -> str:
    return match[1] or " number "


def _is_name(word: str) -> bool:
    """Whether a word could be part of a street's or a place's name."""
    if not word or word.rstrip(".,;:!?").lower() in _NOT_NAMES:
        return False
    return word[0].isupper() or word[0].isdigit() or ord(word[0]) >= _HELD


def _neighbours(match: re.Match[str]) -> tuple[str, str]:
    """The words before and after, with their punctuation; "" at a mark or an end."""
    before = match.string[max(0, match.start() - 40) : match.start()]
    after = match.string[match.end() : match.end() + 40]
    return (
        before.split()[-1] if before.endswith(" ") and before.strip() else "",
        after.split()[0] if after.startswith(" ") and after.strip() else "",
    )


def _abbreviations(text: str) -> str:
    def expand(match: re.Match[str]) -> str:
        short, stop = match[1].lower(), match[2]
        before, after = _neighbours(match)
        if short in _TWO_WAYS:
            word = _TWO_WAYS[short][not _leads_a_name(short, before, after)]
        elif match[1] == "CO" or short not in _ABBREVIATIONS:
            return match[0]
        elif short == "co" and before.lower() in ("engine", "truck", "ladder", "squad", "fire"):
            word = "Company"
        else:
            word = _ABBREVIATIONS[short]
        runs_on = word in _LEADING or (after and not after[0].isupper())
        runs_on = (
            runs_on or after.rstrip(".,") in _COMPASS or match.string.startswith(",", match.end())
        )
        return word if runs_on or (word == "Highway" and len(after) < 3 and after) else word + stop

    return re.sub(r"(?<![\w'])([A-Za-z]+)\b(\.?)", expand, text)


def _leads_a_name(short: str, before: str, after: str) -> bool:
    """ "12 St. Marys Rd" and "N. St. Marys Rd" have a saint; "Main St." and "5th St." a street."""
    if short == "ft":
        return not before[-1:].isdigit()
    named = after[:1].isalpha() or after[:1] >= chr(_HELD)
    if not named or after.rstrip(".,").lower() in _NOT_NAMES or after.rstrip(".,;:") in _COMPASS:
        return False
    if before.isdigit() or before.rstrip(".") in (*_COMPASS, *_COMPASS.values()):
        return _is_name(after)
    return (
        not before
        or before[-1] in ".,;:"
        or before.lower() in _NOT_NAMES
        or (not _is_name(before) and _is_name(after))
    )


def _compass(text: str) -> str:
    def expand(match: re.Match[str]) -> str:
        before, after = _neighbours(match)
        # Wisconsin letters its county highways, and buildings letter their parts.
        lettered = ("highway", "county", "route", "building", "apartment", "side", "unit", "box")
        if before.lower() in (*lettered, "door", "suite", "sector", "division", "u", "m"):
            return match[0]
        if re.search(r"(?i)\b(county (road|trunk)|box( number)? [\d-]+) $", _lead_in(match)):
            return match[0]
        if len(match[1]) == 1 and _names_a_street(match):
            return match[1]
        if before in _STREET_WORDS and not match[2]:
            return _COMPASS[match[1]]
        spelt_out = re.match(r" [A-Z]\b(?! (?:Street|Avenue))\W?(?: |$)", text[match.end() :])
        if (_is_name(after) and not spelt_out) or after in ("of", "side", "corner"):
            return _COMPASS[match[1]]
        return _COMPASS[match[1]] + match[2] if len(match[1]) == 2 else match[0]

    return re.sub(r"(?<![\w'-])([NS][EW]?|[EW])(?![\w'-])(\.?)", expand, text)


def _names_a_street(letter: re.Match[str]) -> bool:
    """Whether this is the letter of "S Street NW" or "12 Avenue N", and so is no direction."""
    first, second, *_ = [*letter.string[letter.end() :].split(maxsplit=2), "", ""]
    if first.rstrip(".,;:") in _STREET_WORDS:
        # "S Court Street" and "N Highway 12" have their names still to come.
        return (
            first not in _STREET_WORDS or not _is_name(second) or second.rstrip(".,;:") in _COMPASS
        )
    *_, name, kind = ["", "", *_lead_in(letter).split()]
    return kind == "Avenue" and (name.isdigit() or name in _COMPASS or not _is_name(name))


def _lead_in(match: re.Match[str]) -> str:
    return match.string[max(0, match.start() - 30) : match.start()]


def _letters(text: str) -> str:
    # A call sign is given character by character.
    text = re.sub(
        r"\b([KW][A-Z]{2,3})-?(\d{3,4})\b",
        lambda match: f"{_spell(match[1])} {_digits(match[2])}",
        text,
    )
    text = re.sub(
        r"(?<=\d)(?!(?i:st|nd|rd|th|s)\b(?!\S\d))-?(?=[^\W\d_])|(?<=[^\W\d_])-?(?=\d)", " ", text
    )
    shouted = not re.search(r"\b[A-Z]?[a-z]{3}", text)

    def capitals(match: re.Match[str]) -> str:
        word = match[0]
        after_number = bool(re.search(r"\d $", _lead_in(match)))
        before, after = _neighbours(match)
        if "-" in word or (len(word) == 1 and after_number):
            return _spell(word.replace("-", ""))
        if len(word) == 1:
            return _spell(word) if before[-1:].isalpha() and not (shouted and after) else word
        is_word = len(word) > 3 or word in _SAID_AS_WORDS or word.lower() in _NOT_NAMES
        in_name = after.rstrip(".,") in _STREET_WORDS or (after.isupper() and len(after) > 1)
        if (shouted or in_name) and not (after_number and len(word) == 2):
            is_word = is_word or bool(re.search("[AEIOUY]", word))
        return word.lower() if is_word and re.search("[AEIOUY]", word) else _spell(word)

    return re.sub(r"(?<![\w'])(?:[A-Z](?:-[A-Z])+|[A-Z]+)(?![\w'])", capitals, text)


def _spell(letters: str) -> str:
    # A lone "A" would be read as the article, and "ay" as "aye".
    return " ".join("eigh" if letter == "A" else letter for letter in letters)


def _numbers(text: str) -> str:
    # With no pause between them, "20 1st Street" would be twenty-first Street.
    text = re.sub(r"(?<=\d)(?![-.,]\d)[ -/:-@\[-`{-~]+(?=\d)", _pause, text)
    # A count, or a telephone number.
    text = re.sub(
        r"\b\d(?:-\d){2,}\b|\b(?:\d{3}-){1,2}\d{4}\b",
        lambda match: ", ".join(map(_digits, match[0].split("-"))),
        text,
    )
    text = re.sub(r"(?<=\d)-(?=\d)", ", ", text)
    text = re.sub(
        r"\b\d{1,3}(?:,\d{3})+\b",
        lambda match: _cardinal(int(match[0].replace(",", ""))),
        text,
    )
    text = re.sub(r"(?<=\d)\.(\d+)", lambda match: f" point {_digits(match[1])}", text)
    text = re.sub(r"(\d{1,6})(?:st|nd|rd|th)\b", lambda m: _ordinal(int(m[1])), text, flags=re.I)
    text = re.sub(
        r"\b\d{1,6}(?= (?:feet|gallons|pounds|acres|people|square|yards)\b)",
        lambda match: _cardinal(int(match[0])),
        text,
    )
    return re.sub(r"\d+", lambda match: _in_pairs(match[0]), text)


def _pause(between: re.Match[str]) -> str:
    return between[0] if re.search(r"[.,;:!?] ", between[0]) else ", "


def _in_pairs(digits: str) -> str:
    """As addresses, boxes and units are said: 176 is "one seventy-six"."""
    if len(digits) > 5 or digits == "911" or (len(digits) > 1 and not int(digits[0])):
        return _digits(digits)
    number = int(digits)
    if number < 100 or number % 1000 == 0:
        return _cardinal(number)
    hundreds, rest = divmod(number, 100)
    if hundreds % 100 == 0:
        return _digits(digits)  # 20097 in pairs is "two hundred ninety-seven"
    return f"{_in_pairs(str(hundreds))} {_pair(rest) if rest else 'hundred'}"


def _pair(number: int) -> str:
    return f"oh {_SMALL[number]}" if number < 10 else _cardinal(number)


def _digits(digits: str) -> str:
    return " ".join(_SMALL[int(digit)] for digit in digits)


def _cardinal(number: int) -> str:
    if number >= 10**9:
        return _digits(str(number))
    for size, name in ((10**6, "million"), (1000, "thousand"), (100, "hundred")):
        if number >= size:
            count, rest = divmod(number, size)
            return f"{_cardinal(count)} {name}" + (f" {_cardinal(rest)}" if rest else "")
    if number < 20:
        return _SMALL[number]
    tens, ones = divmod(number, 10)
    return _TENS[tens - 2] + (f"-{_SMALL[ones]}" if ones else "")


def _ordinal(number: int) -> str:
    def last_word(match: re.Match[str]) -> str:
        return _ORDINALS.get(match[0]) or re.sub("y$", "ie", match[0]) + "th"

    return re.sub(r"[a-z]+$", last_word, _cardinal(number))
