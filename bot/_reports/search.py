"""Finding words in the log: in transcripts, notes, addresses, departments and unit numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from bot._errors import BotError
from bot._reports.periods import stamp
from bot._reports.traffic import spoken_at
from bot._reports.wording import describe, title
from engine import events as ev
from engine.profile import Profile
from engine.store import Log
from engine.terms import TYPED, Details

LONGEST_QUERY = 200  # characters

_NAMES = """heard noted opened requested amended due status out_of_service in_service mayday
    emergency alert_update""".split()
_PLAIN_QUOTES = str.maketrans("“”‘’", "\"\"''")


@dataclass(frozen=True)
class Hit:
    at: float
    event: ev.Event

    def text(self, profile: Profile) -> str:
        event = self.event
        if isinstance(event, ev.Heard):
            return f"{event.source}: {event.text}"
        if isinstance(event, ev.Opened):
            about = (event.details.nature, event.details.location, event.details.staging)
            return ", ".join(filter(None, (title(event), *about)))
        return describe(event, profile) or ""

    def line(self, profile: Profile) -> str:
        incident = f" (incident {self.event.alarm})" if self.event.alarm else ""
        return f"{stamp(self.at, ZoneInfo(profile.timezone))}  {self.text(profile)}{incident}"


def search(log: Log, query: str, *, newest_first: bool = False) -> Iterator[Hit]:
    """The entries that have all of the words, in any letter case.

    Words in quotes must stand together. A word may be part of a longer one, but a number may not,
    so that 301 does not find 1301.
    """
    if len(query) > LONGEST_QUERY:
        raise BotError(f"a search has at most {LONGEST_QUERY} characters")
    terms = _terms(query)
    patterns = [_pattern(term) for term in terms]
    # The database narrows the search by plain letters and digits, which it stores unchanged.
    fragments = {fragment for term in terms for fragment in re.findall(r"[a-z0-9]+", term)}
    for entry in log.containing(sorted(fragments), _NAMES, newest_first=newest_first):
        text = _folded(" ".join(filter(None, _searched(entry.event))))
        if text and all(pattern.search(text) for pattern in patterns):
            yield Hit(spoken_at(entry), entry.event)


def _terms(query: str) -> list[str]:
    found = re.findall(r'"([^"]*)"|([^\s"]+)', _folded(query))
    terms = (" ".join(phrase.split()) or word for phrase, word in found)
    return [term.strip(".,;#") or term for term in terms if term]


def _pattern(term: str) -> re.Pattern[str]:
    before = r"(?<!\d)" if term[0].isdigit() else ""
    after = r"(?!\d)" if term[-1].isdigit() else ""
    # In a phrase, the punctuation and doubt marks of a transcript may stand between the words.
    return re.compile(before + r"\W+".join(map(re.escape, term.split())) + after)


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else text.casefold().translate(_PLAIN_QUOTES)


def _searched(event: ev.Event) -> tuple[str | None, ...]:
    match event:
        case ev.Heard():
            return event.text, event.speaker, event.radio
        case ev.Reported():
            return event.department, event.equipment or event.apparatus, event.unit, event.hospital
        case ev.OutOfService() | ev.InService():
            return event.department, event.apparatus
        case ev.Due():
            return event.department, event.equipment or event.apparatus
        case ev.Noted():
            return event.text, event.who
        case ev.Opened():
            return event.stricken, "box", event.box, *_of_details(event.details)
        case ev.Requested():
            return event.stricken, "box", event.box, event.nature, event.location, event.staging
        case ev.Amended():
            return *_of_details(event.details), event.old_location
        case ev.Mayday() | ev.AlertUpdate() if event.channel == TYPED:
            return event.name, event.text  # one that was heard is found as a transmission
    return ()


def _of_details(details: Details) -> tuple[str | None, ...]:
    return details.nature, details.location, details.staging, details.rally_point, details.cad
