"""The details of a request: nature, location, staging and talk group."""

import re

from engine.terms import Details
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.free_text import as_an_address, clipped
from speech.understanding._readers.marked import as_corrected, marked
from speech.understanding._readers.officers import staging_supervisor
from speech.understanding._readers.unmarked import bare_address, place_after, unmarked
from speech.understanding._words.phrases import Cue
from speech.understanding._words.tokens import vocabulary

_COLOURS = "red|white|blue|gold|black|gray|grey|green"
_FIREGROUND = re.compile(
    rf"\b(?:fire ?ground|fg|operating|operations|ops) (?:(?:channel|frequency|is|will|be|are|on) )*"
    rf"(?P<colour>{_COLOURS})\b|\b(?P<first>{_COLOURS}) (?:fire ?ground|channel)\b"
)
_ON_A_CHANNEL = vocabulary(
    "we i they them it you operating operate operations ops working work incident incoming traffic"
)
_FOR_ONE_JOB = vocabulary("mayday rit water tender tenders shuttle ems rehab command safety")


def take_details(sentence: Sentence) -> Details:
    """Read the details, and untag their words so that "Waukegan Road" is nobody's name."""
    found: dict[str, str] = {}
    spans: list[tuple[int, int]] = []
    ends: dict[str, int] = {}
    supervisor = staging_supervisor(sentence)
    for field, lead, start, end in marked(sentence):
        corrected = any(tag.end <= lead for tag in sentence.all(Cue.CORRECTION))
        if corrected or _is_new(found, field, sentence.said(start, end)):
            found[field] = as_corrected(sentence, field, start, end)
        spans.append((lead, end))
        ends[field] = end
    for field, start, end in unmarked(sentence):
        new = _is_new(found, field, sentence.said(start, end))
        if new and not any(a < end and start < b for a, b in spans):
            found[field] = sentence.said(start, end)
            spans.append((start, end))
            ends[field] = end
    if ends.keys() & {"nature", "location"} == {"nature"} and (
        place := place_after(sentence, ends["nature"])
    ):
        found["location"] = sentence.said(*place)
        spans.append(place)
    if "location" not in found and (place := bare_address(sentence, spans)):
        found["location"] = sentence.said(*place)
        spans.append(place)
    if "location" in found and not sentence.typed:
        found["location"] = as_an_address(found["location"])
    drill, quietly = (_stated(sentence, cue) for cue in (Cue.DRILL, Cue.NON_EMERGENCY))
    for span in spans:
        sentence.forget(*span)
    found = {"talk_group": _fireground(sentence), "staging_supervisor": supervisor} | found
    texts = {field: clipped(text) for field, text in found.items() if text}
    return Details(**texts, drill=drill, non_emergency=quietly)


def _is_new(found: dict[str, str], field: str, text: str) -> bool:
    """The first of each stands, but "at the station now" gives way to a street's number."""
    if field == "location" and field in found:
        return text[:1].isdigit() and bool(re.fullmatch(r"(?:an?|the) [a-z ]+", found[field]))
    return field not in found


def _fireground(sentence: Sentence) -> str:
    """The incident's own colour, and not one that is set aside for a job."""
    plain = sentence.plain
    for found in _FIREGROUND.finditer(plain):
        at = plain.count(" ", 0, found.start())
        near = range(max(at - 5, sentence.call.end), at + found[0].count(" ") + 4)
        asked = sentence.mood(Tag(Cue.NOTHING, None, at, at + 1)) is Mood.ASKED
        after = at + found[0].count(" ") + 1
        spoken_of = sentence.word(after) in ("is", "has") and sentence.word(after + 1) != "the"
        left = sentence.word(at - 1) in ("from", "off", "not")
        subject = sentence.accounts.subject(at) if sentence.word(at - 1) == "on" else None
        anothers = subject is not None and not (
            sentence.cue(subject) or sentence.word(subject) in _ON_A_CHANNEL
        )
        if not (asked or spoken_of or left or anothers) and _FOR_ONE_JOB.isdisjoint(
            map(sentence.word, near)
        ):
            return f"Fireground {(found['colour'] or found['first']).title()}"
    return ""


def _stated(sentence: Sentence, cue: Cue) -> bool:
    return any(sentence.mood(tag) not in (Mood.DENIED, Mood.ASKED) for tag in sentence.all(cue))
