"""What an entry says besides the name: "Engine 12 to Sta #2", "x2", "From COQ", "(call first)"."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from rapidfuzz.distance import OSA

from cards._reading.columns import Holds
from cards._reading.conditions import is_condition
from cards._reading.tokens import tokenize
from cards._words import (
    APPARATUS,
    CONDITIONS,
    DIRECTIONS,
    EQUIPMENT,
    FOOTNOTE_MARK,
    HELD_BACK,
    INTERDIVISIONAL,
    PROSE,
    RECALL,
    ROLES,
    TELEPHONE,
    VEHICLES,
    VERBS,
    fold,
    one_line,
)

_QUARTERS = r"(?:c\.?(?:o\.?)?q\b\.?|c/q\b|change of (?:quarters|qtrs)|quarters|qtrs)"
_STATION_ID = r"(?P<station>\d{1,4}(?:-\d+)?[a-z]?|[a-z]|one|two|three|four|five|hq)\b"
_STATION = re.compile(
    rf"(?:(?:\b(?:to|at|cover|fill)\b|@) (?:[^\W\d]+\.? ){{0,3}}?)?"
    rf"\b(?:station|stn|sta|st)(?![a-z])\.? ?(?:#|no\b\.?)? ?{_STATION_ID}",
    re.I,
)
# Where the column is for change of quarters, a bare number in brackets is the station.
_BARE_STATION = re.compile(rf"(?:\( ?#?|[#@]|\bto |[-–] ) ?{_STATION_ID}(?: ?\)|(?= |$))", re.I)
_NAMED_STATION = re.compile(r"\((?:sta(?:tion)?\.? )?(?P<station>[^\W\d][\w .'-]{0,30})\)", re.I)
_TO_NAMED_STATION = re.compile(
    r"(?:(?:\b(?:to|at)|@) (?:the )?|[-–] (?=.* station$))"
    r"(?P<station>[^\W\d][\w .'’-]{1,30}?)(?: (?:fire )?(?:station|sta\.?)| firehouse)?$",
    re.I,
)
_MOVES_UP = re.compile(
    rf"\bfrom (?:the )?(?:{_QUARTERS}|sta(?:tion)?\b\.? ?#? ?\d*)|\bmoves? ?-?up\b", re.I
)
_TO_QUARTERS = re.compile(rf"\b(?:to )?{_QUARTERS}", re.I)
_COVERS = re.compile(r"\b(?:to )?(?:cover(?:age)?|fill[ -]?in|stand[ -]?by|move[ -]?up)\b", re.I)
_AUTO_AID = re.compile(r"\bauto(?:matic)?[ -]?aid\b|\baa\b", re.I)
_COUNT = re.compile(r"(?<!\w)(?:[x×] ?(?P<count>[1-9])|(?P<before>[1-9]) ?[x×])(?!\w)", re.I)
_BRACKETED_COUNT = re.compile(r"\( ?(?P<count>[1-4]) ?\)")
_LEADING_COUNT = re.compile(r"^[-–: ]*(?P<count>[1-9])[ -]+(?=[a-z])", re.I)
_FILLER = re.compile(
    r"^ ?(?:(?:volunteer )?fire(?: ?[&/-] ?rescue| and rescue)?(?: protection)?"
    r"(?: (?:department|dept|district|dist))?|v?f\.?p?\.?d)\b\.?|\bto (?:the )?scene\b",
    re.I,
)
_NOT_SENT = re.compile(r"(?:to (?:be )?|for )?(?:notif|ask|request|stand ?-? ?by|oos|cancel|fyi)")
_SPELT_OUT = ("engine", "tender", "tanker", "truck", "ladder", "squad", "ambulance", "chief")
_NUMBERS = {"one": "1", "two": "2", "three": "3", "four": "4", "five": "5"}


@dataclass
class Details:
    kinds: list[list[str]] = field(default_factory=list)  # the words for each vehicle
    units: list[str] = field(default_factory=list)
    count: int = 1
    station: str | None = None
    moves_up: bool = False
    to_quarters: bool = False
    auto_aid: bool = False
    strangers: list[str] = field(default_factory=list)  # words that may be another name
    respelt: list[tuple[str, str]] = field(default_factory=list)  # a slip, and its apparatus
    remark: bool = False  # it also tells the dispatcher something
    withheld: bool = False  # it is an instruction, or is sent only on some condition


def station_name(typed: str) -> str:
    """One spelling for a station, wherever the card mentions it."""
    typed = re.sub(r" (?:fire )?station$", "", typed, flags=re.I)
    return _NUMBERS.get(typed.lower()) or (typed.upper() if len(typed) <= 3 else typed.title())


@lru_cache(maxsize=4096)
def read_details(text: str, holds: Holds) -> Details:
    """What an entry says besides its name. The result is cached, so it must not be changed."""
    details = Details()
    quarters = holds is Holds.QUARTERS
    text = one_line(re.sub(FOOTNOTE_MARK, " ", text))

    def take(pattern: re.Pattern[str]) -> re.Match[str] | None:
        nonlocal text
        if found := pattern.search(text):
            text = " ".join(f"{text[: found.start()]} {text[found.end() :]}".split())
        return found

    details.withheld = bool(HELD_BACK.search(text) or RECALL.search(text) or is_condition(text))
    details.remark = bool(take(TELEPHONE))
    take(_FILLER)
    covers = holds in (Holds.QUARTERS, Holds.ASSIGNMENT) and take(_COVERS)
    details.moves_up = bool(take(_MOVES_UP))
    details.auto_aid = bool(take(_AUTO_AID))
    station = take(_STATION) or (take(_BARE_STATION) if quarters else None)
    for pattern in (_NAMED_STATION, _TO_NAMED_STATION) if quarters else ():
        if not station and (named := pattern.search(text)):
            words = tokenize(named["station"])
            if all(w.unfamiliar or w.key in ("station", "-") for w in words):
                station = take(pattern)
    details.station = station_name(station["station"]) if station else None
    details.to_quarters = bool(take(_TO_QUARTERS) or covers)
    if count := take(_COUNT) or take(_LEADING_COUNT) or take(_BRACKETED_COUNT):
        details.count = int(count["count"] or count["before"])
    _read_words(text, details)
    return details


def _read_words(text: str, details: Details) -> None:
    aside = False  # in brackets or after a dash, where free text is a remark
    joint = ","
    tokens = tokenize(text)
    for at, token in enumerate(tokens):
        typed = text[token.start : token.end]
        prose = aside or token.key in PROSE or token.key in ("on", "by")
        if token.kind == "number":
            details.units.append(typed.upper())
        elif token.kind == "sign" or token.key == "and":
            dash = token.key in "-–—:" and not text[token.start - 1 : token.start].isalpha()
            aside = token.key != ")" and (aside or dash or token.key == "(")
            joint = token.key if token.key in (",", "&", "+", "/", "and") else joint
        elif prose and (token.key in ROLES or not _is_kind(token.key)):
            details.remark = True
            details.withheld |= _withholds([later.key for later in tokens[at:]], aside)
            return
        else:
            _add_word(typed, joint, details)
            joint = ""


def _add_word(typed: str, joint: str, details: Details) -> None:
    key = fold(typed).replace(".", "")
    if not _is_kind(key):
        slips = (
            w for w in _SPELT_OUT if OSA.distance(key, w) == 1 or OSA.distance(key, w[:5]) == 1
        )
        if len(key) > 3 and (meant := next(slips, None)):
            details.respelt.append((typed, meant))
            typed = meant
        else:
            details.strangers.append(typed)
    last = details.kinds[-1] if details.kinds else []
    # "Engine & Ambulance" is two vehicles, and "Air & Light" is one.
    if not last or joint == "," or (joint and fold(last[-1]) in APPARATUS):
        details.kinds.append([typed])
    else:
        last += [joint, typed] if joint else [typed]


def _is_kind(word: str) -> bool:
    return word in APPARATUS or word in EQUIPMENT or word in VEHICLES or word in ROLES


def _withholds(words: list[str], aside: bool) -> bool:
    """Whether the words after a name make it an instruction rather than a company."""
    if words[:2] in (["if", "available"], ["when", "available"]) or words[0] == "no":
        return False
    if words[0] in CONDITIONS or "only" in words or _NOT_SENT.match(" ".join(words)):
        return True
    return not aside and words[0] not in DIRECTIONS | VERBS | {"by"}


def station_heading(line: str) -> str | None:
    """The station, if that is all this line says."""
    found = _STATION.fullmatch(line.strip("(): "))
    return station_name(found["station"]) if found else None


def is_prose(text: str) -> bool:
    """Whether text that names nobody on the roster is an instruction rather than a name."""
    words = re.findall(r"[^\W\d_]+(?:'\w+)?", fold(re.sub(r"(?<=\w) ?\(.*", "", text, flags=re.S)))
    if not words:
        return bool(TELEPHONE.search(text))
    telling = set(words) & (PROSE - DIRECTIONS)
    stock = any(phrase.search(text) for phrase in (HELD_BACK, RECALL, INTERDIVISIONAL))
    return bool(telling) or words[0] in PROSE or len(words) > 7 or stock
