"""The details of a request: nature, location, staging and talk group."""

import re

from engine.terms import Details
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.crews import no_drill
from speech.understanding._readers.free_text import as_an_address, clipped
from speech.understanding._readers.marked import marked, staging_named_first
from speech.understanding._readers.officers import by_the_roster, staging_supervisor
from speech.understanding._readers.second_tries import second_try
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
_AS_BEFORE = r"(?! (?:\w+ ){0,3}(?:same|unchanged|remains|stays|where it is|empty|not changed?)\b)"
_GIVEN = {
    "staging": re.compile(
        r"(?<!same )(?<!to )(?<!in )(?<!from )(?<!to the )(?<!burning )\bstag(?:e|ing)\b"
        rf"(?! (?:area )?(?:officer|supervisor|manager)){_AS_BEFORE}"
        r"|\b(?:them|everyone|everybody|companies) (?:(?:go|come|meet|park|wait|report) )?"
        r"(?:to|at|in) (?:\w+ ){1,4}(?:lot|school|church|park|hall|street|road|avenue)\b"
    ),
    "location": re.compile(rf"(?<!same )(?<!this )(?<!our )\baddress\b{_AS_BEFORE}"),
}


class _Found:
    """Each field's text and where it ends, and all the words that were taken."""

    def __init__(self, sentence: Sentence) -> None:
        self._sentence = sentence
        self.texts: dict[str, str] = {}
        self.ends: dict[str, int] = {}
        self.spans: list[tuple[int, int]] = []

    def take(self, field: str, start: int, end: int, text: str | None = None) -> None:
        self.texts[field] = self._sentence.said(start, end) if text is None else text
        self.ends[field] = end
        self.spans.append((start, end))

    def is_free(self, start: int, end: int) -> bool:
        return not any(a < end and start < b for a, b in self.spans)

    def lacks(self, field: str, start: int) -> bool:
        """The first of each stands, but a street's number is better than a place that has none.

        That is "at the station now", or any that follows it: "410 Elm Street at Mercy Hospital".
        """
        if field != "location" or field not in self.texts:
            return field not in self.texts
        vague = re.fullmatch(r"(?:an?|the) [a-z ]+", self.texts[field])
        later = self.ends[field] > start and not self.texts[field][:1].isdecimal()
        return bool(vague or later) and self._sentence.word(start).isdecimal()


def take_details(sentence: Sentence) -> Details:
    """Read the details, and untag their words so that "Waukegan Road" is nobody's name."""
    supervisor = staging_supervisor(sentence)
    found = _Found(sentence)
    leads = _take_the_marked(sentence, found)
    for field, start, end in unmarked(sentence):
        if found.lacks(field, start) and found.is_free(start, end):
            found.take(field, start, end)
    if "location" not in found.texts:
        place = place_after(sentence, found.ends["nature"]) if "nature" in found.ends else None
        if place := place or bare_address(sentence, found.spans):
            found.take("location", *place)
    for marker in sentence.all(Cue.CORRECTION, Cue.APOLOGY):
        led = leads & {marker.end, marker.end + 1}
        if not led and (again := second_try(sentence, marker, found.texts, found.ends)):
            field, text, end = again
            found.take(field, marker.end, end, text)
    drill, quietly = (_stated(sentence, cue) for cue in (Cue.DRILL, Cue.NON_EMERGENCY))
    drill = drill and not no_drill(sentence)
    for span in found.spans:
        sentence.forget(*span)
    texts = {"talk_group": _fireground(sentence), "staging_supervisor": supervisor} | found.texts
    if "location" in texts and not sentence.typed:
        texts["location"] = as_an_address(texts["location"])
    texts = {field: clipped(text) for field, text in texts.items() if text}
    return Details(**texts, drill=drill, non_emergency=quietly)


def _take_the_marked(sentence: Sentence, found: _Found) -> set[int]:
    """Gives the places where their leads begin."""
    if place := staging_named_first(sentence):
        found.take("staging", *place)
    leads = set()
    for field, lead, start, end in marked(sentence):
        if not found.is_free(start, end):
            continue
        corrected = any(tag.end <= lead for tag in sentence.all(Cue.CORRECTION))
        if corrected or found.lacks(field, start):
            a_company = field == "staging_supervisor" and sentence.cue(start) is Cue.DEPARTMENT
            found.take(
                field, start, end, by_the_roster(sentence, start, end) if a_company else None
            )
        found.spans.append((lead, end))
        leads.add(lead)
    return leads


def left_unread(sentence: Sentence, details: Details) -> list[str]:
    """The details that are plainly being given, and are not among these."""
    return [
        field
        for field, given in _GIVEN.items()
        if not getattr(details, field) and given.search(sentence.plain)
    ]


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
