"""The companies asked for apart from a level: "two more tenders and the dive team"."""

import re
from collections.abc import Iterator

from msgspec.structs import replace

from cards.model import Apparatus, Destination
from engine.terms import Resource
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._words.phrases import VERBS, Cue
from speech.understanding._words.tokens import vocabulary

MAX_COMPANIES = 30  # of one kind, in one request
_IN_A_LIST = vocabulary(
    "a an another the more additional extra other and also plus with me us for next due fresh "
    "relief division mabas our your out of couple closest nearest available just single "
    "heavy mobile"
)
_ONE_MORE = vocabulary("another more additional extra next fresh relief other")
_QUARTERS = re.compile(
    r"\b(?:chang\w+ (?:of )?quarters|coq|backfill|(?:cover|fill|man|stand ?by|sit)(?: at| in)? "
    r"(?:(?:our|my|the|\w+) )?(?:station|town|district|quarters|firehouse))\b"
)
_STATION = re.compile(r"\bstation (?:number )?(\d+)\b")


def take_resources(sentence: Sentence) -> tuple[Resource, ...]:
    """Read them, and untag them so that the department that sends one is not the one that asks."""
    verbs = sentence.meant(Cue.WANT, Cue.UPGRADE)
    if sentence.all(Cue.SCENE) or any(word.text == "up" for word in sentence.words):
        verbs += sentence.meant(Cue.MOVE)  # "move the Newport engine up"
    if not verbs:
        joined = ("and", "plus", "with")  # "second alarm, and two extra ambulances"
        verbs = [tag for tag in sentence.meant(Cue.LEVEL) if sentence.word(tag.end) in joined]
        verbs = [] if sentence.all(Cue.STATUS) else verbs
    call = sentence.call
    counted = sentence.word(call.end + 1) in _ONE_MORE and sentence.word(call.end).isdecimal()
    counted = counted or sentence.word(call.end) in ("next", "another")
    if not verbs and counted and call.by(Role.COMMAND) and not sentence.all(*VERBS):
        return tuple(_listed(sentence, call.end))  # "two more engines, please"
    return tuple(resource for verb in verbs for resource in _listed(sentence, verb.end))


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
            if source or not _already_due(sentence, wanted, range(lead, start), tag):
                end = _end_of_the_item(sentence, index)
                yield _with_its_place(sentence, wanted, lead, end)
                sentence.forget(start, index)
                index = end
            count, department, lead = 0, None, index
        elif tag and tag.cue is Cue.DEPARTMENT and tag.value.sure:
            index, department = tag.end, tag
        elif tag and tag.cue in (Cue.LEVEL, Cue.BOX, Cue.REACH, Cue.QUARTERS, Cue.DIVISION):
            index, department = tag.end, None
        elif word.text in _IN_A_LIST or word.nth or word.number in range(1, MAX_COMPANIES + 1):
            index, count = index + 1, 2 if word.text == "couple" else word.number or count
        else:
            return


def _already_due(sentence: Sentence, wanted: Resource, lead: range, rig: Tag) -> bool:
    """Command's "I need the tender at the rear" asks for no second one."""
    said = {sentence.word(index) for index in lead}
    due = sentence.situation.companies(wanted.department, wanted.apparatus)
    due = [c for c in due if c.to is Destination.SCENE and c.rig.equipment == wanted.equipment]
    known = wanted.department or "the" in said or sentence.word(rig.end).isdecimal()
    return bool(due and known) and not (said & _ONE_MORE or sentence.typed)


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
    if not (heading or _QUARTERS.search(said)):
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
