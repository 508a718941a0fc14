"""The words that cards use for apparatus, levels and sections."""

import re
import unicodedata
from functools import lru_cache

from cards.model import BOX_LEVEL, Apparatus


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_APPARATUS = {
    Apparatus.ENGINE: "engine eng pumper squirt sqt",
    Apparatus.TENDER: "tender tanker tnk tkr tndr tend tank",
    Apparatus.TRUCK: "truck trk ladder lad ldr tower twr snorkel snk aerial platform quint",
    Apparatus.SQUAD: "squad sqd sq rescue res resc",
    Apparatus.AMBULANCE: "ambulance amb ambo ems medic med micu als bls",
    Apparatus.CHIEF: "chief chf battalion batt bc officer",
}
APPARATUS = {
    word + plural: kind
    for kind, words in _APPARATUS.items()
    for word in words.split()
    for plural in ("", "s")
}
# Their meaning varies by district, so the column they stand in decides.
LOCAL_APPARATUS = _set("squad sqd sq rescue res resc quint squirt sqt als bls ems medic med")
EQUIPMENT = _set("""air rehab canteen cascade light lights lighting foam brush grass wildland boat
    boats dive diver divers sonar hazmat haz mat decon trt technical collapse trench atv utv drone
    arff crash mci casualty command comm communications post ventilation fan hose generator dozer
    helicopter investigator investigators chaplain imat imt utility support mobile special
    equipment swiftwater water""")
VEHICLES = _set("unit units company co team teams van trailer bus rig wagon vehicle supply")
# What a company is there to do, or what it carries.
ROLES = _set("rit ric fast safety iso accountability heavy duty deputy assistant asst aa auto aid")
AGENCIES = _set("""red cross salvation army gas electric power police sheriff coroner ema
    esda mabas division div public works marshal state county dispatch tbd tba personnel""")
VERBS = _set("""notify call recall callback ask contact page tone advise request send see check
    confirm alert inform phone tell consider switch activate announce obtain verify refer do don't
    dont please note use ensure make start open hold have get set establish dispatch""")
CONDITIONS = _set("if when unless only per upon until except not no optional")
# After a department's name, these say how it responds.
_PREPOSITIONS = _set("to at for with w via as from")
DIRECTIONS = _PREPOSITIONS | _set("report reports respond responds bring brings stage staging")
SENTENCE = _set("""is are was will shall should must may can be has needs need needed required
    requested notified notification notifications covers cover covering handles provides all any
    before after during level standby cancel cancelled oos""")
PROSE = VERBS | CONDITIONS | DIRECTIONS | SENTENCE
# A line that ends in one of these runs on, even into a department's name.
DANGLING = (VERBS | _PREPOSITIONS | CONDITIONS) - _set("request only optional no") | _set(
    "the of in on by or is are cover covers covering"
)
# These dangle as verbs ("Recall"), but not as nouns ("Command Recall").
ALSO_NOUNS = _set("recall callback phone call page tone alert note dispatch check")

# The words of a call for a division's people: "2 additional divers from each Division 4 member".
CALL_WORDS = _set("""one two three four five six additional each ea every member members personnel
    tech techs technician technicians advisor advisors available strike task force leader leaders
    coordinator incident management division div mabas""")

_COMMAND = r"(?:(?:the\s+)?(?:incident\s+)?(?:command(?:er)?|cmd|i\.?c\b\.?|oic|chief)(?:['’]?s)?)"
_SAY_SO = r"(?:req(?:uest)?|orders?|approval|discretion|direction|authori[sz]ation)"
ON_REQUEST = re.compile(
    r"\b(?:(?:per|on|upon|by|at|special)\s+(?:[\w'’]+\s+){0,2}req(?:uest)?|special\s+call"
    r"|(?:if|as|when|unless|until)\s+(?:[\w'’]+\s+){0,3}"
    r"(?:request(?:ed|s)|needed|required|necessary|ask(?:ed|s)|order(?:ed|s)|called\s+for)"
    rf"|per\s+{_COMMAND}|{_COMMAND}\s+{_SAY_SO}|{_SAY_SO}\s+(?:of|from|by)\s+{_COMMAND}"
    r"|must\s+be\s+requested|request(?:ed)?\s+only|optional|(?:only|send)\s+(?:if|when))\b",
    re.I,
)
PRINTED_ON_REQUEST = "(on request)"  # on our printed card, with the condition in a footnote
RECALL = re.compile(r"\boff[\s-]*duty\b", re.I)
# On request, or not to be sent at all.
HELD_BACK = re.compile(
    rf"{ON_REQUEST.pattern}|\b(?:(?:notify|notification|info(?:rmation)?)\s+only"
    r"|out\s+of\s+service"
    r"|(?:do\s+not|don['’]?t|not)\s+(?:send|sent|dispatch|dispatched|tone|toned|due))\b",
    re.I,
)
INTERDIVISIONAL = re.compile(r"\binter\W*div(?:ision(?:al)?)?\b", re.I)
TELEPHONE = re.compile(
    r"(?<![\w-])(?:1[-. ])?(?:(?:\(\d{3}\)\s?|\d{3}[-. /]\s?)\d{3}[-. ]\s?\d{4}"
    r"|[2-9]\d\d[-.]\d{4}|[2-9]\d{9})(?![\d-])"
)
FOOTNOTE_MARK = r"\*+|[†‡¹²³⁴⁵⁶⁷⁸⁹]+|\[\d{1,2}\]"

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_ORDINALS_TO_12 = (*_ORDINALS, "tenth", "eleventh", "twelfth")
_LEVEL = re.compile(
    r"(?:mabas|box|alarm|level)*"
    rf"(?:(\d{{1,3}})(?:st|nd|rd|th|d)?|({'|'.join(_ORDINALS_TO_12)}))?(?:box|alarm|level)*"
)
STATIONS_TITLE = (
    r"(?:(?:change\s+of\s+quarters|coq|fire)\s+)?(?:stations?|quarters)\s+"
    r"(?:locations?|address(?:es)?)"
)
_SECTION = re.compile(
    r"(?P<local>local\s+dispatch(?:\s+area)?\W*$)"
    r"|(?P<mabas>mabas\s+(?:box\s+)?(?:alarms?|dispatch)(?:\s+area)?\W*$)"
    r"|(?P<choices>inter\W*divisional(?:\s+(?:request|box|alarm)s?\b|\s*(?::|$)))"
    rf"|(?P<stations>{STATIONS_TITLE}\s*(?::|\n|$|(?=[-–—]? ?(?:[#(\d]|sta))))"
    r"|(?P<information>(?:(?:special|additional|other|general)\s+)?"
    r"(?:information|instructions?|info|notes?|remarks|comments)"
    r"(?:\s*(?:or|and|/|&)\s*(?:information|instructions))?\s*(?::|\n|$))",
    re.I,
)
_CONTINUED = r"cont(?:inued|['’]?d|\.)?(?: (?:on|from) (?:\w+ ){0,2}(?:page|back|side)(?: \d+)?)?"
_PAGE_NUMBER = r"page \d+(?: of \d+)?"
CONTINUED = re.compile(rf"\W+(?:{_CONTINUED}|{_PAGE_NUMBER})\W*$", re.I)
# Print that belongs to the page, and says nothing about the card.
FURNITURE = re.compile(
    rf"\W*(?:{_CONTINUED}|{_PAGE_NUMBER}|(?:mabas )?box (?:alarm )?card|mabas)\W*|\W*", re.I
)
_STAMP = re.compile(r"\W*d ?r ?a ?f ?t(?:\W+(?:copy|card|only|for|not|do)\b.*)?\W*", re.I)
_SMALL_WORDS = _set("of on the in du de and")
_INITIALS = _set("als bls rit ric atv utv arff mci trt imat imt mabas ems ema esda")


def fold(text: str) -> str:
    """Lower case, without accents."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text.replace("’", "'"))
        text = "".join(part for part in parts if not unicodedata.combining(part))
    return text.casefold()


@lru_cache(maxsize=4096)
def squash(text: str) -> str:
    """Only the letters and digits, folded."""
    return re.sub(r"[\W_]+", "", fold(text))


def one_line(text: str) -> str:
    return " ".join((re.sub(r"(?<=\w-)\n", "", text) if "-\n" in text else text).split())


def title_case(text: str) -> str:
    """Mend text typed all in one case; mixed case is the writer's own."""
    if not (text.isupper() or text.islower()):
        return text

    def mend(found: re.Match[str]) -> str:
        word = found[0].lower()
        if word in _INITIALS:
            return word.upper()
        if word in _SMALL_WORDS and found.start():
            return word
        return re.sub(r"^(Mc|O['’])(\w)", lambda m: m[1] + m[2].upper(), word.capitalize())

    return re.sub(r"\b[^\W\d_]+(?:['’][^\W\d_]+)?", mend, text)


@lru_cache(maxsize=256)
def level_of(label: str) -> int | None:
    """The level that a row's label names: "BOX", "2 ND", "Third Alarm (working fire)"."""
    key = squash(re.sub(r"\(.*|\s[-–—]\s.*|(?<=\d)\.0$", "", label, flags=re.S))
    found = _LEVEL.fullmatch(key)
    if not found:
        return None
    if found[1]:
        return int(found[1]) or None
    if found[2]:
        return _ORDINALS_TO_12.index(found[2]) + 1
    return BOX_LEVEL if "box" in key else None


def roman_number(text: str) -> int | None:
    found = re.fullmatch(r"(X{0,3})(IX|IV|V?I{0,3})", text.upper())
    units = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
    return (10 * len(found[1]) + units.index(found[2]) or None) if found else None


def section_of(text: str) -> tuple[str, str] | None:
    """The section that this text opens, and whatever follows its title."""
    found = _SECTION.match(text)
    return (str(found.lastgroup), text[found.end() :].lstrip(": \n")) if found else None


def is_stamp(text: str) -> bool:
    return bool(_STAMP.fullmatch(text))


def heads_levels(text: str) -> bool:
    """Whether this is the heading over a card's levels."""
    return squash(text) in ("alarmlevel", "alarmlevels", "alarm", "alarms", "level", "levels")
