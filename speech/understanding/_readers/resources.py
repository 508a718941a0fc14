"""The companies asked for apart from a level: "two more tenders and the dive team"."""

import re
from collections.abc import Iterator

from msgspec.structs import replace

from cards.model import Apparatus, Destination
from engine.terms import Resource
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._words.phrases import Cue
from speech.understanding._words.tokens import vocabulary

MAX_COMPANIES = 30  # of one kind, in one request
_IN_A_LIST = vocabulary(
    "is a an another the more additional extra other and also plus with me us for next due fresh "
    "relief division mabas our your out of closest nearest available just single "
    "heavy mobile maybe then"
)
_ONE_MORE = vocabulary("another more additional extra fresh relief other 2nd")
_TWO = vocabulary("couple pair to")  # "add to more engines"
# What may follow a company that is to be called, and where it may be sent.
_AFTER_A_RIG = vocabulary(
    """and plus also too as please now for with off started coming headed rolling responding out
    here up over this asap right if we i my due at on in into to sent added dispatched paged toned
    have they tell stage staging thanks only when that so because whoever respond en"""
)
_DESTINATIONS = vocabulary("scene staging box card alarm way cover stand standby respond fill town")
_QUARTERS = re.compile(
    r"\b(?:chang\w+ (?:of )?quarters|coq|backfill|(?:cover|fill|man|stand ?by|sit)(?: at| in)? "
    r"(?:(?:our|my|the|\w+) )?(?:station|town|district|quarters|firehouse))\b"
)
_STATION = re.compile(r"\bstation (?:number )?(\d+)\b")


def take_resources(sentence: Sentence) -> tuple[Resource, ...]:
    """Read them, and untag them so that the department that sends one is not the one that asks."""
    verbs = sentence.meant(Cue.WANT, Cue.UPGRADE)
    if sentence.all(Cue.SCENE, Cue.QUARTERS) or "up" in sentence.plain.split():
        verbs += sentence.meant(Cue.MOVE)  # "move the Newport engine up"
    if not verbs:
        joined = ("and", "plus", "with")  # "second alarm, and two extra ambulances"
        verbs = [tag for tag in sentence.meant(Cue.LEVEL) if sentence.word(tag.end) in joined]
        verbs = [] if sentence.all(Cue.STATUS) else verbs
    if not verbs and sentence.call.by(Role.COMMAND) and not sentence.meant(Cue.STATUS):
        starts = (at for at in range(len(sentence.words)) if _opens_a_list(sentence, at))
        return next((found for at in starts if (found := tuple(_listed(sentence, at)))), ())
    return tuple(resource for verb in verbs for resource in _listed(sentence, verb.end))


def _opens_a_list(sentence: Sentence, at: int) -> bool:
    """With no verb: "two more engines, please", "just one more truck"."""
    opens = at == sentence.call.end or sentence.pause_before(at) or sentence.word(at) == "just"
    at += sentence.word(at) == "just"
    counted = sentence.word(at).isdecimal() or sentence.word(at) == "an"
    more = counted and sentence.word(at + 1) in _ONE_MORE
    covers = sentence.word(at) in ("1", "an", "a") and _QUARTERS.search(sentence.plain)
    rig = next((tag for tag in sentence.all(Cue.APPARATUS) if tag.start > at), None)
    following = sentence.word(rig.end) if rig and not sentence.pause_before(rig.end) else ""
    described = following not in ("", "please", "for", "to", "and", "off", "on", "at", "from")
    return (
        opens and not described and bool(more or covers or sentence.word(at) in ("next", "another"))
    )


def _listed(sentence: Sentence, index: int) -> Iterator[Resource]:
    count, department, lead = 0, None, index
    while index < len(sentence.words):
        word, tag = sentence.words[index], sentence.starting(index)
        if tag and sentence.word(tag.end) in ("box", "card") and not sentence.pause_before(tag.end):
            index = tag.end  # "ambulance box 12" is a kind of card
        elif tag and tag.cue in (Cue.APPARATUS, Cue.EQUIPMENT):
            source = _source(sentence, tag)
            start, index = (department or tag).start, (source or tag).end
            department = source if source and source.cue is Cue.DEPARTMENT else department
            name = department.value.department if department else None
            if tag.cue is Cue.EQUIPMENT:
                wanted = Resource(Apparatus.SPECIAL, count or 1, name, tag.value)
            else:
                wanted = Resource(tag.value, count or 1, name)
            before = {sentence.word(at) for at in range(lead, start)}
            uncounted = not count and tag.cue is Cue.APPARATUS and _is_plural(sentence, tag.end - 1)
            called = source or (not uncounted and _is_to_be_called(sentence, wanted, before, tag))
            if called or sentence.typed:
                end = _end_of_the_item(sentence, index)
                yield _with_its_place(sentence, wanted, lead, end)
                sentence.forget(start, index)
                index = end
            count, department, lead = 0, None, index
        elif tag and tag.cue is Cue.DEPARTMENT and tag.value.sure:
            index, department = tag.end, tag
        elif tag and tag.cue is Cue.LEVEL and _is_its_source(sentence, tag):
            sentence.forget(tag.start, tag.end)
            index = tag.end
        elif tag and tag.cue in (Cue.LEVEL, Cue.BOX, Cue.REACH, Cue.QUARTERS, Cue.DIVISION):
            index, department = tag.end, None
        elif word.text in _TWO and (word.text != "to" or _several(sentence, index + 1)):
            index, count = index + 1, 2
        elif word.text in _IN_A_LIST or word.nth or word.number in range(1, MAX_COMPANIES + 1):
            index, count = index + 1, word.number or count
        else:
            return


def _is_its_source(sentence: Sentence, level: Tag) -> bool:
    """As in "the second alarm truck"."""
    a_rig = sentence.cue(level.end) is Cue.APPARATUS and not sentence.pause_before(level.end)
    return a_rig and sentence.word(level.start - 1) == "the"


def _several(sentence: Sentence, at: int) -> bool:
    return _is_plural(sentence, at) or sentence.word(at) in _ONE_MORE


def _is_plural(sentence: Sentence, at: int) -> bool:
    word = sentence.word(at)
    return sentence.cue(at) is Cue.APPARATUS and word.endswith("s") and word != "ems"


def left_out(sentence: Sentence) -> str | None:
    """A company that seems to be asked for, among the words that the list did not reach."""
    for rig in sentence.all(Cue.APPARATUS, Cue.EQUIPMENT):
        lead = [sentence.word(rig.start - step) for step in (1, 2, 3, 4)]
        a_count = lead[0].isdecimal() and not sentence.cue(rig.start - 1)
        a_team = rig.cue is Cue.EQUIPMENT and lead[0] not in ("for", "in")
        wanted = a_count or a_team or lead[0] in _ONE_MORE | {"a", "an"}
        at_hand = {"have", "got", "not", "no", "lost", "of"}.intersection(lead)
        if wanted and not at_hand and sentence.word(rig.end) not in ("is", "are", "box", "card"):
            return sentence.said(rig.start, rig.end)
    return None


def _is_to_be_called(sentence: Sentence, wanted: Resource, before: set[str], rig: Tag) -> bool:
    """Neither "I need the tender at the rear" nor "I want an ambulance moved" calls another."""
    after = [] if sentence.pause_before(rig.end) else [sentence.word(rig.end + n) for n in range(4)]
    after = [word for word in after if word]
    if (
        after
        and after[0] not in _AFTER_A_RIG
        and not (sentence.cue(rig.end) or after[0].isdecimal())
    ):
        return bool(before & _ONE_MORE) and sentence.to_us and after[0] != "from"
    due = sentence.situation.companies(wanted.department, wanted.apparatus)
    due = [c for c in due if c.to is Destination.SCENE and c.rig.equipment == wanted.equipment]
    placed = after and after[0] in ("to", "at", "on", "in", "up", "here", "over")
    on_an_errand = (
        placed and _DESTINATIONS.isdisjoint(after) and not _QUARTERS.search(sentence.plain)
    )
    if on_an_errand and rig.cue is Cue.APPARATUS and not sentence.to_us:
        return False  # a company asks Command for "a ladder to the rear"
    if "next" in before:
        return not on_an_errand or "due" in before
    known = wanted.department or "the" in before or "".join(after[:1]).isdecimal()
    return bool(before & _ONE_MORE) or not (due and known)


def _end_of_the_item(sentence: Sentence, index: int) -> int:
    """Past what it is for: "an ambulance for rehab" asks for no rehab unit."""
    if sentence.word(index) not in ("for", "to", "into", "as", "off") or sentence.pause_before(
        index
    ):
        return index
    while sentence.word(index) not in ("", "and", "plus") and not sentence.pause_before(index):
        index += 1
    return index


def _with_its_place(sentence: Sentence, wanted: Resource, start: int, end: int) -> Resource:
    """In "an engine and an ambulance to cover our station", both go there."""
    its_own = (
        sentence.word(end - 1) and sentence.cue(end - 1) is None and end - 1 not in sentence.free
    )
    more = any(tag.start >= end for tag in sentence.all(Cue.APPARATUS))
    said = " ".join(word.text for word in sentence.words[start : end if its_own and more else None])
    heading = any(
        0 <= tag.start - verb.end <= 1 and tag.start < start
        for tag in sentence.all(Cue.QUARTERS)
        for verb in sentence.all(Cue.WANT)
    )
    if not (heading or _QUARTERS.search(said)) or sentence.cue(end - 1) is Cue.SCENE:
        return wanted
    station = _STATION.search(said)
    return replace(wanted, to=Destination.QUARTERS, station=station[1] if station else None)


def _source(sentence: Sentence, rig: Tag) -> Tag | None:
    """Where it is to come from. "A truck off the second alarm" does not ask for that alarm."""
    index = rig.end
    while sentence.word(index) in ("from", "off", "of", "the"):
        index += 1
    tag = sentence.starting(index) if index > rig.end else None
    return tag if tag and tag.cue in (Cue.DEPARTMENT, Cue.LEVEL) else None
