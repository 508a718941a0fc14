"""Whether a phrase is stated, or only asked about, supposed, promised or denied."""

from collections.abc import Collection, Sequence
from enum import Enum, auto
from itertools import pairwise

from speech.understanding._words.numbers import text_at
from speech.understanding._words.tokens import Word, vocabulary


class Mood(Enum):
    STATED = auto()
    ASKED = auto()
    PLEASE = auto()  # "can you give me a second alarm": a request in a question's clothes
    SUPPOSED = auto()
    PROMISED = auto()
    DENIED = auto()
    NOT_YET = auto()
    REFUSED = auto()  # "we never said so", which does not say the opposite either
    ORDERED = auto()
    HEARSAY = auto()
    UNCLEAR = auto()  # it hangs on words that are not accounted for
    CONDITIONAL = auto()  # "if it spreads, give me a second alarm"


_AUXILIARIES = vocabulary("is are was were has have did do does can could will would should shall")
_POLITE = vocabulary("can could will would")
_SUBJECTS = vocabulary("you your we i they anyone anybody there")
_WHO_IS = vocabulary("this that it here we i they you he she there")
_ASKING = vocabulary("what where who which why how whether confirm verify")
_SUPPOSING = vocabulary(
    "if unless when once until before may might maybe possibly probably should considering "
    "doubt wonder think thinking trying try tell ask supposed almost nearly"
)
# These suppose only what comes soon after them.
_MUSING = vocabulary(
    "talked talking discussed discussing debating weighing consider considered expect "
    "expects expecting anticipate anticipating hope hopes hoping plan plans planning scheduled "
    "offered prepare preparing"
)
_LINKING = vocabulary("a an the to for about on of be being go going start need needing we will")
_UNCERTAIN = vocabulary("possible potential probable eventual possibility likely")
_NOUNS = vocabulary("box upgrade strike strikeout release")
_AWAITING = {("stand", "by"), ("standing", "by"), ("be", "ready"), ("get", "ready")}
_STAYING = vocabulary(
    "stay standby remain continue wait park sit stage report meet be go come get advise"
)
_PLACING = vocabulary("keep hold leave need needs want wants get stage meet")
_NO_ORDER_AFTER = vocabulary("we i a another the our no has have just")
_PLACED = vocabulary("the your you me them it up there here put right back over out rig crew")
_PROMISING = vocabulary("will going about shortly soon momentarily")
_DENYING = vocabulary("not no never negative unable without neither nor nobody")
_FOUND_TO_BE = vocabulary("are were both search searches primary secondary")
_IMPERATIVES = vocabulary("strike upgrade start")
_NEW_CLAUSE = vocabulary("but so because however")
_ORDERS = {(verb, whom) for verb in ("give", "get", "send") for whom in ("me", "us")}
_WAITS = vocabulary("minute minutes min mins second seconds shortly soon momentarily")


def questions(words: Sequence[Word], names: dict[int, int]) -> dict[int, Mood]:
    """The words that are part of a question. `names` maps where companies' names start to end."""
    asked: dict[int, Mood] = {}
    mood, clause = None, 0
    for index, word in enumerate(words):
        mood = mood or _opens_a_question(words, index, names)
        if mood:
            asked[index] = mood
        elif word.then == "?":
            asked |= dict.fromkeys(range(clause, index + 1), Mood.ASKED)
        if word.then:
            clause = index + 1
        if word.then in (".", "?"):
            mood = None
    return asked


def _opens_a_question(words: Sequence[Word], index: int, names: dict[int, int]) -> Mood | None:
    word, before, after = words[index], text_at(words, index - 1), text_at(words, index + 1)
    starts_clause = index == 0 or bool(words[index - 1].then)
    if word.text in _ASKING and before != "i" and (starts_clause or word.text != "which"):
        return Mood.ASKED
    if word.text not in _AUXILIARIES or word.then or (before in _WHO_IS and not starts_clause):
        return None
    if word.text in _POLITE and after in ("you", "we", "i"):
        return Mood.PLEASE if text_at(words, index + 2) not in _ASKING else Mood.ASKED
    if word.text == "have" and after not in ("you", "they", "we"):
        return None  # "have the engine stage" is an order
    about_a_company = index + 1 in names or (after == "the" and index + 2 in names)
    about_the_box = after == "the" and text_at(words, index + 2) == "box"
    about_that = after in ("that", "command") and starts_clause
    about_that = about_that or (word.text, after) in (("was", "that"), ("is", "this"))
    asks = after in _SUBJECTS or about_a_company or about_the_box or about_that
    return Mood.ASKED if asks else None


def mood_of(words: Sequence[Word], start: int, end: int, floor: int) -> Mood:
    """Of the phrase from `start` to `end`. Words before `floor` belong to an earlier phrase."""
    before = _its_clause(words, start, floor)
    after: list[str] = []
    for index in range(end, min(end + 5, len(words))):
        if words[index - 1].then or words[index].text in _NEW_CLAUSE:
            break
        after.append(words[index].text)

    if before[:2] == ["may", "you"]:
        return Mood.STATED  # leave, and no doubt
    could = "could" in before and "not" not in before
    if could or _SUPPOSING.intersection(before) or _only_in_mind(before, words[start]):
        return Mood.SUPPOSED
    if _is_denied(before[:6], words[start]):
        return Mood.NOT_YET if "yet" in before + after else Mood.DENIED
    waits = after[:1] in (["in"], ["shortly"], ["soon"], ["momentarily"]) and _WAITS & set(after)
    # "Going to be en route" is a promise, but "going en route" is happening.
    ahead = [word for word in before[:4] if word != "going" or "to" in before[:4]]
    return Mood.PROMISED if waits or _PROMISING.intersection(ahead) else Mood.STATED


def _is_denied(before: list[str], first: Word) -> bool:
    """An order is not denied by "no injuries" before it, nor a "no crew" by "negative"."""
    denials = _DENYING.intersection(before)
    if any(a == "negative" and b in _FOUND_TO_BE for a, b in pairwise(before)):
        denials -= {"negative"}  # "the searches are negative" denies nothing that follows
    if first.text in _IMPERATIVES and before[:1] not in (["to"], ["no"]):
        return bool(denials - {"no"})
    return bool(denials - {"negative"} if first.text == "no" else denials)


def _only_in_mind(before: list[str], first: Word) -> bool:
    """As in "we talked about", "a possible" or "stand by for", right before the phrase."""
    at = next((at for at, word in enumerate(before) if word not in _LINKING), None)
    if at is None or first.text in ("give", "requesting"):
        return False
    pair = tuple(before[at : at + 2][::-1])
    if before[at] in _UNCERTAIN:
        # In "collapse possible need a second alarm" it belongs to what went before.
        return pair[0] not in ("if", "as") and bool(at or first.nth or first.text in _NOUNS)
    awaited = "for" in before[:at] and (pair in _AWAITING or before[at] == "standby")
    return awaited or before[at] in _MUSING


def is_an_order(words: Sequence[Word], start: int, names: Collection[int]) -> bool:
    """Whether a company is told to be somewhere: "stay in staging", "I want you on scene"."""
    index, named = start - 1, False
    if (text_at(words, index - 1), text_at(words, index)) in (("you", "are"), ("you", "be")):
        return True  # "you are responding to 410 Maple" is the dispatcher's
    while index >= 0 and not words[index].then:
        word, subject = words[index].text, text_at(words, index - 1)
        if index in names:  # before the verbs, since many a town ends in "Park"
            named = True
        elif word in _PLACING and index < start - 1:
            return True
        elif not named and (word in _STAYING or (subject, word) in _AWAITING):
            ready = text_at(words, index - 2) in ("good", "ready", "like")  # "good to go"
            return subject not in _NO_ORDER_AFTER and not ready
        elif word not in _PLACED and words[index].number is None:
            break
        index -= 1
    return False


def is_forbidden(words: Sequence[Word], start: int) -> bool:
    """Whether it is "do not respond", with no subject. "Do not have a crew" has an unsaid one."""
    lead = [text_at(words, start - step) for step in (2, 1)]
    subject = text_at(words, start - 3) in ("we", "i", "they") and not words[start - 3].then
    return lead == ["do", "not"] and not subject and words[start].text != "have"


def _its_clause(words: Sequence[Word], start: int, floor: int) -> list[str]:
    """The words that lead up to a phrase, nearest first. A recogniser may give no punctuation."""
    if (words[start].text, text_at(words, start + 1)) in _ORDERS:
        floor = max(floor, start - 2)  # an order opens a clause of its own
    before: list[str] = []
    for index in range(start - 1, floor - 1, -1):
        word = words[index]
        if word.then or word.text in _NEW_CLAUSE:
            break
        before.append(word.text)
        if word.text in ("i", "we"):
            # A new subject ends the reach of a "not", but not that of an "if".
            return before + [w.text for w in words[max(index - 2, 0) : index] if _supposes(w)]
    return before


def _supposes(word: Word) -> bool:
    return not word.then and word.text in _SUPPOSING
