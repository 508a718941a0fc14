"""What else a reading could be: our own phrases, in the place of words that sound like them."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import jellyfish
import numpy as np
from rapidfuzz import fuzz, process

from speech.diction import spoken
from speech.hearing._vocabulary import Vocabulary, letters

_LONGEST_SPAN = 4  # words
_ALIKE, _MUCH_ALIKE = 58, 75  # out of 100
_MOST_OF_IT = 0.7
_MAYDAY = "mayday"
# Whisper repeats whatever word it began with, so these are tried for a whole run of them.
LIKE_MAYDAY = ("medic", "maybe", "made it", "lady", "Monday", "payday")
# Whisper thinks most of those commoner than they are on this channel, and "medic" far rarer. So a
# call is clear only if it leads that one by this many natural logs.
LEAD_OVER_MEDIC = 4.5
# Small words that reverse what is said, and are easily lost or gained.
_CONFUSABLE = (
    ("strike out", "struck out", "not strike out"),
    ("staging", "the station"),
    ("unable", "able"),
    ("need", "not need", "may need"),
    ("has", "hasn't"),
    ("is", "isn't", "is not", "will be"),
    ("can", "can't", "cannot"),
    ("will", "won't"),
)
_STATUSES = """responding, en route, on scene, on location, in staging, returning, released,
unavailable, out of service, cannot respond, on the way, on the scene, at staging, not available,
unable to respond""".replace("\n", " ").split(", ")
_GARBLE = re.compile(r"(?:\W+(?:\d+|is|has)\b)*\W+((?:[\w']+[^\w?]*){1,3})")
_LIKE_BOX = r"s?[bdpv](?:ar|o)(?:ck|[ckx])'?s?"
_QUADRANT = re.compile(r"\b(North|South)[ -](East|West)\b(?! [A-Z])")
# "Box fifty, third alarm" is written as one number.
_BOX_AND_LEVEL = re.compile(r"(?i)\b(box (?:number )?\d*[02-9])([1-9](?:st|nd|rd|th) alarm)")
# Hiss takes the "-ing" from the end of a report. With "has" or a question mark, it was no report.
_RESPONDED = re.compile(
    r"(?i)^((?!.*\bha(?:s|d|ve)\b).*"
    r"\b(?:engine|truck|ladder|tender|tanker|squad|ambulance|medic|chief)(?: \d+)?)"
    r" respond(?:ed|ents?)(?=\.?$)"
)
_DEPARTMENT, _RIG, _STATUS, _LEVEL = range(4)  # the first groups of phrases
_KEYWORDS = ("MABAS", "Division", "Command", "requesting", "strike out", "to all locals")
# What joins those phrases in a report or a request, or makes a question or a denial of it.
_JOINING = """to from at for the a our we is are has been arrived and need not do you your request
requests level fire 1st 2nd 3rd 4th 5th""".split()
_RIGS = ("engine", "truck", "tender", "squad", "ambulance", "chief")
_LEVELS = ("box alarm", "second alarm", "third alarm", "fourth alarm", "fifth alarm")


class _Span(NamedTuple):
    start: int
    end: int
    letters: str


class Lexicon:
    def __init__(self, vocabulary: Vocabulary) -> None:
        groups = [
            *map(vocabulary.phrases, ("<department>", "<rig>", "<status>", "<level>")),
            [f"{it} {box}" for box in vocabulary.phrases("<box>") for it in ("box", "box number")],
            *([keyword] for keyword in _KEYWORDS),
        ]
        # Each phrase with the number of its group. Spellings of one sound count once.
        known = {_said(p): (p, n) for n, group in enumerate(groups) for p in reversed(group)}
        self._known, self._spellings = known, list(known)
        self._sounds = [jellyfish.metaphone(spelling) for spelling in known]
        words = {*_JOINING, *vocabulary.phrases("<unit>")}
        words |= {word for group in groups for phrase in group for word in phrase.split()}
        self.words = tuple(sorted({*words, *(cased(word, "") for word in words)}))

    def phrases_in(self, text: str) -> list[str]:
        return [self._known[span.letters][0] for span in self._found(_spans(text))]

    def has_a_name_like(self, text: str) -> bool:
        """Whether some of these words sound much like one of our departments."""
        heard = [span.letters for span in _spans(text)]
        names = [at for at, it in enumerate(self._spellings) if self._known[it][1] == _DEPARTMENT]
        if not (heard and names):
            return False
        spellings, sounds = ([each[at] for at in names] for each in (self._spellings, self._sounds))
        return bool(_likeness(heard, spellings, sounds).max() >= _MUCH_ALIKE)

    def rivals(self, text: str, understood: bool) -> Iterator[str]:
        """The likeliest first. `understood` says whether the text makes sense as it is."""
        spans = _spans(text)
        ours = self._found(spans)
        yield from _mayday_rivals(text, spans)
        if not understood:
            yield from self._with_a_status(text, ours)
        for group in _CONFUSABLE:
            pattern = "|".join(sorted(group, key=len, reverse=True))
            for found in re.finditer(rf"\b(?:{pattern})(?![\w'])", text, re.IGNORECASE):
                before, after = text[: found.start()], text[found.end() :]
                others = (other for other in group if other != found[0].lower())
                yield from (before + cased(other, before) + after for other in others)
        if not spans:
            return
        heard = [span.letters for span in spans]
        likeness = _likeness(heard, self._spellings, self._sounds)
        for place in np.argsort(-likeness, axis=None, kind="stable"):
            row, column = divmod(int(place), len(self._spellings))
            if likeness[row, column] < _ALIKE:
                return
            span, spelling = spans[row], self._spellings[column]
            other = span.letters != spelling and not text[span.start].isdigit()
            if other and self._may_replace(span, spelling, ours):
                phrase = cased(self._known[spelling][0], text[: span.start])
                yield text[: span.start] + phrase + text[span.end :]

    def with_other_terms(self, text: str, plain: str) -> Iterator[str]:
        """A rig, status or level that the `plain` pass did not hear may as well be any other."""
        for span in self._found(_spans(text)):
            others = {_RIG: _RIGS, _STATUS: _STATUSES, _LEVEL: _LEVELS}.get(self._group(span), ())
            if span.letters not in _said(plain):
                texts = (text[: span.start] + other + text[span.end :] for other in others)
                yield from sorted(texts, key=lambda it: -alike(it, plain))

    def _with_a_status(self, text: str, ours: list[_Span]) -> Iterator[str]:
        """A few words of garble after a company's name may be any status, however unlike it."""
        kinds = [self._group(span) for span in ours]
        if _DEPARTMENT in kinds and _RIG in kinds and _STATUS not in kinds:
            rig = ours[kinds.index(_RIG)]
            if tail := _GARBLE.fullmatch(text, rig.end):
                statuses = sorted(_STATUSES, key=lambda status: -alike(status, tail[1]))
                yield from (f"{text[: tail.start(1)]}{status}." for status in statuses)

    def _may_replace(self, span: _Span, spelling: str, ours: list[_Span]) -> bool:
        """A phrase of ours gives way only whole, and to another of its kind."""
        return all(
            span.start <= each.start
            and each.end <= span.end
            and each.letters != spelling
            and self._group(each) == self._known[spelling][1]
            for each in ours
            if each.start < span.end and span.start < each.end
        )

    def _group(self, span: _Span) -> int:
        return self._known[span.letters][1]

    def _found(self, spans: list[_Span]) -> list[_Span]:
        """The spans that are phrases of ours, the longest winning."""
        found: list[_Span] = []
        for span in sorted(spans, key=lambda span: (span.start, -span.end)):
            if span.letters in self._known and not (found and span.start < found[-1].end):
                found.append(span)
        return found


lexicon_of = lru_cache(maxsize=4)(Lexicon)


def respelled(text: str) -> str:
    """Whisper's habits undone: "Barks 21" is box 21, and "North East" is one word."""
    text = re.sub(rf"(?i)\b(request(?:s|ing)) {_LIKE_BOX}[ -](?=\d)", r"\1 box ", text)
    text = re.sub(r"(?i)\b(has|is) (truck out)\b(?! of)", r"\1 s\2", text)
    text = re.sub(r"(?i)\b(strike)-?(out)(?= (?:the |our )?box\b)", r"\1 \2", text)
    text = _RESPONDED.sub(r"\1 responding", text)
    text = _QUADRANT.sub(lambda found: found[1] + found[2].lower(), text)
    text = re.sub(r"(?i)\bbar[kc]'?s?(?= (?:\d|number|no\.|alarm))", "box", text)
    return _BOX_AND_LEVEL.sub(r"\g<1>0, \2", text)


def stops_short(text: str, plain: str) -> bool:
    """Whether the `plain` reading goes on well past the end of this one.

    The end of a text is not scored, so such a reading would beat any that has the hard words.
    """
    ours, whole = _said(text), _said(plain)
    within = fuzz.partial_ratio_alignment(ours, whole) if len(ours) < len(whole) else None
    return bool(within and within.dest_end < _MOST_OF_IT * len(whole))


def alike(one: str, other: str) -> float:
    """How much two texts sound the same, out of 100."""
    said = _said(other)
    return float(_likeness([_said(one)], [said], [jellyfish.metaphone(said)])[0, 0])


def _mayday_rivals(text: str, spans: list[_Span]) -> Iterator[str]:
    """Only a word that opens the transmission or is repeated is taken for a misheard "mayday"."""
    if re.search(r"\bmay ?day\b", text, re.IGNORECASE):
        for other in LIKE_MAYDAY:
            yield _replaced(r"may ?day", other, text)
        return
    starts = {span.start: span for span in spans}
    for span in spans:
        words = text[span.start : span.end]
        repeated = re.match(rf"\W+{re.escape(words)}\b", text[span.end :], re.IGNORECASE)
        opens = span.start == min(starts) and text[span.end :].startswith((",", ".", "!"))
        if (repeated or opens) and alike(words, _MAYDAY) >= _ALIKE:
            yield _replaced(re.escape(words), _MAYDAY, text)


def _replaced(pattern: str, word: str, text: str) -> str:
    def in_its_case(found: re.Match[str]) -> str:
        return word.capitalize() if found[0][0].isupper() else word

    return re.sub(rf"\b{pattern}\b", in_its_case, text, flags=re.IGNORECASE)


def cased(phrase: str, before: str) -> str:
    opens = not before.strip() or before.rstrip().endswith((".", "?", "!"))
    return phrase[0].upper() + phrase[1:] if opens else phrase


def _spans(text: str) -> list[_Span]:
    words = list(re.finditer(r"[\w']+", text))
    return [
        _Span(first.start(), last.end(), _said(text[first.start() : last.end()]))
        for at, first in enumerate(words)
        for last in words[at : at + _LONGEST_SPAN]
    ]


@lru_cache(maxsize=4096)
def _said(text: str) -> str:
    return letters(spoken(text) if re.search(r"\d", text) else text)


def _likeness(heard: list[str], spellings: list[str], sounds: list[str]) -> np.ndarray:
    by_spelling = process.cdist(heard, spellings, scorer=fuzz.ratio)
    by_sound = process.cdist(list(map(jellyfish.metaphone, heard)), sounds, scorer=fuzz.ratio)
    return np.asarray((by_spelling + by_sound) / 2)
