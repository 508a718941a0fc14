"""Phrases that have a second sense: "drill press", "on Route 83", "is down the street"."""

from collections.abc import Collection, Sequence

from speech.understanding._words.numbers import text_at
from speech.understanding._words.phrases import COMMON, Cue
from speech.understanding._words.tokens import Word, vocabulary

_AFTER_A_DRILL = vocabulary("for at on only box this please to with and staging")
_NOT_AFTER_A_STRIKE_OUT = vocabulary("back front there here side of in by near")
_STARTING = vocabulary("start starting open initiate drop sound")
_CHANNELS = vocabulary("channel frequency radio red white blue gold black gray grey green")
_BEING = vocabulary("is are am now just has have also currently")
_TAKING = vocabulary("release released releasing returning picking picked taking")
_ARTICLES = vocabulary("the a an your our my his her that some hose lines equipment tools")
_STILL_A_RELEASE = vocabulary("rest remaining other crew company companies units rig box few while")
_RELEASED_TOO = vocabulary("press news gas chemical vapor pressure quick patient patients scene")
_TIMES = vocabulary("minute minutes ago")
_AFTER_A_PASS = {"", *vocabulary("we no on for tonight today sorry our they due")}
_DECLINED = vocabulary("engine tender tanker truck ladder tower squad ambulance medic chief box")
_AFTER_SETTING_OFF = vocabulary("right now with by per we returning")
_BACK_TO_WORK = vocabulary("in inside up down out into around there on")
_HOME = vocabulary("quarters station town district service base house firehouse our home division")
_TITLES = vocabulary("mr mrs ms mister chief captain capt lieutenant lt officer firefighter")
_JOINING = vocabulary("and the of")


def means_it(cue: Cue, words: Sequence[Word], start: int, end: int) -> bool:
    """Whether these words, which spell a phrase, are that phrase here."""
    first, last = words[start].text, words[end - 1].text
    before = text_at(words, start - 1)
    after = "" if words[end - 1].then else text_at(words, end)
    if cue is Cue.STATUS:
        return _is_a_status(words, start, end, after)
    if cue is Cue.ABLE and first == last in ("man", "field", "spare", "crew"):
        return before == "not"
    if (
        cue is Cue.WANT
        and first in ("need", "want")
        and "you" in (before, text_at(words, start - 2))
    ):
        return text_at(words, start - 1) not in ("will", "may", "might")  # advice, not a request
    if cue is Cue.WANT and first == "put":
        return _an_alarm_at(words, end)
    if cue is Cue.DRILL and first == "drill":
        return before not in _JOINING and (not after or after in _AFTER_A_DRILL)
    if cue is Cue.WANT and first in _STARTING and last not in ("me", "us"):
        return (first, last) == ("start", "a") or (bool(after) and _an_alarm_at(words, end))
    if cue is Cue.UPGRADE and first in ("go", "going") and last == "the":
        return _a_level_at(words, end)  # a company goes to the box, too
    if cue is Cue.STRIKE_OUT:
        return _is_a_strike_out(words, start, end, after)
    return not (cue is Cue.NOTHING and last == "box" and after.isdecimal())


def _is_a_strike_out(words: Sequence[Word], start: int, end: int, after: str) -> bool:
    first, last, before = words[start].text, words[end - 1].text, text_at(words, start - 1)
    if first in ("is", "been") and last == "struck":
        at = start - 1 - (before == "has")
        where = (i for i in range(at - 3, at) if text_at(words, i) in ("on", "at", "for"))
        subjects = [text_at(words, i) for i in (at, *(i - 1 for i in where))]  # "the box on Maple"
        return any(s in ("box", "alarm") or s.isdecimal() for s in subjects)  # not "the fire"
    following = text_at(words, end + 1)
    ordered = after == "by" and following in ("authority", "order", "chief")
    ordered = ordered or "box" in (last, following)  # "struck out there box" is "their"
    ordered = ordered or text_at(words, start - 2).startswith("announc")  # "the strikeout of"
    return before != "lightning" and (ordered or after not in _NOT_AFTER_A_STRIKE_OUT)


def _a_level_at(words: Sequence[Word], index: int) -> bool:
    return any(w.nth or w.text in ("next", "level", "alarm") for w in words[index : index + 2])


def _is_a_status(words: Sequence[Word], start: int, end: int, after: str) -> bool:
    first, last = words[start].text, words[end - 1].text
    match first, last:
        case _, "fireground" | "ground":
            return after not in _CHANNELS
        case "out", "out":
            return after == "at" and _an_address_at(words, end + 1)
        case ("in" | "on" | "and" | "an" | "n", "route") | ("heading", "heading"):
            return not after.isdecimal()
        case ("is", "down") | (_, "disregard" | "cancel" | "clear"):
            return after in ("", "we", "i", "thanks")
        case "got" | "has" | "have", "box" | "nobody":
            return after in ("", "we", "to", "for", "today", "tonight", "and")
        case "we", "going":
            return after in ("", "with", "now")
        case _, "pass" | "passes" | "passing" | "passed" if first == last:
            return after in _AFTER_A_PASS and text_at(words, start - 1) not in _ARTICLES
        case "negative", _:
            return after in ("the", "our", "that") and text_at(words, end + 1) in _DECLINED
        case (
            "pulling" | "pulled" | "turning" | "turned" | "just",
            "out" | "around" | "back" | "left",
        ):
            return not after or after in _AFTER_SETTING_OFF
        case "pulling" | "pulled", "up":
            return after not in ("carpet", "the", "a", "some")
    return True


def _an_alarm_at(words: Sequence[Word], index: int) -> bool:
    """Whether "box 15" or "the second alarm" comes here, and not just any box."""
    while text_at(words, index) in ("the", "a", "up", "out", "mabas"):
        index += 1
    word, following = text_at(words, index), text_at(words, index + 1)
    if word == "box":
        return following[:1].isdigit() or following in ("alarm", "number")
    return word[:1].isdigit() and following == "alarm"


def _an_address_at(words: Sequence[Word], index: int) -> bool:
    """As in "894 Main", where "1530" or "1530 hours" is a time."""
    start = index
    while text_at(words, index).isdecimal() and not words[index].then:
        index += 1
    if index == start:
        return text_at(words, index) == "the" and text_at(words, index + 1) in ("fire", "address")
    return text_at(words, index) not in COMMON | {"", "hours"} and words[index].number is None


def is_of_a_company(words: Sequence[Word], start: int, end: int, names: Collection[int]) -> bool:
    """Whether a status can be a company's: not "the power is out at", "release your button"."""
    first, last = words[start].text, words[end - 1].text
    subject = start - 1
    while subject >= 0 and not words[subject].then:
        if words[subject].text not in _BEING and words[subject].number is None:
            break
        subject -= 1
    unsaid = subject < 0 or bool(words[subject].then)
    if first == last == "out" or (first in ("on", "at") and last in ("fireground", "ground")):
        return unsaid or subject in names or words[subject].text in ("we", "i", "us")
    if (
        last in ("returning", "back")
        and text_at(words, end) in ("to", "for")
        and not words[end - 1].then
    ):
        # "Returning to the rig for tools" is an errand.
        place = end + 1 + (text_at(words, end + 1) in ("the", "their"))
        return text_at(words, end) == "to" and (text_at(words, place) in _HOME or place in names)
    if last == "back" and not words[end - 1].then and text_at(words, end) in _BACK_TO_WORK:
        return text_at(words, end + 1) in ("service", "quarters")
    if first not in _TAKING or last not in _TAKING | {"up"}:
        return True
    if not unsaid and first.startswith("release") and words[subject].text in _RELEASED_TOO:
        return False
    if words[end - 1].then or text_at(words, end) not in _ARTICLES:
        return True
    thing = range(end + 1, end + 4)
    return any(at in names or text_at(words, at) in _STILL_A_RELEASE | _TIMES for at in thing)


def is_a_plain_word(words: Sequence[Word], start: int, end: int) -> bool:
    """Whether a town's name is only a word here, as in "the golf course". For the caller to ask
    when no phrase follows it."""
    after = "" if words[end - 1].then else text_at(words, end)
    one_word = end - start == 1 and text_at(words, start - 1) == "the"
    return one_word and after.isalpha() and after not in COMMON | {"crew", "incident", "call"}


def is_a_surname(words: Sequence[Word], start: int) -> bool:
    """As in "Lieutenant Halsey". "With a chief, Halsey" and "battalion chief Halsey" are towns."""
    title = start > 0 and words[start - 1].text in _TITLES and not words[start - 1].then
    return title and text_at(words, start - 2) not in ("a", "battalion")
