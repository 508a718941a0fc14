"""What an entry says besides the name: "Engine 12 to Sta #2", "x2", "From COQ", "(call first)"."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from cards._reading.tokens import tokenize
from cards._words import (
    APPARATUS,
    CONDITIONS,
    DIRECTIONS,
    EQUIPMENT,
    FOOTNOTE_MARK,
    ON_REQUEST,
    PROSE,
    ROLES,
    TELEPHONE,
    VEHICLES,
    VERBS,
    fold,
    one_line,
)

_QUARTERS = r"(?:c\.?o\.?q\b\.?|c/q\b|change of (?:quarters|qtrs)|quarters|qtrs)"
_STATION_ID = r"(?P<station>\d{1,4}(?:-\d+)?[a-z]?|[a-z]|one|two|three|four|five|hq)\b"
_STATION = re.compile(
    rf"(?:(?:\b(?:to|at|cover|fill)\b|@) (?:[^\W\d]+\.? ){{0,3}}?)?"
    rf"\b(?:station|stn|sta|st)(?![a-z])\.? ?(?:#|no\b\.?)? ?{_STATION_ID}",
    re.I,
)
# Where the column is for change of quarters, a bare number in brackets is the station.
_BARE_STATION = re.compile(rf"(?:\( ?#?|[#@]|\bto |[-–] ) ?{_STATION_ID}(?: ?\)|(?= |$))", re.I)
_NAMED_STATION = re.compile(r"\((?:sta(?:tion)?\.? )?(?P<station>[^\W\d][\w .'-]{0,30})\)", re.I)
_MOVES_UP = re.compile(
    rf"\bfrom (?:the )?(?:{_QUARTERS}|sta(?:tion)?\b\.? ?#? ?\d*)|\bmoves? ?-?up\b", re.I
)
_TO_QUARTERS = re.compile(rf"\b(?:to )?{_QUARTERS}", re.I)
_AUTO_AID = re.compile(r"\bauto(?:matic)?[ -]?aid\b|\baa\b", re.I)
_COUNT = re.compile(r"(?<!\w)(?:[x×] ?(?P<count>[1-9])|(?P<before>[1-9]) ?[x×])(?!\w)", re.I)
_BRACKETED_COUNT = re.compile(r"\( ?(?P<count>[1-4]) ?\)")
_LEADING_COUNT = re.compile(r"^[-–: ]*(?P<count>[1-9])[ -]+(?=[a-z])", re.I)
_FILLER = re.compile(
    r"^ ?(?:(?:volunteer )?fire(?: ?[&/-] ?rescue| and rescue)?(?: protection)?"
    r"(?: (?:department|dept|district|dist))?|v?f\.?p?\.?d)\b\.?|\bto (?:the )?scene\b",
    re.I,
)
_NUMBERS = {"one": "1", "two": "2", "three": "3", "four": "4", "five": "5"}


@dataclass
class Details:
    kinds: list[list[str]] = field(default_factory=list)  # the words for each vehicle
    units: list[str] = field(default_factory=list)
    count: int = 1
    count_guessed: bool = False
    station: str | None = None
    moves_up: bool = False
    to_quarters: bool = False
    auto_aid: bool = False
    strangers: list[str] = field(default_factory=list)  # words that may be another name
    remark: bool = False  # it also tells the dispatcher something
    withheld: bool = False  # it is an instruction, or is sent only on some condition


def station_name(typed: str) -> str:
    """One spelling for a station, wherever the card mentions it."""
    return _NUMBERS.get(typed.lower()) or (typed.upper() if len(typed) <= 3 else typed.title())


@lru_cache(maxsize=4096)
def read_details(text: str, quarters: bool) -> Details:
    """The result is shared between callers, who must not change it."""
    details = Details()
    text = one_line(re.sub(FOOTNOTE_MARK, " ", text))

    def take(pattern: re.Pattern[str]) -> re.Match[str] | None:
        nonlocal text
        if found := pattern.search(text):
            text = " ".join(f"{text[: found.start()]} {text[found.end() :]}".split())
        return found

    details.withheld = bool(ON_REQUEST.search(text))
    details.remark = bool(take(TELEPHONE))
    take(_FILLER)
    details.moves_up = bool(take(_MOVES_UP))
    details.auto_aid = bool(take(_AUTO_AID))
    station = take(_STATION) or (take(_BARE_STATION) if quarters else None)
    if quarters and not station and (named := _NAMED_STATION.search(text)):
        words = tokenize(named["station"])
        station = (
            take(_NAMED_STATION) if all(w.unfamiliar or w.key == "station" for w in words) else None
        )
    details.station = station_name(station["station"]) if station else None
    details.to_quarters = bool(take(_TO_QUARTERS))
    if count := take(_COUNT) or take(_LEADING_COUNT):
        details.count = int(count["count"] or count["before"])
    elif count := take(_BRACKETED_COUNT):
        details.count, details.count_guessed = int(count["count"]), count["count"] != "1"
    _read_words(text, details)
    return details


def _read_words(text: str, details: Details) -> None:
    aside = False  # in brackets or after a dash, where free text is a remark
    fresh = True
    tokens = tokenize(text)
    for at, token in enumerate(tokens):
        typed = text[token.start : token.end]
        if token.kind == "number":
            details.units.append(typed.upper())
        elif token.kind == "sign" or token.key == "and":
            dash = token.key in "-–—:" and not text[token.start - 1 : token.start].isalpha()
            aside = token.key != ")" and (aside or dash or token.key == "(")
            fresh = fresh or token.key in (",", "&", "+", "/", "and")
        elif _is_kind(token.key) and not (aside and token.key in ROLES):
            details.kinds += [[]] * (fresh or not details.kinds)
            details.kinds[-1] = [*details.kinds[-1], typed]
            fresh = False
        elif aside or token.key in PROSE or token.key in ("on", "by"):
            details.remark = True
            details.withheld |= _withholds([later.key for later in tokens[at:]], aside)
            return
        else:
            details.strangers.append(typed)
            details.kinds += [[]] * (fresh or not details.kinds)
            details.kinds[-1] = [*details.kinds[-1], typed]
            fresh = False


def _is_kind(word: str) -> bool:
    return word in APPARATUS or word in EQUIPMENT or word in VEHICLES or word in ROLES


def _withholds(words: list[str], aside: bool) -> bool:
    """Whether the words after a name make it an instruction rather than a company."""
    if words[:2] in (["if", "available"], ["when", "available"]):
        return False
    if words[0] in CONDITIONS - {"no"} or "only" in words or words[0].startswith(("notif", "ask")):
        return True
    if words[0] in ("request", "requested", "standby", "oos", "cancelled") or words[1:3] == [
        *("be", "notified")
    ]:
        return True
    return not aside and words[0] not in DIRECTIONS and words[0] not in VERBS


def is_prose(text: str) -> bool:
    """Whether text that names nobody on the roster is an instruction rather than a name."""
    words = re.findall(r"[^\W\d_]+(?:'\w+)?", fold(re.sub(r"(?<=\w) ?\(.*", "", text, flags=re.S)))
    if not words:
        return bool(TELEPHONE.search(text))
    telling = set(words) & (PROSE - DIRECTIONS)
    return bool(telling) or words[0] in PROSE or len(words) > 7 or bool(ON_REQUEST.search(text))
